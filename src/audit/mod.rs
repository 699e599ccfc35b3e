//! Derivation files and manuscripts to verdicts.
//!
//! To keep your own derivations under test, write one line in a `#[test]`:
//!
//! ```
//! frontproof::audit::assert_holds("derivations/examples/kink.toml");
//! ```

mod context;
mod format;
mod formula;
mod load;
mod measured;
#[cfg(test)]
mod mutation;
mod outcome;
mod paper;
mod premise;
mod simulation;
mod source;
mod survey;
mod task;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;

pub(crate) use format::from_toml;
pub(crate) use load::Source;
pub use outcome::{Claim, Correction, Coverage, Discrepancy, Outcome, Unchecked};
pub(crate) use paper::draft;
pub(crate) use survey::Tally;
pub use survey::{Citation, Place, Printed, Standing, Survey};

use self::load::{BUNDLED, Loader};
use crate::judge::on_deep_stack;
use crate::manuscript::Manuscript;
use crate::{Error, Result};

/// An audit that is ready to run.
///
/// ```
/// use frontproof::{Verdict, audit::Audit};
///
/// let outcome = Audit::bundled().only("speed-u2").run()?;
/// assert_eq!(outcome.claims[0].judgement.verdict, Verdict::Proved);
/// # Ok::<(), frontproof::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Audit {
    /// No files means the bundled ones.
    files: Option<Vec<PathBuf>>,
    only: Vec<String>,
    manuscript: Option<PathBuf>,
    simulations: bool,
}

impl Audit {
    /// The derivations that are compiled in: those of the paper by Löber, Bär and Engel.
    pub fn bundled() -> Self {
        Self { files: None, only: Vec::new(), manuscript: None, simulations: true }
    }

    /// Your own derivation files, or the main `.tex` file of a manuscript. They are read when the audit runs.
    pub fn open(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self { files: Some(files.into_iter().map(|path| path.as_ref().to_owned()).collect()), ..Self::bundled() }
    }

    /// Judges only the claims with this id or label, and those of other calls.
    #[must_use]
    pub fn only(mut self, id: &str) -> Self {
        self.only.push(id.into());
        self
    }

    /// Also compares the files with this manuscript, from which formulas are then taken by label.
    #[must_use]
    pub fn against(self, manuscript: impl AsRef<Path>) -> Self {
        Self { manuscript: Some(manuscript.as_ref().to_owned()), ..self }
    }

    /// Leaves out the claims about simulations, which take most of the time.
    #[must_use]
    pub fn without_simulations(self) -> Self {
        Self { simulations: false, ..self }
    }

    /// Judges the claims, on all cores. A verdict that misses its expectation is not an error.
    pub fn run(&self) -> Result<Outcome> {
        self.run_with(&|_, _| {})
    }

    /// The same, while `progress` hears how many formulas of a manuscript are done, and of how many.
    pub(crate) fn run_with(&self, progress: Progress) -> Result<Outcome> {
        on_deep_stack(|| {
            let manuscript = self.read_manuscript()?;
            let (sources, included) = self.load(manuscript.as_ref())?;
            let paper = self.read_paper()?;
            let (found, survey) = survey(paper.as_ref(), &sources, manuscript.as_ref(), progress)?.unzip();
            let mut found = found.unwrap_or_default();
            let tasks: Vec<&task::Task> = sources.iter().flat_map(|source| &source.tasks).collect();
            let is_named = |claim: &Claim, name: &String| claim.id == *name || claim.label.as_ref() == Some(name);
            let all = || tasks.iter().map(|task| &task.claim).chain(&found);
            if let Some(name) = self.only.iter().find(|name| !all().any(|claim| is_named(claim, name))) {
                let error = Error::input(format!("no claim has the id or label `{name}`"));
                return Err(error.suggest(name, all().map(|claim| claim.id.as_str())));
            }
            let chosen = tasks.into_par_iter().with_max_len(1).filter(|task| {
                (self.simulations || task.measures.is_none())
                    && (self.only.is_empty() || self.only.iter().any(|name| is_named(&task.claim, name)))
            });
            // All are collected first, so that the error that is reported does not depend on the threads.
            let mut claims: Vec<Claim> =
                chosen.map(task::Task::run).collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
            found.retain(|claim| self.only.is_empty() || self.only.iter().any(|name| is_named(claim, name)));
            claims.append(&mut found);
            let unchecked =
                sources.iter().filter(|_| self.only.is_empty()).flat_map(|source| source.unchecked.clone()).collect();
            let quotations = sources.iter().chain(&included).flat_map(|source| &source.quotations);
            let of_files = sources.iter().chain(&included).flat_map(|source| &source.warnings);
            let warnings: IndexSet<&String> =
                of_files.chain(manuscript.iter().chain(&paper).flat_map(|own| &own.warnings)).collect();
            Ok(Outcome {
                warnings: warnings.into_iter().cloned().collect(),
                claims,
                unchecked,
                coverage: manuscript
                    .filter(|_| survey.is_none())
                    .map(|manuscript| source::coverage(&manuscript, quotations)),
                survey,
            })
        })
    }

    /// The files, read but not judged.
    pub(crate) fn sources(&self) -> Result<Vec<Arc<Source>>> {
        Ok(self.load(self.read_manuscript()?.as_ref())?.0)
    }

    fn read_manuscript(&self) -> Result<Option<Manuscript>> {
        self.manuscript.as_deref().map(Manuscript::read).transpose()
    }

    /// The manuscript among the files, which is audited as it stands.
    fn read_paper(&self) -> Result<Option<Manuscript>> {
        match self.files.iter().flatten().filter(|path| is_manuscript(path)).collect::<Vec<_>>()[..] {
            [] => Ok(None),
            [path] => Manuscript::read(path).map(Some),
            _ => Err(one_at_a_time()),
        }
    }

    /// The files that were named, each once, and those that they only include.
    fn load(&self, manuscript: Option<&Manuscript>) -> Result<(Sources, Sources)> {
        let mut loader = Loader { bundled: self.files.is_none(), manuscript, loaded: HashMap::new(), open: Vec::new() };
        let mut sources = Sources::new();
        for path in self.files.clone().unwrap_or_else(|| BUNDLED.iter().map(|(name, _)| name.into()).collect()) {
            if is_manuscript(&path) {
                continue;
            }
            let source = loader.load(&path)?;
            sources.extend((!sources.iter().any(|other| Arc::ptr_eq(other, &source))).then_some(source));
        }
        let mut included: Sources = loader
            .loaded
            .into_values()
            .filter(|source| !sources.iter().any(|other| Arc::ptr_eq(other, source)))
            .collect();
        included.sort_by(|a, b| a.document.name.cmp(&b.document.name));
        Ok((sources, included))
    }
}

/// The symbols and definitions of a derivation file, included ones too, and the warnings from reading it.
pub(crate) fn glossary(file: &Path) -> Result<(crate::quantity::Glossary, Vec<String>)> {
    let source = Audit::open([file]).sources()?.remove(0);
    Ok((source.context.glossary()?, source.warnings.clone()))
}

type Sources = Vec<Arc<Source>>;
type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

pub(crate) fn is_manuscript(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ["tex", "ltx", "latex"].iter().any(|own| ending.eq_ignore_ascii_case(own)))
}

fn one_at_a_time() -> Error {
    Error::input("an audit takes one manuscript at a time").help("give its main file, which brings in the others")
}

/// Walks through the manuscript that was named, or through that of the one file with steps.
fn survey(
    paper: Option<&Manuscript>,
    sources: &Sources,
    replacement: Option<&Manuscript>,
    progress: Progress,
) -> Result<Option<(Vec<Claim>, Survey)>> {
    let with_steps = sources.iter().filter_map(|source| {
        Some((replacement.or(source.manuscript.as_ref())?, &source.steps.as_ref()?[..], Some(&source.document.name)))
    });
    match paper.map(|paper| (paper, &[][..], None)).into_iter().chain(with_steps).collect::<Vec<_>>()[..] {
        [] => Ok(None),
        _ if paper.is_some() && replacement.is_some() => Err(one_at_a_time()),
        [(manuscript, steps, file)] => {
            let (mut claims, survey) = paper::survey(manuscript, steps, progress)?;
            claims.iter_mut().for_each(|claim| claim.file = file.cloned());
            Ok(Some((claims, survey)))
        }
        _ => Err(one_at_a_time()),
    }
}

/// Audits one derivation file, for use in a test.
///
/// # Panics
///
/// If the file cannot be read, has no claims, or has one that misses its expectation. The message names each.
#[track_caller]
pub fn assert_holds(file: impl AsRef<Path>) {
    let outcome = Audit::open([&file]).run().unwrap_or_else(|error| panic!("{error}"));
    let missed = outcome.claims.iter().filter(|claim| !claim.met()).map(|Claim { id, judgement, .. }| {
        let witness = judgement.witness.iter().map(|witness| {
            let at: String = witness.at.iter().map(|(name, value)| format!("{name} = {value}, ")).collect();
            format!("{at}left {}, right {}", witness.left, witness.right)
        });
        let details: Vec<String> = witness.chain(judgement.reason.clone()).chain(judgement.mend.clone()).collect();
        format!("\n  {id}: {} ({})", judgement.verdict, details.join("; "))
    });
    let missed: String = missed.collect();
    assert!(!outcome.claims.is_empty(), "{} has no claims", file.as_ref().display());
    assert!(missed.is_empty(), "claims of {} missed their expectation:{missed}", file.as_ref().display());
}
