//! Numbers as people, spreadsheets and programs write them.

use crate::quantity::Decimal;

/// A number with the digits that its author wrote.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub value: Decimal,
    /// The power of ten of the last digit. A plain zero has none, and means exactly zero.
    pub last_place: Option<i64>,
}

/// The characters that group digits and never mark the decimals.
const GROUPING: [char; 7] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’', '_'];

/// A cell that says that there is no value.
pub fn is_blank(cell: &str) -> bool {
    const WORDS: [&str; 15] =
        ["", "-", "--", "---", "–", "—", "nan", "-nan", "na", "n/a", "n.a.", "#n/a", "null", "none", "indeterminate"];
    WORDS.contains(&cell.trim_matches('$').to_lowercase().as_str())
}

/// The sign, the digits with their marks, and the exponent.
fn split(cell: &str) -> Option<(bool, String, i64)> {
    let bare = cell.trim_matches(['$', '"', '=']).replace("\\,", "").replace("{,}", ",").replace(['−', '–'], "-");
    let mut text: String = bare.chars().filter(|c| !GROUPING.contains(c) && !"{}".contains(*c)).collect();
    for (plain, raised) in "0123456789-+".chars().zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars()) {
        if let Some(at) = text.find(raised).filter(|_| !text.contains('^')) {
            let first = text.find(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".contains(c)).unwrap_or(at);
            text.insert(first, '^');
        }
        text = text.replace(raised, plain.encode_utf8(&mut [0; 4]));
    }
    let negative = text.starts_with('-');
    let text = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let is_numeral = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let (mantissa, mut rest) = text.split_at(text.find(|c| !is_numeral(c)).unwrap_or(text.len()));
    // Mathematica's precision mark.
    if rest.starts_with('`') {
        rest = rest.trim_start_matches('`').trim_start_matches(is_numeral);
    }
    const MARKS: [&str; 13] =
        ["e", "E", "d", "D", "q", "Q", "*^", "*10^", "×10^", "x10^", "·10^", "\\times10^", "\\cdot10^"];
    let exponent = match MARKS.iter().find_map(|mark| rest.strip_prefix(mark)) {
        Some(exponent) => {
            exponent.trim_matches(['(', ')']).parse().ok().filter(|e: &i64| e.unsigned_abs() < 1 << 50)?
        }
        None if rest.is_empty() => 0,
        // Fortran drops the letter when the exponent has three digits.
        None if rest.len() == 4 && rest.starts_with(['+', '-']) && mantissa.contains('.') => rest.parse().ok()?,
        None => return None,
    };
    mantissa.contains(|c: char| c.is_ascii_digit()).then(|| (negative, mantissa.to_owned(), exponent))
}

/// Whether the digits are a whole number with `mark` between its thousands.
fn is_grouped(digits: &str, mark: char) -> bool {
    let mut groups = digits.split(mark);
    let all_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0') && all_digits(first));
    leads && digits.contains(mark) && groups.all(|group| group.len() == 3 && all_digits(group))
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// What a cell shows about the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Absent,
    Is(char),
    /// As in `1,000`: this character marks either the decimals or the thousands.
    Unclear(char),
}

/// `None` for a cell that is no number.
pub fn decimal_mark(cell: &str) -> Option<Mark> {
    let (_, mantissa, exponent) = split(cell)?;
    let Some(last) = mantissa.chars().rfind(|c| !c.is_ascii_digit()) else { return Some(Mark::Absent) };
    Some(match mantissa.matches(last).count() {
        1 if exponent == 0 && is_grouped(&mantissa, last) => Mark::Unclear(last),
        1 => Mark::Is(last),
        _ => Mark::Is(other(last)),
    })
}

pub fn read(cell: &str, mark: char) -> Option<Figure> {
    let (negative, mantissa, exponent) = split(cell)?;
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((&mantissa, ""));
    let whole = if is_grouped(whole, other(mark)) { whole.replace(other(mark), "") } else { whole.into() };
    let all = whole + fraction;
    if !all.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (digits, last_place) = (all.trim_start_matches('0'), exponent - fraction.len() as i64);
    if digits.is_empty() {
        let rounded = fraction.len() > 1 && !cell.contains(char::is_alphabetic);
        return Some(Figure { value: Decimal::default(), last_place: rounded.then_some(last_place) });
    }
    let value = Decimal { negative, digits: digits.into(), exponent: last_place + digits.len() as i64 - 1 };
    Some(Figure { value, last_place: Some(last_place) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_digits() {
        let spellings = [
            "-0.00120",
            "-1.20e-3",
            "-1.20D-3",
            "-0.120d-02",
            "-1.20*^-3",
            "-1.20`16.*^-3",
            "−1.20 × 10⁻³",
            "-.00120",
            r"$-1.20\times10^{-3}$",
            "-1,20E-03",
            "-0,001 20",
            "-0.120-002",
        ];
        for cell in spellings {
            let Some(Mark::Is(mark)) = decimal_mark(cell) else { panic!("{cell}") };
            assert_eq!(read(cell, mark).unwrap().value.to_string(), "-0.00120", "{cell}");
        }
    }

    #[test]
    fn thousands_are_told_from_decimals_only_where_that_is_possible() {
        assert_eq!(decimal_mark("1,000"), Some(Mark::Unclear(',')));
        assert_eq!(decimal_mark("0,350"), Some(Mark::Is(',')));
        assert_eq!(decimal_mark("1.000.000"), Some(Mark::Is(',')));
        assert_eq!(read("1,234.5", '.').unwrap().value.to_string(), "1234.5");
        for junk in ["1,23.5", "1.2.3", "1e", "e5", "1-2", "0.2x"] {
            assert_eq!(read(junk, '.'), None, "{junk}");
        }
    }
}
