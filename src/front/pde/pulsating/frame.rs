//! The strip on which a pulsating front is a fixed shape: along the distance `ξ` from the front, and around a period.

use std::f64::consts::{PI, SQRT_2, TAU};

use super::circle::Circle;
use crate::front::pde::element::Element;
use crate::front::pde::equation::Equation;
use crate::front::pde::sites::Sites;
use crate::front::pde::standard::kink;
use crate::front::pde::vector::multiply;
use crate::front::pde::window::Line;

/// The length of the elements beside the front, and how much longer one is for each unit of distance from it.
const CORE_LENGTH: f64 = 3.0;
const GROWTH: f64 = 0.5;
/// The longest element, in wavelengths, where the solution oscillates along `ξ`.
const WAVELENGTHS: f64 = 0.7;

/// What the periodic variable `θ` is. The front lies at `X`, and `ξ = x - X`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gauge {
    /// `θ = X`, and `X' = V(X)`. At long periods the shape changes slowly with the front's place.
    Front,
    /// `θ = x`, and `X' = V` is constant. At short periods the shape is a smooth front with the medium's ripple on it.
    Medium,
}

pub(super) struct Frame {
    pub gauge: Gauge,
    pub period: f64,
    pub circle: Circle,
    pub element: &'static Element,
    pub lengths: Vec<f64>,
    /// The `ξ` and the quadrature weight of each node.
    pub places: Vec<f64>,
    pub mass: Vec<f64>,
    /// This and all that follows has a row for each node, with an entry for each point of the circle.
    pub sites: Sites,
    /// The lower and the upper rest state.
    pub rest: [Vec<f64>; 2],
    /// An error in the shape moves `V` by at most about this multiple of it, beyond what the update of `V` shows.
    pub leverage: f64,
}

impl Frame {
    /// `reach` is the logarithm of the accuracy that is aimed for.
    pub fn new(line: &Line, gauge: Gauge, degree: usize, points: usize, reach: f64) -> Self {
        let (equation, element) = (line.grid.equation, Element::of_degree(degree));
        let [mut lengths, ahead] = line.margins.map(|margin| side(line, gauge, degree, reach, margin));
        let mut start = -lengths.iter().sum::<f64>();
        lengths.reverse();
        lengths.extend(ahead);
        let (mut places, mut mass) = (vec![start], vec![0.0]);
        for (index, length) in lengths.iter().enumerate() {
            mass[index * degree] += element.weights[0] * length;
            places.extend(element.nodes[1..].iter().map(|node| start + node * length));
            mass.extend(element.weights[1..].iter().map(|weight| weight * length));
            start += length;
        }

        let row = |shift: f64| (0..points).map(move |j| j as f64 / points as f64 + shift / equation.period);
        let phases: Vec<f64> = match gauge {
            Gauge::Front => places.iter().flat_map(|&place| row(place)).collect(),
            Gauge::Medium => row(0.0).collect(),
        };
        let (mut sites, mut rest) = (equation.sites(&phases), line.rest_at(&phases));
        if gauge == Gauge::Medium {
            for list in sites.columns.iter_mut().chain([&mut sites.diffusion]).chain(&mut rest) {
                *list = list.repeat(places.len());
            }
        }
        let circle = Circle::new(points, equation.period);
        Self {
            gauge,
            period: equation.period,
            circle,
            element,
            lengths,
            places,
            mass,
            sites,
            rest,
            leverage: leverage(equation, gauge),
        }
    }

    /// The number of values of the shape. A *state* holds them, and then `V` at each point of the circle.
    pub fn size(&self) -> usize {
        self.places.len() * self.circle.points
    }

    /// The standard front, stretched between the rest states.
    pub fn first_state(&self, speed: f64) -> Vec<f64> {
        let levels = self.places.iter().flat_map(|&place| std::iter::repeat_n(kink(place), self.circle.points));
        let blend = |(level, (lower, upper)): (f64, (&f64, &f64))| lower + level * (upper - lower);
        let mut state: Vec<f64> = levels.zip(self.rest[0].iter().zip(&self.rest[1])).map(blend).collect();
        state.resize(self.size() + self.circle.points, speed);
        self.clamp_ends(&mut state);
        state
    }

    /// A state of a coarser frame, on this one.
    pub fn adopt(&self, coarse: &Self, state: &[f64]) -> Vec<f64> {
        let (points, degree) = (self.circle.points, coarse.element.nodes.len() - 1);
        let mut rows = vec![0.0; (coarse.places.len() + 1) * points];
        coarse.circle.refine(state, &self.circle, &mut rows);
        let mut own = vec![0.0; self.size()];
        for (node, (row, &place)) in own.chunks_exact_mut(points).zip(&self.places).enumerate() {
            let after = coarse.places.partition_point(|&other| other <= place);
            if after == 0 || after == coarse.places.len() {
                row.copy_from_slice(&self.rest[usize::from(after == 0)][node * points..][..points]);
                continue;
            }
            let index = (after - 1) / degree;
            let basis = coarse.element.basis((place - coarse.places[index * degree]) / coarse.lengths[index]);
            multiply(&basis, &rows[index * degree * points..][..basis.len() * points], points, row);
        }
        own.extend_from_slice(&rows[coarse.places.len() * points..]);
        self.clamp_ends(&mut own);
        own
    }

    fn clamp_ends(&self, state: &mut [f64]) {
        let (first, last) = (0..self.circle.points, self.size() - self.circle.points..self.size());
        state[first.clone()].copy_from_slice(&self.rest[1][first]);
        state[last.clone()].copy_from_slice(&self.rest[0][last]);
    }

    /// Whether a state is one front: between the rest states, and close to them well before the ends.
    pub fn holds_a_front(&self, state: &[f64]) -> bool {
        const SLACK: f64 = 0.02;
        let (points, behind, ahead) = (self.circle.points, self.places[0], self.places[self.places.len() - 1]);
        self.places.iter().enumerate().all(|(node, &place)| {
            let least = if place < 0.75 * behind { 0.75 } else { -SLACK };
            let most = if place > 0.75 * ahead { 0.25 } else { 1.0 + SLACK };
            let level = |at: usize| (state[at] - self.rest[0][at]) / (self.rest[1][at] - self.rest[0][at]);
            (node * points..(node + 1) * points).all(|at| (least..=most).contains(&level(at)))
        })
    }
}

/// The medium hands an error down from harmonic to harmonic until it reaches `V`. A varying `D` acts on its slope, which
/// in the medium's gauge is the wave number times its size.
fn leverage(equation: &Equation, gauge: Gauge) -> f64 {
    const LEAST: f64 = 0.1;
    let wave = if gauge == Gauge::Medium { TAU * equation.harmonics as f64 / equation.period } else { 1.0 };
    let (least, most) = equation.diffusion_range;
    LEAST.max(0.5 * equation.swing + 0.3 * (most - least) * wave)
}

/// The lengths of the elements on one side of the front, from the front outwards.
fn side(line: &Line, gauge: Gauge, degree: usize, reach: f64, margin: f64) -> Vec<f64> {
    let equation = line.grid.equation;
    let longest = match gauge {
        Gauge::Front => {
            WAVELENGTHS * equation.period / ((equation.harmonics * equation.strong_harmonics) as f64).sqrt()
        }
        // A harmonic of wave number k shakes the front by exp(-π√2 k), which enters the speed squared. The mesh has to
        // follow the waves for which that counts, or it would miss them on every rung alike.
        Gauge::Medium => {
            let felt = (reach + 12.0 - equation.typical_speed.abs().ln()) * equation.steepness / (2.0 * PI * SQRT_2);
            let waves = (1..=equation.harmonics).map(|n| TAU * n as f64 / equation.period);
            degree as f64 / waves.filter(|&wave| wave < felt).fold(0.0, f64::max)
        }
    };
    let (mut lengths, mut reached) = (Vec::new(), 0.0);
    while reached < margin {
        let length = (CORE_LENGTH / equation.steepness + GROWTH * reached).min(longest);
        // The end moves with every rung, or else the ladder could not see its effect.
        if reached + 1.2 * length >= margin {
            lengths.push((margin - reached).max(0.1 * length));
            break;
        }
        lengths.push(length);
        reached += length;
    }
    lengths
}
