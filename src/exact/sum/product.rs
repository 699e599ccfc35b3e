//! Products of rational functions, which are quotients of Gamma functions.

use super::{ALLOWANCE, Run, unknown};
use crate::exact::calculus::{coefficients, degree};
use crate::exact::ring::{Ring, no_method};
use crate::expr::{Expr, Func, Over};
use crate::flint::RatFn;
use crate::{Result, budget};

impl Ring<'_> {
    pub(in crate::exact) fn product(&mut self, e: &Expr, over: &Over) -> Result<RatFn> {
        if let Some(mut indices) = self.written_out(over)? {
            return indices.try_fold(RatFn::one(), |all, index| {
                let factor = self.convert(&over.body.with(&over.var, &index.into()))?;
                self.times(&all, &factor)
            });
        }
        let closed = |ring: &mut Self| {
            ring.runs(e, over)?.iter().try_fold(RatFn::one(), |all, run| Ok(all * ring.product_of_run(run)?))
        };
        match budget::within(ALLOWANCE, || self.try_method(closed))? {
            Some(total) => Ok(total),
            None if let Some(total) = self.by_induction(e, over)? => Ok(total),
            None => {
                self.obstructed(no_method("none of the exact methods does the product"));
                self.left_open(e, over)
            }
        }
    }

    /// The product of `j + q` is a rising factorial, `Γ(q + count)/Γ(q)`. Without an end the `Γ(q + count)` cancel in
    /// the limit, if the factors are `1 + O(1/j²)`.
    fn product_of_run(&mut self, Run { term, j, count }: &Run) -> Result<RatFn> {
        let [(powers, rational)] = &self.over_rational(term, *j)?[..] else { return Err(unknown()) };
        let (top, bottom) = (rational.numerator(), rational.denominator());
        let mut total = RatFn::one();
        match count {
            Some(count) => {
                let [above, below] = [&top, &bottom].map(|p| coefficients(p, *j).pop().ok_or_else(unknown));
                let exponent = Run { term: self.joint_exponent(powers)?, j: *j, count: Some(count.clone()) };
                let exponent = self.sum_of_run(&exponent)?;
                total = self.raise(&(above? / below?), count)? * self.exp(&exponent)?;
            }
            None if powers.is_empty() && degree(&(rational - RatFn::one()), *j) < -1 => {}
            None => return Err(unknown()),
        }
        for (part, side) in [(top, 1), (bottom, -1)] {
            for (root, times) in self.roots(&part, *j)? {
                let factor = match count {
                    Some(count) => self.call(Func::Pochhammer, vec![-root, count.clone()])?,
                    None => {
                        self.require_regular_gamma(&-&root)?;
                        self.call(Func::Gamma, vec![-root])?.recip()
                    }
                };
                total = self.times(&total, &factor.pow(side * times as i64))?;
            }
        }
        self.used("A product of a rational function was written with Gamma functions.");
        Ok(total)
    }
}
