//! Moves general lines to the arguments at which the statement and the other lines use their functions.

use super::rank::{Family, Jet};
use super::search::Search;
use super::step::{FAR, HOLE, Step};
use crate::Result;
use crate::exact::Ring;
use crate::exact::ring::Form;
use crate::expr::{Expr, Func, Kind, Name};
use crate::flint::{RatFn, variables_in};

/// No more lines are made once the ring has so many atoms.
const MOST_ATOMS: usize = 48;
const MOST_INSTANCES: usize = 16;

impl Search<'_, '_> {
    fn applications(&self, x: &RatFn) -> Vec<Jet> {
        variables_in(self.unknowns_of(x)).filter_map(|atom| self.applied(atom)).collect()
    }

    /// Whether a family has a variable of its own for each slot.
    pub fn is_open(&self, family: &Family) -> bool {
        family.args.iter().all(|arg| self.unknowns_of(arg) == 0) && self.movers(family).iter().all(Option::is_some)
    }

    /// Adds one round of instances, for the functions in `wanted` and in the lines. It says whether any was new.
    pub fn add_instances(&mut self, wanted: &[RatFn], is_first: bool) -> Result<bool> {
        let rows = self.active.clone().into_iter().map(|line| self.row(line)).collect::<Result<Vec<_>>>()?;
        let mut targets: Vec<Jet> = wanted.iter().flat_map(|value| self.applications(value)).collect();
        let mut others: Vec<Jet> = rows.iter().flat_map(|row| self.applications(&row.poly)).collect();
        others.sort_by_key(|jet| jet.family.args.iter().map(RatFn::len).sum::<usize>());
        for jet in others {
            // One open family is enough for each function. Later rounds follow a recurrence wherever it leads.
            let has_home =
                || targets.iter().any(|known| known.family.name == jet.family.name && self.is_open(&known.family));
            if !targets.contains(&jet) && (!is_first || !self.is_open(&jet.family) || !has_home()) {
                targets.push(jet);
            }
        }
        let far = self.ring.find(|form| matches!(form, Form::Symbol(name) if &**name == FAR), &[])?;
        targets
            .retain(|jet| far.is_none_or(|far| jet.family.args.iter().all(|arg| self.ring.parts(arg) >> far & 1 == 0)));
        let (mut added, mut retired) = (0, Vec::new());
        for row in rows.iter().filter(|row| self.variables_of(&row.poly) != 0).cloned().collect::<Vec<_>>() {
            if !self.line(row.line).is_general || !is_first && self.is_instance(row.line) {
                continue;
            }
            let patterns = self.applications(&row.poly);
            for (pattern, target) in
                patterns.iter().flat_map(|pattern| targets.iter().map(move |target| (pattern, target)))
            {
                if pattern.family.name != target.family.name || pattern.family.args == target.family.args {
                    continue;
                }
                if added >= MOST_INSTANCES || self.ring.atoms.len() > MOST_ATOMS {
                    break;
                }
                let Some((line, is_equivalent)) = self.instance(row.line, pattern, target)? else { continue };
                if !self.active.contains(&line) {
                    self.active.push(line);
                    added += 1;
                }
                let is_wanted =
                    |own: &Jet| self.is_open(&own.family) && targets.iter().any(|target| target.family == own.family);
                if is_equivalent && !patterns.iter().any(is_wanted) {
                    retired.push(row.line);
                }
            }
        }
        self.active.retain(|line| !retired.contains(line));
        Ok(added > 0)
    }

    /// The line moved so that `pattern` has the arguments of `target`, and whether it still says all that it said.
    fn instance(&mut self, mut line: usize, pattern: &Jet, target: &Jet) -> Result<Option<(usize, bool)>> {
        let Some(values) = self.matching(&pattern.family.args, &target.family.args)? else { return Ok(None) };
        if !self.surroundings.admits(&values) {
            return Ok(None);
        }
        let is_open = self.is_open(&target.family);
        if !is_open {
            // At a fixed place no derivative can be taken any more, so it is taken first.
            let movers = self.movers(&pattern.family);
            for (slot, (own, wanted)) in pattern.orders.iter().zip(&target.orders).enumerate() {
                let Some(by) = movers[slot].and_then(|atom| self.variable(atom)).cloned() else { continue };
                for _ in *own..*wanted {
                    line = self.push(Step::Derivative { of: line, by: by.clone() }, Vec::new())?;
                }
            }
        }
        let staying = self.line(line).both().symbols();
        let is_free = |mover: &usize| {
            self.variable(*mover).is_some_and(|var| !staying.contains(var) || values.iter().any(|(own, _)| own == var))
        };
        let is_equivalent = is_open && self.movers(&target.family).iter().flatten().all(is_free);
        let moved = self.push(Step::Instance { of: line, values }, Vec::new())?;
        Ok(self.row(moved).is_ok().then_some((moved, is_equivalent)))
    }

    /// Values for variables that turn the first arguments into the second. Each slot is solved for one variable.
    fn matching(&mut self, pattern: &[RatFn], target: &[RatFn]) -> Result<Option<Vec<(Name, Expr)>>> {
        if pattern.len() != target.len() {
            return Ok(None);
        }
        let inner = pattern.iter().fold(0, |set, arg| set | self.inner_atoms(arg));
        let own: Vec<usize> =
            variables_in(pattern.iter().fold(0, |set, arg| set | self.variables_of(arg)) & !inner).collect();
        let mut copies = Vec::new();
        for (place, atom) in own.iter().enumerate() {
            copies.push((*atom, RatFn::variable(self.ring.symbol(&format!("#m{place}").into())?)));
        }
        let mut gaps = Vec::new();
        for (from, to) in pattern.iter().zip(target) {
            gaps.push(self.ring.replace(from, &copies)? - to);
        }
        let mut values: Vec<RatFn> = copies.iter().map(|(_, copy)| copy.clone()).collect();
        let unknowns: Vec<usize> = values.iter().filter_map(Ring::lone).collect();
        gaps.sort_by_key(|gap| unknowns.iter().filter(|atom| gap.variables() >> **atom & 1 == 1).count());
        for slot in 0..gaps.len() {
            let gap = gaps[slot].numerator();
            let linear = unknowns.iter().filter(|atom| gap.degrees()[**atom] == 1);
            let Some(&unknown) = linear.min_by_key(|atom| gap.coefficient(**atom, 1).variables().count_ones()) else {
                continue;
            };
            let solved = [(unknown, -gap.coefficient(unknown, 0) / gap.coefficient(unknown, 1))];
            for value in gaps.iter_mut().chain(&mut values) {
                *value = self.ring.replace(value, &solved)?;
            }
        }
        let back: Vec<(usize, RatFn)> =
            unknowns.iter().zip(&own).map(|(copy, atom)| (*copy, RatFn::variable(*atom))).collect();
        let mut found = Vec::new();
        for (atom, value) in own.iter().zip(&values) {
            let value = self.ring.replace(value, &back)?;
            if value != RatFn::variable(*atom) {
                found.push((self.variable(*atom).cloned().unwrap_or_default(), self.ring.express(&value)?));
            }
        }
        let is_solved = gaps.iter().all(|gap| self.ring.replace(gap, &back).is_ok_and(|gap| gap.is_zero()));
        Ok((is_solved && !found.is_empty()).then_some(found))
    }

    /// Adds what the lines give when a function is applied to both sides: conjugates, and the exponential of a line
    /// with logarithms, or the statement's own logarithm or inverse function. It says whether any was new.
    pub fn add_images(&mut self, goal: &Expr, conjugates_only: bool) -> Result<bool> {
        let hole = Expr::sym(HOLE);
        let outer = |node: &Expr| match node.kind() {
            Kind::Call(f, args)
                if args.len() == 1 && (*f == Func::Log || f.inverse().is_some() && !f.is_trigonometric()) =>
            {
                Some(*f)
            }
            _ => None,
        };
        let mut functions: Vec<Func> = goal.nodes().into_iter().filter_map(outer).collect();
        functions.sort();
        functions.dedup();
        let before = self.active.len();
        for line in self.active.clone() {
            let Ok(value) = self.ring.convert(&self.line(line).value()) else { continue };
            let has = |f: Func| variables_in(value.variables()).any(|atom| self.ring.atoms[atom].form == Form::Call(f));
            let mut templates = Vec::new();
            if !conjugates_only {
                templates.extend(has(Func::Log).then(|| hole.call(Func::Exp)));
                templates.extend(functions.iter().filter(|_| !self.line(line).right.is_int(0)).map(|f| hole.call(*f)));
            }
            if variables_in(value.variables()).any(|atom| {
                !self.ring.atoms[atom].real
                    && !matches!(self.ring.atoms[atom].form, Form::Root { .. } | Form::Call(Func::Log))
            }) && !self.ring.is_real(&value)
            {
                templates.push(hole.call(Func::Conj));
            }
            for template in templates {
                let image = self.push(Step::Both { of: line, template }, Vec::new())?;
                if self.ring.atoms.len() < MOST_ATOMS && !self.active.contains(&image) && self.row(image).is_ok() {
                    self.active.push(image);
                }
            }
        }
        Ok(self.active.len() > before)
    }
}
