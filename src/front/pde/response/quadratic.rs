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

use num_complex::Complex64;

use super::mesh::{Fineness, Mesh, Wave};
use crate::front::pde::estimate::Estimate;
use crate::front::pde::standard::{Standard, evaluate};
use crate::front::pde::vector::LANES;

/// `c2` for `sin(kx)` at up to [`LANES`] wave numbers, which share a mesh. The error is that of rounding alone.
pub(super) fn responses(medium: &Standard, fineness: Fineness, ks: &[f64]) -> Vec<Estimate> {
    let mesh = Mesh::new(medium, fineness, ks);
    let waves: Vec<Wave> = ks.iter().map(|&k| mesh.wave(k)).collect();
    let drives: Vec<Complex64> = ks.iter().map(|&k| mesh.project_polynomial(k, &medium.forcing)).collect();
    let forcing_slope: Vec<f64> =
        medium.forcing.iter().zip(0..).skip(1).map(|(c, power)| c * f64::from(power)).collect();
    let at_nodes = |p: &[f64]| mesh.nodes.iter().map(|node| evaluate(p, node.u)).collect::<Vec<_>>();
    let (forcing, slopes) = (at_nodes(&medium.forcing), at_nodes(&forcing_slope));
    let source = |(wave, drive): (&Wave, &Complex64)| {
        let nodes = mesh.nodes.iter().zip(&wave.phases).zip(&forcing);
        nodes.map(|((node, phase), forcing)| forcing - drive * node.slope * phase.conj()).collect()
    };
    let sources: Vec<Vec<Complex64>> = waves.iter().zip(&drives).map(source).collect();
    let remainders =
        if ks.len() == 1 { mesh.solve_all::<1>(&waves, &sources) } else { mesh.solve_all::<LANES>(&waves, &sources) };
    (0..ks.len()).map(|lane| assemble(&mesh, &waves[lane], drives[lane], &remainders[lane], &slopes)).collect()
}

/// The formula for `c2` from `P`, `r` and `p'(U)`.
fn assemble(mesh: &Mesh, wave: &Wave, drive: Complex64, remainder: &[Complex64], slopes: &[f64]) -> Estimate {
    let medium = mesh.medium;
    let c = medium.homogeneous_speed();
    let pole = -drive.norm_sqr() / (2.0 * c);
    let cross = drive.conj() * mesh.project(wave, |i| FRAC_1_SQRT_2 * (2.0 * mesh.nodes[i].u - 1.0) * remainder[i]);
    let (mut value, mut size) = (pole - 0.5 * cross.re, cross.norm());
    for ((node, r), slope) in mesh.nodes.iter().zip(remainder).zip(slopes) {
        let terms = [(1.0 + medium.threshold - 3.0 * node.u) * r.norm_sqr(), slope * r.re];
        let [curved, forced] = terms.map(|term| 0.5 * node.weight * term);
        value -= curved + forced;
        size += curved.abs() + forced.abs();
    }
    let pole_rounding = pole.abs() * (4e-15 + 2.0 * medium.speed_rounding / c.abs());
    Estimate { value, error: 3e-15 * size + pole_rounding }
}
