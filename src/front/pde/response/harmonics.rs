//! The quadratic response to any shape. At this order each harmonic acts alone, in proportion to its squared amplitude.

use std::f64::consts::{PI, TAU};

use super::gauss;
use super::mesh::Fineness;
use super::quadratic::responses;
use crate::front::model::Shape;
use crate::front::pde::element::Element;
use crate::front::pde::estimate::Estimate;
use crate::front::pde::standard::Standard;
use crate::front::pde::vector::LANES;

/// Beyond this wave number the response is close to a series in `1/k²`.
const ASYMPTOTIC_WAVE: f64 = 6.0;
const CONDENSED_RUNGS: usize = 2;

/// `c2` for the medium's shape. The error is that of rounding alone.
pub(super) fn sum(medium: &Standard, fineness: Fineness) -> Estimate {
    let first = TAU / medium.period;
    let terms = match &medium.shape {
        Shape::Sine => vec![(1.0, 1.0)],
        Shape::Square => condensed(odd_series(16.0 / PI.powi(2), 2, first), first, fineness),
        Shape::Triangle => condensed(odd_series(64.0 / PI.powi(4), 4, first), first, fineness),
        Shape::Fourier(terms) => (1..).map(f64::from).zip(terms.iter().map(|(a, b)| a * a + b * b)).collect(),
    };
    let terms: Vec<(f64, f64)> = terms.into_iter().filter(|&(_, weight)| weight != 0.0).collect();
    // The response falls at least like this with the wave number, so most terms need few digits.
    let size = |&(n, weight): &(f64, f64)| weight.abs() / (1.0 + (n * first).powi(2));
    let largest = |terms: &[(f64, f64)]| terms.iter().map(size).fold(0.0, f64::max);
    let (mut sum, leading) = (Estimate::ZERO, largest(&terms));
    // The groups' errors add up, so many of them each get less relief.
    let crowd = (terms.len() as f64 / (4 * LANES) as f64).max(1.0);
    for group in terms.chunks(LANES) {
        let waves: Vec<f64> = group.iter().map(|(n, _)| n * first).collect();
        let responses = responses(medium, fineness.relaxed((leading / (crowd * largest(group))).ln()), &waves);
        for (response, (_, weight)) in responses.into_iter().zip(group) {
            let term = response.times(*weight);
            sum = Estimate { value: sum.value + term.value, error: sum.error + term.error };
        }
    }
    // The terms change from rung to rung, and their meshes with them, so two rungs agree by chance more easily.
    if matches!(medium.shape, Shape::Square | Shape::Triangle) {
        sum.error += 0.2f64.powi(fineness.rung as i32) * fineness.first_aim() * sum.value.abs();
    }
    sum
}

/// The same sum with fewer terms, on the first rungs.
///
/// As a function of `t = 1/sqrt(1 + (k/κ)²)` the response is mostly close to a polynomial, so the sum's Gauss rule in `t`
/// serves. Where it does not, as for a rest state that decays slowly, those rungs disagree and the next takes all terms.
fn condensed(terms: Vec<(f64, f64)>, first: f64, fineness: Fineness) -> Vec<(f64, f64)> {
    const KAPPA: f64 = 1.5;
    const POINTS_PER_REACH: f64 = 0.4;
    if fineness.rung >= CONDENSED_RUNGS {
        return terms;
    }
    let groups = (POINTS_PER_REACH * fineness.first_reach() / LANES as f64).ceil() as usize + fineness.rung;
    let sum: Vec<(f64, f64)> = terms.iter().map(|&(n, weight)| (KAPPA / KAPPA.hypot(n * first), weight)).collect();
    let rule = gauss::rule(&sum, groups * LANES).filter(|rule| rule.iter().all(|&(t, _)| t > 0.0));
    let Some(mut rule) = rule else { return terms };
    rule.sort_by(|a, b| b.0.total_cmp(&a.0));
    let harmonic = |t: f64| (KAPPA * ((1.0 - t) * (1.0 + t)).max(0.0).sqrt() / (t * first)).max(1.0);
    rule.into_iter().map(|(t, weight)| (harmonic(t), weight)).collect()
}

/// Points `n` and weights that give the sum of `factor f(n first)/n^power` over odd `n`, for a smooth `f` that decays.
///
/// The first terms are taken as they are. By the Euler-Maclaurin formula for the midpoint rule, the rest is half an
/// integral plus central differences at the cut, so that the cost hardly grows with the period.
fn odd_series(factor: f64, power: i32, first: f64) -> Vec<(f64, f64)> {
    const DIFFERENCES: [f64; 4] = [1.0 / 24.0, -17.0 / 5760.0, 367.0 / 967_680.0, -27_859.0 / 464_486_400.0];
    // The first difference that is left out is about exp(10)/(2 TAKEN)^(9 + power), which is below rounding.
    const TAKEN: usize = 28;
    const PANEL_DEGREE: usize = 14;
    let mut weights = vec![1.0; TAKEN];
    weights.resize(TAKEN + DIFFERENCES.len(), 0.0);
    for (half, coefficient) in DIFFERENCES.into_iter().enumerate() {
        let (order, mut binomial) = (2 * half + 1, 1.0);
        for j in 0..=order {
            weights[TAKEN + half - j] += coefficient * binomial;
            binomial *= -((order - j) as f64) / (j + 1) as f64;
        }
    }
    let mut terms: Vec<(f64, f64)> = (1..).step_by(2).map(f64::from).zip(weights).collect();
    // Panels in log n as far as the response has features, then one in 1/n out to infinity.
    let rule = Element::of_degree(PANEL_DEGREE);
    let points = || rule.nodes.iter().zip(&rule.weights);
    let mut from = 2.0 * TAKEN as f64;
    while from * first < ASYMPTOTIC_WAVE {
        let ratio: f64 = 4.0;
        terms.extend(
            points().map(|(t, weight)| (from * ratio.powf(*t), 0.5 * weight * from * ratio.powf(*t) * ratio.ln())),
        );
        from *= ratio;
    }
    terms.extend(points().skip(1).map(|(t, weight)| (from / t, 0.5 * weight * from / (t * t))));
    terms.into_iter().map(|(n, weight)| (n, factor * weight / n.powi(power))).collect()
}
