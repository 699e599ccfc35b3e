//! Integrals, sums, limits and derivatives.

use super::Parser;
use super::lex::{Gap, Tok};
use crate::Result;
use crate::expr::name::is_greek;
use crate::expr::{Expr, Kind, Name, Over, Relation, Side};

const MAX_ORDER: i64 = 64;

impl Parser<'_> {
    fn is_d(&self, index: usize) -> bool {
        match &self.token(index).tok {
            Tok::Letter(c) => *c == 'd',
            Tok::Word(word) => word == "d",
            Tok::Cmd(name) => name == "partial",
            _ => false,
        }
    }

    fn is_variable(&self, index: usize) -> bool {
        match &self.token(index).tok {
            Tok::Letter(_) => true,
            Tok::Cmd(name) => is_greek(name) && name != "pi" || matches!(name.as_str(), "tilde" | "bar" | "hat"),
            _ => false,
        }
    }

    /// The position of the denominator's `d`, if the `\frac` at `index` is a derivative.
    fn derivative_at(&self, index: usize) -> Option<usize> {
        let braced = self.token(index + 1).tok == Tok::Open('{');
        let below = index + 1 + if braced { self.group_length(index + 1)? } else { 1 };
        let shape = self.is_d(index + 1 + usize::from(braced))
            && self.token(below).tok == Tok::Open('{')
            && self.is_d(below + 1);
        let italic = self.token(below + 1).tok == Tok::Letter('d');
        let bare_d = self.token(index + 3).tok == Tok::Close('{');
        let product = italic && !bare_d && (self.declared("d") || self.token(below + 2).gap == Gap::Blank);
        (shape && self.is_variable(below + 2) && !product).then_some(below + 1)
    }

    /// Finds the differential of the integral whose integrand starts here, and whether it closes the integrand.
    fn find_differential(&self) -> Option<(usize, bool)> {
        let (mut brackets, mut groups, mut waiting) = (0, 0, 1);
        let mut found: Option<(usize, bool)> = None;
        let mut index = self.at;
        loop {
            match &self.token(index).tok {
                Tok::End | Tok::Rel(_) if groups == 0 || self.token(index).tok == Tok::End => return found,
                Tok::Punct('^' | '_') if self.token(index + 1).tok == Tok::Open('{') => {
                    index += self.group_length(index + 1)?
                }
                Tok::Open('{') => groups += 1,
                Tok::Open(_) => brackets += 1,
                Tok::Close('{') if groups > 0 => groups -= 1,
                Tok::Close(_) if brackets > 0 => brackets -= 1,
                Tok::Close(_) => return found,
                _ if brackets > 0 => {}
                Tok::Cmd(name) if name == "frac" => {
                    if let Some(below) = self.derivative_at(index) {
                        index = below - 2 + self.group_length(below - 1)?;
                    }
                }
                Tok::Cmd(name) if name == "int" && found.is_none() => waiting += 1,
                Tok::Cmd(name) if name == "int" => return found,
                Tok::Punct('+' | '-') if groups == 0 && found.is_some() => return found,
                Tok::Letter('d') | Tok::Word(_) if self.is_d(index) && self.is_variable(index + 1) => {
                    waiting -= 1;
                    if waiting <= 0 {
                        // A later candidate wins, so that the `d c` of `\int a d c\,dx` is a product.
                        found = Some((index, groups == 0 && index != self.at));
                        if self.token(index).tok != Tok::Letter('d') {
                            return found;
                        }
                    }
                }
                _ => {}
            }
            index += 1;
        }
    }

    pub(super) fn differential(&mut self) -> Result<Name> {
        self.at += 1;
        let mut name = self.name()?;
        name += &"_prime".repeat(self.primes() as usize);
        Ok(name.into())
    }

    pub(super) fn integral(&mut self) -> Result<Expr> {
        let start = self.at;
        self.at += 1;
        let (mut from, mut to) = (None, None);
        while let Tok::Punct(mark @ ('_' | '^')) = *self.peek() {
            self.at += 1;
            *(if mark == '_' { &mut from } else { &mut to }) = Some(self.signed(Self::script)?);
        }
        let (from, to) = match (from, to) {
            (Some(from), Some(to)) => (from, to),
            (Some(line), None) if line == Expr::sym("Rbb") => (-Expr::infinity(), Expr::infinity()),
            _ => return Err(self.error_from(start, "an integral needs both of its limits")),
        };
        let Some((position, closes)) = self.find_differential() else {
            return Err(self.error_from(start, "this integral has no differential, such as `dx`"));
        };
        let first = std::mem::replace(&mut self.at, position);
        let var = self.differential()?;
        let closes = closes && *self.peek() != Tok::Punct('/');
        self.at = first;
        let original = std::mem::replace(&mut self.tokens[position].tok, Tok::Differential);
        self.integrals.push(if closes { usize::MAX } else { position });
        self.bound.push(var.clone());
        let mut body = if closes { self.expression() } else { self.signed(Self::term) }?;
        if self.at < position || closes && self.at != position {
            return Err(self.unexpected());
        }
        if closes {
            self.differential()?;
            body = self.trailing_factors(body, &var)?;
        }
        self.bound.pop();
        self.integrals.pop();
        self.tokens[position].tok = original;
        self.node(Kind::Integral(Over { var, from, to, body }), start)
    }

    /// Factors after the differential belong to the integrand if they hold its variable: `\int r\,dr\,e^{-r}`.
    fn trailing_factors(&mut self, body: Expr, var: &str) -> Result<Expr> {
        let before = self.at;
        if self.starts_factor() && !self.is_command(0, "int") {
            let rest = self.product()?;
            if rest.depends_on(var) {
                self.warn(format!("`{}` is read as part of the integrand", self.source_from(before)));
                return self.node(Kind::Mul(vec![body, rest]), before);
            }
        }
        self.at = before;
        Ok(body)
    }

    /// The term at hand, and the later ones that hold `var`.
    fn body_in(&mut self, var: &Name) -> Result<Expr> {
        let start = self.at;
        self.bound.push(var.clone());
        let mut terms = vec![self.signed(Self::term)?];
        while matches!(self.peek(), Tok::Punct('+' | '-')) && !self.is_command(1, "sum") && !self.is_command(1, "lim") {
            let before = self.at;
            let term = self.signed(Self::term)?;
            if !term.depends_on(var) {
                self.at = before;
                break;
            }
            terms.push(term);
        }
        self.bound.pop();
        self.gather(Kind::Add, terms, start)
    }

    pub(super) fn sum(&mut self) -> Result<Expr> {
        let start = self.at;
        self.at += 1;
        let early = if self.eat_punct('^') { Some(self.script()?) } else { None };
        if (self.peek(), self.ahead(1)) != (&Tok::Punct('_'), &Tok::Open('{')) {
            return Err(self.error_from(start, "a sum needs its range, as in `\\sum_{n=1}^{N}`"));
        }
        self.at += 1;
        let (var, from) = self.enclosed(|parser| {
            let var = parser.defined_name()?;
            parser.expect(&Tok::Rel(Relation::Equal), "`=`")?;
            Ok((var, parser.expression()?))
        })?;
        let to = match early {
            Some(to) => to,
            None => self.expect(&Tok::Punct('^'), "the upper limit").and_then(|()| self.script())?,
        };
        self.indices.push(var.clone());
        let body = self.body_in(&var)?;
        self.indices.pop();
        self.node(Kind::Sum(Over { var, from, to, body }), start)
    }

    pub(super) fn limit(&mut self) -> Result<Expr> {
        let start = self.at;
        if (self.ahead(1), self.ahead(2)) != (&Tok::Punct('_'), &Tok::Open('{')) {
            return Err(self.error_here("a limit needs its point, as in `\\lim_{x \\to 0}`"));
        }
        self.at += 2;
        let (var, to, side) = self.enclosed(Self::approach)?;
        let body = self.body_in(&var)?;
        self.node(Kind::Limit { var, to, side, body }, start)
    }

    /// `x \to 0^+`, up to a closing brace or the end.
    pub(super) fn approach(&mut self) -> Result<(Name, Expr, Side)> {
        let var = self.defined_name()?;
        self.expect(&Tok::Cmd("to".into()), "`\\to`")?;
        let mut depth = 0;
        let length = self.tokens[self.at..].iter().position(|token| {
            depth += i32::from(token.tok == Tok::Open('{')) - i32::from(token.tok == Tok::Close('{'));
            depth < 0 || token.tok == Tok::End
        });
        let end = self.at + length.unwrap_or(0);
        let tail: Vec<&Tok> = self.tokens[self.at..end].iter().map(|token| &token.tok).collect();
        let (sign, marked) = match tail[..] {
            [_, .., Tok::Punct('^'), Tok::Open('{'), Tok::Punct(sign @ ('+' | '-')), Tok::Close('{')] => (*sign, 4),
            [_, .., Tok::Punct('^'), Tok::Punct(sign @ ('+' | '-'))] => (*sign, 2),
            [_, .., Tok::Punct(sign @ ('+' | '-'))] => (*sign, 1),
            _ => return Ok((var, self.expression()?, Side::Both)),
        };
        let hidden = std::mem::replace(&mut self.tokens[end - marked].tok, Tok::End);
        let to = self.expression();
        self.tokens[end - marked].tok = hidden;
        if to.is_ok() && self.at != end - marked {
            return Err(self.unexpected());
        }
        self.at = end;
        Ok((var, to?, if sign == '+' { Side::Above } else { Side::Below }))
    }

    fn order(&mut self) -> Result<i64> {
        let start = self.at;
        let order = if self.eat_punct('^') { self.script()?.as_int() } else { Some(1) };
        self.checked_order(order, start)
    }

    fn checked_order(&self, order: Option<i64>, start: usize) -> Result<i64> {
        let message = format!("the order of a derivative must be a number from 1 to {MAX_ORDER}");
        order.filter(|order| (1..=MAX_ORDER).contains(order)).ok_or_else(|| self.error_from(start, message))
    }

    fn differentiated(&self, mut body: Expr, vars: &[(Name, i64)], start: usize) -> Result<Expr> {
        for (var, order) in vars {
            for _ in 0..*order {
                body = self.node(Kind::Deriv { var: var.clone(), body }, start)?;
            }
        }
        Ok(body)
    }

    /// What a derivative operator acts on: the factors that follow it.
    fn operand_of_derivative(&mut self, start: usize) -> Result<Expr> {
        let first = self.at;
        let bracketed = matches!(self.peek(), Tok::Open('(' | '['));
        let mut factors = vec![self.factor()?];
        while self.starts_factor() && *self.peek() != Tok::Differential {
            factors.push(self.factor()?);
        }
        while self.eat_punct('/') {
            let quotient = Kind::Div(self.gather(Kind::Mul, factors, first)?, self.product()?);
            factors = vec![self.node(quotient, first)?];
        }
        if bracketed && factors.len() > 1 || *self.peek() == Tok::Punct('*') {
            self.warn(format!(
                "in `{}` the derivative acts on all of `{}` and no more",
                self.source_from(start),
                self.source_from(first)
            ));
        }
        self.gather(Kind::Mul, factors, first)
    }

    /// `\frac{d}{dx} f`, `\frac{d^2 f}{dx^2}` or `\frac{\partial^2 f}{\partial x \partial y}`.
    pub(super) fn derivative_fraction(&mut self) -> Result<Option<Expr>> {
        let start = self.at;
        if self.derivative_at(start).is_none() {
            return Ok(None);
        }
        self.at += 1;
        let numerator = |parser: &mut Self| {
            parser.at += 1;
            Ok((parser.order()?, if *parser.peek() == Tok::Close('{') { None } else { Some(parser.product()?) }))
        };
        let (order, body) = if *self.peek() == Tok::Open('{') {
            self.enclosed(numerator)?
        } else {
            self.at += 1;
            (1, None)
        };
        let vars = self.enclosed(|parser| {
            let mut vars = Vec::new();
            while parser.is_d(parser.at) {
                vars.push((parser.differential()?, parser.order()?));
            }
            Ok(vars)
        })?;
        if vars.iter().map(|(_, order)| order).sum::<i64>() != order {
            return Err(self.error_from(start, "the orders above and below the line differ"));
        }
        let body = match body {
            Some(body) => body,
            None => self.operand_of_derivative(start)?,
        };
        self.differentiated(body, &vars, start).map(Some)
    }

    /// `\partial_x f` or `\partial_{x}^{2} f`.
    pub(super) fn partial(&mut self) -> Result<Expr> {
        let start = self.at;
        self.at += 1;
        let early = self.order()?;
        self.expect(&Tok::Punct('_'), "the variable, as in `\\partial_x`,")?;
        let order = self.order_after_variable(early)?;
        let body = self.operand_of_derivative(start)?;
        self.differentiated(body, &order, start)
    }

    /// The subscript of `\partial`, in which `xx` is two derivatives, and a power after it.
    fn order_after_variable(&mut self, early: i64) -> Result<Vec<(Name, i64)>> {
        let start = self.at;
        let subscript = if *self.peek() == Tok::Open('{') { self.bracket()? } else { self.script()? };
        let order = self.order()?;
        let order = self.checked_order(Some(early * order), start)?;
        let parts = if let Kind::Mul(factors) = subscript.kind() { factors.clone() } else { vec![subscript] };
        let vars: Option<Vec<_>> = parts.iter().map(|part| part.as_symbol().map(|var| (var.clone(), order))).collect();
        vars.ok_or_else(|| self.error_from(start, "expected a variable here"))
    }

    pub(super) fn plain_derivative_ahead(&self) -> bool {
        (self.ahead(1), self.ahead(2)) == (&Tok::Punct('/'), &Tok::Letter('d'))
            && self.is_variable(self.at + 3)
            && (1..=3).all(|offset| self.gap(offset) == Gap::None)
            && !self.declared("d")
    }

    /// `d/dx f`.
    pub(super) fn plain_derivative(&mut self) -> Result<Expr> {
        let start = self.at;
        self.at += 2;
        let var = self.differential()?;
        let body = self.operand_of_derivative(start)?;
        self.differentiated(body, &[(var, 1)], start)
    }

    /// `integral(f, x, a, b)`, `sum(f, n, a, b)`, `limit(f, x, a)` or `diff(f, x, n)`. The range may be bracketed.
    pub(super) fn plain_operator(&mut self, word: &str, start: usize) -> Result<Option<Expr>> {
        let word = word.to_lowercase();
        if !matches!(word.as_str(), "integral" | "integrate" | "sum" | "limit" | "diff")
            || *self.peek() != Tok::Open('(')
        {
            return Ok(None);
        }
        let (body, var, rest) = self.enclosed(|parser| {
            let (first, mut depth) = (parser.at, 0);
            let comma = parser.tokens[first..].iter().position(|token| {
                depth += i32::from(matches!(token.tok, Tok::Open(_))) - i32::from(matches!(token.tok, Tok::Close(_)));
                depth == 0 && token.tok == Tok::Punct(',') || depth < 0
            });
            parser.at = first + comma.unwrap_or(0);
            parser.expect(&Tok::Punct(','), "a comma and the variable")?;
            let range = |parser: &mut Self| {
                let (var, mut rest) = (parser.defined_name()?, Vec::new());
                while parser.eat_punct(',') {
                    let side = parser.at;
                    let lone_sign = matches!((parser.peek(), parser.ahead(1)), (Tok::Punct('+' | '-'), Tok::Close(_)));
                    parser.at += usize::from(lone_sign);
                    rest.push(if lone_sign { Expr::sym(&parser.source_from(side)) } else { parser.expression()? });
                }
                Ok((var, rest))
            };
            let (var, rest) = if *parser.peek() == Tok::Open('(') { parser.enclosed(range)? } else { range(parser)? };
            let end = std::mem::replace(&mut parser.at, first);
            parser.bound.push(var.clone());
            let body = parser.expression()?;
            parser.bound.pop();
            parser.expect(&Tok::Punct(','), "a comma")?;
            parser.at = end;
            Ok((body, var, rest))
        })?;
        let signs = [Expr::sym("+"), Expr::sym("-")];
        let kind = match (word.as_str(), &rest[..]) {
            ("limit", [to, side]) if signs.contains(side) => Kind::Limit {
                var,
                to: to.clone(),
                side: if *side == signs[0] { Side::Above } else { Side::Below },
                body,
            },
            _ if rest.iter().any(|arg| signs.contains(arg)) => {
                return Err(self.error_from(start, "a sign stands alone"));
            }
            ("integral" | "integrate", [from, to]) => {
                Kind::Integral(Over { var, from: from.clone(), to: to.clone(), body })
            }
            ("sum", [from, to]) => Kind::Sum(Over { var, from: from.clone(), to: to.clone(), body }),
            ("limit", [to]) => Kind::Limit { var, to: to.clone(), side: Side::Both, body },
            ("diff", [] | [_]) => {
                let order = self.checked_order(rest.first().map_or(Some(1), Expr::as_int), start)?;
                return self.differentiated(body, &[(var, order)], start).map(Some);
            }
            _ => {
                let forms = "write integral(f, x, a, b), sum(f, n, a, b), limit(f, x, a) or diff(f, x)";
                return Err(self.error_from(start, format!("`{word}` has the wrong number of arguments")).help(forms));
            }
        };
        self.node(kind, start).map(Some)
    }
}
