//! Exact values of the parameters, and their enclosures at whatever precision is asked for.

use std::cmp::Ordering;
use std::sync::Arc;

use rug::Rational;

use crate::certified::enclose;
use crate::error::Remedy;
use crate::expr::{Expr, Name, fold};
use crate::flint::{Ball, Prec, Unary};
use crate::{Error, Result};

/// The first point of a logarithmic grid, and the ratio of its ends.
type LogGrid = Arc<(Rational, Rational)>;

#[derive(Clone, PartialEq)]
pub enum Value {
    Rational(Rational),
    /// The irrational `from ratio^exponent` of a logarithmic grid.
    Geometric(LogGrid, Rational),
    /// A constant formula.
    Formula(Expr),
}

impl Value {
    pub fn expr(&self) -> Expr {
        match self {
            Value::Rational(value) => Expr::num(value.clone()),
            Value::Geometric(grid, exponent) => {
                Expr::num(grid.0.clone()) * Expr::num(grid.1.clone()).pow(Expr::num(exponent.clone()))
            }
            Value::Formula(formula) => formula.clone(),
        }
    }
}

#[derive(Clone)]
struct Slot {
    name: Name,
    value: Option<Value>,
    ball: Ball,
    /// The precision of `ball`, or 0 if it is stale.
    prec: Prec,
    stamp: u64,
    /// The logarithm of the ratio of the last logarithmic grid, and its precision.
    log_ratio: Option<(LogGrid, Prec, Ball)>,
}

/// Names with exact values. Each keeps its slot, and a stamp that rises whenever its value changes.
#[derive(Clone, Default)]
pub struct Point {
    slots: Vec<Slot>,
    clock: u64,
}

impl Point {
    pub fn slot(&self, name: &str) -> Option<usize> {
        self.slots.iter().position(|slot| &*slot.name == name)
    }

    pub fn declare(&mut self, name: &str) -> usize {
        self.slot(name).unwrap_or_else(|| {
            self.slots.push(Slot {
                name: name.into(),
                value: None,
                ball: Ball::default(),
                prec: 0,
                stamp: 0,
                log_ratio: None,
            });
            self.slots.len() - 1
        })
    }

    pub fn assign(&mut self, values: &[(Name, Value)]) {
        for (name, value) in values {
            let slot = self.declare(name);
            self.change(slot).clone_from(value);
        }
    }

    /// Makes a name a free symbol, whatever its default.
    pub fn release(&mut self, name: &str) {
        if let Some(slot) = self.slot(name) {
            self.change(slot);
            self.slots[slot].value = None;
        }
    }

    pub fn value(&self, slot: usize) -> Option<&Value> {
        self.slots[slot].value.as_ref()
    }

    /// Lends a value to be overwritten, so that its storage is used again.
    pub fn change(&mut self, index: usize) -> &mut Value {
        self.clock += 1;
        let slot = &mut self.slots[index];
        (slot.prec, slot.stamp) = (0, self.clock);
        slot.value.get_or_insert_with(|| Value::Rational(Rational::new()))
    }

    /// A number that changes whenever the value in one of `slots` does.
    pub fn stamp(&self, slots: &[usize]) -> u64 {
        slots.iter().fold(0, |latest, &slot| latest.max(self.slots[slot].stamp))
    }

    /// The enclosure of a value that has to be real.
    pub fn real_at(&mut self, index: usize, prec: Prec) -> Result<&Ball> {
        if !self.ball_at(index, prec)?.is_real() {
            let slot = &mut self.slots[index];
            (slot.ball, slot.prec) = (real(&slot.ball, &slot.name)?, 0);
        }
        Ok(&self.slots[index].ball)
    }

    pub fn ball_at(&mut self, index: usize, prec: Prec) -> Result<&Ball> {
        let slot = &mut self.slots[index];
        if slot.prec != prec {
            match &slot.value {
                None => return Err(missing(&slot.name)),
                Some(Value::Rational(value)) => slot.ball.set_rational(value, prec),
                Some(Value::Geometric(grid, exponent)) => {
                    slot.log_ratio.take_if(|(own, bits, _)| !Arc::ptr_eq(own, grid) || *bits != prec);
                    let logarithm = || (grid.clone(), prec, Ball::rational(&grid.1, prec).apply(Unary::Log, prec));
                    let power =
                        slot.log_ratio.get_or_insert_with(logarithm).2.mul(&Ball::rational(exponent, prec), prec);
                    slot.ball.set_mul(&Ball::rational(&grid.0, prec), &power.exp(prec), prec);
                }
                Some(Value::Formula(formula)) => slot.ball = enclose(formula, &[], prec)?,
            }
            slot.prec = prec;
        }
        Ok(&slot.ball)
    }

    /// The formula with every name that has a value replaced by it.
    pub fn substitute(&self, formula: &Expr) -> Expr {
        let known = self.slots.iter().filter_map(|slot| Some((slot.name.clone(), slot.value.as_ref()?.expr())));
        formula.substitute(&known.collect::<Vec<_>>())
    }

    /// Encloses a formula in the parameters that has to be real.
    pub fn real(&self, formula: &Expr, prec: Prec) -> Result<Ball> {
        real(&enclose(&self.substitute(formula), &[], prec)?, formula)
    }

    /// The sign of a formula in the parameters, from its enclosure or else from exact algebra.
    pub fn sign(&self, enclosure: &Ball, formula: impl FnOnce() -> Expr) -> Option<Ordering> {
        enclosure.sign().or_else(|| exact_value(&self.substitute(&formula())).map(|value| value.cmp0()))
    }

    pub fn sign_of(&self, formula: &Expr, prec: Prec) -> Result<Option<Ordering>> {
        Ok(self.sign(&self.real(formula, prec)?, || formula.clone()))
    }
}

fn real(ball: &Ball, what: &dyn std::fmt::Display) -> Result<Ball> {
    if ball.is_finite() && !ball.im().contains_zero() {
        return Err(Error::undefined(format!("`{what}` has to be real")));
    }
    Ok(if ball.is_real() { ball.clone() } else { Ball::indeterminate() })
}

pub fn missing(name: &str) -> Error {
    Error::input(format!("`{name}` has no value")).remedied_by(Remedy::GiveValue(name.into()))
}

/// The value of a formula, if exact algebra shows it to be rational.
pub fn exact_value(formula: &Expr) -> Option<Rational> {
    let folded = fold(formula);
    folded.as_rational().or_else(|| crate::judge::exact_value(&folded))
}
