//! What a run hands to the search for a solution of the premises.

use super::complete::{End, Run};
use super::reduce::Pivot;
use super::search::Search;
use crate::Result;
use crate::exact::require::without_units;
use crate::exact::ring::Form;
use crate::expr::Expr;
use crate::flint::{RatFn, variables_in};

/// Equations between symbols and values of functions at one point, each to be solved after those before it.
#[derive(Clone, Debug)]
pub struct System {
    pub equations: Vec<Solvable>,
    pub nonzero: Vec<Expr>,
    /// The lines from which the equations came.
    pub lines: Vec<Expr>,
    /// Whether every solution is the start of a power series that solves the premises (Riquier's theorem).
    pub is_passive: bool,
}

#[derive(Clone, Debug)]
pub struct Solvable {
    pub value: Expr,
    pub leader: Expr,
    /// Whether it follows from the premises without a proviso or a choice.
    pub is_certain: bool,
}

impl Search<'_, '_> {
    /// The run's basis, with as many derivatives as the goal and the lines need.
    pub fn system(&mut self, run: &mut Run, end: &End, goal: &RatFn) -> Result<System> {
        let rows = self.active.clone().into_iter().map(|line| self.row(line)).collect::<Result<Vec<_>>>()?;
        let mut pivots: Vec<Pivot> = run.basis.pivots.clone();
        let mut atoms =
            rows.iter().fold(self.unknowns_in_tree(&self.goals[0].clone()) | self.ring.parts(goal), |set, row| {
                set | self.ring.parts(&row.poly)
            });
        let (mut seen, mut is_passive) = (0u64, matches!(end, End::Complete) && !run.is_partial);
        loop {
            atoms = pivots.iter().fold(atoms, |set, pivot| set | self.ring.parts(&pivot.row.poly));
            let Some(atom) = variables_in(atoms & !seen).next() else { break };
            seen |= 1 << atom;
            let Some(jet) = self.jet(atom).filter(|_| pivots.iter().all(|pivot| pivot.leader != atom)) else {
                continue;
            };
            let is_principal = run.basis.pivots.iter().any(|pivot| {
                self.jet(pivot.leader).is_some_and(|own| own.distance_to(&jet).is_some())
                    && self.variables_of(&pivot.row.poly) != 0
            });
            match run.basis.divisor(self, atom, u32::MAX, true)? {
                Some(pivot) => pivots.push(pivot),
                None => is_passive &= !is_principal,
            }
        }
        is_passive &= run.basis.pivots.iter().all(|pivot| self.is_local_rule(pivot, atoms));
        pivots.sort_by_cached_key(|pivot| run.basis.ranking.of(self, pivot.leader));
        let (mut equations, mut nonzero) = (Vec::new(), Vec::new());
        for pivot in &pivots {
            equations.push(Solvable {
                value: self.shown(&pivot.row.poly)?,
                leader: self.tree(&RatFn::variable(pivot.leader))?,
                is_certain: self.is_unconditional(pivot.row.line),
            });
            if self.variables_of(&pivot.row.poly) != 0 {
                let separant = self.tree(&separant(pivot))?;
                nonzero.extend(
                    [separant, self.tree(&pivot.initial)?].into_iter().filter(|value| value.as_rational().is_none()),
                );
            }
        }
        for factor in run.dropped.clone() {
            nonzero.push(self.tree(&factor)?);
        }
        let lines = rows.iter().map(|row| self.line(row.line).value()).collect();
        Ok(System { equations, nonzero, lines, is_passive })
    }

    /// The values of functions in a formula, those included that cancel from its normal form.
    fn unknowns_in_tree(&mut self, e: &Expr) -> u64 {
        let nodes = e.nodes_where(|kind| kind.bound().is_none());
        let values = nodes.into_iter().filter(|node| matches!(node.kind(), crate::expr::Kind::Apply { .. }));
        values.filter_map(|node| self.ring.convert(node).ok()).fold(0, |set, value| set | value.variables())
    }

    /// A polynomial as a tree, with waves in their real form.
    fn shown(&mut self, poly: &RatFn) -> Result<Expr> {
        match variables_in(poly.variables()).any(|atom| matches!(self.ring.atoms[atom].form, Form::Exp { .. })) {
            true => Ok(without_units(&self.ring.express(poly)?)),
            false => self.tree(poly),
        }
    }

    /// Whether a pivot that varies fixes one function near one point, and that function occurs nowhere else.
    fn is_local_rule(&mut self, pivot: &Pivot, atoms: u64) -> bool {
        if self.variables_of(&pivot.row.poly) == 0 {
            return !matches!(self.ring.atoms[pivot.leader].form, Form::Integral { .. } | Form::Opaque(_));
        }
        let Some(own) = self.jet(pivot.leader) else { return false };
        // A row that not every value of the other functions lets its leader solve confines those too.
        let confines = pivot.degree > 1 || self.unknowns_of(&pivot.initial) != 0;
        let others = variables_in(if confines { self.unknowns_of(&pivot.row.poly) } else { 0 });
        let fixed: Vec<_> = others.filter_map(|atom| self.applied(atom)).chain([own.clone()]).collect();
        let is_elsewhere = |atom| {
            self.applied(atom).is_some_and(|jet| {
                fixed.iter().any(|own| jet.family.name == own.family.name && jet.family.args != own.family.args)
            })
        };
        let is_alone = !variables_in(atoms).any(is_elsewhere);
        let is_shifted = variables_in(self.variables_of(&pivot.row.poly)).any(|atom| self.ring.is_whole_symbol(atom));
        // A real function cannot follow a complex equation, whatever its values at one point.
        let is_complex = !self.ring.is_real(&(&pivot.row.poly / &pivot.initial));
        self.line(pivot.row.line).is_general
            && self.is_open(&own.family)
            && !is_shifted
            && (!is_complex || !self.ring.atoms[pivot.leader].real || self.has_conjugates)
            && is_alone
    }
}

fn separant(pivot: &Pivot) -> RatFn {
    let term = |power: u32| {
        pivot.row.poly.coefficient(pivot.leader, power)
            * RatFn::variable(pivot.leader).pow(i64::from(power) - 1)
            * RatFn::from(i64::from(power))
    };
    (1..=pivot.degree).fold(RatFn::zero(), |sum, power| sum + term(power))
}
