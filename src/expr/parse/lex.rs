//! Text to tokens. Layout is dropped here, and each way to write a thing becomes one token.

use std::ops::Range;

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
    /// `(`, `[`, `{` (a TeX group), `⦃` (a visible brace), `⟨`, `⌊`, `⌈` or `|`.
    Open(char),
    /// The closing partner, named by its opening character.
    Close(char),
    /// A `|` that may open or close.
    Bar,
    /// The `d` that an integral has claimed.
    Differential,
    End,
}

/// What separates a token from the one before.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Gap {
    None,
    Blank,
    /// Space that shows in print, such as `\,`.
    Visible,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub tok: Tok,
    pub span: Range<usize>,
    pub gap: Gap,
}

const LAYOUT: &[&str] = &[
    "displaystyle",
    "textstyle",
    "scriptstyle",
    "limits",
    "nolimits",
    "nonumber",
    "notag",
    "allowbreak",
    "relax",
    "mathop",
    "mathord",
    "boxed",
    "ensuremath",
    "negthinspace",
    "strut",
    "mathstrut",
];
const SPACES: &[&str] = &["quad", "qquad", "thinspace", "medspace", "thickspace", "enspace", "space"];
const HIDDEN: &[&str] =
    &["vphantom", "hphantom", "phantom", "label", "tag", "hspace", "vspace", "begin", "end", "color"];
const UPRIGHT: &[&str] = &["mathrm", "textrm", "text", "operatorname", "mbox", "textup", "textnormal", "mathsf"];
const FONTS: &[&str] = &["mathit", "textit", "mathnormal", "rm", "it"];

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    start: usize,
    gap: Gap,
    tokens: Vec<Token>,
}

pub fn tokens(text: &str) -> Result<Vec<Token>> {
    let mut lexer = Lexer { text, at: 0, start: 0, gap: Gap::None, tokens: Vec::new() };
    while let Some(c) = lexer.rest().chars().next() {
        lexer.start = lexer.at;
        lexer.at += c.len_utf8();
        lexer.character(c)?;
    }
    let mut tokens = lexer.tokens;
    while matches!(tokens.last().map(|token| &token.tok), Some(Tok::Punct('.' | ',' | ';'))) {
        tokens.pop();
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { tok: Tok::End, span: end..end, gap: Gap::None });
    Ok(tokens)
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn push(&mut self, tok: Tok) {
        let gap = std::mem::replace(&mut self.gap, Gap::None);
        self.tokens.push(Token { tok, span: self.start..self.at, gap });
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
        let command = |name: &str| Tok::Cmd(name.into());
        let tok = match c {
            '\\' => return self.command(),
            '\u{c}' | '\u{8}' | '\u{7}' | '\u{b}' => {
                return Err(self
                    .error("a control character stands where a backslash and a letter were probably meant")
                    .help("in double quotes `\\f` is a form feed and `\\b` a backspace: put LaTeX in single quotes"));
            }
            '$' | '&' | '~' | '\u{feff}' | '\u{200b}' | '\u{2061}' | '\u{2062}' => {
                self.space(Gap::Blank);
                return Ok(());
            }
            c if c.is_whitespace() => {
                self.space(Gap::Blank);
                return Ok(());
            }
            '0'..='9' => Tok::Digit(c),
            'a'..='z' | 'A'..='Z' => Tok::Letter(c),
            '*' if self.take("*") => Tok::Punct('^'),
            '-' if self.take(">") => command("to"),
            '<' if self.take("=") => Tok::Rel(Relation::AtMost),
            '>' if self.take("=") => Tok::Rel(Relation::AtLeast),
            // `n!=…` is a factorial. `a != b` has a space before it.
            '!' if self.gap != Gap::None && self.take("=") => Tok::Rel(Relation::Unequal),
            '=' | '≡' => {
                self.take("=");
                Tok::Rel(Relation::Equal)
            }
            '<' => Tok::Rel(Relation::Less),
            '>' => Tok::Rel(Relation::Greater),
            '≤' | '⩽' => Tok::Rel(Relation::AtMost),
            '≥' | '⩾' => Tok::Rel(Relation::AtLeast),
            '≠' => Tok::Rel(Relation::Unequal),
            '≈' | '≃' | '∼' => Tok::Rel(Relation::Asymptotic),
            '+' | '-' | '*' | '/' | '^' | '_' | '\'' | '!' | '.' | ',' | ';' => Tok::Punct(c),
            '−' | '–' | '‐' | '‑' => Tok::Punct('-'),
            '×' | '·' | '⋅' | '∗' => Tok::Punct('*'),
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
            '∞' => command("infty"),
            '√' => command("sqrt"),
            '∫' => command("int"),
            '∑' => command("sum"),
            '∂' => command("partial"),
            '→' => command("to"),
            '±' => command("pm"),
            'ℓ' => command("ell"),
            'ℏ' => command("hbar"),
            '½' | '¼' | '¾' => {
                let (top, bottom) = if c == '½' { ('1', '2') } else { (if c == '¼' { '1' } else { '3' }, '4') };
                self.push(command("frac"));
                self.push(Tok::Digit(top));
                Tok::Digit(bottom)
            }
            c if script(c).is_some() => {
                self.scripts(c);
                return Ok(());
            }
            c => command(
                greek_name(c)
                    .ok_or_else(|| self.error(format!("`{}` has no meaning in a formula", c.escape_debug())))?,
            ),
        };
        self.push(tok);
        Ok(())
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

    fn command(&mut self) -> Result<()> {
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        let tok = match name {
            "" => return self.control_symbol(),
            "left" | "bigl" | "Bigl" | "biggl" | "Biggl" | "mleft" => {
                self.delimiter(Tok::Open);
                return Ok(());
            }
            "right" | "bigr" | "Bigr" | "biggr" | "Biggr" | "mright" => {
                self.delimiter(Tok::Close);
                return Ok(());
            }
            "big" | "Big" | "bigg" | "Bigg" | "middle" => return Ok(()),
            _ if LAYOUT.contains(&name) => return Ok(()),
            _ if SPACES.contains(&name) => {
                self.space(Gap::Visible);
                return Ok(());
            }
            _ if HIDDEN.contains(&name) => return self.skip_group(),
            _ if UPRIGHT.contains(&name) || FONTS.contains(&name) => {
                self.upright(name);
                return Ok(());
            }
            "dfrac" | "tfrac" | "cfrac" | "nicefrac" => Tok::Cmd("frac".into()),
            "dbinom" | "tbinom" => Tok::Cmd("binom".into()),
            "intop" => Tok::Cmd("int".into()),
            "rightarrow" | "longrightarrow" => Tok::Cmd("to".into()),
            "dd" => Tok::Word("d".into()),
            "cdot" | "times" | "ast" => Tok::Punct('*'),
            "div" => Tok::Punct('/'),
            "le" | "leq" | "leqslant" => Tok::Rel(Relation::AtMost),
            "ge" | "geq" | "geqslant" => Tok::Rel(Relation::AtLeast),
            "lt" => Tok::Rel(Relation::Less),
            "gt" => Tok::Rel(Relation::Greater),
            "ne" | "neq" => Tok::Rel(Relation::Unequal),
            "equiv" | "coloneqq" => Tok::Rel(Relation::Equal),
            "approx" | "sim" | "simeq" => Tok::Rel(Relation::Asymptotic),
            "langle" => Tok::Open('⟨'),
            "rangle" => Tok::Close('⟨'),
            "lfloor" => Tok::Open('⌊'),
            "rfloor" => Tok::Close('⌊'),
            "lceil" => Tok::Open('⌈'),
            "rceil" => Tok::Close('⌈'),
            "lvert" => Tok::Open('|'),
            "rvert" => Tok::Close('|'),
            "lbrace" => Tok::Open('⦃'),
            "rbrace" => Tok::Close('⦃'),
            "lbrack" => Tok::Open('['),
            "rbrack" => Tok::Close('['),
            "vert" => Tok::Bar,
            _ => Tok::Cmd(name.into()),
        };
        self.push(tok);
        Ok(())
    }

    fn control_symbol(&mut self) -> Result<()> {
        let Some(c) = self.rest().chars().next() else { return Err(self.error("the formula ends in a backslash")) };
        self.at += c.len_utf8();
        match c {
            '{' => self.push(Tok::Open('⦃')),
            '}' => self.push(Tok::Close('⦃')),
            ',' | ';' | ':' | '>' => self.space(Gap::Visible),
            '\\' | '!' | '(' | ')' | '[' | ']' => self.space(Gap::Blank),
            c if c.is_whitespace() => self.space(Gap::Visible),
            _ => return Err(self.error(format!("`\\{c}` has no meaning in a formula"))),
        }
        Ok(())
    }

    /// What follows `\left` or `\right`. Only the delimiters whose side is not plain to see need care.
    fn delimiter(&mut self, side: fn(char) -> Tok) {
        self.take_while(char::is_whitespace);
        if self.take("<") || self.take(">") {
            self.push(side('⟨'));
        } else if self.take("|") || self.take("\\vert") {
            self.push(side('|'));
        } else {
            self.take(".");
        }
    }

    fn skip_group(&mut self) -> Result<()> {
        self.take("*");
        self.take_while(char::is_whitespace);
        let (mut depth, mut escaped) = (0, false);
        for (offset, c) in self.rest().char_indices() {
            depth += if escaped { 0 } else { i32::from(c == '{') - i32::from(c == '}') };
            escaped = c == '\\' && !escaped;
            if depth <= 0 {
                self.at += offset + c.len_utf8();
                return Ok(());
            }
        }
        Err(self.error("the argument of this command is never closed"))
    }

    /// Letters alone become a word. Anything else is read as if the font were not there.
    fn upright(&mut self, font: &str) {
        self.take("*");
        self.take_while(char::is_whitespace);
        let before = self.at;
        let braced = self.take("{");
        self.take_while(char::is_whitespace);
        let word = self.take_while(|c| c.is_ascii_alphabetic());
        self.take_while(char::is_whitespace);
        if !word.is_empty() && if braced { self.take("}") } else { word.len() == 1 || font == "rm" } {
            // `{\rm d}` is the word alone, not a group that holds it.
            if font == "rm" && self.tokens.last().is_some_and(|last| last.tok == Tok::Open('{')) {
                let scripted = self.tokens.iter().rev().nth(1).is_some_and(|t| matches!(t.tok, Tok::Punct('_' | '^')));
                if !scripted && self.take("}") {
                    self.tokens.pop();
                }
            }
            self.push(Tok::Word(word.into()));
        } else {
            self.at = before;
        }
    }
}

/// The mark and the plain character of a Unicode superscript or subscript.
fn script(c: char) -> Option<(char, char)> {
    let find = |set: &str| set.chars().position(|other| other == c).and_then(|at| "0123456789+-".chars().nth(at));
    find("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻").map(|c| ('^', c)).or_else(|| find("₀₁₂₃₄₅₆₇₈₉₊₋").map(|c| ('_', c)))
}
