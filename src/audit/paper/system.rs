//! Systems of first-order equations, their equilibria, and the eigenvalues of a matrix.

use std::rc::Rc;

use super::fact::Fact;
use super::read::{Jet, full_name};
use super::step::Suspect;
use super::walk::Walk;
use crate::expr::{Expr, Name};
use crate::manuscript::{cells_of, list_of};

/// How many of the latest systems are considered.
const MAX_SYSTEMS: usize = 3;
/// A determinant is expanded in full, so the matrix must be small.
pub const MAX_DIMENSION: usize = 5;
/// How many entries after a matrix may still speak of its eigenvalues, or after a point of that point.
const REACH: usize = 24;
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
const EIGENVALUES: [&str; 7] = ["lambda", "mu", "sigma", "s", "Lambda", "omega", "xi"];
const EQUILIBRIUM: [&str; 6] = ["equilibri", "steady", "fixed", "stationary", "critical", "solution"];

/// Equations that each give the rate of one variable.
pub struct System {
    pub entries: Vec<usize>,
    pub variables: Vec<Name>,
    pub rates: Vec<Expr>,
}

/// A matrix or a point that an entry has given.
pub struct Table {
    pub entry: usize,
    /// Row by row.
    pub cells: Vec<Expr>,
}

/// A number that is taken of a matrix.
#[derive(Clone, Copy)]
pub enum Invariant {
    Determinant,
    Trace,
}

impl Invariant {
    /// The one that a side such as `\det J` is, with the letter of its matrix.
    pub fn of(side: &str) -> Option<(Self, char)> {
        let fonts = ["\\operatorname", "\\mathrm", "\\textrm", "\\text", "\\rm", "\\mathbf", "\\left", "\\right"];
        let plain = fonts.iter().fold(side.to_owned(), |text, font| text.replace(font, ""));
        let plain = plain.replace(|c: char| "{}()\\, ".contains(c), "");
        let letter = plain.chars().last().filter(char::is_ascii_uppercase)?;
        match &*plain[..plain.len() - 1].to_lowercase() {
            "det" => Some((Self::Determinant, letter)),
            "tr" | "trace" => Some((Self::Trace, letter)),
            _ => None,
        }
    }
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
        e.substitute(&self.variables.iter().cloned().zip(point.iter().cloned()).collect::<Vec<_>>())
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
            None => {
                self.systems.pop_if(|rows| rows.len() < 2);
                self.systems.push(vec![index]);
            }
        }
    }

    fn rate(&self, index: usize) -> Option<(Name, Expr)> {
        let fact = self.entries[index].fact.as_ref()?;
        let subject = fact.subject.as_ref().filter(|subject| subject.by.len() == 1)?;
        let is_first_order = fact.value()?.symbols().iter().all(|symbol| Jet::of(symbol).by.is_empty());
        Some((subject.function.clone(), fact.value()?.clone())).filter(|_| is_first_order)
    }

    /// The latest systems, the newest first.
    pub fn latest_systems(&self) -> impl Iterator<Item = System> {
        self.systems.iter().rev().filter(|rows| rows.len() > 1).take(MAX_SYSTEMS).filter_map(|rows| {
            let (variables, rates) = rows.iter().map(|row| self.rate(*row)).collect::<Option<_>>()?;
            Some(System { entries: rows.clone(), variables, rates })
        })
    }

    /// The same, and before them a single equation that came last.
    fn latest_rates(&self) -> impl Iterator<Item = System> {
        let single = self.systems.last().filter(|rows| rows.len() == 1).and_then(|rows| {
            let (variable, rate) = self.rate(rows[0])?;
            Some(System { entries: rows.clone(), variables: vec![variable], rates: vec![rate] })
        });
        single.into_iter().chain(self.latest_systems())
    }

    /// The system and the marked point that a goal speaks of as an equilibrium.
    fn equilibrium(&self, goal: &Fact) -> Option<(Vec<Expr>, System)> {
        let marked =
            |system: System| Some((system.marked(|name| goal.names.contains(name)).into_iter().next()?, system));
        let (point, system) = self.latest_rates().find_map(marked)?;
        let is_starred = point[0].as_symbol().is_some_and(|name| name.ends_with("star"));
        Some((point, system)).filter(|_| is_starred || self.paper.speaks_of(goal.at, &EQUILIBRIUM[..5]))
    }

    /// For a goal that gives `x^*`: that all rates vanish there, as one equation that it may solve.
    pub fn all_at_rest(&self, goal: &Fact) -> Option<Fact> {
        let (point, system) = self.equilibrium(goal)?;
        let fact = Fact::new(self.paper, goal.at, system.weighted(&point), Expr::num(0));
        Some(Fact { sources: system.entries, how: Some("at an equilibrium".into()), ..fact })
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
        let Some((point, system)) = self.equilibrium(goal) else { return Vec::new() };
        let mut found = Vec::new();
        let is_here =
            |table: &&Table| table.entry + REACH > index && table.cells.iter().zip(&point).any(|(a, b)| a == b);
        if let Some(table) = self.points.last().filter(|table| table.cells.len() == point.len()).filter(is_here) {
            for (name, value) in point.iter().zip(&table.cells).filter(|(name, value)| name != value) {
                let fact = Fact::new(self.paper, goal.at, name.clone(), value.clone());
                found.push(Fact { sources: vec![table.entry], how: Some(format!("for {name}")), ..fact });
            }
        }
        found.extend(self.resting(&system, &point, goal.at));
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
            self.square(at, text).filter(|_| self.matrix.as_ref().is_none_or(|own| own.entry != index))
        {
            self.matrix = Some(Table { entry: index, cells });
        }
    }

    /// The cells of a square matrix.
    pub fn square(&self, at: usize, text: &str) -> Option<Vec<Expr>> {
        let rows = cells_of(text).filter(|rows| (2..=MAX_DIMENSION).contains(&rows.len()))?;
        let cells = rows.iter().flatten().map(|cell| Some(self.paper.side(at, &text[cell.clone()]).ok()?.value));
        cells.collect::<Option<_>>().filter(|_| rows.iter().all(|row| row.len() == rows.len()))
    }

    /// The last matrix's characteristic polynomial in `value`.
    fn polynomial(&self, index: usize, value: &Expr) -> Option<(Expr, usize)> {
        let table = self.matrix.as_ref().filter(|table| table.entry + REACH > index)?;
        let size = table.cells.len().isqrt();
        let shifted = |(at, cell): (usize, &Expr)| if at / size == at % size { value - cell } else { -cell };
        Some((determinant(&table.cells.iter().enumerate().map(shifted).collect::<Vec<_>>()), table.entry))
    }

    /// That a name of the goal is an eigenvalue of the last matrix.
    pub fn characteristic(&self, goal: &Fact, index: usize) -> Vec<Fact> {
        let is_in_matrix =
            |name: &Name| self.matrix.iter().flat_map(|table| &table.cells).any(|cell| cell.depends_on(name));
        let is_eigenvalue = |name: &&Name| {
            EIGENVALUES
                .contains(&name.trim_end_matches("_pm").trim_end_matches("1_2").trim_end_matches(['1', '2', '3']))
                && !is_in_matrix(name)
        };
        let fact = |name: &Name| {
            let (polynomial, entry) = self.polynomial(index, &Expr::sym(name))?;
            let fact = Fact::new(self.paper, goal.at, polynomial, Expr::num(0));
            Some(Fact { sources: vec![entry], how: Some("by its characteristic equation".into()), ..fact })
        };
        let is_spoken_of = self.paper.speaks_of(goal.at, &["eigen", "characteristic", "dispersion", "secular"]);
        goal.names.iter().filter(|_| is_spoken_of).find(is_eigenvalue).and_then(fact).into_iter().collect()
    }

    /// A list on the right as a claim: of the last matrix's eigenvalues, or of an equilibrium of a system.
    pub fn lists(&self, index: usize) -> Vec<Suspect<'_>> {
        let link = &self.entries[index].link;
        let (at, mut found) = (link.at, Vec::new());
        let Some(count) = self.items(at, link.right.text()).map(|items| items.len()) else { return found };
        let name = self.paper.usage.scanner.lone(link.left.text(), 0..link.left.text().len());
        let is_eigenvalue = name.is_some_and(|name| full_name(link.left.text(), &name).starts_with("lambda"));
        let claim = move |left: Expr, right: Expr, sources: Vec<usize>, how: &str| Fact {
            sources,
            how: Some(how.into()),
            ..Fact::new(self.paper, at, left, right)
        };
        if is_eigenvalue && self.matrix.as_ref().is_some_and(|table| table.cells.len() == count * count) {
            found.push(Suspect::of_right_side(index, move |text| {
                let value = Expr::sym("λ");
                let (polynomial, entry) = self.polynomial(index, &value)?;
                let product = Expr::product(self.items(at, text)?.iter().map(|root| &value - root));
                Some(claim(product, polynomial, vec![entry], "These are the eigenvalues of"))
            }));
        }
        for system in
            self.latest_systems().filter(|own| own.rates.len() == count && self.paper.speaks_of(at, &EQUILIBRIUM))
        {
            found.push(Suspect::of_right_side(index, move |text| {
                let rates = system.weighted(&self.items(at, text)?);
                Some(claim(rates, Expr::num(0), system.entries.clone(), "This point is an equilibrium of"))
            }));
        }
        found
    }

    /// `\det J = …` or `\operatorname{tr} J = …` as a claim about the last matrix.
    pub fn invariant(&self, index: usize) -> Option<Suspect<'_>> {
        let (invariant, letter) = Invariant::of(self.entries[index].link.left.text())?;
        let table = self.matrix.as_ref().filter(|table| table.entry + REACH > index)?;
        let (at, size) = (self.entries[index].link.at, table.cells.len().isqrt());
        let (value, how) = match invariant {
            _ if !self.entries[table.entry].link.left.text().contains(letter) => return None,
            Invariant::Determinant => (determinant(&table.cells), "This is the determinant of"),
            Invariant::Trace => (Expr::sum(table.cells.iter().step_by(size + 1).cloned()), "This is the trace of"),
        };
        Some(Suspect::of_right_side(index, move |text| {
            let fact = Fact::new(self.paper, at, value.clone(), self.paper.side(at, text).ok()?.value);
            Some(Fact { sources: vec![table.entry], how: Some(how.into()), ..fact })
        }))
    }

    pub fn shared(facts: Vec<Fact>) -> Vec<Rc<Fact>> {
        facts.into_iter().map(Rc::new).collect()
    }
}

fn determinant(cells: &[Expr]) -> Expr {
    let size = cells.len().isqrt();
    if size <= 1 {
        return Expr::product(cells.to_vec());
    }
    let term = |column: usize| {
        let minor: Vec<Expr> =
            (size..cells.len()).filter(|at| at % size != column).map(|at| cells[at].clone()).collect();
        let term = &cells[column] * determinant(&minor);
        if column.is_multiple_of(2) { term } else { -term }
    };
    Expr::sum((0..size).map(term))
}
