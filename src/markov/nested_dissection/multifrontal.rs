//! The multifrontal method with GTH pivots, and the back substitution that gives the stationary distribution.
//!
//! It works on the jump chain, whose probabilities are each rate over the total rate out of its state. A front is a
//! dense matrix on its pivots and its boundary. It is assembled from the chain's transitions to and from the pivots,
//! and from its children's *update matrices* (the extend-add step). Eliminating the pivots leaves its own update matrix
//! on the boundary. Pivots are taken a *panel* at a time, so that most of the work is one matrix product for each
//! panel.
//!
//! Back substitution then runs from the last state to the first: a state's visits are the flow into it from later
//! states, divided by its pivot. Visits times mean holding times, normalized, are the stationary distribution.
//!
//! Source: Duff and Reid, "The multifrontal solution of indefinite sparse symmetric linear equations", ACM Transactions
//! on Mathematical Software 9, 1983. The pivots are those of `gth`.

use super::{Dissection, Front};
use crate::markov::Wide;
use crate::markov::matrix_product::{Packed, TILE, add_outer_products};
use crate::markov::vector::{SMALLEST, add_scaled, dot, flush, scale, sum};
use crate::progress;
use std::ops::Range;

/// The number of pivots in a panel.
const PANEL: usize = 32;
/// A smaller pivot has lost digits to the flushing of tiny entries.
const LEAST_PIVOT: f64 = 1e-290;
/// A front's visits are rescaled when one passes this, so that dividing by the least pivot cannot overflow.
const MOST_SCALED_VISITS: f64 = 1e10;

pub(super) struct Solution {
    pub probabilities: Vec<f64>,
    /// Whether no pivot was below [`LEAST_PIVOT`]. If one was, only the likeliest states are right.
    pub pivots_are_sound: bool,
}

struct Factorization {
    /// For each pivot in order, its column of the front, from the first row of its panel down.
    columns: Vec<f64>,
    pivots_are_sound: bool,
}

/// Space for the two factors of a panel's update.
#[derive(Default)]
struct PackedPanel {
    columns: Packed,
    rows: Packed,
}

/// A frontal matrix, pivots first. It is padded on the right and below, so that whole tiles fit.
struct FrontalMatrix {
    entries: Vec<f64>,
    size: usize,
}

impl FrontalMatrix {
    fn zeros(size: usize) -> Self {
        Self { entries: vec![0.0; (size + TILE) * (size + TILE)], size }
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.size + TILE
    }

    #[inline]
    fn row(&mut self, row: usize) -> &mut [f64] {
        let start = row * self.stride();
        &mut self.entries[start..][..self.size]
    }

    /// Eliminates the pivots of `panel`, and appends their columns to `factors`.
    fn eliminate(&mut self, panel: Range<usize>, factors: &mut Factorization, packed: &mut PackedPanel) {
        let size = self.size;
        let stride = self.stride();
        let Range { start, end } = panel;
        factors.pivots_are_sound &= self.factor_rows(start, end);

        let height = size - start;
        let stored = factors.columns.len();
        factors.columns.resize(stored + panel.len() * height, 0.0);
        let columns = &mut factors.columns[stored..];
        self.factor_columns(start, end, columns);

        // The rest of the front gains the panel's columns times its rows.
        packed.columns.fill(columns.chunks_exact(height).map(|column| &column[end - start..]), size - end);
        packed.rows.fill(panel.map(|k| &self.entries[k * stride..][end..size]), size - end);
        add_outer_products(&mut self.entries[end * stride + end..], stride, &packed.columns, &packed.rows);
    }

    /// GTH elimination on the rows `start..end` alone. Each gets its pivot on the diagonal, and right of that the
    /// probabilities of the next state. Returns whether all pivots were sound.
    #[inline(always)]
    fn factor_rows(&mut self, start: usize, end: usize) -> bool {
        let size = self.size;
        let stride = self.stride();
        let mut are_sound = true;
        for k in start..end {
            let (above, below) = self.entries.split_at_mut((k + 1) * stride);
            let pivot_row = &mut above[k * stride..][k..size];
            let pivot = sum(&pivot_row[1..]);
            are_sound &= pivot >= LEAST_PIVOT;
            pivot_row[0] = pivot.max(LEAST_PIVOT);
            let reciprocal = 1.0 / pivot_row[0];
            let onward = &mut pivot_row[1..];
            onward.iter_mut().for_each(|entry| *entry = if *entry < SMALLEST { 0.0 } else { *entry * reciprocal });
            for row in below.chunks_exact_mut(stride).take(end - k - 1) {
                let weight = row[k];
                if weight != 0.0 {
                    add_scaled(&mut row[k + 1..], weight, onward);
                }
            }
        }
        are_sound
    }

    /// Copies the columns `start..end` into `columns`, and carries their elimination on to the rows below the panel.
    #[inline(always)]
    fn factor_columns(&self, start: usize, end: usize, columns: &mut [f64]) {
        let stride = self.stride();
        let width = end - start;
        let height = self.size - start;
        for row in 0..height {
            let entries = &self.entries[(start + row) * stride + start..][..width];
            for k in 0..width {
                columns[k * height + row] = entries[k];
            }
        }
        for k in 0..width {
            let (pivot_column, later) = columns[k * height..].split_at_mut(height);
            flush(&mut pivot_column[width..]);
            let onward = &self.entries[(start + k) * stride..][start + k + 1..end];
            for (column, &probability) in later.chunks_exact_mut(height).zip(onward) {
                if probability != 0.0 {
                    add_scaled(&mut column[width..], probability, &pivot_column[width..]);
                }
            }
        }
    }

    /// The extend-add step: adds the update matrix that follows the `child`'s pivots, at the given rows and columns.
    #[inline(always)]
    fn extend_add(&mut self, child: &mut Self, indices: &[usize]) {
        let pivots = child.size - indices.len();
        for (child_row, &row) in indices.iter().enumerate() {
            let into = self.row(row);
            let update = &child.row(pivots + child_row)[pivots..][..indices.len()];
            for column in 0..indices.len() {
                into[indices[column]] += update[column];
            }
        }
    }
}

impl Front {
    /// The rows of each panel in the frontal matrix.
    fn panels(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        (0..self.pivots.len()).step_by(PANEL).map(|start| start..self.pivots.len().min(start + PANEL))
    }
}

impl Dissection {
    /// The number of entries in the stored columns.
    pub(super) fn factor_entries(&self) -> u64 {
        let mut entries = 0;
        for front in &self.fronts {
            for panel in front.panels() {
                entries += panel.len() as u64 * (front.size() - panel.start) as u64;
            }
        }
        entries
    }

    /// A frontal matrix with the jump probabilities that no earlier front has taken. `row_of` gives each place's row in
    /// it, and `leaving` each state's total rate.
    fn assemble(&self, front: &Front, row_of: &[u32], leaving: &[f64]) -> FrontalMatrix {
        let mut matrix = FrontalMatrix::zeros(front.size());
        for (pivot, &state) in self.order[front.pivots.clone()].iter().enumerate() {
            let state = state as usize;
            for (to, rate) in self.graph.outgoing.row(state) {
                let place = self.places[to] as usize;
                if place >= front.pivots.start {
                    matrix.row(pivot)[row_of[place] as usize] += rate / leaving[state];
                }
            }
            for (from, rate) in self.graph.incoming.row(state) {
                let place = self.places[from] as usize;
                if place >= front.pivots.end {
                    matrix.row(row_of[place] as usize)[pivot] += rate / leaving[from];
                }
            }
        }
        matrix
    }

    fn factor(&self, leaving: &[f64]) -> Factorization {
        let columns = Vec::with_capacity(self.factor_entries() as usize);
        let mut factors = Factorization { columns, pivots_are_sound: true };
        let mut row_of = vec![0_u32; self.order.len()];
        let mut child_rows = Vec::new();
        let mut packed = PackedPanel::default();
        // A stack of the eliminated fronts whose parent is still to come.
        let mut updates: Vec<(&Front, FrontalMatrix)> = Vec::new();
        for (index, front) in self.fronts.iter().enumerate() {
            progress::tick(index, self.fronts.len());
            let places = front.pivots.clone().chain(front.boundary.iter().map(|&place| place as usize));
            places.enumerate().for_each(|(row, place)| row_of[place] = row as u32);
            let mut matrix = self.assemble(front, &row_of, leaving);
            for (child, mut update) in updates.drain(updates.len() - front.children..) {
                child_rows.clear();
                child_rows.extend(child.boundary.iter().map(|&place| row_of[place as usize] as usize));
                matrix.extend_add(&mut update, &child_rows);
            }
            for panel in front.panels() {
                matrix.eliminate(panel, &mut factors, &mut packed);
            }
            updates.push((front, matrix));
        }
        factors
    }

    /// For each place, the jump chain's expected visits for each visit to the last state.
    fn back_substitute(&self, mut columns: &[f64]) -> Vec<Wide> {
        let mut visits = vec![Wide::ONE; self.order.len()];
        // The visits to the states of one front, as multiples of `unit`.
        let mut scaled = Vec::new();
        for front in self.fronts.iter().rev() {
            // Each front has a unit of its own, so that neither overload nor a deep tail leaves the range of `f64`.
            let known = || front.boundary.iter().map(|&place| visits[place as usize]);
            let largest = known().fold(Wide::ZERO, Wide::max);
            let is_positive_and_finite = largest.over(largest) == 1.0;
            let mut unit = if is_positive_and_finite { largest } else { Wide::ONE };
            scaled.clear();
            scaled.resize(front.pivots.len(), 0.0);
            scaled.extend(known().map(|visits| visits.over(unit)));
            for panel in front.panels().rev() {
                let height = front.size() - panel.start;
                for k in panel.clone().rev() {
                    let (earlier, column) = columns.split_at(columns.len() - height);
                    columns = earlier;
                    let pivot = column[k - panel.start];
                    let inflow = dot(&column[k - panel.start + 1..], &scaled[k + 1..]);
                    let place = front.pivots.start + k;
                    visits[place] = unit * Wide::from(inflow) * Wide::from(1.0 / pivot);
                    scaled[k] = inflow / pivot;
                    if scaled[k] > MOST_SCALED_VISITS {
                        scale(&mut scaled[k + 1..], pivot / inflow);
                        scaled[k] = 1.0;
                        unit = visits[place];
                    }
                }
            }
        }
        visits
    }

    pub(super) fn solve(&self) -> Solution {
        let total_rate = |state: usize| self.graph.outgoing.row(state).map(|(_, rate)| rate).sum();
        let leaving: Vec<f64> = (0..self.order.len()).map(total_rate).collect();
        let Factorization { columns, pivots_are_sound } = self.factor(&leaving);
        let visits = self.back_substitute(&columns);
        let time_in_state = |(&place, leaving): (&u32, f64)| visits[place as usize] * Wide::from(1.0 / leaving);
        let times: Vec<Wide> = self.places.iter().zip(leaving).map(time_in_state).collect();
        let total: Wide = times.iter().copied().sum();
        let mut probabilities: Vec<f64> = times.iter().map(|time| time.over(total)).collect();
        flush(&mut probabilities);
        Solution { probabilities, pivots_are_sound }
    }
}
