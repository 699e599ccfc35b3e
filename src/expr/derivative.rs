//! Differentiation with respect to a real variable.

use rustc_hash::FxHashMap;

use super::{Constant, Expr, Func, Kind, Over};
use crate::{Error, Result};

impl Expr {
    /// The derivative, wherever the expression is smooth. Definitions must have been expanded.
    ///
    /// That of an integral is left open, as a `Deriv` under an `At`, since Leibniz's rule needs a bound.
    pub fn derivative(&self, var: &str) -> Result<Expr> {
        Derivative { var, known: FxHashMap::default(), entered: None }.of(self)
    }

    /// Whether this node jumps as `var` moves, and its derivative does not show that by a δ. `x/|x|` is such a sign.
    pub fn has_hidden_jump(&self, var: &str) -> bool {
        fn is_square(e: &Expr, var: &str) -> bool {
            match e.kind() {
                Kind::Pow(_, power) if power.as_int().is_some_and(|power| power % 2 == 0) => true,
                Kind::Mul(_) | Kind::Div(..) => e.kind().children().into_iter().all(|part| is_square(part, var)),
                _ => !e.depends_on(var),
            }
        }
        let is_size = |e: &Expr| match e.kind() {
            Kind::Call(Func::Abs, _) => e.depends_on(var),
            Kind::Call(Func::Sqrt, args) => e.depends_on(var) && is_square(&args[0], var),
            Kind::Pow(base, power) => power.as_int().is_none() && base.depends_on(var) && is_square(base, var),
            _ => false,
        };
        match self.kind() {
            Kind::Call(Func::Sign | Func::Floor, _) => self.depends_on(var),
            Kind::Pow(base, power) if power.as_rational().is_some_and(|power| power < 0) => {
                is_size(self) || is_size(base)
            }
            Kind::Div(top, bottom) => {
                let factors = |e: &Expr| if let Kind::Mul(all) = e.kind() { all.clone() } else { vec![e.clone()] };
                let is_divided =
                    |size: &Expr| factors(bottom).iter().any(|own| own.depends_on(var) && size.nodes().contains(&own));
                factors(bottom).iter().any(is_size) || factors(top).iter().any(|own| is_size(own) && is_divided(own))
            }
            _ => false,
        }
    }

    /// The derivative by Leibniz's rule, and the integrals to which the rule was applied. The caller must justify it.
    pub fn derivative_under_signs(&self, var: &str) -> Result<(Expr, Vec<Expr>)> {
        let mut derivative = Derivative { var, known: FxHashMap::default(), entered: Some(Vec::new()) };
        Ok((derivative.of(self)?, derivative.entered.unwrap_or_default()))
    }
}

struct Derivative<'a> {
    var: &'a str,
    known: FxHashMap<Expr, Expr>,
    /// The integrals that Leibniz's rule has entered, if it may.
    entered: Option<Vec<Expr>>,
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
                let over = |rate: Expr, divisor: Expr| match () {
                    () if divisor.is_int(0) => Expr::new(Kind::Div(rate, divisor)),
                    () if rate.is_int(0) => rate,
                    () => rate / divisor,
                };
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
            Kind::Matrix { .. } => e.try_map(|entry| self.of(entry))?,
            Kind::Linear(_, operands) if operands.is_empty() => Expr::num(0),
            Kind::Antiderivative { var, body } if **var == *self.var => body.clone(),
            Kind::Variation { .. } | Kind::Linear(..) | Kind::Ellipsis => {
                return Err(unknown(self.var));
            }
            _ if !e.depends_on(self.var) => Expr::num(0),
            Kind::Integral(over) if self.entered.is_some() => self.leibniz(e, over)?,
            Kind::Integral(_) | Kind::At { .. } if self.entered.is_none() => {
                let var = Expr::fresh_name("#p", |name| e.any(|kind| matches!(kind, Kind::Sym(own) if **own == *name)));
                let body = Expr::new(Kind::Deriv { var: var.clone(), body: e.with(self.var, &Expr::sym(&var)) });
                Expr::new(Kind::At { var, value: Expr::sym(self.var), body })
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

impl Derivative<'_> {
    fn leibniz(&mut self, integral: &Expr, over: &Over) -> Result<Expr> {
        let mut inside = Expr::num(0);
        if *over.var != *self.var {
            // An inner integral is recorded with this variable free, so it must not share a name with a symbol.
            let local = Expr::fresh_name("#b", |name| over.body.depends_on(name));
            let body = self.of(&over.body.with(&over.var, &Expr::sym(&local)))?.with(&local, &Expr::sym(&over.var));
            if !body.is_int(0) {
                inside = Expr::new(Kind::Integral(Over { body, ..over.clone() }));
            }
        }
        self.entered.get_or_insert_default().push(integral.clone());
        Ok(inside + over.body.with(&over.var, &over.to) * self.of(&over.to)?
            - over.body.with(&over.var, &over.from) * self.of(&over.from)?)
    }
}
