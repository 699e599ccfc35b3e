//! Asymptotic series in a variable `t` that falls to 0.

use std::collections::{BTreeMap, HashMap};

use rug::Rational;

use super::calculus::constant_and_rest;
use super::ring::{Form, Ring, no_method, ratio, too_large};
use crate::Result;
use crate::error::Cause;
use crate::expr::{Expr, Func, Kind, Name};
use crate::flint::{RatFn, variables_in};

const MAX_TERMS: usize = 200;
/// The order `2^-SLIVER_BITS` stands for a positive one that is as small as need be. Roots cannot make one so small.
const SLIVER_BITS: u32 = 1000;

/// Coefficients by their powers of `t`. A coefficient may hold `log t`, and waves of modulus 1.
pub(super) type Terms = BTreeMap<Rational, RatFn>;

/// `exp(rate) (terms + O(t^order))`. The rate has negative powers, and perhaps a term `c log t` for a power `t^c`
/// whose exponent is real and has no number among its terms. No order means an exact sum.
#[derive(Clone, Default)]
pub(super) struct Series {
    pub rate: Terms,
    pub terms: Terms,
    pub order: Option<Rational>,
}

impl Series {
    pub fn monomial(coefficient: RatFn, power: Rational) -> Self {
        Self { terms: [(power, coefficient)].into_iter().filter(|(_, c)| !c.is_zero()).collect(), ..Self::default() }
    }

    pub fn constant(value: RatFn) -> Self {
        Self::monomial(value, 0.into())
    }

    /// The lowest power that may occur. An exact zero has none.
    pub fn valuation(&self) -> Option<Rational> {
        self.terms.keys().next().or(self.order.as_ref()).cloned()
    }

    pub fn cut(mut self, order: Option<Rational>) -> Self {
        self.order = self.order.into_iter().chain(order).min();
        if let Some(order) = &self.order {
            self.terms.retain(|power, _| power < order);
        }
        self
    }
}

pub(super) struct Expansion<'r, 'a> {
    pub ring: &'r mut Ring<'a>,
    pub t: usize,
    /// How many powers of `t` an infinite series keeps beyond its first.
    pub depth: i64,
    pub known: HashMap<usize, Series>,
}

pub(super) fn needs_more_terms() -> crate::Error {
    no_method("the leading terms of the series cancel").caused_by(Cause::ShortSeries)
}

impl Expansion<'_, '_> {
    pub fn of(&mut self, x: &RatFn) -> Result<Series> {
        let x = self.ring.reduce(x.clone())?;
        let vars: Vec<usize> = variables_in(self.ring.moving(&x, self.t)).collect();
        if self.ring.moving(&x.denominator(), self.t) == 0 {
            let top = self.polynomial(&x.numerator(), &vars)?;
            return self.times(&top, &Series::constant(x.denominator().recip()));
        }
        let (top, bottom) = (self.polynomial(&x.numerator(), &vars)?, self.polynomial(&x.denominator(), &vars)?);
        let inverse = self.power(&bottom, &(-1).into())?;
        self.times(&top, &inverse)
    }

    fn polynomial(&mut self, p: &RatFn, vars: &[usize]) -> Result<Series> {
        let Some((&var, rest)) = vars.split_last().filter(|_| !p.is_zero()) else {
            return Ok(Series::constant(p.clone()));
        };
        let (atom, mut sum) = (self.atom(var)?, Series::default());
        for power in (0..=p.degrees()[var].max(0) as u32).rev() {
            let (raised, term) = (self.times(&sum, &atom)?, self.polynomial(&p.coefficient(var, power), rest)?);
            sum = self.plus(raised, term)?;
        }
        Ok(sum)
    }

    fn merge(&mut self, mut a: Terms, b: impl IntoIterator<Item = (Rational, RatFn)>) -> Result<Terms> {
        for (power, coefficient) in b {
            let sum = self.ring.reduce(a.remove(&power).unwrap_or_else(RatFn::zero) + coefficient)?;
            a.extend((!sum.is_zero()).then_some((power, sum)));
        }
        if a.len() > MAX_TERMS { Err(too_large()) } else { Ok(a) }
    }

    /// Whether a rate makes its exponential outgrow every power, or `None` if there is no rate.
    pub fn grows(&mut self, rate: &Terms) -> Result<Option<bool>> {
        let Some((power, lead)) = rate.first_key_value() else { return Ok(None) };
        let lead = if *power < 0 { self.dominant(lead)? } else { None };
        let sign = lead.and_then(|(lead, _)| self.ring.sign(&lead)).filter(|sign| sign.is_strict());
        sign.map(|sign| Some(sign.is_upward()))
            .ok_or_else(|| no_method("it is not known whether an exponential or a power grows or decays"))
    }

    /// The `c` of a rate that is just `c log t`.
    pub fn symbolic_power(&mut self, rate: &Terms) -> Result<Option<RatFn>> {
        match rate.first_key_value() {
            Some((power, term)) if *power == 0 => Ok(Some(term / self.log_t()?)),
            _ => Ok(None),
        }
    }

    /// A positive number that an exponent exceeds, if it is known to be positive.
    pub fn below(&mut self, exponent: &RatFn) -> Option<Rational> {
        if !self.ring.is_positive(exponent) {
            return None;
        }
        let mut halves = (1..=2 * self.depth).rev().map(|halves| Rational::from((halves, 2)));
        let bound = halves.find(|bound| self.ring.is_positive(&(exponent - RatFn::from(bound))));
        Some(bound.unwrap_or_else(|| Rational::from(1) >> SLIVER_BITS))
    }

    pub fn plus(&mut self, a: Series, b: Series) -> Result<Series> {
        let (Some(p), Some(q)) = (a.valuation(), b.valuation()) else {
            return Ok(if a.valuation().is_none() { b } else { a });
        };
        let gap = self.merge(a.rate.clone(), b.rate.iter().map(|(power, c)| (power.clone(), -c)))?;
        if let Some(exponent) = self.symbolic_power(&gap)? {
            let lag = exponent + RatFn::from(&(p.clone() - &q));
            return match (self.below(&lag), self.below(&-lag)) {
                (Some(margin), _) => Ok(b.cut(Some(q + margin))),
                (_, Some(margin)) => Ok(a.cut(Some(p + margin))),
                _ => Err(no_method("it is not known which of two powers is the larger")),
            };
        }
        Ok(match self.grows(&gap)? {
            // The smaller one lies beyond all orders of the larger.
            Some(true) => a.cut(Some(p + self.depth)),
            Some(false) => b.cut(Some(q + self.depth)),
            None => Series { terms: self.merge(a.terms, b.terms)?, ..a }.cut(b.order),
        })
    }

    pub fn times(&mut self, a: &Series, b: &Series) -> Result<Series> {
        let (Some(p), Some(q)) = (a.valuation(), b.valuation()) else { return Ok(Series::default()) };
        let order =
            a.order.iter().map(|order| q.clone() + order).chain(b.order.iter().map(|order| p.clone() + order)).min();
        let pairs = a.terms.iter().flat_map(|(p, x)| b.terms.iter().map(move |(q, y)| (Rational::from(p + q), x, y)));
        let kept = pairs.filter(|(power, ..)| order.as_ref().is_none_or(|order| power < order));
        let terms = self.merge(Terms::new(), kept.map(|(power, x, y)| (power, x * y)))?;
        Ok(Series { rate: self.merge(a.rate.clone(), b.rate.clone())?, terms, order })
    }

    /// The sum of `coefficient(k) u^k`, where `u` tends to 0.
    pub fn compose(
        &mut self,
        u: &Series,
        mut coefficient: impl FnMut(&mut Ring, i64) -> Result<RatFn>,
    ) -> Result<Series> {
        let mut sum = Series::constant(coefficient(self.ring, 0)?);
        let Some(lead) = u.valuation() else { return Ok(sum) };
        if lead <= 0 {
            return Err(needs_more_terms());
        }
        let order = Rational::from(self.depth).max(lead.clone() * 2u32).min(lead.clone() * (4 * self.depth));
        let mut power = Series::constant(RatFn::one());
        for k in (1..).take_while(|k| lead.clone() * k < order) {
            power = self.times(&power, u)?.cut(Some(order.clone()));
            let factor = Series::constant(coefficient(self.ring, k)?);
            let term = self.times(&power, &factor)?;
            sum = self.plus(sum, term)?;
        }
        Ok(sum.cut(Some(order)).cut(u.order.clone()))
    }

    /// `s` as `exp(rate) c t^p (1 + u)`. The coefficient `c` must not vanish anywhere in the domain.
    fn split_lead(&mut self, s: &Series) -> Result<(RatFn, Rational, Series)> {
        let (power, lead) = s.terms.first_key_value().ok_or_else(needs_more_terms)?;
        let steady = match self.dominant(lead)? {
            Some((steady, _)) => steady,
            None => self.without_waves(lead).ok_or_else(|| no_method("a denominator oscillates"))?,
        };
        self.ring.require_nonzero(&steady, "the limit takes another form")?;
        let tail =
            Series { rate: Terms::new(), terms: s.terms.clone().into_iter().skip(1).collect(), order: s.order.clone() };
        Ok((lead.clone(), power.clone(), self.times(&tail, &Series::monomial(lead.recip(), -power.clone()))?))
    }

    /// The coefficient without its waves, if they are mere factors of it.
    fn without_waves(&self, coefficient: &RatFn) -> Option<RatFn> {
        let (above, below) = (coefficient.degrees(), coefficient.denominator().degrees());
        let waves =
            variables_in(self.ring.moving(coefficient, self.t)).filter(|&var| self.ring.exponent(var).is_some());
        let steady =
            waves.fold(coefficient.clone(), |rest, var| rest * RatFn::variable(var).pow(below[var] - above[var]));
        (self.ring.moving(&steady, self.t) == 0).then_some(steady)
    }

    /// A coefficient's leading term `c (-log t)^n`, unless it oscillates.
    pub fn dominant(&mut self, coefficient: &RatFn) -> Result<Option<(RatFn, i64)>> {
        let moving = self.ring.moving(coefficient, self.t);
        if moving == 0 {
            return Ok(Some((coefficient.clone(), 0)));
        }
        let log = Ring::lone(&self.log_t()?).filter(|log| moving == 1 << log);
        let Some(log) = log else { return Ok(None) };
        let [(top, m), (bottom, n)] = [coefficient.numerator(), coefficient.denominator()]
            .map(|p| (p.coefficient(log, p.degrees()[log] as u32), p.degrees()[log]));
        self.ring.require_nonzero(&bottom, "the limit takes another form")?;
        Ok(Some((top / bottom * RatFn::from(-1).pow(m - n), m - n)))
    }

    fn log_t(&mut self) -> Result<RatFn> {
        self.ring.log(&RatFn::variable(self.t))
    }

    pub fn power(&mut self, s: &Series, exponent: &Rational) -> Result<Series> {
        let (lead, power, u) = self.split_lead(s)?;
        if !exponent.is_integer() && self.ring.moving(&lead, self.t) != 0 {
            return Err(no_method("a root of a logarithm"));
        }
        let mut binomial = Rational::from(1);
        let mut series = self.compose(&u, |_, k| {
            if k > 0 {
                binomial *= (exponent.clone() - (k - 1)) / k;
            }
            Ok(RatFn::from(&binomial))
        })?;
        series.rate = s.rate.iter().map(|(power, c)| (power.clone(), c * RatFn::from(exponent))).collect();
        let lead = Series::monomial(self.ring.power(&lead, exponent)?, power * exponent);
        self.times(&series, &lead)
    }

    /// Whether a value nears the negative axis from below. Its logarithm is then `2πi` less than that of its series.
    fn is_below_the_cut(&mut self, x: &RatFn, s: &Series) -> Result<bool> {
        let lead = s.terms.values().next().ok_or_else(needs_more_terms)?;
        let (real, imaginary) = (self.ring.real_part(lead)?, self.ring.imaginary_part(lead)?);
        let is_steady = self.ring.moving(lead, self.t) == 0;
        if self.ring.is_real(x)
            || self.ring.is_positive(&real)
            || is_steady && !imaginary.is_zero() && self.ring.is_nonzero(&imaginary)
        {
            return Ok(false);
        }
        let crossing = || no_method("the limit may cross a branch cut");
        if !is_steady || !imaginary.is_zero() || !self.ring.is_positive(&-real) {
            return Err(crossing());
        }
        let height = self.ring.imaginary_part(x)?;
        let height = self.of(&height)?;
        let lead = self.dominant(height.terms.values().next().ok_or_else(needs_more_terms)?)?;
        let side = lead.and_then(|(lead, _)| self.ring.sign(&lead)).filter(|sign| sign.is_strict());
        Ok(!side.ok_or_else(crossing)?.is_upward())
    }

    /// A series without its exponential, which must not grow.
    pub fn flat(&mut self, s: Series) -> Result<Series> {
        if let Some(exponent) = self.symbolic_power(&s.rate)? {
            let order = self.below(&(exponent + RatFn::from(&s.valuation().unwrap_or_default())));
            let order = order.ok_or_else(|| no_method("a function is taken of a power that may not tend to 0"))?;
            return Ok(Series { order: Some(order), ..Series::default() });
        }
        match self.grows(&s.rate)? {
            None if s.order.as_ref().is_some_and(|order| *order <= 0) => Err(needs_more_terms()),
            None => Ok(s),
            Some(false) => Ok(Series { order: Some(self.depth.into()), ..Series::default() }),
            Some(true) => Err(no_method("the limit holds an exponential of an exponential")),
        }
    }

    fn atom(&mut self, var: usize) -> Result<Series> {
        if let Some(known) = self.known.get(&var) {
            return Ok(known.clone());
        }
        let args = self.ring.atoms[var].args.clone();
        let series = match self.ring.atoms[var].form.clone() {
            _ if var == self.t => Series::monomial(RatFn::one(), 1.into()),
            Form::Exp { step } => self.exp(var, &(&args[0] * RatFn::from(&step)))?,
            Form::Root { order } => {
                let base = self.of(&args[0])?;
                let turns = if self.is_below_the_cut(&args[0], &base)? { -2 } else { 0 };
                let (root, turn) =
                    (self.power(&base, &(1, order).into())?, self.ring.half_turns(&(turns, order).into())?);
                self.times(&root, &Series::constant(turn))?
            }
            Form::Call(Func::Log) => {
                let arg = self.of(&args[0])?;
                let turns = RatFn::from(if self.is_below_the_cut(&args[0], &arg)? { -2 } else { 0 });
                let (lead, power, u) = self.split_lead(&arg)?;
                if self.ring.moving(&lead, self.t) != 0 {
                    return Err(no_method("a logarithm of a logarithm"));
                }
                let constant =
                    self.ring.log(&lead)? + self.log_t()? * RatFn::from(&power) + Ring::i() * Ring::pi() * turns;
                let series = self.compose(&u, |_, k| {
                    Ok(if k == 0 { constant.clone() } else { ratio(if k % 2 == 1 { 1 } else { -1 }, k) })
                })?;
                self.plus(series, Series { terms: arg.rate, ..Series::default() })?
            }
            Form::Call(f) if let Some(series) = self.stirling(f, &args)? => series,
            Form::Integral { var, from, to } => self.moving_end(&args[0], var, &from, &to)?,
            Form::Call(f) => self.function(f, &args)?,
            Form::Apply { name, orders } => self.arbitrary(&name, orders, &args)?,
            _ => return Err(no_method("the limit passes through a sum")),
        };
        self.known.insert(var, series.clone());
        Ok(series)
    }

    /// An arbitrary function is smooth, so it has Taylor's series in an argument that is real and has a finite limit.
    fn arbitrary(&mut self, name: &Name, mut orders: Vec<u32>, args: &[RatFn]) -> Result<Series> {
        let unknown = || no_method("the limit passes through an arbitrary function");
        let moving: Vec<usize> = (0..args.len()).filter(|slot| self.ring.moving(&args[*slot], self.t) != 0).collect();
        let [slot] = moving[..] else { return Err(unknown()) };
        let series = self.of(&args[slot])?;
        let mut step = self.flat(series)?;
        let centre = step.terms.remove(&Rational::new()).unwrap_or_else(RatFn::zero);
        let is_small = step.terms.keys().all(|power| *power > 0) && self.ring.moving(&centre, self.t) == 0;
        if !is_small || !self.ring.is_real(&args[slot]) {
            return Err(unknown());
        }
        let mut places = args.iter().map(|arg| self.ring.express(arg)).collect::<Result<Vec<_>>>()?;
        places[slot] = self.ring.express(&centre)?;
        let (first, mut weight) = (orders[slot], RatFn::one());
        self.compose(&step, |ring, k| {
            (orders[slot], weight) = (first + k as u32, &weight * ratio(1, k.max(1)));
            let value = Kind::Apply { name: name.clone(), orders: orders.clone(), args: places.clone() };
            Ok(ring.convert(&Expr::new(value))? * &weight)
        })
    }

    fn exp(&mut self, var: usize, exponent: &RatFn) -> Result<Series> {
        let s = self.of(exponent)?;
        let u = self.flat(s)?;
        let unbounded =
            u.terms.range(..=Rational::new()).any(|(power, c)| *power < 0 || self.ring.moving(c, self.t) != 0);
        if unbounded && self.ring.is_real(&(exponent * Ring::i())) {
            return Ok(Series::constant(RatFn::variable(var)));
        }
        self.exp_of(u)
    }

    /// The exponential of a series whose unbounded terms are real.
    pub fn exp_of(&mut self, s: Series) -> Result<Series> {
        let mut u = self.flat(s)?;
        let mut small = u.terms.split_off(&Rational::new());
        let mut constant = small.remove(&Rational::new()).unwrap_or_else(RatFn::zero);
        let (mut rate, mut power) = (std::mem::replace(&mut u.terms, small), Rational::new());
        let mut is_tame = true;
        if self.ring.moving(&constant, self.t) != 0 {
            let log = self.log_t()?;
            let slope =
                Ring::lone(&log).map_or(RatFn::zero(), |log| constant.coefficient(log, 1) / constant.denominator());
            let (number, symbolic) = constant_and_rest(&slope);
            is_tame = self.ring.moving(&slope, self.t) == 0;
            (constant, power) = (constant - &log * slope, number);
            if !symbolic.is_zero() {
                rate.insert(Rational::new(), symbolic * log);
            }
        }
        for term in rate.values() {
            is_tame = is_tame && self.dominant(term)?.is_some() && self.ring.is_real(term);
        }
        if !is_tame || self.ring.moving(&constant, self.t) != 0 {
            return Err(no_method("an exponent grows in a way that the series cannot follow"));
        }
        let mut term = self.ring.exp(&constant)?;
        let series = self.compose(&u, |_, k| {
            term = &term * ratio(1, k.max(1));
            Ok(term.clone())
        })?;
        self.times(&series, &Series { rate, ..Series::monomial(RatFn::one(), power) })
    }
}
