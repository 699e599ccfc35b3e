//! Decides from a paper's usage what each name depends on at one place.

use std::collections::BTreeSet;

use super::jet::{Dependence, Jet};
use super::usage::Usage;
use crate::expr::Name;

/// The subscripts that make a name stand for each of a family.
pub const INDICES: [&str; 5] = ["_n", "_i", "_j", "_k", "_m"];
/// No function gets more variables than this.
const MAX_VARIABLES: usize = 6;

impl Usage {
    /// The variables of `name` in passage `at`. A constant has none.
    pub fn variables(&self, name: &str, at: usize) -> Vec<Name> {
        if let Some((_, declared)) = self.declared.within(name, 0..at + 1).last() {
            return declared.clone();
        }
        let own = self.varied_in(name, at..at + 1);
        let near = self.varied_in(name, self.near(at));
        let is_called_here = self.called.has(name, at..at + 1);
        let is_moved =
            |variable: &Name, from: &[Name]| self.in_definition(variable, at).iter().any(|old| from.contains(old));
        let signature = self.signature(name, at, None).filter(|signature| {
            let is_stale = !self.called.has(name, self.near(at)) && near.iter().any(|own| !signature.contains(own));
            // After a change of coordinates a function often keeps its name.
            let is_changed = own.iter().any(|new| !signature.contains(new) && is_moved(new, signature));
            is_called_here || !is_stale && !is_changed
        });
        let mut variables = signature.cloned().unwrap_or_default();
        for variable in own.iter().chain(near.iter().filter(|_| !is_called_here)) {
            let is_reached = variables.iter().any(|known| self.given(known, at).contains(variable));
            let is_other_frame = !own.contains(variable) && is_moved(variable, &variables);
            if !variables.contains(variable) && !is_reached && !is_other_frame && **variable != *name {
                variables.push(variable.clone());
            }
        }
        // A variable that only primes stand for gives way to a named one.
        if variables.iter().any(|own| !own.ends_with('′')) {
            variables.retain(|own| !own.ends_with('′'));
        }
        if variables.is_empty() {
            variables = self.in_definition(name, at).to_vec();
        }
        // A function stays one, unless it serves as a coordinate here.
        let is_open = variables.is_empty() && !self.variable.has(name, self.near(at));
        if let Some((last, _)) = self.varied.within(name, 0..at).last().filter(|_| is_open) {
            variables = self.varied_in(name, self.near(*last).start..*last + 1);
        }
        // `t_1` is one of the `t_n`.
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        for index in INDICES.iter().filter(|_| stem.len() + 1 == name.len()) {
            if variables.is_empty() {
                variables = self.variables(&format!("{stem}{index}"), at);
            }
        }
        variables.truncate(MAX_VARIABLES);
        variables
    }

    /// The variables that `u_{n+1}` shares with `u_n`.
    pub fn variables_of_family(&self, stem: &str, at: usize) -> Vec<Name> {
        let mut members = INDICES.iter().map(|index| self.variables(&format!("{stem}{index}"), at));
        members.find(|variables| !variables.is_empty()).unwrap_or_default()
    }

    fn varied_in(&self, name: &str, range: std::ops::Range<usize>) -> Vec<Name> {
        let variables: BTreeSet<&Name> = self.varied.within(name, range).iter().map(|(_, variable)| variable).collect();
        variables.into_iter().cloned().collect()
    }

    /// The variables in the definition of `name` that is in force, which may still follow in the same sentence.
    pub fn in_definition(&self, name: &str, at: usize) -> &[Name] {
        self.defined.within(name, 0..self.sentence_end(at)).last().map_or(&[], |(_, variables)| variables)
    }

    /// What the paper says outright that `name` depends on.
    fn given(&self, name: &str, at: usize) -> Vec<Name> {
        let called = self.called.within(name, self.near(at).start..at + 1).last().map(|(_, variables)| variables);
        self.in_definition(name, at).iter().chain(called.into_iter().flatten()).cloned().collect()
    }

    /// The variables of the given names, and of those variables in turn.
    pub fn dependence(&self, names: BTreeSet<Name>, at: usize) -> Dependence {
        let mut dependence = Dependence::default();
        let mut waiting: Vec<Name> = names.iter().cloned().collect();
        while let Some(name) = waiting.pop() {
            let name = Jet::of(&name).function;
            dependence.0.entry(name).or_insert_with_key(|name| {
                let variables = self.variables(name, at);
                waiting.extend(variables.iter().cloned());
                variables
            });
        }
        // In `G(r, t)` the derivative by `t` holds `r` fixed, even if `r(t)` occurs elsewhere. In `u(x, t) = V(ξ, t)`
        // it does not hold `ξ` fixed.
        let lists: Vec<Vec<Name>> = names.iter().map(|name| dependence.variables(name).to_vec()).collect();
        dependence.0.retain(|name, own| {
            let is_beside = lists.iter().any(|list| list.contains(name) && own.iter().any(|old| list.contains(old)));
            let has_old_frame = own.len() > 1
                && lists.iter().any(|list| list != own && own.iter().all(|old| list.contains(old)))
                || own.len() > 1
                    && lists.iter().filter(|list| *list == own).count() > usize::from(names.contains(name));
            let is_shown = self.varied.has(name, at..at + 1) || self.called.has(name, at..at + 1);
            !own.is_empty() && (!is_beside || has_old_frame || is_shown)
        });
        dependence
    }
}
