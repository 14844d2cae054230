//! General linear algebra by nalgebra: LU factorization with partial pivoting, and least squares by QR factorization.
//!
//! Both subtract, so their errors are small only relative to the largest entries. Probabilities that must keep their
//! relative accuracy come from `gth` instead.

use super::Matrix;
use nalgebra::{ComplexField, DMatrix, DVector};

/// The row sums of the inverse of `diag(diagonal) - off_diagonal`, or `None` unless that is a nonsingular M-matrix.
///
/// Given that `off_diagonal` is non-negative, it is such a matrix exactly when those sums are all positive.
pub fn m_matrix_row_sums(off_diagonal: &Matrix, diagonal: &[f64]) -> Option<Vec<f64>> {
    let size = diagonal.len();
    if !diagonal.iter().all(|&entry| entry > 0.0) {
        return None;
    }
    // Rows are scaled to a diagonal of 1, so that rates of unlike sizes do not choose the pivots.
    let matrix = DMatrix::from_fn(size, size, |row, column| {
        f64::from(row == column) - off_diagonal[(row, column)] / diagonal[row]
    });
    let sums = matrix.lu().solve(&DVector::from_fn(size, |row, _| 1.0 / diagonal[row]))?;
    sums.iter().all(|&sum| sum > 0.0 && sum.is_finite()).then(|| sums.as_slice().to_vec())
}

/// Solves `x * matrix = right` for the row vector `x`. Returns `None` if the matrix is singular.
pub fn solve_row<T: ComplexField + Copy>(matrix: impl Fn(usize, usize) -> T, right: &[T]) -> Option<Vec<T>> {
    if let [only] = right {
        return Some(vec![*only / matrix(0, 0)]);
    }
    let transpose = DMatrix::from_fn(right.len(), right.len(), |column, row| matrix(row, column));
    Some(transpose.lu().solve(&DVector::from_column_slice(right))?.as_slice().to_vec())
}

/// The coefficients of the linear combination of `columns` nearest to `right`, or `None` if they are dependent.
pub fn least_squares(columns: &[Vec<f64>], right: &[f64]) -> Option<Vec<f64>> {
    let factors = DMatrix::from_fn(right.len(), columns.len(), |row, column| columns[column][row]).qr();
    let mut rotated = DVector::from_column_slice(right);
    factors.q_tr_mul(&mut rotated);
    let coefficients = factors.r().solve_upper_triangular(&rotated.rows(0, columns.len()))?;
    Some(coefficients.as_slice().to_vec())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_m_matrix_is_told_from_its_neighbours() {
        let off_diagonal = Matrix::from_rows(&[[0.0, 2.0], [3.0, 0.0]]);
        let sums = m_matrix_row_sums(&off_diagonal, &[4.0, 2.0]).unwrap();
        assert!((sums[0] - 2.0).abs() < 1e-14 && (sums[1] - 3.5).abs() < 1e-14, "{sums:?}");
        assert!(
            [[3.0, 2.0], [2.9, 2.0], [-4.0, -2.0]]
                .iter()
                .all(|diagonal| m_matrix_row_sums(&off_diagonal, diagonal).is_none())
        );
    }

    #[test]
    fn a_line_is_fitted_to_three_points() {
        let line = least_squares(&[vec![1.0; 3], vec![0.0, 1.0, 2.0]], &[0.0, 2.0, 1.0]).unwrap();
        assert!(line.iter().all(|value| (value - 0.5).abs() < 1e-14), "{line:?}");
    }
}
