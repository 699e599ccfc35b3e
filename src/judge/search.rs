//! The search for a witness, and what its points show if there is none.

use super::compare::{AGREEMENT_BITS, Comparison, Sides};
use super::descent::tightest;
use super::finding::Finding;
use super::landmark::Landmarks;
use super::locus::{Locus, closed_edges, zeros};
use super::point::{Point, decimal};
use super::proof::{self, Setting};
use super::trial::Trial;
use super::{Goal, exact_value, wording};
use crate::error::Cause;
use crate::exact::{Conditional, Obligation};
use crate::expr::{Expr, Func, Kind, Relation};
use crate::{Error, ErrorKind, Result, budget};

/// How many points of each kind are looked at.
struct Effort {
    samples: usize,
    /// The points through which landmarks are sought, and how many of those that this gives are kept.
    bases: usize,
    landmarks: usize,
    /// The precision at which the first comparison at a point gives up.
    quick_precision: i64,
}

const CHEAP: Effort = Effort { samples: 160, bases: 3, landmarks: 120, quick_precision: 4096 };
const QUADRATURE: Effort = Effort { samples: 48, bases: 1, landmarks: 24, quick_precision: 512 };
const HUGE: Effort = Effort { samples: 12, bases: 1, landmarks: 12, quick_precision: 4096 };
/// A formula with more nodes is huge.
const HUGE_NODES: usize = 50_000;
/// So many samples come first, since a witness among them is easy to check by hand.
const PLAIN_SAMPLES: usize = 6;
/// The samples that come before an attempt to prove an inequality.
const GLANCE: usize = 10;
/// Each level of special cases gets this fraction of the samples above it.
const CASE_DIVISOR: usize = 6;
/// Agreement needs so many points, if others gave no value.
const FEWEST_AGREEMENTS: usize = 8;
/// The first points are compared in far more digits, to find a term that is too small to show in 30.
const THOROUGH_POINTS: usize = 2;
/// The search ends after so many points at which one evaluation ran out of its budget.
const MOST_EXHAUSTED: usize = 3;
/// With less work than this left, a point that runs out ends the search.
const LAST_RESERVE: u64 = budget::SECOND / 4;
/// An overlap in no digit is no failure if it is narrower than this power of two. Both sides are then about 0.
const NEGLIGIBLE_BITS: f64 = -100.0;

/// What the points have shown so far.
#[derive(Default)]
struct Tally {
    held: Vec<Point>,
    /// The fewest bits in which the sides agreed.
    bits: Option<i64>,
    /// Points at which the sides may have values, which could not be found.
    failed: Vec<(Point, Error)>,
    /// Why some point had no value or no digit.
    silence: Option<Error>,
    divergent: Option<Point>,
    refutation: Option<Finding>,
    tested: Vec<Point>,
}

pub(super) struct Search<'s, 'a> {
    trial: &'s mut Trial<'a>,
    /// The goal as it was posed, and its form without limits, which is right where `lowering` holds.
    goal: &'s Goal,
    relation: Relation,
    sides: Sides,
    by_example: bool,
    lowering: &'s Conditional<()>,
    /// The difference of the sides as the exact route left it, with what that still owes.
    remainder: &'s Conditional<Option<Expr>>,
    obstacle: Option<Error>,
    effort: &'static Effort,
    tally: Tally,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(
        trial: &'s mut Trial<'a>,
        goal: &'s Goal,
        plain: &Goal,
        lowering: &'s Conditional<()>,
        remainder: &'s Conditional<Option<Expr>>,
        obstacle: Option<Error>,
    ) -> Result<Self> {
        let sides = trial.sides(plain)?;
        let by_example = sides.left != plain.left || sides.right != plain.right;
        let effort = match sides.costly {
            _ if sides.left.size() + sides.right.size() > HUGE_NODES => &HUGE,
            true => &QUADRATURE,
            false => &CHEAP,
        };
        let (relation, tally) = (plain.relation, Tally::default());
        Ok(Self { trial, goal, relation, sides, by_example, lowering, remainder, obstacle, effort, tally })
    }

    /// A refutation at one of the first few points.
    pub fn glance(mut self) -> Result<Option<Finding>> {
        let points: Vec<Point> = self.trial.sampler(&[&self.sides.left, &self.sides.right]).points(GLANCE).collect();
        self.test_all(points.into_iter())?;
        Ok(self.refutation())
    }

    pub fn run(mut self) -> Result<Finding> {
        let domain = self.trial.domain.clone();
        let symbols = self.trial.symbols.clone();
        let formula =
            Goal { left: self.sides.left.clone(), relation: self.relation, right: self.sides.right.clone() }.both();
        let sampler = super::sample::Sampler::new(&domain, &symbols, &[&formula]);
        let count = (self.effort.samples / CASE_DIVISOR.pow(self.trial.depth as u32)).max(PLAIN_SAMPLES);
        let mut samples = sampler.points(count);
        let plain: Vec<Point> = samples.by_ref().take(PLAIN_SAMPLES).collect();
        self.test_all(plain.iter().cloned())?;
        if let Some(refutation) = self.refutation() {
            return Ok(refutation);
        }

        let doubts =
            self.lowering.obligations().iter().chain(self.remainder.obligations()).filter_map(Obligation::value);
        let landmarks = Landmarks::new(&formula, doubts.cloned(), &domain, &symbols, plain.first());
        let marked = landmarks.points(&domain, &plain[..plain.len().min(self.effort.bases)]);
        let mut is_thorough = self.test_all(marked.iter().take(self.effort.landmarks).cloned())?;
        let special = self.special_cases(&landmarks);
        if self.tally.refutation.is_none() {
            let known: Vec<Point> = plain.iter().chain(&marked).cloned().chain(sampler.points(40)).collect();
            is_thorough &=
                self.test_all(budget::with_share(2, || landmarks.other_signs(&domain, &known)).into_iter())?;
            // Some work is kept for the neighbours of points that gave no value.
            budget::within(budget::left() / 3 * 2, || self.test_all(samples))?;
        }
        if self.tally.refutation.is_none() {
            self.test_all(tightest(&domain, &self.sides, self.relation, sampler.points(40)).into_iter())?;
        }
        Ok(self.refutation().unwrap_or_else(|| self.conclusion(&landmarks, special, is_thorough)))
    }

    /// Judges the goal anew on closed edges, at jumps, and wherever its limits may have another value. The result is
    /// the weakest finding, if that is no agreement.
    fn special_cases(&mut self, landmarks: &Landmarks) -> Option<Finding> {
        let domain = self.trial.domain.clone();
        let (mut loci, mut unsolved) = (Vec::<Locus>::new(), None);
        if self.tally.refutation.is_none() && self.trial.depth < 2 {
            loci.extend(closed_edges(&domain));
            for value in &landmarks.jumps {
                let found = zeros(value, &domain);
                loci.extend(found.loci);
                if !found.is_complete && !domain.shows(value, Relation::Unequal) {
                    let reason = format!("it jumps where {} = 0, which could not be solved", value.brief(60));
                    unsolved = Some(Finding::Undecided(reason));
                }
            }
        }
        for locus in loci.iter().filter(|locus| locus.has_sample()) {
            self.trial.judge_case(self.goal, locus);
        }
        self.tally.refutation = self.tally.refutation.take().or(self.trial.refuted_case());
        let mut findings = self.trial.cases.iter().map(|(_, finding)| finding);
        findings.find(|finding| matches!(finding, Finding::Undecided(_))).cloned().or(unsolved)
    }

    fn refutation(&mut self) -> Option<Finding> {
        let refutation = self.tally.refutation.take()?;
        self.trial.steps.push("The sides were enclosed from their definitions at the witness.".into());
        if self.by_example {
            self.trial.steps.push("Each arbitrary function was replaced by its example.".into());
        }
        Some(refutation)
    }

    /// Tests points until one refutes, and says whether the budget lasted.
    fn test_all(&mut self, points: impl Iterator<Item = Point>) -> Result<bool> {
        for point in points {
            // A few more points may give a witness that is plainer to see.
            if self
                .tally
                .refutation
                .as_ref()
                .is_some_and(|found| !is_faint(found) || self.tally.tested.len() >= PLAIN_SAMPLES)
            {
                break;
            }
            let exhausted = self.tally.failed.iter().filter(|(_, error)| error.is_caused_by(Cause::Budget)).count();
            if budget::is_spent() || exhausted >= MOST_EXHAUSTED {
                return Ok(false);
            }
            self.tally.tested.push(point.clone());
            let (costly, cheap): (Vec<_>, Vec<_>) =
                self.lowering.obligations().iter().cloned().partition(|owed| owed.value().is_none());
            if self.trial.holds_at(&cheap, &point)
                && self.trial.examples_fit(self.goal, &point)
                && let Some(found) = self.test(&point)?
                && self.trial.holds_at(&costly, &point)
                && (self.tally.refutation.is_none() || !is_faint(&found))
            {
                self.tally.refutation = Some(found);
            }
        }
        Ok(!budget::is_spent())
    }

    /// The sides at a point, first quickly, which finds most witnesses, and then in more digits if that is affordable.
    fn compare(&self, point: &Point) -> Result<Comparison> {
        let (sides, highest) = (&self.sides, self.sides.highest_precision());
        let quick = sides.compare(point, AGREEMENT_BITS, highest.min(self.effort.quick_precision))?;
        if quick.apart() {
            return Ok(quick);
        }
        let thorough = self.tally.held.len() < THOROUGH_POINTS && self.relation == Relation::Equal;
        let bits = sides.bits_worth_comparing(point, thorough);
        if bits <= AGREEMENT_BITS {
            return Ok(quick);
        }
        let precise = budget::with_share(3, || sides.compare(point, bits, highest.min(4 * bits))).ok();
        Ok(precise.filter(|precise| precise.apart() || precise.shared_bits > quick.shared_bits).unwrap_or(quick))
    }

    /// A refutation at this point, if there is one.
    fn test(&mut self, point: &Point) -> Result<Option<Finding>> {
        let comparison = match self.compare(point) {
            Ok(comparison) => comparison,
            // The search as a whole has run out, which says nothing about this point.
            Err(error) if error.is_caused_by(Cause::Budget) && budget::left() < LAST_RESERVE => {
                budget::forfeit();
                return Ok(None);
            }
            Err(error) => {
                self.tally.note(point, error);
                return Ok(None);
            }
        };
        if comparison.contradicts(self.relation) {
            return Ok(Some(Finding::refuted(point, comparison.witness(point), None)));
        }
        if self.relation == Relation::Equal {
            self.test_equation(&comparison, point)
        } else {
            Ok(self.test_order(&comparison, point))
        }
    }

    fn test_equation(&mut self, comparison: &Comparison, point: &Point) -> Result<Option<Finding>> {
        if let Some(refutation) = self.by_remainder(comparison, point)? {
            return Ok(Some(refutation));
        }
        let overlap = Error::accuracy("the enclosures of the sides overlap, but in fewer than 30 digits");
        if comparison.shared_bits >= AGREEMENT_BITS {
            self.tally.held.push(point.clone());
            self.tally.bits = self.tally.bits.into_iter().chain([comparison.shared_bits]).min();
        } else if comparison.log2_width() < NEGLIGIBLE_BITS {
            self.tally.silence.get_or_insert(overlap);
        } else {
            self.tally.failed.push((point.clone(), overlap));
        }
        Ok(None)
    }

    fn test_order(&mut self, comparison: &Comparison, point: &Point) -> Option<Finding> {
        let is_settled = comparison.order().is_some() || self.relation == Relation::Unequal && comparison.apart();
        let difference = || (&self.sides.left - &self.sides.right).substitute(&point.values());
        let is_tie = !is_settled && !comparison.apart() && exact_value(&difference()).is_some_and(|gap| gap == 0);
        if is_tie
            && !self.relation.admits(0.cmp(&0))
            && (self.relation == Relation::Unequal || comparison.left.is_real())
        {
            return Some(Finding::refuted(
                point,
                comparison.witness(point),
                Some("the sides are exactly equal there".into()),
            ));
        }
        if is_settled || is_tie {
            self.tally.held.push(point.clone());
        }
        None
    }

    /// A difference too small for the sides to show may still be certified from the exact remainder.
    fn by_remainder(&self, comparison: &Comparison, point: &Point) -> Result<Option<Finding>> {
        let Some(remainder) = self.remainder.tentative() else { return Ok(None) };
        let gap = point.enclose(remainder, 256).ok().filter(|gap| gap.is_finite() && !gap.contains_zero());
        let Some(gap) = gap.filter(|_| self.trial.holds_at(self.remainder.obligations(), point)) else {
            return Ok(None);
        };
        if !gap.overlaps(&comparison.left.sub(&comparison.right, comparison.prec)) {
            let message = format!("the exact remainder {} is not the difference of the sides", remainder.brief(200));
            return Err(Error::new(ErrorKind::Internal, message));
        }
        let (bits, highest) = (
            (comparison.left.log2_upper() - gap.log2_upper() + 64.0).clamp(128.0, 1e9) as i64,
            self.sides.highest_precision(),
        );
        let precise = if bits < highest { self.sides.compare(point, bits, highest).ok() } else { None };
        let shown = precise.as_ref().filter(|precise| precise.apart()).unwrap_or(comparison);
        // On a cut an enclosure may hold the values of both banks, and show the reader nothing.
        if !shown.apart() && shown.shared_bits == 0 && shown.log2_width() > NEGLIGIBLE_BITS {
            return Ok(None);
        }
        let mut witness = shown.witness(point);
        witness.difference = Some(decimal(&gap, 10, 256));
        Ok(Some(Finding::refuted(point, witness, None)))
    }

    /// Why there is no proof.
    fn unproved(&self) -> String {
        match &self.obstacle {
            Some(error) => error.message().to_owned(),
            _ if self.relation == Relation::Equal => "the normal form does not reduce the difference to 0".into(),
            _ => "the sign of the difference is not established over the whole domain".into(),
        }
    }

    /// What the limits and derivatives rest on, unless it is met or the statement agrees wherever it fails.
    fn unmet_lowering(&mut self) -> Option<Finding> {
        let (domain, goal, lowering) = (self.trial.domain.clone(), self.goal, self.lowering.clone());
        let trial = &mut *self.trial;
        let mut by_cases = |locus: &Locus| match trial.judge_case(goal, locus) {
            Finding::Proved(proof) => Some(proof),
            _ => None,
        };
        let left = proof::discharge(lowering, Setting { domain: &domain, closed_claim: None, by_cases: &mut by_cases })
            .err()?;
        Some(self.trial.refuted_case().unwrap_or_else(|| Finding::Undecided(wording::unmet(&left.obligations()[0]))))
    }

    /// Whether a δ stands outside all integrals, and the domain may meet its support.
    fn has_bare_delta(&self) -> bool {
        let nodes = [&self.sides.left, &self.sides.right]
            .map(|side| side.nodes_where(|kind| !matches!(kind, Kind::Integral(_))));
        nodes.into_iter().flatten().any(|node| {
            matches!(node.kind(), Kind::Call(Func::Dirac, args) if !self.trial.domain.shows(&args[0], Relation::Unequal))
        })
    }

    /// The finding when no point refutes.
    fn conclusion(&mut self, landmarks: &Landmarks, special: Option<Finding>, is_thorough: bool) -> Finding {
        let held = self.tally.held.len();
        match &self.obstacle {
            Some(error) if error.is_caused_by(Cause::Divergence) => return Finding::Undecided(error.message().into()),
            Some(error) if error.kind() == ErrorKind::Undefined && held == 0 => {
                return Finding::Silent(error.message().into());
            }
            _ => {}
        }
        if let Some(point) = &self.tally.divergent {
            return Finding::Undecided(format!("an integral or a sum diverges{}", wording::at(point)));
        }
        if let Some(finding) = self.unmet_lowering() {
            return finding;
        }
        let unproved = self.unproved();
        let undecided = |numerically: &str| Finding::Undecided(format!("{unproved}, and {numerically}"));
        if self.by_example && held > 0 {
            return undecided("an example of an arbitrary function shows nothing about the others");
        }
        if self.has_bare_delta() {
            return undecided("points cannot show the weight of Dirac's δ; put the statement under an integral");
        }
        if self.relation != Relation::Equal && held > 0 {
            return Finding::Undecided(format!("{unproved}, though it holds at all {held} points that were tried"));
        }
        if let Some((point, error)) = self.tally.failed.iter().find(|(point, _)| !self.is_excused(point, landmarks)) {
            return undecided(&format!("{}{}", error.message(), wording::at(point)));
        }
        if let Some(seam) = landmarks.unseen_side(&self.trial.domain, &self.tally.tested) {
            return undecided(&format!("the formula changes where {} changes sign, which may happen", seam.brief(60)));
        }
        let needed = FEWEST_AGREEMENTS.min(self.tally.tested.len().div_ceil(2));
        match (special, &self.tally.silence) {
            _ if !is_thorough || budget::is_spent() && held < FEWEST_AGREEMENTS => {
                undecided(budget::exhausted().message())
            }
            (Some(Finding::Undecided(reason)), _) => undecided(&reason),
            (_, Some(error)) if held < needed => Finding::Silent(format!("{unproved}, and {}", error.message())),
            _ if held < needed.max(1) => undecided("too few sample points were usable"),
            _ => self.agreement(unproved),
        }
    }

    fn agreement(&mut self, reason: String) -> Finding {
        let bits = self.tally.bits.unwrap_or(AGREEMENT_BITS).min(self.sides.highest_precision());
        let (digits, held) = ((bits as f64 * std::f64::consts::LOG10_2) as usize, self.tally.held.len());
        self.trial.steps.push(format!("The sides agree to {digits} digits or more at {held} point(s)."));
        if !self.tally.failed.is_empty() {
            let count = self.tally.failed.len();
            self.trial.steps.push(format!("{count} isolated or extreme point(s) could not be evaluated."));
        }
        let cases = self.trial.cases.iter().filter(|(_, finding)| matches!(finding, Finding::Agrees { .. }));
        cases.fold(Finding::Agrees { digits, reason }, |all, (_, finding)| all.and(finding.clone()))
    }

    /// Whether a failed evaluation says nothing against a region. The point is either extreme, in a part of the domain
    /// that agrees elsewhere, or isolated, as a pole is.
    fn is_excused(&self, point: &Point, landmarks: &Landmarks) -> bool {
        let cell = landmarks.cell(point);
        let shares_cell = |other: &Point| {
            landmarks
                .cell(other)
                .iter()
                .zip(&cell)
                .all(|(theirs, own)| own.is_none_or(|sign| sign.is_eq()) || theirs == own)
        };
        let agrees = |near: &Point| {
            self.sides
                .compare(near, AGREEMENT_BITS, self.effort.quick_precision)
                .is_ok_and(|c| !c.apart() && c.shared_bits >= AGREEMENT_BITS)
        };
        let domain = &self.trial.domain;
        (point.is_extreme(domain) || landmarks.is_near(point)) && self.tally.held.iter().any(shares_cell)
            || point.neighbours(domain).iter().any(agrees)
    }
}

impl Tally {
    fn note(&mut self, point: &Point, error: Error) {
        if error.is_caused_by(Cause::Divergence) {
            self.divergent.get_or_insert_with(|| point.clone());
        } else if error.kind() == ErrorKind::Undefined {
            self.silence.get_or_insert(error);
        } else {
            self.failed.push((point.clone(), error));
        }
    }
}

/// Whether a witness's sides differ only after their first few digits.
fn is_faint(finding: &Finding) -> bool {
    const SHARED: usize = 6;
    let Finding::Refuted(refutation) = finding else { return false };
    let (left, right) = (&refutation.witness.left, &refutation.witness.right);
    left.len() > SHARED && left.get(..SHARED) == right.get(..SHARED)
}
