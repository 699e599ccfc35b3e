//! Atoms, and the reduction of rational functions by the relations between them.

use std::collections::HashMap;

use rug::Rational;

use super::sign::Knowledge;
use super::{Condition, Facts, Number, Sign};
use crate::expr::{Expr, Func, Name};
use crate::flint::{RatFn, VARIABLES, variables_in};
use crate::{Error, Result};

/// The terms that all reductions of one ring may pass over. It keeps a hopeless claim to a few seconds.
const BUDGET: usize = 6_000_000;

pub(super) const I: usize = 0;
pub(super) const PI: usize = 1;

#[derive(Clone, PartialEq)]
pub(super) enum Form {
    I,
    Pi,
    Symbol(Name),
    /// `exp(step · args[0])`.
    Exp {
        step: Rational,
    },
    /// The principal root of `args[0]`.
    Root {
        order: u32,
    },
    Call(Func),
    Apply {
        name: Name,
        orders: Vec<u32>,
    },
    /// The integral of `args[0]` over the symbol `var`.
    Integral {
        var: usize,
        from: Expr,
        to: Expr,
    },
    /// Something that is only known to equal itself.
    Opaque(Expr),
}

pub(super) struct Atom {
    pub form: Form,
    pub args: Vec<RatFn>,
    /// The atoms that this one is built from, and itself.
    pub parts: u64,
    pub real: bool,
    pub sign: Option<Sign>,
    /// `atom^degree = value`. With degree 1 the atom has been replaced by a finer one.
    pub relation: Option<(u32, RatFn)>,
    pub meaning: Option<Expr>,
}

/// The atoms of one computation. Values of different rings must not be mixed.
pub struct Ring<'a> {
    pub(super) facts: &'a dyn Facts,
    pub(super) atoms: Vec<Atom>,
    pub(super) converted: HashMap<Expr, RatFn>,
    pub(super) knowledge: Knowledge,
    related: u64,
    spent: usize,
    /// What the results so far rest on, beyond the assumptions.
    pub conditions: Vec<Condition>,
    /// The methods that were used, in words.
    pub methods: Vec<&'static str>,
    /// Whether a result holds only where some integral converges, which was not checked.
    pub assumes_convergence: bool,
    /// Why an integral was left as it stands.
    pub obstacle: Option<Error>,
}

pub(super) fn too_large() -> Error {
    Error::limit("the exact normal form is past its size limit")
}

pub(super) fn no_method(what: impl Into<String>) -> Error {
    Error::accuracy(what)
}

pub(super) fn ratio(top: i64, bottom: i64) -> RatFn {
    RatFn::from(&Rational::from((top, bottom)))
}

impl<'a> Ring<'a> {
    pub fn new(facts: &'a dyn Facts) -> Self {
        let constant = |form, var: usize, sign: Option<Sign>, relation| Atom {
            form,
            args: Vec::new(),
            parts: 1 << var,
            real: sign.is_some(),
            sign,
            relation,
            meaning: None,
        };
        let atoms = vec![
            constant(Form::I, I, None, Some((2, RatFn::from(-1)))),
            constant(Form::Pi, PI, Some(Sign::Positive), None),
        ];
        let mut ring = Self {
            facts,
            atoms,
            converted: HashMap::new(),
            knowledge: Knowledge::default(),
            related: 1 << I,
            spent: 0,
            conditions: Vec::new(),
            methods: Vec::new(),
            assumes_convergence: false,
            obstacle: None,
        };
        ring.learn_assumptions();
        ring
    }

    pub(super) fn i() -> RatFn {
        RatFn::variable(I)
    }

    pub(super) fn pi() -> RatFn {
        RatFn::variable(PI)
    }

    pub(super) fn used(&mut self, method: &'static str) {
        if !self.methods.contains(&method) {
            self.methods.push(method);
        }
    }

    /// The atom of this form and these arguments, which is made if it is new.
    pub(super) fn atom(&mut self, form: Form, args: Vec<RatFn>, real: bool, sign: Option<Sign>) -> Result<usize> {
        if let Some(var) = self.find(|other| *other == form, &args)? {
            return Ok(var);
        }
        let var = self.atoms.len();
        if var == VARIABLES {
            return Err(Error::limit(format!("the exact normal form needs more than {VARIABLES} indeterminates")));
        }
        let parts = args.iter().fold(1 << var, |parts, arg| parts | self.parts(arg));
        self.atoms.push(Atom { form, args, parts, real, sign, relation: None, meaning: None });
        Ok(var)
    }

    /// The newest atom with these arguments whose form passes the test.
    pub(super) fn find(&mut self, test: impl Fn(&Form) -> bool, args: &[RatFn]) -> Result<Option<usize>> {
        'atoms: for var in (0..self.atoms.len()).rev() {
            if !test(&self.atoms[var].form) || self.atoms[var].args.len() != args.len() {
                continue;
            }
            for (at, arg) in args.iter().enumerate() {
                let own = &self.atoms[var].args[at];
                let related = (own.variables() | arg.variables()) & self.related != 0;
                if own != arg && !(related && self.reduce(own - arg)?.is_zero()) {
                    continue 'atoms;
                }
            }
            return Ok(Some(var));
        }
        Ok(None)
    }

    pub(super) fn relate(&mut self, var: usize, degree: u32, value: RatFn) {
        self.atoms[var].relation = Some((degree, value));
        self.related |= 1 << var;
    }

    pub(super) fn symbol(&mut self, name: &Name) -> Result<usize> {
        if let Some(var) = self.find(|form| matches!(form, Form::Symbol(own) if own == name), &[])? {
            return Ok(var);
        }
        let real = self.facts.number(name) != Number::Complex;
        let sign = if real { self.facts.sign(&Expr::sym(name)) } else { None };
        self.atom(Form::Symbol(name.clone()), Vec::new(), real, sign)
    }

    /// A real variable of the ring's own, under a name that no formula can hold. It is the first of its kind that is
    /// not free in `around`, so that one integral has one name wherever it stands.
    pub(super) fn local(&mut self, purpose: &str, sign: Option<Sign>, around: &[&Expr]) -> Result<(Expr, usize)> {
        let stem = format!("#{purpose}{}", sign.map_or(String::new(), |sign| format!("{sign:?}")));
        let mut name = stem.clone();
        while around.iter().any(|e| e.depends_on(&name)) {
            name.push('_');
        }
        Ok((Expr::sym(&name), self.atom(Form::Symbol(name.into()), Vec::new(), true, sign)?))
    }

    /// Every atom that `x` is built from.
    pub(super) fn parts(&self, x: &RatFn) -> u64 {
        variables_in(x.variables()).fold(0, |parts, var| parts | self.atoms[var].parts)
    }

    /// The terms of `x` and of the arguments of its atoms.
    pub(super) fn weight(&self, x: &RatFn) -> usize {
        x.len() + variables_in(self.parts(x)).flat_map(|var| &self.atoms[var].args).map(RatFn::len).sum::<usize>()
    }

    /// The atoms of `x` that change with `var`.
    pub(super) fn moving(&self, x: &RatFn, var: usize) -> u64 {
        variables_in(x.variables())
            .filter(|&own| self.atoms[own].parts >> var & 1 == 1)
            .fold(0, |set, own| set | 1 << own)
    }

    pub(super) fn is_whole_symbol(&self, var: usize) -> bool {
        matches!(&self.atoms[var].form, Form::Symbol(name) if self.facts.number(name) == Number::Whole)
    }

    pub(super) fn has_whole_symbol(&self, x: &RatFn) -> bool {
        variables_in(self.parts(x)).any(|var| self.is_whole_symbol(var))
    }

    /// The atom that `x` is, if it is one.
    pub(super) fn lone(x: &RatFn) -> Option<usize> {
        let set = x.variables();
        let var = set.trailing_zeros() as usize;
        (set.is_power_of_two() && *x == RatFn::variable(var)).then_some(var)
    }

    /// Lowers every atom's degree below that of its relation. The result is zero if the relations say so.
    pub(super) fn reduce(&mut self, x: RatFn) -> Result<RatFn> {
        self.spend(&x, 1)?;
        if x.variables() & self.related == 0 {
            return Ok(x);
        }
        // The two polynomials are reduced apart, since the gcd that joins them is the costly step.
        let (mut top, mut bottom, mut changed) = (x.numerator(), x.denominator(), false);
        loop {
            let (above, below) = (self.lowered(&top), self.lowered(&bottom));
            if above.is_some() || below.is_some() {
                let (above, below) = (above.unwrap_or(top), below.unwrap_or(bottom));
                (top, bottom) = (above.numerator() * below.denominator(), below.numerator() * above.denominator());
            } else {
                // A constant root that divides the denominator moves up, so that common factors cancel.
                let mut roots =
                    variables_in(bottom.variables() & self.related).filter(|&var| self.is_constant_root(var));
                let Some(var) = roots.find(|&var| bottom.coefficient(var, 0).is_zero()) else { break };
                (top, bottom) = (top * RatFn::variable(var), bottom * RatFn::variable(var));
            }
            changed = true;
            self.spend(&top, 1)?;
            self.spend(&bottom, 1)?;
            if bottom.is_zero() {
                return Err(division_by_zero());
            }
        }
        Ok(if changed { top / bottom } else { x })
    }

    /// Charges the budget for `passes` over the terms of `x`.
    pub(super) fn spend(&mut self, x: &RatFn, passes: usize) -> Result<()> {
        self.spent += passes * (x.len() + 4);
        if x.is_void() || self.spent > BUDGET { Err(too_large()) } else { Ok(()) }
    }

    /// A polynomial with one relation applied, if any applies.
    fn lowered(&mut self, p: &RatFn) -> Option<RatFn> {
        let degrees = p.degrees();
        let (var, degree, value) = variables_in(self.related).rev().find_map(|var| {
            let (degree, value) = self.atoms[var].relation.as_ref()?;
            (degrees[var] >= i64::from(*degree)).then_some((var, *degree, value))
        })?;
        self.spent += (degrees[var] as usize).saturating_sub(4) * (p.len() + 20);
        let parts = (0..=degrees[var] as u32)
            .map(|power| (power, p.coefficient(var, power)))
            .filter(|(_, part)| !part.is_zero());
        Some(parts.fold(RatFn::zero(), |sum, (power, part)| {
            sum + if power == 0 {
                part
            } else {
                part * (RatFn::monomial(&[(var, power % degree)]) * value.pow((power / degree).into()))
            }
        }))
    }

    /// Whether the atom is `i` or a root of a rational number.
    pub(super) fn is_constant_root(&self, var: usize) -> bool {
        self.atoms[var].relation.as_ref().is_some_and(|(_, value)| value.variables() == 0)
            && !matches!(self.atoms[var].form, Form::Exp { .. })
    }

    /// Takes one factor `var`, a root, out of the denominator.
    fn lift(&self, x: &RatFn, var: usize) -> RatFn {
        match &self.atoms[var].relation {
            Some((degree, value)) => x * RatFn::monomial(&[(var, *degree)]) / value,
            None => x.clone(),
        }
    }

    /// A reduced form with no constant square root in the denominator and no root as a factor of it, so that equal
    /// values nearly always look the same.
    pub(super) fn canonical(&mut self, x: &RatFn) -> Result<RatFn> {
        let mut x = self.reduce(x.clone())?;
        for var in variables_in(x.denominator().variables() & self.related).rev() {
            while matches!(self.atoms[var].form, Form::Root { .. }) && x.denominator().coefficient(var, 0).is_zero() {
                x = self.reduce(self.lift(&x, var))?;
            }
            let bottom = x.denominator();
            if self.is_constant_root(var)
                && matches!(self.atoms[var].relation, Some((2, _)))
                && bottom.degrees()[var] == 1
            {
                let partner = bottom.coefficient(var, 0) - bottom.coefficient(var, 1) * RatFn::variable(var);
                let (top, bottom) = (self.reduce(x.numerator() * &partner)?, self.reduce(bottom * partner)?);
                x = self.divide(&top, &bottom)?;
            }
        }
        Ok(x)
    }

    pub(super) fn times(&mut self, a: &RatFn, b: &RatFn) -> Result<RatFn> {
        self.reduce(a * b)
    }

    pub(super) fn divide(&mut self, top: &RatFn, bottom: &RatFn) -> Result<RatFn> {
        let bottom = self.reduce(bottom.clone())?;
        if bottom.is_zero() { Err(division_by_zero()) } else { self.reduce(top / bottom) }
    }

    pub(super) fn power_int(&mut self, base: &RatFn, exponent: i64) -> Result<RatFn> {
        let base = if exponent < 0 { self.divide(&RatFn::one(), base)? } else { base.clone() };
        let exponent = exponent.checked_abs().ok_or_else(too_large)?;
        if exponent <= 4 || base.variables() & self.related == 0 {
            return self.reduce(base.pow(exponent));
        }
        let half = self.power_int(&base, exponent / 2)?;
        self.reduce(half.pow(2) * base.pow(exponent % 2))
    }

    /// Replaces atoms by values, all at once.
    pub(super) fn replace(&mut self, x: &RatFn, values: &[(usize, RatFn)]) -> Result<RatFn> {
        self.divide(&substitute(&x.numerator(), values), &substitute(&x.denominator(), values))
    }
}

/// Replaces atoms in a polynomial, by Horner's rule and without reducing.
pub(super) fn substitute(p: &RatFn, values: &[(usize, RatFn)]) -> RatFn {
    let Some(((var, value), rest)) = values.split_first().filter(|_| !p.is_zero()) else { return p.clone() };
    let powers = (0..=p.degrees()[*var] as u32).rev();
    powers.fold(RatFn::zero(), |sum, power| sum * value + substitute(&p.coefficient(*var, power), rest))
}

fn division_by_zero() -> Error {
    Error::undefined("a denominator is zero")
}
