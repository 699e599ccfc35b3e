//! The exact response of the speed to a small amplitude, at every period.

mod gauss;
mod harmonics;
mod mesh;
mod quadratic;
mod sextic;

use super::estimate::{Estimate, working_tolerance};
use super::medium::Medium;
use super::standard::Standard;
use crate::front::model::Shape;
use crate::{Error, Result};
use mesh::Fineness;

/// The coefficient `c2` in `speed = c + c2 A² + ...`, to a relative `tolerance`. The medium's own amplitude is ignored.
///
/// ```
/// use frontproof::model::{Shape, Variation};
/// use frontproof::pde::{Medium, Parameters, quadratic_response};
///
/// let medium = Medium::new(Variation::K, Shape::Sine, Parameters::new(0.35, 0.0, 12.0))?;
/// assert!((quadratic_response(&medium, 1e-10)?.value + 0.10379564).abs() < 1e-8);
/// # Ok::<(), frontproof::Error>(())
/// ```
///
/// # Errors
/// [`Undefined`](crate::ErrorKind::Undefined) if `c = 0`, where `c2` has a pole, and
/// [`Input`](crate::ErrorKind::Input) if it is `D` that varies.
pub fn quadratic_response(medium: &Medium, tolerance: f64) -> Result<Estimate> {
    let medium = reacting(medium)?;
    if medium.threshold == 0.5 {
        return Err(Error::undefined("c2 has a pole where the homogeneous speed is 0").help("c_quad is defined there"));
    }
    refine("c2", &medium, tolerance, |fineness| harmonics::sum(&medium, fineness))
}

/// The speed `sqrt(c² + 2 c c2 A²)`, with the sign of `c`, to a relative `tolerance`. It is 0 where the root's argument
/// is negative, which is this formula's account of pinning.
pub fn quadratic_speed(medium: &Medium, tolerance: f64) -> Result<Estimate> {
    let medium = reacting(medium)?;
    let c = medium.homogeneous_speed();
    refine_root("c_quad", &medium, tolerance, |fineness| {
        let term = harmonics::sum(&medium, fineness).times(2.0 * c * medium.amplitude.powi(2));
        Estimate { value: c * c + term.value, error: term.error }
    })
}

/// The speed `sqrt(c² + αA² + βA⁴ + γA⁶)` whose series in `A` is exact to that order, for a sine, to a relative `tolerance`.
///
/// It has the sign of `c`, and is 0 from the first amplitude at which the root's argument vanishes.
pub fn sextic_speed(medium: &Medium, tolerance: f64) -> Result<Estimate> {
    let medium = reacting(medium)?;
    if medium.shape != Shape::Sine {
        return Err(Error::input("c_sextic is defined for the shape `sine` only").help("c_quad covers every shape"));
    }
    refine_root("c_sextic", &medium, tolerance, |fineness| sextic::squared_speed(&medium, fineness))
}

fn reacting(medium: &Medium) -> Result<Standard> {
    let medium = Standard::of(medium);
    if medium.diffusion_gain != 0.0 {
        return Err(Error::input("the response to a small amplitude covers variations of the reaction, and not of D"));
    }
    if !(1e-6..=1e9).contains(&medium.period) {
        return Err(Error::limit(
            "the response to a small amplitude takes periods from 1e-6 to 1e9 times sqrt(D/k)/(u3 - u1)",
        ));
    }
    Ok(medium)
}

/// The values of `compute`, which bring their own rounding errors, with the change from the rung before added.
fn ladder(
    medium: &Standard,
    tolerance: f64,
    compute: impl Fn(Fineness) -> Estimate,
) -> Result<impl Iterator<Item = Estimate>> {
    // Two rungs can agree by chance, so the error is never put far below what the finer one aims at.
    let guarded = move |fineness: Fineness| {
        let estimate = compute(fineness);
        Estimate { error: estimate.error + fineness.aim * estimate.value.abs(), ..estimate }
    };
    let mut rungs = Fineness::ladder(working_tolerance(tolerance)?, medium.homogeneous_speed()).map(guarded);
    let mut last = rungs.next().map_or(f64::NAN, |first| first.value);
    Ok(rungs.map(move |next| Estimate {
        error: next.error + (next.value - std::mem::replace(&mut last, next.value)).abs(),
        ..next
    }))
}

fn first_to_meet(what: &str, tolerance: f64, estimates: impl Iterator<Item = Estimate>) -> Result<Estimate> {
    let mut best = Estimate { value: f64::NAN, error: f64::INFINITY };
    for estimate in estimates.filter(|estimate| estimate.value.is_finite()) {
        if estimate.meets(tolerance) {
            return Ok(estimate);
        }
        best = if estimate.error < best.error { estimate } else { best };
    }
    Err(best.shortfall(what, tolerance))
}

fn refine(what: &str, medium: &Standard, tolerance: f64, compute: impl Fn(Fineness) -> Estimate) -> Result<Estimate> {
    first_to_meet(
        what,
        tolerance,
        ladder(medium, tolerance, compute)?.map(|estimate| estimate.times(medium.units.speed())),
    )
}

/// The speed whose square `compute` gives.
fn refine_root(
    what: &str,
    medium: &Standard,
    tolerance: f64,
    compute: impl Fn(Fineness) -> Estimate,
) -> Result<Estimate> {
    let c = medium.homogeneous_speed();
    if c == 0.0 {
        return working_tolerance(tolerance).map(|_| Estimate::ZERO);
    }
    let root = |square: Estimate| {
        let error = square.error + 4.0 * c.abs() * medium.speed_rounding;
        let [low, value, high] =
            [-error, 0.0, error].map(|shift| (square.value + shift).clamp(0.0, f64::INFINITY).sqrt());
        let speed = Estimate { value, error: (high - value).max(value - low) }.times(medium.units.speed());
        Estimate { value: if value == 0.0 { 0.0 } else { speed.value * c.signum() }, ..speed }
    };
    first_to_meet(what, tolerance, ladder(medium, tolerance, compute)?.map(root))
}
