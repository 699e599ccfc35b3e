//! The last index of a sum or a product, where nothing is assumed of it.

use super::Domain;
use crate::exact::Number;
use crate::expr::{Expr, Kind, Relation, fold};

impl Domain {
    /// The domain in which each such symbol is whole and leaves its range a term, and that reading in words.
    pub fn counting_in(&self, e: &Expr) -> (Domain, Vec<String>) {
        let (mut domain, mut words) = (self.clone(), Vec::new());
        for node in e.nodes_where(|kind| kind.bound().is_none()) {
            let (Kind::Sum(over) | Kind::Product(over)) = node.kind() else { continue };
            let (symbols, span) = (over.to.symbols(), fold(&(&over.to - &over.from)));
            let Some(name) = symbols.first().filter(|_| span.symbols() == symbols && symbols.len() == 1) else {
                continue;
            };
            let is_assumed = self.numbers.contains_key(name)
                || self.conditions.iter().any(|(value, _)| value.depends_on(name))
                || self.ties.iter().any(|tie| tie.name == *name || tie.value.depends_on(name));
            if is_assumed || over.from.infinite_sign().is_some() {
                continue;
            }
            let reading = format!("{name} is whole and {}", super::wording::condition(&span, Relation::AtLeast));
            domain.numbers.insert(name.clone(), Number::Whole);
            domain = domain.and(span, Relation::AtLeast);
            if !words.contains(&reading) {
                words.push(reading);
            }
        }
        (domain, words)
    }
}
