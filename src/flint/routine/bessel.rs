//! Bessel and Airy functions.

use super::*;
use crate::flint::Binary;

const REACH: &[f64] = &[ORDER, ARGUMENT];

pub static BESSEL_J: Routine =
    Routine::new(REACH, SERIES, |x, prec| bessel(direct!(acb_hypgeom_bessel_j(0, 1)), x, prec));
pub static BESSEL_Y: Routine =
    Routine::new(REACH, SLOW, |x, prec| bessel(direct!(acb_hypgeom_bessel_y(0, 1)), x, prec));
pub static BESSEL_I: Routine = Routine::new(REACH, SERIES, direct!(acb_hypgeom_bessel_i(0, 1)));
pub static BESSEL_K: Routine =
    Routine::new(REACH, SLOW, |x, prec| bessel(direct!(acb_hypgeom_bessel_k(0, 1)), x, prec));

/// FLINT's power series magnify the radii of the arguments by about `exp |z|`. Where that costs more bits than the
/// asymptotic series lacks, a lower precision makes FLINT choose the latter.
fn bessel(compute: Compute, x: &[&Ball], prec: Prec) -> Ball {
    let (order, z) = (x[0], x[1]);
    let size = z.least_magnitude().to_f64();
    let known = order.accuracy().min(z.accuracy()) as f64;
    let asymptotic = size > 20.0 && 3.5 * size > known && order.log2_upper() < size.log2() / 2.0;
    compute(x, if asymptotic { prec.min((2.0 * size) as Prec - 1) } else { prec })
}

/// By DLMF 10.53.1, which has a value at 0 and no cut for a whole order.
pub static SPHERICAL_J: Routine = Routine::new(REACH, SERIES, |x, prec| {
    let half = x[1].scale(-1);
    let below = x[0].add(&Ball::from_f64(1.5), prec);
    let sum = HYP_0F1_REGULARIZED.at(&[&below, &half.pow_int(2, prec).neg()], prec);
    half.apply2(Binary::Pow, x[0], prec).mul(&sum, prec).mul(&Ball::pi(prec).sqrt(prec).scale(-1), prec)
});

pub static AIRY_AI: Routine = Routine::new(&[FAR], SERIES, |x, prec| airy(0, x[0], prec));
pub static AIRY_AI_PRIME: Routine = Routine::new(&[FAR], SERIES, |x, prec| airy(1, x[0], prec));
pub static AIRY_BI: Routine = Routine::new(&[FAR], SERIES, |x, prec| airy(2, x[0], prec));
pub static AIRY_BI_PRIME: Routine = Routine::new(&[FAR], SERIES, |x, prec| airy(3, x[0], prec));

/// One of Ai, Ai′, Bi and Bi′, by its place in that list.
fn airy(which: usize, z: &Ball, prec: Prec) -> Ball {
    let mut out = Ball::default();
    let mut wanted = [std::ptr::null_mut(); 4];
    wanted[which] = &raw mut out.0;
    // SAFETY: both values are initialised, and FLINT skips an output that is null.
    unsafe { flint3_sys::acb_hypgeom_airy(wanted[0], wanted[1], wanted[2], wanted[3], &z.0, prec) };
    out
}
