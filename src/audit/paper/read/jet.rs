//! Functions as a paper writes them: `u` stands for `u(x, t)`, and each derivative of it is a symbol of its own.

use std::collections::{BTreeMap, BTreeSet};

use crate::expr::{Expr, Kind, Name};
use crate::{Error, Result};

/// Derivatives are written out, and a formula past this many nodes is given up.
const MAX_SIZE: usize = 60_000;

/// A function, differentiated once by each of some variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Jet {
    pub function: Name,
    /// Sorted.
    pub by: Vec<Name>,
}

impl Jet {
    /// The jet that a symbol stands for. An ordinary symbol is one of order 0.
    pub fn of(symbol: &str) -> Self {
        match symbol.strip_prefix("∂[").and_then(|rest| rest.rsplit_once(']')) {
            Some((by, function)) => Self { function: function.into(), by: by.split(' ').map(Name::from).collect() },
            None => Self { function: symbol.into(), by: Vec::new() },
        }
    }

    /// Its symbol, such as `∂[t x]u`.
    pub fn symbol(&self) -> Name {
        if self.by.is_empty() {
            self.function.clone()
        } else {
            format!("∂[{}]{}", self.by.join(" "), self.function).into()
        }
    }

    /// The variables by which `lower` must be differentiated to give this jet.
    pub fn beyond(&self, lower: &Jet) -> Option<Vec<Name>> {
        if self.function != lower.function {
            return None;
        }
        let mut rest = self.by.clone();
        for variable in &lower.by {
            rest.remove(rest.iter().position(|own| own == variable)?);
        }
        Some(rest)
    }
}

/// The variables of each function in a formula. A variable may be a function in turn.
#[derive(Clone, Debug, Default)]
pub struct Dependence(pub BTreeMap<Name, Vec<Name>>);

impl Dependence {
    pub fn variables(&self, name: &str) -> &[Name] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// The operand of a differential operator depends on all its variables, and nothing else does.
    pub fn of_operand(operator: &Expr) -> Self {
        let variable = |node: &Expr| if let Kind::Deriv { var, .. } = node.kind() { Some(var.clone()) } else { None };
        let variables: BTreeSet<Name> = operator.nodes().into_iter().filter_map(variable).collect();
        Self([(super::OPERAND.into(), variables.into_iter().collect())].into())
    }

    /// Whether `e` can be differentiated by a variable. It cannot be by `z = x - ct` while it holds `x` in other ways.
    pub fn is_free(&self, e: &Expr, variable: &Name) -> bool {
        let own = self.spell(&Expr::sym(variable), &mut Vec::new());
        own.as_symbol().is_some() || {
            let beside = self.0.values().filter(|list| list.contains(variable)).flatten();
            let mut fixed: Vec<Name> = beside.chain([variable]).cloned().collect();
            let others = self.spell(e, &mut fixed).symbols();
            own.symbols().iter().any(|root| !fixed.contains(root) && !others.contains(root))
                || own.symbols().iter().all(|root| fixed.contains(root))
        }
    }

    /// A formula with its derivatives and its evaluation bars carried out.
    pub fn lower(&self, e: &Expr) -> Result<Expr> {
        self.lower_under(e, &mut Vec::new())
    }

    fn lower_under(&self, e: &Expr, bound: &mut Vec<Name>) -> Result<Expr> {
        match e.kind() {
            Kind::Sym(_) => Ok(self.contract(&self.spell(e, bound), bound)),
            Kind::Deriv { var, body } => {
                let body = self.lower_under(body, bound)?;
                if let (Some(name), [time]) = (body.as_symbol(), self.variables(var))
                    && self.variables(&Jet::of(name).function) == [time.clone()]
                    && bound.is_empty()
                {
                    return Ok(self.derivative(&body, time)? / self.derivative(&Expr::sym(var), time)?);
                }
                let rate = self.derivative_under(&body, var, bound)?;
                if rate.is_int(0) && !body.symbols().is_empty() {
                    return Err(Error::input(format!("nothing is known to depend on {var}")));
                }
                Ok(rate)
            }
            Kind::At { var, value, body } if value.infinite_sign().is_none() => {
                let value = self.lower_under(value, bound)?;
                bound.push(var.clone());
                let body = self.lower_under(body, bound);
                bound.pop();
                Ok(self.contract(&body?.with(var, &value), bound))
            }
            _ => map_with_binding(e, bound, |child, bound| self.lower_under(child, bound)),
        }
    }

    /// The derivative of a lowered formula, by the chain rule through all that depends on `variable`.
    pub fn derivative(&self, e: &Expr, variable: &Name) -> Result<Expr> {
        self.derivative_under(e, variable, &mut Vec::new())
    }

    fn derivative_under(&self, e: &Expr, variable: &Name, bound: &mut Vec<Name>) -> Result<Expr> {
        bound.push(variable.clone());
        let spelt = self.spell(e, bound);
        bound.pop();
        if spelt.size() > MAX_SIZE {
            return Err(Error::limit("with its derivatives written out, the formula is too long"));
        }
        // An integral that moves only by its ends has a derivative without further conditions.
        let is_still = |integral: &Expr| matches!(integral.kind(), Kind::Integral(over) if over.var == *variable || !over.body.depends_on(variable));
        let rate = match spelt.derivative_under_signs(variable) {
            Ok((rate, entered)) if entered.iter().all(is_still) => rate,
            _ => spelt.derivative(variable)?,
        };
        Ok(self.contract(&rate, bound))
    }

    /// Writes out the arguments of every function, apart from the names that are held `fixed`.
    pub fn spell(&self, e: &Expr, fixed: &mut Vec<Name>) -> Expr {
        let Kind::Sym(symbol) = e.kind() else {
            return infallible(map_with_binding(e, fixed, |child, fixed| Ok(self.spell(child, fixed))), e);
        };
        let jet = Jet::of(symbol);
        let variables = self.variables(&jet.function);
        if fixed.contains(symbol) || variables.is_empty() || jet.by.iter().any(|own| !variables.contains(own)) {
            return e.clone();
        }
        // Holding it fixed in its own arguments ends any circle.
        fixed.push(symbol.clone());
        let args = variables.iter().map(|variable| self.spell(&Expr::sym(variable), fixed)).collect();
        fixed.pop();
        let orders = variables.iter().map(|variable| jet.by.iter().filter(|own| *own == variable).count() as u32);
        Expr::new(Kind::Apply { name: jet.function, orders: orders.collect(), args })
    }

    /// Makes a symbol of each function at its own variables, unless an integral or a sum binds one of them.
    pub fn contract(&self, e: &Expr, bound: &mut Vec<Name>) -> Expr {
        let inner = infallible(map_with_binding(e, bound, |child, bound| Ok(self.contract(child, bound))), e);
        let Kind::Apply { name, orders, args } = inner.kind() else { return inner };
        let variables = self.variables(name);
        let is_own = args.iter().map(Expr::as_symbol).eq(variables.iter().map(Some));
        if !is_own || variables.iter().any(|variable| bound.contains(variable)) {
            return inner;
        }
        let repeated = variables.iter().zip(orders).flat_map(|(own, order)| vec![own.clone(); *order as usize]);
        let mut by: Vec<Name> = repeated.collect();
        by.sort();
        Expr::sym(&Jet { function: name.clone(), by }.symbol())
    }
}

fn infallible(result: Result<Expr>, otherwise: &Expr) -> Expr {
    result.unwrap_or_else(|_| otherwise.clone())
}

/// Replaces the children of a node. While its body is worked on, the variable that the node binds is among `bound`.
fn map_with_binding(
    e: &Expr,
    bound: &mut Vec<Name>,
    mut f: impl FnMut(&Expr, &mut Vec<Name>) -> Result<Expr>,
) -> Result<Expr> {
    let variable = match e.kind() {
        Kind::Antiderivative { var, .. } => Some(var),
        kind => kind.bound(),
    };
    let mut left = e.kind().children().len();
    e.try_map(|child| {
        left -= 1;
        let depth = bound.len();
        bound.extend(variable.filter(|_| left == 0).cloned());
        let result = f(child, bound);
        bound.truncate(depth);
        result
    })
}

/// The names in a formula: its symbols, its functions, and the functions of its jets.
pub fn names_in(e: &Expr) -> BTreeSet<Name> {
    let applied = e.nodes().into_iter().filter_map(|node| match node.kind() {
        Kind::Apply { name, .. } => Some(name.clone()),
        _ => None,
    });
    e.symbols().iter().map(|symbol| Jet::of(symbol).function).chain(applied).collect()
}
