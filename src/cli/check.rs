//! `frontproof check`.

use super::{Status, print, warn};
use crate::{Result, Verdict, report};

#[derive(clap::Args)]
pub struct Args {
    /// An equation or an inequality, in LaTeX or plain text
    #[arg(allow_hyphen_values = true)]
    statement: String,
    /// A condition such as `0 < a < 1`, `n whole`, `z complex` or `x -> 0`. A symbol without one is real
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    assume: Vec<String>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args) -> Result<Status> {
    let judgement = crate::check(&args.statement, &args.assume.iter().map(String::as_str).collect::<Vec<_>>())?;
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
