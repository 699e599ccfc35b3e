//! Exponentials and sines of a linear argument on a grid.
//!
//! The nodes are taken in blocks. By the addition theorems, each value is made from one pair for the block and one
//! for the place in it, so that no error builds up along the grid as it would in a recurrence.

use crate::certified::tape::Slot;
use crate::expr::Func;
use crate::flint::{Ball, Prec};

pub type Pair = [Ball; 2];

/// The sum `block[0] × place[0] + block[1] × place[1]` is the function itself, except that it is `cosh` for `sech`
/// and `exp(2x)` for `tanh`.
pub struct Table {
    pub f: Func,
    pub slot: Slot,
    pub blocks: Vec<Pair>,
    pub places: Vec<Pair>,
}

impl Table {
    pub fn suits(f: Func) -> bool {
        matches!(f, Func::Exp | Func::Sin | Func::Cos | Func::Sinh | Func::Cosh | Func::Sech | Func::Tanh)
    }

    /// Whether the second product is needed.
    pub fn has_two_terms(&self) -> bool {
        !matches!(self.f, Func::Exp | Func::Tanh)
    }

    /// The table for the arguments `first + k step`, in `blocks` blocks of `size` nodes.
    pub fn new(
        f: Func,
        slot: Slot,
        (first, step): (&Ball, &Ball),
        (blocks, size): (usize, usize),
        prec: Prec,
    ) -> Table {
        let circular = matches!(f, Func::Sin | Func::Cos);
        let pair = |x: &Ball| match f {
            Func::Sin | Func::Cos => x.sin_cos(prec).into(),
            Func::Exp => [x.exp(prec), Ball::default()],
            Func::Tanh => [x.scale(1).exp(prec), Ball::default()],
            _ => [x.exp(prec), x.neg().exp(prec)],
        };
        let sum = |[a, b]: &Pair, [c, d]: &Pair| match circular {
            true => [a.mul(d, prec).add(&b.mul(c, prec), prec), b.mul(d, prec).sub(&a.mul(c, prec), prec)],
            false => [a.mul(c, prec), b.mul(d, prec)],
        };
        // The pairs double in number at each round, so each is at most a logarithmic number of sums from the start.
        let progression = |start: &Ball, step: &Ball, count: usize| {
            let (mut pairs, mut leap) = (vec![pair(start)], pair(step));
            while pairs.len() < count {
                for index in 0..pairs.len().min(count - pairs.len()) {
                    pairs.push(sum(&pairs[index], &leap));
                }
                leap = sum(&leap, &leap);
            }
            pairs
        };
        let arrange = |[a, b]: Pair| match f {
            Func::Sin => [b, a],
            Func::Cos => [a.neg(), b],
            Func::Sinh => [a.scale(-1), b.scale(-1).neg()],
            Func::Cosh | Func::Sech => [a.scale(-1), b.scale(-1)],
            _ => [a, b],
        };
        let blocks = progression(first, &step.mul_int(size as i64, prec), blocks).into_iter().map(arrange).collect();
        Table { f, slot, blocks, places: progression(&Ball::default(), step, size) }
    }

    /// Overwrites `out` with the value at one node.
    pub fn write(&self, out: &mut Ball, block: &Pair, place: usize, prec: Prec) {
        out.set_mul(&block[0], &self.places[place][0], prec);
        if self.has_two_terms() {
            out.add_product(&block[1], &self.places[place][1], prec);
        }
        let one = || Ball::int(1);
        match self.f {
            Func::Sech => *out = out.recip(prec),
            Func::Tanh => *out = one().sub(&out.add(&one(), prec).recip(prec).scale(1), prec),
            _ => {}
        }
    }
}
