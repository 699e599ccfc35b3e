//! Closed forms of integrals, limits and quantities.

use super::column::{quantities_in, scope};
use super::tidy::tidy;
use super::{Language, Quantity};
use crate::expr::{Definitions, Expr, Kind, Name, Parsed, Relation, Statement, emit::emit, parse};
use crate::front::model::{Model, PARAMETERS, Variation, fold};
use crate::front::theory::{Parameter, Point, Prediction, Value, check_range, define};
use crate::judge::{Assumption, Domain, closed_form, on_deep_stack, read_assumptions};
use crate::{Error, ErrorKind, Result};

/// A formula without integrals or limits, and the conditions under which it holds.
#[derive(Clone, Debug)]
pub struct ClosedForm {
    formula: Expr,
    conditions: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl ClosedForm {
    /// The formula as source text. C and Rust lack some functions, and complex numbers.
    pub fn emit(&self, language: Language) -> Result<String> {
        on_deep_stack(|| emit(&self.formula, language))
    }

    /// What the formula needs, the assumptions that were given included.
    pub fn conditions(&self) -> &[String] {
        &self.conditions
    }
}

/// Does the integrals and limits of a formula, and writes out its quantities.
///
/// `u1`, `u3`, `k` and `D` take their defaults in a quantity, unless the formula or an assumption names them.
///
/// ```
/// use frontproof::model::Model;
/// use frontproof::quantity::{Language, derive};
///
/// let norm = derive(r"\int_{-\infty}^{\infty} \frac{dx}{\cosh^2 (w x)}", &Model::default(), &["w > 0"])?;
/// assert_eq!(norm.emit(Language::Text)?, "2/w");
///
/// let coefficient = derive("H5", &Model::varying("u3")?, &[])?;
/// assert_eq!(coefficient.conditions(), ["0 < u2 < 1"]);
/// # Ok::<(), frontproof::Error>(())
/// ```
pub fn derive(formula: &str, model: &Model, assumptions: &[&str]) -> Result<ClosedForm> {
    on_deep_stack(|| derive_at(formula, model, assumptions, &[], false))
}

/// The same with values for some names. With `general`, no parameter takes its default.
pub(crate) fn derive_at(
    text: &str,
    model: &Model,
    assumed: &[&str],
    at: &[(Name, Value)],
    general: bool,
) -> Result<ClosedForm> {
    let given = super::distinct_names(at)?;
    let mut scope = scope(&given);
    let mut assumptions = read_assumptions(assumed, &mut scope)?;
    let Parsed { value: written, warnings, .. } = parse(text, &scope).map_err(|error| error.within("formula", text))?;
    let mut named = names_in(&written);
    let mut constrained = given.clone();
    for assumption in &assumptions {
        match assumption {
            Assumption::Holds(statement) => constrained.extend(statement.symbols()),
            Assumption::Ranges(name, _) | Assumption::Approach(name, ..) => constrained.push(name.clone()),
        }
    }
    named.extend(constrained.iter().cloned());
    let mut point = Point::default();
    PARAMETERS
        .iter()
        .filter(|(own, _)| general || named.iter().any(|name| **name == **own))
        .for_each(|(own, _)| point.release(own));
    point.assign(at);
    for assumption in &mut assumptions {
        if let Assumption::Holds(statement) = assumption {
            *statement = statement.try_map(|side| Ok::<_, Error>(point.substitute(side)))?;
        }
    }
    // In `\int e^{-c x} dx` the `c` is a symbol. It is the front's speed where the request is about a medium.
    let mut quantities = quantities_in(&written, &constrained);
    if model.variation.is_none() && written.as_symbol().is_none() && !named.iter().any(|name| &**name == "u2") {
        quantities.retain(|(name, _)| &**name != "c");
    }
    let mut conditions: Vec<String> = assumed.iter().map(|text| text.trim().into()).collect();
    let mut forms = Vec::new();
    let free = |name: &Name| !written.any(|kind| kind.bound() == Some(name));
    for (name, quantity) in &quantities {
        forms.push((name.clone(), closed_form_of(*quantity, model, &point).map_err(|error| error.context(name))?));
        let (ranges, remarks) = requirements(*quantity, model, &point)?;
        for range in ranges.into_iter().filter(|range| !range.symbols().is_empty()) {
            conditions.extend(range.symbols().iter().all(free).then(|| range.to_string()));
            assumptions.push(Assumption::Holds(range));
        }
        conditions.extend(remarks);
    }
    let expanded =
        Definitions::default().expand(&write_out(&written, &forms)).map_err(|error| error.within("formula", text))?;
    let assembled = fold(&point.substitute(&expanded));
    let is_closed = !forms.is_empty() && !assembled.any(|kind| kind.bound().is_some());
    let domain = Domain::new(assumptions)?;
    domain.check_inhabited()?;
    // A long quantity on its own is factored already, and a second pass would only cost time.
    let is_final = is_closed && written.as_symbol().is_some() && assembled.size() > 100;
    let formula = match if is_final { Ok((assembled.clone(), Vec::new())) } else { closed_form(&assembled, &domain) } {
        Ok((solved, _)) if is_closed && tidy(&solved).to_string().len() >= tidy(&assembled).to_string().len() => {
            tidy(&assembled)
        }
        Ok((solved, further)) => {
            conditions.extend(further);
            if forms.is_empty() { solved } else { tidy(&solved) }
        }
        Err(error) if is_closed && matches!(error.kind(), ErrorKind::Accuracy | ErrorKind::Limit) => tidy(&assembled),
        Err(error) => return Err(error),
    };
    let conditions = conditions.into_iter().collect::<indexmap::IndexSet<_>>().into_iter().collect();
    Ok(ClosedForm { formula, conditions, warnings })
}

/// Every name in a formula, free or bound.
pub(super) fn names_in(e: &Expr) -> Vec<Name> {
    let name = |node: &Expr| match node.kind() {
        Kind::Sym(name) | Kind::Deriv { var: name, .. } => Some(name.clone()),
        other => other.bound().cloned(),
    };
    e.nodes().into_iter().filter_map(name).collect()
}

/// Replaces quantities by their forms. A bound variable is meant to capture their parameters, as no substitution would.
pub(super) fn write_out(e: &Expr, forms: &[(Name, Expr)]) -> Expr {
    e.rewrite(&mut |node| forms.iter().find(|(name, _)| node.as_symbol() == Some(name)).map(|(_, form)| form.clone()))
}

fn increasing(sides: Vec<Expr>) -> Statement {
    Statement { relations: vec![Relation::Less; sides.len() - 1], sides }
}

/// The ranges of a quantity's parameters, and what else its formula needs.
fn requirements(quantity: Quantity, model: &Model, point: &Point) -> Result<(Vec<Statement>, Vec<String>)> {
    let known = |name: &str| point.substitute(&Expr::sym(name));
    let mut ranges = vec![increasing(["u1", "u2", "u3"].map(known).into())];
    let positive = ["k", "D"].into_iter().chain(quantity.needs().iter().map(|&own| PARAMETERS[own as usize].0));
    ranges.extend(
        positive.filter(|name| *name != "A").map(|name| Statement::new(known(name), Relation::Greater, 0.into())),
    );
    let Quantity::Certified(what) = quantity else { return Ok((ranges, Vec::new())) };
    let mut remarks = Vec::new();
    let balance = fold(&((known("u1") + known("u3")) / 2));
    if !matches!(what, Prediction::Speed | Prediction::Width | Prediction::Coefficient(5))
        && point.value(Parameter::U2 as usize).is_none()
    {
        remarks.push(format!("u2 != {balance}, where the value is the formula's limit"));
    }
    match (what, &model.variation) {
        (Prediction::ProjectedSpeed, _) => remarks.push("|A| < A_crit_proj, beyond which c_proj is 0".into()),
        (Prediction::HarmonicMean, Some(Variation::K | Variation::D)) => {
            remarks =
                vec![format!("|A| < {}", known(if matches!(model.variation, Some(Variation::K)) { "k" } else { "D" }))];
        }
        (Prediction::HarmonicMean, _) => remarks = vec!["the local speed keeps its sign, or else c_harm is 0".into()],
        _ => {}
    }
    Ok((ranges, remarks))
}

/// A quantity in the names to which `point` gives no value.
pub(super) fn closed_form_of(quantity: Quantity, model: &Model, point: &Point) -> Result<Expr> {
    let Quantity::Certified(what) = quantity else {
        return Err(Error::input("it is computed numerically, and has no closed form"));
    };
    check_range(point)?;
    define(what, model, point, &mut |integrals, [threshold, period]| {
        let ranges = [vec![0.into(), threshold.clone(), 1.into()], vec![0.into(), period.clone()]].map(increasing);
        let ranges = ranges.into_iter().filter(|range| !range.symbols().is_empty());
        Ok(closed_form(integrals, &Domain::new(ranges.map(Assumption::Holds).collect())?)?.0)
    })
}

/// The defining integrals of a prediction at a point, if it has any.
pub(super) fn definition_at(what: Prediction, model: &Model, point: &Point) -> Option<Expr> {
    define(what, model, point, &mut |integrals, _| Ok(integrals.clone())).ok()
}

/// A formula at a point, with its integrals and limits done exactly.
pub(super) fn without_calculus(formula: &Expr) -> Result<Expr> {
    match closed_form(formula, &Domain::default())? {
        (closed, conditions) if conditions.is_empty() => Ok(closed),
        (_, conditions) => Err(Error::accuracy(format!("the closed form needs {}", conditions.join(" and ")))),
    }
}
