//! The text of a formula, with the way back to its place in a derivation file or a manuscript.

use std::ops::Range;
use std::sync::Arc;

use super::format::{SINGLE_QUOTES, Text};
use crate::expr::{self, Parsed, Scope, Statement};
use crate::manuscript::Mapped;
use crate::{Error, Result};

/// A derivation file's name and contents.
pub(crate) struct Document {
    pub name: String,
    pub text: String,
}

#[derive(Clone)]
pub(super) enum Formula {
    Typed { document: Arc<Document>, span: Range<usize>, text: String },
    Quoted(Mapped),
}

impl Document {
    pub(super) fn place(&self, error: Error, span: Range<usize>) -> Error {
        error.placed(&self.name, &self.text, span)
    }
}

impl Formula {
    /// Refuses LaTeX whose backslashes TOML has taken for escapes.
    pub fn typed(document: &Arc<Document>, text: &Text) -> Result<Self> {
        let raw = document.text.get(text.span()).filter(|raw| raw.starts_with('"')).unwrap_or_default();
        let mut characters = raw.char_indices();
        while let Some((at, c)) = characters.next() {
            let escape = match (c == '\\').then(|| characters.next()).flatten() {
                Some((_, 'f')) => "a form feed",
                Some((_, 'b')) => "a backspace",
                Some((_, 't')) => "a tab",
                Some((_, 'n')) => "a new line",
                Some((_, 'r')) => "a carriage return",
                Some((_, 'e')) => "an escape character",
                _ => continue,
            };
            if raw[at + 2..].starts_with(|next: char| next.is_ascii_alphabetic()) {
                let error = Error::input(format!("in double quotes, TOML turns `{}` into {escape}", &raw[at..at + 2]))
                    .help(SINGLE_QUOTES);
                return Err(document.place(error, text.span().start + at..text.span().start + at + 2));
            }
        }
        Ok(Self::Typed { document: document.clone(), span: text.span(), text: text.get_ref().clone() })
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Typed { text, .. } => text,
            Self::Quoted(mapped) => mapped.text(),
        }
    }

    /// Points an error at its span of this formula, or at the whole of it.
    pub fn locate(&self, error: Error) -> Error {
        match self {
            Self::Quoted(mapped) => mapped.locate(error.at(0..mapped.text().len())),
            Self::Typed { document, span, text } => {
                let start = document
                    .text
                    .get(span.clone())
                    .and_then(|raw| raw.find(text.as_str()))
                    .map(|offset| span.start + offset);
                let inner = start.zip(error.span()).map(|(start, own)| start + own.start..start + own.end);
                document.place(error, inner.unwrap_or(span.clone()))
            }
        }
    }

    pub fn parse(&self, scope: &Scope) -> Result<Parsed<Statement>> {
        let parsed = match self {
            Self::Quoted(_) if !scope.latex => {
                expr::parse_statement(self.text(), &Scope { latex: true, ..scope.clone() })
            }
            _ => expr::parse_statement(self.text(), scope),
        };
        parsed.map_err(|error| self.locate(error))
    }
}
