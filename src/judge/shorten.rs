//! Picks among equal forms of a result the one that a person would write and that a computer evaluates well.

use indexmap::IndexMap;
use rug::Rational;

use super::Domain;
use super::closed::are_equal;
use super::point::Point;
use super::polish::PASSES;
use super::singular::{divisors, singularities};
use crate::budget;
use crate::expr::{Constant, Expr, Func, Kind, Relation, Singularity};

/// Larger forms are left as they are.
const LARGEST: usize = 400;
const DOUBLE_BITS: i64 = 53;
/// A form behaves in doubles if it loses at most so many bits at every sample.
const TOLERATED_LOSS: i64 = 12;

/// The best form of `plain` among those that the exact route shows to be equal to it.
pub(super) fn shortest(plain: Expr, domain: &Domain, samples: &[Point]) -> Expr {
    if plain.size() > LARGEST {
        return plain;
    }
    let mut forms = vec![plain.clone()];
    if is_imaginary(&plain) && domain.is_real(&plain) {
        forms.extend(domain.short_form(&plain.call(Func::Re)));
    }
    forms.extend(domain.compute(|ring| ring.rationalised_forms(&plain)).unconditional().into_iter().flatten());
    let merged: Vec<Expr> = forms.iter().map(|form| with_merged_roots(form, domain)).collect();
    forms.extend(merged);
    let mut distinct: Vec<Expr> = Vec::new();
    for form in forms {
        if !distinct.contains(&form) {
            distinct.push(form);
        }
    }
    if distinct.len() > 1 {
        distinct.sort_by_cached_key(|form| {
            (is_imaginary(form), doubtful_divisors(form, domain).len(), cancels(form, samples), form.size())
        });
    }
    let is_equal = |form: &Expr| *form == plain || domain.shows(&(form - &plain), Relation::Equal);
    distinct.into_iter().find(is_equal).unwrap_or(plain)
}

/// `e` after each pass that keeps its value, and that brings no further place without a value.
pub fn polished(e: &Expr, domain: &Domain) -> Expr {
    let apply = |best: Expr, pass: &fn(&Expr, &Domain) -> Expr| {
        let form = pass(&best, domain);
        let is_better = form != best
            && doubtful_divisors(&form, domain).len() <= doubtful_divisors(&best, domain).len()
            && doubtful_poles(&form, domain).len() <= doubtful_poles(&best, domain).len()
            && are_equal(&form, &best, domain);
        if is_better { form } else { best }
    };
    if e.size() > LARGEST { e.clone() } else { budget::within(budget::SECOND, || PASSES.iter().fold(e.clone(), apply)) }
}

fn is_imaginary(e: &Expr) -> bool {
    e.any(|kind| *kind == Kind::Const(Constant::I))
}

/// The factors of the divisors of `e` that may vanish in the domain.
pub(super) fn doubtful_divisors(e: &Expr, domain: &Domain) -> Vec<Expr> {
    let mut factors = IndexMap::new();
    for divisor in divisors(e) {
        collect_powers(&divisor, &1.into(), &mut factors, &mut 1.into());
    }
    factors
        .into_keys()
        .filter(|factor| !factor.symbols().is_empty() && !domain.shows(factor, Relation::Unequal))
        .collect()
}

/// The poles of the special functions in `e` that may lie in the domain.
pub(super) fn doubtful_poles(e: &Expr, domain: &Domain) -> Vec<Singularity> {
    let is_special = |node: &&Expr| match node.kind() {
        // These are polynomials then.
        Kind::Call(Func::Pochhammer | Func::Binomial, args) => {
            !domain.is_whole(&args[1]) || !domain.shows(&args[1], Relation::AtLeast)
        }
        Kind::Call(f, _) => *f != Func::Log && !f.is_trigonometric(),
        _ => false,
    };
    let is_doubtful = |pole: &Singularity| match pole {
        Singularity::Pole(value) => !value.symbols().is_empty() && !domain.shows(value, Relation::Unequal),
        Singularity::Poles(value) => {
            !value.symbols().is_empty()
                && !domain.shows(&value.call(Func::Re), Relation::Greater)
                && !domain.shows(&(Expr::pi() * value).call(Func::Sin), Relation::Unequal)
        }
        _ => false,
    };
    let nodes = e.nodes_where(|kind| kind.bound().is_none());
    nodes.into_iter().filter(is_special).flat_map(singularities).filter(is_doubtful).collect()
}

fn cancels(e: &Expr, samples: &[Point]) -> bool {
    let loses = |point: &Point| {
        // An inexact 1 keeps the evaluation from doing the rational part exactly.
        let one = Expr::num(2).call(Func::Log) / Expr::num(4).call(Func::Log) * 2;
        let values: Vec<_> = point.values().into_iter().map(|(name, value)| (name, value * &one)).collect();
        let ball = Point::default().enclose(&e.substitute(&values), DOUBLE_BITS);
        ball.is_ok_and(|ball| !ball.is_zero() && ball.accuracy() < DOUBLE_BITS - TOLERATED_LOSS)
    };
    samples.iter().any(loses)
}

/// Splits a product into bases with rational powers, and a number.
pub(super) fn collect_powers(e: &Expr, power: &Rational, powers: &mut IndexMap<Expr, Rational>, number: &mut Expr) {
    match e.kind() {
        Kind::Mul(factors) if power.is_integer() => {
            factors.iter().for_each(|factor| collect_powers(factor, power, powers, number))
        }
        Kind::Div(top, bottom) if power.is_integer() => {
            collect_powers(top, power, powers, number);
            collect_powers(bottom, &-power.clone(), powers, number);
        }
        Kind::Neg(inner) if power.is_integer() => {
            *number = &*number * if power.numer().is_odd() { -1 } else { 1 };
            collect_powers(inner, power, powers, number);
        }
        Kind::Pow(base, exponent)
            if power.is_integer()
                && let Some(own) = exponent.as_rational() =>
        {
            collect_powers(base, &(own * power), powers, number);
        }
        Kind::Call(Func::Sqrt, args) if power.is_integer() => {
            collect_powers(&args[0], &(power.clone() / 2), powers, number)
        }
        _ => *powers.entry(e.clone()).or_default() += power,
    }
}

/// `√(1 - q) √(1 + q) (q - 1) (q + 1)` as `-(1 - q²)^{3/2}`. The caller checks the result.
fn with_merged_roots(e: &Expr, domain: &Domain) -> Expr {
    let is_root = |kind: &Kind| matches!(kind, Kind::Call(Func::Sqrt, args) if !args[0].symbols().is_empty());
    if !e.any(is_root) {
        return e.clone();
    }
    if !matches!(e.kind(), Kind::Mul(_) | Kind::Div(..) | Kind::Neg(_)) {
        return e.map(|child| with_merged_roots(child, domain));
    }
    let (mut powers, mut number) = (IndexMap::new(), Expr::num(1));
    collect_powers(e, &1.into(), &mut powers, &mut number);
    let radicands: Vec<Expr> = powers
        .iter()
        .filter(|(base, power)| !power.is_integer() && !base.symbols().is_empty())
        .map(|(base, _)| base.clone())
        .collect();
    for radicand in &radicands {
        let is_opposite =
            |base: &&Expr| powers[*base].is_integer() && domain.shows(&(*base + radicand), Relation::Equal);
        if let Some(opposite) = powers.keys().find(is_opposite).cloned() {
            let power = powers.shift_remove(&opposite).unwrap_or_default();
            number = number * if power.numer().is_odd() { -1 } else { 1 };
            powers[radicand] += power;
        }
    }
    for (index, first) in radicands.iter().enumerate() {
        for second in &radicands[..index] {
            let Some(power) = powers.get(first).filter(|power| powers.get(second) == Some(power)).cloned() else {
                continue;
            };
            let product = domain.compute(|ring| ring.multiplied_out(&(first * second))).unconditional().flatten();
            if let Some(product) = product.filter(|product| product.size() <= first.size() + second.size() + 2) {
                powers.retain(|base, _| base != first && base != second);
                *powers.entry(product).or_default() += power;
            }
        }
    }
    let side = |upper: bool| {
        let own = powers.iter().filter(|(_, power)| **power != 0 && (**power > 0) == upper);
        Expr::product(own.map(|(base, power)| match (with_merged_roots(base, domain), power.clone().abs()) {
            (base, power) if power == 0.5 => base.call(Func::Sqrt),
            (base, power) => base.pow(Expr::num(power)),
        }))
    };
    if number.is_int(1) { side(true) / side(false) } else { -(side(true) / side(false)) }
}
