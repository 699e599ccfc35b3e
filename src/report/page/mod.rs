//! The audit as one HTML page, which runs no script and loads nothing.

mod math;
mod paper;

use super::escape::{self, xml};
use super::figure::Figure;
use super::typeset::Formula;
use super::wording::{self, Fact};
use crate::audit::{Claim, Outcome, Unchecked};
use crate::judge::Verdict;
use math::{formula, prose};
pub(crate) use paper::paper_page;

/// The element by which a later run knows the page for its own.
pub(crate) const GENERATOR: &str = r#"<meta name="generator" content="frontproof">"#;
const STYLE: &str = include_str!("style.css");

/// `files` are the arguments that repeat the audit. There are none for the bundled paper.
pub(crate) fn audit_page(title: &str, outcome: &Outcome, figures: &[Figure], files: &[String]) -> String {
    let command = files.iter().fold("frontproof audit".to_owned(), |line, file| line + " " + &escape::shell(file));
    let sections = [
        (
            "findings",
            "Findings",
            wording::findings(outcome).enumerate().map(|(n, claim)| finding(n + 1, claim)).collect(),
        ),
        ("remarks", "Remarks", wording::remarks(outcome).map(remark).collect()),
        ("claims", "Claims", claims(outcome, &command)),
        ("unchecked", "Nothing to check", outcome.unchecked.iter().map(unchecked).collect()),
        ("figures", "Figures", figures.iter().map(figure).collect::<String>()),
    ];
    let filters: String = Verdict::ALL.iter().map(|verdict| filter_rule(*verdict)).collect();
    let holding = outcome.claims.iter().filter(|claim| claim.judgement.verdict.holds()).count();
    let summary = format!(
        "<p class=\"outcome\">{holding} of {}.</p>\n<p>{} {}</p>",
        wording::counted(outcome.claims.len(), "claim holds", "claims hold"),
        wording::tally(outcome),
        if outcome.passed() { String::new() } else { wording::conclusion(outcome) },
    );
    page(title, &filters, &summary, &sections, &command)
}

/// The frame of a page. Each section has an id, a heading and its content, and is left out if that is empty.
fn page(title: &str, rules: &str, summary: &str, sections: &[(&str, &str, String)], command: &str) -> String {
    let (mut links, mut body) = (String::new(), String::new());
    for (id, heading, content) in sections.iter().filter(|(_, _, content)| !content.is_empty()) {
        links += &format!("<a href=\"#{id}\">{heading}</a> ");
        body += &format!("<section id=\"{id}\">\n<h2>{heading}</h2>\n{content}</section>\n");
    }
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
{GENERATOR}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>Audit: {title}</title>
<style>
{STYLE}{rules}</style>
</head>
<body>
<header>
<p class="kicker">Audit</p>
<h1>{title}</h1>
{summary}
<nav>{links}<a href="erratum.tex">Erratum in LaTeX</a></nav>
</header>
<main>
{body}</main>
<footer>Written by frontproof {version}. <code>{command}</code> repeats the audit.</footer>
</body>
</html>
"#,
        title = xml(title),
        version = env!("CARGO_PKG_VERSION"),
        command = xml(command),
    )
}

/// Hides, while one verdict is chosen, the other claims and the sections that they leave empty.
fn filter_rule(verdict: Verdict) -> String {
    let (chosen, matching) = (format!("#claims:has(#show-{verdict}:checked)"), format!("[data-verdict={verdict}]"));
    format!("{chosen} .claim:not({matching}), {chosen} .group:not(:has({matching})) {{ display: none; }}\n")
}

fn meaning(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "True throughout the assumptions, wherever both sides are defined.",
        Verdict::Agrees => "Not proved, but certified to 30 or more digits at every sampled point.",
        Verdict::Refuted => "False, with a point at which the two sides differ.",
        Verdict::Undecided => "Neither shown true nor shown false, for the reason given.",
        Verdict::Reproduced => "Borne out by simulations, which carry error estimates and no proof.",
        Verdict::NotReproduced => "Contradicted by simulations, which carry error estimates and no proof.",
    }
}

fn badge(verdict: Verdict) -> String {
    format!("<span class=\"verdict {verdict}\">{verdict}</span>")
}

/// The id of a claim's element. Distinct claims get distinct ids, whatever their characters.
fn anchor(id: &str) -> String {
    let safe =
        |b: u8| if b.is_ascii_alphanumeric() || b == b'-' { char::from(b).to_string() } else { format!("_{b:02x}") };
    format!("claim-{}", id.bytes().map(safe).collect::<String>())
}

fn link(claim: &Claim) -> String {
    let label =
        claim.label.as_ref().map_or(String::new(), |label| format!(" <span class=\"label\">{}</span>", xml(label)));
    format!("<a class=\"id\" href=\"#{}\">{}</a>{label}", anchor(&claim.id), xml(&claim.id))
}

fn about(claim: &Claim) -> String {
    claim.about.as_ref().map_or(String::new(), |about| format!("<p>{}</p>\n", prose(about)))
}

/// The assumptions and the evidence, followed by `more`.
fn facts(claim: &Claim, more: impl IntoIterator<Item = Fact>) -> String {
    let assuming = match &claim.assumptions[..] {
        [] if wording::is_measured(&claim.judgement) => None,
        [] => Some(Fact { heading: "assuming", text: "nothing".to_owned(), literal: false }),
        conditions => Some(Fact { heading: "assuming", text: conditions.join(", "), literal: true }),
    };
    let surprise = wording::surprise(claim).map(|text| Fact { heading: "note", text, literal: false });
    let row = |fact: Fact| {
        let text = if fact.literal { format!("<code>{}</code>", xml(&fact.text)) } else { prose(&fact.text) };
        format!("<dt>{}</dt><dd>{text}</dd>\n", fact.heading)
    };
    let all = assuming.into_iter().chain(wording::evidence(&claim.judgement)).chain(more).chain(surprise);
    format!("<dl>\n{}</dl>\n", all.map(row).collect::<String>())
}

fn finding(number: usize, claim: &Claim) -> String {
    let formulas = match &claim.correction {
        Some(correction) => {
            let [printed, corrected] = Formula::pair(claim, correction).map(|side| formula(&side));
            let test = claim
                .printed
                .as_ref()
                .map(|_| format!("\n<p>Both are tested by</p>{}", formula(&Formula::statement(claim))));
            format!(
                "<div class=\"pair\">\n<div class=\"printed\"><h4>Printed {}</h4>{printed}</div>\n\
                 <div class=\"corrected\"><h4>Corrected {}</h4>{corrected}</div>\n</div>{}",
                badge(claim.judgement.verdict),
                badge(correction.judgement.verdict),
                test.unwrap_or_default(),
            )
        }
        None => formula(&Formula::statement(claim)),
    };
    format!(
        "<article class=\"finding\">\n<h3>{number}. {} {}</h3>\n<p class=\"where\">{}</p>\n{}{formulas}\n{}</article>\n",
        link(claim),
        if claim.correction.is_none() { badge(claim.judgement.verdict) } else { String::new() },
        prose(&claim.section),
        about(claim),
        facts(claim, wording::commentary(claim)),
    )
}

fn remark((claim, remark): (&Claim, &str)) -> String {
    format!("<p class=\"remark\">{}<br>{}</p>\n", link(claim), prose(remark))
}

fn unchecked(entry: &Unchecked) -> String {
    let place = [Some(&entry.section), entry.label.as_ref()].into_iter().flatten().map(|text| xml(text));
    let formulas: String = entry.formulas.iter().map(|text| formula(&Formula::quoted(text))).collect();
    let place = place.collect::<Vec<_>>().join(", ");
    format!("<div class=\"aside\"><p>{} <span class=\"where\">{place}</span></p>{formulas}</div>\n", prose(&entry.why))
}

fn claims(outcome: &Outcome, command: &str) -> String {
    if outcome.claims.is_empty() {
        return String::new();
    }
    let choice = |name: &str, count: usize| {
        let checked = if name == "all" { " checked" } else { "" };
        format!("<label><input type=\"radio\" name=\"verdict\" id=\"show-{name}\"{checked}> {name} ({count})</label>\n")
    };
    let mut out = String::from("<dl class=\"key\">\n");
    out.extend(wording::counts(outcome).map(|(v, _)| format!("<dt>{}</dt><dd>{}</dd>\n", badge(v), meaning(v))));
    out += "</dl>\n<div class=\"filter\" role=\"radiogroup\" aria-label=\"Show claims by verdict\">\n";
    out += &choice("all", outcome.claims.len());
    out.extend(wording::counts(outcome).map(|(verdict, count)| choice(&verdict.to_string(), count)));
    out += "</div>\n";
    for group in wording::sections(outcome) {
        let entries: String = group.iter().map(|claim| entry(claim, command)).collect();
        out += &format!("<section class=\"group\">\n<h3>{}</h3>\n{entries}</section>\n", prose(&group[0].section));
    }
    out
}

fn entry(claim: &Claim, command: &str) -> String {
    let verdict = claim.judgement.verdict;
    let aside = |heading, text: &String| Fact { heading, text: text.clone(), literal: false };
    let remarks = claim.remark.iter().map(|remark| aside("remark", remark));
    let warnings = claim.judgement.warnings.iter().map(|warning| aside("reading", warning));
    let steps: String = claim.judgement.steps.iter().map(|step| format!("<li>{}</li>", prose(step))).collect();
    format!(
        "<article class=\"claim\" id=\"{}\" data-verdict=\"{verdict}\">\n<h4>{} {}</h4>\n{}{}\n{}\
         <details><summary>Steps and command</summary><ol>{steps}</ol>\n<pre>{}</pre></details>\n</article>\n",
        anchor(&claim.id),
        badge(verdict),
        link(claim),
        about(claim),
        formula(&Formula::statement(claim)),
        facts(claim, remarks.chain(warnings)),
        xml(&format!(
            "{command} --only{}{}",
            if claim.id.starts_with('-') { '=' } else { ' ' },
            escape::shell(&claim.id)
        )),
    )
}

fn figure(figure: &Figure) -> String {
    let id = &figure.id;
    let picture = figure.svg.replacen("<svg ", &format!("<svg role=\"img\" aria-label=\"{}\" ", xml(&figure.title)), 1);
    let notes: String = figure.notes.iter().map(|note| format!(" {}", xml(note))).collect();
    format!(
        "<figure id=\"figure-{id}\">\n{picture}<figcaption><b>{}</b> {} <span class=\"settings\">{}{notes} \
         <a href=\"{id}.svg\">SVG</a> <a href=\"{id}.csv\">CSV</a></span></figcaption>\n</figure>\n",
        prose(&figure.title),
        prose(&figure.caption),
        xml(&figure.settings),
    )
}
