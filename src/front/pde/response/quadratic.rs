//! The quadratic response to one sine.
//!
//! The first-order disturbance `v` holds the translation mode with the coefficient `P/(ikc)`, where `P` is the projection
//! of the forcing. In the plain formula for `c2`, terms of that size squared cancel, which costs every digit at long
//! periods or small `c`. With `v = P U' exp(-ikx)/(ikc) + r` they cancel on paper, and what is left is
//!
//! `c2 = -|P|²/(2c) - Re(conj(P) <U''/U' exp(ikx) r>)/2 - <R''(U) |r|²/4 + p'(U) Re(r)/2>`,
//!
//! where `<f>` is the integral of `exp(cx) U' f / K_c`. The first term alone is the projection method's.

use std::f64::consts::FRAC_1_SQRT_2;

use super::mesh::{Fineness, Mesh};
use crate::front::pde::estimate::Estimate;
use crate::front::pde::standard::{Standard, evaluate};

/// `c2` for `sin(kx)`. The error is that of rounding alone.
pub(super) fn response(medium: &Standard, fineness: Fineness, k: f64) -> Estimate {
    let mesh = Mesh::new(medium, fineness, &[k]);
    let (wave, drive) = (mesh.wave(k), mesh.project_polynomial(k, &medium.forcing));
    let nodes = mesh.nodes.iter().zip(&wave.phases);
    let remainder = mesh
        .solve(&wave, nodes.map(|(node, phase)| evaluate(&medium.forcing, node.u) - drive * node.slope * phase.conj()));
    let forcing_slope: Vec<f64> =
        medium.forcing.iter().zip(0..).skip(1).map(|(c, power)| c * f64::from(power)).collect();
    let c = medium.homogeneous_speed();
    let pole = -drive.norm_sqr() / (2.0 * c);
    let cross = drive.conj() * mesh.project(&wave, |i| FRAC_1_SQRT_2 * (2.0 * mesh.nodes[i].u - 1.0) * remainder[i]);
    let (mut value, mut size) = (pole - 0.5 * cross.re, cross.norm());
    for (node, r) in mesh.nodes.iter().zip(&remainder) {
        let terms = [(1.0 + medium.threshold - 3.0 * node.u) * r.norm_sqr(), evaluate(&forcing_slope, node.u) * r.re];
        let [curved, forced] = terms.map(|term| 0.5 * node.weight * term);
        value -= curved + forced;
        size += curved.abs() + forced.abs();
    }
    let pole_rounding = pole.abs() * (4e-15 + 2.0 * medium.speed_rounding / c.abs());
    Estimate { value, error: 3e-15 * size + pole_rounding }
}
