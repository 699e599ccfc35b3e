//! What a name stands for: a constant, a symbol, a call or a factor before a bracket.

use std::ops::Range;

use super::Parser;
use super::doubt::Doubt;
use super::lex::{Gap, Style, Tok};
use crate::Result;
use crate::expr::name::{canonical, join};
use crate::expr::{Constant, Expr, Func, Kind, Linear};

/// Words that name a number, and so may be factors.
const NUMBERS: &[&str] = &[
    "Bi", "Bo", "Ca", "Da", "De", "Ek", "Fr", "Gr", "Kn", "Le", "Ma", "Nu", "Oh", "Pe", "Pr", "Ra", "Re", "Ri", "Ro",
    "Sc", "Sh", "St", "Ta", "We", "Wi", "const",
];
const DOTS: &[&str] = &["dot", "ddot", "dddot", "ddddot"];

/// A name as it is written, with the marks that may differentiate it.
#[derive(Clone)]
pub struct Marked {
    pub start: usize,
    /// The letter without its dots.
    pub stem: String,
    pub dots: u32,
    pub primes: u32,
    pub subscript: Option<Range<usize>>,
}

impl Parser<'_> {
    /// Whatever starts with a name: a symbol, a constant or a call.
    pub(super) fn named(&mut self) -> Result<Expr> {
        let start = self.at;
        if let Some(conjugate) = self.overline()? {
            return Ok(conjugate);
        }
        let base = self.base()?;
        if let Some(call) = self.builtin(&base, start)? {
            return Ok(call);
        }
        if base == "Delta"
            && !self.declared(&base)
            && self
                .letter_at(self.at)
                .is_some_and(|next| self.unknown(&next).is_some_and(|u| u.parameters.iter().any(|var| &**var == "x")))
            && !self.stands_alone(&base)
        {
            let body = self.factor()?;
            self.warn(format!("`{}` is read as a Laplacian", self.source_from(start)));
            return self.cartesian_laplacian(body, start);
        }
        let base = self.with_prefix(base, start)?;
        let base = self.with_digits(base);
        let dots = DOTS.iter().position(|accent| self.is_command_at(start, accent));
        let stem = dots.and_then(|at| base.strip_suffix(DOTS[at])).unwrap_or(&base).to_owned();
        let (early, subscript) = (self.primes(), self.subscript()?);
        let marked =
            Marked { start, stem, dots: dots.map_or(0, |at| at as u32 + 1), primes: early + self.primes(), subscript };
        let spelt = |parser: &Self, base: &str| match &marked.subscript {
            Some(range) => Ok(canonical(&join(base, &parser.spelling(range.clone())?))),
            None => Ok::<_, crate::Error>(base.to_owned()),
        };
        let is_taken = spelt(self, &base).is_ok_and(|name| {
            let primed = format!("{name}{}", "_prime".repeat(marked.primes as usize));
            self.declared(&primed) && (self.unknown(&primed).is_some() || !self.is_open(&primed))
        });
        if !is_taken && let Some(value) = self.marked_unknown(&marked)? {
            return Ok(value);
        }
        if !is_taken && let Some(delta) = self.kronecker(&marked)? {
            return Ok(delta);
        }
        if !is_taken && let Some(member) = self.member_of_family(&marked)? {
            return Ok(member);
        }
        let (name, stem) = (spelt(self, &base)?, spelt(self, &marked.stem)?);
        self.note_marks(&marked, &stem);
        let name = self.with_subscripts(name)?;
        let name = self.with_label(name);
        let primes = marked.primes + self.primes();
        if marked.dots > 0 && !self.declared(&name) && self.scope.functions.contains(&stem) {
            return self.application(stem, primes + marked.dots, start);
        }
        if self.scope.functions.contains(&name) && !self.is_bound(&name) {
            return self.application(name, primes, start);
        }
        let primed = format!("{name}{}", "_prime".repeat(primes as usize));
        if let Some(function) = self.unknown(&name).filter(|_| primes > 0 && !self.declared(&primed)) {
            return self.value_of_unknown(&function, &Marked { primes, dots: 0, ..marked }, None, Vec::new());
        }
        self.check_word(&primed, start)?;
        self.named_value(primed, start)
    }

    /// `\Delta x` is one name, unless `\Delta` is a number of its own.
    fn with_prefix(&mut self, base: String, start: usize) -> Result<String> {
        let after = self.at;
        if !crate::expr::name::PREFIXES.contains(&base.as_str()) || !self.is_variable(after) || self.gap(0) > Gap::Blank
        {
            return Ok(base);
        }
        let joined = base.clone() + &self.base()?;
        let is_one = self.declared(&joined)
            || base == "Delta" && !self.declared(&base) && !self.stands_alone(&base) && {
                let advice =
                    format!("`{}` is read as one name: write `\\Delta \\cdot` for a factor", self.source_from(start));
                self.scope.suggest || !self.doubt(Doubt::Prefix, advice)
            };
        if is_one {
            return Ok(joined);
        }
        self.at = after;
        Ok(base)
    }

    /// An upright word is a symbol only where it cannot be a function, a unit or prose.
    fn check_word(&mut self, name: &str, start: usize) -> Result<()> {
        let Tok::Word(word) = self.token(start).tok.clone() else { return Ok(()) };
        if self.declared(name)
            || NUMBERS.contains(&word.as_str()) && self.token(start).style != Style::Operator
            || matches!(name, "e" | "i")
        {
            return Ok(());
        }
        let next = self.script_at(self.at, '^').map_or(self.at, |(_, after)| after);
        let end = std::mem::replace(&mut self.at, next);
        let has_operand = self.starts_factor() && *self.peek() != Tok::Differential;
        self.at = end;
        let follows = matches!(self.before(start), Tok::Digit(_) | Tok::Letter(_) | Tok::Word(_) | Tok::Close(_));
        let style = self.token(start).style;
        let is_unit =
            matches!(self.before(start), Tok::Digit(_) | Tok::Close('{')) && self.token(start).gap == Gap::Visible;
        let cause = match () {
            () if word == "D" && has_operand => {
                return Err(self
                    .error_from(start, "the operator `D` is not read")
                    .help("write it in partial derivatives"));
            }
            () if word == "d" && has_operand => {
                return Err(self.error_from(start, "this differential belongs to no integral or derivative"));
            }
            () if has_operand && (word.len() > 1 || style == Style::Operator) => "function",
            () if follows
                && (is_unit || style == Style::Prose && (word.len() > 1 || self.token(start).gap != Gap::None)) =>
            {
                "word"
            }
            () => {
                self.found.words.insert(name.into());
                return Ok(());
            }
        };
        if !self.evidence().words.contains(name) && !self.scope.alone.contains(name) {
            let error = self.error_from(start, format!("unknown {cause} `{word}`"));
            let error = error.help("if it is a symbol, give it a range in an assumption");
            self.refuse(
                error.suggest(&word, Func::ALL.iter().flat_map(|f| f.spellings()).copied().filter(|_| word.len() > 3)),
            );
        }
        Ok(())
    }

    /// The value of a name that has been read with all its marks.
    pub(super) fn named_value(&mut self, name: String, start: usize) -> Result<Expr> {
        if let Some(function) = self.unknown(&name) {
            let marked = Marked { start, stem: name, dots: 0, primes: 0, subscript: None };
            return self.value_of_unknown(&function, &marked, None, Vec::new());
        }
        // `F[u]` is the name of a functional.
        let is_field = self.letter_at(self.at + 1).is_some_and(|letter| self.unknown(&letter).is_some());
        if *self.peek() == Tok::Open('[')
            && self.group_length(self.at) == Some(3)
            && is_field
            && name.starts_with(char::is_uppercase)
        {
            self.at += 3;
            return self.node(Kind::Sym(name.into()), start);
        }
        let is_free = if self.scope.suggest { self.is_open(&name) } else { !self.declared(&name) };
        if is_free
            && !self.scope.matrices.contains(&name)
            && let Some(value) = self.before_bracket(&name, start)?
        {
            return Ok(value);
        }
        self.lone_symbol(&name, start)
    }

    pub(super) fn lone_symbol(&mut self, name: &str, start: usize) -> Result<Expr> {
        let constant = match name {
            "e" if self.is_set_apart(name, start) => Constant::E,
            "i" if self.is_set_apart(name, start) => Constant::I,
            _ if self.is_bound(name) => return self.node(Kind::Sym(name.into()), start),
            _ if let Some(function) = self.unknown(name) => {
                self.found.bare.insert(name.into());
                return self.node(self.bare(&function).kind().clone(), start);
            }
            _ if self.scope.functions.contains(name) && !self.scope.symbols.contains(name) => {
                return self.node(Kind::Apply { name: name.into(), orders: vec![0], args: Vec::new() }, start);
            }
            _ if self.scope.matrices.contains(name) => return self.as_matrix(Expr::sym(name), start),
            _ if self.declared(name) => return self.node(Kind::Sym(name.into()), start),
            _ if self.is_identity(name) => return self.node(Kind::Linear(Linear::Identity, Vec::new()), start),
            "0bold" | "0vec" => return self.node(Kind::Num(0.into()), start),
            "pi" => Constant::Pi,
            "e" => Constant::E,
            "i" => Constant::I,
            "inf" | "infinity" | "Infinity" | "oo" => Constant::Infinity,
            "EulerGamma" => return Ok(-Expr::num(1).call(Func::Digamma)),
            "Catalan" => {
                let trigamma = Expr::new(Kind::Call(Func::Polygamma, vec![1.into(), Expr::num((1, 4))]));
                return Ok((trigamma - Expr::pi().powi(2)) / 8);
            }
            _ => return self.free_symbol(name, start),
        };
        self.found.imaginary |= constant == Constant::I;
        self.node(Kind::Const(constant), start)
    }

    fn free_symbol(&mut self, name: &str, start: usize) -> Result<Expr> {
        self.check_not_principal(name, start)?;
        // What stands before a letter may be a prefix, and a capital before `[` a functional. Neither shows anything.
        let is_prefix = crate::expr::name::PREFIXES.contains(&name) && self.is_variable(self.at) && name != "delta";
        let is_functional = name.starts_with(char::is_uppercase) && *self.peek() == Tok::Open('[');
        if !is_prefix && !is_functional {
            self.found.alone.insert(name.into());
        }
        if self.in_matrix {
            self.found.entries.insert(name.into());
        }
        let symbol = self.node(Kind::Sym(name.into()), start)?;
        if crate::expr::name::is_bold(name) { self.as_matrix(symbol, start) } else { Ok(symbol) }
    }

    pub(super) fn as_matrix(&mut self, value: Expr, start: usize) -> Result<Expr> {
        self.found.matrices = true;
        self.node(Kind::Linear(Linear::Bold, vec![value]), start)
    }

    fn is_identity(&mut self, name: &str) -> bool {
        match name {
            "1bb" | "1bold" => true,
            "I" | "Ibold" | "Ibb" | "Id" | "I2" | "I3" | "I4" => {
                !self.in_matrix && self.evidence().matrices && !self.evidence.entries.contains(name)
            }
            _ => false,
        }
    }

    /// Hats and daggers mark operators as often as numbers. If their order matters, the formula is about operators.
    pub(super) fn note_order_of_factors(&mut self, side: &Expr, start: usize) {
        let is_marked = |name: &str| name.contains("hat") || name.contains("^dagger") || name.contains("cal");
        if !self.found.alone.iter().any(|name| is_marked(name)) {
            return;
        }
        for node in side.nodes() {
            let Kind::Mul(factors) = node.kind() else { continue };
            let names = factors.iter().filter_map(|factor| match factor.kind() {
                Kind::Pow(base, _) => base.as_symbol(),
                _ => factor.as_symbol(),
            });
            let is_operator = |name: &&crate::expr::Name| {
                self.found.alone.contains(*name)
                    && (is_marked(name) || self.found.alone.contains(format!("{name}^dagger").as_str()))
            };
            let names: Vec<_> = names.filter(is_operator).cloned().collect();
            for pair in names.windows(2).filter(|pair| pair[0] != pair[1]) {
                let (a, b) = (&pair[0], &pair[1]);
                self.warn(format!("`{a}` and `{b}` are read as numbers, whose order does not matter"));
                self.operator_products.insert((a.clone(), b.clone()));
                if self.operator_products.contains(&(b.clone(), a.clone())) {
                    let error = self
                        .error_from(start, format!("`{a}` and `{b}` look like operators, whose algebra is not read"));
                    self.refuse(error.help("give them as matrices, or assume that they are real"));
                }
            }
        }
    }
}
