//! Complex conjugation, and with it the test for a real value.

use super::ring::{Form, Ring, ratio};
use super::special::is_primitive;
use crate::Result;
use crate::expr::Func;
use crate::flint::{RatFn, variables_in};

impl Ring<'_> {
    pub(super) fn conjugate(&mut self, x: &RatFn) -> Result<RatFn> {
        let x = self.reduce(x.clone())?;
        let complex: Vec<usize> = variables_in(x.variables()).filter(|&var| !self.atoms[var].real).collect();
        let values = complex.into_iter().map(|var| Ok((var, self.conjugate_atom(var)?))).collect::<Result<Vec<_>>>()?;
        if values.is_empty() { Ok(x) } else { self.replace(&x, &values) }
    }

    fn conjugate_atom(&mut self, var: usize) -> Result<RatFn> {
        let args = self.atoms[var].args.clone();
        match self.atoms[var].form.clone() {
            Form::I => Ok(-Self::i()),
            Form::Exp { step } => {
                let direction = self.conjugate(&args[0])?;
                self.exp(&(direction * RatFn::from(&step)))
            }
            Form::Call(Func::Conj) => Ok(args[0].clone()),
            Form::Call(f) if !is_primitive(f) && f.is_reflected_at(&mut self.reading(), &args) => {
                let args = args.iter().map(|arg| self.conjugate(arg)).collect::<Result<_>>()?;
                self.call(f, args)
            }
            _ => self.atom(Form::Call(Func::Conj), vec![RatFn::variable(var)], false, None).map(RatFn::variable),
        }
    }

    pub(super) fn real_part(&mut self, x: &RatFn) -> Result<RatFn> {
        let sum = x + self.conjugate(x)?;
        self.reduce(sum * ratio(1, 2))
    }

    /// Whether `x` is known to be real wherever it is defined.
    pub(super) fn is_real(&mut self, x: &RatFn) -> bool {
        let mut complex = variables_in(x.variables()).map(|var| &self.atoms[var]).filter(|atom| !atom.real).peekable();
        if complex.peek().is_none() {
            return true;
        }
        // A root or a logarithm of unknown sign has a conjugate that nothing cancels.
        if complex.any(|atom| {
            matches!(atom.form, Form::Root { .. } | Form::Opaque(_) | Form::Integral { .. } | Form::Call(Func::Log))
        }) {
            return false;
        }
        self.conjugate(x).and_then(|conjugate| self.reduce(x - conjugate)).is_ok_and(|rest| rest.is_zero())
    }

    pub(super) fn all_real(&mut self, values: &[RatFn]) -> bool {
        values.iter().all(|value| self.is_real(value))
    }
}
