//! A medium given by formulas: its checks, its rest states and its scales.

mod amplitude;
mod probes;
mod projection;
mod samples;
mod smoothness;
mod states;
mod travelling;

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use super::chebyshev::{self, Chebyshev};
use super::equation::{Corners, Equation, Law, Start, Units};
use super::formula::{Compiled, Formulas, Oracle, Quotients};
use crate::error::Remedy;
use crate::expr::Expr;
use crate::{Error, Result};
use probes::Probes;
use samples::{Samples, evenly, greatest, levels};
use smoothness::Spectrum;

/// Past this share of the standard speed, rounding could pass for a balance of the two states.
const MOST_ROUNDING: f64 = 1e-11;
/// The period, in the equation's units, that a medium without one is given.
const NOMINAL_PERIOD: f64 = 7.0;
/// A front has the standard steepness if its reaction needs no more Chebyshev terms than this.
const STANDARD_TERMS: f64 = 25.0;

/// `u_t = (D u_x)_x + R`, with numbers for every name but `u` and `x`.
#[derive(Clone)]
pub(crate) struct Reaction {
    pub rate: Expr,
    pub diffusion: Expr,
    /// The two stable states, roughly.
    pub states: [f64; 2],
    /// `None` if nothing depends on `x`.
    pub period: Option<f64>,
    pub oracle: Oracle,
}

/// A reaction that has passed its checks.
pub(crate) struct Survey {
    pub equation: Equation,
    plain: Formulas,
    /// Enough equally spaced phases to give every harmonic of the medium.
    phases: Vec<f64>,
    /// The number of Chebyshev terms that the reaction needs between its states.
    terms: usize,
    /// Why the mean reaction has no front, if it has none. The medium may have one all the same.
    obstacle: Option<Error>,
    is_uniform: bool,
    /// Whether the two states of the mean reaction have the same energy.
    has_balanced_mean: bool,
}

pub(super) fn not_bistable(cause: &str) -> Error {
    Error::undefined(format!("the reaction is not bistable: {cause}")).remedied_by(Remedy::GiveStates)
}

impl Reaction {
    fn compile(&self) -> Result<Compiled> {
        if let Some(period) = self.period.filter(|period| !(period.is_normal() && *period > 0.0)) {
            return Err(Error::undefined(format!("L must be positive and finite, but it is {period}")));
        }
        let read =
            |quotients| Compiled::new(&self.rate, &self.diffusion, self.period.unwrap_or(1.0), self.oracle, quotients);
        let compiled = read(Quotients::Computed)?;
        if probes::cancels(&compiled, self.rough_states()?) { read(Quotients::Tabulated) } else { Ok(compiled) }
    }

    fn rough_states(&self) -> Result<[f64; 2]> {
        let [a, b] = self.states;
        if !(b - a).is_normal() {
            return Err(Error::input(format!("the states must be two different finite numbers, and not {a} and {b}")));
        }
        Ok([a.min(b), a.max(b)])
    }

    pub fn survey(&self) -> Result<Survey> {
        let (compiled, rough) = (self.compile()?, self.rough_states()?);
        let (plain, period) = (compiled.plain(), self.period.unwrap_or(1.0));
        let mut probes = Probes::new(&compiled, rough);
        smoothness::check_periodic(self, &plain, &probes)?;
        let mut spectrum = Spectrum::of(&plain, &probes, self.period)?;
        let (states, obstacle) = match states::stable_pair(&plain.sites(&spectrum.phases()), rough) {
            Ok(states) => (states, None),
            Err(error) if spectrum.bandwidth == 0 => {
                // A pole or a jump is the likelier cause, if there is one.
                smoothness::terms_in_state(&plain, &probes)?;
                return Err(error);
            }
            Err(error) => (rough, Some(error)),
        };
        if states != rough {
            probes = Probes::new(&compiled, states);
            spectrum = Spectrum::of(&plain, &probes, self.period)?;
        }
        let (terms, noise) = (smoothness::terms_in_state(&plain, &probes)?, probes.noise);
        let phases = spectrum.phases();
        let sites = plain.sites(&phases);
        states::check_neighbours(&sites, states, noise)?;

        let points = chebyshev::points((2 * terms).next_power_of_two().max(16));
        let mean = Samples::rates(&sites, &levels(states, &points)).means();
        let diffusion = sites.diffusion.iter().sum::<f64>() / phases.len() as f64;
        let range = smoothness::diffusion_range(&plain, spectrum.bandwidth, period)?;
        let units = units(states, &points, &mean, diffusion)?;
        let is_uniform = spectrum.bandwidth == 0;
        let formulas = compiled.in_units(units);
        let local = Local::of(&formulas, spectrum.bandwidth);
        let scale = units.time / units.span;
        let speed_rounding = (4.0 * noise * scale).max(f64::EPSILON * local.size.max(1.0));
        let drive = 6.0 * SQRT_2 * scale * Chebyshev::through(&mean).integral();
        if speed_rounding > MOST_ROUNDING.max(drive.abs()) {
            return Err(Error::accuracy(
                "rounding hides the speed: the reaction's terms are far larger than their sum",
            ));
        }
        let start = |side: usize| Start {
            level: side as f64,
            is_exact: local.forces[side] <= 2.0 * speed_rounding,
            name: format!("u = {}", short(states[side])),
        };
        let (starts, has_balanced_mean) = ([start(0), start(1)], drive.abs() <= speed_rounding);
        let equation = Equation {
            law: Law::Formulas(Arc::new(formulas)),
            units,
            period: if is_uniform { NOMINAL_PERIOD } else { period / units.length },
            typical_speed: drive,
            speed_rounding,
            steepness: local.steepness.max(terms as f64 / STANDARD_TERMS).max(1.0),
            harmonics: spectrum.harmonics(),
            strong_harmonics: spectrum.strong,
            corners: Corners::None,
            diffusion_range: (range.0 / diffusion, range.1 / diffusion),
            swing: local.swing,
            is_balanced: has_balanced_mean && starts.iter().all(|start| start.is_exact),
            starts,
        };
        Ok(Survey { equation, plain, phases, terms, obstacle, is_uniform, has_balanced_mean })
    }
}

impl Survey {
    /// What a user should be told beside a result.
    pub fn warnings(&self) -> Vec<String> {
        let Equation { units, period, .. } = self.equation;
        let lapse = states::local_lapse(&self.plain, [units.lower, units.lower + units.span]);
        let place = lapse.filter(|_| !self.is_uniform).map(|phase| short(phase * period * units.length));
        place.map(|x| format!("the kinetics alone are not bistable at x = {x}")).into_iter().collect()
    }
}

/// The units in which the logistic curve that best fits the mean reaction's front is the standard front.
///
/// The front's equation times `U''` integrates to `D ∫U''² = -∫R U''`. For the curve `1/(1 + exp(λx))` that is
/// `D λ² = 30 ∫R(u) (2u - 1) du`, and the standard front has `λ² = 1/2`.
fn units([lower, upper]: [f64; 2], points: &[f64], mean: &[f64], diffusion: f64) -> Result<Units> {
    let integral = |f: &dyn Fn(f64, f64) -> f64| {
        Chebyshev::through(&points.iter().zip(mean).map(|(&u, &rate)| f(u, rate)).collect::<Vec<_>>()).integral()
    };
    // The second bound serves a reaction so lopsided that the first is not positive.
    let rate = (60.0 * integral(&|u, rate| rate * (2.0 * u - 1.0))).max(6.0 * integral(&|_, rate| rate.abs()));
    if rate == 0.0 {
        return Err(not_bistable("it vanishes between the states"));
    }
    let time = (upper - lower) / rate;
    let units = Units { length: (diffusion * time).sqrt(), time, lower, span: upper - lower };
    if ![units.length, units.length.powi(2), units.time, units.speed()].iter().all(|unit| unit.is_normal()) {
        return Err(Error::limit("the scales of this medium lie outside the range of double precision"));
    }
    Ok(units)
}

/// The extremes of the reaction over a period, in the equation's units.
struct Local {
    steepness: f64,
    swing: f64,
    /// The greatest `|R|` at the levels 0 and 1.
    forces: [f64; 2],
    /// Half the sum of the sizes of a polynomial's coefficients, which its rounding is proportional to.
    size: f64,
}

impl Local {
    fn of(formulas: &Formulas, bandwidth: usize) -> Self {
        const LEVELS: usize = 17;
        let sites = formulas.sites(&evenly((4 * bandwidth).next_power_of_two().max(16)));
        let levels: Vec<f64> = (0..LEVELS).map(|level| level as f64 / (LEVELS - 1) as f64).collect();
        let (rates, slopes) = (Samples::rates(&sites, &levels), Samples::slopes(&sites, &levels));
        let ratios = slopes.rows().flat_map(|row| row.iter().zip(&sites.diffusion).map(|(slope, d)| slope.abs() / d));
        let coefficients = sites.columns.iter().filter(|_| sites.nonlinearity.is_none());
        Self {
            steepness: ratios.fold(0.0, f64::max).sqrt(),
            swing: slopes.swing().max(4.0 * rates.swing()),
            forces: [0, LEVELS - 1].map(|level| greatest(rates.row(level))),
            size: 0.5 * coefficients.map(|column| greatest(column)).sum::<f64>(),
        }
    }
}

/// A number for a message.
fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}
