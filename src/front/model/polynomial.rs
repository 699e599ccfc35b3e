//! Reading a formula as a polynomial.

use crate::expr::{Expr, Kind, fold};
use crate::{Error, Result};

const MAX_DEGREE: usize = 64;
/// Expanded coefficients share their parts, so a short formula can stand for a huge tree.
pub(super) const MAX_SIZE: usize = 100_000;

/// The coefficients of `e` as a polynomial in `var`, constant term first.
pub(crate) fn coefficients(e: &Expr, var: &str) -> Result<Vec<Expr>> {
    if !e.depends_on(var) {
        return Ok(vec![fold(e)]);
    }
    let point = |error: Error| match e.span() {
        Some(span) => error.at(span),
        None => error,
    };
    let times = |a: Vec<Expr>, b: &[Expr]| {
        let mut product = vec![Expr::num(0); a.len() + b.len() - 1];
        for (i, x) in a.iter().enumerate() {
            for (j, y) in b.iter().enumerate() {
                product[i + j] = &product[i + j] + x * y;
            }
        }
        if product.len() > MAX_DEGREE + 1 || product.iter().any(|c| c.size() > MAX_SIZE) {
            let limits = format!("a degree of {MAX_DEGREE}, or {MAX_SIZE} operations in a coefficient");
            return Err(point(Error::limit(format!("the polynomial in `{var}` is past the limit: {limits}"))));
        }
        Ok(product)
    };
    let mut all = match e.kind() {
        Kind::Sym(_) => vec![Expr::num(0), Expr::num(1)],
        Kind::Neg(inner) => coefficients(inner, var)?.iter().map(|c| -c).collect(),
        Kind::Add(terms) => {
            let mut sum = Vec::new();
            for term in terms {
                let term = coefficients(term, var)?;
                sum.resize(sum.len().max(term.len()), Expr::num(0));
                sum.iter_mut().zip(term).for_each(|(own, c)| *own = &*own + c);
            }
            sum
        }
        Kind::Mul(factors) => {
            factors.iter().try_fold(vec![Expr::num(1)], |product, f| times(product, &coefficients(f, var)?))?
        }
        Kind::Div(top, bottom) if !bottom.depends_on(var) => {
            coefficients(top, var)?.iter().map(|c| divided(c, &fold(bottom))).collect()
        }
        Kind::Pow(base, exponent) if let Some(n @ 0..) = fold(exponent).as_int() => {
            let base = coefficients(base, var)?;
            let copies = if base.len() == 1 { return Ok(vec![fold(&base[0].powi(n))]) } else { 0..n };
            copies.into_iter().try_fold(vec![Expr::num(1)], |power, _| times(power, &base))?
        }
        _ => return Err(point(Error::input(format!("this is not a polynomial in `{var}`")))),
    };
    while all.len() > 1 && all.last().is_some_and(|c| c.is_int(0)) {
        all.pop();
    }
    Ok(all)
}

/// A quotient in which a coefficient that is absent stays absent.
pub(super) fn divided(top: &Expr, bottom: &Expr) -> Expr {
    if top.is_int(0) { top.clone() } else { top / bottom }
}
