//! Roots and logarithms. Both split over a factor only when it is known not to be negative.

use rug::{Integer, Rational};

use super::Sign;
use super::ring::{Form, I, Ring, no_method, ratio, too_large};
use crate::expr::Func;
use crate::expr::catalogue::{Reading, Test};
use crate::flint::{RatFn, small_factors, variables_in};
use crate::{Error, Result};

const MAX_ORDER: u32 = 720;

/// A value as `rest` times powers of factors that are not negative.
struct Split {
    positive: Vec<(RatFn, Rational, Sign)>,
    rest: RatFn,
}

impl Ring<'_> {
    fn split(&mut self, x: &RatFn) -> Result<Split> {
        let (constant, factors) = self.canonical(x)?.factor().ok_or_else(too_large)?;
        let mut split = Split { positive: Vec::new(), rest: RatFn::from(if constant < 0 { -1 } else { 1 }) };
        for (part, side) in [(constant.numer().clone().abs(), 1), (constant.denom().clone(), -1)] {
            let primes = small_factors(&part).into_iter();
            split.positive.extend(
                primes.map(|(p, times)| {
                    (RatFn::from(&Rational::from(p)), (side * i64::from(times)).into(), Sign::Positive)
                }),
            );
        }
        for (factor, times) in factors {
            match self.sign(&factor) {
                Some(sign) if sign.is_upward() => split.positive.push((factor, times.into(), sign)),
                Some(sign) => {
                    split.rest = split.rest * RatFn::from(if times % 2 == 0 { 1 } else { -1 });
                    split.positive.push((-factor, times.into(), -sign));
                }
                None if times % 2 == 0 && self.is_real(&factor) => {
                    split.positive.push((factor.pow(2), (times / 2).into(), Sign::NonNegative))
                }
                None => split.rest = split.rest * factor.pow(times),
            }
        }
        split.rest = self.reduce(split.rest)?;
        // The real factors of a trigonometric polynomial are not factors in the exponentials, so try them together.
        if let Some(sign) = self.sign(&split.rest).filter(|_| split.rest.variables() != 0) {
            let unit = RatFn::from(if sign.is_upward() { 1 } else { -1 });
            let size = std::mem::replace(&mut split.rest, unit.clone()) * unit;
            split.positive.push((size, 1.into(), if sign.is_upward() { sign } else { -sign }));
        }
        Ok(split)
    }

    /// The principal power.
    pub(super) fn power(&mut self, base: &RatFn, exponent: &Rational) -> Result<RatFn> {
        if exponent.is_integer() {
            return self.power_int(base, exponent.numer().to_i64().ok_or_else(too_large)?);
        }
        let base = self.reduce(base.clone())?;
        if base.is_zero() {
            return self.power_int(&base, exponent.cmp0() as i64);
        }
        let Split { positive, rest } = self.split(&base)?;
        let mut result = if rest == RatFn::one() {
            rest
        } else if let Some(turns) = self.unit_angle(&rest) {
            self.half_turns(&(turns * exponent))?
        } else if let Some((mirror, square)) = self.known_mirror(&rest, |form| matches!(form, Form::Root { .. }))? {
            self.power(&square, exponent)? * self.root(mirror, &-exponent.clone(), None)?
        } else {
            self.root(rest, exponent, None)?
        };
        for (factor, times, sign) in positive {
            let part = self.positive_power(factor, &(times * exponent), sign)?;
            result = self.times(&result, &part)?;
        }
        Ok(result)
    }

    /// The conjugate of `z` and the product of the two, if the conjugate alone has an atom of that form and is off the
    /// cut. The arguments of the two then add up to 0.
    fn known_mirror(&mut self, z: &RatFn, form: impl Fn(&Form) -> bool) -> Result<Option<(RatFn, RatFn)>> {
        let is_plain = variables_in(z.variables()).all(|var| var == I || self.atoms[var].real);
        if !is_plain || z.variables() >> I & 1 == 0 || self.find(&form, std::slice::from_ref(z))?.is_some() {
            return Ok(None);
        }
        let mirror = self.conjugate(z)?;
        if self.find(&form, std::slice::from_ref(&mirror))?.is_none()
            || self.reading().test(Test::OffCut, z) != Some(true)
        {
            return Ok(None);
        }
        let square = self.times(z, &mirror)?;
        Ok(self.is_positive(&square).then_some((mirror, square)))
    }

    /// The argument of -1, i or -i, in half turns.
    fn unit_angle(&self, x: &RatFn) -> Option<Rational> {
        let units = [(RatFn::from(-1), (1, 1)), (Self::i(), (1, 2)), (-Self::i(), (-1, 2))];
        units.into_iter().find(|(unit, _)| unit == x).map(|(_, turns)| turns.into())
    }

    fn positive_power(&mut self, factor: RatFn, exponent: &Rational, sign: Sign) -> Result<RatFn> {
        if exponent.is_integer() {
            return self.power(&factor, exponent);
        }
        if let Some(var) = Self::lone(&factor) {
            if let Some(own) = self.exponent(var) {
                return self.exp(&(own * RatFn::from(exponent)));
            }
            if let Form::Root { order } = self.atoms[var].form {
                return self.root(self.atoms[var].args[0].clone(), &(exponent.clone() / order), Some(sign));
            }
        }
        match self.signed_square_root(&factor)? {
            Some(root) => self.power(&root, &(exponent.clone() * 2)),
            None => self.root(factor, exponent, Some(sign)),
        }
    }

    /// The root that is not negative, if `x` is the square of something whose sign is known.
    fn signed_square_root(&mut self, x: &RatFn) -> Result<Option<RatFn>> {
        let (constant, factors) = x.factor().ok_or_else(too_large)?;
        if factors.is_empty() || constant.clone().abs() != 1 || factors.iter().any(|(_, times)| times % 2 != 0) {
            return Ok(None);
        }
        let unit = if constant < 0 { Self::i() } else { RatFn::one() };
        let root = self.reduce(factors.iter().fold(unit, |root, (factor, times)| root * factor.pow(times / 2)))?;
        Ok(self.sign(&root).map(|sign| if sign.is_upward() { root } else { -root }))
    }

    /// A power of the atom for the roots of `base`, which is refined if its order does not suffice.
    fn root(&mut self, base: RatFn, exponent: &Rational, sign: Option<Sign>) -> Result<RatFn> {
        let args = vec![base];
        let known = self.find(|form| matches!(form, Form::Root { .. }), &args)?;
        let old = known
            .and_then(|var| if let Form::Root { order } = self.atoms[var].form { Some((var, order)) } else { None });
        let order = exponent.denom().clone().lcm(&Integer::from(old.map_or(1, |(_, order)| order)));
        let order =
            order.to_u32().filter(|order| *order <= MAX_ORDER).ok_or_else(|| no_method("a root of very high order"))?;
        let var = self.atom(Form::Root { order }, args.clone(), sign.is_some(), sign)?;
        if known != Some(var) {
            self.relate(var, order, args[0].clone());
            if let Some((coarse, coarse_order)) = old {
                self.relate(coarse, 1, RatFn::monomial(&[(var, order / coarse_order)]));
            }
        }
        self.power(&RatFn::variable(var), &(exponent.clone() * order))
    }

    pub(super) fn real_root(&mut self, order: &RatFn, x: &RatFn) -> Result<RatFn> {
        let exponent = self.divide(&RatFn::one(), order)?;
        let principal = order.to_rational().is_some_and(|order| !order.is_integer() || order.numer().is_even());
        let odd = order
            .to_rational()
            .filter(|_| !principal)
            .and_then(|order| order.numer().to_u32())
            .filter(|order| *order > 1);
        match self.sign(x) {
            sign if principal || x.is_zero() || sign.is_some_and(Sign::is_upward) => self.raise(x, &exponent),
            Some(_) if odd.is_some() => Ok(-self.raise(&-x, &exponent)?),
            _ => {
                let real = odd.is_some() && self.is_real(x);
                let var = self.atom(Form::Call(Func::Root), vec![order.clone(), x.clone()], real, None)?;
                if let Some(order) = odd {
                    self.relate(var, order, x.clone());
                }
                Ok(RatFn::variable(var))
            }
        }
    }

    pub(super) fn abs(&mut self, x: &RatFn) -> Result<RatFn> {
        if let Some(sign) = self.sign(x) {
            return Ok(if sign.is_upward() { x.clone() } else { -x });
        }
        let square = x * self.conjugate(x)?;
        let square = self.reduce(square)?;
        self.knowledge.record(square.clone(), Sign::NonNegative);
        self.raise(&square, &ratio(1, 2))
    }

    /// The principal logarithm.
    pub(super) fn log(&mut self, x: &RatFn) -> Result<RatFn> {
        if self.reduce(x.clone())?.is_zero() {
            return Err(Error::undefined("the logarithm of zero does not exist"));
        }
        let Split { positive, rest } = self.split(x)?;
        let mut result = match self.unit_angle(&rest) {
            Some(turns) => Self::i() * Self::pi() * RatFn::from(&turns),
            None if rest == RatFn::one() => RatFn::zero(),
            None if let Some((mirror, square)) = self.known_mirror(&rest, |form| *form == Form::Call(Func::Log))? => {
                self.log(&square)? - self.log(&mirror)?
            }
            None => RatFn::variable(self.atom(Form::Call(Func::Log), vec![rest], false, None)?),
        };
        for (factor, times, _) in positive {
            let atom = Self::lone(&factor).map(|var| (var, self.atoms[var].form.clone()));
            let log = match atom {
                Some((var, Form::Exp { .. })) => self.exponent(var).ok_or_else(too_large)?,
                Some((var, Form::Root { order })) => {
                    self.log(&self.atoms[var].args[0].clone())? * ratio(1, order.into())
                }
                _ => {
                    let sign = self.sign(&(&factor - RatFn::one()));
                    RatFn::variable(self.atom(Form::Call(Func::Log), vec![factor], true, sign)?)
                }
            };
            result = result + log * RatFn::from(&times);
        }
        Ok(result)
    }
}
