//! Functions of the phase, at equally spaced points of one period.
//!
//! The transforms are matrices. For a few dozen points that beats a fast transform, and one kernel serves them all.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::front::pde::vector::{BLOCK, LANES, multiply};

/// A spectrum has as many entries as there are points: for each [`LANES`] harmonics their real parts, then their
/// imaginary parts. The function is the real part of its sum. The harmonic that alternates is left out.
pub(super) struct Circle {
    pub points: usize,
    /// Each multiplies a row from the right.
    pub to_spectrum: Vec<f64>,
    pub to_values: Vec<f64>,
    pub derivative: Vec<f64>,
}

/// Where the real part of a harmonic lies in a spectrum.
fn place(harmonic: usize) -> usize {
    harmonic / LANES * BLOCK + harmonic % LANES
}

impl Circle {
    /// `points` is a multiple of [`BLOCK`].
    pub fn new(points: usize, period: f64) -> Self {
        let roots: Vec<Complex64> = (0..points).map(|j| Complex64::cis(TAU * j as f64 / points as f64)).collect();
        let [mut to_spectrum, mut to_values, mut to_slopes, mut derivative] =
            [(); 4].map(|()| vec![0.0; points * points]);
        for harmonic in 0..points / 2 {
            let weight = if harmonic == 0 { 1.0 } else { 2.0 } / points as f64;
            let wave = Complex64::new(0.0, TAU * harmonic as f64 / period);
            for j in 0..points {
                let root = roots[harmonic * j % points];
                for (at, value) in [(place(harmonic), root), (place(harmonic) + LANES, Complex64::I * root)] {
                    to_spectrum[j * points + at] = weight * value.re;
                    to_values[at * points + j] = value.re;
                    to_slopes[at * points + j] = (wave * value).re;
                }
            }
        }
        multiply(&to_spectrum, &to_slopes, points, &mut derivative);
        Self { points, to_spectrum, to_values, derivative }
    }

    /// The harmonics of one function, from 0 on.
    pub fn terms(&self, values: &[f64]) -> Vec<Complex64> {
        let mut spectrum = vec![0.0; self.points];
        multiply(values, &self.to_spectrum, self.points, &mut spectrum);
        (0..self.points / 2).map(|n| Complex64::new(spectrum[place(n)], spectrum[place(n) + LANES])).collect()
    }

    /// Rows of values at this circle's points, interpolated to those of a circle that has at least as many.
    pub fn refine(&self, rows: &[f64], finer: &Self, out: &mut [f64]) {
        let mut matrix = vec![0.0; self.points * finer.points];
        multiply(&self.to_spectrum, &finer.to_values[..matrix.len()], finer.points, &mut matrix);
        multiply(rows, &matrix, finer.points, out);
    }
}
