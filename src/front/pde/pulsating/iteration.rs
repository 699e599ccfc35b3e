//! Solves the equation of a pulsating front on one frame.
//!
//! With `u = φ(ξ, θ)` the equation reads `(D φ_ξ)_ξ + V (φ_ξ - φ_θ) + R = 0` in the front's gauge, and
//! `(∂_ξ + ∂_θ) D (∂_ξ + ∂_θ) φ + V φ_ξ + R = 0` in the medium's. Averaged over `θ`, its linearisation acts on each
//! harmonic alone. That operator turns a residual into an update, and Anderson's method makes up for the average.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::anderson::Anderson;
use super::frame::{Frame, Gauge};
use crate::front::pde::drift::DriftBand;
use crate::front::pde::standard::kink;
use crate::front::pde::vector::{BLOCK, LANES, Pack, multiply, widest};

const MAX_ITERATIONS: usize = 80;
/// An iteration that has not halved its update in this many steps has stalled.
const PATIENCE: usize = 12;
/// While an update is larger than this, the operator is formed anew for each step.
const NEAR: f64 = 0.02;
const LONGEST_STEP: f64 = 0.2;
/// Keeps the operator regular on the translation mode, which the change of `V` takes care of.
const SHIFT: f64 = 1e-3;
/// A diagonal entry so large that it holds its node at zero.
const CLAMP: f64 = 1e60;

/// Iterates until `V` is within `aim` of its limit, or can come no closer. Returns how close it is.
pub(super) fn solve(frame: &Frame, state: &mut [f64], aim: f64) -> Option<f64> {
    let (mut residual, mut operator) = (Residual::new(frame), Operator::new(frame));
    let (mut anderson, mut update) = (Anderson::new(state.len()), vec![0.0; state.len()]);
    let (mut is_far, mut record, mut recorded) = (true, f64::INFINITY, 0);
    for iteration in 0..MAX_ITERATIONS {
        residual.compute(state);
        if is_far {
            operator.factor(state, &residual.transport);
        }
        operator.apply(&residual.values, &mut update);
        let (shape, speed) = update.split_at(frame.size());
        let (shape, speed) = (largest(shape)?, largest(speed)?);
        let distance = speed + frame.leverage * shape;
        if distance < 0.5 * record {
            (record, recorded) = (distance, iteration);
        }
        if distance <= aim || iteration > recorded + PATIENCE {
            state.iter_mut().zip(&update).for_each(|(state, update)| *state += update);
            return Some(distance);
        }
        is_far &= shape > NEAR && iteration < PATIENCE / 2;
        if is_far {
            let fraction = (LONGEST_STEP / shape).min(1.0);
            state.iter_mut().zip(&update).for_each(|(state, update)| *state += fraction * update);
        } else {
            anderson.advance(state, &update);
        }
    }
    None
}

/// The greatest size in a list, unless the iteration has run away.
fn largest(values: &[f64]) -> Option<f64> {
    // The bits of a size rise with it, and those of NaN are the highest.
    let bits = widest(
        #[inline(always)]
        || values.iter().fold(0, |most: i64, value| most.max(value.abs().to_bits() as i64)),
    );
    Some(f64::from_bits(bits as u64)).filter(|size| *size < 1e3)
}

/// The weak form of the equation at each node and point.
struct Residual<'a> {
    frame: &'a Frame,
    values: Vec<f64>,
    /// The mass times `φ_ξ`.
    transport: Vec<f64>,
    /// `φ_θ`.
    turning: Vec<f64>,
    /// The mass times the flux.
    flux: Vec<f64>,
    spare: Vec<f64>,
    /// Row `i` gives the integral of minus the slope of basis polynomial `i` times a function.
    divergence: Vec<f64>,
}

impl<'a> Residual<'a> {
    fn new(frame: &'a Frame) -> Self {
        let (element, size) = (frame.element, frame.element.nodes.len());
        let entry = |at: usize| -element.slopes[at % size * size + at / size] * element.weights[at % size];
        let [values, transport, turning, flux, spare] = [(); 5].map(|()| vec![0.0; frame.size()]);
        Self { frame, values, transport, turning, flux, spare, divergence: (0..size * size).map(entry).collect() }
    }

    fn compute(&mut self, state: &[f64]) {
        let (frame, points) = (self.frame, self.frame.circle.points);
        let (shape, speeds) = state.split_at(frame.size());
        widest(
            #[inline(always)]
            || {
                // Derivatives are taken of differences, so that a constant has none to the last bit.
                for (out, row) in self.spare.chunks_exact_mut(points).zip(shape.chunks_exact(points)) {
                    out.iter_mut().zip(row).for_each(|(out, value)| *out = value - row[0]);
                }
                multiply(&self.spare, &frame.circle.derivative, points, &mut self.turning);
                self.diffuse(shape);
                if frame.gauge == Gauge::Medium {
                    multiply(&self.flux, &frame.circle.derivative, points, &mut self.spare);
                    self.values.iter_mut().zip(&self.spare).for_each(|(value, turned)| *value += turned);
                }
                frame.sites.rates(shape, &mut self.spare);
                let carried = if frame.gauge == Gauge::Front { 1.0 } else { 0.0 };
                for (node, (values, mass)) in self.values.chunks_exact_mut(points).zip(&frame.mass).enumerate() {
                    let row = node * points..(node + 1) * points;
                    let (rates, turning) = (&self.spare[row.clone()], &self.turning[row.clone()]);
                    let (transport, speeds) = (&self.transport[row], &speeds[..points]);
                    for j in 0..points {
                        values[j] += mass * rates[j] + speeds[j] * (transport[j] - carried * mass * turning[j]);
                    }
                }
            },
        );
    }

    /// Sets `values` to the divergence of the flux along `ξ`, and with it `transport` and `flux`.
    #[inline(always)]
    fn diffuse(&mut self, shape: &[f64]) {
        let (frame, element, points) = (self.frame, self.frame.element, self.frame.circle.points);
        let (size, rippled) = (element.nodes.len(), if frame.gauge == Gauge::Medium { 1.0 } else { 0.0 });
        let (local, slopes) = self.spare[..2 * size * points].split_at_mut(size * points);
        for list in [&mut self.values, &mut self.transport, &mut self.flux] {
            list.fill(0.0);
        }
        for (index, &length) in frame.lengths.iter().enumerate() {
            let start = index * (size - 1) * points;
            let (shape, inverse) = (&shape[start..][..size * points], length.recip());
            for (out, row) in local.chunks_exact_mut(points).zip(shape.chunks_exact(points)) {
                out.iter_mut().zip(row).zip(shape).for_each(|((out, value), first)| *out = value - first);
            }
            multiply(&element.slopes, local, points, slopes);
            let rows = local.chunks_exact_mut(points).zip(slopes.chunks_exact(points)).zip(&element.weights);
            for (i, ((fluxes, slopes), weight)) in rows.enumerate() {
                let row = start + i * points..start + (i + 1) * points;
                let (diffusion, turning) = (&frame.sites.diffusion[row.clone()], &self.turning[row.clone()]);
                let (transport, flux) = (&mut self.transport[row.clone()], &mut self.flux[row]);
                for j in 0..points {
                    fluxes[j] = diffusion[j] * (slopes[j] * inverse + rippled * turning[j]);
                    transport[j] += weight * slopes[j];
                    flux[j] += weight * length * fluxes[j];
                }
            }
            multiply(&self.divergence, local, points, slopes);
            self.values[start..].iter_mut().zip(&*slopes).for_each(|(value, gain)| *value += gain);
        }
    }
}

/// The averaged linearisation for [`LANES`] harmonics.
#[derive(Default)]
struct Block {
    band: DriftBand,
    /// The change of shape that a unit change of `V` brings.
    response: Vec<Pack>,
    /// The inverse of the displacement in that response, or 0 for a harmonic that `V` does not have.
    stiffness: Pack,
}

struct Operator<'a> {
    frame: &'a Frame,
    blocks: Vec<Block>,
    /// The weights of a displacement. No update displaces the front, which is what defines its place.
    anchor: Vec<f64>,
    spectrum: Vec<f64>,
    column: Vec<Pack>,
}

impl<'a> Operator<'a> {
    fn new(frame: &'a Frame) -> Self {
        let weight = |(&place, mass): (&f64, &f64)| mass * kink(place) * kink(-place);
        Self {
            frame,
            blocks: (0..frame.circle.points / BLOCK).map(|_| Block::default()).collect(),
            anchor: frame.places.iter().zip(&frame.mass).map(weight).collect(),
            spectrum: vec![0.0; frame.size() + frame.circle.points],
            column: vec![Pack::default(); frame.places.len()],
        }
    }

    fn factor(&mut self, state: &[f64], transport: &[f64]) {
        let (frame, points) = (self.frame, self.frame.circle.points);
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let (shape, speeds) = state.split_at(frame.size());
        frame.sites.slopes(shape, &mut self.spectrum[..frame.size()]);
        let slopes: Vec<f64> = self.spectrum[..frame.size()].chunks_exact(points).map(mean).collect();
        let pushes: Vec<Pack> = transport.chunks_exact(points).map(|row| Pack::real(mean(row))).collect();
        let (speed, diffusion) = (mean(speeds), mean(&frame.sites.diffusion[..points]));
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let wave = |lane: usize| TAU * (index * LANES + lane) as f64 / frame.period;
            let moves = |lane: usize| frame.gauge == Gauge::Front || wave(lane) == 0.0;
            let drift = Pack::from_fn(|lane| {
                Complex64::new(speed, if moves(lane) { 0.0 } else { 2.0 * diffusion * wave(lane) })
            });
            let damping = Pack::from_fn(|lane| {
                if moves(lane) {
                    Complex64::new(SHIFT, speed * wave(lane))
                } else {
                    (diffusion * wave(lane).powi(2)).into()
                }
            });
            for ((entry, &slope), &mass) in self.column.iter_mut().zip(&slopes).zip(&frame.mass) {
                *entry = (damping - Pack::real(slope)) * mass;
            }
            (self.column[0], self.column[slopes.len() - 1]) = (Pack::real(CLAMP), Pack::real(CLAMP));
            block.band.factor(frame.element, &frame.lengths, diffusion, drift, &self.column);
            block.response.clone_from(&pushes);
            block.band.solve(&mut block.response);
            let compliance = displacement(&self.anchor, &block.response);
            block.stiffness =
                Pack::from_fn(|lane| if moves(lane) { compliance.lane(lane).inv() } else { Complex64::ZERO });
        }
    }

    fn apply(&mut self, residual: &[f64], update: &mut [f64]) {
        let (circle, count) = (&self.frame.circle, self.blocks.len());
        multiply(residual, &circle.to_spectrum, circle.points, &mut self.spectrum);
        let halves = self.spectrum.as_chunks_mut::<LANES>().0;
        widest(
            #[inline(always)]
            || {
                for (index, block) in self.blocks.iter().enumerate() {
                    let at = |node: usize| 2 * (node * count + index);
                    for (node, entry) in self.column.iter_mut().enumerate() {
                        *entry = Pack { re: halves[at(node)], im: halves[at(node) + 1] };
                    }
                    block.band.solve(&mut self.column);
                    let speed = displacement(&self.anchor, &self.column) * block.stiffness * -1.0;
                    for (node, (&entry, &response)) in self.column.iter().zip(&block.response).enumerate() {
                        let change = entry + speed * response;
                        (halves[at(node)], halves[at(node) + 1]) = (change.re, change.im);
                    }
                    let last = at(self.column.len());
                    (halves[last], halves[last + 1]) = (speed.re, speed.im);
                }
            },
        );
        multiply(&self.spectrum, &circle.to_values, circle.points, update);
    }
}

#[inline(always)]
fn displacement(anchor: &[f64], change: &[Pack]) -> Pack {
    let mut sum = Pack::default();
    for (&weight, &change) in anchor.iter().zip(change) {
        sum = sum + change * weight;
    }
    sum
}
