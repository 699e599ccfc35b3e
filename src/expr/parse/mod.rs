//! One parser for LaTeX as authors write it and for plain text. `docs/formulas.md` gives the readings.

mod calculus;
mod function;
mod grammar;
mod lex;
mod number;
mod scope;
mod symbol;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use self::lex::{Gap, Tok, Token};
pub use self::scope::{Alternative, Equality, Parsed, Scope, Unknown};
use super::{Expr, Kind, Name, Side, Statement};
use crate::{Error, Result};

const MAX_BYTES: usize = 200_000;
const MAX_NESTING: usize = 200;

/// The left side of a definition: `c`, `U_c(\xi)`, `\phi'(t)` or `\langle f, g \rangle`.
#[derive(Clone, Debug, PartialEq)]
pub struct Head {
    pub name: Name,
    pub primes: u32,
    pub parameters: Vec<Name>,
}

/// The name under which angle brackets are defined and applied.
pub const ANGLES: &str = "⟨⟩";

/// Reads an expression. An error carries a span of `text`; [`Error::within`] turns that into a place.
pub fn parse(text: &str, scope: &Scope) -> Result<Parsed<Expr>> {
    read(text, scope, |parser| parser.expression())
}

/// Reads expressions joined by relations. One expression alone is a statement without relations.
pub fn parse_statement(text: &str, scope: &Scope) -> Result<Parsed<Statement>> {
    read(text, scope, |parser| parser.statement())
}

pub fn parse_head(text: &str) -> Result<Head> {
    Ok(read(text, &Scope::default(), |parser| parser.head())?.value)
}

/// The text without its layout, so that two spellings of one formula compare equal even where it does not parse.
pub fn fingerprint(text: &str) -> Option<String> {
    let tokens = lex::tokens(text).ok()?;
    let spelt = tokens.iter().map(|token| match &token.tok {
        Tok::Word(word) if word.len() == 1 => format!("Letter('{word}')"),
        other => format!("{other:?}"),
    });
    Some(spelt.collect())
}

/// Reads `x -> 0+` or `L \to \infty`.
pub fn parse_approach(text: &str, scope: &Scope) -> Result<(Name, Expr, Side)> {
    Ok(read(text, scope, |parser| parser.approach())?.value)
}

fn read<T>(text: &str, scope: &Scope, rule: impl Fn(&mut Parser) -> Result<T>) -> Result<Parsed<T>> {
    if text.len() > MAX_BYTES {
        return Err(Error::limit(format!("the formula has {} bytes, and the limit is {MAX_BYTES}", text.len())));
    }
    let tokens = lex::tokens(text)?;
    let run = |plain_symbols: BTreeSet<Name>| {
        let mut parser = Parser {
            text,
            scope,
            tokens: tokens.clone(),
            at: 0,
            latex: scope.latex || text.contains(['\\', '{']),
            nesting: 0,
            bars: 0,
            work: 0,
            bound: Vec::new(),
            indices: Vec::new(),
            integrals: Vec::new(),
            plain_symbols,
            bare: BTreeSet::new(),
            called: BTreeMap::new(),
            warnings: Vec::new(),
        };
        let value = rule(&mut parser)?;
        if *parser.peek() == Tok::End { Ok((value, parser)) } else { Err(parser.unexpected()) }
    };
    // Whether `K(…)` is a call depends on whether `K` also stands alone, which only a first reading shows.
    let (mut value, mut parser) = run(BTreeSet::new())?;
    if parser.called.keys().any(|name| parser.bare.contains(name)) {
        (value, parser) = run(parser.bare)?;
    }
    match parser.called.into_values().flatten().next() {
        Some(error) => Err(error),
        None => Ok(Parsed { warnings: parser.warnings, ..Parsed::new(value) }),
    }
}

struct Parser<'a> {
    text: &'a str,
    scope: &'a Scope,
    tokens: Vec<Token>,
    at: usize,
    latex: bool,
    nesting: usize,
    /// How many `|` are open in the innermost bracket.
    bars: usize,
    /// Factors read so far. Reading ahead and going back must not multiply without bound.
    work: usize,
    bound: Vec<Name>,
    /// The bound variables of sums, which may not serve as subscripts.
    indices: Vec<Name>,
    /// The positions of the differentials that open integrals wait for.
    integrals: Vec<usize>,
    /// Undeclared names that are known to be symbols, from a first reading.
    plain_symbols: BTreeSet<Name>,
    bare: BTreeSet<Name>,
    /// Undeclared names before a bracket, with the error to give if they never stand alone.
    called: BTreeMap<Name, Option<Error>>,
    warnings: Vec<String>,
}

impl Parser<'_> {
    fn token(&self, index: usize) -> &Token {
        &self.tokens[index.min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &Tok {
        self.ahead(0)
    }

    fn ahead(&self, offset: usize) -> &Tok {
        &self.token(self.at + offset).tok
    }

    fn gap(&self, offset: usize) -> Gap {
        self.token(self.at + offset).gap
    }

    fn eat(&mut self, tok: &Tok) -> bool {
        let found = self.peek() == tok;
        self.at += usize::from(found);
        found
    }

    fn eat_punct(&mut self, c: char) -> bool {
        self.eat(&Tok::Punct(c))
    }

    fn is_command(&self, offset: usize, name: &str) -> bool {
        matches!(self.ahead(offset), Tok::Cmd(own) if own == name)
    }

    fn expect(&mut self, tok: &Tok, what: &str) -> Result<()> {
        if self.eat(tok) { Ok(()) } else { Err(self.error_here(format!("expected {what} here"))) }
    }

    /// The bytes from token `start` to the last one read.
    fn span_from(&self, start: usize) -> Range<usize> {
        let from = self.token(start).span.start;
        from..self.token(self.at.saturating_sub(1).max(start)).span.end.max(from)
    }

    fn source_from(&self, start: usize) -> String {
        let source = &self.text[self.span_from(start)];
        source[..source.floor_char_boundary(60)].split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn node(&self, kind: Kind, start: usize) -> Result<Expr> {
        let node = Expr::spanned(kind, Some(self.span_from(start)));
        if node.depth() > 4 * MAX_NESTING { Err(self.too_deep()) } else { Ok(node) }
    }

    fn too_deep(&self) -> Error {
        Error::limit(format!("the formula is nested too deeply: the limit is {MAX_NESTING} levels"))
            .at(self.token(self.at).span.clone())
    }

    /// Runs a rule that may come back to itself.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.work += 1;
        if self.nesting >= MAX_NESTING || self.work > 20 * self.tokens.len() + 1000 {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let result = rule(self);
        self.nesting -= 1;
        result
    }

    fn error_here(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(self.token(self.at).span.clone())
    }

    fn error_from(&self, start: usize, message: impl Into<String>) -> Error {
        Error::input(message).at(self.span_from(start))
    }

    fn unexpected(&self) -> Error {
        let shown = &self.text[self.token(self.at).span.clone()];
        match self.peek() {
            Tok::End if self.at == 0 => self.error_here("the formula is empty"),
            Tok::End => self.error_here("the formula ends where more was expected"),
            Tok::Close(_) if self.nesting == 0 => self.error_here(format!("this `{shown}` closes no bracket")),
            Tok::Punct(',') => self.error_here("unexpected `,`").help("write one formula, and decimals with a point"),
            _ => self.error_here(format!("unexpected `{shown}`")),
        }
    }

    fn warn(&mut self, warning: String) {
        if self.warnings.len() < 20 && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
