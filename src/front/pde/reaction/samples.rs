//! The reaction at each of several values of `u`, at each of several places.

use crate::front::pde::sites::Sites;

/// A row for each value of `u`.
pub(super) struct Samples {
    pub values: Vec<f64>,
    pub places: usize,
}

impl Samples {
    pub fn rates(sites: &Sites, levels: &[f64]) -> Self {
        Self::new(sites, levels, Sites::rates)
    }

    pub fn slopes(sites: &Sites, levels: &[f64]) -> Self {
        Self::new(sites, levels, Sites::slopes)
    }

    fn new(sites: &Sites, levels: &[f64], evaluate: fn(&Sites, &[f64], &mut [f64])) -> Self {
        /// Rows are evaluated together up to this many values.
        const BATCH: usize = 1024;
        let places = sites.diffusion.len();
        let rows = (BATCH / places).clamp(1, levels.len().max(1));
        let columns = sites.columns.iter().map(|column| column.repeat(rows)).collect();
        let repeated = Sites { diffusion: Vec::new(), columns, nonlinearity: sites.nonlinearity.clone() };
        let mut values = vec![0.0; levels.len() * places];
        for (levels, out) in levels.chunks(rows).zip(values.chunks_mut(rows * places)) {
            let u: Vec<f64> = levels.iter().flat_map(|&level| std::iter::repeat_n(level, places)).collect();
            evaluate(&repeated, &u, out);
        }
        Self { values, places }
    }

    pub fn row(&self, level: usize) -> &[f64] {
        &self.values[level * self.places..][..self.places]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks_exact(self.places)
    }

    /// The values at one place.
    pub fn column(&self, place: usize) -> Vec<f64> {
        self.rows().map(|row| row[place]).collect()
    }

    /// The mean of each row.
    pub fn means(&self) -> Vec<f64> {
        let mean = |row: &[f64]| row[0] + row.iter().map(|value| value - row[0]).sum::<f64>() / row.len() as f64;
        self.rows().map(mean).collect()
    }

    /// The widest range of a row.
    pub fn swing(&self) -> f64 {
        let range =
            |row: &[f64]| row.iter().copied().fold(f64::MIN, f64::max) - row.iter().copied().fold(f64::MAX, f64::min);
        self.rows().map(range).fold(0.0, f64::max)
    }
}

/// Equally spaced phases of one period.
pub(super) fn evenly(count: usize) -> Vec<f64> {
    (0..count).map(|index| index as f64 / count as f64).collect()
}

/// The values of `u` that lie these fractions of the way from the lower state to the upper.
pub(super) fn levels([lower, upper]: [f64; 2], fractions: &[f64]) -> Vec<f64> {
    fractions.iter().map(|fraction| lower + fraction * (upper - lower)).collect()
}

/// The greatest size among the values.
pub(super) fn greatest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}
