//! Derivation files to verdicts.

mod draft;
mod outcome;
mod simulation;

pub use outcome::{Claim, Correction, Coverage, Discrepancy, Outcome};
