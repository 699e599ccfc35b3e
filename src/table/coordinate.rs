//! How a point of the grid is written.
//!
//! A decimal that ends is written in full, whatever the digits of the table. Any other value is rounded to those
//! digits, and to no fewer than a double holds, so that a coarse table still says where each row lies.

use rug::Integer;

use crate::flint::{Rounder, digit_count, push_digits, round_up};
use crate::quantity::{Decimal, Number, Point, Value};
use crate::{Error, Result};

const LEAST_DIGITS: usize = 17;

pub struct Coordinates {
    digits: usize,
    rounder: Rounder,
}

impl Coordinates {
    pub fn new(digits: usize) -> Self {
        let digits = digits.max(LEAST_DIGITS);
        Self { digits, rounder: Rounder::new(digits) }
    }

    pub fn set(&mut self, point: &mut Point, slot: usize, out: &mut Decimal) -> Result<()> {
        if let Some(Value::Rational(value)) = point.value(slot) {
            out.negative = value.is_negative();
            if let (Some(top), Some(bottom)) = (value.numer().as_abs().to_u64(), value.denom().to_u64()) {
                long_division(top, bottom, self.digits, out);
                return Ok(());
            }
            let (rest, twos) = value.denom().clone().remove_factor(&Integer::from(2));
            let (rest, fives) = rest.remove_factor(&Integer::from(5));
            let length = value.numer().significant_bits() as usize / 3 + twos.max(fives) as usize + 1;
            *out = Decimal::round(value, if rest == 1 { length } else { self.digits });
            if rest == 1 {
                shorten(out);
            }
            return Ok(());
        }
        let first = (self.digits as i64 * 10 / 3 + 83) / 64 * 64;
        for prec in (0..6).map(|doublings| first << doublings) {
            let ball = point.ball_at(slot, prec)?;
            if let Some((digits, exponent)) = self.rounder.round(ball, prec).filter(|_| ball.is_real()) {
                *out = Decimal { negative: ball.is_negative(), digits, exponent };
                return Ok(());
            }
        }
        Err(Error::input("a point of the grid is not a real number that can be written in digits"))
    }

    pub fn number(&mut self, point: &mut Point, slot: usize) -> Result<Number> {
        let mut decimal = Decimal::default();
        self.set(point, slot, &mut decimal).map(|()| decimal.into())
    }
}

/// Drops the zeros that end an exact decimal, except those of a whole number of moderate size.
fn shorten(decimal: &mut Decimal) {
    let whole = if decimal.exponent < 21 { decimal.exponent + 1 } else { 0 };
    let length = decimal.digits.trim_end_matches('0').len().max(whole.max(0) as usize);
    decimal.digits.truncate(length);
}

/// The same as the general case for a small fraction in lowest terms, in machine words.
fn long_division(top: u64, bottom: u64, digits: usize, out: &mut Decimal) {
    const BLOCK: usize = 18;
    let ends = 5u64.pow(27).is_multiple_of(bottom >> bottom.trailing_zeros());
    let (whole, mut rest) = (top / bottom, top % bottom);
    out.digits.clear();
    push_digits(&mut out.digits, whole, digit_count(whole));
    out.exponent = out.digits.len() as i64 - 1;
    while rest != 0 && (ends || out.digits.len() <= digits) {
        let scaled = u128::from(rest) * 10u128.pow(BLOCK as u32);
        let block = (scaled / u128::from(bottom)) as u64;
        rest = (scaled - u128::from(block) * u128::from(bottom)) as u64;
        let width = if out.digits.is_empty() { digit_count(block) } else { BLOCK };
        out.exponent -= (BLOCK - width) as i64;
        push_digits(&mut out.digits, block, width);
    }
    if ends {
        return shorten(out);
    }
    // A decimal that does not end is never a tie.
    let up = out.digits.as_bytes()[digits] >= b'5';
    out.digits.truncate(digits);
    out.exponent += i64::from(up && round_up(&mut out.digits));
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;

    #[test]
    fn long_division_agrees_with_exact_rounding() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let top = rng.u64(..) >> rng.u32(0..64);
            let bottom =
                if rng.bool() { 5u64.pow(rng.u32(0..12)) << rng.u32(0..36) } else { rng.u64(..) >> rng.u32(0..64) };
            let value = Rational::from((top, bottom.max(1)));
            let (digits, mut found) = (rng.usize(1..60), Decimal::default());
            long_division(value.numer().to_u64().unwrap(), value.denom().to_u64().unwrap(), digits, &mut found);
            let exact = found.to_rational().unwrap() == value;
            let ends = Decimal::round(&value, 200).to_rational().unwrap() == value;
            assert!(if ends { exact } else { found == Decimal::round(&value, digits) }, "{value} to {digits}: {found}");
        }
    }
}
