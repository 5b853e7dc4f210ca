//! Approximate inverses, for use as preconditioners.

/// Replaces a square matrix, stored row by row, by its inverse in floating point. False if it is singular.
///
/// Gauss-Jordan elimination with partial pivoting; `pivots` has an entry for each row.
#[inline(always)]
pub(crate) fn invert(matrix: &mut [f64], pivots: &mut [usize]) -> bool {
    let n = pivots.len();
    for step in 0..n {
        let size = |row: usize| matrix[row * n + step].abs();
        pivots[step] = (step + 1..n).fold(step, |best, row| if size(row) > size(best) { row } else { best });
        (0..n).for_each(|column| matrix.swap(step * n + column, pivots[step] * n + column));
        let (above, rest) = matrix.split_at_mut(step * n);
        let (pivot, below) = rest.split_at_mut(n);
        let inverse = 1.0 / std::mem::replace(&mut pivot[step], 1.0);
        pivot.iter_mut().for_each(|entry| *entry *= inverse);
        for row in above.chunks_exact_mut(n).chain(below.chunks_exact_mut(n)) {
            let factor = -std::mem::take(&mut row[step]);
            for (entry, pivot) in row.iter_mut().zip(&*pivot) {
                *entry = factor.mul_add(*pivot, *entry);
            }
        }
    }
    for step in (0..n).rev() {
        matrix.chunks_exact_mut(n).for_each(|row| row.swap(step, pivots[step]));
    }
    matrix.iter().all(|entry| entry.is_finite())
}

#[cfg(test)]
mod tests {
    use super::invert;

    #[test]
    fn inverts_with_pivoting_and_notices_singularity() {
        let mut matrix = [0.0, 2.0, 0.0, 0.0, 1.0, 4.0, 8.0, 0.0, 0.0];
        assert!(invert(&mut matrix, &mut [0; 3]));
        assert_eq!(matrix, [0.0, 0.0, 0.125, 0.5, 0.0, 0.0, -0.125, 0.25, 0.0]);
        assert!(!invert(&mut [1.0, 2.0, 2.0, 4.0], &mut [0; 2]));
    }
}
