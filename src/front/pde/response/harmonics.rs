//! The quadratic response to any shape. At this order each harmonic acts alone, in proportion to its squared amplitude.

use std::f64::consts::{PI, TAU};

use super::mesh::Fineness;
use super::quadratic::responses;
use crate::front::model::Shape;
use crate::front::pde::element::Element;
use crate::front::pde::estimate::Estimate;
use crate::front::pde::standard::Standard;
use crate::front::pde::vector::LANES;

/// Beyond this wave number the response is close to a series in `1/k²`.
const ASYMPTOTIC_WAVE: f64 = 6.0;

/// `c2` for the medium's shape. The error is that of rounding alone.
pub(super) fn sum(medium: &Standard, fineness: Fineness) -> Estimate {
    let first = TAU / medium.period;
    let terms = match &medium.shape {
        Shape::Sine => vec![(1.0, 1.0)],
        Shape::Square => odd_series(16.0 / PI.powi(2), 2, first, fineness),
        Shape::Triangle => odd_series(64.0 / PI.powi(4), 4, first, fineness),
        Shape::Fourier(terms) => (1..).map(f64::from).zip(terms.iter().map(|(a, b)| a * a + b * b)).collect(),
    };
    let terms: Vec<(f64, f64)> = terms.into_iter().filter(|&(_, weight)| weight != 0.0).collect();
    // The response falls at least like this with the wave number, so most terms need few digits.
    let size = |&(n, weight): &(f64, f64)| weight.abs() / (1.0 + (n * first).powi(2));
    let largest = |terms: &[(f64, f64)]| terms.iter().map(size).fold(0.0, f64::max);
    let (mut sum, leading) = (Estimate::ZERO, largest(&terms));
    for group in terms.chunks(LANES) {
        let waves: Vec<f64> = group.iter().map(|(n, _)| n * first).collect();
        let responses = responses(medium, fineness.relaxed((leading / largest(group)).ln()), &waves);
        for (response, (_, weight)) in responses.into_iter().zip(group) {
            let term = response.times(*weight);
            sum = Estimate { value: sum.value + term.value, error: sum.error + term.error };
        }
    }
    sum
}

/// Points `n` and weights that give the sum of `factor f(n first)/n^power` over odd `n`, for a smooth `f` that decays.
///
/// The first terms are taken as they are. By the Euler-Maclaurin formula for the midpoint rule, the rest is half an
/// integral plus central differences at the cut, so that the cost hardly grows with the period.
fn odd_series(factor: f64, power: i32, first: f64, fineness: Fineness) -> Vec<(f64, f64)> {
    const DIFFERENCES: [f64; 4] = [1.0 / 24.0, -17.0 / 5760.0, 367.0 / 967_680.0, -27_859.0 / 464_486_400.0];
    // The first difference that is left out is about exp(10)/cut^(9 + power).
    let taken =
        (0.5 * ((fineness.reach + 4.0) / f64::from(9 + power)).exp()) as usize + DIFFERENCES.len() + 2 * fineness.rung;
    let mut weights = vec![1.0; taken];
    weights.resize(taken + DIFFERENCES.len(), 0.0);
    for (half, coefficient) in DIFFERENCES.into_iter().enumerate() {
        let (order, mut binomial) = (2 * half + 1, 1.0);
        for j in 0..=order {
            weights[taken + half - j] += coefficient * binomial;
            binomial *= -((order - j) as f64) / (j + 1) as f64;
        }
    }
    let mut terms: Vec<(f64, f64)> = (1..).step_by(2).map(f64::from).zip(weights).collect();
    // Panels in log n as far as the response has features, then one in 1/n out to infinity.
    let points = |from: f64| {
        let share = from.powi(1 - power) * (1.0 + first * first) / (1.0 + (from * first).powi(2));
        let rule = Element::of_degree(fineness.relaxed(-share.ln()).degree);
        rule.nodes.iter().zip(&rule.weights)
    };
    let mut from = 2.0 * taken as f64;
    while from * first < ASYMPTOTIC_WAVE {
        let ratio: f64 = 4.0;
        terms.extend(
            points(from).map(|(t, weight)| (from * ratio.powf(*t), 0.5 * weight * from * ratio.powf(*t) * ratio.ln())),
        );
        from *= ratio;
    }
    terms.extend(points(from).skip(1).map(|(t, weight)| (from / t, 0.5 * weight * from / (t * t))));
    terms.into_iter().map(|(n, weight)| (n, factor * weight / n.powi(power))).collect()
}
