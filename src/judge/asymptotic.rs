//! Statements that are made in a limit: `≈`, `O(…)`, and relations that hold close to a point.

use indexmap::IndexMap;
use rug::Rational;

use super::Goal;
use super::compare::summands;
use super::domain::{Approach, Line};
use super::finding::Finding;
use super::leibniz::differentiated;
use super::limits::{Failure, Lowered};
use super::point::{Point, certain_sign, is_certainly_nonzero};
use super::proof::Shown;
use super::sample::approximate;
use super::shorten::collect_powers;
use super::trial::Trial;
use crate::exact::{Conditional, Obligation, Tendency, approaches, near};
use crate::expr::{Expr, Func, Kind, Name, Relation, Side};
use crate::{Error, Result};

/// The witness of a refuted order shows both sides at this distance from the limit point.
const WITNESS_DISTANCE: (i32, i32) = (1, 10);

fn orders(goal: &Goal) -> Vec<Expr> {
    goal.both().nodes().into_iter().filter(|node| matches!(node.kind(), Kind::BigO(_))).cloned().collect()
}

pub(super) fn is_asymptotic(goal: &Goal) -> bool {
    goal.relation == Relation::Asymptotic || !orders(goal).is_empty()
}

fn occurrences(e: &Expr, part: &Expr) -> usize {
    match e {
        _ if e == part => 1,
        _ if !e.nodes().contains(&part) => 0,
        _ => e.kind().children().into_iter().map(|child| occurrences(child, part)).sum(),
    }
}

fn one_order() -> Error {
    Error::input("a statement may hold one `O(…)`, and must then be an equation")
}

fn no_approach() -> Error {
    Error::input("an asymptotic statement needs its limit").help("add an assumption such as `x -> 0` or `L -> inf`")
}

impl Approach {
    fn limit(&self, body: Expr) -> Expr {
        Expr::new(Kind::Limit { var: self.var.clone(), to: self.to.clone(), side: self.side, body })
    }
}

impl Trial<'_> {
    /// The symbols of the goal that tend to a limit.
    pub fn moving_symbols(&self, goal: &Goal) -> Vec<Name> {
        let stated: Vec<Name> = self.stated_approaches(goal).into_iter().map(|approach| approach.var).collect();
        if stated.is_empty() { orders(goal).iter().flat_map(Expr::symbols).collect() } else { stated }
    }

    fn stated_approaches(&self, goal: &Goal) -> Vec<Approach> {
        let symbols = goal.both().symbols();
        self.domain.approaches.iter().filter(|approach| symbols.contains(&approach.var)).cloned().collect()
    }

    /// Judges a goal in the limit that is stated or implied for it, if there is one.
    pub fn judge_in_its_limit(&mut self, goal: &Goal) -> Result<Finding> {
        let (stated, orders) = (self.stated_approaches(goal), orders(goal));
        let approach = match (&stated[..], &orders[..]) {
            ([], []) if goal.relation != Relation::Asymptotic => return self.judge_everywhere(goal),
            // In a special case the variable may have dropped out, and the sides are then constant.
            ([], _) if self.depth > 0 && !self.domain.approaches.is_empty() => self.domain.approaches[0].clone(),
            ([], [order]) => self.implied_approach(order).ok_or_else(no_approach)?,
            ([], _) => return Err(no_approach()),
            ([approach], _) => approach.clone(),
            _ => return self.judge_in_several_limits(goal),
        };
        let approach = Approach { side: self.side(&approach.var, &approach.to, approach.side), ..approach };
        if !approaches(&approach.to, approach.side)
            .into_iter()
            .any(|side| self.can_reach(&approach.var, &approach.to, side))
        {
            return Err(Error::input(format!(
                "the assumptions keep {} away from its limit {}",
                approach.var, approach.to
            )));
        }
        self.domain.approaches = vec![approach.clone()];
        match (&orders[..], goal.relation) {
            ([], Relation::Asymptotic) => {
                self.steps.push("The statement means that the ratio of its sides tends to 1.".into());
                self.judge_ratio(goal, &approach)
            }
            ([], _) => self.judge_eventually(goal, &approach),
            ([order], Relation::Equal | Relation::Asymptotic) => {
                let plain = goal.try_rewrite(|side| differentiated(side, &self.domain));
                let lowered = plain.and_then(|plain| plain.try_then(|plain| self.order_of(&plain, order, &approach)));
                self.judge_lowered(goal, lowered)
            }
            _ => Err(one_order()),
        }
    }

    /// Where a parameter makes the right side vanish altogether, the ratio has no value and its inverse may fail.
    fn judge_ratio(&mut self, goal: &Goal, approach: &Approach) -> Result<Finding> {
        let finding = self.judge_limit(approach, &goal.left / &goal.right, Relation::Equal, 1)?;
        if !matches!(finding, Finding::Proved(_)) || self.doubtful_factor(&goal.right, &approach.var).is_none() {
            return Ok(finding);
        }
        let steps = self.steps.clone();
        Ok(match self.judge_limit(approach, &goal.right / &goal.left, Relation::Equal, 1)? {
            Finding::Refuted(mut refutation) => {
                refutation.reason = Some("the left value is what the right side over the left tends to".into());
                Finding::Refuted(refutation)
            }
            _ => {
                self.steps = steps;
                finding
            }
        })
    }

    /// The factors of `e` that do not move with `var`, if they may vanish.
    fn doubtful_factor(&self, e: &Expr, var: &str) -> Option<Expr> {
        let mut powers = IndexMap::new();
        collect_powers(&self.domain.short_form(e).unwrap_or_else(|| e.clone()), &1.into(), &mut powers, &mut 1.into());
        powers.retain(|base, power| *power > 0 && !base.depends_on(var) && !self.domain.shows(base, Relation::Unequal));
        (!powers.is_empty()).then(|| Expr::product(powers.into_keys()))
    }

    fn judge_in_several_limits(&mut self, goal: &Goal) -> Result<Finding> {
        let reason = "more than one of its symbols tends to a limit, and the order of the limits may matter";
        if !is_asymptotic(goal)
            && let proved @ Finding::Proved(_) = self.judge_everywhere(goal)?
        {
            return Ok(proved);
        }
        Ok(Finding::Undecided(reason.into()))
    }

    /// Judges `lim body relation value`. A witness counts only if the limit lies in the domain there.
    fn judge_limit(&mut self, approach: &Approach, body: Expr, relation: Relation, value: i64) -> Result<Finding> {
        self.cases.clear();
        let finding = self.judge_everywhere(&Goal { left: approach.limit(body), relation, right: value.into() })?;
        let Finding::Refuted(mut refutation) = finding else { return Ok(finding) };
        refutation.values.retain(|(name, _)| *name != approach.var);
        refutation.witness.at.retain(|(name, _)| **name != *approach.var);
        let locus = super::locus::Locus::new(&self.domain, refutation.values.clone());
        let there = Trial::new(
            &Goal { left: Expr::sym(&approach.var), relation, right: 0.into() },
            &locus.domain,
            self.definitions,
        )?;
        let to = approach.to.substitute(&refutation.values);
        Ok(match approaches(&to, approach.side).into_iter().all(|side| there.can_reach(&approach.var, &to, side)) {
            true => Finding::Refuted(refutation),
            false => Finding::Undecided("it fails in a limit that the assumptions may not reach".into()),
        })
    }

    /// A plain relation in a limit need hold only close to the limit point.
    fn judge_eventually(&mut self, goal: &Goal, approach: &Approach) -> Result<Finding> {
        let everywhere = self.judge_everywhere(goal)?;
        if matches!(everywhere, Finding::Proved(_) | Finding::Agrees { .. }) {
            return Ok(everywhere);
        }
        let limit = format!("as {} tends to {}", approach.var, approach.to);
        let (body, meaning) = match goal.relation {
            Relation::Equal => (goal.difference(), format!("the left value is what left minus right tends to {limit}")),
            _ => {
                (goal.difference().call(Func::Sign), format!("the left value is the sign of left minus right {limit}"))
            }
        };
        self.steps = vec![format!("The statement is taken to hold {limit}.")];
        Ok(match self.judge_limit(approach, body, goal.relation, 0)? {
            Finding::Refuted(mut refutation) => {
                refutation.reason = Some(meaning);
                Finding::Refuted(refutation)
            }
            _ if goal.relation == Relation::Equal && everywhere.is_refuted() => Finding::Undecided(format!(
                "it is no identity; to say how close the sides are {limit}, write `≈` or `O(…)`"
            )),
            _ if goal.relation == Relation::Equal => everywhere,
            Finding::Undecided(_) if !everywhere.is_refuted() => everywhere,
            Finding::Agrees { reason, .. } => Finding::Undecided(reason),
            finding => finding,
        })
    }

    /// The goal holds one `O(g)`. It is true if what must stand in its place, over `g`, stays bounded.
    fn order_of(&mut self, goal: &Goal, order: &Expr, approach: &Approach) -> Result<Conditional<Lowered>> {
        let (Kind::BigO(size), Approach { var, to, side }) = (order.kind(), approach) else {
            return Err(no_approach());
        };
        if !size.symbols().is_empty() && !size.depends_on(var) && self.depth == 0 {
            return Err(Error::accuracy(format!(
                "the remainder O({}) does not hold {var}, which is what moves",
                size.brief(60)
            )));
        }
        let replace = |e: &Expr, value: Expr| e.rewrite(&mut |node| (node == order).then(|| value.clone()));
        // Two remainders do not cancel. With one as a term of each side, the statement says what it does with one.
        let is_term = |side: &Expr| summands(side).contains(order);
        let open = match [&goal.left, &goal.right].map(|side| occurrences(side, order)) {
            [0, 1] | [1, 0] => goal.difference(),
            [1, 1] if is_term(&goal.left) && is_term(&goal.right) => order.clone(),
            _ => return Err(one_order()),
        };
        let weight = Line::of(&replace(&open, Expr::sym("#O")), "#O")
            .ok_or_else(|| Error::input("`O(…)` must be a term, or a term of one factor"))?
            .slope;
        let plain = goal.map(|side| replace(side, 0.into()));
        let scale = weight * size;
        if self.domain.shows(&scale, Relation::Equal) {
            return match self.domain.shows(&plain.difference(), Relation::Equal) {
                true => Ok(Conditional::new(Lowered::Plain(Goal { relation: Relation::Equal, ..plain }))),
                false => Err(Error::accuracy("the remainder is 0, and the error is not known to be")),
            };
        }
        let vanishing = self.doubtful_factor(&scale, var);
        let owed = vanishing.map(|value| Obligation::NonZero { value, otherwise: "the remainder is 0" });
        self.steps.push(format!(
            "The statement means that the error over {} stays bounded as {var} tends to {to}.",
            size.brief(60)
        ));
        let mut tendencies = Vec::new();
        for direction in approaches(to, *side) {
            let side = if direction > 0 { Side::Above } else { Side::Below };
            let found = self.tendency(
                var,
                to,
                if to.infinite_sign().is_some() { Side::Both } else { side },
                &(plain.difference() / &scale),
            )?;
            if let Tendency::Unbounded(coefficient) = found.tentative().0.clone() {
                let failure = Failure::Order {
                    goal: plain,
                    size: size.clone(),
                    coefficient,
                    var: var.clone(),
                    to: to.clone(),
                    direction,
                };
                return Ok(found.map(|_| Lowered::Fails(failure)));
            }
            tendencies.push(found.map(|(tendency, _)| tendency));
        }
        let shown = Shown::bounded(tendencies.into_iter().collect());
        shown
            .map(|shown| shown.provided(owed).map(Lowered::Holds))
            .ok_or_else(|| Error::accuracy("the error is not known to stay bounded"))
    }

    pub fn witness_of_order(&self, failure: &Failure, mut point: Point) -> Option<Finding> {
        let Failure::Order { goal, size, coefficient, var, to, direction } = failure else { return None };
        let coefficient = self.definitions.instantiate(coefficient).ok()?;
        if !is_certainly_nonzero(&coefficient, &point) || !self.is_within_reach(var, to, *direction, &point) {
            return None;
        }
        let nearby = approximate(&near(to, *direction, &Expr::num(WITNESS_DISTANCE)), &point)?;
        point.0.insert(var.clone(), (nearby, 0.into()));
        let witness = self.sides(goal).ok()?.compare(&point, 200, 2048).ok()?.witness(&point);
        let reason =
            format!("with the other symbols as in the witness, the error over {} grows without bound", size.brief(60));
        Some(Finding::refuted(&point, witness, Some(reason)))
    }

    /// Without a stated limit, a remainder is small: `O(x²)` speaks of small `x` and `O(1/x)` of large `x`. A symbol
    /// that the assumptions keep from 0 can only be large.
    fn implied_approach(&self, order: &Expr) -> Option<Approach> {
        let (Kind::BigO(size), symbols) = (order.kind(), order.symbols()) else { return None };
        let var = symbols.first().filter(|_| symbols.len() == 1)?;
        let at = |x: Rational| size.with(var, &Expr::num(x)).call(Func::Abs);
        let falls = |from: Rational| {
            let further = at(Rational::from(&from * &from));
            certain_sign(&(at(from) - further * 2), &Point::default()).is_some_and(|sign| sign.is_gt())
        };
        let (zero, infinity) = (Expr::num(0), Expr::infinity());
        let to = match [1, -1].into_iter().any(|side| self.can_reach(var, &zero, side)) {
            true if falls((1, 1000).into()) => zero,
            true if !falls(1000.into()) => return None,
            _ => infinity,
        };
        Some(Approach { var: var.clone(), to, side: Side::Both })
    }
}
