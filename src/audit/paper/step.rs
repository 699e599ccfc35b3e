//! Asks of one equation whether it follows from earlier ones, or solves one of them.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::entry::{Role, Status, is_restatement};
use super::fact::Fact;
use super::pool::{Surroundings, joined};
use super::probe::{Probe, State};
use super::prove::Proof;
use super::read::{DOUBLE_SIGN, Sign};
use super::walk::Walk;
use crate::budget;
use crate::expr::{Kind, Name, Relation, Statement};

/// How many earlier equations a formula is tried as a solution of.
const MAX_TARGETS: usize = 3;
const MAX_DRAWS: u64 = 5;
/// A smaller formula in the running text is not worth a verdict.
const MIN_INLINE_SIZE: usize = 6;

/// A claim in an entry, with the way to read it again after an edit.
pub struct Suspect<'a> {
    pub entry: usize,
    /// Whether the left side may be edited too.
    pub has_left: bool,
    /// Whether it is only tried as a solution of an earlier equation.
    pub only_solves: bool,
    /// The claim that a left and a right side make.
    pub read: Reader<'a>,
}

type Reader<'a> = Box<dyn Fn(&str, &str) -> Option<Fact> + 'a>;

impl<'a> Suspect<'a> {
    pub fn of_right_side(entry: usize, read: impl Fn(&str) -> Option<Fact> + 'a) -> Self {
        Self { entry, has_left: false, only_solves: false, read: Box::new(move |_, right| read(right)) }
    }
}

/// What the search has come to.
pub enum Search<T = State> {
    Proved(Proof),
    /// It holds at a random point, and so is no slip, but the judge has no proof.
    Plausible,
    /// The points at which it fails.
    Fails(Vec<T>),
}

impl Walk<'_> {
    /// The equation that an entry states.
    pub fn equation(&self, index: usize) -> Suspect<'_> {
        let entry = &self.entries[index];
        let read = move |left: &str, right: &str| {
            let side = |at: usize, text: &str, printed: &str| match &entry.sides {
                Some(sides) if text == printed => Some(sides[at].clone()),
                _ => self.paper.side(entry.link.at, text).ok(),
            };
            let (left, right) = (side(0, left, entry.link.left.text())?, side(1, right, entry.link.right.text())?);
            Some(Fact::stated(self.paper, &entry.link, index, &left, &right))
        };
        // A side that the link before has confirmed is beyond suspicion.
        let is_shared = entry.link.continues && (self.entries[index - 1].is_settled() || self.passage(index).continues);
        Suspect { entry: index, has_left: !is_shared, only_solves: false, read: Box::new(read) }
    }

    /// The new status of an entry, if it is more than a premise.
    pub fn examine(&self, suspect: &Suspect, probe: Probe) -> Option<Status> {
        let (index, link) = (suspect.entry, &self.entries[suspect.entry].link);
        let goal = Rc::new((suspect.read)(link.left.text(), link.right.text())?);
        let is_displayed = self.passage(index).display.is_some();
        if link.sign() == Sign::Defines || !is_displayed && goal.size() < MIN_INLINE_SIZE {
            return None;
        }
        let around = self.surroundings(index);
        let twin = around
            .earlier
            .iter()
            .copied()
            .find(|other| self.entries[*other].fact.as_ref().is_some_and(|fact| is_restatement(&goal, fact)));
        let otherwise = twin.map(|twin| Status::Aside(Role::Restates(twin)));
        // A name that occurs for the first time can only be defined here.
        let is_explained = |name: &Name| {
            let defines =
                |other: &usize| self.entries[*other].fact.as_ref().is_some_and(|own| own.defines() == Some(name));
            around.after.iter().any(defines)
        };
        let is_new = goal.defines().is_some_and(|name| !self.known.contains(name) && !is_explained(name));
        let may_be_derived = !self.matrices.is_empty()
            || self.speaks_of_extremum(goal.at)
            || self.systems.iter().any(|rows| rows.len() > 1)
            || goal.subject.as_ref().is_some_and(|own| own.function.ends_with(['1', '2', '3']));
        let orders = if is_new && !may_be_derived || suspect.only_solves {
            Vec::new()
        } else {
            self.orders(&goal, index, &around)
        };
        let states = match self.search(&goal, index, &orders, probe) {
            Search::Proved(proof) if self.is_restless(&goal, index, &proof, probe) => return None,
            Search::Proved(proof) => return Some(Status::Judged(proof)),
            // It may be one of several roots.
            Search::Plausible => None,
            Search::Fails(states) => Some(states),
        };
        let is_candidate = is_displayed && twin.is_none() && goal.how.is_none();
        let targets = if is_candidate { self.targets(&goal, index, &around) } else { Vec::new() };
        let unsolved = match self.try_as_solution(&goal, index, &targets, &around, probe) {
            Search::Proved(proof) => return Some(Status::Judged(proof)),
            Search::Plausible => return otherwise,
            Search::Fails(unsolved) => unsolved,
        };
        let Some(states) = states else { return otherwise };
        if let Some(status) = self.by_itself(&goal, index) {
            return Some(status);
        }
        if !is_displayed || twin.is_some() || !goal.is_firm || goal.is_pointwise || link.sign() != Sign::Equal {
            return otherwise;
        }
        let status = self
            .slip(suspect, &goal, &states, &around, probe)
            .or_else(|| self.slip_in_solution(suspect, &goal, &unsolved, &around, probe))?;
        let Status::Slip(slip) = &status else { return Some(status) };
        match self.without_a_ground(&goal, index, &slip.proof, &orders, probe) {
            Search::Proved(proof) => Some(Status::Judged(proof)),
            Search::Plausible => None,
            Search::Fails(_) => Some(status),
        }
    }

    /// Tries the goal without each unconfirmed formula on which its mend rests, since the fault may lie in that one.
    fn without_a_ground(
        &self,
        goal: &Fact,
        index: usize,
        mend: &Proof,
        orders: &[Vec<Rc<Fact>>],
        probe: Probe,
    ) -> Search {
        let is_doubtful = |entry: &usize| self.passage(*entry).display.is_some() && !self.entries[*entry].is_settled();
        let retry = |doubted: usize| {
            let mut orders = orders.to_vec();
            orders.iter_mut().for_each(|order| order.retain(|fact| !fact.sources.contains(&doubted)));
            self.search(goal, index, &orders, probe)
        };
        let mut searches = mend.rests_on.iter().map(|(entry, _)| *entry).filter(is_doubtful).map(retry);
        searches.find(|search| !matches!(search, Search::Fails(_))).unwrap_or(Search::Fails(Vec::new()))
    }

    /// Tries the goal alone, and then with the facts of each order.
    pub fn search(&self, goal: &Fact, index: usize, orders: &[Vec<Rc<Fact>>], probe: Probe) -> Search {
        let (mut states, mut is_plausible, mut tried) = (Vec::new(), false, BTreeSet::new());
        for order in [&Vec::new()].into_iter().chain(orders) {
            // In a long paper the allowance is small, and the other orders and the search for a slip need a part.
            let Some(state) = budget::with_share(3, || probe.saturate(goal, &[], order)) else { continue };
            if !probe.holds(&state) {
                states.push(state);
                continue;
            }
            is_plausible = true;
            let Some(state) = probe.minimise(goal, &state.facts) else { continue };
            // A definition does not follow from those that explain it.
            let is_explained = !state.facts.is_empty()
                && state.facts.iter().flat_map(|fact| &fact.sources).all(|source| *source > index);
            if is_explained && goal.defines().is_some() && goal.left.as_symbol().is_some() {
                continue;
            }
            let premises: BTreeSet<_> = state.facts.iter().map(Rc::as_ptr).collect();
            if !tried.insert(premises) {
                continue;
            }
            match self.prove(goal, &state) {
                Some(proof) => return Search::Proved(proof),
                None if state.facts.is_empty() => break,
                None => {}
            }
        }
        if is_plausible { Search::Plausible } else { Search::Fails(states) }
    }

    /// Puts a formula into each target, with the definitions around it.
    fn try_as_solution(
        &self,
        goal: &Rc<Fact>,
        index: usize,
        targets: &[Rc<Fact>],
        around: &Surroundings,
        probe: Probe,
    ) -> Search<(Rc<Fact>, State)> {
        let mut unsolved = Vec::new();
        for target in targets {
            let known = self.recent(target, index, around, |other| {
                self.entries[other].fact.as_ref().is_some_and(|fact| fact.defines().is_some())
            });
            let mut known = joined([&self.facts(target, &around.after), &self.facts(target, &around.before), &known]);
            known.retain(|fact| {
                fact.defines().is_some()
                    && fact.defines() != goal.defines()
                    && !target.sources.contains(&fact.sources[0])
            });
            let attempt = |probe: Probe| {
                let probe = Probe { is_solving: true, ..probe };
                let state = probe.saturate(target, std::slice::from_ref(goal), &known)?;
                Some(if probe.holds(&state) { Ok(self.solves(goal, target, &state, probe)) } else { Err(state) })
            };
            // A solution that decays fast may be too small at the first point to be told from 0.
            match attempt(probe).or_else(|| (1..MAX_DRAWS).find_map(|draw| self.with_drawn_probe(index, draw, attempt)))
            {
                Some(Ok(proof)) => return proof.map_or(Search::Plausible, Search::Proved),
                Some(Err(state)) => unsolved.push((target.clone(), state)),
                None => {}
            }
        }
        Search::Fails(unsolved)
    }

    /// The earlier equations that a formula may solve, or be an integral of.
    fn targets(&self, goal: &Rc<Fact>, index: usize, around: &Surroundings) -> Vec<Rc<Fact>> {
        let leaders = goal.leaders();
        // That one function is constant makes all its derivatives vanish, whatever the constant is said to be.
        let varying = goal.jets().into_iter().filter(|jet| !goal.dependence.variables(&jet.function).is_empty());
        let is_constant = matches!(&varying.collect::<Vec<_>>()[..], [only] if only.by.is_empty()
            && goal.dependence.variables(&only.function).iter().all(|own| !goal.names.contains(own)));
        let is_differentiated = |fact: &Fact| {
            (!is_constant || goal.defines().is_some())
                && fact
                    .jets()
                    .iter()
                    .any(|jet| leaders.iter().any(|leader| jet.beyond(leader).is_some_and(|rest| !rest.is_empty())))
        };
        let is_solved = |fact: &Fact| {
            let name = goal.defines().filter(|name| fact.names.contains(*name));
            name.is_some() && (!goal.is_setting() || fact.names.len() == 1)
        };
        let mut all = joined([&self.facts(goal, &around.cited), &self.recent(goal, index, around, |_| true)]);
        let derived = self.characteristic(goal, index).into_iter().chain(self.at_extremum(goal, index, &all));
        all.splice(..0, Self::shared(derived.collect()));
        // Both roots of `v = f(λ)` solve it, although it was a definition.
        let has_roots = |fact: &Fact| goal.right.depends_on(DOUBLE_SIGN) && fact.defines() != goal.defines();
        all.retain(|fact| {
            (fact.defines().is_none() || has_roots(fact))
                && !fact.is_pointwise
                && (is_differentiated(fact) || is_solved(fact))
        });
        all.truncate(MAX_TARGETS);
        // A function without time solves the steady equation.
        let is_timeless = goal.defines().is_some_and(|name| {
            let variables = goal.dependence.variables(name);
            !variables.is_empty()
                && !goal.names.contains("t")
                && variables.iter().all(|own| goal.names.contains(own) && goal.dependence.variables(own).is_empty())
        });
        for target in all.iter_mut().filter(|_| is_timeless) {
            *target = self.steady(goal, target).map_or(target.clone(), Rc::new);
        }
        all.splice(..0, self.all_at_rest(goal, index).filter(|_| goal.defines().is_some()).map(Rc::new));
        all
    }

    /// The proof that `target` holds by `solution`, if it does not without.
    pub fn solves(&self, solution: &Rc<Fact>, target: &Fact, state: &State, probe: Probe) -> Option<Proof> {
        let state = probe
            .minimise(target, &state.facts)
            .filter(|state| state.facts.iter().any(|fact| Rc::ptr_eq(fact, solution)))?;
        let mut proof = self.prove_at(solution.at, target, &state)?;
        proof.rests_on.retain(|(entry, _)| !solution.sources.contains(entry));
        proof.about.clone_from(&target.sources);
        Some(
            proof.explained(
                if solution.defines().is_some() { "This solves" } else { "Differentiated, this gives" }.into(),
            ),
        )
    }

    /// Judges an equation that the probe cannot evaluate, as an identity.
    fn by_itself(&self, goal: &Fact, index: usize) -> Option<Status> {
        let row = goal.row(&[]).filter(|row| {
            goal.subject.is_none() && (row.tape.is_blind || row.tape.is_rough || goal.names.is_empty())
        })?;
        let has_unknown =
            goal.jets().iter().any(|jet| !jet.by.is_empty()) || row.left.any(is_applied) != row.right.any(is_applied);
        if has_unknown || self.passage(index).display.is_none() {
            return None;
        }
        self.judge_identity(goal, index, &Statement::new(row.left.clone(), Relation::Equal, row.right.clone()))
    }
}

fn is_applied(kind: &Kind) -> bool {
    matches!(kind, Kind::Apply { .. })
}
