//! Operations on slices of balls. `Ball` is transparent, so a slice is a FLINT vector.

use flint3_sys as ffi;

use super::{Ball, Prec};

/// The discrete Fourier transform: entry `k` is the sum of `input[j] exp(-2πi jk/n)`.
pub fn dft(input: &[Ball], prec: Prec) -> Vec<Ball> {
    let mut out = vec![Ball::default(); input.len()];
    if !input.is_empty() {
        // SAFETY: both vectors hold `len` initialised balls.
        unsafe { ffi::acb_dft(out.as_mut_ptr().cast(), input.as_ptr().cast(), input.len() as i64, prec) }
    }
    out
}

/// Replaces the coefficients of `p(x)` with those of `p(x + shift)`.
pub fn taylor_shift(polynomial: &mut [Ball], shift: &Ball, prec: Prec) {
    // SAFETY: the vector holds `len` initialised balls.
    unsafe { ffi::_acb_poly_taylor_shift(polynomial.as_mut_ptr().cast(), &shift.0, polynomial.len() as i64, prec) }
}

impl Ball {
    /// The sum of `(log n)^order / n^self` over `n = first, first + 1, …`: a derivative of Hurwitz's zeta function.
    pub fn log_power_sum(&self, order: usize, first: &Ball, prec: Prec) -> Ball {
        let mut series = vec![Ball::default(); order + 1];
        // SAFETY: the vector holds as many initialised balls as the call is asked for.
        unsafe {
            ffi::_acb_poly_zeta_cpx_series(series.as_mut_ptr().cast(), &self.0, &first.0, 0, order as i64 + 1, prec)
        }
        (1..=order as i64).fold(series.swap_remove(order), |value, k| value.mul(&Ball::int(-k), prec))
    }
}
