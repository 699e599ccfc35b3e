//! What every format says about a result, before any markup.

use crate::audit::{Claim, Coverage, Discrepancy, Outcome};
use crate::judge::{Judgement, Verdict, Witness};

/// One labelled piece of an explanation.
pub(super) struct Fact {
    pub heading: &'static str,
    pub text: String,
    /// Whether the text is a formula or a number, and not prose.
    pub literal: bool,
}

pub(super) fn fact<T: Into<String>>(heading: &'static str, text: Option<T>, literal: bool) -> Option<Fact> {
    text.map(|text| Fact { heading, text: text.into(), literal }).filter(|fact| !fact.text.is_empty())
}

pub(super) fn point(witness: &Witness) -> String {
    witness.at.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// The reason, the witness and the mend of a judgement.
pub(super) fn evidence(judgement: &Judgement) -> Vec<Fact> {
    let witness = judgement.witness.as_ref();
    let is_doubted = judgement.verdict == Verdict::Refuted || !judgement.warnings.is_empty();
    let facts = [
        fact("read as", Some(&judgement.reading).filter(|_| is_doubted), true),
        fact("provided", Some(judgement.provided.join(", and ")), false),
        fact("follows", Some(judgement.steps.join(" ")).filter(|_| judgement.certificate.is_some()), false),
        fact("digits", judgement.digits.map(|digits| format!("{digits} or more agree at each point")), false),
        fact(if is_measured(judgement) { "measured" } else { "reason" }, judgement.reason.as_ref(), false),
        fact("witness", witness.map(point), true),
        fact("left side", witness.map(|witness| &witness.left), true),
        fact("right side", witness.map(|witness| &witness.right), true),
        fact("difference", witness.and_then(|witness| witness.difference.as_ref()), true),
        fact("mend", judgement.mend.as_ref(), false),
    ];
    facts.into_iter().flatten().collect()
}

/// The evidence against a correction that fails, why one is needed, how far the error reaches, and the remark.
pub(super) fn commentary(claim: &Claim) -> Vec<Fact> {
    let correction = claim.correction.as_ref();
    let failed = correction.map(|correction| &correction.judgement).filter(|judgement| !judgement.verdict.holds());
    let words = [
        fact("why", correction.and_then(|correction| correction.why.as_ref()), false),
        fact("reach", correction.and_then(|correction| correction.reach.as_ref()), false),
        fact("remark", claim.remark.as_ref(), false),
    ];
    failed.into_iter().flat_map(evidence).chain(words.into_iter().flatten()).collect()
}

/// Everything that a reader needs to follow a finding.
pub(super) fn explanation(claim: &Claim) -> Vec<Fact> {
    if claim.place.is_some() {
        return super::paper::explanation(claim);
    }
    let opening = [
        fact("claim", claim.about.as_ref(), false),
        fact("printed", claim.printed.as_ref(), true),
        fact(if claim.printed.is_some() { "test" } else { "statement" }, Some(&claim.statement), true),
        fact("assuming", Some(claim.assumptions.join(", ")), true),
    ];
    let correction = claim.correction.iter().flat_map(|correction| {
        let verdict = correction.judgement.verdict.to_string();
        [fact("correction", Some(&correction.statement), true), fact("its verdict", Some(verdict), false)]
    });
    opening
        .into_iter()
        .flatten()
        .chain(evidence(&claim.judgement))
        .chain(correction.flatten())
        .chain(commentary(claim))
        .collect()
}

/// The claims that need explaining: those that do not hold, and those that surprise their author. Errata come first.
pub(super) fn findings(outcome: &Outcome) -> impl Iterator<Item = &Claim> {
    let with = |refuted| {
        outcome
            .claims
            .iter()
            .filter(move |claim| is_finding(claim) && (claim.judgement.verdict == Verdict::Refuted) == refuted)
    };
    with(true).chain(with(false))
}

fn is_finding(claim: &Claim) -> bool {
    !claim.judgement.verdict.holds() || !claim.met()
}

pub(super) fn is_measured(judgement: &Judgement) -> bool {
    matches!(judgement.verdict, Verdict::Reproduced | Verdict::NotReproduced)
}

/// The remarks that no finding carries.
pub(super) fn remarks(outcome: &Outcome) -> impl Iterator<Item = (&Claim, &str)> {
    outcome.claims.iter().filter(|claim| !is_finding(claim)).filter_map(|claim| Some((claim, claim.remark.as_deref()?)))
}

/// The claims, a run to each derivation file. No run is empty.
pub(super) fn sections(outcome: &Outcome) -> impl Iterator<Item = &[Claim]> {
    outcome.claims.chunk_by(|a, b| a.section == b.section && a.file == b.file)
}

/// How a claim missed its expectation, if it did.
pub(super) fn surprise(claim: &Claim) -> Option<String> {
    let verdict = claim.judgement.verdict;
    (!claim.met()).then(|| match claim.expect {
        Some(expected) if expected != verdict => format!("expected {expected}"),
        None if !verdict.holds() => "expected to hold".to_owned(),
        _ => "its correction does not hold".to_owned(),
    })
}

/// The id, with the manuscript's label if there is one.
pub(super) fn name(claim: &Claim) -> String {
    claim.label.as_ref().map_or_else(|| claim.id.clone(), |label| format!("{} ({label})", claim.id))
}

pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// The verdicts that occur, each with its number of claims.
pub(super) fn counts(outcome: &Outcome) -> impl Iterator<Item = (Verdict, usize)> {
    Verdict::ALL.into_iter().map(|verdict| (verdict, outcome.count(verdict))).filter(|(_, count)| *count > 0)
}

pub(super) fn tally(outcome: &Outcome) -> String {
    let counts: Vec<_> = counts(outcome).map(|(verdict, count)| format!("{count} {verdict}")).collect();
    let claims = counted(outcome.claims.len(), "claim", "claims");
    if counts.is_empty() { format!("{claims}.") } else { format!("{claims}: {}.", counts.join(", ")) }
}

/// How many formulas the files set aside, if any.
pub(super) fn unchecked(outcome: &Outcome) -> Option<String> {
    let count: usize = outcome.unchecked.iter().map(|entry| entry.formulas.len().max(1)).sum();
    (count > 0).then(|| format!("{} nothing to check.", counted(count, "further formula has", "further formulas have")))
}

/// Why the audit passes or fails.
pub(super) fn conclusion(outcome: &Outcome) -> String {
    match outcome.claims.iter().filter(|claim| !claim.met()).count() {
        0 if outcome.passed() => "Every verdict is as expected.".to_owned(),
        0 => "Every verdict is as expected, but the files and the manuscript differ.".to_owned(),
        missed => format!("{} not as expected.", counted(missed, "verdict is", "verdicts are")),
    }
}

pub(super) fn coverage(coverage: &Coverage) -> String {
    format!(
        "{}, {} not accounted for; {} from the manuscript.",
        counted(coverage.equations, "displayed equation", "displayed equations"),
        coverage.uncovered.len(),
        counted(coverage.mismatched.len(), "formula differs", "formulas differ"),
    )
}

/// Each entry of the two lists: which list, where it stands, and its formula.
pub(super) fn discrepancies(coverage: &Coverage) -> impl Iterator<Item = (&'static str, String, &str)> {
    let place = |entry: &Discrepancy| {
        let parts = [entry.id.clone(), entry.label.clone(), entry.line.map(|line| format!("line {line}"))];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    };
    let lists = [("uncovered", &coverage.uncovered), ("mismatched", &coverage.mismatched)];
    lists.into_iter().flat_map(move |(kind, list)| list.iter().map(move |entry| (kind, place(entry), &*entry.formula)))
}
