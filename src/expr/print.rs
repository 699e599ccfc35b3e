//! Expressions as plain text and as LaTeX. Both read back as the same value.

use std::fmt;

use super::parse::ANGLES;
use super::{Expr, Func, Kind, Side, Statement, name};

/// How tightly a printed form holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Sum,
    Product,
    Power,
    Atom,
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text(self, Level::Sum))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Expr {
    pub fn latex(&self) -> String {
        latex(self, Level::Sum)
    }

    /// Plain text of at most about `limit` characters, for a message.
    pub fn brief(&self, limit: usize) -> String {
        if self.size() > 20 * limit {
            return "a long expression".into();
        }
        let text = self.to_string();
        if text.len() <= limit { text } else { format!("{}…", &text[..text.floor_char_boundary(limit)]) }
    }

    /// The expression without its leading minus sign, if it has one.
    fn negated(&self) -> Option<Expr> {
        match self.kind() {
            Kind::Neg(inner) => Some(inner.clone()),
            Kind::Num(value) if *value < 0 => Some(-self),
            _ => None,
        }
    }
}

impl Statement {
    pub fn latex(&self) -> String {
        self.links().fold(self.sides[0].latex(), |text, (_, relation, right)| {
            format!("{text} {} {}", relation.signs().1, right.latex())
        })
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.sides[0])?;
        self.links().try_for_each(|(_, relation, right)| write!(f, " {} {right}", relation.signs().0))
    }
}

fn terms(terms: &[Expr], print: fn(&Expr, Level) -> String) -> String {
    let signed = terms.iter().enumerate().map(|(index, term)| match term.negated() {
        Some(size) => format!("{}{}", if index == 0 { "-" } else { " - " }, print(&size, Level::Product)),
        None => format!(
            "{}{}",
            if index == 0 { "" } else { " + " },
            print(term, if index == 0 { Level::Sum } else { Level::Product })
        ),
    });
    signed.collect()
}

fn list(args: &[Expr], print: fn(&Expr, Level) -> String) -> String {
    args.iter().map(|arg| print(arg, Level::Sum)).collect::<Vec<_>>().join(", ")
}

/// Primes for one argument, and the orders in a superscript for several.
fn primes(orders: &[u32]) -> String {
    match orders {
        [order] => "'".repeat(*order as usize),
        _ if orders.iter().all(|order| *order == 0) => String::new(),
        _ => format!("^{{({})}}", orders.iter().map(u32::to_string).collect::<Vec<_>>().join(",")),
    }
}

fn text(e: &Expr, context: Level) -> String {
    let (level, printed) = match e.kind() {
        Kind::Num(value) if *value < 0 => (Level::Sum, value.to_string()),
        Kind::Num(value) => (if value.is_integer() { Level::Atom } else { Level::Product }, value.to_string()),
        Kind::Const(constant) => (Level::Atom, ["pi", "e", "i", "inf"][*constant as usize].into()),
        Kind::Sym(name) => (Level::Atom, name.replace("_prime", "'")),
        Kind::Add(all) => (Level::Sum, terms(all, text)),
        Kind::Neg(inner) => (Level::Sum, format!("-{}", text(inner, Level::Product))),
        Kind::Mul(all) => {
            (Level::Product, all.iter().map(|factor| text(factor, Level::Product)).collect::<Vec<_>>().join("*"))
        }
        Kind::Div(top, bottom) => {
            (Level::Product, format!("{}/{}", text(top, Level::Product), text(bottom, Level::Power)))
        }
        Kind::Pow(base, exponent) => {
            (Level::Power, format!("{}^{}", text(base, Level::Atom), text(exponent, Level::Atom)))
        }
        Kind::Call(f, args) => (Level::Atom, format!("{}({})", f.name(), list(args, text))),
        Kind::Apply { name, args, .. } if &**name == ANGLES => (Level::Atom, format!("⟨{}⟩", list(args, text))),
        Kind::Apply { name, orders, args } if args.is_empty() => (Level::Atom, format!("{name}{}", primes(orders))),
        Kind::Apply { name, orders, args } => (Level::Atom, format!("{name}{}({})", primes(orders), list(args, text))),
        Kind::Integral(over) | Kind::Sum(over) => {
            let word = if matches!(e.kind(), Kind::Sum(_)) { "sum" } else { "integral" };
            (Level::Atom, format!("{word}({}, {}, {}, {})", over.body, over.var, over.from, over.to))
        }
        Kind::Limit { var, to, side, body } => {
            (Level::Atom, format!("limit({body}, {var}, {to}{})", ["", ", +", ", -"][*side as usize]))
        }
        Kind::Deriv { var, body } => (Level::Atom, format!("diff({body}, {var})")),
        Kind::BigO(size) => (Level::Atom, format!("O({size})")),
    };
    if level < context { format!("({printed})") } else { printed }
}

fn bracket(inner: &str) -> String {
    format!("\\left({inner}\\right)")
}

fn latex_function(f: Func) -> String {
    use Func::*;
    match f {
        Log => "\\ln".into(),
        Exp | Sin | Cos | Tan | Cot | Sec | Csc | Sinh | Cosh | Tanh | Coth | Asin | Acos | Atan | Max | Min | Arg
        | Gamma | Zeta => {
            format!("\\{}", f.name())
        }
        _ => format!("\\operatorname{{{}}}", f.name()),
    }
}

fn latex_product(factors: &[Expr]) -> String {
    let mut out = String::new();
    for (index, factor) in factors.iter().enumerate() {
        // An operator that reaches to the right needs brackets before a further factor.
        let open_ended = factor.kind().bound().is_some() || matches!(factor.kind(), Kind::Deriv { .. } | Kind::Mul(_));
        let closed = open_ended
            && index + 1 < factors.len()
            && factor.any(|kind| kind.bound().is_some() || matches!(kind, Kind::Deriv { .. }));
        let printed = latex(factor, if closed { Level::Atom } else { Level::Product });
        let after_number = out.ends_with(|c: char| c.is_ascii_digit()) && printed.starts_with("\\frac");
        let before = factors[..index].last().and_then(Expr::as_symbol);
        let like_call = printed.starts_with("\\left(")
            && before.is_some_and(|name| name.starts_with(['f', 'g', 'h', 'F', 'G', 'E', 'K', 'O']));
        if index > 0 {
            out += if printed.starts_with(|c: char| c.is_ascii_digit()) || after_number || like_call {
                " \\cdot "
            } else {
                " "
            };
        }
        out += &printed;
    }
    out
}

fn latex(e: &Expr, context: Level) -> String {
    let (level, printed) = match e.kind() {
        Kind::Num(value) if *value < 0 => (Level::Sum, format!("-{}", (-e).latex())),
        Kind::Num(value) if value.is_integer() => (Level::Atom, value.to_string()),
        Kind::Num(value) => (Level::Power, format!("\\frac{{{}}}{{{}}}", value.numer(), value.denom())),
        Kind::Const(constant) => (Level::Atom, ["\\pi", "e", "i", "\\infty"][*constant as usize].into()),
        Kind::Sym(symbol) => (
            if symbol.contains('^') || symbol.ends_with("_prime") { Level::Power } else { Level::Atom },
            name::latex(symbol),
        ),
        Kind::Add(all) => (Level::Sum, terms(all, latex)),
        Kind::Neg(inner) => (Level::Sum, format!("-{}", latex(inner, Level::Product))),
        Kind::Mul(all) => (Level::Product, latex_product(all)),
        Kind::Div(top, bottom) => (Level::Power, format!("\\frac{{{}}}{{{}}}", top.latex(), bottom.latex())),
        Kind::Pow(base, exponent) => match (base.kind(), exponent.as_int()) {
            (Kind::Call(f, args), Some(power @ 2..)) if (Func::Sin..=Func::Csch).contains(f) => {
                (Level::Power, format!("{}^{{{power}}}{}", latex_function(*f), bracket(&list(args, latex))))
            }
            _ => (Level::Power, format!("{}^{{{}}}", latex(base, Level::Atom), exponent.latex())),
        },
        Kind::Call(Func::Sqrt, args) => (Level::Power, format!("\\sqrt{{{}}}", args[0].latex())),
        Kind::Call(Func::Root, args) => (Level::Power, format!("\\sqrt[{}]{{{}}}", args[0].latex(), args[1].latex())),
        Kind::Call(Func::Abs, args) => (Level::Atom, format!("\\left|{}\\right|", args[0].latex())),
        Kind::Call(f, args) => (Level::Atom, format!("{}{}", latex_function(*f), bracket(&list(args, latex)))),
        Kind::Apply { name, args, .. } if &**name == ANGLES => {
            (Level::Atom, format!("\\left\\langle {}\\right\\rangle", list(args, latex)))
        }
        Kind::Apply { name: function, orders, args } => {
            let (stem, marks) = (name::latex(function), primes(orders));
            let head =
                if function.contains('^') && !marks.is_empty() { format!("{{{stem}}}{marks}") } else { stem + &marks };
            if args.is_empty() { (Level::Power, head) } else { (Level::Atom, head + &bracket(&list(args, latex))) }
        }
        Kind::Integral(over) => {
            let (from, to, body) = (over.from.latex(), over.to.latex(), latex(&over.body, Level::Product));
            (Level::Product, format!("\\int_{{{from}}}^{{{to}}} {body} \\,\\mathrm{{d}}{}", name::latex(&over.var)))
        }
        Kind::Sum(over) => {
            let (from, to, body) = (over.from.latex(), over.to.latex(), latex(&over.body, Level::Product));
            (Level::Product, format!("\\sum_{{{}={from}}}^{{{to}}} {body}", name::latex(&over.var)))
        }
        Kind::Limit { var, to, side, body } => {
            let to = if *side == Side::Both {
                to.latex()
            } else {
                latex(to, Level::Atom) + ["", "^{+}", "^{-}"][*side as usize]
            };
            (Level::Product, format!("\\lim_{{{} \\to {to}}} {}", name::latex(var), latex(body, Level::Product)))
        }
        Kind::Deriv { var, body } => (
            Level::Product,
            format!("\\frac{{\\mathrm{{d}}}}{{\\mathrm{{d}}{}}} {}", name::latex(var), latex(body, Level::Power)),
        ),
        Kind::BigO(size) => (Level::Atom, format!("O{}", bracket(&size.latex()))),
    };
    if level < context { bracket(&printed) } else { printed }
}
