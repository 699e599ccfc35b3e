//! The medium at fixed places, ready for any value of `u` there.

use std::sync::Arc;

use super::formula::Program;
use super::vector::widest;

/// A reaction that is no polynomial, as programs in `u` and in the parts of its formula that depend on `x` alone.
pub(super) struct Nonlinearity {
    pub value: Program,
    pub slope: Program,
}

#[derive(Clone, Default)]
pub(super) struct Sites {
    pub diffusion: Vec<f64>,
    /// Each holds one number for each site: the inputs of `nonlinearity`, or without one the coefficients of the
    /// reaction, constant term first. There are then at least four.
    pub columns: Vec<Vec<f64>>,
    pub nonlinearity: Option<Arc<Nonlinearity>>,
}

impl Sites {
    /// Makes these the reaction at the given sites of `all`.
    pub fn select(&mut self, all: &Self, indices: &[usize]) {
        self.nonlinearity.clone_from(&all.nonlinearity);
        self.columns.resize(all.columns.len(), Vec::new());
        for (own, column) in self.columns.iter_mut().zip(&all.columns) {
            own.clear();
            own.extend(indices.iter().map(|&index| column[index]));
        }
    }

    /// `R` at each site.
    pub fn rates(&self, u: &[f64], out: &mut [f64]) {
        match &self.nonlinearity {
            Some(nonlinearity) => nonlinearity.value.run(u, &self.columns, out),
            None => horner(&self.columns, |_| 1.0, u, out),
        }
    }

    /// The derivative of `R` in `u` at each site.
    pub fn slopes(&self, u: &[f64], out: &mut [f64]) {
        match &self.nonlinearity {
            Some(nonlinearity) => nonlinearity.slope.run(u, &self.columns, out),
            None => horner(&self.columns[1..], |power| (power + 1) as f64, u, out),
        }
    }
}

fn horner(coefficients: &[Vec<f64>], factor: impl Fn(usize) -> f64, u: &[f64], out: &mut [f64]) {
    widest(
        #[inline(always)]
        || {
            out.fill(0.0);
            for (power, column) in coefficients.iter().enumerate().rev() {
                let factor = factor(power);
                for ((out, u), coefficient) in out.iter_mut().zip(u).zip(column) {
                    *out = *out * u + factor * coefficient;
                }
            }
        },
    );
}
