//! From premises as they were written to lines: what each speaks of, and for which values it holds.

use std::collections::BTreeSet;

use super::super::{Case, Domain, Goal, without_open_derivatives_of_unknowns};
use super::Premise;
use super::verify::divisor_factors;
use crate::error::Cause;
use crate::exact::{FAR, Line, Number, at_infinity};
use crate::expr::{Constant, Definition, Definitions, Expr, Kind, Meaning, Name, Relation, Statement};
use crate::{Error, Result};

/// One link of a premise's chain.
#[derive(Clone)]
struct Link {
    premise: usize,
    left: Expr,
    relation: Relation,
    right: Expr,
}

/// The premises, ready for the algebra.
#[derive(Clone)]
pub(super) struct Prepared {
    pub domain: Domain,
    pub definitions: Definitions,
    pub lines: Vec<Line>,
    /// The premise from which each line comes.
    pub sources: Vec<usize>,
    /// The premises that became part of the domain: inequalities, changes of variables and named matrices.
    pub assumed: Vec<usize>,
    pub variables: BTreeSet<Name>,
    /// Whether the lines say all that the premises may mean, so that a solution of theirs is a witness.
    pub is_faithful: bool,
    pub hypotheses: Vec<&'static str>,
    pub warnings: Vec<String>,
}

pub(super) fn has_unknown(e: &Expr) -> bool {
    e.any(|kind| matches!(kind, Kind::Apply { .. }))
}

fn has_calculus(e: &Expr) -> bool {
    e.any(|kind| matches!(kind, Kind::Deriv { .. }) || kind.bound().is_some())
}

impl Link {
    fn both(&self) -> Expr {
        Expr::new(Kind::Add(vec![self.left.clone(), self.right.clone()]))
    }

    fn try_map(&self, change: impl Fn(&Expr) -> Result<Expr>) -> Result<Link> {
        Ok(Link { left: change(&self.left)?, right: change(&self.right)?, ..*self })
    }
}

fn ambiguous(premise: &str, what: &str) -> Error {
    let message = format!(
        "{premise} ties {what} to a variable; declare it as a function of that variable, or solve the premise for it"
    );
    Error::input(message).caused_by(Cause::Ambiguity)
}

/// Values at infinity become values at a symbol that stands for it.
pub(super) fn with_far_values(e: &Expr) -> Expr {
    let far =
        |arg: &Expr| arg.infinite_sign().map_or_else(|| with_far_values(arg), |sign| Expr::sym(FAR) * i64::from(sign));
    if !e.any(|kind| *kind == Kind::Const(Constant::Infinity)) {
        return e.clone();
    }
    e.rewrite(&mut |node| match node.kind() {
        Kind::Apply { .. } => Some(node.map(far)),
        Kind::Limit { var, to, body, .. } if has_unknown(body) => {
            at_infinity(&with_far_values(body), var, to.infinite_sign()?)
        }
        _ => None,
    })
}

impl Case<'_> {
    /// The variables of the unknown functions in a formula.
    fn variables_in(&self, e: &Expr) -> BTreeSet<Name> {
        let own = |node: &Expr| match node.kind() {
            Kind::Apply { name, args, .. } => self.definitions.parameters(name, args.len()),
            _ => None,
        };
        e.nodes().into_iter().filter_map(own).flatten().cloned().collect()
    }

    /// The premises as they bear on a statement.
    pub(super) fn prepare_premises(&self, goal: &Statement) -> Result<Prepared> {
        let (definitions, defining) = self.with_defining_premises(goal);
        let mut prepared = Case { definitions: &definitions, ..*self }.prepare_others(goal, &defining)?;
        prepared.assumed.extend(defining);
        Ok(prepared)
    }

    /// The definitions with those premises that name a matrix or a functional, and their places.
    fn with_defining_premises(&self, goal: &Statement) -> (Definitions, Vec<usize>) {
        let statements = self.premises.iter().map(|premise| &premise.statement).chain([goal]);
        let is_varied = |name: &Name| {
            let mut sides = statements.clone().flat_map(|statement| &statement.sides);
            sides.any(|side| side.any(|kind| matches!(kind, Kind::Variation { body, .. } if body.depends_on(name))))
        };
        let (mut definitions, mut names, mut places) = (self.definitions.clone(), Vec::new(), Vec::new());
        for (place, Premise { statement, .. }) in self.premises.iter().enumerate() {
            let functional = || match (&statement.sides[..], &statement.relations[..]) {
                ([left, right], [Relation::Equal]) if has_unknown(right) => {
                    Some((left.as_symbol().filter(|name| is_varied(name))?.clone(), right.clone()))
                }
                _ => None,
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
        (definitions, places)
    }

    fn links(&self, defining: &[usize]) -> Result<Vec<Link>> {
        let mut links = Vec::new();
        for (premise, Premise { name, statement, .. }) in
            self.premises.iter().enumerate().filter(|(place, _)| !defining.contains(place))
        {
            if statement.relations.is_empty() || statement.relations.contains(&Relation::Asymptotic) {
                return Err(Error::input(format!("{name} must be an equation or an inequality")));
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
                let held = || {
                    (&sketch(node).symbols() | &node.kind().children().into_iter().flat_map(Expr::symbols).collect())
                };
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

impl Prepared {
    /// A side with its definitions and changes of variables put in, and its derivatives taken.
    pub fn expand(&self, e: &Expr) -> Result<Expr> {
        Ok(with_far_values(&self.domain.untied(&self.definitions.expand(e)?)))
    }

    pub fn expand_goal(&self, goal: &Goal) -> Result<Goal> {
        Ok(Goal { left: self.expand(&goal.left)?, relation: goal.relation, right: self.expand(&goal.right)? })
    }

    /// A name that a premise gives by a complex formula is complex, unless it is declared otherwise.
    fn infer_complex(&mut self, links: &[Link]) {
        for _ in 0..links.len() {
            for link in links.iter().filter(|link| link.relation == Relation::Equal) {
                for (head, value) in [(&link.left, &link.right), (&link.right, &link.left)] {
                    let (Kind::Sym(name) | Kind::Apply { name, .. }) = head.kind() else { continue };
                    let is_complex = |kind: &Kind| match kind {
                        Kind::Sym(other) | Kind::Apply { name: other, .. } => {
                            self.domain.number(other) == Number::Complex
                        }
                        other => *other == Kind::Const(Constant::I),
                    };
                    let is_open = !self.domain.numbers.contains_key(name)
                        && !self.variables.contains(name)
                        && !self.domain.all_conditions().any(|(e, _)| e.depends_on(name));
                    if is_open && value.any(is_complex) && !self.domain.is_real(value) {
                        self.domain.numbers.insert(name.clone(), Number::Complex);
                    }
                }
            }
        }
        self.definitions = self.domain.extend_definitions(&self.definitions);
    }

    /// `i u_t + u_{xx} = 0` says much more of a real function than its author is likely to mean.
    fn warn_of_real_functions(&mut self, links: &[Link]) {
        for both in links.iter().map(Link::both).filter(|both| both.any(|kind| *kind == Kind::Const(Constant::I))) {
            let name = |node: &Expr| if let Kind::Apply { name, .. } = node.kind() { Some(name.clone()) } else { None };
            let functions: Vec<Name> = both.nodes().into_iter().filter_map(name).collect();
            if let Some(first) =
                functions.first().filter(|_| functions.iter().all(|name| !self.domain.numbers.contains_key(name)))
            {
                self.warnings.push(format!(
                    "`{first}` is taken as real in a premise with `i`; assume `{first} complex` if it is not"
                ));
            }
        }
    }

    /// The sets of symbols that equations without functions tie together, each with one of their premises.
    fn groups<'l>(&self, links: impl Iterator<Item = (&'l Link, &'l Link)>) -> Vec<(usize, BTreeSet<Name>)> {
        let mut groups: Vec<(usize, BTreeSet<Name>)> = Vec::new();
        for (link, sketch) in
            links.filter(|(link, sketch)| link.relation == Relation::Equal && !has_unknown(&sketch.both()))
        {
            let both = self.expand(&link.both()).unwrap_or_else(|_| sketch.both());
            let mut symbols = &both.symbols() | &sketch.both().symbols();
            for (_, other) in groups.extract_if(.., |(_, other)| {
                !other.is_disjoint(&both.symbols()) || !other.is_disjoint(&sketch.both().symbols())
            }) {
                symbols.extend(other);
            }
            groups.push((link.premise, symbols));
        }
        groups
    }

    /// Whether premises give values of functions at two places, beside an equation that holds in between.
    pub fn has_distant_values(&self) -> bool {
        let is_fixed = |node: &&Expr| matches!(node.kind(), Kind::Apply { args, .. } if args.iter().any(|arg| arg.symbols().is_disjoint(&self.variables)));
        let all = Expr::new(Kind::Add(self.lines.iter().map(Line::both).collect()));
        let places: Vec<Vec<&Expr>> =
            all.nodes().into_iter().filter(is_fixed).map(|node| node.kind().children()).collect();
        let is_differential = |line: &Line| {
            let both = line.both();
            both.nodes().iter().any(|node| matches!(node.kind(), Kind::Apply { .. }) && !is_fixed(node))
                && line.defined_function(&self.variables).is_none()
        };
        places.iter().any(|place| *place != places[0]) && self.lines.iter().any(is_differential)
    }

    fn add(&mut self, case: &Case, written: &Link, sketch: &Link, linked: &BTreeSet<Name>) -> Result<()> {
        let own = sketch.both().symbols();
        let is_tied = |name: &Name| {
            self.domain.ties.iter().any(|tie| {
                tie.name == *name && own.is_disjoint(&tie.value.symbols()) && !tie.value.symbols().is_empty()
            })
        };
        let is_bounded = |name: &Name| case.domain.conditions.iter().any(|(e, _)| e.depends_on(name));
        // A premise in the new variables alone holds for all their values, and stays in them.
        let stays = written.relation == Relation::Equal
            && own
                .iter()
                .filter(|name| self.domain.ties.iter().any(|tie| tie.name == **name) || self.variables.contains(*name))
                .all(|name| self.variables.contains(name) && is_tied(name) && !is_bounded(name));
        let link = match stays {
            true => written.try_map(|side| Ok(with_far_values(&self.definitions.without_ties().expand(side)?)))?,
            false => written.try_map(|side| self.expand(side))?,
        };
        if link.relation != Relation::Equal {
            self.assumed.push(link.premise);
            return self.domain.relate(&link.left, link.relation, &link.right);
        }
        let mut link = self.lifted(case, link);
        for side in [&mut link.left, &mut link.right] {
            let (plain, asked) = without_open_derivatives_of_unknowns(&self.with_remainders(side), &self.domain)?;
            *side = plain;
            self.hypotheses.extend(asked);
        }
        let (both, mut own) = (link.both(), case.variables_in(&link.both()));
        for node in both.nodes().into_iter().filter(|node| matches!(node.kind(), Kind::Apply { .. })) {
            own.extend(node.symbols());
        }
        let symbols = both.symbols();
        let is_general =
            symbols.iter().all(|name| !linked.contains(name) && (own.contains(name) || !self.variables.contains(name)));
        let was_narrowed = !stays
            && case.variables_in(&both).iter().any(|var| {
                self.domain.ties.iter().any(|tie| tie.name == *var && tie.value.symbols().is_disjoint(&self.variables))
            });
        self.is_faithful &= is_general && !was_narrowed && !self.may_define(&link);
        self.lines.push(Line { left: link.left, right: link.right, is_general });
        self.sources.push(link.premise);
        Ok(())
    }

    /// `f(x) = x^2` is an equation at one point if `x` is no variable, but its author may mean a definition.
    fn may_define(&self, link: &Link) -> bool {
        let Kind::Apply { args, .. } = link.left.kind() else { return false };
        args.iter()
            .filter_map(Expr::as_symbol)
            .any(|name| !self.variables.contains(name) && link.right.depends_on(name))
    }

    /// In `f(u) = u - u^3` the `u` is the variable of `f`, even if it is a function elsewhere.
    fn lifted(&self, case: &Case, link: Link) -> Link {
        let Kind::Apply { name, args, .. } = link.left.kind() else { return link };
        let parameters = case.definitions.parameters(name, args.len()).unwrap_or_default();
        let is_own = |(parameter, arg): &(&Name, &Expr)| matches!(arg.kind(), Kind::Apply { name, orders, .. } if name == *parameter && orders.iter().all(|order| *order == 0));
        let inner: Vec<(&Name, &Expr)> = parameters.iter().zip(args).filter(is_own).collect();
        let lift = |e: &Expr| {
            e.rewrite(&mut |node| inner.iter().find(|(_, arg)| *arg == node).map(|(name, _)| Expr::sym(name)))
        };
        let (left, right) = (lift(&link.left), lift(&link.right));
        let is_formula = inner.iter().any(|(name, _)| right.depends_on(name));
        let is_closed = right.symbols().iter().all(|name| !self.variables.contains(name) || left.depends_on(name));
        if is_formula && is_closed { Link { left, right, ..link } } else { link }
    }

    /// Each `O(g)` becomes `g` times an unknown function.
    fn with_remainders(&mut self, e: &Expr) -> Expr {
        const SMOOTH: &str = "the remainders of the premises are smooth";
        let stem = format!("#R{}_", self.lines.len());
        let free: Vec<Expr> = (&e.symbols() & &self.variables).iter().map(|name| Expr::sym(name)).collect();
        let mut count = 0;
        fn replace(e: &Expr, make: &mut impl FnMut(&Expr) -> Expr) -> Expr {
            if let Kind::BigO(size) = e.kind() { make(size) } else { e.map(|child| replace(child, make)) }
        }
        if !e.any(|kind| matches!(kind, Kind::BigO(_))) {
            return e.clone();
        }
        self.is_faithful = false;
        self.hypotheses.push(SMOOTH);
        let side = self.hypotheses.len();
        replace(e, &mut |size| {
            count += 1;
            let small =
                size.symbols().into_iter().filter(|name| !self.variables.contains(name)).map(|name| Expr::sym(&name));
            let args: Vec<Expr> = free.iter().cloned().chain(small).collect();
            size * Expr::new(Kind::Apply {
                name: format!("{stem}{side}_{count}").into(),
                orders: vec![0; args.len()],
                args,
            })
        })
    }

    /// The domain in which the search works: no printed divisor vanishes there.
    pub fn defined(&self, goal: &Expr) -> Domain {
        let mut domain = self.domain.clone();
        let mut all = self.lines.iter().map(Line::both).collect::<Vec<_>>();
        all.push(goal.clone());
        for divisor in divisor_factors(&Expr::new(Kind::Add(all))) {
            domain.require(divisor, Relation::Unequal);
        }
        domain
    }

    /// The factors and functions that the premises and a goal print, the shortest first.
    pub fn printed_factors(&self, goal: &Expr) -> Vec<Expr> {
        const LARGEST: usize = 80;
        let all = Expr::new(Kind::Add(self.lines.iter().map(Line::both).chain([goal.clone()]).collect()));
        let mut found: Vec<Expr> = Vec::new();
        for node in all.nodes_where(|kind| kind.bound().is_none()) {
            let parts = match node.kind() {
                // A number times a sum is that sum, and no product.
                Kind::Mul(factors) if factors.iter().filter(|factor| !factor.symbols().is_empty()).count() > 1 => {
                    factors.iter().collect()
                }
                Kind::Div(top, bottom) if !bottom.symbols().is_empty() => vec![top, bottom],
                Kind::Pow(base, _) => vec![base],
                Kind::Sym(_) | Kind::Call(..) | Kind::Apply { .. } => vec![node],
                _ => Vec::new(),
            };
            let is_factor = |part: &&Expr| {
                !matches!(part.kind(), Kind::Mul(_) | Kind::Neg(_) | Kind::Pow(..))
                    && !part.symbols().is_empty()
                    && part.size() <= LARGEST
            };
            found.extend(
                parts.into_iter().filter(is_factor).filter(|part| !found.contains(part)).cloned().collect::<Vec<_>>(),
            );
        }
        found.sort_by_key(Expr::size);
        found
    }
}
