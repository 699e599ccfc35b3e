//! Products of few factors, written out.

use super::{Expr, Kind};

const MAX_FACTORS: i64 = 2000;

impl Expr {
    /// The value of sums and products of whole numbers.
    pub(super) fn whole_value(&self) -> Option<i64> {
        match self.kind() {
            Kind::Add(terms) => terms.iter().try_fold(0, |sum: i64, term| sum.checked_add(term.whole_value()?)),
            Kind::Mul(factors) => factors.iter().try_fold(1, |all: i64, factor| all.checked_mul(factor.whole_value()?)),
            Kind::Neg(inner) => inner.whole_value()?.checked_neg(),
            _ => self.as_int(),
        }
    }

    /// The factors of this node in order, if it is a product between whole numbers. An empty one is 1.
    pub(super) fn with_factors_written_out(self) -> Expr {
        let Kind::Product(over) = self.kind() else { return self };
        let (Some(from), Some(to)) = (over.from.whole_value(), over.to.whole_value()) else { return self };
        let count = to.saturating_sub(from).saturating_add(1);
        if !(0..=MAX_FACTORS).contains(&count)
            || (count as usize).saturating_mul(over.body.size()) > 50 * MAX_FACTORS as usize
        {
            return self;
        }
        let mut factors: Vec<Expr> = (from..=to).map(|index| over.body.with(&over.var, &index.into())).collect();
        if factors.len() > 1 { Expr::new(Kind::Mul(factors)) } else { factors.pop().unwrap_or_else(|| 1.into()) }
    }
}
