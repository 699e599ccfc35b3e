//! Chains of relations between expressions.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::{Expr, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    /// The ratio of the sides tends to 1 in a stated limit.
    Asymptotic,
}

impl Relation {
    /// Whether the relation holds when left compares so with right.
    pub fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Equal | Self::Asymptotic => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }

    /// The plain and the LaTeX sign.
    pub fn signs(self) -> (&'static str, &'static str) {
        match self {
            Self::Equal => ("=", "="),
            Self::Unequal => ("!=", "\\neq"),
            Self::Less => ("<", "<"),
            Self::AtMost => ("<=", "\\leq"),
            Self::Greater => (">", ">"),
            Self::AtLeast => (">=", "\\geq"),
            Self::Asymptotic => ("≈", "\\approx"),
        }
    }
}

/// `a = b <= c`: there is one more side than there are relations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Statement {
    pub sides: Vec<Expr>,
    pub relations: Vec<Relation>,
}

impl Statement {
    pub fn new(left: Expr, relation: Relation, right: Expr) -> Self {
        Self { sides: vec![left, right], relations: vec![relation] }
    }

    /// Each relation with its two sides.
    pub fn links(&self) -> impl Iterator<Item = (&Expr, Relation, &Expr)> {
        self.sides.windows(2).zip(&self.relations).map(|(pair, relation)| (&pair[0], *relation, &pair[1]))
    }

    pub fn try_map<E>(&self, f: impl FnMut(&Expr) -> Result<Expr, E>) -> Result<Self, E> {
        Ok(Self { sides: self.sides.iter().map(f).collect::<Result<_, E>>()?, relations: self.relations.clone() })
    }

    pub fn symbols(&self) -> BTreeSet<Name> {
        self.sides.iter().flat_map(Expr::symbols).collect()
    }
}
