//! Systems of equations in time, and their equilibria.

use std::rc::Rc;

use super::extremum::EXTREME;
use super::fact::Fact;
use super::pool::joined;
use super::probe::Probe;
use super::prove::Proof;
use super::read::Jet;
use super::step::Suspect;
use super::walk::Walk;
use crate::expr::{Expr, Kind, Name};
use crate::manuscript::list_of;

/// How many of the latest systems are considered.
const MAX_SYSTEMS: usize = 3;
/// A determinant is expanded in full, so the matrix must be small.
pub const MAX_DIMENSION: usize = 5;
/// How many entries after a matrix may still speak of its eigenvalues, or after a point of that point.
pub const REACH: usize = 24;
/// How papers mark the value of `x` at an equilibrium: what follows its letter, and what follows its whole name.
const MARKS: [(&str, &str); 10] = [
    ("", "^star"),
    ("bar", ""),
    ("hat", ""),
    ("tilde", ""),
    ("", "0"),
    ("", "_e"),
    ("", "_s"),
    ("", "_eq"),
    ("", "_ss"),
    ("", "_0"),
];
/// Words for a state that is the same everywhere and at all times, and for one that is not.
const UNIFORM: [&str; 4] = ["homogeneous", "uniform", "equilibri", "fixed"];
const SHAPES: [&str; 9] =
    ["pulse", "kink", "front", "soliton", "solitary", "profile", "separatrix", "amplitude", "turning"];
/// How many sentences back the word that makes a starred name an equilibrium may stand.
const STAR_REACH: usize = 8;
const EQUILIBRIUM: [&str; 6] = ["equilibri", "steady", "fixed", "stationary", "critical", "solution"];

/// Equations that each give the rate of one variable.
pub struct System {
    pub entries: Vec<usize>,
    pub variables: Vec<Name>,
    /// With the parts put in, and for a state that is the same everywhere.
    pub rates: Vec<Expr>,
    /// The names in the rates that the text gives by the variables, such as a force.
    pub parts: Vec<(Name, Expr)>,
}

/// A matrix or a point that an entry has given.
pub struct Table {
    pub entry: usize,
    /// Row by row.
    pub cells: Vec<Expr>,
}

impl System {
    /// The variables with each mark that some of `names` carry.
    pub fn marked(&self, is_named: impl Fn(&Name) -> bool) -> Vec<Vec<Expr>> {
        let mark = |name: &Name, (accent, suffix): (&str, &str)| {
            let (letter, rest) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
            Name::from(format!("{letter}{accent}{rest}{suffix}"))
        };
        let all = MARKS.iter().map(|own| self.variables.iter().map(|name| mark(name, *own)).collect::<Vec<_>>());
        all.filter(|names| names.iter().any(&is_named))
            .map(|names| names.iter().map(|name| Expr::sym(name)).collect())
            .collect()
    }

    /// A combination of the rates with free weights, which vanishes only if every rate does.
    fn weighted(&self, point: &[Expr]) -> Expr {
        let weight = |row: usize| if self.rates.len() == 1 { 1.into() } else { Expr::sym(&format!("weight{row}")) };
        Expr::sum(self.rates.iter().enumerate().map(|(row, rate)| weight(row) * self.at(rate, point)))
    }

    pub fn at(&self, e: &Expr, point: &[Expr]) -> Expr {
        e.substitute(&self.parts)
            .substitute(&self.variables.iter().cloned().zip(point.iter().cloned()).collect::<Vec<_>>())
    }
}

impl Walk<'_> {
    /// Notes an entry that gives a rate, as a new system or as the next row of one.
    pub fn note_rate(&mut self, index: usize) {
        let Some(variable) = self.rate(index).map(|(variable, _)| variable) else { return };
        let is_next_row = |rows: &&mut Vec<usize>| {
            let is_same = |row: &usize| {
                self.entries[*row]
                    .fact
                    .as_ref()
                    .and_then(|fact| fact.subject.as_ref())
                    .is_some_and(|own| own.function == variable)
            };
            let sentence = |entry: usize| self.paper.passages[self.entries[entry].link.at].position.sentence;
            rows.len() < MAX_DIMENSION && sentence(rows[0]) == sentence(index) && !rows.iter().any(is_same)
        };
        match self.systems.last_mut().filter(is_next_row) {
            Some(rows) => rows.push(index),
            None => self.systems.push(vec![index]),
        }
    }

    /// The variable that an entry moves, and its rate. Diffusion drops out, and so does friction beside an acceleration.
    fn rate(&self, index: usize) -> Option<(Name, Expr)> {
        let fact = self.entries[index].fact.as_ref()?;
        let subject = fact.subject.as_ref().filter(|subject| !subject.by.is_empty())?;
        let is_timed = |jet: &Jet| jet.by.iter().all(|by| **by == *"t");
        let vanishes =
            |jet: &Jet| is_timed(subject) && (subject.by.len() == 2 || !jet.by.iter().any(|by| **by == *"t"));
        let others: Vec<Jet> =
            fact.value()?.symbols().iter().map(|symbol| Jet::of(symbol)).filter(|jet| !jet.by.is_empty()).collect();
        let zeros: Vec<(Name, Expr)> = others.iter().map(|jet| (jet.symbol(), Expr::num(0))).collect();
        let is_rate =
            (subject.by.len() == 1 || subject.by.len() == 2 && is_timed(subject)) && others.iter().all(vanishes);
        let rate = crate::expr::fold(&fact.value()?.substitute(&zeros));
        Some((subject.function.clone(), rate)).filter(|(_, rate)| is_rate && (zeros.is_empty() || !rate.is_int(0)))
    }

    /// Whether each row of a system gives a first derivative, so that its rates have the system's Jacobian.
    pub fn is_first_order(&self, system: &System) -> bool {
        let subject = |row: &usize| self.entries[*row].fact.as_ref()?.subject.as_ref();
        system.entries.iter().filter_map(subject).all(|subject| subject.by.len() <= 1)
    }

    /// The readings of some rows. A total such as `N = S + I` may also be meant as a constant.
    fn readings(&self, rows: &[usize]) -> Vec<System> {
        let Some((variables, rates)) = rows.iter().map(|row| self.rate(*row)).collect::<Option<(Vec<_>, Vec<_>)>>()
        else {
            return Vec::new();
        };
        let part = |name: Name| {
            let entry = *self.definitions.get(&name).filter(|entry| self.distance(**entry, rows[0]) <= 1)?;
            let value = self.entries[entry].fact.as_ref()?.value()?;
            let moves = variables.iter().any(|own| value.depends_on(own)) && !variables.contains(&name);
            let is_plain = value.symbols().iter().all(|symbol| Jet::of(symbol).by.is_empty());
            (moves && is_plain && !self.entries[entry].is_settled()).then(|| (entry, (name, value.clone())))
        };
        let (defining, parts): (Vec<usize>, Vec<_>) =
            Expr::sum(rates.clone()).symbols().into_iter().filter_map(part).unzip();
        let is_total = |(_, value): &(Name, Expr)| matches!(value.kind(), Kind::Add(terms) if terms.iter().all(|term| term.as_symbol().is_some()));
        let plain = System { entries: rows.to_vec(), variables, rates, parts: Vec::new() };
        let unfolded = System {
            entries: [rows, &defining].concat(),
            variables: plain.variables.clone(),
            rates: plain.rates.iter().map(|rate| rate.substitute(&parts)).collect(),
            parts,
        };
        if !unfolded.parts.is_empty() && unfolded.parts.iter().all(is_total) {
            vec![plain, unfolded]
        } else {
            vec![unfolded]
        }
    }

    /// The systems that the sentence of an entry cites, or else the latest, the newest first. A single equation counts
    /// only if it is cited or came last.
    pub fn systems_for(&self, index: usize) -> Vec<System> {
        let cited = self.surroundings(index).cited;
        let recent = || self.systems.iter().rev().take(REACH);
        let mut chosen: Vec<&Vec<usize>> = recent().filter(|rows| rows.iter().any(|row| cited.contains(row))).collect();
        let latest = self.systems.iter().rev().enumerate().filter(|(age, rows)| *age == 0 || rows.len() > 1);
        if chosen.iter().all(|rows| rows.len() == 1) {
            chosen.extend(latest.map(|(_, rows)| rows).take(MAX_SYSTEMS + 1));
        }
        chosen.into_iter().flat_map(|rows| self.readings(rows)).collect()
    }

    /// The system and the marked point that a goal speaks of as an equilibrium, and whether the text leaves no doubt.
    fn equilibrium(&self, goal: &Fact, index: usize) -> Option<(Vec<Expr>, System, bool)> {
        let marked =
            |system: System| Some((system.marked(|name| goal.names.contains(name)).into_iter().next()?, system));
        let (point, system) = self.systems_for(index).into_iter().find_map(marked)?;
        let is_starred = point[0].as_symbol().is_some_and(|name| name.ends_with("star"));
        let is_said = self.paper.spoke_of(goal.at, if is_starred { STAR_REACH } else { 1 }, &EQUILIBRIUM[..5]);
        let rows = || system.entries.iter().filter_map(|entry| self.entries[*entry].fact.as_ref());
        let by: Vec<Name> = rows().flat_map(|row| row.jets()).flat_map(|jet| jet.by).collect();
        // Nothing rests under a force that varies, and a profile that varies is no point.
        if by.iter().any(|var| goal.names.contains(var) || system.rates.iter().any(|rate| rate.depends_on(var))) {
            return None;
        }
        let is_spread = by.iter().any(|var| *var != by[0]);
        if is_spread || !self.is_first_order(&system) {
            let is_point = self.paper.spoke_of(goal.at, 0, &UNIFORM);
            let has_shape = self.paper.speaks_of(goal.at, &SHAPES);
            return Some((point, system, is_point && !has_shape)).filter(|_| is_point || is_said && !has_shape);
        }
        let is_firm = is_said && !self.paper.spoke_of(goal.at, 0, &EXTREME);
        Some((point, system, is_firm)).filter(|_| is_starred || is_said)
    }

    /// For a goal that gives `x^*`: that all rates vanish there, as one equation that it may solve.
    pub fn all_at_rest(&self, goal: &Fact, index: usize) -> Option<Fact> {
        let (point, system, is_firm) = self.equilibrium(goal, index)?;
        let fact = Fact::new(self.paper, goal.at, system.weighted(&point), Expr::num(0));
        Some(Fact { sources: system.entries, how: Some("at an equilibrium".into()), is_firm, ..fact })
    }

    /// Whether a proof that gives one coordinate of an equilibrium takes another for granted, and the two together leave
    /// a rate that does not vanish.
    pub fn is_restless(&self, goal: &Rc<Fact>, index: usize, proof: &Proof, probe: Probe) -> bool {
        let Some((point, ..)) = self.equilibrium(goal, index) else { return false };
        let is_coordinate = |fact: &Fact| fact.defines().is_some_and(|name| point.contains(&Expr::sym(name)));
        let used = proof.rests_on.iter().filter_map(|(entry, _)| self.entries[*entry].fact.clone());
        let mut given: Vec<Rc<Fact>> = used.filter(|fact| fact.defines().is_some()).collect();
        let is_granted = |fact: &Rc<Fact>| is_coordinate(fact) && !self.entries[fact.sources[0]].is_settled();
        let is_resting =
            |(_, how): &(usize, Option<String>)| how.as_ref().is_some_and(|how| how.contains("equilibrium"));
        if !is_coordinate(goal) || !given.iter().any(is_granted) || !proof.rests_on.iter().any(is_resting) {
            return false;
        }
        given.push(goal.clone());
        let is_whole = given.iter().filter(|fact| is_coordinate(fact)).count() == point.len();
        let around = self.surroundings(index);
        let mut known = joined([&self.facts(goal, &around.after), &self.recent(goal, index, &around, |_| true)]);
        known.retain(|fact| fact.defines().is_some() && !is_coordinate(fact));
        let state =
            self.all_at_rest(goal, index).filter(|_| is_whole).and_then(|all| probe.saturate(&all, &given, &known));
        state.is_some_and(|state| !probe.holds(&state))
    }

    /// That every rate of a system vanishes at a point.
    pub fn resting(&self, system: &System, point: &[Expr], at: usize) -> Vec<Fact> {
        let row = |(entry, rate): (&usize, &Expr)| {
            let fact = self.entries[*entry].fact.as_ref()?;
            Some(fact.derive(self.paper, at, system.at(rate, point), Expr::num(0), "at an equilibrium".into()))
        };
        system.entries.iter().zip(&system.rates).filter_map(row).collect()
    }

    /// For a goal about `x^*`: that the rates vanish there, and what the point that was last written out says.
    pub fn at_equilibrium(&self, goal: &Fact, index: usize) -> Vec<Fact> {
        let Some((point, system, is_said)) = self.equilibrium(goal, index) else { return Vec::new() };
        let mut found = Vec::new();
        let is_here =
            |table: &&Table| table.entry + REACH > index && table.cells.iter().zip(&point).any(|(a, b)| a == b);
        if let Some(table) = self.points.last().filter(|table| table.cells.len() == point.len()).filter(is_here) {
            for (name, value) in point.iter().zip(&table.cells).filter(|(name, value)| name != value) {
                let fact = Fact::new(self.paper, goal.at, name.clone(), value.clone());
                found.push(Fact { sources: vec![table.entry], how: Some(format!("for {name}")), ..fact });
            }
        }
        let resting = self.resting(&system, &point, goal.at).into_iter();
        found.extend(resting.map(|fact| Fact { is_firm: fact.is_firm && is_said, ..fact }));
        found
    }

    /// The items of a point or of a set, as passage `at` reads them.
    pub fn items(&self, at: usize, text: &str) -> Option<Vec<Expr>> {
        list_of(text)?.into_iter().map(|item| Some(self.paper.side(at, &text[item]).ok()?.value)).collect()
    }

    /// Notes the point or the matrix that an entry gives.
    pub fn note_table(&mut self, index: usize) {
        let link = &self.entries[index].link;
        let (at, text) = (link.at, link.right.text());
        if let Some(cells) = self.items(at, text).filter(|_| !text.contains("\\{")) {
            self.points.push(Table { entry: index, cells });
        } else if let Some(cells) =
            self.square(at, text).filter(|_| self.matrices.last().is_none_or(|own| own.entry != index))
        {
            self.matrices.push(Table { entry: index, cells });
        }
    }

    /// Whether the sentence of an entry shows the left side of an earlier one, as in "the eigenvalues of $J_0$".
    pub fn is_mentioned(&self, earlier: usize, index: usize) -> bool {
        let (name, own) = (squeezed(self.entries[earlier].link.left.text()), self.entries[index].link.at);
        let sentence = self.passage(index).position.sentence;
        let mut before =
            self.paper.passages[..own].iter().rev().take_while(|other| other.position.sentence == sentence);
        before.any(|other| other.display.is_none() && squeezed(other.text.text()) == name)
    }

    /// A list on the right, as the claim that it is an equilibrium of a system. One of bare names claims nothing.
    pub fn points_at_rest(&self, index: usize) -> Vec<Suspect<'_>> {
        let link = &self.entries[index].link;
        let (at, after) = (link.at, self.explanations(index));
        let is_given =
            |item: &Expr| item.as_symbol().is_none_or(|name| self.definitions.contains_key(name) || !after.is_empty());
        let items = self.items(at, link.right.text()).filter(|items| items.iter().any(is_given));
        let Some(items) = items.filter(|_| self.paper.speaks_of(at, &EQUILIBRIUM)) else { return Vec::new() };
        let claim = |system: System| {
            Suspect::of_right_side(index, move |text| {
                let fact = Fact::new(self.paper, at, system.weighted(&self.items(at, text)?), Expr::num(0));
                Some(Fact {
                    sources: system.entries.clone(),
                    how: Some("This point is an equilibrium of".into()),
                    ..fact
                })
            })
        };
        self.systems_for(index).into_iter().filter(|own| own.rates.len() == items.len()).map(claim).collect()
    }

    pub fn shared(facts: Vec<Fact>) -> Vec<Rc<Fact>> {
        facts.into_iter().map(Rc::new).collect()
    }
}

/// A formula without its spaces and braces.
pub fn squeezed(formula: &str) -> String {
    formula.replace([' ', '{', '}'], "")
}
