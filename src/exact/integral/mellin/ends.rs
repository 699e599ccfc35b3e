//! Convergence on the half-line: from each term's own order, or from the series of the terms that may cancel.

use crate::exact::calculus::constant_and_rest;
use crate::exact::integral::{DIVERGES, MAY_DIVERGE};
use crate::exact::ring::{Ring, no_method};
use crate::exact::series::needs_more_terms;
use crate::flint::RatFn;
use crate::{ErrorKind, Result};

/// How `t` times a term behaves at one end, in the variable `u` that tends to 0 there.
#[derive(Clone)]
pub(super) enum Margin {
    /// The term is integrable there, under what is already owed.
    Ample,
    /// It is of the order of this power of `u`, but for logarithms.
    Power(RatFn),
    /// It is this power of `u` times something that only a series can tell.
    Hidden(RatFn),
}

impl Ring<'_> {
    /// Goes on as if the sum of the terms were integrable at 0 (`end` 0) or at ∞.
    pub(super) fn require_integrable(&mut self, terms: Vec<(&RatFn, &Margin)>, t: usize, end: usize) -> Result<()> {
        // Terms can cancel only if their powers differ by a number.
        let mut classes: Vec<(RatFn, Vec<(&RatFn, &Margin)>)> = Vec::new();
        for (value, margin) in terms {
            let (Margin::Power(power) | Margin::Hidden(power)) = margin else { continue };
            let real = self.real_part(power)?;
            if matches!(margin, Margin::Power(_)) && self.is_positive(&real) {
                continue;
            }
            let (_, class) = constant_and_rest(&self.canonical(power)?);
            match classes.iter_mut().find(|(known, _)| *known == class) {
                Some((_, members)) => members.push((value, margin)),
                None => classes.push((class, vec![(value, margin)])),
            }
        }
        let is_alone = classes.len() == 1;
        for (class, members) in classes {
            let (margin, is_sharp) = match &members[..] {
                [(_, Margin::Power(power))] => (power.clone(), true),
                _ => {
                    let sum = members.iter().fold(RatFn::zero(), |sum, (value, _)| sum + *value);
                    self.margin_by_series(&sum, &class, t, end)?
                }
            };
            let real = self.real_part(&margin)?;
            match is_alone && is_sharp {
                true => self.require_positive(&real, DIVERGES)?,
                false => self.require_for_convergence(&real)?,
            }
        }
        Ok(())
    }

    /// Goes on as if `x > 0`, which is enough for convergence but may not be needed for it.
    pub(in crate::exact) fn require_for_convergence(&mut self, x: &RatFn) -> Result<()> {
        self.require_positive(x, MAY_DIVERGE)
            .map_err(|error| if error.kind() == ErrorKind::Undefined { no_method(MAY_DIVERGE) } else { error })
    }

    /// A power that bounds `t` times `sum`, and whether it is certainly the true one.
    fn margin_by_series(&mut self, sum: &RatFn, class: &RatFn, t: usize, end: usize) -> Result<(RatFn, bool)> {
        let u = RatFn::variable(t);
        let scaled = if end == 0 { sum * &u } else { self.at(&(sum * &u), t, &u.recip())? };
        let scaled = scaled / self.raise(&u, class)?;
        self.expand_in(&scaled, t, |expansion, series| match expansion.grows(&series.rate)? {
            Some(true) => Err(no_method(MAY_DIVERGE)),
            Some(false) => Ok((RatFn::one(), false)),
            None => match (series.terms.first_key_value(), &series.order) {
                (Some((power, lead)), _) => {
                    let is_sharp = expansion.ring.moving(lead, t) == 0 && expansion.ring.is_nonzero(lead);
                    Ok((class + RatFn::from(power), is_sharp))
                }
                (None, None) => Ok((RatFn::one(), false)),
                (None, Some(order)) => {
                    let margin = class + RatFn::from(order);
                    if expansion.ring.is_positive(&margin) { Ok((margin, false)) } else { Err(needs_more_terms()) }
                }
            },
        })
    }

    /// Checks that the poles of single terms cancel in the whole, which is meromorphic there.
    pub(super) fn require_removable<'p>(
        &mut self,
        body: &RatFn,
        t: usize,
        poles: impl Iterator<Item = &'p RatFn>,
    ) -> Result<()> {
        let mut seen = Vec::new();
        for pole in poles {
            if seen.contains(&pole) {
                continue;
            }
            seen.push(pole);
            let moved = self.at(body, t, &(pole + RatFn::variable(t)))?;
            let (margin, _) = self.margin_by_series(&moved, &RatFn::zero(), t, 0)?;
            if !self.is_positive(&margin) {
                return Err(no_method("its denominator vanishes on its path"));
            }
        }
        Ok(())
    }
}
