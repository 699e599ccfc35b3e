//! The homogeneous front on a graded mesh, and the linear problem that each harmonic of a small disturbance obeys.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use num_complex::Complex64;

use crate::front::pde::drift::DriftBand;
use crate::front::pde::element::{Element, MAX_DEGREE};
use crate::front::pde::standard::{Standard, evaluate};
use crate::front::pde::vector::{self, Pack, widest};

/// The rate at which the front's tails decay.
const MU: f64 = FRAC_1_SQRT_2;
const DEGREE_PER_REACH: f64 = 0.42;
const REACH_PER_RUNG: f64 = 4.0;
const GAIN_PER_RUNG: f64 = 50.0;
/// No first rung is coarser than this.
const LEAST_REACH: f64 = 11.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Fineness {
    pub degree: usize,
    /// The mesh ends where the integrands have fallen by `exp(-reach)`.
    pub reach: f64,
    /// The number of rungs below this one.
    pub rung: usize,
    /// The relative error that this rung should reach.
    pub aim: f64,
}

impl Fineness {
    /// Whether a solution at the wave number `k` has a part that oscillates. It is `exp(-π√2 k)` times a power of `k`.
    fn oscillates(self, k: f64) -> bool {
        3.5 * k < self.reach
    }

    /// The reach of the ladder's first rung.
    pub fn first_reach(self) -> f64 {
        self.reach - REACH_PER_RUNG * self.rung as f64
    }

    /// The aim of the ladder's first rung.
    pub fn first_aim(self) -> f64 {
        self.aim * GAIN_PER_RUNG.powi(self.rung as i32)
    }

    /// The mesh for a term that is `exp(-discount)` times the sum. It still gains with every rung.
    pub fn relaxed(self, discount: f64) -> Self {
        let discount = discount.clamp(0.0, (self.first_reach() - LEAST_REACH).max(0.0));
        Self { degree: self.degree - (DEGREE_PER_REACH * discount) as usize, reach: self.reach - discount, ..self }
    }

    /// Ever finer meshes, from one that should just meet `tolerance`. A small speed `c` amplifies their errors.
    pub fn ladder(tolerance: f64, c: f64) -> impl Iterator<Item = Self> {
        let reach = (300.0 / (tolerance * (5.0 * c.abs()).clamp(1e-4, 1.0))).ln();
        let first = Self { degree: (DEGREE_PER_REACH * reach + 0.5) as usize, reach, rung: 0, aim: tolerance };
        let finer = |last: &Self| {
            Some(Self {
                degree: last.degree + 2 + last.degree / 16,
                reach: last.reach + REACH_PER_RUNG,
                rung: last.rung + 1,
                aim: last.aim / GAIN_PER_RUNG,
            })
        };
        std::iter::successors(Some(first), finer).take_while(|rung| rung.degree <= MAX_DEGREE).take(8)
    }
}

/// The front and its adjoint mode at one node.
pub(super) struct Node {
    pub x: f64,
    pub mass: f64,
    pub u: f64,
    /// `U'`.
    pub slope: f64,
    /// The mass times `exp(c x) U' / K_c`, so that a sum over nodes is the projection on the translation mode.
    pub weight: f64,
}

/// `exp(i k x)` at each node.
pub(super) struct Wave {
    pub k: f64,
    /// Whether the mesh follows it. If not, its projections are negligible.
    pub resolved: bool,
    pub phases: Vec<Complex64>,
    /// The projections of the wave itself, and of its product with `U`.
    limits: [Complex64; 2],
}

pub(super) struct Mesh<'a> {
    pub medium: &'a Standard,
    fineness: Fineness,
    element: &'static Element,
    lengths: Vec<f64>,
    pub nodes: Vec<Node>,
    /// The node at `x = 0`.
    middle: usize,
}

impl<'a> Mesh<'a> {
    /// A mesh for disturbances that oscillate with the wave numbers `waves`.
    pub fn new(medium: &'a Standard, fineness: Fineness, waves: &[f64]) -> Self {
        let c = medium.homogeneous_speed();
        // The tails are sums of exponentials, so elements may grow with the distance, as long as they resolve what
        // oscillates.
        let side = |rest: f64, adjoint_rate: f64| {
            let rate = adjoint_rate + if medium.forcing_vanishes_at(rest) { MU } else { 0.0 };
            let (mut lengths, mut x) = (Vec::new(), 0.0);
            // The end moves with every rung, or else the ladder could not see its effect.
            let end = fineness.reach / rate;
            while x < end {
                // A projection's error enters squared, so its wave is resolved half way out even if the solution's is faint.
                let fallen = (adjoint_rate + MU) * x;
                let here = Fineness { reach: fineness.reach - fallen, ..fineness };
                let matters = |k: &f64| if fallen < 0.6 * fineness.reach { fineness } else { here }.oscillates(*k);
                let wave = waves.iter().copied().filter(matters).fold(0.0, f64::max);
                let longest = 0.7 * fineness.degree as f64 / wave;
                let length = (3.0 + 0.6 * x).min(longest);
                let length = if x + 1.2 * length < end { length } else { end - x + 1e-9 * end };
                lengths.push(length);
                x += length;
            }
            (lengths, x)
        };
        let ((mut lengths, behind), (ahead, _)) = (side(1.0, MU + c), side(0.0, (MU - c).max(1e-12)));
        let element = Element::of_degree(fineness.degree);
        let middle = lengths.len() * fineness.degree;
        lengths.reverse();
        lengths.extend(ahead);
        let norm = norm(c);
        let mut nodes = Vec::with_capacity(lengths.len() * fineness.degree + 1);
        let mut push = |x: f64, mass: f64| {
            let tail = (-MU * x.abs()).exp();
            let common = -MU / (1.0 + tail).powi(2);
            let weight = mass * common * (c * x - MU * x.abs()).exp() / norm;
            nodes.push(Node {
                x,
                mass,
                u: if x < 0.0 { 1.0 } else { tail } / (1.0 + tail),
                slope: common * tail,
                weight,
            });
        };
        let (mut x, mut carried) = (-behind, 0.0);
        for &length in &lengths {
            for (node, weight) in element.nodes.iter().zip(&element.weights).take(fineness.degree) {
                push(x + node * length, weight * length + std::mem::take(&mut carried));
            }
            (x, carried) = (x + length, element.weights[0] * length);
        }
        push(x, carried);
        Self { medium, fineness, element, lengths, nodes, middle }
    }

    pub fn wave(&self, k: f64) -> Wave {
        let angles: Vec<f64> = self.nodes.iter().map(|node| k * node.x).collect();
        let (mut sines, mut cosines) = (angles.clone(), angles.clone());
        widest(
            #[inline(always)]
            || {
                vector::sin(&angles, &mut sines);
                vector::cos(&angles, &mut cosines);
            },
        );
        let phases = cosines.into_iter().zip(sines).map(|(cos, sin)| Complex64::new(cos, sin)).collect();
        let limits = [&[1.0][..], &[0.0, 1.0]].map(|p| self.project_polynomial(k, p));
        Wave { k, resolved: self.fineness.oscillates(k), phases, limits }
    }

    /// The projection on the translation mode of `wave` times the function that has `value(i)` at node `i`.
    ///
    /// The function's limits at both ends are taken out and projected in closed form, so that the mesh need not
    /// resolve the wave along the adjoint mode's slow tail.
    pub fn project(&self, wave: &Wave, value: impl Fn(usize) -> Complex64) -> Complex64 {
        let ahead = value(self.nodes.len() - 1);
        let rise = value(0) - ahead;
        let nodes = self.nodes.iter().zip(&wave.phases).enumerate();
        let rest: Complex64 =
            nodes.map(|(i, (node, phase))| node.weight * phase * (value(i) - ahead - rise * node.u)).sum();
        rest + ahead * wave.limits[0] + rise * wave.limits[1]
    }

    /// The projection of `p(U) exp(i k x)`, in closed form: no quadrature keeps its relative accuracy at large `k`.
    pub fn project_polynomial(&self, k: f64, p: &[f64]) -> Complex64 {
        let c = self.medium.homogeneous_speed();
        if k > 50.0 {
            return Complex64::ZERO;
        }
        // The integral of exp(z y) U^m (1 - U) over y = μx is the beta function B(m - z, 1 + z).
        let z = Complex64::new(c, k) / MU;
        let (mut beta, mut sum) = (PI * z / (PI * z).sin(), Complex64::ZERO);
        for (coefficient, m) in p.iter().zip((1..).map(f64::from)) {
            sum -= coefficient * beta;
            beta *= (m - z) / (m + 1.0);
        }
        sum / norm(c)
    }

    /// Solves `(d/dx + ik)² r + c r' + R'(U) r = -source` for the `r` whose product with `wave` has no projection.
    ///
    /// The product of `source` with `wave` must have none either. The operator is then as good as regular, even though
    /// `U'/wave` is an eigenfunction with the eigenvalue `-ikc`, which vanishes with `k` or `c`.
    pub fn solve(&self, wave: &Wave, source: impl Iterator<Item = Complex64>) -> Vec<Complex64> {
        self.solve_all::<1>(std::slice::from_ref(wave), &[source.collect()]).remove(0)
    }

    /// The same for up to `N` waves at once.
    pub fn solve_all<const N: usize>(&self, waves: &[Wave], sources: &[Vec<Complex64>]) -> Vec<Vec<Complex64>> {
        // A spring in the middle makes elimination without pivoting safe. A second solution takes it away again.
        const SPRING: f64 = 4.0;
        let own = |lane: usize| lane.min(waves.len() - 1);
        let drift = Pack::from_fn(|lane| Complex64::new(self.medium.homogeneous_speed(), 2.0 * waves[own(lane)].k));
        let damping = Pack::from_fn(|lane| waves[own(lane)].k.powi(2).into());
        let [_, linear, square, cube] = self.medium.kinetics();
        let entry =
            |node: &Node| (damping - Pack::real(evaluate(&[linear, 2.0 * square, 3.0 * cube], node.u))) * node.mass;
        let mut diagonal: Vec<Pack<N>> = self.nodes.iter().map(entry).collect();
        diagonal[self.middle] = diagonal[self.middle] + Pack::real(SPRING);
        let mut band = DriftBand::default();
        band.factor(self.element, &self.lengths, 1.0, drift, &diagonal);

        let load = |(i, node): (usize, &Node)| Pack::from_fn(|lane| sources[own(lane)][i]) * node.mass;
        let mut held: Vec<Pack<N>> = self.nodes.iter().enumerate().map(load).collect();
        let mut unit = diagonal;
        unit.fill(Pack::default());
        unit[self.middle] = Pack::real(SPRING);
        band.solve(&mut held);
        band.solve(&mut unit);
        let released = |(lane, wave): (usize, &Wave)| {
            let slack = 1.0 - unit[self.middle].lane(lane);
            // The spring's own equation loses digits when the eigenvalue is small.
            let share = if !wave.resolved || slack.norm_sqr() > 1e-3 {
                held[self.middle].lane(lane) / slack
            } else {
                -self.project(wave, |i| held[i].lane(lane)) / self.project(wave, |i| unit[i].lane(lane))
            };
            held.iter().zip(&unit).map(|(held, unit)| held.lane(lane) + share * unit.lane(lane)).collect()
        };
        waves.iter().enumerate().map(released).collect()
    }

    /// The slope at each node. On a face it is the mean of both sides, weighted as the quadrature weights them.
    pub fn differentiate(&self, values: &[Complex64]) -> Vec<Complex64> {
        let size = self.element.nodes.len();
        let mut slopes = vec![Complex64::ZERO; values.len()];
        for start in (0..values.len() - 1).step_by(size - 1) {
            for (i, (row, weight)) in self.element.slopes.chunks_exact(size).zip(&self.element.weights).enumerate() {
                let slope: Complex64 = row.iter().zip(&values[start..]).map(|(entry, value)| entry * value).sum();
                slopes[start + i] += slope * (weight / self.nodes[start + i].mass);
            }
        }
        slopes
    }
}

/// `K_c`, the integral of `exp(c x) U'²`.
fn norm(c: f64) -> f64 {
    let z = c / MU;
    MU * (1.0 - z * z) * PI * z / (6.0 * (PI * z).sin())
}
