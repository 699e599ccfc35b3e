//! Bessel's integral, and Laplace transforms of the functions that are no sums of powers and exponentials.

use super::search::not_this_way;
use crate::Result;
use crate::exact::Sign;
use crate::exact::calculus::{coefficients, factorial, whole};
use crate::exact::ring::{Form, Ring, ratio};
use crate::expr::Func;
use crate::flint::RatFn;

impl Ring<'_> {
    /// Terms `e^{inθ} exp(α e^{iθ} + β e^{-iθ})` over whole periods, from the generating function of Bessel's
    /// functions. Half a period will do if the integrand is even about its start.
    pub(super) fn bessel_mean(&mut self, body: &RatFn, x: usize, from: &RatFn, to: &RatFn) -> Result<RatFn> {
        let mut mean = RatFn::zero();
        let mut turns = Vec::new();
        for (powers, weight) in self.over_rational(body, x)? {
            let (outer, inner): (Vec<_>, Vec<_>) = powers
                .into_iter()
                .partition(|(var, _)| self.exponent(*var).is_some_and(|exponent| self.is_polynomial_in(&exponent, x)));
            let (rate, exponent) = (self.joint_exponent(&outer)? / RatFn::variable(x), self.joint_exponent(&inner)?);
            let waves = self.quotient(&exponent, x)?;
            let is_plain =
                waves.below.is_empty() && waves.above.iter().all(|term| term.power == 0 && !term.rate.is_zero());
            let (up, beta) = match &waves.above[..] {
                [up] if is_plain => (up, RatFn::zero()),
                [up, down] if is_plain && (&up.rate + &down.rate).is_zero() => (up, down.coefficient.clone()),
                _ => return Err(not_this_way()),
            };
            let order = whole(&self.canonical(&(rate / &up.rate))?).filter(|_| self.moving(&weight, x) == 0);
            mean = mean + weight * self.bessel_coefficient(&up.coefficient, &beta, -order.ok_or_else(not_this_way)?)?;
            turns.push(up.rate.clone());
        }
        let length = to - from;
        let mut covers = |length: &RatFn| turns.iter().all(|rate| self.is_whole_periods(rate, length).unwrap_or(false));
        if !covers(&length) {
            // Exponentials of exponentials are entire, so the sign of the variable has played no part in the body.
            if !covers(&(&length * RatFn::from(2))) {
                return Err(not_this_way());
            }
            let image = self.at(body, x, &(from * RatFn::from(2) - RatFn::variable(x)))?;
            if !self.vanishes(&(image - body)) {
                return Err(not_this_way());
            }
        }
        self.used("The mean of the exponential of a sinusoid is a Bessel function.");
        Ok(mean * length)
    }

    /// The coefficient of `z^n` in `exp(αz + β/z)`.
    fn bessel_coefficient(&mut self, alpha: &RatFn, beta: &RatFn, n: i64) -> Result<RatFn> {
        if beta.is_zero() {
            return Ok(if n < 0 { RatFn::zero() } else { alpha.pow(n) / factorial(n as u32) });
        }
        let product = self.reduce(alpha * beta)?;
        let sign = self.sign(&product).ok_or_else(not_this_way)?;
        let (f, square) = if sign.is_upward() { (Func::BesselI, product) } else { (Func::BesselJ, -product) };
        let root = self.some_square_root(&square)?;
        let turn = self.divide(if n < 0 { beta } else { alpha }, &root)?;
        if n != 0 && turn.variables() & !self.constants() != 0 {
            self.require_generic(&root, super::OTHER_FORM)?;
        }
        Ok(self.power_int(&turn, n.abs())? * self.call(f, vec![n.abs().into(), root * RatFn::from(2)])?)
    }

    /// Polynomials times `e^{-px} g(x)` on the half-line. A power of `x` is a derivative by `p`.
    pub(super) fn laplace_transform(&mut self, body: &RatFn, x: usize) -> Result<RatFn> {
        let mut total = RatFn::zero();
        for (powers, weight) in self.over_rational(body, x)? {
            let (waves, calls): (Vec<_>, Vec<_>) =
                powers.into_iter().partition(|(var, _)| self.exponent(*var).is_some());
            let rate = -self.joint_exponent(&waves)? / RatFn::variable(x);
            if rate.is_zero() || self.moving(&rate, x) != 0 || !self.is_real(&rate) {
                return Err(not_this_way());
            }
            self.require_for_convergence(&rate)?;
            let part = match calls[..] {
                [] if self.moving(&weight.denominator(), x) != 0 => self.damped_rational(&weight, x, &rate)?,
                [(call, 1)] if self.is_polynomial_in(&weight, x) => self.damped_bessel(call, &weight, x, &rate)?,
                _ => return Err(not_this_way()),
            };
            total = total + part;
        }
        self.used("A Laplace transform was done, with its convergence checked.");
        Ok(total)
    }

    /// `e^{-px}/(x + β)` gives `-e^{pβ} Ei(-pβ)`, and higher poles follow by parts.
    fn damped_rational(&mut self, weight: &RatFn, x: usize, p: &RatFn) -> Result<RatFn> {
        let fractions = self.partial_fractions(weight, x)?;
        let whole = fractions.whole.iter().zip(0..);
        let mut total = whole.fold(RatFn::zero(), |sum, (c, n)| sum + c * factorial(n) / p.pow(i64::from(n) + 1));
        for pole in fractions.poles {
            let beta = -&pole.at;
            if !self.is_positive(&beta) {
                return Err(not_this_way());
            }
            let mut value = -(self.exp(&(p * &beta))? * self.call(Func::Ei, vec![p * &pole.at])?);
            for (part, m) in pole.parts.iter().zip(1..) {
                total = total + part * &value;
                value = (beta.pow(-m) - p * value) * ratio(1, m);
            }
        }
        Ok(total)
    }

    /// `J_ν(bx)` gives `(b/(p + r))^ν/r` with `r² = p² + b²`, and `I_ν(bx)` the same with `r² = p² - b²`.
    fn damped_bessel(&mut self, call: usize, weight: &RatFn, x: usize, p: &RatFn) -> Result<RatFn> {
        let (Form::Call(f @ (Func::BesselJ | Func::BesselI)), [order, arg]) =
            (self.atoms[call].form.clone(), &self.atoms[call].args.clone()[..])
        else {
            return Err(not_this_way());
        };
        let b = arg / RatFn::variable(x);
        let is_whole = whole(order).is_some_and(|order| order >= 0);
        if self.moving(&b, x) | self.moving(order, x) != 0
            || !self.is_real(&b)
            || !self.is_real(order)
            || !is_whole && !self.is_positive(&b)
        {
            return Err(not_this_way());
        }
        self.require_for_convergence(&(order + RatFn::one()))?;
        let (_, s) = self.local("p", Some(Sign::Positive), &[])?;
        let mut square = RatFn::variable(s).pow(2) + b.pow(2);
        if f == Func::BesselI {
            self.require_for_convergence(&(p.pow(2) - b.pow(2)))?;
            square = RatFn::variable(s).pow(2) - b.pow(2);
        }
        let root = self.raise(&square, &ratio(1, 2))?;
        let mut transform = self.raise(&(b / (RatFn::variable(s) + &root)), order)? / root;
        let mut total = RatFn::zero();
        for coefficient in coefficients(weight, x) {
            total = total + coefficient * self.at(&transform, s, p)?;
            transform = -self.slope(&transform, s)?;
        }
        Ok(total)
    }
}
