//! Paths that avoid a point or leave the real line: principal values, ends such as `c + i\infty`, and `x + i0`.
//!
//! Each is written out with ordinary integrals and limits, so that no route has to know of it.

use super::Parser;
use super::lex::{Gap, Tok};
use crate::Result;
use crate::expr::{Constant, Expr, Func, Kind, Name, Over, Side};

impl Parser<'_> {
    /// `\mathrm{P}\!\int`, `\mathcal{P}\int`, `\mathrm{PV}\int`, `\text{p.v.}\int` or `\fint`.
    pub(super) fn principal_value(&mut self) -> Result<Option<Expr>> {
        let start = self.at;
        let is_word = |offset: usize, words: &[&str]| matches!(self.ahead(offset), Tok::Word(word) if words.contains(&word.as_str()));
        let is_script_p = |offset: usize| *self.ahead(offset) == Tok::Letter('P') && self.is_command(0, "mathcal");
        let is_dot = |offset: usize| *self.ahead(offset) == Tok::Punct('.');
        let length = match () {
            () if self.is_command(0, "fint") || self.is_command(0, "dashint") => 0,
            () if is_word(0, &["p", "P"]) && is_dot(1) && is_word(2, &["v", "V"]) && is_dot(3) => 4,
            () if is_word(0, &["P", "PV", "pv"]) && !self.declared("P") => 1,
            () if is_script_p(1) => 2,
            () if is_script_p(2) => 4,
            () => return Ok(None),
        };
        if length > 0 && !self.is_command(length, "int") {
            return Ok(None);
        }
        self.at += length;
        let integral = self.integral()?;
        let found =
            if let Kind::Integral(over) = integral.kind() { pole(&over.body, &over.var).zip(Some(over)) } else { None };
        let Some((pole, over)) = found else {
            let error = self.error_from(start, "the pole of this principal value is not found");
            return Err(error.help("write it as a factor of the denominator, such as `t - x`"));
        };
        self.node(folded_at(over, &pole.call(Func::Re)).kind().clone(), start).map(Some)
    }

    /// Refuses the `P` of a principal value that stands before no integral, which would pass for a factor.
    pub(super) fn check_not_principal(&self, name: &str, start: usize) -> Result<()> {
        if !matches!(name, "P" | "PV" | "Pcal") {
            return Ok(());
        }
        let is_i0 = |at: usize| self.token(at).tok == Tok::Digit('0') && self.letter_or_word(at.saturating_sub(1), "i");
        let is_styled = self.token(start).tok != Tok::Letter('P');
        let fraction = self.at + usize::from(*self.peek() == Tok::Open('{'));
        let is_fraction = self.is_command_at(fraction, "frac");
        let is_reciprocal = is_fraction && [1, 2].iter().any(|by| self.token(fraction + by).tok == Tok::Digit('1'));
        let is_numerator = self.is_command_at(start.saturating_sub(2), "frac") && *self.peek() == Tok::Close('{');
        let is_inside = !self.integrals.is_empty() && (is_reciprocal || is_styled && (is_fraction || is_numerator));
        if (0..self.tokens.len()).any(is_i0) || is_inside || is_styled && is_reciprocal {
            return Err(self.error_from(start, "a principal value is read only before an integral sign"));
        }
        Ok(())
    }

    fn letter_or_word(&self, at: usize, name: &str) -> bool {
        self.letter_at(at).is_some_and(|own| own == name) || self.token(at).tok == Tok::Word(name.into())
    }

    /// The `0` or `0^+` of `x + i0`, if it is at hand. `factors` are those before it.
    pub(super) fn infinitesimal(&mut self, factors: &[Expr]) -> Option<Expr> {
        let follows_i = matches!(factors, [only] if *only.kind() == Kind::Const(Constant::I));
        let is_longer = matches!(self.ahead(1), Tok::Digit(_) | Tok::Punct('.')) && self.gap(1) == Gap::None;
        if !follows_i
            || *self.peek() != Tok::Digit('0')
            || is_longer
            || !matches!(self.before(self.at - 1), Tok::Punct('+' | '-'))
        {
            return None;
        }
        self.at += 1;
        if let Some((_, length)) = self.mark().filter(|(mark, _)| mark == "plus") {
            self.at += length;
        }
        let is_free = |name: &String| !self.declared(name) && !self.text.contains(&name["eta".len()..]);
        let name: Name = (0..).map(|count| format!("eta{count}")).find(is_free)?.into();
        Some(Expr::sym(self.infinitesimal.get_or_insert(name)))
    }

    /// A side in the limit in which its `i0` vanishes.
    pub(super) fn at_the_cut(&mut self, side: Expr, start: usize) -> Result<Expr> {
        match self.infinitesimal.take().filter(|var| side.depends_on(var)) {
            Some(var) => self.node(Kind::Limit { var, to: 0.into(), side: Side::Above, body: side }, start),
            None => Ok(side),
        }
    }
}

/// The first zero of a denominator that can be read off: that of `t`, `t - x`, `t^2 - x^2` or `\ln t`.
fn pole(body: &Expr, var: &str) -> Option<Expr> {
    let below = |node: &Expr| match node.kind() {
        Kind::Div(_, bottom) => zero(bottom, var),
        Kind::Pow(base, exponent) if exponent.as_int() == Some(-1) => zero(base, var),
        _ => None,
    };
    body.nodes().into_iter().find_map(below)
}

fn zero(e: &Expr, var: &str) -> Option<Expr> {
    let root = |e: &Expr| {
        let slope = e.derivative(var).ok().filter(|slope| e.depends_on(var) && !slope.depends_on(var))?;
        Some(-e.with(var, &0.into()) / slope)
    };
    match e.kind() {
        Kind::Mul(factors) => factors.iter().find_map(|factor| zero(factor, var)),
        Kind::Call(Func::Log, args) => root(&(&args[0] - 1)),
        _ => root(e).or_else(|| {
            let (symbol, marker) = (Expr::sym(var), Expr::sym("#square"));
            let outline = e.rewrite(&mut |node| (*node == symbol.powi(2)).then(|| marker.clone()));
            let linear = Some(outline).filter(|outline| !outline.depends_on(var))?.with("#square", &symbol);
            Some(root(&linear)?.call(Func::Sqrt))
        }),
    }
}

/// The integral with the widest stretch around `pole` folded onto itself, where a simple pole cancels. If the pole is
/// outside the range, that stretch is empty. So a wrong guess leaves the integral as divergent as it was.
fn folded_at(over: &Over, pole: &Expr) -> Expr {
    let Over { var, from, to, body } = over;
    let is_reversed = crate::expr::fold(&(to - from)).as_rational().is_some_and(|length| length < 0);
    if is_reversed || from.infinite_sign() == Some(1) || to.infinite_sign() == Some(-1) {
        let forwards = Over { from: to.clone(), to: from.clone(), ..over.clone() };
        return if from == to { Expr::new(Kind::Integral(forwards)) } else { -folded_at(&forwards, pole) };
    }
    let taken = Expr::sum([body.clone(), pole.clone()]).symbols();
    let distance =
        (0..).map(|count| format!("s{count}")).find(|name| !taken.contains(name.as_str())).unwrap_or_default();
    let both = body.with(var, &(pole + Expr::sym(&distance))) + body.with(var, &(pole - Expr::sym(&distance)));
    let fold = |width: &Expr| both.integral(&distance, 0.into(), width.clone());
    let most = |a: Expr, b: Expr| Expr::apply(Func::Max, [a, b]);
    let least = |a: Expr, b: Expr| Expr::apply(Func::Min, [a, b]);
    match (from.infinite_sign(), to.infinite_sign()) {
        // The range is cut off at ±R. To centre that on the pole costs something, unless both tails end alike.
        (Some(-1), Some(1)) => {
            let (var, far) = (Name::from(&*distance), Expr::sym(&distance));
            let step = body.with(&over.var, &far) - body.with(&over.var, &-&far);
            let is_centred = matches!(pole.kind(), Kind::Call(_, args) if crate::expr::fold(&args[0]).is_int(0));
            match is_centred || body.any(|kind| matches!(kind, Kind::Apply { .. })) {
                true => fold(to),
                false => fold(to) - pole * Expr::new(Kind::Limit { var, to: to.clone(), side: Side::Both, body: step }),
            }
        }
        (None, Some(1)) => {
            let width = most(pole - from, 0.into());
            fold(&width) + body.integral(var, from + &width * 2, to.clone())
        }
        (Some(-1), None) => {
            let width = most(to - pole, 0.into());
            body.integral(var, from.clone(), to - &width * 2) + fold(&width)
        }
        (None, None) => {
            let width = most(least(pole - from, to - pole), 0.into());
            let centre = most(from.clone(), least(pole.clone(), to.clone()));
            let outer = [(from.clone(), &centre - &width), (&centre + &width, to.clone())];
            Expr::sum(outer.map(|(from, to)| body.integral(var, from, to))) + fold(&width)
        }
        _ => Expr::new(Kind::Integral(over.clone())),
    }
}

/// An integral with an end such as `i\infty` or `c - i\infty`, along straight rays.
pub(super) fn along_rays(over: &Over) -> Option<Expr> {
    let Over { var, from, to, body } = over;
    let outwards = |origin: &Expr, direction: &Expr| {
        let point = origin + direction * Expr::sym(var);
        let is_clear = !from.depends_on(var) && !to.depends_on(var);
        is_clear.then(|| direction * body.with(var, &point).integral(var, 0.into(), Expr::infinity()))
    };
    if [from, to].iter().all(|end| end.infinite_sign().is_some() || ray(end).is_none()) {
        return None;
    }
    match (ray(from), ray(to)) {
        (None, Some((origin, direction))) if origin.is_int(0) || origin == *from => outwards(from, &direction),
        (Some((origin, direction)), None) if origin.is_int(0) || origin == *to => Some(-outwards(to, &direction)?),
        (Some((origin, back)), Some((other, forth))) if origin == other => {
            Some(outwards(&origin, &forth)? - outwards(&origin, &back)?)
        }
        _ => None,
    }
}

/// An end as `origin + direction ∞`.
fn ray(end: &Expr) -> Option<(Expr, Expr)> {
    let split = |parts: &[Expr]| {
        let (far, near): (Vec<Expr>, Vec<Expr>) =
            parts.iter().cloned().partition(|part| part.any(|kind| *kind == Kind::Const(Constant::Infinity)));
        if let [only] = &far[..] { Some((ray(only)?, near)) } else { None }
    };
    match end.kind() {
        Kind::Const(Constant::Infinity) => Some((0.into(), 1.into())),
        Kind::Neg(inner) => ray(inner).map(|(origin, direction)| (-origin, -direction)),
        Kind::Add(terms) => split(terms).map(|((origin, direction), rest)| (origin + Expr::sum(rest), direction)),
        Kind::Mul(factors) => split(factors).map(|((origin, direction), rest)| {
            let factor = Expr::product(rest);
            (origin * &factor, direction * factor)
        }),
        _ => None,
    }
}
