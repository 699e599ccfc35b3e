//! The average speed over a period, and the amplitude at which it vanishes.
//!
//! Each function returns an indeterminate ball where it needs more precision.

use std::cmp::Ordering;

use super::series::{ROUGH, Series};
use crate::flint::{Ball, Prec};
use crate::{Error, Result};

const MAX_STEPS: usize = 2000;

/// The harmonic mean of a velocity, or exactly 0 if the velocity has a zero.
pub fn average_speed(velocity: &Series, prec: Prec) -> Ball {
    if !velocity.bound().is_finite() {
        return Ball::indeterminate();
    }
    let size = velocity.mean().magnitude().add(&velocity.error, ROUGH);
    // A function of one sign has no coefficient larger than its mean.
    let exceeds = |c: &Ball| size.less_than(&c.least_magnitude().sub(&velocity.error, ROUGH));
    if velocity.terms[1..].iter().any(exceeds) {
        return Ball::default();
    }
    let Some(direction) = velocity.mean().widened(&velocity.error).sign() else { return Ball::indeterminate() };
    if direction == Ordering::Equal
        || !velocity.swing().less_than(&size) && velocity.is_seen_to_be(direction.reverse(), prec)
    {
        return Ball::default();
    }
    match velocity.reciprocal_mean(prec) {
        Some(mean) => mean.recip(prec),
        None if forward(velocity, direction, prec).minimum(prec).value.is_nonpositive() => Ball::default(),
        None => Ball::indeterminate(),
    }
}

fn forward(series: &Series, direction: Ordering, prec: Prec) -> Series {
    series.scaled(&Ball::int(direction as i64), prec)
}

pub fn never_pinned() -> Error {
    Error::undefined("no amplitude pins the front in this approximation")
}

/// The least `A > 0` at which `c + A P(θ)` has a zero.
pub fn linear_threshold(c: &Ball, response: &Series, prec: Prec) -> Ball {
    match c.sign() {
        Some(direction) => c.abs(prec).div(&forward(response, direction, prec).minimum(prec).value.neg(), prec),
        None => Ball::indeterminate(),
    }
}

/// The least `A > 0` at which `c + A F₁(θ) + A² F₂(θ)` has a zero, for `c ≠ 0`.
///
/// With `t = 1/A` this is the largest zero of `m(t) = min (ct² + F₁t + F₂)`. For each angle that is a parabola with
/// the same curvature, and one that has the height `m` somewhere cannot have both roots within `sqrt(m/c)` of there.
/// So steps of that length, down from a large `t`, cannot pass over a stretch of pinning, and the last step holds
/// exactly one change of sign.
pub fn quadratic_threshold(c: &Ball, first: &Series, second: &Series, prec: Prec) -> Result<Ball> {
    if c.sign().is_none() || !first.bound().add(&second.bound(), ROUGH).is_finite() {
        return Ok(Ball::indeterminate());
    }
    let (first, second) = (first.scaled(&c.recip(prec), prec), second.scaled(&c.recip(prec), prec));
    let lowest = |t: &Ball, bits: Prec| {
        let mut parabolas = Series::constant(t.pow_int(2, prec));
        parabolas.add_scaled(&first, t, prec);
        parabolas.add_scaled(&second, &Ball::int(1), prec);
        parabolas.minimum(bits)
    };
    let signed = |t: &Ball| Some(lowest(t, 40)).filter(|m| m.value.sign().is_some()).unwrap_or_else(|| lowest(t, prec));
    let mut high = first.bound().add(&second.bound().sqrt(ROUGH), ROUGH).mul(&Ball::from_f64(1.01), ROUGH).magnitude();
    let mut least = signed(&high);
    let mut low = high.clone();
    for step in 0.. {
        if least.value.is_negative() {
            break;
        }
        if !least.value.is_positive() {
            return Ok(Ball::indeterminate());
        }
        if low.is_zero() {
            return Err(never_pinned());
        }
        if step == MAX_STEPS {
            return Err(Error::accuracy("the front comes so close to pinning that the threshold cannot be decided"));
        }
        high = low;
        let stride = least.value.sqrt(prec).mul(&Ball::from_f64(0.99), prec).lower(ROUGH);
        low = high.sub(&stride, prec).upper(prec).max(&Ball::default(), prec);
        least = signed(&low);
    }
    // The larger root of any one parabola is a lower bound. Taking it at the lowest angle converges quadratically.
    let mut bits = 40;
    for _ in 0..64 {
        let (slope, height) = (first.at(&least.angle, prec), second.at(&least.angle, prec));
        let gap = slope.pow_int(2, prec).sub(&height.scale(2), prec).sqrt(prec);
        let root = if slope.is_positive() {
            height.scale(1).div(&slope.add(&gap, prec), prec).neg()
        } else {
            gap.sub(&slope, prec).scale(-1)
        };
        if !root.is_positive() {
            break;
        }
        let gained = (root.log2_upper() - root.sub(&low, prec).log2_upper()).clamp(0.0, prec as f64) as Prec;
        low = root.lower(prec);
        if 2 * gained + 32 < root.accuracy().min(prec) {
            bits = (4 * gained + 40).clamp(bits, prec);
            least = lowest(&low, bits);
            continue;
        }
        let margin = root.radius().scale(12).add(&root.magnitude().scale(12 - prec), ROUGH);
        let above = root.add(&margin, prec).upper(prec);
        least = lowest(&above, prec);
        if least.value.is_positive() || high.less_than(&above) {
            return Ok(root.union(&above, prec).recip(prec));
        }
        if !least.value.is_negative() {
            break;
        }
    }
    Ok(Ball::indeterminate())
}
