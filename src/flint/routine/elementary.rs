//! Roots, extremes, steps and Lambert's function.

use super::*;
use crate::flint::{Binary, Unary};

/// A root costs about as much as a logarithm and an exponential.
const POWER: f64 = 40.0;

pub static ROOT: Routine = Routine::new(&[ANY, ANY], POWER, |x, prec| root(x[0], x[1], prec));
pub static MAX: Routine = Routine::new(&[ANY, ANY], ARITHMETIC, |x, prec| x[0].max(x[1], prec));
pub static MIN: Routine = Routine::new(&[ANY, ANY], ARITHMETIC, |x, prec| x[0].min(x[1], prec));
pub static LAMBERT_W: Routine = Routine::new(&[ANY], QUICK, direct!(acb_lambertw(0; &0; 0)));
pub static LAMBERT_W_LOWER: Routine = Routine::new(&[ANY], QUICK, direct!(acb_lambertw(0; &-1; 0)));

pub static STEP: Routine = Routine::new(&[ANY], ARITHMETIC, |x, prec| {
    if x[0].is_real() { shifted(&x[0].apply(Unary::Sign, prec), 1, prec).scale(-1) } else { Ball::indeterminate() }
});

pub static DIRAC: Routine = Routine::new(&[ANY], ARITHMETIC, |x, _| {
    if x[0].is_real() && !x[0].contains_zero() { Ball::default() } else { Ball::indeterminate() }
});

/// The real root of odd whole order of a real number, and the principal root otherwise.
fn root(order: &Ball, x: &Ball, prec: Prec) -> Ball {
    let power = |base: &Ball| base.apply2(Binary::Pow, &order.recip(prec), prec);
    let half = shifted(order, 1, prec).scale(-1);
    if order.contains_zero() {
        Ball::indeterminate()
    } else if !half.contains_integer() || x.re().is_nonnegative() || !x.im().contains_zero() {
        power(x)
    } else if !half.is_integer() || !x.is_real() {
        Ball::indeterminate()
    } else if x.is_negative() {
        power(&x.neg()).neg()
    } else if order.is_positive() {
        Ball::default().widened(&power(&x.magnitude()))
    } else {
        Ball::indeterminate()
    }
}
