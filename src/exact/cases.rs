//! Values whose form depends on signs: `abs`, `max`, steps and cases.

use std::cmp::Ordering;

use super::ring::{Ring, no_method};
use crate::expr::{Branch, Expr, Func, Kind, Relation};
use crate::flint::RatFn;
use crate::{Error, Result};

/// The values on whose signs the form of this node depends, if they are real.
pub fn switches(node: &Expr) -> Vec<Expr> {
    match node.kind() {
        Kind::Call(Func::Abs | Func::Sign | Func::Step, args) => args.clone(),
        Kind::Call(Func::Max | Func::Min, args) => vec![&args[0] - &args[1]],
        Kind::Cases(branches) => branches.iter().flat_map(tests).map(|(difference, _)| difference).collect(),
        _ => Vec::new(),
    }
}

/// Whether the value of such a node at a zero of its switch may differ from that on either side.
pub fn jumps(node: &Expr) -> bool {
    !matches!(node.kind(), Kind::Call(Func::Abs | Func::Max | Func::Min, _))
}

/// The conditions of a branch, each as a value and its relation to 0.
fn tests(branch: &Branch) -> impl Iterator<Item = (Expr, Relation)> {
    let links = branch.conditions.iter().flat_map(|condition| condition.links());
    // A bound at infinity excludes nothing.
    let finite = links.filter(|(left, _, right)| left.infinite_sign().or(right.infinite_sign()).is_none());
    finite.map(|(left, relation, right)| (left - right, relation))
}

/// The form of a node where none of its switches is zero, and `is_up` tells the positive ones.
pub(super) fn settled(node: &Expr, is_up: impl Fn(&Expr) -> bool) -> Option<Expr> {
    let up = is_up(switches(node).first()?);
    Some(match node.kind() {
        Kind::Call(Func::Abs, args) if up => args[0].clone(),
        Kind::Call(Func::Abs, args) => -&args[0],
        Kind::Call(Func::Sign, _) => Expr::num(if up { 1 } else { -1 }),
        Kind::Call(f @ (Func::Max | Func::Min), args) => args[usize::from(up == (*f == Func::Min))].clone(),
        Kind::Cases(branches) => {
            let order = |value: &Expr| if is_up(value) { Ordering::Greater } else { Ordering::Less };
            branches
                .iter()
                .find(|branch| tests(branch).all(|(value, relation)| relation.admits(order(&value))))?
                .value
                .clone()
        }
        _ => Expr::num(i32::from(up)),
    })
}

impl Ring<'_> {
    /// The value of the first branch that applies, if that is the same one throughout the domain.
    pub(super) fn cases(&mut self, e: &Expr, branches: &[Branch]) -> Result<RatFn> {
        'branches: for branch in branches {
            let mut is_certain = true;
            for (value, relation) in tests(branch) {
                let value = self.convert(&value)?;
                let orders: &[Ordering] = match self.sign(&value) {
                    _ if value.is_zero() => &[Ordering::Equal],
                    Some(sign) if sign.is_strict() && sign.is_upward() => &[Ordering::Greater],
                    Some(sign) if sign.is_strict() => &[Ordering::Less],
                    Some(sign) if sign.is_upward() => &[Ordering::Equal, Ordering::Greater],
                    Some(_) => &[Ordering::Less, Ordering::Equal],
                    None if self.is_nonzero(&value) => &[Ordering::Less, Ordering::Greater],
                    None => &[Ordering::Less, Ordering::Equal, Ordering::Greater],
                };
                if !orders.iter().any(|order| relation.admits(*order)) {
                    continue 'branches;
                }
                is_certain &= orders.iter().all(|order| relation.admits(*order));
            }
            if !is_certain {
                self.obstructed(no_method("it is not known which of the cases applies"));
                return self.opaque(e);
            }
            return self.convert(&branch.value);
        }
        Err(Error::undefined("none of the cases applies"))
    }
}
