//! What release 0.1.0 promised. This test is frozen: it changes only where it has pinned a wrong result.
//!
//! The files in `stored/` were written by that release, or for it. `killed.csv` is from a run that was killed, and
//! `cut.tex` from one that met a limit on the size of files.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod library;
mod sweeps;

use std::fs;
use std::path::{Path, PathBuf};

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release_1/stored").join(name)
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{}: {cause}", path.as_ref().display()))
}

/// A copy of `stored/` that a test may write in.
fn workspace() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(stored("")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    folder
}
