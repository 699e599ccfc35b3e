//! TeX's grammar of a formula, which is stricter than that of the MathML writer.
//!
//! Authors write `x_\max` and `x^2'`, which TeX refuses. The meaning is clear, so the missing braces are put in.

use crate::expr::name;

/// Commands without an argument that LaTeX with `amsmath` and the MathML writer both know, Greek letters apart.
const SIGNS: &str = "langle rangle int sum lim to rightarrow infty partial cdot times pm mp leq geq le ge neq ne approx \
    sim ll gg in dagger prime quad exp ln log sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan max min \
    arg lfloor rfloor lceil rceil , ; { }";
const DELIMITERS: &str = r"( ) [ ] | . / \{ \} \langle \rangle \lfloor \rfloor \lceil \rceil";
/// The accents that `amsmath` stacks by looking into their arguments.
const STACKED: &str = "bar tilde hat dot ddot widetilde widehat";
/// TeX allows 255 levels of groups, and some commands open several.
const MAX_DEPTH: usize = 50;

/// The formula in a form that TeX accepts, or nothing if it is more or less than a formula. One that TeX accepts
/// already is mostly left as it is.
pub(super) fn compilable(latex: &str) -> Option<String> {
    if !latex.bytes().all(|byte| (b' '..b'~').contains(&byte) && !b"#$%&\"`".contains(&byte)) {
        return None;
    }
    Reader { rest: latex, depth: 0 }.list("")
}

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|own| own == word)
}

fn is_accent(command: &str) -> bool {
    command != "mathscr" && name::ACCENTS.iter().any(|(accent, _)| *accent == command)
}

/// `amsmath` fails on most accents within accents. Two on one letter, as in `\dot{\hat{x}}`, are safe.
fn can_be_accented(argument: &str) -> bool {
    let is_stacked = |word: &str| is_among(STACKED, word);
    let inner = argument.strip_prefix("{\\").and_then(|rest| rest.strip_suffix("}}")?.split_once('{'));
    inner.is_some_and(|(_, letter)| letter.chars().all(|c| c.is_ascii_alphabetic() || c == '\\'))
        || !argument.split(|c: char| !c.is_ascii_alphabetic()).any(is_stacked)
}

/// The scripts that the last atom has. A run of primes is a superscript.
#[derive(Clone, Copy, Default)]
struct Scripts {
    above: bool,
    below: bool,
    primed: bool,
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Reader<'a> {
    /// A command or a character. It is empty at the end.
    fn peek(&self) -> &'a str {
        let letters = |name: &str| name.bytes().take_while(u8::is_ascii_alphabetic).count().max(1);
        &self.rest[..self.rest.len().min(1 + self.rest.strip_prefix('\\').map_or(0, letters))]
    }

    fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = &self.rest[token.len()..];
        token
    }

    fn spaces(&mut self) -> &'a str {
        let (spaces, rest) = self.rest.split_at(self.rest.len() - self.rest.trim_start().len());
        self.rest = rest;
        spaces
    }

    /// Atoms with their scripts, up to the token `end`, which is taken too.
    fn list(&mut self, end: &str) -> Option<String> {
        let (mut out, mut scripts) = (String::new(), Scripts::default());
        // TeX drops the braces around an accented letter, so a script inside them would meet one outside.
        let mut hides_script = false;
        loop {
            out += self.spaces();
            let token = self.peek();
            if token == end {
                self.take();
                return Some(out);
            }
            if !matches!(token, "^" | "_" | "'") {
                let atom = self.atom()?;
                let is_accented = atom.split(|c: char| !c.is_ascii_alphabetic()).any(is_accent);
                let is_group = atom.ends_with('}') && !atom.starts_with("\\frac") && !atom.starts_with("\\sqrt");
                hides_script = is_group && is_accented && atom.contains(['^', '_', '\'']);
                scripts = Scripts::default();
                out += &atom;
                continue;
            }
            self.take();
            let continues_primes = token != "_" && out.ends_with('\'');
            let is_second = if token == "_" { scripts.below } else { scripts.above && !continues_primes };
            if is_second && token != "'" && !scripts.primed {
                return None;
            }
            if is_second || std::mem::take(&mut hides_script) {
                out += "{}";
                scripts = Scripts::default();
            }
            out += token;
            match token {
                "_" => scripts.below = true,
                "^" => scripts.above = true,
                _ => (scripts.above, scripts.primed) = (true, true),
            }
            if token != "'" {
                out += &self.script()?;
            }
        }
    }

    fn script(&mut self) -> Option<String> {
        self.spaces();
        let token = self.peek();
        let is_letter = token.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if is_letter || token.strip_prefix('\\').is_some_and(name::is_greek) { self.atom() } else { self.argument() }
    }

    /// One atom, in braces.
    fn argument(&mut self) -> Option<String> {
        self.spaces();
        let is_braced = self.peek() == "{";
        let atom = self.atom()?;
        Some(if is_braced { atom } else { format!("{{{atom}}}") })
    }

    fn atom(&mut self) -> Option<String> {
        if self.depth == MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let token = self.take();
        let rest = match (token, token.strip_prefix('\\')) {
            ("" | "}" | "^" | "_" | "'", _) => return None,
            ("{", _) => self.list("}")? + "}",
            (_, Some(command)) => self.arguments_of(command)?,
            _ => String::new(),
        };
        self.depth -= 1;
        Some(format!("{token}{rest}"))
    }

    fn arguments_of(&mut self, command: &str) -> Option<String> {
        match command {
            "left" => Some(format!("{}{}\\right{}", self.delimiter()?, self.list("\\right")?, self.delimiter()?)),
            "frac" | "tfrac" | "dfrac" => Some(self.argument()? + &self.argument()?),
            "sqrt" => Some(self.index()? + &self.argument()?),
            "mathrm" => self.argument(),
            // The MathML writer copies an operator's name as it stands.
            "operatorname" => {
                self.argument().filter(|name| name[1..name.len() - 1].bytes().all(|byte| byte.is_ascii_alphanumeric()))
            }
            _ if is_among(STACKED, command) => self.argument().filter(|argument| can_be_accented(argument)),
            _ if is_accent(command) => self.argument(),
            _ if name::is_greek(command) || is_among(SIGNS, command) => Some(String::new()),
            _ => None,
        }
    }

    fn delimiter(&mut self) -> Option<&'a str> {
        self.spaces();
        Some(self.take()).filter(|token| is_among(DELIMITERS, token))
    }

    /// The index of a root, if it has one. LaTeX ends it at the first `]` that no braces hide.
    fn index(&mut self) -> Option<String> {
        self.spaces();
        if self.peek() != "[" {
            return Some(String::new());
        }
        self.take();
        let index = self.list("]")?;
        Some(if index.contains(']') { format!("[{{{index}}}]") } else { format!("[{index}]") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn missing_braces_are_put_in_and_other_faults_refused() {
        for (typed, set) in [
            (r"x_\max", Some(r"x_{\max}")),
            (r"x^2'", Some(r"x^2{}'")),
            (r"x'_1^2", Some(r"x'_1{}^2")),
            (r"x''^2_\mu", Some(r"x''^2_\mu")),
            (r"x^\sqrt2", Some(r"x^{\sqrt{2}}")),
            (r"{\hat x^2}^3", Some(r"{\hat{x}^2}{}^3")),
            (r"\sqrt[\sqrt[3]{2}]{x}", Some(r"\sqrt[{\sqrt[3]{2}}]{x}")),
            (r"\dot{\hat\psi}", Some(r"\dot{\hat{\psi}}")),
            (r"\bar{\widetilde{\hat{x}}}", None),
            (r"x^2^3", None),
            (r"x^", None),
            (r"\frac{a}", None),
            (r"\left x\right)", None),
            (r"{\left(x}\right)", None),
        ] {
            assert_eq!(compilable(typed).as_deref(), set, "{typed}");
        }
    }
}
