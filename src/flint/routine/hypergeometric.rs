//! Hypergeometric functions. One that is not regularized has no value where a lower parameter is 0, -1, -2, …, even if
//! its series ends before that matters: the limit there depends on the path.

use super::*;

/// The most steps in which Gauss's function is continued along its differential equation.
const MOST_STEPS: usize = 200;
/// The slow calls that one of them is worth.
const STEP_COST: f64 = 6.0;

/// For an argument whose root sets the number of terms.
const SQUARED: f64 = 22.0;
const REACH_0F1: &[f64] = &[ORDER, ARGUMENT];
const REACH_1F1: &[f64] = &[ORDER, ORDER, ARGUMENT];
const REACH_2F1: &[f64] = &[PARAMETER, PARAMETER, PARAMETER, FAR];

pub static HYP_0F1_REGULARIZED: Routine = Routine::new(REACH_0F1, SERIES, direct!(acb_hypgeom_0f1(0, 1; 1)));
pub static HYP_0F1: Routine = Routine::new(REACH_0F1, SERIES, direct!(acb_hypgeom_0f1(0, 1; 0)));

pub static HYP_1F1_REGULARIZED: Routine = Routine::new(REACH_1F1, SERIES, direct!(acb_hypgeom_m(0, 1, 2; 1)));
pub static HYP_1F1: Routine = Routine::new(REACH_1F1, SERIES, |x, prec| {
    let general: Compute = direct!(acb_hypgeom_m(0, 1, 2; 0));
    if may_be_pole(x[1]) { Ball::indeterminate() } else { general(x, prec) }
});

pub static HYP_U: Routine = Routine::new(REACH_1F1, SLOW, |x, prec| {
    let general: Compute = direct!(acb_hypgeom_u(0, 1, 2));
    if !x[2].is_zero() {
        general(x, prec)
    } else if x[1].less_than(&Ball::int(1)) {
        // DLMF 13.2(iii).
        let rest = shifted(&x[1].neg(), 1, prec);
        GAMMA.at(&[&rest], prec).mul(&RECIP_GAMMA.at(&[&x[0].add(&rest, prec)], prec), prec)
    } else if count(&x[0].neg(), u32::MAX).is_some() {
        let size = POCHHAMMER.at(&[x[1], &x[0].neg()], prec);
        if x[0].scale(-1).is_integer() { size } else { size.neg() }
    } else {
        Ball::indeterminate()
    }
});

pub static HYP_2F1_REGULARIZED: Routine = Routine::new(REACH_2F1, SLOW, gauss);
pub static HYP_2F1: Routine = Routine::new(REACH_2F1, SLOW, |x, prec| {
    if may_be_pole(x[2]) || !afford(surcharge(x), prec) {
        return Ball::indeterminate();
    }
    // The short way keeps the value of a polynomial exact.
    let plain: Compute = direct!(acb_hypgeom_2f1(0, 1, 2, 3; 0));
    Some(plain(x, prec))
        .filter(Ball::is_finite)
        .unwrap_or_else(|| continued(x, prec).mul(&GAMMA.at(&[x[2]], prec), prec))
});

pub static HYP_1F2: Routine =
    Routine::new(&[PARAMETER, PARAMETER, PARAMETER, SQUARED], SERIES, |x, prec| series(&x[..1], &x[1..3], x[3], prec));
pub static HYP_2F2: Routine = Routine::new(&[PARAMETER; 5], SERIES, |x, prec| series(&x[..2], &x[2..4], x[4], prec));
pub static HYP_2F3: Routine =
    Routine::new(&[PARAMETER, PARAMETER, PARAMETER, PARAMETER, PARAMETER, SQUARED], SERIES, |x, prec| {
        series(&x[..2], &x[2..5], x[5], prec)
    });
pub static HYP_3F2: Routine = Routine::new(&[PARAMETER; 6], SLOW, |x, prec| series(&x[..3], &x[3..5], x[5], prec));
pub static HYP_4F3: Routine = Routine::new(&[PARAMETER; 8], SLOW, |x, prec| series(&x[..4], &x[4..7], x[7], prec));

fn may_be_pole(x: &Ball) -> bool {
    x.contains_integer() && !x.re().is_positive()
}

/// The defining series, where it converges geometrically or ends.
pub(super) fn series(above: &[&Ball], below: &[&Ball], z: &Ball, prec: Prec) -> Ball {
    if below.iter().any(|parameter| may_be_pole(parameter)) {
        return Ball::indeterminate();
    }
    let [above, below]: [Vec<Ball>; 2] = [above, below].map(|all| all.iter().map(|ball| (*ball).clone()).collect());
    let (p, q) = (above.len() as i64, below.len() as i64);
    let mut out = Ball::default();
    // SAFETY: a ball is an `acb`, and the vectors are as long as FLINT is told.
    unsafe {
        flint3_sys::acb_hypgeom_pfq(&mut out.0, above.as_ptr().cast(), p, below.as_ptr().cast(), q, &z.0, 0, prec)
    };
    out
}

/// The regularized function of Gauss. On its cut it is continuous from below.
fn gauss(x: &[&Ball], prec: Prec) -> Ball {
    let general: Compute = direct!(acb_hypgeom_2f1(0, 1, 2, 3; 1));
    if !afford(surcharge(x), prec) {
        return Ball::indeterminate();
    }
    Some(general(x, prec)).filter(Ball::is_finite).unwrap_or_else(|| continued(x, prec))
}

/// How many slow calls FLINT's way to Gauss's function is worth. Far from 0 it transforms the argument, with a limit
/// if parameters differ by a whole number, and around `exp(±iπ/3)` it takes Taylor steps.
fn surcharge(x: &[&Ball]) -> f64 {
    const ROUGH: Prec = 60;
    let [a, b, c, z] = [x[0], x[1], x[2], x[3]];
    let (size, gap) = (z.magnitude().to_f64(), shifted(z, -1, ROUGH).magnitude().to_f64());
    let is_limit = a.sub(b, ROUGH).is_integer() || c.sub(a, ROUGH).sub(b, ROUGH).is_integer();
    let way = match () {
        () if size <= 0.75
            || size <= 0.75 * gap
            || count(&a.neg(), u32::MAX).or(count(&b.neg(), u32::MAX)).is_some() =>
        {
            0.5
        }
        () if is_limit => 20.0,
        () if (0.75..1.34).contains(&size) && (0.75..1.34).contains(&gap) => 14.0,
        () => 3.0,
    };
    let largest = [a, b, c].iter().map(|parameter| parameter.magnitude().to_f64()).fold(0.0, f64::max);
    way * (1.0 + largest / 50.0) * if x.iter().all(|ball| ball.is_real()) { 0.5 } else { 1.0 }
}

/// The same by Taylor steps from ±i/2. FLINT's transformations divide by zero where `a - b` or `c - a - b` is whole,
/// and it cannot take their limits if the parameters are rounded.
fn continued(x: &[&Ball], prec: Prec) -> Ball {
    let [a, b, c, z] = [x[0], x[1], x[2], x[3]];
    let is_below = z.im().is_negative() || z.is_real() || z.less_than(&Ball::int(1)) && !z.im().is_positive();
    let is_sharp = x.iter().all(|ball| ball.radius().log2_upper() < -20.0);
    if !is_sharp || !is_below && !z.im().is_positive() || z.contains_zero() || shifted(z, -1, prec).contains_zero() {
        return Ball::indeterminate();
    }
    let near: Compute = direct!(acb_hypgeom_2f1(0, 1, 2, 3; 1));
    let mut here = if is_below { Ball::i().neg() } else { Ball::i() }.scale(-1);
    let mut value = near(&[a, b, c, &here], prec);
    let [a1, b1, c1] = [a, b, c].map(|parameter| shifted(parameter, 1, prec));
    let mut slope = near(&[&a1, &b1, &c1, &here], prec).mul(&a.mul(b, prec), prec);
    for _ in 0..MOST_STEPS {
        if !afford(STEP_COST, prec) {
            break;
        }
        let gap = z.sub(&here, prec);
        let room = here.least_magnitude().to_f64().min(shifted(&here, -1, prec).least_magnitude().to_f64());
        // The steps keep to the segment towards `z`, which stays in one half-plane, and each gains two bits a term.
        let fraction = room / 4.0 / gap.magnitude().to_f64();
        let next =
            if fraction >= 1.0 { z.clone() } else { here.add(&gap.mul(&Ball::from_f64(fraction), prec), prec).mid() };
        let (old, old_slope) = (std::mem::take(&mut value), std::mem::take(&mut slope));
        // SAFETY: all values are initialised, and the outputs alias no input.
        unsafe {
            flint3_sys::acb_hypgeom_2f1_continuation(
                &mut value.0,
                &mut slope.0,
                &a.0,
                &b.0,
                &c.0,
                &here.0,
                &next.0,
                &old.0,
                &old_slope.0,
                prec,
            );
        }
        if fraction >= 1.0 || !value.is_finite() {
            return value;
        }
        here = next;
    }
    Ball::indeterminate()
}
