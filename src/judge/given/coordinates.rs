//! Derivatives by new coordinates. With `u(x,t)` declared and `ξ = x - ct` given, `u_ξ` is a derivative of the
//! function that has the values of `u` at the new coordinates.

use crate::expr::{self, Expr, Kind, Name, Parsed, Relation, Scope, Statement, Unknown};

/// What the formulas leave open about new coordinates.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Guess {
    #[default]
    Likeliest,
    /// A derivative by a coordinate that stays holds the old ones fixed.
    OldFixed,
    /// Each new coordinate replaces the old one that it is least likely to.
    OtherSlot,
}

/// A function, and the same in other coordinates.
pub(super) struct Chart {
    old: Unknown,
    pub new: Unknown,
}

impl Chart {
    /// Each symbol that a premise gives in the function's variables takes the place of one of them, a time that of a time.
    /// Otherwise it prefers one in which it is linear. The usual letters of coordinates choose first.
    pub fn of(function: &Unknown, premises: &[&Statement], guess: Guess) -> Option<Chart> {
        let old = &function.parameters;
        let mut changes: Vec<(&Name, Vec<usize>)> = Vec::new();
        for (left, _, right) in
            premises.iter().flat_map(|premise| premise.links()).filter(|link| link.1 == Relation::Equal)
        {
            let mut slots: Vec<usize> =
                (function.indices..old.len()).filter(|slot| right.depends_on(&old[*slot])).collect();
            if let Some(name) = left.as_symbol().filter(|name| !old.contains(name))
                && !right.any(|kind| matches!(kind, Kind::Apply { .. }))
                && !slots.is_empty()
            {
                let is_bent = |old: &Name| right.derivative(old).map_or(true, |slope| slope.depends_on(old));
                slots.sort_by_key(|slot| (is_time(&old[*slot]) != is_time(name), is_bent(&old[*slot])));
                if guess == Guess::OtherSlot {
                    slots.reverse();
                }
                changes.push((name, slots));
            }
        }
        changes.sort_by_key(|(name, slots)| (!is_usual(name), slots.len()));
        let mut parameters = old.clone();
        for (name, slots) in changes {
            match slots.into_iter().find(|slot| parameters[*slot] == old[*slot]) {
                Some(slot) => parameters[slot] = name.clone(),
                None if is_usual(name) => return None,
                None => {}
            }
        }
        let name = expr::name::join(&function.name, "new").into();
        (parameters != *old).then(|| Chart { old: function.clone(), new: Unknown { name, parameters, ..*function } })
    }

    pub fn premise(&self) -> Statement {
        Statement::new(at_own_variables(&self.old), Relation::Equal, at_own_variables(&self.new))
    }

    /// The function with both sets of variables, in which any of their subscripts can be read.
    fn joint(&self) -> Unknown {
        let added = self.new.parameters.iter().filter(|name| !self.old.parameters.contains(name));
        Unknown { parameters: self.old.parameters.iter().chain(added).cloned().collect(), ..self.old.clone() }
    }

    /// The orders of a derivative of the joint function in the variables of `function`, if it has no others.
    fn orders_in(&self, function: &Unknown, orders: &[u32]) -> Option<Vec<u32>> {
        let joint = self.joint().parameters;
        let order = |name: &Name| joint.iter().zip(orders).find(|(own, _)| *own == name).map_or(0, |(_, order)| *order);
        let own: Vec<u32> = function.parameters.iter().map(order).collect();
        (own.iter().sum::<u32>() == orders.iter().sum::<u32>()).then_some(own)
    }
}

fn letter(name: &str) -> &str {
    let stem = name.split('_').next().unwrap_or(name).trim_end_matches(|c: char| c.is_ascii_digit());
    expr::name::ACCENTS.iter().find_map(|(_, suffix)| stem.strip_suffix(suffix)).unwrap_or(stem)
}

fn is_time(name: &str) -> bool {
    ["t", "T", "tau"].contains(&letter(name))
}

fn is_usual(name: &str) -> bool {
    is_time(name) || ["x", "y", "z", "X", "Y", "Z", "r", "s", "xi", "eta", "zeta", "theta"].contains(&letter(name))
}

fn at_own_variables(function: &Unknown) -> Expr {
    function.at(function.parameters.iter().map(|name| Expr::sym(name)).collect())
}

/// The formula, if it has a derivative by a new coordinate. One by a coordinate that stays is then taken with the new
/// ones held fixed, unless the formula also has a derivative by one that was replaced.
pub(super) fn read_in(charts: &[Chart], text: &str, scope: &Scope, guess: Guess) -> Option<Parsed<Statement>> {
    let mut joint = scope.clone();
    charts.iter().for_each(|chart| joint.declare(chart.joint()));
    let parsed = expr::parse_statement(text, &joint).ok()?;
    let all = Expr::new(Kind::Add(parsed.value.sides.clone()));
    let lacks = |pick: fn(&Chart) -> &Unknown| {
        all.any(|kind| match kind {
            Kind::Apply { name, orders, .. } => {
                charts.iter().any(|chart| chart.old.name == *name && chart.orders_in(pick(chart), orders).is_none())
            }
            Kind::Deriv { var, .. } => charts
                .iter()
                .any(|chart| chart.joint().parameters.contains(var) && !pick(chart).parameters.contains(var)),
            _ => false,
        })
    };
    if !lacks(|chart| &chart.old) || !parsed.alternatives.is_empty() || parsed.lower.is_some() {
        return None;
    }
    let is_mixed = guess == Guess::OldFixed || lacks(|chart| &chart.new);
    let (mut is_readable, mut is_used) = (true, false);
    let mut place = |node: &Expr| {
        let Kind::Apply { name, orders, args } = node.kind() else { return None };
        let chart = charts.iter().find(|chart| chart.old.name == *name)?;
        let choices = if is_mixed { [&chart.old, &chart.new] } else { [&chart.new, &chart.old] };
        let found = choices.into_iter().find_map(|function| Some((function, chart.orders_in(function, orders)?)));
        is_readable &= found.is_some() && at_own_variables(&chart.joint()).kind().children().into_iter().eq(args);
        let (function, orders) = found?;
        is_used |= function.name == chart.new.name;
        let args = function.parameters.iter().map(|name| Expr::sym(name)).collect();
        Some(Expr::new(Kind::Apply { name: function.name.clone(), orders, args }))
    };
    fn everywhere(e: &Expr, place: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        place(e).unwrap_or_else(|| e.map(|child| everywhere(child, place)))
    }
    let sides = parsed.value.sides.iter().map(|side| everywhere(side, &mut place)).collect();
    let value = Statement { sides, relations: parsed.value.relations.clone() };
    (is_readable && is_used).then_some(Parsed { value, ..parsed })
}
