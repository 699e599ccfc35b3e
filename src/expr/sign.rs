//! Signs, as the exact and the certified route both report them.

use std::ops::{Mul, Neg};

use super::Relation;

/// The sign of a real value wherever it is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Positive,
    NonNegative,
    Negative,
    NonPositive,
}

impl Sign {
    pub fn new(upward: bool, strict: bool) -> Self {
        [[Self::NonPositive, Self::Negative], [Self::NonNegative, Self::Positive]][usize::from(upward)]
            [usize::from(strict)]
    }

    pub fn is_upward(self) -> bool {
        matches!(self, Self::Positive | Self::NonNegative)
    }

    pub fn is_strict(self) -> bool {
        matches!(self, Self::Positive | Self::Negative)
    }

    pub fn weak(self) -> Self {
        Self::new(self.is_upward(), false)
    }

    /// The sign of a sum.
    pub fn plus(self, other: Self) -> Option<Self> {
        (self.weak() == other.weak()).then(|| Self::new(self.is_upward(), self.is_strict() || other.is_strict()))
    }

    /// The sign of a whole power. What stands below the line is not zero where the value is defined.
    pub fn pow(self, exponent: i64) -> Self {
        Self::new(self.is_upward() || exponent % 2 == 0, self.is_strict() || exponent <= 0)
    }

    /// Whether every value of this sign is so related to zero.
    pub fn implies(self, relation: Relation) -> bool {
        relation.admits(if self.is_upward() { 1.cmp(&0) } else { 0.cmp(&1) })
            && (self.is_strict() || relation.admits(0.cmp(&0)))
    }
}

impl Neg for Sign {
    type Output = Sign;
    fn neg(self) -> Sign {
        Sign::new(!self.is_upward(), self.is_strict())
    }
}

impl Mul for Sign {
    type Output = Sign;
    fn mul(self, other: Sign) -> Sign {
        Sign::new(self.is_upward() == other.is_upward(), self.is_strict() && other.is_strict())
    }
}
