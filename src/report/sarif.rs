//! The findings of an audit as SARIF 2.1.0, which editors and code scanning show beside the line.

use serde_json::{Value, json};

use super::{paper, wording};
use crate::audit::{Claim, Outcome, Place};
use crate::judge::Verdict;

/// Each rule's id, level and meaning.
const RULES: [(&str, &str, &str); 3] = [
    ("slip", "error", "An equation is false, or does not follow from its premises."),
    ("step", "warning", "A declared step was not shown to hold, or its verdict is not the expected one."),
    ("coverage", "warning", "A derivation file and its manuscript differ."),
];

pub(crate) fn audit_sarif(outcome: &Outcome) -> String {
    let rule = |(id, level, text): &(&str, &str, &str)| json!({"id": id, "shortDescription": {"text": text}, "defaultConfiguration": {"level": level}});
    let discrepancies = outcome.coverage.iter().flat_map(wording::discrepancies).map(|(kind, place, formula)| {
        json!({"ruleId": RULES[2].0, "ruleIndex": 2, "level": RULES[2].1, "message": {"text": format!("{kind}, {place}: {formula}")}})
    });
    let results: Value = wording::findings(outcome).map(result).chain(discrepancies).collect();
    let summary = if outcome.survey.is_some() { paper::paper_summary(outcome) } else { wording::tally(outcome) };
    let notes: Value = outcome
        .warnings
        .iter()
        .map(|text| ("warning", text))
        .chain([("note", &summary)])
        .map(|(level, text)| json!({"level": level, "message": {"text": text}}))
        .collect();
    let driver = json!({"name": "frontproof", "version": env!("CARGO_PKG_VERSION"), "rules": RULES.iter().map(rule).collect::<Value>()});
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": driver},
            "invocations": [{"executionSuccessful": true, "toolExecutionNotifications": notes}],
            "results": results,
        }],
    });
    format!("{log:#}\n")
}

fn result(claim: &Claim) -> Value {
    let index = usize::from(claim.judgement.verdict != Verdict::Refuted);
    let (id, level, _) = RULES[index];
    let facts = wording::explanation(claim).into_iter().map(|fact| format!("\n{}: {}", fact.heading, fact.text));
    let text: String = [paper::headline(claim)].into_iter().chain(facts).collect();
    let in_file = claim.file.as_ref().map(|file| json!({"physicalLocation": {"artifactLocation": {"uri": uri(file)}}}));
    let premise = |(count, own): (usize, &crate::audit::Citation)| json!({"id": count + 1, "physicalLocation": physical(&own.place), "message": {"text": format!("premise {}", own.id)}});
    json!({
        "ruleId": id,
        "ruleIndex": index,
        // What a derivation file expects is known to its author.
        "level": if claim.met() { "note" } else { level },
        // In a message, square brackets would start a link.
        "message": {"text": text.replace('[', "\\[").replace(']', "\\]")},
        "locations": claim.place.as_ref().map(|place| json!({"physicalLocation": physical(place)})).or(in_file).into_iter().collect::<Value>(),
        "relatedLocations": claim.rests_on.iter().enumerate().map(premise).collect::<Value>(),
    })
}

fn physical(place: &Place) -> Value {
    json!({"artifactLocation": {"uri": uri(&place.file)}, "region": {"startLine": place.line}})
}

fn uri(path: &str) -> String {
    let escaped = |byte: u8| match byte {
        b'\\' => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let reference: String = path.trim_start_matches("./").bytes().map(escaped).collect();
    if reference.starts_with('/') { format!("file://{reference}") } else { reference }
}
