//! The mean speed at one resolution, from the time that the front takes to repeat itself whole periods further on.

use super::holding::least_drive;
use super::resolution::{Forecast, Resolution};
use super::search;
use super::stepper::Stepper;
use super::window::{Line, Window};
use crate::Result;

#[derive(Clone, Copy, Debug)]
pub(super) enum Run {
    Moving(Lap),
    /// A stationary front exists, and would survive a change in the drive of `margin`.
    Pinned {
        margin: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lap {
    pub speed: f64,
    /// The relative error of the speed that is left from the start.
    pub transient: f64,
    /// The least size of the momentary speed.
    pub slowest: f64,
}

/// Notices when a front has slowed so much that it may be stopping, or has split, and then settles the matter once.
pub(super) struct Sentry {
    fastest: f64,
    /// The least speed that a coarser solution gives reason to expect.
    expected: f64,
    reach: f64,
    cleared: bool,
}

impl Sentry {
    pub fn new(reach: f64, expected: f64) -> Self {
        Self { fastest: 0.0, expected, reach, cleared: false }
    }

    /// The margin by which the front is pinned, if it is.
    pub fn watch(&mut self, window: &Window, velocity: f64) -> Result<Option<f64>> {
        self.fastest = self.fastest.max(velocity.abs());
        let whole = window.check_whole();
        if whole.is_ok() && (self.cleared || velocity.abs() > (0.03 * self.fastest).min(0.2 * self.expected)) {
            return Ok(None);
        }
        self.cleared = true;
        let least = least_drive(window.line, None, self.reach)?;
        if least <= 0.0 { Ok(Some(-least)) } else { whole.map(|()| None) }
    }
}

/// A lap in progress. It ends when the node `shift` further on than `node` takes the value that `node` began with.
struct Start<'a> {
    window: Window<'a>,
    node: i64,
    shift: i64,
    elapsed: f64,
    slowest: f64,
}

impl Start<'_> {
    /// How far the finishing node would be past its mark after the stepper's change. It is negative before the finish.
    fn overshoot(&self, stepper: &Stepper, changed: bool) -> f64 {
        let finish = self.node + self.shift;
        let index = usize::try_from(finish - stepper.window.start).ok().filter(|_| changed);
        let change = index.and_then(|index| stepper.change.get(index)).unwrap_or(&0.0);
        (stepper.window.at(finish) - self.window.at(self.node) + change) * self.shift.signum() as f64
    }

    /// Shortens the proposed step of `duration` so that it ends the lap, and takes it.
    fn finish(&self, stepper: &mut Stepper, duration: f64, tolerance: f64) -> Result<Lap> {
        let rates: Vec<f64> = stepper.change.iter().map(|change| change / duration).collect();
        let ends = [(0.0, self.overshoot(stepper, false)), (duration, self.overshoot(stepper, true))];
        let miss = |part: f64| stepper.attempt(part).map(|()| self.overshoot(stepper, true));
        let part = search::root(miss, ends[0], ends[1], 1e-3 * tolerance * (self.elapsed + duration))?;
        stepper.attempt(part.max(1e-20))?;
        let (grid, time) = (&self.window.line.grid, self.elapsed + part);
        let speed = (self.shift / grid.nodes() as i64) as f64 * grid.equation.period / time;
        // Had the front repeated itself exactly, the lap time would be exact. The mismatch is worth a delay, which its
        // projection on the adjoint mode `exp(c x) u_t` gives. Absolute values make that a bound.
        let (mut mismatch, mut norm) = (0.0, 0.0);
        let nodes = (stepper.window.start..).zip(grid.phases(stepper.window.start));
        for (((node, phase), rate), change) in nodes.zip(&rates).zip(&stepper.change) {
            let ahead = grid.place(node) - grid.place(self.node + self.shift);
            let weight =
                grid.mass[phase] * rate.abs() * (speed * ahead / grid.equation.diffusion_range.1).min(10.0).exp();
            mismatch += weight * (stepper.window.at(node) + change - self.window.at(node - self.shift)).abs();
            norm += weight * rate.abs();
        }
        Ok(Lap { speed, transient: mismatch / (norm * time), slowest: self.slowest })
    }
}

/// Follows a front from the homogeneous profile until its lap time has settled, or it proves to be pinned.
pub(super) fn run(line: &Line, resolution: Resolution, forecast: Option<Forecast>) -> Result<Run> {
    let Forecast { speed: mean, slowest } =
        forecast.unwrap_or(Forecast { speed: f64::INFINITY, slowest: f64::INFINITY });
    let (grid, tolerance) = (&line.grid, resolution.step_tolerance);
    let period = grid.equation.period;
    let relaxation = line.relaxation_time();
    let settling = relaxation * (3.0 / (tolerance * period.max(1.0))).ln().max(3.0);
    let mut stepper = Stepper::new(Window::around(line, 0.0), tolerance);
    let mut sentry = Sentry::new(resolution.reach, slowest);
    let (mut time, mut velocity, mut last_transient) = (0.0, 0.0_f64, f64::INFINITY);
    let mut start: Option<Start> = None;
    loop {
        // Errors made early die out with the transient, so the first steps can be rough.
        let early = (0.7 * (settling - time).max(0.0) / relaxation).exp();
        // A fast stretch takes little of the lap's time. All such stretches together add half the tolerance.
        let brief = (0.5 * velocity.abs() / mean).max(1.0);
        stepper.set_tolerance((tolerance * early.max(brief)).min(1e-3));
        let duration = stepper.propose(f64::INFINITY)?;
        velocity = stepper.window.displacement(stepper.change.iter().copied()) / duration;
        if let Some(margin) = sentry.watch(&stepper.window, velocity)? {
            return Ok(Run::Pinned { margin });
        }
        time += duration;
        // A front that turns round had not settled when its lap began.
        start.take_if(|start| velocity * start.shift as f64 <= 0.0);
        if let Some(running) = &mut start {
            running.slowest = running.slowest.min(velocity.abs());
            if running.overshoot(&stepper, true) >= 0.0 {
                let lap = running.finish(&mut stepper, duration, tolerance)?;
                let at_noise = time > 3.0 * settling && lap.transient > 0.9 * last_transient;
                if lap.transient < tolerance || at_noise {
                    return Ok(Run::Moving(lap));
                }
                (start, last_transient) = (None, lap.transient);
            } else {
                running.elapsed += duration;
            }
        }
        let centre = stepper.accept();

        if start.is_none() && time >= settling {
            // A lap of a few steps at least, so that the mismatch is not just the noise of one.
            let periods = (3.0 * velocity.abs() * duration.max(relaxation)).min(2.0) / period;
            let shift = (periods.ceil().max(1.0).copysign(velocity)) as i64 * grid.nodes() as i64;
            let (window, node) = (stepper.window.clone(), grid.nearest_node(centre));
            start = Some(Start { window, node, shift, elapsed: 0.0, slowest: f64::INFINITY });
        }
    }
}
