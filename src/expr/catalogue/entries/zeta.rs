//! Zeta functions and Bernoulli's numbers: DLMF chapters 24 and 25.

use super::prelude::*;
use crate::flint::bernoulli;

pub const ZETA: Entry = Entry {
    command: Some("zeta"),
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
    code: &[Sympy("zeta"), Wolfram("Zeta")],
    ..Entry::new(&["zeta"], &["s"], Routine(&routine::ZETA))
};

/// The sum of the principal powers `(n + a)^-s`, continued in `s`.
pub const HURWITZ: Entry = Entry {
    derivatives: &["?", "-s hurwitz(s + 1, a)"],
    singular: &["pole s - 1", "poles a unless Re(s) < 0 or s = 0", "cut a unless whole(s)"],
    signs: &["1 if s > 1, a > 0"],
    // 25.11.2 and 25.11.11.
    rules: &["zeta(s) if a = 1", "(2^s - 1) zeta(s) if a = 1/2"],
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
    code: &[Sympy("polylog"), Wolfram("PolyLog")],
    ..Entry::new(&["polylog", "Li"], &["s", "z"], Routine(&routine::POLYLOG))
};

/// Bernoulli's numbers, with B₁ = -1/2.
pub const BERNOULLI: Entry = Entry {
    rational: Some(|x| count(&x[0], 2000).map(bernoulli)),
    singular: &["steps n", "complex n"],
    traits: &[RealValued, Sequence],
    rules: &["0 if whole((n + 1)/2), n > 1"],
    // 25.6.2.
    unfoldings: &["2 (-1)^(n/2 + 1) n! zeta(n)/(2 pi)^n if whole(n/2), n >= 0"],
    code: &[Sympy("bernoulli(#1, 0)"), Wolfram("BernoulliB")],
    ..Entry::new(&["bernoulli"], &["n"], Routine(&routine::BERNOULLI))
};
