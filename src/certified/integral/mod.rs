//! Integrals. The range is split at singular points, singular and infinite ends are cut off as tails, and what is
//! left goes to the trapezoidal rule if it can and to Gauss-Legendre quadrature otherwise.

mod addition;
mod gauss;
mod grid;
mod lanes;
mod strip;
mod survey;
mod trapezoid;

use std::cmp::Ordering;

use self::survey::Bulk;
use super::budget::{Budget, product_cost};
use super::holomorphic::{Mode, Span, Spans};
use super::scalar::Scalar;
use super::shape::Shape;
use super::tail::{Body, Chart, Tail};
use super::tape::{Nested, Op, Tape};
use crate::expr::Func;
use crate::flint::{Ball, Prec};
use crate::{Error, Result};

const GUARD_BITS: Prec = 24;

/// An end of a range on the real line.
#[derive(Clone)]
enum End {
    At(Scalar),
    Infinite(i32),
}

impl End {
    fn compare(&self, other: &End) -> Option<Ordering> {
        match (self, other) {
            (End::At(a), End::At(b)) => a.compare(b),
            (End::Infinite(a), End::Infinite(b)) => Some(a.cmp(b)),
            (End::Infinite(sign), End::At(_)) => Some(sign.cmp(&0)),
            (End::At(_), End::Infinite(sign)) => Some(0.cmp(sign)),
        }
    }

    fn finite(&self) -> Option<&Scalar> {
        if let End::At(point) = self { Some(point) } else { None }
    }
}

/// Where quadrature stops short of an end, and the integral over the remainder.
struct Cut {
    end: End,
    /// The place of the cut, unless it is the end itself.
    place: Option<(Chart, f64)>,
    beyond: Ball,
    negligible: bool,
}

impl Cut {
    fn at(&self, prec: Prec) -> Ball {
        match (&self.place, &self.end) {
            (Some((chart, y)), _) => chart.point(*y, prec),
            (None, end) => end.finite().map_or_else(Ball::indeterminate, |point| point.ball().clone()),
        }
    }
}

struct Integrand<'a> {
    args: &'a [Ball],
    tape: &'a mut Tape,
    budget: &'a mut Budget,
    shape: Shape,
    spans: Spans,
    /// The bits that are asked for, and those that are worked with.
    goal: Prec,
    prec: Prec,
    /// The binary logarithm of the absolute error that is aimed at.
    tolerance: f64,
    /// The cost of one value.
    cost: f64,
}

pub fn enclose(integral: &mut Nested, args: &[Ball], goal: Prec, budget: &mut Budget) -> Result<Ball> {
    let (tape, prec) = (&mut integral.tape, goal + GUARD_BITS);
    tape.update(args.iter(), prec, budget)?;
    if !tape.fixed.iter().all(|slot| tape.values[*slot].is_finite()) {
        return Ok(Ball::indeterminate());
    }
    budget.spend(40.0 * tape.ops.len() as f64 * product_cost(prec))?;
    let (shape, spans, cost) = (Shape::of(tape, prec), Spans::new(tape, prec), tape.body_cost(prec));
    let [from, to] = [0, 1].map(|j| {
        integral.infinite[j].map_or_else(|| End::At(shape.constant(tape.outputs[j + 1]).clone()), End::Infinite)
    });
    let mut integrand = Integrand { args, tape, budget, shape, spans, goal, prec, tolerance: 0.0, cost };
    let real = [&from, &to].iter().all(|end| end.finite().is_none_or(|point| point.ball().is_real()));
    match (from.compare(&to).filter(|_| real), &from, &to) {
        (Some(Ordering::Less), ..) => integrand.over(from, to),
        (Some(Ordering::Greater), ..) => Ok(integrand.over(to, from)?.neg()),
        (Some(Ordering::Equal), End::At(_), _) => Ok(Ball::default()),
        (_, End::At(from), End::At(to)) => integrand.along(from.ball(), to.ball()),
        _ => Err(Error::accuracy("an infinite range of integration must run along the real line")),
    }
}

impl Integrand<'_> {
    fn value(&mut self, x: &Ball) -> Result<Ball> {
        self.budget.spend(self.cost)?;
        let flat = self.tape.nested.is_empty();
        match self.tape.body_at(x, self.prec, self.budget) {
            // One point without a value says nothing about the integral.
            Err(error) if error.kind() == crate::ErrorKind::Undefined && flat => Ok(Ball::indeterminate()),
            Err(error) if error.kind() == crate::ErrorKind::Undefined => {
                Err(Error::accuracy(error.message()).context("inside an integral"))
            }
            value => value.cloned(),
        }
    }

    fn bound(&mut self, z: Span, mode: Mode) -> Result<Option<Span>> {
        let span = self.spans.body(self.tape, &z, mode).cloned();
        self.charge_bounds()?;
        Ok(span)
    }

    fn charge_bounds(&mut self) -> Result<()> {
        self.budget.spend(std::mem::take(&mut self.spans.work) * product_cost(self.prec).sqrt())
    }

    /// The integral along a segment that is complex, or too short to have a known direction.
    fn along(&mut self, from: &Ball, to: &Ball) -> Result<Ball> {
        let length = to.sub(from, self.prec);
        let mut size = f64::NEG_INFINITY;
        for fraction in [0.13, 0.47, 0.81] {
            size = size
                .max(self.value(&from.add(&length.mul(&Ball::from_f64(fraction), self.prec), self.prec))?.log2_upper());
        }
        self.tolerance =
            Some(size + length.log2_upper()).filter(|size| size.is_finite()).unwrap_or(0.0) - self.goal as f64;
        self.gauss(from, to)
    }

    /// The integral over a real range with `from < to`.
    fn over(&mut self, from: End, to: End) -> Result<Ball> {
        let Some(bulk) = self.survey(&from, &to)? else { return Ok(Ball::indeterminate()) };
        self.tolerance = bulk.log2_mass - self.goal as f64;
        let mut ends = vec![from.clone()];
        ends.extend(self.singular_points(&from, &to, &bulk)?.into_iter().map(End::At));
        ends.push(to);
        // Every end is examined before any quadrature, and divergence at one outranks a failure at another.
        let (mut cuts, mut failure) = (Vec::new(), None);
        for (end, other) in ends.windows(2).flat_map(|pair| [(&pair[0], &pair[1]), (&pair[1], &pair[0])]) {
            match self.cut(end, other, &bulk) {
                Ok(cut) => cuts.push(cut),
                Err(error) if error.kind() == crate::ErrorKind::Accuracy => failure = failure.or(Some(error)),
                Err(error) => return Err(error),
            }
        }
        bulk.obstacle.map(Error::accuracy).or(failure).map_or(Ok(()), Err)?;
        // Quadrature need not be more accurate than the worst tail.
        self.tolerance = cuts
            .iter()
            .map(|cut| cut.beyond.radius().log2_upper() - 10.0)
            .filter(|bits| bits.is_finite())
            .fold(self.tolerance, f64::max);
        self.guard_against_cancellation(&cuts, &bulk)?;
        let mut total = Ball::default();
        for (pair, cuts) in ends.windows(2).zip(cuts.chunks(2)) {
            let (low, high) = (&cuts[0], &cuts[1]);
            let (start, stop) = (low.at(self.prec), high.at(self.prec));
            let period = pair[0].finite().zip(pair[1].finite()).map(|(from, to)| to.sub(from, self.prec));
            let periodic = low.place.is_none()
                && high.place.is_none()
                && period.is_some_and(|period| self.shape.has_period(self.tape, &period, self.prec));
            let fast = if periodic || low.negligible && high.negligible {
                self.trapezoid(&start, &stop, (!periodic).then_some(&bulk))?
            } else {
                None
            };
            let middle = fast.map_or_else(|| self.gauss(&start, &stop), Ok)?;
            [&low.beyond, &middle, &high.beyond].iter().for_each(|part| total.accumulate(part, self.prec));
        }
        Ok(total)
    }

    /// Raises the working precision by the bits that cancel at the cuts. A higher goal would not make up for them,
    /// since it moves the cuts outwards.
    fn guard_against_cancellation(&mut self, cuts: &[Cut], bulk: &Bulk) -> Result<()> {
        // FLINT's series for these functions cancel most on the way to the cut.
        let cancels =
            |slot: &usize| matches!(self.tape.ops[*slot], Op::Call2(Func::BesselJ | Func::BesselY | Func::BesselK, ..));
        let mut lost = if self.tape.varying.iter().any(cancels) { self.goal as f64 } else { 0.0 };
        // A bulk far from the origin costs the bits of its position.
        lost = lost.max(bulk.centre.log2_upper() - bulk.log2_width - 8.0);
        for cut in cuts.iter().filter(|cut| cut.place.is_some()) {
            let at = cut.at(self.prec);
            let reach =
                cut.end.finite().map_or(bulk.log2_width + 2.0, |end| at.sub(end.ball(), self.prec).log2_upper());
            let value = self.value(&at)?;
            lost = lost.max(if value.is_finite() {
                value.radius().log2_upper() + reach - self.tolerance
            } else {
                self.goal as f64
            });
        }
        if lost > 0.0 {
            self.prec += (lost as Prec + 8).min(16 * self.goal);
            self.tape.update(self.args.iter(), self.prec, self.budget)?;
            self.shape = Shape::of(self.tape, self.prec);
            (self.spans, self.cost) = (Spans::new(self.tape, self.prec), self.tape.body_cost(self.prec));
        }
        Ok(())
    }

    /// Whether quadrature can reach the cut in a modest number of steps. Cancellation in a denominator prevents it.
    fn can_approach(&mut self, chart: &Chart, cut: f64) -> Result<bool> {
        let (at, before) = (chart.point(cut, self.prec), chart.point(0.99 * cut, self.prec));
        let around = at.add(&at.sub(&before, self.prec).disc(), self.prec);
        Ok(self.bound(Span::new(around, true), Mode::Symmetric)?.is_some())
    }

    fn tail(&mut self, chart: &Chart, thorough: bool) -> Result<Option<Tail>> {
        let (tolerance, prec) = (self.tolerance - 2.0, self.prec);
        Body { tape: self.tape, shape: &self.shape, is_sum: false, tolerance, prec }.tail(chart, thorough, self.budget)
    }

    /// Cuts off one end of the range between `end` and `other`.
    fn cut(&mut self, end: &End, other: &End, bulk: &Bulk) -> Result<Cut> {
        let prec = self.prec;
        let upwards = end.compare(other) == Some(Ordering::Less);
        let unit =
            |sign: bool, bits: f64| Scalar::opaque(Ball::int(if sign { 1 } else { -1 }).scale(bits.floor() as i64));
        let mut charts = Vec::new();
        let whole = || Cut { end: end.clone(), place: None, beyond: Ball::default(), negligible: false };
        match end {
            End::At(point) if self.is_regular(point.ball(), bulk, Mode::Symmetric)? => return Ok(whole()),
            End::At(point) => {
                let room = other
                    .finite()
                    .map_or(f64::INFINITY, |other| other.sub(point, prec).ball().least_magnitude().log2_upper());
                let bits = room.min(bulk.log2_width.max(bulk.log2_detail.unwrap_or(0.0)) + 2.0);
                // The cut must stay apart from the end, in both the precision and the depth of bisection.
                let depth = if point.is_zero() {
                    1.5 * prec as f64
                } else {
                    self.goal as f64 + (bits - point.ball().log2_upper()).min(0.0)
                };
                charts.push(Chart {
                    origin: point.clone(),
                    unit: unit(upwards, bits),
                    halves: -2,
                    nearest: 4.0,
                    farthest: depth.min(500.0).exp2(),
                });
            }
            End::Infinite(_) => {
                let bits = bulk.log2_detail.map_or(bulk.log2_width, |detail| bulk.log2_width.min(detail + 1.0));
                let far = bulk.centre.log2_upper() > bits + 2.0;
                let origin = Scalar::opaque(if far { bulk.centre.clone() } else { Ball::default() });
                let unit = unit(!upwards, bits);
                let reach =
                    |other: &Scalar| other.sub(&origin, prec).div(&unit, prec).ball().upper(53).to_f64().max(0.0) + 1.0;
                let reach = other.finite().map_or(1.0, reach);
                // The charts x = √y and x = y² straighten out `sin x²` and `exp √x`.
                for halves in [2, 1, 4] {
                    let nearest = (1.01 * reach).powf(2.0 / halves as f64);
                    let farthest = (prec as f64).min(200.0).exp2();
                    charts.push(Chart { origin: origin.clone(), unit: unit.clone(), halves, nearest, farthest });
                }
            }
        }
        for chart in charts {
            if let Some(mut tail) = self.tail(&chart, false)? {
                if !tail.negligible && !self.can_approach(&chart, tail.cut)? {
                    tail = self.tail(&chart, true)?.filter(|longer| longer.cut < tail.cut).unwrap_or(tail);
                }
                let negligible = tail.negligible && end.finite().is_none();
                return Ok(Cut { end: end.clone(), place: Some((chart, tail.cut)), beyond: tail.value, negligible });
            }
        }
        match end {
            End::At(point) if self.is_regular(point.ball(), bulk, Mode::Enclose)? => Ok(whole()),
            End::At(point) => {
                Err(Error::accuracy(format!("the integrand cannot be bounded near {}", point.ball().to_f64() as f32)))
            }
            End::Infinite(sign) => Err(Error::accuracy(format!(
                "the integral's tail towards {}∞ cannot be bounded: it decays too slowly, or in a way that has no known envelope",
                if *sign < 0 { "-" } else { "" }
            ))),
        }
    }
}
