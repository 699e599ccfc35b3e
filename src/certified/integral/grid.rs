//! Sums of an integrand over equally spaced nodes, with only as many bits in each block as its size calls for.

use super::Integrand;
use super::addition::Table;
use super::lanes::{self, Lanes, MOST_LIMBS};
use crate::certified::shape::Line;
use crate::certified::tape::{Op, Slot};
use crate::expr::Func;
use crate::flint::{Ball, Prec};
use crate::{ErrorKind, Result};

/// Bits for the errors that building a table adds.
const TABLE_BITS: Prec = 16;
/// Short balls lose more bits in a longer block.
const LONGEST_SHORT_BLOCK: usize = 32;

pub struct Grid {
    first: Ball,
    pub step: Ball,
    /// The number of nodes in a block.
    pub size: usize,
    pub tables: Vec<Table>,
    /// The other steps that the integrand needs.
    pub slots: Vec<Slot>,
    prec: Prec,
}

impl Grid {
    pub fn node(&self, block: usize, place: usize) -> Ball {
        self.first.add(&self.step.mul_int((block * self.size + place) as i64, self.prec), self.prec)
    }
}

/// By how many bits the radius of a ball exceeds `2^allowed`.
pub fn excess_bits(ball: &Ball, allowed: f64, full: Prec) -> Prec {
    if ball.is_finite() { (ball.radius().log2_upper() - allowed).clamp(-1e9, 1e9).ceil() as Prec } else { full }
}

impl Integrand<'_> {
    /// The function and the argument of a step that is taken from a table.
    fn tabled(&self, slot: Slot) -> Option<(Func, &Line)> {
        let Op::Call(f, argument) = self.tape.ops[slot] else { return None };
        self.shape.line(argument).filter(|_| Table::suits(f)).map(|line| (f, line))
    }

    /// The steps that are taken from tables, the others, and whether short balls can do them.
    fn steps(&self) -> (Vec<Slot>, Vec<Slot>, bool) {
        let needed = self.tape.needed(self.tape.outputs[..1].iter().copied(), |slot| self.tabled(slot).is_some());
        let (tabled, others): (Vec<_>, Vec<_>) = needed.iter().partition(|slot| self.tabled(**slot).is_some());
        let short = self.prec <= 64 * MOST_LIMBS as Prec && lanes::suit(self.tape, &others);
        (tabled, others, short)
    }

    /// The cost of one node of a uniform grid.
    pub(super) fn node_cost(&self) -> f64 {
        let (tabled, others, short) = self.steps();
        let cost = |slots: &[Slot]| 4.0 + slots.iter().map(|slot| self.tape.ops[*slot].cost(self.prec)).sum::<f64>();
        self.cost * (cost(&others) + 2.0 * tabled.len() as f64) / cost(&self.tape.varying)
            * if short { 0.25 } else { 0.7 }
    }

    /// The sum of the integrand at `from + (k + 1/2) step` for `k < count`.
    pub(super) fn midpoint_sum(&mut self, from: &Ball, step: &Ball, count: usize) -> Result<Ball> {
        self.budget.spend(count as f64 * self.node_cost())?;
        let ((tabled, slots, short), full) = (self.steps(), self.prec);
        let size = if short { count.min(LONGEST_SHORT_BLOCK) } else { count.isqrt() };
        let mut grid = Grid {
            first: from.add(&step.scale(-1), full),
            step: step.clone(),
            size,
            tables: Vec::new(),
            slots,
            prec: full,
        };
        let (blocks, fine) = (count.div_ceil(grid.size), full + TABLE_BITS);
        for (slot, (f, line)) in tabled.into_iter().filter_map(|slot| Some((slot, self.tabled(slot)?))) {
            let start = line.slope.ball().mul(&grid.first, fine).add(line.offset.ball(), fine);
            grid.tables.push(Table::new(
                f,
                slot,
                (&start, &line.slope.ball().mul(step, fine)),
                (blocks, grid.size),
                fine,
            ));
        }

        // Each block may add this much rounding error, and its own error sets the precision of the next.
        let allowed = self.tolerance - step.log2_upper() - (blocks as f64).log2() - 1.0;
        let mut lanes: [Option<Box<dyn Lanes>>; MOST_LIMBS] = Default::default();
        let (mut total, mut prec, mut block) = (Ball::default(), 64, 0);
        while block < blocks {
            let nodes = grid.size.min(count - block * grid.size);
            let mut sum = Ball::indeterminate();
            if short {
                let limbs = (prec as usize).div_ceil(64);
                let columns = lanes[limbs - 1].get_or_insert_with(|| lanes::with_limbs(limbs, self.tape, &grid));
                (sum, prec) = (columns.sum(self.tape, &grid, block, nodes), 64 * limbs as Prec);
            }
            if !short || prec >= full && !sum.is_finite() {
                sum = self.block_sum(&grid, block, nodes, prec)?;
            }
            let excess = excess_bits(&sum, allowed, full);
            if excess <= 0 || prec >= full {
                total.accumulate(&sum, full);
                block += 1;
            }
            prec = (prec + excess + if short { 4 } else { 48 }).clamp(64, full.max(64));
        }
        Ok(total)
    }

    fn block_sum(&mut self, grid: &Grid, block: usize, nodes: usize, prec: Prec) -> Result<Ball> {
        let uses_variable = grid.slots.iter().any(|slot| matches!(self.tape.ops[*slot], Op::Input(_)));
        let pairs: Vec<_> =
            grid.tables.iter().map(|table| table.blocks[block].each_ref().map(|ball| ball.rounded(prec))).collect();
        let mut sum = Ball::default();
        for place in 0..nodes {
            for (table, pair) in grid.tables.iter().zip(&pairs) {
                table.write(&mut self.tape.values[table.slot], pair, place, prec);
            }
            if uses_variable {
                self.tape.set_variable(&grid.node(block, place));
            }
            match grid.slots.iter().try_for_each(|slot| self.tape.step(*slot, prec, self.budget)) {
                Err(error) if error.kind() == ErrorKind::Undefined => return Ok(Ball::indeterminate()),
                outcome => outcome?,
            }
            sum.accumulate(self.tape.output(0), prec);
        }
        Ok(sum)
    }
}
