//! The kernel's part for premises: it checks a certificate step by step, whoever found it.
//!
//! Each step is an identity of the normal form, or a rule of calculus with its side conditions. A value that must not
//! vanish is either shown not to, or joins the provisos.

use std::collections::BTreeSet;

use super::super::leibniz::differentiated;
use super::super::proof::{Setting, discharge};
use super::super::singular::divisors;
use super::super::{Domain, wording};
use crate::exact::{Certificate, Conditional, FAR, Ledger, Line, Mode, Number, Obligation, Step, Tendency};
use crate::expr::{Constant, Expr, Func, Kind, Name, Over, Relation, Singularity};
use crate::{Error, Result};

const SERIES: &str = "the terms of the series do not depend on its small symbol";
pub(super) const BOUNDED: &str = "the other quantities have finite limits";
const LIMITS: &str = "the unknown functions have limits at infinity";

type Values = Vec<(Name, Expr)>;

/// Evidence that, given the premises and the provisos, a statement's left minus right is `rest`.
pub(in super::super) struct Derivation {
    rest: Expr,
    /// The domain with all that the premises and provisos add to it.
    pub(super) domain: Domain,
    pub(super) provisos: Vec<Expr>,
    pub(super) hypotheses: Vec<&'static str>,
    pub(super) lines: Vec<Line>,
}

impl Derivation {
    pub fn rest(&self) -> &Expr {
        &self.rest
    }

    pub fn hypotheses(&self) -> &[&'static str] {
        &self.hypotheses
    }
}

struct Checker<'a> {
    ledger: Ledger<'a>,
    /// What the user assumed, and that with what is known beyond it at the statement's point.
    assumed: &'a Domain,
    domain: Domain,
    known: Vec<Expr>,
    provisos: Vec<Expr>,
    hypotheses: Vec<&'static str>,
    /// For each line, what it takes not to vanish that depends on the variables. That moves when the line does.
    needs: Vec<Vec<Expr>>,
    rules: BTreeSet<usize>,
}

fn invalid(what: &str) -> Error {
    Error::accuracy(format!("a step from the premises could not be confirmed: {what}"))
}

/// The factors of the divisors of `e`, without their powers.
pub(super) fn divisor_factors(e: &Expr) -> Vec<Expr> {
    let mut found = Vec::new();
    divisors(e).iter().for_each(|divisor| add_factors(divisor, &mut found));
    found
}

fn add_factors(e: &Expr, found: &mut Vec<Expr>) {
    match e.kind() {
        Kind::Num(value) if *value != 0 => {}
        Kind::Neg(inner) | Kind::Div(inner, _) => add_factors(inner, found),
        Kind::Pow(base, exponent) if exponent.as_rational().is_some_and(|power| power > 0) => add_factors(base, found),
        Kind::Call(Func::Sqrt | Func::Abs, args) => add_factors(&args[0], found),
        Kind::Mul(factors) => factors.iter().for_each(|factor| add_factors(factor, found)),
        _ if found.contains(e) => {}
        _ => found.push(e.clone()),
    }
}

/// `e` without open derivatives, or the value of the limit that it is.
fn carried_out(e: &Expr, domain: &Domain) -> Result<Conditional<Expr>> {
    let Kind::Limit { var, to, side, body } = e.kind() else { return differentiated(e, domain) };
    let value = domain.compute(|ring| match ring.limit(var, to, *side, body)? {
        Tendency::Finite(value) => Ok(value),
        _ => Err(Error::accuracy(format!("`{}` has no finite limit", body.with(var, &Expr::sym("x")).brief(60)))),
    });
    value.transpose()
}

impl Domain {
    /// The same, if that is right throughout the domain.
    pub(super) fn carry_out(&self, e: &Expr) -> Result<Expr> {
        let setting = Setting { domain: self, closed_claim: None, by_cases: &mut |_| None };
        let done = discharge(carried_out(e, self)?, setting);
        Ok(done.map_err(|left| Error::accuracy(wording::unmet(&left.obligations()[0])))?.0)
    }

    /// Whether these values of the variables are of their kinds, and meet what is assumed of them.
    pub(in super::super) fn admits_values(&self, values: &[(Name, Expr)]) -> bool {
        let fits = |(var, value): &(Name, Expr)| match self.number(var) {
            _ if value.as_symbol() == Some(var) => true,
            Number::Whole => self.is_whole(value),
            Number::Real => self.is_real(value),
            Number::Complex => true,
        };
        let holds = |(e, relation): &(Expr, Relation)| {
            Some(e.substitute(values)).is_some_and(|moved| moved == *e || self.shows(&moved, *relation))
        };
        values.iter().all(fits) && self.conditions.iter().all(holds)
    }
}

/// Checks that the certificate leads from the premises to `goal`, which is a statement's left minus right.
pub(super) fn verify(
    certificate: &Certificate,
    premises: &[Line],
    variables: &BTreeSet<Name>,
    domain: &Domain,
    goal: &Expr,
) -> Result<Derivation> {
    let mut checker = Checker {
        ledger: Ledger { premises, variables, lines: Vec::new() },
        assumed: domain,
        domain: domain.clone(),
        known: Vec::new(),
        provisos: Vec::new(),
        hypotheses: Vec::new(),
        needs: Vec::new(),
        rules: BTreeSet::new(),
    };
    // The statement and the premises speak only of places at which they have values.
    let used = certificate
        .steps
        .iter()
        .filter_map(|step| if let Step::Premise(index) = step { premises.get(*index) } else { None });
    for e in used.map(Line::both).chain([goal.clone()]) {
        divisor_factors(&e).into_iter().for_each(|divisor| checker.know(divisor));
    }
    for proviso in &certificate.provisos {
        checker.grant(proviso.clone());
    }
    let (last, steps) = certificate.steps.split_last().ok_or_else(|| invalid("it has no steps"))?;
    steps.iter().try_for_each(|step| checker.add(step))?;
    let mut goal = goal.clone();
    for &rule in &certificate.rules {
        goal = checker.put(rule, &goal)?;
    }
    if !matches!(last, Step::Combination { left, .. } if *left == goal) {
        return Err(invalid("it ends with another statement"));
    }
    divisor_factors(&goal).into_iter().for_each(|divisor| checker.know(divisor));
    checker.add(last)?;
    let Checker { ledger: Ledger { lines, .. }, domain, provisos, mut hypotheses, .. } = checker;
    if lines.iter().any(|line| line.both().depends_on(FAR)) {
        hypotheses.push(LIMITS);
    }
    hypotheses.sort_unstable();
    hypotheses.dedup();
    Ok(Derivation { rest: lines[lines.len() - 1].right.clone(), domain, provisos, hypotheses, lines })
}

impl Checker<'_> {
    fn know(&mut self, value: Expr) {
        if !self.known.contains(&value) {
            self.known.push(value.clone());
            self.domain.require(value, Relation::Unequal);
        }
    }

    fn grant(&mut self, value: Expr) {
        if !self.provisos.contains(&value) && !self.known.contains(&value) {
            self.provisos.push(value.clone());
            self.know(value);
        }
    }

    /// Goes on as if `value` were not zero, which is then either shown or a proviso.
    fn need(&mut self, value: &Expr, needs: &mut Vec<Expr>) -> Result<()> {
        let mut factors = Vec::new();
        add_factors(value, &mut factors);
        for factor in factors {
            if !self.known.contains(&factor) && !self.domain.shows(&factor, Relation::Unequal) {
                if self.domain.shows(&factor, Relation::Equal) {
                    return Err(invalid("it divides by zero"));
                }
                self.grant(factor.clone());
            }
            if !factor.symbols().is_disjoint(self.ledger.variables) && !needs.contains(&factor) {
                needs.push(factor);
            }
        }
        Ok(())
    }

    /// Hands a result's obligations to the kernel. Only a value that must not vanish may be left over.
    fn settle<T>(&mut self, result: Conditional<T>, needs: &mut Vec<Expr>) -> Result<T> {
        let is_doubt = |owed: &&Obligation| matches!(owed, Obligation::NonZero { .. } | Obligation::Generic { .. });
        let is_free = |value: &&Expr| !value.symbols().iter().any(|name| self.domain.is_local(name));
        let doubts: Vec<Expr> = result
            .obligations()
            .iter()
            .filter(is_doubt)
            .filter_map(Obligation::value)
            .filter(is_free)
            .cloned()
            .collect();
        for doubt in &doubts {
            self.need(doubt, needs)?;
        }
        let setting = Setting { domain: &self.domain, closed_claim: None, by_cases: &mut |_| None };
        let (value, asked) =
            discharge(result, setting).map_err(|left| Error::accuracy(wording::unmet(&left.obligations()[0])))?;
        self.hypotheses.extend(asked);
        Ok(value)
    }

    fn identity(&mut self, left: &Expr, right: &Expr, needs: &mut Vec<Expr>) -> Result<()> {
        let is_equal = self.domain.compute(|ring| ring.equal(left, right)).transpose()?;
        if self.settle(is_equal, needs)? { Ok(()) } else { Err(invalid("an identity does not reduce to zero")) }
    }

    /// Runs a rewriting that may differentiate integrals and use `source` at other values of its variables.
    fn rewrite<T>(
        &mut self,
        source: Option<usize>,
        needs: &mut Vec<Expr>,
        work: impl FnOnce(&Ledger, crate::exact::Lower, &mut Vec<Values>) -> Result<T>,
    ) -> Result<T> {
        let (mut owed, mut uses) = (Vec::new(), Vec::new());
        let mut lower = |e: &Expr| {
            let plain = carried_out(e, &self.domain)?;
            owed.extend(plain.obligations().iter().cloned());
            Ok(plain.tentative().clone())
        };
        let result = work(&self.ledger, &mut lower, &mut uses)?;
        self.settle(Conditional::new(()).provided(owed), needs)?;
        uses.dedup();
        for values in uses {
            if !self.assumed.admits_values(&values) {
                return Err(invalid("a premise is used outside the range of its variables"));
            }
            for need in source.map(|source| self.needs[source].clone()).unwrap_or_default() {
                let moved = need.substitute(&values);
                // Under an integral no one place is meant.
                let is_bound = moved.symbols().iter().any(|name| name.starts_with("#r"));
                self.need_throughout(if is_bound { &need } else { &moved }, is_bound, needs)?;
            }
        }
        Ok(result)
    }

    /// With `everywhere`, what is known only at the statement's point does not count.
    fn need_throughout(&mut self, value: &Expr, everywhere: bool, needs: &mut Vec<Expr>) -> Result<()> {
        if everywhere && !self.provisos.contains(value) && !self.assumed.shows(value, Relation::Unequal) {
            self.provisos.push(value.clone());
            self.know(value.clone());
        }
        self.need(value, needs)
    }

    /// What is known of a rule's left side holds of its right side too.
    fn adopt(&mut self, rule: usize) -> Result<()> {
        let line = self.ledger.line(rule)?.clone();
        if !self.rules.insert(rule) {
            return Ok(());
        }
        let conditions: Vec<(Expr, Relation)> = self.domain.all_conditions().cloned().collect();
        for (value, relation) in conditions {
            let mut uses = Vec::new();
            let Ok(image) = line.put_into(&value, self.ledger.variables, &mut |e| self.domain.carry_out(e), &mut uses)
            else {
                continue;
            };
            let stays = uses.iter().flatten().all(|(var, value)| value.as_symbol() == Some(var));
            match relation {
                _ if image == value || !stays => {}
                Relation::Unequal => self.know(image),
                _ => self.domain.require(image, relation),
            }
        }
        Ok(())
    }

    fn put(&mut self, rule: usize, e: &Expr) -> Result<Expr> {
        self.adopt(rule)?;
        self.rewrite(Some(rule), &mut Vec::new(), |ledger, lower, uses| {
            ledger.line(rule)?.put_into(e, ledger.variables, lower, uses)
        })
    }

    fn add(&mut self, step: &Step) -> Result<()> {
        let mut needs = Vec::new();
        for cited in step.cited() {
            self.ledger.line(cited)?;
            if !matches!(step, Step::Instance { .. }) {
                needs.extend(
                    self.needs[cited].iter().filter(|need| !needs.contains(*need)).cloned().collect::<Vec<_>>(),
                );
            }
        }
        let source = match step {
            Step::Put { rule, .. } => Some(self.adopt(*rule).map(|()| *rule)?),
            Step::Instance { of, .. } => Some(*of),
            _ => None,
        };
        let line = self.rewrite(source, &mut needs, |ledger, lower, uses| ledger.state(step, lower, uses))?;
        match step {
            Step::Premise(_) | Step::Instance { .. } | Step::Both { .. } => {}
            // Equals for equals keep a formula defined.
            Step::Put { .. } => divisor_factors(&line.both()).into_iter().for_each(|divisor| self.know(divisor)),
            Step::Derivative { by, .. } if self.domain.number(by) == Number::Whole => {
                return Err(invalid("an index has no derivative"));
            }
            Step::Derivative { of, by } => self.check_room(by).and_then(|()| self.check_smooth(*of, by))?,
            Step::Combination { power, multiplier, terms, .. } => {
                self.check_combination(&line, *power, multiplier, terms, &mut needs)?
            }
            Step::Coefficient { of, variable, base, modes, chosen } => {
                self.check_room(variable)?;
                self.check_modes(*of, variable, base, modes, *chosen, &mut needs)?
            }
            Step::Order { of, small, .. } | Step::Series { of, small, .. } => {
                self.check_smooth(*of, small)?;
                self.hypotheses.push(if matches!(step, Step::Order { .. }) { SERIES } else { BOUNDED });
            }
            Step::Integral { var, .. } => {
                if self.assumed.conditions.iter().any(|(e, _)| e.depends_on(var)) {
                    return Err(invalid("the range of an integral may leave that of its variable"));
                }
                for need in needs.clone().iter().filter(|need| need.depends_on(var)) {
                    self.need_throughout(need, true, &mut needs)?;
                }
            }
            Step::Primitive(Over { var, body, .. }) => {
                if !is_entire(body, var) {
                    return Err(invalid("a primitive may jump"));
                }
            }
            Step::Substitution { integral, slope, offset, upward } => {
                self.check_substitution(integral, slope, offset, *upward, &mut needs)?
            }
        }
        for divisor in divisor_factors(&line.both()) {
            self.need(&divisor, &mut needs)?;
        }
        self.ledger.lines.push(line);
        self.needs.push(needs);
        Ok(())
    }

    /// A variable that is held to single points, as by `x² ≤ 0`, cannot be moved.
    fn check_room(&self, var: &Name) -> Result<()> {
        let is_weak = |(e, relation): &(Expr, Relation)| *relation == Relation::AtLeast && e.depends_on(var);
        if !self.assumed.conditions.iter().any(is_weak) || self.assumed.number(var) == Number::Whole {
            return Ok(());
        }
        let mut inside = self.assumed.clone();
        inside.conditions.iter_mut().filter(|own| is_weak(own)).for_each(|own| own.1 = Relation::Greater);
        inside.check_inhabited().map_err(|_| invalid("the range of a variable has no inside"))
    }

    /// A step function has the derivative 0 beside its jumps, which says nothing about them.
    fn check_smooth(&self, of: usize, var: &Name) -> Result<()> {
        let jumps = |node: &Expr| match node.kind() {
            Kind::Call(f, _) => !f.is_continuous() && node.depends_on(var),
            Kind::Cases(_) | Kind::Limit { .. } => node.depends_on(var),
            _ => false,
        };
        let is_complex = self.domain.number(var) == Number::Complex;
        let is_bent = |node: &Expr| {
            is_complex
                && matches!(node.kind(), Kind::Call(Func::Conj | Func::Abs | Func::Re | Func::Im, _))
                && node.depends_on(var)
        };
        match self.ledger.lines[of].both().nodes().into_iter().any(|node| jumps(node) || is_bent(node)) {
            true => Err(invalid("a premise is not smooth")),
            false => Ok(()),
        }
    }

    fn check_combination(
        &mut self,
        line: &Line,
        power: u32,
        multiplier: &Expr,
        terms: &[(Expr, usize)],
        needs: &mut Vec<Expr>,
    ) -> Result<()> {
        self.need(multiplier, needs)?;
        for divisor in terms.iter().flat_map(|(times, _)| divisor_factors(times)) {
            self.need(&divisor, needs)?;
        }
        if power == 0 {
            return Err(invalid("a power is zero"));
        }
        if line.left == line.right {
            return Ok(());
        }
        let sum = Expr::sum(terms.iter().map(|(times, place)| times * self.ledger.lines[*place].value()));
        self.identity(&(multiplier * line.value().powi(power.into())), &sum, needs)
    }

    /// Products `w^p exp(λx)` with different pairs `(p, λ)` are linearly independent on every open set.
    fn check_modes(
        &mut self,
        of: usize,
        variable: &Name,
        base: &Expr,
        modes: &[Mode],
        chosen: usize,
        needs: &mut Vec<Expr>,
    ) -> Result<()> {
        let is_whole = self.domain.number(variable) == Number::Whole;
        let bounds = self.assumed.conditions.iter().filter(|(e, _)| e.depends_on(variable));
        let is_endless = bounds.clone().count() <= 1
            && bounds.into_iter().all(|(e, _)| super::super::domain::Line::of(e, variable).is_some());
        if modes.iter().any(|mode| mode.coefficient.depends_on(variable) || mode.rate.depends_on(variable))
            || is_whole && !is_endless
        {
            return Err(invalid("the terms are not independent"));
        }
        if base.as_symbol() != Some(variable) {
            if is_whole || modes.iter().any(|mode| !mode.rate.is_int(0)) {
                return Err(invalid("the terms are not independent"));
            }
            self.need(&base.derivative(variable)?, needs)?;
        }
        for (_, other) in
            modes.iter().enumerate().filter(|(at, other)| *at != chosen && other.power == modes[chosen].power)
        {
            let gap = &other.rate - &modes[chosen].rate;
            self.need(&if is_whole { gap.call(Func::Exp) - 1 } else { gap }, needs)?;
        }
        let sum = Expr::sum(modes.iter().map(|mode| mode.term(variable, base)));
        self.identity(&self.ledger.lines[of].value(), &sum, needs)
    }

    fn check_substitution(
        &mut self,
        integral: &Over,
        slope: &Expr,
        offset: &Expr,
        upward: bool,
        needs: &mut Vec<Expr>,
    ) -> Result<()> {
        let is_finite = integral.from.infinite_sign().or(integral.to.infinite_sign()).is_none();
        let keeps_ends = is_finite || self.domain.shows(slope, if upward { Relation::Greater } else { Relation::Less });
        let is_constant = [slope, offset].iter().all(|e| !e.depends_on(&integral.var) && self.domain.is_real(e));
        if !keeps_ends || !is_constant {
            return Err(invalid("a substitution is not linear and real"));
        }
        self.need(slope, needs)
    }
}

/// Whether `e` is smooth for all values of `var`.
fn is_entire(e: &Expr, var: &str) -> bool {
    e.nodes().into_iter().filter(|node| node.depends_on(var)).all(|node| {
        super::super::singular::singularities(node).iter().all(|singularity| match singularity {
            Singularity::Pole(value) => {
                let mut factors = Vec::new();
                add_factors(value, &mut factors);
                factors.iter().all(|factor| !factor.depends_on(var) || is_exponential(factor))
            }
            Singularity::Cut(value) => !value.depends_on(var),
            Singularity::NotHolomorphic(_) => true,
            _ => false,
        })
    })
}

fn is_exponential(e: &Expr) -> bool {
    match e.kind() {
        Kind::Pow(base, _) => *base.kind() == Kind::Const(Constant::E),
        kind => matches!(kind, Kind::Call(Func::Exp, _)),
    }
}
