//! Integrals, sums, products and limits.

use std::ops::Range;

use super::Parser;
use super::contour::along_rays;
use super::lex::Tok;
use crate::Result;
use crate::expr::{Expr, Func, Kind, Name, Over, Relation, Side};

/// The bytes at which the later sums and products in a term may start.
#[derive(Default)]
struct Binders {
    all: Vec<usize>,
    /// Those that follow a slash.
    divisors: Vec<usize>,
}

/// A term that ends in integrals, with `factor` under the innermost whose variable it holds: `\iint dx\,dy\,x^2`.
fn within_integral(term: &Expr, factor: &Expr) -> Option<Expr> {
    match term.kind() {
        Kind::Integral(Over { var, body, .. }) | Kind::Antiderivative { var, body } => {
            let wider = within_integral(body, factor).or_else(|| factor.depends_on(var).then(|| body * factor))?;
            Some(Expr::new(match term.kind() {
                Kind::Integral(over) => Kind::Integral(Over { body: wider, ..over.clone() }),
                _ => Kind::Antiderivative { var: var.clone(), body: wider },
            }))
        }
        Kind::Neg(inner) => Some(-within_integral(inner, factor)?),
        Kind::Mul(factors) => {
            let (last, others) = factors.split_last()?;
            Some(Expr::product(others.iter().cloned().chain([within_integral(last, factor)?])))
        }
        _ => None,
    }
}

impl Parser<'_> {
    /// Finds the differential of the integral whose integrand starts here, and whether it closes the integrand. Only a
    /// factor of the integrand or of a numerator can be one.
    fn find_differential(&self) -> Option<(usize, bool)> {
        let (mut groups, mut waiting) = (Vec::new(), 1);
        let mut found: Option<(usize, bool)> = None;
        let mut index = self.at;
        loop {
            match &self.token(index).tok {
                Tok::End | Tok::Rel(_) if groups.is_empty() || self.token(index).tok == Tok::End => return found,
                Tok::Open('{') if self.holds_factors(index) => groups.push(index),
                Tok::Open(_) if let Some(length) = self.group_length(index) => index += length - 1,
                Tok::Close('{') if !groups.is_empty() => _ = groups.pop(),
                Tok::Close(_) => return found,
                _ if let Some(form) = self.leibniz_form(index) => index = form.end - 1,
                Tok::Cmd(name) if name == "int" && found.is_none() => waiting += 1,
                Tok::Cmd(name) if name == "int" => return found,
                Tok::Punct('+' | '-') if groups.is_empty() && found.is_some() => return found,
                Tok::Letter('d') | Tok::Word(_) if self.is_d(index) && self.is_variable(index + 1) => {
                    waiting -= 1;
                    // A later candidate wins, so that the `d c` of `\int a d c\,dx` is a product. An italic one in
                    // braces does not reach out of them.
                    let is_upright = self.token(index).tok != Tok::Letter('d');
                    let is_walled = found.zip(groups.last()).is_some_and(|((earlier, _), open)| earlier < *open);
                    if waiting <= 0 && (is_upright || !is_walled) {
                        found = Some((index, groups.is_empty() && index != self.at));
                        if is_upright {
                            return found;
                        }
                    }
                }
                _ => {}
            }
            index += 1;
        }
    }

    /// Whether the braces at `open` hold factors of what is around them: no script, denominator, root or sum.
    fn holds_factors(&self, open: usize) -> bool {
        let Some(length) = self.group_length(open) else { return false };
        let is_below = |close: usize| {
            let numerator = self.partners[..close].iter().rposition(|partner| *partner == Some(close));
            self.is_command_at(numerator.unwrap_or(close).saturating_sub(1), "frac")
        };
        let is_operand = match &self.token(open - 1).tok {
            Tok::Punct('^' | '_') => true,
            Tok::Cmd(name) if name == "frac" => false,
            Tok::Cmd(name) if name == "sqrt" => true,
            _ => is_below(open - 1),
        };
        let terms = self.split(open + 1..open + length - 1, |tok| matches!(tok, Tok::Punct('+' | '-')));
        let is_closed = |term: &Range<usize>| term.clone().any(|at| self.is_command_at(at, "int"));
        !is_operand && (terms.iter().filter(|term| !term.is_empty()).count() <= 1 || terms.iter().any(is_closed))
    }

    pub(super) fn differential(&mut self) -> Result<Name> {
        self.at += 1;
        self.primed_name()
    }

    /// The ends of the integral whose sign has just been read, unless it is indefinite.
    fn ends(&mut self, start: usize) -> Result<Option<(Expr, Expr)>> {
        let (mut from, mut to) = (None, None);
        while let Tok::Punct(mark @ ('_' | '^')) = *self.peek() {
            let end = if mark == '_' { &mut from } else { &mut to };
            if end.is_some() {
                return Err(self.error_here("the integral has this limit already").help("put each limit in braces"));
            }
            self.at += 1;
            *end = Some(self.signed(Self::script)?);
        }
        match (from, to) {
            (None, None) => Ok(None),
            (Some(from), Some(to)) => Ok(Some((from, to))),
            (Some(line), None) if line == Expr::sym("Rbb") => Ok(Some((-Expr::infinity(), Expr::infinity()))),
            _ => Err(self.error_from(start, "an integral needs both of its limits, or neither")),
        }
    }

    pub(super) fn integral(&mut self) -> Result<Expr> {
        let start = self.at;
        self.at += 1;
        let ends = self.ends(start)?;
        let Some((position, closes)) = self.find_differential() else {
            return Err(self.error_from(start, "this integral has no differential, such as `dx`"));
        };
        let first = std::mem::replace(&mut self.at, position);
        let var = self.differential()?;
        if *self.peek() == Tok::Punct('^') {
            let error = self.error_from(position, "the differential of a power is not read");
            return Err(error.help("write it out, as in `2 k\\,dk`, or give the power a name"));
        }
        let closes = closes && *self.peek() != Tok::Punct('/');
        self.at = first;
        let original = std::mem::replace(&mut self.tokens[position].tok, Tok::Differential);
        self.integrals.push(if closes { usize::MAX } else { position });
        let body = self.binding(&var, |parser| parser.integrand(&var, position, closes));
        self.integrals.pop();
        self.tokens[position].tok = original;
        self.integral_node(body?, var, ends, start)
    }

    pub(super) fn integral_node(
        &mut self,
        body: Expr,
        var: Name,
        ends: Option<(Expr, Expr)>,
        start: usize,
    ) -> Result<Expr> {
        self.found.has_calculus = true;
        let body = self.with_stated_dependence(body, &var, false, start);
        match ends {
            Some((from, to)) => {
                let over = Over { var, from, to, body };
                self.node(along_rays(&over).map_or(Kind::Integral(over), |rays| rays.kind().clone()), start)
            }
            None if self.unknown(&var).is_some() => {
                Err(self.error_from(start, format!("an integral over the function {var} needs its limits")))
            }
            None => {
                self.note_free(&var);
                self.node(Kind::Antiderivative { var, body }, start)
            }
        }
    }

    fn integrand(&mut self, var: &Name, differential: usize, closes: bool) -> Result<Expr> {
        let body = if closes { self.expression() } else { self.signed(Self::term) }?;
        if self.at < differential || closes && self.at != differential {
            return Err(self.unexpected());
        }
        if !closes {
            return Ok(body);
        }
        self.differential()?;
        self.trailing_factors(body, var, differential + 1)
    }

    /// Factors after the differential belong to the integrand if they hold its variable: `\int r\,dr\,e^{-r}`.
    fn trailing_factors(&mut self, body: Expr, var: &str, letter: usize) -> Result<Expr> {
        let before = self.at;
        if self.starts_factor() && (!self.is_command(0, "int") || self.recurs(letter)) {
            let rest = self.term()?;
            let is_closed = matches!(self.token(letter - 2).tok, Tok::Close('(' | '['));
            let inside = within_integral(&body, &rest).filter(|_| !is_closed);
            if inside.is_some() || rest.depends_on(var) {
                self.warn(format!("`{}` is read as part of the integrand", self.source_from(before)));
                return inside.map_or_else(|| self.node(Kind::Mul(vec![body, rest]), before), Ok);
            }
        }
        self.at = before;
        Ok(body)
    }

    /// Runs a rule with `var` bound.
    pub(super) fn binding<T>(&mut self, var: &Name, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.bound.push(var.clone());
        let result = rule(self);
        self.bound.pop();
        result
    }

    /// Runs a rule with `var` bound as an index, which a subscript may hold.
    pub(super) fn indexing<T>(&mut self, var: &Name, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.indices.push(var.clone());
        let result = self.binding(var, rule);
        self.indices.pop();
        result
    }

    /// Whether the token at `letter` comes again before this side or this bracket ends.
    fn recurs(&self, letter: usize) -> bool {
        let mut depth = 0;
        let mut rest = self.tokens[self.at..].iter().take_while(|token| {
            depth += i32::from(matches!(token.tok, Tok::Open(_))) - i32::from(matches!(token.tok, Tok::Close(_)));
            depth > 0 || depth == 0 && !matches!(token.tok, Tok::Rel(_))
        });
        rest.any(|token| token.tok == self.token(letter).tok)
    }

    /// The term at hand, and the later ones up to the last in which `var` is free. It is written at `letter`.
    fn terms_in(&mut self, var: &Name, letter: usize) -> Result<Expr> {
        let start = self.at;
        let mut terms = vec![self.signed(Self::term)?];
        let (mut count, mut end) = (1, self.at);
        while matches!(self.peek(), Tok::Punct('+' | '-')) && self.closing_dots().is_none() {
            let is_binder = ["sum", "lim", "prod"].iter().any(|name| self.is_command(1, name));
            let is_bound_anew = is_binder && self.is_same_variable(self.at + 4, letter);
            if is_bound_anew || (is_binder || self.at > end) && !self.recurs(letter) {
                break;
            }
            terms.push(self.signed(Self::term)?);
            if terms[terms.len() - 1].depends_on(var) {
                (count, end) = (terms.len(), self.at);
            }
        }
        terms.truncate(count);
        self.at = end;
        self.gather(Kind::Add, terms, start)
    }

    /// Whether the sums or limits whose variables are written at these two places have the same.
    fn is_same_variable(&self, a: usize, b: usize) -> bool {
        let written =
            |at: usize| self.tokens.get(at..self.after_name(at)).unwrap_or_default().iter().map(|own| &own.tok);
        written(a).eq(written(b))
    }

    /// `\sum a / \sum b / \sum c` as quotients from left to right, if the body ends in such. `close` binds what is left of
    /// it.
    fn quotient_over(
        &self,
        over: &Over,
        binders: &Binders,
        start: usize,
        close: impl FnOnce(Over) -> Result<Expr>,
    ) -> Option<Result<Expr>> {
        let (quotient, is_negative) = match over.body.kind() {
            Kind::Neg(inner) => (inner, true),
            _ => (&over.body, false),
        };
        let Kind::Div(top, bottom) = quotient.kind() else { return None };
        let is_sum = matches!(bottom.kind(), Kind::Add(_));
        if !starts_at(bottom, &binders.divisors) || is_sum || bottom.depends_on(&over.var) || top.is_int(1) {
            return None;
        }
        let top = if is_negative { -top } else { top.clone() };
        let (mut divisors, mut first) = (Vec::new(), bottom);
        while let Kind::Div(rest, last) = first.kind()
            && starts_at(last, &binders.divisors)
        {
            divisors.push(last);
            first = rest;
        }
        let mut divisors = [first].into_iter().chain(divisors.into_iter().rev());
        let top = close(Over { body: top, ..over.clone() });
        Some(top.and_then(|top| divisors.try_fold(top, |all, own| self.node(Kind::Div(all, own.clone()), start))))
    }

    /// The product over a term, without the later sums and products in which its index is not free.
    fn product_over(&self, over: Over, binders: &Binders, start: usize) -> Result<Expr> {
        if let Some(quotient) = self.quotient_over(&over, binders, start, |top| self.product_over(top, binders, start))
        {
            return quotient;
        }
        let is_binder = |e: &Expr| starts_at(e, &binders.all);
        let is_outside = |e: &Expr| is_binder(e) && !e.depends_on(&over.var);
        let mut factors = match over.body.kind() {
            Kind::Neg(inner) if let Kind::Mul(factors) = inner.kind() => {
                [vec![-&factors[0]], factors[1..].to_vec()].concat()
            }
            Kind::Mul(factors) => factors.clone(),
            _ => Vec::new(),
        };
        while let Some(Kind::Mul(inner)) = factors.last().filter(|last| is_binder(last)).map(|last| last.kind().clone())
        {
            factors.splice(factors.len() - 1.., inner);
        }
        // `\prod_k \frac12 \sum_s …` is a power of the whole.
        let is_product = |factor: &Expr| matches!(factor.kind(), Kind::Product(_));
        let last = factors.iter().rposition(|factor| factor.depends_on(&over.var));
        let last = last.or(factors.iter().skip(1).position(is_product).map(|at| at + 1));
        let Some(cut) = last.and_then(|last| (last..factors.len()).find(|at| is_outside(&factors[*at]))) else {
            return self.node(Kind::Product(over), start);
        };
        let outside = factors.split_off(cut);
        let inside = self.node(Kind::Product(Over { body: self.gather(Kind::Mul, factors, start)?, ..over }), start)?;
        self.node(Kind::Mul([vec![inside], outside].concat()), start)
    }

    pub(super) fn sum_or_product(&mut self) -> Result<Expr> {
        let (start, is_sum) = (self.at, self.is_command(0, "sum"));
        self.at += 1;
        let lacks_range = self.error_from(start, "a sum or a product needs its range, as in `\\sum_{n=1}^{N}`");
        if (self.peek(), self.ahead(1)) != (&Tok::Punct('_'), &Tok::Open('{')) {
            return Err(lacks_range);
        }
        self.at += 1;
        let (var, from, is_endless) = self.enclosed(|parser| {
            let var = parser.primed_name()?;
            match parser.relation() {
                Some(sign @ (Relation::Equal | Relation::AtLeast)) => {
                    Ok((var, parser.expression()?, sign == Relation::AtLeast))
                }
                _ => Err(lacks_range),
            }
        })?;
        let to = match is_endless && *self.peek() != Tok::Punct('^') {
            true => Expr::infinity(),
            false => self.expect(&Tok::Punct('^'), "the upper limit").and_then(|()| self.last_index())?,
        };
        let (mut next, mut binders) = (self.at, Binders::default());
        let body =
            self.indexing(
                &var,
                |parser| if is_sum { parser.terms_in(&var, start + 3) } else { parser.signed(Self::term) },
            )?;
        while next < self.at {
            let inside = next + usize::from(self.group_length(next).is_some());
            let is_binder = |at: usize| self.is_command_at(at, "sum") || self.is_command_at(at, "prod");
            let bytes = [next, inside].map(|at| self.token(at).span.start);
            if is_binder(inside) {
                binders.all.extend(bytes);
            }
            let first = next + usize::from(self.is_command_at(next, "sqrt"));
            let mut divisor = next..first + self.group_length(first).unwrap_or(1);
            if *self.before(next) == Tok::Punct('/') && divisor.any(is_binder) {
                binders.divisors.extend(bytes);
            }
            next += self.group_length(next).unwrap_or(1);
        }
        let over = Over { var, from, to, body };
        if !is_sum {
            return self.product_over(over, &binders, start);
        }
        let sum = |over| self.node(Kind::Sum(over), start);
        self.quotient_over(&over, &binders, start, sum).unwrap_or_else(|| sum(over))
    }

    /// The upper end of a sum or a product. Square brackets around all of it take the whole part.
    fn last_index(&mut self) -> Result<Expr> {
        let (start, length) = (self.at, self.group_length(self.at).unwrap_or(0));
        if *self.ahead(1) != Tok::Open('[') || self.group_length(start + 1).map(|inner| inner + 2) != Some(length) {
            return self.signed(Self::script);
        }
        let inner = self.within(start + 2..start + length - 2, Self::expression)?;
        self.at += length;
        self.node(Kind::Call(Func::Floor, vec![inner]), start)
    }

    pub(super) fn limit(&mut self) -> Result<Expr> {
        let start = self.at;
        if (self.ahead(1), self.ahead(2)) != (&Tok::Punct('_'), &Tok::Open('{')) {
            return Err(self.error_here("a limit needs its point, as in `\\lim_{x \\to 0}`"));
        }
        self.at += 2;
        let (var, to, side) = self.enclosed(Self::approach)?;
        let body = self.binding(&var, |parser| parser.terms_in(&var, start + 3))?;
        let body = self.with_stated_dependence(body, &var, true, start);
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
}

fn starts_at(e: &Expr, bytes: &[usize]) -> bool {
    e.span().is_some_and(|span| bytes.contains(&span.start))
}
