//! Complex values in polar form, so that their logarithms and powers are written with real functions.

use rug::Rational;

use super::calculus::whole;
use super::ring::{Ring, no_method, ratio};
use crate::Result;
use crate::expr::Func;
use crate::flint::{RatFn, variables_in};

/// The highest order of a root of unity that is recognised.
const MAX_ORDER: i64 = 24;

impl Ring<'_> {
    pub(super) fn imaginary_part(&mut self, x: &RatFn) -> Result<RatFn> {
        let part = self.real_part(&-(x * Self::i()))?;
        self.canonical(&part)
    }

    /// The sign of a real value that is not zero.
    pub(super) fn unit_sign(&mut self, x: &RatFn) -> Result<RatFn> {
        let size = self.abs(x)?;
        self.divide(&size, x)
    }

    /// The `q` in `(-1, 1]` with `z = exp(iπq)`, if `z` is a root of unity of low order.
    pub(super) fn half_turns_of(&mut self, z: &RatFn) -> Result<Option<Rational>> {
        let z = self.canonical(z)?;
        if !variables_in(z.variables()).all(|var| self.atoms[var].relation.is_some())
            || self.parts(&z) & !self.constants() != 0
        {
            return Ok(None);
        }
        let size = &z * self.conjugate(&z)?;
        if !self.vanishes(&(size - RatFn::one())) {
            return Ok(None);
        }
        let mut power = RatFn::one();
        for order in 1..=MAX_ORDER {
            power = self.canonical(&(power * &z))?;
            if power != RatFn::one() {
                continue;
            }
            for count in (1 - order..=order).filter(|count| count % 2 == 0) {
                let turns = Rational::from((count, order));
                let root = self.half_turns(&turns)?;
                if self.vanishes(&(root - &z)) {
                    return Ok(Some(turns));
                }
            }
            break;
        }
        Ok(None)
    }

    /// The arctangent of a real value, where that is a rational multiple of π or the value is a tangent.
    pub(super) fn plain_angle(&mut self, x: &RatFn) -> Result<Option<RatFn>> {
        let is_wave = |var: usize| self.exponent(var).is_some() && !self.atoms[var].real;
        let is_plain = variables_in(x.variables()).all(|var| self.is_constant_root(var) || is_wave(var));
        if x.variables() == 0 || !is_plain || !self.is_real(x) {
            return Ok(None);
        }
        let turned = x * Self::i();
        let doubled = self.divide(&(RatFn::one() + &turned), &(RatFn::one() - turned))?;
        let doubled = self.canonical(&doubled)?;
        if let Some(turns) = self.half_turns_of(&doubled)? {
            return Ok(Some(Self::pi() * RatFn::from(&(turns / 2u32))));
        }
        let is_wave = doubled.numerator().len() == 2 && doubled.denominator().len() == 2;
        Ok(if is_wave { self.log_of_wave(&doubled)? } else { None }.map(|log| log * Self::i() * ratio(-1, 2)))
    }

    /// The principal logarithm of a value that keeps off the negative axis and 0, as `log |z| + i arg z`.
    pub(super) fn polar_log(&mut self, z: &RatFn, otherwise: &'static str) -> Result<RatFn> {
        let (re, im) = (self.real_part(z)?, self.imaginary_part(z)?);
        if im.is_zero() {
            self.require_positive(&re, otherwise)?;
            return self.log(&re);
        }
        let quarter = Self::pi() * ratio(1, 2);
        if re.is_zero() {
            self.require_nonzero(&im, otherwise)?;
            let size = self.abs(&im)?;
            return Ok(self.log(&size)? + Self::i() * quarter * self.unit_sign(&im)?);
        }
        if let Some(log) = self.log_of_wave(z)? {
            return Ok(log);
        }
        if !self.is_real(&re) || !self.is_real(&im) {
            return Err(no_method("the argument of a complex number is not known"));
        }
        let angle = if self.is_positive(&re) {
            let slope = self.divide(&im, &re)?;
            self.call(Func::Atan, vec![slope])?
        } else {
            self.require_nonzero(&im, otherwise)?;
            let slope = self.divide(&re, &im)?;
            quarter * self.unit_sign(&im)? - self.call(Func::Atan, vec![slope])?
        };
        let square = self.canonical(&(re.pow(2) + im.pow(2)))?;
        Ok(self.log(&square)? * ratio(1, 2) + Self::i() * angle)
    }

    /// `z` as `size e^{i angle}`, where the real angle is that of its exponential factors, if it has any.
    pub(super) fn wave_parts(&mut self, z: &RatFn) -> Result<Option<(RatFn, RatFn)>> {
        let (mut size, mut angle, below) = (z.clone(), RatFn::zero(), z.denominator().degrees());
        for var in variables_in(z.variables()) {
            let Some(exponent) = self.exponent(var).filter(|_| !self.atoms[var].real) else { continue };
            let power = z.degrees()[var] - below[var];
            size = size / RatFn::variable(var).pow(power);
            angle = angle - exponent * Self::i() * RatFn::from(power);
        }
        let angle = self.reduce(angle)?;
        Ok((!angle.is_zero() && self.is_real(&angle)).then_some((size, angle)))
    }

    /// The logarithm of a real multiple of an exponential, if its angle can be placed within `(-π, π)`.
    fn log_of_wave(&mut self, z: &RatFn) -> Result<Option<RatFn>> {
        let Some((size, angle)) = self.wave_parts(z)? else { return Ok(None) };
        let Some(sign) = self.sign(&size).filter(|sign| sign.is_strict()) else { return Ok(None) };
        for shift in if sign.is_upward() { [0, 2, -2] } else { [1, -1, 3] } {
            let angle = &angle + Self::pi() * RatFn::from(shift);
            if self.is_positive(&(Self::pi() - &angle)) && self.is_positive(&(Self::pi() + &angle)) {
                let size = self.abs(&size)?;
                return Ok(Some(self.log(&size)? + Self::i() * angle));
            }
        }
        Ok(None)
    }

    /// `base^exponent` on the branch on which `base` has this logarithm.
    pub(super) fn branch_power(&mut self, base: &RatFn, log: &RatFn, exponent: &RatFn) -> Result<RatFn> {
        match whole(&self.reduce(exponent.clone())?) {
            Some(exponent) => self.power_int(base, exponent),
            None => self.exp(&(log * exponent)),
        }
    }
}
