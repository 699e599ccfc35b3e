//! The front of a uniform medium, `U'' + c U' + R(U) = 0`, as a curve in the phase plane.
//!
//! With `U' = -U (1 - U) q(U)` the equation reads `q (u (1 - u) q)' - c q + R/(u (1 - u)) = 0`. Both rest states are
//! saddles, so `q` is as smooth as `R` on all of `[0, 1]`, and only the right `c` allows that. For the cubic it is
//! constant. A Chebyshev series for `q` needs no window, and keeps the tails to their full relative accuracy.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use crate::front::pde::chebyshev::{self, Chebyshev};
use crate::front::pde::dense;

const MAX_ITERATIONS: usize = 60;
/// Newton's method squares a step of this size to rounding.
const LAST_STEP: f64 = 1e-9;

pub(super) struct Travelling {
    pub speed: f64,
    /// `q`.
    pub steepness: Chebyshev,
}

/// The front at one place.
pub(super) struct Station {
    pub u: f64,
    /// `u (1 - u)`.
    pub bump: f64,
    /// The distance ahead of the place where `u = 1/2`.
    pub distance: f64,
}

impl Travelling {
    pub fn standard(speed: f64) -> Self {
        Self { speed, steepness: Chebyshev(vec![FRAC_1_SQRT_2]) }
    }

    /// The front of the reaction that has these values at the Gauss points, by Newton's method from this front.
    pub fn refined(&self, rates: &[f64]) -> Option<Self> {
        let count = rates.len();
        let points = chebyshev::points(count);
        // For each point and polynomial, `T` and `(u (1 - u) T)'`.
        let turns: Vec<(f64, f64)> =
            (0..4 * count).map(|step| (step as f64 * chebyshev::angle(0, count)).sin_cos()).collect();
        let basis = |at: usize| {
            let (j, n) = (at / count, at % count);
            let ((sin, cos), (sin_n, cos_n)) = (turns[2 * j + 1], turns[(2 * j + 1) * n % turns.len()]);
            (cos_n, cos * cos_n - 0.5 * n as f64 * sin * sin_n)
        };
        let basis: Vec<(f64, f64)> = (0..count * count).map(basis).collect();
        let (mut terms, mut speed) = (self.steepness.0.clone(), self.speed);
        terms.resize(count - 1, 0.0);
        let (mut matrix, mut step, mut heights) = (vec![0.0; count * count], vec![0.0; count], vec![0.0; count]);
        for _ in 0..MAX_ITERATIONS {
            for (j, (row, basis)) in matrix.chunks_exact_mut(count).zip(basis.chunks_exact(count)).enumerate() {
                let (q, rise) = basis
                    .iter()
                    .zip(&terms)
                    .rev()
                    .fold((0.0, 0.0), |sum, (own, term)| (sum.0 + own.0 * term, sum.1 + own.1 * term));
                row.iter_mut().zip(basis).for_each(|(entry, own)| *entry = (rise - speed) * own.0 + q * own.1);
                (row[count - 1], heights[j]) = (-q, q);
                step[j] = q * (speed - rise) - rates[j] / (points[j] * points[count - 1 - j]);
            }
            dense::solve(&mut matrix, &mut step)?;
            // No step takes `q` half way to zero, so it stays positive.
            let change = |basis: &[(f64, f64)]| {
                basis.iter().zip(&step[..count - 1]).map(|(own, step)| own.0 * step).sum::<f64>()
            };
            let ratios = basis.chunks_exact(count).zip(&heights).map(|(basis, q)| (change(basis) / q).abs());
            let largest = ratios.fold(0.0, f64::max);
            let fraction = (0.5 / largest).min(1.0);
            terms.iter_mut().zip(&step).for_each(|(term, step)| *term += fraction * step);
            speed += fraction * step[count - 1];
            if largest < LAST_STEP {
                let front = Self { speed, steepness: Chebyshev(terms) };
                return (front.steepness_range().0 > 0.0).then_some(front);
            }
        }
        None
    }

    /// The least and the greatest `q`.
    pub fn steepness_range(&self) -> (f64, f64) {
        let points = chebyshev::points(2 * self.steepness.0.len()).into_iter().chain([0.0, 1.0]);
        points.map(|u| self.steepness.at(u)).fold((f64::MAX, f64::MIN), |(least, most), q| (least.min(q), most.max(q)))
    }

    /// The front where `u = 1/(1 + exp(y))`, for each `y`.
    ///
    /// The distance is the integral of `1/q` over `y`. The part of `1/q` that is linear in `u` gives logarithms, and the
    /// rest is smooth in `u`.
    pub fn stations(&self, logits: impl Iterator<Item = f64>) -> Vec<Station> {
        let [ahead, behind] = [0.0, 1.0].map(|u| self.steepness.at(u).recip());
        let points = chebyshev::points(2 * self.steepness.0.len().next_power_of_two());
        let curved =
            |(&u, &rest): (&f64, &f64)| (self.steepness.at(u).recip() - ahead * rest - behind * u) / (u * rest);
        let curved: Vec<f64> = points.iter().zip(points.iter().rev()).map(curved).collect();
        let primitive = Chebyshev::through(&curved).antiderivative();
        let middle = primitive.at(0.5);
        let station = |y: f64| {
            let (log_u, log_rest) = (-y.exp().ln_1p(), -(-y).exp().ln_1p());
            let u = log_u.exp();
            let distance = behind * (log_rest + LN_2) - ahead * (log_u + LN_2) + middle - primitive.at(u);
            Station { u, bump: (log_u + log_rest).exp(), distance }
        };
        logits.map(station).collect()
    }
}
