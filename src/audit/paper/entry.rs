//! One link of the manuscript, and what has become of it.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::fact::Fact;
use super::matrix::Invariant;
use super::prove::Proof;
use super::read::{Link, OPERAND, Paper, Side, Sign};
use super::steer::Order;
use crate::expr::{Constant, Expr, Func, Kind};
use crate::manuscript::{Mapped, cells_of, list_of};

pub struct Entry {
    pub link: Link,
    pub sides: Option<[Side; 2]>,
    /// What later formulas may rest on. After a slip that is the mended formula.
    pub fact: Option<Rc<Fact>>,
    /// What a mended formula said in print.
    pub printed: Option<Rc<Fact>>,
    pub status: Status,
}

pub enum Status {
    /// A part of the notation, such as the `z = 0` after "on".
    Ignored,
    Aside(Role),
    Unread(String),
    /// The judge has confirmed it, or has given another verdict on a step that the author declared.
    Judged(Proof),
    Slip(Box<Slip>),
}

/// Why a formula that was read gets no verdict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Premise,
    Definition,
    Condition,
    Approximation,
    /// It repeats this entry.
    Restates(usize),
    /// It follows from the slip in this entry, as that was printed.
    Inherits(usize),
}

pub struct Slip {
    /// The judgement on the printed formula, and that on the mended one.
    pub refutation: Proof,
    pub proof: Proof,
    pub mended: Mended,
}

pub struct Mended {
    pub statement: String,
    /// The mended statement as it was read, in plain text and in clean LaTeX.
    pub reading: String,
    pub latex: String,
    /// The printed statement in clean LaTeX, where `latex` shows only a part of it.
    pub printed: Option<String>,
    pub sides: [String; 2],
    pub advice: String,
    /// The text that the edit changes.
    pub place: Mapped,
}

impl Entry {
    pub fn new(paper: &Paper, link: Link, index: usize, order: Option<&Order>) -> Self {
        let mut entry = Self { link, sides: None, fact: None, printed: None, status: Status::Ignored };
        entry.status = entry.read(paper, index, order);
        if paper.is_condition(entry.link.at) {
            entry.status = Status::Ignored;
            entry.fact = entry.fact.take().filter(|_| !paper.is_place(entry.link.at));
        }
        entry
    }

    fn read(&mut self, paper: &Paper, index: usize, order: Option<&Order>) -> Status {
        let link = &self.link;
        let is_list = cells_of(link.right.text()).is_some() || list_of(link.right.text()).is_some();
        match link.sign() {
            _ if order == Some(&Order::Skip) => return Status::Unread("a comment says to skip it".into()),
            _ if link.sign.text().is_empty() => return Status::Unread("it states no relation".into()),
            // An arrow between two operators changes the variables.
            Sign::Other
                if ["\\to", "\\rightarrow"].contains(&link.sign.text()) && link.left.text().contains("\\partial") => {}
            Sign::Other if let Some(fact) = mode(paper, link, index) => {
                self.fact = Some(Rc::new(fact));
                return Status::Aside(Role::Approximation);
            }
            Sign::Equal
                if Invariant::of(link.left.text()).is_some() && paper.side(link.at, link.right.text()).is_ok() =>
            {
                return Status::Aside(Role::Premise);
            }
            Sign::Other => return Status::Unread(format!("`{}` states no equation", link.sign.text())),
            sign if sign.equates() && is_list && paper.is_name(link.left.text()) => {
                return Status::Aside(Role::Definition);
            }
            _ => {}
        }
        let [left, right] = match [&link.left, &link.right].map(|side| paper.side(link.at, side.text())) {
            [Ok(left), Ok(right)] => [left, right],
            [Err(error), _] | [_, Err(error)] => return Status::Unread(error.message().to_owned()),
        };
        let operators = [&left, &right].iter().filter(|side| side.written.depends_on(OPERAND)).count();
        if operators == 1 || operators == 0 && link.sign() == Sign::Other {
            return Status::Unread("it is algebra of operators, or states no equation".into());
        }
        if [&left, &right].iter().any(|side| side.written.any(has_both_orders)) {
            return Status::Unread("it has a product in both orders, as the algebra of operators does".into());
        }
        let fact = Fact::stated(paper, link, index, &left, &right);
        let role = match link.sign() {
            Sign::Compares => Role::Condition,
            Sign::Approximate => Role::Approximation,
            _ if fact.defines().is_some() && fact.value() == Some(&fact.right) => Role::Definition,
            _ => Role::Premise,
        };
        // `u = u(x, t)` only says what `u` depends on.
        let is_empty = shape(&left.written) == shape(&right.written)
            || left.value.as_symbol().is_some() && left.value == right.value;
        self.fact =
            Some(Rc::new(fact)).filter(|_| role != Role::Condition && !is_empty && !assigns(&left.value, &right.value));
        self.sides = Some([left, right]);
        Status::Aside(role)
    }

    /// The proof of what is in force.
    pub fn proof(&self) -> Option<&Proof> {
        match &self.status {
            Status::Judged(proof) => Some(proof),
            Status::Slip(slip) => Some(&slip.proof),
            _ => None,
        }
    }

    pub fn is_settled(&self) -> bool {
        matches!(self.status, Status::Judged(_) | Status::Slip(_))
    }
}

/// `u \propto e^{…}`, as an ansatz with an amplitude of its own.
fn mode(paper: &Paper, link: &Link, index: usize) -> Option<Fact> {
    let (left, right) = (paper.side(link.at, link.left.text()).ok()?, paper.side(link.at, link.right.text()).ok()?);
    let is_exponential = match right.value.kind() {
        Kind::Pow(base, _) => *base.kind() == Kind::Const(Constant::E),
        kind => matches!(kind, Kind::Call(Func::Exp, _)),
    };
    let name =
        left.value.as_symbol().filter(|_| is_exponential && ["\\sim", "\\propto"].contains(&link.sign.text()))?;
    let right = Side { value: Expr::sym(&format!("{name}_amplitude")) * &right.value, ..right };
    Some(Fact::stated(paper, link, index, &left, &right))
}

/// Whether a name gets a new value from its old one, as in `a(x) = a + \sin x`. As an equation, that would be absurd.
fn assigns(left: &Expr, right: &Expr) -> bool {
    let Kind::Add(terms) = right.kind() else { return false };
    let holding: Vec<&Expr> =
        terms.iter().filter(|term| left.as_symbol().is_some_and(|name| term.depends_on(name))).collect();
    holding == [left]
}

/// Whether this is a sum such as `LM - ML`.
fn has_both_orders(kind: &Kind) -> bool {
    let Kind::Add(terms) = kind else { return false };
    let pair = |term: &Expr| match (if let Kind::Neg(inner) = term.kind() { inner } else { term }).kind() {
        Kind::Mul(factors) if factors.len() == 2 => {
            Some((factors[0].as_symbol()?.clone(), factors[1].as_symbol()?.clone()))
        }
        _ => None,
    };
    let pairs: BTreeSet<_> = terms.iter().filter_map(pair).collect();
    pairs.iter().any(|(a, b)| a != b && pairs.contains(&(b.clone(), a.clone())))
}

/// A hash that ignores the order of terms and of factors.
pub fn shape(e: &Expr) -> u64 {
    let children = e.kind().children().into_iter().map(shape);
    match e.kind() {
        Kind::Add(_) => super::probe::hash((0, children.fold(0, u64::wrapping_add))),
        Kind::Mul(_) => super::probe::hash((1, children.fold(0, u64::wrapping_add))),
        _ => super::probe::hash((e.map(|_| Expr::num(0)), children.collect::<Vec<_>>())),
    }
}

/// Whether two facts are written alike, but for the order of their sides, terms and factors.
pub fn is_restatement(a: &Fact, b: &Fact) -> bool {
    let shapes = |fact: &Fact| BTreeSet::from([shape(&fact.left), shape(&fact.right)]);
    a.names == b.names && a.size() == b.size() && shapes(a) == shapes(b)
}

/// Whether two facts have the same terms on each side, whatever their signs.
pub fn differ_in_signs(a: &Fact, b: &Fact) -> bool {
    fn terms(e: &Expr) -> BTreeSet<u64> {
        match e.kind() {
            Kind::Add(all) => all.iter().flat_map(terms).collect(),
            Kind::Neg(inner) => terms(inner),
            _ => [shape(
                &e.rewrite(&mut |node| if let Kind::Neg(inner) = node.kind() { Some(inner.clone()) } else { None }),
            )]
            .into(),
        }
    }
    terms(&a.left) == terms(&b.left) && terms(&a.right) == terms(&b.right)
}
