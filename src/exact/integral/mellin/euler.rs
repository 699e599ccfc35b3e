//! Terms with two kernels, which are Euler's integrals of the hypergeometric functions. Each must converge alone.

use super::term::{Base, Power, Term};
use crate::Result;
use crate::exact::integral::End;
use crate::exact::ring::{Form, Ring, no_method, ratio};
use crate::expr::Func;
use crate::expr::catalogue::Rule;
use crate::flint::{RatFn, variables_in};

const MAX_UNFOLDINGS: usize = 24;

pub(super) fn unknown() -> crate::Error {
    no_method("its integrand is not that of a hypergeometric function")
}

/// `scale (1 + c t^r)^p` with positive `c` and `r`.
pub(super) struct Binomial {
    pub scale: RatFn,
    pub c: RatFn,
    pub r: RatFn,
    pub p: RatFn,
}

impl Ring<'_> {
    /// The integral over the positive symbol `t`.
    pub(in crate::exact::integral) fn hypergeometric_integral(&mut self, body: &RatFn, t: usize) -> Result<RatFn> {
        let terms = self.mellin_terms(body, t)?;
        if terms.iter().any(|term| term.logs > 0 || term.bases.iter().any(|base| base.logs > 0)) {
            return Err(unknown());
        }
        let by_euler = self.try_method(|ring| {
            ring.used("It is Euler's integral of a hypergeometric function, with its convergence checked.");
            terms
                .iter()
                .try_fold(RatFn::zero(), |sum, term| Ok(sum + ring.euler_integral(term, t)? * &term.coefficient))
        })?;
        by_euler.map_or_else(|| self.hankel_integral(&terms, t), Ok)
    }

    fn euler_integral(&mut self, term: &Term, t: usize) -> Result<RatFn> {
        let bases = term.bases.iter().map(|base| self.binomial(base, t)).collect::<Result<Vec<_>>>()?;
        let first = bases.first().filter(|first| term.calls.is_empty() && bases.iter().all(|base| base.r == first.r));
        let Binomial { scale, c, r, p } = first.ok_or_else(unknown)?;
        // With y = c t^r it is the transform at z of (1 + y)^p and the other kernel.
        let z = self.divide(&term.s, r)?;
        let scale = scale * self.raise(c, &-&z)? * self.convergent_gamma(&z)? / r;
        let y = c * self.raise(&RatFn::variable(t), r)?;
        let value = match &bases[1..] {
            [] if term.exponent.is_zero() => self.beta_rest(&z, p)?,
            [] => self.confluent_integral(&term.exponent, &y, &z, p, t)?,
            // DLMF 15.6.1, with the variable y/(1 + y).
            [other] if term.exponent.is_zero() => {
                let (power, point) = (p + &other.p, RatFn::one() - self.divide(&other.c, c)?);
                let rest = self.beta_rest(&z, &power)?;
                rest * self.plainest(Func::Hyp2F1, vec![-&other.p, z, -power, point])? * &other.scale
            }
            _ => return Err(unknown()),
        };
        self.times(&scale, &value)
    }

    /// The transform of `(1 + y)^p` times `e^{-ay}` or `e^{a + by/(1 + y)}`, over `Γ(z)` (DLMF 13.4.4 and 13.4.1).
    fn confluent_integral(&mut self, exponent: &RatFn, y: &RatFn, z: &RatFn, p: &RatFn, t: usize) -> Result<RatFn> {
        let (one, decay) = (RatFn::one(), self.canonical(&-(exponent / y))?);
        if self.moving(&decay, t) == 0 {
            if !self.is_real(&decay) {
                return Err(unknown());
            }
            self.require_for_convergence(&decay)?;
            return self.tricomi(z, &(z + p + one), &decay);
        }
        let share = self.reduce(y / (y + one))?;
        let (rise, run) = (self.slope(exponent, t)?, self.slope(&share, t)?);
        let b = self.canonical(&(rise / run))?;
        let a = self.canonical(&(exponent - &b * share))?;
        if self.moving(&a, t) | self.moving(&b, t) != 0 {
            return Err(unknown());
        }
        Ok(self.beta_rest(z, p)? * self.exp(&a)? * self.kummer(z, &-p, &b)?)
    }

    /// The transform of `(1 + y)^p`, over `Γ(z)`. The caller owes `Re z > 0`.
    fn beta_rest(&mut self, z: &RatFn, p: &RatFn) -> Result<RatFn> {
        Ok(self.convergent_gamma(&-(p + z))? / self.call(Func::Gamma, vec![-p])?)
    }

    /// `Γ(z)`, where the integral converges if `Re z > 0`.
    pub(super) fn convergent_gamma(&mut self, z: &RatFn) -> Result<RatFn> {
        let real = self.real_part(z)?;
        self.require_for_convergence(&real)?;
        self.call(Func::Gamma, vec![z.clone()])
    }

    pub(super) fn binomial(&mut self, base: &Base, t: usize) -> Result<Binomial> {
        let mut parts = self.sum_of_powers(&base.value, t)?.ok_or_else(unknown)?;
        parts.sort_by_key(|part| !part.power.is_zero());
        let [low, high] = &parts[..] else { return Err(unknown()) };
        if !low.power.is_zero()
            || ![&low.coefficient, &high.coefficient, &high.power].iter().all(|x| self.is_positive(x))
        {
            return Err(unknown());
        }
        Ok(Binomial {
            scale: self.raise(&low.coefficient, &base.power)?,
            c: self.divide(&high.coefficient, &low.coefficient)?,
            r: high.power.clone(),
            p: base.power.clone(),
        })
    }

    /// `M(a, b, z)`, which is a Bessel function for `b = 2a` (DLMF 13.6.9).
    pub(super) fn kummer(&mut self, a: &RatFn, b: &RatFn, z: &RatFn) -> Result<RatFn> {
        if !self.vanishes(&(a * RatFn::from(2) - b)) {
            return self.plainest(Func::Hyp1F1, vec![a.clone(), b.clone(), z.clone()]);
        }
        let square = self.reduce(z.pow(2) * ratio(1, 16))?;
        Ok(self.exp(&(z * ratio(1, 2)))? * self.confluent_limit(&(a + ratio(1, 2)), &square)?)
    }

    /// `U(a, b, z)` for `z > 0`, which is a Bessel function for `b = 2a` (DLMF 13.6.10).
    fn tricomi(&mut self, a: &RatFn, b: &RatFn, z: &RatFn) -> Result<RatFn> {
        if !self.vanishes(&(a * RatFn::from(2) - b)) {
            return self.plainest(Func::HypU, vec![a.clone(), b.clone(), z.clone()]);
        }
        let (half, order) = (z * ratio(1, 2), a - ratio(1, 2));
        let scale = self.exp(&half)? * self.raise(z, &-&order)? * self.raise(&Self::pi(), &ratio(-1, 2))?;
        Ok(scale * self.call(Func::BesselK, vec![order, half])?)
    }

    /// A hypergeometric function, written with others if the catalogue can do that.
    pub(in crate::exact) fn plainest(&mut self, f: Func, args: Vec<RatFn>) -> Result<RatFn> {
        let value = self.call(f, args)?;
        Ok(self.attempt(|ring| ring.without_hypergeometric(value.clone())).unwrap_or(value))
    }

    /// Unfolds the hypergeometric functions until none is left, and the incomplete Gamma functions as far as that goes.
    fn without_hypergeometric(&mut self, mut value: RatFn) -> Result<RatFn> {
        let is_hypergeometric = |f: Func| (Func::Hyp0F1..=Func::HypU).contains(&f);
        'steps: for _ in 0..MAX_UNFOLDINGS {
            for var in variables_in(value.variables()) {
                let (Form::Call(f), args) = (self.atoms[var].form.clone(), self.atoms[var].args.clone()) else {
                    continue;
                };
                if !is_hypergeometric(f) && !matches!(f, Func::UpperGamma | Func::LowerGamma) {
                    continue;
                }
                match Rule::first(&f.formulas().unfoldings, &mut self.reading(), &args)? {
                    Some(image) => {
                        value = self.replace(&value, &[(var, image)])?;
                        continue 'steps;
                    }
                    None if is_hypergeometric(f) => return Err(unknown()),
                    None => {}
                }
            }
            return Ok(value);
        }
        Err(unknown())
    }

    /// Terms `x^{s-1} exp(-a x^r)` with positive `a` and `r`, over a part of the half-line.
    pub(in crate::exact::integral) fn incomplete_gamma_integral(
        &mut self,
        body: &RatFn,
        x: usize,
        ends: &[End; 2],
    ) -> Result<RatFn> {
        let mut total = RatFn::zero();
        for term in self.mellin_terms(body, x)? {
            let exponent = self.sum_of_powers(&term.exponent, x)?.ok_or_else(unknown)?;
            let [Power { coefficient, power: r }] = &exponent[..] else { return Err(unknown()) };
            let (a, is_plain) = (-coefficient, term.logs == 0 && term.bases.is_empty() && term.calls.is_empty());
            if !is_plain || !self.is_positive(&a) || !self.is_positive(r) {
                return Err(unknown());
            }
            let z = self.divide(&term.s, r)?;
            let scale = self.raise(&a, &-&z)? * &term.coefficient / r;
            for (end, side) in ends.iter().zip([1, -1]) {
                let tail = match end {
                    End::Far(1) => RatFn::zero(),
                    End::At(point) if point.is_zero() => self.convergent_gamma(&z)?,
                    End::At(point) if self.is_positive(point) => {
                        let start = &a * self.raise(point, r)?;
                        self.call(Func::UpperGamma, vec![z.clone(), start])?
                    }
                    _ => return Err(unknown()),
                };
                total = total + &scale * tail * RatFn::from(side);
            }
        }
        self.used("It is an incomplete Gamma function.");
        Ok(total)
    }
}
