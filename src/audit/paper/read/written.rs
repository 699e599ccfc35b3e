//! The names of a formula with the parts that their meaning turns on.

use std::ops::Range;

use crate::expr::name::join;
use crate::expr::{Func, Name};
use crate::manuscript::{Mention, items_of, mentions, spelling};

/// The letters that make one name with the next, as in `\Delta t`.
pub const PREFIXES: [&str; 2] = ["Delta", "delta"];
/// The dimensionless numbers that are written with two letters.
pub const NUMBERS: [&str; 20] = [
    "Re", "Ri", "Ra", "Pr", "Pe", "Fr", "Ma", "Nu", "Sc", "We", "Ca", "Bo", "Da", "Le", "Ro", "Ek", "St", "Gr", "Kn",
    "Ta",
];
/// Scripts within scripts are followed no deeper.
const MAX_DEPTH: usize = 6;

/// Scans formulas for names.
#[derive(Clone, Debug, Default)]
pub struct Scanner {
    /// Those of [`PREFIXES`] that this paper uses so.
    pub prefixes: Vec<&'static str>,
    /// Those of [`NUMBERS`] that it has, and `Delta` if that is a number.
    pub numbers: Vec<&'static str>,
}

impl Scanner {
    /// The names of `text[range]`, without those in the scripts of a name.
    pub fn outer(&self, text: &str, range: Range<usize>) -> Vec<Mention> {
        let mut found: Vec<Mention> = Vec::new();
        for mention in mentions(text, range) {
            if is_in_function_name(text, &mention) {
                continue;
            }
            let is_number = |before: &mut Mention| {
                let pair = text.get(before.range.start..mention.range.start + 1).unwrap_or_default();
                is_bare(before) && self.numbers.contains(&pair)
            };
            if let Some(first) = found.pop_if(is_number) {
                let stem = first.stem + &mention.stem;
                found.push(Mention { range: first.range.start..mention.range.end, stem, ..mention });
                continue;
            }
            let joins = |before: &mut Mention| {
                // `\frac{\delta L}{\delta u}` is a derivative.
                let varies =
                    before.stem == "delta" && text.matches("{\\delta").count() > 1 && text.contains("}{\\delta");
                self.prefixes.contains(&&*before.stem) && is_prefix(text, before, &mention) && !varies
            };
            let prefix = found.pop_if(joins);
            found.push(match prefix {
                Some(prefix) => Mention {
                    range: prefix.range.start..mention.range.end,
                    stem: format!("{}_{}", prefix.stem, mention.stem),
                    ..mention
                },
                None => mention,
            });
        }
        found
    }

    /// The names of `text[range]`, with those in exponents.
    pub fn all(&self, text: &str, range: Range<usize>) -> Vec<Mention> {
        let mut found = self.outer(text, range);
        let mut done = 0;
        for _ in 0..MAX_DEPTH {
            let exponents: Vec<_> = found[done..].iter().filter_map(|mention| mention.exponent.clone()).collect();
            done = found.len();
            found.extend(exponents.into_iter().flat_map(|exponent| self.outer(text, exponent)));
        }
        found
    }

    /// The name that `text[range]` is, if it is no more than that.
    pub fn lone(&self, text: &str, range: Range<usize>) -> Option<Mention> {
        let [mention] = <[Mention; 1]>::try_from(self.outer(text, range.clone())).ok()?;
        let rest = [&text[range.start..mention.range.start], &text[mention.range.end..range.end]];
        Some(mention).filter(|own| own.exponent.is_none() && rest.iter().all(|rest| rest.trim().is_empty()))
    }

    /// For each item in the bracket after a name, the name that it is, if it is one.
    pub fn arguments(&self, text: &str, mention: &Mention) -> Vec<Option<Name>> {
        arguments(text, mention).into_iter().map(|item| Some(full_name(text, &self.lone(text, item)?))).collect()
    }

    /// The names of which a subscript is made, if it holds nothing else.
    pub fn letters(&self, text: &str, mention: &Mention) -> Option<Vec<Name>> {
        let subscript = mention.subscript.clone()?;
        let parts = mentions(text, subscript.clone());
        let covered: usize = parts.iter().map(|part| text[part.range.clone()].replace(' ', "").len()).sum();
        let is_whole = covered == text[subscript].replace(' ', "").len() && covered > 0;
        Some(parts.iter().map(|part| full_name(text, part)).collect()).filter(|_| is_whole)
    }
}

/// Whether a bare letter stands right before another name.
pub fn is_prefix(text: &str, letter: &Mention, next: &Mention) -> bool {
    is_bare(letter)
        && letter.range.end <= next.range.start
        && text[letter.range.end..next.range.start].trim().is_empty()
}

/// Whether a letter has no script, prime or dot.
pub fn is_bare(mention: &Mention) -> bool {
    mention.subscript.is_none()
        && mention.mark.is_none()
        && mention.exponent.is_none()
        && mention.primes + mention.dots == 0
}

/// Whether a letter belongs to a word such as `exp` that was typed without its backslash.
fn is_in_function_name(text: &str, mention: &Mention) -> bool {
    const LONGEST: usize = 8;
    let letter = |byte: &&u8| byte.is_ascii_alphabetic();
    let (before, after) = text.as_bytes().split_at(mention.range.start);
    let start = mention.range.start - before.iter().rev().take(LONGEST).take_while(letter).count();
    let end = mention.range.start + after.iter().take(LONGEST).take_while(letter).count();
    end > mention.range.start && end - start > 2 && Func::named(&text[start..end]).is_some()
}

/// The items in the bracket after a name.
pub fn arguments(text: &str, mention: &Mention) -> Vec<Range<usize>> {
    let Some(bracket) = &mention.bracket else { return Vec::new() };
    let start = bracket.inside.start;
    items_of(&text[bracket.inside.clone()]).into_iter().map(|item| start + item.start..start + item.end).collect()
}

/// A name made of the letter, its mark, and as much of the rest as is asked for.
pub fn name_of(text: &str, mention: &Mention, subscript: bool, primes: bool) -> Name {
    let mut name = mention.stem.clone();
    if mention.bold {
        name += "_bold";
    }
    if let Some(range) = mention.subscript.clone().filter(|_| subscript) {
        name = join(&name, &spelling(&text[range]));
    }
    if let Some(mark) = &mention.mark {
        name = format!("{name}^{mark}");
    }
    if primes {
        name += &"_prime".repeat(mention.primes);
    }
    name.into()
}

/// The name that it is if subscript and primes are labels. Dots always differentiate.
pub fn full_name(text: &str, mention: &Mention) -> Name {
    let name = name_of(text, mention, true, true);
    if mention.dots == 0 { name } else { format!("∂[{}]{name}", vec!["t"; mention.dots].join(" ")).into() }
}
