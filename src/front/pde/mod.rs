//! The PDE route: front speeds, pinning thresholds and the quadratic response, each with an error estimate.
//!
//! Nothing here uses a value of the perturbation theory. The homogeneous front serves as a start and as the unit of
//! scale.
//!
//! ```
//! use frontproof::model::{Shape, Variation};
//! use frontproof::pde::{Medium, Options, Outcome, Parameters, simulate};
//!
//! let medium = Medium::new(Variation::U2, Shape::Sine, Parameters::new(0.35, 0.1, 20.0))?;
//! let front = simulate(&medium, &Options::new(1e-9))?;
//! assert_eq!(front.outcome, Outcome::Propagating);
//! assert!((front.speed - 0.17294994089).abs() < 2e-10);
//! # Ok::<(), frontproof::Error>(())
//! ```

mod band;
mod chebyshev;
mod dense;
mod drift;
mod element;
mod equation;
mod estimate;
mod euler;
mod fold;
mod formula;
mod fourier;
mod grid;
mod holding;
mod laps;
mod medium;
mod pulsating;
mod reaction;
mod resolution;
mod response;
mod rest;
mod search;
mod simulate;
mod sites;
mod standard;
mod stepper;
#[cfg(test)]
mod tests;
mod trace;
mod vector;
mod window;

pub(crate) use equation::Equation;
pub use estimate::Estimate;
pub use euler::Euler;
pub use fold::critical_amplitude;
pub use medium::{Medium, Parameters, Warning};
pub(crate) use reaction::Reaction;
pub use response::{quadratic_response, quadratic_speed, sextic_speed};
pub use simulate::{Options, Outcome, Scheme, Simulation, simulate};
pub(crate) use trace::trace_of;
pub use trace::{Trace, trace};
