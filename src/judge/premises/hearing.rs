//! The trial of one relation under premises.

use super::super::finding::Finding;
use super::super::proof::{self, Proof};
use super::super::trial::Trial;
use super::super::{Case, Domain, Goal, Judgement, compare::summands, without_open_derivatives_of_unknowns, wording};
use super::flat::Rules;
use super::prepared::{Prepared, has_unknown};
use super::verify::{BOUNDED, Derivation, divisor_factors, verify};
use super::witness::contradiction;
use super::{export, words};
use crate::error::Cause;
use crate::exact::{Found, Outcome, Problem, Small, Step, Surroundings};
use crate::expr::{Expr, Kind, Name, Relation};
use crate::{Error, ErrorKind, Result, budget};

/// So many rests are judged as statements of their own.
const MOST_RESTS: usize = 4;

/// The search for a solution looks at one point, and cannot tell whether an equation leads from one value to another.
const SOLVABLE: &str = "the values at different points belong to one solution";

pub(super) struct Hearing<'a> {
    pub case: &'a Case<'a>,
    pub prepared: &'a Prepared,
    /// The goals that could be expanded, each with its place among all.
    pub goals: Vec<(usize, Goal)>,
    /// Left minus right of each, without a remainder `O(…)`.
    differences: Vec<Expr>,
    /// The assumptions, and that no printed divisor vanishes.
    pub domain: Domain,
    pub small: Option<Small>,
    hypotheses: Vec<&'static str>,
    pub outcome: Outcome,
    obstacle: Option<Error>,
}

impl Surroundings for Domain {
    fn lower(&self, e: &Expr) -> Result<Expr> {
        self.carry_out(e)
    }

    fn admits(&self, values: &[(Name, Expr)]) -> bool {
        self.admits_values(values)
    }
}

/// The one remainder of a goal, if it is a term of a side.
fn remainder(goal: &Goal) -> Option<Expr> {
    let terms = summands(&goal.left).into_iter().chain(summands(&goal.right));
    let mut orders = terms.filter(|term| matches!(term.kind(), Kind::BigO(_)));
    orders.next().filter(|first| orders.all(|other| other == *first))
}

pub(super) fn has_order(e: &Expr) -> bool {
    e.any(|kind| matches!(kind, Kind::BigO(_)))
}

fn difference(goal: &Goal) -> Expr {
    let (order, whole) =
        (remainder(goal), Expr::new(Kind::Add(vec![goal.left.clone(), Expr::new(Kind::Neg(goal.right.clone()))])));
    let plain = |side: &Expr| Expr::sum(summands(side).into_iter().filter(|term| Some(term) != order.as_ref()));
    if order.is_some() { plain(&goal.left) - plain(&goal.right) } else { whole }
}

/// The symbol and the power of `ε` or `ε^n`.
fn monomial(size: &Expr) -> Option<(Name, u32)> {
    match size.kind() {
        Kind::Sym(name) => Some((name.clone(), 1)),
        Kind::Pow(base, power) => {
            Some((base.as_symbol()?.clone(), u32::try_from(power.as_int()?).ok().filter(|power| *power <= 12)?))
        }
        _ => None,
    }
}

impl<'a> Hearing<'a> {
    /// Each goal is expanded, and comes with its place among all.
    pub fn new(case: &'a Case<'a>, prepared: &'a Prepared, mut goals: Vec<(usize, Goal)>) -> Result<Self> {
        let mut hypotheses = prepared.hypotheses.clone();
        for side in goals.iter_mut().flat_map(|(_, goal)| [&mut goal.left, &mut goal.right]) {
            if let Ok((plain, asked)) = without_open_derivatives_of_unknowns(side, &prepared.domain) {
                *side = plain;
                hypotheses.extend(asked);
            }
        }
        let differences: Vec<Expr> = goals.iter().map(|(_, goal)| difference(goal)).collect();
        let small = Self::small(case, prepared, &goals[0].1);
        let mut domain = prepared.defined(&differences[0]);
        if let Some(small) = &small {
            domain.require(Expr::sym(&small.name), Relation::Unequal);
        }
        let first = &goals[0].1;
        let problem = Problem {
            premises: &prepared.lines,
            variables: &prepared.variables,
            goals: &differences,
            factors: &prepared.printed_factors(&differences[0]),
            small: small.clone(),
            wants_rest: first.relation != Relation::Equal
                || has_order(&first.both())
                || first.both().any(|kind| kind.bound().is_some() || matches!(kind, Kind::Call(..))),
        };
        prepared.domain.check_inhabited()?;
        let mut outcome =
            budget::with_share(2, || domain.compute(|ring| ring.derive(&problem, &prepared.domain))).into_guide()?;
        if let Some(sources) = &outcome.contradiction {
            return Err(contradiction(case, sources.iter().map(|line| prepared.sources[*line])));
        }
        let obstacle = outcome.obstacle.take();
        Ok(Self { case, prepared, goals, differences, domain, small, hypotheses, outcome, obstacle })
    }

    /// The symbol that tends to zero: the one in the statement's remainder, or else in the assumptions or a premise's.
    fn small(case: &Case, prepared: &Prepared, goal: &Goal) -> Option<Small> {
        let size = |order: &Expr| monomial(order.kind().children().first()?);
        let is_small = |name: &Name| {
            prepared.domain.approaches.iter().all(|approach| approach.var != *name || approach.to.is_int(0))
        };
        if has_order(&goal.both()) {
            let (name, order) =
                size(&remainder(goal)?).filter(|(name, _)| is_small(name) && !prepared.variables.contains(name))?;
            return Some(Small { name, order: Some(order) });
        }
        let stated = prepared.domain.approaches.iter().map(|approach| approach.var.clone());
        let sides = case.premises.iter().flat_map(|premise| &premise.statement.sides);
        let printed = sides
            .flat_map(Expr::nodes)
            .filter(|node| matches!(node.kind(), Kind::BigO(_)))
            .filter_map(|node| Some(size(node)?.0));
        let name = stated.chain(printed).find(|name| is_small(name) && !prepared.variables.contains(name))?;
        (!goal.both().depends_on(&name)).then_some(Small { name, order: None })
    }

    pub fn rules(&self) -> Rules<'_> {
        Rules { lines: &self.outcome.rules, variables: &self.prepared.variables, domain: &self.domain }
    }

    pub fn judge(&mut self) -> Result<Judgement> {
        if let Some((_, judgement)) = self.first_proof()? {
            return Ok(judgement);
        }
        if self.outcome.is_explicit
            && self.is_faithful()?
            && let Some(judgement) = self.by_rules()?
        {
            return Ok(judgement);
        }
        if let Some(refutation) = budget::with_share(2, || self.refutation())? {
            return Ok(refutation);
        }
        if !self.has_solution(None, &self.domain)? && self.obstacle.is_none() {
            return Ok(Judgement::undecided("no common solution of the premises was found"));
        }
        let undecided = Judgement::undecided(match &self.obstacle {
            Some(obstacle) => format!("it was not derived from the premises: {}", obstacle.message()),
            None if budget::is_spent() => budget::exhausted().message().to_owned(),
            None => {
                "it was not derived from the premises, and no solution of theirs was found at which it fails".into()
            }
        });
        let is_vacuous = self.obstacle.as_ref().is_some_and(|obstacle| obstacle.is_caused_by(Cause::Vacuity));
        Ok(Judgement { is_vacuous, ..undecided })
    }

    /// The first goal with a certificate that the kernel accepts.
    pub fn first_proof(&mut self) -> Result<Option<(usize, Judgement)>> {
        let (proofs, mut rests) = (std::mem::take(&mut self.outcome.proofs), std::mem::take(&mut self.outcome.rests));
        // The rest that comes last has only the rules put in.
        let most = if self.small.is_some() { usize::MAX } else { MOST_RESTS };
        rests.drain(most.min(rests.len().saturating_sub(1))..rests.len().saturating_sub(1));
        for found in proofs.iter().chain(&rests) {
            match budget::with_share(2, || self.confirm(found)) {
                Ok(Some(judgement)) => return Ok(Some((self.goals[found.goal].0, judgement))),
                Ok(None) => {}
                Err(error) if matches!(error.kind(), ErrorKind::Input | ErrorKind::Internal) => return Err(error),
                Err(error) => self.obstacle = Some(error),
            }
        }
        Ok(None)
    }

    fn confirm(&self, found: &Found) -> Result<Option<Judgement>> {
        let (goal, prepared) = (&self.goals[found.goal].1, self.prepared);
        let mut assumed = prepared.domain.clone();
        if let Some(small) = &self.small {
            assumed.require(Expr::sym(&small.name), Relation::Unequal);
        }
        let is_divided =
            matches!(found.certificate.steps.last(), Some(Step::Combination { terms, .. }) if !terms.is_empty());
        let is_plain = goal.relation == Relation::Equal && !has_order(&goal.both());
        if !found.rest.is_int(0)
            && is_plain
            && !found.rest.any(|kind| kind.bound().is_some() || matches!(kind, Kind::Call(..) | Kind::Pow(..)))
        {
            return Ok(None);
        }
        let derivation =
            verify(&found.certificate, &prepared.lines, &prepared.variables, &assumed, &self.differences[found.goal])?;
        let mut steps = words::sentences(&found.certificate, &derivation.lines, |line| self.name(line));
        let mut hypotheses = self.hypotheses.clone();
        let proof = match proof::by_derivation(&derivation, None).filter(|_| {
            goal.relation.admits(0.cmp(&0))
                && goal.relation != Relation::Asymptotic
                && !has_order(&self.differences[found.goal])
        }) {
            Some(proof) => proof,
            None => {
                let rest = match (is_divided, remainder(goal)) {
                    (false, _) => self.rules().put_into(goal)?,
                    _ if goal.relation == Relation::Asymptotic && !has_order(&goal.both()) => return Ok(None),
                    (true, order) => Goal {
                        left: derivation.rest().clone(),
                        relation: goal.relation,
                        right: self.rules().put(&order.unwrap_or(0.into()))?,
                    },
                };
                // In a limit, what the premises tie to the moving symbol moves too.
                let is_in_limit = has_order(&rest.both())
                    || rest.relation == Relation::Asymptotic
                    || !derivation.domain.approaches.is_empty();
                if is_in_limit && !self.outcome.is_explicit {
                    hypotheses.push(BOUNDED);
                }
                let Some(proof) = self.prove_rest(&rest, &derivation, &mut steps)? else { return Ok(None) };
                proof
            }
        };
        let mut domain = self.domain.clone();
        derivation.provisos.iter().for_each(|proviso| domain.require(proviso.clone(), Relation::Unequal));
        if !self.has_solution(found.system.as_ref(), &domain)? {
            let reason = "no common solution of the premises and the provisos was found";
            return Err(Error::accuracy(reason).caused_by(Cause::Vacuity));
        }
        if hypotheses.iter().chain(proof.hypotheses()).any(|hypothesis| *hypothesis == BOUNDED)
            && !self.stays_finite(found.system.as_ref(), &domain)?
        {
            return Err(Error::accuracy("no solution of the premises was found that stays finite in the limit"));
        }
        // A value at one place may make a function vanish everywhere.
        let divides = || derivation.provisos.iter().chain(&divisor_factors(&goal.both())).any(has_unknown);
        let is_distant = prepared.has_distant_values() || prepared.has_fixed_values() && divides();
        hypotheses.extend(is_distant.then_some(SOLVABLE));
        let mut judgement = Judgement { steps, ..Judgement::proved(&proof) };
        let provisos = derivation.provisos.iter().map(|proviso| wording::condition(proviso, Relation::Unequal));
        judgement.provided = provisos
            .chain(judgement.provided)
            .chain(hypotheses.into_iter().map(String::from))
            .collect::<indexmap::IndexSet<_>>()
            .into_iter()
            .collect();
        judgement.from = self.sources(found);
        judgement.provisos = vec![derivation.provisos.clone()];
        let subject = export::Subject {
            goal,
            domain: &assumed,
            variables: &prepared.variables,
            provisos: &derivation.provisos,
            small: self.small.as_ref().map(|small| &small.name),
        };
        judgement.certificate =
            Some(export::export(&found.certificate, &derivation.lines, &subject, |line| self.name(line)));
        Ok(Some(judgement))
    }

    /// Proves what is left of a goal as a statement of its own, which holds whatever the premises leave free.
    fn prove_rest(&self, rest: &Goal, derivation: &Derivation, steps: &mut Vec<String>) -> Result<Option<Proof>> {
        let mut trial = Trial::new(rest, &derivation.domain, &self.prepared.definitions)?;
        trial.only_proof = true;
        let Finding::Proved(proof) = trial.judge(rest)? else { return Ok(None) };
        steps.extend(trial.steps);
        Ok(proof::by_derivation(derivation, Some(proof)))
    }

    fn name(&self, line: usize) -> String {
        self.case.premises[self.prepared.sources[line]].name.clone()
    }

    /// The premises that a proof uses, in their order.
    fn sources(&self, found: &Found) -> Vec<String> {
        let lines = found
            .certificate
            .steps
            .iter()
            .filter_map(|step| if let Step::Premise(line) = step { Some(*line) } else { None });
        let mut used: Vec<usize> = lines.map(|line| self.prepared.sources[line]).collect();
        // Which inequality or change of variables was needed is not recorded, so all are named.
        used.extend(&self.prepared.assumed);
        used.sort_unstable();
        used.dedup();
        used.into_iter().map(|premise| self.case.premises[premise].name.clone()).collect()
    }
}
