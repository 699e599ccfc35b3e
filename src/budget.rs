//! One allowance of work for a whole task, which every route draws on.
//!
//! Work is counted and never timed, so a result does not depend on the machine. A unit is one product of short real
//! balls, about 50 ns. A task stays on its thread, so the count is the thread's own.

use std::cell::Cell;

use crate::error::Cause;
use crate::{Error, Result};

/// About one second of work.
pub const SECOND: u64 = 20_000_000;

thread_local!(static LEFT: Cell<u64> = const { Cell::new(u64::MAX) });

/// Runs `work` on at most `allowance` of what is left.
pub fn within<T>(allowance: u64, work: impl FnOnce() -> T) -> T {
    /// Gives back what was held in reserve, even if the work panics.
    struct Reserve(u64);
    impl Drop for Reserve {
        fn drop(&mut self) {
            LEFT.set(LEFT.get().saturating_add(self.0));
        }
    }
    let _reserve = Reserve(left().saturating_sub(allowance));
    LEFT.set(left().min(allowance));
    work()
}

/// Runs `work` on at most one `parts`-th of what is left, so that later steps keep their turn.
pub fn with_share<T>(parts: u64, work: impl FnOnce() -> T) -> T {
    within(left() / parts, work)
}

pub fn left() -> u64 {
    LEFT.get()
}

pub fn is_spent() -> bool {
    left() == 0
}

/// Pays for work that is about to be done. What cannot be paid for is not begun, and costs a tenth of the rest, so
/// that a series of refusals comes to an end too.
pub fn spend(cost: u64) -> Result<()> {
    match left().checked_sub(cost) {
        Some(rest) if rest > 0 => {
            LEFT.set(rest);
            Ok(())
        }
        _ => {
            LEFT.set(left().saturating_sub(left() / 10 + SECOND / 1000));
            Err(exhausted())
        }
    }
}

/// Gives up what is left.
pub fn forfeit() {
    LEFT.set(0);
}

pub fn exhausted() -> Error {
    Error::limit("it needs more work than the budget allows").caused_by(Cause::Budget)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_allowance_draws_on_the_outer_one() {
        within(100 * SECOND, || {
            within(10 * SECOND, || {
                assert!(spend(4 * SECOND).is_ok());
                assert_eq!(left(), 6 * SECOND);
            });
            assert_eq!(left(), 96 * SECOND);
            assert_eq!(within(1000 * SECOND, left), 96 * SECOND);
            while spend(200 * SECOND).is_err() && !is_spent() {}
            assert!(is_spent() && spend(0).is_err());
        });
        assert!(spend(1).is_ok());
    }
}
