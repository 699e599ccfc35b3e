//! Drafts a derivation file from a manuscript.
//!
//! The first equation with a name alone on its left defines that name, and any other relation is a claim. That is a
//! guess, which the draft leaves to its author to correct. A formula is drafted only if the finished file can read it.

mod write;

use std::collections::{BTreeMap, BTreeSet};

use crate::expr::{self, Definition, Definitions, Expr, Head, Kind, Meaning, Name, Parsed, Relation, Scope, Statement};
use crate::manuscript::{Display, Manuscript, Mapped};
use crate::{Error, Result};

/// Definitions are tried against each other, which takes time quadratic in their number.
const MAX_FORMULAS: usize = 5000;

/// For this many passes a failed definition is given up on its own, in case those that use it read without it.
const CAREFUL_PASSES: usize = 12;

/// A derivation file, and what its author should be told about it.
pub(crate) struct Draft {
    pub text: String,
    pub definitions: usize,
    pub claims: usize,
    pub symbols: Vec<Name>,
    /// The place of each formula that was left out, and the reason.
    pub unread: Vec<String>,
}

/// One formula of a display.
struct Entry<'a> {
    display: &'a Display,
    text: Mapped,
    /// The label that finds the formula, with its position among several under that label.
    label: Option<(&'a str, Option<usize>)>,
    /// The name that it defines.
    head: Option<Head>,
    reading: Result<Parsed<Statement>>,
    /// Why it cannot define the function on its left, and that function unless the name is also a symbol.
    failure: Option<(Error, Option<Name>)>,
}

/// What is known of a free symbol.
#[derive(Default)]
struct Symbol {
    /// Each condition that the manuscript puts on the symbol alone, with its line.
    conditions: BTreeMap<String, usize>,
    /// Whether it is an end of a sum.
    counts: bool,
}

/// `path` leads from the draft's folder to the manuscript.
pub(crate) fn draft(manuscript: &Manuscript, path: &str) -> Result<Draft> {
    let mut entries = entries(manuscript);
    if entries.is_empty() {
        return Err(Error::input(format!("{path} has no displayed equation")).help("give the main .tex file"));
    }
    if entries.len() > MAX_FORMULAS {
        return Err(Error::limit(format!(
            "{path} displays {} formulas, and the limit is {MAX_FORMULAS}",
            entries.len()
        )));
    }
    // A name that loses its definition changes how the other formulas read, so they are read again.
    let mut passes = 0;
    let mut symbols = loop {
        passes += 1;
        let defined = |entries: &[Entry]| entries.iter().filter(|entry| entry.head.is_some()).count();
        let before = defined(&entries);
        let symbols = read_all(&mut entries, passes < CAREFUL_PASSES);
        if defined(&entries) == before {
            break symbols;
        }
    };
    let inline = manuscript.inline.iter().flat_map(|inline| inline.formulas());
    for text in entries.iter().map(|entry| entry.text.clone()).chain(inline) {
        let Ok(Parsed { value, .. }) = expr::parse_statement(text.text(), &Scope { latex: true, ..Scope::default() })
        else {
            continue;
        };
        let names = Vec::from_iter(value.symbols());
        if let (true, [name]) = (is_condition(&value), &names[..])
            && let Some(symbol) = symbols.get_mut(name)
        {
            symbol.conditions.entry(value.to_string()).or_insert(text.line());
        }
    }
    Ok(write::file(manuscript, path, &entries, &symbols))
}

fn entries(manuscript: &Manuscript) -> Vec<Entry<'_>> {
    let (mut entries, mut labels, mut defined) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    for display in &manuscript.displays {
        let formulas = display.formulas();
        // A label that is used twice finds its first display.
        let own: Vec<&String> = display.labels.iter().filter(|label| labels.insert(*label)).collect();
        let mut parts: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (index, formula) in formulas.iter().enumerate() {
            let finding = own.iter().filter(|label| display.labels.len() == 1 || formula.labels.contains(label));
            finding.for_each(|label| parts.entry(label).or_default().push(index));
        }
        for (index, formula) in formulas.into_iter().enumerate() {
            let label = parts.iter().find_map(|(label, all)| {
                let part = all.binary_search(&index).ok()?;
                Some((*label, (all.len() > 1).then_some(part + 1)))
            });
            let head =
                head(formula.text.text()).filter(|head| defined.insert((head.name.clone(), head.parameters.len())));
            entries.push(Entry {
                display,
                text: formula.text,
                label,
                head,
                reading: Err(Error::input("")),
                failure: None,
            });
        }
    }
    entries
}

/// The name alone on the left of an equation, unless it is one of ours, as in `\Gamma(x) = …`.
fn head(formula: &str) -> Option<Head> {
    let left = formula.split_once('=')?.0;
    let scope = Scope { latex: true, ..Scope::default() };
    let is_other = expr::parse(left, &scope).is_ok_and(|parsed| match parsed.value.kind() {
        Kind::Mul(factors) => factors.len() > 2 || !left.contains('('),
        kind => matches!(kind, Kind::Call(..) | Kind::Const(_)),
    });
    expr::parse_head(left).ok().filter(|head| head.primes == 0 && !is_other)
}

/// An inequality between symbols and numbers states a range, and is no claim.
fn is_condition(statement: &Statement) -> bool {
    let compares = |relation: &Relation| !matches!(relation, Relation::Equal | Relation::Asymptotic);
    let is_simple = |side: &Expr| side.as_symbol().is_some() || side.symbols().is_empty();
    !statement.relations.is_empty()
        && statement.relations.iter().all(compares)
        && statement.sides.iter().all(is_simple)
        && !statement.symbols().is_empty()
}

impl Entry<'_> {
    fn read(&self, scope: &Scope) -> Result<Parsed<Statement>> {
        let parsed = match self.head.as_ref().filter(|head| !head.parameters.is_empty()) {
            Some(head) => {
                let mut scope = scope.clone();
                scope.symbols.extend(head.parameters.iter().cloned());
                expr::parse_statement(self.text.text(), &scope)?
            }
            None => expr::parse_statement(self.text.text(), scope)?,
        };
        let Statement { sides, relations } = &parsed.value;
        if relations.is_empty() {
            return Err(Error::input("it has no relation, so it states nothing"));
        }
        if relations.contains(&Relation::Asymptotic)
            || sides.iter().any(|side| side.any(|kind| matches!(kind, Kind::BigO(_))))
        {
            return Err(Error::input("an approximation needs its limit, as in `assume = \"x -> 0\"`"));
        }
        Ok(parsed)
    }

    fn statement(&self) -> Option<&Statement> {
        self.reading.as_ref().ok().map(|parsed| &parsed.value)
    }

    /// The formula by which the head is defined, if that can be expanded.
    fn body(&self, definitions: &Definitions) -> Result<Expr> {
        let Statement { sides, relations } = &self.reading.as_ref().map_err(Error::clone)?.value;
        // The body is expanded without the new name, which stays visible in it if the two are circular.
        let expanded = definitions.expand(&sides[1])?;
        let is_circular = |head: &Head| head.parameters.is_empty() && expanded.depends_on(&head.name);
        if relations[0] != Relation::Equal || self.head.as_ref().is_some_and(is_circular) {
            return Err(Error::input("it defines nothing"));
        }
        Ok(sides[1].clone())
    }

    /// The functions on the right of the first relation.
    fn calls(&self) -> BTreeSet<Name> {
        let name = |node: &Expr| if let Kind::Apply { name, .. } = node.kind() { Some(name.clone()) } else { None };
        self.statement().into_iter().flat_map(|statement| statement.sides[1].nodes()).filter_map(name).collect()
    }

    fn calls_itself(&self) -> bool {
        self.head.as_ref().is_some_and(|head| self.calls().contains(&head.name))
    }

    fn give_up(&mut self, cause: Error) {
        if let Some(head) = self.head.take().filter(|head| !head.parameters.is_empty()) {
            self.failure = Some((cause.clone(), Some(head.name)));
        }
        self.reading = Err(cause);
    }

    /// In `I = \int … = \pi` the first equation defines, and the second claims.
    fn is_claim(&self) -> bool {
        self.statement()
            .is_some_and(|statement| !is_condition(statement) && (self.head.is_none() || statement.sides.len() > 2))
    }
}

/// Reads every entry and returns the free symbols, or else takes the head from some that cannot be definitions.
fn read_all(entries: &mut [Entry], careful: bool) -> BTreeMap<Name, Symbol> {
    let mut scope = Scope { latex: true, ..Scope::default() };
    for head in entries.iter().filter_map(|entry| entry.head.as_ref()) {
        if head.parameters.is_empty() { &mut scope.symbols } else { &mut scope.functions }.insert(head.name.clone());
    }
    // A call of a function whose definition failed must not be read as a product.
    let mut wary = scope.clone();
    wary.functions.extend(entries.iter().filter_map(|entry| entry.failure.as_ref()?.1.clone()));
    for entry in entries.iter_mut() {
        entry.reading = entry.failure.as_ref().map_or_else(|| entry.read(&wary), |(cause, _)| Err(cause.clone()));
    }
    let mut symbols: BTreeMap<Name, Symbol> = BTreeMap::new();
    let Some(definitions) = define(entries, careful) else { return symbols };
    for entry in entries.iter_mut() {
        let Some(statement) = entry.statement() else { continue };
        match statement.try_map(|side| definitions.expand(side)) {
            Ok(expanded) => {
                let own = entry.head.as_ref().filter(|_| !entry.is_claim()).map_or(&[][..], |head| &head.parameters);
                let ends = expanded.sides.iter().flat_map(Expr::nodes).filter_map(|node| match node.kind() {
                    Kind::Sum(over) => Some(&over.from.symbols() | &over.to.symbols()),
                    _ => None,
                });
                let ends: BTreeSet<Name> = ends.flatten().collect();
                for name in expanded.symbols().into_iter().filter(|name| !own.contains(name)) {
                    symbols.entry(name.clone()).or_default().counts |= ends.contains(&name);
                }
            }
            Err(error) => entry.give_up(error),
        }
    }
    // A declared symbol hides a function of the same name, which must not change a formula unnoticed.
    scope.symbols.extend(symbols.keys().cloned());
    for entry in entries.iter_mut() {
        if entry.statement().is_some_and(|before| !entry.read(&scope).is_ok_and(|after| after.value == *before)) {
            entry.give_up(Error::input("it calls a function whose name is a symbol in another formula"));
        }
    }
    symbols
}

/// Admits definitions in the manuscript's order as long as they expand, so that a circle loses its last one. If some
/// are left over, there is no result, and those at the root of the trouble lose their heads.
fn define(entries: &mut [Entry], careful: bool) -> Option<Definitions> {
    let mut definitions = Definitions::default();
    let mut waiting: Vec<&mut Entry> = entries.iter_mut().filter(|entry| entry.head.is_some()).collect();
    let mut before = usize::MAX;
    while std::mem::replace(&mut before, waiting.len()) != waiting.len() {
        waiting.retain(|entry| {
            let (Some(head), Ok(body)) = (&entry.head, entry.body(&definitions)) else { return true };
            definitions.insert(
                head.name.clone(),
                Definition { parameters: head.parameters.clone(), meaning: Meaning::Formula(body) },
            );
            false
        });
    }
    let missing: BTreeSet<Name> = waiting.iter().filter_map(|entry| Some(entry.head.as_ref()?.name.clone())).collect();
    let is_root = |entry: &Entry| entry.calls_itself() || entry.calls().is_disjoint(&missing);
    let has_roots = careful && waiting.iter().any(|entry| is_root(entry));
    for entry in waiting.into_iter().filter(|entry| !has_roots || is_root(entry)) {
        // In `u(x) = u + A \sin x` the name is a symbol, as it is in the other formulas.
        match entry.body(&definitions).err().filter(|_| !entry.calls_itself()) {
            Some(error) => entry.give_up(error),
            None => (entry.head, entry.failure) = (None, Some((Error::input("its name stands on both sides"), None))),
        }
    }
    missing.is_empty().then_some(definitions)
}
