//! Sums, products, powers and brackets.

use super::lex::{Gap, Tok};
use super::{ANGLES, Parser};
use crate::Result;
use crate::expr::{Constant, Expr, Func, Kind, Statement};

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Result<Statement> {
        let mut statement = Statement { sides: vec![self.expression()?], relations: Vec::new() };
        while let Tok::Rel(relation) = *self.peek() {
            self.at += 1;
            statement.relations.push(relation);
            statement.sides.push(self.expression()?);
        }
        Ok(statement)
    }

    pub(super) fn expression(&mut self) -> Result<Expr> {
        let start = self.at;
        let mut terms = vec![self.signed(Self::term)?];
        while matches!(self.peek(), Tok::Punct('+' | '-')) {
            terms.push(self.signed(Self::term)?);
        }
        self.gather(Kind::Add, terms, start)
    }

    pub(super) fn gather(&self, kind: fn(Vec<Expr>) -> Kind, mut parts: Vec<Expr>, start: usize) -> Result<Expr> {
        if parts.len() == 1 { Ok(parts.remove(0)) } else { self.node(kind(parts), start) }
    }

    pub(super) fn signed(&mut self, rule: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let (start, mut negative) = (self.at, false);
        while let Tok::Punct(sign @ ('+' | '-')) = *self.peek() {
            negative ^= sign == '-';
            self.at += 1;
        }
        let value = rule(self)?;
        if negative { self.node(Kind::Neg(value), start) } else { Ok(value) }
    }

    /// Factors joined by `*`, `/` or nothing. Nothing binds tightest, so `1/2x` is `1/(2x)`.
    pub(super) fn term(&mut self) -> Result<Expr> {
        let start = self.at;
        let mut factors = self.adjacent()?;
        loop {
            if self.eat_punct('*') {
                // A product that is broken over two lines often has its sign on both.
                self.eat_punct('*');
                factors.extend(self.operand()?);
            } else if self.eat_punct('/') {
                let below = self.at;
                let divisors = self.operand()?;
                let ambiguous = divisors.iter().filter(|factor| !factor.is_int(1)).count() > 1;
                let (top, bottom) = (self.gather(Kind::Mul, factors, start)?, self.gather(Kind::Mul, divisors, below)?);
                if ambiguous {
                    self.warn(format!(
                        "`{}` is read with all of `{}` below the line",
                        self.source_from(start),
                        self.source_from(below)
                    ));
                }
                factors = vec![self.node(Kind::Div(top, bottom), start)?];
            } else {
                return self.gather(Kind::Mul, factors, start);
            }
        }
    }

    fn operand(&mut self) -> Result<Vec<Expr>> {
        if matches!(self.peek(), Tok::Punct('+' | '-')) {
            Ok(vec![self.signed(Self::product)?])
        } else {
            self.adjacent()
        }
    }

    pub(super) fn product(&mut self) -> Result<Expr> {
        let start = self.at;
        let factors = self.adjacent()?;
        self.gather(Kind::Mul, factors, start)
    }

    fn adjacent(&mut self) -> Result<Vec<Expr>> {
        let mut factors = vec![self.factor()?];
        while self.starts_factor() {
            let start = self.at;
            let after_number = factors.last().is_some_and(|last| matches!(last.kind(), Kind::Num(_)))
                && matches!(self.token(start - 1).tok, Tok::Digit(_));
            if after_number && matches!(self.peek(), Tok::Digit(_) | Tok::Punct('.')) {
                return Err(self
                    .error_here("two numbers stand side by side")
                    .help("write `*` or `\\cdot` between them"));
            }
            let fraction = self.is_command(0, "frac");
            let factor = self.factor()?;
            if after_number && fraction && factor.as_rational().is_some() {
                self.warn(format!("`{}` is read as a product, not as a mixed number", self.source_from(start - 1)));
            }
            factors.push(factor);
        }
        Ok(factors)
    }

    pub(super) fn starts_factor(&self) -> bool {
        match self.peek() {
            Tok::Digit(_) | Tok::Letter(_) | Tok::Word(_) | Tok::Open(_) => true,
            Tok::Cmd(name) => !matches!(name.as_str(), "to" | "over" | "choose"),
            Tok::Punct('.') => matches!(self.ahead(1), Tok::Digit(_)),
            Tok::Bar => self.bars == 0,
            Tok::Differential => self.integrals.contains(&self.at),
            _ => false,
        }
    }

    /// An atom with its powers and factorials.
    pub(super) fn factor(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            let start = parser.at;
            let mut value = parser.atom()?;
            loop {
                if parser.eat_punct('^') {
                    let exponent = parser.exponent()?;
                    value = parser.node(Kind::Pow(value, exponent), start)?;
                } else if parser.eat_punct('!') {
                    if *parser.peek() == Tok::Punct('!') {
                        return Err(parser
                            .error_here("the double factorial is not supported")
                            .help("write it with `\\Gamma`"));
                    }
                    value = parser
                        .node(Kind::Call(Func::Gamma, vec![Expr::new(Kind::Add(vec![value, 1.into()]))]), start)?;
                } else if *parser.peek() == Tok::Punct('\'') {
                    return Err(parser
                        .error_here("a prime must follow the name of a function")
                        .help("write `\\frac{d}{dx}`"));
                } else {
                    return Ok(value);
                }
            }
        })
    }

    /// What follows `^`. Powers associate to the right.
    pub(super) fn exponent(&mut self) -> Result<Expr> {
        let start = self.at;
        if *self.peek() == Tok::Open('{') {
            let value = self.script()?;
            if !self.eat_punct('^') {
                return Ok(value);
            }
            let exponent = self.nested(Self::exponent)?;
            return self.node(Kind::Pow(value, exponent), start);
        }
        let lone_letter = matches!(self.peek(), Tok::Letter(_)) && (self.latex || self.word_ahead() == 1);
        let value = if lone_letter
            && !matches!(self.ahead(1), Tok::Punct('^' | '_'))
            && (self.latex || !matches!(self.ahead(1), Tok::Digit(_)))
        {
            self.script()?
        } else {
            self.signed(Self::factor)?
        };
        let digits = self.tokens[start..self.at].iter().all(|token| matches!(token.tok, Tok::Digit(_)));
        if self.latex && digits && self.at > start + 1 {
            self.warn(format!(
                "the exponent `{}` is read whole, though TeX raises only its first digit",
                self.source_from(start)
            ));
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
        match *self.peek() {
            Tok::Digit(digit) => {
                self.at += 1;
                self.node(Kind::Num((digit as u32 - '0' as u32).into()), start)
            }
            Tok::Letter(letter) => {
                self.at += 1;
                self.lone_symbol(&letter.to_string(), start)
            }
            Tok::Cmd(ref name) if crate::expr::name::is_greek(name) => {
                let name = name.clone();
                self.at += 1;
                self.lone_symbol(&name, start)
            }
            _ => self.nested(Self::atom),
        }
    }

    pub(super) fn atom(&mut self) -> Result<Expr> {
        let start = self.at;
        match self.peek().clone() {
            Tok::Digit(_) | Tok::Punct('.') => self.number(),
            Tok::Open(_) | Tok::Bar => self.bracket(),
            Tok::Differential if self.integrals.contains(&start) => self.differential().map(|_| 1.into()),
            Tok::Letter('d') if self.plain_derivative_ahead() => self.plain_derivative(),
            Tok::Letter(_) | Tok::Word(_) => self.named(),
            Tok::Cmd(name) => match name.as_str() {
                "frac" => self.fraction(),
                "binom" => {
                    self.at += 1;
                    let args = vec![self.script()?, self.script()?];
                    self.node(Kind::Call(Func::Binomial, args), start)
                }
                "sqrt" => self.root(),
                "int" => self.integral(),
                "sum" => self.sum(),
                "lim" => self.limit(),
                "partial" => self.partial(),
                "infty" => {
                    self.at += 1;
                    self.node(Kind::Const(Constant::Infinity), start)
                }
                "pm" | "mp" => Err(self.error_here("`±` stands for two formulas").help("state each on its own")),
                "ldots" | "cdots" | "dots" => {
                    Err(self.error_here("dots leave the formula open").help("write a `\\sum`"))
                }
                _ => self.named(),
            },
            _ => Err(self.unexpected()),
        }
    }

    fn fraction(&mut self) -> Result<Expr> {
        let start = self.at;
        if let Some(derivative) = self.derivative_fraction()? {
            return Ok(derivative);
        }
        self.at += 1;
        let (top, bottom) = (self.script()?, self.script()?);
        self.node(Kind::Div(top, bottom), start)
    }

    fn root(&mut self) -> Result<Expr> {
        let start = self.at;
        self.at += 1;
        let order = if *self.peek() == Tok::Open('[') { Some(self.bracket()?) } else { None };
        let several_digits = matches!((self.peek(), self.ahead(1)), (Tok::Digit(_), Tok::Digit(_) | Tok::Punct('.')));
        let radicand = if several_digits && self.gap(1) == Gap::None { self.number()? } else { self.script()? };
        self.node(
            order.map_or(Kind::Call(Func::Sqrt, vec![radicand.clone()]), |n| Kind::Call(Func::Root, vec![n, radicand])),
            start,
        )
    }

    /// Runs `inside` between the bracket at hand and its partner.
    pub(super) fn enclosed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let open = self.token(self.at).clone();
        let close = if let Tok::Open(kind) = open.tok { Tok::Close(kind) } else { Tok::Bar };
        self.at += 1;
        let outer_bars = std::mem::replace(&mut self.bars, usize::from(close == Tok::Bar));
        let value = inside(self)?;
        self.bars = outer_bars;
        if self.eat(&close) {
            return Ok(value);
        }
        let shown = &self.text[open.span.clone()];
        Err(match self.peek() {
            Tok::End | Tok::Rel(_) => {
                crate::Error::input(format!("this bracket `{shown}` is never closed")).at(open.span)
            }
            Tok::Close(_) => self.error_here(format!("this bracket does not match the `{shown}` that is open")),
            _ => self.unexpected(),
        })
    }

    /// A bracketed list with commas or semicolons.
    pub(super) fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.enclosed(|parser| {
            let mut args = vec![parser.expression()?];
            while parser.eat_punct(',') || parser.eat_punct(';') {
                args.push(parser.expression()?);
            }
            Ok(args)
        })
    }

    pub(super) fn bracket(&mut self) -> Result<Expr> {
        let (start, open) = (self.at, self.peek().clone());
        if open == Tok::Open('⟨') {
            let args = self.arguments()?;
            return self.node(Kind::Apply { name: ANGLES.into(), orders: vec![0; args.len()], args }, start);
        }
        let inner = self.enclosed(|parser| {
            let value = parser.expression()?;
            let over = parser.is_command(0, "over");
            if !over && !parser.is_command(0, "choose") {
                return Ok(value);
            }
            parser.at += 1;
            let second = parser.expression()?;
            parser.node(
                if over { Kind::Div(value, second) } else { Kind::Call(Func::Binomial, vec![value, second]) },
                start,
            )
        })?;
        match open {
            Tok::Open('|') | Tok::Bar => self.node(Kind::Call(Func::Abs, vec![inner]), start),
            Tok::Open('⌊') => self.node(Kind::Call(Func::Floor, vec![inner]), start),
            Tok::Open('⌈') => self.node(Kind::Neg((-inner).call(Func::Floor)), start),
            _ => Ok(inner),
        }
    }
}
