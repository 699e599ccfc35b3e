//! Exponentials, logarithms and roots: DLMF chapter 4. The routes treat the first four as primitives.

use super::prelude::*;

pub const EXP: Entry = Entry {
    command: Some("exp"),
    derivatives: &["exp(z)"],
    signs: &["1 if real(z)"],
    trend: Some(Trend { rising: true, on: "", bounds: [Some("0"), None] }),
    code: &[Sympy("exp"), Wolfram("Exp"), C("exp"), Rust("f64::exp")],
    ..Entry::new(&["exp"], &["z"], Elementary(Unary::Exp))
};

pub const LOG: Entry = Entry {
    command: Some("ln"),
    derivatives: &["1/z"],
    singular: &["pole z", "cut z"],
    trend: Some(Trend { rising: true, on: "z >= 0", bounds: [None, None] }),
    code: &[Sympy("log"), Wolfram("Log"), C("log"), Rust("f64::ln")],
    ..Entry::new(&["log", "ln"], &["z"], Elementary(Unary::Log))
};

pub const SQRT: Entry = Entry {
    derivatives: &["1/(2 sqrt(z))"],
    singular: &["cut z"],
    signs: &["z if z >= 0"],
    code: &[Sympy("sqrt"), Wolfram("Sqrt"), C("sqrt"), Rust("f64::sqrt")],
    ..Entry::new(&["sqrt"], &["z"], Elementary(Unary::Sqrt))
};

/// The real root of odd whole order of a real number, and the principal root otherwise.
pub const ROOT: Entry = Entry {
    derivatives: &["?", "root(n, z)/(n z)"],
    singular: &["pole n", "pole z unless Re(n) > 0", "cut z", "steps n unless literal(n) or uncut(z)"],
    code: &[
        Any("z^(1/n) if not whole((n + 1)/2)"),
        Doubles("sign(z) abs(z)^(1/n) if whole((n + 1)/2)"),
        Sympy("real_root(#2, #1)"),
        Wolfram("Piecewise[{{-(-#2)^(1/#1), Mod[#1, 2] == 1 && Arg[#2] == Pi}}, #2^(1/#1)]"),
        C("(#2 < 0.0 && fabs(fmod(#1, 2.0)) == 1.0 ? -pow(-#2, 1.0/#1) : pow(#2, 1.0/#1))"),
        Rust("(if #2 < 0.0 && f64::abs(#1 % 2.0) == 1.0 { -f64::powf(-#2, 1.0/#1) } else { f64::powf(#2, 1.0/#1) })"),
    ],
    ..Entry::new(&["root"], &["n", "z"], Routine(&routine::ROOT))
};

/// `sin(z)/z`, and 1 at 0.
pub const SINC: Entry = Entry {
    derivatives: &["(cos(z) - sinc(z))/z"],
    rules: &["1 if z = 0", "sin(z)/z if generic(z)"],
    code: &[
        Sympy("sinc"),
        Wolfram("Sinc"),
        C("(#1 == 0.0 ? 1.0 : sin(#1)/#1)"),
        Rust("(if #1 == 0.0 { 1.0 } else { f64::sin(#1)/#1 })"),
    ],
    ..Entry::new(&["sinc"], &["z"], Elementary(Unary::Sinc))
};

pub const LAMBERT_W: Entry = Entry {
    derivatives: &["exp(-LambertW(z))/(LambertW(z) + 1)"],
    singular: &["cut z + exp(-1)"],
    signs: &["z if z >= 0"],
    trend: Some(Trend { rising: true, on: "z >= 0", bounds: [None, None] }),
    rules: &["0 if z = 0"],
    code: &[Sympy("LambertW"), Wolfram("ProductLog")],
    ..Entry::new(&["LambertW", "lambertw"], &["z"], Routine(&routine::LAMBERT_W))
};

/// The branch -1, which is real from -1/e to 0.
pub const LAMBERT_W_LOWER: Entry = Entry {
    derivatives: &["exp(-LambertWm(z))/(LambertWm(z) + 1)"],
    singular: &["pole z", "cut z"],
    traits: &[Unreflected],
    code: &[Sympy("LambertW(#1, -1)"), Wolfram("ProductLog[-1, #1]")],
    ..Entry::new(&["LambertWm"], &["z"], Routine(&routine::LAMBERT_W_LOWER))
};
