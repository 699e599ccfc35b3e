//! `frontproof report`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Status;
use crate::audit::Audit;
use crate::report::{self, Gallery};
use crate::{Error, Result, text};

const PAGE: &str = "index.html";
const ERRATUM: &str = "erratum.tex";
const BUNDLED_TITLE: &str = "Propagation Of Waves In Periodic-Heterogeneous Bistable Systems";

#[derive(clap::Args)]
pub struct Args {
    /// The main .tex file of a manuscript, or derivation files [default: the bundled paper]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The folder for index.html, erratum.tex and each figure's SVG and CSV
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(args: Args) -> Result<Status> {
    let audit = if args.files.is_empty() { Audit::bundled() } else { Audit::open(&args.files) };
    let gallery = Gallery::read(audit.sources()?.iter().map(|source| &**source))?;
    let names = gallery.ids().flat_map(|id| [format!("{id}.svg"), format!("{id}.csv")]);
    prepare(&args.out, names.chain([PAGE, ERRATUM].map(str::to_owned)))?;

    let style = ProgressStyle::with_template("{spinner} {msg:19} {wide_bar} {percent:>3}% {elapsed}");
    let bar = ProgressBar::new(gallery.steps() + 1).with_finish(ProgressFinish::AndClear);
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(Duration::from_millis(200));
    bar.set_message("judging the claims");
    let outcome = audit.run_with(&|done, total| bar.set_message(format!("formula {} of {total}", done + 1)))?;
    bar.inc(1);
    bar.set_message("drawing the figures");
    let figures = gallery.draw(&|| bar.inc(1))?;
    drop(bar);
    outcome.warnings.iter().for_each(super::warn);

    let files: Vec<String> = args.files.iter().map(|path| path.display().to_string()).collect();
    let title = match (&files[..], outcome.claims.last()) {
        ([], _) => BUNDLED_TITLE.to_owned(),
        ([file, ..], _) if let Some(survey) = &outcome.survey => {
            survey.title.clone().filter(|title| !title.is_empty()).unwrap_or(file.clone())
        }
        ([_], Some(claim)) => claim.section.clone(),
        ([file], None) => file.clone(),
        _ => format!("{} derivation files", files.len()),
    };
    let page = args.out.join(PAGE);
    let html = match &outcome.survey {
        Some(survey) => report::paper_page(&title, &outcome, survey, &figures, &files),
        None => report::audit_page(&title, &outcome, &figures, &files),
    };
    text::write(&page, &html)?;
    text::write(&args.out.join(ERRATUM), &report::erratum(&title, &outcome))?;
    for figure in &figures {
        figure.notes.iter().for_each(|note| super::warn(format_args!("figure `{}`: {note}", figure.id)));
        text::write(&args.out.join(format!("{}.svg", figure.id)), &figure.svg)?;
        text::write(&args.out.join(format!("{}.csv", figure.id)), &figure.csv)?;
    }
    super::print(&format!("{}\n", page.display())).map(|()| Status::Done)
}

/// Makes the folder. An earlier report in it is replaced, but no other file is.
fn prepare(folder: &Path, names: impl Iterator<Item = String>) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|cause| Error::io("make the folder", folder, &cause))?;
    let is_report = text::read(&folder.join(PAGE)).is_ok_and(|page| page.text.contains(report::GENERATOR));
    match names.map(|name| folder.join(name)).find(|path| !is_report && path.exists()) {
        Some(path) => Err(Error::input(format!("{} exists, and is not part of an earlier report", path.display()))
            .help("move it, or choose another folder")),
        None => Ok(()),
    }
}
