//! Exact points, and certified values at them.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rug::Rational;

use crate::certified;
use crate::expr::{Expr, Kind, Name};
use crate::flint::{Ball, Prec, Rounder};
use crate::{ErrorKind, Result};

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
        matches!(kind, Kind::Integral(_)) || matches!(kind, Kind::Sum(over) if over.to.infinite_sign().is_some())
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

pub(super) fn diverges(error: &crate::Error) -> bool {
    error.kind() == ErrorKind::Undefined && error.message().contains("diverge")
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
        return sign.map_or_else(
            || format!("(0 ± 1e{})", (ball.log2_upper() * std::f64::consts::LOG10_2).ceil()),
            |sign| format!("{sign}, past the range of decimals"),
        );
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
