//! Assumptions as people write them: `0 < a < 1`, `n whole`, `x, y > 0`, `z \in \mathbb{C}`, `L -> inf`.

use std::ops::Range;

use super::Assumption;
use crate::exact::Number;
use crate::expr::name::is_coordinate;
use crate::expr::{self, Definitions, Expr, Func, Kind, Name, Relation, Scope, Statement};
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
    warnings: Vec<String>,
}

impl<'a> Conditions<'a> {
    /// `subject` is the symbol that a bare `positive` or `whole` describes.
    pub fn split(text: &'a str, subject: Option<&Name>) -> Result<Self> {
        let mut conditions =
            Self { text, formulas: Vec::new(), plain: Vec::new(), ends: Vec::new(), warnings: Vec::new() };
        let mut listed: Vec<Name> = Vec::new();
        for range in clauses(text) {
            let clause = &text[range.clone()];
            let name = |text: &str| {
                expr::parse_head(text).map(|head| head.name).map_err(|_| not_a_condition(clause).at(range.clone()))
            };
            if RELATION_SIGNS.iter().chain(&["\\to", "→"]).any(|sign| clause.contains(sign)) {
                conditions.share_bounds(&listed, &range);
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

    /// The readings of a list of conditions that its author may not have meant.
    pub fn warnings(text: &str) -> Vec<String> {
        Conditions::split(text, None).map_or_else(|_| Vec::new(), |conditions| conditions.warnings)
    }

    /// In `0 < x, y < 1` both bounds hold for both symbols. `range` is the second clause, and `listed` are the names
    /// between the two.
    fn share_bounds(&mut self, listed: &[Name], range: &Range<usize>) {
        let Some((_, previous)) = self.formulas.last() else { return };
        let between = &self.text[previous.end..range.start];
        let (Some([low, first]), Some([last, high])) = (ascending(self.text, previous), ascending(self.text, range))
        else {
            return;
        };
        let symbol = |side: &Side| {
            let parsed = expr::parse(&self.text[side.range.clone()], &Scope::default()).ok()?;
            parsed.value.as_symbol().cloned()
        };
        let (None, Some(first), Some(last)) = (symbol(&low), symbol(&first), symbol(&last)) else { return };
        let bounds = format!("{} + ({})", &self.text[low.range.clone()], &self.text[high.range.clone()]);
        let is_free = expr::parse(&bounds, &Scope::default())
            .is_ok_and(|e| !e.value.depends_on(&first) && !e.value.depends_on(&last));
        if first == last || !is_free || between.contains([';', '&']) || between.contains(" and ") {
            return;
        }
        let whole = self.text[previous.start..range.end].trim();
        self.warnings
            .push(format!("`{whole}` is read with both bounds on each symbol: join them by `and` for one bound each"));
        self.ends.push((first, high.relation, high.range));
        let above = if low.relation == Relation::Less { Relation::Greater } else { Relation::AtLeast };
        self.ends.extend(listed.iter().cloned().chain([last]).map(|name| (name, above, low.range.clone())));
    }

    /// Declares the symbols that the conditions name. With `words`, an unknown word in a formula is one symbol.
    pub fn declare_in(&self, scope: &mut Scope, words: bool) {
        // On the command line a range is all that is said of a symbol. A file declares its symbols as such.
        let declare_ranged = |scope: &mut Scope, name: Name| {
            if scope.symbols.insert(name.clone()) && words {
                scope.ranged.insert(name);
            }
        };
        self.ends.iter().for_each(|(name, ..)| declare_ranged(scope, name.clone()));
        for assumption in &self.plain {
            if let Assumption::Ranges(name, Number::Complex) = assumption {
                scope.complex.insert(name.clone());
            }
            match assumption {
                Assumption::Ranges(name, _) => declare_ranged(scope, name.clone()),
                Assumption::Holds(statement) => {
                    statement.symbols().into_iter().for_each(|name| declare_ranged(scope, name))
                }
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
            // A superscript is a power, as in `y = e^x`, unless the reader takes it for a label by itself.
            let power = |name: &Name| {
                name.contains('^')
                    && expr::parse(&expr::name::latex(name), &Scope::default())
                        .is_ok_and(|e| e.value.as_symbol().is_none())
            };
            let function = |name: &Name| Func::named(name).is_some() && !expr::name::is_greek(name);
            let parsed = expr::parse_statement(&self.text[range.clone()], scope).ok();
            let is_equation = parsed.as_ref().is_none_or(|parsed| {
                parsed.alternatives.is_empty() && parsed.value.relations.contains(&Relation::Equal)
            });
            let names =
                parsed.iter().flat_map(|parsed| complex_sides(&parsed.value, |name| scope.complex.contains(name)));
            scope.complex.extend(names.collect::<Vec<_>>());
            for name in lone
                .filter(|name| word(name) && !builtin(name) && !power(name) && !function(name))
                .chain(listed.iter().cloned())
            {
                declare_ranged(scope, name.clone());
                if is_equation {
                    scope.ranged.remove(&name);
                }
            }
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
            let parsed = expr::parse_statement(&padded, scope)?;
            // Nobody assumes the value of a factorial by `x!=0`.
            let mut others = parsed.alternatives.into_iter().map(|other| other.value);
            let statement = others.find(|other| other.relations != parsed.value.relations).unwrap_or(parsed.value);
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

/// The names that stand alone in an equation with a side that has `i` or a complex name, outside a modulus or a part.
pub(super) fn complex_sides(statement: &Statement, is_complex: impl Fn(&Name) -> bool) -> Vec<Name> {
    let is_open = |kind: &Kind| !matches!(kind, Kind::Call(Func::Abs | Func::Re | Func::Im | Func::Arg, _));
    let mut nodes = statement.sides.iter().flat_map(|side| side.nodes_where(is_open));
    let is_equation = statement.relations.iter().all(|relation| *relation == Relation::Equal);
    let lone: Vec<Name> = statement.sides.iter().filter_map(Expr::as_symbol).cloned().collect();
    let is_given = nodes.any(|node| *node == Expr::i() || node.as_symbol().is_some_and(&is_complex));
    // `z = x`, with a complex `z`, puts it on the real axis.
    let is_axis = |name: &Name| statement.sides.iter().all(|side| side.as_symbol().is_some()) && is_coordinate(name);
    lone.into_iter().filter(|name| is_equation && is_given && !is_axis(name)).collect()
}

/// One side of a single inequality.
struct Side {
    range: Range<usize>,
    relation: Relation,
}

/// The sides of a clause `a < b` or `a <= b`.
fn ascending(text: &str, clause: &Range<usize>) -> Option<[Side; 2]> {
    let source = &text[clause.clone()];
    let signs = ["<=", "≤", "\\leqslant", "\\leq", "\\le ", "<"];
    let (at, sign) = signs.into_iter().find_map(|sign| Some((source.find(sign)?, sign)))?;
    let relation = if sign == "<" { Relation::Less } else { Relation::AtMost };
    let ranges = [clause.start..clause.start + at, clause.start + at + sign.len()..clause.end];
    let is_single = ranges.iter().all(|range| expr::parse(&text[range.clone()], &Scope::default()).is_ok());
    is_single.then(|| ranges.map(|range| Side { range, relation }))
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
