//! An exact test for zero among algebraic constants, whose relations the normal form may miss.

use rug::Rational;

use super::ring::{Form, Ring};
use crate::flint::{Algebraic, RatFn, variables_in};

impl Ring<'_> {
    /// Whether the normal form could hide that the constant `x` is zero: it holds a nested root or a root of unity.
    pub(super) fn is_tangled_constant(&self, x: &RatFn) -> bool {
        let tangled = |var: usize| {
            matches!(self.atoms[var].form, Form::Root { .. } | Form::Exp { .. }) && !self.is_constant_root(var)
        };
        let parts = self.parts(x);
        parts & !self.constants() == 0 && variables_in(parts).any(tangled)
    }

    /// Whether `x` is certainly zero, as an algebraic number.
    pub(super) fn is_algebraic_zero(&self, x: &RatFn) -> bool {
        self.is_tangled_constant(x) && self.algebraic_polynomial(x).is_some_and(|value| value.is_zero())
    }

    fn algebraic(&self, x: &RatFn) -> Option<Algebraic> {
        self.algebraic_polynomial(x)?.mul(&self.algebraic_polynomial(&x.denominator())?.pow(&(-1).into())?)
    }

    /// The value of the numerator.
    fn algebraic_polynomial(&self, x: &RatFn) -> Option<Algebraic> {
        if x.is_void() {
            return None;
        }
        let mut sum = Algebraic::rational(&Rational::new());
        for (coefficient, powers) in x.terms() {
            let mut term = Algebraic::rational(&coefficient.into());
            for (var, power) in powers {
                term = term.mul(&self.algebraic_power(var, power)?)?;
            }
            sum = sum.add(&term)?;
        }
        Some(sum)
    }

    fn algebraic_power(&self, var: usize, power: u32) -> Option<Algebraic> {
        let atom = &self.atoms[var];
        match &atom.form {
            Form::I => Algebraic::half_turns(&(power, 2).into()),
            Form::Root { order } => self.algebraic(&atom.args[0])?.pow(&(power, *order).into()),
            Form::Exp { step } if atom.args[0] == Self::i() * Self::pi() => {
                Algebraic::half_turns(&(step.clone() * power))
            }
            _ => None,
        }
    }
}
