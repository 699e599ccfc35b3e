//! Elliptic integrals: DLMF chapter 19, but of the parameter m = k².

use super::prelude::*;

pub const K: Entry = Entry {
    derivatives: &["(ellipe(m)/(1 - m) - ellipk(m))/(2 m)"],
    singular: &["pole 1 - m", "cut 1 - m"],
    signs: &["1 if m <= 1"],
    trend: Some(Trend { rising: true, on: "m <= 1", bounds: [Some("0"), None] }),
    // 19.7.2.
    rules: &["pi/2 if m = 0", "ellipk(m/(m - 1))/sqrt(1 - m) if m <= 0"],
    // 19.5.1 and 19.12.1.
    series: &[
        Series::new(Point(0), "m", &[("pi/2", "(pochhammer(1/2, j)/j!)^2")]),
        Series::new(
            Point(1),
            "1 - m",
            &[
                ("-log(1 - m)/2", "(pochhammer(1/2, j)/j!)^2"),
                ("1", "(pochhammer(1/2, j)/j!)^2 (digamma(j + 1) - digamma(j + 1/2))"),
            ],
        ),
    ],
    code: &[Sympy("elliptic_k"), Wolfram("EllipticK")],
    ..Entry::new(&["ellipk", "EllipticK", "elliptic_k"], &["m"], Routine(&routine::ELLIPTIC_K))
};

pub const E: Entry = Entry {
    overloads: &[Func::IncompleteE],
    derivatives: &["(ellipe(m) - ellipk(m))/(2 m)"],
    singular: &["cut 1 - m"],
    signs: &["1 if m <= 1"],
    trend: Some(Trend { rising: false, on: "m <= 1", bounds: [Some("0"), None] }),
    rules: &["pi/2 if m = 0", "1 if m = 1", "sqrt(1 - m) ellipe(m/(m - 1)) if m <= 0"],
    // 19.5.2 and 19.12.2.
    series: &[
        Series::new(Point(0), "m", &[("pi/2", "(pochhammer(1/2, j)/j!)^2/(1 - 2 j)")]),
        Series::new(
            Point(1),
            "1 - m",
            &[
                ("1", ""),
                ("(m - 1) log(1 - m)/4", "pochhammer(1/2, j) pochhammer(3/2, j)/(j! (j + 1)!)"),
                (
                    "(1 - m)/2",
                    "pochhammer(1/2, j) pochhammer(3/2, j)/(j! (j + 1)!) \
                     (digamma(j + 1) - digamma(j + 1/2) - 1/((2 j + 1) (2 j + 2)))",
                ),
            ],
        ),
    ],
    code: &[Sympy("elliptic_e"), Wolfram("EllipticE")],
    ..Entry::new(&["ellipe", "EllipticE", "elliptic_e"], &["m"], Routine(&routine::ELLIPTIC_E))
};

/// `F(φ | m)`. Each half turn of the angle adds `2K`.
pub const INCOMPLETE_F: Entry = Entry {
    // 19.4.5.
    derivatives: &[
        "1/sqrt(1 - m sin(phi)^2)",
        "(ellipeinc(phi, m)/m - (1 - m) ellipf(phi, m)/m - sin(phi) cos(phi)/sqrt(1 - m sin(phi)^2))/(2 (1 - m))",
    ],
    singular: &[
        "cut 1 - m sin(phi)^2",
        "maybe pole 1 - m unless 4 Re(phi)^2 < pi^2",
        "cut 1 - m unless 4 Re(phi)^2 < pi^2",
    ],
    signs: &["phi if m <= 1"],
    rules: &[
        "0 if phi = 0",
        "phi if m = 0",
        "-ellipf(-phi, m) if minus(phi)",
        "2 phi ellipk(m)/pi if whole(2 phi/pi), phi != 0",
    ],
    code: &[Sympy("elliptic_f"), Wolfram("EllipticF")],
    ..Entry::new(&["ellipf", "EllipticF", "elliptic_f"], &["phi", "m"], Routine(&routine::INCOMPLETE_F))
};

pub const INCOMPLETE_E: Entry = Entry {
    derivatives: &["sqrt(1 - m sin(phi)^2)", "(ellipeinc(phi, m) - ellipf(phi, m))/(2 m)"],
    singular: &["cut 1 - m sin(phi)^2", "cut 1 - m unless 4 Re(phi)^2 < pi^2"],
    signs: &["phi if m <= 1"],
    rules: &[
        "0 if phi = 0",
        "phi if m = 0",
        "-ellipeinc(-phi, m) if minus(phi)",
        "2 phi ellipe(m)/pi if whole(2 phi/pi)",
    ],
    code: &[Sympy("elliptic_e"), Wolfram("EllipticE")],
    ..Entry::new(&["ellipeinc"], &["phi", "m"], Routine(&routine::INCOMPLETE_E))
};

/// `Π(n | m)`, with `1 - n sin² t` below the line. For `n > 1 > m` it is the principal value.
pub const PI: Entry = Entry {
    overloads: &[Func::IncompletePi],
    derivatives: &[
        "(ellipe(m) + (m - n) ellipk(m)/n + (n^2 - m) ellippi(n, m)/n)/(2 (m - n) (n - 1))",
        "(ellipe(m)/(m - 1) + ellippi(n, m))/(2 (n - m))",
    ],
    singular: &["pole 1 - n", "pole 1 - m", "cut 1 - n", "cut 1 - m"],
    signs: &["1 if n <= 1, m <= 1"],
    // 19.6.1 to 19.6.3.
    rules: &[
        "ellipk(m) if n = 0",
        "pi/(2 sqrt(1 - n)) if m = 0, uncut(1 - n)",
        "ellipe(m)/(1 - m) if n = m, uncut(1 - m)",
    ],
    code: &[Sympy("elliptic_pi"), Wolfram("EllipticPi")],
    ..Entry::new(&["ellippi", "EllipticPi", "elliptic_pi"], &["n", "m"], Routine(&routine::ELLIPTIC_PI))
};

pub const INCOMPLETE_PI: Entry = Entry {
    derivatives: &[
        "(ellipeinc(phi, m) + (m - n) ellipf(phi, m)/n + (n^2 - m) ellippiinc(n, phi, m)/n \
         - n sqrt(1 - m sin(phi)^2) sin(phi) cos(phi)/(1 - n sin(phi)^2))/(2 (m - n) (n - 1))",
        "1/((1 - n sin(phi)^2) sqrt(1 - m sin(phi)^2))",
        "(ellipeinc(phi, m)/(m - 1) + ellippiinc(n, phi, m) \
         - m sin(phi) cos(phi)/((m - 1) sqrt(1 - m sin(phi)^2)))/(2 (n - m))",
    ],
    singular: &[
        "pole 1 - n sin(phi)^2",
        "cut 1 - n sin(phi)^2",
        "cut 1 - m sin(phi)^2",
        "maybe pole (1 - n) (1 - m) unless 4 Re(phi)^2 < pi^2",
        "cut 1 - n unless 4 Re(phi)^2 < pi^2",
        "cut 1 - m unless 4 Re(phi)^2 < pi^2",
    ],
    rules: &[
        "0 if phi = 0",
        "ellipf(phi, m) if n = 0",
        "-ellippiinc(n, -phi, m) if minus(phi)",
        "2 phi ellippi(n, m)/pi if whole(2 phi/pi), phi != 0",
    ],
    code: &[Sympy("elliptic_pi"), Wolfram("EllipticPi")],
    ..Entry::new(&["ellippiinc"], &["n", "phi", "m"], Routine(&routine::INCOMPLETE_PI))
};

/// The arithmetic-geometric mean: 19.8.5.
pub const AGM: Entry = Entry {
    code: &[Wolfram("ArithmeticGeometricMean")],
    ..Entry::new(&["agm"], &["a", "b"], Formula("pi (a + b)/(4 ellipk(((a - b)/(a + b))^2))"))
};
