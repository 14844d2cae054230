//! A dense matrix stored by rows, since chains are worked with row vectors and row operations.

use super::kernel::add_product;
use super::vector::{dot, scale, sum};
use std::ops::{Index, IndexMut};

#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    rows: usize,
    columns: usize,
    entries: Vec<f64>,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: vec![0.0; rows * columns] }
    }

    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |row, column| f64::from(row == column))
    }

    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        Self {
            rows,
            columns,
            entries: (0..rows * columns).map(|index| entry(index / columns, index % columns)).collect(),
        }
    }

    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Self {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        Self::from_fn(rows.len(), columns, |row, column| rows[row].as_ref()[column])
    }

    pub fn to_rows(&self) -> Vec<Vec<f64>> {
        (0..self.rows).map(|row| self.row(row).to_vec()).collect()
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    #[inline]
    pub fn entries(&self) -> &[f64] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [f64] {
        &mut self.entries
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.columns..][..self.columns]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.columns..][..self.columns]
    }

    pub fn row_sums(&self) -> Vec<f64> {
        (0..self.rows).map(|row| sum(self.row(row))).collect()
    }

    /// Scales each row to a sum of 1.
    pub fn normalize_rows(&mut self) {
        (0..self.rows).for_each(|row| _ = super::vector::normalize(self.row_mut(row)));
    }

    /// `self * right`.
    pub fn times(&self, right: &Self) -> Self {
        let mut product = Self::zeros(self.rows, right.columns);
        right.add_after(&mut product.entries, &self.entries);
        product
    }

    /// The row vector `row * self`.
    pub fn after(&self, row: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.columns];
        self.add_after(&mut product, row);
        product
    }

    /// `out += rows * self`, for one row vector or several laid end to end.
    pub fn add_after(&self, out: &mut [f64], rows: &[f64]) {
        add_product(out, rows, &self.entries, self.columns);
    }

    /// The column vector `self * column`.
    pub fn before(&self, column: &[f64]) -> Vec<f64> {
        (0..self.rows).map(|row| dot(self.row(row), column)).collect()
    }

    /// `diag(weights) * self`.
    pub fn weighted_rows(&self, weights: &[f64]) -> Self {
        let mut weighted = self.clone();
        weights.iter().enumerate().for_each(|(row, &weight)| scale(weighted.row_mut(row), weight));
        weighted
    }

    /// The Kronecker product. Its state `i * other.rows() + j` pairs state `i` of `self` with state `j` of `other`.
    pub fn kronecker(&self, other: &Self) -> Self {
        Self::from_fn(self.rows * other.rows, self.columns * other.columns, |row, column| {
            self[(row / other.rows, column / other.columns)] * other[(row % other.rows, column % other.columns)]
        })
    }

    /// The square part on the given states.
    pub fn restricted(&self, states: &[usize]) -> Self {
        Self::from_fn(states.len(), states.len(), |row, column| self[(states[row], states[column])])
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries[row * self.columns + column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.entries[row * self.columns + column]
    }
}
