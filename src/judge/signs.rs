//! What a `±` means: two equations that both hold, or two of which one does.

use super::{Case, Judgement, Premise, Verdict};
use crate::error::Cause;
use crate::expr::name::is_coordinate;
use crate::expr::{Expr, Kind, Relation, Statement};
use crate::{ErrorKind, Result, budget};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Signs {
    /// `u(±1) = 0`, `λ_± = a ± b`, `x ≠ ±1`
    Both,
    /// `x = ±1`, `u = f(x ± ct)`
    Either,
    /// `u_t + c_± u_x = 0`, `1 ± v > 0`
    Unclear,
}

/// The symbols and the values of functions in a side, without what their arguments hold.
fn quantities(side: &Expr) -> Vec<&Expr> {
    let is_value = |kind: &Kind| matches!(kind, Kind::Apply { .. } | Kind::Limit { .. });
    let nodes = side.nodes_where(|kind| !is_value(kind));
    nodes.into_iter().filter(|node| is_value(node.kind()) || node.as_symbol().is_some()).collect()
}

fn function_of(e: &Expr) -> Option<&str> {
    if let Kind::Apply { name, .. } = e.kind() { Some(name) } else { None }
}

impl Signs {
    fn of(upper: &Statement, lower: &Statement) -> Self {
        let [own, others] = [upper, lower].map(|own| own.sides.iter().flat_map(quantities).collect::<Vec<_>>());
        let is_signed = |quantity: &Expr| !others.contains(&quantity);
        let pairs: Vec<_> = own.iter().zip(&others).filter(|(quantity, _)| is_signed(quantity)).collect();
        if upper.relations.contains(&Relation::Unequal) {
            return Self::Both;
        }
        let (Some(left), Some(right), false) = (upper.sides.first(), upper.sides.last(), pairs.is_empty()) else {
            let is_equation = upper.relations.iter().all(|own| matches!(own, Relation::Equal | Relation::Asymptotic));
            return if is_equation { Self::Either } else { Self::Unclear };
        };
        let has_two_names = pairs.iter().any(|(a, b)| a.as_symbol().is_some() || function_of(a) != function_of(b));
        let arguments = pairs.iter().flat_map(|(a, b)| a.kind().children().into_iter().zip(b.kind().children()));
        let is_shift = |arg: &Expr| arg.any(|kind| matches!(kind, Kind::Add(_))) && !arg.symbols().is_empty();
        let arguments: Vec<&Expr> = arguments.filter(|(a, b)| a != b).map(|(a, _)| a).collect();
        let has_coordinate = arguments.iter().any(|arg| arg.symbols().iter().any(|own| is_coordinate(own)));
        let moves = has_coordinate || arguments.into_iter().any(is_shift);
        let is_all_signed = |side: &Expr| !quantities(side).is_empty() && quantities(side).into_iter().all(is_signed);
        // What has no sign itself, and is given by something that has, gets one of two values.
        let is_given = |side: &Expr| {
            let is_other = pairs.iter().all(|(own, _)| function_of(own) != function_of(side));
            !is_signed(side) && (side.as_symbol().is_some() || function_of(side).is_some() && is_other)
        };
        let has_other_function = own
            .iter()
            .filter_map(|own| function_of(own))
            .any(|name| pairs.iter().all(|(signed, _)| function_of(signed) != Some(name)));
        let is_about_signed = quantities(left).into_iter().any(is_signed);
        match () {
            () if upper.sides.len() == 1 => Self::Both,
            () if !has_two_names && !moves && (is_about_signed || quantities(left).is_empty()) => Self::Both,
            () if moves
                && [left, right]
                    .into_iter()
                    .any(|side| is_given(side) && (has_coordinate || function_of(side).is_some())) =>
            {
                Self::Either
            }
            () if is_given(left) && right.as_symbol().is_some() => Self::Either,
            () if moves && has_other_function => Self::Unclear,
            () if moves || is_all_signed(left) => Self::Both,
            () => Self::Unclear,
        }
    }
}

impl Premise {
    fn signs(&self) -> Signs {
        self.lower.as_ref().map_or(Signs::Either, |lower| Signs::of(&self.statement, lower))
    }

    /// A premise for each sign if both hold, and otherwise this one.
    pub(super) fn for_each_sign(&self, both_if_unclear: bool) -> Vec<Premise> {
        let both = [Some(&self.statement), self.lower.as_ref()].into_iter().flatten();
        match (self.signs(), both_if_unclear) {
            (Signs::Both, _) | (Signs::Unclear, true) => {
                both.map(|own| Premise::new(&self.name, own.clone())).collect()
            }
            _ => vec![self.clone()],
        }
    }
}

impl Case<'_> {
    /// Judges a statement with its signs. Where a `±` may mean both or either, the two readings must agree.
    pub(super) fn judge_signs(&self, upper: &Statement, lower: Option<&Statement>) -> Result<Judgement> {
        let is_unclear = !self.premises.is_empty()
            && (lower.is_some_and(|lower| Signs::of(upper, lower) == Signs::Unclear)
                || self.premises.iter().any(|premise| premise.signs() == Signs::Unclear));
        let both = self.judge_signs_as(upper, lower, true);
        if !is_unclear {
            return both;
        }
        match (both, self.judge_signs_as(upper, lower, false)) {
            (Err(error), other) | (other, Err(error)) if error.is_caused_by(Cause::Contradiction) => other,
            // Both signs of an inequality may leave no range.
            (Err(error), Ok(either)) if error.kind() == ErrorKind::Input => Ok(either),
            (Ok(both), Ok(either)) if both.verdict == either.verdict => Ok(both),
            (both, either) => {
                let (both, either) = (both?, either?);
                let reason = format!(
                    "it has two readings: it is {} if both signs of a ± hold, and {} if one does. Write the equations \
                     out, or put the signed name alone on the left",
                    both.verdict, either.verdict
                );
                Ok(Judgement::undecided(reason).read_as(upper))
            }
        }
    }

    fn judge_signs_as(&self, upper: &Statement, lower: Option<&Statement>, both_if_unclear: bool) -> Result<Judgement> {
        let premises: Vec<Premise> = self.premises.iter().flat_map(|own| own.for_each_sign(both_if_unclear)).collect();
        let case = Case { premises: &premises, ..*self };
        if premises.iter().any(|premise| premise.lower.is_some()) {
            return case.judge_with_signed_premises(upper, lower.unwrap_or(upper));
        }
        let Some(lower) = lower else { return case.judge(upper) };
        let signs = Signs::of(upper, lower);
        let is_choice = signs == Signs::Either || signs == Signs::Unclear && !both_if_unclear;
        // What holds for one sign without the premises is no result of theirs, and is meant as an identity for both.
        let is_identity = |own: &&Statement| {
            let alone = Case { premises: &[], mend: false, ..*self };
            budget::with_share(4, || alone.judge(own)).is_ok_and(|judgement| judgement.verdict.holds())
        };
        if is_choice && !premises.is_empty() && ![upper, lower].iter().any(is_identity) {
            return case.follow_either(upper, lower);
        }
        match case.judge(upper)? {
            first if first.verdict == Verdict::Refuted => Ok(first),
            first => case.with_joint_provisos(first.for_both_signs(case.judge(lower)?)),
        }
    }

    /// The upper statement from the upper premises, and the lower from the lower.
    fn judge_with_signed_premises(&self, upper: &Statement, lower: &Statement) -> Result<Judgement> {
        let first = self.judge(upper);
        if first.as_ref().is_ok_and(|first| first.verdict == Verdict::Refuted) {
            return first;
        }
        let lowered = |premise: &Premise| {
            Premise::new(&*premise.name, premise.lower.as_ref().unwrap_or(&premise.statement).clone())
        };
        let premises: Vec<Premise> = self.premises.iter().map(lowered).collect();
        match (first, Case { premises: &premises, ..*self }.judge(lower)) {
            // The other premises may rule out one sign.
            (Err(error), other) | (other, Err(error)) if error.is_caused_by(Cause::Contradiction) => other,
            (first, second) => Ok(first?.for_both_signs(second?)),
        }
    }
}
