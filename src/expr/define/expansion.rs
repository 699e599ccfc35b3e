//! Puts the definitions into a formula, and carries out its derivatives.

use rustc_hash::FxHashMap;

use super::{Definition, Definitions, Meaning};
use crate::error::Cause;
use crate::expr::example::example;
use crate::expr::fold;
use crate::expr::parse::ANGLES;
use crate::expr::variation::Field;
use crate::expr::{Constant, Expr, Kind, Name, Over, Side, Singularity};
use crate::{Error, Result};

const MAX_SIZE: usize = 2_000_000;
const MAX_DEPTH: usize = 1500;
const MAX_STEPS: usize = 1_000_000;

pub(super) struct Expansion<'a> {
    definitions: &'a Definitions,
    use_examples: bool,
    /// The definitions that are being expanded, and what was hidden when each began.
    open: Vec<((Name, usize), Vec<Name>)>,
    /// Parameters and bound variables, which hide definitions of the same name.
    hidden: Vec<Name>,
    /// The variables of the integrals and evaluation bars around the node at hand.
    swept: Vec<Name>,
    known: FxHashMap<(Expr, Vec<Name>, Vec<Name>), Expr>,
    steps: usize,
    nesting: usize,
}

impl<'a> Expansion<'a> {
    pub fn new(definitions: &'a Definitions, use_examples: bool) -> Self {
        Self {
            definitions,
            use_examples,
            open: Vec::new(),
            hidden: Vec::new(),
            swept: Vec::new(),
            known: FxHashMap::default(),
            steps: 0,
            nesting: 0,
        }
    }

    pub fn examples(&mut self, e: &Expr) -> Result<Expr> {
        self.hidden = e.symbols().into_iter().collect();
        self.expand(e)
    }

    pub fn expand(&mut self, e: &Expr) -> Result<Expr> {
        let key = (e.clone(), self.hidden.clone(), self.swept.clone());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        (self.steps, self.nesting) = (self.steps + 1, self.nesting + 1);
        let result = if self.steps > MAX_STEPS || self.nesting > MAX_DEPTH {
            Err(too_large())
        } else {
            self.step(e).map(Expr::with_factors_written_out).and_then(bounded).and_then(Expr::with_matrices_worked_out)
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
            Kind::Sym(name)
                if !self.hidden.contains(name) && self.definitions.entries.get(&(name.clone(), 0)).is_some() =>
            {
                self.apply(name, &[], &[])
            }
            Kind::Sym(name) if let Some(tie) = self.definitions.tie(name).filter(|_| !self.hidden.contains(name)) => {
                match self.hidden.iter().find(|var| !tie.explicit && tie.value.depends_on(var)) {
                    Some(var) => Err(entangled(var, name)),
                    None => Ok(tie.value.clone()),
                }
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
                self.check_holomorphic(&inner, var, &Expr::sym(var))?;
                self.check_unbroken(&inner, var)?;
                // A variable that has a value of its own takes it afterwards.
                let (slope, place) = (self.total_derivative(&inner, var)?, self.expand(&Expr::sym(var))?);
                if slope.is_int(0)
                    && let Some(first) = self.taken_first(body, &inner, var)?
                {
                    return Ok(first);
                }
                let shared = &place.symbols() & &inner.symbols();
                if let Some(name) = shared.first().filter(|_| slope.is_int(0) && !inner.depends_on(var)) {
                    let message =
                        format!("{var} is defined by {name}, so a derivative by {var} does not say what is fixed");
                    return Err(Error::input(message)
                        .help(format!("write the formula in {var}"))
                        .caused_by(Cause::Ambiguity));
                }
                let slope = with_lost_constants(slope, &inner, var);
                Ok(if place.as_symbol() == Some(var) { slope } else { slope.with(var, &place) })
            }
            Kind::Variation { function, body } => {
                let mut own = self.definitions.entries.range((function.clone(), 1)..=(function.clone(), usize::MAX));
                let Some((_, Definition { parameters, meaning: Meaning::Arbitrary { .. } })) = own.next() else {
                    return Err(Error::input(format!(
                        "`{function}` is no unknown function, so nothing can be varied by it"
                    )));
                };
                let is_complex = self.definitions.complex.contains(function);
                Field { name: function, parameters, is_complex }.variation(&self.expand(body)?)
            }
            Kind::At { var, value, body } => {
                let (value, body) = (self.expand(value)?, self.sweeping(var, body)?);
                if value.infinite_sign().is_some() {
                    return Ok(Expr::new(Kind::Limit { var: var.clone(), to: value, side: Side::Both, body }));
                }
                Ok(body.with(var, &value))
            }
            Kind::Sum(over) | Kind::Product(over) if let Err(error) = self.check_index(over) => Err(error),
            kind => match (kind.bound(), kind.children().last()) {
                (Some(var), Some(&body)) => {
                    let mut left = kind.children().len();
                    e.try_map(|child| {
                        left -= 1;
                        match (left, kind) {
                            (0, Kind::Integral(_)) => self.sweeping(var, body),
                            (0, _) => self.hiding(var, body),
                            _ => self.expand(child),
                        }
                    })
                }
                _ => e.try_map(|child| self.expand(child)),
            },
        }
    }

    /// In `\partial_x u(0, t)` nothing is left to vary, so the derivative is meant to be taken before the place is put in.
    fn taken_first(&self, mut written: &Expr, value: &Expr, var: &Name) -> Result<Option<Expr>> {
        let slot = |node: &Expr| {
            let Kind::Apply { name, args, .. } = node.kind() else { return None };
            let own = self.definitions.parameters(name, args.len()).filter(|_| self.definitions.is_unknown(name))?;
            let slot = own.iter().position(|own| own == var)?;
            // `f(y)` beside `f(x)` is a function of another variable.
            let is_variable =
                |arg: &Name| self.hidden.contains(arg) || args.len() == 1 && crate::expr::name::is_coordinate(arg);
            Some(slot).filter(|_| !args[slot].as_symbol().is_some_and(is_variable))
        };
        while let Kind::Deriv { body, .. } = written.kind() {
            written = body;
        }
        match (value.kind(), slot(written)) {
            _ if value.depends_on(var) => Ok(None),
            // `f(a)` may just be a constant in a rule of differentiation.
            (Kind::Apply { name, orders, args }, Some(slot)) if args.len() > 1 || args[0].as_symbol().is_none() => {
                let orders = orders.iter().enumerate().map(|(at, order)| order + u32::from(at == slot)).collect();
                Ok(Some(Expr::new(Kind::Apply { name: name.clone(), orders, args: args.clone() })))
            }
            _ if written.nodes_where(|kind| kind.bound().is_none()).into_iter().any(|node| slot(node).is_some()) => {
                let message = format!("`{}` does not vary with {var}, since its place is put in", written.brief(60));
                Err(Error::input(message)
                    .help("write the derivative on the function, as in `u_x(0, t)`")
                    .caused_by(Cause::Ambiguity))
            }
            _ => Ok(None),
        }
    }

    fn sweeping(&mut self, var: &Name, body: &Expr) -> Result<Expr> {
        self.swept.push(var.clone());
        let result = self.hiding(var, body);
        self.swept.pop();
        result
    }

    /// The rules give a derivative beside the jumps. An integral also collects the δ at each, and a bar may lie on one.
    fn check_unbroken(&self, e: &Expr, var: &Name) -> Result<()> {
        let jumps = |node: &&Expr| node.has_hidden_jump(var) && self.swept.iter().any(|swept| node.depends_on(swept));
        match self.swept.first().and_then(|_| e.nodes().into_iter().find(jumps)) {
            Some(node) => Err(Error::input(format!("`{}` jumps, so its derivative may hold a δ", node.brief(60)))
                .help("write the jump with `heaviside`")
                .caused_by(Cause::Ambiguity)),
            None => Ok(()),
        }
    }

    fn hiding(&mut self, var: &Name, body: &Expr) -> Result<Expr> {
        let outer = self.hidden.len();
        if self.definitions.is_affected_by(var) && !self.hidden.contains(var) {
            self.hidden.push(var.clone());
        }
        let result = self.expand(body);
        self.hidden.truncate(outer);
        let body = result?;
        // With `x = r cos θ` assumed, nothing says how `r` changes with `x`.
        let mut tied = self.definitions.tie(var).map(|tie| tie.value.symbols()).unwrap_or_default();
        // Where some of those symbols are variables of unknown functions, the others are parameters.
        if tied.iter().any(|name| self.definitions.is_variable(name)) {
            tied.retain(|name| self.definitions.is_variable(name));
        }
        match tied.iter().find(|name| body.depends_on(name)) {
            Some(name) => Err(entangled(var, name)),
            None => Ok(body),
        }
    }

    /// In `\sum_{k=1}^n (n - k)` with `n = 2k` assumed, the index need not be the `k` of the assumption.
    fn check_index(&self, over: &Over) -> Result<()> {
        let ends = &over.from.symbols() | &over.to.symbols();
        match self.definitions.ties.iter().find(|tie| ends.contains(&tie.name) && tie.value.depends_on(&over.var)) {
            Some(tie) if over.body.depends_on(&tie.name) => Err(entangled(&over.var, &tie.name)),
            _ => Ok(()),
        }
    }

    /// Refuses a derivative of `conj`, `abs` or the like, at a place that is complex.
    fn check_holomorphic(&self, e: &Expr, var: &Name, place: &Expr) -> Result<()> {
        let is_complex = place.any(|kind| match kind {
            Kind::Sym(name) => self.definitions.complex.contains(name),
            other => *other == Kind::Const(Constant::I),
        });
        let offends = |node: &&Expr| match node.kind() {
            Kind::Call(f, args) => f
                .singularities(args)
                .iter()
                .any(|singularity| matches!(singularity, Singularity::NotHolomorphic(part) if part.depends_on(var))),
            _ => false,
        };
        match e.nodes().into_iter().filter(|_| is_complex).find(offends) {
            Some(node) => Err(Error::input(format!("`{}` has no derivative in the complex {var}", node.brief(60)))
                .help("write it in a real and an imaginary part")),
            None => Ok(()),
        }
    }

    /// The symbols that move with `var`.
    fn rates(&self, var: &Name) -> Vec<Name> {
        let moving = self
            .definitions
            .entries
            .range(..)
            .filter(|(_, d)| matches!(d.meaning, Meaning::Rate(_)) && d.parameters == [var.clone()]);
        moving.map(|((name, _), _)| name.clone()).collect()
    }

    fn total_derivative(&mut self, e: &Expr, var: &Name) -> Result<Expr> {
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
            self.definitions.entries.get(key).ok_or_else(|| Error::input(format!("`{}` is not defined", key.0)))?;
        let (Meaning::Formula(formula) | Meaning::Rate(formula) | Meaning::Arbitrary { example: formula }) =
            &definition.meaning;
        let hides = |name: &&Name| self.definitions.is_affected_by(name);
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
        let mut candidates = self
            .definitions
            .entries
            .range((name.clone(), usize::from(!orders.is_empty()))..=(name.clone(), usize::MAX));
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
            _ if let Some(seed) = self
                .definitions
                .unknowns
                .iter()
                .position(|own| own == name)
                .filter(|_| self.definitions.complex.contains(name)) =>
            {
                example(parameters, seed as i64, true)
            }
            _ => self.body(key)?,
        };
        for ((parameter, order), arg) in parameters.iter().zip(orders).zip(&args) {
            if order > 0 {
                self.check_holomorphic(&body, parameter, arg)?;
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

fn entangled(var: &str, other: &str) -> Error {
    let message = format!(
        "an assumed equation ties {other} to {var}, which varies here; write `{other} = …` to make it a function of \
         {var}, or rename the variable to hold it fixed"
    );
    Error::input(message).caused_by(Cause::Ambiguity)
}

fn too_large() -> Error {
    Error::limit(format!(
        "with its definitions and derivatives written out, the formula is past the limit of {MAX_SIZE} nodes or {MAX_DEPTH} levels"
    ))
}

fn bounded(e: Expr) -> Result<Expr> {
    if e.size() > MAX_SIZE || e.depth() > MAX_DEPTH { Err(too_large()) } else { Ok(e) }
}

/// A derivative has no value where a constant in its operand has none, so those that may lack one stay, times 0.
fn with_lost_constants(slope: Expr, operand: &Expr, var: &str) -> Expr {
    let is_constant = |e: &Expr| e.symbols().is_empty() && !e.any(|kind| matches!(kind, Kind::Apply { .. }));
    let may_vanish = |e: &Expr| {
        !e.any(|kind| matches!(kind, Kind::Apply { .. }))
            && e.as_rational().is_none_or(|value| value == 0)
            && (e.symbols().is_empty() || !slope.nodes().contains(&e))
    };
    let is_doubtful = |node: &&Expr| match node.kind() {
        kind if kind.bound().is_some() => !node.any(|kind| matches!(kind, Kind::Apply { .. })),
        Kind::Div(_, bottom) => may_vanish(bottom),
        Kind::Pow(base, power) => power.as_rational().is_some_and(|power| power < 0) && may_vanish(base),
        Kind::Const(_) => node.infinite_sign().is_some(),
        Kind::Call(f, args) if is_constant(node) => f.singularities(args).iter().any(|singularity| match singularity {
            Singularity::Pole(value) => fold(value).as_rational().is_none_or(|value| value == 0),
            Singularity::Poles(value) => fold(value).as_int().is_some_and(|value| value <= 0),
            _ => false,
        }),
        _ => false,
    };
    let constants = operand.nodes_where(|kind| kind.bound().is_none()).into_iter().filter(is_doubtful);
    let lost = constants.filter(|node| !node.depends_on(var) && !slope.nodes().contains(node));
    let kept: Vec<Expr> = lost.map(|node| Expr::new(Kind::Mul(vec![0.into(), node.clone()]))).collect();
    Expr::sum([slope].into_iter().chain(kept))
}
