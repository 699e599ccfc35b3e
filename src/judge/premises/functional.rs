//! The premises that name a part of a functional. They are put in before it is varied, since any other name is a constant.

use std::collections::BTreeSet;

use super::super::{Case, compare::summands};
use super::prepared::has_unknown;
use crate::error::Cause;
use crate::expr::{Expr, Kind, Name, Relation, Statement};
use crate::{Error, Result};

fn as_equation(statement: &Statement) -> Option<[&Expr; 2]> {
    match (&statement.sides[..], &statement.relations[..]) {
        ([left, right], [Relation::Equal]) => Some([left, right]),
        _ => None,
    }
}

pub(super) fn as_definition(statement: &Statement) -> Option<(&Name, &Expr)> {
    let [left, right] = as_equation(statement)?;
    Some((left.as_symbol().filter(|name| !right.depends_on(name))?, right))
}

/// Whether a side may be a part of a density, and is neither a field itself nor a term of an equation of motion.
fn is_density(side: &Expr) -> bool {
    let is_high = |kind: &Kind| matches!(kind, Kind::Apply { orders, .. } if orders.iter().sum::<u32>() > 1);
    let is_field = matches!(side.kind(), Kind::Apply { orders, .. } if orders.iter().all(|order| *order == 0));
    !is_field && !side.any(is_high)
}

/// The function of which a premise is the Euler-Lagrange equation.
fn varied_field(statement: &Statement) -> Option<&Name> {
    let [left, _] = as_equation(statement).filter(|[_, right]| right.is_int(0))?;
    if let Kind::Variation { function, .. } = left.kind() { Some(function) } else { None }
}

impl Case<'_> {
    /// A premise that gives a field may be an ansatz for the equations of motion. One that leaves fewer free functions
    /// of the same variables, or has their derivatives, is more likely meant to be put in before the variation.
    fn check_fields_are_free(&self) -> Result<()> {
        let fields: Vec<&Name> = self.premises.iter().filter_map(|own| varied_field(&own.statement)).collect();
        let (mut given, mut free) = (0, BTreeSet::new());
        for premise in self.premises {
            let Some([left, right]) = as_equation(&premise.statement) else { continue };
            let Kind::Apply { name, orders, args } = left.kind() else { continue };
            let alike = |node: &Expr| match node.kind() {
                Kind::Apply { name, orders, args: own } if own == args => {
                    Some((name.clone(), orders.iter().any(|order| *order > 0)))
                }
                _ => None,
            };
            let others: Vec<(Name, bool)> = right.nodes().into_iter().filter_map(alike).collect();
            if orders.iter().any(|order| *order > 0) || !fields.contains(&name) || others.is_empty() {
                continue;
            }
            given += 1;
            free.extend(others.iter().map(|(other, _)| other.clone()));
            let is_bound = others.iter().any(|(other, is_rate)| *is_rate || fields.contains(&other));
            if is_bound || given == fields.len() && free.len() < given {
                let message = format!(
                    "{} gives {name} by other functions, but {name} is varied freely; put its formula into the density",
                    premise.name
                );
                return Err(Error::input(message).caused_by(Cause::Ambiguity));
            }
        }
        Ok(())
    }

    /// The places of the premises that give a name in a functional by the fields, at once or through other names.
    pub(super) fn parts_of_functionals(&self, goal: &Statement) -> Result<Vec<usize>> {
        let statements = || self.premises.iter().map(|premise| &premise.statement);
        let nodes = statements().chain([goal]).flat_map(|statement| &statement.sides).flat_map(Expr::nodes);
        let bodies = nodes.filter(|node| matches!(node.kind(), Kind::Variation { .. }));
        let mut varied: BTreeSet<Name> =
            bodies.flat_map(|node| node.kind().children()).flat_map(Expr::symbols).collect();
        if varied.is_empty() {
            return Ok(Vec::new());
        }
        self.check_fields_are_free()?;
        let definitions: Vec<_> =
            statements().enumerate().filter_map(|(place, own)| Some((place, as_definition(own)?))).collect();
        let (mut moving, mut parts) = (BTreeSet::new(), Vec::new());
        let moves = |e: &Expr, moving: &BTreeSet<Name>| has_unknown(e) || !e.symbols().is_disjoint(moving);
        for (place, (name, value)) in definitions.iter().cycle().take(2 * definitions.len().pow(2)) {
            if moves(value, &moving) {
                moving.insert((*name).clone());
            }
            if varied.contains(*name) && moving.contains(*name) && !parts.contains(place) {
                varied.extend(value.symbols());
                parts.push(*place);
            }
        }
        for (_, premise) in self.premises.iter().enumerate().filter(|(place, _)| !parts.contains(place)) {
            let Statement { sides, relations } = &premise.statement;
            let terms = match &sides[..] {
                _ if relations.iter().any(|relation| *relation != Relation::Equal) => continue,
                [sum, zero] if zero.is_int(0) => summands(sum),
                _ => sides.clone(),
            };
            if terms.iter().any(|term| term.any(|kind| matches!(kind, Kind::Variation { .. }))) {
                continue;
            }
            for (own, other) in terms.iter().flat_map(|own| terms.iter().map(move |other| (own, other))) {
                let is_tied = !moves(own, &moving)
                    && is_density(other)
                    && (!self.variables_in(other).is_disjoint(&other.symbols())
                        || !other.symbols().is_disjoint(&moving));
                if let Some(name) =
                    own.symbols().intersection(&varied).next().filter(|_| is_tied && own.symbols().len() == 1)
                {
                    let message = format!(
                        "{} ties {name} to the fields; write it as `{name} = …` if {name} is to be varied with them",
                        premise.name
                    );
                    return Err(Error::input(message).caused_by(Cause::Ambiguity));
                }
            }
        }
        Ok(parts)
    }
}
