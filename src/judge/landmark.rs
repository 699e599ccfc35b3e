//! The places at which a formula can change: zeros of what stands under `abs`, a root, a step or a fraction bar.
//!
//! Between such zeros a formula is analytic, so a few points speak for all. They only propose points, and certify nothing.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use rug::Rational;

use super::Domain;
use super::compare::Sides;
use super::descent::tightest;
use super::point::{Point, certain_sign, is_costly};
use super::sample::{approximate, simplest_between};
use super::singular::singularities;
use crate::exact::Number;
use crate::expr::{Constant, Expr, Func, Kind, Name, Relation, Singularity};
use crate::flint::Algebraic;

const MOST_LANDMARKS: usize = 16;
const LARGEST_LANDMARK: usize = 200;
const HIGHEST_DEGREE: usize = 24;
/// How many landmarks without a polynomial form are searched for their other sign.
const MOST_DESCENTS: usize = 3;
/// The boxes that an interval proof of the sign of a seam may look at.
const SEAM_BOXES: usize = 2_000;
/// A whole symbol is tried at so many of the formula's own numbers.
const MOST_LITERALS: usize = 12;
/// The steps of a staircase that are always looked at.
const FIRST_STEPS: std::ops::RangeInclusive<i64> = -1..=2;
/// Values of a complex symbol on the usual cuts and circles, in tenths.
const ON_CUTS: [(i32, i32); 16] = [
    (-20, 0),
    (-5, 0),
    (5, 0),
    (20, 0),
    (0, 20),
    (0, -20),
    (0, 5),
    (0, -5),
    (0, 0),
    (10, 0),
    (-10, 0),
    (0, 10),
    (0, -10),
    (-6, 8),
    (-6, -8),
    (6, -8),
];

pub(super) struct Landmarks {
    values: Vec<Expr>,
    /// Those at whose zeros the formula jumps, so that the zeros themselves matter.
    pub jumps: Vec<Expr>,
    /// Those at whose zeros a real formula passes from one analytic piece to another.
    seams: Vec<Expr>,
    literals: BTreeSet<Rational>,
}

/// A landmark, and how much it matters: 0 for a jump, 1 for a kink or a cut, and 2 for a pole.
type Ranked = (u8, Expr);

fn ranked(e: &Expr, found: &mut Vec<Ranked>) {
    for node in e.nodes_where(|kind| kind.bound().is_none()) {
        for singularity in singularities(node) {
            match singularity {
                Singularity::Jump(value) => found.push((0, value)),
                Singularity::Steps(value) => found.extend(FIRST_STEPS.map(|step| (0, &value - step))),
                Singularity::Kink(value) | Singularity::Cut(value) => found.push((1, value)),
                Singularity::Pole(value) | Singularity::Poles(value) => found.push((2, value)),
                Singularity::NotHolomorphic(_) | Singularity::Unlisted => {}
            }
        }
        match node.kind() {
            Kind::Integral(over) | Kind::Sum(over) | Kind::Product(over) => {
                let ends: Vec<&Expr> =
                    [&over.from, &over.to].into_iter().filter(|end| end.infinite_sign().is_none()).collect();
                ends.iter().for_each(|end| ranked(end, found));
                if let [from, to] = ends[..] {
                    found.push((2, to - from));
                }
                found.extend(inner_landmarks(&over.body, &over.var, &ends));
                if ends.len() < 2 && matches!(node.kind(), Kind::Sum(_)) {
                    found.extend(ends_of_periods(&over.body, &over.var));
                }
            }
            Kind::Cases(branches) => {
                let links =
                    branches.iter().flat_map(|branch| &branch.conditions).flat_map(|condition| condition.links());
                found.extend(links.map(|(left, _, right)| (0, left - right)));
            }
            _ => {}
        }
    }
}

/// What stands under `abs`, a step or a condition, or as a square under a root, and the imaginary part of a wave there.
fn seams(formula: &Expr) -> Vec<Expr> {
    fn under_cut(value: &Expr, found: &mut Vec<Expr>) {
        match value.kind() {
            Kind::Pow(base, power) if power.as_int().is_some() => found.push(base.clone()),
            Kind::Mul(_) | Kind::Div(..) => value.kind().children().into_iter().for_each(|own| under_cut(own, found)),
            Kind::Call(Func::Sin | Func::Cos, _) => found.push(value.clone()),
            Kind::Pow(..) | Kind::Call(Func::Exp, _) if value.nodes().contains(&&Expr::i()) => {
                found.push(value.call(Func::Im))
            }
            _ => {}
        }
    }
    let bound: Vec<&Name> = formula.nodes().into_iter().filter_map(|node| node.kind().bound()).collect();
    let mut found = Vec::new();
    let outside = formula.nodes_where(|kind| kind.bound().is_none());
    let is_free = |node: &&Expr| !bound.iter().any(|var| node.depends_on(var)) || outside.contains(node);
    for node in formula.nodes().into_iter().filter(is_free) {
        for singularity in singularities(node) {
            match singularity {
                Singularity::Jump(value) | Singularity::Kink(value) => found.push(value),
                Singularity::Cut(value) => under_cut(&value, &mut found),
                _ => {}
            }
        }
        // An inverse function undoes a wave only up to its next turn.
        if let Kind::Call(Func::Asin | Func::Acos | Func::Atan, args) = node.kind()
            && let Kind::Call(Func::Sin | Func::Cos | Func::Tan, angle) = args[0].kind()
        {
            found.extend([Func::Sin, Func::Cos].map(|f| angle[0].call(f)));
        }
        if let Kind::Cases(branches) = node.kind() {
            let links = branches.iter().flat_map(|branch| &branch.conditions).flat_map(|condition| condition.links());
            found.extend(links.map(|(left, _, right)| left - right));
        }
    }
    found
}

/// A series of waves starts anew where all its terms are in phase, or alternate.
fn ends_of_periods(body: &Expr, var: &Name) -> Vec<Ranked> {
    let rate = |node: &Expr| match node.kind() {
        Kind::Call(Func::Sin | Func::Cos, args) if node.depends_on(var) => args[0].derivative(var).ok(),
        _ => None,
    };
    let rates = body.nodes().into_iter().filter_map(rate).filter(|rate| !rate.depends_on(var));
    rates.flat_map(|rate| [Func::Sin, Func::Cos].map(|f| (1, (&rate / 2).call(f)))).collect()
}

/// The steps on both sides of a point, for a domain that lies far from the first.
fn steps_beside(e: &Expr, base: &Point) -> Vec<Ranked> {
    let nodes = e.nodes_where(|kind| kind.bound().is_none());
    let stairs = nodes.into_iter().flat_map(singularities).filter_map(|singularity| {
        let Singularity::Steps(value) = singularity else { return None };
        let below = approximate(&value, base)?.floor().numer().to_i32().map(i64::from)?;
        Some([below + 1, below].map(|step| (0, &value - step))).filter(|_| !FIRST_STEPS.contains(&below))
    });
    stairs.flatten().collect()
}

/// An integral changes where a singularity meets an end, where two of them meet, and where a rate or a power does.
fn inner_landmarks(body: &Expr, var: &Name, ends: &[&Expr]) -> Vec<Ranked> {
    let (mut inner, mut found) = (Vec::new(), Vec::new());
    ranked(body, &mut inner);
    let zero = Expr::num(0);
    for (_, value) in inner {
        found.extend(ends.iter().copied().chain([&zero]).map(|end| (1, value.with(var, end))));
    }
    let mut rates = vec![zero.clone()];
    for node in body.nodes() {
        match node.kind() {
            Kind::Pow(base, exponent) if base.depends_on(var) => {
                found.extend([(2, exponent.clone()), (2, exponent + 1)])
            }
            Kind::Pow(_, argument) => rates.extend(argument.derivative(var)),
            Kind::Call(_, args) => rates.extend(args.last().and_then(|argument| argument.derivative(var).ok())),
            _ => {}
        }
    }
    rates.retain(|rate| !rate.depends_on(var));
    rates.truncate(5);
    for (index, rate) in rates.iter().enumerate() {
        found.extend(rates[..index].iter().flat_map(|other| [(2, rate - other), (2, rate + other)]));
    }
    found
}

impl Landmarks {
    /// `doubts` are further values, such as those that a failed proof took not to vanish. `base` is any point of the domain.
    pub fn new(
        formula: &Expr,
        doubts: impl Iterator<Item = Expr>,
        domain: &Domain,
        symbols: &BTreeSet<Name>,
        base: Option<&Point>,
    ) -> Self {
        let mut found: Vec<Ranked> = doubts.map(|value| (1, value)).collect();
        found.extend(base.into_iter().flat_map(|base| steps_beside(formula, base)));
        ranked(formula, &mut found);
        found.retain(|(_, value)| value.size() <= LARGEST_LANDMARK && !is_costly(value));
        found.retain(|(_, value)| Some(value.symbols()).is_some_and(|own| !own.is_empty() && own.is_subset(symbols)));
        found.sort_by_key(|(rank, _)| *rank);
        let (mut values, mut jumps) = (Vec::new(), Vec::new());
        for (rank, value) in found {
            if values.contains(&value) || values.len() >= MOST_LANDMARKS {
                continue;
            }
            if rank == 0 {
                jumps.push(value.clone());
            }
            match value.any(|kind| *kind == Kind::Const(Constant::I)) {
                true => {
                    // The ball of `z + conj(z)` is not real, and so would have no sign.
                    let real = |part: Expr| if domain.is_plainly_real(&part) { part } else { part.call(Func::Re) };
                    let parts =
                        [Func::Im, Func::Re].into_iter().filter_map(|part| domain.short_form(&value.call(part)));
                    values.extend(parts.map(real));
                }
                false => values.push(value),
            }
        }
        let literals =
            formula.nodes().into_iter().filter_map(Expr::as_rational).filter(Rational::is_integer).map(Rational::abs);
        let mut seams = seams(formula);
        seams.retain(|value| Some(value.symbols()).is_some_and(|own| !own.is_empty() && own.is_subset(symbols)));
        Self { values, jumps, seams, literals: literals.collect() }
    }

    /// A seam that has one sign at all these points, and is not known to keep it. The piece beyond it was not seen.
    pub fn unseen_side(&self, domain: &Domain, points: &[Point]) -> Option<&Expr> {
        self.seams.iter().find(|value| {
            let mut signs = points.iter().filter_map(|point| certain_sign(value, point)).filter(|sign| sign.is_ne());
            let is_one_signed = signs.next().is_some_and(|first| signs.all(|sign| sign == first));
            is_one_signed
                && domain.sign(value).is_none()
                && domain.sign_by_intervals(value, SEAM_BOXES).is_none()
                && domain.is_real(value)
        })
    }

    /// The signs of the landmarks, which name the part of the domain that a point lies in.
    pub fn cell(&self, point: &Point) -> Vec<Option<Ordering>> {
        self.values.iter().map(|value| certain_sign(value, point)).collect()
    }

    /// Whether the point lies on a landmark or close to one, where evaluation is hardest.
    pub fn is_near(&self, point: &Point) -> bool {
        self.values.iter().any(|value| point.is_close_to_zero(value))
    }

    /// Points of the domain at the landmarks and between them, along each axis through the bases.
    pub fn points(&self, domain: &Domain, bases: &[Point]) -> Vec<Point> {
        let mut points: Vec<Point> = Vec::new();
        for (base, name) in bases.iter().flat_map(|base| base.0.keys().map(move |name| (base, name))) {
            let values = match domain.number(name) {
                Number::Complex => self.complex_values(name, base),
                number => self.real_values(name, base, domain, number).into_iter().map(|x| (x, 0.into())).collect(),
            };
            for value in values {
                let mut point = base.clone();
                point.0.insert(name.clone(), value);
                if !points.contains(&point) && !bases.contains(&point) && domain.admits(&point) {
                    points.push(point);
                }
            }
        }
        points
    }

    /// Points at which a landmark has a sign that it has at none of the `known` ones.
    pub fn other_signs(&self, domain: &Domain, known: &[Point]) -> Vec<Point> {
        let mut found = Vec::new();
        let is_polynomial = |value: &&Expr| value.symbols().len() == 1 && domain.is_plainly_real(value);
        let one_signed = self.values.iter().filter(|value| !is_polynomial(value)).filter_map(|value| {
            let signs: BTreeSet<Ordering> =
                known.iter().filter_map(|point| certain_sign(value, point)).filter(|sign| sign.is_ne()).collect();
            let sign = signs.first().copied().filter(|_| signs.len() == 1 && domain.sign(value).is_none())?;
            Some((value, sign))
        });
        for (value, sign) in one_signed.take(MOST_DESCENTS) {
            let relation = if sign.is_gt() { Relation::AtLeast } else { Relation::AtMost };
            let lowest = tightest(domain, &Sides::new(value.clone(), 0.into()), relation, known.iter().cloned());
            found.extend(lowest.into_iter().find(|point| certain_sign(value, point) != Some(sign)));
        }
        found
    }

    fn real_values(&self, name: &Name, base: &Point, domain: &Domain, number: Number) -> Vec<Rational> {
        let roots = |e: &Expr| Quotient::of(e, name, base).map(|quotient| quotient.real_roots()).unwrap_or_default();
        let mut marks: Vec<Rational> =
            self.values.iter().filter(|value| value.depends_on(name)).flat_map(roots).collect();
        let mut values = marks.clone();
        if !marks.is_empty() {
            marks.extend(domain.conditions.iter().filter(|(e, _)| e.depends_on(name)).flat_map(|(e, _)| roots(e)));
            marks.sort();
            marks.dedup();
            let (first, last) = (marks[0].clone(), marks[marks.len() - 1].clone());
            marks.insert(0, first.clone() - first.abs() - 2u32);
            marks.push(last.clone() + last.abs() + 2u32);
            // An irrational root is known to some digits only, so the value next to it is no landmark.
            values.retain(|root| root.denom().significant_bits() < 64);
            values.extend(marks.windows(2).map(|pair| simplest_between(&pair[0], &pair[1])));
        }
        if number != Number::Whole {
            return values;
        }
        let own = self.literals.iter().take(MOST_LITERALS).flat_map(|literal| [literal.clone(), -literal.clone()]);
        let others = base.0.values().map(|(other, _)| other.clone());
        values.into_iter().chain(own).chain(others).flat_map(|value| [value.clone().floor(), value.ceil()]).collect()
    }

    /// The fixed values on cuts, and those that put a linear landmark on the negative axis or at 0.
    fn complex_values(&self, name: &Name, base: &Point) -> Vec<(Rational, Rational)> {
        let mut values: Vec<_> = ON_CUTS.iter().map(|(re, im)| ((*re, 10).into(), (*im, 10).into())).collect();
        for line in self.values.iter().filter_map(|value| super::domain::Line::of(value, name)) {
            for target in [0, -2] {
                let root = &line.root + Expr::num(target) / &line.slope;
                let part = |f| super::exact_value(&root.call(f).substitute(&base.values()));
                values.extend(part(Func::Re).zip(part(Func::Im)));
            }
        }
        values
    }
}

/// A rational function of one symbol. The constant terms come first, and irrational coefficients are rounded.
struct Quotient {
    top: Vec<Rational>,
    bottom: Vec<Rational>,
}

fn product(a: &[Rational], b: &[Rational]) -> Option<Vec<Rational>> {
    let length = Some(a.len() + b.len() - 1).filter(|length| *length <= HIGHEST_DEGREE + 1)?;
    let term = |n: usize| a.iter().enumerate().take(n + 1).filter_map(|(k, a)| Some(a.clone() * b.get(n - k)?)).sum();
    Some((0..length).map(term).collect())
}

impl Quotient {
    fn constant(value: impl Into<Rational>) -> Self {
        Self { top: vec![value.into()], bottom: vec![1.into()] }
    }

    fn times(&self, other: &Self) -> Option<Self> {
        Some(Self { top: product(&self.top, &other.top)?, bottom: product(&self.bottom, &other.bottom)? })
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        let (mut top, rest) = (product(&self.top, &other.bottom)?, product(&other.top, &self.bottom)?);
        top.resize(top.len().max(rest.len()), Rational::new());
        top.iter_mut().zip(rest).for_each(|(sum, term)| *sum += term);
        Some(Self { top, bottom: product(&self.bottom, &other.bottom)? })
    }

    fn inverted(self) -> Self {
        Self { top: self.bottom, bottom: self.top }
    }

    fn of(e: &Expr, name: &Name, base: &Point) -> Option<Self> {
        if !e.depends_on(name) {
            return super::exact_value(&e.substitute(&base.values()))
                .or_else(|| approximate(e, base))
                .map(Self::constant);
        }
        let of = |e: &Expr| Self::of(e, name, base);
        match e.kind() {
            Kind::Sym(_) => Some(Self { top: vec![0.into(), 1.into()], bottom: vec![1.into()] }),
            Kind::Add(terms) => terms.iter().try_fold(Self::constant(0), |sum, term| sum.plus(&of(term)?)),
            Kind::Mul(factors) => factors.iter().try_fold(Self::constant(1), |all, factor| all.times(&of(factor)?)),
            Kind::Neg(inner) => of(inner)?.times(&Self::constant(-1)),
            Kind::Div(top, bottom) => of(top)?.times(&of(bottom)?.inverted()),
            Kind::Pow(base, exponent) => {
                let (base, power) =
                    (of(base)?, exponent.as_int().filter(|power| power.unsigned_abs() <= HIGHEST_DEGREE as u64)?);
                let raised = (0..power.abs()).try_fold(Self::constant(1), |all, _| all.times(&base))?;
                Some(if power < 0 { raised.inverted() } else { raised })
            }
            _ => None,
        }
    }

    /// The zeros and the poles: exactly if they are rational, and otherwise to 128 bits.
    fn real_roots(&self) -> Vec<Rational> {
        let roots = [&self.top, &self.bottom].into_iter().filter_map(|p| Algebraic::real_roots(p)).flatten();
        roots.filter_map(|root| root.to_rational().or_else(|| root.enclose(128).to_rational())).collect()
    }
}
