//! The arguments that choose a medium.

use std::path::PathBuf;

use super::warn;
use crate::audit;
use crate::expr::Name;
use crate::front::Choice;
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
    /// The shape s: sine, square, triangle, or a finite Fourier sum of period 1 in x [default: sine]
    #[arg(long, allow_hyphen_values = true)]
    pub shape: Option<String>,
    /// Your own reaction R in u_t = (D u_x)_x + R: a formula in u, x and parameters, with the period L in x
    #[arg(long, value_name = "R", allow_hyphen_values = true, conflicts_with_all = ["vary", "kappa", "shape"])]
    pub reaction: Option<String>,
    /// The diffusion D beside --reaction: a formula in x and parameters [default: 1]
    #[arg(long, value_name = "D", allow_hyphen_values = true, requires = "reaction")]
    pub diffusion: Option<String>,
    /// The two stable states of --reaction, roughly [default: 0,1]
    #[arg(long, value_name = "LOWER,UPPER", allow_hyphen_values = true, requires = "reaction")]
    pub states: Option<String>,
    /// A derivation file whose symbols and definitions the formulas may use
    #[arg(long, value_name = "FILE", help_heading = "Options")]
    pub from: Option<PathBuf>,
    /// Give letters the meanings of a table: with dlmf, K(k) takes the modulus and C(z) is Fresnel's integral
    #[arg(long, value_name = "NAME", value_parser = ["dlmf"], help_heading = "Options")]
    pub notation: Option<String>,
}

impl ModelArgs {
    /// `at` holds the `--at` arguments, whose names a reaction may use.
    pub fn vocabulary(&self, at: &[String]) -> Result<Vocabulary> {
        let (model, glossary) = self.read(at)?;
        Ok(model.vocabulary(glossary))
    }

    /// The words of the reaction, its diffusion and its states that may be parameters.
    pub fn words(&self) -> Vec<&str> {
        let texts = [&self.reaction, &self.diffusion, &self.states].into_iter().flatten();
        let words = texts.flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && !"_(".contains(c)));
        let uncalled = words.filter_map(|word| word.rsplit('(').next());
        uncalled.filter(|word| word.starts_with(char::is_alphabetic) && !["u", "x", "pi"].contains(word)).collect()
    }

    pub fn model(&self, at: &[String]) -> Result<Model> {
        if self.from.is_some() && self.reaction.is_none() {
            return Err(
                Error::input("here `--from` serves only `--reaction`").help("give the medium's parameters with `--at`")
            );
        }
        Ok(self.read(at)?.0)
    }

    fn read(&self, at: &[String]) -> Result<(Model, Glossary)> {
        let (glossary, warnings) = self.from.as_deref().map(audit::glossary).transpose()?.unwrap_or_default();
        warnings.iter().for_each(warn);
        let glossary = glossary.with_notation(self.notation.as_deref())?;
        let given: Vec<Name> = at.iter().map(|text| Ok(read_assignment(text)?.0)).collect::<Result<_>>()?;
        let choice = Choice {
            vary: self.vary.as_deref(),
            kappa: self.kappa.as_deref(),
            shape: self.shape.as_deref(),
            reaction: self.reaction.as_deref(),
            diffusion: self.diffusion.as_deref(),
            states: self.states.as_deref(),
        };
        let model = choice.model(&glossary, &given)?;
        model.reaction.iter().flat_map(|reaction| &reaction.warnings).for_each(warn);
        Ok((model, glossary))
    }
}

#[derive(clap::Args)]
pub struct AccuracyArgs {
    /// Significant digits, from 1 to 10000
    #[arg(long, value_name = "N", default_value_t = 30)]
    digits: usize,
    /// The relative tolerance of the quantities that are not certified, such as c_pde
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
