//! What a panel can show: curves, a map of a method's error, and a front in space and time.

use super::spec::{self, Setting, Spec};
use super::work::{Request, Work};
use crate::audit::Source;
use crate::expr::{Expr, Kind, Name, parse};
use crate::front::pde::{Medium, Options, trace};
use crate::quantity::{Glossary, Number, read_assignment, read_value};
use crate::report::escape;
use crate::report::plot::{Field, Mark, Plot, Point, Series, Shading};
use crate::{Error, Result};

/// The tolerance of values from the PDE, unless a figure sets its own. No error of this size can be seen.
const TOLERANCE: f64 = 1e-6;
const BOUNDS: [f64; 3] = [0.001, 0.01, 0.05];
/// A space-time picture has this many intervals along each axis.
const SAMPLES: u32 = 120;

pub(super) enum Layer {
    Curve { series: Series, x: Request, y: Request },
    Map { x: Request, y: Request, formulas: [(String, Request); 2], bounds: Vec<f64> },
    SpaceTime { medium: Medium, tolerance: f64, x: [f64; 2], t: [f64; 2] },
}

/// Checks a panel, and asks `work` for its values.
pub(super) fn plan(panel: &Spec, source: &Source, work: &mut Work) -> Result<(Plot, Vec<Layer>)> {
    let (setting, tolerance) = (panel.setting(), panel.tol.unwrap_or(TOLERANCE));
    let mut request = |key: &str, formula: Option<&String>, setting: &Setting, swept| {
        let formula = formula.ok_or_else(|| Error::input(format!("`{key}` is missing")))?;
        work.request(written_out(formula, setting, source)?, setting, tolerance, swept)
    };
    let mut layers = Vec::new();
    if let Some(spec::Map { method, reference, bounds, at }) = &panel.map {
        let (setting, bounds) = (setting.with(at)?, bounds.clone().unwrap_or(BOUNDS.into()));
        if !(1..=8).contains(&bounds.len()) || !bounds.is_sorted_by(|a, b| a < b) {
            return Err(Error::input("`map.bounds` holds from 1 to 8 relative errors, in rising order"));
        }
        let mut named = |key, formula: &Option<String>| {
            Ok::<_, Error>((formula.clone().unwrap_or_default(), request(key, formula.as_ref(), &setting, 2)?))
        };
        let formulas = [named("map.method", method)?, named("map.reference", reference)?];
        layers.push(Layer::Map {
            x: named("x.value", &panel.x.value)?.1,
            y: named("y.value", &panel.y.value)?.1,
            formulas,
            bounds,
        });
    }
    let space_time = panel.space_time == Some(true);
    if space_time {
        let (Some(x), Some(t), None) = (panel.x.range, panel.y.range, &panel.map) else {
            return Err(Error::input("a space-time picture needs `x.range` for space, `y.range` for time, and no map"));
        };
        let value = |text: &String| read_assignment(text).and_then(|(name, value)| Ok((name, read_value(value)?)));
        let at = setting.at.iter().map(value).collect::<Result<Vec<_>>>()?;
        layers.push(Layer::SpaceTime { medium: crate::front::medium(&setting.model()?, &at)?, tolerance, x, t });
    }
    for table in &panel.curve {
        let curve = table.get_ref();
        let name = curve.name.clone().unwrap_or_else(|| curve.y.clone());
        let series = Series { name, mark: curve.mark, style: curve.style, points: Vec::new() };
        let layer = curve.setting().over(&setting).and_then(|setting| {
            let x = request("x.value", panel.x.value.as_ref(), &setting, 1)?;
            Ok(Layer::Curve { series, x, y: request("y", Some(&curve.y), &setting, 1)? })
        });
        layers.push(layer.map_err(|error| super::placed(error, source, table))?);
    }
    if layers.is_empty() {
        return Err(Error::input("there is nothing to draw").help("add a `curve`, a `map` or `space_time = true`"));
    }
    let (x, y) = (panel.x.drawn("x")?, panel.y.drawn(if space_time { "t" } else { "" })?);
    Ok((Plot { title: panel.title.clone(), x, y, ..Plot::default() }, layers))
}

/// A formula with the definitions of its file replaced by what they stand for. A name in `at` hides a definition.
fn written_out(formula: &str, setting: &Setting, source: &Source) -> Result<String> {
    let (mut scope, mut definitions) = (source.context.scope.clone(), source.context.definitions.clone());
    scope.symbols.extend(setting.model()?.vocabulary(Glossary::default()).names());
    for text in &setting.at {
        let (name, _) = read_assignment(text)?;
        definitions.release(&name);
        scope.symbols.insert(name);
    }
    let read = parse(formula, &scope).map_err(|error| error.context(format_args!("in `{formula}`")))?.value;
    let is_defined = |name: &Name| !definitions.expand(&Expr::sym(name)).is_ok_and(|e| e.as_symbol() == Some(name));
    let applies = read.any(|kind| matches!(kind, Kind::Apply { .. }));
    // A table can differentiate a quantity, which an expansion here would take for a constant.
    let needs_expansion = applies || read.symbols().iter().any(is_defined);
    Ok(if needs_expansion { definitions.instantiate(&definitions.expand(&read)?)? } else { read }.to_string())
}

/// A figure's numbers, and what is missing from them.
#[derive(Default)]
pub(super) struct Data {
    /// The panel, the series, x, y, the value of a field at (x, y), and the estimated error.
    rows: Vec<[String; 6]>,
    pub notes: Vec<String>,
    /// The half-height of the tallest error bar, which is usually too small to see.
    pub largest_bar: f64,
}

impl Data {
    fn push(&mut self, plot: &Plot, series: &str, [x, y, value, error]: [String; 4]) {
        self.rows.push([escape::cell(&plot.title), escape::cell(series), x, y, value, error]);
    }

    fn note_gaps<'a>(&mut self, name: &str, cells: impl Iterator<Item = &'a Result<Number>> + Clone) {
        let mut failures = cells.clone().filter_map(|cell| cell.as_ref().err());
        if let Some(first) = failures.next() {
            let (missing, all) = (1 + failures.count(), cells.count());
            let note = format!("“{name}” has no value at {missing} of {all} points ({}).", first.message());
            self.notes.extend((!self.notes.contains(&note)).then_some(note));
        }
    }

    pub fn csv(&self) -> Result<String> {
        let header = ["panel", "series", "x", "y", "value", "error"].map(str::to_owned);
        let mut writer = csv::Writer::from_writer(Vec::new());
        let failed = |cause: &dyn std::error::Error| Error::input(format!("cannot write the data: {cause}"));
        [&header].into_iter().chain(&self.rows).try_for_each(|row| writer.write_record(row)).map_err(|e| failed(&e))?;
        Ok(String::from_utf8_lossy(&writer.into_inner().map_err(|e| failed(&e))?).into_owned())
    }
}

fn number(cell: &Result<Number>) -> f64 {
    cell.as_ref().map_or(f64::NAN, Number::to_f64)
}

fn digits(cell: &Result<Number>) -> String {
    cell.as_ref().map_or(String::new(), Number::to_string)
}

fn error(cell: &Result<Number>) -> Option<f64> {
    cell.as_ref().ok()?.error()
}

fn error_digits(cell: &Result<Number>) -> String {
    error(cell).map_or(String::new(), |error| format!("{error:e}"))
}

/// The values that occur, in rising order.
fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

impl Layer {
    pub fn draw(&self, work: &Work, plot: &mut Plot, data: &mut Data) -> Result<()> {
        match self {
            Self::Curve { series, x, y } => {
                let mut series = series.clone();
                for (x, y) in work.values(*x).zip(work.values(*y)) {
                    series.points.push(Point { x: number(x), y: number(y), error: error(y).unwrap_or(0.0) });
                    data.push(plot, &series.name, [digits(x), digits(y), String::new(), error_digits(y)]);
                }
                if series.mark == Mark::Points {
                    data.largest_bar = series.points.iter().map(|point| point.error).fold(data.largest_bar, f64::max);
                }
                data.note_gaps(&plot.x.label, work.values(*x));
                data.note_gaps(&series.name, work.values(*y));
                plot.series.push(series);
            }
            Self::Map { x, y, formulas, bounds } => {
                let places = || work.values(*x).zip(work.values(*y));
                for (name, request) in formulas {
                    for ((x, y), value) in places().zip(work.values(*request)) {
                        data.push(plot, name, [digits(x), digits(y), digits(value), error_digits(value)]);
                    }
                    data.note_gaps(name, work.values(*request));
                }
                let pairs = work.values(formulas[0].1).map(number).zip(work.values(formulas[1].1).map(number));
                let cells: Vec<_> = places().map(|(x, y)| (number(x), number(y))).zip(pairs).collect();
                plot.field = Some(error_map(&cells, bounds)?);
            }
            Self::SpaceTime { medium, tolerance, x, t } => {
                let [x, t] = [x, t].map(|[low, high]| {
                    (0..=SAMPLES).map(|i| low + (high - low) * f64::from(i) / f64::from(SAMPLES)).collect::<Vec<_>>()
                });
                let history = trace(medium, &Options::new(*tolerance), &t, &x)?;
                let short = |value: f64| format!("{value:.8e}").parse().unwrap_or(value).to_string();
                for (t, values) in t.iter().zip(&history.field) {
                    for (x, u) in x.iter().zip(values) {
                        data.push(plot, "u", [short(*x), short(*t), format!("{u:.4}"), String::new()]);
                    }
                }
                let front = Series::line("", history.positions.iter().copied().zip(t.iter().copied()));
                plot.series.push(Series { style: Some(1), mark: Mark::Line, ..front });
                plot.field = Some(Field { x, y: t, values: history.field, shading: Shading::Continuous("u".into()) });
            }
        }
        Ok(())
    }
}

type Pair = (f64, f64);

/// Shades each place by the first bound that the method's relative error keeps. Two zeros agree.
fn error_map(cells: &[(Pair, Pair)], bounds: &[f64]) -> Result<Field> {
    let (x, y) = (distinct(cells.iter().map(|cell| cell.0.0)), distinct(cells.iter().map(|cell| cell.0.1)));
    if x.len() * y.len() != cells.len() {
        return Err(Error::input("in a map, `x.value` and `y.value` must each follow one name of the grid"));
    }
    let mut values = vec![vec![f64::NAN; x.len()]; y.len()];
    for ((at_x, at_y), (method, reference)) in cells {
        let (Some(i), Some(j)) = (x.iter().position(|x| x == at_x), y.iter().position(|y| y == at_y)) else { continue };
        let miss = (method - reference).abs();
        if miss.is_finite() {
            values[j][i] = bounds.iter().filter(|bound| miss > *bound * reference.abs()).count() as f64;
        }
    }
    let percent = |bound: &f64| format!("{}%", (bound * 100.0) as f32);
    let within = bounds.iter().map(|bound| format!("within {}", percent(bound)));
    let names = within.chain(bounds.last().map(|bound| format!("off by more than {}", percent(bound))));
    Ok(Field { x, y, values, shading: Shading::Classes(names.collect()) })
}
