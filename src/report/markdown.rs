//! An audit as Markdown, for the summary of a CI job or a comment on a change. The outcome comes first.

use super::escape::{markdown, markdown_code};
use super::wording;
use crate::audit::{Claim, Outcome};

pub(crate) fn audit_markdown(outcome: &Outcome) -> String {
    let mut out = format!("# Audit\n\n**{}** {}\n", wording::tally(outcome), wording::conclusion(outcome));
    out.extend(wording::unchecked(outcome).map(|sentence| sentence + "\n"));
    for (index, claim) in wording::findings(outcome).enumerate() {
        out += &format!("\n## Finding {}: {} is {}\n\n", index + 1, markdown(&wording::name(claim)), verdict(claim));
        for fact in wording::explanation(claim) {
            let text = if fact.literal { markdown_code(&fact.text) } else { markdown(&fact.text) };
            out += &format!("- {}: {text}\n", fact.heading);
        }
    }
    let remark = |(claim, remark)| format!("- **{}**: {}\n", markdown(&wording::name(claim)), markdown(remark));
    let remarks: String = wording::remarks(outcome).map(remark).collect();
    if !remarks.is_empty() {
        out += &format!("\n## Remarks\n\n{remarks}");
    }
    if let Some(coverage) = &outcome.coverage {
        out += &format!("\n## Coverage\n\n{}\n", wording::coverage(coverage));
        for (index, (kind, place, formula)) in wording::discrepancies(coverage).enumerate() {
            out += if index == 0 { "\n" } else { "" };
            out += &format!("- {kind}, {}: {}\n", markdown(&place), markdown_code(formula));
        }
    }
    for claims in wording::sections(outcome) {
        out += &format!(
            "\n## {}\n\n| Claim | Label | Verdict | About |\n|---|---|---|---|\n",
            markdown(&claims[0].section)
        );
        for claim in claims {
            let [label, about] = [&claim.label, &claim.about].map(|text| markdown(text.as_deref().unwrap_or("")));
            out += &format!("| {} | {label} | {} | {about} |\n", markdown(&claim.id), verdict(claim));
        }
    }
    out
}

fn verdict(claim: &Claim) -> String {
    let verdict = claim.judgement.verdict;
    wording::surprise(claim).map_or(verdict.to_string(), |how| format!("**{verdict}** ({how})"))
}
