//! Measurements for claims about simulations: a formula over a grid, reduced to one number with an error.

use indexmap::IndexMap;
use serde::Deserialize;

use crate::expr::Name;
use crate::front::Choice;
use crate::front::model::Model;
use crate::quantity::{Accuracy, Glossary, read_name};
use crate::table::Table;
use crate::{Error, Result};

const DEFAULT_TOLERANCE: f64 = 1e-6;
const MAX_POINTS: u64 = 10_000;

/// The `[claim.measure]` table: the names that the statement may use, and how to measure each.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(transparent)]
pub(super) struct Measures(IndexMap<String, Measure>);

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Measure {
    /// A formula in the quantities of `table`.
    of: String,
    vary: Option<String>,
    kappa: Option<String>,
    shape: Option<String>,
    /// It may use the definitions in force at the claim, and then so may the next two and `of`.
    reaction: Option<String>,
    diffusion: Option<String>,
    states: Option<String>,
    /// The grid, as for `--at`.
    #[serde(default)]
    at: IndexMap<String, Values>,
    take: Option<Take>,
    /// A name of the grid, whose value at the extreme is wanted in place of the extreme itself.
    locate: Option<String>,
    tol: Option<f64>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a number, or values in quotes such as \"0.1,0.2\" or \"1:100:50log\"")]
enum Values {
    Text(String),
    /// It is read as the shortest decimal that gives this double, which is the one typed if that has up to 15 digits.
    Number(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Take {
    Max,
    Min,
}

/// A measured number, with its estimated absolute error.
#[derive(Clone, Debug)]
pub(super) struct Measured {
    pub name: String,
    pub value: f64,
    pub error: f64,
    /// What was measured, and where on the grid the extreme lies.
    pub description: String,
}

/// The formula at one point of the grid.
struct Sample {
    at: Vec<f64>,
    value: f64,
    error: f64,
}

/// Takes each measurement, in the order of the file.
pub(super) fn measure(measures: &Measures, glossary: &Glossary) -> Result<Vec<Measured>> {
    let each = measures.0.iter();
    each.map(|(name, measure)| measure.run(name, glossary).map_err(|error| error.context(format!("measure `{name}`"))))
        .collect()
}

impl Measures {
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}

impl Measure {
    fn run(&self, name: &str, glossary: &Glossary) -> Result<Measured> {
        let grid: Vec<String> = (self.at.iter())
            .map(|(name, values)| match values {
                Values::Text(text) => format!("{name}={text}"),
                Values::Number(number) => format!("{name}={number}"),
            })
            .collect();
        let (model, medium) = self.model(glossary)?;
        let accuracy = Accuracy::digits(17)?.with_tolerance(self.tol.unwrap_or(DEFAULT_TOLERANCE))?;
        // Beside the built-in medium, names such as `c` and `k` are always its own.
        let glossary = if self.reaction.is_some() { glossary.clone() } else { Glossary::default() };
        let table = Table::read(model.vocabulary(glossary), &[&self.of], &grid)?.with_accuracy(accuracy);
        let located = self.locate.as_deref().map(|name| self.axis(name)).transpose()?;
        self.check_size(table.row_count())?;
        let samples = self.samples(&table)?;

        let sign = if self.take == Some(Take::Min) { -1.0 } else { 1.0 };
        let best = samples.iter().max_by(|a, b| (sign * a.value).total_cmp(&(sign * b.value)));
        let best = best.ok_or_else(|| Error::input("the grid is empty"))?;
        // Any sample whose error bar reaches the best one's could be the true extreme.
        let lead = |sample: &Sample| sign * (best.value - sample.value);
        let rivals = samples.iter().filter(|sample| lead(sample) <= best.error + sample.error);
        let (value, error) = match located {
            None => (best.value, rivals.map(|rival| rival.error - lead(rival)).fold(0.0, f64::max)),
            Some(axis) => {
                // The extreme may also lie anywhere up to the next grid value on either side.
                let (low, high) = rivals.fold((best.at[axis], best.at[axis]), |(low, high), rival| {
                    (low.min(rival.at[axis]), high.max(rival.at[axis]))
                });
                let places = || samples.iter().map(|sample| sample.at[axis]);
                let low = places().filter(|&x| x < low).reduce(f64::max).unwrap_or(low);
                let high = places().filter(|&x| x > high).reduce(f64::min).unwrap_or(high);
                (best.at[axis], (high - best.at[axis]).max(best.at[axis] - low))
            }
        };

        let extreme = match self.take {
            Some(Take::Max) => "the greatest ",
            Some(Take::Min) => "the least ",
            None => "",
        };
        let place = self.locate.as_ref().map_or(String::new(), |name| format!("{name} at "));
        let mut description = format!("{place}{extreme}{}{medium}, with {}", self.of, grid.join(" "));
        if samples.len() > 1 {
            let varies = |axis: usize| samples.iter().any(|sample| sample.at[axis] != best.at[axis]);
            description += &format!(" (at {})", self.point(&best.at, varies));
        }
        Ok(Measured { name: name.to_owned(), value, error, description })
    }

    /// The model, and the words for it.
    fn model(&self, glossary: &Glossary) -> Result<(Model, String)> {
        let choice = Choice {
            vary: self.vary.as_deref(),
            kappa: self.kappa.as_deref(),
            shape: self.shape.as_deref(),
            reaction: self.reaction.as_deref(),
            diffusion: self.diffusion.as_deref(),
            states: self.states.as_deref(),
        };
        let given: Vec<Name> = self.at.keys().map(|name| read_name(name)).collect::<Result<_>>()?;
        let shape = choice.shape.unwrap_or("sine");
        let words = match choice {
            Choice { vary: Some(parameter), .. } => format!(" for {parameter} varied as {shape}"),
            Choice { kappa: Some(kappa), .. } => format!(" for kappa = {kappa} varied as {shape}"),
            Choice { reaction: Some(rate), diffusion: Some(diffusion), .. } => {
                format!(" for R = {rate} and D = {diffusion}")
            }
            Choice { reaction: Some(rate), .. } => format!(" for R = {rate}"),
            _ => String::new(),
        };
        Ok((choice.model(glossary, &given)?, words))
    }

    fn axis(&self, name: &str) -> Result<usize> {
        self.at.get_index_of(name).ok_or_else(|| {
            Error::input(format!("`locate` names `{name}`, which is not in `at`"))
                .suggest(name, self.at.keys().map(String::as_str))
        })
    }

    fn check_size(&self, points: u64) -> Result<()> {
        if points > MAX_POINTS {
            return Err(Error::limit(format!(
                "the grid has {points} points, and a measure takes at most {MAX_POINTS}"
            )));
        }
        if self.take.is_none() && (points > 1 || self.locate.is_some()) {
            return Err(
                Error::input("`take` is missing").help("say which point counts: take = \"max\" or take = \"min\"")
            );
        }
        Ok(())
    }

    fn samples(&self, table: &Table) -> Result<Vec<Sample>> {
        let mut samples = Vec::new();
        for row in table.rows()? {
            let at: Vec<f64> = row.at.iter().map(|number| number.to_f64()).collect();
            for cell in row.cells {
                let number = cell.map_err(|error| error.context(format!("at {}", self.point(&at, |_| true))))?;
                let value = number.to_f64();
                // A value outside the range of a double must not pass for zero or infinity in a comparison.
                if !number.imaginary.is_zero() || !(value.is_normal() || number.real.is_zero()) {
                    return Err(Error::undefined(format!("{number} is not a real number in the range of a double")));
                }
                let error = number.error().unwrap_or(0.0) + f64::EPSILON * value.abs();
                samples.push(Sample { at: at.clone(), value, error });
            }
        }
        Ok(samples)
    }

    /// The chosen coordinates of a point, to four digits.
    fn point(&self, at: &[f64], chosen: impl Fn(usize) -> bool) -> String {
        let coordinates = self.at.keys().zip(at).enumerate().filter(|(axis, _)| chosen(*axis));
        let short = |x: f64| format!("{x:.3e}").parse().unwrap_or(x);
        coordinates.map(|(_, (name, &x))| format!("{name}={}", short(x))).collect::<Vec<_>>().join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(text: &str) -> Result<Measured> {
        Ok(measure(&toml::from_str(text).unwrap(), &Glossary::default())?.remove(0))
    }

    #[test]
    fn takes_an_extreme_or_its_place() {
        let parabola = r#"m = { of = "(x - 2.1)^2 + y", at = { x = "0:4:9", y = 0.1 }, take = "min""#;
        let least = run(&format!("{parabola} }}")).unwrap();
        assert!((least.value - 0.11).abs() <= least.error && least.error < 1e-15);
        assert!(least.description.ends_with("(at x=2)"), "{}", least.description);
        let place = run(&format!(r#"{parabola}, locate = "x" }}"#)).unwrap();
        assert_eq!((place.value, place.error), (2.0, 0.5));
    }

    #[test]
    fn a_simulated_value_carries_its_error() {
        let speed =
            run(r#"m = { of = "c_pde", vary = "u2", at = { u2 = 0.35, A = 0.1, L = 20 }, tol = 1e-4 }"#).unwrap();
        assert!((speed.value - 0.172_949_94).abs() <= speed.error && speed.error > 1e-8);
    }

    #[test]
    fn a_faulty_measure_names_its_fault() {
        let cases = [
            (r#"of = "x", at = { x = "1,2" }"#, "`take` is missing"),
            (r#"of = "x", at = { x = "1,2" }, take = "max", locate = "y""#, "not in `at`"),
            (r#"of = "1/x", at = { x = "1,0" }, take = "max""#, "at x=0"),
            (r#"of = "exp(-x)", at = { x = 1000 }"#, "range of a double"),
            (r#"of = "x", at = { x = "0:1:99999" }, take = "max""#, "at most"),
            (r#"of = "c", vary = "k", kappa = "u""#, "exclude"),
        ];
        for (keys, cause) in cases {
            let error = run(&format!("m = {{ {keys} }}")).unwrap_err();
            assert!(error.message().starts_with("measure `m`") && error.message().contains(cause), "{error}");
        }
    }
}
