//! The extent of an axis, and round numbers along it.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};

use super::Axis;

/// Values beyond this are left out, so that no difference of two overflows.
const LARGEST: f64 = 1e300;

/// An axis as plotters sees it: from 0 to 1, whatever the data and whether or not it is logarithmic.
#[derive(Clone)]
pub(super) struct Scale {
    log: bool,
    low: f64,
    high: f64,
    /// The position and the label of each tick.
    ticks: Vec<(f64, String)>,
}

impl Scale {
    /// The axis that spans `values`, with `margin` of its length added at each end.
    pub fn new(axis: &Axis, values: impl Iterator<Item = f64>, margin: f64, ticks: usize) -> Self {
        let mut scale = Self { log: axis.log, low: 0.0, high: 1.0, ticks: Vec::new() };
        let values: Vec<f64> = axis.range.map_or_else(|| values.collect(), Vec::from);
        let shown = || values.iter().filter_map(|value| scale.warp(*value));
        let (low, high) = (shown().reduce(f64::min).unwrap_or(0.0), shown().reduce(f64::max).unwrap_or(1.0));
        let size = low.abs().max(high.abs());
        let margin = match high - low {
            length if axis.log && length <= 1e-13 * size.max(1.0) => 0.5,
            length if length <= 1e-13 * size || length < 1e-290 => {
                if size < 1e-290 {
                    1.0
                } else {
                    size / 10.0
                }
            }
            _ if axis.range.is_some() => 0.0,
            length => length * margin,
        };
        (scale.low, scale.high) = (low - margin, high + margin);
        let marks =
            if axis.log { log_ticks(scale.low, scale.high, ticks) } else { even_ticks(scale.low, scale.high, ticks) };
        let placed = marks.into_iter().filter_map(|(value, label)| Some((scale.position(value)?, label)));
        scale.ticks = placed.filter(|(at, _)| (-1e-9..1.0 + 1e-9).contains(at)).collect();
        scale
    }

    fn warp(&self, value: f64) -> Option<f64> {
        Some(if self.log { value.log10() } else { value }).filter(|warped| warped.abs() < LARGEST)
    }

    /// Where a value lies, with the axis running from 0 to 1.
    pub fn position(&self, value: f64) -> Option<f64> {
        Some(((self.warp(value)? - self.low) / (self.high - self.low)).clamp(-1e9, 1e9))
    }

    pub fn label(&self, position: f64) -> String {
        self.ticks.iter().find(|(at, _)| *at == position).map_or(String::new(), |(_, label)| label.clone())
    }

    pub fn longest_label(&self) -> usize {
        self.ticks.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0)
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, position: &f64, (start, end): (i32, i32)) -> i32 {
        start + (f64::from(end - start) * position).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.iter().map(|(at, _)| *at).collect() }
    }

    fn range(&self) -> Range<f64> {
        0.0..1.0
    }
}

/// At most `count + 1` multiples of 1, 2 or 5 times a power of ten, and fewer if their labels are long.
fn even_ticks(low: f64, high: f64, count: usize) -> Vec<(f64, String)> {
    let size = low.abs().max(high.abs());
    let count = if high - low < 1e-4 * size { count.min(4) } else { count };
    let least = (high - low) / count as f64;
    let power = 10f64.powf(least.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|m| m * power).find(|step| *step >= least * 0.999).unwrap_or(10.0 * power);
    let last_digit = (step * 1.001).log10().floor();
    let label = |value: f64| match value {
        0.0 => "0".to_owned(),
        _ if (1e-3..1e6).contains(&size) => format!("{value:.*}", -last_digit.min(0.0) as usize),
        _ => format!("{value:.*e}", ((value.abs() * 1.001).log10().floor() - last_digit).clamp(0.0, 16.0) as usize),
    };
    let first = (low / step - 1e-9).ceil();
    (0..=count)
        .map(|index| (first + index as f64) * step)
        .map(|value| (value, label(value).replace('-', "−")))
        .collect()
}

/// `low` and `high` are the logarithms of the ends.
fn log_ticks(low: f64, high: f64, count: usize) -> Vec<(f64, String)> {
    let (low, high) = (low.max(-300.0), high.min(300.0));
    let decades = high - low;
    if decades < 1.0 {
        return if decades > 0.0 { even_ticks(10f64.powf(low), 10f64.powf(high), count) } else { Vec::new() };
    }
    let mantissas: &[i32] = if 3.0 * decades <= count as f64 + 3.0 { &[1, 2, 5] } else { &[1] };
    let stride = (decades / count as f64).ceil() as i32;
    let tick = |mantissa: i32, exponent: i32| {
        let value = f64::from(mantissa) * 10f64.powi(exponent);
        let plain = low >= -4.0 && high < 6.0;
        (value, if plain { format!("{value:.*}", -exponent.min(0) as usize) } else { format!("{mantissa}e{exponent}") })
    };
    let exponents = (low.floor() as i32..=high.ceil() as i32).filter(|exponent| exponent % stride == 0);
    exponents.flat_map(|exponent| mantissas.iter().map(move |mantissa| tick(*mantissa, exponent))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_stand_where_their_labels_say() {
        for (range, log, expected) in [
            ([0.0, 1.0], false, "0 0.2 0.4 0.6 0.8 1.0"),
            ([0.993, 1.016], false, "0.995 1.000 1.005 1.010 1.015"),
            ([-2e-9, 1e-9], false, "−2.0e−9 −1.5e−9 −1.0e−9 −5e−10 0 5e−10 1.0e−9"),
            ([0.3, 20.0], true, "0.5 1 2 5 10 20"),
            ([1e-40, 1.0], true, "1e-36 1e-30 1e-24 1e-18 1e-12 1e-6 1e0"),
        ] {
            let scale = Scale::new(&Axis { range: Some(range), ..Axis::new("", log) }, [].into_iter(), 0.0, 7);
            assert_eq!(scale.ticks.iter().map(|(_, label)| &**label).collect::<Vec<_>>().join(" "), expected);
            for (at, label) in &scale.ticks {
                assert!((scale.position(label.replace('−', "-").parse().unwrap()).unwrap() - at).abs() < 1e-12);
            }
        }
    }
}
