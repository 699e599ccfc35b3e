//! Rows as text, for the whole of a table or for one shard of it.

use std::collections::BTreeMap;
use std::ops::Range;

use super::coordinate::Coordinates;
use super::format::{Cell, Format, Layout, headings};
use super::grid::Cursor;
use super::stream::{self, Sink};
use super::{Row, Table};
use crate::quantity::{Decimal, Evaluator};
use crate::{Error, ErrorKind, Result};

/// Part `part` of `parts`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub part: u64,
    pub parts: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { part: 1, parts: 1 };
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(part, parts)| (part.trim().parse(), parts.trim().parse())) {
            Some((Ok(part), Ok(parts))) if (1..=parts).contains(&part) => Ok(Self { part, parts }),
            _ => Err(Error::input("a shard is K/N, with K from 1 to N")),
        }
    }
}

/// An empty cell.
pub struct Gap {
    pub column: usize,
    /// The point, as `u2=0.35, L=2`.
    pub at: String,
    pub reason: Error,
}

#[derive(Default)]
pub struct Batch {
    pub text: String,
    pub gaps: Vec<Gap>,
    /// The rows as numbers too, if they were asked for.
    pub rows: Vec<Row>,
}

/// Where the text of a table goes.
pub trait Output: Send {
    /// `false` means that nobody reads any more.
    fn text(&mut self, text: &str) -> Result<bool>;

    /// Follows the text of each batch of rows.
    fn progress(&mut self, rows: Range<u64>, batch: &Batch);

    /// Rows that took long, and whose turn has not come.
    fn set_aside(&mut self, _first_row: u64, _text: &str) -> Result<()> {
        Ok(())
    }
}

pub struct Renderer<'a> {
    table: &'a Table,
    layout: Layout,
    /// The rows that are still to be written.
    pub rows: Range<u64>,
    /// The shards are consecutive, and only the first has the head and the last the foot, so that `cat` joins them.
    pub head: String,
    pub foot: &'static str,
    /// Rows that an earlier run finished out of turn.
    pub known: BTreeMap<u64, String>,
    pub keep_numbers: bool,
}

impl Table {
    pub(crate) fn renderer(&self, format: Format, Shard { part, parts }: Shard) -> Result<Renderer<'_>> {
        let headings = headings(self.axes.iter().map(|(name, _)| name), &self.columns);
        let repeated = |index: &usize| headings[..*index].iter().any(|other| other.text == headings[*index].text);
        if let Some(index) = (0..headings.len()).find(repeated).filter(|_| format == Format::Json) {
            return Err(Error::input(format!("JSON cannot hold two columns named `{}`", headings[index].text)));
        }
        let layout = Layout::new(format, &headings);
        let boundary = |part: u64| (u128::from(self.length) * u128::from(part) / u128::from(parts)) as u64;
        let head = if part == 1 { layout.head.clone() } else { String::new() };
        let foot = if part == parts { layout.foot } else { "" };
        Ok(Renderer {
            table: self,
            layout,
            rows: boundary(part - 1)..boundary(part),
            head,
            foot,
            known: BTreeMap::new(),
            keep_numbers: false,
        })
    }
}

/// One thread's means of making rows.
pub struct Worker<'a> {
    renderer: &'a Renderer<'a>,
    evaluator: Evaluator<'a>,
    cursor: Cursor<'a>,
    coordinates: Coordinates,
    /// Each coordinate, and its cell. An empty cell is stale.
    at: Vec<(Decimal, String)>,
}

impl Worker<'_> {
    /// Appends the cells of the grid's names.
    pub fn start_row(&mut self, row: u64, out: &mut String) -> Result<()> {
        self.cursor.go_to(row, &mut self.evaluator.point, |axis| self.at[axis].1.clear());
        for (index, (value, text)) in self.at.iter_mut().enumerate() {
            if text.is_empty() {
                self.coordinates.set(&mut self.evaluator.point, self.cursor.slots[index], value)?;
                self.renderer.layout.coordinate(index, value, text);
            }
            out.push_str(text);
        }
        Ok(())
    }

    pub fn row(&mut self, row: u64, batch: &mut Batch) -> Result<()> {
        let Renderer { table, layout, known, .. } = self.renderer;
        if let Some(text) = known.get(&row) {
            batch.text.push_str(text);
            return Ok(());
        }
        self.start_row(row, &mut batch.text)?;
        let mut position = self.at.len();
        if self.renderer.keep_numbers {
            batch
                .rows
                .push(Row { at: self.at.iter().map(|(value, _)| value.clone().into()).collect(), cells: Vec::new() });
        }
        for (index, column) in table.columns.iter().enumerate() {
            let result = self.evaluator.evaluate(index);
            layout.cell(position, result.as_ref().map_or(Cell::Empty, Cell::Value), &mut batch.text);
            position += 1;
            if !column.is_certified() {
                let error = result.as_ref().ok().and_then(|number| number.error());
                layout.cell(position, error.map_or(Cell::Empty, Cell::Error), &mut batch.text);
                position += 1;
            }
            if let Some(kept) = batch.rows.last_mut() {
                kept.cells.push(result.clone());
            }
            match result {
                Err(reason) if reason.kind() == ErrorKind::Internal => return Err(reason.context(self.place())),
                Err(reason) => batch.gaps.push(Gap { column: index, at: self.place(), reason }),
                Ok(_) => {}
            }
        }
        batch.text.push_str(layout.row_end(row + 1 == table.length));
        Ok(())
    }

    fn place(&self) -> String {
        let names = self.renderer.table.axes.iter().zip(&self.at);
        let brief = |value: &Decimal| match value.to_rational().filter(|_| value.digits.len() > 40) {
            Some(exact) => Decimal::round(&exact, 40),
            None => value.clone(),
        };
        names.map(|((name, _), (value, _))| format!("{name}={}", brief(value))).collect::<Vec<_>>().join(", ")
    }
}

/// The output, and whether it is still being read.
struct Delivery<'a>(&'a mut dyn Output, bool);

impl Sink<Batch> for Delivery<'_> {
    fn next(&mut self, rows: Range<u64>, batch: Batch) -> Result<bool> {
        self.1 = self.0.text(&batch.text)?;
        if self.1 {
            self.0.progress(rows, &batch);
        }
        Ok(self.1)
    }

    fn early(&mut self, rows: Range<u64>, batch: &Batch) -> Result<()> {
        // A row with an empty cell is made again, so that its reason is not lost.
        if batch.gaps.is_empty() { self.0.set_aside(rows.start, &batch.text) } else { Ok(()) }
    }
}

impl Renderer<'_> {
    pub fn worker(&self) -> Worker<'_> {
        let Table { vocabulary, axes, columns, accuracy, .. } = self.table;
        let mut evaluator = Evaluator::new(vocabulary, columns, *accuracy);
        let cursor = Cursor::new(axes, &mut evaluator.point);
        let (coordinates, at) = (Coordinates::new(accuracy.digits), vec![Default::default(); axes.len()]);
        Worker { renderer: self, evaluator, cursor, coordinates, at }
    }

    pub fn is_certified(&self) -> bool {
        self.table.is_certified()
    }

    /// Returns whether the output was read to its end.
    pub fn run(&self, output: &mut dyn Output) -> Result<bool> {
        if !output.text(&self.head)? {
            return Ok(false);
        }
        let worker = || {
            let mut worker = self.worker();
            move |row, batch: &mut Batch| worker.row(row, batch)
        };
        let mut delivery = Delivery(output, true);
        stream::run(self.rows.clone(), worker, &mut delivery)?;
        Ok(delivery.1 && delivery.0.text(self.foot)?)
    }
}
