//! The roots of polynomials with symbolic coefficients, and partial fractions over them.

use super::Sign;
use super::calculus::{coefficients, evaluate};
use super::ring::{Ring, no_method, ratio, too_large};
use crate::Result;
use crate::flint::RatFn;

const MAX_DEGREE: usize = 48;
/// The highest `n` tried in `t^n = w` for the roots of a factor.
const MAX_CYCLE: usize = 24;
const OTHER_FORM: &str = "the result takes another form";

pub(super) struct Pole {
    pub at: RatFn,
    /// The coefficients of `(x - at)^-1`, `(x - at)^-2`, and so on. The last is not zero.
    pub parts: Vec<RatFn>,
}

pub(super) struct Fractions {
    /// The polynomial part, from its constant term on.
    pub whole: Vec<RatFn>,
    pub poles: Vec<Pole>,
}

impl Ring<'_> {
    /// The partial fractions of a rational function of `x`. Different poles are taken to stay apart, which is owed as
    /// generic, so the caller's result must be continuous where they meet.
    pub(super) fn partial_fractions(&mut self, f: &RatFn, x: usize) -> Result<Fractions> {
        let (mut top, bottom) = (coefficients(&f.numerator(), x), coefficients(&f.denominator(), x));
        let roots = self.roots(&f.denominator(), x)?;
        let lead = bottom.last().ok_or_else(too_large)?;
        let mut whole = Vec::new();
        while top.len() >= bottom.len() {
            let share = self.divide(&top.pop().ok_or_else(too_large)?, lead)?;
            let start = top.len() + 1 - bottom.len();
            for (own, below) in top[start..].iter_mut().zip(&bottom) {
                *own = self.reduce(&*own - &share * below)?;
            }
            whole.insert(0, share);
        }
        let mut poles = Vec::new();
        for (index, (root, order)) in roots.iter().enumerate() {
            let mut rest = vec![lead.clone()];
            for (other_index, (other, times)) in roots.iter().enumerate().filter(|(other, _)| *other != index) {
                let gap = self.canonical(&(root - other))?;
                if other_index > index {
                    self.require_generic(&gap, OTHER_FORM)?;
                }
                for _ in 0..*times {
                    rest = self.series_product(&rest, &[gap.clone(), RatFn::one()], *order)?;
                }
            }
            let (above, inverse) = (self.shifted(&top, root, *order)?, self.series_inverse(&rest, *order)?);
            let series = self.series_product(&above, &inverse, *order)?;
            let mut parts = series.iter().rev().map(|part| self.canonical(part)).collect::<Result<Vec<_>>>()?;
            while parts.pop_if(|part| part.is_zero()).is_some() {}
            if !parts.is_empty() {
                poles.push(Pole { at: root.clone(), parts });
            }
        }
        Ok(Fractions { whole, poles })
    }

    /// The first Taylor coefficients of a polynomial at a point.
    pub(super) fn shifted(&mut self, polynomial: &[RatFn], point: &RatFn, length: usize) -> Result<Vec<RatFn>> {
        let mut series = vec![RatFn::zero(); length.max(1)];
        for coefficient in polynomial.iter().rev() {
            series = self.series_product(&series, &[point.clone(), RatFn::one()], length.max(1))?;
            series[0] = &series[0] + coefficient;
        }
        Ok(series)
    }

    /// All complex roots of a polynomial in `x`, with their multiplicities. Its degree is owed not to drop.
    pub(super) fn roots(&mut self, p: &RatFn, x: usize) -> Result<Vec<(RatFn, usize)>> {
        if !self.is_polynomial_in(p, x) || p.degrees()[x] > MAX_DEGREE as i64 {
            return Err(no_method("its denominator is not a polynomial of moderate degree"));
        }
        let mut all: Vec<(RatFn, usize)> = Vec::new();
        for (factor, times) in p.numerator().factor().ok_or_else(too_large)?.1 {
            if factor.degrees()[x] < 1 {
                continue;
            }
            for root in self.simple_roots(&coefficients(&factor, x))? {
                let root = self.canonical(&root)?;
                match (0..all.len()).find(|&known| self.vanishes(&(&all[known].0 - &root))) {
                    Some(known) => all[known].1 += times as usize,
                    None => all.push((root, times as usize)),
                }
            }
        }
        Ok(all)
    }

    fn simple_roots(&mut self, factor: &[RatFn]) -> Result<Vec<RatFn>> {
        let degree = factor.len() - 1;
        self.require_nonzero(&factor[degree], OTHER_FORM)?;
        match factor {
            [constant, slope] => return Ok(vec![self.divide(&-constant, slope)?]),
            [c, b, a] => return self.quadratic_roots(a, b, c),
            _ => {}
        }
        if let Some((cycle, value)) = self.cycle(factor)?
            && let Some(sign) = self.sign(&value)
        {
            self.require_nonzero(&value, OTHER_FORM)?;
            let size = self.abs(&value)?;
            let size = self.power(&size, &(1, cycle).into())?;
            let mut roots = Vec::new();
            for turn in 0..cycle {
                let root = &size * self.half_turns(&(2 * turn + i64::from(!sign.is_upward()), cycle).into())?;
                if cycle == degree as i64 || self.vanishes(&evaluate(factor, &root)) {
                    roots.push(root);
                }
            }
            if roots.len() == degree {
                return Ok(roots);
            }
        }
        if let [c, odd, b, cubic, a] = factor
            && odd.is_zero()
            && cubic.is_zero()
        {
            let mut roots = Vec::new();
            for square in self.quadratic_roots(a, b, c)? {
                let root = self.some_square_root(&square)?;
                roots.extend([-&root, root]);
            }
            return Ok(roots);
        }
        Err(no_method("the roots of its denominator are not known"))
    }

    fn quadratic_roots(&mut self, a: &RatFn, b: &RatFn, c: &RatFn) -> Result<Vec<RatFn>> {
        let discriminant = self.reduce(b.pow(2) - a * c * RatFn::from(4))?;
        let root = self.some_square_root(&discriminant)?;
        let twice = a * RatFn::from(2);
        let roots = vec![self.divide(&(&root - b), &twice)?, self.divide(&-(root + b), &twice)?];
        // Real roots with a positive product have the sign of their sum, which their own forms would hide.
        if self.is_upward(&discriminant)
            && self.is_positive(&(a * c))
            && let Some(sign) = self.sign(&-(a * b))
        {
            for root in &roots {
                let root = self.canonical(root)?;
                self.knowledge.record(-&root, Sign::new(!sign.is_upward(), true));
                self.knowledge.record(root, Sign::new(sign.is_upward(), true));
            }
        }
        Ok(roots)
    }

    /// Either square root, of a value that is a square times something of known sign.
    pub(super) fn some_square_root(&mut self, x: &RatFn) -> Result<RatFn> {
        if x.is_zero() {
            return Ok(RatFn::zero());
        }
        let (constant, factors) = self.canonical(x)?.factor().ok_or_else(too_large)?;
        let (mut outside, mut inside) = (RatFn::one(), RatFn::from(&constant));
        for (factor, times) in factors {
            outside = outside * factor.pow(times.div_euclid(2));
            inside = inside * factor.pow(times.rem_euclid(2));
        }
        let sign = self.sign(&inside).ok_or_else(|| no_method("it is not known whether its poles are real"))?;
        let (unit, size) = if sign.is_upward() { (RatFn::one(), inside) } else { (Self::i(), -inside) };
        let root = self.raise(&size, &ratio(1, 2))?;
        self.reduce(outside * unit * root)
    }

    /// The least `n` with `t^n` equal to a constant modulo the factor, and that constant.
    pub(super) fn cycle(&mut self, factor: &[RatFn]) -> Result<Option<(i64, RatFn)>> {
        let degree = factor.len() - 1;
        let mut power = vec![RatFn::zero(); degree];
        power[0] = RatFn::one();
        for n in 1..=MAX_CYCLE.max(degree) {
            power.insert(0, RatFn::zero());
            let lead = power.pop().ok_or_else(too_large)? / &factor[degree];
            power = power
                .iter()
                .zip(factor)
                .map(|(own, coefficient)| self.reduce(own - &lead * coefficient))
                .collect::<Result<_>>()?;
            if power[1..].iter().all(RatFn::is_zero) {
                return Ok(Some((n as i64, power.swap_remove(0))));
            }
        }
        Ok(None)
    }
}
