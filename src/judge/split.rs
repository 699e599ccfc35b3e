//! Proofs by cases on the signs that decide the form of `abs`, `max`, a step or a piecewise value.

use super::proof::{Attempt, Shown, exactly};
use super::{Domain, Goal};
use crate::exact::{Conditional, Obligation, jumps, switches};
use crate::expr::{Expr, Relation};

/// The most signs on which one statement is split.
const MAX_SPLITS: usize = 5;

pub(super) const BY_CASES: &str = "It holds in each case of the signs that decide its form.";

/// Shows the goal on both sides of each switch. Where a node jumps, the zeros of its switch are owed.
pub(super) fn by_signs(goal: &Goal, domain: &Domain) -> Option<Conditional<Shown>> {
    let both = goal.both();
    let mut open: Vec<(Expr, bool)> = Vec::new();
    for node in both.nodes_where(|kind| kind.bound().is_none()).into_iter().rev() {
        let jumps = jumps(node);
        for switch in switches(node).into_iter().filter(|switch| !switch.symbols().is_empty()) {
            match open.iter_mut().find(|(known, _)| *known == switch) {
                Some((_, known_to_jump)) => *known_to_jump |= jumps,
                None => open.push((switch, jumps)),
            }
        }
    }
    if open.len() > MAX_SPLITS { None } else { split(goal, domain, &open) }
}

fn split(goal: &Goal, domain: &Domain, open: &[(Expr, bool)]) -> Option<Conditional<Shown>> {
    let ((switch, jumps), rest) = open.split_first()?;
    let sign = domain.sign(switch);
    if sign.is_some_and(|sign| sign.is_strict() || !jumps) || sign.is_none() && !domain.is_real(switch) {
        return split(goal, domain, rest);
    }
    let (relation, mut parts) = (if *jumps { Relation::Greater } else { Relation::AtLeast }, Vec::new());
    for (side, is_up) in [(switch.clone(), true), (-switch, false)] {
        if sign.is_some_and(|sign| sign.is_upward() != is_up) {
            continue;
        }
        let part = domain.clone().and(side, relation);
        parts.push(match exactly(goal, &part, &|_| false) {
            Attempt::Shown(shown, _) => shown,
            Attempt::Open { .. } => split(goal, &part, rest)?,
        });
    }
    // What a part owes is owed on the whole domain, which asks no less.
    let shown = parts.into_iter().reduce(|all, part| all.and_then(|_| part))?;
    let zeros = jumps.then(|| Obligation::NonZero { value: switch.clone(), otherwise: "the formula changes its form" });
    Some(shown.provided(zeros))
}
