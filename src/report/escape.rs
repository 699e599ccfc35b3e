//! Keeps users' text from acting as markup, in each format.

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
