//! Decimal literals, read exactly.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Parser;
use super::lex::{Gap, Tok};
use crate::expr::{Expr, Kind};
use crate::{Error, Result};

const MAX_EXPONENT: i32 = 100_000;

impl Parser<'_> {
    pub(super) fn number(&mut self) -> Result<Expr> {
        let start = self.at;
        let mut digits = self.digits(true);
        let mut scale = 0;
        let pointed = *self.peek() == Tok::Punct('.') && (self.at == start || self.gap(0) == Gap::None);
        if pointed {
            self.at += 1;
            let decimals = self.digits(false);
            scale = -(decimals.len() as i32);
            digits += &decimals;
        }
        let Ok(mantissa) = digits.parse::<Integer>() else {
            self.at = start;
            return Err(self.unexpected());
        };
        if let Some(exponent) = self.power_of_ten(start, pointed || mantissa == 1)? {
            scale += exponent;
        }
        self.node(Kind::Num(Rational::from(10).pow(scale) * mantissa), start)
    }

    /// Digits that touch, or that a thin space groups in threes.
    fn digits(&mut self, first: bool) -> String {
        let mut digits = String::new();
        while let Tok::Digit(digit) = *self.peek() {
            let run =
                (1..4).take_while(|&n| matches!(self.ahead(n), Tok::Digit(_)) && self.gap(n) == Gap::None).count() + 1;
            if !(first && digits.is_empty() || self.gap(0) == Gap::None || self.gap(0) == Gap::Visible && run == 3) {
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
