//! The premises as lines for the algebra, and the domain that they leave.

use super::super::{Case, Domain, Goal, without_open_derivatives_of_unknowns};
use super::verify::divisor_factors;
use crate::Result;
use crate::exact::{FAR, Line, Number, at_infinity};
use crate::expr::name::is_coordinate;
use crate::expr::{Constant, Definitions, Expr, Kind, Name, Relation};
use std::collections::BTreeSet;

/// One link of a premise's chain.
#[derive(Clone)]
pub(super) struct Link {
    pub premise: usize,
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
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

impl Link {
    pub fn both(&self) -> Expr {
        Expr::new(Kind::Add(vec![self.left.clone(), self.right.clone()]))
    }

    pub fn try_map(&self, change: impl Fn(&Expr) -> Result<Expr>) -> Result<Link> {
        Ok(Link { left: change(&self.left)?, right: change(&self.right)?, ..*self })
    }
}

/// Values at infinity become values at a symbol that stands for it.
fn with_far_values(e: &Expr) -> Expr {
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

impl Prepared {
    /// A side with its definitions and changes of variables put in, and its derivatives taken.
    pub fn expand(&self, e: &Expr) -> Result<Expr> {
        Ok(with_far_values(&self.domain.untied(&self.definitions.expand(e)?)))
    }

    pub fn expand_goal(&self, goal: &Goal) -> Result<Goal> {
        Ok(Goal { left: self.expand(&goal.left)?, relation: goal.relation, right: self.expand(&goal.right)? })
    }

    /// A name that a premise gives by a complex formula is complex, unless it is declared otherwise.
    pub fn infer_complex(&mut self, links: &[Link]) {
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
    pub fn warn_of_real_functions(&mut self, links: &[Link]) {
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
    pub fn groups<'l>(&self, links: impl Iterator<Item = (&'l Link, &'l Link)>) -> Vec<(usize, BTreeSet<Name>)> {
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

    /// Whether the premises give a value of a function at one place.
    pub fn has_fixed_values(&self) -> bool {
        let is_fixed = |kind: &Kind| match kind {
            Kind::Apply { args, .. } => args.iter().any(|arg| arg.symbols().is_disjoint(&self.variables)),
            _ => false,
        };
        self.lines.iter().any(|line| line.both().any(is_fixed))
    }

    /// Whether the premises speak of a function at places so far apart that a solution at one point shows too little.
    pub fn has_distant_values(&self) -> bool {
        let is_defined = |name: &Name| {
            self.lines.iter().any(|line| line.defined_function(&self.variables).is_some_and(|(own, _)| own == name))
        };
        let all = Expr::new(Kind::Add(self.lines.iter().map(Line::both).collect()));
        let varies = |arg: &Expr| !arg.symbols().is_disjoint(&self.variables);
        let (mut fixed, mut moving) = (Vec::<&[Expr]>::new(), Vec::<(&Name, &[Expr])>::new());
        for node in all.nodes() {
            match node.kind() {
                Kind::Apply { args, .. } if !args.iter().all(varies) => fixed.push(args),
                Kind::Apply { name, args, .. } if !is_defined(name) => moving.push((name, args)),
                _ => {}
            }
        }
        let is_shifted = moving.iter().any(|(a, here)| moving.iter().any(|(b, there)| a == b && here != there));
        let has_lines = fixed.iter().flat_map(|args| *args).any(varies);
        let has_two = fixed.iter().any(|place| *place != fixed[0]);
        self.lines.len() > 1
            && (is_shifted || has_two && has_lines || !moving.is_empty() && (has_two || all.depends_on(FAR)))
    }

    pub fn add(&mut self, case: &Case, written: &Link, sketch: &Link, linked: &BTreeSet<Name>) -> Result<()> {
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

    /// `f(y) = y^2` and `f'(y) = f(y)` are equations at one point if `y` is no variable, but their author may mean all `y`.
    fn may_define(&self, link: &Link) -> bool {
        let both = link.both();
        let calls: Vec<&Expr> =
            both.nodes().into_iter().filter(|node| matches!(node.kind(), Kind::Apply { .. })).collect();
        let is_open = |call: &&&Expr| call.symbols().is_disjoint(&self.variables);
        let outside = both.rewrite(&mut |node| calls.contains(&node).then(|| 0.into()));
        calls.iter().filter(is_open).flat_map(|call| call.symbols()).any(|name| {
            calls.iter().filter(|call| call.depends_on(&name)).count() > 1
                || outside.depends_on(&name)
                || is_coordinate(&name) && !name.contains(|c: char| !c.is_alphabetic())
        })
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
        let is_far =
            |name: &Name| self.domain.approaches.iter().any(|own| own.var == *name && own.to.infinite_sign().is_some());
        replace(e, &mut |size| {
            count += 1;
            let small =
                size.symbols().into_iter().filter(|name| !self.variables.contains(name)).map(|name| Expr::sym(&name));
            let args: Vec<Expr> = free.iter().cloned().chain(small).collect();
            let name = format!("{stem}{side}_{count}").into();
            let remainder = Expr::new(Kind::Apply { name, orders: vec![0; args.len()], args });
            // An order at infinity says nothing about the zeros of its size.
            if size.symbols().iter().any(|name| self.variables.contains(name) && is_far(name)) {
                remainder
            } else {
                size * remainder
            }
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
