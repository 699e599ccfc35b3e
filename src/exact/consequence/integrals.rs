//! Integrals of unknown functions: a shift or scaling of the variable, the premises under the sign, and parts.

use super::rank::Jet;
use super::reduce::{Basis, Pivot};
use super::search::{Row, Search};
use super::step::{FAR, Step};
use crate::Result;
use crate::exact::Ring;
use crate::expr::{Constant, Expr, Kind, Over};
use crate::flint::{RatFn, variables_in};

const MOST_PARTS: usize = 60;

/// The outermost integrals of `e` that hold an unknown function.
pub(super) fn integrals_in(e: &Expr) -> Vec<Over> {
    let unknown = |node: &Expr| match node.kind() {
        Kind::Integral(over) if over.body.any(|kind| matches!(kind, Kind::Apply { .. })) => Some(over.clone()),
        _ => None,
    };
    e.nodes_where(|kind| kind.bound().is_none()).into_iter().filter_map(unknown).collect()
}

impl Search<'_, '_> {
    /// Rows that bring an integral to a form from which no more can be integrated out.
    pub fn integral_rows(&mut self, basis: &mut Basis, over: &Over) -> Result<Vec<Row>> {
        let (mut over, mut lines) = (over.clone(), Vec::new());
        let var = self.ring.symbol(&over.var)?;
        if let Some(line) = self.straighten(basis, &over, var)? {
            lines.push(line);
            let Some(straight) = integrals_in(&self.line(line).right).pop() else { return Ok(Vec::new()) };
            over = straight;
        }
        let mut body = self.ring.convert(&over.body)?;
        if self.problem.variables.contains(&over.var) {
            let (rest, terms) = basis.reduce(self, &body, i64::MAX, true)?;
            if !terms.is_empty() {
                let right = self.tree(&rest)?;
                let of = self.combine(over.body.clone(), right, 1, terms)?;
                lines.push(self.push(
                    Step::Integral { of, var: over.var.clone(), from: over.from.clone(), to: over.to.clone() },
                    Vec::new(),
                )?);
                body = rest;
            }
        }
        lines.extend(self.by_parts(body, &over, var)?);
        lines.into_iter().map(|line| self.row(line)).collect()
    }

    /// Rows that carry the goal's value from a place at which a premise speaks, if its derivative is zero.
    pub fn first_integral_rows(&mut self, basis: &mut Basis, goal: &RatFn) -> Result<Vec<Row>> {
        let (moving, mut lines) = (self.variables_of(goal), Vec::new());
        let Some(var) =
            self.variable(moving.trailing_zeros() as usize % 64).filter(|_| moving.is_power_of_two()).cloned()
        else {
            return Ok(Vec::new());
        };
        let mut places: Vec<RatFn> = Vec::new();
        for atom in basis.pivots.iter().flat_map(|pivot| variables_in(pivot.row.poly.variables())) {
            if let Some([place]) = self.jet(atom).map(|jet| jet.family.args).as_deref()
                && self.variables_of(place) == 0
                && !places.contains(place)
            {
                places.push(place.clone());
            }
        }
        if places.is_empty() || self.ring.is_whole_symbol(moving.trailing_zeros() as usize) {
            return Ok(Vec::new());
        }
        let body = self.tree(goal)?;
        let slope = body.derivative(&var)?;
        let value = self.ring.convert(&slope)?;
        let (rest, terms) = basis.reduce(self, &value, i64::MAX, true)?;
        if !rest.is_zero() {
            return Ok(Vec::new());
        }
        let of = self.combine(slope, 0.into(), 1, terms)?;
        for place in places {
            let far = Expr::new(Kind::Const(Constant::Infinity));
            let from = match self.tree(&place)? {
                from if !from.depends_on(FAR) => from,
                from if from == Expr::sym(FAR) => far,
                _ if self.tree(&-&place)? == Expr::sym(FAR) => -far,
                _ => continue,
            };
            let over = Over { var: var.clone(), from: from.clone(), to: Expr::sym(&var), body: body.clone() };
            if let Ok(primitive) = self.push(Step::Primitive(over), Vec::new()) {
                lines.push(primitive);
                lines.push(self.push(Step::Integral { of, var: var.clone(), from, to: Expr::sym(&var) }, Vec::new())?);
            }
        }
        lines.into_iter().map(|line| self.row(line)).collect()
    }

    fn by_parts(&mut self, body: RatFn, over: &Over, var: usize) -> Result<Option<usize>> {
        let primitive = self.primitive(body, over, var)?;
        if primitive.is_zero() {
            return Ok(None);
        }
        let body = self.tree(&primitive)?;
        Ok(self.push(Step::Primitive(Over { body, ..over.clone() }), Vec::new()).ok())
    }

    /// The integrals of each general pivot over a range: by itself, times its function, and times that one's slope.
    pub fn moment_rows(&mut self, basis: &Basis, over: &Over) -> Result<Vec<Row>> {
        const MOST_PIVOTS: usize = 2;
        let (var, mut lines) = (self.ring.symbol(&over.var)?, Vec::new());
        let is_general =
            |pivot: &&Pivot| self.line(pivot.row.line).is_general && self.height(pivot.leader, var).is_some();
        for Pivot { row, leader, .. } in
            basis.pivots.iter().filter(is_general).take(MOST_PIVOTS).cloned().collect::<Vec<_>>()
        {
            let jet = self.tree(&RatFn::variable(leader))?;
            let function = (0..self.jet(leader).map_or(0, |jet| jet.orders.len()))
                .fold(jet, |jet, slot| with_order(&jet, slot, 0));
            for weight in [function.derivative(&over.var)?, function, 1.into()] {
                let weight = self.ring.convert(&weight)?;
                let weighted = self.derived(&weight * &row.poly, 1, vec![(weight * &row.scale, row.line)])?;
                let (var_name, from, to) = (over.var.clone(), over.from.clone(), over.to.clone());
                lines.push(self.push(Step::Integral { of: weighted.line, var: var_name, from, to }, Vec::new())?);
                lines.extend(self.by_parts(weighted.poly, over, var)?);
            }
        }
        lines.into_iter().map(|line| self.row(line)).collect()
    }

    /// The substitution that makes the variable itself the argument of one function: of one that the basis speaks of,
    /// or else of the first by name.
    fn straighten(&mut self, basis: &Basis, over: &Over, var: usize) -> Result<Option<usize>> {
        let body = self.ring.convert(&over.body)?;
        let mut jets: Vec<Jet> = variables_in(self.unknowns_of(&body)).filter_map(|atom| self.jet(atom)).collect();
        let led: Vec<Jet> = basis.pivots.iter().filter_map(|pivot| self.jet(pivot.leader)).collect();
        jets.sort_by_key(|jet| (led.iter().all(|own| own.family.name != jet.family.name), jet.family.name.clone()));
        jets.retain(|jet| jet.family.args.iter().any(|arg| self.ring.moving(arg, var) != 0));
        let args = jets.iter().filter(|jet| jet.family.name == jets[0].family.name).flat_map(|jet| &jet.family.args);
        let moving: Vec<&RatFn> = args.filter(|arg| self.ring.moving(arg, var) != 0).collect();
        let Some(arg) = moving.first().filter(|_| !moving.contains(&&RatFn::variable(var))) else { return Ok(None) };
        let slope = arg.coefficient(var, 1) / arg.denominator();
        let offset = *arg - &slope * RatFn::variable(var);
        if slope.is_zero() || self.ring.moving(&slope, var) | self.ring.moving(&offset, var) != 0 {
            return Ok(None);
        }
        let sign = self.ring.sign(&slope);
        if sign.is_none() && over.from.infinite_sign().or(over.to.infinite_sign()).is_some() {
            return Ok(None);
        }
        let (inverse, shift) = (self.ring.express(&slope.recip())?, self.ring.express(&-(offset / &slope))?);
        let step = Step::Substitution {
            integral: over.clone(),
            slope: inverse,
            offset: shift,
            upward: sign.is_none_or(|sign| sign.is_upward()),
        };
        self.push(step, vec![slope]).map(Some)
    }

    /// What can be integrated out of `body`, term by term from the highest derivative down.
    fn primitive(&mut self, mut body: RatFn, over: &Over, var: usize) -> Result<RatFn> {
        let mut total = RatFn::zero();
        for _ in 0..MOST_PARTS {
            let below = body.denominator();
            if self.unknowns_of(&below) != 0 {
                break;
            }
            let terms: Vec<RatFn> = body.terms().map(|term| RatFn::polynomial([term]) / &below).collect();
            let mut parts = Vec::new();
            for term in &terms {
                parts.extend(self.part(term, var)?);
            }
            let Some((_, part)) = parts.into_iter().max_by(|(a, _), (b, _)| a.cmp(b)) else { break };
            let slope = self.tree(&part)?.derivative(&over.var)?;
            let slope = self.ring.convert(&slope)?;
            (body, total) = (self.ring.reduce(body - slope)?, total + part);
        }
        Ok(total)
    }

    /// The slot in which a jet has the variable, and its place in the order of parts.
    fn height(&self, atom: usize, var: usize) -> Option<(usize, Height)> {
        let Jet { family, orders } = self.jet(atom)?;
        let slot = family.args.iter().position(|arg| Ring::lone(arg) == Some(var))?;
        Some((
            slot,
            (orders[slot], orders.iter().sum::<u32>() - orders[slot], family.name.to_string(), family.is_conjugate),
        ))
    }

    /// A primitive of one term, up to terms with lower derivatives.
    fn part(&mut self, term: &RatFn, var: usize) -> Result<Option<(Height, RatFn)>> {
        let (degrees, moving) = (term.degrees(), self.ring.moving(&term.numerator(), var));
        let heights: Vec<(usize, usize, Height)> = variables_in(moving)
            .filter_map(|atom| self.height(atom, var).map(|(slot, height)| (atom, slot, height)))
            .collect();
        let Some((top, slot, height)) = heights.iter().max_by_key(|(.., height)| height).cloned() else {
            return Ok(None);
        };
        let Some(order) = height.0.checked_sub(1).filter(|_| degrees[top] == 1) else { return Ok(None) };
        let lowered = (order, height.1, height.2.clone(), height.3);
        if heights.iter().any(|(atom, _, other)| *atom != top && *other > lowered) {
            return Ok(None);
        }
        let lower = self.tree(&RatFn::variable(top))?;
        let lower = self.ring.convert(&with_order(&lower, slot, order))?;
        let Some(under) = Ring::lone(&lower) else { return Ok(None) };
        let rest = term / RatFn::variable(top);
        let functions: Vec<usize> = variables_in(self.ring.moving(&rest, under) & !(1 << under)).collect();
        Ok(match functions[..] {
            [] => Some((height, rest * &lower / RatFn::from(degrees[under] + 1))),
            [function] if degrees[under] == 0 => self.chain_rule(&rest, function, &lower)?.map(|part| (height, part)),
            _ => None,
        })
    }

    /// The primitive in `inner` of a multiple of one exponential of it, or of the derivative of an unknown function.
    fn chain_rule(&mut self, rest: &RatFn, function: usize, inner: &RatFn) -> Result<Option<RatFn>> {
        let power = rest.degrees()[function] - rest.denominator().degrees()[function];
        if let Some(exponent) = self.ring.exponent(function) {
            let rate = exponent * RatFn::from(power) / inner;
            return Ok((self.unknowns_of(&rate) == 0).then(|| rest / rate));
        }
        match self.applied(function) {
            Some(Jet { family, orders }) if power == 1 && family.args == [inner.clone()] && orders[0] > 0 => {
                let lower = with_order(&self.tree(&RatFn::variable(function))?, 0, orders[0] - 1);
                Ok(Some(rest / RatFn::variable(function) * self.ring.convert(&lower)?))
            }
            _ => Ok(None),
        }
    }
}

/// The order in the variable of integration, the other orders, the name and whether it is a conjugate.
type Height = (u32, u32, String, bool);

/// A function's value, or its conjugate, with another order in one slot.
fn with_order(jet: &Expr, slot: usize, order: u32) -> Expr {
    let Kind::Apply { name, orders, args } = jet.kind() else { return jet.map(|inner| with_order(inner, slot, order)) };
    let mut orders = orders.clone();
    orders[slot] = order;
    Expr::new(Kind::Apply { name: name.clone(), orders, args: args.clone() })
}
