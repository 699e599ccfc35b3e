//! Tables that give letters the meaning of functions, by their scripts and their number of arguments.
//!
//! A row is a pattern in LaTeX and a formula in plain text. In a pattern, a place that holds one small letter is a
//! parameter, and any other must be matched as it stands. Among the arguments a capital is a parameter too.

mod call;
mod dlmf;
mod usual;

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use super::{Scope, doubt};
use crate::expr::Name;
use crate::{Error, Result};

/// The meanings of letters. The default has those that physicists use without a word.
#[derive(Clone, Debug)]
pub struct Notation(Arc<BTreeMap<String, Vec<Row>>>);

/// How firmly a letter has its meaning.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Custom {
    /// The user has asked for it.
    Chosen,
    /// It holds unless the letter also stands alone.
    Firm,
    /// The letter also names other things, so a warning says how it is read.
    Loose(&'static str),
    /// As `Loose`, but the letter is as often an angle or an energy.
    Step,
}

#[derive(Clone, Debug, PartialEq)]
enum Place {
    Parameter(Name),
    Literal(String),
}

/// The scripts and arguments of a letter. `T` is a stretch of tokens, or a place in a pattern.
#[derive(Clone, Debug, Default, PartialEq)]
struct Shape<T> {
    before: Vec<T>,
    lower: Vec<T>,
    upper: Vec<T>,
    /// Whether the superscript is in round brackets.
    is_order: bool,
    args: Vec<T>,
}

#[derive(Clone, Debug, PartialEq)]
struct Row {
    shape: Shape<Place>,
    meaning: String,
    custom: Custom,
    /// For a letter with several meanings, the names beside which it has this one.
    beside: &'static [&'static str],
}

impl Default for Notation {
    fn default() -> Self {
        static USUAL: LazyLock<Notation> =
            LazyLock::new(|| Notation::none().with_built_in(usual::ROWS.iter().copied()));
        USUAL.clone()
    }
}

impl Notation {
    pub(super) fn none() -> Self {
        Self(Arc::default())
    }

    /// A built-in table, whose rows come before the default ones.
    pub fn named(name: &str) -> Result<Self> {
        static DLMF: LazyLock<Notation> = LazyLock::new(|| {
            let rival = |&(pattern, meaning, beside): &(&str, &str, _)| {
                Row::read(pattern, meaning, Custom::Chosen).ok().map(|(letter, row)| (letter, Row { beside, ..row }))
            };
            Notation::default()
                .with_built_in(dlmf::ROWS.iter().map(|(pattern, meaning)| (*pattern, *meaning, Custom::Chosen)))
                .with(dlmf::RIVALS.iter().filter_map(rival).collect())
        });
        match name.to_lowercase().as_str() {
            "dlmf" => Ok(DLMF.clone()),
            _ => Err(Error::input(format!("unknown notation `{name}`")).help("the built-in one is `dlmf`")),
        }
    }

    /// This table with a user's rows before its own.
    pub fn with_rows<'a>(&self, rows: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self> {
        let mut read = Vec::new();
        for (pattern, meaning) in rows {
            let (letter, row) =
                Row::read(pattern, meaning, Custom::Chosen).map_err(|error| error.within("notation", pattern))?;
            row.formula().map_err(|error| error.within("notation", meaning))?;
            read.push((letter, row));
        }
        Ok(self.with(read))
    }

    /// A test reads each built-in row, so none is lost here.
    fn with_built_in<'a>(&self, rows: impl Iterator<Item = (&'a str, &'a str, Custom)>) -> Self {
        self.with(rows.filter_map(|(pattern, meaning, custom)| Row::read(pattern, meaning, custom).ok()).collect())
    }

    fn with(&self, rows: Vec<(String, Row)>) -> Self {
        let mut table = (*self.0).clone();
        for (letter, row) in rows.into_iter().rev() {
            table.entry(letter).or_default().insert(0, row);
        }
        Self(Arc::new(table))
    }

    /// This table with the rows that a user chose in another before its own.
    pub fn including(&self, other: &Notation) -> Self {
        let rows = other.0.iter().flat_map(|(letter, rows)| rows.iter().map(move |row| (letter.clone(), row.clone())));
        let chosen: Vec<_> = rows.filter(|(_, row)| row.custom == Custom::Chosen).collect();
        if chosen.is_empty() {
            return self.clone();
        }
        let mut table = (*self.0).clone();
        chosen.iter().for_each(|(letter, row)| table.entry(letter.clone()).or_default().retain(|own| own != row));
        Self(Arc::new(table)).with(chosen)
    }

    pub(super) fn knows(&self, letter: &str) -> bool {
        self.0.contains_key(letter)
    }
}

impl<T> Shape<T> {
    fn places(&self) -> impl Iterator<Item = &T> {
        self.before.iter().chain(&self.lower).chain(&self.upper).chain(&self.args)
    }
}

impl Row {
    fn read(pattern: &str, meaning: &str, custom: Custom) -> Result<(String, Row)> {
        let scope = Scope { latex: true, ..Scope::with_notation(Notation::none()) };
        let (letter, shape) = doubt::read_once(pattern, &scope, |parser| parser.pattern())?;
        Ok((letter, Row { shape, meaning: meaning.into(), custom, beside: &[] }))
    }

    fn parameters(&self) -> impl Iterator<Item = &Name> {
        self.shape.places().filter_map(|place| if let Place::Parameter(name) = place { Some(name) } else { None })
    }

    fn formula(&self) -> Result<crate::expr::Expr> {
        let mut scope = Scope::with_notation(Notation::none());
        scope.symbols.extend(self.parameters().cloned());
        Ok(super::parse(&self.meaning, &scope)?.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_row_is_read_and_has_no_stray_symbol() {
        let rows = usual::ROWS.iter().map(|(pattern, meaning, _)| (pattern, meaning));
        let rivals = dlmf::RIVALS.iter().map(|(pattern, meaning, _)| (pattern, meaning));
        for (pattern, meaning) in
            rows.chain(rivals).chain(dlmf::ROWS.iter().map(|(pattern, meaning)| (pattern, meaning)))
        {
            let (_, row) =
                Row::read(pattern, meaning, Custom::Firm).unwrap_or_else(|error| panic!("{pattern}: {error}"));
            let formula = row.formula().unwrap_or_else(|error| panic!("{meaning}: {error}"));
            // A lone letter speaks of k and z, and a cylinder function has two free coefficients.
            let is_lone = row.parameters().next().is_none();
            let mut symbols = formula.symbols();
            symbols.retain(|name| !(is_lone && ["k", "z"].contains(&&**name) || name.contains('_')));
            assert_eq!(symbols, row.parameters().cloned().collect(), "{pattern}");
        }
    }

    #[test]
    fn a_users_rows_come_first() {
        let notation = Notation::default().with_rows([("K(k)", "ellipk(k^2)"), (r"\mathcal{N}_s", "s + 1")]).unwrap();
        let read =
            |text: &str| crate::expr::parse(text, &Scope::with_notation(notation.clone())).unwrap().value.to_string();
        assert_eq!(read(r"K(x) \mathcal{N}_{2y} E(x)"), "ellipk(x^2)*(2*y + 1)*ellipe(x)");
        assert!(Notation::default().with_rows([("K(k)", "nonesuch(k)")]).is_err());
        assert!(Notation::named("dlmf").is_ok() && Notation::named("other").is_err());
    }
}
