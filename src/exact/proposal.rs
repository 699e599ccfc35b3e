//! The value that a claim gives to an integral, a sum or a product. It is a guess, which its user must check.

use super::ring::{Ring, no_method};
use crate::Result;
use crate::expr::Expr;

impl Ring<'_> {
    /// Solves the claim for `unknown`, as if it were linear in that. The result is a function of the symbol `end`, and
    /// wherever else it has no value, the claim has none.
    pub(super) fn proposed(&mut self, unknown: &Expr, end: &str) -> Result<Expr> {
        let none = || no_method("the statement proposes no value");
        let claim =
            self.claim.clone().filter(|claim| claim.nodes_where(|kind| kind.bound().is_none()).contains(&unknown));
        let claim = claim.ok_or_else(none)?;
        let [rest, sum] = [0, 1].map(|value| claim.rewrite(&mut |node| (node == unknown).then(|| value.into())));
        if rest.nodes().into_iter().any(|node| node.kind().bound().is_some() && node.depends_on(end)) {
            return Err(none());
        }
        let weight = self.convert(&(sum - &rest))?;
        let divisor = self.express(&weight)?;
        // A weight that moves with the end is seen by the caller's test for smoothness, unless it cancels.
        if !divisor.depends_on(end) {
            self.require_nonzero(&weight, "the statement says nothing of the value")?;
        } else if divisor.symbols().len() > 1 {
            return Err(none());
        }
        Ok(-rest / divisor)
    }
}
