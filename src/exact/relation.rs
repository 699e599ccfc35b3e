//! Relations that the normal form leaves out: among Gamma functions, among logarithms and among angles.

use rug::{Integer, Rational};

use super::calculus::{collect, constant_and_rest};
use super::exponential::gcd;
use super::ring::{Form, Ring, ratio};
use crate::Result;
use crate::expr::Func;
use crate::flint::{RatFn, variables_in};

/// The most factors in Gauss's multiplication formula.
const MAX_FACTORS: i64 = 6;
/// The highest multiple of one logarithm or angle in a relation.
const MAX_MULTIPLE: u32 = 64;
/// A difference with more terms is not searched for relations.
const MAX_TERMS: usize = 200;

impl Ring<'_> {
    /// Whether a value that is not zero as it stands is so by one of these relations.
    pub(super) fn vanishes_by_relations(&mut self, x: &RatFn) -> bool {
        if x.numerator().len() > MAX_TERMS {
            return false;
        }
        let functions = self.calls_of(x, &[Func::Gamma, Func::Digamma, Func::Log, Func::Atan, Func::Asin]);
        let shown = |ring: &mut Self| {
            let x = ring.with_finest_gammas(x)?.numerator();
            let x = ring.without_log_relations(&x)?;
            let x = ring.without_angle_relations(&x)?;
            if ring.vanishes_termwise(&x) { Ok(()) } else { Err(super::ring::no_method("no relation was found")) }
        };
        if functions == 0 { self.vanishes_termwise(x) } else { self.attempt(shown).is_ok() }
    }

    /// Whether each product of the other atoms has an algebraic coefficient that is zero.
    fn vanishes_termwise(&mut self, x: &RatFn) -> bool {
        let Ok(x) = self.reduce(x.numerator()) else { return false };
        let algebraic = self.constants() & self.related;
        x.is_zero()
            || self.is_tangled_constant(&product_of_set(x.variables() & algebraic))
                && collect(&x, x.variables() & !algebraic)
                    .iter()
                    .all(|(_, coefficient)| self.is_algebraic_zero(coefficient))
    }

    fn calls_of(&self, x: &RatFn, functions: &[Func]) -> u64 {
        let is_wanted = |var: &usize| matches!(self.atoms[*var].form, Form::Call(f) if functions.contains(&f));
        variables_in(x.variables()).filter(is_wanted).fold(0, |set, var| set | 1 << var)
    }

    /// Writes `Γ(nz)` and `ψ(nz)` by their values at `z + j/n`, where such a value occurs too (DLMF 5.5.6 and 5.5.9).
    fn with_finest_gammas(&mut self, x: &RatFn) -> Result<RatFn> {
        let atoms: Vec<usize> = variables_in(self.calls_of(x, &[Func::Gamma, Func::Digamma])).collect();
        let parts: Vec<_> = atoms.iter().map(|&var| constant_and_rest(&self.atoms[var].args[0])).collect();
        let mut values = Vec::new();
        for (&var, (constant, varying)) in atoms.iter().zip(&parts) {
            let (z, is_gamma) = (self.atoms[var].args[0].clone(), self.atoms[var].form == Form::Call(Func::Gamma));
            if varying.is_zero() {
                // Duplication takes a fraction such as 1/6 to two with half its denominator.
                if is_gamma && constant.denom().mod_u(4) == 2 {
                    let scale = self.raise(&2.into(), &(RatFn::one() - &z * RatFn::from(2)))?
                        * self.raise(&Self::pi(), &ratio(1, 2))?;
                    let (above, below) = (
                        self.call(Func::Gamma, vec![&z * RatFn::from(2)])?,
                        self.call(Func::Gamma, vec![z + ratio(1, 2)])?,
                    );
                    values.push((var, scale * above / below));
                }
                continue;
            }
            let ratios = parts.iter().filter_map(|(_, other)| (other / varying).to_rational());
            let count = ratios.fold(Rational::from(1), |step, ratio| gcd(&step, &ratio)).denom().to_i64();
            let Some(count @ 2..=MAX_FACTORS) = count else { continue };
            let mut value = match is_gamma {
                true => {
                    let turn = self.raise(&(Self::pi() * RatFn::from(2)), &ratio(1 - count, 2))?;
                    turn * self.raise(&count.into(), &(&z - ratio(1, 2)))?
                }
                false => self.log(&count.into())?,
            };
            for shift in 0..count {
                let point = vec![(&z + RatFn::from(shift)) * ratio(1, count)];
                value = match is_gamma {
                    true => value * self.call(Func::Gamma, point)?,
                    false => value + self.call(Func::Digamma, point)? * ratio(1, count),
                };
            }
            values.push((var, value));
        }
        if !values.is_empty() {
            self.used("Gauss's multiplication formula relates the Gamma functions.");
        }
        self.replace(x, &values)
    }

    /// The linear forms in the atoms of `set` that multiply each product of the other atoms in a polynomial. Each
    /// comes with that product times its content. Terms of another degree in the set are passed over.
    fn linear_forms(&self, x: &RatFn, set: u64) -> Vec<(RatFn, Vec<(usize, Integer)>)> {
        let mut forms = Vec::new();
        for (others, form) in collect(x, x.variables() & !set) {
            let linear = form.terms().filter_map(|(multiple, powers)| match powers[..] {
                [(var, 1)] => Some((var, multiple)),
                _ => None,
            });
            let mut linear: Vec<(usize, Integer)> = linear.collect();
            let content = linear.iter().fold(Integer::new(), |all, (_, multiple)| all.gcd(multiple));
            linear.iter_mut().for_each(|(_, multiple)| *multiple /= &content);
            if !linear.is_empty() && linear.iter().all(|(_, multiple)| *multiple.as_abs() <= MAX_MULTIPLE) {
                forms.push((RatFn::monomial(&others) * RatFn::from(&Rational::from(content)), linear));
            }
        }
        forms
    }

    /// Takes out sums of real logarithms whose arguments multiply to 1.
    fn without_log_relations(&mut self, x: &RatFn) -> Result<RatFn> {
        let logs = variables_in(self.calls_of(x, &[Func::Log])).filter(|&var| self.atoms[var].real);
        let mut rest = x.clone();
        for (weight, form) in self.linear_forms(x, logs.fold(0, |set, var| set | 1 << var)) {
            let sum = value_of(&form);
            let product = self.exp(&sum)?;
            if form.len() > 1 && self.vanishes(&(product - RatFn::one()).numerator()) {
                self.used("The arguments of the logarithms multiply to 1.");
                rest = rest - weight * sum;
            }
        }
        Ok(rest)
    }

    /// Puts in the values of sums of real angles that are rational multiples of π.
    fn without_angle_relations(&mut self, x: &RatFn) -> Result<RatFn> {
        let angles = variables_in(self.calls_of(x, &[Func::Atan, Func::Asin])).filter(|&var| self.atoms[var].real);
        let mut rest = x.clone();
        for (weight, form) in self.linear_forms(x, angles.fold(0, |set, var| set | 1 << var)) {
            let sum = value_of(&form);
            if let Some(turns) = self.half_turns_in(&sum, &form)? {
                self.used("A sum of angles was fixed by its exponential and by bounds on its terms.");
                rest = rest - weight * (sum - Self::pi() * RatFn::from(&turns));
            }
        }
        Ok(rest)
    }

    /// The sum over π. Its exponential gives that up to whole turns, of which the bounds must leave one choice.
    fn half_turns_in(&mut self, sum: &RatFn, form: &[(usize, Integer)]) -> Result<Option<Rational>> {
        // An arctangent stays strictly within its bounds, and an arcsine may reach them.
        let (mut low, mut high, mut is_open) = (Rational::new(), Rational::new(), [false; 2]);
        for (var, multiple) in form {
            let (atom, half) = (&self.atoms[*var], Rational::from((multiple.clone().abs(), 2)));
            let sign = atom.sign.map(|sign| if *multiple < 0 { -sign } else { sign });
            for (end, is_upper) in [(&mut low, false), (&mut high, true)] {
                match sign.filter(|sign| sign.is_upward() != is_upper) {
                    Some(sign) => is_open[usize::from(is_upper)] |= sign.is_strict(),
                    None => {
                        *end += if is_upper { half.clone() } else { -half.clone() };
                        is_open[usize::from(is_upper)] |= atom.form == Form::Call(Func::Atan);
                    }
                }
            }
        }
        // The doubled angle needs fewer roots, but leaves twice the choices.
        for multiple in [2, 1] {
            let wave = self.exp(&(sum * Self::i() * RatFn::from(multiple)))?;
            let Some(turns) = self.turns_of_wave(&wave)? else { continue };
            let period = Rational::from((2, multiple));
            let mut candidate = turns / multiple;
            candidate += ((low.clone() - &candidate) / &period).ceil() * &period;
            let mut choices = Vec::new();
            while candidate <= high {
                if !(is_open[0] && candidate == low || is_open[1] && candidate == high) {
                    choices.push(candidate.clone());
                }
                candidate += &period;
            }
            if choices.len() > 1 {
                choices.retain(|choice| {
                    !self.sign(&(sum - Self::pi() * RatFn::from(choice))).is_some_and(|sign| sign.is_strict())
                });
            }
            if let [only] = &choices[..] {
                return Ok(Some(only.clone()));
            }
        }
        Ok(None)
    }

    /// Like `half_turns_of`, for a value that may be constant only once its roots have cancelled.
    fn turns_of_wave(&mut self, wave: &RatFn) -> Result<Option<Rational>> {
        for turns in [(0, 1), (1, 1), (1, 2), (-1, 2)].map(Rational::from) {
            let unit = self.half_turns(&turns)?;
            if self.vanishes(&(wave - unit).numerator()) {
                return Ok(Some(turns));
            }
        }
        self.half_turns_of(wave)
    }
}

fn product_of_set(set: u64) -> RatFn {
    RatFn::monomial(&variables_in(set).map(|var| (var, 1)).collect::<Vec<_>>())
}

fn value_of(form: &[(usize, Integer)]) -> RatFn {
    RatFn::polynomial(form.iter().map(|(var, multiple)| (multiple.clone(), vec![(*var, 1)])))
}
