//! Special functions, by the rules of the catalogue. A call to which none applies becomes an atom.

use rug::Rational;

use super::Sign;
use super::calculus::constant_and_rest;
use super::exponential::directions;
use super::ring::{Form, Ring, too_large};
use crate::expr::catalogue::{Hint, Reading, Rule, Test};
use crate::expr::{Constant, Func};
use crate::flint::{RatFn, variables_in};
use crate::{Error, Result};

/// The calls that the rules may pass through for one value. Only rules that undo each other could need more.
const MOST_CALLS: usize = 4 * Test::MOST_STEPS as usize;

/// The catalogue's formulas in a ring.
pub(super) struct Exact<'r, 'a> {
    pub ring: &'r mut Ring<'a>,
    /// Whether the unfoldings apply as well as the rules.
    unfolds: bool,
    /// The calls that have been met, since a recurrence meets each of them again and again.
    known: Vec<(Func, Vec<RatFn>, RatFn)>,
    calls: usize,
}

impl<'a> Ring<'a> {
    pub(super) fn reading(&mut self) -> Exact<'_, 'a> {
        Exact { ring: self, unfolds: false, known: Vec::new(), calls: 0 }
    }

    pub(super) fn special(&mut self, f: Func, args: Vec<RatFn>) -> Result<RatFn> {
        self.reading().special(f, args)
    }

    /// A call by the first of its unfoldings that applies.
    pub(super) fn unfolding(&mut self, f: Func, args: &[RatFn]) -> Result<Option<RatFn>> {
        Rule::first(&f.formulas().unfoldings, &mut Exact { unfolds: true, ..self.reading() }, args)
    }

    /// Whether `x` vanishes once its functions are unfolded. Only then is anything owed for that.
    pub(super) fn unfolds_to_zero(&mut self, x: &RatFn) -> bool {
        let unfolds = |var: usize| matches!(self.atoms[var].form, Form::Call(f) if !f.formulas().unfoldings.is_empty());
        if !variables_in(self.parts(x)).any(unfolds) {
            return false;
        }
        let (value, obligations) = self.apart(|ring| Exact { unfolds: true, ..ring.reading() }.unfolded(x));
        let vanishes = value.is_ok_and(|value| value.is_zero());
        if vanishes {
            obligations.into_iter().for_each(|obligation| self.owe(obligation));
            self.used("Special functions were reduced by their recurrences and by the relations between them.");
        }
        vanishes
    }

    /// Whether `x` is a whole number, if it is so everywhere or nowhere.
    fn is_whole(&self, x: &RatFn) -> Option<bool> {
        let (constant, varying) = constant_and_rest(x);
        let is_whole = varying.denominator() == RatFn::one()
            && variables_in(varying.variables()).all(|var| self.is_whole_symbol(var));
        is_whole.then(|| constant.is_integer())
    }

    /// Whether `x` can be moved off the whole numbers while the whole symbols stay.
    fn is_free(&self, x: &RatFn) -> Option<bool> {
        if let Some(is_whole) = self.is_whole(x) {
            return Some(!is_whole);
        }
        let moves_alone = |(_, direction): &(Rational, RatFn)| {
            let Some(var) = Self::lone(direction) else { return false };
            matches!(self.atoms[var].form, Form::Symbol(_))
                && !self.is_whole_symbol(var)
                && self.moving(x, var) == 1 << var
                && x.degrees()[var] == 1
                && (x.coefficient(var, 1) / x.denominator()).variables() == 0
        };
        (!self.has_whole_symbol(x) || directions(x).iter().any(moves_alone)).then_some(true)
    }

    /// Whether `x` varies, and some call has it as an argument, up to a rational term.
    fn is_seen(&self, x: &RatFn) -> bool {
        let calls = self.atoms.iter().filter(|atom| matches!(atom.form, Form::Call(f) if !is_primitive(f)));
        x.variables() != 0 && calls.flat_map(|atom| &atom.args).any(|arg| (arg - x).variables() == 0)
    }
}

/// The functions that the ring treats itself.
pub(super) fn is_primitive(f: Func) -> bool {
    use Func::*;
    f.is_trigonometric() || matches!(f, Exp | Log | Sqrt | Root | Abs | Re | Im | Conj)
}

impl Exact<'_, '_> {
    fn special(&mut self, f: Func, args: Vec<RatFn>) -> Result<RatFn> {
        let args = args.iter().map(|arg| self.ring.canonical(arg)).collect::<Result<Vec<_>>>()?;
        if let Some((.., value)) = self.known.iter().find(|(other, own, _)| *other == f && *own == args) {
            return self.ring.reduce(value.clone());
        }
        self.calls += 1;
        if self.calls > MOST_CALLS {
            return Err(too_large());
        }
        let value = match self.rewritten(f, &args)? {
            // An `i` that stayed below the line would double the digits at each step of a recurrence.
            Some(value) if self.unfolds && value.denominator().variables() == Ring::i().variables() => {
                self.ring.canonical(&value)?
            }
            Some(value) => self.ring.reduce(value)?,
            None => self.atom(f, &args)?,
        };
        self.known.push((f, args, value.clone()));
        Ok(value)
    }

    fn rewritten(&mut self, f: Func, args: &[RatFn]) -> Result<Option<RatFn>> {
        let formulas = f.formulas();
        let numbers: Option<Vec<Rational>> = args.iter().map(RatFn::to_rational).collect();
        if let Some(value) = numbers.and_then(|numbers| f.rational_value(&numbers)) {
            return Ok(Some(RatFn::from(&value)));
        }
        if f.has_pole_at(self, args) {
            return Err(Error::undefined(format!("`{}` has no value at this point", f.name())));
        }
        if f.may_have_pole_at(self, args) {
            return Ok(None);
        }
        if let Some(value) = self.ring.zeta_family(f, args, self.unfolds)? {
            return Ok(Some(value));
        }
        if let Some(value) = Rule::first(&formulas.rules, self, args)? {
            return Ok(Some(value));
        }
        match &formulas.definition {
            Some(definition) => definition.at(self, args).map(Some),
            None if self.unfolds => Rule::first(&formulas.unfoldings, self, args),
            None => Ok(None),
        }
    }

    fn atom(&mut self, f: Func, args: &[RatFn]) -> Result<RatFn> {
        if let Some(var) = self.ring.find(|form| *form == Form::Call(f), args)? {
            return Ok(RatFn::variable(var));
        }
        let formulas = f.formulas();
        // A relation may hold only earlier atoms.
        let square = formulas.square.as_ref().map(|square| square.at(self, args)).transpose()?;
        let real = f.is_real_at(self, args);
        let like = if real { Rule::first(&formulas.signs, self, args)? } else { None };
        let sign = like.and_then(|like| self.ring.sign(&like));
        let var = self.ring.atom(Form::Call(f), args.to_vec(), real, sign)?;
        if let Some(square) = square {
            self.ring.relate(var, 2, square);
        }
        Ok(RatFn::variable(var))
    }

    /// `x` with every call in it unfolded, from the inside out.
    fn unfolded(&mut self, x: &RatFn) -> Result<RatFn> {
        let mut values = Vec::new();
        for var in variables_in(x.variables()) {
            let (form, old) = (self.ring.atoms[var].form.clone(), self.ring.atoms[var].args.clone());
            if !matches!(form, Form::Call(_) | Form::Exp { .. } | Form::Root { .. }) {
                continue;
            }
            let args = old.iter().map(|arg| self.unfolded(arg)).collect::<Result<Vec<_>>>()?;
            let value = match form {
                Form::Call(f) if !is_primitive(f) || args != old => self.call(f, args)?,
                Form::Exp { step } if args != old => self.ring.exp(&(&args[0] * RatFn::from(&step)))?,
                Form::Root { order } if args != old => self.ring.power(&args[0], &(1, order).into())?,
                _ => continue,
            };
            if value != RatFn::variable(var) {
                values.push((var, value));
            }
        }
        if values.is_empty() { Ok(x.clone()) } else { self.ring.replace(x, &values) }
    }

    fn hint(&self, hint: Hint, x: &RatFn) -> bool {
        let (constant, varying) = constant_and_rest(x);
        match hint {
            Hint::Rational => false,
            // Of `x` and `-x`, exactly one leads with a minus sign.
            Hint::Minus => varying.terms().next().is_some_and(|(coefficient, _)| coefficient < 0),
            Hint::Above | Hint::Below => Test::Hint(hint).of_rational(&constant),
            Hint::Seen => self.ring.is_seen(x),
        }
    }
}

impl Reading for Exact<'_, '_> {
    type Value = RatFn;
    type Error = Error;

    fn number(&mut self, value: &Rational) -> Result<RatFn> {
        Ok(value.into())
    }

    fn constant(&mut self, constant: Constant) -> Result<RatFn> {
        match constant {
            Constant::Pi => Ok(Ring::pi()),
            Constant::I => Ok(Ring::i()),
            Constant::E => self.ring.exp(&RatFn::one()),
            Constant::Infinity => Err(Error::undefined("∞ is not a number")),
        }
    }

    fn negative(&mut self, x: RatFn) -> Result<RatFn> {
        Ok(-x)
    }

    fn plus(&mut self, a: RatFn, b: RatFn) -> Result<RatFn> {
        self.ring.reduce(a + b)
    }

    fn times(&mut self, a: RatFn, b: RatFn) -> Result<RatFn> {
        self.ring.times(&a, &b)
    }

    fn over(&mut self, a: RatFn, b: RatFn) -> Result<RatFn> {
        self.ring.divide(&a, &b)
    }

    fn power(&mut self, base: RatFn, exponent: RatFn) -> Result<RatFn> {
        self.ring.raise(&base, &exponent)
    }

    fn call(&mut self, f: Func, args: Vec<RatFn>) -> Result<RatFn> {
        if is_primitive(f) { self.ring.call(f, args) } else { self.special(f, args) }
    }

    fn index(&mut self, x: &RatFn) -> Result<i64> {
        x.to_rational().and_then(|value| value.floor().numer().to_i64()).ok_or_else(too_large)
    }

    fn test(&mut self, test: Test, x: &RatFn) -> Option<bool> {
        let x = &self.ring.reduce(x.clone()).ok()?;
        if let Some(value) = x.to_rational() {
            return Some(test.of_rational(&value));
        }
        let is_right = |ring: &mut Ring| {
            let real = if ring.is_real(x) { x.clone() } else { ring.real_part(x).ok()? };
            (ring.sign(&real) == Some(Sign::Positive)).then_some(true)
        };
        let is_complex = |ring: &mut Ring| {
            let imaginary = ring.real_part(&(x * Ring::i())).ok()?;
            ring.sign(&imaginary).is_some_and(Sign::is_strict).then_some(true)
        };
        let ring = &mut *self.ring;
        match test {
            Test::Zero | Test::Literal => None,
            Test::NonZero => ring.is_nonzero(x).then_some(true),
            Test::Positive => (ring.sign(x)? == Sign::Positive).then_some(true),
            Test::NonNegative => ring.sign(x)?.is_upward().then_some(true),
            Test::Real => ring.is_real(x).then_some(true),
            Test::Whole => ring.is_whole(x),
            Test::OffCut => is_right(ring).or_else(|| is_complex(ring)),
            Test::OffPoles if ring.is_whole(x) == Some(false) => Some(true),
            Test::OffPoles if ring.is_whole(x).is_some() && ring.sign(&-x).is_some_and(Sign::is_upward) => Some(false),
            Test::OffPoles => is_right(ring).or_else(|| is_complex(ring)),
            Test::Generic => ring.require_generic(x, "a formula for a function divides by zero").ok().map(|()| true),
            Test::Free => ring.is_free(x),
            Test::Hint(hint) => Some(self.hint(hint, x)),
        }
    }
}
