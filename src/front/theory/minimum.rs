//! The least value of a trigonometric series, with proof.
//!
//! The period is cut into cells, each with a Taylor polynomial of bounded remainder. Cells that are monotone or too
//! high are dropped, and the others are halved until they are convex. That search runs at a low precision, which
//! rises only where the function is too flat for it. Newton's method on the whole series then supplies the digits.

use std::cmp::Ordering;

use super::series::{ROUGH, Series, turns};
use crate::flint::{Ball, Prec, dft, taylor_shift};

/// The most cells times Taylor coefficients that one search may hold.
const MAX_COEFFICIENTS: usize = 1 << 23;

pub struct Minimum {
    pub value: Ball,
    /// An exact angle at which the function lies within `value`.
    pub angle: Ball,
}

/// The function on `centre + radius t` for `|t| ≤ 1`.
struct Cell {
    centre: Ball,
    radius: Ball,
    taylor: Vec<Ball>,
    /// Bounds on the remainder and on its first two derivatives in `t`.
    remainder: [Ball; 3],
}

impl Cell {
    /// The range of the derivative of the given order in `t`.
    fn range(&self, order: usize, prec: Prec) -> Ball {
        let weight = |j: usize| (0..order).map(|i| (j - i) as i64).product();
        let mut spread = self.remainder[order].clone();
        for (j, coefficient) in self.taylor.iter().enumerate().skip(order + 1) {
            spread.accumulate(&coefficient.magnitude().mul_int(weight(j), ROUGH), ROUGH);
        }
        self.taylor[order].mul_int(weight(order), prec).widened(&spread)
    }

    fn half(&self, side: i64, prec: Prec) -> Cell {
        let mut taylor: Vec<Ball> = self.taylor.iter().zip(0..).map(|(c, j)| c.scale(-j)).collect();
        taylor_shift(&mut taylor, &Ball::int(side), prec);
        let radius = self.radius.scale(-1);
        let centre = self.centre.add(&radius.mul_int(side, prec), prec);
        Cell { centre, radius, taylor, remainder: [0, 1, 2].map(|order| self.remainder[order].scale(-(order as i64))) }
    }
}

impl Series {
    /// Encloses the least value. The enclosure is indeterminate if the search outgrows its memory.
    pub fn minimum(&self, prec: Prec) -> Minimum {
        // The search sees only the oscillation, with exact coefficients, however small it is beside the mean.
        let mut wave = Series::constant(Ball::default());
        wave.terms.extend(self.terms[1..].iter().map(Ball::mid));
        let slack = self.terms[1..].iter().fold(self.error.clone(), |sum, c| sum.add(&c.radius().scale(1), ROUGH));
        let size = wave.swing();
        let wanted = (size.log2_upper() - slack.log2_upper() + 4.0).clamp(8.0, prec as f64) as Prec;
        let mut bits = wanted.min(40);
        let found = loop {
            if size.is_zero() || !size.is_finite() {
                break Minimum { value: size, angle: Ball::default() };
            }
            match search(&wave, bits, wanted) {
                Some(found) => break found,
                None if bits < wanted => bits = (3 * bits).min(wanted),
                None => break Minimum { value: Ball::indeterminate(), angle: Ball::default() },
            }
        };
        Minimum { value: found.value.add(self.mean(), prec).widened(&slack), angle: found.angle }
    }

    /// Whether the function certainly takes a value of the given sign, at one of a few sampled angles.
    pub fn is_seen_to_be(&self, sign: Ordering, prec: Prec) -> bool {
        let scale = -(self.bound().log2_upper().clamp(-1e15, 1e15) as i64);
        let rough = |part: Ball| part.scale(scale).to_f64();
        let terms: Vec<_> =
            self.terms.iter().map(|c| num_complex::Complex::new(rough(c.re()), rough(c.im()))).collect();
        let samples = (16 * terms.len()).min(256);
        let height = |angle: f64| -> f64 {
            let turn = num_complex::Complex::cis(angle);
            let sum = terms.iter().rev().fold(num_complex::Complex64::ZERO, |sum, c| sum * turn + c);
            (2.0 * sum.re - terms[0].re) * f64::from(sign as i8)
        };
        let angles = (0..samples).map(|j| std::f64::consts::TAU * j as f64 / samples as f64);
        let highest = angles.map(|angle| (height(angle), angle)).max_by(|a, b| a.0.total_cmp(&b.0));
        highest
            .is_some_and(|(height, angle)| height > 0.0 && self.at(&Ball::from_f64(angle), prec).sign() == Some(sign))
    }
}

/// The minimum to `wanted` bits from cells that are good to `bits`, if those are good enough.
fn search(wave: &Series, bits: Prec, wanted: Prec) -> Option<Minimum> {
    let prec = bits + 64;
    let tolerance = wave.swing().scale(-bits);
    let mut open = cells(wave, bits, prec)?;
    let mut best = Minimum { value: wave.bound().scale(1), angle: Ball::default() };
    let mut settled = Vec::new();
    while !open.is_empty() {
        for cell in &open {
            let value = cell.taylor[0].widened(&cell.remainder[0]).upper(prec);
            if value.less_than(&best.value) {
                best = Minimum { value, angle: cell.centre.mid() };
            }
        }
        let mut next = Vec::new();
        for cell in open {
            let range = cell.range(0, prec);
            if best.value.less_than(&range) || !cell.range(1, prec).contains_zero() {
                continue;
            }
            if cell.range(2, prec).is_positive() || best.value.sub(&tolerance, prec).less_than(&range) {
                settled.push(cell);
            } else {
                next.extend([cell.half(-1, prec), cell.half(1, prec)]);
            }
        }
        if next.iter().map(|cell| cell.taylor.len()).sum::<usize>() > MAX_COEFFICIENTS / 8 {
            return None;
        }
        open = next;
    }
    settled.retain(|cell| !best.value.less_than(&cell.range(0, prec)));
    // On a plateau every cell settles, and polishing each would cost more than finer cells.
    let polishing = bits < wanted || settled.len() <= 8;
    if bits < wanted && !settled.iter().all(|cell| cell.range(2, prec).is_positive()) {
        return None;
    }
    let full = wanted + 64;
    let mut least = best.value.clone();
    for cell in &settled {
        let convex = cell.range(2, prec).is_positive();
        let floor = if convex && (polishing || !best.value.sub(&tolerance, prec).less_than(&cell.range(0, prec))) {
            let Some((floor, found)) = polish(wave, cell, bits, full) else { continue };
            if found.value.less_than(&best.value) {
                best = found;
            }
            floor
        } else {
            cell.range(0, prec)
        };
        least = least.min(&floor.lower(full), full).lower(full);
    }
    Some(Minimum { value: least.union(&best.value, full), angle: best.angle })
}

/// Taylor polynomials on equal cells. One transform gives a coefficient in every cell.
fn cells(wave: &Series, bits: Prec, prec: Prec) -> Option<Vec<Cell>> {
    let size = wave.swing().log2_upper();
    let heights: Vec<f64> = wave.terms.iter().map(|c| c.log2_upper() - size).collect();
    let matters = |n: usize| heights[n] + 3.0 * (n as f64 + 1.0).log2() > -(bits + 16) as f64;
    let kept = (1..heights.len()).rev().find(|&n| matters(n)).unwrap_or(0) + 1;
    // On the disc |t| ≤ 4 harmonic n grows by at most exp(4nπ/count).
    let growth = |count: usize, n: usize| 4.0 * std::f64::consts::PI * n as f64 / count as f64;
    let tame = |&count: &usize| (1..kept).all(|n| heights[n] + growth(count, n) * std::f64::consts::LOG2_E < 4.0);
    let count = (3..24).map(|power| 1usize << power).find(tame)?;
    let radius = Ball::pi(prec).div_int(count as i64, prec);
    let (mut on_disc, mut dropped) = (Ball::default(), Ball::default());
    for (c, n) in wave.terms.iter().zip(0..) {
        let (reach, height) = (radius.mul_int(n, ROUGH), c.magnitude().scale(1));
        if (n as usize) < kept {
            on_disc.accumulate(&height.mul(&reach.scale(2).exp(ROUGH), ROUGH), ROUGH);
        } else {
            dropped.accumulate(&height.mul(&reach.add(&Ball::int(1), ROUGH).pow_int(2, ROUGH), ROUGH), ROUGH);
        }
    }
    // By Cauchy's estimate coefficient j is at most on_disc/4^j, and Σ j²/4^j from `length` on is under twice its
    // first term.
    let length = (bits + 24 + 2 * i64::from(bits.ilog2())) / 2 + (on_disc.log2_upper() - size).max(0.0) as i64 / 2;
    if count * length as usize > MAX_COEFFICIENTS {
        return None;
    }
    let remainder = on_disc.mul_int(2 * length * length, ROUGH).scale(-2 * length).add(&dropped, ROUGH).magnitude();
    let mut cells: Vec<Cell> = (0..count as i64)
        .map(|m| Cell {
            centre: radius.mul_int(-2 * m, prec),
            radius: radius.clone(),
            taylor: Vec::new(),
            remainder: [(); 3].map(|()| remainder.clone()),
        })
        .collect();
    let mut terms: Vec<(i64, &Ball)> = (0..).zip(&wave.terms[..kept]).collect();
    terms.retain(|(_, c)| !c.is_zero());
    let mut weighted: Vec<Ball> = terms.iter().map(|(_, c)| c.scale(1)).collect();
    let mut factor = Ball::int(1);
    for j in 1..=length {
        let mut folded = vec![Ball::default(); count];
        for ((n, _), term) in terms.iter().zip(&mut weighted) {
            folded[*n as usize % count].accumulate(term, prec);
            *term = term.mul_int(*n, prec);
        }
        for (cell, sum) in cells.iter_mut().zip(dft(&folded, prec)) {
            cell.taylor.push(sum.mul(&factor, prec).re());
        }
        factor = factor.mul(&Ball::i(), prec).mul(&radius, prec).div_int(j, prec);
    }
    Some(cells)
}

/// In a convex cell: a lower bound on the value at its critical point, and a point with an upper bound that nearly
/// attains it. `None` means that the cell has no critical point.
fn polish(wave: &Series, cell: &Cell, bits: Prec, prec: Prec) -> Option<(Ball, Minimum)> {
    let coarse = bits + 64;
    let curvature = cell.range(2, coarse).div(&cell.radius.pow_int(2, coarse), coarse).lower(coarse);
    // Bisection of the polynomial's slope gives a start from which Newton's method cannot stray.
    let slope = |t: &Ball| {
        let terms = cell.taylor.iter().enumerate().skip(1).rev();
        terms.fold(Ball::default(), |sum, (j, c)| sum.mul(t, coarse).add(&c.mul_int(j as i64, coarse), coarse))
    };
    let rising = |t: i64| slope(&Ball::int(t)).widened(&cell.remainder[1]).sign();
    if rising(-1) == Some(Ordering::Greater) || rising(1) == Some(Ordering::Less) {
        return None;
    }
    let mut t = Ball::default();
    for step in 1..20 {
        t = t.add(&Ball::int(if slope(&t).mid().is_positive() { -1 } else { 1 }).scale(-step), coarse);
    }
    let mut angle = cell.centre.add(&cell.radius.mul(&t, coarse), coarse).mid();
    let reach = cell.radius.mul(&Ball::from_f64(1.0 - 1e-15), coarse);
    let ends = (cell.centre.sub(&reach, coarse).mid(), cell.centre.add(&reach, coarse).mid());
    let mut steps = prec.ilog2() + 4;
    loop {
        let [value, first, second] = jet(wave, &angle, prec);
        // With F'' ≥ μ between here and the critical point, the value there is at least F - F'²/2μ.
        let gap = first.magnitude().pow_int(2, ROUGH).div(&curvature.scale(1), ROUGH);
        let next = angle.sub(&first.div(&second, prec), prec).mid();
        let converged = gap.less_than(&value.radius().scale(8)) || steps == 0 || !next.is_finite();
        let outside = next.less_than(&ends.0) || ends.1.less_than(&next);
        if converged || outside {
            let found = Minimum { value: value.upper(prec), angle };
            return Some(if converged {
                (value.sub(&gap, prec), found)
            } else {
                beside(wave, cell, &next, found, prec)
            });
        }
        (angle, steps) = (next, steps - 1);
    }
}

/// The same where the critical point lies on the cell's edge, as symmetry often has it. The curvature is then bounded
/// directly, on a small interval that reaches from the cell to Newton's last point.
fn beside(wave: &Series, cell: &Cell, start: &Ball, inside: Minimum, prec: Prec) -> (Ball, Minimum) {
    let mut angle = start.clone();
    for _ in 0..prec.ilog2() {
        let [value, first, second] = jet(wave, &angle, prec);
        let step = first.div(&second, prec);
        if first.mul(&step, ROUGH).magnitude().less_than(&value.radius()) {
            break;
        }
        angle = angle.sub(&step, prec).mid();
    }
    let [value, first, _] = jet(wave, &angle, prec);
    let bridge = jet(wave, &angle.union(&inside.angle, prec), prec)[2].lower(prec);
    let curvature = cell.range(2, prec).div(&cell.radius.pow_int(2, prec), prec).lower(prec).min(&bridge, prec);
    if !curvature.is_positive() {
        return (cell.range(0, prec), inside);
    }
    let gap = first.magnitude().pow_int(2, ROUGH).div(&curvature.scale(1), ROUGH);
    (value.sub(&gap, prec), Minimum { value: value.upper(prec), angle })
}

/// The value and the first two derivatives of a series with zero mean.
fn jet(wave: &Series, angle: &Ball, prec: Prec) -> [Ball; 3] {
    let mut sums = [(); 3].map(|()| Ball::default());
    for ((c, turn), n) in wave.terms.iter().zip(turns(angle, wave.terms.len(), prec)).zip(0..) {
        let term = c.mul(&turn, prec).scale(1);
        sums[0].accumulate(&term.re(), prec);
        sums[1].accumulate(&term.im().mul_int(-n, prec), prec);
        sums[2].accumulate(&term.re().mul_int(-n * n, prec), prec);
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::super::series::tests::random;
    use super::*;

    #[test]
    fn the_minimum_is_attained_and_no_sample_lies_below_it() {
        for seed in 0..30 {
            let series = random(seed, 1 + seed as usize);
            let Minimum { value, angle } = series.minimum(200);
            assert!(value.accuracy() > 180 && series.at(&angle, 300).overlaps(&value), "seed {seed}: {value:?}");
            for j in 0..300 {
                assert!(!series.at(&Ball::from_f64(f64::from(j) * 0.021), 64).less_than(&value), "seed {seed}");
            }
        }
    }

    #[test]
    fn minima_that_are_flat_repeated_or_on_a_cell_edge_are_found() {
        let eighth = Ball::pi(300).scale(-3);
        let on_edge = turns(&eighth, 2, 300).remove(1).scale(-1);
        // (1 - cos θ)², cos 3θ and cos(θ + π/8).
        let cases = [
            ([1.5, -1.0, 0.25].map(Ball::from_f64).to_vec(), 0),
            ([0.0, 0.0, 0.0, 0.5].map(Ball::from_f64).to_vec(), -1),
            (vec![Ball::default(), on_edge], -1),
        ];
        for (terms, least) in cases {
            let value = Series { terms, error: Ball::default() }.minimum(200).value;
            assert!(value.overlaps(&Ball::int(least)) && value.radius().log2_upper() < -180.0, "{value:?}");
        }
    }
}
