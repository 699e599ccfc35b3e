//! The exact route: a normal form that decides identities, with integrals and limits done in it.
//!
//! A value is a rational function of *atoms*, each of which stands for a function on the domain. Every rewrite is an
//! identity wherever the original is defined and its obligations hold, so a zero is a proof of that much.
//! Relations between atoms may be missed, so a
//! value that is not zero shows nothing. A failure is `Undefined` when the value does not exist, `Limit` when it is
//! too large and `Accuracy` when no method applies.

mod algebraic;
mod atom;
mod calculus;
mod cases;
mod conjugate;
mod consequence;
mod convert;
mod develop;
mod exponential;
mod express;
mod fractions;
mod inequality;
mod integral;
mod limit;
mod obligation;
mod polar;
mod polynomial;
mod proposal;
mod radical;
mod rationalise;
mod reduce;
mod relation;
mod require;
mod ring;
mod series;
mod sign;
mod special;
mod stirling;
mod structure;
mod sum;
mod zeta;

pub use atom::is_positive_local;
pub use cases::{jumps, switches};
pub use consequence::{
    Certificate, FAR, Found, HOLE, Ledger, Line, Lower, Mode, Outcome, Problem, Small, Solvable, Step, Surroundings,
    System, at_infinity,
};
pub use limit::{Tendency, approaches, near};
pub use obligation::{Conditional, Obligation};
pub use ring::{Ring, compute};

use crate::expr::{Expr, Relation, Sign};

/// The set over which a symbol ranges. Each holds those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Number {
    Whole,
    #[default]
    Real,
    Complex,
}

/// What the caller knows about the symbols. An unknown symbol is any real number.
pub trait Facts {
    fn number(&self, symbol: &str) -> Number;

    /// The assumptions, each an expression that is `>`, `>=` or `!=` zero.
    fn assumptions(&self) -> Vec<(Expr, Relation)>;

    /// The sign of a real expression throughout the domain, if that can be certified.
    fn sign(&self, e: &Expr) -> Option<Sign>;
}
