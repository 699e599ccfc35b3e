//! Chooses the earlier formulas from which a step may follow, and the orders in which to try them.
//!
//! Every list is of bounded length, so that the work grows in proportion to the paper.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use super::entry::is_restatement;
use super::fact::Fact;
use super::walk::Walk;
use crate::expr::{Kind, Name};
use crate::manuscript::Passage;

/// How many entries are looked back over, and how many facts of them make one order.
const REACH: usize = 400;
const MAX_ORDER: usize = 40;
/// How many entries around a step can be its own sentence.
const LOCAL_REACH: usize = 32;
/// Within this many displays two values of one name are both meant to hold.
const CLOSE_DISPLAYS: usize = 3;
/// How many facts of an order are put after their grounds.
const LATEST_STEPS: usize = 6;
/// Words that bring in a definition for the formula before.
const EXPLAINING: [&str; 10] =
    ["where", "with", "here", "which", "and", "qand", "using", "defined", "denotes", "being"];
/// Words and signs that draw a conclusion, which cannot in turn be a reason.
const CONCLUDING: [&str; 20] = [
    "so",
    "hence",
    "thus",
    "therefore",
    "then",
    "gives",
    "give",
    "yields",
    "implies",
    "obtain",
    "get",
    "find",
    "or",
    "leads",
    "becomes",
    "iff",
    "Rightarrow",
    "Longrightarrow",
    "Leftrightarrow",
    "Longleftrightarrow",
];

/// The entries around a step, nearest first.
pub struct Surroundings {
    /// Those of its display and its sentence, and the text just before.
    pub before: Vec<usize>,
    pub cited: Vec<usize>,
    /// The definitions that follow it, as after "where".
    pub after: Vec<usize>,
    /// All earlier ones within reach, then the definitions from further back that these need.
    pub earlier: Vec<usize>,
}

impl Walk<'_> {
    pub fn passage(&self, entry: usize) -> &Passage {
        &self.paper.passages[self.entries[entry].link.at]
    }

    pub fn surroundings(&self, index: usize) -> Surroundings {
        let own = self.passage(index);
        let sentence = own.position.sentence;
        let is_local = |other: &usize| {
            let other = self.passage(*other);
            let age = sentence - other.position.sentence;
            other.position.part == own.position.part && (age == 0 || other.display.is_none() && age <= 2)
        };
        let before = (index.saturating_sub(LOCAL_REACH)..index).rev().filter(is_local).collect();
        let follows_display = index > 0
            && self.passage(index - 1).display.is_some()
            && self.passage(index - 1).position.sentence + 1 == sentence;
        let first = if follows_display { sentence } else { sentence.saturating_sub(1) };
        let labels =
            self.paper.manuscript.sentences[first..=sentence].iter().rev().flat_map(|sentence| &sentence.cited);
        let cited = labels
            .flat_map(|label| self.labelled(label))
            .filter(|other| self.passage(*other).position.offset < own.position.offset);
        let declared = self
            .declared
            .get(&self.entries[index].link.at)
            .into_iter()
            .flatten()
            .flat_map(|label| self.labelled(label));
        let cited = declared.filter(|other| *other != index).chain(cited).take(MAX_ORDER).collect();
        let mut earlier: Vec<usize> = (index.saturating_sub(REACH)..index).rev().collect();
        let names = self.entries[index].fact.iter().flat_map(|fact| &fact.names);
        earlier.extend(names.filter_map(|name| self.definitions.get(name)).filter(|other| **other + REACH < index));
        Surroundings { before, cited, after: self.explanations(index), earlier }
    }

    pub fn labelled(&self, label: &str) -> Vec<usize> {
        self.labels.get(label).cloned().unwrap_or_default()
    }

    /// The definitions that follow an entry and explain its names.
    pub fn explanations(&self, index: usize) -> Vec<usize> {
        let (own, fact) = (self.passage(index), self.entries[index].fact.as_ref());
        let (mut found, mut is_explaining) = (Vec::new(), false);
        for other in (index + 1..self.entries.len()).take(LOCAL_REACH) {
            let passage = self.passage(other);
            let words: Vec<&str> = passage.lead.split(|c: char| !c.is_alphabetic()).collect();
            let is_sibling = passage.display.is_some() && passage.display == own.display;
            let next = &self.paper.manuscript.sentences[passage.position.sentence];
            let goes_on = match passage.position.sentence - own.position.sentence {
                0 => true,
                1 | 2 => {
                    passage.display.is_none()
                        || next.words.first().is_some_and(|word| ["where", "here"].contains(&&**word))
                }
                _ => false,
            };
            if !goes_on || words.iter().any(|word| CONCLUDING.contains(word)) {
                break;
            }
            is_explaining |= words.iter().any(|word| EXPLAINING.contains(word))
                || passage.position.sentence > own.position.sentence && passage.display.is_none();
            let Some(later) = &self.entries[other].fact else { continue };
            // In a list of definitions each may use the others, but a row that repeats this one's name goes on from it.
            let is_listed = is_sibling
                && fact.and_then(|fact| fact.defines()).is_some_and(|name| !later.names.contains(name))
                || is_sibling
                    && passage.text.line() == own.text.last_line()
                    && fact.is_some_and(|own| own.defines().is_none());
            let squared = match later.left.kind() {
                Kind::Pow(base, _) => base.as_symbol().filter(|name| !self.known.contains(*name)),
                _ => None,
            };
            let is_new = later
                .defines()
                .or(squared)
                .is_some_and(|name| fact.is_none_or(|fact| fact.left.as_symbol() != Some(name)));
            // A formula for the unknown of a differential equation is its solution, and no part of it.
            let is_solution = !words.contains(&"where")
                && later.defines().is_some_and(|own| {
                    let is_given = |name: &Name| {
                        later.dependence.variables(name).is_empty() || later.dependence.variables(own).contains(name)
                    };
                    later.names.iter().all(|name| name == own || is_given(name))
                })
                && fact.is_some_and(|fact| {
                    fact.jets().iter().any(|jet| later.defines() == Some(&jet.function) && !jet.by.is_empty())
                });
            // Nor is a root of `ω² = …`, or a formula that is made of what this one defines.
            let is_later_step = fact.is_some_and(|fact| match fact.left.kind() {
                Kind::Pow(base, _) => base.as_symbol().is_some_and(|name| later.defines() == Some(name)),
                _ => {
                    let is_used = later.defines().is_some_and(|name| fact.names.contains(name));
                    fact.defines().is_some_and(|name| later.names.contains(name)) && !is_used
                }
            });
            if is_later_step && !is_sibling {
                break;
            }
            if is_new
                && !is_solution
                && (is_explaining || is_listed)
                && self.entries[other].link.at != self.entries[index].link.at
            {
                found.push(other);
            }
        }
        found
    }

    /// How many displays lie between two entries.
    pub fn distance(&self, a: usize, b: usize) -> usize {
        self.displays_before[a].abs_diff(self.displays_before[b])
    }

    /// The facts of some entries that may bear on a goal.
    pub fn facts(&self, goal: &Fact, entries: &[usize]) -> Vec<Rc<Fact>> {
        // A declared step rests on the formulas that it names, on definitions, and on its own chain.
        let named: Option<Vec<usize>> =
            self.declared.get(&goal.at).map(|labels| labels.iter().flat_map(|label| self.labelled(label)).collect());
        let is_allowed = |fact: &Rc<Fact>| {
            named
                .as_ref()
                .is_none_or(|named| named.contains(&fact.sources[0]) || fact.defines().is_some() || fact.at == goal.at)
        };
        // What was confirmed with the help of a later definition cannot confirm that in turn.
        let rests_on_goal = |entry: &&usize| {
            let proof = self.entries[**entry].proof();
            proof.is_some_and(|proof| {
                proof.rests_on.iter().any(|(own, _)| goal.how.is_none() && goal.sources.contains(own))
            })
        };
        let facts = entries
            .iter()
            .filter(|entry| !rests_on_goal(entry))
            .filter_map(|entry| self.entries[*entry].fact.clone())
            .filter(is_allowed);
        facts.filter(|fact| (goal.is_pointwise || !fact.is_pointwise) && !is_restatement(goal, fact)).collect()
    }

    /// The earlier facts that pass a test, with only the newest value of each name unless they are close.
    pub fn recent(
        &self,
        goal: &Fact,
        index: usize,
        around: &Surroundings,
        test: impl Fn(usize) -> bool,
    ) -> Vec<Rc<Fact>> {
        let mut subjects = HashSet::new();
        let mut is_current = |fact: &Rc<Fact>| {
            let entry = fact.sources[0];
            let is_newest = fact.subject.as_ref().is_none_or(|subject| subjects.insert(subject.symbol()));
            // A number for a name is for the case at hand, and one for a coordinate is for the point at hand.
            let is_passing = fact.is_setting() && {
                let is_coordinate =
                    fact.names.iter().any(|name| self.paper.usage.variable.has(name, self.paper.usage.near(goal.at)));
                is_coordinate || self.passage(entry).position.part != self.passage(index).position.part
            };
            (is_newest || self.distance(entry, index) <= CLOSE_DISPLAYS) && !is_passing
        };
        let chosen: Vec<usize> = around.earlier.iter().copied().filter(|entry| test(*entry)).collect();
        self.facts(goal, &chosen).into_iter().filter(|fact| is_current(fact)).collect()
    }

    /// An order in which the latest steps come after what they rest on. By themselves they have more solutions.
    fn with_grounds(&self, goal: &Fact, order: &[Rc<Fact>]) -> Vec<Rc<Fact>> {
        let grounds = |fact: &Rc<Fact>| {
            let proof = self.entries[fact.sources[0]].proof().filter(|_| fact.how.is_none());
            let entries: Vec<usize> = proof.iter().flat_map(|proof| &proof.rests_on).map(|(entry, _)| *entry).collect();
            self.facts(goal, &entries)
        };
        let (latest, rest) = order.split_at(order.len().min(LATEST_STEPS));
        joined([&latest.iter().flat_map(grounds).collect(), &latest.to_vec(), &rest.to_vec()])
    }

    /// The orders in which to try facts: the newest first, the same after their grounds, the paper's models first, and the most alike first.
    pub fn orders(&self, goal: &Fact, index: usize, around: &Surroundings) -> Vec<Vec<Rc<Fact>>> {
        let [before, cited, after] =
            [&around.before, &around.cited, &around.after].map(|entries| self.facts(goal, entries));
        let all = self.recent(goal, index, around, |_| true);
        let derived = self.derived(goal, index, &joined([&before, &cited, &after, &all]));
        let values = all.iter().filter_map(|fact| self.worked_out(goal, fact, index)).map(Rc::new).collect();
        // A series says nothing that an exact formula could use.
        let exact = |mut order: Vec<Rc<Fact>>| {
            order.retain(|fact| goal.has_remainder() || !fact.has_remainder());
            order
        };
        // The rates come before the other coordinates of a point, or two wrong ones could vouch for each other.
        let resting = Self::shared(self.at_equilibrium(goal, index));
        let newest = exact(joined([&values, &before, &cited, &resting, &after, &derived, &all]));
        if self.passage(index).display.is_none() {
            return vec![newest];
        }
        let is_model = |entry: usize| {
            self.passage(entry).display.is_some()
                && self.entries[entry].fact.as_ref().is_some_and(|fact| fact.defines().is_none())
                && !self.entries[entry].is_settled()
        };
        let models = self.recent(goal, index, around, is_model);
        let is_own =
            |fact: &&Rc<Fact>| self.passage(fact.sources[0]).position.sentence == self.passage(index).position.sentence;
        let sentence: Vec<Rc<Fact>> = before.iter().filter(is_own).cloned().collect();
        let mut alike = self.facts(goal, &around.earlier);
        alike.retain(|fact| !fact.is_setting() && !fact.names.is_disjoint(&goal.names));
        alike.sort_by_cached_key(|fact| {
            let shared = fact.names.intersection(&goal.names).count();
            std::cmp::Reverse(1000 * shared / (fact.names.len() + goal.names.len() - shared))
        });
        alike.truncate(CLOSE_DISPLAYS);
        let (grounded, linear) =
            (self.with_grounds(goal, &newest), self.linearised(goal, &joined([&before, &cited, &all])));
        let mut definitions = joined([&after, &before, &all]);
        definitions.retain(|fact| {
            fact.defines().is_some() && !(fact.is_setting() && fact.value().is_some_and(|value| value.is_int(0)))
        });
        let mut orders = vec![
            newest,
            exact(grounded),
            exact(joined([&cited, &sentence, &resting, &after, &derived, &models])),
            exact(joined([&resting, &after, &alike, &before, &all])),
        ];
        orders.extend(Some(exact(joined([&linear, &definitions]))).filter(|_| !linear.is_empty()));
        // With the whole equation beside them, the terms of one order would say too much.
        let has_orders = derived.iter().any(|fact| fact.sources.len() > 1);
        orders.extend(Some(exact(joined([&derived, &after, &before]))).filter(|_| has_orders));
        orders.dedup_by(|a, b| a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| Rc::ptr_eq(a, b)));
        orders
    }
}

/// Some lists end to end, each fact once.
pub fn joined<const N: usize>(lists: [&Vec<Rc<Fact>>; N]) -> Vec<Rc<Fact>> {
    let mut seen = BTreeSet::new();
    lists.into_iter().flatten().filter(|fact| seen.insert(Rc::as_ptr(fact))).take(2 * MAX_ORDER).cloned().collect()
}
