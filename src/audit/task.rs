//! One claim, from its entry in a file to its verdict.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::context::{Context, Defined, Reader};
use super::format::{self, texts};
use super::formula::Formula;
use super::measured::judge_measured;
use super::premise::{Cited, Premise};
use super::simulation::Measures;
use super::source::Quotation;
use super::{Claim, Correction};
use crate::expr::{Alternative, Expr, Name, Parsed, Statement};
use crate::judge::{Case, Conditions, Domain, Judgement, collapse, euler_lagrange, with_parts};
use crate::{Error, ErrorKind, Result};

pub(super) struct Task {
    /// The claim with its verdicts still open.
    pub claim: Claim,
    pub question: Question,
    pub correction: Option<Question>,
    pub measures: Option<Measures>,
}

/// A statement in its setting. This is all that the judging code sees of a claim.
#[derive(Clone)]
pub(super) struct Question {
    pub statement: Statement,
    pub context: Arc<Context>,
    pub formula: Formula,
    assume: Vec<Formula>,
    pub premises: Vec<Premise>,
    lagrangians: Vec<Expr>,
    warnings: Vec<String>,
    /// The statement for the lower sign of `±`, and its other readings.
    lower: Option<Statement>,
    alternatives: Vec<Alternative<Statement>>,
    is_many_valued: bool,
}

impl Task {
    pub fn read(
        reader: Reader,
        entry: &format::Claim,
        cited: Vec<Cited>,
        outer: &Arc<Context>,
        outer_defined: &BTreeMap<Name, Vec<Defined>>,
        quotations: &mut Vec<Quotation>,
    ) -> Result<Self> {
        let (id, formula) = (entry.id.get_ref(), statement_of(reader, entry)?);
        let mut assume =
            entry.assume.iter().flat_map(texts).map(|text| reader.formula(&text)).collect::<Result<Vec<_>>>()?;
        let mut context = outer.clone();
        // A claim is known only in its own setting, so one that cites it takes that over.
        for premise in &cited {
            if let Cited::Claim { question, .. } = premise {
                Arc::make_mut(&mut context).include(&question.context);
                let is_new = |theirs: &&Formula| assume.iter().all(|own| own.text() != theirs.text());
                assume.extend(question.assume.iter().filter(is_new).cloned().collect::<Vec<_>>());
            }
        }
        if entry.functions.is_some() {
            Arc::make_mut(&mut context).declare(reader, entry.functions.as_ref())?;
        }
        let mut defined = Vec::new();
        if !entry.symbols.is_empty() || !entry.define.is_empty() || !assume.is_empty() || entry.measure.is_some() {
            let local = Arc::make_mut(&mut context);
            local.scope.symbols.extend(entry.measure.iter().flat_map(Measures::names).map(Name::from));
            for formula in &assume {
                Conditions::split(formula.text(), None)
                    .map_err(|error| formula.locate(error))?
                    .declare_in(&mut local.scope, false);
            }
            defined = local.extend(reader, &entry.symbols, &entry.define, quotations)?;
        }
        let quote = |text: &str| Quotation::new(id, text, entry.label.as_ref(), entry.section.as_ref(), &context.scope);
        let renders =
            entry.renders.iter().flat_map(texts).map(|text| reader.formula(&text)).collect::<Result<Vec<_>>>()?;
        if entry.printed.unwrap_or(entry.label.is_some() && renders.is_empty() && entry.measure.is_none()) {
            quotations.push(quote(formula.text()));
        }
        quotations.extend(renders.iter().map(|formula| quote(formula.text())));
        let mut question = Question::new(formula, context, assume)?;
        question.read_premises(reader, entry, cited, quotations)?;
        let symbols = question.statement.symbols();
        let used = symbols.iter().filter_map(|name| outer_defined.get(name)).flatten();
        question.warnings.extend(used.chain(&defined).flat_map(|own| own.warnings.clone()));
        let claim = Claim {
            label: entry.label.as_ref().map(|label| label.get_ref().clone()),
            about: entry.about.clone(),
            expect: entry.expect,
            remark: entry.remark.clone(),
            latex: question.statement.latex(),
            ..Claim::new(
                id.clone(),
                question.formula.text().trim().to_owned(),
                Judgement::undecided("it has not been judged"),
            )
        };
        let mut task = Task { claim, question, correction: None, measures: entry.measure.clone() };
        if let Some(correction) = &entry.correction {
            task.read_correction(reader, entry, correction, defined.iter().chain(outer_defined.values().flatten()))?;
        }
        Ok(task)
    }

    fn read_correction<'a>(
        &mut self,
        reader: Reader,
        entry: &format::Claim,
        correction: &format::Correction,
        mut printed: impl Iterator<Item = &'a Defined>,
    ) -> Result<()> {
        let mut context = self.question.context.clone();
        let defined =
            Arc::make_mut(&mut context).extend(reader, &Default::default(), &correction.define, &mut Vec::new())?;
        let formula =
            correction.statement.as_ref().map_or(Ok(self.question.formula.clone()), |text| reader.formula(text))?;
        let Question { assume, premises, lagrangians, .. } = self.question.clone();
        let question = Question { premises, lagrangians, ..Question::new(formula, context, assume)? };
        let (statement, latex) = match (&correction.statement, defined.first()) {
            (Some(text), _) => (text.get_ref().trim().to_owned(), question.statement.latex()),
            (None, Some(new)) => {
                let old = printed.find(|old| {
                    old.head.name == new.head.name && old.head.parameters.len() == new.head.parameters.len()
                });
                self.claim.printed_latex = old.map(|old| old.latex.clone());
                self.claim.printed = old.map(|old| old.text.clone());
                (new.text.clone(), new.latex.clone())
            }
            (None, None) => {
                return Err(
                    reader.error(&entry.id, Error::input("a correction needs a `statement` or a `define` table"))
                );
            }
        };
        let judgement = Judgement::undecided("it has not been judged");
        self.claim.correction = Some(Correction {
            statement,
            judgement,
            why: correction.why.clone(),
            reach: correction.reach.clone(),
            latex,
        });
        self.correction = Some(question);
        Ok(())
    }

    pub fn run(&self) -> Result<Claim> {
        let mut claim = self.claim.clone();
        let outcome = match &self.measures {
            Some(measures) => judge_measured(&self.question.statement, &self.question.context.names(), measures)
                .map(|judgement| (Judgement { reading: self.question.statement.to_string(), ..judgement }, Vec::new())),
            None => self.question.judge(true),
        };
        let place = |question: &Question, error: Error| {
            question.formula.locate(error.context(format!("claim `{}`", self.claim.id)))
        };
        (claim.judgement, claim.assumptions) = outcome.map_err(|error| place(&self.question, error))?;
        if let Some((correction, question)) = claim.correction.as_mut().zip(self.correction.as_ref()) {
            correction.judgement = question.judge(false).map_err(|error| place(question, error))?.0;
        }
        Ok(claim)
    }
}

fn statement_of(reader: Reader, entry: &format::Claim) -> Result<Formula> {
    match (&entry.statement, &entry.label) {
        (Some(text), _) => reader.formula(text),
        (None, Some(label)) => reader.labelled_part(label, entry.part),
        (None, None) => {
            Err(reader.error(&entry.id, Error::input("a claim needs a `statement`, or a `label` to take one from")))
        }
    }
}

impl Question {
    fn new(formula: Formula, context: Arc<Context>, assume: Vec<Formula>) -> Result<Self> {
        let Parsed { value: statement, warnings, lower, alternatives, is_many_valued, .. } =
            formula.parse(&context.scope_with_signs())?;
        let (premises, lagrangians) = (Vec::new(), Vec::new());
        Ok(Self {
            statement,
            warnings,
            lower,
            alternatives,
            is_many_valued,
            formula,
            context,
            assume,
            premises,
            lagrangians,
        })
    }

    fn read_premises(
        &mut self,
        reader: Reader,
        entry: &format::Claim,
        cited: Vec<Cited>,
        quotations: &mut Vec<Quotation>,
    ) -> Result<()> {
        if entry.measure.is_some() && (!cited.is_empty() || entry.lagrangian.is_some()) {
            return Err(reader.error(&entry.id, Error::input("a claim about simulations can have no premises")));
        }
        for premise in cited {
            let premise = premise.read(reader, entry.id.get_ref(), &self.context, quotations)?;
            self.warnings.extend(premise.parsed.warnings.iter().cloned());
            self.premises.push(premise);
        }
        for text in entry.lagrangian.iter().flat_map(texts) {
            let formula = reader.formula(&text)?;
            let density =
                crate::expr::parse(formula.text(), &self.context.scope).map_err(|error| formula.locate(error))?;
            self.warnings.extend(density.warnings);
            self.lagrangians.push(density.value);
        }
        Ok(())
    }

    pub fn readings(&self) -> Parsed<Statement> {
        Parsed {
            lower: self.lower.clone(),
            alternatives: self.alternatives.clone(),
            is_many_valued: self.is_many_valued,
            ..Parsed::new(self.statement.clone())
        }
    }

    fn setting(&self) -> Result<(Domain, Vec<String>)> {
        let premises = self.premises.iter().map(|premise| (&premise.parsed.value, &premise.formula));
        let mut used = Vec::new();
        for (statement, formula) in premises.chain([(&self.statement, &self.formula)]) {
            let expanded = match statement.try_map(|side| self.context.definitions.expand(side)) {
                // A premise may be what makes a symbol depend on a variable.
                Err(_) if !self.premises.is_empty() => continue,
                expanded => expanded?,
            };
            self.context.check_declared(statement, &expanded, formula)?;
            used.extend(expanded.symbols());
        }
        self.context.domain(&self.assume, &used)
    }

    /// The judgement, and the assumptions that it was made under. Past a limit it is `undecided`.
    pub fn judge(&self, mend: bool) -> Result<(Judgement, Vec<String>)> {
        let judged = self.setting().and_then(|(domain, shown)| {
            let definitions = &self.context.definitions;
            let mut premises: Vec<_> =
                self.premises.iter().map(|premise| (premise.name.clone(), premise.parsed.clone())).collect();
            for density in &self.lagrangians {
                premises.extend(euler_lagrange(density, &premises, &self.context.functions(), definitions, &domain)?);
            }
            let case = Case { domain: &domain, definitions, premises: &[], mend };
            let judgement = case.judge_under(&premises, &self.readings())?;
            let collapsed = judgement.certificate.as_ref().and_then(|_| {
                let scope = &self.context.scope;
                let declared = scope.symbols.iter().chain(scope.functions.iter()).cloned();
                let functions = self.context.functions().into_iter().map(|function| function.name);
                let parts = self.lagrangians.iter().flat_map(|density| with_parts(density, &premises).1);
                collapse(&case, &premises, &declared.chain(functions).chain(parts).collect())
            });
            Ok((collapsed.unwrap_or(judgement), shown))
        });
        let (judgement, shown) = match judged {
            Err(error) if error.kind() == ErrorKind::Limit => (Judgement::undecided(error.message()), Vec::new()),
            other => other?,
        };
        let reading = if judgement.reading.is_empty() { self.statement.to_string() } else { judgement.reading };
        let warnings = [self.warnings.clone(), judgement.warnings].concat();
        Ok((Judgement { warnings, reading, ..judgement }, shown))
    }
}
