//! Relations, sums, products and their atoms.

use super::Parser;
use super::bracket::COUNTERS;
use super::doubt::Doubt;
use super::lex::{CASES, Gap, MATRIX, Style, Tok};
use super::scope::Equality;
use crate::Result;
use crate::expr::{Constant, Expr, Func, Kind, Relation, Statement};

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Result<Statement> {
        let mut statement = Statement { sides: vec![self.side()?], relations: Vec::new() };
        while let Some(relation) = self.relation() {
            let sign = if let Style::Sign(sign) = self.token(self.at - 1).style { sign } else { Equality::Plain };
            self.equalities.push(sign);
            statement.relations.push(relation);
            statement.sides.push(self.side()?);
        }
        self.round_approximations(&mut statement);
        Ok(statement)
    }

    pub(super) fn relation(&mut self) -> Option<Relation> {
        let (relation, length) = match (self.peek(), self.ahead(1)) {
            (Tok::Rel(relation), _) => (*relation, 1),
            (Tok::Punct('!'), Tok::Rel(Relation::Equal)) => (Relation::Unequal, 2),
            _ => return None,
        };
        self.at += length;
        Some(relation)
    }

    /// A whole expression, in which nothing may be left open.
    pub(super) fn side(&mut self) -> Result<Expr> {
        let start = self.at;
        let value = self.expression()?;
        self.check_operands(&value, start)?;
        self.note_order_of_factors(&value, start);
        let value = self.at_the_cut(value, start)?;
        self.with_families_written_out(value)
    }

    pub(super) fn expression(&mut self) -> Result<Expr> {
        let start = self.at;
        let mut terms = vec![self.signed(Self::term)?];
        while matches!(self.peek(), Tok::Punct('+' | '-')) {
            match self.closing_dots() {
                Some(length) => {
                    self.at += length;
                    terms.push(self.node(Kind::Ellipsis, self.at - 1)?);
                }
                None => terms.push(self.signed(Self::term)?),
            }
            if self.bar_of_evaluation_ahead() {
                let body = self.gather(Kind::Add, terms, start)?;
                terms = vec![self.evaluated_at_bar(body, start)?];
            }
        }
        self.gather(Kind::Add, terms, start)
    }

    /// The length of the `+ …` at hand, if it ends a sum.
    pub(super) fn closing_dots(&self) -> Option<usize> {
        let signs = (0..3).take_while(|&offset| matches!(self.ahead(offset), Tok::Punct('+' | '-'))).count();
        let closes = matches!(self.ahead(signs + 1), Tok::End | Tok::Rel(_) | Tok::Close(_));
        (self.is_command(signs, "dots") && closes).then_some(signs + 1)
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
        let (start, operators) = (self.at, self.operators);
        let mut factors = self.adjacent()?;
        loop {
            let style = self.token(self.at).style;
            if let Some(length) = self.dots_in_product() {
                self.at += length;
                self.fill_in_product(&mut factors, start)?;
            } else if self.eat_punct('*') {
                // A product that is broken over two lines often has its sign on both.
                self.eat_punct('*');
                if *self.peek() == Tok::Differential && !self.starts_factor() {
                    continue;
                }
                let (second, more) = (self.at, self.operand()?);
                let has_matrices = |factors: &[Expr]| factors.iter().rev().any(Expr::has_matrices);
                if style != Style::Plain && has_matrices(&more) && has_matrices(&factors) {
                    let pair = [self.gather(Kind::Mul, factors, start)?, self.gather(Kind::Mul, more, second)?];
                    factors = vec![self.vector_product(style, pair, start)?];
                } else {
                    factors.extend(more);
                }
            } else if self.eat_punct('/') {
                let below = self.at;
                let divisors = self.operand()?;
                let ambiguous = divisors.iter().filter(|factor| !factor.is_int(1)).count() > 1;
                let (top, bottom) = (self.gather(Kind::Mul, factors, start)?, self.gather(Kind::Mul, divisors, below)?);
                if ambiguous {
                    let (whole, part) = (self.source_from(start), self.source_from(below));
                    self.warn(format!("`{whole}` is read with all of `{part}` below the line"));
                }
                factors = vec![self.divided(top, bottom, start)?];
            } else if self.bar_of_evaluation_ahead() && !self.bar_takes_the_sum(start) {
                let body = self.gather(Kind::Mul, factors, start)?;
                factors = vec![self.evaluated_at_bar(body, start)?];
                if self.starts_factor() {
                    factors.extend(self.adjacent()?);
                }
            } else {
                let factors = self.with_operators_applied(factors, operators, start)?;
                return self.gather(Kind::Mul, factors, start);
            }
        }
    }

    /// The length of the `…` or `·…·` at hand.
    fn dots_in_product(&self) -> Option<usize> {
        let sign = |offset: usize| usize::from(*self.ahead(offset) == Tok::Punct('*'));
        self.is_command(sign(0), "dots").then(|| sign(0) + 1 + sign(sign(0) + 1))
    }

    /// Turns `1·3·5⋯(2n-1)` into a rising factorial. The numbers before the dots must rise in equal steps.
    fn fill_in_product(&mut self, factors: &mut Vec<Expr>, start: usize) -> Result<()> {
        let count = factors
            .iter()
            .rev()
            .take_while(|factor| factor.as_int().is_some_and(|value| (1..1 << 30).contains(&value)))
            .count();
        let numbers: Vec<i64> = factors.drain(factors.len() - count..).filter_map(|factor| factor.as_int()).collect();
        let (first, step) = match numbers[..] {
            [first, second, ..]
                if first < second
                    && numbers.windows(2).all(|pair| pair[1] - pair[0] == second - first)
                    && self.starts_factor() =>
            {
                (first, second - first)
            }
            _ => {
                return Err(self
                    .error_from(start, "dots leave the formula open")
                    .help("write a `\\sum` or a `\\prod`"));
            }
        };
        // The `2n` of `2·4⋯2n` is one factor.
        let (is_bracket, mut last) = (matches!(self.peek(), Tok::Open(_)), self.factor()?);
        let multiple = last.as_int().filter(|_| !is_bracket && self.starts_factor() && self.gap(0) < Gap::Visible);
        if multiple.is_some() {
            last = last * self.factor()?;
        }
        let may_go_on =
            *self.peek() == Tok::Open('(') || self.letter_at(self.at).is_some_and(|own| COUNTERS.contains(&&*own));
        if !is_bracket && (may_go_on && self.gap(0) < Gap::Visible || multiple.is_some() && first % step != 0) {
            let error = self.error_from(start, "it is not clear where the last factor after the dots ends");
            return Err(error.help("put it in brackets"));
        }
        let rest = if self.starts_factor() { self.adjacent()? } else { Vec::new() };
        if let Some(name) = last.symbols().into_iter().find(|name| !self.declared(name) && !self.is_bound(name)) {
            self.warn(format!("`{}` is read for any real {name}: assume `{name} whole`", self.source_from(start)));
        }
        let count = (last - first) / step + 1;
        factors.push(
            Expr::num(step).pow(count.clone()) * Expr::apply(Func::Pochhammer, [Expr::num((first, step)), count]),
        );
        factors.extend(rest);
        Ok(())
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
        let (first, operators) = (self.at, self.operators);
        let mut factors = vec![self.factor()?];
        while self.starts_factor() && !self.is_command(0, "dots") {
            if let Some(infinitesimal) = self.infinitesimal(&factors) {
                factors.push(infinitesimal);
                continue;
            }
            let start = self.at;
            let after_number = factors.last().is_some_and(|last| matches!(last.kind(), Kind::Num(_)))
                && matches!(self.token(start - 1).tok, Tok::Digit(_));
            if after_number && matches!(self.peek(), Tok::Digit(_) | Tok::Punct('.')) {
                let error = self.error_here("two numbers stand side by side");
                return Err(error.help("write `*` or `\\cdot` between them"));
            }
            let fraction = self.is_command(0, "frac") || *self.peek() == Tok::Open('{');
            let factor = self.factor()?;
            if after_number && fraction && factor.as_rational().is_some() {
                self.warn(format!("`{}` is read as a product, not as a mixed number", self.source_from(start - 1)));
            }
            factors.push(factor);
        }
        self.with_operators_applied(factors, operators, first)
    }

    pub(super) fn starts_factor(&self) -> bool {
        match self.peek() {
            Tok::Digit(_) | Tok::Letter(_) | Tok::Word(_) | Tok::Open(_) => true,
            Tok::Cmd(name) => !matches!(name.as_str(), "to" | "over" | "choose" | "in"),
            Tok::Punct('.') => matches!(self.ahead(1), Tok::Digit(_)),
            Tok::Bar => self.bars == 0 && !self.bar_of_evaluation_ahead(),
            Tok::Differential => self.integrals.contains(&self.at),
            _ => false,
        }
    }

    pub(super) fn atom(&mut self) -> Result<Expr> {
        let start = self.at;
        if let Some(derivative) = self.leibniz_derivative()? {
            return Ok(derivative);
        }
        if let Some(integral) = self.principal_value()? {
            return Ok(integral);
        }
        match self.peek().clone() {
            Tok::Digit(_) | Tok::Punct('.') => self.number(),
            Tok::Open(MATRIX) => self.matrix(),
            Tok::Open(CASES) => self.cases(Tok::Row),
            Tok::Open('{') if *self.ahead(1) == Tok::Close('{') => self.with_prescript(start + 2),
            Tok::Punct('_') => self.with_prescript(start),
            Tok::Open(_) | Tok::Bar => self.bracket_with_scripts(),
            Tok::Differential if self.integrals.contains(&start) => self.differential().map(|_| 1.into()),
            Tok::Letter(_) | Tok::Word(_) => self.named(),
            Tok::Cmd(name) => self.command(&name),
            _ => Err(self.unexpected()),
        }
    }

    fn command(&mut self, name: &str) -> Result<Expr> {
        let start = self.at;
        match name {
            "frac" | "binom" => {
                self.at += 1;
                let (top, bottom) = (self.script()?, self.script()?);
                match name {
                    "frac" => self.divided(top, bottom, start),
                    _ => self.node(Kind::Call(Func::Binomial, vec![top, bottom]), start),
                }
            }
            "sqrt" => self.root(),
            "int" => self.integral(),
            "sum" | "prod" => self.sum_or_product(),
            "lim" => self.limit(),
            "partial" => self.partial(),
            "nabla" => self.laplacian(),
            "infty" => {
                self.at += 1;
                self.node(Kind::Const(Constant::Infinity), start)
            }
            "pm" | "mp" => Err(self.error_here("`±` stands for two formulas").help("state each on its own")),
            "dots" => Err(self.error_here("dots leave the formula open").help("write a `\\sum` or a `\\prod`")),
            _ => self.named(),
        }
    }

    fn root(&mut self) -> Result<Expr> {
        let start = self.at;
        self.at += 1;
        let order = if *self.peek() == Tok::Open('[') { Some(self.enclosed(Self::expression)?) } else { None };
        let several_digits = matches!((self.peek(), self.ahead(1)), (Tok::Digit(_), Tok::Digit(_) | Tok::Punct('.')));
        let mut whole = several_digits && self.gap(1) == Gap::None;
        if whole && self.latex && *self.ahead(1) != Tok::Punct('.') {
            let advice =
                "a root is read over a whole number, though TeX puts only its first digit under it: write braces";
            whole = !self.doubt(Doubt::Digits, advice.into());
        }
        let radicand = if whole { self.number()? } else { self.script()? };
        let root = match order {
            Some(order) => self.node(Kind::Call(Func::Root, vec![order, radicand]), start)?,
            None => self.node(Kind::Call(Func::Sqrt, vec![radicand]), start)?,
        };
        Ok(root)
    }
}
