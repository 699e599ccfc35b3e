//! The share of the budget that the sums and integrals of one evaluation may take.

use crate::error::Cause;
use crate::flint::Prec;
use crate::{Error, Result, budget};

/// The work allowed to one call at an ordinary precision.
const ALLOWANCE: f64 = 4e7;

/// The work that one call may still do. A unit is one product of short real balls, about 50 ns.
pub struct Budget {
    left: f64,
}

impl Budget {
    /// About two seconds at ordinary precisions. Who asks for a thousand digits gets ten times as much.
    pub fn new(prec: Prec) -> Self {
        Self { left: (ALLOWANCE * (prec as f64 / 1024.0).powi(2).clamp(1.0, 10.0)).min(budget::left() as f64) }
    }

    /// How many times `cost` can still be paid.
    pub fn affords(&self, cost: f64) -> f64 {
        self.left / cost
    }

    pub fn spend(&mut self, cost: f64) -> Result<()> {
        self.left -= cost;
        if self.left < 0.0 {
            return Err(
                Error::limit("a sum or an integral needs more work than the budget allows").caused_by(Cause::Budget)
            );
        }
        budget::spend(cost as u64)
    }
}

/// The cost of one product at this precision.
pub fn product_cost(prec: Prec) -> f64 {
    1.0 + (prec as f64 / 400.0).powf(1.6)
}
