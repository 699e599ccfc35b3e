//! The numerical routines of the special functions, by family. The catalogue names one for each of its entries.
//!
//! FLINT answers a bad argument with a wide ball, but a huge one can cost it hours or all of the memory. So each
//! routine states how large each of its arguments may be, and is not called beyond that.

use super::{Ball, Prec};

/// A routine that is one call of FLINT: the result, the listed arguments, any flags, and the precision.
macro_rules! direct {
    ($raw:ident($($place:literal),* $(; $flag:expr)*)) => {
        |x, prec| {
            let mut out = Ball::default();
            // SAFETY: all values are initialised, and ball functions answer bad arguments with a wide ball.
            unsafe { flint3_sys::$raw(&mut out.0, $(&x[$place].0,)* $($flag,)* prec) };
            out
        }
    };
}

mod bessel;
mod elementary;
mod elliptic;
mod gamma;
mod hypergeometric;
mod integrals;
mod jacobi;
mod orthogonal;
mod zeta;

pub use self::{
    bessel::*, elementary::*, elliptic::*, gamma::*, hypergeometric::*, integrals::*, jacobi::*, orthogonal::*, zeta::*,
};

/// Limits on the binary logarithm of an argument. This one is for an argument that only an asymptotic series meets.
const FAR: f64 = 4096.0;
/// For an argument beside an order, since the asymptotic series may then be of no use.
const ARGUMENT: f64 = 40.0;
/// For an order or a parameter, which sets the number of terms.
const ORDER: f64 = 16.0;
/// The same where there are several, or where the terms cancel.
const PARAMETER: f64 = 13.0;
const ANY: f64 = f64::INFINITY;

/// FLINT shifts the argument of a zeta function to the right one step at a time, so it may lie no further left.
const LEFTMOST: f64 = -1e4;
/// Where FLINT integrates numerically, more bits than these take it many seconds.
const QUADRATURE_BITS: Prec = 400;

/// Costs in products, for each 128 bits. They follow the times at moderate arguments.
const ARITHMETIC: f64 = 2.0;
const QUICK: f64 = 100.0;
const SERIES: f64 = 300.0;
const SLOW: f64 = 1500.0;

type Compute = fn(&[&Ball], Prec) -> Ball;

/// A function of balls, on its principal branch.
pub struct Routine {
    compute: Compute,
    reach: &'static [f64],
    cost: f64,
}

impl Routine {
    const fn new(reach: &'static [f64], cost: f64, compute: Compute) -> Routine {
        Routine { compute, reach, cost }
    }

    /// An enclosure of the value, which says nothing if an argument does not or may be too large.
    pub fn at(&self, args: &[&Ball], prec: Prec) -> Ball {
        assert_eq!(args.len(), self.reach.len(), "a routine takes one ball for each of its arguments");
        if !args.iter().zip(self.reach).all(|(arg, reach)| arg.log2_upper() < *reach) {
            return Ball::indeterminate();
        }
        Some((self.compute)(args, prec)).filter(Ball::is_finite).unwrap_or_else(Ball::indeterminate)
    }

    /// The place of an argument that is too large at any precision, and the binary logarithm of its limit.
    pub fn exceeded(&self, args: &[&Ball]) -> Option<(usize, f64)> {
        let mut limits = self.reach.iter().copied().enumerate();
        limits.find(|(place, reach)| args[*place].is_finite() && args[*place].least_magnitude().log2_upper() >= *reach)
    }

    /// The rough cost of a call, in products.
    pub fn cost(&self, prec: Prec) -> f64 {
        if self.is_costly() { self.cost * (1.0 + prec as f64 / 128.0) } else { self.cost }
    }

    pub fn is_costly(&self) -> bool {
        self.cost >= QUICK
    }
}

/// Pays for a path through a routine that takes `times` as long as a slow call, and says whether that was possible.
fn afford(times: f64, prec: Prec) -> bool {
    let bits = prec as f64;
    crate::budget::spend((times * SLOW * (1.0 + bits / 128.0) * (1.0 + (bits / 400.0).powi(2))) as u64).is_ok()
}

/// The value of a ball that is exactly a whole number from 0 to `most`.
fn count(x: &Ball, most: u32) -> Option<u32> {
    (x.is_integer() && (0.0..=f64::from(most)).contains(&x.to_f64())).then(|| x.to_f64() as u32)
}

fn is(x: &Ball, value: i64) -> bool {
    x.identical(&Ball::int(value))
}

fn shifted(x: &Ball, by: i64, prec: Prec) -> Ball {
    x.add(&Ball::int(by), prec)
}
