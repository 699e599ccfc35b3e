//! Assumed equations. Each is solved for one symbol, which then stands for a formula in the others.

use super::Domain;
use super::domain::Line;
use super::singular::divisors;
use crate::exact::Number;
use crate::expr::{Definitions, Expr, Func, Kind, Name, Relation, Tie};
use crate::{Error, Result};

impl Domain {
    /// `e` without the symbols that equations fix.
    pub(super) fn untied(&self, e: &Expr) -> Expr {
        let values: Vec<(Name, Expr)> = self.ties.iter().map(|tie| (tie.name.clone(), tie.value.clone())).collect();
        if values.is_empty() { e.clone() } else { e.substitute(&values) }
    }

    /// The definitions, told which symbols are complex and which are tied to others. So an assumed `r = \sqrt{x^2+y^2}`
    /// is put in before a derivative by `x` is taken.
    pub fn extend_definitions(&self, definitions: &Definitions) -> Definitions {
        let complex = self.numbers.iter().filter(|(_, number)| **number == Number::Complex);
        definitions.under(complex.map(|(name, _)| name.clone()), &self.ties)
    }

    pub(super) fn tie(&mut self, left: &Expr, right: &Expr) -> Result<()> {
        let difference = left - right;
        if difference.symbols().is_empty() {
            self.conditions.extend([(difference.clone(), Relation::AtLeast), (-difference, Relation::AtLeast)]);
            return Ok(());
        }
        let Some(tie) = self.solved(left, right) else {
            return Err(Error::input(format!(
                "the assumption `{left} = {right}` cannot be solved for one of its symbols"
            ))
            .help("write it as `symbol = formula`, or give it as a premise"));
        };
        self.require_defined(left);
        self.require_defined(right);
        self.require_defined(&tie.value);
        self.fix(&tie.name, &tie.value);
        self.ties.push(tie);
        Ok(())
    }

    /// Puts a value in for a symbol, throughout the domain.
    pub(super) fn fix(&mut self, name: &Name, value: &Expr) {
        let conditions = self.conditions.iter_mut().chain(&mut self.on_functions).map(|(e, _)| e);
        let others =
            self.ties.iter_mut().map(|tie| &mut tie.value).chain(self.approaches.iter_mut().map(|a| &mut a.to));
        for e in conditions.chain(others) {
            *e = e.with(name, value);
        }
        if self.number(name) == Number::Real && !self.is_real(value) {
            self.require(-value.call(Func::Im).call(Func::Abs), Relation::AtLeast);
        }
    }

    /// An equation holds only where its sides have a value.
    pub(super) fn require_defined(&mut self, e: &Expr) {
        let mut needed: Vec<Expr> = divisors(e).into_iter().filter(|divisor| !divisor.symbols().is_empty()).collect();
        if !self.is_plainly_real(e) || e.symbols().is_empty() {
            // This is never 0, so it fails just where `e` has no value.
            needed.push(e.call(Func::Exp));
        }
        for value in needed {
            self.require(value, Relation::Unequal);
        }
    }

    /// The equation as `symbol = formula`. A variable that tends to a limit stays free.
    fn solved(&self, left: &Expr, right: &Expr) -> Option<Tie> {
        let fits = |name: &Name, value: &Expr| {
            !self.approaches.iter().any(|approach| approach.var == *name) && self.can_take(name, value)
        };
        for (side, value) in [(left, right), (right, left)] {
            if let Some(name) = side.as_symbol().filter(|name| !value.depends_on(name) && fits(name, value)) {
                return Some(Tie { name: name.clone(), value: value.clone(), explicit: true });
            }
        }
        let cleared = match (left.kind(), right.kind()) {
            (_, Kind::Div(top, bottom)) => left * bottom - top,
            (Kind::Div(top, bottom), _) => right * bottom - top,
            _ => left - right,
        };
        for difference in [left - right, cleared] {
            for name in difference.symbols() {
                let Some(Line { slope, root }) = Line::of(&difference, &name) else { continue };
                // Where the slope vanishes there must be no solution.
                let is_unique = self.shows(&slope, Relation::Unequal)
                    || self.shows(&difference.with(&name, &0.into()), Relation::Unequal);
                if is_unique && fits(&name, &root) {
                    return Some(Tie { name, value: root, explicit: false });
                }
            }
        }
        None
    }

    /// Whether the value is of the symbol's kind, or can be kept so by a condition that sampling can meet.
    pub(super) fn can_take(&self, name: &Name, value: &Expr) -> bool {
        match self.number(name) {
            Number::Whole => self.is_whole(value),
            Number::Real => {
                value.symbols().iter().all(|other| self.number(other) != Number::Complex) || self.is_real(value)
            }
            Number::Complex => true,
        }
    }

    pub(super) fn is_whole(&self, e: &Expr) -> bool {
        match e.kind() {
            _ if e.as_int().is_some() => true,
            Kind::Sym(name) => self.number(name) == Number::Whole,
            Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) => {
                e.kind().children().into_iter().all(|part| self.is_whole(part))
            }
            Kind::Div(top, bottom) => matches!(bottom.as_int(), Some(1 | -1)) && self.is_whole(top),
            Kind::Pow(base, exponent) => exponent.as_int().is_some_and(|power| power >= 0) && self.is_whole(base),
            _ => false,
        }
    }
}
