//! The entries, by family. Each is named once more, in the list of `func.rs`.

pub mod bessel;
pub mod carlson;
pub mod elementary;
pub mod elliptic;
pub mod erf;
pub mod gamma;
pub mod hypergeometric;
pub mod incomplete;
pub mod integrals;
pub mod inverse;
pub mod jacobi;
pub mod orthogonal;
pub mod parts;
pub mod trigonometric;
pub mod zeta;

/// What every family needs.
mod prelude {
    pub use rug::{Integer, Rational};

    pub use crate::expr::Func;
    pub(super) use crate::expr::catalogue::Code::{Any, C, Doubles, Rust, Sympy, Wolfram};
    pub use crate::expr::catalogue::Near::*;
    pub use crate::expr::catalogue::Trait::*;
    pub use crate::expr::catalogue::Value::{Elementary, Formula, Routine};
    pub(super) use crate::expr::catalogue::series::Series;
    pub(super) use crate::expr::catalogue::{Entry, Trend};
    pub use crate::flint::{Unary, routine};

    /// Exact values are computed up to about this many bits. Balls take over from there.
    pub const MOST_BITS: u64 = 1 << 15;

    /// A whole number from 0 to `most`.
    pub fn count(x: &Rational, most: u32) -> Option<u32> {
        x.numer().to_u32().filter(|n| x.is_integer() && *n <= most)
    }
}
