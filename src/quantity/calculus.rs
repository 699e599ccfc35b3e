//! Quantities under a derivative, an integral, a sum or a limit in one of their own parameters.
//!
//! There a quantity gives way to its closed form, which must not be used outside the quantity's range.

use super::named::{Formula, Purpose, Quantity};
use super::{Point, Vocabulary};
use crate::expr::{Expr, Kind, Name, Relation, Statement};
use crate::{Error, Result};

/// The bits with which the sign of a margin is sought, before exact algebra is asked.
const SIGN_BITS: i64 = 256;

/// An inequality that a closed form needs: `margin > 0`, or `>= 0` where the edge is only approached.
#[derive(Clone)]
pub struct Bound {
    margin: Expr,
    relation: Relation,
    /// The quantity and its range, for a message.
    owner: Name,
    range: Statement,
}

impl Bound {
    fn all_of(owner: &Name, range: &Statement) -> Vec<Self> {
        let bound = |(left, relation, right): (&Expr, Relation, &Expr)| Self {
            margin: if relation == Relation::Less { right - left } else { left - right },
            relation: Relation::Greater,
            owner: owner.clone(),
            range: range.clone(),
        };
        range.links().map(bound).collect()
    }

    pub fn symbols(&self) -> impl Iterator<Item = Name> {
        self.margin.symbols().into_iter()
    }

    pub fn check(&self, point: &Point) -> Result<()> {
        match point.sign_of(&self.margin, SIGN_BITS)? {
            Some(sign) if self.relation.admits(sign) => Ok(()),
            Some(_) => Err(Error::undefined(format!("{} has a value only for {}", self.owner, self.range))),
            None => Err(self.undecided()),
        }
    }

    fn undecided(&self) -> Error {
        Error::accuracy(format!("{} needs {}, which could not be shown", self.owner, self.range))
    }

    /// The bound at one end of a range of `var`. A margin that is linear in `var` is least at an end.
    fn at_end(&self, var: &Name, end: &Expr, attained: bool) -> Result<Self> {
        let slope = self.margin.derivative(var)?;
        if slope.depends_on(var) {
            return Err(self.undecided());
        }
        let margin = match end.infinite_sign() {
            Some(sign) => slope * i64::from(sign),
            None => self.margin.with(var, end),
        };
        let relation = if attained && end.infinite_sign().is_none() { self.relation } else { Relation::AtLeast };
        Ok(Self { margin, relation, ..self.clone() })
    }
}

/// Every name in a formula, free or bound.
pub fn names_in(e: &Expr) -> Vec<Name> {
    let name = |node: &Expr| match node.kind() {
        Kind::Sym(name) | Kind::Deriv { var: name, .. } => Some(name.clone()),
        other => other.bound().cloned(),
    };
    e.nodes().into_iter().filter_map(name).collect()
}

/// Replaces quantities by their forms. A bound variable is meant to capture their parameters, as no substitution would.
pub fn write_out(e: &Expr, forms: &[(Name, Formula)]) -> Expr {
    let form_of = |node: &Expr| forms.iter().find(|(name, _)| node.as_symbol() == Some(name));
    e.rewrite(&mut |node| form_of(node).map(|(_, form)| form.expr.clone()))
}

/// Writes out the quantities of one formula where a parameter is bound, and gathers what their forms need.
pub struct Opener<'a> {
    pub vocabulary: &'a Vocabulary,
    pub quantities: &'a [Quantity],
    pub given: &'a [Name],
    pub bounds: Vec<Bound>,
}

impl Opener<'_> {
    pub fn open(&mut self, e: &Expr) -> Result<Expr> {
        let variable = if let Kind::Deriv { var, .. } = e.kind() { Some(var) } else { e.kind().bound() };
        if !variable.is_some_and(|var| self.vocabulary.is_parameter(var)) {
            let outside = self.bounds.len();
            let opened = e.try_map(|child| self.open(child))?;
            let inside = self.bounds.split_off(outside);
            self.bounds.extend(over_range(e, inside)?);
            return Ok(opened);
        }
        let mut point = self.vocabulary.point();
        names_in(e).iter().chain(self.given).for_each(|name| point.release(name));
        let purpose = Purpose::Calculus { differentiated: e.any(|kind| matches!(kind, Kind::Deriv { .. })) };
        let mut forms = Vec::new();
        for Quantity { name, index, .. } in self.quantities.iter().filter(|quantity| e.depends_on(&quantity.name)) {
            let form = self.vocabulary.subject.formula(*index, &point, purpose).map_err(|error| error.context(name))?;
            forms.push((name.clone(), form));
        }
        self.bounds.extend(bounds_of(e, &forms)?);
        Ok(write_out(e, &forms))
    }
}

/// What the forms need, in the names that are free in `e`.
pub fn bounds_of(e: &Expr, forms: &[(Name, Formula)]) -> Result<Vec<Bound>> {
    if let Some((name, form)) = forms.iter().find(|(name, _)| e.as_symbol() == Some(name)) {
        return Ok(form.ranges.iter().flat_map(|range| Bound::all_of(name, range)).collect());
    }
    let (mut children, mut bounds) = (e.kind().children(), Vec::new());
    if let Some(body) = children.pop() {
        bounds = over_range(e, bounds_of(body, forms)?)?;
    }
    for child in children {
        bounds.extend(bounds_of(child, forms)?);
    }
    Ok(bounds)
}

/// Turns bounds on the body of `e` into bounds on the ends of its range, if it binds a variable.
fn over_range(e: &Expr, bounds: Vec<Bound>) -> Result<Vec<Bound>> {
    let (var, ends, attained) = match e.kind() {
        Kind::Integral(over) => (&over.var, vec![&over.from, &over.to], false),
        Kind::Sum(over) => (&over.var, vec![&over.from, &over.to], true),
        Kind::Limit { var, to, .. } => (var, vec![to], false),
        _ => return Ok(bounds),
    };
    let (moving, mut fixed): (Vec<_>, Vec<_>) = bounds.into_iter().partition(|bound| bound.margin.depends_on(var));
    for bound in moving {
        for end in &ends {
            fixed.push(bound.at_end(var, end, attained)?);
        }
    }
    Ok(fixed)
}
