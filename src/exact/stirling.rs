//! Series that no derivative gives: the Gamma function and its kin at infinity, and an integral with a moving end.

use std::collections::HashMap;

use rug::Rational;

use super::Sign;
use super::calculus::whole;
use super::ring::{Ring, no_method, ratio};
use super::series::{Expansion, Series, needs_more_terms};
use crate::Result;
use crate::expr::{Expr, Func};
use crate::flint::{RatFn, bernoulli};

const MAX_ORDER: i64 = 20;

impl Expansion<'_, '_> {
    /// Stirling's series (DLMF 5.11.1) or a derivative of it, if the argument is real and grows like a power.
    pub(super) fn stirling(&mut self, f: Func, args: &[RatFn]) -> Result<Option<Series>> {
        let (derivatives, x) = match (f, args) {
            (Func::Gamma, [x]) => (0, x),
            (Func::Digamma, [x]) => (1, x),
            (Func::Polygamma, [order, x]) if let Some(order @ 1..=MAX_ORDER) = whole(order) => (order + 1, x),
            _ => return Ok(None),
        };
        let arg = self.of(x)?;
        let Some((power, lead)) = arg.terms.first_key_value().filter(|(power, _)| **power < 0 && arg.rate.is_empty())
        else {
            return Ok(None);
        };
        if self.ring.moving(lead, self.t) != 0 || !self.ring.is_positive(lead) || !self.ring.is_real(x) {
            return Ok(None);
        }
        let (_, var) = self.ring.local("g", Some(Sign::Positive), &[])?;
        let (y, count) = (RatFn::variable(var), self.depth / 2);
        let turn = self.ring.log(&(Ring::pi() * RatFn::from(2)))?;
        let mut log = (&y - ratio(1, 2)) * self.ring.log(&y)? - &y + turn * ratio(1, 2);
        for k in 1..=count {
            log = log + RatFn::from(&bernoulli(2 * k as u32)) * ratio(1, 2 * k * (2 * k - 1)) * y.pow(1 - 2 * k);
        }
        for _ in 0..derivatives {
            log = self.ring.slope(&log, var)?;
        }
        let log = self.ring.at(&log, var, x)?;
        let series = self.of(&log)?.cut(Some(-power.clone() * (2 * count + 1 + derivatives)));
        if derivatives > 0 { Ok(Some(series)) } else { self.exp_of(series).map(Some) }
    }

    /// The integral of `body` over the symbol `var`, where one end is fixed and the other tends to it.
    pub(super) fn moving_end(&mut self, body: &RatFn, var: usize, from: &Expr, to: &Expr) -> Result<Series> {
        let unknown = || no_method("the limit passes through an integral whose ends do not close in on a fixed point");
        if from.infinite_sign().or(to.infinite_sign()).is_some() || self.ring.moving(body, self.t) != 0 {
            return Err(unknown());
        }
        let (from, to) = (self.ring.convert(from)?, self.ring.convert(to)?);
        let (fixed, moving, orientation) =
            if self.ring.moving(&from, self.t) == 0 { (from, to, 1) } else { (to, from, -1) };
        let gap = self.of(&(moving - &fixed))?;
        let (power, lead) = gap.terms.first_key_value().ok_or_else(needs_more_terms)?;
        let is_steady = self.ring.moving(&fixed, self.t) | self.ring.moving(lead, self.t) == 0 && gap.rate.is_empty();
        let side =
            self.ring.sign(lead).filter(|sign| sign.is_strict() && is_steady && *power > 0).ok_or_else(unknown)?;
        let side = RatFn::from(if side.is_upward() { 1 } else { -1 });
        // The body does not hold t, so t can stand for the distance from the fixed end.
        let near = self.ring.at(body, var, &(fixed + &side * RatFn::variable(self.t)))?;
        let inner = Expansion { ring: self.ring, t: self.t, depth: self.depth, known: HashMap::new() }.of(&near)?;
        if !inner.rate.is_empty() || inner.order.as_ref().is_some_and(|order| *order <= -1) {
            return Err(unknown());
        }
        let distance = self.times(&gap, &Series::constant(side.clone()))?;
        let mut total = Series { order: inner.order.map(|order| (order + 1u32) * power), ..Series::default() };
        for (exponent, coefficient) in inner.terms {
            if exponent <= -1 || self.ring.moving(&coefficient, self.t) != 0 {
                return Err(unknown());
            }
            let raised: Rational = exponent + 1u32;
            let weight = coefficient * &side * RatFn::from(orientation) / RatFn::from(&raised);
            let term = self.power(&distance, &raised)?;
            let term = self.times(&term, &Series::constant(weight))?;
            total = self.plus(total, term)?;
        }
        Ok(total)
    }
}
