//! Small changes to a formula: to suggest what would mend it, and to test that a wrong one is caught.

use rug::Rational;

use super::Case;
use super::compare::{Sides, summands};
use super::finding::Finding;
use super::point::{Point, is_costly};
use super::sample::{Sampler, convergents};
use crate::expr::{Constant, Expr, Func, Kind, Relation, Statement};
use crate::flint::Ball;

/// Each variant is evaluated, so the work is about a side's written size times its expanded size.
const MAX_WORK: usize = 40_000;

/// A formula that differs from another in one place.
pub struct Variant {
    pub formula: Expr,
    /// What was changed, as advice.
    pub change: String,
}

/// Every formula that differs from `e` in one sign, factor, exponent or function.
pub fn variants(e: &Expr) -> Vec<Variant> {
    let mut all: Vec<Variant> =
        local_changes(e).into_iter().map(|(formula, change)| Variant { formula, change }).collect();
    for (index, child) in e.kind().children().into_iter().enumerate() {
        if matches!(e.kind(), Kind::Call(f, _) if f.arity() == 2 && index == 0)
            || matches!(e.kind(), Kind::Pow(..)) && index == 1 && child.as_int().is_some()
        {
            continue;
        }
        for Variant { formula, change } in variants(child) {
            let mut at = 0..;
            all.push(Variant {
                formula: e.map(|own| if at.next() == Some(index) { formula.clone() } else { own.clone() }),
                change,
            });
        }
    }
    all
}

fn local_changes(e: &Expr) -> Vec<(Expr, String)> {
    let becomes = |new: Expr| {
        let change = format!("write {} for {}", new.brief(50), e.brief(50));
        (new, change)
    };
    match e.kind() {
        Kind::Add(terms) => (0..terms.len())
            .flat_map(|at| {
                let with = |new: Expr| {
                    Expr::sum(
                        terms
                            .iter()
                            .enumerate()
                            .map(|(index, term)| if index == at { new.clone() } else { term.clone() }),
                    )
                };
                let term = terms[at].brief(50);
                [
                    (with(-&terms[at]), format!("change the sign of the term {term}")),
                    (with(0.into()), format!("drop the term {term}")),
                ]
            })
            .collect(),
        Kind::Num(value) if *value != 0 => {
            let others = [value.clone() * 2u32, value.clone() / 2u32, value.clone() + 1u32, value.clone() - 1u32];
            others.into_iter().filter(|other| *other != 0).map(Expr::num).map(becomes).collect()
        }
        Kind::Neg(inner) if inner.infinite_sign().is_none() => vec![becomes(inner.clone())],
        Kind::Pow(base, exponent) => exponent
            .as_int()
            .into_iter()
            .flat_map(|n| [n.saturating_add(1), n.saturating_sub(1)])
            .map(|n| becomes(base.powi(n)))
            .collect(),
        Kind::Const(Constant::Pi) => vec![becomes(e * 2), becomes(e.powi(2))],
        Kind::Call(f, args) => {
            use Func::*;
            let pairs = [
                (Sin, Cos),
                (Sinh, Cosh),
                (Sin, Sinh),
                (Cos, Cosh),
                (Tan, Cot),
                (Tanh, Coth),
                (Tan, Tanh),
                (Sec, Csc),
                (Sech, Csch),
                (EllipticK, EllipticE),
                (Re, Im),
            ];
            let partners = pairs.into_iter().filter_map(|(a, b)| (a == *f).then_some(b).or((b == *f).then_some(a)));
            partners.map(|other| becomes(Expr::new(Kind::Call(other, args.clone())))).collect()
        }
        _ => Vec::new(),
    }
}

/// A short fraction, perhaps times a power of π or a small square root, that the ball may be.
fn recognise(ball: &Ball) -> Option<Expr> {
    let (pi, root) = (Expr::pi(), |n: i64| Expr::num(n).call(Func::Sqrt));
    let units = [
        1.into(),
        pi.clone(),
        Expr::num(1) / &pi,
        root(2),
        root(3),
        pi.powi(2),
        pi.call(Func::Sqrt),
        Expr::num(1) / pi.call(Func::Sqrt),
    ];
    units.into_iter().filter(|_| ball.accuracy() > 60).find_map(|unit| {
        let rest = ball.div(&Point::default().enclose(&unit, 128).ok()?, 128);
        let short = |x: &Rational| x.numer().significant_bits() + x.denom().significant_bits() < 24;
        let fraction = convergents(&rest.to_rational()?)
            .take_while(short)
            .find(|x| *x != 0 && rest.overlaps(&Ball::rational(x, 128)))?;
        Some(Expr::num(fraction) * unit)
    })
}

impl Case<'_> {
    /// Advice that makes the refuted equation `left = right`, as it was written, hold.
    pub(super) fn mend(&self, left: &Expr, right: &Expr) -> Option<String> {
        let ready = |e: &Expr| self.definitions.instantiate(&self.prepare(e).ok()?).ok();
        let sides = Sides::new(ready(left)?, ready(right)?);
        let (domain, symbols) = self.domain.about((&sides.left - &sides.right).symbols());
        let found = Sampler::new(&domain, &symbols, &[])
            .points(4)
            .find_map(|point| Some((sides.compare(&point, 104, 256).ok().filter(|values| values.apart())?, point)));
        let (values, point) = found?;
        let holds = |left: &Expr, right: &Expr| {
            self.decide(&Statement::new(left.clone(), Relation::Equal, right.clone()), &mut Vec::new())
                .is_ok_and(|(finding, _)| matches!(finding, Finding::Proved(_) | Finding::Agrees { .. }))
        };
        // A mend is judged before it is offered, so a guess need not meet its obligations.
        let guess = |e: Expr| domain.compute(|ring| ring.short_form(&e)).tentative().clone();
        let scaled = |factor: Expr| {
            let advice = if factor.as_int() == Some(-1) {
                "change the sign of the right side".into()
            } else {
                format!("multiply the right side by {factor}")
            };
            (factor.as_int() != Some(0) && holds(left, &(&factor * right))).then_some(advice)
        };
        if let Some(advice) = recognise(&values.left.div(&values.right, 128)).and_then(scaled) {
            return Some(advice);
        }
        let gap = values.left.sub(&values.right, 128);
        let terms = Some(summands(right)).filter(|terms| (2..40).contains(&terms.len()));
        for term in terms.into_iter().flatten() {
            let Some(size) = ready(&term).and_then(|term| point.enclose(&term, 128).ok()) else { continue };
            let Some(factor) = recognise(&gap.add(&size, 128).div(&size, 128)) else { continue };
            if holds(left, &(right + (&factor - 1) * &term)) {
                let term = term.brief(50);
                return Some(if factor.as_int() == Some(-1) {
                    format!("change the sign of the term {term}")
                } else {
                    format!("multiply the term {term} by {factor}")
                });
            }
        }
        for (side, target, on_right) in [(right, &values.left, true), (left, &values.right, false)] {
            let cheap = ready(side).is_some_and(|ready| side.size() * ready.size() <= MAX_WORK && !is_costly(&ready));
            let fits = |variant: &Variant| {
                ready(&variant.formula)
                    .and_then(|e| point.enclose(&e, 128).ok())
                    .is_some_and(|value| value.accuracy() > 60 && value.overlaps(target))
            };
            let candidates = cheap.then(|| variants(side)).into_iter().flatten().filter(fits).take(3);
            if let Some(variant) = candidates
                .into_iter()
                .find(|v| if on_right { holds(left, &v.formula) } else { holds(&v.formula, right) })
            {
                return Some(variant.change);
            }
        }
        let simple = |e: &Expr| e.size() <= 9 && e.size() < sides.right.size();
        let factor = guess(&sides.left / &sides.right).filter(simple).and_then(scaled);
        let missing = || {
            guess(&sides.left - &sides.right)
                .or_else(|| recognise(&gap))
                .filter(|term| simple(term) && holds(left, &(right + term)))
        };
        factor.or_else(|| Some(format!("add {} to the right side", { missing }()?)))
    }
}
