//! Cuts a display at its line breaks, and takes out what only numbers or arranges it.

use super::cursor::Cursor;
use super::formulas::{Outline, Role};
use super::mapped::Mapped;

/// Inner environments that arrange a display and add nothing to its meaning.
const ARRANGEMENTS: [&str; 5] = ["split", "aligned", "alignedat", "gathered", "multlined"];
/// Inner environments that hold either the values of one formula, or a system of formulas.
const LISTS: [&str; 6] = ["array", "cases", "dcases", "rcases", "cases*", "dcases*"];

/// One line of a display. A `multline` is a single row.
#[derive(Debug)]
pub(crate) struct Row {
    /// The row's own label, or the display's if the display has one number for all its rows.
    pub label: Option<String>,
    /// The row without labels, tags and line breaks. Ampersands are kept.
    pub text: Mapped,
}

/// Whether the environment whose `\begin` the cursor has just passed only arranges formulas. `before` is its row so far.
fn arranges(mut cursor: Cursor, before: &str) -> bool {
    let name = cursor.argument();
    if !LISTS.contains(&name) {
        return ARRANGEMENTS.contains(&name);
    }
    if name == "array" {
        cursor.options();
        cursor.group();
    }
    let inside = cursor.rest().split_once(&format!("\\end{{{name}}}")).map_or("", |(inside, _)| inside);
    let before = before.replace(char::is_whitespace, " ");
    let last =
        Outline::new(&before, false).items.into_iter().map(|(role, _)| role).rfind(|role| *role != Role::Ampersand);
    let stands_alone = last.is_none_or(|role| matches!(role, Role::Punctuation | Role::Gap | Role::Words));
    stands_alone && (inside.trim_start().starts_with("\\begin") || Outline::new(inside, false).relates())
}

/// The rows of a display whose inside is `body`, and all its labels.
pub(super) fn split(mut body: Mapped, environment: &str) -> (Vec<Row>, Vec<String>) {
    let source = body.text().to_owned();
    let mut cursor = Cursor::new(&source);
    if matches!(environment, "alignat" | "IEEEeqnarray") {
        cursor.group();
    }
    let mut row_start = cursor.at;
    let mut ranges = Vec::new();
    let mut labels: Vec<(usize, String)> = Vec::new();
    // For each open brace or inner environment, whether line breaks inside it still end rows.
    let mut open: Vec<bool> = Vec::new();
    // A brace that gathers a system of equations, as in `\left\{\begin{aligned}`, is no bracket.
    let mut system = false;
    // For each open inner environment, whether it only arranges.
    let mut arranged: Vec<bool> = Vec::new();
    // Where an arrangement has ended in this row. One that stands beside it has rows of its own.
    let mut beside: Option<usize> = None;
    while let Some((at, token)) = cursor.next() {
        let top = open.last().is_none_or(|arranges| *arranges);
        let before = &body.text()[row_start..at];
        let arrangement = |mut ahead: Cursor| ahead.eat("\\begin") && arranges(ahead, before);
        let drop = match token {
            "{" => {
                open.push(false);
                false
            }
            "}" => {
                open.pop();
                false
            }
            "\\left" => {
                let mut ahead = cursor.clone();
                let gathers = matches!(ahead.solid(), Some("\\{" | "\\lbrace" | ".")) && arrangement(ahead.clone());
                if gathers {
                    (cursor, system) = (ahead, true);
                }
                gathers
            }
            "\\begin" => {
                let arranges = arranges(cursor.clone(), before);
                let name = cursor.argument();
                open.push(arranges && top);
                arranged.push(arranges);
                if let Some(end) = beside.take().filter(|_| arranges && top && environment != "multline") {
                    ranges.push(row_start..end);
                    row_start = end;
                }
                if arranges && ["[t]", "[b]", "[c]"].iter().any(|option| cursor.rest().starts_with(option)) {
                    cursor.options();
                }
                if name == "alignedat" || name == "array" && arranges {
                    cursor.group();
                }
                arranges
            }
            "\\end" => {
                open.pop();
                cursor.argument();
                let arranges = arranged.pop().unwrap_or(false);
                if arranges && std::mem::take(&mut system) && cursor.eat("\\right") {
                    cursor.solid();
                }
                beside = arranges.then_some(cursor.at);
                arranges
            }
            "\\label" => {
                labels.push((ranges.len(), cursor.label()));
                true
            }
            "\\\\" if top => {
                skip_row_gap(&mut cursor);
                if environment != "multline" {
                    ranges.push(row_start..at);
                    (row_start, beside) = (cursor.at, None);
                }
                true
            }
            _ => is_furniture(token, &mut cursor),
        };
        if drop {
            body.blank(at..cursor.at);
        }
    }
    ranges.push(row_start..source.len());
    let one_number = matches!(environment, "equation" | "displaymath" | "dmath");
    let row = |(index, range)| {
        let own = labels.get(labels.partition_point(|(row, _)| *row < index)).filter(|(row, _)| *row == index);
        let label = own.or(labels.first().filter(|_| one_number)).map(|(_, label)| label.clone());
        Row { label, text: body.slice(range).squeezed() }
    };
    let rows = ranges.into_iter().enumerate().map(row).filter(|row| !row.text.text().is_empty()).collect();
    (rows, labels.into_iter().map(|(_, label)| label).collect())
}

/// An inline formula without what only arranges it.
pub(super) fn cleaned(mut text: Mapped) -> Mapped {
    let source = text.text().to_owned();
    let mut cursor = Cursor::new(&source);
    while let Some((at, token)) = cursor.next() {
        if is_furniture(token, &mut cursor) {
            text.blank(at..cursor.at);
        }
    }
    text.squeezed()
}

/// Steps over the `*` and the `[2pt]` of a line break. Any other bracket belongs to the next row.
fn skip_row_gap(cursor: &mut Cursor) {
    cursor.at += usize::from(cursor.rest().starts_with('*'));
    let inside = cursor.rest().strip_prefix('[').map(|rest| &rest[..rest.floor_char_boundary(32)]);
    let units = ["pt", "mm", "cm", "em", "ex", "in", "\\jot", "skip", "amount"];
    if inside
        .and_then(|text| text.split_once(']'))
        .is_some_and(|(gap, _)| units.iter().any(|u| gap.trim().ends_with(u)))
    {
        cursor.options();
    }
}

/// Whether `token` carries no mathematics. If so, the cursor steps over the arguments that go with it.
fn is_furniture(token: &str, cursor: &mut Cursor) -> bool {
    match token {
        "\\tag" | "\\intertext" | "\\shortintertext" | "\\vspace" | "\\noalign" | "\\color" => {
            cursor.options();
            cursor.group();
        }
        "\\displaybreak" | "\\MoveEqLeft" => cursor.options(),
        "\\nonumber" | "\\notag" | "\\qedhere" | "\\allowbreak" | "\\xspace" | "\\relax" | "\\protect" | "\\ " => {}
        "\\\n" | "\\\r" | "\\\t" => {}
        // These leave their argument as a plain group.
        "\\text" if cursor.rest().starts_with("{\\ensuremath") => {}
        "\\ensuremath" | "\\lefteqn" | "\\shoveleft" | "\\shoveright" | "\\boxed" => {}
        "\\numberthis" | "\\hfill" | "\\noindent" | "\\nobreak" | "\\small" | "\\footnotesize" => {}
        _ => return false,
    }
    true
}
