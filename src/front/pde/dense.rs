//! Small dense linear systems.

/// Overwrites `side` with the solution, by elimination with row pivoting. `None` if the matrix is singular.
pub(super) fn solve(matrix: &mut [f64], side: &mut [f64]) -> Option<()> {
    let size = side.len();
    for pivot in 0..size {
        let height = |row: &usize| matrix[row * size + pivot].abs();
        let best = (pivot..size).max_by(|a, b| height(a).total_cmp(&height(b)))?;
        for column in pivot..size {
            matrix.swap(pivot * size + column, best * size + column);
        }
        side.swap(pivot, best);
        let (upper, lower) = matrix.split_at_mut((pivot + 1) * size);
        let top = &upper[pivot * size + pivot..];
        for (below, row) in lower.chunks_exact_mut(size).enumerate() {
            let multiplier = row[pivot] / top[0];
            row[pivot..].iter_mut().zip(top).for_each(|(entry, above)| *entry -= multiplier * above);
            side[pivot + 1 + below] -= multiplier * side[pivot];
        }
    }
    for i in (0..size).rev() {
        let row = &matrix[i * size..][..size];
        let known: f64 = row[i + 1..].iter().zip(&side[i + 1..]).map(|(entry, value)| entry * value).sum();
        side[i] = (side[i] - known) / row[i];
    }
    side.iter().all(|value| value.is_finite()).then_some(())
}
