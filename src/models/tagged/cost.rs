//! Estimates of the memory and time that the tagged model needs.
//!
//! Memory is counted in numbers and time in multiply-adds. The coefficients are rough, and `scripts/bench` prints the
//! estimates beside measured times.

use super::{Tagged, default_horizon};
use crate::queue::{Cost, Detail, FRAMES};
use crate::traffic::LAGS;

/// Blocks of four phases fit into SIMD registers, which leaves this share of the work.
const FOUR_PHASE_SHARE: f64 = 0.4;
/// One chain gives the steady state. A second, absorbed at an acceptance, gives the departures.
const CHAINS: f64 = 2.0;
/// The linear solves that are needed besides one for each listed lag of the autocorrelation.
const BASE_SOLVES: f64 = 3.0;
/// The block operations at each level besides one for each level that a jump can reach.
const FIXED_BLOCKS_PER_LEVEL: f64 = 6.0;
/// The overhead of one product of a vector and a block.
const VECTOR_PRODUCT_OVERHEAD: f64 = 10.0;
/// The operations per state in one slot: for each packet of the largest jump, and fixed.
const SLOT_WORK_PER_PACKET: f64 = 6.0;
const SLOT_WORK_FIXED: f64 = 10.0;
const FITTING_WORK: f64 = 1e5;
/// What is stored for each level, and the transition blocks that all levels share.
const STORED_BLOCKS_PER_LEVEL: f64 = 3.0;
const STORED_VECTORS_PER_LEVEL: f64 = 16.0;
const SHARED_BLOCKS: f64 = 6.0;

fn phase_count(model: &Tagged) -> usize {
    model.tagged.phases() * model.background.phases()
}

/// The operations that advance one vector by a slot.
fn slot_work(model: &Tagged) -> f64 {
    let phases = phase_count(model) as f64;
    model.levels() * phases * (phases + SLOT_WORK_PER_PACKET * model.largest_jump() + SLOT_WORK_FIXED)
}

/// The field that does most to make the chain large.
fn largest_field(model: &Tagged) -> &'static str {
    let phases = phase_count(model) as f64;
    if phases * phases > model.levels() {
        if model.tagged.phases() > model.background.phases() { "/tagged" } else { "/background" }
    } else if model.service_slots > model.buffer {
        "/service_slots"
    } else {
        "/buffer"
    }
}

pub fn steady_state(model: &Tagged, detail: Detail) -> Cost {
    let levels = model.levels();
    let phases = phase_count(model) as f64;
    let bandwidth = model.largest_jump() * model.service_slots as f64;
    let solves = if detail == Detail::Full { LAGS as f64 + BASE_SOLVES } else { BASE_SOLVES };
    let simd_share = if phase_count(model) == 4 { FOUR_PHASE_SHARE } else { 1.0 };
    let blocks = simd_share * levels * (bandwidth + FIXED_BLOCKS_PER_LEVEL);
    let factors = levels * phases * (STORED_BLOCKS_PER_LEVEL * phases + STORED_VECTORS_PER_LEVEL);
    let measures = Cost::of(largest_field(model))
        .holds("the factors of each level", factors)
        .holds("the blocks of the chain", SHARED_BLOCKS * phases * phases)
        .does("fitting the sources", FITTING_WORK)
        .does("eliminating the levels", blocks * CHAINS * Cost::block_product(phase_count(model)))
        .does("the moments of the departures", blocks * solves * (phases * phases + VECTOR_PRODUCT_OVERHEAD));
    if detail == Detail::Measures {
        return measures;
    }

    let has_long_horizon = model.horizon > default_horizon(model.service_slots);
    let field = if has_long_horizon { "/horizon" } else { largest_field(model) };
    // Each pending tick holds a `Flow`, which is two matrices.
    let pending_ticks = bandwidth.min(model.horizon as f64) + 1.0;
    let services = model.horizon as f64 / model.service_slots as f64;
    let distribution = Cost::of(field)
        .holds("the states at each tick of the departure clock", 2.0 * pending_ticks * levels * phases)
        .does("the distribution of the interdeparture time", simd_share * services * slot_work(model));
    measures.and(distribution)
}

pub fn transient(model: &Tagged, until: f64) -> Cost {
    Cost::of("/buffer")
        .holds("the states of two slots", 4.0 * model.levels() * phase_count(model) as f64)
        .holds("the frames", 4.0 * (FRAMES * model.buffer) as f64)
        .and(Cost::of("until").does("following the slots", until * slot_work(model)))
}
