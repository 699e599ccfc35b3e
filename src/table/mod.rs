//! Tables of formulas over a grid, and the checking of tables from elsewhere.
//!
//! ```
//! use frontproof::model::Model;
//! use frontproof::quantity::Accuracy;
//! use frontproof::table::{Format, Table};
//!
//! let table = Table::new(&Model::varying("u2")?, &["c_proj/c"], &["u2=0.35", "A=0.1", "L=1:100:3log"])?
//!     .with_accuracy(Accuracy::digits(6)?);
//! let mut csv = Vec::new();
//! table.write(Format::Csv, &mut csv)?;
//! assert_eq!(String::from_utf8_lossy(&csv).lines().nth(2), Some("0.35,0.1,10,0.914616"));
//!
//! let rows = table.rows()?;
//! assert_eq!(rows[2].at[2].to_rational(), Some(100.into()));
//! # Ok::<(), frontproof::Error>(())
//! ```

mod compare;
mod coordinate;
mod figure;
mod file;
mod format;
mod grid;
mod heading;
mod journal;
mod render;
mod sheet;
mod stream;

use std::io::Write;
use std::ops::{ControlFlow, Range};

pub use compare::{CheckedCell, Comparison, Finding};
pub(crate) use compare::{Hints, compare_with};
use coordinate::Coordinates;
pub(crate) use file::TableFile;
pub use format::Format;
use grid::{Axis, Cursor, MAX_ROWS, too_many_rows};
use indexmap::IndexSet;
pub(crate) use journal::Request;
pub(crate) use render::{Batch, Gap, Output, Shard};
use rug::Rational;
use stream::Sink;

use crate::expr::Name;
pub use crate::front::compare;
use crate::judge::on_deep_stack;
use crate::quantity::{
    Accuracy, Column, Evaluator, Number, Value, Vocabulary, broken_conditions, distinct_names, idle_names,
    read_assignment, read_name,
};
use crate::{Error, ErrorKind, Result};

/// Formulas, and the grid over which they are wanted. The last name of the grid runs fastest.
#[derive(Clone)]
pub struct Table {
    vocabulary: Vocabulary,
    axes: Vec<(Name, Axis)>,
    pub(crate) columns: Vec<Column>,
    accuracy: Accuracy,
    length: u64,
}

/// One point of the grid, and the columns there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The point as it is written. The cells are those of the exact point.
    pub at: Vec<Number>,
    /// Each column's value, or the reason why it has none.
    pub cells: Vec<Result<Number>>,
}

/// The name along which a table is drawn.
pub(crate) struct Abscissa {
    pub position: usize,
    pub length: u64,
    pub logarithmic: bool,
}

impl Table {
    /// The grid is given as text, as for [`Table::new`].
    pub(crate) fn read(vocabulary: Vocabulary, columns: &[impl AsRef<str>], at: &[impl AsRef<str>]) -> Result<Self> {
        let axis = |text: &str| {
            let (name, values) = read_assignment(text)?;
            Ok((name.clone(), Axis::read(values).map_err(|error| error.context(name))?))
        };
        let at: Vec<&str> = at.iter().map(AsRef::as_ref).collect();
        Self::over(vocabulary, columns, on_deep_stack(|| at.into_iter().map(axis).collect::<Result<_>>())?)
    }

    pub(crate) fn listed(
        vocabulary: Vocabulary,
        columns: &[impl AsRef<str>],
        at: &[(&str, &[Rational])],
    ) -> Result<Self> {
        let axis =
            |name, values: &[Rational]| Ok((read_name(name)?, Axis::of(values.iter().cloned().map(Value::Rational))));
        Self::over(vocabulary, columns, at.iter().map(|(name, values)| axis(name, values)).collect::<Result<_>>()?)
    }

    fn over(vocabulary: Vocabulary, columns: &[impl AsRef<str>], axes: Vec<(Name, Axis)>) -> Result<Self> {
        let names = distinct_names(&axes)?;
        let texts: Vec<&str> = columns.iter().map(AsRef::as_ref).collect();
        let columns: Vec<Column> =
            on_deep_stack(|| texts.iter().map(|text| Column::read(text, &vocabulary, &names)).collect::<Result<_>>())?;
        let length = axes.iter().fold(1u64, |rows, (_, axis)| rows.saturating_mul(axis.length));
        if columns.is_empty() || length == 0 {
            return Err(Error::input("a table needs a column, and a value for each name"));
        }
        if length > MAX_ROWS {
            return Err(too_many_rows());
        }
        Ok(Self { vocabulary, axes, columns, accuracy: Accuracy::default(), length })
    }

    /// The formulas on which the cells depend, with their definitions written out.
    pub(crate) fn expanded(&self) -> Vec<String> {
        let columns = self.columns.iter().map(|column| &column.expr);
        columns.chain(self.vocabulary.subject_formulas()).map(ToString::to_string).collect()
    }

    /// Sets the digits and the tolerance.
    #[must_use]
    pub fn with_accuracy(self, accuracy: Accuracy) -> Self {
        Self { accuracy, ..self }
    }

    /// The number of points of the grid.
    pub fn row_count(&self) -> u64 {
        self.length
    }

    /// Readings of the formulas that their author may not have meant, and names that nothing uses.
    pub fn warnings(&self) -> Vec<String> {
        let readings = self.columns.iter().flat_map(|column| column.warnings.clone());
        let idle = idle_names(self.axes.iter().map(|(name, _)| name), &self.columns, &self.vocabulary);
        readings.chain(idle).chain(on_deep_stack(|| self.broken_conditions())).collect()
    }

    /// A file's conditions that the grid breaks. A long grid is tried at its corners and at rows spread over it.
    fn broken_conditions(&self) -> IndexSet<String> {
        const SAMPLES: u64 = 256;
        if !self.vocabulary.has_conditions() {
            return IndexSet::new();
        }
        let mut rows = vec![0];
        for (_, axis) in &self.axes {
            let ends = [0, axis.length - 1];
            rows = rows.iter().flat_map(|row| ends.map(|end| row * axis.length + end)).collect();
            rows.dedup();
            rows.truncate(SAMPLES as usize);
        }
        rows.extend((0..self.length).step_by((self.length / SAMPLES) as usize | 1));
        let mut point = self.vocabulary.point();
        let mut cursor = Cursor::new(&self.axes, &mut point);
        let at_row = |row| {
            cursor.go_to(row, &mut point, |_| ());
            broken_conditions(&point, &self.columns, &self.vocabulary)
        };
        rows.into_iter().flat_map(at_row).collect()
    }

    /// The names of the grid, with the number of values of each.
    pub(crate) fn names(&self) -> impl Iterator<Item = (&Name, u64)> {
        self.axes.iter().map(|(name, axis)| (name, axis.length))
    }

    /// The last name with several values.
    pub(crate) fn abscissa(&self) -> Abscissa {
        let found = self.axes.iter().enumerate().rfind(|(_, (_, axis))| axis.length > 1);
        found.map_or(Abscissa { position: 0, length: 1, logarithmic: false }, |(position, (_, axis))| Abscissa {
            position,
            length: axis.length,
            logarithmic: axis.is_logarithmic(),
        })
    }

    fn is_certified(&self) -> bool {
        self.columns.iter().all(Column::is_certified)
    }

    /// Computes the rows on all cores and hands them over in grid order, in constant memory.
    pub fn for_each_row(&self, visit: impl FnMut(Row) -> ControlFlow<()> + Send) -> Result<()> {
        struct Visitor<F>(F);
        impl<F: FnMut(Row) -> ControlFlow<()> + Send> Sink<Vec<Row>> for Visitor<F> {
            fn next(&mut self, _: Range<u64>, batch: Vec<Row>) -> Result<bool> {
                Ok(batch.into_iter().try_for_each(&mut self.0).is_continue())
            }
        }
        let worker = || {
            let mut evaluator = Evaluator::new(&self.vocabulary, &self.columns, self.accuracy);
            let mut cursor = Cursor::new(&self.axes, &mut evaluator.point);
            let mut coordinates = Coordinates::new(self.accuracy.digits);
            move |index, batch: &mut Vec<Row>| {
                cursor.go_to(index, &mut evaluator.point, |_| ());
                let at = cursor.slots.iter().map(|&slot| coordinates.number(&mut evaluator.point, slot));
                let at = at.collect::<Result<_>>()?;
                batch.push(Row {
                    at,
                    cells: (0..self.columns.len()).map(|column| evaluator.evaluate(column)).collect(),
                });
                Ok(())
            }
        };
        stream::run(0..self.length, worker, &mut Visitor(visit))
    }

    /// All the rows at once.
    pub fn rows(&self) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        self.for_each_row(|row| {
            rows.push(row);
            ControlFlow::Continue(())
        })?;
        Ok(rows)
    }

    /// Writes the table as its rows are finished, and returns the number of cells that were left empty.
    pub fn write(&self, format: Format, out: &mut (dyn Write + Send)) -> Result<u64> {
        struct Writer<'a>(&'a mut (dyn Write + Send), u64);
        impl Output for Writer<'_> {
            fn text(&mut self, text: &str) -> Result<bool> {
                let failed = |cause| Error::new(ErrorKind::Io, format!("cannot write the table: {cause}"));
                self.0.write_all(text.as_bytes()).map(|()| true).map_err(failed)
            }

            fn progress(&mut self, _: Range<u64>, batch: &Batch) {
                self.1 += batch.gaps.len() as u64;
            }
        }
        let mut writer = Writer(out, 0);
        self.renderer(format, Shard::WHOLE)?.run(&mut writer)?;
        Ok(writer.1)
    }
}
