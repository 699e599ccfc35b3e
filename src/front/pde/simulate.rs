//! The mean speed of a front, refined until two resolutions agree.

use std::fmt;

use super::equation::Equation;
use super::estimate::{Estimate, working_tolerance};
use super::euler::Euler;
use super::holding::{DRIVE_ROUNDING, least_drive};
use super::laps::{self, Run};
use super::medium::Medium;
use super::pulsating::{self, Attempt};
use super::resolution::{Forecast, RUNGS, Resolution};
use super::window::Line;
use crate::{Error, Result};

/// How to simulate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The relative error allowed in the speed.
    pub tolerance: f64,
    /// The discretisation.
    pub scheme: Scheme,
}

impl Options {
    /// The default scheme at the given relative tolerance.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, scheme: Scheme::Spectral }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new(1e-8)
    }
}

/// A discretisation of the PDE.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scheme {
    /// Spectral elements and implicit steps of order 8, refined until the tolerance is met.
    Spectral,
    /// Forward Euler steps, second differences and a linear fit. Its error is measured against the spectral scheme, to
    /// which alone the tolerance applies.
    Euler(Euler),
}

/// What becomes of a front.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It passes period after period.
    Propagating,
    /// The medium has a stationary front, which no front can pass.
    Pinned,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Propagating => "propagating",
            Self::Pinned => "pinned",
        })
    }
}

/// The result of [`simulate`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// Whether the front moves.
    pub outcome: Outcome,
    /// The mean speed: positive when the upper state invades, and exactly 0 for a pinned front.
    pub speed: f64,
    /// The estimated absolute error of the speed.
    pub error: f64,
}

/// Measures the mean speed of a front.
///
/// # Errors
/// [`Accuracy`](crate::ErrorKind::Accuracy) if the tolerance cannot be met, and
/// [`Undefined`](crate::ErrorKind::Undefined) if the amplitude is so large that the medium is not bistable.
pub fn simulate(medium: &Medium, options: &Options) -> Result<Simulation> {
    Equation::of(medium).simulate(options)
}

impl Equation {
    pub fn simulate(&self, options: &Options) -> Result<Simulation> {
        let tolerance = working_tolerance(options.tolerance)?;
        let rounding = DRIVE_ROUNDING + self.speed_rounding;
        let is_uniform = self.swing == 0.0 && self.diffusion_range.0 == self.diffusion_range.1;
        let is_lost = is_uniform && !self.is_balanced && self.typical_speed.abs() < 1e3 * rounding;
        let spectral = || match pulsating::speed(self, tolerance) {
            Attempt::Found(speed) => Ok(speed),
            _ if is_lost => Err(Error::accuracy("the two states are so nearly balanced that rounding hides the speed")),
            Attempt::Scouted(forecast) => match self.limited_by_rounding(forecast, tolerance) {
                Some(speed) => Err(speed.times(self.units.speed()).shortfall("the speed", tolerance)),
                None => Ok(refine(self, tolerance, Some(forecast))?.0),
            },
            Attempt::Failed => Ok(refine(self, tolerance, None)?.0),
        };
        let speed = match options.scheme {
            Scheme::Spectral => spectral()?,
            Scheme::Euler(euler) => {
                let (value, reference) = (euler.speed(self)?, spectral()?);
                Estimate { value, error: (value - reference.value).abs() + reference.error }
            }
        };
        let Estimate { value: speed, error } = speed.times(self.units.speed());
        Ok(Simulation { outcome: if speed == 0.0 { Outcome::Pinned } else { Outcome::Propagating }, speed, error })
    }

    /// The best speed of a front so slow that rounding exceeds the tolerance. Time steps would crawl, and do no better.
    fn limited_by_rounding(&self, forecast: Forecast, tolerance: f64) -> Option<Estimate> {
        let noise = 0.5 * (DRIVE_ROUNDING + self.speed_rounding) / forecast.speed;
        match (noise > tolerance).then(|| pulsating::speed(self, (30.0 * noise).min(0.5)))? {
            Attempt::Found(speed) => Some(speed),
            _ => None,
        }
    }
}

/// The speed from time steps, in the equation's units, and the resolution that gave it.
pub(super) fn refine(
    equation: &Equation,
    tolerance: f64,
    mut forecast: Option<Forecast>,
) -> Result<(Estimate, Resolution)> {
    let mut resolution = Resolution::expecting(equation, tolerance, forecast)?;
    let rounding = DRIVE_ROUNDING + equation.speed_rounding;
    let (mut previous, mut best) = (None, None);
    for _ in 0..RUNGS {
        let line = Line::new(resolution.grid(equation), resolution.reach)?;
        if equation.is_balanced {
            return Ok((Estimate::ZERO, resolution.finer()));
        }
        let drive = match previous {
            Some(Run::Pinned { .. }) => least_drive(&line, None, resolution.reach)?,
            _ => f64::INFINITY,
        };
        if let Some(Run::Moving(lap)) = previous {
            forecast = Some(Forecast { speed: lap.speed.abs(), slowest: lap.slowest });
        }
        let run = if drive <= 0.0 { Run::Pinned { margin: -drive } } else { laps::run(&line, resolution, forecast)? };
        match (previous, run) {
            (Some(Run::Pinned { margin: coarse }), Run::Pinned { margin })
                if (margin - coarse).abs() + rounding < 0.2 * margin =>
            {
                return Ok((Estimate::ZERO, resolution));
            }
            (Some(Run::Moving(coarse)), Run::Moving(lap)) => {
                // The difference is the coarse rung's error, and so covers the fine rung's unless the two agree by chance.
                // The step tolerance guards against that. No refinement reveals the rounding of the drive.
                let noise = 0.5 * rounding / lap.slowest;
                let relative = 2.0 * lap.transient + resolution.step_tolerance + noise;
                let speed =
                    Estimate { value: lap.speed, error: (lap.speed - coarse.speed).abs() + relative * lap.speed.abs() };
                if speed.meets(tolerance) {
                    return Ok((speed, resolution));
                }
                best = Some(speed);
                if noise.max(resolution.finer().step_tolerance) > tolerance && speed.meets(1e3 * noise.max(tolerance)) {
                    break;
                }
            }
            _ => best = None,
        }
        (previous, resolution) = (Some(run), resolution.finer());
    }
    Err(match best {
        Some(speed) => speed.times(equation.units.speed()).shortfall("the speed", tolerance),
        None => Error::accuracy("the medium is too close to the pinning threshold to tell whether the front moves"),
    })
}
