//! The audit of a manuscript as it stands.

mod common;

use std::fs;

use common::{Run, frontproof_in, snapshot};
use frontproof::Verdict;
use frontproof::audit::{Audit, Outcome, Standing};

const FRONT: &str = r"\title{A front}
\begin{document}
The density obeys
\begin{equation}\label{eq:pde}
  u_t = D u_{xx} + u (1 - u) .
\end{equation}
Putting $u(x,t) = U(z)$ with $z = x - c t$ into \eqref{eq:pde} gives
\begin{equation}\label{eq:wave}
  D U'' - c U' + U (1 - U) = 0 .
\end{equation}
With $V = U'$ this is
\[ D V' = -c V - U + U^2 , \]
and the flux is
\[ \mathbf{j} = -D \nabla u . \]
\end{document}";

fn run(manuscript: &str, args: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paper.tex"), manuscript).unwrap();
    frontproof_in(folder.path(), &[&["audit", "paper.tex"], args].concat())
}

fn audited(manuscript: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paper.tex"), manuscript).unwrap();
    Audit::open([folder.path().join("paper.tex")]).run().unwrap_or_else(|error| panic!("{error}\n{manuscript}"))
}

/// The weightiest thing that is said of a line, and the mended formula.
fn said_of(outcome: &Outcome, line: usize) -> (&'static str, &str) {
    let claims = || outcome.claims.iter().filter(|claim| claim.place.as_ref().unwrap().line == line);
    let mut formulas = outcome.survey.as_ref().unwrap().formulas.iter().filter(|own| own.place.line == line);
    match claims().find(|claim| claim.judgement.verdict == Verdict::Refuted) {
        Some(slip) => ("slip", slip.correction.as_ref().map_or("", |mended| &mended.statement)),
        None if claims().any(|claim| !claim.judgement.verdict.holds()) => ("undecided", ""),
        None if claims().next().is_some() => ("holds", ""),
        None if formulas.any(|own| own.standing != Standing::Unread) => ("premise", ""),
        None => ("unread", ""),
    }
}

#[test]
fn each_line_gets_what_its_comment_says() {
    let (mut faults, mut marked) = (Vec::new(), 0);
    for manuscript in include_str!("cases/manuscripts.txt").split("\n%% ") {
        let manuscript = format!("% {manuscript}");
        let outcome = audited(&manuscript);
        for (text, line) in manuscript.lines().zip(1..).skip(1) {
            let (said, mended) = said_of(&outcome, line);
            let wanted = text.split_once("%: ").map(|(_, words)| words.split_once(' ').unwrap_or((words, "")));
            marked += usize::from(wanted.is_some());
            if !wanted.map_or(said != "slip", |(word, part)| word == said && mended.contains(part)) {
                faults.push(format!("{}\n  {text}\n  got: {said} {mended}", manuscript.lines().next().unwrap()));
            }
        }
    }
    assert!(faults.is_empty() && marked > 50, "{}", faults.join("\n"));
}

#[test]
fn the_text_leads_with_the_slips_and_counts_the_rest() {
    let audit = run(FRONT, &[]);
    assert_eq!(audit.code, 1);
    snapshot("paper_text", &(audit.out + "\n" + &run(FRONT, &["--all"]).out));
    let mended = run(&FRONT.replace("- c U'", "+ c U'"), &[]);
    assert_eq!((mended.code, mended.out.lines().count()), (0, 1), "{}", mended.out);
}

#[test]
fn the_json_keeps_claims_premises_and_unread_formulas_apart() {
    let audit = run(FRONT, &["--format", "json"]).json();
    let lines = |key: &str| {
        audit[key].as_array().unwrap().iter().map(|own| own["place"]["line"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!((lines("claims"), lines("unread")), (vec![9, 12], vec![14]));
    assert!(lines("premises").contains(&5));
    let slip = &audit["claims"][0];
    assert_eq!((&slip["verdict"], &slip["place"]["file"]), (&"refuted".into(), &"paper.tex".into()));
    assert!(slip["mend"].as_str().unwrap().contains("sign") && slip["from"][0] == "eq:pde", "{slip}");
}

#[test]
fn sarif_puts_a_slip_on_its_line_and_points_to_its_premises() {
    let log = run(FRONT, &["--format", "sarif"]).json();
    let [result] = &log["runs"][0]["results"].as_array().unwrap()[..] else { panic!("{log:#}") };
    let line = |location: &serde_json::Value| location["physicalLocation"]["region"]["startLine"].as_u64();
    assert_eq!((&log["version"], &result["level"]), (&"2.1.0".into(), &"error".into()));
    assert_eq!((line(&result["locations"][0]), line(&result["relatedLocations"][0])), (Some(9), Some(5)));
}

#[test]
fn junit_and_markdown_name_the_slip() {
    assert_eq!(run(FRONT, &["--format", "junit"]).out.matches("<failure").count(), 1);
    assert!(run(FRONT, &["--format", "markdown"]).out.contains("## paper.tex:9: slip in eq:wave"));
}

#[test]
fn a_comment_that_cannot_be_obeyed_is_an_error_at_its_line() {
    for (comment, cause) in [
        ("form eq:a", "`from`"),
        ("from eq:b", "no displayed equation has the label `eq:b`"),
        ("function u", "declares no function"),
        ("assume x", "is not a range"),
    ] {
        let audit = run(&format!("\\[ x = y \\label{{eq:a}} \\]\n% frontproof: {comment}\n\\[ 2x = 2y \\]"), &[]);
        assert!(audit.code == 2 && audit.err.contains("paper.tex:2") && audit.err.contains(cause), "{}", audit.err);
    }
}

#[test]
fn the_page_has_the_slip_first_and_links_to_premises() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paper.tex"), FRONT).unwrap();
    assert_eq!(frontproof_in(folder.path(), &["report", "paper.tex", "--out", "out"]).code, 0);
    let page = fs::read_to_string(folder.path().join("out/index.html")).unwrap();
    let kinds: Vec<&str> = page.split(" data-kind=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert_eq!((kinds[0], kinds[kinds.len() - 1]), ("premise", "unread"));
    assert!(page.find("class=\"finding\"").unwrap() < page.find("class=\"claim\"").unwrap());
    for target in page.split("href=\"#").skip(1).filter_map(|rest| rest.split('"').next()) {
        assert!(page.contains(&format!("id=\"{target}\"")), "{target}");
    }
}
