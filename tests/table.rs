//! `frontproof table`: grids, formats, streaming, shards and resumed runs.

mod common;

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use common::{Run, frontproof_in, snapshot};

const MEDIUM: &str = "--vary u2 --at u2=0.35 --at A=0.1";
const FORMATS: [&str; 4] = ["csv", "json", "latex", "markdown"];

fn table_in(folder: &Path, line: &str) -> Run {
    frontproof_in(folder, &format!("table {line}").split_whitespace().collect::<Vec<_>>())
}

fn table(line: &str) -> String {
    let run = table_in(Path::new("."), line);
    assert_eq!(run.code, 0, "{line}: {}", run.err);
    run.out
}

fn start(folder: &Path, line: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_frontproof"));
    command.current_dir(folder).arg("table").args(line.split_whitespace());
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn grid_points_are_exact() {
    let cases = [
        ("10*x-3 --at x=0.1:0.4:4", "0.1,-2.00 0.2,-1.00 0.3,0 0.4,1.00"),
        ("3*x-1 --at x=0:1:4", "0,-1.00 0.33333333333333333,0 0.66666666666666667,1.00 1,2.00"),
        ("x^2-10 --at x=1:100:5log", "1,-9.00 3.1622776601683793,0 10,90.0 31.622776601683793,990 100,9.99e3"),
        ("sin(x) --at x=0:pi:3", "0,0 1.5707963267948966,1.00 3.1415926535897932,0"),
        ("2*x --at x=7/20,3:1:2,1e-30,-1e25", "0.35,0.700 3,6.00 1,2.00 1e-30,2.00e-30 -1e25,-2.00e25"),
        ("-x --at x=1 -2*x", "1,-1.00,-2.00"),
        ("x+y --at x=1,2 --at y=10,20", "1,10,11.0 1,20,21.0 2,10,12.0 2,20,22.0"),
    ];
    for (line, rows) in cases {
        assert_eq!(table(&format!("{line} --digits 3")).lines().skip(1).collect::<Vec<_>>().join(" "), rows, "{line}");
    }
}

#[test]
fn each_format_keeps_headings_as_text_and_gaps_as_gaps() {
    let line = "c_proj max(c,abs(A_crit_avg2))*|L| --vary u2 --at u2=0.35,0.65 --at A=0.1 --at L=1,10 --digits 6";
    let all = FORMATS.map(|format| table(&format!("{line} --format {format}")));
    let json: serde_json::Value = serde_json::from_str(&all[1]).unwrap();
    assert_eq!(json["rows"][3]["c_proj"], "-0.194019");
    assert!(json["rows"][0]["max(c,abs(A_crit_avg2))*|L|"].is_null());
    snapshot("table_formats", &all.join("\n"));
}

#[test]
fn a_value_that_does_not_exist_is_an_empty_cell_with_a_reason() {
    let run = table_in(Path::new("."), "c 1/c --at u2=0.25,0.5,1:2:30 --digits 3");
    assert!(run.code == 0 && run.out.starts_with("u2,c,1/c\n0.25,0.354,2.83\n0.5,0,\n1,,\n"), "{}", run.out);
    for reason in ["1/c is empty at u2=0.5: division by zero", "c is empty at u2=1: a front needs", "in 20 more rows"] {
        assert!(run.err.contains(reason), "{}", run.err);
    }
}

#[test]
fn a_column_from_the_pde_has_an_error_that_covers_the_truth() {
    let text = table(&format!("c_pde/c c2 c_proj {MEDIUM} --at L=20,3 --tol 1e-6 --digits 9"));
    let lines: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(lines[0][3..], ["c_pde/c", "c_pde/c_error", "c2", "c2_error", "c_proj"]);
    for (cells, truth) in [(&lines[1][3..5], 0.172_949_940_888_6 / 0.045f64.sqrt()), (&lines[2][5..7], 0.016_010_203)] {
        let [value, error] = [0, 1].map(|at| cells[at].parse::<f64>().unwrap());
        assert!((value - truth).abs() <= error + 1e-9 && error < 2e-6 * truth, "{text}");
    }
}

#[test]
fn threads_and_shards_do_not_change_a_byte() {
    for format in FORMATS {
        let line = format!("c_proj c_avg2/c {MEDIUM} --at L=1:50:301log --format {format}");
        let whole = table(&format!("{line} --jobs 1"));
        assert_eq!(table(&format!("{line} --jobs 5")), whole);
        assert_eq!((1..=3).map(|part| table(&format!("{line} --shard {part}/3"))).collect::<String>(), whole);
    }
    let line = "x --at x=1,2 --format latex";
    assert_eq!((1..=5).map(|part| table(&format!("{line} --shard {part}/5"))).collect::<String>(), table(line));
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let mut child = start(Path::new("."), &format!("c_proj {MEDIUM} --at L=1:100:1e14"));
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap).take(3).count(), 3);
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, file) = (folder.path(), folder.path().join("t.csv"));
    let line = format!("c_avg2 {MEDIUM} --at L=1:100:5000");
    let mut child = start(folder, &format!("{line} --out t.csv --jobs 2"));
    while fs::metadata(&file).map_or(0, |about| about.len()) < 2000 {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before it could be killed");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let (part, whole) = (fs::read_to_string(&file).unwrap(), table(&line));
    assert!(part.len() < whole.len() && whole.starts_with(&part));
    for (options, cause) in [("--digits 31 --resume", "another request"), ("", "--resume")] {
        let run = table_in(folder, &format!("{line} --out t.csv {options}"));
        assert!(run.code == 2 && run.err.contains(cause), "{}", run.err);
    }
    assert_eq!(table_in(folder, &format!("{line} --out t.csv --resume")).code, 0);
    assert_eq!(fs::read_to_string(&file).unwrap(), whole);
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1, "the journal is gone");
}

#[test]
fn a_row_that_was_finished_out_of_turn_is_not_computed_again() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, journal) = (folder.path(), folder.path().join("t.csv.resume"));
    // The first row takes far longer than the second.
    let line = format!("c_proj {MEDIUM} --shape square --at L=600,100 --digits 200 --out t.csv --jobs 2");
    let mut child = start(folder, &line);
    while fs::read_to_string(&journal).map_or(0, |text| text.matches('\n').count()) < 2 {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before it set a row aside");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    fs::write(&journal, fs::read_to_string(&journal).unwrap().replace("0.1,100,", "0.1,100.0,")).unwrap();
    assert_eq!(table_in(folder, &format!("{line} --resume")).code, 0);
    let rows = fs::read_to_string(folder.join("t.csv")).unwrap();
    assert!(rows.contains("\n0.35,0.1,600,0.118") && rows.contains("\n0.35,0.1,100.0,0.1225"), "{rows}");
}

#[test]
fn a_file_cut_anywhere_is_completed() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("t");
    for format in FORMATS {
        let line = format!("c_proj {MEDIUM} --at L=1:20:4 --digits 8 --format {format}");
        let whole = table(&line);
        for length in (0..whole.len()).step_by(11).chain([whole.len() - 1, whole.len()]) {
            fs::write(&file, &whole[..length]).unwrap();
            let run = table_in(folder.path(), &format!("{line} --out t --resume"));
            assert_eq!((run.code, &fs::read_to_string(&file).unwrap()), (0, &whole), "{length}: {}", run.err);
        }
    }
}

#[test]
fn a_file_from_another_request_is_refused_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let request = |column, vary, periods, digits| {
        format!("{column} --vary {vary} --at u2=0.35 --at A=0,0.1 --at L={periods} --digits {digits}")
    };
    let others = [
        ("c_avg2", "u2", "5,6", 9),
        ("c_proj", "u3", "5,6", 9),
        ("c_proj", "u2", "5,60", 9),
        ("c_proj", "u2", "5,6", 8),
    ];
    let files = others.map(|(column, vary, periods, digits)| table(&request(column, vary, periods, digits)));
    let own = request("c_proj", "u2", "5,6", 9);
    for contents in files.into_iter().chain(["my notes".into(), table(&own) + "0.35,0.2,5,0.2\n"]) {
        fs::write(folder.path().join("t"), &contents).unwrap();
        let run = table_in(folder.path(), &format!("{own} --out t --resume"));
        assert!(run.code == 2 && run.err.contains("another request"), "{contents}: {}", run.err);
        assert_eq!(fs::read_to_string(folder.path().join("t")).unwrap(), contents);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let run = table_in(Path::new("."), "x --at x=1:2:9 --out /dev/full");
    assert!(run.code == 2 && run.err.contains("No space left"), "{}", run.err);
}

#[test]
fn a_plot_names_its_curves() {
    let folder = tempfile::tempdir().unwrap();
    let run = table_in(folder.path(), "c_proj --vary u2 --at u2=0.35 --at A=0.1,0.2 --at L=1:100:20log --plot p.svg");
    assert_eq!(run.out.lines().count(), 41);
    let svg = fs::read_to_string(folder.path().join("p.svg")).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let words: String =
        document.descendants().filter(roxmltree::Node::is_text).filter_map(|node| node.text()).collect();
    assert!(words.contains("A = 0.1") && words.contains("A = 0.2"), "{words}");
}

#[test]
fn a_bad_grid_is_refused_before_any_row() {
    let cases = [
        ("x --at x=1:2", "not a range"),
        ("x --at x=0:1:0.1", "not a step"),
        ("x --at x=0:1:5log", "same sign"),
        ("x --at x=1,,2", "empty entry"),
        ("x --at x=1:2:1", "at least 2"),
        ("x --at x=1:2:1e9 --at y=1:2:1e9", "at most"),
        ("x --at x=1 --shard 0/2", "from 1 to N"),
        ("x --at x=1 --format json", "two columns"),
        ("x --at x=1 --digts 3", "--digts"),
        ("x --at x", "NAME=VALUE"),
    ];
    for (line, cause) in cases {
        let run = table_in(Path::new("."), line);
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(cause), "{line}: {}", run.err);
    }
}

#[test]
fn a_kappa_that_names_the_period_is_read_anew_in_each_row() {
    let last_row = |periods: &str| {
        let medium = ["table", "c_proj", "--kappa", "u (1 - u)/L", "--at", "u2=0.35", "--at", "A=0.5", "--jobs", "1"];
        common::frontproof(&[&medium[..], &["--at", periods]].concat()).out.lines().last().unwrap().to_owned()
    };
    assert_eq!(last_row("L=5,10"), last_row("L=10"));
}
