//! The exact points of a table.

use std::sync::Arc;

use rug::ops::Pow;
use rug::{Assign, Integer, Rational};

use crate::expr::Name;
use crate::quantity::{Point, Value, exact_value, read_value};
use crate::{Error, Result};

pub const MAX_ROWS: u64 = 1 << 50;

#[derive(Clone)]
enum Run {
    One(Value),
    /// `(start + i step)/denominator`.
    Even {
        start: Integer,
        step: Integer,
        denominator: Integer,
    },
    /// `from ratio^(i/intervals)`, where `ratio = root^degree` with the largest whole degree.
    Geometric {
        grid: Arc<(Rational, Rational)>,
        root: Rational,
        degree: u64,
    },
    /// A range with an irrational end.
    Between {
        from: Value,
        to: Value,
        logarithmic: bool,
    },
}

/// The values of one name.
#[derive(Clone)]
pub struct Axis {
    /// Each run, with the index of its first point and the number of its intervals.
    runs: Vec<(u64, u64, Run)>,
    pub length: u64,
}

/// Splits at a separator that is not inside brackets.
fn split_outside(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0i64;
    let at_top = move |c: char| {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == separator && depth == 0
    };
    text.split(at_top).map(str::trim).collect()
}

impl Axis {
    pub fn of(values: impl IntoIterator<Item = Value>) -> Self {
        let runs: Vec<_> = (0..).zip(values).map(|(index, value)| (index, 0, Run::One(value))).collect();
        Self { length: runs.len() as u64, runs }
    }

    /// Reads values and ranges, separated by commas.
    pub fn read(text: &str) -> Result<Self> {
        let mut axis = Self::of([]);
        for item in split_outside(text, ',') {
            let (intervals, run) = match split_outside(item, ':')[..] {
                [""] => return Err(Error::input(format!("the list `{text}` has an empty entry"))),
                [value] => (0, Run::One(read_value(value)?)),
                [from, to, count] => {
                    read_range(from, to, count).map_err(|error| error.context(format!("in `{item}`")))?
                }
                _ => {
                    return Err(Error::input(format!("`{item}` is not a range"))
                        .help("write FROM:TO:COUNT or FROM:TO:COUNTlog"));
                }
            };
            axis.runs.push((axis.length, intervals, run));
            axis.length = axis.length.saturating_add(intervals + 1);
        }
        Ok(axis)
    }

    pub fn is_logarithmic(&self) -> bool {
        self.runs.iter().all(|(.., run)| matches!(run, Run::Geometric { grid, .. } if grid.0 > 0))
    }

    /// Overwrites `out` with point `index`.
    pub fn set(&self, index: u64, out: &mut Value) {
        let (first, intervals, run) = &self.runs[self.runs.partition_point(|(first, ..)| *first <= index) - 1];
        let (i, n) = (index - first, *intervals);
        match run {
            Run::One(value) => out.clone_from(value),
            Run::Even { start, step, denominator } => {
                let mut value = if let Value::Rational(old) = out { std::mem::take(old) } else { Rational::new() };
                value.mutate_numer_denom(|top, bottom| {
                    top.assign(step * i);
                    *top += start;
                    bottom.assign(denominator);
                });
                *out = Value::Rational(value);
            }
            Run::Geometric { grid, root, degree } => {
                let turns = u128::from(i) * u128::from(*degree);
                *out = match turns % u128::from(n) {
                    0 => Value::Rational(root.clone().pow((turns / u128::from(n)) as u32) * &grid.0),
                    _ => Value::Geometric(grid.clone(), (i, n).into()),
                };
            }
            Run::Between { from, .. } if i == 0 => out.clone_from(from),
            Run::Between { to, .. } if i == n => out.clone_from(to),
            Run::Between { from, to, logarithmic } => {
                let (from, to, part) = (from.expr(), to.expr(), crate::expr::Expr::num((i, n)));
                let formula = if *logarithmic { (to / &from).pow(part) * from } else { (to - &from) * part + from };
                *out = exact_value(&formula).map_or(Value::Formula(formula), Value::Rational);
            }
        }
    }
}

fn read_range(from: &str, to: &str, count: &str) -> Result<(u64, Run)> {
    let (count, logarithmic) = count.strip_suffix("log").map_or((count, false), |count| (count.trim(), true));
    let whole = match read_value(count) {
        Ok(Value::Rational(value)) if value.is_integer() && value >= 1 => {
            value.numer().to_u64().filter(|n| *n <= MAX_ROWS)
        }
        _ => {
            let error = Error::input(format!("`{count}` is not a number of points"));
            return Err(error.help("the third part of a range counts its points, and is not a step"));
        }
    };
    let intervals = whole.ok_or_else(too_many_rows)? - 1;
    let (from, to) = (read_value(from)?, read_value(to)?);
    if logarithmic && Point::default().sign_of(&(from.expr() * to.expr()), 256)? != Some(std::cmp::Ordering::Greater) {
        return Err(Error::input("the ends of a logarithmic range must have the same sign, and not be 0"));
    }
    let run = match (from, to) {
        (from, to) if intervals == 0 && from == to => Run::One(from),
        _ if intervals == 0 => return Err(Error::input("a range with two different ends has at least 2 points")),
        (Value::Rational(from), Value::Rational(to)) if logarithmic => {
            let ratio = to / &from;
            let (root, degree) = largest_root(&ratio, intervals);
            Run::Geometric { grid: Arc::new((from, ratio)), root, degree }
        }
        (Value::Rational(from), Value::Rational(to)) => {
            let step = (to - &from) / intervals;
            let denominator = Integer::from(from.denom().lcm_ref(step.denom()));
            let over = |value: Rational| (value * &denominator).into_numer_denom().0;
            Run::Even { start: over(from), step: over(step), denominator }
        }
        (from, to) => Run::Between { from, to, logarithmic },
    };
    Ok((intervals, run))
}

/// The root of a positive ratio whose degree is the largest divisor of `intervals` that leaves it rational.
fn largest_root(ratio: &Rational, intervals: u64) -> (Rational, u64) {
    if *ratio == 1 {
        return (ratio.clone(), 0);
    }
    let bits = ratio.numer().significant_bits().max(ratio.denom().significant_bits());
    let root = |degree: u32| {
        let exact = |n: &Integer| Some(n.clone().root_rem(Integer::new(), degree)).filter(|(_, rest)| *rest == 0);
        Some((Rational::from((exact(ratio.numer())?.0, exact(ratio.denom())?.0)), u64::from(degree)))
    };
    (2..=bits)
        .rev()
        .filter(|&degree| intervals.is_multiple_of(degree.into()))
        .find_map(root)
        .unwrap_or((ratio.clone(), 1))
}

pub fn too_many_rows() -> Error {
    Error::limit(format!("a table has at most {MAX_ROWS} rows"))
}

/// Walks a grid in which the last axis runs fastest, and sets only the names whose values change.
pub struct Cursor<'a> {
    axes: &'a [(Name, Axis)],
    pub slots: Vec<usize>,
    indices: Vec<Option<u64>>,
}

impl<'a> Cursor<'a> {
    pub fn new(axes: &'a [(Name, Axis)], point: &mut Point) -> Self {
        Self {
            axes,
            slots: axes.iter().map(|(name, _)| point.declare(name)).collect(),
            indices: vec![None; axes.len()],
        }
    }

    /// Moves to a row, and calls `changed` with each axis that moves.
    pub fn go_to(&mut self, mut row: u64, point: &mut Point, mut changed: impl FnMut(usize)) {
        for (position, (_, axis)) in self.axes.iter().enumerate().rev() {
            let index = row % axis.length;
            row /= axis.length;
            if self.indices[position].replace(index) != Some(index) {
                axis.set(index, point.change(self.slots[position]));
                changed(position);
            }
        }
    }
}
