//! Rational functions over any range, and times waves over the real line.

use super::{DIVERGES, End, OTHER_FORM};
use crate::exact::calculus::{coefficients, degree, factorial};
use crate::exact::fractions::Pole;
use crate::exact::ring::{Ring, no_method, ratio};
use crate::expr::Func;
use crate::flint::RatFn;
use crate::{Error, Result};

const ON_PATH: &str = "the integral diverges at a pole on its path";

impl Ring<'_> {
    /// By partial fractions, with a primitive of each that is continuous along the range.
    pub(super) fn rational_integral(&mut self, body: &RatFn, x: usize, ends: &[End; 2]) -> Result<RatFn> {
        if !self.is_rational_in(body, x) {
            return Err(no_method("its integrand is not rational"));
        }
        if ends.iter().any(|end| matches!(end, End::Far(_))) && degree(body, x) > -2 {
            return Err(Error::divergent(DIVERGES));
        }
        if let Some(value) = self.biquadratic_integral(body, x, ends)? {
            return Ok(value);
        }
        let fractions = self.partial_fractions(body, x)?;
        let mut total = RatFn::zero();
        for pole in &fractions.poles {
            total = total + &pole.parts[0] * self.rise_of_log(&pole.at, ends)?;
        }
        for (end, side) in ends.iter().zip([-1, 1]) {
            let End::At(point) = end else { continue };
            for (coefficient, power) in fractions.whole.iter().zip(1..) {
                total = total + coefficient * point.pow(power) * ratio(side, power);
            }
            for pole in &fractions.poles {
                for (part, power) in pole.parts[1..].iter().zip(1..) {
                    total = total - part * self.power_int(&(point - &pole.at), -power)? * ratio(side, power);
                }
            }
        }
        self.used("A rational function was integrated by partial fractions, with its poles off the path.");
        self.canonical(&total)
    }

    /// `(α + βx²)/(x⁴ + bx² + c)` from 0 or -∞ to ∞, as in a resonance curve. Schlömilch's `u = x - √c/x` makes the
    /// denominator `u² + b + 2√c`, whichever kind of roots it has.
    fn biquadratic_integral(&mut self, body: &RatFn, x: usize, ends: &[End; 2]) -> Result<Option<RatFn>> {
        let halves = match ends {
            [End::At(from), End::Far(1)] if from.is_zero() => 1,
            [End::Far(-1), End::Far(1)] => 2,
            _ => return Ok(None),
        };
        let (mut top, bottom) = (coefficients(&body.numerator(), x), coefficients(&body.denominator(), x));
        top.resize(3, RatFn::zero());
        let [c, linear, b, cubic, lead] = &bottom[..] else { return Ok(None) };
        let (b, c) = (b / lead, c / lead);
        if ![&top[1], linear, cubic].iter().all(|odd| odd.is_zero()) || !self.is_nonzero(lead) || !self.is_positive(&c)
        {
            return Ok(None);
        }
        let root = self.raise(&c, &ratio(1, 2))?;
        let square = self.reduce(b + &root * RatFn::from(2))?;
        if !self.is_positive(&square) {
            return Ok(None);
        }
        self.used("An even quartic was reduced to a quadratic by Schlömilch's substitution.");
        let width = self.raise(&square, &ratio(1, 2))? * lead;
        self.divide(&((&top[0] / root + &top[2]) * Self::pi() * ratio(halves, 2)), &width).map(Some)
    }

    /// The integral of `1/(x - pole)`, without the `log |x|` at an infinite end, which cancels among the poles.
    fn rise_of_log(&mut self, pole: &RatFn, ends: &[End; 2]) -> Result<RatFn> {
        let height = self.imaginary_part(pole)?;
        if height.is_zero() {
            let [from, to] = ends.each_ref().map(|end| end.beyond(pole));
            self.require_positive(&(&from * &to), ON_PATH)?;
            let quotient = self.divide(&to, &from)?;
            return self.log(&quotient);
        }
        let centre = self.real_part(pole)?;
        if !self.is_real(&height) || !self.is_real(&centre) {
            return Err(no_method("the place of its poles is not known"));
        }
        self.require_nonzero(&height, OTHER_FORM)?;
        let mut total = RatFn::zero();
        for (end, side) in ends.iter().zip([-1, 1]) {
            let value = match end {
                End::Far(far) => Self::i() * Self::pi() * ratio(*far, 2) * self.unit_sign(&height)?,
                End::At(point) => {
                    let run = point - &centre;
                    let (square, slope) = (self.canonical(&(run.pow(2) + height.pow(2)))?, self.divide(&run, &height)?);
                    self.log(&square)? * ratio(1, 2) + Self::i() * self.call(Func::Atan, vec![slope])?
                }
            };
            total = total + value * RatFn::from(side);
        }
        Ok(total)
    }

    /// A sum of terms `R(x) e^{ikx}` over the real line, by Jordan's lemma. A pole at `p + iq` counts with the weight
    /// `πi (sgn k + sgn q)`. Real poles must cancel in the sum, and each term then takes the mean of the paths on
    /// either side of them.
    pub(super) fn fourier_integral(&mut self, body: &RatFn, x: usize) -> Result<RatFn> {
        let groups = self.over_rational(body, x)?;
        let is_absolute = groups.iter().all(|(_, rational)| degree(rational, x) < -1);
        let mut waves = Vec::new();
        for (powers, rational) in &groups {
            let exponent = self.joint_exponent(powers)?;
            let k = self.canonical(&(exponent / (Self::i() * RatFn::variable(x))))?;
            if self.moving(&k, x) != 0 || !self.is_real(&k) || degree(rational, x) > -1 - i64::from(k.is_zero()) {
                return Err(no_method("its integrand is not a wave times a rational function that decays"));
            }
            waves.push((k, rational));
        }
        let (mut total, mut on_the_line) = (RatFn::zero(), Vec::<Pole>::new());
        for (k, rational) in waves {
            let mut turn = RatFn::zero();
            if !k.is_zero() {
                match is_absolute {
                    true => self.require_generic(&k, OTHER_FORM)?,
                    false => self.require_nonzero(&k, OTHER_FORM)?,
                }
                turn = self.unit_sign(&k)?;
            }
            for pole in self.partial_fractions(rational, x)?.poles {
                let (centre, height) = (self.real_part(&pole.at)?, self.imaginary_part(&pole.at)?);
                if !self.is_real(&height) || !self.is_real(&centre) {
                    return Err(no_method("the place of its poles is not known"));
                }
                let (phase, mut side) = (self.exp(&(Self::i() * &k * centre))?, RatFn::zero());
                let parts: Vec<RatFn> = (0..pole.parts.len()).map(|order| turned(&pole, &k, order) * &phase).collect();
                let residue = parts[0].clone();
                if height.is_zero() {
                    self.add_pole(&mut on_the_line, Pole { at: pole.at, parts });
                } else {
                    self.require_nonzero(&height, OTHER_FORM)?;
                    side = self.unit_sign(&height)?;
                }
                let decay = self.exp(&-(&k * &turn * height * &side))?;
                total = self.reduce(total + Self::pi() * Self::i() * (&turn + side) * residue * decay)?;
            }
        }
        if !on_the_line.iter().flat_map(|pole| &pole.parts).all(|part| self.vanishes(part)) {
            return Err(no_method("its denominator vanishes on its path"));
        }
        self.used("A wave times a rational function was integrated by residues and Jordan's lemma.");
        self.canonical(&total)
    }

    fn add_pole(&mut self, poles: &mut Vec<Pole>, new: Pole) {
        let Some(known) = poles.iter_mut().find(|known| self.vanishes(&(&known.at - &new.at))) else {
            return poles.push(new);
        };
        known.parts.resize(known.parts.len().max(new.parts.len()), RatFn::zero());
        for (sum, part) in known.parts.iter_mut().zip(new.parts) {
            *sum = &*sum + part;
        }
    }
}

/// The coefficient of `h^{-1-order}` in the principal part times `e^{ikh}`.
fn turned(pole: &Pole, k: &RatFn, order: usize) -> RatFn {
    let terms = pole.parts[order..].iter().zip(0..);
    terms.fold(RatFn::zero(), |sum, (part, n)| sum + part * (Ring::i() * k).pow(n.into()) / factorial(n))
}
