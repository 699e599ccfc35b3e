//! Follows the sentences around the formulas: where each ends, what it says and what it cites.

use super::cursor::Cursor;

/// A full stop after one of these ends no sentence.
const ABBREVIATIONS: [&str; 12] = ["eq", "eqs", "eqn", "eqns", "fig", "figs", "ref", "refs", "sec", "cf", "e", "g"];
/// Environments whose text stands outside the argument.
const FLOATS: [&str; 4] = ["figure", "table", "tikzpicture", "thebibliography"];
/// Environments in which names often start afresh.
const EXAMPLES: [&str; 7] = ["example", "eg", "ex", "exercise", "problem", "question", "exmp"];
/// Commands whose argument is a key, and no word of the sentence.
const KEYED: [&str; 6] = ["\\label", "\\begin", "\\end", "\\cite", "\\citep", "\\citet"];
/// The most words that are kept of one sentence.
const MAX_WORDS: usize = 200;

#[derive(Debug, Default)]
pub(crate) struct Sentence {
    /// In lower case.
    pub words: Vec<String>,
    /// The labels that it refers to.
    pub cited: Vec<String>,
}

/// Where a formula stands in the argument.
#[derive(Clone, Debug, Default)]
pub(crate) struct Position {
    /// Orders all formulas, displayed or not.
    pub offset: usize,
    pub sentence: usize,
    /// Grows by one at each heading and each example.
    pub part: usize,
    /// The words of its sentence since the formula before.
    pub lead: String,
    /// How many words of its sentence stand before it.
    pub words_before: usize,
    /// Whether it stands in a figure or a table.
    pub floats: bool,
}

#[derive(Default)]
pub(super) struct Prose {
    pub sentences: Vec<Sentence>,
    word: String,
    /// How many words of this sentence stand before its last formula.
    led: usize,
    /// Whether a capital letter would now start a sentence.
    may_end: bool,
    /// The end of the key that is being passed over.
    quiet_until: usize,
    part: usize,
    floats: usize,
}

impl Prose {
    /// Takes in one token outside the formulas. `after` stands just past it.
    pub fn follow(&mut self, token: &str, mut after: Cursor) {
        if after.at <= self.quiet_until {
            return;
        }
        if token.starts_with(char::is_alphabetic) {
            if self.word.is_empty() && std::mem::take(&mut self.may_end) && token.starts_with(char::is_uppercase) {
                self.end_sentence();
            }
            self.word.extend(token.chars().flat_map(char::to_lowercase));
            return;
        }
        let abbreviated = ABBREVIATIONS.contains(&&*self.word);
        let word = std::mem::take(&mut self.word);
        if !word.is_empty() && self.sentence().words.len() < MAX_WORDS {
            self.sentence().words.push(word);
        }
        match token {
            "." | "?" | "!" => self.may_end = !abbreviated,
            "\n" if after.rest().trim_start_matches([' ', '\t', '\r']).starts_with('\n') => self.may_end = true,
            "\\item" | "\\paragraph" => self.end_sentence(),
            "\\chapter" | "\\section" | "\\subsection" | "\\subsubsection" => self.end_part(),
            _ if token.starts_with('\\') && token.ends_with("ref") && token != "\\href" => {
                after.options();
                let labels = after.argument().split(',').take(MAX_WORDS).map(|label| label.trim().to_owned());
                self.sentence().cited.extend(labels);
                self.quiet_until = after.at;
            }
            _ if KEYED.contains(&token) => {
                after.options();
                self.environment(token, after.argument().trim_end_matches('*'));
                self.quiet_until = after.at;
            }
            _ => {}
        }
    }

    fn environment(&mut self, command: &str, name: &str) {
        match command {
            "\\begin" if FLOATS.contains(&name) => self.floats += 1,
            "\\end" if FLOATS.contains(&name) => self.floats = self.floats.saturating_sub(1),
            "\\begin" if EXAMPLES.contains(&name) => self.end_part(),
            _ => {}
        }
    }

    /// The position of the formula that starts at `offset`.
    pub fn formula(&mut self, offset: usize, displayed: bool) -> Position {
        if self.may_end && !displayed {
            self.end_sentence();
        }
        // Authors often leave out the full stop of a display.
        self.may_end = displayed;
        let led = self.led;
        let lead = self.sentence().words[led..].join(" ");
        self.led = self.sentence().words.len();
        let (words_before, sentence) = (self.sentence().words.len(), self.sentences.len() - 1);
        Position { offset, sentence, part: self.part, lead, words_before, floats: self.floats > 0 }
    }

    fn sentence(&mut self) -> &mut Sentence {
        if self.sentences.is_empty() {
            self.sentences.push(Sentence::default());
        }
        let last = self.sentences.len() - 1;
        &mut self.sentences[last]
    }

    fn end_sentence(&mut self) {
        self.sentences.push(Sentence::default());
        (self.led, self.may_end) = (0, false);
    }

    fn end_part(&mut self) {
        self.end_sentence();
        self.part += 1;
    }
}
