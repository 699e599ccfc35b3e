//! The model's parameters within a point.

use crate::Result;
use crate::flint::{Ball, Prec};
use crate::quantity::Point;

/// The slots of the model's parameters, in the order of [`PARAMETERS`](crate::front::model::PARAMETERS).
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    U1,
    U2,
    U3,
    K,
    D,
    A,
    L,
}

impl Parameter {
    pub fn ball(self, point: &mut Point, prec: Prec) -> Result<&Ball> {
        point.real_at(self as usize, prec)
    }
}
