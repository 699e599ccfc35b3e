//! A normal form for sums over unknown sequences, in which linearity and a shift of the index need no proof.
//!
//! Each such sum becomes a combination of sums of single products. That is right where each of these converges.

use std::collections::BTreeMap;

use rug::Rational;

use super::probe::{has_unknown, hash};
use crate::expr::{Expr, Kind, Name, Over};

/// A summand that multiplies out to more terms is left as it is.
const MAX_TERMS: usize = 200;
const MAX_POWER: i64 = 6;
/// Every infinite sum starts here, and the terms before it are written out.
const START: i64 = 2;

/// Factors with their powers, in the order of their hashes.
type Factors = BTreeMap<u64, (Expr, i64)>;

#[derive(Clone, Default)]
struct Polynomial(BTreeMap<Vec<(u64, i64)>, (Rational, Factors)>);

impl Polynomial {
    fn term(coefficient: Rational, factors: Factors) -> Self {
        let mut single = Self::default();
        single.add(coefficient, factors);
        single
    }

    fn factor(e: Expr, power: i64) -> Self {
        Self::term(1.into(), Factors::from([(hash(&e), (e, power))]))
    }

    fn add(&mut self, coefficient: Rational, mut factors: Factors) {
        factors.retain(|_, (_, power)| *power != 0);
        let key: Vec<(u64, i64)> = factors.iter().map(|(key, (_, power))| (*key, *power)).collect();
        let total = self.0.remove(&key).map_or(Rational::new(), |(known, _)| known) + coefficient;
        if total != 0 {
            self.0.insert(key, (total, factors));
        }
    }

    fn times(&self, other: &Self) -> Option<Self> {
        if self.0.len() * other.0.len() > MAX_TERMS {
            return None;
        }
        let mut product = Self::default();
        for (a, own) in self.0.values() {
            for (b, theirs) in other.0.values() {
                let mut factors = own.clone();
                for (key, (factor, power)) in theirs {
                    let total = &mut factors.entry(*key).or_insert((factor.clone(), 0)).1;
                    *total = total.checked_add(*power)?;
                }
                product.add(Rational::from(a * b), factors);
            }
        }
        Some(product)
    }

    fn inverse(&self) -> Self {
        let [(coefficient, factors)] = self.0.values().collect::<Vec<_>>()[..] else {
            return Self::factor(self.expr(), -1);
        };
        let inverted = factors.iter().map(|(key, (factor, power))| (*key, (factor.clone(), -power)));
        Self::term(coefficient.clone().recip(), inverted.collect())
    }

    fn of(e: &Expr) -> Option<Self> {
        let one = Self::term(1.into(), Factors::new());
        match e.kind() {
            Kind::Num(value) => Some(Self::term(value.clone(), Factors::new())),
            Kind::Neg(inner) => Self::of(inner)?.times(&Self::term((-1).into(), Factors::new())),
            Kind::Add(terms) => terms.iter().try_fold(Self::default(), |mut total, term| {
                Self::of(term)?.0.into_values().for_each(|(coefficient, factors)| total.add(coefficient, factors));
                Some(total)
            }),
            Kind::Mul(factors) => factors.iter().try_fold(one, |product, factor| product.times(&Self::of(factor)?)),
            Kind::Div(top, bottom) => Self::of(top)?.times(&Self::of(bottom)?.inverse()),
            Kind::Pow(base, exponent)
                if let Some(power) = exponent.as_int().filter(|own| (-MAX_POWER..=MAX_POWER).contains(own)) =>
            {
                let base = if power < 0 { Self::of(base)?.inverse() } else { Self::of(base)? };
                (0..power.abs()).try_fold(one, |product, _| product.times(&base))
            }
            _ => Some(Self::factor(e.map(canonical), 1)),
        }
    }

    fn expr(&self) -> Expr {
        Expr::sum(self.0.values().map(|(coefficient, factors)| Expr::num(coefficient) * product(factors.values())))
    }
}

fn product<'a>(factors: impl Iterator<Item = &'a (Expr, i64)>) -> Expr {
    Expr::product(factors.map(|(factor, power)| factor.powi(*power)))
}

fn canonical(e: &Expr) -> Expr {
    if e.infinite_sign().is_some() { e.clone() } else { Polynomial::of(e).map_or(e.clone(), |own| own.expr()) }
}

fn is_open(kind: &Kind) -> bool {
    matches!(kind, Kind::Sum(over) if has_unknown(&over.body, &over.var))
}

/// Whether a formula has an infinite sum that [`normal`] takes apart.
pub fn has_series(e: &Expr) -> bool {
    e.any(|kind| is_open(kind) && matches!(kind, Kind::Sum(over) if over.to.infinite_sign().is_some()))
}

pub fn normal(e: &Expr) -> Expr {
    if !e.any(is_open) {
        return e.clone();
    }
    let inner = e.map(normal);
    match inner.kind() {
        Kind::Sum(over) if is_open(inner.kind()) => split(over).unwrap_or(inner.clone()),
        _ => inner,
    }
}

fn split(over: &Over) -> Option<Expr> {
    let offset = |arg: &Expr| canonical(&(arg - Expr::sym(&over.var))).as_int().filter(|own| own.abs() <= MAX_POWER);
    let arguments = over.body.nodes().into_iter().filter(|node| matches!(node.kind(), Kind::Apply { .. }));
    let shift = arguments.flat_map(|node| node.kind().children()).filter_map(offset).min().unwrap_or(0);
    let is_taken =
        |name: &str| over.body.depends_on(name) || over.body.any(|own| own.bound().is_some_and(|var| **var == *name));
    let var: Name = Expr::fresh_name("j°", |name| *name != *over.var && is_taken(name));
    let body = Polynomial::of(&over.body.with(&over.var, &(Expr::sym(&var) - shift)))?;
    let moved = |end: &Expr| if end.infinite_sign().is_some() { end.clone() } else { canonical(&(end + shift)) };
    let (mut from, to, mut terms) = (moved(&over.from), moved(&over.to), Vec::new());
    if let Some(first) = from.as_int().filter(|own| to.infinite_sign() == Some(1) && own.abs_diff(START) <= 6) {
        let at = |index: i64| canonical(&body.expr().with(&var, &Expr::num(index)));
        terms.extend((first..START).map(at).chain((START..first).map(|index| -at(index))));
        from = Expr::num(START);
    }
    for (coefficient, factors) in body.0.values() {
        let inside = product(factors.values().filter(|(own, _)| own.depends_on(&var)));
        let outside = product(factors.values().filter(|(own, _)| !own.depends_on(&var)));
        if to.infinite_sign().is_some() && !has_unknown(&inside, &var) {
            return None;
        }
        let sum = Expr::new(Kind::Sum(Over { var: var.clone(), from: from.clone(), to: to.clone(), body: inside }));
        terms.push(Expr::num(coefficient) * outside * sum);
    }
    Some(Expr::sum(terms))
}

/// The symbols that count the terms of such sums.
pub fn lengths(e: &Expr) -> Vec<Name> {
    let ends = |node: &Expr| match node.kind() {
        Kind::Sum(over) if is_open(node.kind()) => (&over.from + &over.to).symbols(),
        _ => Default::default(),
    };
    e.nodes().into_iter().flat_map(ends).collect()
}

/// A formula for sequences with few terms that are not zero, which is where a witness is looked for.
pub fn shortened(e: &Expr) -> Expr {
    const MOST: i64 = 5;
    let inner = if e.any(is_open) { e.map(shortened) } else { return e.clone() };
    let Kind::Sum(over) = inner.kind() else { return inner };
    let end = |end: &Expr| end.infinite_sign().map(|sign| i64::from(sign) * START + 1).or(canonical(end).as_int());
    match end(&over.from).zip(end(&over.to)).filter(|(first, last)| last.abs_diff(*first) < MOST as u64) {
        Some((first, last)) => Expr::sum((first..=last).map(|index| over.body.with(&over.var, &Expr::num(index)))),
        None => inner,
    }
}
