//! Real balls of a few limbs that live on the stack, for inner loops.
//!
//! At these sizes most of the time of a FLINT operation goes to calls, rounding modes and the radius. Here the centre
//! is truncated and the radius is a double, which is several times faster.

use std::ops::{Add, Mul, Neg};

use flint3_sys as ffi;

use super::Ball;
use super::integer::Fmpz;

/// Covers the rounding of the few operations on doubles that form one radius.
const UP: f64 = 1.0 + 1.0 / (1u64 << 48) as f64;
/// A ball with a larger exponent is not finite, so sums of exponents cannot overflow.
const LARGEST_EXPONENT: i64 = 1 << 50;

/// The ball `(±limbs ± error) × 2^(exponent - 64 N)`, for `N ≤ 8`. An error that is not finite says nothing.
#[derive(Clone, Copy)]
pub struct Short<const N: usize> {
    /// Least significant first. The top bit is usually set, but no bound depends on that.
    limbs: [u64; N],
    exponent: i64,
    error: f64,
    negative: bool,
}

/// `2^exponent`, for an exponent of at most 1000, and an upper bound for one below -1000.
fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((exponent.max(-1000) + 1023) as u64) << 52)
}

impl<const N: usize> Short<N> {
    const BITS: i64 = 64 * N as i64;
    pub const ZERO: Self = Self { limbs: [0; N], exponent: -LARGEST_EXPONENT, error: 0.0, negative: false };

    pub fn new(ball: &Ball) -> Self {
        let (mid, rad) = (&ball.0.real.mid, &ball.0.real.rad);
        // An exponent in this range is held in the word itself.
        let moderate = mid.exp.unsigned_abs().max(rad.exp.unsigned_abs()) < 1 << 40;
        if ball.is_zero() {
            return Self::ZERO;
        } else if !moderate || !ball.is_real() || !ball.is_finite() {
            return Self { error: f64::INFINITY, ..Self::ZERO };
        }
        let count = (mid.size >> 1) as usize;
        // SAFETY: an `arf` holds up to two limbs in place and more behind a pointer, and `count` is their number.
        let source = unsafe {
            if count <= 2 { &mid.d.noptr.d[..count] } else { std::slice::from_raw_parts(mid.d.ptr.d, count) }
        };
        let mut limbs = [0; N];
        limbs.iter_mut().rev().zip(source.iter().rev()).for_each(|(limb, source)| *limb = *source);
        let exponent = if count == 0 { rad.exp } else { mid.exp };
        // A `mag` is `man × 2^(exp - 30)`.
        let radius = match rad.exp - 30 - exponent + Self::BITS {
            _ if rad.man == 0 => 0.0,
            ..=900 => rad.man as f64 * two_to(rad.exp - 30 - exponent + Self::BITS),
            _ => f64::INFINITY,
        };
        Self { limbs, exponent, error: (radius + f64::from(count > N)) * UP, negative: mid.size & 1 == 1 }
    }

    pub fn ball(&self) -> Ball {
        if !self.error.is_finite() {
            return Ball::indeterminate();
        }
        let mut ball = Ball::default();
        let count = self.limbs.iter().rposition(|limb| *limb != 0).map_or(0, |top| top + 1);
        // SAFETY: the ball is initialised, the top one of the limbs that are passed is not zero, and the error is finite.
        unsafe {
            if count > 0 {
                let mut centre = Fmpz::default();
                ffi::fmpz_set_ui_array(&mut centre.0, self.limbs.as_ptr(), count as i64);
                ffi::arf_set_fmpz(&mut ball.0.real.mid, &centre.0);
            }
            ffi::mag_set_d(&mut ball.0.real.rad, self.error);
        }
        if self.negative { ball.neg() } else { ball }.scale(self.exponent - Self::BITS)
    }

    /// An upper bound on `limbs / 2^(64 N)`.
    #[inline]
    fn size(&self) -> f64 {
        ((self.limbs[N - 1] >> 12) as i64 + 1) as f64 * two_to(-52)
    }

    #[inline]
    fn shifted_down(limbs: &[u64; N], bits: u64) -> [u64; N] {
        let (words, bits) = ((bits / 64).min(N as u64) as usize, bits % 64);
        let at = |index: usize| u128::from(limbs.get(index + words).copied().unwrap_or(0));
        std::array::from_fn(|index| ((at(index + 1) << 64 | at(index)) >> bits) as u64)
    }

    /// Shifts out the leading zeros of a centre that is not zero.
    #[inline]
    fn normalised(mut self) -> Self {
        let Some(top) = self.limbs.iter().rposition(|limb| *limb != 0) else { return self };
        let (words, bits, old) = (N - 1 - top, self.limbs[top].leading_zeros(), self.limbs);
        let at = |index: usize| u128::from(old.get(index.wrapping_sub(words)).copied().unwrap_or(0));
        self.limbs = std::array::from_fn(|index| ((at(index) << 64 | at(index.wrapping_sub(1))) << bits >> 64) as u64);
        let shift = 64 * words as i64 + i64::from(bits);
        self.exponent -= shift;
        self.error *= two_to(shift);
        self
    }

    /// Replaces each ball by its reciprocal, with one division in all. A ball around zero spoils every result.
    pub fn invert_all(values: &mut [Self], scratch: &mut Vec<Self>) {
        let Some((first, rest)) = values.split_first_mut() else { return };
        scratch.clear();
        let mut product = *first;
        for value in rest.iter() {
            scratch.push(product);
            product = product * *value;
        }
        let mut inverse = Self::new(&product.ball().recip(Self::BITS));
        for (value, before) in rest.iter_mut().zip(scratch.iter()).rev() {
            (*value, inverse) = (inverse * *before, inverse * *value);
        }
        *first = inverse;
    }
}

impl<const N: usize> Neg for Short<N> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { negative: !self.negative, ..self }
    }
}

impl<const N: usize> Mul for Short<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        // After row `j`, `limbs` is the product with the low `j + 1` limbs of `other`, without its low `j + 1` limbs.
        let (mut limbs, mut below) = ([0u64; N], 0);
        for factor in other.limbs {
            let mut carry;
            (below, carry) = self.limbs[0].carrying_mul_add(factor, limbs[0], 0);
            for index in 1..N {
                (limbs[index - 1], carry) = self.limbs[index].carrying_mul_add(factor, limbs[index], carry);
            }
            limbs[N - 1] = carry;
        }
        let spread = self.error * (other.size() + other.error * two_to(-Self::BITS)) + other.error * self.size();
        let shift = 1 - (limbs[N - 1] >> 63);
        let lower = |index: usize| if index == 0 { below } else { limbs[index - 1] };
        let limbs = std::array::from_fn(|index| limbs[index] << shift | lower(index) >> 63 & shift);
        let exponent = self.exponent.wrapping_add(other.exponent).wrapping_sub(shift as i64);
        let error =
            if exponent > LARGEST_EXPONENT { f64::INFINITY } else { (spread * two_to(shift as i64) + 1.0) * UP };
        let negative = self.negative != other.negative;
        if exponent < -LARGEST_EXPONENT {
            // Too small to hold, so the centre goes into the radius.
            return Self { error: (error + two_to(Self::BITS)) * UP, ..Self::ZERO };
        }
        Self { limbs, exponent: exponent.min(LARGEST_EXPONENT), error, negative }
    }
}

impl<const N: usize> Add for Short<N> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (mut sum, small) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let gap = sum.exponent.wrapping_sub(small.exponent);
        let aligned = Self::shifted_down(&small.limbs, gap as u64);
        sum.error = (sum.error + small.error * two_to(gap.wrapping_neg()) + 1.0) * UP;
        let mut carry = false;
        if sum.negative == small.negative {
            for (limb, term) in sum.limbs.iter_mut().zip(aligned) {
                (*limb, carry) = limb.carrying_add(term, carry);
            }
            if carry {
                sum.limbs = Self::shifted_down(&sum.limbs, 1);
                sum.limbs[N - 1] |= 1 << 63;
                (sum.exponent, sum.error) = (sum.exponent + 1, (0.5 * sum.error + 0.5) * UP);
            }
            return sum;
        }
        for (limb, term) in sum.limbs.iter_mut().zip(aligned) {
            (*limb, carry) = limb.borrowing_sub(term, carry);
        }
        if carry {
            sum.negative = !sum.negative;
            for limb in &mut sum.limbs {
                (*limb, carry) = (!*limb).carrying_add(0, carry);
            }
        }
        if sum.limbs[N - 1] >> 63 == 1 { sum } else { sum.normalised() }
    }
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;

    /// Runs random programs on short balls, and on rationals that start at the edges of those balls.
    fn follows_exact_arithmetic<const N: usize>() {
        let mut rng = fastrand::Rng::with_seed(N as u64);
        let mut narrow = 0;
        for _ in 0..600 {
            let start = |_| {
                let value = Rational::from((rng.i64(-9..=9), rng.i64(1..5))) << [0, rng.i32(-300..300)][rng.usize(..2)];
                let ball = Ball::rational(&value, 64 * N as i64 + rng.i64(-50..50));
                let edge = if rng.bool() { ball.lower(2000) } else { ball.upper(2000) };
                (Short::<N>::new(&ball), edge.to_rational().unwrap())
            };
            let mut values: Vec<_> = (0..3).map(start).collect();
            for _ in 0..7 {
                let [(a, x), (b, y)] = [0, 1].map(|_| values[rng.usize(..values.len())].clone());
                let (short, exact) = match rng.u8(..4) {
                    0 => (a + b, x + y),
                    1 => (a + -b, x - y),
                    2 if x != 0 && y != 0 => {
                        let mut all = [a, b, a];
                        Short::invert_all(&mut all, &mut Vec::new());
                        (all[0] * all[1] + all[2], (y.recip() + 1) / x)
                    }
                    _ => (a * b, x * y),
                };
                let ball = short.ball();
                assert!(ball.overlaps(&Ball::rational(&exact, 4000)), "{ball:?} misses {exact}");
                narrow += usize::from(ball.accuracy() > 64 * N as i64 - 56);
                values.push((short, exact));
            }
        }
        assert!(narrow > 2500, "only {narrow} results were narrow");
    }

    #[test]
    fn short_balls_contain_the_exact_result() {
        follows_exact_arithmetic::<1>();
        follows_exact_arithmetic::<2>();
        follows_exact_arithmetic::<3>();
        follows_exact_arithmetic::<6>();
    }
}
