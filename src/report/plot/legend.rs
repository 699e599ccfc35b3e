//! The legend, which stands under the axes so that it hides no data.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::style::{self, Area, CHARACTER, Drawn, ZOOM};
use super::{Mark, Plot, Shading};

const ROW_HEIGHT: i32 = 23;
const SAMPLE_WIDTH: i32 = 40;
const MARGIN: i32 = 16;
/// Past this many entries the styles repeat, and a legend tells nothing apart.
const MAX_ENTRIES: usize = 42;

#[derive(PartialEq)]
enum Sample {
    Series(Mark, usize),
    Class(RGBColor),
}

pub(super) struct Legend {
    entries: Vec<(String, Sample)>,
    columns: usize,
    column_width: i32,
    left: i32,
}

impl Legend {
    /// The legend of all the plots, in as many columns as `width` allows.
    pub fn new(plots: &[Plot], width: i32) -> Self {
        let room = (width - 2 * MARGIN - SAMPLE_WIDTH) / CHARACTER;
        let mut entries = Vec::new();
        for plot in plots {
            let classes = match plot.field.as_ref().map(|field| &field.shading) {
                Some(Shading::Classes(names)) => &names[..],
                _ => &[],
            };
            let shades = (0..).map(|class| Sample::Class(style::class_shade(class, classes.len())));
            let series =
                plot.series.iter().enumerate().map(|(i, s)| (&s.name, Sample::Series(s.mark, s.style.unwrap_or(i))));
            for (name, sample) in classes.iter().zip(shades).chain(series) {
                let entry = (style::label(name, room), sample);
                if !name.is_empty() && entries.len() < MAX_ENTRIES && !entries.contains(&entry) {
                    entries.push(entry);
                }
            }
        }
        let longest = entries.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0) as i32;
        let column_width = SAMPLE_WIDTH + 28 + longest * (CHARACTER - 1);
        let fitting = ((width - 2 * MARGIN) / column_width).max(1) as usize;
        let columns = entries.len().div_ceil(entries.len().div_ceil(fitting).max(1)).max(1);
        Self { entries, columns, column_width, left: ((width - columns as i32 * column_width) / 2 + 10).max(MARGIN) }
    }

    pub fn height(&self) -> i32 {
        self.entries.len().div_ceil(self.columns) as i32 * ROW_HEIGHT + 6
    }

    pub fn draw(&self, area: &Area) -> Drawn {
        let font = style::font().pos(Pos::new(HPos::Left, VPos::Center));
        for (index, (name, sample)) in self.entries.iter().enumerate() {
            let x = (self.left + (index % self.columns) as i32 * self.column_width) * ZOOM;
            let y = ((index / self.columns) as i32 * ROW_HEIGHT + ROW_HEIGHT / 2) * ZOOM;
            let end = x + (SAMPLE_WIDTH - 7) * ZOOM;
            match *sample {
                Sample::Series(Mark::Line, n) => area.draw(&PathElement::new([(x, y), (end, y)], style::stroke(n)))?,
                Sample::Series(Mark::Points, n) => style::marker(area, ((x + end) / 2, y), n)?,
                Sample::Class(colour) => {
                    let corners = [(x, y - 7 * ZOOM), (end, y + 7 * ZOOM)];
                    area.draw(&Rectangle::new(corners, colour.filled()))?;
                    area.draw(&Rectangle::new(corners, BLACK))?;
                }
            }
            area.draw_text(name, &font, (x + SAMPLE_WIDTH * ZOOM, y))?;
        }
        Ok(())
    }
}
