//! The critical value of the parameter `A` in a user's formulas.

use super::Reaction;
use super::samples::{Samples, evenly, greatest, levels};
use crate::front::pde::equation::Equation;
use crate::front::pde::estimate::{Estimate, working_tolerance};
use crate::front::pde::fold::{Family, LEAST_DIFFUSION, fold};
use crate::front::pde::holding::least_drive;
use crate::front::pde::resolution::Resolution;
use crate::front::pde::window::Line;
use crate::{Error, Result};

/// The change of `R`, in the equation's units, that is as strong as the kinetics: that of a threshold moved by 1.
const STRONG: f64 = 0.25;
/// The amplitudes among which that strength is sought, and the share of it that is told from rounding.
const AMPLITUDES: std::ops::Range<f64> = 1e-40..1e40;
const FAINT: f64 = 1e-7;

impl Reaction {
    /// The least `A >= 0` at which the medium `at(A)` pins a front.
    pub fn critical_amplitude(at: &dyn Fn(f64) -> Result<Self>, tolerance: f64) -> Result<Estimate> {
        let tolerance = working_tolerance(tolerance)?;
        let start = at(0.0)?.survey().map_err(|error| error.context("at A = 0"))?.equation;
        let resolution = Resolution::first(&start, 1e-8)?;
        let line = Line::new(resolution.grid(&start), resolution.reach).map_err(|error| error.context("at A = 0"))?;
        if start.is_balanced {
            return Ok(Estimate::ZERO);
        }
        let drive = |direction: f64| least_drive(&line, Some(direction), resolution.reach);
        let (forwards, backwards) = (drive(1.0)?, drive(-1.0)?);
        if forwards.max(backwards) <= 0.0 {
            // Only a simulation says `pinned`, since it checks the margin on two rungs.
            return match start.simulate(&Default::default())?.speed {
                0.0 => Ok(Estimate::ZERO),
                _ => Err(Error::accuracy("the medium is too close to the pinning threshold at A = 0")),
            };
        }
        let equation = |amplitude: f64| {
            let equation = at(amplitude)?.survey()?.equation;
            if equation.diffusion_range.0 < LEAST_DIFFUSION.min(0.5 * start.diffusion_range.0) {
                return Err(Error::undefined("D nearly vanishes"));
            }
            Ok(equation)
        };
        let drive = if forwards > 0.0 { forwards } else { -backwards };
        fold(&Family { at: &equation, drive, unit: unit(at, &start)?, vanishing: None }, tolerance)
    }
}

/// About the amplitude that makes the heterogeneity as strong as the kinetics.
fn unit(at: &dyn Fn(f64) -> Result<Reaction>, start: &Equation) -> Result<f64> {
    let units = start.units;
    let levels = levels([units.lower, units.lower + units.span], &[0.0, 0.2, 0.4, 0.6, 0.8, 1.0]);
    let phases: Vec<f64> = evenly(37).into_iter().map(|phase| phase + 0.01).collect();
    let sample = |amplitude: f64| -> Result<Vec<f64>> {
        let sites = at(amplitude)?.compile()?.plain().sites(&phases);
        let rates =
            Samples::rates(&sites, &levels).values.into_iter().map(|rate| rate * units.time / (units.span * STRONG));
        Ok(rates.chain(sites.diffusion.iter().map(|d| d * units.time / units.length.powi(2))).collect())
    };
    // From below, since a medium may come back to its start, as it does if `A` is an angle.
    let (base, mut amplitude, mut weaker) = (sample(0.0)?, AMPLITUDES.start, (0.0, 0.0));
    while AMPLITUDES.contains(&amplitude) {
        let changes: Vec<f64> = sample(amplitude)?.iter().zip(&base).map(|(own, base)| own - base).collect();
        let strength = if changes.iter().all(|change| change.is_finite()) { greatest(&changes) } else { f64::INFINITY };
        // A heterogeneity that saturates is as strong as it gets.
        if weaker.1 > FAINT && (strength > 1.4 || strength < 1.05 * weaker.1) {
            return Ok(weaker.0);
        } else if strength > 0.7 {
            return Ok(amplitude);
        }
        weaker = (amplitude, strength);
        amplitude *= if strength > FAINT { 1.5 } else { 16.0 };
    }
    Err(Error::undefined("there is no critical amplitude: the medium does not change with A"))
}
