//! The reference element: Lagrange polynomials on the Gauss-Lobatto points of `[0, 1]`.

use std::f64::consts::PI;
use std::sync::OnceLock;

pub(super) const MAX_DEGREE: usize = 40;

pub(super) struct Element {
    pub nodes: Vec<f64>,
    /// Quadrature weights, exact up to twice the degree less one.
    pub weights: Vec<f64>,
    /// Row `i` holds the slope of each basis polynomial at node `i`.
    pub slopes: Vec<f64>,
    /// The integrals of the products of two slopes.
    pub stiffness: Vec<f64>,
    /// The Legendre polynomial at each node, whose reciprocal is the barycentric weight.
    legendre: Vec<f64>,
}

impl Element {
    pub fn of_degree(degree: usize) -> &'static Self {
        static ELEMENTS: [OnceLock<Element>; MAX_DEGREE + 1] = [const { OnceLock::new() }; MAX_DEGREE + 1];
        ELEMENTS[degree].get_or_init(|| Self::new(degree))
    }

    fn new(degree: usize) -> Self {
        let (size, n) = (degree + 1, degree as f64);
        let legendre_pair = |x: f64| {
            (1..degree).map(|k| k as f64).fold((x, 1.0), |(p, q), k| (((2.0 * k + 1.0) * x * p - k * q) / (k + 1.0), p))
        };
        let newton = |x: f64, _| {
            let (p, q) = legendre_pair(x);
            x - (x * p - q) / ((n + 1.0) * p)
        };
        let points: Vec<f64> = (0..size).map(|i| (0..8).fold(-(PI * i as f64 / n).cos(), newton)).collect();
        let legendre: Vec<f64> = points.iter().map(|&x| legendre_pair(x).0).collect();
        let mut slopes = vec![0.0; size * size];
        for (i, row) in slopes.chunks_mut(size).enumerate() {
            for j in (0..size).filter(|&j| j != i) {
                row[j] = 2.0 * legendre[i] / (legendre[j] * (points[i] - points[j]));
                row[i] -= row[j];
            }
        }
        let mut element = Self {
            nodes: points.iter().map(|x| 0.5 * (x + 1.0)).collect(),
            weights: legendre.iter().map(|p| 1.0 / (n * (n + 1.0) * p * p)).collect(),
            slopes,
            stiffness: Vec::new(),
            legendre,
        };
        element.stiffness = element.weighted_stiffness(&vec![1.0; size]);
        element
    }

    /// The stiffness matrix for a coefficient that is given at the nodes. It is symmetric to the last bit.
    pub fn weighted_stiffness(&self, coefficient: &[f64]) -> Vec<f64> {
        let size = self.nodes.len();
        let entry = |i: usize, j: usize| {
            (self.slopes.chunks(size).zip(&self.weights).zip(coefficient))
                .map(|((row, w), d)| w * d * (row[i] * row[j]))
                .sum()
        };
        (0..size * size).map(|at| entry(at / size, at % size)).collect()
    }

    /// The value of each basis polynomial at `x`.
    pub fn basis(&self, x: f64) -> Vec<f64> {
        if let Some(at) = self.nodes.iter().position(|node| (x - node).abs() < 1e-100) {
            return (0..self.nodes.len()).map(|i| f64::from(i == at)).collect();
        }
        let mut weights: Vec<f64> =
            self.nodes.iter().zip(&self.legendre).map(|(node, p)| 1.0 / (p * (x - node))).collect();
        let scale = weights.iter().sum::<f64>().recip();
        weights.iter_mut().for_each(|weight| *weight *= scale);
        weights
    }

    /// The polynomial with the given nodal values, at `x`.
    pub fn interpolate(&self, values: impl Iterator<Item = f64>, x: f64) -> f64 {
        let (mut above, mut below) = (0.0, 0.0);
        for ((node, legendre), value) in self.nodes.iter().zip(&self.legendre).zip(values) {
            if (x - node).abs() < 1e-100 {
                return value;
            }
            let weight = 1.0 / (legendre * (x - node));
            above += weight * value;
            below += weight;
        }
        above / below
    }
}
