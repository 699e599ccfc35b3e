//! The search for a method: each is tried in turn, and leaves no trace in the ring if it fails.

use super::End;
use crate::error::Cause;
use crate::exact::ring::{Ring, no_method};
use crate::exact::{Obligation, Sign};
use crate::expr::{Expr, Kind, Name};
use crate::flint::RatFn;
use crate::{ErrorKind, Result, budget};

/// How many changes of variable may follow one another.
const MAX_CHANGES: usize = 3;
/// The work for the methods that are tried after the direct ones.
const SEARCH_ALLOWANCE: u64 = budget::SECOND / 2;

/// A step from one integral to others.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Change {
    Tangent,
    Logarithm,
    Exponential,
    Doubling,
    Halving,
    Radical,
    Power,
    Inner,
    Reflection,
    Parts,
    Parameter,
}

/// The higher functions wait for a second round, so that an elementary value comes out as one.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Round {
    Elementary,
    Higher,
}

/// An integral over one of the ring's own variables.
#[derive(Clone)]
pub(super) struct Problem {
    pub body: Expr,
    pub var: Name,
    pub x: usize,
    pub ends: [End; 2],
    /// The integral as it was written. No variable of ours may be free in it.
    pub written: Expr,
    pub changes: Vec<Change>,
    pub round: Round,
}

impl Problem {
    pub fn symbol(&self) -> Expr {
        Expr::sym(&self.var)
    }

    /// The nodes that hold the variable, outside any inner integral, sum or limit.
    pub fn moving_nodes(&self) -> Vec<&Expr> {
        let mut nodes = self.body.nodes_where(|kind| kind.bound().is_none());
        nodes.retain(|node| node.depends_on(&self.var));
        nodes
    }

    /// The body with some of those nodes replaced.
    pub fn rewritten(&self, mut rule: impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        self.body.rewrite(&mut |node| if node.kind().bound().is_some() { Some(node.clone()) } else { rule(node) })
    }

    pub fn changed(mut self, change: Change) -> Self {
        self.changes.push(change);
        self
    }

    /// Whether a change may come next. None comes twice, nor after its inverse.
    fn allows(&self, change: Change) -> bool {
        let inverse = match change {
            Change::Logarithm => Change::Exponential,
            Change::Exponential => Change::Logarithm,
            Change::Halving => Change::Doubling,
            Change::Doubling => Change::Halving,
            other => other,
        };
        let repeats = change != Change::Radical && self.changes.contains(&change);
        self.changes.len() < MAX_CHANGES && !repeats && (inverse == change || self.changes.last() != Some(&inverse))
    }
}

pub(super) fn not_this_way() -> crate::Error {
    no_method("none of the exact methods does the integral")
}

type Method<'a> = fn(&mut Ring<'a>, &Problem) -> Result<RatFn>;

impl<'a> Ring<'a> {
    /// The variable for a range, which is positive if the range is.
    pub(super) fn variable_for(&mut self, ends: &[End; 2], written: &Expr) -> Result<(Name, usize)> {
        let positive = ends.iter().all(|end| match end {
            End::At(value) => self.sign(value).is_some_and(Sign::is_upward),
            End::Far(side) => *side > 0,
        });
        let (symbol, x) = self.local("x", positive.then_some(Sign::Positive), &[written])?;
        Ok((symbol.as_symbol().ok_or_else(not_this_way)?.clone(), x))
    }

    /// The integral of `body(u)` between new ends, after a change.
    pub(super) fn after(
        &mut self,
        problem: &Problem,
        change: Option<Change>,
        ends: [End; 2],
        body: impl FnOnce(&Expr) -> Result<Expr>,
    ) -> Result<RatFn> {
        let (var, x) = self.variable_for(&ends, &problem.written)?;
        let changes = problem.changes.iter().copied().chain(change).collect();
        self.search(&Problem { body: body(&Expr::sym(&var))?, var, x, ends, changes, ..problem.clone() })
    }

    /// The same integrand over another range.
    pub(super) fn over(&mut self, problem: &Problem, change: Option<Change>, ends: [End; 2]) -> Result<RatFn> {
        self.after(problem, change, ends, |u| Ok(problem.body.with(&problem.var, u)))
    }

    /// The value, or an error of divergence, or `Accuracy` if no method applies.
    pub(super) fn solve(&mut self, problem: &Problem) -> Result<RatFn> {
        match self.search(&Problem { round: Round::Elementary, ..problem.clone() }) {
            Err(error) if error.kind() == ErrorKind::Accuracy => {
                let body = self.attempt(|ring| ring.without_inner_integrals(problem)).unwrap_or(problem.body.clone());
                self.search(&Problem { body, round: Round::Higher, ..problem.clone() })
            }
            result => result,
        }
    }

    /// The integrand with the closed forms of its own integrals and sums, so that their functions can be seen.
    fn without_inner_integrals(&mut self, problem: &Problem) -> Result<Expr> {
        if !problem.body.any(|kind| kind.bound().is_some()) {
            return Err(not_this_way());
        }
        let body = self.integrand(problem)?;
        if self.is_closed(&body) { self.express(&body) } else { Err(not_this_way()) }
    }

    /// The same within one round.
    pub(super) fn search(&mut self, problem: &Problem) -> Result<RatFn> {
        if matches!(&problem.ends, [End::At(a), End::At(b)] if a == b) {
            return Ok(RatFn::zero());
        }
        if let Some(value) = self.first_of(problem, &[(None, Self::piece_by_piece), (None, Self::directly)])? {
            return Ok(value);
        }
        if problem.moving_nodes().iter().any(|node| matches!(node.kind(), Kind::Apply { .. })) {
            return Err(not_this_way());
        }
        let methods: [(Option<Change>, Method); 14] = [
            (Some(Change::Reflection), Self::by_middle),
            (Some(Change::Tangent), Self::by_tangent),
            (Some(Change::Logarithm), Self::by_written_logarithm),
            (None, Self::by_mellin),
            (Some(Change::Logarithm), Self::by_logarithm_of_power),
            (Some(Change::Doubling), Self::by_doubling),
            (Some(Change::Exponential), Self::by_exponential),
            (Some(Change::Halving), Self::by_halving),
            (Some(Change::Inner), Self::by_inner_function),
            (Some(Change::Radical), Self::by_radical),
            (Some(Change::Power), Self::by_power),
            (Some(Change::Inner), Self::by_hyperbolic_sine),
            (Some(Change::Reflection), Self::by_reflection),
            (Some(Change::Halving), Self::by_folding),
        ];
        let higher: &[(Option<Change>, Method)] = match problem.round {
            Round::Elementary => &[],
            Round::Higher => &[
                (None, Self::by_steps),
                (None, Self::by_exponential_integrals),
                (None, Self::by_incomplete_gamma),
                (None, Self::by_neighbouring_order),
                (None, Self::by_hypergeometric),
                (None, Self::by_proposal),
                (Some(Change::Parts), Self::by_parts_of_product),
                (Some(Change::Parameter), Self::by_parameter),
            ],
        };
        budget::within(SEARCH_ALLOWANCE, || self.first_of(problem, &[higher, &methods].concat()))?
            .ok_or_else(not_this_way)
    }

    fn first_of(&mut self, problem: &Problem, methods: &[(Option<Change>, Method<'a>)]) -> Result<Option<RatFn>> {
        for (_, method) in methods.iter().filter(|(change, _)| change.is_none_or(|change| problem.allows(change))) {
            if let Some(value) = self.try_method(|ring| method(ring, problem))? {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// The value, if the method finds one. Of its failures only a divergence says anything about the integral.
    pub(in crate::exact) fn try_method(
        &mut self,
        method: impl FnOnce(&mut Self) -> Result<RatFn>,
    ) -> Result<Option<RatFn>> {
        match self.attempt(|ring| method(ring).and_then(|value| ring.reduce(value))) {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.is_caused_by(Cause::Divergence) || error.kind() == ErrorKind::Internal => Err(error),
            Err(_) => Ok(None),
        }
    }

    fn integrand(&mut self, problem: &Problem) -> Result<RatFn> {
        let (body, owed) = self.apart(|ring| ring.convert(&problem.body));
        for obligation in owed {
            // An inner integral may need more of this variable than its sign. A change of variable shows its range.
            if matches!(&obligation, Obligation::Positive { value, .. } if value.depends_on(&problem.var)) {
                return Err(not_this_way());
            }
            self.owe(obligation);
        }
        body
    }

    /// The methods that need no change of variable.
    fn directly(&mut self, problem: &Problem) -> Result<RatFn> {
        let (body, x, ends) = (self.integrand(problem)?, problem.x, &problem.ends);
        if body.is_zero() {
            return Ok(body);
        }
        if self.is_rational_in(&body, x) && self.moving(&body.denominator(), x) != 0 {
            return match ends {
                // Euler's Beta integral does 1/(1 + x^n) without its roots.
                [End::At(from), End::Far(1)] if from.is_zero() && body.denominator().degrees()[x] > 4 => self
                    .try_method(|ring| ring.half_line_integral(&body, x))?
                    .map_or_else(|| self.rational_integral(&body, x, ends), Ok),
                _ => self.rational_integral(&body, x, ends),
            };
        }
        if let Some(value) = self.try_method(|ring| ring.closed_form(&body, x, ends))? {
            return Ok(value);
        }
        if let Some(value) = self.try_method(|ring| ring.gaussian_integral(&body, x, ends))? {
            return Ok(value);
        }
        match ends {
            [End::Far(from), End::Far(to)] if from != to => Ok(self.fourier_integral(&body, x)? * RatFn::from(*to)),
            [End::At(from), End::At(to)] => self.bessel_mean(&body, x, from, to),
            [End::At(from), End::Far(1)] if from.is_zero() => self.laplace_transform(&body, x),
            _ => Err(not_this_way()),
        }
    }

    fn by_incomplete_gamma(&mut self, problem: &Problem) -> Result<RatFn> {
        let body = self.convert(&problem.body)?;
        self.incomplete_gamma_integral(&body, problem.x, &problem.ends)
    }
}
