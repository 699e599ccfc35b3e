//! The judgement of one relation between two expressions without limits.

use std::collections::BTreeSet;

use super::compare::{AGREEMENT_BITS, Comparison, Sides};
use super::descent::tightest;
use super::domain::PROOF_BUDGET;
use super::point::{Point, certain_sign, decimal, diverges, is_certainly_nonzero, is_costly};
use super::sample::{Sampler, holds_at};
use super::{Domain, Judgement, Verdict, exact_value};
use crate::exact::{Condition, Ring};
use crate::expr::{Definitions, Expr, Func, Kind, Name, Relation};
use crate::{Error, ErrorKind, Result};

/// Sample points for a formula, and for one that needs numerical integration.
const SAMPLES: [usize; 2] = [160, 48];
/// The search gives up after this many points at which a side exhausts its budget.
const EXHAUSTED: usize = 3;

pub(super) struct Trial<'a> {
    pub domain: &'a Domain,
    pub symbols: &'a BTreeSet<Name>,
    pub definitions: &'a Definitions,
    /// What the limits in the statement rest on. Points at which these fail say nothing.
    pub pending: Vec<Condition>,
    pub steps: Vec<String>,
}

/// What the exact route found.
#[derive(Default)]
struct Attempt {
    proved: bool,
    assumes_convergence: bool,
    conditions: Vec<Condition>,
    obstacle: Option<Error>,
    /// Left minus right, simplified.
    remainder: Option<Expr>,
}

/// What the sample points showed, short of a refutation.
#[derive(Default)]
struct Tally {
    held: usize,
    divergent: Option<Point>,
    trouble: Option<Error>,
    exhausted: usize,
}

impl<'a> Trial<'a> {
    pub fn new(domain: &'a Domain, symbols: &'a BTreeSet<Name>, definitions: &'a Definitions) -> Self {
        Self { domain, symbols, definitions, pending: Vec::new(), steps: Vec::new() }
    }

    pub fn sampler(&self, formulas: &[&Expr]) -> Sampler<'a> {
        Sampler::new(self.domain, self.symbols, formulas)
    }

    pub fn run(mut self, left: &Expr, relation: Relation, right: &Expr) -> Result<Judgement> {
        let constant = self.symbols.is_empty() && self.pending.is_empty() && relation != Relation::Equal;
        if constant && certain_sign(&(left - right), &Point::default()).is_some_and(|sign| relation.admits(sign)) {
            self.steps.push("The enclosures of the two constants settle their order.".into());
            return Ok(Judgement { steps: self.steps, ..Judgement::new(Verdict::Proved) });
        }
        let attempt = self.attempt(left, relation, right);
        let sides = Sides::new(self.definitions.instantiate(left)?, self.definitions.instantiate(right)?);
        let unmet = self.unmet(&[&self.pending[..], &attempt.conditions].concat(), &sides);
        let by_example = sides.left != *left || sides.right != *right;
        let judgement = if attempt.proved && unmet.is_none() {
            self.cross_check(&sides, relation, &attempt, attempt.assumes_convergence && !by_example)?
        } else {
            self.search(&sides, relation, &attempt, unmet, by_example)?
        };
        Ok(Judgement { steps: self.steps, ..judgement })
    }

    fn attempt(&mut self, left: &Expr, relation: Relation, right: &Expr) -> Attempt {
        let oracle = self.domain.oracle();
        let mut ring = Ring::new(&oracle);
        let (difference, mut attempt) = (left - right, Attempt::default());
        match ring.equal(left, right) {
            Ok(true) => {
                attempt.proved = relation.admits(0.cmp(&0));
                self.steps.extend(attempt.proved.then(|| "The difference of the sides has the normal form 0.".into()));
            }
            Ok(false) if relation == Relation::Equal => attempt.remainder = ring.short_form(&difference),
            Ok(false) => {
                attempt.proved = ring.sign_of(&difference).is_some_and(|sign| sign.implies(relation));
                self.steps
                    .extend(attempt.proved.then(|| "The sign of the difference follows from the assumptions.".into()));
            }
            Err(error) => attempt.obstacle = Some(error),
        }
        let exists = attempt.obstacle.as_ref().is_none_or(|error| error.kind() != ErrorKind::Undefined);
        if !attempt.proved && relation != Relation::Equal && exists {
            let shows =
                |e: &Expr| self.domain.sign_by_intervals(e, PROOF_BUDGET).is_some_and(|sign| sign.implies(relation));
            attempt.proved = ring.short_form(&difference).is_some_and(|short| shows(&short));
            if !attempt.proved && !is_costly(&difference) && shows(&difference) {
                attempt.proved = true;
                ring.conditions.clear();
            }
            self.steps.extend(
                attempt
                    .proved
                    .then(|| "Interval arithmetic shows the sign of the difference over the whole domain.".into()),
            );
        }
        let at = self.steps.len() - usize::from(attempt.proved);
        self.steps.splice(at..at, ring.methods.iter().map(|method| method.to_string()));
        Attempt {
            conditions: ring.conditions,
            obstacle: attempt.obstacle.or(ring.obstacle),
            assumes_convergence: ring.assumes_convergence,
            ..attempt
        }
    }

    /// The first condition that is not discharged. One that fails only on a thin set is, if the sides have no jumps.
    pub fn unmet(&self, conditions: &[Condition], sides: &Sides) -> Option<Condition> {
        let jumps = [&sides.left, &sides.right]
            .iter()
            .any(|side| side.any(|kind| matches!(kind, Kind::Call(Func::Sign | Func::Floor | Func::Arg, _))));
        let points: Vec<Point> = self.sampler(&[]).points(if conditions.is_empty() { 0 } else { 4 }).collect();
        let somewhere = |condition: &Condition| {
            points
                .iter()
                .any(|point| is_certainly_nonzero(&condition.value, &with_locals(&condition.value, point.clone())))
        };
        conditions.iter().find(|condition| !(condition.removable && !jumps && somewhere(condition))).cloned()
    }

    pub fn admits(conditions: &[Condition], point: &Point) -> bool {
        conditions.iter().all(|condition| {
            let local = condition.value.symbols().iter().any(|name| !point.0.contains_key(name));
            if local { condition.removable } else { holds_at(&condition.value, condition.relation, point) }
        })
    }

    /// Evaluates a proved relation from its definitions. That also shows that it is not true for want of points.
    /// A proof that takes convergence for granted is `wary`, and looks at many points for a divergence.
    fn cross_check(&mut self, sides: &Sides, relation: Relation, attempt: &Attempt, wary: bool) -> Result<Judgement> {
        let (mut checked, mut trouble) = (0, None);
        for point in
            self.sampler(&[&sides.left, &sides.right]).points(40).filter(|point| Self::admits(&self.pending, point))
        {
            match sides.compare(&point, 32, 300) {
                Ok(comparison) if contradicts(&comparison, relation) => {
                    if !Self::admits(&attempt.conditions, &point) {
                        return Ok(refuted(&comparison, &point));
                    }
                    let witness = comparison.witness(&point);
                    let message = format!(
                        "the exact route proves what the certified route contradicts: {} against {} at {:?}",
                        witness.left, witness.right, witness.at
                    );
                    return Err(Error::new(ErrorKind::Internal, message));
                }
                Ok(comparison)
                    if relation == Relation::Equal
                        || relation == Relation::Unequal
                        || comparison.left.im().contains_zero() =>
                {
                    checked += 1
                }
                Ok(_) => {}
                Err(error) if wary && diverges(&error) => return Ok(divergence_at(&point)),
                Err(error) if error.kind() == ErrorKind::Undefined || checked > 0 => trouble = trouble.or(Some(error)),
                Err(error) if wary => {
                    let reason = format!("it holds if every integral and sum converges, but {}", error.message());
                    return Ok(Judgement::new(Verdict::Undecided).because(reason));
                }
                Err(error) => {
                    self.steps.push(format!("No numerical check was possible: {}.", error.message()));
                    return Ok(Judgement::new(Verdict::Proved));
                }
            }
            if checked
                >= if wary {
                    20
                } else if sides.costly {
                    1
                } else {
                    2
                }
            {
                break;
            }
        }
        if checked == 0 {
            let cause = trouble.map_or(String::new(), |error| format!(": {}", error.message()));
            return Ok(Judgement::new(Verdict::Undecided)
                .because(format!("no point was found at which both sides are defined{cause}")));
        }
        self.steps.push(format!(
            "Both sides were also enclosed from their definitions at {checked} point(s), with the same result."
        ));
        Ok(Judgement::new(Verdict::Proved))
    }

    /// Looks for a witness, and otherwise says how far the sample points bear the relation out.
    fn search(
        &mut self,
        sides: &Sides,
        relation: Relation,
        attempt: &Attempt,
        unmet: Option<Condition>,
        by_example: bool,
    ) -> Result<Judgement> {
        let mut tally = Tally::default();
        let count =
            if sides.left.size() + sides.right.size() > 50_000 { 12 } else { SAMPLES[usize::from(sides.costly)] };
        let mut found: Option<Judgement> = None;
        let sampler = self.sampler(&[&sides.left, &sides.right]);
        let tight = std::iter::once_with(|| tightest(self.domain, sides, relation, sampler.points(40))).flatten();
        let meter = crate::certified::Meter::start();
        for (index, point) in
            sampler.points(count).chain(tight).filter(|point| Self::admits(&self.pending, point)).enumerate()
        {
            let refutation = self.test(sides, relation, attempt, &point, &mut tally)?;
            found = refutation.filter(|new| found.is_none() || !is_faint(new)).or(found);
            // A few more points may give a witness that is plainer to see.
            if found.as_ref().is_some_and(|judgement| !is_faint(judgement) || index >= 5)
                || tally.exhausted >= EXHAUSTED
                || meter.budgets_spent() > 4.0
            {
                break;
            }
        }
        if let Some(judgement) = found {
            self.steps.push("The sides were enclosed from their definitions at the witness.".into());
            self.steps.extend(by_example.then(|| "Each arbitrary function was replaced by its example.".into()));
            return Ok(judgement);
        }
        let undecided = |reason: String| Ok(Judgement::new(Verdict::Undecided).because(reason));
        let obstacle = attempt.obstacle.as_ref();
        if let Some(error) =
            obstacle.filter(|error| error.kind() == ErrorKind::Undefined && (tally.held == 0 || diverges(error)))
        {
            return undecided(error.message().into());
        }
        if let Some(point) = tally.divergent {
            return Ok(divergence_at(&point));
        }
        let unproved = match (&unmet, obstacle) {
            (Some(condition), _) => describe(condition),
            (None, Some(error)) => error.message().to_owned(),
            (None, None) if relation == Relation::Equal => "the normal form does not reduce the difference to 0".into(),
            (None, None) => "the sign of the difference is not established over the whole domain".into(),
        };
        let needed = if self.symbols.is_empty() || tally.trouble.is_none() { 1 } else { 8 };
        let limited = unmet.is_some_and(|condition| self.pending.contains(&condition));
        if tally.held < needed || tally.exhausted >= EXHAUSTED && tally.held < 2 * needed || limited || by_example {
            let numerically = match tally.trouble {
                _ if by_example && tally.held > 0 => {
                    "an example of an arbitrary function shows nothing about the others".into()
                }
                _ if limited => return undecided(unproved),
                Some(error) => error.message().to_owned(),
                None => "no sample point was usable".into(),
            };
            return undecided(format!("{unproved}, and {numerically}"));
        }
        if relation != Relation::Equal {
            return undecided(format!("{unproved}, though it holds at all {} points that were tried", tally.held));
        }
        self.steps.push(format!("The sides agree to 30 digits or more at {} point(s).", tally.held));
        Ok(Judgement::new(Verdict::Agrees).because(unproved))
    }

    /// A refutation at this point, if there is one.
    fn test(
        &self,
        sides: &Sides,
        relation: Relation,
        attempt: &Attempt,
        point: &Point,
        tally: &mut Tally,
    ) -> Result<Option<Judgement>> {
        let highest = sides.highest_precision();
        let thorough = tally.held < 2 && relation == Relation::Equal;
        let bits = match (thorough, sides.costly) {
            (true, true) => {
                (sides.spread(point) + 40).clamp(AGREEMENT_BITS, 800).max(if self.symbols.is_empty() { 240 } else { 0 })
            }
            (true, false) => (sides.spread(point) + 1000).min(highest - 100),
            (false, true) => AGREEMENT_BITS,
            (false, false) => 300,
        };
        // The quick pass finds most witnesses, and is all there is when the precise one runs out of budget.
        let comparison = match sides.compare(point, AGREEMENT_BITS, highest.min(if sides.costly { 512 } else { 4096 }))
        {
            Ok(quick) if !quick.apart() && bits > AGREEMENT_BITS => sides
                .compare(point, bits, highest.min(4 * bits))
                .ok()
                .filter(|precise| precise.apart() || precise.shared_bits > quick.shared_bits)
                .unwrap_or(quick),
            Ok(quick) => quick,
            Err(error) => {
                tally.divergent = tally.divergent.take().or(diverges(&error).then(|| point.clone()));
                tally.exhausted += usize::from(error.kind() == ErrorKind::Limit);
                tally.trouble.get_or_insert(error);
                return Ok(None);
            }
        };
        if contradicts(&comparison, relation) {
            return Ok(Some(refuted(&comparison, point)));
        }
        if relation == Relation::Equal {
            if let Some(remainder) = attempt.remainder.as_ref().filter(|_| Self::admits(&attempt.conditions, point))
                && let Some(judgement) = self.by_remainder(remainder, sides, &comparison, point)?
            {
                return Ok(Some(judgement));
            }
            if comparison.shared_bits >= AGREEMENT_BITS {
                tally.held += 1;
            } else {
                tally
                    .trouble
                    .get_or_insert(Error::accuracy("the enclosures of the sides overlap, but in fewer than 30 digits"));
            }
        } else if comparison.order().is_some() || relation == Relation::Unequal && comparison.apart() {
            tally.held += 1;
        } else if !comparison.apart()
            && exact_value(&(&sides.left - &sides.right).substitute(&point.values())).is_some_and(|gap| gap == 0)
        {
            if !relation.admits(0.cmp(&0)) && (relation == Relation::Unequal || comparison.left.is_real()) {
                return Ok(Some(refuted(&comparison, point).because("the sides are exactly equal there")));
            }
            tally.held += 1;
        }
        Ok(None)
    }

    /// A difference too small for the sides to show may still be certified from the exact remainder.
    fn by_remainder(
        &self,
        remainder: &Expr,
        sides: &Sides,
        comparison: &Comparison,
        point: &Point,
    ) -> Result<Option<Judgement>> {
        let Some(gap) = point.enclose(remainder, 256).ok().filter(|gap| gap.is_finite() && !gap.contains_zero()) else {
            return Ok(None);
        };
        if !gap.overlaps(&comparison.left.sub(&comparison.right, comparison.prec)) {
            return Err(Error::new(
                ErrorKind::Internal,
                format!("the exact remainder {} is not the difference of the sides", remainder.brief(200)),
            ));
        }
        let bits = (comparison.left.log2_upper() - gap.log2_upper() + 64.0).clamp(128.0, 1e9) as i64;
        let precise = (bits < sides.highest_precision())
            .then(|| sides.compare(point, bits, sides.highest_precision()).ok())
            .flatten();
        let mut judgement = refuted(precise.as_ref().filter(|precise| precise.apart()).unwrap_or(comparison), point);
        judgement.witness.iter_mut().for_each(|witness| witness.difference = Some(decimal(&gap, 10, 256)));
        Ok(Some(judgement))
    }
}

fn contradicts(comparison: &Comparison, relation: Relation) -> bool {
    if relation == Relation::Equal {
        comparison.apart()
    } else {
        comparison.order().is_some_and(|order| !relation.admits(order))
    }
}

fn divergence_at(point: &Point) -> Judgement {
    let at: Vec<String> = point.describe().into_iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let place = if at.is_empty() { String::new() } else { format!(" at {}", at.join(", ")) };
    Judgement::new(Verdict::Undecided).because(format!("an integral or a sum diverges{place}"))
}

/// Whether a witness's sides differ only after their first few digits.
fn is_faint(judgement: &Judgement) -> bool {
    judgement
        .witness
        .as_ref()
        .is_some_and(|witness| witness.left.len() > 6 && witness.left.get(..6) == witness.right.get(..6))
}

fn refuted(comparison: &Comparison, point: &Point) -> Judgement {
    Judgement { witness: Some(comparison.witness(point)), ..Judgement::new(Verdict::Refuted) }
}

/// Gives the exact route's own variables a value too.
fn with_locals(e: &Expr, mut point: Point) -> Point {
    for name in e.symbols() {
        point.0.entry(name).or_insert(((5, 13).into(), 0.into()));
    }
    point
}

/// A condition as one would write it: `a < 2`, not `-(a - 2) > 0`.
pub(super) fn phrase(Condition { value, relation, .. }: &Condition) -> String {
    let sign = |rising: bool| if rising || *relation == Relation::Unequal { relation.signs().0 } else { "<" };
    let solved = value.symbols().into_iter().find_map(|name| {
        let (slope, root) = Domain::linear(value, &name)
            .filter(|(slope, root)| slope.symbols().is_empty() && root.symbols().is_empty())?;
        let rising = certain_sign(&slope, &Point::default())?.is_gt();
        Some(format!("{name} {} {}", sign(rising), exact_value(&root).map_or(root, Expr::num)))
    });
    solved.unwrap_or_else(|| match value.kind() {
        Kind::Neg(inner) => format!("{} {} 0", inner.brief(2000), sign(false)),
        _ => format!("{} {} 0", value.brief(2000), sign(true)),
    })
}

pub(super) fn describe(condition: &Condition) -> String {
    format!("the assumptions do not show that {}, and otherwise {}", phrase(condition), condition.otherwise)
}
