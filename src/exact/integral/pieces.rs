//! Integrands with kinks, steps, cases or Dirac's delta, whose range is cut where they switch.

use super::End;
use super::search::{Problem, not_this_way};
use crate::Result;
use crate::exact::calculus::coefficients;
use crate::exact::cases::{jumps, switches};
use crate::exact::ring::{Ring, ratio};
use crate::expr::{Expr, Func, Kind, Singularity};
use crate::flint::RatFn;

pub(super) fn is_delta(node: &Expr) -> bool {
    matches!(node.kind(), Kind::Call(Func::Dirac, _))
}

impl Ring<'_> {
    pub(super) fn piece_by_piece(&mut self, problem: &Problem) -> Result<RatFn> {
        let nodes = problem.moving_nodes();
        let moves = |node: &&&Expr| switches(node).iter().any(|switch| switch.depends_on(&problem.var));
        // Children come after their parents, and an inner switch must be settled first.
        let Some(node) = nodes.iter().rev().find(moves) else {
            let delta = nodes.iter().find(|node| is_delta(node)).ok_or_else(not_this_way)?;
            return self.sifted(problem, delta);
        };
        let inside = match &problem.ends {
            [End::At(from), End::At(to)] => (from + to) * ratio(1, 2),
            [End::At(point), End::Far(side)] | [End::Far(side), End::At(point)] => point + RatFn::from(*side),
            _ => RatFn::zero(),
        };
        let mut values = Vec::new();
        for switch in switches(node) {
            let value = self.convert(&switch)?;
            // A quotient changes its sign where the product does.
            let product = match self.is_rational_in(&value, problem.x) && self.sign(&value.denominator()).is_none() {
                true => value.numerator() * value.denominator(),
                false => value.clone(),
            };
            if let Some(cut) = self.zeros_within(&product, problem, false)?.into_iter().next() {
                self.used("The range was cut where the integrand changes its form.");
                let [from, to] = problem.ends.clone();
                return Ok(self.over(problem, None, [from, End::At(cut.clone())])?
                    + self.over(problem, None, [End::At(cut), to])?);
            }
            // It has no zero inside unless it is 0 throughout, so its value at one point speaks for all.
            let sample = self.at(&value, problem.x, &inside)?;
            if jumps(node) {
                self.require_nonzero(&sample, super::OTHER_FORM)?;
            }
            let sign = self.sign(&sample).filter(|sign| sign.is_strict() || self.moving(&value, problem.x) != 0);
            values.push((switch, sign.filter(|_| !sample.is_zero()).ok_or_else(not_this_way)?.is_upward()));
        }
        let is_up = |switch: &Expr| values.iter().any(|(known, is_up)| known == switch && *is_up);
        let settled = crate::exact::cases::settled(node, is_up).ok_or_else(not_this_way)?;
        let body = problem.rewritten(|other| (other == *node).then(|| settled.clone()));
        self.search(&Problem { body, ..problem.clone() })
    }

    /// The zeros inside the range of a real polynomial over something of one sign. Each zero must be known to lie
    /// inside or outside, and with `strictly` none may meet an end.
    fn zeros_within(&mut self, value: &RatFn, problem: &Problem, strictly: bool) -> Result<Vec<RatFn>> {
        let below = value.denominator();
        if !self.is_real(value)
            || self.moving(&below, problem.x) != 0 && !self.sign(&below).is_some_and(|sign| sign.is_strict())
        {
            return Err(not_this_way());
        }
        let mut zeros = Vec::new();
        if self.moving(value, problem.x) == 0 || !strictly && self.sign(value).is_some_and(|sign| sign.is_strict()) {
            return Ok(zeros);
        }
        for (root, _) in self.roots(&value.numerator(), problem.x)? {
            let height = self.imaginary_part(&root)?;
            if !height.is_zero() {
                self.require_nonzero(&height, super::OTHER_FORM)?;
                continue;
            }
            let place = self.reduce(problem.ends[0].beyond(&root) * problem.ends[1].beyond(&root))?;
            let sign = self.sign(&place).ok_or_else(not_this_way)?;
            if strictly && !sign.is_strict() {
                return Err(not_this_way());
            }
            if !sign.is_upward() {
                zeros.push(root);
            }
        }
        Ok(zeros)
    }

    /// `f(x) δ(g(x))` gives `f/|g'|` at each zero of `g`, which must be simple and away from the ends and the jumps.
    fn sifted(&mut self, problem: &Problem, delta: &Expr) -> Result<RatFn> {
        let (symbol, var) = self.local("delta", None, &[&problem.written])?;
        let marked = self.convert(&problem.rewritten(|node| (node == delta).then(|| symbol.clone())))?;
        let parts = coefficients(&marked, var);
        let ([rest, weight], true) = (&parts[..], self.is_polynomial_in(&marked, var)) else {
            return Err(not_this_way());
        };
        let (weight, argument) = (self.express(weight)?, self.convert(delta.kind().children()[0])?);
        let mut moving = weight.nodes().into_iter().filter(|node| node.depends_on(&problem.var));
        if moving.any(|node| is_delta(node) || !switches(node).is_empty() || self.may_jump(node)) {
            return Err(not_this_way());
        }
        let (slope, mut total) = (self.slope(&argument, problem.x)?, RatFn::zero());
        for root in self.zeros_within(&argument, problem, true)? {
            let steepness = self.at(&slope, problem.x, &root)?;
            if !self.is_nonzero(&steepness) {
                return Err(not_this_way());
            }
            let (point, run) = (self.express(&root)?, problem.ends[1].beyond(&root));
            total = total
                + self.convert(&weight.with(&problem.var, &point))? * self.unit_sign(&run)? / self.abs(&steepness)?;
        }
        self.used("Dirac's delta picks the value at each zero of its argument inside the range.");
        let body = self.express(rest)?;
        Ok(total + self.search(&Problem { body, ..problem.clone() })?)
    }

    /// Whether a node has steps, or a cut that a complex argument may cross.
    fn may_jump(&mut self, node: &Expr) -> bool {
        match node.kind() {
            Kind::Pow(base, power) => power.as_int().is_none() && !self.is_real_valued(base),
            Kind::Call(f, args) => f.singularities(args).iter().any(|singularity| match singularity {
                Singularity::Jump(_) | Singularity::Steps(_) => true,
                Singularity::Cut(value) => !self.is_real_valued(value),
                _ => false,
            }),
            _ => false,
        }
    }
}
