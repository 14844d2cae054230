//! A dense matrix in row-major order, since Markov chains are worked with row vectors and row operations.
//!
//! nalgebra stores by columns, so it holds the transpose. Each row is then a slice, which is what the SIMD matrix
//! product and GTH elimination work on.

use super::matrix_product::add_product;
use super::vector::{dot, normalize, scale, sum};
use nalgebra::DMatrix;
use std::ops::{Index, IndexMut};

#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    transpose: DMatrix<f64>,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        // Zeroed pages from the allocator cost nothing until they are written.
        Self { transpose: DMatrix::from_vec(columns, rows, vec![0.0; rows * columns]) }
    }

    pub fn identity(size: usize) -> Self {
        Self { transpose: DMatrix::identity(size, size) }
    }

    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        Self { transpose: DMatrix::from_fn(columns, rows, |column, row| entry(row, column)) }
    }

    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Self {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        Self::from_fn(rows.len(), columns, |row, column| rows[row].as_ref()[column])
    }

    pub fn to_rows(&self) -> Vec<Vec<f64>> {
        (0..self.rows()).map(|row| self.row(row).to_vec()).collect()
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.transpose.ncols()
    }

    #[inline]
    pub fn columns(&self) -> usize {
        self.transpose.nrows()
    }

    /// All entries, in row-major order.
    #[inline]
    pub fn entries(&self) -> &[f64] {
        self.transpose.data.as_slice()
    }

    #[inline]
    pub fn entries_mut(&mut self) -> &mut [f64] {
        self.transpose.data.as_mut_slice()
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries()[row * self.columns()..][..self.columns()]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        let columns = self.columns();
        &mut self.entries_mut()[row * columns..][..columns]
    }

    pub fn transposed(&self) -> Self {
        Self { transpose: self.transpose.transpose() }
    }

    pub fn row_sums(&self) -> Vec<f64> {
        (0..self.rows()).map(|row| sum(self.row(row))).collect()
    }

    /// Scales each row to a sum of 1. A row of zeros stays as it is.
    pub fn normalize_rows(&mut self) {
        for row in 0..self.rows() {
            normalize(self.row_mut(row));
        }
    }

    /// `self * right`.
    pub fn times(&self, right: &Self) -> Self {
        let mut product = Self::zeros(self.rows(), right.columns());
        right.add_vec_mat(product.entries_mut(), self.entries());
        product
    }

    /// The row vector `row * self`.
    pub fn vec_mat(&self, row: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.columns()];
        self.add_vec_mat(&mut product, row);
        product
    }

    /// `out += rows * self`, for one row vector or several laid end to end.
    pub fn add_vec_mat(&self, out: &mut [f64], rows: &[f64]) {
        add_product(out, rows, self.entries(), self.columns());
    }

    /// The column vector `self * column`.
    pub fn mat_vec(&self, column: &[f64]) -> Vec<f64> {
        (0..self.rows()).map(|row| dot(self.row(row), column)).collect()
    }

    /// `diag(weights) * self`.
    pub fn weighted_rows(&self, weights: &[f64]) -> Self {
        let mut weighted = self.clone();
        for (row, &weight) in weights.iter().enumerate() {
            scale(weighted.row_mut(row), weight);
        }
        weighted
    }

    /// The Kronecker product. Its state `i * other.rows() + j` pairs state `i` of `self` with state `j` of `other`.
    pub fn kronecker(&self, other: &Self) -> Self {
        Self { transpose: self.transpose.kronecker(&other.transpose) }
    }

    /// The principal submatrix on the given states.
    pub fn restricted(&self, states: &[usize]) -> Self {
        Self::from_fn(states.len(), states.len(), |row, column| self[(states[row], states[column])])
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries()[row * self.columns() + column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        let index = row * self.columns() + column;
        &mut self.entries_mut()[index]
    }
}
