//! Exact values for their own sake, without a statement to judge.

use rug::Rational;

use super::Domain;
use super::compare::Sides;
use super::point::is_certainly_nonzero;
use super::sample::Sampler;
use super::trial::{Trial, phrase};
use crate::exact::Ring;
use crate::expr::{Expr, Kind, Relation};
use crate::{Error, ErrorKind, Result};

/// The value of a constant, if the normal form shows it to be rational.
pub fn exact_value(e: &Expr) -> Option<Rational> {
    let domain = Domain::default();
    let oracle = domain.oracle();
    let mut ring = Ring::new(&oracle);
    ring.short_form(e).filter(|_| ring.conditions.is_empty() && !ring.assumes_convergence)?.as_rational()
}

/// Whether two expressions differ at most by arithmetic. Functions, defined or not, are only equal to themselves.
pub fn same_expression(a: &Expr, b: &Expr) -> bool {
    let mut parts: Vec<Expr> = Vec::new();
    let mut hide = |e: &Expr| {
        e.rewrite(&mut |node| {
            let plain = match node.kind() {
                Kind::Pow(_, exponent) => exponent.as_int().is_some(),
                kind => matches!(
                    kind,
                    Kind::Num(_) | Kind::Sym(_) | Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) | Kind::Div(..)
                ),
            };
            (!plain).then(|| {
                let at = parts.iter().position(|other| same_call(other, node)).unwrap_or(parts.len());
                parts.extend((at == parts.len()).then(|| node.clone()));
                Expr::sym(&format!("#{at}"))
            })
        })
    };
    a == b || a.symbols() == b.symbols() && exact_value(&(hide(a) - hide(b))).is_some_and(|gap| gap == 0)
}

fn same_call(a: &Expr, b: &Expr) -> bool {
    let shell = |e: &Expr| e.map(|_| 0.into());
    shell(a) == shell(b) && a.kind().children().into_iter().zip(b.kind().children()).all(|(a, b)| same_expression(a, b))
}

/// `e` with its integrals and limits done, real and factored, and the further conditions under which that holds.
pub fn closed_form(e: &Expr, domain: &Domain) -> Result<(Expr, Vec<String>)> {
    let e = e.substitute(&domain.fixed);
    domain.check_inhabited()?;
    let (domain, symbols) = domain.about(e.symbols());
    let oracle = domain.oracle();
    let mut ring = Ring::new(&oracle);
    let closed = ring.simplify(&e)?;
    if closed.any(|kind| matches!(kind, Kind::Integral(_) | Kind::Sum(_))) {
        return Err(ring.obstacle.unwrap_or_else(|| Error::accuracy("no closed form is known for the sum")));
    }
    let sampler = Sampler::new(&domain, &symbols, &[]);
    if !e.any(|kind| matches!(kind, Kind::Limit { .. })) {
        let sides = Sides::new(e.clone(), closed.clone());
        let mut admitted = sampler.points(30).filter(|point| Trial::admits(&ring.conditions, point)).take(3);
        if admitted.find_map(|point| sides.compare(&point, 48, 300).ok()).is_some_and(|values| values.apart()) {
            return Err(Error::new(
                ErrorKind::Internal,
                format!("the closed form {} is not the value of its definition", closed.brief(200)),
            ));
        }
    }
    // Where a removable condition fails, the limit of the closed form is the value.
    let needed = ring.conditions.iter().filter(|condition| {
        !(condition.removable
            && condition.relation == Relation::Unequal
            && sampler.points(4).any(|point| is_certainly_nonzero(&condition.value, &point)))
    });
    let conditions = needed.filter(|condition| !condition.removable || condition.value.symbols().is_subset(&symbols));
    Ok((closed, conditions.map(phrase).collect()))
}
