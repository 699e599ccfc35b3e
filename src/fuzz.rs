//! The readers, as the targets under `fuzz/` call them. Any bytes must be read or refused, with no panic.

use std::path::Path;

use crate::expr::{self, Scope};
use crate::judge::{on_deep_stack, read_assumptions, split_trailing};
use crate::manuscript::Manuscript;
use crate::{Error, ErrorKind, Result, text};

/// Makes this thread the only one of the pool, since a switch of threads costs more than most inputs do.
pub fn stay_on_this_thread() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().expect("there is no pool yet");
}

/// Reads a statement from the first line and an assumption from each other, and prints what it has read.
pub fn formula(bytes: &[u8]) -> Result<()> {
    on_text(bytes, |text| {
        let mut lines = text.lines();
        let (formula, trailing) = split_trailing(lines.next().unwrap_or_default());
        let mut scope = Scope::default();
        read_assumptions(&lines.chain([&*trailing]).collect::<Vec<_>>(), &mut scope)?;
        let place = |error: Error| {
            assert!(error.span().is_none_or(|span| span.start <= span.end && span.end <= formula.len()), "{error}");
            error.within("statement", formula)
        };
        let statement = expr::parse_statement(formula, &scope).map_err(place)?.value;
        assert!(!statement.to_string().is_empty() && !statement.latex().is_empty());
        Ok(())
    })
}

/// Expands a manuscript, and splits it into formulas.
pub fn manuscript(bytes: &[u8]) -> Result<()> {
    on_text(bytes, |text| {
        let manuscript = Manuscript::parse(Path::new("no-such-folder/paper.tex"), text.to_owned())?;
        manuscript.passages().iter().for_each(|passage| _ = passage.chain());
        Ok(())
    })
}

/// Reads the headings and the cells of a table.
pub fn table(bytes: &[u8]) -> Result<()> {
    on_text(bytes, |text| crate::table::compare(text, &crate::model::Model::varying("u2")?, &[]).map(drop))
}

fn on_text(bytes: &[u8], read: impl FnOnce(&str) -> Result<()> + Send) -> Result<()> {
    let result = on_deep_stack(|| read(&text::decode(bytes)?.0));
    if let Err(error) = &result {
        assert!(error.kind() != ErrorKind::Internal && !error.to_string().is_empty(), "{error}");
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_target_reaches_its_reader() {
        assert!(formula(b"\\sqrt{x^2} = x\nx > 0").is_ok() && formula(b"x = (").is_err());
        assert!(manuscript(b"\\[ x = 1 \\]").is_ok() && manuscript(b"\\def\\a{\\a\\a} \\a").is_ok());
        assert!(manuscript(b"\0\x01\0\0\x02\0").is_err());
        assert!(table(b"u2,c\n0.35,0.2121\n").is_ok() && table(b"u2,c\n").is_err());
    }
}
