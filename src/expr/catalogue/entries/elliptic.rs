//! Elliptic integrals: DLMF chapter 19, but of the parameter m = k².

use super::prelude::*;

pub const K: Entry = Entry {
    derivatives: &["(ellipe(m)/(1 - m) - ellipk(m))/(2 m)"],
    singular: &["pole 1 - m", "cut 1 - m"],
    signs: &["1 if m <= 1"],
    trend: Some(Trend { rising: true, on: "m <= 1", bounds: [Some("0"), None] }),
    // 19.7.2.
    rules: &["pi/2 if m = 0", "ellipk(m/(m - 1))/sqrt(1 - m) if m <= 0"],
    code: &[Sympy("elliptic_k"), Wolfram("EllipticK")],
    ..Entry::new(&["ellipk", "EllipticK", "elliptic_k"], &["m"], Routine(&routine::ELLIPTIC_K))
};

pub const E: Entry = Entry {
    derivatives: &["(ellipe(m) - ellipk(m))/(2 m)"],
    singular: &["cut 1 - m"],
    signs: &["1 if m <= 1"],
    trend: Some(Trend { rising: false, on: "m <= 1", bounds: [Some("0"), None] }),
    rules: &["pi/2 if m = 0", "1 if m = 1", "sqrt(1 - m) ellipe(m/(m - 1)) if m <= 0"],
    code: &[Sympy("elliptic_e"), Wolfram("EllipticE")],
    ..Entry::new(&["ellipe", "EllipticE", "elliptic_e"], &["m"], Routine(&routine::ELLIPTIC_E))
};
