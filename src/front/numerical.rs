//! The quantities that come from the PDE, each with an estimate of its error.

use rug::Rational;

use super::model::{Model, Variation};
use super::own::reaction_at;
use super::pde;
use super::theory::Parameter;
use crate::expr::{Expr, Name};
use crate::flint::Ball;
use crate::quantity::{Glossary, Point, Value, distinct_names, missing};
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

pub fn no_closed_form() -> Error {
    Error::input("it is computed numerically, and has no closed form")
}

/// A ball whose radius is the estimated error.
pub fn estimate(what: Numerical, model: &Model, point: &Point, tolerance: f64) -> Result<Ball> {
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

/// The equation that `simulate` solves, and what its user should be told.
pub(crate) fn equation(model: &Model, at: &[(Name, Value)]) -> Result<(pde::Equation, Vec<String>)> {
    let Some(reaction) = &model.reaction else {
        let medium = medium(model, at)?;
        return Ok((pde::Equation::of(&medium), medium.warnings().iter().map(ToString::to_string).collect()));
    };
    let survey = reaction_at(reaction, &point_of(model, at)?)?.survey()?;
    let warnings = survey.warnings();
    Ok((survey.equation, warnings))
}

/// The cubic medium in double precision, for the PDE.
pub(crate) fn medium(model: &Model, at: &[(Name, Value)]) -> Result<pde::Medium> {
    medium_at(model, &point_of(model, at)?)
}

fn point_of(model: &Model, at: &[(Name, Value)]) -> Result<Point> {
    let vocabulary = model.vocabulary(Glossary::default());
    let known: Vec<Name> = vocabulary.names().into_iter().filter(|name| vocabulary.is_parameter(name)).collect();
    if let Some(name) = distinct_names(at)?.into_iter().find(|name| !known.contains(name)) {
        return Err(
            Error::input(format!("the model has no parameter `{name}`")).suggest(&name, known.iter().map(|own| &**own))
        );
    }
    let mut point = vocabulary.point();
    point.assign(at);
    Ok(point)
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
