//! The exponential, sine and cosine integrals: DLMF chapter 6.

use super::prelude::*;

/// On the negative axis it is the principal value, which is real.
pub const EI: Entry = Entry {
    derivatives: &["exp(z)/z"],
    singular: &["pole z", "cut z"],
    traits: &[RealOnCut],
    signs: &["-1 if z < 0"],
    trend: Some(Trend { rising: true, on: "z >= 0", bounds: [None, None] }),
    code: &[Sympy("Ei"), Wolfram("ExpIntegralEi")],
    ..Entry::new(&["Ei"], &["z"], Routine(&routine::EI))
};

pub const SI: Entry = Entry {
    derivatives: &["sinc(z)"],
    signs: &["z"],
    rules: &["0 if z = 0", "-Si(-z) if minus(z)"],
    code: &[Sympy("Si"), Wolfram("SinIntegral")],
    ..Entry::new(&["Si"], &["z"], Routine(&routine::SI))
};

pub const CI: Entry = Entry {
    derivatives: &["cos(z)/z"],
    singular: &["pole z", "cut z"],
    code: &[Sympy("Ci"), Wolfram("CosIntegral")],
    ..Entry::new(&["Ci"], &["z"], Routine(&routine::CI))
};
