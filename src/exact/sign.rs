//! Signs of normal forms over the whole domain.

use super::ring::{Form, Ring, substitute};
use crate::Result;
use crate::expr::{Relation, Sign};
use crate::flint::{RatFn, variables_in};

/// Larger polynomials are not worth the attempt.
const MAX_TERMS: usize = 600;
const MAX_INTERVAL_TERMS: usize = 100;

/// What a ring has learnt about signs.
#[derive(Default)]
pub(super) struct Knowledge {
    /// Values that are assumed positive or not negative.
    assumed: Vec<(RatFn, Sign)>,
    nonzero: Vec<RatFn>,
    found: Vec<(RatFn, Option<Sign>)>,
    /// Substitutions, in order, after which the assumptions only say that new variables are positive.
    chart: Option<Chart>,
}

#[derive(Clone, Default)]
struct Chart {
    steps: Vec<(usize, RatFn)>,
    /// An included end lies at infinity, where a strict sign may be lost.
    misses_an_end: bool,
}

/// A state of knowledge to come back to.
pub(super) struct Mark {
    assumed: usize,
    chart: Option<Chart>,
}

impl Knowledge {
    /// Takes in that `value` is so related to zero.
    pub(super) fn learn(&mut self, value: RatFn, relation: Relation) {
        match relation {
            Relation::Unequal => self.nonzero.push(value),
            _ => self.assumed.push((value, Sign::new(true, relation == Relation::Greater))),
        }
        self.assumed.sort_by_key(|(value, _)| value.variables().count_ones());
        self.found.clear();
        self.chart = None;
    }

    pub(super) fn assume_positive(&mut self, value: RatFn) {
        self.found.clear();
        self.assumed.push((value, Sign::Positive));
    }

    /// Takes in a bound of one of the ring's own variables.
    pub(super) fn confine(&mut self, value: RatFn) {
        self.assume_positive(value);
        self.chart = None;
    }

    pub(super) fn assumed(&self) -> &[(RatFn, Sign)] {
        &self.assumed
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { assumed: self.assumed.len(), chart: self.chart.clone() }
    }

    /// Forgets what was assumed since the mark, and all that concerns an atom beyond the first `atoms`.
    pub(super) fn restore(&mut self, mark: Mark, atoms: usize) {
        let is_same = self.assumed.len() == mark.assumed;
        self.assumed.truncate(mark.assumed);
        self.found.retain(|(value, _)| is_same && value.variables().checked_shr(atoms as u32).unwrap_or(0) == 0);
        self.chart = mark.chart;
    }

    pub(super) fn record(&mut self, value: RatFn, sign: Sign) {
        self.found.retain(|(other, known)| known.is_some() || *other != value);
        self.found.push((value, Some(sign)));
    }
}

impl Ring<'_> {
    pub(super) fn sign(&mut self, x: &RatFn) -> Option<Sign> {
        let x = self.reduce(x.clone()).ok()?;
        if let Some(value) = x.to_rational() {
            return Some(Sign::new(value >= 0, value != 0));
        }
        if let Some((_, known)) = self.knowledge.found.iter().find(|(other, _)| *other == x) {
            return *known;
        }
        let slot = self.knowledge.found.len();
        self.knowledge.found.push((x.clone(), None));
        let mut best = None;
        let methods = [
            Self::sign_of_terms,
            Self::sign_from_assumptions,
            Self::sign_of_factors,
            Self::sign_in_roots,
            Self::sign_in_chart,
            Self::sign_between_roots,
            Self::sign_of_quadratic,
            Self::sign_by_intervals,
        ];
        for method in methods.into_iter().take(if x.len() > MAX_TERMS { 1 } else { methods.len() }) {
            best = method(self, &x).or(best);
            if best.is_some_and(Sign::is_strict) {
                break;
            }
        }
        let excluded = best.is_some() && self.knowledge.nonzero.iter().any(|other| (&x / other).variables() == 0);
        let best = best.map(|sign| Sign::new(sign.is_upward(), sign.is_strict() || excluded));
        if let Some(entry) = self.knowledge.found.get_mut(slot).filter(|(other, _)| *other == x) {
            entry.1 = best;
        }
        best
    }

    /// The common sign of all terms, above and below the line.
    pub(super) fn sign_of_terms(&mut self, x: &RatFn) -> Option<Sign> {
        let of_polynomial = |p: &RatFn| {
            let mut terms = p.terms().map(|(coefficient, powers)| {
                powers.into_iter().try_fold(Sign::new(coefficient > 0, true), |sign, (var, power)| {
                    let atom = &self.atoms[var];
                    let even = (atom.real && power % 2 == 0).then_some(Sign::NonNegative);
                    Some(sign * atom.sign.map(|own| own.pow(power.into())).or(even)?)
                })
            });
            terms.try_fold(None, |sum: Option<Sign>, term| sum.map_or(term, |sum| sum.plus(term?)).map(Some))?
        };
        // A reduced denominator divides the original ones, so it is not zero where the value is defined.
        Some(of_polynomial(x)? * of_polynomial(&x.denominator())?.pow(-1))
    }

    /// `x` is a multiple of something assumed, or that plus terms of the same sign.
    fn sign_from_assumptions(&mut self, x: &RatFn) -> Option<Sign> {
        let mut best = None;
        for (assumed, sign) in self.knowledge.assumed.clone() {
            if assumed.variables() & x.variables() == 0 {
                continue;
            }
            let quotient = self.reduce(x / &assumed).ok()?;
            let safe =
                sign.is_strict() || self.reduce(quotient.denominator()).is_ok_and(|bottom| bottom.variables() == 0);
            let simpler = quotient.numerator().len() < x.numerator().len();
            let own = if simpler && safe { self.sign(&quotient) } else { self.sign_of_terms(&quotient) };
            let mut found = own.filter(|_| safe).map(|own| own * sign);
            for side in [1, -1] {
                let rest = self.reduce(x - &assumed * RatFn::from(side)).ok()?;
                found =
                    found.or(self.sign_of_terms(&rest).and_then(|own| own.plus(if side > 0 { sign } else { -sign })));
            }
            if found.is_some_and(Sign::is_strict) {
                return found;
            }
            best = best.or(found);
        }
        best
    }

    fn sign_of_factors(&mut self, x: &RatFn) -> Option<Sign> {
        let (constant, factors) = x.factor()?;
        if constant.clone().abs() == 1 && matches!(factors[..], [(_, 1)]) {
            return None;
        }
        let (mut sign, mut rest) = (Sign::new(constant > 0, true), RatFn::one());
        for (factor, times) in factors {
            let real = variables_in(factor.variables()).all(|var| self.atoms[var].real);
            match self.sign(&factor) {
                Some(own) => sign = sign * own.pow(times),
                None if real && times % 2 == 0 => {
                    sign = sign * Sign::new(true, times < 0 || self.is_assumed_nonzero(&factor))
                }
                None => rest = rest * factor.pow(times),
            }
        }
        Some(sign * self.sign(&rest)?)
    }

    /// Factors with each symbol written as a power of its root, in which `a + b - 2√a√b` is a square.
    fn sign_in_roots(&mut self, x: &RatFn) -> Option<Sign> {
        let roots = variables_in(x.variables()).filter(|&var| self.atoms[var].real).filter_map(|var| {
            let (degree, base) = self.atoms[var].relation.as_ref()?;
            Some((Self::lone(base)?, RatFn::monomial(&[(var, *degree)])))
        });
        let roots: Vec<_> = roots.collect();
        if roots.is_empty() {
            None
        } else {
            self.sign_of_factors(&(substitute(&x.numerator(), &roots) / substitute(&x.denominator(), &roots)))
        }
    }

    pub(super) fn is_assumed_nonzero(&self, factor: &RatFn) -> bool {
        let strict = self.knowledge.assumed.iter().filter(|(_, sign)| sign.is_strict()).map(|(value, _)| value);
        strict.chain(&self.knowledge.nonzero).any(|value| (value.numerator() / factor).denominator().variables() == 0)
    }

    fn sign_in_chart(&mut self, x: &RatFn) -> Option<Sign> {
        let chart = match self.knowledge.chart.clone() {
            Some(chart) => chart,
            None => self.build_chart().unwrap_or_default(),
        };
        self.knowledge.chart = Some(chart.clone());
        let charted = self.in_chart(x, &chart).ok()?;
        let sign = self.sign_of_terms(&charted)?;
        Some(if chart.misses_an_end { sign.weak() } else { sign })
    }

    fn in_chart(&mut self, x: &RatFn, chart: &Chart) -> Result<RatFn> {
        // The square of a root brings old variables back, so the steps run twice.
        chart.steps.iter().chain(&chart.steps).try_fold(x.clone(), |x, step| {
            if x.variables() >> step.0 & 1 == 1 { self.replace(&x, std::slice::from_ref(step)) } else { Ok(x) }
        })
    }

    /// Solves each assumption `a v + b > 0` for a symbol `v`. Every chart covers the domain, so it is sound to skip one.
    fn build_chart(&mut self) -> Result<Chart> {
        let mut chart = Chart::default();
        for (assumed, strictness) in self.knowledge.assumed.clone() {
            let value = self.in_chart(&assumed, &chart)?;
            let Some(below) = self.sign_of_terms(&value.denominator()) else { continue };
            let value = if below.is_upward() { value.numerator() } else { -value.numerator() };
            if self.sign_of_terms(&value).is_some_and(|own| own.is_upward()) {
                continue;
            }
            let degrees = value.degrees();
            let mut linear: Vec<usize> = variables_in(value.variables())
                .filter(|&var| {
                    degrees[var] == 1 && self.atoms[var].real && matches!(self.atoms[var].form, Form::Symbol(_))
                })
                .collect();
            linear.sort_by_key(|&var| self.atoms[var].sign.is_some());
            for var in linear {
                let (a, b) = (value.coefficient(var, 1), value.coefficient(var, 0));
                let Some(slope) = self.sign_of_terms(&a).filter(|slope| slope.is_strict()) else { continue };
                let offset = self.sign_of_terms(&b);
                let own = self.atoms[var].sign;
                let between = own.filter(|own| own.is_upward() != slope.is_upward() && offset == Some(Sign::Positive));
                if own.is_some() && between.is_none() && offset.is_none_or(Sign::is_upward) {
                    continue;
                }
                let sign = between.map_or(strictness, |own| Sign::new(true, own.is_strict()));
                let slack = RatFn::variable(
                    self.local(&format!("s{}_{}_", self.knowledge.assumed.len(), chart.steps.len()), Some(sign), &[])?
                        .1,
                );
                chart.misses_an_end |= between.is_some() && !strictness.is_strict();
                chart.steps.push((
                    var,
                    if between.is_some() { -b / a * &slack / (slack + RatFn::one()) } else { (slack - b) / a },
                ));
                break;
            }
        }
        Ok(chart)
    }

    fn sign_by_intervals(&mut self, x: &RatFn) -> Option<Sign> {
        if self.weight(x) > MAX_INTERVAL_TERMS || !self.is_closed(x) || !self.is_real(x) {
            return None;
        }
        let e = self.express(x).ok()?;
        self.facts.sign(&e)
    }
}
