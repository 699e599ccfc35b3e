//! The series of a special function: Taylor's where it is analytic, and elsewhere the one that the catalogue gives.

use rug::Rational;

use super::Sign;
use super::ring::no_method;
use super::series::{Expansion, Series};
use crate::error::Cause;
use crate::expr::catalogue::{Development, Near};
use crate::expr::{Expr, Func};
use crate::flint::RatFn;
use crate::{Error, Result};

/// The name of the moving argument in a derivative. No formula can spell it.
const ARGUMENT: &str = "#y";

fn unknown(f: Func) -> Error {
    no_method(format!("the behaviour of {} at this point is not known", f.name()))
}

impl Expansion<'_, '_> {
    /// The series of a call in which one argument moves.
    pub(super) fn function(&mut self, f: Func, args: &[RatFn]) -> Result<Series> {
        let moving: Vec<usize> = (0..args.len()).filter(|&at| self.ring.moving(&args[at], self.t) != 0).collect();
        let direct = match moving[..] {
            [place] => self.developed(f, args, place),
            _ => Err(unknown(f)),
        };
        match direct {
            // An unfolding may move the singular part into logarithms and powers.
            Err(error) if !error.is_caused_by(Cause::ShortSeries) && !error.is_caused_by(Cause::Budget) => {
                match self.ring.unfolding(f, args)? {
                    Some(value) => self.of(&value),
                    None => Err(error),
                }
            }
            series => series,
        }
    }

    fn developed(&mut self, f: Func, args: &[RatFn], place: usize) -> Result<Series> {
        let arg = self.of(&args[place])?;
        let lead = arg.terms.first_key_value().map(|(power, lead)| (power.clone(), lead.clone()));
        let is_real = self.ring.is_real(&args[place]);
        let steady = lead.filter(|(_, lead)| is_real && self.ring.moving(lead, self.t) == 0);
        if let Some((power, lead)) = steady
            && let Some(side) = self.ring.sign(&lead).filter(|sign| sign.is_strict())
        {
            if f == Func::Sign {
                return Ok(Series::constant(RatFn::from(if side.is_upward() { 1 } else { -1 })));
            }
            if self.outgrows(&arg.rate, &power)? {
                let is_near =
                    |near: Near| near == Near::EitherInfinity || near == Near::Infinity && side == Sign::Positive;
                return self.listed(f, args, place, is_near)?.ok_or_else(|| unknown(f));
            }
        }
        let mut small = self.flat(arg)?;
        let centre = small.terms.remove(&Rational::new()).unwrap_or_else(RatFn::zero);
        if small.terms.keys().any(|power| *power < 0) || self.ring.moving(&centre, self.t) != 0 {
            return Err(unknown(f));
        }
        let is_near = |near: Near| matches!(near, Near::Point(point) if centre == RatFn::from(point));
        if let Some(series) = self.listed(f, args, place, is_near)? {
            return Ok(series);
        }
        let mut limits = args.to_vec();
        limits[place] = centre;
        if !f.is_analytic_along(&mut self.ring.reading(), args, &limits) {
            return Err(unknown(f));
        }
        self.taylor(f, &limits, place, &small)
    }

    /// Whether `exp(rate) t^power` certainly tends to infinity.
    fn outgrows(&mut self, rate: &super::series::Terms, power: &Rational) -> Result<bool> {
        match self.symbolic_power(rate)? {
            Some(exponent) => Ok(self.ring.is_positive(&-(exponent + RatFn::from(power)))),
            None => Ok(self.grows(rate)?.unwrap_or(*power < 0)),
        }
    }

    fn taylor(&mut self, f: Func, limits: &[RatFn], place: usize, small: &Series) -> Result<Series> {
        let mut args = limits.iter().map(|limit| self.ring.express(limit)).collect::<Result<Vec<_>>>()?;
        let point = std::mem::replace(&mut args[place], Expr::sym(ARGUMENT));
        let mut derivative = Expr::apply(f, args);
        self.compose(small, |ring, k| {
            if k > 0 {
                derivative = derivative.derivative(ARGUMENT).map_err(|_| unknown(f))? / k;
            }
            // Repeated derivatives are not simplified, and may grow exponentially.
            crate::budget::spend(derivative.size() as u64)?;
            ring.convert(&derivative.with(ARGUMENT, &point)).map_err(|_| unknown(f))
        })
    }

    /// The catalogue's series for this place, if it has one.
    fn listed(
        &mut self,
        f: Func,
        args: &[RatFn],
        place: usize,
        is_near: impl Fn(Near) -> bool,
    ) -> Result<Option<Series>> {
        let applies = |series: &&Development| {
            place + 1 == args.len() && is_near(series.near) && series.on.holds(&mut self.ring.reading(), args)
        };
        let Some(Development { step, terms, .. }) = f.formulas().series.iter().find(applies) else { return Ok(None) };
        let step = step.at(&mut self.ring.reading(), args)?;
        let step = self.of(&step)?;
        let (step, mut total) = (self.flat(step)?, Series::default());
        for (factor, coefficient) in terms {
            let factor = factor.at(&mut self.ring.reading(), args)?;
            let mut term = self.of(&factor)?;
            if let Some(coefficient) = coefficient {
                let sum =
                    self.compose(&step, |ring, j| coefficient.at(&mut ring.reading(), &[args, &[j.into()]].concat()))?;
                term = self.times(&term, &sum)?;
            }
            total = self.plus(total, term)?;
        }
        Ok(Some(total))
    }
}
