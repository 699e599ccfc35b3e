//! The trapezoidal rule, in its midpoint form, with a rigorous error bound.
//!
//! Let `f` be holomorphic on the rectangle `[a, b] × [-d, d]`. By the residue theorem, the midpoint sum with step `h`
//! differs from the integral by the integral of `f(z) / (1 + exp(∓2πi (z - a)/h))` around the rectangle. That kernel is
//! at most `1/(exp(2πd/h) - 1)` on the long sides and `exp(-2π|Im z|/h)` on the short ones. For a periodic `f` the
//! short sides cancel, and for a decaying one they are as small as the tails.
//!
//! Equal steps let the nodes share their exponentials. A long range is cheaper after the substitution `x = sinh t`.

use std::f64::consts::{LN_2, TAU};

use super::Integrand;
use super::strip::{Patch, ROUGH, Range};
use super::survey::Bulk;
use crate::Result;
use crate::certified::holomorphic::{Mode, Span};
use crate::flint::{Ball, Unary};

/// A uniform grid that costs less than this is taken without a look at the stretched one.
const CHEAP: f64 = 2e5;
/// The short sides are bounded in at most this many parts.
const MOST_PARTS: usize = 120;

/// A number of nodes, and a bound on the error of the rule.
struct Rule {
    count: usize,
    error: Ball,
}

impl Integrand<'_> {
    /// The integral over a period, or between two negligible tails around `bulk`, unless the rule is unsuited to it.
    pub(super) fn trapezoid(&mut self, from: &Ball, to: &Ball, bulk: Option<&Bulk>) -> Result<Option<Ball>> {
        let (prec, periodic) = (self.prec, bulk.is_none());
        let Some(at_end) = self.bound(Span::new(from.clone(), true), Mode::Principal)? else { return Ok(None) };
        let uniform = Range { from: from.clone(), length: to.sub(from, prec), real: at_end.real, stretch: None };
        // In a flatter strip, Gauss-Legendre quadrature needs fewer nodes.
        let lowest = 1.0 / if periodic { 200.0 } else { 1000.0_f64.max(2.0 * self.goal as f64) };
        let height = self.strip(&uniform, 0.25, lowest)?;
        let plain = self.rule(&uniform, height, lowest, periodic)?;
        let cost = plain.as_ref().map_or(f64::INFINITY, |rule| rule.count as f64 * self.node_cost());
        if let Some(bulk) = bulk.filter(|_| cost > CHEAP) {
            // With this unit, the nearest singularity of a front lands near the height π/2.
            let guess = Ball::int(1).scale(bulk.log2_width.min(bulk.log2_detail.unwrap_or(f64::INFINITY)) as i64);
            let unit = if height >= lowest {
                uniform.length.mul(&Ball::from_f64(height.min(0.05)), ROUGH).mid()
            } else {
                guess
            };
            let [start, stop] =
                [from, to].map(|x| x.sub(&bulk.centre, prec).div(&unit, prec).apply(Unary::Asinh, prec));
            let length = stop.sub(&start, prec);
            let stretched =
                Range { from: start, length, real: at_end.real, stretch: Some((bulk.centre.clone(), unit)) };
            let lowest = 0.05 / stretched.length.to_f64();
            let height = self.strip(&stretched, 25.0 * lowest, lowest)?;
            if let Some(rule) =
                self.rule(&stretched, height, lowest, false)?.filter(|rule| rule.count as f64 * self.cost < cost)
            {
                return self.apply(&stretched, &rule);
            }
        }
        plain.map_or(Ok(None), |rule| self.apply(&uniform, &rule))
    }

    fn apply(&mut self, range: &Range, rule: &Rule) -> Result<Option<Ball>> {
        let step = range.length.div_int(rule.count as i64, self.prec);
        let sum = match &range.stretch {
            Some((centre, unit)) => self.stretched_sum(centre, unit, &range.from, &step, rule.count)?,
            None => self.midpoint_sum(&range.from, &step, rule.count)?,
        };
        let value = sum.mul(&step, self.prec).add(&rule.error.disc(), self.prec);
        Ok(value.is_finite().then(|| if range.real { value.re() } else { value }))
    }

    /// The rule for a strip of at most this height in which the integrand is holomorphic.
    fn rule(&mut self, range: &Range, mut height: f64, lowest: f64, periodic: bool) -> Result<Option<Rule>> {
        // An integrand that grows fast away from the axis gains nothing from a tall strip.
        let (allowed, ratio) = if range.stretch.is_some() { (1.25, 0.8) } else { (2.0, 0.5) };
        let (majorant, bits) = loop {
            if height < lowest {
                return Ok(None);
            }
            let Some(majorant) = self.majorant(range, height, allowed * self.goal as f64 + 40.0)? else {
                height *= ratio;
                continue;
            };
            let bits = majorant.log2_upper() - self.tolerance + 2.0;
            break (majorant, bits.max(8.0));
        };
        let count = (bits * LN_2 / (TAU * height)).ceil() as usize;
        let rate = Ball::pi(ROUGH).mul_int(2 * count as i64, ROUGH);
        let damping = |y: f64| rate.mul(&Ball::from_f64(-y), ROUGH).exp(ROUGH);
        let mut error = majorant.mul(&damping(height), ROUGH).div(&Ball::int(1).sub(&damping(height), ROUGH), ROUGH);
        // The kernel's integral over both halves of a short side, from the height `y` on, is this times its value there.
        let width = range.length.scale(1).div(&rate, ROUGH);
        let mut pending = if periodic { Vec::new() } else { vec![(0.0, (0.0, height)), (1.0, (0.0, height))] };
        for examined in 0.. {
            let Some((x, y)) = pending.pop() else { break };
            let side = self.largest(range, Patch { x: (x, x), y }, self.prec)?;
            match side.map(|side| side.mul(&damping(y.0), ROUGH).mul(&width, ROUGH)) {
                Some(part) if part.log2_upper() < self.tolerance + 1.0 => error.accumulate(&part, ROUGH),
                Some(part) if (y.1 - y.0) * (count as f64) < 0.25 => error.accumulate(&part, ROUGH),
                _ if examined >= MOST_PARTS => return Ok(None),
                _ => pending.extend([(x, (y.0, (y.0 + y.1) / 2.0)), (x, ((y.0 + y.1) / 2.0, y.1))]),
            }
        }
        Ok((error.log2_upper() < self.tolerance + 12.0).then_some(Rule { count, error }))
    }

    /// The sum of `f(x) dx/dt` for `x = centre + unit sinh t`, at `t = from + (k + 1/2) step`.
    fn stretched_sum(&mut self, centre: &Ball, unit: &Ball, from: &Ball, step: &Ball, count: usize) -> Result<Ball> {
        let full = self.prec;
        let allowed = self.tolerance - step.log2_upper() - (count as f64).log2() - 1.0;
        let (ratio, half) = (step.exp(full + 32), unit.scale(-1));
        let mut growth = from.add(&step.scale(-1), full + 32).exp(full + 32);
        let (mut total, mut prec, mut node) = (Ball::default(), full, 0);
        self.budget.spend(0.5 * count as f64 * self.cost)?;
        while node < count {
            let (up, down) = (half.mul(&growth, prec), half.div(&growth, prec));
            let Ok(value) = self.tape.body_at(&centre.add(&up.sub(&down, prec), full), prec, self.budget) else {
                return Ok(Ball::indeterminate());
            };
            let term = value.mul(&up.add(&down, prec), prec);
            let excess = super::grid::excess_bits(&term, allowed, full);
            if excess <= 0 || prec == full {
                total.accumulate(&term, full);
                (growth, node) = (growth.mul(&ratio, full + 32), node + 1);
            }
            prec = (prec + excess + 48).max(64).min(full);
        }
        Ok(total)
    }
}
