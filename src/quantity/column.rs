//! A formula in parameters and quantities, read and checked once for all the points at which it is wanted.

use super::calculus::{Bound, Opener};
use super::named::{Method, Quantity};
use super::{Point, Vocabulary, missing};
use crate::exact::Number;
use crate::expr::{Expr, Name, Parsed, parse};
use crate::judge::{Assumption, Debts};
use crate::{Error, Result};

#[derive(Clone)]
pub(crate) struct Column {
    /// The formula as typed, on one line.
    pub title: String,
    /// The formula as read, for a typeset heading.
    pub written: Expr,
    pub expr: Expr,
    pub quantities: Vec<Quantity>,
    /// What the closed forms within `expr` need.
    pub(super) bounds: Vec<Bound>,
    pub(super) debts: Debts,
    pub warnings: Vec<String>,
}

impl Column {
    pub fn read(text: &str, vocabulary: &Vocabulary, given: &[Name]) -> Result<Self> {
        Self::read_unplaced(text, vocabulary, given).map_err(|error| error.within("formula", text))
    }

    fn read_unplaced(text: &str, vocabulary: &Vocabulary, given: &[Name]) -> Result<Self> {
        let Parsed { value: written, mut warnings, .. } = parse(text, &vocabulary.scope(given))?;
        let mut quantities = vocabulary.quantities_in(&written, given)?;
        let mut opener = Opener { vocabulary, quantities: &quantities, given, bounds: Vec::new() };
        let definitions = vocabulary.glossary.definitions_beside(given);
        let opened = opener.open(&written)?;
        let general = definitions.expand(&opened)?;
        let (expr, bounds) = (definitions.instantiate(&general)?, opener.bounds);
        if expr != general {
            warnings.push("an arbitrary function is replaced by its example".into());
        }
        let (expr, debts) = Debts::of(&expr)?;
        let debts = debts.beside_jumps(&opened, &definitions);
        quantities.retain(|quantity| expr.depends_on(&quantity.name));
        let title = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let column = Self { title, written, expr, quantities, bounds, debts, warnings };
        column.check_names(vocabulary, given)?;
        Ok(column)
    }

    pub fn is_certified(&self) -> bool {
        self.quantities.iter().all(|quantity| quantity.method != Method::Estimate)
    }

    /// Whether the value depends on a name, directly or through a quantity.
    pub fn uses(&self, name: &Name) -> bool {
        self.written.depends_on(name)
            || self.expr.depends_on(name)
            || self.quantities.iter().any(|quantity| quantity.needs.contains(name))
    }

    /// Every name must have a value, and so must every parameter of every quantity.
    fn check_names(&self, vocabulary: &Vocabulary, given: &[Name]) -> Result<()> {
        let defaults = vocabulary.point();
        let has_default = |name: &str| defaults.slot(name).is_some_and(|slot| defaults.value(slot).is_some());
        for name in self.expr.symbols() {
            let known = given.contains(&name)
                || self.quantities.iter().any(|quantity| quantity.name == name)
                || has_default(&name) && vocabulary.means(&name, &self.written, given);
            if !known {
                return Err(self.unknown(&name, vocabulary, given));
            }
        }
        for quantity in &self.quantities {
            for name in quantity.needs.iter().filter(|name| !given.contains(name)) {
                // The default would silently differ from the file's value.
                if vocabulary.glossary.defines(name) {
                    let error =
                        Error::input(format!("the file's definition of `{name}` does not reach a built-in quantity"));
                    return Err(error
                        .remedied_by(crate::error::Remedy::GiveValue(name.to_string()))
                        .context(&quantity.name));
                }
                if !has_default(name) {
                    return Err(missing(name).context(&quantity.name));
                }
            }
        }
        Ok(())
    }

    fn unknown(&self, name: &Name, vocabulary: &Vocabulary, given: &[Name]) -> Error {
        let (mut error, known) = (missing(name), vocabulary.names());
        if name.len() > 1 && !known.contains(name) {
            let computed = known.iter().filter(|known| vocabulary.is_computed(known));
            error = error.suggest(name, computed.chain(given).map(|name| &**name));
        }
        let place = self.written.nodes().into_iter().find(|node| node.as_symbol() == Some(name));
        place.and_then(Expr::span).into_iter().fold(error, Error::at)
    }
}

/// Warns of each given name that nothing uses, which is most often a misspelt parameter.
pub(crate) fn idle_names<'a>(
    given: impl Iterator<Item = &'a Name>,
    columns: &[Column],
    vocabulary: &Vocabulary,
) -> Vec<String> {
    let is_used = |name: &Name| vocabulary.is_parameter(name) || columns.iter().any(|column| column.uses(name));
    given.filter(|name| !is_used(name)).map(|name| format!("nothing uses the value of `{name}`")).collect()
}

/// Warns of each of a file's conditions that the point certainly breaks. A formula still has its value there.
pub(crate) fn broken_conditions(point: &Point, columns: &[Column], vocabulary: &Vocabulary) -> Vec<String> {
    const SIGN_BITS: i64 = 128;
    let is_broken = |assumption: &Assumption| match assumption {
        Assumption::Holds(statement) => statement.links().any(|(left, relation, right)| {
            point.sign_of(&(left - right), SIGN_BITS).is_ok_and(|sign| sign.is_some_and(|sign| !relation.admits(sign)))
        }),
        Assumption::Ranges(name, Number::Whole) => {
            point.substitute(&Expr::sym(name)).as_rational().is_some_and(|value| !value.is_integer())
        }
        _ => false,
    };
    let conditions = vocabulary.glossary.conditions.iter();
    conditions
        .filter(|declared| columns.iter().any(|column| column.expr.depends_on(&declared.symbol)))
        .filter(|declared| declared.assumptions.iter().any(is_broken))
        .map(|declared| {
            format!("`{}` lies outside the range that the file declares: {}", declared.symbol, declared.text)
        })
        .collect()
}
