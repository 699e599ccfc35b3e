//! Cuts each formula into links: two sides and the sign between them.

use super::Paper;
use crate::manuscript::{Mapped, Passage, cells_of, list_of};

/// Words after which an equation says where another one holds.
const PLACES: [&str; 4] = ["at", "on", "along", "near"];
/// Words after which a formula in a display is a condition on the one before.
const CONDITIONS: [&str; 8] = ["for", "forall", "qfor", "if", "qif", "when", "as", "in"];

const MAX_CONDITIONS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Equal,
    /// `:=` and its like, which claim nothing.
    Defines,
    /// `\equiv`, which may define or claim.
    Identical,
    Approximate,
    Compares,
    /// An arrow, `\in`, `\propto` or `\sim`.
    Other,
}

impl Sign {
    pub fn of(written: &str) -> Self {
        match written.replace(' ', "").as_str() {
            "=" => Self::Equal,
            ":=" | "=:" | "\\coloneqq" | "\\coloneq" | "\\eqqcolon" | "\\triangleq" | "\\doteq" => Self::Defines,
            "\\equiv" | "≡" => Self::Identical,
            "\\approx" | "\\simeq" | "\\cong" | "≈" => Self::Approximate,
            "<" | ">" | "≤" | "≥" | "≠" | "\\le" | "\\leq" | "\\ge" | "\\geq" | "\\leqslant" | "\\geqslant"
            | "\\ne" | "\\neq" | "\\lt" | "\\gt" => Self::Compares,
            _ => Self::Other,
        }
    }

    pub fn equates(self) -> bool {
        matches!(self, Self::Equal | Self::Defines | Self::Identical | Self::Approximate)
    }
}

#[derive(Clone, Debug)]
pub struct Link {
    /// The index of its passage.
    pub at: usize,
    pub left: Mapped,
    /// Empty, like the right side, if the formula has no relation.
    pub sign: Mapped,
    pub right: Mapped,
    /// Whether its left side is also the right side of the link before.
    pub continues: bool,
}

impl Link {
    pub fn sign(&self) -> Sign {
        Sign::of(self.sign.text())
    }

    pub fn statement(&self) -> String {
        self.with_sides(self.left.text(), self.right.text())
    }

    pub fn with_sides(&self, left: &str, right: &str) -> String {
        format!("{left} {} {right}", self.sign.text()).trim().to_owned()
    }
}

fn last_word(passage: &Passage) -> &str {
    passage
        .lead
        .split(|c: char| !c.is_alphabetic())
        .rfind(|word| !["", "quad", "qquad", "all"].contains(word))
        .unwrap_or("")
}

/// Whether a formula only says where another holds, as `z = 0` does after "on".
pub(super) fn is_place(passage: &Passage) -> bool {
    PLACES.contains(&last_word(passage)) && (passage.display.is_none() || !passage.opens)
}

impl Paper<'_> {
    /// Whether a formula only says where another holds.
    pub fn is_place(&self, at: usize) -> bool {
        is_place(&self.passages[at])
    }

    /// Whether a formula of a display is a condition on the one before it.
    pub fn is_condition(&self, at: usize) -> bool {
        let passage = &self.passages[at];
        if passage.display.is_none() || passage.opens {
            return is_place(passage);
        }
        // A list of conditions goes on to the end of its line.
        let is_listed = passage.lead == "," && at > 0 && self.passages[at - 1].text.line() == passage.text.line();
        let earlier = (0..at).rev().take(MAX_CONDITIONS).map(|other| &self.passages[other]).find(|own| own.lead != ",");
        let opens = |own: &Passage| !own.opens && CONDITIONS.contains(&last_word(own));
        is_place(passage) || opens(passage) || is_listed && earlier.is_some_and(opens)
    }

    /// Whether a formula is stated for one value of a variable, as a boundary condition is.
    pub fn is_pointwise(&self, at: usize) -> bool {
        let is_point = |other: &Passage| {
            let first = other.chain().signs.first().map(|sign| Sign::of(&other.text.text()[sign.clone()]));
            is_place(other)
                && first == Some(Sign::Equal)
                && other.position.sentence == self.passages[at].position.sentence
        };
        self.passages.get(at + 1).is_some_and(is_point)
            || at > 0 && self.passages[at - 1].display.is_none() && is_point(&self.passages[at - 1])
    }

    /// The links of a passage. One that cannot be read is also bridged, so that it costs only itself.
    pub fn links(&self, at: usize) -> Vec<Link> {
        let passage = &self.passages[at];
        let (chain, text) = (passage.chain(), &passage.text);
        let side = |index: usize| text.slice(chain.sides[index].clone());
        if chain.signs.is_empty() {
            return vec![Link { at, left: side(0), sign: text.slice(0..0), right: text.slice(0..0), continues: false }];
        }
        let is_equal = |index: usize| Sign::of(&text.text()[chain.signs[index].clone()]) == Sign::Equal;
        let is_read = |side: &Mapped| self.side(at, side.text()).is_ok() || cells_of(side.text()).is_some();
        let (mut links, mut last_read) = (Vec::new(), None);
        for (index, sign) in chain.signs.iter().enumerate() {
            let (left, sign, right) = (side(index), text.slice(sign.clone()), side(index + 1));
            let continues = index > 0 || passage.continues;
            if let Some((lefts, rights)) =
                list_of(left.text()).zip(list_of(right.text())).filter(|(a, b)| a.len() == b.len())
            {
                let pair =
                    |(a, b)| Link { at, left: left.slice(a), sign: sign.clone(), right: right.slice(b), continues };
                links.extend(lefts.into_iter().zip(rights).map(pair));
                continue;
            }
            let bridged = if chain.signs.len() > 1 && !is_read(&left) { last_read.take() } else { None };
            last_read = Some(bridged.unwrap_or(left.clone())).filter(|_| is_equal(index));
            let left = last_read.clone().filter(|_| chain.signs.len() > 1 && is_read(&right)).unwrap_or(left);
            links.push(Link { at, left, sign, right, continues });
        }
        links
    }
}
