//! Runs the binary as a user would.
#![allow(dead_code, reason = "each test file uses its own share of these")]

use std::path::Path;
use std::process::Command;

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|cause| panic!("{cause}\n{}\n{}", self.out, self.err))
    }
}

pub fn frontproof(args: &[&str]) -> Run {
    frontproof_in(Path::new(env!("CARGO_MANIFEST_DIR")), args)
}

pub fn frontproof_in(folder: &Path, args: &[&str]) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_frontproof")).current_dir(folder).args(args).output().unwrap();
    Run {
        code: output.status.code().expect("the process was killed by a signal"),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

/// The command for a line `EXPECTATION :: STATEMENT :: …` of `tests/cases/`. A further field is an assumption, unless its
/// first word names another option.
pub fn check_arguments(line: &str) -> Vec<&str> {
    let mut fields = line.split(" :: ").skip(1);
    let mut args = vec!["check", fields.next().unwrap()];
    args.extend(fields.flat_map(|field| match field.split_once(' ') {
        Some(("given", premise)) => ["--given", premise],
        Some(("function", head)) => ["--function", head],
        Some(("lagrangian", density)) => ["--lagrangian", density],
        _ => ["--assume", field],
    }));
    args
}

/// Compares text with `snapshots/NAME.snap`.
pub fn snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}
