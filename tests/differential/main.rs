//! Seeded true statements and false twins, with each verdict checked by an evaluator that shares no code with ours.
//!
//! `make differential` is the long run.

use std::process::Command;

fn python(script: &str, arguments: &[&str]) {
    let mut command = Command::new("python3");
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/differential")).arg(script).args(arguments);
    let output = command.output().expect("this test needs Python with mpmath, which `make test` installs");
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{out}{err}");
}

#[test]
fn no_verdict_is_wrong() {
    python("run.py", &[env!("CARGO_BIN_EXE_frontproof"), "--count", "500"]);
}

#[test]
fn the_oracle_notices_wrong_verdicts_and_its_own_rules_are_true() {
    python("oracle_test.py", &[]);
}

#[test]
fn consequences_and_their_twins_are_judged_as_differential_algebra_does() {
    python("consequences.py", &[env!("CARGO_BIN_EXE_frontproof")]);
}
