//! Puts an assembled formula in the order in which a person would write it. Nothing is expanded.

use indexmap::IndexMap;
use rug::Rational;
use rug::ops::Pow;

use crate::expr::{Expr, Func, Kind};

/// A rational number times whole powers.
struct Product {
    coefficient: Rational,
    powers: IndexMap<Expr, i64>,
}

pub fn tidy(e: &Expr) -> Expr {
    let mut product = Product::of(e);
    // A difference can take the sign, as in `1 - 2 u2`.
    let takes_sign = |(base, power): &(&Expr, &i64)| {
        *power % 2 != 0
            && matches!(base.kind(), Kind::Add(terms) if terms.len() == 2 && subtracted(&terms[1]).is_some_and(|term| !is_cosine(&term)))
    };
    if let Some(base) =
        product.powers.iter().rfind(takes_sign).filter(|_| product.coefficient < 0).map(|(base, _)| base.clone())
    {
        let power = product.powers.shift_remove(&base).unwrap_or(0);
        *product.powers.entry(reversed(&base)).or_insert(0) += power;
        product.coefficient *= -1;
    }
    product.written()
}

fn subtracted(term: &Expr) -> Option<Expr> {
    (matches!(term.kind(), Kind::Neg(_)) || matches!(term.kind(), Kind::Num(value) if *value < 0)).then(|| -term)
}

fn is_cosine(e: &Expr) -> bool {
    matches!(e.kind(), Kind::Call(Func::Cos, _))
}

/// The negative of a sum.
fn reversed(sum: &Expr) -> Expr {
    Expr::sum(sum.kind().children().into_iter().rev().map(|term| -term))
}

impl Product {
    fn of(e: &Expr) -> Self {
        let mut product = Self { coefficient: 1.into(), powers: IndexMap::new() };
        product.multiply(e, 1);
        product
    }

    fn multiply(&mut self, e: &Expr, power: i64) {
        let base = match e.kind() {
            Kind::Num(value) if *value != 0 => return self.coefficient *= value.clone().pow(power as i32),
            Kind::Neg(inner) => {
                return [&Expr::num(-1), inner].into_iter().for_each(|factor| self.multiply(factor, power));
            }
            Kind::Mul(factors) => return factors.iter().for_each(|factor| self.multiply(factor, power)),
            Kind::Div(top, bottom) => {
                return [(top, power), (bottom, -power)].into_iter().for_each(|(e, n)| self.multiply(e, n));
            }
            Kind::Pow(base, exponent)
                if let Some(n @ -64..=64) = exponent.as_int().and_then(|n| n.checked_mul(power)) =>
            {
                return self.multiply(base, n);
            }
            Kind::Call(Func::Sqrt, args) if power % 2 == 0 => return self.multiply(&args[0], power / 2),
            Kind::Call(Func::Sqrt, args) if args[0].as_rational().is_some_and(|value| value == 0.5) => {
                return self.multiply(&Expr::num(2).call(Func::Sqrt), -power);
            }
            Kind::Add(terms) => {
                let mut terms: Vec<Expr> = terms.iter().map(|term| Product::of(term).written()).collect();
                let first = terms.iter().position(|term| subtracted(term).is_none()).unwrap_or(0);
                terms[..=first].rotate_right(1);
                // `cosh - cos` is positive.
                if matches!(&terms[..], [first, second] if is_cosine(first) && subtracted(second).is_some()) {
                    self.multiply(&Expr::num(-1), power);
                    reversed(&Expr::sum(terms))
                } else {
                    Expr::sum(terms)
                }
            }
            _ => e.map(tidy),
        };
        *self.powers.entry(base).or_insert(0) += power;
    }

    fn written(self) -> Expr {
        let side = |sign: i64, number: &rug::Integer| {
            let mut powers: Vec<_> = self.powers.iter().filter(|(_, n)| n.signum() == sign).collect();
            powers.sort_by_key(|(base, _)| match base.kind() {
                _ if base.symbols().is_empty() => 0,
                Kind::Sym(_) => 1,
                Kind::Add(_) => 2,
                _ => 3,
            });
            Expr::product(
                [Expr::num(number.clone().abs())]
                    .into_iter()
                    .chain(powers.into_iter().map(|(base, n)| base.powi(n.abs()))),
            )
        };
        let size = side(1, self.coefficient.numer()) / side(-1, self.coefficient.denom());
        if self.coefficient < 0 { -size } else { size }
    }
}
