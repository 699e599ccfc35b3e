//! One audit in each format, and the mistakes that a figure can hold.

mod common;

use std::fs;

use common::{frontproof, frontproof_in};
use serde_json::json;

const MARKUP: &str = "tests/data/markup.toml";
const TITLE: &str = r"<blink>R&D</blink> 100% #1 \input{x} | ξ₂ 中";

fn audit(format: &str) -> common::Run {
    let run = frontproof(&["audit", MARKUP, "--format", format]);
    assert_eq!(run.code, 1, "{}", run.err);
    run
}

#[test]
fn json_has_the_fixed_keys_and_a_true_witness() {
    let audit = audit("json").json();
    let claim = &audit["claims"][0];
    assert_eq!((&audit["format"], &audit["passed"], audit.get("coverage")), (&json!(1), &json!(false), None));
    assert_eq!((claim.get("label"), claim.get("expect")), (Some(&json!(null)), Some(&json!(null))));
    assert_eq!((&claim["verdict"], &claim["correction"]["verdict"]), (&json!("refuted"), &json!("proved")));
    let number = |value: &serde_json::Value| {
        let (top, bottom) = value.as_str().unwrap().split_once('/').unwrap_or((value.as_str().unwrap(), "1"));
        top.parse::<f64>().unwrap() / bottom.parse::<f64>().unwrap()
    };
    let (witness, at) = (&claim["witness"], &claim["witness"]["at"]);
    approx::assert_relative_eq!(
        number(&witness["left"]),
        (number(&at["a"]) - number(&at["b"])).powi(2),
        max_relative = 1e-9
    );
    approx::assert_relative_eq!(
        number(&witness["right"]),
        (number(&at["a"]) + number(&at["b"])).powi(2),
        max_relative = 1e-9
    );
}

#[test]
fn junit_is_well_formed_and_fails_the_refuted_claim() {
    let xml = audit("junit").out;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let named = |tag| document.descendants().filter(move |node| node.has_tag_name(tag));
    let suite = named("testsuite").next().unwrap();
    assert_eq!(["name", "tests", "failures"].map(|key| suite.attribute(key).unwrap()), [TITLE, "2", "1"]);
    assert_eq!(
        named("testcase").filter_map(|case| case.attribute("name")).collect::<Vec<_>>(),
        ["sign", "a|b <c> 'd'"]
    );
    let failure = named("failure").next().unwrap();
    assert_eq!(failure.parent().unwrap().attribute("name"), Some("sign"));
    assert!(failure.text().unwrap().contains("<script>alert(1)</script>"));
}

#[test]
fn markdown_keeps_its_table_and_text_keeps_its_terminal() {
    let markdown = audit("markdown").out;
    let rows: Vec<_> = markdown.lines().filter(|line| line.starts_with('|')).collect();
    assert!(rows.len() == 4 && rows.iter().all(|row| row.replace("\\|", "").matches('|').count() == 5), "{markdown}");
    assert!(["<script", "<img", "**bold", "[link]"].iter().all(|markup| !markdown.contains(markup)), "{markdown}");

    let text = audit("text").out;
    assert!(text.starts_with(TITLE) && !text.contains('\u{1b}') && text.contains("  one line | only\n"), "{text}");
    assert!(text.ends_with("2 claims: 1 proved, 1 refuted. 1 verdict is not as expected.\n"));
}

#[test]
fn a_report_replaces_itself_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let report = || frontproof(&["report", MARKUP, "--out", folder.path().to_str().unwrap()]);
    let data = folder.path().join("wave.csv");
    fs::write(&data, "mine").unwrap();
    assert_eq!((report().code, fs::read_to_string(&data).unwrap()), (2, "mine".to_owned()));
    fs::remove_file(&data).unwrap();
    assert_eq!((report().code, report().code), (0, 0));
    let last = csv::Reader::from_path(&data).unwrap().into_records().nth(3).unwrap().unwrap();
    assert_eq!((&last[1], &last[2], &last[3]), ("'=1+1, \"two\"", "0.7500000000", "0.5625000000"));
}

#[test]
fn a_mistake_in_a_figure_is_named_before_anything_is_written() {
    let good = "id = 'f'\nat = ['x=0:1:5']\nx.value = 'x'\ncurve = [{ y = 'x^2' }]";
    for (from, to, cause) in [
        ("'f'", "'../f'", "needs an `id`"),
        ("curve", "curves", "did you mean `curve`"),
        ("x^2", "x^(2", "bracket"),
        ("x^2", "x*b", "`b`"),
        ("0:1:5", "1", "one name with several values"),
        ("0:1:5", "0:1:9999999", "limit"),
        ("x.value", "x.label", "`x.value` is missing"),
        ("x.value", "y.range = [1, 0]\nx.value", "rises"),
        ("curve = [{ y = 'x^2' }]", "", "nothing to draw"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("f.toml"), format!("format = 1\n[[figure]]\n{}", good.replace(from, to))).unwrap();
        let run = frontproof_in(folder.path(), &["report", "f.toml", "--out", "out"]);
        assert!(run.code == 2 && run.err.contains(cause) && run.err.contains("f.toml:"), "{to}: {}", run.err);
        assert!(!folder.path().join("out").exists());
    }
}

#[test]
#[cfg(unix)]
fn only_paths_complete_to_file_names() {
    let script = common::frontproof(&["completions", "bash"]).out;
    let offers = |command: &str, option: &str, start: &str| {
        let ask = format!(
            "{script}\nCOMP_WORDS=(frontproof {command} {option} '{start}'); COMP_CWORD=3\n\
             _frontproof frontproof '{start}' {option}; echo \"${{COMPREPLY[*]}}\""
        );
        let output = std::process::Command::new("bash").args(["-c", &ask]).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    };
    assert_eq!(offers("table", "--vary", ""), "u1 u2 u3 k D");
    assert_eq!(offers("simulate", "--shape", "s"), "sine square");
    assert_eq!(offers("eval", "--format", ""), "text json");
    assert_eq!(offers("check", "--assume", "Cargo.t"), "Cargo.t");
    assert_eq!(offers("audit", "--source", "Cargo.t"), "Cargo.toml");
}

/// Runs pdflatex on `name` in `folder`.
fn assert_compiles(folder: &std::path::Path, name: &str) {
    let latex = std::process::Command::new("pdflatex")
        .args(["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "-draftmode", name])
        .current_dir(folder)
        .output()
        .expect("no pdflatex; `make test` installs it");
    let log = String::from_utf8_lossy(&latex.stdout);
    assert!(latex.status.success(), "{}", &log[log.floor_char_boundary(log.len().saturating_sub(1500))..]);
}

#[test]
fn the_erratum_compiles_whatever_its_prose_holds() {
    const TOKENS: &str = r"x y 2 + ( ) [ ] | ^ ^ _ _ ' ' { { } } \max \lim \sum \int \alpha \prime \, \quad \{ \frac \tfrac
        \sqrt \sqrt[ \hat \dot \bar \widetilde \overline \mathcal \mathbb \mathrm \operatorname \left( \left[ \right] \right.";
    let tokens: Vec<&str> = TOKENS.split_whitespace().collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut formula = || {
        let length = rng.usize(2..9);
        let mut token = || {
            let token = tokens[rng.usize(..tokens.len())];
            if token.starts_with('\\') || rng.u8(..8) == 0 { format!("{token} ") } else { token.to_owned() }
        };
        format!("${}$", (0..length).map(|_| token()).collect::<String>().trim())
    };
    let mut texts = vec![r"$x_\max$ and $x^2'$".to_owned(), (' '..='\u{3ff}').collect()];
    texts.extend((0..40).map(|_| (0..100).map(|_| formula()).collect::<Vec<_>>().join(" ; ")));
    let claim = |(id, about): (usize, &String)| {
        let statement = r"\sqrt[\sqrt[3]{8}]{4} = 3";
        format!("[[claim]]\nid = 'c{id}'\nstatement = '{statement}'\nabout = {}\n", serde_json::json!(about))
    };
    let claims: String = texts.iter().enumerate().map(claim).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.toml"), format!("format = 1\n{}", claims.replace('\u{7f}', ""))).unwrap();
    let run = common::frontproof_in(folder.path(), &["report", "a.toml", "--out", "."]);
    assert_eq!(run.code, 0, "{}", run.err);
    let erratum = std::fs::read_to_string(folder.path().join("erratum.tex")).unwrap();
    assert!(erratum.contains(r"$x_{\max}$ and $x^2{}'$") && erratum.contains(r"\piece{\sqrt[{"));
    assert_compiles(folder.path(), "erratum.tex");
}

#[test]
fn a_latex_table_compiles_with_booktabs_alone() {
    let columns =
        [r"\mathbb{R} \varkappa", r"erf(\varkappa) + binomial(4, 2) + floor(\varkappa)", r"|\hat\ell|^2 + 3!"];
    let names = ["--at", r"\mathbb{R}=2", "--at", r"\varkappa=1e-9", "--at", r"\hat\ell=1"];
    let table = common::frontproof(&[&["table", "--format", "latex"], &columns[..], &names].concat());
    assert_eq!(table.code, 0, "{}", table.err);
    let folder = tempfile::tempdir().unwrap();
    let document = format!(
        "\\documentclass{{article}}\\usepackage{{booktabs}}\\begin{{document}}\n{}\\end{{document}}",
        table.out
    );
    std::fs::write(folder.path().join("t.tex"), document).unwrap();
    assert_compiles(folder.path(), "t.tex");
    let read_back = common::frontproof_in(folder.path(), &["compare", "t.tex"]);
    assert!(read_back.out.ends_with("3 cells: 3 right, 0 wrong\n"), "{}{}", read_back.out, read_back.err);
}
