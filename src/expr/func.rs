//! The list of built-in functions. What is known of each stands in its entry of the [catalogue](super::catalogue).

use super::catalogue::Entry;
use super::catalogue::entries::*;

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
    Sinc: elementary::SINC, LambertW: elementary::LAMBERT_W,

    Sin: trigonometric::SIN, Cos: trigonometric::COS, Tan: trigonometric::TAN,
    Cot: trigonometric::COT, Sec: trigonometric::SEC, Csc: trigonometric::CSC,
    Sinh: trigonometric::SINH, Cosh: trigonometric::COSH, Tanh: trigonometric::TANH,
    Coth: trigonometric::COTH, Sech: trigonometric::SECH, Csch: trigonometric::CSCH,

    Asin: inverse::ASIN, Acos: inverse::ACOS, Atan: inverse::ATAN,
    Asinh: inverse::ASINH, Acosh: inverse::ACOSH, Atanh: inverse::ATANH,

    Abs: parts::ABS, Sign: parts::SIGN, Floor: parts::FLOOR, Max: parts::MAX, Min: parts::MIN,
    Re: parts::RE, Im: parts::IM, Conj: parts::CONJ, Arg: parts::ARG,

    Gamma: gamma::GAMMA, RecipGamma: gamma::RECIP_GAMMA, Digamma: gamma::DIGAMMA, Polygamma: gamma::POLYGAMMA,
    Beta: gamma::BETA, Binomial: gamma::BINOMIAL, Pochhammer: gamma::POCHHAMMER, Factorial2: gamma::FACTORIAL2,

    Zeta: zeta::ZETA, HurwitzZeta: zeta::HURWITZ, Polylog: zeta::POLYLOG, Bernoulli: zeta::BERNOULLI,

    Erf: erf::ERF, Erfc: erf::ERFC, Erfi: erf::ERFI,

    Ei: integrals::EI, Si: integrals::SI, Ci: integrals::CI,

    BesselJ: bessel::J, BesselY: bessel::Y, BesselI: bessel::I, BesselK: bessel::K,

    EllipticK: elliptic::K, EllipticE: elliptic::E,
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

    pub fn named(name: &str) -> Option<Func> {
        Func::ALL.iter().copied().find(|f| f.spellings().contains(&name))
    }
}
