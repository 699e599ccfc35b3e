//! `frontproof table`.

use std::ffi::OsString;
use std::io::{IsTerminal, Write};
use std::ops::Range;
use std::path::PathBuf;

use indexmap::IndexMap;
use indicatif::{ProgressBar, ProgressStyle};

use super::model::{AccuracyArgs, ModelArgs};
use super::{Status, warn};
use crate::report::plot::{Axis, Plot, Series};
use crate::table::{self, Batch, Gap, Output, Request, Row, Shard, Table, TableFile};
use crate::{Error, ErrorKind, Result, text};

/// How many empty cells are named for each column and reason, and how many such reasons.
const NAMED_GAPS: u64 = 10;
const NAMED_REASONS: usize = 100;
const MAX_PLOTTED_ROWS: u64 = 100_000;
const MAX_CURVES: u64 = 24;

#[derive(clap::Args)]
pub struct Args {
    /// Quantities such as c_proj, or formulas in them such as c_pde/c
    #[arg(value_name = "COLUMN", required = true)]
    columns: Vec<String>,
    /// 0.35, 7/20, a list 0.1,0.2, or a range 1:100:50 or 1:100:50log. The last name runs fastest
    #[arg(long, value_name = "NAME=VALUES")]
    at: Vec<String>,
    #[command(flatten)]
    accuracy: AccuracyArgs,
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    format: Format,
    /// Write to a file, each row as soon as it is finished
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Complete the file of a run that was cut short
    #[arg(long, requires = "out")]
    resume: bool,
    /// Write part K of N, from 1. `cat` joins the parts in order
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Also draw the columns against the last name that has several values
    #[arg(long, value_name = "FILE.svg", conflicts_with_all = ["resume", "shard"])]
    plot: Option<PathBuf>,
    #[command(flatten)]
    model: ModelArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Csv,
    Json,
    Latex,
    Markdown,
}

/// Puts a space before each column that starts with a minus sign. Told to allow such values in a list, clap would take
/// every later option for a column too.
pub fn shield_columns(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    let (mut in_table, mut after_option) = (false, false);
    arguments.map(move |argument| {
        let text = argument.to_str().unwrap_or_default();
        let is_column = in_table && !after_option && text.starts_with('-') && !text.starts_with("--") && text != "-h";
        in_table |= text == "table";
        after_option = text.starts_with("--") && !text.contains('=') && text != "--resume";
        if is_column { format!(" {text}").into() } else { argument }
    })
}

/// Where the rows go, and what is said about them on standard error.
struct Console<'a> {
    table: &'a Table,
    file: Option<TableFile>,
    bar: ProgressBar,
    /// The empty cells of each column and reason.
    gaps: IndexMap<(usize, String), u64>,
    unnamed: u64,
    /// The first cell that is empty because of a limit, and whether any is for want of accuracy.
    refused: Option<Error>,
    inaccurate: bool,
    rows: Vec<Row>,
}

impl Console<'_> {
    fn report(&mut self, Gap { column, at, reason }: &Gap) {
        let title = &self.table.columns[*column].title;
        let key = (*column, reason.message().to_owned());
        let room = self.gaps.len() < NAMED_REASONS || self.gaps.contains_key(&key);
        if room && *self.gaps.entry(key).and_modify(|count| *count += 1).or_insert(1) <= NAMED_GAPS {
            let place = if at.is_empty() { String::new() } else { format!(" at {at}") };
            self.bar.suspend(|| warn(format_args!("{title} is empty{place}: {}", reason.message())));
        }
        self.unnamed += u64::from(!room);
        match reason.kind() {
            ErrorKind::Undefined => {}
            ErrorKind::Accuracy => self.inaccurate = true,
            _ => _ = self.refused.get_or_insert_with(|| reason.clone().context(title)),
        }
    }
}

impl Output for Console<'_> {
    fn text(&mut self, text: &str) -> Result<bool> {
        if let Some(file) = &mut self.file {
            return file.write(text).map(|()| true);
        }
        let write = || std::io::stdout().write_all(text.as_bytes());
        let shares_screen = !self.bar.is_hidden() && std::io::stdout().is_terminal();
        match if shares_screen { self.bar.suspend(write) } else { write() } {
            Ok(()) => Ok(true),
            Err(cause) if cause.kind() == std::io::ErrorKind::BrokenPipe => Ok(false),
            Err(cause) => Err(Error::io("write to", "standard output".as_ref(), &cause)),
        }
    }

    fn progress(&mut self, rows: Range<u64>, batch: &Batch) {
        batch.gaps.iter().for_each(|gap| self.report(gap));
        self.rows.extend_from_slice(&batch.rows);
        self.bar.inc(rows.end - rows.start);
    }

    fn set_aside(&mut self, first_row: u64, text: &str) -> Result<()> {
        self.file.as_mut().map_or(Ok(()), |file| file.set_aside(first_row, text))
    }
}

pub fn run(args: Args) -> Result<Status> {
    let accuracy = args.accuracy.accuracy()?;
    let table = Table::read(args.model.vocabulary(&args.at)?, &args.columns, &args.at)?.with_accuracy(accuracy);
    table.warnings().iter().for_each(warn);
    let (format, output) = match args.format {
        Format::Csv => (table::Format::Csv, "csv"),
        Format::Json => (table::Format::Json, "json"),
        Format::Latex => (table::Format::Latex, "latex"),
        Format::Markdown => (table::Format::Markdown, "markdown"),
    };
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let mut renderer = table.renderer(format, shard)?;
    if args.plot.is_some() {
        if !(2..=MAX_PLOTTED_ROWS).contains(&table.row_count()) {
            return Err(Error::limit(format!("a plot takes from 2 to {MAX_PLOTTED_ROWS} rows")));
        }
        if table.row_count() / table.abscissa().length * table.columns.len() as u64 > MAX_CURVES {
            return Err(Error::limit(format!(
                "a plot takes at most {MAX_CURVES} curves, one for each column and each value of the other names"
            )));
        }
        renderer.keep_numbers = true;
    }
    let ModelArgs { vary, kappa, shape, reaction, diffusion, states, from, notation } = args.model;
    let expanded = if from.is_some() || notation.is_some() { table.expanded() } else { Vec::new() };
    let request = Request {
        columns: args.columns,
        at: args.at,
        vary,
        kappa,
        shape: shape.unwrap_or_else(|| "sine".into()),
        reaction,
        diffusion,
        states,
        expanded,
        digits: accuracy.digits,
        tolerance: accuracy.tolerance,
        output: output.to_owned(),
        shard: (shard.part, shard.parts),
    };
    let file = args.out.as_ref().map(|path| TableFile::open(path, &request, args.resume, &mut renderer)).transpose()?;
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} rows, {eta} left");
    let bar = ProgressBar::new(renderer.rows.end - renderer.rows.start)
        .with_style(style.unwrap_or(ProgressStyle::default_bar()));
    let (gaps, rows) = (IndexMap::new(), Vec::new());
    let mut console = Console { table: &table, file, bar, gaps, unnamed: 0, refused: None, inaccurate: false, rows };
    let outcome = renderer.run(&mut console);
    console.bar.finish_and_clear();
    let complete = outcome?;
    console.file.map_or(Ok(()), TableFile::finish)?;
    if !complete {
        return Ok(Status::Done);
    }
    for ((column, reason), count) in console.gaps.iter().filter(|(_, count)| **count > NAMED_GAPS) {
        warn(format_args!("{} is empty in {} more rows: {reason}", table.columns[*column].title, count - NAMED_GAPS));
    }
    if console.unnamed > 0 {
        warn(format_args!("{} more cells are empty", console.unnamed));
    }
    if let Some(path) = &args.plot {
        text::write(path, &plot(&table, &console.rows).svg()?)?;
    }
    console.refused.map_or(Ok(if console.inaccurate { Status::Undecided } else { Status::Done }), Err)
}

/// One curve for each column and each combination of the slower names. Values that are not certified get error bars.
fn plot(table: &Table, rows: &[Row]) -> Plot {
    let (along, names): (_, Vec<_>) = (table.abscissa(), table.names().collect());
    let settings = |row: &Row, varying: bool| -> Vec<String> {
        let others = (0..names.len()).filter(|&at| at != along.position && (names[at].1 > 1) == varying);
        others
            .map(|at| {
                format!("{} = {}", names[at].0, format!("{:.5e}", row.at[at].to_f64()).parse().unwrap_or(f64::NAN))
            })
            .collect()
    };
    let mut series = Vec::new();
    for curve in rows.chunks(along.length as usize) {
        for (index, column) in table.columns.iter().enumerate() {
            let name = [vec![column.title.clone()], settings(&curve[0], true)].concat().join(", ");
            let points = curve.iter().map(|row| {
                let (x, cell) = (row.at[along.position].to_f64(), row.cells[index].as_ref());
                cell.map_or((x, f64::NAN, 0.0), |cell| (x, cell.to_f64(), cell.error().unwrap_or(0.0)))
            });
            series.push(match column.is_certified() {
                true => Series::line(name, points.map(|(x, y, _)| (x, y))),
                false => Series::points(name, points),
            });
        }
    }
    let label = if let [only] = &table.columns[..] { &only.title } else { "" };
    let x = Axis::new(&**names[along.position].0, along.logarithmic);
    Plot { title: settings(&rows[0], false).join(", "), x, y: Axis::new(label, false), series, ..Plot::default() }
}
