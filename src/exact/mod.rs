//! The exact route: a normal form that decides identities, with integrals and limits done in it.
//!
//! A value is a rational function of *atoms*, each of which stands for a function on the domain. Every rewrite is an
//! identity wherever the original is defined, so a zero is a proof. Relations between atoms may be missed, so a
//! value that is not zero shows nothing. A failure is `Undefined` when the value does not exist, `Limit` when it is
//! too large and `Accuracy` when no method applies.

mod conjugate;
mod convert;
mod exponential;
mod express;
mod integral;
mod limit;
mod radical;
mod require;
mod ring;
mod series;
mod sign;
mod special;
mod structure;

pub use limit::{Tendency, approaches, near};
pub use ring::Ring;

use crate::expr::{Expr, Relation, Sign};

/// The set over which a symbol ranges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

/// Something that a result rests on and that the assumptions do not show.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    /// Compared with zero by `relation`.
    pub value: Expr,
    pub relation: Relation,
    /// What may happen otherwise, such as "the integral diverges".
    pub otherwise: &'static str,
    /// The result is continuous in the parameters, and `value` is a meromorphic function of real ones. If it is not
    /// zero everywhere, then the condition fails only on a thin set, and an identity extends to that.
    pub removable: bool,
}
