//! How far a function reaches when it has no brackets.

use std::collections::BTreeSet;

use super::Parser;
use super::bracket::COUNTERS;
use super::doubt::Doubt;
use super::lex::{Gap, Tok};
use crate::Result;
use crate::expr::name::{is_coordinate, is_greek};
use crate::expr::{Constant, Expr, Func, Kind, Name};

const ANGLE_LETTERS: &[&str] = &["theta", "vartheta", "phi", "varphi", "psi", "alpha", "omega"];

impl Parser<'_> {
    /// Runs a rule on an exponent, or on the argument of a built-in function.
    pub(super) fn as_argument<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.in_argument, true);
        let result = rule(self);
        self.in_argument = outer;
        result
    }

    /// The arguments of a built-in function.
    pub(super) fn reach(&mut self, f: Func, start: usize) -> Result<Vec<Expr>> {
        let first = self.at;
        // In `\ln (2n)!` the bracket belongs to the factorial.
        let length = self.group_length(first).filter(|_| f == Func::Log);
        let is_factorial = length.is_some_and(|length| {
            *self.ahead(length) == Tok::Punct('!')
                && (self.gap(length) == Gap::None || *self.ahead(length + 1) != Tok::Punct('='))
        });
        // In print a power of the logarithm is `\ln^2(1+x)`, so `\ln(1+x)^2` often means the logarithm of a power.
        let is_power = length.is_some_and(|length| *self.ahead(length) == Tok::Punct('^'))
            && self.scope.is_latex(self.text)
            && self.doubt(
                Doubt::PowerAfterBracket,
                "a power after the bracket of a logarithm is read as a power of the logarithm: write brackets".into(),
            );
        if is_factorial || is_power || !matches!(self.peek(), Tok::Open('(' | '[' | '{' | '⦃')) {
            let factors = self.factors_in_reach(start, f.is_trigonometric())?;
            let argument = self.gather(Kind::Mul, factors, first)?;
            return Ok(vec![self.with_divisor(argument, start, first)?]);
        }
        let open = self.peek().clone();
        let args = self.arguments()?;
        match &args[..] {
            [multiple] if f.is_trigonometric() => {
                let is_open = match multiple.kind() {
                    Kind::Add(_) => true,
                    Kind::Div(_, bottom) if !bottom.symbols().is_empty() => true,
                    Kind::Mul(_) | Kind::Div(..) => {
                        is_count(multiple) && !multiple.any(|kind| *kind == Kind::Const(Constant::Pi))
                    }
                    _ => false,
                } || open == Tok::Open('{');
                Ok(vec![if is_open { self.with_angle(multiple.clone(), start, first)? } else { multiple.clone() }])
            }
            _ => Ok(args),
        }
    }

    /// In `\sin(n+1)\theta` and `\cos{\omega}t` the bracket may be a mere factor of the argument.
    fn with_angle(&mut self, multiple: Expr, start: usize, first: usize) -> Result<Expr> {
        let is_angle = |name: &Name| is_coordinate(name) || ANGLE_LETTERS.contains(&&**name);
        let is_variable = |name: &Name| is_coordinate(name) || ANGLE_LETTERS[..4].contains(&&**name);
        // A number in braces, or a sum of counts, is hardly an angle by itself.
        let is_number = multiple.symbols().is_empty() && self.token(first).tok == Tok::Open('{');
        let is_count = is_number || is_count(&multiple);
        let may_follow = self.starts_factor()
            && self.gap(0) < Gap::Visible
            && (self.letter_at(self.at).is_some()
                || self.is_command(0, "frac")
                || matches!(self.peek(), Tok::Open('(' | '{')));
        if !may_follow || multiple.symbols().iter().any(is_variable) {
            return Ok(multiple);
        }
        let (end, shown) = (self.at, self.source_from(start));
        let factors = self.factors_in_reach(start, true)?;
        let rest = self.gather(Kind::Mul, factors, end)?;
        let has_angle = rest.symbols().iter().any(|name| (is_count || is_angle(name)) && !multiple.depends_on(name))
            || rest.any(|kind| *kind == Kind::Const(Constant::Pi));
        let advice = format!(
            "`{shown}` is read as a factor of `{}`, which may belong to its argument: write brackets",
            self.source_from(end)
        );
        if has_angle && !self.has_call(&rest) && self.doubt(Doubt::FactorAfterBracket, advice) {
            let argument = self.node(Kind::Mul(vec![multiple, rest]), first)?;
            return self.with_divisor(argument, start, first);
        }
        self.at = end;
        Ok(multiple)
    }

    /// `\sin x/x` is a quotient, but in `\sin \pi x/L` the divisor may belong to the argument.
    fn with_divisor(&mut self, argument: Expr, start: usize, first: usize) -> Result<Expr> {
        let (end, shown) = (self.at, self.source_from(start));
        if *self.peek() != Tok::Punct('/')
            || self.gap(0) != Gap::None && self.gap(1) != Gap::None
            || self.has_call(&argument)
        {
            return Ok(argument);
        }
        self.at += 1;
        let divisor = self.factors_in_reach(start, true).and_then(|factors| self.gather(Kind::Mul, factors, end + 1));
        if let Ok(divisor) = divisor
            && !self.has_call(&divisor)
            && divisor.symbols().is_disjoint(&argument.symbols())
            && self.doubt(
                Doubt::Divisor,
                format!("`{shown}` is read as ending before the `/`: write its argument in brackets"),
            )
        {
            return self.node(Kind::Div(argument, divisor), first);
        }
        self.at = end;
        Ok(argument)
    }

    /// Without brackets a function reaches to the next function, operator or factor that repeats one of its symbols:
    /// `\sin 2x \cos x`, `\sin\theta (1 + \cos\theta)`.
    fn factors_in_reach(&mut self, start: usize, is_angle: bool) -> Result<Vec<Expr>> {
        let mut factors = vec![self.signed(Self::factor)?];
        let mut seen = self.names_in(&factors[0]);
        let is_closed = is_function(factors[0].kind()) && !self.was_bare(&factors[0]);
        while self.starts_factor() && !is_closed && *self.peek() != Tok::Differential {
            let (before, spaced) = (self.at, self.gap(0) == Gap::Visible);
            let is_operator = |name: &str| {
                Func::named(name).is_some_and(|f| f != Func::Sqrt && !is_greek(name))
                    || ["int", "sum", "prod", "Gamma", "zeta"].contains(&name)
                        && (!is_greek(name) || *self.ahead(1) == Tok::Open('('))
            };
            if matches!(self.peek(), Tok::Cmd(name) if is_operator(name)) {
                break;
            }
            // A rate or a direction is no part of an angle, as in `\sin\theta\dot\phi`.
            let is_marked = ["dot", "ddot", "hat", "vec", "mathbf"].iter().any(|accent| self.is_command(0, accent));
            if is_marked && is_angle && !seen.is_empty() {
                if !spaced && !seen.iter().any(|name| name.contains("theta") || name.contains("phi")) {
                    self.warn(format!(
                        "`{}` is read as the whole of a function and its argument",
                        self.source_from(start)
                    ));
                }
                break;
            }
            let factor = self.factor()?;
            let is_call = !self.was_bare(&factor) && factor.any(is_function);
            let names = self.names_in(&factor);
            let ends = is_call
                || !seen.is_disjoint(&names)
                || !seen.is_disjoint(&factor.symbols())
                || spaced && !seen.is_empty();
            let simple = matches!(factor.kind(), Kind::Sym(_) | Kind::Const(_) | Kind::Pow(..) | Kind::Apply { .. });
            let doubtful = match ends {
                true => !is_call || !spaced && matches!(factor.kind(), Kind::Apply { .. }),
                false => spaced || !simple && !seen.is_empty(),
            };
            if ends {
                self.at = before;
            }
            if doubtful {
                self.warn(format!("`{}` is read as the whole of a function and its argument", self.source_from(start)));
            }
            if ends {
                break;
            }
            seen.extend(names);
            factors.push(factor);
        }
        Ok(factors)
    }

    fn has_call(&self, e: &Expr) -> bool {
        e.nodes().into_iter().any(|node| is_function(node.kind()) && !self.was_bare(node))
    }

    /// Whether the factor just read is a function without its arguments, which counts as a symbol.
    fn was_bare(&self, factor: &Expr) -> bool {
        let base = if let Kind::Pow(base, _) = factor.kind() { base } else { factor };
        let has_arguments = base.span().is_some_and(|span| self.text[span].ends_with(')'));
        matches!(base.kind(), Kind::Apply { orders, .. } if orders.iter().all(|order| *order == 0)) && !has_arguments
    }

    fn names_in(&self, factor: &Expr) -> BTreeSet<Name> {
        let function = factor.nodes().into_iter().find_map(|node| match node.kind() {
            Kind::Apply { name, .. } if self.was_bare(factor) => Some(name.clone()),
            _ => None,
        });
        function.map_or_else(|| factor.symbols(), |name| BTreeSet::from([name]))
    }
}

fn is_count(e: &Expr) -> bool {
    e.symbols().iter().all(|name| COUNTERS.contains(&name.trim_end_matches(char::is_numeric)))
}

fn is_function(kind: &Kind) -> bool {
    match kind {
        Kind::Call(f, _) => !matches!(f, Func::Sqrt | Func::Root | Func::Abs),
        Kind::Pow(base, _) => *base.kind() == Kind::Const(Constant::E),
        Kind::Apply { .. }
        | Kind::Deriv { .. }
        | Kind::Antiderivative { .. }
        | Kind::Matrix { .. }
        | Kind::Linear(..) => true,
        other => other.bound().is_some(),
    }
}
