//! Whether a bracket after a name holds its arguments, or multiplies it.

use std::ops::Range;

use super::doubt::Doubt;
use super::lex::{Gap, Tok};
use super::{DECLARE, Parser, Unknown};
use crate::Result;
use crate::expr::name::is_coordinate;
use crate::expr::{Expr, Kind, Name, Relation};

/// Letters that are functions wherever a bracket follows them.
const FUNCTION_LETTERS: &[&str] = &["f", "g", "h", "F", "G"];
/// Letters that are coefficients in a phase or an exponent, as in `e^{ik(x-ct)}`.
const RATES: &[&str] =
    &["a", "b", "c", "k", "m", "n", "q", "alpha", "beta", "gamma", "kappa", "lambda", "mu", "nu", "omega"];

/// What a bracket is to the undeclared name before it.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Factor,
    LikelyFactor,
    LikelyArgument,
    Argument,
}

impl Parser<'_> {
    /// The value of an undeclared name, if a bracket follows that may hold its arguments.
    pub(super) fn before_bracket(&mut self, name: &str, start: usize) -> Result<Option<Expr>> {
        let power = self.script_at(self.at, '^').filter(|(inside, _)| inside.len() == 1);
        let open = power.as_ref().map_or(self.at, |(_, after)| *after);
        self.check_not_functional(name, open, start)?;
        let Some(items) = self.bracket_items(open).filter(|_| self.token(open).tok == Tok::Open('(')) else {
            return Ok(None);
        };
        match self.role(name, &items, power.is_some()) {
            Role::Factor => return Ok(None),
            Role::Argument if name == "o" => {
                return Err(self
                    .error_from(start, "the little `o(…)` is not read")
                    .help("write `O(…)`, or end in dots"));
            }
            Role::Argument if self.scope.suggest => self.note_call(name, &items),
            Role::Argument => {
                let message = format!("`{name}` looks like a function, but none of that name is defined");
                self.refuse(
                    self.error_from(start, message).help(format!("{DECLARE}, or write `\\cdot` or `*` for a product")),
                );
            }
            role => {
                let is_likely = role == Role::LikelyArgument;
                let reading =
                    if is_likely { "a function, and may be a factor" } else { "a factor, and may be a function" };
                let advice = format!(
                    "`{name}` before a bracket is read as {reading}: write `\\cdot` or `*` for a product, or declare the function"
                );
                if self.doubt(Doubt::Call, advice) == is_likely {
                    return self.node(Kind::Sym(name.into()), start).map(Some);
                }
                if is_likely {
                    self.note_call(name, &items);
                }
            }
        }
        let power = power.map(|(inside, _)| self.within(inside, Self::expression)).transpose()?;
        self.at = items[items.len() - 1].end + 1;
        let args = items.into_iter().map(|item| self.argument(item, None)).collect::<Result<Vec<_>>>()?;
        let value = self.node(Kind::Apply { name: name.into(), orders: vec![0; args.len()], args }, start)?;
        self.raised(value, power, start).map(Some)
    }

    fn role(&mut self, name: &str, items: &[Range<usize>], has_power: bool) -> Role {
        let [inside] = items else {
            return if matches!(name, "e" | "i" | "pi") && !self.is_variable(items[0].start) {
                Role::Factor
            } else {
                Role::Argument
            };
        };
        let (first, is_raised) =
            (self.token(inside.start).tok.clone(), self.token(inside.end + 1).tok == Tok::Punct('^'));
        let is_lone = self.is_lone_value(inside.clone()) && first != Tok::Punct('-');
        let is_marked = self.tokens[inside.clone()].iter().any(|token| matches!(token.tok, Tok::Punct('^' | '\'')));
        let is_letter = FUNCTION_LETTERS.contains(&name) || name == "o";
        // Brackets around a marked name only set it off from its power.
        if is_lone && is_marked && is_raised || has_power && !is_lone && !is_letter {
            return Role::Factor;
        }
        if matches!(name, "e" | "i" | "pi") {
            let is_of_symbol = self.variable_at(inside.clone()).is_some_and(|var| *var != *name);
            return if is_of_symbol && !is_raised { Role::Argument } else { Role::Factor };
        }
        let is_alone = self.stands_alone(name) || self.declared(name);
        if is_alone && !(self.scope.suggest && is_lone) {
            return Role::Factor;
        }
        if is_lone || name == "o" || !self.scope.suggest && (is_letter || name.ends_with("_prime")) {
            return Role::Argument;
        }
        let terms = self.split(inside.start + 1..inside.end, |tok| matches!(tok, Tok::Punct('+' | '-')));
        let starts_with_number =
            terms.len() > 1 && self.is_lone_value(inside.start..terms[0].end) && matches!(first, Tok::Digit(_));
        let has_subscript = name.contains('_') || name.ends_with(|c: char| c.is_ascii_digit());
        let has_variable = self.holds_variable(inside.clone(), None);
        if self.in_argument && RATES.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit())) {
            Role::Factor
        } else if !self.scope.suggest {
            if has_subscript && starts_with_number && !has_variable { Role::Factor } else { Role::LikelyFactor }
        } else if matches!(name, "f" | "F")
            || terms.len() == 1 && has_variable && !is_raised && name.len() == 1 && !RATES.contains(&name)
        {
            // A product would need no brackets around one term.
            Role::LikelyArgument
        } else if has_variable && !starts_with_number {
            Role::LikelyFactor
        } else {
            Role::Factor
        }
    }

    /// Whether these tokens hold a coordinate, a bound variable or `also`, outside their subscripts.
    fn holds_variable(&self, range: Range<usize>, also: Option<&Name>) -> bool {
        let mut at = range.start;
        while at < range.end {
            let is_plain = self.token(at + 1).tok != Tok::Punct('_');
            let is_variable = |letter: &str| {
                is_coordinate(letter) && is_plain
                    || self.is_bound(letter)
                    || also.is_some_and(|name| name.starts_with(letter))
            };
            if self.letter_at(at).is_some_and(|letter| is_variable(&letter)) {
                return true;
            }
            at = self.script_at(at, '_').map_or(at + 1, |(_, after)| after);
        }
        false
    }

    /// `E[X]` and `S[\phi]` are an expectation and a functional.
    fn check_not_functional(&mut self, name: &str, open: usize, start: usize) -> Result<()> {
        let is_square = self.token(open).tok == Tok::Open('[') && self.token(open).gap == Gap::None;
        let Some(items) = self.bracket_items(open).filter(|_| is_square && name.starts_with(char::is_uppercase)) else {
            return Ok(());
        };
        let is_usual = name == "E" || name.ends_with("cal") || name.ends_with("bb");
        let is_lone = self
            .variable_at(items[0].clone())
            .is_some_and(|var| is_usual || !var.starts_with(char::is_uppercase) || var.len() > 2);
        if items.len() > 1 || is_lone && !self.stands_alone(name) || is_usual && name != "E" {
            let error = self.error_from(start, format!("`{name}[…]` looks like a functional, and those are not read"));
            self.refuse(error.help("write it out, or write `\\cdot` for a product"));
        }
        Ok(())
    }

    /// Whether these tokens are one name or one number, which brackets would not need to group.
    pub(super) fn is_lone_value(&self, range: Range<usize>) -> bool {
        let is_digit = |at: usize| matches!(self.token(at).tok, Tok::Digit(_) | Tok::Punct('.'));
        let first = range.start + usize::from(self.token(range.start).tok == Tok::Punct('-'));
        let after = self
            .script_at(self.after_name(first), '^')
            .filter(|(inside, _)| self.token(inside.start).tok == Tok::Punct('*'));
        (first..range.end).all(is_digit)
            || range.len() == 1
            || self.is_variable(first) && after.map_or(self.after_name(first), |(_, after)| after) == range.end
            || self.variable_at(range).is_some()
    }

    /// The last arguments of a function, if the bracket at hand holds them and is no factor.
    pub(super) fn written_arguments(
        &mut self,
        function: &Unknown,
        has_indices: bool,
        has_power: bool,
        start: usize,
    ) -> Result<Option<Vec<Expr>>> {
        let open = self.at;
        self.check_not_functional(&function.name, open, start)?;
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
        let is_call =
            |at: &usize| self.token(*at - 1).tok == self.token(open - 1).tok && self.token(*at).tok == Tok::Open('(');
        // `u(x + h) - u(x)` shows that brackets after this name hold its argument.
        if is_shift && (1..self.tokens.len()).filter(is_call).count() > 1 {
            return false;
        }
        if !is_shift && first.is_some_and(|first| is_coordinate(first)) && !has_variable {
            return false;
        }
        if !self.holds_variable(open + 1..self.at, Some(parameter)) {
            return !FUNCTION_LETTERS.contains(&&**name);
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
