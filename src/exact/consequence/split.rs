//! An equation that holds for all values of a variable splits by the independent functions of that variable. That is
//! how an ansatz fixes a speed or a frequency.

use indexmap::IndexMap;

use super::reduce::{Pivot, valuation};
use super::search::{Row, Search};
use super::step::{Mode, Step};
use crate::Result;
use crate::exact::Ring;
use crate::expr::{Expr, Kind, Name};
use crate::flint::{Monomial, RatFn, variables_in};

/// The terms of a polynomial, sorted by their powers of some atoms.
fn collect(poly: &RatFn, atoms: u64) -> IndexMap<Monomial, RatFn> {
    let mut groups: IndexMap<Monomial, Vec<_>> = IndexMap::new();
    for (number, powers) in poly.terms() {
        let (key, rest): (Monomial, Monomial) = powers.into_iter().partition(|(atom, _)| atoms >> atom & 1 == 1);
        groups.entry(key).or_default().push((number, rest));
    }
    groups.into_iter().map(|(key, terms)| (key, RatFn::polynomial(terms))).collect()
}

/// A term of a line, in normal form.
struct Part {
    coefficient: RatFn,
    power: u32,
    rate: RatFn,
}

impl Search<'_, '_> {
    /// The rows of the coefficients, if some variable enters a row only by its powers and by waves.
    pub fn split_by_waves(&mut self, row: &Row) -> Result<Option<Vec<Row>>> {
        if !self.line(row.line).is_general {
            return Ok(None);
        }
        // Waves on a lattice are independent under odder provisos, so an index comes last.
        let mut variables: Vec<usize> = variables_in(self.variables_of(&row.poly)).collect();
        variables.sort_by_key(|&variable| self.ring.is_whole_symbol(variable));
        for variable in variables {
            let moving = self.ring.moving(&row.poly, variable);
            let rates = variables_in(moving & !(1 << variable)).map(|atom| Some((atom, self.rate(atom, variable)?)));
            let Some(rates) = rates.collect::<Option<IndexMap<usize, RatFn>>>() else { continue };
            let mut parts: Vec<Part> = Vec::new();
            for (powers, coefficient) in collect(&row.poly, moving) {
                let power = powers.iter().find(|(atom, _)| *atom == variable).map_or(0, |(_, power)| *power);
                let own =
                    powers.iter().filter_map(|(atom, power)| Some(rates.get(atom)? * RatFn::from(i64::from(*power))));
                let rate = self.ring.reduce(own.fold(RatFn::zero(), |sum, rate| sum + rate))?;
                match parts.iter_mut().find(|part| part.power == power && part.rate == rate) {
                    Some(part) => part.coefficient = &part.coefficient + coefficient,
                    None => parts.push(Part { coefficient, power, rate }),
                }
            }
            if parts.len() > 1 || parts.iter().any(|part| part.power > 0) {
                return self.coefficients(row, variable, variable, &parts, None).map(Some);
            }
        }
        Ok(None)
    }

    /// The `λ` of an atom `exp(λ x)`.
    fn rate(&mut self, atom: usize, variable: usize) -> Option<RatFn> {
        let rate = self.ring.exponent(atom)? / RatFn::variable(variable);
        (self.ring.moving(&rate, variable) == 0).then_some(rate)
    }

    /// A variable that moves just one atom of a general row, if that is an unknown function beside parameters.
    pub fn sole_mover(&mut self, row: &Row) -> Option<usize> {
        let variable = variables_in(self.variables_of(&row.poly)).next().filter(|_| self.line(row.line).is_general)?;
        let moving = self.ring.moving(&row.poly, variable);
        let atom = Some(moving.trailing_zeros() as usize)
            .filter(|atom| moving.is_power_of_two() && self.jet(*atom).is_some())?;
        // A coefficient that cannot vanish leaves only the constant.
        let coefficients = collect(&row.poly, moving);
        let may_vanish = coefficients.len() > 1
            && coefficients.values().all(|own| !self.has_only_units(own) && Ring::lone(own).is_none());
        (may_vanish && !self.ring.is_whole_symbol(variable) && self.applied(atom).is_some()).then_some(variable)
    }

    /// The rows of the coefficients of the powers of a function that is not constant.
    pub fn split_by_powers(&mut self, pivot: &Pivot, variable: usize) -> Result<Vec<Row>> {
        let moving = self.ring.moving(&pivot.row.poly, variable);
        let base = moving.trailing_zeros() as usize;
        let part = |(powers, coefficient): (Monomial, RatFn)| Part {
            coefficient,
            power: powers.first().map_or(0, |(_, power)| *power),
            rate: RatFn::zero(),
        };
        let parts: Vec<Part> = collect(&pivot.row.poly, moving).into_iter().map(part).collect();
        let slope = self.tree(&RatFn::variable(base))?.derivative(&self.name(variable))?;
        let slope = self.ring.convert(&slope)?;
        self.coefficients(&pivot.row, variable, base, &parts, Some(slope))
    }

    fn name(&self, variable: usize) -> Name {
        self.variable(variable).cloned().unwrap_or_default()
    }

    fn coefficients(
        &mut self,
        row: &Row,
        variable: usize,
        base: usize,
        parts: &[Part],
        slope: Option<RatFn>,
    ) -> Result<Vec<Row>> {
        let of = match row.scale == RatFn::one() {
            true => row.line,
            false => self.derived(row.poly.clone(), 1, vec![(row.scale.clone(), row.line)])?.line,
        };
        let mode = |part: &Part| {
            Ok(Mode { coefficient: self.tree(&part.coefficient)?, power: part.power, rate: self.tree(&part.rate)? })
        };
        let modes = parts.iter().map(mode).collect::<Result<Vec<_>>>()?;
        let (name, base, is_whole) =
            (self.name(variable), self.tree(&RatFn::variable(base))?, self.ring.is_whole_symbol(variable));
        let mut rows = Vec::new();
        for (chosen, part) in parts.iter().enumerate() {
            let mut needs: Vec<RatFn> = slope.iter().cloned().collect();
            for other in parts.iter().filter(|other| other.power == part.power && other.rate != part.rate) {
                let gap = &other.rate - &part.rate;
                needs.push(if is_whole { self.ring.exp(&gap)? - RatFn::one() } else { gap });
            }
            let line = self.push(
                Step::Coefficient { of, variable: name.clone(), base: base.clone(), modes: modes.clone(), chosen },
                needs,
            )?;
            rows.push(Row { poly: part.coefficient.clone(), scale: RatFn::one(), line });
        }
        Ok(rows)
    }

    /// Expands the active lines in the small symbol: order by order, or up to the statement's remainder.
    pub fn expand_in_small(&mut self) -> Result<()> {
        let Some(small) = self.problem.small.clone() else { return Ok(()) };
        let atom = self.ring.symbol(&small.name)?;
        // What another line ties to the small symbol is no coefficient of a series.
        let is_tie = |line: &usize| {
            self.line(*line).both().depends_on(&small.name)
                && !self.rules.iter().any(|rule| self.descends_from(*line, *rule))
        };
        if small.order.is_none() && self.active.iter().any(is_tie) {
            return Ok(());
        }
        for line in std::mem::take(&mut self.active) {
            let orders =
                self.rules.clone().into_iter().filter(|rule| self.descends_from(line, *rule)).collect::<Vec<_>>();
            let orders = orders.into_iter().filter_map(|rule| self.unknown_orders(rule, atom)).max();
            match (small.order, orders) {
                (None, Some(count)) => self.add_orders(line, &small.name, atom, count)?,
                (Some(order), _) => self.add_series(line, &small.name, atom, order)?,
                (None, None) => self.active.push(line),
            }
        }
        Ok(())
    }

    /// How many orders of a rule hold something unknown, if it is a polynomial in the small symbol.
    fn unknown_orders(&mut self, rule: usize, small: usize) -> Option<u32> {
        let value = self.ring.convert(&self.line(rule).right.clone()).ok()?;
        if self.ring.parts(&value) >> small & 1 == 0 {
            return None;
        }
        let is_unknown = |own: &RatFn| {
            let is_remainder = |atom| self.applied(atom).is_some_and(|jet| jet.family.name.starts_with('#'));
            own.variables() & !self.ring.constants() != 0 && !variables_in(own.variables()).any(is_remainder)
        };
        Some(collect(&value, 1 << small).values().filter(|own| is_unknown(own)).count().max(1) as u32)
    }

    /// The line with its denominators cleared, since the small symbol may be one.
    fn cleared(&mut self, line: usize, small: usize) -> Result<Row> {
        let row = self.row(line)?;
        let poly = &row.poly / RatFn::monomial(&[(small, valuation(&row.poly, small))]);
        self.derived(poly.clone(), 1, vec![(poly * &row.scale / &row.poly, line)])
    }

    /// The first orders that are not trivial. Later ones would need terms that the ansatz has left out.
    fn add_orders(&mut self, line: usize, name: &Name, small: usize, count: u32) -> Result<()> {
        const MOST_TRIVIAL: u32 = 4;
        if self.row(line)?.poly.is_zero() {
            return Ok(());
        }
        let (of, mut left) = (self.cleared(line, small)?.line, count);
        for order in 0..count + MOST_TRIVIAL {
            let line = self.push(Step::Order { of, small: name.clone(), order }, Vec::new())?;
            if left < count || !self.row(line)?.poly.is_zero() {
                self.active.push(line);
                left -= 1;
            }
            if left == 0 {
                break;
            }
        }
        Ok(())
    }

    fn add_series(&mut self, line: usize, name: &Name, small: usize, order: u32) -> Result<()> {
        /// A line may start at a higher order than the statement that comes from it.
        const SPARE_ORDERS: u32 = 2;
        let poly = self.row(line)?.poly;
        let is_remainder = |e: &Expr| matches!(e.kind(), Kind::Apply { name, .. } if name.starts_with('#'));
        let inner =
            variables_in(self.ring.moving(&poly, small) & !(1 << small)).map(|atom| self.tree(&RatFn::variable(atom)));
        if inner.collect::<Result<Vec<_>>>()?.iter().all(is_remainder) {
            self.active.push(line);
            return Ok(());
        }
        let (of, remainder) = (self.cleared(line, small)?.line, format!("#B{line}").into());
        let series =
            self.push(Step::Series { of, small: name.clone(), order: order + SPARE_ORDERS, remainder }, Vec::new())?;
        self.active.push(series);
        Ok(())
    }
}
