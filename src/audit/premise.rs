//! The premises of a claim: formulas, equations of the manuscript, and other claims.

use super::context::{Context, Reader};
use super::format::{self, Short, Text};
use super::formula::Formula;
use super::source::Quotation;
use super::task::Question;
use crate::expr::{Parsed, Statement};
use crate::{Error, Result};

/// Finds a claim that stands earlier in the file, or in one that it includes.
pub(super) type Earlier<'a> = &'a dyn Fn(&str) -> Option<&'a Question>;

/// One entry of `given`, looked up.
pub(super) enum Cited<'a> {
    Claim { id: Text, question: &'a Question },
    Formula { name: String, formula: Formula, printed: Option<Place> },
}

/// Where a premise is said to be printed.
pub(super) struct Place {
    label: Option<Text>,
    section: Option<String>,
}

#[derive(Clone)]
pub(super) struct Premise {
    pub name: String,
    pub parsed: Parsed<Statement>,
    pub formula: Formula,
}

pub(super) fn look_up<'a>(reader: Reader, entry: &format::Claim, earlier: Earlier<'a>) -> Result<Vec<Cited<'a>>> {
    let mut cited = Vec::new();
    for (given, number) in format::premises(entry.given.as_ref()).into_iter().zip(1..) {
        let given = match given {
            Short::Full(given) => given,
            Short::Text(text) => spelt_out(text, earlier),
        };
        match (given.claim, given.formula, given.label) {
            (Some(id), None, None) => {
                let missing = || reader.error(&id, Error::input(format!("no earlier claim has the id `{id}`")));
                cited.push(Cited::Claim { question: earlier(id.get_ref()).ok_or_else(missing)?, id });
            }
            (None, Some(text), label) => cited.push(Cited::Formula {
                name: label.as_ref().map_or(format!("premise {number}"), |label| label.get_ref().clone()),
                formula: reader.formula(&text)?,
                printed: given.printed.unwrap_or(label.is_some()).then_some(Place { label, section: given.section }),
            }),
            (None, None, Some(label)) => {
                let formulas = match given.part {
                    Some(_) => vec![reader.labelled_part(&label, given.part)?],
                    None => reader.labelled(&label)?,
                };
                for formula in formulas {
                    let printed = Some(Place { label: Some(label.clone()), section: None });
                    cited.push(Cited::Formula { name: label.get_ref().clone(), formula, printed });
                }
            }
            _ => {
                let message = format!("premise {number} needs either a `claim`, or a `formula` or a `label`");
                return Err(reader.error(&entry.id, Error::input(message)));
            }
        }
    }
    Ok(cited)
}

/// A bare string is an earlier claim's id, or else a formula if it has a relation, or else a label.
fn spelt_out(text: Text, earlier: Earlier) -> format::Given {
    let is_formula = text.get_ref().contains(['=', '<', '>', '\\', '≠', '≤', '≥']);
    let empty = format::Given::default();
    match earlier(text.get_ref()) {
        Some(_) => format::Given { claim: Some(text), ..empty },
        None if is_formula => format::Given { formula: Some(text), ..empty },
        None => format::Given { label: Some(text), ..empty },
    }
}

impl Cited<'_> {
    /// The premise as it reads in the context of the claim `id`, which cites it.
    pub fn read(self, reader: Reader, id: &str, context: &Context, quotations: &mut Vec<Quotation>) -> Result<Premise> {
        match self {
            Self::Formula { name, formula, printed } => {
                if let Some(Place { label, section }) = printed {
                    quotations.push(Quotation::new(
                        id,
                        formula.text(),
                        label.as_ref(),
                        section.as_ref(),
                        &context.scope,
                    ));
                }
                Ok(Premise { name, parsed: formula.parse(&context.scope_with_signs())?, formula })
            }
            Self::Claim { id, question } => {
                let meaning =
                    |context: &Context| question.statement.try_map(|side| context.definitions.expand(side)).ok();
                if meaning(context) != meaning(&question.context) {
                    let message =
                        format!("the claim `{id}` has another meaning here, since one of its names is defined anew");
                    return Err(reader.error(&id, Error::input(message)));
                }
                Ok(Premise { name: id.into_inner(), parsed: question.readings(), formula: question.formula.clone() })
            }
        }
    }
}
