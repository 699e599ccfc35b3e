//! Spells out what each name of a formula means, so that the parser has nothing to guess.
//!
//! A name that is more than a letter is replaced by a word of our own. After parsing, each word becomes the symbol, the
//! derivative or the call that it stands for.

use std::ops::Range;

use super::usage::Usage;
use super::written::{arguments, full_name, is_bare, name_of};
use super::{CONSTANT, OPERAND, unit};
use crate::expr::{self, Expr, Func, Kind, Name, Scope};
use crate::manuscript::{Chain, Mention, terms_of};
use crate::{Error, Result};

const LETTER: &str = "Upsilon";
const FIRST_WORD: usize = 7000;
/// Calls within calls are followed no deeper.
const MAX_DEPTH: usize = 24;
/// Letters that the parser knows as functions, each with the word by which a paper shows that it means those.
const SPECIAL: [(&str, &str); 8] = [
    ("bessel", "J Y I K j"),
    ("legendre", "P"),
    ("hermite", "H"),
    ("laguerre", "L"),
    ("chebyshev", "T"),
    ("riemann", "zeta"),
    ("elliptic", "K E"),
    ("digamma", "psi"),
];
/// Letters that are functions wherever a bracket follows, unless they also stand alone.
const CONVENTIONAL: [&str; 12] = ["f", "g", "h", "F", "G", "H", "U", "V", "W", "delta", "Theta", "psi"];

/// What one of our words stands for.
#[derive(Clone, PartialEq)]
struct Meaning {
    name: Name,
    /// The variables by which a name without arguments is differentiated.
    by: Vec<Name>,
    /// How often a call is differentiated in each argument.
    orders: Option<Vec<u32>>,
    conjugate: bool,
}

/// One side of a formula as it was meant.
#[derive(Clone, Debug)]
pub struct Written {
    pub upper: Expr,
    /// The same with the lower sign of each `±`.
    pub lower: Option<Expr>,
    /// Whether the parser saw another reading.
    pub is_doubtful: bool,
}

struct Speller<'a> {
    usage: &'a Usage,
    at: usize,
    text: &'a str,
    meanings: Vec<Meaning>,
}

/// Reads `text` as it would be read in passage `at`.
pub fn read(usage: &Usage, at: usize, text: &str) -> Result<Written> {
    let mut speller = Speller { usage, at, text, meanings: Vec::new() };
    let letters: String = text.replace("\\mathrm", "").replace("\\text", "").replace("\\rm", "");
    if ["const", "constant"].contains(&&*letters.replace(|c: char| !c.is_alphanumeric(), "").to_lowercase()) {
        return Ok(Written { upper: Expr::sym(CONSTANT), lower: None, is_doubtful: false });
    }
    let spelt = unit::written_out(&speller.spell(0..text.len(), 0)?)?;
    let as_operator = |error: Error| {
        if !spelt.contains("\\partial") && !spelt.contains("\\frac") && !spelt.contains("dv") {
            return Err(error);
        }
        // Only an operator is mended by an operand.
        let mut scope = speller.scope();
        scope.symbols.insert(OPERAND.into());
        expr::parse(&format!("\\left({spelt}\\right) \\mathrm{{{OPERAND}}}"), &scope).map_err(|_| error)
    };
    let parsed = expr::parse(&spelt, &speller.scope()).or_else(as_operator).map_err(|error| {
        let named = |message: String, (index, meaning): (usize, &Meaning)| {
            message.replace(&written(index), &meaning.name).replace(&*word(index), &meaning.name)
        };
        Error::input(speller.meanings.iter().enumerate().fold(error.message().to_owned(), named))
    })?;
    let is_applied = |kind: &Kind| matches!(kind, Kind::Deriv { body, .. } if body.depends_on(OPERAND));
    if parsed.value.depends_on(OPERAND) && !parsed.value.any(is_applied) {
        return Err(Error::input("it is no complete formula"));
    }
    Ok(Written {
        upper: speller.restore(&parsed.value),
        lower: parsed.lower.map(|lower| speller.restore(&lower)),
        is_doubtful: !parsed.alternatives.is_empty() || parsed.is_many_valued || speller.has_numbered_letter(),
    })
}

/// Our words are one letter with a subscript, since only such a name may follow a `d`.
fn written(index: usize) -> String {
    format!("\\{LETTER}_{{{}}}", FIRST_WORD + index)
}

fn word(index: usize) -> Name {
    format!("{LETTER}{}", FIRST_WORD + index).into()
}

impl Speller<'_> {
    /// Tells the parser that our words and the letters that are left to it are no guesses.
    fn scope(&self) -> Scope {
        let mut scope = Scope { latex: true, both_signs: true, ..Scope::default() };
        let varies = |name: &str| !self.usage.variables(name, self.at).is_empty();
        for (index, meaning) in self.meanings.iter().enumerate() {
            if meaning.orders.is_some() { &mut scope.functions } else { &mut scope.symbols }.insert(word(index));
            if meaning.orders.is_some() || varies(&meaning.name) {
                scope.varying.insert(word(index));
            }
        }
        for mention in self.usage.scanner.all(self.text, 0..self.text.len()) {
            let is_plain = mention.bracket.is_none() && !["d", "e", "i", "delta", "Delta"].contains(&&*mention.stem);
            if is_plain && self.is_left_to_parser(&mention, 0) && !mention.bold && !mention.stem.ends_with("bb") {
                scope.symbols.insert(mention.stem.as_str().into());
                if varies(&mention.stem) && !self.usage.variable.has(&mention.stem, self.at..self.at + 1) {
                    scope.varying.insert(mention.stem.into());
                }
            }
        }
        scope.symbols.extend(unit::BASE_UNITS.iter().map(|name| Name::from(*name)));
        scope
    }

    fn spell(&mut self, range: Range<usize>, depth: usize) -> Result<String> {
        if depth > MAX_DEPTH {
            return Err(Error::limit("the formula is nested too deeply"));
        }
        let (mut spelt, mut done) = (String::new(), range.start);
        for mention in self.usage.scanner.outer(self.text, range.clone()) {
            if mention.range.start < done {
                continue;
            }
            spelt += &self.text[done..mention.range.start];
            // The parser would end the angle of `\sin\theta\dot\phi` at the dot, which our word hides.
            if mention.dots > 0 && ["theta", "phi"].iter().any(|angle| spelt.trim_end().ends_with(angle)) {
                spelt += "\\,";
            }
            let exponent = mention.exponent.clone().map(|exponent| self.spell(exponent, depth)).transpose()?;
            let (own, end) = match self.is_left_to_parser(&mention, depth) {
                true if mention.subscript.is_some() || exponent.is_none() => {
                    spelt += &self.text[mention.range.clone()];
                    done = mention.range.end;
                    continue;
                }
                true => (
                    self.text[mention.range.clone()].split('^').next().unwrap_or_default().to_owned(),
                    mention.range.end,
                ),
                false => self.replace(&mention, depth)?,
            };
            spelt += &exponent.map_or(own.clone(), |exponent| format!("{own}^{{{exponent}}}"));
            done = end;
        }
        Ok(spelt + &self.text[done..range.end])
    }

    fn is_left_to_parser(&self, mention: &Mention, depth: usize) -> bool {
        let (usage, stem) = (self.usage, &*mention.stem);
        let is_letter = is_bare(&Mention { exponent: None, ..mention.clone() });
        if mention.bold || stem.ends_with("bb") {
            return depth == 0;
        }
        if stem == "e" && is_letter {
            // Without an exponent it is a charge, a rate or an eccentricity.
            let is_whole = |exponent: &Range<usize>| self.text[exponent.clone()].trim().parse::<u8>().is_ok();
            return mention.exponent.as_ref().is_some_and(|exponent| !is_whole(exponent));
        }
        if mention.bracket.is_none() || is_letter && matches!(stem, "d" | "i") {
            let is_number = usage.scanner.numbers.contains(&stem);
            return is_letter && !stem.contains('_') && !stem.ends_with("bar") && !is_number;
        }
        let is_special =
            |(word, letters): &(&str, &str)| usage.words.contains(*word) && letters.split(' ').any(|own| own == stem);
        let is_known = is_letter && matches!(stem, "Gamma" | "O" | "o" | "Ocal") || SPECIAL.iter().any(is_special);
        is_known && !usage.bare.has(&full_name(self.text, mention), usage.near(self.at))
    }

    /// Our word for a name, with its arguments if it is called, and the end of what that replaces.
    fn replace(&mut self, mention: &Mention, depth: usize) -> Result<(String, usize)> {
        let (usage, text, at) = (self.usage, self.text, self.at);
        let unstarred = Mention { mark: None, ..mention.clone() };
        let unbarred = Mention { stem: mention.stem.trim_end_matches("bar").to_owned(), ..mention.clone() };
        let is_complex =
            |own: &&Mention| [true, false].iter().any(|full| usage.complex.contains(&name_of(text, own, *full, false)));
        let conjugated = Some(&unstarred).filter(|_| mention.mark.as_deref() == Some("star"));
        let conjugated = conjugated.or(Some(&unbarred).filter(|own| own.stem != mention.stem)).filter(is_complex);
        let mention = conjugated.unwrap_or(mention);
        let index = mention.subscript.clone().filter(|_| self.is_indexed(mention));
        let (name, by) = match index {
            Some(_) => self.with_primes(mention, name_of(text, mention, true, false)),
            None => self.derivative(mention),
        };
        let items = if self.is_call(mention, &name) { arguments(text, mention) } else { Vec::new() };
        let end =
            mention.bracket.as_ref().filter(|_| !items.is_empty()).map_or(mention.range.end, |bracket| bracket.end);
        let signature = usage.signature(&name, at, Some(items.len()));
        let is_own = signature.is_some_and(|own| {
            own.iter().cloned().map(Some).eq(usage.scanner.arguments(text, mention))
                && usage.variables(&name, at).starts_with(own)
        });
        let mut meaning = Meaning { name, by, orders: None, conjugate: conjugated.is_some() };
        if index.is_none() && (items.is_empty() || is_own) {
            return Ok((self.word_for(meaning), end));
        }
        let mut variables = signature.cloned().unwrap_or_else(|| usage.variables(&meaning.name, at));
        if index.is_some() && variables.is_empty() {
            variables = usage.variables_of_family(&name_of(text, mention, false, false), at);
        }
        let values = items.into_iter().map(|item| self.value_in(item)).collect::<Vec<_>>();
        let mut args = values.into_iter().map(|item| self.spell(item, depth + 1)).collect::<Result<Vec<_>>>()?;
        if args.is_empty() {
            args.extend(variables.iter().map(|name| {
                self.word_for(Meaning { name: name.clone(), by: Vec::new(), orders: None, conjugate: false })
            }));
        }
        let order = |place: usize| match &variables[..] {
            _ if args.len() == 1 => meaning.by.len() as u32,
            all => meaning.by.iter().filter(|own| all.get(place) == Some(own)).count() as u32,
        };
        let mut orders: Vec<u32> = (0..args.len()).map(order).collect();
        if orders.iter().sum::<u32>() as usize != meaning.by.len() {
            return Err(Error::input(format!("it is not clear which argument of `{}` varies", meaning.name)));
        }
        if let Some(index) = index {
            args.insert(0, self.spell(index, depth + 1)?);
            orders.insert(0, 0);
            meaning.name = name_of(text, mention, false, false);
        }
        if mention.exponent.as_ref().is_some_and(|exponent| text[exponent.clone()].trim() == "-1") {
            return Err(Error::input(format!("`{}^{{-1}}` may be an inverse function", meaning.name)));
        }
        let word = self.word_for(Meaning { by: Vec::new(), orders: Some(orders), ..meaning });
        Ok((format!("{{{word}\\left({}\\right)}}", args.join(",")), end))
    }

    /// Whether a digit touches a capital, as in `T1`, which may be a name.
    fn has_numbered_letter(&self) -> bool {
        let mut mentions = self.usage.scanner.all(self.text, 0..self.text.len()).into_iter();
        mentions.any(|own| {
            is_bare(&own)
                && own.stem.len() == 1
                && own.stem.starts_with(char::is_uppercase)
                && self.text[own.range.end..].starts_with(|c: char| c.is_ascii_digit())
        })
    }

    /// An argument, or the `0` of one such as `t = 0`.
    fn value_in(&self, item: Range<usize>) -> Range<usize> {
        let (text, chain) = (&self.text[item.clone()], Chain::of(&self.text[item.clone()]));
        match (&chain.signs[..], &chain.sides[..]) {
            ([sign], [name, value])
                if &text[sign.clone()] == "=" && self.usage.scanner.lone(text, name.clone()).is_some() =>
            {
                item.start + value.start..item.start + value.end
            }
            _ => item,
        }
    }

    fn is_indexed(&self, mention: &Mention) -> bool {
        let (usage, stem) = (self.usage, name_of(self.text, mention, false, false));
        let near = usage.indexed.within(&stem, usage.near(self.at));
        let letters = usage.scanner.outer(self.text, mention.subscript.clone().unwrap_or_default());
        let is_here = usage.indexed.has(&stem, self.at..self.at + 1);
        letters
            .iter()
            .any(|own| near.iter().any(|(_, index)| *index == full_name(self.text, own)) || is_here && own.primes > 0)
    }

    /// The function that a name differentiates by its subscript, its primes or its dots, and the variables.
    fn derivative(&self, mention: &Mention) -> (Name, Vec<Name>) {
        let (usage, text) = (self.usage, self.text);
        let stem = name_of(text, mention, false, true);
        let is_variable = |letters: &Vec<Name>| {
            let variables = usage.variables(&stem, self.at);
            let is_own = |letter: &Name| {
                variables.contains(letter)
                    || usage.variable.has(letter, usage.near(self.at))
                        && variables.iter().any(|own| {
                            usage.in_definition(own, self.at).contains(letter)
                                || usage.in_definition(letter, self.at).contains(own)
                        })
            };
            letters.iter().all(is_own) && !usage.varied.has(&full_name(text, mention), usage.near(self.at))
        };
        match usage.scanner.letters(text, mention).filter(is_variable) {
            Some(letters) if mention.dots == 0 => (stem, letters),
            _ => self.with_primes(mention, name_of(text, mention, true, false)),
        }
    }

    fn with_primes(&self, mention: &Mention, plain: Name) -> (Name, Vec<Name>) {
        let (usage, at) = (self.usage, self.at);
        let primed = name_of(self.text, mention, true, true);
        let is_label = usage.variable.has(&primed, usage.near(at))
            || usage.varied.has(&primed, usage.near(at))
            || usage.signature(&primed, at, None).is_some();
        let variables = usage.variables(&plain, at);
        let only = usage.signature(&plain, at, Some(1)).filter(|_| mention.bracket.is_some() || variables.len() > 1);
        let (name, mut by) = match only.unwrap_or(&variables).as_slice() {
            // Beside `U'`, a `V'` is no derivative by `U`, even if `dV/dU` occurs.
            [variable]
                if usage.signature(&plain, at, None).is_none()
                    && usage.seen.has(&format!("{variable}_prime"), usage.near(at))
                    && !usage.variable.has(&format!("{variable}_prime"), usage.near(at)) =>
            {
                (primed, Vec::new())
            }
            [variable] if !is_label => (plain, vec![variable.clone(); mention.primes]),
            [] if !is_label && mention.bracket.is_some() && !usage.bare.has(&primed, usage.near(at)) => {
                (plain, vec!["x′".into(); mention.primes])
            }
            _ => (primed, Vec::new()),
        };
        let time = if let [only] = &variables[..] { only.clone() } else { "t".into() };
        by.extend(vec![time; mention.dots]);
        (name, by)
    }

    /// Whether the bracket after a name holds its arguments, and is no factor.
    fn is_call(&self, mention: &Mention, name: &str) -> bool {
        let (usage, text, at) = (self.usage, self.text, self.at);
        let items = arguments(text, mention);
        let [item] = &items[..] else { return !items.is_empty() };
        let inside: Vec<Name> = usage.scanner.all(text, item.clone()).iter().map(|own| full_name(text, own)).collect();
        let is_one_term = terms_of(&text[item.clone()]).len() == 1;
        if is_one_term && inside.is_empty() && !text[item.clone()].contains("frac")
            || usage.scanner.lone(text, item.clone()).is_some()
        {
            // `2a(x^*)^2` only keeps the star from the square.
            let is_raised = mention.bracket.as_ref().is_some_and(|bracket| text[bracket.end..].starts_with('^'));
            return !is_raised || usage.signature(name, at, None).is_some();
        }
        let variables = usage.signature(name, at, Some(1)).cloned().unwrap_or_else(|| usage.variables(name, at));
        let is_often_bare =
            usage.bare.within(name, usage.near(at)).len() > usage.called.within(name, usage.near(at)).len();
        match &variables[..] {
            _ if inside.iter().any(|own| **own == *name) => false,
            [] => {
                (mention.primes > 0 || CONVENTIONAL.contains(&name))
                    && !usage.bare.has(&full_name(text, mention), usage.near(at))
            }
            [own] if usage.bare.has(&full_name(text, mention), at..at + 1) => {
                inside.contains(own) && inside.len() <= 2 && !usage.varied.has(name, at..at + 1)
            }
            [own] if is_often_bare => {
                inside.contains(own) || usage.in_definition(own, at).iter().any(|old| inside.contains(old))
            }
            [_] => usage.signature(name, at, Some(1)).is_some(),
            _ => false,
        }
    }

    fn word_for(&mut self, meaning: Meaning) -> String {
        let index = self.meanings.iter().position(|own| *own == meaning).unwrap_or(self.meanings.len());
        if index == self.meanings.len() {
            self.meanings.push(meaning);
        }
        written(index)
    }

    fn meaning(&self, word: &str) -> Option<&Meaning> {
        self.meanings.get(word.strip_prefix(LETTER)?.parse::<usize>().ok()?.checked_sub(FIRST_WORD)?)
    }

    /// Puts in what our words stand for.
    fn restore(&self, e: &Expr) -> Expr {
        let mut kind = e.map(|child| self.restore(child)).kind().clone();
        if let Some((variable, meaning)) =
            kind.variable_mut().and_then(|own| self.meaning(own).map(|meaning| (own, meaning)))
        {
            *variable = super::Jet { function: meaning.name.clone(), by: meaning.by.clone() }.symbol();
        }
        let (Kind::Sym(name) | Kind::Apply { name, .. }) = &kind else { return Expr::new(kind) };
        let Some(meaning) = self.meaning(name) else { return Expr::new(kind) };
        let value = match (&kind, &meaning.orders) {
            (Kind::Apply { args, .. }, Some(orders)) => {
                Expr::new(Kind::Apply { name: meaning.name.clone(), orders: orders.clone(), args: args.clone() })
            }
            _ => meaning
                .by
                .iter()
                .fold(Expr::sym(&meaning.name), |body, var| Expr::new(Kind::Deriv { var: var.clone(), body })),
        };
        if meaning.conjugate { value.call(Func::Conj) } else { value }
    }
}
