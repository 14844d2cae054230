//! Exact lumping of independent, identical sources: a state records only how many of them are in each phase.
//!
//! By symmetry, the product chain of N such sources is lumpable onto the multisets of their phases (in the sense of
//! Kemeny and Snell, "Finite Markov Chains", 1960). With p phases that leaves C(N + p - 1, N) states in place of p^N.
//!
//! The chain is built by adding one source at a time. A multiset is a sorted list of phases, and so is a shorter list,
//! its *prefix*, followed by a last phase. Its row of the transition matrix is the convolution of the prefix's row with
//! the row of one source in that last phase.

use super::phase_chain::{PhaseChain, RowAccumulator};
use crate::markov::Sparse;
use crate::markov::vector::SMALLEST;

/// Any count with more factors is far beyond `LARGEST_COUNT`, which keeps cost estimates finite.
const MOST_FACTORS: f64 = 400.0;
const LARGEST_COUNT: f64 = 1e100;
/// Even the rarest state needs its ways out. So a transition is always kept if it has this share of the probability of
/// a single source's rarest transition.
const ALWAYS_KEPT_SHARE: f64 = 1e-7;

/// The number of multisets of `size` items from `kinds` kinds, which is C(`kinds` + `size` - 1, `size`).
pub fn multiset_count(kinds: f64, size: usize) -> f64 {
    if kinds == 0.0 && size > 0 {
        return 0.0;
    }
    // The coefficient is C(few + many, few), which takes `few` factors.
    let few = (kinds - 1.0).min(size as f64);
    let many = (kinds - 1.0).max(size as f64);
    let factors = (1..=few.min(MOST_FACTORS) as u32).map(|i| (many + f64::from(i)) / f64::from(i));
    factors.product::<f64>().round().min(LARGEST_COUNT)
}

/// A sorted list of phases.
#[derive(Clone, Copy)]
struct Multiset {
    /// The index of the list without its last phase, in the layer before.
    prefix: usize,
    last_phase: usize,
}

/// The states of the lumped chain for one number of sources.
struct Layer {
    states: Vec<Multiset>,
    /// Entry `state * phases + phase` is the state of this layer that results from adding a source in `phase` to
    /// `state` of the layer before.
    with_source: Vec<u32>,
    stationary: Vec<f64>,
    /// The largest stationary probability of each state and of the states in later layers that are built from it. It
    /// bounds how much an error in the state's row can matter.
    importance: Vec<f64>,
}

impl Layer {
    /// The layer for no sources. Its one state counts as ending in phase 0, so that any phase can follow.
    fn empty() -> Self {
        let states = vec![Multiset { prefix: 0, last_phase: 0 }];
        Self { states, with_source: Vec::new(), stationary: vec![1.0], importance: vec![1.0] }
    }

    /// The layer with one more source, whose phases have the stationary distribution `single`.
    fn next(&self, single: &[f64]) -> Self {
        let phases = single.len();
        let mut states = Vec::new();
        // Appending `phase` to `prefix` gives the state `offsets[prefix] + phase`, provided that the list stays sorted.
        let mut offsets = Vec::new();
        for (prefix, state) in self.states.iter().enumerate() {
            offsets.push(states.len() - state.last_phase);
            states.extend((state.last_phase..phases).map(|last_phase| Multiset { prefix, last_phase }));
        }

        let mut with_source = Vec::with_capacity(self.states.len() * phases);
        let mut stationary = vec![0.0; states.len()];
        for (index, state) in self.states.iter().enumerate() {
            for (phase, phase_probability) in single.iter().enumerate() {
                let longer = if phase >= state.last_phase {
                    offsets[index] + phase
                } else {
                    // The new phase sorts into the prefix, and the last phase stays last.
                    offsets[self.with_source[state.prefix * phases + phase] as usize] + state.last_phase
                };
                with_source.push(longer as u32);
                stationary[longer] += self.stationary[index] * phase_probability;
            }
        }
        Self { states, with_source, importance: stationary.clone(), stationary }
    }
}

/// The layers for 1 to `count` sources.
fn layers(single: &PhaseChain, count: usize) -> Vec<Layer> {
    let empty = Layer::empty();
    let mut layers: Vec<Layer> = Vec::new();
    for _ in 0..count {
        layers.push(layers.last().unwrap_or(&empty).next(&single.stationary));
    }
    for index in (1..count).rev() {
        let (earlier, later) = layers.split_at_mut(index);
        let of_prefixes = &mut earlier[index - 1].importance;
        for (state, &importance) in later[0].states.iter().zip(&later[0].importance) {
            of_prefixes[state.prefix] = of_prefixes[state.prefix].max(importance);
        }
    }
    layers
}

/// The lumped chain of `count` copies of `single`, without the transitions whose stationary flow is below `least_flow`.
pub fn lumped_copies(single: &PhaseChain, count: usize, least_flow: f64) -> PhaseChain {
    let transitions = (0..single.phases()).flat_map(|phase| single.transition.row(phase));
    let rarest = transitions.fold(1.0, |least, (_, probability)| probability.min(least));
    let mut chain = PhaseChain::silent();
    for layer in layers(single, count) {
        let mut transition = Sparse::default();
        let mut row = RowAccumulator::new(layer.states.len());
        for (&state, importance) in layer.states.iter().zip(&layer.importance) {
            convolve_rows(&mut row, single, &chain.transition, state, &layer.with_source);
            let floor = (least_flow / importance).min(ALWAYS_KEPT_SHARE * rarest).max(SMALLEST);
            row.move_into(&mut transition, floor);
        }
        let cells_of = |state: &Multiset| chain.cells[state.prefix].plus(&single.cells[state.last_phase]);
        let cells = layer.states.iter().map(cells_of).collect();
        chain = PhaseChain { transition, stationary: layer.stationary, cells };
    }
    chain
}

/// Adds to `row` the transitions out of `state`, in which its prefix and its last source move independently.
#[inline(never)]
fn convolve_rows(
    row: &mut RowAccumulator,
    single: &PhaseChain,
    prefixes: &Sparse,
    state: Multiset,
    with_source: &[u32],
) {
    let phases = single.cells.len();
    for (next_phase, source_probability) in single.transition.row(state.last_phase) {
        for (next_prefix, prefix_probability) in prefixes.row(state.prefix) {
            row.add(with_source[next_prefix * phases + next_phase] as usize, prefix_probability * source_probability);
        }
    }
}
