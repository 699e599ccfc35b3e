//! The author's macros: how they are defined, and what a use expands to.

use std::collections::HashMap;
use std::rc::Rc;

use super::cursor::Cursor;
use super::input::{Char, Input, ends_in_command, string};

/// Commands that only TeX itself can run. A macro that uses one stays unexpanded, and a formula that uses such a macro
/// is then reported as unreadable and not misread.
const PROGRAMMING: &str = "\\@ \\csname \\expandafter \\futurelet \\noexpand \\catcode \\mathchoice \\mathpalette \
                           \\setbox \\if \\ifx \\ifnum \\ifdim \\ifcase \\ifodd \\ifdefined \\loop";

pub(super) enum Meaning {
    Macro(Macro),
    /// One of LaTeX's own commands under another name, which later redefinitions do not touch.
    Builtin(String),
}

#[derive(Default)]
pub(super) struct Macro {
    /// What must follow the name before the first argument.
    prefix: String,
    /// For each parameter, the text that ends it. An ordinary parameter has none.
    delimiters: Vec<String>,
    /// The value of a first parameter that is optional.
    default: Option<String>,
    /// Whether a star and a size such as `[\big]` may follow the name, and change nothing.
    sized: bool,
    body: String,
}

#[derive(Default)]
pub(super) struct Macros(HashMap<String, Rc<Meaning>>);

impl Macros {
    pub fn get(&self, name: &str) -> Option<Rc<Meaning>> {
        self.0.get(name).cloned()
    }

    pub fn forget(&mut self, name: &str) {
        self.0.remove(name);
    }

    /// Reads the definition that `command` starts. The answer is `None` if it starts none, and `Some(false)` if the
    /// definition runs off the end of the text.
    pub fn define(&mut self, command: &str, input: &mut Input) -> Option<bool> {
        let complete = match command {
            "\\newcommand" | "\\renewcommand" | "\\DeclareRobustCommand" => self.command(input, true),
            "\\providecommand" => self.command(input, false),
            "\\NewDocumentCommand" | "\\RenewDocumentCommand" | "\\DeclareDocumentCommand" => self.specified(input),
            "\\def" | "\\gdef" | "\\edef" | "\\xdef" => self.def(input),
            "\\let" => self.alias(input),
            "\\DeclareMathOperator" => self.operator(input),
            "\\DeclarePairedDelimiter" => self.delimiter(input),
            "\\newenvironment" | "\\renewenvironment" => self.environment(input),
            _ => return None,
        };
        Some(complete.is_some())
    }

    fn insert(&mut self, name: String, definition: Macro) {
        let programs = |(_, token): (usize, &str)| PROGRAMMING.split_whitespace().any(|command| command == token);
        if Cursor::new(&definition.body).any(programs) {
            self.0.remove(&name);
        } else {
            self.0.insert(name, Rc::new(Meaning::Macro(definition)));
        }
    }

    fn command(&mut self, input: &mut Input, overrides: bool) -> Option<()> {
        let (name, definition) = (name(input)?, signature_and_body(input)?);
        if overrides || !self.0.contains_key(&name) {
            self.insert(name, definition);
        }
        Some(())
    }

    /// A command of `xparse`. Only mandatory arguments, after at most one optional one with a default, are understood.
    fn specified(&mut self, input: &mut Input) -> Option<()> {
        let (name, signature, body) = (name(input)?, text(input)?.replace(' ', ""), text(input)?);
        let optional = signature.strip_prefix("O{").and_then(|rest| rest.split_once('}'));
        let mandatory = optional.map_or(&*signature, |(_, rest)| rest);
        if mandatory.len() < 9 && mandatory.chars().all(|letter| letter == 'm') {
            let default = optional.map(|(default, _)| default.to_owned());
            let delimiters = vec![String::new(); mandatory.len() + usize::from(default.is_some())];
            self.insert(name, Macro { delimiters, default, body, ..Macro::default() });
        } else {
            self.forget(&name);
        }
        Some(())
    }

    fn def(&mut self, input: &mut Input) -> Option<()> {
        let name = name(input)?;
        let pattern = string(&input.until("{")?);
        let body = string(&input.until("}")?);
        let mut parts = pattern.split('#');
        let prefix = parts.next().unwrap_or_default().trim().to_owned();
        let delimiters = parts.map(|part| part.get(1..).unwrap_or_default().trim().to_owned()).collect();
        // With `@` or `\csname` in the name, what looks like a prefix is the rest of a name that no formula uses.
        if !prefix.starts_with('@') && name != "\\csname" && name != "\\@" {
            self.insert(name, Macro { prefix, delimiters, body, ..Macro::default() });
        }
        Some(())
    }

    fn alias(&mut self, input: &mut Input) -> Option<()> {
        let name = name(input)?;
        input.eat('=');
        input.skip_spaces();
        let target = string(&input.token());
        if target == "\\relax" || target == "\\undefined" {
            self.0.remove(&name);
        } else if name != "\\@" && target != "\\@" && !target.starts_with('@') {
            let meaning = self.get(&target).unwrap_or_else(|| Rc::new(Meaning::Builtin(target)));
            self.0.insert(name, meaning);
        }
        Some(())
    }

    fn operator(&mut self, input: &mut Input) -> Option<()> {
        let name = name(input)?;
        self.insert(name, Macro { body: format!("\\operatorname{{{}}}", text(input)?), ..Macro::default() });
        Some(())
    }

    fn delimiter(&mut self, input: &mut Input) -> Option<()> {
        let name = name(input)?;
        let body = format!("\\left{} #1\\right{}", text(input)?, text(input)?);
        self.insert(name, Macro { delimiters: vec![String::new()], sized: true, body, ..Macro::default() });
        Some(())
    }

    /// An environment is a pair of macros, here named `\begin{name}` and `\end{name}`.
    fn environment(&mut self, input: &mut Input) -> Option<()> {
        let (name, opening, body) = (name(input)?, signature_and_body(input)?, text(input)?);
        self.insert(format!("\\begin{{{name}}}"), opening);
        self.insert(format!("\\end{{{name}}}"), Macro { body, ..Macro::default() });
        Some(())
    }
}

fn text(input: &mut Input) -> Option<String> {
    input.argument().as_deref().map(string)
}

fn name(input: &mut Input) -> Option<String> {
    input.eat('*');
    Some(text(input)?.trim().to_owned())
}

fn signature_and_body(input: &mut Input) -> Option<Macro> {
    let count = input.optional().and_then(|count| string(&count).trim().parse().ok()).unwrap_or(0usize);
    let default = input.optional().as_deref().map(string);
    Some(Macro { delimiters: vec![String::new(); count.min(9)], default, body: text(input)?, ..Macro::default() })
}

impl Macro {
    pub fn length(&self) -> usize {
        self.body.len()
    }

    /// Reads the arguments of a use, unless the text ends first.
    pub fn arguments(&self, input: &mut Input, origin: u32) -> Option<Vec<Vec<Char>>> {
        if !self.prefix.is_empty() {
            input.until(&self.prefix)?;
        }
        if self.sized {
            input.eat('*');
            input.optional();
        }
        let read = |(index, delimiter): (usize, &String)| match &self.default {
            Some(default) if index == 0 => input.optional().or(Some(default.chars().map(|c| (c, origin)).collect())),
            _ if delimiter.is_empty() => input.argument(),
            _ => input.until(delimiter),
        };
        self.delimiters.iter().enumerate().map(read).collect()
    }

    /// The body with the arguments in place, unless that is longer than `room`.
    pub fn substitute(&self, arguments: &[Vec<Char>], origin: u32, room: usize) -> Option<Vec<Char>> {
        let mut result = Vec::new();
        let mut body = self.body.chars().peekable();
        let separate = |result: &mut Vec<Char>| {
            if ends_in_command(result) {
                result.push((' ', origin));
            }
        };
        while let Some(c) = body.next() {
            let argument = body.peek().and_then(|digit| arguments.get(digit.to_digit(10)?.checked_sub(1)? as usize));
            match (c, argument) {
                ('#', Some(argument)) => {
                    body.next();
                    separate(&mut result);
                    result.extend(argument);
                    separate(&mut result);
                }
                ('#', None) => {
                    body.next_if_eq(&'#');
                    result.push((c, origin));
                }
                ('\\', _) => result.extend([c].into_iter().chain(body.next()).map(|c| (c, origin))),
                _ => result.push((c, origin)),
            }
            if result.len() > room {
                return None;
            }
        }
        Some(result)
    }
}
