//! The quantities of a user's own reaction. All come from numerics, with an estimate of their error.

use rug::Rational;

use super::model::Reaction;
use super::numerical::no_closed_form;
use super::pde::{self, Estimate};
use super::quantities;
use crate::certified::enclose;
use crate::expr::{Expr, Kind, Name};
use crate::flint::Ball;
use crate::quantity::named::{Calculator, Formula, Method, Parameter, Purpose, Quantities, Quantity};
use crate::quantity::{Point, Value, missing};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
enum Route {
    UniformSpeed,
    Norm,
    ProjectedSpeed,
    Speed,
    Threshold,
}

const ROUTES: [(&str, Route); 5] = [
    ("c", Route::UniformSpeed),
    ("K_c", Route::Norm),
    ("c_proj", Route::ProjectedSpeed),
    ("c_pde", Route::Speed),
    ("A_crit_pde", Route::Threshold),
];

pub(super) struct Own(pub Reaction);

impl Own {
    fn route(&self, index: usize) -> Result<(&'static str, Route)> {
        let name = self.names()[index];
        ROUTES.into_iter().find(|(own, _)| *own == name).ok_or_else(|| {
            Error::input("it is defined for the cubic reaction only")
                .help("a reaction of your own has c, K_c, c_proj, c_pde and A_crit_pde")
        })
    }

    fn estimate(&self, route: Route, point: &Point, tolerance: f64) -> Result<Estimate> {
        let survey = |point: &Point| reaction_at(&self.0, point)?.survey();
        match route {
            Route::UniformSpeed => survey(&self.with_any_period(point))?.uniform_speed(tolerance),
            Route::Norm => survey(&self.with_any_period(point))?.norm(tolerance),
            Route::ProjectedSpeed => survey(point)?.projected_speed(tolerance),
            Route::Speed => {
                let front = survey(point)?.equation.simulate(&pde::Options::new(tolerance))?;
                Ok(Estimate { value: front.speed, error: front.error })
            }
            Route::Threshold => {
                let at = |amplitude: f64| {
                    let mut point = point.clone();
                    point.assign(&[("A".into(), Value::Rational(Rational::from_f64(amplitude).unwrap_or_default()))]);
                    reaction_at(&self.0, &point)
                };
                pde::Reaction::critical_amplitude(&at, tolerance)
            }
        }
    }

    /// Whether `x` and `L` occur only as their quotient, so that the mean medium does not depend on `L`.
    fn mean_ignores_period(&self) -> bool {
        self.formulas().into_iter().all(|formula| degree_in_length(formula) == Some(0))
    }

    fn with_any_period(&self, point: &Point) -> Point {
        let mut point = point.clone();
        if self.mean_ignores_period() {
            point.assign(&[("L".into(), Value::Rational(1.into()))]);
        }
        point
    }
}

/// The power of a factor that the formula gains when `x` and `L` both gain it, if its form shows one.
fn degree_in_length(e: &Expr) -> Option<i64> {
    let degrees: Vec<i64> = e.kind().children().into_iter().map(degree_in_length).collect::<Option<_>>()?;
    match e.kind() {
        Kind::Sym(name) => Some(i64::from(matches!(&**name, "x" | "L"))),
        Kind::Mul(_) => Some(degrees.iter().sum()),
        Kind::Div(..) => Some(degrees[0] - degrees[1]),
        Kind::Add(_) | Kind::Neg(_) => degrees.iter().all(|&degree| degree == degrees[0]).then_some(degrees[0]),
        _ => degrees.iter().all(|&degree| degree == 0).then_some(0),
    }
}

impl Quantities for Own {
    fn parameters(&self) -> Vec<Parameter> {
        let mut names = self.0.parameters();
        names.insert("L".into());
        names.into_iter().map(|name| Parameter { name, default: None }).collect()
    }

    fn formulas(&self) -> Vec<&Expr> {
        [&self.0.rate, &self.0.diffusion].into_iter().chain(&self.0.states).collect()
    }

    /// Those of the cubic too, so that asking for one of them is met with the reason.
    fn names(&self) -> Vec<&'static str> {
        let parameters = self.0.parameters();
        quantities::names().filter(|name| !parameters.contains(*name)).collect()
    }

    fn means(&self, _: &str, _: &Expr, _: &[Name]) -> bool {
        true
    }

    fn quantity(&self, index: usize) -> Result<Quantity> {
        let ((name, route), mut needs) = (self.route(index)?, self.0.parameters());
        if route == Route::Threshold && !needs.remove("A") {
            return Err(Error::input("it is the critical value of a parameter `A`, which the medium does not name"));
        }
        if matches!(route, Route::UniformSpeed | Route::Norm) && self.mean_ignores_period() {
            needs.remove("L");
        }
        let needs = needs.into_iter().collect();
        Ok(Quantity { name: name.into(), index, needs, method: Method::Estimate, edge: "the edge of pinning" })
    }

    fn calculator(&self, tolerance: f64) -> Calculator<'_> {
        Box::new(move |index, point, _, out| {
            let Estimate { value, error } = self.estimate(self.route(index)?.1, point, tolerance)?;
            *out = Ball::from_f64(value).widened(&Ball::from_f64(error));
            Ok(())
        })
    }

    fn formula(&self, _: usize, _: &Point, _: Purpose) -> Result<Formula> {
        Err(no_closed_form())
    }
}

/// The formulas with the point's values for their parameters.
pub(super) fn reaction_at(reaction: &Reaction, point: &Point) -> Result<pde::Reaction> {
    let mut values = Vec::new();
    for name in reaction.parameters() {
        let value = point.slot(&name).and_then(|slot| point.value(slot)).ok_or_else(|| missing(&name))?;
        values.push((name, value.expr()));
    }
    let at = |formula: &Expr| formula.substitute(&values);
    Ok(pde::Reaction {
        rate: at(&reaction.rate),
        diffusion: at(&reaction.diffusion),
        states: reaction.states.each_ref().map(|state| double(&at(state))),
        period: reaction.has_period().then(|| double(&at(&Expr::sym("L")))),
        oracle: double,
    })
}

/// The value of a formula without symbols, or NaN if no real one can be found to double precision.
fn double(formula: &Expr) -> f64 {
    const LAST_BITS: i64 = 2048;
    for prec in [96, 512, LAST_BITS] {
        let Ok(ball) = enclose(formula, &[], prec) else { break };
        if !ball.is_finite() {
            continue;
        }
        if !ball.im().contains_zero() {
            break;
        }
        if ball.is_zero() || ball.log2_upper() < f64::from(f64::MIN_EXP) {
            return 0.0;
        }
        if ball.accuracy() > i64::from(f64::MANTISSA_DIGITS) {
            return ball.re().to_f64();
        }
    }
    f64::NAN
}
