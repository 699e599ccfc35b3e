//! Derivatives of integrals, taken under the sign. Each owes the bound that allows that.

use super::Domain;
use crate::Result;
use crate::exact::{Conditional, Obligation};
use crate::expr::{Expr, Kind, Name, Side};

pub(super) fn has_open_derivative(e: &Expr) -> bool {
    e.any(|kind| matches!(kind, Kind::Deriv { .. }))
}

/// `e` with the derivatives carried out that `Expr::derivative` has left open.
pub(super) fn differentiated(e: &Expr, domain: &Domain) -> Result<Conditional<Expr>> {
    let mut walk = Walk { domain, near: Vec::new(), owed: Vec::new(), names: 0 };
    let plain = Conditional::new(walk.lower(e)?);
    Ok(if walk.owed.is_empty() {
        plain
    } else {
        plain.provided(walk.owed).by(["A derivative was taken under an integral sign."])
    })
}

struct Walk<'a> {
    domain: &'a Domain,
    /// The variables of the derivatives around the node at hand, each with the point at which it is taken.
    near: Vec<(Name, Expr)>,
    owed: Vec<Obligation>,
    names: usize,
}

impl Walk<'_> {
    fn new_name(&mut self, positive: bool) -> Name {
        self.names += 1;
        format!("#{}v{}", if positive { "+" } else { "" }, self.names).into()
    }

    fn lower(&mut self, e: &Expr) -> Result<Expr> {
        if !has_open_derivative(e) {
            return Ok(e.clone());
        }
        match e.kind() {
            Kind::At { var, value, body }
                if let Kind::Deriv { var: own, body: inner } = body.kind()
                    && own == var =>
            {
                let (at, moved) = (self.lower(value)?, self.new_name(false));
                self.near.push((moved.clone(), at.clone()));
                let (slope, integrals) =
                    self.lower(&inner.with(var, &Expr::sym(&moved)))?.derivative_under_signs(&moved)?;
                self.owed.extend(
                    integrals.into_iter().map(|integral| Obligation::Dominated { integral, near: self.near.clone() }),
                );
                self.near.pop();
                Ok(slope.with(&moved, &at))
            }
            kind => match kind.bound() {
                Some(var) => self.lower_binder(e, var),
                None => e.try_map(|child| self.lower(child)),
            },
        }
    }

    /// What is owed under a binder must hold for each value of its variable, of which only the sign is kept.
    fn lower_binder(&mut self, e: &Expr, var: &Name) -> Result<Expr> {
        let is_upward =
            |end: &Expr| end.infinite_sign() == Some(1) || self.domain.sign(end).is_some_and(|sign| sign.is_upward());
        let positive = match e.kind() {
            Kind::Integral(over) => is_upward(&over.from) && is_upward(&over.to),
            Kind::Limit { to, side, .. } => is_upward(to) && (*side == Side::Above || to.infinite_sign().is_some()),
            _ => false,
        };
        let (local, last) = (self.new_name(positive), e.kind().children().len() - 1);
        let mut index = 0..;
        e.try_map(|child| match index.next() == Some(last) {
            true => Ok(self.lower(&child.with(var, &Expr::sym(&local)))?.with(&local, &Expr::sym(var))),
            false => self.lower(child),
        })
    }
}
