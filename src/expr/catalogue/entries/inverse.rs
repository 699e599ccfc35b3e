//! The inverse circular and hyperbolic functions: DLMF 4.23 and 4.37. On a cut each has the value that its formula in
//! principal logarithms gives.

use super::prelude::*;

pub const ASIN: Entry = Entry {
    command: Some("arcsin"),
    derivatives: &["1/sqrt(1 - z^2)"],
    singular: &["cut 1 - z unless z^2 < 1", "cut 1 + z unless z^2 < 1"],
    signs: &["z if z^2 <= 1"],
    trend: Some(Trend { rising: true, on: "z >= -1, z <= 1", bounds: [None, None] }),
    rules: &[
        "0 if z = 0",
        "-asin(-z) if minus(z)",
        "pi/6 if z = 1/2",
        "pi/4 if z^2 = 1/2, z > 0",
        "pi/3 if z^2 = 3/4, z > 0",
        "pi/2 if z = 1",
    ],
    unfoldings: &["-i log(i z + sqrt(1 - z^2))"],
    // 4.24.2.
    series: &[
        Series::new(Point(1), "(1 - z)/2", &[("pi/2", ""), ("-sqrt(2 - 2 z)", "pochhammer(1/2, j)/(j! (2 j + 1))")]),
        Series::new(Point(-1), "(1 + z)/2", &[("-pi/2", ""), ("sqrt(2 + 2 z)", "pochhammer(1/2, j)/(j! (2 j + 1))")]),
    ],
    code: &[Sympy("asin"), Wolfram("ArcSin"), C("asin"), Rust("f64::asin")],
    ..Entry::new(&["arcsin", "asin"], &["z"], Elementary(Unary::Asin))
};

pub const ACOS: Entry = Entry {
    command: Some("arccos"),
    derivatives: &["-1/sqrt(1 - z^2)"],
    singular: &["cut 1 - z", "cut 1 + z"],
    signs: &["1 - z if real(z), z^2 <= 1"],
    trend: Some(Trend { rising: false, on: "z >= -1, z <= 1", bounds: [None, None] }),
    rules: &["pi/2 - asin(z)"],
    code: &[Sympy("acos"), Wolfram("ArcCos"), C("acos"), Rust("f64::acos")],
    ..Entry::new(&["arccos", "acos"], &["z"], Elementary(Unary::Acos))
};

pub const ATAN: Entry = Entry {
    command: Some("arctan"),
    derivatives: &["1/(1 + z^2)"],
    singular: &["pole 1 + z^2", "cut 1 + i z unless real(z)", "cut 1 - i z unless real(z)"],
    signs: &["z"],
    trend: Some(Trend { rising: true, on: "", bounds: [Some("-pi/2"), Some("pi/2")] }),
    rules: &[
        "0 if z = 0",
        "-atan(-z) if minus(z)",
        "pi/6 if z^2 = 1/3, z > 0",
        "pi/4 if z = 1",
        "pi/3 if z^2 = 3, z > 0",
    ],
    unfoldings: &["i (log(1 - i z) - log(1 + i z))/2"],
    // 4.24.4.
    series: &[Series::new(EitherInfinity, "-1/z^2", &[("pi sign(z)/2", ""), ("-1/z", "1/(2 j + 1)")])],
    code: &[Sympy("atan"), Wolfram("ArcTan"), C("atan"), Rust("f64::atan")],
    ..Entry::new(&["arctan", "atan", "arctg"], &["z"], Elementary(Unary::Atan))
};

pub const ASINH: Entry = Entry {
    derivatives: &["1/sqrt(1 + z^2)"],
    singular: &["cut 1 + i z unless real(z)", "cut 1 - i z unless real(z)"],
    signs: &["z"],
    trend: Some(Trend { rising: true, on: "", bounds: [None, None] }),
    rules: &["log(z + sqrt(z^2 + 1))"],
    code: &[Sympy("asinh"), Wolfram("ArcSinh"), C("asinh"), Rust("f64::asinh")],
    ..Entry::new(&["arsinh", "asinh", "arcsinh"], &["z"], Elementary(Unary::Asinh))
};

pub const ACOSH: Entry = Entry {
    derivatives: &["1/(sqrt(z - 1) sqrt(z + 1))"],
    singular: &["cut z - 1"],
    signs: &["z - 1 if z >= 1"],
    trend: Some(Trend { rising: true, on: "z >= 1", bounds: [None, None] }),
    rules: &["log(z + sqrt(z + 1) sqrt(z - 1))"],
    code: &[Sympy("acosh"), Wolfram("ArcCosh"), C("acosh"), Rust("f64::acosh")],
    ..Entry::new(&["arcosh", "acosh", "arccosh"], &["z"], Elementary(Unary::Acosh))
};

pub const ATANH: Entry = Entry {
    derivatives: &["1/(1 - z^2)"],
    singular: &["pole 1 - z", "pole 1 + z", "cut 1 - z", "cut 1 + z"],
    signs: &["z if z^2 <= 1"],
    trend: Some(Trend { rising: true, on: "z >= -1, z <= 1", bounds: [None, None] }),
    rules: &["(log(1 + z) - log(1 - z))/2"],
    code: &[Sympy("atanh"), Wolfram("ArcTanh"), C("atanh"), Rust("f64::atanh")],
    ..Entry::new(&["artanh", "atanh", "arctanh"], &["z"], Elementary(Unary::Atanh))
};

// The other six take the reciprocal of their argument (4.23.7 to 4.23.9, 4.37.7 to 4.37.9), and have no value at 0.

pub const ACOT: Entry = Entry {
    code: &[Sympy("acot"), Wolfram("ArcCot")],
    ..Entry::new(&["arccot", "acot", "arcctg"], &["z"], Formula("atan(1/z)"))
};

pub const ASEC: Entry = Entry {
    code: &[Sympy("asec"), Wolfram("ArcSec")],
    ..Entry::new(&["arcsec", "asec"], &["z"], Formula("acos(1/z)"))
};

pub const ACSC: Entry = Entry {
    code: &[Sympy("acsc"), Wolfram("ArcCsc")],
    ..Entry::new(&["arccsc", "acsc", "arccosec"], &["z"], Formula("asin(1/z)"))
};

pub const ACOTH: Entry = Entry {
    code: &[Sympy("acoth"), Wolfram("ArcCoth")],
    ..Entry::new(&["arcoth", "acoth", "arccoth"], &["z"], Formula("atanh(1/z)"))
};

pub const ASECH: Entry = Entry {
    code: &[Sympy("asech"), Wolfram("ArcSech")],
    ..Entry::new(&["arsech", "asech", "arcsech"], &["z"], Formula("acosh(1/z)"))
};

pub const ACSCH: Entry = Entry {
    code: &[Sympy("acsch"), Wolfram("ArcCsch")],
    ..Entry::new(&["arcsch", "acsch", "arccsch"], &["z"], Formula("asinh(1/z)"))
};
