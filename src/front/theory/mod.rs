//! Projection, second-order averaging and the harmonic mean, for any medium.
//!
//! Values come from the closed form of the front's moments, in ball arithmetic. An indeterminate or wide ball asks the
//! caller for more precision.

mod definition;
mod front;
mod harmonic;
mod local;
mod minimum;
mod moment;
mod motion;
mod pinning;
mod point;
mod series;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

pub use definition::define;
pub use front::check_range;
use front::{BAD_PERIOD, Front};
use motion::Motion;
pub use point::Parameter;
use series::Series;

use crate::expr::Expr;
use crate::flint::{Ball, Prec, Unary};
use crate::front::model::{Model, Shape, Variation};
use crate::quantity::{Point, Value};
use crate::{Error, Result};

/// What the theory predicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prediction {
    Speed,
    Norm,
    Width,
    HarmonicMean,
    ProjectedSpeed,
    ProjectedThreshold,
    /// `H1` to `H5`.
    Coefficient(u8),
    AveragedSpeed,
    AveragedThreshold,
}

impl Prediction {
    /// Those of `A` and `L` on which the value depends.
    pub fn needs(self) -> &'static [Parameter] {
        match self {
            Self::Speed | Self::Norm | Self::Width => &[],
            Self::HarmonicMean | Self::Coefficient(5) => &[Parameter::A],
            Self::ProjectedThreshold | Self::AveragedThreshold => &[Parameter::L],
            Self::ProjectedSpeed | Self::Coefficient(_) | Self::AveragedSpeed => &[Parameter::A, Parameter::L],
        }
    }

    /// Refuses a model for which the prediction has no value at any point.
    pub fn check(self, model: &Model) -> Result<()> {
        if self.needs().is_empty() {
            return Ok(());
        }
        match (self, model.variation()?) {
            (Self::Coefficient(_) | Self::AveragedSpeed | Self::AveragedThreshold, Variation::D) => {
                Err(Error::undefined("second-order averaging covers a varied reaction, and not a varied D"))
            }
            (Self::Coefficient(_), _) if !matches!(model.shape, Shape::Sine) => {
                Err(Error::undefined("H1 to H5 are the coefficients for a sine"))
            }
            _ => Ok(()),
        }
    }
}

/// Evaluates predictions, and keeps what does not depend on `A` and `L` from one point to the next.
pub struct Theory<'a> {
    model: &'a Model,
    /// The slots on which `fronts` depend, once a point has been seen, and their stamp.
    slots: Vec<usize>,
    stamp: u64,
    /// One for each precision that has been asked for.
    fronts: Vec<Front>,
    scratch: [Ball; 3],
    argument: Ball,
    /// The stamp and the precision of `A²`, and its value.
    amplitude_squared: (u64, Prec, Ball),
}

impl<'a> Theory<'a> {
    pub fn new(model: &'a Model) -> Self {
        let (scratch, argument, amplitude_squared) = Default::default();
        Self { model, slots: Vec::new(), stamp: 0, fronts: Vec::new(), scratch, argument, amplitude_squared }
    }

    /// Drops what was kept for other parameters. The coefficients of kappa and of the shape may name `A` and `L` too.
    fn follow(&mut self, point: &mut Point) {
        if self.slots.is_empty() {
            self.slots.extend(Parameter::U1 as usize..=Parameter::D as usize);
            self.slots.extend(self.model.symbols().iter().map(|name| point.declare(name)));
        }
        let stamp = point.stamp(&self.slots);
        if self.stamp != stamp {
            self.stamp = stamp;
            self.fronts.clear();
        }
    }

    pub fn enclose(&mut self, what: Prediction, point: &mut Point, prec: Prec, out: &mut Ball) -> Result<()> {
        let model = self.model;
        what.check(model)?;
        self.follow(point);
        if !self.fronts.iter().any(|front| front.prec == prec) {
            self.fronts.extend(Front::new(point, prec)?);
        }
        let known = !what.needs().contains(&Parameter::L) || period_is_positive(point, prec)?;
        let Some(front) = self.fronts.iter().find(|front| known && front.prec == prec) else {
            *out = Ball::indeterminate();
            return Ok(());
        };
        match what {
            Prediction::Speed => out.clone_from(&front.speed),
            Prediction::Norm => out.clone_from(&front.norm),
            Prediction::Width => *out = front.width(),
            Prediction::HarmonicMean => *out = harmonic::enclose(model, front, point)?,
            Prediction::ProjectedSpeed | Prediction::ProjectedThreshold if front.speed.is_zero() => {
                *out = Ball::default()
            }
            // The commonest table of all has a path that allocates nothing.
            Prediction::ProjectedSpeed
                if let (Shape::Sine, Some(forcing)) = (&model.shape, front.forcing(model, point)?) =>
            {
                let stamp = point.stamp(&[Parameter::A as usize]);
                if (self.amplitude_squared.0, self.amplitude_squared.1) != (stamp, prec) {
                    self.amplitude_squared = (stamp, prec, Parameter::A.ball(point, prec)?.pow_int(2, prec));
                }
                if let Some(Value::Rational(period)) = point.value(Parameter::L as usize) {
                    self.argument.set_div_rational(&forcing.rate, period, prec);
                } else {
                    self.argument.set_div(&forcing.rate, Parameter::L.ball(point, prec)?, prec);
                }
                forcing.power.evaluate(&self.argument, out, &mut self.scratch, prec);
                let [loss, rest, _] = &mut self.scratch;
                loss.set_mul(out, &self.amplitude_squared.2, prec);
                rest.set_sub(&front.speed_squared, loss, prec);
                if !rest.is_positive() {
                    *out = if rest.is_nonpositive() { Ball::default() } else { Ball::indeterminate() };
                } else if front.speed.is_positive() {
                    out.set_unary(Unary::Sqrt, rest, prec);
                } else {
                    *out = if front.speed.is_negative() { rest.sqrt(prec).neg() } else { Ball::indeterminate() };
                }
            }
            _ => *out = from_motion(what, model, front, point)?,
        }
        Ok(())
    }
}

/// `false` asks for more precision.
fn period_is_positive(point: &mut Point, prec: Prec) -> Result<bool> {
    if matches!(point.value(Parameter::L as usize), Some(Value::Rational(period)) if period.is_positive()) {
        return Ok(true);
    }
    let period = Parameter::L.ball(point, prec)?;
    if period.is_positive() {
        return Ok(true);
    }
    let period = period.clone();
    match point.sign(&period, || Expr::sym("L")) {
        Some(Ordering::Less | Ordering::Equal) => Err(Error::undefined(BAD_PERIOD)),
        _ => Ok(false),
    }
}

fn from_motion(what: Prediction, model: &Model, front: &Front, point: &mut Point) -> Result<Ball> {
    let prec = front.prec;
    let Some(forcing) = front.forcing(model, point)? else { return Ok(Ball::indeterminate()) };
    let mut needed = |parameter: Parameter| {
        if what.needs().contains(&parameter) { parameter.ball(point, prec).cloned() } else { Ok(Ball::int(1)) }
    };
    let (amplitude, period) = (needed(Parameter::A)?, needed(Parameter::L)?);
    let motion = Motion { front, forcing, shape: &model.shape, period: &period };
    let mut velocity = Series::constant(front.speed.clone());
    Ok(match what {
        Prediction::Coefficient(index) => {
            let (first, second) = motion.averaged()?;
            let second = second.scaled(&amplitude, prec);
            let term = match index {
                1 => first.terms[1].im().neg().scale(1),
                2 => first.terms[1].re().scale(1),
                3 => second.terms[2].im().neg().scale(1),
                4 => second.terms[2].re().scale(1),
                _ => second.mean().clone(),
            };
            term.mul(&amplitude, prec).div(&period.pow_int(2, prec), prec)
        }
        _ if amplitude.is_zero() => front.speed.clone(),
        Prediction::AveragedThreshold if front.speed.is_zero() => Ball::default(),
        Prediction::AveragedThreshold | Prediction::ProjectedThreshold if forcing.vanishes => {
            return Err(pinning::never_pinned());
        }
        Prediction::ProjectedThreshold if matches!(model.shape, Shape::Sine) => {
            let mut power = Ball::default();
            forcing.power.evaluate(&forcing.rate.div(&period, prec), &mut power, &mut Default::default(), prec);
            if power.is_positive() { front.speed_squared.div(&power, prec).sqrt(prec) } else { Ball::indeterminate() }
        }
        Prediction::ProjectedThreshold => pinning::linear_threshold(&front.speed, &motion.projected()?, prec),
        Prediction::ProjectedSpeed => {
            velocity.add_scaled(&motion.projected()?, &amplitude, prec);
            pinning::average_speed(&velocity, prec)
        }
        Prediction::AveragedThreshold => {
            let (first, second) = motion.averaged()?;
            pinning::quadratic_threshold(&front.speed, &first, &second, prec)?
        }
        _ => {
            let (first, second) = motion.averaged()?;
            velocity.add_scaled(&first, &amplitude, prec);
            velocity.add_scaled(&second, &amplitude.pow_int(2, prec), prec);
            pinning::average_speed(&velocity, prec)
        }
    })
}
