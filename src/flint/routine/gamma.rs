//! The Gamma function and its kin.

use super::*;
use crate::flint::Binary;

/// A product of up to this many factors is written out, so that it has a value at the poles of Gamma.
const MOST_FACTORS: u32 = 1000;

pub static GAMMA: Routine = Routine::new(&[FAR], QUICK, direct!(acb_gamma(0)));
pub static RECIP_GAMMA: Routine = Routine::new(&[FAR], QUICK, direct!(acb_rgamma(0)));
pub static DIGAMMA: Routine = Routine::new(&[FAR], QUICK, direct!(acb_digamma(0)));
pub static POLYGAMMA: Routine =
    Routine::new(&[ORDER, FAR], SLOW, |x, prec| right_of_limit(direct!(acb_polygamma(0, 1)), x, prec));

pub static LOG_GAMMA: Routine = Routine::new(&[FAR], QUICK, direct!(acb_lgamma(0)));
pub static BARNES_G: Routine = Routine::new(&[PARAMETER], SLOW, direct!(acb_barnes_g(0)));

pub static UPPER_GAMMA: Routine = Routine::new(&[ORDER, ARGUMENT], SLOW, direct!(acb_hypgeom_gamma_upper(0, 1; 0)));
pub static LOWER_GAMMA: Routine = Routine::new(&[ORDER, ARGUMENT], SLOW, direct!(acb_hypgeom_gamma_lower(0, 1; 0)));

/// DLMF 8.17.7.
pub static INCOMPLETE_BETA: Routine = Routine::new(&[PARAMETER, PARAMETER, FAR], SLOW, |x, prec| {
    let (a, b, z) = (x[0], x[1], x[2]);
    if is(z, 1) && b.re().is_positive() {
        return BETA.at(&[a, b], prec);
    }
    let sum = HYP_2F1.at(&[a, &shifted(&b.neg(), 1, prec), &shifted(a, 1, prec), z], prec);
    if sum.is_finite() { z.apply2(Binary::Pow, a, prec).mul(&sum, prec).div(a, prec) } else { sum }
});

pub static BETA: Routine = Routine::new(&[FAR, FAR], SERIES, |x, prec| {
    let top = GAMMA.at(&[x[0]], prec).mul(&GAMMA.at(&[x[1]], prec), prec);
    quotient(&top, &x[0].add(x[1], prec), prec)
});

pub static POCHHAMMER: Routine = Routine::new(&[FAR, FAR], SERIES, |x, prec| rising(x[0], x[1], prec));

pub static BINOMIAL: Routine = Routine::new(&[FAR, FAR], SERIES, |x, prec| {
    let (n, k) = (x[0], x[1]);
    quotient(&rising(&shifted(&n.sub(k, prec), 1, prec), k, prec), &shifted(k, 1, prec), prec)
});

/// A routine whose second argument must not lie far to the left.
pub(super) fn right_of_limit(compute: Compute, x: &[&Ball], prec: Prec) -> Ball {
    if x[1].lower(prec).to_f64() > LEFTMOST { compute(x, prec) } else { Ball::indeterminate() }
}

/// `top / Γ(below)`. A zero of `1/Γ` does not cancel a pole of `top`.
fn quotient(top: &Ball, below: &Ball, prec: Prec) -> Ball {
    if top.is_finite() { top.mul(&RECIP_GAMMA.at(&[below], prec), prec) } else { Ball::indeterminate() }
}

/// `a (a + 1) … (a + n - 1)` for a whole `n ≥ 0`, its continuation to whole `n < 0`, and otherwise `Γ(a + n)/Γ(a)`.
fn rising(a: &Ball, n: &Ball, prec: Prec) -> Ball {
    let product = |from: &Ball, factors: u32| {
        (0..i64::from(factors)).fold(Ball::int(1), |product, step| product.mul(&shifted(from, step, prec), prec))
    };
    let end = a.add(n, prec);
    if let Some(factors) = count(n, MOST_FACTORS) {
        product(a, factors)
    } else if let Some(factors) = count(&n.neg(), MOST_FACTORS) {
        product(&end, factors).recip(prec)
    } else if n.is_integer() && end.re().less_than(&Ball::int(1)) && a.re().less_than(&Ball::int(1)) {
        // DLMF 5.2.6 moves both arguments of Gamma off its poles.
        let mirrored = quotient(&GAMMA.at(&[&shifted(&a.neg(), 1, prec)], prec), &shifted(&end.neg(), 1, prec), prec);
        if n.scale(-1).is_integer() { mirrored } else { mirrored.neg() }
    } else {
        quotient(&GAMMA.at(&[&end], prec), a, prec)
    }
}
