//! Bessel functions: DLMF chapter 10.

use super::prelude::*;

pub const J: Entry = Entry {
    derivatives: &["?", "(besselj(nu - 1, z) - besselj(nu + 1, z))/2"],
    singular: &["pole z unless whole(nu) or Re(nu) > 0", "cut z unless whole(nu)"],
    rules: &["1 if z = 0, nu = 0", "0 if z = 0, nu != 0", "(-1)^nu besselj(-nu, z) if minus(nu), whole(nu)"],
    code: &[Sympy("besselj"), Wolfram("BesselJ")],
    ..Entry::new(&["besselj", "BesselJ"], &["nu", "z"], Routine(&routine::BESSEL_J))
};

pub const Y: Entry = Entry {
    derivatives: &["?", "(bessely(nu - 1, z) - bessely(nu + 1, z))/2"],
    singular: &["pole z", "cut z"],
    rules: &["(-1)^nu bessely(-nu, z) if minus(nu), whole(nu)"],
    code: &[Sympy("bessely"), Wolfram("BesselY")],
    ..Entry::new(&["bessely", "BesselY"], &["nu", "z"], Routine(&routine::BESSEL_Y))
};

pub const I: Entry = Entry {
    derivatives: &["?", "(besseli(nu - 1, z) + besseli(nu + 1, z))/2"],
    singular: &["pole z unless whole(nu) or Re(nu) > 0", "cut z unless whole(nu)"],
    signs: &["1 if nu > -1, z > 0"],
    rules: &["1 if z = 0, nu = 0", "0 if z = 0, nu != 0", "besseli(-nu, z) if minus(nu), whole(nu)"],
    code: &[Sympy("besseli"), Wolfram("BesselI")],
    ..Entry::new(&["besseli", "BesselI"], &["nu", "z"], Routine(&routine::BESSEL_I))
};

pub const K: Entry = Entry {
    derivatives: &["?", "-(besselk(nu - 1, z) + besselk(nu + 1, z))/2"],
    singular: &["pole z", "cut z"],
    signs: &["1 if real(nu), z >= 0"],
    rules: &["besselk(-nu, z) if minus(nu)"],
    code: &[Sympy("besselk"), Wolfram("BesselK")],
    ..Entry::new(&["besselk", "BesselK"], &["nu", "z"], Routine(&routine::BESSEL_K))
};
