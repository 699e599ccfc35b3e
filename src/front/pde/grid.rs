//! Spectral elements of equal length that repeat with the medium.
//!
//! The discrete medium is exactly periodic, so a front's lap time converges to a constant. Elements and nodes are
//! numbered along the whole line, and element `e` starts at node `e * degree`.

use super::element::Element;
use super::equation::{Corners, Equation};
use super::sites::Sites;
use super::standard::recentre;

/// The highest degree of element that the kernels are compiled for.
pub(super) const MAX_DEGREE: usize = 16;

/// Evaluates `body` with the constant `size` set to the number of nodes in an element of the given degree.
macro_rules! with_size {
    ($degree:expr, $size:ident, $body:expr) => {
        with_size!($degree, $size, $body, 1 2 4 6 8 10 12 14 16)
    };
    ($degree:expr, $size:ident, $body:expr, $($each:literal)*) => {
        match $degree {
            $($each => {
                const $size: usize = $each + 1;
                $body
            })*
            _ => unreachable!("a grid has degree 1 or an even degree up to MAX_DEGREE"),
        }
    };
}
pub(super) use with_size;

pub(super) struct Grid<'a> {
    pub equation: &'a Equation,
    pub degree: usize,
    /// The length of an element.
    pub length: f64,
    /// Where node 0 lies.
    origin: f64,
    /// The quadrature weight of each node of a period.
    pub mass: Vec<f64>,
    /// The reaction at each node of a period; on a jump, the mean of both sides.
    pub reaction: Sites,
    /// One matrix for each element of a period, or a single one if `D` is constant.
    stiffness: Vec<Vec<f64>>,
}

impl<'a> Grid<'a> {
    /// A square or a triangle wave needs an even number of `elements`, to have its corners on faces.
    pub fn new(equation: &'a Equation, elements: usize, degree: usize) -> Self {
        let reference = Element::of_degree(degree);
        let (length, nodes) = (equation.period / elements as f64, elements * degree);
        let first_phase = equation.corner_phase().unwrap_or(0.0);
        // Each element has its own site on a face, since the medium may jump there.
        let phase = |site: usize| {
            let within = if equation.corners == Corners::Jumps { 0.5 } else { reference.nodes[site % (degree + 1)] };
            first_phase + ((site / (degree + 1)) as f64 + within) / elements as f64
        };
        let sites = equation.sites(&(0..elements * (degree + 1)).map(phase).collect::<Vec<_>>());
        let mut reaction = Sites::default();
        reaction.select(&sites, &(0..nodes).map(|node| node + node / degree).collect::<Vec<_>>());
        let (mut mass, mut stiffness) = (vec![0.0; nodes], Vec::new());
        for (element, diffusion) in sites.diffusion.chunks_exact(degree + 1).enumerate() {
            for (i, weight) in reference.weights.iter().enumerate() {
                mass[(element * degree + i) % nodes] += weight * length;
            }
            let (face, last_site) = ((element + 1) * degree % nodes, element * (degree + 1) + degree);
            for (own, column) in reaction.columns.iter_mut().zip(&sites.columns) {
                own[face] = 0.5 * (own[face] + column[last_site]);
            }
            if element == 0 || equation.diffusion_varies() {
                stiffness.push(reference.weighted_stiffness(&diffusion.iter().map(|d| d / length).collect::<Vec<_>>()));
            }
        }
        Self { equation, degree, length, origin: first_phase * equation.period, mass, reaction, stiffness }
    }

    /// The number of nodes in a period.
    pub fn nodes(&self) -> usize {
        self.mass.len()
    }

    pub fn first_node(&self, element: i64) -> i64 {
        element * self.degree as i64
    }

    /// The index, within a period, of `node` and of each node after it.
    pub fn phases(&self, node: i64) -> impl Iterator<Item = usize> + use<> {
        cycle(node, self.nodes())
    }

    /// The stiffness matrix of `element` and of each element after it.
    pub fn stiffness_from(&self, element: i64) -> impl Iterator<Item = &[f64]> {
        cycle(element, self.stiffness.len()).map(|at| self.stiffness[at].as_slice())
    }

    pub fn place(&self, node: i64) -> f64 {
        let degree = self.degree as i64;
        let within = Element::of_degree(self.degree).nodes[node.rem_euclid(degree) as usize];
        self.origin + (node.div_euclid(degree) as f64 + within) * self.length
    }

    /// The element that holds `x`, and the fraction of it that lies before `x`.
    pub fn locate(&self, x: f64) -> (i64, f64) {
        let count = (x - self.origin) / self.length;
        (count.floor() as i64, count - count.floor())
    }

    pub fn nearest_node(&self, x: f64) -> i64 {
        let (element, within) = self.locate(x);
        let passed = Element::of_degree(self.degree).nodes.windows(2).filter(|pair| pair[0] + pair[1] < 2.0 * within);
        self.first_node(element) + passed.count() as i64
    }

    /// Expands the equation about `u`, which holds the nodes of whole elements from `first` on.
    pub fn expand(&self, first: i64, u: &[f64], out: &mut Expansion) {
        let terms = if self.reaction.nonlinearity.is_some() { 2 } else { self.reaction.columns.len() };
        for list in [&mut out.mass, &mut out.force, &mut out.slope] {
            list.resize(u.len(), 0.0);
        }
        out.higher.resize(u.len() * (terms - 2), 0.0);
        match terms {
            2 => self.linearise_reaction(first, u, out),
            4 => self.expand_reaction(first, u, &mut [0.0; 4], out),
            _ => self.expand_reaction(first, u, &mut [0.0; MAX_TERMS][..terms], out),
        }
        with_size!(self.degree, N, self.add_fluxes::<N>(first, u, &mut out.force));
    }

    /// Fluxes between pairs of nodes cancel exactly in the sum, however fine the mesh.
    fn add_fluxes<const N: usize>(&self, first: i64, u: &[f64], force: &mut [f64]) {
        for (start, matrix) in (0..u.len() - 1).step_by(N - 1).zip(self.stiffness_from(first)) {
            let (u, mut fluxes) = (&u[start..][..N], [0.0; N]);
            for (row, here) in matrix[..N * N].chunks_exact(N).zip(u) {
                for j in 0..N {
                    fluxes[j] += row[j] * (u[j] - here);
                }
            }
            force[start..][..N].iter_mut().zip(fluxes).for_each(|(force, flux)| *force += flux);
        }
    }

    fn linearise_reaction(&self, first: i64, u: &[f64], out: &mut Expansion) {
        let phases: Vec<usize> = self.phases(self.first_node(first)).take(u.len()).collect();
        out.sites.select(&self.reaction, &phases);
        out.rates.resize(u.len(), 0.0);
        out.sites.rates(u, &mut out.rates);
        out.sites.slopes(u, &mut out.slope);
        for (i, phase) in phases.into_iter().enumerate() {
            let mass = self.mass[phase];
            (out.mass[i], out.force[i], out.slope[i]) = (mass, mass * out.rates[i], mass * out.slope[i]);
        }
    }

    #[inline(always)]
    fn expand_reaction(&self, first: i64, u: &[f64], taylor: &mut [f64], out: &mut Expansion) {
        let nodes =
            u.iter().zip(self.phases(self.first_node(first))).zip(out.higher.chunks_exact_mut(taylor.len() - 2));
        for (i, ((&u, phase), higher)) in nodes.enumerate() {
            let mass = self.mass[phase];
            taylor.iter_mut().zip(&self.reaction.columns).for_each(|(term, column)| *term = column[phase]);
            recentre(taylor, u);
            (out.mass[i], out.force[i], out.slope[i]) = (mass, mass * taylor[0], mass * taylor[1]);
            higher.iter_mut().zip(&taylor[2..]).for_each(|(out, term)| *out = mass * term);
        }
    }
}

/// The most coefficients that a reaction can have.
pub(super) const MAX_TERMS: usize = 33;

/// The discrete equation about a state: `mass δ' = force - stiffness δ + slope δ + δ² higher(δ)` at each node.
#[derive(Default)]
pub(super) struct Expansion {
    pub mass: Vec<f64>,
    pub force: Vec<f64>,
    pub slope: Vec<f64>,
    /// For each node in turn, the coefficients of `δ²`, `δ³` and so on.
    pub higher: Vec<f64>,
    /// A reaction that is no polynomial has no such coefficients. Here it is at each node, with its value.
    pub sites: Sites,
    pub rates: Vec<f64>,
}

fn cycle(start: i64, count: usize) -> impl Iterator<Item = usize> {
    let mut next = start.rem_euclid(count as i64) as usize;
    std::iter::repeat_with(move || {
        let following = if next + 1 == count { 0 } else { next + 1 };
        std::mem::replace(&mut next, following)
    })
}
