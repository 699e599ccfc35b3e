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
mod element;
mod estimate;
mod euler;
mod fold;
mod grid;
mod holding;
mod laps;
mod medium;
mod resolution;
mod response;
mod rest;
mod search;
mod simulate;
mod standard;
mod stepper;
#[cfg(test)]
mod tests;
mod trace;
mod window;

pub use estimate::Estimate;
pub use euler::Euler;
pub use fold::critical_amplitude;
pub use medium::{Medium, Parameters, Warning};
pub use response::{quadratic_response, quadratic_speed, sextic_speed};
pub use simulate::{Options, Outcome, Scheme, Simulation, simulate};
pub use trace::{Trace, trace};
