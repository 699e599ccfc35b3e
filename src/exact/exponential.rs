//! Exponentials. An exponent is split into rational multiples of *directions*, and each direction gets one atom.

use rug::{Integer, Rational};

use super::Sign;
use super::ring::{Form, I, PI, Ring, ratio, too_large};
use crate::Result;
use crate::expr::Func;
use crate::flint::{RatFn, small_factors, variables_in};

/// Multiples of one direction that differ by more than this get atoms of their own.
const MAX_MULTIPLE: u32 = 1024;
const MAX_CYCLOTOMIC_ORDER: u32 = 32;

pub(super) fn gcd(a: &Rational, b: &Rational) -> Rational {
    (a.numer().clone().gcd(b.numer()), a.denom().clone().lcm(b.denom())).into()
}

impl Ring<'_> {
    pub(super) fn exp(&mut self, exponent: &RatFn) -> Result<RatFn> {
        let exponent = self.canonical(exponent)?;
        if exponent.len() > 64 {
            return Err(too_large());
        }
        let mut result = RatFn::one();
        for (multiple, direction) in directions(&exponent) {
            let factor = self.exp_along(&multiple, direction)?;
            result = self.times(&result, &factor)?;
        }
        Ok(result)
    }

    /// The exponent of an exponential atom.
    pub(super) fn exponent(&self, var: usize) -> Option<RatFn> {
        let Form::Exp { step } = &self.atoms[var].form else { return None };
        Some(&self.atoms[var].args[0] * RatFn::from(step))
    }

    fn exp_along(&mut self, multiple: &Rational, direction: RatFn) -> Result<RatFn> {
        if direction == Self::i() * Self::pi() {
            return self.half_turns(multiple);
        }
        if let Some(inverse) = self.exp_of_inverse(multiple, &direction)? {
            return Ok(inverse);
        }
        // exp(iπ n) with whole n is ±1.
        let others = direction.variables() & !(1 << I | 1 << PI);
        let degrees = direction.degrees();
        let parity = degrees[I] == 1
            && degrees[PI] == 1
            && direction.denominator() == RatFn::one()
            && variables_in(others).all(|var| self.is_whole_symbol(var));
        let wanted = if parity { gcd(multiple, &1.into()) } else { multiple.clone().abs() };
        let near = |step: &Rational| step.clone().max(multiple.clone().abs()) / gcd(step, &wanted) <= MAX_MULTIPLE;
        let args = vec![direction];
        let known = self.find(|form| matches!(form, Form::Exp { step } if near(step)), &args)?;
        let old = known.and_then(|var| {
            if let Form::Exp { step } = &self.atoms[var].form { Some((var, step.clone())) } else { None }
        });
        let step = old.as_ref().map_or(wanted.clone(), |(_, step)| gcd(step, &wanted));
        let real = self.is_real(&args[0]);
        let var = self.atom(
            Form::Exp { step: step.clone() },
            args,
            real || parity && step == 1,
            real.then_some(Sign::Positive),
        )?;
        let count = |length: &Rational| Rational::from(length / &step).numer().to_i64().ok_or_else(too_large);
        if let Some((coarse, length)) = old.filter(|(coarse, _)| *coarse != var) {
            self.relate(coarse, 1, RatFn::variable(var).pow(count(&length)?));
        }
        if parity && self.atoms[var].relation.is_none() {
            let order = count(&2.into())?;
            self.relate(var, u32::try_from(order).map_err(|_| too_large())?, RatFn::one());
        }
        let power = if parity { count(multiple)?.rem_euclid(count(&2.into())?) } else { count(multiple)? };
        Ok(RatFn::variable(var).pow(power))
    }

    /// `exp(q log u)`, `exp(i q arctan u)` and `exp(i q arcsin u)`.
    fn exp_of_inverse(&mut self, multiple: &Rational, direction: &RatFn) -> Result<Option<RatFn>> {
        let turned = direction / Self::i();
        let Some(var) = Self::lone(direction).or(Self::lone(&turned)) else { return Ok(None) };
        let (Form::Call(f), [u]) = (self.atoms[var].form.clone(), &self.atoms[var].args.clone()[..]) else {
            return Ok(None);
        };
        let (one, iu) = (RatFn::one(), Self::i() * u);
        // Each base has its argument within (-π, π], so its principal power is the exponential.
        let (base, exponent) = match (f, Self::lone(direction).is_some()) {
            (Func::Log, true) => (u.clone(), multiple.clone()),
            (Func::Atan, false) if self.atoms[var].real && multiple.numer().is_even() => {
                ((&one + &iu) / (one - iu), multiple.clone() / 2)
            }
            (Func::Atan, false) if self.atoms[var].real => {
                ((&one + iu) / self.raise(&(one + u.pow(2)), &ratio(1, 2))?, multiple.clone())
            }
            (Func::Asin, false) => (iu + self.raise(&(one - u.pow(2)), &ratio(1, 2))?, multiple.clone()),
            _ => return Ok(None),
        };
        self.power(&base, &exponent).map(Some)
    }

    /// `exp(iπ q)`, as a product of roots of unity of prime-power order.
    pub(super) fn half_turns(&mut self, q: &Rational) -> Result<RatFn> {
        let (count, order) = (q.clone() / 2u32).into_numer_denom();
        let mut result = RatFn::one();
        for (prime, times) in small_factors(&order) {
            let part = Integer::from(rug::ops::Pow::pow(&prime, times));
            let inverse = Integer::from(&order / &part).invert(&part).map_err(|_| too_large())?;
            let power = (inverse * &count).modulo(&part).to_i64().ok_or_else(too_large)?;
            let root = self.root_of_unity(&prime, &part)?;
            let factor = self.power_int(&root, power)?;
            result = self.times(&result, &factor)?;
        }
        Ok(result)
    }

    /// `exp(2πi/order)`, where `order` is a power of `prime`. Small orders are written with square roots.
    fn root_of_unity(&mut self, prime: &Integer, order: &Integer) -> Result<RatFn> {
        let (one, i, half) = (RatFn::one(), Self::i(), ratio(1, 2));
        Ok(match order.to_u32() {
            Some(2) => -one,
            Some(4) => i,
            Some(3) => (i * self.raise(&3.into(), &half)? - one) * half,
            Some(8) => (one + i) * self.raise(&2.into(), &half)? * half,
            Some(5) => {
                let root = self.raise(&5.into(), &half)?;
                (&root - one + i * self.raise(&(root * RatFn::from(2) + RatFn::from(10)), &half)?) * ratio(1, 4)
            }
            small => {
                let step = Rational::from((2, order));
                let var = self.atom(Form::Exp { step }, vec![i * Self::pi()], false, None)?;
                if let Some((order, prime)) = small.filter(|order| *order <= MAX_CYCLOTOMIC_ORDER).zip(prime.to_u32()) {
                    let stride = order / prime;
                    if prime == 2 {
                        let eighth = self.root_of_unity(&2.into(), &8.into())?;
                        self.relate(var, order / 8, eighth);
                    } else {
                        let lower = (0..prime - 1).map(|k| (Integer::from(-1), vec![(var, k * stride)]));
                        self.relate(var, order - stride, RatFn::polynomial(lower));
                    }
                }
                RatFn::variable(var)
            }
        })
    }
}

/// `x` as a sum of rational multiples of monomials, and of monomials over its primitive denominator.
pub(super) fn directions(x: &RatFn) -> Vec<(Rational, RatFn)> {
    let split = |x: &RatFn| {
        let bottom = x.denominator();
        let content = bottom.terms().fold(Integer::new(), |content, (c, _)| content.gcd(&c));
        let primitive = bottom / RatFn::from(&Rational::from(&content));
        x.terms()
            .map(|(c, powers)| (Rational::from((c, &content)), RatFn::monomial(&powers) / &primitive))
            .collect::<Vec<_>>()
    };
    let bottom = x.denominator();
    let Some((lead, _)) = bottom.terms().next().filter(|_| bottom.len() > 2) else { return split(x) };
    // Division over the integers is complete only once the leading coefficient divides everything.
    let scale = RatFn::from(&Rational::from(lead)).pow(4);
    let whole = (x * &scale).polynomial_part() / scale;
    if whole.is_void() {
        return split(x);
    }
    [split(&whole), split(&(x - &whole))].concat()
}
