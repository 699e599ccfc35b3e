//! The derivative of a formula in `u`, operation by operation.

use std::sync::Arc;

use super::graph::{Elementary, Graph, Id, Op};

impl Graph {
    /// Adds the derivative of `root` in `u`.
    pub fn slope(&mut self, root: Id) -> Id {
        let (zero, one) = (self.constant(0.0), self.constant(1.0));
        let mut slopes: Vec<Id> = Vec::new();
        for id in 0..=root {
            let slope = match self.ops[id] {
                Op::State => one,
                _ if !self.has_state[id] => zero,
                op => self.chain_rule(id, op, &slopes),
            };
            slopes.push(slope);
        }
        slopes[root]
    }

    /// The derivative of the operation `own`, from those of all before it.
    fn chain_rule(&mut self, own: Id, op: Op, slopes: &[Id]) -> Id {
        let slope = match op {
            Op::Constant(_) | Op::State | Op::Place => unreachable!("these have no operands"),
            Op::Add(..) | Op::Sub(..) => op.map(|operand| slopes[operand]),
            Op::Mul(a, b) => Op::Add(self.push(Op::Mul(slopes[a], b)), self.push(Op::Mul(a, slopes[b]))),
            Op::Div(a, b) => {
                let loss = self.push(Op::Mul(own, slopes[b]));
                Op::Div(self.push(Op::Sub(slopes[a], loss)), b)
            }
            Op::Pow(base, exponent) => {
                let one = self.constant(1.0);
                let lower = self.push(Op::Sub(exponent, one));
                let (power, log) = (self.push(Op::Pow(base, lower)), self.push(Op::Call(Elementary::Log, base)));
                let (by_base, by_exponent) = (self.push(Op::Mul(exponent, power)), self.push(Op::Mul(own, log)));
                Op::Add(self.push(Op::Mul(by_base, slopes[base])), self.push(Op::Mul(by_exponent, slopes[exponent])))
            }
            Op::Call(function, a) => Op::Mul(self.outer_slope(function, a, own), slopes[a]),
            Op::Table(index, a) => {
                self.tables.push(Arc::new(self.tables[index].slope()));
                Op::Mul(self.push(Op::Table(self.tables.len() - 1, a)), slopes[a])
            }
        };
        self.push(slope)
    }

    /// The derivative of `function` at `a`, where its value is `own`.
    fn outer_slope(&mut self, function: Elementary, a: Id, own: Id) -> Id {
        let [zero, half, one] = [0.0, 0.5, 1.0].map(|value| self.constant(value));
        let slope = match function {
            Elementary::Exp => return own,
            Elementary::Sign | Elementary::Floor => return zero,
            Elementary::Log => Op::Div(one, a),
            Elementary::Sqrt => Op::Div(half, own),
            Elementary::Sin => Op::Call(Elementary::Cos, a),
            Elementary::Cos => Op::Sub(zero, self.push(Op::Call(Elementary::Sin, a))),
            Elementary::Sinh => Op::Call(Elementary::Cosh, a),
            Elementary::Cosh => Op::Call(Elementary::Sinh, a),
            Elementary::Tanh => Op::Sub(one, self.push(Op::Mul(own, own))),
            Elementary::Atan => {
                let square = self.push(Op::Mul(a, a));
                Op::Div(one, self.push(Op::Add(one, square)))
            }
            Elementary::Abs => Op::Call(Elementary::Sign, a),
        };
        self.push(slope)
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Compiled, Quotients};
    use crate::expr::{Expr, Scope, parse};

    #[test]
    fn each_rule_agrees_with_a_difference() {
        let text =
            "exp(u) log(u) - sqrt(u) sin(u x)/cos(u) + sinh(u)^u cosh(u) + tanh(u) atan(2 u) + abs(u - 1) + u^2.5";
        let rate = parse(text, &Scope::default()).unwrap().value;
        let constant = |e: &Expr| e.as_rational().unwrap().to_f64();
        let compiled = Compiled::new(&rate, &Expr::num(1), 1.0, constant, Quotients::Computed).unwrap();
        let (sites, mut rates, mut slope) = (compiled.plain().sites(&[0.7; 2]), [0.0; 2], [0.0]);
        sites.rates(&[0.4 - 1e-6, 0.4 + 1e-6], &mut rates);
        sites.slopes(&[0.4], &mut slope);
        assert!((slope[0] - (rates[1] - rates[0]) / 2e-6).abs() < 1e-8, "{slope:?} {rates:?}");
    }
}
