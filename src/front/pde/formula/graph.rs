//! Formulas in the state `u` and the place `x` as a list of operations on doubles, each of which stands once.

use std::collections::HashMap;
use std::sync::Arc;

use super::tabulated::Tabulated;
use super::{Oracle, Quotients};
use crate::expr::Expr;

pub(super) type Id = usize;

/// The functions of one argument that need no table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Elementary {
    Exp,
    Log,
    Sqrt,
    Sin,
    Cos,
    Sinh,
    Cosh,
    Tanh,
    Atan,
    Abs,
    Sign,
    Floor,
}

impl Elementary {
    pub fn at(self, x: f64) -> f64 {
        match self {
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Sqrt => x.sqrt(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Atan => x.atan(),
            Self::Abs => x.abs(),
            Self::Sign if x == 0.0 => 0.0,
            Self::Sign => x.signum(),
            Self::Floor => x.floor(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Op {
    /// The bits of a double.
    Constant(u64),
    State,
    Place,
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
    Div(Id, Id),
    Pow(Id, Id),
    Call(Elementary, Id),
    /// The graph's table of this index.
    Table(usize, Id),
}

impl Op {
    pub fn map(self, mut f: impl FnMut(Id) -> Id) -> Self {
        match self {
            Self::Constant(_) | Self::State | Self::Place => self,
            Self::Add(a, b) => Self::Add(f(a), f(b)),
            Self::Sub(a, b) => Self::Sub(f(a), f(b)),
            Self::Mul(a, b) => Self::Mul(f(a), f(b)),
            Self::Div(a, b) => Self::Div(f(a), f(b)),
            Self::Pow(a, b) => Self::Pow(f(a), f(b)),
            Self::Call(function, a) => Self::Call(function, f(a)),
            Self::Table(index, a) => Self::Table(index, f(a)),
        }
    }

    pub fn operands(self) -> Vec<Id> {
        let mut operands = Vec::new();
        self.map(|id| {
            operands.push(id);
            id
        });
        operands
    }
}

pub(super) struct Graph {
    /// Operands stand before the operations that use them.
    pub ops: Vec<Op>,
    /// Whether each operation depends on `u`.
    pub has_state: Vec<bool>,
    pub tables: Vec<Arc<Tabulated>>,
    ids: HashMap<Op, Id>,
    pub known: HashMap<Expr, Id>,
    pub oracle: Oracle,
    pub quotients: Quotients,
}

impl Graph {
    pub fn new(oracle: Oracle) -> Self {
        Self {
            ops: vec![],
            has_state: vec![],
            tables: vec![],
            ids: HashMap::new(),
            known: HashMap::new(),
            oracle,
            quotients: Quotients::Computed,
        }
    }

    pub fn constant(&mut self, value: f64) -> Id {
        self.insert(Op::Constant(value.to_bits()))
    }

    pub fn as_constant(&self, id: Id) -> Option<f64> {
        if let Op::Constant(bits) = self.ops[id] { Some(f64::from_bits(bits)) } else { None }
    }

    fn insert(&mut self, op: Op) -> Id {
        *self.ids.entry(op).or_insert_with(|| {
            self.has_state.push(op == Op::State || op.operands().into_iter().any(|id| self.has_state[id]));
            self.ops.push(op);
            self.ops.len() - 1
        })
    }

    /// Adds an operation, unless it is trivial or constant.
    pub fn push(&mut self, op: Op) -> Id {
        let (operands, is) = (op.operands(), |id: Id, value: f64| self.as_constant(id) == Some(value));
        if !operands.is_empty() && operands.iter().all(|&id| self.as_constant(id).is_some()) {
            return self.constant(self.apply(op, |id| self.as_constant(id).unwrap_or(f64::NAN)));
        }
        match op {
            Op::Add(zero, other) | Op::Add(other, zero) | Op::Sub(other, zero) if is(zero, 0.0) => other,
            Op::Mul(one, other) | Op::Mul(other, one) | Op::Div(other, one) if is(one, 1.0) => other,
            Op::Mul(zero, _) | Op::Mul(_, zero) if is(zero, 0.0) => zero,
            _ => self.insert(op),
        }
    }

    /// One operation on the values of its operands.
    fn apply(&self, op: Op, value: impl Fn(Id) -> f64) -> f64 {
        match op {
            Op::Constant(bits) => f64::from_bits(bits),
            Op::State | Op::Place => f64::NAN,
            Op::Add(a, b) => value(a) + value(b),
            Op::Sub(a, b) => value(a) - value(b),
            Op::Mul(a, b) => value(a) * value(b),
            Op::Div(a, b) => value(a) / value(b),
            Op::Pow(a, b) => value(a).powf(value(b)),
            Op::Call(function, a) => function.at(value(a)),
            Op::Table(index, a) => self.tables[index].at(value(a)),
        }
    }

    /// The same formulas with `lower + span u` for `u`, and the new id of each operation.
    pub fn with_state(&self, lower: f64, span: f64) -> (Self, Vec<Id>) {
        let mut graph = Self { tables: self.tables.clone(), ..Self::new(self.oracle) };
        let (lower, span, state) = (graph.constant(lower), graph.constant(span), graph.push(Op::State));
        let stretched = graph.push(Op::Mul(span, state));
        let state = graph.push(Op::Add(lower, stretched));
        let mut moved: Vec<Id> = Vec::new();
        for &op in &self.ops {
            moved.push(if op == Op::State { state } else { graph.push(op.map(|id| moved[id])) });
        }
        (graph, moved)
    }

    /// The coefficients of a polynomial in `u` of at most this degree, constant term first.
    pub fn coefficients(&mut self, root: Id, degree: usize) -> Option<Vec<Id>> {
        let (zero, one) = (self.constant(0.0), self.constant(1.0));
        let mut all: Vec<Option<Vec<Id>>> = Vec::new();
        for id in 0..=root {
            let terms = match self.ops[id] {
                _ if !self.has_state[id] => Some(vec![id]),
                Op::State => Some(vec![zero, one]),
                op => self.combine(op, &all, zero),
            };
            all.push(terms.filter(|terms| terms.len() <= degree + 1));
        }
        all.pop()?
    }

    fn combine(&mut self, op: Op, polynomials: &[Option<Vec<Id>>], zero: Id) -> Option<Vec<Id>> {
        let [left, right] = op.operands()[..] else { return None };
        let (a, b) = (polynomials[left].as_ref()?, polynomials[right].as_ref()?);
        let pairs = (0..a.len().max(b.len())).map(|n| [a, b].map(|terms| terms.get(n).copied().unwrap_or(zero)));
        match op {
            Op::Add(..) => Some(pairs.map(|[a, b]| self.push(Op::Add(a, b))).collect()),
            Op::Sub(..) => Some(pairs.map(|[a, b]| self.push(Op::Sub(a, b))).collect()),
            Op::Div(..) if b.len() == 1 => Some(a.iter().map(|&a| self.push(Op::Div(a, b[0]))).collect()),
            Op::Mul(..) => {
                let mut product = vec![zero; a.len() + b.len() - 1];
                for (i, &a) in a.iter().enumerate() {
                    for (j, &b) in b.iter().enumerate() {
                        let term = self.push(Op::Mul(a, b));
                        product[i + j] = self.push(Op::Add(product[i + j], term));
                    }
                }
                Some(product)
            }
            _ => None,
        }
    }

    /// A first-order bound on the rounding error of one operation's value, that of the inputs and constants included.
    pub fn rounding(&self, root: Id, u: f64, x: f64) -> f64 {
        /// An operand's error is magnified by this, so that its effect shows in doubles.
        const LENS: f64 = 1024.0;
        let (mut values, mut errors): (Vec<f64>, Vec<f64>) = Default::default();
        for &op in &self.ops[..=root] {
            let value = match op {
                Op::State => u,
                Op::Place => x,
                _ => self.apply(op, |id| values[id]),
            };
            let effect = |shaken: Id| {
                let moved = self.apply(op, |id| values[id] + if id == shaken { LENS * errors[id] } else { 0.0 });
                (moved - value).abs() / LENS
            };
            let inherited: f64 = op.operands().into_iter().map(effect).filter(|effect| effect.is_finite()).sum();
            values.push(value);
            errors.push(inherited + 0.5 * f64::EPSILON * value.abs());
        }
        errors[root]
    }
}
