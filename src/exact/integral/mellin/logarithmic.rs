//! Rational functions times logarithms and arctangents on the half-line: by parts, and then by the dilogarithm.

use super::ends::Margin;
use crate::exact::calculus::{Powers, product_of};
use crate::exact::integral::MAY_DIVERGE;
use crate::exact::ring::{Form, Ring, no_method, ratio};
use crate::exact::series::needs_more_terms;
use crate::expr::Func;
use crate::flint::{RatFn, variables_in};
use crate::{ErrorKind, Result};

const MAX_WEIGHT: i64 = 4;

fn unknown() -> crate::Error {
    no_method("its logarithms lead beyond the dilogarithm")
}

impl Ring<'_> {
    /// Whether the integrand is rational but for functions that may have rational derivatives.
    pub(super) fn is_logarithmic(&self, body: &RatFn, t: usize) -> bool {
        let others = self.moving(body, t) & !(1 << t);
        let is_inverse = |var: usize| matches!(self.atoms[var].form, Form::Call(Func::Log | Func::Atan | Func::Asin));
        others != 0 && body.denominator().variables() & others == 0 && variables_in(others).all(is_inverse)
    }

    pub(super) fn logarithmic_integral(&mut self, body: &RatFn, t: usize) -> Result<RatFn> {
        for var in variables_in(self.moving(body, t) & !(1 << t)) {
            if !self.is_smooth_atom(var, t) {
                return Err(no_method("a logarithm or an inverse function in it may be singular on its path"));
            }
        }
        let value = self.logarithmic_part(body, t)?;
        for end in 0..2 {
            self.require_integrable(vec![(body, &Margin::Hidden(RatFn::zero()))], t, end)?;
        }
        self.used("Logarithms were integrated by parts and by the dilogarithm, with the convergence checked.");
        self.canonical(&value)
    }

    /// The finite part, where no term has a pole on the path.
    fn logarithmic_part(&mut self, body: &RatFn, t: usize) -> Result<RatFn> {
        let mut total = RatFn::zero();
        for (powers, rational) in self.over_rational(body, t)? {
            let part = match self.attempt(|ring| ring.finite_part(&(product_of(&powers) * &rational), t)) {
                Err(error) if error.kind() == ErrorKind::Accuracy => self.by_parts(&powers, &rational, t)?,
                part => part?,
            };
            total = self.reduce(total + part)?;
        }
        Ok(total)
    }

    /// The rational factor is the derivative of a rational function, plus simple poles.
    fn by_parts(&mut self, powers: &Powers, rational: &RatFn, t: usize) -> Result<RatFn> {
        let weight: i64 = powers.iter().map(|(_, power)| power).sum();
        let (function, x) = (product_of(powers), RatFn::variable(t));
        let slope = self.slope(&function, t)?;
        if weight == 0 || weight > MAX_WEIGHT || !self.is_rational_in(&slope, t) && !self.is_logarithmic(&slope, t) {
            return Err(unknown());
        }
        let fractions = self.partial_fractions(rational, t)?;
        let whole = fractions.whole.iter().zip(1..);
        let mut primitive = whole.fold(RatFn::zero(), |sum, (c, power)| sum + c * x.pow(power) * ratio(1, power));
        let mut simple = RatFn::zero();
        for pole in &fractions.poles {
            if !pole.at.is_zero() {
                self.pole_log(&pole.at)?;
            }
            simple = simple + &pole.parts[0] / (&x - &pole.at);
            for (part, power) in pole.parts[1..].iter().zip(1..) {
                primitive = primitive - part * (&x - &pole.at).pow(-power) * ratio(1, power);
            }
        }
        let (primitive, simple) = (self.canonical(&primitive)?, self.canonical(&simple)?);
        let mut total = self.rise(&(&primitive * &function), t)? - self.logarithmic_part(&(primitive * &slope), t)?;
        if simple.is_zero() {
            return Ok(total);
        }
        let [(var, power)] = powers[..] else { return Err(unknown()) };
        let inner = self.slope(&RatFn::variable(var), t)?;
        let share = self.canonical(&(simple / &inner))?;
        if self.moving(&share, t) == 0 {
            return Ok(total + self.rise(&RatFn::variable(var).pow(power + 1), t)? * share * ratio(1, power + 1));
        }
        if power > 1 {
            return Err(unknown());
        }
        for pole in fractions.poles.iter().filter(|pole| !pole.parts[0].is_zero()) {
            total = total + &pole.parts[0] * self.over_simple_pole(&function, &inner, &pole.at, t)?;
        }
        Ok(total)
    }

    /// The logarithm of minus a pole, which must be off the path.
    fn pole_log(&mut self, pole: &RatFn) -> Result<RatFn> {
        if self.is_upward(pole) {
            return Err(no_method("its denominator vanishes on its path"));
        }
        self.polar_log(&-pole, MAY_DIVERGE)
    }

    /// The finite part of a derivative: the constant term at ∞, less that at 0.
    fn rise(&mut self, primitive: &RatFn, t: usize) -> Result<RatFn> {
        let far = self.at(primitive, t, &RatFn::variable(t).recip())?;
        Ok(self.constant_term(&far, t)? - self.constant_term(primitive, t)?)
    }

    fn constant_term(&mut self, value: &RatFn, t: usize) -> Result<RatFn> {
        let constant = self.expand_in(value, t, |expansion, series| {
            let series = expansion.flat(series.clone())?;
            Ok(series.terms.get(&0.into()).cloned().unwrap_or_else(RatFn::zero))
        })?;
        let log = Self::lone(&self.log(&RatFn::variable(t))?).ok_or_else(needs_more_terms)?;
        self.replace(&constant, &[(log, RatFn::zero())])
    }

    /// The finite part of `g/(t - pole)`, where `g = c + k log t + Σ m log(1 + t/α)` has the derivative `slope`.
    ///
    /// With `β = -pole`, those of 1, `log t` and `log(1 + t/α)` over `t + β` are `-log β`, `-(log β)²/2 - π²/6` and
    /// `(log α)²/2 + Li₂(1 - β/α)`. For `β = 0` they are 0, 0 and the limit of the last.
    fn over_simple_pole(&mut self, g: &RatFn, slope: &RatFn, pole: &RatFn, t: usize) -> Result<RatFn> {
        let fractions = self.partial_fractions(slope, t)?;
        if !fractions.whole.is_empty() || fractions.poles.iter().any(|own| own.parts.len() > 1) {
            return Err(unknown());
        }
        let (zeta, half) = (Self::pi().pow(2) * ratio(1, 6), ratio(1, 2));
        let log_beta = if pole.is_zero() { None } else { Some(self.pole_log(pole)?) };
        let mut total = match &log_beta {
            Some(log) => -(self.constant_term(g, t)? * log),
            None => RatFn::zero(),
        };
        for own in &fractions.poles {
            let log_alpha = if own.at.is_zero() { None } else { Some(self.pole_log(&own.at)?) };
            let part = match (log_alpha, &log_beta) {
                (None, None) => RatFn::zero(),
                (None, Some(log)) => -(log.pow(2) * &half + &zeta),
                (Some(log), None) => log.pow(2) * &half + &zeta,
                (Some(log), Some(other)) => {
                    log.pow(2) * &half + self.continued_dilog(&(pole / &own.at), &(other - log))?
                }
            };
            total = self.reduce(total + part * &own.parts[0])?;
        }
        Ok(total)
    }

    /// `Li₂(1 - z)` with `z = e^ρ`, continued through the strip `|Im ρ| < 2π`.
    fn continued_dilog(&mut self, z: &RatFn, rho: &RatFn) -> Result<RatFn> {
        let (z, real, angle) = (self.canonical(z)?, self.real_part(rho)?, self.imaginary_part(rho)?);
        if self.is_positive(&real) {
            return Ok(-(rho.pow(2) * ratio(1, 2) + self.continued_dilog(&z.recip(), &-rho)?));
        }
        let rest = RatFn::one() - &z;
        if angle.is_zero() {
            return self.call(Func::Polylog, vec![2.into(), rest]);
        }
        // Euler's reflection holds wherever z is off the ray from 1 to ∞.
        if !self.is_positive(&-real) && !self.is_nonzero(&angle) {
            return Err(unknown());
        }
        let log = self.polar_log(&rest, MAY_DIVERGE)?;
        Ok(Self::pi().pow(2) * ratio(1, 6) - rho * log - self.call(Func::Polylog, vec![2.into(), z])?)
    }
}
