//! Seeded points of a domain: plain ones first, then its edges, both signs and very different scales.

use std::collections::BTreeSet;

use fastrand::Rng;
use rug::Rational;
use rug::ops::Pow;

use super::Domain;
use super::domain::Line;
use super::point::{Point, certain_sign, holds_at};
use crate::exact::Number;
use crate::expr::{Expr, Kind, Name, Relation};

const PLAIN: [(i32, i32); 8] = [(3, 7), (5, 3), (2, 7), (9, 4), (4, 11), (7, 5), (2, 9), (13, 6)];
const ORDERS_TRIED: usize = 12;
const DRAWS_TRIED: usize = 24;
/// So many draws in a row without a new point end the sampling.
const MOST_MISSES: usize = 30;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// Small fractions, for a witness that can be checked by hand.
    Plain,
    Generic,
    Scale,
    Edge,
    /// Next to a number of the formula, or at 0, ±1 or another symbol's value.
    Special,
}

/// An end of the range that is left for one symbol, and whether it is included.
type End = Option<(Rational, bool)>;

pub(super) struct Sampler<'a> {
    domain: &'a Domain,
    symbols: Vec<Name>,
    conditions: Vec<Condition<'a>>,
    literals: Vec<Rational>,
    /// The largest power of ten by which a value is scaled.
    reach: i32,
}

struct Condition<'a> {
    value: &'a Expr,
    relation: Relation,
    symbols: BTreeSet<Name>,
    /// The slope and the root in each symbol in which the condition is linear.
    linear: Vec<(Name, Line)>,
}

impl<'a> Sampler<'a> {
    /// `formulas` supply the numbers near which a formula may change its behaviour.
    pub fn new(domain: &'a Domain, symbols: &BTreeSet<Name>, formulas: &[&Expr]) -> Self {
        let conditions = domain.conditions.iter().map(|(value, relation)| {
            let symbols = value.symbols();
            let linear = symbols.iter().filter(|_| *relation != Relation::Unequal && value.size() < 2000);
            let linear = linear.filter_map(|name| Some((name.clone(), Line::of(value, name)?))).collect();
            Condition { value, relation: *relation, symbols, linear }
        });
        let nodes =
            || formulas.iter().copied().chain(domain.conditions.iter().map(|(value, _)| value)).flat_map(Expr::nodes);
        let literal = |node: &Expr| match node.kind() {
            Kind::Pow(base, exponent) => Some(
                base.as_rational()
                    .filter(|b| *b != 0 && b.numer().significant_bits() < 20)?
                    .pow(exponent.as_int().filter(|n| n.unsigned_abs() < 400)? as i32),
            ),
            _ => node.as_rational(),
        };
        let literals: BTreeSet<Rational> =
            nodes().filter_map(literal).map(Rational::abs).chain([0.into(), 1.into()]).collect();
        let reach = if nodes().any(|node| node.kind().bound().is_some()) { 2 } else { 12 };
        Self {
            domain,
            symbols: symbols.iter().cloned().collect(),
            conditions: conditions.collect(),
            literals: literals.into_iter().collect(),
            reach,
        }
    }

    /// Up to `count` different points. The same arguments always give the same points.
    pub fn points(&self, count: usize) -> impl Iterator<Item = Point> {
        let (mut seen, mut misses) = (Vec::new(), 0);
        let drawn = (0..if self.symbols.is_empty() { 1 } else { 3 * count }).map_while(move |index| {
            let point = self.point(index).filter(|point| !seen.contains(point));
            misses = if point.is_some() { 0 } else { misses + 1 };
            seen.extend(point.clone());
            (misses < MOST_MISSES && !crate::budget::is_spent()).then_some(point)
        });
        drawn.flatten().take(count)
    }

    fn point(&self, index: usize) -> Option<Point> {
        let mut rng = Rng::with_seed(index as u64);
        let mut order: Vec<usize> = (0..self.symbols.len()).collect();
        // A symbol in which every condition is linear is easy to place, so it comes last.
        let awkward = |name: &Name| {
            self.conditions
                .iter()
                .filter(|c| c.symbols.contains(name) && !c.linear.iter().any(|(own, _)| own == name))
                .count()
        };
        order.sort_by_key(|&at| std::cmp::Reverse(awkward(&self.symbols[at])));
        if !self.conditions.iter().filter(|c| c.symbols.is_empty()).all(|c| c.holds_at(&Point::default())) {
            return None;
        }
        for attempt in 0..ORDERS_TRIED {
            let mut point = Point::default();
            if order.iter().all(|&at| self.place(&mut point, at, index, attempt, &mut rng)) {
                return Some(point);
            }
            if attempt % 2 == 1 {
                rng.shuffle(&mut order);
            }
        }
        None
    }

    fn place(&self, point: &mut Point, at: usize, index: usize, attempt: usize, rng: &mut Rng) -> bool {
        let name = &self.symbols[at];
        let closed = |c: &&Condition| {
            c.symbols.contains(name) && c.symbols.iter().all(|other| other == name || point.0.contains_key(other))
        };
        let conditions: Vec<&Condition> = self.conditions.iter().filter(closed).collect();
        let (mut low, mut high): (End, End) = (None, None);
        for condition in &conditions {
            let Some((_, Line { slope, root })) = condition.linear.iter().find(|(own, _)| own == name) else {
                continue;
            };
            let (Some(rising), Some(root)) = (certain_sign(slope, point), approximate(root, point)) else { continue };
            let end = if rising.is_gt() { &mut low } else { &mut high };
            if end.as_ref().is_none_or(|(old, _)| root.cmp(old) == rising) {
                *end = Some((root, condition.relation == Relation::AtLeast));
            }
        }
        let styles = [Style::Generic, Style::Edge, Style::Special, Style::Scale];
        for draw in 0..if conditions.is_empty() { 1 } else { DRAWS_TRIED } {
            let style = match index {
                _ if draw + attempt > 0 => styles[rng.usize(..4)],
                0 | 1 => Style::Plain,
                2..6 => Style::Generic,
                _ if rng.u8(..3) == 0 => Style::Generic,
                _ => styles[index % 4],
            };
            let plain = Rational::from(PLAIN[(at + 3 * index) % PLAIN.len()]) * if index == 1 { -1 } else { 1 };
            let re = self.draw(style, plain, (&low, &high), point, rng);
            let value = match self.domain.number(name) {
                Number::Real => (re, 0.into()),
                Number::Whole => (self.whole(re, (&low, &high), index, rng), 0.into()),
                Number::Complex if index > 1 && rng.u8(..5) == 0 => {
                    if rng.bool() {
                        (re, 0.into())
                    } else {
                        (0.into(), re)
                    }
                }
                Number::Complex => {
                    (re, self.draw(style, PLAIN[(at + index + 2) % PLAIN.len()].into(), (&None, &None), point, rng))
                }
            };
            point.0.insert(name.clone(), value);
            if conditions.iter().all(|condition| condition.holds_at(point)) {
                return true;
            }
            point.0.remove(name);
        }
        false
    }

    fn draw(&self, style: Style, plain: Rational, (low, high): (&End, &End), point: &Point, rng: &mut Rng) -> Rational {
        let ten = |power: i32| Rational::from(10).pow(power);
        let sign = if rng.bool() { 1 } else { -1 };
        let generic = Rational::from((rng.i32(1..400), [97, 101, 103, 61, 29][rng.usize(..5)]));
        let inside = |x: &Rational| {
            low.as_ref().is_none_or(|(end, _)| x >= end) && high.as_ref().is_none_or(|(end, _)| x <= end)
        };
        let size = match style {
            Style::Plain
                if inside(&plain)
                    && [low, high].iter().all(|end| end.as_ref().is_none_or(|(end, _)| *end != plain)) =>
            {
                return plain;
            }
            Style::Plain => plain.abs(),
            Style::Generic => generic,
            Style::Scale => {
                let reach = if rng.bool() { 2 } else { self.reach };
                generic * ten(rng.i32(-reach..=reach))
            }
            Style::Edge => {
                let end = [low, high][rng.usize(..2)].as_ref().or(low.as_ref()).or(high.as_ref());
                if let Some((end, true)) = end.filter(|_| rng.bool()) {
                    return end.clone();
                }
                // Only 0 and ∞ are slow for quadrature to approach.
                let near = if sign < 0 { low.as_ref().or(high.as_ref()) } else { low.as_ref().and(high.as_ref()) };
                ten(sign
                    * rng.i32(1..=if near.is_some_and(|(end, _)| *end != 0) { self.reach.max(7) } else { self.reach }))
            }
            Style::Special => {
                let others: Vec<&Rational> = point.0.values().map(|(re, _)| re).collect();
                let centre = rng
                    .choice(others)
                    .filter(|_| rng.u8(..3) == 0)
                    .unwrap_or_else(|| &self.literals[rng.usize(..self.literals.len())]);
                let nudge = [Rational::from(1), Rational::from(1), (101, 100).into(), (99, 100).into(), (7, 3).into()];
                let value = centre.clone() * &nudge[rng.usize(..nudge.len())] * sign;
                if inside(&value) {
                    return value;
                }
                generic
            }
        };
        match (low, high) {
            (Some((low, _)), Some((high, _))) => (high.clone() * &size + low) / (size + 1u32),
            (Some((low, _)), None) => size + low,
            (None, Some((high, _))) => high - size,
            (None, None) => size * sign,
        }
    }

    /// Small whole numbers come up most, since formulas fail there and sums grow long elsewhere.
    fn whole(&self, near: Rational, (low, high): (&End, &End), index: usize, rng: &mut Rng) -> Rational {
        let far = self.literals.last().cloned().unwrap_or_default().max(20.into()).min(2000.into()) * 3u32;
        if index > 1 && rng.bool() && (near.clone().abs() <= far || low.is_some() && high.is_some()) {
            return near.round();
        }
        let step = if index < 2 {
            near.abs().ceil().min(4.into()) + 1u32
        } else {
            Rational::from(rng.i32(0..[3, 6, 45][index % 3]))
        };
        match (low, high) {
            (Some((low, _)), _) => low.clone().ceil() + step,
            (None, Some((high, _))) => high.clone().floor() - step,
            (None, None) => step * if index == 0 || rng.bool() { 1 } else { -1 },
        }
    }
}

impl Condition<'_> {
    fn holds_at(&self, point: &Point) -> bool {
        holds_at(self.value, self.relation, point)
    }
}

/// A fraction with a small denominator in the middle half of a range.
pub(super) fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let (middle, reach) = (Rational::from(low + high) / 2u32, Rational::from(high - low) / 4u32);
    convergents(&middle).find(|x| Rational::from(x - &middle).abs() < reach).unwrap_or(middle)
}

/// The value if it is a short fraction, and otherwise a fraction close to it.
pub(super) fn approximate(e: &Expr, point: &Point) -> Option<Rational> {
    let ball = point.enclose(e, 192).ok().filter(|ball| ball.is_real() && (ball.is_zero() || ball.accuracy() > 100))?;
    let target = ball.to_rational()?;
    let close = |x: &Rational, bits: u32| Rational::from(x - &target).abs() <= target.clone().abs() >> bits;
    let convergents: Vec<Rational> = convergents(&target).collect();
    [120, 24]
        .into_iter()
        .find_map(|bits| {
            convergents.iter().find(|x| {
                close(x, bits) && (bits < 100 || x.denom().significant_bits() < 40 || x.numer().significant_bits() < 20)
            })
        })
        .cloned()
        .or(Some(target))
}

/// The best fractions for `x`, in rising order of denominator.
pub(super) fn convergents(x: &Rational) -> impl Iterator<Item = Rational> + use<> {
    let (mut rest, mut last, mut before) =
        (Some(x.clone()), (rug::Integer::from(1), rug::Integer::new()), (rug::Integer::new(), rug::Integer::from(1)));
    let next = move || {
        let (fraction, whole) = rest.take()?.fract_floor(rug::Integer::new());
        let next = (whole.clone() * &last.0 + &before.0, whole * &last.1 + &before.1);
        before = std::mem::replace(&mut last, next.clone());
        rest = (fraction != 0).then(|| fraction.recip());
        Some(Rational::from(next))
    };
    std::iter::from_fn(next).take(60)
}
