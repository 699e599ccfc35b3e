//! Statements about limits and orders of magnitude.

use rug::Rational;

use super::compare::Sides;
use super::point::{Point, certain_sign, decimal, is_certainly_nonzero, is_costly};
use super::trial::{Trial, describe};
use super::{Domain, Judgement, Verdict, Witness, closed_form};
use crate::exact::{Ring, Tendency, approaches, near};
use crate::expr::{Expr, Kind, Name, Relation, Side, Sign};
use crate::{Error, ErrorKind, Result};

impl Trial<'_> {
    /// Judges a relation that may hold limits, `≈` or `O(…)`.
    pub fn judge(mut self, left: &Expr, relation: Relation, right: &Expr) -> Result<Judgement> {
        let orders: Vec<Expr> =
            (left - right).nodes().into_iter().filter(|node| matches!(node.kind(), Kind::BigO(_))).cloned().collect();
        let result = match (&orders[..], relation) {
            ([], Relation::Asymptotic) => {
                let (var, to, side) = self.domain.approach.clone().ok_or_else(no_approach)?;
                self.steps.push("The statement means that the ratio of its sides tends to 1.".into());
                return self.judge(
                    &Expr::new(Kind::Limit { var, to, side, body: left / right }),
                    Relation::Equal,
                    &1.into(),
                );
            }
            ([], _) => match self.without_limits(left).and_then(|left| Ok((left, self.without_limits(right)?))) {
                Ok((left, right)) if left.infinite_sign().or(right.infinite_sign()).is_none() => {
                    return self.run(&left, relation, &right);
                }
                Ok((left, right)) => self.with_infinity(&left, relation, &right),
                Err(error) => Err(error),
            },
            ([order], Relation::Equal | Relation::Asymptotic) => self.order_of(left, right, order),
            _ => Err(Error::input("a statement may hold one `O(…)`, and must then be an equation")),
        };
        match result {
            Err(error) if matches!(error.kind(), ErrorKind::Accuracy | ErrorKind::Undefined | ErrorKind::Limit) => {
                Ok(Judgement::new(Verdict::Undecided)
                    .because(format!("the limit could not be taken: {}", error.message())))
            }
            result => result.map(|judgement| Judgement { steps: self.steps, ..judgement }),
        }
    }

    /// A limit that has no one form over the domain may still be taken, and fail, at single points of it.
    pub fn refute_limits_pointwise(&self, left: &Expr, relation: Relation, right: &Expr) -> Result<Option<Judgement>> {
        let both = left - right;
        let asymptotic = relation == Relation::Asymptotic || both.any(|kind| matches!(kind, Kind::BigO(_)));
        let moving = self.domain.approach.as_ref().filter(|_| asymptotic).map(|(var, ..)| var);
        let free = both.symbols();
        if !both.any(|kind| matches!(kind, Kind::Limit { .. })) && moving.is_none()
            || free.iter().all(|name| Some(name) == moving)
        {
            return Ok(None);
        }
        let mut failures = 0;
        for mut point in self.sampler(&[&both]).points(if both.size() < 500 { 40 } else { 4 }) {
            point.0.retain(|name, _| Some(name) != moving && free.contains(name));
            let (values, mut domain) = (point.values(), self.domain.clone());
            domain.conditions.iter_mut().for_each(|(e, _)| *e = e.substitute(&values));
            domain.approach.iter_mut().for_each(|(_, to, _)| *to = to.substitute(&values));
            let rest = self.symbols.iter().filter(|name| !point.0.contains_key(*name)).cloned().collect();
            let mut judgement = Trial::new(&domain, &rest, self.definitions).judge(
                &left.substitute(&values),
                relation,
                &right.substitute(&values),
            )?;
            if let Some(witness) = &mut judgement.witness {
                witness.at.splice(0..0, point.describe());
                return Ok(Some(judgement));
            }
            failures += both.size() * usize::from(judgement.verdict == Verdict::Undecided);
            if failures > 200 {
                break;
            }
        }
        Ok(None)
    }

    /// The side that the assumptions leave, if the variable has any.
    fn side(&self, var: &str, to: &Expr, side: Side) -> Side {
        if side != Side::Both || to.infinite_sign().is_some() {
            return side;
        }
        let (domain, _) = self.domain.about([var.into()].into());
        let sign = Ring::new(&domain.oracle()).sign_of(&(Expr::sym(var) - to));
        sign.map_or(side, |sign| if sign.is_upward() { Side::Above } else { Side::Below })
    }

    fn tendency(&mut self, var: &Name, to: &Expr, side: Side, body: &Expr) -> Result<(Tendency, Option<Sign>)> {
        let oracle = self.domain.oracle();
        let mut ring = Ring::new(&oracle);
        let tendency = ring.limit(var, to, side, body)?;
        let sign = if let Tendency::Unbounded(coefficient) = &tendency { ring.sign_of(coefficient) } else { None };
        self.pending.append(&mut ring.conditions);
        self.steps.extend(ring.methods.iter().map(|method| method.to_string()));
        self.check_numerically(&tendency, var, &near(to, approaches(to, side)[0], &Expr::sym("#near")), body)?;
        Ok((tendency, sign))
    }

    /// Values that have settled far from the exact limit show a fault in the series.
    fn check_numerically(&mut self, tendency: &Tendency, var: &str, nearby: &Expr, body: &Expr) -> Result<()> {
        let Some(point) = self.sampler(&[]).points(20).find(|point| Self::admits(&self.pending, point)) else {
            return Ok(());
        };
        let mut moved = body.with(var, nearby);
        // Quadrature so close to the limit point is out of reach, so a closed form, checked further away, stands in.
        if is_costly(&moved) {
            let mut domain = Domain::default();
            domain.conditions.push((Expr::sym("#near"), Relation::Greater));
            moved = match closed_form(&moved.substitute(&point.values()), &domain) {
                Ok((closed, _)) => closed,
                Err(error) => return if error.kind() == ErrorKind::Internal { Err(error) } else { Ok(()) },
            };
        }
        let at = |bits: u32| moved.with("#near", &Expr::num(Rational::from(1) >> bits));
        let sides = Sides::new(at(40), at(80));
        let Some(values) = sides
            .compare(&point, 64, 4096)
            .ok()
            .filter(|values| values.left.accuracy().min(values.right.accuracy()) > 40)
        else {
            return Ok(());
        };
        let step = values.left.sub(&values.right, values.prec).log2_upper();
        let miss = match tendency {
            Tendency::Finite(limit) => point
                .enclose(limit, 256)
                .map_or(f64::NEG_INFINITY, |limit| values.right.sub(&limit, 256).least_magnitude().log2_upper()),
            Tendency::Unbounded(coefficient) if is_certainly_nonzero(coefficient, &point) => values.right.log2_upper(),
            _ => return Ok(()),
        };
        if miss > step + 30.0 && self.is_settled(&at(4000), &values.right, &point) {
            return Err(Error::new(
                ErrorKind::Internal,
                format!("the values of {} do not approach its exact limit", body.brief(200)),
            ));
        }
        self.steps.push("Certified values close to the limit point bear the limit out.".into());
        Ok(())
    }

    fn is_settled(&self, far: &Expr, value: &crate::flint::Ball, point: &Point) -> bool {
        point.enclose(far, 40_000).is_ok_and(|far| far.sub(value, 256).log2_upper() < value.log2_upper() - 30.0)
    }

    /// Replaces each limit by its value. Only a whole side may be infinite.
    fn without_limits(&mut self, e: &Expr) -> Result<Expr> {
        match e.kind() {
            Kind::Limit { var, to, side, body } => match self.tendency(var, to, self.side(var, to, *side), body)? {
                (Tendency::Finite(value), _) => Ok(value),
                (Tendency::Unbounded(_), Some(Sign::Positive)) => Ok(Expr::infinity()),
                (Tendency::Unbounded(_), Some(Sign::Negative)) => Ok(-Expr::infinity()),
                (Tendency::Unbounded(coefficient), _) => {
                    Err(Error::undefined(format!("it is not finite unless {} = 0", coefficient.brief(120))))
                }
                (Tendency::Bounded, _) => Err(Error::undefined("the expression oscillates")),
            },
            _ if !e.any(|kind| matches!(kind, Kind::Limit { .. })) => Ok(e.clone()),
            // A limit that moves with the variable of an integral or a sum has no one value.
            kind if kind.bound().is_some_and(|var| {
                e.nodes().into_iter().any(|node| matches!(node.kind(), Kind::Limit { .. }) && node.depends_on(var))
            }) =>
            {
                Ok(e.clone())
            }
            _ => e.try_map(|child| self.without_limits(child)),
        }
    }

    fn with_infinity(&mut self, left: &Expr, relation: Relation, right: &Expr) -> Result<Judgement> {
        let rank = |side: &Expr| side.infinite_sign().unwrap_or(0);
        let show = |side: &Expr, point: &Point| match side.infinite_sign() {
            Some(sign) => Some(if sign > 0 { "∞" } else { "-∞" }.to_owned()),
            None => point
                .enclose(side, 128)
                .ok()
                .filter(|value| value.is_finite() && value.is_real())
                .map(|value| decimal(&value, 20, 128)),
        };
        let admitted =
            self.sampler(&[]).points(20).filter(|point| Self::admits(&self.pending, point)).find_map(|point| {
                Some(Witness {
                    left: show(left, &point)?,
                    right: show(right, &point)?,
                    at: point.describe(),
                    difference: None,
                })
            });
        let witness =
            admitted.ok_or_else(|| Error::undefined("a side is infinite, and the other has no finite real value"))?;
        if !relation.admits(rank(left).cmp(&rank(right))) {
            return Ok(Judgement { witness: Some(witness), ..Judgement::new(Verdict::Refuted) });
        }
        Ok(self.proved_if_met(left, right))
    }

    fn proved_if_met(&self, left: &Expr, right: &Expr) -> Judgement {
        match self.unmet(&self.pending, &Sides::new(left.clone(), right.clone())) {
            Some(condition) => Judgement::new(Verdict::Undecided).because(describe(&condition)),
            None => Judgement::new(Verdict::Proved),
        }
    }

    /// `left = right` holds one `O(g)`. It is true if what must stand in its place, over `g`, stays bounded.
    fn order_of(&mut self, left: &Expr, right: &Expr, order: &Expr) -> Result<Judgement> {
        let Kind::BigO(size) = order.kind() else { return Err(no_approach()) };
        let (var, to, side) =
            self.domain.approach.clone().or_else(|| self.implied_approach(size)).ok_or_else(no_approach)?;
        let replace = |e: &Expr, value: Expr| e.rewrite(&mut |node| (node == order).then(|| value.clone()));
        let difference = replace(&(left - right), Expr::sym("#O"));
        let weight = difference.derivative("#O").ok().filter(|weight| !weight.depends_on("#O"));
        let weight = weight.ok_or_else(|| Error::input("`O(…)` must be a term, or a term of one factor"))?;
        let sides = Sides::new(replace(left, 0.into()), replace(right, 0.into()));
        let ratio = (&sides.left - &sides.right) / (weight * size);
        self.steps.push(format!(
            "The statement means that the error over {} stays bounded as {var} tends to {to}.",
            size.brief(60)
        ));
        for direction in approaches(&to, self.side(&var, &to, side)) {
            let (Tendency::Unbounded(coefficient), _) =
                self.tendency(&var, &to, if direction > 0 { Side::Above } else { Side::Below }, &ratio)?
            else {
                continue;
            };
            let nearby = near(&to, direction, &Expr::num((1, 10)));
            let found = self.sampler(&[]).points(40).find_map(|mut point| {
                let unbounded = Self::admits(&self.pending, &point) && is_certainly_nonzero(&coefficient, &point);
                point.0.insert(
                    var.clone(),
                    (super::sample::approximate(&nearby, &point).filter(|_| unbounded)?, 0.into()),
                );
                Some(sides.compare(&point, 200, 2048).ok()?.witness(&point))
            });
            let witness = found.ok_or_else(|| Error::accuracy("its leading coefficient may vanish"))?;
            let reason = format!(
                "with the other symbols as in the witness, the error over {} grows without bound",
                size.brief(60)
            );
            return Ok(Judgement { witness: Some(witness), ..Judgement::new(Verdict::Refuted).because(reason) });
        }
        Ok(self.proved_if_met(left, right))
    }

    /// Without a stated limit, `O(x²)` speaks of small `x` and `O(1/x)` of large `x`.
    fn implied_approach(&self, size: &Expr) -> Option<(Name, Expr, Side)> {
        let symbols = size.symbols();
        let var = symbols.first().filter(|_| symbols.len() == 1)?;
        let at = |x: Rational| size.with(var, &Expr::num(x)).call(crate::expr::Func::Abs);
        let rising =
            certain_sign(&(at(1000.into()) - at((1, 1000).into())), &Point::default()).filter(|sign| sign.is_ne())?;
        Some((var.clone(), if rising.is_gt() { 0.into() } else { Expr::infinity() }, Side::Both))
    }
}

fn no_approach() -> Error {
    Error::input("an asymptotic statement needs its limit").help("add an assumption such as `x -> 0` or `L -> inf`")
}
