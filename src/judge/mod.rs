//! Joins the exact and the certified route into verdicts.

mod check;
mod closed;
mod compare;
mod condition;
mod descent;
mod domain;
mod limits;
mod mend;
mod point;
#[cfg(test)]
mod properties;
mod sample;
mod trailing;
mod trial;
mod verdict;

pub use check::{check, on_deep_stack, read_assumptions};
pub use closed::{closed_form, exact_value, same_expression};
pub use condition::Conditions;
pub use domain::{Assumption, Domain};
#[cfg(test)]
pub use mend::variants;
pub use trailing::split_trailing;
pub use verdict::{Judgement, Verdict, Witness};

use self::trial::Trial;
use crate::expr::{Definitions, Expr, Name, Relation, Scope, Statement, parse};
use crate::{Error, Result};

/// The setting in which statements are judged. It holds no expectation, so none can sway a verdict.
pub struct Case<'a> {
    pub domain: &'a Domain,
    pub definitions: &'a Definitions,
    /// Whether to look for what would mend a refuted statement.
    pub mend: bool,
}

impl Case<'_> {
    /// Judges a statement as it was written. An error means bad input, or that the two routes disagree.
    pub fn judge(&self, statement: &Statement) -> Result<Judgement> {
        if statement.relations.is_empty() {
            return Err(Error::input("the statement has no relation")
                .help("write an equation or an inequality, such as `a = b`"));
        }
        self.domain.check_inhabited()?;
        let (mut judgement, mut link) = self.decide(statement)?;
        if let Some(witness) = &judgement.witness
            && statement.sides.iter().any(|side| self.definitions.presumes_uniformity(side))
        {
            (judgement, link) = self.away_from(witness, statement)?;
        }
        if self.mend && judgement.verdict == Verdict::Refuted && statement.relations[link] == Relation::Equal {
            judgement.mend = self.mend(&statement.sides[link], &statement.sides[link + 1]);
        }
        if statement.relations.len() > 1 && !judgement.verdict.holds() {
            let place = format!("between sides {} and {} of the chain", link + 1, link + 2);
            judgement.reason =
                Some(judgement.reason.map_or(format!("it fails {place}"), |reason| format!("{place}, {reason}")));
        }
        Ok(judgement)
    }

    /// A derivative under an integral may be wrong at one point, so a witness counts only if there is a second.
    fn away_from(&self, witness: &Witness, statement: &Statement) -> Result<(Judgement, usize)> {
        let mut domain = self.domain.clone();
        for (name, value) in witness_values(witness) {
            domain.conditions.push((Expr::sym(&name) - value, Relation::Unequal));
        }
        let (second, link) = Case { domain: &domain, ..*self }.decide(statement)?;
        let only = !self.domain.fixed.is_empty() || second.witness.as_ref().is_none_or(|other| other.at == witness.at);
        let reason = "it fails at one point, where the derivative may not pass under the integral sign";
        Ok((if only { Judgement::new(Verdict::Undecided).because(reason) } else { second }, link))
    }

    fn prepare(&self, e: &Expr) -> Result<Expr> {
        Ok(self.definitions.expand(e)?.substitute(&self.domain.fixed))
    }

    /// The weakest verdict on the links of a chain, and the link that has it.
    fn decide(&self, written: &Statement) -> Result<(Judgement, usize)> {
        let weakness = |verdict| {
            [Verdict::Proved, Verdict::Agrees, Verdict::Undecided].iter().position(|own| *own == verdict).unwrap_or(3)
        };
        let (mut weakest, mut steps) = ((Judgement::new(Verdict::Proved), 0), Vec::new());
        for (link, (left, relation, right)) in written.try_map(|side| self.prepare(side))?.links().enumerate() {
            let mut symbols = self
                .definitions
                .instantiate(&Expr::new(crate::expr::Kind::Add(vec![left.clone(), right.clone()])))?
                .symbols();
            symbols.extend(left.symbols().into_iter().chain(right.symbols()));
            let bound = (left - right)
                .nodes()
                .into_iter()
                .filter_map(|node| {
                    if let crate::expr::Kind::Limit { var, .. } = node.kind() { Some(var.clone()) } else { None }
                })
                .collect::<Vec<_>>();
            symbols
                .extend(bound.into_iter().filter(|var| self.domain.conditions.iter().any(|(e, _)| e.depends_on(var))));
            let (domain, symbols) = self.domain.about(symbols);
            let mut judgement = Trial::new(&domain, &symbols, self.definitions).judge(left, relation, right)?;
            if judgement.verdict == Verdict::Undecided {
                judgement = Trial::new(&domain, &symbols, self.definitions)
                    .refute_limits_pointwise(left, relation, right)?
                    .unwrap_or(judgement);
            }
            for step in std::mem::take(&mut judgement.steps) {
                steps.extend((!steps.contains(&step)).then_some(step));
            }
            if weakness(judgement.verdict) > weakness(weakest.0.verdict) {
                weakest = (judgement, link);
            }
            if weakest.0.verdict == Verdict::Refuted {
                break;
            }
        }
        if let Some(witness) = &mut weakest.0.witness {
            let named = written.try_map(|side| self.definitions.expand(side))?.symbols();
            let values = witness_values(witness);
            for (name, value) in self.domain.fixed.iter().filter(|(name, _)| named.contains(name)) {
                let value = value.substitute(&values);
                witness.at.push((
                    name.to_string(),
                    exact_value(&value).map_or(value.to_string(), |number| number.to_string()),
                ));
            }
        }
        weakest.0.steps = steps;
        Ok(weakest)
    }
}

fn witness_values(witness: &Witness) -> Vec<(Name, Expr)> {
    let read =
        |(name, value): &(String, String)| Some((name.as_str().into(), parse(value, &Scope::default()).ok()?.value));
    witness.at.iter().filter_map(read).collect()
}

impl Domain {
    /// Refuses assumptions that nothing satisfies, under which every statement would hold.
    pub fn check_inhabited(&self) -> Result<()> {
        let mut rest = self.conditions.iter().map(|(e, _)| e.symbols()).collect::<Vec<_>>();
        while let Some(start) = rest.pop() {
            let (part, symbols) = self.about(start);
            if sample::Sampler::new(&part, &symbols, &[]).points(20).next().is_none() {
                let shown: Vec<String> = part
                    .conditions
                    .iter()
                    .map(|(e, relation)| format!("{} {} 0", e.brief(60), relation.signs().0))
                    .collect();
                return Err(Error::input(format!(
                    "the assumptions seem to contradict one another: no point was found with {}",
                    shown.join(" and ")
                )));
            }
            rest.retain(|other| !other.is_subset(&symbols));
        }
        Ok(())
    }
}
