//! The remedies of the library's errors, in terms of options.

use crate::Error;
use crate::error::Remedy;

/// Advises the option that gets past an error. Only a command that `takes_point` has `--at` and `--vary`.
pub fn with_options(error: Error, takes_point: bool) -> Error {
    let advice = match error.remedy() {
        None => return error,
        Some(Remedy::GiveValue(_) | Remedy::VaryMedium | Remedy::GiveStates) if !takes_point => return error,
        Some(Remedy::GiveValue(name)) => &format!("give it a value with --at {name}=VALUE"),
        Some(Remedy::VaryMedium) => "give --vary u1|u2|u3|k|D, --kappa or --reaction",
        Some(Remedy::GiveStates) => "--states gives the two stable states, roughly",
        Some(Remedy::NameHeading) => "say what a heading stands for with --column HEADING=FORMULA",
        Some(Remedy::ChooseDecimalMark) => "say which with --decimal point or --decimal comma",
        Some(Remedy::ChooseLanguage) => "choose another language with --emit",
        Some(Remedy::GiveManuscript) if takes_point => return error,
        Some(Remedy::GiveManuscript) => "add `manuscript = \"paper.tex\"` to the file, or pass `--source`",
        Some(Remedy::ResumeOrDelete) => "add --resume to complete it, or delete it to start again",
        Some(Remedy::Resume) => "the finished rows are kept, and --resume completes the file",
    };
    error.help(advice)
}
