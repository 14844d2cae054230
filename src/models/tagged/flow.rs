//! Advances a distribution over the workload chain by one slot, without forming the transition matrix.
//!
//! Distributions are matrices with a row for each level and a column for each phase. A slot is played in three parts:
//! the steps raise the level, geometric batches add their remaining packets, and the phases move.

use super::workload_chain::{Step, WorkloadChain};
use crate::markov::quad::Quad;
use crate::markov::vector::{SMALLEST, add_products, add_scaled, flush};
use crate::markov::{LevelChain, Matrix};

/// Probability mass in the middle of a slot, by the level that it has reached.
pub struct Flow {
    /// The mass whose arrivals are complete.
    pub complete: Matrix,
    /// The mass whose geometric batch may still add packets. It has no rows if batches are not geometric.
    pub open: Matrix,
}

impl Flow {
    pub fn new(chain: &WorkloadChain) -> Self {
        let open_levels = if chain.run().is_some() { chain.levels() } else { 0 };
        Self {
            complete: Matrix::zeros(chain.levels(), chain.phases()),
            open: Matrix::zeros(open_levels, chain.phases()),
        }
    }

    /// Adds `weight` times the part of `rows` that takes `step`. Each row after the first lands one level higher.
    #[inline(never)]
    pub fn add(&mut self, step: &Step, weight: f64, rows: &[f64]) {
        let target = if step.batch_is_open { self.open.entries_mut() } else { self.complete.entries_mut() };
        let phases = step.probabilities.len();
        add_products(&mut target[step.to * phases..], weight * step.size_probability, step.probabilities, rows);
    }

    /// Completes the open batches and moves the phases, which gives the mass at the start of the next slot.
    ///
    /// If this flow is weighted by ticks of the departure clock, `unweighted` must be the same flow without weights.
    /// Each further packet of a batch then adds its N ticks to the weight.
    pub fn finish_slot(mut self, chain: &WorkloadChain, unweighted: Option<&mut Self>) -> Matrix {
        if let Some(run) = chain.run() {
            let shift = run.stride * chain.phases();
            let open = self.open.entries_mut();
            if let Some(unweighted) = unweighted {
                extend_batches(unweighted.open.entries_mut(), shift, run.more);
                add_scaled(&mut open[shift..], run.more * run.stride as f64, unweighted.open.entries());
            }
            extend_batches(open, shift, run.more);
            // Once the buffer is full, every batch stops.
            let first_full = chain.levels() * chain.phases() - shift;
            add_scaled(self.complete.entries_mut(), run.stop, &open[..first_full]);
            add_scaled(&mut self.complete.entries_mut()[first_full..], 1.0, &open[first_full..]);
        }
        flush(self.complete.entries_mut());
        self.complete.times(&chain.transition)
    }
}

/// Advances `mass` by one slot, along only those steps for which `is_followed` holds.
pub fn advance(chain: &WorkloadChain, mass: &Matrix, is_followed: impl Fn(&Step) -> bool) -> Matrix {
    let mut flow = Flow::new(chain);
    chain.all_steps(mass, &mut |step, rows| {
        if is_followed(&step) {
            flow.add(&step, 1.0, rows);
        }
    });
    flow.finish_slot(chain, None)
}

/// Runs the recursion `open[i] += more * open[i - shift]` upwards. Each entry then holds all the mass whose batch gets
/// that far, if a batch adds another packet with probability `more` and a packet is worth `shift` entries.
#[inline(never)]
fn extend_batches(open: &mut [f64], shift: usize, more: f64) {
    if shift.is_multiple_of(4) {
        let (quads, _) = open.as_chunks_mut();
        let shift = shift / 4;
        for index in shift..quads.len() {
            quads[index] = Quad::new(&quads[index]).plus(more, &quads[index - shift]).flushed().values();
        }
        return;
    }
    for index in shift..open.len() {
        open[index] += if open[index - shift] < SMALLEST { 0.0 } else { more * open[index - shift] };
    }
}
