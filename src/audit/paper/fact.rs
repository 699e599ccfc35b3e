//! An equation that later ones may rest on.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use super::probe::Row;
use super::read::{CONSTANT, DOUBLE_SIGN, Dependence, Jet, Link, Paper, Side, Sign, names_in};
use crate::expr::{Expr, Kind, Name};

pub struct Fact {
    pub left: Expr,
    pub right: Expr,
    /// The index of its passage.
    pub at: usize,
    /// The entries that state it.
    pub sources: Vec<usize>,
    /// How it comes from them, unless they state it outright.
    pub how: Option<String>,
    pub dependence: Rc<Dependence>,
    pub complex: Rc<HashSet<Name>>,
    pub names: BTreeSet<Name>,
    /// The symbol or the derivative that stands alone on one side, and not on the other.
    pub subject: Option<Jet>,
    /// Whether the subject is a name that the other side does not have in any form.
    pub is_definition: bool,
    /// Whether it is exact and has one reading. A slip is only found among such.
    pub is_firm: bool,
    pub is_pointwise: bool,
    /// Its derivatives, by their variables, as far as they have been needed.
    pub derivatives: RefCell<HashMap<Vec<Name>, Option<Rc<Row>>>>,
}

impl Fact {
    /// An equation in the names of passage `at`.
    pub fn new(paper: &Paper, at: usize, left: Expr, right: Expr) -> Self {
        let alone = |side: &Expr, other: &Expr| {
            side.as_symbol().filter(|name| !other.depends_on(name)).map(|name| Jet::of(name))
        };
        let (on_left, on_right) = (names_in(&left), names_in(&right));
        let subject = alone(&left, &right).or_else(|| alone(&right, &left));
        let is_apart = |own: &Jet| !(on_left.contains(&own.function) && on_right.contains(&own.function));
        let mut names = &on_left | &on_right;
        names.remove(DOUBLE_SIGN);
        Self {
            is_definition: subject.as_ref().is_some_and(|own| own.by.is_empty() && is_apart(own)),
            subject,
            names,
            left,
            right,
            at,
            sources: Vec::new(),
            how: None,
            dependence: paper.dependence[at].clone(),
            complex: paper.complex.clone(),
            is_firm: true,
            is_pointwise: false,
            derivatives: RefCell::default(),
        }
    }

    /// What a link states, if it has these sides.
    pub fn stated(paper: &Paper, link: &Link, entry: usize, left: &Side, right: &Side) -> Self {
        let text = link.statement();
        let has_decimals = text.as_bytes().windows(2).any(|pair| pair[0] == b'.' && pair[1].is_ascii_digit());
        let is_exact = |side: &Side| !side.is_doubtful && !side.value.any(|kind| *kind == Kind::Ellipsis);
        let (left_value, right_value) = match right.value.as_symbol() {
            Some(name) if **name == *CONSTANT => constancy(&paper.dependence[link.at], &left.value, entry),
            _ => (left.value.clone(), right.value.clone()),
        };
        Self {
            sources: vec![entry],
            is_firm: link.sign() != Sign::Approximate && !has_decimals && is_exact(left) && is_exact(right),
            is_pointwise: paper.is_pointwise(link.at),
            ..Self::new(paper, link.at, left_value, right_value)
        }
    }

    /// An equation that comes from this one in the way that `how` says, in the names of passage `at`.
    pub fn derive(&self, paper: &Paper, at: usize, left: Expr, right: Expr, how: String) -> Self {
        let fact = Self::new(paper, at, left, right);
        let mut dependence = paper.usage.dependence(fact.names.clone(), at);
        dependence.0.extend(paper.dependence[at].0.clone());
        Self {
            at: self.at,
            sources: self.sources.clone(),
            how: Some(how),
            dependence: Rc::new(dependence),
            is_firm: self.is_firm,
            is_pointwise: self.is_pointwise,
            ..fact
        }
    }

    pub fn difference(&self) -> Expr {
        &self.left - &self.right
    }

    /// The side that the subject equals.
    pub fn value(&self) -> Option<&Expr> {
        let symbol = self.subject.as_ref()?.symbol();
        Some(if self.left.as_symbol() == Some(&symbol) { &self.right } else { &self.left })
    }

    /// The name that it gives a value, in which neither that name nor its derivatives occur.
    pub fn defines(&self) -> Option<&Name> {
        self.subject.as_ref().filter(|_| self.is_definition).map(|subject| &subject.function)
    }

    /// Whether it gives a name a number.
    pub fn is_setting(&self) -> bool {
        self.subject.is_some() && self.names.len() == 1 && self.value().is_some_and(|value| value.symbols().is_empty())
    }

    /// Whether a slip may rest on it.
    pub fn is_exact(&self) -> bool {
        self.is_firm && !self.has_remainder()
    }

    pub fn has_remainder(&self) -> bool {
        [&self.left, &self.right].iter().any(|side| side.any(|kind| matches!(kind, Kind::BigO(_))))
    }

    pub fn jets(&self) -> Vec<Jet> {
        self.difference().symbols().iter().map(|symbol| Jet::of(symbol)).collect()
    }

    pub fn size(&self) -> usize {
        self.left.size() + self.right.size()
    }
}

/// That a value is constant: its derivative vanishes, or with several variables it is some number.
fn constancy(dependence: &Dependence, value: &Expr, entry: usize) -> (Expr, Expr) {
    let functions: Vec<Name> =
        names_in(value).into_iter().flat_map(|own| dependence.variables(&own).to_vec()).collect();
    let roots: BTreeSet<&Name> = functions.iter().filter(|own| dependence.variables(own).is_empty()).collect();
    let rate = roots.first().filter(|_| roots.len() == 1).and_then(|root| dependence.derivative(value, root).ok());
    rate.map_or((value.clone(), Expr::sym(&format!("{CONSTANT}{entry}"))), |rate| (rate, Expr::num(0)))
}
