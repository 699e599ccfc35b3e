//! The state of one search: the lines that it has derived, and what it may divide by.

use std::collections::{BTreeMap, BTreeSet};

use super::step::{Certificate, Ledger, Line, Step};
use super::{Problem, Surroundings};
use crate::Result;
use crate::exact::Sign;
use crate::exact::ring::{Form, Ring};
use crate::expr::{Expr, Func, Name};
use crate::flint::{RatFn, variables_in};

/// A polynomial that is zero, as `scale` times a line's left minus right.
#[derive(Clone)]
pub(super) struct Row {
    pub poly: RatFn,
    pub scale: RatFn,
    pub line: usize,
}

/// Multiples of lines.
pub(super) type Terms = Vec<(RatFn, usize)>;

pub(super) struct Search<'s, 'a> {
    pub ring: &'s mut Ring<'a>,
    pub problem: &'s Problem<'s>,
    pub surroundings: &'s dyn Surroundings,
    pub ledger: Ledger<'s>,
    steps: Vec<Step>,
    /// What each step takes not to vanish.
    needs: Vec<Vec<RatFn>>,
    /// The lines that say all that the premises say, but for the rules.
    pub active: Vec<usize>,
    pub rules: Vec<usize>,
    /// The goals with the rules put in.
    pub goals: Vec<Expr>,
    /// The factors that may become provisos, as they were printed and with the rules put in.
    pub factors: Vec<(Expr, Expr)>,
    /// Whether the conjugate of each complex line is active too.
    pub has_conjugates: bool,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(ring: &'s mut Ring<'a>, problem: &'s Problem<'s>, surroundings: &'s dyn Surroundings) -> Result<Self> {
        let mut search = Self {
            ring,
            problem,
            surroundings,
            ledger: Ledger { premises: problem.premises, variables: problem.variables, lines: Vec::new() },
            steps: Vec::new(),
            needs: Vec::new(),
            active: Vec::new(),
            rules: Vec::new(),
            goals: problem.goals.to_vec(),
            factors: problem.factors.iter().map(|factor| (factor.clone(), factor.clone())).collect(),
            has_conjugates: false,
        };
        for index in 0..problem.premises.len() {
            let line = search.push(Step::Premise(index), Vec::new())?;
            search.active.push(line);
        }
        Ok(search)
    }

    pub fn line(&self, place: usize) -> &Line {
        &self.ledger.lines[place]
    }

    pub fn push(&mut self, step: Step, needs: Vec<RatFn>) -> Result<usize> {
        if !matches!(step, Step::Combination { .. })
            && let Some(known) = self.steps.iter().position(|other| *other == step)
        {
            return Ok(known);
        }
        let line = self.ledger.state(&step, &mut |e| self.surroundings.lower(e), &mut Vec::new())?;
        self.ledger.lines.push(line);
        self.steps.push(step);
        self.needs.push(needs);
        Ok(self.steps.len() - 1)
    }

    pub fn row(&mut self, line: usize) -> Result<Row> {
        let value = self.ring.convert(&self.line(line).value())?;
        Ok(Row { poly: value.numerator(), scale: value.denominator(), line })
    }

    /// A quotient as a tree, without the cost of factoring it.
    pub fn tree(&mut self, x: &RatFn) -> Result<Expr> {
        Ok(self.ring.expanded(x)? / self.ring.expanded(&x.denominator())?)
    }

    /// The line `left = right`, of which the `power` of the difference is the sum of the terms.
    pub fn combine(&mut self, left: Expr, right: Expr, power: u32, terms: Terms) -> Result<usize> {
        let mut merged: BTreeMap<usize, RatFn> = BTreeMap::new();
        for (times, line) in terms {
            let sum = merged.remove(&line).unwrap_or_else(RatFn::zero) + times;
            merged.insert(line, self.ring.reduce(sum)?);
        }
        merged.retain(|_, times| !times.is_zero());
        let mut multiplier = RatFn::one();
        for times in merged.values() {
            let below = (times * &multiplier).denominator();
            if below.variables() != 0 {
                multiplier = multiplier * below;
            }
        }
        let terms = merged
            .into_iter()
            .map(|(line, times)| Ok((self.tree(&(times * &multiplier))?, line)))
            .collect::<Result<_>>()?;
        let step = Step::Combination { left, right, power, multiplier: self.tree(&multiplier)?, terms };
        self.push(step, vec![multiplier])
    }

    /// The row of a polynomial whose `power` is the sum of the terms.
    pub fn derived(&mut self, poly: RatFn, power: u32, terms: Terms) -> Result<Row> {
        let left = self.tree(&poly)?;
        Ok(Row { line: self.combine(left, 0.into(), power, terms)?, scale: RatFn::one(), poly })
    }

    /// The variable that an atom is, if it is one.
    pub fn variable(&self, atom: usize) -> Option<&Name> {
        match &self.ring.atoms[atom].form {
            Form::Symbol(name) if self.problem.variables.contains(name) => Some(name),
            _ => None,
        }
    }

    /// The variables on which `x` depends, as atoms.
    pub fn variables_of(&self, x: &RatFn) -> u64 {
        set_of(variables_in(self.ring.parts(x)).filter(|&atom| self.variable(atom).is_some()))
    }

    /// The values of unknown functions that `x` is built from.
    pub fn unknowns_of(&self, x: &RatFn) -> u64 {
        set_of(
            variables_in(self.ring.parts(x)).filter(|&atom| matches!(self.ring.atoms[atom].form, Form::Apply { .. })),
        )
    }

    /// The atoms of `x` that stand inside others.
    pub fn inner_atoms(&self, x: &RatFn) -> u64 {
        variables_in(x.variables()).fold(0, |set, atom| set | self.ring.atoms[atom].parts & !(1 << atom))
    }

    /// A quick test that an irreducible polynomial is nowhere zero.
    pub fn is_unit(&mut self, factor: &RatFn) -> bool {
        match Ring::lone(factor).map(|atom| (atom, self.ring.atoms[atom].form.clone())) {
            Some((_, Form::I | Form::Exp { .. })) => true,
            Some((atom, Form::Root { .. })) if self.has_only_units(&self.ring.atoms[atom].args[0].clone()) => true,
            _ if factor.variables() & !self.ring.constants() == 0 => self.ring.is_nonzero(factor),
            _ => self.ring.is_assumed_nonzero(factor) || self.ring.sign_of_terms(factor).is_some_and(Sign::is_strict),
        }
    }

    pub fn has_only_units(&mut self, x: &RatFn) -> bool {
        x.factor()
            .is_some_and(|(number, factors)| number != 0 && factors.iter().all(|(factor, _)| self.is_unit(factor)))
    }

    /// The provisos under which an irreducible polynomial is not zero, if a reader would accept them: a symbol, a
    /// function or a derivative, or a factor that is printed.
    pub fn proviso(&mut self, factor: &RatFn) -> Option<Vec<Expr>> {
        if self.is_unit(factor) {
            return Some(Vec::new());
        }
        if let Some(atom) = Ring::lone(factor) {
            return match self.ring.atoms[atom].form {
                Form::Root { .. } | Form::Call(Func::Conj) => self.provisos(&self.ring.atoms[atom].args[0].clone()),
                _ => Some(vec![self.tree(factor).ok()?]),
            };
        }
        for (printed, now) in self.factors.clone() {
            let Ok(value) = self.ring.convert(&now) else { continue };
            if !value.is_zero() && (value.numerator() / factor).denominator().variables() == 0 {
                return Some(vec![printed]);
            }
        }
        self.ring.is_nonzero(factor).then(Vec::new)
    }

    pub fn provisos(&mut self, x: &RatFn) -> Option<Vec<Expr>> {
        let (number, factors) = self.ring.reduce(x.numerator()).ok()?.numerator().factor()?;
        let parts = factors.iter().map(|(factor, _)| self.proviso(factor)).collect::<Option<Vec<_>>>()?;
        (number != 0).then(|| parts.concat())
    }

    pub fn ancestors(&self, lines: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let (mut found, mut open) = (BTreeSet::new(), lines.into_iter().collect::<Vec<_>>());
        while let Some(line) = open.pop() {
            if found.insert(line) {
                open.extend(self.steps[line].cited());
            }
        }
        found
    }

    pub fn is_derivative(&self, line: usize) -> bool {
        matches!(self.steps[line], Step::Derivative { .. })
    }

    pub fn is_instance(&self, line: usize) -> bool {
        matches!(self.steps[line], Step::Instance { .. })
    }

    /// Whether a rule was put in on the way to this line.
    pub fn descends_from(&self, line: usize, rule: usize) -> bool {
        self.ancestors([line]).contains(&rule)
    }

    /// The premises on which a line rests, unless it takes something for granted.
    pub fn sole_sources(&mut self, line: usize) -> Option<Vec<usize>> {
        let premise = |place: usize| if let Step::Premise(index) = self.steps[place] { Some(index) } else { None };
        let sources = self.ancestors([line]).into_iter().filter_map(premise).collect();
        self.is_unconditional(line).then_some(sources)
    }

    pub fn is_unconditional(&mut self, line: usize) -> bool {
        let needs: Vec<RatFn> = self.ancestors([line]).iter().flat_map(|place| self.needs[*place].clone()).collect();
        needs.iter().all(|need| need.variables() == 0 || self.has_only_units(need))
    }

    /// What these steps take not to vanish, if a reader would accept that.
    pub fn provisos_of(&mut self, steps: &BTreeSet<usize>) -> Option<Vec<Expr>> {
        let mut provisos: Vec<Expr> = Vec::new();
        let needs = steps.iter().flat_map(|place| &self.needs[*place]);
        for need in
            needs.filter(|need| need.variables() != 0 || need.is_zero() || need.is_void()).cloned().collect::<Vec<_>>()
        {
            for proviso in self.provisos(&need)? {
                if !provisos.contains(&proviso) {
                    provisos.push(proviso);
                }
            }
        }
        Some(provisos)
    }

    /// The steps that lead to `last`, which has goal number `goal` on its left, if their provisos are acceptable.
    pub fn certificate(&mut self, goal: usize, last: usize) -> Option<Certificate> {
        let mut used = self.ancestors([last]);
        let rules = self.rules_for(&self.problem.goals[goal]).ok()?;
        used.extend(self.ancestors(rules.iter().copied()));
        let provisos = self.provisos_of(&used)?;
        let used: Vec<usize> = used.into_iter().collect();
        let renumbered = |place: usize| used.partition_point(|other| *other < place);
        let mut steps: Vec<Step> = used.iter().map(|place| self.steps[*place].clone()).collect();
        for place in steps.iter_mut().flat_map(Step::cited_mut) {
            *place = renumbered(*place);
        }
        Some(Certificate { steps, rules: rules.into_iter().map(renumbered).collect(), provisos })
    }

    /// The rules that change `e`, when they are put in one after the other.
    fn rules_for(&self, e: &Expr) -> Result<Vec<usize>> {
        let (mut e, mut found) = (e.clone(), Vec::new());
        for &rule in &self.rules {
            let next = self.put(rule, &e)?;
            if next != e {
                found.push(rule);
            }
            e = next;
        }
        Ok(found)
    }

    pub fn put(&self, rule: usize, e: &Expr) -> Result<Expr> {
        self.line(rule).put_into(e, self.problem.variables, &mut |e| self.surroundings.lower(e), &mut Vec::new())
    }
}

pub(super) fn set_of(atoms: impl Iterator<Item = usize>) -> u64 {
    atoms.fold(0, |set, atom| set | 1 << atom)
}
