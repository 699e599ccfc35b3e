//! From a tree to its normal form.

use super::ring::{Form, Ring, no_method, ratio, too_large};
use super::{Sign, Tendency};
use crate::expr::{Constant, Expr, Func, Kind};
use crate::flint::{RatFn, variables_in};
use crate::{Error, Result};

impl Ring<'_> {
    /// Whether `left = right` is proved, given the ring's obligations.
    pub fn equal(&mut self, left: &Expr, right: &Expr) -> Result<bool> {
        let outer = self.claim.replace(left - right);
        let sides = self.convert(left).and_then(|a| Ok((a, self.convert(right)?)));
        self.claim = outer;
        let (a, b) = sides?;
        if self.is_zero(&(&a - &b))? {
            return Ok(true);
        }
        // Roots of different radicands may hide an identity that the squares and the signs show.
        let has_roots =
            variables_in(a.variables() | b.variables()).any(|var| matches!(self.atoms[var].form, Form::Root { .. }));
        if !has_roots
            || a.len() * b.len() > 100_000
            || !self.reduce(a.pow(2) - b.pow(2)).is_ok_and(|rest| rest.is_zero())
        {
            return Ok(false);
        }
        let same = matches!((self.sign_of(left), self.sign_of(right)), (Some(p), Some(q)) if p.weak() == q.weak());
        if same {
            self.used("The sides have equal squares and the same sign.");
        }
        Ok(same)
    }

    /// Whether `x` is shown to be 0, by the normal form or by the relations that it leaves out.
    pub(super) fn is_zero(&mut self, x: &RatFn) -> Result<bool> {
        let x = self.reduce(x.clone())?;
        Ok(x.is_zero() || self.is_algebraic_zero(&x) || self.vanishes_by_relations(&x) || self.unfolds_to_zero(&x))
    }

    /// Whether `e` vanishes nowhere in the domain, given the ring's obligations.
    pub fn never_vanishes(&mut self, e: &Expr) -> bool {
        self.convert(e).is_ok_and(|value| self.is_nonzero(&value)) || self.sign_of(e).is_some_and(Sign::is_strict)
    }

    /// The value, if it is a rational number.
    pub fn rational_value(&mut self, e: &Expr) -> Option<rug::Rational> {
        let value = self.convert(e).and_then(|value| self.canonical(&value)).ok()?;
        value.to_rational().or_else(|| self.is_algebraic_zero(&value).then(rug::Rational::new))
    }

    /// The value as a short real expression, with its integrals and limits done.
    pub fn simplify(&mut self, e: &Expr) -> Result<Expr> {
        let value = self.convert(e)?;
        self.express(&value)
    }

    /// The same, if that is quick to find and holds no integral or arbitrary function.
    pub fn short_form(&mut self, e: &Expr) -> Option<Expr> {
        let value = self.convert(e).ok().filter(|value| self.weight(value) <= 300)?;
        self.express(&value).ok().filter(|_| self.is_closed(&value))
    }

    /// The coefficients of the numerator, lowest first, if it is a polynomial in the symbol.
    pub fn coefficients_in(&mut self, e: &Expr, symbol: &crate::expr::Name) -> Option<Vec<Expr>> {
        let (top, var) = (self.convert(e).ok()?.numerator(), self.symbol(symbol).ok()?);
        if self.moving(&top, var) & !(1 << var) != 0 {
            return None;
        }
        (0..=top.degrees()[var]).map(|power| self.expanded(&top.coefficient(var, power as u32)).ok()).collect()
    }

    pub(super) fn is_closed(&self, x: &RatFn) -> bool {
        !variables_in(self.parts(x))
            .any(|var| matches!(self.atoms[var].form, Form::Apply { .. } | Form::Opaque(_) | Form::Integral { .. }))
    }

    pub(super) fn convert(&mut self, e: &Expr) -> Result<RatFn> {
        self.remembered(e, |ring| ring.convert_node(e))
    }

    fn convert_all(&mut self, parts: &[Expr]) -> Result<Vec<RatFn>> {
        parts.iter().map(|part| self.convert(part)).collect()
    }

    fn convert_node(&mut self, e: &Expr) -> Result<RatFn> {
        match e.kind() {
            Kind::Num(value) => Ok(value.into()),
            Kind::Const(Constant::Pi) => Ok(Self::pi()),
            Kind::Const(Constant::I) => Ok(Self::i()),
            Kind::Const(Constant::E) => self.exp(&RatFn::one()),
            Kind::Const(Constant::Infinity) => Err(Error::undefined("∞ is not a number")),
            Kind::Sym(name) => self.symbol(name).map(RatFn::variable),
            Kind::Add(terms) => {
                let mut terms = self.convert_all(terms)?.into_iter();
                let first = terms.next().unwrap_or_else(RatFn::zero);
                terms.try_fold(first, |sum, term| self.reduce(sum + term))
            }
            Kind::Mul(factors) => {
                let mut factors = self.convert_all(factors)?.into_iter();
                let first = factors.next().unwrap_or_else(RatFn::one);
                factors.try_fold(first, |all, factor| self.times(&all, &factor))
            }
            Kind::Neg(inner) => Ok(-self.convert(inner)?),
            Kind::Div(top, bottom) => {
                let (top, bottom) = (self.convert(top)?, self.convert(bottom)?);
                self.check_divisor(&bottom)?;
                self.divide(&top, &bottom)
            }
            Kind::Pow(base, exponent) => {
                let exponent = self.convert(exponent)?;
                if *base.kind() == Kind::Const(Constant::E) {
                    return self.exp(&exponent);
                }
                let base = self.convert(base)?;
                if exponent.to_rational().is_some_and(|exponent| exponent < 0) {
                    self.check_divisor(&base)?;
                }
                self.raise(&base, &exponent)
            }
            Kind::Call(f, args) => {
                let args = self.convert_all(args)?;
                self.call(*f, args)
            }
            Kind::Apply { name, orders, args } => {
                let args = self.convert_all(args)?;
                let real = self.facts.number(name) != super::Number::Complex && self.all_real(&args);
                self.atom(Form::Apply { name: name.clone(), orders: orders.clone() }, args, real, None)
                    .map(RatFn::variable)
            }
            Kind::Integral(over) => self.integral(over),
            Kind::Sum(over) => self.sum(e, over),
            Kind::Limit { var, to, side, body } => match self.limit(var, to, *side, body)? {
                Tendency::Finite(value) => self.convert(&value),
                _ => Err(Error::undefined("no finite limit was found")),
            },
            Kind::Deriv { .. } | Kind::BigO(_) => Err(no_method(format!("{} has no value of its own", e.brief(40)))),
            Kind::Product(over) => self.product(e, over),
            Kind::Cases(branches) => self.cases(e, branches),
            Kind::Antiderivative { .. }
            | Kind::At { .. }
            | Kind::Variation { .. }
            | Kind::Matrix { .. }
            | Kind::Linear(..)
            | Kind::Rounded(_)
            | Kind::Ellipsis => Err(no_method(format!("there is no exact method for {}", e.brief(40)))),
        }
    }

    pub(super) fn opaque(&mut self, e: &Expr) -> Result<RatFn> {
        let symbols = e.symbols().iter().map(|name| self.symbol(name).map(RatFn::variable)).collect::<Result<_>>()?;
        self.atom(Form::Opaque(e.clone()), symbols, false, None).map(RatFn::variable)
    }

    pub(super) fn raise(&mut self, base: &RatFn, exponent: &RatFn) -> Result<RatFn> {
        if let Some(exponent) = exponent.to_rational() {
            return self.power(base, &exponent);
        }
        if base.is_zero() {
            if self.sign(exponent) == Some(Sign::Negative) {
                return Err(Error::undefined("zero has no negative power"));
            }
            self.require_nonzero(exponent, "the power of zero is 1")?;
            return Ok(RatFn::zero());
        }
        self.require_generic(base, "the power has no logarithm")?;
        let mut log = RatFn::zero();
        // A whole power is the same on every branch, so it splits over all factors.
        match (self.is_whole_valued(exponent) && self.sign(base).is_none()).then(|| base.factor()).flatten() {
            Some((constant, factors)) => {
                for (factor, times) in factors.into_iter().chain([(RatFn::from(&constant), 1)]) {
                    let own = Self::lone(&factor).and_then(|var| self.exponent(var));
                    log = log + own.map_or_else(|| self.log(&factor), Ok)? * RatFn::from(times);
                }
            }
            None => log = self.log(base)?,
        }
        self.exp(&(exponent * log))
    }

    pub(super) fn call(&mut self, f: Func, args: Vec<RatFn>) -> Result<RatFn> {
        use Func::*;
        let (x, one, half) = (args.last().ok_or_else(too_large)?, RatFn::one(), ratio(1, 2));
        match f {
            Exp => self.exp(x),
            Log => self.log(x),
            Sqrt => self.raise(x, &half),
            Root => self.real_root(&args[0], x),
            Sin | Cos | Tan | Cot | Sec | Csc | Sinh | Cosh | Tanh | Coth | Sech | Csch => {
                let turn = if f <= Csc { Self::i() } else { one.clone() };
                let wave = self.exp(&(x * &turn))?;
                let square = self.reduce(wave.pow(2))?;
                let (odd, even, unit) = ((&square - &one) / turn, square + one, wave * RatFn::from(2));
                match f {
                    Sin | Sinh => self.divide(&odd, &unit),
                    Cos | Cosh => self.divide(&even, &unit),
                    Tan | Tanh => self.divide(&odd, &even),
                    Cot | Coth => self.divide(&even, &odd),
                    Sec | Sech => self.divide(&unit, &even),
                    _ => self.divide(&unit, &odd),
                }
            }
            Conj => self.conjugate(x),
            Re => self.real_part(x),
            Im => self.real_part(&-(x * Self::i())),
            Abs => self.abs(x),
            _ => self.special(f, args),
        }
    }
}
