//! Arithmetic in forms that the compiler turns into vector instructions.
//!
//! Nothing here fuses or reorders operations, so the results are the same on every processor.

use std::f64::consts::{FRAC_1_PI, LOG2_E};
use std::ops::{Add, Mul, Sub};

use num_complex::Complex64;

/// Runs a closure marked `#[inline(always)]` with the widest instructions that the processor has.
#[inline(always)]
pub(super) fn widest<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

pub(super) const LANES: usize = 4;

/// Complex numbers side by side.
#[derive(Clone, Copy)]
pub(super) struct Pack<const N: usize = LANES> {
    pub re: [f64; N],
    pub im: [f64; N],
}

#[inline(always)]
fn lanes<const N: usize>(value: impl Fn(usize) -> f64) -> [f64; N] {
    let mut values = [0.0; N];
    for (lane, slot) in values.iter_mut().enumerate() {
        *slot = value(lane);
    }
    values
}

impl<const N: usize> Default for Pack<N> {
    #[inline(always)]
    fn default() -> Self {
        Self::real(0.0)
    }
}

impl<const N: usize> Pack<N> {
    #[inline(always)]
    pub fn real(value: f64) -> Self {
        Self { re: [value; N], im: [0.0; N] }
    }

    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> Complex64) -> Self {
        let values: [Complex64; N] = std::array::from_fn(value);
        Self { re: values.map(|value| value.re), im: values.map(|value| value.im) }
    }

    #[inline(always)]
    pub fn lane(self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub fn inverse(self) -> Self {
        let scale: [f64; N] = lanes(|i| 1.0 / (self.re[i] * self.re[i] + self.im[i] * self.im[i]));
        Self { re: lanes(|i| self.re[i] * scale[i]), im: lanes(|i| -self.im[i] * scale[i]) }
    }
}

impl<const N: usize> Add for Pack<N> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: lanes(|i| self.re[i] + other.re[i]), im: lanes(|i| self.im[i] + other.im[i]) }
    }
}

impl<const N: usize> Sub for Pack<N> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: lanes(|i| self.re[i] - other.re[i]), im: lanes(|i| self.im[i] - other.im[i]) }
    }
}

impl<const N: usize> Mul for Pack<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: lanes(|i| self.re[i] * other.re[i] - self.im[i] * other.im[i]),
            im: lanes(|i| self.re[i] * other.im[i] + self.im[i] * other.re[i]),
        }
    }
}

impl<const N: usize> Mul<f64> for Pack<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { re: lanes(|i| self.re[i] * factor), im: lanes(|i| self.im[i] * factor) }
    }
}

/// The columns of a matrix that one pass of [`multiply`] keeps in registers.
pub(super) const BLOCK: usize = 2 * LANES;

/// The product of two matrices that are stored by rows. `columns`, of `right` and `out`, is a multiple of [`BLOCK`].
pub(super) fn multiply(left: &[f64], right: &[f64], columns: usize, out: &mut [f64]) {
    /// Sums that do not wait for each other hide the latency of an addition.
    const ROWS: usize = 4;
    let inner = right.len() / columns;
    let rows = (left.len() / inner).min(out.len() / columns);
    widest(
        #[inline(always)]
        || {
            let grouped = rows - rows % ROWS;
            for row in (0..grouped).step_by(ROWS) {
                multiply_rows::<ROWS>(&left[row * inner..], right, columns, &mut out[row * columns..]);
            }
            for row in grouped..rows {
                multiply_rows::<1>(&left[row * inner..], right, columns, &mut out[row * columns..]);
            }
        },
    );
}

#[inline(always)]
fn multiply_rows<const ROWS: usize>(left: &[f64], right: &[f64], columns: usize, out: &mut [f64]) {
    let (inner, blocks) = (right.len() / columns, columns / BLOCK);
    let (right, out) = (right.as_chunks::<BLOCK>().0, out.as_chunks_mut::<BLOCK>().0);
    let left: [&[f64]; ROWS] = std::array::from_fn(|row| &left[row * inner..][..inner]);
    for block in 0..blocks {
        let mut sums = [[0.0; BLOCK]; ROWS];
        for (index, entries) in (0..inner).zip(right[block..].iter().step_by(blocks)) {
            for row in 0..ROWS {
                for lane in 0..BLOCK {
                    sums[row][lane] += left[row][index] * entries[lane];
                }
            }
        }
        for row in 0..ROWS {
            out[row * blocks + block] = sums[row];
        }
    }
}

/// The scalar product of two lists whose length is a multiple of [`BLOCK`].
#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (mut sums, mut others) = ([0.0; BLOCK], [0.0; BLOCK]);
    for (a, b) in a.as_chunks::<BLOCK>().0.iter().zip(b.as_chunks::<BLOCK>().0) {
        for lane in 0..BLOCK {
            sums[lane] += a[lane] * b[lane];
        }
        // Two sums in turn halve the wait for an addition.
        std::mem::swap(&mut sums, &mut others);
    }
    sums.iter().chain(&others).sum()
}

/// Adding this rounds a small number to a whole one, which the low bits of the sum then hold.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// `1/n!`.
const INVERSE_FACTORIALS: [f64; 22] = {
    let (mut table, mut n, mut factorial) = ([1.0; 22], 1, 1.0);
    while n < table.len() {
        factorial *= n as f64;
        table[n] = 1.0 / factorial;
        n += 1;
    }
    table
};

/// `sin(x + π turn)` for a `turn` of 0 or 1/2, from the Taylor series on the nearest half period.
#[inline(always)]
fn turned_sine(x: f64, turn: f64) -> f64 {
    // The first part of π has 31 bits, so its products are exact.
    const PI_PARTS: [f64; 2] = [3.141_592_653_468_251_2, 1.215_420_101_301_238_4e-10];
    let rounded = x * FRAC_1_PI + turn + ROUNDER;
    let count = rounded - ROUNDER - turn;
    let rest = x - count * PI_PARTS[0] - count * PI_PARTS[1];
    let (square, mut sum) = (rest * rest, 0.0);
    for half in (1..=10).rev() {
        sum = (INVERSE_FACTORIALS[2 * half + 1] - sum) * square;
    }
    f64::from_bits((rest - rest * sum).to_bits() ^ (rounded.to_bits() << 63))
}

#[inline(always)]
fn exponential(x: f64) -> f64 {
    const LOG_PARTS: [f64; 2] = [6.931_471_803_691_238e-1, 1.908_214_929_270_587_7e-10];
    let rounded = x * LOG2_E + ROUNDER;
    let count = rounded - ROUNDER;
    let rest = x - count * LOG_PARTS[0] - count * LOG_PARTS[1];
    let mut sum = 0.0;
    for power in (0..=13).rev() {
        sum = sum * rest + INVERSE_FACTORIALS[power];
    }
    sum * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52)
}

/// Applies `fast`, and then `exact` wherever the size of the argument is not below `range`.
#[inline(always)]
fn apply(x: &[f64], out: &mut [f64], fast: impl Fn(f64) -> f64, range: f64, exact: fn(f64) -> f64) {
    let mut within = true;
    for (out, &x) in out.iter_mut().zip(x) {
        *out = fast(x);
        within &= x.abs() < range;
    }
    if !within {
        let outside = out.iter_mut().zip(x).filter(|(_, x)| x.is_nan() || x.abs() >= range);
        outside.for_each(|(out, &x)| *out = exact(x));
    }
}

const SINE_RANGE: f64 = 1e5;
const EXPONENTIAL_RANGE: f64 = 700.0;

#[inline(always)]
pub(super) fn sin(x: &[f64], out: &mut [f64]) {
    apply(
        x,
        out,
        #[inline(always)]
        |x| turned_sine(x, 0.0),
        SINE_RANGE,
        f64::sin,
    );
}

#[inline(always)]
pub(super) fn cos(x: &[f64], out: &mut [f64]) {
    apply(
        x,
        out,
        #[inline(always)]
        |x| turned_sine(x, 0.5),
        SINE_RANGE,
        f64::cos,
    );
}

#[inline(always)]
pub(super) fn exp(x: &[f64], out: &mut [f64]) {
    apply(x, out, exponential, EXPONENTIAL_RANGE, f64::exp);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_elementary_functions_agree_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut x: Vec<f64> =
            (0..20_000).map(|_| (random.f64() - 0.5) * 10f64.powf(7.0 * random.f64() - 1.0)).collect();
        x.extend([0.0, 1e300, -1e300]);
        let (mut sines, mut cosines, mut powers) = (x.clone(), x.clone(), x.clone());
        sin(&x, &mut sines);
        cos(&x, &mut cosines);
        exp(&x, &mut powers);
        for (i, x) in x.into_iter().enumerate() {
            assert!((sines[i] - x.sin()).abs() < 4e-16 && (cosines[i] - x.cos()).abs() < 4e-16, "{x}");
            assert!(powers[i] == x.exp() || (powers[i] / x.exp() - 1.0).abs() < 5e-16, "{x}");
        }
    }
}
