//! Roots and minima of functions of one variable that are costly and may fail.

use crate::Result;

const MAX_ITERATIONS: usize = 100;

/// A root between two points `(x, f(x))` of opposite sign, to within `tolerance`.
///
/// Inverse quadratic interpolation, with bisection whenever that leaves the bracket or stops gaining.
pub(super) fn root(
    mut f: impl FnMut(f64) -> Result<f64>,
    mut a: (f64, f64),
    mut b: (f64, f64),
    tolerance: f64,
) -> Result<f64> {
    let mut dropped: Option<(f64, f64)> = None;
    let mut moves = [f64::INFINITY; 2];
    for _ in 0..MAX_ITERATIONS {
        if a.1.abs() < b.1.abs() {
            (a, b) = (b, a);
        }
        let slope = (a.0 - b.0) / (a.1 - b.1);
        let bend = dropped.map_or(0.0, |c| ((c.0 - a.0) / (c.1 - a.1) - slope) / (c.1 - b.1));
        let mut step = -b.1 * (slope - a.1 * bend);
        if !((0.0..1.0).contains(&(step / (a.0 - b.0))) && step.abs() < 0.5 * moves[0]) {
            step = 0.5 * (a.0 - b.0);
        }
        if b.1 == 0.0 || (step.abs() <= tolerance && (dropped.is_some() || (a.0 - b.0).abs() <= tolerance)) {
            return Ok(if b.1 == 0.0 { b.0 } else { b.0 + step });
        }
        moves = [moves[1], step.abs()];
        let new = (b.0 + step, f(b.0 + step)?);
        dropped = Some(std::mem::replace(if (new.1 < 0.0) == (a.1 < 0.0) { &mut a } else { &mut b }, new));
    }
    Ok(b.0)
}

/// The value of a local minimum within a few times `step` of `start`, located to `tolerance` times `step`.
///
/// Parabolic interpolation, with a golden section whenever that stops gaining.
pub(super) fn minimum(mut f: impl FnMut(f64) -> Result<f64>, start: f64, step: f64, tolerance: f64) -> Result<f64> {
    let mut at = |x: f64| f(x).map(|y| (x, y));
    let (mut left, mut best, mut right) = (at(start - step)?, at(start)?, at(start + step)?);
    for _ in 0..2 {
        if left.1 < best.1.min(right.1) {
            (left, best, right) = (at(left.0 - step)?, left, best);
        } else if right.1 < best.1 {
            (left, best, right) = (best, right, at(right.0 + step)?);
        }
    }
    if left.1.min(right.1) < best.1 {
        return Ok(left.1.min(right.1));
    }
    let resolution = tolerance * step;
    let mut others = [left, right];
    let mut moves = [f64::INFINITY; 2];
    for _ in 0..MAX_ITERATIONS {
        let wider = if best.0 - left.0 > right.0 - best.0 { left.0 - best.0 } else { right.0 - best.0 };
        if wider.abs() <= 2.0 * resolution {
            break;
        }
        let [(p, fp), (q, fq)] = others.map(|(x, y)| (x - best.0, y - best.1));
        let mut shift = 0.5 * (p * p * fq - q * q * fp) / (p * fq - q * fp);
        if !(best.0 + shift > left.0 && best.0 + shift < right.0 && shift.abs() < 0.5 * moves[0]) {
            shift = 0.382 * wider;
        }
        moves = [moves[1], shift.abs()];
        let mut new = at(best.0 + if shift.abs() < resolution { resolution.copysign(wider) } else { shift })?;
        if new.1 < best.1 {
            (new, best) = (best, new);
        }
        *(if new.0 < best.0 { &mut left } else { &mut right }) = new;
        others = [new, if others[0].1 < others[1].1 { others[0] } else { others[1] }];
    }
    Ok(best.1)
}

/// The few local minima among samples of one period that could hide the least value, lowest first.
pub(super) fn dips(samples: &[f64]) -> Vec<usize> {
    let count = samples.len();
    let least = samples.iter().copied().fold(f64::INFINITY, f64::min);
    let mut dips: Vec<usize> = (0..count)
        .filter(|&i| {
            let rises = [samples[(i + count - 1) % count], samples[(i + 1) % count]].map(|next| next - samples[i]);
            rises[0].min(rises[1]) >= 0.0 && samples[i] - rises[0].max(rises[1]) <= least
        })
        .collect();
    dips.sort_by(|&i, &j| samples[i].total_cmp(&samples[j]));
    dips.truncate(4);
    dips
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_roots_of_smooth_and_abrupt_functions() {
        let smooth = root(|x| Ok(x.exp() - 2.0), (0.0, -1.0), (3.0, 3f64.exp() - 2.0), 1e-13).unwrap();
        assert!((smooth - 2f64.ln()).abs() < 1e-13);
        let abrupt = root(|x| Ok((50.0 * (x - 0.3)).tanh()), (0.0, -1.0), (1.0, 1.0), 1e-12).unwrap();
        assert!((abrupt - 0.3).abs() < 1e-12);
    }

    #[test]
    fn walks_downhill_to_a_minimum() {
        let least = minimum(|x| Ok(x.exp() - 2.0 * x), 0.0, 0.4, 1e-7).unwrap();
        assert!((least - 2.0 * (1.0 - 2f64.ln())).abs() < 1e-14);
    }
}
