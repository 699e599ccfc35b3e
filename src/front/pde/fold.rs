//! The critical amplitude: the fold at which a stable and an unstable stationary front are born.

use super::equation::Equation;
use super::estimate::{Estimate, working_tolerance};
use super::holding::{DRIVE_ROUNDING, least_drive};
use super::medium::Medium;
use super::resolution::{RUNGS, Resolution};
use super::search;
use super::standard::Standard;
use super::window::Line;
use crate::{Error, ErrorKind, Result};

/// The search ends at this multiple of the amplitude that makes the heterogeneity as strong as the kinetics.
const FARTHEST: f64 = 10.0;
/// The search ends when `D` has fallen to this fraction of its mean somewhere.
pub(super) const LEAST_DIFFUSION: f64 = 0.005;

/// The least positive amplitude at which the medium pins a front, to a relative `tolerance`.
///
/// The medium's own amplitude is ignored. The result may lie beyond the locally bistable range.
///
/// ```
/// use frontproof::model::{Shape, Variation};
/// use frontproof::pde::{Medium, Parameters, critical_amplitude};
///
/// let medium = Medium::new(Variation::U2, Shape::Sine, Parameters::new(0.35, 0.0, 15.0))?;
/// assert!((critical_amplitude(&medium, 1e-7)?.value - 0.1887721).abs() < 1e-7);
/// # Ok::<(), frontproof::Error>(())
/// ```
///
/// # Errors
/// [`Undefined`](ErrorKind::Undefined) if there is no fold while the medium is bistable, and
/// [`Accuracy`](ErrorKind::Accuracy) if the tolerance cannot be met.
pub fn critical_amplitude(medium: &Medium, tolerance: f64) -> Result<Estimate> {
    let tolerance = working_tolerance(tolerance)?;
    let medium = Standard { amplitude: 1.0, ..Standard::of(medium) };
    if medium.threshold == 0.5 {
        return Ok(Estimate::ZERO);
    }
    if medium.is_homogeneous() {
        return Err(Error::undefined("there is no critical amplitude: the heterogeneity is zero"));
    }
    let strongest = medium.forcing.iter().fold(medium.diffusion_gain, |most, c| most.max(c.abs()));
    let family = Family {
        at: &|amplitude| {
            let equation = Equation::cubic(Standard { amplitude, ..medium.clone() });
            if equation.diffusion_range.0 <= 0.0 {
                return Err(Error::accuracy("the fold lies too close to the amplitude at which D vanishes"));
            }
            Ok(equation)
        },
        drive: medium.homogeneous_speed(),
        unit: 1.0 / (strongest * medium.extremes.1.max(-medium.extremes.0)),
        vanishing: (medium.diffusion_gain != 0.0).then(|| -1.0 / (medium.diffusion_gain * medium.extremes.0)),
    };
    fold(&family, tolerance)
}

/// Equations that differ in an amplitude.
pub(super) struct Family<'a> {
    pub at: &'a dyn Fn(f64) -> Result<Equation>,
    /// The least drive at amplitude 0, with the sign of the motion.
    pub drive: f64,
    /// The amplitude that makes the heterogeneity as strong as the kinetics.
    pub unit: f64,
    /// The amplitude at which `D` vanishes, if it is known to.
    pub vanishing: Option<f64>,
}

pub(super) fn fold(family: &Family, tolerance: f64) -> Result<Estimate> {
    let [below, above] = bracket(family)?;
    let pinning = (family.at)(above.0)?;
    let mut resolution = Resolution::first(&pinning, tolerance)?;
    let mut fold =
        Estimate { value: below.0 - below.1 * (above.0 - below.0) / (above.1 - below.1), error: f64::INFINITY };
    let mut slope = (above.1 - below.1) / (above.0 - below.0);
    for rung in 0..RUNGS {
        let drive = |amplitude: f64| drive_at(family, amplitude, Some(resolution));
        let mut near = (fold.value, drive(fold.value)?);
        let mut step = (1.5 * near.1 / slope).abs().clamp(1e-9 * near.0, above.0 - below.0).copysign(near.1);
        let mut far = (near.0 + step, drive(near.0 + step)?);
        while (near.1 < 0.0) == (far.1 < 0.0) {
            step *= 2.0;
            if step.abs() > far.0 {
                return Err(Error::accuracy("the fold of the stationary front is lost when the mesh is refined"));
            }
            (near, far) = (far, (far.0 + step, drive(far.0 + step)?));
        }
        slope = (far.1 - near.1) / (far.0 - near.0);
        let value = search::root(drive, near, far, 1e-3 * tolerance * near.0)?;
        let noise = (DRIVE_ROUNDING + pinning.speed_rounding) / slope.abs();
        fold = Estimate { value, error: (value - fold.value).abs() + 0.02 * tolerance * value + noise };
        if rung > 0 && fold.meets(tolerance) {
            return Ok(fold);
        }
        resolution = resolution.finer();
    }
    Err(fold.shortfall("the critical amplitude", tolerance))
}

/// The least drive in the direction of the homogeneous front: at `resolution`, or else roughly.
fn drive_at(family: &Family, amplitude: f64, resolution: Option<Resolution>) -> Result<f64> {
    let equation = (family.at)(amplitude)?;
    let resolution = resolution.map_or_else(|| Resolution::first(&equation, 1e-4), Ok)?;
    let line = Line::new(resolution.grid(&equation), resolution.reach)?;
    least_drive(&line, Some(family.drive.signum()), resolution.reach)
}

/// Raises the amplitude from zero until the least drive turns negative. Returns the last two amplitudes with their drives.
fn bracket(family: &Family) -> Result<[(f64, f64); 2]> {
    let (unit, mut obstacle) = (family.unit, None::<Error>);
    let mut ceiling = family.vanishing.map_or(FARTHEST * unit, |vanishing| (1.0 - LEAST_DIFFUSION) * vanishing);
    let mut last = (0.0, family.drive.abs());
    let mut step = 0.5 * last.1 * unit;
    while ceiling - last.0 > 1e-3 * ceiling.min(last.0 + step) {
        let amplitude = (last.0 + step).min(0.5 * (last.0 + ceiling));
        match drive_at(family, amplitude, None) {
            Ok(drive) if drive <= 0.0 => return Ok([last, (amplitude, drive)]),
            Ok(drive) => {
                // A little past where the drive is heading for zero, but never far enough to jump over a pinned range.
                let to_zero = drive * (amplitude - last.0) / (last.1 - drive).max(0.0);
                step = (1.2 * to_zero).clamp(0.01 * amplitude, 0.1 * unit + 0.25 * amplitude);
                last = (amplitude, drive);
            }
            Err(error) => (ceiling, obstacle) = (amplitude, Some(error)),
        }
    }
    let end = match obstacle {
        Some(error) if error.kind() != ErrorKind::Undefined => {
            return Err(error.context(format!("the front moves up to A = {:.4}, and beyond that", last.0)));
        }
        Some(error) => &format!("where the search ends because {}", error.message()),
        None if family.vanishing.is_some() => "where D nearly vanishes",
        None => "where the search ends",
    };
    Err(Error::undefined(format!(
        "there is no critical amplitude: no stationary front appears up to A = {:.4}, {end}",
        last.0
    )))
}
