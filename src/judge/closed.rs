//! Exact values for their own sake, without a statement to judge.

use rug::Rational;

use super::compare::Sides;
use super::leibniz::differentiated;
use super::point::{Point, holds_at};
use super::proof::{Setting, discharge};
use super::sample::Sampler;
use super::shorten::{doubtful_divisors, doubtful_poles, shortest};
use super::singular::{divisors, singularities};
use super::{Domain, wording};
use crate::error::Cause;
use crate::exact::{Conditional, Obligation};
use crate::expr::{Definitions, Expr, Func, Kind, Relation, Singularity};
use crate::{Error, ErrorKind, Result, budget};

/// The work for one closed form.
const ALLOWANCE: u64 = 6 * budget::SECOND;
/// The points at which a closed form is looked at. It is compared with its definition at the first that allows it.
const SAMPLES: usize = 30;

/// The result, if its obligations hold throughout the domain. With no statement to prove, there are no cases.
fn settled<T>(result: Conditional<T>, formula: &Expr, domain: &Domain) -> Result<T, Conditional<T>> {
    discharge(result, Setting { domain, closed_claim: Some(formula), by_cases: &mut |_| None }).map(|(value, _)| value)
}

/// Whether two forms are equal wherever both are defined in the domain.
pub(super) fn are_equal(a: &Expr, b: &Expr, domain: &Domain) -> bool {
    let found = domain.compute(|ring| ring.equal(a, b).unwrap_or(false));
    *found.tentative() && settled(found, &(a - b), domain).is_ok()
}

/// The value of a constant, if the normal form shows it to be rational.
pub fn exact_value(e: &Expr) -> Option<Rational> {
    if let Some(value) = e.as_rational() {
        return Some(value);
    }
    let domain = Domain::default();
    let value = domain.compute(|ring| ring.rational_value(e));
    value.tentative().as_ref()?;
    settled(value, e, &domain).ok()?
}

/// `e` with its derivatives of integrals taken under the sign, if that is right throughout the domain.
pub fn without_open_derivatives(e: &Expr, domain: &Domain) -> Result<Expr> {
    settled(differentiated(e, domain)?, e, domain)
        .map_err(|left| Error::accuracy(wording::unmet(&left.obligations()[0])))
}

/// The same, with what that asks of the unknown functions in `e`.
pub(super) fn without_open_derivatives_of_unknowns(e: &Expr, domain: &Domain) -> Result<(Expr, Vec<&'static str>)> {
    let setting = Setting { domain, closed_claim: None, by_cases: &mut |_| None };
    discharge(differentiated(e, domain)?, setting)
        .map_err(|left| Error::accuracy(wording::unmet(&left.obligations()[0])))
}

/// What a formula whose derivatives were taken under integral signs still owes, at each point where it is used.
#[derive(Clone)]
pub struct Debts(Vec<Obligation>);

impl Debts {
    /// The formula without open derivatives, which has a value only where `settle` succeeds.
    pub fn of(e: &Expr) -> Result<(Expr, Debts)> {
        let plain = differentiated(e, &Domain::default())?;
        Ok((plain.tentative().clone(), Debts(plain.obligations().to_vec())))
    }

    /// Adds that the point is not on a jump of what the formula, as it is written, differentiates.
    pub fn beside_jumps(mut self, written: &Expr, definitions: &Definitions) -> Self {
        for node in written.nodes_where(|kind| kind.bound().is_none()) {
            let Kind::Deriv { var, body } = node.kind() else { continue };
            let Ok(body) = definitions.expand(body) else { continue };
            let jumps = body.nodes_where(|kind| kind.bound().is_none()).into_iter().flat_map(singularities);
            let gaps = jumps.filter_map(|jump| match jump {
                Singularity::Jump(value) => Some(value),
                Singularity::Steps(value) => Some((value * Expr::pi()).call(Func::Sin)),
                Singularity::Cut(value) if !Domain::default().is_real(&value) => Some(value.call(Func::Abs) + value),
                _ => None,
            });
            let owed = |value| Obligation::NonZero { value, otherwise: "the function jumps, and has no derivative" };
            self.0.extend(gaps.filter(|gap| gap.depends_on(var)).map(owed));
        }
        self
    }

    pub fn settle(&self, at: impl Fn(&Expr) -> Expr) -> Result<()> {
        let here = Conditional::new(()).provided(self.0.iter().map(|owed| owed.map(&at)));
        let setting = Setting { domain: &Domain::default(), closed_claim: None, by_cases: &mut |_| None };
        budget::within(ALLOWANCE, || discharge(here, setting))
            .map(drop)
            .map_err(|left| Error::accuracy(wording::unmet(&left.obligations()[0])))
    }
}

/// Whether two expressions differ at most by arithmetic. Functions, defined or not, are only equal to themselves.
pub fn same_expression(a: &Expr, b: &Expr) -> bool {
    let mut parts: Vec<Expr> = Vec::new();
    let mut hide = |e: &Expr| {
        e.rewrite(&mut |node| {
            let plain = match node.kind() {
                Kind::Pow(_, exponent) => exponent.as_int().is_some(),
                kind => matches!(
                    kind,
                    Kind::Num(_) | Kind::Sym(_) | Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) | Kind::Div(..)
                ),
            };
            (!plain).then(|| {
                let at = parts.iter().position(|other| same_call(other, node)).unwrap_or(parts.len());
                parts.extend((at == parts.len()).then(|| node.clone()));
                Expr::sym(&format!("#{at}"))
            })
        })
    };
    a == b || a.symbols() == b.symbols() && exact_value(&(hide(a) - hide(b))).is_some_and(|gap| gap == 0)
}

fn same_call(a: &Expr, b: &Expr) -> bool {
    let shell = |e: &Expr| e.map(|_| 0.into());
    shell(a) == shell(b) && a.kind().children().into_iter().zip(b.kind().children()).all(|(a, b)| same_expression(a, b))
}

/// `e` with its integrals and limits done, real and factored, and the further conditions under which that holds.
pub fn closed_form(e: &Expr, domain: &Domain) -> Result<(Expr, Vec<String>)> {
    budget::within(ALLOWANCE, || {
        domain.check_inhabited()?;
        let e = domain.untied(e);
        let (domain, symbols) = domain.about(e.symbols());
        let plain = without_open_derivatives(&e, &domain)?;
        let samples: Vec<Point> = Sampler::new(&domain, &symbols, &[]).points(SAMPLES).collect();
        let found = simplified(&plain, &domain).map_err(|error| true_cause(error, &plain, &samples))?;
        let (closed, owed) = match settled(found, &plain, &domain) {
            Ok(closed) => (closed, Vec::new()),
            Err(left) => (left.tentative().clone(), left.obligations().to_vec()),
        };
        // A condition can be printed only if it is about the formula's own symbols.
        let is_statable = |owed: &&Obligation| {
            owed.value().is_some_and(|value| {
                Some(value.symbols()).is_some_and(|own| !own.is_empty() && own.is_subset(&symbols))
            })
        };
        if let Some(unstatable) = owed.iter().find(|owed| !is_statable(owed)) {
            return Err(true_cause(Error::accuracy(wording::unmet(unstatable)), &plain, &samples));
        }
        let relation = |owed: &Obligation| {
            if matches!(owed, Obligation::Positive { .. }) { Relation::Greater } else { Relation::Unequal }
        };
        let conditions: Vec<(Expr, Relation)> =
            owed.iter().filter_map(|owed| Some((owed.value()?.clone(), relation(owed)))).collect();
        let samples: Vec<Point> = samples
            .into_iter()
            .filter(|point| conditions.iter().all(|(value, relation)| holds_at(value, *relation, point)))
            .collect();
        let domain = conditions.into_iter().fold(domain, |domain, (value, relation)| domain.and(value, relation));
        let closed = shortest(closed, &domain, &samples);
        cross_check(&plain, &closed, &samples)?;
        let mut words: Vec<String> = owed.iter().map(wording::demand).collect();
        let gaps = gaps(&plain, &closed, domain);
        // A formula that is closed already is better than a form of it that loses points.
        if !gaps.is_empty() && !plain.any(|kind| kind.bound().is_some()) {
            return Ok((plain, Vec::new()));
        }
        words.extend(gaps);
        Ok((closed, words))
    })
}

fn simplified(e: &Expr, domain: &Domain) -> Result<Conditional<Expr>> {
    let found = domain.compute(|ring| match ring.simplify(e)? {
        open if open.any(|kind| matches!(kind, Kind::Integral(_) | Kind::Sum(_) | Kind::Product(_))) => {
            Err(ring.obstacle().unwrap_or_else(|| Error::accuracy("none of the exact methods does the sum")))
        }
        closed => Ok(closed),
    });
    found.transpose()
}

/// A divergence that quadrature shows is a better reason than the lack of a method.
fn true_cause(error: Error, e: &Expr, samples: &[Point]) -> Error {
    if error.kind() != ErrorKind::Accuracy || !e.symbols().is_empty() {
        return error;
    }
    let found = samples.first().and_then(|point| point.enclose(e, 32).err());
    found.filter(|found| found.is_caused_by(Cause::Divergence)).unwrap_or(error)
}

fn cross_check(definition: &Expr, closed: &Expr, samples: &[Point]) -> Result<()> {
    if definition.any(|kind| matches!(kind, Kind::Limit { .. })) {
        return Ok(());
    }
    let sides = Sides::new(definition.clone(), closed.clone());
    if samples.iter().take(3).find_map(|point| sides.compare(point, 48, 300).ok()).is_some_and(|values| values.apart())
    {
        let message = format!("the closed form {} is not the value of its definition", closed.brief(200));
        return Err(Error::new(ErrorKind::Internal, message));
    }
    Ok(())
}

/// The places of the domain at which the closed form has a pole, although its definition does not.
fn gaps(definition: &Expr, closed: &Expr, domain: Domain) -> Vec<String> {
    let defined =
        divisors(definition).into_iter().fold(domain, |domain, divisor| domain.and(divisor, Relation::Unequal));
    let say = |divisor: &Expr| {
        format!(
            "{}, or else this form has no value",
            wording::condition(&wording::zeros_of(divisor), Relation::Unequal)
        )
    };
    let mut words: Vec<String> = doubtful_divisors(closed, &defined).iter().map(say).collect();
    let shared = doubtful_poles(definition, &defined);
    for pole in doubtful_poles(closed, &defined).into_iter().filter(|pole| !shared.contains(pole)) {
        words.extend(match pole {
            Singularity::Pole(value) => Some(say(&value)),
            Singularity::Poles(value) => {
                Some(format!("{} is none of 0, -1, -2, …, or else this form has no value", value.brief(60)))
            }
            _ => None,
        });
    }
    words.dedup();
    words
}
