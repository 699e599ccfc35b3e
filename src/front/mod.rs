//! Fronts in a periodic medium: the model, its perturbation theory and its PDE.
//!
//! Evaluation and tables see all this through [`Quantities`](crate::quantity::Quantities) alone.

mod choice;
mod entry;
pub mod model;
mod numerical;
mod own;
pub mod pde;
mod quantities;
mod theory;

pub(crate) use choice::Choice;
pub use entry::{compare, derive, evaluate};
pub(crate) use numerical::{equation, medium};
