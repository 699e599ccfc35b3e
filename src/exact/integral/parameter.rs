//! The derivative by a parameter, in a form that needs no dominant: `g(u)` is the integral of `u g'(λu)` over
//! `0 < λ < 1`, and by Tonelli's theorem the two integrals change places if their integrand has one sign.

use super::End;
use super::search::{Change, Problem, not_this_way};
use crate::Result;
use crate::exact::Sign;
use crate::exact::ring::Ring;
use crate::expr::{Expr, Func, Kind};
use crate::flint::RatFn;

impl Ring<'_> {
    pub(super) fn by_parameter(&mut self, problem: &Problem) -> Result<RatFn> {
        let call = |node: &&Expr| matches!(node.kind(), Kind::Call(Func::Log | Func::Atan | Func::Erf, _));
        for function in problem.moving_nodes().into_iter().filter(call) {
            if let Some(value) = self.try_method(|ring| ring.with_parameter_in(problem, function))? {
                return Ok(value);
            }
        }
        Err(not_this_way())
    }

    fn with_parameter_in(&mut self, problem: &Problem, function: &Expr) -> Result<RatFn> {
        let (Kind::Call(f, args), (factor, constant)) = (function.kind(), self.linear_in(problem, function)?) else {
            return Err(not_this_way());
        };
        let is_log = *f == Func::Log;
        if !constant.is_zero()
            || !self.is_real_valued(&args[0])
            || is_log && self.sign_over(problem, &args[0]) != Some(true)
        {
            return Err(not_this_way());
        }
        // No other variable has this name, so what is known of it stays true.
        let (lambda, var) = self.local("lambda", Some(Sign::Positive), &[&problem.written])?;
        self.knowledge.confine(RatFn::one() - RatFn::variable(var));
        let name = lambda.as_symbol().ok_or_else(not_this_way)?;
        let scaled = if is_log { &lambda * (&args[0] - 1) + 1 } else { &lambda * &args[0] };
        let body = self.convert(&scaled.call(*f).derivative(name)?)? * factor;
        let body = self.express(&body)?;
        self.sign_over(problem, &body).ok_or_else(not_this_way)?;
        let inner = Problem { body, written: &problem.written + &lambda, ..problem.clone() }.changed(Change::Parameter);
        let inner = self.solve(&inner).map_err(|_| not_this_way())?;
        let (inner, ends) = (self.express(&inner)?, [End::At(RatFn::zero()), End::At(RatFn::one())]);
        self.used("A parameter was put into a function, and the two integrals changed places by Tonelli's theorem.");
        self.after(problem, Some(Change::Parameter), ends, |u| Ok(inner.with(name, u)))
    }

    /// Whether `e` is nowhere negative in the range, or nowhere positive.
    fn sign_over(&mut self, problem: &Problem, e: &Expr) -> Option<bool> {
        let (symbol, _) = self.local("t", Some(Sign::Positive), &[&problem.written]).ok()?;
        let inside = e.with(&problem.var, &self.chart(&problem.ends, &symbol).ok()?);
        [e, &inside].into_iter().find_map(|e| {
            let value = self.convert(e).ok()?;
            self.algebraic_sign(&value, 0).map(Sign::is_upward)
        })
    }
}
