//! Other shapes of a value, for a caller who picks one to print and checks it.

use super::ring::{Form, Ring};
use crate::Result;
use crate::expr::{Expr, Name};
use crate::flint::{RatFn, variables_in};

impl Ring<'_> {
    /// The value with its square roots moved out of the denominator, and the same with those that then cancel in the
    /// numerator moved down. Either may be undefined at points where the value is not.
    pub fn rationalised_forms(&mut self, e: &Expr) -> Vec<Expr> {
        let Ok(value) = self.convert(e).and_then(|value| self.without_roots_below(&value)) else { return Vec::new() };
        let turned = self.without_roots_below(&value.recip()).map(|inverse| inverse.recip());
        [Ok(value), turned].into_iter().flatten().filter_map(|form| self.express(&form).ok()).collect()
    }

    fn without_roots_below(&mut self, x: &RatFn) -> Result<RatFn> {
        let mut x = self.reduce(x.clone())?;
        for var in variables_in(self.parts(&x)).rev() {
            let bottom = x.denominator();
            if self.atoms[var].form == (Form::Root { order: 2 }) && bottom.degrees()[var] == 1 {
                let partner = bottom.coefficient(var, 0) - bottom.coefficient(var, 1) * RatFn::variable(var);
                let (top, bottom) = (self.reduce(x.numerator() * &partner)?, self.reduce(bottom * partner)?);
                x = self.divide(&top, &bottom)?;
            }
        }
        Ok(x)
    }

    /// The value less the term that is free of a symbol, if it is a polynomial in that and in functions of it.
    pub fn without_constant_term(&mut self, e: &Expr, symbol: &Name) -> Option<Expr> {
        let (value, var) = (self.convert(e).ok()?, self.symbol(symbol).ok()?);
        let (_, plain) = self.over_rational(&value, var).ok()?.into_iter().find(|(powers, _)| powers.is_empty())?;
        let constant = self.at(&plain, var, &RatFn::zero()).ok()?;
        self.express(&(value - constant)).ok()
    }

    /// A polynomial as the plain sum of its terms.
    pub fn multiplied_out(&mut self, e: &Expr) -> Option<Expr> {
        let value = self.convert(e).ok().filter(|value| value.denominator() == RatFn::one())?;
        self.expanded(&value).ok()
    }
}
