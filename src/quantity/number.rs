//! Rounded results, and how they are written.

use std::fmt::{self, Write};

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

/// A decimal with a fixed number of significant digits, or an exact zero, which has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub negative: bool,
    pub digits: String,
    /// The power of ten of the first digit.
    pub exponent: i64,
}

/// How a power of ten is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    Plain,
    Latex,
}

/// Decimals past this power of ten are not turned into rationals.
const MAX_EXACT_EXPONENT: u64 = 10_000_000;

pub(crate) fn power_of_ten(exponent: i64) -> Rational {
    let power = Integer::from(10).pow(exponent.unsigned_abs() as u32);
    if exponent < 0 { Rational::from((1, power)) } else { power.into() }
}

impl Decimal {
    /// Rounds to nearest, ties to even.
    pub fn round(value: &Rational, digits: usize) -> Self {
        if *value == 0 {
            return Self::default();
        }
        let bits = i64::from(value.numer().significant_bits()) - i64::from(value.denom().significant_bits());
        let mut exponent = ((bits - 1) as f64 * std::f64::consts::LOG10_2).floor() as i64 - 1;
        let size = Rational::from(value.abs_ref());
        while size >= power_of_ten(exponent + 1) {
            exponent += 1;
        }
        let (fraction, mut whole) = (size * power_of_ten(digits as i64 - 1 - exponent)).fract_floor(Integer::new());
        if fraction > 0.5 || fraction == 0.5 && whole.is_odd() {
            whole += 1;
        }
        let mut text = whole.to_string();
        exponent += (text.len() - digits) as i64;
        text.truncate(digits);
        Self { negative: *value < 0, digits: text, exponent }
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub fn to_rational(&self) -> Option<Rational> {
        if self.is_zero() {
            return Some(Rational::new());
        }
        let whole: Integer = self.digits.parse().ok().filter(|_| self.exponent.unsigned_abs() <= MAX_EXACT_EXPONENT)?;
        let size = whole * power_of_ten(self.exponent + 1 - self.digits.len() as i64);
        Some(if self.negative { -size } else { size })
    }

    /// Writes every digit and no other, so a large number takes an exponent rather than zeros that mean nothing.
    pub fn write(&self, notation: Notation, out: &mut String) {
        if self.negative {
            out.push('-');
        }
        let positional = (-5..self.digits.len() as i64).contains(&self.exponent);
        if self.is_zero() {
            out.push('0');
        } else if positional && self.exponent < 0 {
            out.push_str(&"0.0000"[..(1 - self.exponent) as usize]);
            out.push_str(&self.digits);
        } else {
            let (whole, fraction) = self.digits.split_at(if positional { self.exponent as usize + 1 } else { 1 });
            out.push_str(whole);
            if !fraction.is_empty() {
                out.push('.');
                out.push_str(fraction);
            }
            // Writing to a string cannot fail.
            let _ = match notation {
                _ if positional => Ok(()),
                Notation::Plain => write!(out, "e{}", self.exponent),
                Notation::Latex => write!(out, "\\times10^{{{}}}", self.exponent),
            };
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write(Notation::Plain, &mut text);
        f.pad(&text)
    }
}

/// A result: correctly rounded if it is certified, and with an estimate of its error if not.
///
/// `Display` writes its digits. An exact zero is `0`, and a complex value is `a + bi` with each part rounded.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Number {
    pub(crate) real: Decimal,
    pub(crate) imaginary: Decimal,
    pub(crate) error: Option<f64>,
}

impl Number {
    /// The estimated absolute error of a value from the PDE. A certified value has none.
    pub fn error(&self) -> Option<f64> {
        self.error
    }

    /// The nearest double to the digits, or NaN for a complex value.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// The nearest float of `precision` bits to the digits, or NaN for a complex value.
    pub fn to_float(&self, precision: u32) -> Float {
        let precision = precision.clamp(rug::float::prec_min(), rug::float::prec_max());
        match Float::parse(self.to_string()) {
            Ok(parsed) => Float::with_val(precision, parsed),
            Err(_) => Float::with_val(precision, rug::float::Special::Nan),
        }
    }

    /// The digits exactly, unless the value is complex or its decimal exponent is past ten million.
    pub fn to_rational(&self) -> Option<Rational> {
        self.real.to_rational().filter(|_| self.imaginary.is_zero())
    }

    pub(crate) fn write(&self, notation: Notation, out: &mut String) {
        if self.imaginary.is_zero() {
            return self.real.write(notation, out);
        }
        let mut imaginary = self.imaginary.clone();
        if !self.real.is_zero() {
            self.real.write(notation, out);
            out.push_str(if std::mem::take(&mut imaginary.negative) { " - " } else { " + " });
        }
        imaginary.write(notation, out);
        out.push('i');
    }
}

impl From<Decimal> for Number {
    fn from(real: Decimal) -> Self {
        Self { real, imaginary: Decimal::default(), error: None }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write(Notation::Plain, &mut text);
        f.pad(&text)
    }
}
