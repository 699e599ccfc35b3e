//! Puts a step to the judge, which alone gives verdicts.
//!
//! The judge gets the rows that the probe found to be enough. There each derivative is a symbol of its own, so a proof
//! holds for all functions.

use std::collections::{BTreeSet, HashMap};

use super::entry::Status;
use super::fact::Fact;
use super::probe::{State, Used, fingerprint};
use super::read::{DOUBLE_SIGN, Jet, Sign, names_in};
use super::sums;
use super::walk::Walk;
use crate::budget;
use crate::exact::Number;
use crate::expr::{Constant, Definitions, Expr, Func, Kind, Name, Relation, Side, Statement};
use crate::judge::{Assumption, Case, Domain, Judgement, Premise, Verdict};

/// The judge's verdict on a step, and what it rests on.
#[derive(Clone)]
pub struct Proof {
    pub judgement: Box<Judgement>,
    /// The entries that were premises, each with what was done to it.
    pub rests_on: Vec<(usize, Option<String>)>,
    /// What the step is to some other entries, such as "This solves".
    pub relation: Option<String>,
    pub about: Vec<usize>,
    pub assumptions: Vec<String>,
}

impl Proof {
    pub fn undecided(reason: impl Into<String>) -> Self {
        Self::bare(Judgement::undecided(reason))
    }

    fn bare(judgement: Judgement) -> Self {
        let judgement = Box::new(judgement);
        Self { judgement, rests_on: Vec::new(), relation: None, about: Vec::new(), assumptions: Vec::new() }
    }

    pub fn explained(self, relation: String) -> Self {
        Self { relation: Some(relation), ..self }
    }

    /// The proof of two steps together, which is as strong as the weaker.
    pub fn and(self, other: Self) -> Self {
        let (mut weaker, rest) = if other.judgement.verdict == Verdict::Agrees { (other, self) } else { (self, other) };
        weaker.rests_on = union(weaker.rests_on, rest.rests_on);
        weaker.assumptions = union(weaker.assumptions, rest.assumptions);
        weaker.judgement.provided = union(weaker.judgement.provided, rest.judgement.provided);
        weaker
    }

    /// The proof of entry `user`, as it also vouches for the definition in entry `own`.
    pub fn shared(&self, user: usize, own: usize) -> Self {
        let rests_on = self.rests_on.iter().filter(|(entry, _)| *entry != own).cloned().collect();
        Self { rests_on, about: vec![user], ..self.clone() }.explained("This is confirmed together with".into())
    }
}

fn union<T: PartialEq>(mut all: Vec<T>, more: Vec<T>) -> Vec<T> {
    for item in more {
        if !all.contains(&item) {
            all.push(item);
        }
    }
    all
}

/// An equation with its premises.
struct Problem {
    at: usize,
    goal: Statement,
    premises: Vec<Statement>,
    /// What the proof in words calls each premise.
    names: Vec<String>,
    /// The functions and the names that are given values, which are never taken to be positive.
    unknowns: BTreeSet<Name>,
    /// Whether a premise is conjugated. That says something only if the names are real which the paper does not make
    /// complex.
    is_split: bool,
}

/// What is taken for the symbols whose range the paper leaves open.
#[derive(Clone, Copy, PartialEq)]
enum Unstated {
    Real,
    Positive,
}

impl Problem {
    fn new(walk: &Walk, goal: &Fact, state: &State) -> Self {
        let equation = |left: &Expr, right: &Expr| {
            let relation =
                if matches!(right.kind(), Kind::Rounded(_)) { Relation::Asymptotic } else { Relation::Equal };
            Statement::new(left.clone(), relation, right.clone())
        };
        let facts = state.facts.iter().map(|fact| &**fact).chain([goal]);
        let functions = facts.clone().flat_map(|fact| fact.dependence.0.keys().cloned());
        let defined = facts.filter_map(|fact| fact.subject.as_ref().map(|subject| subject.function.clone()));
        Self {
            at: goal.at,
            goal: equation(&state.goal.left, &state.goal.right),
            premises: state.rows.iter().map(|used| equation(&used.row.left, &used.row.right)).collect(),
            names: state.rows.iter().map(|used| walk.name_of(state, used)).collect(),
            unknowns: functions.chain(defined).collect(),
            is_split: state.rows.iter().any(|used| matches!(used.row.left.kind(), Kind::Call(Func::Conj, _)))
                && !names_in(&goal.difference()).iter().any(|name| goal.complex.contains(name)),
        }
    }

    /// One expression that holds all of it.
    fn whole(&self) -> Expr {
        Expr::new(Kind::Add(self.premises.iter().chain([&self.goal]).flat_map(|own| own.sides.clone()).collect()))
    }

    /// The same where every sum over a sequence has few terms.
    fn with_short_sums(mut self) -> Self {
        let lengths: Vec<_> = sums::lengths(&self.whole()).into_iter().map(|name| (name, Expr::num(1))).collect();
        for side in self.premises.iter_mut().chain([&mut self.goal]).flat_map(|own| &mut own.sides) {
            *side = sums::shortened(&side.substitute(&lengths));
        }
        self
    }

    /// The same with a symbol for each value of an unknown function, as there is one for each derivative.
    fn with_values_as_symbols(mut self) -> Self {
        let mut names = HashMap::new();
        for side in self.premises.iter_mut().chain([&mut self.goal]).flat_map(|own| &mut own.sides) {
            *side = side.rewrite(&mut |node| match node.kind() {
                Kind::Apply { name, orders, args } => {
                    let key = (name.clone(), orders.clone(), args.iter().map(fingerprint).collect::<Vec<_>>());
                    Some(names.entry(key).or_insert_with(|| Expr::sym(&node.to_string())).clone())
                }
                _ => None,
            });
        }
        self
    }

    /// Whether the truth may turn on a sign, as it does under a root or an integral.
    fn has_branches(&self) -> bool {
        self.whole().any(|kind| match kind {
            Kind::Call(f, _) => !matches!(
                f,
                Func::Exp | Func::Sin | Func::Cos | Func::Tanh | Func::Sech | Func::Sinh | Func::Cosh | Func::Conj
            ),
            Kind::Pow(base, exponent) => exponent.as_int().is_none() && *base.kind() != Kind::Const(Constant::E),
            kind => kind.bound().is_some(),
        })
    }
}

impl Walk<'_> {
    pub fn prove(&self, goal: &Fact, state: &State) -> Option<Proof> {
        self.prove_at(goal.at, goal, state)
    }

    /// The same under the ranges that hold in passage `at`.
    pub fn prove_at(&self, at: usize, goal: &Fact, state: &State) -> Option<Proof> {
        let problem = Problem { at, ..Problem::new(self, goal, state) };
        let tries = [Unstated::Real, Unstated::Positive].into_iter().take(1 + usize::from(problem.has_branches()));
        let mut proof =
            tries.into_iter().find_map(|unstated| budget::with_share(2, || self.for_both_signs(&problem, unstated)))?;
        cite(&mut proof, goal, state);
        if sums::has_series(&goal.difference()) {
            proof.judgement.provided.push("each part of each series converges".into());
        }
        Some(proof)
    }

    fn name_of(&self, state: &State, used: &Used) -> String {
        let Some(fact) = used.fact.map(|index| &state.facts[index]) else { return "the change of variables".into() };
        let (entry, how) = (fact.sources[0], fact.how.iter().chain(&used.row.how).cloned().collect::<Vec<_>>());
        let line = || format!("line {}", self.entries[entry].link.sign.line());
        let name = self.passage(entry).labels.last().cloned().unwrap_or_else(line);
        if how.is_empty() { name } else { format!("{name} ({})", how.join("; ")) }
    }

    fn for_both_signs(&self, problem: &Problem, unstated: Unstated) -> Option<Proof> {
        let signs = [1, -1].into_iter().take(1 + usize::from(problem.whole().depends_on(DOUBLE_SIGN)));
        let proofs =
            signs.map(|sign| self.ask(problem, unstated, sign, false).filter(|proof| proof.judgement.verdict.holds()));
        proofs.collect::<Option<Vec<_>>>()?.into_iter().reduce(Proof::and)
    }

    /// A witness against the goal. Where signs matter it has positive parameters, since the author may have meant those.
    /// If the rows prove a mended goal, they say enough, and values that satisfy them will do.
    pub fn refute(&self, goal: &Fact, state: &State, is_mended: bool) -> Option<Proof> {
        let problem = Problem::new(self, goal, state).with_short_sums();
        let unstated = if problem.has_branches() { Unstated::Positive } else { Unstated::Real };
        let refuted = |problem: &Problem| {
            self.ask(problem, unstated, 1, true).filter(|proof| proof.judgement.verdict == Verdict::Refuted)
        };
        let is_plain = is_mended
            && problem.whole().any(|kind| matches!(kind, Kind::Apply { .. }))
            && !problem.whole().any(|kind| kind.bound().is_some());
        let mut proof = budget::with_share(2, || refuted(&problem))
            .or_else(|| refuted(&Some(problem).filter(|_| is_plain)?.with_values_as_symbols()))?;
        cite(&mut proof, goal, state);
        Some(proof)
    }

    /// The verdict on an equation without premises. It is a slip only if both sides are closed forms in the same names.
    pub fn judge_identity(&self, goal: &Fact, index: usize, statement: &Statement) -> Option<Status> {
        let problem = Problem {
            at: goal.at,
            goal: statement.clone(),
            premises: Vec::new(),
            names: Vec::new(),
            unknowns: BTreeSet::new(),
            is_split: false,
        };
        let proof = self.ask(&problem, Unstated::Positive, 1, true)?;
        if proof.judgement.verdict.holds() {
            let wider = self
                .for_both_signs(&problem, Unstated::Real)
                .or_else(|| self.for_both_signs(&problem, Unstated::Positive));
            return wider.map(Status::Judged);
        }
        let is_worked_out = |side: &Expr| {
            side.any(|kind| kind.bound().is_some()) || goal.names.is_empty() && side.as_rational().is_none()
        };
        let [left, right] = [&goal.left, &goal.right].map(names_in);
        let is_closed = left == right
            && (is_worked_out(&goal.left) != is_worked_out(&goal.right)
                || goal.names.is_empty() && is_worked_out(&goal.left))
            && !problem.whole().any(|kind| matches!(kind, Kind::Apply { .. }));
        let is_claimed = goal.is_firm && !goal.is_pointwise && self.entries[index].link.sign() == Sign::Equal;
        // With names, it may be a condition on them. One that a small change turns into an identity is not.
        let is_telling = goal.names.is_empty() || proof.judgement.mend.is_some() && !self.is_laid_down(index);
        Some(Status::Judged(proof)).filter(|status| {
            is_closed
                && is_claimed
                && is_telling
                && matches!(status, Status::Judged(proof) if proof.judgement.verdict == Verdict::Refuted)
        })
    }

    /// The verdict on a step that its author has declared, which may not pass for a premise.
    pub fn judge_strictly(&self, index: usize, labels: &[String]) -> Proof {
        let Some(goal) = &self.entries[index].fact else {
            return match &self.entries[index].status {
                Status::Unread(reason) => Proof::undecided(format!("it cannot be read: {reason}")),
                _ => Proof::undecided("it does not follow in any of the ways that are tried"),
            };
        };
        let named: Vec<usize> =
            labels.iter().flat_map(|label| self.labelled(label)).filter(|entry| *entry != index).collect();
        if let Some(unread) = named.iter().find(|entry| matches!(self.entries[**entry].status, Status::Unread(_))) {
            return Proof { about: vec![*unread], ..Proof::undecided("one of its premises cannot be read") };
        }
        let given: Vec<_> = named.iter().filter_map(|entry| self.entries[*entry].fact.clone()).collect();
        let around = self.surroundings(index);
        let mut known = self.facts(goal, &[around.after, around.before].concat());
        known.retain(|fact| fact.defines().is_some() && !named.contains(&fact.sources[0]));
        let Some(state) = self.with_probe(index, |probe| probe.saturate(goal, &given, &known)) else {
            return Proof {
                rests_on: named.iter().map(|entry| (*entry, None)).collect(),
                ..Proof::undecided("no point was found at which its premises hold")
            };
        };
        self.prove(goal, &state)
            .or_else(|| self.refute(goal, &state, false).filter(|_| state.is_complete()))
            .unwrap_or_else(|| {
                let mut proof = Proof::undecided("it was not shown to follow from its premises");
                cite(&mut proof, goal, &state);
                proof
            })
    }

    fn ask(&self, problem: &Problem, unstated: Unstated, sign: i64, may_refute: bool) -> Option<Proof> {
        let whole = problem.whole();
        let (assumptions, shown) = self.assumptions(problem, &whole, unstated);
        let symbols = whole.symbols();
        let mut definitions = Definitions::default();
        // A function that is also a symbol here is applied under a name of its own.
        let applied = |name: &Name| if symbols.contains(name) { Name::from(format!("{name}°")) } else { name.clone() };
        for node in whole.nodes() {
            if let Kind::Apply { name, args, .. } = node.kind() {
                definitions.declare_unknown(
                    applied(name),
                    (0..args.len()).map(|at| Name::from(format!("#argument{at}"))).collect(),
                );
            }
        }
        let prepared = |statement: &Statement| {
            let sides = statement.sides.iter().map(|side| renamed(&side.with(DOUBLE_SIGN, &Expr::num(sign)), &applied));
            Statement { sides: sides.collect(), ..statement.clone() }
        };
        let premise = |(row, name): (_, &String)| Premise::new(name, prepared(row));
        let premises: Vec<Premise> = problem.premises.iter().zip(&problem.names).map(premise).collect();
        let (domain, goal) = (Domain::new(assumptions).ok()?, prepared(&problem.goal));
        let mend = may_refute && premises.is_empty();
        let case = Case { domain: &domain, definitions: &definitions, premises: &premises, mend };
        let is_loose = whole.any(|kind| matches!(kind, Kind::BigO(_) | Kind::Rounded(_)));
        // Where algebra may not be enough, certified numbers can still agree.
        let judgement = if may_refute || premises.is_empty() || problem.has_branches() || is_loose {
            case.judge(&goal).ok()?
        } else {
            case.first_that_follows(&[goal]).ok()??.1
        };
        Some(Proof { assumptions: shown, ..Proof::bare(judgement) })
    }

    /// The ranges of the symbols, and those of them that are worth showing.
    fn assumptions(&self, problem: &Problem, whole: &Expr, unstated: Unstated) -> (Vec<Assumption>, Vec<String>) {
        let (mut all, mut shown) = (Vec::new(), Vec::new());
        let (has_branches, has_i) = (problem.has_branches(), whole.any(|kind| *kind == Kind::Const(Constant::I)));
        let is_analytic = !has_branches && !whole.any(|kind| matches!(kind, Kind::Call(Func::Conj, _)));
        let small = whole
            .nodes()
            .into_iter()
            .find_map(|node| if let Kind::BigO(order) = node.kind() { Some(order.clone()) } else { None });
        for symbol in whole.symbols().into_iter().filter(|symbol| **symbol != *DOUBLE_SIGN) {
            let jet = Jet::of(&symbol);
            let mut bounds = self.paper.bounds(&symbol, problem.at, whole);
            let is_unknown = problem.unknowns.contains(&jet.function);
            let may_be_complex = has_i && !problem.is_split && !bounds.has_both_signs;
            if bounds.is_whole {
                all.push(Assumption::Ranges(symbol.clone(), Number::Whole));
                shown.push(format!("{symbol} whole"));
            } else if bounds.limits.is_empty()
                && (self.paper.complex.contains(&jet.function) || may_be_complex && (is_unknown || is_analytic))
            {
                all.push(Assumption::Ranges(symbol.clone(), Number::Complex));
                continue;
            } else if has_i && problem.is_split {
                all.push(Assumption::Ranges(symbol.clone(), Number::Real));
                shown.extend(Some(format!("{symbol} real")).filter(|_| jet.by.is_empty()));
            }
            if let Some(order) = small.as_ref().filter(|order| order.symbols().iter().eq([&symbol])) {
                let decays = order.any(|kind| {
                    matches!(kind, Kind::Div(..))
                        || matches!(kind, Kind::Pow(_, power) if power.as_rational().is_some_and(|power| power < 0))
                });
                let to = if decays { Expr::infinity() } else { Expr::num(0) };
                shown.push(format!("{symbol} -> {to}"));
                all.push(Assumption::Approach(symbol, to, Side::Both));
                continue;
            }
            // Where signs do not matter, a step holds without its ranges.
            if !has_branches {
                continue;
            }
            if bounds.limits.is_empty() && !bounds.has_both_signs && unstated == Unstated::Positive && jet.by.is_empty()
            {
                bounds.limits.push((Relation::Greater, Expr::num(0)));
            }
            for (relation, end) in bounds.limits {
                let condition = Statement::new(Expr::sym(&symbol), relation, end);
                shown.push(condition.to_string());
                all.push(Assumption::Holds(condition));
            }
        }
        let bears = |(at, condition): &&(usize, Statement)| {
            *at <= problem.at && condition.symbols().is_subset(&whole.symbols())
        };
        for (_, condition) in self.paper.conditions.iter().filter(bears) {
            shown.push(condition.to_string());
            all.push(Assumption::Holds(condition.clone()));
        }
        (all, shown)
    }
}

fn renamed(e: &Expr, rename: &impl Fn(&Name) -> Name) -> Expr {
    e.rewrite(&mut |node| match node.kind() {
        Kind::Apply { name, orders, args } => {
            let args = args.iter().map(|arg| renamed(arg, rename)).collect();
            Some(Expr::new(Kind::Apply { name: rename(name), orders: orders.clone(), args }))
        }
        _ => None,
    })
}

/// Notes in a proof the entries that its rows came from.
fn cite(proof: &mut Proof, goal: &Fact, state: &State) {
    for (index, fact) in state.facts.iter().enumerate() {
        let rows = state.rows.iter().filter(|used| used.fact == Some(index)).filter_map(|used| used.row.how.as_ref());
        let done: Vec<&str> =
            fact.how.iter().chain(rows).map(String::as_str).filter(|how| !how.starts_with("with ")).collect();
        let how = |place: usize| Some(done.join("; ")).filter(|how| !how.is_empty() && place == 0);
        proof.rests_on = union(
            std::mem::take(&mut proof.rests_on),
            fact.sources.iter().enumerate().map(|(place, entry)| (*entry, how(place))).collect(),
        );
    }
    if let Some(how) = &goal.how {
        (proof.relation, proof.about) = (Some(how.clone()), goal.sources.clone());
    }
}
