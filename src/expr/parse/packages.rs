//! The macros of `physics`, `diffcoeff`, `esdiff`, `commath` and `siunitx`, rewritten in plain LaTeX.

use super::lex::{self, Gap, MATRIX, Tok, Token};
use crate::{Error, Result};

/// How often the average token may be moved. Only macros that are nested absurdly deep come near it.
const MAX_MOVES_PER_TOKEN: usize = 100;

/// Macros with one argument or none.
const TEMPLATES: &[(&[&str], &str)] = &[
    (&["pqty", "del"], "(#1)"),
    (&["bqty", "sbr"], "[#1]"),
    (&["Bqty", "cbr"], r"\{#1\}"),
    (&["vqty", "absolutevalue", "envert"], r"\left|#1\right|"),
    (&["norm", "enVert"], r"\left\|#1\right\|"),
    (&["eval", "evaluated"], r"\left.#1\right|"),
    (&["order"], "O(#1)"),
    (&["expval", "ev"], r"\langle #1\rangle"),
    (&["ang"], r"{#1}^\circ"),
    (&["dif"], r"\mathrm{d}"),
    (&["laplacian"], r"\nabla^2"),
    (&["grad", "gradient"], r"\nabla"),
    (&["divergence"], r"\nabla\cdot"),
    (&["curl"], r"\nabla\times"),
];

const ORDINARY: &[&str] = &["dv", "derivative", "diff", "od", "tod", "dod", "odv"];
const PARTIAL: &[&str] = &["pdv", "pderivative", "partialderivative", "diffp", "pd", "tpd", "dpd"];
const FUNCTIONAL: &[&str] = &["fdv", "functionalderivative", "diffd"];

type Tokens = Vec<Token>;

struct Expander {
    /// The tokens still to be read, last first.
    pending: Tokens,
    /// The macro at hand.
    call: Token,
    moves_left: usize,
}

pub fn expand(mut tokens: Tokens) -> Result<Tokens> {
    let Some(first) = tokens.first().cloned() else { return Ok(tokens) };
    let mut done = Vec::with_capacity(tokens.len());
    tokens.reverse();
    let mut expander = Expander { moves_left: MAX_MOVES_PER_TOKEN * (tokens.len() + 10), pending: tokens, call: first };
    while let Some(token) = expander.pending.pop() {
        let Tok::Cmd(name) = &token.tok else {
            done.push(token);
            continue;
        };
        expander.call = token.clone();
        let Some(mut replacement) = expander.replacement(name)? else {
            done.push(token);
            continue;
        };
        if let Some(first) = replacement.first_mut() {
            first.gap = token.gap;
        }
        expander.moves_left = expander
            .moves_left
            .checked_sub(replacement.len())
            .ok_or_else(|| Error::limit("the formula's macros are nested past the limit").at(token.span.clone()))?;
        expander.pending.extend(replacement.into_iter().rev());
    }
    Ok(done)
}

impl Expander {
    fn error(&self, message: &str) -> Error {
        Error::input(message).at(self.call.span.clone())
    }

    fn next_is(&self, tok: &Tok) -> bool {
        self.pending.last().is_some_and(|token| token.tok == *tok)
    }

    fn eat(&mut self, tok: &Tok) -> bool {
        self.pending.pop_if(|token| token.tok == *tok).is_some()
    }

    /// The inside of the bracket at hand, if it is of this kind.
    fn enclosed(&mut self, kind: char) -> Result<Option<Tokens>> {
        if !self.eat(&Tok::Open(kind)) {
            return Ok(None);
        }
        let (mut inside, mut depth) = (Vec::new(), 1);
        while let Some(token) = self.pending.pop() {
            depth += i32::from(token.tok == Tok::Open(kind)) - i32::from(token.tok == Tok::Close(kind));
            if depth == 0 {
                return Ok(Some(inside));
            }
            inside.push(token);
        }
        Err(self.error("the argument of this command is never closed"))
    }

    /// A group or one token.
    fn argument(&mut self) -> Result<Tokens> {
        match self.enclosed('{')? {
            Some(inside) => Ok(inside),
            None => Ok(vec![self.pending.pop().ok_or_else(|| self.error("this command lacks its argument"))?]),
        }
    }

    /// The template's tokens, placed at the macro, with `args` for `#1`, `#2` and so on.
    fn fill(&self, template: &str, args: &[&[Token]]) -> Result<Tokens> {
        let (mut filled, mut tokens) = (Vec::new(), lex::tokens(template)?.into_iter());
        while let Some(token) = tokens.next() {
            if token.tok != Tok::Punct('#') {
                filled.push(Token { span: self.call.span.clone(), ..token });
            } else if let Some(Tok::Digit(digit)) = tokens.next().map(|token| token.tok) {
                filled.extend_from_slice(args[digit as usize - '1' as usize]);
            }
        }
        Ok(filled)
    }

    fn replacement(&mut self, name: &str) -> Result<Option<Tokens>> {
        let tokens = match name {
            _ if ORDINARY.contains(&name) => self.derivative(name, r"\mathrm{d}")?,
            _ if PARTIAL.contains(&name) => self.derivative(name, r"\partial")?,
            _ if FUNCTIONAL.contains(&name) => self.derivative(name, r"\delta")?,
            "md" | "tmd" | "dmd" => {
                let args = (0..6).map(|_| self.argument()).collect::<Result<Vec<_>>>()?;
                let args: Vec<&[Token]> = args.iter().map(Vec::as_slice).collect();
                self.fill(r"\frac{\partial^{#2} #1}{\partial #3^{#4} \partial #5^{#6}}", &args)?
            }
            "dd" | "differential" | "dl" | "odif" => {
                let (order, variable) = (self.enclosed('[')?, self.enclosed('{')?.unwrap_or_default());
                match order {
                    Some(order) => self.fill(r"\mathrm{d}^{#1}#2", &[&order, &variable])?,
                    None => self.fill(r"\mathrm{d}#1", &[&variable])?,
                }
            }
            "abs" if !self.next_is(&Tok::Open('(')) => self.templated(r"\left|#1\right|")?,
            "qty" | "quantity" => match self.enclosed('{')? {
                Some(_) if self.next_is(&Tok::Open('{')) => return Err(self.unit()),
                Some(inside) => self.fill("(#1)", &[&inside])?,
                None => Vec::new(),
            },
            "SI" | "si" | "unit" | "SIrange" => return Err(self.unit()),
            "iint" | "iiint" => self.integrals(name.len() - "nt".len())?,
            "num" => self.number()?,
            "mqty" | "pmqty" | "bmqty" | "smqty" | "matrixquantity" => self.matrix()?,
            "vmqty" | "mdet" => {
                let matrix = self.matrix()?;
                self.fill(r"\left|#1\right|", &[&matrix])?
            }
            "underbrace" | "overbrace" | "underbracket" => {
                let inside = self.argument()?;
                if self.eat(&Tok::Punct('_')) || self.eat(&Tok::Punct('^')) {
                    self.argument()?;
                }
                inside
            }
            _ => match TEMPLATES.iter().find(|(names, _)| names.contains(&name)) {
                Some((_, template)) => self.templated(template)?,
                None => return Ok(None),
            },
        };
        Ok(Some(tokens))
    }

    /// So many integral signs, each with the limits at hand.
    fn integrals(&mut self, count: usize) -> Result<Tokens> {
        let mut sign = self.fill(r"\int", &[])?;
        while let Some(mark) = self.pending.pop_if(|token| matches!(token.tok, Tok::Punct('_' | '^'))) {
            let end = self.argument()?;
            sign.extend([mark].into_iter().chain(self.fill("{#1}", &[&end])?));
        }
        Ok(vec![sign; count].concat())
    }

    fn unit(&self) -> Error {
        self.error("quantities with units are not read").help("leave the unit out")
    }

    fn templated(&mut self, template: &str) -> Result<Tokens> {
        if !template.contains('#') {
            return self.fill(template, &[]);
        }
        // A star or an option only sets the size of the brackets.
        self.eat(&Tok::Punct('*'));
        self.enclosed('[')?;
        let argument = match self.enclosed('(')? {
            Some(inside) => inside,
            None => self.argument()?,
        };
        self.fill(template, &[&argument])
    }

    fn number(&mut self) -> Result<Tokens> {
        self.enclosed('[')?;
        let mut digits = self.argument()?;
        for token in &mut digits {
            token.gap = Gap::None;
            if token.tok == Tok::Punct(',') {
                token.tok = Tok::Punct('.');
            }
        }
        if digits.iter().any(|token| matches!(token.tok, Tok::Open(_) | Tok::Cmd(_))) {
            return Err(self.error("a number with an uncertainty is not read"));
        }
        match digits.iter().position(|token| matches!(token.tok, Tok::Letter('e' | 'E' | 'd' | 'D'))) {
            Some(0) => self.fill("{10^{#1}}", &[&digits[1..]]),
            Some(at) => self.fill(r"{#1 \times 10^{#2}}", &[&digits[..at], &digits[at + 1..]]),
            None => self.fill("{#1}", &[&digits]),
        }
    }

    fn matrix(&mut self) -> Result<Tokens> {
        self.eat(&Tok::Punct('*'));
        for kind in ['(', '[', '{'] {
            if let Some(inside) = self.enclosed(kind)? {
                let edge = |tok| vec![Token { tok, ..self.call.clone() }];
                return Ok([edge(Tok::Open(MATRIX)), inside, edge(Tok::Close(MATRIX))].concat());
            }
        }
        Err(self.error("expected the entries in brackets after this command"))
    }

    /// `\dv[n]{f}{x}`, `\dv{x}`, `\pdv{f}{x}{y}`, `\diffp[1,2]{f}{x,y}` and their kin.
    fn derivative(&mut self, name: &str, d: &str) -> Result<Tokens> {
        let starred = self.eat(&Tok::Punct('*'));
        let orders = split_list(self.enclosed('[')?.unwrap_or_default());
        let mut groups = vec![self.argument()?];
        let may_stand_alone = name.ends_with("dv") || name.ends_with("derivative");
        if !may_stand_alone {
            groups.push(self.argument()?);
        }
        let most = if may_stand_alone && d == r"\partial" { 3 } else { 2 };
        while groups.len() < most
            && let Some(group) = self.enclosed('{')?
        {
            groups.push(group);
        }
        if name.starts_with("diff") && self.next_is(&Tok::Open(if starred { '{' } else { '[' })) {
            return Err(self
                .error("a point after this derivative is not read")
                .help(r"write `\left. … \right|_{x=a}`"));
        }
        let function = if groups.len() > 1 { groups.remove(0) } else { Vec::new() };
        let variables: Vec<Tokens> = groups.into_iter().flat_map(split_list).collect();
        let (mut total, mut below) = (self.fill("0", &[])?, Vec::new());
        for (at, variable) in variables.iter().enumerate() {
            let order = orders.get(at).cloned().map_or_else(|| self.fill("1", &[]), Ok)?;
            total.extend(self.fill("+#1", &[&order])?);
            let powered = if at < orders.len() { "#1^{#2}" } else { "#1" };
            below.extend(self.fill(&format!("{d}{powered}"), &[variable, &order])?);
        }
        let power = if variables.len() > 1 || !orders.is_empty() { "^{#1}" } else { "" };
        let function = if function.is_empty() { function } else { self.fill("{#1}", &[&function])? };
        self.fill(&format!(r"\frac{{{d}{power}#2}}{{#3}}"), &[&total, &function, &below])
    }
}

/// The items of `x, y` or of `{x}{y}`.
fn split_list(tokens: Tokens) -> Vec<Tokens> {
    let grouped = tokens.first().is_some_and(|first| first.tok == Tok::Open('{'))
        && tokens.last().is_some_and(|last| last.tok == Tok::Close('{'));
    let (mut items, mut depth) = (vec![Vec::new()], 0);
    for token in tokens {
        let outer = depth;
        depth += i32::from(matches!(token.tok, Tok::Open(_))) - i32::from(matches!(token.tok, Tok::Close(_)));
        let edge = grouped && outer.min(depth) == 0 && matches!(token.tok, Tok::Open('{') | Tok::Close('{'));
        match items.last_mut() {
            Some(item) if !edge && (depth > 0 || token.tok != Tok::Punct(',')) => item.push(token),
            _ => items.push(Vec::new()),
        }
    }
    items.retain(|item| !item.is_empty());
    items
}
