//! Maps of the half-line onto a range. In their positive variable the signs within the range are plain to see.

use super::search::{Change, Problem, not_this_way};
use super::{End, OTHER_FORM};
use crate::Result;
use crate::exact::Sign;
use crate::exact::ring::{Form, Ring, ratio};
use crate::exact::special::is_primitive;
use crate::expr::catalogue::{Reading, Test};
use crate::expr::{Expr, Func, Kind};
use crate::flint::{RatFn, variables_in};

/// How many powers of the variable are tried as the new one.
const MAX_POWERS: usize = 2;

impl Ring<'_> {
    /// The point that runs from the first end to the second as `t` runs from 0 to ∞.
    pub(super) fn chart(&mut self, ends: &[End; 2], t: &Expr) -> Result<Expr> {
        Ok(match ends {
            [End::At(from), End::At(to)] => (self.express(from)? + self.express(to)? * t) / (t + 1),
            [End::At(from), End::Far(side)] => self.express(from)? + t * *side,
            [End::Far(side), End::At(to)] => self.express(to)? + Expr::num(*side) / t,
            [End::Far(from), End::Far(to)] if from != to => (t - Expr::num(1) / t) * *to,
            _ => return Err(not_this_way()),
        })
    }

    pub(super) fn by_mellin(&mut self, problem: &Problem) -> Result<RatFn> {
        self.on_half_line(problem, |ring, body, t| {
            ring.try_method(|ring| ring.half_line_integral(body, t))?.map_or_else(|| ring.by_inversion(body, t), Ok)
        })
    }

    pub(super) fn by_hypergeometric(&mut self, problem: &Problem) -> Result<RatFn> {
        self.on_half_line(problem, Self::hypergeometric_integral)
    }

    /// Tries `integral` on the integrand in each of a few charts.
    fn on_half_line(
        &mut self,
        problem: &Problem,
        integral: fn(&mut Self, &RatFn, usize) -> Result<RatFn>,
    ) -> Result<RatFn> {
        let (ends, orientation) = match &problem.ends {
            [End::Far(_), End::Far(_)] => return Err(not_this_way()),
            [from, End::At(to)] if to.is_zero() || matches!(from, End::Far(_)) => {
                ([End::At(to.clone()), from.clone()], -1)
            }
            ends => (ends.clone(), 1),
        };
        if let [End::At(from), End::At(to)] = &ends {
            // An integrand that swells as its range shrinks may have a limit other than the 0 of the empty range.
            let length = to - from;
            if self.express(&length)?.symbols().iter().any(|name| problem.body.depends_on(name)) {
                self.require_nonzero(&length, OTHER_FORM)?;
            }
        }
        let (symbol, t) = self.local("x", Some(Sign::Positive), &[&problem.written])?;
        let mut points = Vec::new();
        for power in self.inner_powers(problem) {
            let (start, base) = match &ends {
                [End::At(from), End::At(to)] if from.is_zero() => (to, &symbol / (&symbol + 1)),
                [End::At(from), End::Far(1)] if self.is_positive(from) => (from, &symbol + 1),
                _ => break,
            };
            points.push(self.express(start)? * base.pow(Expr::num(1) / power));
        }
        points.push(self.chart(&ends, &symbol)?);
        for point in points {
            let value = self.try_method(|ring| {
                let position = ring.convert(&point)?;
                let body = ring.convert(&problem.body.with(&problem.var, &point))? * ring.slope(&position, t)?;
                let body = ring.reduce(body)?;
                integral(ring, &body, t)
            })?;
            if let Some(value) = value {
                return Ok(value * RatFn::from(orientation));
            }
        }
        Err(not_this_way())
    }

    /// The image of the integrand under `t → 1/t`, or the mean of the two. With one sign they converge if that does.
    fn by_inversion(&mut self, body: &RatFn, t: usize) -> Result<RatFn> {
        let x = RatFn::variable(t);
        let image = self.at(body, t, &x.recip())? / x.pow(2);
        let is_inverted = |exponent: RatFn| exponent.denominator().degrees()[t] > 0;
        if variables_in(self.moving(body, t)).filter_map(|var| self.exponent(var)).any(is_inverted) {
            return self.half_line_integral(&image, t);
        }
        let sum = self.reduce(body + image)?;
        if self.is_rational_in(body, t) || !self.is_rational_in(&sum, t) || self.sign(body).is_none() {
            return Err(not_this_way());
        }
        self.used("The integrand was averaged with its mirror image.");
        Ok(self.half_line_integral(&sum, t)? * ratio(1, 2))
    }

    /// The positive powers other than 1 in which the variable stands within sums or functions.
    fn inner_powers(&mut self, problem: &Problem) -> Vec<Expr> {
        let mut powers = Vec::new();
        let inner =
            problem.moving_nodes().into_iter().filter(|node| matches!(node.kind(), Kind::Add(_) | Kind::Call(..)));
        for node in inner.flat_map(|node| node.nodes_where(|kind| kind.bound().is_none())) {
            let (base, power) = match node.kind() {
                Kind::Pow(base, power) if !power.depends_on(&problem.var) => (base, power.clone()),
                Kind::Call(Func::Sqrt, args) => (&args[0], Expr::num((1, 2))),
                _ => continue,
            };
            let is_plain =
                base.depends_on(&problem.var) && !base.any(|kind| matches!(kind, Kind::Add(_) | Kind::Call(..)));
            let is_new = is_plain && powers.len() < MAX_POWERS && !powers.contains(&power);
            if is_new
                && !power.any(|kind| kind.bound().is_some())
                && self.convert(&power).is_ok_and(|n| self.is_positive(&n))
            {
                powers.push(power);
            }
        }
        powers
    }

    /// `u = x^n`, on a positive range.
    pub(super) fn by_power(&mut self, problem: &Problem) -> Result<RatFn> {
        let power = self.inner_powers(problem).into_iter().next();
        let power = power.filter(|_| self.atoms[problem.x].sign.is_some()).ok_or_else(not_this_way)?;
        let exponent = self.convert(&power)?;
        let ends = self.map_ends(&problem.ends, |ring, end| match end {
            End::At(point) if !point.is_zero() => ring.raise(point, &exponent).map(End::At),
            other => Ok(other.clone()),
        })?;
        self.after(problem, Some(Change::Power), ends, |u| {
            let root = u.pow(Expr::num(1) / &power);
            Ok(problem.body.with(&problem.var, &root) * root / (u * power))
        })
    }

    pub(super) fn map_ends(
        &mut self,
        ends: &[End; 2],
        map: impl Fn(&mut Self, &End) -> Result<End>,
    ) -> Result<[End; 2]> {
        Ok([map(self, &ends[0])?, map(self, &ends[1])?])
    }

    /// `u = g(x)` for a monotonic part `g` of the integrand whose derivative makes up the rest of it.
    pub(super) fn by_inner_function(&mut self, problem: &Problem) -> Result<RatFn> {
        let is_candidate = |node: &&Expr| matches!(node.kind(), Kind::Call(..) | Kind::Add(_) | Kind::Pow(..));
        for inner in problem.moving_nodes().into_iter().skip(1).filter(is_candidate) {
            if let Some(value) = self.try_method(|ring| ring.by_function(problem, inner))? {
                return Ok(value);
            }
        }
        Err(not_this_way())
    }

    fn by_function(&mut self, problem: &Problem, inner: &Expr) -> Result<RatFn> {
        let (name, _) = self.local("u", None, &[&problem.written])?;
        let slope = inner.derivative(&problem.var)?;
        let outer = problem.rewritten(|node| (node == inner).then(|| name.clone())) / &slope;
        let outer = self.convert(&outer)?;
        if self.moving(&outer, problem.x) != 0
            || !self.convert(&slope).is_ok_and(|slope| self.moving(&slope, problem.x) != 0)
        {
            return Err(not_this_way());
        }
        let ends = self.image_of_range(problem, inner, &slope)?;
        let (outer, name) = (self.express(&outer)?, name.as_symbol().ok_or_else(not_this_way)?);
        self.used("The integrand is a function of one of its parts, times the derivative of that.");
        self.after(problem, Some(Change::Inner), ends, |u| Ok(outer.with(name, u)))
    }

    /// The values of `g` at the ends, if it is real and smooth and stays between them.
    fn image_of_range(&mut self, problem: &Problem, g: &Expr, slope: &Expr) -> Result<[End; 2]> {
        let (symbol, t) = self.local("t", Some(Sign::Positive), &[&problem.written])?;
        let mut point = self.chart(&problem.ends, &symbol)?;
        // Over a half-turn or less, the tangent of the half angle makes circular functions rational.
        if let [End::At(from), End::At(to)] = &problem.ends
            && g.any(|kind| matches!(kind, Kind::Call(Func::Sin | Func::Cos | Func::Tan, _)))
            && let Some(share) = self.canonical(&((to - from) / Self::pi()))?.to_rational()
        {
            point = self.express(from)? + symbol.call(Func::Atan) * Expr::num(share * 2u32);
        }
        let (value, slope) =
            (self.convert(&g.with(&problem.var, &point))?, self.convert(&slope.with(&problem.var, &point))?);
        if self.sign(&slope).is_none() || !self.is_real(&value) || !self.is_smooth(&value, t) {
            return Err(not_this_way());
        }
        let far = self.at(&value, t, &RatFn::variable(t).recip())?;
        Ok([self.end_of(&value, t)?, self.end_of(&far, t)?])
    }

    pub(super) fn end_of(&mut self, value: &RatFn, t: usize) -> Result<End> {
        match self.tendency(value, t)? {
            crate::exact::Tendency::Finite(limit) => self.convert(&limit).map(End::At),
            crate::exact::Tendency::Unbounded(lead) => {
                let sign = self.sign_of(&lead).filter(|sign| sign.is_strict()).ok_or_else(not_this_way)?;
                Ok(End::Far(if sign.is_upward() { 1 } else { -1 }))
            }
            crate::exact::Tendency::Bounded => Err(not_this_way()),
        }
    }

    /// Whether a value is analytic in the symbol `t`, wherever the sign of that allows it to be.
    pub(in crate::exact) fn is_smooth(&mut self, value: &RatFn, t: usize) -> bool {
        let Some((_, below)) = value.denominator().factor() else { return false };
        below.iter().all(|(factor, _)| self.moving(factor, t) == 0 || self.is_nonzero(factor))
            && variables_in(self.moving(value, t) & !(1 << t)).all(|var| self.is_smooth_atom(var, t))
    }

    pub(super) fn is_smooth_atom(&mut self, var: usize, t: usize) -> bool {
        let (form, args) = (self.atoms[var].form.clone(), self.atoms[var].args.clone());
        args.iter().all(|arg| self.is_smooth(arg, t))
            && match form {
                Form::Exp { .. } => true,
                Form::Root { .. } | Form::Call(Func::Log) => self.reading().test(Test::OffCut, &args[0]) == Some(true),
                Form::Call(Func::Ei) if self.is_positive(&-&args[0]) => true,
                Form::Call(f) if !is_primitive(f) => f.is_analytic_at(&mut self.reading(), &args),
                _ => false,
            }
    }
}
