//! Joins the exact and the certified route into verdicts.
//!
//! `proof` is the kernel, which rests on `regular`, `locus`, `leibniz` and `limits`. The search for a witness is in
//! `search`. It may be as clever as it likes, since only an enclosure at a point of the domain refutes.

mod asymptotic;
mod case;
mod check;
mod closed;
mod compare;
mod condition;
mod constant;
mod counting;
mod descent;
mod domain;
mod dots;
mod everywhere;
mod finding;
mod given;
mod landmark;
mod leibniz;
mod limits;
mod locus;
mod mend;
mod notation;
mod orders;
mod point;
mod polish;
mod premises;
mod primitive;
mod proof;
#[cfg(test)]
mod properties;
mod regular;
mod sample;
mod search;
mod shorten;
mod signs;
mod singular;
mod split;
mod tie;
mod trailing;
mod trial;
mod verdict;
mod wording;

pub use case::Case;
pub use check::{check, on_deep_stack, read_assumptions};
pub use closed::{Debts, closed_form, exact_value, same_expression, without_open_derivatives};
pub use condition::Conditions;
pub use domain::{Assumption, Domain};
pub use given::{Given, collapse, euler_lagrange, with_parts};
#[cfg(test)]
pub use mend::variants;
pub use premises::Premise;
pub use primitive::primitive_of;
pub use shorten::polished;
pub use trailing::split_trailing;
pub use verdict::{Judgement, Verdict, Witness};

use self::closed::without_open_derivatives_of_unknowns;
use self::trial::Goal;
