//! The equations of motion for the front's position, as series in the angle `θ = 2πφ/L`.
//!
//! The projection method gives `φ' = c + A P(θ)`. Second-order averaging gives `φ' = c + A F₁(θ) + A² F₂(θ)`, where
//! `F₁` comes from the second antiderivative `G` of the shape and `F₂` from the square of its first one, `g`. The mean
//! of `G` multiplies the integral of a derivative that vanishes at both ends, so it never reaches the speed.

use super::front::{Forcing, Front};
use super::moment::Moment;
use super::series::{ROUGH, Series};
use crate::expr::Expr;
use crate::flint::{Ball, Prec, convolve};
use crate::front::model::Shape;
use crate::{Error, Result};

/// The most harmonics times bits of precision that a series may hold.
const MAX_SERIES_BITS: f64 = (1u64 << 27) as f64;
const MAX_HARMONICS: f64 = 100_000.0;

pub struct Motion<'a> {
    pub front: &'a Front,
    pub forcing: &'a Forcing,
    pub shape: &'a Shape<Expr>,
    pub period: &'a Ball,
}

/// The coefficients of a periodic function.
enum Spectrum<'a> {
    Finite(&'a [Ball]),
    /// No coefficient after the `n`th exceeds the larger of coefficients `n` and `n + 1`.
    Infinite(&'a dyn Fn(i64) -> Ball),
}

impl Motion<'_> {
    /// `P`.
    pub fn projected(&self) -> Result<Series> {
        self.response_to_shape(false)
    }

    /// `F₁` and `F₂`.
    pub fn averaged(&self) -> Result<(Series, Series)> {
        let (prec, moment) = (self.front.prec, &self.forcing.quadratic);
        let pi = Ball::pi(prec);
        let square = match (&self.forcing.harmonics, self.shape) {
            (Some(shape), _) => self.respond(&Spectrum::Finite(&antiderivative_squared(shape, prec)), moment, false),
            (None, shape) => {
                let inverse_square = pi.pow_int(-2, prec);
                // g is a triangle wave or a chain of parabolas, so its square has half the period.
                let coefficient = |n: i64| match (shape, n % 4) {
                    (_, 1 | 3) => Ball::default(),
                    (Shape::Square, _) if n == 0 => Ball::int(48).recip(prec),
                    (Shape::Square, _) => inverse_square.div_int(2 * n * n, prec),
                    _ if n == 0 => Ball::int(120).recip(prec),
                    (_, turn) => inverse_square.div_int(n * n, prec).pow_int(2, prec).mul_int(6 * (turn - 1), prec),
                };
                self.respond(&Spectrum::Infinite(&coefficient), moment, false)
            }
        };
        Ok((self.response_to_shape(true)?, square?.scaled(&self.period.pow_int(2, prec), prec)))
    }

    fn response_to_shape(&self, averaged: bool) -> Result<Series> {
        let (prec, moment) = (self.front.prec, &self.forcing.linear);
        if let Some(shape) = &self.forcing.harmonics {
            return self.respond(&Spectrum::Finite(&shape.terms), moment, averaged);
        }
        let unit = Ball::pi(prec).recip(prec).scale(1);
        let coefficient = |n: i64| {
            let sine = match (self.shape, n % 4) {
                (_, 0 | 2) => return Ball::default(),
                (Shape::Square, _) => unit.div_int(n, prec),
                (_, turn) => unit.div_int(n, prec).pow_int(2, prec).mul_int(2 - turn, prec),
            };
            Ball::complex(&Ball::default(), &sine.neg())
        };
        self.respond(&Spectrum::Infinite(&coefficient), moment, averaged)
    }

    /// Multiplies each harmonic by its moment. Where `G` stands in for the shape, two integrations by parts leave the
    /// further factor `z/(iy)`.
    fn respond(&self, spectrum: &Spectrum, moment: &Moment, through_antiderivative: bool) -> Result<Series> {
        let prec = self.front.prec;
        let step = self.front.pitch.div(self.period, prec);
        let decay = step.to_f64() * std::f64::consts::PI * std::f64::consts::LOG2_E;
        let coefficient = |n: i64| match spectrum {
            Spectrum::Finite(terms) => terms[n as usize].clone(),
            Spectrum::Infinite(rule) => rule(n),
        };
        let count = match spectrum {
            Spectrum::Finite(terms) => terms.len() as i64,
            Spectrum::Infinite(_) => harmonics_needed(step.to_f64(), moment.tail_start(), prec)?,
        };
        let mut series = Series::constant(coefficient(0).mul(&moment.mean, prec));
        let (first, mut growth) = (moment.growth(&step), Ball::int(1));
        for n in 1..count {
            // A harmonic needs only the bits that still count beside the first ones, and room for its polynomial.
            let spare =
                if count > 16 { ((n - 2) as f64 * decay / 1.1 - 64.0 * moment.tail_start()).max(0.0) } else { 0.0 };
            let bits =
                if matches!(spectrum, Spectrum::Finite(_)) { prec } else { (prec - spare.min(1e9) as i64).max(64) };
            growth = growth.mul(&first, bits);
            let mut term = coefficient(n);
            if !term.is_zero() {
                let y = step.mul_int(n, bits);
                term = term.mul(&moment.at(&y, &growth, bits), bits);
                if through_antiderivative {
                    term = term.mul(&Ball::complex(&Ball::int(1), &self.front.tilt.div(&y, bits).neg()), bits);
                }
            }
            series.terms.push(term);
        }
        if let Spectrum::Infinite(rule) = spectrum {
            // From there on y > 1 > |b|, so the further factor is below 2. Another 2 counts the negative orders.
            let largest = rule(count).magnitude().add(&rule(count + 1).magnitude(), ROUGH);
            series.error = moment.tail(&step.mul_int(count, prec), &step).mul(&largest, ROUGH).scale(2).magnitude();
        }
        Ok(series)
    }
}

/// How many harmonics leave a tail that is `2^-prec` of the first two.
fn harmonics_needed(step: f64, degree: f64, prec: Prec) -> Result<i64> {
    let digits = prec as f64 * std::f64::consts::LN_2;
    let reach = (digits + degree * (digits + degree).ln() + (1.0 + 1.0 / step).ln()) / std::f64::consts::PI;
    let count = (reach.max(degree + 1.0) / step).ceil() + 3.0;
    if count.is_nan() || count > MAX_HARMONICS || count * prec as f64 > MAX_SERIES_BITS {
        let error =
            Error::limit(format!("this shape needs {count:.0} harmonics of {prec} bits, which is past the limit"));
        return Err(error.help("ask for fewer digits or a shorter period; `c_harm` is the limit of long periods"));
    }
    Ok(count as i64)
}

/// The coefficients of `g²`, where `g' = s` and `g` has zero mean.
fn antiderivative_squared(shape: &Series, prec: Prec) -> Vec<Ball> {
    let turn = Ball::complex(&Ball::default(), &Ball::pi(prec).scale(1));
    let upper: Vec<Ball> = (0..).zip(&shape.terms).skip(1).map(|(n, c)| c.div(&turn.mul_int(n, prec), prec)).collect();
    let g: Vec<Ball> = upper.iter().rev().map(Ball::conj).chain([Ball::default()]).chain(upper.clone()).collect();
    let mut square = convolve(&g, &g, prec).split_off(g.len() - 1);
    square[0] = square[0].re();
    square
}
