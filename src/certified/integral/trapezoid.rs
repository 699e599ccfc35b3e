//! The trapezoidal rule, in its midpoint form, with a rigorous error bound.
//!
//! Let `f` be holomorphic on the rectangle `[a, b] × [-d, d]`. By the residue theorem, the midpoint sum with step `h`
//! differs from the integral by the integral of `f(z) / (1 + exp(∓2πi (z - a)/h))` around the rectangle. That kernel is
//! at most `1/(exp(2πd/h) - 1)` on the long sides and `exp(-2π|Im z|/h)` on the short ones. For a periodic `f` the
//! short sides cancel, and for a decaying one they are as small as the tails.

use std::f64::consts::{LN_2, TAU};

use super::Integrand;
use crate::Result;
use crate::certified::holomorphic::{Mode, Span};
use crate::certified::tape::Op;
use crate::expr::Func;
use crate::flint::{Ball, Prec};

const ROUGH: Prec = 40;
/// The search for the strip ends after this many boxes.
const MOST_BOXES: usize = 300;
/// The strip stops at most this fraction of its height short of a singularity.
const MARGIN: f64 = 1.0 / 8.0;
/// A majorant is refined until it is within this many bits of the values that have been seen.
const SLACK_BITS: f64 = 10.0;

/// A box in the upper half plane, in units of the length of the range and from its lower end. Halving is exact.
#[derive(Clone, Copy)]
struct Patch {
    x: (f64, f64),
    y: (f64, f64),
}

/// The range of integration.
struct Range {
    from: Ball,
    length: Ball,
    /// Whether the integrand is real, so that the lower half plane mirrors the upper one.
    real: bool,
}

impl Range {
    /// The box, and its mirror image where that is needed.
    fn boxes(&self, patch: Patch, prec: Prec) -> impl Iterator<Item = Span> + use<> {
        let side =
            |(low, high): (f64, f64)| Ball::from_f64(low).union(&Ball::from_f64(high), prec).mul(&self.length, prec);
        let upper = Ball::complex(&self.from.add(&side(patch.x), prec), &side(patch.y));
        let lower = (!self.real).then(|| upper.conj());
        [Some(upper), lower].into_iter().flatten().map(|ball| Span::new(ball, true))
    }
}

impl Integrand<'_> {
    /// The integral, unless the rule is unsuited to it.
    pub(super) fn trapezoid(&mut self, from: &Ball, to: &Ball, periodic: bool) -> Result<Option<Ball>> {
        let prec = self.prec;
        let Some(at_end) = self.bound(Span::new(from.clone(), true), Mode::Principal)? else { return Ok(None) };
        let range = Range { from: from.clone(), length: to.sub(from, prec), real: at_end.real };
        // Below this height, Gauss-Legendre quadrature needs fewer nodes.
        let lowest = 1.0 / if periodic { 200.0 } else { 1000.0_f64.max(self.goal as f64) };
        let mut height = self.strip(&range, lowest)?;
        // An integrand that grows fast away from the axis gains nothing from a tall strip.
        let (majorant, bits) = loop {
            if height < lowest {
                return Ok(None);
            }
            let Some(majorant) = self.majorant(&range, height)? else { return Ok(None) };
            let bits = majorant.log2_upper() - self.tolerance + 2.0;
            if bits < 2.0 * self.goal as f64 + 40.0 {
                break (majorant, bits.max(8.0));
            }
            height /= 2.0;
        };
        let count = (bits * LN_2 / (TAU * height)).ceil() as i64;
        let damping = |y: f64| Ball::pi(ROUGH).mul_int(-2 * count, ROUGH).mul(&Ball::from_f64(y), ROUGH).exp(ROUGH);
        let mut error = majorant.mul(&damping(height), ROUGH).div(&Ball::int(1).sub(&damping(height), ROUGH), ROUGH);
        let mut y = (0.0, (2.0 / count as f64).min(height));
        while !periodic && y.0 < height {
            for x in [0.0, 1.0] {
                let Some(side) = self.largest(&range, Patch { x: (x, x), y })? else { return Ok(None) };
                // Both halves of the side, each no longer than `y.1`.
                let length = range.length.mul(&Ball::from_f64(2.0 * y.1), ROUGH);
                error.add_product(&side.mul(&damping(y.0), ROUGH), &length, ROUGH);
            }
            y = (y.1, (2.0 * y.1).min(height));
        }
        if error.log2_upper() > self.tolerance + 16.0 {
            return Ok(None);
        }
        let step = range.length.div_int(count, prec);
        let sum = self.midpoint_sum(from, &step, count)?.mul(&step, prec).add(&error.disc(), prec);
        Ok(sum.is_finite().then(|| if range.real { sum.re() } else { sum }))
    }

    /// The height of a strip in which the integrand is holomorphic. Boxes are examined lowest first.
    fn strip(&mut self, range: &Range, lowest: f64) -> Result<f64> {
        let tape = &*self.tape;
        let entire = |op: &Op| match *op {
            Op::Div(_, below) => !tape.varies(below),
            Op::Call(f, _) => {
                matches!(f, Func::Exp | Func::Sin | Func::Cos | Func::Sinh | Func::Cosh | Func::Erf | Func::Erfc)
            }
            _ => matches!(op, Op::Input(_) | Op::Add(..) | Op::Sub(..) | Op::Mul(..) | Op::Neg(_) | Op::PowInt(_, 0..)),
        };
        // Of a quotient, only the denominator matters.
        let (mut roots, mut denominators) = (Vec::new(), Vec::new());
        for slot in tape.varying.iter().copied().filter(|slot| !entire(&tape.ops[*slot])) {
            match tape.ops[slot] {
                Op::Div(_, mut below) | Op::PowInt(mut below, _) => {
                    while let Op::PowInt(base, 1..) = tape.ops[below] {
                        below = base;
                    }
                    denominators.push(below);
                }
                _ => roots.push(slot),
            }
        }
        let slots = tape.needed(roots.into_iter().chain(denominators.iter().copied()), |_| false);
        let mut height = 0.25;
        let mut pending = vec![Patch { x: (0.0, 1.0), y: (0.0, height) }];
        for examined in 0.. {
            let Some(next) = (0..pending.len()).min_by(|a, b| pending[*a].y.0.total_cmp(&pending[*b].y.0)) else {
                break;
            };
            let Patch { x, y } = pending.swap_remove(next);
            if y.0 >= height {
                break;
            }
            let spans = &mut self.spans;
            let clear = |z: Span| {
                spans.run(tape, &slots, &|_| &z, Mode::Principal).is_some()
                    && denominators.iter().all(|slot| spans.avoids_zero(*slot))
            };
            if range.boxes(Patch { x, y }, self.prec).all(clear) {
                continue;
            }
            let (width, tall) = (x.1 - x.0, y.1 - y.0);
            if examined >= MOST_BOXES || width.max(tall) <= (MARGIN * y.0).max(lowest / 8.0) {
                height = y.0;
            } else if width > tall {
                let middle = x.0 + width / 2.0;
                pending.extend([Patch { x: (x.0, middle), y }, Patch { x: (middle, x.1), y }]);
            } else {
                let middle = y.0 + tall / 2.0;
                pending.extend([Patch { x, y: (y.0, middle) }, Patch { x, y: (middle, y.1) }]);
            }
        }
        self.charge_bounds()?;
        Ok(height)
    }

    /// A bound on the absolute value over a box and its mirror image.
    fn largest(&mut self, range: &Range, patch: Patch) -> Result<Option<Ball>> {
        let mut largest = Ball::default();
        for z in range.boxes(patch, self.prec) {
            let Some(span) = self.bound(z, Mode::Principal)? else { return Ok(None) };
            largest = largest.max(&span.ball.magnitude(), ROUGH);
        }
        Ok(Some(largest.magnitude()))
    }

    /// A bound on the integral of the absolute value along both long sides.
    fn majorant(&mut self, range: &Range, height: f64) -> Result<Option<Ball>> {
        let y = (height, height);
        let part = |this: &mut Self, x: (f64, f64)| {
            let length = range.length.mul(&Ball::from_f64(2.0 * (x.1 - x.0)), ROUGH);
            let bound = this
                .largest(range, Patch { x, y })?
                .map_or_else(Ball::indeterminate, |largest| largest.mul(&length, ROUGH));
            Ok::<_, crate::Error>((bound.log2_upper(), x, bound))
        };
        let mut parts = vec![part(self, (0.0, 1.0))?];
        let mut seen = self.tolerance + self.goal as f64;
        while parts.len() < MOST_BOXES {
            let worst = (0..parts.len()).max_by(|a, b| parts[*a].0.total_cmp(&parts[*b].0)).unwrap_or(0);
            let (bits, (low, high), _) = parts[worst];
            let middle = (low + high) / 2.0;
            let slack = SLACK_BITS + self.goal as f64 / 32.0;
            if bits.is_finite() && bits > seen + slack && high - low < 4.0 * height {
                let value =
                    self.largest(range, Patch { x: (middle, middle), y })?.map_or(seen, |value| value.log2_upper());
                seen = seen.max(value + range.length.log2_upper() + (high - low).log2());
            }
            if bits <= seen + slack || high - low < 1e-9 {
                break;
            }
            parts[worst] = part(self, (low, middle))?;
            parts.push(part(self, (middle, high))?);
        }
        let total = parts.iter().fold(Ball::default(), |total, part| total.add(&part.2, ROUGH));
        Ok(total.is_finite().then_some(total))
    }
}
