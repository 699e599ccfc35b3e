//! A formula as a list of operations on doubles. It only guides the search, so it may be rough, and even wrong.

use std::collections::HashMap;
use std::f64::consts::{E, FRAC_PI_2, PI};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use num_complex::Complex64;

use crate::expr::{Constant, Expr, Func, Kind, Name, Over, Side};

/// The steps of the double-exponential rule to each side, and their length. That gives six digits or more for the
/// smooth integrands of a paper.
const STEPS: i32 = 56;
const STEP: f64 = 1.0 / 16.0;
/// The most terms of a sum that are added.
const TERMS: usize = 60;

/// A remainder is taken to be at most this many times its order.
const LARGEST_COEFFICIENT: i64 = 10;

/// A value that the formula does not determine: a symbol, or an unknown function at some arguments.
#[derive(Clone, Debug)]
pub struct Atom {
    pub key: u64,
    pub expr: Expr,
    pub is_conjugate: bool,
}

#[derive(Debug)]
enum Op {
    Number(Complex64),
    Atom(usize),
    Bound(usize),
    Add(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    Neg(usize),
    Whole(usize, i32),
    Pow(usize, usize),
    Call(Func, usize),
    /// Some function of which only the name matters.
    Opaque(u64, Vec<usize>),
    Integral(usize, usize, Vec<Op>),
    Sum(usize, usize, Vec<Op>),
    Limit(usize, Side, Vec<Op>),
}

#[derive(Debug, Default)]
pub struct Tape {
    ops: Vec<Op>,
    pub atoms: Vec<Atom>,
    /// The slots whose size the value may have, as it may that of a remainder.
    slack: Vec<usize>,
    /// Whether it holds a quadrature or a limit, and so gives few digits.
    pub is_rough: bool,
    /// Whether it holds something that it cannot evaluate.
    pub is_blind: bool,
    /// The operations of one evaluation.
    pub cost: u64,
}

/// A fixed number between 0.3 and 0.9 for each key. Most ranges in a paper allow those.
pub fn generic(key: u64) -> f64 {
    0.3 + 0.6 * (hash(key) >> 11) as f64 / (1u64 << 53) as f64
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

struct Compiler<'a> {
    tape: Tape,
    is_complex: &'a dyn Fn(&str) -> bool,
    bound: Vec<Name>,
    known: HashMap<(Expr, bool), usize>,
}

impl Tape {
    pub fn new(e: &Expr, is_complex: &dyn Fn(&str) -> bool) -> Self {
        let mut compiler = Compiler { tape: Tape::default(), is_complex, bound: Vec::new(), known: HashMap::new() };
        compiler.result(e, false);
        compiler.tape
    }

    /// The value, and the size of the largest term that went into it.
    pub fn evaluate(&self, atoms: &[Complex64]) -> (Complex64, f64) {
        run(&self.ops, atoms, &mut Vec::new())
    }

    /// The derivative by each atom, by one pass backwards. A tape with a quadrature has none.
    pub fn gradient(&self, atoms: &[Complex64]) -> Option<Vec<Complex64>> {
        const STEP: f64 = 1e-7;
        if self.is_rough {
            return None;
        }
        let (slots, _) = values(&self.ops, atoms, &mut Vec::new());
        let (mut weights, mut gradient) = (vec![Complex64::ZERO; slots.len()], vec![Complex64::ZERO; atoms.len()]);
        *weights.last_mut()? = Complex64::ONE;
        for (at, op) in self.ops.iter().enumerate().rev() {
            let weight = weights[at];
            let mut pass = |slot: &usize, slope: Complex64| weights[*slot] += weight * slope;
            match op {
                _ if weight == Complex64::ZERO => {}
                Op::Atom(index) => gradient[*index] += weight,
                Op::Add(a, b) => [a, b].into_iter().for_each(|slot| pass(slot, Complex64::ONE)),
                Op::Neg(a) => pass(a, -Complex64::ONE),
                Op::Mul(a, b) => {
                    pass(a, slots[*b]);
                    pass(b, slots[*a]);
                }
                Op::Div(a, b) => {
                    pass(a, slots[*b].inv());
                    pass(b, -slots[at] / slots[*b]);
                }
                Op::Whole(a, whole) => pass(a, slots[*a].powi(whole.saturating_sub(1)) * f64::from(*whole)),
                Op::Pow(a, b) if slots[*a] != Complex64::ZERO => {
                    pass(a, slots[at] * slots[*b] / slots[*a]);
                    pass(b, slots[at] * slots[*a].ln());
                }
                Op::Call(f, a) => pass(a, (elementary(*f, slots[*a] + STEP)? - slots[at]) / STEP),
                Op::Opaque(..) => return None,
                _ => {}
            }
        }
        Some(gradient)
    }

    /// How far from zero its remainders and rounded decimals allow the value to be.
    pub fn slack(&self, atoms: &[Complex64]) -> f64 {
        self.slack.iter().map(|slot| run(&self.ops[..=*slot], atoms, &mut Vec::new()).0.norm()).sum()
    }
}

impl Compiler<'_> {
    fn push(&mut self, op: Op) -> usize {
        self.tape.cost = self.tape.cost.saturating_add((2 * STEPS as u64).saturating_pow(self.bound.len() as u32));
        self.tape.ops.push(op);
        self.tape.ops.len() - 1
    }

    fn number(&mut self, re: f64, im: f64) -> usize {
        self.push(Op::Number(Complex64::new(re, im)))
    }

    /// Leaves the value of `e` in the last slot.
    fn result(&mut self, e: &Expr, conjugate: bool) {
        let slot = self.slot(e, conjugate);
        self.push(Op::Whole(slot, 1));
    }

    /// Conjugates are pushed down to the atoms, so that every operation is analytic.
    fn slot(&mut self, e: &Expr, conjugate: bool) -> usize {
        if let Some(slot) = self.known.get(&(e.clone(), conjugate)) {
            return *slot;
        }
        let mut all = |parts: &[Expr]| parts.iter().map(|part| self.slot(part, conjugate)).collect::<Vec<_>>();
        let slot = match e.kind() {
            Kind::Num(value) => self.number(value.to_f64(), 0.0),
            Kind::Const(Constant::Pi) => self.number(PI, 0.0),
            Kind::Const(Constant::E) => self.number(E, 0.0),
            Kind::Const(Constant::I) => self.number(0.0, if conjugate { -1.0 } else { 1.0 }),
            Kind::Const(Constant::Infinity) => self.number(f64::INFINITY, 0.0),
            Kind::Sym(name) => match self.bound.iter().rposition(|own| own == name) {
                Some(depth) => self.push(Op::Bound(depth)),
                None => self.atom(e, hash(name), conjugate && (self.is_complex)(name)),
            },
            Kind::Add(terms) => all(terms).into_iter().reduce(|a, b| self.push(Op::Add(a, b))).unwrap_or(0),
            Kind::Mul(factors) => all(factors).into_iter().reduce(|a, b| self.push(Op::Mul(a, b))).unwrap_or(0),
            Kind::Neg(inner) => self.unary(inner, conjugate, Op::Neg),
            Kind::Div(top, bottom) => self.binary(top, bottom, conjugate, Op::Div),
            Kind::Pow(base, exponent) => match exponent.as_int().and_then(|whole| i32::try_from(whole).ok()) {
                Some(whole) => self.unary(base, conjugate, |base| Op::Whole(base, whole)),
                None if *base.kind() == Kind::Const(Constant::E) => {
                    self.call(Func::Exp, std::slice::from_ref(exponent), conjugate)
                }
                None => self.binary(base, exponent, conjugate, Op::Pow),
            },
            Kind::Call(f, args) => self.call(*f, args, conjugate),
            Kind::Apply { name, orders, args } => {
                let key = hash((name, orders, args.iter().map(fingerprint).collect::<Vec<_>>()));
                self.atom(e, key, conjugate && (self.is_complex)(name))
            }
            Kind::Integral(over) | Kind::Sum(over) => self.over(e, over, conjugate),
            Kind::Limit { var, to, side, body } if !has_unknown(body, var) => {
                let (to, body) = (self.slot(to, conjugate), self.inner(var, body, conjugate));
                self.push(Op::Limit(to, *side, body))
            }
            Kind::At { var, value, body }
                if let Kind::Deriv { body, .. } = body.kind()
                    && let Ok((rate, _)) = body.derivative_under_signs(var) =>
            {
                self.slot(&rate.with(var, value), conjugate)
            }
            Kind::BigO(order) if self.bound.is_empty() => {
                let size = self.slot(&(order * LARGEST_COEFFICIENT), conjugate);
                self.tape.slack.push(size);
                self.number(0.0, 0.0)
            }
            Kind::Rounded(rounded) if self.bound.is_empty() => {
                let size = self.number(rounded.unit.to_f64() / 2.0, 0.0);
                self.tape.slack.push(size);
                self.number(rounded.value.to_f64(), 0.0)
            }
            _ => self.blind(e, conjugate),
        };
        self.known.insert((e.clone(), conjugate), slot);
        slot
    }

    fn unary(&mut self, e: &Expr, conjugate: bool, op: impl FnOnce(usize) -> Op) -> usize {
        let slot = self.slot(e, conjugate);
        self.push(op(slot))
    }

    fn binary(&mut self, a: &Expr, b: &Expr, conjugate: bool, op: fn(usize, usize) -> Op) -> usize {
        let (a, b) = (self.slot(a, conjugate), self.slot(b, conjugate));
        self.push(op(a, b))
    }

    fn blind(&mut self, e: &Expr, conjugate: bool) -> usize {
        self.tape.is_blind = true;
        self.atom(e, hash(e), conjugate)
    }

    fn atom(&mut self, e: &Expr, key: u64, is_conjugate: bool) -> usize {
        let key = if is_conjugate { hash(key) } else { key };
        let index = self.tape.atoms.iter().position(|atom| atom.key == key).unwrap_or(self.tape.atoms.len());
        if index == self.tape.atoms.len() {
            self.tape.atoms.push(Atom { key, expr: e.clone(), is_conjugate });
        }
        self.push(Op::Atom(index))
    }

    fn call(&mut self, f: Func, args: &[Expr], conjugate: bool) -> usize {
        let mirrored = || args[0].call(Func::Conj);
        match f {
            Func::Conj => self.slot(&args[0], !conjugate),
            Func::Re => self.slot(&((&args[0] + mirrored()) / 2), false),
            Func::Im => self.slot(&((&args[0] - mirrored()) / (Expr::i() * 2)), false),
            Func::Abs => self.slot(&(&args[0] * mirrored()).call(Func::Sqrt), false),
            Func::Root => self.slot(&args[1].pow(Expr::num(1) / &args[0]), conjugate),
            _ if elementary(f, Complex64::ONE).is_some() => self.unary(&args[0], conjugate, |slot| Op::Call(f, slot)),
            _ => {
                self.tape.is_blind = true;
                let slots = args.iter().map(|arg| self.slot(arg, conjugate)).collect();
                self.push(Op::Opaque(hash(f), slots))
            }
        }
    }

    fn over(&mut self, e: &Expr, over: &Over, conjugate: bool) -> usize {
        let is_integral = matches!(e.kind(), Kind::Integral(_));
        let is_short = || over.from.as_int().zip(over.to.as_int()).is_some_and(|(a, b)| a.abs_diff(b) < TERMS as u64);
        if has_unknown(&over.body, &over.var) || !is_integral && !is_short() || self.bound.len() > 1 {
            // Two values of the body have its linearity, which is most of what a paper uses.
            self.tape.is_blind = true;
            let key = hash((is_integral, fingerprint(&over.from), fingerprint(&over.to)));
            let node =
                |count: u64| over.body.with(&over.var, &Expr::sym(&format!("#{}", key.wrapping_add(count) % 1000)));
            return self.slot(&(node(0) + node(1) * 2), conjugate);
        }
        let (from, to) = (self.slot(&over.from, conjugate), self.slot(&over.to, conjugate));
        let body = self.inner(&over.var, &over.body, conjugate);
        self.push(if is_integral { Op::Integral(from, to, body) } else { Op::Sum(from, to, body) })
    }

    fn inner(&mut self, variable: &Name, body: &Expr, conjugate: bool) -> Vec<Op> {
        self.tape.is_rough = true;
        let outer = (std::mem::take(&mut self.tape.ops), std::mem::take(&mut self.known));
        self.bound.push(variable.clone());
        self.result(body, conjugate);
        self.bound.pop();
        self.known = outer.1;
        std::mem::replace(&mut self.tape.ops, outer.0)
    }
}

/// Whether an unknown function in `e` depends on the variable.
pub fn has_unknown(e: &Expr, variable: &str) -> bool {
    e.any(|kind| matches!(kind, Kind::Apply { args, .. } if args.iter().any(|arg| arg.depends_on(variable))))
}

/// A number that is the same for `n` and for `n + 1 - 1`.
pub fn fingerprint(e: &Expr) -> (i64, i64) {
    let tape = Tape::new(e, &|_| false);
    if tape.is_rough {
        return (hash(e) as i64, 0);
    }
    let (value, _) = tape.evaluate(&tape.atoms.iter().map(|atom| generic(atom.key).into()).collect::<Vec<_>>());
    ((value.re * 1e8).round() as i64, (value.im * 1e8).round() as i64)
}

fn elementary(f: Func, z: Complex64) -> Option<Complex64> {
    // Far out the hyperbolic functions overflow, though their quotients do not.
    let tame = Complex64::new(z.re.clamp(-300.0, 300.0), z.im);
    Some(match f {
        Func::Exp => z.exp(),
        Func::Log => z.ln(),
        Func::Sqrt => z.sqrt(),
        Func::Sin => z.sin(),
        Func::Cos => z.cos(),
        Func::Tan => z.tan(),
        Func::Cot => z.tan().inv(),
        Func::Sec => z.cos().inv(),
        Func::Csc => z.sin().inv(),
        Func::Sinh => z.sinh(),
        Func::Cosh => z.cosh(),
        Func::Tanh => tame.tanh(),
        Func::Coth => tame.tanh().inv(),
        Func::Sech => tame.cosh().inv(),
        Func::Csch => tame.sinh().inv(),
        Func::Asin => z.asin(),
        Func::Acos => z.acos(),
        Func::Atan => z.atan(),
        Func::Asinh => z.asinh(),
        Func::Acosh => z.acosh(),
        Func::Atanh => z.atanh(),
        Func::Sign => z.re.signum().into(),
        _ => return None,
    })
}

fn run(ops: &[Op], atoms: &[Complex64], bound: &mut Vec<Complex64>) -> (Complex64, f64) {
    let (slots, largest) = values(ops, atoms, bound);
    (slots.last().copied().unwrap_or_default(), largest)
}

fn values(ops: &[Op], atoms: &[Complex64], bound: &mut Vec<Complex64>) -> (Vec<Complex64>, f64) {
    let (mut slots, mut largest): (Vec<Complex64>, f64) = (Vec::with_capacity(ops.len()), 0.0);
    for op in ops {
        let mut at = |body: &[Op], point: Complex64| {
            bound.push(point);
            let (value, _) = run(body, atoms, bound);
            bound.pop();
            value
        };
        let value = match op {
            Op::Number(value) => *value,
            Op::Atom(index) => atoms[*index],
            Op::Bound(depth) => bound[*depth],
            Op::Add(a, b) => {
                largest = largest.max(slots[*a].l1_norm());
                slots[*a] + slots[*b]
            }
            Op::Mul(a, b) => slots[*a] * slots[*b],
            Op::Div(a, b) => slots[*a] / slots[*b],
            // A plain negation would put a negative number below the cut of the root.
            Op::Neg(a) => Complex64::ZERO - slots[*a],
            Op::Whole(a, 1) => slots[*a],
            Op::Whole(a, whole) => slots[*a].powi(*whole),
            Op::Pow(a, b) => slots[*a].powc(slots[*b]),
            Op::Call(f, a) => elementary(*f, slots[*a]).unwrap_or_default(),
            Op::Opaque(key, args) => args.iter().fold(generic(*key).into(), |all: Complex64, arg| {
                ((all + slots[*arg] * generic(key ^ 1)) * all).sin() + 1.5
            }),
            Op::Integral(from, to, body) => integral(slots[*from], slots[*to], |point| at(body, point)),
            Op::Sum(from, to, body) => {
                (slots[*from].re as i64..=slots[*to].re as i64).map(|index| at(body, (index as f64).into())).sum()
            }
            Op::Limit(to, _, body) if slots[*to].re.is_infinite() => {
                let values = [1e7, 300.0, 40.0].map(|far| at(body, (far * slots[*to].re.signum()).into()));
                values.into_iter().find(|value| value.is_finite()).unwrap_or(values[0])
            }
            Op::Limit(to, side, body) => at(body, slots[*to] + if *side == Side::Below { -1e-6 } else { 1e-6 }),
        };
        slots.push(value);
    }
    (slots, largest)
}

/// The double-exponential rule of Takahasi and Mori. What overflows far out is taken to have decayed.
fn integral(from: Complex64, to: Complex64, mut body: impl FnMut(Complex64) -> Complex64) -> Complex64 {
    /// For each step its weight, and the exponential, the hyperbolic sine and the cosine of its place.
    static NODES: LazyLock<Vec<[f64; 4]>> = LazyLock::new(|| {
        let node = |t: f64| (FRAC_PI_2 * t.sinh(), FRAC_PI_2 * t.cosh() * STEP);
        let nodes = (-STEPS..=STEPS).map(|step| node(f64::from(step) * STEP));
        nodes.map(|(u, rate)| [rate, u.exp(), u.sinh(), u.cosh()]).collect()
    });
    let term = |&[rate, exp, sinh, cosh]: &[f64; 4]| {
        let (point, weight): (Complex64, Complex64) = match (from.is_finite(), to.is_finite()) {
            (true, true) => ((from + to + (to - from) * (sinh / cosh)) / 2.0, (to - from) / (2.0 * cosh * cosh)),
            (true, false) => (from + exp * to.re.signum(), (exp * to.re.signum()).into()),
            (false, true) => (to + exp * from.re.signum(), (-exp * from.re.signum()).into()),
            (false, false) => (sinh.into(), (cosh * to.re.signum()).into()),
        };
        body(point) * weight * rate
    };
    NODES.iter().map(term).filter(|value| value.is_finite()).sum()
}
