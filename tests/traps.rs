//! The commands of `tests/cases/traps.txt`, each of which invites a wrong answer.

mod common;

use rayon::prelude::*;

/// `true` and `false` allow the right verdict or none. With a `?`, a warning or a refusal is enough too.
fn is_met(expectation: &str, run: &common::Run) -> bool {
    let (said, is_silent) = (run.out.split_whitespace().next().unwrap_or_default(), matches!(run.code, 2 | 3));
    let (holds, is_refuted) = (matches!(said, "proved" | "agrees"), said == "refuted");
    if expectation.ends_with('?') && (is_silent || run.err.contains("warning") && !expectation.starts_with('=')) {
        return true;
    }
    match expectation.trim_end_matches('?') {
        "holds" => holds,
        "refuted" => is_refuted,
        "true" => holds || is_silent,
        "false" => is_refuted || is_silent,
        "none" => is_silent,
        "ends" => run.code <= 3,
        value => {
            let expected: f64 = value.strip_prefix('=').and_then(|number| number.parse().ok()).expect(value);
            said.parse().is_ok_and(|found: f64| (found / expected - 1.0).abs() < 1e-9)
        }
    }
}

#[test]
fn no_trap_gets_a_wrong_answer() {
    let lines = include_str!("cases/traps.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let fault = |line: &str| {
        let words = shlex::split(line).expect(line);
        let run = common::frontproof(&words[1..].iter().map(String::as_str).collect::<Vec<_>>());
        (!is_met(&words[0], &run)).then(|| format!("{line}\n{}{}", run.out, run.err))
    };
    let faults: Vec<String> = lines.collect::<Vec<_>>().into_par_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
