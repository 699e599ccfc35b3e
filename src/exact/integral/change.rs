//! The usual changes of variable. Each is monotonic and smooth inside its range, so it keeps convergence.

use rug::Rational;

use super::search::{Change, Problem, not_this_way};
use super::{End, OTHER_FORM};
use crate::Result;
use crate::exact::calculus::coefficients;
use crate::exact::exponential::gcd;
use crate::exact::ring::{Form, Ring, ratio};
use crate::exact::{Obligation, Sign};
use crate::expr::{Expr, Func, Kind};
use crate::flint::{RatFn, variables_in};

/// A range may reach so many quarter or half periods from 0.
const MAX_CELLS: i64 = 8;
/// The stand-in for a root or a sine while its variable is replaced.
const ROOT: &str = "#root";

impl Ring<'_> {
    /// The integrand, only to choose a change by. It owes just what the ring goes on to take for granted.
    pub(super) fn glance_at(&mut self, problem: &Problem) -> Result<RatFn> {
        let (body, owed) = self.apart(|ring| ring.convert(&problem.body));
        for obligation in owed.into_iter().filter(|obligation| matches!(obligation, Obligation::Positive { .. })) {
            self.owe(obligation);
        }
        body
    }

    /// The real `λ` for which `e^{unit λx}` is in the integrand. Of rates in rational ratios it gives the common measure.
    fn rates(&mut self, problem: &Problem, unit: &RatFn) -> Result<Vec<RatFn>> {
        let body = self.glance_at(problem)?;
        let mut rates: Vec<RatFn> = Vec::new();
        // What stands only as a factor above the line becomes a power whatever the rate, so it is tried last.
        let nested = variables_in(body.variables()).fold(0, |set, var| set | self.atoms[var].parts & !(1 << var));
        let inner = nested | body.denominator().variables();
        for var in variables_in(inner).chain(variables_in(body.variables() & !inner)) {
            let Some(exponent) = self.exponent(var) else { continue };
            let rate = self.canonical(&(exponent / (unit * RatFn::variable(problem.x))))?;
            if self.moving(&rate, problem.x) != 0 || !self.sign(&rate).is_some_and(Sign::is_strict) {
                continue;
            }
            let rate = self.abs(&rate)?;
            match rates.iter_mut().find_map(|known| Some(((&rate / &*known).to_rational()?, known))) {
                Some((multiple, known)) => *known = &*known * RatFn::from(&gcd(&multiple, &1.into())),
                None => rates.push(rate),
            }
        }
        Ok(rates)
    }

    /// `u = e^{λx}`.
    pub(super) fn by_exponential(&mut self, problem: &Problem) -> Result<RatFn> {
        for rate in self.rates(problem, &RatFn::one())?.into_iter().take(2) {
            let value = self.try_method(|ring| {
                let ends = ring.map_ends(&problem.ends, |ring, end| match end {
                    End::At(point) => ring.exp(&(point * &rate)).map(End::At),
                    End::Far(side) => Ok(if *side > 0 { End::Far(1) } else { End::At(RatFn::zero()) }),
                })?;
                let rate = ring.express(&rate)?;
                ring.used("An exponential was taken as the variable.");
                ring.after(problem, Some(Change::Exponential), ends, |u| {
                    Ok(problem.body.with(&problem.var, &(u.call(Func::Log) / &rate)) / (u * rate))
                })
            })?;
            if let Some(value) = value {
                return Ok(value);
            }
        }
        Err(not_this_way())
    }

    /// `u = sinh λx`, if the variable stands only in hyperbolic functions of `λx`.
    pub(super) fn by_hyperbolic_sine(&mut self, problem: &Problem) -> Result<RatFn> {
        let is_hyperbolic = |f: Func| f.is_trigonometric() && f >= Func::Sinh;
        let angle = problem.moving_nodes().into_iter().find_map(|node| match node.kind() {
            Kind::Call(f, args) if is_hyperbolic(*f) => Some(&args[0]),
            _ => None,
        });
        let angle = angle.ok_or_else(not_this_way)?;
        let (sine, rate) = (Expr::sym(ROOT), self.convert(angle)? / RatFn::variable(problem.x));
        let cosine = (sine.powi(2) + 1).call(Func::Sqrt);
        let body = problem.rewritten(|node| match node.kind() {
            Kind::Call(f, args) if is_hyperbolic(*f) && args[0] == *angle => Some(match f {
                Func::Sinh => sine.clone(),
                Func::Cosh => cosine.clone(),
                Func::Tanh => &sine / &cosine,
                Func::Coth => &cosine / &sine,
                Func::Sech => cosine.powi(-1),
                _ => sine.powi(-1),
            }),
            _ => None,
        });
        if body.depends_on(&problem.var) || self.moving(&rate, problem.x) != 0 || !self.is_positive(&rate) {
            return Err(not_this_way());
        }
        let ends = self.map_ends(&problem.ends, |ring, end| match end {
            End::At(point) => ring.call(Func::Sinh, vec![point * &rate]).map(End::At),
            far => Ok(far.clone()),
        })?;
        let body = body / (cosine * self.express(&rate)?);
        self.used("A hyperbolic sine was taken as the variable.");
        self.after(problem, Some(Change::Inner), ends, |u| Ok(body.with(ROOT, u)))
    }

    pub(super) fn by_written_logarithm(&mut self, problem: &Problem) -> Result<RatFn> {
        if has_logarithm(problem) { self.by_logarithm(problem) } else { Err(not_this_way()) }
    }

    /// A symbolic power is an exponential of the logarithm. It waits until the Beta integral has been tried.
    pub(super) fn by_logarithm_of_power(&mut self, problem: &Problem) -> Result<RatFn> {
        if has_logarithm(problem) { Err(not_this_way()) } else { self.by_logarithm(problem) }
    }

    /// `u = log x`.
    fn by_logarithm(&mut self, problem: &Problem) -> Result<RatFn> {
        if self.atoms[problem.x].sign.is_none() {
            return Err(not_this_way());
        }
        let body = self.glance_at(problem)?;
        let is_log = |var: usize| {
            self.atoms[var].form == Form::Call(Func::Log) && Self::lone(&self.atoms[var].args[0]) == Some(problem.x)
        };
        let is_half_line = matches!(&problem.ends, [End::At(from), End::Far(_)] if from.is_zero());
        let is_rational =
            |ring: &Self| variables_in(ring.moving(&body.denominator(), problem.x)).all(|var| !is_log(var));
        if !variables_in(self.parts(&body)).any(is_log)
            || is_half_line && is_rational(self) && !self.has_log_within(&body, problem.x)
        {
            return Err(not_this_way());
        }
        let ends = self.map_ends(&problem.ends, |ring, end| match end {
            End::At(point) if point.is_zero() => Ok(End::Far(-1)),
            End::At(point) => ring.require_nonzero(point, OTHER_FORM).and_then(|()| ring.log(point)).map(End::At),
            End::Far(_) => Ok(End::Far(1)),
        })?;
        self.used("A logarithm was taken as the variable.");
        self.after(problem, Some(Change::Logarithm), ends, |u| {
            Ok(problem.body.with(&problem.var, &u.call(Func::Exp)) * u.call(Func::Exp))
        })
    }

    /// Whether an exponent holds the square of a logarithm, as that of a log-normal density does.
    fn has_log_within(&self, body: &RatFn, x: usize) -> bool {
        variables_in(self.moving(body, x)).filter_map(|var| self.exponent(var)).any(|exponent| {
            variables_in(self.moving(&exponent, x))
                .any(|log| self.atoms[log].form == Form::Call(Func::Log) && exponent.degrees()[log] > 1)
        })
    }

    /// `u = tan ωx` on each quarter period, or else `u = tan(ωx/2)` on each half.
    pub(super) fn by_tangent(&mut self, problem: &Problem) -> Result<RatFn> {
        let [End::At(from), End::At(to)] = &problem.ends else { return Err(not_this_way()) };
        let [rate] = &self.rates(problem, &Self::i())?[..] else { return Err(not_this_way()) };
        self.used("The tangent of an angle was taken as the variable.");
        let flip = |ring: &mut Self, problem: &Problem, unit: &RatFn| match ring.is_positive(&(from - to)) {
            true => ring.by_cells(problem, unit, to, from).map(|value| -value),
            false => ring.by_cells(problem, unit, from, to),
        };
        // A root of 1 + u² that is left by the first is no reason for a further change, since the second removes it.
        let mut last = problem.clone();
        last.changes.extend([Change::Radical, Change::Radical]);
        match self.try_method(|ring| flip(ring, &last, &rate.recip()))? {
            Some(value) => Ok(value),
            None => flip(self, problem, &(RatFn::from(2) / rate)),
        }
    }

    /// The range in cells of the length `unit π/2`, in each of which `x = start + unit arctan u`.
    fn by_cells(&mut self, problem: &Problem, unit: &RatFn, from: &RatFn, to: &RatFn) -> Result<RatFn> {
        let width = unit * Self::pi() * ratio(1, 2);
        let (first, start) = self.cell_of(&(from / &width))?;
        let (mut last, mut stop) = self.cell_of(&(to / &width))?;
        if last > first && stop.is_zero() {
            (last, stop) = (last - 1, RatFn::one());
        }
        if last < first {
            return Err(not_this_way());
        }
        let (scale, mut total) = (self.express(unit)?, RatFn::zero());
        for cell in first..=last {
            let shares = [
                if cell == first { start.clone() } else { 0.into() },
                if cell == last { stop.clone() } else { 1.into() },
            ];
            let ends = self.map_ends(&shares.map(End::At), |ring, share| match share {
                End::At(share) if *share != RatFn::one() => {
                    let tangent = ring.call(Func::Tan, vec![share * Self::pi() * ratio(1, 2)])?;
                    let tangent = ring.canonical(&tangent)?;
                    if tangent.variables() != 0 {
                        let sign = Sign::new(true, ring.is_positive(share));
                        ring.knowledge.record(tangent.clone(), sign);
                    }
                    Ok(End::At(tangent))
                }
                _ => Ok(End::Far(1)),
            })?;
            let origin = self.express(&(&width * RatFn::from(cell)))?;
            total = total
                + self.after(problem, Some(Change::Tangent), ends, |u| {
                    Ok(problem.body.with(&problem.var, &(origin + &scale * u.call(Func::Atan))) * &scale
                        / (u.powi(2) + 1))
                })?;
        }
        Ok(total)
    }

    /// The whole part of a value, and the rest.
    fn cell_of(&mut self, position: &RatFn) -> Result<(i64, RatFn)> {
        let position = self.canonical(position)?;
        for cell in (0..=MAX_CELLS).chain(-MAX_CELLS..0) {
            let rest = &position - RatFn::from(cell);
            if self.is_upward(&rest) && self.is_positive(&(RatFn::one() - &rest)) {
                return Ok((cell, rest));
            }
        }
        Err(not_this_way())
    }

    /// Removes a root of a polynomial of the first or the second degree.
    pub(super) fn by_radical(&mut self, problem: &Problem) -> Result<RatFn> {
        for node in problem.moving_nodes() {
            let (radicand, order) = match node.kind() {
                Kind::Call(Func::Asin | Func::Acos, args) => (Expr::num(1) - args[0].powi(2), 2),
                Kind::Call(Func::Asinh, args) => (args[0].powi(2) + 1, 2),
                _ => match as_root(node) {
                    Some((radicand, power)) => (radicand.clone(), power.denom().to_u8().ok_or_else(not_this_way)?),
                    None => continue,
                },
            };
            let value = self.convert(&radicand)?;
            if !self.is_polynomial_in(&value, problem.x) || !self.is_real(&value) {
                continue;
            }
            self.used("A root was removed by a rational change of variable.");
            match &coefficients(&value, problem.x)[..] {
                [b, a] => {
                    let roots =
                        problem.moving_nodes().into_iter().filter_map(as_root).filter(|(own, _)| **own == radicand);
                    let order = roots.fold(rug::Integer::from(order), |all, (_, power)| all.lcm(power.denom()));
                    return self.by_linear_root(problem, a, b, order.to_u8().ok_or_else(not_this_way)?.into());
                }
                [c, b, a] if order == 2 => return self.by_conic(problem, &radicand, a, b, c),
                _ => {}
            }
        }
        Err(not_this_way())
    }

    /// `u^order = ax + b`.
    fn by_linear_root(&mut self, problem: &Problem, a: &RatFn, b: &RatFn, order: i64) -> Result<RatFn> {
        self.require_nonzero(a, OTHER_FORM)?;
        let ends = self.map_ends(&problem.ends, |ring, end| match end {
            End::At(point) if ring.is_upward(&(a * point + b)) => {
                ring.power(&(a * point + b), &(1, order).into()).map(End::At)
            }
            End::Far(side) if ring.is_positive(&(a * RatFn::from(*side))) => Ok(End::Far(1)),
            _ => Err(not_this_way()),
        })?;
        let (a, b) = (self.express(a)?, self.express(b)?);
        self.after(problem, Some(Change::Radical), ends, |u| {
            Ok(problem.body.with(&problem.var, &((u.powi(order) - b) / &a)) * u.powi(order - 1) * order / a)
        })
    }

    /// Writes the radicand as `|a| k² (±y² ± 1)` with `x = h + ky`, and runs along that circle or hyperbola.
    fn by_conic(&mut self, problem: &Problem, radicand: &Expr, a: &RatFn, b: &RatFn, c: &RatFn) -> Result<RatFn> {
        let centre = self.divide(&-b, &(a * RatFn::from(2)))?;
        let square = self.reduce(centre.pow(2) - c / a)?;
        let (Some(opens), Some(cuts)) = (self.sign(a), self.sign(&square)) else { return Err(not_this_way()) };
        self.require_nonzero(&(a * &square), OTHER_FORM)?;
        let conic = match (opens.is_upward(), cuts.is_upward()) {
            (false, true) => Conic::Circle,
            (true, false) => Conic::Cosh,
            (true, true) => Conic::Sinh,
            (false, false) => return Err(not_this_way()),
        };
        let (half, size) = (ratio(1, 2), self.abs(&square)?);
        let mut scale = self.raise(&size, &half)?;
        let height = self.abs(a).and_then(|size| self.raise(&size, &half))? * &scale;
        if conic == Conic::Sinh && !self.is_positive(&problem.ends[0].beyond(&centre)) {
            scale = -scale;
        }
        let ends = self.map_ends(&problem.ends, |ring, end| match end {
            End::At(point) => ring.on_conic(conic, &((point - &centre) / &scale)),
            End::Far(side) if conic != Conic::Circle && ring.is_upward(&(&scale * RatFn::from(*side))) => {
                Ok(End::Far(1))
            }
            End::Far(_) if conic == Conic::Cosh => Ok(End::At(RatFn::zero())),
            End::Far(_) => Err(not_this_way()),
        })?;
        let (centre, scale, height) = (self.express(&centre)?, self.express(&scale)?, self.express(&height)?);
        let body = problem.rewritten(|node| {
            // On the circle an arcsine is twice the arctangent of something rational.
            if let Kind::Call(f @ (Func::Asin | Func::Acos), args) = node.kind() {
                let cosine = (Expr::num(1) - args[0].powi(2)).call(Func::Sqrt);
                let angle = (&args[0] / (cosine + 1)).call(Func::Atan) * 2;
                return Some(if *f == Func::Asin { angle } else { Expr::pi() / 2 - angle });
            }
            let (_, power) = as_root(node).filter(|(own, power)| *own == radicand && *power.denom() == 2)?;
            Some(Expr::sym(ROOT).pow(Expr::num(power * 2u32)))
        });
        self.after(problem, Some(Change::Radical), ends, |u| {
            let (plus, minus) = (u.powi(2) + 1, u.powi(2) - 1);
            let (y, root, slope) = match conic {
                Conic::Circle => (minus / &plus, u * 2 / &plus, u * 4 / plus.powi(2)),
                Conic::Cosh => (minus / (u * 2), &plus / (u * 2), plus / (u.powi(2) * 2)),
                Conic::Sinh => (plus / (u * 2), &minus / (u * 2), minus / (u.powi(2) * 2)),
            };
            Ok(body.substitute(&[(problem.var.clone(), centre + &scale * y), (ROOT.into(), height * root)])
                * scale
                * slope)
        })
    }

    /// The positive parameter of the point of a conic above `y`.
    fn on_conic(&mut self, conic: Conic, y: &RatFn) -> Result<End> {
        let (one, half, y) = (RatFn::one(), ratio(1, 2), self.canonical(y)?);
        let value = match conic {
            Conic::Circle if y == one => return Ok(End::Far(1)),
            Conic::Circle if self.is_upward(&(&one + &y)) && self.is_positive(&(&one - &y)) => {
                return self.raise(&((&one + &y) / (&one - &y)), &half).map(End::At);
            }
            Conic::Cosh => self.raise(&(y.pow(2) + one), &half)? + y,
            Conic::Sinh if self.is_upward(&(&y - &one)) => self.raise(&(y.pow(2) - one), &half)? + y,
            _ => return Err(not_this_way()),
        };
        let value = self.canonical(&value)?;
        self.knowledge.record(value.clone(), Sign::Positive);
        Ok(End::At(value))
    }
}

/// The curve of a square root: `√(1 - y²)`, `√(y² + 1)`, which is a cosh, or `√(y² - 1)`, which is a sinh.
#[derive(Clone, Copy, PartialEq)]
enum Conic {
    Circle,
    Cosh,
    Sinh,
}

fn has_logarithm(problem: &Problem) -> bool {
    problem.moving_nodes().iter().any(|node| matches!(node.kind(), Kind::Call(Func::Log, _)))
}

/// The base and the exponent of a power that is not whole.
fn as_root(node: &Expr) -> Option<(&Expr, Rational)> {
    match node.kind() {
        Kind::Call(Func::Sqrt, args) => Some((&args[0], (1, 2).into())),
        Kind::Call(Func::Root, args) => Some((&args[1], (1, args[0].as_int().filter(|order| *order > 1)?).into())),
        Kind::Pow(base, exponent) => Some((base, exponent.as_rational().filter(|power| !power.is_integer())?)),
        _ => None,
    }
}
