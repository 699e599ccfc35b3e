//! Certificates: the steps by which one equation follows from others, and the equation that each step states.
//!
//! Nothing here checks a step's identity or its side conditions. The judge's kernel does that.

use std::collections::BTreeSet;

use crate::expr::{Expr, Func, Kind, Name, Over};
use crate::{Error, Result};

/// The symbol that stands for `∞` in an argument. A function there is its limit.
pub const FAR: &str = "∞";
/// The place in a template that each side of an equation takes.
pub const HOLE: &str = "#side";

/// An equation that the premises imply.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub left: Expr,
    pub right: Expr,
    /// Whether it holds for all values of the variables, and not only at the point of which the statement speaks.
    pub is_general: bool,
}

/// One term `coefficient · w^power · exp(rate · x)` of an equation that holds for all `x`.
#[derive(Clone, Debug, PartialEq)]
pub struct Mode {
    pub coefficient: Expr,
    pub power: u32,
    pub rate: Expr,
}

/// How a line follows from earlier ones, which are named by their places.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Premise(usize),
    Derivative {
        of: usize,
        by: Name,
    },
    /// Other values for the variables.
    Instance {
        of: usize,
        values: Vec<(Name, Expr)>,
    },
    /// The left side of `rule`, a symbol or a function, is replaced by its right side.
    Put {
        into: usize,
        rule: usize,
    },
    /// `multiplier · (left - right)^power` is the sum of the terms, each a multiple of a line's left minus right.
    Combination {
        left: Expr,
        right: Expr,
        power: u32,
        multiplier: Expr,
        terms: Vec<(Expr, usize)>,
    },
    /// Both sides are put into one formula.
    Both {
        of: usize,
        template: Expr,
    },
    /// A line is a sum of independent functions of `variable`, so each coefficient is zero. `base` is the `w` of the
    /// modes: the variable, or else a function that is not constant, and then there are no rates.
    Coefficient {
        of: usize,
        variable: Name,
        base: Expr,
        modes: Vec<Mode>,
        chosen: usize,
    },
    /// One Taylor coefficient of a line that holds for all small values of a symbol.
    Order {
        of: usize,
        small: Name,
        order: u32,
    },
    /// The Taylor polynomial below an order, with the bounded `remainder` as the last coefficient.
    Series {
        of: usize,
        small: Name,
        order: u32,
        remainder: Name,
    },
    Integral {
        of: usize,
        var: Name,
        from: Expr,
        to: Expr,
    },
    /// The fundamental theorem, for the primitive `body`.
    Primitive(Over),
    /// The variable of an integral becomes `slope · var + offset`. If an end is infinite, the slope is `upward` or not.
    Substitution {
        integral: Over,
        slope: Expr,
        offset: Expr,
        upward: bool,
    },
}

/// A proof that, with the rules put in, the statement's left minus right is `rest`.
#[derive(Clone, Debug)]
pub struct Certificate {
    /// The last is the combination that has the statement on its left and `rest` on its right.
    pub steps: Vec<Step>,
    pub rules: Vec<usize>,
    /// What the search took not to vanish.
    pub provisos: Vec<Expr>,
}

/// Carries out the derivatives of integrals that a formula has left open, or the limit that it is.
pub type Lower<'a> = &'a mut dyn FnMut(&Expr) -> Result<Expr>;

impl Line {
    pub fn value(&self) -> Expr {
        &self.left - &self.right
    }

    /// A node that holds both sides, whatever would cancel in their difference.
    pub fn both(&self) -> Expr {
        Expr::new(Kind::Add(vec![self.left.clone(), self.right.clone()]))
    }

    fn try_map(&self, mut change: impl FnMut(&Expr) -> Result<Expr>) -> Result<Line> {
        Ok(Line { left: change(&self.left)?, right: change(&self.right)?, is_general: self.is_general })
    }

    /// The function and its variables, if this line gives it for all their values.
    pub fn defined_function(&self, variables: &BTreeSet<Name>) -> Option<(&Name, Vec<Name>)> {
        let Kind::Apply { name, orders, args } = self.left.kind() else { return None };
        let own: Vec<Name> =
            args.iter().filter_map(Expr::as_symbol).filter(|var| variables.contains(*var)).cloned().collect();
        let are_distinct = own.iter().collect::<BTreeSet<_>>().len() == args.len();
        let has_no_other =
            self.right.symbols().iter().all(|symbol| own.contains(symbol) || !variables.contains(symbol));
        (self.is_general && are_distinct && has_no_other && orders.iter().all(|order| *order == 0))
            .then_some((name, own))
    }

    /// `e` with this rule put in. Each set of values at which the rule is used is added to `uses`.
    pub fn put_into(
        &self,
        e: &Expr,
        variables: &BTreeSet<Name>,
        lower: Lower,
        uses: &mut Vec<Vec<(Name, Expr)>>,
    ) -> Result<Expr> {
        if let Some(name) = self.left.as_symbol() {
            // Under a binder the rule is used at other values of the variables.
            let has_binder = e.any(|kind| kind.bound().is_some());
            return match has_binder && !self.both().symbols().is_disjoint(variables) {
                true => Err(invalid("a rule for one point is put under an integral")),
                false => Ok(e.with(name, &self.right)),
            };
        }
        let (function, own) = self.defined_function(variables).ok_or_else(|| invalid("a line is no rule"))?;
        let mut rule = FunctionRule { function, own, formula: &self.right, lower, uses, renamed: 0 };
        rule.put(e)
    }
}

struct FunctionRule<'a> {
    function: &'a Name,
    own: Vec<Name>,
    formula: &'a Expr,
    lower: Lower<'a>,
    uses: &'a mut Vec<Vec<(Name, Expr)>>,
    renamed: usize,
}

impl FunctionRule<'_> {
    fn put(&mut self, e: &Expr) -> Result<Expr> {
        if !e.any(|kind| matches!(kind, Kind::Apply { name, .. } if name == self.function)) {
            return Ok(e.clone());
        }
        match e.kind() {
            Kind::Apply { name, orders, args } if name == self.function && args.len() == self.own.len() => {
                let mut formula = self.formula.clone();
                for (var, order) in self.own.iter().zip(orders) {
                    for _ in 0..*order {
                        formula = derivative(&formula, var, self.lower)?;
                    }
                }
                let args = args.iter().map(|arg| self.put(arg)).collect::<Result<Vec<_>>>()?;
                let values: Vec<(Name, Expr)> = self.own.iter().cloned().zip(args).collect();
                let formula = formula.substitute(&values);
                let is_far = values.iter().any(|(_, value)| value.depends_on(FAR));
                self.uses.push(values);
                if is_far { far_value(&formula, self.lower) } else { Ok(formula) }
            }
            // The bound variable is hidden meanwhile, so that it captures no symbol of the formula.
            kind if let Some(var) = kind.bound() => {
                self.renamed += 1;
                let (hidden, last) = (Expr::sym(&format!("#r{}", self.renamed)), kind.children().len() - 1);
                if self.formula.depends_on(var) && !self.own.contains(var) {
                    return Err(invalid("a bound variable has the name of a parameter"));
                }
                let mut index = 0..;
                e.try_map(|child| match index.next() == Some(last) {
                    true => Ok(self.put(&child.with(var, &hidden))?.with(&hidden.to_string(), &Expr::sym(var))),
                    false => self.put(child),
                })
            }
            _ => e.try_map(|child| self.put(child)),
        }
    }
}

/// The limit of a formula in [`FAR`], which is no number and may stay only in the argument of an unknown function.
fn far_value(e: &Expr, lower: Lower) -> Result<Expr> {
    const VAR: &str = "#far";
    let body = e.with(FAR, &Expr::sym(VAR));
    if e.any(|kind| matches!(kind, Kind::Apply { .. })) {
        return at_infinity(&body, VAR, 1).ok_or_else(|| invalid("a value at infinity is not known"));
    }
    let to = Expr::new(Kind::Const(crate::expr::Constant::Infinity));
    lower(&Expr::new(Kind::Limit { var: VAR.into(), to, side: crate::expr::Side::Both, body }))
}

/// A formula may grow by this many nodes before it is no longer worth the work.
const LARGEST: usize = 200_000;

fn derivative(e: &Expr, var: &str, lower: Lower) -> Result<Expr> {
    crate::budget::spend(20 * e.nodes().len() as u64)?;
    bounded(lower(&e.derivative(var)?)?)
}

fn bounded(e: Expr) -> Result<Expr> {
    if e.size() > LARGEST { Err(Error::limit("a consequence of the premises is past its size limit")) } else { Ok(e) }
}

fn invalid(what: &str) -> Error {
    Error::accuracy(what)
}

/// The limit of `e` at an infinite end, if `var` only shifts the arguments of unknown functions in a polynomial.
pub fn at_infinity(e: &Expr, var: &str, sign: i32) -> Option<Expr> {
    let far = Expr::sym(FAR) * i64::from(sign);
    let is_plain = |node: &&Expr| match node.kind() {
        _ if !node.depends_on(var) => true,
        Kind::Apply { args, .. } => {
            args.iter().all(|arg| !arg.depends_on(var) || arg.as_symbol().is_some() || is_smooth_in_limits(arg, var))
        }
        _ => is_polynomial_node(node, var),
    };
    e.nodes_where(|kind| !matches!(kind, Kind::Apply { .. })).iter().all(is_plain).then(|| e.with(var, &far))
}

fn is_smooth_in_limits(e: &Expr, var: &str) -> bool {
    at_infinity(e, var, 1).is_some()
}

/// Whether the node is continuous in those of its operands that move.
fn is_polynomial_node(node: &Expr, var: &str) -> bool {
    match node.kind() {
        Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) => true,
        Kind::Div(_, bottom) => !bottom.depends_on(var),
        Kind::Pow(base, exponent) => {
            exponent.as_int().is_some_and(|power| power >= 0) || *base.kind() == Kind::Const(crate::expr::Constant::E)
        }
        Kind::Call(f, _) => matches!(f, Func::Exp | Func::Sin | Func::Cos | Func::Conj | Func::Abs),
        _ => false,
    }
}

impl Mode {
    pub fn term(&self, variable: &str, base: &Expr) -> Expr {
        let wave = if self.rate.is_int(0) { 1.into() } else { (&self.rate * Expr::sym(variable)).call(Func::Exp) };
        &self.coefficient * base.powi(self.power.into()) * wave
    }
}

/// The lines so far, and what they rest on.
pub struct Ledger<'a> {
    pub premises: &'a [Line],
    pub variables: &'a BTreeSet<Name>,
    pub lines: Vec<Line>,
}

impl Ledger<'_> {
    pub fn line(&self, place: usize) -> Result<&Line> {
        self.lines.get(place).ok_or_else(|| invalid("a step cites a later line"))
    }

    /// A line that may be differentiated in these variables, or moved to other values of them.
    fn general<'n>(&self, place: usize, mut moved: impl Iterator<Item = &'n Name>) -> Result<&Line> {
        let line = self.line(place)?;
        match line.is_general && moved.all(|var| self.variables.contains(var)) && !line.both().depends_on(FAR) {
            true => Ok(line),
            false => Err(invalid("an equation at one point is used at others")),
        }
    }

    /// The line that a step states.
    pub fn state(&self, step: &Step, lower: Lower, uses: &mut Vec<Vec<(Name, Expr)>>) -> Result<Line> {
        let zero = |left: Expr, is_general| Line { left, right: 0.into(), is_general };
        match step {
            Step::Premise(index) => {
                self.premises.get(*index).cloned().ok_or_else(|| invalid("there is no such premise"))
            }
            Step::Derivative { of, by } => {
                self.general(*of, [by].into_iter())?.try_map(|side| derivative(side, by, lower))
            }
            Step::Instance { of, values } => {
                uses.push(values.clone());
                self.general(*of, values.iter().map(|(var, _)| var))?.try_map(|side| bounded(side.substitute(values)))
            }
            Step::Put { into, rule } => {
                let rule = self.line(*rule)?;
                let line = self.line(*into)?.try_map(|side| rule.put_into(side, self.variables, lower, uses))?;
                Ok(Line { is_general: line.is_general && rule.is_general, ..line })
            }
            Step::Combination { left, right, terms, .. } => {
                let used = terms.iter().map(|(_, place)| self.line(*place)).collect::<Result<Vec<_>>>()?;
                Ok(Line {
                    left: left.clone(),
                    right: right.clone(),
                    is_general: used.iter().all(|line| line.is_general),
                })
            }
            Step::Both { of, template } => self.line(*of)?.try_map(|side| Ok(template.with(HOLE, side))),
            Step::Coefficient { of, variable, modes, chosen, .. } => {
                self.general(*of, [variable].into_iter())?;
                Ok(zero(modes.get(*chosen).ok_or_else(|| invalid("there is no such term"))?.coefficient.clone(), true))
            }
            Step::Order { of, small, order } => {
                let line = self.line(*of)?;
                let coefficients = taylor(&line.value(), small, order + 1, lower)?;
                Ok(zero(coefficients[*order as usize].clone(), line.is_general))
            }
            Step::Series { of, small, order, remainder } => {
                let coefficients =
                    taylor(&self.line(*of)?.value(), small, *order, lower)?.into_iter().chain([Expr::sym(remainder)]);
                Ok(zero(
                    Expr::sum(
                        coefficients.zip(0..).map(|(coefficient, power)| coefficient * Expr::sym(small).powi(power)),
                    ),
                    false,
                ))
            }
            Step::Integral { of, var, from, to } => {
                let line = self.general(*of, [var].into_iter())?;
                Ok(zero(line.value().integral(var, from.clone(), to.clone()), false))
            }
            Step::Primitive(Over { var, from, to, body }) => {
                let at = |end: &Expr| match end.infinite_sign() {
                    Some(sign) => {
                        at_infinity(body, var, sign).ok_or_else(|| invalid("a boundary term at infinity is not known"))
                    }
                    None => Ok(body.with(var, end)),
                };
                let left = derivative(body, var, lower)?.integral(var, from.clone(), to.clone());
                Ok(Line { left, right: at(to)? - at(from)?, is_general: false })
            }
            Step::Substitution { integral, slope, offset, upward } => {
                let end = |end: &Expr| match end.infinite_sign() {
                    Some(_) if *upward => end.clone(),
                    Some(_) => -end,
                    None => (end - offset) / slope,
                };
                let body = integral.body.with(&integral.var, &(slope * Expr::sym(&integral.var) + offset)) * slope;
                let (from, to) = (end(&integral.from), end(&integral.to));
                // Integrals are compared with their ends in the order in which they were written.
                let right = if *upward {
                    body.integral(&integral.var, from, to)
                } else {
                    -body.integral(&integral.var, to, from)
                };
                Ok(Line { left: Expr::new(Kind::Integral(integral.clone())), right, is_general: false })
            }
        }
    }
}

/// The first `count` Taylor coefficients at `small = 0`.
fn taylor(e: &Expr, small: &str, count: u32, lower: Lower) -> Result<Vec<Expr>> {
    let (mut coefficients, mut slope) = (Vec::new(), e.clone());
    for order in 0..count {
        if order > 0 {
            slope = derivative(&slope, small, lower)? / i64::from(order);
        }
        coefficients.push(slope.with(small, &0.into()));
    }
    Ok(coefficients)
}

impl Step {
    /// The lines that the step cites.
    pub fn cited_mut(&mut self) -> Vec<&mut usize> {
        match self {
            Self::Premise(_) | Self::Primitive(_) | Self::Substitution { .. } => Vec::new(),
            Self::Put { into, rule } => vec![into, rule],
            Self::Combination { terms, .. } => terms.iter_mut().map(|(_, place)| place).collect(),
            Self::Derivative { of, .. }
            | Self::Instance { of, .. }
            | Self::Both { of, .. }
            | Self::Coefficient { of, .. }
            | Self::Order { of, .. }
            | Self::Series { of, .. }
            | Self::Integral { of, .. } => vec![of],
        }
    }

    pub fn cited(&self) -> Vec<usize> {
        self.clone().cited_mut().into_iter().map(|place| *place).collect()
    }
}
