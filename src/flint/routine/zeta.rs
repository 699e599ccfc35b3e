//! Zeta functions and Bernoulli's numbers.

use super::gamma::right_of_limit;
use super::*;

pub static ZETA: Routine = Routine::new(&[ORDER], SLOW, direct!(acb_zeta(0)));
pub static HURWITZ: Routine =
    Routine::new(&[ORDER, FAR], SLOW, |x, prec| right_of_limit(direct!(acb_hurwitz_zeta(0, 1)), x, prec));

/// Past this order, the two Hurwitz functions behind a polylogarithm cancel in thousands of bits, and take minutes.
const HIGHEST_FRACTIONAL_ORDER: f64 = 400.0;

pub static POLYLOG: Routine = Routine::new(&[ORDER, ARGUMENT], SLOW, |x, prec| {
    let general: Compute = direct!(acb_polylog(0, 1));
    match is(x[1], 1) {
        true if Ball::int(1).less_than(x[0]) => ZETA.at(&[x[0]], prec),
        true => Ball::indeterminate(),
        false if !x[0].is_integer() && x[0].magnitude().to_f64() > HIGHEST_FRACTIONAL_ORDER => Ball::indeterminate(),
        false if afford(3.0, prec) => general(x, prec),
        false => Ball::indeterminate(),
    }
});

pub static BERNOULLI: Routine = Routine::new(&[ORDER], QUICK, |x, prec| {
    let Some(index) = count(x[0], u32::MAX) else { return Ball::indeterminate() };
    let mut out = Ball::default();
    // SAFETY: the value is initialised.
    unsafe { flint3_sys::arb_bernoulli_ui(&mut out.0.real, index.into(), prec) };
    out
});

/// Derivatives past this order take too long.
const MOST_DERIVATIVES: u32 = 200;
/// Polynomials and numbers that are sums of this many terms take about a second.
const DEGREE: f64 = 12.0;

/// The derivative of order `n` of `ζ(s, a)` in `s`.
pub static HURWITZ_DERIVATIVE: Routine = Routine::new(&[8.0, DEGREE, FAR], 2.0 * SLOW, |x, prec| {
    let Some(order) = count(x[0], MOST_DERIVATIVES).filter(|_| x[2].lower(prec).to_f64() > LEFTMOST) else {
        return Ball::indeterminate();
    };
    let mut terms = vec![Ball::default(); order as usize + 1];
    // SAFETY: a ball is an `acb`, and the vector has as many as FLINT is told to write.
    unsafe {
        flint3_sys::_acb_poly_zeta_cpx_series(terms.as_mut_ptr().cast(), &x[1].0, &x[2].0, 0, terms.len() as i64, prec)
    };
    terms[order as usize].mul(&GAMMA.at(&[&shifted(x[0], 1, prec)], prec), prec)
});

pub static STIELTJES: Routine = Routine::new(&[DEGREE], 4.0 * SLOW, |x, prec| {
    let Some(index) = count(x[0], u32::MAX) else { return Ball::indeterminate() };
    let (mut out, prec) = (Ball::default(), if index > 100 { prec.min(QUADRATURE_BITS) } else { prec });
    // SAFETY: all values are initialised, and a small word is an `fmpz`.
    unsafe { flint3_sys::acb_dirichlet_stieltjes(&mut out.0, &index.into(), &Ball::int(1).0, prec) };
    out
});

/// Outside the unit disc FLINT integrates along a contour, whose cost grows with each of the arguments.
pub static LERCH: Routine = Routine::new(&[20.0, 7.0, 10.0], 20.0 * SLOW, |x, prec| {
    let general: Compute = direct!(acb_dirichlet_lerch_phi(0, 1, 2));
    let is_direct = x[0].magnitude().to_f64() < 0.75;
    match is(x[0], 1) {
        true if Ball::int(1).less_than(x[1]) => HURWITZ.at(&x[1..], prec),
        true => Ball::indeterminate(),
        false => general(x, if is_direct { prec } else { prec.min(QUADRATURE_BITS) }),
    }
});

pub static BERNOULLI_POLYNOMIAL: Routine = Routine::new(&[DEGREE, FAR], SERIES, |x, prec| {
    count(x[0], u32::MAX).map_or_else(Ball::indeterminate, |degree| bernoulli_polynomial(degree, x[1], prec))
});

/// DLMF 24.4.22.
pub static EULER_POLYNOMIAL: Routine = Routine::new(&[DEGREE, FAR], SERIES, |x, prec| {
    let Some(above) = count(x[0], u32::MAX).map(|degree| degree + 1) else { return Ball::indeterminate() };
    let half = bernoulli_polynomial(above, &x[1].scale(-1), prec).scale(above.into());
    bernoulli_polynomial(above, x[1], prec).sub(&half, prec).scale(1).div_int(above.into(), prec)
});

pub static EULER_NUMBER: Routine = Routine::new(&[ORDER], QUICK, |x, prec| {
    let Some(index) = count(x[0], u32::MAX) else { return Ball::indeterminate() };
    let mut out = Ball::default();
    // SAFETY: the value is initialised.
    unsafe { flint3_sys::arb_euler_number_ui(&mut out.0.real, index.into(), prec) };
    out
});

fn bernoulli_polynomial(degree: u32, x: &Ball, prec: Prec) -> Ball {
    let mut out = Ball::default();
    // SAFETY: both values are initialised.
    unsafe { flint3_sys::acb_bernoulli_poly_ui(&mut out.0, degree.into(), &x.0, prec) };
    out
}
