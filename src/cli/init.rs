//! `frontproof init`.

use std::path::{Component, Path, PathBuf};

use super::{Status, print, warn};
use crate::audit::draft::draft;
use crate::manuscript::Manuscript;
use crate::report::counted;
use crate::{Result, text};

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
    let manuscript = Manuscript::read(&args.manuscript)?;
    manuscript.warnings.iter().for_each(warn);
    let named = || Path::new(args.manuscript.file_name().unwrap_or_default()).with_extension("toml");
    let out = args.out.unwrap_or_else(named);
    let draft = draft(&manuscript, &seen_from(&out, &args.manuscript).to_string_lossy())?;
    if out == Path::new("-") {
        draft.unread.iter().for_each(warn);
        return print(&draft.text).map(|()| Status::Done);
    }
    text::create(&out, &draft.text)?;
    let mut summary = format!(
        "Wrote {}: {} and {} from {}.\n",
        out.display(),
        counted(draft.definitions, "definition", "definitions"),
        counted(draft.claims, "claim", "claims"),
        counted(manuscript.displays.len(), "displayed equation", "displayed equations"),
    );
    if !draft.symbols.is_empty() {
        summary += &format!("Symbols, whose ranges you should check: {}\n", draft.symbols.join(", "));
    }
    if !draft.unread.is_empty() {
        summary += &format!("{} could not be read:\n", counted(draft.unread.len(), "formula", "formulas"));
        summary.extend(draft.unread.iter().map(|reason| format!("  {reason}\n")));
    }
    print(&summary).map(|()| Status::Done)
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
