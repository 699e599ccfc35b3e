//! The circular and hyperbolic functions: DLMF chapter 4. The exact route writes them with exponentials.

use super::prelude::*;

pub const SIN: Entry = Entry {
    command: Some("sin"),
    derivatives: &["cos(z)"],
    traits: &[Trigonometric],
    inverse: Some(Func::Asin),
    code: &[Sympy("sin"), Wolfram("Sin"), C("sin"), Rust("f64::sin")],
    ..Entry::new(&["sin"], &["z"], Elementary(Unary::Sin))
};

pub const COS: Entry = Entry {
    command: Some("cos"),
    derivatives: &["-sin(z)"],
    traits: &[Trigonometric],
    inverse: Some(Func::Acos),
    code: &[Sympy("cos"), Wolfram("Cos"), C("cos"), Rust("f64::cos")],
    ..Entry::new(&["cos"], &["z"], Elementary(Unary::Cos))
};

pub const TAN: Entry = Entry {
    command: Some("tan"),
    derivatives: &["sec(z)^2"],
    singular: &["pole cos(z)"],
    traits: &[Trigonometric],
    inverse: Some(Func::Atan),
    code: &[Sympy("tan"), Wolfram("Tan"), C("tan"), Rust("f64::tan")],
    ..Entry::new(&["tan", "tg"], &["z"], Elementary(Unary::Tan))
};

pub const COT: Entry = Entry {
    command: Some("cot"),
    derivatives: &["-csc(z)^2"],
    singular: &["pole sin(z)"],
    inverse: Some(Func::Acot),
    traits: &[Trigonometric],
    code: &[Sympy("cot"), Wolfram("Cot"), Doubles("1/tan(z)")],
    ..Entry::new(&["cot", "ctg"], &["z"], Elementary(Unary::Cot))
};

pub const SEC: Entry = Entry {
    command: Some("sec"),
    derivatives: &["sec(z) tan(z)"],
    singular: &["pole cos(z)"],
    inverse: Some(Func::Asec),
    traits: &[Trigonometric],
    code: &[Sympy("sec"), Wolfram("Sec"), Doubles("1/cos(z)")],
    ..Entry::new(&["sec"], &["z"], Elementary(Unary::Sec))
};

pub const CSC: Entry = Entry {
    command: Some("csc"),
    derivatives: &["-csc(z) cot(z)"],
    singular: &["pole sin(z)"],
    inverse: Some(Func::Acsc),
    traits: &[Trigonometric],
    code: &[Sympy("csc"), Wolfram("Csc"), Doubles("1/sin(z)")],
    ..Entry::new(&["csc", "cosec"], &["z"], Elementary(Unary::Csc))
};

pub const SINH: Entry = Entry {
    command: Some("sinh"),
    derivatives: &["cosh(z)"],
    traits: &[Trigonometric],
    inverse: Some(Func::Asinh),
    signs: &["z"],
    trend: Some(Trend { rising: true, on: "", bounds: [None, None] }),
    code: &[Sympy("sinh"), Wolfram("Sinh"), C("sinh"), Rust("f64::sinh")],
    ..Entry::new(&["sinh"], &["z"], Elementary(Unary::Sinh))
};

pub const COSH: Entry = Entry {
    command: Some("cosh"),
    derivatives: &["sinh(z)"],
    traits: &[Trigonometric],
    inverse: Some(Func::Acosh),
    signs: &["1 if real(z)"],
    code: &[Sympy("cosh"), Wolfram("Cosh"), C("cosh"), Rust("f64::cosh")],
    ..Entry::new(&["cosh"], &["z"], Elementary(Unary::Cosh))
};

pub const TANH: Entry = Entry {
    command: Some("tanh"),
    derivatives: &["sech(z)^2"],
    singular: &["pole cosh(z)"],
    traits: &[Trigonometric],
    inverse: Some(Func::Atanh),
    signs: &["z"],
    trend: Some(Trend { rising: true, on: "", bounds: [Some("-1"), Some("1")] }),
    code: &[Sympy("tanh"), Wolfram("Tanh"), C("tanh"), Rust("f64::tanh")],
    ..Entry::new(&["tanh"], &["z"], Elementary(Unary::Tanh))
};

pub const COTH: Entry = Entry {
    command: Some("coth"),
    derivatives: &["-csch(z)^2"],
    singular: &["pole sinh(z)"],
    inverse: Some(Func::Acoth),
    traits: &[Trigonometric],
    signs: &["z"],
    code: &[Sympy("coth"), Wolfram("Coth"), Doubles("1/tanh(z)")],
    ..Entry::new(&["coth"], &["z"], Elementary(Unary::Coth))
};

pub const SECH: Entry = Entry {
    derivatives: &["-sech(z) tanh(z)"],
    singular: &["pole cosh(z)"],
    inverse: Some(Func::Asech),
    traits: &[Trigonometric],
    signs: &["1 if real(z)"],
    code: &[Sympy("sech"), Wolfram("Sech"), Doubles("1/cosh(z)")],
    ..Entry::new(&["sech"], &["z"], Elementary(Unary::Sech))
};

pub const CSCH: Entry = Entry {
    derivatives: &["-csch(z) coth(z)"],
    singular: &["pole sinh(z)"],
    inverse: Some(Func::Acsch),
    traits: &[Trigonometric],
    signs: &["z"],
    code: &[Sympy("csch"), Wolfram("Csch"), Doubles("1/sinh(z)")],
    ..Entry::new(&["csch", "cosech"], &["z"], Elementary(Unary::Csch))
};
