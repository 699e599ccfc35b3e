//! Signs that take a search, and so are sought only for a statement's own inequality.

use super::calculus::coefficients;
use super::ring::{Form, Ring, no_method, substitute};
use super::{Number, Sign, Tendency};
use crate::expr::{Expr, Name, Relation};
use crate::flint::{RatFn, variables_in};
use crate::{Result, budget};

/// The work for one search, and the size of a formula beyond which there is none.
const ALLOWANCE: u64 = budget::SECOND / 2;
const MAX_NODES: usize = 200;
/// The most derivatives that are taken, and the most roots that are squared away.
const MAX_DERIVATIVES: usize = 8;
const MAX_SQUARINGS: usize = 3;
/// The most variables whose orderings are tried, and the size of a polynomial that is searched.
const MAX_ORDERED: usize = 4;
const MAX_TERMS: usize = 120;
/// The points at which the two sides of an inequality usually touch.
const ANCHORS: [i64; 2] = [0, 1];

fn unknown() -> crate::Error {
    no_method("the sign is not known")
}

/// The sign of a value that has one of two signs at each point. `None` within stands for 0.
fn either(a: Option<Sign>, b: Option<Sign>) -> Result<Option<Sign>> {
    match (a, b) {
        (Some(a), Some(b)) if a.is_upward() != b.is_upward() => Err(unknown()),
        (Some(a), Some(b)) => Ok(Some(Sign::new(a.is_upward(), a.is_strict() && b.is_strict()))),
        (a, b) => Ok(a.or(b).map(Sign::weak)),
    }
}

/// A bound of a symbol.
#[derive(Clone)]
struct Bound {
    at: RatFn,
    is_included: bool,
}

impl Ring<'_> {
    /// Whether `e` is so related to 0 throughout the domain, wherever it is defined, given the ring's obligations.
    pub fn searched_sign_implies(&mut self, e: &Expr, relation: Relation) -> bool {
        let wanted =
            |sign: Option<Sign>| if sign.is_some_and(|sign| sign.implies(relation)) { Ok(()) } else { Err(unknown()) };
        let by_algebra = |ring: &mut Self| {
            let value = ring.with_real_symbols(e).and_then(|e| ring.convert(&e))?;
            ring.used("The sign was sought by squaring, and by writing the difference as a polynomial.");
            wanted(ring.algebraic_sign(&value, MAX_SQUARINGS))
        };
        let by_slope = |ring: &mut Self, name: &Name, anchor: i64| {
            ring.used("The sign follows from those of the derivatives, and of the values at single points.");
            wanted(Some(ring.sign_by_slope(e, name, anchor)?))
        };
        e.size() <= MAX_NODES
            && !e.any(|kind| kind.bound().is_some())
            && budget::within(ALLOWANCE, || {
                let mut ways = e.symbols().into_iter().flat_map(|name| ANCHORS.map(|anchor| (name.clone(), anchor)));
                self.attempt(by_algebra).is_ok()
                    || ways.any(|(name, anchor)| self.attempt(|ring| by_slope(ring, &name, anchor)).is_ok())
            })
    }

    /// `e` with each complex symbol written by its two parts.
    fn with_real_symbols(&mut self, e: &Expr) -> Result<Expr> {
        let mut values = Vec::new();
        for name in e.symbols().into_iter().filter(|name| self.facts.number(name) == Number::Complex) {
            let [re, im] = ["re", "im"].map(|part| self.local(&format!("{part} {name}"), None, &[]));
            values.push((name, re?.0 + Expr::i() * im?.0));
        }
        Ok(e.substitute(&values))
    }

    pub(super) fn algebraic_sign(&mut self, x: &RatFn, squarings: usize) -> Option<Sign> {
        let x = self.reduce(x.clone()).ok()?;
        if let Some(sign) = self.sign(&x) {
            return Some(sign);
        }
        if x.len() > MAX_TERMS {
            return None;
        }
        if let Some(sign) = self.sign_on_circle(&x) {
            return Some(sign);
        }
        let (top, below) = (x.numerator(), self.sign(&x.denominator())?.pow(-1));
        let sign = self.sign_in_each_order(&top).or_else(|| self.sign_of_form(&top));
        Some(sign.or_else(|| self.sign_by_squaring(&top, squarings))? * below)
    }

    /// A function of one wave `e^{iθ}` is rational in `tan(θ/2)`. The angle `π` is reached by continuity.
    fn sign_on_circle(&mut self, x: &RatFn) -> Option<Sign> {
        let wave = variables_in(x.variables()).find(|&var| self.exponent(var).is_some() && !self.atoms[var].real)?;
        if !self.is_real(&(self.exponent(wave)? * Self::i())) {
            return None;
        }
        let turned = RatFn::variable(self.local("tan", None, &[]).ok()?.1) * Self::i();
        let flat = self.replace(x, &[(wave, (RatFn::one() + &turned) / (RatFn::one() - turned))]).ok()?;
        let flat = self.canonical(&flat).ok()?;
        // What holds for every tangent holds for that of the angle, whatever else moves with it.
        self.sign(&flat).map(Sign::weak)
    }

    /// A homogeneous polynomial of even degree in two real atoms has the sign that it has where one of them is 1.
    fn sign_of_form(&mut self, p: &RatFn) -> Option<Sign> {
        let [first, second] = variables_in(p.variables()).collect::<Vec<_>>()[..] else { return None };
        let mut degrees = p.terms().map(|(_, powers)| powers.iter().map(|(_, power)| power).sum::<u32>());
        let degree = degrees.next()?;
        if degree % 2 == 1
            || degrees.any(|other| other != degree)
            || !self.atoms[first].real
            || !self.atoms[second].real
        {
            return None;
        }
        let quotient = RatFn::variable(self.local("ratio", None, &[]).ok()?.1);
        self.sign(&substitute(p, &[(first, quotient), (second, RatFn::one())])).map(Sign::weak)
    }

    /// Writes positive variables as the least of them plus steps, in each of their orders.
    fn sign_in_each_order(&mut self, p: &RatFn) -> Option<Sign> {
        let roots = variables_in(p.variables()).filter(|&var| self.atoms[var].real).filter_map(|var| {
            let (degree, base) = self.atoms[var].relation.as_ref()?;
            Some((Self::lone(base)?, RatFn::monomial(&[(var, *degree)])))
        });
        let p = substitute(p, &roots.collect::<Vec<_>>());
        let vars: Vec<usize> = variables_in(p.variables()).collect();
        if !(2..=MAX_ORDERED).contains(&vars.len())
            || !vars.iter().all(|&var| self.atoms[var].sign.is_some_and(Sign::is_upward))
        {
            return None;
        }
        let mut orders = vec![Vec::new()];
        for &var in &vars {
            let with_var =
                |order: Vec<usize>| (0..=order.len()).map(move |at| [&order[..at], &[var], &order[at..]].concat());
            orders = orders.into_iter().flat_map(with_var).collect();
        }
        let mut signs = orders.iter().map(|order| {
            // Each atom stands for its own step, which is not negative.
            let sums = order.iter().scan(RatFn::zero(), |sum, &var| {
                *sum = &*sum + RatFn::variable(var);
                Some((var, sum.clone()))
            });
            let stepped = substitute(&p, &sums.collect::<Vec<_>>());
            [true, false].into_iter().find(|&up| !stepped.is_void() && stepped.terms().all(|(c, _)| (c > 0) == up))
        });
        let is_upward = signs.next()??;
        signs.all(|other| other == Some(is_upward)).then(|| Sign::new(is_upward, false))
    }

    /// `a + b√r` has the sign of the part with the larger square.
    fn sign_by_squaring(&mut self, p: &RatFn, squarings: usize) -> Option<Sign> {
        let is_root = |var: &usize| self.atoms[*var].form == Form::Root { order: 2 } && self.atoms[*var].real;
        let root = variables_in(p.variables()).rfind(is_root).filter(|_| squarings > 0)?;
        let [plain, weight] = &coefficients(p, root)[..] else { return None };
        let rooted = weight * RatFn::variable(root);
        if !self.is_real(plain) || !self.is_real(weight) {
            return None;
        }
        let excess = self.algebraic_sign(&(plain.pow(2) - rooted.pow(2)), squarings - 1)?;
        let larger = self.algebraic_sign(if excess.is_upward() { plain } else { &rooted }, 0)?;
        Some(Sign::new(larger.is_upward(), excess.is_strict()))
    }

    /// Follows one real symbol from an anchor to each of its bounds.
    fn sign_by_slope(&mut self, e: &Expr, name: &Name, anchor: i64) -> Result<Sign> {
        let (var, anchor) = (self.symbol(name)?, RatFn::from(anchor));
        if !self.atoms[var].real {
            return Err(unknown());
        }
        let (symbol, t) = self.local("t", Some(Sign::Positive), &[e])?;
        let (mut signs, mut points) = (Vec::new(), vec![anchor.clone()]);
        for side in [1, -1] {
            let start = self.express(&anchor)?;
            let point = match self.bound(var, side) {
                None => start + &symbol * side,
                Some(Bound { at, is_included }) if at == anchor => {
                    points.retain(|point| is_included || *point != anchor);
                    continue;
                }
                Some(Bound { at, is_included }) if self.is_positive(&((&at - &anchor) * RatFn::from(side))) => {
                    points.extend(is_included.then(|| at.clone()));
                    (start + self.express(&at)? * &symbol) / (&symbol + 1)
                }
                Some(_) if self.is_upward(&((&anchor - RatFn::variable(var)) * RatFn::from(side))) => continue,
                Some(_) => return Err(unknown()),
            };
            let (position, value) = (self.convert(&point)?, self.convert(&e.with(name, &point))?);
            let speed = self.slope(&position, t)? * RatFn::from(side);
            signs.push(Some(self.sign_along(&value, &speed, t, MAX_DERIVATIVES)?));
        }
        for point in points {
            let point = self.express(&point)?;
            let value = self.convert(&e.with(name, &point))?;
            signs.push(self.sign_or_zero(&value)?);
        }
        let (first, rest) = signs.split_first().ok_or_else(unknown)?;
        rest.iter().try_fold(*first, |all, sign| either(all, *sign))?.ok_or_else(unknown)
    }

    /// An upper bound of a symbol for `side` 1 and a lower one for -1, from an assumption that is linear in it.
    fn bound(&mut self, var: usize, side: i64) -> Option<Bound> {
        for (value, sign) in self.knowledge.assumed().to_vec() {
            if self.is_polynomial_in(&value, var)
                && let [offset, slope] = &coefficients(&value, var)[..]
                && self.is_positive(&(slope * RatFn::from(-side)))
            {
                return Some(Bound { at: -(offset / slope), is_included: !sign.is_strict() });
            }
        }
        None
    }

    fn sign_or_zero(&mut self, x: &RatFn) -> Result<Option<Sign>> {
        if self.vanishes(x) { Ok(None) } else { self.sign(x).map(Some).ok_or_else(unknown) }
    }

    /// The sign of a function of `t > 0`. It is differentiated by a length that grows with `t` at this `speed`.
    fn sign_along(&mut self, f: &RatFn, speed: &RatFn, t: usize, derivatives: usize) -> Result<Sign> {
        if !self.is_smooth(f, t) || !self.is_real(f) {
            return Err(unknown());
        }
        let sign = match self.algebraic_sign(f, 1) {
            Some(sign) => sign,
            None if derivatives > 0 => return self.sign_from_start(f, speed, t, derivatives - 1),
            None => return Err(unknown()),
        };
        // A weak sign may still be shown to be strict.
        let strict = (!sign.is_strict() && derivatives == MAX_DERIVATIVES)
            .then(|| self.attempt(|ring| ring.sign_from_start(f, speed, t, derivatives - 1)).ok());
        Ok(strict.flatten().unwrap_or(sign))
    }

    /// A function keeps the sign with which it starts if it moves away from 0, or bends towards 0 and ends with it.
    fn sign_from_start(&mut self, f: &RatFn, speed: &RatFn, t: usize, derivatives: usize) -> Result<Sign> {
        let (start, slope) = (self.sign_of_limit(f, t)?, self.slope(f, t)? / speed);
        let monotonic = self.attempt(|ring| {
            let trend = ring.sign_along(&slope, speed, t, derivatives)?;
            // An analytic slope that is not 0 at one point is so almost everywhere.
            let sample = ring.at(&slope, t, &RatFn::one())?;
            let is_strict = trend.is_strict() || ring.sign(&sample).is_some_and(Sign::is_strict);
            either(start, Some(trend))?;
            Ok(Sign::new(trend.is_upward(), is_strict || start.is_some_and(Sign::is_strict)))
        });
        if monotonic.is_ok() || derivatives + 1 < MAX_DERIVATIVES {
            return monotonic;
        }
        let (far, curvature) = (self.at(f, t, &RatFn::variable(t).recip())?, self.slope(&slope, t)? / speed);
        let (end, bend) = (self.sign_of_limit(&far, t)?, self.sign_along(&curvature, speed, t, 0)?);
        either(either(start, end)?, Some(-bend))?;
        Ok(-bend)
    }

    fn sign_of_limit(&mut self, f: &RatFn, t: usize) -> Result<Option<Sign>> {
        let Tendency::Finite(limit) = self.tendency(f, t)? else { return Err(unknown()) };
        let limit = self.convert(&limit)?;
        self.sign_or_zero(&limit)
    }
}
