//! The named quantities of a front.

use super::model::{Model, PARAMETERS, Reaction, Shape, Variation};
use super::numerical::{self, Numerical};
use super::own::Own;
use super::theory::{Parameter, Prediction, Theory, check_range, define};
use crate::expr::{Expr, Func, Kind, Name, Relation, Statement, fold};
use crate::judge::{Assumption, Domain, closed_form};
use crate::quantity::named::{self, Calculator, Formula, Method, Purpose, Quantities, Quantity};
use crate::quantity::{Glossary, Point, Vocabulary};
use crate::{Error, Result};

#[derive(Clone, Copy)]
enum Route {
    Certified(Prediction),
    Numerical(Numerical),
}

const QUANTITIES: &[(&str, Route)] = &[
    ("c", Route::Certified(Prediction::Speed)),
    ("K_c", Route::Certified(Prediction::Norm)),
    ("width", Route::Certified(Prediction::Width)),
    ("c_harm", Route::Certified(Prediction::HarmonicMean)),
    ("c_proj", Route::Certified(Prediction::ProjectedSpeed)),
    ("A_crit_proj", Route::Certified(Prediction::ProjectedThreshold)),
    ("H1", Route::Certified(Prediction::Coefficient(1))),
    ("H2", Route::Certified(Prediction::Coefficient(2))),
    ("H3", Route::Certified(Prediction::Coefficient(3))),
    ("H4", Route::Certified(Prediction::Coefficient(4))),
    ("H5", Route::Certified(Prediction::Coefficient(5))),
    ("c_avg2", Route::Certified(Prediction::AveragedSpeed)),
    ("A_crit_avg2", Route::Certified(Prediction::AveragedThreshold)),
    ("c2", Route::Numerical(Numerical::Response)),
    ("c_quad", Route::Numerical(Numerical::QuadraticSpeed)),
    ("c_sextic", Route::Numerical(Numerical::SexticSpeed)),
    ("c_pde", Route::Numerical(Numerical::Speed)),
    ("A_crit_pde", Route::Numerical(Numerical::Threshold)),
];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    QUANTITIES.iter().map(|(name, _)| *name)
}

impl Model {
    /// The model's quantities, beside the names of a derivation file.
    pub(crate) fn vocabulary(&self, glossary: Glossary) -> Vocabulary {
        match &self.reaction {
            Some(reaction) => Vocabulary::new(Own(Reaction::clone(reaction)), glossary),
            None => Vocabulary::new(Schloegl(self.clone()), glossary),
        }
    }
}

/// Fronts of the cubic reaction.
struct Schloegl(Model);

impl Quantities for Schloegl {
    fn parameters(&self) -> Vec<named::Parameter> {
        let own = PARAMETERS.iter().map(|&(name, default)| named::Parameter { name: name.into(), default });
        let further = self.0.symbols().into_iter().filter(|name| PARAMETERS.iter().all(|(own, _)| **own != **name));
        own.chain(further.map(|name| named::Parameter { name, default: None })).collect()
    }

    fn names(&self) -> Vec<&'static str> {
        names().collect()
    }

    fn means(&self, name: &str, formula: &Expr, named: &[Name]) -> bool {
        let has_medium = self.0.variation.is_some() || named.iter().any(|name| &**name == "u2");
        let is_distinctive = |name: &str| name != "c" && QUANTITIES.iter().any(|(own, _)| *own == name);
        match name {
            // In `\int e^{-c x} dx` and in `\sin(k x)` the letters are the user's own.
            "c" => has_medium || formula.as_symbol().is_some(),
            _ => has_medium || is_distinctive(name) || formula.symbols().iter().any(|other| is_distinctive(other)),
        }
    }

    fn quantity(&self, index: usize) -> Result<Quantity> {
        use Prediction::{AveragedSpeed, AveragedThreshold, HarmonicMean};
        let (model, (name, route)) = (&self.0, QUANTITIES[index]);
        let heterogeneous = route.needs();
        let mut needs: Vec<Name> = ["u1", "u2", "u3", "k", "D"].map(Name::from).into();
        if !heterogeneous.is_empty() {
            model.variation()?;
            needs.extend(heterogeneous.iter().map(|&parameter| PARAMETERS[parameter as usize].0.into()));
            needs.extend(model.symbols());
        }
        let method = match route {
            Route::Numerical(_) => Method::Estimate,
            Route::Certified(AveragedSpeed | AveragedThreshold | HarmonicMean) => Method::Series,
            Route::Certified(_) if heterogeneous.is_empty() || matches!(model.shape, Shape::Sine) => Method::ClosedForm,
            Route::Certified(_) => Method::Series,
        };
        Ok(Quantity { name: name.into(), index, needs, method, edge: "the edge of pinning" })
    }

    fn calculator(&self, tolerance: f64) -> Calculator<'_> {
        let mut theory = Theory::new(&self.0);
        Box::new(move |index, point, prec, out| match QUANTITIES[index].1 {
            Route::Certified(what) => theory.enclose(what, point, prec, out),
            Route::Numerical(what) => numerical::estimate(what, &self.0, point, tolerance).map(|ball| *out = ball),
        })
    }

    fn formula(&self, index: usize, point: &Point, purpose: Purpose) -> Result<Formula> {
        let Route::Certified(what) = QUANTITIES[index].1 else {
            return Err(numerical::no_closed_form());
        };
        let expr = match purpose {
            Purpose::Definition => define(what, &self.0, point, &mut |integrals, _| Ok(integrals.clone()))?,
            Purpose::Display => self.closed_form(what, point)?,
            Purpose::Calculus { differentiated } => self.with_pinning(what, point, differentiated)?,
        };
        Ok(Formula { expr, ranges: ranges(what, point), remarks: self.remarks(what, point) })
    }
}

impl Route {
    /// Those of `A` and `L` on which the value depends.
    fn needs(self) -> &'static [Parameter] {
        match self {
            Self::Certified(prediction) => prediction.needs(),
            Self::Numerical(numerical) => numerical.needs(),
        }
    }
}

impl Schloegl {
    fn closed_form(&self, what: Prediction, point: &Point) -> Result<Expr> {
        check_range(point)?;
        define(what, &self.0, point, &mut |integrals, [threshold, period]| {
            let ranges = [vec![0.into(), threshold.clone(), 1.into()], vec![0.into(), period.clone()]].map(increasing);
            let ranges = ranges.into_iter().filter(|range| !range.symbols().is_empty());
            // The front's tails make every integral converge in these ranges. What is left to ask is that no divisor
            // vanishes, and where one does the closed form has no value either.
            Ok(closed_form(integrals, &Domain::new(ranges.map(Assumption::Holds).collect())?)?.0)
        })
    }

    /// A speed is a root, and it is 0 where the amplitude makes the radicand negative.
    fn with_pinning(&self, what: Prediction, point: &Point, differentiated: bool) -> Result<Expr> {
        let form = self.closed_form(what, point)?;
        let is_root = matches!(
            (&self.0.shape, &self.0.variation),
            (Shape::Sine, Some(Variation::U1 | Variation::U2 | Variation::U3))
        );
        if what == Prediction::HarmonicMean && !is_root {
            let error = Error::input("it can stand here only for a sine in u1, u2 or u3");
            return Err(error.help("`derive` gives its formula"));
        }
        Ok(form.rewrite(&mut |node: &Expr| match node.kind() {
            Kind::Call(Func::Sqrt, args) if args[0].depends_on("A") => {
                // A maximum has no derivative, and an absolute value has one.
                let positive_part = if differentiated {
                    (&args[0] + args[0].call(Func::Abs)) / 2
                } else {
                    Expr::new(Kind::Call(Func::Max, vec![args[0].clone(), Expr::num(0)]))
                };
                Some(positive_part.call(Func::Sqrt))
            }
            _ => None,
        }))
    }

    fn remarks(&self, what: Prediction, point: &Point) -> Vec<String> {
        let known = |name: &str| point.substitute(&Expr::sym(name));
        let mut remarks = match (what, &self.0.variation) {
            (Prediction::HarmonicMean, Some(Variation::K)) => return vec![format!("|A| < {}", known("k"))],
            (Prediction::HarmonicMean, Some(Variation::D)) => return vec![format!("|A| < {}", known("D"))],
            (Prediction::HarmonicMean, _) => return vec!["the local speed keeps its sign, or else c_harm is 0".into()],
            (Prediction::Speed | Prediction::Width | Prediction::Coefficient(5), _) => return Vec::new(),
            _ => Vec::new(),
        };
        if point.value(Parameter::U2 as usize).is_none() {
            let balance = fold(&((known("u1") + known("u3")) / 2));
            remarks.push(format!("u2 != {balance}, where the value is the formula's limit"));
        }
        if what == Prediction::ProjectedSpeed {
            remarks.push("|A| < A_crit_proj, beyond which c_proj is 0".into());
        }
        remarks
    }
}

fn increasing(sides: Vec<Expr>) -> Statement {
    Statement { relations: vec![Relation::Less; sides.len() - 1], sides }
}

/// The ranges of those parameters that have no value yet.
fn ranges(what: Prediction, point: &Point) -> Vec<Statement> {
    let known = |name: &str| point.substitute(&Expr::sym(name));
    let positive = if what.needs().contains(&Parameter::L) { &["k", "D", "L"][..] } else { &["k", "D"] };
    let mut ranges = vec![increasing(["u1", "u2", "u3"].map(known).into())];
    ranges.extend(positive.iter().map(|name| Statement::new(known(name), Relation::Greater, 0.into())));
    ranges.retain(|range| !range.symbols().is_empty());
    ranges
}
