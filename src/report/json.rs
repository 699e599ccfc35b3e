//! Results as JSON. Keys may be added under the same `format`, but none is removed or changed.

use serde_json::{Map, Value, json};

use crate::audit::{Claim, Discrepancy, Outcome, Place, Printed, Standing, Unchecked};
use crate::judge::{Judgement, Verdict, Witness};

const FORMAT: u32 = 1;

pub(crate) fn check_json(judgement: &Judgement) -> String {
    let text = format!("{:#}\n", merged([json!({"format": FORMAT}), without_certificate(judgement)]));
    // A certificate is for a program to read, and stays on one line.
    match &judgement.certificate {
        Some(certificate) => text.replacen("\"certificate\": null", &format!("\"certificate\": {certificate}"), 1),
        None => text,
    }
}

pub(crate) fn audit_json(outcome: &Outcome) -> String {
    let counts: Map<_, _> = Verdict::ALL.iter().map(|v| (v.to_string(), outcome.count(*v).into())).collect();
    let entries = |list: &[Discrepancy]| -> Value {
        list.iter().map(|e| json!({"id": e.id, "label": e.label, "line": e.line, "formula": e.formula})).collect()
    };
    let coverage = outcome.coverage.as_ref().map(|coverage| {
        json!({
            "equations": coverage.equations,
            "uncovered": entries(&coverage.uncovered),
            "mismatched": entries(&coverage.mismatched),
        })
    });
    let claims: Value = outcome.claims.iter().map(claim).collect();
    let aside = |e: &Unchecked| json!({"section": e.section, "label": e.label, "formulas": e.formulas, "why": e.why});
    let always = json!({
        "format": FORMAT,
        "passed": outcome.passed(),
        "counts": counts,
        "claims": claims,
        "unchecked": outcome.unchecked.iter().map(aside).collect::<Value>(),
    });
    format!("{:#}\n", merged([always, present(json!({"coverage": coverage})), survey(outcome)]))
}

fn place(place: &Place) -> Value {
    json!({"file": place.file, "line": place.line})
}

/// The formulas of a manuscript that are no claims, and the count of its displays.
fn survey(outcome: &Outcome) -> Value {
    let Some((survey, tally)) = outcome.survey.as_ref().zip(outcome.tally()) else { return Value::Null };
    let formula = |own: &Printed| {
        let kind = Some(own.standing.to_string()).filter(|_| own.standing != Standing::Unread);
        let always = json!({"id": own.id, "label": own.label, "place": place(&own.place), "statement": own.statement});
        merged([always, present(json!({"kind": kind, "reason": own.reason}))])
    };
    let list = |test: fn(Standing) -> bool| {
        survey.formulas.iter().filter(|own| test(own.standing)).map(formula).collect::<Value>()
    };
    json!({
        "premises": list(|standing| !matches!(standing, Standing::Claim | Standing::Unread)),
        "unread": list(|standing| standing == Standing::Unread),
        "displays": {
            "total": survey.displays,
            "slips": tally.slips,
            "undecided": tally.undecided,
            "confirmed": tally.confirmed,
            "premises": tally.premises,
            "unread": tally.unread,
        },
    })
}

fn claim(claim: &Claim) -> Value {
    let correction = claim.correction.as_ref().map(|correction| {
        let commentary = present(json!({"why": correction.why, "reach": correction.reach}));
        merged([json!({"statement": correction.statement}), evidence(&correction.judgement), commentary])
    });
    merged([
        json!({
            "id": claim.id,
            "label": claim.label,
            "verdict": claim.judgement.verdict,
            "expect": claim.expect,
            "met": claim.met(),
            "section": claim.section,
            "statement": claim.statement,
            "assumptions": claim.assumptions,
        }),
        present(json!({"file": claim.file, "about": claim.about, "printed": claim.printed, "remark": claim.remark})),
        evidence(&claim.judgement),
        present(json!({"correction": correction})),
        claim.place.as_ref().map_or(
            Value::Null,
            |own| json!({"place": place(own), "from": claim.rests_on.iter().map(|own| &own.id).collect::<Vec<_>>()}),
        ),
    ])
}

fn evidence(judgement: &Judgement) -> Value {
    let certificate = judgement.certificate.as_deref().and_then(|text| serde_json::from_str::<Value>(text).ok());
    merged([without_certificate(judgement), Value::from_iter(certificate.map(|proofs| ("certificate", proofs)))])
}

fn without_certificate(judgement: &Judgement) -> Value {
    let witness = |witness: &Witness| {
        let at: Map<_, _> = witness.at.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
        present(json!({"at": at, "left": witness.left, "right": witness.right, "difference": witness.difference}))
    };
    let plain = present(json!({
        "verdict": judgement.verdict,
        "reading": judgement.reading,
        "latex": judgement.latex,
        "reason": judgement.reason,
        "digits": judgement.digits,
        "provided": judgement.provided,
        "from": judgement.from,
        "witness": judgement.witness.as_ref().map(witness),
        "mend": judgement.mend,
        "steps": judgement.steps,
        "warnings": judgement.warnings,
    }));
    if judgement.from.is_empty() && judgement.certificate.is_none() {
        return plain;
    }
    merged([plain, json!({"provided": judgement.provided, "from": judgement.from, "certificate": null})])
}

fn fields(object: Value) -> Map<String, Value> {
    if let Value::Object(fields) = object { fields } else { Map::new() }
}

/// An object without its nulls and empty lists.
fn present(object: Value) -> Value {
    Value::Object(
        fields(object)
            .into_iter()
            .filter(|(_, value)| !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty()))
            .collect(),
    )
}

fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    Value::Object(objects.into_iter().flat_map(fields).collect())
}
