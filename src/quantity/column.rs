//! A formula in parameters and quantities, read and checked once for all the points at which it is wanted.

use super::derive::{closed_form_of, names_in, write_out};
use super::{QUANTITIES, Quantity};
use crate::expr::{Definitions, Expr, Func, Kind, Name, Parsed, Scope, parse};
use crate::front::model::{Model, PARAMETERS, Shape, Variation};
use crate::front::theory::{Point, Prediction, missing};
use crate::{Error, Result};

#[derive(Clone)]
pub(crate) struct Column {
    /// The formula as typed, on one line.
    pub title: String,
    /// The formula as read, for a typeset heading.
    pub written: Expr,
    pub expr: Expr,
    pub quantities: Vec<(Name, Quantity)>,
    pub warnings: Vec<String>,
}

/// The parameters, the quantities and the `given` names.
pub(super) fn scope(given: &[Name]) -> Scope {
    let known = PARAMETERS.iter().map(|(name, _)| *name).chain(QUANTITIES.iter().map(|(name, _)| *name));
    Scope::with_symbols(known.chain(given.iter().map(|name| &**name)))
}

/// The quantities that a formula names, less those that a given name hides.
pub(super) fn quantities_in(expr: &Expr, given: &[Name]) -> Vec<(Name, Quantity)> {
    let free = expr.symbols().into_iter().filter(|name| !given.contains(name));
    free.filter_map(|name| Some((name.clone(), Quantity::named(&name)?))).collect()
}

/// Warns of each given name that nothing uses, which is most often a misspelt parameter.
pub(crate) fn idle_names<'a>(given: impl Iterator<Item = &'a Name>, columns: &[Column], model: &Model) -> Vec<String> {
    let is_used =
        |name: &Name| is_parameter(name, model) || columns.iter().any(|column| column.written.depends_on(name));
    given.filter(|name| !is_used(name)).map(|name| format!("nothing uses the value of `{name}`")).collect()
}

pub(crate) fn is_parameter(name: &Name, model: &Model) -> bool {
    PARAMETERS.iter().any(|(own, _)| **own == **name) || model.symbols().contains(name)
}

impl Column {
    pub fn read(text: &str, model: &Model, given: &[Name]) -> Result<Self> {
        let read = || {
            let Parsed { value: written, warnings, .. } = parse(text, &scope(given))?;
            let expr = Definitions::default().expand(&open_where_bound(&written, model, given)?)?;
            let title = text.split_whitespace().collect::<Vec<_>>().join(" ");
            let column = Self { title, quantities: quantities_in(&expr, given), written, expr, warnings };
            column.check_names(model, given).map(|()| column)
        };
        read().map_err(|error| error.within("formula", text))
    }

    pub fn is_certified(&self) -> bool {
        self.quantities.iter().all(|(_, quantity)| matches!(quantity, Quantity::Certified(_)))
    }

    /// Every name must have a value, and so must every parameter of every quantity.
    fn check_names(&self, model: &Model, given: &[Name]) -> Result<()> {
        let has_value = |name: &str| {
            given.iter().any(|own| &**own == name)
                || PARAMETERS.iter().any(|(own, default)| *own == name && default.is_some())
        };
        for name in self.expr.symbols() {
            if !has_value(&name) && Quantity::named(&name).is_none() {
                let mut error = missing(&name);
                if name.len() > 1 && PARAMETERS.iter().all(|(own, _)| **own != *name) {
                    error =
                        error.suggest(&name, QUANTITIES.iter().map(|(own, _)| *own).chain(given.iter().map(|n| &**n)));
                }
                let place = self.written.nodes().into_iter().find(|node| node.as_symbol() == Some(&name));
                return Err(place.and_then(Expr::span).into_iter().fold(error, Error::at));
            }
        }
        for (quantity_name, quantity) in &self.quantities {
            let mut needed: Vec<Name> = vec!["u2".into()];
            if !quantity.needs().is_empty() {
                model.variation().map_err(|error| error.context(quantity_name))?;
                needed.extend(quantity.needs().iter().map(|&parameter| PARAMETERS[parameter as usize].0.into()));
                needed.extend(model.symbols());
            }
            if let Some(name) = needed.iter().find(|name| !has_value(name)) {
                return Err(missing(name).context(quantity_name));
            }
        }
        Ok(())
    }
}

/// Writes out the quantities under a derivative, an integral, a sum or a limit in one of their own parameters.
fn open_where_bound(e: &Expr, model: &Model, given: &[Name]) -> Result<Expr> {
    let variable = if let Kind::Deriv { var, .. } = e.kind() { Some(var) } else { e.kind().bound() };
    if !variable.is_some_and(|var| is_parameter(var, model)) {
        return e.try_map(|child| open_where_bound(child, model, given));
    }
    let (mut point, mut forms) = (Point::default(), Vec::new());
    names_in(e).iter().chain(given).for_each(|name| point.release(name));
    for (name, quantity) in quantities_in(e, given) {
        let form = closed_form_of(quantity, model, &point).map_err(|error| error.context(&name))?;
        let is_root = matches!(
            (&model.shape, &model.variation),
            (Shape::Sine, Some(Variation::U1 | Variation::U2 | Variation::U3))
        );
        if quantity == Quantity::Certified(Prediction::HarmonicMean) && !is_root {
            return Err(Error::input("c_harm can stand here only for a sine in u1, u2 or u3")
                .help("`derive` gives its formula"));
        }
        // A speed is a root, and it is 0 where the amplitude makes the radicand negative.
        let pinned = &mut |node: &Expr| match node.kind() {
            // A maximum has no derivative, and an absolute value has one.
            Kind::Call(Func::Sqrt, args)
                if args[0].depends_on("A") && e.any(|kind| matches!(kind, Kind::Deriv { .. })) =>
            {
                Some(((&args[0] + args[0].call(Func::Abs)) / 2).call(Func::Sqrt))
            }
            Kind::Call(Func::Sqrt, args) if args[0].depends_on("A") => {
                Some(Expr::new(Kind::Call(Func::Max, vec![args[0].clone(), Expr::num(0)])).call(Func::Sqrt))
            }
            _ => None,
        };
        forms.push((name, form.rewrite(pinned)));
    }
    Ok(write_out(e, &forms))
}
