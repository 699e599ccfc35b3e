//! The trial of one relation under premises.

use super::super::finding::Finding;
use super::super::proof::{self, Proof};
use super::super::trial::Trial;
use super::super::{Case, Domain, Goal, Judgement, compare::summands, without_open_derivatives_of_unknowns, wording};
use super::flat::{Flat, Rules};
use super::prepare::{Prepared, has_unknown};
use super::verify::{BOUNDED, Derivation, verify};
use super::{export, solution, words};
use crate::error::Cause;
use crate::exact::{FAR, Found, Line, Outcome, Problem, Small, Step, Surroundings, System};
use crate::expr::{Expr, Kind, Name, Relation};
use crate::{Error, ErrorKind, Result, budget};

/// So many rests are judged as statements of their own.
const MOST_RESTS: usize = 4;
/// An equation that holds at so many solutions of one system is not tried at more.
const MOST_SOLUTIONS: usize = 12;

/// The search for a solution looks at one point, and cannot tell whether an equation leads from one value to another.
const SOLVABLE: &str = "the values at different points belong to one solution";

pub(super) struct Hearing<'a> {
    case: &'a Case<'a>,
    prepared: &'a Prepared,
    /// The goals that could be expanded, each with its place among all.
    goals: Vec<(usize, Goal)>,
    /// Left minus right of each, without a remainder `O(…)`.
    differences: Vec<Expr>,
    /// The assumptions, and that no printed divisor vanishes.
    domain: Domain,
    small: Option<Small>,
    hypotheses: Vec<&'static str>,
    outcome: Outcome,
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

fn has_order(e: &Expr) -> bool {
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

    fn rules(&self) -> Rules<'_> {
        Rules { lines: &self.outcome.rules, variables: &self.prepared.variables, domain: &self.domain }
    }

    /// Whether values at a point that solve the lines belong to a solution of the premises.
    fn is_faithful(&self) -> Result<bool> {
        let (Prepared { domain, definitions, lines, variables, .. }, rules) = (self.prepared, self.rules());
        let plain = Domain { on_functions: Vec::new(), ..domain.clone() };
        for (condition, relation) in domain.on_functions.iter().filter(|(_, relation)| *relation != Relation::Unequal) {
            // A formula for a function cannot be changed away from the point.
            let formula = rules.put(condition)?;
            if formula != *condition && !formula.symbols().is_disjoint(variables) && !plain.shows(&formula, *relation) {
                return Ok(false);
            }
        }
        let all = Expr::new(Kind::Add(lines.iter().map(Line::both).chain([self.goals[0].1.both()]).collect()));
        Ok(self.prepared.is_faithful
            && !rules.put_into(&self.goals[0].1)?.both().depends_on(FAR)
            && domain.is_met_locally(&all, definitions)
            && self.outcome.systems.iter().flat_map(|system| &system.lines).all(|line| !line.depends_on(FAR)))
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
        Ok(Judgement::undecided(match &self.obstacle {
            Some(obstacle) => format!("it was not derived from the premises: {}", obstacle.message()),
            None if budget::is_spent() => budget::exhausted().message().to_owned(),
            None => {
                "it was not derived from the premises, and no solution of theirs was found at which it fails".into()
            }
        }))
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
            return Err(Error::accuracy("no common solution of the premises and the provisos was found"));
        }
        if hypotheses.iter().chain(proof.hypotheses()).any(|hypothesis| *hypothesis == BOUNDED)
            && !self.stays_finite(found.system.as_ref(), &domain)?
        {
            return Err(Error::accuracy("no solution of the premises was found that stays finite in the limit"));
        }
        hypotheses.extend(prepared.has_distant_values().then_some(SOLVABLE));
        let mut judgement = Judgement { steps, ..Judgement::proved(&proof) };
        let provisos = derivation.provisos.iter().map(|proviso| wording::condition(proviso, Relation::Unequal));
        judgement.provided = provisos
            .chain(judgement.provided)
            .chain(hypotheses.into_iter().map(String::from))
            .collect::<indexmap::IndexSet<_>>()
            .into_iter()
            .collect();
        judgement.from = self.sources(found);
        let subject =
            export::Subject { goal, domain: &assumed, variables: &prepared.variables, provisos: &derivation.provisos };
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

    /// Whether the premises have a solution at the limit point itself.
    fn stays_finite(&self, system: Option<&System>, domain: &Domain) -> Result<bool> {
        let small = self.small.iter().map(|small| (small.name.clone(), Expr::num(0)));
        let stated = domain.approaches.iter().map(|approach| (approach.var.clone(), approach.to.clone()));
        let (Some((var, to)), Some(system)) = (small.chain(stated).next(), system.or(self.outcome.systems.first()))
        else {
            return Ok(false);
        };
        let flat = Flat::new(system, self.rules(), domain, None)?.in_the_limit(&var, &to);
        Ok(solution::find(&flat, false, |_| Some(())).is_some())
    }

    /// Whether some solution of the premises lies in `domain`. It is an error if there certainly is none at all.
    fn has_solution(&self, system: Option<&System>, domain: &Domain) -> Result<bool> {
        let bare = System { equations: Vec::new(), nonzero: Vec::new(), lines: Vec::new(), is_passive: true };
        let others = self.outcome.systems.iter().filter(|_| system.is_none());
        let systems: Vec<&System> =
            system.into_iter().chain(others).chain([&bare].into_iter().filter(|_| self.outcome.is_explicit)).collect();
        for system in &systems {
            if solution::find(&Flat::new(system, self.rules(), domain, None)?, false, |_| Some(())).is_some() {
                return Ok(true);
            }
        }
        let Some(first) = self.outcome.systems.first().or(systems.first().copied()) else { return Ok(false) };
        let equations = first.equations.iter().filter(|equation| equation.is_certain).cloned().collect();
        let flat = Flat::new(&System { equations, ..bare.clone() }, self.rules(), &self.domain, None)?;
        let is_impossible = flat.equations.iter().any(|equation| flat.domain.shows(&equation.value, Relation::Unequal))
            || flat.domain.is_contradictory()
            || flat.given.iter().any(|(name, value)| {
                flat.domain.number(name) != crate::exact::Number::Complex
                    && flat.domain.shows(&value.call(crate::expr::Func::Im), Relation::Unequal)
            });
        match is_impossible {
            true => Err(contradiction(self.case, 0..self.case.premises.len())),
            false => Ok(false),
        }
    }

    /// Premises that only define names leave a statement like any other, which numbers may bear out or refute.
    fn by_rules(&self) -> Result<Option<Judgement>> {
        let (rules, mut domain) = (self.rules(), self.prepared.domain.clone());
        let solved = rules.solved()?;
        for (value, relation) in std::mem::take(&mut domain.on_functions) {
            domain.require(rules.put(&value)?, relation);
        }
        for (head, value) in &solved {
            let (Kind::Sym(name) | Kind::Apply { name, .. }) = head.kind() else { continue };
            // A real name with a complex formula would confine the search to where that happens to be real.
            let is_confining = domain.number(name) != crate::exact::Number::Complex
                && !domain.is_real(value)
                && value.any(|kind| *kind == Kind::Const(crate::expr::Constant::I));
            if is_confining || !domain.can_take(name, value) || value.any(|kind| matches!(kind, Kind::Limit { .. })) {
                return Ok(None);
            }
            domain.require_defined(value);
            domain.fix(name, value);
        }
        if domain.check_inhabited().is_err() {
            return Ok(None);
        }
        let goal = rules.put_into(&self.goals[0].1)?;
        let mut trial = Trial::new(&goal, &domain, &self.prepared.definitions)?;
        // A witness must give every premise its values.
        trial.symbols.extend(domain.conditions.iter().flat_map(|(e, _)| e.symbols()));
        trial.domain = domain.clone();
        let finding = trial.judge(&goal)?;
        let symbols = solved
            .iter()
            .filter_map(|(head, value)| Some((head.as_symbol()?.clone(), value.clone())))
            .filter(|(_, value)| !has_unknown(value));
        let ties = domain.ties.iter().map(|tie| (tie.name.clone(), tie.value.clone()));
        let mut judgement = match finding {
            // A proof comes with its certificate, or not at all.
            Finding::Proved(_) | Finding::Silent(_) => return Ok(None),
            finding => Judgement {
                steps: trial.steps,
                ..finding.with_values(&symbols.chain(ties).collect::<Vec<_>>()).into_judgement()
            },
        };
        if let Some(witness) = &mut judgement.witness {
            witness.at.extend(self.prepared.definitions.examples_in(&goal.both()));
            witness.at.extend(
                solved
                    .iter()
                    .filter(|(head, _)| head.as_symbol().is_none())
                    .map(|(head, value)| (head.to_string(), value.to_string())),
            );
        }
        judgement.from = self.case.premises.iter().map(|premise| premise.name.clone()).collect();
        Ok(Some(judgement))
    }

    fn refutation(&self) -> Result<Option<Judgement>> {
        let goal = self.rules().put_into(&self.goals[0].1)?;
        let is_in_limit = goal.relation == Relation::Asymptotic
            || has_order(&goal.both())
            || !self.domain.approaches.is_empty()
            || self.small.is_some();
        if is_in_limit || !self.is_faithful()? {
            return Ok(None);
        }
        let (mut failures, mut holding) = (Vec::new(), Vec::new());
        for system in self.outcome.systems.iter().filter(|system| system.is_passive) {
            let flat = Flat::new(system, self.rules(), &self.domain, Some(&goal))?;
            let mut seen = 0;
            let mut look = |solution: &solution::Solution| {
                let (zeros, witness) = (solution.zeros(), solution.witness(&flat, goal.relation));
                let is_failure = witness.is_some();
                match witness {
                    Some(witness) => failures.push((zeros, witness, system)),
                    None => holding.push(zeros),
                }
                seen += 1;
                (is_failure || goal.relation == Relation::Equal && seen >= MOST_SOLUTIONS).then_some(())
            };
            if !flat.hides_calculus {
                solution::find(&flat, true, &mut look);
            }
            if failures.iter().any(|(zeros, ..)| zeros.is_empty()) {
                break;
            }
        }
        let Some((zeros, witness, system)) = failures.into_iter().min_by_key(|(zeros, ..)| zeros.len()) else {
            return Ok(None);
        };
        // A proof may take a symbol not to vanish. So an equation that fails only where one does is not refuted.
        if let Some(fewer) = holding
            .iter()
            .find(|own| own.len() < zeros.len() && own.is_subset(&zeros))
            .filter(|_| goal.relation == Relation::Equal)
        {
            let names = zeros.difference(fewer).map(|name| format!("{name} = 0")).collect::<Vec<_>>().join(" and ");
            return Ok(Some(Judgement::undecided(format!(
                "it was not derived from the premises, and it was seen to fail only where {names}"
            ))));
        }
        let mut judgement = Judgement::refuted(witness, None);
        judgement.from = self.case.premises.iter().map(|premise| premise.name.clone()).collect();
        judgement.steps.push("The witness satisfies the premises, and both sides were enclosed there.".into());
        if system.equations.iter().any(|equation| has_unknown(&equation.leader)) {
            judgement.steps.push("Their integrability conditions hold, so these values start a solution.".into());
        }
        Ok(Some(judgement))
    }
}

fn contradiction(case: &Case, premises: impl Iterator<Item = usize>) -> Error {
    let names: indexmap::IndexSet<&str> = premises.map(|premise| &*case.premises[premise].name).collect();
    let names: Vec<&str> = names.into_iter().collect();
    Error::input(match names[..] {
        [only] => format!("{only} has no real solution, or contradicts the assumptions"),
        _ => format!("{} contradict each other or the assumptions: they have no real solution", names.join(" and ")),
    })
    .help("a symbol or a function is real unless it is assumed `complex`")
    .caused_by(Cause::Contradiction)
}
