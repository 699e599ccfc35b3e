//! How other languages write a call.

use super::template::Guard;
use super::{Rule, Written};
use crate::expr::emit::Language;
use crate::expr::{Expr, Func, Kind};

/// Source code for a call. `#1` stands for the first argument, and a bare name takes all of them in order. Like a
/// rule, it may end in `if` and a condition.
#[derive(Clone, Copy)]
pub enum Code {
    Sympy(&'static str),
    Wolfram(&'static str),
    C(&'static str),
    Rust(&'static str),
    /// A rule that serves C and Rust.
    Doubles(&'static str),
    /// A rule that serves every language.
    Any(&'static str),
}

/// A call as one language can write it.
pub enum Source {
    /// The name of a function that takes the same arguments.
    Name(&'static str),
    /// Text with `#1`, `#2`, … for the arguments, which holds together as a call does.
    Pattern(&'static str),
    /// An equal expression in other functions.
    Formula(Expr),
    /// SymPy lacks the function, and can only carry its name.
    Undefined,
}

impl Func {
    /// The first way of writing the call that applies, and failing all of them, its definition.
    pub fn source(self, language: Language, args: &[Expr]) -> Option<Source> {
        let entry = self.entry();
        let written = &mut Written::default();
        for code in entry.code {
            match (*code, language) {
                (Code::Doubles(text), Language::C | Language::Rust) | (Code::Any(text), _) => {
                    let rule = Rule::read(text, entry.args);
                    if rule.guard.holds(written, args) {
                        return rule.formula.with(args).map(Source::Formula);
                    }
                }
                (Code::Sympy(text), Language::Sympy)
                | (Code::Wolfram(text), Language::Mathematica)
                | (Code::C(text), Language::C)
                | (Code::Rust(text), Language::Rust) => {
                    let (text, guard) = text.split_once(" if ").unwrap_or((text, ""));
                    if Guard::read(guard, entry.args).holds(written, args) {
                        return Some(if text.contains('#') { Source::Pattern(text) } else { Source::Name(text) });
                    }
                }
                _ => {}
            }
        }
        // A polynomial of a given degree is written out.
        let simpler = Rule::first(&self.formulas().rules, written, args).ok().flatten();
        let is_progress = |e: &Expr| !e.any(|kind| matches!(kind, Kind::Call(f, _) if *f == self));
        let formula = self.definition(args).or(simpler.filter(is_progress)).map(Source::Formula);
        formula.or((language == Language::Sympy).then_some(Source::Undefined))
    }
}
