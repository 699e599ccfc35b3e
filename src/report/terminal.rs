//! Results as text for a terminal. The caller strips the colours where they cannot be shown.

use anstyle::{AnsiColor, Style};

use super::escape::line;
use super::wording::{self, Fact};
use crate::audit::{Claim, Outcome};
use crate::judge::{Judgement, Verdict};

/// Prose is wrapped to this many columns. A formula is never broken, so that it can be copied.
const COLUMNS: usize = 110;
pub(super) const BOLD: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();
pub(super) const ALARM: Style = AnsiColor::Red.on_default().bold();

pub(super) fn style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Proved | Verdict::Reproduced => AnsiColor::Green.on_default(),
        Verdict::Agrees => AnsiColor::Cyan.on_default(),
        Verdict::Undecided => AnsiColor::Yellow.on_default().bold(),
        Verdict::Refuted | Verdict::NotReproduced => ALARM,
    }
}

/// The verdict alone on the first line, then the evidence.
pub(crate) fn check_text(judgement: &Judgement) -> String {
    let colour = style(judgement.verdict);
    format!("{colour}{}{colour:#}\n{}", judgement.verdict, facts(&wording::evidence(judgement), 2))
}

/// A line to a claim, then the findings, the remarks, the coverage and a count.
pub(crate) fn audit_text(outcome: &Outcome) -> String {
    let verdict_width = wording::counts(outcome).map(|(verdict, _)| verdict.to_string().len()).max().unwrap_or(0);
    let mut out = String::new();
    for claims in wording::sections(outcome) {
        let id_width = claims.iter().map(|claim| claim.id.chars().count()).max().unwrap_or(0).min(40);
        out += &heading(&claims[0].section);
        out.extend(claims.iter().map(|claim| claim_line(claim, verdict_width, id_width)));
        out.push('\n');
    }
    for (index, claim) in wording::findings(outcome).enumerate() {
        let (verdict, colour) = (claim.judgement.verdict, style(claim.judgement.verdict));
        out += &format!("{BOLD}Finding {}: {}{BOLD:#} is ", index + 1, line(&wording::name(claim)));
        out += &format!("{colour}{verdict}{colour:#}{}\n{}\n", surprise(claim), facts(&wording::explanation(claim), 2));
    }
    let remark =
        |(claim, remark): (&Claim, &str)| format!("  {}\n", wrapped(&format!("{}: {remark}", wording::name(claim)), 4));
    let remarks: String = wording::remarks(outcome).map(remark).collect();
    if !remarks.is_empty() {
        out += &format!("{}{remarks}\n", heading("Remarks"));
    }
    if let Some(coverage) = &outcome.coverage {
        out += &format!("{}  {}\n", heading("Coverage"), wording::coverage(coverage));
        for (kind, place, formula) in wording::discrepancies(coverage) {
            out += &format!("  {ALARM}{kind:10}{ALARM:#}  {}: {}\n", line(&place), line(formula));
        }
        out.push('\n');
    }
    out.extend(wording::unchecked(outcome).map(|sentence| sentence + "\n"));
    let ending = if outcome.passed() { Style::new() } else { ALARM };
    out + &format!("{BOLD}{}{BOLD:#} {ending}{}{ending:#}\n", wording::tally(outcome), wording::conclusion(outcome))
}

fn heading(title: &str) -> String {
    format!("{BOLD}{}{BOLD:#}\n", line(title))
}

fn claim_line(claim: &Claim, verdict_width: usize, id_width: usize) -> String {
    let (verdict, colour, id) = (claim.judgement.verdict, style(claim.judgement.verdict), line(&claim.id));
    let label = claim.label.as_ref().map(|label| format!("{FAINT}[{}]{FAINT:#}", line(label)));
    let notes: Vec<_> = claim.about.as_deref().map(line).into_iter().chain(label).collect();
    let text = format!("  {colour}{verdict:verdict_width$}{colour:#}  {id:id_width$}  {}", notes.join(" "));
    format!("{}{}\n", text.trim_end(), surprise(claim))
}

fn surprise(claim: &Claim) -> String {
    wording::surprise(claim).map_or(String::new(), |how| format!(" {ALARM}({how}){ALARM:#}"))
}

pub(super) fn facts(facts: &[Fact], indent: usize) -> String {
    let width = facts.iter().map(|fact| fact.heading.len()).max().unwrap_or(0);
    let row = |fact: &Fact| {
        let text = if fact.literal { line(&fact.text) } else { wrapped(&fact.text, indent + width + 2) };
        format!("{:indent$}{FAINT}{:width$}{FAINT:#}  {text}\n", "", fact.heading)
    };
    facts.iter().map(row).collect()
}

/// Prose whose first line is already indented by `indent`.
fn wrapped(text: &str, indent: usize) -> String {
    let (mut out, mut column) = (String::new(), indent);
    for word in line(text).split(' ') {
        let length = word.chars().count();
        if column > indent && column + length > COLUMNS {
            out += &format!("\n{:indent$}", "");
            column = indent;
        } else if column > indent {
            out.push(' ');
        }
        out += word;
        column += length + 1;
    }
    out
}
