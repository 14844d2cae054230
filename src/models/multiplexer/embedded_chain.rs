//! The multiplexer's queue under Markov renewal arrivals, by the Markov chain embedded at their changes of state.
//!
//! During a sojourn in state h, a(h) cells arrive in every slot, so the queue follows the deterministic recursion
//!
//! ```text
//! n_r = max(0, min(n_(r-1) + a(h), B) - S).
//! ```
//!
//! The embedded chain therefore goes from (n_0, h) to (n_k, h') with the kernel's probability q(h, h', k). A sojourn
//! can cross the whole buffer, so the chain is dense, and GTH elimination solves it. For the distribution at an
//! arbitrary slot, each (n_r, h) is weighted by the probability that the sojourn lasts longer than r slots, from r = 0.
//!
//! Source: Elsayed and Perros, TR-94/15 (1994), section 4, equation 4 and figures 6 and 7. The weights of figure 7 are
//! corrected as above.

use super::Multiplexer;
use super::markov_renewal::{MarkovRenewal, sojourn_distribution};
use crate::markov::vector::{normalize, tails};
use crate::markov::{Matrix, stationary};

/// The distribution at an arbitrary slot, with a row for each queue length and a column for each number of cells.
pub fn joint_distribution(model: &Multiplexer, process: &MarkovRenewal) -> Matrix {
    let levels = model.longest_queue() + 1;
    let index = |queue: usize, state: usize| queue * process.states() + state;

    let mut embedded = Matrix::zeros(levels * process.states(), levels * process.states());
    for (state, transitions) in process.kernel.iter().enumerate() {
        for transition in transitions {
            // Entry 0 of the kernel is for a sojourn of one slot.
            spread(model, process.cells[state], &transition.by_sojourn, 1, &mut |start, end, probability| {
                embedded[(index(start, state), index(end, transition.to))] += probability;
            });
        }
    }
    let at_transitions = stationary(&embedded);

    let mut joint = Matrix::zeros(levels, model.peak() + 1);
    for (state, transitions) in process.kernel.iter().enumerate() {
        let cells = process.cells[state];
        let lasts_longer = tails(&sojourn_distribution(transitions));
        spread(model, cells, &lasts_longer, 0, &mut |start, queue, weight| {
            joint[(queue, cells)] += at_transitions[index(start, state)] * weight;
        });
    }
    normalize(joint.entries_mut());
    joint
}

/// For each queue `start` at the beginning of a sojourn, calls `add(start, queue, weight)` with the weights of the
/// queue lengths that follow. Entry k of `weights` belongs to the queue after `first_slot + k` slots.
fn spread(
    model: &Multiplexer,
    cells: usize,
    weights: &[f64],
    first_slot: usize,
    add: &mut dyn FnMut(usize, usize, f64),
) {
    let remaining = tails(weights);
    for start in 0..=model.longest_queue() {
        let path: Vec<usize> = trajectory(model, start, cells).take(first_slot + weights.len()).collect();
        let last = path.len() - 1;
        let changing = &path[first_slot.min(last)..last];
        for (&queue, &weight) in changing.iter().zip(weights) {
            add(start, queue, weight);
        }
        // The queue stays at its last value, which takes all the later weights.
        add(start, path[last], remaining[changing.len()]);
    }
}

/// n_0, n_1, ... while `cells` arrive in each slot, up to the value at which the queue stops changing.
fn trajectory(model: &Multiplexer, start: usize, cells: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(start), move |&queue| {
        let next = (queue + cells).min(model.capacity).saturating_sub(model.servers);
        (next != queue).then_some(next)
    })
}
