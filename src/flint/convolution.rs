//! Products of polynomials with ball coefficients.

use flint3_sys as ffi;

use super::{Ball, Prec};

/// The coefficients of the product of two polynomials. An empty slice is the zero polynomial.
pub fn convolve(a: &[Ball], b: &[Ball], prec: Prec) -> Vec<Ball> {
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if short.is_empty() {
        return Vec::new();
    }
    let mut out = vec![Ball::default(); a.len() + b.len() - 1];
    // SAFETY: the vectors hold as many initialised balls as stated, and the longer factor comes first as FLINT asks.
    unsafe {
        let (first, second) = (long.as_ptr().cast(), short.as_ptr().cast());
        ffi::_acb_poly_mul(out.as_mut_ptr().cast(), first, long.len() as i64, second, short.len() as i64, prec);
    }
    out
}
