//! Bessel functions.

use super::*;

const REACH: &[f64] = &[ORDER, ARGUMENT];

pub static BESSEL_J: Routine =
    Routine::new(REACH, SERIES, |x, prec| bessel(direct!(acb_hypgeom_bessel_j(0, 1)), x, prec));
pub static BESSEL_Y: Routine =
    Routine::new(REACH, SLOW, |x, prec| bessel(direct!(acb_hypgeom_bessel_y(0, 1)), x, prec));
pub static BESSEL_I: Routine = Routine::new(REACH, SERIES, direct!(acb_hypgeom_bessel_i(0, 1)));
pub static BESSEL_K: Routine =
    Routine::new(REACH, SLOW, |x, prec| bessel(direct!(acb_hypgeom_bessel_k(0, 1)), x, prec));

/// FLINT's power series magnify the radii of the arguments by about `exp |z|`. Where that costs more bits than the
/// asymptotic series lacks, a lower precision makes FLINT choose the latter.
fn bessel(compute: Compute, x: &[&Ball], prec: Prec) -> Ball {
    let (order, z) = (x[0], x[1]);
    let size = z.least_magnitude().to_f64();
    let known = order.accuracy().min(z.accuracy()) as f64;
    let asymptotic = size > 20.0 && 3.5 * size > known && order.log2_upper() < size.log2() / 2.0;
    compute(x, if asymptotic { prec.min((2.0 * size) as Prec - 1) } else { prec })
}
