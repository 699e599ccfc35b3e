//! How a route gives the catalogue's formulas a meaning.

use rug::Rational;

use crate::expr::{Constant, Expr, Func};

/// What the condition of a rule can ask of a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    Zero,
    NonZero,
    Positive,
    NonNegative,
    Real,
    Whole,
    /// It is none of the real numbers up to 0.
    OffCut,
    /// It is none of 0, -1, -2, …
    OffPoles,
    /// A whole number that is given in digits, and is small enough to count the terms of a sum.
    Literal,
    /// It is not zero, or it is zero only where the rule holds as a limit. A route that says yes must see to that.
    Generic,
    /// It can be moved off the whole numbers while the whole symbols stay as they are.
    Free,
    /// A choice between forms that are all equal, so that rules come to an end. No answer can make a rule false.
    Hint(Hint),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hint {
    /// It is a rational number.
    Rational,
    /// It is written with a minus sign. Of `x` and `-x`, exactly one is.
    Minus,
    /// Its rational term is positive, and small enough to be removed in steps of 1.
    Above,
    /// Its rational term is not positive, and is as small.
    Below,
    /// It varies, and some call already has this argument, up to a rational term.
    Seen,
}

impl Test {
    pub(super) fn named(word: &str) -> Option<Test> {
        Some(match word {
            "real" => Test::Real,
            "whole" => Test::Whole,
            "uncut" => Test::OffCut,
            "regular" => Test::OffPoles,
            "literal" => Test::Literal,
            "generic" => Test::Generic,
            "free" => Test::Free,
            "rational" => Test::Hint(Hint::Rational),
            "minus" => Test::Hint(Hint::Minus),
            "above" => Test::Hint(Hint::Above),
            "below" => Test::Hint(Hint::Below),
            "seen" => Test::Hint(Hint::Seen),
            _ => return None,
        })
    }

    /// The largest number that is [`Test::Literal`], and the most steps that a recurrence takes.
    pub const MOST_STEPS: u32 = 500;

    /// The answer for a rational number.
    pub fn of_rational(self, x: &Rational) -> bool {
        let near = *x.as_abs() <= Test::MOST_STEPS;
        match self {
            Test::Zero => *x == 0,
            Test::NonZero | Test::Generic => *x != 0,
            Test::Positive | Test::OffCut => *x > 0,
            Test::NonNegative => *x >= 0,
            Test::Real | Test::Hint(Hint::Rational) => true,
            Test::Whole => x.is_integer(),
            Test::OffPoles => *x > 0 || !x.is_integer(),
            Test::Literal => x.is_integer() && near,
            Test::Free => !x.is_integer(),
            Test::Hint(Hint::Minus) => *x < 0,
            Test::Hint(Hint::Above) => *x > 0 && near,
            Test::Hint(Hint::Below) => *x <= 0 && near,
            Test::Hint(Hint::Seen) => false,
        }
    }
}

/// An arithmetic in which templates can be evaluated.
pub trait Reading {
    type Value: Clone;
    type Error;

    fn number(&mut self, value: &Rational) -> Result<Self::Value, Self::Error>;
    fn constant(&mut self, constant: Constant) -> Result<Self::Value, Self::Error>;
    fn negative(&mut self, x: Self::Value) -> Result<Self::Value, Self::Error>;
    fn plus(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Self::Error>;
    fn times(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Self::Error>;
    fn over(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Self::Error>;
    /// The principal power.
    fn power(&mut self, base: Self::Value, exponent: Self::Value) -> Result<Self::Value, Self::Error>;
    fn call(&mut self, f: Func, args: Vec<Self::Value>) -> Result<Self::Value, Self::Error>;

    /// An end of a sum, rounded down.
    fn index(&mut self, x: &Self::Value) -> Result<i64, Self::Error>;

    /// Whether the value passes the test, if it does so everywhere or nowhere.
    fn test(&mut self, test: Test, x: &Self::Value) -> Option<bool>;
}

/// Templates as expressions. It knows of a value only what is written, and what the caller says is whole.
#[derive(Default)]
pub struct Written<'a> {
    pub is_whole: Option<&'a dyn Fn(&Expr) -> bool>,
}

/// A literal fraction becomes one number, so that the operators can fold it.
fn folded(e: Expr) -> Expr {
    e.as_rational().map_or(e, Expr::num)
}

impl Reading for Written<'_> {
    type Value = Expr;
    type Error = ();

    fn number(&mut self, value: &Rational) -> Result<Expr, ()> {
        Ok(Expr::num(value))
    }

    fn constant(&mut self, constant: Constant) -> Result<Expr, ()> {
        Ok(Expr::new(crate::expr::Kind::Const(constant)))
    }

    fn negative(&mut self, x: Expr) -> Result<Expr, ()> {
        Ok(-folded(x))
    }

    fn plus(&mut self, a: Expr, b: Expr) -> Result<Expr, ()> {
        Ok(folded(a) + folded(b))
    }

    fn times(&mut self, a: Expr, b: Expr) -> Result<Expr, ()> {
        Ok(folded(a) * folded(b))
    }

    fn over(&mut self, a: Expr, b: Expr) -> Result<Expr, ()> {
        Ok(folded(a) / folded(b))
    }

    fn power(&mut self, base: Expr, exponent: Expr) -> Result<Expr, ()> {
        Ok(base.pow(exponent))
    }

    fn call(&mut self, f: Func, args: Vec<Expr>) -> Result<Expr, ()> {
        let numbers: Option<Vec<Rational>> = args.iter().map(Expr::as_rational).collect();
        Ok(numbers.and_then(|numbers| f.rational_value(&numbers)).map_or_else(|| Expr::apply(f, args), Expr::num))
    }

    fn index(&mut self, x: &Expr) -> Result<i64, ()> {
        x.as_rational().and_then(|value| value.floor().numer().to_i64()).ok_or(())
    }

    fn test(&mut self, test: Test, x: &Expr) -> Option<bool> {
        match (x.as_rational(), test) {
            (Some(value), _) => Some(test.of_rational(&value)),
            (None, Test::Whole | Test::Real) if self.is_whole.is_some_and(|is_whole| is_whole(x)) => Some(true),
            _ => None,
        }
    }
}
