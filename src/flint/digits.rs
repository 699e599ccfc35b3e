//! Decimal digits in machine words, for the short numbers of moderate size that fill most tables.

use flint3_sys as ffi;

use super::Ball;

const MAX_LIMBS: usize = 8;
const BLOCK: usize = 18;
const PAIRS: &str = "00010203040506070809101112131415161718192021222324252627282930313233343536373839404142434445464748495051525354555657585960616263646566676869707172737475767778798081828384858687888990919293949596979899";

/// The number of digits of `value`, which is 0 for 0.
pub fn digit_count(value: u64) -> usize {
    value.checked_ilog10().map_or(0, |log| log as usize + 1)
}

/// Appends the last `width` digits of `value`, at most 20.
#[inline]
pub fn push_digits(out: &mut String, value: u64, width: usize) {
    let mut buffer = [0u8; 24];
    // Three short chains of divisions overlap in the processor, where one long one would not.
    let parts = [value / 10u64.pow(16), value / 10u64.pow(8) % 10u64.pow(8), value % 10u64.pow(8)];
    for (part, place) in parts.into_iter().zip(buffer.chunks_exact_mut(8)) {
        let (high, low) = (part as u32 / 10_000, part as u32 % 10_000);
        for (pair, place) in [high / 100, high % 100, low / 100, low % 100].into_iter().zip(place.chunks_exact_mut(2)) {
            place.copy_from_slice(&PAIRS.as_bytes()[2 * pair as usize..][..2]);
        }
    }
    // SAFETY: every byte is an ASCII digit.
    out.push_str(unsafe { std::str::from_utf8_unchecked(&buffer[24 - width..]) });
}

/// Adds one to the last digit. Returns whether that carried into a new decade, and keeps the length either way.
pub fn round_up(digits: &mut String) -> bool {
    let length = digits.len();
    digits.truncate(digits.trim_end_matches('9').len());
    let last = digits.pop();
    digits.push(last.map_or('1', |digit| char::from(digit as u8 + 1)));
    digits.extend(std::iter::repeat_n('0', length - digits.len()));
    last.is_none()
}

/// The rounded digits of a narrow ball, and the exponent of the first. `None` leaves the ball to the general method.
///
/// The centre is laid out in fixed point, where each product with `10^18` shifts out 18 exact digits.
pub(super) fn round_short(ball: &Ball, count: usize) -> Option<(String, i64)> {
    const GUARD: usize = 6;
    let (centre, radius) = (&ball.0.real.mid, &ball.0.real.rad);
    // An exponent that is special or does not fit a word is stored as a huge number, and zero has no limbs.
    let (length, exponent) = ((centre.size >> 1) as usize, centre.exp);
    if !(1..=MAX_LIMBS).contains(&length) || !(-63..=63).contains(&exponent) || count > 19 * MAX_LIMBS {
        return None;
    }
    // SAFETY: the centre is finite and has `length` limbs, which FLINT keeps in place if there are at most two.
    let limbs = unsafe {
        if length <= 2 { &centre.d.noptr.d[..length] } else { std::slice::from_raw_parts(centre.d.ptr.d, length) }
    };
    // The centre is 0.limbs times 2^exponent. The last word of `fixed` is its whole part.
    let mut words = [0u64; MAX_LIMBS + 2];
    let fixed = &mut words[..length + 2];
    let (offset, shift) = (usize::from(exponent >= 0), exponent.rem_euclid(64));
    for (index, &limb) in limbs.iter().enumerate() {
        let wide = u128::from(limb) << shift;
        fixed[index + offset] |= wide as u64;
        fixed[index + offset + 1] = (wide >> 64) as u64;
    }
    let (whole, fraction) = fixed.split_last_mut()?;
    let mut digits = String::with_capacity(count + GUARD + 2 * BLOCK);
    push_digits(&mut digits, *whole, digit_count(*whole));
    let mut first = digits.len() as i64 - 1;
    while digits.len() < count + GUARD {
        let block = fraction.iter_mut().fold(0, |carry, word| {
            let wide = u128::from(*word) * 10u128.pow(BLOCK as u32) + u128::from(carry);
            *word = wide as u64;
            (wide >> 64) as u64
        });
        let width = if digits.is_empty() { digit_count(block) } else { BLOCK };
        first -= (BLOCK - width) as i64;
        push_digits(&mut digits, block, width);
    }
    // In units of the last digit: what follows it, and twice a bound on the radius.
    let rest = digits.as_bytes()[count..count + GUARD].iter().fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0'));
    // SAFETY: the radius is initialised. FLINT rounds it up, and gives infinity if it is too large.
    let reach = 2.0 * unsafe { ffi::mag_get_d(radius) } * 10f64.powi((count as i64 - 1 - first) as i32);
    // The limit of 0.04 keeps a ball that reaches into the decade below from rounding differently there.
    if !(reach < 0.04 && (f64::from(rest) * 1e-6 - 0.5).abs() > reach + 2e-6) {
        return None;
    }
    digits.truncate(count);
    let carried = rest > 500_000 && round_up(&mut digits);
    Some((digits, first + i64::from(carried)))
}

#[cfg(test)]
mod tests {
    use rug::float::Round;
    use rug::{Float, Integer};

    use super::*;

    #[test]
    fn both_ends_of_a_ball_round_to_its_digits_in_mpfr() {
        let (mut rng, mut settled) = (fastrand::Rng::with_seed(5), 0);
        for _ in 0..20_000 {
            let (count, bits) = (rng.usize(1..120), rng.u32(2..512));
            let random = (0..8).fold(Integer::new(), |sum, _| (sum << 64) + rng.u64(..));
            let mut centre = Float::with_val(bits, random) >> rng.u32(440..580);
            if rng.u8(..4) == 0 {
                let landmark = format!("{}e{}", ["1", "0.99995", "1.25"][rng.usize(..3)], rng.i32(-20..20));
                centre = Float::with_val(bits, Float::parse(landmark).unwrap());
            }
            let ball = Ball::rational(&centre.to_rational().unwrap(), 1000);
            let ball = ball.widened(&ball.scale(-(count as i64 * 10 / 3) - rng.i64(0..30)));
            let Some((digits, first)) = round_short(&ball, count) else { continue };
            settled += 1;
            for end in [ball.lower(2000), ball.upper(2000)] {
                let end = Float::with_val(2000, end.to_rational().unwrap());
                let (_, expected, exponent) = end.to_sign_string_exp_round(10, Some(count), Round::Nearest);
                assert_eq!((&digits, first), (&expected, i64::from(exponent.unwrap()) - 1), "{ball:?}");
            }
        }
        assert!(settled > 10_000);
    }
}
