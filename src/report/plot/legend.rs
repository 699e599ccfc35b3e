//! The legend, which stands under the axes so that it hides no data.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::style::{self, Area, CHARACTER, Drawn, ZOOM};
use super::{Mark, Plot, Shading};

const ROW_HEIGHT: i32 = 23;
const SAMPLE_WIDTH: i32 = 40;
const GAP: i32 = 16;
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
    rows: usize,
    /// Where each column starts.
    lefts: Vec<i32>,
}

impl Legend {
    /// The legend of all the plots, in as few rows as `width` allows.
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
        let widths = |rows: usize| -> Vec<i32> {
            let longest = |column: &[(String, Sample)]| column.iter().map(|(name, _)| name.chars().count()).max();
            entries
                .chunks(rows)
                .map(|column| SAMPLE_WIDTH + GAP + CHARACTER * longest(column).unwrap_or(0) as i32)
                .collect()
        };
        let fits = |rows: &usize| widths(*rows).iter().sum::<i32>() <= width - 2 * MARGIN + GAP;
        let rows = (1..entries.len()).find(fits).unwrap_or(entries.len()).max(1);
        let widths = widths(rows);
        let left = ((width + GAP - widths.iter().sum::<i32>()) / 2).max(MARGIN);
        let lefts = widths.iter().scan(left, |x, width| Some(std::mem::replace(x, *x + width))).collect();
        Self { entries, rows, lefts }
    }

    pub fn height(&self) -> i32 {
        self.rows.min(self.entries.len()) as i32 * ROW_HEIGHT + 6
    }

    pub fn draw(&self, area: &Area) -> Drawn {
        let font = style::font().pos(Pos::new(HPos::Left, VPos::Center));
        for (index, (name, sample)) in self.entries.iter().enumerate() {
            let x = self.lefts[index / self.rows] * ZOOM;
            let y = ((index % self.rows) as i32 * ROW_HEIGHT + ROW_HEIGHT / 2) * ZOOM;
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
