//! Joins the exact and the certified route into verdicts.

mod verdict;

pub use verdict::{Judgement, Verdict, Witness};
