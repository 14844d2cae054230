//! Estimates of the memory and time that a path needs under each method.
//!
//! Memory is counted in numbers and time in multiply-adds. The coefficients are rough, and `scripts/bench` prints the
//! estimates beside measured times.

use super::decomposition::{Approximation, REDUCED_PHASES, look_ahead_horizon};
use super::departure_process::position_count;
use super::state_aggregation::FEATURES;
use crate::markov::relaxation::BASIS;
use crate::models::tagged::Tagged;
use crate::queue::{Cost, Detail};

/// The vectors over the joint states that the exact method holds besides the basis of GMRES.
const WORKING_VECTORS: usize = 20;
/// The steps to one fixed point: a minimum, and more for each level, since mass must cross each buffer several times
/// before its far end is right.
const BASE_STEPS: f64 = 400.0;
const STEPS_PER_LEVEL: f64 = 6.0;
/// The passes over the states in one slot of a hop: fixed, for each position in a batch, and for each background phase.
const PASSES_PER_SLOT: f64 = 6.0;
const PASSES_PER_BATCH_POSITION: f64 = 4.0;
const PASSES_PER_PHASE: f64 = 2.0;
/// The passes in a step that belong to no hop.
const PASSES_PER_STEP: f64 = 10.0;
/// Passes are copies and SIMD sums, so this many take the time of one multiply-add.
const PASSES_PER_OPERATION: f64 = 4.5;

/// The work for one block of a hop's chain: a share of a block product, some vector products, and an overhead.
const BLOCK_PRODUCT_SHARE: f64 = 0.3;
const VECTOR_PRODUCTS_PER_BLOCK: f64 = 2.0;
const BLOCK_OVERHEAD: f64 = 30.0;
/// The block operations at each level besides one for each level that a jump can reach.
const FIXED_BLOCKS_PER_LEVEL: f64 = 2.0;
/// What is stored for each level of a hop's chain, and the transition blocks that all levels share.
const STORED_BLOCKS_PER_LEVEL: f64 = 3.0;
const STORED_VECTORS_PER_LEVEL: f64 = 16.0;
const SHARED_BLOCKS: f64 = 6.0;
/// The work for each span in one product with the departure process, and for each tick in the clustering.
const WORK_PER_SPAN: f64 = 10.0;
const WORK_PER_TICK: f64 = 400.0;
/// A tick holds its features as `f32`, and about four more numbers go with it.
const NUMBERS_PER_TICK: f64 = FEATURES as f64 / 2.0 + 4.0;

/// The steps that the joint chain of `hops` should take to one fixed point.
pub fn expected_steps(hops: &[&Tagged]) -> f64 {
    BASE_STEPS + STEPS_PER_LEVEL * hops.iter().map(|hop| hop.levels()).sum::<f64>()
}

fn joint_states(hops: &[&Tagged]) -> f64 {
    let per_hop = hops.iter().map(|hop| hop.levels() * hop.background.phases() as f64);
    hops[0].tagged.phases() as f64 * per_hop.product::<f64>()
}

/// The operations in one step of the joint chain.
fn step_work(hops: &[&Tagged]) -> f64 {
    let mut passes = 0.0;
    for hop in hops.iter().rev() {
        let batch_positions = if hop.has_background() { hop.batch_positions() } else { 0.0 };
        let at_hop = PASSES_PER_SLOT
            + PASSES_PER_BATCH_POSITION * batch_positions
            + PASSES_PER_PHASE * hop.background.phases() as f64;
        // The later hops play N slots for the tagged packet, and N for each position in a batch.
        passes = at_hop + passes * hop.service_slots as f64 * (1.0 + batch_positions);
    }
    joint_states(hops) * (passes + PASSES_PER_STEP) / PASSES_PER_OPERATION
}

pub fn exact(hops: &[&Tagged], detail: Detail) -> Cost {
    let first_hop = hop_by_hop(&hops[..1], None, detail);
    if hops.len() == 1 {
        return first_hop;
    }
    // The steady state takes one fixed point, and the interdeparture times take two more.
    let fixed_points = if detail == Detail::Full { 3.0 } else { 1.0 };
    let work_up_to = |count: usize| step_work(&hops[..count]) * expected_steps(&hops[..count]) * fixed_points;
    first_hop
        .holds("the joint states of all hops", joint_states(hops) * (BASIS + WORKING_VECTORS) as f64)
        .does("iterating on the joint states of all hops", (2..=hops.len()).map(work_up_to).sum())
        .or_else("choose the method reduced")
}

pub fn decomposition(hops: &[&Tagged], approximation: Approximation, detail: Detail) -> Cost {
    hop_by_hop(hops, Some(approximation), detail)
}

/// `approximation` is `None` for a hop that is solved alone, and so hands nothing on.
fn hop_by_hop(hops: &[&Tagged], approximation: Option<Approximation>, detail: Detail) -> Cost {
    let is_reduced = approximation == Some(Approximation::Reduced);
    let output_phases = if is_reduced { REDUCED_PHASES } else { 2 };
    // The interdeparture moments take a second chain.
    let chains = if detail == Detail::Full || approximation == Some(Approximation::Refit) { 2.0 } else { 1.0 };
    let mut elimination_work = 0.0;
    let mut aggregation_work = 0.0;
    let mut convolution_work = 0.0;
    let mut factor_numbers = 0.0_f64;
    let mut tick_numbers = 0.0_f64;
    let mut longest_delay = 1.0;
    for (index, hop) in hops.iter().enumerate() {
        let input_phases = if index == 0 { hop.tagged.phases() } else { output_phases };
        let phases = input_phases * hop.background.phases();
        let block_size = (phases * phases) as f64;
        let levels = hop.levels();
        let slots = hop.service_slots as f64;

        let blocks = levels * (hop.largest_jump() * slots + FIXED_BLOCKS_PER_LEVEL);
        let block_work =
            BLOCK_PRODUCT_SHARE * Cost::block_product(phases) + VECTOR_PRODUCTS_PER_BLOCK * block_size + BLOCK_OVERHEAD;
        elimination_work += blocks * chains * block_work;
        let per_level = STORED_BLOCKS_PER_LEVEL * block_size + STORED_VECTORS_PER_LEVEL * phases as f64;
        factor_numbers = factor_numbers.max(levels * per_level + SHARED_BLOCKS * block_size);
        convolution_work += levels * input_phases as f64 * longest_delay / 2.0;
        longest_delay += levels;

        if let Some(next) = hops.get(index + 1).filter(|_| is_reduced) {
            let spans = levels * (phases * position_count(hop)) as f64;
            let products = (look_ahead_horizon(hop, next) + output_phases) as f64;
            aggregation_work +=
                products * (levels * block_size + WORK_PER_SPAN * spans) + WORK_PER_TICK * spans * slots;
            tick_numbers = tick_numbers.max(spans * slots * NUMBERS_PER_TICK);
        }
    }
    Cost::of("/hops")
        .holds("the factors of each level of a hop", factor_numbers)
        .holds("the ticks of a hop's output", tick_numbers)
        .holds("the delay so far in each phase", 2.0 * output_phases as f64 * longest_delay)
        .does("eliminating each hop's levels", elimination_work)
        .does("aggregating the outputs", aggregation_work)
        .does("adding up the delays", convolution_work)
}
