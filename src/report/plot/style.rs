//! Colours, dashes, markers and type. No two series differ by colour alone, so a plot survives grey print.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::report::escape;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Plotters rounds to whole units, so a picture is drawn this many times larger than it is shown.
pub(super) const ZOOM: i32 = 8;
/// The size of the type, in pixels.
pub(super) const TYPE: i32 = 15;
/// A generous estimate of the width of a character, in pixels.
pub(super) const CHARACTER: i32 = 8;

/// Okabe and Ito's palette for colour-blind readers, without its yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(0, 0, 0),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
/// Lengths of dashes and gaps, in pixels.
const DASHES: [&[i32]; 6] = [&[], &[9, 5], &[11, 4, 2, 4], &[2, 4], &[18, 5], &[9, 3, 2, 3, 2, 3]];
const LINE_WIDTH: u32 = 2 * ZOOM as u32;

/// Characters for private use that stand for the ends of a subscript until the text is in the SVG.
const SUBSCRIPT: [char; 2] = ['\u{e000}', '\u{e001}'];

pub(super) fn colour(style: usize) -> RGBColor {
    COLOURS[style % COLOURS.len()]
}

/// Plotters cannot ask SVG for dashes. The width of the stroke names the pattern, and [`finish`] writes it.
pub(super) fn stroke(style: usize) -> ShapeStyle {
    colour(style).stroke_width(LINE_WIDTH + (style % DASHES.len()) as u32)
}

/// A shade from light at 0 to dark at 1.
pub(super) fn shade(level: f64) -> RGBColor {
    const STOPS: [[f64; 3]; 4] = [[255., 250., 225.], [160., 215., 200.], [60., 145., 190.], [25., 45., 110.]];
    let along = level.clamp(0.0, 1.0) * 3.0;
    let index = (along as usize).min(2);
    let mix = |c: usize| (STOPS[index][c] + (STOPS[index + 1][c] - STOPS[index][c]) * (along - index as f64)) as u8;
    RGBColor(mix(0), mix(1), mix(2))
}

/// The darkest class stays light enough for a black line to show on it.
pub(super) fn class_shade(class: usize, classes: usize) -> RGBColor {
    shade(0.7 * (1.0 - class as f64 / (classes.max(2) - 1) as f64))
}

/// A marker at a position in the area's own units. Markers are hollow, so that lines and error bars show through.
pub(super) fn marker(area: &Area, (x, y): (i32, i32), style: usize) -> Drawn {
    let pen = colour(style).stroke_width(LINE_WIDTH * 3 / 4);
    let corners: &[(i32, i32)] = match style % 5 {
        0 => &[(-7, -7), (7, -7), (7, 7), (-7, 7)],
        1 => &[(0, -10), (9, 6), (-9, 6)],
        2 => &[(0, -10), (10, 0), (0, 10), (-10, 0)],
        3 => return area.draw(&Circle::new((x, y), 4 * ZOOM, pen)),
        _ => &[(0, 10), (9, -6), (-9, -6)],
    };
    let outline = corners.iter().chain(&corners[..2]).map(|(dx, dy)| (x + dx * ZOOM / 2, y + dy * ZOOM / 2));
    area.draw(&PathElement::new(outline.collect::<Vec<_>>(), pen))
}

pub(super) fn font() -> TextStyle<'static> {
    // The SVG backend divides every size by 1.24.
    ("Helvetica, Arial, sans-serif", 1.24 * f64::from(TYPE * ZOOM)).into_font().color(&RGBColor(30, 30, 30))
}

/// A label of at most `room` characters, with its subscripts marked.
pub(super) fn label(text: &str, room: i32) -> String {
    let mut text = escape::line(text).replace(SUBSCRIPT, "");
    if let Some((end, _)) = text.char_indices().nth(room.max(1) as usize + 3 * text.matches("_{").count()) {
        text.replace_range(end.., "…");
    }
    let mut parts = text.split("_{");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |label, part| match part.split_once('}') {
        Some((low, rest)) => format!("{label}{}{low}{}{rest}", SUBSCRIPT[0], SUBSCRIPT[1]),
        None => format!("{label}_{{{part}"),
    })
}

/// Gives plotters' document its real size, its dashes and its subscripts.
pub(super) fn finish(svg: &str, width: i32, height: i32) -> String {
    let drawn_size = format!("width=\"{}\" height=\"{}\"", width * ZOOM, height * ZOOM);
    let mut svg = svg.replacen(&drawn_size, &format!("width=\"{width}\" height=\"{height}\""), 1);
    for (index, dashes) in DASHES.iter().enumerate() {
        let lengths: Vec<_> = dashes.iter().map(|length| (length * ZOOM).to_string()).collect();
        let pattern = if lengths.is_empty() { "none".to_owned() } else { lengths.join(" ") };
        svg = svg.replace(
            &format!("stroke-width=\"{}\"", LINE_WIDTH + index as u32),
            &format!("stroke-dasharray=\"{pattern}\" stroke-linejoin=\"round\" stroke-width='{LINE_WIDTH}'"),
        );
    }
    svg.replace(" opacity=\"1\"", "")
        .replace("<rect ", "<rect shape-rendering=\"crispEdges\" ")
        .replace(SUBSCRIPT[0], &format!("<tspan font-size=\"75%\" dy=\"{}\">", 4 * ZOOM))
        .replace(SUBSCRIPT[1], &format!("</tspan><tspan dy=\"{}\">\u{200b}</tspan>", -4 * ZOOM))
}
