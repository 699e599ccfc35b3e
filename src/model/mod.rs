//! The medium: what varies in space, and in what shape.
//!
//! The equation is `u_t = (D u_x)_x - k (u - u1)(u - u2)(u - u3)`. One parameter gains `A s(x/L)`, where the shape `s`
//! has period 1. `T` is the type of a coefficient: exact for the theory, `f64` for the PDE.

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
