//! Expressions as source code for other systems.

use std::collections::HashMap;

use rug::Rational;

use super::catalogue::Source;
use super::identifier::identifiers;
use super::print::Level;
use super::{Constant, Expr, Func, Kind, Name, Side};
use crate::{Error, Result};

/// A notation in which a closed form can be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Plain text, which this crate reads back.
    #[default]
    Text,
    /// LaTeX, which this crate reads back.
    Latex,
    /// An expression for `sympy.sympify`.
    Sympy,
    /// The Wolfram Language. A `$` stands for an underscore, and follows a name that is reserved.
    Mathematica,
    /// A C99 expression in `double` variables, for `<math.h>`.
    C,
    /// A Rust expression in `f64` variables.
    Rust,
}

pub fn emit(e: &Expr, language: Language) -> Result<String> {
    match language {
        Language::Text => Ok(e.to_string()),
        Language::Latex => Ok(e.latex()),
        _ => Emitter { language, names: identifiers(e, language) }.print(e, Level::Sum),
    }
}

struct Emitter {
    language: Language,
    names: HashMap<Name, String>,
}

impl Emitter {
    fn is_numeric(&self) -> bool {
        matches!(self.language, Language::C | Language::Rust)
    }

    fn lacks(&self, what: &str) -> Error {
        Error::input(format!("{:?} has no way to write {what}", self.language))
            .help("choose another language")
            .remedied_by(crate::error::Remedy::ChooseLanguage)
    }

    fn print(&self, e: &Expr, context: Level) -> Result<String> {
        let (level, text) = match e.kind() {
            Kind::Num(value) if *value < 0 => (Level::Sum, format!("-{}", self.print(&-e, Level::Product)?)),
            Kind::Num(value) => self.number(value)?,
            Kind::Const(constant) => (Level::Atom, self.constant(*constant)?.into()),
            Kind::Sym(name) => (Level::Atom, self.symbol(name)),
            Kind::Add(terms) => {
                let mut text = self.print(&terms[0], Level::Sum)?;
                for term in &terms[1..] {
                    let negative = matches!(term.kind(), Kind::Neg(_)) || matches!(term.kind(), Kind::Num(n) if *n < 0);
                    text += if negative { " - " } else { " + " };
                    text += &self.print(&if negative { -term } else { term.clone() }, Level::Product)?;
                }
                (Level::Sum, text)
            }
            Kind::Neg(inner) => (Level::Sum, format!("-{}", self.print(inner, Level::Product)?)),
            Kind::Mul(factors) => (Level::Product, self.list(factors, Level::Product, "*")?),
            Kind::Div(top, bottom) => {
                (Level::Product, format!("{}/{}", self.print(top, Level::Product)?, self.print(bottom, Level::Power)?))
            }
            Kind::Pow(base, exponent) => self.power(base, exponent)?,
            Kind::Call(f, args) => match f.source(self.language, args).ok_or_else(|| self.lacks(f.name()))? {
                Source::Formula(simpler) => return self.print(&simpler, context),
                Source::Name(name) => (Level::Atom, self.call(name, args)?),
                Source::Undefined => (Level::Atom, self.call(&format!("Function('{}')", f.name()), args)?),
                Source::Pattern(pattern) => (Level::Atom, self.filled(pattern, args)?),
            },
            _ => (Level::Atom, self.calculus(e)?),
        };
        Ok(if level < context { format!("({text})") } else { text })
    }

    fn list(&self, items: &[Expr], level: Level, gap: &str) -> Result<String> {
        Ok(items.iter().map(|item| self.print(item, level)).collect::<Result<Vec<_>>>()?.join(gap))
    }

    fn number(&self, value: &Rational) -> Result<(Level, String)> {
        let suffix = match self.language {
            Language::C => ".0",
            Language::Rust => "_f64",
            _ => "",
        };
        if self.is_numeric() && value.numer().significant_bits().max(value.denom().significant_bits()) > 1023 {
            return Err(self.lacks("a number past the range of a double"));
        }
        Ok(match value.is_integer() {
            true => (Level::Atom, format!("{value}{suffix}")),
            false => (Level::Product, format!("{}{suffix}/{}{suffix}", value.numer(), value.denom())),
        })
    }

    fn constant(&self, constant: Constant) -> Result<&'static str> {
        let names: &[&str] = match self.language {
            Language::Mathematica => &["Pi", "E", "I", "Infinity"],
            // M_PI is not in standard C.
            Language::C => &["3.14159265358979323846", "2.71828182845904523536", "", "INFINITY"],
            Language::Rust => &["std::f64::consts::PI", "std::f64::consts::E", "", "f64::INFINITY"],
            _ => &["pi", "E", "I", "oo"],
        };
        Some(names[constant as usize]).filter(|name| !name.is_empty()).ok_or_else(|| self.lacks("a complex number"))
    }

    fn symbol(&self, name: &str) -> String {
        self.names.get(name).cloned().unwrap_or_else(|| name.into())
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> Result<(Level, String)> {
        let both = [base.clone(), exponent.clone()];
        let whole = exponent.as_int().filter(|n| i32::try_from(*n).is_ok());
        Ok(match (self.language, whole) {
            _ if matches!(base.kind(), Kind::Const(Constant::E)) => {
                (Level::Atom, self.print(&exponent.call(Func::Exp), Level::Sum)?)
            }
            (Language::C, _) => (Level::Atom, self.call("pow", &both)?),
            (Language::Rust, Some(n)) => (Level::Atom, format!("f64::powi({}, {n})", self.print(base, Level::Sum)?)),
            (Language::Rust, None) => (Level::Atom, self.call("f64::powf", &both)?),
            (Language::Sympy, _) => (Level::Power, self.list(&both, Level::Atom, "**")?),
            _ => (Level::Power, self.list(&both, Level::Atom, "^")?),
        })
    }

    fn call(&self, name: &str, args: &[Expr]) -> Result<String> {
        let args = self.list(args, Level::Sum, ", ")?;
        Ok(match self.language {
            Language::Mathematica => format!("{name}[{args}]"),
            _ => format!("{name}({args})"),
        })
    }

    /// The pattern with the arguments in their places.
    fn filled(&self, pattern: &str, args: &[Expr]) -> Result<String> {
        let mut pieces = pattern.split('#');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (place, rest) = (usize::from(piece.as_bytes()[0] - b'1'), &piece[1..]);
            let is_alone = text.ends_with(['(', '[']) || text.ends_with(", ");
            let level = if is_alone && rest.starts_with([')', ']', ',']) { Level::Sum } else { Level::Atom };
            text += &self.print(&args[place], level)?;
            text += rest;
        }
        Ok(text)
    }

    /// Integrals, sums and limits, which only the algebra systems can hold.
    fn calculus(&self, e: &Expr) -> Result<String> {
        let is_sympy = self.language == Language::Sympy;
        match e.kind() {
            Kind::Integral(over) | Kind::Sum(over) if !self.is_numeric() => {
                let range = self.list(&[Expr::sym(&over.var), over.from.clone(), over.to.clone()], Level::Sum, ", ")?;
                let (body, is_sum) = (self.print(&over.body, Level::Sum)?, matches!(e.kind(), Kind::Sum(_)));
                Ok(match is_sympy {
                    true => format!("{}({body}, ({range}))", if is_sum { "Sum" } else { "Integral" }),
                    false => format!("{}[{body}, {{{range}}}]", if is_sum { "Sum" } else { "Integrate" }),
                })
            }
            Kind::Limit { var, to, side, body } if !self.is_numeric() => {
                let (body, var, place) = (self.print(body, Level::Sum)?, self.symbol(var), self.print(to, Level::Sum)?);
                let (mark, direction) = match side {
                    Side::Both => (if to.infinite_sign().is_some() { "+" } else { "+-" }, ""),
                    Side::Above => ("+", ", Direction -> \"FromAbove\""),
                    Side::Below => ("-", ", Direction -> \"FromBelow\""),
                };
                Ok(match is_sympy {
                    true => format!("Limit({body}, {var}, {place}, '{mark}')"),
                    false => format!("Limit[{body}, {var} -> {place}{direction}]"),
                })
            }
            _ => Err(self.lacks(&format!("`{}`", e.brief(60)))),
        }
    }
}
