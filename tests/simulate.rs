//! `frontproof simulate`, run as a user would.

mod common;

use std::path::Path;

use common::{Run, frontproof_in};

const USUAL: &str = "--vary u2 --at u2=0.35 --at A=0.1 --at L=20";

fn simulate_in(folder: &Path, arguments: &str) -> Run {
    frontproof_in(folder, &["simulate"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>())
}

fn simulate(arguments: &str) -> Run {
    simulate_in(tempfile::tempdir().unwrap().path(), arguments)
}

fn rows(path: &Path) -> Vec<Vec<String>> {
    std::fs::read_to_string(path).unwrap().lines().map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

#[test]
fn both_schemes_report_an_error_that_covers_the_truth() {
    for (extra, least, most) in [("--tol 1e-9", 0.0, 1.8e-10), ("--scheme euler --dx 0.25 --dt 0.01", 1e-5, 1e-3)] {
        let run = simulate(&format!("{USUAL} {extra} --format json"));
        let json = run.json();
        assert_eq!((run.code, &json["format"], &json["outcome"]), (0, &1.into(), &"propagating".into()));
        let (gap, error) =
            ((json["speed"].as_f64().unwrap() - 0.172_949_940_89).abs(), json["error"].as_f64().unwrap());
        assert!(least <= gap && gap <= error && error <= most, "{json}");
    }
}

#[test]
fn a_pinned_front_has_speed_zero_and_a_large_amplitude_gets_a_warning() {
    let run = simulate("--vary u2 --at u2=0.35 --at A=0.41 --at L=8");
    assert_eq!((run.code, run.out.as_str()), (0, "outcome  pinned\nspeed    0\nerror    0\n"));
    assert!(run.err.contains("locally bistable range, which ends at |A| = 0.35"), "{}", run.err);
}

#[test]
fn a_kappa_is_the_variation_that_it_spells() {
    let by_kappa = simulate("--kappa u*(u-1) --shape square --at u2=13/20 --at A=0.1 --at L=10");
    assert!(by_kappa.out.contains("speed    -0.18496786"), "{}{}", by_kappa.out, by_kappa.err);
}

#[test]
fn samples_lie_on_exact_times_in_both_schemes() {
    let folder = tempfile::tempdir().unwrap();
    for (scheme, accuracy) in [("spectral", 1e-8), ("euler --dx 0.05 --dt 0.001", 1e-4)] {
        let history = "--every 0.1 --until 2 --positions x.csv --field u.csv --spacing 1/2 --plot front.svg";
        let run =
            simulate_in(folder.path(), &format!("--vary k --at u2=0.25 --at A=0 --at L=1 --scheme {scheme} {history}"));
        assert_eq!(run.code, 0, "{}", run.err);
        let (positions, field) = (rows(&folder.path().join("x.csv")), rows(&folder.path().join("u.csv")));
        assert_eq!((positions.len(), &positions[4][0], &positions[21][0]), (22, &"0.3".into(), &"2".into()));
        assert_eq!((positions[0].join(","), field[0].join(",")), ("t,position".into(), "t,x,u".into()));
        let numbers = |row: &Vec<String>| row.iter().map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
        for row in positions[1..].iter().map(numbers) {
            assert!((row[1] - row[0] / 8f64.sqrt()).abs() < accuracy, "{row:?}");
        }
        for row in field[1..].iter().map(numbers) {
            assert!((row[2] - 1.0 / (1.0 + (row[1] / 2f64.sqrt() - row[0] / 4.0).exp())).abs() < accuracy, "{row:?}");
        }
        let plot = std::fs::read_to_string(folder.path().join("front.svg")).unwrap();
        assert_eq!(roxmltree::Document::parse(&plot).unwrap().root_element().tag_name().name(), "svg");
    }
}

#[test]
fn bad_input_names_its_cause() {
    let whole = [
        ("--vary D --at u2=0.35 --at A=1 --at L=5", 2, "D must be positive everywhere"),
        ("--vary u2 --at u2=0.35 --at A=0.1 --at L=5 --at D=-1", 2, "D must be positive"),
        ("--vary u2 --at u2=0.35 --at A=0.1 --at L=0", 2, "L must be positive"),
        ("--vary u2 --at u2=1.2 --at A=0.1 --at L=5", 2, "u1 < u2 < u3"),
        ("--vary u2 --at u2=0.35 --at A=0.1", 2, "L"),
        ("--vary u2 --at u2=0.35 --at A=0.1 --at L=1e-9", 2, "takes periods from"),
        ("--vary u2 --at u2=0.1 --at A=0.3 --at L=100", 2, "the state near u1 is unstable"),
        ("--vary u2 --at u2=0.35 --at A=0.1887721 --at L=15", 3, "the best value is 1.131"),
    ];
    let extras = [
        ("--tol 1e-15", 3, "cannot be reached"),
        ("--tol -1", 2, "between 0 and 1"),
        ("--scheme euler --dx 0.1 --dt 0.005", 2, "unstable"),
        ("--scheme euler --dx 0.001", 2, "more steps than"),
        ("--scheme euler --dx 30", 2, "too coarse"),
        ("--scheme euler --periods 0", 2, "must be positive"),
        ("--dt 0.1", 2, "--scheme euler"),
        ("--every 0.1", 2, "--positions"),
        ("--positions x.csv --every 0", 2, "positive"),
        ("--positions x.csv --every 1e-9", 2, "larger --every"),
        ("--positions x.csv --until 1e30", 2, "history"),
        ("--positions x.csv --field x.csv", 2, "two outputs"),
        ("--positions missing/x.csv", 2, "cannot write"),
    ];
    let whole = whole.map(|(arguments, code, cause)| (arguments.to_owned(), code, cause));
    for (arguments, code, cause) in
        whole.into_iter().chain(extras.map(|(extra, code, cause)| (format!("{USUAL} {extra}"), code, cause)))
    {
        let run = simulate(&arguments);
        assert!(
            run.code == code && run.out.is_empty() && run.err.contains(cause),
            "{arguments}: {} {}",
            run.code,
            run.err
        );
    }
}
