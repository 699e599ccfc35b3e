//! Keeps users' text from acting as markup, in each format.

use crate::expr::name::greek_name;

/// Control characters steer a terminal and are not allowed in XML. Direction overrides reorder what is shown.
fn is_printable(c: char) -> bool {
    !c.is_control() && !matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// The text on one line, with single spaces and only printable characters.
pub(super) fn line(text: &str) -> String {
    let words: Vec<_> = text.split_whitespace().collect();
    words.join(" ").chars().map(|c| if is_printable(c) { c } else { char::REPLACEMENT_CHARACTER }).collect()
}

fn substitute(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    line(text).chars().map(|c| replacement(c).unwrap_or_else(|| c.to_string())).collect()
}

/// For the content or a quoted attribute of an HTML or XML element.
pub(super) fn xml(text: &str) -> String {
    line(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub(super) fn markdown(text: &str) -> String {
    substitute(text, |c| match c {
        '<' | '>' | '&' => Some(xml(&c.to_string())),
        _ => "\\`*_[]|#~$!".contains(c).then(|| format!("\\{c}")),
    })
}

/// A Markdown code span, whose fence is longer than any run of backticks inside. It cannot stand in a table.
pub(super) fn markdown_code(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", line(text))
}

/// For LaTeX's running text. A character that its basic fonts lack is shown by its code, so that the note compiles.
pub(super) fn latex(text: &str) -> String {
    const SIGNS: &[(&str, &str)] = &[
        ("$", "\\$"),
        ("\\", "\\backslash"),
        ("{", "\\{"),
        ("}", "\\}"),
        ("<", "<"),
        (">", ">"),
        ("|", "|"),
        ("~", "\\sim"),
        ("−", "-"),
        ("×", "\\times"),
        ("·", "\\cdot"),
        ("±", "\\pm"),
        ("≤", "\\leq"),
        ("≥", "\\geq"),
        ("≠", "\\neq"),
        ("≈", "\\approx"),
        ("→", "\\to"),
        ("∞", "\\infty"),
        ("√", "\\surd"),
        ("∫", "\\int"),
        ("∂", "\\partial"),
        ("⟨", "\\langle"),
        ("⟩", "\\rangle"),
        ("′", "'"),
        ("∈", "\\in"),
        ("†", "\\dagger"),
    ];
    substitute(text, |c| {
        let digit = |digits: &str, script| Some(format!("{script}{}", digits.chars().position(|own| own == c)?));
        let math = (SIGNS.iter().find(|(sign, _)| sign.starts_with(c)).map(|(_, math)| (*math).to_owned()))
            .or_else(|| greek_name(c).map(|name| format!("\\{name}")))
            .or_else(|| digit("₀₁₂₃₄₅₆₇₈₉", '_'))
            .or_else(|| digit("⁰¹²³⁴⁵⁶⁷⁸⁹", '^'));
        match c {
            _ if math.is_some() => math.map(|math| format!("\\({math}\\)")),
            '#' | '%' | '&' | '_' => Some(format!("\\{c}")),
            '^' => Some("\\^{}".to_owned()),
            '[' | ']' | '`' => Some(format!("{{{c}}}")),
            _ if c.is_ascii() || "–—‘’“”…œŒšŠžŽčČřŘłŁ".contains(c) => None,
            'À'..='ÿ' if !"ÐÞðþ÷".contains(c) => None,
            _ => Some(format!("(U+{:04X})", u32::from(c))),
        }
    })
}

/// One word of a POSIX shell's command line.
pub(super) fn shell(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_./:".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}

/// A cell of text that a spreadsheet would otherwise run as a formula. Quoting is left to the CSV writer.
pub(super) fn cell(text: &str) -> String {
    let text = line(text);
    if text.starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}
