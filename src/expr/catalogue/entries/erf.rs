//! The error function and its kin: DLMF chapter 7.

use super::prelude::*;

pub const ERF: Entry = Entry {
    derivatives: &["2 exp(-z^2)/sqrt(pi)"],
    signs: &["z"],
    trend: Some(Trend { rising: true, on: "", bounds: [Some("-1"), Some("1")] }),
    rules: &["0 if z = 0", "-erf(-z) if minus(z)"],
    // 7.12.1.
    series: &[Series::new(
        EitherInfinity,
        "-1/z^2",
        &[("sign(z)", ""), ("-exp(-z^2)/(sqrt(pi) z)", "pochhammer(1/2, j)")],
    )],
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
    // 7.12.1, turned.
    series: &[Series::new(EitherInfinity, "1/z^2", &[("exp(z^2)/(sqrt(pi) z)", "pochhammer(1/2, j)")])],
    code: &[Sympy("erfi"), Wolfram("Erfi")],
    ..Entry::new(&["erfi"], &["z"], Routine(&routine::ERFI))
};

/// 7.2.5.
pub const DAWSON: Entry = Entry {
    code: &[Wolfram("DawsonF")],
    ..Entry::new(&["dawson", "DawsonF"], &["z"], Formula("sqrt(pi) exp(-z^2) erfi(z)/2"))
};

/// 7.2.3.
pub const FADDEEVA: Entry = Entry::new(&["faddeeva", "wofz"], &["z"], Formula("exp(-z^2) erfc(-i z)"));

/// The integral of `cos(πt²/2)` from 0.
pub const FRESNEL_C: Entry = Entry {
    derivatives: &["cos(pi z^2/2)"],
    signs: &["z"],
    rules: &["0 if z = 0", "-fresnelc(-z) if minus(z)"],
    // 7.5.8.
    unfoldings: &["((1 + i) erf(sqrt(pi) (1 - i) z/2) + (1 - i) erf(sqrt(pi) (1 + i) z/2))/4"],
    // 7.5.3, 7.12.2 and 7.12.3.
    series: &[Series::new(
        EitherInfinity,
        "-4/(pi^2 z^4)",
        &[
            ("sign(z)/2", ""),
            ("sin(pi z^2/2)/(pi z)", "pochhammer(1/2, 2 j)"),
            ("-2 cos(pi z^2/2)/(pi^2 z^3)", "pochhammer(1/2, 2 j + 1)"),
        ],
    )],
    code: &[Sympy("fresnelc"), Wolfram("FresnelC")],
    ..Entry::new(&["fresnelc", "FresnelC"], &["z"], Routine(&routine::FRESNEL_C))
};

pub const FRESNEL_S: Entry = Entry {
    derivatives: &["sin(pi z^2/2)"],
    signs: &["z"],
    rules: &["0 if z = 0", "-fresnels(-z) if minus(z)"],
    unfoldings: &["((1 - i) erf(sqrt(pi) (1 - i) z/2) + (1 + i) erf(sqrt(pi) (1 + i) z/2))/4"],
    // 7.5.4.
    series: &[Series::new(
        EitherInfinity,
        "-4/(pi^2 z^4)",
        &[
            ("sign(z)/2", ""),
            ("-cos(pi z^2/2)/(pi z)", "pochhammer(1/2, 2 j)"),
            ("-2 sin(pi z^2/2)/(pi^2 z^3)", "pochhammer(1/2, 2 j + 1)"),
        ],
    )],
    code: &[Sympy("fresnels"), Wolfram("FresnelS")],
    ..Entry::new(&["fresnels", "FresnelS"], &["z"], Routine(&routine::FRESNEL_S))
};

pub const INVERSE_ERF: Entry = Entry {
    derivatives: &["sqrt(pi) exp(erfinv(x)^2)/2"],
    singular: &["pole 1 - x^2", "cut 1 - x^2", "complex x"],
    traits: &[RealOnly],
    signs: &["x"],
    rules: &["0 if x = 0", "-erfinv(-x) if minus(x)"],
    code: &[Sympy("erfinv"), Wolfram("InverseErf")],
    ..Entry::new(&["erfinv", "inverf"], &["x"], Routine(&routine::INVERSE_ERF))
};
