//! Turns a manuscript's files into the one text that TeX would typeset.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::cursor::Cursor;
use super::input::{self, Char, Input, string};
use super::macros::{Macro, Macros, Meaning};
use super::mapped::{Mapped, Sources};
use crate::{Error, Result, text};

/// The most characters that files and macros may supply together.
const MAX_CHARACTERS: usize = 40_000_000;
/// The deepest nesting of macros.
const MAX_DEPTH: usize = 200;
/// The most times that a file may be included.
const MAX_FILES: usize = 2000;

/// Files of the TeX distribution that preambles load with `\input`. They define nothing that a formula needs.
const SYSTEM_FILES: [&str; 8] = ["glyphtounicode", "epsf", "psfig", "xy", "xypic", "amssym", "amssym.def", "pdfcolor"];

/// Commands that give the manuscript its structure. A style that redefines them changes their look alone.
const STRUCTURE: [&str; 8] = ["\\section", "\\chapter", "\\title", "\\label", "\\nonumber", "\\\\", "\\[", "\\]"];

/// A document as one text.
pub(super) struct Expanded {
    pub body: Mapped,
    pub title: Option<String>,
    /// The code pages that were guessed for included files.
    pub warnings: Vec<String>,
    /// What had to be left out, each in words at its place.
    pub gaps: Vec<Mapped>,
    /// The comments that are meant for us.
    pub notes: Vec<Mapped>,
}

/// The document at `path`, whose text is `text`.
pub(super) fn expand(path: &Path, text: String) -> Result<Expanded> {
    let mut state = Expander { folder: path.parent().unwrap_or(path).to_owned(), ..Expander::default() };
    state.flags.extend([("\\iftrue", true), ("\\iffalse", false), ("\\ifmmode", true)].map(|(k, v)| (k.to_owned(), v)));
    state.enter(path, text);
    while state.input.len() > 0 {
        let remaining = state.input.len();
        while state.files.pop_if(|file| file.below >= remaining).is_some() {}
        while state.expansions.pop_if(|below| *below >= remaining).is_some() {}
        let start = state.output.len();
        if state.input.shift(&mut state.output) == Some('\\') {
            let token = state.output.split_off(start);
            let (first, last) = (token[0].1, token[token.len() - 1].1);
            state.command(token).map_err(|error| state.sources.place(error, first, last))?;
        }
    }
    let origins = state.output.iter().flat_map(|&(c, origin)| std::iter::repeat_n(origin, c.len_utf8())).collect();
    let body = Mapped::new(string(&state.output), origins, state.sources);
    let quoted = |all: Vec<(u32, String)>| all.into_iter().map(|(origin, words)| body.quote(origin, words)).collect();
    let (gaps, notes) = (quoted(state.gaps), quoted(state.notes));
    Ok(Expanded { body, title: state.title, warnings: state.warnings, gaps, notes })
}

#[derive(Default)]
struct Expander {
    folder: PathBuf,
    sources: Sources,
    input: Input,
    output: Vec<Char>,
    macros: Macros,
    /// The conditionals whose value is known, such as `\iffalse` and those made by `\newif`.
    flags: HashMap<String, bool>,
    /// For each open conditional, whether its value is known. Both branches of any other are read.
    conditionals: Vec<bool>,
    files: Vec<OpenFile>,
    /// For each macro being read, the length of the input that follows it.
    expansions: Vec<usize>,
    supplied: usize,
    included: usize,
    in_document: bool,
    title: Option<String>,
    warnings: Vec<String>,
    gaps: Vec<(u32, String)>,
    notes: Vec<(u32, String)>,
}

struct OpenFile {
    path: PathBuf,
    /// The length of the input that follows the file.
    below: usize,
}

impl Expander {
    fn enter(&mut self, path: &Path, text: String) {
        self.supplied += text.len();
        self.included += 1;
        self.files.push(OpenFile { path: canonical(path), below: self.input.len() });
        let base = self.sources.add(path.display().to_string(), text.clone());
        self.input.push(&input::significant(&text, base, &mut self.notes));
    }

    fn command(&mut self, mut token: Vec<Char>) -> Result<()> {
        let (mut name, origin) = (string(&token), token[0].1);
        if (name == "\\begin" || name == "\\end") && self.input.eat('{') {
            name = format!("{name}{{{}}}", string(&self.input.until("}").ok_or_else(|| unclosed(&name))?).trim());
            token = name.chars().map(|c| (c, origin)).collect();
        }
        let structural = STRUCTURE.contains(&&*name) || super::is_display(&name);
        match self.macros.get(&name).filter(|_| !structural).as_deref() {
            Some(Meaning::Macro(definition)) => return self.call(&name, definition, origin),
            Some(Meaning::Builtin(builtin)) => {
                name.clone_from(builtin);
                token = name.chars().chain([' ']).map(|c| (c, origin)).collect();
            }
            None => {}
        }
        if let Some(complete) = self.macros.define(&name, &mut self.input) {
            return if complete { Ok(()) } else { Err(unclosed(&name)) };
        }
        match &*name {
            "\\input" | "\\include" | "\\subfile" => return self.include(String::new(), origin),
            "\\import" | "\\subimport" => return self.text(&name).and_then(|folder| self.include(folder, origin)),
            "\\usepackage" | "\\RequirePackage" => return self.package(),
            "\\endinput" | "\\end{document}" => self.input.keep(self.files.last().map_or(0, |file| file.below)),
            "\\begin{document}" if !std::mem::replace(&mut self.in_document, true) => self.output.clear(),
            "\\title" => {
                self.input.optional();
                self.title = Some(self.text(&name)?);
            }
            "\\frac" | "\\dfrac" | "\\tfrac" | "\\binom" | "\\sqrt" => {
                self.output.extend(token);
                return self.brace_macros(&name, origin);
            }
            "\\ifthenelse" | "\\ifstrempty" | "\\ifblank" => return self.choose(token),
            _ if self.conditional(&name) => self.output.push((' ', origin)),
            _ => self.output.extend(token),
        }
        Ok(())
    }

    fn text(&mut self, command: &str) -> Result<String> {
        Ok(string(&self.input.argument().ok_or_else(|| unclosed(command))?).trim().to_owned())
    }

    fn call(&mut self, name: &str, definition: &Macro, origin: u32) -> Result<()> {
        if self.expansions.len() >= MAX_DEPTH {
            return self.give_up(name, origin, &format!("is circular, or macros nest more than {MAX_DEPTH} deep"));
        }
        let Some(arguments) = definition.arguments(&mut self.input, origin) else {
            // The search for the argument's end went through all the rest.
            self.supplied += self.input.len();
            return self.give_up(name, origin, "has an argument that is missing or never closed");
        };
        // Walking the body takes time even where its arguments are empty.
        self.supplied += definition.length();
        let room = MAX_CHARACTERS.saturating_sub(self.supplied);
        let body = definition.substitute(&arguments, origin, room).ok_or_else(too_long)?;
        if body.first().is_some_and(|(c, _)| c.is_ascii_alphabetic()) && input::ends_in_command(&self.output) {
            self.output.push((' ', origin));
        }
        self.expansions.push(self.input.len());
        self.supply(&body)
    }

    /// Leaves a macro unexpanded from here on, so that only the formulas which use it are lost.
    fn give_up(&mut self, name: &str, origin: u32, fault: &str) -> Result<()> {
        self.macros.forget(name);
        self.gaps.push((origin, format!("the macro `{name}` {fault}")));
        self.output.extend(name.chars().chain([' ']).map(|c| (c, origin)));
        self.supply(&[])
    }

    /// Takes one branch of `\ifthenelse{test}{yes}{no}` or its like. If the test is beyond us, all stays in the text.
    fn choose(&mut self, command: Vec<Char>) -> Result<()> {
        let (name, origin) = (string(&command), command[0].1);
        let test = self.input.argument().ok_or_else(|| unclosed(&name))?;
        let words = string(&test);
        let outcome = if name == "\\ifthenelse" { outcome_of(&words) } else { Some(words.trim().is_empty()) };
        let Some(outcome) = outcome else {
            self.output.extend(command);
            return self.supply(&[&[('{', origin)], &test[..], &[('}', origin)]].concat());
        };
        let [yes, no] = [self.input.argument(), self.input.argument()];
        self.supply(&if outcome { yes } else { no }.ok_or_else(|| unclosed(&name))?)
    }

    fn supply(&mut self, chars: &[Char]) -> Result<()> {
        // A use costs about as much time as a few characters, even if it supplies none.
        self.supplied += chars.len() + 4;
        self.input.push(chars);
        if self.supplied > MAX_CHARACTERS { Err(too_long()) } else { Ok(()) }
    }

    /// In `\frac\a\b` each macro is a whole argument, so it needs braces before it is replaced by its body.
    fn brace_macros(&mut self, command: &str, origin: u32) -> Result<()> {
        let mut chars = Vec::new();
        for _ in 0..if command == "\\sqrt" { 1 } else { 2 } {
            let grouped = self.input.peek_solid() == Some('{');
            let Some(argument) = self.input.argument() else {
                return if grouped { Err(unclosed(command)) } else { self.supply(&chars) };
            };
            if grouped || self.macros.get(&string(&argument)).is_some() {
                let closer = ('}', argument.last().map_or(origin, |last| last.1));
                chars.extend([('{', argument.first().map_or(origin, |first| first.1))]);
                chars.extend(argument.into_iter().chain([closer]));
            } else {
                let is_letter = argument[0].0.is_ascii_alphabetic();
                chars.extend(is_letter.then_some((' ', origin)).into_iter().chain(argument));
            }
        }
        self.supply(&chars)
    }

    fn include(&mut self, folder: String, origin: u32) -> Result<()> {
        let name = if self.input.peek_solid() == Some('{') {
            self.text("\\input")?
        } else {
            self.input.skip_spaces();
            let mut name = Vec::new();
            while self.input.peek().is_some_and(|c| !c.is_whitespace() && !"\\}".contains(c)) {
                self.input.shift(&mut name);
            }
            string(&name)
        };
        let name = Path::new(&folder).join(name.trim_matches('"'));
        // TeX looks beside the main file. Authors who compile a part on its own expect the part's folder too.
        let beside = self.files.last().and_then(|file| file.path.parent()).unwrap_or(&self.folder);
        let candidates = [self.folder.join(&name), beside.join(&name)];
        let found =
            candidates.into_iter().flat_map(|path| [path.with_added_extension("tex"), path]).find(|p| p.is_file());
        let in_package = self.files.iter().any(|file| file.path.extension().is_some_and(|end| end == "sty"));
        match found {
            Some(path) if self.is_open(&path) => {
                Err(Error::input(format!("{} includes itself: the includes are circular", path.display())))
            }
            Some(path) => self.load(&path),
            None if in_package || SYSTEM_FILES.contains(&name.to_string_lossy().trim_end_matches(".tex")) => Ok(()),
            None => {
                self.gaps.push((origin, format!("cannot find the included file {}", self.folder.join(name).display())));
                Ok(())
            }
        }
    }

    /// Reads the packages that lie beside the manuscript, since authors keep their macros there.
    fn package(&mut self) -> Result<()> {
        self.input.optional();
        for name in self.text("\\usepackage")?.rsplit(',') {
            let path = self.folder.join(name.trim()).with_added_extension("sty");
            if path.is_file() && !self.is_open(&path) {
                self.load(&path)?;
            }
        }
        Ok(())
    }

    fn is_open(&self, path: &Path) -> bool {
        let path = canonical(path);
        self.files.iter().any(|file| file.path == path)
    }

    fn load(&mut self, path: &Path) -> Result<()> {
        if self.included >= MAX_FILES {
            return Err(Error::limit(format!("the manuscript includes more than {MAX_FILES} files")));
        }
        let file = text::read(path)?;
        self.warnings.extend(file.warning.filter(|warning| !self.warnings.contains(warning)));
        self.enter(path, file.text + "\n");
        self.supply(&[])
    }

    /// Acts on `name` if it belongs to a conditional, and says whether it does.
    fn conditional(&mut self, name: &str) -> bool {
        let setting = [("true", true), ("false", false)].into_iter().find_map(|(ending, value)| {
            let flag = format!("\\if{}", name.strip_suffix(ending)?.get(1..)?);
            self.flags.contains_key(&flag).then_some((flag, value))
        });
        match (name, self.flags.get(name), setting) {
            (_, Some(true), _) => self.conditionals.push(true),
            (_, Some(false), _) => {
                if self.skip_branch() {
                    self.conditionals.push(true);
                }
            }
            (_, _, Some((flag, value))) => drop(self.flags.insert(flag, value)),
            ("\\newif", ..) => drop(self.flags.insert(string(&self.input.argument().unwrap_or_default()), false)),
            ("\\else", ..) => {
                if self.conditionals.pop_if(|known| *known).is_some() {
                    self.skip_branch();
                }
            }
            ("\\fi", ..) => drop(self.conditionals.pop()),
            _ if self.opens_conditional(name) => {
                // The command stays in the text, so that a formula which depends on it is not read.
                self.conditionals.push(false);
                return false;
            }
            _ => return false,
        }
        true
    }

    /// Macros such as `\ifthenelse{..}` start like a conditional but have no `\fi`.
    fn opens_conditional(&self, name: &str) -> bool {
        self.flags.contains_key(name) || name.starts_with("\\if") && name != "\\iff" && self.input.peek() != Some('{')
    }

    /// Drops the input up to the matching `\else` or `\fi`, and says whether it was an `\else`.
    fn skip_branch(&mut self) -> bool {
        let mut depth = 0usize;
        while self.input.len() > 0 {
            match &*string(&self.input.token()) {
                "\\else" if depth == 0 => return true,
                "\\fi" if depth == 0 => break,
                "\\fi" => depth -= 1,
                "\\newif" => drop(self.input.argument()),
                name => depth += usize::from(self.opens_conditional(name)),
            }
        }
        false
    }
}

/// The value of a test of the `ifthen` package, if it only compares words or looks for an empty one.
fn outcome_of(test: &str) -> Option<bool> {
    let mut cursor = Cursor::new(test);
    let outcome = match cursor.solid()? {
        "\\equal" => cursor.argument() == cursor.argument(),
        "\\isempty" => cursor.argument().is_empty(),
        _ => return None,
    };
    cursor.solid().is_none().then_some(outcome)
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn unclosed(command: &str) -> Error {
    Error::input(format!("an argument of `{command}` is missing or never closed"))
}

fn too_long() -> Error {
    Error::limit(format!("with its files and macros the manuscript passes the limit of {MAX_CHARACTERS} characters"))
}
