//! The public functions that evaluate formulas beside the quantities of a model.

use rug::Rational;

use super::model::Model;
use crate::Result;
use crate::expr::Name;
use crate::judge::on_deep_stack;
use crate::quantity::{
    Accuracy, ClosedForm, Column, Glossary, Number, Value, derive_at, distinct_names, evaluate_column, read_name,
};
use crate::table::{Comparison, Hints, Table, compare_with};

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
    let (vocabulary, at) = (model.vocabulary(Glossary::default()), values(at)?);
    on_deep_stack(|| {
        evaluate_column(Column::read(formula, &vocabulary, &distinct_names(&at)?)?, &vocabulary, &at, accuracy)
    })
}

/// Does the integrals and limits of a formula, and writes out its quantities.
///
/// `u1`, `u3`, `k` and `D` take their defaults in a quantity, unless the formula or an assumption names them.
///
/// ```
/// use frontproof::model::Model;
/// use frontproof::quantity::{Language, derive};
///
/// let norm = derive(r"\int_{-\infty}^{\infty} \frac{dx}{\cosh^2 (w x)}", &Model::default(), &["w > 0"])?;
/// assert_eq!(norm.emit(Language::Text)?, "2/w");
///
/// let coefficient = derive("H5", &Model::varying("u3")?, &[])?;
/// assert_eq!(coefficient.conditions(), ["0 < u2 < 1"]);
/// # Ok::<(), frontproof::Error>(())
/// ```
pub fn derive(formula: &str, model: &Model, assumptions: &[&str]) -> Result<ClosedForm> {
    on_deep_stack(|| derive_at(formula, &model.vocabulary(Glossary::default()), assumptions, &[], false))
}

impl Table {
    /// Each entry of `at` is `NAME=VALUES`, where the values are a number (`0.35`, `7/20`), a range with its number of
    /// points (`1:100:50`, `1:100:50log`), or several of those between commas.
    pub fn new(model: &Model, columns: &[impl AsRef<str>], at: &[impl AsRef<str>]) -> Result<Self> {
        Self::read(model.vocabulary(Glossary::default()), columns, at)
    }

    /// The same, with the values of each name listed.
    pub fn with_values(model: &Model, columns: &[impl AsRef<str>], at: &[(&str, &[Rational])]) -> Result<Self> {
        Self::listed(model.vocabulary(Glossary::default()), columns, at)
    }
}

/// Checks a table whose header names parameters and formulas. `at` gives the parameters that it has no column for.
///
/// ```
/// use frontproof::model::Model;
/// use frontproof::table::{Finding, compare};
///
/// let found = compare("u2;c\n0,35;0,212132\n0,25;0,353559\n", &Model::default(), &[])?;
/// assert_eq!(found.cells[0].finding, Finding::Right);
/// assert_eq!((found.cells[1].right_digits, found.cells[1].digits), (4, 6));
/// # Ok::<(), frontproof::Error>(())
/// ```
pub fn compare(text: &str, model: &Model, at: &[(&str, Rational)]) -> Result<Comparison> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let (vocabulary, at) = (model.vocabulary(Glossary::default()), values(at)?);
    on_deep_stack(|| compare_with(&text, &vocabulary, &at, &Hints::default()))
}

fn values(at: &[(&str, Rational)]) -> Result<Vec<(Name, Value)>> {
    at.iter().map(|(name, value)| Ok((read_name(name)?, Value::Rational(value.clone())))).collect()
}
