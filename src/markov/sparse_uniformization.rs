//! The marked transitions of a sparse chain, one uniformized step after another.
//!
//! Where [`super::Counts`] keeps a block for each count, this keeps only what each starting phase expects, so a step
//! costs the chain's moves times the counts that are still likely.

use super::vector::{SMALLEST, add_scaled, dot, flush, sum};
use super::{Matrix, Sparse, Window};
use std::ops::Range;

pub struct StepCounts {
    d0: Sparse,
    counted: Sparse,
    /// Steps in a unit of time.
    pub rate: f64,
    window: Window,
    pub now: ByStart,
}

/// For each starting phase and count, the expected weight of the present phase.
#[derive(Clone)]
pub struct ByStart {
    values: Matrix,
    /// The columns in use, and the count of the first.
    live: Range<usize>,
    first: usize,
}

impl ByStart {
    fn row(&self, phase: usize) -> &[f64] {
        &self.values.row(phase)[self.live.clone()]
    }

    /// Adds `weight` times these values to `out`, which has a row for each count and grows as needed.
    pub fn add_to(&self, out: &mut Vec<f64>, weight: f64) {
        let phases = self.values.rows();
        out.resize(out.len().max((self.first + self.live.len()) * phases), 0.0);
        for phase in 0..phases {
            (self.first..)
                .zip(self.row(phase))
                .for_each(|(count, value)| out[count * phases + phase] += weight * value);
        }
    }

    /// The sum with `weights`, which has a row for each starting phase and count `n` in column `n + offset`.
    pub fn weighed(&self, weights: &Matrix, offset: usize) -> f64 {
        let from = (self.first + offset).min(weights.columns());
        (0..weights.rows()).map(|phase| dot(self.row(phase), &weights.row(phase)[from..])).sum()
    }
}

impl StepCounts {
    /// The diagonal of `quiet` is ignored. `ends` is the weight of each phase.
    pub fn new(d0: &Matrix, counted: &Matrix, ends: &[f64], window: Window) -> Self {
        let moves = |from: usize| d0.row(from).iter().copied().enumerate().filter(move |(to, _)| *to != from);
        let leaving = |from: usize| moves(from).map(|(_, rate)| rate).sum::<f64>() + sum(counted.row(from));
        let rate = (0..ends.len()).map(leaving).fold(SMALLEST, f64::max);
        let (mut staying, mut counting) = (Sparse::default(), Sparse::default());
        for from in 0..ends.len() {
            staying.push_row(moves(from).chain([(from, rate - leaving(from))]).map(|(to, own)| (to, own / rate)));
            counting.push_row(counted.row(from).iter().map(|own| own / rate).enumerate());
        }
        let now = ByStart { values: Matrix::from_fn(ends.len(), 1, |phase, _| ends[phase]), live: 0..1, first: 0 };
        Self { d0: staying, counted: counting, rate, window, now }
    }

    #[inline(never)]
    pub fn step(&mut self) {
        let (now, phases, width) = (&self.now, self.d0.size(), self.now.live.len());
        let is_capped = now.first + width > self.window.cap;
        let mut values = Matrix::zeros(phases, width + 1);
        for from in 0..phases {
            let row = values.row_mut(from);
            self.d0.row(from).for_each(|(to, chance)| add_scaled(row, chance, now.row(to)));
            self.counted.row(from).for_each(|(to, chance)| add_scaled(&mut row[1..], chance, now.row(to)));
            if is_capped {
                row[width - 1] += std::mem::take(&mut row[width]);
            }
        }
        flush(values.entries_mut());
        let reaches = |column: usize, floor: f64| (0..phases).any(|phase| values[(phase, column)] > floor);
        let last = (0..=width).rfind(|&column| reaches(column, self.window.high_floor)).unwrap_or(0);
        let skipped = (0..last).find(|&column| reaches(column, self.window.low_floor)).unwrap_or(last);
        self.now = ByStart { values, live: skipped..last + 1, first: now.first + skipped };
    }
}
