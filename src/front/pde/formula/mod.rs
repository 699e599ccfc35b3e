//! A user's reaction and diffusion, compiled for double precision.

mod graph;
mod program;
mod read;
mod slope;
mod tabulated;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::equation::Units;
use super::sites::{Nonlinearity, Sites};
use crate::Result;
use crate::expr::Expr;
use graph::{Elementary, Graph, Id, Op};
pub(super) use program::Program;

/// The value of a formula without symbols, or NaN if it has no real one. It serves constants and special functions.
pub(crate) type Oracle = fn(&Expr) -> f64;

/// How to evaluate a quotient of functions of `u`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quotients {
    Computed,
    /// Through the oracle, which loses no digits near a point where it is 0/0.
    Tabulated,
}

/// Beyond this degree, the coefficients of a polynomial lose more digits than its formula does.
const MAX_DEGREE: usize = 7;

/// `R(u, x)`, its derivative in `u`, and `D(x)`, with numbers for all other names.
pub(super) struct Compiled {
    graph: Graph,
    /// The operations before this one are those of `R` and `D`.
    written: Id,
    rate: Id,
    slope: Id,
    diffusion: Id,
    period: f64,
}

/// Programs that give the medium at any places.
pub(super) struct Formulas {
    /// In the caller's units.
    period: f64,
    diffusion: Program,
    columns: Vec<Program>,
    nonlinearity: Option<Arc<Nonlinearity>>,
}

impl Compiled {
    pub fn new(rate: &Expr, diffusion: &Expr, period: f64, oracle: Oracle, quotients: Quotients) -> Result<Self> {
        let mut graph = Graph::new(oracle);
        graph.quotients = quotients;
        let (rate, diffusion) = (graph.read(rate)?, graph.read(diffusion)?);
        let written = graph.ops.len();
        let slope = graph.slope(rate);
        Ok(Self { graph, written, rate, slope, diffusion, period })
    }

    /// The formulas as they were written, in the caller's units.
    pub fn plain(&self) -> Formulas {
        self.programs(&self.graph, [self.rate, self.slope, self.diffusion])
    }

    /// The formulas in `units`, with a polynomial reaction as its coefficients.
    pub fn in_units(&self, units: Units) -> Formulas {
        let (mut graph, moved) = self.graph.with_state(units.lower, units.span);
        let mut scaled = |id: Id, factor: f64| {
            let factor = graph.constant(factor);
            graph.push(Op::Mul(factor, moved[id]))
        };
        let rate = scaled(self.rate, units.time / units.span);
        let slope = scaled(self.slope, units.time);
        let diffusion = scaled(self.diffusion, units.time / units.length.powi(2));
        let Some(mut coefficients) = graph.coefficients(rate, MAX_DEGREE) else {
            return self.programs(&graph, [rate, slope, diffusion]);
        };
        coefficients.resize(coefficients.len().max(4), graph.constant(0.0));
        Formulas {
            period: self.period,
            diffusion: Program::of_place(&graph, diffusion),
            columns: coefficients.into_iter().map(|id| Program::of_place(&graph, id)).collect(),
            nonlinearity: None,
        }
    }

    fn programs(&self, graph: &Graph, [rate, slope, diffusion]: [Id; 3]) -> Formulas {
        let mut columns = Vec::new();
        let [value, slope] = [rate, slope].map(|id| Program::of_state(graph, id, &mut columns));
        Formulas {
            period: self.period,
            diffusion: Program::of_place(graph, diffusion),
            columns: columns.into_iter().map(|id| Program::of_place(graph, id)).collect(),
            nonlinearity: Some(Arc::new(Nonlinearity { value, slope })),
        }
    }

    /// The divisors, and the arguments of the functions that are not periodic, each in the place of `R`.
    pub fn arguments(&self) -> impl Iterator<Item = Formulas> {
        let of = |op: &Op| match *op {
            Op::Call(Elementary::Sin | Elementary::Cos, _) => vec![],
            Op::Div(_, a) | Op::Call(_, a) | Op::Table(_, a) => vec![a],
            Op::Pow(a, b) => vec![a, b],
            _ => vec![],
        };
        let ids: BTreeSet<Id> = self.graph.ops[..self.written].iter().flat_map(of).collect();
        let varying = ids.into_iter().filter(|&id| self.graph.as_constant(id).is_none());
        varying.map(|id| self.programs(&self.graph, [id; 3]))
    }

    /// Each divisor of `R` that depends on `u`, in the place of `R`.
    pub fn divisors(&self) -> impl Iterator<Item = Formulas> {
        self.graph.ops[..self.written].iter().filter_map(|op| match *op {
            Op::Div(_, divisor) if self.graph.has_state[divisor] => Some(self.programs(&self.graph, [divisor; 3])),
            _ => None,
        })
    }

    /// A first-order bound on what rounding does to `R` at one point.
    pub fn rounding(&self, u: f64, phase: f64) -> f64 {
        self.graph.rounding(self.rate, u, phase * self.period)
    }
}

impl Formulas {
    pub fn is_polynomial(&self) -> bool {
        self.nonlinearity.is_none()
    }

    pub fn sites(&self, phases: &[f64]) -> Sites {
        self.sites_beyond(&phases.iter().map(|phase| phase - phase.floor()).collect::<Vec<_>>())
    }

    /// The same without taking the formulas to be periodic.
    pub fn sites_beyond(&self, phases: &[f64]) -> Sites {
        let places: Vec<f64> = phases.iter().map(|phase| phase * self.period).collect();
        let run = |program: &Program| {
            let mut values = vec![0.0; places.len()];
            program.run(&places, &[], &mut values);
            values
        };
        Sites {
            diffusion: run(&self.diffusion),
            columns: self.columns.iter().map(run).collect(),
            nonlinearity: self.nonlinearity.clone(),
        }
    }
}
