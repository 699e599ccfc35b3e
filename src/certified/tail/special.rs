//! The other functions of asymptotic series. DLMF is the NIST Digital Library of Mathematical Functions.

use std::cmp::Ordering;

use super::elementary::Limit;
use super::scale::ROUGH;
use super::series::{Algebra, Attempt, Failure, Series};
use crate::certified::functions;
use crate::certified::holomorphic::{Mode, Span};
use crate::certified::scalar::Scalar;
use crate::expr::Func;
use crate::flint::{Ball, bernoulli};

impl Algebra {
    /// Whether a real series tends to minus infinity, if it tends to either.
    fn falls(&self, series: &Series) -> Attempt<Option<bool>> {
        let grows = series.real && self.growth(series) == Some(Ordering::Greater);
        grows.then(|| self.is_negative(series)).transpose()
    }

    /// Whether a series grows with an argument of at most 2π/3.
    fn grows_rightwards(&self, series: &Series) -> Attempt<bool> {
        if series.real || self.growth(series) != Some(Ordering::Greater) {
            return Ok(self.falls(series)? == Some(false));
        }
        let range = self.envelope(series)?.range;
        let inside = !range.contains_zero() && range.least_magnitude().scale(-1).neg().less_than(&range);
        if inside { Ok(true) } else { Err(self.vanishing(series)) }
    }

    /// Whether a complex series grows with an argument of less than π/4.
    fn grows_near_the_axis(&self, series: &Series) -> Attempt<bool> {
        if series.real || self.growth(series) != Some(Ordering::Greater) {
            return Ok(false);
        }
        let range = self.envelope(series)?.range;
        if range.im().magnitude().less_than(&range.re()) { Ok(true) } else { Err(self.vanishing(series)) }
    }

    /// `γ + log x`.
    fn euler_log(&self, x: &Series) -> Attempt<Series> {
        self.add(&self.constant(Scalar::int(1).call(Func::Digamma, self.prec).neg()), &self.log(x)?)
    }

    /// Fresnel's integrals at 0 and at +∞: DLMF 7.6.4, 7.6.6 and 7.12(ii).
    fn fresnel(&self, f: Func, x: &Series) -> Attempt<Series> {
        let (pi, odd) = (Scalar::pi(self.prec), i64::from(f == Func::FresnelS));
        let phase = self.times(&self.powi(x, 2)?, &pi.mul(&self.ratio(1, 2), self.prec))?;
        if self.tends_to(x, 0) {
            self.small_range(&phase)?;
            let ratio =
                |k: i64| self.ratio(3 - 4 * k - 2 * odd, (2 * k + odd - 1) * (2 * k + odd) * (4 * k + 2 * odd + 1));
            let sum =
                self.mul(&self.geometric(self.coefficients(self.length + 1, ratio), &self.powi(&phase, 2)?)?, x)?;
            return if odd == 0 { Ok(sum) } else { self.times(&self.mul(&sum, &phase)?, &self.ratio(1, 3)) };
        }
        let step = self.powi(&phase, -2)?;
        let auxiliary = |shift: i64| {
            let ratio = |k: i64| self.ratio(-(4 * k + shift - 3) * (4 * k + shift - 1), 4);
            self.div(&self.enveloping(self.coefficients(self.length / 2 + 2, ratio), &step)?, &self.times(x, &pi)?)
        };
        let (first, second) = (auxiliary(0)?, self.div(&auxiliary(2)?, &self.times(&phase, &Scalar::int(2))?)?);
        let (sin, cos) = (self.call(Func::Sin, &phase)?, self.call(Func::Cos, &phase)?);
        let (along, across) = if odd == 0 { (sin, cos) } else { (cos.neg(), sin) };
        self.add(&self.constant(self.ratio(1, 2)), &self.sub(&self.mul(&first, &along)?, &self.mul(&second, &across)?)?)
    }

    fn tends_to(&self, series: &Series, value: i64) -> bool {
        self.limit(series).is_some_and(|limit| limit.value.whole() == Some(value))
    }

    fn is_positive(&self, series: &Series) -> Attempt<bool> {
        Ok(series.real && !self.is_negative(series)?)
    }

    pub fn root_pi(&self) -> Scalar {
        Scalar::pi(self.prec).call(Func::Sqrt, self.prec)
    }

    /// A series in `x` whose remainder is no larger than its last term, which is left out.
    pub fn enveloping(&self, mut factors: Vec<Scalar>, x: &Series) -> Attempt<Series> {
        let omitted = factors.pop().ok_or(Failure::Foreign)?;
        let range = omitted.ball().disc();
        self.polynomial(&factors, self.within(if x.real { range.re() } else { range })?, x)
    }

    /// A series in `x` in which each term from the last one on is at most half of the one before.
    pub fn geometric(&self, mut factors: Vec<Scalar>, x: &Series) -> Attempt<Series> {
        factors.iter_mut().rev().take(1).for_each(|last| *last = last.add(last, self.prec));
        self.enveloping(factors, x)
    }

    /// `count` coefficients from 1 on, each from the one before and its order.
    pub fn coefficients(&self, count: usize, ratio: impl Fn(i64) -> Scalar) -> Vec<Scalar> {
        let mut factors = vec![Scalar::int(1)];
        (1..count).for_each(|k| factors.push(factors[k - 1].mul(&ratio(k as i64), self.prec)));
        factors
    }

    pub fn call(&self, f: Func, x: &Series) -> Attempt<Series> {
        use Func::*;
        let one = self.int(1);
        let unit = || self.within(Ball::int(1).disc().re());
        let complement = || self.sub(&one, &self.powi(x, 2)?);
        let pi = |top, bottom| self.constant(Scalar::pi(self.prec).mul(&self.ratio(top, bottom), self.prec));
        match f {
            Exp => self.exp(x),
            Log => self.log(x),
            Sqrt => self.sqrt(x),
            Sin | Cos => self.circular(f, x),
            Tan => self.div(&self.call(Sin, x)?, &self.call(Cos, x)?),
            Cot => self.div(&self.call(Cos, x)?, &self.call(Sin, x)?),
            Sec => self.powi(&self.call(Cos, x)?, -1),
            Csc => self.powi(&self.call(Sin, x)?, -1),
            Sinc if x.real && x.leading().len() != 1 => unit(),
            Sinc => self.div(&self.call(Sin, x)?, x),
            Sinh | Cosh | Tanh | Coth | Sech | Csch => self.hyperbolic(f, x),
            Abs => self.abs(x),
            RecipGamma => self.powi(&self.call(Gamma, x)?, -1),
            Re => self.re(x),
            Im => self.re(&self.times(x, &Scalar::i().neg())?),
            Conj => Ok(self.conj(x)),
            Arg => self.call(Im, &self.log(x)?),
            Sign if x.real && x.leading().len() == 1 => Ok(self.int(if self.is_negative(x)? { -1 } else { 1 })),
            Sign if x.real => unit(),
            Floor if x.real => match self.limit(x) {
                Some(Limit { value, small }) if value.whole().is_some() => {
                    self.small_range(&small)?;
                    self.sub(&self.constant(value), &self.int(self.is_negative(&small)?.into()))
                }
                Some(_) => self.regular(x, |z, mode| z.call(f, mode, self.prec), |c| c.call(f, self.prec)),
                None => self.sub(x, &self.within(Ball::int(0).union(&Ball::int(1), ROUGH))?),
            },
            Atan if x.real => self.atan(x),
            Asin if self.is_positive(&complement()?)? && x.real => {
                self.atan(&self.div(x, &self.sqrt(&complement()?)?)?)
            }
            Acos => self.sub(&pi(1, 2), &self.call(Asin, x)?),
            Atanh if x.real => self
                .times(&self.sub(&self.log(&self.add(&one, x)?)?, &self.log(&self.sub(&one, x)?)?)?, &self.ratio(1, 2)),
            Asinh if self.falls(x)? == Some(true) => Ok(self.call(f, &x.neg())?.neg()),
            Asinh if x.real => self.log(&self.add(x, &self.sqrt(&self.add(&one, &self.powi(x, 2)?)?)?)?),
            Acosh if self.is_positive(&self.sub(x, &one)?)? => {
                self.log(&self.add(x, &self.sqrt(&complement()?.neg())?)?)
            }
            Erf | Si if self.falls(x)? == Some(true) => Ok(self.call(f, &x.neg())?.neg()),
            Erfc if self.falls(x)? == Some(true) => self.sub(&self.int(2), &self.call(f, &x.neg())?),
            Erf if self.falls(x)?.is_some() || self.grows_near_the_axis(x)? => self.sub(&one, &self.call(Erfc, x)?),
            // For |x| < 1/2 each term of these series is less than half of the one before.
            Erf | Erfi | Si if self.tends_to(x, 0) => {
                self.small_range(x)?;
                let sign = if f == Erfi { 1 } else { -1 };
                let ratio = |k: i64| {
                    self.ratio(sign * (2 * k - 1), (2 * k + 1) * if f == Si { 2 * k * (2 * k + 1) } else { k })
                };
                let sum =
                    self.mul(&self.geometric(self.coefficients(self.length + 1, ratio), &self.powi(x, 2)?)?, x)?;
                if f == Si { Ok(sum) } else { self.times(&sum, &Scalar::int(2).div(&self.root_pi(), self.prec)) }
            }
            Erfc if self.tends_to(x, 0) => self.sub(&one, &self.call(Erf, x)?),
            // DLMF 7.12(i).
            Erfc if self.falls(x)?.is_some() || self.grows_near_the_axis(x)? => {
                let square = self.powi(x, 2)?;
                let sum = self.enveloping(
                    self.coefficients(self.length + 1, |k| self.ratio(1 - 2 * k, 2)),
                    &self.powi(&square, -1)?,
                )?;
                self.div(&self.mul(&self.exp(&square.neg())?, &sum)?, &self.times(x, &self.root_pi())?)
            }
            // DLMF 6.12(i).
            Ei if self.falls(x)? == Some(true) => {
                let inverse = self.powi(x, -1)?;
                self.mul(
                    &self.mul(&self.exp(x)?, &inverse)?,
                    &self.enveloping(self.coefficients(self.length + 1, Scalar::int), &inverse)?,
                )
            }
            // DLMF 6.12(ii), with the auxiliary functions f and g.
            Si | Ci if self.falls(x)? == Some(false) => {
                let (inverse, square) = (self.powi(x, -1)?, self.powi(x, -2)?);
                let auxiliary = |shift: i64| {
                    let factors = self.coefficients(self.length / 2 + 2, |k| Scalar::int(-2 * k * (2 * k + shift)));
                    self.enveloping(factors, &square)
                };
                let (first, second) = (self.mul(&auxiliary(-1)?, &inverse)?, self.mul(&auxiliary(1)?, &square)?);
                let (sin, cos) = (self.call(Sin, x)?, self.call(Cos, x)?);
                match f {
                    Si => self.sub(&pi(1, 2), &self.add(&self.mul(&first, &cos)?, &self.mul(&second, &sin)?)?),
                    _ => self.sub(&self.mul(&first, &sin)?, &self.mul(&second, &cos)?),
                }
            }
            // DLMF 6.6.4 and 6.6.6. For |x| < 1/2 each term is less than half of the one before.
            Ein if self.tends_to(x, 0) => {
                self.small_range(x)?;
                self.mul(&self.geometric(self.coefficients(self.length + 1, |k| self.ratio(-k, (k + 1).pow(2))), x)?, x)
            }
            Cin if self.tends_to(x, 0) => {
                self.small_range(x)?;
                let (square, ratio) = (self.powi(x, 2)?, |k: i64| self.ratio(-k, (k + 1) * (2 * k + 1) * (2 * k + 2)));
                let sum = self.geometric(self.coefficients(self.length + 1, ratio), &square)?;
                self.times(&self.mul(&sum, &square)?, &self.ratio(1, 4))
            }
            Ei if self.tends_to(x, 0) && x.real => {
                self.sub(&self.euler_log(&self.abs(x)?)?, &self.call(Ein, &x.neg())?)
            }
            Ci if self.tends_to(x, 0) => self.sub(&self.euler_log(x)?, &self.call(Cin, x)?),
            FresnelC | FresnelS if self.falls(x)? == Some(true) => Ok(self.call(f, &x.neg())?.neg()),
            FresnelC | FresnelS if self.falls(x)?.is_some() || self.tends_to(x, 0) => self.fresnel(f, x),
            Gamma if self.grows_rightwards(x)? => self.exp(&self.log_gamma(x)?),
            Gamma if self.tends_to(x, 0) => self.div(&self.call(f, &self.add(x, &one)?)?, x),
            Digamma if self.tends_to(x, 0) => self.sub(&self.call(f, &self.add(x, &one)?)?, &self.powi(x, -1)?),
            // DLMF 5.11(ii).
            Digamma if self.falls(x)? == Some(false) => {
                let factors = (0..self.length as u32 / 2 + 2)
                    .map(|k| Scalar::ratio(bernoulli(2 * k) * k.min(1) / (2 * k).max(1), self.prec));
                let sum = self.enveloping(factors.collect(), &self.powi(x, -2)?)?;
                self.sub(&self.sub(&self.log(x)?, &self.times(&self.powi(x, -1)?, &self.ratio(1, 2))?)?, &sum)
            }
            // From 3 on, the terms after the first two add up to less than 3 × 3^-x.
            Zeta if self.falls(x)? == Some(false) => {
                let envelope = self.envelope(x)?;
                self.one.div(&envelope.scale, self.prec).decay(&self.start).ok_or(Failure::Early)?;
                Ball::int(3)
                    .less_than(&envelope.range.mul(&envelope.scale.at(&self.start), ROUGH))
                    .then_some(())
                    .ok_or(Failure::Early)?;
                let term = |n: i64| self.exp(&self.times(x, &Scalar::int(n).call(Log, self.prec).neg())?);
                self.add(&self.add(&one, &term(2)?)?, &self.mul(&term(3)?, &self.within(Ball::int(3).disc().re())?)?)
            }
            // With p = 1 - m in (0, 1/2), K - log(4/√p) and E - 1 lie between 0 and p log(4/√p): DLMF 19.12.1 and 19.12.2.
            EllipticK | EllipticE if self.tends_to(x, 1) && self.is_positive(&self.sub(&one, x)?)? => {
                let gap = self.sub(&one, x)?;
                self.small_range(&gap)?;
                let logarithm = self.log(&self.div(&self.int(4), &self.sqrt(&gap)?)?)?;
                self.add(
                    if f == EllipticK { &logarithm } else { &one },
                    &self.mul(&self.mul(&gap, &logarithm)?, &unit()?)?,
                )
            }
            _ => self.regular(x, |z, mode| z.call(f, mode, self.prec), |c| c.call(f, self.prec)),
        }
    }

    /// Stirling's series: DLMF 5.11(ii). Off the real axis, the bound on term `k` gains a factor of at most `4^k`.
    fn log_gamma(&self, x: &Series) -> Attempt<Series> {
        let factors =
            (1..self.length as u32 / 2 + 3).map(|k| Scalar::ratio(bernoulli(2 * k) / (2 * k * (2 * k - 1)), self.prec));
        let mut factors: Vec<Scalar> = factors.collect();
        let (count, mut step) = (factors.len(), self.powi(x, -2)?);
        if !x.real {
            factors[count - 1] =
                factors[count - 1].mul(&Scalar::int(4).pow(&Scalar::int(count as i64), self.prec), self.prec);
            step.real = false;
        }
        let sum = self.div(&self.enveloping(factors, &step)?, x)?;
        let constant = Scalar::pi(self.prec)
            .mul(&Scalar::int(2), self.prec)
            .call(Func::Log, self.prec)
            .mul(&self.ratio(1, 2), self.prec);
        let main = self.sub(&self.mul(&self.sub(x, &self.constant(self.ratio(1, 2)))?, &self.log(x)?)?, x)?;
        self.add(&self.add(&main, &self.constant(constant))?, &sum)
    }

    /// A function of a bounded argument near which it is holomorphic. If it changes by at most `M` within `r` of the
    /// limit, then by Cauchy's estimate it changes by at most `2 M d / r` over a distance `d ≤ r/2`.
    fn regular(
        &self,
        x: &Series,
        bound: impl Fn(&Span, Mode) -> Option<Span>,
        at: impl Fn(&Scalar) -> Scalar,
    ) -> Attempt<Series> {
        let Some(Limit { value, small }) = self.limit(x) else {
            let span = bound(&Span::new(self.range(x)?, x.real), Mode::Principal).ok_or(Failure::Early)?;
            return self.within(if span.real { span.ball.re() } else { span.ball });
        };
        let centre = self.constant(at(&value));
        if !centre.terms.iter().all(|term| term.factor.ball().is_finite()) {
            return Err(Failure::Foreign);
        } else if small.is_zero() {
            return Ok(centre);
        }
        let radius = self.range(&small)?.magnitude().scale(1);
        let around = Span::new(value.ball().add(&radius.disc(), self.prec), x.real);
        let span = bound(&around, if x.real { Mode::Symmetric } else { Mode::Principal }).ok_or(Failure::Early)?;
        let slope = span.ball.sub(at(&value).ball(), self.prec).magnitude().scale(1).div(&radius, ROUGH).disc();
        self.add(&centre, &self.mul(&small, &self.within(if span.real { slope.re() } else { slope })?)?)
    }

    /// A function of two arguments. `constant` is the first one, if it does not vary.
    pub fn call2(&self, f: Func, a: &Series, x: &Series, constant: Option<&Scalar>) -> Attempt<Series> {
        use Func::*;
        let prec = self.prec;
        let factorial = |x: &Series| self.call(Gamma, &self.add(x, &self.int(1))?);
        let order = match (f, constant) {
            (Max | Min, _) if a.real && x.real => {
                let gap = self.abs(&self.sub(a, x)?)?;
                return self
                    .times(&self.add(&self.add(a, x)?, &if f == Max { gap } else { gap.neg() })?, &self.ratio(1, 2));
            }
            (Beta, _) => {
                return self.div(
                    &self.mul(&self.call(Gamma, a)?, &self.call(Gamma, x)?)?,
                    &self.call(Gamma, &self.add(a, x)?)?,
                );
            }
            (Pochhammer, _) => return self.div(&self.call(Gamma, &self.add(a, x)?)?, &self.call(Gamma, a)?),
            (Binomial, _) => {
                return self.div(&factorial(a)?, &self.mul(&factorial(x)?, &factorial(&self.sub(a, x)?)?)?);
            }
            (_, Some(order)) => order,
            _ => return Err(Failure::Foreign),
        };
        let real_order = order.ball().is_real();
        match f {
            Root if self.is_positive(x)? => self.pow(x, &Scalar::int(1).div(order, prec)),
            Root if x.real && order.whole().is_some_and(|n| n % 2 != 0) => {
                Ok(self.call2(f, a, &x.neg(), constant)?.neg())
            }
            BesselJ | BesselY | BesselI | BesselK if real_order && self.falls(x)? == Some(false) => {
                self.bessel_far(f, order, x)
            }
            BesselJ | BesselY | BesselI | BesselK if order.whole().is_some_and(|n| n < 0) => {
                let value = self.call2(f, &a.neg(), x, Some(&order.neg()))?;
                Ok(if matches!(f, BesselJ | BesselY) && order.whole().is_some_and(|n| n % 2 != 0) {
                    value.neg()
                } else {
                    value
                })
            }
            BesselJ | BesselY | BesselI | BesselK if self.tends_to(x, 0) => self.bessel_near(f, order, x),
            ExpIntegral if order.whole() == Some(1) && self.tends_to(x, 0) => {
                self.sub(&self.call(Ein, x)?, &self.euler_log(x)?)
            }
            // DLMF 8.20(i).
            ExpIntegral if order.ball().is_nonnegative() && self.falls(x)? == Some(false) => {
                let (inverse, ratio) = (self.powi(x, -1)?, |k: i64| Scalar::int(1 - k).sub(order, prec));
                let sum = self.enveloping(self.coefficients(self.length + 1, ratio), &inverse)?;
                self.mul(&self.mul(&self.exp(&x.neg())?, &inverse)?, &sum)
            }
            Polylog if self.tends_to(x, 0) && order.ball().is_nonnegative() => {
                self.small_range(x)?;
                let factors = (1..=self.length as i64 + 1).map(|k| Scalar::int(k).pow(&order.neg(), prec));
                self.mul(&self.geometric(factors.collect(), x)?, x)
            }
            // The defining series converges absolutely on the unit disc.
            Polylog if self.tends_to(x, 1) && self.is_positive(&self.sub(&self.int(1), x)?)? && real_order => {
                self.small_range(&self.sub(&self.int(1), x)?)?;
                let bound =
                    Ball::int(1).less_than(order.ball()).then(|| order.call(Zeta, prec)).ok_or(Failure::Foreign)?;
                self.within(bound.ball().disc().re())
            }
            _ => {
                let at = |c: &Scalar| {
                    functions::call2(f, order.ball(), c.ball(), prec).unwrap_or_else(|_| Ball::indeterminate())
                };
                self.regular(
                    x,
                    |z, mode| Span::constant(order.ball().clone()).call2(f, z, mode, prec),
                    |c| Scalar::opaque(at(c)),
                )
            }
        }
    }
}
