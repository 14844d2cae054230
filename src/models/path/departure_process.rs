//! The departure process of a hop's tagged packets, as a discrete-time Markovian arrival process (D-MAP).
//!
//! It runs on the hop's departure clock t + max(U, 1), where U is the unfinished work. The clock passes through
//! *spans*: one of N ticks for each accepted packet, and one of a single tick for a slot that leaves the hop empty. A
//! tagged packet departs on the first tick of its span. The spans form a Markov chain, whose state is
//!
//! - the packet's *position* in its slot: 0 for the tagged packet, and from 1 for those of the batch,
//! - the level, which is the unfinished work just after the packet is accepted, and
//! - the pair of the two streams' phases.
//!
//! A batch is drawn packet by packet, which keeps the number of states linear in the buffer. The transition matrix is
//! never formed. The construction is this project's own.

use crate::markov::{LevelChain, Matrix};
use crate::models::tagged::{Tagged, WorkloadChain};
use std::ops::Range;

const TAGGED_POSITION: usize = 0;
const FIRST_BATCH_POSITION: usize = 1;

/// The probabilities that a background packet follows in the same slot, and that none does.
#[derive(Clone, Copy)]
struct Continuation {
    more: f64,
    stop: f64,
}

pub struct DepartureProcess<'a> {
    chain: &'a WorkloadChain<'a>,
    /// An entry for each position in a batch. The last one also stands for all later positions.
    batch_continuations: Vec<Continuation>,
    /// How often each span begins per slot, in the steady state.
    pub rates: Vec<f64>,
}

/// The positions in a slot that must be told apart.
pub fn position_count(hop: &Tagged) -> usize {
    1 + hop.batch_positions() as usize
}

impl<'a> DepartureProcess<'a> {
    /// `stationary` is the stationary distribution of `chain`.
    pub fn new(chain: &'a WorkloadChain<'a>, stationary: &Matrix) -> Self {
        let positions = chain.model.batch.going_on().into_iter().take(position_count(chain.model) - 1);
        let batch_continuations = positions.map(|(more, stop)| Continuation { more, stop }).collect();
        let mut process = Self { chain, batch_continuations, rates: Vec::new() };
        process.rates = process.span_rates(stationary);
        process
    }

    /// N, which is the length of the longest span.
    pub fn service_slots(&self) -> usize {
        self.chain.model.service_slots
    }

    /// The unfinished work that a span leaves.
    pub fn level(&self, span: usize) -> usize {
        span / self.chain.phases() % self.chain.levels()
    }

    /// The phase of the hop's tagged input during a span.
    pub fn input_phase(&self, span: usize) -> usize {
        span % self.chain.phases() / self.chain.model.background.phases()
    }

    /// The length of a span.
    pub fn ticks(&self, span: usize) -> usize {
        if span < self.chain.phases() { 1 } else { self.service_slots() }
    }

    /// The spans of tagged packets.
    pub fn tagged_spans(&self) -> Range<usize> {
        self.index(TAGGED_POSITION, self.service_slots())..self.index(FIRST_BATCH_POSITION, 0)
    }

    /// The span with this position and level, in phase 0. No packet leaves the level 0, so position 0 at level 0 stands
    /// for the tick of an empty hop.
    fn index(&self, position: usize, level: usize) -> usize {
        (position * self.chain.levels() + level) * self.chain.phases()
    }

    fn last_position(&self) -> usize {
        self.batch_continuations.len()
    }

    fn next_position(&self, position: usize) -> usize {
        (position + 1).min(self.last_position())
    }

    /// The number of levels at which one more packet fits.
    fn levels_with_room(&self) -> usize {
        self.chain.levels() - self.service_slots()
    }

    fn continuation(&self, position: usize, phase: usize) -> Continuation {
        if position == TAGGED_POSITION {
            let batch = self.chain.background_probabilities[phase];
            Continuation { more: batch, stop: 1.0 - batch }
        } else {
            self.batch_continuations[position - 1]
        }
    }

    fn span_rates(&self, stationary: &Matrix) -> Vec<f64> {
        let mut rates = vec![0.0; self.index(self.last_position() + 1, 0)];
        // `level` is the work that a packet finds once the slot's service is taken off.
        for level in 0..self.levels_with_room() {
            let raised = level + self.service_slots();
            for phase in 0..self.chain.phases() {
                let from_empty = if level == 0 { stationary[(0, phase)] } else { 0.0 };
                let at_level = stationary[(level + 1, phase)] + from_empty;
                let tagged = self.chain.tagged_probabilities[phase];
                let without_tagged = at_level * (1.0 - tagged);
                let batch = self.continuation(TAGGED_POSITION, phase);
                rates[self.index(TAGGED_POSITION, raised) + phase] = at_level * tagged;
                rates[self.index(FIRST_BATCH_POSITION, raised) + phase] = without_tagged * batch.more;
                if level == 0 {
                    rates[phase] = without_tagged * batch.stop;
                    continue;
                }
                // A background packet can also find this level behind an earlier packet of the same slot.
                for position in 0..=self.last_position() {
                    let earlier = rates[self.index(position, level) + phase];
                    rates[self.index(self.next_position(position), raised) + phase] +=
                        earlier * self.continuation(position, phase).more;
                }
            }
        }
        rates
    }

    /// Multiplies `values` by the spans' transition matrix: for each span, the expected value at the next span.
    pub fn expect_at_next_span(&self, values: &[f64]) -> Vec<f64> {
        let phases = self.chain.phases();
        let slots = self.service_slots();
        let after_slot = self.expect_after_slot(values);
        let mut expected = vec![0.0; values.len()];
        // Levels 0 and 1 both come to 0 after a slot's service, so they have the same future.
        expected[..phases].copy_from_slice(after_slot.row(1));
        for position in 0..=self.last_position() {
            let at_position = &mut expected[self.index(position, slots)..self.index(position + 1, 0)];
            at_position.copy_from_slice(&after_slot.entries()[slots * phases..]);
            // Where there is room, the next span may be another packet of the same slot, N levels higher.
            let next = self.next_position(position);
            let next_values = &values[self.index(next, 0)..self.index(next + 1, 0)];
            let next_rows = next_values.chunks_exact(phases).skip(2 * slots);
            for (row, next_row) in at_position.chunks_exact_mut(phases).zip(next_rows) {
                for phase in 0..phases {
                    let Continuation { more, stop } = self.continuation(position, phase);
                    row[phase] = more * next_row[phase] + stop * row[phase];
                }
            }
        }
        expected
    }

    /// For a slot that ends at each level from 1 and in each phase, the expected value at the first span after it.
    /// A slot that accepts nothing and leaves work behind has no span, and only lowers the level.
    fn expect_after_slot(&self, values: &[f64]) -> Matrix {
        let chain = self.chain;
        let phases = chain.phases();
        let mut after_slot = Matrix::zeros(chain.levels(), phases);
        let mut by_next_phase = Matrix::zeros(phases, 1);
        // `level` is the work that remains once the next slot's service is taken off.
        for level in 0..chain.levels() - 1 {
            let expected = by_next_phase.entries_mut();
            expected.copy_from_slice(if level == 0 { &values[..phases] } else { after_slot.row(level) });
            if level < self.levels_with_room() {
                let raised = level + self.service_slots();
                let if_tagged = &values[self.index(TAGGED_POSITION, raised)..];
                let if_batch = &values[self.index(FIRST_BATCH_POSITION, raised)..];
                for phase in 0..phases {
                    let tagged = chain.tagged_probabilities[phase];
                    let background = chain.background_probabilities[phase];
                    let without_tagged = background * if_batch[phase] + (1.0 - background) * expected[phase];
                    expected[phase] = tagged * if_tagged[phase] + (1.0 - tagged) * without_tagged;
                }
            }
            // This is the phases' transition matrix times the column.
            by_next_phase.add_vec_mat(after_slot.row_mut(level + 1), chain.transition.entries());
        }
        after_slot
    }

    /// For each k from 1 to `horizon`, calls `visit` with k and with the expected number of tagged departures in the k
    /// ticks after the end of each span.
    pub fn look_ahead(&self, horizon: usize, mut visit: impl FnMut(usize, &[f64])) {
        let slots = self.service_slots();
        let phases = self.chain.phases();
        // A ring with the results for the last N values of k.
        let mut recent = vec![vec![0.0; self.rates.len()]; slots];
        for k in 1..=horizon {
            // Counted from the start of a span, k ticks leave k - N after a packet's span and k - 1 after an empty one.
            let after_empty_span = recent[(k - 1) % slots][..phases].to_vec();
            let counts = &mut recent[k % slots];
            counts[..phases].copy_from_slice(&after_empty_span);
            counts[self.tagged_spans()].iter_mut().for_each(|count| *count += 1.0);
            *counts = self.expect_at_next_span(counts);
            visit(k, counts);
        }
    }
}
