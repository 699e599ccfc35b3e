//! Integrals over the real line, by residues.
//!
//! With `η = λx` and `D` a polynomial in `e^η`, a shift of the contour by `2πi` multiplies `e^{zη}/D` by `e^{2πiz}`.
//! So its integral is `2πi/(1 - e^{2πiz})` times the residues between the two lines, for `0 < Re z < deg D`. Expanding
//! in `z` gives the factors `x^j`, and the limit where `z` is whole.

use rug::Integer;

use super::quotient::{Quotient, Term};
use super::{DIVERGES, OTHER_FORM};
use crate::exact::Sign;
use crate::exact::calculus::evaluate;
use crate::exact::ring::{Ring, no_method, ratio, too_large};
use crate::flint::RatFn;
use crate::{Error, Result};

const MAX_POWER: u32 = 40;

struct Pole {
    eta: RatFn,
    principal: Vec<RatFn>,
    on_the_line: bool,
}

fn full_turn() -> RatFn {
    Ring::pi() * Ring::i() * RatFn::from(2)
}

impl Ring<'_> {
    pub(super) fn line_integral(&mut self, quotient: &Quotient) -> Result<RatFn> {
        if !self.is_real(&quotient.rate) {
            return Err(no_method("its denominator may oscillate"));
        }
        self.require_nonzero(&quotient.rate, DIVERGES)?;
        if quotient.above.iter().any(|term| term.power > MAX_POWER) {
            return Err(too_large());
        }
        let mut poles = Vec::new();
        for which in 0..quotient.below.len() {
            for (eta, on_the_line) in self.logs_of_roots(&quotient.below[which].0)? {
                let root = self.exp(&eta)?;
                poles.push(Pole { eta, principal: self.principal_part(quotient, which, &root)?, on_the_line });
            }
        }
        for pole in poles.iter().filter(|pole| pole.on_the_line) {
            self.check_removable(quotient, pole)?;
        }
        // Terms whose z differ by whole numbers share their denominator, so their residues are added first.
        let mut classes: Vec<(RatFn, u32, Vec<RatFn>)> = Vec::new();
        for term in &quotient.above {
            let z = self.canonical(&(&term.rate / &quotient.rate))?;
            let growth = self.real_part(&z)?;
            self.require_convergence(&growth)?;
            self.require_convergence(&(RatFn::from(quotient.degree() as i64) - growth))?;
            let phase = self.exp(&(&z * full_turn()))?;
            let residues =
                self.residues(&poles, &z, &phase, term.power as usize + 1 + usize::from(phase == RatFn::one()))?;
            let weighted = residues.iter().map(|residue| residue * &term.coefficient);
            match classes.iter_mut().find(|(own, power, _)| *own == phase && *power == term.power) {
                Some((.., sums)) => *sums = sums.iter().zip(weighted).map(|(sum, part)| sum + part).collect(),
                None => classes.push((phase, term.power, weighted.collect())),
            }
        }
        let mut total = RatFn::zero();
        for (phase, power, residues) in classes {
            let (length, whole) = (residues.len(), usize::from(phase == RatFn::one()));
            let difference = self.one_plus(&-phase, length + whole)?;
            self.require_generic(&difference[whole], OTHER_FORM)?;
            let inverse = self.series_inverse(&difference[whole..], length)?;
            let scale = full_turn() * RatFn::from(&Integer::from(Integer::factorial(power)).into())
                / quotient.rate.pow(power.into());
            total = total + &self.series_product(&residues, &inverse, length)?[length - 1] * scale;
        }
        self.used("An integral over the real line was done by residues, with its convergence checked.");
        Ok(total / self.abs(&quotient.rate)?)
    }

    /// A pole on the line must be simple and cancel in the sum of the terms. Each term then takes its principal value.
    fn check_removable(&mut self, quotient: &Quotient, pole: &Pole) -> Result<()> {
        let point = &pole.eta / &quotient.rate;
        let mut value = RatFn::zero();
        for Term { coefficient, power, rate } in &quotient.above {
            value = value + coefficient * point.pow((*power).into()) * self.exp(&(rate * &point))?;
        }
        match self.reduce(value)? {
            value if value.is_zero() && pole.principal.len() == 1 => Ok(()),
            value if self.is_nonzero(&value) => Err(Error::divergent("the integral diverges at a pole on its path")),
            _ => Err(no_method("its denominator vanishes on its path")),
        }
    }

    /// The series of `1 + phase e^{2πiε}`.
    fn one_plus(&mut self, phase: &RatFn, length: usize) -> Result<Vec<RatFn>> {
        let series = self.exp_series(&full_turn(), length)?.into_iter().enumerate();
        Ok(series.map(|(n, term)| term * phase + RatFn::from(i64::from(n == 0))).collect())
    }

    /// The residues of `e^{(z + ε) η}/D` between the two lines, as a series in `ε`. One on a line counts half on each.
    fn residues(&mut self, poles: &[Pole], z: &RatFn, phase: &RatFn, length: usize) -> Result<Vec<RatFn>> {
        let mut sums = vec![RatFn::zero(); length];
        for pole in poles {
            let (residue, moved) = (self.residue(&pole.principal, z, length)?, self.exp_series(&pole.eta, length)?);
            let mut series = self.series_product(&residue, &moved, length)?;
            let mut weight = self.exp(&(z * &pole.eta))?;
            if pole.on_the_line {
                let both_lines = self.one_plus(phase, length)?;
                series = self.series_product(&series, &both_lines, length)?;
                weight = weight * ratio(1, 2);
            }
            sums = sums.iter().zip(series).map(|(sum, term)| sum + term * &weight).collect();
        }
        Ok(sums)
    }

    /// The logarithms of a factor's roots with imaginary part in `[0, 2π)`, and whether that part is 0.
    fn logs_of_roots(&mut self, factor: &[RatFn]) -> Result<Vec<(RatFn, bool)>> {
        let degree = factor.len() - 1;
        if !self.is_nonzero(&factor[0]) || !self.is_nonzero(&factor[degree]) {
            return Err(no_method("a coefficient of its denominator may vanish"));
        }
        let mut logs = Vec::new();
        if let Some((cycle, value)) = self.cycle(factor)? {
            let log = self.some_log(&value)?;
            for turn in 0..cycle {
                let eta = (&log + Self::pi() * Self::i() * RatFn::from(2 * turn)) * ratio(1, cycle);
                let root = self.exp(&eta)?;
                if cycle == degree as i64 || self.reduce(evaluate(factor, &root))?.is_zero() {
                    logs.push(eta);
                }
            }
        } else if let [c, b, a] = factor {
            let discriminant = b.pow(2) - a * c * RatFn::from(4);
            self.require_generic(&discriminant, OTHER_FORM)?;
            let root = self.raise(&discriminant, &ratio(1, 2))?;
            let outer = self.divide(&-(b + root), &(a * RatFn::from(2)))?;
            let (product, log) = (self.some_log(&(c / a))?, self.some_log(&outer)?);
            logs = vec![product - &log, log];
        }
        if logs.len() != degree {
            return Err(no_method("the roots of its denominator are not known"));
        }
        logs.iter().map(|log| self.within_one_turn(log)).collect()
    }

    /// A logarithm on any branch, so that exponential factors give up their exponents.
    fn some_log(&mut self, value: &RatFn) -> Result<RatFn> {
        let (mut rest, mut log) = (self.canonical(value)?, RatFn::zero());
        for (factor, times) in rest.factor().ok_or_else(too_large)?.1 {
            if let Some(exponent) = Self::lone(&factor).and_then(|var| self.exponent(var)) {
                log = log + exponent * RatFn::from(times);
                rest = rest / factor.pow(times);
            }
        }
        Ok(log + self.log(&rest)?)
    }

    fn within_one_turn(&mut self, log: &RatFn) -> Result<(RatFn, bool)> {
        let turn = Self::pi() * RatFn::from(2);
        let angle = self.real_part(&-(log * Self::i()))?;
        for turns in [0, 1, -1, 2, -2] {
            let shift = &turn * RatFn::from(turns);
            let moved = self.reduce(&angle + &shift)?;
            if moved.is_zero()
                || self.sign(&moved) == Some(Sign::Positive) && self.sign(&(&turn - &moved)) == Some(Sign::Positive)
            {
                return Ok((self.reduce(log + shift * Self::i())?, moved.is_zero()));
            }
        }
        Err(no_method("the place of its poles is not known"))
    }
}
