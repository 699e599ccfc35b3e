//! The classical orthogonal polynomials and Legendre's functions, of any degree.

use super::*;

const TWO: &[f64] = &[PARAMETER, FAR];
const THREE: &[f64] = &[PARAMETER, PARAMETER, FAR];

pub static LEGENDRE: Routine = Routine::new(TWO, SERIES, |x, prec| FERRERS_P.at(&[x[0], &Ball::default(), x[1]], prec));
pub static FERRERS_P: Routine = Routine::new(THREE, SERIES, direct!(acb_hypgeom_legendre_p(0, 1, 2; 0)));
pub static FERRERS_Q: Routine = Routine::new(THREE, SLOW, direct!(acb_hypgeom_legendre_q(0, 1, 2; 0)));
pub static LEGENDRE_P: Routine = Routine::new(THREE, SERIES, direct!(acb_hypgeom_legendre_p(0, 1, 2; 1)));
pub static LEGENDRE_Q: Routine = Routine::new(THREE, SLOW, direct!(acb_hypgeom_legendre_q(0, 1, 2; 1)));

pub static CHEBYSHEV_T: Routine = Routine::new(TWO, QUICK, direct!(acb_hypgeom_chebyshev_t(0, 1)));
pub static CHEBYSHEV_U: Routine = Routine::new(TWO, QUICK, direct!(acb_hypgeom_chebyshev_u(0, 1)));
pub static HERMITE: Routine = Routine::new(&[PARAMETER, ARGUMENT], SERIES, direct!(acb_hypgeom_hermite_h(0, 1)));

pub static LAGUERRE: Routine = Routine::new(&[PARAMETER, PARAMETER, ARGUMENT], SERIES, |x, prec| {
    from_degree_zero(direct!(acb_hypgeom_laguerre_l(0, 1, 2)), x, prec)
});
pub static GEGENBAUER: Routine =
    Routine::new(THREE, SERIES, |x, prec| from_degree_zero(direct!(acb_hypgeom_gegenbauer_c(0, 1, 2)), x, prec));
pub static JACOBI: Routine = Routine::new(&[PARAMETER, PARAMETER, PARAMETER, FAR], SERIES, |x, prec| {
    from_degree_zero(direct!(acb_hypgeom_jacobi_p(0, 1, 2, 3)), x, prec)
});

/// A family that is zero at negative whole degrees, as its recurrence and its derivative need.
fn from_degree_zero(compute: Compute, x: &[&Ball], prec: Prec) -> Ball {
    if x[0].is_integer() && x[0].is_negative() { Ball::default() } else { compute(x, prec) }
}
