//! A square sparse matrix of non-negative entries, in compressed sparse row (CSR) form. It is built row by row.

use super::Matrix;
use super::quad::Quad;
use std::ops::Range;

#[derive(Debug, Clone, Default)]
pub struct Sparse {
    /// Where each row ends in `columns` and `values`.
    ends: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Sparse {
    #[cfg(test)]
    pub fn from_dense(matrix: &Matrix) -> Self {
        let mut sparse = Self::default();
        (0..matrix.rows()).for_each(|row| sparse.push_row(matrix.row(row).iter().copied().enumerate()));
        sparse
    }

    /// Adds an entry to the current row, which the next [`Self::push_row`] ends.
    #[inline]
    pub fn push(&mut self, column: usize, value: f64) {
        self.columns.push(column as u32);
        self.values.push(value);
    }

    /// Adds the positive ones of these (column, value) pairs to the current row, and ends it.
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (column, value) in entries.into_iter().filter(|&(_, value)| value > 0.0) {
            self.push(column, value);
        }
        self.ends.push(self.values.len());
    }

    pub fn size(&self) -> usize {
        self.ends.len()
    }

    /// The number of stored entries.
    pub fn entries(&self) -> usize {
        self.values.len()
    }

    #[inline(always)]
    fn range_of(&self, row: usize) -> Range<usize> {
        let start = row.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        start..self.ends[row]
    }

    /// The (column, value) pairs of a row.
    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let range = self.range_of(row);
        self.columns[range.clone()].iter().zip(&self.values[range]).map(|(&column, &value)| (column as usize, value))
    }

    #[inline]
    pub fn columns(&self, row: usize) -> &[u32] {
        &self.columns[self.range_of(row)]
    }

    /// `self * right`, where `right` has a multiple of four columns.
    #[inline(never)]
    pub fn times(&self, right: &Matrix) -> Matrix {
        let mut product = Matrix::zeros(self.size(), right.columns());
        let chunks = right.columns() / 4;
        let (right, _) = right.entries().as_chunks();
        for row in 0..self.size() {
            let (product_row, _) = product.row_mut(row).as_chunks_mut();
            for (chunk, out) in product_row.iter_mut().enumerate() {
                let mut sum = Quad::all(0.0);
                for (column, value) in self.row(row) {
                    sum = sum.plus(value, &right[column * chunks + chunk]);
                }
                *out = sum.values();
            }
        }
        product
    }

    /// `out += row * self`.
    #[inline(never)]
    pub fn add_vec_mat(&self, out: &mut [f64], row: &[f64]) {
        for (from, &mass) in row.iter().enumerate() {
            self.row(from).for_each(|(to, value)| out[to] += mass * value);
        }
    }

    /// The transpose, by a counting sort of the entries on their columns.
    pub fn transposed(&self) -> Self {
        let mut next_free = vec![0; self.size() + 1];
        for &column in &self.columns {
            next_free[column as usize + 1] += 1;
        }
        for row in 0..self.size() {
            next_free[row + 1] += next_free[row];
        }
        let ends = next_free[1..].to_vec();
        let mut columns = vec![0; self.entries()];
        let mut values = vec![0.0; self.entries()];
        for row in 0..self.size() {
            for (column, value) in self.row(row) {
                let slot = next_free[column];
                columns[slot] = row as u32;
                values[slot] = value;
                next_free[column] += 1;
            }
        }
        Self { ends, columns, values }
    }

    /// The Kronecker product, without the entries below `floor`.
    pub fn kronecker(&self, other: &Self, floor: f64) -> Self {
        let mut product = Self::default();
        for first in 0..self.size() {
            for second in 0..other.size() {
                let times_other_row =
                    |(i, a): (usize, f64)| other.row(second).map(move |(j, b)| (i * other.size() + j, a * b));
                let entries = self.row(first).flat_map(times_other_row);
                product.push_row(entries.filter(|&(_, value)| value >= floor));
            }
        }
        product
    }

    /// The weakly connected components, each in increasing order, by union-find with path halving.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut parents: Vec<usize> = (0..self.size()).collect();
        let root = |parents: &mut [usize], mut state: usize| {
            while parents[state] != state {
                parents[state] = parents[parents[state]];
                state = parents[state];
            }
            state
        };
        for row in 0..self.size() {
            for (column, _) in self.row(row) {
                let a = root(&mut parents, row);
                let b = root(&mut parents, column);
                parents[a.max(b)] = a.min(b);
            }
        }
        let mut components = vec![Vec::new(); self.size()];
        (0..self.size()).for_each(|state| components[root(&mut parents, state)].push(state));
        components.retain(|states| !states.is_empty());
        components
    }

    /// The principal submatrix on `states`, which must be in increasing order and have no move to any other state.
    pub fn restricted(&self, states: &[usize]) -> Self {
        let new_index = |state: usize| states.partition_point(|&other| other < state);
        let mut part = Self::default();
        for &state in states {
            part.push_row(self.row(state).map(|(column, value)| (new_index(column), value)));
        }
        part
    }
}
