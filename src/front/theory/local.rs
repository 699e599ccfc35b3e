//! The speed that the front would have if the whole medium were as it is at one place, and its harmonic mean.

use crate::certified::Tape;
use crate::expr::{Expr, Func};
use crate::flint::{Ball, Prec, integrate};
use crate::front::model::{Model, Shape, Variation, coefficients};
use crate::quantity::Point;
use crate::{Error, Result};

/// The symbol for the local excess `A s(x)`. No formula can spell it.
pub const EXCESS: &str = "#excess";
const PLACE: &str = "#x";
const MAX_EVALUATIONS: i64 = 100_000;
const MAX_CANCELLED_BITS: Prec = 1024;

/// The speed of the homogeneous front.
pub fn speed() -> Expr {
    (Expr::sym("D") * Expr::sym("k") / 2).call(Func::Sqrt) * imbalance()
}

pub fn imbalance() -> Expr {
    Expr::sym("u1") + Expr::sym("u3") - Expr::sym("u2") * 2
}

/// How the local speed depends on the excess `ε = A s(x)`.
pub enum Local {
    /// `c (1 + rε)`, where `r` is this weight over the imbalance.
    Linear(i64),
    /// `c sqrt(1 + ε/p)` for this parameter `p`.
    Root(Expr),
    /// The reaction is `-αu³ + …`, with the invariants `Δ₀` and `Δ₁` of the cubic formula.
    Cubic { alpha: Expr, delta0: Expr, delta1: Expr },
}

impl Local {
    pub fn of(model: &Model) -> Result<Self> {
        let p = match model.variation()? {
            Variation::U1 | Variation::U3 => return Ok(Self::Linear(1)),
            Variation::U2 => return Ok(Self::Linear(-2)),
            Variation::K => return Ok(Self::Root(Expr::sym("k"))),
            Variation::D => return Ok(Self::Root(Expr::sym("D"))),
            Variation::Kappa(p) if p.len() <= 4 => p,
            Variation::Kappa(_) => {
                return Err(Error::undefined("the local speed has no closed form when kappa has a degree above 3"));
            }
        };
        let [u1, u2, u3, k] = ["u1", "u2", "u3", "k"].map(Expr::sym);
        let unperturbed = [-(&u1 * &u2 * &u3), &u1 * &u2 + &u1 * &u3 + &u2 * &u3, -(&u1 + &u2 + &u3), Expr::num(1)];
        let [d, c, b, a] =
            [0, 1, 2, 3].map(|j| &k * &unperturbed[j] - Expr::sym(EXCESS) * p.get(j).cloned().unwrap_or(Expr::num(0)));
        let delta1 = b.powi(3) * 2 - &a * &b * &c * 9 + a.powi(2) * d * 27;
        Ok(Self::Cubic { delta0: b.powi(2) - &a * c * 3, delta1, alpha: a })
    }

    /// Formulas in the excess whose real parts, where positive, keep the local speed clear of every branch cut.
    fn guards(&self) -> Vec<Expr> {
        match self {
            Self::Linear(_) => Vec::new(),
            Self::Root(parameter) => vec![parameter + Expr::sym(EXCESS)],
            Self::Cubic { alpha, delta0, delta1 } => {
                vec![alpha.clone(), delta0.clone(), Expr::num(4) - delta1.powi(2) / delta0.powi(3)]
            }
        }
    }

    /// The same with the invariants collected in powers of the excess, whose enclosures are far tighter.
    fn collected_at(self, point: &Point) -> Result<Self> {
        let Self::Cubic { alpha, delta0, delta1 } = self else { return Ok(self) };
        let collected = |e: &Expr| {
            let terms = coefficients(&point.substitute(e), EXCESS)?;
            Ok::<_, Error>(terms.into_iter().rev().fold(Expr::num(0), |sum, c| sum * Expr::sym(EXCESS) + c))
        };
        Ok(Self::Cubic { alpha, delta0: collected(&delta0)?, delta1: collected(&delta1)? })
    }

    /// The harmonic mean by quadrature. Near pinning the speed is a small difference, so the integrand gets twice the
    /// bits that are wanted of the result.
    pub fn integrated(self, shape: &Shape<Expr>, point: &Point, goal: Prec) -> Result<Ball> {
        let (local, prec) = (self.collected_at(point)?, goal + goal.min(MAX_CANCELLED_BITS));
        let (profile, [from, to]) = profile(shape);
        let known = |formulas: Vec<Expr>| formulas.iter().map(|e| point.substitute(e)).collect::<Vec<_>>();
        let excess = Expr::sym("A") * profile;
        let mut excess = Tape::compile(&known(vec![excess.clone(), excess.derivative(PLACE)?]), &[PLACE.into()])?;
        let outputs = [local.speed_at(&Expr::sym(EXCESS))].into_iter().chain(local.guards()).collect();
        let mut speed = Tape::compile(&known(outputs), &[EXCESS.into()])?;
        let mut speed_at = |x: &Ball| {
            // Only the mean value form sees that the excess is flat at its extremes, where the speed is least.
            let centre = excess.enclose(&[x.mid()], prec)?.remove(0);
            let slope = excess.enclose(std::slice::from_ref(x), prec)?.remove(1);
            speed.enclose(&[centre.add(&slope.mul(&x.sub(&x.mid(), prec), prec), prec)], prec)
        };
        let mut slowness = |x: &Ball, holomorphic: bool| match speed_at(x).as_deref() {
            Ok([speed, guards @ ..]) if !holomorphic || guards.iter().all(|guard| guard.re().is_positive()) => {
                speed.recip(prec)
            }
            _ => Ball::indeterminate(),
        };
        let tolerance = slowness(&Ball::default(), false).log2_upper().clamp(-1e9, 1e9) as i64 - goal;
        let time =
            integrate(&mut slowness, (&Ball::int(from), &Ball::int(to)), (goal, tolerance), MAX_EVALUATIONS, prec);
        if time.accuracy() < goal / 2 && goal > MAX_CANCELLED_BITS / 2 {
            return Err(Error::accuracy("the local speed comes too close to zero for its mean to be found"));
        }
        Ok(Ball::int(to - from).div(&time.re(), goal))
    }

    fn speed_at(&self, excess: &Expr) -> Expr {
        match self {
            Self::Linear(weight) => speed() * (excess * *weight / imbalance() + 1),
            Self::Root(parameter) => speed() * (excess / parameter + 1).call(Func::Sqrt),
            // The speed is sqrt(Dα/2) times the sum of the roots less three times the middle one.
            Self::Cubic { alpha, delta0, delta1 } => {
                let angle = (-delta1 / (delta0 * delta0.call(Func::Sqrt) * 2)).call(Func::Asin) / 3;
                ((Expr::sym("D") * delta0 * 2 / alpha).call(Func::Sqrt) * angle.call(Func::Sin)).with(EXCESS, excess)
            }
        }
    }

    /// The harmonic mean, wherever the local speed exists and has no zero.
    pub fn mean(&self, shape: &Shape<Expr>) -> Expr {
        let (one, amplitude) = (Expr::num(1), Expr::sym("A"));
        let slowness = |s: Expr| &one / self.speed_at(&(&amplitude * s));
        match (self, shape) {
            (Self::Linear(weight), Shape::Sine | Shape::Square | Shape::Triangle) => {
                let r = &amplitude * weight.abs() / imbalance();
                match shape {
                    Shape::Sine => speed() * (&one - r.powi(2)).call(Func::Sqrt),
                    Shape::Square => speed() * (&one - r.powi(2)),
                    _ => speed() * &r / r.call(Func::Atanh),
                }
            }
            (Self::Root(parameter), Shape::Sine | Shape::Square | Shape::Triangle) => {
                let r = &amplitude / parameter;
                let (high, low) = ((&one + &r).call(Func::Sqrt), (&one - &r).call(Func::Sqrt));
                match shape {
                    Shape::Sine => Expr::pi() * speed() * high / ((&r * 2 / (&one + &r)).call(Func::EllipticK) * 2),
                    Shape::Square => speed() * 2 * &high * &low / (high + low),
                    _ => speed() * (high + low) / 2,
                }
            }
            (_, Shape::Square) => Expr::num(2) / (slowness(one.clone()) + slowness(-&one)),
            _ => {
                let (profile, [from, to]) = profile(shape);
                Expr::num(to - from) / slowness(profile).integral(PLACE, from.into(), to.into())
            }
        }
    }
}

/// A continuous shape, and a range of its variable over which it takes each value as often as in a period.
fn profile(shape: &Shape<Expr>) -> (Expr, [i64; 2]) {
    let wave = |n: i64, f| (Expr::pi() * (2 * n) * Expr::sym(PLACE)).call(f);
    match shape {
        Shape::Sine => (wave(1, Func::Sin), [0, 1]),
        Shape::Fourier(terms) => {
            let terms = (1..).zip(terms).map(|(n, (sin, cos))| sin * wave(n, Func::Sin) + cos * wave(n, Func::Cos));
            (Expr::sum(terms), [0, 1])
        }
        _ => (Expr::sym(PLACE), [-1, 1]),
    }
}
