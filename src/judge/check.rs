//! One statement, from text to verdict.

use std::sync::OnceLock;

use super::{Assumption, Conditions, Given, Judgement};
use crate::expr::{self, Definitions, Scope};
use crate::{Error, Result};

/// Judges one statement, in LaTeX or plain text, under some assumptions. A symbol without any is real.
///
/// ```
/// use frontproof::{Verdict, check};
///
/// assert_eq!(check(r"\sqrt{x^2} = x", &["x > 0"])?.verdict, Verdict::Proved);
/// let judgement = check(r"\sqrt{x^2} = x", &[])?;
/// assert_eq!(judgement.verdict, Verdict::Refuted);
/// assert!(judgement.witness.unwrap().at[0].1.starts_with('-'));
/// # Ok::<(), frontproof::Error>(())
/// ```
pub fn check(statement: &str, assumptions: &[&str]) -> Result<Judgement> {
    assumptions.iter().fold(Given::default(), |given, text| given.assume(text)).check(statement)
}

/// Reads assumptions as the command line gives them, and declares the symbols that they name.
pub fn read_assumptions(texts: &[&str], scope: &mut Scope) -> Result<Vec<Assumption>> {
    read_assumptions_about(texts, scope, &Definitions::default())
}

/// The same for assumptions that may name unknown functions.
pub(super) fn read_assumptions_about(
    texts: &[&str],
    scope: &mut Scope,
    definitions: &Definitions,
) -> Result<Vec<Assumption>> {
    let place = |text: &str, error: Error| error.within("assumption", text);
    let split = texts
        .iter()
        .map(|text| Conditions::split(text, None).map_err(|error| place(text, error)))
        .collect::<Result<Vec<_>>>()?;
    // A name may be given by a complex one that is given later.
    let rounds = if texts.iter().any(|text| text.contains('i')) { texts.concat().matches('=').count() } else { 0 };
    for _ in 0..rounds.clamp(1, 8) {
        split.iter().for_each(|conditions| conditions.declare_in(scope, true));
    }
    let mut assumptions = Vec::new();
    for (conditions, text) in split.into_iter().zip(texts) {
        assumptions.extend(conditions.read(scope, definitions).map_err(|error| place(text, error))?);
    }
    Ok(assumptions)
}

/// Runs work that recurses over expressions. A caller's own thread pool is respected. Otherwise the work moves to
/// threads whose stacks hold the deepest expression that the limits allow.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: OnceLock<Option<rayon::ThreadPool>> = OnceLock::new();
    if rayon::current_thread_index().is_some() {
        return work();
    }
    match POOL.get_or_init(|| rayon::ThreadPoolBuilder::new().stack_size(expr::STACK_BYTES).build().ok()) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
