//! What the sentence of a formula says of its origin. This decides only whether a slip is looked for.

use std::rc::Rc;

use super::entry::{Entry, shape};
use super::fact::Fact;
use super::pool::Surroundings;
use super::probe::Probe;
use super::read::names_in;
use super::walk::Walk;

/// Just before a formula, these words say that it is laid down and not derived.
const LAYING_DOWN: &str =
    "let define defining suppose assume assuming if set setting choose choosing consider instead not try take";
const LEAD_WORDS: usize = 4;
/// Words and stems that set a formula against an earlier one.
const CONTRASTING: &str =
    "whereas opposite reflect* revers* mirror* conversely contrast adds another dimensions imaginary";
/// Those by which a sentence says that its formula comes from what went before.
const DERIVING: &str = "so hence thus therefore then or consequent* giv* yield* impl* obtain* get* find* found lead* becom* \
                        rewrit* writ* rearrang* simplif* substitut* solv* solution* follow* reduc* equivalent* divid* multipl* \
                        expand* result* arriv* deduc* mean* using insert* put* plug* cancel* express* recast* we \
                        conservation conservative factor* terms \
                        this which rightarrow longrightarrow iff leftrightarrow";
/// How many entries back a value for the same left side is looked for.
const REACH: usize = 12;

pub fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|own| own.strip_suffix('*').map_or(own == word, |stem| word.starts_with(stem)))
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect()
}

impl Walk<'_> {
    /// Whether the text presents an entry as a new model or case.
    pub fn is_laid_down(&self, index: usize) -> bool {
        let (passage, link) = (self.passage(index), &self.entries[index].link);
        let lead = words(&passage.position.lead);
        // "In the defocusing case" opens another model, and "in this case" goes on with one.
        let opens_case = lead.windows(3).any(|three| three[0] == "the" && three[2] == "case");
        let own = passage.lead.replace("take the form", "");
        let is_new = words(&own).iter().rev().take(LEAD_WORDS).any(|word| is_among(LAYING_DOWN, word))
            || lead.iter().any(|word| is_among(CONTRASTING, word));
        !link.continues && !self.declared.contains_key(&link.at) && (is_new || opens_case || self.is_rescaled(index))
    }

    /// Whether its sentence gives a name a new meaning, as `U \to U/2` does.
    fn is_rescaled(&self, index: usize) -> bool {
        let sentence = self.passage(index).position.sentence;
        let around = (index.saturating_sub(REACH)..self.entries.len()).take(2 * REACH);
        around.filter(|other| self.passage(*other).position.sentence == sentence).any(|other| {
            let link = &self.entries[other].link;
            let names =
                |text: &str| self.paper.side(link.at, text).map(|side| names_in(&side.written)).unwrap_or_default();
            ["\\to", "\\rightarrow", "\\mapsto"].contains(&link.sign.text())
                && self.paper.is_name(link.left.text())
                && !names(link.left.text()).is_disjoint(&names(link.right.text()))
        })
    }

    /// Whether the text presents an entry as coming from `source`, and not as a case beside it.
    pub fn is_drawn_from(&self, index: usize, source: usize, around: &Surroundings) -> bool {
        let (passage, link) = (self.passage(index), &self.entries[index].link);
        let lead = format!("{} {}", passage.position.lead, passage.lead).to_lowercase();
        let lead = words(&lead);
        let opens_case = lead.windows(2).any(|pair| matches!(pair, ["for", "a" | "an" | "the"]));
        link.continues
            || source > index
            || self.passage(source).display == passage.display
            || self.passage(source).display.is_none()
                && self.passage(source).position.sentence == passage.position.sentence
            || around.cited.contains(&source)
            || lead.is_empty()
            || !opens_case && (lead.last() == Some(&"that") || lead.iter().any(|word| is_among(DERIVING, word)))
    }

    /// Whether an earlier display has worked out a value for its left side, and the text does not draw this from that.
    pub fn is_second_value(&self, index: usize, around: &Surroundings) -> bool {
        let left = |entry: usize| self.entries[entry].sides.as_ref().map(|[left, _]| shape(&left.written));
        let names = |entry: usize| self.entries[entry].fact.as_ref().map(|fact| &fact.names);
        let is_first = |other: &usize| {
            let mut chain =
                self.entries[*other..index].iter().take_while(|own| own.link.at == self.entries[*other].link.at);
            self.passage(*other).display.is_some()
                && left(index).is_some()
                && left(*other) == left(index)
                && (self.distance(*other, index) <= 1 || names(*other) == names(index) || chain.any(Entry::is_settled))
        };
        let first = (index.saturating_sub(REACH)..index).rev().find(is_first);
        first.is_some_and(|first| !self.is_drawn_from(index, first, around))
    }

    /// Whether a mend would only rearrange a confirmed display, from which the text does not draw the entry.
    pub fn is_second_case(&self, index: usize, mend: &Fact, around: &Surroundings, probe: Probe) -> bool {
        let is_first = |other: &usize| {
            let entry = &self.entries[*other];
            let implies = |fact: &Rc<Fact>| {
                fact.names == mend.names
                    && probe.settle(mend, vec![fact.clone()], None).is_some_and(|own| probe.holds(&own))
            };
            let is_derived = entry.proof().is_some_and(|proof| !proof.rests_on.is_empty());
            self.passage(*other).display.is_some() && is_derived && entry.fact.as_ref().is_some_and(implies)
        };
        let first = (index.saturating_sub(REACH)..index).rev().find(is_first);
        first.is_some_and(|first| !self.is_drawn_from(index, first, around))
    }
}
