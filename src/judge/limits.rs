//! Limits, replaced by their values under the obligations of their series.

use rug::Rational;

use super::compare::Sides;
use super::finding::Finding;
use super::locus::Locus;
use super::point::{Point, decimal, is_certainly_nonzero, is_costly};
use super::proof::Shown;
use super::trial::Trial;
use super::{Domain, Goal, Witness, closed_form};
use crate::exact::{Conditional, Obligation, Tendency, approaches, near};
use crate::expr::{Expr, Kind, Name, Relation, Side, Sign};
use crate::flint::Ball;
use crate::{Error, ErrorKind, Result, budget};

/// The sample points among which one is sought that meets a limit's obligations.
pub(super) const CANDIDATES: usize = 40;
/// A limit is compared with values at `2^-bits` from its point: two near ones, and one to see that they have settled.
const NEAR_BITS: [u32; 3] = [40, 80, 4000];
/// A limit is wrong if those values miss it by this many bits more than they still move.
const MISS_BITS: f64 = 30.0;
/// The variable is inside its domain near a limit point if it is so at `2^-REACH_BITS` from it.
const REACH_BITS: u32 = 200;
/// Limits are taken at single points until the formulas without a result add up to this many nodes.
const POINTWISE_NODES: usize = 200;

/// What is left of a goal once its limits are taken.
#[derive(Clone)]
pub(super) enum Lowered {
    Plain(Goal),
    Holds(Shown),
    Fails(Failure),
}

/// A failure that the limits show by themselves. It still needs a point.
#[derive(Clone)]
pub(super) enum Failure {
    /// One of these sides is infinite.
    Infinite(Goal),
    /// The error of `goal` over `size` is `coefficient` times something unbounded, as `var` nears `to` from that side.
    Order { goal: Goal, size: Expr, coefficient: Expr, var: Name, to: Expr, direction: i64 },
}

pub(super) fn has_limit(e: &Expr) -> bool {
    e.any(|kind| matches!(kind, Kind::Limit { .. }))
}

impl Trial<'_> {
    /// Whether the domain holds points that tend to `to` from that side, with the other symbols as at `point`.
    pub fn is_within_reach(&self, var: &Name, to: &Expr, direction: i64, point: &Point) -> bool {
        let nearby = near(to, direction, &Expr::num(Rational::from(1) >> REACH_BITS));
        let mut conditions = self.domain.conditions.iter().filter(|(e, _)| e.depends_on(var));
        (to.infinite_sign().is_some() || self.domain.number(var) != crate::exact::Number::Whole)
            && conditions.all(|(e, relation)| super::point::holds_at(&e.with(var, &nearby), *relation, point))
    }

    pub fn can_reach(&self, var: &Name, to: &Expr, direction: i64) -> bool {
        self.sampler(&[]).points(CANDIDATES).any(|point| self.is_within_reach(var, to, direction, &point))
    }

    /// The one side that the assumptions leave to a variable next to its limit point, or else `side`.
    pub fn side(&self, var: &Name, to: &Expr, side: Side) -> Side {
        if side != Side::Both
            || to.infinite_sign().is_some()
            || !self.domain.conditions.iter().any(|(e, _)| e.depends_on(var))
        {
            return side;
        }
        match self.domain.sign(&(Expr::sym(var) - to)).map(Sign::is_upward) {
            Some(true) if self.can_reach(var, to, 1) => Side::Above,
            Some(false) if self.can_reach(var, to, -1) => Side::Below,
            _ => side,
        }
    }

    /// `e` with each outermost limit told its side.
    pub fn with_sides(&self, e: &Expr) -> Expr {
        match e.kind() {
            Kind::Limit { var, to, side, body } => Expr::new(Kind::Limit {
                var: var.clone(),
                to: to.clone(),
                side: self.side(var, to, *side),
                body: body.clone(),
            }),
            _ if has_limit(e) => e.map(|child| self.with_sides(child)),
            _ => e.clone(),
        }
    }

    /// How `body` behaves in a limit, and the sign of its coefficient if it is unbounded.
    pub fn tendency(
        &mut self,
        var: &Name,
        to: &Expr,
        side: Side,
        body: &Expr,
    ) -> Result<Conditional<(Tendency, Option<Sign>)>> {
        let found = self.domain.compute(|ring| {
            let tendency = ring.limit(var, to, side, body)?;
            let sign = if let Tendency::Unbounded(coefficient) = &tendency { ring.sign_of(coefficient) } else { None };
            Ok::<_, Error>((tendency, sign))
        });
        let found = found.transpose()?;
        let moved = body.with(var, &near(to, approaches(to, side)[0], &Expr::sym("#near")));
        if self.depth == 0
            && budget::with_share(4, || self.bears_out(&found.tentative().0, found.obligations(), &moved))?
        {
            return Ok(found.by(["Certified values close to the limit point bear the limit out."]));
        }
        Ok(found)
    }

    /// Whether a numerical check was possible. Values that have settled far from the limit show a fault in the series.
    fn bears_out(&self, tendency: &Tendency, owed: &[Obligation], moved: &Expr) -> Result<bool> {
        let Some(point) = self.sampler(&[]).points(CANDIDATES).find(|point| self.holds_at(owed, point)) else {
            return Ok(false);
        };
        let mut moved = moved.clone();
        // Quadrature so close to the limit point is out of reach, so a closed form, checked further away, stands in.
        if is_costly(&moved) {
            match closed_form(
                &moved.substitute(&point.values()),
                &Domain::default().and(Expr::sym("#near"), Relation::Greater),
            ) {
                Ok((closed, _)) => moved = closed,
                Err(error) => return if error.kind() == ErrorKind::Internal { Err(error) } else { Ok(false) },
            }
        }
        let [first, second, last] = NEAR_BITS.map(|bits| moved.with("#near", &Expr::num(Rational::from(1) >> bits)));
        let values = Sides::new(first, second).compare(&point, 64, 4096).ok();
        let Some(values) = values.filter(|values| values.left.accuracy().min(values.right.accuracy()) > 40) else {
            return Ok(false);
        };
        let miss = match tendency {
            Tendency::Finite(limit) if let Ok(limit) = point.enclose(limit, 256) => {
                values.right.sub(&limit, 256).least_magnitude()
            }
            Tendency::Unbounded(coefficient) if is_certainly_nonzero(coefficient, &point) => values.right.clone(),
            _ => return Ok(false),
        };
        let step = |other: &Ball| other.sub(&values.right, values.prec).log2_upper();
        let has_settled =
            || point.enclose(&last, 40_000).is_ok_and(|far| step(&far) < values.right.log2_upper() - MISS_BITS);
        if miss.log2_upper() > step(&values.left) + MISS_BITS && has_settled() {
            let message = format!("the values of {} do not approach its exact limit", moved.brief(200));
            return Err(Error::new(ErrorKind::Internal, message));
        }
        Ok(true)
    }

    pub fn without_limits(&mut self, goal: &Goal) -> Result<Conditional<Lowered>> {
        let lowered = goal.try_rewrite(|side| self.limit_values(side))?;
        lowered.try_then(|goal| {
            let ranks = [&goal.left, &goal.right].map(|side| side.infinite_sign());
            if ranks == [None, None] {
                return Ok(Conditional::new(Lowered::Plain(goal)));
            }
            Ok(match Shown::among_infinities(&goal, &self.domain) {
                Some(shown) => shown.map(Lowered::Holds),
                None if goal.relation.admits(ranks[0].unwrap_or(0).cmp(&ranks[1].unwrap_or(0))) => {
                    return Err(Error::undefined(
                        "a side is infinite, and the other is not known to be finite and real",
                    ));
                }
                None => Conditional::new(Lowered::Fails(Failure::Infinite(goal))),
            })
        })
    }

    /// Replaces each limit by its value. An infinite one absorbs real terms, and factors of a known sign.
    fn limit_values(&mut self, e: &Expr) -> Result<Conditional<Expr>> {
        // A limit that moves with the variable of an integral or a sum has no one value.
        let moves_with = |var: &Name| {
            e.nodes().into_iter().any(|node| matches!(node.kind(), Kind::Limit { .. }) && node.depends_on(var))
        };
        match e.kind() {
            Kind::Limit { var, to, side, body } => {
                let value = self.tendency(var, to, *side, body)?.map(|found| match found {
                    (Tendency::Finite(value), _) => Ok(value),
                    (Tendency::Unbounded(_), Some(Sign::Positive)) => Ok(Expr::infinity()),
                    (Tendency::Unbounded(_), Some(Sign::Negative)) => Ok(-Expr::infinity()),
                    (Tendency::Unbounded(coefficient), _) => {
                        Err(Error::undefined(format!("it is not finite unless {} = 0", coefficient.brief(120))))
                    }
                    (Tendency::Bounded, _) => Err(Error::undefined("the expression oscillates")),
                });
                value.transpose()
            }
            kind if !has_limit(e) || kind.bound().is_some_and(moves_with) => Ok(Conditional::new(e.clone())),
            kind => {
                let children = kind.children().into_iter().map(|child| self.limit_values(child));
                Ok(children.collect::<Result<Conditional<Vec<Expr>>>>()?.map(|values| {
                    let mut values = values.into_iter();
                    let lowered = e.map(|child| values.next().unwrap_or_else(|| child.clone()));
                    self.absorbed(&lowered).unwrap_or(lowered)
                }))
            }
        }
    }

    /// The infinity that a sum or a product with one infinite operand is.
    fn absorbed(&self, e: &Expr) -> Option<Expr> {
        let (infinite, finite): (Vec<&Expr>, Vec<&Expr>) =
            e.kind().children().into_iter().partition(|child| child.infinite_sign().is_some());
        let [infinite] = infinite[..] else { return None };
        match e.kind() {
            Kind::Add(_) if finite.iter().all(|term| self.domain.is_real(term)) => Some(infinite.clone()),
            Kind::Mul(_) => {
                let sign =
                    self.domain.sign(&Expr::product(finite.into_iter().cloned())).filter(|sign| sign.is_strict())?;
                Some(if sign.is_upward() { infinite.clone() } else { -infinite })
            }
            _ => None,
        }
    }

    /// Finds a point for a failure, at which the obligations of its limits hold.
    pub fn refute_in_limit(&mut self, failure: &Failure, lowered: &Conditional<Lowered>) -> Finding {
        self.record(lowered.methods());
        let sampler = self.sampler(&[]);
        let mut points = sampler
            .points(CANDIDATES)
            .filter(|point| self.domain.on_functions.is_empty() && self.holds_at(lowered.obligations(), point));
        let found = points.find_map(|point| match failure {
            Failure::Infinite(goal) => Some(Finding::refuted(&point, witness_of_infinity(goal, &point)?, None)),
            Failure::Order { .. } => self.witness_of_order(failure, point),
        });
        found.unwrap_or_else(|| {
            Finding::Undecided(match failure {
                Failure::Infinite(_) => {
                    "a side is infinite, and no point was found at which the other is finite and real".into()
                }
                Failure::Order { coefficient, .. } => {
                    format!("the error is too large unless {} = 0", coefficient.brief(120))
                }
            })
        })
    }

    /// A limit that has no one form over the domain may still be taken, and fail, at single points of it.
    pub fn refute_limits_pointwise(&mut self, goal: &Goal) -> Result<Option<Finding>> {
        let (both, moving) = (goal.both(), self.moving_symbols(goal));
        let free: Vec<Name> = both.symbols().into_iter().filter(|name| !moving.contains(name)).collect();
        if free.is_empty() || self.depth > 1 || !has_limit(&both) && !super::asymptotic::is_asymptotic(goal) {
            return Ok(None);
        }
        let points: Vec<Point> =
            self.sampler(&[&both]).points(if both.size() < 500 { CANDIDATES } else { 4 }).collect();
        let mut fruitless = 0;
        for mut point in points {
            point.0.retain(|name, _| free.contains(name));
            match self.judge_case(goal, &Locus::new(&self.domain, point.values())) {
                refuted @ Finding::Refuted(_) => return Ok(Some(refuted)),
                Finding::Undecided(_) => fruitless += both.size(),
                _ => {}
            }
            if fruitless > POINTWISE_NODES {
                break;
            }
        }
        Ok(None)
    }
}

fn witness_of_infinity(goal: &Goal, point: &Point) -> Option<Witness> {
    let show = |side: &Expr| match side.infinite_sign() {
        Some(sign) => Some(if sign > 0 { "∞" } else { "-∞" }.to_owned()),
        None => point
            .enclose(side, 128)
            .ok()
            .filter(|value| value.is_finite() && value.is_real())
            .map(|value| decimal(&value, 20, 128)),
    };
    Some(Witness { left: show(&goal.left)?, right: show(&goal.right)?, at: point.describe(), difference: None })
}
