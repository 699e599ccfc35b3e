//! The stable zeros of the reaction's mean over a period.

use super::samples::{Samples, evenly, levels};
use super::{not_bistable, short};
use crate::Result;
use crate::front::pde::formula::Formulas;
use crate::front::pde::search;
use crate::front::pde::sites::Sites;

/// Zeros are sought this many spans beyond the rough states.
const REACH: i32 = 2;
const STEPS_PER_SPAN: i32 = 128;
/// A zero counts as stable if the slope there exceeds this fraction of the slope nearby.
const LEAST_SLOPE: f64 = 1e-6;

fn mean(sites: &Sites, u: f64) -> f64 {
    Samples::rates(sites, &[u]).means()[0]
}

fn mean_slope(sites: &Sites, u: f64) -> f64 {
    Samples::slopes(sites, &[u]).means()[0]
}

/// The neighbouring points between which the values fall through zero, by more than `noise` on each side.
fn falls(points: &[f64], values: &[f64], noise: f64) -> Vec<[(f64, f64); 2]> {
    let clear =
        points.iter().copied().zip(values.iter().copied()).filter(|(_, value)| value.is_nan() || value.abs() > noise);
    let clear: Vec<(f64, f64)> = clear.collect();
    clear.windows(2).filter(|pair| pair[0].1 > 0.0 && pair[1].1 < 0.0).map(|pair| [pair[0], pair[1]]).collect()
}

/// Small distances from a state, since a threshold may lie very close to it.
fn gaps() -> impl Iterator<Item = f64> {
    (8..24).map(|power| 0.5f64.powi(power))
}

/// The stable zeros within reach of the rough states, in rising order.
fn stable_zeros(sites: &Sites, rough: [f64; 2]) -> Result<Vec<f64>> {
    let steps = -REACH * STEPS_PER_SPAN..=(REACH + 1) * STEPS_PER_SPAN;
    let mut fractions: Vec<f64> = steps.map(|step| f64::from(step) / f64::from(STEPS_PER_SPAN)).collect();
    fractions.extend(gaps().flat_map(|gap| [-gap, gap, 1.0 - gap, 1.0 + gap]));
    fractions.sort_by(f64::total_cmp);
    let (points, span) = (levels(rough, &fractions), rough[1] - rough[0]);
    let mut zeros = Vec::new();
    for [left, right] in falls(&points, &Samples::rates(sites, &points).means(), 0.0) {
        let rounding = f64::EPSILON * left.0.abs().max(span);
        let zero = search::root(|u| Ok(mean(sites, u)), left, right, 0.1 * rounding)?;
        let zero = rough.into_iter().chain([0.0]).find(|state| (state - zero).abs() <= rounding).unwrap_or(zero);
        let nearby = [-0.05, 0.05].map(|step| mean_slope(sites, zero + step * span).abs());
        // At a pole the slope is positive.
        if -mean_slope(sites, zero) > LEAST_SLOPE * nearby[0].min(nearby[1]).max(0.0) {
            zeros.push(zero);
        }
    }
    Ok(zeros)
}

/// The two stable zeros that the rough states stand for.
pub(super) fn stable_pair(sites: &Sites, rough: [f64; 2]) -> Result<[f64; 2]> {
    let zeros = stable_zeros(sites, rough)?;
    let found = match &zeros[..] {
        [] => "it has no stable state there".to_owned(),
        [only] => format!("its only stable state there is u = {}", short(*only)),
        all => format!("it has stable states at u = {}", all.iter().map(|&u| short(u)).collect::<Vec<_>>().join(", ")),
    };
    let is_unstable = |state: &f64| {
        let slope = mean_slope(sites, *state);
        slope > 0.0 && mean(sites, *state).abs() <= 1e-9 * slope * (rough[1] - rough[0])
    };
    if let Some(state) = rough.into_iter().find(is_unstable) {
        return Err(not_bistable(&format!(
            "the state u = {} is unstable, and {}",
            short(state),
            found.replace("there", "nearby")
        )));
    }
    let pairs =
        zeros.iter().enumerate().flat_map(|(i, &lower)| zeros[i + 1..].iter().map(move |&upper| [lower, upper]));
    let distance = |pair: &[f64; 2]| (pair[0] - rough[0]).powi(2) + (pair[1] - rough[1]).powi(2);
    let [lower, upper] = rough.map(short);
    (pairs.min_by(|a, b| distance(a).total_cmp(&distance(b)))).ok_or_else(|| {
        not_bistable(&format!("two stable states were sought around u = {lower} and {upper}, and {found}"))
    })
}

/// Fails if a third stable state lies between the two.
pub(super) fn check_neighbours(sites: &Sites, states: [f64; 2], noise: f64) -> Result<()> {
    let mut fractions = evenly(256).split_off(1);
    fractions.extend(gaps().flat_map(|gap| [gap, 1.0 - gap]));
    fractions.sort_by(f64::total_cmp);
    let points = levels(states, &fractions);
    let values = Samples::rates(sites, &points).means();
    let starts_negative = values.iter().find(|value| value.abs() > noise).is_some_and(|value| *value < 0.0);
    match falls(&points, &values, noise).first() {
        // One fall after a positive start is the only stable zero of a mean that is not bistable itself.
        Some([left, right]) if states.iter().all(|&state| mean_slope(sites, state) < 0.0) && starts_negative => {
            let third = search::root(|u| Ok(mean(sites, u)), *left, *right, 1e-6 * (right.0 - left.0))?;
            let [lower, third, upper] = [states[0], third, states[1]].map(short);
            Err(not_bistable(&format!("a third stable state, u = {third}, lies between {lower} and {upper}")))
        }
        _ => Ok(()),
    }
}

/// A phase at which the kinetics have fewer than two stable zeros near the states.
pub(super) fn local_lapse(formulas: &Formulas, states: [f64; 2]) -> Option<f64> {
    let fractions: Vec<f64> = (-1000..2000).map(|step| (f64::from(step) + 0.5) / 1000.0).collect();
    let (phases, points) = (evenly(32), levels(states, &fractions));
    let rates = Samples::rates(&formulas.sites(&phases), &points);
    (0..phases.len()).find(|&place| falls(&points, &rates.column(place), 0.0).len() < 2).map(|place| phases[place])
}
