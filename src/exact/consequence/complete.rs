//! Completion: rows become a basis, and their integrability conditions new rows. This is the main branch of the
//! Rosenfeld–Gröbner algorithm. Where a row factors, one run follows one choice.

use super::rank::Jet;
use super::reduce::{Basis, Pivot};
use super::search::{Row, Search, Terms};
use super::step::Step;
use crate::Result;
use crate::exact::Ring;
use crate::exact::ring::{Form, ratio, too_large};
use crate::flint::{RatFn, variables_in};

/// A run ends after it has looked at so many rows.
const MOST_ROWS: usize = 80;

/// The choices of one run, which are counted through like the digits of an odometer.
#[derive(Default)]
pub(super) struct Choices {
    /// The option that was taken at each fork, and how many there were.
    taken: Vec<(usize, usize)>,
    next: usize,
}

impl Choices {
    fn choose(&mut self, options: usize) -> usize {
        if options < 2 {
            return 0;
        }
        if self.next == self.taken.len() {
            self.taken.push((0, options));
        }
        self.next += 1;
        self.taken[self.next - 1].0.min(options - 1)
    }

    /// Moves on to the next run, if there is one.
    pub fn advance(&mut self) -> bool {
        self.taken.truncate(std::mem::take(&mut self.next));
        while let Some((option, options)) = self.taken.pop() {
            if option + 1 < options {
                self.taken.push((option + 1, options));
                return true;
            }
        }
        false
    }
}

pub(super) enum End {
    /// Every row and every integrability condition is accounted for.
    Complete,
    /// The line says that a number is zero.
    Absurd(usize),
    CutOff,
}

pub(super) struct Run<'r> {
    pub basis: Basis,
    pub choices: &'r mut Choices,
    pub waiting: Vec<Row>,
    /// The factors that this run takes not to vanish.
    pub dropped: Vec<RatFn>,
    /// Whether the basis says less than the rows did, so that its solutions need not be theirs.
    pub is_partial: bool,
}

impl Run<'_> {
    pub fn complete(&mut self, search: &mut Search) -> Result<End> {
        for _ in 0..MOST_ROWS {
            let Some(row) = self.take_lowest(search) else { return Ok(End::Complete) };
            if self.split_by_waves(search, &row)? {
                continue;
            }
            let only_general = search.line(row.line).is_general;
            let (rest, terms) = self.basis.reduce(search, &row.poly, 1, only_general)?;
            if rest.is_zero() {
                continue;
            }
            let is_changed = !terms.is_empty();
            let mut terms: Terms = terms.into_iter().map(|(times, line)| (-times, line)).collect();
            terms.push((row.scale.clone(), row.line));
            let kept = self.essential_part(search, &rest)?;
            let (power, times) = kept.1;
            let row = match is_changed || times.variables() != 0 || power > 1 {
                true => search.derived(
                    kept.0,
                    power,
                    terms.into_iter().map(|(own, line)| (own * &times, line)).collect(),
                )?,
                false => row,
            };
            let (line, was_small) =
                (row.line, self.basis.small.is_some() && is_changed && row.poly != rest.numerator());
            match self.basis.pivot(search, row.clone()) {
                None if self.basis.small.is_some()
                    || row.poly.variables() != 0 && !search.has_only_units(&row.poly) =>
                {
                    self.is_partial = true
                }
                None => return Ok(End::Absurd(line)),
                // With the small symbol divided out, another order leads.
                Some(_) if was_small => self.waiting.push(row),
                Some(_) if is_changed && self.split_by_waves(search, &row)? => {}
                Some(pivot) => self.admit(search, pivot)?,
            }
        }
        Ok(End::CutOff)
    }

    /// General rows come first, since a row for one point must not cost them their generality.
    fn take_lowest(&mut self, search: &Search) -> Option<Row> {
        let keys = self.waiting.iter().map(|row| {
            let top = self.basis.ranking.sorted(search, row.poly.variables()).first().copied();
            let rank = top.map(|atom| (self.basis.ranking.of(search, atom), row.poly.degrees()[atom]));
            (!search.line(row.line).is_general, rank, row.poly.len())
        });
        let (place, _) = keys.enumerate().min_by(|(_, a), (_, b)| a.cmp(b))?;
        Some(self.waiting.remove(place))
    }

    /// The factors of `value` that this run keeps, each once. Some power of their product is a multiple of `value`,
    /// and that power and multiple come with it.
    fn essential_part(&mut self, search: &mut Search, value: &RatFn) -> Result<(RatFn, (u32, RatFn))> {
        search.ring.spend(value, 20)?;
        let (_, mut factors) = value.numerator().factor().ok_or_else(too_large)?;
        factors.retain(|(factor, _)| !self.dropped.contains(factor) && !search.is_unit(factor));
        if factors.len() > 1 {
            factors.sort_by_key(|(factor, _)| std::cmp::Reverse(factor.len()));
            let firm: Vec<_> = factors.iter().filter(|(factor, _)| search.proviso(factor).is_none()).cloned().collect();
            let mut options = vec![factors.clone()];
            if (2..factors.len()).contains(&firm.len()) {
                options.push(firm);
            }
            options.extend(factors.iter().map(|factor| vec![factor.clone()]));
            let kept = options.swap_remove(self.choices.choose(options.len()));
            self.dropped.extend(factors.into_iter().filter(|factor| !kept.contains(factor)).map(|(factor, _)| factor));
            factors = kept;
        }
        let power = factors.iter().map(|(_, times)| *times).max().unwrap_or(1);
        let kept = factors.iter().fold(RatFn::one(), |all, (factor, _)| all * factor);
        let times = kept.pow(power) / value;
        Ok((kept, (power as u32, times)))
    }

    fn split_by_waves(&mut self, search: &mut Search, row: &Row) -> Result<bool> {
        if self.basis.small.is_some_and(|small| row.poly.variables() >> small & 1 == 1) {
            return Ok(false);
        }
        let rows = search.split_by_waves(row)?;
        self.waiting.extend(rows.iter().flatten().cloned());
        Ok(rows.is_some())
    }

    fn admit(&mut self, search: &mut Search, pivot: Pivot) -> Result<()> {
        // Either the one function in this row is constant, or the row holds for all its values.
        if let Some(variable) = search.sole_mover(&pivot.row)
            && self.choices.choose(2) == 0
        {
            self.waiting.extend(search.split_by_powers(&pivot, variable)?);
            return Ok(());
        }
        if let Some(row) = signed_root(search, &pivot)? {
            self.waiting.push(row);
            return Ok(());
        }
        let (lowered, kept): (Vec<Pivot>, Vec<Pivot>) = std::mem::take(&mut self.basis.pivots)
            .into_iter()
            .partition(|old| Basis::is_lowered_by(search, old, &pivot) && self.basis.small.is_none());
        self.waiting.extend(lowered.into_iter().map(|old| old.row));
        self.basis.pivots = kept;
        if search.line(pivot.row.line).is_general {
            self.add_conditions(search, &pivot)?;
        }
        if let Some(norm) = norm(search, &pivot)? {
            self.waiting.push(norm);
        }
        self.basis.pivots.push(pivot);
        Ok(())
    }

    /// The derivatives of a new pivot that must vanish without being rules for derivatives of its leader.
    fn add_conditions(&mut self, search: &mut Search, pivot: &Pivot) -> Result<()> {
        let jet = search.jet(pivot.leader);
        let movers = jet.as_ref().map(|jet| search.movers(&jet.family)).unwrap_or_default();
        for atom in variables_in(search.variables_of(&pivot.row.poly)).filter(|atom| !movers.contains(&Some(*atom))) {
            let by = search.variable(atom).cloned().filter(|_| !search.ring.is_whole_symbol(atom));
            match by.and_then(|by| search.push(Step::Derivative { of: pivot.row.line, by }, Vec::new()).ok()) {
                Some(line) => self.waiting.push(search.row(line)?),
                None => self.is_partial = true,
            }
        }
        let Some(jet) = jet else { return Ok(()) };
        for other in self.basis.pivots.clone() {
            let Some(theirs) = search.jet(other.leader).filter(|theirs| theirs.family == jet.family) else { continue };
            let common =
                Jet { orders: jet.orders.iter().zip(&theirs.orders).map(|(a, b)| *a.max(b)).collect(), ..theirs };
            for source in [pivot, &other] {
                match self.basis.prolong(search, source, &common)? {
                    Some(prolonged) => self.waiting.push(prolonged.row),
                    None => self.is_partial = true,
                }
            }
        }
        Ok(())
    }
}

/// A row without the root that leads it: `a r + b = 0` gives `(a r)ⁿ = (-b)ⁿ`.
fn norm(search: &mut Search, pivot: &Pivot) -> Result<Option<Row>> {
    let Form::Root { order } = search.ring.atoms[pivot.leader].form else { return Ok(None) };
    if pivot.degree != 1 || order > 6 {
        return Ok(None);
    }
    let (with_root, without) =
        (&pivot.initial * RatFn::variable(pivot.leader), -pivot.row.poly.coefficient(pivot.leader, 0));
    let difference = with_root.pow(order.into()) - without.pow(order.into());
    let times = &difference / &pivot.row.poly * &pivot.row.scale;
    let value = search.ring.reduce(difference)?;
    if value.is_zero() || Ring::lone(&value) == Some(pivot.leader) {
        return Ok(None);
    }
    search.derived(value.numerator(), 1, vec![(times * value.denominator(), pivot.row.line)]).map(Some)
}

/// The linear row for the one root of a quadratic pivot that has the sign of its leader.
fn signed_root(search: &mut Search, pivot: &Pivot) -> Result<Option<Row>> {
    if pivot.degree != 2
        || !matches!(search.ring.atoms[pivot.leader].form, Form::Symbol(_))
        || search.ring.atoms[pivot.leader].sign.is_none()
    {
        return Ok(None);
    }
    let [c, b, a] = [0, 1, 2].map(|power| pivot.row.poly.coefficient(pivot.leader, power));
    let discriminant = search.ring.reduce(b.pow(2) - &a * c * RatFn::from(4))?;
    if search.ring.sign(&discriminant).is_none_or(|sign| !sign.is_upward()) {
        return Ok(None);
    }
    let (root, centred) =
        (search.ring.raise(&discriminant, &ratio(1, 2))?, &a * RatFn::variable(pivot.leader) * RatFn::from(2) + b);
    for side in [1, -1].map(RatFn::from) {
        let (kept, other) = (&centred - &root * &side, &centred + &root * side);
        if search.ring.is_nonzero(&other) {
            let times = a * RatFn::from(4) * &pivot.row.scale * kept.denominator() / other;
            return search.derived(kept.numerator(), 1, vec![(times, pivot.row.line)]).map(Some);
        }
    }
    Ok(None)
}
