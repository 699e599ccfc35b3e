//! The condition that may follow a statement: `\quad \text{for } x > 0`, `, x > 0`, `(x > 0)` or `as x -> 0`.

use std::ops::Range;

/// Words that introduce a condition, or join two.
const CONNECTIVES: &[&str] = &[
    "for", "if", "when", "whenever", "where", "with", "as", "provided", "given", "and", "all", "any", "every", "that",
];
const TEXT_FONTS: &[&str] = &["\\text", "\\textrm", "\\mbox", "\\hbox", "\\mathrm", "\\textit", "\\textnormal"];
const EQUALITIES: &[&str] = &["=", "≡", "≈", "\\equiv", "\\approx", "\\sim", "\\simeq", "\\coloneqq"];
const RANGES: &[&str] = &[
    "<",
    ">",
    "≤",
    "≥",
    "≠",
    "∈",
    "→",
    "!=",
    "<=",
    ">=",
    "->",
    "\\le",
    "\\leq",
    "\\leqslant",
    "\\ge",
    "\\geq",
    "\\geqslant",
    "\\ne",
    "\\neq",
    "\\lt",
    "\\gt",
    "\\in",
    "\\to",
    "\\rightarrow",
    "in",
];
const KINDS: &[&str] = &["real", "whole", "integer", "complex", "natural", "positive", "negative", "nonzero"];

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A comma or a wide space.
    Pause,
    Connective,
    Equality,
    /// A sign or a word that limits a range.
    Range,
    /// A sign that needs something on its right.
    Operator,
    Space,
    Other,
}

/// A piece of the text outside all brackets. A whole bracket is one piece.
struct Piece {
    role: Role,
    range: Range<usize>,
}

/// The statement, which keeps its place in `text`, and what follows it as a list of assumptions.
pub fn split_trailing(text: &str) -> (&str, String) {
    let pieces = pieces(text);
    let Some(relation) = pieces.iter().position(|piece| matches!(piece.role, Role::Equality | Role::Range)) else {
        return (text, String::new());
    };
    for at in relation + 2..pieces.len() {
        let rest = &pieces[at..];
        if matches!(pieces[at - 1].role, Role::Equality | Role::Range | Role::Operator) {
            continue;
        }
        let starts = match rest[0].role {
            Role::Connective => !text[rest[0].range.clone()].contains("and"),
            Role::Pause => states_range(text, rest),
            _ => bracketed_condition(text, &rest[0]).is_some(),
        };
        if starts {
            let end = pieces[..at].iter().rfind(|piece| piece.role != Role::Pause).map_or(0, |piece| piece.range.end);
            return (&text[..end], conditions(text, rest));
        }
    }
    (text, String::new())
}

/// Whether what follows a pause limits symbols, and is neither more of the formula nor a second one.
fn states_range(text: &str, rest: &[Piece]) -> bool {
    let mut solid = rest.iter().skip_while(|piece| piece.role == Role::Pause);
    match solid.clone().next() {
        Some(first) if bracketed_condition(text, first).is_some() => true,
        Some(first) if first.role == Role::Other || &text[first.range.clone()] == "-" => solid
            .find(|piece| matches!(piece.role, Role::Equality | Role::Range | Role::Connective))
            .is_some_and(|piece| piece.role == Role::Range),
        _ => false,
    }
}

fn bracketed_condition<'a>(text: &'a str, piece: &Piece) -> Option<&'a str> {
    let source = &text[piece.range.clone()];
    let inside = source.strip_prefix('(')?.strip_suffix(')')?;
    let inside = inside.strip_suffix("\\right").unwrap_or(inside);
    // `v(r = 0)` is a value, so an equation counts only after a space.
    let apart = text[..piece.range.start].ends_with([' ', ',', ';']) || text[..piece.range.start].ends_with("quad");
    let limits = |piece: &Piece| piece.role == Role::Range || apart && piece.role == Role::Equality;
    pieces(inside).iter().any(limits).then_some(inside)
}

fn conditions(text: &str, rest: &[Piece]) -> String {
    // `for all x` limits nothing.
    let limits = |piece: &Piece| {
        matches!(piece.role, Role::Range | Role::Equality) || bracketed_condition(text, piece).is_some()
    };
    let is_universal =
        |piece: &Piece| ["all", "∀", "any", "every"].iter().any(|word| text[piece.range.clone()].contains(word));
    let is_name = |piece: &Piece| {
        piece.role != Role::Other
            || !text[piece.range.clone()].contains(|c: char| c.is_whitespace())
                && (piece.range.len() == 1
                    || crate::expr::name::is_greek(text[piece.range.clone()].trim_start_matches('\\')))
    };
    if !rest.iter().any(limits) && rest.iter().any(is_universal) && rest.iter().all(is_name) {
        return String::new();
    }
    let mut listed = String::new();
    let mut end = rest.first().map_or(0, |piece| piece.range.start);
    for piece in rest {
        let between = &text[end..piece.range.start];
        if !between.is_empty() {
            listed.push(' ');
        }
        end = piece.range.end;
        let source = &text[piece.range.clone()];
        match (piece.role, bracketed_condition(text, piece)) {
            (Role::Pause | Role::Connective, _) => listed.push_str(", "),
            (_, Some(inside)) => listed.push_str(&conditions(inside, &pieces(inside))),
            (Role::Range, _) if let Some(words) = prose(source) => listed.push_str(&format!(" {} ", words.join(" "))),
            _ => listed.push_str(source),
        }
    }
    listed.trim_matches([' ', ',', '.']).to_owned()
}

/// The words of `\text{…}`.
fn prose(source: &str) -> Option<Vec<&str>> {
    let (font, inside) = source.strip_suffix('}')?.split_once('{')?;
    let words = inside.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    TEXT_FONTS.contains(&font.trim_end()).then(|| words.collect())
}

fn role(source: &str) -> Role {
    if let Some(words) = prose(source).filter(|words| !words.is_empty()) {
        if words.iter().all(|word| CONNECTIVES.contains(word)) {
            return Role::Connective;
        }
        return if words.iter().all(|word| KINDS.contains(word)) { Role::Range } else { Role::Other };
    }
    match source {
        "," | ";" | "\\quad" | "\\qquad" | "&&" => Role::Pause,
        "\\forall" | "∀" => Role::Connective,
        "+" | "-" | "*" | "/" | "^" | "_" | "\\cdot" | "\\times" | "\\pm" | "\\mp" | "\\\\" => Role::Operator,
        "\\," | "\\;" | "\\:" | "\\ " | "\\!" | "~" | "$" | "&" | "\\left" => Role::Space,
        _ if source.trim().is_empty() => Role::Space,
        _ if EQUALITIES.contains(&source) => Role::Equality,
        _ if RANGES.contains(&source) || KINDS.contains(&source) => Role::Range,
        _ if CONNECTIVES.contains(&source) => Role::Connective,
        _ => Role::Other,
    }
}

/// The length of the command, word or sign at the start of `rest`.
fn token_length(rest: &str) -> usize {
    let letters = |text: &str| text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let first = |text: &str| text.chars().next().map_or(0, char::len_utf8);
    match rest.strip_prefix('\\') {
        Some(name) => 1 + letters(name).max(first(name)),
        None if ["!=", "<=", ">=", "->", "&&"].iter().any(|sign| rest.starts_with(sign)) => 2,
        None => letters(rest).max(first(rest)),
    }
}

fn pieces(text: &str) -> Vec<Piece> {
    let (mut ranges, mut depth, mut at) = (Vec::<Range<usize>>::new(), 0usize, 0);
    let mut previous = "";
    while at < text.len() {
        let token = &text[at..at + token_length(&text[at..])];
        match ranges.last_mut() {
            Some(last) if depth > 0 || token == "{" && TEXT_FONTS.contains(&previous) => last.end = at + token.len(),
            _ => ranges.push(at..at + token.len()),
        }
        match token {
            "<" if previous == "\\left" => depth += 1,
            ">" if previous == "\\right" => depth = depth.saturating_sub(1),
            "(" | "[" | "{" | "\\{" | "⟨" | "\\langle" | "\\begin" => depth += 1,
            ")" | "]" | "}" | "\\}" | "⟩" | "\\rangle" | "\\end" => depth = depth.saturating_sub(1),
            _ => {}
        }
        (previous, at) = (token, at + token.len());
    }
    let piece = |range: Range<usize>| {
        let source = &text[range.clone()];
        // `as` is a word only between spaces, and otherwise a product.
        let spaced = text[..range.start].ends_with([' ', ',']) || range.start == 0;
        let product = source.starts_with(char::is_alphabetic)
            && (!spaced || source.len() == 2 && !text[range.end..].starts_with(' '));
        Piece { role: if product { Role::Other } else { role(source) }, range }
    };
    let mut pieces: Vec<Piece> = ranges.into_iter().map(piece).filter(|piece| piece.role != Role::Space).collect();
    // A short word that no relation follows is a product too, as in `a s + t = t + as - 0`.
    let last = pieces.iter().rposition(|piece| matches!(piece.role, Role::Equality | Role::Range)).unwrap_or(0);
    for piece in pieces.iter_mut().skip(last).filter(|piece| piece.role == Role::Connective && piece.range.len() == 2) {
        piece.role = Role::Other;
    }
    pieces
}
