//! What the words around a name in the running text say of it: "the complex amplitude $A$", "for negative $y$".

use super::written::{Scanner, full_name};
use crate::expr::Name;
use crate::manuscript::{Manuscript, Passage, items_of};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quality {
    Complex,
    Real,
    Positive,
    Negative,
    /// It does not commute.
    Operator,
    /// It depends on this variable, or else on the next formula of the sentence.
    Varies(Option<&'static str>),
}

const WORDS: [(&str, Quality); 8] = [
    ("complex", Quality::Complex),
    ("real", Quality::Real),
    ("positive", Quality::Positive),
    ("negative", Quality::Negative),
    ("operator", Quality::Operator),
    ("operators", Quality::Operator),
    ("tensor", Quality::Operator),
    ("matrices", Quality::Operator),
];
/// Nouns that may stand between an adjective and its name.
const NOUNS: [&str; 12] = [
    "amplitude",
    "amplitudes",
    "field",
    "fields",
    "function",
    "number",
    "numbers",
    "constant",
    "constants",
    "variable",
    "envelope",
    "valued",
];

/// After these a name is not what the verb speaks of, as in "the slope at $x$ is negative".
const PREPOSITIONS: [&str; 10] = ["of", "at", "in", "on", "to", "with", "by", "from", "near", "along"];

fn coordinate(word: &str) -> Option<&'static str> {
    match word {
        "time" => Some("t"),
        "position" | "space" | "spatially" => Some("x"),
        _ => None,
    }
}

fn quality(word: &str) -> Option<Quality> {
    WORDS.iter().find(|(own, _)| *own == word).map(|(_, quality)| *quality)
}

/// The names that a passage shows, each with what is said of it.
pub fn described(manuscript: &Manuscript, passage: &Passage, scanner: &Scanner) -> Vec<(Name, Quality)> {
    let (text, chain) = (passage.text.text(), passage.chain());
    let first = &text[chain.sides[0].clone()];
    let name = |item: std::ops::Range<usize>| {
        let own = scanner.outer(first, item.clone()).into_iter().next()?;
        let end = own.bracket.as_ref().map_or(own.range.end, |bracket| bracket.end);
        Some(full_name(first, &own))
            .filter(|_| own.range.start == item.start && end == item.end && own.exponent.is_none())
    };
    let names: Vec<Name> = items_of(first).into_iter().map(name).collect::<Option<_>>().unwrap_or_default();
    let mut found = Vec::new();
    if let ([sign], [_, set]) = (&chain.signs[..], &chain.sides[..])
        && &text[sign.clone()] == "\\in"
    {
        found.extend(match &*text[set.clone()].replace(['{', '}', ' '], "") {
            "\\mathbbC" => Some(Quality::Complex),
            "\\mathbbR" => Some(Quality::Real),
            "\\mathbbR^+" | "\\mathbbR_+" | "\\mathbbR_>0" => Some(Quality::Positive),
            _ => None,
        });
    }
    let words = &manuscript.sentences[passage.position.sentence].words;
    let (is_inline, is_shown_alone) = (passage.display.is_none(), passage.display.is_none() && chain.signs.is_empty());
    let before = passage.lead.rsplit(' ').find(|word| !NOUNS.contains(word));
    found.extend(before.and_then(quality).filter(|own| is_shown_alone || is_inline && *own == Quality::Operator));
    let trail: Vec<&str> = words.iter().skip(passage.position.words_before).take(3).map(String::as_str).collect();
    let is_subject = is_shown_alone && !PREPOSITIONS.contains(&passage.lead.rsplit(' ').next().unwrap_or_default());
    match trail[..] {
        ["is" | "are", by, "dependent"] if is_subject => {
            found.extend(coordinate(by).map(|own| Quality::Varies(Some(own))))
        }
        ["is" | "are" | "be", word, ..] if is_subject => found.extend(quality(word)),
        ["has" | "have", ..] if is_subject && words.iter().any(|word| word == "imaginary") => {
            found.push(Quality::Complex)
        }
        ["depends" | "varies" | "vary" | "depend", "on" | "with" | "in" | "along", ..] if is_subject => {
            found.push(Quality::Varies(trail.get(2).and_then(|word| coordinate(word))));
        }
        _ => {}
    }
    // The hyphen of "time-dependent" parts two words.
    let lead: Vec<&str> = passage.lead.rsplit([' ', '-']).take(3).collect();
    if let (["dependent", by, ..] | [_, "dependent", by], true) = (&lead[..], is_shown_alone) {
        found.extend(coordinate(by).map(|variable| Quality::Varies(Some(variable))));
    }
    // After "is" the word may belong to another name of the sentence, which only makes the audit warier here.
    let is_complex = |pair: &[String]| matches!(&*pair[0], "is" | "are" | "be") && pair[1] == "complex";
    found.extend(Some(Quality::Complex).filter(|_| is_shown_alone && words.windows(2).any(is_complex)));
    let is_capital = |name: &Name| name.starts_with(char::is_uppercase);
    if is_shown_alone && names.iter().all(is_capital) && words.iter().any(|word| word == "matrices") {
        found.push(Quality::Operator);
    }
    names.iter().flat_map(|name| found.iter().map(|quality| (name.clone(), *quality))).collect()
}
