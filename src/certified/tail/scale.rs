//! Orders of growth as `y` tends to infinity.

use std::cmp::Ordering;

use crate::certified::scalar::Scalar;
use crate::flint::{Ball, Prec, Unary};

/// The precision of bounds.
pub const ROUGH: Prec = 60;

pub const GAUSSIAN: usize = 0;
pub const FACTORIAL: usize = 1;
pub const EXPONENTIAL: usize = 2;
pub const POWER: usize = 3;
pub const LOGARITHM: usize = 4;

/// The function `exp(Σ rate[j] g[j])` for real rates and `g = (y², y log y, y, log y, log log y)`.
#[derive(Clone)]
pub struct Scale(pub [Scalar; 5]);

/// A value of `y`, at least 3, with each `g[j]` and `y g'[j]` there.
pub struct Point {
    pub y: Ball,
    pub basis: [Ball; 5],
    slopes: [Ball; 5],
}

impl Point {
    pub fn new(y: Ball) -> Point {
        let log = y.apply(Unary::Log, ROUGH);
        let (square, product) = (y.mul(&y, ROUGH), y.mul(&log, ROUGH));
        let slopes = [square.scale(1), product.add(&y, ROUGH), y.clone(), Ball::int(1), log.recip(ROUGH)];
        let iterated = log.apply(Unary::Log, ROUGH);
        Point { basis: [square, product, y.clone(), log, iterated], y, slopes }
    }
}

impl Scale {
    pub fn one() -> Scale {
        let zero = Scalar::int(0);
        Scale(std::array::from_fn(|_| zero.clone()))
    }

    pub fn with(&self, index: usize, rate: Scalar) -> Scale {
        let mut scale = self.clone();
        scale.0[index] = rate;
        scale
    }

    pub fn is_one(&self) -> bool {
        self.0.iter().all(Scalar::is_zero)
    }

    /// Whether the rates before `index` all vanish.
    pub fn starts_at(&self, index: usize) -> bool {
        self.0[..index].iter().all(Scalar::is_zero)
    }

    pub fn mul(&self, other: &Scale, prec: Prec) -> Scale {
        Scale(std::array::from_fn(|j| self.0[j].add(&other.0[j], prec)))
    }

    pub fn div(&self, other: &Scale, prec: Prec) -> Scale {
        let same = |j: usize| !self.0[j].is_zero() && self.0[j].compare(&other.0[j]) == Some(Ordering::Equal);
        Scale(std::array::from_fn(|j| if same(j) { Scalar::int(0) } else { self.0[j].sub(&other.0[j], prec) }))
    }

    pub fn pow(&self, exponent: &Scalar, prec: Prec) -> Scale {
        Scale(std::array::from_fn(|j| self.0[j].mul(exponent, prec)))
    }

    /// Which of the two is larger in the end, if that is certain.
    pub fn compare(&self, other: &Scale) -> Option<Ordering> {
        self.0
            .iter()
            .zip(&other.0)
            .map(|(a, b)| a.compare(b))
            .find(|order| *order != Some(Ordering::Equal))
            .unwrap_or(Some(Ordering::Equal))
    }

    /// A scale that is certainly at least as large as both.
    pub fn join(&self, other: &Scale) -> Scale {
        match self.compare(other) {
            Some(order) => if order.is_lt() { other } else { self }.clone(),
            None => Scale(std::array::from_fn(|j| {
                let (a, b) = (&self.0[j], &other.0[j]);
                match a.compare(b) {
                    Some(order) => if order.is_lt() { b } else { a }.clone(),
                    None => {
                        let hull = a.ball().union(b.ball(), 40);
                        Scalar::opaque(hull.add(&hull.radius(), ROUGH).upper(40))
                    }
                }
            })),
        }
    }

    pub fn at(&self, point: &Point) -> Ball {
        let mut exponent = Ball::default();
        for (rate, g) in self.0.iter().zip(&point.basis).filter(|(rate, _)| !rate.is_zero()) {
            exponent.add_product(rate.ball(), g, ROUGH);
        }
        exponent.exp(ROUGH)
    }

    /// A number `r ≤ 0` with `y w'/w ≤ r` for every `y` from the point on.
    ///
    /// Each `y g'[j]` falls relative to those before it, so a leading negative rate that outweighs the positive ones
    /// at the point does so ever after.
    pub fn decay(&self, point: &Point) -> Option<Ball> {
        let Some(first) = self.0.iter().position(|rate| !rate.is_zero()) else { return Some(Ball::default()) };
        let mut slope = self.0[first].ball().upper(ROUGH).mul(&point.slopes[first], ROUGH);
        for j in first + 1..5 {
            if !self.0[j].ball().is_nonpositive() {
                slope.add_product(&self.0[j].ball().upper(ROUGH), &point.slopes[j], ROUGH);
            }
        }
        slope.is_nonpositive().then(|| if first == LOGARITHM { Ball::default() } else { slope.upper(ROUGH) })
    }

    /// Whether the integral to infinity is finite, if that is certain.
    pub fn is_integrable(&self) -> Option<bool> {
        let minus_one = Scalar::int(-1);
        Some(self.compare(&Scale::one().with(POWER, minus_one.clone()).with(LOGARITHM, minus_one))?.is_lt())
    }

    /// An upper bound on the integral from the point to infinity, where the function is also decreasing.
    pub fn integral_bound(&self, point: &Point) -> Option<Ball> {
        let one = Ball::int(1);
        let excess = if self.starts_at(POWER) && self.0[POWER].whole() == Some(-1) {
            self.0[LOGARITHM].ball().add(&one, ROUGH).mul(&point.slopes[LOGARITHM], ROUGH)
        } else {
            self.decay(point)?.add(&one, ROUGH)
        };
        excess.is_negative().then(|| self.at(point).mul(&point.y, ROUGH).div(&excess, ROUGH).magnitude())
    }
}

/// The rates of a scale, rounded.
pub type Rates = [f64; 5];

/// About the binary logarithm of `Scale::integral_bound` at `y`, for planning.
pub fn log2_integral(rates: &Rates, y: f64) -> f64 {
    let log = y.ln();
    let (basis, slopes) = ([y * y, y * log, y, log, log.ln()], [2.0 * y * y, y * (log + 1.0), y, 1.0, 1.0 / log]);
    let (mut exponent, mut slope) = (log, 1.0);
    for (order, j) in (0..5).filter(|j| rates[*j] != 0.0).enumerate() {
        exponent += rates[j] * basis[j];
        slope += if order == 0 || slope == 0.0 { rates[j] } else { rates[j].max(0.0) } * slopes[j];
    }
    if slope < -1e-15 { (exponent - (-slope).min(1e300).ln()) / std::f64::consts::LN_2 } else { f64::INFINITY }
}
