//! Stationary fronts, found through the force that it takes to hold a front still.
//!
//! Let `z` run from 0 at the lower rest state to 1 at the upper. The front's position is the integral of a smooth step
//! `h(z)`, and the held front has the least energy at its position. The reaction then gains `-F h'(z)` for some
//! multiplier `F`. That problem is regular at the fold too, and the medium has a stationary front exactly where `F`
//! vanishes. Since `h' = 30 z² (1 - z)²` is flat at both ends, `F` leaves the stability of the rest states alone.
//! The *drive* `6√2 F` is about the speed that the front would have if it were let go.

use std::f64::consts::SQRT_2;

use super::band::Band;
use super::equation::Equation;
use super::grid::Expansion;
use super::search;
use super::window::{Line, Window};
use crate::{Error, Result};

/// What rounding can add to a drive, apart from the rounding of the input.
pub(super) const DRIVE_ROUNDING: f64 = 4e-16;

/// The most nodes times Newton steps of one scan, which is some seconds' worth.
const MAX_WORK: usize = 100_000_000;

/// The least drive in a period, counted in `direction`, or else in the direction that prevails.
///
/// It is negative if the drive changes sign, so that a stationary front blocks the way. `reach` is the logarithm of the
/// accuracy that is worth working to.
pub(super) fn least_drive(line: &Line, direction: Option<f64>, reach: f64) -> Result<f64> {
    let places = scan_places(line.grid.equation);
    // Newton's method squares its error, and so does the value at a minimum.
    let precision = (-0.5 * reach).exp().clamp(1e-8, 1e-3);
    let mut holder = Holder::new(line, precision);
    let drives: Vec<Option<f64>> = places[1..].iter().map(|&x| holder.drive(x).ok()).collect();
    let direction = direction.unwrap_or_else(|| drives.iter().flatten().sum::<f64>().signum());
    let drives: Vec<f64> = drives.iter().map(|drive| drive.map_or(f64::MAX, |drive| direction * drive)).collect();
    let (mut least, mut complete) = (f64::INFINITY, !drives.contains(&f64::MAX));
    for dip in search::dips(&drives) {
        let (x, step) = (places[dip + 1], places[dip + 1] - places[dip]);
        let refined = search::minimum(|x| Ok(direction * holder.drive(x)?), x, step, precision);
        complete &= refined.is_ok();
        least = least.min(refined.unwrap_or(drives[dip]));
    }
    // A front cannot always be held where the medium tears it apart. A change of sign elsewhere counts all the same.
    if complete || least <= 0.0 { Ok(least) } else { Err(not_held()) }
}

fn not_held() -> Error {
    Error::accuracy("the search for a stationary front does not converge in this medium")
}

/// Places from the start of a period to its end, both included, close enough to see every dip of the drive.
///
/// The drive varies on the scale of the medium, and near a corner on the scale of the front.
fn scan_places(equation: &Equation) -> Vec<f64> {
    let (width, harmonics) = (equation.steepness.recip(), equation.harmonics);
    let widest = (equation.period / (12 * harmonics) as f64).min(width.max(equation.period / (256 * harmonics) as f64));
    let (start, cornered) =
        (equation.corner_phase().unwrap_or(0.0) * equation.period, equation.corner_phase().is_some());
    let (half, mut x, mut places) = (0.5 * equation.period, 0.0_f64, Vec::new());
    loop {
        let to_corner = (x % half).min(half - x % half);
        let step = if cornered { widest.min(width.max(0.2 * to_corner)) } else { widest };
        if x + 0.5 * step > equation.period {
            places.push(start + equation.period);
            return places;
        }
        places.push(start + x);
        x += step;
    }
}

struct Holder<'a> {
    window: Window<'a>,
    /// The place that the window was laid around.
    anchor: f64,
    force: f64,
    precision: f64,
    work: usize,
    band: Band<pulp::Scalar>,
    equation: Expansion,
    /// The gradient of the position.
    gradient: Vec<f64>,
    /// The response to the force.
    response: Vec<f64>,
}

impl<'a> Holder<'a> {
    fn new(line: &'a Line<'a>, precision: f64) -> Self {
        let (window, equation) = (Window::around(line, 0.0), Expansion::default());
        Self {
            window,
            anchor: 0.0,
            force: 0.0,
            precision,
            work: 0,
            band: Band::scalar(),
            equation,
            gradient: vec![],
            response: vec![],
        }
    }

    /// The drive at `x`, by Newton's method with damping wherever the energy is not convex.
    fn drive(&mut self, x: f64) -> Result<f64> {
        if self.work > MAX_WORK {
            return Err(not_held());
        }
        if (x - self.anchor).abs() > 0.6 {
            (self.window, self.anchor) = (Window::around(self.window.line, x), x);
        }
        let mut damping: f64 = 0.0;
        for _ in 0..200 {
            self.work += self.window.u.len();
            let Some(force_change) = self.newton_step(x, damping) else {
                damping = (4.0 * damping).max(0.004);
                continue;
            };
            let change = &self.equation.force;
            let largest = change.iter().fold(0.0, |largest: f64, change| largest.max(change.abs()));
            let fraction = (0.2 / largest).min(1.0);
            self.window.u.iter_mut().zip(change).for_each(|(u, change)| *u += fraction * change);
            self.force += fraction * force_change;
            if damping == 0.0 && largest.max(force_change.abs()) < self.precision {
                return Ok(6.0 * SQRT_2 * self.force);
            }
            damping = if damping > 0.004 { 0.25 * damping } else { 0.0 };
        }
        (self.anchor, self.force) = (f64::INFINITY, 0.0);
        Err(not_held())
    }

    /// Leaves the change of state in `equation.force` and returns the change of force, unless the held front is unstable.
    fn newton_step(&mut self, x: f64, damping: f64) -> Option<f64> {
        // In a nearly uniform medium the translation mode would make the matrix singular to the last bit.
        const SHIFT: f64 = 1e-8;
        let Window { line, start, u } = &self.window;
        line.grid.expand(self.window.first_element(), u, &mut self.equation);
        let Expansion { mass, force: residual, slope: diagonal, .. } = &mut self.equation;
        let mut gap = x - line.grid.place(*start) + 0.5 * mass[0];
        self.gradient.clear();
        for (i, (u, (lower, upper))) in u.iter().zip(line.rest_from(*start)).enumerate() {
            let scale = (upper - lower).recip();
            let z = (u - lower) * scale;
            let bump = z * (1.0 - z);
            gap -= mass[i] * z.powi(3) * (10.0 + z * (6.0 * z - 15.0));
            self.gradient.push(30.0 * mass[i] * scale * bump * bump);
            residual[i] -= self.force * self.gradient[i];
            diagonal[i] =
                mass[i] * (SHIFT + damping + 60.0 * self.force * scale * scale * bump * (1.0 - 2.0 * z)) - diagonal[i];
        }
        self.response.clone_from(&self.gradient);
        self.band.factor(&line.grid, self.window.first_element(), diagonal);
        self.band.solve(residual);
        self.band.solve(&mut self.response);
        let shift_by = |change: &[f64]| self.gradient.iter().zip(change).map(|(a, b)| a * b).sum::<f64>();
        let compliance = shift_by(&self.response);
        let force_change = (shift_by(residual) - gap) / compliance;
        residual.iter_mut().zip(&self.response).for_each(|(change, response)| *change -= force_change * response);
        // The constraint removes one unstable direction exactly when the compliance is negative.
        let stable = self.band.negative_eigenvalues() == usize::from(compliance < 0.0);
        (stable && force_change.is_finite()).then_some(force_change)
    }
}
