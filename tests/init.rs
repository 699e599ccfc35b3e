//! Drafting a derivation file from a manuscript.

mod common;

use std::fs;
use std::path::Path;

use common::frontproof_in;

/// Drafts a file from the body of a manuscript, audits it, and lists each claim with its verdict.
fn verdicts(body: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paper.tex"), body).unwrap();
    assert_eq!(frontproof_in(folder.path(), &["init", "paper.tex"]).code, 0);
    audited(folder.path(), "paper.toml")
}

fn audited(folder: &Path, file: &str) -> String {
    let audit = frontproof_in(folder, &["audit", file, "--format", "json"]).json();
    let claims =
        audit["claims"].as_array().unwrap().iter().map(|claim| format!("{} {}", claim["id"], claim["verdict"]));
    claims.collect::<Vec<_>>().join(", ").replace('"', "")
}

#[test]
fn a_draft_is_audited_as_it_stands() {
    for (body, expected) in [
        (r"\[ s = a + b \] \[ s^2 = a^2 + 2ab + b^2 \] \[ s = a - b \]", "equation-2 proved, equation-3 refuted"),
        (r"\[ f(x) = g(x)^2 \] \[ g(x) = \sin x \] \[ f'(x) = \sin 2x \]", "equation-3 proved"),
        (r"\begin{equation} \sqrt{a^2} = a, \quad a > 0 \label{eq:root} \end{equation}", "root proved"),
        (r"Let $w<0$. \[ \sqrt{w^2} = -w \]", "equation-1 proved"),
        (r"If $w<0$ or $w>0$, \[ \sqrt{w^2} = -w \]", "equation-1 refuted"),
        (r"\begin{align} 1+1 &= 2 \nonumber \\ 2+2 &= 5 \label{sums} \end{align}", "sums proved, sums-2 refuted"),
        (r"\[ a(x) = a + x \] \[ b = 2a \] \[ b^2 = 4a^2 \]", "equation-3 proved"),
        (r"\[ T(x) = \nabla x \] \[ T^2 = T T \] \[ 2 T(y) = 0 \] \[ 1 < 2 \]", "equation-4 proved"),
        (r"\[ \sum_{k=1}^{n} 1 = n \]", "equation-1 proved"),
        (r"\[ a = b + 1 \] \[ b = a - 1 \]", "equation-2 proved"),
        (r"\[ \Gamma(5) = 24 \] \[ \Gamma(x) = x \] \[ \nabla \cdot E = 0 \]", "equation-1 proved, equation-2 refuted"),
        (r"\[ abc + cba = 2abc \] \[ \tilde{w}_{0} = 2 = 1 + 1 \]", "equation-1 proved, equation-2 proved"),
    ] {
        assert_eq!(verdicts(body), expected, "{body}");
    }
}

#[test]
fn it_lists_what_it_cannot_read_and_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["tex", "checks"] {
        fs::create_dir(folder.path().join(name)).unwrap();
    }
    let source =
        b"\\title{Schl\xF6gl}\r\n\\begin{equation} 2 y = y + y \\label{a}\\end{equation}\r\n\\[ \\nabla u = 0 \\]";
    fs::write(folder.path().join("tex/paper.tex"), source).unwrap();
    let init = || frontproof_in(folder.path(), &["init", "tex/paper.tex", "--out", "checks/draft.toml"]);
    let first = init();
    assert!(
        first.out.contains("check: y\n") && first.out.contains("could not be read:\n  paper.tex:3: "),
        "{}",
        first.out
    );
    assert_eq!(audited(folder.path(), "checks/draft.toml"), "a proved");

    let path = folder.path().join("checks/draft.toml");
    assert!(fs::read_to_string(&path).unwrap().contains("Schlögl"));
    fs::write(&path, "edited").unwrap();
    assert_eq!((init().code, fs::read_to_string(&path).unwrap()), (2, "edited".to_owned()));
}
