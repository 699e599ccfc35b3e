//! Integrals by a primitive. One may be guessed freely, since it is differentiated and shown to be smooth before use.

use super::search::{Change, Problem, not_this_way};
use super::{End, OTHER_FORM};
use crate::Result;
use crate::exact::Sign;
use crate::exact::calculus::coefficients;
use crate::exact::ring::{Form, Ring, ratio};
use crate::expr::{Expr, Func, Kind};
use crate::flint::RatFn;

impl Ring<'_> {
    /// The integral, if `primitive` is one. It must have a value for all parameters, or the caller owes that.
    fn by_primitive(&mut self, problem: &Problem, primitive: &Expr) -> Result<RatFn> {
        let (symbol, t) = self.local("t", Some(Sign::Positive), &[&problem.written])?;
        let point = self.chart(&problem.ends, &symbol)?;
        let (position, value) = (self.convert(&point)?, self.convert(&primitive.with(&problem.var, &point))?);
        let body = self.convert(&problem.body.with(&problem.var, &point))? * self.slope(&position, t)?;
        let error = self.slope(&value, t)? - body;
        if !self.is_zero(&error)? {
            return Err(not_this_way());
        }
        self.rise_over(problem, primitive)
    }

    /// The difference of the limits at the ends, of a function that is smooth between them.
    fn rise_over(&mut self, problem: &Problem, function: &Expr) -> Result<RatFn> {
        let (symbol, t) = self.local("t", Some(Sign::Positive), &[&problem.written])?;
        let point = self.chart(&problem.ends, &symbol)?;
        let inside = self.convert(&function.with(&problem.var, &point))?;
        if !self.is_smooth(&inside, t) {
            return Err(not_this_way());
        }
        let mut total = RatFn::zero();
        for (end, side) in [(0, -1), (1, 1)] {
            let ends = [problem.ends[end].clone(), problem.ends[1 - end].clone()];
            let value = match self.try_method(|ring| ring.value_at_start(problem, function, &ends))? {
                Some(value) => value,
                None => {
                    let near =
                        if end == 0 { inside.clone() } else { self.at(&inside, t, &RatFn::variable(t).recip())? };
                    let End::At(limit) = self.end_of(&near, t)? else { return Err(not_this_way()) };
                    limit
                }
            };
            total = total + value * RatFn::from(side);
        }
        Ok(total)
    }

    /// The value at the first end, if the function is smooth there too.
    fn value_at_start(&mut self, problem: &Problem, function: &Expr, ends: &[End; 2]) -> Result<RatFn> {
        if matches!(ends[0], End::Far(_)) {
            return Err(not_this_way());
        }
        let (symbol, u) = self.local("u", Some(Sign::NonNegative), &[&problem.written])?;
        let point = self.chart(ends, &symbol)?;
        let value = self.convert(&function.with(&problem.var, &point))?;
        if self.is_smooth(&value, u) { self.at(&value, u, &RatFn::zero()) } else { Err(not_this_way()) }
    }

    /// If an end is a symbol, the value that the claim gives to the integral is a primitive in that symbol.
    pub(super) fn by_proposal(&mut self, problem: &Problem) -> Result<RatFn> {
        let (Kind::Integral(over), []) = (problem.written.kind(), &problem.changes[..]) else {
            return Err(not_this_way());
        };
        let (end, side) = [(&over.to, 1), (&over.from, -1)]
            .into_iter()
            .find_map(|(end, side)| Some((end.as_symbol().filter(|end| !problem.body.depends_on(end))?, side)))
            .ok_or_else(not_this_way)?;
        let primitive = self.proposed(&problem.written, end)?.with(end, &problem.symbol()) * side;
        self.used("The stated value was differentiated by the end of the integral, and is a smooth primitive.");
        self.by_primitive(problem, &primitive)
    }

    /// Rational functions times exponentials, whose simple poles give the exponential, sine and cosine integrals.
    pub(super) fn by_exponential_integrals(&mut self, problem: &Problem) -> Result<RatFn> {
        let (body, x) = (self.glance_at(problem)?, RatFn::variable(problem.x));
        let mut primitive = RatFn::zero();
        for (powers, rational) in self.over_rational(&body, problem.x)? {
            let exponent = self.joint_exponent(&powers)?;
            let rate = self.canonical(&(&exponent / &x))?;
            if self.moving(&rate, problem.x) != 0 {
                return Err(not_this_way());
            }
            if !rate.is_zero() {
                self.require_nonzero(&rate, OTHER_FORM)?;
            }
            let (fractions, wave) = (self.partial_fractions(&rational, problem.x)?, self.exp(&exponent)?);
            for (coefficient, power) in fractions.whole.iter().zip(0..) {
                primitive = primitive + coefficient * self.antiderivative(power, &rate, &End::At(x.clone()))?;
            }
            for pole in fractions.poles {
                let mut part = self.over_linear(problem, &rate, &pole.at)?;
                for (coefficient, order) in pole.parts.iter().zip(1..) {
                    primitive = primitive + coefficient * &part;
                    part = (&rate * part - &wave * (&x - &pole.at).pow(-order)) * ratio(1, order);
                }
            }
        }
        let primitive = self.express(&primitive)?;
        self.used("A primitive was found among the exponential, sine and cosine integrals.");
        self.by_primitive(problem, &primitive)
    }

    /// A primitive of `e^{rate x}/(x - pole)`, which is real if the pole is and lies outside the range.
    fn over_linear(&mut self, problem: &Problem, rate: &RatFn, pole: &RatFn) -> Result<RatFn> {
        let (gap, wave_number) = (RatFn::variable(problem.x) - pole, self.canonical(&(rate / Self::i()))?);
        let is_left = problem.ends.iter().all(|end| self.is_upward(&-end.beyond(pole)));
        let distance = if is_left { -&gap } else { gap.clone() };
        let value = if rate.is_zero() {
            self.log(&distance)?
        } else if !self.is_real(pole) {
            -self.call(Func::ExpIntegral, vec![1.into(), -(rate * gap)])?
        } else if self.is_real(&wave_number) {
            let size = self.abs(&wave_number)?;
            self.call(Func::Ci, vec![size * distance])? + Self::i() * self.call(Func::Si, vec![wave_number * gap])?
        } else {
            self.call(Func::Ei, vec![rate * gap])?
        };
        Ok(value * self.exp(&(rate * pole))?)
    }

    /// `x^{1±ν}` times a Bessel function of the order `ν` is the derivative of the same with the order `ν ± 1`.
    pub(super) fn by_neighbouring_order(&mut self, problem: &Problem) -> Result<RatFn> {
        let body = self.glance_at(problem)?;
        let is_bessel =
            |form: &Form| matches!(form, Form::Call(Func::BesselJ | Func::BesselY | Func::BesselI | Func::BesselK));
        let mut calls = crate::flint::variables_in(self.moving(&body, problem.x));
        let call = calls.find(|&var| is_bessel(&self.atoms[var].form)).ok_or_else(not_this_way)?;
        let (Form::Call(f), args) = (self.atoms[call].form.clone(), self.atoms[call].args.clone()) else {
            return Err(not_this_way());
        };
        let rate = self.slope(&args[1], problem.x)?;
        self.require_nonzero(&rate, OTHER_FORM)?;
        let weight = self.divide(&body, &(RatFn::variable(call) * rate))?;
        for (step, sign) in [(1, 1), (-1, -1), (1, -1), (-1, 1)] {
            let value = self.try_method(|ring| {
                let neighbour = ring.call(f, vec![&args[0] + RatFn::from(step), args[1].clone()])?;
                let primitive = ring.express(&(&weight * neighbour * RatFn::from(sign)))?;
                ring.used("A primitive was found by the recurrence of Bessel's functions.");
                ring.by_primitive(problem, &primitive)
            })?;
            if let Some(value) = value {
                return Ok(value);
            }
        }
        Err(not_this_way())
    }

    /// Differentiates a logarithm, an inverse function or a special one, if the other factors are powers and exponentials.
    pub(super) fn by_parts_of_product(&mut self, problem: &Problem) -> Result<RatFn> {
        let is_simplified = |node: &&Expr| matches!(node.kind(), Kind::Call(f, _) if !f.is_trigonometric() && !matches!(f, Func::Exp | Func::Sqrt | Func::Root));
        let function = problem.moving_nodes().into_iter().find(is_simplified).ok_or_else(not_this_way)?;
        let (factor, constant) = self.linear_in(problem, function)?;
        let function = &(function + self.express(&constant)?);
        let (primitive, slope) = (self.plain_primitive(&factor, problem.x)?, function.derivative(&problem.var)?);
        // Where the function is singular at an end, the primitive should vanish.
        let mut constants = vec![RatFn::zero()];
        for end in &problem.ends {
            if let End::At(point) = end {
                constants
                    .extend(self.try_method(|ring| ring.at(&primitive, problem.x, point))?.filter(|c| !c.is_zero()));
            }
        }
        for constant in constants {
            let value = self.try_method(|ring| {
                let weight = ring.express(&(&primitive - &constant))?;
                let rise = ring.rise_over(problem, &(&weight * function))?;
                let rest = Problem { body: weight * &slope, ..problem.clone() }.changed(Change::Parts);
                ring.used("It was integrated by parts.");
                Ok(rise - ring.solve(&rest).map_err(|_| not_this_way())?)
            })?;
            if let Some(value) = value {
                return Ok(value);
            }
        }
        Err(not_this_way())
    }

    /// The integrand as `factor (function + constant)`.
    pub(super) fn linear_in(&mut self, problem: &Problem, function: &Expr) -> Result<(RatFn, RatFn)> {
        let (symbol, var) = self.local("f", None, &[&problem.written])?;
        let marked = self.convert(&problem.rewritten(|node| (node == function).then(|| symbol.clone())))?;
        let ([rest, factor], true) = (&coefficients(&marked, var)[..], self.is_polynomial_in(&marked, var)) else {
            return Err(not_this_way());
        };
        let constant = self.divide(rest, factor)?;
        if self.moving(&constant, problem.x) != 0 {
            return Err(not_this_way());
        }
        self.require_generic(&constant.denominator(), OTHER_FORM)?;
        Ok((factor.clone(), constant))
    }

    /// A primitive of a sum of whole powers, or of a polynomial times exponentials.
    fn plain_primitive(&mut self, body: &RatFn, x: usize) -> Result<RatFn> {
        let (variable, mut total) = (RatFn::variable(x), RatFn::zero());
        for (powers, rational) in self.over_rational(body, x)? {
            let rate = self.joint_exponent(&powers)? / &variable;
            let fractions = self.partial_fractions(&rational, x)?;
            if self.moving(&rate, x) != 0 {
                return Err(not_this_way());
            }
            for (coefficient, power) in fractions.whole.iter().zip(0..) {
                total = total + coefficient * self.antiderivative(power, &rate, &End::At(variable.clone()))?;
            }
            for pole in fractions.poles {
                if !rate.is_zero() || !pole.parts[0].is_zero() {
                    return Err(not_this_way());
                }
                for (part, power) in pole.parts[1..].iter().zip(1..) {
                    total = total - part * (&variable - &pole.at).pow(-power) * ratio(1, power);
                }
            }
        }
        self.reduce(total)
    }
}
