//! The series that a function's derivatives do not give: at a singular point, or at infinity.

use super::{Guard, Template};

/// Where the last argument tends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Near {
    Point(i64),
    /// To +∞ along the real axis.
    Infinity,
    /// To either end of the real axis.
    EitherInfinity,
}

/// The sum over `terms` of `factor × Σ coefficient(j) step^j`, where `step` tends to 0. Each inner sum is asymptotic:
/// cut off anywhere, it errs by the order of its next power. A term without a coefficient is its factor alone.
pub(in crate::expr) struct Series {
    pub near: Near,
    pub on: &'static str,
    pub step: &'static str,
    pub terms: &'static [(&'static str, &'static str)],
}

/// A [`Series`], read. A coefficient takes `j` after the function's arguments.
pub struct Development {
    pub near: Near,
    pub on: Guard,
    pub step: Template,
    pub terms: Vec<(Template, Option<Template>)>,
}

impl Series {
    pub const fn new(near: Near, step: &'static str, terms: &'static [(&'static str, &'static str)]) -> Series {
        Series { near, on: "", step, terms }
    }

    pub const fn only_if(self, on: &'static str) -> Series {
        Series { on, ..self }
    }

    pub(super) fn read(&self, args: &[&str]) -> Development {
        let with_index = [args, &["j"]].concat();
        let term = |(factor, coefficient): &(&str, &str)| {
            (Template::read(factor, args), (!coefficient.is_empty()).then(|| Template::read(coefficient, &with_index)))
        };
        let (on, step) = (Guard::read(self.on, args), Template::read(self.step, args));
        Development { near: self.near, on, step, terms: self.terms.iter().map(term).collect() }
    }
}
