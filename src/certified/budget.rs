//! A deterministic allowance of work, so that a result never depends on the clock.

use std::cell::Cell;

use crate::flint::Prec;
use crate::{Error, Result};

/// The work allowed to one call at an ordinary precision.
const ALLOWANCE: f64 = 4e7;

thread_local!(static SPENT: Cell<u64> = const { Cell::new(0) });

/// Measures the work that this thread spends on sums and integrals, so that a caller can bound a series of calls.
pub struct Meter(u64);

impl Meter {
    pub fn start() -> Meter {
        Meter(SPENT.get())
    }

    /// The work since the start, as a multiple of what one call may spend.
    pub fn budgets_spent(&self) -> f64 {
        SPENT.get().wrapping_sub(self.0) as f64 / ALLOWANCE
    }
}

/// The work that one call may still do. A unit is one product of short real balls, about 50 ns.
pub struct Budget {
    left: f64,
}

impl Budget {
    /// About two seconds at ordinary precisions. Who asks for a thousand digits gets ten times as much.
    pub fn new(prec: Prec) -> Self {
        Self { left: ALLOWANCE * (prec as f64 / 1024.0).powi(2).clamp(1.0, 10.0) }
    }

    /// How many times `cost` can still be paid.
    pub fn affords(&self, cost: f64) -> f64 {
        self.left / cost
    }

    pub fn spend(&mut self, cost: f64) -> Result<()> {
        self.left -= cost;
        if self.left < 0.0 {
            return Err(Error::limit("a sum or an integral needs more work than the budget allows"));
        }
        SPENT.set(SPENT.get().wrapping_add(cost as u64));
        Ok(())
    }
}

/// The cost of one product at this precision.
pub fn product_cost(prec: Prec) -> f64 {
    1.0 + (prec as f64 / 400.0).powf(1.6)
}
