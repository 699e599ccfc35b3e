//! Derivatives whose order is a symbol. Such a statement is judged for its first few orders, and so is never proved.

use super::{Assumption, Case, Domain, Judgement, Verdict};
use crate::exact::Number;
use crate::expr::{self, Expr, Name, Relation, Scope, Statement};
use crate::{Result, budget};

/// So many orders are judged, from those up to the highest.
const ORDERS: usize = 5;
const HIGHEST_ORDER: i64 = 12;
const DIGITS_OF_AGREEMENT: usize = 30;

impl Case<'_> {
    /// Judges a formula that can be read once a whole symbol has a value. `assumptions` are those of the domain.
    pub(super) fn judge_by_orders(
        &self,
        formula: &str,
        scope: &Scope,
        assumptions: &[Assumption],
    ) -> Result<Option<Judgement>> {
        let read = |name: &Name, order: i64| {
            expr::parse_statement(formula, &Scope { order: Some((name.clone(), order)), ..scope.clone() })
        };
        let mut whole =
            self.domain.numbers.iter().filter(|(_, number)| **number == Number::Whole).map(|(name, _)| name);
        let Some(name) = whole.find(|name| (1..=2).any(|order| read(name, order).is_ok())) else { return Ok(None) };
        let instance = |order: i64| {
            let fixed = Assumption::Holds(Statement::new(Expr::sym(name), Relation::Equal, order.into()));
            let domain =
                Domain::new([assumptions, &[fixed]].concat()).ok().filter(|domain| domain.check_inhabited().is_ok())?;
            Some((order, domain, read(name, order).ok()?))
        };
        let instances: Vec<_> = (0..=HIGHEST_ORDER).filter_map(instance).take(ORDERS).collect();
        let (mut held, mut last, mut open, mut digits) = (Vec::new(), None, None, None);
        for ((order, domain, parsed), left) in instances.iter().zip((1..=instances.len() as u64).rev()) {
            let case = Case { domain, mend: false, ..*self };
            let mut judgement = budget::with_share(left, || case.judge_readings(parsed))?;
            judgement.steps.insert(0, format!("The derivative was taken for {name} = {order}."));
            if let Some(witness) =
                judgement.witness.as_mut().filter(|witness| witness.at.iter().all(|(own, _)| **own != **name))
            {
                witness.at.push((name.to_string(), order.to_string()));
            }
            match judgement.verdict {
                Verdict::Refuted => return Ok(Some(judgement)),
                verdict if verdict.holds() => {
                    digits = digits.into_iter().chain(judgement.digits).min();
                    held.push(order.to_string());
                    last = Some(judgement);
                }
                // A formula for the n-th derivative is often not meant for n = 0, and has no value there.
                _ if *order == 0 => {}
                _ => {
                    let reason = judgement.reason.take().map(|reason| format!("where {name} = {order}, {reason}"));
                    open.get_or_insert(Judgement { reason, ..judgement });
                }
            }
        }
        let reason =
            format!("the order of the derivative is a symbol, so only {name} = {} were judged", held.join(", "));
        let agreed = Judgement::agreed(digits.unwrap_or(DIGITS_OF_AGREEMENT), reason);
        let read_as =
            |last: Judgement| Judgement { reading: last.reading, latex: last.latex, warnings: last.warnings, ..agreed };
        Ok(open.or(last.map(read_as)))
    }
}
