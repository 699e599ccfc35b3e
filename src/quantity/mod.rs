//! Values and closed forms of formulas, which may name the quantities of the front theory.
//!
//! | Quantity | Meaning |
//! |---|---|
//! | `c`, `K_c`, `width` | Speed, norm and width of the homogeneous front |
//! | `c_harm` | Harmonic mean of the local speed |
//! | `c_proj`, `A_crit_proj` | Average speed and critical amplitude by the projection method |
//! | `H1` … `H5` | Coefficients of the second-order averaging equation for a sine |
//! | `c_avg2`, `A_crit_avg2` | Average speed and critical amplitude by second-order averaging |
//! | `c2`, `c_quad` | Quadratic response, and the speed built on it (not certified) |
//! | `c_sextic` | The same to the sixth power of the amplitude, for a sine (not certified) |
//! | `c_pde`, `A_crit_pde` | From the PDE (not certified) |

mod calculus;
mod column;
mod derive;
mod estimate;
mod evaluator;
pub(crate) mod named;
mod number;
mod point;
mod tidy;
mod value;
mod vocabulary;

pub(crate) use column::{Column, broken_conditions, idle_names};
pub use derive::ClosedForm;
pub(crate) use derive::derive_at;
pub(crate) use estimate::estimated;
pub(crate) use evaluator::Evaluator;
pub use number::Number;
pub(crate) use number::{Decimal, Notation, power_of_ten};
pub(crate) use point::{Point, Value, exact_value, missing};
pub(crate) use value::{read_assignment, read_name, read_value};
pub(crate) use vocabulary::{Declared, Glossary, Vocabulary};

use crate::expr::Name;
pub use crate::expr::emit::Language;
pub use crate::front::{derive, evaluate};
use crate::{Error, Result};

/// How accurate results are to be. The default is 30 digits, and a tolerance of 1e-8.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy {
    pub(crate) digits: usize,
    pub(crate) tolerance: f64,
}

impl Default for Accuracy {
    fn default() -> Self {
        Self { digits: 30, tolerance: 1e-8 }
    }
}

impl Accuracy {
    pub(crate) const MAX_DIGITS: usize = 10_000;

    /// Rounds certified values to this many significant digits, from 1 to 10,000.
    pub fn digits(digits: usize) -> Result<Self> {
        if !(1..=Self::MAX_DIGITS).contains(&digits) {
            return Err(Error::limit(format!("the number of digits runs from 1 to {}", Self::MAX_DIGITS)));
        }
        Ok(Self { digits, ..Self::default() })
    }

    /// Sets the relative tolerance of the quantities that are not certified.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self> {
        if !(tolerance > 0.0 && tolerance < 1.0) {
            return Err(Error::input("the tolerance lies between 0 and 1"));
        }
        Ok(Self { tolerance, ..self })
    }
}

pub(crate) fn evaluate_column(
    column: Column,
    vocabulary: &Vocabulary,
    at: &[(Name, Value)],
    accuracy: Accuracy,
) -> Result<Number> {
    let columns = [column];
    let mut evaluator = Evaluator::new(vocabulary, &columns, accuracy);
    evaluator.point.assign(at);
    evaluator.evaluate(0)
}

pub(crate) fn distinct_names<T>(at: &[(Name, T)]) -> Result<Vec<Name>> {
    let mut names: Vec<Name> = Vec::new();
    for (name, _) in at {
        if names.contains(name) {
            return Err(Error::input(format!("`{name}` is given more than once")));
        }
        names.push(name.clone());
    }
    Ok(names)
}
