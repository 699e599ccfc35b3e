//! Text to tokens. Each way to write a thing becomes one token.

mod command;

use std::ops::Range;

use super::Equality;
use crate::expr::Relation;
use crate::expr::name::greek_name;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub enum Tok {
    Digit(char),
    Letter(char),
    /// A control word without its backslash.
    Cmd(String),
    /// Letters set upright, as by `\mathrm` or `\operatorname`.
    Word(String),
    Punct(char),
    Rel(Relation),
    /// `(`, `[`, `{` (a TeX group), `⦃` (a visible brace), `⟨`, `⌊`, `⌈`, `|`, `‖`, `.` (as in `\left.`), [`MATRIX`] or
    /// [`CASES`].
    Open(char),
    /// The closing partner, named by its opening character.
    Close(char),
    /// A `|` that may open or close.
    Bar,
    /// The `d` that an integral has claimed.
    Differential,
    /// `&`, which outlasts `layout` only in a matrix or in cases.
    Cell,
    /// `\\`, likewise.
    Row,
    End,
}

pub const MATRIX: char = '▦';
pub const CASES: char = '⎧';
/// `{,}`
pub const DECIMAL_COMMA: char = '٫';

/// How a token was set, where that bears on its meaning but not on whether two formulas are the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Plain,
    /// `\operatorname`
    Operator,
    /// `\text`
    Prose,
    /// `\mathsf`
    SansSerif,
    /// `\cdot` or `\times`, between vectors.
    Dot,
    Cross,
    Sign(Equality),
}

/// What separates a token from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Blank,
    /// Space that shows in print, such as `\,`.
    Visible,
    /// A `\quad` or more.
    Wide,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub tok: Tok,
    pub span: Range<usize>,
    pub gap: Gap,
    pub style: Style,
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    start: usize,
    gap: Gap,
    tokens: Vec<Token>,
    /// The open environments, each with the tokens that its end stands for.
    environments: Vec<(&'a str, Vec<Tok>)>,
}

pub fn tokens(text: &str) -> Result<Vec<Token>> {
    let mut lexer = Lexer { text, at: 0, start: 0, gap: Gap::None, tokens: Vec::new(), environments: Vec::new() };
    while let Some(c) = lexer.rest().chars().next() {
        lexer.start = lexer.at;
        lexer.at += c.len_utf8();
        lexer.character(c)?;
    }
    Ok(lexer.tokens)
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn push(&mut self, tok: Tok) {
        self.push_styled(tok, Style::Plain);
    }

    fn push_styled(&mut self, tok: Tok, style: Style) {
        let gap = std::mem::replace(&mut self.gap, Gap::None);
        self.tokens.push(Token { tok, span: self.start..self.at, gap, style });
    }

    fn space(&mut self, gap: Gap) {
        if gap > self.gap {
            self.gap = gap;
        }
    }

    fn take(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(self.start..self.at)
    }

    fn character(&mut self, c: char) -> Result<()> {
        match c {
            '\\' => self.command()?,
            '\u{c}' | '\u{8}' | '\u{7}' | '\u{b}' => {
                return Err(self
                    .error("a control character stands where a backslash and a letter were probably meant")
                    .help("in double quotes `\\f` is a form feed and `\\b` a backspace: put LaTeX in single quotes"));
            }
            '$' | '~' | '\u{feff}' | '\u{200b}' | '\u{2061}' | '\u{2062}' => self.space(Gap::Blank),
            c if c.is_whitespace() => self.space(Gap::Blank),
            ':' if self.take("=") => self.equality(Equality::DefinesLeft),
            '≔' => self.equality(Equality::DefinesLeft),
            '=' if self.take(":") => self.equality(Equality::DefinesRight),
            '≡' => self.equality(Equality::Identical),
            '×' => self.push_styled(Tok::Punct('*'), Style::Cross),
            '·' | '⋅' => self.push_styled(Tok::Punct('*'), Style::Dot),
            '°' => self.spelt([Tok::Punct('^'), Tok::Cmd("circ".into())]),
            '𝟙' => self.spelt([Tok::Cmd("mathbb".into()), Tok::Digit('1')]),
            '½' => self.spelt([Tok::Cmd("frac".into()), Tok::Digit('1'), Tok::Digit('2')]),
            '¼' => self.spelt([Tok::Cmd("frac".into()), Tok::Digit('1'), Tok::Digit('4')]),
            '¾' => self.spelt([Tok::Cmd("frac".into()), Tok::Digit('3'), Tok::Digit('4')]),
            c if script(c).is_some() => self.scripts(c),
            c => {
                let tok = self.sign(c)?;
                self.push(tok);
            }
        }
        Ok(())
    }

    fn spelt(&mut self, toks: impl IntoIterator<Item = Tok>) {
        toks.into_iter().for_each(|tok| self.push(tok));
    }

    fn equality(&mut self, sign: Equality) {
        self.push_styled(Tok::Rel(Relation::Equal), Style::Sign(sign));
    }

    /// The one token that starts with `c`.
    fn sign(&mut self, c: char) -> Result<Tok> {
        let command = |name: &str| Tok::Cmd(name.into());
        Ok(match c {
            '0'..='9' => Tok::Digit(c),
            'a'..='z' | 'A'..='Z' => Tok::Letter(c),
            '*' if self.take("*") => Tok::Punct('^'),
            '-' if self.take(">") => command("to"),
            '<' if self.take("=") => Tok::Rel(Relation::AtMost),
            '>' if self.take("=") => Tok::Rel(Relation::AtLeast),
            // Without a space before it, `!=` may end a factorial, which the parser decides.
            '!' if self.gap != Gap::None && self.take("=") => Tok::Rel(Relation::Unequal),
            '.' if self.take("..") => command("dots"),
            '{' if self.take(",}") => Tok::Punct(DECIMAL_COMMA),
            '=' => {
                self.take("=");
                Tok::Rel(Relation::Equal)
            }
            '<' => Tok::Rel(Relation::Less),
            '>' => Tok::Rel(Relation::Greater),
            '≤' | '⩽' => Tok::Rel(Relation::AtMost),
            '≥' | '⩾' => Tok::Rel(Relation::AtLeast),
            '≠' => Tok::Rel(Relation::Unequal),
            '≈' | '≃' | '∼' => Tok::Rel(Relation::Asymptotic),
            '+' | '-' | '*' | '/' | '^' | '_' | '\'' | '!' | '.' | ',' | ';' | '#' => Tok::Punct(c),
            '−' | '–' | '‐' | '‑' => Tok::Punct('-'),
            '∗' => Tok::Punct('*'),
            '÷' | '∕' | '⁄' => Tok::Punct('/'),
            '′' | '’' => Tok::Punct('\''),
            '(' | '[' | '{' | '⟨' | '⌊' | '⌈' => Tok::Open(c),
            ')' => Tok::Close('('),
            ']' => Tok::Close('['),
            '}' => Tok::Close('{'),
            '⟩' => Tok::Close('⟨'),
            '⌋' => Tok::Close('⌊'),
            '⌉' => Tok::Close('⌈'),
            '|' => Tok::Bar,
            '&' => Tok::Cell,
            '‖' => command("Vert"),
            '∞' => command("infty"),
            '√' => command("sqrt"),
            '∫' => command("int"),
            '∑' => command("sum"),
            '∏' => command("prod"),
            '∂' => command("partial"),
            '∇' => command("nabla"),
            '→' => command("to"),
            '±' => command("pm"),
            '∓' => command("mp"),
            '…' | '⋯' => command("dots"),
            '†' => command("dagger"),
            'ℓ' => command("ell"),
            'ℏ' => command("hbar"),
            c => command(
                greek_name(c)
                    .ok_or_else(|| self.error(format!("`{}` has no meaning in a formula", c.escape_debug())))?,
            ),
        })
    }

    /// A run of Unicode superscripts or subscripts, as one group.
    fn scripts(&mut self, first: char) {
        let Some((mark, _)) = script(first) else { return };
        let run = self.take_while(|c| script(c).is_some_and(|(other, _)| other == mark));
        self.push(Tok::Punct(mark));
        self.push(Tok::Open('{'));
        for (_, c) in std::iter::once(first).chain(run.chars()).filter_map(script) {
            self.push(if c.is_ascii_digit() { Tok::Digit(c) } else { Tok::Punct(c) });
        }
        self.push(Tok::Close('{'));
    }
}

/// The mark and the plain character of a Unicode superscript or subscript.
fn script(c: char) -> Option<(char, char)> {
    let find = |set: &str| set.chars().position(|other| other == c).and_then(|at| "0123456789+-".chars().nth(at));
    find("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻").map(|c| ('^', c)).or_else(|| find("₀₁₂₃₄₅₆₇₈₉₊₋").map(|c| ('_', c)))
}
