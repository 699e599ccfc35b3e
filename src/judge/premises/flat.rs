//! A system at one point, in which each value of an unknown function is a symbol of its own.

use std::collections::BTreeSet;

use super::super::everywhere::strictly;
use super::super::{Domain, Goal};
use super::prepared::has_unknown;
use super::verify::divisor_factors;
use crate::Result;
use crate::exact::{Line, Number, Solvable, System};
use crate::expr::{Expr, Kind, Name, Relation};

/// Two values of one function. They must be equal unless some pair of arguments differs.
pub(super) struct Twin {
    pub arguments: Vec<(Expr, Expr)>,
    pub gap: Expr,
}

pub(super) struct Flat {
    pub domain: Domain,
    pub symbols: BTreeSet<Name>,
    pub equations: Vec<Solvable>,
    pub lines: Vec<Expr>,
    /// The names that rules give, with their values.
    pub given: Vec<(Name, Expr)>,
    /// The functions that rules give, as text.
    pub formulas: Vec<(String, String)>,
    pub twins: Vec<Twin>,
    pub goal: Option<(Expr, Expr)>,
    /// Whether an integral or a limit of an unknown function became a symbol, which no choice of function need realise.
    pub hides_calculus: bool,
}

/// The rules of the premises, which are put in one after the other.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub lines: &'a [Line],
    pub variables: &'a BTreeSet<Name>,
    pub domain: &'a Domain,
}

impl Rules<'_> {
    pub fn put(&self, e: &Expr) -> Result<Expr> {
        let mut lower = |e: &Expr| self.domain.carry_out(e);
        self.lines.iter().try_fold(e.clone(), |e, rule| rule.put_into(&e, self.variables, &mut lower, &mut Vec::new()))
    }

    pub fn put_into(&self, goal: &Goal) -> Result<Goal> {
        Ok(Goal { left: self.put(&goal.left)?, relation: goal.relation, right: self.put(&goal.right)? })
    }

    /// Each rule's left side, and its right side with the later rules put in.
    pub fn solved(&self) -> Result<Vec<(Expr, Expr)>> {
        let solve = |(at, rule): (usize, &Line)| {
            Ok((rule.left.clone(), Rules { lines: &self.lines[at + 1..], ..*self }.put(&rule.right)?))
        };
        self.lines.iter().enumerate().map(solve).collect()
    }
}

struct Flattener<'a> {
    domain: &'a Domain,
    numbers: Vec<(Name, Number)>,
    /// Each node that became a symbol, with its arguments flattened.
    hidden: Vec<(Expr, Name)>,
    hides_calculus: bool,
}

impl Flattener<'_> {
    fn flatten(&mut self, e: &Expr) -> Expr {
        if !has_unknown(e) && !e.any(|kind| matches!(kind, Kind::Limit { .. })) {
            return e.clone();
        }
        let node = match e.kind() {
            Kind::Apply { .. } => e.map(|arg| self.flatten(arg)),
            kind if kind.bound().is_some() => {
                self.hides_calculus = true;
                e.clone()
            }
            _ => return e.map(|child| self.flatten(child)),
        };
        let is_same = |other: &Expr| {
            let pairs = other.kind().children().into_iter().zip(node.kind().children());
            *other == node
                || shell(other) == shell(&node)
                    && pairs.into_iter().all(|(a, b)| a == b || self.domain.shows(&(a - b), Relation::Equal))
        };
        if let Some((_, name)) = self.hidden.iter().find(|(other, _)| is_same(other)) {
            return Expr::sym(name);
        }
        let name: Name = e.to_string().into();
        if e.any(|kind| matches!(kind, Kind::Apply { name, .. } if self.domain.number(name) == Number::Complex)) {
            self.numbers.push((name.clone(), Number::Complex));
        }
        self.hidden.push((node, name.clone()));
        Expr::sym(&name)
    }

    fn twins(&self) -> Vec<Twin> {
        let mut twins = Vec::new();
        for (at, (node, name)) in
            self.hidden.iter().enumerate().filter(|(_, (node, _))| matches!(node.kind(), Kind::Apply { .. }))
        {
            for (other, other_name) in self.hidden[..at].iter().filter(|(other, _)| shell(other) == shell(node)) {
                let arguments = node
                    .kind()
                    .children()
                    .into_iter()
                    .cloned()
                    .zip(other.kind().children().into_iter().cloned())
                    .collect();
                twins.push(Twin { arguments, gap: Expr::sym(name) - Expr::sym(other_name) });
            }
        }
        twins
    }
}

fn shell(e: &Expr) -> Expr {
    e.map(|_| 0.into())
}

impl Flat {
    /// What is left of the equations when a symbol has reached its limit, and everything else has stayed finite.
    pub fn in_the_limit(mut self, var: &Name, to: &Expr) -> Flat {
        self.equations.iter_mut().for_each(|equation| equation.value = equation.value.with(var, to));
        self.domain.conditions.retain(|(value, _)| !value.depends_on(var));
        for (_, relation) in self.domain.conditions.iter_mut().filter(|(_, relation)| *relation == Relation::Greater) {
            *relation = Relation::AtLeast;
        }
        self.lines.retain(|line| {
            to.infinite_sign().is_none() && divisor_factors(line).iter().all(|divisor| !divisor.depends_on(var))
        });
        Flat {
            lines: self.lines.iter().map(|line| line.with(var, to)).collect(),
            given: Vec::new(),
            twins: Vec::new(),
            ..self
        }
    }

    /// `domain` holds the provisos too. `goal` has the rules put in.
    pub fn new(system: &System, rules: Rules, domain: &Domain, goal: Option<&Goal>) -> Result<Flat> {
        let mut flattener = Flattener { domain, numbers: Vec::new(), hidden: Vec::new(), hides_calculus: false };
        let mut conditions = Vec::new();
        for (value, relation) in domain.all_conditions() {
            let value = rules.put(value)?;
            let relation = if goal.is_some() && has_unknown(&value) { strictly(*relation) } else { *relation };
            conditions.push((flattener.flatten(&value), relation));
        }
        conditions.extend(system.nonzero.iter().map(|value| (flattener.flatten(value), Relation::Unequal)));
        let (mut given, mut formulas, mut numbers) = (Vec::new(), Vec::new(), domain.numbers.clone());
        for (head, value) in rules.solved()? {
            conditions
                .extend(divisor_factors(&value).iter().map(|divisor| (flattener.flatten(divisor), Relation::Unequal)));
            let name = match head.kind() {
                Kind::Apply { name, .. } => {
                    formulas.push((head.to_string(), value.to_string()));
                    let hidden: Name = format!("#{name}").into();
                    numbers.insert(hidden.clone(), domain.number(name));
                    hidden
                }
                _ => head.to_string().into(),
            };
            given.push((name, flattener.flatten(&value)));
        }
        let flatten = |equation: &Solvable| Solvable {
            value: flattener.flatten(&equation.value),
            leader: flattener.flatten(&equation.leader),
            ..*equation
        };
        let equations: Vec<Solvable> = system.equations.iter().map(flatten).collect();
        let lines: Vec<Expr> = system.lines.iter().map(|line| flattener.flatten(line)).collect();
        let goal = goal.map(|goal| (flattener.flatten(&goal.left), flattener.flatten(&goal.right)));

        let mut all: Vec<&Expr> =
            conditions.iter().map(|(e, _)| e).chain(&lines).chain(given.iter().map(|(_, value)| value)).collect();
        all.extend(
            equations.iter().map(|equation| &equation.value).chain(goal.iter().flat_map(|(left, right)| [left, right])),
        );
        let arguments =
            flattener.hidden.iter().filter(|(node, _)| matches!(node.kind(), Kind::Apply { .. })).map(|(node, _)| node);
        let symbols = all.into_iter().chain(arguments).flat_map(Expr::symbols).collect();
        let (twins, hides_calculus) = (flattener.twins(), flattener.hides_calculus);
        numbers.extend(flattener.numbers);
        let domain = Domain { numbers, conditions, ..Domain::default() };
        Ok(Flat { domain, symbols, equations, lines, given, formulas, twins, goal, hides_calculus })
    }
}
