//! Walks over LaTeX a token at a time.

use std::ops::Range;

/// A position in some LaTeX. A token is a command with its backslash, or one character.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
}

impl<'a> Iterator for Cursor<'a> {
    /// A token and its offset.
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        let (start, rest) = (self.at, self.rest());
        let mut length = rest.chars().next()?.len_utf8();
        if let Some(name) = rest.strip_prefix('\\') {
            length += match name.bytes().take_while(u8::is_ascii_alphabetic).count() {
                0 => name.chars().next().map_or(0, char::len_utf8),
                letters => letters,
            };
        }
        self.at += length;
        Some((start, &rest[..length]))
    }
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next token that is not white space.
    pub fn solid(&mut self) -> Option<&'a str> {
        self.map(|(_, token)| token).find(|token| !token.trim().is_empty())
    }

    /// Steps over `token` if it comes next, white space apart.
    pub fn eat(&mut self, token: &str) -> bool {
        let mut ahead = self.clone();
        let found = ahead.solid() == Some(token);
        if found {
            *self = ahead;
        }
        found
    }

    /// Steps over a group in braces and returns the range inside. A group left open runs to the end.
    pub fn group(&mut self) -> Option<Range<usize>> {
        self.eat("{").then(|| self.until("}"))
    }

    /// The trimmed text of the group in braces that comes next, or nothing.
    pub fn argument(&mut self) -> &'a str {
        self.group().map_or("", |range| self.text[range].trim())
    }

    /// The argument of a `\label`. Every row may hold a copy, so one of absurd length is cut.
    pub fn label(&mut self) -> String {
        self.argument().chars().take(256).collect()
    }

    /// Steps over a star and an optional argument in square brackets, where they follow at once.
    pub fn options(&mut self) {
        self.at += usize::from(self.rest().starts_with('*'));
        if self.rest().starts_with('[') {
            self.until("]");
        }
    }

    fn until(&mut self, closer: &str) -> Range<usize> {
        let (start, mut depth) = (self.at, 0usize);
        for (at, token) in self.by_ref() {
            match token {
                _ if token == closer && depth == 0 => return start..at,
                "{" => depth += 1,
                "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        start..self.at
    }
}
