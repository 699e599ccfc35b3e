//! Bounds on the analytic continuation of an integrand over a complex box. Success proves that there is one.
//!
//! A rectangle is a poor picture of `exp` on a tall box, since it soon surrounds the origin. Each value therefore
//! carries a lower bound on its modulus, which keeps `1/(1 + exp z)` finite wherever `|exp z|` is far from 1.

use super::functions::{self, Balls};
use super::tape::{Nested, Op, Slot, Tape};
use crate::expr::Func;
use crate::expr::catalogue::Trait;
use crate::flint::{Ball, Binary, LowerBound, Prec, Unary, routine};

/// The range of an inner integral is bounded in this many parts.
const INNER_PARTS: i64 = 8;
const INNER_TERMS: f64 = 10_000.0;

/// What a bound has to establish.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Only an enclosure on a real interval.
    Enclose,
    /// A continuation from the real axis to a box that is symmetric about it.
    Symmetric,
    /// A continuation to any box, on principal branches, so that neighbouring boxes agree.
    Principal,
}

/// The values of one slot over a box.
#[derive(Clone, Default)]
pub struct Span {
    pub ball: Ball,
    least: LowerBound,
    /// Whether the slot is real where the variable is.
    pub real: bool,
    constant: bool,
}

impl Span {
    pub fn new(ball: Ball, real: bool) -> Span {
        Span { least: LowerBound::of(&ball), ball, real, constant: false }
    }

    pub fn constant(ball: Ball) -> Span {
        let real = ball.is_real();
        Span { constant: true, ..Span::new(ball, real) }
    }

    fn at_least(ball: Ball, least: LowerBound, real: bool) -> Span {
        Span { least: LowerBound::of(&ball).max(least), ball, real, constant: false }
    }

    fn neg(&self) -> Span {
        Span { ball: self.ball.neg(), least: self.least.clone(), ..*self }
    }

    fn add(&self, other: &Span, prec: Prec) -> Span {
        let least = self.least.less(&other.ball).max(other.least.less(&self.ball));
        Span::at_least(self.ball.add(&other.ball, prec), least, self.real && other.real)
    }

    fn mul(&self, other: &Span, prec: Prec) -> Span {
        Span::at_least(self.ball.mul(&other.ball, prec), self.least.mul(&other.least), self.real && other.real)
    }

    fn div(&self, other: &Span, prec: Prec) -> Option<Span> {
        (!other.least.is_zero()).then_some(())?;
        let disc = other.least.divide(&self.ball);
        let quotient = (!other.ball.contains_zero()).then(|| self.ball.div(&other.ball, prec));
        let ball = match quotient.filter(|quotient| quotient.radius().less_than(&disc.radius())) {
            Some(quotient) => quotient,
            None if self.ball.is_real() && other.ball.is_real() => disc.re(),
            None => disc,
        };
        Some(Span::at_least(ball, self.least.over(&other.ball), self.real && other.real))
    }

    fn powi(&self, exponent: i64, prec: Prec) -> Option<Span> {
        if exponent < 0 {
            return Span::constant(Ball::int(1)).div(self, prec)?.powi(-exponent, prec);
        }
        Some(Span::at_least(self.ball.pow_int(exponent, prec), self.least.pow(exponent.unsigned_abs()), self.real))
    }

    fn exp(&self, prec: Prec) -> Span {
        Span::at_least(self.ball.exp(prec), LowerBound::of_exp(&self.ball), self.real)
    }

    /// `tanh`, `coth`, `sech` or `csch`, through the exponential that is small.
    fn hyperbolic(&self, f: Func, prec: Prec) -> Option<Span> {
        let flip = self.ball.mid().re().is_negative();
        let exponent = if flip { self.ball.clone() } else { self.ball.neg() };
        let small = Span::new(exponent.scale(1), self.real).exp(prec);
        let small = if matches!(f, Func::Coth | Func::Csch) { small.neg() } else { small };
        let (one, two) = (Span::constant(Ball::int(1)), Span::constant(Ball::int(2)));
        let ratio = two.div(&one.add(&small, prec), prec)?;
        let value = match f {
            Func::Tanh | Func::Coth => one.add(&small.mul(&ratio, prec).neg(), prec),
            _ => Span::new(exponent, self.real).exp(prec).mul(&ratio, prec),
        };
        Some(if flip && f != Func::Sech { value.neg() } else { value })
    }

    /// Whether this is a function that is negative along the axis, and so may be continued across the cut.
    fn on_cut(&self, mode: Mode) -> bool {
        self.real && mode != Mode::Principal && self.ball.re().is_negative()
    }

    fn log(&self, mode: Mode, prec: Prec) -> Option<Span> {
        if self.on_cut(mode) {
            let half_turn = Ball::complex(&Ball::default(), &Ball::pi(prec));
            return Some(Span::new(self.ball.neg().apply(Unary::Log, prec).add(&half_turn, prec), false));
        }
        avoids_below(&self.ball, 0).then(|| Span::new(self.ball.apply(Unary::Log, prec), self.real))
    }

    /// The continuations of the real and the imaginary part, by reflection in the axis.
    fn parts(&self, mode: Mode) -> Option<(Span, Span)> {
        if self.real {
            return Some((self.clone(), Span::new(Ball::default(), true)));
        }
        let (re, im) = (self.ball.re(), self.ball.im());
        let part =
            |own: &Ball, other: &Ball| Span::new(Ball::complex(own, &Ball::default().widened(&other.radius())), true);
        (mode == Mode::Symmetric).then(|| (part(&re, &im), part(&im, &re)))
    }

    pub fn call(&self, f: Func, mode: Mode, prec: Prec) -> Option<Span> {
        use Func::*;
        let z = &self.ball;
        let plain = |z: &Ball| {
            let mut out = Ball::default();
            functions::call(&mut out, f, z, prec).ok().map(|()| out)
        };
        match f {
            Exp => return Some(self.exp(prec)),
            Log => return self.log(mode, prec),
            Tanh | Coth | Sech | Csch => return self.hyperbolic(f, prec),
            Sinh | Cosh => return Some(Span::at_least(plain(z)?, LowerBound::of_hyperbolic(z), self.real)),
            Sin | Cos => return Some(Span::at_least(plain(z)?, LowerBound::of_hyperbolic(&z.im()), self.real)),
            // FLINT's formula cancels on one side.
            Asinh if z.re().is_negative() => return Some(self.neg().call(f, mode, prec)?.neg()),
            Asinh if Ball::int(1).less_than(z) => {
                let root = z.mul(z, prec).add(&Ball::int(1), prec).sqrt(prec);
                return Some(Span::new(z.add(&root, prec).apply(Unary::Log, prec), self.real));
            }
            Sqrt if self.on_cut(mode) => return Some(Span::new(plain(&z.neg())?.mul(&Ball::i(), prec), false)),
            Ei if self.on_cut(mode) => {
                return Some(Span::new(Ball::int(1).apply2(Binary::ExpIntegral, &z.neg(), prec).neg(), true));
            }
            Abs | Sign | Arg if self.real => {
                let negative = z.re().sign().filter(|sign| sign.is_ne())?.is_lt();
                let flat = if f == Abs { z.clone() } else { plain(&Ball::int(if negative { -1 } else { 1 }))? };
                return Some(Span::new(if f == Abs && negative { flat.neg() } else { flat }, true));
            }
            Floor => {
                return plain(&z.re())
                    .filter(|_| self.real && !z.re().contains_integer())
                    .map(|step| Span::new(step, true));
            }
            Abs => {
                let (re, im) = self.parts(mode)?;
                let square = re.powi(2, prec)?.add(&im.powi(2, prec)?, prec);
                return square.call(Sqrt, Mode::Principal, prec);
            }
            Sign => return self.div(&self.call(Abs, mode, prec)?, prec),
            Arg => return Some(self.log(mode, prec)?.parts(mode)?.1),
            Re => return Some(self.parts(mode)?.0),
            Im => return Some(self.parts(mode)?.1),
            Conj if self.real => return Some(self.clone()),
            Conj => return (mode == Mode::Symmetric).then(|| Span::new(z.conj(), false)),
            _ => {}
        }
        Span::meromorphic(f, &[self], prec)
    }

    /// A function that has only poles on the box, so that a finite bound is the proof.
    fn meromorphic(f: Func, args: &[&Span], prec: Prec) -> Option<Span> {
        let balls: Vec<&Ball> = args.iter().map(|arg| &arg.ball).collect();
        if !f.is_meromorphic_at(&mut Balls(prec), &functions::owned(&balls)) {
            return None;
        }
        let prec = balls.iter().map(|ball| useful(ball, prec)).min()?;
        let real = args.iter().all(|arg| arg.real) && !f.has(Trait::Unreflected);
        Some(Span::new(functions::call_with(f, &balls, prec).ok()?, real))
    }

    fn pow(&self, exponent: &Span, mode: Mode, prec: Prec) -> Option<Span> {
        if exponent.constant && exponent.ball.is_integer() && exponent.ball.log2_upper() < 30.0 {
            return self.powi(exponent.ball.to_f64() as i64, prec);
        }
        let log = if self.constant { Span::constant(self.ball.apply(Unary::Log, prec)) } else { self.log(mode, prec)? };
        log.ball.is_finite().then(|| log.mul(exponent, prec).exp(prec))
    }

    pub fn call2(&self, f: Func, second: &Span, mode: Mode, prec: Prec) -> Option<Span> {
        use Func::*;
        let (a, z, real) = (&self.ball, &second.ball, self.real && second.real);
        let whole = self.constant && a.is_integer();
        match f {
            Max | Min => {
                let first = a.re().sub(&z.re(), prec).sign().filter(|sign| real && sign.is_ne())?.is_gt() == (f == Max);
                return Some(Span::new(if first { a } else { z }.clone(), true));
            }
            Root => {
                let exponent = Span::constant(Ball::int(1)).div(self, prec)?;
                if second.ball.re().is_positive() || whole && a.scale(-1).is_integer() {
                    return second.pow(&exponent, mode, prec);
                }
                return (whole && second.on_cut(mode)).then(|| Some(second.neg().pow(&exponent, mode, prec)?.neg()))?;
            }
            _ => {}
        }
        let ball = Span::meromorphic(f, &[self, second], prec)?.ball;
        let bound = bessel_bound(f, a, z).filter(|bound| bound.is_finite() && !ball.radius().less_than(bound));
        Some(Span::new(bound.map_or(ball, |bound| bound.disc()), real))
    }
}

/// The precision that is worth spending on a function of a wide ball.
fn useful(z: &Ball, prec: Prec) -> Prec {
    (z.accuracy().max(0) + (-z.log2_upper()).clamp(0.0, 1e6) as Prec + 53).min(prec)
}

/// Bounds for a real order on a wide box, where FLINT's series cancel: sections 10.14 and 10.37 of the NIST Digital
/// Library of Mathematical Functions.
fn bessel_bound(f: Func, order: &Ball, z: &Ball) -> Option<Ball> {
    const ROUGH: Prec = 40;
    (order.is_real() && z.accuracy() < 20).then_some(())?;
    let growth = || if f == Func::BesselJ { z.im() } else { z.re() }.magnitude().exp(ROUGH);
    match f {
        Func::BesselK if z.re().is_positive() => {
            let nearest = z.lower(ROUGH);
            let prec = ROUGH + (3.0 * nearest.to_f64()).min(120.0) as Prec;
            Some(routine::BESSEL_K.at(&[&order.magnitude(), &nearest], prec).magnitude())
        }
        Func::BesselJ | Func::BesselI if order.is_integer() => Some(growth().magnitude()),
        Func::BesselJ | Func::BesselI if order.add(&Ball::from_f64(0.5), ROUGH).is_nonnegative() => {
            let size =
                if order.is_nonnegative() { z.magnitude() } else { z.magnitude().union(&z.least_magnitude(), ROUGH) };
            let factor = routine::RECIP_GAMMA.at(&[&order.add(&Ball::int(1), ROUGH)], ROUGH).mul(&growth(), ROUGH);
            Some(size.scale(-1).apply2(Binary::Pow, order, ROUGH).mul(&factor, ROUGH).magnitude())
        }
        _ => None,
    }
}

/// Whether the ball misses the real numbers up to `end`.
pub fn avoids_below(z: &Ball, end: i64) -> bool {
    z.is_finite() && (!z.im().contains_zero() || Ball::int(end).less_than(z))
}

/// The spans of all slots of a tape.
pub struct Spans {
    slots: Vec<Span>,
    pub prec: Prec,
    /// The work done so far, in products, for the caller to charge.
    pub work: f64,
}

impl Spans {
    /// The fixed slots of the tape are up to date.
    pub fn new(tape: &Tape, prec: Prec) -> Spans {
        let mut slots = vec![Span::default(); tape.ops.len()];
        tape.fixed.iter().for_each(|slot| slots[*slot] = Span::constant(tape.values[*slot].clone()));
        Spans { slots, prec, work: 0.0 }
    }

    /// Bounds the body over a box of its variable.
    pub fn body(&mut self, tape: &Tape, z: &Span, mode: Mode) -> Option<&Span> {
        self.run(tape, &tape.varying, &|_| z, mode)?;
        Some(&self.slots[tape.outputs[0]])
    }

    pub fn avoids_zero(&self, slot: Slot) -> bool {
        !self.slots[slot].least.is_zero()
    }

    pub fn run<'a>(
        &mut self,
        tape: &Tape,
        slots: &[Slot],
        input: &dyn Fn(usize) -> &'a Span,
        mode: Mode,
    ) -> Option<()> {
        for slot in slots.iter().copied() {
            self.work += 8.0 + 4.0 * tape.ops[slot].cost(self.prec);
            let span = match tape.ops[slot] {
                Op::Input(index) => input(index).clone(),
                Op::Nested(index) => self.nested(&tape.nested[index], mode)?,
                ref op if op.operands().all(|operand| self.slots[operand].constant) => {
                    Span::constant(self.plain(tape, op)?)
                }
                ref op => match self.continued(op, mode) {
                    None if mode == Mode::Enclose => {
                        self.plain(tape, op).map(|ball| Span::new(ball.clone(), ball.is_real()))?
                    }
                    span => span?,
                },
            };
            span.ball.is_finite().then_some(())?;
            self.slots[slot] = span;
        }
        Some(())
    }

    fn plain(&self, tape: &Tape, op: &Op) -> Option<Ball> {
        let mut out = Ball::default();
        // A ball around zero dips below it, but an absolute value does not.
        let root = match *op {
            Op::Call(Func::Sqrt, base) => Some((base, Ball::from_f64(0.5))),
            Op::Pow(base, exponent) => Some((base, self.slots[exponent].ball.clone())),
            _ => None,
        };
        if let Some((base, exponent)) =
            root.filter(|(base, exponent)| exponent.is_positive() && self.slots[*base].ball.contains_zero())
        {
            let bound = functions::power(&self.slots[base].ball.magnitude(), &exponent, self.prec).ok()?;
            let real = matches!(tape.ops[base], Op::Call(Func::Abs, _)) || self.slots[base].ball.is_nonnegative();
            return Some(if real { bound.disc().re() } else { bound.disc() });
        }
        op.apply(&mut out, |slot| &self.slots[slot].ball, self.prec).ok().map(|()| out)
    }

    fn continued(&self, op: &Op, mode: Mode) -> Option<Span> {
        let (of, prec) = (|slot: Slot| &self.slots[slot], self.prec);
        match *op {
            Op::Add(a, b) => Some(of(a).add(of(b), prec)),
            Op::Sub(a, b) => Some(of(a).add(&of(b).neg(), prec)),
            Op::Mul(a, b) => Some(of(a).mul(of(b), prec)),
            Op::Div(a, b) => of(a).div(of(b), prec),
            Op::Neg(a) => Some(of(a).neg()),
            Op::PowInt(a, n) => of(a).powi(n, prec),
            Op::Pow(a, b) => of(a).pow(of(b), mode, prec),
            Op::Call(f, a) => of(a).call(f, mode, prec),
            Op::Call2(f, a, b) => of(a).call2(f, of(b), mode, prec),
            Op::CallMany(f, ref args) => {
                Span::meromorphic(f, &args.iter().map(|arg| of(*arg)).collect::<Vec<_>>(), prec)
            }
            Op::Input(_) | Op::Num(_) | Op::Pi | Op::I | Op::Nested(_) => None,
        }
    }

    /// A finite sum or a proper integral of a jointly holomorphic body is holomorphic in its parameters.
    fn nested(&mut self, nested: &Nested, mode: Mode) -> Option<Span> {
        (nested.infinite == [None, None] && self.work < 1e8).then_some(())?;
        let (tape, prec) = (&nested.tape, self.prec);
        let mut inner = Spans { slots: vec![Span::default(); tape.ops.len()], prec, work: self.work };
        let total = (|| {
            inner.run(tape, &tape.fixed, &|index| &self.slots[nested.args[index]], mode)?;
            let (from, to) = (inner.slots[tape.outputs[1]].clone(), inner.slots[tape.outputs[2]].clone());
            let length = to.add(&from.neg(), prec);
            let mut total = Span::constant(Ball::default());
            if nested.is_sum {
                let whole = [&from, &to].iter().all(|end| end.constant && end.ball.is_integer());
                (whole && length.ball.to_f64() < INNER_TERMS).then_some(())?;
                for index in 0..=length.ball.to_f64() as i64 {
                    let index = Span::constant(from.ball.add(&Ball::int(index), prec));
                    total = total.add(inner.body(tape, &index, mode)?, prec);
                }
                return Some(total);
            }
            for part in 0..INNER_PARTS {
                let fraction = Ball::int(part).union(&Ball::int(part + 1), prec).div_int(INNER_PARTS, prec);
                let point = from.add(&length.mul(&Span::new(fraction, true), prec), prec);
                total = total.add(inner.body(tape, &point, mode)?, prec);
            }
            Some(total.mul(&length, prec).mul(&Span::constant(Ball::int(1).div_int(INNER_PARTS, prec)), prec))
        })();
        self.work = inner.work;
        total
    }
}
