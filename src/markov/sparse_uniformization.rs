//! The counting process of a sparse Markovian arrival process, by uniformization, one step at a time.
//!
//! Let `P(n, k)` be the matrix of the probabilities of `n` arrivals in `k` steps of the uniformized chain, from phase
//! to phase. Only its product `v(n, k)` with one column of weights on the final phase is kept, by the backward
//! recursion
//!
//! ```text
//! v(n, k + 1) = (I + D0 / rate) v(n, k) + (D1 / rate) v(n - 1, k)
//! ```
//!
//! A step thus costs the number of transitions times the number of counts that are still likely. The caller mixes the
//! steps with Poisson weights. `uniformization` has the dense version, the sources, and a note on the one subtraction.

use super::vector::{SMALLEST, add_scaled, dot, flush, sum};
use super::{Matrix, Sparse, Window};
use std::ops::Range;

pub struct StepCounts {
    /// `I + D0 / rate`.
    uncounted: Sparse,
    /// `D1 / rate`.
    counted: Sparse,
    /// The uniformization rate.
    pub rate: f64,
    window: Window,
    /// The values after the steps made so far.
    pub now: ByStart,
}

/// `v(n, k)` for one `k`: for each starting phase, the expected weight of the final phase on the event of `n` arrivals.
#[derive(Clone)]
pub struct ByStart {
    /// A row for each starting phase, and a column for each count.
    values: Matrix,
    /// The columns that are not negligible.
    live: Range<usize>,
    /// The count in the first of those columns.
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
            for (count, value) in (self.first..).zip(self.row(phase)) {
                out[count * phases + phase] += weight * value;
            }
        }
    }

    /// The inner product with `weights`, which has a row for each starting phase and count `n` in column `n + offset`.
    pub fn inner_product(&self, weights: &Matrix, offset: usize) -> f64 {
        let from = (self.first + offset).min(weights.columns());
        (0..weights.rows()).map(|phase| dot(self.row(phase), &weights.row(phase)[from..])).sum()
    }
}

impl StepCounts {
    /// Starts at zero steps. The diagonal of `d0` is ignored.
    pub fn new(d0: &Matrix, d1: &Matrix, final_weights: &[f64], window: Window) -> Self {
        let phases = final_weights.len();
        let off_diagonal = |from: usize| d0.row(from).iter().copied().enumerate().filter(move |(to, _)| *to != from);
        let leaving = |from: usize| off_diagonal(from).map(|(_, rate)| rate).sum::<f64>() + sum(d1.row(from));
        let rate = (0..phases).map(leaving).fold(SMALLEST, f64::max);
        let mut uncounted = Sparse::default();
        let mut counted = Sparse::default();
        for from in 0..phases {
            let self_loop = (from, rate - leaving(from));
            uncounted.push_row(off_diagonal(from).chain([self_loop]).map(|(to, entry)| (to, entry / rate)));
            counted.push_row(d1.row(from).iter().map(|entry| entry / rate).enumerate());
        }
        let values = Matrix::from_fn(phases, 1, |phase, _| final_weights[phase]);
        Self { uncounted, counted, rate, window, now: ByStart { values, live: 0..1, first: 0 } }
    }

    /// Advances [`Self::now`] by one step, and drops the counts that have become negligible.
    #[inline(never)]
    pub fn step(&mut self) {
        let now = &self.now;
        let phases = self.uncounted.size();
        let width = now.live.len();
        let is_capped = now.first + width > self.window.cap;
        let mut values = Matrix::zeros(phases, width + 1);
        for from in 0..phases {
            let row = values.row_mut(from);
            self.uncounted.row(from).for_each(|(to, probability)| add_scaled(row, probability, now.row(to)));
            self.counted.row(from).for_each(|(to, probability)| add_scaled(&mut row[1..], probability, now.row(to)));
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
