//! Reads a formula once for evidence, once in earnest, and once more for each reading that the evidence leaves open.

use std::collections::{BTreeMap, BTreeSet};

use super::lex::{Tok, Token};
use super::suggest::Usage;
use super::{Alternative, Parsed, Parser, Scope, layout};
use crate::expr::Name;
use crate::{Error, Result};

const MAX_BYTES: usize = 200_000;
/// Each doubt doubles the readings that must be judged.
const MAX_DOUBTS: usize = 4;

/// A way in which usage differs. An author keeps to one usage, so a doubt is settled for a whole formula at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    /// `U(x - ct)`: a product, or a function that nobody named.
    Call,
    /// `u(1 - x)`, where `u` is a function that is also written bare.
    Argument,
    /// `\frac{d}{dt}(m v)`: constants, or functions of the variable.
    Varies,
    /// `x^{(2)}`: a label or a power.
    Label,
    /// `P_n^2(x)`: a square, or an associated function.
    Square,
    /// `\delta_{12}`: a name, or Kronecker's delta.
    Kronecker,
    /// `\Delta x`: one name or two.
    Prefix,
    /// `\sqrt49`: the whole number, or one digit as TeX has it.
    Digits,
    /// `1{,}000`
    Thousands,
    /// `\sin(n+1)\theta`
    FactorAfterBracket,
    /// `\ln(1+x)^2`
    PowerAfterBracket,
    /// `\sin \pi x/L`
    Divisor,
    /// `\frac{d}{dx}(f)/g`
    Reach,
    /// `\partial_x u v`
    ReachOfFunction,
    /// `z^*`: a name, or a conjugate.
    Star,
    /// `a + b|_{x=0}`
    Bar,
    /// `A^T`
    Transpose,
    /// `x!=1`
    Factorial,
    /// `[x]`, `\{x\}`
    WholePart,
    /// `G(z)`, which two chapters of one notation claim.
    Letter,
}

/// What one reading of a formula shows about its names.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Evidence {
    /// Undeclared names that stand alone.
    pub alone: BTreeSet<Name>,
    /// Unknown functions that are written without their arguments.
    pub bare: BTreeSet<Name>,
    /// Names with an order such as `^{(0)}`, which is no power.
    pub ordered: BTreeSet<Name>,
    /// Names with a superscript 0 or 1.
    pub numbered: BTreeSet<Name>,
    /// The variables of derivatives and integrals.
    pub variables: BTreeSet<Name>,
    /// The constants, such as `e`, by which the formula differentiates or to which it gives a value.
    pub freed: BTreeSet<Name>,
    /// Upright words that stand where only a symbol can.
    pub words: BTreeSet<Name>,
    /// Names with a label `^+` or `^-`.
    pub signed: BTreeSet<Name>,
    pub starred: BTreeSet<Name>,
    /// Names of which a modulus or a conjugate is taken.
    pub conjugated: BTreeSet<Name>,
    /// Undeclared names in the entries of a matrix.
    pub entries: BTreeSet<Name>,
    pub usage: BTreeMap<Name, Usage>,
    /// The variable and the symbols of each derivative under which nothing is known to vary.
    pub inert: Vec<(Name, Vec<Name>)>,
    pub matrices: bool,
    /// Whether there are entries in brackets, which may be those of a matrix.
    pub lists: bool,
    pub imaginary: bool,
    pub factorials: bool,
    pub has_calculus: bool,
}

pub type Doubts = BTreeMap<Doubt, String>;

/// One way to read a formula's tokens.
struct Attempt<'a, R> {
    text: &'a str,
    scope: &'a Scope,
    rule: R,
    evidence: Evidence,
}

impl<'a, T, R: Fn(&mut Parser) -> Result<T>> Attempt<'a, R> {
    fn run(&self, tokens: &[Token], other: &[Doubt]) -> (Result<T>, Parser<'a>) {
        let mut parser = Parser::new(self.text, self.scope, tokens.to_vec(), self.evidence.clone(), other.to_vec());
        let value = (self.rule)(&mut parser).and_then(|value| match parser.refusal.take() {
            _ if *parser.peek() != Tok::End => Err(parser.unexpected()),
            Some(refusal) => Err(refusal),
            None => Ok(value),
        });
        (value, parser)
    }

    fn settled(&self, tokens: &[Token], other: &[Doubt]) -> Result<T> {
        self.run(tokens, other).0
    }

    /// The likeliest reading, in the light of a first one if that would have liked evidence.
    fn informed(&mut self, tokens: &[Token]) -> (Result<T>, Parser<'a>) {
        let (value, parser) = self.run(tokens, &[]);
        if !parser.wants_evidence {
            return (value, parser);
        }
        self.evidence = parser.found;
        self.run(tokens, &[])
    }
}

fn tokens(text: &str, scope: &Scope) -> Result<Vec<Token>> {
    if text.len() > MAX_BYTES {
        return Err(Error::limit(format!("the formula has {} bytes, and the limit is {MAX_BYTES}", text.len())));
    }
    layout::tokens(text, scope.is_latex(text))
}

/// Reads something that has one reading.
pub fn read_once<T>(text: &str, scope: &Scope, rule: impl Fn(&mut Parser) -> Result<T>) -> Result<T> {
    Attempt { text, scope, rule, evidence: Evidence::default() }.settled(&tokens(text, scope)?, &[])
}

/// What a statement shows of its names, as far as it can be read.
pub fn evidence_of(text: &str, scope: &Scope) -> Evidence {
    let Ok(tokens) = tokens(text, scope) else { return Evidence::default() };
    let mut attempt =
        Attempt { text, scope, rule: |parser: &mut Parser| parser.statement(), evidence: Evidence::default() };
    attempt.informed(&signs(tokens).0).1.found
}

pub fn read<T: PartialEq>(text: &str, scope: &Scope, rule: impl Fn(&mut Parser) -> Result<T>) -> Result<Parsed<T>> {
    let tokens = tokens(text, scope)?;
    let (upper, lower) = if scope.both_signs { signs(tokens) } else { (tokens, None) };
    let mut attempt = Attempt { text, scope, rule, evidence: Evidence::default() };
    let (value, parser) = attempt.informed(&upper);
    let value = value?;
    parser.check_marks()?;
    let with_lower_signs = |other: &[Doubt]| lower.as_ref().map(|tokens| attempt.settled(tokens, other)).transpose();
    let mut parsed =
        Parsed { lower: with_lower_signs(&[])?, is_many_valued: parser.is_many_valued, ..Parsed::new(value) };
    if scope.suggest {
        (parsed.suggested, parsed.complex) = (parser.found.suggestions(), parser.found.complex_names());
    }
    (parsed.warnings, parsed.equalities, parsed.alone) = (parser.warnings, parser.equalities, parser.found.alone);
    for other in choices(&parser.doubts)? {
        // What cannot be read is no reading.
        let (Ok(value), Ok(lower)) = (attempt.settled(&upper, &other), with_lower_signs(&other)) else { continue };
        if value == parsed.value || parsed.alternatives.iter().any(|known| known.value == value) {
            continue;
        }
        let advice = other.iter().map(|doubt| parser.doubts[doubt].as_str()).collect::<Vec<_>>().join("; ");
        if other.len() == 1 {
            parsed.warnings.push(advice.clone());
        }
        parsed.alternatives.push(Alternative { value, lower, advice });
    }
    Ok(parsed)
}

/// The sets of doubts that may be settled the other way, smallest first.
fn choices(doubts: &Doubts) -> Result<Vec<Vec<Doubt>>> {
    if doubts.len() > MAX_DOUBTS {
        let advice = doubts.values().next().cloned().unwrap_or_default();
        return Err(Error::input("the formula can be read in too many ways").help(advice));
    }
    let subset = |mask: u32| doubts.keys().enumerate().filter(|(at, _)| mask >> at & 1 == 1).map(|(_, d)| *d).collect();
    let mut subsets: Vec<Vec<Doubt>> = (1..1 << doubts.len()).map(subset).collect();
    subsets.sort_by_key(Vec::len);
    Ok(subsets)
}

/// The tokens with the upper sign of each `±`, and with the lower if there is one.
fn signs(tokens: Vec<Token>) -> (Vec<Token>, Option<Vec<Token>>) {
    let double = |token: &Token| matches!(&token.tok, Tok::Cmd(name) if name == "pm" || name == "mp");
    if !tokens.iter().any(double) {
        return (tokens, None);
    }
    let choose = |plus: &str| {
        let sign = |token: &Token| Tok::Punct(if token.tok == Tok::Cmd(plus.into()) { '+' } else { '-' });
        let chosen =
            |token: &Token| if double(token) { Token { tok: sign(token), ..token.clone() } } else { token.clone() };
        tokens.iter().map(chosen).collect()
    };
    (choose("pm"), Some(choose("mp")))
}

impl Parser<'_> {
    /// Records a doubt, and says whether this reading takes the less likely side of it.
    pub(super) fn doubt(&mut self, doubt: Doubt, advice: String) -> bool {
        self.doubts.entry(doubt).or_insert(advice);
        self.other.contains(&doubt)
    }

    /// What an earlier reading of the whole formula has shown. To ask for it brings that reading about.
    pub(super) fn evidence(&mut self) -> &Evidence {
        self.wants_evidence = true;
        &self.evidence
    }

    /// Notes a variable that stays free. If it has the name of a constant, that is a symbol in the whole formula.
    pub(super) fn note_free(&mut self, var: &Name) {
        if matches!(&**var, "e" | "i" | "pi") {
            self.found.freed.insert(var.clone());
            self.wants_evidence = true;
        }
    }

    pub(super) fn stands_alone(&mut self, name: &str) -> bool {
        self.scope.alone.contains(name) || self.evidence().alone.contains(name)
    }

    /// Refuses the formula, unless a second reading with evidence no longer comes here.
    pub(super) fn refuse(&mut self, error: Error) {
        self.refusal.get_or_insert(error);
    }
}
