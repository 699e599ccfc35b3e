//! Adaptive Gauss-Legendre quadrature, by FLINT, with this module's proofs of holomorphy.

use super::Integrand;
use crate::Result;
use crate::certified::holomorphic::{Mode, Span};
use crate::flint::{self, Ball};

impl Integrand<'_> {
    pub(super) fn gauss(&mut self, from: &Ball, to: &Ball) -> Result<Ball> {
        let real = from.is_real() && to.is_real();
        let (goal, prec, tolerance) = (self.goal, self.prec, self.tolerance.clamp(-1e15, 1e15) as i64 - 2);
        let evaluations = self.budget.affords(self.cost).min(1e9) as i64 + 100;
        let mut failure = None;
        let mut integrand = |x: &Ball, holomorphic: bool| {
            // After a failure the result is discarded, and zeros end the recursion soonest.
            let value = if failure.is_some() { Ok(Ball::default()) } else { self.sample(x, holomorphic, real) };
            value.map_err(|error| failure = Some(error)).unwrap_or_default()
        };
        let value = flint::integrate(&mut integrand, (from, to), (goal, tolerance), evaluations, prec);
        failure.map_or(Ok(value), Err)
    }

    fn sample(&mut self, x: &Ball, holomorphic: bool, real: bool) -> Result<Ball> {
        let narrow = x.accuracy() > self.goal - 8;
        if !holomorphic && (narrow || x.is_exact()) {
            let value = self.value(x)?;
            if value.is_finite() {
                return Ok(value);
            }
        }
        let mode = match (real, holomorphic) {
            (false, _) => Mode::Principal,
            (true, true) => Mode::Symmetric,
            (true, false) => Mode::Enclose,
        };
        let Some(span) = self.bound(Span::new(x.clone(), real), mode)? else { return Ok(Ball::indeterminate()) };
        if mode != Mode::Enclose {
            return Ok(span.ball);
        } else if span.real {
            return Ok(span.ball.re());
        }
        // FLINT keeps a part real only if this enclosure is. A wide one that has strayed onto a cut is split again.
        let wide = x.radius().log2_upper() > x.log2_upper() - (self.goal / 2) as f64;
        Ok(
            if wide
                && !x.contains_zero()
                && self.tape.has_real_constants()
                && self.tape.nested.is_empty()
                && self.value(&x.mid())?.is_real()
            {
                Ball::indeterminate()
            } else {
                span.ball
            },
        )
    }
}
