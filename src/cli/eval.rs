//! `frontproof eval`.

use super::model::{AccuracyArgs, ModelArgs, assignments, refuse_option};
use super::{Status, print, warn};
use crate::Result;
use crate::quantity::{Column, broken_conditions, distinct_names, evaluate_column, idle_names};

#[derive(clap::Args)]
pub struct Args {
    /// A formula in LaTeX or plain text, which may name quantities such as c_proj
    #[arg(allow_hyphen_values = true)]
    expr: String,
    /// The exact value of a name, such as u2=0.35, u2=7/20 or L=2*pi
    #[arg(long, value_name = "NAME=VALUE")]
    at: Vec<String>,
    #[command(flatten)]
    accuracy: AccuracyArgs,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    model: ModelArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args) -> Result<Status> {
    refuse_option(&args.expr)?;
    let (vocabulary, at) = (args.model.vocabulary(&args.at)?, assignments(&args.at)?);
    let column = Column::read(&args.expr, &vocabulary, &distinct_names(&at)?)?;
    let idle = idle_names(at.iter().map(|(name, _)| name), std::slice::from_ref(&column), &vocabulary);
    let mut point = vocabulary.point();
    point.assign(&at);
    let broken = broken_conditions(&point, std::slice::from_ref(&column), &vocabulary);
    column.warnings.iter().chain(&idle).chain(&broken).for_each(warn);
    let value = evaluate_column(column, &vocabulary, &at, args.accuracy.accuracy()?)?;
    let text = match (args.format, value.error()) {
        (Format::Text, None) => value.to_string(),
        (Format::Text, Some(error)) => {
            warn(format_args!("this value is not certified, and its estimated error is {error:e}"));
            value.to_string()
        }
        (Format::Json, None) => serde_json::json!({"format": 1, "value": value.to_string()}).to_string(),
        (Format::Json, Some(error)) => {
            serde_json::json!({"format": 1, "value": value.to_f64(), "error": error}).to_string()
        }
    };
    print(&(text + "\n")).map(|()| Status::Done)
}
