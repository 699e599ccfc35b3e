//! Compares derivation files with their manuscript.

use std::collections::HashSet;

use super::format::Text;
use super::formula::Formula;
use super::{Coverage, Discrepancy};
use crate::expr::{self, Relation, Scope, Statement};
use crate::judge::same_expression;
use crate::manuscript::{Display, Manuscript, Mapped};
use crate::{Error, Result};

/// A formula that a file says is printed in the manuscript. Without text it only accounts for its label.
pub(super) struct Quotation {
    pub id: String,
    text: String,
    label: Option<String>,
    /// Part of the title of the section in which to look.
    section: Option<String>,
    scope: Scope,
}

impl Quotation {
    pub fn new(id: &str, text: &str, label: Option<&Text>, section: Option<&String>, scope: &Scope) -> Self {
        let label = label.map(|label| label.get_ref().clone());
        Self { id: id.into(), text: text.trim().into(), label, section: section.cloned(), scope: scope.clone() }
    }
}

/// A formula of the manuscript.
struct Printed<'a> {
    text: Mapped,
    fingerprint: Option<String>,
    section: &'a str,
    display: Option<&'a Display>,
}

/// The formulas in the rows that carry the label. If no other row has one, that is the whole display.
pub(super) fn formulas_labelled(manuscript: &Manuscript, label: &str) -> Result<Vec<Formula>> {
    let labels = manuscript.displays.iter().flat_map(|display| &display.labels).map(String::as_str);
    let display = manuscript.displays.iter().find(|display| display.labels.iter().any(|own| own == label));
    let display = display.ok_or_else(|| {
        Error::input(format!("no displayed equation of the manuscript has the label `{label}`")).suggest(label, labels)
    })?;
    let formulas = display
        .formulas()
        .into_iter()
        .filter(|formula| display.labels.len() == 1 || formula.labels.iter().any(|own| own == label));
    Ok(formulas.map(|formula| Formula::Quoted(formula.text)).collect())
}

pub(super) fn coverage<'a>(manuscript: &Manuscript, quotations: impl Iterator<Item = &'a Quotation>) -> Coverage {
    let entry = |text: Mapped, section, display| Printed {
        fingerprint: expr::fingerprint(text.text()),
        text,
        section,
        display,
    };
    let displayed = manuscript
        .displays
        .iter()
        .flat_map(|d| d.formulas().into_iter().map(move |formula| entry(formula.text, &d.section, Some(d))));
    let inline = manuscript
        .inline
        .iter()
        .flat_map(|inline| inline.formulas().into_iter().map(|text| entry(text, &inline.section, None)));
    let printed: Vec<Printed> = displayed.chain(inline).collect();
    let (mut covered, mut taken, mut mismatched) = (HashSet::new(), HashSet::new(), Vec::new());
    let mut quotations: Vec<&Quotation> = quotations.collect();
    quotations.sort_by_key(|quotation| (quotation.label.is_none(), quotation.section.is_none()));
    for quotation in quotations {
        let labelled = |display: &Display| quotation.label.as_ref().is_some_and(|label| display.labels.contains(label));
        let home = manuscript.displays.iter().find(|display| labelled(display));
        covered.extend(home.map(|display| display.ordinal));
        // A formula without a label is found once, so that an edit to one of two copies shows.
        let candidates = printed.iter().enumerate().filter(|(index, formula)| match quotation.label {
            Some(_) => formula.display.is_some_and(labelled),
            None => {
                !taken.contains(index) && quotation.section.as_ref().is_none_or(|title| formula.section.contains(title))
            }
        });
        match quotation.find(&candidates.collect::<Vec<_>>()) {
            Some(index) => {
                taken.insert(index);
                covered.extend(printed[index].display.map(|display| display.ordinal));
            }
            None if quotation.text.is_empty() && home.is_some() => {}
            None => mismatched.push(Discrepancy {
                id: Some(quotation.id.clone()),
                label: quotation.label.clone(),
                line: home.map(|display| display.line),
                formula: quotation.text.clone(),
            }),
        }
    }
    let uncovered =
        manuscript.displays.iter().filter(|display| !covered.contains(&display.ordinal)).map(|display| Discrepancy {
            id: None,
            label: display.labels.first().cloned(),
            line: Some(display.line),
            formula: display.formulas().iter().map(|formula| formula.text.text()).collect::<Vec<_>>().join(", "),
        });
    Coverage { equations: manuscript.displays.len(), uncovered: uncovered.collect(), mismatched }
}

impl Quotation {
    /// The candidate that is spelt the same, or else one that says the same.
    fn find(&self, candidates: &[(usize, &Printed)]) -> Option<usize> {
        let fingerprint = expr::fingerprint(&self.text)?;
        let spelt = candidates.iter().find(|(_, formula)| formula.fingerprint.as_ref() == Some(&fingerprint));
        let said = || {
            let own = expr::parse_statement(&self.text, &self.scope).ok()?.value;
            let scope = Scope { latex: true, ..self.scope.clone() };
            let read = |formula: &Printed| expr::parse_statement(formula.text.text(), &scope).ok();
            candidates.iter().find(|(_, formula)| read(formula).is_some_and(|theirs| is_part(&own, &theirs.value)))
        };
        spelt.or_else(said).map(|(index, _)| *index)
    }
}

/// Whether a statement is a stretch of a chain, or equates two sides of a chain of equations.
fn is_part(own: &Statement, chain: &Statement) -> bool {
    let stretch = |start: usize| {
        own.sides.len() + start <= chain.sides.len()
            && chain.relations[start..].starts_with(&own.relations)
            && own.sides.iter().zip(&chain.sides[start..]).all(|(a, b)| same_expression(a, b))
    };
    let equations = |statement: &Statement| statement.relations.iter().all(|relation| *relation == Relation::Equal);
    let identical = |side| chain.sides.contains(side);
    (0..chain.sides.len()).any(stretch) || equations(own) && equations(chain) && own.sides.iter().all(identical)
}
