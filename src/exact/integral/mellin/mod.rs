//! Integrals over the half-line, by Mellin transforms.
//!
//! If `f` has expansions in powers and logarithms at both ends, the integrals of `t^ε f` over `(0, 1)` and `(1, ∞)`
//! continue to meromorphic functions of `ε`. The constant term of their sum at 0 is the *finite part* of `f`. It is
//! linear in `f`, and it is the integral if that converges. So terms that diverge alone, as in Frullani's integrals,
//! are transformed one by one, and convergence is shown for their sum. A factor `log t` is a derivative in `ε`.

mod bose;
mod ends;
mod euler;
mod germ;
mod hankel;
mod kernel;
mod logarithmic;
mod term;

use self::ends::Margin;
use self::germ::Germ;
use self::term::Term;
use crate::exact::calculus::factorial;
use crate::exact::ring::{Ring, no_method};
use crate::flint::RatFn;
use crate::{ErrorKind, Result};

/// The transform of one term, without its coefficient and its logarithms.
struct Transform {
    germs: Vec<Germ>,
    /// How the term behaves at 0 and at ∞.
    margins: [Margin; 2],
    /// Its poles on the path, at which it takes the mean of the paths on either side.
    crossed: Vec<RatFn>,
}

impl Ring<'_> {
    /// The integral over the positive symbol `t`.
    pub(super) fn half_line_integral(&mut self, body: &RatFn, t: usize) -> Result<RatFn> {
        let by_terms = self.attempt(|ring| {
            let terms = ring.mellin_terms(body, t)?;
            let transforms = terms.iter().map(|term| ring.transform(term, t)).collect::<Result<Vec<_>>>()?;
            for end in 0..2 {
                let parts = terms.iter().zip(&transforms).map(|(term, own)| (&term.value, &own.margins[end]));
                ring.require_integrable(parts.collect(), t, end)?;
            }
            ring.require_removable(body, t, transforms.iter().flat_map(|own| &own.crossed))?;
            ring.used("An integral over the half-line was done by Mellin transforms, with its convergence checked.");
            ring.sum_of_finite_parts(&terms, &transforms)
        });
        match by_terms {
            Err(error) if error.kind() == ErrorKind::Accuracy && self.is_logarithmic(body, t) => {
                self.logarithmic_integral(body, t)
            }
            result => result,
        }
    }

    /// The finite part of a function without poles on the path.
    fn finite_part(&mut self, body: &RatFn, t: usize) -> Result<RatFn> {
        let terms = self.mellin_terms(body, t)?;
        let transforms = terms.iter().map(|term| self.transform(term, t)).collect::<Result<Vec<_>>>()?;
        if transforms.iter().any(|own| !own.crossed.is_empty()) {
            return Err(no_method("its denominator vanishes on its path"));
        }
        self.sum_of_finite_parts(&terms, &transforms)
    }

    /// The logarithm of a base is a derivative by its power, which moves by `δ = dε`. The coefficient of `ε^j δ^k`,
    /// with `δ` expanded first, is that of `d^k` in the coefficient of `ε^{j+k}`.
    fn sum_of_finite_parts(&mut self, terms: &[Term], transforms: &[Transform]) -> Result<RatFn> {
        let mut total = RatFn::zero();
        for (term, transform) in terms.iter().zip(transforms) {
            let moved = if term.is_one_function() { 0 } else { term.bases.iter().map(|base| base.logs).sum() };
            let mut part = RatFn::zero();
            for germ in &transform.germs {
                part = part + self.laurent_coefficient(germ, term.logs + moved)?;
            }
            if moved > 0 {
                let d = self.power_slope()?;
                part = self.taylor_coefficient(&part, d, moved as usize)? * factorial(moved);
            }
            total = self.reduce(total + part * factorial(term.logs) * &term.coefficient)?;
        }
        self.canonical(&total)
    }

    /// The symbol `d`. It is gone from every finished value, so one serves all integrals.
    fn power_slope(&mut self) -> Result<usize> {
        Ok(self.local("d", None, &[])?.1)
    }
}
