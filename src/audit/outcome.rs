//! The results of an audit.

use super::{Citation, Place, Survey};
use crate::judge::{Judgement, Verdict};

/// Every claim of some derivation files or of a manuscript, judged.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The claims, in the order of their files.
    pub claims: Vec<Claim>,
    /// The formulas in which the files see nothing to check.
    pub unchecked: Vec<Unchecked>,
    /// How the files compare with the manuscript, if one was given.
    pub coverage: Option<Coverage>,
    /// Doubts about how whole files were read, such as a code page that had to be guessed.
    pub warnings: Vec<String>,
    /// What became of each formula, if a manuscript was audited as it stands or by the steps of a file.
    pub survey: Option<Survey>,
}

/// One judged claim.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// The name by which `--only` selects it.
    pub id: String,
    /// The manuscript's label for the formula.
    pub label: Option<String>,
    /// The title of its derivation file.
    pub section: String,
    /// The path of that file, or nothing for a bundled one.
    pub file: Option<String>,
    /// What the claim says, in words.
    pub about: Option<String>,
    /// The statement as it was written.
    pub statement: String,
    /// The conditions under which it was judged, as plain text.
    pub assumptions: Vec<String>,
    /// The verdict that its author expects.
    pub expect: Option<Verdict>,
    /// The verdict that it got, with the evidence.
    pub judgement: Judgement,
    /// The corrected formula, if its author gave one.
    pub correction: Option<Correction>,
    /// An unstated range or convention, which is no error.
    pub remark: Option<String>,
    /// The manuscript's own formula that a correction replaces, where that is not the statement.
    pub printed: Option<String>,
    /// Where it stands, if it was found in a manuscript.
    pub place: Option<Place>,
    /// The formulas of that manuscript on which the verdict rests.
    pub rests_on: Vec<Citation>,
    /// The statement as read, in clean LaTeX.
    pub(crate) latex: String,
    /// The manuscript's own formula that the claim is about, in clean LaTeX, where that is not the statement.
    pub(crate) printed_latex: Option<String>,
}

/// A corrected formula, judged like a claim.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Correction {
    /// The formula as it was written.
    pub statement: String,
    /// Its own verdict.
    pub judgement: Judgement,
    /// What differs from the printed formula, and how to see it.
    pub why: Option<String>,
    /// Whether the error reaches later formulas.
    pub reach: Option<String>,
    pub(crate) latex: String,
}

/// Formulas of the manuscript that claim nothing, such as an ansatz or a notation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unchecked {
    /// The title of the derivation file.
    pub section: String,
    /// The manuscript's label.
    pub label: Option<String>,
    /// The formulas as they were written.
    pub formulas: Vec<String>,
    /// Why there is nothing to check.
    pub why: String,
}

/// How derivation files compare with their manuscript.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The number of displayed equations.
    pub equations: usize,
    /// The displays that nothing accounts for.
    pub uncovered: Vec<Discrepancy>,
    /// The formulas that differ from the manuscript's.
    pub mismatched: Vec<Discrepancy>,
}

/// One entry of a [`Coverage`] list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Discrepancy {
    /// The claim or definition, for a mismatch.
    pub id: Option<String>,
    /// The display's label.
    pub label: Option<String>,
    /// The line of the manuscript.
    pub line: Option<usize>,
    /// The formula.
    pub formula: String,
}

impl Claim {
    /// A claim of which nothing more is known.
    pub(super) fn new(id: String, statement: String, judgement: Judgement) -> Self {
        Self {
            id,
            label: None,
            section: String::new(),
            file: None,
            about: None,
            statement,
            assumptions: Vec::new(),
            expect: None,
            judgement,
            correction: None,
            remark: None,
            printed: None,
            place: None,
            rests_on: Vec::new(),
            latex: String::new(),
            printed_latex: None,
        }
    }

    /// Whether the verdict is the expected one. Without an expectation, any verdict that [`Verdict::holds`] is.
    pub fn met(&self) -> bool {
        let verdict = self.judgement.verdict;
        let corrected = self.correction.as_ref().is_none_or(|correction| correction.judgement.verdict.holds());
        corrected && self.expect.map_or(verdict.holds(), |expected| expected == verdict)
    }
}

impl Outcome {
    /// Whether every claim met its expectation, and the manuscript, if given, is covered and matched.
    pub fn passed(&self) -> bool {
        // A manuscript by itself fails only by a slip.
        let is_open = |claim: &Claim| {
            claim.file.is_none() && claim.place.is_some() && claim.judgement.verdict == Verdict::Undecided
        };
        let faithful = self.coverage.as_ref().is_none_or(|c| c.uncovered.is_empty() && c.mismatched.is_empty());
        faithful && self.claims.iter().all(|claim| claim.met() || is_open(claim))
    }

    /// The number of claims with this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.claims.iter().filter(|claim| claim.judgement.verdict == verdict).count()
    }
}
