//! A search for the points at which an inequality is tightest. It only proposes them, and certifies nothing.

use std::cmp::Ordering;

use rug::Rational;

use super::Domain;
use super::compare::{Sides, summands};
use super::point::Point;
use super::sample::convergents;
use crate::exact::Number;
use crate::expr::{Expr, Func, Name, Relation};
use crate::flint::{Ball, Prec};

const PREC: Prec = 256;
const STARTS: usize = 5;
/// Rounds of one walk. In each, every symbol moves or halves its step.
const ROUNDS: usize = 200;
/// A walk ends when its steps are this many bits below the values.
const RESOLUTION: i32 = 80;
/// A relative margin below `2^-TOUCHING` at a minimum inside the domain is taken for equality.
const TOUCHING: f64 = 64.0;
const LARGEST_BITS: u32 = 6000;
/// The nodes that all walks together may evaluate.
const WORK: usize = 400_000;

struct Walker<'a> {
    domain: &'a Domain,
    /// How far the relation is from failing, relative to the size of its terms.
    margin: Expr,
    work: usize,
}

/// Walks downhill from the samples with the smallest margins, unless the relation is an equation or a costly one.
pub(super) fn tightest(
    domain: &Domain,
    sides: &Sides,
    relation: Relation,
    samples: impl Iterator<Item = Point>,
) -> Vec<Point> {
    if relation == Relation::Equal || sides.costly {
        return Vec::new();
    }
    let difference = &sides.left - &sides.right;
    let gap = match relation {
        Relation::Unequal => difference.call(Func::Abs),
        _ if relation.admits(Ordering::Greater) => difference.clone(),
        _ => -&difference,
    };
    let size = Expr::sum(summands(&difference).iter().map(|term| term.call(Func::Abs)));
    // A single term has no size to compare with but its own.
    let size = if summands(&difference).iter().filter(|term| !term.is_int(0)).count() > 1 { size } else { size + 1 };
    let mut walker = Walker { domain, margin: gap / size, work: WORK };
    let mut starts: Vec<(Ball, Point)> = samples.filter_map(|point| Some((walker.margin_at(&point)?, point))).collect();
    // The first samples are plain ones, far from the edges at which the smallest margins often lie.
    let plain = starts.len().min(2);
    starts[plain..].sort_by(|a, b| a.0.to_f64().total_cmp(&b.0.to_f64()));
    let mut found = Vec::new();
    for (margin, start) in starts.into_iter().take(STARTS) {
        let (point, touches) = walker.walk(start, margin);
        if touches {
            found.extend(walker.simplified(&point));
        }
        found.push(point);
    }
    found
}

impl Walker<'_> {
    fn margin_at(&mut self, point: &Point) -> Option<Ball> {
        self.work = self.work.checked_sub(self.margin.size() + 10)?;
        let margin = self.domain.admits(point).then(|| point.enclose(&self.margin, PREC).ok())??;
        (margin.is_finite() && margin.is_real()).then_some(margin)
    }

    /// The lowest point that is reached, and whether it is a minimum at which the margin all but vanishes.
    fn walk(&mut self, mut point: Point, mut margin: Ball) -> (Point, bool) {
        let names: Vec<Name> = point.0.keys().cloned().collect();
        // For each symbol, the binary logarithms of its step and of its factor.
        let mut strides = vec![(-2, 1); names.len()];
        let mut enclosed = false;
        for _ in 0..ROUNDS {
            let mut active = false;
            for (name, (step, factor)) in names.iter().zip(&mut strides) {
                let (x, whole) = (point.0[name].0.clone(), self.domain.number(name) == Number::Whole);
                let size = x.numer().significant_bits() as i32 - x.denom().significant_bits() as i32;
                if margin.is_negative() || *step < if whole { -2 } else { size - RESOLUTION } {
                    continue;
                }
                active = true;
                let shift = Rational::from(1) << if whole { (*step).max(0) } else { *step };
                let moves = [x.clone() << *factor, x.clone() >> *factor, x.clone() + &shift, x - shift];
                let (mut taken, mut uphill) = (None, 0);
                for (index, to) in moves.into_iter().enumerate() {
                    let mut next = point.clone();
                    let allowed = (!whole || to.is_integer())
                        && to.numer().significant_bits().max(to.denom().significant_bits()) < LARGEST_BITS;
                    next.0.entry(name.clone()).or_default().0 = to;
                    match allowed.then(|| self.margin_at(&next)).flatten() {
                        Some(lower) if lower.less_than(&margin) => {
                            (point, margin, taken) = (next, lower, Some(index));
                            break;
                        }
                        Some(higher) => uphill += usize::from(index >= 2 && margin.less_than(&higher)),
                        None => {}
                    }
                }
                match taken {
                    Some(0) => (*step, *factor) = (size + *factor - 2, 2 * *factor),
                    Some(1) => (*step, *factor) = (size - *factor - 2, 2 * *factor),
                    Some(_) => *step += 1,
                    None => (*step, *factor) = (*step - 2, (*factor / 4).max(1)),
                }
                enclosed |= uphill == 2 && !whole && *step < size - RESOLUTION / 2;
            }
            if !active {
                break;
            }
        }
        (point, enclosed && !margin.is_negative() && margin.log2_upper() < -TOUCHING)
    }

    /// The point with each value replaced by a simple fraction close to it, at which equality may be exact.
    fn simplified(&self, point: &Point) -> Option<Point> {
        let mut simple = point.clone();
        for (x, _) in simple.0.values_mut() {
            let close = |near: &Rational| (near.clone() - &*x).abs() << 30 <= x.clone().abs();
            *x = convergents(x).find(close)?;
        }
        self.domain.admits(&simple).then_some(simple)
    }
}
