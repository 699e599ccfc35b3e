//! Expressions as plain text and as LaTeX. Both read back as the same value.

use std::fmt;

use super::parse::ANGLES;
use super::{Branch, Expr, Func, Kind, Linear, Rounded, Side, Statement, name};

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

fn joined(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}

fn list(args: &[Expr], print: fn(&Expr, Level) -> String) -> String {
    joined(args.iter().map(|arg| print(arg, Level::Sum)), ", ")
}

/// The printed digits. Where they end left of the point, or far to its right, a power of ten places them.
fn decimal(rounded: &Rounded, dots: &str, scale: fn(i64) -> String) -> String {
    const MAX_ZEROS: i64 = 6;
    let digits = rug::Rational::from(&rounded.value / &rounded.unit).to_string();
    let length = |whole: &rug::Integer| whole.to_string().len() as i64;
    let (count, places) = (digits.len() as i64, length(rounded.unit.denom()) - length(rounded.unit.numer()));
    let shown = if (0..count + MAX_ZEROS).contains(&places) { places } else { count - 1 };
    let padded = format!("{}{digits}", "0".repeat((shown + 1 - count).max(0) as usize));
    let (whole, fraction) = padded.split_at(padded.len() - shown as usize);
    let power = if shown == places { String::new() } else { scale(shown - places) };
    format!("{whole}{}{fraction}{}{power}", if shown > 0 { "." } else { "" }, if rounded.dots { dots } else { "" })
}

impl Linear {
    /// The operation's name in plain text.
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Bold => "vector",
            Self::Identity => "identity",
            Self::Transpose => "transpose",
            Self::Adjoint => "adjoint",
            Self::Determinant => "det",
            Self::Trace => "tr",
            Self::Norm => "norm",
            Self::Dot => "dot",
            Self::Cross => "cross",
            Self::Jacobian => "jacobian",
        }
    }
}

fn latex_linear(operation: Linear, args: &[Expr]) -> (Level, String) {
    let atom = |e: &Expr| latex(e, Level::Atom);
    match (operation, args) {
        (Linear::Bold, [name]) => (Level::Atom, atom(name)),
        (Linear::Identity, _) => (Level::Atom, "\\mathbf{1}".into()),
        (Linear::Transpose, [a]) => (Level::Power, format!("{}^{{\\top}}", atom(a))),
        (Linear::Adjoint, [a]) => (Level::Power, format!("{}^{{\\dagger}}", bracket(&a.latex()))),
        (Linear::Dot, [a, b]) => (Level::Sum, format!("{} \\cdot {}", atom(a), atom(b))),
        (Linear::Cross, [a, b]) => (Level::Sum, format!("{} \\times {}", atom(a), atom(b))),
        _ => (Level::Atom, format!("\\operatorname{{{}}}{}", operation.word(), bracket(&list(args, latex)))),
    }
}

/// Primes for one argument, and the orders in a superscript for several.
fn primes(orders: &[u32]) -> String {
    match orders {
        [order] => "'".repeat(*order as usize),
        _ if orders.iter().all(|order| *order == 0) => String::new(),
        _ => format!("^{{({})}}", orders.iter().map(u32::to_string).collect::<Vec<_>>().join(",")),
    }
}

/// The name `x^(1)` would read back as a power.
fn with_braced_order(name: &str) -> String {
    if name.contains("^(") { name.replace("^(", "^{(").replace(')', ")}") } else { name.into() }
}

fn text(e: &Expr, context: Level) -> String {
    let (level, printed) = match e.kind() {
        Kind::Num(value) if *value < 0 => (Level::Sum, value.to_string()),
        Kind::Num(value) => (if value.is_integer() { Level::Atom } else { Level::Product }, value.to_string()),
        Kind::Const(constant) => (Level::Atom, ["pi", "e", "i", "inf"][*constant as usize].into()),
        Kind::Sym(name) => (Level::Atom, with_braced_order(&name.replace("_prime", "'"))),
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
        Kind::Apply { name, orders, args } => {
            (Level::Atom, format!("{}{}({})", with_braced_order(name), primes(orders), list(args, text)))
        }
        Kind::Integral(over) | Kind::Sum(over) | Kind::Product(over) => {
            let word = match e.kind() {
                Kind::Sum(_) => "sum",
                Kind::Product(_) => "product",
                _ => "integral",
            };
            (Level::Atom, format!("{word}({}, {}, {}, {})", over.body, over.var, over.from, over.to))
        }
        Kind::Limit { var, to, side, body } => {
            (Level::Atom, format!("limit({body}, {var}, {to}{})", ["", ", +", ", -"][*side as usize]))
        }
        Kind::Deriv { var, body } => (Level::Atom, format!("diff({body}, {var})")),
        Kind::BigO(size) => (Level::Atom, format!("O({size})")),
        Kind::Antiderivative { var, body } => (Level::Atom, format!("integral({body}, {var})")),
        Kind::At { var, value, body } => (Level::Atom, format!("subs({body}, {var}, {value})")),
        Kind::Variation { function, body } => (Level::Atom, format!("variation({body}, {function})")),
        Kind::Matrix { columns, entries } => {
            let rows: Vec<String> = entries.chunks(*columns).map(|row| format!("[{}]", list(row, text))).collect();
            (Level::Atom, format!("[{}]", rows.join(", ")))
        }
        Kind::Linear(Linear::Bold, args) => (Level::Atom, list(args, text)),
        Kind::Linear(Linear::Identity, _) => (Level::Atom, "𝟙".into()),
        Kind::Linear(operation, args) => (Level::Atom, format!("{}({})", operation.word(), list(args, text))),
        Kind::Cases(branches) => {
            let line = |branch: &Branch| match &branch.conditions[..] {
                [] => format!("{} otherwise", branch.value),
                all => format!("{} if {}", branch.value, joined(all.iter().map(Statement::to_string), " and ")),
            };
            (Level::Atom, format!("cases({})", joined(branches.iter().map(line), "; ")))
        }
        Kind::Rounded(rounded) => (Level::Product, decimal(rounded, "…", |power| format!("*10^({power})"))),
        Kind::Ellipsis => (Level::Atom, "…".into()),
    };
    if level < context { format!("({printed})") } else { printed }
}

fn bracket(inner: &str) -> String {
    format!("\\left({inner}\\right)")
}

fn latex_product(factors: &[Expr]) -> String {
    let mut out = String::new();
    for (index, factor) in factors.iter().enumerate() {
        // An operator that reaches to the right needs brackets before a further factor.
        let reaches =
            |kind: &Kind| kind.bound().is_some() || matches!(kind, Kind::Deriv { .. } | Kind::Antiderivative { .. });
        let open_ended = reaches(factor.kind()) || matches!(factor.kind(), Kind::Mul(_));
        let closed = open_ended && index + 1 < factors.len() && factor.any(reaches);
        let printed = latex(factor, if closed { Level::Atom } else { Level::Product });
        let after_number = out.ends_with(|c: char| c.is_ascii_digit()) && printed.starts_with("\\frac");
        let before = factors[..index].last().and_then(Expr::as_symbol);
        let like_call = printed.starts_with("\\left(")
            && before.is_some_and(|name| name.starts_with(['f', 'g', 'h', 'F', 'G', 'E', 'K', 'O']));
        let like_prefix = before.is_some_and(|name| ["d", "Delta"].contains(&&**name));
        if index > 0 {
            out += if printed.starts_with(|c: char| c.is_ascii_digit()) || after_number || like_call || like_prefix {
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
            (Kind::Call(f, args), Some(power @ 2..)) if f.is_trigonometric() => {
                (Level::Power, format!("{}^{{{power}}}{}", f.latex(), bracket(&list(args, latex))))
            }
            _ => (Level::Power, format!("{}^{{{}}}", latex(base, Level::Atom), exponent.latex())),
        },
        Kind::Call(Func::Sqrt, args) => (Level::Power, format!("\\sqrt{{{}}}", args[0].latex())),
        Kind::Call(Func::Root, args) => {
            // TeX ends the index at the first `]` outside braces.
            let index = args[0].latex();
            let index = if index.contains(']') { format!("{{{index}}}") } else { index };
            (Level::Power, format!("\\sqrt[{index}]{{{}}}", args[1].latex()))
        }
        Kind::Call(Func::Abs, args) => (Level::Atom, format!("\\left|{}\\right|", args[0].latex())),
        Kind::Call(f, args) => (Level::Atom, format!("{}{}", f.latex(), bracket(&list(args, latex)))),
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
        Kind::Sum(over) | Kind::Product(over) => {
            let (from, to, body) = (over.from.latex(), over.to.latex(), latex(&over.body, Level::Product));
            let sign = if matches!(e.kind(), Kind::Sum(_)) { "sum" } else { "prod" };
            (Level::Product, format!("\\{sign}_{{{}={from}}}^{{{to}}} {body}", name::latex(&over.var)))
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
        Kind::Antiderivative { var, body } => {
            (Level::Product, format!("\\int {} \\,\\mathrm{{d}}{}", latex(body, Level::Product), name::latex(var)))
        }
        Kind::At { var, value, body } => {
            let (body, var) = (latex(body, Level::Product), name::latex(var));
            (Level::Power, format!("\\left. {body} \\right|_{{{var}={}}}", value.latex()))
        }
        Kind::Variation { function, body } => {
            let (body, function) = (latex(body, Level::Power), name::latex(function));
            (Level::Power, format!("\\frac{{\\delta {body}}}{{\\delta {function}}}"))
        }
        Kind::Matrix { columns, entries } => {
            let rows = entries.chunks(*columns).map(|row| joined(row.iter().map(Expr::latex), " & "));
            (Level::Atom, format!("\\begin{{pmatrix}} {} \\end{{pmatrix}}", joined(rows, " \\\\ ")))
        }
        Kind::Linear(operation, args) => latex_linear(*operation, args),
        Kind::Cases(branches) => {
            let line = |branch: &Branch| match &branch.conditions[..] {
                [] => format!("{} & \\text{{otherwise}}", branch.value.latex()),
                all => format!("{} & {}", branch.value.latex(), joined(all.iter().map(Statement::latex), ",\\ ")),
            };
            (Level::Product, format!("\\begin{{cases}} {} \\end{{cases}}", joined(branches.iter().map(line), " \\\\ ")))
        }
        Kind::Rounded(rounded) => {
            (Level::Product, decimal(rounded, "\\ldots", |power| format!(" \\times 10^{{{power}}}")))
        }
        Kind::Ellipsis => (Level::Atom, "\\dots".into()),
    };
    if level < context { bracket(&printed) } else { printed }
}
