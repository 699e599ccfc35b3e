//! `frontproof check`.

use super::{Status, print, warn};
use crate::{Given, Result, Verdict, report};

#[derive(clap::Args)]
pub struct Args {
    /// An equation or an inequality, in LaTeX or plain text
    #[arg(allow_hyphen_values = true)]
    statement: String,
    /// A condition such as `0 < a < 1`, `n whole`, `z complex` or `x -> 0`. A symbol without one is real
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// A premise, which holds for all values of its functions' variables
    #[arg(long, value_name = "EQUATION", allow_hyphen_values = true)]
    given: Vec<String>,
    /// An unknown smooth function such as `u(x,t)`, or a sequence such as `u_n`
    #[arg(long, value_name = "HEAD")]
    function: Vec<String>,
    /// A density whose Euler-Lagrange equations are premises
    #[arg(long, value_name = "DENSITY", allow_hyphen_values = true)]
    lagrangian: Vec<String>,
    /// Give letters the meanings of a table: with dlmf, K(k) takes the modulus and C(z) is Fresnel's integral
    #[arg(long, value_name = "NAME", value_parser = ["dlmf"])]
    notation: Option<String>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args) -> Result<Status> {
    let mut given = args.assume.iter().fold(Given::default(), Given::assume);
    given = args.notation.iter().fold(given, Given::notation);
    given = args.function.iter().fold(given, Given::function);
    given = args.given.iter().fold(given, Given::premise);
    let judgement = args.lagrangian.iter().fold(given, Given::lagrangian).check(&args.statement)?;
    judgement.warnings.iter().for_each(warn);
    print(&match args.format {
        Format::Text => report::check_text(&judgement),
        Format::Json => report::check_json(&judgement),
    })?;
    Ok(match judgement.verdict {
        Verdict::Refuted => Status::Failed,
        verdict if verdict.holds() => Status::Done,
        _ => Status::Undecided,
    })
}
