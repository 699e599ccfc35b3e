//! An audit as JUnit XML: a suite to a derivation file, a case to a claim.

use super::escape::xml;
use super::wording;
use crate::audit::{Claim, Coverage, Outcome, Printed, Standing, Survey};

struct Case {
    name: String,
    /// The kind of failure and its message.
    failure: Option<(String, String)>,
    details: Vec<String>,
    is_skipped: bool,
}

pub(crate) fn audit_junit(outcome: &Outcome) -> String {
    let of_claims = |claims: &[Claim]| (claims[0].section.clone(), claims.iter().map(claim_case).collect());
    let mut suites: Vec<(String, Vec<Case>)> = wording::sections(outcome).map(of_claims).collect();
    suites.extend(outcome.coverage.as_ref().map(|coverage| ("Coverage".to_owned(), coverage_cases(coverage))));
    suites.extend(outcome.survey.as_ref().map(|survey| ("Not checked".to_owned(), unchecked_cases(survey))));
    let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    out += &format!("<testsuites name=\"frontproof\" {}>\n", totals(suites.iter().flat_map(|(_, cases)| cases)));
    for (title, cases) in &suites {
        let title = xml(title);
        out += &format!("  <testsuite name=\"{title}\" {}>\n", totals(cases.iter()));
        for case in cases {
            let details = case.details.iter().map(|detail| xml(detail)).collect::<Vec<_>>().join("\n");
            let body = match &case.failure {
                Some((kind, message)) => {
                    format!("<failure type=\"{kind}\" message=\"{}\">{details}</failure>", xml(message))
                }
                None if case.is_skipped => format!("<skipped message=\"{details}\"/>"),
                None => format!("<system-out>{details}</system-out>"),
            };
            out += &format!("    <testcase name=\"{}\" classname=\"{title}\">\n", xml(&case.name));
            out += &format!("      {body}\n    </testcase>\n");
        }
        out += "  </testsuite>\n";
    }
    out + "</testsuites>\n"
}

fn totals<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> String {
    let failures = cases.clone().filter(|case| case.failure.is_some()).count();
    let skipped = Some(cases.clone().filter(|case| case.is_skipped).count()).filter(|count| *count > 0);
    let skipped = skipped.map_or(String::new(), |count| format!(" skipped=\"{count}\""));
    format!("tests=\"{}\" failures=\"{failures}\" errors=\"0\"{skipped}", cases.count())
}

fn claim_case(claim: &Claim) -> Case {
    let verdict = claim.judgement.verdict;
    let facts = wording::explanation(claim).into_iter().map(|fact| format!("{}: {}", fact.heading, fact.text));
    Case {
        name: claim.id.clone(),
        failure: wording::surprise(claim).map(|how| (verdict.to_string(), format!("{verdict} ({how})"))),
        details: [format!("verdict: {verdict}")].into_iter().chain(facts).collect(),
        is_skipped: false,
    }
}

/// The displayed formulas without a verdict count as skipped, so that a dashboard shows how much was left alone.
fn unchecked_cases(survey: &Survey) -> Vec<Case> {
    let skipped = |own: &Printed| {
        let reason = own.reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"));
        Case {
            name: own.id.clone(),
            failure: None,
            details: vec![format!("{}, {}{reason}", own.place, own.standing)],
            is_skipped: true,
        }
    };
    survey
        .formulas
        .iter()
        .filter(|own| own.standing == Standing::Unread || own.standing != Standing::Claim && own.display.is_some())
        .map(skipped)
        .collect()
}

fn coverage_cases(coverage: &Coverage) -> Vec<Case> {
    let failed = |(kind, place, formula): (&str, String, &str)| Case {
        name: format!("{kind}: {place}"),
        failure: Some((kind.to_owned(), format!("{kind}: {place}"))),
        details: vec![formula.to_owned()],
        is_skipped: false,
    };
    let mut cases: Vec<_> = wording::discrepancies(coverage).map(failed).collect();
    if cases.is_empty() {
        cases.push(Case {
            name: "manuscript".to_owned(),
            failure: None,
            details: vec![wording::coverage(coverage)],
            is_skipped: false,
        });
    }
    cases
}
