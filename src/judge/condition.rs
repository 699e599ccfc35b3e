//! Assumptions as people write them: `0 < a < 1`, `n whole`, `x, y > 0`, `z \in \mathbb{C}`, `L -> inf`.

use std::ops::Range;

use super::Assumption;
use crate::exact::Number;
use crate::expr::{self, Definitions, Expr, Func, Name, Relation, Scope, Statement};
use crate::{Error, Result};

const RELATION_SIGNS: &[&str] = &["<", ">", "=", "≤", "≥", "≠", "\\le", "\\ge", "\\ne", "\\lt", "\\gt"];
const FILLERS: &[&str] = &["is", "are", "a", "an", "in", "\\in", "∈", "number", "numbers"];

/// What one word says about a symbol: its kind of number, and how it compares with zero.
fn property(word: &str) -> Option<(Option<Number>, Option<Relation>)> {
    let set = word.strip_prefix("\\mathbb").map_or(word, |rest| rest.trim_matches(['{', '}']));
    Some(match set {
        "real" | "reals" | "R" | "ℝ" => (Some(Number::Real), None),
        "whole" | "integer" | "integers" | "Z" | "ℤ" => (Some(Number::Whole), None),
        // Authors differ on whether 0 is natural. Leaving it out can never refute what they meant.
        "natural" | "N" | "ℕ" => (Some(Number::Whole), Some(Relation::Greater)),
        "complex" | "C" | "ℂ" => (Some(Number::Complex), None),
        "positive" => (None, Some(Relation::Greater)),
        "negative" => (None, Some(Relation::Less)),
        "nonnegative" | "non-negative" => (None, Some(Relation::AtLeast)),
        "nonzero" | "non-zero" => (None, Some(Relation::Unequal)),
        _ => return None,
    })
}

/// A list of conditions, split but not yet parsed, since the names in it must be declared first.
pub struct Conditions<'a> {
    text: &'a str,
    formulas: Vec<(Vec<Name>, Range<usize>)>,
    plain: Vec<Assumption>,
    /// From `x \in (a, b]`: a symbol, how it compares with an end, and that end.
    ends: Vec<(Name, Relation, Range<usize>)>,
}

impl<'a> Conditions<'a> {
    /// `subject` is the symbol that a bare `positive` or `whole` describes.
    pub fn split(text: &'a str, subject: Option<&Name>) -> Result<Self> {
        let mut conditions = Self { text, formulas: Vec::new(), plain: Vec::new(), ends: Vec::new() };
        let mut listed: Vec<Name> = Vec::new();
        for range in clauses(text) {
            let clause = &text[range.clone()];
            let name = |text: &str| {
                expr::parse_head(text).map(|head| head.name).map_err(|_| not_a_condition(clause).at(range.clone()))
            };
            if RELATION_SIGNS.iter().chain(&["\\to", "→"]).any(|sign| clause.contains(sign)) {
                conditions.formulas.push((std::mem::take(&mut listed), range));
                continue;
            }
            if let Some((symbol, ends)) = interval(clause) {
                for name in listed.drain(..).chain([name(symbol)?]) {
                    let placed = ends.iter().map(|(relation, end)| {
                        (name.clone(), *relation, range.start + end.start..range.start + end.end)
                    });
                    conditions.ends.extend(placed);
                }
                continue;
            }
            let spaced =
                clause.replace("\\in", " \\in ").replace('∈', " ∈ ").replace("\\mathbb ", "\\mathbb").replace('$', "");
            let mut words: Vec<&str> = spaced.split_whitespace().collect();
            let mut properties = Vec::new();
            while let Some(word) = words.last().filter(|word| words.len() > 1 || subject.is_some() || word.len() > 3) {
                match property(word) {
                    Some(found) => properties.push(found),
                    None if FILLERS.contains(word) && words.len() > 1 => {}
                    None => break,
                }
                words.pop();
            }
            listed.extend(if words.is_empty() { subject.cloned() } else { Some(name(&words.join(" "))?) });
            if !properties.is_empty() {
                for name in listed.drain(..) {
                    for (number, relation) in &properties {
                        conditions.plain.extend(number.map(|number| Assumption::Ranges(name.clone(), number)));
                        conditions
                            .plain
                            .extend(relation.map(|r| Assumption::Holds(Statement::new(Expr::sym(&name), r, 0.into()))));
                    }
                }
            }
        }
        match listed.first() {
            Some(name) if Some(name) != subject => Err(not_a_condition(text).at(0..text.len())),
            _ => Ok(conditions),
        }
    }

    /// Declares the symbols that the conditions name. With `words`, an unknown word in a formula is one symbol.
    pub fn declare_in(&self, scope: &mut Scope, words: bool) {
        scope.symbols.extend(self.ends.iter().map(|(name, ..)| name.clone()));
        for assumption in &self.plain {
            if let Assumption::Ranges(name, Number::Complex) = assumption {
                scope.complex.insert(name.clone());
            }
            match assumption {
                Assumption::Ranges(name, _) => scope.symbols.extend([name.clone()]),
                Assumption::Holds(statement) => scope.symbols.extend(statement.symbols()),
                Assumption::Approach(..) => {}
            }
        }
        for (listed, range) in self.formulas.iter().filter(|_| words) {
            let sides =
                self.text[range.clone()].split(['<', '>', '=', '!', '≤', '≥', '≠']).filter(|side| !side.contains('('));
            let lone = sides.filter_map(|side| expr::parse_head(side).ok()).map(|head| head.name);
            // Two letters are more likely a product, as in `ab > 0`.
            let word = |name: &Name| {
                name.len() != 2 || !name.bytes().all(|b| b.is_ascii_alphabetic()) || expr::name::is_greek(name)
            };
            let builtin =
                |name: &Name| expr::parse(name, &Scope::default()).is_ok_and(|e| e.value.symbols().is_empty());
            scope.symbols.extend(lone.filter(|name| {
                word(name) && !builtin(name) && (Func::named(name).is_none() || expr::name::is_greek(name))
            }));
            scope.symbols.extend(listed.iter().cloned());
            // Bounds on `e` alone make it a symbol, such as an eccentricity.
            let text = &self.text[range.clone()];
            let constant = expr::parse_statement(text, scope).is_ok_and(|parsed| parsed.value.symbols().is_empty());
            if constant && text.split(['<', '>', '=']).any(|side| side.trim() == "e") {
                scope.symbols.insert("e".into());
            }
        }
    }

    /// An error has a span of the text.
    pub fn read(self, scope: &Scope, definitions: &Definitions) -> Result<Vec<Assumption>> {
        let mut assumptions = self.plain;
        // Blanks in place of the other clauses keep the spans right.
        let pad = |range: &Range<usize>| format!("{}{}", " ".repeat(range.start), &self.text[range.clone()]);
        for (name, relation, end) in &self.ends {
            let statement = Statement::new(Expr::sym(name), *relation, expr::parse(&pad(end), scope)?.value);
            assumptions.push(Assumption::Holds(statement.try_map(|side| definitions.expand(side))?));
        }
        for (listed, range) in self.formulas {
            let padded = pad(&range);
            if ["->", "\\to", "→"].iter().any(|arrow| padded.contains(arrow)) && !padded.contains("\\lim") {
                let (var, to, side) = expr::parse_approach(&padded, scope)?;
                assumptions.push(Assumption::Approach(var, definitions.expand(&to)?, side));
                continue;
            }
            let statement = expr::parse_statement(&padded, scope)?.value;
            let subject = statement.sides.iter().position(|side| side.as_symbol().is_some());
            for name in listed {
                let mut copy = statement.clone();
                copy.sides[subject.ok_or_else(|| not_a_condition(&name).at(range.clone()))?] = Expr::sym(&name);
                assumptions.push(Assumption::Holds(copy.try_map(|side| definitions.expand(side))?));
            }
            if statement.relations.is_empty() {
                return Err(not_a_condition(padded.trim()).at(range));
            }
            assumptions.push(Assumption::Holds(statement.try_map(|side| definitions.expand(side))?));
        }
        Ok(assumptions)
    }
}

type Ends = [(Relation, Range<usize>); 2];

/// The symbol and the ends of `x \in (a, b]`.
fn interval(clause: &str) -> Option<(&str, Ends)> {
    let (symbol, set) = [" in ", "\\in", "∈"].iter().find_map(|word| clause.trim_end().split_once(word))?;
    let inside = set.trim_start().strip_prefix(['(', '['])?.strip_suffix([')', ']'])?;
    let start = clause.trim_end().len() - 1 - inside.len();
    let [low, high] =
        <[Range<usize>; 2]>::try_from(clauses(inside)).ok()?.map(|end| start + end.start..start + end.end);
    let above = if set.trim_start().starts_with('[') { Relation::AtLeast } else { Relation::Greater };
    Some((symbol, [(above, low), (if set.ends_with(']') { Relation::AtMost } else { Relation::Less }, high)]))
}

fn not_a_condition(text: &str) -> Error {
    let words = ["real", "whole", "integer", "complex", "positive", "negative", "nonzero"];
    Error::input(format!("`{}` is not a condition", text.trim()))
        .help("a condition looks like `0 < a < 1`, `n whole`, `z complex` or `x -> 0`")
        .suggest(text.split_whitespace().last().unwrap_or_default(), words)
}

/// The stretches between commas, semicolons and the word `and`, outside brackets.
fn clauses(text: &str) -> Vec<Range<usize>> {
    let (mut ranges, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        let separator = [",", ";", " and ", "&&"].into_iter().find(|separator| text[at..].starts_with(separator));
        if let Some(separator) = separator.filter(|_| depth == 0 && at >= start && !text[..at].ends_with('\\')) {
            ranges.push(start..at);
            start = at + separator.len();
        }
    }
    ranges.push(start..text.len());
    ranges.retain(|range| !text[range.clone()].trim().is_empty());
    ranges
}
