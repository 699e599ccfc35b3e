//! Figures that derivation files describe as data: checked first, then computed, then drawn.

mod layer;
mod spec;
mod work;

use toml::Spanned;

use super::plot::{self, Plot};
use crate::audit::{Source, from_toml};
use crate::{Error, Result};
use layer::{Data, Layer};
use spec::Spec;
use work::Work;

const MAX_FIGURES: usize = 200;
const MAX_PANELS: usize = 12;
const MAX_CURVES: usize = 40;

/// A finished figure.
pub(crate) struct Figure {
    /// The stem of its files. It holds only letters, digits, `-` and `_`.
    pub id: String,
    pub title: String,
    pub caption: String,
    /// The media and the fixed values of its panels.
    pub settings: String,
    /// What could not be computed, and why.
    pub notes: Vec<String>,
    pub svg: String,
    pub csv: String,
}

/// The figures of some files, found free of mistakes but not yet computed.
#[derive(Default)]
pub(crate) struct Gallery {
    sketches: Vec<Sketch>,
    work: Work,
}

struct Sketch {
    figure: Figure,
    /// Each panel's empty axes, and what goes on them.
    panels: Vec<(Plot, Vec<Layer>)>,
}

impl Gallery {
    pub fn read<'a>(sources: impl IntoIterator<Item = &'a Source>) -> Result<Self> {
        let mut gallery = Self::default();
        for source in sources {
            for spec in from_toml::<spec::File>(&source.document.name, &source.document.text)?.figure {
                let name =
                    format!("figure `{}` of {}", spec.get_ref().id.as_deref().unwrap_or(""), source.document.name);
                let sketch = gallery
                    .sketch(spec.get_ref(), source)
                    .map_err(|error| placed(error, source, &spec).context(name))?;
                gallery.sketches.push(sketch);
            }
        }
        Ok(gallery)
    }

    fn sketch(&mut self, spec: &Spec, source: &Source) -> Result<Sketch> {
        let is_stem = |id: &String| {
            (1..=100).contains(&id.len()) && id.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_".contains(&b))
        };
        let id = spec.id.clone().filter(is_stem).ok_or_else(|| {
            Error::input("a figure needs an `id` of letters, digits, `-` and `_`, which names its files")
        })?;
        // Some file systems do not tell capitals from small letters.
        if self.ids().any(|other| other.eq_ignore_ascii_case(&id)) {
            return Err(Error::input(format!("there is already a figure with the id `{id}`")));
        }
        let curves = spec.curve.len() + spec.panel.iter().map(|panel| panel.get_ref().curve.len()).max().unwrap_or(0);
        if self.sketches.len() >= MAX_FIGURES || spec.panel.len() > MAX_PANELS || curves > MAX_CURVES {
            let limits = format!("{MAX_FIGURES} figures, of {MAX_PANELS} panels, of {MAX_CURVES} curves");
            return Err(Error::limit(format!("a report holds at most {limits}")));
        }
        let (mut panels, mut summaries) = (Vec::new(), Vec::new());
        let mut add = |panel: Spec| {
            summaries.push((panel.title.clone(), panel.setting().summary()));
            layer::plan(&panel, source, &mut self.work).map(|planned| panels.push(planned))
        };
        if spec.panel.is_empty() {
            add(spec.completing(&Spec::default())?)?;
        }
        for panel in &spec.panel {
            spec.completing(panel.get_ref()).and_then(&mut add).map_err(|error| placed(error, source, panel))?;
        }
        let figure = Figure {
            title: if spec.title.is_empty() { id.clone() } else { spec.title.clone() },
            id,
            caption: spec.caption.clone(),
            settings: settings(&summaries),
            notes: Vec::new(),
            svg: String::new(),
            csv: String::new(),
        };
        Ok(Sketch { figure, panels })
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.sketches.iter().map(|sketch| &*sketch.figure.id)
    }

    /// How many times [`Gallery::draw`] calls its `tick`.
    pub fn steps(&self) -> u64 {
        self.work.points() + self.sketches.len() as u64
    }

    pub fn draw(mut self, tick: &(dyn Fn() + Sync)) -> Result<Vec<Figure>> {
        self.work.run(tick)?;
        let draw = |Sketch { mut figure, panels }| {
            let mut data = Data::default();
            let mut plots = Vec::new();
            for (mut plot, layers) in panels {
                let drawn = layers.iter().try_for_each(|layer| layer.draw(&self.work, &mut plot, &mut data));
                drawn.map_err(|error| error.context(format_args!("figure `{}`", figure.id)))?;
                plots.push(plot);
            }
            if data.largest_bar > 0.0 {
                figure.settings += &format!(" The largest error bar is ±{:.1e}.", data.largest_bar);
            }
            tick();
            Ok(Figure { svg: plot::panels(&plots)?, csv: data.csv()?, notes: data.notes, ..figure })
        };
        self.sketches.into_iter().map(draw).collect()
    }
}

/// Points an error at a table of the file, unless it already points into a formula.
fn placed<T>(error: Error, source: &Source, table: &Spanned<T>) -> Error {
    error.placed(&source.document.name, &source.document.text, table.span())
}

/// One sentence if all the panels share their setting, and otherwise one to a panel.
fn settings(panels: &[(String, String)]) -> String {
    let shared = panels.windows(2).all(|pair| pair[0].1 == pair[1].1);
    let shown = panels.iter().take(if shared { 1 } else { panels.len() }).filter(|(_, summary)| !summary.is_empty());
    let sentence = |(title, summary): &(String, String)| {
        format!(
            "{}: {summary}.",
            if shared || title.is_empty() { "Settings".into() } else { title.replace("_{", "_").replace('}', "") }
        )
    };
    shown.map(sentence).collect::<Vec<_>>().join(" ")
}
