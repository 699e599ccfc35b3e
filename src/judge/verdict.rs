//! What can be said of a statement.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The outcome for one statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// True throughout the assumptions, wherever both sides are defined.
    Proved,
    /// Not proved, but certified to 30 or more significant digits at every sampled point.
    Agrees,
    /// False, with a witness.
    Refuted,
    /// None of these, for a stated reason.
    Undecided,
    /// A statement about simulations that ours bear out, beyond their error estimates.
    Reproduced,
    /// A statement about simulations that ours contradict, beyond their error estimates.
    NotReproduced,
}

impl Verdict {
    pub(crate) const ALL: [Verdict; 6] =
        [Self::Proved, Self::Agrees, Self::Refuted, Self::Undecided, Self::Reproduced, Self::NotReproduced];

    /// Whether the statement stands: `proved`, `agrees` or `reproduced`.
    pub fn holds(self) -> bool {
        matches!(self, Self::Proved | Self::Agrees | Self::Reproduced)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Agrees => "agrees",
            Self::Refuted => "refuted",
            Self::Undecided => "undecided",
            Self::Reproduced => "reproduced",
            Self::NotReproduced => "not-reproduced",
        })
    }
}

/// A point at which a statement fails. Every digit of the values is certified.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// Each symbol with its exact value, such as `("x", "3/7")`.
    pub at: Vec<(String, String)>,
    /// The left side's value there.
    pub left: String,
    /// The right side's value there.
    pub right: String,
    /// Left minus right, where the two agree in all the digits shown.
    pub difference: Option<String>,
}

/// A verdict with its evidence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// The outcome.
    pub verdict: Verdict,
    /// Why the verdict is not a stronger one, or what a simulation measured.
    pub reason: Option<String>,
    /// Where a refuted statement fails.
    pub witness: Option<Witness>,
    /// A simple change that makes a refuted statement hold, in words.
    pub mend: Option<String>,
    /// What was done to reach the verdict, a sentence to a step.
    pub steps: Vec<String>,
    /// Readings of the input that its author may not have meant.
    pub warnings: Vec<String>,
}

impl Judgement {
    pub(crate) fn new(verdict: Verdict) -> Self {
        Self { verdict, reason: None, witness: None, mend: None, steps: Vec::new(), warnings: Vec::new() }
    }

    pub(crate) fn because(mut self, reason: impl Into<String>) -> Self {
        self.reason = Some(reason.into());
        self
    }
}
