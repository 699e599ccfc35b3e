//! The files in which `simulate` records a front's history.

use std::f64::consts::SQRT_2;
use std::path::{Path, PathBuf};

use rug::{Float, Rational};

use crate::front::pde::{Equation, Options, trace_of};
use crate::quantity::{Value, power_of_ten, read_value};
use crate::report::plot::{Axis, Field, Plot, Series, Shading};
use crate::{Error, Result, text};

/// The most samples along one axis, and the number that is aimed for by default.
const MAX_SAMPLES: f64 = 200_000.0;
const USUAL_SAMPLES: f64 = 200.0;

#[derive(clap::Args)]
#[group(id = "history")]
#[command(next_help_heading = "The front's history")]
pub struct Args {
    /// Write the position against time as CSV, with the columns t and position
    #[arg(long, value_name = "FILE")]
    positions: Option<PathBuf>,
    /// Write the field as CSV, with the columns t, x and u
    #[arg(long, value_name = "FILE")]
    field: Option<PathBuf>,
    /// Draw the field and the position as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// The time at which the history ends [default: about three periods]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    until: Option<String>,
    /// The time between samples, which steps end on exactly
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    every: Option<String>,
    /// The distance between samples of the field
    #[arg(long, value_name = "X", allow_hyphen_values = true, requires = "field")]
    spacing: Option<String>,
}

/// The arguments, checked. Intervals are exact, so that the third sample at `--every 0.1` is at 0.3.
pub struct Request<'a> {
    files: &'a Args,
    until: Option<Rational>,
    every: Option<Rational>,
    spacing: Option<Rational>,
}

impl Args {
    fn paths(&self) -> Vec<&PathBuf> {
        [&self.positions, &self.field, &self.plot].into_iter().flatten().collect()
    }

    pub fn read(&self) -> Result<Request<'_>> {
        let paths = self.paths();
        if paths.is_empty() && (self.until.is_some() || self.every.is_some()) {
            return Err(Error::input("--until and --every shape a history, but none is asked for")
                .help("add --positions FILE, --field FILE or --plot FILE"));
        }
        if let Some((_, path)) = paths.iter().enumerate().find(|(i, path)| paths[..*i].contains(path)) {
            return Err(Error::input(format!("{} is named for two outputs", path.display())));
        }
        let positive = |flag: &str, text: &Option<String>| match text.as_deref().map(read_value).transpose() {
            Ok(None) => Ok(None),
            Ok(Some(Value::Rational(value))) if value > 0 && nearest(&value).is_normal() => Ok(Some(value)),
            Ok(Some(_)) => Err(Error::input(format!("{flag} takes a positive decimal or fraction"))),
            Err(error) => Err(error.context(flag)),
        };
        Ok(Request {
            files: self,
            until: positive("--until", &self.until)?,
            every: positive("--every", &self.every)?,
            spacing: positive("--spacing", &self.spacing)?,
        })
    }
}

impl Request<'_> {
    /// Follows a front whose mean speed is `speed`, and writes the files that were asked for.
    pub fn write(&self, equation: &Equation, options: &Options, speed: f64) -> Result<()> {
        if self.files.paths().is_empty() {
            return Ok(());
        }
        let (length, time) = (equation.units.length, equation.units.time);
        let period = equation.period * length;
        let until = self.until.as_ref().map_or_else(
            || {
                // A pinned front stops within a period, and starts at about the homogeneous speed.
                let start = (SQRT_2 * equation.typical_speed).abs().max(0.05) * length / time;
                if speed == 0.0 {
                    100.0 * time + 3.0 * period / start
                } else {
                    (3.0 * period).max(20.0 * length) / speed.abs()
                }
            },
            nearest,
        );
        let times = multiples("--every", self.every.as_ref(), 0.0, until)?;
        let positions = trace_of(equation, options, &times, &[])?.positions;
        let left = positions.iter().copied().fold(0.0, f64::min) - 10.0 * length;
        let right = positions.iter().copied().fold(0.0, f64::max) + 10.0 * length;
        // Digits beyond these are noise at any tolerance, and would only swell the files.
        let short = |value: f64| format!("{value:.12e}").parse().unwrap_or(value);
        if let Some(path) = &self.files.positions {
            write_csv(
                path,
                ["t", "position"],
                times.iter().zip(&positions).map(|(&t, &position)| [t, short(position)]),
            )?;
        }
        if let Some(path) = &self.files.field {
            let places = multiples("--spacing", self.spacing.as_ref(), left, right)?;
            let field = trace_of(equation, options, &times, &places)?.field;
            let rows = times
                .iter()
                .zip(&field)
                .flat_map(|(&t, row)| places.iter().zip(row).map(move |(&x, &u)| [t, x, short(u)]));
            write_csv(path, ["t", "x", "u"], rows)?;
        }
        if let Some(path) = &self.files.plot {
            let (y, x) = (multiples("--until", None, 0.0, until)?, multiples("--until", None, left, right)?);
            let history = trace_of(equation, options, &y, &x)?;
            let plot = Plot {
                title: if speed == 0.0 {
                    "A pinned front".into()
                } else {
                    format!("A front of mean speed {speed:.4e}")
                },
                x: Axis::new("x", false),
                y: Axis::new("t", false),
                series: vec![Series {
                    style: Some(1),
                    ..Series::line("position", history.positions.into_iter().zip(y.iter().copied()))
                }],
                field: Some(Field { x, y, values: history.field, shading: Shading::Continuous("u".into()) }),
            };
            text::write(path, &plot.svg()?)?;
        }
        Ok(())
    }
}

fn nearest(value: &Rational) -> f64 {
    Float::with_val(f64::MANTISSA_DIGITS, value).to_f64()
}

/// The whole multiples of `step` from `low` to `high`. Without a step, a round one is chosen.
fn multiples(flag: &str, step: Option<&Rational>, low: f64, high: f64) -> Result<Vec<f64>> {
    let round = || {
        let least = ((high - low) / USUAL_SAMPLES).clamp(1e-300, 1e300);
        let decade = power_of_ten(least.log10().floor() as i64);
        let factor = [1, 2, 5].into_iter().find(|&factor| f64::from(factor) * nearest(&decade) >= least);
        decade * factor.unwrap_or(10)
    };
    let step = step.cloned().unwrap_or_else(round);
    let (first, last) = ((low / nearest(&step)).floor(), (high / nearest(&step)).ceil());
    if last - first >= MAX_SAMPLES {
        return Err(Error::limit(format!("the history would have more than {MAX_SAMPLES} samples along one axis"))
            .help(format!("choose a larger {flag} or a smaller --until")));
    }
    let all = (first as i64..=last as i64).map(|count| nearest(&(step.clone() * count)));
    Ok(all.filter(|value| (low..=high).contains(value)).collect())
}

fn write_csv<const N: usize>(path: &Path, header: [&str; N], rows: impl Iterator<Item = [f64; N]>) -> Result<()> {
    let number = |x: f64| if x == 0.0 || (1e-5..1e16).contains(&x.abs()) { x.to_string() } else { format!("{x:e}") };
    let lines = rows.map(|row| row.map(number).join(",") + "\n");
    text::write(path, &std::iter::once(header.join(",") + "\n").chain(lines).collect::<String>())
}
