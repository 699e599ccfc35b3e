//! Zeta functions and Bernoulli's numbers: DLMF chapters 24 and 25.

use super::prelude::*;
use crate::flint::bernoulli;

pub const ZETA: Entry = Entry {
    overloads: &[Func::HurwitzZeta],
    command: Some("zeta"),
    derivatives: &["zetadiff(1, s, 1)"],
    singular: &["pole s - 1"],
    signs: &["1 if s > 1"],
    trend: Some(Trend { rising: false, on: "s >= 1", bounds: [Some("1"), None] }),
    // 25.6.1 to 25.6.3.
    rules: &[
        "-1/2 if s = 0",
        "-bernoulli(1 - s)/(1 - s) if literal(s), s < 0",
        "(2 pi)^s abs(bernoulli(s))/(2 s!) if literal(s/2), s > 0",
    ],
    // 25.4.2.
    unfoldings: &["2 (2 pi)^(s - 1) sin(pi s/2) Gamma(1 - s) zeta(1 - s) if minus(s), free(s)"],
    // 25.2.4.
    series: &[Series::new(Point(1), "1 - s", &[("1/(s - 1)", ""), ("1", "stieltjes(j)/j!")])],
    code: &[Sympy("zeta"), Wolfram("Zeta")],
    ..Entry::new(&["zeta"], &["s"], Routine(&routine::ZETA))
};

/// The sum of the principal powers `(n + a)^-s`, continued in `s`.
pub const HURWITZ: Entry = Entry {
    derivatives: &["zetadiff(1, s, a)", "-s hurwitz(s + 1, a)"],
    singular: &["pole s - 1", "poles a unless Re(s) < 0 or s = 0", "cut a unless whole(s)"],
    signs: &["1 if s > 1, a > 0"],
    // 25.11.2, 25.11.11 and 25.11.14.
    rules: &[
        "zeta(s) if a = 1",
        "(2^s - 1) zeta(s) if a = 1/2",
        "-bernpoly(1 - s, a)/(1 - s) if literal(s), s < 0",
        "1/2 - a if s = 0",
    ],
    // 25.11.3 and 25.11.15.
    unfoldings: &[
        "hurwitz(s, a - 1) - (a - 1)^(-s) if above(a - 1), a != 1",
        "hurwitz(s, a + 1) + a^(-s) if below(a), a != 0",
        "hurwitz(s, a - 1) - (a - 1)^(-s) if above(a - 1), whole(s)",
        "hurwitz(s, a + 1) + a^(-s) if below(a), Re(s) > 0",
    ],
    code: &[Sympy("zeta"), Wolfram("HurwitzZeta")],
    ..Entry::new(&["hurwitz"], &["s", "a"], Routine(&routine::HURWITZ))
};

pub const POLYLOG: Entry = Entry {
    derivatives: &["?", "polylog(s - 1, z)/z"],
    singular: &["pole 1 - z unless Re(s) > 1", "cut 1 - z unless whole(s), s <= 0"],
    rules: &[
        "0 if z = 0",
        "-log(1 - z) if s = 1",
        "z/(1 - z) if s = 0",
        "z/(1 - z)^2 if s = -1",
        "z (1 + z)/(1 - z)^3 if s = -2",
        "zeta(s) if z = 1",
        "(2^(1 - s) - 1) zeta(s) if z = -1, s != 1",
        "pi^2/12 - log(2)^2/2 if s = 2, z = 1/2",
    ],
    // 25.12.6, and the even terms of the series.
    unfoldings: &[
        "pi^2/6 - log(z) log(1 - z) - polylog(2, 1 - z) if s = 2, minus(z), z > 0, z < 1",
        "2^(s - 1) (polylog(s, sqrt(z)) + polylog(s, -sqrt(z))) if z >= 0, seen(sqrt(z)), z < 1",
    ],
    // 25.12.10.
    series: &[Series::new(Point(0), "z", &[("z", "(j + 1)^(-s)")])],
    code: &[Sympy("polylog"), Wolfram("PolyLog")],
    ..Entry::new(&["polylog", "Li"], &["s", "z"], Routine(&routine::POLYLOG))
};

/// Bernoulli's numbers, with B₁ = -1/2.
pub const BERNOULLI: Entry = Entry {
    overloads: &[Func::BernoulliPolynomial],
    rational: Some(|x| count(&x[0], 2000).map(bernoulli)),
    singular: &["steps n", "complex n"],
    traits: &[RealValued, Sequence],
    rules: &["0 if whole((n + 1)/2), n > 1"],
    // 25.6.2.
    unfoldings: &["2 (-1)^(n/2 + 1) n! zeta(n)/(2 pi)^n if whole(n/2), n >= 0"],
    code: &[Sympy("bernoulli(#1, 0)"), Wolfram("BernoulliB")],
    ..Entry::new(&["bernoulli"], &["n"], Routine(&routine::BERNOULLI))
};

pub const BERNOULLI_POLYNOMIAL: Entry = Entry {
    derivatives: &["?", "n bernpoly(max(n - 1, 0), x)"],
    singular: &["steps n unless whole(n)"],
    traits: &[Sequence],
    rules: &["sum(k, 0, n, binomial(n, k) bernoulli(k) x^(n - k)) if literal(n), n >= 0", "bernoulli(n) if x = 0"],
    // 24.4.3 and 24.4.1.
    unfoldings: &[
        "(-1)^n bernpoly(n, 1 - x) if minus(x)",
        "bernpoly(n, x - 1) + n (x - 1)^(n - 1) if above(x - 1), n > 0",
        "bernpoly(n, x + 1) - n x^(n - 1) if below(x), n > 0",
    ],
    code: &[Sympy("bernoulli"), Wolfram("BernoulliB")],
    ..Entry::new(&["bernpoly"], &["n", "x"], Routine(&routine::BERNOULLI_POLYNOMIAL))
};

/// Euler's numbers 1, 0, -1, 0, 5, …
pub const EULER_NUMBER: Entry = Entry {
    singular: &["steps n", "complex n"],
    traits: &[RealValued, Sequence],
    rules: &["0 if whole((n + 1)/2)", "2^n eulerpoly(n, 1/2) if literal(n), n >= 0"],
    code: &[Sympy("euler"), Wolfram("EulerE")],
    ..Entry::new(&["eulernum"], &["n"], Routine(&routine::EULER_NUMBER))
};

pub const EULER_POLYNOMIAL: Entry = Entry {
    derivatives: &["?", "n eulerpoly(max(n - 1, 0), x)"],
    singular: &["steps n unless whole(n)"],
    traits: &[Sequence],
    // 24.4.22.
    rules: &["2 (bernpoly(n + 1, x) - 2^(n + 1) bernpoly(n + 1, x/2))/(n + 1) if literal(n), n >= 0"],
    // 24.4.4 and 24.4.2.
    unfoldings: &[
        "eulernum(n)/2^n if x = 1/2",
        "(-1)^n eulerpoly(n, 1 - x) if minus(x)",
        "2 (x - 1)^n - eulerpoly(n, x - 1) if above(x - 1)",
        "2 x^n - eulerpoly(n, x + 1) if below(x)",
    ],
    code: &[Sympy("euler"), Wolfram("EulerE")],
    ..Entry::new(&["eulerpoly"], &["n", "x"], Routine(&routine::EULER_POLYNOMIAL))
};

/// The derivative of order `n` of `ζ(s, a)` in `s`.
pub const HURWITZ_DERIVATIVE: Entry = Entry {
    derivatives: &["?", "zetadiff(n + 1, s, a)", "-s zetadiff(n, s + 1, a) - n zetadiff(max(n - 1, 0), s + 1, a)"],
    singular: &["steps n unless whole(n)", "pole s - 1", "maybe poles a", "cut a"],
    traits: &[Sequence],
    // 25.11.18.
    rules: &["hurwitz(s, a) if n = 0", "loggamma(a) - log(2 pi)/2 if n = 1, s = 0, a > 0"],
    code: &[Wolfram("Derivative[#1, 0][HurwitzZeta][#2, #3]")],
    ..Entry::new(&["zetadiff"], &["n", "s", "a"], Routine(&routine::HURWITZ_DERIVATIVE))
};

/// 25.2.4.
pub const STIELTJES: Entry = Entry {
    singular: &["steps n", "complex n"],
    traits: &[RealValued, Sequence],
    rules: &["euler if n = 0"],
    code: &[Sympy("stieltjes"), Wolfram("StieltjesGamma")],
    ..Entry::new(&["stieltjes"], &["n"], Routine(&routine::STIELTJES))
};

/// The sum of `z^n/(n + a)^s`, continued in `z`: 25.14.1.
pub const LERCH: Entry = Entry {
    derivatives: &["(lerch(z, s - 1, a) - a lerch(z, s, a))/z", "?", "-s lerch(z, s + 1, a)"],
    singular: &[
        "pole 1 - z unless Re(s) > 1",
        "cut 1 - z unless whole(s), s <= 0",
        "maybe poles a unless Re(s) < 0 or s = 0",
        "cut a unless whole(s)",
    ],
    signs: &["1 if z >= 0, z <= 1, real(s), a > 0"],
    rules: &["a^(-s) if z = 0", "hurwitz(s, a) if z = 1", "1/(1 - z) if s = 0"],
    // 25.14.3 and 25.14.4.
    unfoldings: &[
        "polylog(s, z)/z if a = 1, generic(z)",
        "(lerch(z, s, a - 1) - (a - 1)^(-s))/z if above(a - 1), a != 1, generic(z)",
        "z lerch(z, s, a + 1) + a^(-s) if below(a), a != 0",
    ],
    code: &[Sympy("lerchphi"), Wolfram("HurwitzLerchPhi")],
    ..Entry::new(&["lerch", "lerchphi", "LerchPhi"], &["z", "s", "a"], Routine(&routine::LERCH))
};
