//! The characters that TeX has yet to read, with comments and verbatim text already gone.

use super::cursor::Cursor;

/// Environments whose contents are not LaTeX.
const VERBATIM: [&str; 8] =
    ["verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment", "filecontents", "filecontents*"];

/// A character and its origin in [`super::mapped::Sources`].
pub(super) type Char = (char, u32);

pub(super) fn string(chars: &[Char]) -> String {
    chars.iter().map(|(c, _)| c).collect()
}

/// How a comment starts that is meant for us.
const NOTE: &str = "frontproof:";

/// The characters of a file that TeX would act on. `base` is the origin of its first byte. The comments that are meant
/// for us go to `notes`, each with its origin.
pub(super) fn significant(text: &str, base: u32, notes: &mut Vec<(u32, String)>) -> Vec<Char> {
    let mut chars = Vec::with_capacity(text.len());
    let mut cursor = Cursor::new(text);
    let past = |rest: &str, end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
    while let Some((at, token)) = cursor.next() {
        let rest = cursor.rest();
        let skipped = match token {
            "%" => {
                let line = past(rest, "\n");
                if let Some(note) = rest[..line].trim_start_matches(['%', ' ', '\t']).strip_prefix(NOTE) {
                    notes.push((base + at as u32, note.trim().to_owned()));
                }
                Some(rest.len() - rest[line..].trim_start_matches([' ', '\t']).len())
            }
            "\\url" | "\\href" if rest.starts_with('{') => Some(past(rest, "}")),
            "\\verb" | "\\lstinline" => {
                let body = rest.strip_prefix('*').unwrap_or(rest);
                body.chars().next().map(|opener| {
                    let (inside, closer) = (&body[opener.len_utf8()..], if opener == '{' { '}' } else { opener });
                    let after = inside.split_once([closer, '\n']).map_or("", |(_, after)| after);
                    rest.len() - after.len()
                })
            }
            "\\begin" => {
                let named = |name: &&str| rest.strip_prefix('{').and_then(|r| r.strip_prefix(name)?.strip_prefix('}'));
                VERBATIM.iter().find(|name| named(name).is_some()).map(|name| past(rest, &format!("\\end{{{name}}}")))
            }
            _ => None,
        };
        match skipped {
            Some(length) => {
                cursor.at += length;
                if cursor.rest().starts_with(|c: char| c.is_ascii_alphabetic()) && ends_in_command(&chars) {
                    chars.push((' ', base + at as u32));
                }
            }
            None => chars.extend(token.char_indices().map(|(offset, c)| (c, base + (at + offset) as u32))),
        }
    }
    chars
}

/// Whether a letter put after these characters would become part of a command's name.
pub(super) fn ends_in_command(chars: &[Char]) -> bool {
    // No command has a longer name, and the bound keeps repeated calls cheap.
    let letters = chars.iter().rev().take(64).take_while(|(c, _)| c.is_ascii_alphabetic()).count();
    letters > 0 && chars.iter().rev().nth(letters).is_some_and(|(c, _)| *c == '\\')
}

/// A stack of characters, so that a macro's body or an included file goes in front of the rest at no cost.
#[derive(Default)]
pub(super) struct Input(Vec<Char>);

impl Input {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Drops all but the last `length` characters.
    pub fn keep(&mut self, length: usize) {
        self.0.truncate(length);
    }

    pub fn push(&mut self, chars: &[Char]) {
        if self.peek().is_some_and(|c| c.is_ascii_alphabetic()) && ends_in_command(chars) {
            self.0.extend(chars.last().map(|&(_, origin)| (' ', origin)));
        }
        self.0.extend(chars.iter().rev());
    }

    pub fn peek(&self) -> Option<char> {
        self.0.last().map(|(c, _)| *c)
    }

    /// Moves the next token, a command or a character, to the end of `into`, and returns its first character.
    pub fn shift(&mut self, into: &mut Vec<Char>) -> Option<char> {
        let first = self.0.pop()?;
        into.push(first);
        if first.0 == '\\' {
            let letters = self.0.iter().rev().take_while(|(c, _)| c.is_ascii_alphabetic()).count();
            into.extend(self.0.drain(self.0.len().saturating_sub(letters.max(1))..).rev());
        }
        Some(first.0)
    }

    pub fn token(&mut self) -> Vec<Char> {
        let mut token = Vec::new();
        self.shift(&mut token);
        token
    }

    /// The next character that is not white space, which stays unread along with the space.
    pub fn peek_solid(&self) -> Option<char> {
        self.0.iter().rev().map(|(c, _)| *c).find(|c| !c.is_whitespace())
    }

    pub fn skip_spaces(&mut self) {
        while self.0.pop_if(|(c, _)| c.is_whitespace()).is_some() {}
    }

    /// Steps over `wanted` if it comes next, white space apart.
    pub fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek_solid() == Some(wanted);
        if found {
            self.skip_spaces();
            self.0.pop();
        }
        found
    }

    /// One token, or the inside of a group in braces. There is none if the group is not closed.
    pub fn argument(&mut self) -> Option<Vec<Char>> {
        self.skip_spaces();
        if self.eat('{') { self.until("}") } else { Some(self.token()).filter(|token| !token.is_empty()) }
    }

    /// The inside of square brackets, if they come next.
    pub fn optional(&mut self) -> Option<Vec<Char>> {
        if self.eat('[') { self.until("]") } else { None }
    }

    /// Everything before the next `closer` outside braces, which is read too. If there is none, nothing is read.
    pub fn until(&mut self, closer: &str) -> Option<Vec<Char>> {
        let (mut chars, mut depth) = (Vec::new(), 0usize);
        let length = closer.chars().count();
        loop {
            if depth == 0 && self.0.iter().rev().take(length).map(|(c, _)| *c).eq(closer.chars()) {
                self.keep(self.len() - length);
                return Some(chars);
            }
            match self.shift(&mut chars) {
                Some('{') => depth += 1,
                Some('}') => depth = depth.saturating_sub(1),
                Some(_) => {}
                None => {
                    self.push(&chars);
                    return None;
                }
            }
        }
    }
}
