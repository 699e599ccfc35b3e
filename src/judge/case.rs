//! A statement as it was written: its readings, its signs and the links of its chain.

use super::finding::Finding;
use super::trial::Trial;
use super::{Domain, Judgement, Premise, Verdict};
use crate::error::Cause;
use crate::expr::{Definitions, Expr, Kind, Parsed, Relation, Statement};
use crate::{Error, ErrorKind, Result, budget};

/// The work for one statement, all its readings and its mend included.
pub(super) const ALLOWANCE: u64 = 6 * budget::SECOND;
const MEND_ALLOWANCE: u64 = budget::SECOND;

/// The setting in which statements are judged. It holds no expectation, so none can sway a verdict.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub domain: &'a Domain,
    pub definitions: &'a Definitions,
    pub premises: &'a [Premise],
    /// Whether to look for what would mend a refuted statement.
    pub mend: bool,
}

impl Case<'_> {
    /// Judges a statement under each reading of the premises, of which one at a time differs from the likeliest.
    pub fn judge_under(
        &self,
        premises: &[(String, Parsed<Statement>)],
        statement: &Parsed<Statement>,
    ) -> Result<Judgement> {
        budget::within(ALLOWANCE, || self.judge_each_premise_reading(premises, statement))
    }

    fn judge_each_premise_reading(
        &self,
        premises: &[(String, Parsed<Statement>)],
        statement: &Parsed<Statement>,
    ) -> Result<Judgement> {
        let likeliest = |(name, parsed): &(String, Parsed<Statement>)| Premise {
            name: name.clone(),
            statement: parsed.value.clone(),
            lower: parsed.lower.clone(),
        };
        let first: Vec<Premise> = premises.iter().map(likeliest).collect();
        let mut judgement = Case { premises: &first, ..*self }.judge_readings(statement)?;
        for (at, (name, parsed)) in premises.iter().enumerate() {
            for alternative in &parsed.alternatives {
                // Where functions can be declared, an undeclared one is the less likely reading, and its warning is enough.
                let is_undeclared =
                    |kind: &Kind| matches!(kind, Kind::Apply { name, .. } if !self.definitions.is_unknown(name));
                if alternative.value.sides.iter().any(|side| side.any(is_undeclared))
                    || judgement.verdict == Verdict::Undecided
                    || judgement.verdict == Verdict::Proved && !judgement.from.contains(name)
                {
                    continue;
                }
                let mut changed = first.clone();
                (changed[at].statement, changed[at].lower) = (alternative.value.clone(), alternative.lower.clone());
                let other = match (Case { premises: &changed, mend: false, ..*self }).judge_readings(statement) {
                    Err(error) if error.kind() != ErrorKind::Internal => Verdict::Undecided,
                    other => other?.verdict,
                };
                if other != judgement.verdict && !(other.holds() && judgement.verdict == Verdict::Agrees) {
                    let readings = format!(
                        "with `{}` it is {}, and with `{}` {other}",
                        parsed.value, judgement.verdict, alternative.value
                    );
                    let undecided =
                        Judgement::undecided(format!("{name} has two readings: {readings}. {}", alternative.advice));
                    judgement = Judgement { warnings: judgement.warnings, ..undecided.read_as(&statement.value) };
                }
            }
        }
        Ok(judgement)
    }

    /// Judges every reading of a statement. If their verdicts differ, the author has to choose.
    pub fn judge_readings(&self, parsed: &Parsed<Statement>) -> Result<Judgement> {
        budget::within(ALLOWANCE, || {
            let readings = 1 + parsed.alternatives.len() as u64;
            let mut judgement =
                budget::with_share(readings, || self.judge_signs(&parsed.value, parsed.lower.as_ref()))?;
            for (alternative, left) in parsed.alternatives.iter().zip((1..readings).rev()) {
                if judgement.verdict == Verdict::Undecided {
                    break;
                }
                let unmended = Case { mend: false, ..*self };
                let other = match budget::with_share(left, || {
                    unmended.judge_signs(&alternative.value, alternative.lower.as_ref())
                }) {
                    Err(error) if error.kind() != ErrorKind::Internal => {
                        Judgement { reading: alternative.value.to_string(), ..Judgement::undecided(error.message()) }
                    }
                    other => other?,
                };
                judgement = judgement.in_both_readings(other, &alternative.advice);
            }
            if parsed.is_many_valued && judgement.verdict == Verdict::Refuted {
                let reason = "it fails for the principal value, and may hold for another branch";
                judgement = Judgement::undecided(reason).read_as(&parsed.value);
            }
            judgement.warnings.splice(..0, parsed.warnings.iter().cloned());
            Ok(judgement)
        })
    }

    /// Judges one reading. An error means bad input, or that the two routes disagree.
    pub fn judge(&self, statement: &Statement) -> Result<Judgement> {
        if statement.relations.is_empty() {
            return Err(Error::input("the statement has no relation")
                .help("write an equation or an inequality, such as `a = b`"));
        }
        let definitions = self.domain.extend_definitions(self.definitions);
        let (domain, counts) = self.domain.counting_in(&Expr::new(Kind::Add(statement.sides.clone())));
        let case = Case { definitions: &definitions, domain: &domain, ..*self };
        let mut judgement = match budget::within(ALLOWANCE, || case.judge_chain(statement)) {
            Err(error) if error.is_caused_by(Cause::Budget) || error.is_caused_by(Cause::Ambiguity) => {
                Judgement::undecided(error.message())
            }
            judgement => judgement?,
        };
        let warn = |count| format!("nothing is assumed of the last index, so it is read that {count}");
        judgement.warnings.extend(counts.into_iter().map(warn));
        Ok(judgement.read_as(statement))
    }

    fn judge_chain(&self, statement: &Statement) -> Result<Judgement> {
        self.domain.check_inhabited()?;
        let mut judgement = match self.constancy(statement) {
            Some(constancy) => self.judge_constancy(&constancy?)?,
            None => self.judge_links(statement)?,
        };
        if judgement.verdict.holds() {
            judgement.provided.extend(self.provisos_of_primitive(statement));
        }
        Ok(judgement)
    }

    pub(super) fn judge_links(&self, statement: &Statement) -> Result<Judgement> {
        if self.needs_premises(statement) {
            return self.follow(statement);
        }
        let mut steps = Vec::new();
        let (finding, link) = self.decide(statement, &mut steps)?;
        let mut judgement = Judgement { steps, ..finding.into_judgement() };
        if self.mend && judgement.verdict == Verdict::Refuted && statement.relations[link] == Relation::Equal {
            judgement.mend =
                budget::within(MEND_ALLOWANCE, || self.mend(&statement.sides[link], &statement.sides[link + 1]));
        }
        if let Some(witness) = &mut judgement.witness {
            let sides = statement.sides.iter().filter_map(|side| self.prepare(side).ok());
            witness.at.extend(self.definitions.examples_in(&Expr::new(Kind::Add(sides.collect()))));
        }
        Ok(if statement.relations.len() > 1 && !judgement.verdict.holds() {
            judgement.in_link(link)
        } else {
            judgement
        })
    }

    /// A side with its definitions and assumed equations put in.
    pub(super) fn prepare(&self, e: &Expr) -> Result<Expr> {
        Ok(self.domain.untied(&self.definitions.expand(e)?))
    }

    /// The weakest finding on the links of a chain, and the link that has it.
    pub(super) fn decide(&self, written: &Statement, steps: &mut Vec<String>) -> Result<(Finding, usize)> {
        let prepared = written.try_map(|side| self.prepare(side))?;
        let mut weakest: Option<(Finding, usize)> = None;
        for assertion in self.assertions(&prepared, steps)? {
            let domain = self.domain.repeated_for(&assertion.goal.both(), self.definitions);
            let mut trial = Trial::new(&assertion.goal, &domain, self.definitions)?;
            let (finding, link) = (self.explained(trial.judge(&assertion.goal)?, &assertion)?, assertion.link);
            for step in trial.steps {
                if !steps.contains(&step) {
                    steps.push(step);
                }
            }
            weakest = Some(match weakest {
                Some((known, at)) if !finding.is_weaker_than(&known) => (known.and(finding), at),
                _ => (finding, link),
            });
            if weakest.as_ref().is_some_and(|(finding, _)| finding.is_refuted()) {
                break;
            }
        }
        let (finding, link) = weakest.ok_or_else(|| Error::input("the statement has no relation"))?;
        Ok((if finding.is_refuted() { finding.with_values(&self.tied_values(written)) } else { finding }, link))
    }

    /// The symbols of the statement that equations fix, for its witness.
    fn tied_values(&self, written: &Statement) -> Vec<(crate::expr::Name, Expr)> {
        let untied = self.definitions.without_ties();
        let named = Expr::new(Kind::Add(
            written.sides.iter().map(|side| untied.expand(side).unwrap_or(side.clone())).collect(),
        ))
        .symbols();
        let ties = self.domain.ties.iter().filter(|tie| named.contains(&tie.name));
        ties.map(|tie| (tie.name.clone(), tie.value.clone())).collect()
    }
}
