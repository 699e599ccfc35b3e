//! Hurwitz's zeta function and its kin: polygamma functions, polylogarithms and Lerch's sum.

use rug::{Integer, Rational};

use super::calculus::{constant_and_rest, factorial, partial, whole};
use super::ring::{Form, Ring, no_method, ratio};
use crate::Result;
use crate::expr::Func;
use crate::flint::{RatFn, bernoulli};

/// The most steps of a recurrence, and the highest order that is reduced.
const MAX_STEPS: i64 = 40;
/// The highest order of a root of unity at which a sum is split into residue classes.
const MAX_PERIOD: i64 = 12;

impl Ring<'_> {
    /// A simpler form of one of these functions, or of an arctangent, if it has one. A recurrence in a symbol brings
    /// in poles that hide signs, so it is left to the time when all `unfolds`.
    pub(super) fn zeta_family(&mut self, f: Func, args: &[RatFn], unfolds: bool) -> Result<Option<RatFn>> {
        let is_reduced = |x: &RatFn| unfolds || x.variables() == 0;
        match (f, args) {
            (Func::Digamma, [x]) => self.gauss_digamma(x),
            (Func::Polygamma, [order, x])
                if is_reduced(x)
                    && let Some(order @ 1..=MAX_STEPS) = whole(order) =>
            {
                Ok(self.hurwitz(&RatFn::from(order + 1), x)?.map(|value| value * polygamma_scale(order)))
            }
            (Func::HurwitzZeta, [s, q]) if let Some(order @ 2..=MAX_STEPS) = whole(s) => Ok(Some(
                self.call(Func::Polygamma, vec![RatFn::from(order - 1), q.clone()])? / polygamma_scale(order - 1),
            )),
            (Func::HurwitzZeta, [s, q]) if is_reduced(q) && *s != RatFn::one() => self.hurwitz(s, q),
            (Func::Atan, [x]) => self.plain_angle(x),
            (Func::Polylog, [s, z]) => self.polylog(s, z),
            _ => Ok(None),
        }
    }

    pub(super) fn zeta(&mut self, s: &RatFn, q: RatFn) -> Result<RatFn> {
        let q = self.canonical(&q)?;
        let reduced = if *s == RatFn::one() { None } else { self.hurwitz(s, &q)? };
        reduced.map_or_else(|| self.call(Func::HurwitzZeta, vec![s.clone(), q]), Ok)
    }

    fn hurwitz(&mut self, s: &RatFn, q: &RatFn) -> Result<Option<RatFn>> {
        let order = whole(s).filter(|order| order.abs() <= MAX_STEPS);
        if let Some(order @ ..=0) = order {
            return Ok(Some(bernoulli_polynomial((1 - order) as u32, q) * ratio(1, order - 1)));
        }
        let (one, (constant, varying)) = (RatFn::one(), constant_and_rest(q));
        let leads_with_minus = varying.terms().next().is_some_and(|(lead, _)| lead < 0);
        if let Some(order) = order.filter(|_| leads_with_minus && !self.has_whole_symbol(q)) {
            return self.reflected(order, q).map(Some);
        }
        let shift = (constant.clone().ceil() - 1u32).numer().to_i64().filter(|shift| shift.abs() <= MAX_STEPS);
        if let Some(shift) = shift.filter(|shift| *shift != 0) {
            let base = q - RatFn::from(shift);
            let is_regular = self.is_positive(if shift > 0 { &base } else { q });
            if !is_regular && (order.is_none() || self.has_whole_symbol(q) && shift > 0 || whole(q).is_some()) {
                return Ok(None);
            }
            let mut value = self.zeta(s, base.clone())?;
            for step in shift.min(0)..shift.max(0) {
                value = value - self.raise(&(&base + RatFn::from(step)), &-s)? * RatFn::from(shift.signum());
            }
            return Ok(Some(value));
        }
        let Some((top, bottom)) =
            constant.numer().to_i64().zip(constant.denom().to_i64()).filter(|_| varying.is_zero())
        else {
            return Ok(None);
        };
        // Where the classes prime to the denominator are only ±1, their sum is a multiple of Riemann's function.
        let pair = |ring: &mut Self| -> Result<RatFn> {
            let lower = if bottom == 4 { ring.raise(&2.into(), s)? } else { RatFn::one() };
            Ok((ring.raise(&bottom.into(), s)? - lower) * ring.call(Func::Zeta, vec![s.clone()])?)
        };
        Ok(Some(match (top, bottom) {
            (1, 1) => self.call(Func::Zeta, vec![s.clone()])?,
            (1, 2) => pair(self)?,
            (1 | 5, 6) => {
                let (double, other) = if top == 1 { (1, 2) } else { (2, 1) };
                self.raise(&2.into(), s)? * self.zeta(s, ratio(double, 3))? - self.zeta(s, ratio(other, 3))?
            }
            (2, 3) | (3, 4) => pair(self)? - self.zeta(s, one - q)?,
            (1, 3 | 4) if let Some(order) = order.filter(|order| order % 2 == 1) => {
                (pair(self)? + self.two_sided(order, q)?) * ratio(1, 2)
            }
            _ if let Some(order) = order.filter(|_| 2 * top > bottom && top < bottom) => self.reflected(order, q)?,
            _ => return Ok(None),
        }))
    }

    fn reflected(&mut self, order: i64, q: &RatFn) -> Result<RatFn> {
        Ok(self.two_sided(order, q)? - self.zeta(&order.into(), RatFn::one() - q)? * RatFn::from(-1).pow(order))
    }

    /// The sum of `(n + q)^-order` over all whole `n`: a derivative of `π cot πq`, and so a polynomial in that.
    fn two_sided(&mut self, order: i64, q: &RatFn) -> Result<RatFn> {
        let (_, var) = self.local("d", None, &[])?;
        let mut polynomial = RatFn::variable(var);
        for k in 1..order {
            polynomial = partial(&polynomial, var) * (RatFn::variable(var).pow(2) + RatFn::one()) * ratio(1, k);
        }
        let cotangent = self.call(Func::Cot, vec![q * Self::pi()])?;
        let cotangent = self.canonical(&cotangent)?;
        Ok(self.replace(&polynomial, &[(var, cotangent)])? * Self::pi().pow(order))
    }

    /// Gauss's theorem (DLMF 5.4.19), at the fractions whose sines need no nested root.
    fn gauss_digamma(&mut self, x: &RatFn) -> Result<Option<RatFn>> {
        let bottom = x.to_rational().filter(|x| *x > 0 && *x < 1).and_then(|x| x.denom().to_i64());
        let Some(bottom @ (3 | 4 | 6)) = bottom else { return Ok(None) };
        let angle = x * Self::pi();
        let mut value = self.call(Func::Digamma, vec![1.into()])? - self.log(&(2 * bottom).into())?;
        value = value - self.call(Func::Cot, vec![angle.clone()])? * Self::pi() * ratio(1, 2);
        for n in 1..=(bottom - 1) / 2 {
            let sine = self.call(Func::Sin, vec![Self::pi() * ratio(n, bottom)])?;
            value =
                value + self.call(Func::Cos, vec![&angle * RatFn::from(2 * n)])? * self.log(&sine)? * RatFn::from(2);
        }
        self.canonical(&value).map(Some)
    }

    fn polylog(&mut self, s: &RatFn, z: &RatFn) -> Result<Option<RatFn>> {
        let one = RatFn::one();
        if z.is_zero() {
            return Ok(Some(RatFn::zero()));
        }
        if whole(s).is_some_and(|s| (-MAX_STEPS..=0).contains(&s)) && *z != one {
            return Ok(Some(self.lerch(z, s, &one)? * z));
        }
        if self.is_positive(&(s - &one)) && self.period_of(z)?.is_some() {
            return Ok(Some(self.lerch(z, s, &one)? * z));
        }
        if whole(s) != Some(2) || self.parts(z) & !self.constants() != 0 || self.is_upward(&(z - &one)) {
            return Ok(None);
        }
        // Landen's identity and Euler's (DLMF 25.12.3 and 25.12.6), where they lead to a root of unity.
        let (rest, otherwise) = (self.canonical(&(&one - z))?, "the dilogarithm is on its cut");
        let image = self.divide(&-z, &rest)?;
        if self.period_of(&image)?.is_some() {
            let log = self.polar_log(&rest, otherwise)?;
            return Ok(Some(-(self.call(Func::Polylog, vec![s.clone(), image])? + log.pow(2) * ratio(1, 2))));
        }
        if self.period_of(&rest)?.is_some() {
            let logs = self.polar_log(z, otherwise)? * self.polar_log(&rest, otherwise)?;
            return Ok(Some(Self::pi().pow(2) * ratio(1, 6) - logs - self.call(Func::Polylog, vec![s.clone(), rest])?));
        }
        Ok(None)
    }

    /// The order of `z`, if it is a root of unity of low order.
    pub(super) fn period_of(&mut self, z: &RatFn) -> Result<Option<i64>> {
        let period = self.half_turns_of(z)?.and_then(|turns| (turns / 2u32).denom().to_i64());
        Ok(period.filter(|period| *period <= MAX_PERIOD))
    }

    /// The sum of `z^n/(n + q)^s` over `n ≥ 0`, or its continuation. For `z = s = 1` it is the finite part `-ψ(q)`.
    pub(super) fn lerch(&mut self, z: &RatFn, s: &RatFn, q: &RatFn) -> Result<RatFn> {
        let one = RatFn::one();
        if let Some(order @ ..=0) = whole(s).filter(|s| *s >= -MAX_STEPS && *z != one) {
            let (_, var) = self.local("d", None, &[])?;
            let (w, mut value) = (RatFn::variable(var), (one - RatFn::variable(var)).recip());
            for _ in order..0 {
                value = partial(&value, var) * &w + value * q;
            }
            return self.replace(&value, &[(var, z.clone())]);
        }
        if let Some(period) = self.period_of(z)? {
            let mut total = RatFn::zero();
            for class in 0..period {
                let start = (q + RatFn::from(class)) * ratio(1, period);
                let part = if *s == one { -self.call(Func::Digamma, vec![start])? } else { self.zeta(s, start)? };
                total = total + part * self.power_int(z, class)?;
            }
            return Ok(total * self.raise(&period.into(), &-s)?);
        }
        let doubled = whole(&(q * RatFn::from(2))).filter(|doubled| (1..=2 * MAX_STEPS).contains(doubled));
        let doubled = doubled.ok_or_else(|| no_method("the sum is one of Lerch's without a simpler form"))?;
        // The terms from the first positive n + q on, without those that come before q.
        let (steps, first) = ((doubled - 1) / 2, ratio(2 - doubled % 2, 2));
        let mut total = match doubled % 2 {
            0 => self.polylog_value(s, z)? / z,
            _ => {
                let root = self.some_square_root(z)?;
                let odd = self.polylog_value(s, &root)? - self.polylog_value(s, &-&root)?;
                self.raise(&2.into(), &(s - one))? * odd / root
            }
        };
        for step in 0..steps {
            total = (total - self.raise(&(&first + RatFn::from(step)), &-s)?) / z;
        }
        self.require_generic(z, "the sum has one term")?;
        self.reduce(total)
    }

    /// The polylogarithm in the closed unit disc or left of 1, with real functions where they are known.
    fn polylog_value(&mut self, s: &RatFn, z: &RatFn) -> Result<RatFn> {
        let rest = RatFn::one() - z;
        match whole(s) {
            Some(order @ 1..=MAX_STEPS) if let Some(angle) = self.angle_within_a_turn(z)? => {
                self.on_unit_circle(order, z, &angle)
            }
            Some(1) if let Ok(log) = self.attempt(|ring| ring.polar_log(&rest, "the sum diverges")) => Ok(-log),
            _ => self.call(Func::Polylog, vec![s.clone(), z.clone()]),
        }
    }

    /// The `θ` in `[0, 2π]` with `z = e^{iθ}`, if `z` is a wave whose angle stays within that turn.
    fn angle_within_a_turn(&mut self, z: &RatFn) -> Result<Option<RatFn>> {
        let Some((size, angle)) = self.wave_parts(z)? else { return Ok(None) };
        let Some(sign @ (1 | -1)) = whole(&size) else { return Ok(None) };
        for shift in if sign > 0 { [0, 2] } else { [1, 3] } {
            let angle = &angle + Self::pi() * RatFn::from(shift);
            if self.is_upward(&angle) && self.is_upward(&(Self::pi() * RatFn::from(2) - &angle)) {
                return Ok(Some(angle));
            }
        }
        Ok(None)
    }

    /// One of the Fourier series in `Li_n(e^{iθ})` is a Bernoulli polynomial (DLMF 24.8.3). The other stays.
    fn on_unit_circle(&mut self, order: i64, z: &RatFn, angle: &RatFn) -> Result<RatFn> {
        let turn = Self::pi() * RatFn::from(2);
        let polynomial = bernoulli_polynomial(order as u32, &(angle / &turn));
        let known = -((Self::i() * turn).pow(order) * polynomial / factorial(order as u32));
        let other = if order == 1 {
            let chord = self.call(Func::Sin, vec![angle * ratio(1, 2)])? * RatFn::from(2);
            let chord = self.canonical(&chord)?;
            self.knowledge.record(chord.clone(), super::Sign::NonNegative);
            self.log(&chord)? * RatFn::from(-2)
        } else {
            let mut atom = |z: RatFn| {
                self.atom(Form::Call(Func::Polylog), vec![order.into(), z], false, None).map(RatFn::variable)
            };
            atom(z.clone())? - atom(z.recip())? * RatFn::from(-1).pow(order)
        };
        self.reduce((known + other) * ratio(1, 2))
    }
}

/// `ψ^{(n)}(x)/ζ(n + 1, x)`.
fn polygamma_scale(order: i64) -> RatFn {
    factorial(order as u32) * RatFn::from(-1).pow(order + 1)
}

pub(super) fn bernoulli_polynomial(degree: u32, x: &RatFn) -> RatFn {
    (0..=degree).fold(RatFn::zero(), |sum, k| {
        let number = if k == 1 { Rational::from((-1, 2)) } else { bernoulli(k) };
        sum * x + RatFn::from(&(number * Integer::from(degree).binomial(k)))
    })
}
