//! An integrand as a sum of terms `c x^j e^{sx}` over a product of polynomials in one exponential.

use rug::{Integer, Rational};

use crate::Result;
use crate::exact::calculus::{collect, evaluate};
use crate::exact::exponential::gcd;
use crate::exact::ring::{Ring, no_method, too_large};
use crate::flint::{RatFn, VARIABLES, variables_in};

const MAX_DEGREE: usize = 64;

/// `coefficient x^power e^{rate x}`.
#[derive(Clone)]
pub(super) struct Term {
    pub coefficient: RatFn,
    pub power: u32,
    pub rate: RatFn,
}

pub(super) struct Quotient {
    pub above: Vec<Term>,
    /// Polynomials in `t = e^{rate x}` with their multiplicities. Each has a constant term, which comes first.
    pub below: Vec<(Vec<RatFn>, usize)>,
    pub rate: RatFn,
    pub x: usize,
}

impl Quotient {
    /// The degree of the denominator in `t`.
    pub fn degree(&self) -> usize {
        self.below.iter().map(|(factor, times)| (factor.len() - 1) * times).sum()
    }
}

impl Ring<'_> {
    /// The terms of a value whose denominator does not depend on `x`.
    fn terms_in(&mut self, value: &RatFn, x: usize) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for (powers, coefficient) in collect(value, self.moving(value, x)) {
            let mut term = Term { coefficient, power: 0, rate: RatFn::zero() };
            for (var, power) in powers {
                let rate = self
                    .exponent(var)
                    .map(|exponent| exponent / RatFn::variable(x))
                    .filter(|rate| self.moving(rate, x) == 0);
                match rate {
                    Some(rate) => term.rate = term.rate + rate * RatFn::from(i64::from(power)),
                    None if var == x => term.power = power,
                    None => {
                        return Err(no_method(
                            "its integrand is not built from powers and exponentials of the variable",
                        ));
                    }
                }
            }
            term.rate = self.canonical(&term.rate)?;
            terms.push(term);
        }
        Ok(terms)
    }

    pub(super) fn quotient(&mut self, body: &RatFn, x: usize) -> Result<Quotient> {
        let body = self.reduce(body.clone())?;
        let (constant, factors) = coarse_factors(&body.denominator(), self.moving(&body, x)).ok_or_else(too_large)?;
        let (mut scale, mut shift) = (RatFn::from(&constant), RatFn::zero());
        let (mut unit, mut step) = (None, Rational::new());
        let mut below = Vec::new();
        for (factor, times) in factors {
            let terms = self.terms_in(&factor, x)?;
            if terms.iter().any(|term| term.power > 0) {
                return Err(no_method("its denominator holds a power of the variable"));
            }
            shift = shift + &terms[0].rate * RatFn::from(times);
            if let [term] = &terms[..] {
                scale = scale * term.coefficient.pow(times);
                continue;
            }
            let unit = unit.get_or_insert_with(|| &terms[0].rate - &terms[1].rate).clone();
            let mut multiples = Vec::new();
            for term in &terms {
                let multiple = self.canonical(&((&term.rate - &terms[0].rate) / &unit))?.to_rational();
                let multiple = multiple.ok_or_else(|| {
                    no_method("its denominator has widths that are not rational multiples of one another")
                })?;
                step = gcd(&step, &multiple);
                multiples.push((multiple, term.coefficient.clone()));
            }
            below.push((multiples, times));
        }
        let mut rate = unit.unwrap_or_else(RatFn::zero) * RatFn::from(&step);
        if self.sign(&rate).is_some_and(|sign| !sign.is_upward()) {
            (rate, step) = (-rate, -step);
        }
        let mut quotient = Quotient { above: self.terms_in(&body.numerator(), x)?, below: Vec::new(), rate, x };
        for (multiples, times) in below {
            let places =
                multiples.iter().map(|(multiple, _)| Rational::from(multiple / &step).numer().to_i32().map(i64::from));
            let places: Vec<i64> = places.collect::<Option<_>>().ok_or_else(too_large)?;
            let (least, most) = places.iter().fold((0, 0), |(least, most), &place| (place.min(least), place.max(most)));
            if (most - least) * times > MAX_DEGREE as i64 {
                return Err(no_method("its denominator has too high a degree"));
            }
            let mut factor = vec![RatFn::zero(); (most - least) as usize + 1];
            for (place, (_, coefficient)) in places.into_iter().zip(multiples) {
                factor[(place - least) as usize] = &factor[(place - least) as usize] + coefficient;
            }
            shift = shift + &quotient.rate * RatFn::from(least * times);
            quotient.below.push((factor, times as usize));
        }
        for term in &mut quotient.above {
            term.coefficient = self.divide(&term.coefficient, &scale)?;
            term.rate = self.canonical(&(&term.rate - &shift))?;
        }
        Ok(quotient)
    }

    fn quotient_at(&mut self, quotient: &Quotient, point: &RatFn) -> Result<RatFn> {
        let mut value = RatFn::zero();
        for term in &quotient.above {
            value = value + &term.coefficient * point.pow(term.power.into()) * self.exp(&(&term.rate * point))?;
        }
        let t = self.exp(&(&quotient.rate * point))?;
        quotient
            .below
            .iter()
            .try_fold(value, |value, (factor, times)| self.divide(&value, &evaluate(factor, &t).pow(*times as i64)))
    }

    pub(super) fn is_even_about(&mut self, quotient: &Quotient, centre: &RatFn) -> Result<bool> {
        let x = RatFn::variable(quotient.x);
        let difference = self.quotient_at(quotient, &(centre + &x))? - self.quotient_at(quotient, &(centre - x))?;
        Ok(self.reduce(difference)?.is_zero())
    }
}

/// Factors `p` as a polynomial in the highest powers of `vars` that allow it, so that `1 + t^25` stays whole.
fn coarse_factors(p: &RatFn, vars: u64) -> Option<(Rational, Vec<(RatFn, i64)>)> {
    let terms: Vec<_> = p.terms().collect();
    let (mut least, mut stride) = ([0; VARIABLES], [1; VARIABLES]);
    for var in variables_in(vars) {
        let powers = || {
            terms.iter().map(|(_, powers)| powers.iter().find(|(own, _)| *own == var).map_or(0, |(_, power)| *power))
        };
        least[var] = powers().min()?;
        stride[var] = powers().fold(Integer::new(), |all, power| all.gcd_u(power - least[var])).to_u32()?.max(1);
    }
    let mapped = |p: &RatFn, new: &dyn Fn(usize, u32) -> u32| {
        RatFn::polynomial(
            p.terms().map(|(c, powers)| (c, powers.into_iter().map(|(var, power)| (var, new(var, power))).collect())),
        )
    };
    let (constant, factors) = mapped(p, &|var, power| (power - least[var]) / stride[var]).factor()?;
    let factors =
        factors.into_iter().map(|(factor, times)| (mapped(&factor, &|var, power| power * stride[var]), times));
    Some((
        constant,
        factors
            .chain(
                variables_in(vars).filter(|&var| least[var] > 0).map(|var| (RatFn::variable(var), least[var].into())),
            )
            .collect(),
    ))
}
