//! An integrand on the half-line as a sum of products of powers, logarithms and one exponential.

use crate::Result;
use crate::exact::calculus::collect;
use crate::exact::ring::{Form, Ring, no_method, ratio, too_large};
use crate::expr::Func;
use crate::flint::{RatFn, variables_in};

const MAX_TERMS: usize = 120;

/// `value^power (log value)^logs`. The value is not negative, unless the power is whole and there is no logarithm.
#[derive(Clone, PartialEq)]
pub(super) struct Base {
    pub value: RatFn,
    pub power: RatFn,
    pub logs: u32,
}

/// `coefficient t^{s-1} (log t)^logs exp(exponent)` times its bases and its special functions.
#[derive(Clone)]
pub(super) struct Term {
    /// The whole term.
    pub value: RatFn,
    pub coefficient: RatFn,
    pub s: RatFn,
    pub logs: u32,
    pub exponent: RatFn,
    pub bases: Vec<Base>,
    /// An atom stands here as often as its power says.
    pub calls: Vec<usize>,
}

/// `coefficient t^power`.
pub(super) struct Power {
    pub coefficient: RatFn,
    pub power: RatFn,
}

impl Term {
    pub fn is_power(&self) -> bool {
        self.logs == 0 && self.exponent.is_zero() && self.bases.is_empty() && self.calls.is_empty()
    }

    /// Whether the powers and logarithms of `t` multiply just one special function or one logarithm.
    pub fn is_one_function(&self) -> bool {
        self.exponent.is_zero()
            && match &self.bases[..] {
                [] => self.calls.len() == 1,
                [base] => self.calls.is_empty() && base.logs == 1 && base.power.is_zero(),
                _ => false,
            }
    }

    fn times_base(&mut self, t: usize, value: &RatFn, power: RatFn, logs: u32) {
        if Ring::lone(value) == Some(t) {
            self.s = &self.s + power;
            self.logs += logs;
        } else if let Some(base) = self.bases.iter_mut().find(|base| base.value == *value) {
            base.power = &base.power + power;
            base.logs += logs;
        } else {
            self.bases.push(Base { value: value.clone(), power, logs });
        }
    }
}

impl Ring<'_> {
    pub(super) fn mellin_terms(&mut self, body: &RatFn, t: usize) -> Result<Vec<Term>> {
        let body = self.canonical(body)?;
        let (top, bottom) = (body.numerator(), body.denominator());
        if bottom.degrees()[t] == 0 {
            return self.terms_over_one_divisor(&body, t);
        }
        // A polynomial in t may divide the terms of one function and not those of another.
        let mut terms = Vec::new();
        for (powers, coefficient) in collect(&top, self.moving(&top, t) & !(1 << t)) {
            terms.extend(self.terms_over_one_divisor(&(coefficient * RatFn::monomial(&powers) / &bottom), t)?);
        }
        if body.is_void() || terms.len() > MAX_TERMS { Err(too_large()) } else { Ok(terms) }
    }

    fn terms_over_one_divisor(&mut self, body: &RatFn, t: usize) -> Result<Vec<Term>> {
        let (_, mut below) = body.denominator().factor().ok_or_else(too_large)?;
        below.retain(|(factor, _)| self.moving(factor, t) != 0);
        let divisor = below.iter().fold(RatFn::one(), |all, (factor, times)| all * factor.pow(*times));
        let above = body * &divisor;
        let groups = collect(&above, self.moving(&above, t));
        if above.is_void() || groups.len() > MAX_TERMS {
            return Err(too_large());
        }
        let mut terms = Vec::new();
        for (powers, coefficient) in groups {
            let value = &coefficient * RatFn::monomial(&powers) / &divisor;
            let (s, exponent) = (RatFn::one(), RatFn::zero());
            let mut term = Term { value, coefficient, s, logs: 0, exponent, bases: Vec::new(), calls: Vec::new() };
            for (var, power) in powers {
                self.absorb(&mut term, t, var, power.into())?;
            }
            for (factor, times) in &below {
                if let Some(var) = Self::lone(factor) {
                    self.absorb(&mut term, t, var, -times)?;
                }
            }
            for (factor, times) in below.iter().filter(|(factor, _)| Self::lone(factor).is_none()) {
                let sign = RatFn::from(if self.sign(factor).is_some_and(|sign| !sign.is_upward()) { -1 } else { 1 });
                term.coefficient = &term.coefficient * sign.pow(*times);
                term.times_base(t, &(factor * sign), RatFn::from(-times), 0);
            }
            term.bases.retain(|base| base.logs > 0 || !base.power.is_zero());
            (term.s, term.exponent) = (self.canonical(&term.s)?, self.reduce(term.exponent)?);
            terms.push(term);
        }
        Ok(terms)
    }

    fn absorb(&mut self, term: &mut Term, t: usize, var: usize, times: i64) -> Result<()> {
        let atom = &self.atoms[var];
        match atom.form {
            _ if var == t => term.s = &term.s + RatFn::from(times),
            Form::Exp { .. } => {
                let exponent = self.exponent(var).ok_or_else(too_large)? * RatFn::from(times);
                let is_log = |log: &usize| self.atoms[*log].form == Form::Call(Func::Log) && self.atoms[*log].real;
                let as_power = variables_in(self.moving(&exponent, t))
                    .filter(is_log)
                    .map(|log| (log, &exponent / RatFn::variable(log)))
                    .find(|(_, power)| self.moving(power, t) == 0);
                match as_power {
                    Some((log, power)) => term.times_base(t, &self.atoms[log].args[0], power, 0),
                    None => term.exponent = &term.exponent + exponent,
                }
            }
            Form::Root { order } if atom.sign.is_some() => {
                term.times_base(t, &atom.args[0], ratio(times, order.into()), 0)
            }
            Form::Call(Func::Log) if atom.real && times > 0 => {
                term.times_base(t, &atom.args[0], RatFn::zero(), times as u32)
            }
            Form::Call(f) if f != Func::Log && times > 0 => term.calls.extend(std::iter::repeat_n(var, times as usize)),
            _ => return Err(no_method("its integrand holds a part whose sign or whose form is not known")),
        }
        Ok(())
    }

    /// A value as a sum of powers of `t`, if it is one.
    pub(super) fn sum_of_powers(&mut self, value: &RatFn, t: usize) -> Result<Option<Vec<Power>>> {
        let terms = self.mellin_terms(value, t)?;
        if !terms.iter().all(Term::is_power) {
            return Ok(None);
        }
        Ok(Some(
            terms
                .into_iter()
                .map(|term| Power { coefficient: term.coefficient, power: term.s - RatFn::one() })
                .collect(),
        ))
    }
}
