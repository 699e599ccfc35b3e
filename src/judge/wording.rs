//! Obligations and places, in the words that an author would use.

use super::domain::Line;
use super::exact_value;
use super::point::{Point, certain_sign};
use crate::exact::Obligation;
use crate::expr::{Constant, Expr, Func, Kind, Name, Relation};

const LONGEST: usize = 2000;

/// `value > 0` or `value != 0` as one would write it: `a < 2`, not `-(a - 2) > 0`.
pub(super) fn condition(value: &Expr, relation: Relation) -> String {
    let sign = |rising: bool| match relation {
        Relation::Greater if !rising => "<",
        Relation::AtLeast if !rising => "<=",
        _ => relation.signs().0,
    };
    let solved = value.symbols().into_iter().find_map(|name| {
        let Line { slope, root } =
            Line::of(value, &name).filter(|line| (&line.slope + &line.root).symbols().is_empty())?;
        let rising = certain_sign(&slope, &Point::default())?.is_gt();
        Some(format!("{name} {} {}", sign(rising), exact_value(&root).map_or(root, Expr::num)))
    });
    let text = solved.unwrap_or_else(|| match value.kind() {
        Kind::Neg(inner) => format!("{} {} 0", inner.brief(LONGEST), sign(false)),
        _ => format!("{} {} 0", value.brief(LONGEST), sign(true)),
    });
    legible(&text)
}

/// Text without the marks of the names that no formula can hold.
fn legible(text: &str) -> String {
    text.replace("#+", "").replace("#:", "").replace('#', "")
}

/// What an obligation asks for.
pub(super) fn demand(obligation: &Obligation) -> String {
    match obligation {
        Obligation::Positive { value, .. } => condition(value, Relation::Greater),
        Obligation::NonZero { value, .. } | Obligation::Generic { value, .. } => condition(value, Relation::Unequal),
        Obligation::Converges(e) => legible(&format!("{} converges", e.brief(120))),
        Obligation::Dominated { .. } => "the derivative may pass under the integral sign".into(),
        Obligation::Meromorphic { var, .. } => {
            format!("the limit is the same from all directions of the complex {var}")
        }
    }
}

/// Why an obligation stands in the way of a proof.
pub(super) fn unmet(obligation: &Obligation) -> String {
    let demand = demand(obligation);
    match obligation {
        Obligation::Positive { otherwise, .. }
        | Obligation::NonZero { otherwise, .. }
        | Obligation::Generic { otherwise, .. } => {
            format!("the assumptions do not show that {demand}, and otherwise {otherwise}")
        }
        _ => format!("it could not be shown that {demand}"),
    }
}

pub(super) fn place(values: &[(Name, Expr)]) -> String {
    legible(&values.iter().map(|(name, value)| format!("{name} = {}", value.brief(60))).collect::<Vec<_>>().join(", "))
}

/// ` at x = 1/2`, or nothing for a formula without symbols.
pub(super) fn at(point: &Point) -> String {
    let values: Vec<String> = point.describe().into_iter().map(|(name, value)| format!("{name} = {value}")).collect();
    if values.is_empty() { String::new() } else { format!(" at {}", values.join(", ")) }
}

/// A shorter value with the same real zeros.
pub(super) fn zeros_of(value: &Expr) -> Expr {
    match value.kind() {
        Kind::Call(Func::Sinh | Func::Tanh | Func::Abs, args)
            if !value.any(|kind| *kind == Kind::Const(Constant::I)) =>
        {
            zeros_of(&args[0])
        }
        _ => value.clone(),
    }
}
