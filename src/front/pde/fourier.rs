//! Periodic functions as Fourier series, and the mean speed of a periodic motion.

use std::f64::consts::TAU;

use num_complex::Complex64;

/// The most points at which a motion is sampled, which follows one down to about 1e-9 of its top speed.
const MAX_POINTS: usize = 1 << 20;
const CONVERGED: f64 = 1e-8;

/// Replaces `values[n]` by the sum of `values[j] exp(2πi j n/count)`. The count is a power of two.
pub(super) fn transform(values: &mut [Complex64]) {
    let count = values.len();
    for i in 1..count {
        let mirrored = i.reverse_bits() >> (usize::BITS - count.ilog2());
        if i < mirrored {
            values.swap(i, mirrored);
        }
    }
    for half in (0..count.ilog2()).map(|level| 1 << level) {
        for offset in 0..half {
            let turn = Complex64::cis(TAU * offset as f64 / (2 * half) as f64);
            for low in (offset..count).step_by(2 * half) {
                let (even, odd) = (values[low], turn * values[low + half]);
                (values[low], values[low + half]) = (even + odd, even - odd);
            }
        }
    }
}

/// The motion `X' = V(X)`, where `V` is the real part of the sum of `terms[n] exp(2πi n X/L)`.
pub(super) enum Motion {
    Moving(Passage),
    /// `V` vanishes. It reaches `depth` on the side opposite to its mean.
    Stopped {
        depth: f64,
    },
    /// `V` comes so close to zero that its mean cannot be found.
    Crawling,
}

#[derive(Clone, Copy)]
pub(super) struct Passage {
    /// The harmonic mean of `V`.
    pub speed: f64,
    /// The most that `speed` changes, when `V` changes by at most a small unit anywhere.
    pub sensitivity: f64,
}

impl Motion {
    pub fn of(terms: &[Complex64]) -> Self {
        let (direction, mut last) = (terms[0].re.signum(), f64::NAN);
        let mut count = (2 * terms.len()).next_power_of_two();
        while count <= MAX_POINTS {
            let mut values = terms.to_vec();
            values.resize(count, Complex64::ZERO);
            transform(&mut values);
            let speeds = || values.iter().map(|value| direction * value.re);
            let least = speeds().fold(f64::INFINITY, f64::min);
            if least <= 0.0 {
                return Self::Stopped { depth: -least };
            }
            let speed = count as f64 / speeds().map(f64::recip).sum::<f64>();
            // The trapezoidal rule squares its error with each doubling. A sharp minimum must show in both sums.
            let sensitivity = speeds().map(|own| (speed / own).powi(2)).sum::<f64>() / count as f64;
            if (speed - last).abs() <= CONVERGED * speed && count >= 8 * terms.len() {
                return Self::Moving(Passage { speed: direction * speed, sensitivity });
            }
            (last, count) = (speed, 2 * count);
        }
        Self::Crawling
    }
}
