//! What may follow an atom: powers, factorials and other superscripts.

use super::Parser;
use super::doubt::Doubt;
use super::lex::{Gap, Tok};
use crate::Result;
use crate::expr::name::is_greek;
use crate::expr::{Expr, Func, Kind, Linear, Relation};

impl Parser<'_> {
    /// An atom with its powers and factorials.
    pub(super) fn factor(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            let start = parser.at;
            let mut value = parser.atom()?;
            loop {
                value = match parser.peek().clone() {
                    Tok::Punct('^') => parser.raised_by_script(value, start)?,
                    Tok::Punct('!') if !parser.is_unequal_sign() => parser.factorial(value, start)?,
                    Tok::Punct('\'') => parser.primed_bracket(value, start)?,
                    _ => return Ok(value),
                };
            }
        })
    }

    /// Whether the `!` at hand starts `!=` in this reading. A paper has `\neq` for that.
    fn is_unequal_sign(&mut self) -> bool {
        if *self.ahead(1) != Tok::Rel(Relation::Equal) || self.gap(1) != Gap::None || self.scope.latex {
            return false;
        }
        let counts = self.latex && matches!(self.before(self.at), Tok::Letter('n' | 'k' | 'm' | 'N') | Tok::Close('('));
        if counts || self.evidence().factorials {
            return false;
        }
        let advice = "`!=` is read as a factorial and `=`: write `! =` for that, and ` != ` for \"is not\"";
        self.doubt(Doubt::Factorial, advice.into())
    }

    fn factorial(&mut self, value: Expr, start: usize) -> Result<Expr> {
        self.at += 1;
        if self.eat_punct('!') {
            return self.catalogued("factorial2", vec![value], start);
        }
        self.found.factorials |= *self.peek() != Tok::Rel(Relation::Equal);
        self.node(Kind::Call(Func::Gamma, vec![Expr::new(Kind::Add(vec![value, 1.into()]))]), start)
    }

    /// A power, or what else a superscript does to a value.
    fn raised_by_script(&mut self, value: Expr, start: usize) -> Result<Expr> {
        if self.primes_at(self.at).0 > 0 {
            return self.primed_bracket(value, start);
        }
        self.check_not_tensor(&value, start)?;
        let (mark, length) = self.mark().unwrap_or_default();
        let kind = match mark.as_str() {
            "circ" => Kind::Div(Expr::new(Kind::Mul(vec![value, Expr::pi()])), 180.into()),
            "top" => Kind::Linear(Linear::Transpose, vec![value]),
            "T" if value.has_matrices() || self.may_be_transposed(&value) => {
                Kind::Linear(Linear::Transpose, vec![value])
            }
            "dagger" | "H" if value.has_matrices() => Kind::Linear(Linear::Adjoint, vec![value]),
            "star" => self.conjugate_by_star(value, start),
            _ => {
                self.at += 1;
                let exponent = self.exponent()?;
                return self.node(Kind::Pow(value, exponent), start);
            }
        };
        self.at += length;
        self.node(kind, start)
    }

    /// What follows `^`. Powers associate to the right.
    fn exponent(&mut self) -> Result<Expr> {
        let start = self.at;
        if *self.peek() == Tok::Open('{') {
            let value = self.as_argument(Self::script)?;
            if !self.eat_punct('^') {
                return Ok(value);
            }
            let exponent = self.nested(Self::exponent)?;
            return self.node(Kind::Pow(value, exponent), start);
        }
        let lone_letter = match self.peek() {
            Tok::Letter(_) => self.latex || self.word_ahead() == 1 && !matches!(self.ahead(1), Tok::Digit(_)),
            Tok::Cmd(name) => is_greek(name) && *self.ahead(1) == Tok::Open('('),
            _ => false,
        };
        let value = if lone_letter && !matches!(self.ahead(1), Tok::Punct('^' | '_')) {
            self.script()?
        } else {
            self.as_argument(|parser| parser.signed(Self::factor))?
        };
        let digits = self.tokens[start..self.at].iter().all(|token| matches!(token.tok, Tok::Digit(_)));
        if self.latex && digits && self.at > start + 1 {
            let shown = self.source_from(start);
            self.warn(format!("the exponent `{shown}` is read whole, though TeX raises only its first digit"));
        }
        let of_e = matches!(self.token(start.saturating_sub(2)).tok, Tok::Letter('e'));
        if !self.latex && of_e && self.gap(0) == Gap::None && matches!(self.peek(), Tok::Letter(_)) {
            self.warn(format!("only `{}` is read as the exponent of e", self.source_from(start)));
        }
        Ok(value)
    }

    /// The argument of a TeX command: a group or one token.
    pub(super) fn script(&mut self) -> Result<Expr> {
        let start = self.at;
        let name = match self.peek() {
            &Tok::Digit(digit) => {
                self.at += 1;
                let goes_on =
                    matches!((self.peek(), self.ahead(1)), (Tok::Digit(_), _) | (Tok::Punct('.'), Tok::Digit(_)));
                if goes_on && self.gap(0) == Gap::None && *self.before(start) == Tok::Punct('^') {
                    let error = self.error_from(start, "TeX raises only this digit, and more follow it");
                    return Err(error.help("put what is raised in braces"));
                }
                return self.node(Kind::Num((digit as u32 - '0' as u32).into()), start);
            }
            Tok::Open('{') => return self.nested(Self::bracket),
            Tok::Letter(letter) => letter.to_string(),
            Tok::Cmd(name) if is_greek(name) => name.clone(),
            _ => return self.nested(Self::atom),
        };
        self.at += 1;
        self.lone_symbol(&name, start)
    }
}
