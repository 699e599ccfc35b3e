//! The audit of a manuscript as text and as Markdown. The slips come first, and one line counts the rest.

use std::collections::HashMap;

use super::escape::{line, markdown, markdown_code};
use super::terminal::{ALARM, BOLD, FAINT, facts, style};
use super::wording::{self, Fact, counted, fact};
use crate::audit::{Claim, Outcome, Printed, Standing, Tally};
use crate::judge::Verdict;

/// What became of every display, so that silence is never taken for a pass.
pub(crate) fn paper_summary(outcome: &Outcome) -> String {
    let (Some(survey), Some(Tally { slips, undecided, confirmed, premises, unread })) =
        (&outcome.survey, outcome.tally())
    else {
        return String::new();
    };
    let open = if undecided > 0 { format!("{undecided} undecided, ") } else { String::new() };
    format!(
        "{}: {slips} with a slip, {open}{confirmed} confirmed, {} and {unread} not read.",
        counted(survey.displays, "displayed equation", "displayed equations"),
        counted(premises, "taken as a premise", "taken as premises"),
    )
}

/// What a finding is, and where: "slip in eq:a".
pub(super) fn headline(claim: &Claim) -> String {
    let name = claim.label.as_ref().or(Some(&claim.id).filter(|_| claim.place.is_none()));
    let what = match claim.judgement.verdict {
        Verdict::Refuted => "slip".to_owned(),
        verdict => format!("{verdict} step"),
    };
    let surprise =
        wording::surprise(claim).filter(|_| claim.expect.is_some()).map_or(String::new(), |how| format!(" ({how})"));
    name.map_or(format!("{what}{surprise}"), |name| format!("{what} in {name}{surprise}"))
}

/// The proof in words, or the grounds on which a step was tried.
pub(super) fn grounds(claim: &Claim) -> Option<&String> {
    let judgement = claim.correction.as_ref().map_or(&claim.judgement, |correction| &correction.judgement);
    judgement.steps.first().filter(|_| judgement.verdict.holds())
}

/// The printed and the mended formula, and what they rest on.
pub(super) fn explanation(claim: &Claim) -> Vec<Fact> {
    let (judgement, mended) = (&claim.judgement, claim.correction.as_ref());
    let opening = [
        fact("printed", Some(&claim.statement), true),
        fact("mended", mended.map(|correction| &correction.statement), true),
        fact("edit", judgement.mend.as_ref(), false),
        fact(if mended.is_some() { "then" } else { "proof" }, grounds(claim), false),
        fact("reason", judgement.reason.as_ref().filter(|_| mended.is_none()), false),
    ];
    let premises = claim.rests_on.iter().enumerate().map(|(count, own)| {
        let label = own.label.as_ref().map_or(String::new(), |label| format!(" ({label})"));
        fact(
            if count == 0 { "rests on" } else { "and on" },
            Some(format!("{}{label}: {}", own.place, own.statement)),
            true,
        )
    });
    // Without a mend, the witness is all the evidence that there is.
    let witness = judgement.witness.as_ref().filter(|_| mended.is_none()).map(|witness| {
        let at = if witness.at.is_empty() { String::new() } else { format!("at {}, ", wording::point(witness)) };
        format!("{at}the sides are {} and {}", witness.left, witness.right)
    });
    let provided = &mended.map_or(judgement, |correction| &correction.judgement).provided;
    let closing = [
        fact("assuming", Some(claim.assumptions.join(", ")), true),
        fact("provided", Some(provided.join(", ")), true),
        fact("witness", witness, true),
    ];
    opening.into_iter().chain(premises).chain(closing).flatten().collect()
}

/// Each formula with its claim, if it has one.
pub(super) fn formulas(outcome: &Outcome) -> impl Iterator<Item = (&Printed, Option<&Claim>)> {
    let claims: HashMap<&String, &Claim> = outcome.claims.iter().map(|claim| (&claim.id, claim)).collect();
    let all = outcome.survey.iter().flat_map(|survey| &survey.formulas);
    all.map(move |own| (own, claims.get(&own.id).copied()))
        .filter(|(own, claim)| claim.is_some() || own.standing != Standing::Claim)
}

/// A formula's verdict or standing, and the grounds for it.
fn status<'a>(formula: &'a Printed, claim: Option<&'a Claim>) -> (String, &'a str) {
    match claim {
        Some(claim) => {
            let words = claim.judgement.mend.as_ref().or(grounds(claim)).or(claim.judgement.reason.as_ref());
            (claim.judgement.verdict.to_string(), words.map_or("", String::as_str))
        }
        None => (formula.standing.to_string(), formula.reason.as_deref().unwrap_or("")),
    }
}

/// Whether a derivation file's expectations were met. A manuscript by itself has none.
fn conclusion(outcome: &Outcome) -> Option<String> {
    Some(wording::conclusion(outcome)).filter(|_| outcome.claims.iter().any(|claim| claim.file.is_some()))
}

/// With `all`, every formula gets a line. The claims that `only` has chosen are explained even if they hold.
pub(crate) fn paper_text(outcome: &Outcome, all: bool, only: &[String]) -> String {
    let mut out = String::new();
    let shown: Vec<&Claim> =
        if only.is_empty() { wording::findings(outcome).collect() } else { outcome.claims.iter().collect() };
    for claim in shown {
        let (place, colour) =
            (claim.place.as_ref().map_or(String::new(), |place| format!("{place}: ")), style(claim.judgement.verdict));
        out += &format!(
            "{BOLD}{}{BOLD:#}{colour}{}{colour:#}\n",
            line(&place) + if place.is_empty() { "" } else { " " },
            line(&headline(claim))
        );
        out += &format!("{}\n", facts(&wording::explanation(claim), 2));
    }
    for (formula, claim) in formulas(outcome).filter(|_| all) {
        let (status, words) = status(formula, claim);
        let colour = claim.map_or(FAINT, |claim| style(claim.judgement.verdict));
        let label = formula.label.as_ref().map_or(String::new(), |label| format!(" [{}]", line(label)));
        out += &format!(
            "{}: {colour}{status}{colour:#}{label}: {}\n",
            line(&formula.place.to_string()),
            line(&formula.statement)
        );
        if !words.is_empty() {
            out += &format!("    {FAINT}{}{FAINT:#}\n", line(words));
        }
        if let Some(claim) = claim.filter(|claim| !claim.assumptions.is_empty()) {
            out += &format!("    {FAINT}It assumes {}.{FAINT:#}\n", line(&claim.assumptions.join(", ")));
        }
    }
    if only.is_empty() {
        out += &format!("{}{BOLD}{}{BOLD:#}\n", if all { "\n" } else { "" }, paper_summary(outcome));
    }
    let ending = if outcome.passed() { anstyle::Style::new() } else { ALARM };
    out + &conclusion(outcome).map_or(String::new(), |words| format!("{ending}{words}{ending:#}\n"))
}

pub(crate) fn paper_markdown(outcome: &Outcome) -> String {
    let mut out = format!("# Audit\n\n**{}**", paper_summary(outcome));
    out += &conclusion(outcome).map_or("\n".to_owned(), |words| format!(" {words}\n"));
    for claim in wording::findings(outcome) {
        let place = claim.place.as_ref().map_or(String::new(), |place| format!("{place}: "));
        out += &format!("\n## {}\n\n", markdown(&(place + &headline(claim))));
        for fact in wording::explanation(claim) {
            out += &format!(
                "- {}: {}\n",
                fact.heading,
                if fact.literal { markdown_code(&fact.text) } else { markdown(&fact.text) }
            );
        }
    }
    out += "\n<details><summary>Every formula</summary>\n\n| Place | Label | Status | Grounds |\n|---|---|---|---|\n";
    for (formula, claim) in formulas(outcome) {
        let ((status, words), label) = (status(formula, claim), formula.label.as_deref().unwrap_or(""));
        out += &format!(
            "| {} | {} | {status} | {} |\n",
            markdown(&formula.place.to_string()),
            markdown(label),
            markdown(words)
        );
    }
    out + "\n</details>\n"
}
