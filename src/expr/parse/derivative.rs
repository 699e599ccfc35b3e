//! How derivatives are written: `\frac{d^2 f}{dx^2}`, `\partial f/\partial x`, `\partial_x f`, `\nabla^2 f`.

use std::ops::Range;

use super::Parser;
use super::lex::{Gap, Tok};
use super::operator::Variable;
use crate::Result;
use crate::expr::name::{ACCENTS, is_coordinate, is_greek};
use crate::expr::{Expr, Func, Kind, Linear, Name};

const MAX_ORDER: i64 = 64;

/// The tokens of a derivative in Leibniz's notation. Both parts start with their `d`.
pub struct Leibniz {
    above: Range<usize>,
    below: Range<usize>,
    pub end: usize,
}

impl Parser<'_> {
    pub(super) fn is_d(&self, index: usize) -> bool {
        match &self.token(index).tok {
            Tok::Letter(c) => *c == 'd',
            Tok::Word(word) => word == "d",
            Tok::Cmd(name) => name == "partial",
            _ => false,
        }
    }

    pub(super) fn is_variable(&self, index: usize) -> bool {
        match &self.token(index).tok {
            Tok::Letter(_) => true,
            Tok::Cmd(name) => is_greek(name) && name != "pi" || ACCENTS.iter().any(|(accent, _)| accent == name),
            _ => false,
        }
    }

    /// The position after the letter at `at`, with its accent, its primes and its subscript.
    pub(super) fn after_name(&self, mut at: usize) -> usize {
        at +=
            usize::from(self.is_command_at(at, "Delta") && self.letter_at(at + 1).is_some() && !self.declared("Delta"));
        let is_accent = matches!(&self.token(at).tok, Tok::Cmd(name) if !is_greek(name));
        at += 1 + if is_accent { self.group_length(at + 1).unwrap_or(1) } else { 0 };
        at += (at..).take(MAX_ORDER as usize).take_while(|at| self.token(*at).tok == Tok::Punct('\'')).count();
        self.script_at(at, '_').map_or(at, |(_, after)| after)
    }

    fn after_power(&self, at: usize) -> usize {
        self.script_at(at, '^').map_or(at, |(_, after)| after)
    }

    /// The derivative that starts at `at`, if its tokens have the shape of one.
    pub(super) fn leibniz_form(&self, at: usize) -> Option<Leibniz> {
        let form = if self.is_command_at(at, "frac") { self.built_up(at)? } else { self.slashed(at)? };
        let (top, bottom) = (form.above.start, form.below.start);
        let is_variation = self.is_command_at(top, "delta") && self.is_command_at(bottom, "delta");
        let by_list = self.is_command_at(bottom, "partial") && matches!(self.token(bottom + 1).tok, Tok::Open('('));
        let is_grouped = self.token(bottom + 1).tok == Tok::Open('{') && self.is_variable(bottom + 2);
        let has_shape = (is_variation || self.is_d(top) && self.is_d(bottom))
            && (self.is_variable(bottom + 1) || by_list || is_grouped);
        let is_bare = form.above.len() == 1 && self.is_command_at(at, "frac");
        let is_symbol = |name: &str| {
            self.declared(name) && !self.scope.suggest
                || self.token(bottom + 1).gap != Gap::None
                    && (self.declared(name) || self.evidence.alone.contains(name))
        };
        let is_product = match &self.token(bottom).tok {
            Tok::Letter(_) => !is_bare && is_symbol("d"),
            _ => is_variation && (self.declared("delta") || self.evidence.alone.contains("delta")),
        };
        (has_shape && !is_product).then_some(form)
    }

    pub(super) fn has_total_derivative(&self) -> bool {
        let mut forms = (0..self.tokens.len()).filter_map(|at| self.leibniz_form(at));
        forms.any(|form| self.is_d(form.below.start) && !self.is_command_at(form.below.start, "partial"))
    }

    fn built_up(&self, at: usize) -> Option<Leibniz> {
        let inside = |at: usize| {
            let length = self.group_length(at).filter(|_| self.token(at).tok == Tok::Open('{'))?;
            let doubled =
                usize::from(self.token(at + 1).tok == Tok::Open('{') && self.group_length(at + 1) == Some(length - 2));
            Some((at + 1 + doubled..at + length - 1 - doubled, at + length))
        };
        let (above, next) = inside(at + 1).unwrap_or((at + 1..at + 2, at + 2));
        let (below, end) = inside(next)?;
        Some(Leibniz { above, below, end })
    }

    /// `d/dx`, `dy/dx`, `d^2y/dx^2`, `\partial^2 u/\partial x \partial y` or `\delta L/\delta u`.
    fn slashed(&self, at: usize) -> Option<Leibniz> {
        if !self.is_d(at) && !self.is_command_at(at, "delta") {
            return None;
        }
        let operand = self.after_power(at + 1);
        let mut slash = if self.is_variable(operand) { self.after_power(self.after_name(operand)) } else { operand };
        slash += self.group_length(slash).unwrap_or(0);
        let is_italic = self.token(at).tok == Tok::Letter('d');
        let is_spaced = is_italic && [at + 1, slash + 2].iter().any(|at| self.token(*at).gap != Gap::None);
        if self.token(slash).tok != Tok::Punct('/') || is_spaced && !self.latex {
            return None;
        }
        let mut end = slash + 1;
        while self.token(end).tok == self.token(at).tok && self.is_variable(end + 1) {
            end = self.after_power(self.after_name(end + 1));
            if operand == at + 1 || !self.is_command_at(at, "partial") {
                break;
            }
        }
        (end > slash + 1).then_some(Leibniz { above: at..slash, below: slash + 1..end, end })
    }

    pub(super) fn leibniz_derivative(&mut self) -> Result<Option<Expr>> {
        let start = self.at;
        let Some(Leibniz { above, below, end }) = self.leibniz_form(start) else {
            return self.check_not_material(start).map(|()| None);
        };
        let is_partial = self.is_command_at(below.start, "partial");
        // Whether `d` or `\delta` is a factor depends on the rest of the formula.
        self.wants_evidence |= !is_partial;
        self.at = end;
        if self.bracket_items(below.start + 1).is_some_and(|items| items.len() > 1) {
            return self.jacobian(above, below, start).map(Some);
        }
        let is_variation = self.is_command_at(below.start, "delta");
        let variables = self.within(below, Self::denominator)?;
        let (order, body) = self.within(above, |parser| {
            parser.at += 1;
            let order = parser.order()?;
            Ok((order, if *parser.peek() == Tok::End { None } else { Some(parser.as_operand(Self::term)?) }))
        })?;
        if variables.iter().map(|(_, order)| order).sum::<i64>() != order {
            return Err(self.error_from(start, "the orders above and below the line differ"));
        }
        let value = match body {
            body if is_variation => self.variation(body, &variables, start)?,
            Some(body) => {
                let derivative = self.differentiated(body, &variables, is_partial, start)?;
                self.at_later_arguments(derivative, start)?
            }
            None => self.acting_on_what_follows(&variables, is_partial, start)?,
        };
        Ok(Some(value))
    }

    /// `\frac{D\rho}{Dt}` is no quotient, and nothing says which flow it follows.
    fn check_not_material(&self, start: usize) -> Result<()> {
        let Some(Leibniz { above, below, end }) = self.built_up(start).filter(|_| self.is_command_at(start, "frac"))
        else {
            return Ok(());
        };
        let is_capital =
            |at: usize| self.token(at).tok == Tok::Letter('D') || self.token(at).tok == Tok::Word("D".into());
        if is_capital(above.start)
            && is_capital(below.start)
            && below.len() == 2
            && self.token(below.start + 1).tok == Tok::Letter('t')
            && !self.declared("D")
        {
            let error =
                crate::Error::input("a material derivative is not read").help("write it in partial derivatives");
            return Err(error.at(self.span(start..end)));
        }
        Ok(())
    }

    /// A quotient, unless it is one of differentials such as `d\ln f/d\ln x`, in which the `d` would cancel.
    pub(super) fn divided(&self, top: Expr, bottom: Expr, start: usize) -> Result<Expr> {
        fn leaves<'e>(e: &'e Expr, found: &mut Vec<&'e Expr>) {
            match e.kind() {
                Kind::Mul(factors) => factors.iter().for_each(|factor| leaves(factor, found)),
                Kind::Neg(inner) | Kind::Pow(inner, _) => leaves(inner, found),
                _ => found.push(e),
            }
        }
        let has_d = |e: &Expr, followers: usize| {
            let mut factors = Vec::new();
            leaves(e, &mut factors);
            factors.iter().rev().skip(followers).any(|factor| factor.as_symbol().is_some_and(|name| &**name == "d"))
        };
        let is_number = |at: usize| {
            let is_last = matches!(self.token(at + 1).tok, Tok::Punct('+' | '-') | Tok::Rel(_) | Tok::Close('(' | '['));
            self.is_d(at) && (is_last || at + 2 == self.tokens.len())
        };
        let is_of_logarithm = |e: &Expr| matches!(e.kind(), Kind::Mul(all) if all[0] == Expr::sym("d") && matches!(all[1].kind(), Kind::Call(Func::Log, _)));
        let may_be_number = || self.declared("d") || (0..self.tokens.len()).any(is_number);
        if bottom.depends_on("d")
            && has_d(&top, 0)
            && has_d(&bottom, 1)
            && (is_of_logarithm(&bottom) || !may_be_number())
        {
            let error = self.error_from(start, "this looks like a derivative, in a form that is not read");
            return Err(error.help("write `\\frac{d}{dx}` with a plain variable, or the number `d` as the last factor"));
        }
        self.node(Kind::Div(top, bottom), start)
    }

    fn denominator(&mut self) -> Result<Vec<(Variable, i64)>> {
        let mut variables = Vec::new();
        while self.is_d(self.at) || self.is_command(0, "delta") {
            let is_variation = self.is_command(0, "delta");
            self.at += 1;
            // A field may be written with its arguments, or as its conjugate.
            if is_variation
                && (self.token(self.after_name(self.at)).tok != Tok::End
                    || self.is_command(0, "bar")
                    || self.is_command(0, "overline"))
            {
                return Ok(vec![(Variable::Function(self.factor()?), 1)]);
            }
            let early = self.order()?;
            let variable = match self.group_length(self.at) {
                Some(_) => self.enclosed(Self::variable)?,
                None => self.variable()?,
            };
            let late = self.order()?;
            variables.push((variable, self.checked_order(Some(early * late), self.at)?));
        }
        Ok(variables)
    }

    /// A symbol, or an unknown function or one of its derivatives.
    fn variable(&mut self) -> Result<Variable> {
        let (start, end) = (self.at, self.after_name(self.at));
        let name = self.primed_name()?;
        if name.strip_suffix("bar").is_some_and(|stem| self.scope.complex.contains(stem)) {
            let error = self.error_from(start, "a derivative by a conjugate is not read");
            return Err(error.help("write it in the real and the imaginary part"));
        }
        let mentions = (start..end).filter_map(|at| self.letter_at(at)).next();
        if self.unknown(&name).is_some() || mentions.is_some_and(|letter| self.unknown(&letter).is_some()) {
            let value = self.within(start..self.at, Self::atom)?;
            if matches!(value.kind(), Kind::Apply { .. }) {
                return Ok(Variable::Function(value));
            }
        }
        Ok(Variable::Symbol(name))
    }

    fn variation(&mut self, body: Option<Expr>, variables: &[(Variable, i64)], start: usize) -> Result<Expr> {
        let body = match body {
            Some(body) => body,
            None => self.product()?,
        };
        if let [(Variable::Function(value), 1)] = variables
            && let Kind::Call(Func::Conj, field) = value.kind()
        {
            let by_field = [(Variable::Function(field[0].clone()), 1)];
            return Ok(self.variation(Some(body.call(Func::Conj)), &by_field, start)?.call(Func::Conj));
        }
        if let [(Variable::Function(value), 1)] = variables
            && let Kind::Apply { name, orders, .. } = value.kind()
            && orders.iter().all(|order| *order == 0)
        {
            return self.node(Kind::Variation { function: name.clone(), body }, start);
        }
        let error = self.error_from(start, "a functional derivative is taken by one unknown function");
        self.refuse(error.help(super::DECLARE));
        Ok(body)
    }

    /// `\frac{\partial(x,y)}{\partial(r,\theta)}` is the determinant, unless the formula is about matrices.
    fn jacobian(&mut self, above: Range<usize>, below: Range<usize>, start: usize) -> Result<Expr> {
        let list = |range: &Range<usize>| {
            self.bracket_items(range.start + 1).filter(|_| self.group_length(range.start + 1) == Some(range.len() - 1))
        };
        let (Some(tops), Some(bottoms)) = (list(&above), list(&below)) else {
            return Err(self.error_from(start, "a Jacobian needs a list above and a list below the line"));
        };
        crate::expr::matrix::check_size(tops.len(), bottoms.len()).map_err(|error| error.at(self.span_from(start)))?;
        let variables =
            bottoms.into_iter().map(|item| self.within(item, Self::variable)).collect::<Result<Vec<_>>>()?;
        let mut entries = Vec::new();
        for top in tops {
            let component = self.within(top, Self::expression)?;
            for variable in &variables {
                entries.push(self.differentiated(component.clone(), &[(variable.clone(), 1)], true, start)?);
            }
        }
        let matrix = self.node(Kind::Matrix { columns: variables.len(), entries }, start)?;
        if self.evidence().matrices {
            Ok(matrix)
        } else {
            self.node(Kind::Linear(Linear::Determinant, vec![matrix]), start)
        }
    }

    fn order(&mut self) -> Result<i64> {
        let start = self.at;
        let order = if self.eat_punct('^') { self.script().map(|order| self.as_order(&order))? } else { Some(1) };
        self.checked_order(order, start)
    }

    /// The value of what stands as the order of a derivative.
    pub(super) fn as_order(&self, order: &Expr) -> Option<i64> {
        self.scope
            .order
            .as_ref()
            .map_or(order.clone(), |(name, value)| order.with(name, &(*value).into()))
            .whole_value()
    }

    pub(super) fn checked_order(&self, order: Option<i64>, start: usize) -> Result<i64> {
        let message = format!("the order of a derivative must be a number from 1 to {MAX_ORDER}");
        let error = || self.error_from(start, message).help("`check` also takes a symbol that is assumed to be whole");
        order.filter(|order| (i64::from(self.scope.order.is_none())..=MAX_ORDER).contains(order)).ok_or_else(error)
    }

    /// `\partial_x f`, `\partial_{x}^{2} f` or `\partial_{xx} f`.
    pub(super) fn partial(&mut self) -> Result<Expr> {
        let start = self.at;
        self.at += 1;
        let early = self.order()?;
        let Some((range, after)) = self.script_at(self.at, '_') else {
            return Err(self.error_here("expected the variable, as in `\\partial_x`, here"));
        };
        let listed = self.within(range, |parser| {
            let mut listed = vec![parser.variable()?];
            while *parser.peek() != Tok::End {
                parser.eat_punct(',');
                listed.push(parser.variable()?);
            }
            Ok(listed)
        })?;
        self.at = after;
        let is_index = |variable: &Variable| matches!(variable, Variable::Symbol(name) if ["mu", "nu", "i", "j"].contains(&&**name) && !self.declared(name));
        if self.is_manuscript() && listed.iter().any(is_index) {
            return Err(self
                .error_from(start, "this looks like a tensor, whose indices are not read")
                .help("write its components"));
        }
        let late = self.order()?;
        // In `\partial^2_{xy}` the power repeats what the subscript says.
        let order =
            if early * late == listed.len() as i64 { 1 } else { self.checked_order(Some(early * late), start)? };
        let variables: Vec<_> = listed.into_iter().map(|variable| (variable, order)).collect();
        self.acting_on_what_follows(&variables, true, start)
    }

    /// `(u v)'` or `(\sin x)''`, where only one variable can be meant.
    pub(super) fn primed_bracket(&mut self, value: Expr, start: usize) -> Result<Expr> {
        let is_bracket = matches!(self.before(self.at), Tok::Close('(' | '['));
        let (mut variables, is_of_functions) = (value.symbols(), value.any(|kind| matches!(kind, Kind::Apply { .. })));
        if !is_of_functions || variables.len() > 1 {
            variables.retain(|name| is_coordinate(name));
        }
        let is_hidden = value.any(|kind| matches!(kind, Kind::Apply { args, .. } if args.is_empty()));
        let only = variables.first().filter(|var| variables.len() == 1 && (is_of_functions || &***var != "y"));
        let Some(var) = only.filter(|_| is_bracket && !is_hidden) else {
            return Err(self.error_here("this prime does not say which variable varies").help("write `\\frac{d}{dx}`"));
        };
        let primes = self.primes();
        let order = self.checked_order(Some(primes.into()), start)?;
        self.differentiated(value, &[(Variable::Symbol(var.clone()), order)], false, start)
    }

    /// The names of a subscript that holds nothing but letters.
    pub(super) fn variables_in(&self, range: Range<usize>) -> Option<Vec<Name>> {
        let letters = range.filter(|at| self.token(*at).tok != Tok::Punct(','));
        letters
            .map(|at| self.letter_at(at).map(Name::from))
            .collect::<Option<Vec<_>>>()
            .filter(|names| !names.is_empty())
    }

    /// `\nabla^2 f`, where `f` is written in Cartesian coordinates.
    pub(super) fn laplacian(&mut self) -> Result<Expr> {
        let start = self.at;
        self.at += 1;
        if self.order()? != 2 || !self.starts_factor() {
            return Err(self
                .error_from(start, "of vector calculus only `\\nabla^2 f` is read")
                .help("write it in components"));
        }
        let body = self.as_operand(Self::factor)?;
        self.cartesian_laplacian(body, start)
    }

    pub(super) fn cartesian_laplacian(&mut self, body: Expr, start: usize) -> Result<Expr> {
        let symbols = body.symbols();
        let axes: Vec<&str> = ["x", "y", "z"].into_iter().filter(|axis| symbols.contains(*axis)).collect();
        let is_curved = ["r", "rho", "theta", "phi", "varphi"].iter().any(|name| symbols.contains(*name));
        let is_hidden = body.any(|kind| matches!(kind, Kind::Apply { args, .. } if args.is_empty()));
        let is_tied = symbols.iter().any(|name| !axes.contains(&&**name) && &**name != "t" && !self.is_open(name));
        let has_factors = self.starts_factor() && *self.peek() != Tok::Differential;
        if axes.is_empty() || is_curved || is_hidden || is_tied || has_factors {
            let error = self.error_from(start, "a Laplacian is read only of one factor that is written in x, y and z");
            return Err(error.help("write it in partial derivatives"));
        }
        let second = |axis: &str| self.differentiated(body.clone(), &[(Variable::Symbol(axis.into()), 2)], true, start);
        let terms = axes.into_iter().map(second).collect::<Result<_>>()?;
        self.gather(Kind::Add, terms, start)
    }
}
