//! Reads every relation of a manuscript with the meaning that its names have at that place.
//!
//! `usage` collects how the paper uses each name, `variables` decides from that what a name depends on, `spell` hands
//! the parser a formula without doubts, and `jet` carries out its derivatives.

mod described;
mod jet;
mod link;
mod range;
mod spell;
mod unit;
mod usage;
mod variables;
mod written;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

pub use jet::{Dependence, Jet, names_in};
pub use link::{Link, Sign};
pub use range::Bounds;
pub use usage::Usage;
pub use variables::INDICES;
pub use written::{arguments, full_name};

use self::spell::Written;
use self::usage::Record;
use super::steer::Steering;
use crate::expr::{Constant, Expr, Func, Kind, Name, Over, Statement};
use crate::manuscript::{Manuscript, Passage};
use crate::{Error, Result};

/// The symbol that is 1 for the upper sign of each `±`, and -1 for the lower.
pub const DOUBLE_SIGN: &str = "±";
/// The symbol for `const`.
pub const CONSTANT: &str = "const";
/// The function to which a side is applied if it is a differential operator.
pub const OPERAND: &str = "operand";
/// A longer side is not read.
const MAX_SIDE_BYTES: usize = 4000;

/// A manuscript with what has been inferred about its names.
pub struct Paper<'a> {
    pub manuscript: &'a Manuscript,
    pub passages: Vec<Passage>,
    pub usage: Usage,
    /// For each passage, what its names depend on.
    pub dependence: Vec<Rc<Dependence>>,
    pub complex: Rc<HashSet<Name>>,
    /// The conditions between symbols that the author's comments assume, each with the passage from which it holds.
    pub conditions: Vec<(usize, Statement)>,
    /// For a passage such as `x(τ) = \int_0^τ … dt`, the end of the integral and the variable that it stands for.
    ends: HashMap<usize, (Name, Name)>,
    bounds: Record<Bounds>,
    /// The ranges in the author's comments, which hold until they are replaced.
    assumed: Record<Bounds>,
}

/// One side of a relation.
#[derive(Clone, Debug)]
pub struct Side {
    /// As it was written, with the upper sign of each `±`.
    pub written: Expr,
    /// With its derivatives carried out, and with [`DOUBLE_SIGN`] for `±`.
    pub value: Expr,
    pub is_doubtful: bool,
}

impl<'a> Paper<'a> {
    pub fn new(manuscript: &'a Manuscript, passages: Vec<Passage>, steering: &Steering) -> Result<Self> {
        let mut usage = Usage::new(manuscript, &passages);
        for (at, text) in &steering.functions {
            usage.declare(*at, text.text()).map_err(|error| text.locate(error))?;
        }
        for list in steering.assumptions.iter().filter_map(|own| own.text.strip_suffix(" complex")) {
            let names: Vec<Name> =
                usage.scanner.outer(list, 0..list.len()).iter().map(|own| full_name(list, own)).collect();
            usage.complex.extend(names);
        }
        // Which primes and subscripts differentiate depends on the derivatives that a first reading shows.
        let first = read_all(&usage, &passages);
        for (at, sides) in first.iter().enumerate() {
            note_derivatives(&mut usage, at, sides.iter().flatten());
        }
        for at in (0..passages.len()).filter(|at| !passages[*at].text.text().contains("\\partial")) {
            usage.forget_quotients_of_rates(at, first[at].iter().flatten().flat_map(|side| names_in(&side.upper)));
        }
        let mut ends = HashMap::new();
        for (at, sides) in first.iter().enumerate() {
            ends.extend(running_end(&mut usage, at, sides).map(|names| (at, names)));
            if let [Some(left), Some(right), ..] = &sides[..]
                && let Some(name) = left.upper.as_symbol().filter(|_| right.upper.depends_on(OPERAND))
            {
                usage.operators.note(name.clone(), at, ());
            }
        }
        // A definition may use one that follows it.
        for _ in 0..2 {
            let mut defined = Record::default();
            for (at, sides) in first.iter().enumerate() {
                if let Some((name, variables)) = definition(&usage, at, &passages[at], sides) {
                    defined.note(name, at, variables);
                }
            }
            usage.defined = defined;
        }
        let second = read_all(&usage, &passages);
        let names = |sides: &[Option<Written>]| sides.iter().flatten().flat_map(|side| names_in(&side.upper)).collect();
        let dependence = second.iter().enumerate().map(|(at, sides)| Rc::new(usage.dependence(names(sides), at)));
        let (dependence, complex) = (dependence.collect(), Rc::new(complex_names(&usage, &second)));
        let mut paper = Self {
            manuscript,
            passages,
            usage,
            dependence,
            complex,
            conditions: Vec::new(),
            ends,
            bounds: Record::default(),
            assumed: Record::default(),
        };
        paper.note_ranges(steering)?;
        Ok(paper)
    }

    /// Whether a word that starts with one of these stands in the sentence of passage `at`, or in the one before.
    pub fn speaks_of(&self, at: usize, starts: &[&str]) -> bool {
        self.spoke_of(at, 1, starts)
    }

    /// The same for so many sentences before it.
    pub fn spoke_of(&self, at: usize, sentences: usize, starts: &[&str]) -> bool {
        let own = self.passages[at].position.sentence;
        let mut words =
            self.manuscript.sentences[own.saturating_sub(sentences)..=own].iter().flat_map(|sentence| &sentence.words);
        words.any(|word| starts.iter().any(|start| word.starts_with(start)))
    }

    /// Whether a text is one name, perhaps with a bracket after it.
    pub fn is_name(&self, text: &str) -> bool {
        let first = self.usage.scanner.outer(text, 0..text.len()).into_iter().next();
        first.is_some_and(|own| {
            own.range.start == 0 && own.bracket.map_or(own.range.end, |bracket| bracket.end) == text.len()
        })
    }

    /// Reads `text` as a side of passage `at`.
    pub fn side(&self, at: usize, text: &str) -> Result<Side> {
        self.check_commutes(at, text)?;
        let Written { upper, lower, is_doubtful } = spell::read(&self.usage, at, text)?;
        if upper.any(|kind| matches!(kind, Kind::Matrix { .. } | Kind::Linear(..))) {
            return Err(Error::input("it is algebra of vectors or matrices"));
        }
        let lowered = |e: &Expr| match self.ends.get(&at) {
            _ if e.depends_on(OPERAND) => Dependence::of_operand(e).lower(e),
            Some((end, variable)) => self.dependence[at].lower(&e.with(end, &Expr::sym(variable))),
            None => self.dependence[at].lower(e),
        };
        let mut value = lowered(&upper)?;
        if let Some(lower) = lower {
            let sign = Expr::sym(DOUBLE_SIGN);
            value = ((&sign + 1) * value + (Expr::num(1) - sign) * lowered(&lower)?) / 2;
        }
        Ok(Side { written: upper, value, is_doubtful })
    }

    /// Refuses operators and tensors, which would pass for numbers.
    fn check_commutes(&self, at: usize, text: &str) -> Result<()> {
        const INDICES: [&str; 8] = ["\\mu", "\\nu", "\\alpha", "\\beta", "\\rho", "\\sigma", "\\lambda", "\\gamma"];
        if text.len() > MAX_SIDE_BYTES {
            return Err(Error::limit(format!("a side is longer than {MAX_SIDE_BYTES} bytes")));
        }
        let whole = self.passages[at].text.text();
        for mention in self.usage.scanner.all(text, 0..text.len()) {
            let name = full_name(text, &mention);
            let is_adjoint = text[mention.range.clone()].contains("\\dagger");
            if is_adjoint
                || self.usage.is_operator(&name, at)
                || mention.stem.ends_with("hat") && self.usage.has_hatted_operators
            {
                return Err(Error::input(format!("it is algebra of operators, such as `{}`", &text[mention.range])));
            }
            let raised = mention.exponent.map_or("", |exponent| &text[exponent]);
            let is_index =
                |index: &&str| whole.contains(&format!("_{index}")) || whole.contains(&format!("_{{{index}"));
            let indices: usize = INDICES.iter().map(|index| index.len() * raised.matches(index).count()).sum();
            if indices == raised.replace(' ', "").len()
                && INDICES.iter().filter(|own| raised.contains(**own)).any(is_index)
            {
                return Err(Error::input("it is algebra of tensors"));
            }
        }
        Ok(())
    }
}

/// The sides of each passage, as far as they can be read.
fn read_all(usage: &Usage, passages: &[Passage]) -> Vec<Vec<Option<Written>>> {
    let sides = |(at, passage): (usize, &Passage)| {
        let texts = passage.chain().sides.into_iter().map(|side| &passage.text.text()[side]);
        texts.map(|text| if text.len() > MAX_SIDE_BYTES { None } else { spell::read(usage, at, text).ok() }).collect()
    };
    passages.iter().enumerate().map(sides).collect()
}

/// Notes each name that stands alone under a derivative, and the variables of all derivatives and integrals.
fn note_derivatives<'w>(usage: &mut Usage, at: usize, sides: impl Iterator<Item = &'w Written>) {
    for node in sides.flat_map(|side| side.upper.nodes()) {
        match node.kind() {
            Kind::Deriv { var, body } => {
                let mut inner = body;
                while let Kind::Deriv { body, .. } = inner.kind() {
                    inner = body;
                }
                if let Kind::Call(Func::Conj, args) = inner.kind() {
                    inner = &args[0];
                }
                match inner.as_symbol().filter(|name| *name != var && ***name != *OPERAND) {
                    Some(name) => usage.vary(name.clone(), at, var.clone()),
                    None => usage.variable.note(var.clone(), at, ()),
                }
            }
            Kind::Integral(Over { var, .. }) | Kind::Limit { var, .. } => usage.variable.note(var.clone(), at, ()),
            _ => {}
        }
    }
}

/// In `x(τ) = \int_0^τ … dt`, an `x` that is differentiated by `t` stays a function of `t`. Gives `τ` and `t`.
fn running_end(usage: &mut Usage, at: usize, sides: &[Option<Written>]) -> Option<(Name, Name)> {
    let whole = Expr::sum(sides.iter().flatten().map(|side| side.upper.clone()));
    let ends = |node: &Expr| match node.kind() {
        Kind::Integral(over) => Some((over.to.as_symbol()?.clone(), over.var.clone())),
        _ => None,
    };
    let (end, variable) = whole.nodes().into_iter().find_map(ends).filter(|(_, own)| !whole.depends_on(own))?;
    let is_varied = |name: &Name, by: &Name| usage.varied.within(name, 0..at).iter().any(|(_, own)| own == by);
    let is_taken_there = |name: &Name| {
        let is_called = usage.called.within(name, at..at + 1).iter().any(|(_, own)| own[..] == [end.clone()]);
        is_called && is_varied(name, &variable) && !is_varied(name, &end)
    };
    let functions: Vec<Name> = names_in(&whole).into_iter().filter(is_taken_there).collect();
    functions.iter().for_each(|name| usage.called.forget(name, at));
    Some((end, variable)).filter(|_| !functions.is_empty())
}

/// The name that a passage gives a formula, with the variables of that formula.
fn definition(usage: &Usage, at: usize, passage: &Passage, sides: &[Option<Written>]) -> Option<(Name, Vec<Name>)> {
    let [Some(left), Some(right), ..] = sides else { return None };
    let (name, symbols) = (left.upper.as_symbol()?, right.upper.symbols());
    let sign = Sign::of(&passage.text.text()[passage.chain().signs[0].clone()]);
    if !sign.equates() || link::is_place(passage) || symbols.is_empty() || symbols.contains(name) {
        return None;
    }
    let mut variables = BTreeSet::new();
    for symbol in symbols {
        let own = usage.variables(&symbol, at);
        let is_coordinate = usage.variable.has(&symbol, usage.near(at)) && !usage.varied.has(&symbol, usage.near(at));
        if is_coordinate && !own.contains(name) || own.is_empty() && usage.variable.has(&symbol, usage.near(at)) {
            variables.insert(symbol);
        } else {
            variables.extend(own);
        }
    }
    Some((name.clone(), variables.into_iter().collect()))
        .filter(|(name, variables): &(Name, Vec<Name>)| !variables.contains(name))
}

/// The names that are conjugated, or are given a value with `i` in it.
fn complex_names(usage: &Usage, read: &[Vec<Option<Written>>]) -> HashSet<Name> {
    let mut complex = usage.complex.clone();
    for sides in read {
        for node in sides.iter().flatten().flat_map(|side| side.upper.nodes()) {
            if let Kind::Call(Func::Conj | Func::Re | Func::Im, args) = node.kind() {
                complex.extend(args[0].as_symbol().cloned());
            }
        }
        if let [Some(left), Some(right), ..] = &sides[..] {
            let is_real = matches!(right.upper.kind(), Kind::Call(Func::Abs | Func::Re | Func::Im, _));
            if !is_real && right.upper.any(|kind| *kind == Kind::Const(Constant::I)) {
                complex.extend(left.upper.as_symbol().cloned());
            }
            // The rate of a wave function is multiplied by `i`, and its parts are complex too.
            complex.extend([left, right].into_iter().flat_map(|side| side.upper.nodes()).filter_map(rotated));
            if let (Some(name), Kind::Add(parts)) = (left.upper.as_symbol(), right.upper.kind())
                && complex.contains(name)
                && let Some(parts) = parts.iter().map(|part| part.as_symbol().cloned()).collect::<Option<Vec<_>>>()
            {
                complex.extend(parts);
            }
        }
    }
    complex
}

/// The `ψ` of a term such as `iħ ψ_t`.
fn rotated(term: &Expr) -> Option<Name> {
    let Kind::Mul(factors) = term.kind() else { return None };
    let Kind::Deriv { var, body } = factors.last()?.kind() else { return None };
    body.as_symbol()
        .filter(|name| factors[0] == Expr::i() && &**var == "t" && ["psi", "Psi"].contains(&&***name))
        .cloned()
}
