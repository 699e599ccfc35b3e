//! A front's history: its position, and the field, at chosen times.

use super::equation::Equation;
use super::estimate::working_tolerance;
use super::euler::Marcher;
use super::medium::Medium;
use super::simulate::{Options, Scheme, refine};
use super::stepper::Stepper;
use super::window::{Line, Window};
use crate::{Error, Result};

/// The most times, and the most values of the field, in one trace.
const MAX_TIMES: usize = 200_000;
const MAX_VALUES: usize = 5_000_000;

/// The most distance and time that a trace covers, in standard units.
const FARTHEST: f64 = 1e5;
const LATEST: f64 = 1e12;

/// The result of [`trace`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// For each time, where `u` is half way between the two rest states.
    pub positions: Vec<f64>,
    /// For each time, `u` at each place.
    pub field: Vec<Vec<f64>>,
}

/// Follows the front that has the homogeneous profile and lies at `x = 0` when `t = 0`.
///
/// Steps end exactly on the `times`, which must not decrease. `places` may be empty. The resolution is one at which
/// [`simulate`](super::simulate) meets the tolerance.
///
/// ```
/// use frontproof::model::{Shape, Variation};
/// use frontproof::pde::{Medium, Options, Parameters, trace};
///
/// let uniform = Medium::new(Variation::U2, Shape::Sine, Parameters::new(0.25, 0.0, 10.0))?;
/// let history = trace(&uniform, &Options::default(), &[0.0, 8.0], &[0.0])?;
/// assert!((history.positions[1] - 8f64.sqrt()).abs() < 1e-7);
/// assert!((history.field[0][0] - 0.5).abs() < 1e-7);
/// # Ok::<(), frontproof::Error>(())
/// ```
pub fn trace(medium: &Medium, options: &Options, times: &[f64], places: &[f64]) -> Result<Trace> {
    trace_of(&Equation::of(medium), options, times, places)
}

pub(crate) fn trace_of(equation: &Equation, options: &Options, times: &[f64], places: &[f64]) -> Result<Trace> {
    if times.len() > MAX_TIMES || times.len().saturating_mul(places.len()) > MAX_VALUES {
        return Err(Error::limit(format!(
            "a trace holds at most {MAX_TIMES} times and {MAX_VALUES} values of the field"
        )));
    }
    if !times.is_sorted() || times.iter().any(|time| !(time.is_finite() && *time >= 0.0)) {
        return Err(Error::input("the sample times must be finite, at least 0 and in rising order"));
    }
    if !places.iter().all(|x| (x / equation.units.length).abs() < 1e12) {
        return Err(Error::input("the sample places must be finite, and within 1e12 front widths of the start"));
    }
    let mut history = Trace { positions: Vec::new(), field: Vec::new() };
    let mut record = |window: &Window| {
        let u = |x: &f64| window.interpolate(x / equation.units.length, |node| window.at(node));
        history.field.push(places.iter().map(|x| equation.units.lower + equation.units.span * u(x)).collect());
        window.position().map(|position| history.positions.push(position * equation.units.length))
    };
    let gaps = times.iter().scan(0.0, |last, &time| Some((time - std::mem::replace(last, time)) / equation.units.time));
    let end = times.last().map_or(0.0, |end| end / equation.units.time);
    match options.scheme {
        Scheme::Spectral => {
            // The speed converges twice as fast as the field does, both with the degree and with the window.
            let (speed, resolution) = refine(equation, working_tolerance(options.tolerance)?, None)?;
            if speed.value.abs() * end > FARTHEST || end > LATEST {
                let latest = (FARTHEST / speed.value.abs()).min(LATEST) * equation.units.time;
                return Err(Error::limit(format!("the history of this front can be followed up to t = {latest:.2e}")));
            }
            let resolution = resolution.finer();
            let line = Line::new(resolution.grid(equation), 2.0 * resolution.reach)?;
            let mut stepper = Stepper::new(Window::around(&line, 0.0), resolution.step_tolerance);
            for mut left in gaps {
                while left > 0.0 {
                    left -= stepper.propose(left)?;
                    stepper.accept();
                    stepper.window.check_whole()?;
                }
                record(&stepper.window)?;
            }
        }
        Scheme::Euler(euler) => {
            let (line, dt) = euler.discretise(equation)?;
            let mut marcher = Marcher::new(Window::around(&line, 0.0), dt);
            marcher.afford(end)?;
            for mut left in gaps {
                while left > 0.0 {
                    let stretch = left.min(dt * (1.0 / dt).ceil());
                    marcher.advance(stretch)?;
                    marcher.window.check_whole()?;
                    left -= stretch;
                }
                record(&marcher.window)?;
            }
        }
    }
    Ok(history)
}
