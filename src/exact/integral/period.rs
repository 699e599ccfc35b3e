//! Integrals over whole periods: by the residues inside the unit circle, or as complete elliptic integrals.

use super::quotient::Quotient;
use super::{End, OTHER_FORM};
use crate::Result;
use crate::exact::Sign;
use crate::exact::ring::{Form, Ring, no_method, ratio};
use crate::expr::Func;
use crate::flint::{RatFn, variables_in};

const MAX_HARMONIC: i32 = 256;

impl Ring<'_> {
    /// Whether `e^{rate x}` goes round the unit circle a whole number of times over the length.
    pub(super) fn is_whole_periods(&mut self, rate: &RatFn, length: &RatFn) -> Result<bool> {
        let turns = self.canonical(&(rate * length / (Self::pi() * Self::i() * RatFn::from(2))))?;
        Ok(turns.to_rational().is_some_and(|turns| turns.is_integer() && turns != 0))
    }

    pub(super) fn period_integral(&mut self, quotient: &Quotient, length: &RatFn) -> Result<RatFn> {
        if !self.is_whole_periods(&quotient.rate, length)? {
            return Err(no_method("its range is not a whole number of periods"));
        }
        let (mut harmonics, mut mean) = (Vec::new(), RatFn::zero());
        for term in &quotient.above {
            let order = self.canonical(&(&term.rate / &quotient.rate))?;
            if term.power == 0 && order.variables() != 0 && self.is_whole_valued(&order) {
                mean = mean + self.mean_of_harmonic(quotient, &order)? * &term.coefficient;
                continue;
            }
            let harmonic = order.to_rational().filter(|_| term.power == 0);
            match harmonic.as_ref().filter(|k| k.is_integer()).and_then(|k| k.numer().to_i32()) {
                Some(k) if k.unsigned_abs() <= MAX_HARMONIC as u32 => harmonics.push((i64::from(k), &term.coefficient)),
                // Such a term only changes its phase from one period of the denominator to the next, and cancels.
                None if harmonic.is_some() && self.is_whole_periods(&term.rate, length)? => {}
                _ => return Err(no_method("its integrand is not periodic")),
            }
        }
        for which in 0..quotient.below.len() {
            let Some(root) = self.inner_root(&quotient.below[which].0)? else { continue };
            let principal = self.principal_part(quotient, which, &root)?;
            for (k, coefficient) in &harmonics {
                let residue = &self.residue(&principal, &RatFn::from(*k), 1)?[0] * self.power_int(&root, *k)?;
                mean = self.reduce(mean + residue * *coefficient)?;
            }
        }
        // The pole of t^(k-1) at 0.
        let needed = harmonics.iter().map(|(k, _)| 1 - k).max().unwrap_or(0).max(0) as usize;
        if needed > 0 {
            let mut below = vec![RatFn::one()];
            for factor in quotient.below.iter().flat_map(|(factor, times)| std::iter::repeat_n(factor, *times)) {
                below = self.series_product(&below, factor, needed)?;
            }
            let inverse = self.series_inverse(&below, needed)?;
            for (k, coefficient) in harmonics.into_iter().filter(|(k, _)| *k <= 0) {
                mean = mean + &inverse[-k as usize] * coefficient;
            }
        }
        self.used("An integral over a period was done by the residues inside the unit circle.");
        self.times(&mean, length)
    }

    /// The mean of `t^k` over the denominator, for a whole symbol in `k`. If `k > 0` there is no pole at 0, and if `k` is
    /// below the degree there is none at ∞, so the poles on one side of the circle are all that count.
    fn mean_of_harmonic(&mut self, quotient: &Quotient, k: &RatFn) -> Result<RatFn> {
        let is_inside = self.is_positive(k);
        if !is_inside && !self.is_positive(&(RatFn::from(quotient.degree() as i64) - k)) {
            return Err(no_method("the sign of its harmonic is not known"));
        }
        let mut mean = RatFn::zero();
        for (which, (factor, _)) in quotient.below.iter().enumerate() {
            let root = match (self.inner_root(factor)?, &factor[..]) {
                (inner, _) if is_inside => inner,
                (None, [constant, slope]) => Some(-constant / slope),
                (Some(inner), [low, _, high]) => Some(self.divide(low, &(high * inner))?),
                _ => None,
            };
            let Some(root) = root else { continue };
            let principal = self.principal_part(quotient, which, &root)?;
            mean = mean + &self.residue(&principal, k, 1)?[0] * self.raise(&root, k)?;
        }
        Ok(if is_inside { mean } else { -mean })
    }

    /// The root of a factor that lies inside the unit circle, if any. None may lie on it.
    fn inner_root(&mut self, factor: &[RatFn]) -> Result<Option<RatFn>> {
        match factor {
            [constant, slope] => {
                let margin = slope * self.conjugate(slope)? - constant * self.conjugate(constant)?;
                self.require_generic(&(constant * slope), OTHER_FORM)?;
                match self.sign(&margin) {
                    Some(Sign::Positive) => self.divide(&-constant, slope).map(Some),
                    Some(Sign::Negative) => Ok(None),
                    _ => Err(no_method("its denominator may vanish on its path")),
                }
            }
            [low, middle, high] if self.is_nonzero(middle) => {
                let (low, high) = (self.divide(low, middle)?, self.divide(high, middle)?);
                let conjugate = self.conjugate(&low)?;
                if !self.reduce(conjugate - &high)?.is_zero() {
                    return Err(no_method("its denominator is not real"));
                }
                let margin = self.reduce(RatFn::one() - low * &high * RatFn::from(4))?;
                if self.sign(&margin) != Some(Sign::Positive) {
                    self.require_convergence(&margin)?;
                }
                self.require_generic(&high, OTHER_FORM)?;
                let root = self.raise(&margin, &ratio(1, 2))?;
                self.divide(&(root - RatFn::one()), &(high * RatFn::from(2))).map(Some)
            }
            _ => Err(no_method("the roots of its denominator are not known")),
        }
    }

    /// The integral of a constant times `(a + r cos(ωx + θ))^{±1/2}` over whole periods.
    pub(super) fn elliptic_mean(&mut self, body: &RatFn, x: usize, ends: &[End; 2]) -> Result<Option<RatFn>> {
        let mut roots =
            variables_in(self.moving(body, x)).filter(|&var| self.atoms[var].form == Form::Root { order: 2 });
        let (Some(var), [End::At(from), End::At(to)]) = (roots.next(), ends) else { return Ok(None) };
        drop(roots);
        let (root, length) = (RatFn::variable(var), to - from);
        let radicand = self.quotient(&self.atoms[var].args[0].clone(), x)?;
        let (constants, waves): (Vec<_>, Vec<_>) = radicand.above.iter().partition(|term| term.rate.is_zero());
        let ([mean], [up, down]) = (&constants[..], &waves[..]) else { return Ok(None) };
        let conjugate = self.conjugate(&up.coefficient)?;
        let sinusoid = radicand.below.is_empty()
            && radicand.above.iter().all(|term| term.power == 0)
            && (&up.rate + &down.rate).is_zero()
            && self.reduce(conjugate - &down.coefficient)?.is_zero();
        // Half a period will do if it starts at a peak or a trough.
        let start = &up.coefficient * self.exp(&(&up.rate * from))?;
        let halves = RatFn::from(if self.is_real(&start) { 2 } else { 1 });
        if !sinusoid || !self.is_whole_periods(&up.rate, &(&length * halves))? {
            return Ok(None);
        }
        let swing = self.abs(&up.coefficient)? * RatFn::from(2);
        if self.sign(&(&mean.coefficient - &swing)) != Some(Sign::Positive) {
            return Ok(None);
        }
        let peak = &mean.coefficient + &swing;
        for (f, power) in [(Func::EllipticK, -1), (Func::EllipticE, 1)] {
            let scale = self.canonical(&(body / root.pow(power)))?;
            if self.moving(&scale, x) == 0 {
                self.used("The mean of the square root of a sinusoid is a complete elliptic integral.");
                let integral =
                    self.call(f, vec![&swing * RatFn::from(2) / &peak])? * self.raise(&peak, &ratio(power, 2))?;
                return self.reduce(scale * integral * length * RatFn::from(2) / Self::pi()).map(Some);
            }
        }
        Ok(None)
    }
}
