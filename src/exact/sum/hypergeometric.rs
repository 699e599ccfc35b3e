//! Hypergeometric sums: those that telescope, and those that come down to a series with a known value.

use super::term::Term;
use super::{DIVERGES, MAY_DIVERGE, OTHER_FORM, Run, unknown};
use crate::Result;
use crate::exact::Sign;
use crate::exact::calculus::{factorial, whole};
use crate::exact::ring::{Ring, no_method, ratio};
use crate::expr::{Expr, Func};
use crate::flint::RatFn;

/// The largest whole gap between two parameters that is cancelled, and the highest degree of a weight.
const MAX_GAP: i64 = 24;

const EMPTY: &str = "the sum is empty";

/// The terms `weight(j) z^j Π (upper)_j / Π (lower)_j` with a polynomial weight. No upper parameter exceeds a lower one
/// by a whole number, and no lower one is 0 or a negative whole number.
#[derive(Clone)]
pub(super) struct Series {
    pub weight: RatFn,
    pub z: RatFn,
    pub uppers: Vec<RatFn>,
    pub lowers: Vec<RatFn>,
}

fn rising(x: &RatFn, count: i64) -> RatFn {
    (0..count).fold(RatFn::one(), |all, step| all * (x + RatFn::from(step)))
}

impl Series {
    fn cancel(mut self, j: usize) -> Self {
        let gap = |upper: &RatFn, lower: &RatFn| whole(&(upper - lower)).filter(|gap| (0..=MAX_GAP).contains(gap));
        loop {
            let pairs = (0..self.uppers.len()).flat_map(|a| (0..self.lowers.len()).map(move |b| (a, b)));
            let found = pairs.filter_map(|(a, b)| Some((gap(&self.uppers[a], &self.lowers[b])?, a, b))).min();
            let Some((gap, a, b)) = found else { return self };
            self.uppers.swap_remove(a);
            let lower = self.lowers.swap_remove(b);
            self.weight = &self.weight * rising(&(RatFn::variable(j) + &lower), gap) / rising(&lower, gap);
        }
    }

    /// The term at a whole number, without its weight.
    fn plain_term(&self, index: i64) -> RatFn {
        let product = |all: &[RatFn]| all.iter().fold(RatFn::one(), |product, x| product * rising(x, index));
        self.z.pow(index) * product(&self.uppers) / product(&self.lowers)
    }

    fn moved(&self, by: i64) -> Self {
        let shift = |all: &[RatFn]| all.iter().map(|x| x + RatFn::from(by)).collect();
        Self { uppers: shift(&self.uppers), lowers: shift(&self.lowers), ..self.clone() }
    }

    /// The power of `j` in the size of the terms, if there are as many upper parameters as lower ones.
    fn growth(&self, polynomial: &RatFn, j: usize) -> RatFn {
        let sum = |all: &[RatFn]| all.iter().fold(RatFn::zero(), |sum, x| sum + x);
        sum(&self.uppers) - sum(&self.lowers) + RatFn::from(polynomial.degrees()[j])
    }
}

impl Ring<'_> {
    pub(super) fn hypergeometric_sum(&mut self, term: &Term, run: &Run) -> Result<RatFn> {
        let (j, zero, one) = (run.j, RatFn::zero(), RatFn::one());
        let (mut uppers, mut lowers, below) = (term.uppers.clone(), term.lowers.clone(), term.rational.denominator());
        for (root, times) in self.roots(&below, j)? {
            self.require_regular_gamma(&-&root)?;
            uppers.extend(std::iter::repeat_n(-&root, times));
            lowers.extend(std::iter::repeat_n(&one - root, times));
        }
        let weight = term.rational.numerator() / self.at(&below, j, &zero)?;
        let series = Series { weight, z: term.z.clone(), uppers, lowers }.cancel(j);
        if series.weight.degrees()[j] > MAX_GAP {
            return Err(unknown());
        }
        let first = self.at(&term.others, j, &zero)?;
        let is_finite = series.uppers.iter().any(|upper| self.is_whole_valued(upper) && self.is_upward(&-upper));
        if run.count.is_none() && !is_finite {
            self.require_convergent(&series, &series.weight, j)?;
        }
        // The terms beyond the last may vanish by themselves.
        let ends = run.count.as_ref().is_some_and(|count| series.uppers.iter().any(|upper| (upper + count) == one));
        let telescoped = self.try_method(|ring| {
            let primitive = ring.gosper(&series, j)?.ok_or_else(unknown)?;
            let last = match &run.count {
                Some(count) if ends => ring.require_nonzero(count, EMPTY).map(|()| RatFn::zero())?,
                Some(count) => ring.at(&(&primitive / &series.weight * &term.rational * &term.others), j, count)?,
                None if is_finite => RatFn::zero(),
                None if series.z == one && series.uppers.len() == series.lowers.len() => {
                    let growth = ring.real_part(&series.growth(&primitive, j))?;
                    ring.require_positive(&-growth, MAY_DIVERGE).map(|()| RatFn::zero()).map_err(|_| unknown())?
                }
                // Terms that have a sum tend to 0.
                None => {
                    ring.require_convergent(&series, &primitive, j).map(|()| RatFn::zero()).map_err(|_| unknown())?
                }
            };
            ring.used("The sum telescopes, as Gosper's algorithm finds.");
            Ok(last - ring.at(&primitive, j, &zero)? * &first)
        })?;
        if let Some(total) = telescoped {
            return Ok(total);
        }
        if let Some(count) = &run.count {
            if !ends {
                return Err(unknown());
            }
            self.require_nonzero(count, EMPTY)?;
        }
        self.used("The sum is a hypergeometric series with a known value.");
        Ok(first * self.series_value(series, j)?)
    }

    fn require_convergent(&mut self, series: &Series, weight: &RatFn, j: usize) -> Result<()> {
        let growth = series.growth(weight, j);
        match series.uppers.len().cmp(&series.lowers.len()) {
            std::cmp::Ordering::Less => Ok(()),
            // A series whose parameters may end it need not diverge where the test fails.
            std::cmp::Ordering::Equal => self.require_summable(&series.z, &growth).map_err(|error| {
                if series.uppers.iter().all(|upper| self.is_positive(upper)) { error } else { unknown() }
            }),
            std::cmp::Ordering::Greater => Err(no_method(DIVERGES)),
        }
    }

    /// The sum of all terms.
    fn series_value(&mut self, mut series: Series, j: usize) -> Result<RatFn> {
        let (index, one) = (RatFn::variable(j), RatFn::one());
        let (mut scale, mut total) = (one.clone(), RatFn::zero());
        match series.lowers.iter().filter_map(whole).min() {
            // The series is the tail of one that starts earlier, and has j! below the line.
            Some(start @ 2..=MAX_GAP)
                if let Ok(earlier) = self.attempt(|ring| ring.started_earlier(&series, start - 1, j)) =>
            {
                scale = earlier.plain_term(start - 1).recip();
                for skipped in 0..start - 1 {
                    total = total - self.at(&earlier.weight, j, &skipped.into())? * earlier.plain_term(skipped);
                }
                series = earlier;
            }
            Some(1) => {}
            _ => {
                series.uppers.push(one.clone());
                series.lowers.push(one.clone());
            }
        }
        // The weight is a sum of falling factorials of j, each of which moves the parameters on.
        let mut rest = series.weight.clone();
        for order in 0..=series.weight.degrees()[j] {
            let share = self.at(&rest, j, &order.into())?;
            rest = self.reduce((rest - &share) / (&index - RatFn::from(order)))?;
            if !share.is_zero() {
                let mut moved = series.moved(order);
                let own = moved.lowers.iter().position(|lower| whole(lower) == Some(order + 1)).ok_or_else(unknown)?;
                moved.lowers.remove(own);
                let value = self.generalised_value(&moved.uppers, &moved.lowers, &series.z)?;
                total = self.reduce(total + share * factorial(order as u32) * series.plain_term(order) * value)?;
            }
        }
        self.reduce(total * scale)
    }

    fn started_earlier(&mut self, series: &Series, by: i64, j: usize) -> Result<Series> {
        let weight = self.replace(&series.weight, &[(j, RatFn::variable(j) - RatFn::from(by))])?;
        let earlier = Series { weight, ..series.moved(-by) };
        for factor in earlier.uppers.iter().chain(&earlier.lowers).map(|x| rising(x, by)).chain([series.z.clone()]) {
            if factor.is_zero() {
                return Err(unknown());
            }
            self.require_generic(&factor, OTHER_FORM)?;
        }
        Ok(earlier)
    }

    /// The generalised hypergeometric function, where its series converges or ends.
    fn generalised_value(&mut self, uppers: &[RatFn], lowers: &[RatFn], z: &RatFn) -> Result<RatFn> {
        let one = RatFn::one();
        match (uppers, lowers) {
            ([], []) => self.exp(z),
            ([a], []) => self.raise(&(one - z), &-a),
            ([], [b]) => self.confluent_limit(b, z),
            // Gauss's sum (DLMF 15.4.20), which is Vandermonde's if it ends.
            ([a, b], [c]) if *z == one => {
                let mut gamma =
                    |x: RatFn| self.require_regular_gamma(&x).and_then(|()| self.call(Func::Gamma, vec![x]));
                Ok(gamma(c.clone())? * gamma(c - a - b)? / (gamma(c - a)? * gamma(c - b)?))
            }
            _ if let Some(value) = self.try_method(|ring| ring.by_eulers_integral(uppers, lowers, z))? => Ok(value),
            _ => {
                let f = match (uppers.len(), lowers.len()) {
                    (1, 1) => Func::Hyp1F1,
                    (2, 1) => Func::Hyp2F1,
                    (1, 2) => Func::Hyp1F2,
                    (2, 2) => Func::Hyp2F2,
                    (2, 3) => Func::Hyp2F3,
                    (3, 2) => Func::Hyp3F2,
                    (4, 3) => Func::Hyp4F3,
                    _ => return Err(unknown()),
                };
                self.plainest(f, [uppers, lowers, std::slice::from_ref(z)].concat())
            }
        }
    }

    /// `₀F₁(; b; z)` is a Bessel function (DLMF 10.16.9 and 10.39.9), and elementary for `b = 1/2 + n`.
    pub(in crate::exact) fn confluent_limit(&mut self, b: &RatFn, z: &RatFn) -> Result<RatFn> {
        let (one, two) = (RatFn::one(), RatFn::from(2));
        let root = self.some_square_root(z)?;
        if *b == ratio(1, 2) {
            return self.call(Func::Cosh, vec![root * two]);
        }
        self.require_generic(z, OTHER_FORM)?;
        if let Some(steps @ 1..=MAX_GAP) = whole(&(b - ratio(1, 2))) {
            let (mut lower, mut value) =
                (self.confluent_limit(&ratio(1, 2), z)?, self.call(Func::Sinh, vec![&root * &two])? / (root * two));
            for step in 1..steps {
                let c = ratio(2 * step + 1, 2);
                (value, lower) = (self.reduce((lower - &value) * &c * (&c - &one) / z)?, value);
            }
            return Ok(value);
        }
        let turned = self.reduce(&root * Self::i())?;
        let is_turned =
            self.is_real(&turned) || !self.is_real(&root) && z.terms().next().is_some_and(|(lead, _)| lead < 0);
        let (f, mut root) = if is_turned { (Func::BesselJ, -turned) } else { (Func::BesselI, root) };
        if self.is_upward(&-&root) {
            root = -root;
        }
        let scale = self.call(Func::Gamma, vec![b.clone()])? * self.raise(&root, &(&one - b))?;
        Ok(scale * self.call(f, vec![b - one, root * two])?)
    }

    /// For `b > a > 0` the factor `(a)_j/(b)_j` is a moment of a Beta density, so the sum is a mean of a simpler one.
    fn by_eulers_integral(&mut self, uppers: &[RatFn], lowers: &[RatFn], z: &RatFn) -> Result<RatFn> {
        if uppers.len() > 2 || lowers.len() > 2 {
            return Err(unknown());
        }
        let around = uppers.iter().chain(lowers).chain([z]).map(|x| self.express(x)).collect::<Result<Vec<_>>>()?;
        let (symbol, u) = self.local("e", Some(Sign::Positive), &around.iter().collect::<Vec<_>>())?;
        let name = symbol.as_symbol().ok_or_else(unknown)?;
        for (above, below) in (0..uppers.len()).flat_map(|a| (0..lowers.len()).map(move |b| (a, b))) {
            let (a, b) = (&uppers[above], &lowers[below]);
            if !self.is_positive(a) || !self.is_positive(&(b - a)) {
                continue;
            }
            let value = self.try_method(|ring| {
                let without = |all: &[RatFn], at: usize| [&all[..at], &all[at + 1..]].concat();
                let point = z * RatFn::variable(u);
                let inner = match (&without(uppers, above)[..], &without(lowers, below)[..]) {
                    ([c], []) => (Expr::num(1) - ring.express(&point)?).pow(-ring.express(c)?),
                    ([], rest) => ring.generalised_value(&[], rest, &point).and_then(|value| ring.express(&value))?,
                    _ => return Err(unknown()),
                };
                let [left, right] = [ring.express(&(a - RatFn::one()))?, ring.express(&(b - a - RatFn::one()))?];
                let body = inner * symbol.pow(left) * (Expr::num(1) - &symbol).pow(right);
                let mean = ring.convert(&body.integral(name, 0.into(), 1.into())).map_err(|_| unknown())?;
                if !ring.is_closed(&mean) {
                    return Err(unknown());
                }
                Ok(mean / ring.call(Func::Beta, vec![a.clone(), b - a])?)
            })?;
            if let Some(value) = value {
                return Ok(value);
            }
        }
        Err(unknown())
    }
}
