//! Prepares formulas for the page and for the erratum: marks where two differ, and finds where they may break.
//!
//! Neither a browser nor TeX breaks a formula inside brackets, so a long one is cut into chunks that are set one by one.
//! The input is the LaTeX of `Expr::latex`, in which a space stands between any two terms or factors.

mod difference;
mod grammar;
mod words;

use crate::audit::{Claim, Correction, Printed};
use words::{Part, Word};

/// Chunks grow to this width in ems, which a phone can show. Brackets wider than this are opened up.
const CHUNK_WIDTH: f64 = 17.0;
/// Longer LaTeX is shown as text.
const MAX_BYTES: usize = 20_000;

/// A piece of a formula that is set on its own. What differs from the other formula stands in `\changed{..}`.
pub(super) struct Chunk {
    pub latex: String,
    /// An estimate, in ems.
    pub width: f64,
}

/// A formula ready to be set, or its source where it cannot be.
pub(super) enum Formula<'a> {
    Chunks(Vec<Chunk>),
    Source(&'a str),
}

impl<'a> Formula<'a> {
    /// A statement about simulations stays as it was typed, since printing turns its decimals into fractions.
    pub fn statement(claim: &'a Claim) -> Self {
        let is_measured = super::wording::is_measured(&claim.judgement);
        Self::of(if is_measured { None } else { words_of(&claim.latex) }, &claim.statement)
    }

    /// An author's own LaTeX, which is set in one piece since its spaces mean nothing.
    pub fn quoted(source: &'a str) -> Self {
        let latex = super::escape::line(source).replace("\\intop", "\\int").replace("\\textrm", "\\mathrm");
        let Some(latex) = safe(&latex) else { return Self::Source(source) };
        Self::Chunks(vec![Chunk { width: words::parse(&latex).iter().map(Word::width).sum(), latex }])
    }

    /// A formula of a manuscript: as its author wrote it if that can be set, and otherwise as it was read.
    pub fn printed(formula: &'a Printed) -> Self {
        match Self::quoted(&formula.statement) {
            Self::Source(source) => Self::of(formula.latex.as_deref().and_then(words_of), source),
            chunks => chunks,
        }
    }

    /// The printed and the corrected formula, with their differences marked.
    pub fn pair(claim: &'a Claim, correction: &'a Correction) -> [Self; 2] {
        let mut old = words_of(claim.printed_latex.as_ref().unwrap_or(&claim.latex));
        let mut new = words_of(&correction.latex);
        if let (Some(old), Some(new)) = (&mut old, &mut new) {
            difference::mark(old, new);
        }
        [Self::of(old, claim.printed.as_ref().unwrap_or(&claim.statement)), Self::of(new, &correction.statement)]
    }

    fn of(words: Option<Vec<Word>>, source: &'a str) -> Self {
        words.map_or(Self::Source(source), |words| Self::Chunks(chunks(words)))
    }
}

/// Some LaTeX in a form that compiles, if it is a formula and nothing more: it defines nothing and reads no file.
fn safe(latex: &str) -> Option<String> {
    if !(1..=MAX_BYTES).contains(&latex.len()) {
        return None;
    }
    let latex = grammar::compilable(latex)?;
    let storage = pulldown_latex::Storage::new();
    let is_writable = pulldown_latex::Parser::new(&latex, &storage).all(|event| event.is_ok());
    if is_writable && words::is_balanced(&latex) { Some(latex) } else { None }
}

fn words_of(latex: &str) -> Option<Vec<Word>> {
    safe(latex).map(|latex| words::parse(&latex))
}

/// Some prose, with each formula between dollar signs set by `math` and the rest by `text`.
pub(super) fn prose(source: &str, text: impl Fn(&str) -> String, math: impl Fn(&str) -> String) -> String {
    let source = super::escape::line(source);
    // The escapes trim what they are given, and the spaces around a formula must stay.
    let spaced = |words: &str| words.split(' ').map(&text).collect::<Vec<_>>().join(" ");
    let (mut out, mut rest) = (String::new(), &*source);
    while let Some((before, after)) = rest.split_once('$') {
        out += &spaced(before);
        // In `$5 or $6` a space stands next to a dollar sign on its inner side.
        let closed = after.split_once('$').filter(|(inside, _)| inside.trim() == *inside);
        let (set, following) = match closed.and_then(|(inside, following)| Some((safe(inside)?, following))) {
            Some((formula, following)) => (math(&formula), following),
            None => (text("$"), after),
        };
        out += &set;
        rest = following;
    }
    out + &spaced(rest)
}

fn chunks(words: Vec<Word>) -> Vec<Chunk> {
    let mut pieces = Vec::new();
    open_up(words, &mut pieces);
    let mut lines: Vec<(Vec<Word>, f64)> = Vec::new();
    for word in pieces {
        let width = word.width();
        let is_free = |last: &Word| {
            !last.is_operator()
                && !last.starts_with(&["\\bigl", "\\biggl", "\\int", "\\sum", "\\lim", "\\frac{\\mathrm{d}}"])
        };
        match lines.last_mut() {
            Some((line, used))
                if !line.last().is_some_and(is_free)
                    || word.starts_with(&["\\bigr", "\\biggr", "\\,"])
                    || !word.is_operator() && *used + width <= CHUNK_WIDTH =>
            {
                line.push(word);
                *used += width;
            }
            _ => lines.push((vec![word], width)),
        }
    }
    let chunk = |(index, (line, width)): (usize, (Vec<Word>, f64))| {
        // The empty group gives an operator at the start its usual spacing.
        let lead = if index > 0 && line[0].is_operator() { "{}" } else { "" };
        Chunk { latex: format!("{lead}{}", words::write(&line)), width }
    };
    lines.into_iter().enumerate().map(chunk).collect()
}

/// Replaces wide pairs of stretching brackets, and wide roots, by brackets of a fixed size, between which a line may end.
fn open_up(words: Vec<Word>, pieces: &mut Vec<Word>) {
    for mut word in words {
        let is_wide = word.width() > CHUNK_WIDTH;
        if let (true, [Part::Text(command), Part::Group { open, close, .. }]) = (is_wide, &mut word.parts[..])
            && command == "\\sqrt"
        {
            (*open, *close) = ("\\left(".to_owned(), "\\right)".to_owned());
            word.parts.remove(0);
            word.parts.push(Part::Text("^{1/2}".to_owned()));
        }
        let bracket = |part: &Part| matches!(part, Part::Group { open, .. } if open == "\\left(");
        let Some(at) = word.parts.iter().position(bracket).filter(|_| is_wide) else {
            pieces.push(word);
            continue;
        };
        let (mut after, marked) = (word.parts.split_off(at), word.marked);
        let Part::Group { words: mut inside, .. } = after.remove(0) else { continue };
        let size = if words::write(&inside).contains("\\frac") { "\\bigg" } else { "\\big" };
        pieces.extend((at > 0).then_some(word));
        pieces.push(Word { parts: vec![Part::Text(format!("{size}l("))], marked });
        inside.iter_mut().for_each(|word| word.marked |= marked);
        open_up(inside, pieces);
        after.insert(0, Part::Text(format!("{size}r)")));
        pieces.push(Word { parts: after, marked });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_difference_is_marked() {
        for (old, new, marked_old, marked_new) in [
            (r"a = b", r"a = -b", r"a = b", r"a = \changed{-} b"),
            (r"a - b c", r"a + b c", r"a \changed{-} b c", r"a \changed{+} b c"),
            (r"x - \int y", r"x - \frac{1}{K} \int y", r"x - \int y", r"x - \changed{\frac{1}{K}} \int y"),
            (
                r"\frac{u - 2}{8 \pi}",
                r"\frac{u - 2}{4 \pi}",
                r"\frac{u - 2}{\changed{8} \pi}",
                r"\frac{u - 2}{\changed{4} \pi}",
            ),
            (
                r"\mathrm{ab} x^{2}",
                r"\mathrm{ac} x^{3}",
                r"\changed{\mathrm{ab}} x^{\changed{2}}",
                r"\changed{\mathrm{ac}} x^{\changed{3}}",
            ),
        ] {
            let (mut old, mut new) = (words::parse(old), words::parse(new));
            difference::mark(&mut old, &mut new);
            assert_eq!([words::write(&old), words::write(&new)], [marked_old, marked_new]);
        }
    }

    #[test]
    fn a_wide_root_is_cut_into_chunks_that_stand_alone() {
        let sum = [r"a \left(b + c\right)^{2}"; 12].join(" - ");
        let chunks = chunks(words::parse(&format!(r"y = \sqrt{{{sum}}}")));
        assert_eq!(chunks.len(), 13);
        assert!(chunks.iter().all(|chunk| chunk.width < CHUNK_WIDTH && words::is_balanced(&chunk.latex)));
        assert!(chunks[12].latex.ends_with(r"\bigr)^{1/2}"));
    }

    #[test]
    fn prose_typesets_formulas_and_nothing_else() {
        let set = |source| prose(source, str::to_uppercase, |latex| format!("[{latex}]"));
        assert_eq!(set(r"for $u_2 < \pi$ only"), r"FOR [u_2 < \pi] ONLY");
        for source in
            [r"$5 or $6", r"$\input{x}$", r"$x^2^3$", r"$\left(x$", r"$}x{$", r"$a%$", r"$\operatorname{<b>}$"]
        {
            assert_eq!(set(source), source.to_uppercase());
        }
    }
}
