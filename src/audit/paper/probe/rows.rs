//! The equations that some facts yield for a goal: the facts, their derivatives, and their values at other arguments.

use std::collections::HashSet;
use std::rc::Rc;

use num_complex::Complex64;

use super::tape::{Atom, Tape, generic};
use crate::audit::paper::fact::Fact;
use crate::audit::paper::read::{Jet, names_in};
use crate::audit::paper::sums;
use crate::budget;
use crate::expr::{Expr, Func, Kind, Name};

/// Rows call for further rows, and those again, up to these bounds.
const MAX_ROUNDS: usize = 3;
const MAX_ROWS: usize = 48;
const MAX_ORDER: usize = 5;
/// The units of the budget for each node of a new row.
const NODE_COST: u64 = 40;

/// One equation among atoms.
pub struct Row {
    pub left: Expr,
    pub right: Expr,
    /// What was done to the fact, in words.
    pub how: Option<String>,
    pub tape: Tape,
    pub jets: Vec<Jet>,
    /// The atoms that divide it, with their powers. A solution in which one vanishes is seldom the one that is meant.
    pub factors: Vec<(usize, i32)>,
}

/// A row with the index of its fact. One without is no premise, but says where the goal is taken.
#[derive(Clone)]
pub struct Used {
    pub fact: Option<usize>,
    pub row: Rc<Row>,
}

impl Row {
    fn new(fact: &Fact, left: Expr, right: Expr, how: Option<String>) -> Option<Rc<Self>> {
        budget::spend(NODE_COST * (&left - &right).nodes().len() as u64).ok()?;
        let (left, right) = (sums::normal(&left), sums::normal(&right));
        let difference = &left - &right;
        let tape = Tape::new(&difference, &|name| fact.complex.contains(&Jet::of(name).function));
        let jets = tape.atoms.iter().filter_map(|atom| atom.expr.as_symbol()).map(|symbol| Jet::of(symbol)).collect();
        Some(Rc::new(Self { factors: factors(&tape), left, right, how, tape, jets }))
    }

    /// Whether the row is there to give this atom its value.
    pub fn moves(&self, atom: &Atom) -> bool {
        atom.expr == self.left || atom.expr.as_symbol().is_none_or(|symbol| !Jet::of(symbol).by.is_empty())
    }

    fn applications(&self) -> impl Iterator<Item = (&Name, &Vec<u32>, &Vec<Expr>)> {
        self.tape.atoms.iter().filter_map(|atom| match atom.expr.kind() {
            Kind::Apply { name, orders, args } if !args.iter().any(is_node) => Some((name, orders, args)),
            _ => None,
        })
    }
}

/// Whether an argument holds one of the points at which the tape samples an integral.
fn is_node(arg: &Expr) -> bool {
    arg.symbols().iter().any(|name| name.starts_with('#'))
}

fn factors(tape: &Tape) -> Vec<(usize, i32)> {
    const SMALL: f64 = 1e-4;
    if tape.is_rough {
        return Vec::new();
    }
    let point: Vec<Complex64> = tape.atoms.iter().map(|atom| generic(atom.key).into()).collect();
    let power = |index: usize| {
        let at = |value: f64| {
            let mut point = point.clone();
            point[index] = value.into();
            tape.evaluate(&point).0.norm()
        };
        let power = (at(2.0 * SMALL) / at(SMALL)).log2();
        Some((index, power.round() as i32)).filter(|(_, whole)| *whole > 0 && (power - f64::from(*whole)).abs() < 0.01)
    };
    let mut factors: Vec<_> = (0..tape.atoms.len()).filter_map(power).collect();
    // A product of atoms alone says that one of them vanishes, and the last is taken for it.
    if factors.len() == tape.atoms.len() {
        factors.pop();
    }
    factors
}

impl Fact {
    /// The row of this fact, differentiated by each of some variables.
    pub fn row(&self, by: &[Name]) -> Option<Rc<Row>> {
        if let Some(known) = self.derivatives.borrow().get(by) {
            return known.clone();
        }
        let row = match by.split_last() {
            None => Row::new(self, self.left.clone(), self.right.clone(), None),
            Some((last, rest)) => self
                .row(rest)
                .filter(|lower| self.dependence.is_free(&(&lower.left - &lower.right), last))
                .and_then(|lower| {
                    let [left, right] =
                        [&lower.left, &lower.right].map(|side| self.dependence.derivative(side, last).ok());
                    Row::new(self, left?, right?, Some(format!("differentiated by {}", by.join(", "))))
                }),
        };
        if !budget::is_spent() {
            self.derivatives.borrow_mut().insert(by.to_vec(), row.clone());
        }
        row
    }

    /// The jets whose derivatives it determines: its subject, and those of the highest order.
    pub fn leaders(&self) -> Vec<Jet> {
        let mut jets = self.row(&[]).map(|row| row.jets.clone()).unwrap_or_default();
        let order = jets.iter().map(|jet| jet.by.len()).max().unwrap_or(0);
        let all = jets.clone();
        let leads = |jet: &Jet| all.iter().any(|own| own.function == jet.function && own.by.len() == order);
        let is_passed = |jet: &Jet| all.iter().any(|own| own.beyond(jet).is_some_and(|rest| !rest.is_empty()));
        jets.retain(|jet| (leads(jet) || self.subject.as_ref() == Some(jet)) && !is_passed(jet));
        jets.retain(|jet| !self.dependence.variables(&jet.function).is_empty());
        jets
    }

    /// If one side is a function at its variables: that function, how it is differentiated, and those variables.
    fn head(&self) -> Option<(Name, Vec<u32>, Vec<Name>)> {
        let subject = self.subject.as_ref().map(|subject| Expr::sym(&subject.symbol()));
        let variables = self.subject.iter().flat_map(|subject| self.dependence.variables(&subject.function));
        let side =
            subject.map_or(self.left.clone(), |own| self.dependence.spell(&own, &mut variables.cloned().collect()));
        let Kind::Apply { name, orders, args } = side.kind() else { return None };
        let variables: Vec<Name> = args.iter().map(|arg| arg.as_symbol().cloned()).collect::<Option<_>>()?;
        let is_general = self.subject.is_some() || variables.iter().any(|variable| self.right.depends_on(variable));
        Some((name.clone(), orders.clone(), variables)).filter(|_| is_general)
    }

    /// Both sides, with the head differentiated so often and taken at these arguments.
    fn instance(&self, name: &str, orders: &[u32], args: &[Expr]) -> Option<[Expr; 2]> {
        let (_, own, variables) =
            self.head().filter(|(own, _, variables)| **own == *name && variables.len() == args.len())?;
        let values: Vec<(Name, Expr)> = variables.iter().cloned().zip(args.iter().cloned()).collect();
        let moved = |side: &Expr| {
            let mut side = self.dependence.spell(side, &mut variables.clone());
            for ((variable, own), wanted) in variables.iter().zip(&own).zip(orders) {
                for _ in 0..wanted.checked_sub(*own)? {
                    side = side.derivative(variable).ok()?;
                }
            }
            Some(side.substitute(&values))
        };
        Some([moved(&self.left)?, moved(&self.right)?])
    }

    /// Part of this fact with all its arguments written out, and with the definitions put in for its functions.
    pub fn unfolded(&self, e: &Expr, definitions: &[&Rc<Fact>]) -> Expr {
        unfolded(&self.dependence.spell(e, &mut Vec::new()), definitions)
    }

    /// A row that is made from this fact once, and then found again by the words for it.
    fn remembered(&self, how: String, sides: impl FnOnce() -> Option<[Expr; 2]>) -> Option<Rc<Row>> {
        let key = vec![Name::from(&*how)];
        let known = self.derivatives.borrow().get(&key).cloned();
        known.unwrap_or_else(|| {
            let row = sides().and_then(|[left, right]| Row::new(self, left, right, Some(how)));
            self.derivatives.borrow_mut().insert(key, row.clone());
            row
        })
    }
}

/// A formula with the definitions put in for its applied functions.
fn unfolded(e: &Expr, definitions: &[&Rc<Fact>]) -> Expr {
    (0..MAX_ROUNDS).fold(e.clone(), |e, _| {
        e.rewrite(&mut |node| {
            let Kind::Apply { name, orders, args } = node.kind() else { return None };
            let own = definitions.iter().find(|own| own.defines() == Some(name))?;
            let [left, right] = own.instance(name, orders, args)?;
            Some(if own.value() == Some(&own.right) { right } else { left })
        })
    })
}

/// The row of a fact, in which the functions under integrals and sums have the definitions that `facts` give them.
pub fn goal_row(fact: &Fact, facts: &[Rc<Fact>]) -> Option<Rc<Row>> {
    let row = fact.row(&[])?;
    let is_buried = |name: &Name| {
        let mut binders =
            [&fact.left, &fact.right].into_iter().flat_map(Expr::nodes).filter(|node| node.kind().bound().is_some());
        binders.any(|node| node.any(|kind| matches!(kind, Kind::Apply { name: own, .. } if own == name)))
    };
    let defining: Vec<&Rc<Fact>> = facts
        .iter()
        .filter(|own| row.tape.is_blind && own.defines().is_some() && !std::ptr::eq(&***own, fact))
        .collect();
    if !defining.iter().any(|own| own.defines().is_some_and(is_buried)) {
        return Some(row);
    }
    let defining: Vec<&Rc<Fact>> = defining.into_iter().filter(|own| own.head().is_some()).collect();
    let used: Vec<String> =
        defining.iter().filter_map(|own| Some(format!("{} = {}", own.defines()?, own.value()?.brief(200)))).collect();
    let contracted = |side: &Expr| fact.dependence.contract(&unfolded(side, &defining), &mut Vec::new());
    fact.remembered(format!("with {}", used.join(", ")), || Some([contracted(&fact.left), contracted(&fact.right)]))
}

/// The goal's row, and the rows of the facts that bear on its atoms and on each other's.
pub fn needed(goal: &Fact, facts: &[Rc<Fact>]) -> Option<(Rc<Row>, Vec<Used>)> {
    let own = goal_row(goal, facts)?;
    let stated =
        facts.iter().enumerate().map(|(index, fact)| Some(Used { fact: Some(index), row: goal_row(fact, facts)? }));
    let mut rows: Vec<Used> = stated.collect::<Option<_>>()?;
    // The derivative of a formula for `f(u)` says nothing until that of `f` is in play, whatever moves `u`.
    let leaders = |fact: &Rc<Fact>| {
        let is_in_variables = |name: &&Name| fact.dependence.variables(name).iter().any(|own| fact.names.contains(own));
        let function = fact.defines().filter(is_in_variables);
        let mut leaders = fact.leaders();
        leaders.retain(|jet| function.is_none_or(|name| jet.function == *name));
        leaders
    };
    let leaders: Vec<Vec<Jet>> = facts.iter().map(leaders).collect();
    let order = rows.iter().map(|used| &used.row).chain([&own]).flat_map(|row| &row.jets).map(|jet| jet.by.len()).max();
    let order = (order.unwrap_or(0) + 1).min(MAX_ORDER);
    rows.extend(bridges(goal, &rows));
    rows.extend(composed(goal, &own, facts));
    let mut fresh: Vec<Used> = [Used { fact: None, row: own.clone() }].into_iter().chain(rows.clone()).collect();
    let mut seen: HashSet<*const Row> = fresh.iter().map(|used| Rc::as_ptr(&used.row)).collect();
    for _ in 0..MAX_ROUNDS {
        for source in std::mem::take(&mut fresh) {
            for (index, fact) in facts.iter().enumerate().filter(|(index, _)| source.fact != Some(*index)) {
                for row in called_for(fact, &leaders[index], &source.row, order) {
                    if rows.len() < MAX_ROWS && seen.insert(Rc::as_ptr(&row)) {
                        fresh.push(Used { fact: Some(index), row });
                        rows.extend(fresh.last().cloned());
                    }
                }
            }
        }
    }
    // Where a conjugate occurs, the conjugate of each row is another equation.
    let has_conjugate = |row: &Rc<Row>| row.tape.atoms.iter().any(|atom| atom.is_conjugate);
    if rows.iter().map(|used| &used.row).chain([&own]).any(has_conjugate) || facts.iter().any(|fact| splits(fact, goal))
    {
        let mirrored = rows.iter().filter_map(|Used { fact: index, row }| {
            let fact = facts.get((*index)?).filter(|fact| fact.names.iter().any(|name| fact.complex.contains(name)))?;
            let how = row.how.as_ref().map_or("conjugated".into(), |how| format!("{how} and conjugated"));
            let row = fact.remembered(how, || Some([row.left.call(Func::Conj), row.right.call(Func::Conj)]))?;
            Some(Used { fact: *index, row })
        });
        rows.extend(mirrored.collect::<Vec<_>>());
    }
    Some((own, rows))
}

/// Whether a fact gives a complex function by two real ones, as `z = R e^{iΘ}` does, and the goal is about those.
fn splits(fact: &Fact, goal: &Fact) -> bool {
    let is_complex = |name: &Name| fact.complex.contains(name);
    let parts = fact.names.iter().filter(|name| !is_complex(name) && !fact.dependence.variables(name).is_empty());
    let is_real = !goal.names.iter().any(is_complex) && !goal.difference().nodes().contains(&&Expr::i());
    fact.defines().is_some_and(is_complex)
        && parts.clone().count() == 2
        && is_real
        && parts.into_iter().any(|name| goal.names.contains(name))
}

/// The derivatives and instances of a fact that speak of the atoms of a row.
fn called_for(fact: &Fact, leaders: &[Jet], row: &Row, order: usize) -> Vec<Rc<Row>> {
    let mut found = Vec::new();
    for jet in row.jets.iter().filter(|jet| jet.by.len() <= order && !fact.is_pointwise) {
        let wanted = leaders.iter().filter_map(|leader| jet.beyond(leader)).filter(|by| !by.is_empty());
        let known = fact.dependence.variables(&jet.function);
        found.extend(wanted.filter(|by| by.iter().all(|own| known.contains(own))).filter_map(|by| fact.row(&by)));
    }
    for (name, orders, args) in row.applications().filter(|(name, ..)| fact.names.contains(*name)) {
        let place = Expr::new(Kind::Apply { name: name.clone(), orders: orders.clone(), args: args.clone() });
        let contracted = |sides: [Expr; 2]| sides.map(|side| fact.dependence.contract(&side, &mut Vec::new()));
        if place != fact.left {
            found.extend(
                fact.remembered(format!("taken for {place}"), || fact.instance(name, orders, args).map(contracted)),
            );
        }
    }
    found
}

/// A goal about `U(ξ)` holds for all `ξ` if it does at `ξ = x - ct`, where the facts speak of it. These rows put it there.
fn bridges(goal: &Fact, rows: &[Used]) -> Vec<Used> {
    let mut found = Vec::new();
    let mut placed: Vec<(&Name, &Expr)> = Vec::new();
    for (name, _, args) in rows.iter().flat_map(|used| used.row.applications()) {
        let variables = goal.dependence.variables(name);
        let moves = |arg: &Expr, variable: &Name| {
            let is_coordinate =
                |own: &Name| rows.iter().flat_map(|used| &used.row.jets).any(|jet| jet.by.contains(own));
            arg.as_symbol() == Some(variable)
                || !names_in(arg).contains(variable) && arg.symbols().iter().any(is_coordinate)
        };
        let agrees =
            |(variable, arg): (&Name, &Expr)| placed.iter().all(|(own, known)| *own != variable || *known == arg);
        let fits = variables.len() == args.len()
            && variables.iter().zip(args).all(|(own, arg)| moves(arg, own) && agrees((own, arg)));
        if !fits || !goal.names.contains(name) {
            continue;
        }
        let mut pairs: Vec<[Expr; 2]> =
            variables.iter().zip(args).map(|(own, arg)| [Expr::sym(own), arg.clone()]).collect();
        for jet in goal.jets().into_iter().filter(|jet| jet.function == *name) {
            let orders = variables.iter().map(|own| jet.by.iter().filter(|by| *by == own).count() as u32).collect();
            pairs.push([
                Expr::sym(&jet.symbol()),
                Expr::new(Kind::Apply { name: name.clone(), orders, args: args.clone() }),
            ]);
        }
        for [left, right] in pairs.into_iter().filter(|[left, right]| left != right) {
            let row = goal.remembered(format!("{left} = {right}"), || Some([left, right]));
            let is_new = |row: &Rc<Row>| found.iter().all(|used: &Used| !Rc::ptr_eq(&used.row, row));
            let row = row.filter(is_new);
            found.extend(row.map(|row| Used { fact: None, row }));
        }
        placed.extend(variables.iter().zip(args));
    }
    found
}

/// Where a fact says `u = U`, the `f(U)` of a goal is the `f` that other facts take at `u`. These rows say so.
fn composed(goal: &Fact, row: &Row, facts: &[Rc<Fact>]) -> Vec<Used> {
    let used = |(name, orders, args): (&Name, &Vec<u32>, &Vec<Expr>)| {
        let ([variable], [order], [arg]) = (goal.dependence.variables(name), &orders[..], &args[..]) else {
            return None;
        };
        let is_arg = |value: &Expr| {
            let is_moved = matches!(value.kind(), Kind::Apply { name, orders, .. } if arg.as_symbol() == Some(name) && orders.iter().all(|order| *order == 0));
            value == arg || is_moved
        };
        let index =
            facts.iter().position(|fact| fact.defines() == Some(variable) && fact.value().is_some_and(is_arg))?;
        let left = Expr::sym(&Jet { function: name.clone(), by: vec![variable.clone(); *order as usize] }.symbol());
        let right = Expr::new(Kind::Apply { name: name.clone(), orders: orders.clone(), args: args.clone() });
        let row = facts[index].remembered(format!("put into {right}"), || Some([left, right]))?;
        Some(Used { fact: Some(index), row })
    };
    row.applications().filter_map(used).collect()
}
