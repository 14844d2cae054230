//! First-passage probabilities for each level, such as the G matrices.
//!
//! They are stored as *flows*. A flow of `n` phases is an `n` by `n` block from phase to phase, followed by each
//! starting phase's probability of being *lost*: of reaching an exit or a closed class instead. GTH elimination needs
//! that probability for its pivots, and carrying it along avoids finding it as one minus a row sum.

use crate::markov::matrix_product::{add_product, multiply};
use crate::markov::vector::flush;

/// Passages whose relative difference from those one period up is below this, about two roundings, have converged.
const CONVERGED: f64 = 5e-16;

/// The numbers in a flow of `n` phases.
#[inline(always)]
pub(super) fn flow_size(n: usize) -> usize {
    n * n + n
}

pub(super) struct Passages {
    /// A flow for each level, end to end.
    pub flows: Vec<f64>,
}

impl Passages {
    pub fn zeros(levels: usize, n: usize) -> Self {
        Self { flows: vec![0.0; levels * flow_size(n)] }
    }

    /// The square block of the flow of `level`.
    #[inline(always)]
    pub fn block(&self, level: usize, n: usize) -> &[f64] {
        &self.flows[level * flow_size(n)..][..n * n]
    }

    #[inline(always)]
    pub fn flow(&self, level: usize, n: usize) -> &[f64] {
        &self.flows[level * flow_size(n)..][..flow_size(n)]
    }

    #[inline(always)]
    pub fn set(&mut self, level: usize, n: usize, flow: &mut [f64]) {
        flush(flow);
        self.flows[level * flow_size(n)..][..flow_size(n)].copy_from_slice(flow);
    }

    /// Extends `flow` by the passage of `level`.
    #[inline(always)]
    fn carry(&self, level: usize, n: usize, flow: &mut [f64], scratch: &mut [f64]) {
        let (passage, lost_in_passage) = self.flow(level, n).split_at(n * n);
        let (block, lost) = flow.split_at_mut(n * n);
        if lost_in_passage.iter().any(|&probability| probability > 0.0) {
            add_product(lost, block, lost_in_passage, 1);
        }
        multiply(block, passage, n, scratch);
    }

    /// Carries `flow` from level `from` down to level `to`, by multiplying it with `G(from) ... G(to + 1)`.
    #[inline(always)]
    pub fn descend(&self, from: usize, to: usize, n: usize, flow: &mut [f64], scratch: &mut [f64]) {
        for level in (to + 1..from + 1).rev() {
            self.carry(level, n, flow, scratch);
        }
    }

    /// Whether the flow of `level` equals that of `level + period` to rounding. It does if there are no flows.
    pub fn repeats(&self, level: usize, period: usize, n: usize) -> bool {
        if self.flows.is_empty() {
            return true;
        }
        let mut pairs = self.flow(level, n).iter().zip(self.flow(level + period, n));
        pairs.all(|(here, above)| (here - above).abs() <= CONVERGED * here)
    }
}
