//! Bessel functions of asymptotic series. DLMF is the NIST Digital Library of Mathematical Functions.

use super::series::{Algebra, Attempt, Failure, Series};
use crate::certified::scalar::Scalar;
use crate::expr::Func;
use crate::flint::Ball;

/// The largest order that has a series.
const LARGEST_ORDER: f64 = 200.0;

fn size_of(order: &Scalar) -> Attempt<usize> {
    Some(order.ball().magnitude().to_f64())
        .filter(|size| *size < LARGEST_ORDER)
        .map(|size| size as usize)
        .ok_or(Failure::Foreign)
}

impl Algebra {
    /// Hankel's expansions for a real order and a large positive argument: DLMF 10.17(iii) and 10.40(ii).
    pub fn bessel_far(&self, f: Func, order: &Scalar, x: &Series) -> Attempt<Series> {
        let prec = self.prec;
        let size = size_of(order)?;
        if f == Func::BesselI {
            // 0 < I ≤ exp x for every order that is not negative.
            order.ball().is_nonnegative().then_some(()).ok_or(Failure::Foreign)?;
            return self.mul(&self.exp(x)?, &self.within(Ball::int(1).disc().re())?);
        }
        let square = order.mul(order, prec).mul(&Scalar::int(4), prec);
        let ratio = |k: i64| square.sub(&Scalar::int((2 * k - 1).pow(2)), prec).mul(&self.ratio(1, 8 * k), prec);
        let factors = self.coefficients(self.length.max(size + 2) + 4, ratio);
        let amplitude = self.powi(&self.sqrt(&self.times(x, &self.ratio(1, 2))?)?, -1)?;
        if f == Func::BesselK {
            let sum = self.mul(&self.enveloping(factors, &self.powi(x, -1)?)?, &self.exp(&x.neg())?)?;
            return self.times(&self.mul(&sum, &amplitude)?, &self.root_pi().mul(&self.ratio(1, 2), prec));
        }
        let step = self.powi(x, -2)?.neg();
        let half = |start: usize| self.enveloping(factors[start..].iter().step_by(2).cloned().collect(), &step);
        let (even, odd) = (half(0)?, self.div(&half(1)?, x)?);
        let lag = order.mul(&self.ratio(1, 2), prec).add(&self.ratio(if f == Func::BesselJ { 1 } else { 3 }, 4), prec);
        let phase = self.sub(x, &self.constant(lag.mul(&Scalar::pi(prec), prec)))?;
        let sum = self
            .sub(&self.mul(&even, &self.call(Func::Cos, &phase)?)?, &self.mul(&odd, &self.call(Func::Sin, &phase)?)?)?;
        self.times(&self.mul(&sum, &amplitude)?, &Scalar::int(1).div(&self.root_pi(), prec))
    }

    /// `(x/2)^order Σ weight(k) (sign x²/4)^k / (k! Γ(order + k + 1))` for `|x| < 1/2`. The weights at most double
    /// from the third on, so the omitted terms add up to less than twice the first of them.
    fn ascending(&self, order: &Scalar, sign: i64, half: &Series, weight: impl Fn(i64) -> Scalar) -> Attempt<Series> {
        let prec = self.prec;
        let count = self.length + 2 + if order.ball().is_nonnegative() { 0 } else { size_of(order)? };
        let plain = self.coefficients(count, |k| self.ratio(sign, k).div(&order.add(&Scalar::int(k), prec), prec));
        let factors: Vec<Scalar> = (0..).zip(plain).map(|(k, factor)| factor.mul(&weight(k), prec)).collect();
        let sum = self.mul(&self.geometric(factors, &self.powi(half, 2)?)?, &self.pow(half, order)?)?;
        self.times(&sum, &Scalar::int(1).div(&order.add(&Scalar::int(1), prec).call(Func::Gamma, prec), prec))
    }

    /// A vanishing argument: DLMF 10.2.3, 10.8.1, 10.27.4 and 10.31.1.
    pub fn bessel_near(&self, f: Func, order: &Scalar, x: &Series) -> Attempt<Series> {
        let (prec, pi) = (self.prec, Scalar::pi(self.prec));
        self.small_range(x)?;
        let half = self.times(x, &self.ratio(1, 2))?;
        let sign = if matches!(f, Func::BesselJ | Func::BesselY) { -1 } else { 1 };
        let first_kind = |order: &Scalar| self.ascending(order, sign, &half, |_| Scalar::int(1));
        if matches!(f, Func::BesselJ | Func::BesselI) {
            return first_kind(order);
        }
        let Some(n) = order.whole() else {
            let (sin, cos) = (order.mul(&pi, prec).call(Func::Sin, prec), order.mul(&pi, prec).call(Func::Cos, prec));
            let (own, factor) = match f {
                Func::BesselY => (self.times(&first_kind(order)?, &cos)?, Scalar::int(1)),
                _ => (first_kind(order)?, pi.mul(&self.ratio(-1, 2), prec)),
            };
            return self.times(&self.sub(&own, &first_kind(&order.neg())?)?, &factor.div(&sin, prec));
        };
        size_of(order)?;
        let gamma = |k: i64| Scalar::int(k).call(Func::Gamma, prec);
        let digamma =
            |k: i64| (1..k).fold(Scalar::int(1).call(Func::Digamma, prec), |sum, j| sum.add(&self.ratio(1, j), prec));
        let factors: Vec<Scalar> = (0..n).map(|k| gamma(n - k).div(&gamma(k + 1), prec)).collect();
        let step = self.times(&self.powi(&half, 2)?, &Scalar::int(-sign))?;
        let polar = self.mul(&self.polynomial(&factors, self.int(0), &step)?, &self.powi(&half, -n)?)?;
        let weighted = self.ascending(order, sign, &half, |k| digamma(k + 1).add(&digamma(n + k + 1), prec))?;
        let regular =
            self.sub(&weighted, &self.times(&self.mul(&self.log(&half)?, &first_kind(order)?)?, &Scalar::int(2))?)?;
        let sum = self.add(&polar, &if f == Func::BesselK && n % 2 != 0 { regular.neg() } else { regular })?;
        self.times(&sum, &if f == Func::BesselK { self.ratio(1, 2) } else { Scalar::int(-1).div(&pi, prec) })
    }
}
