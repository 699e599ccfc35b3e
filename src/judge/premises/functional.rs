//! The premises that name a part of a functional. They are put in before it is varied, since any other name is a constant.

use std::collections::BTreeSet;

use super::super::Case;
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

impl Case<'_> {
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
            let Some([left, right]) = as_equation(&premise.statement) else { continue };
            for (own, other) in [(left, right), (right, left)] {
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
