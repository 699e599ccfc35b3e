//! Equations of motion from a Lagrangian density.

use crate::exact::Number;
use crate::expr::{Alternative, Definitions, Expr, Func, Kind, Name, Parsed, Relation, Statement, Unknown};
use crate::judge::Domain;
use crate::{Error, Result};

/// A density with the premises put in that give its names, and those names.
pub fn with_parts(density: &Expr, premises: &[(String, Parsed<Statement>)]) -> (Expr, Vec<Name>) {
    let (mut density, mut names) = (density.clone(), Vec::new());
    for (_, premise) in premises.iter().cycle().take(premises.len().pow(2)) {
        if let ([left, right], [Relation::Equal]) = (&premise.value.sides[..], &premise.value.relations[..])
            && let Some(name) = left.as_symbol().filter(|name| density.depends_on(name) && !names.contains(*name))
        {
            density = density.with(name, right);
            names.push(name.clone());
        }
    }
    (density, names)
}

/// The equations that `vary` makes of a density, with those of its lower signs and of its other readings.
pub(super) fn in_each_reading(
    density: &Parsed<Expr>,
    vary: impl Fn(&Expr) -> Result<Vec<(String, Parsed<Statement>)>>,
) -> Result<Vec<(String, Parsed<Statement>)>> {
    let mut equations = vary(&density.value)?;
    for (name, equation) in &mut equations {
        let own = |density: &Expr| Some(vary(density).ok()?.into_iter().find(|(own, _)| own == name)?.1.value);
        equation.lower = density.lower.as_ref().and_then(own);
        equation.alternatives.extend(density.alternatives.iter().filter_map(|other| {
            let (value, lower) = (own(&other.value)?, other.lower.as_ref().and_then(own));
            Some(Alternative { value, lower, advice: other.advice.clone() })
        }));
    }
    // With `φ_±`, the lower signs speak of another field.
    let lower = density.lower.as_ref().map(&vary).transpose()?.unwrap_or_default();
    let others: Vec<_> = lower.into_iter().filter(|(name, _)| equations.iter().all(|(own, _)| own != name)).collect();
    Ok([equations, others].concat())
}

/// The Euler-Lagrange equation of each field of a density. A function of a field, such as `V(u)`, is no field, and nor is
/// one of fewer variables, such as `ρ(x)` beside `u(x,t)`.
pub fn euler_lagrange(
    density: &Expr,
    premises: &[(String, Parsed<Statement>)],
    functions: &[Unknown],
    definitions: &Definitions,
    domain: &Domain,
) -> Result<Vec<(String, Parsed<Statement>)>> {
    let expanded = definitions.expand(&with_parts(density, premises).0)?;
    let has_unknown = |e: &Expr| e.any(|kind| matches!(kind, Kind::Apply { .. }));
    let is_field = |function: &&Unknown| {
        expanded.any(|kind| matches!(kind, Kind::Apply { name, args, .. } if *name == function.name && !args.iter().any(has_unknown)))
    };
    let most = functions.iter().filter(is_field).map(|function| function.parameters.len()).max();
    let is_field = |function: &&Unknown| is_field(function) && Some(function.parameters.len()) == most;
    let equation = |function: &Unknown| {
        let variation = Expr::new(Kind::Variation { function: function.name.clone(), body: density.clone() });
        let left =
            if domain.number(&function.name) == Number::Complex { variation.call(Func::Conj) } else { variation };
        let (name, mut parsed) = (&function.name, Parsed::new(Statement::new(left, Relation::Equal, 0.into())));
        let is_own = |node: &&Expr| matches!(node.kind(), Kind::Apply { name: own, .. } if own == name);
        let value = function.at(function.parameters.iter().map(|own| Expr::sym(own)).collect());
        if expanded.nodes().into_iter().filter(is_own).eq([&value]) {
            let advice = "if it is a given source, write the equation of motion as a premise";
            parsed.warnings.push(format!("`{name}` has no derivative in the density, and is varied too: {advice}"));
        }
        (format!("the Euler-Lagrange equation of {name}"), parsed)
    };
    let equations: Vec<_> = functions.iter().filter(is_field).map(equation).collect();
    if equations.is_empty() {
        return Err(Error::input(format!("the density `{}` holds no unknown function", density.brief(60))));
    }
    Ok(equations)
}
