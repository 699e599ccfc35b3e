//! A function of one variable that only the oracle can evaluate, as Chebyshev series on the pieces that are visited.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rug::Rational;

use super::Oracle;
use crate::expr::Expr;
use crate::front::pde::chebyshev::{self, Chebyshev};

const POINTS: usize = 16;
/// Each level has pieces a quarter as long. Where the shortest does not do, the oracle is asked.
const LEVELS: i32 = 8;
/// A series fits if its last terms are below this fraction of its greatest value.
const FIT: f64 = 1e-15;

/// By level and index. `None` where no series fits.
type Pieces = BTreeMap<(i32, i64), Option<Chebyshev>>;

fn length(level: i32) -> f64 {
    0.5 / f64::from(1 << (2 * level))
}

pub(super) struct Tabulated {
    formula: Expr,
    variable: &'static str,
    oracle: Oracle,
    /// Whether this is the formula's derivative, which only steers iterations and needs fewer digits.
    is_slope: bool,
    pieces: Mutex<Pieces>,
}

impl Tabulated {
    pub fn new(formula: Expr, variable: &'static str, oracle: Oracle) -> Self {
        Self { formula, variable, oracle, is_slope: false, pieces: Mutex::default() }
    }

    pub fn slope(&self) -> Self {
        Self { is_slope: true, ..Self::new(self.formula.clone(), self.variable, self.oracle) }
    }

    pub fn at(&self, x: f64) -> f64 {
        let mut value = [0.0];
        self.at_each(&[x], &mut value);
        value[0]
    }

    pub fn at_each(&self, xs: &[f64], out: &mut [f64]) {
        let mut pieces = self.pieces.lock().unwrap_or_else(PoisonError::into_inner);
        let mut done = 0;
        while done < out.len() {
            let Some(key) = self.piece_at(&mut pieces, xs[done]) else {
                out[done] = self.without_series(xs[done]);
                done += 1;
                continue;
            };
            // Neighbouring points mostly share a piece.
            let (scale, start) = (length(key.0).recip(), key.1 as f64);
            let within = xs[done..out.len()].iter().map(|x| x * scale - start).take_while(|t| (0.0..=1.0).contains(t));
            for (series, t) in pieces[&key].iter().cycle().zip(within) {
                out[done] = series.at(t);
                done += 1;
            }
        }
    }

    /// The longest piece around `x` that a series fits.
    fn piece_at(&self, pieces: &mut Pieces, x: f64) -> Option<(i32, i64)> {
        if x.is_nan() || x.abs() > 1e9 {
            return None;
        }
        let mut keys = (0..LEVELS).map(|level| (level, (x / length(level)).floor() as i64));
        keys.find(|&key| pieces.entry(key).or_insert_with(|| self.fit(key.1 as f64, length(key.0))).is_some())
    }

    fn fit(&self, index: f64, length: f64) -> Option<Chebyshev> {
        let values: Vec<f64> = chebyshev::points(POINTS).iter().map(|t| self.exact((index + t) * length)).collect();
        if values.iter().all(|value| value.is_nan()) {
            return Some(Chebyshev(vec![f64::NAN]));
        }
        let series = Chebyshev::through(&values);
        // The points themselves are rounded, which shows in proportion to the slope.
        let noise = values.iter().fold(0.0, |most: f64, value| most.max(value.abs())) + (index * series.0[1]).abs();
        if series.length_above(FIT * noise) >= POINTS - 2 {
            return None;
        }
        Some(if self.is_slope { series.derivative(length) } else { series })
    }

    fn without_series(&self, x: f64) -> f64 {
        let step = 1e-8 * x.abs().max(1.0);
        if self.is_slope { (self.exact(x + step) - self.exact(x - step)) / (2.0 * step) } else { self.exact(x) }
    }

    fn exact(&self, x: f64) -> f64 {
        Rational::from_f64(x).map_or(f64::NAN, |x| (self.oracle)(&self.formula.with(self.variable, &Expr::num(x))))
    }
}
