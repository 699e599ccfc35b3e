//! A medium whose numbers have been checked.

use std::fmt;

use super::grid::MAX_TERMS;
use super::standard::Standard;
use crate::front::model::{Shape, Variation};
use crate::{Error, Result};

const MAX_HARMONICS: usize = 256;

/// The numbers in `u_t = (D u_x)_x - k (u - u1)(u - u2)(u - u3)` and in its heterogeneity `A s(x/L)`.
///
/// ```
/// let mut parameters = frontproof::pde::Parameters::new(0.35, 0.1, 20.0);
/// parameters.diffusion = 2.0;
/// assert_eq!((parameters.u1, parameters.u3, parameters.k), (0.0, 1.0, 1.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// The lower stable state, which lies to the right of the front.
    pub u1: f64,
    /// The excitation threshold.
    pub u2: f64,
    /// The upper stable state, which lies to the left of the front.
    pub u3: f64,
    /// The reaction coefficient.
    pub k: f64,
    /// The diffusion coefficient `D`.
    pub diffusion: f64,
    /// The amplitude `A`.
    pub amplitude: f64,
    /// The period `L`.
    pub period: f64,
}

impl Parameters {
    /// The standard form, in which `u1 = 0` and `u3 = k = D = 1`.
    pub fn new(u2: f64, amplitude: f64, period: f64) -> Self {
        Self { u1: 0.0, u2, u3: 1.0, k: 1.0, diffusion: 1.0, amplitude, period }
    }
}

/// A periodic bistable medium.
#[derive(Clone, Debug, PartialEq)]
pub struct Medium {
    variation: Variation,
    shape: Shape,
    parameters: Parameters,
}

/// Something about a medium that does not stop the solver, but that its user should know.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// In part of each period the kinetics alone are not bistable. Diffusion may still keep the medium so.
    NotLocallyBistable {
        /// The size of amplitude at which that begins.
        limit: f64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::NotLocallyBistable { limit } = self;
        let limit = format!("{limit:.5e}").parse().unwrap_or(*limit);
        write!(f, "the amplitude leaves the locally bistable range, which ends at |A| = {limit}")
    }
}

impl Medium {
    /// Checks that the numbers are finite, that `u1 < u2 < u3`, that `k` and `L` are positive and that `D` is positive
    /// everywhere.
    pub fn new(variation: Variation, shape: Shape, parameters: Parameters) -> Result<Self> {
        let Parameters { u1, u2, u3, k, diffusion, amplitude, period } = parameters;
        let positive = [("k", k), ("D", diffusion), ("L", period)];
        for (name, value) in [("u1", u1), ("u2", u2), ("u3", u3), ("A", amplitude)].into_iter().chain(positive) {
            if !value.is_finite() {
                return Err(Error::input(format!("{name} must be a finite number, but it is {value}")));
            }
        }
        if let Some((name, value)) = positive.into_iter().find(|(_, value)| *value <= 0.0) {
            return Err(Error::input(format!("{name} must be positive, but it is {value}")));
        }
        if !(u1 < u2 && u2 < u3) {
            return Err(Error::input(format!("a front needs u1 < u2 < u3, but u1 = {u1}, u2 = {u2} and u3 = {u3}")));
        }
        if let Variation::Kappa(coefficients) = &variation {
            check_coefficients("kappa", coefficients.iter().copied(), coefficients.len().max(1) - 1, MAX_TERMS - 1)?;
        }
        if let Shape::Fourier(terms) = &shape {
            check_coefficients("the shape", terms.iter().flat_map(|&(a, b)| [a, b]), terms.len(), MAX_HARMONICS)?;
        }
        let medium = Self { variation, shape, parameters };
        let standard = Standard::of(&medium);
        if !standard.is_finite() {
            return Err(Error::limit("the scales of this medium lie outside the range of double precision"));
        }
        let least = diffusion * standard.diffusion_range().0;
        if least <= 0.0 {
            return Err(Error::input(format!(
                "D must be positive everywhere, but with A = {amplitude} it falls to {least:.3}"
            )));
        }
        Ok(medium)
    }

    /// What the heterogeneity changes.
    pub fn variation(&self) -> &Variation {
        &self.variation
    }

    /// The profile of the heterogeneity.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The numbers of the medium.
    pub fn parameters(&self) -> Parameters {
        self.parameters
    }

    /// What a user should be told beside any result for this medium.
    pub fn warnings(&self) -> Vec<Warning> {
        let limit = Standard::of(self).bistable_limit();
        // The margin lets an amplitude that was typed as the limit count as reaching it.
        let reached = self.parameters.amplitude.abs() >= limit * (1.0 - 1e-12);
        reached.then_some(Warning::NotLocallyBistable { limit }).into_iter().collect()
    }
}

fn check_coefficients(what: &str, mut values: impl Iterator<Item = f64>, degree: usize, most: usize) -> Result<()> {
    if degree > most {
        return Err(Error::limit(format!("{what} has degree {degree}, and the PDE solver takes at most {most}")));
    }
    if !values.all(f64::is_finite) {
        return Err(Error::input(format!("the coefficients of {what} must be finite numbers")));
    }
    Ok(())
}
