//! What the audit of a manuscript says of all its formulas, claims or not.

use std::collections::BTreeSet;
use std::fmt;

use super::Outcome;

/// Every displayed formula of a manuscript, and those of its running text that a claim rests on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Survey {
    /// The manuscript's title.
    pub title: Option<String>,
    /// The number of its displays.
    pub displays: usize,
    /// The formulas in order. A chain of relations has one for each link.
    pub formulas: Vec<Printed>,
}

/// One relation of a manuscript.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Printed {
    /// The name by which claims refer to it. A claim about it has the same.
    pub id: String,
    /// The manuscript's label.
    pub label: Option<String>,
    /// Where it stands.
    pub place: Place,
    /// The title of its section.
    pub section: String,
    /// The formula as it was written, with the author's macros expanded.
    pub statement: String,
    /// The index of its display, or nothing in the running text.
    pub display: Option<usize>,
    /// How it was taken.
    pub standing: Standing,
    /// Why it could not be read, or why it is no claim.
    pub reason: Option<String>,
    /// The formula as read, in clean LaTeX.
    pub(crate) latex: Option<String>,
}

/// How a formula of a manuscript was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// It has a verdict, under its id among the claims.
    Claim,
    /// It was not shown to follow, and was taken as given.
    Premise,
    /// It gives a name its value.
    Definition,
    /// It is an inequality, or says where another formula holds.
    Condition,
    /// It is stated with `≈`.
    Approximation,
    /// It could not be read.
    Unread,
}

/// A line of a `.tex` file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's path.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
}

/// A formula that a claim rests on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Citation {
    /// Its id in the [`Survey`].
    pub id: String,
    /// The manuscript's label.
    pub label: Option<String>,
    /// Where it stands.
    pub place: Place,
    /// The formula as it was written.
    pub statement: String,
}

/// The displays of a manuscript. Each is counted once, under the first of these that one of its formulas earns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tally {
    pub slips: usize,
    pub undecided: usize,
    pub confirmed: usize,
    pub premises: usize,
    pub unread: usize,
}

impl Outcome {
    pub(crate) fn tally(&self) -> Option<Tally> {
        let survey = self.survey.as_ref()?;
        let mut counted = BTreeSet::new();
        let mut count = |test: &dyn Fn(&Printed) -> bool| {
            survey
                .formulas
                .iter()
                .filter(|own| test(own))
                .filter_map(|own| own.display)
                .filter(|display| counted.insert(*display))
                .count()
        };
        let ids = |test: &dyn Fn(crate::Verdict) -> bool| -> BTreeSet<&String> {
            self.claims.iter().filter(|claim| test(claim.judgement.verdict)).map(|claim| &claim.id).collect()
        };
        let (refuted, open) = (ids(&|verdict| verdict == crate::Verdict::Refuted), ids(&|verdict| !verdict.holds()));
        let slips = count(&|own| refuted.contains(&own.id));
        let undecided = count(&|own| open.contains(&own.id));
        let confirmed = count(&|own| own.standing == Standing::Claim);
        let premises = count(&|own| own.standing != Standing::Unread);
        Some(Tally { slips, undecided, confirmed, premises, unread: survey.displays.saturating_sub(counted.len()) })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Claim => "claim",
            Self::Premise => "premise",
            Self::Definition => "definition",
            Self::Condition => "condition",
            Self::Approximation => "approximation",
            Self::Unread => "unread",
        })
    }
}
