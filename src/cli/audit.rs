//! `frontproof audit`.

use std::path::PathBuf;

use super::{Status, print, warn};
use crate::audit::Audit;
use crate::{Error, Result, report};

#[derive(clap::Args)]
pub struct Args {
    /// Derivation files [default: the bundled paper]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Judge only the claims with this id or label
    #[arg(long, value_name = "ID")]
    only: Vec<String>,
    /// Compare the formulas with this manuscript, and list its equations that nothing accounts for
    #[arg(long, value_name = "PAPER.tex")]
    source: Option<PathBuf>,
    /// Leave out the claims about simulations
    #[arg(long)]
    skip_simulations: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Junit,
    Markdown,
}

pub fn run(args: Args) -> Result<Status> {
    let mut audit = if args.files.is_empty() { Audit::bundled() } else { Audit::open(&args.files) };
    audit = args.only.iter().fold(audit, |audit, id| audit.only(id));
    audit = args.source.iter().fold(audit, Audit::against);
    let outcome = if args.skip_simulations { audit.without_simulations() } else { audit }.run()?;
    outcome.warnings.iter().for_each(warn);
    if outcome.claims.is_empty() && outcome.coverage.is_none() {
        return Err(Error::input("there is no claim to judge")
            .help("a claim is a `[[claim]]` table with an `id` and a `statement`"));
    }
    // The bundled formulas' readings are settled, and a referee can do nothing about them.
    for claim in outcome.claims.iter().filter(|claim| claim.file.is_some()) {
        claim.judgement.warnings.iter().for_each(|warning| warn(format!("claim `{}`: {warning}", claim.id)));
    }
    print(&match args.format {
        Format::Text => report::audit_text(&outcome),
        Format::Json => report::audit_json(&outcome),
        Format::Junit => report::audit_junit(&outcome),
        Format::Markdown => report::audit_markdown(&outcome),
    })?;
    Ok(if outcome.passed() { Status::Done } else { Status::Failed })
}
