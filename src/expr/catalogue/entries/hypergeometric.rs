//! Hypergeometric functions: DLMF chapters 13, 15 and 16.
//!
//! The contiguous relations move the rational term of each parameter into (0, 1], but for that of the first, which may
//! be up to 2. Functions whose parameters differ by whole numbers are so written with the same two.

use super::prelude::*;

pub const HYP_0F1: Entry = Entry {
    derivatives: &["?", "hyp0f1(b + 1, z)/b"],
    singular: &["poles b"],
    signs: &["1 if b > 0, z >= 0"],
    rules: &["1 if z = 0"],
    // 10.39.9.
    unfoldings: &["Gamma(b) sqrt(z)^(1 - b) besseli(b - 1, 2 sqrt(z)) if generic(z)"],
    code: &[Sympy("hyper([], [#1], #2)"), Wolfram("Hypergeometric0F1")],
    ..Entry::new(&["hyp0f1", "Hypergeometric0F1"], &["b", "z"], Routine(&routine::HYP_0F1))
};

/// Kummer's `M(a, b, z)`.
pub const HYP_1F1: Entry = Entry {
    derivatives: &["?", "?", "a hyp1f1(a + 1, b + 1, z)/b"],
    singular: &["poles b"],
    signs: &["1 if a >= 0, b > 0, z >= 0"],
    rules: &[
        "1 if z = 0",
        "exp(z) if a = b",
        "sum(k, 0, -a, pochhammer(a, k) z^k/(pochhammer(b, k) k!)) if literal(a), a <= 0",
    ],
    // 13.2.39, 13.6.2, 13.6.7, 13.6.5 and 13.3.1 to 13.3.5.
    unfoldings: &[
        "exp(z) hyp1f1(b - a, b, -z) if minus(z)",
        "exp(z) hyp1f1(b - a, b, -z) if literal(b - a), b < a",
        "a (-z)^(-a) lowergamma(a, -z) if b = a + 1, literal(a), a > 0, generic(z)",
        "sqrt(pi) erf(sqrt(-z))/(2 sqrt(-z)) if a = 1/2, b = 3/2, generic(z)",
        "(b - 1) z^(1 - b) exp(z) lowergamma(b - 1, z) if a = 1, generic(b - 1), generic(z)",
        "(b - 1) (a hyp1f1(a + 1, b - 1, z) - (a + z) hyp1f1(a, b - 1, z))/(z (a - b + 1)) \
         if above(b - 1), generic(a - b + 1), generic(b - 1), generic(z)",
        "(a hyp1f1(a + 1, b + 1, z) - (a - b) hyp1f1(a, b + 1, z))/b if below(b)",
        "((b - a + 1) hyp1f1(a - 2, b, z) + (2 a - 2 - b + z) hyp1f1(a - 1, b, z))/(a - 1) if above(a - 2), generic(a - 1)",
        "((a + 1) hyp1f1(a + 2, b, z) - (2 a + 2 - b + z) hyp1f1(a + 1, b, z))/(b - a - 1) if below(a), generic(b - a - 1)",
    ],
    code: &[Sympy("hyper([#1], [#2], #3)"), Wolfram("Hypergeometric1F1")],
    ..Entry::new(&["hyp1f1", "Hypergeometric1F1"], &["a", "b", "z"], Routine(&routine::HYP_1F1))
};

/// `M(a, b, z)/Γ(b)`, which is entire.
pub const HYP_1F1_REGULARIZED: Entry = Entry {
    derivatives: &["?", "?", "a hyp1f1r(a + 1, b + 1, z)"],
    rules: &["pochhammer(a, 1 - b) z^(1 - b) hyp1f1r(a - b + 1, 2 - b, z) if literal(b), b <= 0"],
    unfoldings: &["hyp1f1(a, b, z) rgamma(b) if regular(b)", "hyp1f1(a, b, z) rgamma(b) if free(b)"],
    code: &[Wolfram("Hypergeometric1F1Regularized"), Any("hyp1f1(a, b, z) rgamma(b)")],
    ..Entry::new(&["hyp1f1r"], &["a", "b", "z"], Routine(&routine::HYP_1F1_REGULARIZED))
};

/// Tricomi's `U(a, b, z)`.
pub const HYP_U: Entry = Entry {
    derivatives: &["?", "?", "-a hyperu(a + 1, b + 1, z)"],
    singular: &["pole z unless Re(b) < 1 or whole(a), a <= 0", "cut z unless whole(a), a <= 0"],
    signs: &["1 if a > 0, real(b), z > 0"],
    // 13.2.7.
    rules: &["(-1)^a sum(k, 0, -a, binomial(-a, k) pochhammer(b + k, -a - k) (-z)^k) if literal(a), a <= 0"],
    // 13.6.4, 13.6.6, 13.2.42 and 13.3.7 to 13.3.11.
    unfoldings: &[
        "z^(-a) if b = a + 1, generic(z)",
        "exp(z) uppergamma(1 - a, z) if a = b, generic(z)",
        "z^(1 - b) exp(z) uppergamma(b - 1, z) if a = 1, generic(z)",
        "Gamma(1 - b) rgamma(a - b + 1) hyp1f1(a, b, z) + Gamma(b - 1) rgamma(a) z^(1 - b) hyp1f1(a - b + 1, 2 - b, z) \
         if free(b), generic(z), generic(sin(pi b))",
        "((a + z) hyperu(a, b - 1, z) + a (b - a - 2) hyperu(a + 1, b - 1, z))/z if above(b - 1), generic(z)",
        "hyperu(a, b + 1, z) - a hyperu(a + 1, b + 1, z) if below(b), generic(z)",
        "((2 a - 2 - b + z) hyperu(a - 1, b, z) - hyperu(a - 2, b, z))/((a - 1) (a - b)) \
         if above(a - 2), generic(a - 1), generic(a - b), generic(z)",
        "(2 a + 2 - b + z) hyperu(a + 1, b, z) - (a + 1) (a - b + 2) hyperu(a + 2, b, z) if below(a), generic(z)",
    ],
    code: &[Sympy("(exp(#3)*meijerg([], [#1 - #2 + 1], [0, 1 - #2], [], #3))"), Wolfram("HypergeometricU")],
    ..Entry::new(&["hyperu", "HypergeometricU"], &["a", "b", "z"], Routine(&routine::HYP_U))
};

/// 13.14.2.
pub const WHITTAKER_M: Entry = Entry {
    code: &[Wolfram("WhittakerM")],
    ..Entry::new(
        &["whitm", "WhittakerM"],
        &["k", "m", "z"],
        Formula("exp(-z/2) z^(m + 1/2) hyp1f1(m - k + 1/2, 1 + 2 m, z)"),
    )
};

/// 13.14.3.
pub const WHITTAKER_W: Entry = Entry {
    code: &[Wolfram("WhittakerW")],
    ..Entry::new(
        &["whitw", "WhittakerW"],
        &["k", "m", "z"],
        Formula("exp(-z/2) z^(m + 1/2) hyperu(m - k + 1/2, 1 + 2 m, z)"),
    )
};

/// The parabolic cylinder function `D_ν(z)`: 12.7.2.
pub const PARABOLIC_D: Entry = Entry {
    code: &[Wolfram("ParabolicCylinderD")],
    ..Entry::new(&["pcfd", "ParabolicCylinderD"], &["nu", "z"], Formula("2^(-nu/2) exp(-z^2/4) hermite(nu, z/sqrt(2))"))
};

/// Gauss's `F(a, b; c; z)`. On its cut it is continuous from below.
pub const HYP_2F1: Entry = Entry {
    derivatives: &["?", "?", "?", "a b hyp2f1(a + 1, b + 1, c + 1, z)/c"],
    singular: &[
        "poles c",
        "maybe pole 1 - z unless Re(c - a - b) > 0 or whole(a), a <= 0 or whole(b), b <= 0",
        "cut 1 - z unless whole(a), a <= 0 or whole(b), b <= 0",
    ],
    signs: &["1 if a >= 0, b >= 0, c > 0, z >= 0, z < 1"],
    // 15.2.4, 15.4.20 and 15.4.24.
    rules: &[
        "1 if z = 0",
        "sum(k, 0, -a, pochhammer(a, k) pochhammer(b, k) z^k/(pochhammer(c, k) k!)) if literal(a), a <= 0",
        "hyp2f1(b, a, c, z) if literal(b), b <= 0",
        "hyp2f1(b, a, c, z) if not rational(b - a), minus(b - a)",
        "Gamma(c) Gamma(c - a - b) rgamma(c - a) rgamma(c - b) if z = 1, Re(c - a - b) > 0",
        "pochhammer(c - b, -a)/pochhammer(c, -a) if z = 1, whole(a), a <= 0",
        "pochhammer(c - a, -b)/pochhammer(c, -b) if z = 1, whole(b), b <= 0",
    ],
    // 15.4.1 to 15.4.6, 19.5.1, 19.5.2, 15.8.1 and 15.5.11 to 15.5.15.
    unfoldings: &[
        "(1 - z)^(-a) if b = c, generic(1 - z)",
        "(1 - z)^(-b) if a = c, generic(1 - z)",
        "-log(1 - z)/z if a = 1, b = 1, c = 2, generic(z)",
        "asin(sqrt(z))/sqrt(z) if a = 1/2, b = 1/2, c = 3/2, generic(z)",
        "hyp2f1(b, a, c, z) if a = 1, b = 1/2",
        "atan(sqrt(-z))/sqrt(-z) if a = 1/2, b = 1, c = 3/2, z <= 0, generic(z)",
        "atanh(sqrt(z))/sqrt(z) if a = 1/2, b = 1, c = 3/2, generic(z)",
        "2 ellipk(z)/pi if a = 1/2, b = 1/2, c = 1",
        "2 ellipe(z)/(pi (1 - z)) if a = 3/2, b = 1/2, c = 1",
        "(1 - z)^(c - a - b) hyp2f1(c - a, c - b, c, z) if literal(c - a), c < a, generic(1 - z)",
        "(1 - z)^(c - a - b) hyp2f1(c - a, c - b, c, z) if literal(c - b), c < b, generic(1 - z)",
        "((b - 1 - a) hyp2f1(a, b - 1, c, z) + a hyp2f1(a + 1, b - 1, c, z))/(b - 1) \
         if above(b - 1), generic(b - 1), generic(1 - z)",
        "((c - a - b - 1) hyp2f1(a, b + 1, c, z) + a (1 - z) hyp2f1(a + 1, b + 1, c, z))/(c - b - 1) \
         if below(b), generic(c - b - 1), generic(1 - z)",
        "(c - 1) (a (1 - z) hyp2f1(a + 1, b, c - 1, z) - (a + (b - c + 1) z) hyp2f1(a, b, c - 1, z))\
         /((c - 1 - a) (c - 1 - b) z) if above(c - 1), generic((c - 1) (c - 1 - a) (c - 1 - b)), generic(z (1 - z))",
        "((c - a) hyp2f1(a, b, c + 1, z) + a hyp2f1(a + 1, b, c + 1, z))/c if below(c), generic(1 - z)",
        "((c - a + 1) hyp2f1(a - 2, b, c, z) + (2 a - 2 - c + (b - a + 1) z) hyp2f1(a - 1, b, c, z))/((a - 1) (1 - z)) \
         if above(a - 2), generic(a - 1), generic(1 - z)",
        "((a + 1) (1 - z) hyp2f1(a + 2, b, c, z) - (2 a + 2 - c + (b - a - 1) z) hyp2f1(a + 1, b, c, z))/(c - a - 1) \
         if below(a), generic(c - a - 1), generic(1 - z)",
    ],
    code: &[Sympy("hyper([#1, #2], [#3], #4)"), Wolfram("Hypergeometric2F1")],
    ..Entry::new(&["hyp2f1", "Hypergeometric2F1"], &["a", "b", "c", "z"], Routine(&routine::HYP_2F1))
};

/// `F(a, b; c; z)/Γ(c)`, which is entire in its parameters.
pub const HYP_2F1_REGULARIZED: Entry = Entry {
    derivatives: &["?", "?", "?", "a b hyp2f1r(a + 1, b + 1, c + 1, z)"],
    singular: &[
        "maybe pole 1 - z unless Re(c - a - b) > 0 or whole(a), a <= 0 or whole(b), b <= 0",
        "cut 1 - z unless whole(a), a <= 0 or whole(b), b <= 0",
    ],
    unfoldings: &[
        "hyp2f1(a, b, c, z) rgamma(c) if regular(c)",
        "hyp2f1(a, b, c, z) rgamma(c) if free(c), generic(1 - z)",
    ],
    code: &[Wolfram("Hypergeometric2F1Regularized"), Any("hyp2f1(a, b, c, z) rgamma(c)")],
    ..Entry::new(&["hyp2f1r"], &["a", "b", "c", "z"], Routine(&routine::HYP_2F1_REGULARIZED))
};

pub const HYP_1F2: Entry = Entry {
    derivatives: &["?", "?", "?", "a hyp1f2(a + 1, b + 1, c + 1, z)/(b c)"],
    singular: &["poles b", "poles c"],
    rules: &["1 if z = 0"],
    code: &[Sympy("hyper([#1], [#2, #3], #4)"), Wolfram("HypergeometricPFQ[{#1}, {#2, #3}, #4]")],
    ..Entry::new(&["hyp1f2"], &["a", "b", "c", "z"], Routine(&routine::HYP_1F2))
};

pub const HYP_2F2: Entry = Entry {
    derivatives: &["?", "?", "?", "?", "a b hyp2f2(a + 1, b + 1, c + 1, d + 1, z)/(c d)"],
    singular: &["poles c", "poles d"],
    rules: &["1 if z = 0"],
    code: &[Sympy("hyper([#1, #2], [#3, #4], #5)"), Wolfram("HypergeometricPFQ[{#1, #2}, {#3, #4}, #5]")],
    ..Entry::new(&["hyp2f2"], &["a", "b", "c", "d", "z"], Routine(&routine::HYP_2F2))
};

pub const HYP_2F3: Entry = Entry {
    derivatives: &["?", "?", "?", "?", "?", "a b hyp2f3(a + 1, b + 1, c + 1, d + 1, e + 1, z)/(c d e)"],
    singular: &["poles c", "poles d", "poles e"],
    rules: &["1 if z = 0"],
    code: &[Sympy("hyper([#1, #2], [#3, #4, #5], #6)"), Wolfram("HypergeometricPFQ[{#1, #2}, {#3, #4, #5}, #6]")],
    ..Entry::new(&["hyp2f3"], &["a", "b", "c", "d", "e", "z"], Routine(&routine::HYP_2F3))
};

/// It is evaluated inside the unit disc, and wherever its series ends. So is the next.
pub const HYP_3F2: Entry = Entry {
    derivatives: &["?", "?", "?", "?", "?", "a b c hyp3f2(a + 1, b + 1, c + 1, d + 1, e + 1, z)/(d e)"],
    singular: &["poles d", "poles e", "maybe pole 1 - z unless whole(a), a <= 0", "cut 1 - z unless whole(a), a <= 0"],
    rules: &[
        "1 if z = 0",
        "sum(k, 0, -a, pochhammer(a, k) pochhammer(b, k) pochhammer(c, k) z^k/(pochhammer(d, k) pochhammer(e, k) k!)) \
         if literal(a), a <= 0",
    ],
    code: &[Sympy("hyper([#1, #2, #3], [#4, #5], #6)"), Wolfram("HypergeometricPFQ[{#1, #2, #3}, {#4, #5}, #6]")],
    ..Entry::new(&["hyp3f2"], &["a", "b", "c", "d", "e", "z"], Routine(&routine::HYP_3F2))
};

pub const HYP_4F3: Entry = Entry {
    derivatives: &[
        "?",
        "?",
        "?",
        "?",
        "?",
        "?",
        "?",
        "a b c d hyp4f3(a + 1, b + 1, c + 1, d + 1, e + 1, f + 1, g + 1, z)/(e f g)",
    ],
    singular: &[
        "poles e",
        "poles f",
        "poles g",
        "maybe pole 1 - z unless whole(a), a <= 0",
        "cut 1 - z unless whole(a), a <= 0",
    ],
    rules: &["1 if z = 0"],
    code: &[
        Sympy("hyper([#1, #2, #3, #4], [#5, #6, #7], #8)"),
        Wolfram("HypergeometricPFQ[{#1, #2, #3, #4}, {#5, #6, #7}, #8]"),
    ],
    ..Entry::new(&["hyp4f3"], &["a", "b", "c", "d", "e", "f", "g", "z"], Routine(&routine::HYP_4F3))
};
