//! One exact computation: its atoms, what it knows of their signs, and what its results rest on.

use indexmap::IndexMap;
use rug::Rational;
use rustc_hash::FxBuildHasher;

pub(super) use super::atom::{Atom, Form, I, PI};
use super::obligation::push_new;
pub(super) use super::reduce::substitute;
use super::sign::Knowledge;
use super::{Conditional, Facts, Obligation, Sign};
use crate::expr::{Expr, Relation};
use crate::flint::RatFn;
use crate::{Error, budget};

/// The work that one computation may do.
const ALLOWANCE: u64 = 3 * budget::SECOND;

/// The atoms of one computation. Values of different rings must not be mixed.
pub struct Ring<'a> {
    pub(super) facts: &'a dyn Facts,
    pub(super) atoms: Vec<Atom>,
    /// The set of atoms that have a relation.
    pub(super) related: u64,
    pub(super) knowledge: Knowledge,
    /// The normal form of each tree that has been converted, with what it rests on.
    converted: IndexMap<Expr, (RatFn, Vec<Obligation>), FxBuildHasher>,
    obligations: Vec<Obligation>,
    methods: Vec<&'static str>,
    obstacle: Option<Error>,
    /// What is being shown to vanish. It serves only to guess closed forms.
    pub(super) claim: Option<Expr>,
}

/// Runs `work` in a new ring. This is the only way to get one, so no result leaves without its obligations.
pub fn compute<T>(facts: &dyn Facts, work: impl FnOnce(&mut Ring) -> T) -> Conditional<T> {
    budget::within(ALLOWANCE, || {
        let mut ring = Ring::assuming(facts, facts.assumptions());
        let value = work(&mut ring);
        Conditional::new(value).provided(ring.obligations).by(ring.methods)
    })
}

pub(super) fn too_large() -> Error {
    Error::limit("the exact normal form is past its size limit")
}

pub(super) fn no_method(what: impl Into<String>) -> Error {
    Error::accuracy(what)
}

pub(super) fn ratio(top: i64, bottom: i64) -> RatFn {
    RatFn::from(&Rational::from((top, bottom)))
}

impl<'a> Ring<'a> {
    fn new(facts: &'a dyn Facts) -> Self {
        let constant = |form, var: usize, sign: Option<Sign>, relation| Atom {
            form,
            args: Vec::new(),
            parts: 1 << var,
            real: sign.is_some(),
            sign,
            relation,
            meaning: None,
        };
        Self {
            facts,
            atoms: vec![
                constant(Form::I, I, None, Some((2, RatFn::from(-1)))),
                constant(Form::Pi, PI, Some(Sign::Positive), None),
            ],
            related: 1 << I,
            knowledge: Knowledge::default(),
            converted: IndexMap::default(),
            obligations: Vec::new(),
            methods: Vec::new(),
            obstacle: None,
            claim: None,
        }
    }

    /// A ring that knows the assumptions, but for any whose own normal form would rest on something.
    fn assuming(facts: &'a dyn Facts, mut assumptions: Vec<(Expr, Relation)>) -> Self {
        let mut ring = Self::new(facts);
        for (index, (e, relation)) in assumptions.iter().enumerate() {
            let value = ring.convert(e);
            if !ring.obligations.is_empty() {
                // What was owed has been taken for granted since, so nothing of this ring can be kept.
                assumptions.remove(index);
                return Self::assuming(facts, assumptions);
            }
            if let Ok(value) = value {
                ring.knowledge.learn(value, *relation);
            }
        }
        ring.converted.clear();
        ring.methods.clear();
        ring
    }

    pub(super) fn owe(&mut self, obligation: Obligation) {
        push_new(&mut self.obligations, [obligation]);
    }

    /// Runs `work`, and hands its obligations to the caller, who must owe them again or others that imply them.
    pub(super) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Vec<Obligation>) {
        let outer = std::mem::take(&mut self.obligations);
        let value = work(self);
        (value, std::mem::replace(&mut self.obligations, outer))
    }

    /// Runs `work`. If it fails, its atoms, its obligations and what it took for granted are forgotten.
    pub(super) fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> crate::Result<T>) -> crate::Result<T> {
        let relations: Vec<_> = self.atoms.iter().map(|atom| atom.relation.clone()).collect();
        let (related, known, obstacle) = (self.related, self.knowledge.mark(), self.obstacle.clone());
        let lengths = [self.converted.len(), self.obligations.len(), self.methods.len()];
        let result = work(self);
        if result.is_err() {
            self.atoms.truncate(relations.len());
            self.atoms.iter_mut().zip(relations).for_each(|(atom, relation)| atom.relation = relation);
            (self.related, self.obstacle) = (related, obstacle);
            self.knowledge.restore(known, self.atoms.len());
            self.converted.truncate(lengths[0]);
            self.obligations.truncate(lengths[1]);
            self.methods.truncate(lengths[2]);
        }
        result
    }

    /// The normal form of a tree, by `work` if it is new. Its obligations are owed at each use.
    pub(super) fn remembered(
        &mut self,
        e: &Expr,
        work: impl FnOnce(&mut Self) -> crate::Result<RatFn>,
    ) -> crate::Result<RatFn> {
        if let Some((value, obligations)) = self.converted.get(e) {
            let value = value.clone();
            push_new(&mut self.obligations, obligations.iter().cloned());
            return self.reduce(value);
        }
        let (value, obligations) = self.apart(|ring| work(ring).and_then(|value| ring.reduce(value)));
        push_new(&mut self.obligations, obligations.iter().cloned());
        let value = value?;
        if e.size() > 1 {
            self.converted.insert(e.clone(), (value.clone(), obligations));
        }
        Ok(value)
    }

    /// Records a method, in words.
    pub(super) fn used(&mut self, method: &'static str) {
        push_new(&mut self.methods, [method]);
    }

    /// Records why an integral or a sum is left as it stands.
    pub(super) fn obstructed(&mut self, obstacle: Error) {
        self.obstacle.get_or_insert(obstacle);
    }

    /// Why the first integral or sum that has no closed form has none.
    pub fn obstacle(&self) -> Option<Error> {
        self.obstacle.clone()
    }
}
