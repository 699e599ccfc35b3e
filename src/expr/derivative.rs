//! Differentiation with respect to a real variable.

use std::collections::HashMap;

use super::{Constant, Expr, Func, Kind, Over};
use crate::{Error, Result};

impl Expr {
    /// The derivative, wherever the expression is smooth. Definitions must have been expanded.
    pub fn derivative(&self, var: &str) -> Result<Expr> {
        Derivative { var, known: HashMap::new() }.of(self)
    }
}

struct Derivative<'a> {
    var: &'a str,
    known: HashMap<Expr, Expr>,
}

impl Derivative<'_> {
    fn of(&mut self, e: &Expr) -> Result<Expr> {
        if let Some(known) = self.known.get(e) {
            return Ok(known.clone());
        }
        let result = self.rule(e)?;
        self.known.insert(e.clone(), result.clone());
        Ok(result)
    }

    fn all(&mut self, parts: &[Expr]) -> Result<Vec<Expr>> {
        parts.iter().map(|part| self.of(part)).collect()
    }

    fn rule(&mut self, e: &Expr) -> Result<Expr> {
        let unknown = |var: &str| Error::input(format!("cannot differentiate {} with respect to {var}", e.brief(60)));
        Ok(match e.kind() {
            Kind::Sym(name) => Expr::num(i32::from(**name == *self.var)),
            Kind::Num(_) | Kind::Const(_) => Expr::num(0),
            Kind::Add(terms) => Expr::sum(self.all(terms)?),
            Kind::Neg(inner) => -self.of(inner)?,
            Kind::Mul(factors) => Expr::sum(
                self.all(factors)?.into_iter().enumerate().filter(|(_, rate)| !rate.is_int(0)).map(|(at, rate)| {
                    Expr::product(
                        factors
                            .iter()
                            .enumerate()
                            .map(|(index, factor)| if index == at { rate.clone() } else { factor.clone() }),
                    )
                }),
            ),
            Kind::Div(top, bottom) => {
                let over = |rate: Expr, divisor: Expr| if rate.is_int(0) { rate } else { rate / divisor };
                over(self.of(top)?, bottom.clone()) - over(top * self.of(bottom)?, bottom.powi(2))
            }
            Kind::Pow(base, exponent) if *base.kind() == Kind::Const(Constant::E) => e * self.of(exponent)?,
            Kind::Pow(base, exponent) => {
                let lower = exponent.as_rational().map_or_else(|| exponent - 1, |value| Expr::num(value - 1));
                exponent * base.pow(lower) * self.of(base)? + e * base.call(Func::Log) * self.of(exponent)?
            }
            Kind::Call(f, args) => {
                let rates = self.all(args)?;
                f.derivative(args, &rates).ok_or_else(|| unknown(self.var))?
            }
            Kind::Apply { name, orders, args } => {
                Expr::sum(self.all(args)?.into_iter().enumerate().map(|(at, rate)| {
                    let orders =
                        orders.iter().enumerate().map(|(index, order)| order + u32::from(index == at)).collect();
                    Expr::new(Kind::Apply { name: name.clone(), orders, args: args.clone() }) * rate
                }))
            }
            Kind::Variation { .. } | Kind::Matrix { .. } | Kind::Linear(..) | Kind::Ellipsis => {
                return Err(unknown(self.var));
            }
            _ if !e.depends_on(self.var) => Expr::num(0),
            Kind::Integral(over) => {
                let inside = if *over.var == *self.var { Expr::num(0) } else { self.of(&over.body)? };
                if !inside.is_int(0) && over.body.any(|kind| may_jump(kind, self.var, &over.var)) {
                    let advice =
                        "its integrand may jump at a place that moves; if it is smooth, put the derivative inside";
                    return Err(unknown(self.var).help(advice));
                }
                let inside = if inside.is_int(0) {
                    inside
                } else {
                    Expr::new(Kind::Integral(Over { body: inside, ..over.clone() }))
                };
                inside + over.body.with(&over.var, &over.to) * self.of(&over.to)?
                    - over.body.with(&over.var, &over.from) * self.of(&over.from)?
            }
            Kind::Sum(over)
                if over.to.infinite_sign().is_none()
                    && over.from.infinite_sign().is_none()
                    && !(&over.from + &over.to).depends_on(self.var) =>
            {
                Expr::new(Kind::Sum(Over { body: self.of(&over.body)?, ..over.clone() }))
            }
            _ => return Err(unknown(self.var)),
        })
    }
}

/// Whether a node has a cut or a step that moves with the parameter along the path. Leibniz's rule fails across one.
fn may_jump(kind: &Kind, parameter: &str, var: &str) -> bool {
    use Func::*;
    let moves = |arg: &Expr| arg.depends_on(parameter) && arg.depends_on(var);
    match kind {
        Kind::Pow(base, exponent) => exponent.as_int().is_none() && moves(base),
        Kind::Call(Abs | Sign | Floor | Arg, _) => true,
        Kind::Call(f, args) => {
            let meromorphic = (Sin..=Csch).contains(f)
                || matches!(f, Exp | Sinc | Re | Im | Conj | Gamma | Digamma | Erf | Erfc | Erfi | Si);
            !meromorphic && args.iter().any(moves)
        }
        _ => false,
    }
}
