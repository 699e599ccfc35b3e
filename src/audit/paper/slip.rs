//! Looks for the one small edit after which a formula follows. Where a formula may be meant as printed, it is silent.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::edit::{Change, Edit, edits};
use super::entry::{Mended, Role, Slip, Status, differ_in_signs, is_restatement, shape};
use super::fact::Fact;
use super::pool::Surroundings;
use super::probe::{Probe, State};
use super::read::{Link, full_name, names_in};
use super::step::Suspect;
use super::walk::Walk;
use crate::budget;
use crate::expr::{Expr, Func, Kind, Name};
use crate::manuscript::Mapped;

/// A smaller formula too easily differs from a true one by chance.
const MIN_SIZE: usize = 6;
const MIN_SOLUTION_SIZE: usize = 9;
/// A slip must rest on a formula that its sentence cites, or that is at most this many displays away.
const MAX_DISTANCE: usize = 6;
/// The most equations other than definitions that it may rest on.
const MAX_LAWS: usize = 4;
/// The most edits that are tried on a solution, each of which must be differentiated anew.
const MAX_SOLUTION_EDITS: usize = 40;

/// An edit of one side, and the claim that it leaves.
struct Variant {
    edit: Edit,
    is_left: bool,
    claim: Rc<Fact>,
}

impl Walk<'_> {
    pub fn slip(
        &self,
        suspect: &Suspect,
        goal: &Fact,
        states: &[State],
        around: &Surroundings,
        probe: Probe,
    ) -> Option<Status> {
        let index = suspect.entry;
        let states: Vec<&State> = states.iter().filter(|state| is_covered(goal, state)).collect();
        if states.is_empty()
            || goal.size() < MIN_SIZE
            || self.is_laid_down(index)
            || self.is_second_value(index, around)
        {
            return None;
        }
        let names = states.iter().flat_map(|state| &state.facts).flat_map(|fact| fact.names.iter().cloned()).collect();
        for variant in self.variants(suspect, &names) {
            for state in states.iter().filter(|state| probe.also_holds(state, &variant.claim)) {
                let Some(state) = probe.minimise(&variant.claim, &state.facts) else { continue };
                if !self.is_telling(&variant, &state, index, around)
                    || self.is_second_case(index, &variant.claim, around, probe)
                {
                    continue;
                }
                // Sides that one edit makes alike are one formula at two places, which a condition equates.
                let is_alike = |own: Variant| cancels(&own.claim);
                if state.facts.is_empty() && variant.claim.how.is_none() && self.variants(suspect, &names).any(is_alike)
                {
                    return None;
                }
                if let Some(source) = self.inherited(goal, &state, probe) {
                    return Some(Status::Aside(Role::Inherits(source)));
                }
                let Some(proof) = self.prove(&variant.claim, &state) else { continue };
                let failing = state.for_goal(goal)?;
                let refutation = self.refute(goal, &failing, true)?;
                return Some(Status::Slip(Box::new(Slip { refutation, proof, mended: self.mended(index, variant) })));
            }
        }
        None
    }

    /// A formula that does not solve an equation, and does after an edit.
    pub fn slip_in_solution(
        &self,
        suspect: &Suspect,
        goal: &Rc<Fact>,
        unsolved: &[(Rc<Fact>, State)],
        around: &Surroundings,
        probe: Probe,
    ) -> Option<Status> {
        let (index, probe) = (suspect.entry, Probe { is_solving: true, ..probe });
        let is_ready = |(target, state): &&(Rc<Fact>, State)| {
            let is_differential = target.jets().iter().any(|jet| !jet.by.is_empty());
            let is_fixed = state
                .goal
                .jets
                .iter()
                .all(|jet| jet.by.is_empty() || state.rows.iter().any(|used| used.row.jets.contains(jet)));
            target.is_exact() && is_fixed && (is_differential || self.distance(target.sources[0], index) <= 2)
        };
        let ready: Vec<_> = unsolved.iter().filter(is_ready).collect();
        if ready.is_empty()
            || goal.size() < MIN_SOLUTION_SIZE
            || self.is_laid_down(index)
            || self.is_second_value(index, around)
        {
            return None;
        }
        for variant in self.variants(suspect, &BTreeSet::new()).take(MAX_SOLUTION_EDITS) {
            for (target, state) in &ready {
                let facts = [variant.claim.clone()].into_iter().chain(state.facts[1..].iter().cloned()).collect();
                let Some(solved) = probe.settle(target, facts, None).filter(|state| probe.holds(state)) else {
                    continue;
                };
                let Some(proof) = self.solves(&variant.claim, target, &solved, probe) else { continue };
                let is_used = |fact: &&Rc<Fact>| proof.rests_on.iter().any(|(entry, _)| fact.sources.contains(entry));
                let facts: Vec<_> =
                    [goal].into_iter().chain(state.facts[1..].iter().filter(is_used)).cloned().collect();
                if facts.iter().all(|fact| fact.is_exact()) && !self.has_twin(&variant.claim, index) {
                    let refutation = self.refute(target, &probe.settle(target, facts, None)?, true)?;
                    return Some(Status::Slip(Box::new(Slip {
                        refutation,
                        proof,
                        mended: self.mended(index, variant),
                    })));
                }
            }
        }
        None
    }

    fn variants<'s>(&'s self, suspect: &'s Suspect, names: &BTreeSet<Name>) -> impl Iterator<Item = Variant> + use<'s> {
        let link = &self.entries[suspect.entry].link;
        let (usage, left, right) = (&self.paper.usage, link.left.text(), link.right.text());
        let is_stray = |name: &Name| !usage.introduced.contains(name) && !usage.seen.has(name, 0..link.at);
        let of_side = |text: &str, is_left: bool| {
            let all = edits(usage, text).into_iter().chain(
                self.renamings(text, names, is_stray)
                    .into_iter()
                    .filter(|own| own.replacement.contains('_') && text[own.range.clone()].contains('_')),
            );
            all.map(move |edit| (edit, is_left)).collect::<Vec<_>>()
        };
        let mut all = of_side(right, false);
        if suspect.has_left {
            all.extend(of_side(left, true));
        }
        all.sort_by_key(|(edit, _)| edit.change);
        all.into_iter()
            .take_while(move |_| budget::spend(READING_COST * (left.len() + right.len()) as u64).is_ok())
            .filter_map(move |(edit, is_left)| {
                let claim = if is_left {
                    (suspect.read)(&edit.apply(left), right)
                } else {
                    (suspect.read)(left, &edit.apply(right))
                };
                Some(Variant { edit, is_left, claim: Rc::new(claim?) })
            })
    }

    /// Puts for one stray name each of `names` that has the same letter.
    pub fn renamings(&self, text: &str, names: &BTreeSet<Name>, is_stray: impl Fn(&Name) -> bool) -> Vec<Edit> {
        let letter = |name: &str| name.split(|c: char| !c.is_alphabetic()).next().map(str::to_owned);
        let mut found = Vec::new();
        for mention in self.paper.usage.scanner.all(text, 0..text.len()) {
            let own = full_name(text, &mention);
            let exponent =
                mention.exponent.clone().map_or(String::new(), |exponent| format!("^{{{}}}", &text[exponent]));
            for other in names.iter().filter(|other| is_stray(&own) && letter(other) == letter(&own) && **other != own)
            {
                let Some(written) = self.paper.usage.spellings.get(other) else { continue };
                let written = if written.contains('^') && !exponent.is_empty() {
                    format!("({written})")
                } else {
                    written.clone()
                };
                found.push(Edit::replace(Change::Name, text, mention.range.clone(), written + &exponent));
            }
        }
        found
    }

    /// Whether it is more than chance, or a change of model, that the edited formula follows.
    fn is_telling(&self, variant: &Variant, state: &State, index: usize, around: &Surroundings) -> bool {
        let claim = &variant.claim;
        let mut sources = state
            .facts
            .iter()
            .flat_map(|fact| &fact.sources)
            .chain(claim.how.iter().flat_map(|_| &claim.sources))
            .copied();
        if variant.edit.change <= Change::Negation && drops_modulus(claim, state) {
            return false;
        }
        if state.facts.is_empty() && claim.how.is_none() {
            return true;
        }
        // A paper that changes a sign in its model, as from focusing to defocusing, prints the model again.
        let is_twin =
            |other: &usize| self.entries[*other].fact.as_ref().is_some_and(|fact| is_restatement(claim, fact));
        let twin = around.earlier.iter().copied().find(is_twin);
        let is_near = |source: usize| around.cited.contains(&source) || self.distance(source, index) <= MAX_DISTANCE;
        let is_derived = state.facts.iter().any(|fact| fact.how.is_some()) || claim.how.is_some();
        // Two conditions often differ in a sign or a number, as those at the two ends of a well do.
        if let ([only], false) = (&state.facts[..], is_derived)
            && (differ_in_signs(claim, only)
                || state.rows.iter().all(|used| used.row.how.is_none())
                    && (only.defines().is_none() || only.names == claim.names)
                    && !self.is_drawn_from(index, only.sources[0], around))
        {
            return false;
        }
        // By a coordinate that moves, as in Hamilton's equations, a partial derivative may hold other names fixed.
        let usage = &self.paper.usage;
        let jets = state.rows.iter().flat_map(|used| &used.row.jets);
        let partial = jets.filter(|jet| jet.by.iter().any(|by| usage.varied.has(by, usage.near(claim.at))));
        if partial.map(|jet| &jet.function).collect::<BTreeSet<_>>().len() > 1 {
            return false;
        }
        // Enough equations from here and there imply almost anything.
        let laws = state.facts.iter().filter(|fact| fact.defines().is_none() && fact.how.is_none());
        if laws.clone().count() > MAX_LAWS || laws.filter(|fact| !is_near(fact.sources[0])).count() > 1 {
            return false;
        }
        // A name that the paper gives one value after another may have changed again.
        let is_in_force = |fact: &Fact| {
            let (source, name) = (fact.sources[0], fact.defines());
            let is_reused = name.is_some_and(|name| self.values_given.get(name).is_some_and(|count| *count > 1));
            let is_beside = around.cited.contains(&source) || around.before.contains(&source) || source > index;
            let is_rival = |other: &usize| {
                *other != source
                    && self.passage(*other).position.sentence == self.passage(source).position.sentence
                    && self.entries[*other].fact.as_ref().is_some_and(|own| own.is_setting() && own.defines() == name)
            };
            let is_listed = fact.is_setting() && around.earlier.iter().any(is_rival);
            match name {
                Some(_) if is_listed => false,
                _ if is_beside || fact.how.is_some() => true,
                Some(_) if is_reused => name != claim.defines() && self.distance(source, index) <= 2,
                Some(_) => !fact.is_setting() || is_near(source),
                None => self.passage(source).display.is_some() || self.distance(source, index) <= 1,
            }
        };
        state.facts.iter().all(|fact| fact.is_exact() && !is_restatement(claim, fact) && is_in_force(fact))
            && sources.any(|source| (is_derived || is_near(source)) && twin.is_none_or(|twin| source > twin))
    }

    fn has_twin(&self, claim: &Fact, index: usize) -> bool {
        self.surroundings(index)
            .earlier
            .iter()
            .any(|other| self.entries[*other].fact.as_ref().is_some_and(|fact| is_restatement(claim, fact)))
    }

    /// The earlier slip from which the goal follows as both were printed.
    fn inherited(&self, goal: &Fact, state: &State, probe: Probe) -> Option<usize> {
        let printed = |fact: &Rc<Fact>| self.entries[fact.sources[0]].printed.clone().filter(|_| fact.how.is_none());
        let source = state.facts.iter().find(|fact| printed(fact).is_some())?.sources[0];
        let facts = state.facts.iter().map(|fact| printed(fact).unwrap_or(fact.clone())).collect();
        probe.settle(goal, facts, None).filter(|state| probe.holds(state)).map(|_| source)
    }

    fn mended(&self, index: usize, Variant { edit, is_left, .. }: Variant) -> Mended {
        let link = &self.entries[index].link;
        let (mut left, mut right) = (link.left.text().to_owned(), link.right.text().to_owned());
        let (text, side) = if is_left { (&mut left, &link.left) } else { (&mut right, &link.right) };
        *text = edit.apply(text);
        self.mended_to(link, [left, right], edit.advice, side.slice(edit.range))
    }

    /// A link that an edit at `place` has given these sides.
    pub fn mended_to(&self, link: &Link, sides: [String; 2], advice: String, place: Mapped) -> Mended {
        let [left, right] = &sides;
        let plain =
            |text: &str| self.paper.side(link.at, text).map_or(text.to_owned(), |side| side.written.to_string());
        Mended {
            reading: format!("{} = {}", plain(left), plain(right)),
            statement: link.with_sides(left, right),
            latex: self.latex(link, left, right),
            printed: None,
            advice,
            place,
            sides,
        }
    }

    /// A link with these sides as it is read, in clean LaTeX. What cannot be read stays as it was written.
    pub fn latex(&self, link: &Link, left: &str, right: &str) -> String {
        let clean = |text: &str| {
            self.paper
                .side(link.at, text)
                .ok()
                .filter(|_| !text.contains("\\pm") && !text.contains("\\mp"))
                .map_or(text.to_owned(), |side| side.written.latex())
        };
        link.with_sides(&clean(left), &clean(right))
    }
}

/// The units of the budget for reading one byte of a formula.
const READING_COST: u64 = 12;

/// Whether each term of a claim is also written on the other side, or with the other sign.
fn cancels(claim: &Fact) -> bool {
    fn total(e: &Expr) -> u64 {
        match e.kind() {
            Kind::Add(terms) => terms.iter().map(total).fold(0, u64::wrapping_add),
            Kind::Neg(inner) => total(inner).wrapping_neg(),
            _ if e.is_int(0) => 0,
            _ => shape(e),
        }
    }
    total(&without_ones(&claim.left)) == total(&without_ones(&claim.right))
}

/// A formula without the exponents and factors 1 that an edit has left.
fn without_ones(e: &Expr) -> Expr {
    let e = e.map(without_ones);
    match e.kind() {
        Kind::Pow(base, power) => base.pow(power.clone()),
        Kind::Mul(factors) => Expr::product(factors.clone()),
        _ => e,
    }
}

/// Whether a step takes the bars off a real modulus. The other sign is then right on the other side of zero.
fn drops_modulus(claim: &Fact, state: &State) -> bool {
    let is_real = |arg: &Expr| !names_in(arg).iter().any(|name| claim.complex.contains(name));
    fn is_square(e: &Expr) -> bool {
        match e.kind() {
            Kind::Pow(_, power) => power.is_int(2),
            Kind::Mul(_) | Kind::Div(..) => e.kind().children().into_iter().all(is_square),
            kind => matches!(kind, Kind::Num(_)),
        }
    }
    let has_modulus = |e: &Expr| {
        e.any(|kind| match kind {
            Kind::Call(Func::Abs, args) => is_real(&args[0]),
            Kind::Call(Func::Sqrt, args) => is_square(&args[0]) && !args[0].symbols().is_empty(),
            _ => false,
        })
    };
    match &state.facts[..] {
        [] => has_modulus(&claim.left) != has_modulus(&claim.right),
        facts => facts.iter().any(|fact| has_modulus(&fact.difference())) != has_modulus(&claim.difference()),
    }
}

/// Whether the facts say enough about the goal's names for one edit to matter.
fn is_covered(goal: &Fact, state: &State) -> bool {
    if state.facts.is_empty() {
        let [left, right] = [&goal.left, &goal.right].map(names_in);
        return goal.how.is_some()
            || goal.subject.is_none()
                && left.symmetric_difference(&right).count() <= left.intersection(&right).count().max(1);
    }
    let is_known = |name: &&Name| state.facts.iter().any(|fact| fact.names.contains(*name));
    goal.subject.iter().all(|subject| is_known(&&subject.function))
        && goal.names.iter().filter(|name| !is_known(name)).count() <= 1
}
