//! Bessel and Airy functions: DLMF chapters 10 and 9.
//!
//! The recurrences (10.6.1, 10.29.1) move the rational term of an order into (-1, 1]. An order that is not whole may
//! change its sign by 10.2.3 and 10.27.4.

use super::prelude::*;

/// The coefficients of the ascending series, and of its companion for a whole order.
const ASCENDING: &str = "rgamma(nu + j + 1)/j!";
const WEIGHTED: &str = "(digamma(j + 1) + digamma(nu + j + 1))/(j! (nu + j)!)";
/// Hankel's coefficients (10.17.1), up to powers of -2: all, the even ones and the odd ones.
const HANKEL: &str = "pochhammer(1/2 - nu, j) pochhammer(1/2 + nu, j)/j!";
const EVEN: &str = "pochhammer(1/2 - nu, 2 j) pochhammer(1/2 + nu, 2 j)/(2 j)!";
const ODD: &str = "pochhammer(1/2 - nu, 2 j + 1) pochhammer(1/2 + nu, 2 j + 1)/(2 j + 1)!";
const AIRY: &str = "pochhammer(1/6, j) pochhammer(5/6, j)/j!";

pub const J: Entry = Entry {
    derivatives: &["?", "(besselj(nu - 1, z) - besselj(nu + 1, z))/2"],
    singular: &["pole z unless whole(nu) or Re(nu) > 0", "cut z unless whole(nu)"],
    rules: &[
        "1 if z = 0, nu = 0",
        "0 if z = 0, nu != 0",
        "(-1)^nu besselj(-nu, z) if minus(nu), whole(nu)",
        "(-1)^nu besselj(nu, -z) if minus(z), whole(nu)",
    ],
    unfoldings: &[
        "sqrt(2/pi) sin(z)/sqrt(z) if nu = 1/2, generic(z)",
        "sqrt(2/pi) cos(z)/sqrt(z) if nu = -1/2",
        "2 (nu - 1) besselj(nu - 1, z)/z - besselj(nu - 2, z) if above(nu - 1), generic(z)",
        "2 (nu + 1) besselj(nu + 1, z)/z - besselj(nu + 2, z) if below(nu + 1), generic(z)",
    ],
    // 10.2.2 and 10.17.3.
    series: &[
        Series::new(Point(0), "-z^2/4", &[("(z/2)^nu", ASCENDING)]),
        Series::new(
            Infinity,
            "-1/(4 z^2)",
            &[("sqrt(2/(pi z)) cos(z - pi nu/2 - pi/4)", EVEN), ("sqrt(2/(pi z)) sin(z - pi nu/2 - pi/4)/(2 z)", ODD)],
        ),
    ],
    code: &[Sympy("besselj"), Wolfram("BesselJ")],
    ..Entry::new(&["besselj", "BesselJ"], &["nu", "z"], Routine(&routine::BESSEL_J))
};

pub const Y: Entry = Entry {
    derivatives: &["?", "(bessely(nu - 1, z) - bessely(nu + 1, z))/2"],
    singular: &["pole z unless whole(nu + 1/2), nu < 0", "cut z"],
    rules: &["(-1)^nu bessely(-nu, z) if minus(nu), whole(nu)"],
    unfoldings: &[
        "(besselj(nu, z) cos(pi nu) - besselj(-nu, z))/sin(pi nu) if free(nu), generic(z), generic(sin(pi nu))",
        "2 (nu - 1) bessely(nu - 1, z)/z - bessely(nu - 2, z) if above(nu - 1), generic(z)",
        "2 (nu + 1) bessely(nu + 1, z)/z - bessely(nu + 2, z) if below(nu + 1), generic(z)",
    ],
    // 10.8.1 and 10.17.4.
    series: &[
        Series::new(
            Point(0),
            "-z^2/4",
            &[
                ("-sum(k, 0, nu - 1, (nu - k - 1)! (z/2)^(2 k - nu)/k!)/pi", ""),
                ("2 log(z/2) (z/2)^nu/pi", ASCENDING),
                ("-(z/2)^nu/pi", WEIGHTED),
            ],
        )
        .only_if("literal(nu), nu >= 0"),
        Series::new(
            Infinity,
            "-1/(4 z^2)",
            &[("sqrt(2/(pi z)) sin(z - pi nu/2 - pi/4)", EVEN), ("-sqrt(2/(pi z)) cos(z - pi nu/2 - pi/4)/(2 z)", ODD)],
        ),
    ],
    code: &[Sympy("bessely"), Wolfram("BesselY")],
    ..Entry::new(&["bessely", "BesselY"], &["nu", "z"], Routine(&routine::BESSEL_Y))
};

pub const I: Entry = Entry {
    derivatives: &["?", "(besseli(nu - 1, z) + besseli(nu + 1, z))/2"],
    singular: &["pole z unless whole(nu) or Re(nu) > 0", "cut z unless whole(nu)"],
    signs: &["1 if nu > -1, z > 0"],
    rules: &[
        "1 if z = 0, nu = 0",
        "0 if z = 0, nu != 0",
        "besseli(-nu, z) if minus(nu), whole(nu)",
        "(-1)^nu besseli(nu, -z) if minus(z), whole(nu)",
    ],
    // 10.27.6.
    unfoldings: &[
        "i^(-nu) besselj(nu, i z) if whole(nu)",
        "sqrt(2/pi) sinh(z)/sqrt(z) if nu = 1/2, generic(z)",
        "sqrt(2/pi) cosh(z)/sqrt(z) if nu = -1/2",
        "besseli(nu - 2, z) - 2 (nu - 1) besseli(nu - 1, z)/z if above(nu - 1), generic(z)",
        "besseli(nu + 2, z) + 2 (nu + 1) besseli(nu + 1, z)/z if below(nu + 1), generic(z)",
    ],
    // 10.25.2 and 10.40.1.
    series: &[
        Series::new(Point(0), "z^2/4", &[("(z/2)^nu", ASCENDING)]),
        Series::new(Infinity, "1/(2 z)", &[("exp(z)/sqrt(2 pi z)", HANKEL)]),
    ],
    code: &[Sympy("besseli"), Wolfram("BesselI")],
    ..Entry::new(&["besseli", "BesselI"], &["nu", "z"], Routine(&routine::BESSEL_I))
};

pub const K: Entry = Entry {
    derivatives: &["?", "-(besselk(nu - 1, z) + besselk(nu + 1, z))/2"],
    singular: &["pole z", "cut z"],
    signs: &["1 if real(nu), z >= 0"],
    rules: &["besselk(-nu, z) if minus(nu)"],
    unfoldings: &[
        "pi (besseli(-nu, z) - besseli(nu, z))/(2 sin(pi nu)) if free(nu), generic(sin(pi nu))",
        "besselk(nu - 2, z) + 2 (nu - 1) besselk(nu - 1, z)/z if above(nu - 1)",
        "besselk(nu + 2, z) - 2 (nu + 1) besselk(nu + 1, z)/z if below(nu + 1)",
    ],
    // 10.31.1 and 10.40.2.
    series: &[
        Series::new(
            Point(0),
            "z^2/4",
            &[
                ("sum(k, 0, nu - 1, (-1)^k (nu - k - 1)! (z/2)^(2 k - nu)/k!)/2", ""),
                ("-log(z/2) (-z/2)^nu", ASCENDING),
                ("(-z/2)^nu/2", WEIGHTED),
            ],
        )
        .only_if("literal(nu), nu >= 0"),
        Series::new(Infinity, "-1/(2 z)", &[("sqrt(pi/(2 z)) exp(-z)", HANKEL)]),
    ],
    code: &[Sympy("besselk"), Wolfram("BesselK")],
    ..Entry::new(&["besselk", "BesselK"], &["nu", "z"], Routine(&routine::BESSEL_K))
};

pub const HANKEL_1: Entry = Entry {
    code: &[Sympy("hankel1"), Wolfram("HankelH1")],
    ..Entry::new(&["hankel1", "HankelH1"], &["nu", "z"], Formula("besselj(nu, z) + i bessely(nu, z)"))
};

pub const HANKEL_2: Entry = Entry {
    code: &[Sympy("hankel2"), Wolfram("HankelH2")],
    ..Entry::new(&["hankel2", "HankelH2"], &["nu", "z"], Formula("besselj(nu, z) - i bessely(nu, z)"))
};

/// 10.47.3.
pub const SPHERICAL_J: Entry = Entry {
    derivatives: &["?", "sphericalj(n - 1, z) - (n + 1) sphericalj(n, z)/z"],
    singular: &["pole z unless n = 0 or Re(n) > 0", "cut z unless whole(n)"],
    rules: &["1 if z = 0, n = 0", "0 if z = 0, n != 0", "(-1)^n sphericalj(n, -z) if minus(z), whole(n)"],
    unfoldings: &["sqrt(pi/2) besselj(n + 1/2, z)/sqrt(z) if generic(z)"],
    // 10.53.1.
    series: &[Series::new(Point(0), "-z^2/4", &[("sqrt(pi) (z/2)^n/2", "rgamma(n + j + 3/2)/j!")])],
    code: &[Sympy("jn"), Wolfram("SphericalBesselJ"), Doubles("sinc(z) if n = 0")],
    ..Entry::new(&["sphericalj", "SphericalBesselJ"], &["n", "z"], Routine(&routine::SPHERICAL_J))
};

/// 10.47.4.
pub const SPHERICAL_Y: Entry = Entry {
    code: &[Sympy("yn"), Wolfram("SphericalBesselY")],
    ..Entry::new(&["sphericaly", "SphericalBesselY"], &["n", "z"], Formula("sqrt(pi/2) bessely(n + 1/2, z)/sqrt(z)"))
};

pub const AI: Entry = Entry {
    traits: &[ShortName],
    derivatives: &["airyaiprime(z)"],
    signs: &["1 if z >= -2"],
    trend: Some(Trend { rising: false, on: "z >= -1", bounds: [Some("0"), None] }),
    rules: &["3^(-2/3)/Gamma(2/3) if z = 0"],
    // 9.7.5.
    series: &[Series::new(Infinity, "-3/(4 z^(3/2))", &[("exp(-2 z^(3/2)/3)/(2 sqrt(pi) z^(1/4))", AIRY)])],
    code: &[Sympy("airyai"), Wolfram("AiryAi")],
    ..Entry::new(&["Ai", "airyai", "AiryAi"], &["z"], Routine(&routine::AIRY_AI))
};

pub const AI_PRIME: Entry = Entry {
    derivatives: &["z Ai(z)"],
    signs: &["-1 if z >= -1"],
    rules: &["-3^(-1/3)/Gamma(1/3) if z = 0"],
    code: &[Sympy("airyaiprime"), Wolfram("AiryAiPrime")],
    ..Entry::new(&["airyaiprime", "AiryAiPrime"], &["z"], Routine(&routine::AIRY_AI_PRIME))
};

pub const BI: Entry = Entry {
    traits: &[ShortName],
    derivatives: &["airybiprime(z)"],
    signs: &["1 if z >= -1"],
    trend: Some(Trend { rising: true, on: "z >= -2", bounds: [None, None] }),
    rules: &["3^(-1/6)/Gamma(2/3) if z = 0"],
    // 9.7.7.
    series: &[Series::new(Infinity, "3/(4 z^(3/2))", &[("exp(2 z^(3/2)/3)/(sqrt(pi) z^(1/4))", AIRY)])],
    code: &[Sympy("airybi"), Wolfram("AiryBi")],
    ..Entry::new(&["Bi", "airybi", "AiryBi"], &["z"], Routine(&routine::AIRY_BI))
};

pub const BI_PRIME: Entry = Entry {
    derivatives: &["z Bi(z)"],
    signs: &["1 if z >= -2"],
    rules: &["3^(1/6)/Gamma(1/3) if z = 0"],
    // The Wronskian, 9.2.7. Ai has isolated zeros.
    unfoldings: &["(1/pi + airyaiprime(z) Bi(z))/Ai(z) if generic(Ai(z))"],
    code: &[Sympy("airybiprime"), Wolfram("AiryBiPrime")],
    ..Entry::new(&["airybiprime", "AiryBiPrime"], &["z"], Routine(&routine::AIRY_BI_PRIME))
};
