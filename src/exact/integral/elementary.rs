//! Integrals of `x^j e^{sx}`, by their antiderivatives.

use super::quotient::Term;
use super::{End, OTHER_FORM};
use crate::Result;
use crate::exact::ring::{Ring, ratio};
use crate::flint::RatFn;

impl Ring<'_> {
    pub(super) fn elementary_integral(&mut self, terms: &[Term], [from, to]: &[End; 2]) -> Result<RatFn> {
        self.used("A polynomial times exponentials was integrated by its antiderivative.");
        let mut total = RatFn::zero();
        for Term { coefficient, power, rate } in terms {
            let rise = self.antiderivative(*power, rate, to)? - self.antiderivative(*power, rate, from)?;
            total = self.reduce(total + rise * coefficient)?;
        }
        Ok(total)
    }

    /// That of `x^power e^{rate x}`, at one end.
    pub(super) fn antiderivative(&mut self, power: u32, rate: &RatFn, end: &End) -> Result<RatFn> {
        let power = i64::from(power);
        let point = match end {
            End::At(point) if rate.is_zero() => return Ok(point.pow(power + 1) * ratio(1, power + 1)),
            End::At(point) => point,
            End::Far(side) => {
                let decay = self.real_part(rate)? * RatFn::from(-side);
                return self.require_convergence(&decay).map(|()| RatFn::zero());
            }
        };
        self.require_generic(rate, OTHER_FORM)?;
        let mut polynomial = rate.recip();
        for lower in 1..=power {
            polynomial = self.reduce((point.pow(lower) - polynomial * RatFn::from(lower)) / rate)?;
        }
        Ok(polynomial * self.exp(&(rate * point))?)
    }
}
