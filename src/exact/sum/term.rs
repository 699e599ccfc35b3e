//! One kind of term: a rational function times a geometric factor, and times rising factorials or one power.

use super::unknown;
use crate::Result;
use crate::exact::calculus::{coefficients, product_of, whole};
use crate::exact::ring::{Form, Ring, ratio};
use crate::expr::Func;
use crate::flint::{RatFn, variables_in};

/// The largest multiple of the index in a Gamma function.
const MAX_STRIDE: i64 = 6;

/// `rational(j) others(j)`, where `others(j) = others(0) z^j Π (upper)_j / Π (lower)_j` but for the power.
pub(super) struct Term {
    pub rational: RatFn,
    pub others: RatFn,
    pub z: RatFn,
    pub uppers: Vec<RatFn>,
    /// None is 0 or a negative whole number.
    pub lowers: Vec<RatFn>,
    /// A factor `base^exponent`, with a base that is linear in `j`.
    pub power: Option<(RatFn, RatFn)>,
}

impl Term {
    pub fn is_hypergeometric(&self) -> bool {
        !self.uppers.is_empty() || !self.lowers.is_empty()
    }
}

impl Ring<'_> {
    pub(super) fn sum_term(&mut self, powers: &[(usize, i64)], rational: &RatFn, j: usize) -> Result<Term> {
        let (rational, others) = (rational.clone(), product_of(powers));
        let mut term = Term { rational, others, z: RatFn::one(), uppers: Vec::new(), lowers: Vec::new(), power: None };
        let (mut rate, index) = (RatFn::zero(), RatFn::variable(j));
        for &(var, times) in powers {
            match (self.atoms[var].form.clone(), &self.atoms[var].args.clone()[..]) {
                (Form::Exp { step }, [direction]) => {
                    let exponent = direction * RatFn::from(&step) * RatFn::from(times);
                    if self.moving(&(&exponent / &index), j) == 0 {
                        rate = rate + exponent / &index;
                        continue;
                    }
                    let log = variables_in(self.moving(&exponent, j)).next().ok_or_else(unknown)?;
                    let exponent = exponent / RatFn::variable(log);
                    if self.atoms[log].form != Form::Call(Func::Log) || self.moving(&exponent, j) != 0 {
                        return Err(unknown());
                    }
                    self.with_power(&mut term, self.atoms[log].args[0].clone(), exponent, j)?;
                }
                (Form::Root { order }, [base]) => {
                    self.with_power(&mut term, base.clone(), ratio(times, order.into()), j)?
                }
                (Form::Call(Func::Gamma), [arg]) => {
                    let (stride, start) = self.line_in(arg, j)?;
                    self.with_gamma(&mut term, stride, &start, times)?;
                }
                (Form::Call(Func::Binomial), [top, arg]) if times > 0 && self.moving(top, j) == 0 => {
                    let (1, start) = self.line_in(arg, j)? else { return Err(unknown()) };
                    self.with_gamma(&mut term, 1, &(&start + RatFn::one()), -times)?;
                    term.uppers.extend(std::iter::repeat_n(start - top, times as usize));
                    term.z = &term.z * RatFn::from(-1).pow(times);
                }
                (Form::Call(Func::Pochhammer), [base, arg]) if self.moving(base, j) == 0 => {
                    let (1, start) = self.line_in(arg, j)? else { return Err(unknown()) };
                    if !self.is_upward(&start) {
                        return Err(unknown());
                    }
                    match times > 0 {
                        true => term.uppers.extend(std::iter::repeat_n(base + start, times as usize)),
                        false => self.with_gamma(&mut term, 1, &(base + start), times)?,
                    }
                }
                _ => return Err(unknown()),
            }
        }
        let growth = self.exp(&rate)?;
        term.z = self.canonical(&(&term.z * growth))?;
        if term.power.is_some() && term.is_hypergeometric() { Err(unknown()) } else { Ok(term) }
    }

    /// The whole slope and the start of a value that is linear in `j`.
    fn line_in(&mut self, value: &RatFn, j: usize) -> Result<(i64, RatFn)> {
        match &coefficients(value, j)[..] {
            [start, slope] if self.is_polynomial_in(value, j) => {
                Ok((whole(slope).filter(|slope| slope.abs() <= MAX_STRIDE).ok_or_else(unknown)?, start.clone()))
            }
            _ => Err(unknown()),
        }
    }

    fn with_power(&mut self, term: &mut Term, base: RatFn, exponent: RatFn, j: usize) -> Result<()> {
        if !self.is_polynomial_in(&base, j) || base.degrees()[j] != 1 || !self.is_positive(&base) {
            return Err(unknown());
        }
        term.power = match term.power.take() {
            None => Some((base, exponent)),
            Some((known, other)) if known == base => Some((base, exponent + other)),
            Some(_) => return Err(unknown()),
        };
        Ok(())
    }

    /// Takes in `Γ(start + stride j)^times`. A falling one may stand only below the line, where its poles give zeros.
    fn with_gamma(&mut self, term: &mut Term, stride: i64, start: &RatFn, times: i64) -> Result<()> {
        if stride < 0 && times > 0 {
            return Err(unknown());
        }
        self.require_regular_gamma(start)?;
        let first = if stride > 0 { start.clone() } else { RatFn::one() - start };
        let list = if stride * times > 0 { &mut term.uppers } else { &mut term.lowers };
        for shift in 0..stride.abs() {
            let parameter = (&first + RatFn::from(shift)) * ratio(1, stride.abs());
            list.extend(std::iter::repeat_n(parameter, times.unsigned_abs() as usize));
        }
        term.z = &term.z * RatFn::from(stride).pow(stride * times);
        Ok(())
    }
}
