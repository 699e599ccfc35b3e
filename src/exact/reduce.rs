//! Arithmetic modulo the relations between atoms.

use super::ring::{Form, Ring, too_large};
use crate::flint::{RatFn, variables_in};
use crate::{Error, Result, budget};

/// The work of one pass over one term.
const TERM_COST: usize = 4;
/// A radicand below this is a prime, since `small_factors` has split it.
const SMALL_PRIMES: u32 = 10_000;

impl Ring<'_> {
    /// Lowers every atom's degree below that of its relation. The result is zero if the relations say so.
    pub(super) fn reduce(&mut self, x: RatFn) -> Result<RatFn> {
        self.spend(&x, 1)?;
        if x.variables() & self.related == 0 {
            return Ok(x);
        }
        // The two polynomials are reduced apart, since the gcd that joins them is the costly step.
        let (mut top, mut bottom, mut changed) = (x.numerator(), x.denominator(), false);
        loop {
            let (above, below) = (self.lowered(&top), self.lowered(&bottom));
            if above.is_some() || below.is_some() {
                let (above, below) = (above.unwrap_or(top), below.unwrap_or(bottom));
                (top, bottom) = (above.numerator() * below.denominator(), below.numerator() * above.denominator());
            } else {
                // A constant root that divides the denominator moves up, so that common factors cancel.
                let mut roots =
                    variables_in(bottom.variables() & self.related).filter(|&var| self.is_constant_root(var));
                let Some(var) = roots.find(|&var| bottom.coefficient(var, 0).is_zero()) else { break };
                (top, bottom) = (top * RatFn::variable(var), bottom * RatFn::variable(var));
            }
            changed = true;
            self.spend(&top, 1)?;
            self.spend(&bottom, 1)?;
            if bottom.is_zero() {
                return Err(division_by_zero());
            }
        }
        Ok(if changed { top / bottom } else { x })
    }

    /// Charges the budget for `passes` over the terms of `x`.
    pub(super) fn spend(&mut self, x: &RatFn, passes: usize) -> Result<()> {
        budget::spend((TERM_COST * passes * (x.len() + 4)) as u64)?;
        if x.is_void() { Err(too_large()) } else { Ok(()) }
    }

    /// A polynomial with one relation applied, if any applies.
    fn lowered(&mut self, p: &RatFn) -> Option<RatFn> {
        let degrees = p.degrees();
        let (var, degree, value) = variables_in(self.related).rev().find_map(|var| {
            let (degree, value) = self.atoms[var].relation.as_ref()?;
            (degrees[var] >= i64::from(*degree)).then_some((var, *degree, value))
        })?;
        let parts = (0..=degrees[var].max(0) as u32)
            .map(|power| (power, p.coefficient(var, power)))
            .filter(|(_, part)| !part.is_zero());
        Some(parts.fold(RatFn::zero(), |sum, (power, part)| {
            sum + if power == 0 {
                part
            } else {
                part * (RatFn::monomial(&[(var, power % degree)]) * value.pow((power / degree).into()))
            }
        }))
    }

    /// Whether the atom is `i` or a root of a rational number.
    pub(super) fn is_constant_root(&self, var: usize) -> bool {
        self.atoms[var].relation.as_ref().is_some_and(|(_, value)| value.variables() == 0)
            && !matches!(self.atoms[var].form, Form::Exp { .. })
    }

    /// Takes one factor `var`, a root, out of the denominator.
    fn lift(&self, x: &RatFn, var: usize) -> RatFn {
        match &self.atoms[var].relation {
            Some((degree, value)) => x * RatFn::monomial(&[(var, *degree)]) / value,
            None => x.clone(),
        }
    }

    /// A reduced form with no constant square root in the denominator and no root as a factor of it, so that equal
    /// values nearly always look the same.
    pub(super) fn canonical(&mut self, x: &RatFn) -> Result<RatFn> {
        let mut x = self.reduce(x.clone())?;
        for var in variables_in(x.denominator().variables() & self.related).rev() {
            while matches!(self.atoms[var].form, Form::Root { .. }) && x.denominator().coefficient(var, 0).is_zero() {
                x = self.reduce(self.lift(&x, var))?;
            }
            let bottom = x.denominator();
            if self.is_constant_root(var)
                && matches!(self.atoms[var].relation, Some((2, _)))
                && bottom.degrees()[var] == 1
            {
                let partner = bottom.coefficient(var, 0) - bottom.coefficient(var, 1) * RatFn::variable(var);
                if self.is_cancellable(&partner) {
                    let (top, bottom) = (self.reduce(x.numerator() * &partner)?, self.reduce(bottom * partner)?);
                    x = self.divide(&top, &bottom)?;
                }
            }
        }
        Ok(x)
    }

    /// Whether `p a = p b` gives `a = b`. That fails for a `p` such as `|x| - x`, which vanishes on a whole region. It
    /// holds among atoms that are independent, since they form a field.
    fn is_cancellable(&mut self, p: &RatFn) -> bool {
        let is_independent = |var: usize| match self.atoms[var].form {
            Form::I | Form::Pi | Form::Symbol(_) => true,
            Form::Exp { .. } => {
                self.atoms[var].args[0] != Self::i() * Self::pi() && !self.has_whole_symbol(&RatFn::variable(var))
            }
            Form::Root { order: 2 } => self.atoms[var].args[0].to_rational().is_some_and(|prime| prime < SMALL_PRIMES),
            _ => false,
        };
        variables_in(self.parts(p)).all(is_independent) || self.is_nonzero(p)
    }

    pub(super) fn times(&mut self, a: &RatFn, b: &RatFn) -> Result<RatFn> {
        self.reduce(a * b)
    }

    pub(super) fn divide(&mut self, top: &RatFn, bottom: &RatFn) -> Result<RatFn> {
        let bottom = self.reduce(bottom.clone())?;
        if bottom.is_zero() {
            return Err(division_by_zero());
        }
        self.reduce(top / bottom)
    }

    /// Refuses a written divisor that is a constant, unless it is certainly not zero. Any other divisor only limits
    /// where the value is defined.
    pub(super) fn check_divisor(&mut self, divisor: &RatFn) -> Result<()> {
        let is_constant = divisor.numerator().len() > 2 && self.parts(divisor) & !self.constants() == 0;
        if !is_constant || !self.is_closed(divisor) || self.is_nonzero(divisor) {
            return Ok(());
        }
        if self.is_algebraic_zero(divisor) {
            return Err(division_by_zero());
        }
        self.require_nonzero(divisor, "a denominator is zero")
    }

    pub(super) fn power_int(&mut self, base: &RatFn, exponent: i64) -> Result<RatFn> {
        let base = if exponent < 0 { self.divide(&RatFn::one(), base)? } else { base.clone() };
        let exponent = exponent.checked_abs().ok_or_else(too_large)?;
        if exponent <= 4 || base.variables() & self.related == 0 {
            return self.reduce(base.pow(exponent));
        }
        let half = self.power_int(&base, exponent / 2)?;
        self.reduce(half.pow(2) * base.pow(exponent % 2))
    }

    /// Replaces atoms by values, all at once.
    pub(super) fn replace(&mut self, x: &RatFn, values: &[(usize, RatFn)]) -> Result<RatFn> {
        self.divide(&substitute(&x.numerator(), values), &substitute(&x.denominator(), values))
    }
}

/// Replaces atoms in a polynomial, by Horner's rule and without reducing.
pub(super) fn substitute(p: &RatFn, values: &[(usize, RatFn)]) -> RatFn {
    let Some(((var, value), rest)) = values.split_first().filter(|_| !p.is_zero() && !p.is_void()) else {
        return p.clone();
    };
    let mut sum = RatFn::zero();
    for power in (0..=p.degrees()[*var] as u32).rev() {
        sum = sum * value + substitute(&p.coefficient(*var, power), rest);
        if sum.is_void() {
            break;
        }
    }
    sum
}

fn division_by_zero() -> Error {
    Error::undefined("a denominator is zero")
}
