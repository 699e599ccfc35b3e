//! From a tree to its normal form.

use super::ring::{Form, Ring, no_method, ratio, too_large};
use super::{Obligation, Sign, Tendency};
use crate::expr::{Constant, Expr, Func, Kind, Over};
use crate::flint::{RatFn, variables_in};
use crate::{Error, Result};

const MAX_SUM_TERMS: i64 = 2000;

impl Ring<'_> {
    /// Whether `left = right` is proved, given the ring's obligations.
    pub fn equal(&mut self, left: &Expr, right: &Expr) -> Result<bool> {
        let (a, b) = (self.convert(left)?, self.convert(right)?);
        let difference = self.reduce(&a - &b)?;
        if difference.is_zero() || self.is_algebraic_zero(&difference) || self.unfolds_to_zero(&difference) {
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
                self.convert_all(terms)?.iter().try_fold(RatFn::zero(), |sum, term| self.reduce(sum + term))
            }
            Kind::Mul(factors) => {
                self.convert_all(factors)?.iter().try_fold(RatFn::one(), |all, factor| self.times(&all, factor))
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
                _ => Err(Error::undefined("the limit is not finite")),
            },
            Kind::Deriv { .. } | Kind::BigO(_) => Err(no_method(format!("{} has no value of its own", e.brief(40)))),
            Kind::Product(_)
            | Kind::Antiderivative { .. }
            | Kind::At { .. }
            | Kind::Variation { .. }
            | Kind::Matrix { .. }
            | Kind::Linear(..)
            | Kind::Cases(_)
            | Kind::Rounded(_)
            | Kind::Ellipsis => Err(no_method(format!("there is no exact method for {}", e.brief(40)))),
        }
    }

    fn sum(&mut self, e: &Expr, over: &Over) -> Result<RatFn> {
        if over.from.infinite_sign().is_none() && over.to.infinite_sign().is_none() {
            let (from, to) = (self.convert(&over.from)?, self.convert(&over.to)?);
            let whole =
                |x: &RatFn| x.to_rational().filter(|x| x.is_integer()).and_then(|x| x.numer().to_i32()).map(i64::from);
            if let Some((first, last)) =
                whole(&from).zip(whole(&to)).filter(|(first, last)| last - first < MAX_SUM_TERMS)
            {
                return (first..=last).try_fold(RatFn::zero(), |sum, index| {
                    let term = self.convert(&over.body.with(&over.var, &index.into()))?;
                    self.reduce(sum + term)
                });
            }
            if let Some(total) = self.polynomial_sum(over, &from, &to)? {
                return Ok(total);
            }
        }
        if over.from.infinite_sign().or(over.to.infinite_sign()).is_some() {
            self.owe(Obligation::Converges(e.clone()));
        }
        self.opaque(e)
    }

    /// Faulhaber's formula, between whole ends that are in order or enclose nothing.
    fn polynomial_sum(&mut self, over: &Over, from: &RatFn, to: &RatFn) -> Result<Option<RatFn>> {
        let whole = |x: &RatFn| {
            x.denominator() == RatFn::one() && variables_in(x.variables()).all(|var| self.is_whole_symbol(var))
        };
        let beyond = to + RatFn::one();
        if !whole(from) || !whole(to) || self.sign(&(&beyond - from)).map(Sign::weak) != Some(Sign::NonNegative) {
            return Ok(None);
        }
        let (symbol, index) = self.local("n", None, &[&over.body, &over.from, &over.to])?;
        let body = self.convert(&over.body.with(&over.var, &symbol));
        let Some(body) = body.ok().filter(|body| self.moving(body, index) & !(1 << index) == 0) else {
            return Ok(None);
        };
        let degree = body.degrees()[index].max(0) as u32;
        if self.moving(&body.denominator(), index) != 0 || degree > 100 {
            return Ok(None);
        }
        let mut total = RatFn::zero();
        for power in 0..=degree {
            for lower in 0..=power {
                let weight =
                    crate::flint::bernoulli(lower) * rug::Integer::from(power + 1).binomial(lower) / (power + 1);
                let rise = beyond.pow((power + 1 - lower).into()) - from.pow((power + 1 - lower).into());
                total = total + body.coefficient(index, power) * RatFn::from(&weight) * rise;
            }
        }
        self.used("A sum of powers was done by Faulhaber's formula.");
        Ok(Some(total / body.denominator()))
    }

    fn opaque(&mut self, e: &Expr) -> Result<RatFn> {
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
        let log = self.log(base)?;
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
