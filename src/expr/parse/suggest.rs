//! Which undeclared names are evidently functions, and of what.

use std::collections::BTreeSet;

use super::doubt::Evidence;
use super::{Scope, Unknown, parse_statement};
use crate::expr::name::{is_bold, is_coordinate};
use crate::expr::{Expr, Kind, Linear, Name, Relation};

/// The variable of a function that shows none is the first of these that the formulas hold.
const USUAL_VARIABLES: &[&str] = &["x", "t", "z", "xi", "s", "r", "tau", "theta", "eta", "zeta", "y", "w"];
/// Letters that are constants under a derivative, if something else there can vary.
const USUAL_CONSTANTS: &[&str] =
    &["a", "b", "c", "g", "k", "m", "D", "G", "M", "alpha", "beta", "gamma", "epsilon", "hbar", "mu", "nu"];
/// Letters on which one prime makes a new symbol, as in a change of frame.
const PRIMED_SYMBOLS: &[&str] = &["x", "t", "z", "k", "r", "s", "m", "n", "tau", "xi", "omega"];

/// How formulas use one undeclared name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Usage {
    /// The arguments of its calls, each with its name where it was a lone variable.
    called: Option<Vec<Option<Name>>>,
    family: Option<Unknown>,
    /// What it is differentiated by.
    variables: Vec<Name>,
    pub dotted: bool,
    /// The numbers of primes with which it occurs.
    pub primes: BTreeSet<u32>,
    /// Its subscripts that spell coordinates.
    pub subscripts: BTreeSet<Vec<Name>>,
}

impl Usage {
    pub fn note_call(&mut self, args: Vec<Option<Name>>) {
        let known = self.called.get_or_insert_with(|| vec![None; args.len()]);
        for (known, arg) in known.iter_mut().zip(args) {
            // `f(a)` is a value, and `f(x)` names the variable.
            if known.is_none()
                || arg.as_deref().is_some_and(is_coordinate) && !known.as_deref().is_some_and(is_coordinate)
            {
                *known = arg;
            }
        }
    }

    pub fn note_family(&mut self, function: Unknown) {
        if self.family.as_ref().is_none_or(|known| known.parameters.len() < function.parameters.len()) {
            self.family = Some(function);
        }
    }

    pub fn note_variable(&mut self, var: &Name) {
        if !self.variables.contains(var) {
            self.variables.push(var.clone());
        }
    }

    fn include(&mut self, other: Usage) {
        other.called.into_iter().for_each(|args| self.note_call(args));
        other.family.into_iter().for_each(|function| self.note_family(function));
        other.variables.iter().for_each(|var| self.note_variable(var));
        self.dotted |= other.dotted;
        self.primes.extend(other.primes);
        self.subscripts.extend(other.subscripts);
    }

    /// `v_x` and `\sigma_{xy}` are components. `u_t` beside `u` or `u_x` is a derivative, and so is `u_{xx}` beside `u`.
    fn has_subscript_derivatives(&self) -> bool {
        let is_bare = !self.primes.is_empty();
        let has_time = self.subscripts.iter().flatten().any(|letter| &**letter == "t");
        let repeats = self.subscripts.iter().any(|letters| letters.windows(2).any(|pair| pair[0] == pair[1]));
        has_time && (is_bare || self.subscripts.len() > 1) || repeats && is_bare
    }

    /// The variables that its derivatives show, with the time last.
    fn shown_variables(&self) -> Vec<Name> {
        let mut variables = self.variables.clone();
        if self.has_subscript_derivatives() {
            variables.extend(self.subscripts.iter().flatten().cloned());
        }
        if self.dotted && variables.iter().all(|var| &**var != "tau") {
            variables.push("t".into());
        }
        if self.dotted && self.primes.iter().any(|primes| *primes > 0) && variables.len() == 1 {
            variables.push("x".into());
        }
        variables.sort_by_key(|var| (&**var == "t", var.clone()));
        variables.dedup();
        variables
    }
}

/// What [`Scope::learn`] has declared.
#[derive(Clone, Debug, Default)]
pub struct Learnt {
    pub functions: Vec<Unknown>,
    /// Names that are conjugated, and so must range over the complex numbers.
    pub complex: Vec<Name>,
    /// The functions whose variable no formula shows.
    pub guessed: Vec<Name>,
    /// Those of them of which nothing shows but a single prime.
    pub by_one_prime: Vec<Name>,
}

impl Evidence {
    fn include(&mut self, other: Evidence) {
        self.alone.extend(other.alone);
        self.starred.extend(other.starred);
        self.conjugated.extend(other.conjugated);
        self.variables.extend(other.variables);
        self.inert.extend(other.inert);
        self.imaginary |= other.imaginary;
        self.lists |= other.lists || other.matrices;
        other.usage.into_iter().for_each(|(name, usage)| self.usage.entry(name).or_default().include(usage));
    }

    pub fn complex_names(&self) -> Vec<Name> {
        let is_complex = |name: &&Name| self.conjugated.contains(*name) || self.imaginary;
        self.starred.iter().filter(is_complex).cloned().collect()
    }

    pub fn suggestions(&self) -> Vec<Unknown> {
        let mut functions: Vec<Unknown> =
            self.usage.iter().filter_map(|(name, usage)| self.suggestion(name, usage)).collect();
        self.add_by_subscripts(&mut functions);
        let mut names: BTreeSet<Name> = functions.iter().map(|function| function.name.clone()).collect();
        let evident = names.clone();
        // Something under a derivative must vary.
        for (var, symbols) in
            self.inert.iter().filter(|(_, symbols)| !symbols.iter().any(|name| evident.contains(name)))
        {
            let is_marked = |name: &&Name| {
                name.ends_with("dot")
                    || name.ends_with("_prime")
                    || name.contains('_') && evident.contains(name.split('_').next().unwrap_or_default())
            };
            if symbols.iter().any(|name| is_marked(&name)) {
                continue;
            }
            let all_constant = symbols.iter().all(|name| USUAL_CONSTANTS.contains(&&**name));
            for name in symbols.iter().filter(|name| all_constant || !USUAL_CONSTANTS.contains(&&***name)) {
                if self.variables.contains(name) {
                    continue;
                }
                if names.insert(name.clone()) {
                    functions.push(Unknown { name: name.clone(), parameters: vec![var.clone()], indices: 0 });
                } else if let Some(function) =
                    functions.iter_mut().rfind(|function| function.name == *name && !function.parameters.contains(var))
                {
                    function.parameters.push(var.clone());
                }
            }
        }
        // A vector is no number, and `u_x(x,t)` is no function beside `u(x,t)`.
        let derivatives: BTreeSet<Name> =
            functions.iter().flat_map(|function| self.subscripted_forms(function)).collect();
        functions.retain(|function| !is_bold(&function.name) && !derivatives.contains(&function.name));
        functions
    }

    /// The names that are a function's own with its variables as a subscript.
    fn subscripted_forms(&self, function: &Unknown) -> Vec<Name> {
        let subscripts = self.usage.get(&function.name).into_iter().flat_map(|usage| &usage.subscripts);
        let derivatives = subscripts
            .filter(|letters| letters.iter().all(|letter| function.parameters[function.indices..].contains(letter)));
        derivatives.map(|letters| format!("{}_{}", function.name, letters.concat()).into()).collect()
    }

    /// Where one name's subscripts are derivatives, so are those of another that also stands bare.
    fn add_by_subscripts(&self, functions: &mut Vec<Unknown>) {
        let differentiated = self.usage.values().filter(|usage| usage.has_subscript_derivatives());
        let variables: BTreeSet<&Name> = differentiated.flat_map(|usage| usage.subscripts.iter().flatten()).collect();
        let known: BTreeSet<Name> = functions.iter().map(|function| function.name.clone()).collect();
        for (name, usage) in
            self.usage.iter().filter(|(name, usage)| !known.contains(*name) && !usage.primes.is_empty())
        {
            if !usage.subscripts.is_empty()
                && usage.subscripts.iter().flatten().all(|letter| variables.contains(letter))
            {
                let mut parameters: Vec<Name> = variables.iter().copied().filter(|var| *var != name).cloned().collect();
                parameters.sort_by_key(|var| &**var == "t");
                functions.push(Unknown { name: name.clone(), parameters, indices: 0 });
            }
        }
    }

    fn suggestion(&self, name: &Name, usage: &Usage) -> Option<Unknown> {
        let mut shown = usage.shown_variables();
        shown.retain(|var| var != name);
        if let Some(mut family) = usage.family.clone() {
            // `\dot u_n` shows what `u_{n+1}` does not.
            let member = self.usage.get(crate::expr::name::join(name, &family.parameters[0]).as_str());
            if let Some(more) = member
                .and_then(|usage| self.own_variables(name, usage, usage.shown_variables()))
                .filter(|_| family.parameters.len() == family.indices)
            {
                family.parameters.extend(more);
            }
            return Some(family);
        }
        let is_member = name.split_once('_').is_some_and(|(stem, index)| {
            self.usage
                .get(stem)
                .and_then(|usage| usage.family.as_ref())
                .is_some_and(|family| *family.parameters[0] == *index)
        });
        let parameters = self.own_variables(name, usage, shown).filter(|_| !is_member)?;
        Some(Unknown { name: name.clone(), parameters, indices: 0 })
    }

    fn own_variables(&self, name: &Name, usage: &Usage, shown: Vec<Name>) -> Option<Vec<Name>> {
        let is_primed = usage.primes.last().is_some_and(|most| *most > 1 && usage.primes.len() > 1)
            || usage.primes.len() > 1 && !PRIMED_SYMBOLS.contains(&&**name);
        // In `y(T) = \int_0^T y\,dt` the bare `y` is a function of `t`.
        let is_integrand = shown.is_empty()
            && self.alone.contains(name)
            && self.variables.len() == 1
            && !self.variables.contains(name);
        let shown =
            if is_integrand && usage.called.is_some() { self.variables.iter().cloned().collect() } else { shown };
        let places = match &usage.called {
            Some(places) => places.clone(),
            None if !shown.is_empty() => return Some(shown),
            None if is_primed => vec![None],
            None => return None,
        };
        let is_free = |var: &&str| {
            *var != &**name
                && self.usage.get(*var).is_none_or(|other| {
                    other.called.is_none() && other.primes.len() < 2 && other.shown_variables().is_empty()
                })
        };
        let present = USUAL_VARIABLES.iter().filter(|var| self.variables.contains(**var) || self.alone.contains(**var));
        let usual = present.chain(USUAL_VARIABLES).copied().filter(is_free).map(Name::from);
        let spare: Vec<Name> = shown.iter().cloned().chain(usual).collect();
        let mut parameters: Vec<Name> = Vec::new();
        for place in &places {
            // A derivative names the variable better than a value such as `x(T)` does.
            let is_outranked = places.len() == 1 && shown.len() == 1;
            let named = place.iter().filter(|var| *var != name && !is_outranked);
            let unused = spare.iter().filter(|var| is_outranked || !places.contains(&Some((*var).clone())));
            parameters.push(named.chain(unused).find(|var| !parameters.contains(var))?.clone());
        }
        Some(parameters)
    }
}

impl Scope {
    /// Declares what formulas that belong together show of their names: functions, matrices and conjugates. It also
    /// sets [`Scope::suggest`]. A formula that cannot be read shows what its first part does.
    pub fn learn(&mut self, formulas: &[&str]) -> Learnt {
        self.suggest = true;
        let mut evidence = self.evidence_in(formulas);
        if evidence.lists {
            self.learn_matrices(formulas);
            evidence = self.evidence_in(formulas);
        }
        let functions = evidence.suggestions();
        let is_guessed = |function: &&Unknown| {
            let is_shown = |var: &Name| evidence.variables.contains(var);
            evidence
                .usage
                .get(&function.name)
                .is_some_and(|own| own.called.is_none() && own.shown_variables().is_empty())
                && function.indices == 0
                && !function.parameters.iter().any(is_shown)
        };
        let guessed: Vec<&Unknown> = functions.iter().filter(is_guessed).collect();
        let is_faint = |function: &&&Unknown| {
            function.parameters.iter().all(|var| !evidence.alone.contains(var))
                && evidence.usage.values().all(|own| !own.dotted && own.primes.last() < Some(&2))
        };
        let by_one_prime = guessed.iter().filter(is_faint).map(|function| function.name.clone()).collect();
        let guessed = guessed.into_iter().map(|function| function.name.clone()).collect();
        let mut learnt = Learnt { functions, complex: evidence.complex_names(), guessed, by_one_prime };
        learnt.functions.retain(|function| !self.matrices.contains(&function.name));
        learnt.complex.retain(|name| !self.complex.contains(name));
        self.complex.extend(learnt.complex.iter().cloned());
        learnt.functions.iter().for_each(|function| self.declare(function.clone()));
        self.alone.extend(evidence.alone);
        learnt
    }

    fn evidence_in(&self, formulas: &[&str]) -> Evidence {
        let mut evidence = Evidence::default();
        formulas.iter().for_each(|formula| evidence.include(super::doubt::evidence_of(formula, self)));
        evidence
    }

    /// A name that an equation gives as a matrix is one, and may make others so.
    fn learn_matrices(&mut self, formulas: &[&str]) {
        const MAX_ROUNDS: usize = 4;
        for _ in 0..MAX_ROUNDS {
            let statements = formulas.iter().filter_map(|formula| parse_statement(formula, self).ok());
            let names: Vec<Name> = statements.filter_map(|parsed| Some(parsed.value.matrix_definition()?.0)).collect();
            if names.into_iter().filter(|name| self.matrices.insert(name.clone())).count() == 0 {
                return;
            }
        }
    }
}

impl crate::expr::Statement {
    /// The name and the value, if this says that a name is a matrix.
    pub fn matrix_definition(&self) -> Option<(Name, Expr)> {
        let ([left, right], [Relation::Equal]) = (&self.sides[..], &self.relations[..]) else { return None };
        let name = |side: &Expr| match side.kind() {
            Kind::Linear(Linear::Bold, inner) => inner[0].as_symbol().cloned(),
            _ => side.as_symbol().cloned(),
        };
        [(left, right), (right, left)].into_iter().find_map(|(head, value)| {
            let name = name(head).filter(|name| value.is_matrix() && !value.depends_on(name))?;
            Some((name, value.clone()))
        })
    }
}
