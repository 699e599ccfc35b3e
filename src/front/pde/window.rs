//! The stretch of the line that moves with the front. Outside it the medium is at rest.

use super::element::Element;
use super::grid::Grid;
use super::rest::Rest;
use super::standard::kink;
use crate::{Error, Result};

const MAX_NODES: f64 = 2e6;
/// Room for the homogeneous front that a run starts from.
const LEAST_MARGIN: f64 = 5.0;

/// A discrete medium with its rest states, and the room that a front needs in it.
pub(super) struct Line<'a> {
    pub grid: Grid<'a>,
    lower: Rest,
    upper: Rest,
    /// How far a window extends to the left and to the right of the front.
    pub margins: [f64; 2],
}

impl<'a> Line<'a> {
    pub fn new(grid: Grid<'a>, reach: f64) -> Result<Self> {
        let [lower, upper] = Rest::pair(&grid)?;
        let (speed, diffusion) = (grid.equation.typical_speed, grid.equation.diffusion_range.1);
        // An end acts on the front through the front's tail times the adjoint mode's, which decay together at this rate.
        let margins =
            [&upper, &lower].map(|rest| reach / ((speed * speed + 4.0 * rest.decay) / diffusion).sqrt().max(0.05));
        let margins = margins.map(|margin| margin.max(LEAST_MARGIN));
        if (margins[0] + margins[1]) / grid.length * grid.degree as f64 > MAX_NODES {
            return Err(Error::limit(format!("the front needs a window of more than {MAX_NODES} nodes")));
        }
        Ok(Self { grid, lower, upper, margins })
    }

    /// About the time in which a disturbance of the front's shape falls by a factor e.
    pub fn relaxation_time(&self) -> f64 {
        1.0 / (self.lower.decay.min(self.upper.decay) + 0.25 * self.grid.equation.typical_speed.powi(2)).max(0.01)
    }

    /// The greatest rate at which the reaction alone damps a disturbance of a rest state.
    pub fn fastest_decay(&self) -> f64 {
        self.lower.fastest_decay.max(self.upper.fastest_decay)
    }

    /// The lower and the upper rest state, at `node` and at each node after it.
    pub fn rest_from(&self, node: i64) -> impl Iterator<Item = (f64, f64)> {
        self.grid.phases(node).map(|phase| (self.lower.values[phase], self.upper.values[phase]))
    }

    /// The lower and the upper rest state at any phases.
    pub fn rest_at(&self, phases: &[f64]) -> [Vec<f64>; 2] {
        [&self.lower, &self.upper].map(|rest| {
            if rest.values.iter().all(|value| (value - rest.values[0]).abs() < 1e-15) {
                return vec![rest.values[0]; phases.len()];
            }
            phases.iter().map(|phase| rest.at(&self.grid, phase * self.grid.equation.period)).collect()
        })
    }

    /// The state at `node` that lies the fraction `level` of the way from the lower rest state to the upper.
    pub fn blend(&self, node: i64, level: f64) -> f64 {
        let phase = node.rem_euclid(self.grid.nodes() as i64) as usize;
        self.lower.values[phase] + level * (self.upper.values[phase] - self.lower.values[phase])
    }

    /// The first and the last node of a window for a front at `x`.
    fn span(&self, x: f64) -> (i64, i64) {
        let element = |x: f64| self.grid.locate(x).0;
        (self.grid.first_node(element(x - self.margins[0])), self.grid.first_node(element(x + self.margins[1]) + 1))
    }
}

#[derive(Clone)]
pub(super) struct Window<'a> {
    pub line: &'a Line<'a>,
    /// The node that `u` starts at, which is the first of an element.
    pub start: i64,
    pub u: Vec<f64>,
}

impl<'a> Window<'a> {
    /// The homogeneous front at `x`, stretched between the rest states.
    pub fn around(line: &'a Line<'a>, x: f64) -> Self {
        let (start, end) = line.span(x);
        let u = (start..=end).map(|node| line.blend(node, kink(line.grid.place(node) - x))).collect();
        let mut window = Self { line, start, u };
        window.clamp_ends();
        window
    }

    pub fn first_element(&self) -> i64 {
        self.start / self.line.grid.degree as i64
    }

    fn end(&self) -> i64 {
        self.start + self.u.len() as i64 - 1
    }

    /// The value at any node of the line.
    pub fn at(&self, node: i64) -> f64 {
        match usize::try_from(node - self.start) {
            Ok(index) => self.u.get(index).copied().unwrap_or_else(|| self.line.blend(node, 0.0)),
            Err(_) => self.line.blend(node, 1.0),
        }
    }

    fn clamp_ends(&mut self) {
        let last = self.u.len() - 1;
        (self.u[0], self.u[last]) = (self.line.blend(self.start, 1.0), self.line.blend(self.end(), 0.0));
    }

    /// How far a sharp step would have to move to gain as much as `change` adds.
    pub fn displacement(&self, change: impl Iterator<Item = f64>) -> f64 {
        let Line { grid, lower, upper, .. } = self.line;
        let terms = change.zip(grid.phases(self.start));
        terms.map(|(change, at)| grid.mass[at] * change / (upper.values[at] - lower.values[at])).sum()
    }

    /// The place of the sharp step that holds as much as the front does.
    pub fn centre(&self) -> f64 {
        let excess = self.u.iter().zip(self.line.rest_from(self.start)).map(|(u, (lower, _))| u - lower);
        let grid = &self.line.grid;
        grid.place(self.start) - 0.5 * grid.mass[0] + self.displacement(excess)
    }

    /// Moves the window to a front at `x`.
    pub fn follow(&mut self, x: f64) {
        let (start, end) = self.line.span(x);
        if (start, end) == (self.start, self.end()) {
            return;
        }
        let old = self.u.len();
        for node in start..=end {
            self.u.push(if node > self.start + old as i64 - 1 { self.line.blend(node, 0.0) } else { self.at(node) });
        }
        self.u.drain(..old);
        self.start = start;
        self.clamp_ends();
    }

    /// Fails if the front has spread towards the ends of the window. A third stable state splits it, and so does a
    /// start between a medium that pushes it back and one that pulls it on.
    pub fn check_whole(&self) -> Result<()> {
        let Line { grid, margins, .. } = self.line;
        let behind = grid.nearest_node(grid.place(self.start) + 0.25 * margins[0]);
        let ahead = grid.nearest_node(grid.place(self.end()) - 0.25 * margins[1]);
        if self.at(behind) < self.line.blend(behind, 0.75) || self.at(ahead) > self.line.blend(ahead, 0.25) {
            return Err(Error::undefined(
                "the front does not stay in one piece in this medium, so it cannot be followed",
            ));
        }
        Ok(())
    }

    /// The polynomial through `nodal` on the element that holds `x`, at `x`.
    pub fn interpolate(&self, x: f64, nodal: impl Fn(i64) -> f64) -> f64 {
        let grid = &self.line.grid;
        let (element, within) = grid.locate(x);
        let values = (grid.first_node(element)..=grid.first_node(element + 1)).map(nodal);
        Element::of_degree(grid.degree).interpolate(values, within)
    }

    /// Where the front is half way between the rest states.
    pub fn position(&self) -> Result<f64> {
        let grid = &self.line.grid;
        let excess = |node: i64| self.at(node) - self.line.blend(node, 0.5);
        let past = (self.start..self.end()).find(|&node| excess(node) < 0.0).unwrap_or(self.end());
        let [left, right] = [past - 1, past].map(|node| (grid.place(node), excess(node)));
        super::search::root(|x| Ok(self.interpolate(x, excess)), left, right, 1e-13)
    }
}
