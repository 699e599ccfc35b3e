//! Solves `(stiffness + diagonal) x = b` on a row of elements, with `x = 0` at both ends.
//!
//! Each vector lane holds a system with its own diagonal. The elimination carries row sums in place of diagonal
//! entries, as Grassmann, Taksar and Heyman do for Markov chains. On a fine mesh the stiffness is a million times
//! the diagonal, and adding the two would round away digits that extrapolation in time depends on.

use pulp::Simd;

use super::grid::Grid;

/// The highest degree of element that the elimination is compiled for.
pub(super) const MAX_DEGREE: usize = 16;

/// A diagonal entry so large that it holds its node at zero.
const CLAMP: f64 = 1e60;

/// Runs a closure marked `#[inline(always)]` with the instructions of `simd` switched on.
///
/// The bound makes the closure an `FnOnce`. Any other kind is called through a shim, which is compiled without them.
#[inline(always)]
pub(super) fn vectorized<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}

/// Calls a method whose last generic argument is the number of nodes in an element.
macro_rules! with_size {
    ($degree:expr, $self:ident.$method:ident $arguments:tt) => {
        with_size!($degree, $self.$method $arguments, 1 2 4 6 8 10 12 14 16)
    };
    ($degree:expr, $self:ident.$method:ident $arguments:tt, $($each:literal)*) => {
        match $degree {
            $($each => vectorized($self.simd, #[inline(always)] || $self.$method::<{ $each + 1 }> $arguments),)*
            _ => unreachable!("a resolution has degree 1 or an even degree up to MAX_DEGREE"),
        }
    };
}

/// The factors `L D Lᵀ` of a symmetric matrix, found without pivoting.
pub(super) struct Band<S: Simd> {
    simd: S,
    degree: usize,
    /// For each node, the negated column of `L` down to the end of its element.
    multipliers: Vec<S::f64s>,
    inverse_pivots: Vec<S::f64s>,
}

impl<S: Simd> Band<S> {
    pub fn new(simd: S) -> Self {
        Self { simd, degree: 1, multipliers: Vec::new(), inverse_pivots: Vec::new() }
    }

    /// Factors the matrix on the elements from `first` on. `diagonal` has an entry for each of their nodes.
    pub fn factor(&mut self, grid: &Grid, first: i64, diagonal: &[S::f64s]) {
        let zero = self.simd.splat_f64s(0.0);
        self.degree = grid.degree;
        self.inverse_pivots.resize(diagonal.len() - 1, zero);
        self.multipliers.resize((diagonal.len() - 1) * (grid.degree + 1) / 2, zero);
        with_size!(self.degree, self.eliminate(grid, first, diagonal));
    }

    /// Overwrites the right-hand side with the solution.
    pub fn solve(&self, x: &mut [S::f64s]) {
        with_size!(self.degree, self.substitute(x));
    }

    #[inline(always)]
    fn eliminate<const N: usize>(&mut self, grid: &Grid, first: i64, diagonal: &[S::f64s]) {
        let simd = self.simd;
        let zero = simd.splat_f64s(0.0);
        let mut rows = [[zero; N]; N];
        let mut sums = [simd.splat_f64s(CLAMP); N];
        let factors =
            self.multipliers.chunks_exact_mut(N * (N - 1) / 2).zip(self.inverse_pivots.chunks_exact_mut(N - 1));
        for (((multipliers, inverses), diagonal), matrix) in
            factors.zip(diagonal[1..].chunks_exact(N - 1)).zip(grid.stiffness_from(first))
        {
            let matrix = &matrix[..N * N];
            sums[0] = sums[N - 1];
            sums[1..].copy_from_slice(diagonal);
            for i in 0..N {
                for j in i + 1..N {
                    rows[i][j] = simd.splat_f64s(-matrix[i * N + j]);
                }
            }
            for k in 0..N - 1 {
                let row = rows[k];
                let pivot =
                    simd.add_f64s(sums[k], row[k + 1..].iter().rfold(zero, |sum, &entry| simd.add_f64s(sum, entry)));
                inverses[k] = simd.div_f64s(simd.splat_f64s(1.0), pivot);
                for i in k + 1..N {
                    let multiplier = simd.mul_f64s(row[i], inverses[k]);
                    multipliers[packed::<N>(k, i)] = multiplier;
                    sums[i] = simd.mul_add_e_f64s(multiplier, sums[k], sums[i]);
                    for j in i + 1..N {
                        rows[i][j] = simd.mul_add_e_f64s(multiplier, row[j], rows[i][j]);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn substitute<const N: usize>(&self, x: &mut [S::f64s]) {
        let simd = self.simd;
        let zero = simd.splat_f64s(0.0);
        let blocks = self.multipliers.chunks_exact(N * (N - 1) / 2);
        let mut local = [zero; N];
        for (multipliers, x) in blocks.clone().zip(x[1..].chunks_exact_mut(N - 1)) {
            local[0] = local[N - 1];
            local[1..].copy_from_slice(x);
            for k in 0..N - 1 {
                for i in k + 1..N {
                    local[i] = simd.mul_add_e_f64s(multipliers[packed::<N>(k, i)], local[k], local[i]);
                }
            }
            x.copy_from_slice(&local[1..]);
        }
        let last = x.len() - 1;
        (x[0], x[last], local[0]) = (zero, zero, zero);
        let elements = blocks.zip(self.inverse_pivots.chunks_exact(N - 1)).zip(x[..last].chunks_exact_mut(N - 1));
        for ((multipliers, inverses), x) in elements.rev() {
            local[N - 1] = local[0];
            for k in (0..N - 1).rev() {
                let mut sum = simd.mul_f64s(x[k], inverses[k]);
                for i in (k + 1..N).rev() {
                    sum = simd.mul_add_e_f64s(multipliers[packed::<N>(k, i)], local[i], sum);
                }
                (local[k], x[k]) = (sum, sum);
            }
        }
        x[0] = zero;
    }
}

impl Band<pulp::Scalar> {
    pub fn scalar() -> Self {
        Self::new(pulp::Scalar::new())
    }

    /// By Sylvester's law of inertia, the number of negative pivots.
    pub fn negative_eigenvalues(&self) -> usize {
        self.inverse_pivots.iter().filter(|&&inverse| inverse < 0.0).count()
    }
}

/// Where entry `(k, i)` of a strict upper triangle lies when its rows are stored end to end.
const fn packed<const N: usize>(k: usize, i: usize) -> usize {
    k * (2 * N - k - 1) / 2 + i - k - 1
}
