//! Calls, and how far a function reaches when it has no brackets.

use super::Parser;
use super::lex::{Gap, Tok};
use crate::Result;
use crate::expr::name::{is_greek, join};
use crate::expr::{Constant, Expr, Func, Kind};

impl Parser<'_> {
    /// A call of a built-in function whose name has just been read, if `base` is one.
    pub(super) fn builtin(&mut self, base: &str, start: usize) -> Result<Option<Expr>> {
        if self.declared(base) && *self.peek() != Tok::Punct('_') {
            return Ok(None);
        }
        if let Some(value) = self.plain_operator(base, start)? {
            return Ok(Some(value));
        }
        if base.len() == 1 || is_greek(base) || base == "Ocal" {
            let after_name = self.at;
            let special = self.special(base, start)?;
            if special.is_none() {
                self.at = after_name;
            }
            return Ok(special);
        }
        let f = match base {
            "Abs" => Func::Abs,
            "re" => Func::Re,
            "im" => Func::Im,
            "log10" | "log2" => Func::Log,
            "factorial" | "cbrt" | "ceil" => Func::Sqrt,
            _ => match Func::named(base) {
                Some(f) => f,
                None => return Ok(None),
            },
        };
        let mut index = base.strip_prefix("log").and_then(|digits| digits.parse::<i64>().ok()).map(Expr::num);
        if matches!(f, Func::Log | Func::Polylog) && self.eat_punct('_') {
            index = Some(if self.latex { self.script()? } else { self.nested(Self::atom)? });
        } else if *self.peek() == Tok::Punct('_') {
            return Ok(None);
        }
        let mut power = self.function_power()?;
        let f = match (power.as_ref().and_then(Expr::as_int), inverse(f)) {
            (Some(-1), Some(inverse)) => {
                self.warn(format!("`{}` is read as {}, not as a reciprocal", self.source_from(start), inverse.name()));
                power = None;
                inverse
            }
            (Some(-1), None) => {
                return Err(self
                    .error_from(start, "this may be an inverse function or a reciprocal")
                    .help("write it out"));
            }
            _ => f,
        };
        let mut args = self.reach(start)?;
        if f == Func::Log && args.len() == 2 {
            index = args.pop();
        }
        let value = match (base, index) {
            ("factorial", _) if args.len() == 1 => (&args[0] + 1).call(Func::Gamma),
            ("ceil", _) if args.len() == 1 => -(-&args[0]).call(Func::Floor),
            ("cbrt", _) => self.call(Func::Root, [vec![3.into()], args].concat(), start)?,
            (_, Some(base)) if f == Func::Log => self.call(f, args, start)? / base.call(f),
            (_, index) => self.call(f, index.into_iter().chain(args).collect(), start)?,
        };
        self.raised(value, power, start).map(Some)
    }

    fn call(&self, f: Func, mut args: Vec<Expr>, start: usize) -> Result<Expr> {
        while matches!(f, Func::Max | Func::Min) && args.len() > 2 {
            let last = args.split_off(args.len() - 2);
            args.push(self.node(Kind::Call(f, last), start)?);
        }
        if args.len() != f.arity() {
            return Err(
                self.error_from(start, format!("`{}` takes {} argument(s), not {}", f.name(), f.arity(), args.len()))
            );
        }
        self.node(Kind::Call(f, args), start)
    }

    /// The `^2` of `\sin^2 x`.
    fn function_power(&mut self) -> Result<Option<Expr>> {
        if !self.eat_punct('^') {
            return Ok(None);
        }
        if self.latex { self.signed(Self::script) } else { self.signed(|parser| parser.nested(Self::atom)) }.map(Some)
    }

    fn raised(&self, value: Expr, power: Option<Expr>, start: usize) -> Result<Expr> {
        match power {
            Some(power) => self.node(Kind::Pow(value, power), start),
            None => Ok(value),
        }
    }

    /// A letter that names a special function when it is called, undeclared and never stands alone.
    fn special(&mut self, base: &str, start: usize) -> Result<Option<Expr>> {
        let plain = matches!(self.token(start).tok, Tok::Letter(_));
        let mut name = base.to_owned();
        let mut order = None;
        if matches!(base, "J" | "Y" | "I" | "K") && *self.peek() == Tok::Punct('_') {
            let (subscript, bare) = (self.at, self.bare.clone());
            // An order such as `1/2` cannot be part of a name, so nothing can hide that function.
            name = self.scripts_after(base).unwrap_or_else(|_| format!("{base}_"));
            self.at = subscript + 1;
            order = self.script().ok();
            if order.is_none() || self.declared(&name) || !self.call_ahead() {
                self.bare = bare;
                return Ok(None);
            }
        } else if base == "psi" && *self.peek() == Tok::Punct('\'') {
            order = Some(Expr::num(self.primes()));
        }
        if self.declared(&name) || self.plain_symbols.contains(name.as_str()) || !self.call_ahead() {
            return Ok(None);
        }
        let f = match (base, order.is_some()) {
            ("O" | "Ocal", false) if *self.peek() == Tok::Open('(') => {
                let size = self.bracket()?;
                return self.node(Kind::BigO(size), start).map(Some);
            }
            ("Gamma", _) => Func::Gamma,
            ("gamma", _) if plain => Func::Gamma,
            ("beta", _) if plain => Func::Beta,
            ("zeta", _) => Func::Zeta,
            ("psi", false) => Func::Digamma,
            ("psi", true) => Func::Polygamma,
            ("B", _) => Func::Beta,
            ("K", false) => Func::EllipticK,
            ("E", false) => Func::EllipticE,
            ("J", true) => Func::BesselJ,
            ("Y", true) => Func::BesselY,
            ("I", true) => Func::BesselI,
            ("K", true) => Func::BesselK,
            _ => return Ok(None),
        };
        let derivative = f == Func::Digamma && (self.ahead(1), self.ahead(2)) == (&Tok::Open('{'), &Tok::Open('('));
        let mut power = self.function_power()?;
        if derivative {
            order = power.take();
        }
        let args: Vec<Expr> = order.into_iter().chain(self.arguments()?).collect();
        let f = match (f, args.len()) {
            (Func::Zeta, 2) => Func::HurwitzZeta,
            (Func::Digamma, 2) => Func::Polygamma,
            (Func::Beta, 1) => return Ok(None),
            _ => f,
        };
        self.called.entry(name.into()).or_default();
        match f {
            Func::EllipticK | Func::EllipticE => {
                self.warn(format!("`{base}(m)` is read as the complete elliptic integral of the parameter m = k²"));
            }
            Func::Digamma | Func::Polygamma => self.warn("`psi` is read as the digamma function".into()),
            _ => {}
        }
        let value = self.call(f, args, start)?;
        self.raised(value, power, start).map(Some)
    }

    /// The name that `base` and the subscript at hand would make. An index of a sum is allowed, as an order.
    fn scripts_after(&mut self, base: &str) -> Result<String> {
        let indices = std::mem::take(&mut self.indices);
        self.at += 1;
        let subscript = self.subscript();
        self.indices = indices;
        Ok(join(base, &subscript?))
    }

    /// Whether a round bracket follows, perhaps after a power.
    fn call_ahead(&self) -> bool {
        let power = match (self.peek(), self.ahead(1)) {
            (Tok::Punct('^'), Tok::Open('{')) => 1 + self.group_length(self.at + 1).unwrap_or(0),
            (Tok::Punct('^'), _) => 2,
            _ => 0,
        };
        *self.ahead(power) == Tok::Open('(')
    }

    /// A function that the scope defines. Without a bracket it takes the arguments of its definition.
    pub(super) fn application(&mut self, name: String, mut primes: u32, start: usize) -> Result<Expr> {
        if !self.call_ahead() {
            if primes == 0 {
                return self.lone_symbol(&name, start);
            }
            return self.node(Kind::Apply { name: name.into(), orders: vec![primes], args: Vec::new() }, start);
        }
        let derivative = (self.ahead(1), self.ahead(2)) == (&Tok::Open('{'), &Tok::Open('('));
        let mut power = self.function_power()?;
        match power.as_ref().and_then(Expr::as_int) {
            Some(order @ 0..=64) if derivative => (primes, power) = (primes + order as u32, None),
            Some(-1) => {
                return Err(self
                    .error_from(start, "this may be an inverse function or a reciprocal")
                    .help("write it out"));
            }
            _ => {}
        }
        let args = self.arguments()?;
        if primes > 0 && args.len() > 1 {
            return Err(self
                .error_from(start, "a prime does not say which argument varies")
                .help("write `\\partial_x`"));
        }
        let orders = if args.len() == 1 { vec![primes] } else { vec![0; args.len()] };
        let value = self.node(Kind::Apply { name: name.into(), orders, args }, start)?;
        self.raised(value, power, start)
    }

    /// The arguments of a built-in function. Without brackets it reaches to the next function, operator or factor
    /// that repeats one of its symbols: `\sin 2x \cos x`, `\sin\theta (1 + \cos\theta)`.
    fn reach(&mut self, start: usize) -> Result<Vec<Expr>> {
        if matches!(self.peek(), Tok::Open('(' | '[' | '{' | '⦃')) {
            return self.arguments();
        }
        let first = self.at;
        let mut factors = vec![self.signed(Self::factor)?];
        let is_function = |kind: &Kind| match kind {
            Kind::Call(f, _) => !matches!(f, Func::Sqrt | Func::Root | Func::Abs),
            Kind::Pow(base, _) => *base.kind() == Kind::Const(Constant::E),
            other => matches!(other, Kind::Apply { .. } | Kind::Deriv { .. }) || other.bound().is_some(),
        };
        while self.starts_factor() && !is_function(factors[0].kind()) && *self.peek() != Tok::Differential {
            let (before, spaced) = (self.at, self.gap(0) == Gap::Visible);
            if matches!(self.peek(), Tok::Cmd(name) if Func::named(name).is_some_and(|f| f != Func::Sqrt) || name == "int" || name == "sum")
            {
                break;
            }
            let factor = self.factor()?;
            let symbols: Vec<_> = factors.iter().flat_map(Expr::symbols).collect();
            let ends = factor.any(is_function)
                || symbols.iter().any(|name| factor.depends_on(name))
                || spaced && !symbols.is_empty();
            let simple = matches!(factor.kind(), Kind::Sym(_) | Kind::Const(_) | Kind::Pow(..));
            let doubtful = if ends { !factor.any(is_function) } else { spaced || !simple && !symbols.is_empty() };
            if ends {
                self.at = before;
            }
            if doubtful {
                self.warn(format!("`{}` is read as the whole of a function and its argument", self.source_from(start)));
            }
            if ends {
                break;
            }
            factors.push(factor);
        }
        if *self.peek() == Tok::Punct('/') && matches!(self.ahead(1), Tok::Digit(_)) {
            self.warn(format!("`{}` is read as ending before the `/`", self.source_from(start)));
        }
        Ok(vec![self.gather(Kind::Mul, factors, first)?])
    }
}

fn inverse(f: Func) -> Option<Func> {
    Some(match f {
        Func::Sin => Func::Asin,
        Func::Cos => Func::Acos,
        Func::Tan => Func::Atan,
        Func::Sinh => Func::Asinh,
        Func::Cosh => Func::Acosh,
        Func::Tanh => Func::Atanh,
        _ => return None,
    })
}
