//! The search for a method: each is tried in turn, and leaves no trace in the ring if it fails.

use super::End;
use crate::error::Cause;
use crate::exact::ring::{Ring, no_method, ratio};
use crate::exact::{Obligation, Sign};
use crate::expr::{Expr, Kind, Name, Over};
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
        self.search(&Problem { body: body(&Expr::sym(&var))?, var, x, ends, written: problem.written.clone(), changes })
    }

    /// The same integrand over another range.
    pub(super) fn over(&mut self, problem: &Problem, change: Option<Change>, ends: [End; 2]) -> Result<RatFn> {
        self.after(problem, change, ends, |u| Ok(problem.body.with(&problem.var, u)))
    }

    /// The value, or an error of divergence, or `Accuracy` if no method applies.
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
        let methods: [(Option<Change>, Method); 11] = [
            (Some(Change::Tangent), Self::by_tangent),
            (Some(Change::Logarithm), Self::by_written_logarithm),
            (None, Self::on_half_line),
            (Some(Change::Logarithm), Self::by_logarithm_of_power),
            (Some(Change::Doubling), Self::by_doubling),
            (Some(Change::Exponential), Self::by_exponential),
            (Some(Change::Halving), Self::by_halving),
            (Some(Change::Inner), Self::by_inner_function),
            (Some(Change::Radical), Self::by_radical),
            (Some(Change::Power), Self::by_power),
            (Some(Change::Reflection), Self::by_reflection),
        ];
        budget::within(SEARCH_ALLOWANCE, || self.first_of(problem, &methods))?.ok_or_else(not_this_way)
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

    /// The methods that need no change of variable.
    fn directly(&mut self, problem: &Problem) -> Result<RatFn> {
        let (x, ends) = (problem.x, &problem.ends);
        let (body, owed) = self.apart(|ring| ring.convert(&problem.body));
        for obligation in owed {
            // An inner integral may need more of this variable than its sign. A change of variable shows its range.
            if matches!(&obligation, Obligation::Positive { value, .. } if value.depends_on(&problem.var)) {
                return Err(not_this_way());
            }
            self.owe(obligation);
        }
        let body = body?;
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

    /// An integrand that is even about the end of a half-line takes half of its integral over the line.
    fn by_doubling(&mut self, problem: &Problem) -> Result<RatFn> {
        let [End::At(centre), End::Far(side)] = &problem.ends else { return Err(not_this_way()) };
        let (centre, line) = (self.express(centre)?, [End::Far(-1), End::Far(1)]);
        let u = Expr::sym(&self.variable_for(&line, &problem.written)?.0);
        let [right, left] = [&centre + &u, &centre - &u].map(|point| problem.body.with(&problem.var, &point));
        if !self.convert(&(right - left))?.is_zero() {
            return Err(not_this_way());
        }
        self.used("An even integrand was taken over the doubled range.");
        Ok(self.over(problem, Some(Change::Doubling), line)? * ratio(*side, 2))
    }

    /// A range around 0 is cut there, so that the variable has a sign in each half.
    fn by_halving(&mut self, problem: &Problem) -> Result<RatFn> {
        let zero = RatFn::zero();
        if !self.is_positive(&-(problem.ends[0].beyond(&zero) * problem.ends[1].beyond(&zero))) {
            return Err(not_this_way());
        }
        let mut total = RatFn::zero();
        for (end, weight) in problem.ends.iter().zip([-1, 1]) {
            let side = if self.is_positive(&-end.beyond(&zero)) { -1 } else { 1 };
            let far = match end {
                End::At(point) => End::At(point * RatFn::from(side)),
                End::Far(_) => End::Far(1),
            };
            let body = |u: &Expr| Ok(problem.body.with(&problem.var, &(u * side)));
            total = total
                + self.after(problem, Some(Change::Halving), [End::At(RatFn::zero()), far], body)?
                    * RatFn::from(weight * side);
        }
        Ok(total)
    }

    /// The mean of the integrand and its mirror image, where that is `x g(x)` with a symmetric `g`, or is constant.
    fn by_reflection(&mut self, problem: &Problem) -> Result<RatFn> {
        let [End::At(from), End::At(to)] = &problem.ends else { return Err(not_this_way()) };
        let (x, span) = (RatFn::variable(problem.x), from + to);
        let mirror = self.express(&span)? - problem.symbol();
        let (body, image) = (self.convert(&problem.body)?, self.convert(&problem.body.with(&problem.var, &mirror))?);
        self.used("The integrand was averaged with its mirror image.");
        // By Abel's test x g(x) converges if g does, but not the other way round.
        if !span.is_zero() && self.vanishes(&(&body * (&span - &x) - &image * &x)) {
            let rest = |u: &Expr| Ok(problem.body.with(&problem.var, u) / u);
            return match self.after(problem, Some(Change::Reflection), problem.ends.clone(), rest) {
                Ok(value) => Ok(value * span * ratio(1, 2)),
                Err(_) => Err(not_this_way()),
            };
        }
        let sum = self.canonical(&(body + image))?;
        if self.moving(&sum, problem.x) != 0 {
            return Err(not_this_way());
        }
        let (first, last) = (self.express(from)?, self.express(to)?);
        let over = Over { var: problem.var.clone(), from: first, to: last, body: problem.body.clone() };
        self.owe(Obligation::Converges(Expr::new(Kind::Integral(over))));
        Ok(sum * (to - from) * ratio(1, 2))
    }
}
