//! The Mellin transforms of single terms, from Euler's two integrals.

use super::Transform;
use super::ends::Margin;
use super::germ::{Factor, Germ};
use super::term::{Base, Power, Term};
use crate::Result;
use crate::exact::calculus::{degree, factorial, whole};
use crate::exact::integral::{MAY_DIVERGE, OTHER_FORM};
use crate::exact::ring::{Form, Ring, no_method, ratio};
use crate::expr::Func;
use crate::flint::RatFn;

fn unknown() -> crate::Error {
    no_method("its integrand has no Mellin transform among the Gamma, Beta and zeta functions")
}

impl Transform {
    pub(super) fn new(germs: Vec<Germ>, margins: [Margin; 2]) -> Self {
        Self { germs, margins, crossed: Vec::new() }
    }
}

impl Ring<'_> {
    pub(super) fn transform(&mut self, term: &Term, t: usize) -> Result<Transform> {
        let s = &term.s;
        if term.is_one_function() {
            return self.function_transform(term, t);
        }
        if !term.calls.is_empty() {
            return Err(unknown());
        }
        if !term.bases.is_empty() {
            let mut is_algebraic = term.exponent.is_zero();
            for base in &term.bases {
                is_algebraic = is_algebraic && self.sum_of_powers(&base.value, t)?.is_some();
            }
            return if is_algebraic { self.algebraic_transform(term, t) } else { self.bose_transform(term, t) };
        }
        match &self.sum_of_powers(&term.exponent, t)?.ok_or_else(unknown)?[..] {
            [] => Ok(Transform::new(Vec::new(), [Margin::Power(s.clone()), Margin::Power(-s)])),
            [only] => self.gamma_transform(s, only),
            [first, second] if (&first.power + &second.power).is_zero() => self.two_sided_transform(s, first, second),
            _ => Err(unknown()),
        }
    }

    /// `|r|`, and the margins of a function of `t^r`, given for small and for large `t^r`.
    fn oriented(&mut self, r: &RatFn, small: Margin, large: Margin) -> Result<(RatFn, [Margin; 2])> {
        if self.is_positive(&-r) {
            let turned = |margin| match margin {
                Margin::Power(power) => Margin::Power(-power),
                Margin::Hidden(power) => Margin::Hidden(-power),
                Margin::Ample => Margin::Ample,
            };
            return Ok((-r, [turned(large), turned(small)]));
        }
        if !self.is_real(r) {
            return Err(unknown());
        }
        self.require_for_convergence(r)?;
        Ok((r.clone(), [small, large]))
    }

    /// `exp(-a t^r)` has the transform `Γ(s/r) a^{-s/r}/|r|`. For an imaginary `a` it needs `Re s/r < 1`.
    fn gamma_transform(&mut self, s: &RatFn, Power { coefficient, power: r }: &Power) -> Result<Transform> {
        let (size, margins) = self.oriented(r, Margin::Power(s.clone()), Margin::Ample)?;
        let (a, z) = (-coefficient, self.divide(s, r)?);
        let mut decay = self.real_part(&a)?;
        if decay.is_zero() {
            decay = RatFn::one() - self.real_part(&z)?;
        }
        self.require_for_convergence(&decay)?;
        let log = self.polar_log(&a, OTHER_FORM)?;
        let scale = self.branch_power(&a, &log, &-&z)? / size;
        let factors = vec![Factor::gamma(z, r.recip()), Factor::Exp { slope: -log / r }];
        Ok(Transform::new(vec![Germ { scale, factors }], margins))
    }

    /// `exp(-a t^r - b t^-r)` has the transform `2 (b/a)^{ν/2} K_ν(2√(ab))/|r|` with `ν = s/r` (DLMF 10.32.10).
    fn two_sided_transform(&mut self, s: &RatFn, first: &Power, second: &Power) -> Result<Transform> {
        let (a, b, order) = (-&first.coefficient, -&second.coefficient, self.divide(s, &first.power)?);
        let (size, margins) = self.oriented(&first.power, Margin::Ample, Margin::Ample)?;
        for rate in [&a, &b] {
            match self.sign(rate) {
                Some(sign) if sign.is_upward() => self.require_nonzero(rate, OTHER_FORM)?,
                _ if self.is_real(rate) => self.require_for_convergence(rate)?,
                _ => return Err(unknown()),
            }
        }
        let argument = self.raise(&(&a * &b), &ratio(1, 2))? * RatFn::from(2);
        let value = self.raise(&(b / a), &(&order * ratio(1, 2)))? * self.call(Func::BesselK, vec![order, argument])?;
        Ok(Transform::new(vec![Germ { scale: RatFn::from(2) / size, factors: vec![Factor::Value(value)] }], margins))
    }

    fn algebraic_transform(&mut self, term: &Term, t: usize) -> Result<Transform> {
        // Factoring has split a binomial such as 1 + t³.
        let first = &term.bases[0];
        if term.bases.len() == 1 || term.bases.iter().all(|base| base.logs == 0 && base.power == first.power) {
            let value = term.bases.iter().fold(RatFn::one(), |all, base| all * &base.value);
            if let Some([a, b]) = self.sum_of_powers(&value, t)?.as_deref() {
                let is_signed = |ring: &mut Self, c: &RatFn| ring.is_real(c) && !ring.is_positive(&-c);
                if is_signed(self, &a.coefficient) && is_signed(self, &b.coefficient) {
                    return self.beta_transform(&term.s, first, a, b);
                }
            }
        }
        let mut rational = RatFn::one();
        for base in &term.bases {
            rational = rational * base.value.pow(whole(&base.power).filter(|_| base.logs == 0).ok_or_else(unknown)?);
        }
        if !self.is_rational_in(&rational, t) || self.moving(&rational.numerator(), t) != 0 {
            return Err(unknown());
        }
        self.rational_transform(&term.s, &rational, t)
    }

    /// `(a + b t^r)^p` has the transform `a^p (a/b)^z Γ(z) Γ(-p - z)/(r Γ(-p))` with `z = s/r`.
    fn beta_transform(&mut self, s: &RatFn, base: &Base, low: &Power, high: &Power) -> Result<Transform> {
        let (low, high) = if low.power.is_zero() { (low, high) } else { (high, low) };
        let (a, b, r, p) = (&low.coefficient, &high.coefficient, &high.power - &low.power, &base.power);
        if base.logs > 0 && !low.power.is_zero() {
            return Err(unknown());
        }
        for coefficient in [a, b] {
            match self.is_upward(coefficient) {
                true => self.require_nonzero(coefficient, OTHER_FORM)?,
                false => self.require_for_convergence(coefficient)?,
            }
        }
        let s = s + p * &low.power;
        // The logarithm of the base is small where the base is close to 1.
        let small = match base.logs {
            logs if *a == RatFn::one() => Margin::Power(&s + &r * RatFn::from(i64::from(logs))),
            1.. if a.variables() != 0 => Margin::Hidden(s.clone()),
            _ => Margin::Power(s.clone()),
        };
        let (size, margins) = self.oriented(&r, small, Margin::Power(-(&s + p * &r)))?;
        let d = if base.logs > 0 { RatFn::variable(self.power_slope()?) } else { RatFn::zero() };
        let (z, log_a, log_b) = (self.divide(&s, &r)?, self.log(a)?, self.log(b)?);
        let scale = self.branch_power(a, &log_a, &(p + &z))? * self.branch_power(b, &log_b, &-&z)? / size;
        let factors = vec![
            Factor::gamma(-(p + &z), -(&d + r.recip())),
            Factor::gamma(z, r.recip()),
            Factor::Gamma { at: -p, slope: -&d, power: -1 },
            Factor::Exp { slope: (&log_a - log_b) / r + log_a * d },
        ];
        Ok(Transform::new(vec![Germ { scale, factors }], margins))
    }

    /// By partial fractions: `(t + β)^-m` has the transform `β^{s-m} Γ(s) Γ(m - s)/Γ(m)` for `|arg β| < π`.
    fn rational_transform(&mut self, s: &RatFn, rational: &RatFn, t: usize) -> Result<Transform> {
        let margins = [Margin::Power(s.clone()), Margin::Power(-(s + RatFn::from(degree(rational, t))))];
        let mut transform = Transform::new(Vec::new(), margins);
        for pole in self.partial_fractions(rational, t)?.poles {
            let beta = -&pole.at;
            let logs = if self.is_positive(&pole.at) {
                transform.crossed.push(pole.at.clone());
                let log = self.log(&pole.at)?;
                vec![&log + Self::i() * Self::pi(), log - Self::i() * Self::pi()]
            } else {
                vec![self.polar_log(&beta, MAY_DIVERGE)?]
            };
            for log in &logs {
                for (part, m) in pole.parts.iter().zip(1u32..) {
                    let rest = RatFn::from(i64::from(m)) - s;
                    let share = factorial(m - 1) * RatFn::from(logs.len() as i64);
                    let scale = part * self.branch_power(&beta, log, &-&rest)? / share;
                    let (rising, falling) = (Factor::gamma(s.clone(), 1.into()), Factor::gamma(rest, (-1).into()));
                    transform
                        .germs
                        .push(Germ { scale, factors: vec![rising, falling, Factor::Exp { slope: log.clone() }] });
                }
            }
        }
        Ok(transform)
    }

    /// One function `g`. By parts, its transform is that of `-t g'` over `s`, if `g` is smooth on the half-line.
    fn function_transform(&mut self, term: &Term, t: usize) -> Result<Transform> {
        let function = match (&term.calls[..], &term.bases[..]) {
            ([call], _) if let Form::Call(f @ (Func::BesselJ | Func::BesselK)) = self.atoms[*call].form => {
                return self.bessel_transform(&term.s, f, &self.atoms[*call].args.clone(), t);
            }
            ([call], _) if self.is_smooth_atom(*call, t) => RatFn::variable(*call),
            (_, [base]) if self.is_positive(&base.value) && self.is_smooth(&base.value, t) => self.log(&base.value)?,
            _ => return Err(unknown()),
        };
        let slope = self.slope(&function, t)? * RatFn::variable(t);
        let mut germs = Vec::new();
        for mut inner in self.mellin_terms(&slope, t)? {
            if inner.logs > 0 || !inner.calls.is_empty() || inner.bases.iter().any(|base| base.logs > 0) {
                return Err(unknown());
            }
            inner.s = self.canonical(&(&inner.s + &term.s - RatFn::one()))?;
            let transform = self.transform(&inner, t)?;
            if !transform.crossed.is_empty() {
                return Err(unknown());
            }
            for mut germ in transform.germs {
                germ.factors.push(Factor::Inverse { at: term.s.clone() });
                germs.push(Germ { scale: -(germ.scale * &inner.coefficient), ..germ });
            }
        }
        Ok(Transform::new(germs, [Margin::Hidden(term.s.clone()), Margin::Hidden(-&term.s)]))
    }

    /// The transforms of `J_ν(a t^r)` and `K_ν(a t^r)` for `a > 0` (DLMF 10.22.43 and 10.43.19).
    fn bessel_transform(&mut self, s: &RatFn, f: Func, args: &[RatFn], t: usize) -> Result<Transform> {
        let (order, inner) = (&args[0], self.sum_of_powers(&args[1], t)?.ok_or_else(unknown)?);
        let [Power { coefficient: a, power: r }] = &inner[..] else { return Err(unknown()) };
        if self.moving(order, t) != 0 || !self.is_real(order) || !self.is_positive(a) || !self.is_positive(r) {
            return Err(unknown());
        }
        let (z, half, log) = (self.divide(s, r)?, ratio(1, 2), self.log(&(a * ratio(1, 2)))?);
        let (slope, real) = (&half / r, self.real_part(&z)?);
        let mut scale = self.branch_power(&(a * &half), &log, &-&z)? * &slope;
        let mut factors = vec![Factor::gamma((&z + order) * &half, slope.clone()), Factor::Exp { slope: -log / r }];
        if f == Func::BesselJ {
            self.require_for_convergence(&(ratio(3, 2) - real))?;
            factors.push(Factor::Gamma { at: (order - z) * half + RatFn::one(), slope: -slope, power: -1 });
        } else {
            self.require_for_convergence(&(real - order))?;
            scale = scale * &half;
            factors.push(Factor::gamma((z - order) * half, slope));
        }
        Ok(Transform::new(vec![Germ { scale, factors }], [Margin::Power(s + order * r), Margin::Ample]))
    }
}
