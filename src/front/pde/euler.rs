//! The paper's scheme: forward Euler steps, second differences, and a linear fit of position against time.
//!
//! Second differences are elements of degree 1, so the rest states, the window and the test for pinning are those of the
//! default scheme.

use super::equation::Equation;
use super::grid::{Expansion, Grid};
use super::laps::Sentry;
use super::window::{Line, Window};

use crate::{Error, Result};

/// The window's reach, which puts its error far below the scheme's.
const REACH: f64 = 22.0;
/// About half the front's width.
const COARSEST: f64 = 3.0;
const MAX_CELLS: f64 = 2e6;
/// The most nodes times steps of one run, which is some seconds' worth.
const MAX_WORK: f64 = 3e10;

/// The settings of the forward Euler scheme. What is left out is chosen to suit the medium.
///
/// ```
/// use frontproof::pde::{Euler, Options, Scheme};
///
/// let mut euler = Euler::default();
/// euler.dx = Some(0.2);
/// let mut options = Options::default();
/// options.scheme = Scheme::Euler(euler);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Euler {
    /// The grid spacing. It is shortened until a whole number of cells fills a period, or half of one for a square or a
    /// triangle wave.
    pub dx: Option<f64>,
    /// The time step. One that is unstable is refused.
    pub dt: Option<f64>,
    /// The number of whole periods that the line is fitted over.
    pub periods: Option<u32>,
}

impl Euler {
    /// The discrete medium and the time step, in standard units.
    pub(super) fn discretise(self, equation: &Equation) -> Result<(Line<'_>, f64)> {
        for (name, value) in [("dx", self.dx), ("dt", self.dt), ("the number of periods", self.periods.map(f64::from))]
        {
            if let Some(value) = value.filter(|value| !(value.is_finite() && *value > 0.0)) {
                return Err(Error::input(format!("{name} must be positive, but it is {value}")));
            }
        }
        let suitable = (0.2 / equation.steepness).min(equation.period / (8 * equation.harmonics) as f64);
        let dx = self.dx.map_or(suitable, |dx| dx / equation.units.length);
        let group = if equation.corner_phase().is_some() { 2.0 } else { 1.0 };
        let cells = group * (equation.period / (group * dx) * (1.0 - 1e-12)).ceil();
        if cells > MAX_CELLS {
            return Err(
                Error::limit(format!("a period would have more than {MAX_CELLS} cells")).help("choose a larger dx")
            );
        }
        if equation.period / cells > COARSEST {
            return Err(Error::input("the grid is too coarse to hold a front")
                .help(format!("choose dx below {:.4e}", COARSEST * equation.units.length)));
        }
        let line = Line::new(Grid::new(equation, cells as usize, 1), REACH)?;
        // Gershgorin's bound on the spectrum. The rest states are where the reaction damps most.
        let damping = line.fastest_decay();
        let stable = 2.0 / (4.0 * equation.diffusion_range.1 / line.grid.length.powi(2) + damping);
        let dt = self.dt.map_or(0.5 * stable, |dt| dt / equation.units.time);
        if dt > stable {
            let [dx, dt, stable] =
                [line.grid.length * equation.units.length, dt * equation.units.time, stable * equation.units.time];
            return Err(Error::input(format!("the Euler step dt = {dt:.4e} is unstable at dx = {dx:.4e}"))
                .help(format!("choose dt below {stable:.4e}")));
        }
        Ok((line, dt))
    }

    /// The slope of the least-squares line through the positions, in standard units. It is 0 for a pinned front.
    pub(super) fn speed(self, equation: &Equation) -> Result<f64> {
        let (line, dt) = self.discretise(equation)?;
        if equation.is_balanced {
            return Ok(0.0);
        }
        let distance = equation.period * self.periods.map_or((20.0 / equation.period).ceil().max(8.0), f64::from);
        let settling = 15.0 * line.relaxation_time();
        let interval = dt * (0.25 / dt).ceil();
        let mut marcher = Marcher::new(Window::around(&line, 0.0), dt);
        marcher.afford(settling + distance / equation.typical_speed.abs().max(0.1))?;
        let mut sentry = Sentry::new(REACH, f64::INFINITY);
        let (mut time, mut last, mut origin, mut fit) = (0.0, 0.0, None, Fit::default());
        loop {
            marcher.advance(interval)?;
            time += interval;
            let position = marcher.window.position()?;
            if sentry.watch(&marcher.window, (position - last) / interval)?.is_some() {
                return Ok(0.0);
            }
            last = position;
            if time >= settling {
                let travelled = position - *origin.get_or_insert(position);
                if travelled.abs() > distance && fit.count > 1.0 {
                    return Ok(fit.slope() / interval);
                }
                fit.add(travelled);
            }
        }
    }
}

/// The least-squares line through values at the times 0, 1, 2 and so on.
#[derive(Default)]
struct Fit {
    count: f64,
    sum: f64,
    moment: f64,
}

impl Fit {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.moment += self.count * value;
        self.count += 1.0;
    }

    fn slope(&self) -> f64 {
        let n = self.count;
        (12.0 * self.moment - 6.0 * (n - 1.0) * self.sum) / (n * (n * n - 1.0))
    }
}

/// A front in its window, advanced by forward Euler steps.
pub(super) struct Marcher<'a> {
    pub window: Window<'a>,
    dt: f64,
    work: f64,
    equation: Expansion,
    /// For each cell, `D/dx²`.
    coupling: Vec<f64>,
    /// For each power of `u` in turn, its coefficient in the reaction at each node, if that is a polynomial.
    reaction: Vec<f64>,
    rate: Vec<f64>,
}

struct Steps<'a, 'b> {
    marcher: &'b mut Marcher<'a>,
    count: u64,
    dt: f64,
}

impl pulp::WithSimd for Steps<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        for _ in 0..self.count {
            self.marcher.step(self.dt);
        }
    }
}

impl<'a> Marcher<'a> {
    pub fn new(window: Window<'a>, dt: f64) -> Self {
        Self { window, dt, work: 0.0, equation: Expansion::default(), coupling: vec![], reaction: vec![], rate: vec![] }
    }

    /// Fails if a further `duration` would take too long.
    pub fn afford(&self, duration: f64) -> Result<()> {
        if self.work + duration / self.dt * self.window.u.len() as f64 > MAX_WORK {
            return Err(Error::limit("the Euler scheme needs more steps than the solver allows")
                .help("choose a larger dx or dt, fewer periods, or the default scheme"));
        }
        Ok(())
    }

    /// Advances by exactly `duration`, in equal steps no longer than `dt`. The window moves only at the end.
    pub fn advance(&mut self, duration: f64) -> Result<()> {
        self.afford(duration)?;
        let steps = (duration / self.dt * (1.0 - 1e-12)).ceil();
        // Setting up costs about as much as 40 steps.
        self.work += (steps + 40.0) * self.window.u.len() as f64;
        self.gather();
        pulp::Arch::new().dispatch(Steps { marcher: self, count: steps as u64, dt: duration / steps });
        if !self.window.u.iter().all(|u| u.is_finite()) {
            return Err(Error::input("the Euler scheme has become unstable").help("choose a smaller dt"));
        }
        self.window.follow(self.window.centre());
        Ok(())
    }

    fn gather(&mut self) {
        let (grid, first, nodes) = (&self.window.line.grid, self.window.first_element(), self.window.u.len());
        self.coupling.clear();
        self.coupling.extend(grid.stiffness_from(first).take(nodes - 1).map(|matrix| matrix[0] / grid.length));
        self.rate.clear();
        self.rate.resize(nodes, 0.0);
        grid.expand(first, &self.rate, &mut self.equation);
        if grid.reaction.nonlinearity.is_some() {
            return;
        }
        let Expansion { force, slope, higher, .. } = &self.equation;
        let terms = higher.len() / nodes;
        let higher = (0..terms).flat_map(|power| higher[power..].iter().step_by(terms));
        self.reaction.clear();
        self.reaction.extend(force.iter().chain(slope).chain(higher).map(|term| term / grid.length));
    }

    #[inline(always)]
    fn step(&mut self, dt: f64) {
        let nodes = self.rate.len();
        let (u, rate, coupling) = (&mut self.window.u[..nodes], &mut self.rate[..], &self.coupling[..nodes - 1]);
        if self.reaction.is_empty() {
            self.equation.sites.rates(u, rate);
        } else {
            rate.fill(0.0);
        }
        for terms in self.reaction.chunks_exact(nodes).rev() {
            rate.iter_mut().zip(&*u).zip(terms).for_each(|((rate, u), term)| *rate = *rate * u + term);
        }
        for ((rate, u), coupling) in rate[1..].iter_mut().zip(u.windows(3)).zip(coupling.windows(2)) {
            *rate += coupling[1] * (u[2] - u[1]) - coupling[0] * (u[1] - u[0]);
        }
        u[1..nodes - 1].iter_mut().zip(&rate[1..]).for_each(|(u, rate)| *u += dt * rate);
    }
}
