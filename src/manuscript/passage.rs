//! The formulas of a manuscript in the order of reading, and the sides of each.

use std::ops::Range;

use super::cursor::Cursor;
use super::formulas::{self, Outline, Role};
use super::{Manuscript, Mapped, Position};

/// One formula, displayed or in the running text.
#[derive(Clone, Debug)]
pub(crate) struct Passage {
    pub text: Mapped,
    /// The index of its display.
    pub display: Option<usize>,
    /// The labels of its rows, or else those of its display.
    pub labels: Vec<String>,
    pub position: Position,
    /// What leads up to it: the words before it, or those that join it to the formula before in its display.
    pub lead: String,
    /// Whether it is the first formula of its display, or between its dollar signs.
    pub opens: bool,
    /// Whether its first side is the last of an earlier display, which it continues.
    pub continues: bool,
}

/// A formula cut at its relations. There is one more side than there are signs, and a side may be empty.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub sides: Vec<Range<usize>>,
    pub signs: Vec<Range<usize>>,
}

impl Manuscript {
    pub fn passages(&self) -> Vec<Passage> {
        let mut passages = Vec::new();
        for (index, display) in self.displays.iter().enumerate() {
            for (count, formula) in display.formulas().into_iter().enumerate() {
                let shared = display.labels.iter().filter(|_| display.labels.len() == 1);
                let labels = if formula.labels.is_empty() { shared.cloned().collect() } else { formula.labels };
                let lead =
                    if count == 0 { format!("{} {}", display.position.lead, formula.link) } else { formula.link };
                let position = display.position.clone();
                passages.push(Passage {
                    text: formula.text,
                    display: Some(index),
                    labels,
                    position,
                    lead,
                    opens: count == 0,
                    continues: false,
                });
            }
        }
        for inline in self.inline.iter().filter(|inline| !inline.position.floats) {
            for (count, formula) in formulas::separate(&inline.text).into_iter().enumerate() {
                let lead = if count == 0 { inline.position.lead.clone() } else { formula.link };
                let position = inline.position.clone();
                passages.push(Passage {
                    text: formula.text,
                    display: None,
                    labels: Vec::new(),
                    position,
                    lead,
                    opens: count == 0,
                    continues: false,
                });
            }
        }
        passages.sort_by_key(|passage| passage.position.offset);
        passages.dedup_by(|next, before| before.absorbs(next));
        let mut before: Option<Mapped> = None;
        for passage in passages.iter_mut().filter(|passage| passage.display.is_some()) {
            let sides = passage.chain().sides;
            let last = sides.last().map(|side| passage.text.slice(side.clone()));
            if let Some(mut side) = before.filter(|_| sides.len() > 1 && sides[0].is_empty()) {
                side.append(&passage.text);
                (passage.text, passage.continues) = (side, true);
            }
            before = last;
        }
        passages
    }
}

impl Passage {
    /// Takes in the next display if the two are one formula, broken at a sign of arithmetic or of equality.
    fn absorbs(&mut self, next: &Passage) -> bool {
        if self.display.is_none() || next.display.is_none() || !next.opens || !next.lead.trim().is_empty() {
            return false;
        }
        let (own, other) = (Outline::new(self.text.text(), false), Outline::new(next.text.text(), false));
        let (Some((last, end)), Some((first, start))) = (own.items.last(), other.items.first()) else { return false };
        let dangles = matches!(last, Role::Sign | Role::Operator | Role::Relation);
        if !(dangles || *first == Role::Operator || *first == Role::Sign && !other.relates()) {
            return false;
        }
        let repeated = dangles && self.text.text()[end.clone()] == next.text.text()[start.clone()];
        self.text.append(&next.text.slice(if repeated { start.end } else { 0 }..next.text.text().len()));
        self.labels.extend(next.labels.iter().cloned());
        true
    }

    pub fn chain(&self) -> Chain {
        Chain::of(self.text.text())
    }
}

impl Chain {
    pub fn of(text: &str) -> Self {
        let relations = Outline::new(text, false).items.into_iter().filter(|(role, _)| *role == Role::Relation);
        let signs: Vec<Range<usize>> = relations.map(|(_, range)| range).collect();
        let starts = std::iter::once(0).chain(signs.iter().map(|sign| sign.end));
        let ends = signs.iter().map(|sign| sign.start).chain([text.len()]);
        Chain { sides: starts.zip(ends).map(|(start, end)| without_spaces(text, start..end)).collect(), signs }
    }
}

fn without_spaces(text: &str, range: Range<usize>) -> Range<usize> {
    let items = Outline::new(&text[range.clone()], false).items;
    let mut solid = items.iter().filter(|(role, _)| *role != Role::Gap).map(|(_, own)| own);
    match (solid.next(), solid.next_back()) {
        (Some(first), last) => range.start + first.start..range.start + last.unwrap_or(first).end,
        (None, _) => range.start..range.start,
    }
}

/// The stretches of a text between its commas and semicolons, outside all brackets.
pub(crate) fn items_of(text: &str) -> Vec<Range<usize>> {
    let is_comma = |(_, range): &(Role, Range<usize>)| matches!(&text[range.clone()], "," | ";");
    let commas: Vec<_> = Outline::new(text, false).items.into_iter().filter(is_comma).map(|(_, range)| range).collect();
    let starts = std::iter::once(0).chain(commas.iter().map(|comma| comma.end));
    let ends = commas.iter().map(|comma| comma.start).chain([text.len()]);
    starts.zip(ends).map(|(start, end)| without_spaces(text, start..end)).collect()
}

/// The terms of a sum, each with its sign.
pub(crate) fn terms_of(text: &str) -> Vec<Range<usize>> {
    let is_sign = |(_, range): &(Role, Range<usize>)| matches!(&text[range.clone()], "+" | "-" | "\\pm" | "\\mp");
    let signs = Outline::new(text, false).items.into_iter().filter(is_sign).map(|(_, range)| range.start);
    let cuts: Vec<usize> = [0].into_iter().chain(signs).chain([text.len()]).collect();
    cuts.windows(2).map(|ends| without_spaces(text, ends[0]..ends[1])).filter(|term| !term.is_empty()).collect()
}

/// The items of a text such as `(a, b)` or `\{a, b\}`.
pub(crate) fn list_of(text: &str) -> Option<Vec<Range<usize>>> {
    let pairs = [("(", ")"), ("\\left(", "\\right)"), ("\\{", "\\}"), ("\\left\\{", "\\right\\}")];
    let (opener, inside) = pairs.iter().find_map(|(a, b)| Some((a, text.strip_prefix(a)?.strip_suffix(b)?)))?;
    let items = items_of(inside).into_iter().map(|item| opener.len() + item.start..opener.len() + item.end);
    Some(items.collect::<Vec<_>>()).filter(|items| items.len() > 1 && Outline::new(text, false).items.len() == 1)
}

/// The cells of a text that is one matrix and nothing more, row by row.
pub(crate) fn cells_of(text: &str) -> Option<Vec<Vec<Range<usize>>>> {
    let mut cursor = Cursor::new(text);
    if cursor.eat("\\left") && !matches!(cursor.solid(), Some("(" | "[")) || !cursor.eat("\\begin") {
        return None;
    }
    match cursor.argument() {
        "array" => drop(cursor.group()),
        "pmatrix" | "bmatrix" | "matrix" | "smallmatrix" => {}
        _ => return None,
    }
    let (mut rows, mut row, mut start) = (Vec::new(), Vec::new(), cursor.at);
    loop {
        let (at, token) = cursor.next()?;
        if token == "\\begin" {
            return None;
        }
        if !matches!(token, "&" | "\\\\" | "\\end") {
            continue;
        }
        row.push(without_spaces(text, start..at));
        if token != "&" {
            cursor.options();
            rows.push(std::mem::take(&mut row));
        }
        if token == "\\end" {
            break;
        }
        start = cursor.at;
    }
    cursor.group();
    if cursor.eat("\\right") {
        cursor.solid();
    }
    rows.retain(|row: &Vec<Range<usize>>| row.iter().any(|cell| !cell.is_empty()));
    Some(rows).filter(|_| cursor.solid().is_none())
}
