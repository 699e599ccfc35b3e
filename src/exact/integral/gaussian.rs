//! Polynomials times `exp(-a x² + b x)`, over any range.

use super::{DIVERGES, End, OTHER_FORM};
use crate::Result;
use crate::exact::calculus::{coefficients, evaluate, product_of};
use crate::exact::ring::{Ring, no_method, ratio};
use crate::expr::Func;
use crate::flint::RatFn;

impl Ring<'_> {
    pub(super) fn gaussian_integral(&mut self, body: &RatFn, x: usize, ends: &[End; 2]) -> Result<RatFn> {
        let mut groups = Vec::new();
        for (powers, weight) in self.over_rational(body, x)? {
            let exponent = self.joint_exponent(&powers)?;
            if !self.is_polynomial_in(&weight, x) || !self.is_polynomial_in(&exponent, x) || exponent.degrees()[x] > 2 {
                return Err(no_method("its integrand is not Gaussian"));
            }
            groups.push((powers, weight, coefficients(&exponent, x)));
        }
        if groups.iter().all(|(.., exponent)| exponent.len() < 3) {
            return Err(no_method("its integrand is not Gaussian"));
        }
        let mut total = RatFn::zero();
        for (powers, weight, exponent) in groups {
            let part = match &exponent[..] {
                [_, _, _] => self.bell(coefficients(&weight, x), &exponent, ends)?,
                _ => self.closed_form(&(weight * product_of(&powers)), x, ends)?,
            };
            total = self.reduce(total + part)?;
        }
        self.used("A Gaussian integrand was integrated by the error function.");
        Ok(total)
    }

    /// The weight is `q' + (b - 2ax) q + w` for a polynomial `q` and a constant `w`, which takes the error function.
    fn bell(&mut self, mut weight: Vec<RatFn>, exponent: &[RatFn], ends: &[End; 2]) -> Result<RatFn> {
        let (a, b, two) = (-&exponent[2], &exponent[1], RatFn::from(2));
        let decay = self.real_part(&a)?;
        if ends.iter().all(|end| matches!(end, End::At(_))) {
            self.require_generic(&a, OTHER_FORM)?;
        } else if decay.is_zero() && weight.len() == 1 && self.real_part(b)?.is_zero() {
            self.require_nonzero(&a, DIVERGES)?;
        } else if decay.is_zero() {
            return Err(no_method("its waves may not die away"));
        } else {
            self.require_convergence(&decay)?;
        }
        let mut primitive = vec![RatFn::zero(); weight.len() - 1];
        for power in (0..primitive.len()).rev() {
            let share = self.divide(&-&weight[power + 1], &(&a * &two))?;
            weight[power] = &weight[power] - &share * b;
            if power > 0 {
                weight[power - 1] = &weight[power - 1] - &share * RatFn::from(power as i64);
            }
            primitive[power] = share;
        }
        // The principal root has its argument within π/4 of the axis if Re a ≥ 0, where erf tends to 1.
        let root = self.raise(&a, &ratio(1, 2))?;
        let peak = self.exp(&(b.pow(2) / (&a * RatFn::from(4)) + &exponent[0]))?;
        let area = self.raise(&Self::pi(), &ratio(1, 2))? * peak * &weight[0] / (&root * &two);
        let mut total = RatFn::zero();
        for (end, side) in ends.iter().zip([-1, 1]) {
            let value = match end {
                End::Far(far) => &area * RatFn::from(*far),
                End::At(point) => {
                    let distance = &root * (point - b / (&a * &two));
                    let error = match self.is_positive(&-&a) {
                        true => self.call(Func::Erfi, vec![-distance * Self::i()])? * Self::i(),
                        false => self.call(Func::Erf, vec![distance])?,
                    };
                    &area * error + evaluate(&primitive, point) * self.exp(&evaluate(exponent, point))?
                }
            };
            total = total + value * RatFn::from(side);
        }
        Ok(total)
    }
}
