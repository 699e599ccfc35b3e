//! How finely to discretise, and the ladder of ever finer choices behind each error estimate.

use std::f64::consts::{PI, SQRT_2};

use super::equation::{Corners, Equation};
use super::grid::{Grid, MAX_DEGREE};
use crate::{Error, Result};

/// The range of periods, and of a harmonic's wavelength, in units of `sqrt(D/k)/(u3 - u1)`.
const SHORTEST: f64 = 0.005;
const LONGEST: f64 = 20_000.0;
const MAX_ELEMENTS: f64 = 100_000.0;
/// The longest element, for a front of the homogeneous steepness.
const ELEMENT_LENGTH: f64 = 3.5;
/// The extrapolation's own rounding errors lie a little below this.
const TIGHTEST_STEP: f64 = 1e-12;
/// A front that falls below this speed is near pinning.
const CRAWLING: f64 = 0.02;
/// Enough rungs to bring every error from the loosest tolerance down to rounding.
pub(super) const RUNGS: usize = 8;

/// What a coarser solution shows of a front. Only the cost depends on how true it is.
#[derive(Clone, Copy)]
pub(super) struct Forecast {
    /// The size of the mean speed.
    pub speed: f64,
    /// About the least momentary speed. An error in the drive counts in proportion to it.
    pub slowest: f64,
}

impl Forecast {
    /// For a front that stops on a coarse mesh. If it moves after all, it is close to pinning.
    pub const STOPPING: Self = Self { speed: f64::INFINITY, slowest: 1e-2 };
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Resolution {
    /// The number of elements in a period.
    pub elements: usize,
    pub degree: usize,
    /// The window ends where its effect on the front has fallen by `exp(-reach)`.
    pub reach: f64,
    /// The error allowed in a time step, as a fraction of the change that the step makes.
    pub step_tolerance: f64,
}

impl Resolution {
    /// A guess at the coarsest resolution that meets `tolerance`. Only the cost depends on how good the guess is.
    pub fn first(equation: &Equation, tolerance: f64) -> Result<Self> {
        Self::expecting(equation, tolerance, None)
    }

    /// The same with a forecast, which shows how much an error in the drive counts.
    pub fn expecting(equation: &Equation, tolerance: f64, forecast: Option<Forecast>) -> Result<Self> {
        let wavelength = equation.period / equation.harmonics as f64;
        if wavelength < SHORTEST || equation.period > LONGEST {
            let [least, most] =
                [SHORTEST * equation.harmonics as f64, LONGEST].map(|limit| limit * equation.units.length);
            return Err(Error::limit(format!(
                "in this medium the PDE solver takes periods from {least:.2e} to {most:.2e}"
            )));
        }
        let steepness = equation.steepness;
        let pole = wavelength * diffusion_pole(equation);
        let pairs = (0.5 * equation.period / (ELEMENT_LENGTH / steepness).min(1.5 * pole))
            .ceil()
            .max(equation.harmonics as f64);
        if 2.0 * pairs > MAX_ELEMENTS {
            return Err(Error::limit(format!("a period of this medium needs more than {MAX_ELEMENTS} elements")));
        }
        let length = 0.5 * equation.period / pairs;
        let usual = tolerance * equation.typical_speed.abs().clamp(1e-3, 0.2);
        let (force_tolerance, window_tolerance) = match forecast {
            // Near pinning a further rung costs much, and the slow passage lies where the front is steepest.
            Some(Forecast { slowest, .. }) if slowest < CRAWLING => {
                (0.01 * tolerance * slowest.max(1e-5), 10.0 * tolerance * slowest.max(1e-5))
            }
            _ => (usual, usual),
        };
        // The speed's error falls like the square of the interpolation error. That falls geometrically with the degree, at
        // a rate set by the poles of the front, which lie at ±iπ√2, or by the wavelength of the medium.
        let degree_for =
            |size: f64, distance: f64| (size / force_tolerance).ln() / (2.0 * (2.0 * distance / length).asinh());
        let (least, most) = equation.diffusion_range;
        let effect = match equation.corners {
            Corners::Jumps => 0.0,
            _ => 200.0 * (most - least + equation.swing * (0.1 * wavelength).min(1.0)).powi(2),
        };
        let degree = degree_for(20.0, PI * SQRT_2 / steepness).max(degree_for(effect, pole.min(0.7 * wavelength)));
        Ok(Self {
            elements: 2 * pairs as usize,
            degree: (2 * (0.5 * degree).ceil() as usize).clamp(2, MAX_DEGREE - 2),
            reach: (10.0 / window_tolerance).ln(),
            step_tolerance: (0.5 * tolerance).max(10.0 * TIGHTEST_STEP),
        })
    }

    /// The next rung, on which the errors of space, time, window and transient are all much smaller.
    pub fn finer(self) -> Self {
        let (elements, degree) = if self.degree < MAX_DEGREE {
            (self.elements, self.degree + 2)
        } else {
            (2 * self.elements, MAX_DEGREE - 2)
        };
        Self {
            elements,
            degree,
            reach: self.reach + 4.5,
            step_tolerance: (self.step_tolerance / 5.0).max(TIGHTEST_STEP),
        }
    }

    pub fn grid(self, equation: &Equation) -> Grid<'_> {
        Grid::new(equation, self.elements, self.degree)
    }
}

/// About how many wavelengths from the real axis a smooth `D` has a zero, where the solution has a singularity.
fn diffusion_pole(equation: &Equation) -> f64 {
    let (least, most) = equation.diffusion_range;
    let depth = 2.0 * least / (most - least);
    match equation.corners {
        Corners::Jumps => f64::INFINITY,
        // This zero lies on the axis but beyond a face, which is as good as further away.
        Corners::Kinks => 0.6 * depth,
        Corners::None => (1.0 + depth).acosh() / (2.0 * PI),
    }
}
