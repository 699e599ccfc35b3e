//! A medium in the units of its homogeneous front, where the equation reads
//! `u_t = ((1 + A d s) u_x)_x - u (u - a)(u - 1) + A s p(u)`.

use std::f64::consts::{SQRT_2, TAU};

use super::equation::Units;
use super::medium::{Medium, Parameters};
use super::search;
use super::sites::Sites;
use super::vector::{self, widest};
use crate::front::model::{Shape, Variation};

#[derive(Clone, Debug)]
pub(super) struct Standard {
    /// The threshold `a`.
    pub threshold: f64,
    /// `A`, in the caller's units: `forcing` and `diffusion_gain` absorb the scaling.
    pub amplitude: f64,
    pub period: f64,
    /// The coefficients of `p`, constant term first. There are at least four.
    pub forcing: Vec<f64>,
    /// The factor `d`.
    pub diffusion_gain: f64,
    pub shape: Shape,
    /// The least and the greatest value of the shape.
    pub extremes: (f64, f64),
    pub units: Units,
    /// How far the rounding of the input can have moved the homogeneous speed.
    pub speed_rounding: f64,
}

impl Standard {
    pub fn of(medium: &Medium) -> Self {
        let Parameters { u1, u2, u3, k, diffusion, amplitude, period } = medium.parameters();
        let span = u3 - u1;
        let size = u1.abs().max(u3.abs()) / span;
        let a = (u2 - u1) / span;
        // Decimals that are balanced as typed, such as 0.1, 0.4 and 0.7, need not be so in binary.
        let a = if (a - 0.5).abs() <= f64::EPSILON * size { 0.5 } else { a };
        let (mut forcing, unit) = match medium.variation() {
            Variation::U1 => (vec![a, -1.0 - a, 1.0], span),
            Variation::U2 => (vec![0.0, -1.0, 1.0], span),
            Variation::U3 => (vec![0.0, -a, 1.0], span),
            Variation::K => (vec![0.0, -a, 1.0 + a, -1.0], k),
            Variation::D => (Vec::new(), 1.0),
            Variation::Kappa(coefficients) => {
                let mut shifted = coefficients.clone();
                recentre(&mut shifted, u1);
                (shifted.iter().zip(0..).map(|(c, power)| c * span.powi(power)).collect(), k * span.powi(3))
            }
        };
        forcing.resize(forcing.len().max(4), 0.0);
        forcing.iter_mut().for_each(|c| *c /= unit);
        let length_unit = (diffusion / k).sqrt() / span;
        let mut standard = Self {
            threshold: a,
            amplitude,
            period: period / length_unit,
            forcing,
            diffusion_gain: if *medium.variation() == Variation::D { 1.0 / diffusion } else { 0.0 },
            shape: medium.shape().clone(),
            extremes: (-1.0, 1.0),
            units: Units { length: length_unit, time: 1.0 / (k * span * span), lower: u1, span },
            speed_rounding: f64::EPSILON * size,
        };
        if matches!(standard.shape, Shape::Fourier(_)) {
            standard.extremes = (standard.least_of(1.0), -standard.least_of(-1.0));
        }
        standard
    }

    pub fn is_finite(&self) -> bool {
        [self.period, self.units.length, self.units.time, self.units.speed()].iter().all(|x| x.is_normal())
            && self.forcing.iter().chain([&self.extremes.0, &self.extremes.1]).all(|c| (c * self.amplitude).is_finite())
    }

    pub fn homogeneous_speed(&self) -> f64 {
        (1.0 - 2.0 * self.threshold) / SQRT_2
    }

    /// The coefficients of the homogeneous reaction, constant term first.
    pub fn kinetics(&self) -> [f64; 4] {
        [0.0, -self.threshold, 1.0 + self.threshold, -1.0]
    }

    /// Fills `out` with the coefficients of the reaction at a place where `A s` equals `strength`.
    fn reaction(&self, strength: f64, out: &mut [f64]) {
        let forcing = &self.forcing[..out.len()];
        out.iter_mut().zip(forcing).for_each(|(out, p)| *out = strength * p);
        out.iter_mut().zip(self.kinetics()).for_each(|(out, r)| *out += r);
    }

    /// The highest harmonic that a mesh has to resolve. The corners of a square or a triangle lie on faces.
    pub fn harmonics(&self) -> usize {
        match &self.shape {
            Shape::Fourier(terms) => terms.iter().rposition(|&term| term != (0.0, 0.0)).map_or(1, |last| last + 1),
            _ => 1,
        }
    }

    pub fn sites(&self, phases: &[f64]) -> Sites {
        let mut strengths = vec![0.0; phases.len()];
        if self.shape == Shape::Sine {
            let angles: Vec<f64> = phases.iter().map(|phase| TAU * phase).collect();
            widest(
                #[inline(always)]
                || vector::sin(&angles, &mut strengths),
            );
        } else {
            strengths.iter_mut().zip(phases).for_each(|(strength, &phase)| *strength = self.profile(phase));
        }
        strengths.iter_mut().for_each(|strength| *strength *= self.amplitude);
        let column = |constant: f64, gain: f64| strengths.iter().map(|strength| strength * gain + constant).collect();
        let kinetics = self.kinetics().into_iter().chain(std::iter::repeat(0.0));
        let columns = kinetics.zip(&self.forcing).map(|(constant, &gain)| column(constant, gain)).collect();
        Sites { diffusion: column(1.0, self.diffusion_gain), columns, nonlinearity: None }
    }

    /// The shape at `phase`, which counts periods.
    pub fn profile(&self, phase: f64) -> f64 {
        match &self.shape {
            Shape::Sine => (TAU * phase).sin(),
            Shape::Square => (0.5 - phase.rem_euclid(1.0)).signum(),
            Shape::Triangle => 4.0 * ((phase - 0.25).rem_euclid(1.0) - 0.5).abs() - 1.0,
            Shape::Fourier(terms) => (terms.iter().zip(1..))
                .filter(|(term, _)| **term != (0.0, 0.0))
                .map(|((a, b), n)| {
                    let (sin, cos) = (TAU * f64::from(n) * phase).sin_cos();
                    a * sin + b * cos
                })
                .sum(),
        }
    }

    /// The least value of `sign` times the shape.
    fn least_of(&self, sign: f64) -> f64 {
        let count = 16 * self.harmonics();
        let step = 1.0 / count as f64;
        let height = |phase: f64| sign * self.profile(phase);
        let samples: Vec<f64> = (0..count).map(|i| height(i as f64 * step)).collect();
        let refine =
            |i: usize| search::minimum(|phase| Ok(height(phase)), i as f64 * step, step, 1e-7).unwrap_or(samples[i]);
        search::dips(&samples).into_iter().map(refine).fold(0.0, f64::min)
    }

    /// The two extreme values of `A s`.
    pub fn strengths(&self) -> [f64; 2] {
        [self.amplitude * self.extremes.0, self.amplitude * self.extremes.1]
    }

    pub fn diffusion_range(&self) -> (f64, f64) {
        let [a, b] = self.strengths().map(|strength| 1.0 + self.diffusion_gain * strength);
        (a.min(b), a.max(b))
    }

    /// Whether `p` vanishes at `u`, to within the rounding of its coefficients.
    pub fn forcing_vanishes_at(&self, u: f64) -> bool {
        let size: f64 = self.forcing.iter().map(|c| c.abs()).sum();
        evaluate(&self.forcing, u).abs() <= 4.0 * self.speed_rounding * size
    }

    pub fn is_homogeneous(&self) -> bool {
        self.strengths() == [0.0; 2] || (self.diffusion_gain == 0.0 && self.forcing.iter().all(|&c| c == 0.0))
    }

    /// Whether the two rest states have the same mean energy. A moving front dissipates energy, so none can move.
    pub fn is_balanced(&self) -> bool {
        self.threshold == 0.5
            && (self.is_homogeneous() || self.forcing_vanishes_at(0.0) && self.forcing_vanishes_at(1.0))
    }

    /// How many times steeper than the homogeneous front a solution can be.
    pub fn steepness(&self) -> f64 {
        let mut reaction = self.forcing.clone();
        let mut steepest: f64 = 1.0;
        for strength in self.strengths() {
            for u in [0.0, 0.25, 0.5, 0.75, 1.0] {
                self.reaction(strength, &mut reaction);
                recentre(&mut reaction, u);
                steepest = steepest.max(reaction[1].abs() / (1.0 + self.diffusion_gain * strength));
            }
        }
        steepest.sqrt()
    }

    /// The least size of amplitude, of the sign of `A`, at which `D` vanishes or the kinetics stop being bistable
    /// somewhere. It is infinite if there is none.
    pub fn bistable_limit(&self) -> f64 {
        let sign = self.amplitude.signum();
        let limit = |extreme: f64| self.strength_limit((sign * extreme).signum()) / extreme.abs();
        limit(self.extremes.0).min(limit(self.extremes.1))
    }

    /// The least `t > 0` at which the reaction `R + sign t p` has a double root, or `D` vanishes.
    fn strength_limit(&self, sign: f64) -> f64 {
        if self.diffusion_gain != 0.0 {
            return if sign < 0.0 { 1.0 / self.diffusion_gain } else { f64::INFINITY };
        }
        // Roots of R + t p lie on the curve t = -R/p. Two meet where that curve turns, or where it crosses a root that R
        // and p share. Shared roots are divided out, so that the curve is smooth there.
        let (mut kinetics, mut forcing) = (self.kinetics().to_vec(), self.forcing.clone());
        let mut shared = vec![0.0, self.threshold, 1.0];
        shared.retain(|&root| self.forcing_vanishes_at(root));
        for &root in &shared {
            divide_out(&mut kinetics, root);
            divide_out(&mut forcing, root);
        }
        let curve = |u: f64| -sign * evaluate(&kinetics, u) / evaluate(&forcing, u);
        let step = 1.0 / 256.0;
        let turns = (-1024..1280).map(|i| (f64::from(i) + 0.4) * step).filter_map(|u| {
            let [before, here, after] = [u - step, u, u + step].map(curve);
            let peak = before > 0.0 && after > 0.0 && here > before && here >= after;
            peak.then(|| search::minimum(|u| Ok(-curve(u)), u, step, 1e-7).map_or(here, |least| -least))
        });
        turns.chain(shared.iter().map(|&root| curve(root))).filter(|&t| t > 0.0).fold(f64::INFINITY, f64::min)
    }
}

/// The homogeneous front, a distance `x` ahead of its middle.
pub(super) fn kink(x: f64) -> f64 {
    1.0 / (1.0 + (x / SQRT_2).exp())
}

pub(super) fn evaluate(coefficients: &[f64], u: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, c| sum * u + c)
}

/// Rewrites a polynomial in powers of `u - centre`.
#[inline(always)]
pub(super) fn recentre(coefficients: &mut [f64], centre: f64) {
    for done in 1..coefficients.len() {
        for i in (done..coefficients.len()).rev() {
            coefficients[i - 1] += centre * coefficients[i];
        }
    }
}

/// Divides a polynomial by `u - root` and drops the remainder.
fn divide_out(coefficients: &mut Vec<f64>, root: f64) {
    for i in (1..coefficients.len()).rev() {
        coefficients[i - 1] += root * coefficients[i];
    }
    coefficients.remove(0);
}
