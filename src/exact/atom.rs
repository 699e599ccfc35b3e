//! The indeterminates of the normal form, and what each stands for.

use rug::Rational;

use super::{Number, Ring, Sign};
use crate::expr::{Expr, Func, Name};
use crate::flint::{RatFn, VARIABLES, variables_in};
use crate::{Error, Result};

/// The start of the name of a variable of the ring's own that is positive. No formula can hold such a name.
const POSITIVE_LOCAL: &str = "#+";

/// The start of the name of one that is whole and not negative.
const WHOLE_LOCAL: &str = "#:";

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

/// Whether a name in an obligation is a positive variable that the ring has bound, as in an integral from 0.
pub fn is_positive_local(name: &str) -> bool {
    name.starts_with(POSITIVE_LOCAL)
}

impl Ring<'_> {
    pub(super) fn i() -> RatFn {
        RatFn::variable(I)
    }

    pub(super) fn pi() -> RatFn {
        RatFn::variable(PI)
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
        let mut name = match sign {
            None => format!("#{purpose}"),
            Some(Sign::Positive) => format!("{POSITIVE_LOCAL}{purpose}"),
            Some(other) => format!("#{purpose}{}", "'".repeat(1 + other as usize)),
        };
        while around.iter().any(|e| e.depends_on(&name)) {
            name.push('_');
        }
        Ok((Expr::sym(&name), self.atom(Form::Symbol(name.into()), Vec::new(), true, sign)?))
    }

    /// An index of the ring's own, which runs over the whole numbers from 0.
    pub(super) fn whole_local(&mut self, around: &Expr) -> Result<(Expr, usize)> {
        self.local(&format!("{}j", &WHOLE_LOCAL[1..]), Some(Sign::NonNegative), &[around])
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
        matches!(&self.atoms[var].form, Form::Symbol(name) if name.starts_with(WHOLE_LOCAL) || self.facts.number(name) == Number::Whole)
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
}
