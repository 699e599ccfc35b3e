//! FLINT's rigorous adaptive Gauss-Legendre integration.

use std::any::Any;
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use flint3_sys as ffi;

use super::{Ball, Prec};

/// How many parts of the range may wait for their turn.
const MOST_PARTS: i64 = 100_000;

/// Encloses the integrand on a ball. When the flag is set, it must return a non-finite ball unless the integrand is
/// holomorphic on the whole ball.
type Integrand<'a> = &'a mut dyn FnMut(&Ball, bool) -> Ball;

/// What FLINT hands back to `call`.
struct Callback<'a> {
    integrand: Integrand<'a>,
    /// A panic must not unwind through C, so it waits here until FLINT returns.
    panic: Option<Box<dyn Any + Send>>,
}

impl Callback<'_> {
    fn value(&mut self, x: &Ball, holomorphic: bool) -> Ball {
        if self.panic.is_none() {
            match catch_unwind(AssertUnwindSafe(|| (self.integrand)(x, holomorphic))) {
                Ok(value) => return value,
                Err(panic) => self.panic = Some(panic),
            }
        }
        // The result will be thrown away, and an exact zero ends the subdivision at once.
        Ball::default()
    }
}

unsafe extern "C" fn call(out: ffi::acb_ptr, x: ffi::acb_srcptr, data: *mut c_void, order: i64, _: i64) -> c_int {
    // SAFETY: `integrate` passes its own callback as `data`, FLINT passes initialised balls, and `Ball` is transparent.
    let (callback, x, out) = unsafe { (&mut *data.cast::<Callback>(), &*x.cast::<Ball>(), &mut *out.cast::<Ball>()) };
    *out = callback.value(x, order != 0);
    0
}

/// Encloses the integral along the segment from `from` to `to`, aiming at an absolute error of `2^tolerance` or at
/// `goal` correct bits. The enclosure is valid, though wider, when the evaluations run out.
pub fn integrate(
    integrand: Integrand,
    (from, to): (&Ball, &Ball),
    (goal, tolerance): (Prec, i64),
    evaluations: i64,
    prec: Prec,
) -> Ball {
    let mut callback = Callback { integrand, panic: None };
    let mut result = Ball::default();
    let mut options = MaybeUninit::zeroed();
    let mut absolute = ffi::mag_struct { exp: 0, man: 0 };
    // SAFETY: every value is initialised before it is read, and the callback outlives the call.
    unsafe {
        ffi::acb_calc_integrate_opt_init(options.as_mut_ptr());
        let mut options: ffi::acb_calc_integrate_opt_struct = options.assume_init();
        options.eval_limit = evaluations;
        options.use_heap = 1;
        options.depth_limit = MOST_PARTS;
        ffi::mag_set_ui_2exp_si(&mut absolute, 1, tolerance);
        let data = (&raw mut callback).cast();
        ffi::acb_calc_integrate(&mut result.0, Some(call), data, &from.0, &to.0, goal, &absolute, &options, prec);
        ffi::mag_clear(&mut absolute);
    }
    match callback.panic {
        Some(panic) => resume_unwind(panic),
        None => result,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_the_integrand_reaches_the_caller() {
        let mut calls = 0;
        let mut integrand = |x: &Ball, _: bool| {
            calls += 1;
            assert!(calls < 3, "the third call");
            x.clone()
        };
        let run = || integrate(&mut integrand, (&Ball::int(0), &Ball::int(1)), (50, -50), 1000, 64);
        let panic = catch_unwind(AssertUnwindSafe(run)).unwrap_err();
        assert_eq!(panic.downcast_ref::<&str>(), Some(&"the third call"));
        assert_eq!(calls, 3);
    }
}
