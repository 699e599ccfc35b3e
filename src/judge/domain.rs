//! The set of points at which a statement is claimed.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::point::{Point, certain_sign};
use crate::certified::{self, Interval};
use crate::exact::{Facts, Number};
use crate::expr::{Expr, Func, Kind, Name, Relation, Side, Sign, Statement};
use crate::{Error, Result};

/// Boxes that one interval proof may look at: for a side condition, and for a whole statement.
const SIDE_BUDGET: usize = 200;
pub(super) const PROOF_BUDGET: usize = 8_000;

/// One assumption, with its definitions expanded.
#[derive(Clone, Debug)]
pub enum Assumption {
    Ranges(Name, Number),
    Holds(Statement),
    /// The limit in which an asymptotic statement is made.
    Approach(Name, Expr, Side),
}

#[derive(Clone, Debug, Default)]
pub struct Domain {
    numbers: BTreeMap<Name, Number>,
    /// Each is `>`, `>=` or `!=` zero.
    pub(super) conditions: Vec<(Expr, Relation)>,
    /// Symbols that an equation fixes, in terms of the others.
    pub(super) fixed: Vec<(Name, Expr)>,
    pub(super) approach: Option<(Name, Expr, Side)>,
}

impl Domain {
    pub(super) fn assume(&mut self, assumption: Assumption) -> Result<()> {
        match assumption {
            Assumption::Ranges(name, number) => {
                self.numbers.insert(name, number);
            }
            Assumption::Approach(var, to, side) => self.approach = Some((var, to, side)),
            Assumption::Holds(statement) => {
                for (left, relation, right) in statement.links() {
                    self.relate(&left.substitute(&self.fixed), relation, &right.substitute(&self.fixed))?;
                }
            }
        }
        Ok(())
    }

    fn relate(&mut self, left: &Expr, relation: Relation, right: &Expr) -> Result<()> {
        match relation {
            Relation::Less => self.relate(right, Relation::Greater, left)?,
            Relation::AtMost => self.relate(right, Relation::AtLeast, left)?,
            Relation::Asymptotic => return Err(Error::input("`≈` cannot be an assumption")),
            Relation::Equal => self.fix(left, right)?,
            _ if left.infinite_sign() == Some(1) || right.infinite_sign() == Some(-1) => {}
            _ => match right.kind() {
                Kind::Call(Func::Abs, args) if relation != Relation::Unequal && self.is_plainly_real(&args[0]) => {
                    self.conditions.extend([(left - &args[0], relation), (left + &args[0], relation)]);
                }
                Kind::Pow(base, two)
                    if relation != Relation::Unequal
                        && two.is_int(2)
                        && self.is_plainly_real(base)
                        && left.as_rational().is_some_and(|bound| bound > 0) =>
                {
                    self.relate(&left.call(Func::Sqrt), relation, &base.call(Func::Abs))?;
                    self.conditions.push((left - right, relation));
                }
                _ => {
                    let value = left - right;
                    // `a >= b` with `b >= a` is an equation, and no sampler would find its points.
                    if relation == Relation::AtLeast && self.conditions.contains(&(right - left, relation)) {
                        return self.fix(left, right);
                    }
                    self.conditions.push((value, relation));
                }
            },
        }
        Ok(())
    }

    /// Whether `e` is made of real symbols by arithmetic alone.
    fn is_plainly_real(&self, e: &Expr) -> bool {
        !e.any(|kind| match kind {
            Kind::Sym(name) => self.number(name) == Number::Complex,
            Kind::Const(constant) => *constant == crate::expr::Constant::I,
            Kind::Pow(_, exponent) => exponent.as_int().is_none(),
            other => !matches!(other, Kind::Num(_) | Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) | Kind::Div(..)),
        })
    }

    /// Solves an equation for a symbol in which it is linear with a constant slope.
    fn fix(&mut self, left: &Expr, right: &Expr) -> Result<()> {
        let difference = left - right;
        let symbols = difference.symbols();
        if symbols.is_empty() {
            self.conditions.extend([(difference.clone(), Relation::AtLeast), (-difference, Relation::AtLeast)]);
            return Ok(());
        }
        for name in left.as_symbol().into_iter().chain(&symbols) {
            let slope = difference.derivative(name).ok().filter(|slope| slope.symbols().is_empty());
            let Some(slope) =
                slope.filter(|slope| certain_sign(slope, &Point::default()).is_some_and(|sign| sign.is_ne()))
            else {
                continue;
            };
            let value = if left.as_symbol() == Some(name) && !right.depends_on(name) {
                right.clone()
            } else {
                -(difference.with(name, &0.into()) / slope)
            };
            let fits = match self.number(name) {
                Number::Whole => is_whole(&value, self),
                Number::Real => value.symbols().iter().all(|other| self.number(other) != Number::Complex),
                Number::Complex => true,
            };
            if fits && !difference.any(|kind| matches!(kind, Kind::Call(Func::Re | Func::Im | Func::Floor | Func::Conj, args) if args[0].depends_on(name))) {
                self.conditions.iter_mut().for_each(|(e, _)| *e = e.with(name, &value));
                self.fixed.iter_mut().for_each(|(_, e)| *e = e.with(name, &value));
                if self.number(name) == Number::Real && !self.is_plainly_real(&value) {
                    self.conditions.push((-value.call(Func::Im).call(Func::Abs), Relation::AtLeast));
                }
                self.fixed.push((name.clone(), value));
                return Ok(());
            }
        }
        Err(Error::input(format!("the assumption `{left} = {right}` cannot be solved for one of its symbols"))
            .help("write it as `symbol = formula`"))
    }

    pub fn number(&self, name: &str) -> Number {
        self.numbers.get(name).copied().unwrap_or_default()
    }

    /// The part of the domain that bears on these symbols, and the symbols that it ties to them.
    pub(super) fn about(&self, mut symbols: BTreeSet<Name>) -> (Domain, BTreeSet<Name>) {
        let mut rest: Vec<_> = self.conditions.iter().map(|condition| (condition, condition.0.symbols())).collect();
        let mut conditions = Vec::new();
        while let Some(at) = rest.iter().position(|(_, own)| own.is_empty() || !own.is_disjoint(&symbols)) {
            let (condition, own) = rest.remove(at);
            conditions.push(condition.clone());
            symbols.extend(own);
        }
        (Domain { conditions, ..self.clone() }, symbols)
    }

    /// `e` as `slope · (name - root)`, if it is linear in the symbol.
    pub(super) fn linear(e: &Expr, name: &str) -> Option<(Expr, Expr)> {
        let inside = |kind: &Kind| matches!(kind, Kind::Call(_, args) if args.iter().any(|arg| arg.depends_on(name)));
        let slope = e.derivative(name).ok().filter(|slope| !slope.depends_on(name) && !e.any(inside))?;
        let offset = fold(&e.with(name, &0.into()));
        Some((fold(&slope), -offset / fold(&slope)))
    }

    /// The constant bounds of a symbol. Conditions that tie symbols together are left out, which only enlarges it.
    fn interval(&self, name: &Name) -> Interval {
        let mut interval = Interval { low: None, high: None };
        let own = self
            .conditions
            .iter()
            .filter(|(e, relation)| *relation != Relation::Unequal && e.symbols().iter().eq([name]));
        for (e, relation) in own {
            let Some((slope, root)) = Self::linear(e, name) else { continue };
            let Some(rising) = certain_sign(&slope, &Point::default()).filter(|sign| sign.is_ne()) else { continue };
            let mut bound = (root, *relation == Relation::AtLeast);
            if let Some(value) = bound.0.as_rational().filter(|_| self.number(name) == Number::Whole) {
                let step = i32::from(value.is_integer() && !bound.1);
                bound = (Expr::num(if rising.is_gt() { value.ceil() + step } else { value.floor() - step }), true);
            }
            let end = if rising.is_gt() { &mut interval.low } else { &mut interval.high };
            if end.as_ref().is_none_or(|(old, _)| certain_sign(&(&bound.0 - old), &Point::default()) == Some(rising)) {
                *end = Some(bound);
            }
        }
        interval
    }

    /// The sign of `e` by interval arithmetic over the constant bounds of its symbols.
    pub(super) fn sign_by_intervals(&self, e: &Expr, budget: usize) -> Option<Sign> {
        let symbols = e.symbols();
        if symbols.iter().any(|name| self.number(name) == Number::Complex)
            || e.any(|kind| matches!(kind, Kind::Apply { .. } | Kind::Limit { .. }))
        {
            return None;
        }
        if symbols.is_empty() {
            return certain_sign(e, &Point::default())
                .filter(|sign| sign.is_ne())
                .map(|sign| if sign.is_gt() { Sign::Positive } else { Sign::Negative });
        }
        let ranges: Vec<_> = symbols.into_iter().map(|name| (name.clone(), self.interval(&name))).collect();
        certified::sign_over(e, &ranges, budget)
    }

    /// The domain as the exact route sees it.
    pub(super) fn oracle(&self) -> Oracle<'_> {
        Oracle { domain: self, known: RefCell::default() }
    }
}

/// Carries out the arithmetic of numbers that a substitution has left.
fn fold(e: &Expr) -> Expr {
    let e = e.map(fold);
    match e.kind() {
        Kind::Add(terms) => terms.iter().fold(Expr::num(0), |sum, term| sum + term),
        Kind::Mul(factors) => factors.iter().fold(Expr::num(1), |all, factor| all * factor),
        Kind::Neg(inner) => -inner,
        Kind::Div(top, bottom) => top / bottom,
        _ => e,
    }
}

fn is_whole(e: &Expr, domain: &Domain) -> bool {
    e.as_int().is_some()
        || match e.kind() {
            Kind::Sym(name) => domain.number(name) == Number::Whole,
            Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) => {
                e.kind().children().into_iter().all(|part| is_whole(part, domain))
            }
            _ => false,
        }
}

pub(super) struct Oracle<'a> {
    domain: &'a Domain,
    known: RefCell<HashMap<Expr, Option<Sign>>>,
}

impl Facts for Oracle<'_> {
    fn number(&self, symbol: &str) -> Number {
        self.domain.number(symbol)
    }

    fn assumptions(&self) -> Vec<(Expr, Relation)> {
        let mut all = self.domain.conditions.clone();
        // A whole number above 0 is at least 1.
        for (name, _) in self.domain.numbers.iter().filter(|(_, number)| **number == Number::Whole) {
            all.extend(
                self.domain
                    .interval(name)
                    .low
                    .filter(|(_, included)| *included)
                    .map(|(low, _)| (Expr::sym(name) - low, Relation::AtLeast)),
            );
        }
        all
    }

    fn sign(&self, e: &Expr) -> Option<Sign> {
        *self
            .known
            .borrow_mut()
            .entry(e.clone())
            .or_insert_with(|| self.domain.sign_by_intervals(e, (20 * SIDE_BUDGET / e.size()).clamp(10, SIDE_BUDGET)))
    }
}
