//! The classical orthogonal polynomials and Legendre's functions: DLMF chapters 18 and 14.
//!
//! A degree in digits gives the polynomial of 18.5(iii). Any other unfolds into a hypergeometric function, whose
//! contiguous relations hold all of the recurrences.

use super::prelude::*;

pub const LEGENDRE: Entry = Entry {
    overloads: &[Func::FerrersP],
    derivatives: &["?", "n (n + 1) hyp2f1(1 - n, n + 2, 2, (1 - x)/2)/2"],
    singular: &["pole 1 + x unless whole(n)", "cut 1 + x unless whole(n)"],
    rules: &[
        "legendre(-n - 1, x) if minus(n + 1/2)",
        "sum(k, 0, n/2, (-1)^k binomial(n, k) binomial(2 n - 2 k, n) x^(n - 2 k))/2^n if literal(n), n >= 0",
        "1 if x = 1",
        "(-1)^n legendre(n, -x) if minus(x), whole(n), n >= 0",
    ],
    unfoldings: &["hyp2f1(-n, n + 1, 1, (1 - x)/2)"],
    code: &[Sympy("legendre"), Wolfram("LegendreP")],
    ..Entry::new(&["legendre", "LegendreP"], &["n", "x"], Routine(&routine::LEGENDRE))
};

/// Ferrers's function, for the interval (-1, 1), with the phase of Condon and Shortley: 14.3.1.
pub const FERRERS_P: Entry = Entry {
    // 14.10.4, as for the next three.
    derivatives: &["?", "?", "((m - n - 1) legenp(n + 1, m, x) + (n + 1) x legenp(n, m, x))/(1 - x^2)"],
    singular: &[
        "maybe pole 1 - x unless whole(m)",
        "maybe pole 1 + x unless whole(n), whole(m), n >= 0, n + m >= 0",
        "cut 1 - x unless whole(m/2)",
        "cut 1 + x unless whole(n), whole(m/2), n >= 0, n + m >= 0",
    ],
    // 18.11.1 and 14.9.3.
    rules: &[
        "legendre(n, x) if m = 0",
        "(-2)^m pochhammer(1/2, m) sqrt(1 - x^2)^m gegenbauer(n - m, m + 1/2, x) if literal(m), m > 0, whole(n), n >= 0",
        "(-1)^m (n + m)! legenp(n, -m, x)/(n - m)! if literal(m), m < 0, whole(n), n + m >= 0",
    ],
    unfoldings: &["(1 + x)^(m/2) (1 - x)^(-m/2) hyp2f1r(-n, n + 1, 1 - m, (1 - x)/2) if generic(1 - x^2)"],
    code: &[
        Sympy("assoc_legendre if whole(m)"),
        Wolfram("LegendreP"),
        Any("(1 + x)^(m/2) (1 - x)^(-m/2) hyp2f1r(-n, n + 1, 1 - m, (1 - x)/2) if not whole(m)"),
        Sympy("assoc_legendre"),
    ],
    ..Entry::new(&["legenp"], &["n", "m", "x"], Routine(&routine::FERRERS_P))
};

/// 14.3.2.
pub const FERRERS_Q: Entry = Entry {
    derivatives: &["?", "?", "((m - n - 1) legenq(n + 1, m, x) + (n + 1) x legenq(n, m, x))/(1 - x^2)"],
    singular: &["maybe poles n + m + 1", "maybe pole 1 - x^2", "cut 1 - x", "cut 1 + x"],
    // 14.7.2 and 14.7.3.
    rules: &[
        "legendre(n, x) atanh(x) - sum(k, 1, n, legendre(k - 1, x) legendre(n - k, x)/k) if m = 0, literal(n), n >= 0",
    ],
    code: &[Wolfram("LegendreQ")],
    ..Entry::new(&["legenq"], &["n", "m", "x"], Routine(&routine::FERRERS_Q))
};

/// The function that is cut along the real axis up to 1: 14.3.6.
pub const LEGENDRE_P: Entry = Entry {
    derivatives: &["?", "?", "((m - n - 1) legenp3(n + 1, m, z) + (n + 1) z legenp3(n, m, z))/(1 - z^2)"],
    singular: &["maybe pole 1 - z^2", "cut z - 1"],
    rules: &["legendre(n, z) if m = 0"],
    unfoldings: &["(z + 1)^(m/2) (z - 1)^(-m/2) hyp2f1r(-n, n + 1, 1 - m, (1 - z)/2) if generic(1 - z^2)"],
    code: &[
        Wolfram("LegendreP[#1, #2, 3, #3]"),
        Any("(z + 1)^(m/2) (z - 1)^(-m/2) hyp2f1r(-n, n + 1, 1 - m, (1 - z)/2)"),
    ],
    ..Entry::new(&["legenp3"], &["n", "m", "z"], Routine(&routine::LEGENDRE_P))
};

/// 14.3.7, with its factor `exp(iπm)`.
pub const LEGENDRE_Q: Entry = Entry {
    derivatives: &["?", "?", "((m - n - 1) legenq3(n + 1, m, z) + (n + 1) z legenq3(n, m, z))/(1 - z^2)"],
    singular: &["maybe poles n + m + 1", "maybe pole 1 - z^2", "cut z - 1"],
    traits: &[Unreflected],
    code: &[
        Wolfram("LegendreQ[#1, #2, 3, #3]"),
        Any("exp(i pi m) sqrt(pi) (n + m)! (z + 1)^(m/2) (z - 1)^(m/2) \
             hyp2f1r((n + m + 2)/2, (n + m + 1)/2, n + 3/2, 1/z^2)/(2^(n + 1) z^(n + m + 1))"),
    ],
    ..Entry::new(&["legenq3"], &["n", "m", "z"], Routine(&routine::LEGENDRE_Q))
};

/// 14.30.1, for a polar angle from 0 to π.
pub const SPHERICAL_HARMONIC: Entry = Entry {
    code: &[Wolfram("SphericalHarmonicY")],
    ..Entry::new(
        &["spherharm", "SphericalHarmonicY"],
        &["l", "m", "theta", "phi"],
        Formula("sqrt((2 l + 1) (l - m)!/(4 pi (l + m)!)) exp(i m phi) legenp(l, m, cos(theta))"),
    )
};

pub const CHEBYSHEV_T: Entry = Entry {
    derivatives: &["?", "n chebyu(n - 1, x)"],
    singular: &["cut 1 + x unless whole(n)"],
    rules: &[
        "chebyt(-n, x) if minus(n)",
        "1 if n = 0",
        "n sum(k, 0, n/2, (-1)^k binomial(n - k, k) (2 x)^(n - 2 k)/(n - k))/2 if literal(n), n > 0",
        "1 if x = 1",
        "(-1)^n chebyt(n, -x) if minus(x), whole(n)",
    ],
    unfoldings: &["chebyu(n, x) - x chebyu(n - 1, x) if whole(n)", "hyp2f1(-n, n, 1/2, (1 - x)/2)"],
    code: &[Sympy("chebyshevt"), Wolfram("ChebyshevT")],
    ..Entry::new(&["chebyt", "chebyshevt", "ChebyshevT"], &["n", "x"], Routine(&routine::CHEBYSHEV_T))
};

pub const CHEBYSHEV_U: Entry = Entry {
    derivatives: &["?", "n (n + 1) (n + 2) hyp2f1(1 - n, n + 3, 5/2, (1 - x)/2)/3"],
    singular: &["maybe pole 1 + x unless whole(n)", "cut 1 + x unless whole(n)"],
    rules: &[
        "0 if n = -1",
        "-chebyu(-n - 2, x) if minus(n + 1)",
        "sum(k, 0, n/2, (-1)^k binomial(n - k, k) (2 x)^(n - 2 k)) if literal(n), n >= 0",
        "n + 1 if x = 1",
        "(-1)^n chebyu(n, -x) if minus(x), whole(n)",
    ],
    unfoldings: &["(n + 1) hyp2f1(-n, n + 2, 3/2, (1 - x)/2)"],
    code: &[Sympy("chebyshevu"), Wolfram("ChebyshevU")],
    ..Entry::new(&["chebyu", "chebyshevu", "ChebyshevU"], &["n", "x"], Routine(&routine::CHEBYSHEV_U))
};

/// The physicists' polynomials, for the weight `exp(-x²)`.
pub const HERMITE: Entry = Entry {
    derivatives: &["?", "2 n hermite(n - 1, x)"],
    rules: &[
        "n! sum(k, 0, n/2, (-1)^k (2 x)^(n - 2 k)/(k! (n - 2 k)!)) if literal(n), n >= 0",
        "2^n sqrt(pi) rgamma((1 - n)/2) if x = 0",
        "(-1)^n hermite(n, -x) if minus(x), whole(n), n >= 0",
    ],
    unfoldings: &[
        "sqrt(pi) exp(x^2) erfc(x)/2 if n = -1",
        "2 x hermite(n - 1, x) - 2 (n - 1) hermite(n - 2, x) if above(n - 1)",
        "(2 x hermite(n + 1, x) - hermite(n + 2, x))/(2 (n + 1)) if below(n + 1), generic(n + 1)",
    ],
    code: &[Sympy("hermite"), Wolfram("HermiteH")],
    ..Entry::new(&["hermite", "HermiteH"], &["n", "x"], Routine(&routine::HERMITE))
};

/// This and the next two are zero at negative whole degrees.
pub const LAGUERRE: Entry = Entry {
    overloads: &[Func::PlainLaguerre],
    derivatives: &["?", "?", "-laguerre(n - 1, a + 1, x)"],
    singular: &["maybe poles n + a + 1 unless whole(n)", "steps n unless whole(n) or regular(a + 1), Re(n) > -1"],
    rules: &["sum(k, 0, n, binomial(n + a, n - k) (-x)^k/k!) if literal(n)"],
    unfoldings: &[
        "pochhammer(a + 1, n) rgamma(n + 1) hyp1f1(-n, a + 1, x) if whole(n), n >= 0, regular(a + 1)",
        "pochhammer(a + 1, n) rgamma(n + 1) hyp1f1(-n, a + 1, x) if whole(n), free(a)",
    ],
    code: &[Sympy("assoc_laguerre"), Wolfram("LaguerreL")],
    ..Entry::new(&["laguerre", "LaguerreL"], &["n", "a", "x"], Routine(&routine::LAGUERRE))
};

pub const GEGENBAUER: Entry = Entry {
    derivatives: &["?", "?", "2 a gegenbauer(n - 1, a + 1, x)"],
    singular: &["unlisted unless whole(n)", "cut 1 + x unless whole(n)", "steps n unless whole(n) or Re(n) > -1"],
    rules: &[
        "sum(k, 0, n/2, (-1)^k pochhammer(a, n - k) (2 x)^(n - 2 k)/(k! (n - 2 k)!)) if literal(n)",
        "(-1)^n gegenbauer(n, a, -x) if minus(x), whole(n)",
    ],
    unfoldings: &[
        "pochhammer(2 a, n) rgamma(n + 1) hyp2f1(-n, n + 2 a, a + 1/2, (1 - x)/2) if whole(n), n >= 0, regular(a + 1/2)",
        "pochhammer(2 a, n) rgamma(n + 1) hyp2f1(-n, n + 2 a, a + 1/2, (1 - x)/2) if whole(n), free(2 a), generic(1 + x)",
    ],
    code: &[
        Wolfram("GegenbauerC"),
        // SymPy rounds a degree down.
        Any("pochhammer(2 a, n) hyp2f1(-n, n + 2 a, a + 1/2, (1 - x)/2)/n! if not whole(n)"),
        Sympy("gegenbauer"),
    ],
    ..Entry::new(&["gegenbauer", "GegenbauerC"], &["n", "a", "x"], Routine(&routine::GEGENBAUER))
};

pub const JACOBI: Entry = Entry {
    derivatives: &["?", "?", "?", "(n + a + b + 1) jacobi(n - 1, a + 1, b + 1, x)/2"],
    singular: &["unlisted unless whole(n)", "cut 1 + x unless whole(n)", "steps n unless whole(n) or Re(n) > -1"],
    rules: &[
        "sum(k, 0, n, binomial(n + a, n - k) binomial(n + b, k) ((x - 1)/2)^k ((x + 1)/2)^(n - k)) if literal(n)",
        "(-1)^n jacobi(n, b, a, -x) if minus(x), whole(n)",
    ],
    unfoldings: &[
        "pochhammer(a + 1, n) rgamma(n + 1) hyp2f1(-n, n + a + b + 1, a + 1, (1 - x)/2) if whole(n), n >= 0, regular(a + 1)",
        "pochhammer(a + 1, n) rgamma(n + 1) hyp2f1(-n, n + a + b + 1, a + 1, (1 - x)/2) if whole(n), free(a), generic(1 + x)",
    ],
    code: &[
        Wolfram("JacobiP"),
        Any("pochhammer(a + 1, n) hyp2f1(-n, n + a + b + 1, a + 1, (1 - x)/2)/n! if not whole(n)"),
        Sympy("jacobi"),
    ],
    ..Entry::new(&["jacobi", "JacobiP"], &["n", "a", "b", "x"], Routine(&routine::JACOBI))
};

pub const PLAIN_LAGUERRE: Entry = Entry::new(&["laguerre0"], &["n", "x"], Formula("laguerre(n, 0, x)"));
