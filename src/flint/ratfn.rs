//! Rational functions over the integers in a fixed set of indeterminates.

use std::cell::OnceCell;
use std::mem::MaybeUninit;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

use flint3_sys as ffi;
use rug::{Integer, Rational};

use super::integer::{Fmpz, read};
use super::{exponents, growth};
use crate::budget;

/// The number of indeterminates. A set of them is a `u64`.
pub const VARIABLES: usize = 64;

pub(super) const MAX_TERMS: i64 = 60_000;
const MAX_TERM_PAIRS: i64 = 30_000_000;
const MAX_DEGREE: i64 = 4096;
/// A cap on terms times coefficient bits, which bounds the memory of one polynomial.
const MAX_BITS: i64 = 1 << 26;
/// The work of an operation, beyond one unit for each pair of terms.
const OPERATION_COST: i64 = 10;

/// Indeterminates with their positive exponents, in the order of the indeterminates.
pub type Monomial = Vec<(usize, u32)>;

/// The members of a set of indeterminates, in order.
pub fn variables_in(set: u64) -> impl DoubleEndedIterator<Item = usize> {
    (set.trailing_zeros() as usize..VARIABLES - set.leading_zeros() as usize).filter(move |var| set >> var & 1 == 1)
}

struct Context(ffi::fmpz_mpoly_ctx_struct);

// SAFETY: a context is plain numbers, and is never written after its initialisation.
unsafe impl Send for Context {}
// SAFETY: as above.
unsafe impl Sync for Context {}

pub(super) fn context() -> *const ffi::fmpz_mpoly_ctx_struct {
    static CONTEXT: LazyLock<Context> = LazyLock::new(|| {
        let mut raw = MaybeUninit::zeroed();
        // SAFETY: the call initialises the context.
        unsafe {
            ffi::fmpz_mpoly_ctx_init(raw.as_mut_ptr(), VARIABLES as i64, ffi::ordering_t_ORD_LEX);
            Context(raw.assume_init())
        }
    });
    &CONTEXT.0
}

/// A quotient of polynomials in lowest terms.
///
/// A result that would be too large, or a division by zero, is *void*. Like a NaN it spreads through arithmetic,
/// equals nothing and is not zero, so a caller need only test the value that it draws a conclusion from.
pub struct RatFn {
    raw: ffi::fmpz_mpoly_q_struct,
    void: bool,
    /// The indeterminates that occur, once they have been asked for.
    used: OnceCell<u64>,
}

impl Drop for RatFn {
    fn drop(&mut self) {
        super::caches::free_at_thread_end();
        // SAFETY: the value is initialised and is not used again.
        unsafe { ffi::fmpz_mpoly_q_clear(&mut self.raw, context()) }
    }
}

/// Builds a value by FLINT calls that write to `$out`, which starts as 0/1. It is void if any of `$inputs` is.
macro_rules! build {
    ([$($input:expr),*] |$out:ident| $call:expr) => {{
        let mut value = RatFn::zero();
        value.void = false $(|| $input.void)*;
        if !value.void {
            let $out = &mut value.raw;
            // SAFETY: the output is fresh and initialised, every input is a live reference, and all share the context.
            unsafe { $call };
        }
        value
    }};
}

impl Clone for RatFn {
    fn clone(&self) -> Self {
        let mut copy = build!([self] | out | ffi::fmpz_mpoly_q_set(out, &self.raw, context()));
        copy.used = self.used.clone();
        copy
    }
}

impl PartialEq for RatFn {
    fn eq(&self, other: &Self) -> bool {
        // SAFETY: both values are initialised.
        !self.void && !other.void && unsafe { ffi::fmpz_mpoly_q_equal(&self.raw, &other.raw, context()) != 0 }
    }
}

impl From<i64> for RatFn {
    fn from(value: i64) -> Self {
        build!([] | out | ffi::fmpz_mpoly_q_set_si(out, value, context()))
    }
}

impl From<&Rational> for RatFn {
    fn from(value: &Rational) -> Self {
        let (top, bottom) = (Fmpz::new(value.numer()), Fmpz::new(value.denom()));
        build!(
            [] | out | {
                ffi::fmpz_mpoly_set_fmpz(&mut out.num, &top.0, context());
                ffi::fmpz_mpoly_set_fmpz(&mut out.den, &bottom.0, context());
            }
        )
    }
}

/// Upper bounds on the terms, the total degree and the coefficient bits of numerator and denominator.
struct Size {
    terms: i64,
    degree: i64,
    bits: i64,
}

impl RatFn {
    pub fn zero() -> Self {
        let mut raw = MaybeUninit::zeroed();
        // SAFETY: the call initialises the value to 0/1.
        unsafe {
            ffi::fmpz_mpoly_q_init(raw.as_mut_ptr(), context());
            Self { raw: raw.assume_init(), void: false, used: OnceCell::new() }
        }
    }

    pub fn one() -> Self {
        Self::from(1)
    }

    fn void() -> Self {
        let mut value = Self::zero();
        value.void = true;
        value
    }

    pub fn variable(var: usize) -> Self {
        Self::monomial(&[(var, 1)])
    }

    pub fn monomial(powers: &[(usize, u32)]) -> Self {
        Self::polynomial([(Integer::from(1), powers.to_vec())])
    }

    pub fn polynomial(terms: impl IntoIterator<Item = (Integer, Monomial)>) -> Self {
        let mut value = Self::zero();
        for (coefficient, powers) in terms {
            let mut exponents = [0u64; VARIABLES];
            powers.iter().for_each(|&(var, power)| exponents[var] += u64::from(power));
            let coefficient = Fmpz::new(&coefficient);
            // SAFETY: the exponent vector has one entry for each indeterminate.
            unsafe {
                ffi::fmpz_mpoly_push_term_fmpz_ui(&mut value.raw.num, &coefficient.0, exponents.as_ptr(), context())
            }
        }
        // SAFETY: the value is initialised, and these calls restore its canonical order.
        unsafe {
            ffi::fmpz_mpoly_sort_terms(&mut value.raw.num, context());
            ffi::fmpz_mpoly_combine_like_terms(&mut value.raw.num, context());
        }
        value
    }

    pub fn is_void(&self) -> bool {
        self.void
    }

    pub fn is_zero(&self) -> bool {
        !self.void && self.raw.num.length == 0
    }

    /// The number of terms in numerator and denominator together.
    pub fn len(&self) -> usize {
        (self.raw.num.length + self.raw.den.length) as usize
    }

    pub fn numerator(&self) -> Self {
        build!([self] | out | ffi::fmpz_mpoly_set(&mut out.num, &self.raw.num, context()))
    }

    pub fn denominator(&self) -> Self {
        build!([self] | out | ffi::fmpz_mpoly_set(&mut out.num, &self.raw.den, context()))
    }

    /// The set of indeterminates that occur.
    pub fn variables(&self) -> u64 {
        *self.used.get_or_init(|| exponents::used(&self.raw.num) | exponents::used(&self.raw.den))
    }

    /// The numerator's degree in each indeterminate.
    pub fn degrees(&self) -> [i64; VARIABLES] {
        exponents::degrees(&self.raw.num)
    }

    pub fn to_rational(&self) -> Option<Rational> {
        // SAFETY: the value is initialised.
        if self.void || unsafe { ffi::fmpz_mpoly_q_is_fmpq(&self.raw, context()) } == 0 {
            return None;
        }
        // SAFETY: the denominator has exactly one term, and so has a numerator that is not zero.
        Some(if self.is_zero() {
            Rational::new()
        } else {
            unsafe { (read(self.raw.num.coeffs), read(self.raw.den.coeffs)) }.into()
        })
    }

    /// The terms of the numerator, leading term first.
    pub fn terms(&self) -> impl Iterator<Item = (Integer, Monomial)> {
        (0..self.raw.num.length).map(|index| {
            // SAFETY: the index is below the length.
            let coefficient = unsafe { read(self.raw.num.coeffs.add(index as usize)) };
            (coefficient, exponents::of_term(&self.raw.num, index as usize))
        })
    }

    /// The numerator's coefficient of `var^power`.
    pub fn coefficient(&self, var: usize, power: u32) -> Self {
        assert!(var < VARIABLES);
        if budget::spend((self.raw.num.length + OPERATION_COST) as u64).is_err() {
            return Self::void();
        }
        let (var, power) = (var as i64, u64::from(power));
        build!(
            [self] | out | ffi::fmpz_mpoly_get_coeff_vars_ui(&mut out.num, &self.raw.num, &var, &power, 1, context())
        )
    }

    /// The polynomial part of the quotient, up to a remainder that the leading term cannot divide.
    pub fn polynomial_part(&self) -> Self {
        if !growth::allows_division(&self.raw.num, &self.raw.den) {
            return Self::void();
        }
        let mut remainder = Self::zero();
        build!(
            [self] | out | {
                ffi::fmpz_mpoly_divrem(&mut out.num, &mut remainder.raw.num, &self.raw.num, &self.raw.den, context());
            }
        )
    }

    fn size(&self) -> Size {
        let (top, bottom) = (&self.raw.num, &self.raw.den);
        // SAFETY: the value is initialised.
        let (degree, bits) = unsafe {
            // Exponents below 2^7 are packed in bytes. Such a degree needs no closer look.
            let degree =
                |p: &ffi::fmpz_mpoly_struct| if p.bits > 8 { ffi::fmpz_mpoly_total_degree_si(p, context()) } else { 1 };
            (
                degree(top).max(degree(bottom)),
                ffi::fmpz_mpoly_max_bits(top).abs().max(ffi::fmpz_mpoly_max_bits(bottom).abs()),
            )
        };
        Size { terms: top.length.max(bottom.length), degree, bits }
    }

    /// Whether multiplying polynomials of these two values, `pairs` term by term, stays within the limits. If
    /// so, it is paid for.
    fn can_combine(&self, other: &Self, pairs: i64) -> bool {
        let (a, b) = (self.size(), other.size());
        // Common factors of quotients are found by the gcd of long coefficients, which outgrows their product.
        let words = (a.bits + b.bits) / 256;
        let gcd = if self.raw.den.length + other.raw.den.length > 2 { 10 * words * words.isqrt() } else { 0 };
        a.terms.max(b.terms) <= MAX_TERMS
            && pairs <= MAX_TERM_PAIRS
            && a.degree + b.degree <= MAX_DEGREE
            && (a.bits + b.bits) * pairs.min(4 * MAX_TERMS) <= MAX_BITS
            && (pairs <= 16 * MAX_TERMS || self.variables() & other.variables() != 0)
            && budget::spend((pairs * (1 + words) + gcd + OPERATION_COST) as u64).is_ok()
    }

    pub fn recip(&self) -> Self {
        if self.is_zero() {
            Self::void()
        } else {
            build!([self] | out | ffi::fmpz_mpoly_q_inv(out, &self.raw, context()))
        }
    }

    pub fn pow(&self, exponent: i64) -> Self {
        let raise = |base: Self| {
            let (mut result, mut square, mut left) = (Self::one(), base, exponent.unsigned_abs());
            while left > 0 && !result.void {
                if left & 1 == 1 {
                    result = &result * &square;
                }
                left >>= 1;
                if left > 0 {
                    square = &square * &square;
                }
            }
            result
        };
        let (top, bottom) = (raise(self.numerator()), raise(self.denominator()));
        // Powers of coprime polynomials are coprime, so the quotient needs no reduction.
        let power = build!(
            [self, top, bottom] | out | {
                ffi::fmpz_mpoly_set(&mut out.num, &top.raw.num, context());
                ffi::fmpz_mpoly_set(&mut out.den, &bottom.raw.num, context());
            }
        );
        if exponent < 0 { power.recip() } else { power }
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl $name<&RatFn> for &RatFn {
            type Output = RatFn;
            fn $method(self, $b: &RatFn) -> RatFn {
                let $a = self;
                $body
            }
        }
        impl $name<RatFn> for &RatFn {
            type Output = RatFn;
            fn $method(self, other: RatFn) -> RatFn {
                self.$method(&other)
            }
        }
        impl<T: std::borrow::Borrow<RatFn>> $name<T> for RatFn {
            type Output = RatFn;
            fn $method(self, other: T) -> RatFn {
                (&self).$method(other.borrow())
            }
        }
    };
}

fn sum(a: &RatFn, b: &RatFn) -> RatFn {
    let (p, q) = (&a.raw, &b.raw);
    let pairs = (p.num.length * q.den.length + q.num.length * p.den.length).max(p.den.length * q.den.length);
    if a.can_combine(b, pairs) && growth::allows_sum(p, q) {
        build!([a, b] | out | ffi::fmpz_mpoly_q_add(out, p, q, context()))
    } else {
        RatFn::void()
    }
}

fn product(a: &RatFn, b: &RatFn) -> RatFn {
    let (p, q) = (&a.raw, &b.raw);
    let pairs = (p.num.length * q.num.length).max(p.den.length * q.den.length);
    if a.can_combine(b, pairs) && growth::allows_gcd(&p.num, &q.den) && growth::allows_gcd(&q.num, &p.den) {
        build!([a, b] | out | ffi::fmpz_mpoly_q_mul(out, p, q, context()))
    } else {
        RatFn::void()
    }
}

operator!(Add, add, |a, b| sum(a, b));
operator!(Sub, sub, |a, b| sum(a, &b.neg()));
operator!(Mul, mul, |a, b| product(a, b));
operator!(Div, div, |a, b| product(a, &b.recip()));

impl Neg for &RatFn {
    type Output = RatFn;
    fn neg(self) -> RatFn {
        build!([self] | out | ffi::fmpz_mpoly_q_neg(out, &self.raw, context()))
    }
}

impl Neg for RatFn {
    type Output = RatFn;
    fn neg(self) -> RatFn {
        -&self
    }
}
