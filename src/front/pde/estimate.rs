//! Numbers with error estimates, and the tolerances that they are held to.

use crate::{Error, Result};

/// Below this, rounding errors alone exceed the tolerance.
const TIGHTEST: f64 = 1e-13;
/// A looser tolerance saves no time, and the refinement would start outside its asymptotic range.
const LOOSEST: f64 = 1e-3;

/// A numerical value with its estimated absolute error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The best value found.
    pub value: f64,
    /// An estimate, not a proof, of the largest distance to the true value.
    pub error: f64,
}

impl Estimate {
    pub(super) const ZERO: Self = Self { value: 0.0, error: 0.0 };

    pub(super) fn meets(self, tolerance: f64) -> bool {
        self.error <= tolerance * self.value.abs()
    }

    pub(super) fn times(self, unit: f64) -> Self {
        Self { value: self.value * unit, error: self.error * unit.abs() }
    }

    /// The refusal to pass off this estimate of `what` as meeting the tolerance.
    pub(super) fn shortfall(self, what: &str, tolerance: f64) -> Error {
        Error::accuracy(format!(
            "{what} cannot be found to a relative tolerance of {tolerance:e}: the best value is {:e} ± {:.1e}",
            self.value, self.error
        ))
        .help("ask for a looser tolerance")
    }
}

/// The relative tolerance to work to, when the caller asks for `tolerance`.
pub(super) fn working_tolerance(tolerance: f64) -> Result<f64> {
    if !(tolerance > 0.0 && tolerance < 1.0) {
        return Err(Error::input(format!("the tolerance must lie between 0 and 1, but it is {tolerance}")));
    }
    if tolerance < TIGHTEST {
        return Err(Error::accuracy(format!("a tolerance of {tolerance:e} cannot be reached in double precision"))
            .help("tolerances down to 1e-10 are within reach"));
    }
    Ok(tolerance.min(LOOSEST))
}
