//! Signs of polynomials: by completing squares, and in one variable by isolating the roots.

use std::cmp::Ordering;

use rug::Rational;

use super::Sign;
use super::calculus::coefficients;
use super::ring::{Form, Ring};
use crate::flint::{Algebraic, RatFn, variables_in};

/// A larger polynomial is not searched for squares.
const MAX_TERMS: usize = 28;
const MAX_DEGREE: i64 = 40;

impl Ring<'_> {
    /// `a v² + b v + c` has the sign of `a` if `4ac - b²` is not negative. For a quadratic form, taking one variable
    /// after another in this way is Cholesky's method.
    pub(super) fn sign_of_quadratic(&mut self, x: &RatFn) -> Option<Sign> {
        let is_plain = |var: usize| self.atoms[var].real && self.atoms[var].relation.is_none();
        if x.len() > MAX_TERMS || x.denominator().variables() != 0 || !variables_in(x.variables()).all(is_plain) {
            return None;
        }
        let degrees = x.degrees();
        for var in variables_in(x.variables()).filter(|&var| degrees[var] % 2 == 0) {
            let all = coefficients(x, var);
            let half = all.len() / 2;
            if all.iter().enumerate().any(|(power, c)| power % half != 0 && !c.is_zero()) || all[half].is_zero() {
                continue;
            }
            let (a, b, c) = (&all[2 * half], &all[half], &all[0]);
            let Some(lead) = self.sign_of_terms(a) else { continue };
            // Where `a` is 0 so is `b`, and `c` speaks alone.
            if !lead.is_strict() && self.sign(c).map(Sign::weak) != Some(lead) {
                continue;
            }
            let room = a * c * RatFn::from(4) - b.pow(2);
            if room.is_zero() {
                return Some(lead.weak());
            }
            return self
                .sign(&room)
                .filter(|room| room.is_upward())
                .map(|room| Sign::new(lead.is_upward(), room.is_strict()));
        }
        None
    }

    /// The sign of a rational function of one real symbol, on the set that the assumptions on it alone leave.
    pub(super) fn sign_between_roots(&mut self, x: &RatFn) -> Option<Sign> {
        let set = x.variables();
        let var = set.trailing_zeros() as usize;
        if !set.is_power_of_two() || !self.atoms[var].real || !matches!(self.atoms[var].form, Form::Symbol(_)) {
            return None;
        }
        let own = self.atoms[var].sign.map(|sign| (RatFn::variable(var), sign));
        let mut assumed: Vec<(RatFn, Sign)> =
            self.knowledge.assumed().iter().filter(|(value, _)| value.variables() == set).cloned().collect();
        assumed.extend(own);
        // A quotient has the sign of the product, except at its poles, where nothing is claimed.
        let flat = |value: &RatFn| -> Option<Vec<Rational>> {
            let product = value.numerator() * value.denominator();
            if product.degrees()[var] > MAX_DEGREE {
                None
            } else {
                coefficients(&product, var).iter().map(RatFn::to_rational).collect()
            }
        };
        let polynomials =
            std::iter::once(x).chain(assumed.iter().map(|(value, _)| value)).map(flat).collect::<Option<Vec<_>>>()?;
        let (mut seen, mut meets_zero) = (None, false);
        for signs in Algebraic::sign_table(&polynomials)? {
            let admits = |(found, (_, wanted)): (&Ordering, &(RatFn, Sign))| match found {
                Ordering::Equal => !wanted.is_strict(),
                _ => found.is_gt() == wanted.is_upward(),
            };
            if !signs[1..].iter().zip(&assumed).all(admits) {
                continue;
            }
            match signs[0] {
                Ordering::Equal => meets_zero = true,
                sign if *seen.get_or_insert(sign) != sign => return None,
                _ => {}
            }
        }
        seen.map(|sign| Sign::new(sign.is_gt(), !meets_zero))
    }
}
