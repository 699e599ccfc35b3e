//! Elliptic integrals, of the parameter m = k².

use super::*;

pub static ELLIPTIC_K: Routine = Routine::new(&[FAR], QUICK, direct!(acb_elliptic_k(0)));
pub static ELLIPTIC_E: Routine = Routine::new(&[FAR], QUICK, direct!(acb_elliptic_e(0)));
