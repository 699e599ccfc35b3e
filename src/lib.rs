//! Checks the mathematics of a physics paper.
#![deny(unsafe_code)]
#![warn(missing_docs)]

pub mod audit;
mod budget;
mod certified;
#[doc(hidden)]
pub mod cli;
mod error;
mod exact;
mod expr;
mod flint;
mod front;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod judge;
mod manuscript;
pub mod quantity;
mod report;
pub mod table;
mod text;

pub use error::{Error, ErrorKind, Result};
pub use front::{model, pde};
pub use judge::{Given, Judgement, Verdict, Witness, check};
/// The version of `rug` whose `Rational` and `Float` the functions here take and return.
pub use rug;
