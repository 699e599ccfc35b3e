//! Derivation files to verdicts.
//!
//! To keep your own derivations under test, write one line in a `#[test]`:
//!
//! ```
//! frontproof::audit::assert_holds("derivations/examples/kink.toml");
//! ```

mod context;
pub(crate) mod draft;
mod format;
mod formula;
mod load;
mod measured;
#[cfg(test)]
mod mutation;
mod outcome;
mod premise;
mod simulation;
mod source;
mod task;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;

pub(crate) use format::from_toml;
pub(crate) use load::Source;
pub use outcome::{Claim, Correction, Coverage, Discrepancy, Outcome, Unchecked};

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

    /// Your own derivation files. They are read when the audit runs.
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
        on_deep_stack(|| {
            let manuscript = self.read_manuscript()?;
            let (sources, included) = self.load(manuscript.as_ref())?;
            let tasks: Vec<&task::Task> = sources.iter().flat_map(|source| &source.tasks).collect();
            let is_named = |claim: &Claim, name: &String| claim.id == *name || claim.label.as_ref() == Some(name);
            if let Some(name) = self.only.iter().find(|name| !tasks.iter().any(|task| is_named(&task.claim, name))) {
                let error = Error::input(format!("no claim has the id or label `{name}`"));
                return Err(error.suggest(name, tasks.iter().map(|task| task.claim.id.as_str())));
            }
            let chosen = tasks.into_par_iter().with_max_len(1).filter(|task| {
                (self.simulations || task.measures.is_none())
                    && (self.only.is_empty() || self.only.iter().any(|name| is_named(&task.claim, name)))
            });
            // All are collected first, so that the error that is reported does not depend on the threads.
            let claims = chosen.map(task::Task::run).collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
            let unchecked =
                sources.iter().filter(|_| self.only.is_empty()).flat_map(|source| source.unchecked.clone()).collect();
            let quotations = sources.iter().chain(&included).flat_map(|source| &source.quotations);
            let of_files = sources.iter().chain(&included).flat_map(|source| &source.warnings);
            let warnings: IndexSet<&String> = of_files.chain(manuscript.iter().flat_map(|own| &own.warnings)).collect();
            Ok(Outcome {
                warnings: warnings.into_iter().cloned().collect(),
                claims,
                unchecked,
                coverage: manuscript.map(|manuscript| source::coverage(&manuscript, quotations)),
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

    /// The files that were named, each once, and those that they only include.
    fn load(&self, manuscript: Option<&Manuscript>) -> Result<(Sources, Sources)> {
        let mut loader = Loader { bundled: self.files.is_none(), manuscript, loaded: HashMap::new(), open: Vec::new() };
        let mut sources = Sources::new();
        for path in self.files.clone().unwrap_or_else(|| BUNDLED.iter().map(|(name, _)| name.into()).collect()) {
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
