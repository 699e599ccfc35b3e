//! Factoring of rational functions.

use std::cell::RefCell;
use std::collections::HashMap;
use std::mem::MaybeUninit;

use flint3_sys as ffi;
use rug::{Integer, Rational};

use super::growth::{MAX_COFACTOR, divisor_terms};
use super::integer::{Fmpz, read};
use super::{Monomial, RatFn, variables_in};
use crate::budget;

const MAX_TERMS: usize = 4000;
const MAX_DEGREE: u32 = 200;
/// The work of factoring, for each term and each degree.
const FACTOR_COST: f64 = 8.0;
/// The terms that one thread's memory of factorisations may hold.
const REMEMBERED_TERMS: usize = 50_000;

type Terms = Vec<(Integer, Monomial)>;
type Factors = (Integer, Vec<(Terms, i64)>);

thread_local! {
    /// Keyed by the polynomial with its indeterminates renumbered from 0, so that different rings share entries.
    static KNOWN: RefCell<(HashMap<Terms, Option<Factors>>, usize)> = RefCell::default();
}

impl RatFn {
    /// A rational constant and irreducible polynomials with their exponents, negative for the denominator's.
    /// A polynomial that is too large to factor loses only its monomial factors and its content.
    pub fn factor(&self) -> Option<(Rational, Vec<(RatFn, i64)>)> {
        if self.is_void() {
            return None;
        }
        let (mut constant, mut factors) = (Rational::from(1), Vec::new());
        for (part, sign) in [(self.numerator(), 1), (self.denominator(), -1)] {
            let used: Vec<usize> = variables_in(part.variables()).collect();
            let renumber = |terms: Terms, new: &dyn Fn(usize) -> usize| -> Terms {
                terms
                    .into_iter()
                    .map(|(c, powers)| (c, powers.into_iter().map(|(var, power)| (new(var), power)).collect()))
                    .collect()
            };
            let (content, found) = remembered(
                renumber(part.terms().collect(), &|var| used.partition_point(|&own| own < var)),
                used.len(),
            )?;
            factors.extend(
                found
                    .into_iter()
                    .map(|(terms, times)| (RatFn::polynomial(renumber(terms, &|var| used[var])), sign * times)),
            );
            constant = if sign > 0 { constant * content } else { constant / content };
        }
        Some((constant, factors))
    }
}

fn remembered(terms: Terms, variables: usize) -> Option<Factors> {
    match &terms[..] {
        [] => return Some((Integer::new(), Vec::new())),
        [(c, powers)] => {
            return Some((
                c.clone(),
                powers.iter().map(|&(var, power)| (vec![(1.into(), vec![(var, 1)])], power.into())).collect(),
            ));
        }
        _ => {}
    }
    // A remembered answer costs the same, so that no verdict depends on what the thread did before.
    let degrees = degrees(&terms, variables);
    let worst =
        divisor_terms(terms.len() as i64, (0..variables).map(|var| (degrees[var].into(), exponents(&terms, var))));
    let cost = FACTOR_COST * (terms.len() + 4) as f64 * f64::from(degrees.iter().sum::<u32>()) + worst;
    if worst > MAX_COFACTOR || budget::spend(cost as u64).is_err() {
        return None;
    }
    KNOWN.with_borrow_mut(|(known, size)| {
        if let Some(factors) = known.get(&terms) {
            return factors.clone();
        }
        let factors = split(&terms, variables);
        *size += terms.len();
        if *size > REMEMBERED_TERMS {
            (*known, *size) = Default::default();
        }
        known.insert(terms, factors.clone());
        factors
    })
}

/// The set of the exponents of one indeterminate, as far as they are below 64.
fn exponents(terms: &Terms, var: usize) -> u64 {
    let power = |powers: &Monomial| powers.iter().find(|(own, _)| *own == var).map_or(0, |(_, power)| *power);
    terms.iter().fold(0, |set, (_, powers)| set | 1 << power(powers).min(63))
}

fn degrees(terms: &Terms, variables: usize) -> Vec<u32> {
    let mut degrees = vec![0; variables];
    for &(var, power) in terms.iter().flat_map(|(_, powers)| powers) {
        degrees[var] = degrees[var].max(power);
    }
    degrees
}

/// FLINT loops over every indeterminate of a context, so this makes one with no spare ones.
fn split(terms: &Terms, variables: usize) -> Option<Factors> {
    let degree = degrees(terms, variables).into_iter().max().unwrap_or(0);
    let method = if terms.len() <= MAX_TERMS && degree <= MAX_DEGREE {
        ffi::fmpz_mpoly_factor
    } else {
        ffi::fmpz_mpoly_factor_content
    };
    let (mut context, mut polynomial, mut list) = (MaybeUninit::zeroed(), MaybeUninit::zeroed(), MaybeUninit::zeroed());
    let (context, polynomial, list) = (context.as_mut_ptr(), polynomial.as_mut_ptr(), list.as_mut_ptr());
    // SAFETY: the three values are initialised before use and cleared after. Each exponent vector has one entry for
    // each indeterminate, the terms come in the context's order, and each index is below its length.
    unsafe {
        ffi::fmpz_mpoly_ctx_init(context, variables as i64, ffi::ordering_t_ORD_LEX);
        ffi::fmpz_mpoly_init(polynomial, context);
        ffi::fmpz_mpoly_factor_init(list, context);
        for (coefficient, powers) in terms {
            let mut exponents = vec![0u64; variables];
            powers.iter().for_each(|&(var, power)| exponents[var] = power.into());
            ffi::fmpz_mpoly_push_term_fmpz_ui(polynomial, &Fmpz::new(coefficient).0, exponents.as_ptr(), context);
        }
        let read_terms = |factor: *const ffi::fmpz_mpoly_struct| -> Terms {
            let term = |index: i64| {
                let mut exponents = vec![0i64; variables];
                ffi::fmpz_mpoly_get_term_exp_si(exponents.as_mut_ptr(), factor, index, context);
                let powers = exponents.into_iter().enumerate().filter(|(_, power)| *power > 0);
                (read((*factor).coeffs.add(index as usize)), powers.map(|(var, power)| (var, power as u32)).collect())
            };
            (0..(*factor).length).map(term).collect()
        };
        let factors = (method(list, polynomial, context) != 0).then(|| {
            let each = (0..(*list).num as usize)
                .map(|index| (read_terms((*list).poly.add(index)), ffi::fmpz_get_si((*list).exp.add(index))));
            (read((*list).constant.as_ptr()), each.collect())
        });
        ffi::fmpz_mpoly_factor_clear(list, context);
        ffi::fmpz_mpoly_clear(polynomial, context);
        ffi::fmpz_mpoly_ctx_clear(context);
        factors
    }
}
