//! Power series with exact coefficients, and the principal part of a quotient's denominator at a pole.

use super::OTHER_FORM;
use super::quotient::Quotient;
use crate::Result;
use crate::exact::ring::{Ring, no_method, ratio};
use crate::flint::RatFn;

impl Ring<'_> {
    /// The series of `e^{aε}`.
    pub(super) fn exp_series(&mut self, a: &RatFn, length: usize) -> Result<Vec<RatFn>> {
        let mut series = vec![RatFn::one()];
        for k in 1..length {
            series.push(self.reduce(&series[k - 1] * a * ratio(1, k as i64))?);
        }
        Ok(series)
    }

    pub(in crate::exact) fn series_product(&mut self, a: &[RatFn], b: &[RatFn], length: usize) -> Result<Vec<RatFn>> {
        let coefficient = |n: usize| {
            a.iter()
                .take(n + 1)
                .enumerate()
                .filter_map(|(k, a)| Some(a * b.get(n - k)?))
                .fold(RatFn::zero(), |sum, term| sum + term)
        };
        (0..length).map(|n| self.reduce(coefficient(n))).collect()
    }

    pub(in crate::exact) fn series_inverse(&mut self, a: &[RatFn], length: usize) -> Result<Vec<RatFn>> {
        let mut inverse = vec![self.divide(&RatFn::one(), &a[0])?];
        for n in 1..length {
            let rest =
                a.iter().enumerate().take(n + 1).skip(1).fold(RatFn::zero(), |sum, (k, a)| sum + a * &inverse[n - k]);
            inverse.push(self.reduce(-rest * &inverse[0])?);
        }
        Ok(inverse)
    }

    /// With `t = root e^η`, where `root` is a simple root of factor `which`: the coefficients of `η^-1`, `η^-2`, … in
    /// the reciprocal of the denominator.
    pub(super) fn principal_part(&mut self, quotient: &Quotient, which: usize, root: &RatFn) -> Result<Vec<RatFn>> {
        let order = quotient.below[which].1;
        let mut product = vec![RatFn::one()];
        for (index, (factor, times)) in quotient.below.iter().enumerate() {
            let mut series = vec![RatFn::zero(); order + 1];
            for (power, coefficient) in factor.iter().enumerate() {
                let size = coefficient * self.power_int(root, power as i64)?;
                for (sum, term) in series.iter_mut().zip(self.exp_series(&RatFn::from(power as i64), order + 1)?) {
                    *sum = self.reduce(&*sum + term * &size)?;
                }
            }
            let series = &series[usize::from(index == which)..];
            if series[0].is_zero() {
                return Err(no_method("two of its poles coincide"));
            }
            if index != which {
                self.require_generic(&series[0], OTHER_FORM)?;
            }
            for _ in 0..*times {
                product = self.series_product(&product, series, order)?;
            }
        }
        let mut inverse = self.series_inverse(&product, order)?;
        inverse.reverse();
        Ok(inverse)
    }

    /// The residue of `e^{(z + ε) η}` times a principal part, as a series in `ε`.
    pub(super) fn residue(&mut self, principal: &[RatFn], z: &RatFn, length: usize) -> Result<Vec<RatFn>> {
        let powers = self.exp_series(z, principal.len())?;
        let scales = self.exp_series(&RatFn::one(), length)?;
        let coefficient = |n: usize| {
            principal.iter().skip(n).zip(&powers).fold(RatFn::zero(), |sum, (part, power)| sum + part * power)
                * &scales[n]
        };
        (0..length).map(|n| self.reduce(coefficient(n))).collect()
    }
}
