//! Side conditions: shown from the assumptions where that is possible, and otherwise owed.

use super::ring::{Form, Ring};
use super::{Obligation, Sign};
use crate::expr::{Constant, Expr, Func, Kind};
use crate::flint::{RatFn, variables_in};
use crate::{Error, Result};

const DIVERGES: &str = "the integral diverges";

impl Ring<'_> {
    /// The part of `x` that may vanish somewhere, if there is one.
    fn doubtful_part(&mut self, x: &RatFn) -> Option<RatFn> {
        let Some((_, factors)) =
            self.reduce(x.clone()).ok().filter(|x| !x.is_zero()).and_then(|x| x.numerator().factor())
        else {
            return Some(x.clone());
        };
        let mut doubtful = RatFn::one();
        for (factor, _) in factors {
            if !self.is_nonzero_factor(&factor) {
                doubtful = doubtful * factor;
            }
        }
        let size = self.conjugate(&doubtful).ok().map(|conjugate| &doubtful * conjugate);
        (size.and_then(|size| self.sign(&size)) != Some(Sign::Positive)).then_some(doubtful)
    }

    fn is_nonzero_factor(&mut self, factor: &RatFn) -> bool {
        match Self::lone(factor).map(|var| (var, &self.atoms[var].form)) {
            Some((_, Form::I | Form::Exp { .. })) => true,
            Some((var, Form::Root { .. })) if self.atoms[var].sign != Some(Sign::Positive) => {
                self.is_assumed_nonzero(factor) || self.is_nonzero(&self.atoms[var].args[0].clone())
            }
            _ => self.is_assumed_nonzero(factor) || self.sign(factor).is_some_and(Sign::is_strict),
        }
    }

    pub(super) fn is_nonzero(&mut self, x: &RatFn) -> bool {
        self.doubtful_part(x).is_none()
    }

    /// Goes on as if `x > 0`, without which an integral diverges. It is an error if that is false throughout.
    pub(super) fn require_convergence(&mut self, x: &RatFn) -> Result<()> {
        self.require_positive(x, DIVERGES)
    }

    /// The same, with other words for the divergence.
    pub(super) fn require_positive(&mut self, x: &RatFn, otherwise: &'static str) -> Result<()> {
        let x = self.reduce(x.clone())?;
        match self.sign(&x) {
            Some(Sign::Positive) => return Ok(()),
            Some(sign) if !sign.is_upward() || x.is_zero() => return Err(Error::divergent(otherwise)),
            _ => {}
        }
        let x = if self.sign(&x.denominator()).is_some_and(Sign::is_upward) { x.numerator() } else { x };
        let value = self.express(&x)?;
        self.owe(Obligation::Positive { value, otherwise });
        self.knowledge.assume_positive(x);
        Ok(())
    }

    pub(super) fn require_nonzero(&mut self, x: &RatFn, otherwise: &'static str) -> Result<()> {
        if let Some(doubtful) = self.doubtful_part(x) {
            let value = without_units(&self.express(&doubtful)?);
            self.owe(Obligation::NonZero { value, otherwise });
        }
        Ok(())
    }

    /// Goes on as if `x` were not zero, in a result that is continuous in its parameters.
    pub(super) fn require_generic(&mut self, x: &RatFn, otherwise: &'static str) -> Result<()> {
        // Whether a wave may vanish is slow to settle, and matters only if continuity does not help.
        if self.is_meromorphic(x) && x.variables() & !self.constants() != 0 {
            if !self.sign_of_terms(x).is_some_and(Sign::is_strict) {
                let value = self.expanded(&x.numerator())?;
                self.owe(Obligation::Generic { value, otherwise });
            }
        } else if let Some(doubtful) = self.doubtful_part(x) {
            let value = without_units(&self.express(&doubtful)?);
            self.owe(match self.is_meromorphic(&doubtful) {
                true => Obligation::Generic { value, otherwise },
                false => Obligation::NonZero { value, otherwise },
            });
        }
        Ok(())
    }

    /// The atoms that hold no symbol and no unknown function.
    pub(super) fn constants(&self) -> u64 {
        let varies = |var: usize| matches!(self.atoms[var].form, Form::Symbol(_) | Form::Apply { .. });
        (0..self.atoms.len())
            .filter(|&var| !variables_in(self.atoms[var].parts).any(varies))
            .fold(0, |set, var| set | 1 << var)
    }

    fn is_meromorphic(&self, x: &RatFn) -> bool {
        variables_in(self.parts(x)).all(|var| match self.atoms[var].form {
            Form::I | Form::Pi | Form::Exp { .. } => true,
            Form::Symbol(_) => !self.is_whole_symbol(var),
            // The root or logarithm of a positive symbol is analytic on the whole of its connected range.
            Form::Root { .. } | Form::Call(Func::Log) => {
                let arg = &self.atoms[var].args[0];
                arg.variables() == 0
                    || Self::lone(arg).is_some_and(|inner| self.atoms[inner].sign == Some(Sign::Positive))
            }
            _ => false,
        })
    }
}

/// A product without the factors and powers that have no bearing on where it vanishes.
pub(super) fn without_units(e: &Expr) -> Expr {
    match e.kind() {
        Kind::Num(value) if *value != 0 => Expr::num(1),
        Kind::Const(Constant::I | Constant::Pi) | Kind::Call(Func::Exp, _) => Expr::num(1),
        Kind::Neg(inner) | Kind::Div(inner, _) => without_units(inner),
        Kind::Pow(base, exponent) if exponent.as_int().is_some_and(|power| power > 0) => without_units(base),
        Kind::Mul(factors) => Expr::product(factors.iter().map(without_units)),
        _ => e.clone(),
    }
}
