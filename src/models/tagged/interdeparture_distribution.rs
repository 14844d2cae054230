//! The distribution of the tagged stream's interdeparture time, as a first-passage time on the departure clock.
//!
//! The departure clock is t + max(U, 1), as in `interdeparture_moments.rs`. Probability mass starts just after a
//! tagged packet is accepted, and is followed tick by tick until the next one is. What is absorbed at tick k is the
//! probability of an interdeparture time of k slots.
//!
//! A slot that accepts packets sends its mass N ticks ahead for each. A slot that accepts none and leaves work behind
//! takes no ticks, and lowers the level by one. So within a tick mass moves only downwards, and one sweep from the top
//! level settles it.
//!
//! The method is this project's own. Balay, Nilsson and Lee, TR-93/17 (1993), section 4, find the same distribution
//! from truncated interarrival times.

use super::flow::Flow;
use super::interdeparture_moments::ticks;
use super::workload_chain::{Step, WorkloadChain};
use crate::markov::quad::Quad;
use crate::markov::vector::{add_products, add_scaled, dot, flush, sum};
use crate::markov::{LevelChain, Matrix};
use crate::progress;
use std::ops::Range;

/// Returns the probabilities up to `horizon`, and the probability of a longer time. `visits` holds the expected visits
/// to each state per accepted tagged packet.
pub fn interdeparture_distribution(chain: &WorkloadChain, visits: &Matrix, horizon: usize) -> (Vec<f64>, f64) {
    let mut clock = DepartureClock::new(chain, horizon);
    chain.all_steps(visits, &mut |step, rows| {
        if step.accepts_tagged {
            clock.schedule(ticks(chain, &step), &step, rows);
        }
    });
    let mut scratch = Matrix::zeros(chain.levels(), chain.phases());
    let mut pmf = Vec::with_capacity(horizon + 1);
    for now in 0..=horizon {
        progress::tick(now, horizon);
        pmf.push(clock.tick(now, scratch.entries_mut()));
    }
    (pmf, clock.beyond_horizon)
}

/// Probability mass by the tick at which it is due.
struct DepartureClock<'a> {
    chain: &'a WorkloadChain<'a>,
    horizon: usize,
    /// A ring buffer with a flow for each coming tick, as far ahead as the longest step leads.
    pending: Vec<Flow>,
    /// For each pending flow, one more than its highest level with mass.
    heights: Vec<usize>,
    beyond_horizon: f64,
}

impl<'a> DepartureClock<'a> {
    fn new(chain: &'a WorkloadChain<'a>, horizon: usize) -> Self {
        let longest_step = chain.model.largest_jump() as usize * chain.model.service_slots;
        let length = longest_step.min(horizon) + 1;
        let pending = (0..length).map(|_| Flow::new(chain)).collect();
        Self { chain, horizon, pending, heights: vec![0; length], beyond_horizon: 0.0 }
    }

    /// The flow that is due at `time`, to which the caller will add mass below the level `height`.
    fn flow_at(&mut self, time: usize, height: usize) -> &mut Flow {
        let index = time % self.pending.len();
        self.heights[index] = self.heights[index].max(height);
        &mut self.pending[index]
    }

    /// Makes the part of `rows` that takes `step` due at `time`.
    fn schedule(&mut self, time: usize, step: &Step, rows: &[f64]) {
        let phases = step.probabilities.len();
        if time > self.horizon {
            self.beyond_horizon += step.size_probability * dot(step.probabilities, &sum_rows(rows, phases));
        } else {
            self.flow_at(time, step.to + rows.len() / phases).add(step, 1.0, rows);
        }
    }

    /// Plays all the slots that fall into this tick, and returns the mass that a tagged acceptance absorbs.
    #[inline(never)]
    fn tick(&mut self, now: usize, scratch: &mut [f64]) -> f64 {
        let index = now % self.pending.len();
        let height = self.heights[index];
        self.continue_batches(now, height);

        let Range { start, end } = self.chain.homogeneous;
        let mut absorbed = 0.0;
        for level in (end..height).rev() {
            absorbed += self.play_slot(now, level..level + 1, scratch);
        }
        if start < end.min(height) {
            absorbed += self.play_slot(now, start..end.min(height), scratch);
        }
        for level in (0..start.min(height)).rev() {
            absorbed += self.play_slot(now, level..level + 1, scratch);
        }
        self.heights[index] = 0;
        absorbed
    }

    /// Each open batch that is due now either stops, or adds a packet and is due again N ticks later.
    fn continue_batches(&mut self, now: usize, height: usize) {
        let Some(run) = self.chain.run() else { return };
        let phases = self.chain.phases();
        let index = now % self.pending.len();
        // The matrix is taken out for a while, so that another flow of the ring can be borrowed.
        let mut taken = std::mem::replace(&mut self.pending[index].open, Matrix::zeros(0, 0));
        let open = &mut taken.entries_mut()[..height * phases];
        let levels_with_room = height.min(self.chain.levels() - run.stride);
        let first_full = levels_with_room * phases;

        let complete = self.pending[index].complete.entries_mut();
        add_scaled(complete, run.stop, &open[..first_full]);
        add_scaled(&mut complete[first_full..], 1.0, &open[first_full..]);
        if now + run.stride > self.horizon {
            self.beyond_horizon += run.more * sum(&open[..first_full]);
        } else if levels_with_room > 0 {
            flush(open);
            let next = self.flow_at(now + run.stride, levels_with_room + run.stride);
            add_scaled(&mut next.open.entries_mut()[run.stride * phases..], run.more, &open[..first_full]);
        }
        open.fill(0.0);
        self.pending[index].open = taken;
    }

    /// Plays one slot from each of `levels`, which must have the same steps, and returns the mass that is absorbed.
    #[inline(never)]
    fn play_slot(&mut self, now: usize, levels: Range<usize>, scratch: &mut [f64]) -> f64 {
        let chain = self.chain;
        let phases = chain.phases();
        let mut no_arrival = vec![0.0; phases];
        if levels.len() > 1 {
            chain.steps(levels.start, |step| {
                if step.packets == 0 {
                    add_scaled(&mut no_arrival, step.size_probability, step.probabilities);
                }
            });
        }
        let index = now % self.pending.len();
        let due = &mut self.pending[index].complete.entries_mut()[levels.start * phases..levels.end * phases];
        let mass = &mut scratch[..levels.len() * phases];
        drain(mass, due, &chain.transition, &no_arrival);
        due.fill(0.0);

        let by_phase = sum_rows(mass, phases);
        let mut absorbed = 0.0;
        chain.steps(levels.start, |step| {
            if step.accepts_tagged {
                absorbed += step.size_probability * dot(step.probabilities, &by_phase);
            } else {
                // Without an arrival only the lowest level leaves the range, and `drain` has moved the others.
                let rows = if step.packets == 0 { &mass[..phases] } else { &mass[..] };
                self.schedule(now + ticks(chain, &step), &step, rows);
            }
        });
        absorbed
    }
}

/// The sum of `rows`, which are laid end to end.
fn sum_rows(rows: &[f64], phases: usize) -> Vec<f64> {
    if phases == 4 {
        let (quads, _) = rows.as_chunks();
        return quads.iter().fold(Quad::all(0.0), |sum, row| sum + Quad::new(row)).values().into();
    }
    let mut total = vec![0.0; phases];
    for row in rows.chunks_exact(phases) {
        add_scaled(&mut total, 1.0, row);
    }
    total
}

/// Finds the mass that starts a slot at each level within one tick, from the top level down:
/// `mass[level] = (due[level] + no_arrival ∘ mass[level + 1]) transition`. It may overwrite `due`.
#[inline(never)]
fn drain(mass: &mut [f64], due: &mut [f64], transition: &Matrix, no_arrival: &[f64]) {
    let phases = no_arrival.len();
    let (transition_rows, _) = transition.entries().as_chunks();
    // Four phases fit into registers.
    if let ([a, b, c, d], Ok(no_arrival)) = (transition_rows, no_arrival.try_into()) {
        let (mass, _) = mass.as_chunks_mut();
        let (due, _) = due.as_chunks();
        let mut row = Quad::all(0.0);
        for level in (0..due.len()).rev() {
            row = (Quad::new(&due[level]) + Quad::new(no_arrival) * row).vec_mat([a, b, c, d]).flushed();
            mass[level] = row.values();
        }
        return;
    }
    mass.fill(0.0);
    for level in (0..due.len() / phases).rev() {
        let row = &mut mass[level * phases..][..phases];
        transition.add_vec_mat(row, &due[level * phases..][..phases]);
        flush(row);
        if level > 0 {
            add_products(&mut due[(level - 1) * phases..], 1.0, no_arrival, row);
        }
    }
}
