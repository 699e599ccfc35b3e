//! Proofs of the sign of an expression over a box, by interval arithmetic, monotonicity and bisection.

mod range;
mod reading;

use std::cmp::Ordering;
use std::collections::{HashMap, VecDeque};

use self::range::{Edge, PREC, Range};
use super::scalar::Scalar;
use super::shape;
use super::tape::{Op, Tape};
use crate::expr::{Expr, Func, Name, Sign};
use crate::flint::Ball;

/// Near a zero, derivatives up to this order are tried.
const MOST_DERIVATIVES: usize = 4;
const LARGEST_DERIVATIVE: usize = 2000;
/// A box on which the sign is known, but not strictly, is split this often.
const REFINED_TURNS: usize = 4;
/// The work of one step of a formula over a box.
const STEP_COST: u64 = 150;

/// The values of one symbol. An end is a real constant and whether it is included, or `None` if there is no bound.
#[derive(Clone, Default)]
pub struct Interval {
    pub low: Option<(Expr, bool)>,
    pub high: Option<(Expr, bool)>,
}

/// The signs that a function may take.
#[derive(Clone, Copy, Default)]
struct Signs {
    below: bool,
    zero: bool,
    above: bool,
}

impl Signs {
    fn of(range: &Range) -> Signs {
        Signs { below: !range.exceeds(0, false), zero: !range.avoids_zero(), above: !range.neg().exceeds(0, false) }
    }

    fn or(self, other: Signs) -> Signs {
        Signs { below: self.below || other.below, zero: self.zero || other.zero, above: self.above || other.above }
    }

    fn sign(self) -> Option<Sign> {
        match (self.below, self.zero, self.above) {
            (true, _, true) => None,
            (true, false, _) => Some(Sign::Negative),
            (true, true, _) => Some(Sign::NonPositive),
            (false, false, _) => Some(Sign::Positive),
            (false, true, _) => Some(Sign::NonNegative),
        }
    }
}

/// An expression that is ready for evaluation over boxes.
struct Function {
    expr: Expr,
    tape: Tape,
    constants: Vec<Option<Scalar>>,
}

impl Function {
    fn new(expr: Expr, names: &[Name]) -> Option<Function> {
        let mut tape = Tape::compile(std::slice::from_ref(&expr), names).ok()?;
        tape.run(&vec![Ball::indeterminate(); names.len()], PREC).ok()?;
        let mut constants: Vec<Option<Scalar>> = vec![None; tape.ops.len()];
        for slot in tape.fixed.iter().copied().filter(|slot| tape.masks[*slot] == 0) {
            let of = |slot: usize| constants[slot].clone().expect("operands come first");
            constants[slot] = Some(shape::constant(&tape, slot, of, PREC));
        }
        Some(Function { expr, tape, constants })
    }

    /// The values over a box, and whether the function is defined and continuous on all of it.
    fn over(&self, region: &[Range]) -> Option<(Range, bool)> {
        let mut ranges: Vec<Option<Range>> = vec![None; self.tape.ops.len()];
        let mut continuous = true;
        for slot in self.tape.fixed.iter().chain(&self.tape.varying).copied() {
            if let Some(value) = &self.constants[slot] {
                ranges[slot] =
                    (value.ball().is_real() && value.ball().is_finite()).then(|| Range::point(value.clone()));
                continue;
            }
            let of = |slot: usize| ranges[slot].as_ref();
            let op = &self.tape.ops[slot];
            continuous &= is_continuous(op, of) == Some(true);
            ranges[slot] = Some(match *op {
                Op::Input(index) => region[index].clone(),
                Op::Add(a, b) => of(a)?.add(of(b)?),
                Op::Sub(a, b) => of(a)?.add(&of(b)?.neg()),
                Op::Mul(a, b) => of(a)?.mul(of(b)?),
                Op::Div(a, b) => of(a)?.mul(&of(b)?.recip()),
                Op::Neg(a) => of(a)?.neg(),
                Op::PowInt(a, n) => of(a)?.powi(n),
                Op::Pow(a, b) => of(a)?.pow(of(b)?)?,
                // Where the whole expression is real, so is an outermost root. An inner one may be imaginary.
                Op::Call(Func::Sqrt, a) if slot == self.tape.outputs[0] && !of(a)?.exceeds(0, false) => {
                    continuous = false;
                    of(a)?.call(Func::Abs)?.call(Func::Sqrt)?
                }
                Op::Call(f, a) => of(a)?.call(f)?,
                Op::Call2(f, a, b) => of(a)?.call2(f, of(b)?)?,
                Op::CallMany(f, ref args) => {
                    Range::by_balls_or_sign(f, &args.iter().map(|arg| of(*arg)).collect::<Option<Vec<_>>>()?)?
                }
                Op::Num(_) | Op::Pi | Op::I | Op::Nested(_) => return None,
            });
        }
        Some((ranges.swap_remove(self.tape.outputs[0])?, continuous))
    }
}

/// Whether a step whose values are real is certainly defined and continuous on the ranges of its operands.
fn is_continuous<'a>(op: &Op, of: impl Fn(usize) -> Option<&'a Range>) -> Option<bool> {
    Some(match *op {
        Op::Div(_, a) | Op::PowInt(a, ..0) => of(a)?.avoids_zero(),
        Op::Pow(a, b) => of(a)?.avoids_zero() || of(b)?.exceeds(0, true),
        Op::Call(f, _) | Op::Call2(f, ..) | Op::CallMany(f, _) => {
            let args: Vec<Range> = op.operands().map(|slot| of(slot).cloned()).collect::<Option<_>>()?;
            f.is_continuous_at(&mut reading::Ranges, &args)
        }
        _ => true,
    })
}

struct Prover {
    names: Vec<Name>,
    /// The derivatives, by the symbols with respect to which they are taken.
    functions: HashMap<Vec<usize>, Option<Function>>,
    budget: usize,
}

impl Prover {
    fn over(&mut self, path: &[usize], region: &[Range]) -> Option<(Range, bool)> {
        self.budget = self.budget.checked_sub(1)?;
        if !self.functions.contains_key(path) {
            let (last, parent) = path.split_last()?;
            let slope = self.functions.get(parent)?.as_ref()?.expr.derivative(&self.names[*last]).ok();
            let function = slope
                .filter(|slope| slope.size() <= LARGEST_DERIVATIVE)
                .and_then(|slope| Function::new(slope, &self.names));
            self.functions.insert(path.to_vec(), function);
        }
        let function = self.functions[path].as_ref()?;
        if crate::budget::spend(STEP_COST * function.tape.ops.len() as u64).is_err() {
            self.budget = 0;
            return None;
        }
        function.over(region)
    }

    /// The signs of a derivative on a box, if they are not opposite. A derivative must also exist throughout.
    fn signs(&mut self, path: &[usize], region: &[Range]) -> Option<Signs> {
        let (range, continuous) = self.over(path, region)?;
        let signs = Signs::of(&range);
        (continuous || path.is_empty()).then_some(())?;
        if signs.sign().is_some() {
            return Some(signs);
        }
        (continuous && path.len() < MOST_DERIVATIVES).then_some(())?;
        let mut sides = (0..region.len())
            .filter(|index| path.last().is_none_or(|last| last == index))
            .flat_map(|index| [(index, true), (index, false)]);
        sides.find_map(|(index, rightwards)| self.signs_from_face(path, region, index, rightwards))
    }

    /// A function that has one sign on a face of the box, and moves away from zero from there, keeps that sign.
    fn signs_from_face(&mut self, path: &[usize], region: &[Range], index: usize, rightwards: bool) -> Option<Signs> {
        let edge = if rightwards { &region[index].low } else { &region[index].high };
        let mut closed = region.to_vec();
        closed[index] = Range::point(edge.value.clone()?);
        let start = Some(Signs::of(&self.over(path, &closed)?.0)).filter(|signs| signs.sign().is_some())?;
        // Away from a zero, bisection does as well.
        (start.zero || !path.is_empty()).then_some(())?;
        closed[index] = region[index].clone();
        if rightwards { &mut closed[index].low } else { &mut closed[index].high }.open = false;
        self.over(path, &closed)?.1.then_some(())?;
        let mut inside = region.to_vec();
        (inside[index].low.open, inside[index].high.open) = (true, true);
        let slope = self.signs(&[path, &[index]].concat(), &inside)?;
        let (below, above) = if rightwards { (slope.below, slope.above) } else { (slope.above, slope.below) };
        let zero = start.zero && (slope.zero || !edge.open);
        Some(Signs { zero, ..start.or(Signs { below, zero, above }) }).filter(|signs| signs.sign().is_some())
    }
}

/// A point strictly inside a range: zero if possible, and on a geometric scale towards infinity.
fn inner_point(range: &Range) -> Option<Scalar> {
    let outwards = |end: &Scalar, sign: i64| {
        Ball::int(sign).mul(&end.ball().magnitude().scale(1).add(&Ball::int(1), 30), 30).mid()
    };
    let point = match (&range.low.value, &range.high.value) {
        _ if !range.exceeds(0, false) && !range.neg().exceeds(0, false) => Scalar::int(0),
        (Some(low), Some(high)) => low.add(high, PREC).mul(&Scalar::ratio((1, 2), PREC), PREC),
        (Some(low), None) => Scalar::opaque(outwards(low, 1)),
        (None, high) => Scalar::opaque(outwards(high.as_ref()?, -1)),
    };
    let apart = |edge: &Edge, order| edge.value.as_ref().is_none_or(|value| value.compare(&point) == Some(order));
    (apart(&range.low, Ordering::Less) && apart(&range.high, Ordering::Greater)).then_some(point)
}

fn range_of(interval: &Interval) -> Option<Range> {
    let edge = |end: &Option<(Expr, bool)>| match end {
        Some((expr, included)) if expr.infinite_sign().is_none() => {
            Some(Edge { open: !included, ..Function::new(expr.clone(), &[])?.over(&[])?.0.low })
        }
        _ => Some(Edge::INFINITE),
    };
    Some(Range { low: edge(&interval.low)?, high: edge(&interval.high)? })
}

/// Proves a sign for all real values of the symbols within their intervals, wherever the expression is real and
/// defined. Every free symbol needs an interval. `budget` counts evaluations over a box.
pub fn sign_over(expr: &Expr, domain: &[(Name, Interval)], budget: usize) -> Option<Sign> {
    let names: Vec<Name> = expr.symbols().into_iter().collect();
    let whole = names
        .iter()
        .map(|name| range_of(&domain.iter().find(|(known, _)| known == name)?.1))
        .collect::<Option<Vec<_>>>()?;
    let functions = HashMap::from([(Vec::new(), Some(Function::new(expr.clone(), &names)?))]);
    let mut prover = Prover { names, functions, budget: budget.max(1) };
    // What is proved, and what has been seen at single points. Opposite signs in either end the search.
    let (mut proved, mut seen) = (Signs::default(), Signs::default());
    let mut pending = VecDeque::from([(whole, 0, None)]);
    while let Some((region, turn, inherited)) = pending.pop_front() {
        let points: Vec<_> = region.iter().map(inner_point).collect();
        let own = prover.signs(&[], &region);
        // A sign that is not strict may become so on the halves, but is kept if the budget runs out.
        let refinable = turn < REFINED_TURNS && !proved.zero && prover.budget > 0 && points.iter().any(Option::is_some);
        let known = own.or(inherited);
        if let Some(signs) = known.filter(|signs: &Signs| !(signs.zero && refinable)) {
            proved = proved.or(signs);
            proved.or(seen).sign()?;
            continue;
        }
        let centre = region.iter().zip(&points).map(|(range, point)| point.clone().map_or(range.clone(), Range::point));
        if known.is_none() {
            // Where a single point has no real range, no box around it has one.
            let at_centre = Signs::of(&prover.over(&[], &centre.collect::<Vec<_>>())?.0);
            seen = seen.or(at_centre.sign().map_or(seen, |_| at_centre));
            proved.or(seen).sign()?;
        }
        let count = region.len();
        let (turn, point) = (turn..turn + count).find_map(|turn| Some((turn, points[turn % count].clone()?)))?;
        let index = turn % count;
        let (mut left, mut right) = (region.clone(), region);
        left[index].high = Edge::new(point.clone(), false);
        right[index].low = Edge::new(point, false);
        pending.extend([(left, turn + 1, known), (right, turn + 1, known)]);
    }
    proved.sign()
}
