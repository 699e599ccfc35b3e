//! Limits, from the leading term of a series.

use std::collections::HashMap;

use super::ring::{Ring, no_method};
use super::series::{Expansion, Series, needs_more_terms};
use super::{Number, Obligation, Sign};
use crate::error::Cause;
use crate::expr::{Expr, Func, Kind, Side};
use crate::flint::{RatFn, variables_in};
use crate::{Error, ErrorKind, Result};

/// The numbers of terms with which a series is tried.
const DEPTHS: [i64; 4] = [2, 4, 8, 16];

/// A sequence is taken from here on, so that its sums are not empty.
const FIRST_INDEX: i64 = 4;

/// How an expression behaves in a limit.
#[derive(Clone, Debug, PartialEq)]
pub enum Tendency {
    Finite(Expr),
    /// It is this coefficient times something that tends to +∞. Where the coefficient is zero, nothing is known.
    Unbounded(Expr),
    /// It stays bounded, and may have no limit.
    Bounded,
}

impl Ring<'_> {
    /// The limit from one side, or from both if they agree.
    pub fn limit(&mut self, var: &str, to: &Expr, side: Side, body: &Expr) -> Result<Tendency> {
        if self.facts.number(var) == Number::Complex || to.infinite_sign().is_none() && !self.is_real_valued(to) {
            self.owe(Obligation::Meromorphic { body: body.clone(), var: var.into(), at: to.clone() });
        }
        let mut found: Option<Tendency> = None;
        for direction in approaches(to, side) {
            let tendency = self.limit_from(var, to, direction, body)?;
            let agree = match (&found, &tendency) {
                (None, _) | (Some(Tendency::Bounded), Tendency::Bounded) => true,
                (Some(Tendency::Finite(a)), Tendency::Finite(b)) => self.equal(a, b)?,
                (Some(Tendency::Unbounded(a)), Tendency::Unbounded(b)) => self.equal(a, b)?,
                _ => false,
            };
            if !agree {
                return Err(Error::undefined("the limits from the two sides may differ")
                    .help("name one side, as in `x \\to 0^+`"));
            }
            found = Some(tendency);
        }
        self.used("A limit was taken from the leading term of an exact series.");
        found.ok_or_else(needs_more_terms)
    }

    /// The limit from one side. Where the series fails, the distance is put on another scale, or the size is bounded.
    fn limit_from(&mut self, var: &str, to: &Expr, direction: i64, body: &Expr) -> Result<Tendency> {
        let closed = self.attempt(|ring| ring.with_closed_sums(var, to, body));
        let body = closed.as_ref().unwrap_or(body);
        let (t, index) = self.local("t", Some(Sign::Positive), &[body, to])?;
        let mut along = |body: &Expr, distance: &Expr| {
            self.attempt(|ring| {
                let (value, obligations) =
                    ring.apart(|ring| ring.convert(&body.with(var, &near(to, direction, distance))));
                ring.owe_near_limit(obligations, index)?;
                ring.tendency(&value?, index)
            })
        };
        let error = match along(body, &t) {
            Err(error) if error.kind() == ErrorKind::Accuracy && !body.any(|kind| kind.bound().is_some()) => error,
            result => return result,
        };
        let scales = [(-t.powi(-1)).call(Func::Exp), (t.powi(-1) + 1).call(Func::Log).powi(-1)];
        if let Some(tendency) = scales.iter().find_map(|distance| along(body, distance).ok()) {
            return Ok(tendency);
        }
        let size = modulus(body, var);
        let is_real = |ring: &mut Self, node: &&Expr| match node.kind() {
            Kind::Pow(_, exponent) => ring.is_real_valued(exponent),
            _ => true,
        };
        match along(&size, &t) {
            Ok(Tendency::Finite(value)) if value.is_int(0) && body.nodes().iter().all(|node| is_real(self, node)) => {
                Ok(Tendency::Finite(value))
            }
            _ => Err(error),
        }
    }

    /// The body with the closed forms of the sums and products that the variable counts. They are functions of a real
    /// variable, whose limit is that of the sequence.
    fn with_closed_sums(&mut self, var: &str, to: &Expr, body: &Expr) -> Result<Expr> {
        let counts = |kind: &Kind| matches!(kind, Kind::Sum(over) | Kind::Product(over) if over.to.depends_on(var));
        let unknown = || no_method("the sum has no closed form");
        if to.infinite_sign() != Some(1) || !body.any(counts) {
            return Err(unknown());
        }
        let (index, _) = self.whole_local(body)?;
        let (value, obligations) = self.apart(|ring| ring.convert(&body.with(var, &(&index + FIRST_INDEX))));
        // A limit is not continuous in its parameters.
        for obligation in obligations {
            self.owe(match obligation {
                Obligation::Generic { value, otherwise } => Obligation::NonZero { value, otherwise },
                other => other,
            });
        }
        let value = value.ok().filter(|value| self.is_closed(value)).ok_or_else(unknown)?;
        Ok(self.express(&value)?.with(index.as_symbol().ok_or_else(unknown)?, &(Expr::sym(var) - FIRST_INDEX)))
    }

    pub(super) fn tendency(&mut self, value: &RatFn, t: usize) -> Result<Tendency> {
        self.expand_in(value, t, |expansion, series| expansion.tendency(series))
    }

    /// Reads something off the series of `value`, which is lengthened for as long as that may help.
    pub(super) fn expand_in<T>(
        &mut self,
        value: &RatFn,
        t: usize,
        read: impl Fn(&mut Expansion, &Series) -> Result<T>,
    ) -> Result<T> {
        for depth in DEPTHS {
            let mut expansion = Expansion { ring: self, t, depth, known: HashMap::new() };
            match expansion.of(value).and_then(|series| read(&mut expansion, &series)) {
                Err(error) if error.is_caused_by(Cause::ShortSeries) => {}
                result => return result,
            }
        }
        Err(needs_more_terms())
    }

    /// Owes what the body of a limit rests on. A limit is not continuous in its parameters, so nothing stays generic.
    /// What moves with `t` need hold only close to the limit point, where its leading coefficient speaks for it.
    fn owe_near_limit(&mut self, obligations: Vec<Obligation>, t: usize) -> Result<()> {
        for obligation in obligations {
            match obligation {
                Obligation::NonZero { value, otherwise } | Obligation::Generic { value, otherwise } => {
                    let value = self.convert(&value)?;
                    let lead = self.leading_coefficient(&value, t).unwrap_or(value);
                    self.require_nonzero(&lead, otherwise)?;
                }
                other => self.owe(other),
            }
        }
        Ok(())
    }

    fn leading_coefficient(&mut self, value: &RatFn, t: usize) -> Result<RatFn> {
        self.expand_in(value, t, |expansion, series| {
            let lead = series.terms.values().next().ok_or_else(needs_more_terms)?;
            Ok(expansion.dominant(lead)?.ok_or_else(|| no_method("the expression oscillates"))?.0)
        })
    }
}

/// A product of the same modulus if its exponents are real, in which the fixed bases of moving powers are not negative.
fn modulus(e: &Expr, var: &str) -> Expr {
    match e.kind() {
        Kind::Mul(_) | Kind::Div(..) | Kind::Neg(_) => e.map(|factor| modulus(factor, var)),
        Kind::Pow(base, exponent) if !base.depends_on(var) && exponent.depends_on(var) => {
            base.call(Func::Abs).pow(exponent.clone())
        }
        _ => e.clone(),
    }
}

/// The sides from which a limit is approached: 1 from above and -1 from below.
pub fn approaches(to: &Expr, side: Side) -> Vec<i64> {
    match (to.infinite_sign(), side) {
        (Some(sign), _) => vec![-i64::from(sign)],
        (_, Side::Above) => vec![1],
        (_, Side::Below) => vec![-1],
        (_, Side::Both) => vec![1, -1],
    }
}

/// The point that tends to `to` from that side as `t` falls to 0.
pub fn near(to: &Expr, direction: i64, t: &Expr) -> Expr {
    if to.infinite_sign().is_some() { Expr::num(-direction) / t } else { to + t * direction }
}

impl Expansion<'_, '_> {
    fn tendency(&mut self, series: &Series) -> Result<Tendency> {
        let zero = Ok(Tendency::Finite(Expr::num(0)));
        let grows = match self.symbolic_power(&series.rate)? {
            Some(exponent) => {
                let exponent = exponent + RatFn::from(&series.valuation().unwrap_or_default());
                let sign = self.ring.sign(&exponent).filter(|sign| sign.is_strict());
                let unknown = if series.terms.is_empty() {
                    needs_more_terms()
                } else {
                    no_method("it is not known whether a power grows or decays")
                };
                Some(!sign.ok_or(unknown)?.is_upward())
            }
            None => self.grows(&series.rate)?,
        };
        let lead = series.terms.first_key_value();
        let vanishes = lead.map(|(power, _)| power).or(series.order.as_ref()).is_none_or(|power| *power > 0);
        if grows == Some(false) || grows.is_none() && vanishes {
            return zero;
        }
        let (power, coefficient) = lead.ok_or_else(needs_more_terms)?;
        let steady = grows.is_none() && *power == 0;
        match self.dominant(coefficient)? {
            Some((_, ..0)) if steady => zero,
            Some((value, 0)) if steady => self.ring.express(&value).map(Tendency::Finite),
            Some((value, _)) => self.ring.express(&value).map(Tendency::Unbounded),
            None if steady
                && variables_in(self.ring.moving(coefficient, self.t)).all(|var| self.ring.exponent(var).is_some()) =>
            {
                Ok(Tendency::Bounded)
            }
            None => Err(no_method("the expression oscillates without bound")),
        }
    }
}
