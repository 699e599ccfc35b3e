//! The arguments that choose a medium.

use std::path::PathBuf;

use crate::audit;
use crate::expr::Name;
use crate::front::model::Model;
use crate::quantity::{Accuracy, Glossary, Value, Vocabulary, read_assignment, read_value};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "The medium")]
pub struct ModelArgs {
    /// The parameter that gains A s(x/L): u1, u2, u3, k or D
    #[arg(long, value_name = "PARAMETER", conflicts_with = "kappa")]
    pub vary: Option<String>,
    /// A polynomial p(u), where the reaction gains A s(x/L) p(u)
    #[arg(long, value_name = "POLYNOMIAL_IN_u", allow_hyphen_values = true)]
    pub kappa: Option<String>,
    /// The shape s: sine, square, triangle, or a finite Fourier sum of period 1 in x
    #[arg(long, default_value = "sine", allow_hyphen_values = true)]
    pub shape: String,
    /// A derivation file whose symbols and definitions the formulas may use
    #[arg(long, value_name = "FILE", help_heading = "Options")]
    pub from: Option<PathBuf>,
}

impl ModelArgs {
    pub fn vocabulary(&self) -> Result<Vocabulary> {
        Ok(self.model()?.vocabulary(self.glossary()?))
    }

    fn glossary(&self) -> Result<Glossary> {
        self.from.as_deref().map_or(Ok(Glossary::default()), audit::glossary)
    }

    pub fn model(&self) -> Result<Model> {
        let model = match (&self.vary, &self.kappa) {
            (Some(parameter), _) => Model::varying(parameter)?,
            (None, Some(polynomial)) => Model::with_kappa(polynomial)?,
            (None, None) => Model::default(),
        };
        model.with_shape(&self.shape)
    }
}

#[derive(clap::Args)]
pub struct AccuracyArgs {
    /// Significant digits, from 1 to 10000
    #[arg(long, value_name = "N", default_value_t = 30)]
    digits: usize,
    /// The relative tolerance of c_pde, A_crit_pde, c2, c_quad and c_sextic
    #[arg(long, value_name = "E", default_value = "1e-8")]
    tol: f64,
}

impl AccuracyArgs {
    pub fn accuracy(&self) -> Result<Accuracy> {
        Accuracy::digits(self.digits)?.with_tolerance(self.tol)
    }
}

/// A formula may start with a minus sign, so a misspelt option would otherwise be read as one.
pub fn refuse_option(formula: &str) -> Result<()> {
    match formula.strip_prefix("--") {
        Some(name) if name.starts_with(char::is_alphabetic) => {
            Err(Error::input(format!("there is no option `{formula}`")).help("--help lists the options"))
        }
        _ => Ok(()),
    }
}

/// Reads the `--at NAME=VALUE` arguments of a command that takes one point.
pub fn assignments(at: &[String]) -> Result<Vec<(Name, Value)>> {
    let read = |text: &String| read_assignment(text).and_then(|(name, value)| Ok((name, read_value(value)?)));
    at.iter().map(read).collect()
}
