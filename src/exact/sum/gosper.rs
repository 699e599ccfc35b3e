//! Gosper's algorithm: a hypergeometric term as the difference of another.

use super::OTHER_FORM;
use super::hypergeometric::Series;
use crate::Result;
use crate::exact::calculus::coefficients;
use crate::exact::ring::Ring;
use crate::flint::RatFn;

impl Ring<'_> {
    /// The polynomial `y` for which the term is the forward difference of `y(j) z^j Π (upper)_j / Π (lower)_j`.
    ///
    /// With `A` and `B` the products of `j + upper` and `j + lower`, it is `B(j - 1) x(j)` for a polynomial that solves
    /// `z A(j) x(j + 1) - B(j - 1) x(j) = weight(j)`. That is done from the highest power down.
    pub(super) fn gosper(&mut self, series: &Series, j: usize) -> Result<Option<RatFn>> {
        let (index, one) = (RatFn::variable(j), RatFn::one());
        let above = series.uppers.iter().fold(series.z.clone(), |all, upper| all * (&index + upper));
        let below = series.lowers.iter().fold(one.clone(), |all, lower| all * (&index + lower - &one));
        let is_balanced = series.z == one && series.uppers.len() == series.lowers.len();
        let lift = series.uppers.len().max(series.lowers.len()) as i64 - i64::from(is_balanced);
        let (mut rest, mut x) = (self.reduce(series.weight.clone())?, RatFn::zero());
        while !rest.is_zero() {
            let (top, power) = (rest.degrees()[j], rest.degrees()[j] - lift);
            if power < 0 {
                return Ok(None);
            }
            let image = self.reduce(&above * (&index + &one).pow(power) - &below * index.pow(power))?;
            let Some(lead) = coefficients(&image, j).into_iter().nth(top as usize).filter(|lead| !lead.is_zero())
            else {
                return Ok(None);
            };
            self.require_generic(&lead, OTHER_FORM)?;
            let share = self.divide(&coefficients(&rest, j)[top as usize], &lead)?;
            (rest, x) = (self.reduce(rest - &share * image)?, x + share * index.pow(power));
        }
        self.times(&below, &x).map(Some)
    }
}
