//! Sums.

use super::budget::Budget;
use super::tape::Nested;
use crate::flint::{Ball, Prec};
use crate::{Error, Result};

pub fn enclose(sum: &mut Nested, args: &[Ball], prec: Prec, budget: &mut Budget) -> Result<Ball> {
    let (tape, prec) = (&mut sum.tape, prec + 24);
    tape.update(args.iter(), prec, budget)?;
    let (from, to) = (tape.output(1).clone(), tape.output(2).clone());
    if [&from, &to].iter().any(|end| end.is_finite() && !end.contains_integer()) {
        return Err(Error::undefined("the ends of a sum must be whole numbers"));
    }
    if sum.infinite != [None, None] {
        return Err(Error::accuracy("the tail of an infinite sum cannot be bounded"));
    }
    if !from.is_integer() || !to.is_integer() {
        return Ok(Ball::indeterminate());
    }
    let count = (to.sub(&from, prec).to_f64() + 1.0).max(0.0);
    budget.spend(count * tape.body_cost(prec))?;
    let mut total = Ball::default();
    for index in 0..count as i64 {
        total.accumulate(tape.body_at(&from.add(&Ball::int(index), prec), prec, budget)?, prec);
    }
    Ok(total)
}
