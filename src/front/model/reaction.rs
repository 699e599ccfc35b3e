//! A user's own reaction and diffusion, as formulas with named parameters.

use std::collections::BTreeSet;

use crate::expr::{Definitions, Expr, Func, Kind, Name, Scope, parse};
use crate::{Error, Result};

/// The most terms of a finite sum or product that is written out.
const MAX_TERMS: i64 = 1024;
const MAX_SIZE: usize = 200_000;

/// `u_t = (D u_x)_x + R(u, x)`, with the period `L`.
#[derive(Clone)]
pub(crate) struct Reaction {
    pub rate: Expr,
    pub diffusion: Expr,
    pub states: [Expr; 2],
    pub warnings: Vec<String>,
    scope: Scope,
    definitions: Definitions,
}

impl Reaction {
    /// The formula may use the names of `scope` and the `definitions`. `D` is 1, and the states are 0 and 1.
    pub fn read(text: &str, mut scope: Scope, mut definitions: Definitions) -> Result<Self> {
        let variables = ["u", "x", "L"].map(Name::from);
        for name in &variables {
            definitions.release(name);
            scope.functions.remove(name);
            scope.unknowns.set(name.clone(), None);
        }
        scope.symbols.extend(variables);
        let (zero, one) = (Expr::num(0), Expr::num(1));
        let mut reaction = Self {
            rate: zero.clone(),
            diffusion: one.clone(),
            states: [zero, one],
            warnings: Vec::new(),
            scope,
            definitions,
        };
        reaction.rate = reaction.formula("reaction", text)?;
        if !reaction.rate.depends_on("u") {
            return Err(Error::input("the reaction is not bistable: it does not depend on `u`"));
        }
        check_smooth(&reaction.rate).map_err(|error| error.within("reaction", text))?;
        Ok(reaction)
    }

    pub fn set_diffusion(&mut self, text: &str) -> Result<()> {
        self.diffusion = self.formula("diffusion", text)?;
        if self.diffusion.depends_on("u") {
            return Err(Error::input("the diffusion is a function of `x`, and may not depend on `u`"));
        }
        Ok(())
    }

    /// Reads two values with a comma between them.
    pub fn set_states(&mut self, text: &str) -> Result<()> {
        let mut depth = 0;
        let separates = |c: char| {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            c == ',' && depth == 0
        };
        let parts: Vec<&str> = text.split(separates).map(str::trim).collect();
        let ([lower, upper], false) = (&parts[..], parts.contains(&"")) else {
            return Err(Error::input(format!("the states are two values such as `0,1`, and not `{text}`")));
        };
        self.states = [self.formula("states", lower)?, self.formula("states", upper)?];
        if self.states.iter().any(|state| state.depends_on("u") || state.depends_on("x")) {
            return Err(Error::input("the states are rough numbers, which may name parameters but not `u` or `x`"));
        }
        Ok(())
    }

    fn formula(&mut self, origin: &str, text: &str) -> Result<Expr> {
        let placed = |error: Error| error.within(origin, text);
        let parsed = parse(text, &self.scope).map_err(placed)?;
        self.warnings.extend(parsed.warnings);
        let expanded = self.definitions.expand(&parsed.value).map_err(placed)?;
        if expanded.any(|kind| matches!(kind, Kind::Integral(over) if &*over.var == "x" && over.body.depends_on("u"))) {
            return Err(Error::input(format!("the {origin} is not local: it integrates `u` over `x`")));
        }
        let formula = written_out(&self.definitions.instantiate(&expanded).map_err(placed)?)?;
        match formula.nodes().into_iter().find(|node| matches!(node.kind(), Kind::Apply { .. })) {
            Some(call) => {
                Err(Error::input(format!("the {origin} calls a function that is not defined: {}", call.brief(40))))
            }
            None => Ok(formula),
        }
    }

    pub fn has_period(&self) -> bool {
        self.rate.depends_on("x") || self.diffusion.depends_on("x")
    }

    /// The names that need a value.
    pub fn parameters(&self) -> BTreeSet<Name> {
        let mut names: BTreeSet<Name> =
            [&self.rate, &self.diffusion].into_iter().chain(&self.states).flat_map(Expr::symbols).collect();
        names.retain(|name| !matches!(&**name, "u" | "x"));
        if self.has_period() {
            names.insert("L".into());
        }
        names
    }
}

/// The formula with its finite sums and products written out, and without the bars of an even power.
fn written_out(e: &Expr) -> Result<Expr> {
    let result = match e.kind() {
        Kind::Sum(over) | Kind::Product(over)
            if let (Some(from), Some(to)) = (over.from.as_int(), over.to.as_int())
                && (0..MAX_TERMS).contains(&to.saturating_sub(from)) =>
        {
            let (mut parts, mut size) = (Vec::new(), 0);
            for index in from..=to {
                let part = written_out(&over.body.with(&over.var, &Expr::num(index)))?;
                size += part.size();
                parts.push(part);
                if size > MAX_SIZE {
                    break;
                }
            }
            Expr::new(if matches!(e.kind(), Kind::Sum(_)) { Kind::Add(parts) } else { Kind::Mul(parts) })
        }
        Kind::Pow(base, exponent)
            if let Kind::Call(Func::Abs, inside) = base.kind()
                && exponent.as_int().is_some_and(|n| n % 2 == 0) =>
        {
            written_out(&inside[0])?.pow(exponent.clone())
        }
        _ => e.try_map(written_out)?,
    };
    if result.size() > MAX_SIZE {
        return Err(Error::limit(format!("written out, the formula has more than {MAX_SIZE} operations")));
    }
    Ok(result)
}

fn check_smooth(rate: &Expr) -> Result<()> {
    use Func::{Abs, Floor, Max, Min, Sign};
    let is_abrupt = |node: &&Expr| {
        matches!(node.kind(), Kind::Call(Abs | Sign | Floor | Max | Min, _) | Kind::Cases(_)) && node.depends_on("u")
    };
    match rate.nodes().into_iter().find(is_abrupt) {
        Some(node) => Err(Error::input(format!("the reaction is not smooth in u: it holds {}", node.brief(40)))),
        None => Ok(()),
    }
}
