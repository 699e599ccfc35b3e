//! Where to cut, and the integral or the sum of a series from there on.

use std::cmp::Ordering;

use super::scale::{EXPONENTIAL, LOGARITHM, POWER, Point, ROUGH, Rates, Scale, log2_integral};
use super::series::{Series, Term};
use super::{Body, Chart, Tail};
use crate::certified::budget::product_cost;
use crate::certified::scalar::Scalar;
use crate::certified::tape::Op;
use crate::expr::Func;
use crate::flint::{Ball, Binary, Unary};

/// Quadrature follows a wave for at most this many radians.
const LONGEST_PHASE: f64 = 3000.0;
/// A tail that is only bounded is followed no further than this, if the integrand has steps.
const MOST_STEPS: f64 = 200.0;
/// Summation by parts wants this much phase per bit before the cut.
const PHASE_PER_BIT: f64 = 1.0;

const MOST_LOGARITHMS: usize = 16;

pub struct Plan {
    pub cut: f64,
    /// Whether the error is within the tolerance.
    pub met: bool,
    pub negligible: bool,
    error: f64,
}

impl Plan {
    pub fn is_better_than(&self, other: &Plan) -> bool {
        if self.met && other.met { self.cut < other.cut } else { self.error < other.error }
    }
}

impl Body<'_> {
    /// `1 - exp(rate + i wave)` for a term of a sum.
    fn gap(&self, term: &Term) -> Scalar {
        let exponent = term.scale.0[EXPONENTIAL].add(&term.wave.mul(&Scalar::i(), self.prec), self.prec);
        Scalar::int(1).sub(&exponent.call(Func::Exp, self.prec), self.prec)
    }

    /// Whether `closed_form` applies to a term.
    fn is_tame(&self, term: &Term) -> bool {
        let (scale, plain) = (&term.scale, term.scale.0[LOGARITHM].is_zero());
        let steady = if self.is_sum { self.gap(term).is_zero() } else { term.wave.is_zero() };
        if steady && scale.starts_at(POWER) {
            return scale.is_integrable() == Some(true) && (plain || !self.is_sum || log_order(scale).is_some());
        }
        let turns =
            if self.is_sum { !self.gap(term).ball().contains_zero() } else { !term.wave.ball().contains_zero() };
        let falls = scale.compare(&Scale::one()) == Some(Ordering::Less);
        plain && scale.starts_at(EXPONENTIAL) && falls && (turns || scale.0[EXPONENTIAL].ball().is_negative())
    }

    /// Chooses the cut for a series that holds from `start` on.
    pub(super) fn plan(&self, series: &Series, chart: &Chart, start: f64, oscillates: bool) -> Option<Plan> {
        let size =
            |ball: &Ball, scale: &Scale| (ball.log2_upper(), scale.0.each_ref().map(|rate| rate.ball().to_f64()));
        let rest = || series.rest.iter().map(|rest| size(&rest.range, &rest.scale));
        let sizes = |terms: &mut dyn Iterator<Item = &Term>| {
            terms.map(|term| size(term.factor.ball(), &term.scale)).chain(rest()).collect::<Vec<_>>()
        };
        let fastest = series.terms.iter().map(|term| term.wave.ball().to_f64().abs()).fold(0.0, f64::max);
        let search = |parts: &[(f64, Rates)], start: f64, farthest: f64| {
            let error = |y: f64| {
                let part = |(factor, rates): &(f64, Rates)| factor + log2_integral(rates, y);
                parts.iter().map(part).fold(f64::NEG_INFINITY, f64::max) + if self.is_sum { 8.0 } else { 2.0 }
            };
            let (mut low, mut high) = (start, start);
            while error(high) > self.tolerance && high < farthest {
                (low, high) = (high, (2.0 * high).min(farthest));
            }
            for _ in 0..6 {
                let middle = (low + high) / 2.0;
                *(if error(middle) > self.tolerance { &mut low } else { &mut high }) = middle;
            }
            let cut = if self.is_sum { high.ceil() } else { high };
            Plan { cut, met: error(cut) <= self.tolerance, negligible: false, error: error(cut).max(self.tolerance) }
        };
        let whole = search(&sizes(&mut series.terms.iter()), start, chart.farthest);
        let falls_fast = series.scale().is_none_or(|scale| !scale.starts_at(POWER));

        let (mut start, mut farthest) = (start, chart.farthest);
        if self.is_sum {
            let gaps =
                series.terms.iter().map(|term| self.gap(term).ball().abs(ROUGH).to_f64()).filter(|gap| *gap > 1e-12);
            start =
                (PHASE_PER_BIT * self.prec as f64 / gaps.fold(f64::INFINITY, f64::min)).clamp(start, farthest).ceil();
        } else if chart.halves > 0
            && !falls_fast
            && self.tape.varying.iter().any(|slot| matches!(self.tape.ops[*slot], Op::Call(Func::Floor, _)))
        {
            farthest = farthest.min(start.max(MOST_STEPS));
        } else if fastest > 0.0 || oscillates && !falls_fast {
            farthest = farthest.min(start.max(LONGEST_PHASE / if fastest > 0.0 { fastest } else { 1.0 }));
        }
        let plan = search(&sizes(&mut series.terms.iter().filter(|term| !self.is_tame(term))), start, farthest);
        // A tail that can be dropped whole suits the trapezoidal rule, which is worth a longer range.
        if whole.met && falls_fast && (!plan.met || whole.cut <= 8.0 * plan.cut) {
            return Some(Plan { negligible: true, ..whole });
        }
        plan.error.is_finite().then_some(plan)
    }

    pub(super) fn total(&self, series: &Series, plan: &Plan) -> Option<Tail> {
        let point = Point::new(Ball::from_f64(plan.cut));
        let bound = |ball: &Ball, scale: &Scale| {
            let first = if self.is_sum { scale.at(&point) } else { Ball::default() };
            Some(scale.integral_bound(&point)?.add(&first, ROUGH).mul(&ball.magnitude(), ROUGH))
        };
        let mut error = series.rest.as_ref().map_or(Some(Ball::default()), |rest| bound(&rest.range, &rest.scale))?;
        let mut value = Ball::default();
        for term in &series.terms {
            match bound(term.factor.ball(), &term.scale) {
                Some(bound) if plan.negligible || bound.log2_upper() < self.tolerance || !self.is_tame(term) => {
                    error.accumulate(&bound, ROUGH)
                }
                _ if self.is_tame(term) => {
                    value.add_product(term.factor.ball(), &self.closed_form(term, &point.y), self.prec)
                }
                _ => return None,
            }
        }
        let value = value.add(&error.disc(), self.prec);
        Some(Tail { cut: plan.cut, value: if series.real { value.re() } else { value }, negligible: plan.negligible })
    }

    /// The integral or the sum of a tame term from `cut` on, without its factor.
    fn closed_form(&self, term: &Term, cut: &Ball) -> Ball {
        let (rates, prec) = (&term.scale.0, self.prec + 16);
        let rate = Ball::complex(rates[EXPONENTIAL].ball(), term.wave.ball());
        let power = Ball::complex(rates[POWER].ball(), term.twist.ball());
        if self.is_sum {
            let gap = self.gap(term);
            return match gap.is_zero() {
                true if let Some(order @ 1..) = log_order(&term.scale) => power.neg().log_power_sum(order, cut, prec),
                true => power.neg().apply2(Binary::HurwitzZeta, cut, prec),
                false => by_parts(&rate, gap.ball(), &power, cut, prec),
            };
        }
        if rate.is_zero() {
            let rate = Ball::complex(rates[POWER].add(&Scalar::int(1), prec).ball(), term.twist.ball());
            return power_times_exponential(rates[LOGARITHM].ball(), &rate, &cut.apply(Unary::Log, prec), prec);
        }
        power_times_exponential(&power, &rate, cut, prec)
    }
}

/// The power of the logarithm in a scale, if it is one for which a sum is a derivative of the zeta function.
fn log_order(scale: &Scale) -> Option<usize> {
    scale.0[LOGARITHM].whole().and_then(|order| usize::try_from(order).ok()).filter(|order| *order <= MOST_LOGARITHMS)
}

/// The integral of `y^power exp(rate y)` from `cut` to infinity.
fn power_times_exponential(power: &Ball, rate: &Ball, cut: &Ball, prec: i64) -> Ball {
    let (raised, exponent) = (power.add(&Ball::int(1), prec), rate.mul(cut, prec));
    if power.is_zero() {
        return exponent.exp(prec).div(&rate.neg(), prec);
    }
    let factor = match rate.is_zero() {
        true => raised.neg().recip(prec),
        false => power.neg().apply2(Binary::ExpIntegral, &exponent.neg(), prec + prec / 2),
    };
    cut.apply2(Binary::Pow, &raised, prec).mul(&factor, prec)
}

/// The sum of `n^power exp(rate n)` over `n ≥ cut`, where `gap = 1 - z`, `z = exp(rate)` and `|z| ≤ 1`.
///
/// Summing by parts `k` times gives `z^cut Σ_{j<k} z^j Δ^j g(cut) / gap^(j+1)` for `g(n) = n^power`, and a remainder of
/// at most `|z|^(cut+k) Σ |Δ^k g(n)| / |gap|^k`. For `k > power + 1` these differences keep one sign and tend to zero, so their sum
/// is `|Δ^(k-1) g(cut)|`. Those of a complex power are at most the largest `|g^(k)|` from `n` on.
fn by_parts(rate: &Ball, gap: &Ball, power: &Ball, cut: &Ball, prec: i64) -> Ball {
    let phase = gap.abs(ROUGH).to_f64() * cut.to_f64();
    let order = power.magnitude().to_f64();
    if order > 1000.0 {
        return Ball::indeterminate();
    }
    let (mut count, mut bits) = (1, 0.0);
    while count as f64 <= power.upper(ROUGH).to_f64() + 2.0 || bits < prec as f64 && (count as f64 + order) < phase {
        bits += (phase / (count as f64 + order)).log2();
        count += 1;
    }
    // Each difference cancels the leading bits of the one before.
    let fine = prec + (count as f64 * (2.0 + (-gap.log2_upper()).max(0.0))) as i64;
    if crate::budget::spend((count as f64 * (count as f64 + 40.0 * product_cost(fine))) as u64).is_err() {
        return Ball::indeterminate();
    }
    let mut differences: Vec<Ball> =
        (0..count).map(|j| cut.add(&Ball::int(j), fine).apply2(Binary::Pow, power, fine)).collect();
    let step = Ball::int(1).sub(gap, fine).div(gap, fine);
    let mut total = Ball::default();
    let mut last = Ball::default();
    for j in 0..count {
        last = differences[0].mul(&step.pow_int(j, fine), fine);
        total.accumulate(&last, fine);
        if j + 1 < count {
            differences = differences.windows(2).map(|pair| pair[1].sub(&pair[0], fine)).collect();
        }
    }
    if !power.is_real() {
        let falling =
            (0..count).fold(Ball::int(1), |all, j| all.mul(&power.sub(&Ball::int(j), ROUGH).magnitude(), ROUGH));
        let exponent = power.re().sub(&Ball::int(count), ROUGH);
        let terms = Ball::int(1).sub(&cut.div(&exponent.add(&Ball::int(1), ROUGH), ROUGH), ROUGH);
        let first = falling.mul(&cut.apply2(Binary::Pow, &exponent, ROUGH), ROUGH);
        last = first.mul(&terms, ROUGH).mul(&step.magnitude().pow_int(count - 1, ROUGH), ROUGH);
    }
    total.add(&last.disc(), fine).div(gap, fine).mul(&rate.mul(cut, fine).exp(fine), prec)
}
