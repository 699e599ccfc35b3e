//! The symbols and definitions that are in force in a file or in a claim.

use std::sync::Arc;

use indexmap::IndexMap;
use toml::Spanned;

use super::format::{Define, Defines, Short, Symbols, Text, Texts, texts};
use super::formula::{Document, Formula};
use super::source::{Quotation, formulas_labelled};
use crate::error::Remedy;
use crate::exact::Number;
use crate::expr::{
    self, Definition, Definitions, Expr, Head, Kind, Layered, Meaning, Name, Notation, Scope, Statement, Unknown,
};
use crate::judge::{Assumption, Conditions, Domain};
use crate::manuscript::Manuscript;
use crate::quantity::{Declared, Glossary};
use crate::{Error, Result};

#[derive(Clone, Default)]
pub(crate) struct Context {
    pub scope: Scope,
    pub definitions: Definitions,
    /// The declared symbols, each with its conditions.
    symbols: Layered<Name, Vec<Formula>>,
    declares_symbols: bool,
}

/// One entry of a `define` table, as an equation.
pub(super) struct Defined {
    pub head: Head,
    pub text: String,
    pub latex: String,
    pub warnings: Vec<String>,
}

/// What the tables of one file are read against.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub document: &'a Arc<Document>,
    pub manuscript: Option<&'a Manuscript>,
}

impl Reader<'_> {
    pub fn formula(&self, text: &Text) -> Result<Formula> {
        Formula::typed(self.document, text)
    }

    pub fn error(&self, text: &Text, error: Error) -> Error {
        self.document.place(error, text.span())
    }

    /// The manuscript's formulas under a label.
    pub fn labelled(&self, label: &Text) -> Result<Vec<Formula>> {
        let missing = Error::input("a formula that is given by its label alone needs the manuscript");
        let manuscript = self.manuscript.ok_or_else(|| {
            missing.help("add `manuscript = \"paper.tex\"` to the file").remedied_by(Remedy::GiveManuscript)
        });
        let found = manuscript.and_then(|manuscript| formulas_labelled(manuscript, label.get_ref()));
        found.map_err(|error| self.error(label, error))
    }

    /// One formula of a labelled display. `part` counts from 1, and is needed only if there are several.
    pub fn labelled_part(&self, label: &Text, part: Option<usize>) -> Result<Formula> {
        let mut formulas = self.labelled(label)?;
        let count = formulas.len();
        match part.or((count == 1).then_some(1)).filter(|part| (1..=count).contains(part)) {
            Some(part) => Ok(formulas.swap_remove(part - 1)),
            None => Err(self.error(
                label,
                Error::input(format!("this label has {count} formula(s)"))
                    .help(format!("choose one with `part`, from 1 to {count}")),
            )),
        }
    }

    fn head(&self, key: &Text) -> Result<Head> {
        let formula = self.formula(key)?;
        expr::parse_head(formula.text()).map_err(|error| formula.locate(error))
    }
}

impl Context {
    pub(super) fn include(&mut self, other: &Context) {
        self.scope.symbols.extend(other.scope.symbols.iter().cloned());
        self.scope.functions.extend(other.scope.functions.iter().cloned());
        self.scope.complex.extend(other.scope.complex.iter().cloned());
        self.scope.unknowns.include(&other.scope.unknowns);
        self.scope.notation = self.scope.notation.including(&other.scope.notation);
        self.definitions.include(&other.definitions);
        self.symbols.include(&other.symbols);
        self.declares_symbols |= other.declares_symbols;
    }

    /// Takes up a built-in table of letters, or the file's own rows.
    pub(super) fn adopt(&mut self, reader: Reader, notation: &Spanned<Short<IndexMap<Text, Text>>>) -> Result<()> {
        match notation.get_ref() {
            Short::Text(name) => {
                let named = Notation::named(name).map_err(|error| reader.document.place(error, notation.span()))?;
                self.scope.notation = self.scope.notation.including(&named);
            }
            Short::Full(rows) => {
                for (pattern, meaning) in rows.iter().rev() {
                    let row = [(pattern.get_ref().as_str(), meaning.get_ref().as_str())];
                    let unplaced = |error: Error| Error::input(format!("this row cannot be read: {}", error.message()));
                    self.scope.notation =
                        self.scope.notation.with_rows(row).map_err(|error| reader.error(pattern, unplaced(error)))?;
                }
            }
        }
        Ok(())
    }

    /// Declares unknown functions, which replace the symbols and definitions of their names.
    pub(super) fn declare(&mut self, reader: Reader, functions: Option<&Texts>) -> Result<()> {
        for text in functions.into_iter().flat_map(texts) {
            let formula = reader.formula(&text)?;
            let function = expr::parse_function(formula.text()).map_err(|error| formula.locate(error))?;
            for parameter in
                function.parameters.iter().filter(|name| self.symbols.get(*name).is_none()).cloned().collect::<Vec<_>>()
            {
                self.symbols.set(parameter, Some(Vec::new()));
            }
            self.symbols.set(function.name.clone(), None);
            self.scope.symbols.remove(&function.name);
            self.scope.functions.remove(&function.name);
            self.definitions.release(&function.name);
            self.definitions.declare_unknown(function.name.clone(), function.parameters.clone());
            self.scope.declare(function);
        }
        Ok(())
    }

    pub(super) fn functions(&self) -> Vec<Unknown> {
        self.scope.unknowns.range(..).map(|(_, function)| function.clone()).collect()
    }

    /// The scope of a statement in which `±` is honoured.
    pub(super) fn scope_with_signs(&self) -> Scope {
        Scope { both_signs: true, ..self.scope.clone() }
    }

    /// Adds symbols and definitions, which replace those of the same name.
    pub(super) fn extend(
        &mut self,
        reader: Reader,
        symbols: &Symbols,
        defines: &Defines,
        quotations: &mut Vec<Quotation>,
    ) -> Result<Vec<Defined>> {
        for (key, value) in symbols {
            let Head { name, parameters, .. } = reader.head(key)?;
            if !parameters.is_empty() {
                return Err(reader.error(
                    key,
                    Error::input("a function belongs under `define`")
                        .help("for an arbitrary one, write `{ example = '…' }`"),
                ));
            }
            let conditions = texts(value).iter().map(|text| reader.formula(text)).collect::<Result<Vec<_>>>()?;
            self.scope.complex.remove(&name);
            for formula in &conditions {
                Conditions::split(formula.text(), Some(&name))
                    .map_err(|error| formula.locate(error))?
                    .declare_in(&mut self.scope, false);
            }
            self.definitions.release(&name);
            if self.scope.unknowns.get(&name).is_none() {
                self.scope.symbols.insert(name.clone());
            }
            self.symbols.set(name, Some(conditions));
            self.declares_symbols = true;
        }
        let heads = defines.keys().map(|key| reader.head(key)).collect::<Result<Vec<_>>>()?;
        let mut seen = std::collections::BTreeSet::new();
        for (head, key) in heads.iter().zip(defines.keys()) {
            if !seen.insert((&head.name, head.parameters.len())) {
                return Err(reader.error(key, Error::input(format!("`{}` is defined twice", head.name))));
            }
            self.scope.unknowns.set(head.name.clone(), None);
            if head.parameters.is_empty() { &mut self.scope.symbols } else { &mut self.scope.functions }
                .insert(head.name.clone());
        }
        let entries = heads.into_iter().zip(defines);
        entries
            .map(|(head, (key, value))| {
                let short = |text: &String| Define {
                    formula: Some(Text::new(value.span(), text.clone())),
                    example: None,
                    label: None,
                    section: None,
                    printed: None,
                };
                match value.get_ref() {
                    Short::Text(text) => self.define(reader, key, head, &short(text), quotations),
                    Short::Full(define) => self.define(reader, key, head, define, quotations),
                }
            })
            .collect()
    }

    fn define(
        &mut self,
        reader: Reader,
        key: &Text,
        head: Head,
        define: &Define,
        quotations: &mut Vec<Quotation>,
    ) -> Result<Defined> {
        let added: Vec<Name> =
            head.parameters.iter().filter(|name| self.scope.symbols.insert((*name).clone())).cloned().collect();
        let (formula, parsed) = match (&define.formula, &define.example, &define.label) {
            (Some(text), None, _) | (None, Some(text), _) => {
                let formula = reader.formula(text)?;
                let parsed = formula.parse(&self.scope)?;
                if !parsed.value.relations.is_empty() {
                    return Err(formula.locate(Error::input("a definition is the right side alone, without `=`")));
                }
                (formula, parsed)
            }
            (None, None, Some(label)) => self.right_side(reader, label, &head)?,
            _ => {
                return Err(
                    reader.error(key, Error::input("a definition needs one of `formula`, `example` and `label`"))
                );
            }
        };
        let body = parsed.value.sides[parsed.value.sides.len().min(2) - 1].clone();
        let text = if define.formula.is_some() {
            format!("{} = {}", key.get_ref(), formula.text().trim())
        } else {
            formula.text().into()
        };
        if define.printed.unwrap_or(define.label.is_some()) {
            quotations.push(Quotation::new(
                &head.name,
                &text,
                define.label.as_ref(),
                define.section.as_ref(),
                &self.scope,
            ));
        }
        for name in &added {
            self.scope.symbols.remove(name);
        }
        let args: Vec<Expr> = head.parameters.iter().map(|name| Expr::sym(name)).collect();
        let orders = vec![head.primes; args.len()];
        let left = if args.is_empty() {
            Expr::sym(&head.name)
        } else {
            Expr::new(Kind::Apply { name: head.name.clone(), orders, args })
        };
        let latex = format!("{} = {}", left.latex(), body.latex());
        let meaning = match (head.primes, head.parameters.len(), &define.example) {
            (0, 1.., Some(_)) => Meaning::Arbitrary { example: body },
            (0, _, None) => Meaning::Formula(body),
            (1, 1, None) => Meaning::Rate(body),
            _ => {
                return Err(reader.error(
                    key,
                    Error::input("an example needs a function, as in `f(u)`, and a rate one prime, as in `x'(t)`"),
                ));
            }
        };
        self.definitions.insert(head.name.clone(), Definition { parameters: head.parameters.clone(), meaning });
        Ok(Defined { head, text, latex, warnings: parsed.warnings })
    }

    /// The labelled equation that has the head on its left, or the only one that there is.
    fn right_side(&self, reader: Reader, label: &Text, head: &Head) -> Result<(Formula, expr::Parsed<Statement>)> {
        let formulas = reader.labelled(label)?;
        let names_head = |formula: &&Formula| {
            formula
                .text()
                .split('=')
                .next()
                .and_then(|left| expr::parse_head(left).ok())
                .is_some_and(|own| own.name == head.name)
        };
        let found = formulas.iter().find(names_head).or(formulas.first().filter(|_| formulas.len() == 1));
        let formula = found.ok_or_else(|| {
            reader.error(label, Error::input(format!("no equation under this label has `{}` on its left", head.name)))
        })?;
        let parsed = formula.parse(&self.scope)?;
        if parsed.value.relations.first().is_some_and(|relation| *relation != expr::Relation::Equal) {
            return Err(formula.locate(Error::input("a definition must be an equation")));
        }
        // In `u(x, t) = U(ξ) = …` the definition of `U` starts at the second side.
        let is_head =
            |side: &Expr| matches!(side.kind(), Kind::Sym(name) | Kind::Apply { name, .. } if *name == head.name);
        let first =
            parsed.value.sides.iter().position(is_head).filter(|at| at + 1 < parsed.value.sides.len()).unwrap_or(0);
        Ok((
            formula.clone(),
            expr::Parsed {
                value: Statement { sides: parsed.value.sides[first..].to_vec(), relations: Vec::new() },
                ..parsed
            },
        ))
    }

    /// The domain of a claim, and the conditions that bear on `used`, as they were written.
    pub(super) fn domain(&self, assume: &[Formula], used: &[Name]) -> Result<(Domain, Vec<String>)> {
        let read = |formula: &Formula, subject: Option<&Name>| -> Result<Vec<Assumption>> {
            let conditions = Conditions::split(formula.text(), subject);
            let assumptions = conditions
                .and_then(|conditions| conditions.read(&self.scope, &self.definitions))
                .map_err(|error| formula.locate(error))?;
            for assumption in &assumptions {
                if let Assumption::Holds(statement) = assumption {
                    self.check_declared(statement, statement, formula)?;
                }
            }
            Ok(assumptions)
        };
        let (mut assumptions, mut shown) = (Vec::new(), Vec::new());
        for (name, conditions) in self.symbols.range(..) {
            for formula in conditions {
                let own = read(formula, Some(name))?;
                let bears = used.contains(name) || own.iter().any(|a| matches!(a, Assumption::Holds(s) if !s.symbols().is_empty() && s.symbols().iter().all(|name| used.contains(name))));
                let words = !formula.text().contains(['<', '>', '=', '\\']);
                shown.extend(
                    (bears && !own.is_empty() && formula.text() != "real")
                        .then(|| if words { format!("{name} {}", formula.text()) } else { formula.text().into() }),
                );
                assumptions.extend(own);
            }
        }
        for (_, function) in self.scope.unknowns.range(..) {
            let indices = &function.parameters[..function.indices];
            assumptions.extend(indices.iter().map(|index| Assumption::Ranges(index.clone(), Number::Whole)));
        }
        for formula in assume {
            assumptions.extend(read(formula, None)?);
            shown.push(formula.text().into());
        }
        Ok((Domain::new(assumptions)?, shown))
    }

    /// The symbols and definitions, for formulas outside the file.
    pub(super) fn glossary(&self) -> Result<Glossary> {
        let mut conditions = Vec::new();
        for (symbol, formulas) in self.symbols.range(..) {
            for formula in formulas.iter().filter(|formula| formula.text() != "real") {
                let split = Conditions::split(formula.text(), Some(symbol));
                let assumptions = split.and_then(|split| split.read(&self.scope, &self.definitions));
                let assumptions = assumptions.map_err(|error| formula.locate(error))?;
                let in_words = !formula.text().contains(['<', '>', '=', '\\']);
                let text = if in_words { format!("{symbol} {}", formula.text()) } else { formula.text().into() };
                conditions.push(Declared { symbol: symbol.clone(), text, assumptions });
            }
        }
        Ok(Glossary { conditions, ..self.names() })
    }

    /// The same without the conditions on the symbols.
    pub(super) fn names(&self) -> Glossary {
        Glossary { scope: self.scope.clone(), definitions: self.definitions.clone(), conditions: Vec::new() }
    }

    /// Once a file declares any symbol it must declare all, so that a slip of the pen is not a new free symbol.
    pub(super) fn check_declared(&self, written: &Statement, expanded: &Statement, formula: &Formula) -> Result<()> {
        let Some(name) =
            expanded.symbols().into_iter().find(|name| self.declares_symbols && self.symbols.get(name).is_none())
        else {
            return Ok(());
        };
        let span = written
            .sides
            .iter()
            .flat_map(Expr::nodes)
            .find(|node| node.as_symbol() == Some(&name))
            .and_then(Expr::span);
        let error = Error::input(format!("the symbol `{name}` is neither declared nor defined"))
            .help(format!("add `{name} = \"real\"` under [symbols]"));
        let error = error.suggest(
            &name,
            self.scope
                .symbols
                .iter()
                .map(|known| &**known)
                .filter(|known| known.len() > 1 || known.eq_ignore_ascii_case(&name)),
        );
        Err(formula.locate(span.into_iter().fold(error, Error::at)))
    }
}
