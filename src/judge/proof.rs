//! The kernel. It alone discharges obligations, and it alone makes a [`Proof`].

use super::locus::{Locus, zeros};
use super::point::{Point, certain_sign, is_certainly_nonzero, is_costly};
use super::premises::Derivation;
use super::regular::{Standing, converges, is_dominated, is_meromorphic};
use super::singular::{divisors, is_continuous};
use super::split::{BY_CASES, by_signs};
use super::{Domain, Goal};
use crate::exact::{Conditional, Obligation, Tendency, is_positive_local};
use crate::expr::{Expr, Name, Relation};
use crate::{Error, ErrorKind, budget};

/// The boxes that an interval proof of a whole statement may look at.
const PROOF_BOXES: usize = 8_000;

const BY_NORMAL_FORM: &str = "The difference of the sides has the normal form 0.";
const BY_SIGN: &str = "The sign of the difference follows from the assumptions.";
const BY_INTERVALS: &str = "Interval arithmetic shows the sign of the difference over the whole domain.";

/// Evidence that a statement holds throughout its domain, wherever both sides are defined.
#[derive(Clone, Debug)]
pub struct Proof {
    /// What is asked of the statement's unknown functions, in words.
    hypotheses: Vec<&'static str>,
}

impl Proof {
    pub(super) fn hypotheses(&self) -> &[&'static str] {
        &self.hypotheses
    }

    /// A proof of two statements at once.
    pub(super) fn and(mut self, other: Proof) -> Proof {
        self.hypotheses.extend(other.hypotheses);
        self.hypotheses.sort_unstable();
        self.hypotheses.dedup();
        self
    }
}

/// A relation that exact algebra or interval arithmetic has shown. It comes only inside a `Conditional`.
#[derive(Clone, Debug)]
pub(super) struct Shown(());

impl Shown {
    /// A remainder's order holds if the error over it stays bounded from every side.
    pub fn bounded(sides: Conditional<Vec<Tendency>>) -> Option<Conditional<Shown>> {
        let is_bounded = sides.tentative().iter().all(|side| matches!(side, Tendency::Finite(_) | Tendency::Bounded));
        is_bounded.then(|| sides.map(|_| Shown(())))
    }

    /// A relation of which one side is infinite, and the other is so too or is real.
    pub fn among_infinities(goal: &Goal, domain: &Domain) -> Option<Conditional<Shown>> {
        let ranks = [&goal.left, &goal.right].map(|side| side.infinite_sign().unwrap_or(0));
        let finite = [&goal.left, &goal.right].into_iter().find(|side| side.infinite_sign().is_none());
        let is_real = domain.compute(|ring| finite.is_none_or(|side| ring.is_real_valued(side)));
        let holds = ranks != [0, 0] && goal.relation.admits(ranks[0].cmp(&ranks[1])) && *is_real.tentative();
        holds.then(|| is_real.map(|_| Shown(())))
    }
}

/// What an attempt at a proof found.
pub(super) enum Attempt {
    /// With the last step, in words.
    Shown(Conditional<Shown>, &'static str),
    Open {
        /// Left minus right, simplified, if that is short.
        remainder: Conditional<Option<Expr>>,
        obstacle: Option<Error>,
    },
}

/// Tries to show a relation between two formulas without limits or open derivatives.
pub(super) fn attempt(goal: &Goal, domain: &Domain) -> Attempt {
    let (relation, difference) = (goal.relation, goal.difference());
    let shown = |method| Attempt::Shown(Conditional::new(Shown(())), method);
    if relation != Relation::Equal
        && difference.symbols().is_empty()
        && certain_sign(&difference, &Point::default()).is_some_and(|sign| relation.admits(sign))
    {
        return shown("The enclosures of the two constants settle their order.");
    }
    let by_intervals = |e: &Expr| {
        budget::with_share(4, || domain.sign_by_intervals(e, PROOF_BOXES)).is_some_and(|sign| sign.implies(relation))
    };
    let found = match exactly(goal, domain, &by_intervals) {
        Attempt::Open { .. } if let Some(shown) = budget::with_share(3, || by_signs(goal, domain)) => {
            Attempt::Shown(shown, BY_CASES)
        }
        found => found,
    };
    // The formula as it is written owes nothing, so intervals over it may succeed where its normal form has debts.
    let is_open = match &found {
        Attempt::Shown(shown, _) => !shown.obligations().is_empty(),
        Attempt::Open { obstacle, .. } => obstacle.as_ref().is_none_or(|error| error.kind() != ErrorKind::Undefined),
    };
    if is_open && relation != Relation::Equal && !is_costly(&difference) && by_intervals(&difference) {
        return shown(BY_INTERVALS);
    }
    found
}

/// The part of an attempt that the normal form makes. `by_intervals` may show the sign of the simplified difference.
pub(super) fn exactly(goal: &Goal, domain: &Domain, by_intervals: &dyn Fn(&Expr) -> bool) -> Attempt {
    let (relation, difference) = (goal.relation, goal.difference());
    let mut obstacle = None;
    let found = domain.compute(|ring| {
        let equal = ring.equal(&goal.left, &goal.right).inspect_err(|error| obstacle = Some(error.clone()));
        obstacle = obstacle.take().or(ring.obstacle());
        match (equal, relation) {
            (Ok(true), _) if relation.admits(0.cmp(&0)) => Ok(BY_NORMAL_FORM),
            (Ok(true) | Err(_), _) => Err(None),
            (Ok(false), Relation::Equal) => Err(ring.short_form(&difference)),
            (Ok(false), Relation::Unequal) if ring.never_vanishes(&difference) => Ok(BY_SIGN),
            _ if ring.sign_of(&difference).is_some_and(|sign| sign.implies(relation)) => Ok(BY_SIGN),
            _ if ring.searched_sign_implies(&difference, relation) => Ok(BY_SIGN),
            _ if ring.short_form(&difference).is_some_and(|short| by_intervals(&short)) => Ok(BY_INTERVALS),
            _ => Err(None),
        }
    });
    match *found.tentative() {
        Ok(method) => Attempt::Shown(found.map(|_| Shown(())), method),
        Err(_) => Attempt::Open { remainder: found.map(|result| result.err().flatten()), obstacle },
    }
}

/// Where obligations are discharged.
pub(super) struct Setting<'a> {
    pub domain: &'a Domain,
    /// A formula that is claimed to be 0, or of a weak sign. Such a claim extends to a thin set if the formula is
    /// continuous.
    pub closed_claim: Option<&'a Expr>,
    /// Proves the whole statement on a part of the domain at which an obligation fails.
    pub by_cases: &'a mut dyn FnMut(&Locus) -> Option<Proof>,
}

/// Turns a relation that was shown under obligations into a proof, or returns those that are left.
pub(super) fn prove(shown: Conditional<Shown>, setting: Setting) -> Result<Proof, Conditional<Shown>> {
    discharge(shown, setting).map(|(Shown(()), hypotheses)| Proof { hypotheses })
}

/// Releases a result whose obligations all hold throughout the domain, with what that asks of unknown functions.
/// Every command comes through here. No obligation is ever discharged because it holds at some points.
pub(super) fn discharge<T>(
    result: Conditional<T>,
    mut setting: Setting,
) -> Result<(T, Vec<&'static str>), Conditional<T>> {
    let mut hypotheses = Vec::new();
    let value = result.settle(|obligation| match setting.standing(obligation) {
        Standing::Met => true,
        Standing::Asked(hypothesis) => {
            hypotheses.push(hypothesis);
            true
        }
        Standing::Unmet => false,
    })?;
    hypotheses.dedup();
    Ok((value, hypotheses))
}

impl Setting<'_> {
    fn standing(&mut self, obligation: &Obligation) -> Standing {
        match obligation {
            Obligation::Positive { value, .. } => {
                with_locals(self.domain, value).shows(value, Relation::Greater).into()
            }
            Obligation::Generic { value, .. }
                if self.closed_claim.is_some_and(|claim| is_continuous(claim, value))
                    && is_not_identically_zero(value) =>
            {
                Standing::Met
            }
            Obligation::Generic { value, .. } | Obligation::NonZero { value, .. } => self.at_zeros(value),
            Obligation::Converges(e) => converges(e, &with_locals(self.domain, e)),
            Obligation::Dominated { integral, near } => {
                let everything = Expr::sum(near.iter().map(|(_, at)| at.clone()).chain([integral.clone()]));
                is_dominated(integral, near, &with_locals(self.domain, &everything))
            }
            Obligation::Meromorphic { body, var, at } => is_meromorphic(body, var, at, self.domain).into(),
        }
    }

    /// Either `value` has no zero, or the statement has a proof of its own at each.
    fn at_zeros(&mut self, value: &Expr) -> Standing {
        if with_locals(self.domain, value).shows(value, Relation::Unequal) {
            return Standing::Met;
        }
        if value.symbols().iter().any(|name| self.domain.is_local(name)) {
            return Standing::Unmet;
        }
        let found = zeros(value, self.domain);
        let mut standing = Standing::from(found.is_complete);
        // Every part is tried, since a failure there may be the witness that the caller is looking for.
        for locus in found.loci.iter().filter(|locus| !locus.is_empty()) {
            standing = match ((self.by_cases)(locus), standing) {
                (None, _) | (_, Standing::Unmet) => Standing::Unmet,
                (Some(proof), _) => proof.hypotheses.first().map_or(standing, |asked| Standing::Asked(asked)),
            };
        }
        standing
    }
}

/// A statement follows from premises if the rest of its derivation is zero, or has a proof of its own.
pub(super) fn by_derivation(derivation: &Derivation, rest: Option<Proof>) -> Option<Proof> {
    let own = Proof { hypotheses: derivation.hypotheses().to_vec() };
    match rest {
        Some(rest) => Some(own.and(rest)),
        None => derivation.rest().is_int(0).then_some(own),
    }
}

/// A statement holds for want of points if a divisor that it prints is zero throughout the domain.
pub(super) fn vacuously(goal: &Goal, domain: &Domain) -> Option<Proof> {
    let mut written = divisors(&goal.left).into_iter().chain(divisors(&goal.right));
    written
        .any(|divisor| !is_costly(&divisor) && domain.shows(&divisor, Relation::Equal))
        .then(|| Proof { hypotheses: Vec::new() })
}

/// The domain with what is known of the variables that the exact route has bound in `e`.
fn with_locals(domain: &Domain, e: &Expr) -> Domain {
    let positive = e.symbols().into_iter().filter(|name| is_positive_local(name));
    positive.fold(domain.clone(), |domain, name| domain.and(Expr::sym(&name), Relation::Greater))
}

/// One value that is certainly not zero proves this of a meromorphic function. It is taken where every symbol is
/// positive, since a root or a logarithm in such a function is one of a positive symbol.
fn is_not_identically_zero(value: &Expr) -> bool {
    let symbols: Vec<Name> = value.symbols().into_iter().collect();
    [(5, 13), (17, 7)].into_iter().any(|(top, bottom)| {
        let values = symbols
            .iter()
            .zip(0..)
            .map(|(name, k)| (name.clone(), ((top + 3 * k * k, bottom + 2 * k).into(), 0.into())));
        is_certainly_nonzero(value, &Point(values.collect()))
    })
}
