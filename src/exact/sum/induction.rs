//! A finite sum or product whose stated value is checked by induction on its last index.

use super::{ALLOWANCE, OTHER_FORM, Run, unknown};
use crate::exact::ring::Ring;
use crate::expr::{Expr, Kind, Over};
use crate::flint::RatFn;
use crate::{Result, budget};

impl Ring<'_> {
    pub(super) fn by_induction(&mut self, e: &Expr, over: &Over) -> Result<Option<RatFn>> {
        budget::within(ALLOWANCE, || self.try_method(|ring| ring.induced(e, over)))
    }

    fn induced(&mut self, e: &Expr, over: &Over) -> Result<RatFn> {
        let [Run { term, j, count: Some(count) }] = &self.runs(e, over)?[..] else { return Err(unknown()) };
        let is_end = |name: &&crate::expr::Name| !over.body.depends_on(name) && !over.from.depends_on(name);
        let name = over.to.symbols().iter().find(is_end).cloned().ok_or_else(unknown)?;
        let (end, index) = (self.symbol(&name)?, RatFn::variable(*j));
        let shift = RatFn::variable(end) - count;
        if self.moving(&shift, end) != 0 {
            return Err(unknown());
        }
        // The value of the first j terms.
        let last = self.express(&(&index + shift))?;
        let partial = self.proposed(e, &name)?.with(&name, &last);
        let partial = self.convert(&partial)?;
        if !self.is_regular_at_indices(&partial, *j) {
            return Err(unknown());
        }
        let (first, next) = (self.at(&partial, *j, &RatFn::zero())?, self.at(&partial, *j, &(index + RatFn::one()))?);
        let (is_sum, whole) = (matches!(e.kind(), Kind::Sum(_)), self.at(&partial, *j, count)?);
        if !self.is_zero(&(next - if is_sum { partial + term } else { partial * term }))? {
            return Err(unknown());
        }
        self.used("The stated value was checked by induction on the last index.");
        if is_sum {
            return Ok(whole - first);
        }
        self.require_nonzero(&first, OTHER_FORM)?;
        self.divide(&whole, &first)
    }
}
