//! Sums of an integrand over equally spaced nodes.
//!
//! The nodes are taken in blocks. By the addition theorems, an exponential or a sine of a linear argument is then a
//! product of one value for the block and one from a table, and unlike in a recurrence no error builds up.

use super::Integrand;
use crate::certified::tape::{Op, Slot};
use crate::expr::Func;
use crate::flint::{Ball, Prec};
use crate::{ErrorKind, Result};

/// Below this precision, fewer bits in the tails would save nothing.
const TAPER_FROM: Prec = 320;

/// A function of a linear argument along the grid.
struct Table {
    f: Func,
    slot: Slot,
    /// The argument at the first node, and its change from node to node.
    first: Ball,
    step: Ball,
    /// The two factors for each place in a block, and those of the current block.
    rows: Vec<(Ball, Ball)>,
    block: (Ball, Ball),
    scratch: (Ball, Ball),
}

impl Table {
    fn suits(f: Func) -> bool {
        matches!(f, Func::Exp | Func::Sin | Func::Cos | Func::Sinh | Func::Cosh | Func::Sech | Func::Tanh)
    }

    fn factors(f: Func, argument: &Ball, prec: Prec) -> (Ball, Ball) {
        match f {
            Func::Sin | Func::Cos => argument.sin_cos(prec),
            Func::Exp => (argument.exp(prec), Ball::default()),
            Func::Tanh => (argument.scale(1).exp(prec), Ball::default()),
            _ => {
                let up = argument.exp(prec);
                let down = up.recip(prec);
                (up, down)
            }
        }
    }

    fn new(f: Func, slot: Slot, first: Ball, step: Ball, size: i64, prec: Prec) -> Table {
        let rows = (0..size).map(|j| Self::factors(f, &step.mul_int(j, prec), prec)).collect();
        Table { f, slot, first, step, rows, block: Default::default(), scratch: Default::default() }
    }

    /// Arranges that the function, or its reciprocal for `sech`, is `block.0 × row.0 + block.1 × row.1`.
    fn start_block(&mut self, node: i64, full: Prec, prec: Prec) {
        let (a, b) = Self::factors(self.f, &self.first.add(&self.step.mul_int(node, full), full), prec);
        self.block = match self.f {
            Func::Sin => (b, a),
            Func::Cos => (a.neg(), b),
            Func::Sinh => (a.scale(-1), b.scale(-1).neg()),
            Func::Cosh | Func::Sech => (a.scale(-1), b.scale(-1)),
            _ => (a, b),
        };
    }

    #[inline]
    fn write(&mut self, out: &mut Ball, place: usize, one: &Ball, prec: Prec) {
        let (row, (a, b)) = (&self.rows[place], &mut self.scratch);
        let direct = !matches!(self.f, Func::Tanh | Func::Sech);
        let sum = if direct { &mut *out } else { &mut *a };
        sum.set_mul(&self.block.0, &row.0, prec);
        match self.f {
            Func::Exp => {}
            Func::Tanh => {
                b.set_add(a, one, prec);
                out.set_div(one, b, prec);
                a.set_add(out, out, prec);
                out.set_sub(one, a, prec);
            }
            _ => sum.add_product(&self.block.1, &row.1, prec),
        }
        if self.f == Func::Sech {
            out.set_div(one, a, prec);
        }
    }
}

impl Integrand<'_> {
    /// The sum of the integrand at `from + (k + 1/2) step` for `k < count`.
    pub(super) fn midpoint_sum(&mut self, from: &Ball, step: &Ball, count: i64) -> Result<Ball> {
        let full = self.prec;
        let size = ((count as f64).sqrt() as i64).max(1);
        let first = from.add(&step.scale(-1), full);
        let mut tables = Vec::new();
        for slot in self.tape.varying.iter().copied() {
            if let Op::Call(f, argument) = self.tape.ops[slot]
                && let Some(line) = self.shape.line(argument).filter(|_| Table::suits(f))
            {
                let start = line.slope.ball().mul(&first, full).add(line.offset.ball(), full);
                tables.push(Table::new(f, slot, start, line.slope.ball().mul(step, full), size, full));
            }
        }
        let tabled = |slot: Slot| tables.iter().any(|table| table.slot == slot);
        let mut slots = self.tape.needed(self.tape.outputs[..1].iter().copied(), tabled);
        slots.retain(|slot| !tabled(*slot));
        let uses_variable = slots.iter().any(|slot| matches!(self.tape.ops[*slot], Op::Input(_)));
        let saved: f64 = tables.iter().map(|table| self.tape.ops[table.slot].cost(full) - 2.0).sum();
        let steps: f64 = self.tape.varying.iter().map(|slot| self.tape.ops[*slot].cost(full)).sum();
        let taper = if full >= TAPER_FROM { 0.5 } else { 1.0 };
        self.budget.spend(count as f64 * self.cost * (1.0 - saved / (steps + 4.0)) * taper)?;

        // Each block may add this much rounding error.
        let allowed = self.tolerance - step.log2_upper() - (size as f64).log2() - 4.0;
        let (one, mut total, mut prec, mut node) = (Ball::int(1), Ball::default(), full, 0);
        while node < count {
            let mut sum = Ball::default();
            tables.iter_mut().for_each(|table| table.start_block(node, full, prec));
            for place in 0..size.min(count - node) {
                tables
                    .iter_mut()
                    .for_each(|table| table.write(&mut self.tape.values[table.slot], place as usize, &one, prec));
                if uses_variable {
                    self.tape.set_variable(&first.add(&step.mul_int(node + place, full), prec));
                }
                match slots.iter().try_for_each(|slot| self.tape.step(*slot, prec, self.budget)) {
                    Err(error) if error.kind() == ErrorKind::Undefined => return Ok(Ball::indeterminate()),
                    outcome => outcome?,
                }
                sum.accumulate(self.tape.output(0), prec);
            }
            // Far from the peak few bits are needed. The error of each block sets the precision of the next.
            let excess = (sum.radius().log2_upper() - allowed).clamp(-1e9, 1e9) as Prec;
            if excess <= 0 || prec == full {
                total.accumulate(&sum, full);
                node += size;
            }
            if full >= TAPER_FROM {
                prec = (prec + excess + 64).clamp(128, full);
            }
        }
        Ok(total)
    }
}
