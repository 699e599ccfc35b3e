//! The error function and its kin: DLMF chapter 7.

use super::prelude::*;

pub const ERF: Entry = Entry {
    derivatives: &["2 exp(-z^2)/sqrt(pi)"],
    signs: &["z"],
    trend: Some(Trend { rising: true, on: "", bounds: [Some("-1"), Some("1")] }),
    rules: &["0 if z = 0", "-erf(-z) if minus(z)"],
    code: &[Sympy("erf"), Wolfram("Erf"), C("erf")],
    ..Entry::new(&["erf"], &["z"], Routine(&routine::ERF))
};

pub const ERFC: Entry = Entry {
    derivatives: &["-2 exp(-z^2)/sqrt(pi)"],
    signs: &["1 if real(z)"],
    trend: Some(Trend { rising: false, on: "", bounds: [Some("0"), Some("2")] }),
    rules: &["1 - erf(z)"],
    code: &[Sympy("erfc"), Wolfram("Erfc"), C("erfc")],
    ..Entry::new(&["erfc"], &["z"], Routine(&routine::ERFC))
};

pub const ERFI: Entry = Entry {
    derivatives: &["2 exp(z^2)/sqrt(pi)"],
    signs: &["z"],
    trend: Some(Trend { rising: true, on: "", bounds: [None, None] }),
    rules: &["0 if z = 0", "-erfi(-z) if minus(z)"],
    unfoldings: &["-i erf(i z)"],
    code: &[Sympy("erfi"), Wolfram("Erfi")],
    ..Entry::new(&["erfi"], &["z"], Routine(&routine::ERFI))
};
