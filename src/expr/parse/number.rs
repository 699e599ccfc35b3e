//! Decimal literals, read exactly.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Parser;
use super::doubt::Doubt;
use super::lex::{DECIMAL_COMMA, Gap, Tok};
use crate::expr::{Expr, Kind, Relation, Rounded, Statement};
use crate::{Error, Result};

const MAX_EXPONENT: i32 = 100_000;

impl Parser<'_> {
    pub(super) fn number(&mut self) -> Result<Expr> {
        let start = self.at;
        let mut digits = self.digits(true);
        let mut scale = 0;
        let comma = *self.peek() == Tok::Punct(DECIMAL_COMMA) && !self.thousands(&mut digits, start);
        let pointed = comma || *self.peek() == Tok::Punct('.') && (self.at == start || self.gap(0) == Gap::None);
        if pointed {
            self.at += 1;
            let decimals = self.digits(false);
            scale = -(decimals.len() as i32);
            digits += &decimals;
        }
        if pointed && let Some(period) = self.period() {
            let whole = |digits: &str| digits.parse::<Integer>().unwrap_or_default();
            let nines = Integer::from(10).pow(period.len() as u32) - 1;
            let value = (Rational::from((whole(&period), nines)) + whole(&digits)) * Rational::from(10).pow(scale);
            return self.node(Kind::Num(value), start);
        }
        let Ok(mantissa) = digits.parse::<Integer>() else {
            self.at = start;
            return Err(self.unexpected());
        };
        if let Some(exponent) = self.power_of_ten(start, pointed || mantissa == 1)? {
            scale += exponent;
        }
        let unit = Rational::from(10).pow(scale);
        let value = unit.clone() * mantissa;
        if pointed && self.is_command(0, "dots") {
            self.at += 1;
            return self.node(Kind::Rounded(Rounded { value, unit, dots: true }), start);
        }
        if pointed {
            self.decimals.insert(self.token(start).span.start, unit);
        }
        self.node(Kind::Num(value), start)
    }

    /// The digits under the bar of `0.1\overline{6}`.
    fn period(&mut self) -> Option<String> {
        if !self.is_command(0, "overline") && !self.is_command(0, "bar") {
            return None;
        }
        let length = self.group_length(self.at + 1).unwrap_or(1);
        let inside = if length == 1 { self.at + 1..self.at + 2 } else { self.at + 2..self.at + length };
        let digit = |at: usize| if let Tok::Digit(digit) = self.token(at).tok { Some(digit) } else { None };
        let period = inside.map(digit).collect::<Option<String>>().filter(|period| !period.is_empty())?;
        self.at += 1 + length;
        Some(period)
    }

    /// Reads the groups of `1{,}000{,}000`, unless the `{,}` at hand is a decimal comma.
    fn thousands(&mut self, digits: &mut String, start: usize) -> bool {
        let group = |parser: &Self, offset: usize| {
            let is_digit = |n: usize| matches!(parser.ahead(offset + n), Tok::Digit(_));
            *parser.ahead(offset) == Tok::Punct(DECIMAL_COMMA) && (1..=3).all(is_digit) && !is_digit(4)
        };
        if !group(self, 0) || digits.starts_with('0') || digits.len() > 3 {
            return false;
        }
        if !group(self, 4) && *self.ahead(4) != Tok::Punct('.') {
            let shown = self.source(start..self.at + 4);
            let advice =
                format!("`{shown}` is read with a decimal comma, but may count thousands: write a point, or no comma");
            if !self.doubt(Doubt::Thousands, advice) {
                return false;
            }
        }
        while group(self, 0) {
            self.at += 1;
            *digits += &self.digits(false);
        }
        true
    }

    /// Turns each number that stands alone beside `≈` into a rounded one. A whole number may be an exact limit, so it
    /// is rounded only beside a constant.
    pub(super) fn round_approximations(&self, statement: &mut Statement) {
        for (at, _) in statement.relations.iter().enumerate().filter(|(_, sign)| **sign == Relation::Asymptotic) {
            for (own, other) in [(at + 1, at), (at, at + 1)] {
                let constant = statement.sides[other].symbols().is_empty();
                if let Some(rounded) = self.rounded(&statement.sides[own], constant) {
                    statement.sides[own] = rounded;
                    break;
                }
            }
        }
    }

    fn rounded(&self, e: &Expr, whole_too: bool) -> Option<Expr> {
        let (number, scale) = match e.kind() {
            Kind::Neg(inner) => return Some(Expr::spanned(Kind::Neg(self.rounded(inner, whole_too)?), e.span())),
            Kind::Mul(factors) if factors.len() == 2 => (&factors[0], power_of_ten(&factors[1])?),
            _ => (e, Rational::from(1)),
        };
        let Kind::Num(value) = number.kind() else { return None };
        let unit = match self.decimals.get(&number.span()?.start) {
            Some(unit) => unit.clone(),
            None if whole_too && *value != 0 => last_place(value),
            None => return None,
        };
        Some(Expr::spanned(
            Kind::Rounded(Rounded { value: value.clone() * &scale, unit: unit * scale, dots: false }),
            e.span(),
        ))
    }

    /// Digits that touch, or that a thin space groups in threes, or after the point in fives.
    fn digits(&mut self, first: bool) -> String {
        let (mut digits, mut is_grouped) = (String::new(), false);
        while let Tok::Digit(digit) = *self.peek() {
            let run =
                (1..6).take_while(|&n| matches!(self.ahead(n), Tok::Digit(_)) && self.gap(n) == Gap::None).count() + 1;
            let is_group =
                self.gap(0) == Gap::Visible && (run == 3 || !first && !digits.is_empty() && (run == 5 || is_grouped));
            is_grouped |= is_group;
            if !(first && digits.is_empty() || self.gap(0) == Gap::None || is_group) {
                break;
            }
            digits.push(digit);
            self.at += 1;
        }
        digits
    }

    /// The `e-3` of `1.5e-3`. In LaTeX, `9e-24` is more likely a multiple of e.
    fn power_of_ten(&mut self, start: usize, plainly_scientific: bool) -> Result<Option<i32>> {
        let signed = usize::from(matches!(self.ahead(1), Tok::Punct('+' | '-')));
        if !matches!((self.peek(), self.ahead(1 + signed)), (Tok::Letter('e' | 'E'), Tok::Digit(_)))
            || (0..=1 + signed).any(|offset| self.gap(offset) != Gap::None)
        {
            return Ok(None);
        }
        let (before, negative) = (self.at, *self.ahead(1) == Tok::Punct('-'));
        self.at += 1 + signed;
        let digits = self.digits(true);
        if !plainly_scientific && signed == 1 {
            let reading = if self.latex { "with e as Euler's number" } else { "as a number with a power of ten" };
            self.warn(format!("`{}` is read {reading}", self.source_from(start)));
            if self.latex {
                self.at = before;
                return Ok(None);
            }
        }
        match digits.parse::<i32>() {
            Ok(exponent) if exponent <= MAX_EXPONENT => Ok(Some(if negative { -exponent } else { exponent })),
            _ => {
                Err(Error::limit(format!("the power of ten is past the limit of {MAX_EXPONENT}"))
                    .at(self.span_from(start)))
            }
        }
    }
}

fn power_of_ten(e: &Expr) -> Option<Rational> {
    let Kind::Pow(base, exponent) = e.kind() else { return None };
    let exponent = exponent.as_int().filter(|n| base.is_int(10) && n.unsigned_abs() <= MAX_EXPONENT as u64)?;
    Some(Rational::from(10).pow(exponent as i32))
}

/// The place of the last digit that is not zero: 100 for 1200, and 1/1000 for `2e-3`.
fn last_place(value: &Rational) -> Rational {
    let count = |whole: &Integer, factor: u32| whole.clone().remove_factor(&factor.into()).1 as i32;
    let places = count(value.denom(), 2).max(count(value.denom(), 5));
    Rational::from(10).pow(if places > 0 { -places } else { count(value.numer(), 10) })
}
