//! `frontproof audit`.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{Status, print, warn};
use crate::audit::{Audit, Outcome};
use crate::{Error, Result, report};

#[derive(clap::Args)]
pub struct Args {
    /// The main .tex file of a manuscript, or derivation files [default: the bundled paper]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// List every formula of a manuscript with what became of it, and not only the slips
    #[arg(long)]
    all: bool,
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
    Sarif,
}

pub fn run(args: Args) -> Result<Status> {
    let mut audit = if args.files.is_empty() { Audit::bundled() } else { Audit::open(&args.files) };
    audit = args.only.iter().fold(audit, |audit, id| audit.only(id));
    audit = args.source.iter().fold(audit, Audit::against);
    let outcome = with_progress(&if args.skip_simulations { audit.without_simulations() } else { audit })?;
    if outcome.claims.is_empty() && outcome.coverage.is_none() && outcome.survey.is_none() {
        return Err(Error::input("there is no claim to judge")
            .help("a claim is a `[[claim]]` table with an `id` and a `statement`"));
    }
    // The bundled formulas' readings are settled, and a referee can do nothing about them.
    for claim in outcome.claims.iter().filter(|claim| claim.file.is_some()) {
        claim.judgement.warnings.iter().for_each(|warning| warn(format!("claim `{}`: {warning}", claim.id)));
    }
    let is_paper = outcome.survey.is_some();
    print(&match args.format {
        Format::Text if is_paper => report::paper_text(&outcome, args.all, &args.only),
        Format::Text => report::audit_text(&outcome),
        Format::Json => report::audit_json(&outcome),
        Format::Junit => report::audit_junit(&outcome),
        Format::Markdown if is_paper => report::paper_markdown(&outcome),
        Format::Markdown => report::audit_markdown(&outcome),
        Format::Sarif => report::audit_sarif(&outcome),
    })?;
    Ok(if outcome.passed() { Status::Done } else { Status::Failed })
}

/// Runs an audit and gives its warnings. On a terminal a bar shows how far a manuscript has been read.
pub fn with_progress(audit: &Audit) -> Result<Outcome> {
    let style = ProgressStyle::with_template("checking formula {pos} of {len} {wide_bar} {elapsed}");
    let bar = ProgressBar::new(0).with_finish(ProgressFinish::AndClear);
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let outcome = audit.run_with(&|done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64 + 1);
    });
    drop(bar);
    outcome.inspect(|outcome| outcome.warnings.iter().for_each(warn))
}
