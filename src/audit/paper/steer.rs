//! What an author tells us in comments such as `% frontproof: from eq:a, eq:b`.

use std::collections::HashMap;

use crate::manuscript::{Manuscript, Mapped, Passage, items_of};
use crate::{Error, Result};

const VERBS: [&str; 6] = ["from", "identity", "premise", "skip", "function", "assume"];
/// Words in an assumption, each with what it says in LaTeX.
const PROPERTIES: [(&str, &str); 7] = [
    ("real", "\\in \\mathbb{R}"),
    ("positive", "> 0"),
    ("negative", "< 0"),
    ("nonnegative", "\\ge 0"),
    ("nonzero", "\\ne 0"),
    ("whole", "\\in \\mathbb{Z}"),
    ("integer", "\\in \\mathbb{Z}"),
];

/// How a formula is to be taken.
#[derive(Clone, Debug, PartialEq)]
pub enum Order {
    Premise,
    Skip,
    /// It must follow from the formulas with these labels, and from the definitions in the text.
    From(Vec<String>),
}

/// Each entry has the index of the passage from which it applies.
#[derive(Default)]
pub struct Steering {
    pub orders: HashMap<usize, Order>,
    pub functions: Vec<(usize, Mapped)>,
    pub assumptions: Vec<Assumed>,
}

pub struct Assumed {
    pub at: usize,
    pub written: Mapped,
    /// The same in LaTeX.
    pub text: String,
}

impl Steering {
    pub fn read(manuscript: &Manuscript, passages: &[Passage]) -> Result<Self> {
        let mut steering = Self::default();
        for note in &manuscript.notes {
            let targets = targets(manuscript, passages, note);
            let mut start = 0;
            for clause in note.text().split(';') {
                let own = note.slice(start..start + clause.len());
                start += clause.len() + 1;
                if !clause.trim().is_empty() {
                    steering.obey(manuscript, &own, &targets).map_err(|error| own.locate(error))?;
                }
            }
        }
        Ok(steering)
    }

    fn obey(&mut self, manuscript: &Manuscript, clause: &Mapped, targets: &[usize]) -> Result<()> {
        let text = clause.text().trim();
        let (verb, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let verb = verb.to_lowercase();
        let verb = verb.trim_end_matches(':');
        if !VERBS.contains(&verb) {
            let error = Error::input(format!("`{verb}` is not something that a comment can ask for"));
            return Err(error.help(format!("it starts with one of: {}", VERBS.join(", "))).suggest(verb, VERBS));
        }
        let at =
            *targets.first().ok_or_else(|| Error::input("no displayed equation follows this comment in its file"))?;
        if rest.trim().is_empty() && matches!(verb, "from" | "function" | "assume") {
            return Err(Error::input(format!("`{verb}` needs something after it")));
        }
        let rest = clause.slice(clause.text().trim_end().len() - rest.len()..clause.text().trim_end().len());
        let order = match verb {
            "premise" => Order::Premise,
            "skip" => Order::Skip,
            "identity" => Order::From(Vec::new()),
            "from" => Order::From(labels(manuscript, rest.text())?),
            "function" => {
                self.functions.push((at, rest));
                return Ok(());
            }
            _ => {
                self.assumptions.extend(assumptions(&rest).into_iter().map(|text| Assumed {
                    at,
                    written: rest.clone(),
                    text,
                }));
                return Ok(());
            }
        };
        self.orders.extend(targets.iter().map(|target| (*target, order.clone())));
        Ok(())
    }
}

/// The passages that a comment is about: those on its line, or those of the display around it or after it.
fn targets(manuscript: &Manuscript, passages: &[Passage], note: &Mapped) -> Vec<usize> {
    let (file, line) = (note.file(), note.line());
    let chosen =
        |test: &dyn Fn(&Passage) -> bool| (0..passages.len()).filter(|at| test(&passages[*at])).collect::<Vec<_>>();
    let display = manuscript.displays.iter().position(|own| own.whole.file() == file && own.whole.last_line() >= line);
    let is_inside = display.is_some_and(|index| manuscript.displays[index].line <= line);
    let beside = chosen(&|passage| {
        let lines = passage.text.line()..=passage.text.last_line();
        passage.text.file() == file
            && lines.contains(&line)
            && passage.display.is_some() == is_inside
            && !passage.chain().signs.is_empty()
    });
    if beside.is_empty() { chosen(&|passage| passage.display.is_some() && passage.display == display) } else { beside }
}

fn labels(manuscript: &Manuscript, text: &str) -> Result<Vec<String>> {
    let known = || manuscript.displays.iter().flat_map(|display| &display.labels).map(String::as_str);
    let label = |written: &str| {
        let braced = written.split_once('{').and_then(|(_, rest)| rest.strip_suffix('}'));
        let label = braced.filter(|_| written.starts_with('\\')).unwrap_or(written);
        if known().any(|own| own == label) {
            return Ok(label.to_owned());
        }
        Err(Error::input(format!("no displayed equation has the label `{label}`")).suggest(label, known()))
    };
    text.split(',')
        .flat_map(|part| part.split(" and "))
        .map(str::trim)
        .filter(|own| !own.is_empty())
        .map(label)
        .collect()
}

/// The conditions of a list such as `a, b > 0, n whole`, each in LaTeX.
fn assumptions(list: &Mapped) -> Vec<String> {
    let text = list.text().replace('$', "").replace(">=", "\\ge ").replace("<=", "\\le ").replace("!=", "\\ne ");
    let (mut found, mut names) = (Vec::new(), String::new());
    for item in items_of(&text).into_iter().map(|item| &text[item]) {
        let worded = PROPERTIES
            .iter()
            .find_map(|(word, latex)| Some(format!("{} {latex}", item.strip_suffix(word)?.strip_suffix(' ')?)));
        let item = worded.unwrap_or_else(|| item.to_owned());
        if crate::manuscript::Chain::of(&item).signs.is_empty() && !item.ends_with(" complex") {
            names += &format!("{item}, ");
        } else {
            found.push(std::mem::take(&mut names) + &item);
        }
    }
    found.extend(Some(names).filter(|rest| !rest.is_empty()));
    found
}
