//! The functions that formulas may call, and their spellings.

macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident($arity:literal): $($spelling:literal)|+,)*) => {
        /// A built-in function, on its principal branch. An order or an index is its first argument.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Func { $($(#[$doc])* $name,)* }

        impl Func {
            pub const ALL: &[Func] = &[$(Func::$name,)*];

            pub fn arity(self) -> usize {
                match self { $(Func::$name => $arity,)* }
            }

            /// The names that the parser accepts. The printers use the first.
            pub fn spellings(self) -> &'static [&'static str] {
                match self { $(Func::$name => &[$($spelling),+],)* }
            }
        }
    };
}

functions! {
    Exp(1): "exp", Log(1): "log" | "ln", Sqrt(1): "sqrt",
    /// The real root of odd whole order `n` of a real number, and the principal root otherwise.
    Root(2): "root",
    Sin(1): "sin", Cos(1): "cos", Tan(1): "tan" | "tg", Cot(1): "cot" | "ctg", Sec(1): "sec", Csc(1): "csc" | "cosec",
    Sinh(1): "sinh", Cosh(1): "cosh", Tanh(1): "tanh", Coth(1): "coth", Sech(1): "sech", Csch(1): "csch" | "cosech",
    Asin(1): "arcsin" | "asin", Acos(1): "arccos" | "acos", Atan(1): "arctan" | "atan" | "arctg",
    Asinh(1): "arsinh" | "asinh" | "arcsinh", Acosh(1): "arcosh" | "acosh" | "arccosh",
    Atanh(1): "artanh" | "atanh" | "arctanh",
    /// `sin(x)/x`, and 1 at 0.
    Sinc(1): "sinc",
    Abs(1): "abs", Sign(1): "sign" | "sgn", Floor(1): "floor", Max(2): "max", Min(2): "min",
    Re(1): "Re", Im(1): "Im", Conj(1): "conj" | "conjugate", Arg(1): "arg",
    Gamma(1): "Gamma" | "gamma", Beta(2): "Beta" | "beta", Binomial(2): "binomial" | "binom",
    Digamma(1): "digamma", Polygamma(2): "polygamma", Zeta(1): "zeta", HurwitzZeta(2): "hurwitz",
    Polylog(2): "polylog" | "Li", LambertW(1): "LambertW" | "lambertw",
    Erf(1): "erf", Erfc(1): "erfc", Erfi(1): "erfi", Ei(1): "Ei", Si(1): "Si", Ci(1): "Ci",
    /// Complete elliptic integrals, of the parameter `m = k²`.
    EllipticK(1): "ellipk" | "EllipticK" | "elliptic_k", EllipticE(1): "ellipe" | "EllipticE" | "elliptic_e",
    BesselJ(2): "besselj" | "BesselJ", BesselY(2): "bessely" | "BesselY",
    BesselI(2): "besseli" | "BesselI", BesselK(2): "besselk" | "BesselK",
}

impl Func {
    pub fn name(self) -> &'static str {
        self.spellings()[0]
    }

    pub fn named(name: &str) -> Option<Func> {
        Func::ALL.iter().copied().find(|f| f.spellings().contains(&name))
    }
}
