//! Bounds on how far a division can enlarge a polynomial: `x^1000 - 1` has two terms, and its quotient by `x - 1` a
//! thousand. FLINT cannot be stopped once it has begun, so each call that divides is paid for first.

use flint3_sys as ffi;

use super::exponents::{degrees, of_term};
use super::ratfn::{MAX_TERMS, VARIABLES};
use crate::budget;

type Polynomial = ffi::fmpz_mpoly_struct;
type Degrees = [i64; VARIABLES];

/// The terms that a cofactor may have at worst. They take about 100 bytes each.
pub(super) const MAX_COFACTOR: f64 = 4e6;
/// An indeterminate of a higher degree is taken to fill all of its range.
const LOW_DEGREE: i64 = 24;
/// The work of a greatest common divisor for each term of its operands.
const GCD_COST: f64 = 12.0;

/// For each indeterminate, the set of its exponents below 64.
fn exponents(polynomials: &[&Polynomial]) -> [u64; VARIABLES] {
    let mut sets = [0; VARIABLES];
    for (p, index) in polynomials.iter().flat_map(|p| (0..p.length).map(move |index| (*p, index))) {
        let mut powers = [0; VARIABLES];
        of_term(p, index as usize).into_iter().for_each(|(var, power)| powers[var] = power);
        sets.iter_mut().zip(powers).for_each(|(set, power)| *set |= 1 << power.min(63));
    }
    sets
}

/// The terms that a divisor of a polynomial may have. `ranges` gives the degree and the set of exponents of each
/// indeterminate that can fill up. One of high degree may fill its whole range, and any other its gaps.
pub(super) fn divisor_terms(terms: i64, ranges: impl Iterator<Item = (i64, u64)>) -> f64 {
    let growth = |(degree, set): (i64, u64)| match degree > LOW_DEGREE {
        true => (degree + 1) as f64,
        false => {
            f64::from((u64::BITS - set.leading_zeros()).saturating_sub(set.trailing_zeros()).max(1))
                / f64::from(set.count_ones().max(1))
        }
    };
    terms as f64 * ranges.map(growth).product::<f64>()
}

/// What bounds the divisors of a polynomial that is a sum of multiples of `parts`.
struct Extent<'a> {
    degrees: Degrees,
    parts: &'a [&'a Polynomial],
}

/// Pays for the greatest common divisor of two polynomials and for their cofactors, if those are sure to fit.
pub(super) fn allows_gcd(a: &Polynomial, b: &Polynomial) -> bool {
    // The divisors of a monomial are monomials, which enlarge nothing.
    if a.length <= 1 || b.length <= 1 {
        return true;
    }
    pay_for_cofactors([Extent { degrees: degrees(a), parts: &[a] }, Extent { degrees: degrees(b), parts: &[b] }])
}

/// The same for a sum of quotients, which divides the denominators and then the new numerator by common factors.
pub(super) fn allows_sum(p: &ffi::fmpz_mpoly_q_struct, q: &ffi::fmpz_mpoly_q_struct) -> bool {
    if p.den.length <= 1 || q.den.length <= 1 {
        return true;
    }
    let [a, b, c, d] = [&p.num, &p.den, &q.num, &q.den].map(degrees);
    let common: Degrees = std::array::from_fn(|var| b[var].min(d[var]));
    let above: Degrees = std::array::from_fn(|var| (a[var] + d[var]).max(c[var] + b[var]) - common[var]);
    pay_for_cofactors([Extent { degrees: b, parts: &[&p.den] }, Extent { degrees: d, parts: &[&q.den] }])
        && pay_for_cofactors([
            Extent { degrees: above, parts: &[&p.num, &q.num] },
            Extent { degrees: common, parts: &[] },
        ])
}

fn pay_for_cofactors(pair: [Extent; 2]) -> bool {
    // Only an indeterminate that both have can be in a common factor.
    let shared: Vec<usize> = (0..VARIABLES).filter(|var| pair.iter().all(|own| own.degrees[*var] > 0)).collect();
    pair.iter().all(|Extent { degrees, parts }| {
        let terms: i64 = parts.iter().map(|p| p.length).sum();
        let mut worst = terms as f64 * shared.iter().map(|var| (degrees[*var] + 1) as f64).product::<f64>();
        let mut cost = GCD_COST * terms as f64;
        if worst > MAX_COFACTOR {
            let sets = exponents(parts);
            worst = divisor_terms(terms, shared.iter().map(|var| (degrees[*var], sets[*var])));
            cost += worst;
        }
        worst <= MAX_COFACTOR && budget::spend(cost as u64).is_ok()
    })
}

/// Whether the quotient and the remainder of a division with remainder are sure to fit. Each step trades the leading
/// term of the divisor for one of its others, and there are at most as many steps in a row as the dividend's degree.
pub(super) fn allows_division(dividend: &Polynomial, divisor: &Polynomial) -> bool {
    let (above, below) = (degrees(dividend), degrees(divisor));
    let steps: i64 = (0..VARIABLES).filter(|var| below[*var] > 0).map(|var| above[var]).sum();
    let paths = (1..divisor.length).fold(1.0, |paths, other| paths * (steps + other) as f64 / other as f64);
    paths * dividend.length as f64 <= MAX_TERMS as f64
}
