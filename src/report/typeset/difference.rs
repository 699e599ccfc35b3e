//! Finds the smallest parts in which two formulas differ.

use super::words::{Part, Word};

/// Longer lists of words are not aligned, but marked as a whole.
const MAX_PAIRS: usize = 250_000;

/// Aligns the words of two formulas, marks those without a partner, and looks inside partners that differ.
pub(super) fn mark(old: &mut [Word], new: &mut [Word]) {
    old.iter_mut().chain(&mut *new).for_each(|word| word.marked = true);
    if old.len() * new.len() > MAX_PAIRS {
        return;
    }
    // best[i][j] is the score of the best alignment of old[i..] with new[j..].
    let mut best = vec![vec![0; new.len() + 1]; old.len() + 1];
    for i in (0..old.len()).rev() {
        for j in (0..new.len()).rev() {
            best[i][j] = (likeness(&old[i], &new[j]) + best[i + 1][j + 1]).max(best[i + 1][j]).max(best[i][j + 1]);
        }
    }
    let (mut i, mut j) = (0, 0);
    while i < old.len() && j < new.len() {
        let score = likeness(&old[i], &new[j]);
        if score > 0 && best[i][j] == score + best[i + 1][j + 1] {
            (old[i].marked, new[j].marked) = (false, false);
            for pair in old[i].parts.iter_mut().zip(&mut new[j].parts) {
                if let (Part::Group { words: old, .. }, Part::Group { words: new, .. }) = pair {
                    mark(old, new);
                }
            }
            (i, j) = (i + 1, j + 1);
        } else if best[i][j] == best[i + 1][j] {
            i += 1;
        } else {
            j += 1;
        }
    }
}

/// Zero unless the words have the same outline, as two fractions do. Then it grows with what they share.
fn likeness(old: &Word, new: &Word) -> usize {
    let part = |pair: (&Part, &Part)| match pair {
        (Part::Text(old), Part::Text(new)) => (old == new).then_some(1),
        (Part::Group { open, words: old, .. }, Part::Group { open: other, words: new, .. }) if open == other => {
            Some(old.iter().take(64).filter(|word| new.iter().take(64).any(|other| other == *word)).count())
        }
        _ => None,
    };
    let shared: Option<usize> = old.parts.iter().zip(&new.parts).map(part).sum();
    shared
        .filter(|_| old.parts.len() == new.parts.len())
        .map_or(0, |shared| shared + usize::from(old.parts == new.parts))
}
