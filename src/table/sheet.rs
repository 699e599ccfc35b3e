//! Finds the separator, the header and the decimal mark of a table that someone else has saved.

use super::figure::{Mark, decimal_mark};
use super::heading::{Meaning, meanings};
use crate::expr::Name;
use crate::quantity::{Column, Vocabulary, read_name};
use crate::{Error, Result};

/// The header is among this many lines that are not empty.
const HEADER_REACH: usize = 100;
const MAX_COLUMNS: usize = 200;

pub struct Line {
    pub number: usize,
    pub cells: Vec<String>,
}

pub enum Role {
    Input(Name),
    /// A formula to check, by its place among the sheet's columns.
    Checked(usize),
    /// The stated error of the column at this position.
    ErrorOf(usize),
    Unknown(Error),
}

pub struct Sheet {
    pub titles: Vec<String>,
    pub roles: Vec<Role>,
    pub columns: Vec<Column>,
    pub rows: Vec<Line>,
    pub separator: char,
}

fn lines(text: &str, separator: char, limit: usize) -> Vec<Line> {
    let is_filled = |line: &Line| line.cells.iter().any(|cell| !cell.is_empty());
    let cells = |line: &str| -> Vec<String> {
        let line = line.trim_end().trim_end_matches(r"\hline").trim_end().trim_end_matches(r"\\");
        if separator == ' ' {
            return line.split_whitespace().map(|cell| cell.trim_matches('"').into()).collect();
        }
        if !line.contains('"') {
            return line.split(separator).map(|cell| cell.trim().into()).collect();
        }
        // Each line is read alone, so that a stray quote in a title cannot swallow the rows below it.
        let line = line.replace(&format!("{separator} \""), &format!("{separator}\""));
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader
            .has_headers(false)
            .buffer_capacity(256)
            .delimiter(separator as u8)
            .from_reader(line.trim_start_matches(' ').as_bytes());
        reader.into_records().flatten().next().iter().flatten().map(|cell| cell.trim().into()).collect()
    };
    (1..)
        .zip(text.lines())
        .map(|(number, line)| Line { number, cells: cells(line) })
        .filter(is_filled)
        .take(limit)
        .collect()
}

/// A spreadsheet's `#N/A`, `#DIV/0!` or `####` starts like a comment, and is a cell.
pub fn is_comment(line: &Line) -> bool {
    let is_fault = |rest: &str| !rest.is_empty() && rest.chars().all(|c| c.is_uppercase() || "#/0!?".contains(c));
    line.cells[0].starts_with(['#', '%', '!']) && !line.cells[0].strip_prefix('#').is_some_and(is_fault)
}

pub fn has_number(line: &Line) -> bool {
    !is_comment(line) && line.cells.iter().any(|cell| decimal_mark(cell).is_some())
}

/// What each cell of a line would mean if the line were the header.
fn interpret(
    line: &Line,
    separator: char,
    vocabulary: &Vocabulary,
    given: &[Name],
    aliases: &[(String, String)],
) -> Sheet {
    let mut titles = line.cells.clone();
    titles[0] = titles[0].trim_start_matches(['#', '%', '!']).trim().into();
    if separator == ' ' && titles[0].is_empty() {
        titles.remove(0);
    }
    let meanings = meanings(&titles, vocabulary, given, aliases);
    let named = |meaning: &Meaning| match meaning {
        Meaning::Formula(formula) => read_name(formula).ok().filter(|name| !vocabulary.is_computed(name)),
        Meaning::ErrorOf(_) => None,
    };
    let names: Vec<Option<Name>> = meanings.iter().map(named).collect();
    let known: Vec<Name> = given.iter().chain(names.iter().flatten()).cloned().collect();
    let mut columns = Vec::new();
    let mut role = |(meaning, name): (&Meaning, &Option<Name>)| {
        let formula = match meaning {
            Meaning::Formula(formula) => formula,
            Meaning::ErrorOf(of) => return Role::ErrorOf(*of),
        };
        match (name, Column::read(formula, vocabulary, &known)) {
            (Some(name), _) => Role::Input(name.clone()),
            (None, Ok(_)) if decimal_mark(formula).is_some() => Role::Unknown(Error::input("it is a number")),
            (None, Ok(column)) => {
                columns.push(column);
                Role::Checked(columns.len() - 1)
            }
            (None, Err(error)) => Role::Unknown(error),
        }
    };
    let mut roles: Vec<Role> = meanings.iter().zip(&names).map(&mut role).collect();
    let is_used = |name: &Name| vocabulary.is_parameter(name) || columns.iter().any(|column| column.uses(name));
    for role in &mut roles {
        if let Role::Input(name) = role
            && !is_used(name)
        {
            *role = Role::Unknown(
                Column::read(name, vocabulary, &[]).err().unwrap_or_else(|| Error::input("nothing uses it")),
            );
        }
    }
    Sheet { titles, roles, columns, rows: Vec::new(), separator }
}

impl Sheet {
    /// The header is the line, under the separator, in which most cells have a meaning.
    pub fn read(text: &str, vocabulary: &Vocabulary, given: &[Name], aliases: &[(String, String)]) -> Result<Self> {
        let mut best: Option<((usize, bool, usize), usize, Sheet)> = None;
        for separator in ['\t', ';', ',', '|', '&', ' '] {
            let start = lines(text, separator, HEADER_REACH);
            for (index, line) in start.iter().enumerate() {
                let short = line.cells.len() <= MAX_COLUMNS && line.cells.iter().all(|cell| cell.len() <= 2000);
                let numbers = line.cells.iter().filter(|cell| decimal_mark(cell).is_some()).count();
                let Some(below) = start[index + 1..].iter().take(4).find(|below| has_number(below)) else { continue };
                if !short || 2 * numbers >= line.cells.iter().filter(|cell| !cell.is_empty()).count() {
                    continue;
                }
                let sheet = interpret(line, separator, vocabulary, given, aliases);
                let names_quantity = |at: usize| {
                    sheet.titles[at]
                        .split(|c: char| !c.is_alphanumeric() && c != '_')
                        .any(|word| vocabulary.is_computed(word))
                };
                let understood = (0..sheet.roles.len())
                    .filter(|&at| !matches!(sheet.roles[at], Role::Unknown(_)) || names_quantity(at));
                let numeric = below.cells.iter().filter(|cell| decimal_mark(cell).is_some()).count();
                // Words of a title can look like a header, but they do not stand over as many numbers.
                let fits = sheet.titles.len() == below.cells.len();
                let score = (understood.count().min(numeric + usize::from(fits)), fits, line.number);
                if best.as_ref().is_none_or(|(other, ..)| score > *other) {
                    best = Some((score, line.number, sheet));
                }
            }
        }
        let Some((_, header, mut sheet)) = best.filter(|((understood, ..), ..)| *understood > 0) else {
            let error = Error::input("no header with rows of numbers below it was found");
            return Err(error.help("the header names parameters and quantities, as in `u2,A,L,c_proj`"));
        };
        sheet.rows = lines(text, sheet.separator, usize::MAX);
        sheet.rows.retain(|line| line.number > header);
        Ok(sheet)
    }

    /// The cells that are read as numbers.
    pub fn is_read(&self, position: usize) -> bool {
        self.roles.get(position).is_some_and(|role| !matches!(role, Role::Unknown(_)))
    }

    /// Which of the point and the comma certainly marks the decimals in some cell.
    pub fn marks_seen(&self) -> (bool, bool) {
        let cells = self.rows.iter().flat_map(|line| line.cells.iter().enumerate()).filter(|(at, _)| self.is_read(*at));
        cells.fold((false, false), |(point, comma), (_, cell)| {
            let mark = decimal_mark(cell);
            (point || mark == Some(Mark::Is('.')), comma || mark == Some(Mark::Is(',')))
        })
    }
}
