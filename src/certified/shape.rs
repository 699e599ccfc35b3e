//! What can be read off the body of a sum or an integral: its constants, and the slots that are linear in the variable.

use super::form::Atom;
use super::scalar::Scalar;
use super::tape::{Op, Slot, Tape};
use crate::expr::Func;
use crate::flint::Prec;

/// `slope × variable + offset`.
#[derive(Clone)]
pub struct Line {
    pub slope: Scalar,
    pub offset: Scalar,
}

impl Line {
    /// Where the line takes a value.
    pub fn solve(&self, value: &Scalar, prec: Prec) -> Scalar {
        value.sub(&self.offset, prec).div(&self.slope, prec)
    }
}

/// The line of each slot that has one. A fixed slot has the slope zero.
pub struct Shape(Vec<Option<Line>>);

impl Shape {
    /// The fixed slots of the tape are up to date and finite.
    pub fn of(tape: &Tape, prec: Prec) -> Shape {
        let mut shape = Shape(vec![None; tape.ops.len()]);
        let zero = Scalar::int(0);
        for slot in tape.fixed.iter().copied() {
            let value = constant(tape, slot, |slot| shape.constant(slot).clone(), prec);
            shape.0[slot] = Some(Line { slope: zero.clone(), offset: value.or_named(|| Some(Atom::Slot(slot))) });
        }
        for slot in tape.varying.iter().copied() {
            shape.0[slot] = shape
                .derive(tape, slot, prec)
                .filter(|line| line.slope.ball().is_finite() && line.offset.ball().is_finite());
        }
        shape
    }

    fn derive(&self, tape: &Tape, slot: Slot, prec: Prec) -> Option<Line> {
        let map = |a: Slot, f: &dyn Fn(&Scalar) -> Scalar| {
            self.line(a).map(|a| Line { slope: f(&a.slope), offset: f(&a.offset) })
        };
        let zip = |a: Slot, b: Slot, f: fn(&Scalar, &Scalar, Prec) -> Scalar| {
            let (a, b) = (self.line(a)?, self.line(b)?);
            Some(Line { slope: f(&a.slope, &b.slope, prec), offset: f(&a.offset, &b.offset, prec) })
        };
        match tape.ops[slot] {
            Op::Input(_) => Some(Line { slope: Scalar::int(1), offset: Scalar::int(0) }),
            Op::Add(a, b) => zip(a, b, Scalar::add),
            Op::Sub(a, b) => zip(a, b, Scalar::sub),
            Op::Neg(a) => map(a, &Scalar::neg),
            Op::Mul(a, b) | Op::Mul(b, a) if !tape.varies(b) => map(a, &|x| x.mul(self.constant(b), prec)),
            Op::Div(a, b) if !tape.varies(b) => map(a, &|x| x.div(self.constant(b), prec)),
            _ => None,
        }
    }

    pub fn line(&self, slot: Slot) -> Option<&Line> {
        self.0[slot].as_ref()
    }

    /// The value of a fixed slot.
    pub fn constant(&self, slot: Slot) -> &Scalar {
        &self.line(slot).expect("every fixed slot in use has a line").offset
    }

    /// Each sloping line that enters a step which is not linear, with that step.
    pub fn arguments<'a>(&'a self, tape: &'a Tape) -> impl Iterator<Item = (&'a Op, &'a Line)> {
        let users = tape.varying.iter().filter(|slot| self.line(**slot).is_none());
        let lines = users
            .flat_map(|slot| tape.operands(*slot).filter_map(|operand| Some((&tape.ops[*slot], self.line(operand)?))));
        lines.filter(|(_, line)| !line.slope.is_zero())
    }

    /// Whether the body is certainly unchanged by a shift of its variable.
    pub fn has_period(&self, tape: &Tape, period: &Scalar, prec: Prec) -> bool {
        let turns = period.div(&Scalar::pi(prec), prec);
        self.line(tape.outputs[0]).is_none()
            && self.arguments(tape).all(|(op, line)| {
                let halves = line.slope.mul(&turns, prec);
                match op {
                    Op::Call(Func::Tan | Func::Cot, _) => halves.whole().is_some(),
                    Op::Call(Func::Exp, _) => halves.mul(&Scalar::i(), prec).whole().is_some_and(|n| n % 2 == 0),
                    _ => is_circular(op) && halves.whole().is_some_and(|n| n % 2 == 0),
                }
            })
    }
}

pub fn is_circular(op: &Op) -> bool {
    matches!(op, Op::Call(Func::Sin | Func::Cos | Func::Tan | Func::Cot | Func::Sec | Func::Csc, _))
}

pub fn oscillates(op: &Op) -> bool {
    is_circular(op) || matches!(op, Op::Call(Func::Sinc, _) | Op::Call2(Func::BesselJ | Func::BesselY, ..))
}

/// The value of a slot that is up to date, with as much of an exact form as its operands give it.
pub fn constant(tape: &Tape, slot: Slot, of: impl Fn(Slot) -> Scalar, prec: Prec) -> Scalar {
    let derived = match tape.ops[slot] {
        Op::Num(ref value) => Some(Scalar::ratio(value, prec)),
        Op::Pi => Some(Scalar::pi(prec)),
        Op::I => Some(Scalar::i()),
        Op::Add(a, b) => Some(of(a).add(&of(b), prec)),
        Op::Sub(a, b) => Some(of(a).sub(&of(b), prec)),
        Op::Mul(a, b) => Some(of(a).mul(&of(b), prec)),
        Op::Div(a, b) => Some(of(a).div(&of(b), prec)),
        Op::Neg(a) => Some(of(a).neg()),
        Op::PowInt(a, n) => Some(of(a).pow(&Scalar::int(n), prec)),
        Op::Pow(a, b) => Some(of(a).pow(&of(b), prec)),
        Op::Call(f, a) => Some(of(a).call(f, prec)),
        Op::Input(_) | Op::Call2(..) | Op::CallMany(..) | Op::Nested(_) => None,
    };
    derived.filter(|value| value.ball().is_finite()).unwrap_or_else(|| Scalar::opaque(tape.values[slot].clone()))
}
