//! Real intervals whose ends are exact constants, and may be open or infinite.

use std::cmp::Ordering;

use crate::certified::functions;
use crate::certified::scalar::Scalar;
use crate::expr::Func;
use crate::flint::{Ball, Prec};

pub const PREC: Prec = 128;

/// An end. Without a value it is infinite, on the side at which it stands.
#[derive(Clone)]
pub struct Edge {
    pub value: Option<Scalar>,
    pub open: bool,
}

#[derive(Clone)]
pub struct Range {
    pub low: Edge,
    pub high: Edge,
}

impl Edge {
    pub const INFINITE: Edge = Edge { value: None, open: true };

    pub fn new(value: Scalar, open: bool) -> Edge {
        if value.ball().is_finite() && value.ball().is_real() {
            Edge { value: Some(value), open }
        } else {
            Edge::INFINITE
        }
    }

    fn map(&self, f: impl Fn(&Scalar) -> Scalar) -> Edge {
        self.value.as_ref().map_or(Edge::INFINITE, |value| Edge::new(f(value), self.open))
    }

    fn add(&self, other: &Edge) -> Edge {
        let sum = self.value.as_ref().zip(other.value.as_ref()).map(|(a, b)| a.add(b, PREC));
        sum.map_or(Edge::INFINITE, |sum| Edge::new(sum, self.open || other.open))
    }

    /// The outer one of two ends on the given side.
    fn outer(&self, other: &Edge, side: Ordering) -> Edge {
        let (Some(a), Some(b)) = (&self.value, &other.value) else { return Edge::INFINITE };
        match a.compare(b) {
            Some(Ordering::Equal) => Edge::new(a.clone(), self.open && other.open),
            Some(order) => if order == side { self } else { other }.clone(),
            None => {
                let hull = a.ball().union(b.ball(), PREC);
                Edge::new(Scalar::opaque(if side.is_lt() { hull.lower(PREC) } else { hull.upper(PREC) }), false)
            }
        }
    }

    fn is_zero(&self) -> bool {
        self.value.as_ref().is_some_and(Scalar::is_zero)
    }

    /// The product of two ends that are not negative. Zero times infinity arises only for the range `[0, 0]`.
    fn mul(&self, other: &Edge) -> Edge {
        match (&self.value, &other.value) {
            _ if self.is_zero() && !self.open => self.clone(),
            _ if other.is_zero() && !other.open => other.clone(),
            (Some(a), Some(b)) => {
                // A factor that may be an attained zero may make the product attained.
                let open = self.open && !b.ball().contains_zero() || other.open && !a.ball().contains_zero();
                Edge::new(a.mul(b, PREC), open || self.open && other.open)
            }
            _ => Edge::INFINITE,
        }
    }
}

impl Range {
    pub const LINE: Range = Range { low: Edge::INFINITE, high: Edge::INFINITE };

    pub fn point(value: Scalar) -> Range {
        Range { low: Edge::new(value.clone(), false), high: Edge::new(value, false) }
    }

    fn int(value: i64) -> Range {
        Range::point(Scalar::int(value))
    }

    pub(super) fn beyond(value: i64, open: bool) -> Range {
        Range { low: Edge::new(Scalar::int(value), open), high: Edge::INFINITE }
    }

    /// Whether every point is greater than `value`, or if not `strictly`, at least as great.
    pub fn exceeds(&self, value: i64, strictly: bool) -> bool {
        match self.low.value.as_ref().and_then(|low| low.compare(&Scalar::int(value))) {
            Some(Ordering::Equal) => self.low.open || !strictly,
            order => order == Some(Ordering::Greater),
        }
    }

    pub fn avoids_zero(&self) -> bool {
        self.exceeds(0, true) || self.neg().exceeds(0, true)
    }

    pub fn neg(&self) -> Range {
        Range { low: self.high.map(Scalar::neg), high: self.low.map(Scalar::neg) }
    }

    pub fn add(&self, other: &Range) -> Range {
        Range { low: self.low.add(&other.low), high: self.high.add(&other.high) }
    }

    fn hull(&self, other: &Range) -> Range {
        Range { low: self.low.outer(&other.low, Ordering::Less), high: self.high.outer(&other.high, Ordering::Greater) }
    }

    /// Ranges without negative points which, with the given signs, cover this one.
    fn halves(&self) -> Vec<(Range, bool)> {
        let zero = Edge::new(Scalar::int(0), false);
        let from_zero = |range: &Range| Range { low: zero.clone(), high: range.high.outer(&zero, Ordering::Greater) };
        match (self.exceeds(0, false), self.neg()) {
            (true, _) => vec![(self.clone(), false)],
            (_, mirror) if mirror.exceeds(0, false) => vec![(mirror, true)],
            (_, mirror) => vec![(from_zero(self), false), (from_zero(&mirror), true)],
        }
    }

    /// Applies `f` to the absolute values, and gives the result the sign of the argument if `odd`.
    fn by_size(&self, odd: bool, f: impl Fn(&Range) -> Range) -> Range {
        let images =
            self.halves().into_iter().map(|(half, negative)| if negative && odd { f(&half).neg() } else { f(&half) });
        images.reduce(|a, b| a.hull(&b)).unwrap_or(Range::LINE)
    }

    pub fn mul(&self, other: &Range) -> Range {
        self.by_size(true, |a| other.by_size(true, |b| Range { low: a.low.mul(&b.low), high: a.high.mul(&b.high) }))
    }

    /// The reciprocals of the points other than zero.
    pub fn recip(&self) -> Range {
        let invert = |edge: &Edge| edge.map(|value| Scalar::int(1).div(value, PREC));
        let low = |half: &Range| {
            Some(invert(&half.high)).filter(|edge| edge.value.is_some()).unwrap_or(Edge::new(Scalar::int(0), true))
        };
        self.by_size(true, |half| Range { low: low(half), high: invert(&half.low) })
    }

    /// The image under an increasing function, whose values at ends where it is not finite are `limits`.
    pub(super) fn rising(&self, f: impl Fn(&Scalar) -> Scalar, limits: [Option<Scalar>; 2]) -> Range {
        let [low, high] = [(&self.low, &limits[0]), (&self.high, &limits[1])].map(|(edge, limit)| match edge.map(&f) {
            Edge { value: None, .. } => Edge { value: limit.clone(), open: true },
            image => image,
        });
        Range { low, high }
    }

    /// A positive power of a range without negative points.
    fn raised(&self, exponent: &Scalar) -> Range {
        let image = self.rising(|x| if x.is_zero() { x.clone() } else { x.pow(exponent, PREC) }, [None, None]);
        if image.exceeds(0, false) {
            image
        } else {
            Range { low: Edge::new(Scalar::int(0), self.exceeds(0, true)), ..image }
        }
    }

    pub fn powi(&self, exponent: i64) -> Range {
        match exponent {
            0 => Range::int(1),
            ..0 => self.powi(-exponent).recip(),
            _ => self.by_size(exponent % 2 != 0, |half| half.raised(&Scalar::int(exponent))),
        }
    }

    /// The principal power, if it is certainly real.
    pub fn pow(&self, exponent: &Range) -> Option<Range> {
        let fixed = exponent
            .low
            .value
            .as_ref()
            .zip(exponent.high.value.as_ref())
            .filter(|(a, b)| a.compare(b) == Some(Ordering::Equal));
        match fixed {
            _ if self.exceeds(0, true) && fixed.is_none() => self.call(Func::Log)?.mul(exponent).call(Func::Exp),
            _ if !self.exceeds(0, false) => None,
            Some((power, _)) if power.ball().is_positive() => Some(self.raised(power)),
            Some((power, _)) if power.ball().is_negative() => Some(self.raised(&power.neg()).recip()),
            _ => Some(Range::beyond(0, false)),
        }
    }

    fn ball(&self) -> Option<Ball> {
        Some(self.low.value.as_ref()?.ball().union(self.high.value.as_ref()?.ball(), PREC))
    }

    fn around(ball: &Ball) -> Option<Range> {
        let edge = |ball| Edge::new(Scalar::opaque(ball), false);
        (ball.is_finite() && ball.is_real())
            .then(|| Range { low: edge(ball.lower(PREC)), high: edge(ball.upper(PREC)) })
    }

    /// The sine or the cosine: the values at the ends, and at each extremum that may lie between them.
    fn circular(&self, f: Func) -> Range {
        let whole = Range::int(-1).hull(&Range::int(1));
        let shift = Scalar::ratio((i64::from(f == Func::Sin), 2), PREC);
        let turns = |edge: &Edge| Some(edge.value.as_ref()?.div(&Scalar::pi(PREC), PREC).sub(&shift, PREC));
        let Some((from, to)) = turns(&self.low).zip(turns(&self.high)) else { return whole };
        let (first, last) = (from.ball().lower(50).to_f64().floor(), to.ball().upper(50).to_f64().ceil());
        if last - first > 3.0 || first.abs() > 1e12 {
            return whole;
        }
        let image = |edge: &Edge| Range { low: edge.map(|x| x.call(f, PREC)), high: edge.map(|x| x.call(f, PREC)) };
        let outside =
            |k: &Scalar| k.compare(&from).is_some_and(Ordering::is_le) || k.compare(&to).is_some_and(Ordering::is_ge);
        let extrema = (first as i64..=last as i64).filter(|k| !outside(&Scalar::int(*k)));
        extrema.fold(image(&self.low).hull(&image(&self.high)), |range, k| {
            range.hull(&Range::int(if k % 2 == 0 { 1 } else { -1 }))
        })
    }

    /// The image of the points at which `f` is defined, if it is certainly real there.
    pub fn call(&self, f: Func) -> Option<Range> {
        use Func::*;
        let int = |value| Some(Scalar::int(value));
        let rising = |range: &Range, limits| range.rising(|x| x.call(f, PREC), limits);
        if let Some(image) = self.by_trend(f) {
            return Some(image);
        }
        Some(match f {
            Sqrt => self.pow(&Range::point(Scalar::ratio((1, 2), PREC)))?,
            Abs => self.by_size(false, Range::clone),
            Cosh => self.by_size(false, |half| rising(half, [int(0), None])),
            Sin | Cos => self.circular(f),
            Tan => self.call(Sin)?.mul(&self.call(Sec)?),
            Cot => self.call(Cos)?.mul(&self.call(Csc)?),
            Sec => self.call(Cos)?.recip(),
            Csc => self.call(Sin)?.recip(),
            Sech => self.call(Cosh)?.recip(),
            Csch => self.call(Sinh)?.recip(),
            Coth => self.call(Tanh)?.recip(),
            Re | Conj => self.clone(),
            Im => Range::int(0),
            Sign => self.by_size(true, |half| Range::int(half.exceeds(0, true).into()).hull(&Range::int(1))),
            Floor => Range::image(f, &[self]).unwrap_or_else(|| {
                self.add(&Range { low: Edge::new(Scalar::int(-1), true), high: Range::int(0).high })
            }),
            Sinc => Range::image(f, &[self]).unwrap_or_else(|| Range::int(-1).hull(&Range::int(1))),
            _ => Range::by_balls_or_sign(f, &[self])?,
        })
    }

    /// The image of bounded ranges, by ball arithmetic.
    pub fn image(f: Func, args: &[&Range]) -> Option<Range> {
        let balls: Vec<Ball> = args.iter().map(|arg| arg.ball()).collect::<Option<_>>()?;
        Range::around(&functions::call_with(f, &balls.iter().collect::<Vec<_>>(), PREC).ok()?)
    }

    pub fn call2(&self, f: Func, second: &Range) -> Option<Range> {
        match f {
            Func::Max => {
                let low = match (&self.low.value, &second.low.value) {
                    (Some(a), Some(b)) if a.compare(b) == Some(Ordering::Less) => &second.low,
                    (None, _) => &second.low,
                    _ => &self.low,
                };
                Some(Range { low: low.clone(), high: self.hull(second).high })
            }
            Func::Min => Some(self.neg().call2(Func::Max, &second.neg())?.neg()),
            Func::Root if second.exceeds(0, false) => second.pow(&self.recip()),
            _ => Range::by_balls_or_sign(f, &[self, second]),
        }
    }
}
