//! Jacobi's elliptic functions of the modulus `k`, as quotients of theta functions: DLMF 22.2.

use super::*;
use crate::flint::Unary;

const REACH: &[f64] = &[ARGUMENT, ARGUMENT];

pub static JACOBI_SN: Routine = Routine::new(REACH, SLOW, |x, prec| Jacobi::at(x[0], x[1], prec).sn);
pub static JACOBI_CN: Routine = Routine::new(REACH, SLOW, |x, prec| Jacobi::at(x[0], x[1], prec).cn);
pub static JACOBI_DN: Routine = Routine::new(REACH, SLOW, |x, prec| Jacobi::at(x[0], x[1], prec).dn);
pub static JACOBI_EPSILON: Routine = Routine::new(REACH, SLOW, |x, prec| Jacobi::at(x[0], x[1], prec).epsilon);

/// The angle of `cn + i sn`. For `k² < 1` it stays within π/2 of `πu/(2K)`, and otherwise within π/2 of 0.
pub static JACOBI_AMPLITUDE: Routine = Routine::new(REACH, SLOW, |x, prec| {
    let (u, m) = (x[0], x[1].pow_int(2, prec));
    let mean = match shifted(&m, -1, prec).sign() {
        Some(side) if u.is_real() && side.is_lt() => {
            u.mul(&Ball::pi(prec), prec).div(&ELLIPTIC_K.at(&[&m], prec).re(), prec).scale(-1)
        }
        Some(_) if u.is_real() => Ball::default(),
        _ => return Ball::indeterminate(),
    };
    let Jacobi { sn, cn, .. } = Jacobi::at(u, x[1], prec);
    let back = Ball::complex(&Ball::default(), &mean.neg()).exp(prec);
    let turned = Ball::complex(&cn, &sn).mul(&back, prec);
    if turned.is_finite() { mean.add(&turned.apply(Unary::Arg, prec), prec) } else { turned }
});

struct Jacobi {
    sn: Ball,
    cn: Ball,
    dn: Ball,
    /// The integral of `dn²` from 0.
    epsilon: Ball,
}

impl Jacobi {
    fn at(u: &Ball, k: &Ball, prec: Prec) -> Jacobi {
        let m = k.pow_int(2, prec);
        if m.is_zero() {
            let (sn, cn) = u.sin_cos(prec);
            return Jacobi { sn, cn, dn: Ball::int(1), epsilon: u.clone() };
        } else if is(&m, 1) {
            let (tanh, sech) = (u.apply(Unary::Tanh, prec), u.apply(Unary::Sech, prec));
            return Jacobi { sn: tanh.clone(), cn: sech.clone(), dn: sech, epsilon: tanh };
        }
        let quarter = ELLIPTIC_K.at(&[&m], prec);
        let tau = ELLIPTIC_K.at(&[&shifted(&m.neg(), 1, prec)], prec).div(&quarter, prec).mul(&Ball::i(), prec);
        let z = u.div(&quarter, prec).scale(-1);
        // The exponentials of the theta functions grow with the square of the imaginary part.
        if !tau.im().is_positive() || z.log2_upper() >= ARGUMENT {
            let [sn, cn, dn, epsilon] = std::array::from_fn(|_| Ball::indeterminate());
            return Jacobi { sn, cn, dn, epsilon };
        }
        let [[first, _], [second, _], [third, _], [fourth, slope]] = thetas(&z, &tau, prec);
        let [_, [second_0, _], [third_0, _], [fourth_0, _]] = thetas(&Ball::default(), &tau, prec);
        let ratio = |top: &Ball, scale: &Ball, below: &Ball| top.mul(scale, prec).div(&fourth.mul(below, prec), prec);
        // DLMF 22.16.30.
        let mean = u.mul(&ELLIPTIC_E.at(&[&m], prec), prec);
        Jacobi {
            sn: ratio(&first, &third_0, &second_0),
            cn: ratio(&second, &fourth_0, &second_0),
            dn: ratio(&third, &fourth_0, &third_0),
            epsilon: slope.div(&fourth, prec).scale(-1).add(&mean, prec).div(&quarter, prec),
        }
    }
}

/// The four theta functions of period 2 in `z`, each with its derivative.
fn thetas(z: &Ball, tau: &Ball, prec: Prec) -> [[Ball; 2]; 4] {
    let mut all: [[Ball; 2]; 4] = Default::default();
    let [a, b, c, d] = all.each_mut().map(|pair| pair.as_mut_ptr().cast());
    // SAFETY: a ball is an `acb`, and each output holds the two that FLINT is told to write.
    unsafe { flint3_sys::acb_modular_theta_jet(a, b, c, d, &z.0, &tau.0, 2, prec) };
    all
}
