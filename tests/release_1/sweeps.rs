//! Sweeps that the release left unfinished.

use std::fs;

use crate::common::frontproof_in;
use crate::{read, stored, workspace};

#[test]
fn a_killed_sweep_resumes_with_the_row_that_it_set_aside() {
    let folder = workspace();
    let line =
        "table c_proj --vary u2 --shape square --at u2=0.35 --at A=0.1 --at L=1,2,400,100 --out killed.csv --resume";
    let resume = |digits| frontproof_in(folder.path(), &Vec::from_iter(line.split(' ').chain(["--digits", digits])));
    let other = resume("121");
    assert!(other.code == 2 && other.err.contains("another request"), "{}", other.err);

    // The mark shows that the row comes from the journal, and is not computed again.
    let marked = |name: &str| read(stored(name)).replace("0.1,100,", "0.1,100.0,");
    fs::write(folder.path().join("killed.csv.resume"), marked("killed.csv.resume")).unwrap();
    let run = resume("120");
    assert_eq!(run.code, 0, "{}", run.err);
    assert_eq!(read(folder.path().join("killed.csv")), marked("killed-whole.csv"));
    assert!(!folder.path().join("killed.csv.resume").exists());
}

#[test]
fn a_shard_that_was_cut_inside_a_row_resumes() {
    let folder = workspace();
    let line = r"table \frac{c_{proj}}{c} \mathbb{R} --at u2=0.35 --at A=0.1 --at \mathbb{R}=2 --at L=1:40:40 --digits 12
        --tol 2.5e-7 --format latex --shard 1/2 --out cut.tex --resume --kappa";
    let run = frontproof_in(folder.path(), &Vec::from_iter(line.split_whitespace().chain(["u (u - 1)"])));
    assert_eq!(run.code, 0, "{}", run.err);
    assert_eq!(read(folder.path().join("cut.tex")), read(stored("cut-whole.tex")));
}

#[test]
fn a_table_without_a_journal_is_completed_in_every_format() {
    let folder = workspace();
    for (name, format) in
        [("table.csv", "csv"), ("table.json", "json"), ("table.tex", "latex"), ("table.md", "markdown")]
    {
        let whole = read(stored(name));
        fs::write(folder.path().join(name), &whole[..whole.len() * 2 / 3]).unwrap();
        let line = format!(
            "table c_proj c_avg2/c --vary u2 --at u2=0.35 --at A=0.1 --at L=1:100:4log --digits 8 --format {format} \
             --out {name} --resume"
        );
        let run = frontproof_in(folder.path(), &Vec::from_iter(line.split(' ')));
        assert_eq!((run.code, read(folder.path().join(name))), (0, whole), "{}", run.err);
    }
}
