//! The names that a request may use: a subject's quantities, and the symbols and definitions of a file.

use std::sync::Arc;

use super::named::{Quantities, Quantity};
use super::{Point, Value};
use crate::Result;
use crate::expr::{Definitions, Expr, Name, Notation, Scope};
use crate::judge::Assumption;

/// The symbols and definitions of a derivation file.
#[derive(Clone, Default)]
pub struct Glossary {
    pub scope: Scope,
    pub definitions: Definitions,
    pub conditions: Vec<Declared>,
}

/// A condition under which a file declares a symbol.
#[derive(Clone)]
pub struct Declared {
    pub symbol: Name,
    /// As it was written.
    pub text: String,
    pub assumptions: Vec<Assumption>,
}

impl Glossary {
    /// Adds a built-in table of letters, after any rows of the file's own.
    pub fn with_notation(mut self, name: Option<&str>) -> Result<Self> {
        if let Some(name) = name {
            self.scope.notation = Notation::named(name)?.including(&self.scope.notation);
        }
        Ok(self)
    }

    fn knows(&self, name: &str) -> bool {
        self.scope.symbols.contains(name) || self.scope.functions.contains(name)
    }

    /// Whether a definition gives the bare name a value.
    pub fn defines(&self, name: &str) -> bool {
        let symbol = Expr::sym(name);
        self.scope.symbols.contains(name) && !self.definitions.expand(&symbol).is_ok_and(|value| value == symbol)
    }

    /// The definitions that the `given` names do not hide.
    pub fn definitions_beside(&self, given: &[Name]) -> Definitions {
        let mut definitions = self.definitions.clone();
        given.iter().for_each(|name| definitions.release(name));
        definitions
    }
}

#[derive(Clone)]
pub struct Vocabulary {
    pub(super) subject: Arc<dyn Quantities>,
    pub(super) glossary: Glossary,
}

impl Vocabulary {
    /// The glossary's names hide the subject's quantities.
    pub fn new(subject: impl Quantities + 'static, glossary: Glossary) -> Self {
        Self { subject: Arc::new(subject), glossary }
    }

    /// The names that have a meaning of their own, functions aside.
    pub fn names(&self) -> Vec<Name> {
        let mut names: Vec<Name> = self.glossary.scope.symbols.iter().cloned().collect();
        let parameters = self.subject.parameters().into_iter().map(|parameter| parameter.name);
        let built_in = parameters.chain(self.subject.names().into_iter().map(Name::from));
        names.extend(built_in.filter(|name| !self.glossary.knows(name)));
        names
    }

    /// Whether the name stands for a value that is computed, and not for one that is given.
    pub fn is_computed(&self, name: &str) -> bool {
        self.index_of(name).is_some() || self.glossary.defines(name)
    }

    pub fn is_parameter(&self, name: &str) -> bool {
        self.subject.parameters().iter().any(|parameter| *parameter.name == *name)
    }

    pub fn subject_formulas(&self) -> Vec<&Expr> {
        self.subject.formulas()
    }

    pub fn has_conditions(&self) -> bool {
        !self.glossary.conditions.is_empty()
    }

    /// The subject's parameters, at their defaults.
    pub fn point(&self) -> Point {
        let mut point = Point::default();
        for parameter in self.subject.parameters() {
            let slot = point.declare(&parameter.name);
            if let Some(default) = parameter.default {
                *point.change(slot) = Value::Rational(default.into());
            }
        }
        point
    }

    pub(super) fn scope(&self, given: &[Name]) -> Scope {
        let mut scope = self.glossary.scope.clone();
        scope.symbols.extend(self.names().into_iter().chain(given.iter().cloned()));
        scope
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        self.subject.names().iter().position(|own| *own == name).filter(|_| !self.glossary.knows(name))
    }

    /// Whether `name` has the subject's meaning in a formula, beside the `given` names.
    pub(super) fn means(&self, name: &str, written: &Expr, given: &[Name]) -> bool {
        // A file's own letters say nothing about the subject.
        let mut named = super::calculus::names_in(written);
        named.extend_from_slice(given);
        named.retain(|name| !self.glossary.knows(name));
        self.subject.means(name, written, &named)
    }

    /// The quantities that a formula names, less those that a given name hides.
    pub(super) fn quantities_in(&self, written: &Expr, given: &[Name]) -> Result<Vec<Quantity>> {
        let mut quantities = Vec::new();
        for name in written.symbols().into_iter().filter(|name| !given.contains(name)) {
            if let Some(index) = self.index_of(&name).filter(|_| self.means(&name, written, given)) {
                quantities.push(self.subject.quantity(index).map_err(|error| error.context(&name))?);
            }
        }
        Ok(quantities)
    }
}
