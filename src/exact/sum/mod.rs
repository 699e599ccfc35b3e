//! Sums and products. The index is shifted to start at 0, and the terms are sorted by their ratio.

mod gosper;
mod hypergeometric;
mod induction;
mod product;
mod rational;
mod term;

use super::calculus::{Powers, coefficients, product_of, whole};
use super::ring::{Form, Ring, no_method};
use super::{Obligation, Sign};
use crate::expr::{Expr, Func, Kind, Over};
use crate::flint::{RatFn, variables_in};
use crate::{Error, Result, budget};

/// A sum or a product with fewer terms is written out.
const MAX_WRITTEN_TERMS: i64 = 2000;
/// The work for finding one closed form.
const ALLOWANCE: u64 = budget::SECOND;

const DIVERGES: &str = "the sum diverges";
const MAY_DIVERGE: &str = "the sum may diverge";
const OTHER_FORM: &str = "the sum takes another form";

fn unknown() -> Error {
    no_method("none of the exact methods does the sum")
}

/// The terms at the indices `j` from 0 on: `count` of them, or all.
struct Run {
    term: RatFn,
    j: usize,
    count: Option<RatFn>,
}

impl Ring<'_> {
    pub(super) fn sum(&mut self, e: &Expr, over: &Over) -> Result<RatFn> {
        if let Some(mut indices) = self.written_out(over)? {
            return indices.try_fold(RatFn::zero(), |sum, index| {
                let term = self.convert(&over.body.with(&over.var, &index.into()))?;
                self.reduce(sum + term)
            });
        }
        let closed = |ring: &mut Self| {
            ring.runs(e, over)?.iter().try_fold(RatFn::zero(), |sum, run| Ok(sum + ring.sum_of_run(run)?))
        };
        match budget::within(ALLOWANCE, || self.try_method(closed))? {
            Some(total) => Ok(total),
            None if let Some(total) = self.by_induction(e, over)? => Ok(total),
            None => self.left_open(e, over),
        }
    }

    /// The indices, if they are few and the ends are numbers.
    fn written_out(&mut self, over: &Over) -> Result<Option<std::ops::RangeInclusive<i64>>> {
        if over.from.infinite_sign().or(over.to.infinite_sign()).is_some() {
            return Ok(None);
        }
        let whole =
            |x: RatFn| x.to_rational().filter(|x| x.is_integer()).and_then(|x| x.numer().to_i32()).map(i64::from);
        let ends = whole(self.convert(&over.from)?).zip(whole(self.convert(&over.to)?));
        Ok(ends.filter(|(first, last)| last - first < MAX_WRITTEN_TERMS).map(|(first, last)| first..=last))
    }

    fn left_open(&mut self, e: &Expr, over: &Over) -> Result<RatFn> {
        if over.from.infinite_sign().or(over.to.infinite_sign()).is_some() {
            self.owe(Obligation::Converges(e.clone()));
        }
        self.opaque(e)
    }

    /// A range as one run, or two if it has no end at all. Finite ends must be whole, and in order or enclose nothing.
    fn runs(&mut self, e: &Expr, over: &Over) -> Result<Vec<Run>> {
        let (index, j) = self.whole_local(e)?;
        let (starts, count) = match (over.from.infinite_sign(), over.to.infinite_sign()) {
            (None, None) => {
                let count = self.whole_end(&over.to)? - self.whole_end(&over.from)? + RatFn::one();
                if !self.is_upward(&count) {
                    return Err(unknown());
                }
                (vec![&over.from + &index], Some(count))
            }
            (None, Some(1)) => self.whole_end(&over.from).map(|_| (vec![&over.from + &index], None))?,
            (Some(-1), None) => self.whole_end(&over.to).map(|_| (vec![&over.to - &index], None))?,
            (Some(-1), Some(1)) => (vec![index.clone(), -index - 1], None),
            _ => return Err(unknown()),
        };
        let run = |point| {
            let term = over.body.with(&over.var, &point);
            if count.is_none() && self.divides_by_zero(&term, j)? {
                return Err(unknown());
            }
            Ok(Run { term: self.convert(&term)?, j, count: count.clone() })
        };
        starts.into_iter().map(run).collect()
    }

    /// Whether a written divisor has a factor `j - n` with a whole `n ≥ 0`, which the normal form might cancel.
    fn divides_by_zero(&mut self, term: &Expr, j: usize) -> Result<bool> {
        for node in term.nodes_where(|kind| kind.bound().is_none()) {
            let Kind::Div(_, divisor) = node.kind() else { continue };
            for (factor, _) in self.convert(divisor)?.numerator().factor().ok_or_else(unknown)?.1 {
                if let [start, slope] = &coefficients(&factor, j)[..]
                    && whole(&-(start / slope)).is_some_and(|root| root >= 0)
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn whole_end(&mut self, end: &Expr) -> Result<RatFn> {
        let value = self.convert(end)?;
        if self.is_whole_valued(&value) { Ok(value) } else { Err(unknown()) }
    }

    fn sum_of_run(&mut self, run: &Run) -> Result<RatFn> {
        let groups = self.over_rational(&run.term, run.j)?;
        let by_groups = self.try_method(|ring| {
            let mut total = RatFn::zero();
            for (powers, rational) in &groups {
                let term = ring.sum_term(powers, rational, run.j)?;
                let part = match term.is_hypergeometric() {
                    true => ring.hypergeometric_sum(&term, run),
                    false => ring.rational_sum(&term, run),
                };
                // One part may diverge where the whole does not.
                total = total + if groups.len() > 1 { part.map_err(|_| unknown())? } else { part? };
            }
            ring.canonical(&total)
        })?;
        match by_groups {
            Some(total) => Ok(total),
            None if let Some(total) = self.try_method(|ring| ring.telescoped(run, groups.len()))? => Ok(total),
            None => self.with_logarithms(run, &groups),
        }
    }

    /// A rational function plus logarithms of linear ones, whose partial sums are logarithms of Gamma functions.
    fn with_logarithms(&mut self, run: &Run, groups: &[(Powers, RatFn)]) -> Result<RatFn> {
        let (index, mut total) = (RatFn::variable(run.j), RatFn::zero());
        if groups.iter().all(|(powers, _)| powers.is_empty()) {
            return Err(unknown());
        }
        for (powers, weight) in groups {
            let part = match powers[..] {
                [] => self.sum_of_run(&Run { term: weight.clone(), j: run.j, count: Some(index.clone()) })?,
                [(log, 1)] if self.atoms[log].form == Form::Call(Func::Log) && self.moving(weight, run.j) == 0 => {
                    let line = self.atoms[log].args[0].clone();
                    let [start, slope] = &coefficients(&line, run.j)[..] else { return Err(unknown()) };
                    if !self.is_polynomial_in(&line, run.j) || !self.is_positive(start) || !self.is_positive(slope) {
                        return Err(unknown());
                    }
                    let rising = self.call(Func::Pochhammer, vec![start / slope, index.clone()])?;
                    (self.log(&rising)? + self.log(slope)? * &index) * weight
                }
                _ => return Err(unknown()),
            };
            total = total + part;
        }
        self.used("A sum of logarithms is the logarithm of a Gamma function.");
        self.after_last_term(&total, run)
    }

    /// A function of the number of terms, at their count or in the limit.
    fn after_last_term(&mut self, value: &RatFn, run: &Run) -> Result<RatFn> {
        if let Some(count) = &run.count {
            return self.at(value, run.j, count);
        }
        let written = self.express(value)?;
        let (_, t) = self.local("t", Some(Sign::Positive), &[&written])?;
        let far = self.at(value, run.j, &RatFn::variable(t).recip())?;
        let super::Tendency::Finite(limit) = self.tendency(&far, t)? else { return Err(unknown()) };
        self.convert(&limit)
    }

    /// Parts that cancel once each is shifted onto another leave only what that moves past the ends.
    fn telescoped(&mut self, run: &Run, parts: usize) -> Result<RatFn> {
        let (j, index) = (run.j, RatFn::variable(run.j));
        let (mut primitive, mut rest) = (RatFn::zero(), run.term.clone());
        for _ in 0..2 * parts {
            // Of the parts that are left, one is sought whose shift takes the place of another.
            let mut found = None;
            for (powers, rational) in self.over_rational(&rest, j)? {
                let part = product_of(&powers) * rational;
                let next = self.at(&part, j, &(&index + RatFn::one()))?;
                if !powers.is_empty() && next.variables() & !rest.variables() & !(1 << j) == 0 {
                    found = Some((part, next));
                    break;
                }
            }
            let Some((part, next)) = found else { break };
            (rest, primitive) = (self.reduce(rest - &part + next)?, primitive - part);
        }
        if !rest.is_zero() || !self.is_regular_at_indices(&primitive, j) {
            return Err(unknown());
        }
        let last = self.after_last_term(&primitive, run)?;
        self.used("The sum telescopes.");
        Ok(last - self.at(&primitive, j, &RatFn::zero())?)
    }

    /// Whether a value is made of functions that are defined for every `j ≥ 0`.
    fn is_regular_at_indices(&mut self, value: &RatFn, j: usize) -> bool {
        self.is_smooth(value, j)
            || value.denominator().variables() == 0
                && variables_in(self.moving(value, j) & !(1 << j)).all(|var| {
                    matches!(self.atoms[var].form, Form::Root { .. })
                        && self.is_polynomial_in(&self.atoms[var].args[0], j)
                })
    }

    /// Goes on as if terms of the size `|z|^j j^growth` had a sum. They must be monotonic but for `z^j` in the end.
    fn require_summable(&mut self, z: &RatFn, growth: &RatFn) -> Result<()> {
        let one = RatFn::one();
        let (growth, room) = (self.real_part(growth)?, &one - z * self.conjugate(z)?);
        if *z == one {
            return self.require_positive(&-(growth + one), DIVERGES);
        }
        if !self.is_real(z) && self.abs(z).is_ok_and(|size| self.is_positive(&(&one - size))) {
            return Ok(());
        }
        if self.vanishes(&room) {
            self.require_positive(&-&growth, DIVERGES)?;
        } else if self.is_positive(&room) || !self.is_upward(&room) || !self.is_positive(&-&growth) {
            if self.is_upward(&-&room) && !self.is_positive(&-&room) {
                return Err(no_method(MAY_DIVERGE));
            }
            return self.require_positive(&room, DIVERGES);
        }
        // Dirichlet's test serves on the unit circle, except at 1.
        match self.is_positive(&-(growth + &one)) {
            true => Ok(()),
            false => self.require_nonzero(&(one - z), MAY_DIVERGE),
        }
    }
}
