//! The joint distribution of a count and a phase, as one matrix for each count.
//!
//! For a Markovian arrival process these are the matrices `P(n, t)` that `uniformization` computes. Those of two
//! consecutive intervals combine by matrix convolution: `P(n, s + t)` is the sum over `k` of `P(k, s) P(n - k, t)`.

use super::Matrix;
use super::matrix_product::add_product;
use super::vector::{add_scaled, flush, scale, sum};

/// How a distribution of counts is truncated.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    /// Larger counts are lumped into this one.
    pub cap: usize,
    /// The smallest counts are dropped while they are less likely than this.
    pub low_floor: f64,
    /// The largest counts are dropped while they are less likely than this.
    pub high_floor: f64,
}

/// For each count, a block of probabilities with a row for each start and a column for each present phase.
#[derive(Debug, Clone)]
pub struct Counts {
    /// The smallest count that is kept.
    first: usize,
    rows: usize,
    pub(super) phases: usize,
    /// The blocks from `first` on, end to end.
    entries: Vec<f64>,
    pub(super) window: Window,
}

impl Counts {
    /// A count that is certainly zero, with the given block.
    pub fn none(block: &Matrix, window: Window) -> Self {
        Self { first: 0, rows: block.rows(), phases: block.columns(), entries: block.entries().to_vec(), window }
    }

    /// `entries` holds the blocks of the counts 0, 1, ..., end to end.
    pub(super) fn from_square_blocks(entries: Vec<f64>, phases: usize, window: Window) -> Self {
        Self { first: 0, rows: phases, phases, entries, window }
    }

    #[inline]
    fn block_size(&self) -> usize {
        self.rows * self.phases
    }

    /// The counts that were kept, each with its block.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = (usize, &[f64])> {
        self.entries.chunks_exact(self.block_size()).enumerate().map(|(index, block)| (self.first + index, block))
    }

    /// One more than the largest count kept.
    pub fn end(&self) -> usize {
        self.first + self.entries.len() / self.block_size()
    }

    /// A matrix for each count from 0.
    pub fn matrices(&self) -> Vec<Matrix> {
        let mut matrices = vec![Matrix::zeros(self.rows, self.phases); self.end()];
        for (count, block) in self.blocks() {
            matrices[count].entries_mut().copy_from_slice(block);
        }
        matrices
    }

    /// Transposes each block. The blocks must be square.
    pub fn transposed(mut self) -> Self {
        let n = self.phases;
        for block in self.entries.chunks_exact_mut(n * n) {
            for row in 0..n {
                for column in 0..row {
                    block.swap(row * n + column, column * n + row);
                }
            }
        }
        self
    }

    /// The convolution: the counts over this interval followed by that of `next`.
    pub fn then(&self, next: &Self) -> Self {
        let size = self.block_size();
        let mut entries = vec![0.0; self.entries.len() + (next.end() - next.first - 1) * size];
        for (count, block) in next.blocks() {
            let shifted = &mut entries[(count - next.first) * size..][..self.entries.len()];
            add_product(shifted, &self.entries, block, self.phases);
        }
        Self { first: self.first + next.first, entries, ..*self }.truncated()
    }

    /// The counts over twice the time. Rows are renormalized, or their rounding error would double with each squaring.
    pub fn doubled(&self) -> Self {
        self.then(self).normalized()
    }

    /// `self += weight * other`, over the counts of both.
    pub(super) fn add(&mut self, weight: f64, other: &Self) {
        let size = self.block_size();
        if other.first < self.first {
            self.entries.splice(0..0, vec![0.0; (self.first - other.first) * size]);
            self.first = other.first;
        }
        let length = self.entries.len().max((other.end() - self.first) * size);
        self.entries.resize(length, 0.0);
        add_scaled(&mut self.entries[(other.first - self.first) * size..], weight, &other.entries);
    }

    /// Scales each start's probabilities, over all counts and phases, to a sum of 1.
    pub(super) fn normalized(mut self) -> Self {
        let mut totals = vec![0.0; self.rows];
        for (index, row) in self.entries.chunks_exact(self.phases).enumerate() {
            totals[index % self.rows] += sum(row);
        }
        for (index, row) in self.entries.chunks_exact_mut(self.phases).enumerate() {
            scale(row, 1.0 / totals[index % self.rows]);
        }
        self
    }

    /// Applies the window.
    fn truncated(mut self) -> Self {
        let size = self.block_size();
        let Window { cap, low_floor, high_floor } = self.window;
        self.first = self.first.min(cap);
        let kept = self.entries.len().min((cap - self.first + 1) * size);
        let (entries, past_cap) = self.entries.split_at_mut(kept);
        for block in past_cap.chunks_exact(size) {
            add_scaled(&mut entries[kept - size..], 1.0, block);
        }
        flush(entries);
        let last = entries.chunks_exact(size).rposition(|block| sum(block) >= high_floor).unwrap_or(0);
        let skipped = entries.chunks_exact(size).position(|block| sum(block) >= low_floor).unwrap_or(0).min(last);
        self.entries.truncate((last + 1) * size);
        self.entries.drain(..skipped * size);
        self.first += skipped;
        self
    }
}
