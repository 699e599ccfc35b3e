//! Values of `u` and phases that lie on no grid, at which a series has to agree with its formula.
//!
//! A grid can step over a narrow bump. A formula makes one only where the argument of a function, or a divisor, passes
//! through zero or turns round. Those arguments vary more slowly than the bump, so a coarse search finds the places.

use super::samples::{Samples, levels};
use crate::front::pde::formula::{Compiled, Formulas};
use crate::front::pde::search;

/// Fractions of the way between the states.
const FRACTIONS: [f64; 9] =
    [0.0, 0.112_358_13, 0.230_258_51, 0.367_879_44, 0.497_149_87, 0.618_033_99, 0.772_156_65, 0.886_226_93, 1.0];
const PHASES: [f64; 5] = [0.061_803_398_87, 0.271_828_182_85, 0.414_213_562_37, 0.660_161_815_85, 0.866_025_403_78];
/// The steps of the search, along `u` and along a period.
const STEPS: i32 = 128;
/// The most probes along each.
const MOST: usize = 256;
/// A probe stands at least this far from its landmark, where a formula may be 0/0.
const NEAREST: f64 = 1e-7;

pub(super) struct Probes {
    pub states: [f64; 2],
    pub fractions: Vec<f64>,
    pub phases: Vec<f64>,
    /// The most that rounding does to `R` between the states.
    pub noise: f64,
}

impl Probes {
    pub fn new(compiled: &Compiled, states: [f64; 2]) -> Self {
        let places = levels(states, &FRACTIONS).into_iter().zip(PHASES.into_iter().rev().cycle());
        let errors = places.map(|(u, phase)| compiled.rounding(u, phase));
        let noise = errors.filter(|error| error.is_finite()).fold(0.0, f64::max);
        let mut probes = Self { states, fractions: FRACTIONS.into(), phases: PHASES.into(), noise };
        // Each search runs along a line through one of the fixed probes.
        let (fraction, phase) = (FRACTIONS[3], PHASES[1]);
        let level = |fraction: f64| levels(states, &[fraction])[0];
        let is_clear = |fraction: f64, phase: f64| compiled.rounding(level(fraction), phase) <= 4.0 * noise;
        for argument in compiled.arguments().take(MOST) {
            let along_u = landmarks(|fractions| values(&argument, &levels(states, fractions), &[phase]));
            let along_x = landmarks(|phases| values(&argument, &[level(fraction)], phases));
            add(&mut probes.fractions, along_u, |fraction| is_clear(fraction, phase));
            add(&mut probes.phases, along_x, |phase| is_clear(fraction, phase));
        }
        probes
    }

    pub fn levels(&self) -> Vec<f64> {
        levels(self.states, &self.fractions)
    }
}

/// Whether a divisor vanishes near the states while `R` stays finite, as in `u/(1 - exp(-u))`.
pub(super) fn cancels(compiled: &Compiled, states: [f64; 2]) -> bool {
    let (around, rate, phase) = (levels(states, &[-0.5, 1.5]), compiled.plain(), [PHASES[1]]);
    let at =
        |formula: &Formulas, fractions: &[f64]| values(formula, &levels([around[0], around[1]], fractions), &phase);
    compiled.divisors().take(MOST).any(|divisor| {
        landmarks(|fractions| at(&divisor, fractions)).into_iter().any(|landmark| {
            // The second point is a hundred times as far away.
            let beside = [landmark + 1e-5, landmark + 1e-3];
            let (divisor, rate) = (at(&divisor, &beside), at(&rate, &beside));
            divisor[0].abs() < 0.1 * divisor[1].abs() && rate[0].abs() < 10.0 * rate[1].abs()
        })
    })
}

fn values(formula: &Formulas, levels: &[f64], phases: &[f64]) -> Vec<f64> {
    Samples::rates(&formula.sites_beyond(phases), levels).values
}

/// The zeros and the turning points of a function from 0 to 1, and a step beyond.
fn landmarks(values: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let step = f64::from(STEPS).recip();
    let points: Vec<f64> = (-2..=STEPS + 2).map(|index| (f64::from(index) + PHASES[2]) * step).collect();
    let (samples, at) = (values(&points), |t: f64| values(&[t])[0]);
    let mut found = Vec::new();
    for (t, y) in points.windows(3).zip(samples.windows(3)) {
        if y[0] * y[1] < 0.0 {
            found.extend(search::root(|t| Ok(at(t)), (t[0], y[0]), (t[1], y[1]), 0.1 * NEAREST));
        }
        if (y[1] - y[0]) * (y[2] - y[1]) < 0.0 {
            let (sign, mut best) = ((y[2] - y[1]).signum(), (t[1], f64::INFINITY));
            let height = |t: f64| {
                let height = sign * at(t);
                if height < best.1 {
                    best = (t, height);
                }
                Ok(height)
            };
            if search::minimum(height, t[1], step, 0.1 * NEAREST / step).is_ok() {
                found.push(best.0);
            }
        }
    }
    found
}

/// Adds for each landmark the nearest point at which the formula does not cancel.
fn add(probes: &mut Vec<f64>, landmarks: Vec<f64>, is_clear: impl Fn(f64) -> bool) {
    for landmark in landmarks {
        let mut beside = (0..56).map(|power| landmark + (NEAREST * 1.25f64.powi(power)).copysign(0.5 - landmark));
        let Some(probe) = beside.find(|&probe| is_clear(probe)) else { continue };
        if (0.0..1.0).contains(&probe)
            && probes.len() < MOST
            && probes.iter().all(|other| (other - probe).abs() > NEAREST)
        {
            probes.push(probe);
        }
    }
}
