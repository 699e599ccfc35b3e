//! Whether the harmonic mean of the local speed exists, and whether it is zero.

use std::cmp::Ordering;

use super::definition::sinusoid;
use super::front::Front;
use super::local::{EXCESS, Local, imbalance};
use super::pinning::average_speed;
use super::point::Parameter;
use super::series::Series;
use crate::certified::Tape;
use crate::expr::{Expr, Func, fold};
use crate::flint::{Ball, Prec};
use crate::front::model::{Model, Shape, Variation};
use crate::quantity::{Point, Value, exact_value};
use crate::{Error, Result};

const MAX_CELLS: usize = 20_000;

/// A model with the same harmonic mean at a multiple of the amplitude, and that multiple. Any one sinusoid is as good
/// as the sine, and a kappa may be a named variation. Both then have closed forms, and exact decisions on pinning.
pub fn plainest(model: &Model, point: &Point) -> (Model, Expr) {
    let (mut plainer, mut factor) = (model.clone(), Expr::num(1));
    if let Ok((_, power)) = sinusoid(&model.shape) {
        (plainer.shape, factor) = (Shape::Sine, fold(&power.call(Func::Sqrt)));
    }
    let Some(Variation::Kappa(p)) = &model.variation else { return (plainer, factor) };
    let [u1, u2, u3, k] = ["u1", "u2", "u3", "k"].map(Expr::sym);
    let named = [
        (Variation::U1, vec![&u2, &u3], k.clone()),
        (Variation::U2, vec![&u1, &u3], k.clone()),
        (Variation::U3, vec![&u1, &u2], k),
        (Variation::K, vec![&u1, &u2, &u3], Expr::num(-1)),
    ];
    let vanishes_at = |root: &&Expr| {
        let value = Expr::sum((0..).zip(p).map(|(j, c)| c * root.powi(j)));
        exact_value(&point.substitute(&value)).is_some_and(|value| value == 0)
    };
    match named.into_iter().find(|(_, roots, _)| roots.len() + 1 == p.len() && roots.iter().all(vanishes_at)) {
        Some((variation, roots, leading)) => {
            (Model { variation: Some(variation), ..plainer }, factor * &p[roots.len()] / leading)
        }
        None => (plainer, factor),
    }
}

/// The values that the excess takes.
enum Reach {
    /// From `-A` to `A`, or only those two.
    Symmetric {
        ends_only: bool,
    },
    Between([Ball; 2]),
}

impl Reach {
    /// The signs of a formula in the excess, at the two extremes.
    fn signs(&self, formula: &Expr, point: &Point, prec: Prec) -> Result<Option<[Ordering; 2]>> {
        let mut signs = [None; 2];
        for (index, sign) in signs.iter_mut().enumerate() {
            *sign = match self {
                Self::Symmetric { .. } => {
                    point.sign_of(&formula.with(EXCESS, &(Expr::sym("A") * [-1, 1][index])), prec)?
                }
                Self::Between(ends) => tape(formula, point)?.enclose(&ends[index..=index], prec)?[0].sign(),
            };
        }
        Ok(signs[0].zip(signs[1]).map(Into::into))
    }

    /// The sign of a polynomial in the excess throughout, with `Equal` for one that has a zero or both signs.
    fn sign(&self, polynomial: &Expr, point: &mut Point, prec: Prec) -> Result<Option<Ordering>> {
        let Some([sign, other]) = self.signs(polynomial, point, prec)? else { return Ok(None) };
        if sign != other || sign == Ordering::Equal {
            return Ok(Some(Ordering::Equal));
        }
        let ends = match self {
            Self::Symmetric { ends_only: true } => return Ok(Some(sign)),
            Self::Symmetric { .. } => Parameter::A.ball(point, prec).map(|a| [a.neg(), a.clone()])?,
            Self::Between(ends) => ends.clone(),
        };
        let slope = polynomial.derivative(EXCESS)?;
        let (mut value, mut slope) = (tape(polynomial, point)?, tape(&slope, point)?);
        let mut open = std::collections::VecDeque::from([ends]);
        for _ in 0..MAX_CELLS {
            let Some([from, to]) = open.pop_front() else { return Ok(Some(sign)) };
            let (middle, half) = (from.add(&to, prec).scale(-1), to.sub(&from, prec).scale(-1));
            let centre = value.enclose(std::slice::from_ref(&middle), prec)?.remove(0);
            match centre.sign() {
                Some(found) if found != sign => return Ok(Some(Ordering::Equal)),
                None => return Ok(None),
                Some(_) => {}
            }
            let change = slope.enclose(&[from.union(&to, prec)], prec)?[0].mul(&half, prec);
            if centre.widened(&change).sign().is_none() {
                open.extend([[from, middle.clone()], [middle, to]]);
            }
        }
        Err(Error::accuracy("two rest states of the local reaction come too close to tell whether they meet"))
    }
}

fn tape(formula: &Expr, point: &Point) -> Result<Tape> {
    Tape::compile(&[point.substitute(formula)], &[EXCESS.into()])
}

/// Encloses the harmonic mean, which is 0 if the local speed vanishes somewhere or takes both signs.
pub fn enclose(model: &Model, front: &Front, point: &Point) -> Result<Ball> {
    let ((plainer, factor), mut point) = (plainest(model, point), point.clone());
    let amplitude = fold(&point.substitute(&(Expr::sym("A") * factor)));
    *point.change(Parameter::A as usize) = amplitude.as_rational().map_or(Value::Formula(amplitude), Value::Rational);
    enclose_as_given(&plainer, front, &mut point)
}

pub(super) fn enclose_as_given(model: &Model, front: &Front, point: &mut Point) -> Result<Ball> {
    let (prec, local, excess) = (front.prec, Local::of(model)?, Expr::sym(EXCESS));
    let amplitude = Parameter::A.ball(point, prec)?.clone();
    if amplitude.is_zero() {
        return Ok(front.speed.clone());
    }
    let reach = match &model.shape {
        Shape::Fourier(_) => {
            let Some(shape) = front.forcing(model, point)?.and_then(|forcing| forcing.harmonics.as_ref()) else {
                return Ok(Ball::indeterminate());
            };
            if let Local::Linear(weight) = local {
                let slope = point.real(&((Expr::sym("D") * Expr::sym("k") / 2).call(Func::Sqrt) * weight), prec)?;
                let mut velocity = Series::constant(front.speed.clone());
                velocity.add_scaled(shape, &slope.mul(&amplitude, prec), prec);
                return Ok(average_speed(&velocity, prec));
            }
            let least = |factor: &Ball| shape.scaled(factor, prec).minimum(prec).value;
            Reach::Between([least(&amplitude), least(&amplitude.neg()).neg()])
        }
        shape => Reach::Symmetric { ends_only: matches!(shape, Shape::Square) },
    };
    macro_rules! certain {
        ($sign:expr) => {
            match $sign? {
                Some(sign) => sign,
                None => return Ok(Ball::indeterminate()),
            }
        };
    }
    let not_bistable = || Error::undefined("the local reaction is not bistable everywhere");
    let pinned = match &local {
        Local::Linear(weight) => {
            let [low, high] = certain!(reach.signs(&(imbalance() + excess * *weight), point, prec));
            low != high || low == Ordering::Equal
        }
        Local::Root(parameter) => match certain!(reach.signs(&(parameter + excess), point, prec)).into_iter().min() {
            Some(Ordering::Less) => {
                return Err(Error::undefined(format!("the local speed does not exist where {parameter} is negative")));
            }
            // The time to cross the corner of a triangle wave stays finite.
            Some(Ordering::Equal) if matches!(model.shape, Shape::Triangle) => {
                return Ok(front.speed.div(&Ball::int(2).sqrt(prec), prec));
            }
            least => least == Some(Ordering::Equal) || front.speed.is_zero(),
        },
        Local::Cubic { alpha, delta0, delta1 } => {
            for positive in [alpha, delta0] {
                if certain!(reach.sign(positive, point, prec)) != Ordering::Greater {
                    return Err(not_bistable());
                }
            }
            let pinned = certain!(reach.sign(delta1, point, prec)) == Ordering::Equal;
            let discriminant = delta0.powi(3) * 4 - delta1.powi(2);
            if !pinned && certain!(reach.sign(&discriminant, point, prec)) != Ordering::Greater {
                return Err(not_bistable());
            }
            pinned
        }
    };
    match (&local, &model.shape) {
        _ if pinned => Ok(Ball::default()),
        (_, Shape::Fourier(_)) | (Local::Cubic { .. }, Shape::Sine | Shape::Triangle) => {
            local.integrated(&model.shape, point, prec)
        }
        _ => point.real(&local.mean(&model.shape), prec),
    }
}
