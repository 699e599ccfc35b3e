//! Recognises a matrix as the Jacobian of an earlier system at some point, and checks it cell by cell.

use std::rc::Rc;

use super::edit::{Change, Edit, edits};
use super::entry::{Slip, Status};
use super::fact::Fact;
use super::probe::Probe;
use super::prove::Proof;
use super::read::{Sign, arguments, full_name};
use super::system::{REACH, System, Table, squeezed};
use super::walk::Walk;
use crate::expr::{Expr, Name};
use crate::judge::closed_form;
use crate::manuscript::{Mapped, cells_of, list_of};

/// How many of the latest points are tried.
const MAX_POINTS: usize = 12;

/// One cell of a printed matrix.
struct Cell {
    /// The entry in which its value is written: the matrix, or the definition of the name that the cell holds.
    entry: usize,
    text: Mapped,
    value: Expr,
}

/// A system and a point, with the cells that do not fit them.
struct Fit {
    system: Rc<System>,
    point: Vec<Expr>,
    is_named: bool,
    /// Whether the left side names the point, so that the cells are meant there.
    is_on_left: bool,
    misfits: Vec<usize>,
}

impl Walk<'_> {
    /// The new statuses that the matrix in an entry gives to itself and to the definitions of its cells.
    pub fn jacobian(&self, index: usize, probe: Probe) -> Option<Vec<(usize, Status)>> {
        let values = self.square(self.entries[index].link.at, self.entries[index].link.right.text())?;
        let (size, mut systems) = (values.len().isqrt(), self.systems_for(index));
        systems.retain(|system| system.rates.len() == size && self.is_first_order(system));
        let cells = self.cells(index, values, &systems)?;
        let systems = systems.into_iter().map(Rc::new);
        let mut fits: Vec<Fit> = systems.flat_map(|system| self.fits(index, &cells, system, probe)).collect();
        fits.sort_by_key(|fit| (fit.misfits.len(), !fit.is_named));
        let mut best = fits.into_iter().next()?;
        let is_alike = |at: &usize| !best.misfits.contains(at) && !cells[*at].value.symbols().is_empty();
        let link = &self.entries[index].link;
        let is_spoken_of = self.paper.speaks_of(link.at, &["jacobi", "lineari"]) || link.left.text().contains('J');
        if !is_spoken_of && (!best.misfits.is_empty() || (0..cells.len()).filter(is_alike).count() < 2) {
            return None;
        }
        let mut proofs = Vec::new();
        for (at, cell) in cells.iter().enumerate() {
            let proof = self.prove_cell(index, &best, at, &cell.value, cell.entry, probe);
            // What the probe accepts and the judge does not is no slip.
            if proof.is_none() && !best.misfits.contains(&at) {
                return None;
            }
            proofs.push(proof);
        }
        best.misfits.retain(|at| proofs[*at].is_none());
        if best.misfits.len() >= size || !best.misfits.is_empty() && self.is_special_case(index) {
            return None;
        }
        let slips = best
            .misfits
            .iter()
            .map(|at| Some((cells[*at].entry, self.slip_in_cell(index, &best, *at, &cells[*at], probe)?)));
        let mut found: Vec<(usize, Status)> = slips.collect::<Option<_>>()?;
        let is_whole = found.iter().all(|(entry, _)| *entry != index);
        let whole = proofs.iter().flatten().cloned().reduce(Proof::and)?;
        let how = |what: &str| {
            format!(
                "{what} the Jacobian at ({}) of",
                best.point.iter().map(Expr::to_string).collect::<Vec<_>>().join(", ")
            )
        };
        for (at, (cell, proof)) in cells.iter().zip(proofs).enumerate().filter(|(_, (cell, _))| cell.entry != index) {
            let what = format!("This is entry ({}, {}) of", at / size + 1, at % size + 1);
            found.extend(proof.map(|proof| (cell.entry, Status::Judged(proof.explained(how(&what))))));
        }
        found.extend(Some((index, Status::Judged(whole.explained(how("This is"))))).filter(|_| is_whole));
        Some(found)
    }

    /// Whether the sentence of a matrix takes it under a condition, as at a bifurcation, or adds to the system.
    fn is_special_case(&self, index: usize) -> bool {
        const SPECIAL: [&str; 7] = ["bifurcat", "hopf", "threshold", "onset", "diffus", "mode", "wavenumber"];
        let sentence = self.passage(index).position.sentence;
        let before = (0..index).rev().take_while(|other| self.passage(*other).position.sentence == sentence);
        let is_condition = |other: usize| {
            let link = &self.entries[other].link;
            let is_set = self.paper.is_place(link.at)
                || ["when", "for", "if"].iter().any(|word| self.passage(other).lead.ends_with(word));
            is_set && link.sign() == Sign::Equal && list_of(link.right.text()).is_none()
        };
        let words = &self.paper.manuscript.sentences[sentence].words;
        let is_special =
            |word: &String| SPECIAL.iter().any(|start| word.starts_with(start)) && !word.starts_with("model");
        words.iter().any(is_special) || before.into_iter().any(is_condition)
    }

    fn cells(&self, index: usize, values: Vec<Expr>, systems: &[System]) -> Option<Vec<Cell>> {
        let link = &self.entries[index].link;
        let after = self.explanations(index);
        let definition = |name: &Name| {
            let defines =
                |entry: &usize| self.entries[*entry].fact.as_ref().is_some_and(|fact| fact.defines() == Some(name));
            // A name of the model, such as a rate constant, is a value by itself.
            let is_in_model = systems.iter().any(|system| system.rates.iter().any(|rate| rate.depends_on(name)));
            after.iter().copied().find(defines).or(self.definitions.get(name).copied()).filter(|_| !is_in_model)
        };
        let cell = |(range, value): (_, Expr)| {
            let named = value.as_symbol().and_then(definition).and_then(|entry| {
                let (own, fact) = (&self.entries[entry], self.entries[entry].fact.as_ref()?);
                Some(Cell { entry, text: own.link.right.clone(), value: fact.right.clone() })
                    .filter(|_| fact.left == value)
            });
            named.unwrap_or(Cell { entry: index, text: link.right.slice(range), value })
        };
        Some(cells_of(link.right.text())?.into_iter().flatten().zip(values).map(cell).collect())
    }

    /// The points at which the Jacobian may have been taken: any point, a marked one, and those that are written out.
    fn fits(&self, index: usize, cells: &[Cell], system: Rc<System>, probe: Probe) -> Vec<Fit> {
        let link = &self.entries[index].link;
        let (text, scanner) = (link.left.text(), &self.paper.usage.scanner);
        let names: Vec<Name> = scanner.all(text, 0..text.len()).iter().map(|own| full_name(text, own)).collect();
        let is_on_left = |table: &Table| {
            let own = self.entries[table.entry].link.left.text();
            let is_subscript = squeezed(text).ends_with(&format!("_{}", squeezed(own)));
            scanner.lone(own, 0..own.len()).is_some_and(|name| is_subscript || names.contains(&full_name(own, &name)))
        };
        let is_named = |table: &Table| {
            is_on_left(table) || self.passage(table.entry).position.sentence == self.passage(index).position.sentence
        };
        let mut stated: Vec<Vec<Expr>> = Vec::new();
        let mut points: Vec<(Vec<Expr>, bool)> =
            vec![(system.variables.iter().map(|name| Expr::sym(name)).collect(), false)];
        for mention in scanner.outer(text, 0..text.len()).iter().take(1) {
            let items = arguments(text, mention)
                .into_iter()
                .map(|item| Some(self.paper.side(link.at, &text[item]).ok()?.value));
            stated.extend(items.collect::<Option<Vec<_>>>());
        }
        let marked = system.marked(|name| cells.iter().any(|cell| cell.value.depends_on(name)));
        points.extend(marked.into_iter().map(|point| (point, false)));
        // A point may be given coordinate by coordinate.
        let given = |coordinate: &Expr| {
            let entry = self.definitions.get(coordinate.as_symbol()?).filter(|entry| *entry + REACH > index)?;
            self.entries[*entry].fact.as_ref()?.value().cloned()
        };
        let defined = system.marked(|name| self.definitions.contains_key(name));
        points
            .extend(defined.iter().filter_map(|point| Some((point.iter().map(given).collect::<Option<_>>()?, false))));
        let (named, mut others): (Vec<&Table>, Vec<&Table>) =
            self.points.iter().rev().take(MAX_POINTS * MAX_POINTS).partition(|table| is_named(table));
        // A point that the sentence speaks of rules out the rest.
        if self.paper.spoke_of(link.at, 0, &["origin"])
            && !self.paper.spoke_of(link.at, 0, &["original", "shift", "move"])
        {
            others.clear();
            points.push((vec![Expr::num(0); system.rates.len()], false));
        } else if others.iter().any(|table| self.is_mentioned(table.entry, index)) {
            others.retain(|table| self.is_mentioned(table.entry, index));
        }
        points.extend(named.iter().take(2).map(|table| (table.cells.clone(), true)));
        points.extend(others.iter().take(MAX_POINTS).map(|table| (table.cells.clone(), false)));
        stated.extend(named.iter().filter(|table| is_on_left(table)).take(2).map(|table| table.cells.clone()));
        stated.retain(|point| point.len() == system.rates.len());
        points.retain(|(point, _)| point.len() == system.rates.len());
        let is_on_left = !stated.is_empty();
        if is_on_left {
            points = stated.into_iter().map(|point| (point, true)).collect();
        }
        let fit = |(point, is_named)| {
            let mut fit = Fit { system: system.clone(), point, is_named, is_on_left, misfits: Vec::new() };
            let holds = |at: &usize| {
                let goal = self.cell_goal(index, &fit, *at, &cells[*at].value, cells[*at].entry);
                goal.and_then(|goal| probe.settle(&goal, Vec::new(), None)).is_some_and(|state| probe.holds(&state))
            };
            let misfits = (0..cells.len()).filter(|at| !holds(at)).collect();
            fit.misfits = misfits;
            fit
        };
        points.into_iter().map(fit).collect()
    }

    /// That a value is the derivative of one rate by one variable.
    fn cell_goal(&self, index: usize, fit: &Fit, at: usize, value: &Expr, entry: usize) -> Option<Fact> {
        let (system, size) = (&fit.system, fit.point.len());
        let slope = system.rates[at / size].derivative(&system.variables[at % size]).ok()?;
        // A name that was checked for every point stands for its value at this one.
        let value = if fit.is_on_left || entry != index && self.entries[entry].is_settled() {
            system.at(value, &fit.point)
        } else {
            value.substitute(&system.parts)
        };
        let goal = Fact::new(self.paper, self.entries[index].link.at, value, system.at(&slope, &fit.point));
        Some(Fact { sources: system.entries.clone(), how: Some(String::new()), ..goal })
    }

    /// Whether the rates vanish at the point of a fit by its own marked names, or because the sentence says so.
    fn is_at_rest(&self, index: usize, fit: &Fit) -> bool {
        let is_marked = |name: &Name| !fit.system.rates.iter().any(|rate| rate.depends_on(name));
        let says = |words: &[&str]| self.paper.spoke_of(self.entries[index].link.at, 0, words);
        let is_general = fit.point.iter().zip(&fit.system.variables).all(|(own, name)| own.as_symbol() == Some(name));
        match is_general {
            true => {
                says(&["equilibri", "steady", "fixed", "coexist", "endemic"])
                    && !says(&["origin", "trivial", "arbitrary"])
            }
            false => fit.point.iter().flat_map(Expr::symbols).any(|name| is_marked(&name)),
        }
    }

    /// Authors simplify a cell by the equilibrium's own equations, or put in its coordinates.
    fn prove_cell(
        &self,
        index: usize,
        fit: &Fit,
        at: usize,
        value: &Expr,
        entry: usize,
        probe: Probe,
    ) -> Option<Proof> {
        let goal = self.cell_goal(index, fit, at, value, entry)?;
        let around = self.surroundings(index);
        let mut known = self.facts(&goal, &[around.after, around.before].concat());
        let defining = fit
            .point
            .iter()
            .filter_map(Expr::as_symbol)
            .chain(&goal.names)
            .filter_map(|name| self.definitions.get(name));
        let latest = self.facts(&goal, &defining.copied().collect::<Vec<_>>());
        let mut resting = Self::shared(self.resting(&fit.system, &fit.point, goal.at));
        resting.retain(|_| self.is_at_rest(index, fit));
        known.retain(|fact| fact.defines().is_some());
        [[&known, &resting], [&known, &latest]].into_iter().find_map(|lists| {
            let state = probe.saturate(&goal, &[], &super::pool::joined(lists)).filter(|state| probe.holds(state))?;
            self.prove(&goal, &probe.minimise(&goal, &state.facts)?)
        })
    }

    fn slip_in_cell(&self, index: usize, fit: &Fit, at: usize, cell: &Cell, probe: Probe) -> Option<Status> {
        let (link, text) = (&self.entries[cell.entry].link, cell.text.text());
        let printed = self.cell_goal(index, fit, at, &cell.value, cell.entry)?;
        // A cell may be written with a name of the text, such as `R_0`.
        let is_new = |name: &Name| !fit.system.rates.iter().chain(&fit.point).any(|own| own.depends_on(name));
        let defining = cell.value.symbols().into_iter().filter(is_new).filter_map(|name| self.definitions.get(&name));
        let given = self.facts(&printed, &defining.copied().collect::<Vec<_>>());
        let state = probe.settle(&printed, given.clone(), None)?;
        let goal_after = |edit: &Edit| {
            self.cell_goal(index, fit, at, &self.paper.side(link.at, &edit.apply(text)).ok()?.value, cell.entry)
        };
        let known = super::read::names_in(&printed.right);
        let renamings = self.renamings(text, &known, |name| !known.contains(name));
        let small = edits(&self.paper.usage, text).into_iter().chain(renamings);
        let found = small.into_iter().find(|edit| goal_after(edit).is_some_and(|goal| probe.also_holds(&state, &goal)));
        // A cell with names from elsewhere may belong to another matrix, such as that of a Turing instability.
        let is_foreign = cell
            .value
            .symbols()
            .iter()
            .any(|name| !known.contains(name) && !fit.system.rates[at / fit.point.len()].depends_on(name));
        let edit = match found {
            Some(edit) => edit,
            None if is_foreign || !fit.is_named => return None,
            None => {
                let (right, _) = closed_form(&printed.right, &Default::default()).ok()?;
                Edit::replace(Change::Omission, text, 0..text.len(), right.latex())
            }
        };
        let mended = goal_after(&edit)?;
        let proof = self.prove(&mended, &probe.minimise(&mended, &given)?)?;
        let size = fit.point.len();
        let point = fit.point.iter().map(Expr::to_string).collect::<Vec<_>>().join(", ");
        let how = format!("This is entry ({}, {}) of the Jacobian at ({point}) of", at / size + 1, at % size + 1);
        let right = match cells_of(link.right.text()).filter(|_| cell.entry == index) {
            Some(rows) => Edit { range: rows.concat()[at].clone(), replacement: edit.apply(text), ..edit.clone() }
                .apply(link.right.text()),
            None => edit.apply(text),
        };
        let sides = [link.left.text().to_owned(), right];
        let new = edit.apply(text);
        let mut mended = self.mended_to(link, sides, edit.advice, cell.text.slice(edit.range));
        if cell.entry == index {
            // A page can mark the difference in one cell, and not in a matrix.
            let shown = |text: &str| {
                Some(format!(
                    "J_{{{}{}}} = {}",
                    at / size + 1,
                    at % size + 1,
                    self.paper.side(link.at, text).ok()?.written.latex()
                ))
            };
            if let Some((old, new)) = shown(text).zip(shown(&new)) {
                (mended.printed, mended.latex) = (Some(old), new);
            }
        }
        Some(Status::Slip(Box::new(Slip {
            refutation: self.refute(&printed, &state, true)?,
            proof: proof.explained(how),
            mended,
        })))
    }
}
