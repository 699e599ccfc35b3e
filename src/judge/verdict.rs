//! What can be said of a statement.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::proof::Proof;
use crate::expr::{Expr, Statement};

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
    /// The statement as it was understood, in plain text with its brackets.
    pub reading: String,
    /// The same in LaTeX, for a notebook to typeset.
    pub(crate) latex: Option<String>,
    /// For `agrees`: the fewest significant digits in which the sides were certified equal at a point.
    pub digits: Option<usize>,
    /// What a proof takes for granted beyond the assumptions, such as `m != 0`.
    pub provided: Vec<String>,
    /// The premises that a proof uses, or that a witness satisfies.
    pub from: Vec<String>,
    /// How a proof follows from its premises, as JSON for `scripts/replay`.
    pub certificate: Option<String>,
    /// For `undecided`: whether it was derived from premises, and lacks only a solution of theirs.
    pub(crate) is_vacuous: bool,
    /// What must not vanish, for each proof from premises that this joins.
    pub(crate) provisos: Vec<Vec<Expr>>,
}

impl Judgement {
    /// This stays private, so that `proved` takes a [`Proof`].
    fn new(verdict: Verdict, reason: Option<String>) -> Self {
        Self {
            verdict,
            reason,
            witness: None,
            mend: None,
            steps: Vec::new(),
            warnings: Vec::new(),
            reading: String::new(),
            latex: None,
            digits: None,
            provided: Vec::new(),
            from: Vec::new(),
            certificate: None,
            is_vacuous: false,
            provisos: Vec::new(),
        }
    }

    pub(super) fn proved(proof: &Proof) -> Self {
        Self {
            provided: proof.hypotheses().iter().map(|text| text.to_string()).collect(),
            ..Self::new(Verdict::Proved, None)
        }
    }

    pub(super) fn agreed(digits: usize, reason: String) -> Self {
        Self { digits: Some(digits), ..Self::new(Verdict::Agrees, Some(reason)) }
    }

    pub(super) fn refuted(witness: Witness, reason: Option<String>) -> Self {
        Self { witness: Some(witness), ..Self::new(Verdict::Refuted, reason) }
    }

    pub(crate) fn undecided(reason: impl Into<String>) -> Self {
        Self::new(Verdict::Undecided, Some(reason.into()))
    }

    /// The verdict on a statement about simulations, with what was measured.
    pub(crate) fn measured(is_reproduced: bool, found: String) -> Self {
        Self::new(if is_reproduced { Verdict::Reproduced } else { Verdict::NotReproduced }, Some(found))
    }

    /// The common verdict on two readings of one statement, if they have one.
    pub(super) fn in_both_readings(self, other: Self, advice: &str) -> Self {
        match (self.verdict, other.verdict) {
            (Verdict::Proved, Verdict::Agrees) => other,
            (Verdict::Agrees, Verdict::Proved) => self,
            (first, second) if first == second => self,
            (first, second) => {
                let outcomes = format!("`{}` is {first}, and `{}` is {second}", self.reading, other.reading);
                let undecided = Self::undecided(format!("it has two readings: {outcomes}. {advice}"));
                Self { reading: self.reading, latex: self.latex, ..undecided }
            }
        }
    }

    /// The verdict on a statement that is made for the upper and for the lower sign.
    pub(super) fn for_both_signs(self, lower: Self) -> Self {
        if (self.verdict, lower.verdict) != (Verdict::Proved, Verdict::Proved) {
            return self.and(lower);
        }
        let latex =
            self.latex.as_ref().zip(lower.latex.as_ref()).map(|(upper, lower)| format!("{upper}, \\quad {lower}"));
        Self { reading: format!("{} and {}", self.reading, lower.reading), latex, ..self.and(lower) }
    }

    /// The verdict on two statements at once: the weaker one, or both proofs.
    pub(super) fn and(mut self, other: Self) -> Self {
        match (self.verdict, other.verdict) {
            (Verdict::Proved, Verdict::Proved) => {
                for (own, theirs) in
                    [(&mut self.provided, other.provided), (&mut self.from, other.from), (&mut self.steps, other.steps)]
                {
                    let new: Vec<String> = theirs.into_iter().filter(|text| !own.contains(text)).collect();
                    own.extend(new);
                }
                self.provisos.extend(other.provisos);
                let proofs = |text: Option<String>| serde_json::from_str::<Vec<serde_json::Value>>(&text?).ok();
                let both = proofs(self.certificate.take()).zip(proofs(other.certificate));
                Self {
                    certificate: both.map(|(first, second)| serde_json::json!([first, second].concat()).to_string()),
                    ..self
                }
            }
            (Verdict::Refuted, _) => self,
            (_, Verdict::Refuted) | (Verdict::Proved, _) | (Verdict::Agrees, Verdict::Undecided) => other,
            _ => self,
        }
    }

    /// Says in which link of a chain the statement does not hold.
    pub(super) fn in_link(self, link: usize) -> Self {
        let place = format!("between sides {} and {} of the chain", link + 1, link + 2);
        let reason = self.reason.map_or(format!("it fails {place}"), |reason| format!("{place}, {reason}"));
        Self { reason: Some(reason), ..self }
    }

    pub(super) fn read_as(self, statement: &Statement) -> Self {
        Self { reading: statement.to_string(), latex: Some(statement.latex()), ..self }
    }
}
