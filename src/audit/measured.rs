//! Judges a statement about measured numbers, with their error estimates as its margin.

use super::simulation::{Measured, Measures, measure};
use crate::certified::Tape;
use crate::expr::{Name, Relation, Statement};
use crate::flint::Ball;
use crate::judge::Judgement;
use crate::quantity::Glossary;
use crate::{Error, ErrorKind, Result};

pub(super) fn judge_measured(statement: &Statement, glossary: &Glossary, measures: &Measures) -> Result<Judgement> {
    let statement = statement.try_map(|side| glossary.definitions.expand(side))?;
    if let Some(name) = statement.symbols().into_iter().find(|name| !measures.names().any(|own| own == &**name)) {
        return Err(Error::input(format!("`{name}` is not measured")).suggest(&name, measures.names()));
    }
    if statement.relations.is_empty() || statement.relations.contains(&Relation::Asymptotic) {
        return Err(Error::input("a statement about measured numbers must be an inequality or an equation"));
    }
    let measured = match measure(measures, glossary) {
        Err(error) if matches!(error.kind(), ErrorKind::Accuracy | ErrorKind::Undefined) => {
            return Ok(Judgement::undecided(error.message()));
        }
        other => other?,
    };
    let names: Vec<Name> = measured.iter().map(|m| m.name.as_str().into()).collect();
    let values: Vec<Ball> =
        measured.iter().map(|m| Ball::from_f64(m.value).widened(&Ball::from_f64(m.error))).collect();
    let sides = Tape::compile(&statement.sides, &names)?.enclose(&values, 128)?;
    let outcomes: Vec<Option<bool>> = sides
        .windows(2)
        .zip(&statement.relations)
        .map(|(pair, relation)| Some(relation.admits(pair[0].sub(&pair[1], 128).sign()?)))
        .collect();
    let found = measured.iter().map(rounded).collect::<Vec<_>>().join(", ");
    let judgement = if outcomes.contains(&Some(false)) {
        Judgement::measured(false, found)
    } else if outcomes.contains(&None) {
        Judgement::undecided(format!("the error estimates allow either outcome: {found}"))
    } else {
        Judgement::measured(true, found)
    };
    Ok(Judgement { steps: measured.into_iter().map(|m| m.description).collect(), ..judgement })
}

/// At most three digits, and only those that the error estimate supports.
fn rounded(Measured { name, value, error, .. }: &Measured) -> String {
    if value.abs() <= *error || *value == 0.0 {
        return if *error == 0.0 { format!("{name} = 0") } else { format!("{name} = 0 ± {error:.0e}") };
    }
    let digits = (value.abs() / error).log10().clamp(1.0, 3.0) as usize;
    let short: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(*value);
    if short.abs() < 1e-4 { format!("{name} = {short:e}") } else { format!("{name} = {short}") }
}
