//! The predictions as expressions, built from their defining integrals.
//!
//! This is a second route to the values of the parent module, which shares none of its algebra.

use super::Prediction;
use super::harmonic::plainest;
use super::local::{Local, speed};
use crate::expr::{Expr, Func, Name, fold};
use crate::front::model::{Model, Shape, Variation};
use crate::quantity::Point;
use crate::{Error, Result};

/// The variable of integration. Like the two names below, no formula can spell it.
const XI: &str = "#xi";
const THRESHOLD: &str = "#a";
const PERIOD: &str = "#L";

/// Simplifies an expression that holds integrals. It is told the threshold, which lies between 0 and 1, and the
/// period, which is positive, each as a symbol or a constant.
pub type Solver<'a> = &'a mut dyn FnMut(&Expr, [&Expr; 2]) -> Result<Expr>;

/// The front in standard form.
struct Standard {
    threshold: Expr,
    period: Expr,
    speed: Expr,
    profile: Expr,
    slope: Expr,
    /// `exp(cξ)`.
    weight: Expr,
}

fn over_line(integrand: Expr) -> Expr {
    integrand.integral(XI, -Expr::infinity(), Expr::infinity())
}

impl Standard {
    fn new(threshold: Expr, period: Expr) -> Self {
        let (xi, one, root_two) = (Expr::sym(XI), Expr::num(1), Expr::num(2).call(Func::Sqrt));
        let speed = (&one - &threshold * 2) / &root_two;
        let profile = &one / (&one + (&xi / &root_two).call(Func::Exp));
        let slope = &profile * (&profile - 1) / root_two;
        Self { weight: (&speed * xi).call(Func::Exp), threshold, period, speed, profile, slope }
    }

    fn norm(&self) -> Expr {
        over_line(&self.weight * self.slope.powi(2))
    }

    fn wave(&self, n: i64, f: Func) -> Expr {
        (Expr::pi() * (2 * n) * Expr::sym(XI) / &self.period).call(f)
    }

    /// The polynomial `f` in `u`, and the constant that it is divided by in a medium with general parameters.
    fn forcing(&self, variation: &Variation<Expr>) -> (Expr, Expr) {
        let (u, spread) = (Expr::sym("#u"), Expr::sym("u3") - Expr::sym("u1"));
        let (middle, upper) = (&u - &self.threshold, &u - 1);
        match variation {
            Variation::U1 => (middle * upper, spread),
            Variation::U2 => (u * upper, spread),
            Variation::U3 => (u * middle, spread),
            Variation::K => (-(u * middle * upper), Expr::sym("k")),
            Variation::D => (Expr::num(0), Expr::sym("D")),
            Variation::Kappa(coefficients) => {
                let state = Expr::sym("u1") + &spread * u;
                (Expr::sum((0..).zip(coefficients).map(|(j, c)| c * state.powi(j))), Expr::sym("k") * spread.powi(3))
            }
        }
    }

    /// The squared amplitude of `φ' - c` for a unit sinusoid of order `n`, over `c²`.
    fn squared_response(&self, variation: &Variation<Expr>, f: &Expr, n: i64) -> Result<Expr> {
        let part = |shape: Expr| -> Result<Expr> {
            let kappa = match variation {
                Variation::D => (shape * &self.slope).derivative(XI)?,
                _ => shape * f.with("#u", &self.profile),
            };
            Ok(over_line(&self.weight * &self.slope * kappa).powi(2))
        };
        Ok((part(self.wave(n, Func::Sin))? + part(self.wave(n, Func::Cos))?) / (self.norm() * &self.speed).powi(2))
    }

    /// `H1` to `H5` for a unit amplitude, from `g² = (1 + cos 2θ)/8π²` and `G = -sin θ/4π²`.
    fn coefficient(&self, f: &Expr, index: u8) -> Result<Expr> {
        let on_front = |e: Expr| e.with("#u", &self.profile);
        let integrand = if index <= 2 {
            let against_g = (&self.weight * (on_front(f.clone()) * &self.slope).derivative(XI)?).derivative(XI)?;
            against_g * self.wave(1, if index == 1 { Func::Cos } else { Func::Sin }) * 2
        } else {
            let against_square = on_front(f * f.derivative("#u")?) * &self.slope * &self.weight;
            match index {
                3 => against_square * self.wave(2, Func::Sin),
                4 => -(against_square * self.wave(2, Func::Cos)),
                _ => -against_square,
            }
        };
        Ok(over_line(integrand) / (Expr::pi().powi(2) * 8 * self.norm()))
    }
}

/// The order and the squared amplitude of a shape that is one sinusoid.
pub fn sinusoid(shape: &Shape<Expr>) -> Result<(i64, Expr)> {
    match shape {
        Shape::Sine => Ok((1, Expr::num(1))),
        Shape::Fourier(terms)
            if let [lower @ .., (sin, cos)] = &terms[..]
                && lower.iter().all(|(sin, cos)| sin.is_int(0) && cos.is_int(0)) =>
        {
            Ok((terms.len() as i64, fold(&(sin.powi(2) + cos.powi(2)))))
        }
        _ => Err(no_closed_form("it has a closed form only where the shape is one sinusoid")),
    }
}

fn no_closed_form(reason: &str) -> Error {
    Error::input(reason).help("`eval` and `table` give its certified values")
}

/// A prediction in the names to which `point` gives no value. A speed's formula holds where the front propagates.
pub fn define(what: Prediction, model: &Model, point: &Point, solve: Solver) -> Result<Expr> {
    what.check(model)?;
    let known = |e: &Expr| fold(&point.substitute(e));
    let [u1, u2, u3, k, diffusion, amplitude, period] = ["u1", "u2", "u3", "k", "D", "A", "L"].map(Expr::sym);
    let spread = &u3 - &u1;
    // The units of speed and of inverse length.
    let (unit_speed, rate) =
        ((&diffusion * &k).call(Func::Sqrt) * &spread, (&k / &diffusion).call(Func::Sqrt) * &spread);
    // The integrals are done in standard form, with a symbol in place of each rescaled parameter.
    let mut rescaling: Vec<(Name, Expr)> = Vec::new();
    let mut standard_value = |name: &str, value: Expr| {
        if value.as_symbol().is_some() || value.symbols().is_empty() {
            return value;
        }
        rescaling.push((name.into(), value));
        Expr::sym(name)
    };
    let threshold = standard_value(THRESHOLD, known(&((u2 - u1) / &spread)));
    let front = Standard::new(threshold, standard_value(PERIOD, known(&(period * &rate))));
    let mut solved = |e: Expr| {
        Ok::<_, Error>(solve(&point.substitute(&e), [&front.threshold, &front.period])?.substitute(&rescaling))
    };
    let formula = match what {
        Prediction::Speed => speed(),
        Prediction::Width => Expr::num(2).call(Func::Sqrt) * 4 / rate,
        Prediction::Norm => spread.powi(2) * rate * solved(front.norm())?,
        Prediction::HarmonicMean | Prediction::ProjectedSpeed | Prediction::AveragedSpeed
            if known(&amplitude).is_int(0) =>
        {
            speed()
        }
        Prediction::HarmonicMean => {
            let (plainer, factor) = plainest(model, point);
            Local::of(&plainer)?.mean(&plainer.shape).with("A", &(amplitude * factor))
        }
        Prediction::Coefficient(index) => {
            let (f, divisor) = front.forcing(model.variation()?);
            let size = (amplitude / divisor).powi(if index <= 2 { 1 } else { 2 });
            size * unit_speed * rate.powi(2) * solved(front.coefficient(&known(&f), index)?)?
        }
        Prediction::ProjectedSpeed | Prediction::ProjectedThreshold => {
            let (variation, (n, power)) = (model.variation()?, sinusoid(&model.shape)?);
            let (f, divisor) = front.forcing(variation);
            let response = front.squared_response(variation, &known(&f), n)? * power;
            if what == Prediction::ProjectedSpeed {
                speed() * (Expr::num(1) - (amplitude / divisor).powi(2) * solved(response)?).call(Func::Sqrt)
            } else {
                divisor * solved(Expr::num(1) / response)?.call(Func::Sqrt)
            }
        }
        Prediction::AveragedSpeed | Prediction::AveragedThreshold => {
            return Err(no_closed_form("it has no closed form, though the coefficients H1 to H5 behind it do"));
        }
    };
    Ok(known(&formula))
}
