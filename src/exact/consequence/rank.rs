//! The order in which atoms are eliminated. A derivative ranks above its function, and differentiation keeps the order.

use std::collections::HashMap;

use super::search::Search;
use crate::exact::ring::Form;
use crate::expr::{Func, Name};
use crate::flint::{RatFn, variables_in};

/// The slots of a function that take part in the order.
const SLOTS: usize = 8;

/// An unknown function at some arguments, or its conjugate.
#[derive(Clone, PartialEq)]
pub(super) struct Family {
    pub name: Name,
    pub is_conjugate: bool,
    pub args: Vec<RatFn>,
}

/// One derivative of a family.
#[derive(Clone, PartialEq)]
pub(super) struct Jet {
    pub family: Family,
    pub orders: Vec<u32>,
}

impl Jet {
    /// How often `self` must be differentiated in each slot to become `other`.
    pub fn distance_to(&self, other: &Jet) -> Option<Vec<u32>> {
        let steps = self.orders.iter().zip(&other.orders).map(|(own, theirs)| theirs.checked_sub(*own));
        steps.collect::<Option<_>>().filter(|_| self.family == other.family)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Strategy {
    /// Names that the statement lacks go first.
    Eliminating,
    /// The highest derivatives go first, and the symbols that are easiest to solve for.
    Orderly,
    /// Like `Eliminating`, with ties broken the other way.
    Reversed,
    /// Derivatives by any variable but this one go first, as under an integral over it.
    Evolving(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Number,
    Parameter,
    /// An unknown function at one place.
    Value,
    Variable,
    Jet,
    Integral,
}

pub(super) type Rank = (Class, Vec<i64>);

pub(super) struct Ranking {
    strategy: Strategy,
    /// The atoms of the statement, and the functions among them.
    wanted: u64,
    wanted_functions: Vec<Name>,
    /// How easily each symbol is solved for, in the line that suits it best.
    ease: HashMap<usize, i64>,
    families: Vec<Family>,
    known: HashMap<usize, Rank>,
}

impl Search<'_, '_> {
    /// The value of an unknown function that an atom is, whatever its arguments.
    pub fn applied(&self, atom: usize) -> Option<Jet> {
        let own = &self.ring.atoms[atom];
        match &own.form {
            Form::Apply { name, orders } => Some(Jet {
                family: Family { name: name.clone(), is_conjugate: false, args: own.args.clone() },
                orders: orders.clone(),
            }),
            Form::Call(Func::Conj) => {
                let Jet { family, orders } = self.applied(crate::exact::Ring::lone(&own.args[0])?)?;
                Some(Jet { family: Family { is_conjugate: true, ..family }, orders })
            }
            _ => None,
        }
    }

    /// The same, unless an argument holds an unknown function itself.
    pub fn jet(&self, atom: usize) -> Option<Jet> {
        self.applied(atom).filter(|jet| jet.family.args.iter().all(|arg| self.unknowns_of(arg) == 0))
    }

    /// The variable by which to differentiate in each slot. One that moves no other slot is best.
    pub fn movers(&self, family: &Family) -> Vec<Option<usize>> {
        let sets: Vec<u64> = family.args.iter().map(|arg| self.variables_of(arg)).collect();
        let mut taken = 0u64;
        let mut order: Vec<usize> = (0..sets.len()).collect();
        order.sort_by_key(|&slot| sets[slot].count_ones());
        let mut movers = vec![None; sets.len()];
        for slot in order {
            let sharing = |var: &usize| sets.iter().filter(|set| *set >> var & 1 == 1).count();
            let is_plain = |var: usize| family.args[slot].coefficient(var, 1).variables() == 0;
            movers[slot] = variables_in(sets[slot] & !taken).min_by_key(|var| (sharing(var), !is_plain(*var)));
            taken |= movers[slot].map_or(0, |var| 1 << var);
        }
        movers
    }
}

impl Ranking {
    pub fn new(search: &Search, strategy: Strategy, goal: &RatFn, polys: &[&RatFn]) -> Self {
        let wanted = search.ring.parts(goal);
        let wanted_functions =
            variables_in(wanted).filter_map(|atom| search.applied(atom)).map(|jet| jet.family.name).collect();
        let mut ease = HashMap::new();
        for poly in polys {
            let (degrees, inner) = (poly.degrees(), search.inner_atoms(poly));
            for atom in variables_in(poly.variables() & !inner).filter(|&atom| degrees[atom] == 1) {
                let slope = poly.coefficient(atom, 1);
                let own = if slope.variables() == 0 { 3 } else { 1 + i64::from(slope.numerator().len() <= 2) };
                ease.insert(atom, own.max(ease.get(&atom).copied().unwrap_or(0)));
            }
        }
        Self { strategy, wanted, wanted_functions, ease, families: Vec::new(), known: HashMap::new() }
    }

    pub fn of(&mut self, search: &Search, atom: usize) -> Rank {
        if let Some(rank) = self.known.get(&atom) {
            return rank.clone();
        }
        let rank = self.work_out(search, atom);
        self.known.insert(atom, rank.clone());
        rank
    }

    /// The atoms of a polynomial, highest first.
    pub fn sorted(&mut self, search: &Search, atoms: u64) -> Vec<usize> {
        let mut atoms: Vec<usize> = variables_in(atoms).collect();
        atoms.sort_by_cached_key(|&atom| std::cmp::Reverse(self.of(search, atom)));
        atoms
    }

    fn work_out(&mut self, search: &Search, atom: usize) -> Rank {
        let tie = |place: usize| if self.strategy == Strategy::Reversed { place as i64 } else { -(place as i64) };
        if let Some(Jet { family, orders }) = search.jet(atom) {
            let place = self.families.iter().position(|other| *other == family).unwrap_or(self.families.len());
            let first = match self.strategy {
                Strategy::Orderly => 0,
                Strategy::Evolving(var) => {
                    let stays = |slot: &usize| search.ring.parts(&family.args[*slot]) >> var & 1 == 0;
                    (0..orders.len()).filter(stays).map(|slot| i64::from(orders[slot])).sum()
                }
                _ => i64::from(!self.wanted_functions.contains(&family.name)),
            };
            let mut key = vec![first, orders.iter().map(|order| i64::from(*order)).sum(), tie(place)];
            key.extend((0..SLOTS).rev().map(|slot| orders.get(slot).map_or(0, |order| i64::from(*order))));
            let class =
                if family.args.iter().any(|arg| search.variables_of(arg) != 0) { Class::Jet } else { Class::Value };
            if place == self.families.len() {
                self.families.push(family);
            }
            return (class, key);
        }
        let (is_foreign, ease) = (i64::from(self.wanted >> atom & 1 == 0), self.ease.get(&atom).copied().unwrap_or(0));
        match search.ring.atoms[atom].form {
            Form::Symbol(_) if search.variable(atom).is_some() => (Class::Variable, vec![tie(atom)]),
            Form::Symbol(_) if self.strategy == Strategy::Orderly => {
                (Class::Parameter, vec![ease, is_foreign, tie(atom)])
            }
            Form::Symbol(_) => (Class::Parameter, vec![is_foreign, ease, tie(atom)]),
            Form::Integral { .. } | Form::Opaque(_) => (Class::Integral, vec![tie(atom)]),
            // Any other function ranks just above what it is a function of.
            _ => {
                let inner = search.ring.atoms[atom].args.iter().fold(0, |set, arg| set | arg.variables());
                let (class, mut key) =
                    variables_in(inner).map(|part| self.of(search, part)).max().unwrap_or((Class::Number, Vec::new()));
                key.push(atom as i64);
                (class, key)
            }
        }
    }
}
