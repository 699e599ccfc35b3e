//! Sums of `z^j` times a rational function or a power, by partial fractions and Lerch's sum.

use super::term::Term;
use super::{OTHER_FORM, Run, unknown};
use crate::Result;
use crate::exact::calculus::{coefficients, degree, whole};
use crate::exact::ring::{Ring, ratio};
use crate::exact::zeta::bernoulli_polynomial;
use crate::flint::RatFn;

/// The highest power that Faulhaber's formula is used for.
const MAX_DEGREE: i64 = 100;

/// `weight z^j/(j + q)^s`.
struct Part {
    weight: RatFn,
    s: RatFn,
    q: RatFn,
}

impl Ring<'_> {
    pub(super) fn rational_sum(&mut self, term: &Term, run: &Run) -> Result<RatFn> {
        let (j, z, one) = (run.j, &term.z, RatFn::one());
        if term.rational.degrees()[j] > MAX_DEGREE {
            return Err(unknown());
        }
        let (parts, growth) = self.lerch_parts(term, j)?;
        if run.count.is_none() {
            self.require_summable(z, &growth)?;
        }
        let by_parts = self.try_method(|ring| {
            // On the way to 1 the parts grow without bound, while their sum does not.
            if *z != one && (run.count.is_some() || parts.iter().any(|part| part.s == one)) {
                ring.require_generic(&(z - &one), OTHER_FORM)?;
            }
            let mut total = RatFn::zero();
            for Part { weight, s, q } in &parts {
                if s.variables() != 0 {
                    ring.require_generic(&(s - &one), OTHER_FORM)?;
                }
                let value = match (&run.count, whole(s)) {
                    (Some(count), Some(power @ ..=0)) if *z == one => {
                        let rise = |x: &RatFn| bernoulli_polynomial((1 - power) as u32, x) * ratio(1, 1 - power);
                        rise(&(q + count)) - rise(q)
                    }
                    (Some(_), order) if order.is_none_or(|order| order > 0) && ring.period_of(z)?.is_none() => {
                        return Err(unknown());
                    }
                    (Some(count), _) => {
                        ring.lerch(z, s, q)? - ring.raise(z, count)? * ring.lerch(z, s, &(q + count))?
                    }
                    (None, _) => ring.lerch(z, s, q)?,
                };
                total = ring.reduce(total + value * weight)?;
            }
            ring.used(match (*z == one, parts.iter().all(|part| whole(&part.s).is_some_and(|s| s <= 0))) {
                (true, true) => "A sum of powers was done by Faulhaber's formula.",
                (false, true) => "A geometric sum was done, with its derivatives.",
                _ => "A sum was split into partial fractions, which give zeta functions or polylogarithms.",
            });
            Ok(total)
        })?;
        match by_parts {
            Some(total) => Ok(total),
            None if term.power.is_none() => self.hypergeometric_sum(term, run),
            None => Err(unknown()),
        }
    }

    /// The parts of a term, and the power of `j` with which it grows but for `z^j`.
    fn lerch_parts(&mut self, term: &Term, j: usize) -> Result<(Vec<Part>, RatFn)> {
        let growth = RatFn::from(degree(&term.rational, j));
        let mut parts = Vec::new();
        if let Some((base, exponent)) = &term.power {
            let [start, slope] = &coefficients(base, j)[..] else { return Err(unknown()) };
            let q = start / slope;
            if !self.is_positive(slope) {
                return Err(unknown());
            }
            let (moved, scale) =
                (self.replace(&term.rational, &[(j, RatFn::variable(j) - &q)])?, self.raise(slope, exponent)?);
            let lowest = moved.denominator().degrees()[j];
            let polynomial = moved * RatFn::variable(j).pow(lowest);
            if !self.is_polynomial_in(&polynomial, j) {
                return Err(unknown());
            }
            for (weight, power) in
                coefficients(&polynomial, j).iter().zip(-lowest..).filter(|(weight, _)| !weight.is_zero())
            {
                parts.push(Part { weight: weight * &scale, s: -(exponent + RatFn::from(power)), q: q.clone() });
            }
            return Ok((parts, growth + exponent));
        }
        let fractions = self.partial_fractions(&term.rational, j)?;
        for (weight, power) in fractions.whole.into_iter().zip(0..).filter(|(weight, _)| !weight.is_zero()) {
            parts.push(Part { weight, s: RatFn::from(-power), q: RatFn::zero() });
        }
        for pole in fractions.poles {
            // No pole may meet an index.
            let q = -pole.at;
            self.require_regular_gamma(&q)?;
            let own = pole.parts.into_iter().zip(1..).filter(|(weight, _)| !weight.is_zero());
            parts.extend(own.map(|(weight, order)| Part { weight, s: RatFn::from(order), q: q.clone() }));
        }
        Ok((parts, growth))
    }
}
