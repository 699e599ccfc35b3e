//! Two sides at one point.

use std::cmp::Ordering;

use super::Witness;
use super::point::{Point, decimal, is_costly};
use crate::error::Cause;
use crate::expr::{Expr, Kind, Relation};
use crate::flint::{Ball, Prec};
use crate::{Error, Result};

/// 30 decimal digits, and a little more.
pub(super) const AGREEMENT_BITS: i64 = 104;
/// A slow function that has no finite enclosure at this precision is at a pole, or out of reach.
const HOPELESS_PRECISION: Prec = 512;
const WITNESS_DIGITS: usize = 20;

/// The bits in which sides are compared: at most points, past the smallest term, for a constant, and at the most.
struct Bits {
    usual: i64,
    beyond_spread: i64,
    constant: i64,
    most: i64,
}

const FORMULA_BITS: Bits = Bits { usual: 300, beyond_spread: 1000, constant: 1000, most: 1 << 15 };
const QUADRATURE_BITS: Bits = Bits { usual: AGREEMENT_BITS, beyond_spread: 40, constant: 240, most: 800 };

pub(super) struct Comparison {
    pub left: Ball,
    pub right: Ball,
    pub prec: Prec,
    /// The leading bits in which overlapping sides are certified equal.
    pub shared_bits: i64,
}

/// The two sides of one relation, ready to be evaluated.
pub(super) struct Sides {
    pub left: Expr,
    pub right: Expr,
    pub costly: bool,
}

impl Sides {
    pub fn new(left: Expr, right: Expr) -> Self {
        Self { costly: is_costly(&left) || is_costly(&right), left, right }
    }

    /// Whether a side calls a function of several arguments that takes a series.
    pub fn is_slow(&self) -> bool {
        [&self.left, &self.right]
            .iter()
            .any(|e| e.any(|kind| matches!(kind, Kind::Call(f, args) if f.is_costly() && args.len() > 1)))
    }

    pub fn highest_precision(&self) -> Prec {
        let special =
            |e: &Expr| e.any(|kind| matches!(kind, Kind::Call(f, _) if f.is_costly()) || matches!(kind, Kind::Sum(_)));
        match self.left.size() + self.right.size() {
            _ if self.costly => 1200,
            size if size > 20_000 || special(&self.left) || special(&self.right) => 4096,
            _ => 1 << 15,
        }
    }

    /// Raises the precision until the sides are apart or share `bits`, or until it can go no higher.
    pub fn compare(&self, point: &Point, bits: i64, highest: Prec) -> Result<Comparison> {
        let mut prec = bits + 24;
        loop {
            let (left, right) = (point.enclose(&self.left, prec)?, point.enclose(&self.right, prec)?);
            let mut comparison = Comparison { left, right, prec, shared_bits: 0 };
            if comparison.is_finite() && !comparison.apart() {
                comparison.shared_bits = self.shared_bits(&comparison, point);
            }
            let legible = |ball: &Ball| ball.accuracy() > 40 || ball.contains_zero();
            if comparison.apart() && legible(&comparison.left) && legible(&comparison.right)
                || comparison.shared_bits >= bits
            {
                return Ok(comparison);
            }
            if prec >= highest || prec >= HOPELESS_PRECISION && !comparison.is_finite() && self.is_slow() {
                return if comparison.is_finite() {
                    Ok(comparison)
                } else {
                    Err(Error::accuracy("a side has no finite enclosure").caused_by(Cause::Unbounded))
                };
            }
            prec = (if self.costly { 2 * prec } else { 4 * prec }).min(highest);
        }
    }

    /// Against a side of exactly zero, the digits that count are those of the other side's terms.
    fn shared_bits(&self, Comparison { left, right, prec, .. }: &Comparison, point: &Point) -> i64 {
        let (width, mut size) = (left.sub(right, *prec).log2_upper(), left.least_magnitude().log2_upper());
        if left.is_zero() || right.is_zero() {
            let terms = summands(&self.left)
                .into_iter()
                .chain(summands(&self.right))
                .filter(|term| *term != self.left && *term != self.right);
            size = terms
                .filter_map(|term| point.enclose(&term, 64).ok())
                .map(|ball| ball.least_magnitude().log2_upper())
                .fold(size, f64::max);
        }
        if width == f64::NEG_INFINITY { i64::MAX } else { (size - width).max(0.0) as i64 }
    }

    /// The bits in which to compare at a point. A `thorough` comparison reaches down to the smallest term.
    pub fn bits_worth_comparing(&self, point: &Point, thorough: bool) -> i64 {
        let bits = if self.costly { &QUADRATURE_BITS } else { &FORMULA_BITS };
        if !thorough {
            return if self.is_slow() { AGREEMENT_BITS } else { bits.usual };
        }
        let least = if point.0.is_empty() { bits.constant } else { AGREEMENT_BITS };
        (self.spread(point) + bits.beyond_spread).clamp(least, bits.most).min(self.highest_precision() - 100)
    }

    /// How many bits lie between the largest and the smallest term.
    fn spread(&self, point: &Point) -> i64 {
        let terms =
            summands(&self.left).into_iter().chain(summands(&self.right)).filter(|term| !is_costly(term)).take(50);
        let sizes: Vec<f64> = terms
            .filter_map(|term| point.enclose(&term, 64).ok())
            .map(|ball| ball.log2_upper())
            .filter(|size| size.is_finite())
            .collect();
        (sizes.iter().copied().fold(0.0, f64::max) - sizes.iter().copied().fold(0.0, f64::min)).min(1e9) as i64
    }
}

/// The terms of a sum, however it is bracketed, with their signs.
pub(super) fn summands(e: &Expr) -> Vec<Expr> {
    match e.kind() {
        Kind::Add(terms) => terms.iter().flat_map(summands).collect(),
        Kind::Neg(inner) => summands(inner).into_iter().map(|term| -term).collect(),
        _ => vec![e.clone()],
    }
}

impl Comparison {
    fn is_finite(&self) -> bool {
        self.left.is_finite() && self.right.is_finite()
    }

    pub fn apart(&self) -> bool {
        !self.left.overlaps(&self.right)
    }

    pub fn log2_width(&self) -> f64 {
        self.left.sub(&self.right, self.prec).log2_upper()
    }

    /// Whether the relation certainly fails here.
    pub fn contradicts(&self, relation: Relation) -> bool {
        match relation {
            Relation::Equal => self.apart(),
            _ => self.order().is_some_and(|order| !relation.admits(order)),
        }
    }

    /// Whether the relation speaks of this point. An inequality speaks only of real sides.
    pub fn bears_on(&self, relation: Relation) -> bool {
        matches!(relation, Relation::Equal | Relation::Unequal) || self.left.im().contains_zero()
    }

    /// The order of two real sides, if it is certain.
    pub fn order(&self) -> Option<Ordering> {
        (self.left.is_real() && self.right.is_real()).then(|| self.left.sub(&self.right, self.prec).sign()).flatten()
    }

    pub fn witness(&self, point: &Point) -> Witness {
        let show = |ball: &Ball, digits: usize| decimal(ball, digits, self.prec);
        let gap = self.left.sub(&self.right, self.prec);
        let shared = ((self.left.log2_upper() - gap.log2_upper()) * std::f64::consts::LOG10_2).clamp(0.0, 1e6) as usize;
        let digits = if self.apart() && shared < 100 { WITNESS_DIGITS.max(shared + 5) } else { WITNESS_DIGITS };
        let difference = (self.apart() && shared >= 12).then(|| show(&gap, 10));
        Witness { at: point.describe(), left: show(&self.left, digits), right: show(&self.right, digits), difference }
    }
}
