//! The exponential, sine and cosine integrals: DLMF chapter 6. All of them unfold into the entire function Ein.

use super::prelude::*;

/// The integral of `(1 - exp(-t))/t` from 0.
pub const EIN: Entry = Entry {
    traits: &[ShortName],
    derivatives: &["hyp1f1(1, 2, -z)"],
    signs: &["z"],
    rules: &["0 if z = 0"],
    // 6.6.4.
    series: &[Series::new(Point(0), "-z", &[("z", "1/((j + 1) (j + 1)!)")])],
    code: &[Any("z hyp2f2(1, 1, 2, 2, -z)")],
    ..Entry::new(&["Ein"], &["z"], Routine(&routine::EIN))
};

/// On the negative axis it is the principal value, which is real.
pub const EI: Entry = Entry {
    derivatives: &["exp(z)/z"],
    singular: &["pole z", "cut z"],
    traits: &[RealOnCut],
    signs: &["-1 if z < 0"],
    trend: Some(Trend { rising: true, on: "z >= 0", bounds: [None, None] }),
    // 6.2.7.
    unfoldings: &[
        "euler + log(abs(z)) - Ein(-z) if real(z)",
        "euler + log(z) - Ein(-z) if uncut(z)",
        "euler + (log(z) - log(1/z))/2 - Ein(-z)",
    ],
    // 6.12.2.
    series: &[Series::new(EitherInfinity, "1/z", &[("exp(z)/z", "j!")])],
    code: &[Sympy("Ei"), Wolfram("ExpIntegralEi")],
    ..Entry::new(&["Ei"], &["z"], Routine(&routine::EI))
};

/// `E_p(z)`: 8.19.
pub const EXP_INTEGRAL: Entry = Entry {
    derivatives: &["?", "-expint(p - 1, z)"],
    singular: &["pole z unless Re(p) > 1", "cut z unless whole(p), p <= 0"],
    signs: &["1 if real(p), z > 0"],
    rules: &["1/(p - 1) if z = 0, Re(p) > 1", "exp(-z)/z if p = 0"],
    unfoldings: &["Ein(z) - log(z) - euler if p = 1", "z^(p - 1) uppergamma(1 - p, z) if generic(z)"],
    // 8.20.2.
    series: &[Series::new(Infinity, "-1/z", &[("exp(-z)/z", "pochhammer(p, j)")])],
    code: &[Sympy("expint"), Wolfram("ExpIntegralE")],
    ..Entry::new(&["expint", "ExpIntegralE"], &["p", "z"], Routine(&routine::EXP_INTEGRAL))
};

/// 6.2.8.
pub const LOG_INTEGRAL: Entry = Entry {
    traits: &[ShortName],
    code: &[Sympy("li"), Wolfram("LogIntegral")],
    ..Entry::new(&["li", "LogIntegral"], &["z"], Formula("Ei(log(z))"))
};

pub const SI: Entry = Entry {
    derivatives: &["sinc(z)"],
    signs: &["z"],
    rules: &["0 if z = 0", "-Si(-z) if minus(z)"],
    unfoldings: &["(Ein(i z) - Ein(-i z))/(2 i)"],
    // 6.6.5, 6.12.3 and 6.12.4.
    series: &[
        Series::new(Point(0), "-z^2", &[("z", "1/((2 j + 1) (2 j + 1)!)")]),
        Series::new(
            EitherInfinity,
            "-1/z^2",
            &[("pi sign(z)/2", ""), ("-cos(z)/z", "(2 j)!"), ("-sin(z)/z^2", "(2 j + 1)!")],
        ),
    ],
    code: &[Sympy("Si"), Wolfram("SinIntegral")],
    ..Entry::new(&["Si"], &["z"], Routine(&routine::SI))
};

pub const CI: Entry = Entry {
    derivatives: &["cos(z)/z"],
    singular: &["pole z", "cut z"],
    // 6.2.13.
    unfoldings: &["euler + log(z) - Cin(z)"],
    // 6.12.3 and 6.12.4.
    series: &[Series::new(Infinity, "-1/z^2", &[("sin(z)/z", "(2 j)!"), ("-cos(z)/z^2", "(2 j + 1)!")])],
    code: &[Sympy("Ci"), Wolfram("CosIntegral")],
    ..Entry::new(&["Ci"], &["z"], Routine(&routine::CI))
};

/// The integral of `(1 - cos t)/t` from 0.
pub const CIN: Entry = Entry {
    traits: &[ShortName],
    derivatives: &["sin(z/2) sinc(z/2)"],
    signs: &["z^2 if real(z)"],
    rules: &["0 if z = 0", "Cin(-z) if minus(z)"],
    unfoldings: &["(Ein(i z) + Ein(-i z))/2"],
    // 6.6.6.
    series: &[Series::new(Point(0), "-z^2", &[("z^2", "1/((2 j + 2) (2 j + 2)!)")])],
    code: &[Any("z^2 hyp2f3(1, 1, 2, 2, 3/2, -z^2/4)/4")],
    ..Entry::new(&["Cin"], &["z"], Routine(&routine::CIN))
};

pub const SHI: Entry = Entry {
    traits: &[ShortName],
    derivatives: &["sinc(i z)"],
    signs: &["z"],
    trend: Some(Trend { rising: true, on: "", bounds: [None, None] }),
    rules: &["0 if z = 0", "-Shi(-z) if minus(z)"],
    unfoldings: &["(Ein(z) - Ein(-z))/2"],
    // 6.6.5, turned.
    series: &[Series::new(Point(0), "z^2", &[("z", "1/((2 j + 1) (2 j + 1)!)")])],
    code: &[Sympy("Shi"), Wolfram("SinhIntegral")],
    ..Entry::new(&["Shi"], &["z"], Routine(&routine::SHI))
};

pub const CHI: Entry = Entry {
    traits: &[ShortName],
    derivatives: &["cosh(z)/z"],
    singular: &["pole z", "cut z"],
    trend: Some(Trend { rising: true, on: "z >= 0", bounds: [None, None] }),
    unfoldings: &["euler + log(z) - (Ein(z) + Ein(-z))/2"],
    code: &[Sympy("Chi"), Wolfram("CoshIntegral")],
    ..Entry::new(&["Chi"], &["z"], Routine(&routine::CHI))
};
