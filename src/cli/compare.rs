//! `frontproof compare`.

use std::path::PathBuf;

use anstyle::{AnsiColor, Style};
use serde_json::json;

use super::model::{ModelArgs, assignments};
use super::{Status, print, warn};
use crate::quantity::Accuracy;
use crate::table::{CheckedCell, Finding, Hints, compare_with};
use crate::{Error, Result, text};

/// A header is looked for in so many lines.
const HEADER_LINES: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// A table whose header names parameters and quantities, or formulas in them
    #[arg(value_name = "TABLE.csv")]
    table: PathBuf,
    /// A parameter that the table has no column for
    #[arg(long, value_name = "NAME=VALUE")]
    at: Vec<String>,
    /// What a heading stands for, such as 'speed=c_proj' or 'period=L'
    #[arg(long, value_name = "HEADING=FORMULA")]
    column: Vec<String>,
    /// The decimal mark, where the table does not show it
    #[arg(long, value_enum, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The relative tolerance of c_pde, A_crit_pde, c2, c_quad and c_sextic
    #[arg(long, value_name = "E", default_value = "1e-8")]
    tol: f64,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    model: ModelArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args) -> Result<Status> {
    let alias = |text: &String| match text.rsplit_once('=') {
        Some((heading, formula)) => Ok((heading.trim().into(), formula.trim().into())),
        None => Err(Error::input(format!("`{text}` is not of the form HEADING=FORMULA"))),
    };
    let hints = Hints {
        decimal_mark: args.decimal.map(|mark| if matches!(mark, DecimalMark::Point) { '.' } else { ',' }),
        aliases: args.column.iter().map(alias).collect::<Result<_>>()?,
        accuracy: Accuracy::default().with_tolerance(args.tol)?,
    };
    let table = text::read(&args.table)?;
    // A name with a column is a parameter of the reaction, as one with `--at` is.
    let cells: Vec<&str> = table
        .text
        .lines()
        .take(HEADER_LINES)
        .flat_map(|line| line.split([',', ';', '\t', '|', '&']))
        .map(str::trim)
        .collect();
    let listed = args.model.words().into_iter().filter(|word| cells.contains(word)).map(|word| format!("{word}=0"));
    let given: Vec<String> = args.at.iter().cloned().chain(listed).collect();
    let (vocabulary, at) = (args.model.vocabulary(&given)?, assignments(&args.at)?);
    table.warning.iter().for_each(warn);
    let found = compare_with(&table.text, &vocabulary, &at, &hints).map_err(|e| e.context(args.table.display()))?;
    found.warnings.iter().take(20).for_each(warn);
    let count = |test: fn(&Finding) -> bool| found.cells.iter().filter(|cell| test(&cell.finding)).count();
    let wrong = count(|finding| matches!(finding, Finding::Wrong | Finding::NoValue(_)));
    let unchecked = count(|finding| matches!(finding, Finding::Unchecked(_)));
    print(&match args.format {
        Format::Text => as_text(&found.cells, wrong, unchecked),
        Format::Json => {
            let cells: Vec<_> = found.cells.iter().map(as_json).collect();
            format!("{:#}\n", json!({"format": 1, "cells": cells, "wrong": wrong, "unchecked": unchecked}))
        }
    })?;
    Ok(match (wrong, unchecked) {
        (0, 0) => Status::Done,
        (0, _) => Status::Undecided,
        _ => Status::Failed,
    })
}

fn word(finding: &Finding) -> (&'static str, Option<&str>) {
    match finding {
        Finding::Right => ("right", None),
        Finding::Consistent => ("consistent", None),
        Finding::Wrong => ("wrong", None),
        Finding::NoValue(reason) => ("wrong", Some(reason.message())),
        Finding::Unchecked(reason) => ("unchecked", Some(reason.message())),
    }
}

fn as_json(cell: &CheckedCell) -> serde_json::Value {
    let (finding, reason) = word(&cell.finding);
    json!({
        "line": cell.line, "column": cell.column, "text": cell.text, "digits": cell.digits,
        "right_digits": cell.right_digits, "reference": cell.reference.as_ref().map(ToString::to_string),
        "finding": finding, "reason": reason,
    })
}

fn as_text(cells: &[CheckedCell], wrong: usize, unchecked: usize) -> String {
    let printable = |text: &str| text.replace(char::is_control, " ");
    let fields = |cell: &CheckedCell| {
        let (finding, reason) = word(&cell.finding);
        let remark = match (reason, &cell.reference) {
            (Some(reason), _) => format!("{finding}: {reason}"),
            (None, Some(value)) if let Some(error) = value.error() => {
                format!("{finding}: the value is {value} ± {error:e}")
            }
            (None, Some(value)) if cell.finding != Finding::Right => format!("{finding}: the value is {value}"),
            _ => finding.into(),
        };
        let digits = format!("{} of {}", cell.right_digits, cell.digits);
        [cell.line.to_string(), printable(&cell.column), printable(&cell.text), digits, remark]
    };
    let head = ["line", "column", "cell", "right digits", "finding"].map(String::from);
    let rows: Vec<[String; 5]> = std::iter::once(head).chain(cells.iter().map(fields)).collect();
    let [a, b, c, d] = [0, 1, 2, 3].map(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0).min(60));
    let mut text = String::new();
    for [line, column, cell, digits, remark] in &rows {
        let style = if remark.starts_with("wrong") { AnsiColor::Red.on_default() } else { Style::new() };
        text += &format!("{line:>a$}  {column:b$}  {cell:c$}  {digits:d$}  {style}{remark}{style:#}\n");
    }
    let rest = if unchecked > 0 { format!(", {unchecked} unchecked") } else { String::new() };
    let noun = if cells.len() == 1 { "cell" } else { "cells" };
    text + &format!("\n{} {noun}: {} right, {wrong} wrong{rest}\n", cells.len(), cells.len() - wrong - unchecked)
}
