//! Holding a manuscript to today's verdicts.

mod common;

use std::fs;
use std::path::Path;

use common::frontproof_in;

const PAPER: &str = r"Two numbers have
\begin{equation}\label{eq:sum} a + b = s \end{equation}
and $a b = p$. So
\begin{equation}\label{eq:squares} a^2 + b^2 = s^2 - 2p , \end{equation}
\[ a^3 + b^3 = s^3 - 3 s p . \]";

/// The exit code of an audit, and each claim with its verdict.
fn audited(folder: &Path, file: &str) -> (i32, String) {
    let audit = frontproof_in(folder, &["audit", file, "--format", "json"]);
    let json = audit.json();
    let claims = json["claims"].as_array().unwrap().iter().map(|claim| format!("{} {}", claim["id"], claim["verdict"]));
    (audit.code, claims.collect::<Vec<_>>().join(", ").replace('"', ""))
}

/// Writes the file for one manuscript, and audits another with it.
fn after_edit(before: &str, after: &str) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paper.tex"), before).unwrap();
    assert_eq!(frontproof_in(folder.path(), &["init", "paper.tex"]).code, 0);
    fs::write(folder.path().join("paper.tex"), after).unwrap();
    audited(folder.path(), "paper.toml")
}

#[test]
fn steps_survive_new_text_and_new_displays() {
    let passed = (0, "eq:squares proved, paper.tex:5 proved".to_owned());
    assert_eq!(after_edit(PAPER, PAPER), passed);
    assert_eq!(
        after_edit(PAPER, &format!("More words.\n\n\\[ w = 3 z \\]\n{}", PAPER.replace("So", "So,\nthen,"))),
        passed
    );
}

#[test]
fn an_edit_that_breaks_a_step_fails_though_it_would_pass_as_a_premise() {
    for (old, new) in [("s^2 - 2p", "s^2 - 7p + q"), ("3 s p", "3 s p + 11 q"), ("a + b = s", "a + 5 b + 1 = s")] {
        let edited = PAPER.replace(old, new);
        let (code, claims) = after_edit(PAPER, &edited);
        assert!(code == 1 && claims.contains("refuted"), "{new}: {claims}");
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paper.tex"), PAPER.replace("3 s p", "3 s p + 11 q")).unwrap();
    assert_eq!(audited(folder.path(), "paper.tex").0, 0);
}

#[test]
fn a_lost_step_and_a_new_slip_fail_and_a_known_slip_does_not() {
    let (code, claims) = after_edit(PAPER, &PAPER.replace(r"\[ a^3 + b^3 = s^3 - 3 s p . \]", ""));
    assert_eq!((code, &*claims), (1, "eq:squares proved, paper.tex:5 undecided"));
    let with_slip = format!("{PAPER}\nAlso\n\\[ (a - b)^2 = s^2 + 4p \\]");
    assert_eq!((after_edit(PAPER, &with_slip).0, after_edit(&with_slip, &with_slip).0), (1, 0));
}

#[test]
fn it_finds_the_manuscript_from_another_folder_and_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["tex", "checks"] {
        fs::create_dir(folder.path().join(name)).unwrap();
    }
    let source =
        b"\\title{Schl\xF6gl}\r\n\\begin{equation} 2 y = y + y \\label{a}\\end{equation}\r\n\\[ \\nabla u = 0 \\]";
    fs::write(folder.path().join("tex/paper.tex"), source).unwrap();
    let init = || frontproof_in(folder.path(), &["init", "tex/paper.tex", "--out", "checks/draft.toml"]);
    let first = init();
    assert!(first.out.contains("1 confirmed") && first.out.contains("1 not read"), "{}", first.out);
    assert_eq!(audited(folder.path(), "checks/draft.toml"), (0, "a proved".to_owned()));

    let path = folder.path().join("checks/draft.toml");
    assert!(fs::read_to_string(&path).unwrap().contains("Schlögl"));
    fs::write(&path, "edited").unwrap();
    assert_eq!((init().code, fs::read_to_string(&path).unwrap()), (2, "edited".to_owned()));
}
