//! `frontproof check` on the statements under `tests/cases/`. A new case is a line there.

mod common;

use rayon::prelude::*;

/// What is wrong with one line's outcome, if anything.
fn fault(line: &str) -> Option<String> {
    let expectation = line.split(" :: ").next().unwrap();
    let (outcome, words) = expectation.split_once(' ').unwrap_or((expectation, ""));
    let run = common::frontproof(&common::check_arguments(line));
    let code = match outcome {
        "proved" | "agrees" => 0,
        "refuted" => 1,
        "error" => 2,
        _ => 3,
    };
    let all = format!("{}{}", run.out, run.err);
    let right = run.code == code && all.starts_with(outcome) && words.split_whitespace().all(|word| all.contains(word));
    (!right).then(|| format!("{line}\n{all}"))
}

fn check_all(cases: &str) {
    let lines: Vec<&str> = cases.lines().filter(|line| !line.starts_with('#')).collect();
    let faults: Vec<String> = lines.par_iter().filter_map(|line| fault(line)).collect();
    assert!(faults.is_empty(), "{} of {} cases fail:\n\n{}", faults.len(), lines.len(), faults.join("\n"));
}

#[test]
fn formulas_are_read_as_their_authors_mean_them() {
    check_all(include_str!("cases/reading.txt"));
}

#[test]
fn each_true_statement_holds_and_each_false_twin_does_not() {
    check_all(include_str!("cases/verdicts.txt"));
}

#[test]
fn each_consequence_follows_and_each_false_twin_does_not() {
    check_all(include_str!("cases/premises.txt"));
}

#[test]
fn a_refutation_shows_its_witness_in_json() {
    let run = common::frontproof(&["check", r"\sqrt{x^2} = x", "--format", "json"]);
    let json = run.json();
    assert_eq!((run.code, &json["format"], &json["verdict"]), (1, &1.into(), &"refuted".into()));
    assert_eq!(json["witness"]["at"]["x"], "-9/4");
    assert_eq!((&json["witness"]["left"], &json["witness"]["right"]), (&"2.25".into(), &"-2.25".into()));
}

#[test]
fn input_past_a_limit_is_refused() {
    let deep = format!("{}x{} = x", "(".repeat(5000), ")".repeat(5000));
    let tower = format!("x{} = x", "^x".repeat(5000));
    let chain = format!("x{} = x", "/x".repeat(5000));
    let reach = format!("{}x{} = x", r"\sin x (".repeat(60), ")".repeat(60));
    let derivative = r"\frac{d^{64}}{dx^{64}} e^{\sin(x^x)} = 0".to_owned();
    for statement in [deep, tower, chain, reach, derivative, "1e9999999 = 1".into()] {
        let run = common::frontproof(&["check", &statement]);
        assert!(run.code == 2 && run.err.contains("limit"), "{}: {}", &statement[..12], run.err);
    }
}
