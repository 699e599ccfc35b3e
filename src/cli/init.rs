//! `frontproof init`.

use std::path::{Component, Path, PathBuf};

use super::audit::with_progress;
use super::{Status, print};
use crate::audit::{Audit, draft, is_manuscript};
use crate::report::{counted, paper_summary};
use crate::{Error, Result, text};

#[derive(clap::Args)]
pub struct Args {
    /// The main file of a LaTeX document
    #[arg(value_name = "MANUSCRIPT.tex")]
    manuscript: PathBuf,
    /// The file to make, or - to print the draft [default: MANUSCRIPT.toml in the current folder]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<Status> {
    if !is_manuscript(&args.manuscript) {
        return Err(
            Error::input(format!("{} is no manuscript", args.manuscript.display())).help("give the main .tex file")
        );
    }
    let named = || Path::new(args.manuscript.file_name().unwrap_or_default()).with_extension("toml");
    let out = args.out.unwrap_or_else(named);
    let outcome = with_progress(&Audit::open([&args.manuscript]))?;
    let draft = draft(&outcome, &seen_from(&out, &args.manuscript).to_string_lossy());
    if out == Path::new("-") {
        return print(&draft).map(|()| Status::Done);
    }
    text::create(&out, &draft)?;
    let steps = counted(outcome.claims.len(), "step", "steps");
    print(&format!("Wrote {} with {steps}.\n{}\n", out.display(), paper_summary(&outcome))).map(|()| Status::Done)
}

/// The way to `target` from the folder of `file`. It is relative if they are near, so that they can move together.
fn seen_from(file: &Path, target: &Path) -> PathBuf {
    let folder = |path: &Path| path.with_file_name(".").canonicalize();
    let (Ok(from), Ok(to), Some(name)) = (folder(file), folder(target), target.file_name()) else {
        return target.to_owned();
    };
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    if shared <= 1 {
        return to.join(name);
    }
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect::<PathBuf>().join(name)
}
