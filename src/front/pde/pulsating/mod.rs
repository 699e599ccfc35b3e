//! The speed of a front in a smooth medium, from its shape as a function of the distance and of the phase.
//!
//! A front that repeats itself a period further on is a fixed shape on a strip, and a few harmonics describe it at
//! any period. If it connects the two stable states and keeps moving, the comparison principle makes its speed that of
//! every front. This route answers only when it has found such a shape, and leaves all else to the time steps.

mod anderson;
mod circle;
mod frame;
mod iteration;

use super::equation::{Corners, Equation};
use super::estimate::Estimate;
use super::fourier::{Motion, Passage};
use super::resolution::{Forecast, Resolution};
use super::window::Line;
use frame::{Frame, Gauge};

/// More harmonics in the medium would leave no room for two rungs.
const MAX_HARMONICS: usize = 16;
/// The points around a period on each rung.
const POINTS: [usize; 8] = [8, 16, 24, 32, 48, 64, 96, 128];
/// Up to this period, in widths of the steepest front, the medium's gauge is tried first.
const SHORT_PERIOD: f64 = 4.0;
/// The front's gauge needs elements shorter than a wavelength, so it is not tried below this one. With many harmonics
/// it gains on time steps only at a multiple of that.
const SHORTEST_WAVE: f64 = 1.5;
/// The accuracy in `V` of the first, rough solution, which shows how much accuracy the speed needs.
const SCOUTING: f64 = 1e-5;
/// What rounding can add to `V`, apart from the rounding of the input.
const ROUNDING: f64 = 2e-15;
/// The error that is left in `V` may be this many times the last update.
const SLOW_MODES: f64 = 4.0;
/// The parts of the tolerance that go to the iteration, and that stand guard against two rungs agreeing by chance.
const ITERATION_SHARE: f64 = 0.04;
const GUARD_SHARE: f64 = 0.25;
/// Each rung has to cut the change by this factor.
const LEAST_GAIN: f64 = 10.0;
/// The first rung only serves to be compared with.
const FIRST_SHARE: f64 = 0.15;

/// Time steps are cheaper than more points than this, and one more for each [`PERIOD_PER_POINT`] of the period.
const AFFORDABLE_POINTS: f64 = 40.0;
const PERIOD_PER_POINT: f64 = 6.0;

pub(super) enum Attempt {
    /// The speed in the equation's units.
    Found(Estimate),
    /// The tolerance is left to the time steps, with what a rough solution has shown.
    Scouted(Forecast),
    Failed,
}

pub(super) fn speed(equation: &Equation, tolerance: f64) -> Attempt {
    if equation.corners != Corners::None || equation.harmonics > MAX_HARMONICS || equation.is_balanced {
        return Attempt::Failed;
    }
    let period = equation.period * equation.steepness;
    let harmonics = equation.strong_harmonics as f64;
    let is_long = period >= SHORTEST_WAVE * harmonics * (harmonics / patience(equation)).max(1.0);
    let gauges = [(Gauge::Medium, period < SHORT_PERIOD), (Gauge::Front, is_long)];
    let mut attempt = Attempt::Failed;
    for (gauge, _) in gauges.into_iter().filter(|(_, suits)| *suits) {
        let Some(rough) = scout(equation, gauge, tolerance) else { continue };
        let Some(scout) = Rung::of(equation, rough) else { return Attempt::Scouted(Forecast::STOPPING) };
        attempt = Attempt::Scouted(Forecast { speed: scout.passage.speed.abs(), slowest: scout.leeway() });
        if let Some(speed) = climb(equation, scout, tolerance) {
            return Attempt::Found(speed);
        }
    }
    attempt
}

struct Solution {
    frame: Frame,
    state: Vec<f64>,
    /// How close `V` has come to its limit.
    distance: f64,
}

/// A solution that keeps moving.
struct Rung {
    frame: Frame,
    state: Vec<f64>,
    passage: Passage,
    /// The error of the speed from the iteration and from rounding.
    residue: f64,
    /// What the highest harmonics of `V` add to the speed.
    tail: f64,
}

fn climb(equation: &Equation, scout: Rung, tolerance: f64) -> Option<Estimate> {
    let (gauge, first) = (scout.frame.gauge, scout.frame.circle.points);
    let affordable = AFFORDABLE_POINTS * equation.harmonics.div_ceil(2) as f64 + equation.period / PERIOD_PER_POINT;
    let affordable = affordable * patience(equation);
    let mut resolution = Resolution::first(equation, tolerance).ok()?;
    resolution.reach = (10.0 / (tolerance * scout.leeway())).ln().max(scouting_reach());
    let (mut last, mut last_change) = (scout, f64::INFINITY);
    for (index, points) in POINTS.into_iter().filter(|&points| points >= first).enumerate() {
        let allowance = tolerance * last.leeway();
        if allowance < ROUNDING + equation.speed_rounding || last.points_for(tolerance) > affordable {
            return None;
        }
        let share = if index == 0 { FIRST_SHARE } else { ITERATION_SHARE };
        let rung = Rung::of(equation, solve(equation, gauge, resolution, points, Some(&last), share * allowance)?)?;
        let value = rung.passage.speed;
        let change = (value - last.passage.speed).abs();
        let speed =
            Estimate { value, error: change + rung.residue + rung.tail + GUARD_SHARE * tolerance * value.abs() };
        if index > 0 && speed.meets(tolerance) {
            return Some(speed);
        }
        // Where convergence is slow, the change says little about the error.
        if index > 1 && change > last_change / LEAST_GAIN {
            return None;
        }
        (last, last_change, resolution) = (rung, change, resolution.finer());
    }
    None
}

/// How many times more work this route is worth than for the cubic, since time steps gain much from a polynomial.
fn patience(equation: &Equation) -> f64 {
    if equation.is_polynomial() { 1.0 } else { 2.0 }
}

fn scouting_reach() -> f64 {
    (10.0 / SCOUTING).ln()
}

fn scout(equation: &Equation, gauge: Gauge, tolerance: f64) -> Option<Solution> {
    let least = if gauge == Gauge::Front && tolerance < SCOUTING { 16 } else { 8 };
    let points = POINTS.into_iter().find(|&points| points >= least.max(6 * equation.harmonics))?;
    let rough = Resolution { reach: scouting_reach(), ..Resolution::first(equation, SCOUTING).ok()? };
    solve(equation, gauge, rough, points, None, SCOUTING)
}

/// `resolution` serves the rest states, and its reach sets the degree.
fn solve(
    equation: &Equation,
    gauge: Gauge,
    resolution: Resolution,
    points: usize,
    coarser: Option<&Rung>,
    aim: f64,
) -> Option<Solution> {
    /// Each rung adds 4.5 to the reach, and so 2 to the degree.
    const DEGREE_PER_REACH: f64 = 2.0 / 4.5;
    const MAX_DEGREE: usize = 32;
    const MAX_VALUES: usize = 200_000;
    let line = Line::new(resolution.grid(equation), resolution.reach).ok()?;
    let degree = ((DEGREE_PER_REACH * resolution.reach) as usize).min(MAX_DEGREE);
    let frame = Frame::new(&line, gauge, degree, points, resolution.reach);
    if frame.size() > MAX_VALUES {
        return None;
    }
    let mut state = match coarser {
        Some(coarser) => frame.adopt(&coarser.frame, &coarser.state),
        None => frame.first_state(equation.typical_speed),
    };
    let distance = iteration::solve(&frame, &mut state, aim.max(0.5 * ROUNDING))?;
    if distance > 100.0 * aim.max(ROUNDING) || !frame.holds_a_front(&state) {
        return None;
    }
    Some(Solution { frame, state, distance })
}

impl Rung {
    /// The change of `V` that would change the speed by its own size.
    fn leeway(&self) -> f64 {
        self.passage.speed.abs() / self.passage.sensitivity
    }

    /// About how many points the tolerance takes, if the harmonics of `V` fall geometrically.
    fn points_for(&self, tolerance: f64) -> f64 {
        self.frame.circle.points as f64 * tolerance.ln() / (self.tail / self.passage.speed.abs()).min(0.5).ln()
    }

    /// `None` unless the front keeps moving.
    fn of(equation: &Equation, Solution { frame, state, distance }: Solution) -> Option<Self> {
        let terms = frame.circle.terms(&state[frame.size()..]);
        let Motion::Moving(passage) = Motion::of(&terms) else { return None };
        let tail = match Motion::of(&terms[..terms.len() * 3 / 4]) {
            Motion::Moving(truncated) => (truncated.speed - passage.speed).abs(),
            _ => passage.speed.abs(),
        };
        let residue = (SLOW_MODES * distance + ROUNDING + equation.speed_rounding) * passage.sensitivity;
        Some(Self { frame, state, passage, residue, tail })
    }
}
