//! Definitions, and their expansion.
//!
//! A definition is a macro. Its free symbols are bound where it is used, so that `\lim_{L\to\infty} c_{avg}` reaches
//! the `L` inside `c_{avg}`, and a claim can replace a definition that others are built on.

mod expansion;

use self::expansion::Expansion;
use super::example::example;
use super::{Expr, Kind, Layered, Name};
use crate::Result;

#[derive(Clone, Debug)]
pub struct Definition {
    pub parameters: Vec<Name>,
    pub meaning: Meaning,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    Formula(Expr),
    /// Any smooth function. Proofs use nothing about it, and numbers use the example.
    Arbitrary {
        example: Expr,
    },
    /// `φ(t)` is the symbol `φ`, whose derivative in `t` is the formula.
    Rate(Expr),
}

/// Definitions by name and number of parameters.
#[derive(Clone, Debug, Default)]
pub struct Definitions {
    entries: Layered<(Name, usize), Definition>,
    /// The symbols that are complex, in which a derivative needs a holomorphic function.
    complex: Vec<Name>,
    ties: Vec<Tie>,
    /// The arbitrary functions whose examples are ours, and not their author's.
    unknowns: Vec<Name>,
}

/// A symbol that an assumed equation gives in terms of others.
#[derive(Clone, Debug)]
pub struct Tie {
    pub name: Name,
    pub value: Expr,
    /// Whether it was written as `name = value`. Only then is it clear which symbol is a function of which.
    pub explicit: bool,
}

impl Definitions {
    pub fn insert(&mut self, name: Name, definition: Definition) {
        self.entries.set((name, definition.parameters.len()), Some(definition));
    }

    /// Makes `name` a plain symbol again.
    pub fn release(&mut self, name: &Name) {
        self.entries.set((name.clone(), 0), None);
    }

    pub fn include(&mut self, other: &Definitions) {
        self.entries.include(&other.entries);
        self.unknowns.extend(other.unknowns.iter().cloned());
    }

    /// Declares a function of which nothing is known but its variables.
    pub fn declare_unknown(&mut self, name: Name, parameters: Vec<Name>) {
        let example = example(&parameters, self.unknowns.len() as i64, false);
        self.unknowns.push(name.clone());
        self.insert(name, Definition { parameters, meaning: Meaning::Arbitrary { example } });
    }

    fn is_variable(&self, name: &Name) -> bool {
        self.entries.range(..).any(|((function, _), own)| self.is_unknown(function) && own.parameters.contains(name))
    }

    pub fn is_unknown(&self, name: &Name) -> bool {
        self.unknowns.contains(name)
    }

    /// The variables of an arbitrary function with so many of them.
    pub fn parameters(&self, name: &Name, count: usize) -> Option<&[Name]> {
        let definition = self.entries.get(&(name.clone(), count))?;
        matches!(definition.meaning, Meaning::Arbitrary { .. }).then_some(&definition.parameters)
    }

    /// The unknown functions of an expanded expression with their examples, as text.
    pub fn examples_in(&self, e: &Expr) -> Vec<(String, String)> {
        let mut found = Vec::new();
        for node in e.nodes() {
            let Kind::Apply { name, args, .. } = node.kind() else { continue };
            let Some(parameters) = self.parameters(name, args.len()).filter(|_| self.is_unknown(name)) else {
                continue;
            };
            let args = parameters.iter().map(|parameter| Expr::sym(parameter)).collect();
            let head = Expr::new(Kind::Apply { name: name.clone(), orders: vec![0; parameters.len()], args });
            let entry = self.instantiate(&head).map(|example| (head.to_string(), example.to_string()));
            found.extend(entry.into_iter().filter(|entry| !found.contains(entry)).collect::<Vec<_>>());
        }
        found
    }

    #[cfg(test)]
    pub fn all(&self) -> impl Iterator<Item = (&str, &Definition)> {
        self.entries.range(..).map(|((name, _), definition)| (&**name, definition))
    }

    /// Replaces defined names by their formulas and carries out derivatives. Arbitrary functions stay.
    pub fn expand(&self, e: &Expr) -> Result<Expr> {
        Expansion::new(self, false).expand(e)
    }

    /// The definitions under some assumptions. A tied symbol is put in before any derivative, integral or limit.
    pub fn under(&self, complex: impl Iterator<Item = Name>, ties: &[Tie]) -> Definitions {
        let ties = ties.iter().filter(|tie| !tie.value.symbols().is_empty()).cloned().collect();
        Definitions { complex: complex.collect(), ties, ..self.clone() }
    }

    pub fn without_ties(&self) -> Definitions {
        Definitions { ties: Vec::new(), ..self.clone() }
    }

    fn tie(&self, name: &Name) -> Option<&Tie> {
        self.ties.iter().find(|tie| tie.name == *name)
    }

    /// Whether a bound variable or a parameter of this name changes what some symbol expands to.
    fn is_affected_by(&self, name: &Name) -> bool {
        !self.ties.is_empty() || self.entries.get(&(name.clone(), 0)).is_some()
    }

    /// Replaces the arbitrary functions of an expanded expression by their examples.
    pub fn instantiate(&self, e: &Expr) -> Result<Expr> {
        if e.any(|kind| matches!(kind, Kind::Apply { .. })) {
            Expansion::new(self, true).examples(e)
        } else {
            Ok(e.clone())
        }
    }
}
