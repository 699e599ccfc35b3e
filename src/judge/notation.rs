//! What a statement says when it has matrices, indefinite integrals, closing dots or rounded decimals.

use rug::Rational;

use super::dots::without_dots;
use super::finding::Finding;
use super::singular::may_break;
use super::trial::Trial;
use super::{Case, Goal};
use crate::error::Cause;
use crate::expr::{Expr, Kind, Name, Relation, Rounded, Statement};
use crate::{Error, Result};

/// One relation between numbers that a link of a chain asserts.
pub(super) struct Assertion {
    pub link: usize,
    pub goal: Goal,
    /// What the sides of a witness are, if not those of the link.
    pub meaning: Option<String>,
    pub excuses: Vec<Excuse>,
}

/// What else an assertion may mean. Unless that is refuted too, the verdict is `undecided` for this reason.
#[derive(Clone)]
pub(super) struct Excuse {
    pub goal: Goal,
    pub reason: String,
}

impl Case<'_> {
    /// All that a prepared statement asserts. `steps` gains how it was understood.
    pub(super) fn assertions(&self, prepared: &Statement, steps: &mut Vec<String>) -> Result<Vec<Assertion>> {
        let is_special = |kind: &Kind| matches!(kind, Kind::Antiderivative { .. } | Kind::Ellipsis | Kind::Rounded(_));
        let is_plain = !prepared.sides.iter().any(|side| side.any(is_special));
        let entries = match prepared.entrywise()? {
            Some(entries) => {
                steps.push("The matrices are compared entry by entry.".into());
                let place = |[row, column]: [usize; 2]| {
                    (row > 0).then(|| format!("the entries in row {row}, column {column} differ"))
                };
                entries.into_iter().map(|(entry, at)| (entry, place(at))).collect()
            }
            None => vec![(prepared.clone(), None)],
        };
        let mut assertions = Vec::new();
        for (mut statement, mut meaning) in entries {
            if !is_plain && let Some((derivatives, var)) = self.differentiated(&statement)? {
                steps.push(format!(
                    "An indefinite integral is fixed up to a constant, so the derivatives in {var} are compared."
                ));
                (statement, meaning) =
                    (derivatives, Some(format!("the values are the derivatives of the sides in {var}")));
            }
            for (link, (left, relation, right)) in statement.links().enumerate() {
                let goal = Goal { left: left.clone(), relation, right: right.clone() };
                let assertion = Assertion { link, goal, meaning: meaning.clone(), excuses: Vec::new() };
                if is_plain {
                    assertions.push(assertion);
                } else if assertion.goal.both().any(|kind| *kind == Kind::Ellipsis) {
                    assertions.extend(without_dots(assertion, self.domain, steps)?);
                } else {
                    assertions.extend(self.without_rounding(assertion, steps)?);
                }
            }
        }
        steps.dedup();
        Ok(assertions)
    }

    /// The finding on an assertion, in the terms of the statement that made it.
    pub(super) fn explained(&self, finding: Finding, assertion: &Assertion) -> Result<Finding> {
        let Finding::Refuted(mut refutation) = finding else { return Ok(finding) };
        for Excuse { goal, reason } in &assertion.excuses {
            if !Trial::new(goal, self.domain, self.definitions)?.judge(goal)?.is_refuted() {
                return Ok(Finding::Undecided(reason.clone()));
            }
        }
        refutation.reason = assertion.meaning.clone().or(refutation.reason);
        Ok(Finding::Refuted(refutation))
    }

    /// What equal derivatives need besides, to show that a statement with an indefinite integral holds.
    pub(super) fn provisos_of_primitive(&self, statement: &Statement) -> Vec<String> {
        let sides: Vec<Expr> = statement.sides.iter().filter_map(|side| self.prepare(side).ok()).collect();
        let variable = |side: &Expr| side.nodes().into_iter().find_map(variable_of_primitive);
        let Some(var) = sides.iter().find_map(variable) else { return Vec::new() };
        let range = (sides.iter().any(|side| may_break(side, std::slice::from_ref(&var), self.domain)))
            .then(|| format!("{var} stays in an interval on which both sides are continuous"));
        let has_plain_link = sides.windows(2).any(|link| link.iter().all(|side| variable(side).is_none()));
        range.into_iter().chain(has_plain_link.then(|| "each link is meant up to a constant".into())).collect()
    }

    /// The derivative of each side, and the variable, if the statement has an indefinite integral.
    fn differentiated(&self, statement: &Statement) -> Result<Option<(Statement, String)>> {
        let Some(var) = statement.sides.iter().flat_map(Expr::nodes).find_map(variable_of_primitive) else {
            return Ok(None);
        };
        if statement.relations.iter().any(|relation| *relation != Relation::Equal) {
            return Err(Error::input("an indefinite integral has no value, so it can stand only in an equation"));
        }
        let outside = |side| Expr::nodes_where(side, |kind| !matches!(kind, Kind::Antiderivative { .. }));
        if statement.sides.iter().flat_map(outside).filter_map(variable_of_primitive).any(|other| other != var) {
            let message = "indefinite integrals in different variables cannot be compared by one derivative";
            return Err(Error::input(message).caused_by(Cause::Ambiguity));
        }
        if let Some(node) = statement.sides.iter().flat_map(outside).find(|node| node.has_hidden_jump(&var)) {
            let message = format!("`{}` may jump, and a primitive must not", node.brief(60));
            return Err(Error::input(message).caused_by(Cause::Ambiguity));
        }
        let derivatives = statement.try_map(|side| {
            let body = Expr::new(Kind::Add(vec![side.clone(), 0.into()]));
            self.prepare(&Expr::new(Kind::Deriv { var: var.clone(), body }))
        })?;
        if derivatives.sides.iter().flat_map(Expr::nodes).any(|node| variable_of_primitive(node).is_some()) {
            let error = Error::input("an indefinite integral is read only as a term with a constant factor");
            return Err(error.help("give it limits, so that its constant is fixed"));
        }
        Ok(Some((derivatives, var.to_string())))
    }

    /// A decimal after `≈` or before dots stands for the numbers that have those digits.
    fn without_rounding(&self, assertion: Assertion, steps: &mut Vec<String>) -> Result<Vec<Assertion>> {
        let Goal { left, relation, right } = &assertion.goal;
        let in_limit = self.domain.approaches.iter().any(|approach| assertion.goal.both().depends_on(&approach.var));
        let is_loose = |rounded: &Rounded| match relation {
            Relation::Asymptotic => rounded.dots || !in_limit,
            _ => rounded.dots,
        };
        let candidates =
            [(left, right), (right, left)].into_iter().filter_map(|(own, other)| Some((signed_decimal(own)?, other)));
        let coarsest = candidates
            .filter(|((rounded, _), _)| is_loose(rounded))
            .max_by_key(|((rounded, _), _)| rounded.unit.clone());
        let Some(((rounded, sign), other)) =
            coarsest.filter(|_| matches!(relation, Relation::Equal | Relation::Asymptotic))
        else {
            let goal = Goal { left: as_printed(left)?, relation: *relation, right: as_printed(right)? };
            return Ok(vec![Assertion { goal, ..assertion }]);
        };
        let value = if signed_decimal(other).is_some() { other.rewrite(&mut digits) } else { as_printed(other)? };
        let half = Rational::from(&rounded.unit / 2);
        let bound = |relation: Relation, mirrored: Relation, offset: &Rational| Goal {
            left: value.clone(),
            relation: if sign > 0 { relation } else { mirrored },
            right: Expr::num(Rational::from(&rounded.value + offset) * sign),
        };
        let inner = bound(Relation::AtLeast, Relation::AtMost, &-half.clone());
        let (outer, cut) = (
            bound(Relation::AtMost, Relation::AtLeast, &half),
            bound(Relation::AtMost, Relation::AtLeast, &rounded.unit),
        );
        let shown = Expr::new(Kind::Rounded(rounded.clone()));
        steps.push(format!(
            "The decimal {shown} stands for the numbers that {}.",
            if rounded.dots { "start so or round to it" } else { "round to it" }
        ));
        let meaning = Some(format!("the right value is the nearest that {shown} can stand for"));
        let reason = "the decimal is cut off and not rounded; write dots after it for that".into();
        let (outer, excuses) =
            if rounded.dots { (cut, Vec::new()) } else { (outer, vec![Excuse { goal: cut, reason }]) };
        let link = assertion.link;
        Ok(vec![
            Assertion { link, goal: inner, meaning: meaning.clone(), excuses: Vec::new() },
            Assertion { link, goal: outer, meaning, excuses },
        ])
    }
}

fn variable_of_primitive(node: &Expr) -> Option<Name> {
    if let Kind::Antiderivative { var, .. } = node.kind() { Some(var.clone()) } else { None }
}

fn signed_decimal(e: &Expr) -> Option<(&Rounded, i32)> {
    match e.kind() {
        Kind::Rounded(rounded) => Some((rounded, 1)),
        Kind::Neg(inner) => signed_decimal(inner).map(|(rounded, sign)| (rounded, -sign)),
        _ => None,
    }
}

fn digits(e: &Expr) -> Option<Expr> {
    if let Kind::Rounded(rounded) = e.kind() { Some(Expr::num(&rounded.value)) } else { None }
}

/// The expression with each decimal exact, which one with dots is not.
fn as_printed(e: &Expr) -> Result<Expr> {
    if e.any(|kind| matches!(kind, Kind::Rounded(rounded) if rounded.dots)) {
        return Err(Error::input("a decimal that ends in dots is read only as a whole side of an equation"));
    }
    Ok(e.rewrite(&mut digits))
}
