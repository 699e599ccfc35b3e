//! The far end of an integral or a sum, and the neighbourhood of a singular point.
//!
//! A change of variable sends the end to `y = ∞`. There the body is expanded in an asymptotic series with a rigorous
//! remainder. The terms are integrated or summed in closed form, and the cut is placed where the remainder is
//! negligible. The leading term also decides divergence.

mod bessel;
mod elementary;
mod scale;
mod series;
mod special;
mod total;

use std::cmp::Ordering;

use self::scale::POWER;
use self::series::{Algebra, Attempt, Failure, Series};
use self::total::Plan;
use super::budget::{Budget, product_cost};
use super::scalar::Scalar;
use super::shape::{Shape, oscillates};
use super::tape::{Op, Slot, Tape};
use crate::expr::Func;
use crate::flint::{Ball, Prec};
use crate::{Error, Result};

/// The starts that are tried, as powers of two.
const STARTS: [u8; 14] = [2, 4, 6, 8, 10, 13, 16, 20, 26, 34, 46, 64, 100, 200];

/// The change of variable `x = origin + unit × y^(halves/2)`.
pub struct Chart {
    pub origin: Scalar,
    pub unit: Scalar,
    pub halves: i64,
    /// The cut lies between these values of `y`.
    pub nearest: f64,
    pub farthest: f64,
}

impl Chart {
    /// The end, for messages.
    pub fn end(&self) -> String {
        match self.halves {
            ..0 => (self.origin.ball().to_f64() as f32).to_string(),
            _ => if self.unit.ball().is_negative() { "-∞" } else { "∞" }.to_owned(),
        }
    }

    /// The `x` of a `y`.
    pub fn point(&self, y: f64, prec: Prec) -> Ball {
        let y = Ball::from_f64(y);
        let power = if self.halves % 2 == 0 {
            y.pow_int(self.halves / 2, prec)
        } else {
            y.sqrt(prec).pow_int(self.halves, prec)
        };
        self.origin.ball().add(&self.unit.ball().mul(&power, prec), prec)
    }
}

/// What lies beyond a cut.
pub struct Tail {
    /// The `y` of the cut. A sum's tail includes this index.
    pub cut: f64,
    pub value: Ball,
    /// Whether the whole tail is within the tolerance, and not only its error.
    pub negligible: bool,
}

/// The body of a sum or an integral, with the accuracy asked of its tails.
pub struct Body<'a> {
    pub tape: &'a Tape,
    pub shape: &'a Shape,
    pub is_sum: bool,
    /// The binary logarithm of the absolute error.
    pub tolerance: f64,
    pub prec: Prec,
}

impl Body<'_> {
    /// Cuts off the end that `chart` describes, if the body has a series there. Series grow longer until the cut is
    /// near enough to be reached cheaply, or if `thorough` until they are as long as they can be.
    pub fn tail(&self, chart: &Chart, thorough: bool, budget: &mut Budget) -> Result<Option<Tail>> {
        let has_waves =
            |op: &Op| oscillates(op) || matches!(op, Op::Call(Func::Exp, _)) && !self.tape.has_real_constants();
        let turns = chart.halves > 0 && self.tape.varying.iter().any(|slot| has_waves(&self.tape.ops[*slot]));
        let lengths = [2, 7, 16, (self.prec as usize / 6).clamp(36, 80)];
        let stretch = chart.nearest.max(4.0).ceil() / 4.0;
        let (mut best, mut first): (Option<(Series, Plan)>, usize) = (None, 0);
        for (round, length) in
            lengths.into_iter().enumerate().skip(if thorough { 3 } else { usize::from(chart.halves < 0) })
        {
            let mut improved = false;
            for (index, bits) in STARTS.iter().enumerate().skip(first) {
                let start = f64::from(*bits).exp2() * stretch;
                if start > chart.farthest {
                    break;
                }
                let algebra = Algebra::new(Ball::from_f64(start), length, round > 0, self.prec);
                let expansion = self.expand(&algebra, chart);
                let parts = if self.tape.has_real_constants() { 1.0 } else { 2.5 };
                budget.spend(algebra.work.get() as f64 * parts * (30.0 + 4.0 * product_cost(self.prec)))?;
                let series = match expansion {
                    Ok(series) => series,
                    Err(Failure::Early) => continue,
                    Err(Failure::Short | Failure::Foreign) => break,
                };
                if self.diverges(&algebra, &series) {
                    let what = if self.is_sum { "sum" } else { "integral" };
                    return Err(Error::divergent(format!("the {what} diverges at {}", chart.end())));
                }
                let plan = self.plan(&series, chart, start, turns);
                let later_is_better = algebra.loose.get() && plan.as_ref().is_none_or(|plan| plan.cut > 4.0 * start);
                if let Some(plan) =
                    plan.filter(|plan| best.as_ref().is_none_or(|(_, known)| plan.is_better_than(known)))
                {
                    (best, improved, first) = (Some((series, plan)), true, index);
                }
                if !later_is_better {
                    break;
                }
            }
            // Bisection towards a point or along a smooth tail costs little more for a distant cut.
            let near = |plan: &Plan| match round {
                0 => 2048.0,
                1 if turns && !plan.negligible => 256.0,
                1 if self.is_sum || plan.negligible => 4096.0,
                1 => 1e7,
                2 if turns && !plan.negligible && !self.is_sum => 1024.0,
                _ => f64::INFINITY,
            };
            if best.as_ref().is_some_and(|(_, plan)| plan.met && plan.cut <= near(plan) * stretch)
                || round == 2 && !improved
            {
                break;
            }
        }
        Ok(best.and_then(|(series, plan)| self.total(&series, &plan)))
    }

    /// The series of the body, times `|dx/dy|` for an integral.
    fn expand(&self, algebra: &Algebra, chart: &Chart) -> Attempt<Series> {
        let (tape, prec) = (self.tape, self.prec);
        let power = |halves: i64| algebra.one.with(POWER, algebra.ratio(halves, 2));
        let mut slots: Vec<Option<Series>> = vec![None; tape.ops.len()];
        for slot in tape.fixed.iter().chain(&tape.varying).copied() {
            slots[slot] = Some(match self.shape.line(slot) {
                Some(line) if line.slope.is_zero() => algebra.constant(line.offset.clone()),
                Some(line) => {
                    let offset = algebra.constant(line.slope.mul(&chart.origin, prec).add(&line.offset, prec));
                    algebra.add(&algebra.monomial(line.slope.mul(&chart.unit, prec), power(chart.halves)), &offset)?
                }
                None => {
                    self.step(algebra, &tape.ops[slot], |slot| slots[slot].as_ref().expect("operands come first"))?
                }
            });
        }
        let body = slots.swap_remove(tape.outputs[0]).ok_or(Failure::Foreign)?;
        if self.is_sum {
            return Ok(body);
        }
        let slope = chart.unit.mul(&algebra.ratio(chart.halves, 2), prec);
        let slope = if slope.ball().is_negative() { slope.neg() } else { slope };
        algebra.mul_to(&body, &algebra.monomial(slope, power(chart.halves - 2)), algebra.length + 1)
    }

    fn step<'a>(&self, algebra: &Algebra, op: &Op, of: impl Fn(Slot) -> &'a Series) -> Attempt<Series> {
        let constant = |slot: Slot| (!self.tape.varies(slot)).then(|| self.shape.constant(slot));
        let is_whole = |slot| {
            self.is_sum
                && self.shape.line(slot).is_some_and(|line| line.slope.whole().and(line.offset.whole()).is_some())
        };
        match *op {
            Op::Add(a, b) => algebra.add(of(a), of(b)),
            Op::Sub(a, b) => algebra.sub(of(a), of(b)),
            Op::Mul(a, b) => algebra.mul(of(a), of(b)),
            Op::Div(a, b) => algebra.div(of(a), of(b)),
            Op::Neg(a) => Ok(of(a).neg()),
            Op::PowInt(a, n) => algebra.powi(of(a), n),
            Op::Pow(a, b) if let Some(exponent) = constant(b) => algebra.pow(of(a), exponent),
            Op::Pow(a, b) if of(a).is_zero() && of(b).real && !algebra.is_negative(of(b))? => Ok(of(a).clone()),
            // A whole power of a negative number is real.
            Op::Pow(a, b) if is_whole(b) && constant(a).is_some_and(|base| base.ball().is_negative()) => {
                let sign = algebra.call(Func::Cos, &algebra.times(of(b), &Scalar::pi(self.prec))?)?;
                algebra.mul(&sign, &algebra.exp(&algebra.mul(&algebra.log(&of(a).neg())?, of(b))?)?)
            }
            Op::Pow(a, b) => algebra.exp(&algebra.mul(&algebra.log(of(a))?, of(b))?),
            Op::Call(f, a) => algebra.call(f, of(a)),
            Op::Call2(f, a, b) => algebra.call2(f, of(a), of(b), constant(a)),
            Op::Input(_) | Op::Num(_) | Op::Pi | Op::I | Op::CallMany(..) | Op::Nested(_) => Err(Failure::Foreign),
        }
    }

    fn diverges(&self, algebra: &Algebra, series: &Series) -> bool {
        let Some(scale) = series.scale().filter(|scale| scale.is_integrable() == Some(false)) else { return false };
        let leading = series.leading();
        let present = |term: &&series::Term| !term.factor.ball().contains_zero();
        // Only a body that stays in a half plane is certain for a sum, whose waves may alias.
        if algebra.envelope(series).is_ok_and(|envelope| !envelope.range.contains_zero()) {
            return true;
        } else if let [only] = leading {
            // A twist is too slow to cancel anything that exceeds 1/y by a power.
            let reciprocal = algebra.one.with(POWER, Scalar::int(-1));
            let is_large = scale.with(scale::LOGARITHM, Scalar::int(0)).compare(&reciprocal) == Some(Ordering::Greater);
            let adds_up = only.is_steady() || only.wave.is_zero() && is_large;
            return present(&only) && (adds_up || scale.compare(&algebra.one).is_some_and(Ordering::is_ge));
        }
        let apart = |(index, a): (usize, &series::Term)| {
            leading[..index].iter().all(|b| a.wave.compare(&b.wave).and(a.twist.compare(&b.twist)).is_some())
        };
        if self.is_sum || !scale.starts_at(scale::EXPONENTIAL) || !leading.iter().enumerate().all(apart) {
            return false;
        }
        // A wave that does not die away has no integral. One that does cannot cancel a steady term.
        let persistent = scale.compare(&algebra.one).is_some_and(Ordering::is_ge);
        leading.iter().filter(present).any(|term| persistent || term.is_steady())
    }
}
