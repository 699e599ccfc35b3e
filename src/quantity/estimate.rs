//! How a value that is not certified is rounded.

use rug::Rational;

use super::{Decimal, Number};
use crate::flint::Ball;
use crate::{Error, Result};

/// A value with its estimated error, written as a table would write it.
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
