//! The corrections as a short note in LaTeX, which needs only the packages of a basic installation.

use super::escape::latex;
use super::typeset::{self, Formula};
use super::wording;
use crate::audit::{Claim, Outcome};
use crate::judge::Verdict;

const PREAMBLE: &str = r"\documentclass[11pt]{article}
\usepackage[utf8]{inputenc}
\usepackage{amsmath,amssymb,graphicx,color}
\addtolength{\textwidth}{3cm}\addtolength{\oddsidemargin}{-1.5cm}
\addtolength{\textheight}{3cm}\addtolength{\topmargin}{-2cm}
\setlength{\parindent}{0pt}\setlength{\parskip}{0.6ex}\sloppy
% What differs between a printed formula and its correction. The line keeps it visible in grey.
\definecolor{changed}{rgb}{0.7,0.2,0}
\newcommand{\changed}[1]{\textcolor{changed}{\underline{#1}}}
% A line may end between the pieces of a formula, and a piece that is too wide shrinks.
\newsavebox{\piecebox}
\newcommand{\piece}[1]{\sbox{\piecebox}{$\displaystyle #1$}%
  \ifdim\wd\piecebox>\linewidth\resizebox{\linewidth}{!}{\usebox{\piecebox}}\else\usebox{\piecebox}\fi
  \allowbreak\ignorespaces}
\newenvironment{formula}{\begin{quote}\raggedright\lineskip=1ex\lineskiplimit=1ex}{\end{quote}}
";

pub(crate) fn erratum(title: &str, outcome: &Outcome) -> String {
    let errata: Vec<_> = outcome.claims.iter().filter(|claim| claim.judgement.verdict == Verdict::Refuted).collect();
    let summary = match errata.len() {
        0 => "No formula was refuted.".to_owned(),
        count => format!(
            "{} a correction. Each witness is a point at which the two sides differ, in digits that are all certified.",
            wording::counted(count, "formula needs", "formulas need")
        ),
    };
    let mut out = format!(
        "{PREAMBLE}\n\\title{{Erratum: {}}}\n\\author{{}}\n\\date{{}}\n\n\\begin{{document}}\n\\maketitle\n\n\
         The audit judged {} {summary}\n",
        prose(title),
        wording::tally(outcome),
    );
    out.extend(errata.into_iter().map(section));
    out + "\n\\end{document}\n"
}

fn section(claim: &Claim) -> String {
    let mut out = format!("\n\\subsection*{{{}}}\n", latex(&wording::name(claim)));
    out += &format!("\\emph{{{}}}\n\n", prose(&claim.section));
    out.extend(claim.about.iter().map(|about| prose(about) + "\n\n"));
    match &claim.correction {
        Some(correction) => {
            let [printed, corrected] = Formula::pair(claim, correction).map(|side| formula(&side));
            let verdict = correction.judgement.verdict;
            let lead =
                if verdict.holds() { "It should read" } else { "This correction was proposed, but not confirmed" };
            out += &format!("The formula is printed as\n{printed}{lead} (verdict: {verdict})\n{corrected}\n");
            out.extend([&correction.why, &correction.reach].into_iter().flatten().map(|text| prose(text) + "\n\n"));
        }
        None => {
            let printed = Formula::statement(claim);
            out += &format!("This formula does not hold:\n{}\n", formula(&printed));
            out.extend(claim.judgement.mend.iter().map(|mend| format!("\\textbf{{Mend.}} {}\n\n", prose(mend))));
        }
    }
    if claim.printed.is_some() {
        out += &format!("Both were tested by\n{}\n", formula(&Formula::statement(claim)));
    }
    if let Some(witness) = &claim.judgement.witness {
        let point = if witness.at.is_empty() {
            "The".to_owned()
        } else {
            format!("At {} the", latex(&wording::point(witness)))
        };
        let [left, right] = [&witness.left, &witness.right].map(|value| format!("\\texttt{{{}}}", latex(value)));
        out += &format!("\\textbf{{Witness.}} {point} left side is {left} and the right side is {right}.\n");
        out.extend(witness.difference.iter().map(|value| format!("They differ by \\texttt{{{}}}.\n", latex(value))));
    }
    out.extend(claim.judgement.reason.iter().map(|reason| format!("({})\n", prose(reason))));
    out
}

fn formula(formula: &Formula) -> String {
    let inside = match formula {
        Formula::Source(source) => format!("\\texttt{{{}}}\n", latex(source)),
        Formula::Chunks(chunks) => chunks.iter().map(|chunk| format!("\\piece{{{}}}\n", chunk.latex)).collect(),
    };
    format!("\\begin{{formula}}\n{inside}\\end{{formula}}\n")
}

fn prose(source: &str) -> String {
    typeset::prose(source, latex, |formula| format!("${formula}$"))
}
