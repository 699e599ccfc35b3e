//! The error function and the exponential integrals.

use super::*;
use crate::flint::Unary;

pub static ERF: Routine = Routine::new(&[FAR], QUICK, direct!(acb_hypgeom_erf(0)));
pub static ERFC: Routine = Routine::new(&[FAR], QUICK, direct!(acb_hypgeom_erfc(0)));
pub static ERFI: Routine = Routine::new(&[FAR], QUICK, direct!(acb_hypgeom_erfi(0)));

pub static EI: Routine = Routine::new(&[FAR], SERIES, direct!(acb_hypgeom_ei(0)));
pub static SI: Routine = Routine::new(&[FAR], SERIES, direct!(acb_hypgeom_si(0)));
pub static CI: Routine = Routine::new(&[FAR], SERIES, direct!(acb_hypgeom_ci(0)));
pub static EXP_INTEGRAL: Routine = Routine::new(&[ORDER, ARGUMENT], SLOW, direct!(acb_hypgeom_expint(0, 1)));
pub static SHI: Routine = Routine::new(&[FAR], SERIES, direct!(acb_hypgeom_shi(0)));
pub static CHI: Routine = Routine::new(&[FAR], SERIES, direct!(acb_hypgeom_chi(0)));
pub static EIN: Routine = Routine::new(&[ARGUMENT], SERIES, |x, prec| ein(x[0], prec));

pub static CIN: Routine = Routine::new(&[ARGUMENT], 2.0 * SERIES, |x, prec| {
    let turned = x[0].mul(&Ball::i(), prec);
    if x[0].is_real() {
        ein(&turned, prec).re()
    } else {
        ein(&turned, prec).add(&ein(&turned.neg(), prec), prec).scale(-1)
    }
});

pub static FRESNEL_S: Routine = Routine::new(&[FAR], SERIES, |x, prec| fresnel(x[0], prec).0);
pub static FRESNEL_C: Routine = Routine::new(&[FAR], SERIES, |x, prec| fresnel(x[0], prec).1);

pub static INVERSE_ERF: Routine = Routine::new(&[ANY], SLOW, |x, prec| {
    if !x[0].is_real() || !x[0].abs(prec).less_than(&Ball::int(1)) {
        return Ball::indeterminate();
    }
    let mut out = Ball::default();
    // SAFETY: both values are initialised.
    unsafe { flint3_sys::arb_hypgeom_erfinv(&mut out.0.real, &x[0].0.real, prec) };
    out
});

fn fresnel(z: &Ball, prec: Prec) -> (Ball, Ball) {
    let (mut sine, mut cosine) = (Ball::default(), Ball::default());
    // SAFETY: all values are initialised.
    unsafe { flint3_sys::acb_hypgeom_fresnel(&mut sine.0, &mut cosine.0, &z.0, 1, prec) };
    (sine, cosine)
}

/// The series near 0, and elsewhere whichever of DLMF 6.2.4 and 6.2.7 has its cuts on the other side.
fn ein(z: &Ball, prec: Prec) -> Ball {
    let (one, two) = (Ball::int(1), Ball::int(2));
    if z.least_magnitude().less_than(&two) {
        return super::hypergeometric::series(&[&one, &one], &[&two, &two], &z.neg(), prec).mul(z, prec);
    }
    let euler = DIGAMMA.at(&[&one], prec).neg();
    let rest = if z.mid().re().is_negative() {
        z.neg().apply(Unary::Log, prec).sub(&EI.at(&[&z.neg()], prec), prec)
    } else {
        z.apply(Unary::Log, prec).add(&EXP_INTEGRAL.at(&[&one, z], prec), prec)
    };
    rest.add(&euler, prec)
}
