//! The homogeneous front at one point of parameter space, and all that follows from it whatever `A` and `L` are.
//!
//! With `u = u1 + (u3 - u1) U`, lengths in units of `ℓ = sqrt(D/k)/(u3 - u1)` and speeds in units of
//! `V = sqrt(Dk) (u3 - u1)`, the equation takes its standard form with the threshold `a = (u2 - u1)/(u3 - u1)`.

use std::cell::OnceCell;
use std::cmp::Ordering;

use super::moment::{Moment, Power};
use super::point::Parameter;
use super::series::Series;
use crate::expr::Expr;
use crate::flint::{Ball, Prec, Unary, convolve, taylor_shift};
use crate::front::model::{Model, Shape, Variation};
use crate::quantity::Point;
use crate::{Error, Result};

/// Each parameter that must exceed another or 0, and what to say if it does not.
const RANGES: [(&str, Option<&str>, &str); 5] = [
    ("u2", Some("u1"), "a front needs u1 < u2 < u3"),
    ("u3", Some("u2"), "a front needs u1 < u2 < u3"),
    ("k", None, "a front needs k > 0"),
    ("D", None, "a front needs D > 0"),
    ("L", None, BAD_PERIOD),
];
pub const BAD_PERIOD: &str = "the period L must be positive";

/// Refuses the values that are certainly out of range, at a point that may leave other parameters free.
pub fn check_range(point: &Point) -> Result<()> {
    for (larger, smaller, reason) in RANGES {
        let margin = point.substitute(&(Expr::sym(larger) - smaller.map_or(Expr::num(0), Expr::sym)));
        if margin.symbols().is_empty() && point.sign_of(&margin, 256)?.is_some_and(Ordering::is_le) {
            return Err(Error::undefined(reason));
        }
    }
    Ok(())
}

pub struct Front {
    pub prec: Prec,
    /// Exactly zero when the two states balance.
    pub speed: Ball,
    pub speed_squared: Ball,
    pub norm: Ball,
    /// The unit of length `ℓ`.
    pub length: Ball,
    /// `1 - 2a`, the real part of every moment's argument.
    pub tilt: Ball,
    /// `L` times the imaginary part that the first harmonic adds.
    pub pitch: Ball,
    spread: Ball,
    /// Turns a moment into a speed.
    weight: Ball,
    forcing: OnceCell<Result<Option<Forcing>>>,
}

/// The heterogeneity `s(x/L) f(U)` for a unit amplitude.
pub struct Forcing {
    /// Whether `f` is the zero polynomial.
    pub vanishes: bool,
    /// The moment of `f`, as a speed.
    pub linear: Moment,
    pub power: Power,
    /// `2π` times the pitch.
    pub rate: Ball,
    /// The moment of `f f'`, as a speed for each unit of `L²`.
    pub quadratic: Moment,
    /// The shape, if it is a finite sum.
    pub harmonics: Option<Series>,
}

impl Front {
    /// `None` means that this precision cannot tell whether the parameters are in range.
    pub fn new(point: &mut Point, prec: Prec) -> Result<Option<Self>> {
        let mut value = |parameter: Parameter| parameter.ball(point, prec).cloned();
        let (u1, u2, u3) = (value(Parameter::U1)?, value(Parameter::U2)?, value(Parameter::U3)?);
        let (k, diffusion) = (value(Parameter::K)?, value(Parameter::D)?);
        let (below, above) = (u2.sub(&u1, prec), u3.sub(&u2, prec));
        let name = Expr::sym;
        for (ball, (larger, smaller, reason)) in [&below, &above, &k, &diffusion].into_iter().zip(RANGES) {
            match point.sign(ball, || name(larger) - smaller.map_or(Expr::num(0), name)) {
                Some(Ordering::Greater) => {}
                Some(_) => return Err(Error::undefined(reason)),
                None => return Ok(None),
            }
        }
        let (spread, mut excess) = (u3.sub(&u1, prec), above.sub(&below, prec));
        if point.sign(&excess, || name("u1") + name("u3") - name("u2") * 2) == Some(Ordering::Equal) {
            excess = Ball::default();
        }
        let (root_two, pi) = (Ball::int(2).sqrt(prec), Ball::pi(prec));
        let tilt = excess.div(&spread, prec);
        let unit_speed = diffusion.mul(&k, prec).sqrt(prec).mul(&spread, prec);
        let length = diffusion.div(&unit_speed, prec);
        let sinc = pi.mul(&tilt, prec).apply(Unary::Sinc, prec);
        let ends = below.mul(&above, prec).div(&spread.pow_int(2, prec), prec).scale(2);
        let standard_norm = ends.div(&sinc.mul(&root_two, prec).mul_int(6, prec), prec);
        let speed = unit_speed.mul(&tilt, prec).div(&root_two, prec);
        Ok(Some(Self {
            prec,
            speed_squared: speed.mul(&speed, prec),
            speed,
            norm: standard_norm.mul(&spread.pow_int(2, prec), prec).div(&length, prec),
            pitch: pi.mul(&root_two, prec).mul(&length, prec).scale(1),
            weight: unit_speed.div(&standard_norm, prec),
            length,
            tilt,
            spread,
            forcing: OnceCell::new(),
        }))
    }

    pub fn width(&self) -> Ball {
        self.length.mul(&Ball::int(32).sqrt(self.prec), self.prec)
    }

    /// `None` means that this precision cannot show the coefficients to be real.
    pub fn forcing(&self, model: &Model, point: &mut Point) -> Result<Option<&Forcing>> {
        self.forcing
            .get_or_init(|| self.derive_forcing(model, point))
            .as_ref()
            .map(Option::as_ref)
            .map_err(Error::clone)
    }

    fn derive_forcing(&self, model: &Model, point: &mut Point) -> Result<Option<Forcing>> {
        let prec = self.prec;
        let threshold = Ball::int(1).sub(&self.tilt, prec).scale(-1);
        let (zero, one) = (Ball::default(), Ball::int(1));
        let with_roots = |roots: &[&Ball], divisor: &Ball| {
            let start = vec![divisor.recip(prec)];
            roots.iter().fold(start, |product, root| convolve(&product, &[root.neg(), Ball::int(1)], prec))
        };
        let k = Parameter::K.ball(point, prec)?.clone();
        let f = match model.variation()? {
            Variation::U1 => with_roots(&[&threshold, &one], &self.spread),
            Variation::U2 => with_roots(&[&zero, &one], &self.spread),
            Variation::U3 => with_roots(&[&zero, &threshold], &self.spread),
            Variation::K => with_roots(&[&zero, &threshold, &one], &k.neg()),
            // One integration by parts turns (s U')' into s (-U'' - cU'), and that is s R(U), as for k.
            Variation::D => with_roots(&[&zero, &threshold, &one], &Parameter::D.ball(point, prec)?.neg()),
            Variation::Kappa(coefficients) => {
                let mut p = coefficients.iter().map(|c| point.real(c, prec)).collect::<Result<Vec<_>>>()?;
                taylor_shift(&mut p, Parameter::U1.ball(point, prec)?, prec);
                (-3..).zip(p).map(|(j, c)| c.mul(&self.spread.pow_int(j, prec), prec).div(&k, prec)).collect()
            }
        };
        let harmonics = match &model.shape {
            Shape::Sine => Some(vec![Ball::default(), Ball::i().neg().scale(-1)]),
            Shape::Fourier(terms) => {
                let mut harmonics = vec![Ball::default()];
                for (sin, cos) in terms {
                    harmonics.push(Ball::complex(&point.real(cos, prec)?, &point.real(sin, prec)?.neg()).scale(-1));
                }
                Some(harmonics)
            }
            Shape::Square | Shape::Triangle => None,
        };
        if !f.iter().chain(harmonics.iter().flatten()).all(Ball::is_finite) {
            return Ok(None);
        }
        let mut product =
            convolve(&f, &(0..).zip(&f).skip(1).map(|(j, c)| c.mul_int(j, prec)).collect::<Vec<_>>(), prec);
        product.resize(product.len().max(1), Ball::default());
        let linear = Moment::new(&f, &self.tilt, &self.weight, prec);
        let per_area = self.weight.div(&self.length.pow_int(2, prec), prec);
        Ok(Some(Forcing {
            vanishes: f.iter().all(Ball::is_zero),
            power: linear.power(),
            linear,
            rate: self.pitch.mul(&Ball::pi(prec), prec).scale(1),
            quadratic: Moment::new(&product, &self.tilt, &per_area, prec),
            harmonics: harmonics.map(|terms| Series { terms, error: Ball::default() }),
        }))
    }
}
