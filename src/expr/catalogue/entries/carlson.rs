//! Carlson's symmetric elliptic integrals: DLMF 19.16. Symmetric arguments are put in a fixed order.

use super::prelude::*;

pub const RF: Entry = Entry {
    // 19.18.1.
    derivatives: &["-elliprd(y, z, x)/6", "-elliprd(x, z, y)/6", "-elliprd(x, y, z)/6"],
    singular: &["pole x unless y != 0, z != 0", "pole y unless x != 0, z != 0", "cut x", "cut y", "cut z"],
    signs: &["1 if x >= 0, y >= 0, z >= 0"],
    rules: &["elliprf(y, x, z) if minus(y - x)", "elliprf(x, z, y) if minus(z - y)", "1/sqrt(x) if x = y, y = z"],
    // 19.25.1.
    unfoldings: &[
        "elliprc(x, y) if y = z, uncut(y)",
        "elliprc(z, x) if x = y, uncut(x)",
        "ellipk(1 - y/z)/sqrt(z) if x = 0, z > 0, uncut(y)",
        "ellipk(1 - z/y)/sqrt(y) if x = 0, y > 0, uncut(z)",
    ],
    code: &[Wolfram("CarlsonRF")],
    ..Entry::new(&["elliprf", "CarlsonRF"], &["x", "y", "z"], Routine(&routine::CARLSON_F))
};

/// For a real `x` and a negative `y` it is the principal value.
pub const RC: Entry = Entry {
    derivatives: &["(elliprc(x, y) - 1/sqrt(x))/(2 (y - x))", "(sqrt(x)/y - elliprc(x, y))/(2 (y - x))"],
    singular: &["pole y", "cut x", "cut y"],
    signs: &["1 if x >= 0, y > 0"],
    rules: &["1/sqrt(x) if x = y, uncut(y)", "pi/(2 sqrt(y)) if x = 0, uncut(y)"],
    // 19.2.18 to 19.2.20.
    unfoldings: &[
        "atan(sqrt((y - x)/x))/sqrt(y - x) if x > 0, y > x",
        "atanh(sqrt((x - y)/x))/sqrt(x - y) if y > 0, x > y",
        "atanh(sqrt(x/(x - y)))/sqrt(x - y) if x >= 0, y < 0",
    ],
    code: &[Wolfram("CarlsonRC")],
    ..Entry::new(&["elliprc", "CarlsonRC"], &["x", "y"], Routine(&routine::CARLSON_C))
};

pub const RD: Entry = Entry {
    // By partial fractions, and the last by homogeneity.
    derivatives: &[
        "(elliprd(x, y, z) - elliprd(y, z, x))/(2 (z - x))",
        "(elliprd(x, y, z) - elliprd(x, z, y))/(2 (z - y))",
        "-(3 elliprd(x, y, z) + x (elliprd(x, y, z) - elliprd(y, z, x))/(z - x) \
         + y (elliprd(x, y, z) - elliprd(x, z, y))/(z - y))/(2 z)",
    ],
    singular: &["pole z", "pole x unless y != 0", "cut x", "cut y", "cut z"],
    signs: &["1 if x >= 0, y >= 0, z >= 0"],
    rules: &["elliprd(y, x, z) if minus(y - x)", "1/sqrt(x)^3 if x = y, y = z"],
    // 19.21.8 removes one of the three.
    unfoldings: &[
        "3/(sqrt(x) sqrt(y) sqrt(z)) - elliprd(y, z, x) - elliprd(x, z, y) if minus(y - z), x > 0, y > 0, z > 0",
    ],
    code: &[Wolfram("CarlsonRD")],
    ..Entry::new(&["elliprd", "CarlsonRD"], &["x", "y", "z"], Routine(&routine::CARLSON_D))
};

/// For `x, y, z ≥ 0` and a negative `p` it is the principal value.
pub const RJ: Entry = Entry {
    derivatives: &[
        "(elliprj(x, y, z, p) - elliprd(y, z, x))/(2 (p - x))",
        "(elliprj(x, y, z, p) - elliprd(x, z, y))/(2 (p - y))",
        "(elliprj(x, y, z, p) - elliprd(x, y, z))/(2 (p - z))",
        "-(3 elliprj(x, y, z, p) + x (elliprj(x, y, z, p) - elliprd(y, z, x))/(p - x) \
         + y (elliprj(x, y, z, p) - elliprd(x, z, y))/(p - y) + z (elliprj(x, y, z, p) - elliprd(x, y, z))/(p - z))/(2 p)",
    ],
    singular: &[
        "pole p",
        "pole x unless y != 0, z != 0",
        "pole y unless x != 0, z != 0",
        "cut x",
        "cut y",
        "cut z",
        "cut p",
    ],
    signs: &["1 if x >= 0, y >= 0, z >= 0, p >= 0"],
    rules: &[
        "elliprj(y, x, z, p) if minus(y - x)",
        "elliprj(x, z, y, p) if minus(z - y)",
        "elliprd(x, y, z) if p = z",
        "elliprd(x, z, y) if p = y",
        "elliprd(y, z, x) if p = x",
    ],
    code: &[Wolfram("CarlsonRJ")],
    ..Entry::new(&["elliprj", "CarlsonRJ"], &["x", "y", "z", "p"], Routine(&routine::CARLSON_J))
};

pub const RG: Entry = Entry {
    derivatives: &[
        "(3 elliprf(x, y, z) - x elliprd(y, z, x))/12",
        "(3 elliprf(x, y, z) - y elliprd(x, z, y))/12",
        "(3 elliprf(x, y, z) - z elliprd(x, y, z))/12",
    ],
    singular: &["cut x", "cut y", "cut z"],
    signs: &["x + y + z if x >= 0, y >= 0, z >= 0"],
    rules: &[
        "elliprg(y, x, z) if minus(y - x)",
        "elliprg(x, z, y) if minus(z - y)",
        "sqrt(x) if x = y, y = z",
        "sqrt(z)/2 if x = 0, y = 0",
    ],
    // 19.21.10.
    unfoldings: &[
        "(z elliprf(x, y, z) - (x - z) (y - z) elliprd(x, y, z)/3 + sqrt(x) sqrt(y)/sqrt(z))/2 if y != 0, z != 0",
    ],
    code: &[Wolfram("CarlsonRG")],
    ..Entry::new(&["elliprg", "CarlsonRG"], &["x", "y", "z"], Routine(&routine::CARLSON_G))
};
