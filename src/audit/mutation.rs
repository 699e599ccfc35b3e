//! The audit must be able to fail: a changed sign, factor, exponent or function in a proved formula is caught.

use std::sync::Arc;

use rayon::prelude::*;

use super::Audit;
use super::task::Question;
use crate::expr::{Definition, Expr, Meaning};
use crate::judge::{Verdict, on_deep_stack, variants};

const MUTANTS_PER_FORMULA: usize = 2;

/// One changed formula, in every proved claim that holds it.
struct Mutant {
    description: String,
    questions: Vec<Question>,
}

fn chosen<T>(mut all: Vec<T>, seed: &str) -> Vec<T> {
    fastrand::Rng::with_seed(seed.bytes().map(u64::from).sum()).shuffle(&mut all);
    all.truncate(MUTANTS_PER_FORMULA);
    all
}

fn of_statement(id: &str, question: &Question) -> Vec<Mutant> {
    let sides = question.statement.sides.iter().enumerate();
    let mut changes: Vec<_> =
        sides.flat_map(|(at, side)| variants(side).into_iter().map(move |v| (at, v.formula, v.change))).collect();
    let last = question.statement.sides.len() - 1;
    changes.push((last, &question.statement.sides[last] * 2 + 1, "double the right side and add 1".into()));
    let mutate = |(at, formula, change): (usize, Expr, String)| {
        let mut question = question.clone();
        question.statement.sides[at] = formula;
        Mutant { description: format!("{id}: {change}"), questions: vec![question] }
    };
    chosen(changes, id).into_iter().map(mutate).collect()
}

/// The printed definitions of one file.
fn of_definitions(names: &[&str], questions: &[&Question]) -> Vec<Mutant> {
    let mut printed: Vec<(&str, &Definition, &Expr)> = Vec::new();
    for (name, definition) in questions.iter().flat_map(|question| question.context.definitions.all()) {
        if let Meaning::Formula(body) = &definition.meaning
            && names.contains(&name)
            && !printed.iter().any(|(other, _, known)| *other == name && *known == body)
        {
            printed.push((name, definition, body));
        }
    }
    let expanded =
        |question: &Question| question.statement.try_map(|side| question.context.definitions.expand(side)).ok();
    let mutants = printed.into_iter().flat_map(|(name, definition, body)| {
        chosen(variants(body), name).into_iter().map(move |variant| {
            let holds_it = |question: &&&Question| {
                question.context.definitions.all().any(|(other, own)| {
                    other == name && matches!(&own.meaning, Meaning::Formula(formula) if formula == body)
                })
            };
            let changed = questions.iter().filter(holds_it).filter_map(|&original| {
                let mut question = original.clone();
                let new = Definition { meaning: Meaning::Formula(variant.formula.clone()), ..definition.clone() };
                Arc::make_mut(&mut question.context).definitions.insert(name.into(), new);
                (expanded(&question) != expanded(original)).then_some(question)
            });
            Mutant { description: format!("{name}: {}", variant.change), questions: changed.collect() }
        })
    });
    mutants.filter(|mutant| !mutant.questions.is_empty()).collect()
}

/// `refuted` if any claim is, and otherwise the weakest outcome.
fn fate(mutant: &Mutant) -> &'static str {
    let mut fate = "proved";
    for question in &mutant.questions {
        let (judgement, _) = question.judge(false).unwrap_or_else(|error| panic!("{}: {error}", mutant.description));
        let says = |words: &[&str]| {
            judgement.reason.as_ref().is_some_and(|reason| words.iter().any(|word| reason.contains(word)))
        };
        match judgement.verdict {
            Verdict::Refuted => return "refuted",
            Verdict::Proved => {}
            Verdict::Undecided if says(&["diverges", "is zero", "must be whole"]) => fate = "has no value",
            Verdict::Undecided if says(&["holds at all"]) => fate = "an inequality that still holds at every sample",
            Verdict::Undecided if says(&["no identity"]) => fate = "an equation that still holds in its limit",
            Verdict::Undecided if !question.premises.is_empty() => fate = "no longer follows, but has no witness",
            _ => fate = "MISSED",
        }
    }
    fate
}

#[test]
fn every_mutant_that_is_not_equivalent_is_refuted() {
    let sources = Audit::bundled().sources().unwrap();
    let mut mutants = Vec::new();
    for source in &sources {
        let proved: Vec<_> = source.tasks.iter().filter(|task| task.claim.expect == Some(Verdict::Proved)).collect();
        mutants.extend(proved.iter().flat_map(|task| of_statement(&task.claim.id, &task.question)));
        let names: Vec<&str> = source.quotations.iter().map(|quotation| quotation.id.as_str()).collect();
        mutants.extend(of_definitions(&names, &proved.iter().map(|task| &task.question).collect::<Vec<_>>()));
    }
    let fates: Vec<&str> = on_deep_stack(|| mutants.par_iter().map(fate).collect());
    let count = |fate: &str| fates.iter().filter(|own| **own == fate).count();
    let mut summary = format!("{} mutants, {} refuted\n", fates.len(), count("refuted"));
    for (mutant, fate) in mutants.iter().zip(&fates).filter(|(_, fate)| **fate != "refuted") {
        summary += &format!("{fate}: {}\n", mutant.description);
    }
    assert_eq!(count("MISSED"), 0, "{summary}");
    insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("mutants", summary);
    });
}
