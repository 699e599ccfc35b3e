//! Lays out the panels and draws their data.

use std::collections::HashSet;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::legend::Legend;
use super::scale::Scale;
use super::style::{self, Area, CHARACTER, Drawn, ZOOM};
use super::{Axis, Field, Mark, Plot, Series, Shading};

/// The number of shades in a continuous field. Neighbouring cells of one shade are drawn as one.
const LEVELS: f64 = 32.0;
const COLOUR_BAR_WIDTH: i32 = 70;
const TITLE_HEIGHT: i32 = 30;
const X_LABEL_HEIGHT: i32 = 46;

pub(super) fn document(plots: &[Plot]) -> Drawn<String> {
    let (columns, panel_width, panel_height) = if plots.len() > 1 { (2, 420, 330) } else { (1, 640, 400) };
    let rows = plots.len().div_ceil(columns).max(1);
    let width = columns as i32 * panel_width;
    let legend = Legend::new(plots, width);
    let height = rows as i32 * panel_height + legend.height();
    let mut svg = String::new();
    {
        let root =
            SVGBackend::with_string(&mut svg, ((width * ZOOM) as u32, (height * ZOOM) as u32)).into_drawing_area();
        root.fill(&WHITE)?;
        let (upper, lower) = root.split_vertically(rows as i32 * panel_height * ZOOM);
        for (plot, area) in plots.iter().zip(upper.split_evenly((rows, columns))) {
            panel(plot, &area, panel_width)?;
        }
        legend.draw(&lower)?;
        root.present()?;
    }
    Ok(style::finish(&svg, width, height))
}

fn panel(plot: &Plot, area: &Area, width: i32) -> Drawn {
    let top = if plot.title.is_empty() { 12 } else { TITLE_HEIGHT };
    let centred = style::font().pos(Pos::new(HPos::Center, VPos::Center));
    area.draw_text(&style::label(&plot.title, width / CHARACTER), &centred, (width * ZOOM / 2, top * ZOOM / 2))?;
    let area = area.margin(top * ZOOM, 10 * ZOOM, 4 * ZOOM, 0);

    let field = plot.field.as_ref();
    let points = || plot.series.iter().flat_map(|series| &series.points).filter(|p| p.x.is_finite() && p.y.is_finite());
    let heights = points().flat_map(|p| [p.y, p.y - p.error, p.y + p.error]);
    let ticks = (width / 80).max(6) as usize;
    let (x, y) = match field {
        Some(field) => (
            Scale::new(&plot.x, field.x.iter().copied(), half_cell(&field.x), ticks),
            Scale::new(&plot.y, field.y.iter().copied(), half_cell(&field.y), 7),
        ),
        None => (Scale::new(&plot.x, points().map(|p| p.x), 0.02, ticks), Scale::new(&plot.y, heights, 0.05, 7)),
    };
    let (area, levels) = match field.map(|field| (field, &field.shading)) {
        Some((field, Shading::Continuous(label))) => {
            let (area, bar) = area.split_horizontally((width - COLOUR_BAR_WIDTH) * ZOOM);
            let levels = Scale::new(&Axis::default(), field.values.iter().flatten().copied(), 0.0, 6);
            colour_bar(&bar, &levels)?;
            let below = bar.dim_in_pixel().1 as i32 - 10 * ZOOM;
            bar.draw_text(&style::label(label, 6), &centred, (12 * ZOOM, below))?;
            (area, Some(levels))
        }
        _ => (area.margin(0, 0, 0, 12 * ZOOM), None),
    };

    let mut chart = ChartBuilder::on(&area)
        .margin_right(6 * ZOOM)
        .x_label_area_size(X_LABEL_HEIGHT * ZOOM)
        .y_label_area_size((36 + CHARACTER * y.longest_label() as i32) * ZOOM)
        .build_cartesian_2d(x.clone(), y.clone())?;
    chart
        .configure_mesh()
        .bold_line_style(RGBColor(228, 228, 228).stroke_width(ZOOM as u32))
        .axis_style(BLACK.stroke_width(ZOOM as u32))
        .set_all_tick_mark_size(4 * ZOOM)
        .label_style(style::font())
        .x_label_formatter(&|at| x.label(*at))
        .y_label_formatter(&|at| y.label(*at))
        .x_desc(style::label(&plot.x.label, width / CHARACTER - 12))
        .y_desc(style::label(&plot.y.label, 36))
        .draw()?;
    let frame = Frame { area: chart.plotting_area().strip_coord_spec(), x, y };
    if let Some(field) = field {
        frame.shade(field, levels.as_ref())?;
    }
    // Markers go over the lines.
    for mark in [Mark::Line, Mark::Points] {
        for (index, series) in plot.series.iter().enumerate().filter(|(_, series)| series.mark == mark) {
            let style = series.style.unwrap_or(index);
            if mark == Mark::Line { frame.line(series, style)? } else { frame.points(series, style)? }
        }
    }
    Ok(())
}

/// The margin that shows the outer cells whole, unless they are too small for that to matter.
fn half_cell(nodes: &[f64]) -> f64 {
    if nodes.len() > 40 { 0.0 } else { 0.5 / (nodes.len().max(2) - 1) as f64 }
}

fn colour_bar(area: &Area, levels: &Scale) -> Drawn {
    let mut chart = ChartBuilder::on(area)
        .margin_bottom(X_LABEL_HEIGHT * ZOOM)
        .margin_right(4 * ZOOM)
        .margin_left(4 * ZOOM)
        .right_y_label_area_size((COLOUR_BAR_WIDTH - 24) * ZOOM)
        .build_cartesian_2d(0.0..1.0, levels.clone())?;
    chart
        .configure_mesh()
        .disable_mesh()
        .set_all_tick_mark_size(3 * ZOOM)
        .label_style(style::font())
        .y_label_formatter(&|at| levels.label(*at))
        .draw()?;
    let band = |level: f64| {
        Rectangle::new(
            [(0.0, level / LEVELS), (1.0, (level + 1.0) / LEVELS)],
            style::shade((level + 0.5) / LEVELS).filled(),
        )
    };
    chart.draw_series((0..LEVELS as u32).map(f64::from).map(band)).map(drop)
}

/// The inside of the axes.
struct Frame<'a> {
    area: Area<'a>,
    x: Scale,
    y: Scale,
}

type Position = [f64; 2];

impl Frame<'_> {
    fn position(&self, x: f64, y: f64) -> Option<Position> {
        Some([self.x.position(x)?, self.y.position(y)?])
    }

    fn pixel(&self, [x, y]: Position) -> (i32, i32) {
        let (width, height) = self.area.dim_in_pixel();
        let along = |fraction: f64, length: u32| (fraction.clamp(0.0, 1.0) * f64::from(length - 1)).round() as i32;
        (along(x, width), along(1.0 - y, height))
    }

    fn line(&self, series: &Series, style: usize) -> Drawn {
        let positions: Vec<_> = series.points.iter().map(|point| self.position(point.x, point.y)).collect();
        for run in positions.split(Option::is_none) {
            let run: Vec<_> = run.iter().flatten().copied().collect();
            if let [alone] = run[..]
                && is_inside(alone)
            {
                self.area.draw(&Circle::new(self.pixel(alone), 3 * ZOOM, style::colour(style).filled()))?;
            }
            let mut paths: Vec<Vec<(i32, i32)>> = Vec::new();
            for [from, to] in run.windows(2).filter_map(|pair| clip(pair[0], pair[1])) {
                let (from, to) = (self.pixel(from), self.pixel(to));
                match paths.last_mut() {
                    Some(path) if path.last() == Some(&from) => path.extend((to != from).then_some(to)),
                    _ => paths.push(vec![from, to]),
                }
            }
            paths.into_iter().try_for_each(|path| self.area.draw(&PathElement::new(path, style::stroke(style))))?;
        }
        Ok(())
    }

    fn points(&self, series: &Series, style: usize) -> Drawn {
        let pen = style::colour(style).stroke_width(ZOOM as u32);
        let mut taken = HashSet::new();
        for point in &series.points {
            let Some(position) = self.position(point.x, point.y).filter(|at| is_inside(*at)) else { continue };
            let (x, y) = self.pixel(position);
            if !taken.insert((x / ZOOM, y / ZOOM)) {
                continue;
            }
            if point.error > 0.0 {
                let end = |value, edge| self.pixel([0.0, self.y.position(value).unwrap_or(edge)]).1;
                let (low, high) = (end(point.y - point.error, 0.0), end(point.y + point.error, 1.0));
                let (left, right) = (x - 2 * ZOOM, x + 2 * ZOOM);
                let bar = [(left, low), (right, low), (x, low), (x, high), (left, high), (right, high)];
                self.area.draw(&PathElement::new(bar, pen))?;
            }
            style::marker(&self.area, (x, y), style)?;
        }
        Ok(())
    }

    fn shade(&self, field: &Field, levels: Option<&Scale>) -> Drawn {
        let colour = |value: f64| match (&field.shading, levels) {
            (Shading::Classes(names), _) => (value >= 0.0).then(|| style::class_shade(value as usize, names.len())),
            (_, levels) => {
                Some(style::shade(((levels?.position(value)? * LEVELS).floor().min(LEVELS - 1.0) + 0.5) / LEVELS))
            }
        };
        let (columns, rows) = (edges(&self.x, &field.x), edges(&self.y, &field.y));
        for (values, row) in field.values.iter().zip(rows.windows(2)) {
            let cells: Vec<_> = values.iter().map(|value| colour(*value)).zip(columns.windows(2)).collect();
            for run in cells.chunk_by(|a, b| a.0 == b.0) {
                let corners = [[run[0].1[0], row[1]], [run[run.len() - 1].1[1], row[0]]].map(|at| self.pixel(at));
                run[0].0.map_or(Ok(()), |colour| self.area.draw(&Rectangle::new(corners, colour.filled())))?;
            }
        }
        Ok(())
    }
}

/// The borders of the cells around some nodes, halfway between them.
fn edges(scale: &Scale, nodes: &[f64]) -> Vec<f64> {
    let at: Vec<f64> = nodes.iter().map(|node| scale.position(*node).unwrap_or(0.0)).collect();
    let ([first, second, ..], [.., before, last]) = (&at[..], &at[..]) else { return vec![0.0, 1.0] };
    let inner = at.windows(2).map(|pair| f64::midpoint(pair[0], pair[1]));
    [1.5 * first - 0.5 * second].into_iter().chain(inner).chain([1.5 * last - 0.5 * before]).collect()
}

fn is_inside(position: Position) -> bool {
    position.iter().all(|along| (-1e-9..1.0 + 1e-9).contains(along))
}

/// The part of a segment that lies inside the axes.
fn clip(from: Position, to: Position) -> Option<[Position; 2]> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (start, end) in from.into_iter().zip(to) {
        let (a, b) = ((-1e-9 - start) / (end - start), (1.0 + 1e-9 - start) / (end - start));
        (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
    }
    let at = |t: f64| [0, 1].map(|axis| from[axis] * (1.0 - t) + to[axis] * t);
    (enter <= leave).then(|| [at(enter), at(leave)])
}
