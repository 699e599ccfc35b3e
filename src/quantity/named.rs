//! What evaluation asks of a subject that offers named quantities.

use super::Point;
use crate::Result;
use crate::expr::{Expr, Name, Statement};
use crate::flint::{Ball, Prec};

/// A subject, such as fronts in one medium, whose quantities a formula may name.
pub trait Quantities: Send + Sync {
    /// The names on which the quantities depend. They take the first slots of every point, in this order.
    fn parameters(&self) -> Vec<Parameter>;

    /// The formulas that make up the subject, where a derivation file can have a part in them.
    fn formulas(&self) -> Vec<&Expr> {
        Vec::new()
    }

    /// The names of the quantities.
    fn names(&self) -> Vec<&'static str>;

    /// Whether a quantity or a parameter has the subject's meaning in `formula`, or is a letter like any other.
    /// `named` holds every name of the request.
    fn means(&self, name: &str, formula: &Expr, named: &[Name]) -> bool;

    /// The quantity at this place of [`names`](Self::names), unless it has no value at any point.
    fn quantity(&self, index: usize) -> Result<Quantity>;

    /// One thread's means of computing the quantities. Estimates meet the relative `tolerance`.
    fn calculator(&self, tolerance: f64) -> Calculator<'_>;

    /// A quantity in the names to which `point` gives no value.
    fn formula(&self, index: usize, point: &Point, purpose: Purpose) -> Result<Formula>;
}

/// Overwrites a ball with the quantity of that index. The radius of an estimate is its estimated error.
pub type Calculator<'a> = Box<dyn FnMut(usize, &mut Point, Prec, &mut Ball) -> Result<()> + 'a>;

pub struct Parameter {
    pub name: Name,
    pub default: Option<i64>,
}

#[derive(Clone)]
pub struct Quantity {
    pub name: Name,
    pub index: usize,
    /// The parameters on which the value depends.
    pub needs: Vec<Name>,
    pub method: Method,
    /// Where a certified value cannot be bounded though it exists, in words that follow "lie on".
    pub edge: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Certified, by a short formula.
    ClosedForm,
    /// Certified, by a series that loses more bits and takes longer.
    Series,
    /// Not certified.
    Estimate,
}

/// What a quantity's formula is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To be shown. It holds no integral, and may need remarks.
    Display,
    /// To be handed to exact algebra. It may hold integrals.
    Definition,
    /// To stand under an integral, a sum, a limit or a derivative. It holds throughout its ranges.
    Calculus { differentiated: bool },
}

pub struct Formula {
    pub expr: Expr,
    /// Strict inequalities outside which the quantity has no value.
    pub ranges: Vec<Statement>,
    /// What else the formula needs, in words.
    pub remarks: Vec<String>,
}
