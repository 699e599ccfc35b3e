//! From an expression to operations on doubles.

use std::sync::Arc;

use rug::Float;

use super::Quotients;
use super::graph::{Elementary, Graph, Id, Op};
use super::tabulated::Tabulated;
use crate::expr::{Constant, Expr, Func, Kind};
use crate::{Error, Result};

const MAX_OPERATIONS: usize = 20_000;
/// Whole powers up to this one are products.
const MAX_POWER: f64 = 1024.0;

impl Graph {
    /// Adds a formula whose only symbols are `u` and `x`.
    pub fn read(&mut self, e: &Expr) -> Result<Id> {
        if let Some(&id) = self.known.get(e) {
            return Ok(id);
        }
        if self.ops.len() > MAX_OPERATIONS {
            return Err(Error::limit(format!("the formula takes more than {MAX_OPERATIONS} operations")));
        }
        let id = self.translate(e)?;
        self.known.insert(e.clone(), id);
        Ok(id)
    }

    fn translate(&mut self, e: &Expr) -> Result<Id> {
        let op = match e.kind() {
            Kind::Num(value) => return Ok(self.constant(Float::with_val(f64::MANTISSA_DIGITS, value).to_f64())),
            _ if is_constant(e) => return Ok(self.constant((self.oracle)(e))),
            Kind::Sym(name) if &**name == "u" => Op::State,
            Kind::Sym(_) => Op::Place,
            Kind::Mul(_) | Kind::Div(..) if let Some(quotient) = self.tabulated_quotient(e)? => return Ok(quotient),
            Kind::Add(terms) => return self.chain(terms, Expr::sum, Op::Add),
            Kind::Mul(factors) => return self.chain(factors, Expr::product, Op::Mul),
            Kind::Neg(inner) => Op::Sub(self.constant(0.0), self.read(inner)?),
            Kind::Div(top, bottom) => Op::Div(self.read(top)?, self.read(bottom)?),
            Kind::Pow(base, exponent) if *base.kind() == Kind::Const(Constant::E) => {
                Op::Call(Elementary::Exp, self.read(exponent)?)
            }
            Kind::Pow(base, exponent) => {
                let (base, exponent) = (self.read(base)?, self.read(exponent)?);
                return Ok(self.power(base, exponent));
            }
            Kind::Call(f, args) => return self.call(*f, args, e),
            _ => return self.of_one_variable(e),
        };
        Ok(self.push(op))
    }

    /// A product that divides by a function of `u`, with all its factors in `u` alone as one table.
    fn tabulated_quotient(&mut self, e: &Expr) -> Result<Option<Id>> {
        if self.quotients == Quotients::Computed {
            return Ok(None);
        }
        let (in_state, others): (Vec<_>, Vec<_>) =
            factors(e, true).into_iter().partition(|(factor, _)| factor.depends_on("u") && !factor.depends_on("x"));
        if in_state.iter().all(|&(_, is_above)| is_above) {
            return Ok(None);
        }
        let side = |above: bool| Expr::product(in_state.iter().filter(|own| own.1 == above).map(|own| own.0.clone()));
        let mut result = self.of_one_variable(&(side(true) / side(false)))?;
        for (factor, is_above) in others {
            let factor = self.read(factor)?;
            result = self.push(if is_above { Op::Mul(result, factor) } else { Op::Div(result, factor) });
        }
        Ok(Some(result))
    }

    /// A sum or a product. Its constants are joined exactly, since they may cancel.
    fn chain(&mut self, parts: &[Expr], join: fn(Vec<Expr>) -> Expr, op: fn(Id, Id) -> Op) -> Result<Id> {
        let (constants, varying): (Vec<Expr>, Vec<Expr>) = parts.iter().cloned().partition(is_constant);
        let mut result = self.read(&join(constants))?;
        for part in &varying {
            let part = self.read(part)?;
            result = self.push(op(result, part));
        }
        Ok(result)
    }

    fn power(&mut self, base: Id, exponent: Id) -> Id {
        let Some(whole) = self.as_constant(exponent).filter(|n| n.fract() == 0.0 && n.abs() <= MAX_POWER) else {
            return self.push(Op::Pow(base, exponent));
        };
        let (one, count) = (self.constant(1.0), whole.abs() as u32);
        let mut result = one;
        for bit in (0..u32::BITS - count.leading_zeros()).rev() {
            result = self.push(Op::Mul(result, result));
            if count >> bit & 1 == 1 {
                result = self.push(Op::Mul(result, base));
            }
        }
        if whole < 0.0 { self.push(Op::Div(one, result)) } else { result }
    }

    fn call(&mut self, f: Func, args: &[Expr], whole: &Expr) -> Result<Id> {
        let of = |f: Func| args[0].call(f);
        let function = match f {
            Func::Exp => Elementary::Exp,
            Func::Log => Elementary::Log,
            Func::Sqrt => Elementary::Sqrt,
            Func::Sin => Elementary::Sin,
            Func::Cos => Elementary::Cos,
            Func::Sinh => Elementary::Sinh,
            Func::Cosh => Elementary::Cosh,
            Func::Tanh => Elementary::Tanh,
            Func::Atan => Elementary::Atan,
            Func::Abs => Elementary::Abs,
            Func::Sign => Elementary::Sign,
            Func::Floor => Elementary::Floor,
            Func::Tan => return self.read(&(of(Func::Sin) / of(Func::Cos))),
            Func::Cot => return self.read(&(of(Func::Cos) / of(Func::Sin))),
            Func::Sec => return self.read(&of(Func::Cos).powi(-1)),
            Func::Csc => return self.read(&of(Func::Sin).powi(-1)),
            Func::Coth => return self.read(&of(Func::Tanh).powi(-1)),
            Func::Sech => return self.read(&of(Func::Cosh).powi(-1)),
            Func::Csch => return self.read(&of(Func::Sinh).powi(-1)),
            Func::Max | Func::Min if args.len() == 2 => {
                let (sum, gap) = (&args[0] + &args[1], (&args[0] - &args[1]).call(Func::Abs));
                return self.read(&(if f == Func::Max { sum + gap } else { sum - gap } / 2));
            }
            _ => return self.special(f, args, whole),
        };
        let argument = self.read(&args[0])?;
        Ok(self.push(Op::Call(function, argument)))
    }

    fn special(&mut self, f: Func, args: &[Expr], whole: &Expr) -> Result<Id> {
        let varying: Vec<usize> = (0..args.len()).filter(|&at| !is_constant(&args[at])).collect();
        let [only] = varying[..] else { return self.of_one_variable(whole) };
        let mut fixed = args.to_vec();
        fixed[only] = Expr::sym("u");
        self.tabulate(Expr::new(Kind::Call(f, fixed)), "u", &args[only])
    }

    fn of_one_variable(&mut self, e: &Expr) -> Result<Id> {
        match (e.depends_on("u"), e.depends_on("x")) {
            (true, false) => self.tabulate(e.clone(), "u", &Expr::sym("u")),
            (false, true) => self.tabulate(e.clone(), "x", &Expr::sym("x")),
            _ => Err(Error::input(format!("the PDE solver cannot evaluate {} as a function of u and x", e.brief(60)))),
        }
    }

    fn tabulate(&mut self, formula: Expr, variable: &'static str, argument: &Expr) -> Result<Id> {
        let argument = self.read(argument)?;
        self.tables.push(Arc::new(Tabulated::new(formula, variable, self.oracle)));
        Ok(self.push(Op::Table(self.tables.len() - 1, argument)))
    }
}

/// The factors of a product or a quotient, each with whether it stands above the line.
fn factors(e: &Expr, is_above: bool) -> Vec<(&Expr, bool)> {
    match e.kind() {
        Kind::Mul(parts) => parts.iter().flat_map(|part| factors(part, is_above)).collect(),
        Kind::Div(top, bottom) => [factors(top, is_above), factors(bottom, !is_above)].concat(),
        _ => vec![(e, is_above)],
    }
}

fn is_constant(e: &Expr) -> bool {
    e.symbols().is_empty()
}
