//! The ratio test, as a bound on the tail of a sum whose terms fall at least geometrically.
//!
//! Each slot of the body gets a majorant from some index on. That is far cheaper than an asymptotic series, and it
//! reaches functions whose order is the index. DLMF is the NIST Digital Library of Mathematical Functions.

use super::functions::{self, call_with};
use super::scalar::Scalar;
use super::shape::{Line, Shape};
use super::tape::{Op, Slot, Tape};
use crate::expr::Func;
use crate::flint::{Ball, Binary, Prec, Unary};

const PREC: Prec = 80;

/// A function `m(n) ≥ |slot|` of the indices from the start on, with `m(n + 1) ∈ ratio × n^degree × m(n)`.
#[derive(Clone)]
struct Majorant {
    /// `m` at the start.
    size: Ball,
    ratio: Ball,
    degree: Scalar,
    /// Whether `m` is the modulus itself, so that it may divide.
    is_exact: bool,
}

impl Majorant {
    fn geometric(size: Ball, ratio: Ball) -> Majorant {
        Majorant { size, ratio, degree: Scalar::int(0), is_exact: true }
    }

    fn constant(value: &Ball) -> Majorant {
        Majorant::geometric(value.abs(PREC), Ball::int(1))
    }

    fn loose(self) -> Majorant {
        Majorant { is_exact: false, ..self }
    }

    fn times(&self, other: &Majorant) -> Majorant {
        Majorant {
            size: self.size.mul(&other.size, PREC),
            ratio: self.ratio.mul(&other.ratio, PREC),
            degree: self.degree.add(&other.degree, PREC),
            is_exact: self.is_exact && other.is_exact,
        }
    }

    fn powi(&self, exponent: i64) -> Option<Majorant> {
        let power = |x: &Ball| if exponent < 0 { x.recip(PREC) } else { x.clone() }.pow_int(exponent.abs(), PREC);
        let degree = self.degree.mul(&Scalar::int(exponent), PREC);
        (self.is_exact || exponent > 0).then(|| Majorant {
            size: power(&self.size),
            ratio: power(&self.ratio),
            degree,
            ..*self
        })
    }

    fn over(&self, other: &Majorant) -> Option<Majorant> {
        Some(self.times(&other.powi(-1)?))
    }
}

/// The indices from `start` on.
struct Tail<'a> {
    tape: &'a Tape,
    shape: &'a Shape,
    start: Ball,
}

/// A bound on the sum of the body from `start` on, which is positive.
pub fn tail_bound(tape: &Tape, shape: &Shape, start: i64) -> Option<Ball> {
    let tail = Tail { tape, shape, start: Ball::int(start) };
    let mut slots: Vec<Option<Majorant>> = vec![None; tape.ops.len()];
    for slot in tape.fixed.iter().chain(&tape.varying).copied() {
        let majorant = match shape.line(slot) {
            Some(line) => tail.line(line),
            None => tail.step(&tape.ops[slot], |operand| slots[operand].as_ref()),
        };
        slots[slot] = majorant.filter(|m| m.size.is_finite() && m.ratio.is_finite());
    }
    let body = slots.swap_remove(tape.outputs[0])?;
    let gap = Ball::int(1).sub(&tail.largest_ratio(&body, &Scalar::int(0))?, PREC);
    gap.is_positive().then(|| body.size.magnitude().div(&gap, PREC).magnitude())
}

fn shifted(line: &Line, by: &Scalar) -> Line {
    Line { slope: line.slope.clone(), offset: line.offset.add(by, PREC) }
}

impl Tail<'_> {
    fn at_start(&self, line: &Line) -> Ball {
        line.slope.ball().mul(&self.start, PREC).add(line.offset.ball(), PREC)
    }

    /// A bound on `m(n + 1)/(m(n) n^degree)`, for a degree that is at least the majorant's own.
    fn largest_ratio(&self, m: &Majorant, degree: &Scalar) -> Option<Ball> {
        let excess = m.degree.sub(degree, PREC);
        let factor = self.start.apply2(Binary::Pow, excess.ball(), PREC);
        excess.ball().is_nonpositive().then(|| m.ratio.magnitude().mul(&factor, PREC).magnitude())
    }

    /// A bound on `|slope/line|`, if the line keeps clear of 0.
    fn relative_step(&self, line: &Line) -> Option<Ball> {
        let room = self.start.sub(&line.offset.ball().div(line.slope.ball(), PREC).magnitude(), PREC);
        Ball::int(2).less_than(&room).then(|| room.recip(PREC).magnitude())
    }

    fn line(&self, line: &Line) -> Option<Majorant> {
        if line.slope.is_zero() {
            return Some(Majorant::constant(line.offset.ball()));
        }
        let ratio = Ball::int(1).widened(&self.relative_step(line)?);
        Some(Majorant::geometric(self.at_start(line).abs(PREC), ratio))
    }

    /// `|exp(factor × line)|`.
    fn exponential(&self, factor: &Ball, line: &Line) -> Majorant {
        let modulus = |x: &Ball| x.mul(factor, PREC).re().exp(PREC);
        Majorant::geometric(modulus(&self.at_start(line)), modulus(line.slope.ball()))
    }

    /// Whether a line rises, and is right of `edge` from the start on.
    fn stays_right_of(&self, line: &Line, edge: i64) -> bool {
        line.slope.ball().is_positive() && Ball::int(edge).less_than(&self.at_start(line).re())
    }

    /// A step multiplies `|Γ|` by the exponential of the integral of `Re ψ`, and `|ψ(x) - log x| < 1/Re x` by 5.9.13.
    fn gamma(&self, line: &Line) -> Option<Majorant> {
        if !self.stays_right_of(line, 1) {
            return None;
        }
        let (slope, first) = (line.slope.ball(), self.at_start(line));
        let drift = line.offset.ball().div(slope, PREC).magnitude().add(&Ball::int(1), PREC).div(&self.start, PREC);
        let log = Ball::int(1).widened(&drift).mul(slope, PREC);
        let log = Some(log).filter(Ball::is_positive)?.apply(Unary::Log, PREC).widened(&first.re().recip(PREC));
        let size = call_with(Func::Gamma, &[&first], PREC).ok()?.abs(PREC);
        Some(Majorant { size, ratio: log.mul(slope, PREC).exp(PREC), degree: line.slope.clone(), is_exact: true })
    }

    /// `1/Γ` of a falling line is at most `Γ(1 - x) cosh(π Im x)/π`, by 5.5.3.
    fn reciprocal_gamma(&self, line: &Line) -> Option<Majorant> {
        if !line.slope.ball().is_negative() {
            return self.gamma(line)?.powi(-1);
        }
        let mirrored = Line { slope: line.slope.neg(), offset: Scalar::int(1).sub(&line.offset, PREC) };
        let sine = line.offset.ball().im().mul(&Ball::pi(PREC), PREC).apply(Unary::Cosh, PREC);
        Some(self.gamma(&mirrored)?.times(&Majorant::constant(&sine)).loose())
    }

    /// `J` or `I` of a rising order: `(z/2)^ν/Γ(ν + 1)` times a series that `exp(|z|²/(4 (Re ν + 1)))` bounds.
    fn bessel(&self, order: &Line, z: &Ball) -> Option<Majorant> {
        let above = shifted(order, &Scalar::int(1));
        let series = z.magnitude().scale(-1).pow_int(2, PREC).div(&self.at_start(&above).re(), PREC).exp(PREC);
        let power = self.exponential(&z.scale(-1).apply(Unary::Log, PREC), order);
        Some(power.over(&self.gamma(&above)?)?.times(&Majorant::constant(&series)).loose())
    }

    /// With `α = Re a > 0` and `σ = Re s > 2`, the terms of `ζ(s, a)` add up to at most `exp(|Im s arg a|) (1 + α) α^-σ`.
    fn hurwitz(&self, s: &Line, a: &Ball) -> Option<Majorant> {
        if !self.stays_right_of(s, 2) || !a.re().is_positive() {
            return None;
        }
        let turn = s.offset.ball().im().mul(&a.apply(Unary::Arg, PREC), PREC).magnitude().exp(PREC);
        let factor = Majorant::constant(&turn.mul(&a.re().add(&Ball::int(1), PREC), PREC));
        Some(self.exponential(&a.re().apply(Unary::Log, PREC).neg(), s).times(&factor).loose())
    }

    fn step<'m>(&self, op: &Op, of: impl Fn(Slot) -> Option<&'m Majorant>) -> Option<Majorant> {
        let line = |slot: Slot| self.shape.line(slot);
        let constant = |slot: Slot| (!self.tape.varies(slot)).then(|| self.shape.constant(slot));
        match *op {
            Op::Neg(a) | Op::Call(Func::Abs, a) => of(a).cloned(),
            Op::Mul(a, b) => Some(of(a)?.times(of(b)?)),
            Op::Div(a, b) => of(a)?.over(of(b)?),
            Op::PowInt(a, n) => of(a)?.powi(n),
            Op::Sub(a, b) | Op::Add(a, b) | Op::Add(b, a)
                if let Op::Call(Func::Zeta, s) = self.tape.ops[a]
                    && constant(b).and_then(Scalar::whole) == Some(if matches!(op, Op::Sub(..)) { 1 } else { -1 }) =>
            {
                self.hurwitz(line(s)?, &Ball::int(2))
            }
            Op::Add(a, b) | Op::Sub(a, b) => {
                let (a, b) = (of(a)?, of(b)?);
                let degree = if a.degree.compare(&b.degree)?.is_gt() { &a.degree } else { &b.degree }.clone();
                let ratio = self.largest_ratio(a, &degree)?.max(&self.largest_ratio(b, &degree)?, PREC);
                Some(Majorant { size: a.size.add(&b.size, PREC), ratio, degree, is_exact: false })
            }
            Op::Pow(a, b) if let Some(base) = constant(a) => {
                Some(self.exponential(&base.ball().apply(Unary::Log, PREC), line(b)?))
            }
            // A step changes the logarithm of the base by at most twice its relative length.
            Op::Pow(a, b) => {
                let (base, exponent) = (line(a).filter(|base| self.stays_right_of(base, 0))?, constant(b)?.ball());
                let change = self.relative_step(base)?.scale(1).mul(&exponent.magnitude(), PREC);
                let size = functions::power(&self.at_start(base), exponent, PREC).ok()?.abs(PREC);
                Some(Majorant::geometric(size, Ball::default().widened(&change).exp(PREC)))
            }
            Op::Call(f, a) => self.call(f, line(a)?),
            Op::Call2(Func::Pochhammer, a, b) => {
                let a = constant(a)?;
                let reciprocal = call_with(Func::RecipGamma, &[a.ball()], PREC).ok()?;
                let count = line(b).filter(|count| count.slope.whole().and(count.offset.whole()).is_some())?;
                Some(self.gamma(&shifted(count, a))?.times(&Majorant::constant(&reciprocal)))
            }
            Op::Call2(Func::Binomial, a, b) => {
                let (top, left) = (line(a)?, line(b)?);
                let right =
                    Line { slope: top.slope.sub(&left.slope, PREC), offset: top.offset.sub(&left.offset, PREC) };
                let factorial = |x: &Line| self.gamma(&shifted(x, &Scalar::int(1)));
                factorial(top)?.over(&factorial(left)?.times(&factorial(&right)?))
            }
            Op::Call2(f, a, b) => self.of_rising_order(f, line(a)?, constant(b)?.ball()),
            _ => None,
        }
    }

    fn call(&self, f: Func, x: &Line) -> Option<Majorant> {
        let bounded = |bound: Ball| Majorant::constant(&bound).loose();
        match f {
            Func::Exp => Some(self.exponential(&Ball::int(1), x)),
            Func::Gamma => self.gamma(x),
            Func::RecipGamma => self.reciprocal_gamma(x),
            Func::Sin | Func::Cos => {
                let growth = |z: &Ball| z.im().magnitude().exp(PREC);
                Some(Majorant::geometric(growth(&self.at_start(x)), growth(x.slope.ball())).loose())
            }
            Func::Log | Func::Digamma if self.stays_right_of(x, 4) => Some(self.line(x)?.loose()),
            Func::Zeta if self.stays_right_of(x, 2) => Some(bounded(Ball::int(2))),
            // 24.9.8.
            Func::Bernoulli => {
                let turn = self.exponential(&Ball::pi(PREC).scale(1).apply(Unary::Log, PREC), x);
                Some(self.gamma(&shifted(x, &Scalar::int(1)))?.over(&turn)?.times(&bounded(Ball::int(4))))
            }
            _ => None,
        }
    }

    fn of_rising_order(&self, f: Func, order: &Line, z: &Ball) -> Option<Majorant> {
        let is_whole = order.slope.whole().and(order.offset.whole()).is_some() && self.stays_right_of(order, 0);
        match f {
            Func::BesselJ | Func::BesselI => self.bessel(order, z),
            Func::HurwitzZeta => self.hurwitz(order, z),
            Func::SphericalJ => {
                let factor = Ball::pi(PREC).div(&z.scale(1), PREC).abs(PREC).sqrt(PREC);
                Some(self.bessel(&shifted(order, &Scalar::ratio((1, 2), PREC)), z)?.times(&Majorant::constant(&factor)))
            }
            // Each is a mean of powers of numbers no larger than |z| + √(|z|² + 1): 18.10.5 and 18.5.1.
            Func::Legendre | Func::ChebyshevT if is_whole => {
                let is_inside = z.is_real() && z.magnitude().less_than(&Ball::int(1));
                let log = if is_inside { Ball::default() } else { z.magnitude().apply(Unary::Asinh, PREC) };
                Some(self.exponential(&log, order).loose())
            }
            _ => None,
        }
    }
}
