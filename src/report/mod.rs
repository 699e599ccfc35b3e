//! Text, JSON, JUnit, Markdown, HTML, LaTeX and plots of finished results.

mod escape;
mod json;
mod junit;
mod markdown;
pub(crate) mod plot;
mod terminal;
mod wording;

pub(crate) use json::{audit_json, check_json};
pub(crate) use junit::audit_junit;
pub(crate) use markdown::audit_markdown;
pub(crate) use terminal::{audit_text, check_text};
