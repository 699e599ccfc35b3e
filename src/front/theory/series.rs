//! Real trigonometric series with a bounded remainder, and the mean of their reciprocal.

use crate::flint::{Ball, Prec, Unary, convolve};

/// A real function of period 2π that is within `error` of `Σ c_n exp(inθ)`, where `c_-n` is the conjugate of `c_n`.
#[derive(Clone, Debug)]
pub struct Series {
    /// `c_0, c_1, …`. There is always a `c_0`, and it is real.
    pub terms: Vec<Ball>,
    pub error: Ball,
}

/// The precision of bounds, of which only the size matters.
pub const ROUGH: Prec = 30;

impl Series {
    pub fn constant(value: Ball) -> Self {
        Self { terms: vec![value], error: Ball::default() }
    }

    pub fn mean(&self) -> &Ball {
        &self.terms[0]
    }

    /// Adds `factor` times `other`.
    pub fn add_scaled(&mut self, other: &Series, factor: &Ball, prec: Prec) {
        if self.terms.len() < other.terms.len() {
            self.terms.resize(other.terms.len(), Ball::default());
        }
        let mut product = Ball::default();
        for (own, term) in self.terms.iter_mut().zip(&other.terms) {
            product.set_mul(term, factor, prec);
            own.accumulate(&product, prec);
        }
        self.error = self.error.add(&other.error.mul(&factor.magnitude(), ROUGH), ROUGH).magnitude();
    }

    pub fn scaled(&self, factor: &Ball, prec: Prec) -> Series {
        let mut out = Series::constant(Ball::default());
        out.add_scaled(self, factor, prec);
        out
    }

    /// A bound on the distance of the sum from its mean.
    pub fn swing(&self) -> Ball {
        let mut sum = Ball::default();
        for term in &self.terms[1..] {
            sum.accumulate(&term.magnitude(), ROUGH);
        }
        sum.scale(1).magnitude()
    }

    /// A bound on the absolute value of the function.
    pub fn bound(&self) -> Ball {
        self.swing().add(&self.mean().magnitude(), ROUGH).add(&self.error, ROUGH).magnitude()
    }

    pub fn at(&self, angle: &Ball, prec: Prec) -> Ball {
        let mut sum = Ball::default();
        for (term, turn) in self.terms[1..].iter().zip(&turns(angle, self.terms.len(), prec)[1..]) {
            sum.accumulate(&term.mul(turn, prec).re(), prec);
        }
        sum.scale(1).add(self.mean(), prec).widened(&self.error)
    }

    /// The mean of the reciprocal, or `None` if this precision cannot show that the function has no zero.
    ///
    /// The mean of `P(θ)/F(θ)` is that of the even part of `P(θ)F(θ+π)` over `F(θ)F(θ+π)`, and both have half the
    /// period. This Landen step doubles the distance of every complex zero from the real axis, so the denominator
    /// tends to a constant quadratically, and a near-zero of depth ε costs only about `log(1/ε)` more steps.
    pub fn reciprocal_mean(&self, prec: Prec) -> Option<Ball> {
        let (mut top, mut bottom) = (Series::constant(Ball::int(1)), self.clone());
        for _ in 0..prec {
            let (size, noise) = (bottom.mean().least_magnitude(), bottom.error.scale(1));
            if !noise.less_than(&size) {
                return None;
            }
            let ripple = bottom.swing().div(&size, ROUGH);
            let neglected =
                ripple.log2_upper() + ripple.log2_upper().max(top.swing().log2_upper() - top.mean().log2_upper());
            if ripple.is_zero() || ripple.log2_upper() < -3.0 && neglected < -(prec as f64) {
                return Some(quotient_mean(&top, &bottom, prec));
            }
            let exponent = -(bottom.mean().log2_upper().clamp(-1e15, 1e15) as i64);
            let (above, below) = (Halves::of(&top, exponent), Halves::of(&bottom, exponent));
            (top, bottom) = (above.landen(&below, prec), below.landen(&below, prec));
        }
        None
    }

    /// Moves the highest harmonics into the error, as long as they are no larger than what is uncertain already.
    fn trim(&mut self, prec: Prec) {
        let allowed = self.mean().magnitude().scale(-prec).add(&self.mean().radius(), ROUGH).add(&self.error, ROUGH);
        let mut dropped = Ball::default();
        while let [_, .., last] = &self.terms[..] {
            let sum = dropped.add(&last.magnitude().scale(1), ROUGH);
            if !(sum.less_than(&allowed) || last.is_zero()) {
                break;
            }
            dropped = sum;
            self.terms.pop();
        }
        self.error = self.error.add(&dropped, ROUGH).magnitude();
    }
}

/// `exp(inθ)` for `n` below `count`. Each is the product of two of half its order, because a chain of `n` products of
/// rectangles would lose bits in proportion to `n`.
pub fn turns(angle: &Ball, count: usize, prec: Prec) -> Vec<Ball> {
    let mut turns = vec![Ball::int(1), Ball::complex(&Ball::default(), angle).apply(Unary::Exp, prec)];
    for n in 2..count {
        turns.push(turns[n / 2].mul(&turns[n - n / 2], prec));
    }
    turns
}

/// The mean of `P/F` where `F = c_0 (1 + r)` and `|r| ≤ δ < 1`, from `1/(1 + r) = 1 - r + r²/(1 + r)`.
fn quotient_mean(top: &Series, bottom: &Series, prec: Prec) -> Ball {
    let size = bottom.mean().least_magnitude();
    let delta = bottom.swing().add(&bottom.error, ROUGH).div(&size, ROUGH);
    let mut error = top.mean().magnitude().mul(&bottom.error, ROUGH).div(&size, ROUGH).add(&top.error, ROUGH);
    error.accumulate(&top.swing().add(&top.error, ROUGH).mul(&delta, ROUGH), ROUGH);
    let second_order = delta.mul(&delta, ROUGH).div(&Ball::int(1).sub(&delta, ROUGH), ROUGH);
    error.accumulate(&top.bound().mul(&second_order, ROUGH), ROUGH);
    top.mean().widened(&error).div(bottom.mean(), prec)
}

/// The even and the odd harmonics of a series, each from the most negative order to the most positive.
struct Halves {
    even: Vec<Ball>,
    odd: Vec<Ball>,
    bound: Ball,
    error: Ball,
}

impl Halves {
    /// The halves of `2^exponent` times the series.
    fn of(series: &Series, exponent: i64) -> Self {
        let two_sided = |first: usize| -> Vec<Ball> {
            let orders = (first..series.terms.len()).step_by(2);
            let negative = orders.clone().rev().filter(|&n| n > 0).map(|n| series.terms[n].conj().scale(exponent));
            negative.chain(orders.map(|n| series.terms[n].scale(exponent))).collect()
        };
        let (bound, error) = (series.bound().scale(exponent), series.error.scale(exponent));
        Self { even: two_sided(0), odd: two_sided(1), bound, error }
    }

    /// The even part of `self(θ) other(θ + π)`, as a series in `2θ`.
    fn landen(&self, other: &Halves, prec: Prec) -> Series {
        let upper_half = |mut product: Vec<Ball>| product.split_off(product.len() / 2);
        let mut terms = upper_half(convolve(&self.even, &other.even, prec));
        let odd = upper_half(convolve(&self.odd, &other.odd, prec));
        terms.resize(terms.len().max(odd.len()), Ball::default());
        for (term, part) in terms.iter_mut().zip(&odd) {
            *term = term.sub(part, prec);
        }
        terms[0] = terms[0].re();
        let error = self.error.mul(&other.bound, ROUGH).add(&other.error.mul(&self.bound, ROUGH), ROUGH);
        let mut series = Series { terms, error: error.magnitude() };
        series.trim(prec);
        series
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::flint::integrate;

    /// A seeded series with zero mean and `count` harmonics that decay.
    pub fn random(seed: u64, count: usize) -> Series {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut series = Series::constant(Ball::default());
        for n in 0..count {
            let mut part = || Ball::from_f64((rng.f64() - 0.5) * 0.7f64.powi(n as i32));
            series.terms.push(Ball::complex(&part(), &part()));
        }
        series
    }

    #[test]
    fn the_reciprocal_mean_agrees_with_quadrature() {
        for seed in 0..20 {
            let mut series = random(seed, 1 + seed as usize % 7);
            series.terms[0] = series.swing().mul(&Ball::from_f64(if seed % 2 == 0 { 1.01 } else { -1.3 }), 100);
            let mut reciprocal = |angle: &Ball, _| {
                let turns = turns(angle, series.terms.len(), 128);
                let terms = series.terms.iter().zip(&turns).skip(1);
                let pairs = terms.map(|(c, turn)| c.mul(turn, 128).add(&c.conj().div(turn, 128), 128));
                pairs.fold(series.mean().clone(), |sum, pair| sum.add(&pair, 128)).recip(128)
            };
            let period = Ball::pi(128).scale(1);
            let integral = integrate(&mut reciprocal, (&Ball::default(), &period), (90, -90), 100_000, 128);
            let mean = series.reciprocal_mean(128).unwrap();
            assert!(mean.accuracy() > 90 && integral.accuracy() > 70, "{mean:?} {integral:?}");
            assert!(mean.overlaps(&integral.div(&period, 128)), "seed {seed}");
        }
    }

    #[test]
    fn a_near_zero_is_resolved_and_a_zero_is_not() {
        let with_mean = |mean: Ball| Series { terms: vec![mean, Ball::from_f64(0.5)], error: Ball::default() };
        let mean = Ball::int(1).add(&Ball::int(1).scale(-200), 600);
        let exact = mean.mul(&mean, 600).sub(&Ball::int(1), 600).sqrt(600).recip(600);
        let found = with_mean(mean).reciprocal_mean(600).unwrap();
        assert!(found.accuracy() > 100 && found.overlaps(&exact), "{found:?}");
        assert!(with_mean(Ball::int(1)).reciprocal_mean(600).is_none());
        assert!(with_mean(Ball::from_f64(0.99)).reciprocal_mean(600).is_none());
    }
}
