//! Definitions, and their expansion.
//!
//! A definition is a macro. Its free symbols are bound where it is used, so that `\lim_{L\to\infty} c_{avg}` reaches
//! the `L` inside `c_{avg}`, and a claim can replace a definition that others are built on.

use std::collections::HashMap;

use super::parse::ANGLES;
use super::{Expr, Kind, Layered, Name, Side};
use crate::{Error, Result};

const MAX_SIZE: usize = 2_000_000;
const MAX_DEPTH: usize = 1500;
const MAX_STEPS: usize = 1_000_000;

#[derive(Clone, Debug)]
pub struct Definition {
    pub parameters: Vec<Name>,
    pub meaning: Meaning,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    Formula(Expr),
    /// Any smooth function. Proofs use nothing about it, and numbers use the example.
    Arbitrary {
        example: Expr,
    },
    /// `φ(t)` is the symbol `φ`, whose derivative in `t` is the formula.
    Rate(Expr),
}

/// Definitions by name and number of parameters.
#[derive(Clone, Debug, Default)]
pub struct Definitions(Layered<(Name, usize), Definition>);

impl Definitions {
    pub fn insert(&mut self, name: Name, definition: Definition) {
        self.0.set((name, definition.parameters.len()), Some(definition));
    }

    /// Makes `name` a plain symbol again.
    pub fn release(&mut self, name: &Name) {
        self.0.set((name.clone(), 0), None);
    }

    pub fn include(&mut self, other: &Definitions) {
        self.0.include(&other.0);
    }

    #[cfg(test)]
    pub fn all(&self) -> impl Iterator<Item = (&str, &Definition)> {
        self.0.range(..).map(|((name, _), definition)| (&**name, definition))
    }

    /// Replaces defined names by their formulas and carries out derivatives. Arbitrary functions stay.
    pub fn expand(&self, e: &Expr) -> Result<Expr> {
        Expansion::new(self, false).expand(e)
    }

    /// Whether expanding `e` takes a derivative under an integral over an infinite range. That can fail at single
    /// points, where the integral does not converge uniformly.
    pub fn presumes_uniformity(&self, e: &Expr) -> bool {
        let mut expansion = Expansion::new(self, false);
        expansion.expand(e).is_ok() && expansion.presumes_uniformity
    }

    /// Replaces the arbitrary functions of an expanded expression by their examples.
    pub fn instantiate(&self, e: &Expr) -> Result<Expr> {
        if e.any(|kind| matches!(kind, Kind::Apply { .. })) {
            Expansion::new(self, true).examples(e)
        } else {
            Ok(e.clone())
        }
    }
}

struct Expansion<'a> {
    definitions: &'a Definitions,
    use_examples: bool,
    /// The definitions that are being expanded, and what was hidden when each began.
    open: Vec<((Name, usize), Vec<Name>)>,
    /// Parameters and bound variables, which hide definitions of the same name.
    hidden: Vec<Name>,
    known: HashMap<(Expr, Vec<Name>), Expr>,
    steps: usize,
    nesting: usize,
    presumes_uniformity: bool,
}

impl<'a> Expansion<'a> {
    fn new(definitions: &'a Definitions, use_examples: bool) -> Self {
        Self {
            definitions,
            use_examples,
            open: Vec::new(),
            hidden: Vec::new(),
            known: HashMap::new(),
            steps: 0,
            nesting: 0,
            presumes_uniformity: false,
        }
    }

    fn examples(&mut self, e: &Expr) -> Result<Expr> {
        self.hidden = e.symbols().into_iter().collect();
        self.expand(e)
    }

    fn expand(&mut self, e: &Expr) -> Result<Expr> {
        let key = (e.clone(), self.hidden.clone());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        (self.steps, self.nesting) = (self.steps + 1, self.nesting + 1);
        let result = if self.steps > MAX_STEPS || self.nesting > MAX_DEPTH {
            Err(too_large())
        } else {
            self.step(e).and_then(bounded)
        };
        self.nesting -= 1;
        let result = result.map_err(|error| match e.span().filter(|_| self.open.is_empty()) {
            Some(span) => error.at(span),
            None => error,
        })?;
        self.known.insert(key, result.clone());
        Ok(result)
    }

    fn step(&mut self, e: &Expr) -> Result<Expr> {
        match e.kind() {
            Kind::Sym(name) if !self.hidden.contains(name) && self.definitions.0.get(&(name.clone(), 0)).is_some() => {
                self.apply(name, &[], &[])
            }
            Kind::Apply { name, orders, args } => self.apply(name, orders, args),
            Kind::Deriv { var, body } => {
                let inner = self.hiding(var, body)?;
                if body.as_symbol().is_some()
                    && inner == *body
                    && **var != *inner.to_string()
                    && self.rates(var).is_empty()
                {
                    return Err(Error::input(format!("`{body}` is not defined as a function of {var}")));
                }
                self.total_derivative(&inner, var)
            }
            Kind::At { var, value, body } => {
                let (value, body) = (self.expand(value)?, self.hiding(var, body)?);
                if value.infinite_sign().is_some() {
                    return Ok(Expr::new(Kind::Limit { var: var.clone(), to: value, side: Side::Both, body }));
                }
                Ok(body.with(var, &value))
            }
            kind => match (kind.bound(), kind.children().last()) {
                (Some(var), Some(&body)) => {
                    let mut left = kind.children().len();
                    e.try_map(|child| {
                        left -= 1;
                        if left == 0 { self.hiding(var, body) } else { self.expand(child) }
                    })
                }
                _ => e.try_map(|child| self.expand(child)),
            },
        }
    }

    fn hiding(&mut self, var: &Name, body: &Expr) -> Result<Expr> {
        let hides = self.definitions.0.get(&(var.clone(), 0)).is_some();
        self.hidden.extend(hides.then(|| var.clone()));
        let result = self.expand(body);
        self.hidden.truncate(self.hidden.len() - usize::from(hides));
        result
    }

    /// The symbols that move with `var`.
    fn rates(&self, var: &Name) -> Vec<Name> {
        let moving = self
            .definitions
            .0
            .range(..)
            .filter(|(_, d)| matches!(d.meaning, Meaning::Rate(_)) && d.parameters == [var.clone()]);
        moving.map(|((name, _), _)| name.clone()).collect()
    }

    fn total_derivative(&mut self, e: &Expr, var: &Name) -> Result<Expr> {
        self.presumes_uniformity |= has_improper_integral(e, var);
        let mut total = e.derivative(var)?;
        for name in self.rates(var).into_iter().filter(|name| e.depends_on(name)) {
            total = total + e.derivative(&name)? * self.body(&(name, 1))?;
        }
        bounded(total)
    }

    /// The expanded right side of a definition, in its own parameters.
    fn body(&mut self, key: &(Name, usize)) -> Result<Expr> {
        if let Some(first) = self.open.iter().position(|(open, hidden)| open == key && *hidden == self.hidden) {
            let circle: Vec<&str> =
                self.open[first..].iter().map(|(open, _)| open).chain([key]).map(|(name, _)| &**name).collect();
            return Err(Error::input(format!("the definitions are circular: {}", circle.join(" → "))));
        }
        let definition =
            self.definitions.0.get(key).ok_or_else(|| Error::input(format!("`{}` is not defined", key.0)))?;
        let (Meaning::Formula(formula) | Meaning::Rate(formula) | Meaning::Arbitrary { example: formula }) =
            &definition.meaning;
        let hides = |name: &&Name| self.definitions.0.get(&((*name).clone(), 0)).is_some();
        let mut hidden: Vec<Name> =
            self.hidden.iter().chain(definition.parameters.iter().filter(hides)).cloned().collect();
        hidden.sort();
        hidden.dedup();
        let outer = std::mem::replace(&mut self.hidden, hidden);
        self.open.push((key.clone(), outer.clone()));
        let body = self.expand(formula);
        self.open.pop();
        self.hidden = outer;
        body
    }

    fn apply(&mut self, name: &Name, orders: &[u32], args: &[Expr]) -> Result<Expr> {
        let mut candidates =
            self.definitions.0.range((name.clone(), usize::from(!orders.is_empty()))..=(name.clone(), usize::MAX));
        let Some((key, definition)) = candidates.find(|((_, arity), _)| args.is_empty() || *arity == args.len()) else {
            let what = if &**name == ANGLES { "angle brackets are".into() } else { format!("`{name}` is") };
            return Err(Error::input(format!("{what} not defined for {} argument(s)", args.len())));
        };
        let parameters = &definition.parameters;
        if args.is_empty() && parameters.len() > 1 && orders != [0] {
            return Err(Error::input(format!("a prime does not say which argument of `{name}` varies")));
        }
        let own: Vec<Expr> = parameters.iter().map(|parameter| Expr::sym(parameter)).collect();
        let args =
            if args.is_empty() { &own } else { args }.iter().map(|arg| self.expand(arg)).collect::<Result<Vec<_>>>()?;
        let orders: Vec<u32> = (0..args.len()).map(|at| orders.get(at).copied().unwrap_or(0)).collect();
        let mut body = match definition.meaning {
            Meaning::Arbitrary { .. } if !self.use_examples => {
                return Ok(Expr::new(Kind::Apply { name: name.clone(), orders, args }));
            }
            Meaning::Rate(_) if args != own => {
                return Err(Error::input(format!(
                    "`{name}` is known only by its rate, so it takes only `{}`",
                    parameters[0]
                )));
            }
            Meaning::Rate(_) => Expr::sym(name),
            _ => self.body(key)?,
        };
        for ((parameter, order), arg) in parameters.iter().zip(orders).zip(&args) {
            if order > 0 && arg.symbols().is_empty() && has_improper_integral(&body, parameter) {
                let error = Error::input(format!(
                    "`{name}` holds an integral over an infinite range, which may not be differentiable under its sign at {arg}"
                ));
                return Err(error.help("if it converges uniformly there, put the derivative inside"));
            }
            for _ in 0..order {
                body = self.total_derivative(&body, parameter)?;
            }
        }
        let values: Vec<(Name, Expr)> = parameters.iter().cloned().zip(args).collect();
        if &**name != ANGLES {
            return Ok(body.substitute(&values));
        }
        // The variable of a mean is meant to be captured: ⟨g(x)⟩ integrates over that x.
        Ok(body.rewrite(&mut |node| {
            values.iter().find(|(name, _)| node.as_symbol() == Some(name)).map(|(_, value)| value.clone())
        }))
    }
}

fn has_improper_integral(e: &Expr, parameter: &str) -> bool {
    e.any(|kind| matches!(kind, Kind::Integral(over) if over.from.infinite_sign().or(over.to.infinite_sign()).is_some() && *over.var != *parameter && over.body.depends_on(parameter)))
}

fn too_large() -> Error {
    Error::limit(format!(
        "with its definitions and derivatives written out, the formula is past the limit of {MAX_SIZE} nodes or {MAX_DEPTH} levels"
    ))
}

fn bounded(e: Expr) -> Result<Expr> {
    if e.size() > MAX_SIZE || e.depth() > MAX_DEPTH { Err(too_large()) } else { Ok(e) }
}
