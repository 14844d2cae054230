//! The mean, variance and autocorrelation of the tagged stream's interdeparture times, as moments of a Markov reward
//! process on an absorbing chain.
//!
//! A tagged packet that is accepted in slot t and finds the unfinished work U leaves at t + max(U, 1) + N. Call
//! t + max(U, 1) the *departure clock*. In one slot it advances by N ticks for each packet accepted, or by one tick if
//! the system is left empty. An interdeparture time T is the advance between two accepted tagged packets, and so the
//! sum of the ticks r of the slots in between. If `elapsed` is the part of that sum before a slot,
//!
//! ```text
//! E[T²] = E[Σ (r² + 2 r elapsed)].
//! ```
//!
//! The expected visits to each state, weighted by `elapsed`, solve one linear system with the chain that is absorbed
//! at an acceptance. Carrying those weights across k acceptances gives E[T(0) T(k)], at one more solve for each lag.
//!
//! The departure clock is this project's own device. It replaces the truncated sums of Balay, Nilsson and Lee,
//! TR-93/17 (1993), section 4.

use super::flow::{self, Flow};
use super::workload_chain::{Step, UntilAccepted, WorkloadChain};
use crate::markov::vector::{add_scaled, dot, sum, tails};
use crate::markov::{LevelChain, LevelSolver, Matrix};
use crate::progress;
use crate::traffic::InterarrivalMoments;
use std::ops::Range;

/// A correlation is a difference of moments, so top levels that hold less than this share of the mass cannot show in
/// it.
const NEGLIGIBLE_SHARE: f64 = 1e-18;

/// How far the departure clock advances on `step`, without the remaining packets of an open batch.
pub fn ticks(chain: &WorkloadChain, step: &Step) -> usize {
    step.packets * chain.model.service_slots + usize::from(step.to == 0)
}

/// The first two moments of the ticks that the rest of an open batch adds.
#[derive(Clone, Copy, Default, PartialEq)]
struct Remainder {
    mean: f64,
    square: f64,
}

/// The [`Remainder`] of a batch that has raised the work to each level.
fn batch_remainders(chain: &WorkloadChain) -> Vec<Remainder> {
    let service_slots = chain.model.service_slots;
    let n = service_slots as f64;
    let mut remainders = vec![Remainder::default(); chain.levels()];
    for level in (0..chain.levels().saturating_sub(service_slots)).rev() {
        let more = chain.batch_continues(level);
        let Remainder { mean, square } = remainders[level + service_slots];
        remainders[level] = Remainder { mean: more * (n + mean), square: more * (n * n + 2.0 * n * mean + square) };
    }
    remainders
}

/// The homogeneous levels that are so far from the top that, to the last bit, the buffer does not limit a batch.
fn levels_with_equal_rewards(chain: &WorkloadChain, remainders: &[Remainder]) -> Range<usize> {
    let service_slots = chain.model.service_slots;
    let headroom = (chain.model.largest_jump() as usize + 1) * service_slots;
    let is_unlimited = |level: &usize| remainders.get(level + headroom).is_none_or(|rest| *rest == remainders[0]);
    let end = chain.homogeneous.clone().rfind(is_unlimited).unwrap_or(0);
    chain.homogeneous.start..end
}

/// The moments of the ticks r in one slot, from each state.
struct Rewards {
    /// E[r; a tagged packet is accepted].
    accepting: Matrix,
    /// E[r; no tagged packet is accepted].
    not_accepting: Matrix,
    /// E[r²].
    square: Matrix,
}

impl Rewards {
    fn new(chain: &WorkloadChain) -> Self {
        let phases = chain.phases();
        let remainders = batch_remainders(chain);
        let equal = levels_with_equal_rewards(chain, &remainders);
        let zeros = Matrix::zeros(chain.levels(), phases);
        let mut rewards = Self { accepting: zeros.clone(), not_accepting: zeros.clone(), square: zeros };
        for level in 0..chain.levels() {
            if level == equal.start || !equal.contains(&level) {
                rewards.compute_level(chain, level, &remainders);
            }
        }
        // The other levels with equal rewards are copies of the first.
        for matrix in [&mut rewards.accepting, &mut rewards.not_accepting, &mut rewards.square] {
            let entries = matrix.entries_mut();
            for index in (equal.start + 1) * phases..equal.end * phases {
                entries[index] = entries[index - phases];
            }
        }
        rewards
    }

    fn compute_level(&mut self, chain: &WorkloadChain, level: usize, remainders: &[Remainder]) {
        chain.steps(level, |step| {
            let known = ticks(chain, &step) as f64;
            let rest = if step.batch_is_open { remainders[step.to] } else { Remainder::default() };
            let mean = known + rest.mean;
            let square = known * known + 2.0 * known * rest.mean + rest.square;
            let means = if step.accepts_tagged { &mut self.accepting } else { &mut self.not_accepting };
            add_scaled(means.row_mut(level), step.size_probability * mean, step.probabilities);
            add_scaled(self.square.row_mut(level), step.size_probability * square, step.probabilities);
        });
    }
}

/// The moments up to lag `lags`. `visits` holds the expected visits to each state per accepted tagged packet.
pub fn interdeparture_moments(chain: &WorkloadChain, visits: &Matrix, lags: usize) -> InterarrivalMoments {
    let absorbing = UntilAccepted { chain };
    let solver = progress::stage(0.0, 0.3, || LevelSolver::new(&absorbing));
    let rewards = Rewards::new(chain);

    // The ticks of an accepting slot belong to the interdeparture time that starts there, so they have no `elapsed`.
    let elapsed = solver.visits(advance_weighted_by_ticks(chain, visits), chain.levels());
    let square = total_reward(visits, &rewards.square) + 2.0 * total_reward(&elapsed, &rewards.not_accepting);

    let levels = significant_levels(&elapsed);
    let mut weighted = elapsed;
    let products = (0..lags).map(|lag| {
        progress::report(0.3 + 0.7 * lag as f64 / lags as f64);
        let first_slot = total_reward(&weighted, &rewards.accepting);
        let after_acceptance = flow::advance(chain, &weighted, |step| step.accepts_tagged);
        weighted = solver.visits(after_acceptance, levels);
        first_slot + total_reward(&weighted, &rewards.not_accepting)
    });
    // In the long run the departure clock keeps pace with the slots.
    let mean = sum(visits.entries());
    InterarrivalMoments::new(mean, square, products)
}

fn total_reward(visits: &Matrix, rewards: &Matrix) -> f64 {
    dot(visits.entries(), rewards.entries())
}

/// The number of lowest levels that hold all but a negligible share of `mass`.
fn significant_levels(mass: &Matrix) -> usize {
    let at_or_above = tails(&mass.row_sums());
    let negligible = NEGLIGIBLE_SHARE * at_or_above[0];
    at_or_above.iter().filter(|&&tail| tail > negligible).count().max(1)
}

/// Advances `mass` by one slot, and weights each way through the slot by its ticks.
fn advance_weighted_by_ticks(chain: &WorkloadChain, mass: &Matrix) -> Matrix {
    let mut unweighted = Flow::new(chain);
    let mut weighted = Flow::new(chain);
    chain.all_steps(mass, &mut |step, rows| {
        unweighted.add(&step, 1.0, rows);
        weighted.add(&step, ticks(chain, &step) as f64, rows);
    });
    weighted.finish_slot(chain, Some(&mut unweighted))
}
