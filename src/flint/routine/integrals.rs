//! The error function and the exponential integrals.

use super::*;

pub static ERF: Routine = Routine::new(&[FAR], QUICK, direct!(acb_hypgeom_erf(0)));
pub static ERFC: Routine = Routine::new(&[FAR], QUICK, direct!(acb_hypgeom_erfc(0)));
pub static ERFI: Routine = Routine::new(&[FAR], QUICK, direct!(acb_hypgeom_erfi(0)));

pub static EI: Routine = Routine::new(&[FAR], SERIES, direct!(acb_hypgeom_ei(0)));
pub static SI: Routine = Routine::new(&[FAR], SERIES, direct!(acb_hypgeom_si(0)));
pub static CI: Routine = Routine::new(&[FAR], SERIES, direct!(acb_hypgeom_ci(0)));
pub static EXP_INTEGRAL: Routine = Routine::new(&[ORDER, ARGUMENT], SLOW, direct!(acb_hypgeom_expint(0, 1)));
