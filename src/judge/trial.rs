//! The trial of one relation: a proof if there is one, and otherwise a search.

use std::collections::BTreeSet;

use super::compare::Sides;
use super::everywhere::strictly;
use super::finding::Finding;
use super::leibniz::differentiated;
use super::limits::Lowered;
use super::locus::Locus;
use super::point::{Point, holds_at, is_costly};
use super::proof::{self, Attempt, Proof, Setting, Shown};
use super::sample::Sampler;
use super::search::Search;
use super::{Domain, wording};
use crate::error::Cause;
use crate::exact::{Conditional, Obligation};
use crate::expr::{Definitions, Expr, Kind, Name, Relation};
use crate::{Error, ErrorKind, Result, budget};

/// How deep cases may be nested in cases.
const DEEPEST_CASE: usize = 3;
/// A proof is evaluated at up to so many points, until two give values. One does if it needs quadrature.
const CHECKED_POINTS: usize = 40;
const CHECKED_BITS: i64 = 32;
const CHECKED_PRECISION: i64 = 300;

/// A relation between two formulas whose definitions are expanded.
#[derive(Clone)]
pub(super) struct Goal {
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
}

impl Goal {
    pub fn difference(&self) -> Expr {
        &self.left - &self.right
    }

    /// A node that holds both sides, whatever would cancel in their difference.
    pub fn both(&self) -> Expr {
        Expr::new(Kind::Add(vec![self.left.clone(), self.right.clone()]))
    }

    pub fn map(&self, change: impl Fn(&Expr) -> Expr) -> Goal {
        Goal { left: change(&self.left), relation: self.relation, right: change(&self.right) }
    }

    /// The goal with each side rewritten under obligations.
    pub fn try_rewrite(
        &self,
        mut rewrite: impl FnMut(&Expr) -> Result<Conditional<Expr>>,
    ) -> Result<Conditional<Goal>> {
        let (left, right) = (rewrite(&self.left)?, rewrite(&self.right)?);
        Ok(left.and_then(|left| right.map(|right| Goal { left, relation: self.relation, right })))
    }
}

pub(super) struct Trial<'a> {
    /// The part of the domain that bears on the goal, and its symbols.
    pub domain: Domain,
    pub symbols: BTreeSet<Name>,
    pub definitions: &'a Definitions,
    /// How many cases lie above this one.
    pub depth: usize,
    /// Whether a witness or an agreement would be of no use.
    pub only_proof: bool,
    pub steps: Vec<String>,
    /// What was found on parts of the domain.
    pub cases: Vec<(Vec<(Name, Expr)>, Finding)>,
    /// The disagreement of two routes in a case, which must not get lost on its way through the kernel.
    fault: Option<Error>,
}

impl<'a> Trial<'a> {
    pub fn new(goal: &Goal, domain: &Domain, definitions: &'a Definitions) -> Result<Self> {
        let both = goal.both();
        let mut symbols = both.symbols();
        symbols.extend(definitions.instantiate(&both).iter().flat_map(Expr::symbols));
        symbols.extend(domain.on_functions.iter().flat_map(|(value, _)| value.symbols()));
        // What is assumed of a limit's variable decides from which side it comes.
        for node in both.nodes() {
            if let Kind::Limit { var, .. } = node.kind()
                && domain.conditions.iter().any(|(e, _)| e.depends_on(var))
            {
                symbols.insert(var.clone());
            }
        }
        for approach in &domain.approaches {
            if symbols.contains(&approach.var) {
                symbols.extend(approach.to.symbols());
            }
        }
        let (domain, symbols) = domain.about(symbols);
        Ok(Self {
            domain,
            symbols,
            definitions,
            depth: 0,
            only_proof: false,
            steps: Vec::new(),
            cases: Vec::new(),
            fault: None,
        })
    }

    pub fn sampler(&self, formulas: &[&Expr]) -> Sampler<'_> {
        Sampler::new(&self.domain, &self.symbols, formulas)
    }

    /// Judges a goal that may hold limits, open derivatives, `≈` or `O(…)`.
    pub fn judge(&mut self, goal: &Goal) -> Result<Finding> {
        if self.depth > 0
            && let Some(proof) = proof::vacuously(goal, &self.domain)
        {
            return Ok(Finding::Proved(proof));
        }
        let finding = self.judge_in_its_limit(goal)?;
        self.fault.take().map_or(Ok(finding), Err)
    }

    /// Judges a goal as it stands, whatever limit the assumptions state.
    pub fn judge_everywhere(&mut self, goal: &Goal) -> Result<Finding> {
        let goal_without_limits = goal
            .try_rewrite(|side| differentiated(&self.with_sides(side), &self.domain))
            .and_then(|plain| plain.try_then(|plain| self.without_limits(&plain)));
        self.judge_lowered(goal, goal_without_limits)
    }

    /// Goes on with what became of a goal's limits.
    pub fn judge_lowered(&mut self, goal: &Goal, lowered: Result<Conditional<Lowered>>) -> Result<Finding> {
        let finding = match lowered {
            Ok(lowered) => match lowered.tentative().clone() {
                Lowered::Plain(plain) => self.judge_plain(goal, lowered.map(|_| ()), &plain)?,
                Lowered::Holds(shown) => self.judge_settled(goal, lowered.map(|_| shown))?,
                Lowered::Fails(failure) => self.refute_in_limit(&failure, &lowered),
            },
            Err(error) if matches!(error.kind(), ErrorKind::Accuracy | ErrorKind::Undefined | ErrorKind::Limit) => {
                Finding::Undecided(format!("the limit could not be taken: {}", error.message()))
            }
            Err(error) => return Err(error),
        };
        match finding {
            Finding::Undecided(_) if !self.only_proof => Ok(self.refute_limits_pointwise(goal)?.unwrap_or(finding)),
            _ => Ok(finding),
        }
    }

    /// `plain` has the sides of `goal` wherever the obligations of `lowering` hold.
    fn judge_plain(&mut self, goal: &Goal, lowering: Conditional<()>, plain: &Goal) -> Result<Finding> {
        // A search for a sign is slow where there is none, so an inequality meets a few points first.
        let nothing = Conditional::new(None);
        if plain.relation != Relation::Equal
            && !self.only_proof
            && !is_costly(&plain.both())
            && let Some(refuted) = Search::new(self, goal, plain, &lowering, &nothing, None)?.glance()?
        {
            return Ok(refuted);
        }
        let (remainder, obstacle) = match proof::attempt(plain, &self.domain) {
            Attempt::Shown(shown, conclusion) => {
                let shown = lowering.clone().and_then(|()| shown);
                let (owed, methods) = (shown.obligations().to_vec(), shown.methods().to_vec());
                let claim = plain.relation.admits(0.cmp(&0)).then(|| plain.both());
                match self.prove(goal, shown, claim.as_ref()) {
                    Ok(proof) => {
                        self.record(&methods);
                        self.record(&[conclusion]);
                        return self.cross_check(plain, proof, &owed);
                    }
                    Err(left) => {
                        let obstacle = Error::accuracy(wording::unmet(&left.obligations()[0]));
                        (left.map(|_| None), Some(obstacle))
                    }
                }
            }
            Attempt::Open { remainder, obstacle } => (remainder, obstacle),
        };
        self.record(lowering.methods());
        self.record(remainder.methods());
        if let Some(refuted) = self.refuted_case() {
            return Ok(refuted);
        }
        if self.only_proof {
            return Ok(Finding::Undecided("there is no proof".into()));
        }
        Search::new(self, goal, plain, &lowering, &remainder, obstacle)?.run()
    }

    /// A goal that its limits have settled, but for what they rest on.
    fn judge_settled(&mut self, goal: &Goal, shown: Conditional<Shown>) -> Result<Finding> {
        self.record(shown.methods());
        Ok(match self.prove(goal, shown, None) {
            Ok(proof) => Finding::Proved(proof),
            Err(left) => {
                self.refuted_case().unwrap_or_else(|| Finding::Undecided(wording::unmet(&left.obligations()[0])))
            }
        })
    }

    pub fn record(&mut self, methods: &[&str]) {
        self.steps.extend(methods.iter().map(|method| method.to_string()));
    }

    fn prove(
        &mut self,
        goal: &Goal,
        shown: Conditional<Shown>,
        closed_claim: Option<&Expr>,
    ) -> Result<Proof, Conditional<Shown>> {
        let domain = self.domain.clone();
        let mut by_cases = |locus: &Locus| match self.judge_case(goal, locus) {
            Finding::Proved(proof) => Some(proof),
            _ => None,
        };
        proof::prove(shown, Setting { domain: &domain, closed_claim, by_cases: &mut by_cases })
    }

    /// The finding on a part of the domain. Once one part has a witness, no other is looked at.
    pub fn judge_case(&mut self, goal: &Goal, locus: &Locus) -> Finding {
        if let Some((_, finding)) =
            self.cases.iter().find(|(values, finding)| *values == locus.values || finding.is_refuted())
        {
            return finding.clone();
        }
        let place = wording::place(&locus.values);
        let part = goal.map(|side| side.substitute(&locus.values));
        let finding = match self.depth < DEEPEST_CASE && !budget::is_spent() {
            true => budget::with_share(2, || self.judge_below(&part, &locus.domain)),
            false => Ok(Finding::Undecided("there are too many special cases".into())),
        };
        let finding = match finding {
            Ok(Finding::Undecided(reason)) => Finding::Undecided(format!("where {place}, {reason}")),
            Ok(Finding::Proved(proof)) => {
                self.steps.push(format!("The case {place} was proved on its own."));
                Finding::Proved(proof)
            }
            Ok(finding) => finding.with_values(&locus.values),
            Err(error) => {
                let finding = Finding::Undecided(format!("where {place}, {}", error.message()));
                self.fault = self.fault.take().or((error.kind() == ErrorKind::Internal).then_some(error));
                finding
            }
        };
        self.cases.push((locus.values.clone(), finding.clone()));
        finding
    }

    fn judge_below(&self, goal: &Goal, domain: &Domain) -> Result<Finding> {
        let mut trial = Trial::new(goal, domain, self.definitions)?;
        // A witness must satisfy every condition, also those that no longer touch the goal.
        trial.symbols.extend(domain.conditions.iter().flat_map(|(e, _)| e.symbols()));
        (trial.domain, trial.depth, trial.only_proof) = (domain.clone(), self.depth + 1, self.only_proof);
        trial.judge(goal)
    }

    pub fn refuted_case(&self) -> Option<Finding> {
        self.cases.iter().map(|(_, finding)| finding).find(|finding| finding.is_refuted()).cloned()
    }

    /// Whether the obligations certainly hold at a point, with the examples for unknown functions.
    pub fn holds_at(&self, obligations: &[Obligation], point: &Point) -> bool {
        let is_free = |e: &Expr| e.symbols().iter().all(|name| point.0.contains_key(name));
        let example = |e: &Expr| self.definitions.instantiate(e).unwrap_or_else(|_| e.clone());
        obligations.iter().all(|obligation| match obligation {
            Obligation::Positive { value, .. } if is_free(value) => holds_at(&example(value), Relation::Greater, point),
            Obligation::NonZero { value, .. } | Obligation::Generic { value, .. } if is_free(value) => {
                holds_at(&example(value), Relation::Unequal, point)
            }
            // What is generic in a bound variable holds almost everywhere, and a limit along one line can refute.
            Obligation::Generic { .. } | Obligation::Meromorphic { .. } => true,
            other => {
                let here = Conditional::new(()).provided([other.map(|e| example(e).substitute(&point.values()))]);
                let setting = Setting { domain: &Domain::default(), closed_claim: None, by_cases: &mut |_| None };
                proof::discharge(here, setting).is_ok()
            }
        })
    }

    /// Whether the examples meet what is assumed of the unknown functions, wherever the goal looks at them.
    pub fn examples_fit(&self, goal: &Goal, point: &Point) -> bool {
        let holds = |(value, relation): &(Expr, Relation)| {
            self.definitions.instantiate(value).is_ok_and(|value| holds_at(&value, strictly(*relation), point))
        };
        self.domain.on_functions.iter().all(holds) && self.domain.is_met_locally(&goal.both(), self.definitions)
    }

    /// The sides with numbers in reach: each unknown function is its example.
    pub fn sides(&self, goal: &Goal) -> Result<Sides> {
        Ok(Sides::new(self.definitions.instantiate(&goal.left)?, self.definitions.instantiate(&goal.right)?))
    }

    /// Evaluates a proved relation from its definitions. That guards against a fault in the algebra, and against a
    /// statement that holds only because it is defined nowhere.
    fn cross_check(&mut self, goal: &Goal, proof: Proof, owed: &[Obligation]) -> Result<Finding> {
        if self.depth > 0 {
            return Ok(Finding::Proved(proof));
        }
        let sides = self.sides(goal)?;
        let compared: Vec<Obligation> =
            owed.iter().filter(|obligation| matches!(obligation, Obligation::NonZero { .. })).cloned().collect();
        let (mut checked, mut undefined, mut out_of_reach) = (0, None, None);
        for point in self.sampler(&[&sides.left, &sides.right]).points(CHECKED_POINTS) {
            if !self.examples_fit(goal, &point) {
                out_of_reach =
                    Some(Error::accuracy("the examples of the unknown functions do not meet the assumptions"));
                break;
            }
            match sides.compare(&point, CHECKED_BITS, CHECKED_PRECISION) {
                // A case of its own speaks for such a point, at which a limit may have another value.
                Ok(comparison) if comparison.contradicts(goal.relation) && !self.holds_at(&compared, &point) => {}
                Ok(comparison) if comparison.contradicts(goal.relation) => {
                    let crate::Witness { left, right, at, .. } = comparison.witness(&point);
                    let message = format!(
                        "the exact route proves what the certified route contradicts: {left} against {right} at {at:?}"
                    );
                    return Err(Error::new(ErrorKind::Internal, message));
                }
                Ok(comparison) => checked += usize::from(comparison.bears_on(goal.relation)),
                Err(error) if error.kind() == ErrorKind::Undefined || error.is_caused_by(Cause::Unbounded) => {
                    undefined.get_or_insert(error);
                }
                Err(error) => out_of_reach = Some(error),
            }
            if out_of_reach.is_some() || checked >= if sides.costly { 1 } else { 2 } {
                break;
            }
        }
        self.steps.push(match (checked, out_of_reach) {
            (0, Some(error)) => format!("No numerical check was possible: {}.", error.message()),
            (0, None) => {
                let cause = undefined.map_or(String::new(), |error| format!(": {}", error.message()));
                return Ok(Finding::Silent(format!("no point was found at which both sides are defined{cause}")));
            }
            _ => format!(
                "Both sides were also enclosed from their definitions at {checked} point(s), with the same result."
            ),
        });
        Ok(Finding::Proved(proof))
    }
}
