//! The certified route: enclosures of expressions in ball arithmetic.
//!
//! Every ball that this module returns contains the true value. Too little precision gives a wide or a non-finite
//! ball, and an error says one of three things: the value certainly does not exist (`Undefined`), no precision would
//! bound it (`Accuracy`), or the work is past the budget (`Limit`).

mod budget;
mod compile;
mod form;
mod functions;
mod holomorphic;
mod integral;
mod ratio;
mod scalar;
mod shape;
mod sign;
mod sum;
mod tail;
mod tape;
#[cfg(test)]
mod tests;

use rug::Rational;

pub use sign::{Interval, sign_over};
pub use tape::Tape;

use crate::Result;
use crate::expr::{Expr, Name};
use crate::flint::{Ball, Prec};

/// The work of compiling one step.
const COMPILE_COST: f64 = 40.0;

/// Encloses an expression at a rational point. Rational arithmetic is done exactly, before any rounding.
pub fn enclose(expr: &Expr, at: &[(Name, Rational)], prec: Prec) -> Result<Ball> {
    crate::budget::spend(0)?;
    let mut tape = Tape::compile_at(std::slice::from_ref(expr), &[], at)?;
    let steps: f64 = tape.fixed.iter().map(|slot| tape.ops[*slot].cost(prec)).sum();
    crate::budget::spend((COMPILE_COST * tape.ops.len() as f64 + steps * budget::product_cost(prec)) as u64)?;
    Ok(tape.enclose(&[], prec)?.swap_remove(0))
}
