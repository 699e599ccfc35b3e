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
mod scalar;
mod shape;
mod sign;
mod sum;
mod tail;
mod tape;
#[cfg(test)]
mod tests;

use rug::Rational;

pub use budget::Meter;
pub use sign::{Interval, sign_over};
pub use tape::Tape;

use crate::Result;
use crate::expr::{Expr, Name};
use crate::flint::{Ball, Prec};

/// Encloses an expression at a rational point. Rational arithmetic is done exactly, before any rounding.
pub fn enclose(expr: &Expr, at: &[(Name, Rational)], prec: Prec) -> Result<Ball> {
    Ok(Tape::compile_at(std::slice::from_ref(expr), &[], at)?.enclose(&[], prec)?.swap_remove(0))
}
