//! `frontproof check` on table integrals and textbook identities. A new case is a line of `cases/identities.txt`.

mod common;

use rayon::prelude::*;

/// Whether a line gets its outcome. `holds` admits both a proof and a numerical agreement.
fn gets_its_outcome(line: &str) -> bool {
    let fields: Vec<&str> = line.split(" :: ").collect();
    let assumptions = fields[2..].iter().flat_map(|assumption| ["--assume", assumption]);
    let run = common::frontproof(&["check", fields[1]].into_iter().chain(assumptions).collect::<Vec<_>>());
    match fields[0] {
        "holds" => run.code == 0,
        "refuted" => run.code == 1,
        "undecided diverges" => run.code == 3 && run.out.contains("diverges"),
        outcome => outcome == "undecided" && run.code == 3,
    }
}

#[test]
fn identities_hold_and_their_false_twins_do_not() {
    let lines: Vec<&str> = include_str!("cases/identities.txt").lines().filter(|line| !line.starts_with('#')).collect();
    let faults: Vec<&&str> = lines.par_iter().filter(|line| !gets_its_outcome(line)).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
