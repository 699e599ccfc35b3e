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

mod column;
mod derive;
mod evaluator;
mod number;
mod numerical;
mod tidy;
mod value;

pub(crate) use column::{Column, idle_names, is_parameter};
pub(crate) use derive::derive_at;
pub use derive::{ClosedForm, derive};
pub(crate) use evaluator::Evaluator;
pub use number::Number;
pub(crate) use number::{Decimal, Notation, power_of_ten};
pub(crate) use numerical::{estimated, medium};
use rug::Rational;
pub(crate) use value::{read_assignment, read_name, read_value};

use crate::expr::Name;
pub use crate::expr::emit::Language;
use crate::front::model::Model;
use crate::front::theory::{Parameter, Prediction, Value};
use crate::judge::on_deep_stack;
use crate::{Error, Result};
use numerical::Numerical;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Certified(Prediction),
    Numerical(Numerical),
}

pub(crate) const QUANTITIES: &[(&str, Quantity)] = &[
    ("c", Quantity::Certified(Prediction::Speed)),
    ("K_c", Quantity::Certified(Prediction::Norm)),
    ("width", Quantity::Certified(Prediction::Width)),
    ("c_harm", Quantity::Certified(Prediction::HarmonicMean)),
    ("c_proj", Quantity::Certified(Prediction::ProjectedSpeed)),
    ("A_crit_proj", Quantity::Certified(Prediction::ProjectedThreshold)),
    ("H1", Quantity::Certified(Prediction::Coefficient(1))),
    ("H2", Quantity::Certified(Prediction::Coefficient(2))),
    ("H3", Quantity::Certified(Prediction::Coefficient(3))),
    ("H4", Quantity::Certified(Prediction::Coefficient(4))),
    ("H5", Quantity::Certified(Prediction::Coefficient(5))),
    ("c_avg2", Quantity::Certified(Prediction::AveragedSpeed)),
    ("A_crit_avg2", Quantity::Certified(Prediction::AveragedThreshold)),
    ("c2", Quantity::Numerical(Numerical::Response)),
    ("c_quad", Quantity::Numerical(Numerical::QuadraticSpeed)),
    ("c_sextic", Quantity::Numerical(Numerical::SexticSpeed)),
    ("c_pde", Quantity::Numerical(Numerical::Speed)),
    ("A_crit_pde", Quantity::Numerical(Numerical::Threshold)),
];

impl Quantity {
    pub fn named(name: &str) -> Option<Self> {
        QUANTITIES.iter().find(|(own, _)| *own == name).map(|(_, quantity)| *quantity)
    }

    /// Those of `A` and `L` on which the value depends.
    fn needs(self) -> &'static [Parameter] {
        match self {
            Self::Certified(prediction) => prediction.needs(),
            Self::Numerical(numerical) => numerical.needs(),
        }
    }
}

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

/// The value of a formula in LaTeX or plain text, rounded to nearest with ties to even.
///
/// A name in `at` hides a quantity of the same name.
///
/// ```
/// use frontproof::model::Model;
/// use frontproof::quantity::{Accuracy, evaluate};
/// use rug::Rational;
///
/// let at = [("u2", Rational::from((7, 20))), ("A", Rational::from((1, 10))), ("L", Rational::from((1, 20)))];
/// let loss = evaluate("c - c_proj", &Model::varying("u2")?, &at, Accuracy::digits(5)?)?;
/// assert_eq!(loss.to_string(), "5.9741e-472");
///
/// let zero = evaluate(r"\cosh^2 9 - \sinh^2 9 - 1", &Model::default(), &[], Accuracy::default())?;
/// assert_eq!(zero.to_rational(), Some(Rational::new()));
/// # Ok::<(), frontproof::Error>(())
/// ```
pub fn evaluate(formula: &str, model: &Model, at: &[(&str, Rational)], accuracy: Accuracy) -> Result<Number> {
    let at = at.iter().map(|(name, value)| Ok((read_name(name)?, Value::Rational(value.clone()))));
    let at = at.collect::<Result<Vec<_>>>()?;
    on_deep_stack(|| evaluate_column(Column::read(formula, model, &distinct_names(&at)?)?, model, &at, accuracy))
}

pub(crate) fn evaluate_column(
    column: Column,
    model: &Model,
    at: &[(Name, Value)],
    accuracy: Accuracy,
) -> Result<Number> {
    let columns = [column];
    let mut evaluator = Evaluator::new(model, &columns, accuracy);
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
