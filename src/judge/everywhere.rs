//! Conditions on unknown functions. Like premises, they hold for all values of the functions' variables.

use super::Domain;
use crate::exact::{FAR, Number};
use crate::expr::{Definitions, Expr, Kind, Name, Relation};

const MOST_ROUNDS: usize = 4;

/// The values of unknown functions in a formula.
fn values_in(e: &Expr) -> impl Iterator<Item = (&Name, &[u32], &[Expr])> {
    e.nodes().into_iter().filter_map(|node| match node.kind() {
        Kind::Apply { name, orders, args } => Some((name, &orders[..], &args[..])),
        _ => None,
    })
}

/// The variables of a function, if these are its arguments.
fn at_own_variables<'a>(name: &Name, args: &[Expr], definitions: &'a Definitions) -> Option<&'a [Name]> {
    definitions.parameters(name, args.len()).filter(|own| own.iter().map(Some).eq(args.iter().map(Expr::as_symbol)))
}

impl Domain {
    /// The domain with each condition on a function repeated at the arguments that the function has in `e`,
    /// and with the symbols of its indices whole.
    pub(super) fn repeated_for(&self, e: &Expr, definitions: &Definitions) -> Domain {
        let mut domain = self.clone();
        for (name, _, args) in values_in(e) {
            let own = definitions.parameters(name, args.len()).unwrap_or_default();
            for (_, index) in own.iter().zip(args).filter(|(own, _)| self.number(own) == Number::Whole) {
                index.symbols().into_iter().for_each(|name| _ = domain.numbers.entry(name).or_insert(Number::Whole));
            }
        }
        // A condition that is repeated may bring in the value of another function.
        let mut seen = e.clone();
        for _ in 0..self.on_functions.len().min(MOST_ROUNDS) {
            let known = domain.on_functions.len();
            for (condition, relation) in &self.on_functions {
                domain.repeat(condition, *relation, &seen, definitions);
            }
            let added = domain.on_functions[known..].iter().map(|(condition, _)| condition.clone());
            seen = Expr::new(Kind::Add(added.collect()));
            if domain.on_functions.len() == known {
                break;
            }
        }
        domain
    }

    fn repeat(&mut self, condition: &Expr, relation: Relation, e: &Expr, definitions: &Definitions) {
        for (name, _, args) in values_in(condition) {
            let Some(variables) = at_own_variables(name, args, definitions) else { continue };
            for (.., args) in values_in(e).filter(|(other, _, args)| *other == name && args.len() == variables.len()) {
                let values: Vec<(Name, Expr)> = variables.iter().cloned().zip(args.iter().cloned()).collect();
                let moved = condition.substitute(&values);
                match relation {
                    _ if !self.admits_values(&values) => {}
                    _ if !moved.depends_on(FAR) => self.require(moved, relation),
                    // A limit keeps only a weak inequality, and only between polynomials in the functions.
                    Relation::Greater | Relation::AtLeast if is_polynomial_in_limits(&moved) => {
                        self.require(moved, Relation::AtLeast)
                    }
                    _ => {}
                }
            }
        }
    }

    /// Whether functions that meet the conditions strictly, at the places where `e` looks at them, can be made to meet
    /// them in between. A bound on a slope ties distant values together, and so does a condition that may leave a gap,
    /// as `u ≠ 0` does. An integral looks everywhere.
    pub(super) fn is_met_locally(&self, e: &Expr, definitions: &Definitions) -> bool {
        let conditions = || self.on_functions.iter().map(|(condition, _)| condition);
        self.on_functions.iter().all(|(condition, relation)| {
            let is_bounded = |name: &Name| values_in(condition).any(|(own, ..)| own == name);
            let places: Vec<_> = values_in(e).filter(|(name, ..)| is_bounded(name)).collect();
            let others: Vec<_> = conditions().flat_map(values_in).filter(|(name, ..)| is_bounded(name)).collect();
            let is_fixed = |(_, _, args): &&(&Name, &[u32], &[Expr])| args.iter().any(|arg| arg.symbols().is_empty());
            let all: Vec<_> = places.iter().chain(others.iter().filter(is_fixed)).collect();
            // What bends a function everywhere drives it across any other bound in the end.
            let bends = values_in(condition).any(|(_, orders, _)| orders.iter().sum::<u32>() > 1);
            if bends && *relation != Relation::Unequal && others.len() > values_in(condition).count() {
                return false;
            }
            let has_two_places = all
                .iter()
                .any(|(_, _, here)| all.iter().any(|(_, _, there)| here.len() == there.len() && here != there));
            if has_two_places && (*relation == Relation::Unequal || !is_linear(condition)) {
                return false;
            }
            let bounds_slope = values_in(condition).any(|(_, orders, _)| orders.iter().any(|order| *order > 0));
            // A slope that grows faster than its function ends in a pole.
            if bounds_slope && *relation != Relation::Unequal && !is_linear(condition) {
                return false;
            }
            let looks_elsewhere =
                places.iter().any(|(name, _, args)| at_own_variables(name, args, definitions).is_none());
            *relation == Relation::Unequal || !(e.any(|kind| kind.bound().is_some()) || bounds_slope && looks_elsewhere)
        })
    }
}

/// Whether a formula is linear in the values of functions, so that the set where it is positive has no gap.
fn is_linear(e: &Expr) -> bool {
    let varies = |e: &&Expr| values_in(e).next().is_some();
    match e.kind() {
        _ if !varies(&e) => true,
        Kind::Apply { .. } => true,
        Kind::Add(terms) => terms.iter().all(is_linear),
        Kind::Neg(inner) => is_linear(inner),
        Kind::Mul(factors) => factors.iter().filter(varies).count() == 1 && factors.iter().all(is_linear),
        Kind::Div(top, bottom) => !varies(&bottom) && is_linear(top),
        _ => false,
    }
}

fn is_polynomial_in_limits(e: &Expr) -> bool {
    match e.kind() {
        _ if !e.depends_on(FAR) => true,
        Kind::Apply { .. } => true,
        Kind::Add(parts) | Kind::Mul(parts) => parts.iter().all(is_polynomial_in_limits),
        Kind::Neg(inner) => is_polynomial_in_limits(inner),
        Kind::Pow(base, power) => power.as_int().is_some_and(|power| power > 0) && is_polynomial_in_limits(base),
        _ => false,
    }
}

/// Whether a condition takes a function at a place that moves with its variables and is another, as `u(x + 1)` does.
pub(super) fn is_shifted(condition: &Expr, definitions: &Definitions) -> bool {
    let moves = |(name, _, args): &(&Name, &[u32], &[Expr])| {
        let own = definitions.parameters(name, args.len()).unwrap_or_default();
        args.iter().any(|arg| own.iter().any(|variable| arg.depends_on(variable)))
    };
    let is_own = |(name, _, args): &(&Name, &[u32], &[Expr])| at_own_variables(name, args, definitions).is_some();
    values_in(condition).any(|value| moves(&value)) && !values_in(condition).all(|value| is_own(&value))
}

/// A weak inequality that is just met at a point need not be met beside it.
pub(super) fn strictly(relation: Relation) -> Relation {
    if relation == Relation::AtLeast { Relation::Greater } else { relation }
}
