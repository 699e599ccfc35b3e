//! The front of the mean medium, and the projection method on it.
//!
//! The mean of `R` and of `D` over a period make a uniform medium with the front `U` and the speed `c`. What is left
//! acts as the perturbation `κ = R - <R> + <R> (D - <D>)/<D>`, and the front's position obeys
//! `φ' = c - ∫ exp(cξ/<D>) U' κ(U, ξ + φ) dξ / K_c`.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Survey;
use super::samples::{Samples, levels};
use super::smoothness::harmonics;
use super::travelling::{Station, Travelling};
use crate::front::pde::chebyshev::{self, Chebyshev};
use crate::front::pde::estimate::{Estimate, working_tolerance};
use crate::front::pde::fourier::Motion;
use crate::{Error, Result};

const FEWEST_POINTS: usize = 16;
const MOST_POINTS: usize = 1024;
/// Beyond this logit of `u` every integrand is an exponential, to rounding.
const LAST_LOGIT: f64 = 38.0;
/// The wave number in the logit that the front's own poles call for. Each Chebyshev term adds a half.
const FRONT_WAVE: f64 = 14.0;
/// What rounding adds to a result, in multiples of that of the speed.
const ROUNDING: f64 = 16.0;

/// The mean medium at one resolution, in the equation's units.
struct Level {
    front: Travelling,
    /// The reaction at the Gauss points, with a column for each phase.
    rates: Samples,
}

impl Survey {
    /// The speed `c` of the mean medium's front.
    pub fn uniform_speed(&self, tolerance: f64) -> Result<Estimate> {
        let unit = self.equation.units.speed();
        self.climb("c", tolerance, unit, |level| Some(Estimate { value: level.front.speed, error: self.rounding() }))
            .or_else(|error| match self.obstacle {
                None if self.has_balanced_mean => {
                    Ok(Estimate { value: 0.0, error: 2.0 * self.equation.speed_rounding * unit })
                }
                _ => Err(error),
            })
    }

    /// `K_c`, the integral of `exp(cξ/D) U'²`, where `U` is half way between its states at `ξ = 0`.
    pub fn norm(&self, tolerance: f64) -> Result<Estimate> {
        let units = self.equation.units;
        self.climb("K_c", tolerance, units.span.powi(2) / units.length, |level| {
            let value = Quadrature::new(level, 0.0).norm;
            Some(Estimate { value, error: 10.0 * self.rounding() * value })
        })
    }

    /// The mean speed by the projection method. It is exactly 0 where the position has a fixed point.
    pub fn projected_speed(&self, tolerance: f64) -> Result<Estimate> {
        if self.has_balanced_mean && self.obstacle.is_none() {
            return working_tolerance(tolerance).map(|_| Estimate::ZERO);
        }
        let mut last: Vec<Complex64> = Vec::new();
        self.climb("c_proj", tolerance, self.equation.units.speed(), |level| {
            let terms = self.velocity(level);
            last.resize(terms.len(), Complex64::ZERO);
            let change: f64 = terms.iter().zip(&last).map(|(now, before)| (now - before).norm()).sum();
            let size: f64 = terms.iter().map(|term| term.norm()).sum();
            let rounding = self.rounding() * (1.0 + 4.0 * size);
            last = terms;
            match Motion::of(&last) {
                Motion::Moving(passage) => {
                    Some(Estimate { value: passage.speed, error: rounding * passage.sensitivity })
                }
                Motion::Stopped { depth } if depth > change + rounding => Some(Estimate::ZERO),
                _ => None,
            }
        })
    }

    fn rounding(&self) -> f64 {
        ROUNDING * self.equation.speed_rounding
    }

    /// Doubles the resolution until two values of `compute`, which brings its own rounding error, agree.
    fn climb(
        &self,
        what: &str,
        tolerance: f64,
        unit: f64,
        mut compute: impl FnMut(&Level) -> Option<Estimate>,
    ) -> Result<Estimate> {
        let tolerance = working_tolerance(tolerance)?;
        if let Some(obstacle) = &self.obstacle {
            return Err(obstacle.clone().context("in the mean over a period"));
        }
        let (units, sites) = (self.equation.units, self.plain.sites(&self.phases));
        let (mut front, mut last, mut best) = (Travelling::standard(self.equation.typical_speed), None, None);
        let mut count = self.terms.next_power_of_two().clamp(FEWEST_POINTS, MOST_POINTS / 2);
        while count <= MOST_POINTS {
            let states = [units.lower, units.lower + units.span];
            let mut rates = Samples::rates(&sites, &levels(states, &chebyshev::points(count)));
            rates.values.iter_mut().for_each(|rate| *rate *= units.time / units.span);
            count *= 2;
            let Some(finer) = front.refined(&rates.means()) else { continue };
            let level = Level { front: finer, rates };
            let own = compute(&level);
            if let (Some(own), Some(Estimate { value: before, .. })) = (own, last) {
                let change = (own.value - before).abs();
                let estimate = Estimate { value: own.value, error: own.error + change }.times(unit);
                if estimate.meets(tolerance) {
                    return Ok(estimate);
                }
                best = Some(estimate);
                if change < own.error {
                    break;
                }
            }
            (front, last) = (level.front, own);
        }
        Err(match best {
            Some(estimate) => estimate.shortfall(what, tolerance),
            None if what == "c_proj" => {
                Error::accuracy("c_proj does not settle: the medium may lie on the edge of pinning")
            }
            None => Error::accuracy("the search for the front of the mean reaction does not converge"),
        })
    }

    /// The harmonics of `φ'` as a function of the phase of `φ`.
    fn velocity(&self, level: &Level) -> Vec<Complex64> {
        let diffusion = harmonics(&self.plain.sites(&self.phases).diffusion);
        let spectra: Vec<Vec<Complex64>> = level.rates.rows().map(harmonics).collect();
        let wave = |n: usize| TAU * n as f64 / self.equation.period;
        let quadrature = Quadrature::new(level, wave(diffusion.len()));
        let mut terms = vec![Complex64::from(level.front.speed)];
        for n in (1..diffusion.len()).take_while(|&n| wave(n) <= quadrature.fastest) {
            let forcing: Vec<Complex64> =
                spectra.iter().map(|own| own[n] + own[0] * diffusion[n] / diffusion[0]).collect();
            terms.push(quadrature.project(&forcing, wave(n)));
        }
        terms
    }
}

/// The trapezoidal rule in the logit `y` of `u`, with both tails summed as geometric series.
struct Quadrature<'a> {
    front: &'a Travelling,
    stations: Vec<Station>,
    step: f64,
    /// The greatest wave number that moves the front, at this resolution.
    fastest: f64,
    norm: f64,
}

impl<'a> Quadrature<'a> {
    /// A rule for wave numbers up to `wave`.
    fn new(level: &'a Level, wave: f64) -> Self {
        let front = &level.front;
        let (least, most) = front.steepness_range();
        let band = FRONT_WAVE + 0.5 * front.steepness.0.len() as f64;
        let fastest = wave.min(band * most);
        let step = TAU / (band + fastest / least);
        let half = (LAST_LOGIT / step).ceil() as i64;
        let stations = front.stations((-half..=half).map(|index| index as f64 * step));
        // Since `-U' dξ = u (1 - u) dy`, every integral has this weight.
        let squared = |at: &Station| (front.speed * at.distance).exp() * at.bump.powi(2) * front.steepness.at(at.u);
        let norm = step * stations.iter().map(squared).sum::<f64>();
        Self { front, stations, step, fastest, norm }
    }

    /// The velocity that the perturbation `forcing(u) exp(i wave x)` brings, given at the Gauss points.
    fn project(&self, forcing: &[Complex64], wave: f64) -> Complex64 {
        let part = |of: fn(&Complex64) -> f64| Chebyshev::through(&forcing.iter().map(of).collect::<Vec<_>>());
        let (real, imaginary) = (part(|value| value.re), part(|value| value.im));
        let rate = Complex64::new(self.front.speed, wave);
        let term =
            |at: &Station| (rate * at.distance).exp() * at.bump * Complex64::new(real.at(at.u), imaginary.at(at.u));
        let tail = |at: &Station, direction: f64| {
            let ratio = ((direction * rate / self.front.steepness.at(at.u) - 1.0) * self.step).exp();
            term(at) * ratio / (1.0 - ratio)
        };
        let tails = tail(&self.stations[0], -1.0) + tail(&self.stations[self.stations.len() - 1], 1.0);
        (self.stations.iter().map(term).sum::<Complex64>() + tails) * self.step / self.norm
    }
}
