//! Solves `(stiffness + diagonal) x = b` on a row of elements, with `x = 0` at both ends.
//!
//! Each vector lane holds a system with its own diagonal. The elimination carries row sums in place of diagonal
//! entries, as Grassmann, Taksar and Heyman do for Markov chains. On a fine mesh the stiffness is a million times
//! the diagonal, and adding the two would round away digits that extrapolation in time depends on.

use pulp::Simd;

use super::grid::{Grid, with_size};

/// A diagonal entry so large that it holds its node at zero.
const CLAMP: f64 = 1e60;

/// Runs a closure marked `#[inline(always)]` with the instructions of `simd` switched on.
///
/// The bound makes the closure an `FnOnce`. Any other kind is called through a shim, which is compiled without them.
#[inline(always)]
pub(super) fn vectorized<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}

/// Repeats `body` for each `k` below `count`, written out. The triangular loops within then have constant bounds, so
/// that the compiler unrolls them and keeps an element in registers.
macro_rules! unrolled {
    ($k:ident < $count:expr, $body:block) => {
        unrolled!($k < $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($k:ident < $count:expr, $body:block, $($each:literal)*) => {
        $(if let Some($k) = (0..$count).nth($each) $body)*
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
        with_size!(
            self.degree,
            N,
            vectorized(
                self.simd,
                #[inline(always)]
                || self.eliminate::<N>(grid, first, diagonal)
            )
        );
    }

    /// Overwrites the right-hand side with the solution.
    pub fn solve(&self, x: &mut [S::f64s]) {
        with_size!(
            self.degree,
            N,
            vectorized(
                self.simd,
                #[inline(always)]
                || self.substitute::<N>(x)
            )
        );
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
            unrolled!(k < N - 1, { sums[k + 1] = diagonal[k] });
            unrolled!(k < N - 1, {
                // Row k, with its signs changed, less what the rows above take from it.
                let mut row = [zero; N];
                for j in k + 1..N {
                    row[j] = simd.splat_f64s(-matrix[k * N + j]);
                }
                for above in 0..k {
                    let entry = rows[above][k];
                    sums[k] = simd.mul_add_e_f64s(multipliers[packed::<N>(above, k)], sums[above], sums[k]);
                    for j in k + 1..N {
                        row[j] = simd.mul_add_e_f64s(entry, multipliers[packed::<N>(above, j)], row[j]);
                    }
                }
                let mut halves = [sums[k], zero];
                for j in k + 1..N {
                    halves[j % 2] = simd.add_f64s(halves[j % 2], row[j]);
                }
                inverses[k] = simd.div_f64s(simd.splat_f64s(1.0), simd.add_f64s(halves[0], halves[1]));
                for j in k + 1..N {
                    (rows[k][j], multipliers[packed::<N>(k, j)]) = (row[j], simd.mul_f64s(row[j], inverses[k]));
                }
                sums[N - 1] = simd.mul_add_e_f64s(multipliers[packed::<N>(k, N - 1)], sums[k], sums[N - 1]);
            });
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
            unrolled!(k < N - 1, { local[k + 1] = x[k] });
            unrolled!(k < N - 1, {
                for i in k + 1..N {
                    local[i] = simd.mul_add_e_f64s(multipliers[packed::<N>(k, i)], local[k], local[i]);
                }
                x[k] = local[k + 1];
            });
        }
        let last = x.len() - 1;
        (x[0], x[last], local[0]) = (zero, zero, zero);
        let elements = blocks.zip(self.inverse_pivots.chunks_exact(N - 1)).zip(x[..last].chunks_exact_mut(N - 1));
        for ((multipliers, inverses), x) in elements.rev() {
            local[N - 1] = local[0];
            unrolled!(back < N - 1, {
                let k = N - 2 - back;
                let mut sum = simd.mul_f64s(x[k], inverses[k]);
                for i in (k + 1..N).rev() {
                    sum = simd.mul_add_e_f64s(multipliers[packed::<N>(k, i)], local[i], sum);
                }
                (local[k], x[k]) = (sum, sum);
            });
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
