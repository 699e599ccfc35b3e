//! The squared speed to the sixth power of the amplitude of a sine.
//!
//! Write `u = φ(x - X, X)` with `X' = V(X)`, and expand both in powers of `A` and harmonics of the period. The term
//! `r(x - X) exp(imqx)` of `φ` obeys the mesh's linear problem at the wave number `mq`, and the matching term of `V` is
//! what makes that problem solvable. First order is the projection method. No term is large at long periods, where `V`
//! tends to the local speed. The mean speed is the harmonic mean of `V`.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::mesh::{Fineness, Mesh};
use crate::front::pde::estimate::Estimate;
use crate::front::pde::standard::Standard;

const ORDER: usize = 6;
/// Products are formed at this many phases in half a period. Half a period on, a term of order `n` repeats with the sign
/// `(-1)^n`, so these are enough to separate the harmonics that reach the mean by `ORDER`.
const PHASES: usize = 4;

/// A power series in `A`.
type Series = [f64; ORDER + 1];

/// `φ`, its slope and `V - c`, at one node and one phase of the medium.
#[derive(Clone, Copy, Default)]
struct Point {
    value: Series,
    slope: Series,
    drift: Series,
}

impl Point {
    /// The terms of order `n` in the equation that the lower orders determine, where the shape is `shape`.
    fn source(&self, medium: &Standard, shape: f64, n: usize) -> f64 {
        let compose = |polynomial: &[f64], order: usize| {
            let mut sum = Series::default();
            for coefficient in polynomial.iter().rev() {
                for i in (0..=order).rev() {
                    sum[i] = product_term(&sum, &self.value, i);
                }
                sum[0] += coefficient;
            }
            sum[order]
        };
        product_term(&self.drift, &self.slope, n)
            + compose(&medium.kinetics(), n)
            + shape * compose(&medium.forcing, n - 1)
    }
}

fn product_term(a: &Series, b: &Series, order: usize) -> f64 {
    (0..=order).map(|i| a[i] * b[order - i]).sum()
}

fn reciprocal(series: &Series) -> Series {
    let mut inverse = Series::default();
    for order in 0..=ORDER {
        inverse[order] = (f64::from(order == 0) - product_term(series, &inverse, order)) / series[0];
    }
    inverse
}

/// `V` at each phase. The shape is taken as a cosine, which has the same mean speed.
fn local_speeds(medium: &Standard, fineness: Fineness) -> [Series; PHASES] {
    let q = TAU / medium.period;
    let mesh = Mesh::new(medium, fineness, &[q, 2.0 * q, 3.0 * q]);
    let turns =
        |m: usize| std::array::from_fn::<_, PHASES, _>(|phase| Complex64::cis(PI * (m * phase) as f64 / PHASES as f64));
    let shape = turns(1).map(|turn| turn.re);
    let mut points = vec![[Point::default(); PHASES]; mesh.nodes.len()];
    for (points, node) in points.iter_mut().zip(&mesh.nodes) {
        points.iter_mut().for_each(|point| point.value[0] = node.u);
    }
    let mut speeds = [Series::default(); PHASES];
    speeds.iter_mut().for_each(|speed| speed[0] = medium.homogeneous_speed());
    for n in 1..=ORDER {
        let sources: Vec<[f64; PHASES]> = points
            .iter()
            .map(|points| std::array::from_fn(|phase| points[phase].source(medium, shape[phase], n)))
            .collect();
        for m in (n % 2..=n.min(ORDER - n)).step_by(2) {
            let (k, turns) = (m as f64 * q, turns(m));
            // Each harmonic but the mean stands for its conjugate too.
            let share = if m == 0 { 1.0 } else { 2.0 } / PHASES as f64;
            let harmonic =
                |source: &[f64; PHASES]| source.iter().zip(turns).map(|(f, turn)| share * f * turn.conj()).sum();
            let (source, wave): (Vec<Complex64>, _) = (sources.iter().map(harmonic).collect(), mesh.wave(k));
            let speed = if wave.resolved { -mesh.project(&wave, |i| source[i]) } else { Complex64::ZERO };
            speeds.iter_mut().zip(turns).for_each(|(series, turn)| series[n] += (speed * turn).re);
            if n == ORDER {
                break;
            }
            let balanced = source
                .iter()
                .zip(&wave.phases)
                .zip(&mesh.nodes)
                .map(|((f, wave), node)| f + speed * wave.conj() * node.slope);
            let values = mesh.solve(&wave, balanced);
            for (((points, value), slope), wave) in
                points.iter_mut().zip(&values).zip(mesh.differentiate(&values)).zip(&wave.phases)
            {
                for (point, turn) in points.iter_mut().zip(turns) {
                    point.value[n] += (value * turn).re;
                    point.slope[n] += (slope * turn).re;
                    point.drift[n] += (speed * wave.conj() * turn).re;
                }
            }
        }
    }
    speeds
}

/// The series of the squared speed, or a negative number once it has passed a zero.
pub(super) fn squared_speed(medium: &Standard, fineness: Fineness) -> Estimate {
    let speeds = local_speeds(medium, fineness);
    let mut slowness = Series::default();
    for inverse in speeds.iter().map(reciprocal) {
        slowness.iter_mut().zip(inverse).step_by(2).for_each(|(mean, term)| *mean += term / PHASES as f64);
    }
    let mean = reciprocal(&slowness);
    let [constant, linear, square, cube] = [0, 2, 4, 6].map(|order| product_term(&mean, &mean, order));
    let series = |t: f64| constant + t * (linear + t * (square + t * cube));
    // In t = A², the series has passed a zero if it is negative at a turning point. Far beyond a zero its higher terms
    // drown in rounding, so it is also tried soon after its linear part vanishes.
    let full = medium.amplitude.powi(2);
    let pivot = -square - (square * square - 3.0 * cube * linear).sqrt().copysign(square);
    let earlier = [-2.0 * constant / linear, linear / pivot, pivot / (3.0 * cube)];
    let t = earlier.into_iter().find(|&t| 0.0 < t && t < full && series(t) < 0.0).unwrap_or(full);
    let size =
        |speed: &Series| speed[1..].iter().rev().fold(0.0, |sum, term| (sum + term.abs()) * t.sqrt()) / speed[0].abs();
    let swing = speeds.iter().map(size).fold(0.0, f64::max);
    let rounding = 1e-14 * (constant * (swing + swing.powi(ORDER as i32)) + constant.sqrt() * t);
    // The higher orders are rougher than the mesh is chosen for, which makes a chance agreement of two rungs likelier.
    Estimate { value: series(t), error: rounding + 10.0 * fineness.aim * constant }
}
