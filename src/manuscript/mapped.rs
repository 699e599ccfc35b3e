//! Text that remembers where each of its characters stood in the manuscript's files.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::Error;

/// The files of a manuscript, end to end, so that one number names a file and a byte in it.
#[derive(Default)]
pub(super) struct Sources(Vec<Source>);

struct Source {
    name: String,
    text: String,
    base: u32,
    line_starts: Vec<u32>,
}

impl Sources {
    /// Adds a file and returns the origin of its first byte.
    pub fn add(&mut self, name: String, text: String) -> u32 {
        let base = self.0.last().map_or(0, |last| last.base + last.text.len() as u32 + 1);
        let line_starts = text.match_indices('\n').map(|(at, _)| base + at as u32 + 1).collect();
        self.0.push(Source { name, text, base, line_starts });
        base
    }

    fn holding(&self, origin: u32) -> &Source {
        &self.0[self.0.partition_point(|source| source.base <= origin) - 1]
    }

    fn line(&self, origin: u32) -> usize {
        self.holding(origin).line_starts.partition_point(|start| *start <= origin) + 1
    }

    /// Points an error at the bytes from `first` to `last`, both included.
    pub fn place(&self, error: Error, first: u32, last: u32) -> Error {
        let source = self.holding(first);
        let span = (first - source.base) as usize..(last.max(first) - source.base) as usize + 1;
        error.placed(&source.name, &source.text, span)
    }
}

/// A piece of the manuscript after comments are dropped and macros expanded.
#[derive(Clone)]
pub(crate) struct Mapped {
    text: String,
    /// The origin of each byte. What a macro supplies has the origin of the macro's use.
    origins: Vec<u32>,
    /// Where an empty text stands.
    anchor: u32,
    sources: Arc<Sources>,
}

impl Mapped {
    pub(super) fn new(text: String, origins: Vec<u32>, sources: Sources) -> Self {
        Self { text, origins, anchor: 0, sources: Arc::new(sources) }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file in which the text starts.
    pub fn file(&self) -> &str {
        &self.sources.holding(self.origin(0)).name
    }

    /// The line of that file on which the text starts, from 1.
    pub fn line(&self) -> usize {
        self.sources.line(self.origin(0))
    }

    /// The line on which it ends.
    pub fn last_line(&self) -> usize {
        self.sources.line(self.origin(self.text.len()))
    }

    /// Other words at the same place.
    pub fn reworded(&self, words: String) -> Self {
        self.quote(self.origin(0), words)
    }

    /// Some words of the same manuscript that stand at `origin`.
    pub(super) fn quote(&self, origin: u32, words: String) -> Self {
        Self { origins: vec![origin; words.len()], text: words, anchor: origin, sources: Arc::clone(&self.sources) }
    }

    /// Turns an error's span in this text into its place in the `.tex` file. Without a span, the whole text is meant.
    pub fn locate(&self, error: Error) -> Error {
        let span = error.span().unwrap_or(0..self.text.len());
        self.sources.place(error, self.origin(span.start), self.origin(span.end.saturating_sub(1)))
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        Self {
            anchor: self.origin(range.start),
            text: self.text[range.clone()].to_owned(),
            origins: self.origins[range].to_vec(),
            sources: Arc::clone(&self.sources),
        }
    }

    /// Appends a piece of the same manuscript, with a space between.
    pub(super) fn append(&mut self, other: &Self) {
        if let Some(&last) = self.origins.last() {
            self.text.push(' ');
            self.origins.push(last);
        }
        self.text.push_str(&other.text);
        self.origins.extend(&other.origins);
    }

    /// Overwrites a range with spaces, which leaves every offset as it was.
    pub(super) fn blank(&mut self, range: Range<usize>) {
        self.text.replace_range(range.clone(), &" ".repeat(range.len()));
    }

    /// The text on one line, with single spaces and none at the ends.
    pub(super) fn squeezed(&self) -> Self {
        let mut result = self.slice(0..0);
        for word in self.text.split_whitespace() {
            let start = word.as_ptr().addr() - self.text.as_ptr().addr();
            result.append(&self.slice(start..start + word.len()));
        }
        result
    }

    fn origin(&self, offset: usize) -> u32 {
        *self.origins.get(offset).or(self.origins.last()).unwrap_or(&self.anchor)
    }
}

impl fmt::Debug for Mapped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {:?}", self.file(), self.line(), self.text)
    }
}
