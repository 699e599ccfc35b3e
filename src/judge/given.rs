//! What is given beside a statement, from text to a case.

use super::check::read_assumptions_about;
use super::{Assumption, Case, Conditions, Domain, Judgement, Premise, on_deep_stack, split_trailing};
use crate::exact::Number;
use crate::expr::{self, Definitions, Expr, Func, Kind, Name, Notation, Parsed, Relation, Scope, Statement, Unknown};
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
        on_deep_stack(|| budget::within(super::case::ALLOWANCE, || self.judge(statement)))
    }

    fn judge(&self, statement: &str) -> Result<Judgement> {
        let (formula, trailing) = split_trailing(statement);
        let (premises, mut conditions): (Vec<&str>, Vec<String>) =
            self.premises.iter().map(|text| split_trailing(text)).unzip();
        conditions.splice(0..0, self.assumptions.iter().cloned().chain([trailing]));
        let conditions: Vec<&str> = conditions.iter().map(String::as_str).collect();

        let notation = self.notation.as_deref().map_or(Ok(Notation::default()), Notation::named)?;
        let mut reading =
            Reading { scope: Scope { both_signs: true, ..Scope::with_notation(notation) }, ..Reading::default() };
        for text in &self.functions {
            let function = expr::parse_function(text).map_err(|error| error.within("function", text))?;
            if reading.functions.iter().any(|other| other.name == function.name) {
                return Err(Error::input(format!("the function `{}` is declared twice", function.name)));
            }
            reading.declare(function);
        }
        if !premises.is_empty() || !self.lagrangians.is_empty() {
            read_assumptions_about(&conditions, &mut reading.scope, &reading.definitions)?;
            let others = self.lagrangians.iter().map(String::as_str).chain([formula]);
            reading.learn(&premises.iter().copied().chain(others).collect::<Vec<_>>());
        }
        let stated = read_assumptions_about(&conditions, &mut reading.scope, &reading.definitions)?;
        let assumptions = [std::mem::take(&mut reading.assumptions), stated].concat();
        let domain = Domain::new(assumptions.clone())?;

        if !premises.is_empty()
            && premises.iter().chain([&formula]).any(|text| text.contains("bar") || text.contains("overline"))
        {
            reading.learn_complex(&premises, formula, &domain);
        }
        let mut parsed_premises = read_premises(&premises, &reading.scope)?;
        for text in &self.lagrangians {
            let density = expr::parse(text, &reading.scope).map_err(|error| error.within("lagrangian", text))?;
            reading.warnings.extend(density.warnings);
            parsed_premises.extend(euler_lagrange(&density.value, &reading.functions, &reading.definitions, &domain)?);
        }
        let place = |error: Error| error.within("statement", statement);
        let case = Case { domain: &domain, definitions: &reading.definitions, premises: &[], mend: true };
        let parsed = match expr::parse_statement(formula, &reading.scope) {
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

fn read_premises(texts: &[&str], scope: &Scope) -> Result<Vec<(String, Parsed<Statement>)>> {
    let read = |(text, number): (&&str, usize)| {
        let parsed = expr::parse_statement(text, scope).map_err(|error| error.within("premise", text))?;
        Ok((format!("premise {number}"), parsed))
    };
    texts.iter().zip(1..).map(read).collect()
}

/// The Euler-Lagrange equation of each field of a density. A function of a field, such as `V(u)`, is no field.
pub fn euler_lagrange(
    density: &Expr,
    functions: &[Unknown],
    definitions: &Definitions,
    domain: &Domain,
) -> Result<Vec<(String, Parsed<Statement>)>> {
    let expanded = definitions.expand(density)?;
    let has_unknown = |e: &Expr| e.any(|kind| matches!(kind, Kind::Apply { .. }));
    let is_field = |function: &&Unknown| {
        expanded.any(|kind| matches!(kind, Kind::Apply { name, args, .. } if *name == function.name && !args.iter().any(has_unknown)))
    };
    let equation = |function: &Unknown| {
        let variation = Expr::new(Kind::Variation { function: function.name.clone(), body: density.clone() });
        let left =
            if domain.number(&function.name) == Number::Complex { variation.call(Func::Conj) } else { variation };
        let (name, mut parsed) = (&function.name, Parsed::new(Statement::new(left, Relation::Equal, 0.into())));
        let is_own = |node: &&Expr| matches!(node.kind(), Kind::Apply { name: own, .. } if own == name);
        if expanded.nodes().into_iter().filter(is_own).eq([&function.at(function
            .parameters
            .iter()
            .map(|own| Expr::sym(own))
            .collect())])
        {
            parsed.warnings.push(format!("`{name}` is varied too, though it has no derivative in the density; if it is a given source, write the equation of motion as a premise"));
        }
        (format!("the Euler-Lagrange equation of {name}"), parsed)
    };
    let equations: Vec<_> = functions.iter().filter(is_field).map(equation).collect();
    if equations.is_empty() {
        return Err(Error::input(format!("the density `{}` holds no unknown function", density.brief(60))));
    }
    Ok(equations)
}

/// What is known of the names so far.
#[derive(Default)]
struct Reading {
    scope: Scope,
    definitions: Definitions,
    functions: Vec<Unknown>,
    assumptions: Vec<Assumption>,
    warnings: Vec<String>,
}

impl Reading {
    fn declare(&mut self, function: Unknown) {
        let indices = &function.parameters[..function.indices];
        self.assumptions.extend(indices.iter().map(|index| Assumption::Ranges(index.clone(), Number::Whole)));
        self.definitions.declare_unknown(function.name.clone(), function.parameters.clone());
        self.scope.declare(function.clone());
        self.functions.push(function);
    }

    /// A bar means the conjugate over a name that a premise gives by a complex formula.
    fn learn_complex(&mut self, premises: &[&str], formula: &str, domain: &Domain) {
        let (Ok(premises), Ok(goal)) =
            (read_premises(premises, &self.scope), expr::parse_statement(formula, &self.scope))
        else {
            return;
        };
        let premises: Vec<Premise> = premises.into_iter().map(|(name, own)| Premise::new(name, own.value)).collect();
        let case = Case { domain, definitions: &self.definitions, premises: &premises, mend: false };
        self.scope.complex.extend(case.complex_names(&goal.value));
    }

    /// In `∂H/∂p` beside `H = p² + q²`, the `H` is a function of `q` too.
    fn widen(&mut self, function: &mut Unknown, formulas: &[&str]) {
        let is_function = |name: &Name| self.scope.unknowns.get(name).is_some();
        if !function.parameters.iter().any(is_function) {
            return;
        }
        for parsed in formulas.iter().filter_map(|text| expr::parse_statement(text, &self.scope).ok()) {
            let [left, right] = &parsed.value.sides[..] else { continue };
            if matches!(left.kind(), Kind::Apply { name, orders, .. } if *name == function.name && orders.iter().all(|order| *order == 0))
            {
                for node in right.nodes() {
                    if let Kind::Apply { name, args, .. } = node.kind()
                        && args.iter().all(|arg| arg.as_symbol().is_some())
                        && !function.parameters.contains(name)
                    {
                        function.parameters.push(name.clone());
                    }
                }
            }
        }
    }

    /// Declares what the notation shows. The last formula is the statement.
    fn learn(&mut self, formulas: &[&str]) {
        let learnt = self.scope.learn(formulas);
        self.assumptions.extend(learnt.complex.into_iter().map(|name| Assumption::Ranges(name, Number::Complex)));
        let variables: Vec<Name> = learnt.functions.iter().flat_map(|function| function.parameters.clone()).collect();
        for mut function in learnt.functions {
            self.widen(&mut function, &formulas[..formulas.len() - 1]);
            self.declare(function);
        }
        if variables.is_empty() {
            return;
        }
        // Where nothing was declared, a symbol of the statement that equals something which varies is no constant.
        let statements: Vec<Statement> = formulas
            .iter()
            .filter_map(|text| expr::parse_statement(text, &self.scope).ok())
            .map(|parsed| parsed.value)
            .collect();
        let Some((goal, premises)) = statements.split_last() else { return };
        for (left, _, right) in
            premises.iter().flat_map(Statement::links).filter(|(_, relation, _)| *relation == Relation::Equal)
        {
            let Some(name) =
                left.as_symbol().filter(|name| goal.symbols().contains(*name) && !variables.contains(name))
            else {
                continue;
            };
            let parameters: Vec<Name> = right.symbols().into_iter().filter(|own| variables.contains(own)).collect();
            if !parameters.is_empty()
                && !right.is_matrix()
                && self.functions.iter().all(|function| function.name != *name)
            {
                self.warnings.push(format!(
                    "`{name}` is taken as a function of {}; declare the functions to make it a constant",
                    parameters.join(", ")
                ));
                self.declare(Unknown { name: name.clone(), parameters, indices: 0 });
            }
        }
    }
}
