//! A straight-line program over balls, which repeats only the steps whose inputs have changed.

use rug::Rational;

use super::budget::{Budget, product_cost};
use super::{functions, integral, sum};
use crate::expr::Func;
use crate::flint::{Ball, Prec};
use crate::{Error, Result};

/// The place of a step, and of its value, on a tape.
pub type Slot = usize;

/// The bit of a dependency mask that stands for the last input, which in a nested tape is the bound variable.
pub const LAST: u64 = 1 << 63;

pub fn input_mask(index: usize, count: usize) -> u64 {
    if index + 1 == count { LAST } else { 1 << index.min(62) }
}

/// One step. Its operands are earlier slots.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Input(usize),
    Num(Rational),
    Pi,
    I,
    Add(Slot, Slot),
    Sub(Slot, Slot),
    Mul(Slot, Slot),
    Div(Slot, Slot),
    Neg(Slot),
    PowInt(Slot, i64),
    Pow(Slot, Slot),
    Call(Func, Slot),
    Call2(Func, Slot, Slot),
    /// A call with three arguments or more.
    CallMany(Func, Box<[Slot]>),
    Nested(usize),
}

impl Op {
    /// The operands, except those of a nested tape.
    pub fn operands(&self) -> impl Iterator<Item = Slot> {
        let many = if let Op::CallMany(_, args) = self { &args[..] } else { &[] };
        let pair = match *self {
            Op::Add(a, b) | Op::Sub(a, b) | Op::Mul(a, b) | Op::Div(a, b) | Op::Pow(a, b) | Op::Call2(_, a, b) => {
                [Some(a), Some(b)]
            }
            Op::Neg(a) | Op::PowInt(a, _) | Op::Call(_, a) => [Some(a), None],
            Op::Input(_) | Op::Num(_) | Op::Pi | Op::I | Op::CallMany(..) | Op::Nested(_) => [None, None],
        };
        pair.into_iter().flatten().chain(many.iter().copied())
    }

    /// Overwrites `out` with the value of a step that is neither an input nor a nested tape.
    #[inline]
    pub fn apply<'a>(&self, out: &mut Ball, of: impl Fn(Slot) -> &'a Ball, prec: Prec) -> Result<()> {
        match *self {
            Op::Num(ref value) => out.set_rational(value, prec),
            Op::Pi => *out = Ball::pi(prec),
            Op::I => *out = Ball::i(),
            Op::Add(a, b) => out.set_add(of(a), of(b), prec),
            Op::Sub(a, b) => out.set_sub(of(a), of(b), prec),
            Op::Mul(a, b) => out.set_mul(of(a), of(b), prec),
            Op::Div(_, b) | Op::PowInt(b, ..0) if of(b).is_zero() => return Err(Error::undefined("division by zero")),
            Op::Div(a, b) => out.set_div(of(a), of(b), prec),
            Op::Neg(a) => out.set_neg(of(a)),
            Op::PowInt(a, 0) if !of(a).is_finite() => *out = Ball::indeterminate(),
            Op::PowInt(a, n) => out.set_pow_int(of(a), n, prec),
            Op::Pow(a, b) => *out = functions::power(of(a), of(b), prec)?,
            Op::Call(f, a) => functions::call(out, f, of(a), prec)?,
            Op::Call2(f, a, b) => *out = functions::call2(f, of(a), of(b), prec)?,
            Op::CallMany(f, ref args) => {
                *out = functions::call_with(f, &args.iter().map(|arg| of(*arg)).collect::<Vec<_>>(), prec)?;
            }
            Op::Input(_) | Op::Nested(_) => *out = Ball::indeterminate(),
        }
        Ok(())
    }

    /// The rough cost, in products.
    pub fn cost(&self, prec: Prec) -> f64 {
        match self {
            Op::Div(..) | Op::PowInt(..) => 3.0,
            Op::Pow(..) => 40.0,
            Op::Call(f, _) | Op::Call2(f, ..) | Op::CallMany(f, _) => functions::cost(*f, prec),
            _ => 1.0,
        }
    }
}

/// A sum or an integral. The outputs of its tape are the body and the two ends.
#[derive(Clone)]
pub struct Nested {
    pub is_sum: bool,
    /// The sign of each end that is infinite.
    pub infinite: [Option<i32>; 2],
    /// The slots of the outer tape that feed all inputs but the last.
    pub args: Vec<Slot>,
    pub tape: Tape,
}

/// Compiled expressions, with the storage for their evaluation.
#[derive(Clone)]
pub struct Tape {
    pub(super) ops: Vec<Op>,
    /// For each slot, the inputs on which it depends.
    pub(super) masks: Vec<u64>,
    pub(super) nested: Vec<Nested>,
    pub(super) outputs: Vec<Slot>,
    pub(super) values: Vec<Ball>,
    /// The slots in use that do not depend on the last input, and those that do.
    pub(super) fixed: Vec<Slot>,
    pub(super) varying: Vec<Slot>,
    inputs: Vec<Ball>,
    /// The precision of the fixed values, or 0 if they are stale.
    prec: Prec,
}

impl Tape {
    pub(super) fn new(ops: Vec<Op>, masks: Vec<u64>, nested: Vec<Nested>, outputs: Vec<Slot>, inputs: usize) -> Tape {
        let mut live = vec![false; ops.len()];
        outputs.iter().for_each(|slot| live[*slot] = true);
        for (slot, op) in ops.iter().enumerate().rev() {
            if live[slot] {
                let args = if let Op::Nested(index) = op { &nested[*index].args[..] } else { &[] };
                op.operands().chain(args.iter().copied()).for_each(|operand| live[operand] = true);
            }
        }
        let (fixed, varying) = (0..ops.len()).filter(|slot| live[*slot]).partition(|slot| masks[*slot] & LAST == 0);
        let (values, inputs) = (vec![Ball::default(); ops.len()], vec![Ball::default(); inputs]);
        Tape { ops, masks, nested, outputs, values, fixed, varying, inputs, prec: 0 }
    }

    /// Encloses every output, for all points of the input balls.
    pub fn enclose(&mut self, inputs: &[Ball], prec: Prec) -> Result<Vec<Ball>> {
        self.run(inputs, prec)?;
        Ok((0..self.outputs.len()).map(|index| self.output(index).clone()).collect())
    }

    /// The same without a copy of the results, which `output` then lends.
    pub fn run(&mut self, inputs: &[Ball], prec: Prec) -> Result<()> {
        assert_eq!(inputs.len(), self.inputs.len(), "a tape takes one ball for each of its inputs");
        let budget = &mut Budget::new(prec);
        let changed = self.update(inputs.iter(), prec, budget)?;
        for index in 0..self.varying.len() {
            let slot = self.varying[index];
            if self.masks[slot] & changed != 0 {
                self.step(slot, prec, budget).inspect_err(|_| self.prec = 0)?;
            }
        }
        Ok(())
    }

    pub fn output(&self, index: usize) -> &Ball {
        &self.values[self.outputs[index]]
    }

    /// Sets the leading inputs and brings the fixed slots up to date. Returns the mask of what has changed.
    pub(super) fn update<'a>(
        &mut self,
        inputs: impl Iterator<Item = &'a Ball>,
        prec: Prec,
        budget: &mut Budget,
    ) -> Result<u64> {
        let stale = std::mem::take(&mut self.prec) != prec;
        let mut changed = if stale { u64::MAX } else { 0 };
        for (index, input) in inputs.enumerate() {
            if !self.inputs[index].identical(input) {
                self.inputs[index].clone_from(input);
                changed |= input_mask(index, self.inputs.len());
            }
        }
        if changed & !LAST != 0 {
            for index in 0..self.fixed.len() {
                let slot = self.fixed[index];
                if stale || self.masks[slot] & changed != 0 {
                    self.step(slot, prec, budget)?;
                }
            }
        }
        self.prec = prec;
        Ok(changed)
    }

    /// The body of a nested tape at a value of its variable. `update` has set the other inputs.
    pub(super) fn body_at(&mut self, x: &Ball, prec: Prec, budget: &mut Budget) -> Result<&Ball> {
        self.set_variable(x);
        for index in 0..self.varying.len() {
            self.step(self.varying[index], prec, budget)?;
        }
        Ok(self.output(0))
    }

    pub(super) fn set_variable(&mut self, x: &Ball) {
        if let Some(variable) = self.inputs.last_mut() {
            variable.clone_from(x);
        }
    }

    /// The operands of a slot, with those of a nested tape.
    pub(super) fn operands(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let args = if let Op::Nested(index) = self.ops[slot] { &self.nested[index].args[..] } else { &[] };
        self.ops[slot].operands().chain(args.iter().copied())
    }

    /// The varying slots that `roots` need, in order. The operands of a slot that is `given` are not needed for it.
    pub(super) fn needed(&self, roots: impl Iterator<Item = Slot>, given: impl Fn(Slot) -> bool) -> Vec<Slot> {
        let mut needed = vec![false; self.ops.len()];
        roots.for_each(|slot| needed[slot] = true);
        for slot in self.varying.iter().copied().rev() {
            if needed[slot] && !given(slot) {
                self.operands(slot).for_each(|operand| needed[operand] = true);
            }
        }
        self.varying.iter().copied().filter(|slot| needed[*slot]).collect()
    }

    /// The cost of `body_at`, without what nested tapes charge for themselves.
    pub(super) fn body_cost(&self, prec: Prec) -> f64 {
        let steps: f64 = self.varying.iter().map(|slot| self.ops[*slot].cost(prec)).sum();
        (4.0 + steps) * product_cost(prec) * if self.has_real_constants() { 1.0 } else { 3.0 }
    }

    pub(super) fn has_real_constants(&self) -> bool {
        self.fixed.iter().all(|slot| self.values[*slot].is_real())
    }

    pub(super) fn varies(&self, slot: Slot) -> bool {
        self.masks[slot] & LAST != 0
    }

    #[inline]
    pub(super) fn step(&mut self, slot: Slot, prec: Prec, budget: &mut Budget) -> Result<()> {
        let (values, rest) = self.values.split_at_mut(slot);
        let out = &mut rest[0];
        match self.ops[slot] {
            Op::Input(index) => out.clone_from(&self.inputs[index]),
            Op::Nested(index) => *out = self.nested[index].enclose(values, prec, budget)?,
            ref op => op.apply(out, |slot| &values[slot], prec)?,
        }
        Ok(())
    }
}

impl Nested {
    fn enclose(&mut self, outer: &[Ball], prec: Prec, budget: &mut Budget) -> Result<Ball> {
        let args: Vec<Ball> = self.args.iter().map(|slot| outer[*slot].clone()).collect();
        if !args.iter().all(Ball::is_finite) {
            return Ok(Ball::indeterminate());
        }
        if self.is_sum { sum::enclose(self, &args, prec, budget) } else { integral::enclose(self, &args, prec, budget) }
    }
}
