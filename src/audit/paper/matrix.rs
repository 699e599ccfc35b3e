//! The matrices of a paper, and what is said of their eigenvalues, determinants and traces.

use super::fact::Fact;
use super::read::full_name;
use super::step::Suspect;
use super::system::{MAX_DIMENSION, REACH, Table, squeezed};
use super::walk::Walk;
use super::wording::is_among;
use crate::expr::{Expr, Name};
use crate::manuscript::{cells_of, list_of};

const EIGENVALUES: [&str; 7] = ["lambda", "mu", "sigma", "s", "Lambda", "omega", "xi"];
/// Words after which a letter may be minus an eigenvalue, its imaginary part or the like.
const OTHER_RATES: [&str; 10] =
    ["decay", "relax", "frequenc", "damping", "tail", "splitting", "gap", "modulus", "magnitude", "imaginary"];
const PLACING: [&str; 6] = ["at", "about", "around", "near", "behind", "ahead"];
/// Words and stems that go on with the matrix at hand.
const PLAIN: &str = "a an the its it this that these their which whose of and is are has have be by as with from to we one \
                     eigen* characteristic dispersion secular relation equation polynomial root* matrix jacobian determinant \
                     trace hence thus therefore so then consequently giv* yield* read* find* found obtain* get* follow* \
                     lead* solv* satisf* correspond* associated comput* calculat* two three both";
/// A formula may speak of either of two matrices that are at most so many displays apart.
const CLOSE_DISPLAYS: usize = 1;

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

impl Walk<'_> {
    /// The cells of a square matrix.
    pub fn square(&self, at: usize, text: &str) -> Option<Vec<Expr>> {
        let rows = cells_of(text).filter(|rows| (2..=MAX_DIMENSION).contains(&rows.len()))?;
        let cells = rows.iter().flatten().map(|cell| Some(self.paper.side(at, &text[cell.clone()]).ok()?.value));
        cells.collect::<Option<_>>().filter(|_| rows.iter().all(|row| row.len() == rows.len()))
    }

    /// The matrices before an entry that it may speak of, the newest first.
    fn matrices_before(&self, index: usize) -> impl Iterator<Item = &Table> {
        self.matrices.iter().rev().take_while(move |table| table.entry + REACH > index)
    }

    /// The matrix that the sentence of an entry cites or names, or else the newest, and whether no other can be meant.
    fn matrix_for(&self, index: usize) -> Option<(&Table, bool)> {
        let (cited, mut all) = (self.surroundings(index).cited, self.matrices_before(index).peekable());
        let newest = *all.peek()?;
        let is_named = |table: &&Table| cited.contains(&table.entry) || self.is_mentioned(table.entry, index);
        let named: Vec<&Table> = all.filter(is_named).collect();
        let is_own = self.passage(newest.entry).position.sentence == self.passage(index).position.sentence;
        let is_rival = |other: &Table| {
            let is_beside = self.passage(other.entry).display == self.passage(newest.entry).display;
            other.cells != newest.cells
                && self.distance(other.entry, newest.entry) <= CLOSE_DISPLAYS
                && (is_beside || !is_own)
        };
        let (table, is_certain) = match named[..] {
            [] => (newest, !self.matrices_before(index).any(is_rival) && !self.turns_from(newest, index)),
            [first, ..] => (first, named.iter().all(|other| other.cells == first.cells)),
        };
        Some((table, is_certain && !self.may_be_negated(table, index)))
    }

    /// Whether the text since a matrix brings in minus that matrix, as a gradient flow does of a Hessian.
    fn may_be_negated(&self, table: &Table, index: usize) -> bool {
        let link = &self.entries[table.entry].link;
        let Some(letter) = link.left.text().chars().find(char::is_ascii_uppercase) else { return false };
        let at = self.entries[index].link.at;
        let negates = |other: usize| {
            let text = squeezed(self.paper.passages[other].text.text());
            text.starts_with(&format!("-{letter}")) || text.contains(&format!("=-{letter}"))
        };
        let since = self.passage(index).position.sentence.saturating_sub(self.passage(table.entry).position.sentence);
        (link.at + 1..at).any(negates) || self.paper.spoke_of(at, since, &["minus", "gradient"])
    }

    /// Whether the text since a matrix turns to another point than that of the matrix, or to a function of the matrix.
    fn turns_from(&self, table: &Table, index: usize) -> bool {
        let [first, last] = [table.entry, index].map(|entry| self.passage(entry).position.sentence);
        let inline = |entry: usize, from: usize| {
            let before = (0..self.entries[entry].link.at).rev();
            let since = before.take_while(move |other| self.paper.passages[*other].position.sentence >= from);
            since.filter(|other| self.paper.passages[*other].display.is_none())
        };
        let text = |at: usize| squeezed(self.paper.passages[at].text.text());
        let name = squeezed(self.entries[table.entry].link.left.text());
        let letter = name.chars().find(char::is_ascii_uppercase);
        let is_new =
            |at: &usize| !name.contains(&text(*at)) && inline(table.entry, first).all(|own| text(own) != text(*at));
        let is_other = |at: usize| {
            let (own, passage) = (text(at), &self.paper.passages[at]);
            let names_point = own.starts_with(char::is_uppercase) && letter.is_none_or(|letter| !own.contains(letter));
            let sets_value = (own.contains('=') || own.contains("to") || own.contains("arrow"))
                && !EIGENVALUES.iter().any(|name| name.len() > 1 && own.contains(name));
            let is_placed = names_point || sets_value || passage.lead.split(' ').any(|word| PLACING.contains(&word));
            let is_function = letter.is_some_and(|letter| own.contains(letter) && !own.contains('='));
            is_placed || list_of(&own).is_some() || is_function && passage.position.sentence == last
        };
        let words = |sentence: usize| &self.paper.manuscript.sentences[sentence].words;
        // Words can name another point in endless ways, so only those that surely do not are passed over.
        let is_plain = |word: &String| is_among(PLAIN, word) || words(first).contains(word);
        let before = self.passage(index).position.words_before;
        let mut said = (first + 1..last).flat_map(words).chain(words(last).iter().take(before));
        inline(index, (first + 1).min(last)).filter(is_new).any(is_other) || last > first && !said.all(is_plain)
    }

    /// The eigenvalue that a name stands for, as in `e^{-\lambda z}` or `\pm i\omega`, and whether that is certain.
    fn eigenvalue(&self, name: &Name, stem: &str, at: usize) -> Option<(Expr, bool)> {
        let sentence = self.paper.passages[at].position.sentence;
        let near = self.paper.passages[..at].iter().rev().take_while(|own| own.position.sentence + 2 >= sentence);
        let written: String = near.filter(|own| own.display.is_none()).map(|own| own.text.text()).collect();
        let written = written.replace(['\\', ' ', ','], "").replace("mathrm{i}", "i");
        let (value, may_differ) = (Expr::sym(name), self.paper.speaks_of(at, &OTHER_RATES));
        match () {
            () if written.contains(&format!("-i{stem}")) => Some((-Expr::i() * value, false)),
            () if written.contains(&format!("i{stem}")) && stem != "s" => Some((Expr::i() * value, false)),
            () if written.contains(&format!("{{-{stem}")) => Some((-value, false)),
            () if stem == "omega" => Some((value, false)).filter(|_| !may_differ),
            () => Some((value, !may_differ || written.contains(&format!("{{{stem}")))),
        }
    }

    /// That a name of the goal is an eigenvalue of the matrix at hand.
    pub fn characteristic(&self, goal: &Fact, index: usize) -> Option<Fact> {
        if !self.paper.speaks_of(goal.at, &["eigen", "characteristic", "dispersion", "secular"]) {
            return None;
        }
        let (table, is_certain) = self.matrix_for(index)?;
        let is_free = |name: &&Name| !table.cells.iter().any(|cell| cell.depends_on(name));
        let (value, is_plain) = goal.names.iter().filter(is_free).find_map(|name| {
            let stem = name.trim_end_matches("_pm").trim_end_matches("1_2").trim_end_matches(['1', '2', '3']);
            EIGENVALUES.contains(&stem).then(|| self.eigenvalue(name, stem, goal.at))?
        })?;
        let fact = Fact::new(self.paper, goal.at, polynomial(table, &value), Expr::num(0));
        let how = Some("by its characteristic equation".into());
        Some(Fact { sources: vec![table.entry], how, is_firm: is_certain && is_plain, ..fact })
    }

    /// A list on the right of `λ`, as the claim that these are the eigenvalues of the matrix at hand.
    pub fn spectrum(&self, index: usize) -> Option<Suspect<'_>> {
        let link = &self.entries[index].link;
        let (at, left) = (link.at, link.left.text());
        self.paper
            .usage
            .scanner
            .lone(left, 0..left.len())
            .filter(|name| full_name(left, name).starts_with("lambda"))?;
        let count = self.items(at, link.right.text())?.len();
        let (table, is_firm) = self.matrix_for(index).filter(|(table, _)| table.cells.len() == count * count)?;
        Some(Suspect::of_right_side(index, move |text| {
            let value = Expr::sym("λ");
            let product = Expr::product(self.items(at, text)?.iter().map(|root| &value - root));
            let fact = Fact::new(self.paper, at, product, polynomial(table, &value));
            Some(Fact { sources: vec![table.entry], how: Some("These are the eigenvalues of".into()), is_firm, ..fact })
        }))
    }

    /// `\det J = …` or `\operatorname{tr} J = …` as a claim about the last matrix of that name.
    pub fn invariant(&self, index: usize) -> Option<Suspect<'_>> {
        let (invariant, letter) = Invariant::of(self.entries[index].link.left.text())?;
        let has_name = |table: &&Table| {
            let left = self.entries[table.entry].link.left.text();
            left.contains(letter) && self.paper.is_name(left) && !left.contains('^')
        };
        let table = self.matrices_before(index).find(has_name)?;
        // `J` may be short for any of `J_1` and `J_2`.
        let name = |table: &Table| squeezed(self.entries[table.entry].link.left.text());
        let is_short = name(table).contains(['_', '(', '|'])
            && self.matrices_before(index).filter(has_name).any(|other| name(other) != name(table))
            && self.passage(table.entry).position.sentence != self.passage(index).position.sentence
            && self.paper.spoke_of(self.entries[index].link.at, 0, &["at", "for"]);
        let is_firm =
            !is_short && self.matrix_for(index).is_some_and(|(own, is_certain)| own.entry != table.entry || is_certain);
        let (at, size) = (self.entries[index].link.at, table.cells.len().isqrt());
        let (value, how) = match invariant {
            Invariant::Determinant => (determinant(&table.cells), "This is the determinant of"),
            Invariant::Trace => (Expr::sum(table.cells.iter().step_by(size + 1).cloned()), "This is the trace of"),
        };
        Some(Suspect::of_right_side(index, move |text| {
            let fact = Fact::new(self.paper, at, value.clone(), self.paper.side(at, text).ok()?.value);
            Some(Fact { sources: vec![table.entry], how: Some(how.into()), is_firm, ..fact })
        }))
    }
}

/// The characteristic polynomial in `value`.
fn polynomial(table: &Table, value: &Expr) -> Expr {
    let size = table.cells.len().isqrt();
    let shifted = |(at, cell): (usize, &Expr)| if at / size == at % size { value - cell } else { -cell };
    determinant(&table.cells.iter().enumerate().map(shifted).collect::<Vec<_>>())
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
