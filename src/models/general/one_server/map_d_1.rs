//! MAP/D/1/K, with or without a threshold: the blocks of its M/G/1-type chain, which [`embedded_chain`] solves.
//!
//! For a service of length D, the block A(k) is P(k, D), the matrix of the MAP's counting process for k arrivals by
//! time D. The time spent with k arrivals so far is the integral of P(k, t) up to D. Both come from uniformization and
//! squaring. See Lucantoni, "New results on the single server queue with a batch Markovian arrival process",
//! Stochastic Models 7, 1991, for the counting process and the chain.

use crate::markov::vector::{SMALLEST, scale};
use crate::markov::{CountingChain, Window};
use crate::models::general::embedded_chain::{self, EmbeddedSolution, ServiceBlocks};
use crate::models::general::service::DeterministicService;
use crate::queue::Cost;
use crate::traffic::Map;

/// Arrival counts rarer than this are left out at first. Most queues cannot tell, and are solved five times faster.
const FIRST_FLOOR: f64 = 1e-26;
/// The share of a level's probability that the counts left out may have brought to it.
const TOLERANCE: f64 = 1e-13;
/// What starts from a level this rare underflows in any case.
const NEGLIGIBLE_LEVEL: f64 = 1e-270;

/// The counts that matter reach this many standard deviations past their mean, and this many counts further.
const BAND_DEVIATIONS: f64 = 12.0;
const BAND_MARGIN: f64 = 25.0;
/// The same for the number of phase changes in one service.
const SWITCH_DEVIATIONS: f64 = 8.0;
const SWITCH_MARGIN: f64 = 4.0;
/// The sparse products of blocks that uniformization takes before the squaring starts.
const UNIFORMIZED_PRODUCTS: f64 = 1500.0;
/// From this many phases on, products go by tiles and most pairs of counts are too rare to keep, which saves a factor.
const TILED_PHASES: f64 = 16.0;
const TILED_SPEEDUP: f64 = 8.0;
/// How much faster the tiled products of banded blocks are than their band alone explains.
const BANDED_SPEEDUP: f64 = 3.0;
/// Counts are found at the end of a service and during it, in each of two modes.
const COUNTINGS: f64 = 4.0;
/// The lists of blocks by count that are held at once, and how much longer they are if no count is left out.
const BLOCK_LISTS: f64 = 14.0;
const FULL_BAND_MARGIN: f64 = 170.0;
/// The numbers that a block takes besides its entries.
const BLOCK_OVERHEAD: f64 = 6.0;
/// Each level keeps two blocks and this many vectors.
const VECTORS_PER_LEVEL: f64 = 10.0;
/// The operations for a jump between levels besides its products.
const JUMP_OVERHEAD: f64 = 30.0;

/// The most arrivals in one service that are worth counting.
pub fn band(arrivals: &Map, service: &DeterministicService, capacity: usize) -> f64 {
    let peak_mean = arrivals.peak_rate() * service.longest();
    (peak_mean + BAND_DEVIATIONS * peak_mean.sqrt() + BAND_MARGIN).min(capacity as f64 + 1.0)
}

/// The operations to find the arrival counts of one service.
pub fn counting_work(arrivals: &Map, service: &DeterministicService, capacity: usize) -> f64 {
    let squarings = f64::from(CountingChain::squarings(arrivals.fastest(), service.longest()));
    let phases = arrivals.phases() as f64;
    let entries_per_row = (arrivals.moves() as f64 / phases + 2.0).min(phases);
    let speedup = if phases >= TILED_PHASES { TILED_SPEEDUP } else { 1.0 };
    let pairs_of_counts = band(arrivals, service, capacity).powi(2) / speedup;
    (UNIFORMIZED_PRODUCTS * entries_per_row + squarings * pairs_of_counts * phases) * phases * phases
}

/// With a cut, a block is a band matrix, as wide as the phase can move in one service.
fn share_of_dense_work(arrivals: &Map, service: &DeterministicService) -> f64 {
    let switching_rate = |phase: usize| arrivals.d0.row(phase).iter().map(|rate| rate.max(0.0)).sum::<f64>();
    let switches = (0..arrivals.phases()).map(switching_rate).fold(0.0, f64::max) * service.longest();
    let width = 2.0 * (switches + SWITCH_DEVIATIONS * switches.sqrt() + SWITCH_MARGIN);
    (width / arrivals.phases() as f64).min(1.0) / BANDED_SPEEDUP
}

/// The cost of [`solve`] with the same arguments.
pub fn cost(arrivals: &Map, service: &DeterministicService, capacity: usize, cut: f64) -> Cost {
    let share = if cut > 0.0 { share_of_dense_work(arrivals, service) } else { 1.0 };
    let phases = arrivals.phases() as f64;
    let levels = capacity as f64;
    let band = band(arrivals, service, capacity);
    let blocks = BLOCK_LISTS * (band + FULL_BAND_MARGIN).min(levels + 2.0);
    let per_jump = share * Cost::block_product(arrivals.phases()) + 3.0 * phases * phases + JUMP_OVERHEAD;
    let countings = COUNTINGS * (BANDED_SPEEDUP * share).min(1.0);
    Cost::of(if phases * phases > levels { "/arrivals" } else { "/capacity" })
        .holds("the factors of each level", levels * phases * (2.0 * phases + VECTORS_PER_LEVEL))
        .holds("the blocks by number of arrivals", blocks * (phases * phases + BLOCK_OVERHEAD))
        .does("eliminating the levels", levels * (band + 3.0) * per_jump)
        .does("counting the arrivals in a service", countings * counting_work(arrivals, service, capacity))
}

/// `cut` is a share of time that the caller can do without, or 0.
pub fn solve(arrivals: &Map, service: &DeterministicService, capacity: usize, cut: f64) -> EmbeddedSolution {
    let blocks = service_blocks(arrivals, service, capacity, FIRST_FLOOR);
    let list_length = |blocks: &ServiceBlocks| blocks.at_end.len().min(blocks.dwell.len());
    let first_left_out = blocks.iter().map(list_length).min().unwrap_or(usize::MAX);
    let solved = embedded_chain::solve(arrivals, blocks, capacity, None, cut);
    // A jump that was left out matters if it would rival what the others bring to the level where it lands.
    let probabilities = &solved.left_by_departure;
    let is_safe = |level: usize| {
        let landing = (level + first_left_out).min(capacity - 1);
        FIRST_FLOOR * probabilities[level] <= TOLERANCE * probabilities[landing]
            || probabilities[level] < NEGLIGIBLE_LEVEL
    };
    if first_left_out > capacity || (0..capacity).all(is_safe) {
        return solved;
    }
    embedded_chain::solve(arrivals, service_blocks(arrivals, service, capacity, SMALLEST), capacity, None, cut)
}

/// The blocks of each mode of service, without the large counts whose probability is below `high_floor`.
fn service_blocks(
    arrivals: &Map,
    service: &DeterministicService,
    capacity: usize,
    high_floor: f64,
) -> Vec<ServiceBlocks> {
    let window = Window { cap: capacity, low_floor: SMALLEST, high_floor };
    let counting = CountingChain::new(&arrivals.d0, &arrivals.d1, window);
    let mut blocks = Vec::new();
    for mode in service.modes(capacity) {
        let (at_end, time_average) = counting.at_and_during(mode.duration);
        let mut dwell = time_average.matrices();
        for block in &mut dwell {
            scale(block.entries_mut(), mode.duration);
        }
        blocks.push(ServiceBlocks { at_end: at_end.matrices(), dwell, starts: mode.starts });
    }
    blocks
}
