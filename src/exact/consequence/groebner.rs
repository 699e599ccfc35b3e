//! Buchberger's algorithm within small bounds, for what pseudo-division reaches only under odd provisos.
//!
//! Each new polynomial is a line, so its cofactors are kept. FLINT's own bases carry none.

use rug::Rational;

use super::search::{Row, Search, Terms};
use crate::Result;
use crate::exact::ring::too_large;
use crate::flint::{Monomial, RatFn};

const MOST_PAIRS: usize = 150;
const MOST_POLYNOMIALS: usize = 30;
const MOST_TERMS: usize = 400;
const MOST_DIVISIONS: usize = 2000;

struct Member {
    row: Row,
    lead: Monomial,
    lead_term: RatFn,
}

pub(super) struct Ideal(Vec<Member>);

fn degree(monomial: &Monomial) -> u32 {
    monomial.iter().map(|(_, power)| power).sum()
}

fn power_in(monomial: &Monomial, atom: usize) -> u32 {
    monomial.iter().find(|(own, _)| *own == atom).map_or(0, |(_, power)| *power)
}

fn divides(a: &Monomial, b: &Monomial) -> bool {
    a.iter().all(|(atom, power)| power_in(b, *atom) >= *power)
}

fn least_multiple(a: &Monomial, b: &Monomial) -> Monomial {
    let mut all: Monomial =
        a.iter().chain(b).map(|(atom, _)| (*atom, power_in(a, *atom).max(power_in(b, *atom)))).collect();
    all.sort_unstable();
    all.dedup();
    all
}

/// The terms by falling degree. Those of one degree stay in lexicographic order.
fn graded(poly: &RatFn) -> Vec<(Rational, Monomial)> {
    let below = poly.denominator().to_rational().unwrap_or_else(|| 1.into());
    let mut terms: Vec<_> = poly.terms().map(|(number, powers)| (Rational::from(number) / &below, powers)).collect();
    terms.sort_by_key(|(_, powers)| std::cmp::Reverse(degree(powers)));
    terms
}

impl Ideal {
    pub fn new(search: &mut Search, rows: &[Row]) -> Result<Ideal> {
        let (mut ideal, mut pairs) = (Ideal(Vec::new()), Vec::new());
        for row in rows {
            ideal.insert(row.clone(), &mut pairs);
        }
        for _ in 0..MOST_PAIRS {
            let common = |&(a, b): &(usize, usize)| least_multiple(&ideal.0[a].lead, &ideal.0[b].lead);
            let next = (0..pairs.len()).min_by_key(|&at| degree(&common(&pairs[at])));
            let Some((a, b)) = next.filter(|_| ideal.0.len() < MOST_POLYNOMIALS).map(|at| pairs.swap_remove(at)) else {
                break;
            };
            let multiple = RatFn::monomial(&common(&(a, b)));
            let factors = [(a, &multiple / &ideal.0[a].lead_term), (b, -(&multiple / &ideal.0[b].lead_term))];
            let value = factors.iter().fold(RatFn::zero(), |sum, (at, times)| sum + times * &ideal.0[*at].row.poly);
            let Ok((rest, taken)) = ideal.reduce(search, &value) else { break };
            if rest.is_zero() {
                continue;
            }
            let own = factors.into_iter().map(|(at, times)| (times * &ideal.0[at].row.scale, ideal.0[at].row.line));
            let terms = own.chain(taken.into_iter().map(|(times, line)| (-times, line)));
            let terms = terms.map(|(times, line)| (times * rest.denominator(), line)).collect();
            let row = search.derived(rest.numerator(), 1, terms)?;
            ideal.insert(row, &mut pairs);
        }
        Ok(ideal)
    }

    /// Leading terms without a common atom give nothing new, by Buchberger's first criterion.
    fn insert(&mut self, row: Row, pairs: &mut Vec<(usize, usize)>) {
        let Some((number, lead)) = graded(&row.poly).into_iter().next() else { return };
        let shares = |other: &Member| lead.iter().any(|(atom, _)| power_in(&other.lead, *atom) > 0);
        pairs.extend((0..self.0.len()).filter(|&at| shares(&self.0[at])).map(|at| (at, self.0.len())));
        self.0.push(Member { row, lead_term: RatFn::from(&number) * RatFn::monomial(&lead), lead });
    }

    /// What is left of a polynomial, and the multiples of lines that were taken from it.
    pub fn reduce(&self, search: &mut Search, poly: &RatFn) -> Result<(RatFn, Terms)> {
        let (mut rest, mut terms) = (search.ring.reduce(poly.clone())?, Terms::new());
        for _ in 0..MOST_DIVISIONS {
            if rest.len() > MOST_TERMS || rest.denominator().variables() != 0 {
                break;
            }
            search.ring.spend(&rest, 10)?;
            let divisible = graded(&rest).into_iter().find_map(|(number, powers)| {
                let member = self.0.iter().find(|member| divides(&member.lead, &powers))?;
                Some((RatFn::from(&number) * RatFn::monomial(&powers) / &member.lead_term, member))
            });
            let Some((times, member)) = divisible else { return Ok((rest, terms)) };
            rest = search.ring.reduce(rest - &times * &member.row.poly)?;
            terms.push((times * &member.row.scale, member.row.line));
        }
        Err(too_large())
    }
}
