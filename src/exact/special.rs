//! Special functions: their recurrences, reflections and special values. What is left becomes an atom.

use rug::{Integer, Rational};

use super::Sign;
use super::conjugate::commutes_with_conjugation;
use super::exponential::directions;
use super::ring::{Form, Ring, ratio, too_large};
use crate::expr::Func;
use crate::flint::{RatFn, bernoulli};
use crate::{Error, Result};

const MAX_SHIFT: i32 = 500;

fn small_whole(x: &RatFn) -> Option<i32> {
    x.to_rational().filter(Rational::is_integer)?.numer().to_i32().filter(|n| n.unsigned_abs() <= MAX_SHIFT as u32)
}

/// Of `x` and `-x`, exactly one leads with a minus sign.
fn leads_with_minus(x: &RatFn) -> bool {
    x.terms().next().is_some_and(|(coefficient, _)| coefficient < 0)
}

fn factorial(n: u32) -> RatFn {
    RatFn::from(&Rational::from(Integer::from(Integer::factorial(n))))
}

impl Ring<'_> {
    pub(super) fn special(&mut self, f: Func, args: Vec<RatFn>) -> Result<RatFn> {
        use Func::{Arg, Asin, Atan, Beta, Binomial, Digamma, EllipticE, EllipticK, Erf, Erfi, Floor, Gamma};
        use Func::{Polygamma, Polylog, Si, Zeta};
        let args = args.iter().map(|arg| self.canonical(arg)).collect::<Result<Vec<_>>>()?;
        let (first, x, one) = (&args[0], &args[args.len() - 1], RatFn::one());
        let odd = matches!(f, Asin | Atan | Erf | Erfi | Si | Func::Sign);
        let known = match f {
            _ if odd && x.is_zero() => Some(RatFn::zero()),
            _ if odd && leads_with_minus(x) => Some(-self.special(f, vec![-x])?),
            Asin | Atan => self.special_angle(f, x)?,
            Func::Sign => self
                .sign(x)
                .filter(|sign| sign.is_strict())
                .map(|sign| RatFn::from(if sign.is_upward() { 1 } else { -1 })),
            Arg => self
                .sign(x)
                .filter(|sign| sign.is_strict())
                .map(|sign| if sign.is_upward() { RatFn::zero() } else { Self::pi() }),
            Floor => x.to_rational().map(|value| RatFn::from(&value.floor())),
            Gamma | Digamma => self.gamma(f, x)?,
            Polygamma if first.is_zero() => Some(self.special(Digamma, vec![x.clone()])?),
            Beta if !self.has_whole_symbol(first) && !self.has_whole_symbol(x) || self.all_positive(&args) => {
                self.gamma_ratio(&[first, x], &[&(first + x)])
            }
            Binomial => match small_whole(x).filter(|k| *k >= 0) {
                Some(k) => Some((0..i64::from(k)).fold(one, |all, j| all * (first - RatFn::from(j)) * ratio(1, j + 1))),
                None => {
                    let (top, left, right) = (first + &one, x + &one, first - x + one);
                    let regular = self.all_positive(&[top.clone(), left.clone(), right.clone()]);
                    if regular { self.gamma_ratio(&[&top], &[&left, &right]) } else { None }
                }
            },
            Zeta => small_whole(x).and_then(zeta_value),
            Polylog if *first == one => Some(-self.log(&(one - x))?),
            EllipticK | EllipticE if x.is_zero() => Some(Self::pi() * ratio(1, 2)),
            EllipticK | EllipticE if self.sign(x).is_some_and(|sign| !sign.is_upward()) => {
                self.used("An elliptic integral of negative parameter m was moved to m/(m-1).");
                let scale = self.raise(&(&one - x), &ratio(if f == EllipticK { -1 } else { 1 }, 2))?;
                Some(scale * self.special(f, vec![x / (x - one)])?)
            }
            _ => None,
        };
        if let Some(value) = known {
            return self.reduce(value);
        }
        let real_args = self.all_real(&args);
        let below_one =
            matches!(f, EllipticK | EllipticE) && self.sign(&(RatFn::one() - x)).is_some_and(Sign::is_upward);
        let within_one = f == Asin && self.sign(&(RatFn::one() - x.pow(2))).is_some_and(Sign::is_upward);
        let real = f == Arg
            || real_args
                && (commutes_with_conjugation(f) || matches!(f, Atan | Func::Sign | Floor) || below_one || within_one);
        let sign = match f {
            Atan | Asin | Erf | Erfi if real => self.sign(x),
            Gamma => self.sign(x).filter(|sign| sign.is_upward()).map(|_| Sign::Positive),
            _ => below_one.then_some(Sign::Positive),
        };
        self.atom(Form::Call(f), args, real, sign).map(RatFn::variable)
    }

    fn all_positive(&mut self, values: &[RatFn]) -> bool {
        values.iter().all(|value| self.sign(value) == Some(Sign::Positive))
    }

    fn gamma_ratio(&mut self, above: &[&RatFn], below: &[&RatFn]) -> Option<RatFn> {
        let mut product = |all: &[&RatFn]| {
            all.iter().try_fold(RatFn::one(), |p, x| Some(p * self.special(Func::Gamma, vec![(*x).clone()]).ok()?))
        };
        Some(product(above)? / product(below)?)
    }

    /// The arcsine or arctangent of a constant, where that is a multiple of π/12.
    fn special_angle(&mut self, f: Func, x: &RatFn) -> Result<Option<RatFn>> {
        let algebraic = crate::flint::variables_in(x.variables()).all(|var| self.is_constant_root(var));
        let Some(square) = self.reduce(x.pow(2))?.to_rational().filter(|_| algebraic) else { return Ok(None) };
        let table: &[((i32, i32), i64)] = if f == Func::Asin {
            &[((1, 4), 6), ((1, 2), 4), ((3, 4), 3), ((1, 1), 2)]
        } else {
            &[((1, 3), 6), ((1, 1), 4), ((3, 1), 3)]
        };
        let part = table.iter().find(|(value, _)| square == Rational::from(*value));
        Ok(part
            .zip(self.sign(x))
            .map(|((_, part), sign)| Self::pi() * ratio(if sign.is_upward() { 1 } else { -1 }, *part)))
    }

    /// Γ or ψ by recurrence and reflection, unless `x` is already the representative of its class.
    fn gamma(&mut self, f: Func, x: &RatFn) -> Result<Option<RatFn>> {
        let one = RatFn::one();
        let constant =
            directions(x).into_iter().find(|(_, direction)| *direction == one).map_or(Rational::new(), |(c, _)| c);
        let varying = x - RatFn::from(&constant);
        if varying.is_zero() && constant.is_integer() && constant <= 0 {
            return Err(Error::undefined(format!("{} has a pole at {constant}", f.name())));
        }
        // With a whole symbol the reflection would meet the poles of both of its sides.
        if leads_with_minus(&varying) && !self.has_whole_symbol(x)
            || varying.is_zero() && constant < 1 && constant > 0.5
        {
            let mirrored = self.special(f, vec![one - x])?;
            let wave =
                self.call(if f == Func::Gamma { Func::Csc } else { Func::Cot }, vec![x * Self::pi()])? * Self::pi();
            return Ok(Some(if f == Func::Gamma { wave / mirrored } else { mirrored - wave }));
        }
        let shift = (constant.clone().ceil() - 1u32).numer().to_i32().filter(|n| n.unsigned_abs() <= MAX_SHIFT as u32);
        let Some(shift) = shift.map(i64::from).filter(|shift| *shift != 0) else {
            return match (f, x.to_rational()) {
                (Func::Gamma, Some(value)) if value == 1 => Ok(Some(one)),
                (Func::Gamma, Some(value)) if value == 0.5 => self.raise(&Self::pi(), x).map(Some),
                (_, Some(value)) if value == 0.5 => Ok(Some(self.special(f, vec![one])? - self.log(&4.into())?)),
                _ => Ok(None),
            };
        };
        let base = x - RatFn::from(shift);
        let mut value = self.special(f, vec![base.clone()])?;
        for step in shift.min(0)..shift.max(0) {
            let point = &base + RatFn::from(step);
            let next = if f == Func::Gamma {
                value * point.pow(shift.signum())
            } else {
                value + RatFn::from(shift.signum()) / point
            };
            value = self.reduce(next).map_err(|_| too_large())?;
        }
        Ok(Some(value))
    }
}

/// ζ at the whole numbers where it has a closed form.
fn zeta_value(n: i32) -> Option<RatFn> {
    let size = n.unsigned_abs();
    match n {
        0 => Some(ratio(-1, 2)),
        ..0 => Some(-RatFn::from(&(bernoulli(size + 1) / (size + 1)))),
        _ if n % 2 == 0 => Some(
            (Ring::pi() * RatFn::from(2)).pow(n.into()) * RatFn::from(&(bernoulli(size).abs() / 2u32))
                / factorial(size),
        ),
        _ => None,
    }
}
