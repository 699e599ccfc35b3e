//! Closed forms of integrals, limits and quantities.

use indexmap::IndexSet;

use super::calculus::{bounds_of, names_in, write_out};
use super::named::{Formula, Purpose};
use super::tidy::tidy;
use super::{Language, Point, Value, Vocabulary, distinct_names};
use crate::expr::{Expr, Kind, Name, Parsed, emit::emit, fold, parse};
use crate::judge::{Assumption, Domain, closed_form, on_deep_stack, polished, primitive_of, read_assumptions};
use crate::{Error, ErrorKind, Result};

/// A quantity on its own that has more nodes than this is factored already, and a second pass would only cost time.
const LONG_QUANTITY: usize = 100;

/// A formula without integrals or limits, and the conditions under which it holds.
#[derive(Clone, Debug)]
pub struct ClosedForm {
    formula: Expr,
    conditions: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl ClosedForm {
    /// The formula as source text. C and Rust lack some functions, and complex numbers.
    pub fn emit(&self, language: Language) -> Result<String> {
        on_deep_stack(|| emit(&self.formula, language))
    }

    /// What the formula needs, the assumptions that were given included.
    pub fn conditions(&self) -> &[String] {
        &self.conditions
    }
}

/// The closed form of a formula, with values for some names. With `general`, no parameter takes its default.
pub(crate) fn derive_at(
    text: &str,
    vocabulary: &Vocabulary,
    assumed: &[&str],
    at: &[(Name, Value)],
    general: bool,
) -> Result<ClosedForm> {
    let placed = |error: Error| error.within("formula", text);
    let given = distinct_names(at)?;
    let mut scope = vocabulary.scope(&given);
    let definitions = vocabulary.glossary.definitions_beside(&given);
    let conditions = assumed.iter().map(|text| text.trim().to_owned()).collect();
    let mut terms = Terms { assumptions: read_assumptions(assumed, &mut scope)?, conditions };
    let Parsed { value: written, warnings, .. } = parse(text, &scope).map_err(placed)?;
    let constrained: Vec<Name> = given.iter().cloned().chain(terms.assumptions.iter().flat_map(names_of)).collect();
    // Under a derivative a quantity looks constant here, so this serves only to find the names that definitions bring.
    let brought = definitions.expand(&written).map(|expanded| names_in(&expanded)).unwrap_or_default();

    let (mut point, named) = (vocabulary.point(), [names_in(&written), brought, constrained.clone()].concat());
    for parameter in vocabulary.subject.parameters() {
        if general || named.contains(&parameter.name) {
            point.release(&parameter.name);
        }
    }
    point.assign(at);

    let mut forms = Vec::new();
    for quantity in vocabulary.quantities_in(&written, &constrained)? {
        let form = vocabulary.subject.formula(quantity.index, &point, Purpose::Display);
        forms.push((quantity.name.clone(), form.map_err(|error| error.context(&quantity.name))?));
    }
    terms.require(&written, &forms, &point)?;
    // An assumed equation is put in before any derivative is taken, and a value afterwards.
    let tied = Domain::new(terms.assumptions.clone())?.extend_definitions(&definitions);
    let expanded = tied.expand(&write_out(&written, &forms)).map_err(placed)?;
    let assembled = fold(&point.substitute(&expanded));
    terms.declare(vocabulary, &assembled);
    for assumption in &mut terms.assumptions {
        if let Assumption::Holds(statement) = assumption {
            *statement = statement.try_map(|side| definitions.expand(side).map(|side| point.substitute(&side)))?;
        }
    }

    let (domain, counts) = Domain::new(terms.assumptions)?.counting_in(&assembled);
    terms.conditions.extend(counts);
    domain.check_inhabited()?;
    let is_closed = !forms.is_empty() && !assembled.any(|kind| kind.bound().is_some());
    let (formula, further) = if is_closed && written.as_symbol().is_some() && assembled.size() > LONG_QUANTITY {
        (tidy(&assembled), Vec::new())
    } else if let Kind::Antiderivative { var, body } = assembled.kind() {
        primitive_of(body, var, &domain)?
    } else if is_closed {
        shortened(&assembled, &domain)?
    } else {
        let (solved, further) = closed_form(&assembled, &domain)?;
        (if forms.is_empty() { polished(&solved, &domain) } else { tidy(&solved) }, further)
    };
    terms.conditions.extend(further);
    Ok(ClosedForm { formula, conditions: terms.conditions.into_iter().collect(), warnings })
}

/// What is assumed, for the algebra and in words.
struct Terms {
    assumptions: Vec<Assumption>,
    conditions: IndexSet<String>,
}

impl Terms {
    /// Adds what the quantities' forms need. The range of a bound variable must keep within theirs.
    fn require(&mut self, written: &Expr, forms: &[(Name, Formula)], point: &Point) -> Result<()> {
        for bound in bounds_of(written, forms)?.iter().filter(|bound| bound.symbols().next().is_none()) {
            bound.check(point)?;
        }
        let is_free = |name: &Name| !written.any(|kind| kind.bound() == Some(name));
        for (_, form) in forms {
            for range in &form.ranges {
                if range.symbols().iter().all(is_free) {
                    self.conditions.insert(range.to_string());
                }
                self.assumptions.push(Assumption::Holds(range.clone()));
            }
            self.conditions.extend(form.remarks.iter().cloned());
        }
        Ok(())
    }

    /// Adds a file's conditions on the symbols of a formula.
    fn declare(&mut self, vocabulary: &Vocabulary, formula: &Expr) {
        for declared in vocabulary.glossary.conditions.iter().filter(|declared| formula.depends_on(&declared.symbol)) {
            self.assumptions.extend(declared.assumptions.iter().cloned());
            self.conditions.insert(declared.text.clone());
        }
    }
}

fn names_of(assumption: &Assumption) -> Vec<Name> {
    match assumption {
        Assumption::Holds(statement) => statement.symbols().into_iter().collect(),
        Assumption::Ranges(name, _) | Assumption::Approach(name, ..) => vec![name.clone()],
    }
}

/// A formula without integrals as it stands, unless algebra finds a shorter one, which may bring conditions.
fn shortened(formula: &Expr, domain: &Domain) -> Result<(Expr, Vec<String>)> {
    let plain = tidy(formula);
    match closed_form(formula, domain).map(|(solved, further)| (tidy(&solved), further)) {
        Ok((solved, further)) if solved.to_string().len() < plain.to_string().len() => Ok((solved, further)),
        Err(error) if !matches!(error.kind(), ErrorKind::Accuracy | ErrorKind::Limit) => Err(error),
        _ => Ok((plain, Vec::new())),
    }
}

/// A formula at a point, with its integrals and limits done exactly.
pub(super) fn without_calculus(formula: &Expr) -> Result<Expr> {
    match closed_form(formula, &Domain::default())? {
        (closed, conditions) if conditions.is_empty() => Ok(closed),
        (_, conditions) => Err(Error::accuracy(format!("the closed form needs {}", conditions.join(" and ")))),
    }
}
