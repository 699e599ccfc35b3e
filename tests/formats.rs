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
