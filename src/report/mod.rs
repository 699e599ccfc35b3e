//! Text, JSON, JUnit, Markdown, SARIF, HTML, LaTeX and plots of finished results.

mod erratum;
mod escape;
mod figure;
mod json;
mod junit;
mod markdown;
mod page;
mod paper;
pub(crate) mod plot;
mod sarif;
mod terminal;
mod typeset;
mod wording;

pub(crate) use erratum::erratum;
pub(crate) use figure::Gallery;
pub(crate) use json::{audit_json, check_json};
pub(crate) use junit::audit_junit;
pub(crate) use markdown::audit_markdown;
pub(crate) use page::{GENERATOR, audit_page, paper_page};
pub(crate) use paper::{paper_markdown, paper_summary, paper_text};
pub(crate) use sarif::audit_sarif;
pub(crate) use terminal::{audit_text, check_text};
pub(crate) use wording::counted;
