//! Tests at a random point whether an equation follows from others, so that the algebra is done only where it will do.
//!
//! All of this is in doubles and decides no verdict. A mistake here can cost a confirmation, or time.

mod newton;
mod rows;
mod tape;

use std::rc::Rc;

pub use newton::Start;
pub use rows::{Row, Used};
pub use tape::{fingerprint, has_unknown, hash};

use self::newton::Point;
use self::tape::Atom;
use super::fact::Fact;
use super::read::Jet;
use crate::budget;

/// The most facts that are tried for one goal in one order, and the most that are kept.
const MAX_TRIED: usize = 30;
const MAX_KEPT: usize = 18;

/// Some facts, and a generic point at which they all hold.
#[derive(Clone)]
pub struct State {
    pub facts: Vec<Rc<Fact>>,
    pub goal: Rc<Row>,
    pub rows: Vec<Used>,
    point: Point,
}

/// Tests equations among the symbols of one place in a paper.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub start: Start<'a>,
    /// Whether a solution is put into the goal. It need not depend on every variable.
    pub is_solving: bool,
}

impl Probe<'_> {
    /// A point at which the facts hold and the goal says something, if one is found.
    pub fn settle(&self, goal: &Fact, facts: Vec<Rc<Fact>>, from: Option<&State>) -> Option<State> {
        let (goal, rows) = rows::needed(goal, &facts)?;
        let mut point = from.map(|state| state.point.clone()).unwrap_or_default();
        point.solve(&rows, self.start)?;
        let state = State { facts, goal, rows, point };
        Some(state).filter(|state| !self.is_degenerate(state, from))
    }

    /// Whether the facts have collapsed onto zeros, where anything would follow.
    fn is_degenerate(&self, state: &State, before: Option<&State>) -> bool {
        let vanishes = |state: &State, atom| state.point.vanishes(atom, self.start);
        let is_rate = |atom: &Atom| atom.expr.as_symbol().is_some_and(|symbol| !Jet::of(symbol).by.is_empty());
        let own = &state.goal.tape.atoms;
        let moves = self.is_solving && own.iter().any(|atom| is_rate(atom) && !vanishes(state, atom));
        if own.len() > 1 && own.iter().any(|atom| vanishes(state, atom) && !(moves && is_rate(atom))) {
            return true;
        }
        let (Some(before), Some(newest)) = (before, state.facts.last()) else { return false };
        let mut atoms = state.rows.iter().flat_map(|used| &used.row.tape.atoms);
        !newest.is_setting()
            && atoms.any(|atom| {
                let jet = atom.expr.as_symbol().map(|symbol| Jet::of(symbol));
                let may_vanish = jet.is_none_or(|jet| !jet.by.is_empty() || newest.subject.as_ref() == Some(&jet));
                !may_vanish && vanishes(state, atom) && !vanishes(before, atom)
            })
    }

    pub fn holds(&self, state: &State) -> bool {
        state.point.satisfies(&state.goal, state.is_rough(), self.start)
    }

    /// Whether another goal holds at the same point.
    pub fn also_holds(&self, state: &State, other: &Fact) -> bool {
        let row = rows::goal_row(other, &state.facts);
        row.is_some_and(|row| state.point.satisfies(&row, state.is_rough(), self.start))
    }

    /// Adds to `given` one candidate after another, as long as they agree, until the goal holds. The first that has a
    /// name in common with what is there comes first, so the newer of two meanings of a name wins.
    pub fn saturate(&self, goal: &Fact, given: &[Rc<Fact>], candidates: &[Rc<Fact>]) -> Option<State> {
        let mut state = self.settle(goal, given.to_vec(), None)?;
        let mut waiting: Vec<&Rc<Fact>> = candidates.iter().collect();
        let mut names = goal.names.clone();
        names.extend(given.iter().flat_map(|fact| fact.names.iter().cloned()));
        for _ in 0..MAX_TRIED {
            if self.holds(&state) || state.facts.len() >= MAX_KEPT || budget::is_spent() {
                break;
            }
            names.extend(state.rows.iter().flat_map(|used| used.row.jets.iter().map(|jet| jet.function.clone())));
            // A definition adds nothing until its name is in play.
            let bears = |fact: &&Rc<Fact>| match fact.defines() {
                Some(name) if !names.contains(name) => {
                    fact.names.len() > 1 && is_wanted(name, &waiting) && !fact.names.is_disjoint(&names)
                }
                _ => !fact.names.is_disjoint(&names),
            };
            let Some(next) = waiting.iter().position(bears).map(|at| waiting.remove(at)) else { break };
            let facts = state.facts.iter().chain([next]).cloned().collect();
            if let Some(wider) = self.settle(goal, facts, Some(&state)) {
                names.extend(next.names.iter().cloned());
                state = wider;
            }
        }
        Some(state)
    }

    /// The fewest of the facts, and of their derivatives, from which the goal still follows. Later ones go first.
    pub fn minimise(&self, goal: &Fact, facts: &[Rc<Fact>]) -> Option<State> {
        let follows = |facts: &[Rc<Fact>]| {
            let at_once = self.settle(goal, facts.to_vec(), None);
            let stepwise = || {
                (1..=facts.len()).try_fold(self.settle(goal, Vec::new(), None)?, |state, count| {
                    self.settle(goal, facts[..count].to_vec(), Some(&state))
                })
            };
            at_once.or_else(stepwise).filter(|state| self.holds(state))
        };
        let mut state = follows(facts)?;
        for index in (0..facts.len()).rev() {
            let mut fewer = state.facts.clone();
            fewer.remove(index);
            state = follows(&fewer).unwrap_or(state);
        }
        for index in (0..state.rows.len()).rev() {
            let mut fewer = State { point: Point::default(), ..state.clone() };
            fewer.rows.remove(index);
            if fewer.point.solve(&fewer.rows, self.start).is_some() && self.holds(&fewer) {
                state = fewer;
            }
        }
        Some(state)
    }
}

/// Whether a second candidate has the name.
fn is_wanted(name: &str, candidates: &[&Rc<Fact>]) -> bool {
    candidates.iter().filter(|fact| fact.names.contains(name)).nth(1).is_some()
}

impl State {
    /// The same premises with another goal.
    pub fn for_goal(&self, goal: &Fact) -> Option<Self> {
        Some(Self { goal: rows::goal_row(goal, &self.facts)?, ..self.clone() })
    }

    /// Whether the rows say all that the facts do about the goal, so that a point which satisfies them is a witness.
    /// That is so without derivatives, or if each derivative in the goal is given.
    pub fn is_complete(&self) -> bool {
        let given = || self.rows.iter().flat_map(|used| &used.row.jets);
        let has_derivatives = given().chain(&self.goal.jets).any(|jet| !jet.by.is_empty());
        let is_given = self.goal.jets.iter().any(|jet| !jet.by.is_empty())
            && self.goal.jets.iter().all(|jet| jet.by.is_empty() || given().any(|own| own == jet));
        !self.goal.tape.is_blind && (!has_derivatives || is_given || self.rows.is_empty())
    }

    fn is_rough(&self) -> bool {
        self.rows.iter().any(|used| used.row.tape.is_rough)
    }
}
