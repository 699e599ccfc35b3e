//! Arithmetic on the rational numbers within a formula.

use rug::ops::Pow;

use super::{Expr, Func, Kind};

/// A larger tree is left alone, since shared parts would be visited each time.
const MAX_SIZE: usize = 100_000;

/// The expression with its rational arithmetic done.
pub fn fold(e: &Expr) -> Expr {
    if e.size() > MAX_SIZE {
        return e.clone();
    }
    let e = e.map(fold);
    match e.kind() {
        Kind::Add(terms) => {
            let (numbers, rest): (Vec<&Expr>, Vec<&Expr>) =
                terms.iter().partition(|t| matches!(t.kind(), Kind::Num(_)));
            Expr::sum(rest.into_iter().cloned().chain([numbers.into_iter().fold(Expr::num(0), |sum, n| sum + n)]))
        }
        Kind::Mul(factors) if factors.iter().all(|factor| matches!(factor.kind(), Kind::Num(_))) => {
            factors.iter().fold(Expr::num(1), |product, factor| product * factor)
        }
        // A zero factor is kept, because another factor may have no value.
        Kind::Mul(factors) if !factors.iter().any(|factor| factor.is_int(0)) => Expr::product(factors.iter().cloned()),
        Kind::Call(Func::Sqrt, args) if args[0].is_int(1) => args[0].clone(),
        Kind::Neg(inner) => -inner,
        Kind::Div(top, bottom) => top / bottom,
        Kind::Pow(base, exponent) => match (base.kind(), exponent.as_int().and_then(|n| i16::try_from(n).ok())) {
            (Kind::Num(value), Some(n)) if *value != 0 || n > 0 => {
                let bits = value.numer().significant_bits() + value.denom().significant_bits();
                let small = u64::from(bits) * u64::from(n.unsigned_abs()) < 1 << 20;
                if small { Expr::num(value.clone().pow(i32::from(n))) } else { e }
            }
            _ => e,
        },
        _ => e,
    }
}
