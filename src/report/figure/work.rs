//! The tables behind the figures. Formulas over the same grid share one table, and so one run of the PDE to a point.

use std::ops::ControlFlow;

use super::spec::Setting;
use crate::quantity::{Accuracy, Number};
use crate::table::Table;
use crate::{Error, ErrorKind, Result};

/// The significant digits of a certified value in a figure's data.
const DIGITS: usize = 10;
/// The most points in one curve or map.
const MAX_POINTS: u64 = 20_000;

/// Where the values of one formula will be found.
#[derive(Clone, Copy)]
pub(super) struct Request {
    job: usize,
    column: usize,
}

struct Job {
    setting: Setting,
    accuracy: Accuracy,
    formulas: Vec<String>,
    points: u64,
    rows: Vec<Vec<Result<Number>>>,
}

#[derive(Default)]
pub(super) struct Work(Vec<Job>);

impl Work {
    /// Asks for a formula over a grid in which `swept` names take several values.
    pub fn request(&mut self, formula: String, setting: &Setting, tolerance: f64, swept: usize) -> Result<Request> {
        let table = Table::new(&setting.model()?, &[&formula], &setting.at)?;
        let (points, found) = (table.row_count(), table.names().filter(|(_, values)| *values > 1).count());
        if found != swept {
            let wanted = if swept == 1 { "a curve needs one name" } else { "a map needs two names" };
            let error = Error::input(format!("{wanted} with several values in `at`, and there are {found}"));
            return Err(error.help("write a range as in `at = [\"L=1:100:50log\"]`"));
        }
        if points > MAX_POINTS {
            return Err(Error::limit(format!("the grid has {points} points, and the limit is {MAX_POINTS}")));
        }
        let accuracy = Accuracy::digits(DIGITS)?.with_tolerance(tolerance)?;
        let job =
            self.0.iter().position(|job| job.setting == *setting && job.accuracy == accuracy).unwrap_or_else(|| {
                self.0.push(Job { setting: setting.clone(), accuracy, formulas: Vec::new(), points, rows: Vec::new() });
                self.0.len() - 1
            });
        let formulas = &mut self.0[job].formulas;
        let column = formulas.iter().position(|own| *own == formula).unwrap_or(formulas.len());
        formulas.extend((column == formulas.len()).then_some(formula));
        Ok(Request { job, column })
    }

    pub fn points(&self) -> u64 {
        self.0.iter().map(|job| job.points).sum()
    }

    /// Computes every table, and calls `tick` after each point.
    pub fn run(&mut self, tick: &(dyn Fn() + Sync)) -> Result<()> {
        for Job { setting, accuracy, formulas, rows, .. } in &mut self.0 {
            Table::new(&setting.model()?, formulas, &setting.at)?.with_accuracy(*accuracy).for_each_row(|row| {
                rows.push(row.cells);
                tick();
                ControlFlow::Continue(())
            })?;
            let mut faults = rows.iter().flatten().filter_map(|cell| cell.as_ref().err());
            faults.find(|error| error.kind() == ErrorKind::Internal).map_or(Ok(()), |error| Err(error.clone()))?;
        }
        Ok(())
    }

    pub fn values(&self, request: Request) -> impl Iterator<Item = &Result<Number>> + Clone {
        self.0[request.job].rows.iter().map(move |row| &row[request.column])
    }
}
