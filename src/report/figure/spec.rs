//! The `[[figure]]` tables of a derivation file, as written. `docs/report.md` describes the keys.

use serde::Deserialize;
use toml::Spanned;

use crate::front::model::Model;
use crate::quantity::read_assignment;
use crate::report::plot::{self, Mark};
use crate::{Error, Result};

#[derive(Deserialize)]
pub(super) struct File {
    #[serde(default)]
    pub figure: Vec<Spanned<Spec>>,
}

/// A figure, or one of its panels. A panel takes from its figure whatever it does not set itself.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Spec {
    pub id: Option<String>,
    pub title: String,
    pub caption: String,
    vary: Option<String>,
    kappa: Option<String>,
    shape: Option<String>,
    at: Vec<String>,
    pub tol: Option<f64>,
    pub x: Axis,
    pub y: Axis,
    pub curve: Vec<Spanned<Curve>>,
    pub map: Option<Map>,
    pub space_time: Option<bool>,
    pub panel: Vec<Spanned<Spec>>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Axis {
    /// The formula that the axis shows.
    pub value: Option<String>,
    label: Option<String>,
    log: Option<bool>,
    pub range: Option<[f64; 2]>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Curve {
    pub y: String,
    pub name: Option<String>,
    #[serde(default)]
    pub mark: Mark,
    pub style: Option<usize>,
    vary: Option<String>,
    kappa: Option<String>,
    shape: Option<String>,
    #[serde(default)]
    at: Vec<String>,
}

/// How close one formula comes to another, over a grid.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Map {
    pub method: Option<String>,
    pub reference: Option<String>,
    /// The relative errors that part the shades, in rising order.
    pub bounds: Option<Vec<f64>>,
    pub at: Vec<String>,
}

/// The arguments that `table` would take: the medium and the grid.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Setting {
    vary: Option<String>,
    kappa: Option<String>,
    shape: Option<String>,
    pub at: Vec<String>,
}

impl Spec {
    pub fn setting(&self) -> Setting {
        Setting { vary: self.vary.clone(), kappa: self.kappa.clone(), shape: self.shape.clone(), at: self.at.clone() }
    }

    /// A panel of this figure, with all that it inherits.
    pub fn completing(&self, panel: &Self) -> Result<Self> {
        if panel.id.is_some() || !panel.caption.is_empty() || !panel.panel.is_empty() {
            return Err(Error::input("`id`, `caption` and `panel` belong to a figure, not to its panel"));
        }
        let Setting { vary, kappa, shape, at } = panel.setting().over(&self.setting())?;
        let map = match (panel.map.clone(), self.map.clone()) {
            (Some(own), Some(outer)) => Some(Map {
                method: own.method.or(outer.method),
                reference: own.reference.or(outer.reference),
                bounds: own.bounds.or(outer.bounds),
                at: overlay(&own.at, &outer.at)?,
            }),
            (own, outer) => own.or(outer),
        };
        Ok(Self {
            vary,
            kappa,
            shape,
            at,
            map,
            tol: panel.tol.or(self.tol),
            x: panel.x.over(&self.x),
            y: panel.y.over(&self.y),
            curve: [&self.curve[..], &panel.curve].concat(),
            space_time: panel.space_time.or(self.space_time),
            ..panel.clone()
        })
    }
}

impl Axis {
    fn over(&self, outer: &Self) -> Self {
        let (own, outer) = (self.clone(), outer.clone());
        Self {
            value: own.value.or(outer.value),
            label: own.label.or(outer.label),
            log: own.log.or(outer.log),
            range: own.range.or(outer.range),
        }
    }

    /// The axis to draw. Without a label or a formula it is called `name`.
    pub fn drawn(&self, name: &str) -> Result<plot::Axis> {
        let log = self.log.unwrap_or(false);
        if self.range.is_some_and(|[low, high]| !(low < high && (high - low).is_finite() && (low > 0.0 || !log))) {
            return Err(Error::input("a `range` rises, and on a logarithmic axis it is positive"));
        }
        let label = self.label.as_deref().or(self.value.as_deref()).unwrap_or(name);
        Ok(plot::Axis { range: self.range, ..plot::Axis::new(label, log) })
    }
}

impl Curve {
    pub fn setting(&self) -> Setting {
        Setting { vary: self.vary.clone(), kappa: self.kappa.clone(), shape: self.shape.clone(), at: self.at.clone() }
    }
}

impl Setting {
    pub fn over(self, outer: &Self) -> Result<Self> {
        let varied = if self.vary.is_some() || self.kappa.is_some() { &self } else { outer };
        Ok(Self {
            vary: varied.vary.clone(),
            kappa: varied.kappa.clone(),
            at: overlay(&self.at, &outer.at)?,
            shape: self.shape.or_else(|| outer.shape.clone()),
        })
    }

    pub fn with(&self, at: &[String]) -> Result<Self> {
        Ok(Self { at: overlay(at, &self.at)?, ..self.clone() })
    }

    pub fn model(&self) -> Result<Model> {
        let model = match (&self.vary, &self.kappa) {
            (Some(_), Some(_)) => return Err(Error::input("give `vary` or `kappa`, not both")),
            (Some(parameter), None) => Model::varying(parameter)?,
            (None, Some(polynomial)) => Model::with_kappa(polynomial)?,
            (None, None) => Model::default(),
        };
        model.with_shape(self.shape.as_deref().unwrap_or("sine"))
    }

    /// The medium and the fixed values, for a caption.
    pub fn summary(&self) -> String {
        let varied = self.vary.clone().or_else(|| Some(format!("kappa = {}", self.kappa.as_ref()?)));
        let medium = varied.map(|varied| format!("{varied} varied, shape {}", self.shape.as_deref().unwrap_or("sine")));
        let values = self.at.iter().filter_map(|text| read_assignment(text).ok());
        let fixed =
            values.filter(|(_, value)| !value.contains([':', ','])).map(|(name, value)| format!("{name} = {value}"));
        medium.into_iter().chain(fixed).collect::<Vec<_>>().join(", ")
    }
}

/// The entries of `outer` for the names that `own` lacks, then those of `own`.
fn overlay(own: &[String], outer: &[String]) -> Result<Vec<String>> {
    let names = own.iter().map(|text| Ok(read_assignment(text)?.0)).collect::<Result<Vec<_>>>()?;
    let inherited = outer.iter().filter(|text| !read_assignment(text).is_ok_and(|(name, _)| names.contains(&name)));
    Ok(inherited.chain(own).cloned().collect())
}
