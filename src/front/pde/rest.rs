//! The stable periodic states on either side of the front.

use super::band::Band;
use super::element::Element;
use super::equation::{Law, Start};
use super::grid::{Expansion, Grid};
use super::reaction::not_bistable;
use crate::{Error, Result};

/// A state that decays more slowly than this counts as unstable.
const SLOWEST_DECAY: f64 = 1e-9;

pub(super) struct Rest {
    /// The state at each node of a period.
    pub values: Vec<f64>,
    /// A close lower bound on the rate at which disturbances die out.
    pub decay: f64,
    /// The greatest value of `-R'`.
    pub fastest_decay: f64,
}

impl Rest {
    /// The states that the medium settles into from the equation's two starts.
    pub fn pair(grid: &Grid) -> Result<[Self; 2]> {
        let lost = |cause: String| match grid.equation.law {
            Law::Cubic(_) => {
                Error::undefined(format!("there is no bistable front at this amplitude and period: {cause}"))
                    .help("lower the amplitude or shorten the period")
            }
            Law::Formulas(_) => not_bistable(&cause),
        };
        let [from_below, from_above] = &grid.equation.starts;
        let near = |start: &Start| {
            Self::near(grid, start).ok_or_else(|| lost(format!("the state near {} is unstable", start.name)))
        };
        let (lower, upper) = (near(from_below)?, near(from_above)?);
        if lower.values.iter().zip(&upper.values).any(|(lower, upper)| upper - lower < 1e-6) {
            let error = lost(format!("the states near {} and {} merge", from_below.name, from_above.name));
            return Err(match grid.equation.law {
                Law::Cubic(_) => error,
                Law::Formulas(_) => {
                    error.help("they are sought from constants; if they vary strongly with x, subtract that from u")
                }
            });
        }
        Ok([lower, upper])
    }

    /// The state at any place.
    pub fn at(&self, grid: &Grid, x: f64) -> f64 {
        let (element, within) = grid.locate(x);
        let values = grid.phases(grid.first_node(element)).map(|phase| self.values[phase]);
        Element::of_degree(grid.degree).interpolate(values, within)
    }

    /// Newton's method, slowed to implicit time steps while the state is far away, so that it finds a stable one.
    fn near(grid: &Grid, start: &Start) -> Option<Self> {
        let mut ring =
            Ring { grid, band: Band::scalar(), equation: Expansion::default(), diagonal: vec![], lift: vec![] };
        let mut u = vec![start.level; grid.nodes() + 1];
        let mut settled = start.is_exact;
        for _ in 0..1000 {
            ring.expand(&u);
            if settled {
                u.pop();
                let (decay, fastest_decay) = ring.decay()?;
                return Some(Self { values: u, decay, fastest_decay });
            }
            let mut dampings = std::iter::once(0.0).chain((-4..20).map(|power| 4f64.powi(power)));
            let (damping, change) = dampings.find_map(|damping| {
                let change = ring.step(damping)?;
                change.iter().all(|change| change.abs() < 0.1).then_some((damping, change))
            })?;
            u.iter_mut().zip(&change).for_each(|(u, change)| *u += change);
            settled = damping == 0.0 && change.iter().all(|change| change.abs() < 1e-10);
        }
        None
    }
}

/// The linearised equation on one period with its ends joined.
///
/// A solution is one that vanishes at the joint, plus a multiple of `lift`, which is 1 there and solves the homogeneous
/// equation elsewhere.
struct Ring<'a> {
    grid: &'a Grid<'a>,
    band: Band<pulp::Scalar>,
    equation: Expansion,
    diagonal: Vec<f64>,
    lift: Vec<f64>,
}

impl Ring<'_> {
    /// The joint stands at both ends of `u`. Its equation is the last one, which has to gain the flux at the first.
    fn expand(&mut self, u: &[f64]) {
        self.grid.expand(0, u, &mut self.equation);
        let first_row = self.grid.stiffness_from(0).take(1).flat_map(|matrix| &matrix[..=self.grid.degree]);
        self.equation.force[u.len() - 1] += first_row.zip(u).map(|(entry, there)| entry * (u[0] - there)).sum::<f64>();
    }

    /// Factors the matrix with `shift` added to its spectrum. Returns the last pivot, if all are positive.
    fn factor(&mut self, shift: f64) -> Option<f64> {
        self.diagonal.clear();
        self.diagonal
            .extend(self.equation.mass.iter().zip(&self.equation.slope).map(|(mass, slope)| shift * mass - slope));
        self.band.factor(self.grid, 0, &self.diagonal);
        self.lift.clone_from(&self.diagonal);
        self.band.solve(&mut self.lift);
        self.lift.iter_mut().for_each(|value| *value = 1.0 - *value);
        let pivot = self.against_lift(&self.diagonal);
        (self.band.negative_eigenvalues() == 0 && pivot > 0.0).then_some(pivot)
    }

    fn against_lift(&self, values: &[f64]) -> f64 {
        self.lift.iter().zip(values).skip(1).map(|(lift, value)| lift * value).sum()
    }

    fn step(&mut self, damping: f64) -> Option<Vec<f64>> {
        let pivot = self.factor(damping)?;
        let mut change = self.equation.force.clone();
        let at_joint = self.against_lift(&change) / pivot;
        self.band.solve(&mut change);
        change.iter_mut().zip(&self.lift).for_each(|(change, lift)| *change += at_joint * lift);
        Some(change)
    }

    /// The least eigenvalue, by bisection on its logarithm, and the greatest local rate of decay.
    fn decay(&mut self) -> Option<(f64, f64)> {
        let rates = || self.equation.slope.iter().zip(&self.equation.mass).map(|(slope, mass)| -slope / mass);
        let (mut low, mut high) = (rates().fold(f64::INFINITY, f64::min), rates().fold(0.0, f64::max));
        let fastest = high;
        if low < SLOWEST_DECAY {
            low = SLOWEST_DECAY;
            self.factor(-low)?;
        }
        while high > 1.05 * low {
            let middle = (low * high).sqrt();
            *(if self.factor(-middle).is_some() { &mut low } else { &mut high }) = middle;
        }
        Some((low, fastest))
    }
}
