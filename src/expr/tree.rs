//! The expression tree.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use rug::Rational;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::{Func, Statement};

/// The canonical name of a symbol or a function: `u2`, `c_avg`, `xi`.
pub type Name = Arc<str>;

/// The children of one node, which seldom need the heap.
pub type Children<T> = SmallVec<[T; 8]>;

/// An immutable expression. Clones share their nodes. Equality and hashing ignore source spans.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    kind: Kind,
    hash: u64,
    size: u32,
    depth: u32,
    has_matrices: bool,
    /// The bit of each symbol and each variable in the tree, by [`name_bit`].
    names: u64,
    span: Option<Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Pi,
    E,
    I,
    /// Positive infinity. It has a meaning only as an end of a range or as a limit.
    Infinity,
}

/// The side from which a limit is approached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Both,
    Above,
    Below,
}

/// The inside of an integral, a sum or a product. `var` is bound in `body` only.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Over {
    pub var: Name,
    pub from: Expr,
    pub to: Expr,
    pub body: Expr,
}

/// One line of a piecewise value. All its conditions hold there; a line without any is the "otherwise".
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub value: Expr,
    pub conditions: Vec<Statement>,
}

/// An operation that only matrices and vectors have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Linear {
    /// A name in bold, under an arrow or declared as a matrix, which must not pass for a number.
    Bold,
    /// The identity, of whatever size fits. It has no operand.
    Identity,
    Transpose,
    Adjoint,
    Determinant,
    Trace,
    Norm,
    Dot,
    Cross,
    /// Of a vector of components by a vector of variables.
    Jacobian,
}

/// A decimal that stands for the numbers near it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rounded {
    /// Never negative.
    pub value: Rational,
    /// One in the last printed place.
    pub unit: Rational,
    /// Whether dots follow it, so that it may have been cut off and not rounded.
    pub dots: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Num(Rational),
    Const(Constant),
    Sym(Name),
    Add(Vec<Expr>),
    Mul(Vec<Expr>),
    Neg(Expr),
    Div(Expr, Expr),
    /// The principal power.
    Pow(Expr, Expr),
    Call(Func, Vec<Expr>),
    /// A named function, differentiated `orders[j]` times in argument `j`.
    Apply {
        name: Name,
        orders: Vec<u32>,
        args: Vec<Expr>,
    },
    Integral(Over),
    Sum(Over),
    Limit {
        var: Name,
        to: Expr,
        side: Side,
        body: Expr,
    },
    /// A derivative that waits for the definitions in `body` to be expanded.
    Deriv {
        var: Name,
        body: Expr,
    },
    /// The remainder `O(…)` of an asymptotic statement.
    BigO(Expr),
    Product(Over),
    /// An indefinite integral. `var` is free in it.
    Antiderivative {
        var: Name,
        body: Expr,
    },
    /// `body` with `value` put in for `var`, once its derivatives are carried out. `var` is bound in `body`.
    At {
        var: Name,
        value: Expr,
        body: Expr,
    },
    /// The functional derivative of `body` by an unknown function.
    Variation {
        function: Name,
        body: Expr,
    },
    /// Entries row by row. A vector has one row or one column.
    Matrix {
        columns: usize,
        entries: Vec<Expr>,
    },
    Linear(Linear, Vec<Expr>),
    Cases(Vec<Branch>),
    Rounded(Rounded),
    /// The dots that end a series. They are only ever the last term of a sum.
    Ellipsis,
}

impl Expr {
    /// A node exactly as given. The operators fold trivial cases; this does not.
    pub fn new(kind: Kind) -> Self {
        Self::spanned(kind, None)
    }

    pub fn spanned(kind: Kind, span: Option<Range<usize>>) -> Self {
        let children = kind.children();
        let size = children.iter().fold(1u32, |sum, child| sum.saturating_add(child.0.size));
        let depth = 1 + children.iter().map(|child| child.0.depth).max().unwrap_or(0);
        let has_matrices =
            matches!(kind, Kind::Matrix { .. } | Kind::Linear(..)) || children.iter().any(|child| child.0.has_matrices);
        let own = match &kind {
            Kind::Sym(name) | Kind::Deriv { var: name, .. } | Kind::Antiderivative { var: name, .. } => name_bit(name),
            _ => 0,
        };
        let names = children.iter().fold(own, |names, child| names | child.0.names);
        drop(children);
        Self(Arc::new(Node { hash: FxBuildHasher.hash_one(&kind), kind, size, depth, has_matrices, names, span }))
    }

    /// A quick test that errs only towards yes.
    pub(super) fn may_hold(&self, name: &str) -> bool {
        self.0.names & name_bit(name) != 0
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The bytes of the formula from which this node was read.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// The number of nodes, with shared ones counted each time.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    pub fn depth(&self) -> usize {
        self.0.depth as usize
    }

    /// Whether a matrix, or an operation on one, stands anywhere in it.
    pub fn has_matrices(&self) -> bool {
        self.0.has_matrices
    }

    pub fn num(value: impl Into<Rational>) -> Self {
        Self::new(Kind::Num(value.into()))
    }

    pub fn sym(name: &str) -> Self {
        Self::new(Kind::Sym(name.into()))
    }

    pub fn pi() -> Self {
        Self::new(Kind::Const(Constant::Pi))
    }

    pub fn i() -> Self {
        Self::new(Kind::Const(Constant::I))
    }

    pub fn infinity() -> Self {
        Self::new(Kind::Const(Constant::Infinity))
    }

    pub fn call(&self, f: Func) -> Self {
        Self::new(Kind::Call(f, vec![self.clone()]))
    }

    pub fn pow(&self, exponent: Expr) -> Self {
        match exponent.as_int() {
            Some(0) => Self::num(1),
            Some(1) => self.clone(),
            _ => Self::new(Kind::Pow(self.clone(), exponent)),
        }
    }

    pub fn powi(&self, exponent: i64) -> Self {
        self.pow(Self::num(exponent))
    }

    pub fn integral(&self, var: &str, from: Expr, to: Expr) -> Self {
        Self::new(Kind::Integral(Over { var: var.into(), from, to, body: self.clone() }))
    }

    pub fn sum(terms: impl IntoIterator<Item = Expr>) -> Self {
        let mut terms: Vec<Expr> = terms.into_iter().filter(|term| !term.is_int(0)).collect();
        if terms.len() > 1 { Self::new(Kind::Add(terms)) } else { terms.pop().unwrap_or_else(|| Self::num(0)) }
    }

    pub fn product(factors: impl IntoIterator<Item = Expr>) -> Self {
        let mut factors: Vec<Expr> = factors.into_iter().filter(|factor| !factor.is_int(1)).collect();
        if factors.iter().any(|factor| factor.is_int(0)) {
            return Self::num(0);
        }
        if factors.len() > 1 { Self::new(Kind::Mul(factors)) } else { factors.pop().unwrap_or_else(|| Self::num(1)) }
    }

    /// The value of a literal, a negated one or a quotient of them.
    pub fn as_rational(&self) -> Option<Rational> {
        match self.kind() {
            Kind::Num(value) => Some(value.clone()),
            Kind::Neg(inner) => inner.as_rational().map(|value| -value),
            Kind::Div(top, bottom) => Some(top.as_rational()? / bottom.as_rational().filter(|value| *value != 0)?),
            _ => None,
        }
    }

    pub fn as_int(&self) -> Option<i64> {
        let whole = |value: &Rational| value.is_integer().then(|| value.numer().to_i64())?;
        if let Kind::Num(value) = self.kind() { whole(value) } else { whole(&self.as_rational()?) }
    }

    pub fn is_int(&self, value: i64) -> bool {
        matches!(self.kind(), Kind::Num(own) if *own == value)
    }

    pub fn as_symbol(&self) -> Option<&Name> {
        if let Kind::Sym(name) = self.kind() { Some(name) } else { None }
    }

    /// 1 for ∞ and -1 for -∞.
    pub fn infinite_sign(&self) -> Option<i32> {
        match self.kind() {
            Kind::Const(Constant::Infinity) => Some(1),
            Kind::Neg(inner) => inner.infinite_sign().map(|sign| -sign),
            _ => None,
        }
    }
}

impl Kind {
    pub fn children(&self) -> Children<&Expr> {
        match self {
            Kind::Num(_) | Kind::Const(_) | Kind::Sym(_) | Kind::Rounded(_) | Kind::Ellipsis => Children::new(),
            Kind::Add(all)
            | Kind::Mul(all)
            | Kind::Call(_, all)
            | Kind::Apply { args: all, .. }
            | Kind::Matrix { entries: all, .. }
            | Kind::Linear(_, all) => all.iter().collect(),
            Kind::Neg(a)
            | Kind::BigO(a)
            | Kind::Deriv { body: a, .. }
            | Kind::Antiderivative { body: a, .. }
            | Kind::Variation { body: a, .. } => smallvec![a],
            Kind::Div(a, b)
            | Kind::Pow(a, b)
            | Kind::Limit { to: a, body: b, .. }
            | Kind::At { value: a, body: b, .. } => smallvec![a, b],
            Kind::Integral(over) | Kind::Sum(over) | Kind::Product(over) => smallvec![&over.from, &over.to, &over.body],
            Kind::Cases(branches) => branches
                .iter()
                .flat_map(|branch| {
                    std::iter::once(&branch.value)
                        .chain(branch.conditions.iter().flat_map(|condition| &condition.sides))
                })
                .collect(),
        }
    }

    pub(super) fn children_mut(&mut self) -> Children<&mut Expr> {
        match self {
            Kind::Num(_) | Kind::Const(_) | Kind::Sym(_) | Kind::Rounded(_) | Kind::Ellipsis => Children::new(),
            Kind::Add(all)
            | Kind::Mul(all)
            | Kind::Call(_, all)
            | Kind::Apply { args: all, .. }
            | Kind::Matrix { entries: all, .. }
            | Kind::Linear(_, all) => all.iter_mut().collect(),
            Kind::Neg(a)
            | Kind::BigO(a)
            | Kind::Deriv { body: a, .. }
            | Kind::Antiderivative { body: a, .. }
            | Kind::Variation { body: a, .. } => smallvec![a],
            Kind::Div(a, b)
            | Kind::Pow(a, b)
            | Kind::Limit { to: a, body: b, .. }
            | Kind::At { value: a, body: b, .. } => smallvec![a, b],
            Kind::Integral(over) | Kind::Sum(over) | Kind::Product(over) => {
                smallvec![&mut over.from, &mut over.to, &mut over.body]
            }
            Kind::Cases(branches) => branches
                .iter_mut()
                .flat_map(|Branch { value, conditions }| {
                    std::iter::once(value).chain(conditions.iter_mut().flat_map(|condition| &mut condition.sides))
                })
                .collect(),
        }
    }

    /// The variable that this node binds in its last child.
    pub fn bound(&self) -> Option<&Name> {
        match self {
            Kind::Integral(Over { var, .. })
            | Kind::Sum(Over { var, .. })
            | Kind::Product(Over { var, .. })
            | Kind::Limit { var, .. }
            | Kind::At { var, .. } => Some(var),
            _ => None,
        }
    }

    /// The variable that this node binds, differentiates by or integrates over.
    pub fn variable_mut(&mut self) -> Option<&mut Name> {
        match self {
            Kind::Integral(over) | Kind::Sum(over) | Kind::Product(over) => Some(&mut over.var),
            Kind::Limit { var, .. }
            | Kind::At { var, .. }
            | Kind::Deriv { var, .. }
            | Kind::Antiderivative { var, .. } => Some(var),
            _ => None,
        }
    }
}

fn name_bit(name: &str) -> u64 {
    1 << (FxBuildHasher.hash_one(name) % 64)
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.hash == other.0.hash
                && if self.size() > LARGE {
                    self.is_like(other, &mut Pairs::default())
                } else {
                    self.0.kind == other.0.kind
                }
    }
}

/// Past so many nodes, a tree may be a small graph whose nodes are shared many times over.
const LARGE: usize = 2_000;

type Pairs = FxHashSet<[*const Node; 2]>;

impl Expr {
    /// Equality that compares each pair of large nodes once.
    fn is_like(&self, other: &Self, seen: &mut Pairs) -> bool {
        if self.size() <= LARGE || self.0.hash != other.0.hash || Arc::ptr_eq(&self.0, &other.0) {
            return self == other;
        }
        let shell = |e: &Expr| e.map(|_| Expr::new(Kind::Ellipsis));
        let mut children = self.kind().children().into_iter().zip(other.kind().children());
        !seen.insert([Arc::as_ptr(&self.0), Arc::as_ptr(&other.0)])
            || shell(self).kind() == shell(other).kind() && children.all(|(own, theirs)| own.is_like(theirs, seen))
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
