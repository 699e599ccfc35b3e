//! Side conditions: shown from the assumptions where that is possible, and otherwise recorded.

use super::ring::{Form, Ring};
use super::{Condition, Sign};
use crate::expr::{Constant, Expr, Func, Kind, Relation};
use crate::flint::{RatFn, variables_in};
use crate::{Error, Result};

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
            let unit =
                Self::lone(&factor).is_some_and(|var| matches!(self.atoms[var].form, Form::I | Form::Exp { .. }));
            if !(unit || self.is_assumed_nonzero(&factor) || self.sign(&factor).is_some_and(Sign::is_strict)) {
                doubtful = doubtful * factor;
            }
        }
        let size = self.conjugate(&doubtful).ok().map(|conjugate| &doubtful * conjugate);
        (size.and_then(|size| self.sign(&size)) != Some(Sign::Positive)).then_some(doubtful)
    }

    pub(super) fn is_nonzero(&mut self, x: &RatFn) -> bool {
        self.doubtful_part(x).is_none()
    }

    fn record(&mut self, value: Expr, relation: Relation, otherwise: &'static str, removable: bool) {
        let condition = Condition { value, relation, otherwise, removable };
        if !self.conditions.contains(&condition) {
            self.conditions.push(condition);
        }
    }

    /// Goes on as if `x > 0`. It is an error if that is false throughout.
    pub(super) fn require_positive(&mut self, x: &RatFn, otherwise: &'static str) -> Result<()> {
        let x = self.reduce(x.clone())?;
        match self.sign(&x) {
            Some(Sign::Positive) => return Ok(()),
            Some(sign) if !sign.is_upward() || x.is_zero() => return Err(Error::undefined(otherwise)),
            _ => {}
        }
        let x = if self.sign(&x.denominator()).is_some_and(Sign::is_upward) { x.numerator() } else { x };
        let value = self.express(&x)?;
        self.record(value, Relation::Greater, otherwise, false);
        self.knowledge.assume_positive(x);
        Ok(())
    }

    pub(super) fn require_nonzero(&mut self, x: &RatFn, otherwise: &'static str) -> Result<()> {
        if let Some(doubtful) = self.doubtful_part(x) {
            let value = self.express(&doubtful)?;
            self.record(without_units(&value), Relation::Unequal, otherwise, false);
        }
        Ok(())
    }

    /// Goes on as if `x` were not zero, in a result that is continuous in its parameters.
    pub(super) fn require_generic(&mut self, x: &RatFn, otherwise: &'static str) -> Result<()> {
        // Whether a wave may vanish is slow to settle, and matters only if the condition cannot be removed.
        if self.is_meromorphic(x) && x.variables() & !self.constants() != 0 {
            let value = self.expanded(&x.numerator())?;
            self.record(value, Relation::Unequal, otherwise, true);
        } else if let Some(doubtful) = self.doubtful_part(x) {
            let (value, removable) = (self.express(&doubtful)?, self.is_meromorphic(&doubtful));
            self.record(without_units(&value), Relation::Unequal, otherwise, removable);
        }
        Ok(())
    }

    /// The atoms that hold no symbol.
    fn constants(&self) -> u64 {
        let is_symbol = |var: usize| matches!(self.atoms[var].form, Form::Symbol(_));
        (0..self.atoms.len())
            .filter(|&var| !variables_in(self.atoms[var].parts).any(is_symbol))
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
fn without_units(e: &Expr) -> Expr {
    match e.kind() {
        Kind::Num(value) if *value != 0 => Expr::num(1),
        Kind::Const(Constant::I | Constant::Pi) | Kind::Call(Func::Exp, _) => Expr::num(1),
        Kind::Neg(inner) | Kind::Div(inner, _) => without_units(inner),
        Kind::Pow(base, exponent) if exponent.as_int().is_some_and(|power| power > 0) => without_units(base),
        Kind::Mul(factors) => Expr::product(factors.iter().map(without_units)),
        _ => e.clone(),
    }
}
