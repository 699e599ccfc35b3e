//! Integrals of a polynomial in the front profile against an exponential.
//!
//! With `U = 1/(1 + exp(λξ))` and `|Re z| < 1`, the integral of `-exp(λzξ) U' U^k` over the real line is
//! `B(k+1-z, 1+z) = (πz / sin πz) (1-z)…(k-z)/(k+1)!`. The adjoint mode gives `z` the real part `b = c/λ`, and a
//! harmonic of the medium gives it an imaginary part `y`.

use super::series::ROUGH;
use crate::flint::{Ball, Prec, Unary, convolve, taylor_shift};

/// The integral for one polynomial `Q(U)`, as a function of `y`.
pub struct Moment {
    /// The value at `y = 0`.
    pub mean: Ball,
    /// The value times `sin πz`, as a polynomial in `iy`.
    numerator: Vec<Ball>,
    /// The sine and the cosine of `πb`.
    phase: (Ball, Ball),
    pi: Ball,
    prec: Prec,
}

/// Evaluates a polynomial, constant term first, into `out`.
pub fn horner(coefficients: &[Ball], x: &Ball, out: &mut Ball, scratch: &mut Ball, prec: Prec) {
    let Some((last, rest)) = coefficients.split_last() else { return *out = Ball::default() };
    out.clone_from(last);
    for coefficient in rest.iter().rev() {
        scratch.set_mul(out, x, prec);
        out.set_add(scratch, coefficient, prec);
    }
}

impl Moment {
    /// `factor` times the integral for the polynomial with the given coefficients.
    pub fn new(polynomial: &[Ball], b: &Ball, factor: &Ball, prec: Prec) -> Self {
        // Nested as Q_0 + (1-z)/2 (Q_1 + (2-z)/3 (Q_2 + …)).
        let mut sum: Vec<Ball> = Vec::new();
        for (k, coefficient) in polynomial.iter().enumerate().rev() {
            let step = [Ball::int(k as i64 + 1), Ball::int(-1)].map(|c| c.div_int(k as i64 + 2, prec));
            sum = convolve(&sum, &step, prec);
            sum.resize(sum.len().max(1), Ball::default());
            sum[0].accumulate(coefficient, prec);
        }
        taylor_shift(&mut sum, b, prec);
        let pi = Ball::pi(prec);
        let (angle, scale) = (pi.mul(b, prec), pi.mul(factor, prec));
        Self {
            mean: sum[0].mul(factor, prec).div(&angle.apply(Unary::Sinc, prec), prec),
            numerator: convolve(&sum, &[b.mul(&scale, prec), scale], prec),
            phase: (angle.apply(Unary::Sin, prec), angle.apply(Unary::Cos, prec)),
            pi,
            prec,
        }
    }

    /// The value at `y > 0`, given `growth = exp(πy)`.
    pub fn at(&self, y: &Ball, growth: &Ball, prec: Prec) -> Ball {
        let (mut top, mut scratch) = (Ball::default(), Ball::default());
        horner(&self.numerator, &Ball::complex(&Ball::default(), y), &mut top, &mut scratch, prec);
        // Scaled by exp(-πy), the denominator is near 1 however short the period is.
        let (decay, one) = (growth.recip(prec), Ball::int(1));
        let square = decay.mul(&decay, prec);
        let (cosh, sinh) = (one.add(&square, prec), one.sub(&square, prec));
        let bottom = Ball::complex(&self.phase.0.mul(&cosh, prec), &self.phase.1.mul(&sinh, prec));
        top.div(&bottom, prec).mul(&decay, prec).scale(1)
    }

    pub fn growth(&self, y: &Ball) -> Ball {
        self.pi.mul(y, self.prec).exp(self.prec)
    }

    /// The least `y` at which [`Self::tail`] holds.
    pub fn tail_start(&self) -> f64 {
        self.numerator.len() as f64
    }

    /// A bound on the sum of the absolute values at `y`, `y + step`, `y + 2 step` and so on.
    ///
    /// `|sin πz| ≥ sinh πy`, and the numerator is at most its polynomial with positive coefficients. Once `y` passes
    /// the degree, that bound falls by at least `exp(-(π - 1) step)` from each term to the next.
    pub fn tail(&self, y: &Ball, step: &Ball) -> Ball {
        const BITS: Prec = 2 * ROUGH;
        let magnitudes: Vec<Ball> = self.numerator.iter().map(Ball::magnitude).collect();
        let mut top = Ball::default();
        horner(&magnitudes, y, &mut top, &mut Ball::default(), BITS);
        let decay = self.pi.mul(y, BITS).lower(BITS).min(&Ball::int(1).scale(40), BITS).neg().exp(BITS);
        // 1/sinh x < 4 exp(-x) for x ≥ 1, and 1/(1 - exp(-x)) < 1 + 1/x.
        let geometric = step.scale(1).recip(BITS).add(&Ball::int(1), BITS);
        top.mul(&decay, BITS).scale(2).mul(&geometric, BITS).magnitude()
    }

    /// The squared modulus, in a form that costs one hyperbolic function and one real polynomial.
    pub fn power(&self) -> Power {
        let prec = self.prec;
        let mirrored: Vec<Ball> = (0..).zip(&self.numerator).map(|(j, c)| c.mul_int(1 - 2 * (j % 2), prec)).collect();
        let even = convolve(&self.numerator, &mirrored, prec).into_iter().step_by(2);
        // In x = 2πy, with sin²πb + sinh²πy = (exp(x) + exp(-x) + 4 sin²πb - 2)/4.
        let unit = self.pi.scale(1).pow_int(-2, prec).neg();
        let polynomial = (0..).zip(even).map(|(j, c)| c.mul(&unit.pow_int(j, prec), prec).scale(2)).collect();
        Power { polynomial, offset: self.phase.0.pow_int(2, prec).scale(2).sub(&Ball::int(2), prec), one: Ball::int(1) }
    }
}

/// The squared modulus of a moment, as a function of `x = 2πy`.
pub struct Power {
    polynomial: Vec<Ball>,
    offset: Ball,
    one: Ball,
}

impl Power {
    pub fn evaluate(&self, x: &Ball, out: &mut Ball, [a, b, c]: &mut [Ball; 3], prec: Prec) {
        a.set_mul(x, x, prec);
        horner(&self.polynomial, a, c, b, prec);
        a.set_unary(Unary::Exp, x, prec);
        // Multiplied through by exp(x), the quotient takes one division.
        b.set_add(a, &self.offset, prec);
        out.set_mul(a, b, prec);
        b.set_add(out, &self.one, prec);
        out.set_mul(a, c, prec);
        a.set_div(out, b, prec);
        std::mem::swap(a, out);
    }
}
