//! Elliptic integrals, of the parameter m = k². A simple pole on a real path gives Cauchy's principal value.

use super::*;
use crate::flint::Unary;

pub static ELLIPTIC_K: Routine = Routine::new(&[FAR], QUICK, direct!(acb_elliptic_k(0)));
pub static ELLIPTIC_E: Routine = Routine::new(&[FAR], QUICK, direct!(acb_elliptic_e(0)));

pub static INCOMPLETE_F: Routine = Routine::new(&[ORDER, ARGUMENT], SLOW, direct!(acb_elliptic_f(0, 1; 0)));
pub static INCOMPLETE_E: Routine = Routine::new(&[ORDER, ARGUMENT], SLOW, direct!(acb_elliptic_e_inc(0, 1; 0)));

pub static ELLIPTIC_PI: Routine =
    Routine::new(&[ARGUMENT; 2], 2.0 * SLOW, |x, prec| third_kind(x[0], &Ball::int(1), &Ball::default(), x[1], prec));

pub static INCOMPLETE_PI: Routine = Routine::new(&[ARGUMENT, ORDER, ARGUMENT], 2.0 * SLOW, |x, prec| {
    let (n, phi, m) = (x[0], x[1], x[2]);
    let turns = phi.re().div(&Ball::pi(prec), prec).add(&Ball::from_f64(0.5), prec);
    let [first, last] = [turns.lower(prec), turns.upper(prec)].map(|end| end.apply(Unary::Floor, prec).to_f64() as i64);
    // Each half turn adds twice the complete integral. On the edge of a strip, either one may hold the angle.
    let in_strip = |turn: i64| {
        let (sin, cos) = phi.sin_cos(prec);
        let part = third_kind(n, &if turn % 2 == 0 { sin } else { sin.neg() }, &cos, m, prec);
        if turn == 0 { part } else { part.add(&ELLIPTIC_PI.at(&[n, m], prec).mul_int(2 * turn, prec), prec) }
    };
    match last - first {
        0 => in_strip(first),
        1 => in_strip(first).union(&in_strip(last), prec),
        _ => Ball::indeterminate(),
    }
});

pub static CARLSON_F: Routine = Routine::new(&[FAR; 3], SERIES, direct!(acb_elliptic_rf(0, 1, 2; 0)));
pub static CARLSON_G: Routine = Routine::new(&[FAR; 3], SLOW, direct!(acb_elliptic_rg(0, 1, 2; 0)));
pub static CARLSON_D: Routine = Routine::new(&[FAR; 3], SLOW, direct!(acb_elliptic_rj(0, 1, 2, 2; 0)));

pub static CARLSON_C: Routine = Routine::new(&[FAR; 2], SERIES, |args, prec| {
    let (x, y) = (args[0], args[1]);
    if x.is_real() && y.is_negative() {
        // DLMF 19.2.20.
        let (gap, size) = (x.sub(y, prec), y.neg());
        x.sqrt(prec).div(&gap.sqrt(prec), prec).mul(&CARLSON_F.at(&[&gap, &size, &size], prec), prec)
    } else if y.re().is_positive() || !y.im().contains_zero() || y.is_real() && !x.im().contains_zero() {
        CARLSON_F.at(&[x, y, y], prec)
    } else {
        Ball::indeterminate()
    }
});

pub static CARLSON_J: Routine = Routine::new(&[ARGUMENT; 4], 2.0 * SLOW, |args, prec| {
    let p = args[3];
    let is_off_cut = |x: &&Ball| x.is_zero() || x.re().is_positive() || !x.im().contains_zero();
    let general: Compute = direct!(acb_elliptic_rj(0, 1, 2, 3; 0));
    if p.is_negative() && args[..3].iter().all(|x| x.is_nonnegative()) {
        principal_value(args, prec)
    } else if p.re().is_positive() && args[..3].iter().all(|x| x.re().is_nonnegative()) {
        general(args, prec)
    } else if is_off_cut(&p) && !p.is_zero() && args.iter().all(|x| x.accuracy() > 30 || x.is_zero()) {
        // FLINT integrates here, until the arguments have moved to the right.
        general(args, prec.min(QUADRATURE_BITS))
    } else {
        Ball::indeterminate()
    }
});

/// `R_J(x, y, z, p)` for `p < 0`: DLMF 19.20.14, with the largest argument as its `z`.
fn principal_value(args: &[&Ball], prec: Prec) -> Ball {
    let mut sorted = [args[0], args[1], args[2]];
    sorted.sort_by(|a, b| a.to_f64().total_cmp(&b.to_f64()));
    let ([x, y, z], q) = (sorted, args[3].neg());
    let (xy, below) = (x.mul(y, prec), z.add(&q, prec));
    let p = z.mul(&x.add(y, prec).add(&q, prec), prec).sub(&xy, prec).div(&below, prec);
    let pq = p.mul(&q, prec);
    let sum = xy.add(&pq, prec);
    let rest = xy.mul(z, prec).div(&sum, prec).sqrt(prec).mul(&CARLSON_C.at(&[&sum, &pq], prec), prec);
    let rest = rest.sub(&CARLSON_F.at(&[x, y, z], prec), prec).mul_int(3, prec);
    if !p.is_positive() {
        return Ball::indeterminate();
    }
    p.sub(z, prec).mul(&CARLSON_J.at(&[x, y, z, &p], prec), prec).add(&rest, prec).div(&below, prec)
}

/// `Π(n; φ | m)` for `|Re φ| ≤ π/2`, from the sine and the cosine of the angle: DLMF 19.25.14.
fn third_kind(n: &Ball, sin: &Ball, cos: &Ball, m: &Ball, prec: Prec) -> Ball {
    let (one, square) = (Ball::int(1), sin.pow_int(2, prec));
    let (mut x, y, p) =
        (cos.pow_int(2, prec), one.sub(&m.mul(&square, prec), prec), one.sub(&n.mul(&square, prec), prec));
    if cos.is_real() && !x.is_nonnegative() {
        // A real square is not negative, though its ball may dip below zero.
        let square = x.clone();
        // SAFETY: both values are initialised.
        unsafe { flint3_sys::arb_nonnegative_part(&mut x.0.real, &square.0.real) };
    }
    let second = n.mul(&square, prec).mul(&CARLSON_J.at(&[&x, &y, &one, &p], prec), prec).div_int(3, prec);
    CARLSON_F.at(&[&x, &y, &one], prec).add(&second, prec).mul(sin, prec)
}
