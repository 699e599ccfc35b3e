//! A manuscript's equations in order, each with what became of it. The slips come first.

use super::math::{formula, prose};
use super::{anchor, badge, figure, page};
use crate::audit::{Citation, Claim, Outcome, Printed, Standing, Survey};
use crate::report::escape::{self, xml};
use crate::report::figure::Figure;
use crate::report::paper::{self, paper_summary};
use crate::report::typeset::Formula;
use crate::report::wording::{self, counted};

/// The kinds by which the equations can be filtered, with what each means.
const KINDS: [(&str, &str); 5] = [
    ("slip", "It fails as printed."),
    ("undecided", "A declared step that was not shown to hold."),
    ("confirmed", "It follows from the equations named beside it, or solves one."),
    ("premise", "It was taken as given. That is no error, and no confirmation."),
    ("unread", "It could not be read, so nothing is said about it."),
];

/// `files` are the arguments that repeat the audit.
pub(crate) fn paper_page(
    title: &str,
    outcome: &Outcome,
    survey: &Survey,
    figures: &[Figure],
    files: &[String],
) -> String {
    let command = files.iter().fold("frontproof audit".to_owned(), |line, file| line + " " + &escape::shell(file));
    let findings: Vec<&Claim> = wording::findings(outcome).collect();
    let sections = [
        (
            "findings",
            "Slips",
            findings.iter().enumerate().map(|(count, claim)| finding(count + 1, claim, survey)).collect(),
        ),
        ("claims", "Equations", equations(outcome)),
        ("figures", "Figures", figures.iter().map(figure).collect::<String>()),
    ];
    let hidden = |(kind, _): &(&str, &str)| {
        let (chosen, matching) = (format!("#claims:has(#show-{kind}:checked)"), format!("[data-kind={kind}]"));
        format!(
            "{chosen} .claim:not({matching}, :target), {chosen} .group:not(:has({matching}, :target)) {{ display: none; }}\n"
        )
    };
    let headline = match outcome.count(crate::Verdict::Refuted) {
        0 => "No slip was found in what could be checked.".to_owned(),
        count => format!("{} found.", counted(count, "slip was", "slips were")),
    };
    let summary = format!("<p class=\"outcome\">{headline}</p>\n<p>{}</p>", paper_summary(outcome));
    page(title, &KINDS.iter().map(hidden).collect::<String>(), &summary, &sections, &command)
}

fn kind(formula: &Printed, claim: Option<&Claim>) -> &'static str {
    KINDS[match claim.map(|claim| claim.judgement.verdict) {
        Some(crate::Verdict::Refuted) => 0,
        Some(verdict) => 1 + usize::from(verdict.holds()),
        None => 3 + usize::from(formula.standing == Standing::Unread),
    }]
    .0
}

fn link(own: &Citation) -> String {
    format!("<a href=\"#{}\">{}</a>", anchor(&own.id), xml(&own.id))
}

/// Words in which each premise's id is a link, and LaTeX between backticks is code.
fn linked(words: &str, claim: &Claim) -> String {
    let word = |word: &str| {
        let id = word.trim_end_matches([',', '.']);
        let own = claim.rests_on.iter().find(|own| own.id == id);
        own.map_or(xml(word), |own| link(own) + &word[id.len()..])
    };
    let part = |(count, part): (usize, &str)| match count % 2 {
        0 => part.split(' ').map(word).collect::<Vec<_>>().join(" "),
        _ => format!("<code>{}</code>", xml(part)),
    };
    words.split('`').enumerate().map(part).collect()
}

fn rows(rows: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let shown = rows
        .into_iter()
        .filter(|(_, html)| !html.is_empty())
        .map(|(heading, html)| format!("<dt>{heading}</dt><dd>{html}</dd>\n"));
    Some(shown.collect::<String>())
        .filter(|all| !all.is_empty())
        .map_or(String::new(), |all| format!("<dl>\n{all}</dl>\n"))
}

/// The edit, the proof in words and its conditions.
fn evidence(claim: &Claim) -> Vec<(&'static str, String)> {
    let facts = wording::explanation(claim)
        .into_iter()
        .filter(|fact| !["printed", "mended", "rests on", "and on"].contains(&fact.heading));
    let row = |fact: wording::Fact| {
        (
            fact.heading,
            if fact.literal { format!("<code>{}</code>", xml(&fact.text)) } else { linked(&fact.text, claim) },
        )
    };
    facts.map(row).collect()
}

fn finding(number: usize, claim: &Claim, survey: &Survey) -> String {
    let printed =
        |id: &String| survey.formulas.iter().find(|own| own.id == *id).map(|own| formula(&Formula::printed(own)));
    let formulas = match &claim.correction {
        Some(correction) => {
            let [printed, mended] = Formula::pair(claim, correction).map(|side| formula(&side));
            format!(
                "<div class=\"pair\">\n<div class=\"printed\"><h4>Printed {}</h4>{printed}</div>\n\
                 <div class=\"corrected\"><h4>Mended {}</h4>{mended}</div>\n</div>",
                badge(claim.judgement.verdict),
                badge(correction.judgement.verdict),
            )
        }
        None => printed(&claim.id).unwrap_or_else(|| formula(&Formula::quoted(&claim.statement))),
    };
    let premises: String = claim.rests_on.iter().map(|own| link(own) + &printed(&own.id).unwrap_or_default()).collect();
    format!(
        "<article class=\"finding\">\n<h3>{number}. <a class=\"id\" href=\"#{}\">{}</a></h3>\n<p class=\"where\">{} {}</p>\n{formulas}\n{}</article>\n",
        anchor(&claim.id),
        xml(&claim.place.as_ref().map_or(claim.id.clone(), ToString::to_string)),
        xml(&format!("{}.", paper::headline(claim))),
        prose(&claim.section),
        rows(evidence(claim).into_iter().chain([("rests on", premises)])),
    )
}

fn equations(outcome: &Outcome) -> String {
    let all: Vec<_> = paper::formulas(outcome).collect();
    let count = |wanted: &str| all.iter().filter(|(own, claim)| kind(own, *claim) == wanted).count();
    let present = || KINDS.iter().filter(|(kind, _)| count(kind) > 0);
    let choice = |name: &str, count: usize| {
        let checked = if name == "all" { " checked" } else { "" };
        format!("<label><input type=\"radio\" name=\"kind\" id=\"show-{name}\"{checked}> {name} ({count})</label>\n")
    };
    let mut out =
        String::from("<p>Each relation has its own entry, so a display may have several.</p>\n<dl class=\"key\">\n");
    out.extend(present().map(|(kind, meaning)| format!("<dt>{kind}</dt><dd>{meaning}</dd>\n")));
    out += "</dl>\n<div class=\"filter\" role=\"radiogroup\" aria-label=\"Show equations by kind\">\n";
    out += &choice("all", all.len());
    out.extend(present().map(|(kind, _)| choice(kind, count(kind))));
    out += "</div>\n";
    for group in all.chunk_by(|a, b| a.0.section == b.0.section) {
        let heading = Some(&group[0].0.section)
            .filter(|title| !title.is_empty())
            .map_or(String::new(), |title| format!("<h3>{}</h3>\n", prose(title)));
        let entries: String = group.iter().map(|(own, claim)| entry(own, *claim)).collect();
        out += &format!("<section class=\"group\">\n{heading}{entries}</section>\n");
    }
    out
}

fn entry(own: &Printed, claim: Option<&Claim>) -> String {
    let (status, mut details) = match claim {
        Some(claim) => (badge(claim.judgement.verdict), rows(evidence(claim))),
        None => {
            let reason = own.reason.iter().map(|reason| format!("<p class=\"where\">{}</p>\n", xml(reason)));
            (format!("<span class=\"verdict {}\">{}</span>", kind(own, claim), own.standing), reason.collect())
        }
    };
    let steps = claim
        .iter()
        .filter(|claim| claim.judgement.verdict.holds())
        .flat_map(|claim| claim.judgement.steps.iter().skip(1));
    let steps: String = steps.map(|step| format!("<li>{}</li>", prose(step))).collect();
    if !steps.is_empty() {
        details += &format!("<details><summary>Steps</summary><ol>{steps}</ol></details>\n");
    }
    let place = own.label.as_ref().map_or(String::new(), |_| own.place.to_string());
    format!(
        "<article class=\"claim\" id=\"{0}\" data-kind=\"{1}\">\n<h4>{status} <a class=\"id\" href=\"#{0}\">{2}</a> <span class=\"label\">{3}{4}</span></h4>\n{5}\n{details}</article>\n",
        anchor(&own.id),
        kind(own, claim),
        xml(&own.id),
        xml(&place),
        if own.display.is_none() && !own.statement.is_empty() { " in the text" } else { "" },
        if own.statement.is_empty() { String::new() } else { formula(&Formula::printed(own)) },
    )
}
