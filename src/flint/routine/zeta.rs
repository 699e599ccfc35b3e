//! Zeta functions and Bernoulli's numbers.

use super::gamma::right_of_limit;
use super::*;

pub static ZETA: Routine = Routine::new(&[ORDER], SLOW, direct!(acb_zeta(0)));
pub static HURWITZ: Routine =
    Routine::new(&[ORDER, FAR], SLOW, |x, prec| right_of_limit(direct!(acb_hurwitz_zeta(0, 1)), x, prec));

pub static POLYLOG: Routine = Routine::new(&[ORDER, ARGUMENT], SLOW, |x, prec| {
    let general: Compute = direct!(acb_polylog(0, 1));
    match is(x[1], 1) {
        true if Ball::int(1).less_than(x[0]) => ZETA.at(&[x[0]], prec),
        true => Ball::indeterminate(),
        false => general(x, prec),
    }
});

pub static BERNOULLI: Routine = Routine::new(&[ORDER], QUICK, |x, prec| {
    let Some(index) = count(x[0], u32::MAX) else { return Ball::indeterminate() };
    let mut out = Ball::default();
    // SAFETY: the value is initialised.
    unsafe { flint3_sys::arb_bernoulli_ui(&mut out.0.real, index.into(), prec) };
    out
});
