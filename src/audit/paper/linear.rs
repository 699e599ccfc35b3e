//! The linear part of a differential equation, and its characteristic equation.

use std::rc::Rc;

use super::fact::Fact;
use super::read::Jet;
use super::walk::Walk;
use crate::expr::{Expr, Name};
use crate::judge::exact_value;

/// The most equations that are linearised for one goal.
const MAX_SOURCES: usize = 3;
const LINEARISING: [&str; 7] = ["linear", "small", "leading", "ahead", "tail", "dispersion", "characteristic"];
const BASE_WORDS: [&str; 2] = ["about", "around"];
const OTHER_STATES: [&str; 4] = ["saturated", "inverted", "behind", "wake"];
const EXPONENTS: [&str; 6] = ["lambda", "mu", "sigma", "s", "r", "m"];

/// The values and derivatives of the functions that an equation differentiates.
fn unknowns(fact: &Fact) -> Vec<Jet> {
    let all = fact.jets();
    let is_differentiated = |jet: &&Jet| all.iter().any(|own| own.function == jet.function && !own.by.is_empty());
    all.iter().filter(is_differentiated).cloned().collect()
}

/// Each unknown with its coefficient at the solution 0, if 0 is one.
fn linear_terms(fact: &Fact) -> Option<Vec<(Jet, Expr)>> {
    let (jets, difference) = (unknowns(fact), fact.difference());
    let zeros: Vec<(Name, Expr)> = jets.iter().map(|jet| (jet.symbol(), Expr::num(0))).collect();
    if jets.is_empty() || exact_value(&difference.substitute(&zeros))? != 0 {
        return None;
    }
    let term = |jet: Jet| Some((difference.derivative(&jet.symbol()).ok()?.substitute(&zeros), jet));
    jets.into_iter().map(|jet| term(jet).map(|(slope, jet)| (jet, slope))).collect()
}

impl Walk<'_> {
    /// Whether the text linearises about 0, if a formula names the state. One that only words name may be any other.
    fn is_about_zero(&self, goal: &Fact, near: &[Rc<Fact>]) -> Option<bool> {
        let sentence = |at: usize| self.paper.passages[at].position.sentence;
        let is_state = |fact: &&Rc<Fact>| {
            let follows_about = self.paper.passages[fact.at].lead.split(' ').any(|word| BASE_WORDS.contains(&word));
            let is_unknown = fact.defines().is_some_and(|name| goal.names.contains(name)) && fact.is_setting();
            fact.defines().is_some() && (follows_about || is_unknown) && sentence(fact.at) + 1 >= sentence(goal.at)
        };
        let speaks_of = |words: &[&str]| self.paper.speaks_of(goal.at, words);
        let is_zero = speaks_of(&["trivial", "zero", "origin", "empty", "vacuum"]) && !speaks_of(&["non"]);
        match near.iter().find(is_state) {
            Some(state) => Some(state.value().is_some_and(|value| value.is_int(0))),
            None => (speaks_of(&OTHER_STATES) || speaks_of(&BASE_WORDS) && !is_zero).then_some(false),
        }
    }

    /// The nearest differential equations, linearised about 0. A slip rests on them only if the text names that state.
    pub fn linearised(&self, goal: &Fact, near: &[Rc<Fact>]) -> Vec<Rc<Fact>> {
        let is_about_zero = self.is_about_zero(goal, near);
        if !self.paper.speaks_of(goal.at, &LINEARISING) || is_about_zero == Some(false) {
            return Vec::new();
        }
        let derive = |fact: &Rc<Fact>| {
            let terms = linear_terms(fact)?;
            let has_ansatz =
                |jet: &Jet| near.iter().any(|own| own.defines() == Some(&jet.function) && !own.is_setting());
            let is_one_ode = terms.iter().all(|(jet, _)| jet.function == terms[0].0.function)
                && fact.dependence.variables(&terms[0].0.function).len() == 1;
            let exponent = EXPONENTS.iter().find(|name| goal.names.contains(**name) && !fact.names.contains(**name));
            let (left, how) = match exponent.filter(|_| is_one_ode && !has_ansatz(&terms[0].0)) {
                Some(name) => {
                    let power = |(jet, slope): &(Jet, Expr)| slope * Expr::sym(name).powi(jet.by.len() as i64);
                    (Expr::sum(terms.iter().map(power)), "by its characteristic equation at 0")
                }
                None => {
                    (Expr::sum(terms.iter().map(|(jet, slope)| slope * Expr::sym(&jet.symbol()))), "linearised about 0")
                }
            };
            // A rate of decay has the other sign.
            let is_firm = fact.is_firm && is_about_zero.is_some() && how == "linearised about 0";
            Some(Rc::new(Fact { is_firm, ..fact.derive(self.paper, fact.at, left, Expr::num(0), how.into()) }))
        };
        near.iter().filter(|fact| fact.how.is_none()).filter_map(derive).take(MAX_SOURCES).collect()
    }
}
