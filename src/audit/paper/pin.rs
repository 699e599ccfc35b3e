//! The steps of a derivation file, which hold a manuscript to today's verdicts, and the drafting of such a file.
//!
//! A step names its formula by its label. One without a label is quoted, and found again as the formula that is most
//! like the quotation. So neither new text nor an edit of the formula loses it.

use std::collections::HashSet;

use serde::Deserialize;

use super::walk::Walk;
use crate::audit::{Claim, Outcome};
use crate::judge::Verdict;

/// A formula that is less like its quotation than this is another formula.
const MIN_LIKENESS: f64 = 0.6;

const INTRODUCTION: &str = "\
# Written by `frontproof init`. Each step is an equation of the manuscript with the verdict that it has today, and the
# equations that it rests on. `frontproof audit` on this file fails when a verdict changes, or when a new slip appears.
";

/// One `[[step]]` table.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    pub id: String,
    pub label: Option<String>,
    /// The formula as it was printed, where no label singles it out.
    pub formula: Option<String>,
    /// The labels of its premises, or their formulas.
    #[serde(default)]
    pub from: Vec<String>,
    pub expect: Option<Verdict>,
}

fn squeezed(formula: &str) -> String {
    formula.split_whitespace().collect()
}

impl Walk<'_> {
    /// Finds the entry of each step, and holds it to the premises that the step names.
    pub fn pin(&mut self, steps: &[Step]) -> Vec<Option<usize>> {
        if steps.is_empty() {
            return Vec::new();
        }
        let texts: Vec<String> = self.entries.iter().map(|entry| squeezed(&entry.link.statement())).collect();
        let candidates =
            |label: Option<&String>| label.map_or_else(|| (0..texts.len()).collect(), |label| self.labelled(label));
        let likest = |quoted: &str, all: Vec<usize>, least: f64| {
            let scored = all.into_iter().rev().map(|entry| (strsim::sorensen_dice(quoted, &texts[entry]), entry));
            scored.filter(|(likeness, _)| *likeness >= least).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, entry)| entry)
        };
        // Formulas that are unchanged are found first and in order, so that an edit to one of two copies shows.
        let (mut found, mut taken, mut last) = (Vec::new(), HashSet::new(), None);
        for step in steps {
            let quoted = step.formula.as_deref().map(squeezed);
            let mut same = candidates(step.label.as_ref());
            same.retain(|entry| {
                !taken.contains(entry) && quoted.as_ref().is_none_or(|quoted| *quoted == texts[*entry])
            });
            let own = same.iter().copied().find(|entry| Some(*entry) > last).or(same.first().copied());
            taken.extend(own);
            last = own.or(last);
            found.push(own);
        }
        for (step, own) in steps.iter().zip(&mut found).filter(|(_, own)| own.is_none()) {
            let mut free = candidates(step.label.as_ref());
            free.retain(|entry| !taken.contains(entry));
            *own = likest(
                &squeezed(step.formula.as_deref().unwrap_or_default()),
                free,
                if step.label.is_some() { 0.0 } else { MIN_LIKENESS },
            );
            taken.extend(*own);
        }
        let premise = |name: &String| match self.labels.contains_key(name) {
            true => Some(name.clone()),
            false => likest(&squeezed(name), candidates(None), MIN_LIKENESS)
                .map(|entry| self.entries[entry].link.statement()),
        };
        let pinned = steps
            .iter()
            .zip(&found)
            .filter_map(|(step, own)| Some(((*own)?, step.from.iter().filter_map(premise).collect())));
        self.pinned = pinned.collect();
        found
    }
}

/// A derivation file that expects the verdicts of an audit. `path` leads from its folder to the manuscript.
pub(crate) fn draft(outcome: &Outcome, path: &str) -> String {
    let quoted = |text: &str| toml::Value::from(text.replace(char::is_control, " ")).to_string();
    let Some(survey) = &outcome.survey else { return String::new() };
    let title = survey.title.as_deref().filter(|title| !title.is_empty()).unwrap_or(path);
    let mut text = format!("{INTRODUCTION}\nformat = 1\ntitle = {}\nmanuscript = {}\n", quoted(title), quoted(path));
    let is_alone = |label: &String| survey.formulas.iter().filter(|own| own.label.as_ref() == Some(label)).count() == 1;
    let step = |claim: &Claim| {
        let mut lines = format!("\n[[step]]\nid = {}\n", quoted(&claim.id));
        lines.extend(claim.label.iter().map(|label| format!("label = {}\n", quoted(label))));
        if !claim.label.as_ref().is_some_and(is_alone) {
            lines += &format!("formula = {}\n", quoted(&claim.statement));
        }
        let name = |own: &crate::audit::Citation| {
            quoted(own.label.as_ref().filter(|label| is_alone(label)).unwrap_or(&own.statement))
        };
        let from: Vec<String> = claim.rests_on.iter().map(name).collect();
        match &from[..] {
            [] => {}
            [only] => lines += &format!("from = [{only}]\n"),
            all => {
                lines += &format!("from = [\n{}]\n", all.iter().map(|own| format!("    {own},\n")).collect::<String>())
            }
        }
        lines + &format!("expect = \"{}\"\n", claim.judgement.verdict)
    };
    if outcome.claims.is_empty() {
        text += "step = []\n";
    }
    text.extend(outcome.claims.iter().map(step));
    text
}
