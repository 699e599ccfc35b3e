//! Reading a formula as a finite Fourier sum of period 1.

use std::collections::BTreeMap;

use super::Shape;
use super::polynomial::{MAX_SIZE, coefficients, divided};
use crate::expr::{Constant, Expr, Func, Kind, fold};
use crate::{Error, Result};

const MAX_HARMONIC: i64 = 256;

/// The coefficients of `sin 2πnx` and `cos 2πnx` for each `n ≥ 0`.
#[derive(Clone, Default)]
struct Sum(BTreeMap<i64, (Expr, Expr)>);

impl Sum {
    fn constant(value: Expr) -> Self {
        Self(BTreeMap::from([(0, (Expr::num(0), value))]))
    }

    fn add(&mut self, n: i64, sin: Expr, cos: Expr) {
        let own = self.0.entry(n.abs()).or_insert_with(|| (Expr::num(0), Expr::num(0)));
        *own = (&own.0 + sin * n.signum(), &own.1 + cos);
    }

    fn map(mut self, f: impl Fn(&Expr) -> Expr) -> Self {
        self.0.values_mut().for_each(|pair| *pair = (f(&pair.0), f(&pair.1)));
        self
    }

    fn times(&self, other: &Sum) -> Result<Sum> {
        let mut product = Sum::default();
        let half = |e: Expr| divided(&e, &Expr::num(2));
        for (&m, (a, b)) in &self.0 {
            for (&n, (c, d)) in &other.0 {
                if m == 0 || n == 0 {
                    product.add(m + n, a * d + b * c, b * d);
                } else {
                    product.add(m + n, half(a * d + b * c), half(b * d - a * c));
                    product.add(m - n, half(a * d - b * c), half(b * d + a * c));
                }
            }
        }
        if product.0.iter().any(|(&n, (sin, cos))| n > MAX_HARMONIC || sin.size().max(cos.size()) > MAX_SIZE) {
            return Err(too_long());
        }
        Ok(product)
    }
}

fn too_long() -> Error {
    let limits = format!("harmonic {MAX_HARMONIC}, or {MAX_SIZE} operations in a coefficient");
    Error::limit(format!("the shape is past the limit: {limits}"))
}

pub(super) fn shape(formula: &Expr) -> Result<Shape<Expr>> {
    let mut sum = expand(formula)?.0;
    sum.retain(|_, (sin, cos)| !(sin.is_int(0) && cos.is_int(0)));
    if let Some((_, mean)) = sum.get(&0) {
        let error = Error::input(format!("the shape has the mean {mean}, and it must have the mean 0"));
        return Err(error.help("subtract the mean from the shape, and add A times the mean to the parameter"));
    }
    let Some(&highest) = sum.keys().last() else { return Err(Error::input("the shape is zero everywhere")) };
    let absent = || (Expr::num(0), Expr::num(0));
    let terms: Vec<_> = (1..=highest).map(|n| sum.remove(&n).unwrap_or_else(absent)).collect();
    Ok(match &terms[..] {
        [(sin, cos)] if sin.is_int(1) && cos.is_int(0) => Shape::Sine,
        _ => Shape::Fourier(terms),
    })
}

fn expand(e: &Expr) -> Result<Sum> {
    if !e.depends_on("x") {
        return Ok(Sum::constant(fold(e)));
    }
    let point = |error: Error| match e.span() {
        Some(span) => error.at(span),
        None => error,
    };
    let one = Sum::constant(Expr::num(1));
    let mut sum = Sum::default();
    match e.kind() {
        Kind::Add(terms) => {
            for term in terms {
                expand(term)?.0.into_iter().for_each(|(n, (sin, cos))| sum.add(n, sin, cos));
            }
        }
        Kind::Neg(inner) => sum = expand(inner)?.map(|c| -c),
        Kind::Mul(factors) => sum = factors.iter().try_fold(one, |p, f| p.times(&expand(f)?)).map_err(point)?,
        Kind::Div(top, bottom) if !bottom.depends_on("x") => sum = expand(top)?.map(|c| divided(c, &fold(bottom))),
        Kind::Pow(base, exponent) if let Some(n @ 0..=MAX_HARMONIC) = fold(exponent).as_int() => {
            let base = expand(base)?;
            sum = (0..n).try_fold(one, |power, _| power.times(&base)).map_err(point)?;
        }
        Kind::Sum(over) if let (Some(from), Some(to)) = (fold(&over.from).as_int(), fold(&over.to).as_int()) => {
            if to.saturating_sub(from) > 2 * MAX_HARMONIC {
                return Err(point(too_long()));
            }
            return expand(&Expr::sum((from..=to).map(|n| over.body.with(&over.var, &Expr::num(n))))).map_err(point);
        }
        Kind::Call(f @ (Func::Sin | Func::Cos), args) => {
            let (n, phase) = harmonic(&args[0]).map_err(point)?;
            let (sin, cos) =
                if phase.is_int(0) { (phase, Expr::num(1)) } else { (phase.call(Func::Sin), phase.call(Func::Cos)) };
            if *f == Func::Sin { sum.add(n, cos, sin) } else { sum.add(n, -sin, cos) }
        }
        _ => return Err(point(Error::input("this is not a finite sum of sines and cosines of `x`"))),
    }
    Ok(sum)
}

/// The `n` and the phase of an argument `2πnx + phase`.
fn harmonic(argument: &Expr) -> Result<(i64, Expr)> {
    let pi = &mut |e: &Expr| matches!(e.kind(), Kind::Const(Constant::Pi)).then(|| Expr::sym("π"));
    if let Ok([phase, slope]) = coefficients(argument, "x").as_deref()
        && let Ok([rest, multiple]) = coefficients(&slope.rewrite(pi), "π").as_deref()
        && let (true, Some(n)) = (rest.is_int(0), (multiple / 2).as_int())
    {
        return if n.unsigned_abs() > MAX_HARMONIC as u64 { Err(too_long()) } else { Ok((n, phase.clone())) };
    }
    Err(Error::input("this term does not have period 1 in `x`").help("write its argument as `2 pi n x`, with n whole"))
}
