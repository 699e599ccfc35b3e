//! The crate's one error type, and the places that errors point at.

use std::fmt;
use std::ops::Range;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in the terms that decide what a caller can do about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, contradictory or impossible.
    Input,
    /// The input is well formed but past a documented limit.
    Limit,
    /// The value that was asked for does not exist.
    Undefined,
    /// The value may exist, but the requested accuracy could not be reached.
    Accuracy,
    /// A file could not be read or written.
    Io,
    /// Two independent routes disagree. That is a fault of this crate, and no verdict is given.
    Internal,
}

/// What a caller could supply to get past an error. Each interface says how in its own terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    GiveValue(String),
    VaryMedium,
    GiveStates,
    NameHeading,
    ChooseDecimalMark,
    ChooseLanguage,
    GiveManuscript,
    /// An unfinished table stands in the file.
    ResumeOrDelete,
    /// Writing failed after some rows.
    Resume,
}

/// The failures that callers tell apart within one kind. No decision reads a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// An integral or a sum certainly has no value.
    Divergence,
    /// The work is past the budget.
    Budget,
    /// The leading terms of a series cancel, and a longer one may do.
    ShortSeries,
    /// No precision gave a finite enclosure, as at a pole.
    Unbounded,
    /// The statement has two meanings, between which nothing decides.
    Ambiguity,
    /// Premises have no common solution.
    Contradiction,
    /// A statement was derived, but no solution of its premises and provisos was found.
    Vacuity,
}

/// An error that names its cause and, where there is one, its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    kind: ErrorKind,
    cause: Option<Cause>,
    message: String,
    help: Option<String>,
    remedy: Option<Remedy>,
    /// Bytes of a formula that has not yet been placed in its file.
    span: Option<Range<usize>>,
    place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq)]
struct Place {
    origin: String,
    line: usize,
    column: usize,
    excerpt: String,
    indent: usize,
    width: usize,
}

impl Error {
    /// An error of the given kind, without a place.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            cause: None,
            message: message.into(),
            help: None,
            remedy: None,
            span: None,
            place: None,
        }))
    }

    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, without the place or the advice.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn undefined(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Undefined, message)
    }

    pub(crate) fn divergent(message: impl Into<String>) -> Self {
        Self::undefined(message).caused_by(Cause::Divergence)
    }

    pub(crate) fn caused_by(mut self, cause: Cause) -> Self {
        self.0.cause = Some(cause);
        self
    }

    pub(crate) fn is_caused_by(&self, cause: Cause) -> bool {
        self.0.cause == Some(cause)
    }

    pub(crate) fn accuracy(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Accuracy, message)
    }

    pub(crate) fn io(action: &str, path: &std::path::Path, cause: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action} {}: {cause}", path.display()))
    }

    /// Replaces any earlier advice, a remedy included.
    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        (self.0.help, self.0.remedy) = (Some(help.into()), None);
        self
    }

    pub(crate) fn remedied_by(mut self, remedy: Remedy) -> Self {
        self.0.remedy = Some(remedy);
        self
    }

    pub(crate) fn remedy(&self) -> Option<&Remedy> {
        self.0.remedy.as_ref()
    }

    /// Advises the candidate that `word` most plausibly misspells, if there is one.
    pub(crate) fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let lower = word.to_lowercase();
        let nearest = candidates
            .into_iter()
            .filter(|name| *name != word && name.len().abs_diff(word.len()) <= 3)
            .map(|name| (strsim::damerau_levenshtein(&lower, &name.to_lowercase()), name))
            .filter(|(distance, name)| *distance <= (word.len().max(name.len()) + 1) / 3)
            .min();
        match nearest {
            Some((_, name)) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Says what was being done when the error arose.
    pub(crate) fn context(mut self, context: impl fmt::Display) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    pub(crate) fn at(mut self, span: Range<usize>) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub(crate) fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// Places the error's own span in `text`.
    pub(crate) fn within(self, origin: &str, text: &str) -> Self {
        match self.span() {
            Some(span) => self.placed(origin, text, span),
            None => self,
        }
    }

    /// Points the error at `span` of `text`, unless it already has a place.
    pub(crate) fn placed(mut self, origin: &str, text: &str, span: Range<usize>) -> Self {
        const REACH: usize = 50;
        if self.0.place.is_some() {
            return self;
        }
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let column = text[line_start..start].chars().count();
        let skipped = column.saturating_sub(REACH);
        let shown = text[line_start..line_end].chars().skip(skipped).take(2 * REACH);
        let end = text.floor_char_boundary(span.end.clamp(start, line_end));
        self.0.place = Some(Place {
            origin: origin.to_owned(),
            line: text[..start].matches('\n').count() + 1,
            column: column + 1,
            excerpt: shown.map(|c| if c.is_control() { ' ' } else { c }).collect(),
            indent: column - skipped,
            width: text[start..end].chars().count().clamp(1, REACH),
        });
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        if let Some(place) = &self.0.place {
            write!(f, "\n  --> {}:{}:{}", place.origin, place.line, place.column)?;
            write!(f, "\n   | {}", place.excerpt.trim_end())?;
            write!(f, "\n   | {}{}", " ".repeat(place.indent), "^".repeat(place.width))?;
        }
        match &self.0.help {
            Some(help) => write!(f, "\n  help: {help}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}
