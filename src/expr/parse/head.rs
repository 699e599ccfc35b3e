//! Where a name is introduced: the left side of a definition, and the declaration of a function.

use super::lex::Tok;
use super::unknown::INDEX_LETTERS;
use super::{ANGLES, Head, Parser, Unknown};
use crate::Result;
use crate::expr::Name;
use crate::expr::name::{PREFIXES, canonical};

impl Parser<'_> {
    pub(super) fn head(&mut self) -> Result<Head> {
        if *self.peek() == Tok::Open('⟨') {
            return Ok(Head { name: ANGLES.into(), primes: 0, parameters: self.parameters()? });
        }
        if let Some(name) = self.concentration() {
            return Ok(Head { name: name.into(), primes: 0, parameters: Vec::new() });
        }
        let (mut name, mut primes) = (self.defined_name()?.to_string(), self.primes());
        name = self.with_subscripts(name)?;
        if let Some((mark, length)) = self.mark() {
            name = format!("{name}^{mark}");
            self.at += length;
        }
        primes += self.primes();
        if *self.peek() == Tok::Open('(') {
            return Ok(Head { name: name.into(), primes, parameters: self.parameters()? });
        }
        Ok(Head {
            name: format!("{name}{}", "_prime".repeat(primes as usize)).into(),
            primes: 0,
            parameters: Vec::new(),
        })
    }

    pub(super) fn parameters(&mut self) -> Result<Vec<Name>> {
        self.enclosed(|parser| {
            let mut names = vec![parser.introduced_name()?];
            while parser.eat_punct(',') || parser.eat_punct(';') {
                names.push(parser.introduced_name()?);
            }
            Ok(names)
        })
    }

    pub(super) fn introduced_name(&mut self) -> Result<Name> {
        let name = self.defined_name()?;
        Ok(format!("{name}{}", "_prime".repeat(self.primes() as usize)).into())
    }

    /// Where a name is being introduced, a run of letters is one name.
    pub(super) fn defined_name(&mut self) -> Result<Name> {
        let base = if matches!(self.peek(), Tok::Letter(_)) {
            let run = self.run_at(self.at);
            self.at += run.len();
            canonical(&run)
        } else {
            let base = self.base()?;
            if PREFIXES.contains(&base.as_str()) && self.is_variable(self.at) { base + &self.base()? } else { base }
        };
        let base = self.with_digits(base);
        let name = self.with_subscripts(base)?;
        Ok(self.with_label(name).into())
    }

    /// `u(x,t)`, `u_n` or `u_n(t)`.
    pub(super) fn declaration(&mut self) -> Result<Unknown> {
        let start = self.at;
        let letters = self.word_at(start).map_or(1, |(_, length)| length);
        let stem =
            if matches!(self.peek(), Tok::Letter(_)) { start + letters } else { self.base().map(|_| self.at)? };
        let script =
            self.script_at(stem, '_').filter(|(_, after)| matches!(self.token(*after).tok, Tok::Open('(') | Tok::End));
        let indices = script.and_then(|(inside, after)| {
            let is_alone = self.token(after).tok == Tok::End;
            let names = self.variables_in(inside).filter(|names| names.len() <= 3)?;
            names
                .iter()
                .all(|name| INDEX_LETTERS.contains(&&**name) || is_alone && names.len() == 1)
                .then_some((names, after))
        });
        let (name, mut parameters) = match indices {
            Some((names, after)) => {
                self.at = after;
                (self.within(start..stem, Self::defined_name)?, names)
            }
            None => {
                self.at = start;
                let head = self.head()?;
                return self.checked(
                    Unknown {
                        name: format!("{}{}", head.name, "_prime".repeat(head.primes as usize)).into(),
                        parameters: head.parameters,
                        indices: 0,
                    },
                    start,
                );
            }
        };
        let indices = parameters.len();
        if *self.peek() == Tok::Open('(') {
            parameters.extend(self.parameters()?);
        }
        self.checked(Unknown { name, parameters, indices }, start)
    }

    fn checked(&self, function: Unknown, start: usize) -> Result<Unknown> {
        let names: std::collections::BTreeSet<&Name> = function.parameters.iter().chain([&function.name]).collect();
        if function.parameters.is_empty() {
            return Err(self
                .error_from(start, "a function needs its variables")
                .help("write `u(x,t)`, `u_n` or `u_n(t)`"));
        }
        if names.len() <= function.parameters.len() {
            return Err(self.error_from(start, "a function and its variables need different names"));
        }
        Ok(function)
    }
}
