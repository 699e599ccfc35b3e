//! One formula as steps that each run over a chunk of points, in vector instructions.

use std::sync::Arc;

use super::graph::{Elementary, Graph, Id, Op};
use super::tabulated::Tabulated;
use crate::front::pde::vector::{self, widest};

const CHUNK: usize = 64;

#[derive(Clone, Copy)]
enum Step {
    /// Its operands are the indices of earlier steps. The state or the place is the program's argument.
    Op(Op),
    Column(usize),
}

pub(in crate::front::pde) struct Program {
    /// The last one gives the result.
    steps: Vec<Step>,
    tables: Vec<Arc<Tabulated>>,
}

impl Program {
    /// A function of `x` alone.
    pub(super) fn of_place(graph: &Graph, root: Id) -> Self {
        Self::new(graph, root, |_| false, &mut Vec::new())
    }

    /// A function of `u` and of its parts that depend on `x` alone, which are added to `columns`.
    pub(super) fn of_state(graph: &Graph, root: Id, columns: &mut Vec<Id>) -> Self {
        Self::new(graph, root, |id| !graph.has_state[id] && graph.as_constant(id).is_none(), columns)
    }

    fn new(graph: &Graph, root: Id, is_column: impl Fn(Id) -> bool, columns: &mut Vec<Id>) -> Self {
        let mut needed = vec![false; root + 1];
        needed[root] = true;
        for id in (0..=root).rev() {
            if needed[id] && !is_column(id) {
                graph.ops[id].operands().into_iter().for_each(|operand| needed[operand] = true);
            }
        }
        let (mut steps, mut places) = (Vec::new(), vec![0; root + 1]);
        for id in (0..=root).filter(|&id| needed[id]) {
            places[id] = steps.len();
            if is_column(id) {
                let column = columns.iter().position(|&other| other == id).unwrap_or(columns.len());
                if column == columns.len() {
                    columns.push(id);
                }
                steps.push(Step::Column(column));
            } else {
                steps.push(Step::Op(graph.ops[id].map(|operand| places[operand])));
            }
        }
        Self { steps, tables: graph.tables.clone() }
    }

    pub fn run(&self, argument: &[f64], columns: &[Vec<f64>], out: &mut [f64]) {
        let start = |step: &Step| if let Step::Op(Op::Constant(bits)) = step { f64::from_bits(*bits) } else { 0.0 };
        let mut registers: Vec<[f64; CHUNK]> = self.steps.iter().map(|step| [start(step); CHUNK]).collect();
        widest(
            #[inline(always)]
            || {
                for (index, (argument, out)) in argument.chunks(CHUNK).zip(out.chunks_mut(CHUNK)).enumerate() {
                    let count = argument.len();
                    for (at, step) in self.steps.iter().enumerate() {
                        let (earlier, own) = registers.split_at_mut(at);
                        let own = &mut own[0][..count];
                        match *step {
                            Step::Column(column) => own.copy_from_slice(&columns[column][index * CHUNK..][..count]),
                            Step::Op(op) => self.apply(op, argument, earlier, own),
                        }
                    }
                    out[..count].copy_from_slice(&registers[self.steps.len() - 1][..count]);
                }
            },
        );
    }

    #[inline(always)]
    fn apply(&self, op: Op, argument: &[f64], values: &[[f64; CHUNK]], out: &mut [f64]) {
        match op {
            Op::Constant(_) => {}
            Op::State | Op::Place => out.copy_from_slice(argument),
            Op::Add(a, b) => pairwise(&values[a], &values[b], out, |a, b| a + b),
            Op::Sub(a, b) => pairwise(&values[a], &values[b], out, |a, b| a - b),
            Op::Mul(a, b) => pairwise(&values[a], &values[b], out, |a, b| a * b),
            Op::Div(a, b) => pairwise(&values[a], &values[b], out, |a, b| a / b),
            Op::Pow(a, b) => pairwise(&values[a], &values[b], out, f64::powf),
            Op::Call(Elementary::Sin, a) => vector::sin(&values[a], out),
            Op::Call(Elementary::Cos, a) => vector::cos(&values[a], out),
            Op::Call(Elementary::Exp, a) => vector::exp(&values[a], out),
            Op::Call(function, a) => out.iter_mut().zip(values[a]).for_each(|(out, x)| *out = function.at(x)),
            Op::Table(table, a) => self.tables[table].at_each(&values[a], out),
        }
    }
}

#[inline(always)]
fn pairwise(a: &[f64], b: &[f64], out: &mut [f64], f: impl Fn(f64, f64) -> f64) {
    for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
        *out = f(a, b);
    }
}
