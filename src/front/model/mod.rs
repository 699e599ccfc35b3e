//! The medium: what varies in space, and in what shape.
//!
//! The equation is `u_t = (D u_x)_x - k (u - u1)(u - u2)(u - u3)`. One parameter gains `A s(x/L)`, where the shape `s`
//! has period 1. `T` is the type of a coefficient: exact for the theory, `f64` for the PDE.

mod fourier;
mod polynomial;
mod reaction;

use std::collections::BTreeSet;

pub(crate) use polynomial::coefficients;
pub(crate) use reaction::Reaction;

use crate::error::Remedy;
use crate::expr::{Definitions, Expr, Name, Scope, parse};
use crate::{Error, Result};

/// The model's parameters, and the defaults of those that have one.
pub(crate) const PARAMETERS: [(&str, Option<i64>); 7] =
    [("u1", Some(0)), ("u2", None), ("u3", Some(1)), ("k", Some(1)), ("D", Some(1)), ("A", None), ("L", None)];

/// What the heterogeneity changes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Variation<T = f64> {
    /// The lower stable state.
    U1,
    /// The excitation threshold.
    U2,
    /// The upper stable state.
    U3,
    /// The reaction coefficient.
    K,
    /// The diffusion coefficient.
    D,
    /// The reaction gains `A s(x/L) p(u)`. These are the coefficients of `p`, constant term first.
    Kappa(Vec<T>),
}

/// The profile `s` of the heterogeneity over one period.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape<T = f64> {
    /// `sin 2πx`.
    Sine,
    /// The sign of the sine.
    Square,
    /// The triangle wave with the sine's zeros and peaks.
    Triangle,
    /// A finite Fourier sum with zero mean. Entry `n - 1` holds the coefficients of `sin 2πnx` and `cos 2πnx`.
    Fourier(Vec<(T, T)>),
}

impl<T> Variation<T> {
    pub(crate) fn try_map<U>(&self, f: impl FnMut(&T) -> Result<U>) -> Result<Variation<U>> {
        Ok(match self {
            Self::U1 => Variation::U1,
            Self::U2 => Variation::U2,
            Self::U3 => Variation::U3,
            Self::K => Variation::K,
            Self::D => Variation::D,
            Self::Kappa(coefficients) => Variation::Kappa(coefficients.iter().map(f).collect::<Result<_>>()?),
        })
    }
}

impl<T> Shape<T> {
    pub(crate) fn try_map<U>(&self, mut f: impl FnMut(&T) -> Result<U>) -> Result<Shape<U>> {
        Ok(match self {
            Self::Sine => Shape::Sine,
            Self::Square => Shape::Square,
            Self::Triangle => Shape::Triangle,
            Self::Fourier(terms) => {
                Shape::Fourier(terms.iter().map(|(sin, cos)| Ok((f(sin)?, f(cos)?))).collect::<Result<_>>()?)
            }
        })
    }
}

/// What varies and in what shape, with exact coefficients. The values of the parameters are given separately.
///
/// The default is the homogeneous medium, which has only `c`, `K_c` and `width`.
///
/// ```
/// use frontproof::model::Model;
///
/// let rectangular = Model::varying("u2")?.with_shape("square")?;
/// let custom = Model::with_kappa("u^2 (1 - u)")?.with_shape("sin(2 pi x) + cos(4 pi x)/3")?;
/// assert!(Model::with_kappa("sin(u)").is_err());
/// # Ok::<(), frontproof::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(crate) variation: Option<Variation<Expr>>,
    pub(crate) shape: Shape<Expr>,
    /// A user's own, which takes the place of all else.
    pub(crate) reaction: Option<Box<Reaction>>,
}

impl Default for Model {
    fn default() -> Self {
        Self { variation: None, shape: Shape::Sine, reaction: None }
    }
}

impl Model {
    /// A sinusoidal variation of `u1`, `u2`, `u3`, `k` or `D`.
    pub fn varying(parameter: &str) -> Result<Self> {
        let variation = match parameter.trim().replace(['_', '{', '}'], "").as_str() {
            "u1" => Variation::U1,
            "u2" => Variation::U2,
            "u3" => Variation::U3,
            "k" => Variation::K,
            "D" => Variation::D,
            _ => return Err(Error::input(format!("`{parameter}` cannot vary")).help("choose u1, u2, u3, k or D")),
        };
        Ok(Self { variation: Some(variation), ..Self::default() })
    }

    /// A reaction that gains `A sin(2πx/L)` times a polynomial in `u`, whose coefficients may name parameters.
    pub fn with_kappa(polynomial: &str) -> Result<Self> {
        let read = || coefficients(&parse(polynomial, &scope())?.value, "u");
        let coefficients = read().map_err(|error| error.within("kappa", polynomial))?;
        if coefficients.iter().any(|coefficient| coefficient.depends_on("x")) {
            return Err(
                Error::input("kappa is a polynomial in `u` alone").help("the shape gives the dependence on `x`")
            );
        }
        Ok(Self { variation: Some(Variation::Kappa(coefficients)), ..Self::default() })
    }

    /// The equation `u_t = (D u_x)_x + R`, for a formula `R` in `u`, `x` and parameters that has the period `L` in `x`.
    ///
    /// Its quantities are `c`, `K_c`, `c_proj`, `c_pde` and `A_crit_pde`, each with an estimate of its error.
    ///
    /// ```
    /// use frontproof::model::Model;
    /// use frontproof::quantity::{Accuracy, evaluate};
    ///
    /// let model = Model::with_reaction("(1 - u^2)(u + 1/4)")?.with_diffusion("2")?.with_states("-1,1")?;
    /// assert!((evaluate("c", &model, &[], Accuracy::default())?.to_f64() - 0.5).abs() < 1e-12);
    /// # Ok::<(), frontproof::Error>(())
    /// ```
    pub fn with_reaction(reaction: &str) -> Result<Self> {
        Self::with_reaction_in(reaction, Scope::default(), Definitions::default())
    }

    /// The same, with names that the formulas may use.
    pub(crate) fn with_reaction_in(reaction: &str, scope: Scope, definitions: Definitions) -> Result<Self> {
        Ok(Self { reaction: Some(Box::new(Reaction::read(reaction, scope, definitions)?)), ..Self::default() })
    }

    /// Sets `D`, a formula in `x` and parameters, beside a reaction of one's own. The default is 1.
    pub fn with_diffusion(mut self, diffusion: &str) -> Result<Self> {
        self.own_reaction("a diffusion")?.set_diffusion(diffusion)?;
        Ok(self)
    }

    /// Sets the two stable states of a reaction of one's own, roughly. The default is `0,1`.
    pub fn with_states(mut self, states: &str) -> Result<Self> {
        self.own_reaction("a pair of states")?.set_states(states)?;
        Ok(self)
    }

    fn own_reaction(&mut self, what: &str) -> Result<&mut Reaction> {
        self.reaction.as_deref_mut().ok_or_else(|| Error::input(format!("{what} goes with a reaction of your own")))
    }

    /// Sets the shape: `sine`, `square`, `triangle`, or a finite Fourier sum in `x` with period 1 and mean 0.
    pub fn with_shape(mut self, shape: &str) -> Result<Self> {
        const NAMES: [&str; 3] = ["sine", "square", "triangle"];
        if self.reaction.is_some() {
            return Err(Error::input("a reaction of your own takes no shape: its formula gives the dependence on `x`"));
        }
        let word = shape.trim().to_lowercase();
        self.shape = match word.as_str() {
            "sine" => Shape::Sine,
            "square" => Shape::Square,
            "triangle" => Shape::Triangle,
            _ if word.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
                let error = Error::input(format!("there is no shape `{shape}`"));
                let error = error.help("choose sine, square, triangle or a sum such as `sin(2 pi x) + cos(4 pi x)/3`");
                return Err(error.suggest(&word, NAMES));
            }
            _ => parse(shape, &scope())
                .and_then(|sum| fourier::shape(&sum.value))
                .map_err(|e| e.within("shape", shape))?,
        };
        Ok(self)
    }

    pub(crate) fn variation(&self) -> Result<&Variation<Expr>> {
        let missing = || {
            Error::input("nothing varies in this medium")
                .help("choose a parameter that varies, or a polynomial kappa")
                .remedied_by(Remedy::VaryMedium)
        };
        self.variation.as_ref().ok_or_else(missing)
    }

    /// The symbols in the coefficients of kappa and of the shape.
    pub(crate) fn symbols(&self) -> BTreeSet<Name> {
        let mut symbols = BTreeSet::new();
        if let Some(Variation::Kappa(coefficients)) = &self.variation {
            symbols.extend(coefficients.iter().flat_map(Expr::symbols));
        }
        if let Shape::Fourier(terms) = &self.shape {
            symbols.extend(terms.iter().flat_map(|(sin, cos)| [sin, cos]).flat_map(Expr::symbols));
        }
        symbols
    }
}

fn scope() -> Scope {
    Scope::with_symbols(PARAMETERS.iter().map(|(name, _)| *name).chain(["u", "x"]))
}
