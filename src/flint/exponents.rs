//! The exponents of a polynomial, read where FLINT packs them. Its own routines unpack all 64 of each term into
//! integers of any size, and nearly all are zero.

use flint3_sys as ffi;
use smallvec::SmallVec;

use super::ratfn::{Monomial, VARIABLES};

type Polynomial = ffi::fmpz_mpoly_struct;

/// Each term's words. In lexicographic order the last indeterminate has the lowest field of the first word.
fn packed(p: &Polynomial) -> std::slice::ChunksExact<'_, u64> {
    assert!((1..=64).contains(&p.bits), "the limit on degrees keeps an exponent within a word");
    let words = VARIABLES.div_ceil(64 / p.bits as usize);
    // SAFETY: a polynomial with terms has so many words for each.
    let all =
        if p.length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(p.exps, words * p.length as usize) } };
    all.chunks_exact(words)
}

/// Calls `found` with each indeterminate whose exponent is not zero, the last one first.
fn unpack(words: &[u64], bits: u64, mut found: impl FnMut(usize, u64)) {
    let (width, mask) = (bits as u32, u64::MAX >> (64 - bits));
    for (place, mut word) in words.iter().copied().enumerate() {
        while word != 0 {
            let field = word.trailing_zeros() / width;
            found(VARIABLES - 1 - (place * (64 / width) as usize + field as usize), word >> (field * width) & mask);
            word &= !(mask << (field * width));
        }
    }
}

pub(super) fn used(p: &Polynomial) -> u64 {
    let (mut terms, mut set) = (packed(p), 0);
    let mut union: SmallVec<[u64; 16]> = terms.next().unwrap_or_default().into();
    for term in terms {
        union.iter_mut().zip(term).for_each(|(all, word)| *all |= word);
    }
    unpack(&union, p.bits, |var, _| set |= 1 << var);
    set
}

pub(super) fn degrees(p: &Polynomial) -> [i64; VARIABLES] {
    let mut degrees = [if p.length == 0 { -1 } else { 0 }; VARIABLES];
    for term in packed(p) {
        unpack(term, p.bits, |var, power| degrees[var] = degrees[var].max(power as i64));
    }
    degrees
}

pub(super) fn of_term(p: &Polynomial, index: usize) -> Monomial {
    let mut powers = Vec::new();
    unpack(packed(p).nth(index).unwrap_or_default(), p.bits, |var, power| powers.push((var, power as u32)));
    powers.reverse();
    powers
}

#[cfg(test)]
mod tests {
    use crate::flint::RatFn;

    #[test]
    fn exponents_come_back_as_they_went_in_for_each_width_of_field() {
        for high in [1, 127, 128, 600, 4000] {
            let terms = [(3.into(), vec![(0, high), (7, 2), (63, 1)]), (5.into(), vec![(8, 1), (62, high)])];
            let p = RatFn::polynomial(terms.clone());
            assert_eq!(p.terms().collect::<Vec<_>>(), terms);
            assert_eq!(p.recip().variables(), 1 | 1 << 7 | 1 << 8 | 1 << 62 | 1 << 63);
            assert_eq!([0, 1, 7, 62].map(|var| p.degrees()[var]), [high.into(), 0, 2, high.into()]);
        }
        assert_eq!((RatFn::zero().variables(), RatFn::zero().degrees()[5]), (0, -1));
    }
}
