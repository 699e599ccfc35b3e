//! Equations that a paper uses without printing them, since its reader knows how they come from the printed ones.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::fact::Fact;
use super::read::{Dependence, INDICES, Jet, OPERAND, names_in};
use super::walk::Walk;
use crate::expr::{Expr, Kind, Name, Over};

/// The most facts from which each kind of equation is derived.
const MAX_SOURCES: usize = 4;
/// How many entries back a change of coordinates is looked for.
const MAX_REACH: usize = 60;
/// The highest power of a small parameter whose terms are collected.
const MAX_POWER: i64 = 3;
const SMALL: [&str; 3] = ["epsilon", "varepsilon", "delta"];
/// The parameter that is put before a perturbation which has none.
const FORMAL: &str = "#small";

impl Walk<'_> {
    /// What may be derived for this goal from the facts near it.
    pub fn derived(&self, goal: &Fact, index: usize, near: &[Rc<Fact>]) -> Vec<Rc<Fact>> {
        let mut found = Vec::from_iter(self.characteristic(goal, index));
        found.extend(self.at_extremum(goal, index, near));
        found.extend(near.iter().flat_map(|fact| self.members(goal, fact)).take(2 * MAX_SOURCES));
        found.extend(near.iter().filter_map(|fact| self.in_new_coordinates(goal, fact)).take(MAX_SOURCES));
        found.extend(self.collected(goal, near));
        found.extend(self.by_chain_rule(goal, index));
        if self.paper.speaks_of(goal.at, &["euler", "lagrang", "motion", "vary", "variation"]) {
            let is_lagrangian = |fact: &&Rc<Fact>| fact.defines().is_some_and(|name| name.starts_with('L'));
            let mut all =
                near.iter().filter(is_lagrangian).take(MAX_SOURCES).map(|own| self.varied(goal, own, near)).enumerate();
            if let Some((place, equations)) = all.find(|(_, equations)| !equations.is_empty()) {
                // An earlier Lagrangian may be only a part of the last.
                found.extend(equations.into_iter().map(|own| Fact { is_firm: own.is_firm && place == 0, ..own }));
            }
        }
        // A wave is steady in its own frame, and still has a derivative in time.
        let is_frame = |fact: &Rc<Fact>| {
            let is_variable = |name: &Name| {
                near.iter()
                    .map(|own| &**own)
                    .chain([goal])
                    .any(|own| own.dependence.0.values().any(|all| all.contains(name)))
            };
            fact.names.contains("t")
                && fact.defines().is_some_and(is_variable)
                && self.distance(fact.sources[0], index) <= 2
        };
        if self.paper.speaks_of(goal.at, &["steady", "stationary", "static"]) && !near.iter().any(is_frame) {
            found.extend(near.iter().filter_map(|fact| self.steady(goal, fact)).take(MAX_SOURCES));
        }
        found.into_iter().map(Rc::new).collect()
    }

    /// For a name that is defined by an integral, a sum or a limit: the value at which its chain arrives.
    pub fn worked_out(&self, goal: &Fact, fact: &Fact, index: usize) -> Option<Fact> {
        let (name, first) = (fact.defines().filter(|name| goal.names.contains(*name))?, fact.sources[0]);
        let is_open = |e: &Expr| e.any(|kind| kind.bound().is_some());
        let links = (first + 1..index).take_while(|entry| self.entries[*entry].link.continues);
        let chain: Vec<&Rc<Fact>> = links.map_while(|entry| self.entries[entry].fact.as_ref()).collect();
        let last = chain.last().filter(|last| is_open(&fact.right) && !is_open(&last.right))?;
        let is_joined =
            [fact].into_iter().chain(chain.iter().map(|own| &***own)).zip(&chain).all(|(a, b)| a.right == b.left);
        let value = fact.derive(self.paper, fact.at, Expr::sym(name), last.right.clone(), String::new());
        let sources = chain.iter().rev().flat_map(|own| own.sources.clone()).chain([first]).collect();
        let is_firm = fact.is_firm && chain.iter().all(|own| own.is_firm);
        Some(Fact { sources, how: None, is_firm, ..value }).filter(|_| is_joined && fact.left.as_symbol() == Some(name))
    }

    /// A formula for `x_n`, for those of `x_1`, `x_2` and `x_3` that the goal has.
    fn members(&self, goal: &Fact, fact: &Fact) -> Vec<Fact> {
        let member = |name: &str, index: &str, digit: &str| {
            let (stem, rest) =
                name.split_once(index).filter(|(_, rest)| rest.is_empty() || rest.starts_with(['_', '^']))?;
            Some(Name::from(format!("{stem}{digit}{rest}")))
        };
        let mut found = Vec::new();
        for (index, digit) in INDICES.iter().flat_map(|index| ["1", "2", "3"].map(|digit| (*index, digit))) {
            if fact.names.iter().filter_map(|name| member(name, index, digit)).any(|name| goal.names.contains(&name)) {
                let renamed = |jet: Jet| {
                    let function = member(&jet.function, index, digit)?;
                    Some((jet.symbol(), Expr::sym(&Jet { function, by: jet.by }.symbol())))
                };
                let values: Vec<_> = fact.jets().into_iter().filter_map(renamed).collect();
                let how = format!("for {} = {digit}", &index[1..]);
                found.push(fact.derive(
                    self.paper,
                    goal.at,
                    fact.left.substitute(&values),
                    fact.right.substitute(&values),
                    how,
                ));
            }
        }
        found
    }

    /// A differential equation whose functions the goal takes as functions of newly defined coordinates.
    fn in_new_coordinates(&self, goal: &Fact, fact: &Fact) -> Option<Fact> {
        let mut dependence = Dependence::default();
        for name in fact.names.intersection(&goal.names) {
            let (old, new) = (fact.dependence.variables(name), goal.dependence.variables(name));
            for variable in new.iter().filter(|variable| !old.contains(variable)) {
                let defined = self.paper.usage.in_definition(variable, goal.at);
                if defined.iter().any(|own| old.contains(own)) {
                    dependence.0.extend([(variable.clone(), defined.to_vec()), (name.clone(), new.to_vec())]);
                }
            }
        }
        let moved = |jet: Jet| {
            let value = jet.by.iter().try_fold(Expr::sym(&jet.function), |value, by| dependence.derivative(&value, by));
            Some((jet.symbol(), value.ok()?))
        };
        let jets = fact.jets().into_iter().filter(|jet| !jet.by.is_empty() && dependence.0.contains_key(&jet.function));
        let values: Vec<_> = jets.map(moved).collect::<Option<_>>().filter(|values: &Vec<_>| !values.is_empty())?;
        Some(fact.derive(
            self.paper,
            goal.at,
            fact.left.substitute(&values),
            fact.right.substitute(&values),
            "in the new coordinates".into(),
        ))
    }

    /// The terms of each order that an expansion such as `u = u_0 + ε u_1` gives in the equations for `u`.
    fn collected(&self, goal: &Fact, near: &[Rc<Fact>]) -> Vec<Fact> {
        let expansions: Vec<(Rc<Fact>, Name, i64)> =
            near.iter().filter_map(|fact| self.expansion(goal, fact)).take(MAX_SOURCES).collect();
        let Some((_, small, _)) = expansions.first() else { return Vec::new() };
        let highest = expansions.iter().map(|(_, _, power)| *power).min().unwrap_or(0);
        let definitions: Vec<&Rc<Fact>> = expansions.iter().map(|(fact, ..)| fact).collect();
        let is_expanded = |name: &Name| definitions.iter().any(|own| own.defines() == Some(name));
        let mut found = Vec::new();
        for fact in
            near.iter().filter(|fact| fact.defines().is_none() && fact.names.iter().any(is_expanded)).take(MAX_SOURCES)
        {
            let mut terms = fact.unfolded(&without_remainder(&fact.difference()), &definitions);
            for power in 0..=highest {
                let own = goal.dependence.contract(&terms.with(small, &Expr::num(0)), &mut Vec::new());
                let how = if **small == *FORMAL {
                    ["at the base state", "linearised"][power as usize].into()
                } else {
                    format!("at order {small}^{power}")
                };
                let mut derived = fact.derive(self.paper, goal.at, own, Expr::num(0), how);
                derived.sources.extend(definitions.iter().flat_map(|own| &own.sources));
                found.push(derived);
                let Ok(next) = terms.derivative(small) else { break };
                terms = next;
            }
        }
        found
    }

    /// A fact as an expansion that the goal has a term of: without its remainder, with its parameter and highest power.
    fn expansion(&self, goal: &Fact, fact: &Fact) -> Option<(Rc<Fact>, Name, i64)> {
        let name = fact.defines().filter(|name| !goal.names.contains(*name))?;
        let value = without_remainder(fact.value()?);
        // In `(√P + a) e^{iγz}` the sum is what is expanded.
        let is_sum = |factor: &Expr| matches!(factor.kind(), Kind::Add(_));
        let (sums, carrier): (Vec<Expr>, Vec<Expr>) = match value.kind() {
            Kind::Mul(factors) => factors.iter().cloned().partition(is_sum),
            _ => (vec![value.clone()], Vec::new()),
        };
        let [sum] = &sums[..] else { return None };
        let terms = match sum.kind() {
            Kind::Add(terms) => terms.clone(),
            // A field at rest is all perturbation.
            Kind::Sym(own) if own.starts_with(&**name) && self.paper.speaks_of(goal.at, &["linear"]) => {
                vec![0.into(), value.clone()]
            }
            _ => return None,
        };
        let is_function = |own: &Name| !goal.dependence.variables(own).is_empty();
        if !fact.names.intersection(&goal.names).any(is_function) {
            return None;
        }
        let (value, small) = match SMALL.iter().find(|small| value.depends_on(small) && !goal.names.contains(**small)) {
            Some(small) => (value.clone(), Name::from(*small)),
            None if self.paper.speaks_of(goal.at, &["linear"]) => {
                let (base, perturbation) = split_at_base(&terms, goal)?;
                ((base + Expr::sym(FORMAL) * perturbation) * Expr::product(carrier), FORMAL.into())
            }
            None => return None,
        };
        let power = |node: &Expr| match node.kind() {
            Kind::Pow(base, exponent) if base.as_symbol() == Some(&small) => exponent.as_int(),
            _ => None,
        };
        let highest = value.nodes().into_iter().filter_map(power).max().unwrap_or(1).min(MAX_POWER);
        let mut expansion = fact.derive(self.paper, fact.at, Expr::sym(name), value, String::new());
        Rc::make_mut(&mut expansion.dependence).0.extend(goal.dependence.0.clone());
        Some((Rc::new(expansion), small, highest))
    }

    /// The Euler-Lagrange equation of each real function in a Lagrangian, whose parts are defined in `near`.
    fn varied(&self, goal: &Fact, lagrangian: &Fact, near: &[Rc<Fact>]) -> Vec<Fact> {
        let Some(mut density) = lagrangian.value().cloned() else { return Vec::new() };
        let (mut dependence, mut sources) = ((*lagrangian.dependence).clone(), lagrangian.sources.clone());
        let is_rate = |symbol: &Name| !Jet::of(symbol).by.is_empty();
        for name in density
            .symbols()
            .into_iter()
            .filter(|_| !lagrangian.value().is_some_and(|own| own.symbols().iter().any(is_rate)))
        {
            let Some(part) = near.iter().find(|own| own.defines() == Some(&name) && !own.is_setting()) else {
                continue;
            };
            density = density.with(&name, part.value().unwrap_or(&density));
            dependence.0.extend(part.dependence.0.clone());
            sources.extend(&part.sources);
        }
        if let Kind::Integral(Over { body, .. }) | Kind::Antiderivative { body, .. } = density.kind() {
            density = dependence.contract(body, &mut Vec::new());
        }
        let jets: Vec<Jet> = density.symbols().iter().map(|symbol| Jet::of(symbol)).collect();
        let equation = |function: &Name| {
            let mut terms = Vec::new();
            let undifferentiated = Jet { function: function.clone(), by: Vec::new() };
            for jet in
                jets.iter().filter(|jet| jet.function == *function && !jet.by.is_empty()).chain([&undifferentiated])
            {
                let slope = dependence.derivative(&density, &jet.symbol()).ok()?;
                terms.push(jet.by.iter().try_fold(slope, |term, by| dependence.derivative(&-term, by)).ok()?);
            }
            let mut fact =
                lagrangian.derive(self.paper, goal.at, Expr::sum(terms), Expr::num(0), format!("varied by {function}"));
            Rc::make_mut(&mut fact.dependence).0.extend(dependence.0.clone());
            Some(Fact { sources: sources.clone(), ..fact })
        };
        let fields: BTreeSet<&Name> = jets.iter().filter(|jet| !jet.by.is_empty()).map(|jet| &jet.function).collect();
        fields.into_iter().filter(|name| !lagrangian.complex.contains(*name)).filter_map(equation).collect()
    }

    /// For a goal between operators: each of its derivatives in terms of those by newly defined coordinates.
    fn by_chain_rule(&self, goal: &Fact, index: usize) -> Vec<Fact> {
        let of_operand = |side: &Expr| -> Vec<Jet> {
            side.symbols().iter().map(|symbol| Jet::of(symbol)).filter(|jet| *jet.function == *OPERAND).collect()
        };
        let expressed = |jets: Vec<Jet>, others: Vec<Jet>| {
            let old: BTreeSet<&Name> = jets.iter().flat_map(|jet| &jet.by).collect();
            let new: BTreeSet<Name> = others.into_iter().flat_map(|jet| jet.by).collect();
            let earlier = self.entries[..index].iter().rev().take(MAX_REACH).filter_map(|own| own.fact.as_ref());
            let definition = |name: &Name| {
                earlier.clone().find(|own| {
                    own.defines() == Some(name) && own.names.iter().all(|own| own == name || !new.contains(own))
                })
            };
            let definitions: Vec<&Rc<Fact>> = new.iter().map(definition).collect::<Option<_>>()?;
            if old.iter().any(|name| new.contains(*name) || !definitions.iter().any(|own| own.names.contains(*name))) {
                return None;
            }
            let args: Vec<Expr> = definitions.iter().map(|own| own.value().cloned()).collect::<Option<_>>()?;
            let function = Expr::new(Kind::Apply { name: OPERAND.into(), orders: vec![0; args.len()], args });
            let as_jet = |node: &Expr| {
                let Kind::Apply { name, orders, .. } = node.kind() else { return None };
                let by = new.iter().zip(orders).flat_map(|(own, order)| vec![own.clone(); *order as usize]).collect();
                Some(Expr::sym(&Jet { function: name.clone(), by }.symbol())).filter(|_| **name == *OPERAND)
            };
            let fact = |jet: &Jet| {
                let rate = jet.by.iter().try_fold(function.clone(), |value, by| value.derivative(by)).ok()?;
                let fact =
                    Fact::new(self.paper, goal.at, Expr::sym(&jet.symbol()), rate.rewrite(&mut |node| as_jet(node)));
                let sources = definitions.iter().flat_map(|own| own.sources.clone()).collect();
                Some(Fact { sources, how: Some("by the chain rule".into()), ..fact })
            };
            jets.iter().map(fact).collect::<Option<Vec<_>>>().filter(|_| !new.is_empty())
        };
        let (left, right) = (of_operand(&goal.left), of_operand(&goal.right));
        expressed(left.clone(), right.clone()).or_else(|| expressed(right, left)).unwrap_or_default()
    }

    /// An equation without its derivatives in time, for a goal that has none.
    pub fn steady(&self, goal: &Fact, fact: &Fact) -> Option<Fact> {
        let is_timed = |jet: &Jet| jet.by.iter().any(|by| **by == *"t");
        let values: Vec<_> =
            fact.jets().iter().filter(|jet| is_timed(jet)).map(|jet| (jet.symbol(), Expr::num(0))).collect();
        if values.is_empty() || goal.jets().iter().any(is_timed) || fact.names.is_disjoint(&goal.names) {
            return None;
        }
        Some(fact.derive(
            self.paper,
            goal.at,
            fact.left.substitute(&values),
            fact.right.substitute(&values),
            "in the steady state".into(),
        ))
    }
}

/// The state about which a sum is expanded, and what perturbs it. The goal differentiates the latter.
fn split_at_base(terms: &[Expr], goal: &Fact) -> Option<(Expr, Expr)> {
    let is_marked =
        |name: &Name| ["0", "star", "_s", "_e"].iter().any(|mark| name.ends_with(mark)) || name.contains("bar");
    let is_unknown = |name: &Name| !goal.dependence.variables(name).is_empty() && !is_marked(name);
    let (perturbing, base): (Vec<Expr>, Vec<Expr>) =
        terms.iter().cloned().partition(|term| names_in(term).iter().any(is_unknown));
    match (perturbing.is_empty(), base.is_empty()) {
        (false, false) => Some((Expr::sum(base), Expr::sum(perturbing))),
        _ => terms.split_first().map(|(first, rest)| (first.clone(), Expr::sum(rest.to_vec()))),
    }
}

/// A sum without its `O(…)` and its dots.
fn without_remainder(e: &Expr) -> Expr {
    e.rewrite(&mut |node| Some(Expr::num(0)).filter(|_| matches!(node.kind(), Kind::BigO(_) | Kind::Ellipsis)))
}
