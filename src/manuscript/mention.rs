//! Finds the names in a formula as they are written, before anything is known of what they mean.

use std::ops::Range;

use super::cursor::Cursor;

const GREEK: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu \
                     xi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda \
                     Xi Pi Sigma Upsilon Phi Psi Omega ell hbar";
/// Accents and fonts that make another name of a letter, each with the suffix that it adds.
const ACCENTS: [(&str, &str); 11] = [
    ("\\bar", "bar"),
    ("\\overline", "bar"),
    ("\\tilde", "tilde"),
    ("\\widetilde", "tilde"),
    ("\\hat", "hat"),
    ("\\widehat", "hat"),
    ("\\check", "check"),
    ("\\mathcal", "cal"),
    ("\\mathscr", "cal"),
    ("\\mathfrak", "frak"),
    ("\\mathbb", "bb"),
];
const BOLD: [&str; 7] = ["\\mathbf", "\\boldsymbol", "\\bm", "\\vec", "\\textbf", "\\vb", "\\pmb"];
/// Commands whose argument holds words, and no names.
const WORDS: [&str; 12] = [
    "\\text",
    "\\mathrm",
    "\\textrm",
    "\\operatorname",
    "\\mbox",
    "\\mathsf",
    "\\textup",
    "\\textnormal",
    "\\begin",
    "\\end",
    "\\si",
    "\\unit",
];
const SIZES: [&str; 9] = ["\\left", "\\big", "\\Big", "\\bigg", "\\Bigg", "\\bigl", "\\Bigl", "\\biggl", "\\Biggl"];
/// Accents within accents go no deeper.
const MAX_DEPTH: usize = 4;

/// A letter with all that is attached to it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mention {
    /// The letter with its accents, scripts and primes.
    pub range: Range<usize>,
    /// The letter with its accents other than dots: `u`, `phi`, `cbar`.
    pub stem: String,
    pub bold: bool,
    pub dots: usize,
    pub primes: usize,
    /// The inside of the subscript.
    pub subscript: Option<Range<usize>>,
    /// A superscript that is no power: `star`, `dagger`, `(1)`, a sign or a word.
    pub mark: Option<String>,
    /// The inside of any other superscript.
    pub exponent: Option<Range<usize>>,
    pub bracket: Option<Bracket>,
}

/// The round bracket that follows a name.
#[derive(Clone, Debug)]
pub(crate) struct Bracket {
    pub inside: Range<usize>,
    pub end: usize,
}

/// The names of `text[range]` from left to right, without those in the scripts of a name.
pub(crate) fn mentions(text: &str, range: Range<usize>) -> Vec<Mention> {
    let mut cursor = Cursor::new(&text[..range.end]);
    cursor.at = range.start;
    let (mut found, mut is_script) = (Vec::new(), false);
    loop {
        let mut ahead = cursor.clone();
        if let Some(mention) = mention(text, &mut ahead, is_script, 0) {
            (cursor, is_script) = (ahead, false);
            found.push(mention);
            continue;
        }
        let Some((_, token)) = cursor.next() else { return found };
        is_script = matches!(token, "^" | "_") || is_script && token == " ";
        if WORDS.contains(&token) {
            cursor.options();
            if script(&mut cursor).is_none() {
                return found;
            }
            if cursor.rest().starts_with("{c") || cursor.rest().starts_with("{l") || cursor.rest().starts_with("{r") {
                // The columns of an `array`.
                cursor.at += usize::from(token == "\\begin") * cursor.rest().find('}').unwrap_or(0);
            }
        } else if matches!(token, "\\num" | "\\SI") {
            cursor.options();
            cursor.group();
            if token == "\\SI" {
                cursor.group();
            }
        } else if token == "\\qty" {
            // With one group it is a bracket, and with two a quantity.
            let mut ahead = cursor.clone();
            if ahead.group().is_some() && ahead.group().is_some() {
                cursor = ahead;
            }
        } else if token == "\\rm" {
            cursor.at += cursor.rest().find(|c: char| !c.is_ascii_alphabetic() && c != ' ').unwrap_or(0);
        }
    }
}

/// The name at the cursor. One that is itself a script without braces has nothing attached.
fn mention(text: &str, cursor: &mut Cursor, is_script: bool, depth: usize) -> Option<Mention> {
    let (start, token) = cursor.next()?;
    let accent = ACCENTS.iter().find(|(command, _)| *command == token).map(|(_, suffix)| *suffix);
    let dots = ["\\dot", "\\ddot", "\\dddot"].iter().position(|command| *command == token).map_or(0, |at| at + 1);
    let mut found = if accent.is_some() || dots > 0 || BOLD.contains(&token) {
        let inner = script(cursor).filter(|_| depth < MAX_DEPTH)?;
        let mut inside = Cursor::new(text[..inner.end].trim_end());
        inside.at = inner.end - text[inner].trim_start().len();
        let own = mention(text, &mut inside, false, depth + 1).filter(|own| own.exponent.is_none())?;
        if !inside.rest().is_empty() {
            return None;
        }
        Mention {
            stem: own.stem + accent.unwrap_or(""),
            dots: own.dots + dots,
            bold: own.bold || BOLD.contains(&token),
            ..own
        }
    } else {
        let is_greek = token.strip_prefix('\\').is_some_and(|name| GREEK.split_whitespace().any(|own| own == name));
        if !is_greek && !token.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        Mention { stem: token.trim_start_matches('\\').to_owned(), ..Mention::default() }
    };
    if !is_script {
        while attach(text, cursor, &mut found).is_some() {}
        found.bracket = bracket(cursor.clone());
    }
    Some(Mention { range: start..cursor.at, ..found })
}

/// Steps over one prime or script, if one follows that the name can still take.
fn attach(text: &str, cursor: &mut Cursor, name: &mut Mention) -> Option<()> {
    let mut ahead = cursor.clone();
    match ahead.solid()? {
        "'" => name.primes += 1,
        "_" if name.subscript.is_none() => name.subscript = Some(script(&mut ahead)?),
        "^" if name.exponent.is_none() => {
            let mut inside = script(&mut ahead)?;
            while let Some(rest) = text[inside.clone()].trim_start().strip_prefix("\\prime") {
                (name.primes, inside.start) = (name.primes + 1, inside.end - rest.len());
            }
            let written = text[inside.clone()].trim();
            let starred = ["*", "\\ast", "\\star"].iter().find_map(|star| written.strip_prefix(star));
            if let Some(rest) = starred {
                name.mark = Some("star".into());
                name.exponent = Some(inside.end - rest.len()..inside.end).filter(|_| !rest.is_empty());
            } else if is_label(written) {
                name.mark = Some(spelling(written));
            } else if !written.is_empty() {
                name.exponent = Some(inside);
            }
        }
        _ => return None,
    }
    *cursor = ahead;
    Some(())
}

fn is_label(superscript: &str) -> bool {
    let order = superscript.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    matches!(superscript, "+" | "-" | "\\pm" | "\\mp" | "\\dagger" | "\\circ")
        || order.is_some_and(|order| order.chars().all(char::is_alphanumeric))
        || ["\\text", "\\mathrm", "\\rm"].iter().any(|font| superscript.starts_with(font)) && superscript.len() > 10
}

/// The inside of the group that comes next, or the next token. A font takes its own argument along.
fn script(cursor: &mut Cursor) -> Option<Range<usize>> {
    if let Some(inside) = cursor.group() {
        return Some(inside);
    }
    let token = cursor.solid()?;
    let start = cursor.at - token.len();
    if WORDS.contains(&token) || ACCENTS.iter().any(|(command, _)| *command == token) {
        let _argument = cursor.group().is_some() || cursor.solid().is_some();
    }
    Some(start..cursor.at)
}

fn bracket(mut cursor: Cursor) -> Option<Bracket> {
    cursor.eat("\\!");
    let mut token = cursor.solid()?;
    if SIZES.contains(&token) {
        token = cursor.solid()?;
    }
    if token != "(" {
        return None;
    }
    let (start, mut depth, mut size_at) = (cursor.at, 0usize, None);
    while let Some((at, token)) = cursor.next() {
        match token {
            "(" => depth += 1,
            ")" if depth == 0 => return Some(Bracket { inside: start..size_at.unwrap_or(at), end: cursor.at }),
            ")" => depth -= 1,
            " " => continue,
            _ => {}
        }
        size_at = Some(at).filter(|_| token == "\\right" || token.to_lowercase().starts_with("\\big"));
    }
    None
}

/// A script as part of a name: `\mathrm{max}` is `max`, and `n+1` is `nplus1`.
pub(crate) fn spelling(script: &str) -> String {
    let mut spelt = String::new();
    for (_, token) in Cursor::new(script) {
        match token {
            "+" => spelt += "plus",
            "-" => spelt += "minus",
            "*" => spelt += "star",
            "'" => spelt += "prime",
            "," => spelt += "_",
            "(" | ")" => spelt += token,
            "\\rm" | "\\it" | "\\mathit" | "\\textit" => {}
            _ if WORDS.contains(&token) => {}
            _ => spelt.extend(token.chars().filter(|c| c.is_alphanumeric())),
        }
    }
    spelt
}
