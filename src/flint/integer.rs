//! FLINT's integers, and their exchange with `rug`'s.

use flint3_sys as ffi;
use rug::integer::Order;
use rug::{Integer, Rational};

/// An owned `fmpz`. The word 0 is a valid initialised zero.
#[derive(Default)]
#[repr(transparent)]
pub(super) struct Fmpz(pub(super) ffi::fmpz);

impl Drop for Fmpz {
    fn drop(&mut self) {
        super::caches::free_at_thread_end();
        // SAFETY: the value is initialised and is not used again.
        unsafe { ffi::fmpz_clear(&mut self.0) }
    }
}

impl Fmpz {
    pub(super) fn new(value: &Integer) -> Self {
        let mut out = Self::default();
        // SAFETY: `out` is initialised, and the limb slice is not empty because the value does not fit a word.
        unsafe {
            if let Some(small) = value.to_i64() {
                ffi::fmpz_set_si(&mut out.0, small);
            } else {
                let limbs = value.as_limbs();
                ffi::fmpz_set_ui_array(&mut out.0, limbs.as_ptr(), limbs.len() as i64);
                if value.is_negative() {
                    let raw = &raw mut out.0;
                    ffi::fmpz_neg(raw, raw);
                }
            }
        }
        out
    }

    pub(super) fn to_integer(&self) -> Integer {
        // SAFETY: the value is initialised.
        unsafe { read(&self.0) }
    }
}

/// Copies an `fmpz`.
///
/// # Safety
/// `raw` points at an initialised `fmpz`.
pub(super) unsafe fn read(raw: *const ffi::fmpz) -> Integer {
    // SAFETY: the caller's promise, and the buffer has as many limbs as FLINT says that it needs.
    unsafe {
        if ffi::fmpz_fits_si(raw) != 0 {
            return Integer::from(ffi::fmpz_get_si(raw));
        }
        let mut magnitude = Fmpz::default();
        ffi::fmpz_abs(&mut magnitude.0, raw);
        let mut limbs = vec![0u64; ffi::fmpz_size(raw) as usize];
        ffi::fmpz_get_ui_array(limbs.as_mut_ptr(), limbs.len() as i64, &magnitude.0);
        Integer::from_digits(&limbs, Order::Lsf) * ffi::fmpz_sgn(raw)
    }
}

/// The Bernoulli number of the given index.
pub fn bernoulli(index: u32) -> Rational {
    let mut value = ffi::fmpq { num: 0, den: 1 };
    // SAFETY: 0/1 is an initialised `fmpq`, and the two wrappers take over its words.
    unsafe { ffi::bernoulli_fmpq_ui(&mut value, index.into()) };
    Rational::from((Fmpz(value.num).to_integer(), Fmpz(value.den).to_integer()))
}

/// Pairwise coprime factors of a positive integer: its small primes, and whatever is left as one power.
pub fn small_factors(value: &Integer) -> Vec<(Integer, u32)> {
    let mut rest = value.clone();
    let mut factors = Vec::new();
    let mut prime = Integer::from(2);
    while rest > 1 && prime < 10_000 {
        let count = rest.remove_factor_mut(&prime);
        if count > 0 {
            factors.push((prime.clone(), count));
        }
        prime.next_prime_mut();
    }
    let mut power = 1;
    while rest > 1 && rest.is_perfect_square() {
        rest.sqrt_mut();
        power *= 2;
    }
    factors.extend((rest > 1).then_some((rest, power)));
    factors
}
