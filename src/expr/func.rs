//! The list of built-in functions. What is known of each stands in its entry of the [catalogue](super::catalogue).

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::catalogue::entries::*;
use super::catalogue::{Entry, Trait};

macro_rules! functions {
    ($($name:ident: $entry:path,)*) => {
        /// A built-in function, on its principal branch.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Func { $($name,)* }

        impl Func {
            pub const ALL: &[Func] = &[$(Func::$name,)*];

            pub(super) fn entry(self) -> &'static Entry {
                match self { $(Func::$name => &$entry,)* }
            }
        }
    };
}

functions! {
    Exp: elementary::EXP, Log: elementary::LOG, Sqrt: elementary::SQRT, Root: elementary::ROOT,
    Sinc: elementary::SINC, LambertW: elementary::LAMBERT_W, LambertWLower: elementary::LAMBERT_W_LOWER,

    Sin: trigonometric::SIN, Cos: trigonometric::COS, Tan: trigonometric::TAN,
    Cot: trigonometric::COT, Sec: trigonometric::SEC, Csc: trigonometric::CSC,
    Sinh: trigonometric::SINH, Cosh: trigonometric::COSH, Tanh: trigonometric::TANH,
    Coth: trigonometric::COTH, Sech: trigonometric::SECH, Csch: trigonometric::CSCH,

    Asin: inverse::ASIN, Acos: inverse::ACOS, Atan: inverse::ATAN,
    Asinh: inverse::ASINH, Acosh: inverse::ACOSH, Atanh: inverse::ATANH,
    Acot: inverse::ACOT, Asec: inverse::ASEC, Acsc: inverse::ACSC,
    Acoth: inverse::ACOTH, Asech: inverse::ASECH, Acsch: inverse::ACSCH,

    Abs: parts::ABS, Sign: parts::SIGN, Floor: parts::FLOOR, Max: parts::MAX, Min: parts::MIN,
    Re: parts::RE, Im: parts::IM, Conj: parts::CONJ, Arg: parts::ARG, Step: parts::STEP, Dirac: parts::DIRAC,

    Gamma: gamma::GAMMA, RecipGamma: gamma::RECIP_GAMMA, Digamma: gamma::DIGAMMA, Polygamma: gamma::POLYGAMMA,
    Beta: gamma::BETA, Binomial: gamma::BINOMIAL, Pochhammer: gamma::POCHHAMMER, Factorial2: gamma::FACTORIAL2,
    LogGamma: gamma::LOG_GAMMA, BarnesG: gamma::BARNES_G, Harmonic: gamma::HARMONIC,

    UpperGamma: incomplete::UPPER_GAMMA, LowerGamma: incomplete::LOWER_GAMMA,
    IncompleteBeta: incomplete::INCOMPLETE_BETA,

    Zeta: zeta::ZETA, HurwitzZeta: zeta::HURWITZ, HurwitzDerivative: zeta::HURWITZ_DERIVATIVE, Polylog: zeta::POLYLOG,
    Lerch: zeta::LERCH, Stieltjes: zeta::STIELTJES,
    Bernoulli: zeta::BERNOULLI, BernoulliPolynomial: zeta::BERNOULLI_POLYNOMIAL,
    EulerNumber: zeta::EULER_NUMBER, EulerPolynomial: zeta::EULER_POLYNOMIAL,

    Erf: erf::ERF, Erfc: erf::ERFC, Erfi: erf::ERFI, InverseErf: erf::INVERSE_ERF,
    Dawson: erf::DAWSON, Faddeeva: erf::FADDEEVA, FresnelC: erf::FRESNEL_C, FresnelS: erf::FRESNEL_S,

    Ei: integrals::EI, Ein: integrals::EIN, ExpIntegral: integrals::EXP_INTEGRAL, LogIntegral: integrals::LOG_INTEGRAL,
    Si: integrals::SI, Ci: integrals::CI, Cin: integrals::CIN, Shi: integrals::SHI, Chi: integrals::CHI,

    BesselJ: bessel::J, BesselY: bessel::Y, BesselI: bessel::I, BesselK: bessel::K,
    Hankel1: bessel::HANKEL_1, Hankel2: bessel::HANKEL_2,
    SphericalJ: bessel::SPHERICAL_J, SphericalY: bessel::SPHERICAL_Y,
    AiryAi: bessel::AI, AiryAiPrime: bessel::AI_PRIME, AiryBi: bessel::BI, AiryBiPrime: bessel::BI_PRIME,

    Hyp0F1: hypergeometric::HYP_0F1, Hyp1F1: hypergeometric::HYP_1F1, Hyp2F1: hypergeometric::HYP_2F1,
    Hyp1F1Regularized: hypergeometric::HYP_1F1_REGULARIZED, Hyp2F1Regularized: hypergeometric::HYP_2F1_REGULARIZED,
    Hyp1F2: hypergeometric::HYP_1F2, Hyp2F2: hypergeometric::HYP_2F2, Hyp2F3: hypergeometric::HYP_2F3,
    Hyp3F2: hypergeometric::HYP_3F2, Hyp4F3: hypergeometric::HYP_4F3, HypU: hypergeometric::HYP_U,
    WhittakerM: hypergeometric::WHITTAKER_M, WhittakerW: hypergeometric::WHITTAKER_W,
    ParabolicD: hypergeometric::PARABOLIC_D,

    Legendre: orthogonal::LEGENDRE, FerrersP: orthogonal::FERRERS_P, FerrersQ: orthogonal::FERRERS_Q,
    LegendreP: orthogonal::LEGENDRE_P, LegendreQ: orthogonal::LEGENDRE_Q,
    SphericalHarmonic: orthogonal::SPHERICAL_HARMONIC,
    ChebyshevT: orthogonal::CHEBYSHEV_T, ChebyshevU: orthogonal::CHEBYSHEV_U, Hermite: orthogonal::HERMITE,
    Laguerre: orthogonal::LAGUERRE, Gegenbauer: orthogonal::GEGENBAUER, Jacobi: orthogonal::JACOBI,
    PlainLaguerre: orthogonal::PLAIN_LAGUERRE,

    EllipticK: elliptic::K, EllipticE: elliptic::E, EllipticPi: elliptic::PI, Agm: elliptic::AGM,
    IncompleteF: elliptic::INCOMPLETE_F, IncompleteE: elliptic::INCOMPLETE_E, IncompletePi: elliptic::INCOMPLETE_PI,

    CarlsonF: carlson::RF, CarlsonC: carlson::RC, CarlsonD: carlson::RD, CarlsonJ: carlson::RJ, CarlsonG: carlson::RG,

    Sn: jacobi::SN, Cn: jacobi::CN, Dn: jacobi::DN, Amplitude: jacobi::AMPLITUDE, JacobiEpsilon: jacobi::EPSILON,
    Ns: jacobi::NS, Nc: jacobi::NC, Nd: jacobi::ND, Sc: jacobi::SC, Sd: jacobi::SD,
    Cs: jacobi::CS, Cd: jacobi::CD, Ds: jacobi::DS, Dc: jacobi::DC,
}

impl Func {
    pub fn arity(self) -> usize {
        self.entry().args.len()
    }

    /// The names that the parser accepts. The printers use the first.
    pub fn spellings(self) -> &'static [&'static str] {
        self.entry().names
    }

    pub fn name(self) -> &'static str {
        self.spellings()[0]
    }

    /// The function of this name or of a kindred one that takes so many arguments, as `Gamma(a, z)` does.
    pub fn overload(name: &str, count: usize) -> Option<Func> {
        let f = Func::named(name)?;
        std::iter::once(f).chain(f.entry().overloads.iter().copied()).find(|f| f.arity() == count)
    }

    /// Whether the name is also a likely symbol, as `cs` and `Bi` are, and so is a function only before a bracket.
    pub fn needs_bracket(self) -> bool {
        self.has(Trait::ShortName)
    }

    pub fn named(name: &str) -> Option<Func> {
        static NAMES: LazyLock<FxHashMap<&str, Func>> = LazyLock::new(|| {
            Func::ALL.iter().rev().flat_map(|f| f.spellings().iter().map(|name| (*name, *f))).collect()
        });
        NAMES.get(name).copied()
    }
}
