//! Reads derivation files, with what they include, into claims that are ready to be judged.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Unchecked;
use super::context::{Context, Reader};
use super::format::{self, File, texts};
use super::formula::Document;
use super::paper::Step;
use super::premise;
use super::source::Quotation;
use super::task::Task;
use crate::manuscript::Manuscript;
use crate::text::{self, Decoded};
use crate::{Error, Result};

const MAX_INCLUDE_DEPTH: usize = 32;

macro_rules! bundle {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../derivations/", $name)))),*] };
}

/// The paper's files, in its order.
pub(super) const BUNDLED: &[(&str, &str)] = bundle![
    "model.toml",
    "harmonic-mean.toml",
    "projection.toml",
    "averaging.toml",
    "sinusoid.toml",
    "short-periods.toml",
    "second-order.toml",
    "averaging-u2.toml",
    "averaging-u3.toml",
    "speeds.toml",
    "failure.toml",
    "long-periods.toml",
    "appendix-a.toml",
    "appendix-b.toml",
    "appendix-c.toml",
    "simulations.toml",
    "response.toml",
    "figures.toml",
];

/// One derivation file, read.
pub(crate) struct Source {
    pub document: Arc<Document>,
    /// Its symbols and definitions, included ones too.
    pub context: Arc<Context>,
    pub(super) tasks: Vec<Task>,
    pub(super) unchecked: Vec<Unchecked>,
    pub(super) quotations: Vec<Quotation>,
    /// The code pages that were guessed for it and for the manuscript that it names.
    pub(super) warnings: Vec<String>,
    /// The steps to which it holds a manuscript, if it has that key.
    pub(super) steps: Option<Vec<Step>>,
    pub(super) manuscript: Option<Manuscript>,
}

pub(super) struct Loader<'a> {
    pub bundled: bool,
    /// The manuscript that replaces the one that a file names.
    pub manuscript: Option<&'a Manuscript>,
    pub loaded: HashMap<PathBuf, Arc<Source>>,
    pub open: Vec<PathBuf>,
}

impl Loader<'_> {
    pub fn load(&mut self, path: &Path) -> Result<Arc<Source>> {
        let key = if self.bundled { path.to_owned() } else { path.canonicalize().unwrap_or(path.to_owned()) };
        if let Some(source) = self.loaded.get(&key) {
            return Ok(source.clone());
        }
        if self.open.contains(&key) {
            return Err(Error::input(format!("the includes are circular: {} includes itself", path.display())));
        }
        if self.open.len() >= MAX_INCLUDE_DEPTH {
            return Err(Error::limit(format!("includes are nested past the limit of {MAX_INCLUDE_DEPTH} levels")));
        }
        let Decoded { text, warning } = match BUNDLED.iter().find(|(name, _)| self.bundled && path == Path::new(name)) {
            Some((_, text)) => Decoded { text: (*text).to_owned(), warning: None },
            None => text::read(path)?,
        };
        self.open.push(key.clone());
        let mut source = self.read(path, Arc::new(Document { name: path.display().to_string(), text }))?;
        source.warnings.splice(..0, warning);
        let source = Arc::new(source);
        self.open.pop();
        self.loaded.insert(key, source.clone());
        Ok(source)
    }

    fn read(&mut self, path: &Path, document: Arc<Document>) -> Result<Source> {
        let file = File::parse(&document.name, &document.text)?;
        let beside = |name: &format::Text| path.with_file_name("").join(name.get_ref());
        let mut context = Context::default();
        let mut included = Vec::new();
        for name in &file.include {
            let source = self.load(&beside(name)).map_err(|error| document.place(error, name.span()))?;
            context.include(&source.context);
            included.push(source);
        }
        let named = file.manuscript.as_ref().filter(|_| self.manuscript.is_none());
        let own = named
            .map(|name| Manuscript::read(&beside(name)).map_err(|error| document.place(error, name.span())))
            .transpose()?;
        let reader = Reader { document: &document, manuscript: self.manuscript.or(own.as_ref()) };
        context.declare(reader, file.functions.as_ref())?;
        if let Some(notation) = &file.notation {
            context.adopt(reader, notation)?;
        }
        let mut quotations = Vec::new();
        let mut defined: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for entry in context.extend(reader, &file.symbols, &file.define, &mut quotations)? {
            defined.entry(entry.head.name.clone()).or_default().push(entry);
        }
        let context = Arc::new(context);
        let section = file.title.clone().unwrap_or_else(|| document.name.clone());
        let (mut tasks, mut ids) = (Vec::<Task>::new(), HashSet::new());
        for claim in &file.claim {
            if !ids.insert(claim.id.get_ref()) || claim.id.get_ref().trim().is_empty() {
                return Err(reader.error(
                    &claim.id,
                    Error::input(format!("each claim needs an id of its own, and `{}` is empty or taken", claim.id)),
                ));
            }
            let earlier = |id: &str| {
                let mut all = tasks.iter().chain(included.iter().rev().flat_map(|source| &source.tasks));
                all.find(|task| task.claim.id == id && task.measures.is_none()).map(|task| &task.question)
            };
            let cited = premise::look_up(reader, claim, &earlier)?;
            let mut task = Task::read(reader, claim, cited, &context, &defined, &mut quotations)?;
            task.claim.section.clone_from(&section);
            task.claim.file = (!self.bundled).then(|| document.name.clone());
            tasks.push(task);
        }
        let mut unchecked = Vec::new();
        for entry in &file.unchecked {
            let formulas =
                entry.formula.iter().flat_map(texts).map(|text| reader.formula(&text)).collect::<Result<Vec<_>>>()?;
            if formulas.is_empty() && entry.label.is_none() {
                return Err(reader.error(&entry.why, Error::input("an unchecked entry needs a `label` or a `formula`")));
            }
            let formulas: Vec<String> = formulas.iter().map(|formula| formula.text().trim().to_owned()).collect();
            let quote = |text: &str| {
                Quotation::new("unchecked", text, entry.label.as_ref(), entry.section.as_ref(), &context.scope)
            };
            quotations.extend(if formulas.is_empty() {
                vec![quote("")]
            } else {
                formulas.iter().map(|text| quote(text)).collect()
            });
            let label = entry.label.as_ref().map(|label| label.get_ref().clone());
            unchecked.push(Unchecked { section: section.clone(), label, formulas, why: entry.why.get_ref().clone() });
        }
        if let Some(steps) = &file.step {
            let fault = |message: String| document.place(Error::input(message), steps.span());
            if reader.manuscript.is_none() {
                return Err(
                    fault("steps need their manuscript".into()).help("add `manuscript = \"paper.tex\"` to the file")
                );
            }
            if let Some(step) = steps
                .get_ref()
                .iter()
                .find(|step| !ids.insert(&step.id) || step.label.is_none() && step.formula.is_none())
            {
                return Err(fault(format!("step `{}` needs an id of its own, and a `label` or a `formula`", step.id)));
            }
        }
        let warnings = own.as_ref().map(|manuscript| manuscript.warnings.clone()).unwrap_or_default();
        let steps = file.step.map(toml::Spanned::into_inner);
        Ok(Source { document, context, tasks, unchecked, quotations, warnings, steps, manuscript: own })
    }
}
