//! Integrals that a symmetry of the integrand, or a step in a whole parameter, turns into simpler ones.

use super::End;
use super::pieces::is_delta;
use super::search::{Change, Problem, not_this_way};
use crate::Result;
use crate::exact::Obligation;
use crate::exact::ring::{Form, Ring, ratio};
use crate::expr::{Expr, Kind, Over};
use crate::flint::{RatFn, variables_in};

impl Ring<'_> {
    /// An integrand that is even about the end of a half-line takes half of its integral over the line.
    pub(super) fn by_doubling(&mut self, problem: &Problem) -> Result<RatFn> {
        let [End::At(centre), End::Far(side)] = &problem.ends else { return Err(not_this_way()) };
        let (centre, line) = (self.express(centre)?, [End::Far(-1), End::Far(1)]);
        let u = Expr::sym(&self.variable_for(&line, &problem.written)?.0);
        let [right, left] = [&centre + &u, &centre - &u].map(|point| problem.body.with(&problem.var, &point));
        // How much of a δ at an end counts is a matter of convention.
        if problem.body.nodes().into_iter().any(is_delta) || !self.convert(&(right - left))?.is_zero() {
            return Err(not_this_way());
        }
        self.used("An even integrand was taken over the doubled range.");
        Ok(self.over(problem, Some(Change::Doubling), line)? * ratio(*side, 2))
    }

    /// A range around 0 is cut there, so that the variable has a sign in each half.
    pub(super) fn by_halving(&mut self, problem: &Problem) -> Result<RatFn> {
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

    /// The sum of the ends, the integrand, and its mirror image.
    fn mirrored(&mut self, problem: &Problem) -> Result<[RatFn; 3]> {
        let [End::At(from), End::At(to)] = &problem.ends else { return Err(not_this_way()) };
        let mirror = self.express(&(from + to))? - problem.symbol();
        self.used("The integrand was averaged with its mirror image.");
        Ok([from + to, self.convert(&problem.body)?, self.convert(&problem.body.with(&problem.var, &mirror))?])
    }

    /// In `x g(x)` with a symmetric `g`, the middle of the range may take the place of `x`.
    pub(super) fn by_middle(&mut self, problem: &Problem) -> Result<RatFn> {
        let ([span, body, image], x) = (self.mirrored(problem)?, RatFn::variable(problem.x));
        if span.is_zero() || !self.vanishes(&(body * (&span - &x) - image * &x)) {
            return Err(not_this_way());
        }
        // By Abel's test x g(x) converges if g does, but not the other way round.
        let rest = Problem { body: &problem.body / problem.symbol(), ..problem.clone() }.changed(Change::Reflection);
        Ok(self.search(&rest).map_err(|_| not_this_way())? * span * ratio(1, 2))
    }

    /// The mean of the integrand and its mirror image, where that is simpler.
    pub(super) fn by_reflection(&mut self, problem: &Problem) -> Result<RatFn> {
        let [End::At(from), End::At(to)] = &problem.ends else { return Err(not_this_way()) };
        let [_, body, image] = self.mirrored(problem)?;
        let sum = self.canonical(&(&body + image))?;
        let (before, after) = (self.moving(&body, problem.x), self.moving(&sum, problem.x));
        if after & !before != 0 || after == before {
            return Err(not_this_way());
        }
        let (first, last) = (self.express(from)?, self.express(to)?);
        let over = Over { var: problem.var.clone(), from: first, to: last, body: problem.body.clone() };
        self.owe(Obligation::Converges(Expr::new(Kind::Integral(over))));
        let mean = self.express(&(sum * ratio(1, 2)))?;
        self.search(&Problem { body: mean, ..problem.clone() }.changed(Change::Reflection))
    }

    /// Half of the range will do if the integrand is even about its middle. A whole period may be moved to that end.
    pub(super) fn by_folding(&mut self, problem: &Problem) -> Result<RatFn> {
        let [End::At(from), End::At(to)] = &problem.ends else { return Err(not_this_way()) };
        let (half, u) = ((to - from) * ratio(1, 2), self.local("u", None, &[&problem.written])?.0);
        let at = |point: Expr| problem.body.with(&problem.var, &point);
        let length = self.express(&(to - from))?;
        let mut centres = vec![from + &half];
        if self.convert(&(at(&u + length) - at(u.clone())))?.is_zero() {
            centres.push(from + &half * ratio(1, 2));
        }
        for centre in centres {
            let centre = self.express(&centre)?;
            if self.convert(&(at(&centre + &u) - at(&centre - &u)))?.is_zero() {
                self.used("An even integrand was taken over half of its range.");
                let ends = [End::At(RatFn::zero()), End::At(half)];
                return Ok(self.after(problem, Some(Change::Halving), ends, |u| Ok(at(centre + u)))? * RatFn::from(2));
            }
        }
        Err(not_this_way())
    }

    /// The value for `n = 0` plus the steps up to a whole `n`, if a step loses a divisor, as in Dirichlet's kernel.
    pub(super) fn by_steps(&mut self, problem: &Problem) -> Result<RatFn> {
        let body = self.glance_at(problem)?;
        let in_ends = problem.ends.iter().fold(0, |set, end| set | self.parts(&end.beyond(&RatFn::zero())));
        let mut symbols = variables_in(self.parts(&body) & !in_ends);
        let n = symbols.find(|&var| self.is_whole_symbol(var)).ok_or_else(not_this_way)?;
        let Form::Symbol(name) = self.atoms[n].form.clone() else { return Err(not_this_way()) };
        let (index, _) = self.whole_local(&Expr::sum([problem.body.clone(), problem.written.clone()]))?;
        let step = problem.body.with(&name, &(&index + 1)) - problem.body.with(&name, &index);
        let step = self.convert(&step)?;
        let terms = |x: &RatFn| x.denominator().len();
        if terms(&step) >= terms(&body) || !self.is_upward(&RatFn::variable(n)) {
            return Err(not_this_way());
        }
        let mut parts = Vec::new();
        for body in [problem.body.with(&name, &0.into()), self.express(&step)?] {
            // A part may diverge where the whole does not.
            let value = self.solve(&Problem { body, ..problem.clone() }).map_err(|_| not_this_way())?;
            parts.push(self.express(&value)?);
        }
        let var = index.as_symbol().ok_or_else(not_this_way)?.clone();
        let steps = Over { var, from: 0.into(), to: Expr::sym(&name) - 1, body: parts[1].clone() };
        let total = self.convert(&(&parts[0] + Expr::new(Kind::Sum(steps))))?;
        self.used("The integral was summed from its steps in a whole parameter.");
        if self.is_closed(&total) { Ok(total) } else { Err(not_this_way()) }
    }
}
