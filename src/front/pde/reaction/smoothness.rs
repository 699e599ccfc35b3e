//! Whether formulas are finite, periodic and smooth, and how fine their features are.
//!
//! The error estimates rest on fast convergence. So a formula counts as smooth only if its Fourier series in `x` and
//! its Chebyshev series in `u` fall to rounding.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::probes::Probes;
use super::samples::{Samples, evenly, greatest, levels};
use super::{Reaction, short};
use crate::expr::{Expr, Func, Kind};
use crate::front::pde::chebyshev::{self, Chebyshev};
use crate::front::pde::formula::Formulas;
use crate::front::pde::fourier::transform;
use crate::front::pde::search;
use crate::{Error, Result};

const FEWEST_PHASES: usize = 128;
const MOST_PHASES: usize = 4096;
const MOST_TERMS: usize = 2048;
/// A term of a series is negligible below this fraction of the function.
const NEGLIGIBLE: f64 = 1e-14;
/// What the rounding of `x` may do to a periodic formula, as a fraction of its size.
const MISMATCH: f64 = 1e-11;
/// A mesh resolves the harmonics above this fraction of the strongest, and one in [`FAINT_SHARE`] of all.
const SIGNIFICANT: f64 = 0.05;
const FAINT_SHARE: usize = 5;

fn finite_rates(formulas: &Formulas, levels: &[f64], phases: &[f64], period: Option<f64>) -> Result<[Samples; 2]> {
    let sites = formulas.sites_beyond(phases);
    let place = |index: usize| period.map(|period| format!("x = {}", short(phases[index] * period)));
    if let Some(index) = sites.diffusion.iter().position(|value| !value.is_finite()) {
        let place = place(index).map_or(String::new(), |place| format!(" at {place}"));
        return Err(Error::undefined(format!("the diffusion is not finite and real{place}")));
    }
    let rates = Samples::rates(&sites, levels);
    if let Some(index) = rates.values.iter().position(|value| !value.is_finite()) {
        let place = place(index % phases.len()).map_or(String::new(), |place| format!(", {place}"));
        let u = short(levels[index / phases.len()]);
        return Err(Error::undefined(format!("the reaction is not finite and real at u = {u}{place}")));
    }
    Ok([rates, Samples { values: sites.diffusion, places: phases.len() }])
}

const NAMES: [&str; 2] = ["reaction", "diffusion"];

pub(super) fn check_periodic(reaction: &Reaction, formulas: &Formulas, probes: &Probes) -> Result<()> {
    let not_periodic = |name: &str, cause: String| {
        Error::input(format!("the {name} is not periodic in x with period L: {cause}"))
            .help("write the dependence on x through functions such as sin(2 pi x/L)")
    };
    let levels = probes.levels();
    let here = finite_rates(formulas, &levels, &probes.phases, reaction.period)?;
    // No sample would find a bump that lies far away.
    for (name, formula) in NAMES.into_iter().zip([&reaction.rate, &reaction.diffusion]) {
        if has_bare_place(formula) && !formula.any(|kind| matches!(kind, Kind::Call(Func::Floor, _))) {
            return Err(not_periodic(
                name,
                "x may stand only as a linear term in a periodic function's argument".into(),
            ));
        }
    }
    let Some(period) = reaction.period else { return Ok(()) };
    for shift in [1.0_f64, -1.0, 2.0, -7.0, 30.0] {
        let phases: Vec<f64> = probes.phases.iter().map(|phase| phase + shift).collect();
        let there = finite_rates(formulas, &levels, &phases, reaction.period)?;
        for ((name, here), there) in NAMES.into_iter().zip(&here).zip(there) {
            let gaps: Vec<f64> = here.values.iter().zip(there.values).map(|(here, there)| here - there).collect();
            if greatest(&gaps) > MISMATCH * shift.abs() * greatest(&here.values) {
                let (gap, distance) = (short(greatest(&gaps)), short(shift.abs() * period));
                return Err(not_periodic(name, format!("it changes by {gap} over a distance of {distance}")));
            }
        }
    }
    Ok(())
}

/// Whether `x` reaches the value otherwise than as a linear term in the argument of a function that may be periodic.
fn has_bare_place(e: &Expr) -> bool {
    use Func::{Abs, Atan, Cosh, Erf, Exp, Log, Sech, Sinh, Sqrt, Tanh};
    match e.kind() {
        Kind::Sym(name) => &**name == "x",
        Kind::Mul(factors) if factors.iter().any(|factor| factor.is_int(0)) => false,
        Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) | Kind::Div(..) | Kind::Pow(..) => {
            e.kind().children().into_iter().any(has_bare_place)
        }
        Kind::Call(Exp | Log | Sqrt | Sinh | Cosh | Tanh | Sech | Atan | Erf | Abs, args) => has_bare_place(&args[0]),
        Kind::Call(_, args) => !args.iter().all(drifts_evenly),
        _ => false,
    }
}

/// Whether the formula is a multiple of `x` plus a part without a bare `x`.
fn drifts_evenly(e: &Expr) -> bool {
    let mut varying = e.kind().children().into_iter().filter(|part| part.depends_on("x"));
    match e.kind() {
        _ if !has_bare_place(e) => true,
        Kind::Sym(_) => true,
        Kind::Add(_) | Kind::Neg(_) => varying.all(drifts_evenly),
        Kind::Mul(_) => varying.next().is_some_and(drifts_evenly) && varying.next().is_none(),
        Kind::Div(top, bottom) => drifts_evenly(top) && !bottom.depends_on("x"),
        _ => false,
    }
}

pub(super) struct Spectrum {
    /// The last harmonic that is not negligible.
    pub bandwidth: usize,
    /// The last that is not faint, or 1.
    pub strong: usize,
}

impl Spectrum {
    pub fn of(formulas: &Formulas, probes: &Probes, period: Option<f64>) -> Result<Self> {
        let (levels, phases) = (probes.levels(), &probes.phases);
        let odd = finite_rates(formulas, &levels, phases, period)?;
        let mut count = FEWEST_PHASES;
        loop {
            let [rates, diffusion] = finite_rates(formulas, &levels, &evenly(count), period)?;
            match [
                Self::resolved(&rates, phases, &odd[0], probes.noise),
                Self::resolved(&diffusion, phases, &odd[1], 0.0),
            ] {
                [Some(a), Some(b)] => {
                    return Ok(Self { bandwidth: a.bandwidth.max(b.bandwidth), strong: a.strong.max(b.strong) });
                }
                [rates, _] if count == MOST_PHASES => {
                    let (name, most) = (NAMES[usize::from(rates.is_some())], MOST_PHASES / 4);
                    let cause = format!("it has a pole, a jump or a kink, or more than {most} harmonics");
                    return Err(Error::input(format!("the {name} is not finite or not smooth in x: {cause}")));
                }
                _ => count *= 2,
            }
        }
    }

    /// The spectrum, if the samples hold all of it. `odd` has the values at the probes' `phases`.
    fn resolved(samples: &Samples, phases: &[f64], odd: &Samples, noise: f64) -> Option<Self> {
        let (count, size) = (samples.places, greatest(&samples.values));
        let spectra: Vec<Vec<Complex64>> = samples.rows().map(harmonics).collect();
        let amplitude = |n: usize| spectra.iter().map(|terms| terms[n].norm_sqr()).fold(0.0, f64::max).sqrt();
        let amplitudes: Vec<f64> = (1..count / 2).map(amplitude).collect();
        let last_above = |least: f64| amplitudes.iter().rposition(|&own| own > least).map_or(0, |index| index + 1);
        let floor = NEGLIGIBLE * size + noise;
        let bandwidth = last_above(floor);
        if bandwidth > count / 4 {
            return None;
        }
        for (terms, values) in spectra.iter().zip(odd.rows()) {
            for (phase, value) in phases.iter().zip(values) {
                let turn = Complex64::cis(TAU * phase);
                let sum = terms[..=bandwidth].iter().rev().fold(Complex64::ZERO, |sum, term| sum * turn + term);
                if (sum.re - value).abs() > floor * (20 + 4 * bandwidth) as f64 {
                    return None;
                }
            }
        }
        let significant = last_above(floor.max(SIGNIFICANT * greatest(&amplitudes)));
        Some(Self { bandwidth, strong: significant.max(1) })
    }

    /// The last harmonic that a mesh has to resolve.
    pub fn harmonics(&self) -> usize {
        self.strong.max(self.bandwidth.div_ceil(FAINT_SHARE))
    }

    pub fn phases(&self) -> Vec<f64> {
        evenly((2 * self.bandwidth + 2).next_power_of_two().max(8))
    }
}

/// The terms whose sum times `exp(2πi n phase)` has these equally spaced values as its real part.
pub(super) fn harmonics(values: &[f64]) -> Vec<Complex64> {
    let mut terms: Vec<Complex64> = values.iter().map(Complex64::from).collect();
    transform(&mut terms);
    terms.truncate(values.len() / 2);
    for (n, term) in terms.iter_mut().enumerate() {
        *term = term.conj() * if n == 0 { 1.0 } else { 2.0 } / values.len() as f64;
    }
    terms
}

/// The number of Chebyshev terms that the reaction needs between the states.
pub(super) fn terms_in_state(formulas: &Formulas, probes: &Probes) -> Result<usize> {
    /// A solution strays this fraction of the span beyond the states.
    const MARGIN: f64 = 1e-4;
    let [odd, _] = finite_rates(formulas, &probes.levels(), &probes.phases, None)?;
    let mut count = 64;
    while count <= MOST_TERMS {
        let fractions: Vec<f64> = chebyshev::points(count).iter().map(|t| t + MARGIN * (2.0 * t - 1.0)).collect();
        let [rates, _] = finite_rates(formulas, &levels(probes.states, &fractions), &probes.phases, None)?;
        let floor = NEGLIGIBLE * greatest(&rates.values) + probes.noise;
        let series: Vec<Chebyshev> = (0..rates.places).map(|place| Chebyshev::through(&rates.column(place))).collect();
        let terms = series.iter().map(|series| series.length_above(floor)).max().unwrap_or(0);
        let fits = |(fraction, values): (&f64, &[f64])| {
            let t = (fraction + MARGIN) / (1.0 + 2.0 * MARGIN);
            series.iter().zip(values).all(|(series, value)| (series.at(t) - value).abs() <= floor * count as f64)
        };
        if terms <= count * 3 / 4 && probes.fractions.iter().zip(odd.rows()).all(fits) {
            return Ok(terms);
        }
        count *= 2;
    }
    let [lower, upper] = probes.states.map(short);
    Err(Error::input(format!(
        "the reaction is not finite or not smooth between u = {lower} and {upper}: it has a pole, a jump, a kink or a very narrow peak"
    )))
}

/// The least and the greatest `D`, which has to be positive.
pub(super) fn diffusion_range(formulas: &Formulas, bandwidth: usize, period: f64) -> Result<(f64, f64)> {
    let phases = evenly((8 * bandwidth).next_power_of_two().max(16));
    let values = formulas.sites(&phases).diffusion;
    let most = values.iter().copied().fold(f64::MIN, f64::max);
    let (mut least, mut place) = (values[0], 0.0);
    if values.iter().any(|&value| value != most) {
        for dip in search::dips(&values) {
            let at = |phase: f64| Ok(formulas.sites(&[phase]).diffusion[0]);
            let bottom = search::minimum(at, phases[dip], phases[1], 1e-7)?;
            if bottom < least {
                (least, place) = (bottom, phases[dip] * period);
            }
        }
    }
    if least <= NEGLIGIBLE * most.abs() {
        let (least, place) = (short(if least.abs() <= NEGLIGIBLE * most { 0.0 } else { least }), short(place));
        return Err(Error::undefined(format!("D must be positive everywhere, but it is {least} near x = {place}")));
    }
    Ok((least, most))
}
