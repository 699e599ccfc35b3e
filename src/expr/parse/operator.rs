//! What a derivative acts on. Without an operand it is an operator, as in `(1 + \partial_x^2)^2 u`.

use super::Parser;
use super::doubt::Doubt;
use super::lex::Tok;
use crate::expr::{Expr, Kind, Name};
use crate::{Error, Result};

/// The symbol that stands in an operator where its operand will go. No formula can spell it.
const OPERAND: &str = "#";
/// The largest result of applying an operator, in nodes.
const MAX_APPLIED: usize = 100_000;

/// What a derivative is taken by.
#[derive(Clone)]
pub enum Variable {
    Symbol(Name),
    /// An unknown function or one of its derivatives, as in `\partial L/\partial\dot q`.
    Function(Expr),
}

fn is_operator(e: &Expr) -> bool {
    e.any(|kind| matches!(kind, Kind::Sym(name) if &**name == OPERAND))
}

/// The unknown function of which `e` is a value, a derivative or the conjugate.
fn function_in(e: &Expr) -> Option<&Name> {
    match e.kind() {
        Kind::Apply { name, .. } => Some(name),
        Kind::Call(crate::expr::Func::Conj, args) => function_in(&args[0]),
        Kind::Deriv { body, .. } => function_in(body),
        _ => None,
    }
}

impl Parser<'_> {
    pub(super) fn variable_named(&self, name: &Name) -> Variable {
        match self.unknown(name) {
            Some(function) => Variable::Function(self.bare(&function)),
            None => Variable::Symbol(name.clone()),
        }
    }

    /// Runs a rule on something that will be differentiated.
    pub(super) fn as_operand<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.in_derivative, true);
        let result = rule(self);
        self.in_derivative = outer;
        result
    }

    pub(super) fn differentiated(
        &mut self,
        mut body: Expr,
        variables: &[(Variable, i64)],
        is_partial: bool,
        start: usize,
    ) -> Result<Expr> {
        self.note_variables(&body, variables);
        for (variable, order) in variables {
            if let Variable::Symbol(var) = variable {
                body = self.with_dependence_for_derivative(body, var, is_partial, start);
            }
            for _ in 0..*order {
                body = match (self.raised_order(&body, variable, is_partial), variable) {
                    (Some(kind), _) => self.node(kind, start)?,
                    (None, Variable::Symbol(var)) => self.node(Kind::Deriv { var: var.clone(), body }, start)?,
                    (None, Variable::Function(by)) => self.by_function(body, by, is_partial, start)?,
                };
            }
        }
        Ok(body)
    }

    /// A partial derivative holds all other functions fixed. `dy/dx` with `x(t)` follows them along `t`.
    fn by_function(&mut self, body: Expr, by: &Expr, is_partial: bool, start: usize) -> Result<Expr> {
        let (Kind::Apply { name, args, .. }, symbols) = (by.kind(), body.symbols()) else { return Ok(body) };
        let fresh = |count: usize| Name::from(crate::expr::name::join(name, &count.to_string()));
        let var = (1..).map(fresh).find(|name| !symbols.contains(name) && !self.declared(name)).unwrap_or(fresh(0));
        let held = body.rewrite(&mut |node| (node == by).then(|| Expr::sym(&var)));
        if let (false, [along]) = (is_partial, &args[..])
            && let Some(along) = along.as_symbol().filter(|along| held.depends_on(along))
        {
            let along = [(Variable::Symbol(along.clone()), 1)];
            let (top, bottom) = (
                self.differentiated(body, &along, false, start)?,
                self.differentiated(by.clone(), &along, false, start)?,
            );
            return self.node(Kind::Div(top, bottom), start);
        }
        let is_explicit = |e: &Expr| e.as_symbol().is_none() && function_in(e).is_none();
        let hides = held.any(|kind| {
            matches!(kind, Kind::Deriv { .. }) || matches!(kind, Kind::Apply { args, .. } if args.is_empty())
        });
        if hides || is_operator(&body) || held == body && !(is_partial && (is_explicit(&body) || self.in_matrix)) {
            let error = self.error_from(start, format!("it is not written out how this depends on `{by}`"));
            return Err(error.help("put its formula under the derivative"));
        }
        let body = Expr::new(Kind::Deriv { var: var.clone(), body: held });
        self.node(Kind::At { var, value: by.clone(), body }, start)
    }

    /// A derivative acts on the factors that follow it.
    pub(super) fn acting_on_what_follows(
        &mut self,
        variables: &[(Variable, i64)],
        is_partial: bool,
        start: usize,
    ) -> Result<Expr> {
        let body = if let [(Variable::Symbol(var), 1)] = variables
            && self.letter_at(self.at).is_some_and(|letter| letter == **var)
            && (self.ahead(1), self.ahead(2)) == (&Tok::Close('('), &Tok::Punct('^'))
        {
            // Nobody writes the power of a 1 so. In `(z \frac{d}{dz} z)^n` the last factor multiplies the operand.
            (self.at, self.operators) = (self.at + 1, self.operators + 1);
            Expr::new(Kind::Mul(vec![Expr::sym(var), Expr::sym(OPERAND)]))
        } else if self.more_factors() {
            self.prefixed.insert(self.token(start).span.start);
            self.as_operand(|parser| parser.operand_of_derivative(start))?
        } else {
            self.operators += 1;
            Expr::sym(OPERAND)
        };
        self.differentiated(body, variables, is_partial, start)
    }

    fn more_factors(&self) -> bool {
        self.starts_factor() && *self.peek() != Tok::Differential
    }

    fn operand_of_derivative(&mut self, start: usize) -> Result<Expr> {
        let (first, operators) = (self.at, self.operators);
        let is_bracketed = matches!(self.peek(), Tok::Open('(' | '['));
        let head = self.factor()?;
        if self.operators == operators && self.ends_after(&head, is_bracketed, start, first)? {
            return Ok(head);
        }
        let mut factors = vec![head];
        while self.more_factors() {
            factors.push(self.factor()?);
        }
        factors = self.with_operators_applied(factors, operators, first)?;
        while self.eat_punct('/') {
            let quotient = Kind::Div(self.gather(Kind::Mul, factors, first)?, self.product()?);
            factors = vec![self.node(quotient, first)?];
        }
        if is_bracketed && factors.len() > 1 || *self.peek() == Tok::Punct('*') {
            let (whole, operand) = (self.source_from(start), self.source_from(first));
            self.warn(format!("in `{whole}` the derivative acts on all of `{operand}` and no more"));
        }
        self.gather(Kind::Mul, factors, first)
    }

    /// Whether the operand is `head` alone in this reading, although more follows.
    fn ends_after(&mut self, head: &Expr, is_bracketed: bool, start: usize, first: usize) -> Result<bool> {
        let is_divided = *self.peek() == Tok::Punct('/');
        let varying =
            |e: &Expr| function_in(e).or(e.as_symbol()).filter(|name| self.scope.varying.contains(name)).cloned();
        if let Some(function) = varying(head).filter(|_| !is_bracketed && (is_divided || self.more_factors())) {
            return self.ends_after_varying(&function, start, first);
        }
        let function = function_in(head).filter(|name| self.unknown(name).is_some());
        if !(is_divided && is_bracketed || function.is_some() && (is_divided || self.more_factors())) {
            return Ok(function.is_some());
        }
        let (operator, operand) = (self.source(start..first), self.source_from(first));
        let Some(function) = function else {
            let advice = format!(
                "`{operator}` is read as acting on the whole quotient, and may act on `{operand}` alone: write brackets"
            );
            return Ok(self.doubt(Doubt::Reach, advice));
        };
        // Nobody writes `\partial_x u/u` or `\partial_x u \partial_t u` for a derivative of the whole.
        let end = self.at;
        self.at += usize::from(is_divided);
        let next = self.factor();
        self.at = end;
        if function_in(&next?) == Some(function) {
            return Ok(true);
        }
        let advice = format!(
            "`{operator}` is read as acting on `{operand}` alone, and may act on what follows too: write brackets"
        );
        Ok(!self.doubt(Doubt::ReachOfFunction, advice))
    }

    /// The same for a name of [`Scope::varying`](super::Scope::varying). It stands alone before another derivative.
    fn ends_after_varying(&mut self, function: &Name, start: usize, first: usize) -> Result<bool> {
        let (end, advice) = (self.at, format!("`{}` may also act on what follows", self.source(start..first)));
        self.at += usize::from(*self.peek() == Tok::Punct('/'));
        let next = self.factor();
        self.at = end;
        let next = next?;
        let is_plain = matches!(next.kind(), Kind::Deriv { .. }) || next.depends_on(function);
        Ok(is_plain || !self.doubt(Doubt::ReachOfFunction, advice))
    }

    /// The factors of a product, with each operator among them applied to those on its right. `before` is the count
    /// of operators when the product began.
    pub(super) fn with_operators_applied(
        &mut self,
        mut factors: Vec<Expr>,
        before: usize,
        start: usize,
    ) -> Result<Vec<Expr>> {
        if self.operators == before {
            return Ok(factors);
        }
        for at in (0..factors.len() - 1).rev() {
            if is_operator(&factors[at]) {
                let operand = self.gather(Kind::Mul, factors.split_off(at + 1), start)?;
                factors[at] = self.applied(&factors[at].clone(), operand, start)?;
            }
        }
        Ok(factors)
    }

    fn applied(&mut self, operator: &Expr, operand: Expr, start: usize) -> Result<Expr> {
        self.operator_steps += operator.size();
        if operand.size() > MAX_APPLIED || self.operator_steps > 10 * MAX_APPLIED {
            let message = format!("with its operators applied, the formula is past the limit of {MAX_APPLIED} nodes");
            return Err(Error::limit(message).at(self.span_from(start)));
        }
        let kind = match operator.kind() {
            Kind::Sym(name) if &**name == OPERAND => return Ok(operand),
            Kind::Neg(inner) => Kind::Neg(self.applied(inner, operand, start)?),
            _ if !is_operator(operator) => {
                let is_prefixed = |node: &&Expr| node.span().is_some_and(|span| self.prefixed.contains(&span.start));
                if operator.nodes().iter().any(is_prefixed) {
                    let error =
                        self.error_from(start, "a derivative in this operator may or may not reach the operand");
                    return Err(error.help("multiply the operator out"));
                }
                return if operator.is_int(1) {
                    Ok(operand)
                } else {
                    self.node(Kind::Mul(vec![operator.clone(), operand]), start)
                };
            }
            Kind::Add(terms) => {
                Kind::Add(terms.iter().map(|term| self.applied(term, operand.clone(), start)).collect::<Result<_>>()?)
            }
            Kind::Mul(factors) => {
                return factors.iter().rev().try_fold(operand, |value, factor| self.applied(factor, value, start));
            }
            Kind::Div(top, bottom) if !is_operator(bottom) => {
                Kind::Div(self.applied(top, operand, start)?, bottom.clone())
            }
            Kind::Pow(base, exponent) => {
                let times = self.checked_order(self.as_order(exponent), start)?;
                return (0..times).try_fold(operand, |value, _| self.applied(base, value, start));
            }
            Kind::At { var, value, body } => {
                Kind::At { var: var.clone(), value: value.clone(), body: self.applied(body, operand, start)? }
            }
            Kind::Deriv { var, body } => {
                let body = self.applied(body, operand, start)?;
                return self.differentiated(body, &[(Variable::Symbol(var.clone()), 1)], true, start);
            }
            _ => return Err(self.error_from(start, "only a polynomial in derivatives is read as an operator")),
        };
        self.node(kind, start)
    }

    pub(super) fn check_operands(&self, side: &Expr, start: usize) -> Result<()> {
        if self.operators > 0 && is_operator(side) {
            return Err(self.error_from(start, "a derivative has nothing to act on").help("write a function after it"));
        }
        Ok(())
    }

    pub(super) fn is_waiting_for_operand(&self, body: &Expr) -> bool {
        self.operators > 0 && is_operator(body)
    }
}
