//! Lower bounds on absolute values, with 30 bits and an unbounded exponent.

use flint3_sys as ffi;

use super::Ball;

/// A non-negative number that every operation rounds towards zero.
pub struct LowerBound(ffi::mag_struct);

impl Default for LowerBound {
    fn default() -> Self {
        Self(ffi::mag_struct { exp: 0, man: 0 })
    }
}

impl Drop for LowerBound {
    fn drop(&mut self) {
        // SAFETY: the value is initialised and is not used again.
        unsafe { ffi::mag_clear(&mut self.0) }
    }
}

/// Builds a bound by FLINT calls that write to `$out`.
macro_rules! build {
    (|$out:ident| $call:expr) => {{
        let mut bound = LowerBound::default();
        let $out = &raw mut bound.0;
        // SAFETY: two zero words are an initialised `mag`, every input is a live reference, and FLINT allows aliasing.
        unsafe { $call };
        bound
    }};
}

impl Clone for LowerBound {
    fn clone(&self) -> Self {
        build!(|out| ffi::mag_set(out, &self.0))
    }
}

impl LowerBound {
    /// The least absolute value in a ball.
    pub fn of(ball: &Ball) -> LowerBound {
        if ball.is_finite() { build!(|out| ffi::acb_get_mag_lower(out, &ball.0)) } else { LowerBound::default() }
    }

    pub fn is_zero(&self) -> bool {
        self.0.man == 0
    }

    pub fn max(self, other: LowerBound) -> LowerBound {
        // SAFETY: both values are initialised.
        if unsafe { ffi::mag_cmp(&self.0, &other.0) } < 0 { other } else { self }
    }

    pub fn mul(&self, other: &LowerBound) -> LowerBound {
        build!(|out| ffi::mag_mul_lower(out, &self.0, &other.0))
    }

    pub fn pow(&self, exponent: u64) -> LowerBound {
        build!(|out| ffi::mag_pow_ui_lower(out, &self.0, exponent))
    }

    /// What is left after taking away the largest absolute value in `ball`, or zero.
    pub fn less(&self, ball: &Ball) -> LowerBound {
        build!(|out| {
            ffi::acb_get_mag(out, &ball.0);
            ffi::mag_sub_lower(out, &self.0, out)
        })
    }

    /// The quotient by the largest absolute value in `ball`, which is not exactly zero.
    pub fn over(&self, ball: &Ball) -> LowerBound {
        build!(|out| {
            ffi::acb_get_mag(out, &ball.0);
            ffi::mag_div_lower(out, &self.0, out)
        })
    }

    /// A lower bound on `|exp(z)|` throughout a finite ball.
    pub fn of_exp(ball: &Ball) -> LowerBound {
        let lowest = ball.lower(40);
        build!(|out| if lowest.is_negative() {
            ffi::arb_get_mag(out, &lowest.0.real);
            ffi::mag_expinv_lower(out, out)
        } else {
            ffi::arb_get_mag_lower(out, &lowest.0.real);
            ffi::mag_exp_lower(out, out)
        })
    }

    /// A lower bound on `|sinh z|` and `|cosh z|` throughout a finite ball.
    pub fn of_hyperbolic(ball: &Ball) -> LowerBound {
        build!(|out| {
            ffi::arb_get_mag_lower(out, &ball.0.real);
            ffi::mag_sinh_lower(out, out)
        })
    }

    /// A ball around zero that holds every quotient of a point of `top` by a number at least this large.
    pub fn divide(&self, top: &Ball) -> Ball {
        let mut disc = Ball::default();
        let radius = &raw mut disc.0.real.rad;
        // SAFETY: all values are initialised, and FLINT allows aliasing.
        unsafe {
            ffi::acb_get_mag(radius, &top.0);
            ffi::mag_div(radius, radius, &self.0);
            ffi::mag_set(&raw mut disc.0.imag.rad, radius);
        }
        disc
    }
}
