//! The search for a way from premises to a statement.
//!
//! Premises that can be solved for a name become rules. The rest are completed to a differential basis, by which the
//! statement is divided. The search proves nothing: it hands over certificates, which the judge's kernel checks, and
//! systems, in which the judge looks for solutions.

mod complete;
mod groebner;
mod instance;
mod integrals;
mod rank;
mod reduce;
mod rules;
mod search;
mod split;
mod step;
mod system;

use std::collections::BTreeSet;

use self::complete::{Choices, End, Run};
use self::groebner::Ideal;
use self::rank::{Ranking, Strategy};
use self::reduce::Basis;
use self::search::{Row, Search, Terms};
pub use self::step::{Certificate, FAR, HOLE, Ledger, Line, Lower, Mode, Step, at_infinity};
pub use self::system::{Solvable, System};
use super::Ring;
use super::ring::Form;
use crate::expr::{Expr, Func, Kind, Name};
use crate::flint::{RatFn, variables_in};
use crate::{Error, Result, budget};

/// The runs under one ranking, each with its own choices among factors.
const MOST_RUNS: usize = 12;
/// How often lines are moved to the arguments that their last move brought.
const MOST_ROUNDS: usize = 4;

pub struct Problem<'a> {
    pub premises: &'a [Line],
    /// The symbols for all of whose values a general line holds.
    pub variables: &'a BTreeSet<Name>,
    /// Left minus right of the statements to try. The first one steers the search.
    pub goals: &'a [Expr],
    /// The printed factors, which may become provisos.
    pub factors: &'a [Expr],
    pub small: Option<Small>,
    /// Whether what is left of the first goal is of use, even if that is not zero.
    pub wants_rest: bool,
}

/// A symbol that tends to zero, and the order of the statement's remainder if it has one.
#[derive(Clone)]
pub struct Small {
    pub name: Name,
    pub order: Option<u32>,
}

/// What the search asks of the judge.
pub trait Surroundings {
    /// `e` with its derivatives of integrals taken under the sign.
    fn lower(&self, e: &Expr) -> Result<Expr>;

    /// Whether these values of the variables stay within the domain.
    fn admits(&self, values: &[(Name, Expr)]) -> bool;
}

/// A certificate for one of the goals, and the premises in the form in which it met them.
pub struct Found {
    pub goal: usize,
    pub certificate: Certificate,
    /// What is left of the goal.
    pub rest: Expr,
    pub system: Option<System>,
}

#[derive(Default)]
pub struct Outcome {
    /// Ways to a rest of zero, with the fewest provisos first.
    pub proofs: Vec<Found>,
    /// Ways to other rests of the first goal.
    pub rests: Vec<Found>,
    pub systems: Vec<System>,
    /// The rules, in the order in which they are put in.
    pub rules: Vec<Line>,
    /// What the rules take not to vanish. It is found only where there is no proof, which would name its own.
    pub provisos: Vec<Expr>,
    /// Whether the rules say all that the premises do.
    pub is_explicit: bool,
    /// The premises from which a contradiction follows.
    pub contradiction: Option<Vec<usize>>,
    pub obstacle: Option<Error>,
}

impl Outcome {
    fn is_final(&self) -> bool {
        self.contradiction.is_some() || !self.proofs.is_empty() || budget::is_spent()
    }
}

impl Ring<'_> {
    pub fn derive(&mut self, problem: &Problem, surroundings: &dyn Surroundings) -> Result<Outcome> {
        let mut search = Search::new(self, problem, surroundings)?;
        let mut outcome = Outcome::default();
        search.make_rules()?;
        outcome.rules = search.rules.iter().map(|rule| search.line(*rule).clone()).collect();
        if let Err(obstacle) = search.explore(&mut outcome) {
            outcome.obstacle = Some(obstacle);
        }
        // With the rules put in, the statement may hold by itself, or be one that only numbers can judge.
        let (goal, rest) = (search.goals[0].clone(), search.goals[0].clone());
        if outcome.proofs.is_empty()
            && let Some(found) = search.found(0, goal, rest, Terms::new())?
        {
            outcome.rests.push(found);
        }
        if outcome.proofs.is_empty() && outcome.is_explicit {
            let provisos = search.provisos_of(&search.ancestors(search.rules.clone()));
            (outcome.is_explicit, outcome.provisos) = (provisos.is_some(), provisos.unwrap_or_default());
        }
        outcome.proofs.sort_by_key(|found| found.certificate.provisos.len());
        Ok(outcome)
    }
}

impl Search<'_, '_> {
    fn explore(&mut self, outcome: &mut Outcome) -> Result<()> {
        outcome.is_explicit = self.active.is_empty();
        self.expand_in_small()?;
        let first = self.goals[0].clone();
        // A goal without a normal form may still be judged with the rules put in, if the premises have a solution.
        let goal = self.ring.convert(&first).unwrap_or_else(|_| RatFn::zero());
        let mut wanted = vec![goal.clone()];
        for over in integrals::integrals_in(&first) {
            wanted.extend(self.ring.convert(&over.body));
        }
        let mut everything = self.active.iter().map(|line| self.line(*line).both()).chain([first.clone()]);
        if everything.any(|e| e.any(|kind| matches!(kind, Kind::Call(Func::Conj | Func::Abs | Func::Re | Func::Im, _))))
        {
            self.add_images(&first, true)?;
            self.has_conjugates = true;
        }
        for round in 0..MOST_ROUNDS {
            if !self.add_instances(&wanted, round == 0)? && round > 0 {
                break;
            }
            self.try_rankings(&goal, outcome)?;
            if outcome.is_final() {
                return Ok(());
            }
        }
        if self.add_images(&first, false)? {
            self.has_conjugates = true;
            self.try_rankings(&goal, outcome)?;
        }
        Ok(())
    }

    fn try_rankings(&mut self, goal: &RatFn, outcome: &mut Outcome) -> Result<()> {
        let rows = self.active.clone().into_iter().map(|line| self.row(line)).collect::<Result<Vec<_>>>()?;
        let mut strategies = vec![Strategy::Eliminating, Strategy::Orderly, Strategy::Reversed];
        if let Some(over) = integrals::integrals_in(&self.goals[0]).first() {
            strategies.insert(0, Strategy::Evolving(self.ring.symbol(&over.var)?));
        }
        let mut used = rows.clone();
        for strategy in strategies {
            let (mut choices, mut is_decisive) = (Choices::default(), true);
            for _ in 0..MOST_RUNS {
                match budget::with_share(3, || self.run(&rows, strategy, &mut choices, goal, outcome, &mut used)) {
                    Ok(decides) => is_decisive &= decides,
                    Err(obstacle) => (is_decisive, outcome.obstacle) = (false, Some(obstacle)),
                }
                if outcome.is_final() || !choices.advance() {
                    break;
                }
            }
            let needs_provisos = outcome.proofs.iter().all(|found| !found.certificate.provisos.is_empty());
            if outcome.is_final() && (outcome.proofs.is_empty() || !needs_provisos || rows.len() < 2)
                || outcome.proofs.is_empty() && is_decisive
            {
                return Ok(());
            }
            if !outcome.proofs.is_empty() {
                break;
            }
        }
        budget::with_share(3, || self.try_ideal(&used, outcome)).or(Ok(()))
    }

    /// Follows one set of choices. It says whether another ranking would come to the same.
    fn run(
        &mut self,
        rows: &[Row],
        strategy: Strategy,
        choices: &mut Choices,
        goal: &RatFn,
        outcome: &mut Outcome,
        used: &mut Vec<Row>,
    ) -> Result<bool> {
        let order = self.problem.small.clone().and_then(|small| Some((small.name, small.order?)));
        let small = order.as_ref().map(|(name, _)| self.ring.symbol(name)).transpose()?;
        let ranking = Ranking::new(self, strategy, goal, &rows.iter().map(|row| &row.poly).collect::<Vec<_>>());
        let mut run = Run {
            basis: Basis::new(ranking, small),
            choices,
            waiting: rows.to_vec(),
            dropped: Vec::new(),
            is_partial: false,
        };
        let mut end = run.complete(self)?;
        let everything = self.active.iter().map(|line| self.line(*line).both()).chain([self.goals[0].clone()]);
        let integrals: Vec<_> = everything.flat_map(|e| integrals::integrals_in(&e)).collect();
        let mut local_system = None;
        if matches!(end, End::Complete) && !integrals.is_empty() {
            // What is derived about integrals holds of every solution, so the search for one can do without it.
            local_system = Some(System { is_passive: false, ..self.system(&mut run, &end, goal)? });
            for over in &integrals {
                let rows = self.integral_rows(&mut run.basis, over)?;
                run.waiting.extend(rows);
            }
            run.is_partial = true;
            end = run.complete(self)?;
            if matches!(end, End::Complete) && !run.basis.reduce(self, goal, i64::MAX, false)?.0.is_zero() {
                run.waiting = self.moment_rows(&run.basis, &integrals[0])?;
                end = run.complete(self)?;
            }
        }
        if matches!(end, End::Complete)
            && integrals.is_empty()
            && small.is_none()
            && !run.basis.reduce(self, goal, i64::MAX, false)?.0.is_zero()
        {
            run.waiting = self.first_integral_rows(&mut run.basis, goal)?;
            if !run.waiting.is_empty() {
                let rows = std::mem::take(&mut run.waiting);
                local_system = Some(System { is_passive: false, ..self.system(&mut run, &end, goal)? });
                (run.waiting, run.is_partial) = (rows, true);
                end = run.complete(self)?;
            }
        }
        if matches!(end, End::Complete) && self.add_congruences(&mut run, goal)? {
            end = run.complete(self)?;
        }
        if let End::Absurd(line) = end {
            outcome.contradiction = self.sole_sources(line);
            return Ok(false);
        }
        let mut is_decisive = matches!(end, End::Complete)
            && run.basis.pivots.iter().all(|pivot| pivot.degree == 1 || rows.len() == 1)
            && small.is_none()
            && !self.problem.wants_rest;
        let mut reached = Vec::new();
        for (index, written) in self.goals.clone().into_iter().enumerate() {
            let Ok(value) = self.ring.convert(&written) else { continue };
            let (rest, terms) =
                run.basis.reduce(self, &value, order.as_ref().map_or(0, |(_, order)| (*order).into()), false)?;
            let is_zero = rest.is_zero();
            if index == 0 && used.len() < 2 * rows.len() + 4 {
                for line in self.ancestors(terms.iter().map(|(_, line)| *line)) {
                    if self.is_derivative(line) && used.iter().all(|row| row.line != line) {
                        used.push(self.row(line)?);
                    }
                }
            }
            if is_zero || (index == 0 || small.is_some()) && self.problem.wants_rest && !terms.is_empty() {
                let rest = self.ring.express(&rest)?;
                let mut found = self.found(index, written, rest, terms)?;
                if let Some(own) = &found
                    && self.rules_out(&mut run.basis, &own.certificate.provisos)?
                {
                    found = None;
                }
                is_decisive &= found.is_some();
                reached.extend(found.map(|found| (found, is_zero)));
            } else if let Some(found) = self.by_other_root(&mut run.basis, index, &value)? {
                reached.push((found, true));
            }
            if reached.last().is_some_and(|(_, is_zero)| *is_zero) {
                break;
            }
        }
        let system = local_system.map_or_else(|| self.system(&mut run, &end, goal), Ok)?;
        for (found, is_zero) in reached {
            let found = Found { system: Some(system.clone()), ..found };
            if is_zero { outcome.proofs.push(found) } else { outcome.rests.push(found) }
        }
        outcome.systems.push(system);
        Ok(is_decisive)
    }

    /// Whether the basis makes one of the provisos zero, so that a proof under them would be about nothing.
    fn rules_out(&mut self, basis: &mut Basis, provisos: &[Expr]) -> Result<bool> {
        for proviso in provisos {
            let now = self.rules.iter().try_fold(proviso.clone(), |e, rule| self.put(*rule, &e))?;
            let value = self.ring.convert(&now)?;
            if basis.small.is_none() && basis.reduce(self, &value, i64::MAX, false)?.0.is_zero() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn found(&mut self, goal: usize, written: Expr, rest: Expr, terms: Terms) -> Result<Option<Found>> {
        let last = self.combine(written, rest.clone(), 1, terms)?;
        Ok(self.certificate(goal, last).map(|certificate| Found { goal, certificate, rest, system: None }))
    }

    /// `a - √b = 0` follows from `a² - b = 0` if `a + √b` is not zero, or if both have one sign.
    fn by_other_root(&mut self, basis: &mut Basis, goal: usize, value: &RatFn) -> Result<Option<Found>> {
        let is_root =
            |atom: &usize| self.ring.atoms[*atom].form == Form::Root { order: 2 } && value.degrees()[*atom] == 1;
        for root in variables_in(value.variables()).filter(is_root).collect::<Vec<_>>() {
            let other = value.coefficient(root, 0) - value.coefficient(root, 1) * RatFn::variable(root);
            if !self.ring.is_nonzero(&other) {
                continue;
            }
            let (rest, terms) = basis.reduce(self, &(value * &other), i64::MAX, false)?;
            if rest.is_zero() {
                let terms = terms.into_iter().map(|(times, line)| (times / &other, line)).collect();
                return self.found(goal, self.goals[goal].clone(), 0.into(), terms);
            }
        }
        Ok(None)
    }

    /// Rows that say `f(a) = f(b)` where the basis gives `a = b`. It says whether there are any.
    fn add_congruences(&mut self, run: &mut Run, goal: &RatFn) -> Result<bool> {
        const MOST_CONGRUENCES: usize = 6;
        if run.basis.pivots.is_empty() {
            return Ok(false);
        }
        let left = run.basis.reduce(self, goal, if run.basis.small.is_some() { 0 } else { i64::MAX }, false)?.0;
        for atom in variables_in(if left.is_zero() { 0 } else { goal.variables() | left.variables() }) {
            let is_function =
                matches!(self.ring.atoms[atom].form, Form::Call(_) | Form::Apply { .. } | Form::Root { .. })
                    && self.jet(atom).is_none_or(|jet| !self.is_open(&jet.family));
            if !is_function
                || self.ring.atoms[atom].form == Form::Call(Func::Conj)
                || run.waiting.len() >= MOST_CONGRUENCES
            {
                continue;
            }
            let Some(arg) = self.ring.atoms[atom].args.last().cloned() else { continue };
            let (rest, terms) = run.basis.reduce(self, &arg, i64::MAX, false)?;
            let (whole, right) = (self.tree(&RatFn::variable(atom))?, self.tree(&rest)?);
            let place =
                if matches!(whole.kind(), Kind::Pow(..)) { 0 } else { whole.kind().children().len().saturating_sub(1) };
            let Some(left) =
                whole.kind().children().get(place).map(|left| (*left).clone()).filter(|_| !terms.is_empty())
            else {
                continue;
            };
            let mut index = 0..;
            let template = whole.map(|child| if index.next() == Some(place) { Expr::sym(HOLE) } else { child.clone() });
            let of = self.combine(left, right, 1, terms)?;
            let line = self.push(Step::Both { of, template }, Vec::new())?;
            if let Ok(row) = self.row(line) {
                run.waiting.push(row);
                run.is_partial |= self.variables_of(&arg) != 0;
            }
        }
        Ok(!run.waiting.is_empty())
    }

    /// Looks for the goal, its square or its multiple by a symbol in the ideal of the rows.
    fn try_ideal(&mut self, rows: &[Row], outcome: &mut Outcome) -> Result<()> {
        if self.problem.small.as_ref().is_some_and(|small| small.order.is_some()) {
            return Ok(());
        }
        let ideal = Ideal::new(self, rows)?;
        let (index, system) = outcome.proofs.first().map_or((0, None), |found| (found.goal, found.system.clone()));
        let written = self.goals[index].clone();
        let value = self.ring.convert(&written)?;
        let symbols = rows.iter().fold(0, |set, row| set | row.poly.variables()) & !self.ring.constants();
        let mut attempts = vec![(1, RatFn::one()), (2, RatFn::one())];
        if outcome.proofs.is_empty() {
            attempts.extend(variables_in(symbols).map(|atom| (1, RatFn::variable(atom))));
        }
        for (power, times) in attempts {
            if times.variables() != 0 && ideal.reduce(self, &times)?.0.is_zero() {
                continue;
            }
            let (rest, terms) = ideal.reduce(self, &(value.numerator().pow(power.into()) * &times))?;
            if rest.is_zero() {
                let below = value.denominator().pow(power.into()) * &times;
                let terms = terms.into_iter().map(|(own, line)| (own / &below, line)).collect();
                let last = self.combine(written.clone(), 0.into(), power, terms)?;
                if let Some(certificate) = self.certificate(index, last) {
                    outcome.proofs.push(Found { goal: index, certificate, rest: 0.into(), system });
                    break;
                }
            }
        }
        Ok(())
    }
}
