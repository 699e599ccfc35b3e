//! From a formula at an exact point to correctly rounded digits.
//!
//! The precision doubles until the whole enclosure rounds to the same digits. No precision settles a value that is
//! exactly zero or exactly a tie, so an enclosure that keeps straddling one is handed to exact algebra.

use super::derive::without_calculus;
use super::estimate::round_estimate;
use super::named::{Calculator, Method, Purpose};
use super::{Accuracy, Column, Decimal, Number, Point, Vocabulary, exact_value};
use crate::certified::Tape;
use crate::expr::{Expr, Func, Kind, Name};
use crate::flint::{Ball, Prec, Rounder};
use crate::{Error, ErrorKind, Result};

/// Up to this many bits another doubling costs less than exact algebra does.
const CHEAP_BITS: Prec = 2048;
/// From this many bits on, a closed form is tried before numerical integration.
const CLOSED_FORM_BITS: Prec = 700;

enum Source {
    Parameter(usize),
    Quantity(usize),
}

/// A column made ready for many points.
enum Program {
    Quantity(usize),
    Tape {
        tape: Box<Tape>,
        sources: Vec<Source>,
        inputs: Vec<Ball>,
    },
    /// A column that is compiled anew at each point, with the exact values folded in.
    AtEachPoint,
}

/// The last value of a quantity, so that rows and columns share it.
#[derive(Default)]
struct Remembered {
    /// The slots of its parameters.
    slots: Vec<usize>,
    is_estimate: bool,
    /// Their stamp and the precision, when `value` or `failure` was found.
    key: Option<(u64, Prec)>,
    value: Ball,
    failure: Option<Error>,
}

/// The quantities by their index, each computed again only if the precision or one of its parameters has changed.
struct Memory<'a> {
    calculator: Calculator<'a>,
    entries: Vec<Remembered>,
}

impl Memory<'_> {
    fn enclose(&mut self, index: usize, point: &mut Point, prec: Prec) -> Result<&Ball> {
        let entry = &mut self.entries[index];
        let key = Some((point.stamp(&entry.slots), if entry.is_estimate { 0 } else { prec }));
        if entry.key != key {
            entry.failure = (self.calculator)(index, point, prec, &mut entry.value).err();
            entry.key = key;
        }
        entry.failure.clone().map_or(Ok(&entry.value), Err)
    }
}

/// Evaluates columns at a point that its owner moves. Each thread has its own.
pub(crate) struct Evaluator<'a> {
    pub point: Point,
    vocabulary: &'a Vocabulary,
    columns: &'a [Column],
    accuracy: Accuracy,
    guard_bits: Prec,
    programs: Vec<Program>,
    memory: Memory<'a>,
    rounder: Rounder,
}

fn has_calculus(e: &Expr) -> bool {
    e.any(|kind| kind.bound().is_some())
}

/// Whether the column has a quantity that is more than a short closed form.
fn sums_a_series(column: &Column) -> bool {
    column.quantities.iter().any(|quantity| quantity.method == Method::Series)
}

impl Program {
    fn of(column: &Column, point: &mut Point) -> Self {
        let names: Vec<Name> = column.expr.symbols().into_iter().collect();
        let sources = names.iter().map(|name| match column.quantities.iter().find(|own| own.name == *name) {
            Some(quantity) => Source::Quantity(quantity.index),
            None => Source::Parameter(point.declare(name)),
        });
        let sources: Vec<Source> = sources.collect();
        match &sources[..] {
            [Source::Quantity(index)] if column.expr.as_symbol().is_some() => Self::Quantity(*index),
            _ if has_calculus(&column.expr) => Self::AtEachPoint,
            _ => match Tape::compile(std::slice::from_ref(&column.expr), &names) {
                Ok(tape) => Self::Tape { tape: Box::new(tape), inputs: vec![Ball::default(); names.len()], sources },
                Err(_) => Self::AtEachPoint,
            },
        }
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(vocabulary: &'a Vocabulary, columns: &'a [Column], accuracy: Accuracy) -> Self {
        let mut point = vocabulary.point();
        let programs = columns.iter().map(|column| Program::of(column, &mut point)).collect();
        let mut entries: Vec<Remembered> = vocabulary.subject.names().iter().map(|_| Remembered::default()).collect();
        for quantity in columns.iter().flat_map(|column| &column.quantities) {
            let entry = &mut entries[quantity.index];
            entry.slots = quantity.needs.iter().map(|name| point.declare(name)).collect();
            entry.is_estimate = quantity.method == Method::Estimate;
        }
        let memory = Memory { calculator: vocabulary.subject.calculator(accuracy.tolerance), entries };
        let guard_bits = if columns.iter().any(sums_a_series) { 40 } else { 16 };
        let rounder = Rounder::new(accuracy.digits);
        Self { point, vocabulary, columns, accuracy, guard_bits, programs, memory, rounder }
    }

    pub fn set_digits(&mut self, digits: usize) {
        if self.accuracy.digits != digits {
            (self.accuracy.digits, self.rounder) = (digits, Rounder::new(digits));
        }
    }

    /// The first precision to try. Whole limbs are free, less the 8 bits that FLINT's functions add for themselves.
    fn first_precision(&self) -> Prec {
        ((self.accuracy.digits as f64 * std::f64::consts::LOG2_10) as Prec + self.guard_bits + 8 + 63) / 64 * 64 - 8
    }

    pub fn evaluate(&mut self, index: usize) -> Result<Number> {
        let column = &self.columns[index];
        column.bounds.iter().try_for_each(|bound| bound.check(&self.point))?;
        column.debts.settle(|e| self.point.substitute(e))?;
        if !column.is_certified() {
            return self.estimate(column);
        }
        let prec = self.first_precision();
        let ball = match &mut self.programs[index] {
            Program::Quantity(index) => Some(self.memory.enclose(*index, &mut self.point, prec)?),
            Program::Tape { tape, sources, inputs } => {
                for (source, input) in sources.iter().zip(inputs.iter_mut()) {
                    input.clone_from(match source {
                        Source::Quantity(index) => self.memory.enclose(*index, &mut self.point, prec)?,
                        Source::Parameter(slot) => self.point.ball_at(*slot, prec)?,
                    });
                }
                tape.run(inputs, prec).is_ok().then(|| tape.output(0))
            }
            Program::AtEachPoint => None,
        };
        match ball.filter(|ball| ball.is_real()).and_then(|ball| round(&mut self.rounder, ball, prec)) {
            Some(decimal) => Ok(decimal.into()),
            None => self.settle(column),
        }
    }

    fn quantities(&mut self, column: &Column, prec: Prec) -> Result<Vec<Ball>> {
        let each = column.quantities.iter();
        each.map(|quantity| self.memory.enclose(quantity.index, &mut self.point, prec).cloned()).collect()
    }

    /// The slow way, for a value that the first precision does not settle.
    fn settle(&mut self, column: &Column) -> Result<Number> {
        let formula = self.point.substitute(&column.expr);
        if !has_calculus(&formula) {
            return self.refine(column, &formula);
        }
        let closed = |this: &mut Self| {
            let closed = without_calculus(&formula)?;
            this.cross_check(column, &formula, &closed)?;
            Ok(closed)
        };
        if self.first_precision() >= CLOSED_FORM_BITS {
            return match closed(self) {
                Ok(closed) => self.refine(column, &closed),
                Err(error) if is_final(&error) => Err(error),
                Err(_) => self.refine(column, &formula),
            };
        }
        match self.refine(column, &formula) {
            Err(numeric) if !is_final(&numeric) => match closed(self) {
                Ok(closed) => self.refine(column, &closed),
                Err(exact) => Err(if is_final(&exact) { exact } else { numeric }),
            },
            result => result,
        }
    }

    /// A closed form must agree with its definition, wherever that can be enclosed.
    fn cross_check(&mut self, column: &Column, definition: &Expr, closed: &Expr) -> Result<()> {
        let inputs = self.quantities(column, 64)?;
        let both =
            compile(column, &[definition.clone(), closed.clone()]).and_then(|mut tape| tape.enclose(&inputs, 64));
        match both.as_deref() {
            Ok([numeric, exact]) if !numeric.overlaps(exact) => {
                Err(Error::new(ErrorKind::Internal, "the closed form and numerical integration disagree"))
            }
            _ => Ok(()),
        }
    }

    fn refine(&mut self, column: &Column, formula: &Expr) -> Result<Number> {
        let mut tape = compile(column, std::slice::from_ref(formula))?;
        let (first, digits) = (self.first_precision(), self.accuracy.digits);
        let last = self.last_precision(column, formula);
        let (mut parts, mut asked): ([Option<Decimal>; 2], bool) = Default::default();
        let mut prec = first;
        loop {
            let inputs = self.quantities(column, prec)?;
            let ball = tape.enclose(&inputs, prec)?.remove(0);
            let balls = [ball.re(), ball.im()];
            for (part, ball) in parts.iter_mut().zip(&balls).filter(|(part, _)| part.is_none() && ball.is_finite()) {
                *part = round(&mut self.rounder, ball, prec);
            }
            let open = || (0..2).filter(|&part| parts[part].is_none());
            // A ball that is narrow and still does not round holds a tie.
            let tie = open().any(|part| balls[part].accuracy() > first - 4);
            let stuck = tie || prec >= CHEAP_BITS.min(last) || has_calculus(formula) || column.quantities.is_empty();
            // Only a finite enclosure shows that the integrals converge, and that there is a value to settle.
            let exists = ball.is_finite() || !has_calculus(formula);
            if open().count() > 0 && stuck && exists && !std::mem::replace(&mut asked, true) {
                let exact = self.with_definitions(column, formula, &inputs);
                if let Some(value) = exact_value(&exact).filter(|value| ball.overlaps(&Ball::rational(value, prec))) {
                    return Ok(Decimal::round(&value, digits).into());
                }
                for (part, f) in parts.iter_mut().zip([Func::Re, Func::Im]).filter(|(part, _)| part.is_none()) {
                    *part = (!ball.is_real())
                        .then(|| exact_value(&exact.call(f)))
                        .flatten()
                        .map(|v| Decimal::round(&v, digits));
                }
            }
            if let [Some(real), Some(imaginary)] = parts {
                return Ok(Number { real, imaginary, error: None });
            }
            if prec >= last {
                if let Some((quantity, _)) = column.quantities.iter().zip(&inputs).find(|(_, ball)| !ball.is_finite()) {
                    let (name, edge) = (&quantity.name, quantity.edge);
                    return Err(Error::accuracy(format!(
                        "{prec} bits do not bound {name}: the point may lie on {edge}"
                    )));
                }
                let subject = match &parts {
                    [Some(real), _] => format!("the real part is {real}, and the imaginary part"),
                    _ if ball.is_real() => "the value".into(),
                    [_, Some(imaginary)] => format!("the imaginary part is {imaginary}, and the real part"),
                    _ => "the real part".into(),
                };
                return Err(unsettled(&balls[usize::from(parts[0].is_some())], &subject, prec));
            }
            prec = (2 * prec).min(last);
        }
    }

    /// The precision at which to give up, chosen so that the last attempt takes seconds at most.
    fn last_precision(&self, column: &Column, formula: &Expr) -> Prec {
        let special = |kind: &Kind| matches!(kind, Kind::Call(f, _) if *f >= Func::Gamma);
        let ceiling = match formula.nodes().len() {
            _ if has_calculus(formula) => 1 << 10,
            _ if formula.any(special) => 1 << 13,
            ..40 if !sums_a_series(column) => 1 << 19,
            ..400 => 1 << 16,
            _ => 1 << 13,
        };
        ceiling.max(3 * self.first_precision())
    }

    /// The formula with its quantities written out, as far as they have exact definitions.
    fn with_definitions(&self, column: &Column, formula: &Expr, enclosures: &[Ball]) -> Expr {
        let definitions = column.quantities.iter().zip(enclosures).filter_map(|(quantity, ball)| {
            let definition = match ball {
                _ if ball.is_zero() => Expr::num(0),
                _ if !ball.is_finite() => return None,
                _ => self.vocabulary.subject.formula(quantity.index, &self.point, Purpose::Definition).ok()?.expr,
            };
            Some((quantity.name.clone(), definition))
        });
        formula.substitute(&definitions.collect::<Vec<_>>())
    }

    /// A column that rests on numerical quantities, whose errors ball arithmetic carries through the formula.
    fn estimate(&mut self, column: &Column) -> Result<Number> {
        let mut tape = compile(column, &[self.point.substitute(&column.expr)])?;
        for prec in [128, 512, 4096] {
            let inputs = self.quantities(column, prec)?;
            let ball = tape.enclose(&inputs, prec)?.remove(0);
            let centres: Vec<Ball> = inputs.iter().map(Ball::mid).collect();
            let centre = tape.enclose(&centres, prec)?.remove(0);
            if centre.is_finite() && !centre.im().contains_zero() {
                return Err(Error::undefined("the value is not real"));
            }
            if ball.is_finite() && centre.is_finite() {
                return round_estimate(
                    &centre.re().mid(),
                    &ball.sub(&centre.mid(), prec).magnitude(),
                    self.accuracy.digits,
                );
            }
        }
        Err(Error::accuracy("the formula is singular within the error of its numerical quantities"))
    }
}

fn compile(column: &Column, outputs: &[Expr]) -> Result<Tape> {
    Tape::compile(outputs, &column.quantities.iter().map(|quantity| quantity.name.clone()).collect::<Vec<_>>())
}

/// Whether no other route could do better.
fn is_final(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Undefined | ErrorKind::Internal)
}

fn round(rounder: &mut Rounder, ball: &Ball, prec: Prec) -> Option<Decimal> {
    if ball.is_zero() {
        return Some(Decimal::default());
    }
    rounder.round(ball, prec).map(|(digits, exponent)| Decimal { negative: ball.is_negative(), digits, exponent })
}

fn unsettled(ball: &Ball, subject: &str, prec: Prec) -> Error {
    let size = (ball.log2_upper() * std::f64::consts::LOG10_2).ceil();
    if !ball.is_finite() {
        Error::accuracy(format!(
            "{prec} bits do not bound the value: it may not exist, or a part of the formula may be too large"
        ))
    } else if size.abs() > 1e13 {
        Error::limit(format!("{subject} has a decimal exponent past the limit of 10^13"))
    } else if ball.contains_zero() {
        Error::accuracy(format!("{subject} is within 1e{size} of zero, and could not be proved to be zero"))
    } else if ball.accuracy() > prec / 2 {
        Error::accuracy(format!("{subject} is {:e} to {prec} bits, which is too near a tie to round", ball.to_f64()))
    } else {
        Error::accuracy(format!("{subject} is known to only {} digits", (ball.accuracy().max(0) as f64 * 0.301) as i64))
    }
}
