//! The quantities that come from the PDE, each with an estimate of its error.

use rug::Rational;

use super::{Decimal, Number};
use crate::flint::Ball;
use crate::model::Model;
use crate::theory::{Parameter, Point};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numerical {
    Speed,
    Threshold,
    Response,
    QuadraticSpeed,
}

impl Numerical {
    pub fn needs(self) -> &'static [Parameter] {
        match self {
            Self::Speed | Self::QuadraticSpeed => &[Parameter::A, Parameter::L],
            Self::Threshold | Self::Response => &[Parameter::L],
        }
    }
}

/// The last estimate of each quantity, so that the columns of a row share one run.
#[derive(Default)]
pub(super) struct Estimates([Option<(u64, Result<Ball>)>; 4]);

impl Estimates {
    /// A ball whose radius is the estimated error.
    pub fn enclose(&mut self, what: Numerical, model: &Model, point: &mut Point, tolerance: f64) -> Result<Ball> {
        let (entry, stamp) = (&mut self.0[what as usize], point.stamp(what.needs()));
        entry.take_if(|(own, _)| *own != stamp);
        entry.get_or_insert_with(|| (stamp, estimate(what, model, point, tolerance))).1.clone()
    }
}

fn estimate(_: Numerical, _: &Model, _: &mut Point, _: f64) -> Result<Ball> {
    Err(Error::input("not available"))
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
