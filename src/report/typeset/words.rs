//! Printed LaTeX as a tree of words: the terms, factors and signs that spaces set apart.

const TALL: [&str; 6] = ["\\frac", "\\int", "\\sum", "\\lim", "\\sqrt", "\\left"];

#[derive(Clone, PartialEq)]
pub(super) struct Word {
    pub parts: Vec<Part>,
    /// Whether the word differs from the other formula.
    pub marked: bool,
}

#[derive(Clone, PartialEq)]
pub(super) enum Part {
    Text(String),
    /// Braces, or a `\left` and its `\right`.
    Group {
        open: String,
        words: Vec<Word>,
        close: String,
    },
}

/// Takes one token off the front. A bracket stays with its `\left` or `\right`, and an upright name is one token.
fn token<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let whole = *rest;
    let letters = whole.strip_prefix('\\').map(|name| name.bytes().take_while(u8::is_ascii_alphabetic).count().max(1));
    let mut length = whole.ceil_char_boundary(1 + letters.unwrap_or(0));
    *rest = &whole[length..];
    match &whole[..length] {
        "\\left" | "\\right" => length += token(rest).map_or(0, str::len),
        "\\sqrt" if rest.starts_with('[') => length += index_length(rest),
        "\\mathrm" | "\\operatorname" if rest.starts_with('{') => {
            length += rest[1..].find(['{', '}']).filter(|at| rest[1 + at..].starts_with('}')).map_or(0, |at| at + 2);
        }
        _ => {}
    }
    *rest = &whole[length..];
    Some(&whole[..length]).filter(|token| !token.is_empty())
}

/// The length of a root's index with its brackets. It ends at the first `]` outside braces.
fn index_length(latex: &str) -> usize {
    let mut depth = 0;
    let ends = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ']' && depth == 0
    };
    latex.find(ends).map_or(0, |at| at + 1)
}

fn opens(token: &str) -> bool {
    token == "{" || token.starts_with("\\left")
}

fn closes(token: &str) -> bool {
    token == "}" || token.starts_with("\\right") && token != "\\rightarrow"
}

/// Whether every brace and every `\left` has its partner, within the depth that TeX allows.
pub(super) fn is_balanced(mut latex: &str) -> bool {
    const MAX_DEPTH: usize = 50;
    let mut braces = Vec::new();
    while let Some(token) = token(&mut latex) {
        braces.extend(opens(token).then_some(token == "{"));
        if braces.len() > MAX_DEPTH || closes(token) && braces.pop() != Some(token == "}") {
            return false;
        }
    }
    braces.is_empty()
}

/// Reads balanced LaTeX.
pub(super) fn parse(mut latex: &str) -> Vec<Word> {
    group(&mut latex).0
}

fn group(rest: &mut &str) -> (Vec<Word>, String) {
    let (mut words, mut parts) = (Vec::new(), Vec::new());
    loop {
        let token = token(rest).unwrap_or("");
        let ends_group = token.is_empty() || closes(token);
        let leading_sign = token == "-" && parts.is_empty();
        if opens(token) {
            let (words, close) = group(rest);
            parts.push(Part::Group { open: token.to_owned(), words, close });
        } else if token != " " && !ends_group {
            match parts.last_mut() {
                Some(Part::Text(text)) => text.push_str(token),
                _ => parts.push(Part::Text(token.to_owned())),
            }
        }
        if (token == " " || ends_group || leading_sign) && !parts.is_empty() {
            words.push(Word { parts: std::mem::take(&mut parts), marked: false });
        }
        if ends_group {
            return (words, token.to_owned());
        }
    }
}

pub(super) fn write(words: &[Word]) -> String {
    let run = |run: &[Word]| {
        let latex = run.iter().map(Word::latex).collect::<Vec<_>>().join(" ");
        if run[0].marked { format!("\\changed{{{latex}}}") } else { latex }
    };
    words.chunk_by(|a, b| a.marked == b.marked).map(run).collect::<Vec<_>>().join(" ")
}

impl Word {
    fn latex(&self) -> String {
        let part = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Group { open, words, close } => match (&**open, &**close, write(words)) {
                ("{", _, inside) => format!("{{{inside}}}"),
                // Brackets that need not stretch are set more tightly.
                ("\\left(", "\\right)", inside) if !TALL.iter().any(|tall| inside.contains(tall)) => {
                    format!("({inside})")
                }
                (.., inside) => format!("{open} {inside}{close}"),
            },
        };
        self.parts.iter().map(part).collect()
    }

    pub fn starts_with(&self, prefixes: &[&str]) -> bool {
        let latex = self.latex();
        prefixes.iter().any(|prefix| latex.starts_with(prefix))
    }

    pub fn is_operator(&self) -> bool {
        self.starts_with(&["+", "-", "=", "<", ">", "\\leq", "\\geq", "\\neq", "\\approx", "\\cdot"])
    }

    /// An estimate of the typeset width, in ems.
    pub fn width(&self) -> f64 {
        let mut total = if self.is_operator() { 0.7 } else { 0.0 };
        let (mut before, mut numerator) = ("", None);
        for part in &self.parts {
            match part {
                Part::Text(text) => (total, before) = (total + text_width(text), text),
                Part::Group { open, words, .. } => {
                    let inside: f64 = words.iter().map(Word::width).sum();
                    total += match numerator.take() {
                        Some(above) => inside.max(above),
                        None if before.ends_with("\\frac") => numerator.insert(inside).min(0.0),
                        None if open != "{" => inside + 1.3,
                        None if before.ends_with(['^', '_']) => 0.7 * inside,
                        None => inside,
                    };
                    before = "";
                }
            }
        }
        total
    }
}

fn text_width(mut text: &str) -> f64 {
    let width = |token: &str| match token {
        "^" | "_" => 0.0,
        "\\sqrt" | "\\int" | "\\sum" => 1.0,
        _ if token.ends_with('}') => 0.5 * token.split_once('{').map_or(1, |(_, name)| name.len()) as f64,
        _ if ["\\sin", "\\cos", "\\tan", "\\arc", "\\lim", "\\exp"].iter().any(|name| token.starts_with(name)) => 1.9,
        _ => 0.58,
    };
    std::iter::from_fn(|| token(&mut text)).map(width).sum()
}
