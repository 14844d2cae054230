//! Absorption probabilities and the mean time to absorption, which is a mean first-passage time.
//!
//! Both usually come from a linear system in the transient states, whose solution subtracts. Here they come from a
//! stationary distribution, so that GTH elimination keeps its relative accuracy. All absorbing states are merged into
//! one restart state, which returns to the start at rate 1. The chain then regenerates at each restart. If π is its
//! stationary distribution, the renewal-reward theorem makes π(i) / π(restart) the mean time spent in the transient
//! state i before absorption. With q(i, j) for the transition rates,
//!
//! ```text
//! mean time to absorption = Σ over transient i of π(i) / π(restart)
//! P(absorbed in class k)  = Σ over transient i, and j in class k, of q(i, j) π(i) / π(restart)
//! ```
//!
//! The same holds in discrete time, with probabilities for rates and steps for time. For absorbing chains, see Kemeny
//! and Snell, Finite Markov Chains, 1960, chapter 3.

use super::state_space::Chain;
use crate::markov::vector::sum;
use crate::markov::{Dissection, Sparse};

/// Dividing by a smaller probability of the restart state could overflow.
const LEAST_RESTART_PROBABILITY: f64 = 1e-290;

/// Cuts sets of states out of a chain, and numbers each set from 0.
pub struct Restrictor<'a> {
    chain: &'a Chain,
    /// Each state's number in the set being cut out. It is reused, since a chain may have very many closed classes.
    local_number: Vec<u32>,
}

/// A chain restricted to some of its states, in the form that [`Dissection`] takes.
struct Restriction {
    transitions: Sparse,
    coordinates: Vec<i32>,
}

impl<'a> Restrictor<'a> {
    const OUTSIDE: u32 = u32::MAX;

    pub fn new(chain: &'a Chain) -> Self {
        Self { chain, local_number: vec![Self::OUTSIDE; chain.size()] }
    }

    /// Every transition that leaves `states` goes to one further state, whose number is `states.len()`.
    fn restrict(&mut self, states: &[u32]) -> Restriction {
        for (number, &state) in states.iter().enumerate() {
            self.local_number[state as usize] = number as u32;
        }
        let mut transitions = Sparse::default();
        let mut coordinates = Vec::new();
        for &state in states {
            let row = self.chain.transitions.row(state as usize);
            transitions.push_row(row.map(|(to, rate)| ((self.local_number[to] as usize).min(states.len()), rate)));
            coordinates.extend_from_slice(self.chain.state(state as usize));
        }
        for &state in states {
            self.local_number[state as usize] = Self::OUTSIDE;
        }
        Restriction { transitions, coordinates }
    }

    /// Plans the elimination of a closed class.
    pub fn closed_class(&mut self, states: &[u32]) -> Dissection {
        let Restriction { transitions, coordinates } = self.restrict(states);
        Dissection::new(transitions, coordinates, self.chain.state(0).len(), 0)
    }

    /// Plans the elimination of transient `states`, which begin with the start, and of the restart state after them.
    fn with_restart(&mut self, states: &[u32]) -> Dissection {
        let Restriction { mut transitions, mut coordinates } = self.restrict(states);
        let start = self.chain.state(0);
        transitions.push_row([(0, 1.0)]);
        coordinates.extend_from_slice(start);
        Dissection::new(transitions, coordinates, start.len(), states.len())
    }
}

pub struct Absorption {
    pub mean_time: f64,
    /// The probability of ending in each class of absorbing states.
    pub probabilities: Vec<f64>,
}

/// A chain that is stopped at its first absorbing state.
pub struct AbsorbingChain {
    /// The states that can be reached before absorption, beginning with the start.
    transient: Vec<u32>,
    pub dissection: Dissection,
}

impl AbsorbingChain {
    /// Finds the transient states by breadth-first search. Returns `None` if the start itself is absorbing.
    pub fn new(restrictor: &mut Restrictor, is_absorbing: &dyn Fn(usize) -> bool) -> Option<Self> {
        if is_absorbing(0) {
            return None;
        }
        let chain = restrictor.chain;
        let mut transient = vec![0];
        let mut is_seen = vec![false; chain.size()];
        is_seen[0] = true;
        let mut expanded = 0;
        while let Some(&state) = transient.get(expanded) {
            for &to in chain.transitions.columns(state as usize) {
                if !is_absorbing(to as usize) && !is_seen[to as usize] {
                    is_seen[to as usize] = true;
                    transient.push(to);
                }
            }
            expanded += 1;
        }
        Some(Self { dissection: restrictor.with_restart(&transient), transient })
    }

    /// `class_of` puts each absorbing state in one of `classes` classes, and a transient state in none.
    /// Returns `None` if the time to absorption is past the range of double precision.
    pub fn solve(
        &self,
        chain: &Chain,
        classes: usize,
        class_of: &dyn Fn(usize) -> Option<usize>,
    ) -> Option<Absorption> {
        let mut stationary = self.dissection.stationary()?;
        let restart = stationary.pop().filter(|&restart| restart > LEAST_RESTART_PROBABILITY)?;
        let mut probabilities = vec![0.0; classes];
        for (&state, probability) in self.transient.iter().zip(&stationary) {
            for (to, rate) in chain.transitions.row(state as usize) {
                if let Some(class) = class_of(to) {
                    probabilities[class] += probability / restart * rate;
                }
            }
        }
        Some(Absorption { mean_time: sum(&stationary) / restart, probabilities })
    }
}
