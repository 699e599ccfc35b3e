//! Counts the right digits in each cell of a table from elsewhere.

use std::ops::Range;

use rug::Rational;

use super::figure::{self, Figure, Mark, decimal_mark, is_blank};
use super::sheet::{Line, Role, Sheet, has_number, is_comment};
use super::stream::{self, Sink};
use crate::error::Remedy;
use crate::expr::Name;
use crate::quantity::{
    Accuracy, Decimal, Evaluator, Number, Value, Vocabulary, distinct_names, power_of_ten, read_value,
};
use crate::{Error, ErrorKind, Result};

/// An input with this many digits is taken to be the rounding of a longer number.
const ROUNDED_INPUT_DIGITS: usize = 15;

/// What was found for one cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Finding {
    /// The cell is within half a unit of its last digit.
    Right,
    /// The cell is right as far as a reference that is not certified can tell.
    Consistent,
    /// Some digit is wrong.
    Wrong,
    /// The cell holds a number, and the value does not exist, for this reason.
    NoValue(Error),
    /// The reference could not be computed, for this reason.
    Unchecked(Error),
}

/// One number of the table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckedCell {
    /// The line of the file, from 1.
    pub line: usize,
    /// The heading of its column.
    pub column: String,
    /// The cell as written.
    pub text: String,
    /// The significant digits that it shows.
    pub digits: usize,
    /// The most digits to which it is within half a unit of the true value.
    pub right_digits: usize,
    /// The true value, with a few more digits than the cell.
    pub reference: Option<Number>,
    /// What that amounts to.
    pub finding: Finding,
}

/// The result of [`compare`](super::compare).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// The cells that hold a number, in the order of the file.
    pub cells: Vec<CheckedCell>,
    /// What was left out, and why.
    pub warnings: Vec<String>,
}

/// What a user can say where a table does not speak for itself.
#[derive(Default)]
pub struct Hints {
    pub decimal_mark: Option<char>,
    /// Headings, and the formulas or names that they stand for.
    pub aliases: Vec<(String, String)>,
    pub accuracy: Accuracy,
}

pub fn compare_with(text: &str, vocabulary: &Vocabulary, at: &[(Name, Value)], hints: &Hints) -> Result<Comparison> {
    let mut sheet = Sheet::read(text, vocabulary, &distinct_names(at)?, &hints.aliases)?;
    let mut found = Comparison { cells: Vec::new(), warnings: review_header(&sheet, vocabulary, at)? };
    for line in sheet.rows.extract_if(.., |line| !has_number(line)) {
        let is_rule = line.cells.iter().all(|cell| cell.starts_with('\\') || !cell.contains(char::is_alphanumeric));
        if !is_rule && !is_comment(&line) && line.cells != sheet.titles {
            found.warnings.push(format!("line {} holds no number, and is left out", line.number));
        }
    }
    let reader = Reader { seen: sheet.marks_seen(), sheet: &sheet, hints };
    let rows = sheet.rows.iter().map(|line| reader.row(line)).collect::<Result<Vec<_>>>()?;
    if cfg!(fuzzing) {
        // The fuzzer is after the reader, and one row may rightly take minutes to compute.
        return Ok(found);
    }
    let worker = || {
        let mut evaluator = Evaluator::new(vocabulary, &sheet.columns, hints.accuracy);
        evaluator.point.assign(at);
        let (rows, sheet) = (&rows, &sheet);
        move |index, cells: &mut Vec<CheckedCell>| check_row(&rows[index as usize], sheet, &mut evaluator, cells)
    };
    stream::run(0..rows.len() as u64, worker, &mut found)?;
    if found.cells.is_empty() {
        return Err(Error::input("the table holds no number to check"));
    }
    Ok(found)
}

impl Sink<Vec<CheckedCell>> for Comparison {
    fn next(&mut self, _: Range<u64>, batch: Vec<CheckedCell>) -> Result<bool> {
        self.cells.extend(batch);
        Ok(true)
    }
}

/// Refuses a header that cannot be followed, and names the columns that are left out.
fn review_header(sheet: &Sheet, vocabulary: &Vocabulary, at: &[(Name, Value)]) -> Result<Vec<String>> {
    let (mut names, mut warnings): (Vec<&Name>, _) = (at.iter().map(|(name, _)| name).collect(), Vec::new());
    for (title, role) in sheet.titles.iter().zip(&sheet.roles).filter(|(title, _)| !title.is_empty()) {
        match role {
            Role::Input(name) if names.contains(&name) => {
                return Err(Error::input(format!("`{name}` has a column, and is given a second time")));
            }
            Role::Input(name) => {
                // The case of a single letter often matters, so that reading is not taken in silence.
                if title.len() == 1 && *title != **name && title.eq_ignore_ascii_case(name) {
                    warnings.push(format!("the column `{title}` is taken to be `{name}`"));
                }
                names.push(name);
            }
            Role::Unknown(error) if vocabulary.is_computed(title) => return Err(error.clone()),
            Role::Unknown(error) => warnings.push(format!("the column `{title}` is left out: {}", error.message())),
            _ => {}
        }
    }
    if sheet.columns.is_empty() {
        let error = Error::input(
            ["no column can be checked".into()].into_iter().chain(warnings).collect::<Vec<String>>().join("; "),
        );
        return Err(error.help("say what a heading stands for").remedied_by(Remedy::NameHeading));
    }
    Ok(warnings)
}

struct Entry<'a> {
    position: usize,
    column: usize,
    figure: Figure,
    text: &'a str,
    stated_error: Rational,
}

struct Row<'a> {
    line: usize,
    /// Each input, and half a unit of its last digit if it looks rounded.
    inputs: Vec<(&'a Name, Value, Option<Rational>)>,
    entries: Vec<Entry<'a>>,
}

struct Reader<'a> {
    sheet: &'a Sheet,
    hints: &'a Hints,
    seen: (bool, bool),
}

impl<'a> Reader<'a> {
    fn figure(&self, cell: &str) -> Result<Option<Figure>> {
        let mark = match (self.hints.decimal_mark, decimal_mark(cell), self.seen) {
            (_, None, _) => return Ok(None),
            (Some(mark), ..) | (None, Some(Mark::Is(mark)), _) => mark,
            (None, Some(Mark::Absent), _) | (None, Some(Mark::Unclear('.')), (_, false)) => '.',
            (None, Some(Mark::Unclear(',')), (false, true)) => ',',
            (None, Some(Mark::Unclear(mark)), _) => {
                let error = Error::input(format!("`{cell}` is ambiguous: its `{mark}` may mark decimals or thousands"));
                return Err(error.remedied_by(Remedy::ChooseDecimalMark));
            }
        };
        match figure::read(cell, mark) {
            Some(figure) if figure.value.digits.len() > Accuracy::MAX_DIGITS => {
                Err(Error::limit(format!("a cell has at most {} digits", Accuracy::MAX_DIGITS)))
            }
            figure => Ok(figure),
        }
    }

    fn row(&self, line: &'a Line) -> Result<Row<'a>> {
        let Sheet { titles, roles, separator, .. } = self.sheet;
        let filled = line.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        if filled > titles.len() || *separator == ' ' && filled < titles.len() {
            let error =
                Error::input(format!("line {} has {filled} cells, and the header has {}", line.number, titles.len()));
            return Err(match separator {
                ',' => error
                    .help("if its commas also mark decimals, the cells are ambiguous: save it with semicolons or tabs"),
                _ => error,
            });
        }
        let mut row = Row { line: line.number, inputs: Vec::new(), entries: Vec::new() };
        for (position, role) in roles.iter().enumerate() {
            let text = line.cells.get(position).map_or("", String::as_str);
            let read = |row: &mut Row<'a>| {
                let unreadable =
                    || Error::input(format!("`{}` is not a number", &text[..text.floor_char_boundary(60)]));
                let exact = |figure: Figure| {
                    figure.value.to_rational().ok_or_else(|| Error::limit("the exponent is too large"))
                };
                match role {
                    Role::Input(_) if is_blank(text) => return Err(Error::input("the parameter has no value")),
                    Role::Input(name) => row.inputs.push(match self.figure(text)? {
                        Some(figure) => {
                            let place = figure.last_place.filter(|_| figure.value.digits.len() >= ROUNDED_INPUT_DIGITS);
                            (name, Value::Rational(exact(figure)?), place.map(|place| power_of_ten(place) / 2))
                        }
                        None => (name, read_value(text.trim_matches('$')).map_err(|_| unreadable())?, None),
                    }),
                    Role::Unknown(_) => {}
                    _ if is_blank(text) => {}
                    Role::Checked(column) => {
                        let figure = self.figure(text)?.ok_or_else(unreadable)?;
                        row.entries.push(Entry {
                            position,
                            column: *column,
                            figure,
                            text,
                            stated_error: Rational::new(),
                        });
                    }
                    Role::ErrorOf(of) => {
                        let size = exact(self.figure(text)?.ok_or_else(unreadable)?)?.abs();
                        row.entries
                            .iter_mut()
                            .filter(|entry| entry.position == *of)
                            .for_each(|entry| entry.stated_error = size.clone());
                    }
                }
                Ok(())
            };
            read(&mut row)
                .map_err(|error| error.context(format!("line {}, column `{}`", line.number, titles[position])))?;
        }
        Ok(row)
    }
}

fn check_row(row: &Row, sheet: &Sheet, evaluator: &mut Evaluator, out: &mut Vec<CheckedCell>) -> Result<()> {
    for (name, value, _) in &row.inputs {
        let slot = evaluator.point.declare(name);
        if evaluator.point.value(slot) != Some(value) {
            evaluator.point.change(slot).clone_from(value);
        }
    }
    for entry in &row.entries {
        let digits = entry.figure.value.digits.len().max(1);
        let (finding, right_digits, reference) = match check_entry(entry, row, evaluator) {
            Ok((finding, right, reference)) => (finding, right, Some(reference)),
            Err(reason) if reason.kind() == ErrorKind::Internal => return Err(reason),
            Err(reason) if reason.kind() == ErrorKind::Undefined => (Finding::NoValue(reason), 0, None),
            Err(reason) => (Finding::Unchecked(reason), 0, None),
        };
        let (column, text) = (sheet.titles[entry.position].clone(), entry.text.into());
        out.push(CheckedCell { line: row.line, column, text, digits, right_digits, reference, finding });
    }
    Ok(())
}

/// A decimal in units of `10^place`, with a size that no longer matters held within bounds.
fn in_units(value: &Decimal, place: i64) -> Rational {
    let exponent = (value.exponent - place).clamp(-1000, 2 * Accuracy::MAX_DIGITS as i64);
    Decimal { exponent, ..value.clone() }.to_rational().unwrap_or_default()
}

fn check_entry(entry: &Entry, row: &Row, evaluator: &mut Evaluator) -> Result<(Finding, usize, Number)> {
    let (value, digits) = (&entry.figure.value, entry.figure.value.digits.len().max(1));
    let place = entry.figure.last_place.unwrap_or(0);
    let half = Rational::from((i32::from(entry.figure.last_place.is_some()), 2));
    let at_digits = |evaluator: &mut Evaluator, extra: usize| {
        evaluator.set_digits(digits + extra);
        let reference = evaluator.evaluate(entry.column)?;
        if reference.imaginary.is_zero() { Ok(reference) } else { Err(Error::undefined("the value is not real")) }
    };
    let distance_to = |reference: &Number| (in_units(value, place) - in_units(&reference.real, place)).abs();
    let shown = at_digits(evaluator, 3)?;
    let mut reference = shown.clone();
    // The reference is itself rounded, so a cell that is nearly half a unit away needs a longer one.
    if reference.error.is_some()
        || (distance_to(&reference) - &half).abs() < 0.01 && !value.is_zero()
        || distance_to(&reference) >= half
    {
        reference = at_digits(evaluator, 60)?;
    }
    let distance = distance_to(&reference);
    let scaled = |size: &Rational| in_units(&Decimal::round(size, 20), place);
    let error = reference.error.and_then(Rational::from_f64).map(|error| scaled(&error));
    let mut allowed = &half + scaled(&entry.stated_error) + error.clone().unwrap_or_default();
    if distance > allowed && reference.error.is_none() {
        for (name, input, step) in &row.inputs {
            if let (Value::Rational(centre), Some(step)) = (input, step) {
                let slot = evaluator.point.declare(name);
                *evaluator.point.change(slot) = Value::Rational((centre + step).into());
                let moved = at_digits(evaluator, 60);
                evaluator.point.change(slot).clone_from(input);
                allowed += moved
                    .map(|moved| (in_units(&moved.real, place) - in_units(&reference.real, place)).abs())
                    .unwrap_or_default();
            }
        }
    }
    // The most digits whose last place has half a unit of at least this size.
    let digits_within = |size: &Rational| {
        let leading = if value.is_zero() || reference.real.is_zero() {
            return 0;
        } else {
            reference.real.exponent.min(value.exponent) - place
        };
        let twice = Decimal::round(&(size.clone() * 2), 40);
        let places = twice.exponent + i64::from(twice.digits.trim_end_matches('0') != "1");
        if twice.is_zero() { digits } else { (leading + 1 - places).clamp(0, digits as i64) as usize }
    };
    let (finding, right) = match error {
        _ if distance > allowed => (Finding::Wrong, digits_within(&distance).min(digits - 1)),
        Some(error) if error > half || distance > half => (Finding::Consistent, digits_within(&error.max(distance))),
        None if distance > half && entry.stated_error != 0 => (Finding::Consistent, digits_within(&distance)),
        _ => (Finding::Right, digits),
    };
    Ok((finding, right, shown))
}
