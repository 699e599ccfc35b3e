//! Constants that carry an exact form beside their ball, so that terms which cancel are known to.

use std::cmp::Ordering;
use std::rc::Rc;

use rug::Rational;

use super::form::{Atom, Form};
use super::functions;
use crate::expr::Func;
use crate::flint::{Ball, Prec, Unary, small_factors};

const MOST_FORMS: usize = 6;
/// The late coefficients of a complex series are long and never cancel, so their forms are dropped.
const MOST_COMPLEX_BITS: u64 = 256;

/// A constant. Clones are cheap.
#[derive(Clone)]
pub struct Scalar(Rc<Inner>);

struct Inner {
    ball: Ball,
    /// Non-zero forms with distinct atoms, in order, whose sum is the value.
    forms: Option<Vec<Form>>,
}

impl Scalar {
    /// A constant of which only an enclosure is known.
    pub fn opaque(ball: Ball) -> Scalar {
        let exact = (ball.is_exact() && ball.is_real() && ball.log2_upper().abs() < 2000.0).then(|| ball.to_rational());
        let forms = if ball.is_zero() { Some(Vec::new()) } else { exact.flatten().map(|value| vec![Form::new(value)]) };
        Scalar(Rc::new(Inner { ball, forms }))
    }

    pub fn int(value: i64) -> Scalar {
        fn fresh(value: i64) -> Scalar {
            let forms = Some(if value == 0 { Vec::new() } else { vec![Form::new(value)] });
            Scalar(Rc::new(Inner { ball: Ball::int(value), forms }))
        }
        thread_local!(static SMALL: [Scalar; 9] = std::array::from_fn(|index| fresh(index as i64 - 4)));
        if (-4..=4).contains(&value) { SMALL.with(|small| small[(value + 4) as usize].clone()) } else { fresh(value) }
    }

    /// The value, if it is a whole number so small that arithmetic on it needs no forms.
    fn small(&self) -> Option<i64> {
        self.whole().filter(|value| value.unsigned_abs() < 1 << 30)
    }

    pub fn ratio(value: impl Into<Rational>, prec: Prec) -> Scalar {
        Scalar::new(Ball::default(), Some(vec![Form::new(value)]), prec)
    }

    pub fn pi(prec: Prec) -> Scalar {
        Scalar::new(Ball::pi(prec), Some(vec![Atom::Pi.into()]), prec)
    }

    pub fn i() -> Scalar {
        Scalar(Rc::new(Inner { ball: Ball::i(), forms: Some(vec![Atom::I.into()]) }))
    }

    /// The same constant, named by `atom` if it is real and has no form.
    pub fn or_named(self, atom: impl FnOnce() -> Option<Atom>) -> Scalar {
        if self.0.forms.is_some() || !self.ball().is_real() || !self.ball().is_finite() {
            return self;
        }
        Scalar(Rc::new(Inner { ball: self.ball().clone(), forms: atom().map(|atom| vec![atom.into()]) }))
    }

    /// Collects like forms. A rational sum replaces the ball.
    fn new(ball: Ball, forms: Option<Vec<Form>>, prec: Prec) -> Scalar {
        let forms = forms.and_then(|mut forms| {
            forms.sort_by(Form::cmp_atoms);
            let mut sum: Vec<Form> = Vec::with_capacity(forms.len());
            for form in forms {
                match sum.last_mut() {
                    Some(last) if last.cmp_atoms(&form).is_eq() => *last = last.add(&form)?,
                    _ => sum.push(form),
                }
                sum.pop_if(|last| last.whole() == Some(0));
            }
            let is_long = sum.len() > 1
                && sum.iter().any(Form::is_imaginary)
                && sum.iter().any(|form| form.bits() > MOST_COMPLEX_BITS);
            (sum.len() <= MOST_FORMS && !is_long).then_some(sum)
        });
        let ball = match forms.as_deref() {
            Some([]) => Ball::default(),
            Some([only]) if let Some(value) = only.rational() => Ball::rational(value, prec),
            Some(forms) if !ball.is_real() && !forms.iter().any(Form::is_imaginary) => ball.re(),
            Some(_) => ball,
            None => return Scalar::opaque(ball),
        };
        Scalar(Rc::new(Inner { ball, forms }))
    }

    pub fn ball(&self) -> &Ball {
        &self.0.ball
    }

    fn forms(&self) -> Option<&[Form]> {
        self.0.forms.as_deref()
    }

    fn form(&self) -> Option<Form> {
        match self.forms()? {
            [] => Some(Form::new(0)),
            [only] => Some(only.clone()),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.forms().is_some_and(<[Form]>::is_empty)
    }

    pub fn whole(&self) -> Option<i64> {
        match self.forms()? {
            [] => Some(0),
            [only] => only.whole(),
            _ => None,
        }
    }

    /// The order of two real constants, if it is certain.
    pub fn compare(&self, other: &Scalar) -> Option<Ordering> {
        if Rc::ptr_eq(&self.0, &other.0) || self.forms().is_some() && self.forms() == other.forms() {
            Some(Ordering::Equal)
        } else if self.ball().less_than(other.ball()) {
            Some(Ordering::Less)
        } else {
            other.ball().less_than(self.ball()).then_some(Ordering::Greater)
        }
    }

    pub fn neg(&self) -> Scalar {
        if let Some(value) = self.small() {
            return Scalar::int(-value);
        }
        let forms = self.forms().map(|forms| forms.iter().map(Form::neg).collect());
        Scalar(Rc::new(Inner { ball: self.ball().neg(), forms }))
    }

    pub fn add(&self, other: &Scalar, prec: Prec) -> Scalar {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        if let Some((a, b)) = self.small().zip(other.small()) {
            return Scalar::int(a + b);
        }
        let forms = self.forms().zip(other.forms()).map(|(own, theirs)| [own, theirs].concat());
        Scalar::new(self.ball().add(other.ball(), prec), forms, prec)
    }

    pub fn sub(&self, other: &Scalar, prec: Prec) -> Scalar {
        self.add(&other.neg(), prec)
    }

    pub fn mul(&self, other: &Scalar, prec: Prec) -> Scalar {
        if self.is_zero() || other.whole() == Some(1) {
            return self.clone();
        }
        if other.is_zero() || self.whole() == Some(1) {
            return other.clone();
        }
        if let Some((a, b)) = self.small().zip(other.small()) {
            return Scalar::int(a * b);
        }
        let pairs = self.forms().zip(other.forms());
        let forms = pairs.and_then(|(own, theirs)| own.iter().flat_map(|a| theirs.iter().map(|b| a.mul(b))).collect());
        Scalar::new(self.ball().mul(other.ball(), prec), forms, prec)
    }

    pub fn div(&self, other: &Scalar, prec: Prec) -> Scalar {
        self.mul(&other.pow(&Scalar::int(-1), prec), prec)
    }

    /// The principal power.
    pub fn pow(&self, exponent: &Scalar, prec: Prec) -> Scalar {
        if self.whole() == Some(1) && exponent.ball().is_finite() {
            return self.clone();
        } else if exponent.whole() == Some(2) {
            return self.mul(self, prec);
        }
        let ball = functions::power(self.ball(), exponent.ball(), prec).unwrap_or_else(|_| Ball::indeterminate());
        let form = || self.form()?.pow(exponent.form()?.rational()?);
        match form().filter(|_| ball.is_finite()) {
            Some(form) => Scalar::new(ball, Some(vec![form]), prec),
            None if self.ball().is_positive() => self.call(Func::Log, prec).mul(exponent, prec).call(Func::Exp, prec),
            None => Scalar::opaque(ball),
        }
    }

    fn part(&self, ball: Ball, imaginary: bool, prec: Prec) -> Scalar {
        let unit = if imaginary { Form::from(Atom::I).neg() } else { Form::new(1) };
        let chosen =
            |forms: &[Form]| forms.iter().filter(|f| f.is_imaginary() == imaginary).map(|f| f.mul(&unit)).collect();
        Scalar::new(ball, self.forms().and_then(chosen), prec)
    }

    pub fn re(&self, prec: Prec) -> Scalar {
        if self.ball().is_real() { self.clone() } else { self.part(self.ball().re(), false, prec) }
    }

    pub fn im(&self, prec: Prec) -> Scalar {
        if self.ball().is_real() { Scalar::int(0) } else { self.part(self.ball().im(), true, prec) }
    }

    pub fn conj(&self, prec: Prec) -> Scalar {
        self.re(prec).sub(&self.im(prec).mul(&Scalar::i(), prec), prec)
    }

    pub fn call(&self, f: Func, prec: Prec) -> Scalar {
        let mut ball = Ball::default();
        if functions::call(&mut ball, f, self.ball(), prec).is_err() || !ball.is_finite() {
            return Scalar::opaque(Ball::indeterminate());
        }
        if let Some(form) = self.form().and_then(|form| form.call(f)) {
            return Scalar::new(ball, Some(vec![form]), prec);
        }
        if let Some(forms) = self.undo(f, prec) {
            return Scalar::new(ball, Some(forms), prec);
        }
        let imaginary = |x: Scalar| x.mul(&Scalar::i(), prec);
        match f {
            Func::Exp if !self.ball().is_real() => {
                let angle = self.im(prec);
                let phase = angle.call(Func::Cos, prec).add(&imaginary(angle.call(Func::Sin, prec)), prec);
                self.re(prec).call(Func::Exp, prec).mul(&phase, prec)
            }
            Func::Exp if self.ball().is_negative() => self.neg().call(f, prec).reciprocal_of(ball, prec),
            Func::Sin if self.ball().is_negative() => self.neg().call(f, prec).neg(),
            Func::Cos if self.ball().is_negative() => self.neg().call(f, prec),
            Func::Log if self.ball().is_negative() => self.neg().call(f, prec).add(&imaginary(Scalar::pi(prec)), prec),
            Func::Log if let Some(forms) = self.logarithm_by_primes() => Scalar::new(ball, Some(forms), prec),
            _ => Scalar::opaque(ball).or_named(|| Some(Atom::Call(f, self.forms()?.to_vec()))),
        }
    }

    /// The forms of `f` at a value of an inverse function. The turning points of an integrand are often such values.
    fn undo(&self, f: Func, prec: Prec) -> Option<Vec<Form>> {
        use Func::*;
        let power = |form: &Form| match form.as_call()? {
            (exponent, Log, [base]) => base.pow(exponent),
            _ => None,
        };
        let product = || self.forms()?.iter().try_fold(Form::new(1), |product, form| product.mul(&power(form)?));
        if let Some(product) = (f == Exp).then(product).flatten() {
            return Some(vec![product]);
        }
        let [form] = self.forms()? else { return None };
        let (factor, inner, argument) =
            form.as_call().filter(|(factor, ..)| **factor == 1 || **factor == -1 && f == Exp)?;
        let inverse = match (f, inner) {
            (Exp, Log) | (Log, Exp) | (Sin, Asin) | (Cos, Acos) if *factor == 1 => return Some(argument.to_vec()),
            (Exp, Acosh) => Unary::Cosh,
            (Exp, Asinh) => Unary::Sinh,
            (Cos, Asin) => Unary::Sin,
            (Sin, Acos) => Unary::Cos,
            (Sin | Cos, Atan) => Unary::Tan,
            _ => return None,
        };
        let sign = Scalar::ratio(factor, prec);
        let x = Scalar::new(self.ball().mul(sign.ball(), prec).apply(inverse, prec), Some(argument.to_vec()), prec);
        let (one, square) = (Scalar::int(1), x.mul(&x, prec));
        let root = match inner {
            Acosh => square.sub(&one, prec),
            Asinh | Atan => square.add(&one, prec),
            _ => one.sub(&square, prec),
        }
        .call(Sqrt, prec);
        let value = match (f, inner) {
            (_, Acosh) => x.add(&sign.mul(&root, prec), prec),
            (_, Asinh) => root.add(&sign.mul(&x, prec), prec),
            (Sin, Atan) => x.div(&root, prec),
            (Cos, Atan) => one.div(&root, prec),
            _ => root,
        };
        value.0.forms.clone()
    }

    /// The reciprocal, whose enclosure is already known.
    fn reciprocal_of(&self, ball: Ball, prec: Prec) -> Scalar {
        Scalar::new(ball, self.form().and_then(|form| form.powi(-1)).map(|form| vec![form]), prec)
    }

    /// Splits the logarithm of a small rational, so that `log 4 - 2 log 2` vanishes.
    fn logarithm_by_primes(&self) -> Option<Vec<Form>> {
        let form = self.form()?;
        let value = form.rational().filter(|value| *value.numer() < 10_000 && *value.denom() < 10_000)?;
        let factors =
            |n, sign: i64| small_factors(n).into_iter().map(move |(prime, count)| (prime, sign * i64::from(count)));
        let logarithm =
            |(prime, count)| Form::from(Atom::Call(Func::Log, vec![Form::new(prime)])).mul(&Form::new(count));
        factors(value.numer(), 1).chain(factors(value.denom(), -1)).map(logarithm).collect()
    }
}
