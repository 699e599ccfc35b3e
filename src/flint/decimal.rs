//! Correct decimal rounding of a ball.

use flint3_sys as ffi;

use super::integer::Fmpz;
use super::{Ball, Prec};

/// Rounds balls to a fixed number of significant digits. It keeps its scratch space and its last power of ten,
/// because neighbouring rows of a table nearly always share one.
pub struct Rounder {
    digits: usize,
    power: Ball,
    power_key: (i64, Prec),
    scaled: Ball,
    nearest: Fmpz,
}

// SAFETY: the fields own their limbs, and FLINT lets any thread free them.
unsafe impl Send for Rounder {}

impl Rounder {
    pub fn new(digits: usize) -> Self {
        Self { digits, power: Ball::int(1), power_key: (0, 0), scaled: Ball::default(), nearest: Fmpz::default() }
    }

    /// The digits and the decimal exponent of the first one, if every point of the real part of `ball` rounds to
    /// them. A ball that touches zero or a tie gives `None`. The sign is left to the caller.
    pub fn round(&mut self, ball: &Ball, prec: Prec) -> Option<(String, i64)> {
        if let Some(rounded) = super::digits::round_short(ball, self.digits) {
            return Some(rounded);
        }
        // SAFETY: the ball is initialised.
        let bits = unsafe { ffi::arf_abs_bound_lt_2exp_si(&ball.0.real.mid) };
        // SAFETY: as above.
        if !ball.is_finite() || bits.abs() > 1 << 48 || unsafe { ffi::arb_contains_zero(&ball.0.real) } != 0 {
            return None;
        }
        // The first guess is never too high. Rounding at a low guess shows extra digits, and rounding one decade
        // higher is then right, also when 9.99… has been carried to 10.
        let lowest = ((bits - 1) as f64 * std::f64::consts::LOG10_2 - 1e-9 - bits.abs() as f64 * 1e-15).floor() as i64;
        let leading = ball.to_f64().abs().log10() - 1e-9;
        let first = if leading.abs() < 300.0 { leading.floor() as i64 } else { lowest };
        for exponent in first..first + 4 {
            let (digits, certain) = self.nearest_at(ball, self.digits as i64 - 1 - exponent, prec);
            if certain && digits.len() == self.digits {
                return Some((digits, exponent));
            }
            // An uncertain 10…0 may be 9…9. Anything larger belongs to the next decade whichever way it rounds.
            let boundary = digits.starts_with('1') && digits[1..].bytes().all(|digit| digit == b'0');
            let narrow = self.scaled.radius().log2_upper() < -2.0;
            if digits.len() <= self.digits || !(certain || narrow && (!boundary || self.at_least_nearest())) {
                return None;
            }
        }
        None
    }

    /// Whether the residual left by `nearest_at` is above -1/2 throughout.
    fn at_least_nearest(&self) -> bool {
        Ball::from_f64(-0.5).less_than(&self.scaled)
    }

    /// The integer nearest to `|ball| 10^shift`, and whether it is the nearest for the whole ball.
    fn nearest_at(&mut self, ball: &Ball, shift: i64, prec: Prec) -> (String, bool) {
        if self.power_key != (shift.abs(), prec) {
            self.power = Ball::int(10).pow_int(shift.abs(), prec + 64);
            self.power_key = (shift.abs(), prec);
        }
        let scaled = &raw mut self.scaled.0.real;
        // SAFETY: all values are initialised. The scaled centre is finite and has about `digits` digits, and the
        // buffer has the room that FLINT asks for.
        unsafe {
            let scale = if shift >= 0 { ffi::arb_mul } else { ffi::arb_div };
            scale(scaled, &ball.0.real, &self.power.0.real, prec + 8);
            ffi::arb_abs(scaled, scaled);
            ffi::arf_get_fmpz(&mut self.nearest.0, &raw const (*scaled).mid, ffi::arf_rnd_t_ARF_RND_NEAR);
            ffi::arb_sub_fmpz(scaled, scaled, &self.nearest.0, 62);
            let mut bound = ffi::mag_struct { exp: 0, man: 0 };
            ffi::arb_get_mag(&mut bound, scaled);
            let certain = ffi::mag_cmp_2exp_si(&bound, -1) < 0 || self.clear_of_ties(ball, shift, prec);
            ffi::mag_clear(&mut bound);
            let mut text = vec![0u8; ffi::fmpz_sizeinbase(&self.nearest.0, 10) as usize + 2];
            ffi::fmpz_get_str(text.as_mut_ptr().cast(), 10, &self.nearest.0);
            text.truncate(text.iter().position(|&byte| byte == 0).unwrap_or(0));
            (String::from_utf8(text).unwrap_or_default(), certain)
        }
    }

    /// The same test at full precision, for a value within 2^-30 of a tie.
    fn clear_of_ties(&mut self, ball: &Ball, shift: i64, prec: Prec) -> bool {
        let magnitude = ball.re().abs(prec + 8);
        let scaled =
            if shift >= 0 { magnitude.mul(&self.power, prec + 8) } else { magnitude.div(&self.power, prec + 8) };
        self.scaled = scaled.sub(&Ball::rational(&self.nearest.to_integer().into(), prec + 64), prec + 8);
        self.scaled.abs(prec + 8).less_than(&Ball::from_f64(0.5))
    }
}

#[cfg(test)]
mod tests {
    use rug::ops::Pow;
    use rug::{Integer, Rational};

    use super::*;

    fn ten_to(exponent: i64) -> Rational {
        Rational::from(10).pow(exponent as i32)
    }

    /// Rounds a positive rational exactly. A tie has no answer.
    fn exactly(value: &Rational, digits: usize) -> Option<(String, i64)> {
        let mut exponent = value.numer().to_string().len() as i64 - value.denom().to_string().len() as i64;
        exponent -= i64::from(*value < ten_to(exponent));
        let scaled = value * ten_to(digits as i64 - 1 - exponent);
        let nearest = (*scaled.denom() != 2).then(|| scaled.round().numer().to_string())?;
        Some((nearest[..digits].to_owned(), exponent + i64::from(nearest.len() > digits)))
    }

    #[test]
    fn rounding_agrees_with_exact_arithmetic() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let digits = rng.usize(1..40);
            let mut rounder = Rounder::new(digits);
            let decade = Integer::from(10).pow(digits as u32);
            let whole = match rng.u8(..4) {
                0 => decade - 1,
                1 => decade / 10,
                2 => decade / 10 - 1,
                _ => Integer::from(rng.u128(..)) % decade,
            };
            let closeness = rng.i64(1..30);
            let nudge = ten_to(-closeness) * rng.i32(-1..=1);
            let part = Rational::from(([0, 50, 95, 100, rng.i32(0..100)][rng.usize(..5)], 100));
            let reach = [5, 330, 3000][rng.usize(..3)];
            let value = (part + whole + nudge) * ten_to(rng.i64(-reach..reach));
            if value <= 0 {
                continue;
            }
            let (expected, ample) = (exactly(&value, digits), 4 * (digits as i64 + closeness) + 40);
            for prec in [rng.i64(2..ample), ample] {
                let ball = Ball::rational(&value, prec);
                let found = rounder.round(&if rng.bool() { ball.neg() } else { ball.clone() }, prec);
                if found.is_some() || prec == ample {
                    assert_eq!(found, expected, "{value} to {digits} digits at {prec} bits");
                }
                // Both ends of the ball must round in the same way.
                for end in [ball.lower(prec + 40), ball.upper(prec + 40)].iter().filter(|_| found.is_some()) {
                    assert_eq!(found, exactly(&end.to_rational().unwrap(), digits), "an end of {value} at {prec} bits");
                }
            }
        }
    }

    #[test]
    fn exponents_may_be_far_beyond_a_double() {
        for exponent in [1_000_000_000_007, -1_000_000_000_007] {
            let ball = Ball::int(10).pow_int(exponent, 200).mul_int(2, 200).div_int(3, 200);
            assert_eq!(Rounder::new(5).round(&ball, 128), Some(("66667".into(), exponent - 1)));
        }
    }

    #[test]
    fn a_ball_that_touches_zero_has_no_digits() {
        assert_eq!(Rounder::new(3).round(&Ball::int(1).disc().re(), 64), None);
        assert_eq!(Rounder::new(3).round(&Ball::indeterminate(), 64), None);
    }
}
