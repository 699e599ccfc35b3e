//! What the trial of one relation finds, before it is put into words.

use super::point::Point;
use super::proof::Proof;
use super::{Judgement, Witness, exact_value};
use crate::expr::{Expr, Name};

/// The variants are in order of weakness.
#[derive(Clone)]
pub(super) enum Finding {
    Proved(Proof),
    Agrees {
        digits: usize,
        reason: String,
    },
    /// No point gives evidence either way, since no side has a value or a digit there.
    Silent(String),
    Undecided(String),
    Refuted(Box<Refutation>),
}

#[derive(Clone)]
pub(super) struct Refutation {
    /// The witness's values, exactly.
    pub values: Vec<(Name, Expr)>,
    pub witness: Witness,
    pub reason: Option<String>,
}

impl Finding {
    pub fn refuted(point: &Point, witness: Witness, reason: Option<String>) -> Self {
        Self::Refuted(Box::new(Refutation { values: point.values(), witness, reason }))
    }

    pub fn is_refuted(&self) -> bool {
        matches!(self, Self::Refuted(_))
    }

    fn weakness(&self) -> u8 {
        match self {
            Self::Proved(_) => 0,
            Self::Agrees { .. } => 1,
            Self::Silent(_) | Self::Undecided(_) => 2,
            Self::Refuted(_) => 3,
        }
    }

    pub fn is_weaker_than(&self, other: &Finding) -> bool {
        self.weakness() > other.weakness()
    }

    /// The finding on two statements at once. Of two that are equally weak, the first speaks.
    pub fn and(self, other: Finding) -> Finding {
        match (self, other) {
            (Self::Proved(a), Self::Proved(b)) => Self::Proved(a.and(b)),
            (Self::Agrees { digits, reason }, Self::Agrees { digits: others, .. }) => {
                Self::Agrees { digits: digits.min(others), reason }
            }
            (first, second) if second.is_weaker_than(&first) => second,
            (first, _) => first,
        }
    }

    /// Completes a witness by symbols that are given in terms of its own.
    pub fn with_values(mut self, values: &[(Name, Expr)]) -> Self {
        if let Self::Refuted(refutation) = &mut self {
            for (name, value) in values {
                // A symbol on which nothing else depends may have any value.
                for free in
                    value.symbols().into_iter().filter(|free| refutation.value_of(free).is_none()).collect::<Vec<_>>()
                {
                    refutation.set(free, 1.into());
                }
                refutation.set(name.clone(), value.substitute(&refutation.values));
            }
        }
        self
    }

    pub fn into_judgement(self) -> Judgement {
        match self {
            Self::Proved(proof) => Judgement::proved(&proof),
            Self::Agrees { digits, reason } => Judgement::agreed(digits, reason),
            Self::Silent(reason) | Self::Undecided(reason) => Judgement::undecided(reason),
            Self::Refuted(refutation) => Judgement::refuted(refutation.witness, refutation.reason),
        }
    }
}

impl Refutation {
    fn value_of(&self, name: &Name) -> Option<&Expr> {
        self.values.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    fn set(&mut self, name: Name, value: Expr) {
        let value = exact_value(&value).map_or(value, Expr::num);
        if !name.starts_with('#') && self.value_of(&name).is_none() {
            self.witness.at.push((name.to_string(), value.to_string()));
        }
        self.values.push((name, value));
    }
}
