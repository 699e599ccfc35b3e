//! Turns the entries of a finished walk into claims, premises and unread formulas.

use std::collections::{BTreeSet, HashMap};

use super::entry::{Role, Status};
use super::pin::Step;
use super::prove::Proof;
use super::walk::Walk;
use crate::audit::{Citation, Claim, Correction, Place, Printed, Standing, Survey};
use crate::judge::Judgement;
use crate::manuscript::Mapped;

fn place(text: &Mapped) -> Place {
    Place { file: text.file().to_owned(), line: text.line() }
}

impl Walk<'_> {
    pub fn results(&self, steps: &[Step], pinned: &[Option<usize>]) -> (Vec<Claim>, Survey) {
        let step_of: HashMap<usize, &Step> =
            pinned.iter().zip(steps).filter_map(|(entry, step)| Some(((*entry)?, step))).collect();
        let names = self.citations(&step_of);
        let mut claims: Vec<Claim> = (0..self.entries.len())
            .filter_map(|index| self.claim(index, &names, step_of.get(&index).copied()))
            .collect();
        let cited: BTreeSet<&String> = claims.iter().flat_map(|claim| &claim.rests_on).map(|own| &own.id).collect();
        let is_shown = |index: &usize| {
            self.passage(*index).display.is_some() && !matches!(self.entries[*index].status, Status::Ignored)
                || self.entries[*index].is_settled()
                || cited.contains(&names[*index].id)
        };
        let mut formulas: Vec<Printed> =
            (0..self.entries.len()).filter(is_shown).map(|index| self.printed(index, &names)).collect();
        let manuscript = self.paper.manuscript;
        formulas.extend(manuscript.gaps.iter().enumerate().map(|(count, gap)| Printed {
            id: format!("gap-{}", count + 1),
            label: None,
            place: place(gap),
            section: String::new(),
            statement: String::new(),
            display: None,
            standing: Standing::Unread,
            reason: Some(gap.text().to_owned()),
            latex: None,
        }));
        for (step, _) in steps.iter().zip(pinned).filter(|(_, entry)| entry.is_none()) {
            let judgement = Judgement::undecided("the manuscript no longer has this formula");
            let claim = Claim::new(step.id.clone(), step.formula.clone().unwrap_or_default(), judgement);
            claims.push(Claim { label: step.label.clone(), expect: step.expect, ..claim });
        }
        (claims, Survey { title: manuscript.title.clone(), displays: manuscript.displays.len(), formulas })
    }

    /// How each entry is referred to: by its label, or else by its file and line.
    fn citations(&self, steps: &HashMap<usize, &Step>) -> Vec<Citation> {
        let mut counts: HashMap<String, usize> = steps.values().map(|step| (step.id.clone(), 1)).collect();
        let citation = |index: usize| {
            let (link, label) = (&self.entries[index].link, self.passage(index).labels.last().cloned());
            let place = place(if link.sign.text().is_empty() { &link.left } else { &link.sign });
            let file = std::path::Path::new(&place.file).file_name().unwrap_or_default().to_string_lossy();
            let stem = label.clone().unwrap_or_else(|| format!("{file}:{}", place.line));
            let id = steps.get(&index).map(|step| step.id.clone()).unwrap_or_else(|| {
                let count = counts.entry(stem.clone()).and_modify(|count| *count += 1).or_insert(1);
                if *count == 1 { stem } else { format!("{stem}#{count}") }
            });
            Citation { id, label, place, statement: link.statement() }
        };
        (0..self.entries.len()).map(citation).collect()
    }

    fn section(&self, index: usize) -> String {
        let displays = &self.paper.manuscript.displays;
        let display = self.passage(index).display.unwrap_or(self.displays_before[index]);
        displays.get(display).map(|display| display.section.clone()).unwrap_or_default()
    }

    fn printed(&self, index: usize, names: &[Citation]) -> Printed {
        let (entry, Citation { id, label, place, statement }) = (&self.entries[index], names[index].clone());
        let (standing, reason) = match &entry.status {
            Status::Judged(_) | Status::Slip(_) => (Standing::Claim, None),
            Status::Unread(reason) => (Standing::Unread, Some(reason.clone())),
            Status::Aside(Role::Definition) => (Standing::Definition, None),
            Status::Aside(Role::Condition) | Status::Ignored => (Standing::Condition, None),
            Status::Aside(Role::Approximation) => (Standing::Approximation, None),
            Status::Aside(Role::Premise) => (Standing::Premise, None),
            Status::Aside(Role::Restates(other)) => {
                (Standing::Premise, Some(format!("it repeats {}", names[*other].id)))
            }
            Status::Aside(Role::Inherits(other)) => {
                (Standing::Premise, Some(format!("it carries on the slip in {}", names[*other].id)))
            }
        };
        let latex =
            entry.sides.as_ref().map(|_| self.latex(&entry.link, entry.link.left.text(), entry.link.right.text()));
        Printed {
            id,
            label,
            place,
            section: self.section(index),
            statement,
            display: self.passage(index).display,
            standing,
            reason,
            latex,
        }
    }

    fn claim(&self, index: usize, names: &[Citation], step: Option<&Step>) -> Option<Claim> {
        let (entry, own) = (&self.entries[index], &names[index]);
        let (proof, slip) = match &entry.status {
            Status::Judged(proof) => (proof, None),
            Status::Slip(slip) => (&slip.proof, Some(slip)),
            _ => return None,
        };
        let mut sources: Vec<usize> =
            proof.about.iter().copied().chain(proof.rests_on.iter().map(|(entry, _)| *entry)).collect();
        sources.sort_unstable();
        sources.dedup();
        let rests_on: Vec<Citation> =
            sources.into_iter().filter(|source| *source != index).map(|source| names[source].clone()).collect();
        let latex = self.latex(&entry.link, entry.link.left.text(), entry.link.right.text());
        let judged = |proof: &Proof| {
            let mut judgement = *proof.judgement.clone();
            let values = judgement.witness.iter_mut().flat_map(|witness| &mut witness.at).flat_map(|(a, b)| [a, b]);
            for text in values.chain(&mut judgement.steps).chain(&mut judgement.provided).chain(&mut judgement.reason) {
                *text = readable(text);
            }
            // These speak of the rows that the judge was given, which the reader does not see.
            (judgement.from, judgement.certificate) = (Vec::new(), None);
            if judgement.verdict.holds() {
                judgement.steps.insert(0, in_words(proof, names));
            }
            if let Some([left, right]) = &entry.sides {
                judgement.reading = format!("{} = {}", left.written, right.written);
            }
            judgement.latex = Some(latex.clone());
            judgement
        };
        let mut claim = Claim {
            label: own.label.clone(),
            section: self.section(index),
            assumptions: proof.assumptions.iter().map(|text| readable(text)).collect(),
            expect: step.and_then(|step| step.expect),
            place: Some(own.place.clone()),
            latex: latex.clone(),
            rests_on,
            ..Claim::new(own.id.clone(), own.statement.clone(), judged(slip.map_or(proof, |slip| &slip.refutation)))
        };
        if let Some(slip) = slip {
            let mended = &slip.mended;
            let judgement =
                Judgement { reading: mended.reading.clone(), latex: Some(mended.latex.clone()), ..judged(&slip.proof) };
            claim.judgement.mend = Some(mended.advice.clone());
            claim.place = Some(place(&mended.place));
            claim.printed_latex.clone_from(&mended.printed);
            claim.correction = Some(Correction {
                statement: mended.statement.clone(),
                judgement,
                why: None,
                reach: None,
                latex: mended.latex.clone(),
            });
        }
        Some(claim)
    }
}

/// A text with `∂_x∂_t u` for our symbol `∂[x t]u`, and `x^*` for `x^star`.
fn readable(text: &str) -> String {
    let mut parts = text.split("∂[");
    let first = parts.next().unwrap_or_default().to_owned();
    let derivative = |part: &str| match part.split_once(']') {
        Some((by, rest)) => by.split(' ').map(|variable| format!("∂_{variable}")).collect::<String>() + " " + rest,
        None => part.to_owned(),
    };
    parts.map(derivative).fold(first, |all, part| all + &part).replace("^star", "^*").replace('°', "")
}

/// What a step rests on, as a sentence.
fn in_words(proof: &Proof, names: &[Citation]) -> String {
    let listed = |items: Vec<String>| match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    };
    let premise = |(entry, how): &(usize, Option<String>)| {
        how.as_ref().map_or(names[*entry].id.clone(), |how| format!("{} ({how})", names[*entry].id))
    };
    let premises = listed(proof.rests_on.iter().map(premise).collect());
    let about = listed(proof.about.iter().map(|entry| names[*entry].id.clone()).collect());
    match proof.relation.as_ref().map(|relation| format!("{relation} {about}")) {
        Some(relation) if premises.is_empty() => format!("{}.", relation.trim_end()),
        Some(relation) => format!("{}, with {premises}.", relation.trim_end()),
        None if premises.is_empty() => "This is an identity.".into(),
        None => format!("This follows from {premises}."),
    }
}
