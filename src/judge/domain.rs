//! The set of points at which a statement is claimed.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::condition::complex_sides;
use super::point::{Point, certain_sign, holds_at};
use super::sample::Sampler;
use crate::certified::{self, Interval};
use crate::exact::{self, Conditional, Facts, Number, Ring};
use crate::expr::{Constant, Expr, Func, Kind, Name, Relation, Side, Sign, Statement, Tie};
use crate::{Error, Result};

/// The boxes that an interval proof of a side condition may look at. A large formula gets fewer.
const SIDE_BOXES: usize = 200;
const FEWEST_BOXES: usize = 10;
/// The draws after which a domain without a sample point is taken to be empty.
const INHABITANT_DRAWS: usize = 20;

/// One assumption, with its definitions expanded.
#[derive(Clone, Debug)]
pub enum Assumption {
    Ranges(Name, Number),
    Holds(Statement),
    /// The limit in which an asymptotic statement is made.
    Approach(Name, Expr, Side),
}

/// A variable on its way to a point.
#[derive(Clone, Debug)]
pub(super) struct Approach {
    pub var: Name,
    pub to: Expr,
    pub side: Side,
}

#[derive(Clone, Debug, Default)]
pub struct Domain {
    pub(super) numbers: BTreeMap<Name, Number>,
    /// Each is `>`, `>=` or `!=` zero.
    pub(super) conditions: Vec<(Expr, Relation)>,
    /// The same about unknown functions, which no sampler can meet.
    pub(super) on_functions: Vec<(Expr, Relation)>,
    /// Symbols that an equation fixes, in terms of the others.
    pub(super) ties: Vec<Tie>,
    pub(super) approaches: Vec<Approach>,
}

impl Domain {
    pub fn new(mut assumptions: Vec<Assumption>) -> Result<Domain> {
        // Kinds of number and limits come first, so that equations respect them.
        assumptions.sort_by_key(|assumption| matches!(assumption, Assumption::Holds(_)));
        let mut domain = Domain::default();
        let first = assumptions.partition_point(|assumption| !matches!(assumption, Assumption::Holds(_)));
        let conditions = assumptions.split_off(first);
        assumptions.into_iter().try_for_each(|assumption| domain.assume(assumption))?;
        domain.infer_kinds(&conditions);
        conditions.into_iter().try_for_each(|condition| domain.assume(condition))?;
        Ok(domain)
    }

    /// A name that is real by default in an equation with `i`, which then says that an imaginary part vanishes.
    pub(super) fn kept_real(&self, assumptions: &[Assumption]) -> Option<Name> {
        assumptions.iter().find_map(|assumption| {
            let Assumption::Holds(statement) = assumption else { return None };
            let symbols = statement.symbols();
            let is_split = statement.relations.iter().all(|relation| *relation == Relation::Equal)
                && statement.sides.iter().any(|side| side.nodes().contains(&&Expr::i()) && !self.is_real(side))
                && symbols.iter().all(|name| self.number(name) != Number::Complex);
            let first =
                statement.sides.iter().flat_map(Expr::symbols).rfind(|name| statement.sides[0].depends_on(name));
            first.filter(|_| is_split && symbols.iter().any(|name| !self.numbers.contains_key(name)))
        })
    }

    /// A name that an equation gives a complex value is complex, unless it has a kind or is compared with something.
    fn infer_kinds(&mut self, conditions: &[Assumption]) {
        let statements =
            || conditions.iter().filter_map(|own| if let Assumption::Holds(own) = own { Some(own) } else { None });
        let is_ordered = |name: &Name| {
            let mut links = statements().flat_map(Statement::links);
            links.any(|(left, relation, right)| {
                !matches!(relation, Relation::Equal | Relation::Unequal) && [left, right].contains(&&Expr::sym(name))
            })
        };
        loop {
            let names = statements().flat_map(|own| complex_sides(own, |name| self.number(name) == Number::Complex));
            let found: Vec<Name> = names.filter(|name| !self.numbers.contains_key(name) && !is_ordered(name)).collect();
            if found.is_empty() {
                return;
            }
            self.numbers.extend(found.into_iter().map(|name| (name, Number::Complex)));
        }
    }

    fn assume(&mut self, assumption: Assumption) -> Result<()> {
        match assumption {
            Assumption::Ranges(name, number) => {
                // `n whole` and `n real` leave the narrower kind.
                let kind = self.numbers.entry(name).or_insert(number);
                *kind = number.min(*kind);
            }
            Assumption::Approach(var, to, side) => {
                if self.approaches.iter().any(|other| other.var == var && (other.to != to || other.side != side)) {
                    return Err(Error::input(format!("`{var}` is given two limits")));
                }
                self.approaches.retain(|other| other.var != var);
                self.approaches.push(Approach { var, to, side });
            }
            Assumption::Holds(statement) => {
                for (left, relation, right) in statement.links() {
                    self.relate(&self.untied(left), relation, &self.untied(right))?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn relate(&mut self, left: &Expr, relation: Relation, right: &Expr) -> Result<()> {
        match relation {
            Relation::Less => return self.relate(right, Relation::Greater, left),
            Relation::AtMost => return self.relate(right, Relation::AtLeast, left),
            Relation::Asymptotic => return Err(Error::input("`≈` cannot be an assumption")),
            Relation::Equal if (left - right).any(|kind| matches!(kind, Kind::Apply { .. })) => {
                return Err(Error::input("an equation for an unknown function is a premise, and no assumption"));
            }
            Relation::Equal => return self.tie(left, right),
            _ if left.infinite_sign() == Some(1) || right.infinite_sign() == Some(-1) => return Ok(()),
            // `a >= b` with `b >= a` is an equation, and no sampler would find its points.
            Relation::AtLeast if self.conditions.contains(&(right - left, relation)) => return self.tie(left, right),
            _ => {}
        }
        match right.kind() {
            _ if relation == Relation::Unequal => {}
            Kind::Call(Func::Abs, args) if self.is_plainly_real(&args[0]) => {
                self.conditions.extend([(left - &args[0], relation), (left + &args[0], relation)]);
                return Ok(());
            }
            Kind::Pow(base, two)
                if two.is_int(2) && self.is_plainly_real(base) && left.as_rational().is_some_and(|bound| bound > 0) =>
            {
                self.relate(&left.call(Func::Sqrt), relation, &base.call(Func::Abs))?;
            }
            _ => {}
        }
        self.require(left - right, relation);
        Ok(())
    }

    /// The domain with one more condition.
    pub(super) fn and(mut self, value: Expr, relation: Relation) -> Domain {
        self.require(value, relation);
        self
    }

    pub(super) fn require(&mut self, value: Expr, relation: Relation) {
        let is_on_function = value.any(|kind| matches!(kind, Kind::Apply { .. }));
        let list = if is_on_function { &mut self.on_functions } else { &mut self.conditions };
        if !list.iter().any(|(known, own)| *known == value && *own == relation) {
            list.push((value, relation));
        }
    }

    pub(super) fn all_conditions(&self) -> impl Iterator<Item = &(Expr, Relation)> {
        self.conditions.iter().chain(&self.on_functions)
    }

    /// Whether `e` is made of real symbols by arithmetic alone.
    pub(super) fn is_plainly_real(&self, e: &Expr) -> bool {
        !e.any(|kind| match kind {
            Kind::Sym(name) => self.number(name) == Number::Complex,
            Kind::Const(constant) => *constant == Constant::I,
            Kind::Pow(_, exponent) => exponent.as_int().is_none(),
            other => !matches!(other, Kind::Num(_) | Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) | Kind::Div(..)),
        })
    }

    pub fn number(&self, name: &str) -> Number {
        self.numbers.get(name).copied().unwrap_or_default()
    }

    /// The part of the domain that bears on these symbols, and the symbols that it ties to them.
    pub(super) fn about(&self, mut symbols: BTreeSet<Name>) -> (Domain, BTreeSet<Name>) {
        let mut rest: Vec<_> = self.conditions.iter().map(|condition| (condition, condition.0.symbols())).collect();
        let mut conditions = Vec::new();
        while let Some(at) = rest.iter().position(|(_, own)| own.is_empty() || !own.is_disjoint(&symbols)) {
            let (condition, own) = rest.remove(at);
            conditions.push(condition.clone());
            symbols.extend(own);
        }
        (Domain { conditions, ..self.clone() }, symbols)
    }

    /// Whether the point certainly lies in the domain.
    pub(super) fn admits(&self, point: &Point) -> bool {
        self.conditions.iter().all(|(value, relation)| holds_at(value, *relation, point))
    }

    /// Refuses assumptions that nothing satisfies, under which every statement would hold.
    pub fn check_inhabited(&self) -> Result<()> {
        let mut rest: Vec<_> = self.conditions.iter().map(|(e, _)| e.symbols()).collect();
        while let Some(start) = rest.pop() {
            let (part, symbols) = self.about(start);
            if Sampler::new(&part, &symbols, &[]).points(INHABITANT_DRAWS).next().is_none() {
                crate::budget::spend(0)?;
                let show = |(e, relation): &(Expr, Relation)| format!("{} {} 0", e.brief(60), relation.signs().0);
                let shown = part.conditions.iter().map(show).collect::<Vec<_>>().join(" and ");
                return Err(Error::input(format!(
                    "the assumptions seem to contradict one another: no point was found with {shown}"
                )));
            }
            rest.retain(|other| !other.is_subset(&symbols));
        }
        Ok(())
    }

    /// The constant bounds of a symbol. Conditions that tie symbols together are left out, which only enlarges it.
    fn interval(&self, name: &Name) -> Interval {
        let mut interval = Interval { low: None, high: None };
        for (e, relation) in &self.conditions {
            if *relation == Relation::Unequal || !e.symbols().iter().eq([name]) {
                continue;
            }
            let Some(Line { slope, root }) = Line::of(e, name) else { continue };
            let Some(rising) = certain_sign(&slope, &Point::default()).filter(|sign| sign.is_ne()) else { continue };
            let mut bound = (root, *relation == Relation::AtLeast);
            if let Some(value) = bound.0.as_rational().filter(|_| self.number(name) == Number::Whole) {
                let step = i32::from(value.is_integer() && !bound.1);
                bound = (Expr::num(if rising.is_gt() { value.ceil() + step } else { value.floor() - step }), true);
            }
            let end = if rising.is_gt() { &mut interval.low } else { &mut interval.high };
            if end.as_ref().is_none_or(|(old, _)| certain_sign(&(&bound.0 - old), &Point::default()) == Some(rising)) {
                *end = Some(bound);
            }
        }
        interval
    }

    /// The sign of `e` by interval arithmetic over the constant bounds of its symbols, in at most so many boxes.
    pub(super) fn sign_by_intervals(&self, e: &Expr, boxes: usize) -> Option<Sign> {
        let symbols = e.symbols();
        if symbols.iter().any(|name| self.number(name) == Number::Complex)
            || e.any(|kind| matches!(kind, Kind::Apply { .. } | Kind::Limit { .. }))
        {
            return None;
        }
        if symbols.is_empty() {
            let sign = certain_sign(e, &Point::default()).filter(|sign| sign.is_ne())?;
            return Some(Sign::new(sign.is_gt(), true));
        }
        let ranges: Vec<_> = symbols.into_iter().map(|name| (name.clone(), self.interval(&name))).collect();
        if e.as_symbol().is_some() && ranges.iter().all(|(_, own)| own.low.is_none() && own.high.is_none()) {
            return None;
        }
        certified::sign_over(e, &ranges, boxes)
    }

    /// Does exact algebra under these assumptions.
    pub(super) fn compute<T>(&self, work: impl FnOnce(&mut Ring) -> T) -> Conditional<T> {
        exact::compute(&Oracle { domain: self, known: RefCell::default() }, work)
    }

    /// The sign of `e` throughout the domain, wherever it is defined.
    pub(super) fn sign(&self, e: &Expr) -> Option<Sign> {
        self.compute(|ring| ring.sign_of(e)).unconditional().flatten()
    }

    /// Whether `e` is so related to zero throughout the domain, wherever it is defined.
    pub(super) fn shows(&self, e: &Expr, relation: Relation) -> bool {
        let shown = self.compute(|ring| match relation {
            Relation::Equal => ring.equal(e, &0.into()).unwrap_or(false),
            Relation::Unequal => ring.never_vanishes(e),
            _ => ring.sign_of(e).is_some_and(|sign| sign.implies(relation)),
        });
        shown.unconditional() == Some(true)
    }

    pub(super) fn is_real(&self, e: &Expr) -> bool {
        self.is_plainly_real(e) || self.compute(|ring| ring.is_real_valued(e)).unconditional() == Some(true)
    }

    /// `e` factored, if that is quick and rests on nothing.
    pub(super) fn short_form(&self, e: &Expr) -> Option<Expr> {
        self.compute(|ring| ring.short_form(e)).unconditional().flatten()
    }
}

/// An expression as `slope · (symbol - root)`.
pub(super) struct Line {
    pub slope: Expr,
    pub root: Expr,
}

impl Line {
    /// There is none unless the symbol enters by arithmetic alone, since a step function has the derivative 0 too.
    pub fn of(e: &Expr, name: &str) -> Option<Line> {
        let is_arithmetic = |node: &&Expr| {
            matches!(node.kind(), Kind::Sym(_) | Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) | Kind::Div(..))
        };
        if e.nodes().into_iter().any(|node| !is_arithmetic(&node) && node.depends_on(name)) {
            return None;
        }
        let slope = fold(&e.derivative(name).ok().filter(|slope| !slope.depends_on(name))?);
        let root = -fold(&e.with(name, &0.into())) / &slope;
        Some(Line { slope, root })
    }
}

/// Carries out the arithmetic of numbers that a substitution has left.
pub(super) fn fold(e: &Expr) -> Expr {
    let e = e.map(fold);
    match e.kind() {
        Kind::Add(terms) => terms.iter().fold(Expr::num(0), |sum, term| sum + term),
        Kind::Mul(factors) => factors.iter().fold(Expr::num(1), |all, factor| all * factor),
        Kind::Neg(inner) => -inner,
        Kind::Div(top, bottom) => top / bottom,
        _ => e,
    }
}

/// The domain as the exact route sees it.
struct Oracle<'a> {
    domain: &'a Domain,
    known: RefCell<FxHashMap<Expr, Option<Sign>>>,
}

impl Facts for Oracle<'_> {
    fn number(&self, symbol: &str) -> Number {
        self.domain.number(symbol)
    }

    fn assumptions(&self) -> Vec<(Expr, Relation)> {
        let mut all: Vec<_> = self.domain.all_conditions().cloned().collect();
        // A whole number above 0 is at least 1.
        for (name, _) in self.domain.numbers.iter().filter(|(_, number)| **number == Number::Whole) {
            if let Some((low, true)) = self.domain.interval(name).low {
                all.push((Expr::sym(name) - low, Relation::AtLeast));
            }
        }
        all
    }

    fn sign(&self, e: &Expr) -> Option<Sign> {
        let boxes = (20 * SIDE_BOXES / e.size()).clamp(FEWEST_BOXES, SIDE_BOXES);
        *self.known.borrow_mut().entry(e.clone()).or_insert_with(|| self.domain.sign_by_intervals(e, boxes))
    }
}
