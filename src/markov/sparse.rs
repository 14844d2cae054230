//! A square matrix that stores only the entries that are not zero, row by row.

use super::Matrix;
use super::quad::Quad;

#[derive(Debug, Clone, Default)]
pub struct Sparse {
    /// Where each row ends.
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

    /// Adds to the row that the next `push_row` ends.
    #[inline]
    pub fn push(&mut self, column: usize, value: f64) {
        self.columns.push(column as u32);
        self.values.push(value);
    }

    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (column, value) in entries.into_iter().filter(|entry| entry.1 > 0.0) {
            self.push(column, value);
        }
        self.ends.push(self.values.len());
    }

    pub fn size(&self) -> usize {
        self.ends.len()
    }

    pub fn entries(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let range = row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row];
        self.columns[range.clone()].iter().zip(&self.values[range]).map(|(&column, &value)| (column as usize, value))
    }

    #[inline]
    pub fn columns(&self, row: usize) -> &[u32] {
        &self.columns[row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row]]
    }

    /// `self * right`, where `right` has a multiple of four columns.
    #[inline(never)]
    pub fn times(&self, right: &Matrix) -> Matrix {
        let mut product = Matrix::zeros(self.size(), right.columns());
        let (chunks, right) = (right.columns() / 4, right.entries().as_chunks().0);
        for row in 0..self.size() {
            for (chunk, out) in product.row_mut(row).as_chunks_mut().0.iter_mut().enumerate() {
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

    pub fn transposed(&self) -> Self {
        let mut next = vec![0; self.size() + 1];
        self.columns.iter().for_each(|&column| next[column as usize + 1] += 1);
        (0..self.size()).for_each(|row| next[row + 1] += next[row]);
        let mut transposed =
            Self { ends: next[1..].to_vec(), columns: vec![0; self.entries()], values: vec![0.0; self.entries()] };
        for row in 0..self.size() {
            for (column, value) in self.row(row) {
                (transposed.columns[next[column]], transposed.values[next[column]]) = (row as u32, value);
                next[column] += 1;
            }
        }
        transposed
    }

    /// The Kronecker product, without the entries below `floor`.
    pub fn kronecker(&self, other: &Self, floor: f64) -> Self {
        let mut product = Self::default();
        for (first, second) in (0..self.size()).flat_map(|first| (0..other.size()).map(move |second| (first, second))) {
            let pairs =
                self.row(first).flat_map(|(i, a)| other.row(second).map(move |(j, b)| (i * other.size() + j, a * b)));
            product.push_row(pairs.filter(|entry| entry.1 >= floor));
        }
        product
    }

    /// The sets of states that moves connect, in either direction, each in order.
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
                let (a, b) = (root(&mut parents, row), root(&mut parents, column));
                parents[a.max(b)] = a.min(b);
            }
        }
        let mut components = vec![Vec::new(); self.size()];
        (0..self.size()).for_each(|state| components[root(&mut parents, state)].push(state));
        components.retain(|states| !states.is_empty());
        components
    }

    /// The part on `states`, which must be in order and closed under moves.
    pub fn restricted(&self, states: &[usize]) -> Self {
        let mut part = Self::default();
        for &state in states {
            part.push_row(
                self.row(state).map(|(column, value)| (states.partition_point(|&other| other < column), value)),
            );
        }
        part
    }
}
