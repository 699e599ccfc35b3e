//! Closed forms.

use super::Quantity;
use crate::expr::Expr;
use crate::model::Model;
use crate::theory::{Point, Prediction};
use crate::{Error, Result};

pub(super) fn closed_form_of(_: Quantity, _: &Model) -> Result<Expr> {
    Err(Error::undefined("no closed form is known"))
}

pub(super) fn definition_at(_: Prediction, _: &Model, _: &Point) -> Option<Expr> {
    None
}

pub(super) fn without_calculus(_: &Expr) -> Result<Expr> {
    Err(Error::accuracy("no closed form is known"))
}
