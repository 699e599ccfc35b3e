//! The strip around a range in which an integrand is holomorphic, and bounds along its sides.

use super::Integrand;
use crate::Result;
use crate::certified::holomorphic::{Mode, Span};
use crate::certified::tape::Op;
use crate::expr::Func;
use crate::flint::{Ball, Prec, Unary};

pub const ROUGH: Prec = 40;
/// A search ends after this many boxes.
const MOST_BOXES: usize = 300;
/// The strip stops at most this fraction of its height short of a singularity.
const MARGIN: f64 = 1.0 / 8.0;
/// A majorant is refined until it is within this many bits of the values that have been seen.
const SLACK_BITS: f64 = 10.0;

/// A box in the upper half plane, in units of the length of the range and from its lower end.
#[derive(Clone, Copy)]
pub struct Patch {
    pub x: (f64, f64),
    pub y: (f64, f64),
}

/// The range of integration.
pub struct Range {
    pub from: Ball,
    pub length: Ball,
    /// Whether the integrand is real, so that the lower half plane mirrors the upper one.
    pub real: bool,
    /// The centre and the unit, if the variable of the range is `t` with `x = centre + unit sinh t`.
    pub stretch: Option<(Ball, Ball)>,
}

impl Range {
    fn place(&self, patch: Patch, prec: Prec) -> Ball {
        let side =
            |(low, high): (f64, f64)| Ball::from_f64(low).union(&Ball::from_f64(high), prec).mul(&self.length, prec);
        Ball::complex(&self.from.add(&side(patch.x), prec), &side(patch.y))
    }

    /// The values of `x` on a box, and on its mirror image where that is needed.
    fn boxes(&self, patch: Patch, prec: Prec) -> impl Iterator<Item = Span> + use<> {
        let upper = match (self.place(patch, prec), &self.stretch) {
            (t, Some((centre, unit))) => centre.add(&unit.mul(&t.apply(Unary::Sinh, prec), prec), prec),
            (x, None) => x,
        };
        let lower = (!self.real).then(|| upper.conj());
        [Some(upper), lower].into_iter().flatten().map(|ball| Span::new(ball, true))
    }
}

impl Integrand<'_> {
    /// Enough bits for a bound that is compared with the bulk of the integrand, and not with the tolerance.
    fn coarse(&self, range: &Range) -> Prec {
        let offset = match &range.stretch {
            Some((centre, unit)) => centre.log2_upper() - unit.log2_upper(),
            None => range.from.log2_upper() - range.length.log2_upper(),
        };
        (self.prec - self.goal + 36 + offset.clamp(0.0, 1e6) as Prec).min(self.prec)
    }

    /// The height of a strip in which the integrand is holomorphic. Boxes are examined lowest first.
    pub(super) fn strip(&mut self, range: &Range, mut height: f64, lowest: f64) -> Result<f64> {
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
        let prec = self.coarse(range);
        self.spans.prec = prec;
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
            if range.boxes(Patch { x, y }, prec).all(clear) {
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
        self.spans.prec = self.prec;
        self.charge_bounds()?;
        Ok(height)
    }

    /// A bound on the absolute value, with the factor `dx/dt`, over a box and its mirror image.
    pub(super) fn largest(&mut self, range: &Range, patch: Patch, prec: Prec) -> Result<Option<Ball>> {
        self.spans.prec = prec;
        let mut bounds =
            range.boxes(patch, prec).map(|z| Some(self.spans.body(self.tape, &z, Mode::Principal)?.ball.magnitude()));
        let largest = bounds.try_fold(Ball::default(), |largest, bound| Some(largest.max(&bound?, ROUGH)));
        self.spans.prec = self.prec;
        self.charge_bounds()?;
        let slope = |(_, unit): &(Ball, Ball)| unit.mul(&range.place(patch, ROUGH).apply(Unary::Cosh, ROUGH), ROUGH);
        Ok(largest.map(|largest| largest.mul(&range.stretch.as_ref().map_or(Ball::int(1), slope), ROUGH).magnitude()))
    }

    /// A bound on the integral of the absolute value along both long sides, if it exceeds the tolerance by no more
    /// than `most_bits`.
    pub(super) fn majorant(&mut self, range: &Range, height: f64, most_bits: f64) -> Result<Option<Ball>> {
        let (y, prec, ceiling) = ((height, height), self.coarse(range), self.tolerance + most_bits);
        let part = |this: &mut Self, x: (f64, f64)| {
            let length = range.length.mul(&Ball::from_f64(2.0 * (x.1 - x.0)), ROUGH);
            let bound = this
                .largest(range, Patch { x, y }, prec)?
                .map_or_else(Ball::indeterminate, |largest| largest.mul(&length, ROUGH));
            Ok::<_, crate::Error>((bound.log2_upper(), x, bound))
        };
        let mut parts = Vec::new();
        for quarter in [0.0, 0.25, 0.5, 0.75] {
            parts.push(part(self, (quarter, quarter + 0.25))?);
        }
        let (mut seen, slack) = (self.tolerance + self.goal as f64, SLACK_BITS + self.goal as f64 / 32.0);
        while parts.len() < MOST_BOXES && seen < ceiling {
            let worst = (0..parts.len()).max_by(|a, b| parts[*a].0.total_cmp(&parts[*b].0)).unwrap_or(0);
            let (bits, (low, high), _) = parts[worst];
            let middle = (low + high) / 2.0;
            if bits.is_finite() && bits > seen + slack && high - low < 4.0 * height {
                let value = self
                    .largest(range, Patch { x: (middle, middle), y }, prec)?
                    .map_or(seen, |value| value.log2_upper());
                seen = seen.max(value + range.length.log2_upper() + (high - low).log2());
            }
            // Halving is exact down to this length.
            if bits <= seen + slack || high - low < 1e-9 {
                break;
            }
            parts[worst] = part(self, (low, middle))?;
            parts.push(part(self, (middle, high))?);
        }
        let total = parts.iter().fold(Ball::default(), |total, part| total.add(&part.2, ROUGH));
        Ok((total.log2_upper() < ceiling).then_some(total))
    }
}
