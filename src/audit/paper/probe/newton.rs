//! Moves a random point onto the solutions of some equations, by Newton's method with the shortest step.

use std::collections::HashMap;

use num_complex::Complex64;

use super::rows::{Row, Used};
use super::tape::{Atom, generic};
use crate::audit::paper::read::{Bounds, DOUBLE_SIGN};
use crate::budget;

const MAX_STEPS: usize = 30;
const MAX_HALVINGS: usize = 6;
/// Rows that contradict each other show by steps that leave this share of the misfit, and more than so many of them.
const SLOW: f64 = 0.6;
const MAX_SLOW_STEPS: usize = 5;
/// A row is solved when it is this small beside its largest term. A goal holds at the second bound, or at the third if
/// quadrature is involved.
const SOLVED: f64 = 1e-12;
const HOLDS: f64 = 1e-8;
const ROUGHLY_HOLDS: f64 = 2e-5;
/// Past these sizes a value has run off to a solution that is not generic.
const ZERO: f64 = 1e-7;
const HUGE: f64 = 1e5;
/// How readily a parameter moves, beside a derivative or a name that a row gives a value.
const RELUCTANCE: f64 = 0.01;
/// About this many operations of a tape make one unit of the budget.
const OPERATIONS_PER_UNIT: u64 = 6;

/// The range of each symbol.
pub type Start<'a> = &'a dyn Fn(&str) -> Bounds;

#[derive(Clone, Default)]
pub struct Point(HashMap<u64, Value>);

#[derive(Clone, Copy)]
struct Value {
    number: Complex64,
    is_fixed: bool,
}

/// One row, with the place of each of its atoms among the unknowns.
struct Placed<'a> {
    row: &'a Row,
    places: Vec<usize>,
}

impl Point {
    fn get(&self, atom: &Atom, start: Start) -> Value {
        self.0.get(&atom.key).copied().unwrap_or_else(|| {
            let (number, is_fixed) = match atom.expr.as_symbol().map(|name| &**name) {
                Some(DOUBLE_SIGN) => (1.0, true),
                Some(name) if name.starts_with('#') => (generic(atom.key), true),
                Some(name) => {
                    let bounds = start(name);
                    (
                        bounds.inside(generic(atom.key.wrapping_add(bounds.draw))),
                        bounds.is_whole || bounds.near_limit.is_some(),
                    )
                }
                None => (generic(atom.key), false),
            };
            Value { number: number.into(), is_fixed }
        })
    }

    pub fn vanishes(&self, atom: &Atom, start: Start) -> bool {
        self.0.contains_key(&atom.key) && self.get(atom, start).number.norm() < ZERO
    }

    pub fn satisfies(&self, row: &Row, is_rough: bool, start: Start) -> bool {
        let atoms: Vec<Complex64> = row.tape.atoms.iter().map(|atom| self.get(atom, start).number).collect();
        if budget::spend(row.tape.cost / OPERATIONS_PER_UNIT).is_err() {
            return false;
        }
        let (value, mut largest) = row.tape.evaluate(&atoms);
        if largest < ZERO {
            largest = if row.left.is_int(0) || row.right.is_int(0) { 1.0 } else { largest };
        }
        let share = if is_rough || row.tape.is_rough { ROUGHLY_HOLDS } else { HOLDS };
        value.norm() <= largest * share + row.tape.slack(&atoms)
    }

    /// Moves onto the solutions of the rows, or fails. Real solutions are looked for first.
    pub fn solve(&mut self, rows: &[Used], start: Start) -> Option<()> {
        let (mut keys, mut values, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        let mut placed = Vec::new();
        for Used { row, .. } in rows {
            let mut places = Vec::new();
            for atom in &row.tape.atoms {
                let place = keys.iter().position(|key| *key == atom.key).unwrap_or(keys.len());
                if place == keys.len() {
                    keys.push(atom.key);
                    values.push(self.get(atom, start));
                    weights.push(RELUCTANCE);
                }
                if values[place].is_fixed {
                    weights[place] = 0.0;
                } else if row.moves(atom) {
                    weights[place] = 1.0;
                }
                places.push(place);
            }
            placed.push(Placed { row, places });
        }
        let real: Vec<Complex64> = values.iter().map(|value| value.number).collect();
        let nudged = || {
            real.iter()
                .zip(&keys)
                .zip(&weights)
                .map(|((x, key), weight)| x + Complex64::I * generic(!key) * weight.sqrt())
                .collect()
        };
        let solution = newton(&placed, real.clone(), &weights).or_else(|| newton(&placed, nudged(), &weights))?;
        for ((key, value), number) in keys.into_iter().zip(values).zip(solution) {
            self.0.insert(key, Value { number, ..value });
        }
        Some(())
    }
}

impl Placed<'_> {
    /// The row's value without the factors that may not vanish, and the size of its terms.
    fn residual(&self, unknowns: &[Complex64]) -> (Complex64, f64) {
        let atoms: Vec<Complex64> = self.places.iter().map(|place| unknowns[*place]).collect();
        let (value, largest) = self.row.tape.evaluate(&atoms);
        let factors = self.row.factors.iter().map(|(index, power)| atoms[*index].powi(*power));
        match factors.product::<Complex64>() {
            factor if factor.norm() < ZERO * ZERO => (value, 1.0),
            factor => (value / factor, (largest / factor.norm()).max(ZERO.sqrt())),
        }
    }

    /// The derivative of the residual, whose value is given, by each atom.
    fn slopes(&self, unknowns: &mut [Complex64], value: Complex64, weights: &[f64]) -> Vec<Complex64> {
        const DIFFERENCE: f64 = 1e-7;
        let atoms: Vec<Complex64> = self.places.iter().map(|place| unknowns[*place]).collect();
        let factor: Complex64 = self.row.factors.iter().map(|(index, power)| atoms[*index].powi(*power)).product();
        if let Some(mut slopes) = self.row.tape.gradient(&atoms).filter(|_| factor.norm() >= ZERO) {
            slopes.iter_mut().for_each(|slope| *slope /= factor);
            for (index, power) in &self.row.factors {
                slopes[*index] -= value * f64::from(*power) / atoms[*index];
            }
            return slopes;
        }
        let slope = |&place: &usize| {
            if weights[place] == 0.0 {
                return Complex64::ZERO;
            }
            let before = unknowns[place];
            unknowns[place] += DIFFERENCE;
            let moved = self.residual(unknowns).0;
            unknowns[place] = before;
            (moved - value) / DIFFERENCE
        };
        self.places.iter().map(slope).collect()
    }

    /// The operations that it adds to a step.
    fn cost(&self) -> u64 {
        let tape = &self.row.tape;
        tape.cost.saturating_mul(if tape.is_rough || tape.is_blind { self.places.len() as u64 + 3 } else { 6 })
    }
}

fn newton(rows: &[Placed], mut unknowns: Vec<Complex64>, weights: &[f64]) -> Option<Vec<Complex64>> {
    let cost = rows.iter().map(Placed::cost).fold((rows.len().pow(2) * unknowns.len() / 4) as u64, u64::saturating_add);
    let mut slow_steps = 0;
    for _ in 0..MAX_STEPS {
        let residuals: Vec<(Complex64, f64)> = rows.iter().map(|row| row.residual(&unknowns)).collect();
        if residuals.iter().all(|(value, largest)| value.norm() <= SOLVED * largest) {
            return Some(unknowns);
        }
        budget::spend(cost / OPERATIONS_PER_UNIT).ok()?;
        // Each gradient is scaled to length 1, so that no row outweighs the others.
        let (mut gradients, mut scales) = (Vec::new(), Vec::new());
        for (row, (value, _)) in rows.iter().zip(&residuals) {
            let mut gradient = vec![Complex64::ZERO; unknowns.len()];
            for (&place, slope) in row.places.iter().zip(row.slopes(&mut unknowns, *value, weights)) {
                if weights[place] > 0.0 {
                    gradient[place] = slope * weights[place].sqrt();
                }
            }
            let length = gradient.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt().max(ZERO);
            gradients.push(gradient.into_iter().map(|slope| slope / length).collect());
            scales.push(length);
        }
        let scaled = residuals.iter().zip(&scales).map(|((value, _), scale)| value / scale);
        let step = shortest_solution(gradients, scaled.collect());
        let misfit = |at: &[Complex64]| {
            rows.iter().zip(&scales).map(|(row, scale)| (row.residual(at).0 / scale).norm_sqr()).sum::<f64>()
        };
        let moved = |halvings: usize| -> Vec<Complex64> {
            let share = 0.5f64.powi(halvings as i32);
            unknowns
                .iter()
                .zip(&step)
                .zip(weights)
                .map(|((x, step), weight)| x - step * share * weight.sqrt())
                .collect()
        };
        let before: f64 = residuals.iter().zip(&scales).map(|((value, _), scale)| (value / scale).norm_sqr()).sum();
        let mut tries = (0..MAX_HALVINGS).map(moved).map(|at| (misfit(&at), at));
        let (after, better) = tries.find(|(own, _)| *own < before)?;
        unknowns = better;
        slow_steps += usize::from(after > SLOW * before);
        if slow_steps > MAX_SLOW_STEPS || unknowns.iter().any(|x| x.norm() > HUGE) {
            return None;
        }
    }
    None
}

/// The shortest `x` with `rows · x = values`, by Gram-Schmidt. A row that depends on earlier ones is passed over.
fn shortest_solution(rows: Vec<Vec<Complex64>>, values: Vec<Complex64>) -> Vec<Complex64> {
    const DEPENDENT: f64 = 1e-5;
    let mut solution = vec![Complex64::ZERO; rows.first().map_or(0, Vec::len)];
    let mut basis: Vec<(Vec<Complex64>, Complex64)> = Vec::new();
    for (mut row, mut value) in rows.into_iter().zip(values) {
        for (unit, own) in &basis {
            let overlap: Complex64 = row.iter().zip(unit).map(|(a, b)| a * b.conj()).sum();
            if overlap != Complex64::ZERO {
                row.iter_mut().zip(unit).for_each(|(a, b)| *a -= overlap * b);
                value -= overlap * own;
            }
        }
        let length = row.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        if length > DEPENDENT {
            row.iter_mut().for_each(|entry| *entry /= length);
            solution.iter_mut().zip(&row).for_each(|(x, entry)| *x += entry.conj() * value / length);
            basis.push((row, value / length));
        }
    }
    solution
}
