//! A Mellin transform near one point: a product of Gamma functions, powers and zeta functions of `at + slope·ε`.

use crate::Result;
use crate::exact::calculus::{coefficients, factorial, whole};
use crate::exact::integral::OTHER_FORM;
use crate::exact::ring::{Ring, no_method, ratio};
use crate::expr::Func;
use crate::flint::RatFn;

/// The most Laurent coefficients that are formed.
const MAX_LENGTH: i64 = 12;

#[derive(Clone)]
pub(super) enum Factor {
    /// `Γ(at + slope ε)^power`, with the power 1 or -1.
    Gamma { at: RatFn, slope: RatFn, power: i64 },
    /// `exp(slope ε)`.
    Exp { slope: RatFn },
    /// `1/(at + ε)`.
    Inverse { at: RatFn },
    /// Hurwitz's `ζ(s + ε, q)`.
    Zeta { s: RatFn, q: RatFn },
    /// A regular factor of which only the value is known.
    Value(RatFn),
}

#[derive(Clone)]
pub(super) struct Germ {
    pub scale: RatFn,
    pub factors: Vec<Factor>,
}

impl Factor {
    pub fn gamma(at: RatFn, slope: RatFn) -> Self {
        Self::Gamma { at, slope, power: 1 }
    }

    /// The power of `ε` with which the factor starts.
    fn valuation(&self) -> i64 {
        match self {
            Self::Gamma { at, power, .. } if whole(at).is_some_and(|at| at <= 0) => -power,
            Self::Inverse { at } if at.is_zero() => -1,
            Self::Zeta { s, .. } if *s == RatFn::one() => -1,
            _ => 0,
        }
    }
}

impl Ring<'_> {
    /// The coefficient of `ε^order`.
    pub(super) fn laurent_coefficient(&mut self, germ: &Germ, order: u32) -> Result<RatFn> {
        let mut factors = germ.factors.clone();
        for factor in &mut factors {
            if let Factor::Gamma { at, .. } | Factor::Inverse { at } | Factor::Zeta { s: at, .. } = factor {
                *at = self.canonical(at)?;
            }
        }
        let length = i64::from(order) + 1 - factors.iter().map(Factor::valuation).sum::<i64>();
        if length > MAX_LENGTH {
            return Err(no_method("it holds too high a power of a logarithm"));
        }
        // Even a germ that vanishes must owe that its other factors have no pole.
        let mut product = vec![germ.scale.clone()];
        for factor in &factors {
            let series = self.factor_series(factor, length.max(1) as usize)?;
            product = self.series_product(&product, &series, length.max(1) as usize)?;
        }
        Ok(product.pop().filter(|_| length > 0).unwrap_or_else(RatFn::zero))
    }

    /// The coefficient of `var^order` in a rational function that is regular at 0.
    pub(super) fn taylor_coefficient(&mut self, x: &RatFn, var: usize, order: usize) -> Result<RatFn> {
        let inverse = self.series_inverse(&coefficients(&x.denominator(), var), order + 1)?;
        Ok(self.series_product(&coefficients(&x.numerator(), var), &inverse, order + 1)?.swap_remove(order))
    }

    /// The first coefficients of a factor, from its valuation on.
    fn factor_series(&mut self, factor: &Factor, length: usize) -> Result<Vec<RatFn>> {
        let one = RatFn::one();
        match factor {
            Factor::Gamma { at, slope, power } => {
                let series = self.gamma_series(at, slope, length)?;
                if *power > 0 { Ok(series) } else { self.series_inverse(&series, length) }
            }
            Factor::Exp { slope } => self.exp_series(slope, length),
            Factor::Inverse { at } if at.is_zero() => Ok(vec![one]),
            Factor::Inverse { at } => {
                self.require_generic(at, OTHER_FORM)?;
                self.series_inverse(&[at.clone(), one], length)
            }
            Factor::Zeta { s, q } if *s == one && length <= 2 => {
                Ok(vec![one, -self.call(Func::Digamma, vec![q.clone()])?])
            }
            Factor::Zeta { s, q } if *s != one && (length == 1 || self.is_positive(q)) => {
                self.require_generic(&(s - one), OTHER_FORM)?;
                let mut series = vec![self.zeta(s, q.clone())?];
                for order in 1..length as u32 {
                    let args = vec![i64::from(order).into(), s.clone(), q.clone()];
                    series.push(self.call(Func::HurwitzDerivative, args)? / factorial(order));
                }
                Ok(series)
            }
            Factor::Value(value) if length == 1 => Ok(vec![value.clone()]),
            Factor::Zeta { .. } | Factor::Value(_) => Err(no_method("it needs a derivative that has no closed form")),
        }
    }

    fn gamma_series(&mut self, at: &RatFn, slope: &RatFn, length: usize) -> Result<Vec<RatFn>> {
        if let Some(pole) = whole(at).filter(|at| *at <= 0) {
            let mut below = vec![slope.clone()];
            for step in pole..0 {
                below = self.series_product(&below, &[RatFn::from(step), slope.clone()], length)?;
            }
            let (above, inverse) =
                (self.gamma_series(&RatFn::one(), slope, length)?, self.series_inverse(&below, length)?);
            return self.series_product(&above, &inverse, length);
        }
        self.require_regular_gamma(at)?;
        // Γ' = ψ Γ, compared power by power.
        let (mut series, mut psi) = (vec![self.call(Func::Gamma, vec![at.clone()])?], Vec::new());
        for n in 1..length {
            let derivative = self.call(Func::Polygamma, vec![RatFn::from(n as i64 - 1), at.clone()])?;
            psi.push(derivative * slope.pow(n as i64) / factorial(n as u32 - 1));
            let sum = psi.iter().zip(series.iter().rev()).fold(RatFn::zero(), |sum, (a, b)| sum + a * b);
            series.push(self.reduce(sum * ratio(1, n as i64))?);
        }
        Ok(series)
    }

    /// Goes on as if Γ had no pole at `x`, in a result that is continuous in its parameters.
    pub(in crate::exact) fn require_regular_gamma(&mut self, x: &RatFn) -> Result<()> {
        let real = self.real_part(x)?;
        if x.to_rational().is_some_and(|x| !x.is_integer()) || self.is_positive(&real) {
            return Ok(());
        }
        let wave = self.call(Func::Sin, vec![x * Self::pi()])?;
        if self.vanishes(&wave) {
            return Err(no_method("a Gamma function in its value may be at a pole"));
        }
        self.require_generic(&wave, OTHER_FORM)
    }
}
