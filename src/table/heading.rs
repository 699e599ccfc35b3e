//! Headings as people type them: `U2`, `C_PROJ`, `C Proj` and `c.proj` each fit one name and no other.

use crate::expr::Name;
use crate::quantity::{Column, Vocabulary, read_name};

/// What people put between the words of a name.
const JOINERS: &str = "_-.{}\\";
/// The endings, folded, of a heading that states the error of another column.
const ERROR_ENDINGS: [&str; 2] = ["error", "err"];

/// A spelling without its case and its joiners.
fn folded(text: &str) -> String {
    text.chars().filter(|c| !c.is_whitespace() && !JOINERS.contains(*c)).flat_map(char::to_lowercase).collect()
}

/// The one candidate that is spelled like `text`, or failing that the only one that folds like it.
fn only_fit<'a>(text: &str, candidates: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    if let Some(exact) = candidates.clone().find(|candidate| *candidate == text) {
        return Some(exact);
    }
    let wanted = folded(text);
    let mut fits = candidates.filter(|candidate| folded(candidate) == wanted);
    let first = fits.next()?;
    if fits.all(|other| other == first) { Some(first) } else { None }
}

/// What one heading stands for.
pub enum Meaning {
    Formula(String),
    /// The stated error of the column at this position.
    ErrorOf(usize),
}

/// The names that the headings of one line may mean.
struct Lexicon {
    /// Those of the vocabulary, and the names with a value.
    names: Vec<Name>,
    /// The names that the line or the options spell exactly. The paper has an `l` beside its `L`, so a single letter
    /// changes its case only where neither of the two is among them.
    taken: Vec<Name>,
}

impl Lexicon {
    fn respelled(&self, word: &str) -> Option<&str> {
        let name = only_fit(word, self.names.iter().map(|name| &**name))?;
        let is_taken = |own: &str| self.taken.iter().any(|taken| &**taken == own);
        if name.len() == 1 && name != word && (is_taken(name) || is_taken(word)) { None } else { Some(name) }
    }

    /// A formula such as `C_PROJ/C`, with each of its words respelled.
    fn word_by_word(&self, formula: &str) -> String {
        let is_outside = |c: char| !c.is_alphanumeric() && c != '_';
        let respell = |piece: &str| {
            let word = piece.trim_end_matches(is_outside);
            format!("{}{}", self.respelled(word).unwrap_or(word), &piece[word.len()..])
        };
        formula.split_inclusive(is_outside).map(respell).collect()
    }
}

/// The meaning of each title. One that has a meaning as it is typed keeps it, so `c 2` stays a product.
pub fn meanings(
    titles: &[String],
    vocabulary: &Vocabulary,
    given: &[Name],
    aliases: &[(String, String)],
) -> Vec<Meaning> {
    let typed: Vec<String> = titles.iter().map(|title| unescaped(aliased(title, titles, aliases))).collect();
    let named: Vec<Option<Name>> = typed.iter().map(|text| read_name(text).ok()).collect();
    let inputs = named.iter().flatten().filter(|name| !vocabulary.is_computed(name));
    let with_values: Vec<Name> = given.iter().chain(inputs).cloned().collect();
    let read = |text: &str| Column::read(text, vocabulary, &with_values).ok();
    let formulas: Vec<Option<Column>> =
        typed.iter().zip(&named).map(|(text, name)| if name.is_none() { read(text) } else { None }).collect();

    let names: Vec<Name> = vocabulary.names().into_iter().chain(given.iter().cloned()).collect();
    let mut taken = given.to_vec();
    taken.extend(named.iter().flatten().filter(|name| names.contains(name)).cloned());
    taken.extend(formulas.iter().flatten().flat_map(|column| column.written.symbols()));
    let lexicon = Lexicon { names, taken };

    let meaning = |at: usize| {
        let text = &typed[at];
        if let Some(of) = error_of(at, titles).or_else(|| error_of(at, &typed)) {
            return Meaning::ErrorOf(of);
        }
        if formulas[at].is_some() || named[at].as_ref().is_some_and(|name| lexicon.taken.contains(name)) {
            return Meaning::Formula(text.clone());
        }
        Meaning::Formula(lexicon.respelled(text).map_or_else(|| lexicon.word_by_word(text), String::from))
    };
    (0..titles.len()).map(meaning).collect()
}

/// What the user has said that a title stands for, or else the title.
fn aliased<'a>(title: &'a str, titles: &[String], aliases: &'a [(String, String)]) -> &'a str {
    let names_title = |heading: &str| only_fit(heading, titles.iter().map(String::as_str)) == Some(title);
    aliases.iter().find(|(heading, _)| names_title(heading)).map_or(title, |(_, formula)| formula)
}

/// A title without the marks that LaTeX and Markdown need.
fn unescaped(title: &str) -> String {
    let formula =
        title.split_once('$').filter(|_| title.starts_with("\\providecommand")).map_or(title, |(_, rest)| rest);
    formula.trim_matches('$').replace("\\_", "_").replace("\\*", "*")
}

/// The position of the heading to which the one at `at` only adds the word "error".
fn error_of(at: usize, headings: &[String]) -> Option<usize> {
    let own = &headings[at];
    if let Some(of) = headings.iter().position(|other| own.strip_suffix("_error") == Some(other)) {
        return Some(of);
    }
    let own = folded(own);
    let stem = ERROR_ENDINGS.iter().find_map(|ending| own.strip_suffix(ending)).filter(|stem| !stem.is_empty())?;
    let mut fits = (0..headings.len()).filter(|&other| folded(&headings[other]) == stem);
    fits.next().filter(|_| fits.next().is_none())
}
