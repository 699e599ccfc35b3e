//! The parts of a number, and the other functions that are not holomorphic.

use super::prelude::*;

pub const ABS: Entry = Entry {
    rational: Some(|x| Some(x[0].clone().abs())),
    derivatives: &["Re(conj(z) dz)/abs(z)"],
    singular: &["kink z", "complex z"],
    traits: &[RealValued],
    code: &[Sympy("Abs"), Wolfram("Abs"), C("fabs"), Rust("f64::abs")],
    ..Entry::new(&["abs"], &["z"], Elementary(Unary::Abs))
};

/// `z/|z|`, and 0 at 0.
pub const SIGN: Entry = Entry {
    rational: Some(|x| Some(x[0].clone().signum())),
    derivatives: &["i sign(z) Im(dz/z)"],
    singular: &["jump z", "complex z"],
    signs: &["z"],
    rules: &["-sign(-z) if minus(z)", "1 if z > 0", "-1 if z < 0"],
    unfoldings: &["z/abs(z) if z != 0"],
    code: &[
        Sympy("sign"),
        Wolfram("Sign"),
        C("(#1 > 0.0 ? 1.0 : #1 < 0.0 ? -1.0 : #1)"),
        Rust("(if #1 == 0.0 { 0.0 } else { f64::signum(#1) })"),
    ],
    ..Entry::new(&["sign", "sgn"], &["z"], Elementary(Unary::Sign))
};

pub const FLOOR: Entry = Entry {
    rational: Some(|x| Some(x[0].clone().floor())),
    derivatives: &["0"],
    singular: &["steps x", "complex x"],
    traits: &[RealValued, RealOnly],
    rules: &["x if whole(x)"],
    code: &[Sympy("floor"), Wolfram("Floor"), C("floor"), Rust("f64::floor")],
    ..Entry::new(&["floor"], &["x"], Elementary(Unary::Floor))
};

pub const MAX: Entry = Entry {
    command: Some("max"),
    rational: Some(|x| x.iter().max().cloned()),
    singular: &["kink x - y", "complex x", "complex y"],
    traits: &[RealValued, RealOnly],
    rules: &["(x + y + abs(x - y))/2 if real(x), real(y)"],
    code: &[Sympy("Max"), Wolfram("Max"), C("fmax"), Rust("f64::max")],
    ..Entry::new(&["max"], &["x", "y"], Routine(&routine::MAX))
};

pub const MIN: Entry = Entry {
    command: Some("min"),
    rational: Some(|x| x.iter().min().cloned()),
    singular: &["kink x - y", "complex x", "complex y"],
    traits: &[RealValued, RealOnly],
    rules: &["(x + y - abs(x - y))/2 if real(x), real(y)"],
    code: &[Sympy("Min"), Wolfram("Min"), C("fmin"), Rust("f64::min")],
    ..Entry::new(&["min"], &["x", "y"], Routine(&routine::MIN))
};

pub const RE: Entry = Entry {
    rational: Some(|x| Some(x[0].clone())),
    derivatives: &["Re(dz)"],
    singular: &["complex z"],
    traits: &[RealValued],
    code: &[Sympy("re"), Wolfram("Re")],
    ..Entry::new(&["Re"], &["z"], Elementary(Unary::Re))
};

pub const IM: Entry = Entry {
    rational: Some(|_| Some(Rational::new())),
    derivatives: &["Im(dz)"],
    singular: &["complex z"],
    traits: &[RealValued],
    code: &[Sympy("im"), Wolfram("Im")],
    ..Entry::new(&["Im"], &["z"], Elementary(Unary::Im))
};

pub const CONJ: Entry = Entry {
    rational: Some(|x| Some(x[0].clone())),
    derivatives: &["conj(dz)"],
    singular: &["complex z"],
    code: &[Sympy("conjugate"), Wolfram("Conjugate")],
    ..Entry::new(&["conj", "conjugate"], &["z"], Elementary(Unary::Conj))
};

/// The angle in (-π, π]. Zero has none.
pub const ARG: Entry = Entry {
    command: Some("arg"),
    derivatives: &["Im(dz/z)"],
    singular: &["pole z", "jump z", "cut z", "complex z"],
    traits: &[RealValued],
    rules: &["0 if z >= 0", "pi if z <= 0"],
    unfoldings: &["-i (log(z) - log(abs(z)))"],
    code: &[Sympy("arg"), Wolfram("Arg")],
    ..Entry::new(&["arg"], &["z"], Elementary(Unary::Arg))
};

/// Heaviside's step, which is 1/2 at 0.
pub const STEP: Entry = Entry {
    rational: Some(|x| Some((x[0].clone().signum() + 1u32) / 2u32)),
    derivatives: &["dirac(x)"],
    singular: &["jump x", "complex x"],
    traits: &[RealValued, RealOnly],
    signs: &["1 if x >= 0"],
    rules: &["1 if x > 0", "0 if x < 0"],
    unfoldings: &["(1 + sign(x))/2 if real(x)"],
    code: &[Sympy("Heaviside"), Any("(1 + sign(x))/2")],
    ..Entry::new(&["heaviside", "Heaviside"], &["x"], Routine(&routine::STEP))
};

/// Dirac's δ. It has a meaning under an integral, and no enclosure on its support.
pub const DIRAC: Entry = Entry {
    singular: &["jump x", "complex x", "unlisted"],
    traits: &[RealValued, RealOnly],
    rules: &["dirac(-x) if minus(x)"],
    code: &[Sympy("DiracDelta"), Wolfram("DiracDelta")],
    ..Entry::new(&["dirac", "DiracDelta"], &["x"], Routine(&routine::DIRAC))
};
