//! Declared unknown functions: `u`, `u_{xt}`, `u'`, `\dot u`, `u_{n+1}`, `U'(x - ct)`.

use super::lex::Tok;
use super::meaning::Marked;
use super::operator::Variable;
use super::{Parser, Unknown};
use crate::Result;
use crate::expr::name::{canonical, join};
use crate::expr::{Expr, Func, Kind, Name};

/// How deep a variable may be a function in turn, as the `u` of `f(u)` is with `u(x,t)`.
const MAX_CHAIN: usize = 3;
const LONGEST_SUBSCRIPT: usize = 64;
pub const INDEX_LETTERS: &[&str] = &["i", "j", "k", "l", "m", "n", "ell"];

/// A name as a subscript spells it: `ttilde` is `\tilde t` there.
fn accent_first(name: &str) -> String {
    let moved = |(command, suffix): &(&str, &str)| Some(format!("{command}{}", name.strip_suffix(suffix)?));
    crate::expr::name::ACCENTS.iter().find_map(moved).unwrap_or_else(|| name.into())
}

impl Unknown {
    /// The orders of the derivative that a subscript such as `xxt` spells.
    fn orders_spelt(&self, mut letters: &str) -> Option<Vec<u32>> {
        let mut orders = vec![0; self.parameters.len()];
        while !letters.is_empty() {
            let variables = self.parameters.iter().enumerate().skip(self.indices);
            let spelt = variables.flat_map(|(at, name)| {
                [name.to_string(), name.replace("_prime", "prime"), accent_first(name)].map(|name| (at, name))
            });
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
            // With one variable, a dot and a prime would be the same derivative.
            if function.parameters.len() == function.indices + 1
                && *self.marks.entry(name.clone()).or_insert(is_dot) != is_dot
            {
                return Err(self.error_from(start, format!("`{name}` has one variable, but both a dot and a prime")));
            }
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
            let order = self.within(item, Self::expression).map(|order| self.as_order(&order))?;
            orders.push(if order == Some(0) { 0 } else { self.checked_order(order, self.at)? as u32 });
        }
        self.at = after;
        Ok(Some(orders))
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
        // Beside a total derivative, the partial one of `u(X(t), t)` is that by the last argument.
        let is_on_path = is_partial && own.len() > 1 && args[at] == by && self.has_total_derivative();
        if own != *args && !is_on_path || !is_partial && !is_only {
            return None;
        }
        let mut orders = orders.clone();
        orders[at] += 1;
        Some(Kind::Apply { name: name.clone(), orders, args: args.clone() })
    }
}
