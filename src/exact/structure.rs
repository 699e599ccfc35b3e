//! Signs that an expression shows as it is written, and that its normal form would hide: a sum of squares, say.

use super::{Ring, Sign};
use crate::expr::catalogue::{Condition, Reading, Test, Trait};
use crate::expr::{Constant, Expr, Func, Kind};

/// Subtrees below this size go to the normal form and to interval arithmetic at every level.
const SMALL: usize = 400;

impl Ring<'_> {
    /// The sign of `e` throughout the domain, wherever it is defined, given the ring's obligations.
    pub fn sign_of(&mut self, e: &Expr) -> Option<Sign> {
        self.sign_within(e, true)
    }

    fn sign_within(&mut self, e: &Expr, top: bool) -> Option<Sign> {
        let mut best = self.structural_sign(e);
        if !best.is_some_and(Sign::is_strict) && (top || e.size() < SMALL) {
            best = self.convert(e).ok().and_then(|value| self.sign(&value)).or(best);
        }
        if !best.is_some_and(Sign::is_strict) && top && self.is_real_valued(e) {
            best = self.facts.sign(e).or(best);
        }
        best
    }

    pub fn is_real_valued(&mut self, e: &Expr) -> bool {
        self.convert(e).is_ok_and(|value| self.is_real(&value))
    }

    fn structural_sign(&mut self, e: &Expr) -> Option<Sign> {
        match e.kind() {
            Kind::Neg(inner) => self.sign_within(inner, false).map(|sign| -sign),
            Kind::Add(terms) => {
                let first = self.sign_within(&terms[0], false)?;
                terms[1..].iter().try_fold(first, |sum, term| sum.plus(self.sign_within(term, false)?))
            }
            Kind::Mul(factors) => {
                factors.iter().try_fold(Sign::Positive, |all, factor| Some(all * self.sign_within(factor, false)?))
            }
            Kind::Div(top, bottom) => Some(self.sign_within(top, false)? * self.sign_within(bottom, false)?.pow(-1)),
            Kind::Pow(base, exponent) if *base.kind() == Kind::Const(Constant::E) => {
                self.is_real_valued(exponent).then_some(Sign::Positive)
            }
            Kind::Pow(base, exponent) => match (self.sign_within(base, false), exponent.as_int()) {
                (Some(sign), Some(power)) => Some(sign.pow(power)),
                (None, Some(power)) if power % 2 == 0 && self.is_real_valued(base) => {
                    Some(Sign::NonNegative.pow(power))
                }
                (sign, _) => sign.filter(|sign| sign.is_upward() && self.is_real_valued(exponent)),
            },
            Kind::Call(Func::Abs, _) => Some(Sign::NonNegative),
            Kind::Call(Func::Im, args) => match args[0].kind() {
                Kind::Call(f, inner) if f.has(Trait::KeepsHalfPlanes) => {
                    self.sign_within(&inner[0].call(Func::Im), false)
                }
                _ => None,
            },
            Kind::Call(f, args) => self.sign_of_call(*f, args),
            _ => None,
        }
    }

    /// By the first of the catalogue's signs whose conditions hold, with each condition judged as it is written.
    fn sign_of_call(&mut self, f: Func, args: &[Expr]) -> Option<Sign> {
        let mut holds = |condition: &Condition| {
            let Some(subject) = condition.subject.with(args).filter(|_| condition.expected) else { return false };
            match condition.test {
                Test::Positive => self.sign_within(&subject, false) == Some(Sign::Positive),
                Test::NonNegative => self.sign_within(&subject, false).is_some_and(Sign::is_upward),
                test => self.convert(&subject).is_ok_and(|value| self.reading().test(test, &value) == Some(true)),
            }
        };
        let rule = f.formulas().signs.iter().find(|rule| rule.guard.0.iter().all(&mut holds))?;
        self.sign_within(&rule.formula.with(args)?, false)
    }
}
