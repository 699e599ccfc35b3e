//! The quantities that come from the PDE, each with an estimate of its error.

use rug::Rational;

use super::{Decimal, Number, distinct_names};
use crate::expr::{Expr, Name};
use crate::flint::Ball;
use crate::front::model::{Model, PARAMETERS, Variation};
use crate::front::pde;
use crate::front::theory::{Parameter, Point, Value, missing};
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numerical {
    Speed,
    Threshold,
    Response,
    QuadraticSpeed,
    SexticSpeed,
}

impl Numerical {
    pub fn needs(self) -> &'static [Parameter] {
        match self {
            Self::Speed | Self::QuadraticSpeed | Self::SexticSpeed => &[Parameter::A, Parameter::L],
            Self::Threshold | Self::Response => &[Parameter::L],
        }
    }
}

/// The last estimate of each quantity, so that the columns of a row share one run.
#[derive(Default)]
pub(super) struct Estimates([Option<(u64, Result<Ball>)>; 5]);

impl Estimates {
    /// A ball whose radius is the estimated error.
    pub fn enclose(&mut self, what: Numerical, model: &Model, point: &Point, tolerance: f64) -> Result<Ball> {
        let (entry, stamp) = (&mut self.0[what as usize], point.stamp(what.needs()));
        entry.take_if(|(own, _)| *own != stamp);
        entry.get_or_insert_with(|| (stamp, estimate(what, model, point, tolerance))).1.clone()
    }
}

fn estimate(what: Numerical, model: &Model, point: &Point, tolerance: f64) -> Result<Ball> {
    if matches!(model.variation, Some(Variation::D)) && !matches!(what, Numerical::Speed | Numerical::Threshold) {
        return Err(Error::undefined("the response covers a varied reaction, and not a varied D"));
    }
    let mut point = point.clone();
    if !what.needs().contains(&Parameter::A) {
        *point.change(Parameter::A as usize) = Value::Rational(Rational::new());
    }
    // In a table, a point outside the model's range is one at which the value does not exist.
    let out_of_range =
        |error: Error| if error.kind() == ErrorKind::Input { Error::undefined(error.message()) } else { error };
    let medium = medium_at(model, &point).map_err(out_of_range)?;
    let pair = |estimate: pde::Estimate| (estimate.value, estimate.error);
    let (value, error) = match what {
        Numerical::Speed => {
            pde::simulate(&medium, &pde::Options::new(tolerance)).map(|front| (front.speed, front.error))
        }
        Numerical::Threshold => pde::critical_amplitude(&medium, tolerance).map(pair),
        Numerical::Response => pde::quadratic_response(&medium, tolerance).map(pair),
        Numerical::QuadraticSpeed => pde::quadratic_speed(&medium, tolerance).map(pair),
        Numerical::SexticSpeed => pde::sextic_speed(&medium, tolerance).map(pair),
    }?;
    Ok(Ball::from_f64(value).widened(&Ball::from_f64(error)))
}

/// The medium in double precision, for the PDE.
pub(crate) fn medium(model: &Model, at: &[(Name, Value)]) -> Result<pde::Medium> {
    let known: Vec<Name> = PARAMETERS.iter().map(|(name, _)| (*name).into()).chain(model.symbols()).collect();
    if let Some(name) = distinct_names(at)?.into_iter().find(|name| !known.contains(name)) {
        return Err(
            Error::input(format!("the model has no parameter `{name}`")).suggest(&name, known.iter().map(|own| &**own))
        );
    }
    let mut point = Point::default();
    point.assign(at);
    medium_at(model, &point)
}

fn medium_at(model: &Model, point: &Point) -> Result<pde::Medium> {
    let double = |formula: &Expr| {
        if let Some(name) = point.substitute(formula).symbols().first() {
            return Err(missing(name));
        }
        let ball = point.real(formula, 256)?;
        Ok(if ball.is_finite() { ball.to_f64() } else { f64::NAN })
    };
    let (variation, shape) = (model.variation()?.try_map(double)?, model.shape.try_map(double)?);
    let named = |name| double(&Expr::sym(name));
    let mut parameters = pde::Parameters::new(named("u2")?, named("A")?, named("L")?);
    (parameters.u1, parameters.u3, parameters.k, parameters.diffusion) =
        (named("u1")?, named("u3")?, named("k")?, named("D")?);
    pde::Medium::new(variation, shape, parameters)
}

/// A value from the PDE, written as a table would write it.
pub(crate) fn estimated(value: f64, error: f64) -> Result<Number> {
    round_estimate(&Ball::from_f64(value), &Ball::from_f64(error), 17)
}

/// Shows two digits more than the error warrants, and counts that rounding in the error.
pub(super) fn round_estimate(centre: &Ball, error: &Ball, most_digits: usize) -> Result<Number> {
    let out_of_range = || Error::limit("the value is past the range of a number that is not certified");
    let value = centre
        .to_rational()
        .filter(|_| centre.is_zero() || centre.log2_upper().abs() < 1000.0)
        .ok_or_else(out_of_range)?;
    let warranted = (centre.log2_upper() - error.log2_upper()) * std::f64::consts::LOG10_2;
    let real = Decimal::round(&value, ((warranted + 3.0).clamp(2.0, 17.0) as usize).max(2).min(most_digits));
    let error = error.to_f64() + (real.to_rational().ok_or_else(out_of_range)? - value).abs().to_f64();
    // Two digits, rounded up.
    let rounded = Decimal::round(&Rational::from_f64(error).ok_or_else(out_of_range)?, 2);
    let rounded = if rounded.to_string().parse().is_ok_and(|own: f64| own < error * (1.0 - 1e-6)) {
        Decimal::round(&(rounded.to_rational().unwrap_or_default() + super::power_of_ten(rounded.exponent - 1)), 2)
    } else {
        rounded
    };
    Ok(Number { error: Some(rounded.to_string().parse().map_err(|_| out_of_range())?), ..real.into() })
}
