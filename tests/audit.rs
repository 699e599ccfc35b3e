//! `frontproof audit` on the bundled paper, and on files as authors write them.

mod common;

use std::fs;

use common::{Run, frontproof, frontproof_in, snapshot};
use serde_json::Value;

const KINK: &str = r#"format = 1
title = "A kink's norm"

[symbols]
omega = "omega > 0"

[define]
I = '\int_{-\infty}^{\infty} \frac{\cos(\omega x)}{\cosh^{2} x} \, dx'

[[claim]]
id = "kink-norm"
statement = 'I = \frac{\pi \omega}{\sinh(\pi \omega / 2)}'
"#;

const PAPER: &str = r"\documentclass{article}
\newcommand{\half}{\tfrac{1}{2}}
\begin{document}
\begin{equation} E = \half m v^2 \label{eq:energy} \end{equation}
\begin{align} p &= m v \nonumber \\ E &= \frac{p^2}{2m} \label{eq:momentum} \end{align}
\[ v = \frac{dx}{dt} \]
\end{document}
";

const BY_LABEL: &str = r#"format = 1
manuscript = "paper.tex"
symbols = { m = "m > 0", v = "real" }
define = { E = { label = "eq:energy" }, p = { label = "eq:momentum" } }

[[claim]]
id = "taken"
label = "eq:momentum"
part = 2

[[claim]]
id = "typed"
label = "eq:momentum"
statement = 'E = p^2/(2*m)'

[[unchecked]]
formula = 'v = \frac{dx}{dt}'
why = "A definition."
"#;

fn audit(files: &[(&str, &str)], args: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    frontproof_in(folder.path(), &[&["audit", files[0].0], args].concat())
}

fn field<'a>(claims: &'a Value, key: &str) -> Vec<&'a str> {
    claims.as_array().unwrap().iter().map(|claim| claim[key].as_str().unwrap_or("-")).collect()
}

#[test]
fn the_audit_of_the_paper_is_the_snapshot_on_any_number_of_threads() {
    let run = frontproof(&["audit", "--skip-simulations"]);
    assert_eq!((run.code, run.err.as_str()), (0, ""));
    snapshot("audit", &run.out);
    assert_eq!(frontproof(&["audit", "--skip-simulations", "--jobs", "1"]).out, run.out);
}

#[test]
fn the_paper_has_five_errata_and_each_has_a_witness_and_a_proved_correction() {
    let run = frontproof(&["audit", "--format", "json"]);
    let json = run.json();
    assert_eq!((run.code, &json["format"]), (0, &1.into()));
    let claims = json["claims"].as_array().unwrap();
    assert!(claims.iter().all(|claim| claim["verdict"] == claim["expect"]));
    let errata: Vec<&Value> = claims.iter().filter(|claim| claim["verdict"] == "refuted").collect();
    let ids: Vec<&Value> = errata.iter().map(|claim| &claim["id"]).collect();
    assert_eq!(ids, ["motion-general", "theta2", "short-estimate", "mean-of-G-u3", "appendix-c-H5"]);
    for claim in errata {
        assert_ne!(claim["witness"]["left"], claim["witness"]["right"]);
        assert_eq!(claim["correction"]["verdict"], "proved");
    }
}

#[test]
fn the_second_example_holds() {
    frontproof::audit::assert_holds("derivations/examples/kink.toml");
}

#[test]
#[should_panic(expected = "kink-norm: refuted (omega = 3/7")]
fn the_one_line_test_names_a_failing_claim() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, KINK.replace("/ 2", "/ 3")).unwrap();
    frontproof::audit::assert_holds(&file);
}

#[test]
fn an_expectation_decides_the_exit_code_and_not_the_verdict() {
    let wrong = KINK.replace("/ 2", "/ 3");
    let cases = [
        (KINK, "", 0, "proved"),
        (KINK, "expect = 'refuted'", 1, "proved"),
        (&wrong, "", 1, "refuted"),
        (&wrong, "expect = 'refuted'", 0, "refuted"),
    ];
    for (file, expect, code, verdict) in cases {
        let run = audit(&[("a.toml", &format!("{file}{expect}"))], &["--format", "json"]);
        assert_eq!((run.code, field(&run.json()["claims"], "verdict")), (code, vec![verdict]));
    }
}

#[test]
fn a_bad_file_gets_an_error_with_its_place_and_cause() {
    let cases = [
        ("statement =", "statment =", "did you mean `statement`", "a.toml:12:1"),
        (r"{\pi \omega}", r"{\pi \Omega}", "did you mean `omega`", "a.toml:12:28"),
        (r"{\pi \omega}", r"{\pi omgea}", "did you mean `omega`", "a.toml:12:28"),
        ("/ 2)", "/ 2", "does not match", "a.toml:12:"),
        (r"'I = \frac{\pi \omega}{\sinh(\pi \omega / 2)}'", r#""I = \frac{1}{2}""#, "form feed", "a.toml:12:18"),
        (r"'I = \frac{\pi \omega}{\sinh(\pi \omega / 2)}'", r#""I = \sin 1""#, "single quotes", "a.toml:12:"),
        ("format = 1", "format = 2", "newer", "a.toml:1:10"),
        ("format = 1", "", "`format` is missing", "a.toml:1:1"),
        ("omega > 0", "omega > 0, omega < -1", "contradict", "a.toml:12:"),
        ("I = '", "J = 'I'\nI = 'J + ", "circular", "a.toml:13:"),
        ("title =", "include = ['a.toml']\ntitle =", "circular", "a.toml:2:12"),
        ("title =", "include = ['b.toml']\ntitle =", "b.toml", "a.toml:2:12"),
        ("id = \"kink-norm\"", "id = 'a'\nexpect = 'prooved'", "did you mean `proved`", "a.toml:12:10"),
        ("[[claim]]", "[[claim]]\nid = 'kink-norm'\nstatement = '1 = 1'\n[[claim]]", "taken", "a.toml:14:6"),
    ];
    for (old, new, cause, place) in cases {
        let run = audit(&[("a.toml", &KINK.replace(old, new))], &[]);
        assert!(
            run.code == 2 && run.out.is_empty() && run.err.contains(cause) && run.err.contains(place),
            "{new}: {}",
            run.err
        );
    }
    assert!(audit(&[("a.toml", KINK)], &["--only", "kink-nrom"]).err.contains("did you mean `kink-norm`"));
}

#[test]
fn a_file_reads_the_same_in_any_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let text = KINK.replace("A kink's norm", "Löber's kink").replace(r"\pi \omega /", r"\pi × \omega /");
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
    let outputs =
        [text.clone().into_bytes(), format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(), utf16, latin].map(
            |bytes| {
                fs::write(folder.path().join("a.toml"), bytes).unwrap();
                frontproof_in(folder.path(), &["audit", "a.toml"]).out
            },
        );
    assert!(outputs[0].contains("Löber") && outputs[0].contains("proved"));
    assert!(outputs.iter().all(|output| *output == outputs[0]));
}

#[test]
fn a_claim_past_its_budget_is_undecided_and_the_others_run() {
    let doubling: String = (1..40).map(|n| format!("a{n} = 'sin(a{m}) + cos(a{m})'\n", m = n - 1)).collect();
    let claims =
        "[[claim]]\nid = 'huge'\nstatement = 'a39 = 0'\n[[claim]]\nid = 'tower'\nstatement = '9^9^9^9 = 9^9^9^9 + 1'\n";
    let file = KINK.replace("[define]", &format!("[define]\na0 = 'omega'\n{doubling}")) + claims;
    let run = audit(&[("a.toml", &file)], &["--format", "json"]);
    assert_eq!((run.code, field(&run.json()["claims"], "verdict")), (1, vec!["proved", "undecided", "undecided"]));
}

#[test]
fn formulas_by_label_follow_the_manuscript() {
    let with = |paper: &str, args: &[&str]| audit(&[("a.toml", BY_LABEL), ("paper.tex", paper)], args);
    let source = ["--source", "paper.tex", "--format", "json"];
    let run = with(PAPER, &source);
    assert_eq!(
        (run.code, &run.json()["coverage"]),
        (0, &serde_json::json!({"equations": 3, "uncovered": [], "mismatched": []}))
    );

    let edited = with(&PAPER.replace("{2m}", "{3m}"), &source);
    assert_eq!((edited.code, field(&edited.json()["claims"], "verdict")), (1, vec!["refuted", "proved"]));
    assert_eq!(field(&edited.json()["coverage"]["mismatched"], "id"), ["typed"]);

    let longer = with(
        &PAPER.replace(r"\end{document}", r"\begin{equation} F = m a \label{eq:force} \end{equation}\end{document}"),
        &source,
    );
    assert_eq!((longer.code, field(&longer.json()["coverage"]["uncovered"], "label")), (1, vec!["eq:force"]));

    let broken = with(&PAPER.replace("m v^2", "m (v^2"), &[]);
    assert!(broken.code == 2 && broken.err.contains("paper.tex:4:"), "{}", broken.err);
    let renamed = with(&PAPER.replace("eq:energy", "eq:enrgy"), &[]);
    assert!(renamed.code == 2 && renamed.err.contains("did you mean `eq:enrgy`"), "{}", renamed.err);
}

#[test]
fn a_guessed_code_page_is_named_for_every_file_that_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), encoding_rs::WINDOWS_1251.encode(text).0);
    let head = "format = 1\ntitle = 'Скорость фронта'\n";
    write("base.toml", head).unwrap();
    let rest = "include = ['base.toml']\nmanuscript = 'paper.tex'\n[[claim]]\nid = 'a'\nlabel = 'eq:a'\n";
    write("a.toml", &format!("{head}{rest}")).unwrap();
    write("paper.tex", "Скорость фронта \\input{part}").unwrap();
    write("part.tex", "Скорость фронта \\begin{equation} x + x = 2 x \\label{eq:a} \\end{equation}").unwrap();
    let all = ["a.toml", "base.toml", "paper.tex", "part.tex"];
    for (command, files) in [
        ("audit a.toml", &all[..]),
        ("audit a.toml --source paper.tex", &all),
        ("report a.toml --out out", &all),
        ("init paper.tex", &all[2..]),
    ] {
        let run = frontproof_in(folder.path(), &Vec::from_iter(command.split(' ')));
        let warned = |file: &&str| run.err.contains(&format!("{file} is not in UTF-8, and is read as windows-1251"));
        assert!(run.code == 0 && files.iter().all(warned) && run.err.lines().count() == files.len(), "{}", run.err);
    }
    assert!(frontproof_in(folder.path(), &["audit", "a.toml"]).out.contains("Скорость фронта"));
}
