//! Dependences that the notation states without a declaration: `\frac{d}{dt}(m v)`, `\int a_k\,dk`, `\dot x`, `u_{xx}`.

use std::collections::BTreeSet;
use std::ops::Range;

use super::doubt::Doubt;
use super::lex::Tok;
use super::meaning::Marked;
use super::operator::Variable;
use super::{DECLARE, Parser};
use crate::Result;
use crate::expr::name::is_coordinate;
use crate::expr::{Expr, Kind, Name, Relation};

impl Parser<'_> {
    /// The variable that these tokens are, or that they name, as `t = 0` does.
    pub(super) fn variable_at(&self, item: Range<usize>) -> Option<Name> {
        let after = self.after_name(item.start);
        let is_whole = after == item.end || after < item.end && self.token(after).tok == Tok::Rel(Relation::Equal);
        if is_whole && item.len() > 1 && self.is_command_at(item.start, "Delta") {
            return self.variable_at(item.start + 1..item.end).map(|name| format!("Delta{name}").into());
        }
        let (word, length) = self.word_at(item.start)?;
        if length == item.len() && crate::expr::name::is_greek(&word) && word != "pi" {
            return Some(word.into());
        }
        let letter = self.letter_at(item.start).filter(|letter| is_whole && letter != "pi")?;
        let (primes, next) = self.primes_at(item.start + 1);
        let name = match self.script_at(next, '_') {
            Some((inside, _)) => crate::expr::name::join(&letter, &self.spelling(inside).ok()?),
            None => letter,
        };
        Some(format!("{name}{}", "_prime".repeat(primes as usize)).into())
    }

    pub(super) fn note_call(&mut self, name: &str, items: &[Range<usize>]) {
        let variables = items.iter().map(|item| self.variable_at(item.clone())).collect();
        self.found.usage.entry(name.trim_end_matches("_prime").into()).or_default().note_call(variables);
    }

    /// Notes the dots, primes and subscripts of a name that is not known as a function. `stem` has the subscript.
    pub(super) fn note_marks(&mut self, marked: &Marked, stem: &str) {
        let is_name = marked.primes > 0 && self.declared(&format!("{stem}{}", "_prime".repeat(marked.primes as usize)));
        if self.is_open(stem) && !is_name {
            let usage = self.found.usage.entry(stem.into()).or_default();
            usage.dotted |= marked.dots > 0;
            usage.primes.insert(marked.primes);
        }
        if let Some(letters) = marked.subscript.clone().and_then(|range| self.variables_in(range))
            && letters.iter().all(|letter| is_coordinate(letter) && **letter != *marked.stem)
            && self.is_open(&marked.stem)
            && self.is_open(stem)
        {
            self.found.usage.entry(marked.stem.as_str().into()).or_default().subscripts.insert(letters);
        }
    }

    /// Notes that a lone symbol is differentiated.
    pub(super) fn note_variables(&mut self, body: &Expr, variables: &[(Variable, i64)]) {
        let mut body = body;
        while let Kind::Deriv { body: inner, .. } = body.kind() {
            body = inner;
        }
        for (variable, _) in variables {
            let var = match variable {
                Variable::Symbol(var) => var,
                Variable::Function(value) if let Kind::Apply { name, .. } = value.kind() => name,
                Variable::Function(_) => continue,
            };
            self.note_free(var);
            self.found.variables.insert(var.clone());
            self.found.has_calculus = true;
            if let Some(name) =
                body.as_symbol().filter(|name| *name != var && !name.starts_with('#') && self.is_open(name))
            {
                self.found.usage.entry(name.clone()).or_default().note_variable(var);
            }
        }
    }

    /// `(∂V/∂T)_P` is a plain partial derivative only if `V` has no variables but these.
    pub(super) fn with_constants(&mut self, derivative: Expr, held: &[Name], start: usize) -> Result<Expr> {
        let mut moving = BTreeSet::new();
        let mut body = &derivative;
        while let Kind::Deriv { var, body: inner } = body.kind() {
            moving.insert(var.clone());
            body = inner;
        }
        match body.kind() {
            Kind::Sym(name) if !moving.contains(name) => {
                held.iter().for_each(|var| self.found.usage.entry(name.clone()).or_default().note_variable(var));
            }
            Kind::Apply { orders, args, .. } => {
                let is_named =
                    |(order, arg): (&u32, &Expr)| *order > 0 || arg.as_symbol().is_some_and(|var| held.contains(var));
                let is_held = |var: &Name| args.iter().any(|arg| arg.as_symbol() == Some(var));
                if !moving.is_empty() || !orders.iter().zip(args).all(is_named) || !held.iter().all(is_held) {
                    return Err(self
                        .error_from(start, "these are not the variables of the function")
                        .help("write the chain rule out"));
                }
            }
            _ if held.iter().any(|var| self.unknown(var).is_some()) => {
                return Err(self
                    .error_from(start, "a function cannot be held constant")
                    .help("write the chain rule out"));
            }
            _ => {}
        }
        Ok(derivative)
    }

    pub(super) fn with_dependence_for_derivative(
        &mut self,
        body: Expr,
        var: &Name,
        is_partial: bool,
        start: usize,
    ) -> Expr {
        if self.is_waiting_for_operand(&body) || matches!(body.kind(), Kind::Deriv { var: inner, .. } if inner == var) {
            return body;
        }
        // A lone symbol is refused when the definitions are known.
        if body.as_symbol().is_some() {
            return body;
        }
        let is_independent = |name: &Name| {
            is_partial && (is_coordinate(name) && &**var != "t" || self.evidence.variables.contains(name))
        };
        let must_vary = !body.symbols().iter().all(is_independent);
        self.wants_evidence |= must_vary && is_partial && !body.depends_on(var);
        self.with_stated_dependence(body, var, must_vary, start)
    }

    /// The body of an operation in `var`. Its undeclared symbols are constants, or in another reading functions of
    /// `var`: those that have it as a subscript, or with `must_vary` all, if nothing else could vary.
    pub(super) fn with_stated_dependence(&mut self, body: Expr, var: &Name, must_vary: bool, start: usize) -> Expr {
        self.found.variables.insert(var.clone());
        let symbols = body.symbols();
        let has_variable = symbols.contains(var);
        let open: Vec<Name> = symbols
            .iter()
            .filter(|name| *name != var && !name.starts_with('#') && self.is_open(name))
            .cloned()
            .collect();
        let is_subscripted = |name: &&Name| {
            let subscript = name.split_once('_').map_or("", |(_, subscript)| subscript);
            let is_component = has_variable && matches!(&**var, "x" | "y" | "z");
            let rest = subscript.strip_prefix(&**var).map(|rest| rest.trim_start_matches(&**var));
            !is_component
                && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with("plus") || rest.starts_with("minus"))
        };
        let mut varying: Vec<Name> = open.iter().filter(is_subscripted).cloned().collect();
        let is_inert = must_vary && open.len() == symbols.len() && !body.any(|kind| matches!(kind, Kind::Apply { .. }));
        if is_inert && varying.is_empty() {
            if self.scope.suggest {
                self.found.inert.push((var.clone(), open.clone()));
            }
            varying = open;
        }
        if varying.is_empty() {
            return body;
        }
        let advice = format!(
            "in `{}`, `{}` is read as constant in {var}: to make it vary, {DECLARE}",
            self.source_from(start),
            varying.join("`, `")
        );
        if !self.doubt(Doubt::Varies, advice) {
            return body;
        }
        let function =
            |name: &Name| Expr::new(Kind::Apply { name: name.clone(), orders: vec![0], args: vec![Expr::sym(var)] });
        body.substitute(&varying.iter().map(|name| (name.clone(), function(name))).collect::<Vec<_>>())
    }

    /// Beside a derivative or an integral, an undeclared `y'` or `\dot y` is hardly a symbol that has nothing to do with `y`.
    pub(super) fn check_marks(&self) -> Result<()> {
        if self.scope.suggest || !self.found.has_calculus {
            return Ok(());
        }
        let is_variable = |name: &Name| {
            self.found.variables.contains(name) || self.found.variables.contains(format!("{name}_prime").as_str())
        };
        let is_differentiated = |name: &Name, usage: &super::suggest::Usage| {
            (usage.dotted || usage.primes.len() > 1) && self.found.alone.contains(name) && !is_variable(name)
        };
        match self.found.usage.iter().find(|(name, usage)| is_differentiated(name, usage)) {
            Some((name, _)) => {
                let message = format!(
                    "`{name}` has a prime or a dot beside a derivative or an integral, but is not defined as a function"
                );
                Err(crate::Error::input(message).at(0..self.text.len()).help(DECLARE))
            }
            None => Ok(()),
        }
    }
}
