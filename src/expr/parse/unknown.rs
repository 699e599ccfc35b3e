//! Declared unknown functions: `u`, `u_{xt}`, `u'`, `\dot u`, `u_{n+1}`, `U'(x - ct)`.

use std::ops::Range;

use super::doubt::Doubt;
use super::lex::Tok;
use super::meaning::Marked;
use super::operator::Variable;
use super::{Parser, Unknown};
use crate::Result;
use crate::expr::name::{canonical, join};
use crate::expr::{Expr, Func, Kind, Name, Relation};

/// How deep a variable may be a function in turn, as the `u` of `f(u)` is with `u(x,t)`.
const MAX_CHAIN: usize = 3;
const LONGEST_SUBSCRIPT: usize = 64;
pub const INDEX_LETTERS: &[&str] = &["i", "j", "k", "l", "m", "n", "ell"];

impl Unknown {
    /// The orders of the derivative that a subscript such as `xxt` spells.
    fn orders_spelt(&self, mut letters: &str) -> Option<Vec<u32>> {
        let mut orders = vec![0; self.parameters.len()];
        while !letters.is_empty() {
            let variables = self.parameters.iter().enumerate().skip(self.indices);
            let spelt =
                variables.flat_map(|(at, name)| [(at, name.to_string()), (at, name.replace("_prime", "prime"))]);
            let (at, name) = spelt.filter(|(_, name)| letters.starts_with(name)).max_by_key(|(_, name)| name.len())?;
            orders[at] += 1;
            letters = letters[name.len()..].trim_start_matches('_');
        }
        Some(orders)
    }

    /// The variable of a dot, which is the time, or of a prime, which is the other one.
    fn marked_variable(&self, is_dot: bool) -> Option<usize> {
        let variables = self.indices..self.parameters.len();
        if variables.len() == 1 {
            return Some(self.indices);
        }
        let time = ["t", "tau"].iter().find_map(|time| variables.clone().find(|at| &*self.parameters[*at] == *time))?;
        if is_dot { Some(time) } else { variables.clone().find(|at| *at != time && variables.len() == 2) }
    }
}

impl Parser<'_> {
    pub(super) fn unknown(&self, name: &str) -> Option<Unknown> {
        self.scope.unknowns.get(name).filter(|_| !self.is_bound(name)).cloned()
    }

    /// What the bare name stands for.
    pub(super) fn bare(&self, function: &Unknown) -> Expr {
        function.at(self.own_arguments(function, MAX_CHAIN))
    }

    fn own_arguments(&self, function: &Unknown, depth: usize) -> Vec<Expr> {
        let argument = |name: &Name| match self.unknown(name) {
            // With `x(t)` and `t(x)` both declared, each is the other's plain variable.
            Some(inner) if depth > 0 && !inner.parameters.contains(&function.name) => {
                inner.at(self.own_arguments(&inner, depth - 1))
            }
            _ => Expr::sym(name),
        };
        function.parameters.iter().map(argument).collect()
    }

    /// `u(x,t)`, `u_n` or `u_n(t)`.
    pub(super) fn declaration(&mut self) -> Result<Unknown> {
        let start = self.at;
        let letters = self.word_at(start).map_or(1, |(_, length)| length);
        let stem =
            if matches!(self.peek(), Tok::Letter(_)) { start + letters } else { self.base().map(|_| self.at)? };
        let script =
            self.script_at(stem, '_').filter(|(_, after)| matches!(self.token(*after).tok, Tok::Open('(') | Tok::End));
        let indices = script.and_then(|(inside, after)| {
            let is_alone = self.token(after).tok == Tok::End;
            let names = self.variables_in(inside).filter(|names| names.len() <= 3)?;
            names
                .iter()
                .all(|name| INDEX_LETTERS.contains(&&**name) || is_alone && names.len() == 1)
                .then_some((names, after))
        });
        let (name, mut parameters) = match indices {
            Some((names, after)) => {
                self.at = after;
                (self.within(start..stem, Self::defined_name)?, names)
            }
            None => {
                self.at = start;
                let head = self.head()?;
                return self.checked(
                    Unknown {
                        name: format!("{}{}", head.name, "_prime".repeat(head.primes as usize)).into(),
                        parameters: head.parameters,
                        indices: 0,
                    },
                    start,
                );
            }
        };
        let indices = parameters.len();
        if *self.peek() == Tok::Open('(') {
            parameters.extend(self.parameters()?);
        }
        self.checked(Unknown { name, parameters, indices }, start)
    }

    fn checked(&self, function: Unknown, start: usize) -> Result<Unknown> {
        let names: std::collections::BTreeSet<&Name> = function.parameters.iter().chain([&function.name]).collect();
        if function.parameters.is_empty() {
            return Err(self
                .error_from(start, "a function needs its variables")
                .help("write `u(x,t)`, `u_n` or `u_n(t)`"));
        }
        if names.len() <= function.parameters.len() {
            return Err(self.error_from(start, "a function and its variables need different names"));
        }
        Ok(function)
    }

    /// An unknown function under dots, primes or a subscript, if the marks can be read so.
    pub(super) fn marked_unknown(&mut self, marked: &Marked) -> Result<Option<Expr>> {
        let Some(subscript) = marked.subscript.clone() else {
            let Some(function) = self.unknown(&marked.stem).filter(|_| marked.dots + marked.primes > 0) else {
                return Ok(None);
            };
            return self.value_of_unknown(&function, marked, None, Vec::new()).map(Some);
        };
        if let Some(text) = self.spelling(subscript.clone()).ok().filter(|text| text.len() <= LONGEST_SUBSCRIPT) {
            // The subscript may start with a label, as in `u_{0x}`.
            for cut in (0..=text.len()).rev() {
                let (label, letters) = (text[..cut].trim_end_matches('_'), &text[cut..]);
                let name = if label.is_empty() { marked.stem.clone() } else { canonical(&join(&marked.stem, label)) };
                let primed = self.unknown(&format!("{name}{}", "_prime".repeat(marked.primes as usize)));
                let primes = if primed.is_some() { 0 } else { marked.primes };
                if let Some(function) = primed.or_else(|| self.unknown(&name))
                    && let Some(orders) = function.orders_spelt(letters)
                {
                    let marked = Marked { primes, ..marked.clone() };
                    return self.value_of_unknown(&function, &marked, Some(orders), Vec::new()).map(Some);
                }
            }
        }
        let Some(function) = self.unknown(&marked.stem).filter(|function| function.indices > 0) else {
            return Ok(None);
        };
        let mut items = self.index_items(subscript, function.indices > 1);
        if items.len() < function.indices || items.iter().any(|item| self.is_worded(item.clone())) {
            return Ok(None);
        }
        let letters = items
            .split_off(function.indices)
            .into_iter()
            .map(|item| self.spelling(item))
            .collect::<Result<String>>()?;
        let Some(orders) = function.orders_spelt(&letters) else { return Ok(None) };
        let indices = items.into_iter().map(|item| self.index(item)).collect::<Result<_>>()?;
        self.value_of_unknown(&function, marked, Some(orders), indices).map(Some)
    }

    /// Reads what may follow the marked name: an order, a star, a power and the arguments.
    pub(super) fn value_of_unknown(
        &mut self,
        function: &Unknown,
        marked: &Marked,
        orders: Option<Vec<u32>>,
        indices: Vec<Expr>,
    ) -> Result<Expr> {
        let (start, name) = (marked.start, &function.name);
        let mut orders = orders.unwrap_or_else(|| vec![0; function.parameters.len()]);
        for (count, is_dot) in [(marked.dots, true), (marked.primes, false)].into_iter().filter(|(count, _)| *count > 0)
        {
            let at = function.marked_variable(is_dot).ok_or_else(|| {
                let mark = if is_dot { "dot" } else { "prime" };
                self.error_from(start, format!("a {mark} does not say which variable of `{name}` varies"))
                    .help("write `\\partial_x`")
            })?;
            orders[at] += count;
        }
        if let Some(stated) =
            self.orders_in_superscript(function.parameters.len() - function.indices, function.parameters.len())?
        {
            orders.iter_mut().rev().zip(stated.iter().rev()).for_each(|(order, more)| *order += more);
        }
        let star = self.mark().filter(|(mark, _)| mark == "star");
        if let Some((_, length)) = &star {
            self.found.starred.insert(name.clone());
            if !self.scope.complex.contains(name) {
                let error = self.error_from(start, format!("a star conjugates `{name}`, which is not complex"));
                self.refuse(error.help(format!("assume `{name} complex`")));
            }
            self.at += length;
        }
        let mut args = self.own_arguments(function, MAX_CHAIN);
        let given = indices.len();
        args.splice(..given, indices);
        let after_name = self.at;
        let power = self.script_at(after_name, '^');
        self.at = power.as_ref().map_or(after_name, |(_, after)| *after);
        let power = match self.written_arguments(function, given > 0, power.is_some(), start)? {
            Some(written) => {
                args.splice(args.len() - written.len().., written);
                power.map(|(inside, _)| self.within(inside, Self::expression)).transpose()?
            }
            None => {
                self.found.bare.insert(name.clone());
                self.at = after_name;
                None
            }
        };
        let mut value = self.node(Kind::Apply { name: name.clone(), orders, args }, start)?;
        if star.is_some() {
            value = self.node(Kind::Call(Func::Conj, vec![value]), start)?;
        }
        self.check_not_inverse(power.as_ref(), start)?;
        self.raised(value, power, start)
    }

    /// Reads `^{(4)}` or `^{(1,0)}`, if it has one order for each of `least` or of `most` variables.
    pub(super) fn orders_in_superscript(&mut self, least: usize, most: usize) -> Result<Option<Vec<u32>>> {
        let Some((inside, after)) = self.script_at(self.at, '^') else { return Ok(None) };
        let is_bracket =
            self.token(inside.start).tok == Tok::Open('(') && self.group_length(inside.start) == Some(inside.len());
        let Some(items) = self.bracket_items(inside.start).filter(|_| is_bracket) else { return Ok(None) };
        if !(least..=most).contains(&items.len()) || items.len() == 1 && !self.is_lone_value(items[0].clone()) {
            return Ok(None);
        }
        let mut orders = Vec::new();
        for item in items {
            let order = self.within(item, Self::expression)?.as_int();
            orders.push(if order == Some(0) { 0 } else { self.checked_order(order, self.at)? as u32 });
        }
        self.at = after;
        Ok(Some(orders))
    }

    /// The last arguments of a function, if the bracket at hand holds them and is no factor.
    fn written_arguments(
        &mut self,
        function: &Unknown,
        has_indices: bool,
        has_power: bool,
        start: usize,
    ) -> Result<Option<Vec<Expr>>> {
        let open = self.at;
        let Some(items) = self.bracket_items(open).filter(|_| *self.peek() == Tok::Open('(')) else { return Ok(None) };
        let (all, close) = (function.parameters.len(), items[items.len() - 1].end);
        let fits = items.len() == all - function.indices || items.len() == all && !has_indices;
        let is_lone = self.is_lone_value(items[0].clone());
        if !fits {
            let is_factor = items.len() == 1
                && (!is_lone
                    || self.token(close + 1).tok == Tok::Punct('^')
                    || self.token(open + 1).tok == Tok::Punct('-'));
            let message =
                format!("`{}` takes {} argument(s), not {}", function.name, all - function.indices, items.len());
            return if is_factor { Ok(None) } else { Err(self.error_from(start, message)) };
        }
        let parameters = &function.parameters[all - items.len()..];
        let args = items
            .iter()
            .zip(parameters)
            .map(|(item, name)| self.argument(item.clone(), Some(name)))
            .collect::<Result<Vec<_>>>()?;
        self.at = close + 1;
        if let ([arg], [parameter], false) = (&args[..], parameters, is_lone)
            && self.is_factor(function, parameter, arg, has_power, open)
        {
            self.unread(open, arg.clone());
            return Ok(None);
        }
        Ok(Some(args))
    }

    /// Whether the bracket of `x(1 - y)` multiplies the function of one variable before it.
    fn is_factor(&mut self, function: &Unknown, parameter: &Name, inside: &Expr, has_power: bool, open: usize) -> bool {
        let name = &function.name;
        let is_written_bare = !self.tokens[open + 1..self.at].windows(2).any(|pair| {
            pair[1].tok == Tok::Open('(')
                && matches!(&pair[0].tok, Tok::Letter(c) if self.unknown(&c.to_string()).is_some())
        });
        let mut has_sibling = false;
        let outline = inside.rewrite(&mut |node| match node.kind() {
            Kind::Apply { name: other, args, .. } => {
                has_sibling |= other == name || args.iter().any(|arg| arg.as_symbol() == Some(parameter));
                Some(Expr::sym("#f"))
            }
            _ => None,
        });
        let holds_itself = inside.any(|kind| matches!(kind, Kind::Apply { name: other, .. } if other == name));
        let has_variable = outline.depends_on(parameter);
        if has_sibling && is_written_bare && (holds_itself || !has_variable) {
            return true;
        }
        let is_sum = matches!(inside.kind(), Kind::Add(_));
        if !is_sum || self.unknown(parameter).is_some() || !has_power && !self.evidence().bare.contains(name) {
            return false;
        }
        // A shift starts with the variable, as in `x(t - \tau)`.
        let first = inside.kind().children().first().and_then(|term| term.as_symbol());
        let is_shift = first == Some(parameter);
        if !is_shift && first.is_some_and(|first| crate::expr::name::is_coordinate(first)) && !has_variable {
            return false;
        }
        let reading = if is_shift { "an argument" } else { "a factor" };
        let advice = format!(
            "`{}` after `{name}` is read as {reading}: write `{name}` with its argument everywhere",
            self.source_from(open)
        );
        is_shift == self.doubt(Doubt::Argument, advice)
    }

    /// An argument, which may name its variable, as in `u(x, t = 0)`.
    pub(super) fn argument(&mut self, item: Range<usize>, parameter: Option<&Name>) -> Result<Expr> {
        let after = self.after_name(item.start);
        if after >= item.end || self.token(after).tok != Tok::Rel(Relation::Equal) {
            return self.within(item, Self::expression);
        }
        let named = self.within(item.start..after, Self::primed_name)?;
        if let Some(parameter) = parameter.filter(|parameter| **parameter != named) {
            return Err(crate::Error::input(format!("the variable in this place is {parameter}")).at(self.span(item)));
        }
        self.within(after + 1..item.end, Self::expression)
    }

    /// The derivative of an unknown function by one of its own variables.
    pub(super) fn raised_order(&self, body: &Expr, variable: &Variable, is_partial: bool) -> Option<Kind> {
        let Kind::Apply { name, orders, args } = body.kind() else { return None };
        let function = self.unknown(name)?;
        let own = self.own_arguments(&function, MAX_CHAIN);
        let by = match variable {
            Variable::Symbol(var) => Expr::sym(var),
            Variable::Function(value) => value.clone(),
        };
        let at = own.iter().position(|arg| *arg == by).filter(|at| *at >= function.indices)?;
        let is_only = own.iter().filter(|arg| arg.as_symbol().is_none()).count() == 0 || own.len() == 1;
        if own != *args || !is_partial && !is_only {
            return None;
        }
        let mut orders = orders.clone();
        orders[at] += 1;
        Some(Kind::Apply { name: name.clone(), orders, args: own })
    }

    /// `\frac{\partial u}{\partial x}(0, t)`.
    pub(super) fn at_later_arguments(&mut self, derivative: Expr, start: usize) -> Result<Expr> {
        let Some(items) = self.bracket_items(self.at).filter(|_| *self.peek() == Tok::Open('(')) else {
            return Ok(derivative);
        };
        let close = items[items.len() - 1].end;
        if items.len() == 1
            && (!self.is_lone_value(items[0].clone())
                || self.token(close + 1).tok == Tok::Punct('^')
                || *self.ahead(1) == Tok::Punct('-'))
        {
            return Ok(derivative);
        }
        let mut inner = &derivative;
        while let Kind::Deriv { body, .. } = inner.kind() {
            inner = body;
        }
        let written = items.iter().map(|item| self.argument(item.clone(), None)).collect::<Result<Vec<_>>>()?;
        self.at = close + 1;
        match (derivative.kind(), inner.as_symbol()) {
            (Kind::Apply { name, orders, args }, _)
                if self.unknown(name).is_some_and(|u| u.parameters.len() - u.indices == written.len()) =>
            {
                let args = [&args[..args.len() - written.len()], &written].concat();
                self.node(Kind::Apply { name: name.clone(), orders: orders.clone(), args }, start)
            }
            (_, Some(name)) if self.scope.suggest && self.is_open(name) => {
                self.note_call(&name.clone(), &items);
                Ok(derivative)
            }
            _ => {
                let error = self
                    .error_from(start, "this bracket may be a factor, or the point at which the derivative is taken");
                Err(error.help("write `\\cdot`, or `\\left. … \\right|_{x=a}`"))
            }
        }
    }
}
