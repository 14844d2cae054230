//! State-space generation: a breadth-first search for the states that can be reached from the start.
//!
//! States are numbered as they are found, through a hash table. The numbers double as the search's queue: the state to
//! expand next is the first that has no row of transitions yet. The search gives up at the limits below.

use super::rules::Rules;
use crate::error::{Error, Result};
use crate::markov::Sparse;
use crate::progress;
use hashbrown::HashTable;

const MOST_STATES: usize = 600_000;
const MOST_TRANSITIONS: usize = 6_000_000;
/// Evaluating this many nodes of expressions takes about a second.
const MOST_WORK: usize = 200_000_000;
/// 2⁶⁴ over the golden ratio, the multiplier of Fibonacci hashing.
const HASH_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// The reachable states and the transitions between them. State 0 is the start.
pub struct Chain {
    /// The values of the variables, for one state after another.
    values: Vec<i32>,
    /// The number of variables.
    dimensions: usize,
    /// The generator, or in discrete time the transition matrix, without its diagonal.
    pub transitions: Sparse,
    /// For each event, whether in some state it would take a variable out of its range.
    pub can_block: Vec<bool>,
}

pub enum Failure {
    TooLarge(Error),
    /// A rule gives something impossible in some state, such as a negative rate.
    InvalidRule(Error),
}

#[inline]
fn hash(state: &[i32]) -> u64 {
    let mix = |hash: u64, &value: &i32| (hash ^ u64::from(value as u32)).wrapping_mul(HASH_MULTIPLIER).rotate_left(29);
    state.iter().fold(0, mix).wrapping_mul(HASH_MULTIPLIER).rotate_left(32)
}

/// Numbers states from 0, in the order in which they are first seen.
#[derive(Default)]
pub struct StateIndex {
    /// Holds only the numbers, so that each state is stored once, in `values`.
    table: HashTable<u32>,
    values: Vec<i32>,
}

impl StateIndex {
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// The state with this number, which has `dimensions` variables.
    #[inline]
    pub fn state(&self, number: usize, dimensions: usize) -> &[i32] {
        &self.values[number * dimensions..][..dimensions]
    }

    /// The number of `state`. A state that has not been seen before gets the next one.
    #[inline]
    pub fn number(&mut self, state: &[i32]) -> usize {
        let values = &self.values;
        let unused = self.table.len() as u32;
        let stored = |number: &u32| &values[*number as usize * state.len()..][..state.len()];
        let is_same = |number: &u32| stored(number).iter().zip(state).all(|(a, b)| a == b);
        let entry = self.table.entry(hash(state), is_same, |number| hash(stored(number)));
        let number = *entry.or_insert(unused).get();
        if number == unused {
            self.values.extend_from_slice(state);
        }
        number as usize
    }
}

impl Chain {
    /// The number of states.
    pub fn size(&self) -> usize {
        self.values.len() / self.dimensions
    }

    pub fn state(&self, number: usize) -> &[i32] {
        &self.values[number * self.dimensions..][..self.dimensions]
    }

    pub fn states(&self) -> impl Iterator<Item = &[i32]> + Clone {
        self.values.chunks_exact(self.dimensions)
    }

    /// The total rate, or in discrete time the probability, of leaving a state for another.
    pub fn exit_rate(&self, state: usize) -> f64 {
        self.transitions.row(state).map(|(_, rate)| rate).sum()
    }

    /// The least and the greatest value that a variable reaches.
    pub fn range(&self, variable: usize) -> (i32, i32) {
        let values = self.states().map(|state| state[variable]);
        values.fold((i32::MAX, i32::MIN), |(low, high), value| (low.min(value), high.max(value)))
    }

    /// Refuses the chain for `reason`, and names the variable that takes the most values.
    pub fn too_large(&self, rules: &Rules, reason: &str) -> Error {
        let span = |variable: usize| {
            let (low, high) = self.range(variable);
            high.abs_diff(low)
        };
        // In reverse, so that the first variable wins a tie.
        let widest = (0..self.dimensions).rev().max_by_key(|&variable| span(variable)).unwrap_or(0);
        let name = &rules.variables[widest].name;
        let (low, high) = self.range(widest);
        let message = format!(
            "The chain is too large: {reason}. \
             Lower the max of {name}, which has taken values from {low} to {high}, or simulate"
        );
        Error::at(format!("/variables/{widest}/max"), message)
    }
}

pub fn explore(rules: &Rules) -> std::result::Result<Chain, Failure> {
    let dimensions = rules.variables.len();
    let most_states = MOST_STATES.min(MOST_WORK / rules.work());
    let mut index = StateIndex::default();
    let mut transitions = Sparse::default();
    let mut can_block = vec![false; rules.events.len()];
    let mut state = rules.start();
    let mut scratch = rules.start();
    let mut row = Vec::new();
    index.number(&state);
    while transitions.size() < index.len() && index.len() <= most_states && transitions.entries() <= MOST_TRANSITIONS {
        let from = transitions.size();
        progress::tick(from, most_states);
        state.copy_from_slice(index.state(from, dimensions));
        let expanded: Result<()> = rules.for_each_attempt(&state, &mut scratch, &mut |attempt| match attempt.next {
            Some(next) => row.push((index.number(next), attempt.rate)),
            None => can_block[attempt.event] = true,
        });
        expanded.map_err(Failure::InvalidRule)?;
        transitions.push_row(row.drain(..).filter(|(to, _)| *to != from));
    }

    let chain = Chain { values: index.values, dimensions, transitions, can_block };
    let is_complete = chain.transitions.size() == chain.size();
    if is_complete {
        return Ok(chain);
    }
    let reason = if chain.size() > most_states {
        format!("it has over {most_states} states")
    } else {
        format!("it has over {MOST_TRANSITIONS} transitions")
    };
    Err(Failure::TooLarge(chain.too_large(rules, &reason)))
}
