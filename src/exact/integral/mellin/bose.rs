//! Bose and Fermi integrals: `t^{s-1} w^q / D(w)` with `w = e^{-λt}`, by the series of `1/D` in `w`.

use super::Transform;
use super::ends::Margin;
use super::germ::{Factor, Germ};
use super::term::Term;
use crate::Result;
use crate::exact::calculus::{coefficients, evaluate, whole};
use crate::exact::ring::{Ring, no_method, ratio};
use crate::flint::RatFn;

/// The longest period of the coefficients of `1/D`.
const MAX_PERIOD: i64 = 12;

fn unknown() -> crate::Error {
    no_method("its denominator is not that of a Bose or a Fermi integral")
}

impl Ring<'_> {
    pub(super) fn bose_transform(&mut self, term: &Term, t: usize) -> Result<Transform> {
        let mut kernel = self.exp(&term.exponent)?;
        for base in &term.bases {
            kernel = kernel * base.value.pow(whole(&base.power).filter(|_| base.logs == 0).ok_or_else(unknown)?);
        }
        let quotient = self.quotient(&kernel, t)?;
        let ([top], rate) = (&quotient.above[..], &quotient.rate) else { return Err(unknown()) };
        if top.power > 0 || quotient.below.is_empty() || !self.is_real(rate) {
            return Err(unknown());
        }
        self.require_for_convergence(rate)?;
        let q = self.canonical(&(RatFn::from(quotient.degree() as i64) - &top.rate / rate))?;
        if !q.is_zero() {
            let decay = self.real_part(&q)?;
            self.require_for_convergence(&decay)?;
        }
        // The symbol t stands in for w.
        let (w, s) = (RatFn::variable(t), &term.s);
        let (mut below, mut order, mut zeros) = (top.coefficient.recip(), 0, 0);
        for (factor, times) in &quotient.below {
            let reversed: Vec<RatFn> = factor.iter().rev().cloned().collect();
            below = below * evaluate(&reversed, &w).pow(*times as i64);
            order = order.max(*times as i64);
            zeros += if self.vanishes(&evaluate(factor, &RatFn::one())) { *times as i64 } else { 0 };
        }
        let far = if q.is_zero() { Margin::Power(-s) } else { Margin::Ample };
        let margins = [Margin::Power(s - RatFn::from(zeros)), far];
        let above = |period| (RatFn::one() - w.pow(period)).pow(order) / &below;
        let germs = match (1..=MAX_PERIOD).find(|period| self.is_polynomial_in(&above(*period), t)) {
            Some(period) => self.periodic_germs(
                s,
                &(rate * RatFn::from(period)),
                &q,
                &coefficients(&above(period), t),
                period,
                order,
            )?,
            None if let [(factor, _)] = &quotient.below[..]
                && let [low, high] = &factor[..] =>
            {
                let z = self.divide(&-low, high)?;
                if !self.is_real(&z) || q.is_zero() {
                    return Err(unknown());
                }
                self.require_for_convergence(&(RatFn::one() - &z))?;
                let mut value = RatFn::zero();
                for (weight, lower) in self.rising_weights(&q, order)?.iter().zip(0..) {
                    value = value + weight * self.lerch(&z, &(s - RatFn::from(lower)), &q)?;
                }
                let scale = self.raise(rate, &-s)? * &top.coefficient / high.pow(order);
                vec![Germ { scale, factors: vec![Factor::gamma(s.clone(), 1.into()), Factor::Value(value)] }]
            }
            None => return Err(unknown()),
        };
        Ok(Transform::new(germs, margins))
    }

    /// The transform of `w^q above(w)/(1 - w^period)^order`, where `w^period = e^{-rate t}`.
    fn periodic_germs(
        &mut self,
        s: &RatFn,
        rate: &RatFn,
        q: &RatFn,
        above: &[RatFn],
        period: i64,
        order: i64,
    ) -> Result<Vec<Germ>> {
        let log = self.log(rate)?;
        let scale = self.branch_power(rate, &log, &-s)?;
        let mut germs = Vec::new();
        for (coefficient, power) in above.iter().zip(0..).filter(|(coefficient, _)| !coefficient.is_zero()) {
            let start = (q + RatFn::from(power)) * ratio(1, period);
            // A constant in the series is a pure power of t, whose transform is 0.
            let first = if start.is_zero() { RatFn::one() } else { start.clone() };
            for (weight, lower) in
                self.rising_weights(&start, order)?.iter().zip(0..).filter(|(weight, _)| !weight.is_zero())
            {
                let zeta = Factor::Zeta { s: s - RatFn::from(lower), q: first.clone() };
                let factors = vec![Factor::gamma(s.clone(), 1.into()), Factor::Exp { slope: -&log }, zeta];
                germs.push(Germ { scale: &scale * coefficient * weight, factors });
            }
        }
        Ok(germs)
    }

    /// The coefficient of `w^n` in `(1 - w)^-order`, as a polynomial in `n + q`.
    fn rising_weights(&mut self, q: &RatFn, order: i64) -> Result<Vec<RatFn>> {
        (1..order).try_fold(vec![RatFn::one()], |all, k| {
            self.series_product(&all, &[RatFn::one() - q * ratio(1, k), ratio(1, k)], all.len() + 1)
        })
    }
}
