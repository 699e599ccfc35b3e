//! Premises that can be solved for a function or a symbol. They become rules, and are put into everything else.

use super::search::Search;
use super::step::{Line, Step};
use crate::Result;
use crate::exact::ring::{Form, Ring};
use crate::expr::{Expr, Kind, Name};
use crate::flint::{RatFn, variables_in};

/// A way to make a rule of a line.
struct Candidate {
    /// The line's place among the active ones.
    place: usize,
    /// The atom to solve for, unless the line is a rule as it stands.
    atom: Option<usize>,
    /// Of two candidates, the greater is taken.
    merit: Merit,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    needs_no_proviso: bool,
    /// A name that the statement lacks must go, while one that it has may stay.
    is_foreign: bool,
    is_as_written: bool,
}

fn mentions(e: &Expr, function: &Name) -> bool {
    e.any(|kind| matches!(kind, Kind::Apply { name, .. } if name == function))
}

impl Search<'_, '_> {
    /// Makes rules until no line gives one.
    pub fn make_rules(&mut self) -> Result<()> {
        let mut conditions = self.ring.facts.assumptions();
        while let Some(Candidate { place, atom, .. }) = self.best_candidate() {
            let line = self.active.remove(place);
            let rule = match atom {
                Some(atom) => self.solve(line, atom)?,
                None => line,
            };
            for index in 0..self.active.len() {
                let (into, both) = (self.active[index], self.line(self.active[index]).both());
                if self.put(rule, &both)? != both {
                    self.active[index] = self.push(Step::Put { into, rule }, Vec::new())?;
                }
            }
            self.goals = self.goals.iter().map(|goal| self.put(rule, goal)).collect::<Result<_>>()?;
            for index in 0..self.factors.len() {
                self.factors[index].1 = self.put(rule, &self.factors[index].1)?;
            }
            for (value, relation) in &mut conditions {
                let image = self.put(rule, value)?;
                if image != *value
                    && let Ok(converted) = self.ring.convert(&image)
                {
                    self.ring.knowledge.learn(converted, *relation);
                }
                *value = image;
            }
            self.rules.push(rule);
        }
        Ok(())
    }

    fn solve(&mut self, line: usize, atom: usize) -> Result<usize> {
        let row = self.row(line)?;
        let slope = row.poly.coefficient(atom, 1);
        let value = self.ring.divide(&-row.poly.coefficient(atom, 0), &slope)?;
        let (left, right) = (self.tree(&RatFn::variable(atom))?, self.ring.express(&value)?);
        self.combine(left, right, 1, vec![(row.scale / slope, line)])
    }

    fn best_candidate(&mut self) -> Option<Candidate> {
        let mut all = Vec::new();
        for place in 0..self.active.len() {
            let line = self.line(self.active[place]).clone();
            let is_written_rule = self.is_rule(&line);
            if is_written_rule {
                let merit =
                    Merit { needs_no_proviso: true, is_foreign: self.is_foreign(&line.left), is_as_written: true };
                all.push(Candidate { place, atom: None, merit });
            }
            // A formula for a symbol is left as it is written, and may be too much for the normal form.
            if !is_written_rule || line.left.as_symbol().is_none() && !self.is_foreign(&line.left) {
                all.extend(self.solvable(place).unwrap_or_default());
            }
        }
        all.into_iter().rev().max_by_key(|candidate| candidate.merit)
    }

    fn is_foreign(&self, head: &Expr) -> bool {
        match head.kind() {
            Kind::Apply { name, .. } => !mentions(&self.problem.goals[0], name),
            _ => head.symbols().is_disjoint(&self.problem.goals[0].symbols()),
        }
    }

    fn is_rule(&self, line: &Line) -> bool {
        match line.left.kind() {
            // A symbol that equals something which varies says that this is constant, and a rule would lose that.
            Kind::Sym(name) => {
                !line.right.depends_on(name)
                    && line.both().symbols().is_disjoint(self.problem.variables)
                    && !self.is_small(name)
            }
            Kind::Apply { name, .. } => {
                line.defined_function(self.problem.variables).is_some() && !mentions(&line.right, name)
            }
            _ => false,
        }
    }

    fn is_small(&self, name: &Name) -> bool {
        self.problem.small.as_ref().is_some_and(|small| small.name == *name)
    }

    /// The atoms in which a line is linear. A symbol is worth a rule only if elimination cannot reach it, since it
    /// stands inside a function somewhere.
    fn solvable(&mut self, place: usize) -> Result<Vec<Candidate>> {
        let row = self.row(self.active[place])?;
        let (degrees, inner, mut found) = (row.poly.degrees(), self.inner_atoms(&row.poly), Vec::new());
        for atom in variables_in(row.poly.variables() & !inner).filter(|&atom| degrees[atom] == 1) {
            let is_symbol = match &self.ring.atoms[atom].form {
                Form::Symbol(name) if self.is_enclosed(name) => true,
                Form::Apply { orders, .. } if orders.iter().all(|order| *order == 0) => false,
                _ => continue,
            };
            let slope = row.poly.coefficient(atom, 1);
            let value = row.poly.coefficient(atom, 0) / &slope;
            // A complex equation says two things of a real name, and a rule would keep only one.
            if self.ring.atoms[atom].real
                && self.ring.parts(&value) & Ring::i().variables() != 0
                && !self.ring.is_real(&value)
            {
                continue;
            }
            let right = self.tree(&value)?;
            let solved =
                Line { left: self.tree(&RatFn::variable(atom))?, right, is_general: self.line(row.line).is_general };
            let needs_no_proviso = self.has_only_units(&slope);
            if self.is_rule(&solved) && (needs_no_proviso || is_symbol && self.provisos(&slope).is_some()) {
                let merit = Merit { needs_no_proviso, is_foreign: self.is_foreign(&solved.left), is_as_written: false };
                found.push(Candidate { place, atom: Some(atom), merit });
            }
        }
        Ok(found)
    }

    fn is_enclosed(&self, symbol: &Name) -> bool {
        let encloses = |node: &Expr| match node.kind() {
            Kind::Num(_) | Kind::Sym(_) | Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) | Kind::Div(..) => false,
            Kind::Pow(_, exponent) if exponent.as_int().is_some() => false,
            _ => node.depends_on(symbol),
        };
        let mut all = self.active.iter().map(|line| self.line(*line).both()).chain([self.goals[0].clone()]);
        all.any(|e| e.nodes().into_iter().any(encloses))
    }
}
