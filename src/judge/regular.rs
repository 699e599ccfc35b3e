//! Proofs of convergence, of domination and of analyticity, over a whole domain.
//!
//! An integrand that is bounded on every closed part of its range, and that is `O(t^{-1+δ})` at a finite end and
//! `O(t^{-1-δ})` at an infinite one, is integrable. The series that shows the orders rests only on strict signs of
//! continuous coefficients, so its bound is locally uniform in the parameters, and dominates.

use super::Domain;
use super::point::Point;
use super::singular::singularities;
use crate::exact::{Number, Tendency};
use crate::expr::{Expr, Func, Kind, Name, Over, Relation, Side, Singularity};

/// The δ of the orders, as a fraction.
const MARGIN: (i32, i32) = (1, 16);
/// How far a parameter moves around a constant, relative to it.
const NEIGHBOURHOOD: (i32, i32) = (1, 1 << 20);
/// A constant integral that has a finite enclosure at this precision converges.
const ROUGH_BITS: i64 = 32;

const CONVERGES: &str = "the integrals of the unknown functions converge";
const DOMINATED: &str = "the unknown functions decay so that a derivative passes under the integral";

/// How an obligation stands.
#[derive(Clone, Copy)]
pub(super) enum Standing {
    Met,
    /// It holds for some choices of the unknown functions, and the statement speaks only of those.
    Asked(&'static str),
    Unmet,
}

impl From<bool> for Standing {
    fn from(is_met: bool) -> Self {
        if is_met { Self::Met } else { Self::Unmet }
    }
}

fn has_unknown(e: &Expr) -> bool {
    e.any(|kind| matches!(kind, Kind::Apply { .. }))
}

pub(super) fn converges(e: &Expr, domain: &Domain) -> Standing {
    if e.symbols().is_empty()
        && !has_unknown(e)
        && Point::default().enclose(e, ROUGH_BITS).is_ok_and(|ball| ball.is_finite())
    {
        return Standing::Met;
    }
    match e.kind() {
        Kind::Integral(over) => match Path::new(over, domain) {
            Some(path) => path.standing(&path.integrand(&over.body), None),
            None => Standing::Unmet,
        },
        Kind::Sum(over) if has_unknown(&over.body) => Standing::Asked(CONVERGES),
        Kind::Sum(over) => {
            let mut far = [&over.from, &over.to].into_iter().filter(|end| end.infinite_sign().is_some());
            far.all(|end| decays(&over.body, &over.var, end, Side::Both, domain)).into()
        }
        _ => Standing::Unmet,
    }
}

/// Whether Leibniz's rule gives the derivative of `integral` by the last variable of `near`.
pub(super) fn is_dominated(integral: &Expr, near: &[(Name, Expr)], domain: &Domain) -> Standing {
    let (mut domain, mut integral, mut parameter) = (domain.clone(), integral.clone(), None);
    let mut renamed: Vec<(Name, Expr)> = Vec::new();
    for (var, at) in near {
        let at = at.substitute(&renamed);
        // A real symbol that occurs nowhere else can move itself, with all that is assumed of it.
        let is_free = |name: &&Name| domain.number(name) != Number::Whole && !integral.depends_on(name);
        if let Some(name) = at.as_symbol().filter(is_free) {
            integral = integral.with(var, &at);
            renamed.push((var.clone(), at.clone()));
            parameter = Some(name.clone());
        } else {
            domain = around(domain, var, &at);
            parameter = Some(var.clone());
        }
    }
    let (Kind::Integral(over), Some(parameter)) = (integral.kind(), parameter) else { return Standing::Unmet };
    let Some(path) = Path::new(over, &domain) else { return Standing::Unmet };
    let body = path.integrand(&over.body);
    let Ok(rate) = over.body.derivative_under_signs(&parameter) else { return Standing::Unmet };
    let rate = if *over.var == *parameter { Expr::num(0) } else { path.integrand(&rate.0) };
    // An end that moves puts the integrand's value there into the result, so it must be continuous at that end.
    let moving_ends = [&over.from, &over.to].into_iter().filter(|end| end.depends_on(&parameter));
    for end in moving_ends {
        let smooth = Regularity { domain: &domain, moving: &[over.var.clone(), parameter.clone()], bounded_in: None };
        if !smooth.holds(&over.body, &|value| value.with(&over.var, end), false) {
            return Standing::Unmet;
        }
    }
    // Only what moves in the integrand as it is written must be smooth. The path's own stretching does no harm.
    let moves = Regularity { domain: &path.open, moving: std::slice::from_ref(&parameter), bounded_in: None };
    if *over.var != *parameter && !moves.holds(&over.body, &|value| path.integrand(value), false) {
        return Standing::Unmet;
    }
    match [&body, &rate].map(|integrand| path.standing(integrand, Some(DOMINATED))) {
        [Standing::Unmet, _] | [_, Standing::Unmet] => Standing::Unmet,
        [Standing::Met, other] | [other, _] => other,
    }
}

/// The domain with a new variable that ranges over an open set around `at`.
fn around(mut domain: Domain, var: &Name, at: &Expr) -> Domain {
    let moved = Expr::sym(var);
    if !domain.is_real(at) {
        domain.numbers.insert(var.clone(), Number::Complex);
        return domain;
    }
    let sign = domain.sign(at).filter(|sign| sign.is_strict());
    if at.symbols().is_empty() {
        let reach = Expr::num(NEIGHBOURHOOD) * if sign.is_some() { at.call(Func::Abs) } else { 1.into() };
        return domain.and(&moved - (at - &reach), Relation::Greater).and(at + reach - moved, Relation::Greater);
    }
    match sign {
        Some(sign) => domain.and(if sign.is_upward() { moved } else { -moved }, Relation::Greater),
        None => domain,
    }
}

/// The range of an integral, traced by a variable with constant bounds.
struct Path {
    var: Name,
    trace: Name,
    point: Expr,
    /// The domain with the new variable inside its bounds, and the same with its finite bounds included.
    open: Domain,
    closed: Domain,
    outer: Domain,
    /// Each bound, and the side from which it is approached.
    ends: [(Expr, Side); 2],
}

impl Path {
    fn new(over: &Over, domain: &Domain) -> Option<Path> {
        let trace = Expr::fresh_name("#s", |name| {
            over.body.depends_on(name) || domain.conditions.iter().any(|(e, _)| e.depends_on(name))
        });
        let s = Expr::sym(&trace);
        let (zero, far) = ((Expr::num(0), Side::Above), (Expr::infinity(), Side::Both));
        let (point, ends) = match (over.from.infinite_sign(), over.to.infinite_sign()) {
            (None, None) => (&over.from + (&over.to - &over.from) * &s, [zero, (1.into(), Side::Below)]),
            (None, Some(sign)) => (&over.from + &s * i64::from(sign), [zero, far]),
            (Some(sign), None) => (&over.to + &s * i64::from(sign), [zero, far]),
            (Some(_), Some(_)) => (s.clone(), [(-Expr::infinity(), Side::Both), far]),
        };
        if !domain.is_real(&point) {
            return None;
        }
        let bounded = |relation| {
            let finite = ends.iter().filter(|(end, _)| end.infinite_sign().is_none());
            let margins = finite.map(|(end, side)| if *side == Side::Above { &s - end } else { end - &s });
            margins.fold(domain.clone(), |domain, margin| domain.and(margin, relation))
        };
        let (open, closed) = (bounded(Relation::Greater), bounded(Relation::AtLeast));
        Some(Path { var: over.var.clone(), trace, point, open, closed, outer: domain.clone(), ends })
    }

    fn integrand(&self, body: &Expr) -> Expr {
        body.with(&self.var, &self.point)
    }

    fn is_bounded(&self, integrand: &Expr, domain: &Domain, place: &dyn Fn(&Expr) -> Expr) -> bool {
        Regularity { domain, moving: &[], bounded_in: Some(&self.trace) }.holds(integrand, place, false)
    }

    /// Whether the integrand is integrable. What its unknown functions leave open is asked of them.
    fn standing(&self, integrand: &Expr, hypothesis: Option<&'static str>) -> Standing {
        let is_closed = self.is_bounded(integrand, &self.closed, &Expr::clone);
        if !is_closed && !self.is_bounded(integrand, &self.open, &Expr::clone) {
            let known = integrand.rewrite(&mut |node| match node.kind() {
                Kind::Div(top, bottom) if has_unknown(bottom) => Some(top.clone()),
                Kind::Call(..) | Kind::Pow(..) | Kind::Integral(_) if has_unknown(node) => Some(1.into()),
                _ => None,
            });
            let is_their_fault = has_unknown(integrand) && self.is_bounded(&known, &self.open, &Expr::clone);
            return if is_their_fault { Standing::Asked(hypothesis.unwrap_or(CONVERGES)) } else { Standing::Unmet };
        }
        for (end, side) in &self.ends {
            let at_end = |value: &Expr| value.with(&self.trace, end);
            if end.infinite_sign().is_none() && (is_closed || self.is_bounded(integrand, &self.outer, &at_end)) {
                continue;
            }
            if has_unknown(integrand) {
                return Standing::Asked(hypothesis.unwrap_or(CONVERGES));
            }
            if !decays(integrand, &self.trace, end, *side, &self.outer) {
                return Standing::Unmet;
            }
        }
        Standing::Met
    }
}

/// Whether `body` is of an integrable order at one end.
fn decays(body: &Expr, var: &Name, end: &Expr, side: Side, domain: &Domain) -> bool {
    let x = Expr::sym(var);
    // A whole power keeps the normal form small, and serves for all but slow tails and poles.
    let weights = match end.infinite_sign() {
        Some(sign) => [Expr::num(2), Expr::num(MARGIN) + 1].map(|power| (&x * i64::from(sign)).pow(power)),
        None => {
            let distance = if side == Side::Above { &x - end } else { end - &x };
            [Expr::num(0), Expr::num(1) - Expr::num(MARGIN)].map(|power| distance.pow(power))
        }
    };
    let mut domain = domain.clone();
    domain.numbers.remove(var);
    weights.into_iter().any(|weight| {
        let tendency = domain.compute(|ring| ring.limit(var, end, side, &(body * weight)));
        let tendency = tendency.settle(|owed| owed.value().is_some_and(|value| domain.shows(value, Relation::Greater)));
        matches!(tendency, Ok(Ok(Tendency::Finite(_) | Tendency::Bounded)))
    })
}

/// Whether `body` has at most a pole where the complex `var` is `at`.
pub(super) fn is_meromorphic(body: &Expr, var: &Name, at: &Expr, domain: &Domain) -> bool {
    let is_rational = |node: &Expr| match node.kind() {
        Kind::Pow(_, exponent) => exponent.as_int().is_some(),
        kind => matches!(kind, Kind::Sym(_) | Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) | Kind::Div(..)),
    };
    let mut moving = body.nodes().into_iter().filter(|node| node.depends_on(var));
    if at.infinite_sign().is_some() {
        return moving.all(is_rational);
    }
    let is_holomorphic = |node: &Expr| !singularities(node).iter().any(|s| matches!(s, Singularity::NotHolomorphic(_)));
    let smooth = Regularity { domain, moving: std::slice::from_ref(var), bounded_in: None };
    moving.all(is_holomorphic) && smooth.holds(body, &|value| value.with(var, at), true)
}

/// A test that a formula keeps away from its singularities throughout a domain.
struct Regularity<'a> {
    domain: &'a Domain,
    /// It must be analytic in these.
    moving: &'a [Name],
    /// It must be locally bounded in this one, and may have kinks and steps.
    bounded_in: Option<&'a Name>,
}

impl Regularity<'_> {
    /// `place` says where a part of `e` is looked at. With `poles`, the outermost layer of `e` may have poles.
    fn holds(&self, e: &Expr, place: &dyn Fn(&Expr) -> Expr, poles: bool) -> bool {
        let symbols = e.symbols();
        if !self.moving.iter().chain(self.bounded_in).any(|name| symbols.contains(name)) {
            return true;
        }
        if let Kind::Integral(over) = e.kind() {
            return self.holds_for_integral(over, place);
        }
        let is_arithmetic = !matches!(e.kind(), Kind::Call(..) | Kind::Apply { .. })
            && !matches!(e.kind(), Kind::Pow(_, exponent) if exponent.as_int().is_none());
        let is_allowed = |s: &Singularity| poles && matches!(s, Singularity::Pole(_) | Singularity::Poles(_));
        singularities(e).iter().all(|singularity| is_allowed(singularity) || self.avoids(e, singularity, place))
            && e.kind().children().into_iter().all(|child| self.holds(child, place, poles && is_arithmetic))
    }

    /// An inner integral is as regular as its integrand, if its range is finite.
    fn holds_for_integral(&self, over: &Over, place: &dyn Fn(&Expr) -> Expr) -> bool {
        let placed = Over { from: place(&over.from), to: place(&over.to), ..over.clone() };
        let is_finite = over.from.infinite_sign().or(over.to.infinite_sign()).is_none();
        let Some(path) = Path::new(&placed, self.domain).filter(|_| is_finite) else { return false };
        let moving: Vec<Name> = self.moving.iter().chain(self.bounded_in).chain([&over.var]).cloned().collect();
        let inner = Regularity { domain: &path.closed, moving: &moving, bounded_in: None };
        let on_path = |value: &Expr| place(&value.with(&over.var, &Expr::sym("#inner"))).with("#inner", &path.point);
        inner.holds(&over.body, &on_path, false)
            && [&over.from, &over.to].iter().all(|end| self.holds(end, place, false))
    }

    fn avoids(&self, node: &Expr, singularity: &Singularity, place: &dyn Fn(&Expr) -> Expr) -> bool {
        let moves = |e: &Expr| self.moving.iter().any(|name| e.depends_on(name));
        let matters = |e: &Expr| moves(e) || self.bounded_in.is_some_and(|name| e.depends_on(name));
        let shows = |e: &Expr, relation| self.domain.shows(&place(e), relation);
        let off_axis = |e: &Expr| shows(&e.call(Func::Im), Relation::Unequal);
        match singularity {
            Singularity::Pole(e) => !matters(e) || shows(e, Relation::Unequal),
            Singularity::Poles(e) => !matters(e) || shows(&e.call(Func::Re), Relation::Greater) || off_axis(e),
            Singularity::Cut(e) if moves(e) => {
                shows(e, Relation::Greater) || shows(&e.call(Func::Re), Relation::Greater) || off_axis(e)
            }
            Singularity::Cut(e) => match node.kind() {
                Kind::Call(Func::Sqrt | Func::Asin | Func::Acos, _) => true,
                Kind::Pow(_, exponent) if shows(exponent, Relation::Greater) => true,
                // A branch point that stays put matters only if it is met. A power of 0 jumps with its exponent.
                _ => !matters(node) || shows(e, Relation::Unequal),
            },
            Singularity::Kink(e) | Singularity::Jump(e) => !moves(e) || shows(e, Relation::Unequal),
            Singularity::Steps(e) => !moves(e),
            Singularity::NotHolomorphic(_) => true,
            Singularity::Unlisted => false,
        }
    }
}
