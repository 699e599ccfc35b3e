//! Solutions of the premises: one that shows a proof not to be empty, or one at which the statement fails.

use super::super::finding::Finding;
use super::super::trial::Trial;
use super::super::{Case, Domain, Judgement, wording};
use super::flat::Flat;
use super::hearing::{Hearing, has_order};
use super::prepared::{Prepared, has_unknown};
use super::solution;
use super::verify::divisor_factors;
use crate::error::Cause;
use crate::exact::{FAR, Line, Number, System};
use crate::expr::{Expr, Func, Kind, Name, Relation};
use crate::{Error, Result};

/// An equation that holds at so many solutions of one system is not tried at more.
const MOST_SOLUTIONS: usize = 12;

impl Hearing<'_> {
    /// Whether values at a point that solve the lines belong to a solution of the premises.
    pub fn is_faithful(&self) -> Result<bool> {
        let (Prepared { domain, definitions, lines, variables, .. }, rules) = (self.prepared, self.rules());
        let plain = Domain { on_functions: Vec::new(), ..domain.clone() };
        for (condition, relation) in &domain.on_functions {
            // A formula for a function cannot be changed away from the point.
            let formula = rules.put(condition)?;
            if formula != *condition && !formula.symbols().is_disjoint(variables) && !plain.shows(&formula, *relation) {
                return Ok(false);
            }
        }
        // A real function with a complex formula asks of other functions more than their values at a point show.
        let is_confining = |Line { left, right, .. }: &Line| {
            let is_real = matches!(left.kind(), Kind::Apply { name, .. } if domain.number(name) != Number::Complex);
            let is_complex = |kind: &Kind| match kind {
                Kind::Sym(name) | Kind::Apply { name, .. } => domain.number(name) == Number::Complex,
                other => *other == Kind::Const(crate::expr::Constant::I),
            };
            is_real && has_unknown(right) && right.any(is_complex) && !domain.is_real(right)
        };
        // A function is smooth, so a pole of its formula asks something of the others there.
        let is_fixed = |kind: &Kind| matches!(kind, Kind::Apply { args, .. } if args.iter().any(|arg| arg.symbols().is_disjoint(variables)));
        let has_pole = |rule: &Line| {
            has_unknown(&rule.right)
                && self.goals[0].1.both().any(is_fixed)
                && divisor_factors(&rule.right).iter().any(|divisor| !divisor.symbols().is_disjoint(variables))
        };
        if self.outcome.rules.iter().any(|rule| is_confining(rule) || has_pole(rule)) {
            return Ok(false);
        }
        // An equation carries a bound on a value at one place to all others.
        let is_carried = |value: &&Expr| {
            let Kind::Apply { name, .. } = value.kind() else { return false };
            let is_moving =
                |kind: &Kind| matches!(kind, Kind::Apply { name: own, .. } if own == name) && !is_fixed(kind);
            is_fixed(value.kind()) && lines.iter().any(|line| line.both().any(is_moving))
        };
        for (condition, _) in &domain.on_functions {
            if rules.put(condition)?.nodes().iter().any(is_carried) {
                return Ok(false);
            }
        }
        // What bounds a function everywhere may select a constant, as it does the speed of a front.
        let bounds_function = |(condition, relation): &(Expr, Relation)| {
            *relation != Relation::Unequal
                && rules.put(condition).is_ok_and(|own| has_unknown(&own) && !own.symbols().is_disjoint(variables))
        };
        if self.is_about_constants() && domain.on_functions.iter().any(bounds_function) {
            return Ok(false);
        }
        // A name such as `u_s` beside a function `u` may be a derivative that was not understood, and `A_{12}` beside a
        // matrix an entry.
        let matrices: Vec<Name> =
            self.case.premises.iter().filter_map(|premise| Some(premise.statement.matrix_definition()?.0)).collect();
        let is_entry = |name: &Name, matrix: &Name| {
            let is_cell = self.case.premises.iter().any(|premise| premise.statement.symbols().contains(name));
            !is_cell
                && name
                    .strip_prefix(&**matrix)
                    .is_some_and(|rest| rest.starts_with(|c: char| c == '_' || c.is_ascii_digit()))
        };
        let is_subscripted = |name: &Name| {
            matrices.iter().any(|matrix| is_entry(name, matrix))
                || name.split_once('_').is_some_and(|(stem, rest)| {
                    definitions.is_unknown(&stem.into()) && !rest.starts_with(|c: char| c.is_ascii_digit())
                })
        };
        if self.goals[0]
            .1
            .both()
            .symbols()
            .iter()
            .any(|name| is_subscripted(name) && lines.iter().all(|line| !line.both().depends_on(name)))
        {
            return Ok(false);
        }
        let all = Expr::new(Kind::Add(lines.iter().map(Line::both).chain([self.goals[0].1.both()]).collect()));
        // So may `J_x` or `\dot R`, where a premise gives `J` or `R`.
        let is_rate_of = |name: &Name, given: &Name| match name.strip_prefix(&**given) {
            Some("dot" | "ddot") => true,
            rest => rest
                .and_then(|rest| rest.strip_prefix('_'))
                .is_some_and(|by| by.chars().all(|by| variables.contains(&*by.to_string()))),
        };
        let given = self.case.premises.iter().filter_map(|premise| premise.statement.sides[0].as_symbol());
        if given.chain(&matrices).any(|given| all.symbols().iter().any(|name| is_rate_of(name, given))) {
            return Ok(false);
        }
        // A function of a complex variable is holomorphic, which its values at one point do not show.
        let is_bent = variables.iter().any(|var| domain.number(var) == Number::Complex)
            && all.any(|kind| matches!(kind, Kind::Call(Func::Conj | Func::Re | Func::Im | Func::Abs, _)));
        Ok(self.prepared.is_faithful
            && !is_bent
            && !rules.put_into(&self.goals[0].1)?.both().depends_on(FAR)
            && domain.is_met_locally(&all, definitions)
            && self.outcome.systems.iter().flat_map(|system| &system.lines).all(|line| !line.depends_on(FAR)))
    }

    /// Whether the statement holds no function. It then asks what the premises demand over their whole range.
    fn is_about_constants(&self) -> bool {
        let goal = self.goals[0].1.both();
        !has_unknown(&goal) && goal.symbols().is_disjoint(&self.prepared.variables)
    }

    /// Whether the premises have a solution at the limit point itself.
    pub fn stays_finite(&self, system: Option<&System>, domain: &Domain) -> Result<bool> {
        let small = self.small.iter().map(|small| (small.name.clone(), Expr::num(0)));
        let stated = domain.approaches.iter().map(|approach| (approach.var.clone(), approach.to.clone()));
        let (Some((var, to)), Some(system)) = (small.chain(stated).next(), system.or(self.outcome.systems.first()))
        else {
            return Ok(false);
        };
        let flat = Flat::new(system, self.rules(), domain, None)?.in_the_limit(&var, &to);
        Ok(solution::find(&flat, false, |_| Some(())).is_some())
    }

    /// Whether some solution of the premises lies in `domain`. It is an error if there certainly is none at all.
    pub fn has_solution(&self, system: Option<&System>, domain: &Domain) -> Result<bool> {
        let bare = System { equations: Vec::new(), nonzero: Vec::new(), lines: Vec::new(), is_passive: true };
        let others = self.outcome.systems.iter().filter(|_| system.is_none());
        let systems: Vec<&System> =
            system.into_iter().chain(others).chain([&bare].into_iter().filter(|_| self.outcome.is_explicit)).collect();
        for system in &systems {
            if solution::find(&Flat::new(system, self.rules(), domain, None)?, false, |_| Some(())).is_some() {
                return Ok(true);
            }
        }
        let Some(first) = self.outcome.systems.first().or(systems.first().copied()) else { return Ok(false) };
        let equations = first.equations.iter().filter(|equation| equation.is_certain).cloned().collect();
        let flat = Flat::new(&System { equations, ..bare.clone() }, self.rules(), &self.domain, None)?;
        let is_impossible = flat.equations.iter().any(|equation| flat.domain.shows(&equation.value, Relation::Unequal))
            || flat.domain.is_contradictory()
            || flat.given.iter().any(|(name, value)| {
                flat.domain.number(name) != Number::Complex
                    && flat.domain.shows(&value.call(Func::Im), Relation::Unequal)
            });
        match is_impossible {
            true => Err(contradiction(self.case, 0..self.case.premises.len())),
            false => Ok(false),
        }
    }

    /// Premises that only define names leave a statement like any other, which numbers may bear out or refute.
    pub fn by_rules(&self) -> Result<Option<Judgement>> {
        let (rules, mut domain) = (self.rules(), self.prepared.domain.clone());
        let solved = rules.solved()?;
        for (value, relation) in std::mem::take(&mut domain.on_functions) {
            domain.require(rules.put(&value)?, relation);
        }
        for (head, value) in &solved {
            let (Kind::Sym(name) | Kind::Apply { name, .. }) = head.kind() else { continue };
            // A real name with a complex formula would confine the search to where that happens to be real.
            let is_confining = domain.number(name) != Number::Complex
                && !domain.is_real(value)
                && value.any(|kind| *kind == Kind::Const(crate::expr::Constant::I));
            if is_confining || !domain.can_take(name, value) || value.any(|kind| matches!(kind, Kind::Limit { .. })) {
                return Ok(None);
            }
            domain.require_defined(value);
            domain.fix(name, value);
        }
        if domain.check_inhabited().is_err() {
            return Ok(None);
        }
        let goal = rules.put_into(&self.goals[0].1)?;
        let mut trial = Trial::new(&goal, &domain, &self.prepared.definitions)?;
        // A witness must give every premise its values.
        trial.symbols.extend(domain.conditions.iter().flat_map(|(e, _)| e.symbols()));
        trial.domain = domain.clone();
        let finding = trial.judge(&goal)?;
        let symbols = solved
            .iter()
            .filter_map(|(head, value)| Some((head.as_symbol()?.clone(), value.clone())))
            .filter(|(_, value)| !has_unknown(value));
        let ties = domain.ties.iter().map(|tie| (tie.name.clone(), tie.value.clone()));
        let mut judgement = match finding {
            // A proof comes with its certificate, or not at all.
            Finding::Proved(_) | Finding::Silent(_) => return Ok(None),
            finding => Judgement {
                steps: trial.steps,
                ..finding.with_values(&symbols.chain(ties).collect::<Vec<_>>()).into_judgement()
            },
        };
        if judgement.verdict.holds() {
            let provisos = self.outcome.provisos.iter();
            judgement.provided.extend(provisos.map(|proviso| wording::condition(proviso, Relation::Unequal)));
        }
        if let Some(witness) = &mut judgement.witness {
            witness.at.extend(self.prepared.definitions.examples_in(&goal.both()));
            witness.at.extend(
                solved
                    .iter()
                    .filter(|(head, _)| head.as_symbol().is_none())
                    .map(|(head, value)| (head.to_string(), value.to_string())),
            );
        }
        judgement.from = self.case.premises.iter().map(|premise| premise.name.clone()).collect();
        Ok(Some(judgement))
    }

    pub fn refutation(&self) -> Result<Option<Judgement>> {
        let goal = self.rules().put_into(&self.goals[0].1)?;
        let is_in_limit = goal.relation == Relation::Asymptotic
            || has_order(&goal.both())
            || !self.domain.approaches.is_empty()
            || self.small.is_some();
        if is_in_limit || !self.is_faithful()? {
            return Ok(None);
        }
        let (mut failures, mut holding) = (Vec::new(), Vec::new());
        // A solution may end where a leading coefficient vanishes, and only some constants may let it pass.
        let may_end = |system: &System| {
            let is_singular = |value: &Expr| {
                !value.symbols().is_disjoint(&self.prepared.variables) && !self.domain.shows(value, Relation::Unequal)
            };
            self.is_about_constants() && system.nonzero.iter().any(is_singular)
        };
        for system in self.outcome.systems.iter().filter(|system| system.is_passive && !may_end(system)) {
            let flat = Flat::new(system, self.rules(), &self.domain, Some(&goal))?;
            let mut seen = 0;
            let mut look = |solution: &solution::Solution| {
                let (zeros, witness) = (solution.zeros(), solution.witness(&flat, goal.relation));
                let is_failure = witness.is_some();
                match witness {
                    Some(witness) => failures.push((zeros, witness, system)),
                    None => holding.push(zeros),
                }
                seen += 1;
                (is_failure || goal.relation == Relation::Equal && seen >= MOST_SOLUTIONS).then_some(())
            };
            if !flat.hides_calculus {
                solution::find(&flat, true, &mut look);
            }
            if failures.iter().any(|(zeros, ..)| zeros.is_empty()) {
                break;
            }
        }
        let Some((zeros, witness, system)) = failures.into_iter().min_by_key(|(zeros, ..)| zeros.len()) else {
            return Ok(None);
        };
        // A proof may take a symbol not to vanish. So an equation that fails only where one does is not refuted.
        if let Some(fewer) = holding
            .iter()
            .find(|own| own.len() < zeros.len() && own.is_subset(&zeros))
            .filter(|_| goal.relation == Relation::Equal)
        {
            let names = zeros.difference(fewer).map(|name| format!("{name} = 0")).collect::<Vec<_>>().join(" and ");
            return Ok(Some(Judgement::undecided(format!(
                "it was not derived from the premises, and it was seen to fail only where {names}"
            ))));
        }
        let mut judgement = Judgement::refuted(witness, None);
        judgement.from = self.case.premises.iter().map(|premise| premise.name.clone()).collect();
        judgement.steps.push("The witness satisfies the premises, and both sides were enclosed there.".into());
        if system.equations.iter().any(|equation| has_unknown(&equation.leader)) {
            judgement
                .steps
                .push("Their integrability conditions hold, so these values start a solution near that point.".into());
        }
        Ok(Some(judgement))
    }
}

pub(super) fn contradiction(case: &Case, premises: impl Iterator<Item = usize>) -> Error {
    let names: indexmap::IndexSet<&str> = premises.map(|premise| &*case.premises[premise].name).collect();
    let names: Vec<&str> = names.into_iter().collect();
    Error::input(match names[..] {
        [only] => format!("{only} has no real solution, or contradicts the assumptions"),
        _ => format!("{} contradict each other or the assumptions: they have no real solution", names.join(" and ")),
    })
    .help("a symbol or a function is real unless it is assumed `complex`")
    .caused_by(Cause::Contradiction)
}
