//! The place and the value of a minimum or a maximum.

use std::rc::Rc;

use super::fact::Fact;
use super::read::{DOUBLE_SIGN, Jet, names_in};
use super::walk::Walk;
use crate::budget;
use crate::expr::{Definitions, Expr, Func, Kind, Name, Relation, Statement};
use crate::judge::{Assumption, Case, Domain};

pub const EXTREME: [&str; 9] =
    ["minim", "maxim", "optim", "extrem", "peak", "fastest", "slowest", "largest", "smallest"];
/// Those of them that say which kind it is, and whether that is a minimum.
const KINDS: [(&str, bool); 7] = [
    ("peak", false),
    ("minim", true),
    ("slowest", true),
    ("smallest", true),
    ("maxim", false),
    ("fastest", false),
    ("largest", false),
];
/// Words just before a formula that make it another place than the extremum.
const OTHER_PLACES: [&str; 10] = [
    "zero",
    "vanish",
    "cutoff",
    "barrier",
    "half",
    "twice",
    "width",
    "band ends",
    "largest unstable",
    "maximal unstable",
];
/// Words that make another quantity the extreme one.
const DERIVED: [&str; 5] = ["group", "phase", "slope", "steep", "capita"];
/// The formula whose extremum is meant lies at most so many displays back.
const MAX_DISTANCE: usize = 3;

/// The letter of a name that marks one of its values, as `k_c` and `λ^*` do.
fn letter(name: &str) -> Option<&str> {
    name.split_once(['_', '^']).map(|(letter, _)| letter).or(name.strip_suffix('0'))
}

impl Walk<'_> {
    pub fn speaks_of_extremum(&self, at: usize) -> bool {
        self.paper.speaks_of(at, &EXTREME)
    }

    /// Whether the words just before the goal say that it is about the extremum of `curve`, or a name such as `σ_max`
    /// does. A `k_max` may as well be the largest `k` of some kind.
    fn is_called_extreme(&self, goal: &Fact, curve: &str) -> bool {
        let words: Vec<&str> = self.paper.passages[goal.at].lead.split(' ').collect();
        let is_there = |starts: &[&str]| words.iter().any(|word| starts.iter().any(|start| word.starts_with(start)));
        let is_marked = |name: &Name| {
            name.ends_with("opt") || letter(name) == Some(curve) && (name.ends_with("max") || name.ends_with("min"))
        };
        let is_placed = is_there(&EXTREME) && words.last().is_some_and(|word| ["at", "for", "when"].contains(word))
            || is_there(&["fastest"]) && is_there(&["growing"]);
        is_placed || names_in(&goal.left).iter().any(is_marked)
    }

    /// Whether the goal asks for a minimum, by the name of its value or else by the nearest word that says so.
    fn asks_for_least(&self, goal: &Fact, height: Option<&Name>) -> Option<bool> {
        let by_name = height.filter(|name| name.ends_with("min") || name.ends_with("max"));
        let position = &self.paper.passages[goal.at].position;
        let words = &self.paper.manuscript.sentences[position.sentence].words;
        let (before, after) = words.split_at(position.words_before.min(words.len()));
        let kind = |word: &String| KINDS.iter().find(|(start, _)| word.starts_with(start)).map(|(_, least)| *least);
        by_name.map(|name| name.ends_with("min")).or_else(|| before.iter().rev().chain(after).find_map(kind))
    }

    /// Whether a curvature at a place is that of the other kind of extremum, for positive symbols.
    fn is_other_kind(curvature: &Expr, variable: &str, place: &Expr, is_least: bool) -> bool {
        let there = curvature.with(variable, place);
        let positive = |name: &Name| Assumption::Holds(Statement::new(Expr::sym(name), Relation::Greater, 0.into()));
        let Ok(domain) = Domain::new(there.symbols().iter().map(positive).collect()) else { return false };
        let case = Case { domain: &domain, definitions: &Definitions::default(), premises: &[], mend: false };
        let wrong = Statement::new(if is_least { -there } else { there }, Relation::Greater, 0.into());
        budget::with_share(4, || case.judge(&wrong)).is_ok_and(|judgement| judgement.verdict.holds())
    }

    /// For a goal about `k_c` or `σ_max`: that the slope of the last `σ(k)` vanishes at `k_c`, and that `σ_max` is the
    /// value there.
    pub fn at_extremum(&self, goal: &Fact, index: usize, near: &[Rc<Fact>]) -> Vec<Fact> {
        let lead = format!(" {}", self.paper.passages[goal.at].lead);
        let is_elsewhere = OTHER_PLACES.iter().any(|words| lead.contains(&format!(" {words}")));
        let is_marked = goal.names.iter().any(|name| name.ends_with("max") || name.ends_with("min"));
        let is_said = self.paper.spoke_of(goal.at, usize::from(is_marked), &EXTREME);
        if !is_said || is_elsewhere || self.paper.speaks_of(goal.at, &DERIVED) {
            return Vec::new();
        }
        let is_beside = |fact: &&Rc<Fact>| fact.how.is_none() && self.distance(fact.sources[0], index) <= 1;
        let beside = near.iter().filter(is_beside).filter(|fact| fact.sources[0] < index).flat_map(|fact| &fact.names);
        let marked: Vec<&Name> = goal.names.iter().chain(beside).filter(|name| letter(name).is_some()).collect();
        let is_curve = |fact: &&Rc<Fact>| {
            let is_plain = fact.jets().iter().all(|jet: &Jet| jet.by.is_empty());
            is_plain
                && fact.how.is_none()
                && fact.sources[0] < index
                && self.distance(fact.sources[0], index) <= MAX_DISTANCE
        };
        let facts = |curve: &Rc<Fact>| {
            let (name, value) = (curve.defines()?, curve.value()?);
            let is_place =
                |own: &&&Name| !curve.names.contains(**own) && letter(own).is_some_and(|own| value.depends_on(own));
            let place = *marked.iter().find(is_place)?;
            let (variable, there) = (letter(place)?, Expr::sym(place));
            let at = |left: Expr, right: &Expr| {
                let how = format!("at its extremum in {variable}");
                let fact = curve.derive(self.paper, goal.at, left, right.with(variable, &there), how);
                Fact { is_firm: fact.is_firm && self.is_called_extreme(goal, name), ..fact }
            };
            let height = goal.names.iter().find(|own| letter(own) == Some(name));
            let slope = value.derivative(variable).ok()?;
            let given = |fact: &Fact| match fact.left.kind() {
                Kind::Pow(base, power) if *base == there && power.is_int(2) => Some(fact.right.call(Func::Sqrt)),
                _ => fact.value().filter(|_| fact.defines() == Some(place)).cloned(),
            };
            let stated = given(goal).or_else(|| near.iter().filter(is_beside).find_map(|fact| given(fact)));
            let stated = stated.map(|stated| stated.with(DOUBLE_SIGN, &Expr::num(1)));
            if let Some((stated, is_least)) = stated.zip(self.asks_for_least(goal, height))
                && Self::is_other_kind(&slope.derivative(variable).ok()?, variable, &stated, is_least)
            {
                return None;
            }
            let slope = at(Expr::num(0), &slope);
            let is_wanted = height.is_some() || goal.names.contains(place);
            is_wanted.then(|| height.map(|height| at(Expr::sym(height), value)).into_iter().chain([slope]).collect())
        };
        near.iter().filter(is_curve).find_map(facts).unwrap_or_default()
    }
}
