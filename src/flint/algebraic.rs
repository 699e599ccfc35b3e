//! Exact algebraic numbers, of bounded degree and height.

use std::cmp::Ordering;
use std::mem::MaybeUninit;

use flint3_sys as ffi;
use rug::{Integer, Rational};

use super::Ball;
use super::integer::{Fmpz, read};
use crate::budget;

/// The degree of the polynomial that one operation may have to factor, and the bits of its coefficients.
const MAX_DEGREE: i64 = 128;
const MAX_BITS: i64 = 4000;

/// A complex root of a polynomial over the integers. An operation past the limits has no result.
#[repr(transparent)]
pub struct Algebraic(ffi::qqbar_struct);

impl Drop for Algebraic {
    fn drop(&mut self) {
        super::caches::free_at_thread_end();
        // SAFETY: the value is initialised and is not used again.
        unsafe { ffi::qqbar_clear(&mut self.0) }
    }
}

/// Builds a number by one FLINT call that writes to `$out`.
macro_rules! build {
    (|$out:ident| $call:expr) => {{
        let mut number = Algebraic::zero();
        let $out = &raw mut number.0;
        // SAFETY: the output is fresh and initialised, and every input is a live reference.
        unsafe { $call };
        number
    }};
}

/// Pays for an operation through a polynomial of this degree and height, if that is within the limits.
fn pay(degree: i64, bits: i64) -> Option<()> {
    if degree > MAX_DEGREE || bits > MAX_BITS {
        return None;
    }
    budget::spend((degree * degree * (100 + bits) + 200) as u64).ok()
}

impl Algebraic {
    fn zero() -> Self {
        let mut raw = MaybeUninit::zeroed();
        // SAFETY: the call initialises the value to 0.
        unsafe {
            ffi::qqbar_init(raw.as_mut_ptr());
            Self(raw.assume_init())
        }
    }

    pub fn rational(value: &Rational) -> Self {
        let (top, bottom) = (Fmpz::new(value.numer()), Fmpz::new(value.denom()));
        build!(|out| ffi::qqbar_set_fmpq(out, &ffi::fmpq { num: top.0, den: bottom.0 }))
    }

    /// `exp(iπ turns)`.
    pub fn half_turns(turns: &Rational) -> Option<Self> {
        let (top, bottom) = (turns.numer().to_i32()?, turns.denom().to_u32()?);
        pay(bottom.into(), 1)?;
        Some(build!(|out| ffi::qqbar_exp_pi_i(out, top.into(), bottom.into())))
    }

    /// The degree, and the bits of the largest coefficient.
    fn size(&self) -> (i64, i64) {
        // SAFETY: the value is initialised.
        unsafe { (ffi::qqbar_degree(&self.0), ffi::qqbar_height_bits(&self.0)) }
    }

    fn pay_with(&self, other: &Self) -> Option<()> {
        let ((m, a), (n, b)) = (self.size(), other.size());
        pay(m * n, a * n + b * m)
    }

    pub fn add(&self, other: &Self) -> Option<Self> {
        self.pay_with(other)?;
        Some(build!(|out| ffi::qqbar_add(out, &self.0, &other.0)))
    }

    pub fn mul(&self, other: &Self) -> Option<Self> {
        self.pay_with(other)?;
        Some(build!(|out| ffi::qqbar_mul(out, &self.0, &other.0)))
    }

    /// The principal power. Zero has no negative one.
    pub fn pow(&self, exponent: &Rational) -> Option<Self> {
        let (top, order) = (i64::from(exponent.numer().to_i16()?), exponent.denom().to_u16()?);
        let (degree, bits) = self.size();
        if self.is_zero() && top < 0 {
            return None;
        }
        pay(degree * i64::from(order), (bits + degree) * top.abs())?;
        let root = build!(|out| ffi::qqbar_root_ui(out, &self.0, order.into()));
        Some(build!(|out| ffi::qqbar_pow_si(out, &root.0, top)))
    }

    pub fn is_zero(&self) -> bool {
        // SAFETY: the value is initialised.
        unsafe { ffi::qqbar_is_zero(&self.0) != 0 }
    }

    pub fn to_rational(&self) -> Option<Rational> {
        // SAFETY: the minimal polynomial of a number of degree 1 has two coefficients, and the second is positive.
        (self.size().0 == 1).then(|| unsafe { (-read(self.0.poly.coeffs), read(self.0.poly.coeffs.add(1))) }.into())
    }

    pub fn enclose(&self, prec: super::Prec) -> Ball {
        let mut ball = Ball::default();
        // SAFETY: both values are initialised.
        unsafe { ffi::qqbar_get_acb(&mut ball.0, &self.0, prec) };
        ball
    }

    /// The signs of polynomials at each real root of any of them, and in each interval that those roots leave.
    pub fn sign_table(polynomials: &[Vec<Rational>]) -> Option<Vec<Vec<Ordering>>> {
        let (mut roots, mut signs) = (Vec::new(), Vec::new());
        for (index, polynomial) in polynomials.iter().enumerate() {
            signs.push(polynomial.iter().rfind(|c| **c != 0)?.cmp0());
            roots.extend(Self::real_roots(polynomial)?.into_iter().map(|root| (root, index)));
        }
        // SAFETY: both values are initialised.
        let compare = |a: &Self, b: &Self| unsafe { ffi::qqbar_cmp_re(&a.0, &b.0) }.cmp(&0);
        roots.sort_by(|a, b| compare(&b.0, &a.0));
        // From the right, a polynomial changes its sign once for each time that it has a root.
        let mut table = vec![signs.clone()];
        for meeting in roots.chunk_by(|a, b| compare(&a.0, &b.0).is_eq()) {
            let mut at_root = signs.clone();
            for (_, index) in meeting {
                (at_root[*index], signs[*index]) = (Ordering::Equal, signs[*index].reverse());
            }
            table.extend([at_root, signs.clone()]);
        }
        Some(table)
    }

    /// The real roots of a polynomial whose constant term comes first, each as often as it is repeated.
    pub fn real_roots(coefficients: &[Rational]) -> Option<Vec<Self>> {
        let degree = coefficients.iter().rposition(|c| *c != 0)?;
        let scale = coefficients.iter().fold(Integer::from(1), |all, c| all.lcm(c.denom()));
        let whole: Vec<Integer> =
            coefficients[..=degree].iter().map(|c| (c.clone() * &scale).into_numer_denom().0).collect();
        pay(2 * degree as i64, whole.iter().map(Integer::significant_bits).max()?.into())?;
        let mut whole: Vec<Fmpz> = whole.iter().map(Fmpz::new).collect();
        let mut roots: Vec<Self> = (0..degree).map(|_| Self::zero()).collect();
        let length = whole.len() as i64;
        let polynomial = ffi::fmpz_poly_struct { coeffs: whole.as_mut_ptr().cast(), alloc: length, length };
        // SAFETY: the polynomial borrows initialised coefficients and is only read, its leading one is not zero, and
        // there is one initialised number for each root. Both wrappers are transparent.
        unsafe {
            ffi::qqbar_roots_fmpz_poly(roots.as_mut_ptr().cast(), &polynomial, 0);
            roots.retain(|root| ffi::qqbar_is_real(&root.0) != 0);
        }
        Some(roots)
    }
}
