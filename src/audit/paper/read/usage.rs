//! How a paper uses each name, and where: called, differentiated, defined or alone.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::described::{Quality, described};
use super::written::{NUMBERS, PREFIXES, Scanner, full_name, is_bare, is_prefix, name_of};
use crate::expr::Name;
use crate::manuscript::{Manuscript, Mention, Passage, items_of};
use crate::{Error, Result};

/// Evidence counts as near within a part of the paper and for this many formulas before it, but no further than `FAR`.
const BEFORE: usize = 30;
const FAR: usize = 150;
/// The usual letters of a complex amplitude.
const AMPLITUDES: [&str; 6] = ["A", "B", "a", "b", "c", "alpha"];

/// What is noted of each name, in the order of the passages.
#[derive(Debug)]
pub struct Record<T>(HashMap<Name, Vec<(usize, T)>>);

impl<T> Default for Record<T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<T> Record<T> {
    pub fn note(&mut self, name: Name, at: usize, value: T) {
        let all = self.0.entry(name).or_default();
        all.insert(all.partition_point(|(own, _)| *own <= at), (at, value));
    }

    pub fn within(&self, name: &str, range: Range<usize>) -> &[(usize, T)] {
        let all = self.0.get(name).map_or(&[][..], Vec::as_slice);
        let start = all.partition_point(|(at, _)| *at < range.start);
        &all[start..all.partition_point(|(at, _)| *at < range.end).max(start)]
    }

    pub fn forget(&mut self, name: &str, at: usize) {
        if let Some(all) = self.0.get_mut(name) {
            all.retain(|(own, _)| *own != at);
        }
    }

    pub fn has(&self, name: &str, range: Range<usize>) -> bool {
        !self.within(name, range).is_empty()
    }
}

#[derive(Debug, Default)]
pub struct Usage {
    pub scanner: Scanner,
    /// For each passage, those that are near it.
    near: Vec<Range<usize>>,
    /// For each passage, the end of its sentence.
    sentence_end: Vec<usize>,
    /// The variables with which a name is called.
    pub called: Record<Vec<Name>>,
    /// The variables by which it is differentiated.
    pub varied: Record<Name>,
    /// The variables in its definition.
    pub defined: Record<Vec<Name>>,
    /// Its uses as the variable of a function or of a derivative.
    pub variable: Record<()>,
    /// Its uses without a bracket.
    pub bare: Record<()>,
    /// Every use.
    pub seen: Record<()>,
    /// The stems that take a running index, with that index.
    pub indexed: Record<Name>,
    /// The names that the text shows alone, as it does when it says what they are.
    pub introduced: HashSet<Name>,
    pub complex: HashSet<Name>,
    /// Where a name is said or defined to be an operator.
    pub operators: Record<()>,
    /// Whether the paper writes operators with hats, so that no name under a hat commutes.
    pub has_hatted_operators: bool,
    /// How each name was first written.
    pub spellings: HashMap<Name, String>,
    /// The functions that the author's comments declare.
    pub declared: Record<Vec<Name>>,
    /// Every word of the text.
    pub words: HashSet<String>,
}

impl Usage {
    /// What the spelling of the formulas shows. Derivatives and definitions are noted once they have been parsed.
    pub fn new(manuscript: &Manuscript, passages: &[Passage]) -> Self {
        let words: HashSet<String> =
            manuscript.sentences.iter().flat_map(|sentence| &sentence.words).cloned().collect();
        let mut usage = Self { scanner: scanner_for(passages, &words), words, ..Self::default() };
        for (at, passage) in passages.iter().enumerate() {
            let part = passage.position.part;
            let start = passages.partition_point(|other| other.position.part < part).min(at.saturating_sub(BEFORE));
            let end = passages.partition_point(|other| other.position.part <= part);
            usage.near.push(start.max(at.saturating_sub(FAR))..end.min(at + FAR));
            let end = passages.partition_point(|other| other.position.sentence <= passage.position.sentence);
            usage.sentence_end.push(end.min(at + FAR));
        }
        let scanned: Vec<_> =
            passages.iter().map(|own| usage.scanner.all(own.text.text(), 0..own.text.text().len())).collect();
        for (at, (passage, mentions)) in passages.iter().zip(&scanned).enumerate() {
            usage.note_spelling(at, passage, mentions);
            for (name, quality) in described(manuscript, passage, &usage.scanner) {
                match quality {
                    Quality::Complex => _ = usage.complex.insert(name),
                    Quality::Operator => usage.operators.note(name, at, ()),
                    Quality::Varies(Some(variable)) => usage.vary(name, at, variable.into()),
                    Quality::Varies(None) => {
                        let is_named =
                            |next: &&Passage| next.position.words_before == passage.position.words_before + 2;
                        let text = passages.get(at + 1).filter(is_named).map_or("", |next| next.text.text());
                        if let Some(variable) = usage.scanner.lone(text, 0..text.len()) {
                            usage.vary(name, at, full_name(text, &variable));
                        }
                    }
                    _ => {}
                }
            }
        }
        for (at, (passage, mentions)) in passages.iter().zip(&scanned).enumerate() {
            usage.note_scripts(at, passage.text.text(), mentions);
        }
        usage.has_hatted_operators = usage.operators.0.keys().any(|name| name.ends_with("hat"))
            || ["commutator", "commute", "anticommute"].iter().any(|word| usage.words.contains(*word));
        usage
    }

    /// Takes in a list such as `u(x, t), v(x)`.
    pub fn declare(&mut self, at: usize, list: &str) -> Result<()> {
        let list = list.replace('$', "");
        for item in items_of(&list) {
            let head = self.scanner.outer(&list, item.clone()).into_iter().next();
            let head = head.filter(|own| {
                own.bracket.as_ref().is_some_and(|bracket| bracket.end == item.end) && own.range.start == item.start
            });
            let variables = head
                .as_ref()
                .and_then(|own| self.scanner.arguments(&list, own).into_iter().collect::<Option<Vec<_>>>());
            let (Some(head), Some(variables)) = (head, variables) else {
                return Err(Error::input(format!("`{}` declares no function", &list[item]))
                    .help("write it with its variables, as in `u(x, t)`"));
            };
            variables.iter().for_each(|variable| self.variable.note(variable.clone(), at, ()));
            self.called.note(full_name(&list, &head), at, variables.clone());
            self.declared.note(full_name(&list, &head), at, variables);
        }
        Ok(())
    }

    pub fn near(&self, at: usize) -> Range<usize> {
        self.near[at].clone()
    }

    pub fn is_operator(&self, name: &str, at: usize) -> bool {
        self.operators.has(name, at.saturating_sub(2 * FAR)..self.near[at].end)
    }

    pub fn sentence_end(&self, at: usize) -> usize {
        self.sentence_end[at]
    }

    fn note_spelling(&mut self, at: usize, passage: &Passage, mentions: &[Mention]) {
        let text = passage.text.text();
        let is_complex = text.contains("\\mathrm{i}") || mentions.iter().any(|own| own.stem == "i" && is_bare(own));
        let is_complex = is_complex && !text.contains("_{i=") && !text.contains("_{i =");
        for mention in mentions {
            let name = full_name(text, mention);
            self.seen.note(name.clone(), at, ());
            if mention.exponent.is_none() {
                self.spellings.entry(name.clone()).or_insert_with(|| text[mention.range.clone()].to_owned());
            }
            if mention.bracket.is_none() {
                self.bare.note(name.clone(), at, ());
            } else {
                self.note_call(at, passage, mention);
            }
            let (before, after) = (&text[..mention.range.start], &text[mention.range.end..]);
            let in_bars =
                before.trim_end().ends_with('|') && after.trim_start().trim_start_matches("\\right").starts_with('|');
            if is_complex && (in_bars || mention.mark.as_deref() == Some("star")) {
                self.complex.insert(name_of(text, &Mention { mark: None, ..mention.clone() }, true, false));
            }
        }
        if let Some(mention) = mentions.first().filter(|own| own.range.start == 0 && passage.display.is_none()) {
            let name = full_name(text, mention);
            if mentions.len() == 1 || passage.chain().sides[0] == mention.range {
                self.introduced.insert(name);
            }
        }
    }

    /// `f(x, y)` gives the variables of `f` the first time, and again wherever they are not just a point.
    fn note_call(&mut self, at: usize, passage: &Passage, mention: &Mention) {
        let text = passage.text.text();
        let arguments = self.scanner.arguments(text, mention);
        let name = name_of(text, mention, true, arguments.len() > 1);
        let plain: Vec<Name> = arguments.iter().flatten().cloned().collect();
        let is_distinct = plain.iter().collect::<BTreeSet<_>>().len() == arguments.len();
        // In `a(x^*)^2` the bracket only keeps the star from the square.
        let is_shield = mention
            .bracket
            .as_ref()
            .is_some_and(|own| text[own.end..].starts_with('^') && text[own.inside.clone()].contains(['^', '\'']));
        if !is_distinct || is_shield || plain.contains(&name) || matches!(&*name, "d" | "e" | "i" | "O" | "o" | "Ocal")
        {
            return;
        }
        let earlier = self.called.within(&name, 0..at + 1).iter().rev().take(BEFORE);
        let is_new = earlier.clone().all(|(place, own)| own.len() != plain.len() || !self.near(at).contains(place));
        let end = mention.bracket.as_ref().map_or(0, |bracket| bracket.end);
        let rest = self.scanner.all(text, end..text.len());
        let recurs = |variable: &Name| rest.iter().any(|own| full_name(text, own) == *variable);
        let is_head = mention.range.start == 0 && passage.chain().sides[0].end == end && plain.iter().any(recurs);
        if is_new || is_head || earlier.clone().any(|(_, own)| *own == plain) {
            plain.iter().for_each(|variable| self.variable.note(variable.clone(), at, ()));
            self.called.note(name, at, plain);
        }
    }

    /// The derivatives and indices that dots, subscripts and primes show by themselves.
    fn note_scripts(&mut self, at: usize, text: &str, mentions: &[Mention]) {
        let letters: Vec<_> = mentions.iter().map(|mention| self.scanner.letters(text, mention)).collect();
        for (mention, own) in mentions.iter().zip(&letters) {
            let stem = name_of(text, mention, false, true);
            if mention.dots > 0 {
                let name = name_of(text, mention, true, false);
                let variable = self.signature(&name, at, Some(1)).map_or("t".into(), |variables| variables[0].clone());
                self.vary(name, at, variable);
            }
            if mention.primes > 1
                && mentions.iter().any(|other| other.stem == mention.stem && other.primes < mention.primes)
            {
                let name = name_of(text, mention, true, false);
                if self.signature(&name, at, None).is_none() {
                    let is_timed =
                        mention.stem == "x" || self.seen.has("t", at..at + 1) && !self.seen.has("x", at..at + 1);
                    self.varied.note(name, at, if is_timed { "t′" } else { "x′" }.into());
                }
            }
            if let Some(index) = running_index(text, mention, &self.scanner) {
                self.indexed.note(name_of(text, mention, false, false), at, index);
            }
            // `u_{xx}` is a derivative, and so is `u_t` beside `u_x`. `k_x` beside `k_y` is not.
            let Some(own) = own.as_ref().filter(|own| own.iter().all(|letter| is_coordinate(letter))) else { continue };
            let others = mentions.iter().zip(&letters).filter(|(other, _)| other.stem == mention.stem);
            let all: Vec<&Vec<Name>> = others.filter_map(|(_, letters)| letters.as_ref()).collect();
            let repeats = all.iter().any(|own| own.windows(2).any(|pair| pair[0] == pair[1]));
            let has = |letter: char| letters.iter().flatten().flatten().any(|own| own.starts_with(letter));
            if repeats || has('t') && has('x') {
                own.iter().for_each(|variable| self.vary(stem.clone(), at, variable.clone()));
            }
        }
    }

    /// Where `I` and `S` both move in time, `dI/dS` is a quotient of rates, and does not hold `S` fixed in time.
    pub fn forget_quotients_of_rates(&mut self, at: usize, names: impl Iterator<Item = Name>) {
        for name in names {
            let [(_, by)] = self.varied.within(&name, at..at + 1) else { continue };
            let (own, others) = (self.varied.within(&name, self.near(at)), self.varied.within(by, self.near(at)));
            let is_shared = own.iter().any(|(_, time)| others.iter().any(|(_, other)| other == time));
            if is_shared && self.signature(&name, at, None).is_none_or(|variables| !variables.contains(by)) {
                let by = by.clone();
                self.varied.forget(&name, at);
                self.variable.forget(&by, at);
            }
        }
    }

    pub fn vary(&mut self, name: Name, at: usize, variable: Name) {
        self.variable.note(variable.clone(), at, ());
        self.varied.note(name, at, variable);
    }

    /// The variables with which `name` is called here, or last was, or soon will be.
    pub fn signature(&self, name: &str, at: usize, arity: Option<usize>) -> Option<&Vec<Name>> {
        let near = self.near(at);
        let fits = |(_, own): &&(usize, Vec<Name>)| arity.is_none_or(|arity| own.len() == arity);
        let before = self.called.within(name, near.start..at + 1).iter().rfind(fits);
        let after = || self.called.within(name, at..near.end).iter().find(fits);
        let earlier = || self.called.within(name, 0..near.start).iter().rev().take(BEFORE).find(fits);
        before.or_else(after).or_else(earlier).map(|(_, variables)| variables)
    }
}

fn is_coordinate(name: &str) -> bool {
    let stem = name.trim_end_matches("_prime").trim_end_matches(|c: char| c.is_ascii_digit());
    ["x", "y", "z", "t", "r", "s", "X", "Y", "Z", "T", "xi", "eta", "zeta", "tau", "theta"].contains(&stem)
}

/// The index in a subscript, if it is shifted as in `u_{n+1}` or a sum runs over it.
fn running_index(text: &str, mention: &Mention, scanner: &Scanner) -> Option<Name> {
    let subscript = mention.subscript.clone()?;
    let [index] = <[Mention; 1]>::try_from(scanner.outer(text, subscript.clone())).ok()?;
    let written = &text[index.range.clone()];
    let is_shifted = text[index.range.end..subscript.end].trim_start().starts_with(['+', '-']);
    let is_summed = ["\\sum_{", "\\sum\\limits_{", "\\prod_{"].iter().any(|sum| {
        text.split(sum)
            .skip(1)
            .any(|rest| rest.strip_prefix(written).is_some_and(|rest| rest.trim_start().starts_with('=')))
    });
    Some(full_name(text, &index)).filter(|_| is_shifted || is_summed)
}

/// `\Delta` is a prefix unless the paper often has it as a quantity of its own.
fn scanner_for(passages: &[Passage], words: &HashSet<String>) -> Scanner {
    let is_used_so = |prefix: &&str| {
        let mut balance = 0isize;
        for text in passages.iter().map(|passage| passage.text.text()) {
            let all = Scanner::default().outer(text, 0..text.len());
            for (at, own) in all.iter().enumerate().filter(|(_, own)| own.stem == *prefix && own.subscript.is_none()) {
                if all.get(at + 1).is_some_and(|next| is_prefix(text, own, next)) {
                    balance += 1;
                } else if own.bracket.is_none() {
                    balance -= 2;
                }
            }
        }
        balance > 0
    };
    let is_named = |number: &&str| {
        let mut rests =
            passages.iter().filter(|own| own.display.is_none()).filter_map(|own| own.text.text().strip_prefix(*number));
        rests.any(|rest| {
            rest.is_empty() || rest.trim_start().starts_with(['=', '<', '>']) && !number.ends_with(['u', 'a'])
        })
    };
    let says = |start: &str| words.iter().any(|word| word.starts_with(start));
    let has_increment = passages.iter().any(|passage| passage.text.text().trim_start().starts_with("\\Delta") && {
        let text = passage.text.text();
        matches!(&Scanner::default().outer(text, 0..text.len())[..], [first, next, ..] if is_prefix(text, first, next))
    });
    // In `\dot A = i\Delta A` it is a detuning, unlike in `i\Delta k` or in an equation in space.
    let has_detuning = !says("laplac")
        && !has_increment
        && passages.iter().any(|passage| {
            let text = passage.text.text();
            let is_ordinary = says("detun") || ["\\dot", "{dt}", "{d t}"].iter().any(|rate| text.contains(rate));
            let all = if is_ordinary && text.contains("\\Delta") {
                Scanner::default().outer(text, 0..text.len())
            } else {
                Vec::new()
            };
            all.windows(3).any(|three| {
                let is_factor =
                    three[0].stem == "i" && three[1].stem == "Delta" && is_prefix(text, &three[0], &three[1]);
                is_factor && is_prefix(text, &three[1], &three[2]) && AMPLITUDES.contains(&&*three[2].stem)
            })
        });
    let detuning = Some("Delta").filter(|_| has_detuning);
    let prefixes = PREFIXES.into_iter().filter(|own| is_used_so(own) && Some(*own) != detuning).collect();
    Scanner { prefixes, numbers: NUMBERS.into_iter().filter(is_named).chain(detuning).collect() }
}
