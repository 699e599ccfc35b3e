//! What the formulas of one question show about their names: which are functions, of what, and which are complex.

use std::collections::BTreeSet;

use super::coordinates::{self, Chart, Guess};
use crate::Result;
use crate::exact::Number;
use crate::expr::{self, Definitions, Kind, Name, Parsed, Relation, Scope, Statement, Unknown};
use crate::judge::{Assumption, Case, Domain, Premise};

/// What is known of the names so far.
#[derive(Default)]
pub(super) struct Reading {
    pub scope: Scope,
    pub definitions: Definitions,
    pub functions: Vec<Unknown>,
    pub assumptions: Vec<Assumption>,
    pub warnings: Vec<String>,
    pub guess: Guess,
    /// The functions whose variable no formula shows.
    pub guessed: Vec<Name>,
}

impl Reading {
    pub fn declare(&mut self, function: Unknown) {
        let indices = &function.parameters[..function.indices];
        self.assumptions.extend(indices.iter().map(|index| Assumption::Ranges(index.clone(), Number::Whole)));
        self.definitions.declare_unknown(function.name.clone(), function.parameters.clone());
        self.scope.declare(function.clone());
        self.functions.push(function);
    }

    /// Reads the formulas anew that have derivatives by new coordinates, and returns the statement if it is one.
    pub fn change_coordinates(
        &mut self,
        texts: &[&str],
        formula: &str,
        premises: &mut Vec<(String, Parsed<Statement>)>,
        domain: &mut Domain,
    ) -> Option<Parsed<Statement>> {
        let statements: Vec<&Statement> = premises.iter().map(|(_, premise)| &premise.value).collect();
        let charts: Vec<Chart> =
            self.functions.iter().filter_map(|function| Chart::of(function, &statements, self.guess)).collect();
        if charts.is_empty() {
            return None;
        }
        let statement = coordinates::read_in(&charts, formula, &self.scope, self.guess);
        for (text, (_, premise)) in texts.iter().zip(premises.iter_mut()) {
            if let Some(anew) = coordinates::read_in(&charts, text, &self.scope, self.guess) {
                *premise = anew;
            }
        }
        for chart in charts {
            let all = premises.iter().map(|(_, premise)| premise).chain(&statement);
            let is_new = |kind: &Kind| matches!(kind, Kind::Apply { name, .. } if *name == chart.new.name);
            if all.flat_map(|parsed| &parsed.value.sides).any(|side| side.any(is_new)) {
                let premise = chart.premise();
                self.warnings.push(format!(
                    "a derivative in the new coordinates is one of `{}`, which takes their change to be one-to-one",
                    premise.sides[1]
                ));
                if premise.sides[0]
                    .any(|kind| matches!(kind, Kind::Apply { name, .. } if domain.number(name) == Number::Complex))
                {
                    domain.numbers.insert(chart.new.name.clone(), Number::Complex);
                }
                premises.push((premise.to_string(), Parsed::new(premise)));
                self.declare(chart.new);
            }
        }
        statement
    }

    /// A bar means the conjugate over a name that a premise gives by a complex formula.
    pub fn learn_complex(&mut self, premises: &[&str], formula: &str, domain: &Domain) {
        let (Ok(premises), Ok(goal)) =
            (read_premises(premises, &self.scope), expr::parse_statement(formula, &self.scope))
        else {
            return;
        };
        let premises: Vec<Premise> = premises.into_iter().map(|(name, own)| Premise::new(name, own.value)).collect();
        let case = Case { domain, definitions: &self.definitions, premises: &premises, mend: false };
        self.scope.complex.extend(case.complex_names(&goal.value));
    }

    /// An undeclared function of time that a premise gives by others, if the statement has its partial derivative beside
    /// a total one.
    pub fn with_open_partial(
        &self,
        formula: &str,
        premises: &[(String, Parsed<Statement>)],
        declared: &BTreeSet<Name>,
    ) -> Option<Name> {
        let text = formula.replace(' ', "");
        let has_total = ["\\frac{d", "\\dot", "\\mathrm{d}"].iter().any(|mark| text.contains(mark));
        premises.iter().flat_map(|(_, premise)| premise.value.links()).find_map(|(left, _, right)| {
            let Kind::Apply { name, args, .. } = left.kind() else { return None };
            let is_partial = ["\\partial", "\\partial_t"]
                .iter()
                .any(|sign| text.contains(&format!("{sign}{}", expr::name::latex(name))));
            let has_fields = right.any(|kind| matches!(kind, Kind::Apply { args: own, .. } if own == args));
            (has_total && is_partial && has_fields && args.len() == 1 && !declared.contains(name)).then(|| name.clone())
        })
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

    /// A function whose variable is only a guess, and which a premise gives by a formula without that variable.
    pub fn with_lost_variable(&self, premises: &[(String, Parsed<Statement>)]) -> Option<&Name> {
        premises.iter().flat_map(|(_, premise)| premise.value.links()).find_map(|(left, relation, right)| {
            let Kind::Apply { name, orders, .. } = left.kind() else { return None };
            let symbols = right.symbols();
            let is_lost = !symbols.is_empty() && symbols.is_disjoint(&left.symbols());
            let is_formula = relation == Relation::Equal && orders.iter().all(|order| *order == 0);
            self.guessed.iter().find(|own| *own == name && is_formula && is_lost)
        })
    }

    /// Declares what the notation shows. The last formula is the statement.
    pub fn learn(&mut self, formulas: &[&str]) {
        let learnt = self.scope.learn(formulas);
        if let Some(name) = learnt.by_one_prime.first() {
            self.warnings.push(format!("`{name}'` is read as a derivative: give `{name}'` a range to make it a name"));
        }
        self.guessed = learnt.guessed;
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

pub(super) fn read_premises(texts: &[&str], scope: &Scope) -> Result<Vec<(String, Parsed<Statement>)>> {
    let read = |(text, number): (&&str, usize)| {
        let parsed = expr::parse_statement(text, scope).map_err(|error| error.within("premise", text))?;
        Ok((format!("premise {number}"), parsed))
    };
    texts.iter().zip(1..).map(read).collect()
}
