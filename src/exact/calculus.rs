//! A normal form as a function of one variable: its value at a point, its derivative and its parts.

use indexmap::IndexMap;
use rug::{Integer, Rational};

use super::Sign;
use super::exponential::directions;
use super::ring::{Form, Ring, no_method, ratio, too_large};
use crate::Result;
use crate::expr::{Expr, Kind};
use crate::flint::{Monomial, RatFn, variables_in};

/// Atoms with their powers, which may be negative.
pub(super) type Powers = Vec<(usize, i64)>;

pub(super) fn factorial(n: u32) -> RatFn {
    RatFn::from(&Rational::from(Integer::from(Integer::factorial(n))))
}

/// The value, if it is a whole number of moderate size.
pub(super) fn whole(x: &RatFn) -> Option<i64> {
    x.to_rational().filter(Rational::is_integer)?.numer().to_i16().map(i64::from)
}

/// The rational number among the terms of `x`, and the other terms.
pub(super) fn constant_and_rest(x: &RatFn) -> (Rational, RatFn) {
    let constant = directions(x).into_iter().find(|(_, direction)| *direction == RatFn::one());
    let constant = constant.map_or(Rational::new(), |(multiple, _)| multiple);
    let rest = x - RatFn::from(&constant);
    (constant, rest)
}

/// The coefficients of the monomials in the set `vars`, none of which is in the denominator of `x`.
pub(super) fn collect(x: &RatFn, vars: u64) -> Vec<(Monomial, RatFn)> {
    let mut groups: IndexMap<Monomial, Vec<_>> = IndexMap::new();
    for (coefficient, powers) in x.terms() {
        let (key, rest) = powers.into_iter().partition(|(var, _)| vars >> var & 1 == 1);
        groups.entry(key).or_default().push((coefficient, rest));
    }
    let bottom = x.denominator();
    groups.into_iter().map(|(key, terms)| (key, RatFn::polynomial(terms) / &bottom)).collect()
}

/// The coefficients of a polynomial in `var`, from the constant term on. Zero has none.
pub(super) fn coefficients(p: &RatFn, var: usize) -> Vec<RatFn> {
    let bottom = p.denominator();
    (0..=p.degrees()[var]).map(|power| p.coefficient(var, power as u32) / &bottom).collect()
}

pub(super) fn evaluate(polynomial: &[RatFn], t: &RatFn) -> RatFn {
    polynomial.iter().rev().fold(RatFn::zero(), |sum, coefficient| sum * t + coefficient)
}

pub(super) fn product_of(powers: &[(usize, i64)]) -> RatFn {
    powers.iter().fold(RatFn::one(), |all, &(var, power)| all * RatFn::variable(var).pow(power))
}

/// The degree of a rational function in `var`, which is negative if it decays.
pub(super) fn degree(x: &RatFn, var: usize) -> i64 {
    x.degrees()[var] - x.denominator().degrees()[var]
}

/// The derivative by one atom, with all others held fixed.
pub(super) fn partial(x: &RatFn, var: usize) -> RatFn {
    let of_polynomial = |p: &RatFn| {
        let lowered = p.terms().filter_map(|(coefficient, mut powers)| {
            let (_, power) = powers.iter_mut().find(|(own, _)| *own == var)?;
            *power -= 1;
            Some((coefficient * (*power + 1), powers))
        });
        RatFn::polynomial(lowered)
    };
    let bottom = x.denominator();
    (of_polynomial(x) - x * of_polynomial(&bottom)) / bottom
}

impl Ring<'_> {
    pub(super) fn is_positive(&mut self, x: &RatFn) -> bool {
        self.sign(x) == Some(Sign::Positive)
    }

    /// Whether `x` is known not to be negative.
    pub(super) fn is_upward(&mut self, x: &RatFn) -> bool {
        self.sign(x).is_some_and(Sign::is_upward) || self.vanishes(x)
    }

    pub(super) fn vanishes(&mut self, x: &RatFn) -> bool {
        self.reduce(x.clone()).is_ok_and(|x| x.is_zero() || self.is_algebraic_zero(&x))
    }

    /// Whether `x` is a polynomial in whole symbols, over the integers.
    pub(super) fn is_whole_valued(&self, x: &RatFn) -> bool {
        x.denominator() == RatFn::one() && variables_in(x.variables()).all(|var| self.is_whole_symbol(var))
    }

    pub(super) fn is_rational_in(&self, x: &RatFn, var: usize) -> bool {
        self.moving(x, var) & !(1 << var) == 0
    }

    pub(super) fn is_polynomial_in(&self, x: &RatFn, var: usize) -> bool {
        self.is_rational_in(x, var) && self.moving(&x.denominator(), var) == 0
    }

    /// `x` with `value` in place of the symbol `var`. What is known of the symbol must hold of the value.
    pub(super) fn at(&mut self, x: &RatFn, var: usize, value: &RatFn) -> Result<RatFn> {
        let x = self.reduce(x.clone())?;
        let mut values = Vec::new();
        for own in variables_in(self.moving(&x, var)) {
            let args = self.atoms[own].args.clone();
            let args = args.iter().map(|arg| self.at(arg, var, value)).collect::<Result<Vec<_>>>()?;
            let image = match self.atoms[own].form.clone() {
                _ if own == var => value.clone(),
                Form::Exp { step } => self.exp(&(&args[0] * RatFn::from(&step)))?,
                Form::Root { order } => self.power(&args[0], &(1, order).into())?,
                Form::Call(f) => self.call(f, args)?,
                _ => return Err(no_method("it holds an unknown function, or a sum or an integral without a value")),
            };
            if image != RatFn::variable(own) {
                values.push((own, image));
            }
        }
        if values.is_empty() { Ok(x) } else { self.replace(&x, &values) }
    }

    /// The derivative by the symbol `var`, wherever each atom is smooth.
    pub(super) fn slope(&mut self, x: &RatFn, var: usize) -> Result<RatFn> {
        let x = self.reduce(x.clone())?;
        let mut total = RatFn::zero();
        for own in variables_in(self.moving(&x, var)) {
            let inner = self.slope_of_atom(own, var)?;
            total = self.reduce(total + partial(&x, own) * inner)?;
        }
        Ok(total)
    }

    fn slope_of_atom(&mut self, own: usize, var: usize) -> Result<RatFn> {
        let (args, atom) = (self.atoms[own].args.clone(), RatFn::variable(own));
        match (self.atoms[own].form.clone(), &self.atoms[var].form) {
            _ if own == var => Ok(RatFn::one()),
            (Form::Exp { step }, _) => Ok(self.slope(&args[0], var)? * RatFn::from(&step) * atom),
            (Form::Root { order }, _) => Ok(self.slope(&args[0], var)? / &args[0] * atom * ratio(1, order.into())),
            (Form::Call(f), Form::Symbol(name)) if f.is_continuous() || f == crate::expr::Func::Log => {
                let name = name.clone();
                let args = args.iter().map(|arg| self.express(arg)).collect::<Result<_>>()?;
                let slope = Expr::new(Kind::Call(f, args)).derivative(&name);
                self.convert(&slope.map_err(|error| no_method(error.message()))?)
            }
            _ => Err(no_method("it holds a function whose derivative is not known")),
        }
    }

    /// `x` as a sum of products of atoms that move with `var`, each with a coefficient that is rational in `var`.
    pub(super) fn over_rational(&mut self, x: &RatFn, var: usize) -> Result<Vec<(Powers, RatFn)>> {
        let x = self.reduce(x.clone())?;
        let (others, bottom) = (self.moving(&x, var) & !(1 << var), x.denominator());
        let lowered = match &collect(&bottom, others)[..] {
            [(powers, _)] => powers.clone(),
            [] => return Err(too_large()),
            _ => return Err(no_method("its denominator is not a polynomial")),
        };
        let power_in =
            |powers: &Monomial, own| powers.iter().find(|(var, _)| *var == own).map_or(0, |(_, n)| *n as i64);
        let groups = collect(&(x * RatFn::monomial(&lowered)), others).into_iter().map(|(powers, coefficient)| {
            let net = variables_in(others).map(|own| (own, power_in(&powers, own) - power_in(&lowered, own)));
            (net.filter(|(_, power)| *power != 0).collect(), coefficient)
        });
        Ok(groups.collect())
    }

    /// The exponent of a product of exponential atoms.
    pub(super) fn joint_exponent(&mut self, powers: &[(usize, i64)]) -> Result<RatFn> {
        let mut total = RatFn::zero();
        for &(var, power) in powers {
            let exponent = self.exponent(var).ok_or_else(|| no_method("it holds more than powers and exponentials"))?;
            total = total + exponent * RatFn::from(power);
        }
        self.reduce(total)
    }
}
