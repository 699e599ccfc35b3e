//! Superscripts that are part of a name, and marks that conjugate.

use super::Parser;
use super::doubt::Doubt;
use super::lex::{Gap, Tok};
use crate::Result;
use crate::expr::{Expr, Func, Kind, Name};

/// Signs that are never a power.
const SIGNS: &[&str] = &["dagger", "ddagger", "perp", "parallel", "sharp", "flat", "uparrow", "downarrow"];
const TENSOR_INDICES: &[[&str; 2]] = &[["mu", "nu"], ["rho", "sigma"], ["nu", "rho"], ["mu", "rho"], ["i", "j"]];
const LONGEST_ORDER: usize = 8;

impl Parser<'_> {
    /// The superscript at hand as the text of a label, and how many tokens it takes, if it could be one.
    pub(super) fn mark(&self) -> Option<(String, usize)> {
        if *self.peek() != Tok::Punct('^') {
            return None;
        }
        if let Some((word, length)) = self.word_at(self.at + 1).filter(|(_, length)| !self.latex && *length > 1) {
            return Some((word, 1 + length));
        }
        let (inside, after) = self.script_at(self.at, '^')?;
        let is_order = self.token(inside.start).tok == Tok::Open('(')
            && self.group_length(inside.start) == Some(inside.len())
            && inside.len() <= LONGEST_ORDER;
        let mark = match &self.tokens[inside.clone()] {
            [only] if !matches!(only.tok, Tok::Digit(_)) || self.is_manuscript() => self.spelling(inside).ok()?,
            _ if is_order => format!("({})", self.spelling(inside.start + 1..inside.end - 1).ok()?),
            _ => return None,
        };
        (mark != "prime").then_some((mark, after - self.at))
    }

    /// The name with the superscript at hand, if that is a label.
    pub(super) fn with_label(&mut self, name: String) -> String {
        let Some((mark, length)) = self.mark() else { return name };
        let labelled = format!("{name}^{mark}");
        if !self.declared(&labelled) && !self.is_label(&name, &mark, length) {
            return name;
        }
        self.at += length;
        labelled
    }

    pub(super) fn is_manuscript(&self) -> bool {
        self.scope.latex && self.scope.suggest
    }

    fn is_label(&mut self, name: &str, mark: &str, length: usize) -> bool {
        if self.scope.matrices.contains(name)
            || matches!(name, "e" | "i" | "pi")
                && !self.declared(name)
                && mark != "star"
                && (name != "pi" || length == 2 || !matches!(mark, "plus" | "minus"))
        {
            return false;
        }
        let is_upright = (1..length).any(|offset| matches!(self.ahead(offset), Tok::Word(_)));
        match mark {
            _ if SIGNS.contains(&mark) => true,
            "star" => !self.star_conjugates(name),
            "plus" | "minus" => self.is_sign_label(name, mark, length),
            "circ" => name.starts_with(char::is_uppercase),
            _ if mark.starts_with('(') => self.is_order_label(name, mark),
            // No paper prints the powers 0 and 1, so those and their neighbours number components.
            "0" | "1" => {
                self.found.numbered.insert(name.into());
                true
            }
            "2" | "3" => self.evidence().numbered.contains(name),
            "e" | "i" => false,
            _ => is_upright && !self.declared(mark),
        }
    }

    /// `w^+` is a name, and `x^-2` a power.
    fn is_sign_label(&mut self, name: &str, mark: &str, length: usize) -> bool {
        let is_braced = length > 2;
        let is_operand =
            matches!(self.ahead(length), Tok::Digit(_) | Tok::Letter(_) | Tok::Cmd(_) | Tok::Open(_) | Tok::Punct('.'));
        let is_plain = is_braced || !is_operand || self.gap(length) != Gap::None;
        if is_plain || mark == "plus" && !matches!(self.ahead(length), Tok::Digit(_)) {
            self.found.signed.insert(name.into());
            return true;
        }
        !matches!(self.ahead(length), Tok::Digit(_)) && self.evidence().signed.contains(name)
    }

    /// `x^{(1)}` is a name, and `x^{(2)}` may be a power. On a function of one variable it is a derivative.
    fn is_order_label(&mut self, name: &str, mark: &str) -> bool {
        let order = &mark[1..mark.len() - 1];
        let has_commas = (0..LONGEST_ORDER).any(|offset| {
            *self.ahead(offset) == Tok::Punct(',')
                && self.script_at(self.at, '^').is_some_and(|(inside, _)| inside.contains(&(self.at + offset)))
        });
        let is_function = self.scope.functions.contains(name)
            || self
                .unknown(name)
                .is_some_and(|function| has_commas || function.parameters.len() == function.indices + 1);
        if order == "0" || order == "1" {
            self.found.ordered.insert(name.into());
        }
        if is_function {
            return self.scope.suggest && self.unknown(name).is_some() && self.evidence().ordered.contains(name);
        }
        let is_simple =
            order.bytes().all(|byte| byte.is_ascii_digit()) || order.len() == 1 || crate::expr::name::is_greek(order);
        if has_commas || order == "0" || order == "1" || self.evidence().ordered.contains(name) {
            return true;
        }
        if !is_simple || self.scope.suggest || self.unknown(name).is_some() {
            return is_simple;
        }
        let advice = format!("`{name}^{{{mark}}}` is read as a name of its own: write `^{{{order}}}` for a power");
        !self.declared(name) && !self.doubt(Doubt::Label, advice)
    }

    /// A star conjugates a complex symbol. On any other it marks a name, such as that of a steady state.
    fn star_conjugates(&mut self, name: &str) -> bool {
        self.found.starred.insert(name.into());
        if self.scope.complex.contains(name) {
            return true;
        }
        let evidence = self.evidence();
        let may_be_complex = evidence.conjugated.contains(name) || evidence.imaginary && evidence.alone.contains(name);
        let advice = format!("`{name}^*` is read as a name of its own: assume `{name} complex` for the conjugate");
        may_be_complex && self.doubt(Doubt::Star, advice)
    }

    /// Whether this reading takes the `^T` at hand for a transpose, as it may be on capitals alone.
    pub(super) fn may_be_transposed(&mut self, value: &Expr) -> bool {
        let symbols = value.symbols();
        let is_capital = |name: &Name| name.starts_with(char::is_uppercase) && !self.declared(name);
        let advice = "`^T` is read as a power: give the entries of a matrix to transpose it";
        !symbols.is_empty()
            && symbols.iter().all(is_capital)
            && !self.declared("T")
            && self.doubt(Doubt::Transpose, advice.into())
    }

    /// The `\mu\nu` of `T^{\mu\nu}` is no exponent.
    pub(super) fn check_not_tensor(&self, value: &Expr, start: usize) -> Result<()> {
        let letters =
            self.script_at(self.at, '^').and_then(|(inside, _)| self.variables_in(inside)).unwrap_or_default();
        let Some(name) = value.as_symbol().filter(|_| letters.iter().all(|letter| !self.declared(letter))) else {
            return Ok(());
        };
        let is_pair = |pair: &[Name]| {
            TENSOR_INDICES.contains(&[&*pair[0], &*pair[1]]) || TENSOR_INDICES.contains(&[&*pair[1], &*pair[0]])
        };
        if letters.windows(2).any(is_pair) && !self.declared(name) {
            return Err(self
                .error_from(start, "this looks like a tensor, whose indices are not read")
                .help("write its components"));
        }
        Ok(())
    }

    pub(super) fn conjugate_by_star(&mut self, value: Expr, start: usize) -> Kind {
        if self.token(start).tok == Tok::Open('(') || self.token(start).tok == Tok::Open('[') {
            let symbols = value.symbols();
            let is_complex = |kind: &Kind| match kind {
                Kind::Sym(name) | Kind::Apply { name, .. } => self.scope.complex.contains(name),
                other => *other == Kind::Const(crate::expr::Constant::I),
            };
            if !value.any(is_complex) && !value.has_matrices() && !symbols.is_empty() {
                self.found.conjugated.extend(symbols.iter().cloned());
                self.found.starred.extend(symbols);
                let error = self.error_from(start, "a star conjugates this, but nothing in it is complex");
                self.refuse(error.help("add an assumption such as `z complex`"));
            }
        }
        Kind::Call(Func::Conj, vec![value])
    }

    /// A bar over a complex symbol or over more than a name.
    pub(super) fn overline(&mut self) -> Result<Option<Expr>> {
        let start = self.at;
        if !self.is_command(0, "bar") && !self.is_command(0, "overline") {
            return Ok(None);
        }
        let length = self.group_length(start + 1).unwrap_or(1);
        let inside = if length == 1 { start + 1..start + 2 } else { start + 2..start + length };
        let Ok(stem) = self.within(inside, Self::name) else {
            self.at += 1;
            let inner = self.script()?;
            return self.node(Kind::Call(Func::Conj, vec![inner]), start).map(Some);
        };
        self.at = start + 1 + length;
        let name = self.with_subscripts(stem.clone())?;
        let root = name.split('_').next().unwrap_or_default();
        let is_complex =
            self.scope.complex.contains(&name) || self.scope.complex.contains(root) && self.unknown(root).is_some();
        let is_constant = matches!(name.as_str(), "i" | "e" | "pi") && !self.declared(&name);
        if !is_complex && !is_constant || self.declared(&format!("{stem}bar")) {
            self.at = start;
            self.note_bar(root, &stem);
            return Ok(None);
        }
        // The bar covers the scripts and arguments that follow its letter.
        let inner = if length == 1 {
            self.at = start + 1;
            self.nested(Self::named)?
        } else if length == 3 {
            self.tokens.swap(start + 2, start + 3);
            self.at = start + 3;
            let inner = self.nested(Self::named);
            self.tokens.swap(start + 2, start + 3);
            inner?
        } else {
            self.at = start + 1;
            self.script()?
        };
        self.node(Kind::Call(Func::Conj, vec![inner]), start).map(Some)
    }

    /// Beside `i`, a bar conjugates a wave function. On another function it may as well mark a mean.
    fn note_bar(&mut self, root: &str, stem: &str) {
        if self.declared(&format!("{stem}bar")) {
            return;
        }
        if matches!(root, "psi" | "Psi") {
            self.found.starred.insert(root.into());
        }
        if self.unknown(root).is_some() && self.evidence().imaginary {
            self.warn(format!("a bar on `{root}` makes a name of its own: assume `{root} complex` for the conjugate"));
        }
    }

    /// `[S]` or `[A_0]`, as chemists write a concentration.
    pub(super) fn concentration(&mut self) -> Option<String> {
        let length = self.group_length(self.at).filter(|_| *self.peek() == Tok::Open('['))?;
        let inside = self.at + 1..self.at + length - 1;
        let (word, letters) = self.word_at(inside.start).filter(|(word, _)| word.starts_with(char::is_uppercase))?;
        let after = self.script_at(inside.start + letters, '_').map_or(inside.start + letters, |(_, after)| after);
        let is_species =
            word.bytes().all(|byte| byte.is_ascii_uppercase()) || matches!(self.token(inside.start).tok, Tok::Word(_));
        if after != inside.end
            || !is_species
            || self.token(inside.end + 1).tok == Tok::Punct('_')
                && self
                    .script_at(inside.end + 1, '_')
                    .is_some_and(|(_, after)| self.token(after).tok == Tok::Punct('^'))
        {
            return None;
        }
        let name: Name = self.within(inside, Self::defined_name).ok()?;
        let bracketed = format!("[{name}]");
        if self.declared(&name) && !self.declared(&bracketed) {
            return None;
        }
        self.at += length;
        self.with_subscripts(bracketed).ok()
    }
}
