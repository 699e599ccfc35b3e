//! From premises as they were written to lines: what each speaks of, and for which values it holds.

use std::collections::BTreeSet;

use super::super::everywhere::is_shifted;
use super::super::{Case, Domain};
use super::Premise;
use super::functional::as_definition;
use super::prepared::{Link, Prepared, has_unknown};
use crate::error::Cause;
use crate::exact::{Line, Number};
use crate::expr::{Definition, Definitions, Expr, Kind, Meaning, Name, Relation, Statement};
use crate::{Error, Result};

fn has_calculus(e: &Expr) -> bool {
    e.any(|kind| matches!(kind, Kind::Deriv { .. }) || kind.bound().is_some())
}

fn ambiguous(premise: &str, what: &str) -> Error {
    let message = format!(
        "{premise} ties {what} to a variable; declare it as a function of that variable, or solve the premise for it"
    );
    Error::input(message).caused_by(Cause::Ambiguity)
}

impl Case<'_> {
    /// The variables of the unknown functions in a formula.
    pub(in super::super) fn variables_in(&self, e: &Expr) -> BTreeSet<Name> {
        let own = |node: &Expr| match node.kind() {
            Kind::Apply { name, args, .. } => self.definitions.parameters(name, args.len()),
            _ => None,
        };
        e.nodes().into_iter().filter_map(own).flatten().cloned().collect()
    }

    /// The premises as they bear on a statement.
    pub(super) fn prepare_premises(&self, goal: &Statement) -> Result<Prepared> {
        let (definitions, defining) = self.with_defining_premises(goal)?;
        let mut prepared = Case { definitions: &definitions, ..*self }.prepare_others(goal, &defining)?;
        prepared.assumed.extend(defining);
        Ok(prepared)
    }

    /// The definitions with those premises that name a matrix or a part of a functional, and their places.
    fn with_defining_premises(&self, goal: &Statement) -> Result<(Definitions, Vec<usize>)> {
        let parts = self.parts_of_functionals(goal)?;
        let (mut definitions, mut names, mut places) = (self.definitions.clone(), Vec::new(), Vec::new());
        for (place, Premise { statement, .. }) in self.premises.iter().enumerate() {
            let functional = || {
                let (name, value) = as_definition(statement).filter(|_| parts.contains(&place))?;
                Some((name.clone(), value.clone()))
            };
            if let Some((name, value)) =
                statement.matrix_definition().or_else(functional).filter(|(name, _)| !names.contains(name))
            {
                definitions
                    .insert(name.clone(), Definition { parameters: Vec::new(), meaning: Meaning::Formula(value) });
                names.push(name);
                places.push(place);
            }
        }
        Ok((definitions, places))
    }

    fn links(&self, defining: &[usize]) -> Result<Vec<Link>> {
        let (mut links, mut constants) = (Vec::new(), 0);
        for (premise, Premise { name, statement, .. }) in
            self.premises.iter().enumerate().filter(|(place, _)| !defining.contains(place))
        {
            if statement.relations.is_empty() || statement.relations.contains(&Relation::Asymptotic) {
                return Err(Error::input(format!("{name} must be an equation or an inequality")));
            }
            let is_assumed = |own: &Name| {
                self.domain.numbers.contains_key(own) || self.domain.all_conditions().any(|(e, _)| e.depends_on(own))
            };
            if let Some(own) =
                statement.symbols().into_iter().find(|own| super::is_some_constant(own) && is_assumed(own))
            {
                let message = format!("each `{own}` is another constant, so give a name to the one that has a range");
                return Err(Error::input(message).caused_by(Cause::Ambiguity));
            }
            if let Some(own) = statement.symbols().into_iter().find(super::is_some_constant)
                && self.has_index(statement)
            {
                let message = format!("`{own}` may be one constant or one for each index, so give it a name");
                return Err(Error::input(message).caused_by(Cause::Ambiguity));
            }
            let has_matrix = !defining.is_empty()
                || statement
                    .sides
                    .iter()
                    .any(|side| side.any(|kind| matches!(kind, Kind::Matrix { .. } | Kind::Linear(..))));
            let entries = match has_matrix {
                true => statement
                    .try_map(|side| self.definitions.expand(side))
                    .ok()
                    .map(|expanded| expanded.entrywise())
                    .transpose()?
                    .flatten(),
                false => None,
            };
            for (entry, _) in entries.unwrap_or_else(|| vec![(statement.clone(), [0, 0])]) {
                let sides = entry.sides.iter().map(|side| without_dots(&numbered(side, &mut constants), self.domain));
                let entry = Statement { sides: sides.collect(), relations: entry.relations.clone() };
                links.extend(entry.links().map(|(left, relation, right)| Link {
                    premise,
                    left: left.clone(),
                    relation,
                    right: right.clone(),
                }));
            }
        }
        Ok(links)
    }

    /// Whether a statement has a function of an index beside other variables, such as `u_n(t)`.
    fn has_index(&self, statement: &Statement) -> bool {
        let is_index = |name: &Name| self.domain.number(name) == Number::Whole;
        let is_indexed = |kind: &Kind| match kind {
            Kind::Apply { args, .. } => args.len() > 1 && args.iter().flat_map(Expr::symbols).any(|own| is_index(&own)),
            _ => false,
        };
        statement.sides.iter().filter_map(|side| self.prepare(side).ok()).any(|side| side.any(is_indexed))
    }

    fn prepare_others(&self, goal: &Statement, defining: &[usize]) -> Result<Prepared> {
        let links = self.links(defining)?;
        let written = Expr::new(Kind::Add(links.iter().map(Link::both).chain(goal.sides.iter().cloned()).collect()));
        // A derivative of a lone symbol is an error until an equation has tied it, so this serves only to find names.
        let sketch = |e: &Expr| {
            self.definitions.expand(&e.rewrite(&mut |node| without_derivative(node))).unwrap_or_else(|_| e.clone())
        };
        let sketches: Vec<Link> =
            links.iter().map(|link| link.try_map(|side| Ok(sketch(side)))).collect::<Result<_>>()?;
        let variables = self.variables_in(&sketch(&written));
        let mut moving = variables.clone();
        for node in written.nodes() {
            match node.kind() {
                Kind::Deriv { var, .. } | Kind::Antiderivative { var, .. } => moving.extend([var.clone()]),
                kind => moving.extend(kind.bound().cloned()),
            }
        }
        let mut prepared = Prepared {
            domain: self.domain.clone(),
            definitions: self.definitions.clone(),
            lines: Vec::new(),
            sources: Vec::new(),
            assumed: Vec::new(),
            variables,
            is_faithful: self.domain.ties.is_empty(),
            hypotheses: Vec::new(),
            warnings: Vec::new(),
        };
        let of_goal = |(left, relation, right): (&Expr, _, &Expr)| Link {
            premise: 0,
            left: sketch(left),
            relation,
            right: sketch(right),
        };
        let stated: Vec<Link> = goal.links().map(of_goal).filter(|link| link.left.as_symbol().is_some()).collect();
        prepared.infer_complex(&[&sketches[..], &stated].concat());
        prepared.warn_of_real_functions(&sketches);
        let is_change = |at: &usize| {
            let both = sketches[*at].both();
            links[*at].relation == Relation::Equal && !has_unknown(&both) && !both.symbols().is_disjoint(&moving)
        };
        let (mut changes, mut rest): (Vec<usize>, Vec<usize>) = (0..links.len()).partition(is_change);
        changes.sort_by_key(|&at| has_calculus(&links[at].both()));
        for (done, &at) in changes.iter().enumerate() {
            let link = links[at].try_map(|side| prepared.expand(side))?;
            let (mut domain, name) = (prepared.domain.clone(), &self.premises[link.premise].name);
            let symbols = link.both().symbols();
            if symbols.is_disjoint(&moving)
                || domain.tie(&link.left, &link.right).is_err()
                || domain.ties.len() == prepared.domain.ties.len()
            {
                rest.push(at);
                continue;
            }
            let tied = domain.ties[domain.ties.len() - 1].clone();
            if changes[..done]
                .iter()
                .any(|&earlier| has_calculus(&links[earlier].both()) && links[earlier].both().depends_on(&tied.name))
            {
                return Err(ambiguous(name, &tied.name));
            }
            prepared.assumed.push(link.premise);
            prepared.definitions = domain.extend_definitions(self.definitions);
            prepared.domain = domain;
        }
        rest.sort_unstable();
        let mut linked = BTreeSet::new();
        for (premise, mut group) in prepared.groups(rest.iter().map(|at| (&links[*at], &sketches[*at]))) {
            // With `x = z²`, whatever is tied to `z` moves with `x`.
            let follows = |value: &BTreeSet<Name>| value.is_disjoint(&moving) && !value.is_disjoint(&group);
            let ties = prepared.domain.ties.iter().filter(|tie| follows(&tie.value.symbols()));
            group.extend(ties.map(|tie| tie.name.clone()).collect::<Vec<_>>());
            // Such equations hold at one point, and their other symbols may change with that point.
            let hides = |node: &Expr| {
                let held =
                    || &sketch(node).symbols() | &node.kind().children().into_iter().flat_map(Expr::symbols).collect();
                !has_unknown(node)
                    && moved_by(node)
                        .is_some_and(|var| group.contains(var) && (&held() & &group).iter().any(|own| own != var))
            };
            if written.nodes().into_iter().any(hides) {
                return Err(ambiguous(&self.premises[premise].name, "a symbol"));
            }
            if !group.is_disjoint(&prepared.variables) {
                linked.extend(group);
            }
        }
        for at in rest {
            prepared.add(self, &links[at], &sketches[at], &linked)?;
        }
        let stated = &prepared.domain.on_functions;
        prepared.is_faithful &= !stated.iter().any(|(condition, _)| is_shifted(condition, &prepared.definitions));
        let everywhere = prepared
            .lines
            .iter()
            .map(Line::both)
            .chain(goal.sides.iter().filter_map(|side| prepared.expand(side).ok()));
        prepared.domain =
            prepared.domain.repeated_for(&Expr::new(Kind::Add(everywhere.collect())), &prepared.definitions);
        Ok(prepared)
    }
}

/// Each `const` is another one. `count` is how many there have been.
fn numbered(e: &Expr, count: &mut usize) -> Expr {
    match e.as_symbol().filter(|name| super::is_some_constant(name)) {
        Some(name) => {
            *count += 1;
            Expr::sym(&format!("{name}{count}"))
        }
        None => e.map(|child| numbered(child, count)),
    }
}

/// In a series in a small symbol, closing dots stand for the next order.
fn without_dots(e: &Expr, domain: &Domain) -> Expr {
    let (Kind::Add(terms), [approach]) = (e.kind(), &domain.approaches[..]) else { return e.clone() };
    let [.., last, dots] = &terms[..] else { return e.clone() };
    let small = Expr::sym(&approach.var);
    let has_power = |power: &i64| last.nodes().contains(&&small.powi(*power));
    match (1..=12).rev().find(has_power).filter(|_| *dots.kind() == Kind::Ellipsis && approach.to.is_int(0)) {
        Some(power) => {
            Expr::sum(terms[..terms.len() - 1].iter().cloned().chain([Expr::new(Kind::BigO(small.powi(power + 1)))]))
        }
        None => e.clone(),
    }
}

fn moved_by(node: &Expr) -> Option<&Name> {
    match node.kind() {
        Kind::Deriv { var, .. } => Some(var),
        kind => kind.bound(),
    }
}

fn without_derivative(node: &Expr) -> Option<Expr> {
    let Kind::Deriv { var, body } = node.kind() else { return None };
    Some(Expr::new(Kind::Add(vec![Expr::sym(var), body.rewrite(&mut |inner| without_derivative(inner))])))
}
