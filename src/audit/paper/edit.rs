//! The small edits that may mend a slip. They are made in the author's own LaTeX, so that a mend can be pasted back.

use std::ops::Range;

use super::read::Usage;
use crate::manuscript::terms_of;

/// No side gets more edits than this. Signs come first.
const MAX_EDITS: usize = 240;
const PARTNERS: [(&str, &str); 7] = [
    ("\\sin", "\\cos"),
    ("\\sinh", "\\cosh"),
    ("\\sin", "\\sinh"),
    ("\\cos", "\\cosh"),
    ("\\tan", "\\cot"),
    ("\\tanh", "\\coth"),
    ("\\tan", "\\tanh"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Sign,
    /// A minus sign that is not there.
    Negation,
    Name,
    Number,
    Function,
    /// A factor or a square that is not there.
    Omission,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub change: Change,
    pub range: Range<usize>,
    pub replacement: String,
    pub advice: String,
}

impl Edit {
    pub fn apply(&self, text: &str) -> String {
        format!("{}{}{}", &text[..self.range.start], self.replacement, &text[self.range.end..])
    }

    pub fn replace(change: Change, text: &str, range: Range<usize>, replacement: String) -> Self {
        let advice = format!("write `{replacement}` for `{}`", &text[range.clone()]);
        Self { change, range, replacement, advice }
    }
}

/// Every edit of one sign, number or function in a side.
pub fn edits(usage: &Usage, text: &str) -> Vec<Edit> {
    let mentions = usage.scanner.all(text, 0..text.len());
    let is_in_name = |at: usize| {
        mentions
            .iter()
            .any(|own| own.range.contains(&at) && !own.exponent.as_ref().is_some_and(|inside| inside.contains(&at)))
    };
    let mut all = Vec::new();
    for (at, c) in text.char_indices().filter(|(at, _)| !is_in_name(*at) && !text[..*at].ends_with('\\')) {
        match c {
            '+' | '-' => all.push(flipped(text, at)),
            '0'..='9' => all.extend(renumbered(text, at)),
            '\\' => all.extend(swapped(text, at)),
            '(' | '[' => all.extend(negated(text, at + 1)),
            _ => {}
        }
    }
    let exponents =
        mentions.iter().filter_map(|own| own.exponent.as_ref()).filter(|own| text[..own.start].ends_with('{'));
    all.extend(exponents.map(|inside| inside.start).chain([0]).filter_map(|at| negated(text, at)));
    let terms = terms_of(text);
    if terms.len() > 1 {
        let (replacement, advice) = (format!("-\\left({text}\\right)"), "change the sign of this side".to_owned());
        all.push(Edit { change: Change::Sign, range: 0..text.len(), replacement, advice });
    }
    for term in terms {
        let start = term.end - text[term.clone()].trim_start_matches(['+', '-', ' ']).len();
        if !text[start..].starts_with(|c: char| c.is_ascii_digit()) {
            let advice = |verb: &str| format!("{verb} the term `{}`", shortened(&text[start..term.end]));
            for (factor, advice) in [("2 ", advice("double")), ("\\frac{1}{2} ", advice("halve"))] {
                all.push(Edit { change: Change::Omission, range: start..start, replacement: factor.into(), advice });
            }
        }
    }
    for own in
        mentions.iter().filter(|own| own.exponent.is_none() && own.mark.is_none() && own.primes == 0 && own.stem != "d")
    {
        if !text[..own.range.start].ends_with(['^', '_']) {
            all.push(Edit::replace(
                Change::Omission,
                text,
                own.range.clone(),
                format!("{}^2", &text[own.range.clone()]),
            ));
        }
    }
    all.sort_by_key(|edit| edit.change);
    all.truncate(MAX_EDITS);
    all
}

/// The term that starts at `at`, up to the next sign or the end of its bracket.
fn term_at(text: &str, at: usize) -> String {
    let mut depth = 0;
    let end = text[at..].find(|c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth < 0 || depth == 0 && "+-".contains(c)
    });
    shortened(text[at..end.map_or(text.len(), |end| at + end)].trim().trim_end_matches("\\right"))
}

fn shortened(text: &str) -> String {
    const LONGEST: usize = 48;
    if text.len() <= LONGEST { text.to_owned() } else { format!("{}…", &text[..text.floor_char_boundary(LONGEST)]) }
}

fn flipped(text: &str, at: usize) -> Edit {
    let leads = text[..at].trim_end().is_empty() || text[..at].trim_end().ends_with(['(', '[', '{']);
    let replacement = match &text[at..=at] {
        "+" => "-",
        _ if leads => "",
        _ => "+",
    };
    let advice = format!("change the sign of the term `{}`", term_at(text, at + 1));
    Edit { change: Change::Sign, range: at..at + 1, replacement: replacement.into(), advice }
}

/// A minus sign before a first term that has none.
fn negated(text: &str, at: usize) -> Option<Edit> {
    let advice = format!("change the sign of the term `{}`", term_at(text, at));
    Some(Edit { change: Change::Negation, range: at..at, replacement: "-".into(), advice })
        .filter(|_| !text[at..].trim_start().starts_with(['+', '-']))
}

fn renumbered(text: &str, at: usize) -> Vec<Edit> {
    let before = text[..at].trim_end_matches(|c: char| c.is_ascii_digit());
    // After `\frac` or `^` a digit stands by itself.
    let is_single = before.ends_with("frac") || before.ends_with('^');
    let length = if is_single { 1 } else { text[at..].bytes().take_while(u8::is_ascii_digit).count() };
    let Some(number) = text[at..at + length].parse::<u32>().ok().filter(|_| is_single || before.len() == at) else {
        return Vec::new();
    };
    let mut others = vec![number.saturating_add(1), number.saturating_sub(1), number.saturating_mul(2)];
    others.extend([2, 4].map(|divisor| if number % divisor == 0 { number / divisor } else { 0 }));
    others.extend([1, number.saturating_mul(4)]);
    others.sort_unstable();
    others.dedup();
    let edit = |other: u32| {
        let rest = text[at + length..].trim_start();
        let is_factor = !is_single
            && !before.trim_end().ends_with('/')
            && (rest.starts_with(char::is_alphabetic) || rest.starts_with("\\pi") || rest.starts_with('('));
        if other == 1 && is_factor {
            let advice = format!("drop the factor {number}");
            return Edit { change: Change::Number, range: at..at + length, replacement: String::new(), advice };
        }
        let replacement = if is_single && other > 9 { format!("{{{other}}}") } else { other.to_string() };
        let place = if before.trim_end_matches('{').ends_with('^') { "the exponent" } else { "the number" };
        let advice = format!("write {other} for {place} {number}");
        Edit { change: Change::Number, range: at..at + length, replacement, advice }
    };
    others.into_iter().filter(|other| *other != number && *other != 0 && number != 0).map(edit).collect()
}

fn swapped(text: &str, at: usize) -> Vec<Edit> {
    let end = at + 1 + text[at + 1..].bytes().take_while(u8::is_ascii_alphabetic).count();
    let partners = PARTNERS.iter().flat_map(|(a, b)| [(a, b), (b, a)]).filter(|(own, _)| **own == &text[at..end]);
    partners.map(|(_, other)| Edit::replace(Change::Function, text, at..end, (*other).to_owned())).collect()
}
