//! From a normal form back to a short expression: factored, and with waves in place of imaginary exponentials.

use indexmap::IndexMap;
use rug::Rational;

use rustc_hash::FxHashMap;

use super::ring::{Form, I, Ring, ratio, too_large};
use crate::expr::{Expr, Func, Kind, Over};
use crate::flint::{RatFn, variables_in};
use crate::{Result, budget};

/// Factoring a polynomial costs about this many passes over its terms.
const FACTORING_COST: usize = 20;

/// A product that is being collected: a number, the exponent of one exponential, and other factors with powers.
struct Product {
    scalar: RatFn,
    exponent: RatFn,
    factors: Vec<(Expr, i64)>,
}

impl Ring<'_> {
    pub(super) fn express(&mut self, x: &RatFn) -> Result<Expr> {
        let x = self.canonical(x)?;
        let mut waves = [0, 0];
        for var in variables_in(x.variables()) {
            let Some(exponent) = self.exponent(var).filter(|_| self.as_power(var).is_none()) else { continue };
            if self.is_real(&exponent) {
                waves[0] |= 1 << var;
            } else if self.is_real(&(exponent * Self::i())) {
                waves[1] |= 1 << var;
            }
        }
        let plain = self.factored(&x, waves[1])?;
        if waves[0] == 0 {
            return Ok(plain);
        }
        let hyperbolic = self.factored(&x, waves[0] | waves[1])?;
        let cost = |e: &Expr| e.size() + if e.nodes().contains(&&Expr::i()) { 1000 } else { 0 };
        Ok(if cost(&hyperbolic) <= cost(&plain) { hyperbolic } else { plain })
    }

    /// The exponentials in `waves` become sines and cosines, circular or hyperbolic.
    fn factored(&mut self, x: &RatFn, waves: u64) -> Result<Expr> {
        self.spend(x, FACTORING_COST)?;
        let (constant, factors) = x.factor().ok_or_else(too_large)?;
        let mut product = Product { scalar: RatFn::from(&constant), exponent: RatFn::zero(), factors: Vec::new() };
        // Conjugate factors share their power and their exponentials, and only their product is real.
        let mut groups: IndexMap<(i64, u64), RatFn> = IndexMap::new();
        for (factor, times) in factors {
            let own = factor.variables() & waves;
            match Self::lone(&factor) {
                Some(I) => product.scalar = product.scalar * factor.pow(times),
                Some(var) => match self.exponent(var).filter(|_| self.as_power(var).is_none()) {
                    Some(exponent) => product.exponent = product.exponent + exponent * RatFn::from(times),
                    None => product.factors.push((self.atom_power(var, times.unsigned_abs() as u32)?, times.signum())),
                },
                None if own == 0 => product.factors.push((self.polynomial(&factor)?, times)),
                None if factor.variables() & !(1 << I) != own
                    && self.add_waves(&factor, own, times, &mut product, true)? => {}
                None => {
                    let group = groups.entry((times, own)).or_insert_with(RatFn::one);
                    *group = &*group * factor;
                }
            }
        }
        for ((times, own), group) in groups {
            let group = self.reduce(group)?;
            product.scalar = product.scalar / group.denominator().pow(times);
            self.add_waves(&group.numerator(), own, times, &mut product, false)?;
        }
        self.assemble(product)
    }

    fn assemble(&mut self, mut product: Product) -> Result<Expr> {
        let exponent = self.reduce(product.exponent)?;
        if !exponent.is_zero() {
            product.factors.push((self.express(&exponent)?.call(Func::Exp), 1));
        }
        let mut scalar = self.reduce(product.scalar)?;
        if scalar.variables() == 1 << I && scalar.coefficient(I, 0).is_zero() {
            scalar = scalar / Self::i();
            product.factors.insert(0, (Expr::i(), 1));
        }
        let scalar = match scalar.to_rational() {
            Some(number) => number,
            None => {
                product.factors.push((self.factored(&scalar, 0)?, 1));
                1.into()
            }
        };
        product.factors.sort_by_key(|(factor, _)| {
            (!factor.symbols().is_empty(), factor.any(|kind| matches!(kind, Kind::Call(..))), factor.size())
        });
        let side = |number: &rug::Integer, sign: i64| {
            let own = product.factors.iter().filter(|(_, times)| times.signum() == sign);
            Expr::product(
                std::iter::once(Expr::num(number.clone().abs()))
                    .chain(own.map(|(factor, times)| factor.powi(times.abs()))),
            )
        };
        let size = side(scalar.numer(), 1) / side(scalar.denom(), -1);
        Ok(if scalar < 0 { -size } else { size })
    }

    /// Multiplies `product` by a power of the polynomial `p`, centred so that its exponentials pair up. With
    /// `only_if_real` nothing happens unless all `i` then go.
    fn add_waves(
        &mut self,
        p: &RatFn,
        waves: u64,
        times: i64,
        product: &mut Product,
        only_if_real: bool,
    ) -> Result<bool> {
        let mut sum: IndexMap<Vec<Expr>, RatFn> = [(Vec::new(), p.clone())].into();
        let (degrees, mut shift) = (p.degrees(), RatFn::zero());
        for var in variables_in(waves) {
            let exponent = self.exponent(var).ok_or_else(too_large)?;
            let (turn, even, odd) = if self.atoms[var].sign.is_some() {
                (RatFn::one(), Func::Cosh, Func::Sinh)
            } else {
                (Self::i(), Func::Cos, Func::Sin)
            };
            let degree = degrees[var] as u32;
            shift = shift + &exponent * ratio(degree.into(), 2);
            let mut next = IndexMap::new();
            for (label, rest) in sum {
                for power in degree.div_ceil(2)..=degree {
                    let (high, low) = (rest.coefficient(var, power), rest.coefficient(var, degree - power));
                    if 2 * power == degree {
                        next.insert(label.clone(), high);
                    } else if !high.is_zero() || !low.is_zero() {
                        let angle = self.express(&(&exponent / &turn * ratio(i64::from(2 * power - degree), 2)))?;
                        next.insert([&label[..], &[angle.call(even)]].concat(), &high + &low);
                        next.insert([&label[..], &[angle.call(odd)]].concat(), self.reduce((high - low) * &turn)?);
                    }
                }
            }
            next.retain(|_, coefficient| !coefficient.is_zero());
            sum = next;
        }
        let imaginary = sum.values().all(|c| c.coefficient(I, 0).is_zero());
        if only_if_real && !imaginary && sum.values().any(|c| c.variables() >> I & 1 == 1) {
            return Ok(false);
        }
        let content = sum.values().flat_map(RatFn::terms).fold(rug::Integer::new(), |content, (c, _)| content.gcd(&c));
        let negative = sum.values().all(|c| c.terms().next().is_some_and(|(lead, _)| lead < 0));
        let unit = RatFn::from(&Rational::from(if negative { -content } else { content }))
            * if imaginary { Self::i() } else { RatFn::one() };
        let mut terms = Vec::new();
        for (label, coefficient) in sum {
            terms.push(scaled(self.factored(&(coefficient / &unit), 0)?, label));
        }
        product.scalar = &product.scalar * unit.pow(times);
        product.exponent = &product.exponent + shift * RatFn::from(times);
        product.factors.push((signed_sum(terms), times));
        Ok(true)
    }

    /// A polynomial as the plain sum of its terms.
    pub(super) fn expanded(&mut self, p: &RatFn) -> Result<Expr> {
        const SHORT: usize = 20;
        const TERM_COST: usize = 20;
        let (mut terms, mut known) = (Vec::new(), FxHashMap::<(usize, u32), Expr>::default());
        for (coefficient, powers) in p.terms() {
            // A short polynomial is still written out when the budget is spent, since a reason may quote it.
            if terms.len() > SHORT {
                budget::spend((TERM_COST + 4 * powers.len()) as u64)?;
            }
            let factor = |(var, power)| match known.get(&(var, power)) {
                Some(factor) => Ok(factor.clone()),
                None => self.atom_power(var, power).inspect(|factor| _ = known.insert((var, power), factor.clone())),
            };
            let factors = powers.into_iter().map(factor).collect::<Result<_>>()?;
            terms.push(scaled(Expr::num(coefficient), factors));
        }
        Ok(signed_sum(terms))
    }

    /// A polynomial, expanded or collected by its variable of highest degree, whichever is shorter.
    fn polynomial(&mut self, p: &RatFn) -> Result<Expr> {
        let (count, expanded, degrees) = (p.len() - 1, self.expanded(p)?, p.degrees());
        let main = variables_in(p.variables())
            .max_by_key(|&var| degrees[var])
            .filter(|_| count > 3 && p.variables().count_ones() > 1);
        let Some(var) = main else { return Ok(expanded) };
        let mut terms = Vec::new();
        for power in (0..=degrees[var].max(0) as u32).rev() {
            let coefficient = p.coefficient(var, power);
            if !coefficient.is_zero() {
                terms.push(scaled(self.factored(&coefficient, 0)?, vec![self.atom_power(var, power)?]));
            }
        }
        let collected = signed_sum(terms);
        Ok(if collected.size() < expanded.size() { collected } else { expanded })
    }

    /// The logarithm atom in an exponential's direction, if that makes it a power.
    fn as_power(&self, var: usize) -> Option<usize> {
        let direction = self.atoms[var].args.first()?;
        variables_in(direction.numerator().variables())
            .find(|&part| self.atoms[part].form == Form::Call(Func::Log) && direction.degrees()[part] == 1)
    }

    fn atom_power(&mut self, var: usize, power: u32) -> Result<Expr> {
        if power == 0 {
            return Ok(Expr::num(1));
        }
        if let Some(exponent) = self.exponent(var).map(|exponent| exponent * RatFn::from(i64::from(power))) {
            return match self.as_power(var) {
                Some(log) => Ok(self
                    .express(&self.atoms[log].args[0].clone())?
                    .pow(self.express(&(exponent / RatFn::variable(log)))?)),
                None => Ok(self.express(&exponent)?.call(Func::Exp)),
            };
        }
        if self.atoms[var].meaning.is_none() {
            let args = self.atoms[var].args.clone().iter().map(|arg| self.express(arg)).collect::<Result<Vec<_>>>()?;
            self.atoms[var].meaning = Some(match self.atoms[var].form.clone() {
                Form::I => Expr::i(),
                Form::Pi => Expr::pi(),
                Form::Symbol(name) => Expr::sym(&name),
                Form::Exp { step } => (&args[0] * Expr::num(step)).call(Func::Exp),
                Form::Root { order: 2 } => args[0].call(Func::Sqrt),
                Form::Root { order } => args[0].pow(Expr::num((1, order))),
                Form::Call(f) => Expr::new(Kind::Call(f, args)),
                Form::Apply { name, orders } => Expr::new(Kind::Apply { name, orders, args }),
                Form::Integral { var, from, to } => {
                    let Form::Symbol(var) = self.atoms[var].form.clone() else { return Err(too_large()) };
                    // The ring's own name for the variable would be taken for a free one when this is read again.
                    let plain = Expr::fresh_name("s", |name| args[0].depends_on(name));
                    Expr::new(Kind::Integral(Over {
                        body: args[0].with(&var, &Expr::sym(&plain)),
                        var: plain,
                        from,
                        to,
                    }))
                }
                Form::Opaque(e) => e,
            });
        }
        Ok(self.atoms[var].meaning.as_ref().ok_or_else(too_large)?.powi(power.into()))
    }
}

/// `coefficient` times `factors` as one product, with any minus sign in front.
fn scaled(coefficient: Expr, factors: Vec<Expr>) -> Expr {
    match coefficient.kind() {
        Kind::Neg(size) => -scaled(size.clone(), factors),
        Kind::Num(value) if *value < 0 => -scaled(-coefficient, factors),
        Kind::Mul(own) => Expr::product(own.iter().cloned().chain(factors)),
        _ => Expr::product(std::iter::once(coefficient).chain(factors)),
    }
}

/// A flat sum that starts with a positive term if it has one.
fn signed_sum(terms: Vec<Expr>) -> Expr {
    let mut terms: Vec<Expr> = terms
        .into_iter()
        .flat_map(|term| if let Kind::Add(own) = term.kind() { own.clone() } else { vec![term] })
        .collect();
    let negative =
        |term: &Expr| matches!(term.kind(), Kind::Neg(_)) || term.as_rational().is_some_and(|value| value < 0);
    if let Some(first) = terms.iter().position(|term| !negative(term)) {
        terms[..=first].rotate_right(1);
    }
    Expr::sum(terms)
}
