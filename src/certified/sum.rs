//! Finite and infinite sums.

use super::budget::Budget;
use super::scalar::Scalar;
use super::shape::Shape;
use super::tail::{Body, Chart};
use super::tape::{Nested, Tape};
use crate::flint::{Ball, Prec};
use crate::{Error, Result};

const GUARD_BITS: Prec = 24;
/// An infinite sum adds at most this many terms one by one.
const MOST_TERMS: f64 = 100_000.0;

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
    let nearest = (first * sign).max(1) as f64;
    let farthest = nearest.max(4.0) + MOST_TERMS.min(budget.affords(4.0 * tape.body_cost(prec))).floor();
    let chart = Chart { origin: Scalar::int(0), unit: Scalar::int(sign), halves: 2, nearest, farthest };
    let tail = Body { tape, shape: &shape, is_sum: true, tolerance, prec }.tail(&chart, false, budget)?;
    let tail = tail.ok_or_else(|| Error::accuracy("the tail of an infinite sum cannot be bounded"))?;
    let last = sign * (tail.cut as i64 - 1);
    let (from, to) = if sign > 0 { (first, last) } else { (last, first) };
    Ok(finite(tape, from, to, prec, budget)?.add(&tail.value, prec))
}
