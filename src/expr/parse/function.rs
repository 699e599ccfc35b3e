//! Calls, and how far a function reaches when it has no brackets.

use std::collections::BTreeSet;

use super::Parser;
use super::doubt::Doubt;
use super::lex::{Gap, Style, Tok};
use crate::Result;
use crate::expr::name::{is_coordinate, is_greek};
use crate::expr::{Constant, Expr, Func, Kind, Name};

const ANGLE_LETTERS: &[&str] = &["theta", "vartheta", "phi", "varphi", "psi", "alpha", "omega"];

impl Parser<'_> {
    /// A call of a built-in function whose name has just been read, if `base` is one.
    pub(super) fn builtin(&mut self, base: &str, start: usize) -> Result<Option<Expr>> {
        if self.declared(base) && *self.peek() != Tok::Punct('_') {
            return Ok(None);
        }
        if let Some(value) = self.plain_operator(base, start)? {
            return Ok(Some(value));
        }
        if let Some(value) = self.linear_operation(base, start)? {
            return Ok(Some(value));
        }
        if let Some(value) = self.by_notation(base, None, start)? {
            return Ok(Some(value));
        }
        if matches!(base, "O" | "Ocal") && *self.peek() == Tok::Open('(') && !self.stands_alone(base) {
            let size = self.enclosed(Self::expression)?;
            return self.node(Kind::BigO(size), start).map(Some);
        }
        let f = match base {
            "Abs" => Func::Abs,
            "re" => Func::Re,
            "im" => Func::Im,
            "log10" | "log2" => Func::Log,
            "factorial" | "cbrt" | "ceil" => Func::Sqrt,
            _ if let Some(f) = Func::named(base) => f,
            _ => return Ok(None),
        };
        if self.is_symbol_here(base, f, start) { Ok(None) } else { self.call_by_name(base, f, start).map(Some) }
    }

    /// Whether the name of a function is that of a symbol here, as `gamma` and the Reynolds number can be.
    fn is_symbol_here(&mut self, base: &str, f: Func, start: usize) -> bool {
        let token = self.token(start).clone();
        let open = self.script_at(self.at, '^').map_or(self.at, |(_, after)| after);
        if base.len() == 1 || is_greek(base) {
            let is_called = self.token(open).tok == Tok::Open('(')
                && self.bracket_items(open).is_some_and(|items| items.len() == f.arity());
            return !(matches!(token.tok, Tok::Letter(_)) && is_called) || self.stands_alone(base);
        }
        if *self.peek() == Tok::Punct('_') {
            let takes_index = f == Func::Log || f.arity() > 1 && !matches!(f, Func::Max | Func::Min);
            return !takes_index && !matches!(token.tok, Tok::Cmd(_));
        }
        if !matches!(token.tok, Tok::Word(_)) || token.style == Style::Operator || base.len() > 2 {
            return false;
        }
        let after_name = self.at;
        self.at = self.primes_at(open).1;
        let has_operand = self.starts_factor();
        self.at = after_name;
        !has_operand || self.stands_alone(base)
    }

    fn call_by_name(&mut self, base: &str, mut f: Func, start: usize) -> Result<Expr> {
        let mut indices: Vec<Expr> =
            base.strip_prefix("log").and_then(|digits| digits.parse::<i64>().ok()).map(Expr::num).into_iter().collect();
        let mut primes = self.primes();
        if self.eat_punct('_') {
            if f != Func::Log && (f.arity() == 1 || matches!(f, Func::Max | Func::Min)) {
                return Err(self.error_from(start, format!("`{base}` is not read with a subscript")));
            }
            indices = match self.peek() {
                Tok::Open('{') => self.arguments()?,
                _ if self.latex => vec![self.script()?],
                _ => vec![self.nested(Self::atom)?],
            };
        }
        primes += self.primes() + self.orders_in_superscript(1, 1)?.map_or(0, |orders| orders[0]);
        let mut power = self.function_power()?;
        if let Some(inverse) =
            f.inverse().filter(|_| f.is_trigonometric() && power.as_ref().and_then(Expr::as_int) == Some(-1))
        {
            self.warn(format!("`{}` is read as {}, not as a reciprocal", self.source_from(start), inverse.name()));
            (f, power) = (inverse, None);
        }
        self.check_not_inverse(power.as_ref(), start)?;
        let mut args = self.as_argument(|parser| parser.reach(f, start))?;
        if f == Func::Log && args.len() == 2 {
            indices = args.split_off(1);
        }
        let value = match (base, &indices[..]) {
            ("factorial", _) if args.len() == 1 => (&args[0] + 1).call(Func::Gamma),
            ("ceil", _) if args.len() == 1 => -(-&args[0]).call(Func::Floor),
            ("cbrt", _) => self.call(Func::Root, [vec![3.into()], args].concat(), start)?,
            (_, [radix]) if f == Func::Log && primes == 0 => self.call(f, args, start)? / radix.call(f),
            _ if primes > 0 && args.len() == 1 && indices.len() + 1 == f.arity() => {
                let at = |x: &Expr| Expr::new(Kind::Call(f, [&indices[..], std::slice::from_ref(x)].concat()));
                return self
                    .derivative_at(at, &args[0], primes, start)
                    .and_then(|value| self.raised(value, power, start));
            }
            _ => self.call(f, [indices, args].concat(), start)?,
        };
        if primes > 0 {
            return Err(self
                .error_from(start, "a prime does not say which argument varies")
                .help("write `\\partial_x`"));
        }
        self.raised(value, power, start)
    }

    /// The derivative of a function at a point.
    pub(super) fn derivative_at(
        &self,
        function: impl Fn(&Expr) -> Expr,
        point: &Expr,
        order: u32,
        start: usize,
    ) -> Result<Expr> {
        let order = self.checked_order(Some(order.into()), start)?;
        let taken = function(point).symbols();
        let names = ["x", "z", "s"].into_iter().map(Name::from).chain((1..).map(|count| format!("x{count}").into()));
        let var: Name =
            names.into_iter().find(|name| !taken.contains(name) && !self.declared(name)).unwrap_or_default();
        let body =
            (0..order).fold(function(&Expr::sym(&var)), |body, _| Expr::new(Kind::Deriv { var: var.clone(), body }));
        self.node(Kind::At { var, value: point.clone(), body }, start)
    }

    fn call(&self, f: Func, mut args: Vec<Expr>, start: usize) -> Result<Expr> {
        while matches!(f, Func::Max | Func::Min) && args.len() > 2 {
            let last = args.split_off(args.len() - 2);
            args.push(self.node(Kind::Call(f, last), start)?);
        }
        if args.len() != f.arity() {
            let message = format!("`{}` takes {} argument(s), not {}", f.name(), f.arity(), args.len());
            return Err(self.error_from(start, message));
        }
        self.node(Kind::Call(f, args), start)
    }

    /// A call that a sign stands for.
    pub(super) fn catalogued(&self, name: &str, args: Vec<Expr>, start: usize) -> Result<Expr> {
        let f = Func::named(name).ok_or_else(|| self.error_from(start, format!("unknown function `{name}`")))?;
        self.call(f, args, start)
    }

    /// The `^2` of `\sin^2 x`.
    fn function_power(&mut self) -> Result<Option<Expr>> {
        if !self.eat_punct('^') {
            return Ok(None);
        }
        let is_token = self.latex || matches!(self.peek(), Tok::Letter(_) | Tok::Open('{'));
        if is_token { self.signed(Self::script) } else { self.signed(|parser| parser.nested(Self::atom)) }.map(Some)
    }

    pub(super) fn check_not_inverse(&self, power: Option<&Expr>, start: usize) -> Result<()> {
        if power.and_then(Expr::as_int) == Some(-1) {
            return Err(self.error_from(start, "this may be an inverse function or a reciprocal").help("write it out"));
        }
        Ok(())
    }

    pub(super) fn raised(&self, value: Expr, power: Option<Expr>, start: usize) -> Result<Expr> {
        match power {
            Some(power) => self.node(Kind::Pow(value, power), start),
            None => Ok(value),
        }
    }

    /// A function that the scope defines. Without a bracket it takes the arguments of its definition.
    pub(super) fn application(&mut self, name: String, primes: u32, start: usize) -> Result<Expr> {
        let open = self.script_at(self.at, '^').map_or(self.at, |(_, after)| after);
        let value = if self.token(open).tok == Tok::Open('(') {
            let stated = self.orders_in_superscript(1, usize::MAX)?;
            let power = self.function_power()?;
            self.check_not_inverse(power.as_ref(), start)?;
            let args = self.arguments()?;
            let mut orders = stated.unwrap_or_else(|| vec![0; args.len()]);
            if orders.len() != args.len() || primes > 0 && args.len() > 1 {
                return Err(self
                    .error_from(start, "a prime does not say which argument varies")
                    .help("write `\\partial_x`"));
            }
            orders[0] += primes;
            let value = self.node(Kind::Apply { name: name.as_str().into(), orders, args }, start)?;
            self.raised(value, power, start)?
        } else {
            match primes + self.orders_in_superscript(1, 1)?.map_or(0, |orders| orders[0]) {
                0 => return self.lone_symbol(&name, start),
                order => {
                    self.node(Kind::Apply { name: name.as_str().into(), orders: vec![order], args: Vec::new() }, start)?
                }
            }
        };
        if self.scope.matrices.contains(&name) { self.as_matrix(value, start) } else { Ok(value) }
    }

    /// Runs a rule on an exponent, or on the argument of a built-in function.
    pub(super) fn as_argument<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.in_argument, true);
        let result = rule(self);
        self.in_argument = outer;
        result
    }

    /// The arguments of a built-in function.
    fn reach(&mut self, f: Func, start: usize) -> Result<Vec<Expr>> {
        let first = self.at;
        if !matches!(self.peek(), Tok::Open('(' | '[' | '{' | '⦃')) {
            let factors = self.factors_in_reach(start)?;
            let argument = self.gather(Kind::Mul, factors, first)?;
            return Ok(vec![self.with_divisor(argument, start, first)?]);
        }
        let is_round = *self.peek() == Tok::Open('(');
        let args = self.arguments()?;
        match &args[..] {
            [multiple] if is_round && f.is_trigonometric() => {
                Ok(vec![self.with_angle(multiple.clone(), start, first)?])
            }
            _ => Ok(args),
        }
    }

    /// In `\sin(n+1)\theta` the bracket may be a mere factor of the argument.
    fn with_angle(&mut self, multiple: Expr, start: usize, first: usize) -> Result<Expr> {
        let is_angle = |name: &Name| is_coordinate(name) || ANGLE_LETTERS.contains(&&**name);
        let is_variable = |name: &Name| is_coordinate(name) || ANGLE_LETTERS[..4].contains(&&**name);
        let may_follow = self.starts_factor()
            && self.gap(0) < Gap::Visible
            && (self.letter_at(self.at).is_some() || self.is_command(0, "frac"));
        if !may_follow || !matches!(multiple.kind(), Kind::Add(_)) || multiple.symbols().iter().any(is_variable) {
            return Ok(multiple);
        }
        let (end, shown) = (self.at, self.source_from(start));
        let factors = self.factors_in_reach(start)?;
        let rest = self.gather(Kind::Mul, factors, end)?;
        let has_angle = rest.symbols().iter().any(|name| is_angle(name) && !multiple.depends_on(name))
            || rest.any(|kind| *kind == Kind::Const(Constant::Pi));
        let advice = format!(
            "`{shown}` is read as a factor of `{}`, which may belong to its argument: write brackets",
            self.source_from(end)
        );
        if has_angle && !rest.any(is_function) && self.doubt(Doubt::FactorAfterBracket, advice) {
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
            || argument.any(is_function)
        {
            return Ok(argument);
        }
        self.at += 1;
        let divisor = self.factors_in_reach(start).and_then(|factors| self.gather(Kind::Mul, factors, end + 1));
        if let Ok(divisor) = divisor
            && !divisor.any(is_function)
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
    fn factors_in_reach(&mut self, start: usize) -> Result<Vec<Expr>> {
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
