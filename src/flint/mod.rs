//! Safe owning wrappers over FLINT. All of the crate's `unsafe` is here.
//!
//! Each C value is owned by one struct that initialises it on creation and frees it in `Drop`. FLINT aborts on an
//! exact division by zero and on an exhausted allocator, so the wrappers check before they call.
#![allow(unsafe_code)]

mod algebraic;
mod ball;
mod caches;
mod convolution;
mod decimal;
mod digits;
mod exponents;
mod factor;
mod functions;
mod growth;
mod integer;
mod lower_bound;
mod quadrature;
mod ratfn;
pub mod routine;
mod short;
mod vector;

pub use algebraic::Algebraic;
pub use ball::{Ball, Prec};
pub use convolution::convolve;
pub use decimal::Rounder;
pub use digits::{digit_count, push_digits, round_up};
pub use functions::{Binary, Unary};
pub use integer::{bernoulli, small_factors};
pub use lower_bound::LowerBound;
pub use quadrature::integrate;
pub use ratfn::{Monomial, RatFn, VARIABLES, variables_in};
pub use routine::Routine;
pub use short::Short;
pub use vector::{dft, taylor_shift};
