//! Statements with the word `const`, which say that derivatives vanish.

use indexmap::IndexSet;

use super::compare::summands;
use super::domain::Line;
use super::premises::is_some_constant;
use super::shorten::doubtful_divisors;
use super::singular::may_break;
use super::{Case, Judgement, wording};
use crate::error::Cause;
use crate::exact::Number;
use crate::expr::name::is_coordinate;
use crate::expr::{Expr, Kind, Name, Relation, Statement};
use crate::{Error, Result};

fn unclear(message: impl Into<String>) -> Error {
    Error::input(message).caused_by(Cause::Ambiguity)
}

fn occurrences(e: &Expr) -> usize {
    let below = e.kind().children().into_iter().map(occurrences).sum::<usize>();
    below + usize::from(e.as_symbol().is_some_and(is_some_constant))
}

/// That a value is the same for all values of some variables.
pub(super) struct Constancy {
    value: Expr,
    variables: Vec<Name>,
}

impl Case<'_> {
    /// `f = const` says that the derivatives of `f` by the variables of its functions vanish, and `f = g + const` that
    /// those of `f - g` do. Beside an indefinite integral the word is a term like any other.
    pub(super) fn constancy(&self, statement: &Statement) -> Option<Result<Constancy>> {
        let name = statement.symbols().into_iter().find(is_some_constant)?;
        let has_primitive = |side: &Expr| side.any(|kind| matches!(kind, Kind::Antiderivative { .. }));
        if statement.sides.iter().any(has_primitive) {
            let mut terms = statement.sides.iter().flat_map(summands);
            let is_factor = terms.any(|term| term.depends_on(&name) && term.symbols().len() > 1);
            return is_factor
                .then(|| Err(unclear(format!("beside an indefinite integral `{name}` is read only as a term"))));
        }
        let value = match (&statement.sides[..], &statement.relations[..]) {
            ([left, right], [Relation::Equal]) if occurrences(left) + occurrences(right) == 1 => {
                solved_for(&name, right, left).or_else(|| solved_for(&name, left, right))
            }
            _ => None,
        };
        let Some(value) = value.filter(|value| !value.any(|kind| matches!(kind, Kind::BigO(_)))) else {
            return Some(Err(unclear(format!(
                "`{name}` is read only once in an exact equation, as a term or a factor"
            ))));
        };
        let variables = self.variables_of_constant(&self.definitions.expand(&value).ok()?);
        Some(variables.map(|variables| Constancy { value, variables }))
    }

    /// Vanishing derivatives leave the constant free to change where the value or its proof breaks off.
    pub(super) fn judge_constancy(&self, Constancy { value, variables }: &Constancy) -> Result<Judgement> {
        let slope = |var: &Name| Expr::new(Kind::Deriv { var: var.clone(), body: value.clone() });
        let sides: Vec<Expr> = variables.iter().map(slope).chain([0.into()]).collect();
        let mut judgement =
            self.judge_links(&Statement { relations: vec![Relation::Equal; variables.len()], sides })?;
        let has_gap = |(condition, relation): &(Expr, Relation)| match variables
            .iter()
            .filter(|var| condition.depends_on(var))
            .collect::<Vec<_>>()[..]
        {
            [] => false,
            [var] => *relation == Relation::Unequal || Line::of(condition, var).is_none(),
            _ => true,
        };
        let is_range = |statement: &Statement| {
            statement.relations.iter().any(|relation| *relation != Relation::Equal)
                && variables.iter().any(|var| statement.symbols().contains(var))
        };
        let printed = self.premises.iter().flat_map(|premise| &premise.statement.sides).chain([value]);
        let printed: Vec<Expr> = printed.filter_map(|side| self.prepare(side).ok()).collect();
        let may_change = || {
            !judgement.provided.is_empty()
                || self.domain.conditions.iter().any(has_gap)
                || self.premises.iter().any(|premise| is_range(&premise.statement))
                || printed.iter().any(|side| may_break(side, variables, self.domain))
        };
        if judgement.verdict.holds() && may_change() {
            let region = format!("all this is within one connected region on which {} is continuous", value.brief(120));
            judgement.provided.push(region);
        }
        if judgement.verdict.holds() {
            let divisors = doubtful_divisors(&self.prepare(value)?, self.domain).into_iter();
            let constants = divisors.filter(|divisor| !variables.iter().any(|var| divisor.depends_on(var)));
            let new = constants.map(|divisor| wording::condition(&divisor, Relation::Unequal));
            judgement.provided = new.chain(judgement.provided).collect::<IndexSet<_>>().into_iter().collect();
        }
        Ok(judgement)
    }

    /// The variables in which a value is said to be constant, if vanishing derivatives show that.
    fn variables_of_constant(&self, value: &Expr) -> Result<Vec<Name>> {
        let own = self.variables_in(value);
        let (indices, variables): (Vec<Name>, Vec<Name>) = own
            .iter()
            .filter(|var| value.depends_on(var))
            .cloned()
            .partition(|var| self.domain.number(var) == Number::Whole);
        let is_call = |node: &Expr| matches!(node.kind(), Kind::Apply { .. });
        let mut arguments = value.nodes().into_iter().filter(|node| is_call(node)).flat_map(Expr::symbols);
        let outside = value.rewrite(&mut |node| is_call(node).then(|| 1.into()));
        let has_other = arguments.any(|name| is_coordinate(&name) && !own.contains(&name) && value.depends_on(&name));
        if variables.is_empty() || has_other || indices.iter().any(|index| outside.depends_on(index)) {
            return Err(unclear("nothing says in which variable this is constant"));
        }
        match value.nodes().into_iter().find(|node| variables.iter().any(|var| node.has_hidden_jump(var))) {
            Some(node) => Err(unclear(format!("`{}` may jump, which its derivative does not show", node.brief(60)))),
            None => Ok(variables),
        }
    }
}

/// The value of a name that stands once in `side`, if only sums and products lie above it.
fn solved_for(name: &str, side: &Expr, value: &Expr) -> Option<Expr> {
    let apart = |parts: &[Expr]| {
        let (own, others): (Vec<Expr>, Vec<Expr>) = parts.iter().cloned().partition(|part| part.depends_on(name));
        Some((own.first()?.clone(), others))
    };
    match side.kind() {
        Kind::Sym(own) => (**own == *name).then(|| value.clone()),
        Kind::Neg(inner) => solved_for(name, inner, &-value),
        Kind::Add(terms) => apart(terms).and_then(|(own, rest)| solved_for(name, &own, &(value - Expr::sum(rest)))),
        Kind::Mul(factors) => {
            apart(factors).and_then(|(own, rest)| solved_for(name, &own, &(value / Expr::product(rest))))
        }
        Kind::Div(top, bottom) => solved_for(name, top, &(value * bottom)),
        _ => None,
    }
}
