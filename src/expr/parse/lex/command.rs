//! TeX's commands, fonts and environments. Only those listed here are dropped.

use super::{CASES, Equality, Gap, Lexer, MATRIX, Style, Tok};
use crate::Result;
use crate::expr::Relation;

const LAYOUT: &[&str] = &[
    "displaystyle",
    "textstyle",
    "scriptstyle",
    "limits",
    "nolimits",
    "nonumber",
    "notag",
    "allowbreak",
    "relax",
    "mathop",
    "mathord",
    "boxed",
    "ensuremath",
    "negthinspace",
    "strut",
    "mathstrut",
    "scriptscriptstyle",
    "smash",
    "mathbin",
    "mathrel",
    "hfill",
    "negmedspace",
    "negthickspace",
    "qedhere",
    "xspace",
];
const SPACES: &[&str] = &["thinspace", "medspace", "thickspace", "enspace", "space"];
const HIDDEN: &[&str] = &["vphantom", "hphantom", "phantom", "label", "tag", "hspace", "vspace", "color", "textcolor"];
const UPRIGHT: &[&str] = &["mathrm", "operatorname", "mathsf", "mathit", "textit", "mathnormal", "rm", "it"];
const PROSE: &[&str] = &["text", "textrm", "mbox", "hbox", "textup", "textnormal"];
const BOLD: &[&str] = &["mathbf", "boldsymbol", "bm", "textbf", "pmb", "vb", "mathbfit", "symbf"];
/// Environments that arrange a formula and add nothing to its meaning.
const ARRANGEMENTS: &[&str] = &[
    "equation",
    "displaymath",
    "math",
    "align",
    "aligned",
    "flalign",
    "split",
    "gather",
    "gathered",
    "multline",
    "multlined",
    "eqnarray",
    "dmath",
    "subequations",
];

impl<'a> Lexer<'a> {
    pub(super) fn command(&mut self) -> Result<()> {
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        match name {
            "" => self.control_symbol()?,
            "left" | "bigl" | "Bigl" | "biggl" | "Biggl" | "mleft" => self.delimiter(Tok::Open),
            "right" | "bigr" | "Bigr" | "biggr" | "Biggr" | "mright" => self.delimiter(Tok::Close),
            "big" | "Big" | "bigg" | "Bigg" | "middle" => {}
            "quad" | "qquad" => self.space(Gap::Wide),
            "begin" => self.begin()?,
            "end" => self.end()?,
            "cdot" | "vdot" | "dotproduct" | "bullet" => self.push_styled(Tok::Punct('*'), Style::Dot),
            "times" | "cross" | "crossproduct" => self.push_styled(Tok::Punct('*'), Style::Cross),
            "equiv" => self.equality(Equality::Identical),
            "coloneqq" | "coloneq" | "triangleq" | "defeq" => self.equality(Equality::DefinesLeft),
            "eqqcolon" | "eqcolon" => self.equality(Equality::DefinesRight),
            "degree" => self.character('°')?,
            "not" if self.take("=") => self.push(Tok::Rel(Relation::Unequal)),
            _ if LAYOUT.contains(&name) => {}
            _ if SPACES.contains(&name) => self.space(Gap::Visible),
            _ if HIDDEN.contains(&name) => self.skip_group()?,
            _ if UPRIGHT.contains(&name) => self.upright(name),
            _ if PROSE.contains(&name) || name == "qq" => self.prose()?,
            _ => self.push(command(name)),
        }
        Ok(())
    }

    fn control_symbol(&mut self) -> Result<()> {
        let Some(c) = self.rest().chars().next() else { return Err(self.error("the formula ends in a backslash")) };
        self.at += c.len_utf8();
        match c {
            '{' => self.push(Tok::Open('⦃')),
            '}' => self.push(Tok::Close('⦃')),
            '|' => self.push(Tok::Cmd("Vert".into())),
            ',' | ';' | ':' | '>' => self.space(Gap::Visible),
            '\\' => {
                self.skip_row_gap();
                self.push(Tok::Row);
            }
            '!' | '(' | ')' | '[' | ']' => self.space(Gap::Blank),
            c if c.is_whitespace() => self.space(Gap::Visible),
            _ => return Err(self.error(format!("`\\{c}` has no meaning in a formula"))),
        }
        Ok(())
    }

    /// Steps over the `[2pt]` of a line break. Any other bracket belongs to the next row.
    fn skip_row_gap(&mut self) {
        let Some(inside) = self.rest().strip_prefix('[') else { return };
        let unit = inside.trim_start_matches(|c: char| c.is_ascii_digit() || "-. ".contains(c));
        if unit.len() < inside.len() && ["pt]", "mm]", "cm]", "em]", "ex]"].iter().any(|end| unit.starts_with(end)) {
            self.at = self.text.len() - unit.len() + "pt]".len();
        }
    }

    /// What follows `\left` or `\right`. Only the delimiters whose side is not plain to see need care.
    fn delimiter(&mut self, side: fn(char) -> Tok) {
        self.take_while(char::is_whitespace);
        if self.take("<") || self.take(">") {
            self.push(side('⟨'));
        } else if self.take("|") || self.take("\\vert") {
            self.push(side('|'));
        } else if self.take("\\|") || self.take("\\Vert") {
            self.push(side('‖'));
        } else if self.take(".") {
            self.push(side('.'));
        }
    }

    fn environment_name(&mut self) -> Result<&'a str> {
        self.take_while(char::is_whitespace);
        let opened = self.take("{");
        let name = self.take_while(|c| c.is_ascii_alphabetic() || c == '*');
        if opened && self.take("}") { Ok(name) } else { Err(self.error("expected the name of an environment")) }
    }

    fn begin(&mut self) -> Result<()> {
        let name = self.environment_name()?;
        let brackets: &[char] = match name.trim_end_matches('*').replace("small", "").as_str() {
            "matrix" | "pmatrix" | "bmatrix" | "Bmatrix" | "array" => &[MATRIX],
            "vmatrix" => &['|', MATRIX],
            "Vmatrix" => &['‖', MATRIX],
            "cases" | "dcases" => &[CASES],
            other if ARRANGEMENTS.contains(&other) => &[],
            _ => return Err(self.error(format!("unknown environment `{name}`"))),
        };
        if name.ends_with("matrix*") && ["[r]", "[l]", "[c]"].iter().any(|option| self.rest().starts_with(option)) {
            self.at += "[r]".len();
        }
        if name == "array" {
            self.skip_group()?;
        }
        self.spelt(brackets.iter().map(|kind| Tok::Open(*kind)));
        self.environments.push((name, brackets.iter().rev().map(|kind| Tok::Close(*kind)).collect()));
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let name = self.environment_name()?;
        match self.environments.pop() {
            Some((open, closers)) if open == name => self.spelt(closers),
            None if ARRANGEMENTS.contains(&name.trim_end_matches('*')) => {}
            _ => return Err(self.error(format!("no environment `{name}` is open here"))),
        }
        Ok(())
    }

    fn skip_group(&mut self) -> Result<()> {
        self.take("*");
        self.take_while(char::is_whitespace);
        let (mut depth, mut escaped) = (0, false);
        for (offset, c) in self.rest().char_indices() {
            depth += if escaped { 0 } else { i32::from(c == '{') - i32::from(c == '}') };
            escaped = c == '\\' && !escaped;
            if depth <= 0 {
                self.at += offset + c.len_utf8();
                return Ok(());
            }
        }
        Err(self.error("the argument of this command is never closed"))
    }

    /// Letters alone become a word. Anything else is read as if the font were not there.
    fn upright(&mut self, font: &str) {
        self.take("*");
        self.take_while(char::is_whitespace);
        let before = self.at;
        let braced = self.take("{");
        self.take_while(char::is_whitespace);
        let word = self.take_while(|c| c.is_ascii_alphabetic());
        if word == "const" {
            self.take(".");
        }
        self.take_while(char::is_whitespace);
        if !word.is_empty() && if braced { self.take("}") } else { word.len() == 1 || font == "rm" } {
            // `{\rm d}` is the word alone, not a group that holds it.
            if font == "rm" && self.tokens.last().is_some_and(|last| last.tok == Tok::Open('{')) {
                let scripted = self.tokens.iter().rev().nth(1).is_some_and(|t| matches!(t.tok, Tok::Punct('_' | '^')));
                if !scripted && self.take("}") {
                    self.tokens.pop();
                }
            }
            match (font, word) {
                ("operatorname", _) => self.push_styled(Tok::Word(word.into()), Style::Operator),
                ("mathsf", _) => self.push_styled(Tok::Word(word.into()), Style::SansSerif),
                (_, "dx" | "dy" | "dz" | "dt" | "dr" | "du") if !self.in_script() => {
                    self.push(Tok::Word("d".into()));
                    self.spelt(word.chars().skip(1).map(Tok::Letter));
                }
                _ => self.push(Tok::Word(word.into())),
            }
        } else {
            self.at = before;
        }
    }

    fn in_script(&self) -> bool {
        let before = self.tokens.iter().rev().take(2).find(|token| token.tok != Tok::Open('{'));
        before.is_some_and(|token| matches!(token.tok, Tok::Punct('_' | '^')))
    }

    /// In `\text{…}` each run of letters is a word, except between dollars.
    fn prose(&mut self) -> Result<()> {
        self.take_while(char::is_whitespace);
        let inside = self.rest().strip_prefix('{').and_then(|rest| Some(&rest[..rest.find(['{', '}'])?]));
        let Some(inside) = inside.filter(|inside| self.rest()[1 + inside.len()..].starts_with('}')) else {
            self.upright("text");
            return Ok(());
        };
        let one_word = inside.trim().bytes().all(|byte| byte.is_ascii_alphabetic());
        let grouped = !one_word && self.tokens.last().is_some_and(|last| matches!(last.tok, Tok::Punct('_' | '^')));
        let (opening, end, mut in_math) = (self.start, self.at + 1 + inside.len(), false);
        self.at += 1;
        if grouped {
            self.push(Tok::Open('{'));
        }
        while let Some(c) = self.rest().chars().next().filter(|_| self.at < end) {
            self.start = if one_word { opening } else { self.at };
            if c.is_ascii_alphabetic() && !in_math {
                let word = self.take_while(|c| c.is_ascii_alphabetic());
                self.push_styled(Tok::Word(word.into()), Style::Prose);
            } else {
                in_math ^= c == '$';
                self.at += c.len_utf8();
                self.character(c)?;
            }
        }
        self.take("}");
        if grouped {
            self.push(Tok::Close('{'));
        } else if let Some(word) = self.tokens.last_mut().filter(|last| last.span.start == opening) {
            word.span.end = self.at;
        }
        Ok(())
    }
}

/// The token of a control word that takes no argument.
fn command(name: &str) -> Tok {
    let same_as = |name: &str| Tok::Cmd(name.into());
    match name {
        "dfrac" | "tfrac" | "cfrac" | "nicefrac" | "sfrac" | "flatfrac" => same_as("frac"),
        "dbinom" | "tbinom" => same_as("binom"),
        "intop" => same_as("int"),
        "rightarrow" | "longrightarrow" => same_as("to"),
        "ldots" | "cdots" | "dotsb" | "dotsc" | "dotso" | "dotsm" => same_as("dots"),
        "dag" => same_as("dagger"),
        "intercal" => same_as("top"),
        "va" | "overrightarrow" => same_as("vec"),
        "mathds" | "mathbbm" => same_as("mathbb"),
        _ if BOLD.contains(&name) => same_as("mathbf"),
        "ast" => Tok::Punct('*'),
        "div" => Tok::Punct('/'),
        "le" | "leq" | "leqslant" | "leqq" => Tok::Rel(Relation::AtMost),
        "ge" | "geq" | "geqslant" | "geqq" => Tok::Rel(Relation::AtLeast),
        "lt" => Tok::Rel(Relation::Less),
        "gt" => Tok::Rel(Relation::Greater),
        "ne" | "neq" => Tok::Rel(Relation::Unequal),
        "approx" | "sim" | "simeq" => Tok::Rel(Relation::Asymptotic),
        "langle" => Tok::Open('⟨'),
        "rangle" => Tok::Close('⟨'),
        "lfloor" => Tok::Open('⌊'),
        "rfloor" => Tok::Close('⌊'),
        "lceil" => Tok::Open('⌈'),
        "rceil" => Tok::Close('⌈'),
        "lvert" => Tok::Open('|'),
        "rvert" => Tok::Close('|'),
        "lVert" => Tok::Open('‖'),
        "rVert" => Tok::Close('‖'),
        "lbrace" => Tok::Open('⦃'),
        "rbrace" => Tok::Close('⦃'),
        "lbrack" => Tok::Open('['),
        "rbrack" => Tok::Close('['),
        "vert" => Tok::Bar,
        _ => same_as(name),
    }
}
