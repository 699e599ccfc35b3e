//! One block of a grid in short balls, each step for all nodes at once.

use super::grid::Grid;
use crate::certified::tape::{Op, Slot, Tape};
use crate::expr::Func;
use crate::flint::{Ball, Short};

pub const MOST_LIMBS: usize = 6;

pub trait Lanes {
    /// The sum over the first `count` nodes of a block.
    fn sum(&mut self, tape: &Tape, grid: &Grid, block: usize, count: usize) -> Ball;
}

/// Whether every value is real, and every step outside the tables is arithmetic.
pub fn suit(tape: &Tape, slots: &[Slot]) -> bool {
    let arithmetic = |op: &Op| {
        !matches!(op, Op::PowInt(_, 0) | Op::Pow(..) | Op::Call(..) | Op::Call2(..) | Op::CallMany(..) | Op::Nested(_))
    };
    tape.has_real_constants() && slots.iter().all(|slot| arithmetic(&tape.ops[*slot]))
}

pub fn with_limbs(limbs: usize, tape: &Tape, grid: &Grid) -> Box<dyn Lanes> {
    match limbs {
        1 => Box::new(Columns::<1>::new(tape, grid)),
        2 => Box::new(Columns::<2>::new(tape, grid)),
        3 => Box::new(Columns::<3>::new(tape, grid)),
        4 => Box::new(Columns::<4>::new(tape, grid)),
        _ => Box::new(Columns::<MOST_LIMBS>::new(tape, grid)),
    }
}

struct Columns<const N: usize> {
    /// For each slot in use, its value at each node of the block.
    values: Vec<Vec<Short<N>>>,
    /// The reciprocals of the slots that are divisors, and the block for which they hold.
    inverses: Vec<(Option<usize>, Vec<Short<N>>)>,
    places: Vec<Vec<[Short<N>; 2]>>,
    scratch: Vec<Short<N>>,
}

impl<const N: usize> Columns<N> {
    fn new(tape: &Tape, grid: &Grid) -> Self {
        let mut values = vec![Vec::new(); tape.ops.len()];
        for slot in grid
            .slots
            .iter()
            .flat_map(|slot| tape.operands(*slot))
            .chain([tape.outputs[0]])
            .filter(|slot| !tape.varies(*slot))
        {
            values[slot] = vec![Short::new(&tape.values[slot]); grid.size];
        }
        let places =
            grid.tables.iter().map(|table| table.places.iter().map(|pair| pair.each_ref().map(Short::new)).collect());
        Self {
            values,
            inverses: vec![(None, Vec::new()); tape.ops.len()],
            places: places.collect(),
            scratch: Vec::new(),
        }
    }

    /// Brings the reciprocals of a slot up to date.
    fn invert(&mut self, tape: &Tape, slot: Slot, block: usize, count: usize) {
        let (known, inverse) = &mut self.inverses[slot];
        if *known == Some(block) {
            return;
        }
        *known = Some(block);
        inverse.clear();
        if tape.varies(slot) {
            inverse.extend(&self.values[slot][..count]);
            Short::invert_all(inverse, &mut self.scratch);
        } else {
            inverse.resize(count, Short::new(&tape.values[slot].recip(64 * N as i64)));
        }
    }
}

#[inline(always)]
fn power<const N: usize>(base: Short<N>, exponent: u64) -> Short<N> {
    (0..exponent.ilog2())
        .rev()
        .fold(base, |value, bit| if exponent >> bit & 1 == 1 { value * value * base } else { value * value })
}

impl<const N: usize> Lanes for Columns<N> {
    fn sum(&mut self, tape: &Tape, grid: &Grid, block: usize, count: usize) -> Ball {
        let one = Short::new(&Ball::int(1));
        for (table, places) in grid.tables.iter().zip(&self.places) {
            let ([a, b], out) = (table.blocks[block].each_ref().map(Short::<N>::new), &mut self.values[table.slot]);
            let places = places[..count].iter();
            out.clear();
            match table.f {
                Func::Exp => out.extend(places.map(|place| a * place[0])),
                Func::Tanh => out.extend(places.map(|place| a * place[0] + one)),
                _ => out.extend(places.map(|place| a * place[0] + b * place[1])),
            }
            if matches!(table.f, Func::Tanh | Func::Sech) {
                Short::invert_all(out, &mut self.scratch);
            }
            if table.f == Func::Tanh {
                out.iter_mut().for_each(|value| *value = one + -(*value + *value));
            }
        }
        for slot in grid.slots.iter().copied() {
            // The reciprocal of a power is the power of a reciprocal, which is often known already.
            let (divisor, order) = match tape.ops[slot] {
                Op::Div(_, b)
                    if let Op::PowInt(base, n @ 1..) = tape.ops[b]
                        && tape.varies(b) =>
                {
                    (Some(base), n)
                }
                Op::Div(_, b) => (Some(b), 1),
                Op::PowInt(a, n) => ((n < 0).then_some(a), n),
                _ => (None, 1),
            };
            divisor.inspect(|divisor| self.invert(tape, *divisor, block, count));
            let inverses = divisor.map_or(&[][..], |divisor| &self.inverses[divisor].1).iter();
            let mut out = std::mem::take(&mut self.values[slot]);
            out.clear();
            let (of, order) = (|slot: Slot| self.values[slot][..count].iter(), order.unsigned_abs());
            match tape.ops[slot] {
                Op::Add(a, b) => out.extend(of(a).zip(of(b)).map(|(a, b)| *a + *b)),
                Op::Sub(a, b) => out.extend(of(a).zip(of(b)).map(|(a, b)| *a + -*b)),
                Op::Mul(a, b) => out.extend(of(a).zip(of(b)).map(|(a, b)| *a * *b)),
                Op::Div(a, _) => out.extend(of(a).zip(inverses).map(|(a, b)| *a * power(*b, order))),
                Op::Neg(a) => out.extend(of(a).map(|a| -*a)),
                Op::PowInt(_, ..0) => out.extend(inverses.map(|a| power(*a, order))),
                Op::PowInt(a, _) => out.extend(of(a).map(|a| power(*a, order))),
                _ => {
                    let (first, step) = (Short::new(&grid.node(block, 0)), Short::new(&grid.step));
                    out.extend(std::iter::successors(Some(first), |x| Some(*x + step)).take(count));
                }
            }
            self.values[slot] = out;
        }
        self.values[tape.outputs[0]][..count].iter().fold(Short::ZERO, |sum, value| sum + *value).ball()
    }
}
