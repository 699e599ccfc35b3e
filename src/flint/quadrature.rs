//! FLINT's rigorous adaptive Gauss-Legendre integration.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

use flint3_sys as ffi;

use super::{Ball, Prec};

/// How many parts of the range may wait for their turn.
const MOST_PARTS: i64 = 100_000;

/// Encloses the integrand on a ball. When the flag is set, it must return a non-finite ball unless the integrand is
/// holomorphic on the whole ball.
type Integrand<'a> = &'a mut dyn FnMut(&Ball, bool) -> Ball;

unsafe extern "C" fn call(out: ffi::acb_ptr, x: ffi::acb_srcptr, data: *mut c_void, order: i64, _: i64) -> c_int {
    // SAFETY: `integrate` passes its own closure as `data`, FLINT passes initialised balls, and `Ball` is transparent.
    let (integrand, x, out) = unsafe { (&mut *data.cast::<Integrand>(), &*x.cast::<Ball>(), &mut *out.cast::<Ball>()) };
    // A panic must not unwind through C.
    *out = catch_unwind(AssertUnwindSafe(|| integrand(x, order != 0))).unwrap_or_else(|_| Ball::indeterminate());
    0
}

/// Encloses the integral along the segment from `from` to `to`, aiming at an absolute error of `2^tolerance` or at
/// `goal` correct bits. The enclosure is valid, though wider, when the evaluations run out.
pub fn integrate(
    mut integrand: Integrand,
    (from, to): (&Ball, &Ball),
    (goal, tolerance): (Prec, i64),
    evaluations: i64,
    prec: Prec,
) -> Ball {
    let mut result = Ball::default();
    let mut options = MaybeUninit::zeroed();
    let mut absolute = ffi::mag_struct { exp: 0, man: 0 };
    // SAFETY: every value is initialised before it is read, and the closure outlives the call.
    unsafe {
        ffi::acb_calc_integrate_opt_init(options.as_mut_ptr());
        let mut options: ffi::acb_calc_integrate_opt_struct = options.assume_init();
        options.eval_limit = evaluations;
        options.use_heap = 1;
        options.depth_limit = MOST_PARTS;
        ffi::mag_set_ui_2exp_si(&mut absolute, 1, tolerance);
        let data = (&raw mut integrand).cast();
        ffi::acb_calc_integrate(&mut result.0, Some(call), data, &from.0, &to.0, goal, &absolute, &options, prec);
        ffi::mag_clear(&mut absolute);
    }
    result
}
