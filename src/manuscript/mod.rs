//! The equations and labels of a `.tex` file.
//!
//! `expand` makes one text of the files and macros. This module finds the mathematics in it, `rows` cuts a display at
//! its line breaks, and `formulas` regroups the rows into statements. `prose` follows the sentences around them, and
//! `passage` puts all in the order of reading.

mod cursor;
mod expand;
mod formulas;
mod input;
mod macros;
mod mapped;
mod mention;
mod passage;
mod prose;
mod rows;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::path::Path;

use crate::{Error, Result, text};
use cursor::Cursor;
pub(crate) use formulas::Formula;
pub(crate) use mapped::Mapped;
pub(crate) use mention::{Mention, mentions, spelling};
pub(crate) use passage::{Chain, Passage, cells_of, items_of, list_of, terms_of};
use prose::Prose;
pub(crate) use prose::{Position, Sentence};
pub(crate) use rows::Row;

/// The environments that display mathematics. Each also has a starred form.
const DISPLAYS: [&str; 10] = [
    "equation",
    "align",
    "gather",
    "multline",
    "eqnarray",
    "flalign",
    "alignat",
    "displaymath",
    "dmath",
    "IEEEeqnarray",
];

/// The most rows and inline formulas in a manuscript.
const MAX_FORMULAS: usize = 200_000;
/// The most bytes in one display or inline formula.
const MAX_FORMULA_BYTES: usize = 200_000;

/// The mathematics of a LaTeX document.
#[derive(Debug)]
pub(crate) struct Manuscript {
    pub title: Option<String>,
    pub displays: Vec<Display>,
    pub inline: Vec<Inline>,
    /// The code pages that were guessed for its files, and the gaps.
    pub warnings: Vec<String>,
    /// What had to be left out, such as a missing file, each in words at its place.
    pub gaps: Vec<Mapped>,
    /// The author's comments that start with `frontproof:`, without those words.
    pub notes: Vec<Mapped>,
    pub sentences: Vec<Sentence>,
}

/// One displayed environment, however many rows and numbers it has.
#[derive(Debug)]
pub(crate) struct Display {
    /// Its position among the displays, from 1.
    pub ordinal: usize,
    /// The line on which it opens, in its own file.
    pub line: usize,
    /// The display with its opening and its closing command.
    pub whole: Mapped,
    pub position: Position,
    /// The title of its `\section`, or nothing before the first.
    pub section: String,
    /// Every label in it, then that of the `subequations` around it.
    pub labels: Vec<String>,
    /// The label of the `subequations` around it.
    pub group: Option<String>,
    pub rows: Vec<Row>,
    /// Whether every second `&` starts another formula, as in `align` but not in `eqnarray`.
    paired_columns: bool,
}

/// Mathematics in the running text.
#[derive(Debug)]
pub(crate) struct Inline {
    pub section: String,
    pub position: Position,
    pub text: Mapped,
}

impl Manuscript {
    pub fn read(path: &Path) -> Result<Self> {
        let file = text::read(path)?;
        let mut manuscript = Self::parse(path, file.text)?;
        manuscript.warnings.splice(..0, file.warning);
        Ok(manuscript)
    }

    /// Reads `text` as the contents of `path`, beside which included files are looked for.
    pub fn parse(path: &Path, text: String) -> Result<Self> {
        let expand::Expanded { body, title, warnings, gaps, notes } = expand::expand(path, text)?;
        let title = title.as_deref().map(heading);
        let mut manuscript =
            Self { title, displays: Vec::new(), inline: Vec::new(), warnings, gaps, notes, sentences: Vec::new() };
        let mut prose = Prose::default();
        let mut cursor = Cursor::new(body.text());
        let mut section = String::new();
        let mut group_label = None;
        // After a `$` that nothing closes, the rest of its paragraph cannot be told into text and mathematics.
        let mut unpaired_until = 0;
        let mut rows_found = 0;
        let admit = |range: Range<usize>, found: usize| {
            let text = body.slice(range);
            if found > MAX_FORMULAS || text.text().len() > MAX_FORMULA_BYTES {
                let limits = format!("{MAX_FORMULAS} formulas, each of at most {MAX_FORMULA_BYTES} bytes");
                return Err(text.locate(Error::limit(format!("the manuscript is past the limit of {limits}"))));
            }
            Ok(text)
        };
        while let Some((at, token)) = cursor.next() {
            let found = rows_found + manuscript.inline.len();
            prose.follow(token, cursor.clone());
            let (environment, closer) = match token {
                "\\section" | "\\chapter" => {
                    cursor.options();
                    section = heading(cursor.argument());
                    continue;
                }
                "\\begin" => match cursor.argument() {
                    "subequations" => {
                        group_label = cursor.eat("\\label").then(|| cursor.label());
                        continue;
                    }
                    name if DISPLAYS.contains(&name.trim_end_matches('*')) => (name, format!("\\end{{{name}}}")),
                    _ => continue,
                },
                "\\end" if cursor.argument() == "subequations" => {
                    group_label = None;
                    continue;
                }
                "\\[" => ("displaymath", "\\]".to_owned()),
                "$" if cursor.rest().starts_with('$') => {
                    cursor.next();
                    ("displaymath", "$$".to_owned())
                }
                "$" | "\\(" if at >= unpaired_until => {
                    let mut ahead = cursor.clone();
                    match inline_range(&mut ahead, if token == "$" { "$" } else { "\\)" }) {
                        Some(range) => {
                            let text = rows::cleaned(admit(range, found)?);
                            manuscript.inline.push(Inline {
                                section: section.clone(),
                                position: prose.formula(at, false),
                                text,
                            });
                            cursor = ahead;
                        }
                        None => unpaired_until = ahead.at,
                    }
                    continue;
                }
                _ => continue,
            };
            let opener = body.slice(at..cursor.at);
            let mut ahead = cursor.clone();
            let Some(range) = display_range(&mut ahead, &closer) else {
                manuscript.gaps.push(opener.reworded(format!("this display is never closed by `{closer}`")));
                continue;
            };
            cursor = ahead;
            let paired_columns = !environment.contains("eqnarray") && !body.text()[range.clone()].contains("{array}");
            let environment = environment.trim_end_matches('*');
            let (rows, mut labels) = rows::split(admit(range, found)?, environment);
            rows_found += rows.len().max(1);
            labels.extend(group_label.clone());
            manuscript.displays.push(Display {
                ordinal: manuscript.displays.len() + 1,
                line: opener.line(),
                whole: body.slice(at..cursor.at),
                position: prose.formula(at, true),
                section: section.clone(),
                labels,
                group: group_label.clone(),
                rows,
                paired_columns,
            });
        }
        manuscript.sentences = prose.sentences;
        let placed = |gap: &Mapped| format!("{}:{}: {}", gap.file(), gap.line(), gap.text());
        manuscript.warnings.extend(manuscript.gaps.iter().map(placed));
        Ok(manuscript)
    }
}

impl Display {
    /// The independent formulas, each whole, without alignment marks and closing punctuation.
    pub fn formulas(&self) -> Vec<Formula> {
        formulas::of_rows(&self.rows, self.paired_columns)
    }
}

impl Inline {
    /// The independent formulas: `a = 1, b = 2.` has two.
    pub fn formulas(&self) -> Vec<Mapped> {
        formulas::separate(&self.text).into_iter().map(|formula| formula.text).collect()
    }
}

/// Whether `command` is the `\begin{..}` or `\end{..}` of a display.
fn is_display(command: &str) -> bool {
    command.split_once('{').is_some_and(|(_, name)| DISPLAYS.contains(&name.trim_end_matches(['*', '}'])))
}

fn display_range(cursor: &mut Cursor, closer: &str) -> Option<Range<usize>> {
    let start = cursor.at;
    while !cursor.rest().starts_with(closer) {
        // Displays do not nest, so the next one shows that this one was left open.
        let (_, token) = cursor.next()?;
        if token == "\\[" || token == "\\begin" && DISPLAYS.contains(&cursor.clone().argument().trim_end_matches('*')) {
            return None;
        }
    }
    cursor.at += closer.len();
    Some(start..cursor.at - closer.len())
}

fn inline_range(cursor: &mut Cursor, closer: &str) -> Option<Range<usize>> {
    let (start, mut depth) = (cursor.at, 0usize);
    loop {
        match cursor.next()? {
            (at, token) if token == closer && depth == 0 => return Some(start..at),
            (_, "{") => depth += 1,
            (_, "}") => depth = depth.checked_sub(1)?,
            (_, "\n") if cursor.rest().trim_start_matches([' ', '\t']).starts_with('\n') => return None,
            _ => {}
        }
    }
}

/// A title as one line of words. Its formulas stay as they are written.
fn heading(latex: &str) -> String {
    /// Every display holds a copy of its section's title.
    const MAX_LENGTH: usize = 200;
    let mut cursor = Cursor::new(latex);
    let (mut words, mut in_math) = (String::new(), false);
    while let Some((_, token)) = cursor.next().filter(|_| words.len() < MAX_LENGTH) {
        in_math ^= token == "$";
        match token {
            _ if in_math => words.push_str(token),
            "\\label" | "\\footnote" | "\\thanks" => drop(cursor.group()),
            "\\\\" | "\\ " | "\\," | "~" => words.push(' '),
            "\\&" | "\\%" | "\\_" | "\\#" => words.push_str(&token[1..]),
            "{" | "}" => {}
            _ if token.starts_with('\\') => {}
            _ => words.push_str(token),
        }
    }
    words.split_whitespace().collect::<Vec<_>>().join(" ")
}
