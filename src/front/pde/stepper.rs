//! Time steps of order 8: the linearly implicit Euler method, extrapolated to a vanishing substep.
//!
//! The same step is taken with eight numbers of substeps. Those runs are independent and alike, so they share vector
//! lanes. They work on the change `δ` from the starting state, which keeps rounding errors proportional to the change
//! even for a front that barely moves.

use pulp::{Simd, bytemuck};

use super::band::{Band, vectorized};
use super::grid::Expansion;
use super::sites::Sites;
use super::window::Window;
use crate::{Error, Result};

const SUBSTEPS: [i32; 8] = [1, 2, 3, 4, 5, 7, 9, 12];
/// The most nodes times steps of one run, which is some seconds' worth.
const MAX_WORK: usize = 100_000_000;

const FULL: [f64; 8] = weights(0);
const REDUCED: [f64; 8] = weights(1);

/// The weight of each run when those from `first` on are extrapolated.
const fn weights(first: usize) -> [f64; 8] {
    let mut weights = [0.0; 8];
    let mut run = first;
    while run < SUBSTEPS.len() {
        let (mut above, mut below, mut other) = (1, 1, first);
        while other < SUBSTEPS.len() {
            if other != run {
                (above, below) = (above * SUBSTEPS[run], below * (SUBSTEPS[run] - SUBSTEPS[other]));
            }
            other += 1;
        }
        weights[run] = above as f64 / below as f64;
        run += 1;
    }
    weights
}

/// Runs the extrapolation with the vector instructions of some processor.
trait Extrapolate {
    /// Writes the change over `duration`, and its difference from the result of order 7.
    fn run(&mut self, window: &Window, equation: &Expansion, duration: f64, change: &mut [f64], defect: &mut [f64]);
}

struct Lanes<S: Simd> {
    simd: S,
    band: Band<S>,
    delta: Vec<S::f64s>,
    /// For a reaction that is no polynomial: its sites, with each node once for each lane, `u + δ` and its value there.
    sites: Sites,
    moved: Vec<S::f64s>,
    rates: Vec<S::f64s>,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn extrapolate(
        &mut self,
        window: &Window,
        equation: &Expansion,
        duration: f64,
        change: &mut [f64],
        defect: &mut [f64],
    ) {
        let simd = self.simd;
        let zero = simd.splat_f64s(0.0);
        self.delta.resize(change.len(), zero);
        change.fill(0.0);
        defect.fill(0.0);
        if equation.higher.is_empty() {
            let nodes: Vec<usize> = (0..change.len() * S::F64_LANES).map(|at| at / S::F64_LANES).collect();
            self.sites.select(&equation.sites, &nodes);
        }
        for first in (0..SUBSTEPS.len()).step_by(S::F64_LANES) {
            let rate = self.pack(|lane| f64::from(SUBSTEPS[first + lane]) / duration);
            for ((entry, &mass), &slope) in self.delta.iter_mut().zip(&equation.mass).zip(&equation.slope) {
                *entry = simd.mul_add_e_f64s(rate, simd.splat_f64s(mass), simd.splat_f64s(-slope));
            }
            self.band.factor(&window.line.grid, window.first_element(), &self.delta);
            self.delta.fill(zero);
            // A run with fewer substeps starts late, so that all end together.
            for left in (1..=SUBSTEPS[first + S::F64_LANES - 1]).rev() {
                let started = self.pack(|lane| f64::from(SUBSTEPS[first + lane] >= left));
                match equation.higher.len() / change.len() {
                    0 => self.load_by_evaluation(&window.u, equation, rate, started),
                    2 => self.load(equation, rate, started, 2),
                    terms => self.load(equation, rate, started, terms),
                }
                self.band.solve(&mut self.delta);
            }
            let full = self.pack(|lane| FULL[first + lane]);
            let difference = self.pack(|lane| FULL[first + lane] - REDUCED[first + lane]);
            for ((change, defect), &delta) in change.iter_mut().zip(defect.iter_mut()).zip(&self.delta) {
                *change += simd.reduce_sum_f64s(simd.mul_f64s(full, delta));
                *defect += simd.reduce_sum_f64s(simd.mul_f64s(difference, delta));
            }
        }
    }

    #[inline(always)]
    fn pack(&self, value: impl Fn(usize) -> f64) -> S::f64s {
        let mut vector = [self.simd.splat_f64s(0.0)];
        for (lane, slot) in bytemuck::cast_slice_mut::<_, f64>(&mut vector).iter_mut().enumerate() {
            *slot = value(lane);
        }
        vector[0]
    }

    /// As [`load`](Self::load), with the change of the reaction taken from its values.
    #[inline(always)]
    fn load_by_evaluation(&mut self, u: &[f64], equation: &Expansion, rate: S::f64s, started: S::f64s) {
        let simd = self.simd;
        self.moved.resize(u.len(), rate);
        self.rates.resize(u.len(), rate);
        for ((moved, &delta), &u) in self.moved.iter_mut().zip(&self.delta).zip(u) {
            *moved = simd.add_f64s(simd.splat_f64s(u), delta);
        }
        self.sites.rates(bytemuck::cast_slice(&self.moved), bytemuck::cast_slice_mut(&mut self.rates));
        for (i, delta) in self.delta.iter_mut().enumerate() {
            let mass = simd.splat_f64s(equation.mass[i]);
            // The linear part is that of the change as it was rounded, so that the two cancel.
            let step = simd.sub_f64s(self.moved[i], simd.splat_f64s(u[i]));
            let gain = simd.mul_f64s(mass, simd.sub_f64s(self.rates[i], simd.splat_f64s(equation.rates[i])));
            let higher = simd.mul_add_e_f64s(simd.splat_f64s(-equation.slope[i]), step, gain);
            let sum = simd.mul_add_e_f64s(started, simd.splat_f64s(equation.force[i]), higher);
            *delta = simd.mul_add_e_f64s(simd.mul_f64s(rate, mass), *delta, sum);
        }
    }

    /// Turns `δ` into the right-hand side of the next substep. The linear terms are all in the matrix.
    #[inline(always)]
    fn load(&mut self, equation: &Expansion, rate: S::f64s, started: S::f64s, terms: usize) {
        let simd = self.simd;
        let nodes = equation.mass.iter().zip(&equation.force).zip(equation.higher.chunks_exact(terms));
        for (delta, ((&mass, &force), higher)) in self.delta.iter_mut().zip(nodes) {
            let mut sum = simd.splat_f64s(higher[terms - 1]);
            for &term in higher[..terms - 1].iter().rev() {
                sum = simd.mul_add_e_f64s(sum, *delta, simd.splat_f64s(term));
            }
            sum = simd.mul_add_e_f64s(sum, *delta, simd.mul_f64s(rate, simd.splat_f64s(mass)));
            *delta = simd.mul_add_e_f64s(sum, *delta, simd.mul_f64s(started, simd.splat_f64s(force)));
        }
    }
}

impl<S: Simd> Extrapolate for Lanes<S> {
    fn run(&mut self, window: &Window, equation: &Expansion, duration: f64, change: &mut [f64], defect: &mut [f64]) {
        vectorized(
            self.simd,
            #[inline(always)]
            || self.extrapolate(window, equation, duration, change, defect),
        );
    }
}

struct Widest;

impl pulp::WithSimd for Widest {
    type Output = Box<dyn Extrapolate>;

    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        Box::new(Lanes {
            simd,
            band: Band::new(simd),
            delta: vec![],
            sites: Sites::default(),
            moved: vec![],
            rates: vec![],
        })
    }
}

/// A front in its window, advanced by steps that adapt to a tolerance.
pub(super) struct Stepper<'a> {
    pub window: Window<'a>,
    /// The change over the step that was tried last.
    pub change: Vec<f64>,
    defect: Vec<f64>,
    equation: Expansion,
    lanes: Box<dyn Extrapolate>,
    tolerance: f64,
    /// What the rounding of a reaction that is no polynomial adds to the defect in a unit of time.
    noise: f64,
    next_duration: f64,
    /// The step that would just have met the tolerance last time.
    last_ideal: f64,
    work: usize,
}

impl<'a> Stepper<'a> {
    pub fn new(window: Window<'a>, tolerance: f64) -> Self {
        let lanes = pulp::Arch::new().dispatch(Widest);
        let equation = Expansion::default();
        let grid = &window.line.grid;
        let noise = if grid.reaction.nonlinearity.is_some() { 5.0 * grid.equation.speed_rounding } else { 0.0 };
        let (change, defect) = (Vec::new(), Vec::new());
        let mut stepper = Self {
            window,
            change,
            defect,
            equation,
            lanes,
            tolerance,
            noise,
            next_duration: 0.5,
            last_ideal: 0.5,
            work: 0,
        };
        stepper.expand();
        stepper
    }

    pub fn set_tolerance(&mut self, tolerance: f64) {
        self.tolerance = tolerance;
    }

    fn expand(&mut self) {
        self.window.line.grid.expand(self.window.first_element(), &self.window.u, &mut self.equation);
        self.change.resize(self.window.u.len(), 0.0);
        self.defect.resize(self.window.u.len(), 0.0);
    }

    /// Computes `change` over exactly `duration`, and leaves the state as it is.
    pub fn attempt(&mut self, duration: f64) -> Result<()> {
        self.work += self.change.len();
        if self.work > MAX_WORK {
            return Err(Error::accuracy("the front needs more time steps than the solver allows")
                .help("ask for a looser tolerance"));
        }
        self.lanes.run(&self.window, &self.equation, duration, &mut self.change, &mut self.defect);
        Ok(())
    }

    /// Computes `change` over a step of at most `longest` that meets the tolerance, and returns its duration.
    pub fn propose(&mut self, longest: f64) -> Result<f64> {
        // At small steps the defect comes to lie in fast modes, where it dies out without moving the front.
        let allowed = self.tolerance * (1e-5 / self.tolerance).max(1.0).powf(0.2);
        // The defect then also grows more slowly with the step, so that aiming closer to the limit is safe.
        let safety = if allowed < 1e-8 { 0.94 } else { 0.85 };
        for _ in 0..40 {
            let duration = self.next_duration.min(longest);
            self.attempt(duration)?;
            // The change is close to the translation mode, so this ratio bounds the relative error in the front's advance.
            let (mut error, mut size, mut largest) = (0.0, 1e-60, 0.0_f64);
            for ((mass, change), defect) in self.equation.mass.iter().zip(&self.change).zip(&self.defect) {
                error += mass * (change * defect).abs();
                size += mass * change * change;
                largest = largest.max(change.abs());
            }

            let excess = error / (allowed * size + (1e-17 + self.noise * duration) * largest);
            let growth = (safety * excess.powf(-1.0 / 7.0)).min(0.3 / largest);
            if excess <= 1.0 && largest < 0.5 {
                if duration == self.next_duration {
                    // A front that gathers speed needs ever shorter steps, so a falling trend is carried on.
                    let ideal = duration * growth.min(3.0);
                    self.next_duration = ideal * (ideal / self.last_ideal).clamp(0.7, 1.0);
                    self.last_ideal = ideal;
                }
                return Ok(duration);
            }
            self.next_duration = duration * if excess.is_finite() { growth.clamp(0.1, 0.8) } else { 0.1 };
        }
        Err(Error::accuracy("no time step meets the tolerance: the solution may be blowing up"))
    }

    /// Applies `change`, moves the window along and returns the front's centre.
    pub fn accept(&mut self) -> f64 {
        self.window.u.iter_mut().zip(&self.change).for_each(|(u, change)| *u += change);
        let centre = self.window.centre();
        self.window.follow(centre);
        self.expand();
        centre
    }
}
