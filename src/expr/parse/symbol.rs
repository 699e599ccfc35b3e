//! Names: where one ends, and what it stands for.

use super::lex::{Gap, Tok};
use super::{ANGLES, Head, Parser};
use crate::Result;
use crate::expr::name::{ACCENTS, canonical, is_greek, join};
use crate::expr::{Constant, Expr, Func, Kind, Name};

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
];
const COMMANDS: &[&str] = &["frac", "sqrt", "int", "sum", "lim", "infty", "partial", "cdot", "times", "left", "right"];
const LONGEST_NAME: usize = 64;

impl Parser<'_> {
    pub(super) fn declared(&self, name: &str) -> bool {
        self.scope.symbols.contains(name)
            || self.scope.functions.contains(name)
            || self.bound.iter().any(|var| &**var == name)
    }

    fn known(&self, name: &str) -> bool {
        self.declared(name) || Func::named(name).is_some() || is_greek(name) || KEYWORDS.contains(&name)
    }

    /// The touching letters, digits and underscores from here on.
    fn run(&self) -> String {
        let touching =
            self.tokens[self.at..].iter().take(LONGEST_NAME).enumerate().map_while(|(n, token)| match token.tok {
                Tok::Letter(c) | Tok::Digit(c) | Tok::Punct(c @ '_') if n == 0 || token.gap == Gap::None => Some(c),
                _ => None,
            });
        touching.collect::<String>().trim_end_matches('_').to_owned()
    }

    /// How many tokens the name at hand takes before any subscript of its own: the longest known name, or one letter.
    pub(super) fn word_ahead(&self) -> usize {
        let run = self.run();
        let fits = |length: &usize| {
            let (word, rest) = run.split_at(*length);
            let cuts_number =
                word.ends_with(|c: char| c.is_ascii_digit()) && rest.starts_with(|c: char| c.is_ascii_digit());
            // In plain text `c_proj` is one name, even where `c_p` is known.
            let cuts_subscript = !self.latex && word.contains('_') && !rest.is_empty();
            let whole = rest.is_empty() || !rest.starts_with(char::is_alphabetic);
            let name = canonical(word);
            let called = matches!(self.ahead(*length), Tok::Open('(') | Tok::Punct('_'));
            // LaTeX has commands for built-in names, so there only a whole word is one, and `mu` is two letters.
            let builtin = self.known(&name)
                && match self.latex {
                    false => whole || word.len() > 2 || word == "pi" || word == "ln",
                    true => {
                        whole
                            && (word.len() > 2 || word == "pi" || word == "ln" || called && Func::named(word).is_some())
                    }
                };
            !cuts_number && !cuts_subscript && !word.ends_with('_') && (self.declared(&name) || builtin)
        };
        (2..=run.len()).rev().find(fits).unwrap_or(1)
    }

    /// A word of several letters that is about to be split may be a slip of the pen.
    fn check_spelling(&mut self, taken: usize) -> Result<()> {
        let run = self.run();
        let starts_word =
            self.at == 0 || self.gap(0) != Gap::None || !matches!(self.token(self.at - 1).tok, Tok::Letter(_));
        let letters = run.chars().take_while(char::is_ascii_alphabetic).count();
        if !starts_word || letters < 3 || taken >= letters || self.latex && !self.integrals.is_empty() {
            return Ok(());
        }
        let (start, mut all_known) = (self.at, true);
        while self.at < start + letters {
            let length = self.word_ahead();
            let piece = canonical(&run[self.at - start..(self.at - start + length).min(run.len())]);
            all_known &= self.known(&piece) || piece == "e" || piece == "i";
            self.at += length;
        }
        self.at = start + run.len();
        let called = *self.peek() == Tok::Open('(') && self.gap(0) == Gap::None;
        let error = self.error_from(start, format!("unknown {} `{run}`", if called { "function" } else { "name" }));
        self.at = start;
        let declared = self
            .scope
            .symbols
            .iter()
            .chain(self.scope.functions.iter())
            .map(|name| &**name)
            .filter(|name| name.len() > 2);
        let functions = Func::ALL.iter().flat_map(|f| f.spellings()).chain(KEYWORDS).copied().filter(|_| called);
        let advised = error.clone().suggest(&run, declared.chain(functions));
        if !all_known && (advised != error || called && !self.latex) {
            return Err(advised);
        }
        if !all_known && !self.latex {
            self.warn(format!("`{run}` is not a known name, so it is read as a product"));
        }
        Ok(())
    }

    /// The letter, word or accented letter that starts a name.
    fn base(&mut self) -> Result<String> {
        let tok = self.peek().clone();
        if let Tok::Letter(_) = tok {
            let length = self.word_ahead();
            self.check_spelling(length)?;
            let word = canonical(&self.run()[..length]);
            self.at += length;
            return Ok(word);
        }
        let base = match tok {
            Tok::Word(word) => word,
            Tok::Cmd(name) if is_greek(&name) || Func::named(&name).is_some() => name,
            Tok::Cmd(name) => {
                let Some((_, suffix)) = ACCENTS.iter().find(|(command, _)| *command == name) else {
                    let known = Func::ALL.iter().map(|f| f.name()).chain(COMMANDS.iter().copied());
                    let known =
                        known.chain(self.scope.symbols.iter().map(|name| &**name).filter(|name| is_greek(name)));
                    return Err(self.error_here(format!("unknown command `\\{name}`")).suggest(&name, known));
                };
                self.at += 1;
                let stem = match *self.peek() {
                    Tok::Open('{') => self.nested(|parser| parser.enclosed(Self::name))?,
                    _ => self.nested(Self::base)?,
                };
                return Ok(format!("{stem}{suffix}"));
            }
            _ => return Err(self.error_here("expected a name here")),
        };
        self.at += 1;
        Ok(base)
    }

    /// A subscript as text: `{avg,\,u_{2}}` is `avg_u2`.
    pub(super) fn subscript(&mut self) -> Result<String> {
        let start = self.at;
        let length = match self.peek() {
            Tok::Open('{') => {
                self.group_length(start).ok_or_else(|| self.error_here("this bracket `{` is never closed"))?
            }
            Tok::Letter(_) | Tok::Digit(_) if !self.latex => self.run().len(),
            _ => 1,
        };
        let mut text = String::new();
        for offset in 0..length {
            match self.ahead(offset) {
                Tok::Letter(c) | Tok::Digit(c) => text.push(*c),
                Tok::Word(word) | Tok::Cmd(word) => text.push_str(word),
                Tok::Punct(',' | '_') => text.push('_'),
                Tok::Punct('+') => text.push_str("plus"),
                Tok::Punct('-') => text.push_str("minus"),
                Tok::Punct('*') => text.push_str("star"),
                Tok::Open('{') | Tok::Close('{') if length > 1 => {}
                _ => return Err(self.error_here("this subscript cannot be part of a name")),
            }
        }
        self.at += length;
        let mentions = |var: &Name| {
            self.tokens[start..self.at].iter().any(|token| match &token.tok {
                Tok::Letter(c) => var.len() == 1 && var.starts_with(*c),
                Tok::Cmd(name) => **name == **var,
                _ => false,
            })
        };
        if text.is_empty() {
            Err(self.error_from(start, "the subscript is empty"))
        } else if text.len() < 3 && self.indices.iter().any(mentions)
            || text.contains("us") && self.indices.iter().any(mentions)
        {
            Err(self
                .error_from(start, "the index of a sum cannot be a subscript")
                .help("define a function of the index"))
        } else {
            Ok(canonical(&text))
        }
    }

    /// The number of tokens from the `{` at `start` to its partner, both included.
    pub(super) fn group_length(&self, start: usize) -> Option<usize> {
        let mut depth = 0;
        let closes = |token: &super::Token| {
            depth += i32::from(token.tok == Tok::Open('{')) - i32::from(token.tok == Tok::Close('{'));
            depth == 0
        };
        self.tokens.get(start..)?.iter().position(closes).map(|last| last + 1)
    }

    /// The letter or dagger in a superscript at hand, and how many tokens that takes.
    fn mark(&self) -> Option<(String, usize)> {
        let braced = usize::from(*self.ahead(1) == Tok::Open('{'));
        let mark = match self.ahead(1 + braced) {
            Tok::Letter(c) => c.to_string(),
            Tok::Word(word) | Tok::Cmd(word) => word.clone(),
            Tok::Punct('*') => "star".into(),
            _ => return None,
        };
        (*self.peek() == Tok::Punct('^') && (braced == 0 || *self.ahead(3) == Tok::Close('{')))
            .then_some((mark, 2 + 2 * braced))
    }

    /// A whole name, with its subscript and any superscript that belongs to it.
    pub(super) fn name(&mut self) -> Result<String> {
        let base = self.base()?;
        self.scripts_of(base)
    }

    fn scripts_of(&mut self, mut name: String) -> Result<String> {
        let touching = |parser: &Self| matches!(parser.peek(), Tok::Digit(_)) && parser.gap(0) == Gap::None;
        if !self.latex && (name != "pi" || self.declared(&name)) {
            while let (true, &Tok::Digit(digit)) = (touching(self), self.peek()) {
                name.push(digit);
                self.at += 1;
            }
        }
        while self.eat_punct('_') {
            name = canonical(&join(&name, &self.subscript()?));
        }
        if let Some((mark, length)) = self.mark() {
            let marked = format!("{name}^{mark}");
            if mark == "dagger"
                || self.declared(&marked)
                || mark == "star" && !self.scope.complex.contains(name.as_str())
            {
                self.at += length;
                return Ok(marked);
            }
        }
        Ok(name)
    }

    pub(super) fn primes(&mut self) -> u32 {
        let mut count = 0;
        loop {
            let braced = usize::from(*self.ahead(1) == Tok::Open('{'));
            let run = (1 + braced..).take_while(|&offset| self.is_command(offset, "prime")).count();
            if self.eat_punct('\'') {
                count += 1;
            } else if *self.peek() == Tok::Punct('^')
                && run > 0
                && (braced == 0 || *self.ahead(2 + run) == Tok::Close('{'))
            {
                self.at += 1 + run + 2 * braced;
                count += run as u32;
            } else {
                return count;
            }
        }
    }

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
        let early_primes = self.primes();
        let mut name = self.scripts_of(base)?;
        let mut primes = early_primes + self.primes();
        for (suffix, order) in [("ddot", 2), ("dot", 1)] {
            if let Some(stem) =
                name.strip_suffix(suffix).filter(|stem| self.scope.functions.contains(stem) && !self.declared(&name))
            {
                (name, primes) = (stem.to_owned(), primes + order);
            }
        }
        if self.scope.functions.contains(name.as_str()) && !self.bound.iter().any(|var| **var == name) {
            return self.application(name, primes, start);
        }
        name += &"_prime".repeat(primes as usize);
        if self.mark().is_some_and(|(mark, _)| mark == "star") {
            self.at += self.mark().map_or(0, |(_, length)| length);
            return self.node(Kind::Call(Func::Conj, vec![Expr::sym(&name)]), start);
        }
        if *self.peek() == Tok::Open('(') && !self.declared(&name) && !self.plain_symbols.contains(name.as_str()) {
            return self.doubtful_call(&name, start);
        }
        self.lone_symbol(&name, start)
    }

    /// A bar over a complex symbol or over more than a name.
    fn overline(&mut self) -> Result<Option<Expr>> {
        let start = self.at;
        if !self.is_command(0, "bar") && !self.is_command(0, "overline") {
            return Ok(None);
        }
        self.at += 1;
        let bare = self.bare.clone();
        let inner = self.script()?;
        let named = |name: &Name| !self.scope.complex.contains(name) || self.declared(&format!("{name}bar"));
        if inner.as_symbol().is_some_and(named) || matches!(inner.kind(), Kind::Apply { args, .. } if args.is_empty()) {
            (self.at, self.bare) = (start, bare);
            return Ok(None);
        }
        self.node(Kind::Call(Func::Conj, vec![inner]), start).map(Some)
    }

    /// An undeclared name before a bracket multiplies it, unless that looks like a function that nobody defined.
    fn doubtful_call(&mut self, name: &str, start: usize) -> Result<Expr> {
        if matches!(name, "e" | "i" | "pi") {
            return self.lone_symbol(name, start);
        }
        let error = self.error_from(start, format!("`{name}` looks like a function, but none of that name is defined"));
        let error = error.help("define it, or write `\\cdot` or `*` for a product");
        let simple = *self.ahead(2) == Tok::Close('(') || *self.ahead(2) == Tok::Punct(',');
        let conventional = matches!(name, "f" | "g" | "h" | "F" | "G") || name.ends_with("_prime");
        if *self.ahead(2) == Tok::Punct(',') {
            return Err(error);
        }
        let entry = self.called.entry(name.into()).or_default();
        if simple || conventional {
            entry.get_or_insert(error);
        }
        self.node(Kind::Sym(name.into()), start)
    }

    pub(super) fn lone_symbol(&mut self, name: &str, start: usize) -> Result<Expr> {
        let constant = match name {
            _ if self.scope.functions.contains(name)
                && !self.scope.symbols.contains(name)
                && !self.bound.iter().any(|var| &**var == name) =>
            {
                return self.node(Kind::Apply { name: name.into(), orders: vec![0], args: Vec::new() }, start);
            }
            _ if self.declared(name) => return self.node(Kind::Sym(name.into()), start),
            "pi" => Constant::Pi,
            "e" => Constant::E,
            "i" => Constant::I,
            "inf" | "infinity" | "Infinity" | "oo" => Constant::Infinity,
            "EulerGamma" => return Ok(-Expr::num(1).call(Func::Digamma)),
            "Catalan" => {
                return Ok((Expr::new(Kind::Call(Func::Polygamma, vec![1.into(), Expr::num((1, 4))]))
                    - Expr::pi().powi(2))
                    / 8);
            }
            _ => {
                self.bare.insert(name.into());
                return self.node(Kind::Sym(name.into()), start);
            }
        };
        self.node(Kind::Const(constant), start)
    }

    pub(super) fn head(&mut self) -> Result<Head> {
        let parameters = |parser: &mut Self| {
            parser.enclosed(|parser| {
                let mut names = vec![parser.defined_name()?];
                while parser.eat_punct(',') {
                    names.push(parser.defined_name()?);
                }
                Ok(names)
            })
        };
        if *self.peek() == Tok::Open('⟨') {
            return Ok(Head { name: ANGLES.into(), primes: 0, parameters: parameters(self)? });
        }
        let mut name = self.defined_name()?;
        if let Some((mark, length)) = self.mark() {
            name = format!("{name}^{mark}").into();
            self.at += length;
        }
        let primes = self.primes();
        if *self.peek() == Tok::Open('(') {
            return Ok(Head { name, primes, parameters: parameters(self)? });
        }
        Ok(Head {
            name: format!("{name}{}", "_prime".repeat(primes as usize)).into(),
            primes: 0,
            parameters: Vec::new(),
        })
    }

    /// Where a name is being introduced, a run of letters is one name.
    pub(super) fn defined_name(&mut self) -> Result<Name> {
        if !matches!(self.peek(), Tok::Letter(_)) {
            return self.name().map(Name::from);
        }
        let run = self.run();
        self.at += run.len();
        self.scripts_of(canonical(&run)).map(Name::from)
    }
}
