//! Derivation files as they are written, in format 1. `docs/derivation-files.md` describes the keys.

use std::fmt;
use std::marker::PhantomData;

use indexmap::IndexMap;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, DeserializeOwned, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use toml::Spanned;

use super::paper::Step;
use super::simulation::Measures;
use crate::judge::Verdict;
use crate::{Error, Result};

const FORMAT: i64 = 1;

pub(super) type Text = Spanned<String>;
pub(super) type Texts = Spanned<Short<Vec<Text>>>;
pub(super) type Premises = Spanned<Short<Vec<Spanned<Short<Given>>>>>;
pub(super) type Symbols = IndexMap<Text, Texts>;
pub(super) type Defines = IndexMap<Text, Spanned<Short<Define>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    pub title: Option<String>,
    pub manuscript: Option<Text>,
    #[serde(default)]
    pub include: Vec<Text>,
    /// The name of a built-in table, or patterns with their meanings.
    pub notation: Option<Spanned<Short<IndexMap<Text, Text>>>>,
    #[serde(default)]
    pub symbols: Symbols,
    pub functions: Option<Texts>,
    #[serde(default)]
    pub define: Defines,
    #[serde(default)]
    pub claim: Vec<Claim>,
    #[serde(default)]
    pub unchecked: Vec<Unchecked>,
    pub step: Option<Spanned<Vec<Step>>>,
    /// The report reads these.
    #[serde(rename = "figure")]
    _figure: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Define {
    pub formula: Option<Text>,
    pub example: Option<Text>,
    pub label: Option<Text>,
    pub section: Option<String>,
    pub printed: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Claim {
    pub id: Text,
    pub about: Option<String>,
    pub statement: Option<Text>,
    pub label: Option<Text>,
    /// Which of the labelled display's formulas is meant, from 1.
    pub part: Option<usize>,
    pub section: Option<String>,
    pub printed: Option<bool>,
    /// Printed formulas that the statement renders in other terms.
    pub renders: Option<Texts>,
    #[serde(default)]
    pub symbols: Symbols,
    #[serde(default)]
    pub define: Defines,
    pub assume: Option<Texts>,
    pub functions: Option<Texts>,
    pub given: Option<Premises>,
    pub lagrangian: Option<Texts>,
    pub expect: Option<Verdict>,
    pub remark: Option<String>,
    pub correction: Option<Correction>,
    pub measure: Option<Measures>,
}

/// A premise.
#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Given {
    pub formula: Option<Text>,
    pub claim: Option<Text>,
    pub label: Option<Text>,
    pub part: Option<usize>,
    pub section: Option<String>,
    pub printed: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Correction {
    pub statement: Option<Text>,
    #[serde(default)]
    pub define: Defines,
    pub why: Option<String>,
    pub reach: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Unchecked {
    pub formula: Option<Texts>,
    pub label: Option<Text>,
    pub section: Option<String>,
    pub why: Text,
}

/// A value that may be given in full, or as one string.
pub(super) enum Short<T, S = String> {
    Text(S),
    Full(T),
}

/// The strings of a value that is one string or a list.
pub(super) fn texts(value: &Texts) -> Vec<Text> {
    match value.get_ref() {
        Short::Text(text) => vec![Spanned::new(value.span(), text.clone())],
        Short::Full(list) => list.clone(),
    }
}

/// The entries of a value that is one premise or a list.
pub(super) fn premises(value: Option<&Premises>) -> Vec<Short<Given, Text>> {
    let Some(value) = value else { return Vec::new() };
    let entry = |entry: &Spanned<Short<Given>>| match entry.get_ref() {
        Short::Text(text) => Short::Text(Spanned::new(entry.span(), text.clone())),
        Short::Full(given) => Short::Full(given.clone()),
    };
    match value.get_ref() {
        Short::Text(text) => vec![Short::Text(Spanned::new(value.span(), text.clone()))],
        Short::Full(list) => list.iter().map(entry).collect(),
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Short<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Either<T> {
            type Value = Short<T>;
            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("text in quotes, such as '0.35' or 'x > 0'")
            }
            fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
                Ok(Short::Text(text.into()))
            }
            fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self::Value, E> {
                Ok(Short::Text(number.to_string()))
            }
            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map)).map(Short::Full)
            }
            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
                T::deserialize(SeqAccessDeserializer::new(list)).map(Short::Full)
            }
        }
        deserializer.deserialize_any(Either(PhantomData))
    }
}

/// Reads TOML. An error points at its place, and suggests the key that may have been meant.
pub(crate) fn from_toml<T: DeserializeOwned>(name: &str, text: &str) -> Result<T> {
    toml::from_str(text).map_err(|cause| {
        let (message, span) = (cause.message().trim(), cause.span().unwrap_or(0..0));
        let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
        let error = match quoted.split_first() {
            Some((word, known)) if message.starts_with("unknown") => {
                Error::input(message.replace("unknown field", "unknown key")).suggest(word, known.iter().copied())
            }
            _ if message.contains("escape") || message.contains("unicode") || message.contains("hexadecimal") => {
                Error::input("in double quotes, TOML reads a backslash as the start of an escape").help(SINGLE_QUOTES)
            }
            _ => Error::input(message.replace("missing field", "missing key")),
        };
        error.placed(name, text, span)
    })
}

pub(super) const SINGLE_QUOTES: &str =
    "put LaTeX in single quotes, as in '\\frac{1}{2}', or in ''' if it holds a prime";

impl File {
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            format: Option<Spanned<i64>>,
        }
        match from_toml::<Version>(name, text)?.format {
            Some(format) if *format.get_ref() == FORMAT => from_toml(name, text),
            Some(format) => {
                let message = format!("the file has format {format}, and this frontproof reads format {FORMAT}");
                Err(Error::input(message).help("a higher format needs a newer frontproof").placed(
                    name,
                    text,
                    format.span(),
                ))
            }
            None => Err(Error::input("the key `format` is missing").help("start the file with `format = 1`").placed(
                name,
                text,
                0..0,
            )),
        }
    }
}
