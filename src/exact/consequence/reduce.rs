//! Ritt's reduction: division by polynomials and by their derivatives, with the multiples kept.

use super::rank::{Class, Jet, Ranking};
use super::search::{Row, Search, Terms};
use super::step::Step;
use crate::Result;
use crate::exact::ring::too_large;
use crate::flint::RatFn;

const MOST_DIVISIONS: usize = 400;
const MOST_TERMS: usize = 3000;

/// A row that is solved, in principle, for its highest atom.
#[derive(Clone)]
pub(super) struct Pivot {
    pub row: Row,
    pub leader: usize,
    pub degree: u32,
    pub initial: RatFn,
}

/// Rows of which none divides another.
pub(super) struct Basis {
    pub ranking: Ranking,
    pub pivots: Vec<Pivot>,
    /// The small symbol, if the lowest order in it decides what leads.
    pub small: Option<usize>,
    /// The derivatives of pivots that were needed, each with the line of its pivot.
    prolonged: Vec<(usize, Jet, Option<Pivot>)>,
}

/// The lowest power of an atom in a polynomial.
pub(super) fn valuation(poly: &RatFn, atom: usize) -> u32 {
    let power =
        |powers: Vec<(usize, u32)>| powers.into_iter().find(|(own, _)| *own == atom).map_or(0, |(_, power)| power);
    poly.terms().map(|(_, powers)| power(powers)).min().unwrap_or(0)
}

impl Basis {
    pub fn new(ranking: Ranking, small: Option<usize>) -> Self {
        Self { ranking, pivots: Vec::new(), small, prolonged: Vec::new() }
    }

    /// The part of a polynomial that decides what leads, and its order in the small symbol.
    fn head(&self, poly: &RatFn) -> (RatFn, u32) {
        let Some(small) = self.small else { return (poly.clone(), 0) };
        let order = valuation(poly, small);
        (poly.coefficient(small, order), order)
    }

    fn pivot_at(&self, row: Row, leader: usize) -> Pivot {
        let (head, _) = self.head(&row.poly);
        let degree = head.degrees()[leader].max(0) as u32;
        Pivot { initial: head.coefficient(leader, degree), row, leader, degree }
    }

    /// There is none for a row that is a number.
    pub fn pivot(&mut self, search: &Search, row: Row) -> Option<Pivot> {
        let atoms = self.head(&row.poly).0.variables();
        let leader = *self.ranking.sorted(search, atoms).first()?;
        (self.ranking.of(search, leader).0 != Class::Number).then(|| self.pivot_at(row, leader))
    }

    /// The derivative of a pivot that is linear in `target`, if that is a derivative of its leader.
    pub fn prolong(&mut self, search: &mut Search, pivot: &Pivot, target: &Jet) -> Result<Option<Pivot>> {
        let Some(own) = search.jet(pivot.leader) else { return Ok(None) };
        let Some(distance) = own.distance_to(target) else { return Ok(None) };
        let Some(slot) = distance.iter().position(|steps| *steps > 0) else { return Ok(Some(pivot.clone())) };
        if let Some((.., known)) = self.prolonged.iter().find(|(line, jet, _)| *line == pivot.row.line && jet == target)
        {
            return Ok(known.clone());
        }
        let mover = search.movers(&own.family)[slot].and_then(|atom| search.variable(atom)).cloned();
        let mut lower = target.clone();
        lower.orders[slot] -= 1;
        let mut found = None;
        if let (Some(by), Some(parent)) = (mover, self.prolong(search, pivot, &lower)?)
            && let Ok(line) = search.push(Step::Derivative { of: parent.row.line, by }, Vec::new())
        {
            let row = search.row(line)?;
            let leader = crate::flint::variables_in(self.head(&row.poly).0.variables())
                .find(|&atom| search.jet(atom).as_ref() == Some(target));
            found = leader.map(|leader| self.pivot_at(row, leader));
        }
        self.prolonged.push((pivot.row.line, target.clone(), found.clone()));
        Ok(found)
    }

    /// A pivot, or a derivative of one, that lowers the degree of `atom`.
    pub fn divisor(
        &mut self,
        search: &mut Search,
        atom: usize,
        degree: u32,
        only_general: bool,
    ) -> Result<Option<Pivot>> {
        let usable = |pivot: &&Pivot| !only_general || search.line(pivot.row.line).is_general;
        let usable: Vec<usize> = (0..self.pivots.len()).filter(|&at| usable(&&self.pivots[at])).collect();
        if let Some(&at) = usable.iter().find(|&&at| self.pivots[at].leader == atom && self.pivots[at].degree <= degree)
        {
            return Ok(Some(self.pivots[at].clone()));
        }
        let Some(target) = search.jet(atom) else { return Ok(None) };
        for at in usable {
            let leader = self.pivots[at].leader;
            if leader != atom
                && search.jet(leader).is_some_and(|own| own.distance_to(&target).is_some())
                && let Some(found) = self.prolong(search, &self.pivots[at].clone(), &target)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// What is left of `value`, and the multiples of lines that were taken from it. In a small symbol, the work ends
    /// once the rest is of `order`.
    pub fn reduce(
        &mut self,
        search: &mut Search,
        value: &RatFn,
        order: i64,
        only_general: bool,
    ) -> Result<(RatFn, Terms)> {
        let (mut rest, mut terms) = (search.ring.reduce(value.clone())?, Terms::new());
        'divisions: for _ in 0..MOST_DIVISIONS {
            let below = rest.denominator();
            let (head, own_order) = self.head(&rest.numerator());
            let is_small_enough =
                self.small.is_some_and(|small| i64::from(own_order) - i64::from(valuation(&below, small)) >= order);
            if rest.is_zero() || is_small_enough {
                return Ok((rest, terms));
            }
            let degrees = head.degrees();
            for atom in self.ranking.sorted(search, head.variables()) {
                let degree = degrees[atom] as u32;
                let Some(pivot) = self.divisor(search, atom, degree, only_general)? else { continue };
                let mut powers = vec![(atom, degree - pivot.degree)];
                powers.extend(self.small.map(|small| (small, own_order)));
                powers.retain(|(_, power)| *power > 0);
                powers.sort_unstable();
                let times = head.coefficient(atom, degree) * RatFn::monomial(&powers) / (&pivot.initial * &below);
                rest = search.ring.reduce(rest - &times * &pivot.row.poly)?;
                if rest.len() > MOST_TERMS {
                    break 'divisions;
                }
                terms.push((times * &pivot.row.scale, pivot.row.line));
                continue 'divisions;
            }
            return Ok((rest, terms));
        }
        Err(too_large())
    }

    /// Whether a new pivot would change an old one.
    pub fn is_lowered_by(search: &Search, old: &Pivot, new: &Pivot) -> bool {
        let (degrees, jet) = (old.row.poly.degrees(), search.jet(new.leader));
        let is_derivative = |atom: usize| {
            atom != new.leader
                && jet.as_ref().zip(search.jet(atom)).is_some_and(|(own, other)| own.distance_to(&other).is_some())
        };
        let is_general = search.line(new.row.line).is_general;
        (is_general || !search.line(old.row.line).is_general)
            && (degrees[new.leader] >= i64::from(new.degree)
                || is_general && crate::flint::variables_in(old.row.poly.variables()).any(is_derivative))
    }
}
