//! Smooth functions on `[0, 1]` as series in the Chebyshev polynomials of `1 - 2t`.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::fourier::transform;

/// The angle of one of `count` Gauss points. Its cosine is `1 - 2t`.
pub(super) fn angle(index: usize, count: usize) -> f64 {
    PI * (index as f64 + 0.5) / count as f64
}

/// The Gauss points, in rising order.
pub(super) fn points(count: usize) -> Vec<f64> {
    (0..count).map(|index| (0.5 * angle(index, count)).sin().powi(2)).collect()
}

#[derive(Clone)]
pub(super) struct Chebyshev(pub Vec<f64>);

impl Chebyshev {
    /// The series that takes these values at the Gauss points, whose number is a power of two.
    pub fn through(values: &[f64]) -> Self {
        let count = values.len();
        let mut even: Vec<Complex64> = values.iter().chain(values.iter().rev()).map(Complex64::from).collect();
        transform(&mut even);
        let term = |n: usize| (even[n] * Complex64::cis(n as f64 * angle(0, count))).re / count as f64;
        Self((0..count).map(|n| if n == 0 { 0.5 * term(0) } else { term(n) }).collect())
    }

    /// Clenshaw's recurrence.
    pub fn at(&self, t: f64) -> f64 {
        let x = 1.0 - 2.0 * t;
        let (first, second) = self.0[1..].iter().rev().fold((0.0, 0.0), |(b, c), term| (term + 2.0 * x * b - c, b));
        self.0[0] + x * first - second
    }

    /// The derivative in a variable that `t` spans `length` of.
    pub fn derivative(&self, length: f64) -> Self {
        let mut terms = vec![0.0; self.0.len() + 1];
        for n in (1..self.0.len()).rev() {
            terms[n - 1] = terms[n + 1] - (4 * n) as f64 * self.0[n] / length;
        }
        terms[0] *= 0.5;
        terms.truncate(self.0.len());
        Self(terms)
    }

    /// An antiderivative in `t`.
    pub fn antiderivative(&self) -> Self {
        let term = |n: usize| if n == 0 { 2.0 * self.0[0] } else { self.0.get(n).copied().unwrap_or(0.0) };
        let higher = (1..=self.0.len()).map(|n| (term(n + 1) - term(n - 1)) / (4 * n) as f64);
        Self(std::iter::once(0.0).chain(higher).collect())
    }

    /// The integral over `[0, 1]`.
    pub fn integral(&self) -> f64 {
        self.0.iter().enumerate().step_by(2).rev().map(|(n, term)| term / (1.0 - (n * n) as f64)).sum()
    }

    /// The number of terms up to the last that exceeds `noise`.
    pub fn length_above(&self, noise: f64) -> usize {
        self.0.iter().rposition(|term| term.is_nan() || term.abs() > noise).map_or(0, |last| last + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_is_interpolated_and_integrated() {
        let series = Chebyshev::through(&points(16).into_iter().map(f64::exp).collect::<Vec<_>>());
        let primitive = series.antiderivative();
        assert!((series.at(0.3) - 0.3f64.exp()).abs() < 2e-15);
        assert!((series.integral() - 1f64.exp_m1()).abs() < 2e-15);
        assert!((primitive.at(0.3) - primitive.at(0.0) - 0.3f64.exp_m1()).abs() < 2e-15);
        assert!((series.derivative(2.0).at(0.3) - 0.5 * 0.3f64.exp()).abs() < 1e-13);
        // The terms are 2 √e I_n(1/2), which is 1.3e-9 for n = 8 and 3.5e-11 for n = 9.
        assert_eq!(series.length_above(1e-10), 9);
    }
}
