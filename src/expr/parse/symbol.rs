//! Where a name starts and ends.

use std::ops::Range;

use super::Parser;
use super::lex::{Gap, Tok};
use crate::Result;
use crate::expr::name::{ACCENTS, PREFIXES, canonical, is_greek, join};
use crate::expr::{Func, Name};

/// Words of plain text that are neither functions nor Greek letters.
const KEYWORDS: &[&str] = &[
    "inf",
    "infinity",
    "Infinity",
    "oo",
    "EulerGamma",
    "Catalan",
    "factorial",
    "cbrt",
    "ceil",
    "Abs",
    "re",
    "im",
    "integral",
    "integrate",
    "Integral",
    "sum",
    "Sum",
    "limit",
    "Limit",
    "diff",
    "log10",
    "log2",
    "det",
];
/// Words that are products unless a bracket follows.
const CALLED_KEYWORDS: &[&str] = &[
    "product",
    "Product",
    "subs",
    "variation",
    "cases",
    "tr",
    "Tr",
    "trace",
    "transpose",
    "adjoint",
    "norm",
    "dot",
    "cross",
    "jacobian",
    "diag",
];
/// The functions of two letters that need no bracket. Others, such as Jacobi's `cd`, are more often products.
const SHORT_FUNCTIONS: &[&str] = &["ln", "tg", "Re", "Im", "Li", "Ei", "Si", "Ci"];
/// The energies, and dimensionless numbers that as products would hold the constant e or i.
const ABBREVIATIONS: &[&str] = &["KE", "PE", "Bi", "De", "Le", "Pe", "Re", "Ri", "We"];
const MATRIX_COMMANDS: &[&str] = &["det", "tr", "Tr", "trace", "diag"];
const COMMANDS: &[&str] =
    &["frac", "sqrt", "int", "sum", "prod", "lim", "infty", "partial", "cdot", "times", "left", "right"];
const LONGEST_NAME: usize = 64;

impl Parser<'_> {
    pub(super) fn declared(&self, name: &str) -> bool {
        self.scope.symbols.contains(name)
            || self.scope.functions.contains(name)
            || self.scope.unknowns.get(name).is_some()
            || self.is_bound(name)
            || self.evidence.freed.contains(name)
    }

    /// Whether this is an upright `e` or `i`, and so the constant. Only if it is the formula's own variable, with no italic
    /// one beside it, it is not.
    pub(super) fn is_set_apart(&self, name: &str, start: usize) -> bool {
        let has_italic =
            || self.tokens.iter().any(|own| matches!(own.tok, Tok::Letter(letter) if name.starts_with(letter)));
        let is_variable = self.is_bound(name) || self.evidence.freed.contains(name);
        self.token(start).tok == Tok::Word(name.into()) && (!is_variable || has_italic())
    }

    pub(super) fn is_bound(&self, name: &str) -> bool {
        self.bound.iter().any(|var| &**var == name)
    }

    /// Whether nothing but a range is known of a name, so that it may yet turn out to be a function.
    pub(super) fn is_open(&self, name: &str) -> bool {
        !self.declared(name) || self.scope.ranged.contains(name) && !self.is_bound(name) && self.unknown(name).is_none()
    }

    fn known(&self, name: &str) -> bool {
        self.declared(name) || Func::named(name).is_some() || is_greek(name) || KEYWORDS.contains(&name)
    }

    /// The touching letters, digits and underscores from `at` on.
    pub(super) fn run_at(&self, at: usize) -> String {
        let tokens = self.tokens.iter().skip(at).take(LONGEST_NAME);
        let touching = tokens.enumerate().map_while(|(n, token)| match token.tok {
            Tok::Letter(c) | Tok::Digit(c) | Tok::Punct(c @ '_') if n == 0 || token.gap == Gap::None => Some(c),
            _ => None,
        });
        touching.collect::<String>().trim_end_matches('_').to_owned()
    }

    /// The Latin or Greek letter at `at`.
    pub(super) fn letter_at(&self, at: usize) -> Option<String> {
        match &self.token(at).tok {
            Tok::Letter(letter) => Some(letter.to_string()),
            Tok::Cmd(name) if is_greek(name) => Some(name.clone()),
            _ => None,
        }
    }

    /// How many tokens the name at hand takes before any subscript of its own: the longest known name, or one letter.
    pub(super) fn word_ahead(&self) -> usize {
        let run = self.run_at(self.at);
        let fits = |length: &usize| {
            let (word, rest) = run.split_at(*length);
            let cuts_number =
                word.ends_with(|c: char| c.is_ascii_digit()) && rest.starts_with(|c: char| c.is_ascii_digit());
            // In plain text `c_proj` is one name, even where `c_p` is known.
            let cuts_subscript = !self.latex && word.contains('_') && !rest.is_empty();
            let is_name = || self.declared(&canonical(word)) || self.is_built_in(word, rest);
            !cuts_number && !cuts_subscript && !word.ends_with('_') && is_name()
        };
        (2..=run.len()).rev().find(fits).unwrap_or(1)
    }

    /// Whether the letters at hand spell a built-in name, with `rest` touching them.
    fn is_built_in(&self, word: &str, rest: &str) -> bool {
        let (after, is_whole) = (self.at + word.len(), !rest.starts_with(char::is_alphabetic));
        let has_bracket = self.token(after).tok == Tok::Open('(');
        let function = Func::named(word).filter(|_| !is_greek(word));
        if CALLED_KEYWORDS.contains(&word) {
            return has_bracket;
        }
        if is_whole && self.is_abbreviation(word, after) {
            return true;
        }
        if let Some(f) = function.filter(|_| word.len() == 2 && !SHORT_FUNCTIONS.contains(&word)) {
            let open = self.script_at(after, '^').map_or(after, |(_, after)| after);
            return self.token(open).tok == Tok::Open('(')
                && self.bracket_items(open).is_some_and(|items| items.len() == f.arity());
        }
        let is_long = word.len() > 2 || word == "pi" || word == "ln";
        let is_called = function.is_some() && (has_bracket || self.token(after).tok == Tok::Punct('_'));
        // LaTeX has commands for built-in names, so there only a whole word is one, and `mu` is two letters.
        self.known(&canonical(word))
            && if self.latex { is_whole && (is_long || is_called) } else { is_whole || is_long }
    }

    /// Whether two italic letters that end at `after` are one name, as they are in a derivation.
    pub(super) fn is_abbreviation(&self, word: &str, after: usize) -> bool {
        let is_power_of_e =
            word.ends_with('e') && self.script_at(after, '^').is_some_and(|(inside, _)| !self.is_lone_number(inside));
        self.scope.suggest
            && ABBREVIATIONS.contains(&word)
            && !is_power_of_e
            && !self.declared(&word[..1])
            && !self.declared(&word[1..])
    }

    fn is_lone_number(&self, range: Range<usize>) -> bool {
        self.tokens[range].iter().all(|token| matches!(token.tok, Tok::Digit(_) | Tok::Punct('-' | '/')))
    }

    /// A word of several letters that is about to be split may be a slip of the pen, or a function that we lack.
    fn check_spelling(&mut self, taken: usize) -> Result<()> {
        let (start, run) = (self.at, self.run_at(self.at));
        let letters = self.word_at(start).map_or(0, |(_, length)| length);
        if letters < 3 || taken >= letters {
            return Ok(());
        }
        let (mut all_known, mut holds_function) = (true, run.starts_with("arc") && letters > 4);
        while self.at < start + letters {
            let length = self.word_ahead();
            let piece = canonical(&run[self.at - start..(self.at - start + length).min(run.len())]);
            all_known &= self.known(&piece) || piece == "e" || piece == "i";
            holds_function |= self.at > start + 2 && length > 2 && Func::named(&piece).is_some() && !is_greek(&piece);
            self.at += length;
        }
        self.at = start + run.len();
        let called = *self.peek() == Tok::Open('(') && self.gap(0) == Gap::None;
        let error = self.error_from(start, format!("unknown {} `{run}`", if called { "function" } else { "name" }));
        self.at = start;
        if self.latex && matches!(&*run, "const" | "constant") {
            return Err(error.help("write `\\text{const}`"));
        }
        if all_known || self.latex && !self.integrals.is_empty() && !holds_function {
            return Ok(());
        }
        let declared = self.scope.symbols.iter().chain(self.scope.functions.iter()).map(|name| &**name);
        let functions = Func::ALL.iter().flat_map(|f| f.spellings()).chain(KEYWORDS).copied();
        // A run in LaTeX is a product as a rule, and some short function is close to most runs.
        let is_candidate = |name: &&str| called && (!self.latex || letters > 3 && name.len() > 3);
        let advised =
            error.clone().suggest(&run, declared.filter(|name| name.len() > 2).chain(functions.filter(is_candidate)));
        if advised != error || called && !self.latex || holds_function {
            return Err(advised);
        }
        if !self.latex {
            self.warn(format!("`{run}` is not a known name, so it is read as a product"));
        }
        Ok(())
    }

    /// The letter, word or accented letter that starts a name.
    pub(super) fn base(&mut self) -> Result<String> {
        let base = match self.peek().clone() {
            Tok::Letter(_) => {
                let length = self.word_ahead();
                self.check_spelling(length)?;
                let word = canonical(&self.run_at(self.at)[..length]);
                self.at += length;
                return Ok(word);
            }
            Tok::Word(word) => word,
            Tok::Cmd(name) if let Some((_, suffix)) = ACCENTS.iter().find(|(command, _)| *command == name) => {
                self.at += 1;
                let stem = match *self.peek() {
                    Tok::Open('{') => self.nested(|parser| parser.enclosed(Self::accented))?,
                    _ => self.nested(Self::accented_token)?,
                };
                return Ok(format!("{stem}{suffix}"));
            }
            Tok::Cmd(name) if is_greek(&name) || Func::named(&name).is_some() => name,
            Tok::Cmd(name) if MATRIX_COMMANDS.contains(&name.as_str()) || self.scope.notation.knows(&name) => name,
            Tok::Cmd(name) => {
                let known = Func::ALL.iter().map(|f| f.name()).chain(COMMANDS.iter().copied());
                let known = known.chain(self.scope.symbols.iter().map(|name| &**name).filter(|name| is_greek(name)));
                return Err(self.error_here(format!("unknown command `\\{name}`")).suggest(&name, known));
            }
            _ => return Err(self.error_here("expected a name here")),
        };
        self.at += 1;
        Ok(base)
    }

    fn accented(&mut self) -> Result<String> {
        if matches!(self.peek(), Tok::Digit(_)) { self.accented_token() } else { self.name() }
    }

    fn accented_token(&mut self) -> Result<String> {
        match *self.peek() {
            Tok::Digit(c @ ('0' | '1')) | Tok::Letter(c) => {
                self.at += 1;
                Ok(c.into())
            }
            _ => self.base(),
        }
    }

    /// The tokens of the subscript at hand, which is then left behind.
    pub(super) fn subscript(&mut self) -> Result<Option<Range<usize>>> {
        if !self.eat_punct('_') {
            return Ok(None);
        }
        let start = self.at;
        let (length, brackets) = match self.peek() {
            Tok::Open('{' | '(') => {
                (self.group_length(start).ok_or_else(|| self.error_here("this bracket is never closed"))?, 1)
            }
            Tok::Letter(_) | Tok::Digit(_) if !self.latex => (self.run_at(start).len(), 0),
            Tok::Cmd(name) if ACCENTS.iter().any(|(accent, _)| accent == name) => {
                (1 + self.group_length(start + 1).unwrap_or(1), 0)
            }
            Tok::End => return Err(self.unexpected()),
            _ => (1, 0),
        };
        self.at = (start + length).min(self.tokens.len() - 1);
        let inside = start + brackets..self.at - brackets;
        if inside.is_empty() { Err(self.error_from(start, "the subscript is empty")) } else { Ok(Some(inside)) }
    }

    /// A script as part of a name: `{avg,\,u_{2}}` is `avg_u2`.
    pub(super) fn spelling(&self, range: Range<usize>) -> Result<String> {
        let mut text = String::new();
        for token in &self.tokens[range.clone()] {
            match &token.tok {
                Tok::Letter(c) | Tok::Digit(c) => text.push(*c),
                Tok::Word(word) | Tok::Cmd(word) => text.push_str(word),
                Tok::Punct(',' | '_') => text.push('_'),
                Tok::Punct('+') => text.push_str("plus"),
                Tok::Punct('-') => text.push_str("minus"),
                Tok::Punct('*') => text.push_str("star"),
                Tok::Punct('/') => text.push_str("over"),
                Tok::Punct('\'') => text.push_str("prime"),
                Tok::Open('{') | Tok::Close('{') => {}
                _ => return Err(crate::Error::input("this subscript cannot be part of a name").at(self.span(range))),
            }
        }
        if text.trim_matches('_').is_empty() {
            return Err(crate::Error::input("the subscript is empty").at(self.span(range)));
        }
        Ok(canonical(&text))
    }

    /// In plain text the digits that touch a name belong to it.
    pub(super) fn with_digits(&mut self, mut name: String) -> String {
        if !self.latex && (name != "pi" || self.declared(&name)) {
            while let (Gap::None, &Tok::Digit(digit)) = (self.gap(0), self.peek()) {
                name.push(digit);
                self.at += 1;
            }
        }
        name
    }

    pub(super) fn with_subscripts(&mut self, mut name: String) -> Result<String> {
        while let Some(subscript) = self.subscript()? {
            name = canonical(&join(&name, &self.spelling(subscript)?));
            if name.len() > 4 * LONGEST_NAME {
                return Err(
                    crate::Error::limit("this name is past the limit of length").at(self.span_from(self.at - 1))
                );
            }
        }
        Ok(name)
    }

    /// A whole name, with its subscript and any superscript that belongs to it.
    pub(super) fn name(&mut self) -> Result<String> {
        let base = self.base()?;
        let base = self.with_digits(base);
        let name = self.with_subscripts(base)?;
        Ok(self.with_label(name))
    }

    /// The name of a variable, such as `x`, `t'_1` or `\Delta t`.
    pub(super) fn primed_name(&mut self) -> Result<Name> {
        let mut base = self.base()?;
        if PREFIXES.contains(&base.as_str())
            && !self.declared(&base)
            && self.is_variable(self.at)
            && !self.is_d(self.at)
        {
            base += &self.base()?;
        }
        let base = self.with_digits(base);
        let early = self.primes();
        let name = self.with_subscripts(base)?;
        let name = self.with_label(name);
        Ok(format!("{name}{}", "_prime".repeat((early + self.primes()) as usize)).into())
    }

    pub(super) fn primes(&mut self) -> u32 {
        let (count, after) = self.primes_at(self.at);
        self.at = after;
        count
    }

    /// The number of primes from `at` on, and the position after them.
    pub(super) fn primes_at(&self, mut at: usize) -> (u32, usize) {
        let mut count = 0;
        loop {
            let is_primes = |(inside, _): &(Range<usize>, usize)| {
                !inside.is_empty() && inside.clone().all(|at| self.is_command_at(at, "prime"))
            };
            (count, at) = match self.script_at(at, '^').filter(is_primes) {
                Some((inside, after)) => (count + inside.len() as u32, after),
                None if self.token(at).tok == Tok::Punct('\'') => (count + 1, at + 1),
                None => return (count, at),
            };
        }
    }
}
