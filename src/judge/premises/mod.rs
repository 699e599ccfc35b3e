//! Statements that are to follow from premises. `docs/premises.md` says what that means.
//!
//! The exact route searches for a certificate, and `verify` checks it. A proof counts only if the premises and its
//! provisos have a common solution, and a refutation is such a solution at which the statement fails.

mod export;
mod flat;
mod functional;
mod hearing;
mod prepare;
mod prepared;
mod solution;
mod verify;
mod witness;
mod words;

use self::hearing::Hearing;
use self::prepared::Prepared;
pub(super) use self::verify::Derivation;
use super::mend::variants;
use super::notation::{Assertion, Excuse};
use super::{Case, Goal, Judgement, Verdict};
use crate::error::Cause;
use crate::expr::{Expr, Kind, Name, Relation, Statement};
use crate::{ErrorKind, Result, budget};

/// A mend is sought among so many small changes.
const MOST_VARIANTS: usize = 300;

/// An equation or an inequality that is taken as given.
#[derive(Clone, Debug)]
pub struct Premise {
    /// What the output calls it: `premise 2`, or a label.
    pub name: String,
    pub statement: Statement,
    /// The same with the lower signs, if it has a `±`.
    pub lower: Option<Statement>,
}

impl Premise {
    pub fn new(name: impl Into<String>, statement: Statement) -> Self {
        Self { name: name.into(), statement, lower: None }
    }
}

/// Whether a name is the word for a constant, which is another one in each formula.
pub(super) fn is_some_constant(name: &Name) -> bool {
    matches!(&**name, "const" | "constant" | "Const")
}

fn goals(statement: &Statement) -> impl Iterator<Item = Goal> {
    statement.links().map(|(left, relation, right)| Goal { left: left.clone(), relation, right: right.clone() })
}

impl Case<'_> {
    /// Whether a statement needs this module: it has premises, or integrals of unknown functions.
    pub(super) fn needs_premises(&self, statement: &Statement) -> bool {
        let is_unknown = |kind: &Kind| matches!(kind, Kind::Apply { name, .. } if self.definitions.is_unknown(name));
        let has_integral =
            |side: &Expr| side.any(|kind| matches!(kind, Kind::Integral(over) if over.body.any(is_unknown)));
        !self.premises.is_empty() || statement.sides.iter().any(has_integral)
    }

    /// Judges a statement from the premises.
    pub(super) fn follow(&self, statement: &Statement) -> Result<Judgement> {
        let prepared = self.prepare_premises(statement)?;
        let judgement = match self.follow_links(statement, &prepared) {
            Err(error) if error.is_caused_by(Cause::Contradiction) => {
                self.check_premises_alone(&prepared)?;
                Judgement::undecided(
                    "where the premises hold, the statement has no value, or they cannot be expanded as it asks",
                )
            }
            Err(error) if error.kind() == ErrorKind::Accuracy => Judgement::undecided(error.message()),
            judgement => judgement?,
        };
        Ok(Judgement { warnings: prepared.warnings, ..self.with_joint_provisos(judgement)? })
    }

    /// Proofs that are joined count only if the premises have a solution with the provisos of all.
    pub(super) fn with_joint_provisos(&self, judgement: Judgement) -> Result<Judgement> {
        let all = judgement.provisos.concat();
        let is_whole = |own: &Vec<Expr>| all.iter().all(|proviso| own.contains(proviso));
        if judgement.verdict != Verdict::Proved || all.is_empty() || judgement.provisos.iter().any(is_whole) {
            return Ok(judgement);
        }
        let definitions = self.domain.extend_definitions(self.definitions);
        let case = Case { definitions: &definitions, ..*self };
        let is_solvable = || {
            let mut prepared = case.prepare_premises(&Statement::new(0.into(), Relation::Equal, 0.into()))?;
            all.iter().for_each(|proviso| prepared.domain.require(proviso.clone(), Relation::Unequal));
            let goal = Goal { left: 0.into(), relation: Relation::Equal, right: 0.into() };
            let hearing = Hearing::new(&case, &prepared, vec![(0, goal)])?;
            hearing.has_solution(None, &hearing.domain)
        };
        match is_solvable() {
            Ok(true) => Ok(judgement),
            Err(error) if error.kind() == ErrorKind::Internal => Err(error),
            _ => {
                let reason = "no common solution of the premises and the provisos of all its parts was found";
                Ok(Judgement { reading: judgement.reading, ..Judgement::undecided(reason) })
            }
        }
    }

    /// The search takes the statement's divisors not to vanish, and its limit to be taken. Here it does neither.
    fn check_premises_alone(&self, prepared: &Prepared) -> Result<()> {
        let mut alone = prepared.clone();
        alone.domain.approaches.clear();
        let goal = Goal { left: 0.into(), relation: Relation::Equal, right: 0.into() };
        Hearing::new(self, &alone, vec![(0, goal)])?.first_proof().map(drop)
    }

    /// The names that the premises show to be complex.
    pub(super) fn complex_names(&self, statement: &Statement) -> Vec<Name> {
        let numbers = self.prepare_premises(statement).map(|prepared| prepared.domain.numbers).unwrap_or_default();
        numbers
            .into_iter()
            .filter(|(_, number)| *number == crate::exact::Number::Complex)
            .map(|(name, _)| name)
            .collect()
    }

    fn follow_links(&self, statement: &Statement, prepared: &Prepared) -> Result<Judgement> {
        let expanded = statement.try_map(|side| prepared.expand(side))?;
        let case = Case { domain: &prepared.domain, definitions: &prepared.definitions, ..*self };
        let (mut all, mut steps): (Option<Judgement>, _) = (None, Vec::new());
        for Assertion { link, goal, meaning, excuses } in case.assertions(&expanded, &mut steps)? {
            let mut judgement = Hearing::new(self, prepared, vec![(0, goal.clone())])?.judge()?;
            judgement.steps.splice(0..0, steps.iter().cloned());
            if judgement.verdict == Verdict::Refuted {
                let written = goals(statement)
                    .nth(link)
                    .filter(|_| self.mend && meaning.is_none() && goal.relation == Relation::Equal);
                judgement.mend =
                    written.and_then(|written| budget::within(budget::SECOND, || self.mend_from(prepared, &written)));
                judgement.reason = meaning.or(judgement.reason);
                for Excuse { goal, reason } in excuses {
                    if Hearing::new(self, prepared, vec![(0, goal)])?.judge()?.verdict != Verdict::Refuted {
                        judgement = Judgement::undecided(reason);
                    }
                }
            }
            if statement.relations.len() > 1 && !judgement.verdict.holds() {
                judgement = judgement.in_link(link);
            }
            let joined = all.map_or(judgement.clone(), |earlier| earlier.and(judgement));
            if joined.verdict == Verdict::Refuted {
                return Ok(joined);
            }
            all = Some(joined);
        }
        Ok(all.unwrap_or_else(|| Judgement::undecided("the statement has no relation")))
    }

    /// `x = ±1` follows from premises without a `±` if, at each of their solutions, one of the signs holds.
    pub(super) fn follow_either(&self, upper: &Statement, lower: &Statement) -> Result<Judgement> {
        if let Some((_, judgement)) = self.first_that_follows(&[upper.clone(), lower.clone()])? {
            return Ok(judgement);
        }
        let is_scalar = !self.has_notation(upper);
        let ([a, b], [c, d], [Relation::Equal], true) =
            (&upper.sides[..], &lower.sides[..], &upper.relations[..], is_scalar)
        else {
            return Ok(Judgement {
                reading: upper.to_string(),
                ..Judgement::undecided("neither sign follows by itself")
            });
        };
        // The product (a - b)(c - d) is multiplied out, lest its factors count as printed and become provisos.
        let product = Statement::new(a * c + b * d, Relation::Equal, a * d + b * c);
        let mut judgement = Case { mend: false, ..*self }.judge(&product)?;
        judgement.reading = format!("{upper} or {lower}");
        Ok(judgement)
    }

    /// The first of some statements that the premises prove. They should differ little, since the first steers the
    /// search for all. Nothing is refuted here, and premises that contradict each other are an error.
    pub fn first_that_follows(&self, statements: &[Statement]) -> Result<Option<(usize, Judgement)>> {
        budget::within(super::case::ALLOWANCE, || {
            let Some(first) = statements.first() else { return Ok(None) };
            let definitions = self.domain.extend_definitions(self.definitions);
            let case = Case { definitions: &definitions, mend: false, ..*self };
            if statements.iter().any(|statement| statement.relations.len() != 1) || case.has_notation(first) {
                let mut judged = statements.iter().map(|statement| case.judge(statement)).enumerate();
                return Ok(
                    judged.find_map(|(at, own)| Some((at, own.ok().filter(|own| own.verdict == Verdict::Proved)?)))
                );
            }
            let all: Vec<Goal> = statements.iter().flat_map(goals).collect();
            let found = case.prepare_premises(first).and_then(|prepared| case.first_proof(&prepared, &all));
            match found {
                Err(error) if !matches!(error.kind(), ErrorKind::Input | ErrorKind::Internal) => Ok(None),
                found => Ok(found?.map(|(at, judgement)| (at, judgement.read_as(&statements[at])))),
            }
        })
    }

    /// Whether a statement, or a premise that it may name, says more than one relation between numbers.
    fn has_notation(&self, statement: &Statement) -> bool {
        let is_special = |kind: &Kind| {
            matches!(
                kind,
                Kind::Matrix { .. }
                    | Kind::Linear(..)
                    | Kind::Antiderivative { .. }
                    | Kind::Ellipsis
                    | Kind::Rounded(_)
            )
        };
        let defines = |premise: &Premise| {
            premise.statement.matrix_definition().is_some_and(|(name, _)| statement.symbols().contains(&name))
        };
        statement.sides.iter().any(|side| side.any(is_special)) || self.premises.iter().any(defines)
    }

    fn first_proof(&self, prepared: &Prepared, written: &[Goal]) -> Result<Option<(usize, Judgement)>> {
        let mut expanded = vec![(0, prepared.expand_goal(&written[0])?)];
        expanded.extend(
            written
                .iter()
                .enumerate()
                .skip(1)
                .filter_map(|(place, goal)| Some((place, prepared.expand_goal(goal).ok()?))),
        );
        Hearing::new(self, prepared, expanded)?.first_proof()
    }

    /// The one edit after which a refuted equation follows.
    fn mend_from(&self, prepared: &Prepared, goal: &Goal) -> Option<String> {
        let with_right = |right: Expr| Goal { right, ..goal.clone() };
        let mut edits = vec![(goal.clone(), String::new())];
        if !goal.right.is_int(0) {
            edits.push((with_right(-&goal.right), "change the sign of the right side".into()));
        }
        edits.extend(variants(&goal.right).into_iter().map(|variant| (with_right(variant.formula), variant.change)));
        edits.extend(
            variants(&goal.left)
                .into_iter()
                .map(|variant| (Goal { left: variant.formula, ..goal.clone() }, variant.change)),
        );
        for factor in [Expr::num(2), Expr::num((1, 2))].into_iter().filter(|_| !goal.right.is_int(0)) {
            edits.push((with_right(&factor * &goal.right), format!("multiply the right side by {factor}")));
        }
        edits.truncate(MOST_VARIANTS);
        let all: Vec<Goal> = edits.iter().map(|(goal, _)| goal.clone()).collect();
        let (at, _) = self.first_proof(prepared, &all).ok()??;
        Some(edits.swap_remove(at).1).filter(|_| at > 0)
    }
}
