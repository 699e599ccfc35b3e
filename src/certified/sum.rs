//! Finite and infinite sums.

use super::budget::Budget;
use super::ratio::tail_bound;
use super::scalar::Scalar;
use super::shape::Shape;
use super::tail::{Body, Chart};
use super::tape::{Nested, Op, Tape};
use crate::flint::{Ball, Prec};
use crate::{Error, Result};

const GUARD_BITS: Prec = 24;
/// An infinite sum adds at most this many terms one by one.
const MOST_TERMS: f64 = 100_000.0;
/// A sum that the ratio test would cut later than this is left to its asymptotic series.
const MOST_GEOMETRIC_TERMS: i64 = 3000;
/// The work of one slot's majorant, in products.
const BOUND_COST: f64 = 40.0;

pub fn enclose(sum: &mut Nested, args: &[Ball], goal: Prec, budget: &mut Budget) -> Result<Ball> {
    let (tape, prec) = (&mut sum.tape, goal + GUARD_BITS);
    tape.update(args.iter(), prec, budget)?;
    let (from, to) = (tape.output(1).clone(), tape.output(2).clone());
    if [&from, &to].iter().any(|end| end.is_finite() && !end.contains_integer()) {
        return Err(Error::undefined("the ends of a sum must be whole numbers"));
    }
    if !from.is_integer() || !to.is_integer() || !tape.fixed.iter().all(|slot| tape.values[*slot].is_finite()) {
        return Ok(Ball::indeterminate());
    }
    if from.log2_upper().max(to.log2_upper()) > 50.0 {
        return Err(Error::limit("the ends of a sum must be smaller than 2^50"));
    }
    let (from, to) = (from.to_f64() as i64, to.to_f64() as i64);
    match sum.infinite {
        [None, None] => finite(tape, from, to, prec, budget),
        [None, Some(1)] => infinite(tape, from, 1, goal, budget),
        [Some(-1), None] => infinite(tape, to, -1, goal, budget),
        [Some(-1), Some(1)] => {
            Ok(infinite(tape, 0, 1, goal, budget)?.add(&infinite(tape, -1, -1, goal, budget)?, prec))
        }
        _ => Err(Error::undefined("a sum must run upwards")),
    }
}

fn finite(tape: &mut Tape, from: i64, to: i64, prec: Prec, budget: &mut Budget) -> Result<Ball> {
    budget.spend((to - from + 1).max(0) as f64 * tape.body_cost(prec))?;
    let mut total = Ball::default();
    for index in from..=to {
        total.accumulate(tape.body_at(&Ball::int(index), prec, budget)?, prec);
    }
    Ok(total)
}

/// An index from which the ratio test bounds the rest within the tolerance, and that bound.
fn geometric_tail(
    tape: &Tape,
    shape: &Shape,
    first: i64,
    tolerance: f64,
    budget: &mut Budget,
) -> Result<Option<(i64, Ball)>> {
    let mut count = 16;
    while count <= MOST_GEOMETRIC_TERMS {
        budget.spend(BOUND_COST * tape.varying.len() as f64)?;
        let cut = first.max(0) + count;
        if let Some(bound) = tail_bound(tape, shape, cut).filter(|bound| bound.log2_upper() < tolerance) {
            return Ok(Some((cut, bound)));
        }
        count += count / 2;
    }
    Ok(None)
}

/// Whether a body with real constants and a majorant is real at every large index. Only a base can be on a cut.
fn has_real_terms(tape: &Tape, shape: &Shape) -> bool {
    let is_whole = |slot| shape.line(slot).is_some_and(|line| line.slope.whole().and(line.offset.whole()).is_some());
    tape.varying.iter().all(|slot| match tape.ops[*slot] {
        Op::Pow(base, order) | Op::Call2(_, order, base) => {
            tape.varies(base) || tape.values[base].is_positive() || is_whole(order)
        }
        _ => true,
    })
}

/// The sum from `first` on, in the direction of `sign`.
fn infinite(tape: &mut Tape, first: i64, sign: i64, goal: Prec, budget: &mut Budget) -> Result<Ball> {
    let prec = goal + GUARD_BITS;
    let mut size = f64::NEG_INFINITY;
    for offset in 0..8 {
        size = size.max(tape.body_at(&Ball::int(first + sign * offset), prec, budget)?.log2_upper());
    }
    if size == f64::INFINITY {
        return Ok(Ball::indeterminate());
    }
    let shape = Shape::of(tape, prec);
    let tolerance = if size.is_finite() { size } else { 0.0 } - goal as f64;
    if sign > 0
        && let Some((cut, bound)) = geometric_tail(tape, &shape, first, tolerance, budget)?
    {
        let sum = finite(tape, first, cut - 1, prec, budget)?;
        // A sum whose known terms are real may have others that are not.
        let is_real = sum.is_real() && tape.has_real_constants() && has_real_terms(tape, &shape);
        return Ok(sum.add(&if is_real { bound.disc().re() } else { bound.disc() }, prec));
    }
    let nearest = (first * sign).max(1) as f64;
    let farthest = nearest.max(4.0) + MOST_TERMS.min(budget.affords(4.0 * tape.body_cost(prec))).floor();
    let chart = Chart { origin: Scalar::int(0), unit: Scalar::int(sign), halves: 2, nearest, farthest };
    let tail = Body { tape, shape: &shape, is_sum: true, tolerance, prec }.tail(&chart, false, budget)?;
    let tail = tail.ok_or_else(|| Error::accuracy("the tail of an infinite sum cannot be bounded"))?;
    let last = sign * (tail.cut as i64 - 1);
    let (from, to) = if sign > 0 { (first, last) } else { (last, first) };
    Ok(finite(tape, from, to, prec, budget)?.add(&tail.value, prec))
}
