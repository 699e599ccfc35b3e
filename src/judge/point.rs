//! Exact points, and certified values at them.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rug::Rational;

use super::{Domain, exact_value};
use crate::expr::{Expr, Kind, Name, Relation};
use crate::flint::{Ball, Prec, Rounder};
use crate::{Result, certified};

/// A value is extreme if it is above this, or below its reciprocal.
const ORDINARY_SIZE: u32 = 16;
/// A neighbour of a point lies this far from it in each symbol, relative to 1 and the symbol's size.
const NEIGHBOUR_DISTANCE: (i32, i32) = (1, 1013);

/// Values for symbols: real and imaginary part.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Point(pub BTreeMap<Name, (Rational, Rational)>);

impl Point {
    pub fn values(&self) -> Vec<(Name, Expr)> {
        self.0.iter().map(|(name, (re, im))| (name.clone(), Expr::num(re) + Expr::num(im) * Expr::i())).collect()
    }

    pub fn enclose(&self, e: &Expr, prec: Prec) -> Result<Ball> {
        if self.0.values().any(|(_, im)| *im != 0) {
            return certified::enclose(&e.substitute(&self.values()), &[], prec);
        }
        certified::enclose(
            e,
            &self.0.iter().map(|(name, (re, _))| (name.clone(), re.clone())).collect::<Vec<_>>(),
            prec,
        )
    }

    pub fn is_close_to_zero(&self, value: &Expr) -> bool {
        self.enclose(value, 64).is_ok_and(|ball| ball.log2_upper() < -f64::from(ORDINARY_SIZE).log2())
    }

    /// Whether some value is very large or very small, or an edge of the domain is close.
    pub fn is_extreme(&self, domain: &Domain) -> bool {
        let mut sizes = self.0.values().map(|(re, im)| re.clone().abs() + im.clone().abs());
        sizes.any(|size| size > ORDINARY_SIZE || size != 0 && size * ORDINARY_SIZE < 1)
            || domain
                .conditions
                .iter()
                .any(|(value, relation)| *relation != Relation::Unequal && self.is_close_to_zero(value))
    }

    /// Points of the domain on either side, in the symbols that can move a little.
    pub fn neighbours(&self, domain: &Domain) -> Vec<Point> {
        let moved = |side: i32| {
            let mut point = self.clone();
            for (count, (name, (re, im))) in (1i32..).zip(&mut point.0) {
                let step: Rational = (re.clone().abs() + 1u32) * Rational::from(NEIGHBOUR_DISTANCE) * side * count;
                match domain.number(name) {
                    crate::exact::Number::Whole => {}
                    crate::exact::Number::Real => *re += step,
                    crate::exact::Number::Complex => (*re, *im) = (step.clone() + &*re, step + &*im),
                }
            }
            point
        };
        [1, -1].into_iter().map(moved).filter(|point| point != self && domain.admits(point)).collect()
    }

    pub fn describe(&self) -> Vec<(String, String)> {
        let text = |(re, im): &(Rational, Rational)| match im.cmp0() {
            Ordering::Equal => re.to_string(),
            side => format!("{re} {} {}*i", if side.is_lt() { '-' } else { '+' }, im.clone().abs()),
        };
        self.0
            .iter()
            .filter(|(name, _)| !name.starts_with('#'))
            .map(|(name, value)| (name.to_string(), text(value)))
            .collect()
    }
}

/// Whether evaluating `e` means integrating or summing, which is slow at high precision.
pub(super) fn is_costly(e: &Expr) -> bool {
    e.any(|kind| {
        matches!(kind, Kind::Integral(_))
            || matches!(kind, Kind::Sum(over) | Kind::Product(over) if over.to.infinite_sign().is_some())
    })
}

/// The sign of a real value, if some precision shows it.
pub(super) fn certain_sign(e: &Expr, point: &Point) -> Option<Ordering> {
    for prec in [64, 256, 2048].into_iter().take(if is_costly(e) { 2 } else { 3 }) {
        let ball = point.enclose(e, prec).ok()?;
        if ball.sign().is_some() || ball.is_finite() && !ball.im().contains_zero() {
            return ball.sign();
        }
    }
    None
}

pub(super) fn is_certainly_nonzero(e: &Expr, point: &Point) -> bool {
    let shows = |prec| point.enclose(e, prec).map(|ball| ball.is_finite() && !ball.contains_zero());
    [128, 1024].into_iter().map_while(|prec| shows(prec).ok()).any(|nonzero| nonzero)
}

/// Whether a value is certainly so related to zero. No ball shows that a point lies on an edge, but algebra may.
pub(super) fn holds_at(value: &Expr, relation: Relation, point: &Point) -> bool {
    if relation == Relation::Unequal {
        return is_certainly_nonzero(value, point);
    }
    if let Some(sign) = certain_sign(value, point) {
        return relation.admits(sign);
    }
    relation.admits(Ordering::Equal)
        && point.enclose(value, 64).is_ok_and(|ball| ball.is_finite() && ball.contains_zero())
        && exact_value(&value.substitute(&point.values())).is_some_and(|value| value == 0)
}

/// The ball to at most `digits` digits, each of them right.
pub(super) fn decimal(ball: &Ball, digits: usize, prec: Prec) -> String {
    let (re, im) = (ball.re(), ball.im());
    if im.is_zero() {
        return real_decimal(&re, digits, prec);
    }
    let (re, im) = (real_decimal(&re, digits, prec), real_decimal(&im, digits, prec));
    im.strip_prefix('-').map_or_else(|| format!("{re} + {im}i"), |size| format!("{re} - {size}i"))
}

fn real_decimal(ball: &Ball, digits: usize, prec: Prec) -> String {
    if ball.is_zero() {
        return "0".into();
    }
    let Some((mut text, exponent)) = (1..=digits).rev().find_map(|count| Rounder::new(count).round(ball, prec + 64))
    else {
        let sign = ball.sign().map(|sign| if sign.is_lt() { "negative" } else { "positive" });
        let size = (ball.log2_upper() * std::f64::consts::LOG10_2).ceil();
        return match sign {
            None => format!("(0 ± 1e{size})"),
            Some(sign) if size.abs() < 1e6 => format!("{sign}, of a size below 1e{size}"),
            Some(sign) => format!("{sign}, past the range of decimals"),
        };
    };
    if ball.is_exact()
        && ball.to_rational().is_some_and(|value| {
            value.numer().significant_bits() + 3 * value.denom().significant_bits() < 3 * digits as u32
        })
    {
        text.truncate(text.trim_end_matches('0').len().max(exponent.max(0) as usize + 1));
    }
    let sign = if ball.is_negative() { "-" } else { "" };
    let with_point =
        |at: usize| if at < text.len() { format!("{}.{}", &text[..at], &text[at..]) } else { text.clone() };
    match exponent {
        -5..0 => format!("{sign}0.{}{text}", "0".repeat((-exponent - 1) as usize)),
        0.. if exponent < text.len() as i64 => format!("{sign}{}", with_point(exponent as usize + 1)),
        _ => format!("{sign}{}e{exponent}", with_point(1)),
    }
}
