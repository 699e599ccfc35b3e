//! Readings of undeclared names under which the premises say far more than their author can mean.
//!
//! A name is a real constant by default. In `F = -kx` that holds `x(t)` still, and in `e^{i(kx - ωt)}` it may leave only
//! `ω = 0`. Almost anything follows from that.

use std::collections::BTreeSet;

use crate::budget;
use crate::exact::Number;
use crate::expr::{Expr, Kind, Name, Parsed, Relation, Statement, Unknown};
use crate::judge::{Case, Judgement, Premise, Verdict};

/// So many constants are tested for a collapse.
const MOST_TESTED: usize = 8;

/// The reading under which the premises do not collapse.
#[derive(Default)]
pub(super) struct Wider {
    pub functions: Vec<Unknown>,
    pub complex: Vec<Name>,
    /// What the premises force without it.
    forced: Vec<String>,
}

/// What becomes of a proof from premises that collapse, where they cannot be read in another way.
pub fn collapse(case: &Case, premises: &[(String, Parsed<Statement>)], settled: &BTreeSet<Name>) -> Option<Judgement> {
    Wider::of(case, premises, settled).map(|wider| wider.settle(Judgement::undecided("")))
}

impl Wider {
    /// `settled` are the names that the user has declared, or that are put into a density.
    pub fn of(case: &Case, premises: &[(String, Parsed<Statement>)], settled: &BTreeSet<Name>) -> Option<Self> {
        let premise = |(name, own): &(String, Parsed<Statement>)| Premise {
            lower: own.lower.clone(),
            ..Premise::new(name, own.value.clone())
        };
        let each = premises.iter().map(premise).flat_map(|premise| premise.for_each_sign(true));
        let given: Vec<_> = each.map(|premise| Premise { lower: None, ..premise }).collect();
        let (case, mut wider) = (&Case { premises: &given, ..*case }, Self::default());
        let moving = moving_names(case, settled);
        // The variables of an undeclared function are only a guess.
        let is_guessed = |function: &Unknown| case.definitions.is_unknown(&function.name);
        let mut rates = moving.iter().flat_map(|(function, rates)| rates.iter().map(move |rate| (function, rate)));
        if let Some((function, rate)) = rates.find(|(function, rate)| is_guessed(function) || vanishes(case, rate)) {
            let name = &function.name;
            wider.forced.push(if is_guessed(function) {
                format!("{name} not to follow {rate}")
            } else {
                format!("{rate} = 0")
            });
            wider.functions = moving.iter().map(|(function, _)| function.clone()).collect();
        }
        let open = beside_i(case);
        if let Some(name) = open.iter().take(MOST_TESTED).find(|name| vanishes(case, &Expr::sym(name))) {
            wider.forced.push(format!("{name} = 0"));
            wider.complex = open.into_iter().collect();
        }
        Some(wider).filter(|wider| !wider.forced.is_empty())
    }

    /// The verdict on a statement that the narrow reading proves, given its verdict under this one.
    pub fn settle(&self, mut judgement: Judgement) -> Judgement {
        let head = |function: &Unknown| format!("{}({})", function.name, function.parameters.join(", "));
        let complex = self.complex.iter().map(|name| format!("{name} complex"));
        let reading = self.functions.iter().map(head).chain(complex).collect::<Vec<_>>().join(", ");
        if judgement.verdict == Verdict::Proved {
            judgement.warnings.push(format!("this is read with {reading}"));
            return judgement;
        }
        let forced = self.forced.join(" and ");
        Judgement::undecided(format!(
            "it follows only since the premises force {forced}; declare {reading}, or assume the constants real"
        ))
    }
}

/// Whether the premises make a value 0 wherever nothing else vanishes.
fn vanishes(case: &Case, value: &Expr) -> bool {
    let statement = Statement::new(value.clone(), Relation::Equal, 0.into());
    budget::with_share(8, || Case { mend: false, ..*case }.judge(&statement))
        .is_ok_and(|own| own.verdict == Verdict::Proved || own.is_vacuous)
}

/// The names that premises give by fields, each with those rates of the fields that it lacks a variable for.
fn moving_names(case: &Case, settled: &BTreeSet<Name>) -> Vec<(Unknown, Vec<Expr>)> {
    let links = || case.premises.iter().flat_map(|premise| premise.statement.links());
    let mut found: Vec<(Unknown, Vec<Expr>)> = Vec::new();
    for (left, _, right) in (0..links().count()).flat_map(|_| links()).filter(|link| link.1 == Relation::Equal) {
        let (name, mut parameters) = match left.kind() {
            Kind::Sym(name) => (name, Vec::new()),
            Kind::Apply { name, orders, args } if orders.iter().all(|order| *order == 0) => {
                let Some(own) = args.iter().map(|arg| arg.as_symbol().cloned()).collect() else { continue };
                (name, own)
            }
            _ => continue,
        };
        if settled.contains(name)
            || left.as_symbol().is_some() && case.domain.numbers.contains_key(name)
            || right.is_matrix()
            || found.iter().any(|(own, _)| own.name == *name)
        {
            continue;
        }
        let (count, mut rates) = (parameters.len(), Vec::new());
        let mut lacks = |variable: &Name| {
            if !parameters.contains(variable) {
                parameters.push(variable.clone());
            }
            !parameters[..count].contains(variable)
        };
        for node in right.nodes_where(|kind| kind.bound().is_none()) {
            match node.kind() {
                Kind::Apply { name: field, orders, args } if node != right || orders.iter().any(|order| *order > 0) => {
                    let own = case.definitions.parameters(field, args.len()).unwrap_or_default();
                    let slots = (0..own.len()).filter(|slot| args[*slot].as_symbol() == Some(&own[*slot]));
                    for slot in slots.filter(|slot| case.domain.number(&own[*slot]) != Number::Whole) {
                        // A constant `v = \dot x` does not hold `x` still, but its rate.
                        let lower = |other: usize| if node == right { orders[other] } else { 0 };
                        let orders = (0..args.len()).map(|other| lower(other) + u32::from(other == slot)).collect();
                        let rate = Expr::new(Kind::Apply { name: field.clone(), orders, args: args.clone() });
                        rates.extend(Some(rate).filter(|rate| lacks(&own[slot]) && !rates.contains(rate)));
                    }
                }
                Kind::Sym(other) if let Some((part, _)) = found.iter().find(|(own, _)| own.name == *other) => {
                    part.parameters.iter().for_each(|variable| _ = lacks(variable));
                }
                _ => {}
            }
        }
        if parameters.len() > count && !parameters.contains(name) {
            found.push((Unknown { name: name.clone(), parameters, indices: 0 }, rates));
        }
    }
    found
}

/// The constants of which nothing is assumed, in premises about functions that have `i`.
fn beside_i(case: &Case) -> BTreeSet<Name> {
    let all = Expr::new(Kind::Add(case.premises.iter().flat_map(|own| own.statement.sides.clone()).collect()));
    let variables = case.variables_in(&all);
    let is_open = |name: &Name| {
        !variables.contains(name)
            && !case.domain.numbers.contains_key(name)
            && !case.domain.all_conditions().any(|(condition, _)| condition.depends_on(name))
    };
    let has_waves = !variables.is_empty() && all.nodes().contains(&&Expr::i());
    all.symbols().into_iter().filter(|name| has_waves && is_open(name)).collect()
}
