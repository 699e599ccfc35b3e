//! What is given beside a statement, from text to a case.

mod collapse;
mod coordinates;
mod lagrangian;
mod reading;

use std::collections::BTreeSet;

use self::collapse::Wider;
pub use self::collapse::collapse;
use self::coordinates::Guess;
use self::lagrangian::in_each_reading;
pub use self::lagrangian::{euler_lagrange, with_parts};
use self::reading::{Reading, read_premises};
use super::check::read_assumptions_about;
use super::{Assumption, Case, Conditions, Domain, Judgement, Verdict, on_deep_stack, split_trailing};
use crate::exact::Number;
use crate::expr::{self, Expr, Notation, Scope};
use crate::{Error, Result, budget};

/// What a statement may take for granted: assumptions, unknown functions and premises.
///
/// ```
/// use frontproof::{Given, Verdict};
///
/// let pendulum = Given::default().function("x(t)").premise(r"\ddot x = -\sin x");
/// let judgement = pendulum.check(r"\frac{d}{dt} (\dot x^2/2 - \cos x) = 0")?;
/// assert_eq!((judgement.verdict, judgement.from), (Verdict::Proved, vec!["premise 1".to_owned()]));
/// assert_eq!(pendulum.check(r"\frac{d}{dt} (\dot x^2/2 + \cos x) = 0")?.verdict, Verdict::Refuted);
/// # Ok::<(), frontproof::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Given {
    assumptions: Vec<String>,
    functions: Vec<String>,
    premises: Vec<String>,
    lagrangians: Vec<String>,
    notation: Option<String>,
}

impl Given {
    /// Adds a condition such as `0 < a < 1`, `n whole`, `u complex` or `x -> 0`.
    #[must_use]
    pub fn assume(mut self, condition: impl AsRef<str>) -> Self {
        self.assumptions.push(condition.as_ref().into());
        self
    }

    /// Declares an unknown smooth function such as `u(x,t)`, or a sequence such as `u_n`.
    #[must_use]
    pub fn function(mut self, head: impl AsRef<str>) -> Self {
        self.functions.push(head.as_ref().into());
        self
    }

    /// Adds a premise, which holds for all values of its functions' variables.
    #[must_use]
    pub fn premise(mut self, equation: impl AsRef<str>) -> Self {
        self.premises.push(equation.as_ref().into());
        self
    }

    /// Adds the Euler-Lagrange equation of each declared function in a density, as premises.
    #[must_use]
    pub fn lagrangian(mut self, density: impl AsRef<str>) -> Self {
        self.lagrangians.push(density.as_ref().into());
        self
    }

    /// Gives letters the meanings of a built-in table. That of `dlmf` follows the NIST Digital Library of Mathematical
    /// Functions, where `K(k)` takes the modulus and `C(z)` is Fresnel's integral.
    #[must_use]
    pub fn notation(mut self, name: impl AsRef<str>) -> Self {
        self.notation = Some(name.as_ref().into());
        self
    }

    /// Judges a statement. Premises that contradict each other are an error.
    pub fn check(&self, statement: &str) -> Result<Judgement> {
        on_deep_stack(|| budget::within(super::case::ALLOWANCE, || self.judge(statement, None, Guess::Likeliest)))
    }

    fn judge(&self, statement: &str, wider: Option<&Wider>, guess: Guess) -> Result<Judgement> {
        let (formula, trailing) = split_trailing(statement);
        let (premises, mut conditions): (Vec<&str>, Vec<String>) =
            self.premises.iter().map(|text| split_trailing(text)).unzip();
        conditions.splice(0..0, self.assumptions.iter().cloned().chain([trailing]));
        let conditions: Vec<&str> = conditions.iter().map(String::as_str).collect();

        let notation = self.notation.as_deref().map_or(Ok(Notation::default()), Notation::named)?;
        let mut reading = Reading {
            scope: Scope { both_signs: true, ..Scope::with_notation(notation) },
            guess,
            ..Reading::default()
        };
        for text in &self.functions {
            let function = expr::parse_function(text).map_err(|error| error.within("function", text))?;
            if reading.functions.iter().any(|other| other.name == function.name) {
                return Err(Error::input(format!("the function `{}` is declared twice", function.name)));
            }
            reading.declare(function);
        }
        let mut settled: BTreeSet<_> = reading.functions.iter().map(|function| function.name.clone()).collect();
        if let Some(Wider { functions, complex, .. }) = wider {
            functions.iter().for_each(|function| reading.declare(function.clone()));
            reading.assumptions.extend(complex.iter().map(|name| Assumption::Ranges(name.clone(), Number::Complex)));
        }
        if !premises.is_empty() || !self.lagrangians.is_empty() {
            read_assumptions_about(&conditions, &mut reading.scope, &reading.definitions)?;
            let others = self.lagrangians.iter().map(String::as_str).chain([formula]);
            reading.learn(&premises.iter().copied().chain(others).collect::<Vec<_>>());
        }
        let stated = read_assumptions_about(&conditions, &mut reading.scope, &reading.definitions)?;
        let assumptions = [std::mem::take(&mut reading.assumptions), stated].concat();
        let mut domain = Domain::new(assumptions.clone())?;
        if let Some(name) = domain.kept_real(&assumptions) {
            let reason =
                format!("an assumption with `i` has no complex name; assume `{name} complex`, or each name real");
            return Ok(Judgement::undecided(reason));
        }

        if !premises.is_empty()
            && premises.iter().chain([&formula]).any(|text| text.contains("bar") || text.contains("overline"))
        {
            reading.learn_complex(&premises, formula, &domain);
        }
        let mut parsed_premises = read_premises(&premises, &reading.scope)?;
        let in_new_coordinates = reading.change_coordinates(&premises, formula, &mut parsed_premises, &mut domain);
        for text in &self.lagrangians {
            let density = expr::parse(text, &reading.scope).map_err(|error| error.within("lagrangian", text))?;
            settled.extend(with_parts(&density.value, &parsed_premises).1);
            let vary = |density: &Expr| {
                euler_lagrange(density, &parsed_premises, &reading.functions, &reading.definitions, &domain)
            };
            let equations = in_each_reading(&density, vary)?;
            parsed_premises.extend(equations);
            reading.warnings.extend(density.warnings);
        }
        if let Some(name) = reading.with_open_partial(formula, &parsed_premises, &settled) {
            let reason =
                format!("a partial derivative of {name} needs its variables; declare them, as in `{name}(q, p, t)`");
            return Ok(Judgement::undecided(reason));
        }
        if let Some(name) = reading.with_lost_variable(&parsed_premises) {
            let reason = format!(
                "nothing shows the variable of {name}; declare it, or give `{name}'` a range if that is a name"
            );
            return Ok(Judgement::undecided(reason));
        }
        let has_chart = in_new_coordinates.is_some();
        let place = |error: Error| error.within("statement", statement);
        let case = Case { domain: &domain, definitions: &reading.definitions, premises: &[], mend: true };
        let parsed = match in_new_coordinates.map_or_else(|| expr::parse_statement(formula, &reading.scope), Ok) {
            Err(error) if parsed_premises.is_empty() => {
                return case
                    .judge_by_orders(formula, &reading.scope, &assumptions)
                    .and_then(|found| found.ok_or(error))
                    .map_err(place);
            }
            parsed => parsed.map_err(place)?,
        };
        let mut judgement = case
            .judge_under(&parsed_premises, &parsed)
            .map_err(|error| if premises.is_empty() { place(error) } else { error })?;
        if judgement.verdict == Verdict::Proved
            && wider.is_none()
            && let Some(wider) = Wider::of(&case, &parsed_premises, &settled)
        {
            let other = self.judge(statement, Some(&wider), guess);
            return Ok(wider.settle(other.unwrap_or_else(|error| Judgement::undecided(error.message()))));
        }
        let holds_by =
            |other: Guess| self.judge(statement, wider, other).is_ok_and(|own| own.verdict == Verdict::Proved);
        if judgement.verdict == Verdict::Refuted
            && has_chart
            && guess == Guess::Likeliest
            && (holds_by(Guess::OldFixed) || holds_by(Guess::OtherSlot))
        {
            let reason = "it depends on which coordinates are held fixed; give all the new ones, as in `\\tau = t`";
            judgement = Judgement::undecided(reason);
        }
        let others = parsed_premises.into_iter().flat_map(|(_, premise)| premise.warnings);
        for warning in
            others.chain(reading.warnings).chain(conditions.iter().flat_map(|text| Conditions::warnings(text)))
        {
            if !judgement.warnings.contains(&warning) {
                judgement.warnings.push(warning);
            }
        }
        Ok(judgement)
    }
}
