//! A first look at an integrand: where its mass lies and where it is singular. No bound rests on these guesses.

use std::cmp::Ordering;

use super::{End, Integrand};
use crate::Result;
use crate::certified::holomorphic::{Mode, Span};
use crate::certified::scalar::Scalar;
use crate::certified::shape::{is_circular, oscillates};
use crate::certified::tape::Op;
use crate::expr::Func;
use crate::flint::Ball;

const MOST_CENTRES: usize = 6;
/// How many zeros of one circular function, or steps of one floor, are examined.
const MOST_ZEROS: f64 = 200.0;
/// Samples lie at this multiple of a power of two, where no simple formula vanishes.
const ODD_FACTOR: f64 = 1.180_339_887;

/// The place where the integrand's mass is concentrated.
pub struct Bulk {
    pub centre: Ball,
    pub log2_width: f64,
    /// The shortest length over which the argument of a function, other than a circular one, changes by 1.
    pub log2_detail: Option<f64>,
    /// About the integral of the absolute value.
    pub log2_mass: f64,
    /// Why quadrature would be in vain.
    pub obstacle: Option<&'static str>,
}

fn is_inside(x: &Ball, from: &End, to: &End) -> bool {
    x.is_real()
        && from.finite().is_none_or(|from| from.ball().less_than(x))
        && to.finite().is_none_or(|to| x.less_than(to.ball()))
}

impl Integrand<'_> {
    /// Samples outwards from the ends and from the zeros of linear arguments, on a geometric scale, for as long as the
    /// mass grows. There is no result if no sample is finite.
    pub(super) fn survey(&mut self, from: &End, to: &End) -> Result<Option<Bulk>> {
        let prec = self.prec;
        let length = from.finite().zip(to.finite()).map(|(from, to)| to.ball().sub(from.ball(), prec).log2_upper());
        let mut anchors: Vec<(Ball, f64)> = Vec::new();
        let mut log2_detail: Option<f64> = None;
        for (op, line) in self.shape.arguments(self.tape).filter(|(op, _)| !is_circular(op)) {
            let root = line.offset.ball().div(line.slope.ball(), prec).neg().re().mid();
            let own = matches!(op, Op::Call(..)).then(|| -line.slope.ball().log2_upper());
            log2_detail = log2_detail.into_iter().chain(own).reduce(f64::min);
            let bits = own.unwrap_or(0.0);
            match anchors.iter_mut().find(|(known, own)| known.sub(&root, prec).log2_upper() < own.min(bits) - 4.0) {
                Some((_, own)) => *own = own.min(bits),
                None if root.is_finite() => anchors.push((root, bits)),
                None => {}
            }
        }
        let finest = anchors.iter().map(|(_, bits)| *bits).reduce(f64::min).unwrap_or(0.0);
        anchors.retain(|(root, _)| is_inside(root, from, to));
        anchors.truncate(MOST_CENTRES);
        anchors.extend([from, to].iter().filter_map(|end| Some((end.finite()?.ball().mid(), finest))));
        if anchors.is_empty() {
            anchors.push((Ball::default(), 0.0));
        }
        // The best sample that is certainly not zero, and failing that the noise in the first.
        let (mut best, mut noise): (Option<(Bulk, Ball)>, Option<Bulk>) = (None, None);
        for (centre, bits) in anchors {
            let first = bits.min(length.map_or(f64::INFINITY, |length| length - 2.0)).clamp(-1e6, 1e6).floor() as i64;
            for sign in [1.0, -1.0] {
                let mut peak = f64::NEG_INFINITY;
                for direction in [1, -1] {
                    let (mut bits, mut misses) = (first + direction.min(0), 0);
                    while misses < 2 && (bits - first).abs() < 400 {
                        let x = centre.add(&Ball::from_f64(sign * ODD_FACTOR).scale(bits), prec);
                        if !is_inside(&x, from, to) {
                            break;
                        }
                        let value = self.value(&x)?;
                        let bulk = |log2_mass| Bulk {
                            centre: centre.clone(),
                            log2_width: bits as f64,
                            log2_detail,
                            log2_mass,
                            obstacle: None,
                        };
                        let mass = if value.is_finite() {
                            value.least_magnitude().log2_upper() + bits as f64
                        } else {
                            f64::NEG_INFINITY
                        };
                        if value.is_finite() && noise.is_none() {
                            noise = Some(bulk(if value.is_zero() {
                                0.0
                            } else {
                                value.log2_upper() + (bits + prec) as f64
                            }));
                        }
                        // A mass that grows faster than any power belongs to a divergent tail, or to a distant peak.
                        let runaway = mass > 1e7;
                        if mass > best.as_ref().map_or(f64::NEG_INFINITY, |(best, _)| best.log2_mass) && !runaway {
                            best = Some((bulk(mass), x));
                        }
                        (peak, misses) = if mass > peak + 0.05 && !runaway { (mass, 0) } else { (peak, misses + 1) };
                        bits += direction;
                        // Many periods out, the absolute value says little about the integral.
                        if bits > first + 2 && self.has_turned_often() {
                            break;
                        }
                    }
                }
            }
        }
        let Some((mut bulk, sample)) = best else { return Ok(noise) };
        // At a kink the bound may fail, but hardly at the largest sample and next to it as well.
        let nearby = sample.add(&sample.sub(&bulk.centre, prec).scale(-9), prec);
        if !self.is_regular(&sample, &bulk, Mode::Symmetric)? && !self.is_regular(&nearby, &bulk, Mode::Symmetric)? {
            bulk.obstacle = Some(match self.tape.nested.is_empty() {
                true => "the integrand runs along a branch cut, or cancels too much to be bounded",
                false => "an inner integral or sum that depends on the outer variable must be finite and regular",
            });
        }
        Ok(Some(bulk))
    }

    /// Whether the last value that was computed lies many periods into an oscillation.
    fn has_turned_often(&self) -> bool {
        self.tape.varying.iter().any(|slot| match self.tape.ops[*slot] {
            Op::Call(Func::Exp, argument) => self.tape.values[argument].im().log2_upper() > 6.0,
            ref op => oscillates(op) && op.operands().any(|slot| self.tape.values[slot].log2_upper() > 6.0),
        })
    }

    /// Whether the integrand has a bound of the given kind right around a point.
    pub(super) fn is_regular(&mut self, point: &Ball, bulk: &Bulk, mode: Mode) -> Result<bool> {
        let reach = Ball::int(1).scale(bulk.log2_width as i64 - self.goal / 2).disc();
        let around = point.add(&if mode == Mode::Enclose { reach.re() } else { reach }, self.prec);
        Ok(self.bound(Span::new(around, true), mode)?.is_some())
    }

    /// The singular points inside the range that can be named exactly, in order.
    pub(super) fn singular_points(&mut self, from: &End, to: &End, bulk: &Bulk) -> Result<Vec<Scalar>> {
        let prec = self.prec;
        let mut candidates = Vec::from([0, 1, -1].map(Scalar::int));
        for (op, line) in self.shape.arguments(self.tape).filter(|(_, line)| line.slope.ball().is_real()) {
            let spacing = match op {
                Op::Call(Func::Floor, _) => Some(Scalar::int(1)),
                _ => is_circular(op).then(|| Scalar::pi(prec).mul(&Scalar::ratio((1, 2), prec), prec)),
            };
            let index = |end: &End, spacing: &Scalar| {
                Some(line.slope.mul(end.finite()?, prec).add(&line.offset, prec).div(spacing, prec).ball().to_f64())
            };
            candidates.push(line.solve(&Scalar::int(0), prec));
            if let Some(spacing) = spacing
                && let Some((a, b)) = index(from, &spacing).zip(index(to, &spacing))
                && (a - b).abs() < MOST_ZEROS
                && a.abs() < 1e15
            {
                let indices = a.min(b).floor() as i64..=a.max(b).ceil() as i64;
                candidates.extend(indices.map(|k| line.solve(&spacing.mul(&Scalar::int(k), prec), prec)));
            }
        }
        // The zeros of `a - x²` and the like.
        for slot in self.tape.varying.iter().copied() {
            if let Op::Add(a, b) | Op::Sub(a, b) = self.tape.ops[slot]
                && let (constant, square) = if self.tape.varies(a) { (b, a) } else { (a, b) }
                && let Op::PowInt(base, 2) = self.tape.ops[square]
                && let Some(line) = self.shape.line(base).filter(|_| !self.tape.varies(constant))
            {
                let root = self.shape.constant(constant).call(Func::Abs, prec).call(Func::Sqrt, prec);
                candidates.extend([line.solve(&root, prec), line.solve(&root.neg(), prec)]);
            }
        }
        candidates.retain(|point| is_inside(point.ball(), from, to));
        candidates.sort_by(|a, b| a.ball().mid().sub(&b.ball().mid(), prec).mid().sign().unwrap_or(Ordering::Equal));
        candidates.dedup_by(|later, earlier| earlier.compare(later) != Some(Ordering::Less));
        let hull = candidates.first().zip(candidates.last()).map(|(first, last)| first.ball().union(last.ball(), prec));
        if let Some(hull) = hull.filter(|_| candidates.len() > 1)
            && self.is_regular(&hull, bulk, Mode::Symmetric)?
        {
            return Ok(Vec::new());
        }
        let mut singular = Vec::new();
        for point in candidates {
            if !self.is_regular(point.ball(), bulk, Mode::Symmetric)? {
                singular.push(point);
            }
        }
        Ok(singular)
    }
}
