//! What is known of each built-in function, as one entry of data that every route reads.
//!
//! The formulas of an entry are [templates](template) in its arguments. A route gives them a meaning by implementing
//! [`Reading`] for its own values, and so never has to name a function that it does not treat as a primitive.

mod code;
pub(super) mod entries;
mod reading;
mod series;
mod singular;
mod template;

use std::sync::OnceLock;

use rug::Rational;

use self::code::Code;
pub use self::code::Source;
pub use self::reading::{Hint, Reading, Test, Written};
use self::series::Series;
pub use self::series::{Development, Near};
use self::singular::Locus;
pub use self::singular::Singularity;
pub use self::template::{Condition, Guard, Rule, Template};
use super::{Expr, Func, Kind};
use crate::flint::{Routine, Unary};

/// One function. Numbers such as 5.5.1 are equations of the NIST Digital Library of Mathematical Functions.
pub(super) struct Entry {
    /// The spellings that the parser accepts. The printers use the first.
    pub names: &'static [&'static str],
    /// The functions that these names mean with another number of arguments.
    pub overloads: &'static [Func],
    /// The names of the arguments in the formulas below.
    pub args: &'static [&'static str],
    /// The LaTeX command, if there is one besides `\operatorname`.
    pub command: Option<&'static str>,
    pub value: Value,
    /// The value at rational arguments, where that is rational.
    pub rational: Option<AtRationals>,
    /// The derivative in each argument, or `?`. A function that is not holomorphic gives its differential, in `dz`.
    pub derivatives: &'static [&'static str],
    /// Everywhere that the function is not analytic. See [`singular`]. Off its cuts it commutes with conjugation, so
    /// this also says where it is real.
    pub singular: &'static [&'static str],
    pub traits: &'static [Trait],
    pub inverse: Option<Func>,
    /// Expressions that have the sign of the function. Where one has a sign at all, the function is real.
    pub signs: &'static [&'static str],
    pub trend: Option<Trend>,
    /// The square of the function, which the normal form takes as a relation.
    pub square: Option<&'static str>,
    /// Equal expressions. The normal form uses the first whose condition holds.
    pub rules: &'static [&'static str],
    /// Equal expressions that are longer than the call, or have removable singularities. They serve only to show that
    /// a difference vanishes.
    pub unfoldings: &'static [&'static str],
    /// Its series in the last argument, where Taylor's formula does not apply or its derivatives read 0/0.
    pub series: &'static [Series],
    /// How other languages write it. The first that applies is used, and failing all of them, the definition.
    pub code: &'static [Code],
}

/// What a function is. Every other field of its entry is tested against this.
#[derive(Clone, Copy)]
pub enum Value {
    /// A cheap function that FLINT writes in place.
    Elementary(Unary),
    Routine(&'static Routine),
    /// A formula in other functions, from which the derivatives and the singularities follow.
    Formula(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Trait {
    /// A quotient of sines and cosines, circular or hyperbolic.
    Trigonometric,
    /// Its values are real, whatever its arguments.
    RealValued,
    /// It is real on its cut too, where it takes the mean of the two sides or a real root.
    RealOnCut,
    /// Its imaginary part has the sign of the argument's.
    KeepsHalfPlanes,
    /// Its name may as well be a symbol's.
    ShortName,
    /// It does not commute with conjugation, even off its cuts.
    Unreflected,
    /// It has no value unless its arguments are real.
    RealOnly,
    /// It has no value unless its first argument is one of 0, 1, 2, …
    Sequence,
}

/// An interval on which a function of one real argument is strictly monotonic.
pub(super) struct Trend {
    pub rising: bool,
    /// The condition on the argument. The interval may include an end at which the function is infinite.
    pub on: &'static str,
    /// The bounds of the values, lower and upper, which count where an end has no value of its own.
    pub bounds: [Option<&'static str>; 2],
}

impl Entry {
    pub const fn new(names: &'static [&'static str], args: &'static [&'static str], value: Value) -> Entry {
        Entry {
            names,
            args,
            overloads: &[],
            command: None,
            value,
            rational: None,
            derivatives: &[],
            singular: &[],
            traits: &[],
            inverse: None,
            signs: &[],
            trend: None,
            square: None,
            rules: &[],
            unfoldings: &[],
            series: &[],
            code: &[],
        }
    }
}

/// The formulas of an entry, read.
pub struct Formulas {
    pub definition: Option<Template>,
    derivatives: Vec<Option<Template>>,
    loci: Vec<Locus>,
    pub signs: Vec<Rule>,
    pub monotonic: Option<Monotonic>,
    pub square: Option<Template>,
    pub rules: Vec<Rule>,
    pub unfoldings: Vec<Rule>,
    pub series: Vec<Development>,
}

/// A [`Trend`], read.
pub struct Monotonic {
    pub rising: bool,
    pub on: Guard,
    pub bounds: [Option<Template>; 2],
}

impl Formulas {
    fn read(entry: &Entry) -> Formulas {
        let template = |text: &str| Template::read(text, entry.args);
        let rules = |texts: &[&str]| texts.iter().map(|text| Rule::read(text, entry.args)).collect();
        Formulas {
            definition: if let Value::Formula(text) = entry.value { Some(template(text)) } else { None },
            derivatives: entry.derivatives.iter().map(|text| (*text != "?").then(|| template(text))).collect(),
            loci: entry.singular.iter().map(|text| Locus::read(text, entry.args)).collect(),
            signs: rules(entry.signs),
            monotonic: entry.trend.as_ref().map(|trend| Monotonic {
                rising: trend.rising,
                on: Guard::read(trend.on, entry.args),
                bounds: trend.bounds.map(|bound| bound.map(template)),
            }),
            square: entry.square.map(template),
            rules: rules(entry.rules),
            unfoldings: rules(entry.unfoldings),
            series: entry.series.iter().map(|series| series.read(entry.args)).collect(),
        }
    }
}

impl Func {
    /// The entry's formulas, which are read when a function is first used.
    pub fn formulas(self) -> &'static Formulas {
        static READ: [OnceLock<Formulas>; Func::ALL.len()] = [const { OnceLock::new() }; Func::ALL.len()];
        READ[self as usize].get_or_init(|| Formulas::read(self.entry()))
    }

    pub fn value(self) -> Value {
        self.entry().value
    }

    pub fn has(self, property: Trait) -> bool {
        self.entry().traits.contains(&property)
    }

    pub fn is_trigonometric(self) -> bool {
        self.has(Trait::Trigonometric)
    }

    /// The function that `f⁻¹` means.
    pub fn inverse(self) -> Option<Func> {
        self.entry().inverse
    }

    /// Whether a value takes a series or a quadrature, so that thousands of digits are slow.
    pub fn is_costly(self) -> bool {
        match self.value() {
            Value::Elementary(_) => false,
            Value::Routine(routine) => routine.is_costly(),
            Value::Formula(_) => self.parts().any(Func::is_costly),
        }
    }

    /// The functions that the definition calls.
    fn parts(self) -> impl Iterator<Item = Func> {
        self.formulas().definition.iter().flat_map(Template::functions)
    }

    /// The value, if the entry knows it to be rational.
    pub fn rational_value(self, args: &[Rational]) -> Option<Rational> {
        self.entry().rational?(args)
    }

    /// The call in terms of other functions, if that is how the entry defines it.
    pub fn definition(self, args: &[Expr]) -> Option<Expr> {
        self.formulas().definition.as_ref()?.with(args)
    }

    /// The name in LaTeX.
    pub fn latex(self) -> String {
        match self.entry().command {
            Some(command) => format!("\\{command}"),
            None => format!("\\operatorname{{{}}}", self.name()),
        }
    }

    /// The derivative of a call whose arguments change at these rates, wherever it is smooth.
    pub fn derivative(self, args: &[Expr], rates: &[Expr]) -> Option<Expr> {
        let with_rates = [args, rates].concat();
        let moving = rates.iter().enumerate().filter(|(_, rate)| !rate.is_int(0));
        let terms = moving.map(|(place, rate)| match self.formulas().derivatives.get(place) {
            Some(Some(differential)) if differential.is_differential(args.len()) => differential.with(&with_rates),
            Some(Some(slope)) => Some(slope.with(args)? * rate),
            _ => Some(self.derivative_of_definition(args, place)? * rate),
        });
        terms.collect::<Option<Vec<_>>>().map(Expr::sum)
    }

    fn derivative_of_definition(self, args: &[Expr], place: usize) -> Option<Expr> {
        // No formula can hold this name, but the derivative of an inner definition may have left it in an argument.
        let mut name = "#argument".to_owned();
        while args.iter().any(|arg| arg.depends_on(&name)) {
            name.push('_');
        }
        let mut general = args.to_vec();
        general[place] = Expr::sym(&name);
        let definition = self.definition(&general)?;
        Some(definition.derivative(&name).ok()?.with(&name, &args[place]))
    }
}

impl Expr {
    pub fn apply(f: Func, args: impl Into<Vec<Expr>>) -> Expr {
        Expr::new(Kind::Call(f, args.into()))
    }
}

type AtRationals = fn(&[Rational]) -> Option<Rational>;
