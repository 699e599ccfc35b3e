//! Expressions as source code for other systems.

use rug::Rational;

use super::print::Level;
use super::{Constant, Expr, Func, Kind, Side};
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

/// Words of C or Rust, and `pow`, which the emitted C calls.
const RESERVED: &str = "as auto break case char const continue crate default do double else enum extern false float fn \
    for gen goto if impl in inline int let long loop match mod move mut pow pub ref register return self short signed \
    sizeof static struct super switch trait true try type typedef union unsafe unsigned use void volatile where while";

pub fn emit(e: &Expr, language: Language) -> Result<String> {
    match language {
        Language::Text => Ok(e.to_string()),
        Language::Latex => Ok(e.latex()),
        _ => Emitter(language).print(e, Level::Sum),
    }
}

struct Emitter(Language);

impl Emitter {
    fn is_numeric(&self) -> bool {
        matches!(self.0, Language::C | Language::Rust)
    }

    fn lacks(&self, what: &str) -> Error {
        Error::input(format!("{:?} has no way to write {what}", self.0)).help("choose another language with --emit")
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
            Kind::Call(f, args) => match self.in_simpler_terms(*f, args) {
                Some(simpler) => return self.print(&simpler, context),
                None => (Level::Atom, self.call(self.function(*f).ok_or_else(|| self.lacks(f.name()))?, args)?),
            },
            _ => (Level::Atom, self.calculus(e)?),
        };
        Ok(if level < context { format!("({text})") } else { text })
    }

    fn list(&self, items: &[Expr], level: Level, gap: &str) -> Result<String> {
        Ok(items.iter().map(|item| self.print(item, level)).collect::<Result<Vec<_>>>()?.join(gap))
    }

    fn number(&self, value: &Rational) -> Result<(Level, String)> {
        let suffix = match self.0 {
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
        let names: &[&str] = match self.0 {
            Language::Mathematica => &["Pi", "E", "I", "Infinity"],
            // M_PI is not in standard C.
            Language::C => &["3.14159265358979323846", "2.71828182845904523536", "", "INFINITY"],
            Language::Rust => &["std::f64::consts::PI", "std::f64::consts::E", "", "f64::INFINITY"],
            _ => &["pi", "E", "I", "oo"],
        };
        Some(names[constant as usize]).filter(|name| !name.is_empty()).ok_or_else(|| self.lacks("a complex number"))
    }

    fn symbol(&self, name: &str) -> String {
        let plain: String = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        let (first, is_word) = (name.chars().next().unwrap_or('_'), name.chars().all(char::is_alphabetic));
        match self.0 {
            // SymPy has its own meaning for most words, and for these capitals.
            Language::Sympy
                if is_word && (name.len() > 1 || "CEINOQS".contains(first)) || name == "E1" || plain != name =>
            {
                format!("Symbol('{plain}')")
            }
            Language::Mathematica
                if "CDEIKNO".contains(name) && name.len() == 1 || is_word && name.len() > 1 && first.is_uppercase() =>
            {
                format!("{name}$")
            }
            Language::Mathematica => plain.replace('_', "$"),
            Language::C | Language::Rust if RESERVED.split(' ').any(|word| word == name) => format!("{name}_"),
            _ => plain,
        }
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> Result<(Level, String)> {
        let both = [base.clone(), exponent.clone()];
        let whole = exponent.as_int().filter(|n| i32::try_from(*n).is_ok());
        Ok(match (self.0, whole) {
            _ if matches!(base.kind(), Kind::Const(Constant::E)) => {
                (Level::Atom, self.print(&exponent.call(Func::Exp), Level::Sum)?)
            }
            (Language::C, _) => (Level::Atom, self.call("pow", &both)?),
            (Language::Rust, Some(n)) => (Level::Atom, format!("f64::powi({}, {n})", self.print(base, Level::Sum)?)),
            (Language::Rust, None) => (Level::Atom, self.call("powf", &both)?),
            (Language::Sympy, _) => (Level::Power, self.list(&both, Level::Atom, "**")?),
            _ => (Level::Power, self.list(&both, Level::Atom, "^")?),
        })
    }

    fn call(&self, name: &str, args: &[Expr]) -> Result<String> {
        let args = self.list(args, Level::Sum, ", ")?;
        Ok(match self.0 {
            Language::Mathematica => format!("{name}[{args}]"),
            Language::Rust => format!("f64::{name}({args})"),
            _ => format!("{name}({args})"),
        })
    }

    /// A function that the language lacks, written with ones that it has.
    fn in_simpler_terms(&self, f: Func, args: &[Expr]) -> Option<Expr> {
        use Func::*;
        let (x, last, one) = (&args[0], &args[args.len() - 1], Expr::num(1));
        Some(match f {
            Root if x.as_int()? % 2 == 0 => last.pow(one / x),
            Root => last.call(Sign) * last.call(Abs).pow(one / x),
            _ if !self.is_numeric() => return None,
            Cot => one / x.call(Tan),
            Sec => one / x.call(Cos),
            Csc => one / x.call(Sin),
            Coth => one / x.call(Tanh),
            Sech => one / x.call(Cosh),
            Csch => one / x.call(Sinh),
            Sinc => x.call(Sin) / x,
            // The least normal double in the divisor gives 0 the sign 0.
            Sign => x / Expr::new(Kind::Call(Max, vec![x.call(Abs), Expr::num(2).powi(-1022)])),
            Beta => x.call(Gamma) * last.call(Gamma) / (x + last).call(Gamma),
            Binomial => (x + 1).call(Gamma) / ((last + 1).call(Gamma) * (x - last + 1).call(Gamma)),
            _ => return None,
        })
    }

    fn function(&self, f: Func) -> Option<&'static str> {
        use Func::*;
        // SymPy, Mathematica, C and Rust. The list stops where the languages lack the function.
        let names = match f {
            Exp => "exp Exp exp exp",
            Log => "log Log log ln",
            Sqrt => "sqrt Sqrt sqrt sqrt",
            Sin => "sin Sin sin sin",
            Cos => "cos Cos cos cos",
            Tan => "tan Tan tan tan",
            Cot => "cot Cot",
            Sec => "sec Sec",
            Csc => "csc Csc",
            Sinh => "sinh Sinh sinh sinh",
            Cosh => "cosh Cosh cosh cosh",
            Tanh => "tanh Tanh tanh tanh",
            Coth => "coth Coth",
            Sech => "sech Sech",
            Csch => "csch Csch",
            Asin => "asin ArcSin asin asin",
            Acos => "acos ArcCos acos acos",
            Atan => "atan ArcTan atan atan",
            Asinh => "asinh ArcSinh asinh asinh",
            Acosh => "acosh ArcCosh acosh acosh",
            Atanh => "atanh ArcTanh atanh atanh",
            Sinc => "sinc Sinc",
            Abs => "Abs Abs fabs abs",
            Sign => "sign Sign",
            Floor => "floor Floor floor floor",
            Max => "Max Max fmax max",
            Min => "Min Min fmin min",
            Re => "re Re",
            Im => "im Im",
            Conj => "conjugate Conjugate",
            Arg => "arg Arg",
            Gamma => "gamma Gamma tgamma",
            Beta => "beta Beta",
            Binomial => "binomial Binomial",
            Digamma => "digamma PolyGamma",
            Polygamma => "polygamma PolyGamma",
            Zeta => "zeta Zeta",
            HurwitzZeta => "zeta HurwitzZeta",
            Polylog => "polylog PolyLog",
            LambertW => "LambertW ProductLog",
            Erf => "erf Erf erf",
            Erfc => "erfc Erfc erfc",
            Erfi => "erfi Erfi",
            Ei => "Ei ExpIntegralEi",
            Si => "Si SinIntegral",
            Ci => "Ci CosIntegral",
            EllipticK => "elliptic_k EllipticK",
            EllipticE => "elliptic_e EllipticE",
            BesselJ => "besselj BesselJ",
            BesselY => "bessely BesselY",
            BesselI => "besseli BesselI",
            BesselK => "besselk BesselK",
            Root => "",
        };
        names.split_whitespace().nth(self.0 as usize - Language::Sympy as usize)
    }

    /// Integrals, sums and limits, which only the algebra systems can hold.
    fn calculus(&self, e: &Expr) -> Result<String> {
        let is_sympy = self.0 == Language::Sympy;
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
