//! Calls of built-in and defined functions.

use super::Parser;
use super::lex::{Style, Tok};
use crate::Result;
use crate::expr::name::is_greek;
use crate::expr::{Expr, Func, Kind, Name};

impl Parser<'_> {
    /// A call of a built-in function whose name has just been read, if `base` is one.
    pub(super) fn builtin(&mut self, base: &str, start: usize) -> Result<Option<Expr>> {
        if let Some(value) = self.by_notation(base, None, start)? {
            return Ok(Some(value));
        }
        if self.declared(base) && *self.peek() != Tok::Punct('_') {
            return Ok(None);
        }
        if let Some(value) = self.plain_operator(base, start)? {
            return Ok(Some(value));
        }
        if let Some(value) = self.linear_operation(base, start)? {
            return Ok(Some(value));
        }
        if let Some(f) = Func::named(&base.to_lowercase()).filter(|_| base == "Ln" || base.starts_with("Arc")) {
            return self.many_valued(base, f, start).map(Some);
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

    /// `Ln` and `Arcsin` stand for any of their branches, of which the principal one is read. `Ln Γ` has its own.
    fn many_valued(&mut self, base: &str, f: Func, start: usize) -> Result<Expr> {
        let value = self.call_by_name(base, f, start)?;
        self.warn(format!("`{base}` has many values, and the principal one is read"));
        self.is_many_valued = true;
        match value.kind() {
            Kind::Call(Func::Log, args) if let Kind::Call(Func::Gamma, inner) = args[0].kind() => {
                self.call(Func::LogGamma, inner.clone(), start)
            }
            _ => Ok(value),
        }
    }

    /// Whether the name of a function is that of a symbol here, as `gamma` and the Reynolds number can be.
    fn is_symbol_here(&mut self, base: &str, f: Func, start: usize) -> bool {
        let token = self.token(start).clone();
        let open = self.script_at(self.at, '^').map_or(self.at, |(_, after)| after);
        if base.len() == 1 || is_greek(base) {
            let is_called = self.token(open).tok == Tok::Open('(')
                && self.bracket_items(open).is_some_and(|items| Func::overload(base, items.len()).is_some());
            return !(matches!(token.tok, Tok::Letter(_)) && is_called) || self.stands_alone(base);
        }
        if *self.peek() == Tok::Punct('_') {
            let takes_index = f == Func::Log || f.arity() > 1 && !matches!(f, Func::Max | Func::Min);
            return !takes_index && !matches!(token.tok, Tok::Cmd(_));
        }
        if f.needs_bracket()
            && token.style != Style::Operator
            && self.token(self.primes_at(open).1).tok != Tok::Open('(')
        {
            return true;
        }
        if self.is_abbreviation(base, self.at)
            && matches!(token.tok, Tok::Letter(_))
            && self.token(open).tok != Tok::Open('(')
        {
            return true;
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
        let f = Func::overload(f.name(), args.len()).unwrap_or(f);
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
}
