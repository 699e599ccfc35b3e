//! Goes through a paper's relations in order, and keeps what is in force.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::entry::{Entry, Role, Status};
use super::probe::Probe;
use super::read::{Bounds, Paper, Sign};
use super::steer::{Order, Steering};
use super::system::Table;
use crate::budget;
use crate::expr::{Expr, Name};

/// The work for one displayed equation, and for one in the running text.
const ALLOWANCE: u64 = budget::SECOND;
const INLINE_ALLOWANCE: u64 = budget::SECOND / 25;
/// What each displayed equation adds to the savings from which that work is paid, and the most that can be saved.
const INCOME: u64 = budget::SECOND / 40;
const MAX_SAVINGS: u64 = 2 * budget::SECOND;

pub struct Walk<'a> {
    pub paper: &'a Paper<'a>,
    pub entries: Vec<Entry>,
    /// The entries under each label. A formula without one stands under its own text.
    pub labels: HashMap<String, Vec<usize>>,
    /// For each entry, how many displays come before it.
    pub displays_before: Vec<usize>,
    /// For each passage that a comment declares a step, the labels of its premises.
    pub declared: HashMap<usize, Vec<String>>,
    /// The same for each entry that is a step of a derivation file.
    pub pinned: HashMap<usize, Vec<String>>,
    /// The entry that last defined each name.
    pub definitions: HashMap<Name, usize>,
    /// How many values each name has been given that did not follow from what came before.
    pub values_given: HashMap<Name, usize>,
    /// The names of the equations so far.
    pub known: HashSet<Name>,
    /// The entries of each system so far.
    pub systems: Vec<Vec<usize>>,
    pub points: Vec<Table>,
    pub matrices: Vec<Table>,
}

impl<'a> Walk<'a> {
    pub fn new(paper: &'a Paper<'a>, steering: &Steering) -> Self {
        let links = (0..paper.passages.len()).flat_map(|at| paper.links(at));
        let links = links.filter(|link| paper.passages[link.at].display.is_some() || !link.sign.text().is_empty());
        let entry = |(index, link): (usize, super::read::Link)| {
            let order = steering.orders.get(&link.at);
            Entry::new(paper, link, index, order)
        };
        let entries: Vec<Entry> = links.enumerate().map(entry).collect();
        let (mut labels, mut displays_before): (HashMap<_, Vec<_>>, _) = (HashMap::new(), Vec::new());
        for (index, entry) in entries.iter().enumerate() {
            let passage = &paper.passages[entry.link.at];
            let group = passage.display.and_then(|display| paper.manuscript.displays[display].group.as_ref());
            for label in passage.labels.iter().chain(group).cloned().chain([entry.link.statement()]) {
                labels.entry(label).or_default().push(index);
            }
            displays_before.push(passage.display.or(displays_before.last().copied()).unwrap_or(0));
        }
        let (pinned, definitions, known) = Default::default();
        let named = |(at, order): (&usize, &Order)| {
            if let Order::From(labels) = order { Some((*at, labels.clone())) } else { None }
        };
        let declared = steering.orders.iter().filter_map(named).collect();
        Self {
            paper,
            entries,
            labels,
            displays_before,
            declared,
            pinned,
            definitions,
            known,
            values_given: HashMap::new(),
            systems: Vec::new(),
            points: Vec::new(),
            matrices: Vec::new(),
        }
    }

    /// Gives every entry its status. `progress` hears how many are done, and of how many.
    pub fn run(&mut self, steering: &Steering, progress: &dyn Fn(usize, usize)) {
        let mut savings = MAX_SAVINGS;
        for index in 0..self.entries.len() {
            progress(index, self.entries.len());
            let order = steering.orders.get(&self.entries[index].link.at);
            let is_displayed = self.passage(index).display.is_some();
            savings = (savings + if is_displayed { INCOME } else { INCOME / 10 }).min(MAX_SAVINGS);
            let allowance = savings.min(if is_displayed { ALLOWANCE } else { INLINE_ALLOWANCE });
            let mut found = Vec::new();
            if !matches!(order, Some(Order::Premise | Order::Skip))
                && matches!(self.entries[index].status, Status::Aside(_))
            {
                savings -= budget::within(allowance, || {
                    let before = budget::left();
                    found = self.with_probe(index, |probe| self.decide(index, probe));
                    before - budget::left()
                });
            }
            let is_open = !self.entries[index].is_settled()
                && found.iter().all(|(entry, status)| *entry != index || matches!(status, Status::Aside(_)));
            let is_due = |_: &&Vec<String>| is_open && !matches!(order, Some(Order::Premise | Order::Skip));
            let declared = self.declared.get(&self.entries[index].link.at).filter(|_| self.is_claimed(index));
            if let Some(labels) = declared.filter(is_due) {
                found =
                    vec![(index, Status::Judged(budget::within(MAX_SAVINGS, || self.judge_strictly(index, labels))))];
            }
            found.into_iter().for_each(|(entry, status)| self.record(entry, status, index));
            self.note(index);
        }
        // A later formula may still have confirmed a step, as a Jacobian does its cells.
        for index in 0..self.entries.len() {
            if let Some(labels) = self.pinned.get(&index).filter(|_| !self.entries[index].is_settled()) {
                self.entries[index].status =
                    Status::Judged(budget::within(ALLOWANCE, || self.judge_strictly(index, labels)));
            }
        }
    }

    /// Whether a link of a declared step must follow. The first of a chain may just give the rest a name.
    fn is_claimed(&self, index: usize) -> bool {
        let entry = &self.entries[index];
        let is_first =
            self.entries.get(index + 1).is_some_and(|next| next.link.at == entry.link.at) && !entry.link.continues;
        let is_naming = is_first
            && entry.fact.as_ref().and_then(|fact| fact.defines()).is_some_and(|name| !self.known.contains(name));
        let is_aside = matches!(entry.status, Status::Ignored | Status::Aside(Role::Condition))
            || entry.link.sign() == Sign::Defines;
        !is_naming && !is_aside
    }

    /// Runs work with a probe whose points lie in the ranges that hold for an entry.
    pub fn with_probe<T>(&self, index: usize, work: impl FnOnce(Probe) -> T) -> T {
        self.with_drawn_probe(index, 0, work)
    }

    /// The same, where each `draw` starts from another point.
    pub fn with_drawn_probe<T>(&self, index: usize, draw: u64, work: impl FnOnce(Probe) -> T) -> T {
        let entry = &self.entries[index];
        let formula = entry.fact.as_ref().map_or(Expr::num(0), |fact| fact.difference());
        let known = std::cell::RefCell::new(HashMap::<String, Bounds>::new());
        let start = |name: &str| {
            if let Some(bounds) = known.borrow().get(name) {
                return bounds.clone();
            }
            let bounds = Bounds { draw, ..self.paper.bounds(name, entry.link.at, &formula) };
            known.borrow_mut().insert(name.to_owned(), bounds.clone());
            bounds
        };
        work(Probe { start: &start, is_solving: false })
    }

    fn decide(&self, index: usize, probe: Probe) -> Vec<(usize, Status)> {
        let suspects = match self.entries[index].fact {
            Some(_) if self.entries[index].sides.is_none() => Vec::new(),
            Some(_) => [Some(self.equation(index)), self.as_root(index), self.as_rounded(index)]
                .into_iter()
                .flatten()
                .collect(),
            None if let Some(found) = self.jacobian(index, probe) => return found,
            None => [self.invariant(index), self.spectrum(index)]
                .into_iter()
                .flatten()
                .chain(self.points_at_rest(index))
                .collect(),
        };
        suspects
            .iter()
            .find_map(|suspect| self.examine(suspect, probe))
            .map(|status| (index, status))
            .into_iter()
            .collect()
    }

    /// Gives an entry a status, unless it has a verdict. After a slip the mended formula is in force.
    fn record(&mut self, index: usize, status: Status, current: usize) {
        if self.entries[index].is_settled()
            && !(matches!(status, Status::Slip(_)) && matches!(self.entries[index].status, Status::Judged(_)))
        {
            return;
        }
        match &status {
            Status::Slip(slip) => self.mend(index, &slip.mended.sides),
            Status::Judged(proof) if index == current && proof.judgement.verdict.holds() => {
                // Coefficients that are listed after a formula are confirmed with it.
                let is_listed = |entry: &usize| {
                    *entry > index
                        && self.passage(*entry).display.is_some_and(|own| Some(own) != self.passage(index).display)
                };
                let listed: Vec<usize> = proof.rests_on.iter().map(|(entry, _)| *entry).filter(is_listed).collect();
                for entry in listed.into_iter().filter(|_| proof.rests_on.iter().any(|(entry, _)| *entry < index)) {
                    self.record(entry, Status::Judged(proof.shared(index, entry)), current);
                }
            }
            _ => {}
        }
        self.entries[index].status = status;
    }

    fn mend(&mut self, index: usize, [left, right]: &[String; 2]) {
        let at = self.entries[index].link.at;
        if let Some(cells) = self.square(at, right) {
            self.matrices.push(Table { entry: index, cells });
        }
        let Some(fact) = (self.equation(index).read)(left, right).filter(|_| self.entries[index].fact.is_some()) else {
            return;
        };
        let entry = &mut self.entries[index];
        entry.printed = entry.fact.replace(Rc::new(fact));
        // The next link of a chain starts from the mended side.
        if let Some(next) = self.entries.get(index + 1).filter(|next| next.link.continues && next.fact.is_some()) {
            let sides = self.paper.side(at, right).ok().zip(next.sides.clone()).map(|(left, [_, right])| [left, right]);
            let printed = next.link.left.text() == self.entries[index].link.right.text();
            if let Some(sides) = sides.filter(|_| printed) {
                let fact = super::fact::Fact::stated(self.paper, &next.link, index + 1, &sides[0], &sides[1]);
                let next = &mut self.entries[index + 1];
                next.link.left = next.link.left.reworded(right.clone());
                (next.sides, next.fact) = (Some(sides), Some(Rc::new(fact)));
            }
        }
    }

    fn note(&mut self, index: usize) {
        if let Some(fact) = self.entries[index].fact.clone() {
            self.known.extend(fact.names.iter().cloned());
            self.definitions.extend(fact.defines().map(|name| (name.clone(), index)));
            if let (Some(name), Status::Aside(Role::Definition | Role::Premise)) =
                (fact.defines(), &self.entries[index].status)
            {
                *self.values_given.entry(name.clone()).or_default() += 1;
            }
            self.note_rate(index);
        } else {
            self.note_table(index);
        }
    }
}
