//! The manual's examples run as written, and its list of options is the program's own.

mod common;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

const COMMANDS: &str = include_str!("../docs/commands.md");

/// Each fenced block's opening line and its text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// Runs a script with `frontproof` on the path, and returns its success and all that it printed.
fn shell(folder: &Path, script: &str) -> (bool, String) {
    let binaries = Path::new(env!("CARGO_BIN_EXE_frontproof")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh")
        .args(["-ec", &format!("exec 2>&1\n{script}")])
        .env("PATH", path)
        .current_dir(folder)
        .output();
    let output = output.unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap())
}

/// Whether `printed` is `shown`, where a line `...` in that stands for any lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

/// Writes a page's files and runs its console blocks. It returns the number of commands.
fn run_page(page: &str) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let mut commands = 0;
    for (opening, text) in blocks(page) {
        if let Some((_, name)) = opening.split_once(" file=") {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        for step in format!("\n{text}").split("\n$ ").skip(1).filter(|_| opening == "console") {
            let lines: Vec<&str> = step.lines().collect();
            let (_, printed) = shell(folder.path(), lines[0]);
            assert!(matches(&lines[1..], &printed.lines().collect::<Vec<_>>()), "$ {}\n{printed}", lines[0]);
            commands += 1;
        }
    }
    commands
}

#[test]
fn the_page_on_functions_prints_what_it_shows() {
    assert_eq!(run_page(include_str!("../docs/functions.md")), 3);
}

#[test]
fn the_tutorial_prints_what_it_shows() {
    assert!(run_page(include_str!("../docs/tutorial.md")) >= 8);
}

#[test]
fn the_page_on_own_models_prints_what_it_shows() {
    assert!(run_page(include_str!("../docs/own-model.md")) >= 4);
}

#[test]
fn the_page_on_premises_prints_what_it_shows() {
    assert!(run_page(include_str!("../docs/premises.md")) >= 5);
}

#[test]
fn each_commands_example_succeeds() {
    let folder = tempfile::tempdir().unwrap();
    for (_, script) in blocks(COMMANDS) {
        let (success, printed) = shell(folder.path(), script);
        assert!(success, "{script}\n{printed}");
    }
}

/// The options that open the lines of a help text, or stand in the first cells of a table.
fn options(text: &str) -> BTreeSet<&str> {
    let in_help = text.lines().filter_map(|line| line.strip_prefix("      ")?.split(' ').next());
    let cells = text.lines().filter_map(|line| line.strip_prefix("| ")?.split(" | ").next());
    in_help.chain(cells.flat_map(|cell| cell.split(['`', ' ']))).filter(|word| word.starts_with("--")).collect()
}

#[test]
fn every_option_is_documented_and_every_documented_one_exists() {
    let section = |title: &str| COMMANDS.split("\n## ").find(|section| section.lines().next() == Some(title));
    let shared = options(section("Options that commands share").unwrap());
    let overview = common::frontproof(&["--help"]).out;
    let listed = overview.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let names: Vec<&str> = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(names.len() > 9);
    for name in names.into_iter().filter(|name| !["", "help"].contains(name)) {
        let help = common::frontproof(&[name, "--help"]).out;
        assert_eq!(options(section(name).expect(name)), &options(&help) - &shared, "{name}");
    }
}

#[test]
fn the_example_figure_is_drawn_from_the_tables_values() {
    let folder = tempfile::tempdir().unwrap();
    let (_, file) = blocks(include_str!("../docs/report.md")).find(|(opening, _)| *opening == "toml").unwrap();
    std::fs::write(folder.path().join("figure.toml"), file).unwrap();
    let script = "frontproof report figure.toml --out out; sed -n 61p out/triangle.csv | cut -d, -f4
                  frontproof eval c_proj/c --vary u2 --shape triangle --at u2=0.35 --at A=0.1 --at L=100 --digits 10";
    let (success, printed) = shell(folder.path(), script);
    assert!(
        success && matches!(printed.lines().collect::<Vec<_>>()[..], ["out/index.html", a, b] if a == b),
        "{printed}"
    );
}
