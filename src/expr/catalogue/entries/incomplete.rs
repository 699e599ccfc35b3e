//! The incomplete Gamma and Beta functions: DLMF chapter 8. None is regularized.

use super::prelude::*;

/// The integral of `t^(a-1) exp(-t)` from `z` to infinity.
pub const UPPER_GAMMA: Entry = Entry {
    derivatives: &["?", "-z^(a - 1) exp(-z)"],
    singular: &["pole z unless Re(a) > 0", "cut z unless whole(a), a > 0"],
    signs: &["1 if real(a), z >= 0"],
    rules: &["Gamma(a) if z = 0", "(a - 1)! exp(-z) sum(k, 0, a - 1, z^k/k!) if literal(a), a > 0"],
    // 8.4.4, 8.4.6 and 8.8.2.
    unfoldings: &[
        "expint(1, z) if a = 0",
        "sqrt(pi) erfc(sqrt(z)) if a = 1/2",
        "(a - 1) uppergamma(a - 1, z) + z^(a - 1) exp(-z) if above(a - 1), generic(z)",
        "(uppergamma(a + 1, z) - z^a exp(-z))/a if below(a), generic(a), generic(z)",
    ],
    // 8.7.3 and 8.11.2.
    series: &[
        Series::new(Point(0), "-z", &[("Gamma(a)", ""), ("-z^a", "1/(j! (a + j))")]).only_if("regular(a)"),
        Series::new(Infinity, "-1/z", &[("z^(a - 1) exp(-z)", "pochhammer(1 - a, j)")]),
    ],
    code: &[Sympy("uppergamma"), Wolfram("Gamma")],
    ..Entry::new(&["uppergamma"], &["a", "z"], Routine(&routine::UPPER_GAMMA))
};

pub const LOWER_GAMMA: Entry = Entry {
    derivatives: &["?", "z^(a - 1) exp(-z)"],
    singular: &["poles a", "pole z unless Re(a) > 0", "cut z unless whole(a)"],
    signs: &["z if a > 0, z >= 0"],
    rules: &["0 if z = 0", "Gamma(a) - uppergamma(a, z) if literal(a)"],
    unfoldings: &["Gamma(a) - uppergamma(a, z)"],
    // 8.7.1.
    series: &[Series::new(Point(0), "-z", &[("z^a", "1/(j! (a + j))")])],
    code: &[Sympy("lowergamma"), Wolfram("Gamma[#1, 0, #2]")],
    ..Entry::new(&["lowergamma"], &["a", "z"], Routine(&routine::LOWER_GAMMA))
};

/// The integral of `t^(a-1) (1-t)^(b-1)` from 0 to `z`.
pub const INCOMPLETE_BETA: Entry = Entry {
    derivatives: &["?", "?", "z^(a - 1) (1 - z)^(b - 1)"],
    singular: &[
        "poles a",
        "pole z unless Re(a) > 0",
        "maybe pole 1 - z unless Re(b) > 0",
        "cut z unless whole(a)",
        "cut 1 - z unless whole(b), b > 0",
    ],
    signs: &["z if a > 0, real(b), z >= 0, z <= 1"],
    rules: &["0 if z = 0", "Beta(a, b) if z = 1, Re(b) > 0"],
    // 8.17.4 and 8.17.7.
    unfoldings: &[
        "Beta(a, b) - betainc(b, a, 1 - z) if minus(z), a > 0, b > 0, z >= 0, z <= 1",
        "z^a hyp2f1(a, 1 - b, a + 1, z)/a if generic(z)",
    ],
    // 8.17.7.
    series: &[Series::new(Point(0), "z", &[("z^a", "pochhammer(1 - b, j)/(j! (a + j))")])],
    code: &[Sympy("betainc(#1, #2, 0, #3)"), Wolfram("Beta[#3, #1, #2]")],
    ..Entry::new(&["betainc"], &["a", "b", "z"], Routine(&routine::INCOMPLETE_BETA))
};
