//! `u_t = (D u_x)_x + R(u, x)` as the solvers see it.
//!
//! Its units are those in which the rest states lie near 0 and 1, and the front is about as wide and as fast as that
//! of `u_t = u_xx - u (u - a)(u - 1)`. A *phase* is a place counted in periods.

use std::sync::Arc;

use super::formula::Formulas;
use super::medium::Medium;
use super::sites::Sites;
use super::standard::Standard;
use crate::front::model::Shape;

/// What 1 stands for in the caller's units, and what `u = 0` does.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    pub length: f64,
    pub time: f64,
    pub lower: f64,
    pub span: f64,
}

impl Units {
    pub fn speed(&self) -> f64 {
        self.length / self.time
    }
}

/// How the medium fails to be smooth, twice in each period.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Corners {
    None,
    /// At the phases 0 and 1/2. It is constant in between.
    Jumps,
    /// At the phases 1/4 and 3/4.
    Kinks,
}

#[derive(Clone)]
pub(super) enum Law {
    Cubic(Standard),
    Formulas(Arc<Formulas>),
}

/// Where the search for a rest state begins.
#[derive(Clone)]
pub(super) struct Start {
    pub level: f64,
    /// Whether that level is the rest state itself.
    pub is_exact: bool,
    pub name: String,
}

#[derive(Clone)]
pub(crate) struct Equation {
    pub(super) law: Law,
    pub units: Units,
    pub period: f64,
    /// The lower and the upper one.
    pub(super) starts: [Start; 2],
    /// The speed that the front would have without the heterogeneity, or a guess at it with the right sign.
    pub typical_speed: f64,
    /// How far rounding can move that speed.
    pub(super) speed_rounding: f64,
    /// How many times steeper than the standard front a solution can be.
    pub(super) steepness: f64,
    /// The highest harmonic that a mesh has to resolve. Corners lie on faces.
    pub(super) harmonics: usize,
    /// The same without the faint harmonics.
    pub(super) strong_harmonics: usize,
    pub(super) corners: Corners,
    /// The least and the greatest `D`.
    pub(super) diffusion_range: (f64, f64),
    /// About how much the coefficients of the reaction change over a period.
    pub(super) swing: f64,
    /// Whether the two rest states have the same mean energy. A moving front dissipates energy, so none can move.
    pub(super) is_balanced: bool,
}

impl Equation {
    pub fn of(medium: &Medium) -> Self {
        Self::cubic(Standard::of(medium))
    }

    pub(super) fn cubic(standard: Standard) -> Self {
        let start =
            |level, name: &str| Start { level, is_exact: standard.forcing_vanishes_at(level), name: name.into() };
        Self {
            units: standard.units,
            period: standard.period,
            starts: [start(0.0, "u1"), start(1.0, "u3")],
            typical_speed: standard.homogeneous_speed(),
            speed_rounding: standard.speed_rounding,
            steepness: standard.steepness(),
            harmonics: standard.harmonics(),
            strong_harmonics: standard.harmonics(),
            corners: match standard.shape {
                Shape::Square => Corners::Jumps,
                Shape::Triangle => Corners::Kinks,
                _ => Corners::None,
            },
            diffusion_range: standard.diffusion_range(),
            swing: (standard.amplitude * (standard.extremes.1 - standard.extremes.0)).abs(),
            is_balanced: standard.is_balanced(),
            law: Law::Cubic(standard),
        }
    }

    /// The phase of a jump or a kink, if there are any. The next one lies half a period on.
    pub(super) fn corner_phase(&self) -> Option<f64> {
        match self.corners {
            Corners::None => None,
            Corners::Jumps => Some(0.0),
            Corners::Kinks => Some(0.25),
        }
    }

    pub(super) fn diffusion_varies(&self) -> bool {
        self.diffusion_range.0 != self.diffusion_range.1
    }

    pub(super) fn is_polynomial(&self) -> bool {
        match &self.law {
            Law::Cubic(_) => true,
            Law::Formulas(formulas) => formulas.is_polynomial(),
        }
    }

    pub(super) fn sites(&self, phases: &[f64]) -> Sites {
        match &self.law {
            Law::Cubic(standard) => standard.sites(phases),
            Law::Formulas(formulas) => formulas.sites(phases),
        }
    }
}
