//! Brackets, and the scripts that may follow one: `(a)_n`, `(u^2)_x`, `[F]_a^b`, `f|_{x=0}`.

use std::ops::Range;

use super::doubt::Doubt;
use super::lex::Tok;
use super::{ANGLES, Parser};
use crate::expr::name::is_coordinate;
use crate::expr::{Expr, Func, Kind, Linear, Name, Relation};
use crate::{Error, Result};

/// The letters that usually count.
pub(super) const COUNTERS: [&str; 7] = ["j", "k", "l", "m", "n", "M", "N"];

/// A variable, if it is named, and its value.
type Place = (Option<Name>, Expr);

impl Parser<'_> {
    /// Runs `inside` between the bracket at hand and its partner.
    pub(super) fn enclosed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (start, open) = (self.at, self.token(self.at).clone());
        let close = if let Tok::Open(kind) = open.tok { Tok::Close(kind) } else { Tok::Bar };
        self.at += 1;
        let outer_bars = std::mem::replace(&mut self.bars, usize::from(close == Tok::Bar));
        let value = inside(self);
        self.bars = outer_bars;
        let value = value?;
        if self.eat(&close) {
            return Ok(value);
        }
        let shown = &self.text[open.span.clone()];
        Err(match self.peek() {
            Tok::Rel(_) if self.group_length(start).is_some() => self
                .error_here(format!("a relation cannot stand inside the bracket `{shown}`"))
                .help("leave the bracket out"),
            Tok::End | Tok::Rel(_) => Error::input(format!("this bracket `{shown}` is never closed")).at(open.span),
            Tok::Close(_) => self.error_here(format!("this bracket does not match the `{shown}` that is open")),
            _ => self.unexpected(),
        })
    }

    /// A bracketed list with commas or semicolons.
    pub(super) fn arguments(&mut self) -> Result<Vec<Expr>> {
        if let Some(known) = self.take_read_ahead() {
            return Ok(vec![known]);
        }
        self.enclosed(|parser| {
            let mut args = vec![parser.quotient()?];
            while parser.eat_punct(',') || parser.eat_punct(';') {
                args.push(parser.expression()?);
            }
            Ok(args)
        })
    }

    /// Puts back a bracket that was read as an argument from `start` on, and is a factor after all.
    pub(super) fn unread(&mut self, start: usize, value: Expr) {
        self.read_ahead = Some((start..self.at, value));
        self.at = start;
    }

    fn take_read_ahead(&mut self) -> Option<Expr> {
        let (range, value) = self.read_ahead.take().filter(|(range, _)| range.start == self.at)?;
        self.at = range.end;
        Some(value)
    }

    /// An expression, or two with `\over` or `\choose` between them.
    fn quotient(&mut self) -> Result<Expr> {
        let (start, value) = (self.at, self.expression()?);
        let over = self.is_command(0, "over");
        if !over && !self.is_command(0, "choose") {
            return Ok(value);
        }
        self.at += 1;
        let second = self.expression()?;
        match over {
            true => self.divided(value, second, start),
            false => self.node(Kind::Call(Func::Binomial, vec![value, second]), start),
        }
    }

    pub(super) fn bracket(&mut self) -> Result<Expr> {
        let (start, open) = (self.at, self.peek().clone());
        if open == Tok::Open('⟨') {
            let args = self.arguments()?;
            return self.node(Kind::Apply { name: ANGLES.into(), orders: vec![0; args.len()], args }, start);
        }
        if let Some(list) = self.bracketed_list()? {
            return Ok(list);
        }
        let inner = match self.take_read_ahead() {
            Some(known) => known,
            None => self.enclosed(Self::quotient)?,
        };
        match open {
            Tok::Open('|') | Tok::Bar => {
                self.found.conjugated.extend(inner.as_symbol().cloned());
                self.node(Kind::Call(Func::Abs, vec![inner]), start)
            }
            Tok::Open('‖') => self.node(Kind::Linear(Linear::Norm, vec![inner]), start),
            Tok::Open('⌊') => self.node(Kind::Call(Func::Floor, vec![inner]), start),
            Tok::Open('⌈') => self.node(Kind::Neg((-inner).call(Func::Floor)), start),
            _ => Ok(inner),
        }
    }

    pub(super) fn bracket_with_scripts(&mut self) -> Result<Expr> {
        let (start, open) = (self.at, self.peek().clone());
        if let Some(name) = self.concentration() {
            return self.named_value(name, start);
        }
        let inner = self.bracket()?;
        let Some((lower, after)) = self.script_at(self.at, '_') else { return self.whole_part(inner, start) };
        let has_upper = self.script_at(after, '^').is_some();
        let names_place = self.tokens[lower.clone()].iter().any(|token| token.tok == Tok::Rel(Relation::Equal));
        match open {
            Tok::Open('.') => self.evaluated(inner, start),
            Tok::Open('(' | '[' | '⦃') if names_place || has_upper && open != Tok::Open('(') => {
                self.evaluated(inner, start)
            }
            Tok::Open('(' | '[' | '⦃' | '{') => {
                self.at = after;
                self.subscripted(inner, lower, start)
            }
            _ => Err(self.error_here("a subscript has no meaning after this bracket")),
        }
    }

    /// Brackets around one symbol group nothing, so `[x]` may be its whole part and `\{x\}` the rest. So may `[n/2]`.
    fn whole_part(&mut self, inner: Expr, start: usize) -> Result<Expr> {
        let is_count = |top: &Expr| {
            let counts =
                top.symbols().iter().all(|name| COUNTERS.contains(&&**name) || ["p", "q", "r", "s"].contains(&&**name));
            counts && (1..=2).contains(&top.symbols().len()) && !top.any(|kind| matches!(kind, Kind::Pow(..)))
        };
        let is_plain = match inner.kind() {
            Kind::Div(top, bottom) => bottom.as_int().is_some() && is_count(top) && top.size() <= 6,
            Kind::Mul(factors) if let [share, top] = &factors[..] => {
                share.as_rational().is_some_and(|share| !share.is_integer()) && is_count(top)
            }
            kind => matches!(kind, Kind::Sym(_)),
        };
        let (Tok::Open(kind @ ('[' | '⦃')), true) =
            (self.token(start).tok.clone(), is_plain || self.has_whole_last_index())
        else {
            return Ok(inner);
        };
        let advice =
            format!("`{}` is read as `{inner}`: write `\\lfloor … \\rfloor` for a whole part", self.source_from(start));
        Ok(match self.doubt(Doubt::WholePart, advice) {
            false => inner,
            true if kind == '[' => inner.call(Func::Floor),
            true => &inner - inner.call(Func::Floor),
        })
    }

    /// Whether a sum ends at a whole part, such as `^{[n/m]}`, so that the formula is known to write them so.
    fn has_whole_last_index(&self) -> bool {
        let opening = [Tok::Punct('^'), Tok::Open('{'), Tok::Open('[')];
        self.tokens.windows(3).any(|three| three.iter().map(|token| &token.tok).eq(&opening))
    }

    /// `(∂V/∂T)_P`, `(u^2)_x` or `(a)_n`.
    fn subscripted(&mut self, inner: Expr, lower: Range<usize>, start: usize) -> Result<Expr> {
        let names = self.variables_in(lower.clone());
        let is_partial =
            self.tokens[start..lower.start].iter().take(5).any(|token| token.tok == Tok::Cmd("partial".into()));
        if let Some(held) = names.as_ref().filter(|_| is_partial && self.is_command_at(start + 1, "frac")) {
            return self.with_constants(inner, held, start);
        }
        let symbols = inner.symbols();
        let has_functions = inner.any(|kind| matches!(kind, Kind::Apply { .. }))
            || symbols.iter().any(|name| self.scope.varying.contains(name));
        let varies = |name: &Name| match is_coordinate(name) {
            true => symbols.contains(name) || has_functions || self.scope.suggest,
            false => has_functions && symbols.contains(name),
        };
        match names {
            Some(names) if names.iter().all(varies) => {
                let variables: Vec<_> = names.iter().map(|name| (self.variable_named(name), 1)).collect();
                self.differentiated(inner, &variables, true, start)
            }
            Some(names) if names.iter().all(|name| is_coordinate(name)) => Err(self
                .error_from(start, "nothing in this bracket is known to depend on its subscript")
                .help(super::DECLARE)),
            _ if self.token(start).tok == Tok::Open('(') && !inner.has_matrices() && self.is_count(lower.clone()) => {
                let count = self.within(lower, Self::expression)?;
                self.catalogued("pochhammer", vec![inner, count], start)
            }
            _ => Err(self.error_from(start, "the meaning of this subscript is not known")),
        }
    }

    /// Whether a subscript can count factors, unlike the labels `max` and `ij`.
    fn is_count(&self, range: Range<usize>) -> bool {
        let tokens = &self.tokens[range];
        let is_word = tokens.windows(2).any(|pair| pair.iter().all(|token| matches!(token.tok, Tok::Letter(_))));
        !is_word && !tokens.iter().any(|token| matches!(token.tok, Tok::Word(_)))
    }

    /// Whether the `|` at hand has a subscript, and no partner.
    pub(super) fn bar_of_evaluation_ahead(&self) -> bool {
        *self.peek() == Tok::Bar && self.bars == 0 && *self.ahead(1) == Tok::Punct('_')
    }

    /// A bar without `\left.` takes the term that begins at `start`, or in another reading the whole sum before it.
    pub(super) fn bar_takes_the_sum(&mut self, start: usize) -> bool {
        let is_later_term = matches!(self.before(start), Tok::Punct('+' | '-'))
            && !matches!(self.before(start - 1), Tok::Rel(_) | Tok::Open(_) | Tok::End);
        let advice = format!(
            "the bar is read as acting on `{}` alone: write `\\left.` where its reach starts",
            self.source_from(start)
        );
        is_later_term && self.doubt(Doubt::Bar, advice)
    }

    pub(super) fn evaluated_at_bar(&mut self, body: Expr, start: usize) -> Result<Expr> {
        self.at += 1;
        self.evaluated(body, start)
    }

    /// Reads `_{x=a}`, `_{x=a, y=b}` or `_a^b`, and takes `body` there.
    fn evaluated(&mut self, body: Expr, start: usize) -> Result<Expr> {
        let (lower, after) = self.script_at(self.at, '_').ok_or_else(|| self.unexpected())?;
        let places = self.items(lower).into_iter().map(|item| self.place(item)).collect::<Result<Vec<_>>>()?;
        self.at = after;
        let is_round = self.token(start).tok == Tok::Open('(')
            && self.before(after) == &Tok::Close('{')
            && self.group_length(start).is_some_and(|length| self.token(start + length).tok == Tok::Punct('_'));
        let Some((upper, after)) = self.script_at(after, '^').filter(|_| !is_round) else {
            return places.into_iter().try_fold(body, |body, (var, value)| match var {
                Some(var) => self.at_value(body, var, value, start),
                None => self.at_unnamed_value(body, value, start),
            });
        };
        let (upper_var, to) = self.place(upper)?;
        self.at = after;
        let [(lower_var, from)] = &places[..] else {
            return Err(self.error_from(start, "a difference of two values takes one variable"));
        };
        let (named, known) = (lower_var.clone().or(upper_var), self.found.variables.clone());
        let var = match named.clone() {
            Some(var) => var,
            None => self.implied_variable(&body, &[from, &to], start)?,
        };
        let (high, low) =
            (self.at_value(body.clone(), var.clone(), to, start)?, self.at_value(body, var, from.clone(), start)?);
        // A guess is no evidence for the next reading.
        if named.is_none() {
            self.found.variables = known;
        }
        self.node(Kind::Add(vec![high, Expr::new(Kind::Neg(low))]), start)
    }

    /// `f|_0` is a value, but in `f|_T` the `T` may be held constant.
    fn at_unnamed_value(&mut self, body: Expr, value: Expr, start: usize) -> Result<Expr> {
        if !value.symbols().is_empty() {
            return Err(self.error_from(start, "the bar does not say which variable takes this value").help(NAME_IT));
        }
        let var = self.implied_variable(&body, &[], start)?;
        self.at_value(body, var, value, start)
    }

    fn at_value(&mut self, mut body: Expr, var: Name, value: Expr, start: usize) -> Result<Expr> {
        if let Some(function) = self.unknown(&var) {
            let bare = self.bare(&function);
            body = body.rewrite(&mut |node| (*node == bare).then(|| Expr::sym(&var)));
        }
        self.note_free(&var);
        let body = self.with_stated_dependence(body, &var, true, start);
        self.node(Kind::At { var, value, body }, start)
    }

    fn place(&mut self, range: Range<usize>) -> Result<Place> {
        let is_named = self.tokens[range.clone()].iter().any(|token| token.tok == Tok::Rel(Relation::Equal));
        self.within(range, |parser| {
            if !is_named {
                return Ok((None, parser.expression()?));
            }
            let var = parser.primed_name()?;
            parser.expect(&Tok::Rel(Relation::Equal), "`=`")?;
            Ok((Some(var), parser.expression()?))
        })
    }

    /// The only symbol of `body`, or the only one that is a variable elsewhere in the formula, or else by custom.
    /// One that is bound outside, or stands in the `ends`, gives way to another.
    fn implied_variable(&mut self, body: &Expr, ends: &[&Expr], start: usize) -> Result<Name> {
        let mut symbols: Vec<Name> = body.symbols().into_iter().collect();
        let (is_only, variables) = (symbols.len() == 1, self.evidence().variables.clone());
        if symbols.iter().any(|name| !self.is_bound(name)) {
            symbols.retain(|name| !self.is_bound(name));
        }
        let is_end = |name: &Name| !variables.contains(name) && ends.iter().any(|end| end.depends_on(name));
        if symbols.iter().any(|name| !is_end(name) && (is_coordinate(name) || variables.contains(name))) {
            symbols.retain(|name| !is_end(name));
        }
        let stated: Vec<&Name> = symbols.iter().filter(|name| is_only || variables.contains(*name)).collect();
        let usual: Vec<&Name> = symbols.iter().filter(|name| symbols.len() == 1 || is_coordinate(name)).collect();
        if let [var] = stated[..] {
            // In `[xt]_0^x` either may be meant.
            let is_in_end = symbols.len() > 1 && ends.iter().any(|end| end.depends_on(var));
            if is_in_end || !is_coordinate(var) && usual.iter().any(|other| *other != var) {
                self.warn(format!("the ends of `{}` are read as values of {var}", self.source_from(start)));
            }
            return Ok(var.clone());
        }
        if let [var] = usual[..] {
            self.warn(format!("the ends of `{}` are read as values of {var}", self.source_from(start)));
            return Ok(var.clone());
        }
        self.refuse(self.error_from(start, "nothing says which variable takes these values").help(NAME_IT));
        Ok("x".into())
    }
}

const NAME_IT: &str = "name it, as in `\\right|_{x=0}`";
