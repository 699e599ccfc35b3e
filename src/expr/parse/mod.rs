//! One parser for LaTeX as authors write it and for plain text. `docs/formulas.md` gives the readings.
//!
//! `lex`, `packages` and `layout` make the tokens. `doubt` runs the parser over them as often as there are readings.

mod argument;
mod bracket;
mod calculus;
mod contour;
mod dependence;
mod derivative;
mod doubt;
mod family;
mod function;
mod grammar;
mod grid;
mod head;
mod label;
mod layout;
mod lex;
mod meaning;
mod notation;
mod number;
mod operator;
mod packages;
mod plain;
mod power;
mod reach;
mod scope;
mod suggest;
mod symbol;
#[cfg(test)]
mod tests;
mod unknown;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rug::Rational;

use self::doubt::{Doubt, Doubts, Evidence, read};
use self::lex::{Gap, Tok, Token};
pub use self::notation::Notation;
pub use self::scope::{Alternative, Equality, Parsed, Scope, Unknown};
use super::{Expr, Kind, Name, Side, Statement};
use crate::{Error, Result};

const MAX_NESTING: usize = 200;
const MAX_WARNINGS: usize = 20;
const DECLARE: &str = "define the function, or declare it as with `--function 'u(x,t)'`";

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
    read(text, scope, |parser| parser.side())
}

/// Reads expressions joined by relations. One expression alone is a statement without relations.
pub fn parse_statement(text: &str, scope: &Scope) -> Result<Parsed<Statement>> {
    read(text, scope, |parser| parser.statement())
}

pub fn parse_head(text: &str) -> Result<Head> {
    Ok(read(text, &Scope::default(), |parser| parser.head())?.value)
}

/// Reads the declaration of an unknown function: `u(x,t)`, `u_n` or `u_n(t)`.
pub fn parse_function(text: &str) -> Result<Unknown> {
    Ok(read(text, &Scope::default(), |parser| parser.declaration())?.value)
}

/// The text without its layout, so that two spellings of one formula compare equal even where it does not parse.
pub fn fingerprint(text: &str) -> Option<String> {
    let tokens = layout::tokens(text, true).or_else(|_| lex::tokens(text)).ok()?;
    let spelt = tokens.iter().map(|token| match &token.tok {
        Tok::Word(word) if word.len() == 1 => format!("Letter('{word}')"),
        Tok::Cell | Tok::End => String::new(),
        other => format!("{other:?}"),
    });
    Some(spelt.collect())
}

/// Reads `x -> 0+` or `L \to \infty`.
pub fn parse_approach(text: &str, scope: &Scope) -> Result<(Name, Expr, Side)> {
    Ok(read(text, scope, |parser| parser.approach())?.value)
}

struct Parser<'a> {
    text: &'a str,
    scope: &'a Scope,
    tokens: Vec<Token>,
    /// For each opening bracket, the position of its partner.
    partners: Vec<Option<usize>>,
    at: usize,
    latex: bool,
    nesting: usize,
    /// How many `|` are open in the innermost bracket.
    bars: usize,
    /// Factors read so far. Reading ahead and going back must not multiply without bound.
    work: usize,
    bound: Vec<Name>,
    /// The bound variables of sums and products.
    indices: Vec<Name>,
    /// The positions of the differentials that open integrals wait for.
    integrals: Vec<usize>,
    /// Whether the entries of a matrix are being read.
    in_matrix: bool,
    /// Whether an exponent or the argument of a built-in function is.
    in_argument: bool,
    in_derivative: bool,
    /// A bracket that has been read ahead: its tokens and its value.
    read_ahead: Option<(Range<usize>, Expr)>,
    /// The last place of each decimal, by its first byte.
    decimals: BTreeMap<usize, Rational>,
    /// How many derivatives without an operand have been read, and the nodes visited in applying them.
    operators: usize,
    operator_steps: usize,
    /// The first bytes of the derivatives that stand before their operands.
    prefixed: BTreeSet<usize>,
    /// From the first reading, and from this one.
    evidence: Evidence,
    found: Evidence,
    wants_evidence: bool,
    doubts: Doubts,
    /// The doubts of which this reading takes the less likely side.
    other: Vec<Doubt>,
    refusal: Option<Error>,
    /// The pairs of names that may not commute, in each order in which they are multiplied.
    operator_products: BTreeSet<(Name, Name)>,
    /// The undeclared names with an index in the side at hand, and where each first stands.
    families: BTreeMap<Name, (Unknown, Range<usize>)>,
    /// For each unknown function, whether its derivative was first marked by a dot and not a prime.
    marks: BTreeMap<Name, bool>,
    /// The variable that stands for the `0` of `x + i0` in the side at hand.
    infinitesimal: Option<Name>,
    is_many_valued: bool,
    equalities: Vec<Equality>,
    warnings: Vec<String>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, scope: &'a Scope, tokens: Vec<Token>, evidence: Evidence, other: Vec<Doubt>) -> Self {
        Self {
            text,
            scope,
            partners: layout::partners(&tokens),
            tokens,
            at: 0,
            latex: scope.is_latex(text),
            nesting: 0,
            bars: 0,
            work: 0,
            bound: Vec::new(),
            indices: Vec::new(),
            integrals: Vec::new(),
            in_matrix: false,
            read_ahead: None,
            decimals: BTreeMap::new(),
            operators: 0,
            operator_steps: 0,
            in_argument: false,
            in_derivative: false,
            prefixed: BTreeSet::new(),
            evidence,
            found: Evidence::default(),
            wants_evidence: false,
            doubts: Doubts::new(),
            other,
            refusal: None,
            operator_products: BTreeSet::new(),
            families: BTreeMap::new(),
            marks: BTreeMap::new(),
            infinitesimal: None,
            is_many_valued: false,
            equalities: Vec::new(),
            warnings: Vec::new(),
        }
    }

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
        self.is_command_at(self.at + offset, name)
    }

    fn is_command_at(&self, index: usize, name: &str) -> bool {
        matches!(&self.token(index).tok, Tok::Cmd(own) if own == name)
    }

    /// The token before the one at `index`.
    fn before(&self, index: usize) -> &Tok {
        index.checked_sub(1).map_or(&Tok::End, |index| &self.token(index).tok)
    }

    fn expect(&mut self, tok: &Tok, what: &str) -> Result<()> {
        if self.eat(tok) { Ok(()) } else { Err(self.error_here(format!("expected {what} here"))) }
    }

    /// The number of tokens from the bracket at `start` to its partner, both included.
    fn group_length(&self, start: usize) -> Option<usize> {
        let partner = self.partners.get(start).copied().flatten()?;
        matches!(self.tokens[start].tok, Tok::Open(_)).then_some(partner + 1 - start)
    }

    /// The tokens inside the script at `at`, if it has this mark, and the position after it.
    fn script_at(&self, at: usize, mark: char) -> Option<(Range<usize>, usize)> {
        let length = layout::script_length(&self.tokens, at, mark)?;
        let braces = usize::from(length > 2);
        Some((at + 1 + braces..at + length - braces, at + length))
    }

    /// The stretches of `range` between the commas and semicolons that are in no bracket.
    fn items(&self, range: Range<usize>) -> Vec<Range<usize>> {
        self.split(range, |tok| matches!(tok, Tok::Punct(',' | ';')))
    }

    /// The items in the bracket at `open`, if there is one and it is closed.
    fn bracket_items(&self, open: usize) -> Option<Vec<Range<usize>>> {
        Some(self.items(open + 1..open + self.group_length(open)? - 1))
    }

    fn split(&self, range: Range<usize>, is_separator: impl Fn(&Tok) -> bool) -> Vec<Range<usize>> {
        let (mut parts, mut start, mut at) = (Vec::new(), range.start, range.start);
        while at < range.end {
            if is_separator(&self.token(at).tok) {
                parts.push(start..at);
                start = at + 1;
            }
            at += self.group_length(at).unwrap_or(1);
        }
        parts.push(start..range.end.max(start));
        parts
    }

    /// Runs a rule on exactly these tokens, and stays where it was.
    fn within<T>(&mut self, range: Range<usize>, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let end = range.end.min(self.tokens.len() - 1);
        let range = range.start.min(end)..end;
        let hidden = std::mem::replace(&mut self.tokens[end].tok, Tok::End);
        let outer = (std::mem::replace(&mut self.at, range.start), std::mem::take(&mut self.bars));
        let result =
            self.nested(rule).and_then(|value| if self.at == end { Ok(value) } else { Err(self.unexpected()) });
        self.tokens[end].tok = hidden;
        (self.at, self.bars) = outer;
        result
    }

    /// The bytes from token `start` to the last one read.
    fn span_from(&self, start: usize) -> Range<usize> {
        self.span(start..self.at)
    }

    fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let from = self.token(tokens.start).span.start;
        from..self.token(tokens.end.saturating_sub(1).max(tokens.start)).span.end.max(from)
    }

    fn source_from(&self, start: usize) -> String {
        self.source(start..self.at)
    }

    fn source(&self, tokens: Range<usize>) -> String {
        let source = &self.text[self.span(tokens)];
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
            Tok::End if shown.is_empty() => self.error_here("the formula ends where more was expected"),
            Tok::Close(_) if self.nesting == 0 => self.error_here(format!("this `{shown}` closes no bracket")),
            Tok::Punct(',') => self.error_here("unexpected `,`").help("write one formula, and decimals with a point"),
            _ => self.error_here(format!("unexpected `{shown}`")),
        }
    }

    fn warn(&mut self, warning: String) {
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
