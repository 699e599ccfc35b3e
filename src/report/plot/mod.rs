//! Curves, points with error bars and shaded fields, as SVG.

mod draw;
mod legend;
mod scale;
mod style;

use crate::{Error, Result};

/// One pair of axes and what is drawn on them. In any text, `_{..}` sets a subscript.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Shading under the series.
    pub field: Option<Field>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Axis {
    pub label: String,
    /// A logarithmic axis leaves out what is not positive.
    pub log: bool,
    /// The ends of the axis. Without them it spans the data.
    pub range: Option<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// The legend's entry, or nothing for none.
    pub name: String,
    pub mark: Mark,
    /// Chooses the colour together with the dashes or the marker. Without it, the series' position does.
    pub style: Option<usize>,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Mark {
    #[default]
    Line,
    /// Markers with error bars.
    Points,
}

/// A coordinate that is not finite leaves a gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    /// The half-height of the error bar.
    pub error: f64,
}

/// Values on a grid. Each colours the cell around its node, and one that is not finite leaves the cell blank.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// `values[j][i]` belongs to `(x[i], y[j])`.
    pub values: Vec<Vec<f64>>,
    pub shading: Shading,
}

#[derive(Clone, Debug)]
pub(crate) enum Shading {
    /// From light to dark over the range of the values, with this label on the colour bar.
    Continuous(String),
    /// Each value is the index of its class. The classes go from dark to light.
    Classes(Vec<String>),
}

impl Axis {
    pub fn new(label: impl Into<String>, log: bool) -> Self {
        Self { label: label.into(), log, range: None }
    }
}

impl Series {
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { mark: Mark::Line, ..Self::points(name, points.into_iter().map(|(x, y)| (x, y, 0.0))) }
    }

    /// Markers at `(x, y, error)`.
    pub fn points(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        let points = points.into_iter().map(|(x, y, error)| Point { x, y, error }).collect();
        Self { name: name.into(), mark: Mark::Points, style: None, points }
    }
}

impl Plot {
    /// A whole SVG document.
    pub fn svg(&self) -> Result<String> {
        panels(std::slice::from_ref(self))
    }
}

/// Several plots in one SVG document, two to a row, over one legend.
pub(crate) fn panels(plots: &[Plot]) -> Result<String> {
    draw::document(plots).map_err(|cause| Error::input(format!("cannot draw the plot: {cause}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(series: Series, log: bool) -> String {
        let plot = Plot { x: Axis::new("x", log), y: Axis::new("y", log), series: vec![series], ..Plot::default() };
        plot.svg().unwrap()
    }

    #[test]
    fn a_missing_value_breaks_the_line() {
        let lines = |y| drawn(Series::line("", [(1., 1.), (2., 2.), (3., y), (4., 2.), (5., 1.)]), true);
        let pieces = |y| lines(y).matches("stroke-linejoin").count();
        assert_eq!([pieces(3.0), pieces(f64::NAN), pieces(0.0)], [1, 2, 2]);
    }

    #[test]
    fn any_data_and_any_name_give_a_well_formed_picture() {
        let values = [0.0, -1.0, 1.0, 1.0 + f64::EPSILON, 5e-324, f64::MAX, f64::MIN, f64::NAN, f64::INFINITY];
        for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
            for log in [false, true] {
                let svg = drawn(Series::points("<b>&\u{1}\u{e001} c_{avg} x_{", [(a, b, a), (b, a, 0.0)]), log);
                let document = roxmltree::Document::parse(&svg).unwrap();
                assert!(document.descendants().any(|node| node.text().is_some_and(|text| text.contains("<b>&"))));
                assert!(svg.len() < 30_000 && !svg.contains("NaN"));
                drawn(Series::line("", [(a, b), (b, a)]), log);
            }
        }
    }
}
