//! A discrete-time Markov renewal (semi-Markov) process that sends a fixed number of cells per slot in each state.
//!
//! It is given by its semi-Markov kernel g(x, y, k): the probability that a sojourn in state x lasts k slots and leads
//! to state y (Elsayed and Perros, TR-94/15, 1994, section 2.1).

use crate::markov::vector::{add_scaled, sum};
use crate::markov::{Matrix, stationary};
use crate::traffic::Source;

/// A transition that is less likely than this is left out of a kernel, to stay clear of underflow.
const NEGLIGIBLE_TRANSITION: f64 = 1e-290;

/// The part of a kernel that leads from one state to another.
#[derive(Debug, Clone)]
pub struct Transition {
    pub to: usize,
    /// Entry k is the probability of making this transition after k + 1 slots. The entries sum to its probability.
    pub by_sojourn: Vec<f64>,
}

impl Transition {
    pub fn is_significant(&self) -> bool {
        sum(&self.by_sojourn) > NEGLIGIBLE_TRANSITION
    }
}

#[derive(Debug, Clone)]
pub struct MarkovRenewal {
    /// The cells per slot in each state.
    pub cells: Vec<usize>,
    /// The transitions out of each state.
    pub kernel: Vec<Vec<Transition>>,
}

/// A state of a source together with the cells that it sends. A state that sends at random has two of these.
pub struct SplitState {
    source_state: usize,
    cells: usize,
    /// The probability of sending these cells, given the source's state.
    probability: f64,
}

/// Splits an MMBP's phases by whether they send, so that each state has a fixed number of cells.
pub fn split_states(source: &Source) -> Vec<SplitState> {
    let mut states = Vec::new();
    for (source_state, state) in source.states.iter().enumerate() {
        states.push(SplitState { source_state, cells: 0, probability: 1.0 - state.probability });
        states.push(SplitState { source_state, cells: state.cells, probability: state.probability });
    }
    states.retain(|state| state.probability > 0.0);
    states
}

/// Entry k is the probability that a sojourn lasts k + 1 slots and ends by one of `transitions`.
pub fn sojourn_distribution(transitions: &[Transition]) -> Vec<f64> {
    let longest = transitions.iter().map(|transition| transition.by_sojourn.len()).max().unwrap_or(0);
    let mut distribution = vec![0.0; longest];
    for transition in transitions {
        add_scaled(&mut distribution, 1.0, &transition.by_sojourn);
    }
    distribution
}

impl MarkovRenewal {
    /// A deep buffer fills during one rare long sojourn. So distributions are kept whole for the `crossing_slots` in
    /// which the queue can cross the buffer, and are cut off only relative to the probability of lasting that long.
    pub fn of_source(source: &Source, crossing_slots: usize) -> Self {
        let states = split_states(source);
        let mut kernel = Vec::new();
        for from in &states {
            let period = &source.states[from.source_state].period;
            let longest = period.longest(crossing_slots) as usize;
            let sojourn: Vec<f64> = (1..=longest).map(|slots| period.probability(slots)).collect();
            let mut transitions = Vec::new();
            for (to, next) in states.iter().enumerate() {
                let probability = source.transition[(from.source_state, next.source_state)] * next.probability;
                if probability > 0.0 {
                    let by_sojourn = sojourn.iter().map(|of_length| of_length * probability).collect();
                    transitions.push(Transition { to, by_sojourn });
                }
            }
            kernel.push(transitions);
        }
        Self { cells: states.iter().map(|state| state.cells).collect(), kernel }
    }

    pub fn states(&self) -> usize {
        self.cells.len()
    }

    /// The stationary distribution of the embedded chain, which is each state's share of the visits.
    pub fn visit_probabilities(&self) -> Vec<f64> {
        let mut embedded = Matrix::zeros(self.states(), self.states());
        for (from, transitions) in self.kernel.iter().enumerate() {
            for transition in transitions {
                embedded[(from, transition.to)] += sum(&transition.by_sojourn);
            }
        }
        stationary(&embedded)
    }
}
