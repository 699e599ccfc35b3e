//! Names and values as users type them.

use super::{Value, exact_value};
use crate::expr::{Definitions, Expr, Name, Scope, parse, parse_head};
use crate::{Error, Result};

/// The canonical form of a name such as `u_2` or `\xi`.
pub(crate) fn read_name(text: &str) -> Result<Name> {
    match parse_head(text.trim()) {
        Ok(head) if head.parameters.is_empty() && head.primes == 0 => Ok(head.name),
        _ => Err(Error::input(format!("`{text}` is not a name"))),
    }
}

/// Splits `NAME=VALUE`.
pub(crate) fn read_assignment(text: &str) -> Result<(Name, &str)> {
    let Some((name, value)) = text.split_once('=').filter(|(_, value)| !value.trim().is_empty()) else {
        return Err(Error::input(format!("`{text}` is not of the form NAME=VALUE")));
    };
    Ok((read_name(name)?, value.trim()))
}

/// A number, or a formula without symbols.
pub(crate) fn read_value(text: &str) -> Result<Value> {
    let read = || -> Result<Expr> {
        let formula = Definitions::default().expand(&parse(text, &Scope::default())?.value)?;
        crate::judge::without_open_derivatives(&formula, &crate::judge::Domain::default())
    };
    let formula = read().map_err(|error| error.within("value", text))?;
    if let Some(name) = formula.symbols().first() {
        return Err(Error::input(format!("the value `{text}` is not a number: it names `{name}`")));
    }
    if let Some(value) = formula.as_rational().or_else(|| exact_value(&formula)) {
        return Ok(Value::Rational(value));
    }
    match crate::certified::enclose(&formula, &[], 64) {
        Ok(_) => Ok(Value::Formula(formula)),
        Err(error) => Err(Error::input(format!("the value `{text}` is not a number: {}", error.message()))),
    }
}
