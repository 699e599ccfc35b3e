//! The built-in functions on balls. The catalogue gives their routines, and says where they are real or have no value.

use rug::Rational;

use crate::expr::catalogue::{Reading, Test, Trait, Value};
use crate::expr::{Constant, Func};
use crate::flint::{Ball, Binary, Prec, Unary};
use crate::{Error, Result};

/// The rough cost of a call, in products.
pub fn cost(f: Func, prec: Prec) -> f64 {
    match f.value() {
        Value::Elementary(Unary::Abs | Unary::Sign | Unary::Floor | Unary::Re | Unary::Im | Unary::Conj) => 2.0,
        Value::Elementary(Unary::Sqrt) => 5.0,
        Value::Routine(routine) => routine.cost(prec),
        Value::Elementary(_) | Value::Formula(_) => 25.0,
    }
}

/// Overwrites `out` with `f(x)`. An argument that is not finite may be undefined, so no bound follows from it.
pub fn call(out: &mut Ball, f: Func, x: &Ball, prec: Prec) -> Result<()> {
    match f.value() {
        Value::Elementary(unary) if x.is_finite() => {
            out.set_unary(unary, x, prec);
            settle(out, f, &[x], prec)
        }
        _ => call_with(f, &[x], prec).map(|value| *out = value),
    }
}

pub fn call2(f: Func, a: &Ball, b: &Ball, prec: Prec) -> Result<Ball> {
    call_with(f, &[a, b], prec)
}

/// A function of any number of arguments.
pub fn call_with(f: Func, args: &[&Ball], prec: Prec) -> Result<Ball> {
    if !args.iter().all(|arg| arg.is_finite()) {
        return Ok(Ball::indeterminate());
    }
    let mut value = match (f.value(), &f.formulas().definition) {
        (_, Some(definition)) => return definition.at(&mut Balls(prec), &owned(args)),
        (Value::Elementary(unary), _) => args[0].apply(unary, prec),
        (Value::Routine(routine), _) => routine.at(args, prec),
        (Value::Formula(_), None) => Ball::indeterminate(),
    };
    settle(&mut value, f, args, prec)?;
    Ok(value)
}

pub fn owned(args: &[&Ball]) -> Vec<Ball> {
    args.iter().map(|arg| (*arg).clone()).collect()
}

/// Drops an imaginary part that is only rounding, and finds out why a value is not finite.
fn settle(value: &mut Ball, f: Func, args: &[&Ball], prec: Prec) -> Result<()> {
    if value.is_finite() {
        if !value.is_real() && args.iter().all(|arg| arg.is_real()) && f.is_real_at(&mut Balls(prec), &owned(args)) {
            *value = value.re();
        }
        return Ok(());
    }
    *value = Ball::indeterminate();
    let is_outside = f.has(Trait::RealOnly) && args.iter().any(|arg| !arg.im().contains_zero())
        || f.has(Trait::Sequence) && (!args[0].contains_integer() || args[0].is_negative());
    if is_outside || f.has_pole_at(&mut Balls(prec), &owned(args)) {
        return Err(Error::undefined(format!("`{}` has no value at this point", f.name())));
    }
    match f.value() {
        Value::Routine(routine) if let Some((place, limit)) = routine.exceeded(args) => {
            Err(Error::limit(format!("argument {} of `{}` is larger than 2^{limit}", place + 1, f.name())))
        }
        _ => Ok(()),
    }
}

/// The principal power.
pub fn power(base: &Ball, exponent: &Ball, prec: Prec) -> Result<Ball> {
    if !base.is_finite() || !exponent.is_finite() {
        return Ok(Ball::indeterminate());
    }
    if base.is_zero() && exponent.re().is_nonpositive() && !exponent.contains_zero() {
        return Err(Error::undefined("division by zero"));
    }
    if exponent.least_magnitude().log2_upper() >= 4096.0 {
        return Err(Error::limit("an exponent is larger than 2^4096"));
    }
    Ok(base.apply2(Binary::Pow, exponent, prec))
}

/// The catalogue's formulas in ball arithmetic, at this precision.
pub struct Balls(pub Prec);

/// `Some(true)` if `yes`, and `Some(false)` if `no`.
fn certain(yes: bool, no: bool) -> Option<bool> {
    (yes || no).then_some(yes)
}

impl Reading for Balls {
    type Value = Ball;
    type Error = Error;

    fn number(&mut self, value: &Rational) -> Result<Ball> {
        Ok(Ball::rational(value, self.0))
    }

    fn constant(&mut self, constant: Constant) -> Result<Ball> {
        Ok(match constant {
            Constant::Pi => Ball::pi(self.0),
            Constant::E => Ball::int(1).exp(self.0),
            Constant::I => Ball::i(),
            Constant::Infinity => Ball::indeterminate(),
        })
    }

    fn negative(&mut self, x: Ball) -> Result<Ball> {
        Ok(x.neg())
    }

    fn plus(&mut self, a: Ball, b: Ball) -> Result<Ball> {
        Ok(a.add(&b, self.0))
    }

    fn times(&mut self, a: Ball, b: Ball) -> Result<Ball> {
        Ok(if a.is_finite() && b.is_finite() { a.mul(&b, self.0) } else { Ball::indeterminate() })
    }

    fn over(&mut self, a: Ball, b: Ball) -> Result<Ball> {
        if b.is_zero() { Err(Error::undefined("division by zero")) } else { Ok(a.div(&b, self.0)) }
    }

    fn power(&mut self, base: Ball, exponent: Ball) -> Result<Ball> {
        power(&base, &exponent, self.0)
    }

    fn call(&mut self, f: Func, args: Vec<Ball>) -> Result<Ball> {
        call_with(f, &args.iter().collect::<Vec<_>>(), self.0)
    }

    fn index(&mut self, x: &Ball) -> Result<i64> {
        let floor = x.apply(Unary::Floor, self.0);
        if floor.is_integer() && floor.to_f64().abs() <= f64::from(Test::MOST_STEPS) {
            Ok(floor.to_f64() as i64)
        } else {
            Err(Error::accuracy("the number of terms is not known"))
        }
    }

    fn test(&mut self, test: Test, x: &Ball) -> Option<bool> {
        if !x.is_finite() {
            return None;
        }
        let (is_complex, re) = (!x.im().contains_zero(), x.re());
        match test {
            Test::Zero => certain(x.is_zero(), !x.contains_zero()),
            Test::NonZero | Test::Generic => certain(!x.contains_zero(), x.is_zero()),
            Test::Positive => certain(x.is_positive(), is_complex || re.is_nonpositive()),
            Test::NonNegative => certain(x.is_nonnegative(), is_complex || re.is_negative()),
            Test::Real => certain(x.is_real(), is_complex),
            Test::Whole => certain(x.is_integer(), !x.contains_integer()),
            Test::Free => certain(!x.contains_integer(), x.is_integer()),
            Test::OffCut => certain(is_complex || re.is_positive(), x.is_nonpositive()),
            Test::OffPoles => certain(!x.contains_integer() || re.is_positive(), x.is_integer() && x.is_nonpositive()),
            Test::Literal => {
                certain(x.is_integer() && x.to_f64().abs() <= f64::from(Test::MOST_STEPS), !x.contains_integer())
            }
            Test::Hint(_) => None,
        }
    }
}
