//! Table integrals, sums, limits and inequalities. A new case is a line of `cases/integrals.txt` or `cases/sums.txt`.

use frontproof::{ErrorKind, Verdict, check};
use rayon::prelude::*;

/// What is wrong with the outcome of a statement that must not hold.
fn passes_wrongly(statement: &str, assumptions: &[&str]) -> Option<String> {
    match check(statement, assumptions) {
        Ok(judgement) if judgement.verdict.holds() => {
            Some(format!("{statement} is false, but {:?}", judgement.verdict))
        }
        Err(error) if matches!(error.kind(), ErrorKind::Internal | ErrorKind::Input) => {
            Some(format!("{statement}: {error}"))
        }
        _ => None,
    }
}

fn fault(line: &str) -> Option<String> {
    let fields: Vec<&str> = line.split(" :: ").collect();
    let (statement, assumptions) = (fields[1], &fields[2..]);
    if fields[0] == "false" {
        return passes_wrongly(statement, assumptions);
    }
    match check(statement, assumptions) {
        Ok(judgement) if judgement.verdict == Verdict::Proved => {}
        other => {
            return Some(format!("{line}\n    {:?}", other.map(|judgement| (judgement.verdict, judgement.reason))));
        }
    }
    // A constant is lost in an order term, beside infinity and in an indefinite integral.
    let is_exact =
        |(left, right): &(&str, &str)| !right.contains("O(") && *right != r"\infty" && !left.contains(r"\int ");
    let (left, right) = statement.split_once(" = ").filter(is_exact)?;
    passes_wrongly(&format!(r"{left} = \frac{{1}}{{1000}} + {right}"), assumptions)
}

fn check_all(cases: &str) {
    let lines: Vec<&str> = cases.lines().filter(|line| !line.starts_with('#')).collect();
    let faults: Vec<String> = lines.par_iter().filter_map(|line| fault(line)).collect();
    assert!(faults.is_empty(), "{} of {} cases fail:\n{}", faults.len(), lines.len(), faults.join("\n"));
}

#[test]
fn table_integrals_are_proved_and_their_false_twins_are_not() {
    check_all(include_str!("cases/integrals.txt"));
}

#[test]
fn sums_limits_and_inequalities_are_proved_and_their_false_twins_are_not() {
    check_all(include_str!("cases/sums.txt"));
}
