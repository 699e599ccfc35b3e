//! The ranges that a paper states for its symbols, in its text or beside a formula.

use super::described::{Quality, described};
use super::{Paper, Sign, full_name};
use crate::audit::paper::steer::{Assumed, Steering};
use crate::expr::{Expr, Func, Kind, Name, Relation, Statement};
use crate::manuscript::{Chain, items_of, list_of};
use crate::{Error, Result};

/// Letters that count something wherever they multiply π under a sine, or stand where only a whole number can.
const COUNTERS: [&str; 6] = ["n", "m", "N", "l", "j", "ell"];

/// What one statement says of one symbol.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    /// How the symbol compares with each of some numbers.
    pub limits: Vec<(Relation, Expr)>,
    pub is_whole: bool,
    /// Whether it is said to be any real number, so that it is not taken to be positive.
    pub has_both_signs: bool,
    /// A value near the limit that the symbol approaches.
    pub near_limit: Option<f64>,
    /// Which of several random points is meant.
    pub draw: u64,
}

impl Bounds {
    /// The point that lies this far between the bounds. Where there is room, it is `fraction` itself or its negative.
    pub fn inside(&self, fraction: f64) -> f64 {
        let end = |wanted: [Relation; 2]| {
            let own = self.limits.iter().find(|(relation, _)| wanted.contains(relation));
            own.and_then(|(_, end)| end.as_rational()).map(|end| end.to_f64())
        };
        let (low, high) = (end([Relation::Greater, Relation::AtLeast]), end([Relation::Less, Relation::AtMost]));
        match (low, high) {
            _ if let Some(value) = self.near_limit => value,
            _ if self.is_whole => (low.unwrap_or(0.0).max(0.0) + 1.0 + 4.0 * fraction).floor(),
            (Some(low), Some(high)) if low < 0.0 && high > 0.0 => high.min(1.0) * fraction,
            (Some(low), Some(high)) => low + (high - low).min(1.0) * fraction,
            (Some(low), None) => low.max(0.0) + fraction,
            (None, Some(high)) if high > 0.0 => high.min(1.0) * fraction,
            (None, Some(high)) => high - fraction,
            (None, None) => fraction,
        }
    }
}

impl Paper<'_> {
    pub(super) fn note_ranges(&mut self, steering: &Steering) -> Result<()> {
        for at in 0..self.passages.len() {
            for (name, bounds) in self.ranges_in(at, self.passages[at].text.text()) {
                self.bounds.note(name, at, bounds);
            }
            for (name, quality) in described(self.manuscript, &self.passages[at], &self.usage.scanner) {
                let limits = match quality {
                    Quality::Positive => vec![(Relation::Greater, 0.into())],
                    Quality::Negative => vec![(Relation::Less, 0.into())],
                    Quality::Real => Vec::new(),
                    _ => continue,
                };
                self.bounds.note(name, at, Bounds { has_both_signs: limits.is_empty(), limits, ..Bounds::default() });
            }
        }
        for Assumed { at, written, text } in steering.assumptions.iter().filter(|own| !own.text.ends_with(" complex")) {
            let ranges = self.ranges_in(*at, text);
            if ranges.is_empty() {
                let condition = self.condition(*at, text).map_err(|error| written.locate(error))?;
                self.conditions.push((*at, condition));
            }
            for (name, bounds) in ranges {
                self.assumed.note(name, *at, bounds);
            }
        }
        Ok(())
    }

    fn condition(&self, at: usize, text: &str) -> Result<Statement> {
        let chain = Chain::of(text);
        let compares =
            |sign: &str| relation(sign).or(Some(Relation::Unequal).filter(|_| Sign::of(sign) == Sign::Compares));
        let relations: Option<Vec<_>> = chain.signs.iter().map(|sign| compares(&text[sign.clone()])).collect();
        let relations = relations.filter(|all| !all.is_empty()).ok_or_else(|| {
            Error::input(format!("`{}` is not a range", text.trim_end_matches([',', ' '])))
                .help("a range looks like `0 < a < 1`, `a > b`, `n whole` or `z complex`")
        })?;
        let sides = chain.sides.into_iter().map(|side| Ok(self.side(at, &text[side])?.value));
        Ok(Statement { sides: sides.collect::<Result<_>>()?, relations })
    }

    /// The symbols that a text such as `0 < a, b < 1`, `x \in (0, 1]` or `n = 1, 2, \ldots` bounds.
    pub fn ranges_in(&self, at: usize, text: &str) -> Vec<(Name, Bounds)> {
        let chain = Chain::of(text);
        let names = |side: &std::ops::Range<usize>| -> Option<Vec<Name>> {
            let lone = |item: std::ops::Range<usize>| {
                self.usage.scanner.lone(text, side.start + item.start..side.start + item.end)
            };
            items_of(&text[side.clone()]).into_iter().map(|item| Some(full_name(text, &lone(item)?))).collect()
        };
        let number = |text: &str| Some(self.side(at, text).ok()?.value).filter(|value| value.symbols().is_empty());
        let mut found = Vec::new();
        // Where a product is negative, its factors are not all positive.
        if let ([sign], [product, zero]) = (&chain.signs[..], &chain.sides[..])
            && relation(&text[sign.clone()]) == Some(Relation::Less)
            && text[zero.clone()].trim() == "0"
            && let Ok(side) = self.side(at, &text[product.clone()])
            && let Kind::Mul(factors) = side.value.kind()
            && factors.iter().all(|factor| factor.as_symbol().is_some())
            && self.passages.get(at).is_some_and(|own| own.text.text() == text)
        {
            let open = Bounds { has_both_signs: true, ..Bounds::default() };
            found.extend(side.value.symbols().into_iter().map(|name| (name, open.clone())));
        }
        for (index, side) in chain.sides.iter().enumerate() {
            let Some(names) = names(side).filter(|_| !chain.signs.is_empty()) else { continue };
            let mut bounds = Bounds::default();
            if let Some(sign) = index.checked_sub(1).and_then(|before| relation(&text[chain.signs[before].clone()])) {
                bounds.limits.extend(number(&text[chain.sides[index - 1].clone()]).map(|end| (mirrored(sign), end)));
            }
            if let Some(sign) = chain.signs.get(index).map(|sign| &text[sign.clone()]) {
                let next = &text[chain.sides[index + 1].clone()];
                bounds.limits.extend(relation(sign).and_then(|relation| Some((relation, number(next)?))));
                let is_list = Sign::of(sign) == Sign::Equal && next.contains("dots") && items_of(next).len() > 1;
                bounds.is_whole =
                    is_list || sign == "\\in" && ["{Z}", "{N}", "bb Z", "bb N"].iter().any(|set| next.contains(set));
                if sign == "\\in" {
                    bounds.has_both_signs = next.trim() == "\\mathbb{R}";
                    bounds.limits.extend(interval(next, number).into_iter().flatten());
                }
            }
            bounds.limits.retain(|(_, end)| end.infinite_sign().is_none());
            if bounds.is_whole || bounds.has_both_signs || !bounds.limits.is_empty() {
                found.extend(names.into_iter().map(|name| (name, bounds.clone())));
            }
        }
        found
    }

    /// The range of a symbol in passage `at`: the last that is stated up to the end of its sentence, if that is near.
    pub fn bounds(&self, name: &str, at: usize, formula: &Expr) -> Bounds {
        let (near, end) = (self.usage.near(at), self.usage.sentence_end(at));
        let beside = self.bounds.within(name, at..end).first();
        let stated = beside.or(self.bounds.within(name, near.start..at).last()).map(|(_, bounds)| bounds.clone());
        let mut bounds = stated.unwrap_or_default();
        for (_, assumed) in self.assumed.within(name, 0..at + 1) {
            bounds.is_whole |= assumed.is_whole;
            if !assumed.limits.is_empty() || assumed.has_both_signs {
                bounds.has_both_signs = assumed.has_both_signs;
                bounds.limits.clone_from(&assumed.limits);
            }
        }
        bounds.is_whole |= self.bounds.within(name, near).iter().any(|(_, own)| own.is_whole) || counts(name, formula);
        bounds.near_limit = formula
            .nodes()
            .into_iter()
            .find_map(|node| match node.kind() {
                Kind::BigO(order) => remainder(order).filter(|(own, _)| **own == *name),
                _ => None,
            })
            .map(|(_, power)| 10f64.powf(-(6.0 / power).clamp(-3.0, 3.0)));
        bounds
    }
}

/// The symbol of a remainder such as `x^3` or `1/x`, and its power.
pub fn remainder(order: &Expr) -> Option<(Name, f64)> {
    match order.kind() {
        Kind::Sym(name) => Some((name.clone(), 1.0)),
        Kind::Pow(base, power) => {
            let (name, own) = remainder(base)?;
            Some((name, own * power.as_rational().filter(|power| *power != 0)?.to_f64()))
        }
        Kind::Div(top, bottom) if top.symbols().is_empty() => remainder(bottom).map(|(name, own)| (name, -own)),
        _ => None,
    }
}

fn counts(name: &str, formula: &Expr) -> bool {
    let with_pi = |e: &Expr| e.depends_on(name) && e.nodes().contains(&&Expr::pi());
    formula.any(|kind| match kind {
        Kind::Sum(over) | Kind::Product(over) => over.from.depends_on(name) || over.to.depends_on(name),
        Kind::Call(Func::Sin | Func::Cos, args) => COUNTERS.contains(&name) && with_pi(&args[0]),
        Kind::Pow(base, exponent) => base.as_int() == Some(-1) && exponent.depends_on(name),
        _ => false,
    })
}

fn interval(text: &str, number: impl Fn(&str) -> Option<Expr>) -> Option<[(Relation, Expr); 2]> {
    let rounded = text.replace('[', "(").replace(']', ")");
    let [low, high] = <[_; 2]>::try_from(list_of(&rounded).filter(|_| !text.contains("\\{"))?).ok()?;
    let above = if text[..low.start].contains('[') { Relation::AtLeast } else { Relation::Greater };
    let below = if text.ends_with(']') { Relation::AtMost } else { Relation::Less };
    Some([(above, number(&text[low])?), (below, number(&text[high])?)])
}

fn relation(sign: &str) -> Option<Relation> {
    match sign {
        "<" | "\\lt" => Some(Relation::Less),
        ">" | "\\gt" => Some(Relation::Greater),
        "≤" | "\\le" | "\\leq" | "\\leqslant" => Some(Relation::AtMost),
        "≥" | "\\ge" | "\\geq" | "\\geqslant" => Some(Relation::AtLeast),
        _ => None,
    }
}

fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::Less => Relation::Greater,
        Relation::Greater => Relation::Less,
        Relation::AtMost => Relation::AtLeast,
        _ => Relation::AtMost,
    }
}
