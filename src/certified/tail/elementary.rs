//! Elementary functions of asymptotic series.

use std::cmp::Ordering;

use super::scale::{EXPONENTIAL, FACTORIAL, GAUSSIAN, LOGARITHM, POWER, ROUGH, Scale};
use super::series::{Algebra, Attempt, Envelope, Failure, Series, Term};
use crate::certified::functions::power;
use crate::certified::holomorphic::avoids_below;
use crate::certified::scalar::Scalar;
use crate::expr::Func;
use crate::flint::{Ball, Unary};

/// A series as a constant and a part that tends to zero.
pub struct Limit {
    pub value: Scalar,
    pub small: Series,
}

impl Algebra {
    pub fn ratio(&self, top: i64, bottom: i64) -> Scalar {
        Scalar::ratio((top, bottom), self.prec)
    }

    /// The scale of the function `g[index]` itself.
    fn basis(&self, index: usize) -> Scale {
        let (power, logarithm) = [(2, 0), (1, 1), (1, 0), (0, 1)][index];
        self.one.with(POWER, Scalar::int(power)).with(LOGARITHM, Scalar::int(logarithm))
    }

    /// Whether a series grows, stays or vanishes.
    pub fn growth(&self, series: &Series) -> Option<Ordering> {
        series.scale().map_or(Some(Ordering::Less), |scale| scale.compare(&self.one))
    }

    pub fn limit(&self, series: &Series) -> Option<Limit> {
        let mut small = series.clone();
        let steady = small.terms.first().is_some_and(|term| term.scale.is_one() && term.is_steady());
        let value = if steady { small.terms.remove(0).factor } else { Scalar::int(0) };
        (self.growth(&small) == Some(Ordering::Less)).then_some(Limit { value, small })
    }

    /// Why a series is not yet seen to stay away from zero.
    pub fn vanishing(&self, series: &Series) -> Failure {
        match series.leading() {
            [] => Failure::Short,
            [only] if only.factor.ball().contains_zero() => Failure::Foreign,
            _ => Failure::Early,
        }
    }

    /// Whether a real series is negative, if it keeps one sign.
    pub fn is_negative(&self, series: &Series) -> Attempt<bool> {
        let sign = self.envelope(series)?.range.sign().filter(|sign| sign.is_ne());
        sign.map(Ordering::is_lt).ok_or_else(|| self.vanishing(series))
    }

    /// The values of a vanishing series, which include zero and must be at most 1/2.
    pub fn small_range(&self, small: &Series) -> Attempt<Ball> {
        Some(self.range(small)?).filter(|range| range.log2_upper() < -1.0).ok_or(Failure::Early)
    }

    /// Taylor's formula about zero. `next` takes a coefficient and its order to the next one, and the remainder is
    /// the first omitted coefficient times `spread` of its order and of the argument's range.
    fn taylor(
        &self,
        small: &Series,
        next: impl Fn(&Scalar, i64) -> Scalar,
        spread: impl Fn(i64, &Ball) -> Ball,
    ) -> Attempt<Series> {
        if small.is_zero() {
            return Ok(self.int(1));
        }
        let range = self.small_range(small)?;
        let count = if small.terms.is_empty() { 1 } else { self.length as i64 };
        let mut factors = vec![Scalar::int(1)];
        (0..count).for_each(|order| factors.push(next(&factors[order as usize], order)));
        let omitted =
            factors.pop().map_or_else(Ball::indeterminate, |last| last.ball().mul(&spread(count, &range), ROUGH));
        self.polynomial(&factors, self.within(omitted)?, small)
    }

    /// `(1 + range)^exponent` for a small range.
    fn near_one(range: &Ball, exponent: &Ball) -> Ball {
        let size = range.add(&Ball::int(1), ROUGH).apply(Unary::Log, ROUGH).mul(exponent, ROUGH);
        size.exp(ROUGH)
    }

    /// A series as its one leading term, times one plus a vanishing series.
    fn factored(&self, series: &Series) -> Attempt<Option<(Term, Series)>> {
        let [lead] = series.leading() else { return Ok(None) };
        if lead.factor.ball().contains_zero() {
            return Err(Failure::Foreign);
        }
        let factor = Scalar::int(1).div(&lead.factor, self.prec);
        let inverse = Term {
            factor,
            scale: self.one.div(&lead.scale, self.prec),
            wave: lead.wave.neg(),
            twist: lead.twist.neg(),
        };
        let others = Series { terms: series.terms[1..].to_vec(), ..series.clone() };
        let small = self.mul(&others, &Series { terms: vec![inverse], rest: None, real: series.real })?;
        if self.growth(&small) == Some(Ordering::Less) {
            Ok(Some((lead.clone(), small)))
        } else {
            Err(Failure::Foreign)
        }
    }

    /// The envelope of a series that keeps clear of zero, and either on the cut of the logarithm or off it.
    fn clear_of_cut(&self, series: &Series) -> Attempt<Envelope> {
        let envelope = self.envelope(series)?;
        if avoids_below(&envelope.range, 0) || envelope.range.is_negative() {
            Ok(envelope)
        } else {
            Err(self.vanishing(series))
        }
    }

    pub fn div(&self, top: &Series, bottom: &Series) -> Attempt<Series> {
        self.mul(top, &self.powi(bottom, -1)?)
    }

    pub fn powi(&self, base: &Series, exponent: i64) -> Attempt<Series> {
        self.pow(base, &Scalar::int(exponent))
    }

    pub fn sqrt(&self, base: &Series) -> Attempt<Series> {
        self.pow(base, &self.ratio(1, 2))
    }

    /// The principal power with a constant exponent.
    pub fn pow(&self, base: &Series, exponent: &Scalar) -> Attempt<Series> {
        let (prec, whole) = (self.prec, exponent.whole());
        match whole {
            Some(0) => return Ok(self.int(1)),
            Some(1) => return Ok(base.clone()),
            Some(n @ 2..) if n <= 4 || base.leading().len() != 1 || base.terms[0].factor.ball().contains_zero() => {
                let half = self.powi(base, n / 2)?;
                let even = self.mul(&half, &half)?;
                return if n % 2 == 0 { Ok(even) } else { self.mul(&even, base) };
            }
            _ if base.is_zero() => {
                return if exponent.ball().is_positive() { Ok(base.clone()) } else { Err(Failure::Foreign) };
            }
            _ if !exponent.ball().is_real() => return self.exp(&self.times(&self.log(base)?, exponent)?),
            _ => {}
        }
        if let Some((lead, small)) = self.factored(base)?.filter(|(lead, _)| whole.is_some() || lead.is_steady()) {
            if whole.is_none() {
                self.clear_of_cut(base)?;
            }
            let next = |last: &Scalar, k: i64| {
                last.mul(&exponent.sub(&Scalar::int(k), prec).mul(&self.ratio(1, k + 1), prec), prec)
            };
            let spread = |n, range: &Ball| Self::near_one(range, &exponent.ball().sub(&Ball::int(n), ROUGH));
            let factor = lead.factor.pow(exponent, prec);
            let real = base.real && factor.ball().is_real();
            let term = Term {
                factor,
                scale: lead.scale.pow(exponent, prec),
                wave: lead.wave.mul(exponent, prec),
                twist: lead.twist.mul(exponent, prec),
            };
            return self.mul(&self.taylor(&small, next, spread)?, &Series { terms: vec![term], rest: None, real });
        }
        let Envelope { range, scale } = self.envelope(base)?;
        let range = match whole {
            Some(n) => range.recip(ROUGH).pow_int(-n, ROUGH),
            None if range.contains_zero() && exponent.ball().is_positive() => {
                power(&range.magnitude(), exponent.ball(), ROUGH).map_err(|_| Failure::Foreign)?.disc()
            }
            None => power(&range, exponent.ball(), ROUGH).map_err(|_| Failure::Foreign)?,
        };
        self.enveloped(range, scale.pow(exponent, prec)).map_err(|_| self.vanishing(base))
    }

    pub fn log(&self, series: &Series) -> Attempt<Series> {
        let Envelope { range, scale } = self.clear_of_cut(series)?;
        if !scale.0[LOGARITHM].is_zero() {
            // 0 < log log y < log y.
            let bound = self.enveloped(scale.0[LOGARITHM].ball().union(&Ball::default(), ROUGH), self.basis(POWER))?;
            return self.add(&self.log(&self.enveloped(range, scale.with(LOGARITHM, Scalar::int(0)))?)?, &bound);
        }
        let bounded = match self.factored(series)?.filter(|(lead, _)| lead.is_steady()) {
            Some((lead, small)) => {
                let next = |_: &Scalar, k: i64| self.ratio(if k % 2 == 0 { -1 } else { 1 }, k + 2);
                let quotient = self.taylor(&small, next, |n, range| Self::near_one(range, &Ball::int(-n - 1)))?;
                self.add(&self.mul(&quotient, &small)?, &self.constant(lead.factor.call(Func::Log, self.prec)))?
            }
            None => self.within(range.apply(Unary::Log, ROUGH))?,
        };
        (0..LOGARITHM)
            .filter(|j| !scale.0[*j].is_zero())
            .try_fold(bounded, |sum, j| self.add(&sum, &self.monomial(scale.0[j].clone(), self.basis(j))))
    }

    pub fn exp(&self, series: &Series) -> Attempt<Series> {
        let prec = self.prec;
        let mut lead = Term::steady(Scalar::int(1), self.one.clone());
        let nothing = Series { terms: Vec::new(), rest: None, real: series.real };
        let (mut small, mut others, mut turns) = (nothing.clone(), nothing, false);
        let vanishes = |scale: &Scale| scale.compare(&self.one) == Some(Ordering::Less);
        for term in &series.terms {
            let steady = term.is_steady();
            if vanishes(&term.scale) {
                small.terms.push(term.clone());
            } else if steady && term.scale.is_one() {
                lead.factor = term.factor.call(Func::Exp, prec);
            } else if let Some(j) =
                (0..LOGARITHM).rev().find(|j| steady && term.scale.compare(&self.basis(*j)) == Some(Ordering::Equal))
            {
                lead.scale.0[j] = term.factor.re(prec);
                if j == EXPONENTIAL && self.waves {
                    lead.wave = term.factor.im(prec);
                } else if j == POWER && self.waves {
                    lead.twist = term.factor.im(prec);
                } else {
                    turns |= !term.factor.ball().is_real();
                }
            } else {
                others.terms.push(term.clone());
            }
        }
        if let Some(rest) = &series.rest {
            if vanishes(&rest.scale) { &mut small } else { &mut others }.rest = Some(rest.clone());
        }
        let next = |last: &Scalar, k: i64| last.mul(&self.ratio(1, k + 1), prec);
        let mut result = Series { terms: vec![lead], rest: None, real: series.real };
        if turns || !others.is_zero() {
            let modulus = self.re(&others)?;
            if !matches!(self.growth(&modulus), Some(Ordering::Less | Ordering::Equal)) {
                return self.exp_of_falling(series);
            }
            let modulus = self.range(&modulus)?.exp(ROUGH);
            result = self.mul(&result, &self.within(if series.real { modulus } else { modulus.disc() })?)?;
        }
        if small.is_zero() {
            Ok(result)
        } else {
            self.mul(&result, &self.taylor(&small, next, |_, range| range.exp(ROUGH))?)
        }
    }

    /// Bounds the exponential of a series that falls like no `g[j]`, such as `-y³` or `-√y`, by the nearest slower one.
    fn exp_of_falling(&self, series: &Series) -> Attempt<Series> {
        let exponent = self.re(series)?;
        if !self.is_negative(&exponent)? {
            return Err(Failure::Foreign);
        }
        let Envelope { range, scale } = self.envelope(&exponent)?;
        let slower = |j: &usize| self.basis(*j).compare(&scale).is_some_and(Ordering::is_le);
        let j = [GAUSSIAN, FACTORIAL, EXPONENTIAL, POWER].into_iter().find(slower).ok_or(Failure::Foreign)?;
        let ratio = self.basis(j).div(&scale, self.prec);
        ratio.decay(&self.start).ok_or(Failure::Early)?;
        let rate = range
            .upper(ROUGH)
            .div(&ratio.at(&self.start).magnitude(), ROUGH)
            .max(&Ball::int(-(1 << 40)), ROUGH)
            .upper(30);
        self.loose.set(true);
        let unit = Ball::int(1).disc();
        self.enveloped(if series.real { unit.re() } else { unit }, self.one.with(j, Scalar::opaque(rate)))
    }

    /// The sine or the cosine.
    pub fn circular(&self, f: Func, series: &Series) -> Attempt<Series> {
        if series.real && !self.waves && self.growth(series) == Some(Ordering::Greater) {
            return self.within(Ball::int(1).disc().re());
        }
        let turned = self.times(series, &Scalar::i())?;
        let half = if f == Func::Sin { self.ratio(-1, 2).mul(&Scalar::i(), self.prec) } else { self.ratio(1, 2) };
        // Every other term cancels, so the exponential takes twice as many.
        let longer = Algebra::new(
            self.start.y.clone(),
            self.length * if series.terms.len() > 1 { 1 } else { 2 },
            self.waves,
            self.prec,
        );
        let forward = longer.times(&longer.exp(&turned)?, &half)?;
        let backward = match series.real {
            true => self.conj(&forward),
            false => longer.times(&longer.exp(&turned.neg())?, &half.conj(self.prec))?,
        };
        self.work.set(self.work.get() + longer.work.get());
        self.add_as(&forward, &backward, series.real)
    }

    /// The hyperbolic functions. The quotients go through the exponential that does not grow.
    pub fn hyperbolic(&self, f: Func, series: &Series) -> Attempt<Series> {
        if matches!(f, Func::Sinh | Func::Cosh) {
            let (up, down) = (self.exp(series)?, self.exp(&series.neg())?);
            return self.times(&self.add(&up, &if f == Func::Sinh { down.neg() } else { down })?, &self.ratio(1, 2));
        }
        let flip = self.growth(series) == Some(Ordering::Greater) && self.is_negative(&self.re(series)?)?;
        let exponent = if flip { series.clone() } else { series.neg() };
        let small = self.exp(&self.times(&exponent, &Scalar::int(2))?)?;
        let small = if matches!(f, Func::Coth | Func::Csch) { small.neg() } else { small };
        let ratio = self.div(&self.int(2), &self.add(&self.int(1), &small)?)?;
        let value = match f {
            Func::Tanh | Func::Coth => self.sub(&ratio, &self.int(1))?,
            _ => self.mul(&self.exp(&exponent)?, &ratio)?,
        };
        Ok(if flip && f != Func::Sech { value.neg() } else { value })
    }

    /// The arctangent of a real series.
    pub fn atan(&self, series: &Series) -> Attempt<Series> {
        let Some(Limit { value, small }) = self.limit(series) else {
            return match self.is_negative(series) {
                Ok(negative) if self.growth(series) == Some(Ordering::Greater) => {
                    let quarter = Scalar::pi(self.prec).mul(&self.ratio(if negative { -1 } else { 1 }, 2), self.prec);
                    self.sub(&self.constant(quarter), &self.atan(&self.powi(series, -1)?)?)
                }
                Err(Failure::Early) if series.leading().len() == 1 => Err(Failure::Early),
                _ => self.within(Ball::int(2).disc().re()),
            };
        };
        // The subtraction formula needs a positive denominator.
        let below = self.add(&self.int(1), &self.times(series, &value)?)?;
        self.range(&below)?.is_positive().then_some(()).ok_or(Failure::Early)?;
        let small = self.div(&small, &below)?;
        // The series alternates, so its remainder is a fraction of the first omitted term.
        let next = |_: &Scalar, k: i64| self.ratio(if k % 2 == 0 { -1 } else { 1 }, 2 * k + 3);
        let quotient = self.taylor(&self.powi(&small, 2)?, next, |_, _| Ball::int(1).disc().re())?;
        self.add(&self.mul(&quotient, &small)?, &self.constant(value.call(Func::Atan, self.prec)))
    }

    pub fn abs(&self, series: &Series) -> Attempt<Series> {
        if series.real && series.leading().len() == 1 {
            return Ok(if self.is_negative(series)? { series.neg() } else { series.clone() });
        }
        if series.leading().len() == 1 {
            return self.sqrt(&self.re(&self.mul(series, &self.conj(series))?)?);
        }
        let Envelope { range, scale } = self.envelope(series)?;
        self.enveloped(range.abs(ROUGH), scale)
    }
}
