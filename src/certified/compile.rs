//! From expressions to a tape: shares repeated steps, and does exactly what can be done exactly.

use rustc_hash::FxHashMap;

use rug::Rational;

use super::form::{Atom, Form};
use super::tape::{LAST, Nested, Op, Slot, Tape, input_mask};
use crate::expr::{Branch, Constant, Expr, Func, Kind, Name, Over};
use crate::{Error, Result};

/// A sum of up to this many terms is written out, which keeps rational terms exact.
const UNROLLED_TERMS: i64 = 500;
/// Sums stay loops once this many nodes have been visited.
const UNROLLED_NODES: usize = 50_000;

/// The meaning of the names in one place, and the nodes already compiled there.
#[derive(Default)]
struct Scope {
    names: FxHashMap<Name, Slot>,
    done: FxHashMap<Expr, Slot>,
}

#[derive(Default)]
struct Builder {
    ops: Vec<Op>,
    masks: Vec<u64>,
    forms: Vec<Option<Form>>,
    known: FxHashMap<Op, Slot>,
    nested: Vec<Nested>,
    visited: usize,
}

impl Tape {
    /// Compiles `outputs` as functions of `inputs`. List last the input that changes most often.
    pub fn compile(outputs: &[Expr], inputs: &[Name]) -> Result<Tape> {
        Self::compile_at(outputs, inputs, &[])
    }

    /// The same, with exact values for further names.
    pub fn compile_at(outputs: &[Expr], inputs: &[Name], exact: &[(Name, Rational)]) -> Result<Tape> {
        let (mut builder, mut scope) = (Builder::default(), Scope::default());
        for (name, value) in exact {
            scope.names.insert(name.clone(), builder.number(value.clone()));
        }
        for (index, name) in inputs.iter().enumerate() {
            scope.names.insert(name.clone(), builder.emit(Op::Input(index), input_mask(index, inputs.len()), None));
        }
        let outputs = outputs.iter().map(|output| builder.compile(output, &mut scope)).collect::<Result<_>>()?;
        Ok(builder.finish(outputs, inputs.len()))
    }
}

impl Builder {
    fn finish(self, outputs: Vec<Slot>, inputs: usize) -> Tape {
        Tape::new(self.ops, self.masks, self.nested, outputs, inputs)
    }

    fn emit(&mut self, op: Op, mask: u64, form: Option<Form>) -> Slot {
        if let Some(slot) = self.known.get(&op) {
            return *slot;
        }
        self.known.insert(op.clone(), self.ops.len());
        self.ops.push(op);
        self.masks.push(mask);
        self.forms.push(form);
        self.ops.len() - 1
    }

    fn number(&mut self, value: impl Into<Rational>) -> Slot {
        let value = value.into();
        self.emit(Op::Num(value.clone()), 0, Some(Form::new(value)))
    }

    fn rational(&self, slot: Slot) -> Option<&Rational> {
        self.forms[slot].as_ref()?.rational()
    }

    fn whole(&self, slot: Slot) -> Option<i64> {
        self.forms[slot].as_ref()?.whole()
    }

    /// A step is folded only if its operands have forms, so no undefined operand is ever dropped.
    fn push(&mut self, op: Op) -> Slot {
        let form = op.form(|slot| self.forms[slot].as_ref());
        if let Some(value) = form.as_ref().and_then(Form::rational) {
            return self.number(value.clone());
        }
        match op {
            Op::Mul(a, b) | Op::Mul(b, a) | Op::Div(b, a) if self.whole(a) == Some(1) => b,
            Op::Add(a, b) | Op::Add(b, a) | Op::Sub(b, a) if self.whole(a) == Some(0) => b,
            _ => {
                let mask = op.operands().fold(0, |mask, slot| mask | self.masks[slot]);
                self.emit(op, mask, form)
            }
        }
    }

    /// Combines operands in the order of what they depend on, so that the constant part is one slot.
    fn chain(&mut self, mut slots: Vec<Slot>, empty: i64, op: fn(&Self, Slot, Slot) -> Op) -> Slot {
        slots.sort_by_key(|slot| (self.masks[*slot], self.rational(*slot).is_none()));
        slots.into_iter().reduce(|a, b| self.push(op(self, a, b))).unwrap_or_else(|| self.number(empty))
    }

    fn addition(&self, a: Slot, b: Slot) -> Op {
        match (&self.ops[a], &self.ops[b]) {
            (_, Op::Neg(b)) => Op::Sub(a, *b),
            (Op::Neg(a), _) => Op::Sub(b, *a),
            _ => Op::Add(a.min(b), a.max(b)),
        }
    }

    fn multiplication(&self, a: Slot, b: Slot) -> Op {
        if a == b { Op::PowInt(a, 2) } else { Op::Mul(a.min(b), a.max(b)) }
    }

    fn all(&mut self, exprs: &[Expr], scope: &mut Scope) -> Result<Vec<Slot>> {
        exprs.iter().map(|expr| self.compile(expr, scope)).collect()
    }

    fn compile(&mut self, expr: &Expr, scope: &mut Scope) -> Result<Slot> {
        if let Some(slot) = scope.done.get(expr) {
            return Ok(*slot);
        }
        self.visited += 1;
        let slot = match expr.kind() {
            Kind::Num(value) => self.number(value.clone()),
            Kind::Const(Constant::Pi) => self.push(Op::Pi),
            Kind::Const(Constant::I) => self.push(Op::I),
            Kind::Const(Constant::E) => {
                let one = self.number(1);
                self.call(Func::Exp, one)
            }
            Kind::Sym(name) => *scope.names.get(name).ok_or_else(|| Error::input(format!("`{name}` has no value")))?,
            Kind::Add(terms) => {
                let slots = self.all(terms, scope)?;
                self.chain(slots, 0, Self::addition)
            }
            Kind::Mul(factors) => {
                let slots = self.all(factors, scope)?;
                self.chain(slots, 1, Self::multiplication)
            }
            Kind::Neg(inner) => {
                let inner = self.compile(inner, scope)?;
                self.push(Op::Neg(inner))
            }
            Kind::Div(top, bottom) => {
                let op = Op::Div(self.compile(top, scope)?, self.compile(bottom, scope)?);
                self.push(op)
            }
            Kind::Pow(base, exponent) => {
                let exponent = self.compile(exponent, scope)?;
                if matches!(base.kind(), Kind::Const(Constant::E)) {
                    self.call(Func::Exp, exponent)
                } else {
                    let base = self.compile(base, scope)?;
                    self.power(base, exponent)
                }
            }
            Kind::Call(f, args) if args.len() != f.arity() => {
                return Err(Error::input(format!("`{}` takes {} argument(s)", f.name(), f.arity())));
            }
            Kind::Call(f, args) if let Some(definition) = f.definition(args) => self.compile(&definition, scope)?,
            Kind::Call(f, args) => match self.all(args, scope)?[..] {
                [x] => self.call(*f, x),
                [a, b] => self.push(Op::Call2(*f, a, b)),
                ref many => self.push(Op::CallMany(*f, many.into())),
            },
            Kind::Integral(over) => self.nest(&on_the_real_line(over), false, scope)?,
            Kind::Sum(over) => self.sum(over, scope)?,
            Kind::Const(Constant::Infinity) => return Err(Error::accuracy("infinity has no numerical value")),
            Kind::Apply { name, .. } => {
                return Err(Error::accuracy(format!("the function `{name}` has no definition")));
            }
            Kind::Deriv { .. } | Kind::Limit { .. } | Kind::BigO(_) => {
                return Err(Error::accuracy("a limit, an open derivative or an O(…) term has no numerical enclosure"));
            }
            Kind::Product(over) => self.product(over, scope)?,
            Kind::Cases(branches) => self.cases(branches, scope)?,
            Kind::Antiderivative { .. }
            | Kind::At { .. }
            | Kind::Variation { .. }
            | Kind::Matrix { .. }
            | Kind::Linear(..)
            | Kind::Rounded(_)
            | Kind::Ellipsis => {
                return Err(Error::accuracy(format!("there is no numerical method for {}", expr.brief(40))));
            }
        };
        scope.done.insert(expr.clone(), slot);
        Ok(slot)
    }

    fn call(&mut self, f: Func, x: Slot) -> Slot {
        match (f, &self.ops[x]) {
            (Func::Log, Op::Call(Func::Exp, inner)) if self.rational(*inner).is_some() => return *inner,
            (Func::Tan | Func::Cot | Func::Sec | Func::Csc, _) => {
                // A ball around a pole cannot show that the value does not exist, but a division by zero does.
                let below = if matches!(f, Func::Tan | Func::Sec) { Func::Cos } else { Func::Sin };
                if self.forms[x].as_ref().and_then(|form| form.call(below)) == Some(Form::new(0)) {
                    let op = Op::Div(self.number(1), self.number(0));
                    return self.push(op);
                }
            }
            _ => {}
        }
        self.push(Op::Call(f, x))
    }

    fn power(&mut self, base: Slot, exponent: Slot) -> Slot {
        let halves =
            self.rational(exponent).filter(|value| *value.denom() == 2).and_then(|value| value.numer().to_i32());
        match (self.whole(exponent).filter(|n| n.unsigned_abs() < 1 << 31), halves) {
            (Some(1), _) => base,
            // Without its root, the modulus of a complex function is holomorphic much further from the axis.
            (Some(n), _)
                if let Op::Call(Func::Abs, z) = self.ops[base]
                    && n % 2 == 0
                    && self.known.contains_key(&Op::I) =>
            {
                let conjugate = self.call(Func::Conj, z);
                let product = self.push(Op::Mul(z, conjugate));
                let (square, half) = (self.call(Func::Re, product), self.number(n / 2));
                self.power(square, half)
            }
            (Some(n), _) => self.push(Op::PowInt(base, n)),
            (_, Some(halves)) => {
                let (root, halves) = (self.call(Func::Sqrt, base), self.number(halves));
                self.power(root, halves)
            }
            _ => self.push(Op::Pow(base, exponent)),
        }
    }

    fn sum(&mut self, over: &Over, scope: &mut Scope) -> Result<Slot> {
        if over.from.infinite_sign().is_some() || over.to.infinite_sign().is_some() {
            return self.nest(over, true, scope);
        }
        let (from, to) = (self.compile(&over.from, scope)?, self.compile(&over.to, scope)?);
        let (Some(from), Some(to)) = (self.whole(from), self.whole(to)) else { return self.nest(over, true, scope) };
        let count = to.saturating_sub(from).max(0);
        if count >= UNROLLED_TERMS || self.visited + count as usize * over.body.size() > UNROLLED_NODES {
            return self.nest(over, true, scope);
        }
        let mut terms = Vec::new();
        for index in from..=to {
            let mut inner = Scope { names: scope.names.clone(), done: FxHashMap::default() };
            inner.names.insert(over.var.clone(), self.number(index));
            terms.push(self.compile(&over.body, &mut inner)?);
        }
        Ok(self.chain(terms, 0, Self::addition))
    }

    /// A short product is written out. Any other is the exponential of a sum, and so has no value if a factor is 0.
    fn product(&mut self, over: &Over, scope: &mut Scope) -> Result<Slot> {
        let mut whole = |end: &Expr| self.compile(end, scope).ok().and_then(|slot| self.whole(slot));
        let indices =
            whole(&over.from).zip(whole(&over.to)).filter(|(from, to)| to.saturating_sub(*from) < UNROLLED_TERMS);
        let product = match indices {
            Some((from, to)) => {
                Expr::new(Kind::Mul((from..=to).map(|k| over.body.with(&over.var, &k.into())).collect()))
            }
            None => Expr::new(Kind::Sum(Over { body: over.body.call(Func::Log), ..over.clone() })).call(Func::Exp),
        };
        self.compile(&product, scope)
    }

    /// The first branch that applies. One that cannot be told exactly is weighted by a product of steps.
    fn cases(&mut self, branches: &[Branch], scope: &mut Scope) -> Result<Slot> {
        let (mut total, mut left) = (Expr::num(0), Expr::num(1));
        for branch in branches {
            let mut weight = Expr::num(1);
            for (a, relation, b) in branch.conditions.iter().flat_map(|condition| condition.links()) {
                let gap = a - b;
                let order = match (a.infinite_sign(), b.infinite_sign()) {
                    (None, None) => self.compile(&gap, scope).map(|slot| self.rational(slot).map(Rational::cmp0))?,
                    (a, b) => Some(a.unwrap_or(0).cmp(&b.unwrap_or(0))),
                };
                let [below, at, above] = [-1, 0, 1].map(|sign| i64::from(relation.admits(sign.cmp(&0))));
                let sign = gap.call(Func::Sign);
                weight = weight
                    * match order {
                        Some(order) => Expr::num(i32::from(relation.admits(order))),
                        None => (sign.powi(2) * (above + below - 2 * at) + sign * (above - below)) / 2 + at,
                    };
            }
            total = total + &left * &weight * &branch.value;
            left = left * (Expr::num(1) - weight);
        }
        // Where no branch applies this divides by zero.
        self.compile(&(total / (Expr::num(1) - left)), scope)
    }

    /// Compiles a sum or an integral to a tape of its own, whose last input is the bound variable. The ends are on
    /// that tape too, so that an end and the same constant in the body are one slot.
    fn nest(&mut self, over: &Over, is_sum: bool, scope: &Scope) -> Result<Slot> {
        let mut free = over.body.symbols();
        free.remove(&over.var);
        free.extend(over.from.symbols().into_iter().chain(over.to.symbols()));
        let mut inner = Builder { visited: self.visited, ..Builder::default() };
        let (mut names, mut args) = (Scope::default(), Vec::new());
        for (name, outer) in free.into_iter().filter_map(|name| scope.names.get(&name).map(|slot| (name, *slot))) {
            let slot = match self.rational(outer) {
                Some(value) => inner.number(value.clone()),
                None => {
                    args.push(outer);
                    inner.emit(Op::Input(args.len() - 1), input_mask(args.len() - 1, usize::MAX), None)
                }
            };
            names.names.insert(name, slot);
        }
        let infinite = [over.from.infinite_sign(), over.to.infinite_sign()];
        let mut end = |expr: &Expr| {
            if expr.infinite_sign().is_some() { Ok(inner.number(0)) } else { inner.compile(expr, &mut names) }
        };
        let (from, to) = (end(&over.from)?, end(&over.to)?);
        names.done.clear();
        names.names.insert(over.var.clone(), inner.emit(Op::Input(args.len()), LAST, None));
        let body = inner.compile(&over.body, &mut names)?;
        self.visited = inner.visited;
        let mask = args.iter().fold(0, |mask, slot| mask | self.masks[*slot]);
        let tape = inner.finish(vec![body, from, to], args.len() + 1);
        self.nested.push(Nested { is_sum, infinite, args, tape });
        Ok(self.emit(Op::Nested(self.nested.len() - 1), mask, None))
    }
}

/// An integral with a complex end, over a real variable, so that its ends may be singular. The path is straight, and
/// towards ±∞ it is horizontal.
fn on_the_real_line(over: &Over) -> Over {
    let Over { var, from, to, body } = over;
    let is_complex = |end: &Expr| end.any(|kind| *kind == Kind::Const(Constant::I));
    if !is_complex(from) && !is_complex(to) || from.depends_on(var) || to.depends_on(var) {
        return over.clone();
    }
    let along = |origin: &Expr, unit: Expr| body.with(var, &(origin + &unit * Expr::sym(var))) * unit;
    let (from, to, body) = match (from.infinite_sign(), to.infinite_sign()) {
        (None, None) => (0.into(), 1.into(), along(from, to - from)),
        (None, _) => (0.into(), to.clone(), along(from, 1.into())),
        _ => (from.clone(), 0.into(), along(to, 1.into())),
    };
    Over { var: var.clone(), from, to, body }
}

impl Op {
    /// The exact form of this step, from those of its operands.
    pub(super) fn form<'a>(&self, of: impl Fn(Slot) -> Option<&'a Form>) -> Option<Form> {
        match *self {
            Op::Num(ref value) => Some(Form::new(value)),
            Op::Pi => Some(Atom::Pi.into()),
            Op::I => Some(Atom::I.into()),
            Op::Add(a, b) => of(a)?.add(of(b)?),
            Op::Sub(a, b) => of(a)?.add(&of(b)?.neg()),
            Op::Mul(a, b) => of(a)?.mul(of(b)?),
            Op::Div(a, b) => of(a)?.mul(&of(b)?.powi(-1)?),
            Op::Neg(a) => Some(of(a)?.neg()),
            Op::PowInt(a, n) => of(a)?.powi(n),
            Op::Pow(a, b) => of(a)?.pow(of(b)?.rational()?),
            Op::Call(f, a) => of(a)?.call(f),
            Op::Call2(f, a, b) => of(a)?.call2(f, of(b)?),
            Op::CallMany(f, ref args) => {
                let args: Option<Vec<Rational>> = args.iter().map(|arg| of(*arg)?.rational().cloned()).collect();
                f.rational_value(&args?).map(Form::new)
            }
            Op::Input(_) | Op::Nested(_) => None,
        }
    }
}
