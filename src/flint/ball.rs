//! Complex balls: a rectangle that is guaranteed to contain the true value.

use std::cmp::Ordering;
use std::mem::MaybeUninit;

use flint3_sys as ffi;

use rug::{Integer, Rational};

use super::integer::Fmpz;

/// A working precision in bits.
pub type Prec = i64;

/// A complex ball. It is real when its imaginary part is exactly zero, and real operations keep it so.
#[repr(transparent)]
pub struct Ball(pub(super) ffi::acb_struct);

// SAFETY: a ball owns its limbs, FLINT lets any thread free them, and `&Ball` gives no way to write.
unsafe impl Send for Ball {}
// SAFETY: as above.
unsafe impl Sync for Ball {}

impl Drop for Ball {
    fn drop(&mut self) {
        super::caches::free_at_thread_end();
        // SAFETY: the value is initialised and is not used again.
        unsafe { ffi::acb_clear(&mut self.0) }
    }
}

impl Default for Ball {
    fn default() -> Self {
        super::caches::free_at_thread_end();
        let mut raw = MaybeUninit::zeroed();
        // SAFETY: `acb_init` initialises every field that FLINT reads.
        unsafe {
            ffi::acb_init(raw.as_mut_ptr());
            Self(raw.assume_init())
        }
    }
}

impl Clone for Ball {
    fn clone(&self) -> Self {
        let mut out = Self::default();
        out.clone_from(self);
        out
    }

    fn clone_from(&mut self, source: &Self) {
        // SAFETY: both values are initialised.
        unsafe { ffi::acb_set(&mut self.0, &source.0) }
    }
}

impl std::fmt::Debug for Ball {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "({:e}, {:e}) ± 2^{:.0}", self.to_f64(), self.im().to_f64(), self.radius().log2_upper())
    }
}

/// Builds a ball by one FLINT call that writes to `$out`.
macro_rules! build {
    (|$out:ident| $call:expr) => {{
        let mut ball = Ball::default();
        let $out = &raw mut ball.0;
        // SAFETY: the output is fresh and initialised, and every input is a live reference.
        unsafe { $call };
        ball
    }};
}

macro_rules! arithmetic {
    ($($name:ident, $set:ident: $real:ident, $complex:ident;)*) => {$(
        /// Overwrites `self` with the result, reusing its storage.
        #[inline]
        pub fn $set(&mut self, a: &Ball, b: &Ball, prec: Prec) {
            // SAFETY: all three values are initialised.
            unsafe {
                if a.is_real() && b.is_real() && self.is_real() {
                    ffi::$real(&mut self.0.real, &a.0.real, &b.0.real, prec);
                } else {
                    ffi::$complex(&mut self.0, &a.0, &b.0, prec);
                }
            }
        }

        pub fn $name(&self, other: &Ball, prec: Prec) -> Ball {
            let mut out = Ball::default();
            out.$set(self, other, prec);
            out
        }
    )*};
}

macro_rules! predicates {
    ($($name:ident: $raw:ident;)*) => {$(
        pub fn $name(&self) -> bool {
            // SAFETY: the value is initialised.
            unsafe { ffi::$raw(&self.0) != 0 }
        }
    )*};
}

macro_rules! real_predicates {
    ($($name:ident: $raw:ident;)*) => {$(
        /// Whether the ball is real and this holds for every point of it.
        pub fn $name(&self) -> bool {
            // SAFETY: the value is initialised.
            self.is_real() && unsafe { ffi::$raw(&self.0.real) != 0 }
        }
    )*};
}

impl Ball {
    arithmetic! {
        add, set_add: arb_add, acb_add;
        sub, set_sub: arb_sub, acb_sub;
        mul, set_mul: arb_mul, acb_mul;
        div, set_div: arb_div, acb_div;
    }

    predicates! {
        is_zero: acb_is_zero;
        is_exact: acb_is_exact;
        is_finite: acb_is_finite;
        is_integer: acb_is_int;
        contains_zero: acb_contains_zero;
        contains_integer: acb_contains_int;
    }

    real_predicates! {
        is_positive: arb_is_positive;
        is_negative: arb_is_negative;
        is_nonnegative: arb_is_nonnegative;
        is_nonpositive: arb_is_nonpositive;
    }

    pub fn int(value: i64) -> Ball {
        build!(|out| ffi::acb_set_si(out, value))
    }

    /// The exact value of a double.
    pub fn from_f64(value: f64) -> Ball {
        build!(|out| ffi::acb_set_d(out, value))
    }

    pub fn rational(value: &Rational, prec: Prec) -> Ball {
        let mut out = Ball::default();
        out.set_rational(value, prec);
        out
    }

    pub fn set_rational(&mut self, value: &Rational, prec: Prec) {
        let (top, bottom) = (Fmpz::new(value.numer()), Fmpz::new(value.denom()));
        // SAFETY: all values are initialised, and a ball division never aborts.
        unsafe {
            ffi::arb_fmpz_div_fmpz(&mut self.0.real, &top.0, &bottom.0, prec);
            ffi::arb_zero(&mut self.0.imag);
        }
    }

    /// Overwrites `self` with the real part of `x` over `divisor`, which is cheap for a short fraction.
    pub fn set_div_rational(&mut self, x: &Ball, divisor: &Rational, prec: Prec) {
        let (top, bottom, out) = (Fmpz::new(divisor.numer()), Fmpz::new(divisor.denom()), &raw mut self.0.real);
        // SAFETY: all values are initialised, the output may alias an input, and a ball division never aborts.
        unsafe {
            ffi::arb_mul_fmpz(out, &x.0.real, &bottom.0, prec);
            ffi::arb_div_fmpz(out, out, &top.0, prec);
            ffi::arb_zero(&mut self.0.imag);
        }
    }

    pub fn pi(prec: Prec) -> Ball {
        build!(|out| ffi::acb_const_pi(out, prec))
    }

    pub fn i() -> Ball {
        build!(|out| ffi::acb_onei(out))
    }

    /// The ball that says nothing.
    pub fn indeterminate() -> Ball {
        build!(|out| ffi::acb_indeterminate(out))
    }

    /// `re + i im`, from the real parts of the arguments.
    pub fn complex(re: &Ball, im: &Ball) -> Ball {
        build!(|out| ffi::acb_set_arb_arb(out, &re.0.real, &im.0.real))
    }

    #[inline]
    pub fn is_real(&self) -> bool {
        let imag = &self.0.imag;
        // An `arf` or a `mag` is zero exactly when both of these words are.
        imag.mid.size == 0 && imag.mid.exp == 0 && imag.rad.man == 0 && imag.rad.exp == 0
    }

    pub fn re(&self) -> Ball {
        build!(|out| ffi::acb_set_arb(out, &self.0.real))
    }

    pub fn im(&self) -> Ball {
        build!(|out| ffi::acb_set_arb(out, &self.0.imag))
    }

    pub fn neg(&self) -> Ball {
        build!(|out| ffi::acb_neg(out, &self.0))
    }

    pub fn set_neg(&mut self, x: &Ball) {
        // SAFETY: both values are initialised.
        unsafe { ffi::acb_neg(&mut self.0, &x.0) }
    }

    /// Whether the centres and the radii are the same.
    pub fn identical(&self, other: &Ball) -> bool {
        // SAFETY: both values are initialised.
        unsafe { ffi::acb_equal(&self.0, &other.0) != 0 }
    }

    pub fn conj(&self) -> Ball {
        build!(|out| ffi::acb_conj(out, &self.0))
    }

    pub fn abs(&self, prec: Prec) -> Ball {
        build!(|out| ffi::acb_abs(&raw mut (*out).real, &self.0, prec))
    }

    /// The exact product with `2^exponent`.
    pub fn scale(&self, exponent: i64) -> Ball {
        build!(|out| ffi::acb_mul_2exp_si(out, &self.0, exponent))
    }

    pub fn mul_int(&self, factor: i64, prec: Prec) -> Ball {
        build!(|out| ffi::acb_mul_si(out, &self.0, factor, prec))
    }

    pub fn div_int(&self, divisor: i64, prec: Prec) -> Ball {
        self.div(&Ball::int(divisor), prec)
    }

    pub fn recip(&self, prec: Prec) -> Ball {
        Ball::int(1).div(self, prec)
    }

    pub fn pow_int(&self, exponent: i64, prec: Prec) -> Ball {
        let mut out = Ball::default();
        out.set_pow_int(self, exponent, prec);
        out
    }

    pub fn set_pow_int(&mut self, base: &Ball, exponent: i64, prec: Prec) {
        if exponent == 2 {
            self.set_mul(base, base, prec);
        } else {
            // SAFETY: both values are initialised.
            unsafe { ffi::acb_pow_si(&mut self.0, &base.0, exponent, prec) }
        }
    }

    /// Adds `other` in place.
    pub fn accumulate(&mut self, other: &Ball, prec: Prec) {
        let raw = &raw mut self.0;
        // SAFETY: both values are initialised, and FLINT allows the output to alias an input.
        unsafe { ffi::acb_add(raw, raw, &other.0, prec) }
    }

    /// Adds the product of `a` and `b` in place.
    pub fn add_product(&mut self, a: &Ball, b: &Ball, prec: Prec) {
        // SAFETY: all three values are initialised.
        unsafe { ffi::acb_addmul(&mut self.0, &a.0, &b.0, prec) }
    }

    /// The ball with its centre rounded to `prec` bits.
    pub fn rounded(&self, prec: Prec) -> Ball {
        build!(|out| ffi::acb_set_round(out, &self.0, prec))
    }

    /// The square around zero that holds every number no larger than this one in absolute value.
    pub fn disc(&self) -> Ball {
        let side = Ball::default().widened(&self.magnitude());
        Ball::complex(&side, &side)
    }

    /// A ball that contains both.
    pub fn union(&self, other: &Ball, prec: Prec) -> Ball {
        build!(|out| ffi::acb_union(out, &self.0, &other.0, prec))
    }

    /// Widens the real part by the magnitude of `error`, and the imaginary part too unless both are real.
    pub fn widened(&self, error: &Ball) -> Ball {
        let bound = error.magnitude();
        let mut out = self.clone();
        // SAFETY: both values are initialised.
        unsafe {
            ffi::arb_add_error(&mut out.0.real, &bound.0.real);
            if !(self.is_real() && error.is_real()) {
                ffi::arb_add_error(&mut out.0.imag, &bound.0.real);
            }
        }
        out
    }

    /// The exact centre.
    pub fn mid(&self) -> Ball {
        build!(|out| ffi::acb_get_mid(out, &self.0))
    }

    /// An exact upper bound on the distance from the centre.
    pub fn radius(&self) -> Ball {
        build!(|out| ffi::acb_get_rad_ubound_arf(&raw mut (*out).real.mid, &self.0, 30))
    }

    /// An exact upper bound on the absolute value.
    pub fn magnitude(&self) -> Ball {
        build!(|out| ffi::acb_get_abs_ubound_arf(&raw mut (*out).real.mid, &self.0, 30))
    }

    /// An exact lower bound on the absolute value.
    pub fn least_magnitude(&self) -> Ball {
        build!(|out| ffi::acb_get_abs_lbound_arf(&raw mut (*out).real.mid, &self.0, 30))
    }

    /// An exact upper bound on the real part.
    pub fn upper(&self, prec: Prec) -> Ball {
        build!(|out| ffi::arb_get_ubound_arf(&raw mut (*out).real.mid, &self.0.real, prec))
    }

    /// An exact lower bound on the real part.
    pub fn lower(&self, prec: Prec) -> Ball {
        self.neg().upper(prec).neg()
    }

    pub fn overlaps(&self, other: &Ball) -> bool {
        // SAFETY: both values are initialised.
        !self.is_finite() || !other.is_finite() || unsafe { ffi::acb_overlaps(&self.0, &other.0) != 0 }
    }

    /// Whether the real part is certainly less than the other's.
    pub fn less_than(&self, other: &Ball) -> bool {
        // SAFETY: both values are initialised.
        unsafe { ffi::arb_lt(&self.0.real, &other.0.real) != 0 }
    }

    /// The certain sign of a real ball.
    pub fn sign(&self) -> Option<Ordering> {
        if self.is_positive() {
            Some(Ordering::Greater)
        } else if self.is_negative() {
            Some(Ordering::Less)
        } else {
            self.is_zero().then_some(Ordering::Equal)
        }
    }

    /// The number of correct leading bits, which is very negative for a ball around zero.
    pub fn accuracy(&self) -> i64 {
        // SAFETY: the value is initialised.
        unsafe { ffi::acb_rel_accuracy_bits(&self.0) }.clamp(-(1 << 40), 1 << 40)
    }

    /// About the binary logarithm of the largest absolute value, for planning only.
    pub fn log2_upper(&self) -> f64 {
        if !self.is_finite() {
            return f64::INFINITY;
        }
        if self.is_zero() {
            return f64::NEG_INFINITY;
        }
        let bound = self.magnitude();
        // SAFETY: the value is initialised.
        let exponent = unsafe { ffi::arf_abs_bound_lt_2exp_si(&bound.0.real.mid) };
        if exponent.abs() < 900 { bound.to_f64().log2() } else { exponent as f64 }
    }

    /// The centre of the real part, rounded to a double.
    pub fn to_f64(&self) -> f64 {
        // SAFETY: the value is initialised.
        unsafe { ffi::arf_get_d(&self.0.real.mid, ffi::arf_rnd_t_ARF_RND_NEAR) }
    }

    /// The centre of the real part as mantissa and binary exponent, if it is finite and of moderate size.
    fn centre(&self) -> Option<(Integer, i32)> {
        let (mut mantissa, mut exponent) = (Fmpz::default(), Fmpz::default());
        // SAFETY: all values are initialised, and the conversion runs only on a finite centre.
        self.is_finite()
            .then(|| unsafe { ffi::arf_get_fmpz_2exp(&mut mantissa.0, &mut exponent.0, &self.0.real.mid) })?;
        Some((mantissa.to_integer(), exponent.to_integer().to_i32().filter(|e| e.unsigned_abs() < 1 << 24)?))
    }

    /// The centre of the real part, exactly.
    pub fn to_rational(&self) -> Option<Rational> {
        self.centre().map(|(mantissa, exponent)| Rational::from(mantissa) << exponent)
    }
}
